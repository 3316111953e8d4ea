"""The log's files on littlefs. Every change takes effect in one atomic step, whenever power is cut."""

import os

from kinelog_spec.log import MAX_RECORDS, RECORD_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import BinaryIO

SEGMENT_RECORDS = 64
"""A file fills exactly one block. A longer one would have pointers between its records, and split some."""
SEGMENT_BYTES = SEGMENT_RECORDS * RECORD_BYTES

_RECORDS_PER_BLOCK = 60  # after the folder's own blocks have had their share
_SPARE_BLOCKS = 8  # littlefs copies a block to append to it, and takes two to extend a folder
_MISSING = b"\xff"
_ENOENT = 2
_ENOSPC = 28


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError as error:
        if error.args[0] != _ENOENT:
            raise
        return False
    return True


def read_file(path: str, limit: int) -> bytes:
    """Up to `limit` bytes; none if the file is missing or damaged."""
    try:
        with open(path, "rb") as file:
            return file.read(limit)
    except OSError:
        return b""


def write_file(path: str, data: bytes) -> None:
    """littlefs keeps the old content until the file is closed."""
    with open(path, "wb") as file:
        file.write(data)


class Store:
    """An append-only list of records. `breathe` is called between files, to keep the watchdog fed."""

    def __init__(self, root: str, breathe: Callable[[], None]) -> None:
        self._root = root
        self._breathe = breathe
        self._folder = root + "/log"
        self._file: BinaryIO | None = None
        if not exists(root):
            os.mkdir(root)
        self.present = exists(self._folder)
        self.count = self._count_records() if self.present else 0
        saved = read_file(self._folder + "/saved", 8)
        self.saved = int(saved) if saved.isdigit() else 0
        self.room = 0
        self.sweep()

    def _path(self, segment: int) -> str:
        return "%s/%03x" % (self._folder, segment)

    def _count_records(self) -> int:
        last = -1
        for entry in os.ilistdir(self._folder):  # type: ignore[attr-defined]
            if len(entry[0]) == 3 and all(digit in "0123456789abcdef" for digit in entry[0]):
                last = max(last, int(entry[0], 16))
        if last < 0:
            return 0
        size = min(os.stat(self._path(last))[6], SEGMENT_BYTES)
        return min(last * SEGMENT_RECORDS + (size + RECORD_BYTES - 1) // RECORD_BYTES, MAX_RECORDS)

    def capacity(self) -> int:
        """The room that there would be after an erase."""
        return min(self.room + self.count * _RECORDS_PER_BLOCK // SEGMENT_RECORDS, MAX_RECORDS)

    def begin(self) -> None:
        """Start a log, which stays invisible to the next boot until `publish`."""
        self._folder = self._root + "/new"
        os.mkdir(self._folder)

    def publish(self) -> None:
        self.close()
        os.rename(self._folder, self._root + "/log")
        self._folder = self._root + "/log"
        self.present = True

    def append(self, record: bytes | bytearray, commit: bool) -> bool:
        """False if there is no room. The record is safe from a power cut once committed."""
        if self.room <= 0:
            return False
        try:
            file = self._file or self._open_segment()
            file.write(record)
            if (self.count + 1) % SEGMENT_RECORDS == 0:
                self.close()
            elif commit:
                file.flush()
        except OSError as error:
            if error.args[0] != _ENOSPC:
                raise
            self.abandon()
            self.count, self.room = self._count_records(), 0
            return False
        self.count += 1
        self.room -= 1
        return True

    def _open_segment(self) -> BinaryIO:
        self._file = file = open(self._path(self.count // SEGMENT_RECORDS), "ab")  # noqa: SIM115
        short_by = self.count % SEGMENT_RECORDS * RECORD_BYTES - file.seek(0, 2)
        if short_by > 0:  # a torn record keeps its place, so that those after it keep theirs
            file.write(_MISSING * short_by)
        return file

    def commit(self) -> None:
        if self._file:
            self._file.flush()

    def close(self) -> None:
        file, self._file = self._file, None
        if file:
            file.close()

    def abandon(self) -> None:
        """Close after a failure, so that the garbage collector cannot commit a stale file later."""
        try:
            self.close()
        except OSError:
            pass

    def read(self, first: int, count: int) -> bytes:
        """Records from `first`, up to the end of the log. What flash cannot give is 0xFF."""
        self.commit()
        data = b""
        end = min(first + count, self.count)
        while first < end:
            segment, at = divmod(first, SEGMENT_RECORDS)
            records = min(end - first, SEGMENT_RECORDS - at)
            part = self._read_part(segment, at * RECORD_BYTES, records * RECORD_BYTES)
            data += part + _MISSING * (records * RECORD_BYTES - len(part))
            first += records
        return data

    def _read_part(self, segment: int, offset: int, size: int) -> bytes:
        try:
            with open(self._path(segment), "rb") as file:
                file.seek(offset)
                return file.read(size)
        except OSError:
            return b""

    def mark_saved(self, count: int) -> None:
        if count > self.saved:
            write_file(self._folder + "/saved", str(count).encode())
            self.saved = count

    def discard(self) -> None:
        """Erase in one step, by renaming. `sweep` then frees the room."""
        self.close()
        if self.present:
            os.rename(self._folder, self._root + "/old")
        self.present = False
        self.count = self.saved = 0

    def sweep(self) -> None:
        """Delete a discarded log, or one whose set-up was cut short, and measure the room."""
        for folder in (self._root + "/old", self._root + "/new"):
            if exists(folder):
                for name in os.listdir(folder):
                    os.remove(folder + "/" + name)
                    self._breathe()
                os.rmdir(folder)
        free = (os.statvfs(self._root)[3] - _SPARE_BLOCKS) * _RECORDS_PER_BLOCK
        self.room = max(0, min(free, MAX_RECORDS - self.count))
