// What the sensor feels: a replayed recording, the logger's own motor, and noise.

const MOTOR_HZ = 183.7; // a coin motor; far above the sample rate, so it shows as aliases

export class Motion {
  constructor(noiseMg, motorMg) {
    this.noiseMg = noiseMg;
    this.motorMg = motorMg;
    this.state = 1;
    this.motorChanges = [];
    this.motorOn = false;
    this.replay(Float32Array.of(0, 0, 1000), 1, 0);
  }

  /** `xyzMg` holds x, y, z, x, ... Its first and last samples are held before and after it. */
  replay(xyzMg, rateHz, startS) {
    Object.assign(this, { xyzMg, rateHz, startS });
  }

  motor(on, seconds) {
    this.motorChanges.push({ on, seconds });
  }

  /** Calls must come in order of time, but may lag behind the motor's. */
  at(seconds) {
    while (this.motorChanges[0]?.seconds <= seconds) this.motorOn = this.motorChanges.shift().on;
    const last = this.xyzMg.length / 3 - 1;
    const position = Math.max(0, Math.min(last, (seconds - this.startS) * this.rateHz));
    const before = Math.floor(position), after = Math.ceil(position), part = position - before;
    return [0, 1, 2].map((axis) => {
      const moved = this.xyzMg[3 * before + axis] * (1 - part) + this.xyzMg[3 * after + axis] * part;
      const shaken = this.motorOn ? this.motorMg * Math.sin(2 * Math.PI * MOTOR_HZ * seconds + axis) : 0;
      return moved + shaken + this.noiseMg * this.#gaussian();
    });
  }

  #gaussian() {
    return Math.sqrt(-2 * Math.log(this.#uniform())) * Math.cos(2 * Math.PI * this.#uniform());
  }

  /** Park and Miller's generator, so that every run is the same. */
  #uniform() {
    this.state = (this.state * 48271) % 2147483647;
    return this.state / 2147483647;
  }
}
