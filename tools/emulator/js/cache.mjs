// Counts the misses of the RP2040's execute-in-place cache: 16 KiB, two ways, 8 bytes a line.

const SETS = 1024;

/** Adds to `counters.cache_misses` from now on. The misses take no emulated time. */
export function watchCache(chip, counters) {
  const recent = new Int32Array(SETS), older = new Int32Array(SETS);
  const touch = (address) => {
    if (address >>> 24 !== 0x10) return;
    const line = address >>> 3, set = line % SETS;
    if (recent[set] === line) return;
    if (older[set] !== line) counters.cache_misses++;
    older[set] = recent[set];
    recent[set] = line;
  };
  for (const name of ['readUint8', 'readUint16', 'readUint32']) {
    const read = chip[name].bind(chip);
    chip[name] = (address) => {
      touch(address);
      return read(address);
    };
  }
  return { flush: () => [recent, older].forEach((way) => way.fill(0)) };
}
