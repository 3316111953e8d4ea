// rp2040js and the boot ROM live in the cache folder that the Python side names.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

const folder = process.env.KINELOG_CHIP_FOLDER;

export const { BasePeripheral, GPIOPinState, RP2040, USBCDC } = createRequire(path.join(folder, 'index.js'))('rp2040js');
export const BOOT_ROM = new Uint32Array(Uint8Array.from(fs.readFileSync(path.join(folder, 'bootrom.bin'))).buffer);
