"""Copying MicroPython itself to a board in boot mode, which shows as a small drive."""

import contextlib
import os
import string
import struct
import sys
import time
from pathlib import Path

from kinelog.device import ports
from kinelog.errors import DeviceError, InputError

_BLOCK = struct.Struct("<8s4xI4I476sI")  # magic, (flags), address, size, number, count, family, data, magic
_START_MAGIC, _END_MAGIC = b"UF2\nWQ]\x9e", 0x0AB16F30
_MAX_BYTES = 16 << 20
_INFO_FILE = "INFO_UF2.TXT"
# By family number: the chip, and a word in the description that its boot loader gives of a supported board.
_FAMILIES = {0xE48BFF56: ("RP2040", "rpi-rp2"), 0xADA52840: ("nRF52840", "xiao")}
_MOUNT_PATTERNS = ("media/*", "media/*/*", "run/media/*/*", "mnt/*", "Volumes/*")
_RESTART_S = 30


def install_micropython(uf2: Path, drive: Path | None = None, port: str | None = None) -> str:
    """Copy `uf2` to the board in boot mode, and return the serial port on which it comes back."""
    content = _read(uf2)
    drive = _choose_drive(drive, _family(uf2, content))
    before = ports.logger_paths()
    _copy(content, drive)
    if path := _await_named(port) if port else ports.await_arrival(before, _RESTART_S):
        return path
    raise DeviceError(
        f"{uf2.name} was copied, but the board has not come back as a serial port that can be opened. "
        "Plug it in again, then run `kinelog flash` without --uf2."
    )


def _await_named(port: str) -> str | None:
    deadline = time.monotonic() + _RESTART_S
    while time.monotonic() < deadline:
        with contextlib.suppress(DeviceError):
            ports.open_port(ports.choose(port).path).close()
            return port
        time.sleep(0.5)
    return None


def _read(uf2: Path) -> bytes:
    try:
        with uf2.open("rb") as opened:
            return opened.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {uf2}: {error.strerror or error}. Check the name.") from error


def _family(uf2: Path, content: bytes) -> int:
    blocks = [] if len(content) % _BLOCK.size else list(_BLOCK.iter_unpack(content))
    if not blocks or any(
        (start, number, count, end) != (_START_MAGIC, index, len(blocks), _END_MAGIC)
        for index, (start, _, _, number, count, _, _, end) in enumerate(blocks)
    ):
        raise InputError(f"{uf2.name} is not a whole UF2 file for one chip. Download it again.")
    family = blocks[0][5]
    if family not in _FAMILIES:
        raise InputError(f"{uf2.name} is for neither the RP2040 nor the nRF52840. Get your board's build.")
    program = b"".join(data[:size] for _, _, size, _, _, _, data, _ in blocks)
    if b"MicroPython" not in program or b"Adafruit CircuitPython" in program:
        raise InputError(f"{uf2.name} is not MicroPython. Get your board's build from micropython.org.")
    return family


def _choose_drive(named: Path | None, family: int) -> Path:
    chip, word = _FAMILIES[family]
    described = {drive: text for drive in ([named] if named else _drives()) if (text := _description(drive))}
    fitting = [drive for drive, text in described.items() if word in text.lower()]
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        drives = ", ".join(map(str, fitting))
        raise DeviceError(f"{len(fitting)} boards are in boot mode ({drives}). Name one with --drive.")
    if described:
        raise DeviceError(
            f"The file is for an {chip} logger, and {', '.join(map(str, described))} is another kind of "
            "board, so nothing was copied. Check the file and the board."
        )
    raise DeviceError(
        f"No board in boot mode is mounted{f' at {named}' if named else ''}. Hold BOOT while resetting an "
        "RP2040 board, or press a XIAO's reset twice. "
        "If its drive is mounted somewhere unusual, name it with --drive."
    )


def _drives() -> list[Path]:
    if sys.platform == "win32":
        return [Path(f"{letter}:/") for letter in string.ascii_uppercase[2:]]
    return sorted({path.resolve() for pattern in _MOUNT_PATTERNS for path in Path("/").glob(pattern)})


def _description(drive: Path) -> str:
    try:
        with (drive / _INFO_FILE).open(errors="replace") as info:
            return info.read(1024)
    except OSError:
        return ""


def _copy(content: bytes, drive: Path) -> None:
    try:
        with (drive / "MICROPY.UF2").open("wb") as copy:
            copy.write(content)
            copy.flush()
            os.fsync(copy.fileno())
    except OSError as error:
        # The board restarts on the last block, and may take its drive away before the file is closed.
        time.sleep(1)
        if _description(drive):
            raise DeviceError(
                f"Cannot write to {drive}: {error.strerror or error}. Mount it for writing, then try again."
            ) from error
