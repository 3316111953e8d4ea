"""Makes the modules in kinelog_pack.bin importable, by showing that file as a read-only folder.

The XIAO's own flash has 64 blocks, and each file or folder takes one or two. This is installed beside the
pack, as kinelog_pack.mpy, and imports nothing from it.
"""

import json
import sys

import vfs

_PACK = "lib/kinelog_pack.bin"
_MOUNT_POINT = "/kinelog-pack"
_FOLDER, _FILE = 0x4000, 0x8000
_ENOENT = 2


class _Pack:
    def __init__(self) -> None:
        with open(_PACK, "rb") as pack:
            index = pack.readline()
        self._starts = {name: len(index) + start for name, start in json.loads(index).items()}

    def mount(self, read_only: bool, make: bool) -> None:
        """There is nothing to prepare."""

    def umount(self) -> None:
        self._starts.clear()

    def stat(self, path: str) -> tuple:
        if path in self._starts:
            return (_FILE,) + (0,) * 9
        if path + "/__init__.mpy" in self._starts:
            return (_FOLDER,) + (0,) * 9
        raise OSError(_ENOENT)

    def open(self, path: str, mode: str) -> object:
        """A .mpy file says where it ends, so the importer reads no further."""
        pack = open(_PACK, "rb")  # noqa: SIM115
        pack.seek(self._starts[path])
        return pack


def close() -> None:
    """Once every module is loaded, give the index's memory back."""
    if _MOUNT_POINT in sys.path:
        sys.path.remove(_MOUNT_POINT)
        vfs.umount(_MOUNT_POINT)


if _MOUNT_POINT not in sys.path:
    vfs.mount(_Pack(), _MOUNT_POINT)
    sys.path.insert(0, _MOUNT_POINT)
