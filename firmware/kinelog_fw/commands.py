"""The commands of the protocol. Each checks its whole request before it changes anything."""

import gc

from kinelog_fw import VERSION, calibration, probes, signals
from kinelog_fw.board import Board
from kinelog_fw.dock import Dock
from kinelog_fw.logger import Logger
from kinelog_spec import log, plan, protocol

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_BLOCK_COUNT, _BLOCK_SIZE = 4, 5
_LARGEST = (1 << 30) - 1
_LONGEST_PLAN_BYTES = 2 * protocol.MAX_PAYLOAD_BYTES


class RefusedError(Exception):
    """Nothing was changed. The arguments are the protocol's error code and a message."""


def _checked(check: Callable, *arguments: object) -> Any:
    try:
        return check(*arguments)
    except ValueError as error:
        raise RefusedError(protocol.BAD_REQUEST, str(error)) from None


def _whole(fields: dict, name: str, low: int, high: int) -> int:
    return _checked(plan.whole, fields, name, low, high)


class Commands:
    def __init__(self, board: Board, dock: Dock) -> None:
        self._board = board
        self._dock = dock

    def obey(self, version: int, kind: int, payload: bytes) -> bytes:
        """The payload of the reply. Raises RefusedError."""
        if kind == protocol.IDENTIFY:
            return protocol.to_json(self._identify())
        if version != protocol.PROTOCOL_VERSION:
            raise RefusedError(protocol.BAD_VERSION, "this logger speaks another version of the protocol")
        if kind not in _HANDLERS and kind not in (protocol.READ_FLASH, protocol.EXIT):
            raise RefusedError(protocol.UNKNOWN_COMMAND, "this firmware has no such command")
        fields = _checked(protocol.from_json, payload)
        if kind == protocol.READ_FLASH:
            return self._read_flash(fields)
        if kind == protocol.EXIT:
            return self._exit(fields)
        if self._dock.logger is None:
            raise RefusedError(protocol.FAILED, self._dock.last_fault)
        reply = _HANDLERS[kind](self._board, self._dock.logger, fields)
        return reply if isinstance(reply, bytes) else protocol.to_json(reply)

    def _identify(self) -> dict:
        board = self._board
        return {
            "product": protocol.PRODUCT,
            "protocol": protocol.PROTOCOL_VERSION,
            "format": log.FORMAT_VERSION,
            "firmware": VERSION,
            "board": board.name,
            "serial": board.serial,
            "flash_bytes": board.flash.ioctl(_BLOCK_COUNT, 0) * board.flash.ioctl(_BLOCK_SIZE, 0),
        }

    def _read_flash(self, fields: dict) -> bytes:
        flash = self._board.flash
        at = _whole(fields, "offset", 0, _LARGEST)
        block_bytes = flash.ioctl(_BLOCK_SIZE, 0)
        end = min(at + _whole(fields, "count", 1, protocol.MAX_READ_BYTES), self._identify()["flash_bytes"])
        data = b""
        while at < end:
            block, offset = divmod(at, block_bytes)
            part = bytearray(min(end - at, block_bytes - offset))
            flash.readblocks(block, part, offset)
            data += part
            at += len(part)
        return data

    def _exit(self, fields: dict) -> bytes:
        if self._dock.logger:
            _require_downloaded(self._dock.logger, fields)
            self._dock.logger.stop_sampling()
        self._dock.exit_requested = True
        return b"{}"


def _require_downloaded(logger: Logger, fields: dict) -> None:
    if not logger.journal.downloaded() and fields.get("force") is not True:
        raise RefusedError(protocol.NOT_DOWNLOADED, "the recording on this logger has not been downloaded")


def _require_recording(logger: Logger, fields: dict) -> None:
    if _whole(fields, "recording", 0, 0xFFFF) != logger.journal.history.recording:
        raise RefusedError(protocol.OTHER_RECORDING, "this logger holds a different recording")


def _status(board: Board, logger: Logger, _: dict) -> dict:
    journal = logger.journal
    history, store, clock = journal.history, journal.store, journal.clock
    start = history.plan.get("start", 0)
    upcoming = history.reminders_s[history.next_reminder :] if logger.active() else ()
    utc_ms = (start + history.clock_zero_s) * 1000 + clock.time_ms()
    return {
        "state": logger.state(),
        "stop_reason": history.stop_reason,
        "recording": history.recording,
        "plan": history.plan or None,
        "records": store.count,
        "epochs": history.epochs,
        "downloaded": journal.downloaded(),
        "free_records": store.room,
        "capacity_records": store.capacity(),
        "battery_mv": board.battery_mv() or None,
        "boot": clock.boot,
        "time_ms": clock.time_ms(),
        "utc_ms": utc_ms if history.time_known else None,
        "reminders": len(history.reminders_s),
        "reminded": history.reminded,
        "acknowledged": history.acknowledged,
        "next_reminder": start + upcoming[0] if upcoming and history.time_known else None,
        "marks": history.marks,
        "sensor_ok": logger.sensor_ok,
        "power_cuts": clock.boot if history.plan else 0,
        "faults": history.faults,
    }


def _setup(board: Board, logger: Logger, fields: dict) -> dict:
    journal = logger.journal
    _checked(plan.check_plan, fields)
    if fields["recording"] == journal.history.recording:
        if fields["start"] != journal.history.plan.get("start"):
            raise RefusedError(protocol.BAD_REQUEST, "recording must differ from the one on the logger")
        return _status(board, logger, fields)
    _require_downloaded(logger, fields)
    fields.pop("force", None)
    fields.update(serial=board.serial, board=board.name, firmware=VERSION)
    fields["calibration"] = calibration.load(board.root)
    text = _checked(_plan_text, fields)
    if not journal.has_room_for(text):
        raise RefusedError(protocol.NO_SPACE, "other files fill the logger's flash")
    logger.try_sensor()
    if not logger.sensor_ok:
        raise RefusedError(protocol.SENSOR_FAILED, "the sensor does not answer")
    recording, utc_ms = fields["recording"], fields["utc_ms"]
    fields.clear()  # the plan is about to be read back from its records, and the heap is small
    logger.erase()
    journal.begin(recording, utc_ms, text)
    gc.collect()
    logger.attend()
    return _status(board, logger, fields)


def _plan_text(fields: dict) -> bytes:
    """The plan as it will be stored, once it is sure to read back."""
    try:
        text = protocol.to_json(fields)
    except RuntimeError:
        raise ValueError("the plan is nested too deeply") from None
    if len(text) > _LONGEST_PLAN_BYTES:
        raise ValueError("the plan is too long")
    protocol.from_json(text)
    return text


def _anchor(board: Board, logger: Logger, fields: dict) -> dict:
    clock = logger.journal.clock
    logged = logger.journal.event(log.ANCHOR, _whole(fields, "utc_ms", 0, plan.MAX_UTC_MS))
    reply = {"boot": clock.boot, "time_ms": clock.time_ms(), "logged": logged}
    logger.attend()
    return reply


def _stop(board: Board, logger: Logger, fields: dict) -> dict:
    _require_recording(logger, fields)
    if logger.active():
        logger.stop(log.BY_HOST)
    return _status(board, logger, fields)


def _read(board: Board, logger: Logger, fields: dict) -> bytes:
    _require_recording(logger, fields)
    first = _whole(fields, "first", 0, log.MAX_RECORDS)
    return logger.journal.store.read(first, _whole(fields, "count", 1, protocol.MAX_READ_RECORDS))


def _confirm(board: Board, logger: Logger, fields: dict) -> dict:
    _require_recording(logger, fields)
    store = logger.journal.store
    store.mark_saved(_whole(fields, "records", 0, store.count))
    return _status(board, logger, fields)


def _erase(board: Board, logger: Logger, fields: dict) -> dict:
    if logger.journal.store.present:
        _require_recording(logger, fields)
        _require_downloaded(logger, fields)
        logger.erase()
    return _status(board, logger, fields)


def _buzz(board: Board, logger: Logger, _: dict) -> dict:
    logger.signals.play(signals.REMINDER)
    return {}


def _mark(board: Board, logger: Logger, fields: dict) -> dict:
    number = _whole(fields, "number", 0, _LARGEST)
    label = fields.get("label", "")
    if not isinstance(label, str):
        raise RefusedError(protocol.BAD_REQUEST, "label must be text")
    if logger.state() != protocol.RECORDING:
        raise RefusedError(protocol.WRONG_STATE, "the logger is not recording")
    if not logger.journal.event(log.MARK, number, label):
        raise RefusedError(protocol.NO_SPACE, "the flash is full")
    return {"boot": logger.journal.clock.boot, "time_ms": logger.journal.clock.time_ms()}


def _probe(board: Board, logger: Logger, fields: dict) -> dict:
    if logger.active():
        raise RefusedError(protocol.WRONG_STATE, "a recording is under way")
    what = fields.get("what")
    if what == "button":
        return {"down": board.button(), "presses": logger.button.presses}
    if what == "storage":
        return probes.storage(board)
    if what != "sensor":
        raise RefusedError(protocol.BAD_REQUEST, "what must be sensor, button or storage")
    duration_ms = _whole(fields, "duration_ms", 200, 5000)
    logger.signals.silence()
    logger.sensor_ok = False
    try:
        readings = probes.sensor(
            board, logger.journal.clock, logger.sensor, duration_ms, fields.get("motor") is True
        )
    except OSError as error:
        raise RefusedError(protocol.SENSOR_FAILED, str(error)) from None
    logger.sensor_ok = True
    return readings


def _get_calibration(board: Board, logger: Logger, _: dict) -> dict:
    return {"calibration": calibration.load(board.root)}


def _set_calibration(board: Board, logger: Logger, fields: dict) -> dict:
    wanted = fields.get("calibration", "")
    if wanted is not None:
        _checked(plan.check_calibration, wanted if isinstance(wanted, dict) else {})
    calibration.save(board.root, wanted)
    return _get_calibration(board, logger, fields)


_HANDLERS: dict[int, Callable[[Board, Logger, dict], dict | bytes]] = {
    protocol.STATUS: _status,
    protocol.SETUP: _setup,
    protocol.ANCHOR: _anchor,
    protocol.STOP: _stop,
    protocol.READ: _read,
    protocol.CONFIRM: _confirm,
    protocol.ERASE: _erase,
    protocol.BUZZ: _buzz,
    protocol.MARK: _mark,
    protocol.PROBE: _probe,
    protocol.GET_CALIBRATION: _get_calibration,
    protocol.SET_CALIBRATION: _set_calibration,
}
