"""The commands that work even if the logger cannot be built."""

from kinelog_fw import VERSION
from kinelog_fw.board import Board
from kinelog_fw.dock import Dock
from kinelog_fw.requests import LARGEST, require_downloaded, whole
from kinelog_spec import log, protocol

_BLOCK_COUNT, _BLOCK_SIZE = 4, 5


def rescue(board: Board, dock: Dock, kind: int, fields: dict) -> dict | bytes:
    if kind == protocol.IDENTIFY:
        return _identify(board)
    if kind == protocol.READ_FLASH:
        return _read_flash(board, fields)
    if dock.logger:
        require_downloaded(dock.logger, fields)
        dock.logger.stop_sampling()
    dock.exit_requested = True
    return {}


def _identify(board: Board) -> dict:
    return {
        "product": protocol.PRODUCT,
        "protocol": protocol.PROTOCOL_VERSION,
        "format": log.FORMAT_VERSION,
        "firmware": VERSION,
        "board": board.name,
        "serial": board.serial,
        "flash_bytes": board.flash.ioctl(_BLOCK_COUNT, 0) * board.flash.ioctl(_BLOCK_SIZE, 0),
    }


def _read_flash(board: Board, fields: dict) -> bytes:
    flash = board.flash
    at = whole(fields, "offset", 0, LARGEST)
    block_bytes = flash.ioctl(_BLOCK_SIZE, 0)
    end = min(at + whole(fields, "count", 1, protocol.MAX_READ_BYTES), _identify(board)["flash_bytes"])
    data = b""
    while at < end:
        block, offset = divmod(at, block_bytes)
        part = bytearray(min(end - at, block_bytes - offset))
        flash.readblocks(block, part, offset)
        data += part
        at += len(part)
    return data
