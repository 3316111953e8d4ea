"""The log on littlefs. Every change takes effect in one atomic step, whenever power is cut."""

import os

from kinelog_spec.log import MAX_RECORDS, RECORD_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

BLOCK_BYTES = 4096
BLOCK_RECORDS = 63
"""littlefs starts a file's blocks with pointers. Padding fills the rest, so that no record spans two."""

_FOLDER_BLOCKS = 2
_SPARE_BLOCKS = 4  # littlefs copies a block to append to it, and moves a folder to spread the wear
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


def read_file(path: str, limit: int, offset: int = 0) -> bytes:
    """Up to `limit` bytes; none if the file is missing or damaged."""
    try:
        with open(path, "rb") as file:
            file.seek(offset)
            return file.read(limit)
    except OSError:
        return b""


def make_folder(path: str) -> None:
    if not exists(path):
        os.mkdir(path)


def write_file(folder: str, name: str, data: bytes) -> None:
    """littlefs keeps the old content until the file is closed."""
    make_folder(folder)
    with open(folder + name, "wb") as file:
        file.write(data)


def _offset(index: int) -> int:
    """Where a record lies in the file.

    Block n > 0 begins with one 4-byte pointer, and one more for each trailing zero bit of n. Blocks 1 to n
    together hold 2n pointers, less one for each bit set in n.
    """
    block, within = divmod(index, BLOCK_RECORDS)
    pointers = 2 * (block - 1) - bin(block - 1).count("1") if block else 0
    return block * BLOCK_BYTES - 4 * pointers + within * RECORD_BYTES


class Store:
    """An append-only list of records.

    They are all in one file: in a folder of many, littlefs stalls for longer than the sensor's FIFO lasts.
    """

    def __init__(self, root: str) -> None:
        self._root = root
        self.folder = root + "/log"
        self._file: BinaryIO | None = None
        self.present = exists(self.folder)
        self.count = self._count_records()
        saved = read_file(self.folder + "/saved", 8)
        self.saved = int(saved) if saved.isdigit() else 0
        self.room = 0
        self.sweep()

    def _path(self) -> str:
        return self.folder + "/records"

    def _count_records(self) -> int:
        """A torn record counts, so that those after it keep their places."""
        size = os.stat(self._path())[6] if exists(self._path()) else 0
        count = min(size // BLOCK_BYTES * BLOCK_RECORDS, MAX_RECORDS)
        while count < MAX_RECORDS and _offset(count) < size:
            count += 1
        return count

    def capacity(self) -> int:
        """The room that there would be after an erase."""
        return min(self.room + self.count, MAX_RECORDS)

    def begin(self) -> None:
        """Start a log, which stays invisible to the next boot until `publish`."""
        make_folder(self._root)  # not at boot, where it could land on records that a reformat had spared
        self.folder = self._root + "/new"
        os.mkdir(self.folder)

    def publish(self) -> None:
        self.close()
        os.rename(self.folder, self._root + "/log")
        self.folder = self._root + "/log"
        self.present = True

    def append(self, record: bytes | bytearray, commit: bool) -> bool:
        """False if there is no room. The record outlasts a power cut once committed, or its block is full."""
        if self.room <= 0:
            return False
        try:
            if not self._file:
                self._file = open(self._path(), "ab")  # noqa: SIM115
                self._file.seek(0, 2)
                self._pad(self._file, self.count)
            self._file.write(record)
            if (self.count + 1) % BLOCK_RECORDS == 0:
                self._pad(self._file, self.count + 1)
                commit = True
            if commit:
                self.close()
        except OSError as error:
            if error.args[0] != _ENOSPC:
                raise
            self.abandon()
            self.count, self.room = self._count_records(), 0
            return False
        self.count += 1
        self.room -= 1
        return True

    def _pad(self, file: "BinaryIO", index: int) -> None:
        file.write(_MISSING * (_offset(index) - file.tell()))

    def close(self) -> None:
        """Commit what has been appended."""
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
        self.close()
        data = b""
        end = min(first + count, self.count)
        while first < end:
            records = min(end - first, BLOCK_RECORDS - first % BLOCK_RECORDS)
            part = read_file(self._path(), records * RECORD_BYTES, _offset(first))
            data += part + _MISSING * (records * RECORD_BYTES - len(part))
            first += records
        return data

    def discard(self) -> None:
        """Erase in one step, by renaming. `sweep` then frees the room."""
        self.close()
        if self.present:
            os.rename(self.folder, self._root + "/old")
        self.present = False
        self.count = self.saved = 0

    def sweep(self) -> None:
        """Delete a discarded log, or one whose set-up was cut short, and measure the room."""
        for folder in (self._root + "/old", self._root + "/new"):
            if exists(folder):
                for name in os.listdir(folder):
                    os.remove(folder + "/" + name)
                os.rmdir(folder)
        folders_to_make = (not self.present) + (not exists(self._root))
        blocks = os.statvfs(self._root)[3] - _SPARE_BLOCKS - folders_to_make * _FOLDER_BLOCKS
        free = blocks * BLOCK_RECORDS + -self.count % BLOCK_RECORDS
        self.room = max(0, min(free, MAX_RECORDS - self.count))

    def mark_saved(self, count: int) -> None:
        """Note that a host holds the first `count` records."""
        if count > self.saved:
            write_file(self.folder, "/saved", str(count).encode())
            self.saved = count
