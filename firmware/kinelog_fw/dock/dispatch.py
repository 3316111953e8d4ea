"""Hands each request to its command. A command returns the reply's fields or bytes, or refuses."""

from kinelog_fw.board import Board
from kinelog_fw.dock import bench, commands, rescue
from kinelog_fw.dock.requests import RefusedError, checked
from kinelog_fw.dock.session import Session
from kinelog_fw.dock.set_up import set_up
from kinelog_spec import protocol

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from kinelog_fw.logger import Logger

_RESCUE: dict[int, Callable[[Board, Session, dict], dict | bytes]] = {
    protocol.IDENTIFY: rescue.identify,
    protocol.READ_FLASH: rescue.read_flash,
    protocol.EXIT: rescue.exit_to_repl,
}
_COMMANDS: dict[int, Callable[[Board, Logger, dict], dict | bytes]] = {
    protocol.STATUS: commands.status,
    protocol.SETUP: set_up,
    protocol.ANCHOR: commands.anchor,
    protocol.STOP: commands.stop,
    protocol.READ: commands.read,
    protocol.CONFIRM: commands.confirm,
    protocol.ERASE: commands.erase,
    protocol.BUZZ: commands.buzz,
    protocol.MARK: commands.mark,
    protocol.PROBE: bench.probe,
    protocol.GET_CALIBRATION: bench.get_calibration,
    protocol.SET_CALIBRATION: bench.set_calibration,
}


def dispatch(board: Board, session: Session, version: int, kind: int, payload: bytes) -> bytes:
    """The payload of the reply. Raises RefusedError."""
    fields = {} if kind == protocol.IDENTIFY else _read_request(version, kind, payload)
    if kind in _RESCUE:
        reply = _RESCUE[kind](board, session, fields)
    elif session.logger is None:
        raise RefusedError(protocol.FAILED, session.last_fault)
    else:
        reply = _COMMANDS[kind](board, session.logger, fields)
    return reply if isinstance(reply, bytes) else protocol.to_json(reply)


def _read_request(version: int, kind: int, payload: bytes) -> dict:
    if version != protocol.PROTOCOL_VERSION:
        raise RefusedError(protocol.BAD_VERSION, "this logger speaks another version of the protocol")
    if kind not in _RESCUE and kind not in _COMMANDS:
        raise RefusedError(protocol.UNKNOWN_COMMAND, "this firmware has no such command")
    return checked(protocol.from_json, payload)
