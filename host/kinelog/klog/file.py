"""The .klog file: a short header, then the logger's records exactly as it holds them. See klog.md."""

import itertools
import struct
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any
from zlib import crc32

from kinelog.errors import InputError, OutputError
from kinelog.files import atomic_path, safe_name
from kinelog.klog.anchors import Anchor
from kinelog.klog.fields import LATEST_S, items, section, text, whole
from kinelog.klog.records import Log, parse_log
from kinelog.klog.stored_plan import planned_start
from kinelog_spec import log, protocol

MAGIC = b"\x89KLOG\r\n\x1a"
VERSION = 1
SUFFIX = ".klog"

_PREAMBLE = struct.Struct("<8sHHI")  # magic, version, bytes of JSON, records
_CRC = struct.Struct("<I")
MAX_FILE_BYTES = (1 << 16) + 2 * log.RECORD_BYTES + log.MAX_RECORDS * log.RECORD_BYTES


@dataclass(frozen=True)
class Klog:
    records: bytes
    header: dict[str, Any] = field(default_factory=dict)
    name: str = "The recording"
    """For messages."""
    missing_records: int = 0
    """Cut from the end of the file."""

    @cached_property
    def log(self) -> Log:
        parsed = parse_log(self.records, self.name)
        return parsed if parsed.plan else replace(parsed, plan=section(self.header, "plan"))

    @property
    def count(self) -> int:
        return len(self.records) // log.RECORD_BYTES

    @property
    def serial(self) -> str:
        return text(section(self.header, "logger"), "serial") or text(self.log.plan, "serial")

    @property
    def anchors(self) -> list[Anchor]:
        """Those that the logger did not log."""
        stated = [entry for entry in items(self.header, "anchors") if isinstance(entry, dict)]
        rows = [(whole(a, "boot"), whole(a, "time_ms"), whole(a, "utc_ms", LATEST_S * 1000)) for a in stated]
        return [Anchor(b, t, u) for b, t, u in rows if b is not None and t is not None and u is not None]

    def encode(self) -> bytes:
        stated = protocol.to_json(self.header)
        # Padded so that records lie on multiples of their size.
        stated += b" " * (-(_PREAMBLE.size + len(stated) + _CRC.size) % log.RECORD_BYTES)
        head = _PREAMBLE.pack(MAGIC, VERSION, len(stated), self.count) + stated
        return head + _CRC.pack(crc32(head)) + self.records


def decode(data: bytes, name: str) -> Klog:
    if not data.startswith(MAGIC[:5]):
        raise InputError(f"{name} is not a kinelog recording. If it once was, try `kinelog recover` on it.")
    damaged = InputError(f"The start of {name} is damaged. Run `kinelog recover` on it to save its records.")
    if len(data) < _PREAMBLE.size:
        raise damaged
    _, version, stated_bytes, count = _PREAMBLE.unpack_from(data)
    end = _PREAMBLE.size + stated_bytes
    if data[end : end + _CRC.size] != _CRC.pack(crc32(data[:end])):
        raise _newer(name, version, "or its start is damaged ") if version > VERSION else damaged
    if version > VERSION:
        raise _newer(name, version)
    try:
        header = protocol.from_json(data[_PREAMBLE.size : end])
    except ValueError:
        raise damaged from None
    body = data[end + _CRC.size :]
    present = min(count, len(body) // log.RECORD_BYTES)
    return Klog(body[: present * log.RECORD_BYTES], header, name, count - present)


def load(path: str | Path) -> Klog:
    path = Path(path)
    try:
        with path.open("rb") as opened:
            data = opened.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Check the name.") from error
    found = decode(data, path.name)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path.name} is larger than any logger's recording. Try `kinelog recover` on it.")
    return found


def save(recording: Klog, path: str | Path) -> Path:
    """Write the file and read it back. It takes its name only if every byte is right."""
    content = recording.encode()
    with atomic_path(path) as scratch:
        scratch.write_bytes(content)
        if scratch.read_bytes() != content:
            raise OutputError(f"{path} did not read back as written. Save to another disk.")
    return Path(path)


def save_in(recording: Klog, folder: str | Path) -> Path:
    """Save under a name made of the patient's code and the date. A copy already there is not doubled."""
    stem, content = _stem(recording), recording.encode()
    for number in itertools.count(1):
        path = Path(folder) / f"{stem}{f'_{number}' if number > 1 else ''}{SUFFIX}"
        try:
            if path.stat().st_size == len(content) and path.read_bytes() == content:
                return path
        except OSError:
            if not path.is_symlink():
                break
    return save(recording, path)


def _stem(recording: Klog) -> str:
    try:
        plan = recording.log.plan
    except InputError:  # Newer firmware's records are saved all the same.
        plan = section(recording.header, "plan")
    start = planned_start(plan)
    day = f"{start:%Y-%m-%d}" if start else "undated"
    return f"{safe_name(text(plan, 'patient'))}_{day}{'_recovered' * bool(recording.header.get('recovered'))}"


def _newer(name: str, version: int, doubt: str = "") -> InputError:
    return InputError(
        f"{name} was written by a newer kinelog {doubt}(file format {version}; this one reads up to "
        f"{VERSION}). Update kinelog{', or else run `kinelog recover` on it' if doubt else ''}."
    )
