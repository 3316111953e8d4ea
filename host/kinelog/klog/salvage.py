"""Salvaging records from a flash image or a damaged file, where nothing but their checksums marks them."""

import contextlib
from binascii import a2b_base64
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from zlib import crc32

import numpy as np

from kinelog import klog
from kinelog.errors import DeviceError, InputError
from kinelog.klog.fields import LATEST_S, whole
from kinelog.klog.records import INTACT_CRC, newer_log
from kinelog_spec import log

MAX_IMAGE_BYTES = 32 << 20
"""Twice the largest flash that these chips can address."""

_KINDS = (log.PLAN, log.EPOCH, log.SAMPLES, log.EVENT, log.DETAIL)
_CHUNK_BYTES = 1 << 20

# Runs on a bare rp2 MicroPython, and only reads. An erased block is sent as an empty one.
_DUMP = """\
import binascii, rp2
flash = rp2.Flash()
count, block = flash.ioctl(4, 0), bytearray(flash.ioctl(5, 0))
erased = bytearray(b"\\xff" * len(block))
for number in range(count):
    flash.readblocks(number, block)
    data = b"" if block == erased else block
    print(number, count, len(block), binascii.crc32(data), binascii.b2a_base64(data).decode().strip() + ".")
"""


def salvage(image: bytes, name: str) -> list[klog.Klog]:
    """Every recording of which `image` holds some movement, the latest first."""
    by_recording: dict[int, dict[int, bytes]] = defaultdict(dict)
    for record in _carve(image, range(1, log.FORMAT_VERSION + 1)):
        _, _, _, recording, sequence, _, _ = log.unpack_header(record)
        by_recording[recording].setdefault(sequence, record)
    found = [
        klog.Klog(b"".join(records[sequence] for sequence in sorted(records)), {"recovered": True}, name)
        for records in by_recording.values()
        if any(record[0] & 0x0F in (log.EPOCH, log.SAMPLES) for record in records.values())
    ]
    if not found:
        for record in _carve(image, range(log.FORMAT_VERSION + 1, 16)):
            raise newer_log(name, record[0] >> 4)
        raise InputError(f"No recording was found in {name}. Check that it is the right file or logger.")
    if len(found) == 1:
        with contextlib.suppress(InputError):  # A .klog whose header is whole keeps its anchors.
            found[0].header.update(klog.decode(image, name).header)
    return sorted(found, key=lambda one: whole(one.log.plan, "start", LATEST_S) or 0, reverse=True)


def read_image(path: Path) -> bytes:
    try:
        with path.open("rb") as opened:
            image = opened.read(MAX_IMAGE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Check the name.") from error
    if len(image) > MAX_IMAGE_BYTES:
        raise InputError(
            f"{path.name} is over {MAX_IMAGE_BYTES >> 20} MiB, more than any logger's flash. "
            "Give a flash image or a .klog file."
        )
    return image


def image_through_repl(path: str, progress: Callable[[float, float], None]) -> bytes:
    """The flash of an RP2040 board whose firmware went with its file system."""
    from mpremote.transport import TransportError
    from mpremote.transport_serial import SerialTransport

    try:
        with contextlib.closing(SerialTransport(path, timeout=1)) as board:
            with contextlib.redirect_stdout(None):  # mpremote prints what it did not expect.
                board.enter_raw_repl(soft_reset=False)
            board.exec_raw_no_follow(_DUMP)
            board.serial.timeout = 20
            image = _receive(_lines(lambda: board.serial.read(max(1, board.serial.in_waiting))), progress)
            board.exit_raw_repl()
    except (TransportError, OSError, ValueError) as error:
        raise DeviceError(
            f"The flash of the board at {path} could not be read through MicroPython. Nothing on it was "
            "changed. Try again; or, with the board in boot mode, run `picotool save -a flash.bin` and "
            "recover from that file."
        ) from error
    return image


def _lines(read: Callable[[], bytes]) -> Iterator[bytes]:
    pending = b""
    while len(pending) < 1 << 16 and (data := read()):
        *lines, pending = (pending + data).split(b"\n")
        yield from lines


def _receive(lines: Iterator[bytes], progress: Callable[[float, float], None]) -> bytes:
    image = bytearray()
    for expected, line in enumerate(lines):
        *numbers, encoded = line.split()
        number, count, size, checksum = map(int, numbers)
        data = a2b_base64(encoded[:-1])
        if number != expected or crc32(data) != checksum or count * size > MAX_IMAGE_BYTES:
            break
        image += data or b"\xff" * size
        progress(number + 1, count)
        if number + 1 == count:
            return bytes(image)
    raise ValueError("the image is incomplete")


def _carve(image: bytes, versions: range) -> Iterator[bytes]:
    plausible = np.zeros(256, bool)
    plausible[[version << 4 | kind for version in versions for kind in _KINDS]] = True
    tags = np.frombuffer(image, np.uint8)[: max(0, len(image) - log.RECORD_BYTES + 1)]
    for chunk_at in range(0, len(tags), _CHUNK_BYTES):
        for at in (chunk_at + np.flatnonzero(plausible[tags[chunk_at : chunk_at + _CHUNK_BYTES]])).tolist():
            if crc32(record := image[at : at + log.RECORD_BYTES]) == INTACT_CRC:
                yield record
