// NOR flash. rp2040js has no QSPI chip, so the boot ROM's flash routines are carried out here instead.

// Typical for the W25Q16JV and W25Q64JV.
const ERASE_NS_PER_BYTE = 45e6 / 4096;
const SLOWEST_ERASE = 400 / 45;
const PROGRAM_NS_PER_BYTE = 0.4e6 / 256;
const FUNCTION_TABLE_POINTER = 0x14;

const ROUTINES = {
  IF: () => 0, // connect
  EX: () => 0, // leave execute-in-place
  FC: () => 0, // flush the cache
  RE: (chip, [offset, count], counters) => {
    chip.flash.fill(0xff, offset, offset + count);
    counters.erases += count / 4096;
    return count * ERASE_NS_PER_BYTE;
  },
  RP: (chip, [offset, source, count]) => {
    for (let i = 0; i < count; i++) chip.flash[offset + i] &= chip.readUint8(source + i);
    return count * PROGRAM_NS_PER_BYTE;
  },
};

/** By ROM address, functions of (chip, registers, counters) that return the nanoseconds they take. */
export function flashRoutines(chip, slow) {
  const found = new Map();
  for (let entry = chip.readUint16(FUNCTION_TABLE_POINTER); chip.readUint16(entry); entry += 4) {
    const code = String.fromCharCode(chip.readUint8(entry), chip.readUint8(entry + 1));
    const factor = slow && code === 'RE' ? SLOWEST_ERASE : 1;
    if (code in ROUTINES) found.set(chip.readUint16(entry + 2) & ~1, (...given) => factor * ROUTINES[code](...given));
  }
  return found;
}
