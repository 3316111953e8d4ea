"""NOR flash that takes time, and can lose power in the middle of an erase or a write."""

import random

import micropython

from kinelog_fw.board import Flash

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from viper import ptr8

BLOCK_BYTES = 4096
_ERASED = b"\xff" * BLOCK_BYTES
_ERASE_MS = 45
_BYTES_PER_MS = 512
_BLOCK_COUNT, _BLOCK_SIZE, _BLOCK_ERASE = 4, 5, 6
_EIO = 5


@micropython.viper
def _program(cells: ptr8, at: int, data: ptr8, count: int) -> object:
    for index in range(count):
        cells[at + index] = cells[at + index] & data[index]  # writing can only clear bits
    return None


class Chip:
    """The cells, which outlast every reset."""

    def __init__(self, blocks: int) -> None:
        self.cells = bytearray(blocks * BLOCK_BYTES)
        for at in range(0, len(self.cells), BLOCK_BYTES):
            self.cells[at : at + BLOCK_BYTES] = _ERASED
        self.operations = 0
        """Erases and writes so far."""
        self.cut_at = -1
        """The operation during which power fails."""
        self.torn = False
        """Whether that operation is left half done, or not begun."""
        self.erase_ms = _ERASE_MS

    def tear(self, at: int, data: bytes | bytearray, erasing: bool) -> None:
        """Finish some of the bytes, and leave some of the rest with only some of their bits changed."""
        done = random.randrange(len(data))
        ragged = min(len(data), done + random.choice((1, 16, len(data))))
        for index in range(ragged):
            unfinished = 0 if index < done else random.getrandbits(8)
            if erasing:
                self.cells[at + index] |= ~unfinished & 0xFF
            else:
                self.cells[at + index] &= data[index] | unfinished


class Connection(Flash):
    """One boot's way to the chip. After a reset it refuses everything, as the firmware that held it is dead.

    It cannot raise instead: jumping out of littlefs would leave it pointing at a stack that is gone.
    """

    def __init__(self, chip: Chip, spend_ms: Callable[[int], None], on_cut: Callable[[], None]) -> None:
        self._chip = chip
        self._view = memoryview(chip.cells)
        self._spend_ms = spend_ms
        self._on_cut = on_cut
        self.alive = True

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> int:
        if not self.alive:
            return -_EIO
        at = block * BLOCK_BYTES + offset
        buffer[:] = self._view[at : at + len(buffer)]
        return 0

    def writeblocks(self, block: int, data: bytearray, offset: int = 0) -> int:
        at = block * BLOCK_BYTES + offset
        if not self._survives(at, data, False):
            return -_EIO
        _program(self._chip.cells, at, data, len(data))
        self._spend_ms(1 + len(data) // _BYTES_PER_MS)
        return 0

    def ioctl(self, operation: int, argument: int) -> int:
        if operation == _BLOCK_COUNT:
            return len(self._view) // BLOCK_BYTES
        if operation == _BLOCK_SIZE:
            return BLOCK_BYTES
        if operation == _BLOCK_ERASE:
            at = argument * BLOCK_BYTES
            if not self._survives(at, _ERASED, True):
                return -_EIO
            self._view[at : at + BLOCK_BYTES] = _ERASED
            self._spend_ms(self._chip.erase_ms)
        return 0

    def _survives(self, at: int, data: bytes | bytearray, erasing: bool) -> bool:
        chip = self._chip
        if not self.alive:
            return False
        chip.operations += 1
        if chip.operations - 1 != chip.cut_at:
            return True
        if chip.torn:
            chip.tear(at, data, erasing)
        self._on_cut()
        return False
