"""Hands each request to its command, whose code is in the heap only until the reply is ready."""

import gc

from kinelog_fw.board import Board
from kinelog_fw.dock import Dock, RefusedError
from kinelog_fw.faults import describe
from kinelog_fw.overlay import unload
from kinelog_fw.requests import checked
from kinelog_spec import protocol

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_RESCUE = (protocol.IDENTIFY, protocol.READ_FLASH, protocol.EXIT)
_BENCH = (protocol.PROBE, protocol.GET_CALIBRATION, protocol.SET_CALIBRATION)


def dispatch(board: Board, dock: Dock, version: int, kind: int, payload: bytes) -> bytes:
    """The payload of the reply. Raises RefusedError."""
    fields = {} if kind == protocol.IDENTIFY else _read_request(version, kind, payload)
    if kind in _RESCUE:
        reply = _load(dock, kind)(board, dock, kind, fields)
    elif dock.logger is None:
        raise RefusedError(protocol.FAILED, dock.last_fault)
    else:
        if kind == protocol.SETUP:
            _load(dock, kind)(board, dock.logger, fields)
            gc.collect()
            dock.logger.attend()
            kind = protocol.STATUS
        reply = _load(dock, kind)(board, dock.logger, kind, fields)
    return reply if isinstance(reply, bytes) else protocol.to_json(reply)


def _read_request(version: int, kind: int, payload: bytes) -> dict:
    if version != protocol.PROTOCOL_VERSION:
        raise RefusedError(protocol.BAD_VERSION, "this logger speaks another version of the protocol")
    if not protocol.IDENTIFY <= kind <= protocol.EXIT:
        raise RefusedError(protocol.UNKNOWN_COMMAND, "this firmware has no such command")
    return checked(protocol.from_json, payload)


def _load(dock: Dock, kind: int) -> Callable:
    try:
        if kind in _RESCUE:
            from kinelog_fw.rescue import rescue

            return rescue
        if kind in _BENCH:
            from kinelog_fw.bench import examine

            return examine
        if kind == protocol.SETUP:
            from kinelog_fw.set_up import set_up

            return set_up
        from kinelog_fw.commands import obey

        return obey
    except Exception as error:
        dock.note_damage()
        raise RefusedError(protocol.FAILED, describe(error)) from None
    finally:
        unload("kinelog_fw.rescue", "kinelog_fw.bench", "kinelog_fw.set_up", "kinelog_fw.commands")
