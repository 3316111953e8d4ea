// Charges every cycle to the innermost bytecode function, and to the interpreter's C function.
import fs from 'node:fs';

const RAM_START = 0x20000000;
const NOWHERE = 0x100; // a return address that no call from here can reach by itself

export class Profiler {
  constructor(chip, symbolsPath) {
    this.chip = chip;
    const rows = fs.readFileSync(symbolsPath, 'utf8').split('\n').map((line) => line.split(' '));
    this.symbols = rows
      .filter((row) => row.length === 4 && 'tTW'.includes(row[2]))
      .map(([start, size, , name]) => ({ start: parseInt(start, 16) & ~1, size: parseInt(size, 16), name }));
    this.interpreter = this.#address('mp_execute_bytecode');
    this.frames = [{ stack: Infinity, bytecode: 'earlier' }];
    this.functions = new Map([['earlier', { cycles: 0, name: '(entered before profiling began)' }]]);
    this.cyclesAt = new Map();
  }

  /** Called after the instruction at `address`. */
  note(address, cycles) {
    const { registers } = this.chip.core;
    while (registers[13] > this.frames.at(-1).stack) this.frames.pop();
    this.functions.get(this.frames.at(-1).bytecode).cycles += cycles;
    this.cyclesAt.set(address, (this.cyclesAt.get(address) ?? 0) + cycles);
    if (registers[15] === this.interpreter) this.#enter(registers[0], registers[13]);
  }

  report() {
    const python = {}, c = {};
    for (const { name, cycles } of this.functions.values()) python[name] = (python[name] ?? 0) + cycles;
    for (const [address, cycles] of this.cyclesAt) {
      const symbol = this.symbols.find(({ start, size }) => address >= start && address < start + size);
      const name = symbol?.name ?? (address >= RAM_START ? '(viper and native code)' : '(ROM and stubs)');
      c[name] = (c[name] ?? 0) + cycles;
    }
    return { python, c };
  }

  #address(name) {
    return this.symbols.find((symbol) => symbol.name === name).start;
  }

  // The offsets are those of mp_code_state_t, mp_obj_fun_bc_t and mp_module_context_t.
  #enter(codeState, stack) {
    const { chip } = this;
    const functionObject = chip.readUint32(codeState);
    const bytecode = chip.readUint32(functionObject + 12);
    this.frames.push({ stack, bytecode });
    if (this.functions.has(bytecode)) return;
    const names = chip.readUint32(chip.readUint32(functionObject + 4) + 8);
    const [file, name] = [0, this.#nameIndex(bytecode)].map((i) => this.#text(chip.readUint16(names + 2 * i)));
    // A frame of over 11 words is allocated and freed on each call, at a cost that grows with the garbage.
    const note = codeState < stack ? ' (frame on the heap)' : '';
    this.functions.set(bytecode, { cycles: 0, name: `${file}:${name}${note}` });
  }

  /** The third variable-length number of a function's prelude. */
  #nameIndex(bytecode) {
    let address = bytecode, value;
    for (let field = 0; field < 3; field++) {
      value = 0;
      do value = (value << 7) | (this.chip.readUint8(address) & 0x7f);
      while (this.chip.readUint8(address++) & 0x80);
    }
    return value;
  }

  /** Ask the interpreter for an interned string, and leave the core as it was. */
  #text(qstr) {
    const { core } = this.chip;
    const { APSR, PM } = core, registers = core.registers.slice();
    Object.assign(core, { PM: true, LR: NOWHERE | 1, PC: this.#address('qstr_str') });
    core.registers[0] = qstr;
    while (core.PC !== NOWHERE) core.executeInstruction();
    let text = '';
    for (let at = core.registers[0]; this.chip.readUint8(at); at++) text += String.fromCharCode(this.chip.readUint8(at));
    core.registers.set(registers);
    Object.assign(core, { APSR, PM, interruptsUpdated: true });
    return text;
  }
}
