"""The USB cable: a pseudo-terminal that exists only while it is plugged in."""

import contextlib
import os
import select
import sys
import time
from pathlib import Path
from typing import Any

from kinelog.errors import DeviceError
from kinelog_spec import protocol

_STALL_S = 0.5


class Cable:
    """`path` is a link to the terminal, so the port keeps its name however often it is plugged in."""

    _path: Path
    _near: int
    _far: int
    bytes_until_pulled: int | None = None

    def __init__(self, path: Path) -> None:
        if sys.platform == "win32":
            raise DeviceError("The virtual logger needs a pseudo-terminal, which Windows lacks. Use WSL.")
        import tty

        self._path = path
        # Holding the host's end open too keeps the terminal alive between one program and the next.
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        path.symlink_to(os.ttyname(self._far))

    def fileno(self) -> int:
        return self._near

    def read(self) -> bytes:
        try:
            return os.read(self._near, 4096)
        except BlockingIOError:
            return b""

    def write(self, data: bytes) -> None:
        """As MicroPython does, drop what a stalled host has not taken after half a second."""
        if self.bytes_until_pulled is not None:
            data = data[: self.bytes_until_pulled]
            self.bytes_until_pulled -= len(data)
        deadline = time.monotonic() + _STALL_S
        while data and select.select([], [self._near], [], max(0, deadline - time.monotonic()))[1]:
            try:
                data = data[os.write(self._near, data) :]
            except BlockingIOError:
                if time.monotonic() > deadline:
                    return

    def close(self) -> None:
        self._path.unlink()
        os.close(self._near)
        os.close(self._far)


class SetupTap:
    """Listens on the cable for a plan that the logger accepts."""

    def __init__(self) -> None:
        self._requests, self._replies = protocol.Decoder(), protocol.Decoder()
        self._offered: tuple[int, bytes] | None = None
        self._accepted: dict[str, Any] | None = None

    def from_host(self, data: bytes) -> None:
        for _, kind, number, payload in self._requests.feed(data):
            if kind == protocol.SETUP:
                self._offered = number, payload

    def from_logger(self, data: bytes) -> None:
        for _, kind, number, _ in self._replies.feed(data) if self._offered else ():
            if self._offered and number == self._offered[0]:
                with contextlib.suppress(ValueError):  # MicroPython's JSON is the more lenient
                    self._accepted = protocol.from_json(self._offered[1]) if kind == protocol.OK else None
                self._offered = None

    def take(self) -> dict[str, Any] | None:
        plan, self._accepted = self._accepted, None
        return plan
