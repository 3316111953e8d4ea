"""The commands of the self-test and the calibration."""

from kinelog_fw import calibration, probes
from kinelog_fw.board import Board
from kinelog_fw.dock import RefusedError
from kinelog_fw.logger import Logger
from kinelog_fw.requests import checked, whole
from kinelog_spec import plan, protocol


def examine(board: Board, logger: Logger, kind: int, fields: dict) -> dict:
    if kind == protocol.PROBE:
        return _probe(board, logger, fields)
    if kind == protocol.SET_CALIBRATION:
        wanted = fields.get("calibration", "")
        if wanted is not None:
            checked(plan.check_calibration, wanted if isinstance(wanted, dict) else {})
        calibration.save(board.root, wanted)
    return {"calibration": calibration.load(board.root)}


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
    duration_ms = whole(fields, "duration_ms", 200, 5000)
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
