"""The command that begins a recording."""

from kinelog_fw import VERSION, calibration
from kinelog_fw.board import Board
from kinelog_fw.dock import RefusedError
from kinelog_fw.journal import CLOSING_RECORDS, Journal
from kinelog_fw.logger import Logger, erase
from kinelog_fw.requests import checked, require_downloaded
from kinelog_spec import log, plan, protocol

_LONGEST_PLAN_BYTES = 2 * protocol.MAX_PAYLOAD_BYTES


def set_up(board: Board, logger: Logger, fields: dict) -> None:
    journal = logger.journal
    checked(plan.check_plan, fields)
    if fields["recording"] == journal.history.recording:
        if fields["start"] != journal.history.plan.get("start"):
            raise RefusedError(protocol.BAD_REQUEST, "recording must differ from the one on the logger")
        return
    require_downloaded(logger, fields)
    fields.pop("force", None)
    fields.update(serial=board.serial, board=board.name, firmware=VERSION)
    fields["calibration"] = calibration.load(board.root)
    text = checked(_plan_text, fields)
    if journal.store.capacity() < 2 * (len(text) // log.PLAN_PART_BYTES + CLOSING_RECORDS):
        raise RefusedError(protocol.NO_SPACE, "other files fill the logger's flash")
    logger.try_sensor()
    if not logger.sensor_ok:
        raise RefusedError(protocol.SENSOR_FAILED, "the sensor does not answer")
    recording, utc_ms = fields["recording"], fields["utc_ms"]
    fields.clear()  # the plan is about to be read back from its records, and the heap is small
    erase(logger)
    _begin(journal, recording, utc_ms, text)


def _begin(journal: Journal, recording: int, utc_ms: int, plan_text: bytes) -> None:
    """Start a log in an erased store. The clock's zero is at `utc_ms`."""
    journal.history.recording = recording
    journal.store.begin()
    written = all(journal.write(log.PLAN, 0, body, False) for body in log.plan_bodies(plan_text) * 2)
    if not written or not journal.write(log.EVENT, 0, log.event_body(log.ANCHOR, utc_ms), False):
        raise OSError("no room for the plan")
    journal.store.publish()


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
