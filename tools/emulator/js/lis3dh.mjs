// The LIS3DH as its I2C master sees it. Samples are made on demand, for the instants at which the chip's own
// clock would have taken them.

const STATUS_AUX = 0x07, ADC3_H = 0x0d, WHO_AM_I = 0x0f, CTRL0 = 0x1e, TEMP_CFG = 0x1f;
const CTRL1 = 0x20, CTRL4 = 0x23, CTRL5 = 0x24, STATUS = 0x27, OUT_X_L = 0x28, OUT_Z_H = 0x2d;
const FIFO_CTRL = 0x2e, FIFO_SRC = 0x2f;

const RATES_HZ = [0, 1, 10, 25, 50, 100, 200, 400];
const MG_PER_12_BIT_DIGIT = [1, 2, 4, 12];
const FIFO_DEPTH = 32;
const BYPASS = 0, STOP_WHEN_FULL = 1;

export class Lis3dh {
  /** `sense(seconds)` gives x, y and z in mg. The sample clock runs `1 + clockError` times too fast. */
  constructor(sense, clockError, faults) {
    this.faults = faults;
    this.sense = sense;
    this.clockError = clockError;
    this.counters = { samples_read: 0, samples_lost: 0 };
    this.powerOn();
  }

  powerOn() {
    this.registers = new Uint8Array(128);
    this.registers[WHO_AM_I] = 0x33;
    this.registers[CTRL0] = 0x10;
    this.registers[CTRL1] = 0x07;
    this.fifo = [];
    this.output = new Int16Array(3);
    this.fresh = false;
    this.nextSampleS = Infinity;
    this.pointer = 0;
  }

  get pullsSdoUp() {
    return !(this.registers[CTRL0] & 0x80);
  }

  start() {
    this.awaitsRegister = true;
  }

  write(byte, seconds) {
    if (this.awaitsRegister) {
      this.awaitsRegister = false;
      this.pointer = byte & 0x7f;
      this.increments = byte >= 0x80;
      return;
    }
    this.#catchUp(seconds);
    const oldRateHz = this.#rateHz();
    if (this.pointer > WHO_AM_I) this.registers[this.pointer] = byte;
    this.registers[CTRL5] &= 0x7f; // BOOT reloads the trimming and clears itself
    if (this.#rateHz() !== oldRateHz) this.nextSampleS = seconds + 1 / this.#rateHz();
    if (this.#fifoMode() === BYPASS) this.fifo = [];
    this.#step();
  }

  read(seconds) {
    this.#catchUp(seconds);
    const byte = this.#register(this.pointer);
    this.#step();
    return byte;
  }

  #step() {
    if (!this.increments) return;
    const rolls = this.pointer === OUT_Z_H && this.#fifoMode() !== BYPASS && !this.faults.includes('no roll-over');
    this.pointer = rolls ? OUT_X_L : (this.pointer + 1) & 0x7f;
  }

  #register(address) {
    if (address >= OUT_X_L && address <= OUT_Z_H) return this.#outputByte(address - OUT_X_L);
    if (address === FIFO_SRC) return this.#fifoStatus();
    if (address === STATUS) return this.fresh ? 0x0f : 0;
    const thermometerOn = this.registers[TEMP_CFG] >> 6 === 3;
    if (address === STATUS_AUX) return thermometerOn ? 0x0f : 0;
    if (address === ADC3_H) return thermometerOn ? 5 : 0; // degrees above an uncalibrated zero
    return this.registers[address];
  }

  #outputByte(index) {
    // An empty FIFO gives its last sample again.
    if (index === 0 && this.fifo.length) {
      this.output = this.faults.includes('newest first') ? this.fifo.pop() : this.fifo.shift();
      this.counters.samples_read++;
    }
    this.fresh = false;
    return (this.output[index >> 1] >> (8 * (index & 1))) & 0xff;
  }

  #fifoStatus() {
    const level = this.fifo.length;
    const watermark = level > (this.registers[FIFO_CTRL] & 0x1f) ? 0x80 : 0;
    // The count has five bits, so a full FIFO reads as 31 with the overrun flag.
    return watermark | (level === FIFO_DEPTH ? 0x5f : level) | (level ? 0 : 0x20);
  }

  #rateHz() {
    return (RATES_HZ[this.registers[CTRL1] >> 4] ?? 0) * (1 + this.clockError);
  }

  #fifoMode() {
    return this.registers[CTRL5] & 0x40 ? this.registers[FIFO_CTRL] >> 6 : BYPASS;
  }

  #catchUp(seconds) {
    const mode = this.#fifoMode();
    for (; this.nextSampleS <= seconds; this.nextSampleS += 1 / this.#rateHz()) {
      const sample = this.#convert(this.sense(this.nextSampleS), mode);
      this.fresh = true;
      if (mode === BYPASS) this.output = sample;
      else this.#store(sample, mode);
    }
  }

  #store(sample, mode) {
    if (this.fifo.length === FIFO_DEPTH) {
      this.counters.samples_lost++;
      if (mode === STOP_WHEN_FULL) return;
      this.fifo.shift();
    }
    this.fifo.push(sample);
  }

  /** Left-justified in 16 bits: 8 bits in low-power mode, 12 in high-resolution mode, but 10 in the FIFO. */
  #convert(xyzMg, mode) {
    const highResolution = this.registers[CTRL4] & 0x08 && mode === BYPASS;
    const bits = this.registers[CTRL1] & 0x08 ? 8 : highResolution ? 12 : 10;
    const digitMg = MG_PER_12_BIT_DIGIT[(this.registers[CTRL4] >> 4) & 3] * 2 ** (12 - bits);
    const limit = 2 ** (bits - 1);
    return Int16Array.from(xyzMg, (mg, axis) => {
      const digits = Math.max(-limit, Math.min(limit - 1, Math.round(mg / digitMg)));
      return this.registers[CTRL1] & (1 << axis) ? digits << (16 - bits) : 0;
    });
  }
}
