"""A board's REPL, through mpremote."""

import ast
import contextlib
from binascii import b2a_base64
from collections.abc import Callable, Iterator
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from kinelog.errors import DeviceError

_CHUNK_BYTES = 2048
_SILENCE_S = 30

_HELPERS = """
import binascii, machine, os, sys

def is_folder(path):
    try:
        return bool(os.stat(path)[0] & 0x4000)
    except OSError:
        return None

def checksums(path):
    if is_folder(path):
        found = {}
        for name in os.listdir(path):
            found.update(checksums(path + "/" + name))
        return found
    if is_folder(path) is None:
        return {}
    crc = 0
    with open(path, "rb") as file:
        while chunk := file.read(1024):
            crc = binascii.crc32(chunk, crc)
    return {path: crc}

def prune(path):
    if is_folder(path):
        for name in os.listdir(path):
            prune(path + "/" + name)
        if not os.listdir(path):
            os.rmdir(path)

def create(path):
    for end in range(1, len(path)):
        if path[end] == "/" and not is_folder(path[:end]):
            os.mkdir(path[:end])
    return open(path, "wb")

def holds_stray_records():
    import rp2
    flash, record = rp2.Flash(), bytearray(64)
    for block in range(flash.ioctl(4, 0)):
        flash.readblocks(block, record, 0)
        if binascii.crc32(record[:60]) == int.from_bytes(record[60:], "little"):
            return True
    return False
"""


class Repl:
    def __init__(self, transport: SerialTransport) -> None:
        self._transport = transport
        self.run(_HELPERS)

    def run(self, code: str) -> str:
        output, errors = self._transport.exec_raw(code, timeout=_SILENCE_S)
        if errors:
            raise TransportExecError(output, errors.decode(errors="replace"))
        return output.decode(errors="replace")

    def value(self, expression: str) -> Any:
        try:
            return ast.literal_eval(self.run(f"print(repr({expression}))"))
        except (SyntaxError, ValueError) as error:
            raise TransportError("unreadable answer") from error

    def exists(self, path: str) -> bool:
        return self.value(f"is_folder({path!r})") is not None

    def checksums(self, paths: list[str]) -> dict[str, int]:
        """The CRC-32 of every file at or below `paths`."""
        return {name: crc for path in paths for name, crc in self.value(f"checksums({path!r})").items()}

    def holds_stray_records(self) -> bool:
        """Whether a block of an RP2040's flash starts with a record, as the first block of a log does."""
        return self.value("holds_stray_records()")

    def write(self, path: str, content: bytes, advance: Callable[[int], None]) -> None:
        # mpremote's own copy sends each byte as up to four characters, in far smaller pieces.
        self.run(f"file = create({path!r})")
        for start in range(0, len(content), _CHUNK_BYTES):
            chunk = content[start : start + _CHUNK_BYTES]
            self.run(f"file.write(binascii.a2b_base64({b2a_base64(chunk)!r}))")
            advance(len(chunk))
        self.run("file.close()")

    def restart(self) -> None:
        """A soft reset, which runs main.py and keeps the USB port."""
        self._transport.exit_raw_repl()
        self._transport.serial.write(b"\x04")
        self._transport.read_until(1, b"soft reboot\r\n")

    def reset(self) -> None:
        """A hard reset, in which the USB port goes and comes back."""
        self._transport.exec_raw_no_follow("import time; time.sleep_ms(500); machine.reset()")
        self._transport.in_raw_repl = False


@contextlib.contextmanager
def open_repl(path: str) -> Iterator[Repl]:
    """Interrupt whatever runs on the board. It is left at the ordinary prompt, unless restarted."""
    try:
        # mpremote prints whatever it did not expect.
        with (
            contextlib.redirect_stdout(None),
            contextlib.closing(SerialTransport(path, timeout=_SILENCE_S)) as transport,
        ):
            _enter(transport, path)
            try:
                yield Repl(transport)
            finally:
                if transport.in_raw_repl:
                    transport.exit_raw_repl()
    except TransportExecError as error:
        reason = error.error_output.strip().splitlines()[-1]
        full = reason.endswith(("ENOSPC", "OSError: 28"))
        remedy = "Its flash is full: delete other files with mpremote" if full else "Reset it"
        raise DeviceError(
            f"The board reported '{reason}'. {remedy}, then run `kinelog flash` again."
        ) from error
    except (TransportError, OSError) as error:
        raise DeviceError(
            "The connection to the board was lost. Any recording on it is kept. "
            "Plug it in again, and run `kinelog flash` again."
        ) from error


def _enter(transport: SerialTransport, path: str) -> None:
    try:
        transport.enter_raw_repl(soft_reset=False)
    except TransportError:
        raise DeviceError(
            f"The board at {path} answers neither as a logger nor as MicroPython. Hold the wearer's button "
            "and reset the board; let go when the LED lights; then try again. "
            "If it has no MicroPython, use --uf2."
        ) from None
