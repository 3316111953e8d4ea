"""The record of every set-up, download and erase: one JSON object a line, only ever added to."""

import contextlib
import getpass
import json
import os
import threading
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from kinelog.errors import OutputError
from kinelog.klog.fields import text, whole

VERSION = 1
FILE_NAME = "activity.jsonl"
_SHOWN_BYTES = 1 << 18
_COLUMNS = ("time", "user", "action", "outcome", "serial", "patient", "file", "detail")


class Activity:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def logged(self, action: str, serial: str, patient: str) -> Iterator[dict[str, Any]]:
        """Log a job's start and its outcome. One whose start cannot be logged is not begun."""
        entry = {"action": action, "serial": serial, "patient": patient}
        self._append({**entry, "outcome": "started"})
        try:
            yield entry
        except Exception as error:
            with contextlib.suppress(OutputError):
                self._append({**entry, "outcome": "failed", "detail": str(error)})
            raise
        with contextlib.suppress(OutputError):  # The job is done, and must not be reported as failed.
            self._append({**entry, "outcome": "done"})

    def recent(self) -> list[dict[str, str]]:
        """The latest first. A job's start is listed only if its outcome is not."""
        try:
            with self.path.open("rb") as opened:
                opened.seek(max(0, opened.seek(0, os.SEEK_END) - _SHOWN_BYTES))
                lines = opened.read().splitlines()
        except OSError:
            return []
        shown, ended = [], set()
        for entry in filter(None, map(_parse, reversed(lines))):
            job = entry["action"], entry["serial"]
            if entry["outcome"] != "started":
                ended.add(job)
            elif job in ended:
                ended.remove(job)
                continue
            shown.append(entry)
        return shown

    def _append(self, entry: dict[str, Any]) -> None:
        now = datetime.now().astimezone().isoformat(timespec="seconds")
        line = json.dumps({"version": VERSION, "time": now, "user": _user(), **entry}).encode() + b"\n"
        try:
            with self._lock, self.path.open("ab+") as opened:
                opened.seek(max(0, opened.seek(0, os.SEEK_END) - 1))
                torn = opened.read(1) not in (b"", b"\n")
                opened.write(b"\n" * torn + line)
                opened.flush()
                os.fsync(opened.fileno())
        except OSError as error:
            raise OutputError(f"Cannot write {self.path}: {error.strerror or error}.") from error


def _parse(line: bytes) -> dict[str, str] | None:
    try:
        fields = json.loads(line)
    except (ValueError, RecursionError):
        return None
    if not isinstance(fields, dict):
        return None
    if (whole(fields, "version") or 0) > VERSION:
        fields = {"time": fields.get("time"), "detail": "Written by a newer kinelog. Update to read it."}
    return {name: text(fields, name) for name in _COLUMNS}


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return ""
