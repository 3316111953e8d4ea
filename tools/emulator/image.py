"""The contents of a Pico's flash: MicroPython, then a littlefs file system."""

import tempfile
from pathlib import Path

from tools.emulator import parts, unix
from tools.emulator.staging import Files, stage

FLASH_BYTES = 2048 * 1024
FILE_SYSTEM_BYTES = 1408 * 1024

# The unix port has the same littlefs as the Pico, and fills it far sooner than an emulated USB link would.
_MAKE_FILE_SYSTEM = f"""
import os, vfs

class Flash:
    data = bytearray(b"\\xff" * {FILE_SYSTEM_BYTES})
    def readblocks(self, block, buffer, offset):
        buffer[:] = memoryview(self.data)[block * 4096 + offset :][: len(buffer)]
    def writeblocks(self, block, buffer, offset):
        self.data[block * 4096 + offset : block * 4096 + offset + len(buffer)] = buffer
    def ioctl(self, operation, block):
        if operation == 6:
            self.writeblocks(block, b"\\xff" * 4096, 0)
        return {{4: len(self.data) // 4096, 5: 4096}}.get(operation, 0)

def copy(folder):
    for name in sorted(os.listdir("files" + folder)):
        path = folder + "/" + name
        if os.stat("files" + path)[0] & 0x4000:
            littlefs.mkdir(path)
            copy(path)
        else:
            with open("files" + path, "rb") as source, littlefs.open(path, "wb") as target:
                target.write(source.read())

vfs.VfsLfs2.mkfs(Flash(), progsize=256)
littlefs = vfs.VfsLfs2(Flash(), progsize=256, mtime=False)
copy("")
with open("image", "wb") as image:
    image.write(Flash.data)
"""


def flash_image(files: Files) -> bytes:
    """A Pico that holds `files`, with its modules compiled."""
    program = (parts.need(parts.PICO_IMAGE) / "micropython.bin").read_bytes()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "files").mkdir()
        stage(files, folder / "files", "armv6m")
        unix.run("i386", _MAKE_FILE_SYSTEM, folder)
        return program.ljust(FLASH_BYTES - FILE_SYSTEM_BYTES, b"\xff") + (folder / "image").read_bytes()
