"""The commands that ask about a recording, or change it."""

from kinelog_fw import signals
from kinelog_fw.board import Board
from kinelog_fw.dock import RefusedError
from kinelog_fw.logger import Logger, erase
from kinelog_fw.requests import LARGEST, require_downloaded, require_recording, whole
from kinelog_fw.store import mark_saved
from kinelog_spec import log, plan, protocol


def obey(board: Board, logger: Logger, kind: int, fields: dict) -> dict | bytes:
    store = logger.journal.store
    if kind == protocol.READ:
        require_recording(logger, fields)
        first = whole(fields, "first", 0, log.MAX_RECORDS)
        return store.read(first, whole(fields, "count", 1, protocol.MAX_READ_RECORDS))
    if kind == protocol.ANCHOR:
        return _anchor(logger, fields)
    if kind == protocol.MARK:
        return _mark(logger, fields)
    if kind == protocol.BUZZ:
        logger.signals.play(signals.REMINDER)
        return {}
    if kind == protocol.STOP:
        require_recording(logger, fields)
        if logger.active():
            logger.stop(log.BY_HOST)
    elif kind == protocol.CONFIRM:
        require_recording(logger, fields)
        mark_saved(store, whole(fields, "records", 0, store.count))
    elif kind == protocol.ERASE and store.present:
        require_recording(logger, fields)
        require_downloaded(logger, fields)
        erase(logger)
    return _status(board, logger)


def _status(board: Board, logger: Logger) -> dict:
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


def _anchor(logger: Logger, fields: dict) -> dict:
    clock = logger.journal.clock
    logged = logger.journal.event(log.ANCHOR, whole(fields, "utc_ms", 0, plan.MAX_UTC_MS))
    reply = {"boot": clock.boot, "time_ms": clock.time_ms(), "logged": logged}
    logger.attend()
    return reply


def _mark(logger: Logger, fields: dict) -> dict:
    number = whole(fields, "number", 0, LARGEST)
    label = fields.get("label", "")
    if not isinstance(label, str):
        raise RefusedError(protocol.BAD_REQUEST, "label must be text")
    if logger.state() != protocol.RECORDING:
        raise RefusedError(protocol.WRONG_STATE, "the logger is not recording")
    if not logger.journal.event(log.MARK, number, label):
        raise RefusedError(protocol.NO_SPACE, "the flash is full")
    return {"boot": logger.journal.clock.boot, "time_ms": logger.journal.clock.time_ms()}
