"""The commands of the self-test and the calibration."""

from kinelog_fw.board import Board
from kinelog_fw.dock import probes
from kinelog_fw.dock.requests import RefusedError, checked, whole
from kinelog_fw.logger import Logger
from kinelog_fw.recording import calibration
from kinelog_spec import plan, protocol


def get_calibration(board: Board, logger: Logger, fields: dict) -> dict:
    return {"calibration": calibration.load(board.root)}


def set_calibration(board: Board, logger: Logger, fields: dict) -> dict:
    wanted = fields.get("calibration", "")
    if wanted is not None:
        checked(plan.check_calibration, wanted if isinstance(wanted, dict) else {})
    calibration.save(board.root, wanted)
    return get_calibration(board, logger, fields)


def probe(board: Board, logger: Logger, fields: dict) -> dict:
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
