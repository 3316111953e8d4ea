// An RP2040 wired as hw/README.md shows, with an account of where its time goes.
import { watchCache } from './cache.mjs';
import { flashRoutines } from './flash.mjs';
import { BasePeripheral, BOOT_ROM, GPIOPinState, RP2040 } from './library.mjs';
import { Lis3dh } from './lis3dh.mjs';
import { Motion } from './motion.mjs';
import { Usb } from './usb.mjs';

const PIN = { sda: 2, scl: 3, button: 19, vbus: 24, featherBoot: 7 };
const OUTPUTS = [[10, 'motor'], [13, 'led'], [25, 'led']]; // the Feather's LED, and the Pico's
const BATTERY_CHANNEL = 0;
const SENSOR_ADDRESS = 0x18;
const I2C_FUNCTION = 3;

const PSM = 0x40010, TIMER = 0x40054, WATCHDOG = 0x40058, ROSC = 0x40060;
const FLASH_START = 0x10000000, ROM_END = 0x4000;
const PLL_POWERED_DOWN = 1, ADC_ENABLED = 1;

class RingOscillator extends BasePeripheral {
  running = true;
  onRestart = () => {};

  writeUint32(offset, value) {
    if (offset !== 0) return;
    const stopped = !this.running;
    this.running = value >>> 12 !== 0xd1e;
    if (stopped && this.running) this.onRestart();
  }
}

export class Board {
  constructor(flash, { clock_error, noise_mg, motor_mg, battery_mv, count_cache_misses, timer_loss_us, faults }) {
    this.timerLossNs = 1000 * timer_loss_us;
    this.faults = faults;
    this.countCacheMisses = count_cache_misses;
    this.flash = flash;
    this.batteryMv = battery_mv;
    this.buttonDown = false;
    this.sensorAnswers = true;
    this.events = [];
    this.counters = {
      cycles: 0, cpu_s: 0, bus_s: 0, flash_s: 0, idle_s: 0, sleep_s: 0, sleep_with_usb_s: 0, restart_s: 0,
      adc_on_s: 0, sdo_pulled_up_s: 0, boot_pin_pulled_down_s: 0,
      cache_misses: 0, sleeps: 0, erases: 0, resets: 0,
    };
    this.motion = new Motion(noise_mg, motor_mg);
    this.sensor = new Lis3dh((seconds) => this.motion.at(seconds), clock_error, faults);
    this.usb = new Usb();
    this.profiler = null;
    this.lit = new Set();
    this.bootS = 0;
    this.#reset();
  }

  get seconds() {
    return this.bootS + (this.chip ? this.chip.clock.nanos + this.stallNs : 0) / 1e9;
  }

  cutPower() {
    this.sensor.powerOn();
    this.#reset();
  }

  /** Stop the core where it is. Only the watchdog, or a power cut, starts it again. */
  hang() {
    this.hung = true;
  }

  driveInputs() {
    const { gpio, adc } = this.chip;
    gpio[PIN.button].setInputValue(!this.buttonDown && gpio[PIN.button].pullupEnabled);
    gpio[PIN.vbus].setInputValue(this.usb.cable);
    gpio[PIN.sda].setInputValue(true);
    gpio[PIN.scl].setInputValue(true);
    adc.channelValues[BATTERY_CHANNEL] = Math.round((this.batteryMv / 2 / 3300) * 4095);
  }

  /** Run for a short burst, or to the next alarm if the core waits, but not beyond `endS`. */
  step(endS) {
    if (this.watchdogFired) this.#watchdogReset();
    this.usb.pump();
    if (this.hung || this.chip.core.waiting) this.#wait(endS);
    else this.#execute();
  }

  #execute() {
    const { chip, counters, profiler } = this;
    const { core, clock } = chip;
    const startNs = clock.nanos;
    let cycles = 0, stalledNs = 0;
    for (let count = 0; count < 4000 && !core.waiting && !this.watchdogFired; count++) {
      const address = core.registers[15];
      if (address < ROM_END && this.flashRoutines.has(address)) this.#flashRoutine(address);
      const taken = core.executeInstruction();
      profiler?.note(address, taken);
      cycles += taken;
      const { stallNs } = this;
      this.stallNs = 0;
      stalledNs += stallNs;
      clock.tick((taken * 1e9) / chip.clkSys + stallNs);
    }
    counters.cycles += cycles;
    counters.cpu_s += (clock.nanos - startNs - stalledNs) / 1e9;
    if (core.waiting && !this.rosc.running) counters.sleeps++;
  }

  #wait(endS) {
    const { clock, pllUsb } = this.chip;
    const waitNs = Math.max(1, Math.min(clock.nanosToNextAlarm || Infinity, (endS - this.seconds) * 1e9));
    const sleep = pllUsb.pwr & PLL_POWERED_DOWN ? 'sleep_s' : 'sleep_with_usb_s';
    this.counters[this.rosc.running ? 'idle_s' : sleep] += waitNs / 1e9;
    this.#countLeaks(waitNs / 1e9);
    clock.tick(clock.nextAlarm?.nanos === clock.nanos ? 0 : waitNs);
  }

  #countLeaks(seconds) {
    const { counters, chip } = this;
    if (chip.adc.cs & ADC_ENABLED) counters.adc_on_s += seconds;
    if (this.sensor.pullsSdoUp) counters.sdo_pulled_up_s += seconds;
    if (chip.gpio[PIN.featherBoot].pulldownEnabled) counters.boot_pin_pulled_down_s += seconds;
  }

  /** After light sleep the timer runs from the ring oscillator until the PLLs lock, and so falls behind. */
  #wireTimer(chip) {
    let lostNs = 0;
    chip.peripherals[TIMER].clock = {
      get nanos() {
        return chip.clock.nanos - lostNs;
      },
    };
    this.rosc.onRestart = () => {
      lostNs += this.timerLossNs;
      this.#stall('restart_s', this.timerLossNs);
    };
  }

  #stall(account, nanoseconds) {
    this.stallNs += nanoseconds;
    this.counters[account] += nanoseconds / 1e9;
  }

  #flashRoutine(address) {
    const { core } = this.chip;
    this.#stall('flash_s', this.flashRoutines.get(address)(this.chip, core.registers, this.counters));
    this.cache?.flush();
    core.PC = core.LR & ~1;
  }

  #watchdogReset() {
    const { reason, scratchData } = this.chip.peripherals[WATCHDOG];
    // The chip restarts on its ring oscillator. Light sleep stops that, and unless the watchdog is set to
    // reset it too, the chip stays dead.
    if (!this.rosc.running && !(this.chip.peripherals[PSM].wdsel & 1)) {
      this.watchdogFired = false;
      this.#note('locked up', true);
      return this.hang();
    }
    this.counters.resets++;
    this.#note('reset', true);
    this.#reset();
    Object.assign(this.chip.peripherals[WATCHDOG], { reason, scratchData });
  }

  #reset() {
    for (const [pin, name] of OUTPUTS) this.#output(pin, name, false);
    this.bootS = this.seconds;
    const chip = (this.chip = new RP2040());
    chip.logger = { debug() {}, info() {}, warn() {}, error: (part, text) => this.#fault(`${part}: ${text}`) };
    chip.onBreak = () => this.#fault('breakpoint');
    chip.loadBootrom(BOOT_ROM);
    chip.flash.set(this.flash);
    this.flash = chip.flash;
    this.flashRoutines = flashRoutines(chip, this.faults.includes('slow flash'));
    this.cache = this.countCacheMisses ? watchCache(chip, this.counters) : null;
    this.rosc = chip.peripherals[ROSC] = new RingOscillator(chip, 'ROSC');
    chip.peripherals[WATCHDOG].onWatchdogTrigger = () => {
      chip.peripherals[WATCHDOG].timer.enable = false; // or it would fire for ever in the same instant
      this.watchdogFired = !this.faults.includes('dead watchdog');
    };
    this.#wireTimer(chip);
    this.hung = this.watchdogFired = false;
    this.stallNs = 0;
    this.usb.wire(chip);
    this.#wireSensor(chip.i2c[1]);
    for (const [pin, name] of OUTPUTS) {
      chip.gpio[pin].addListener((state) => this.#output(pin, name, state === GPIOPinState.High));
    }
    chip.gpio[PIN.button].addListener(() => this.driveInputs());
    this.driveInputs();
    chip.core.PC = FLASH_START;
  }

  /** The core would spin while each byte crosses the bus. That time is charged, but not as cycles. */
  #wireSensor(bus) {
    const { chip, sensor } = this;
    const clockBits = (bits) => {
      const cyclesPerBit = bus.sclHighPeriod + bus.sclLowPeriod + bus.spikelen + 8;
      this.#stall('bus_s', (bits * cyclesPerBit * 1e9) / chip.clkSys);
    };
    bus.onConnect = (address) => {
      clockBits(11); // with start and stop
      sensor.start();
      const wired = [PIN.sda, PIN.scl].every((pin) => chip.gpio[pin].functionSelect === I2C_FUNCTION);
      bus.completeConnect(wired && this.sensorAnswers && address === SENSOR_ADDRESS);
    };
    bus.onWriteByte = (byte) => {
      clockBits(9);
      sensor.write(byte, this.seconds);
      bus.completeWrite(true);
    };
    bus.onReadByte = () => {
      clockBits(9);
      bus.completeRead(sensor.read(this.seconds));
    };
  }

  #output(pin, name, on) {
    if (on === this.lit.has(pin)) return;
    if (on) this.lit.add(pin);
    else this.lit.delete(pin);
    if (name === 'motor') this.motion.motor(on, this.seconds);
    this.#note(name, on);
  }

  #note(name, on) {
    this.events.push([this.seconds, name, on]);
  }

  /** rp2040js has no hard fault, so stop rather than carry on where a real chip would not. */
  #fault(text) {
    throw new Error(`the chip faulted at 0x${this.chip.core.PC.toString(16)}: ${text}`);
  }
}
