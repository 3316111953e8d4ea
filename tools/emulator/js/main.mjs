// Serves tools/emulator/pico.py: one JSON request a line on standard input, one reply on standard output.
import fs from 'node:fs';
import readline from 'node:readline';

import { Board } from './board.mjs';
import { Profiler } from './profiler.mjs';

const SLICE_MS = 5;
const MAX_BACKLOG_BYTES = 1 << 16;

let board;
let live = null;

function runUntil(endS, done = () => false) {
  while (board.seconds < endS && !done()) board.step(endS);
}

/** The result of a read or write that must not wait: 0 if it would have to. */
function atOnce(transfer) {
  try {
    return transfer();
  } catch (error) {
    if (error.code === 'EAGAIN') return 0;
    throw error;
  }
}

/** Keeps the board's time level with the wall clock, and its USB port joined to a pseudo-terminal. */
class Live {
  constructor(terminal) {
    this.terminal = terminal;
    this.offsetS = board.seconds - performance.now() / 1000;
    this.buffer = Buffer.alloc(4096);
    this.backlog = '';
    board.usb.take();
    this.#slice();
  }

  get wallS() {
    return this.offsetS + performance.now() / 1000;
  }

  stop() {
    this.stopped = true;
    runUntil(this.wallS);
  }

  #slice() {
    if (this.stopped) return;
    const count = atOnce(() => fs.readSync(this.terminal, this.buffer));
    board.usb.send(this.buffer.subarray(0, count));
    const endS = this.wallS, deadlineMs = performance.now() + SLICE_MS;
    runUntil(endS, () => performance.now() > deadlineMs);
    this.backlog = (this.backlog + board.usb.take()).slice(-MAX_BACKLOG_BYTES);
    if (this.backlog) this.backlog = this.backlog.slice(atOnce(() => fs.writeSync(this.terminal, this.backlog, null, 'latin1')));
    if (board.seconds < endS) setImmediate(() => this.#slice());
    else setTimeout(() => this.#slice(), SLICE_MS);
  }
}

const REQUESTS = {
  start({ flash, ...options }) {
    board = new Board(fs.readFileSync(flash), options);
  },
  run({ seconds }) {
    runUntil(board.seconds + seconds);
  },
  /** Send `text` once the host has found the board, and run until the answer holds `until`. */
  converse({ text, until, seconds }) {
    const endS = board.seconds + seconds;
    runUntil(endS, () => board.usb.enumerated);
    board.usb.send(Buffer.from(text, 'latin1'));
    runUntil(endS, () => board.usb.received.includes(until));
    return board.usb.take();
  },
  live({ terminal }) {
    live?.stop();
    live = terminal === null ? null : new Live(terminal);
  },
  move({ path, rate_hz }) {
    board.motion.replay(new Float32Array(Uint8Array.from(fs.readFileSync(path)).buffer), rate_hz, board.seconds);
  },
  inputs({ button = board.buttonDown, usb = board.usb.cable, battery_mv = board.batteryMv, sensor = board.sensorAnswers }) {
    Object.assign(board, { buttonDown: button, batteryMv: battery_mv, sensorAnswers: sensor });
    board.usb.plug(usb);
    board.driveInputs();
  },
  hang: () => board.hang(),
  cut_power: () => board.cutPower(),
  counters: () => ({ seconds: board.seconds, ...board.counters, ...board.sensor.counters }),
  events: () => board.events,
  save_flash: ({ path, size }) => fs.writeFileSync(path, board.flash.subarray(0, size)),
  profile({ symbols, seconds }) {
    const profiler = (board.profiler = new Profiler(board.chip, symbols));
    runUntil(board.seconds + seconds);
    board.profiler = null;
    return profiler.report();
  },
};

const requests = readline.createInterface({ input: process.stdin });
requests.on('close', () => process.exit());
requests.on('line', (line) => {
  const { request, ...fields } = JSON.parse(line);
  process.stdout.write(`${JSON.stringify(REQUESTS[request](fields) ?? null)}\n`);
});
