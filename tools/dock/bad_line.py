"""A serial line that mistreats bytes in both directions, by a seeded chance."""

import random
import time
from collections import Counter
from collections.abc import Callable

from kinelog.device.link import Line

FAULTS = ("drop", "flip", "repeat", "stall", "noise", "pull")
_WEIGHTS = (6, 6, 4, 2, 2, 1)
_NOISE = (b"\x03", b"\x04\r\n>>> ", b"MPY: soft reboot\r\nMicroPython v1.28.0\r\n", b"#K", b"\n", b"\0" * 99)
_LONGEST_RUN = 3000
"""More than a frame, so that whole frames are dropped and repeated too."""


class Weather:
    """The faults that one download meets, across every opening of the port."""

    def __init__(
        self, seed: int, mean_gap_bytes: float, stall_s: float, open_line: Callable[[], Line]
    ) -> None:
        self.met: Counter[str] = Counter()
        self._random = random.Random(seed)
        self._mean_gap_bytes = mean_gap_bytes
        self._stall_s = stall_s
        self._open_line = open_line
        self._until_fault = self._gap()
        self._stalled_until = 0.0

    def open_line(self) -> Line:
        return BadLine(self._open_line(), self)

    @property
    def stalled(self) -> bool:
        return time.monotonic() < self._stalled_until

    def spoil(self, data: bytes, earlier: bytearray) -> bytes:
        """`data` as it arrives. `earlier` collects what has passed. A pulled cable raises OSError."""
        begun = len(earlier)
        while len(data) > self._until_fault:
            earlier += data[: self._until_fault]
            data = data[self._until_fault :]
            self._until_fault = self._gap()
            inserted, consumed = self._fault(data[0], earlier)
            earlier += inserted
            data = data[consumed:]
        self._until_fault -= len(data)
        earlier += data
        return bytes(earlier[begun:])

    def _fault(self, next_byte: int, earlier: bytearray) -> tuple[bytes, int]:
        """What is put into the stream, and how many bytes are taken out."""
        [fault] = self._random.choices(FAULTS, _WEIGHTS)
        self.met[fault] += 1
        run = round(_LONGEST_RUN ** self._random.random())
        if fault == "pull":
            raise OSError("the cable was pulled")
        if fault == "stall":
            self._stalled_until = time.monotonic() + self._random.expovariate(1 / self._stall_s)
            return b"", 0
        if fault == "flip":
            return bytes([next_byte ^ 1 << self._random.randrange(8)]), 1
        if fault == "drop":
            return b"", run
        return bytes(earlier[-run:]) if fault == "repeat" else self._random.choice(_NOISE), 0

    def _gap(self) -> int:
        return 1 + int(self._random.expovariate(1 / self._mean_gap_bytes))


class BadLine:
    def __init__(self, line: Line, weather: Weather) -> None:
        self.timeout: float | None = None
        self._line = line
        self._weather = weather
        self._sent, self._received = bytearray(), bytearray()
        self._outgoing = self._incoming = b""

    @property
    def in_waiting(self) -> int:
        return len(self._incoming)

    def write(self, data: bytes, /) -> int:
        self._outgoing += self._weather.spoil(data, self._sent)
        self._flush()
        return len(data)

    def read(self, size: int = 1, /) -> bytes:
        self._flush()
        if not self._incoming or self._weather.stalled:
            self._line.timeout = self.timeout
            arrived = self._line.read(max(1, self._line.in_waiting))
            self._incoming += self._weather.spoil(arrived, self._received)
        if self._weather.stalled:
            return b""
        data, self._incoming = self._incoming[:size], self._incoming[size:]
        return data

    def close(self) -> None:
        self._line.close()

    def _flush(self) -> None:
        if self._outgoing and not self._weather.stalled:
            self._line.write(self._outgoing)
            self._outgoing = b""
