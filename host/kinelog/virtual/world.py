"""The virtual board as the host process sees it: time that moves on request, and things that happen to it."""

import heapq
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kinelog.virtual.motion import Motion
from kinelog.virtual.process import Process

_PHASE_STEPS = 1 << 20


@dataclass(frozen=True)
class Pulse:
    """The motor or the light was on. `start` is true time, in seconds since 1970."""

    start: float
    seconds: float


class World:
    """Not for two threads at once. Between calls the board is paused."""

    def __init__(self, process: Process, start: float, crystal_ppm: float) -> None:
        self._process = process
        self._motion = Motion((), 0)
        self._start = self._motion_start = start
        self._ms_per_s = 1000 * (1 + crystal_ppm * 1e-6)
        self._ms = 0
        self._presses: list[tuple[int, int]] = []
        self._fingers = 0
        self._on_since: dict[str, float] = {}
        self.pulses: dict[str, list[Pulse]] = {"motor": [], "led": []}
        self.on_usb: Callable[[bytes], None] = lambda data: None
        self._ms = json.loads(self._await("p"))

    def now(self) -> float:
        return self._true_time(self._ms)

    def _true_time(self, ms: float) -> float:
        return self._start + ms / self._ms_per_s

    def board_ms(self, moment: float) -> int:
        return round((moment - self._start) * self._ms_per_s)

    def move(self, motion: Motion, start: float) -> None:
        self._motion, self._motion_start = motion, start
        self.call("new_motion")

    def press(self, moment: float, hold_s: float) -> None:
        heapq.heappush(self._presses, (self.board_ms(moment), 1))
        heapq.heappush(self._presses, (self.board_ms(moment + hold_s), -1))

    def run_until(self, moment: float) -> None:
        """Run the firmware up to `moment`. If that has passed, it still deals with what has just happened."""
        end_ms = self.board_ms(moment)
        while self._presses and self._presses[0][0] <= end_ms:
            at_ms, change = heapq.heappop(self._presses)
            self._run(at_ms)
            self._fingers += change
            self.call("button", self._fingers > 0)
        self._run(end_ms)

    def _run(self, until_ms: int) -> None:
        self._process.send("r", str(max(until_ms, self._ms)).encode())
        self._ms = json.loads(self._await("p"))

    def send_usb(self, data: bytes) -> None:
        self._process.send("u", data)

    def call(self, name: str, *arguments: Any) -> Any:
        """Call `do_<name>` of `kinelog_fw.virtual.world.World`."""
        self._process.send("c", json.dumps([name, *arguments]).encode())
        return json.loads(self._await("v"))

    def flash_image(self) -> bytes:
        self._process.send("i")
        return self._await("v")

    def _await(self, wanted: str) -> bytes:
        while True:
            letter, payload = self._process.receive()
            if letter == wanted:
                return payload
            if letter == "u":
                self.on_usb(payload)
            elif letter == "s":
                self._send_samples(*json.loads(payload))
            else:
                self._note_output(*json.loads(payload))

    def _send_samples(self, started_ms: int, step: int, first: int, count: int) -> None:
        ms_apart = _PHASE_STEPS / max(step, 1)
        start_s = self._start - self._motion_start + (started_ms + (first + 1) * ms_apart) / self._ms_per_s
        xyz_mg, temperature_c = self._motion.sample(start_s, self._ms_per_s / ms_apart, count)
        half_mg = np.rint(np.clip(2 * xyz_mg, -32768, 32767)).astype("<i2")
        self._process.send("s", half_mg.T.tobytes())
        self._process.send("t", str(temperature_c).encode())

    def _note_output(self, name: str, on: bool, ms: int) -> None:
        if on:
            self._on_since[name] = self._true_time(ms)
        else:
            start = self._on_since.pop(name)
            self.pulses[name].append(Pulse(start, self._true_time(ms) - start))
