"""Six-position calibration: each axis's offset and gain, from gravity on each of the logger's faces."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from kinelog.device.client import Logger
from kinelog.device.link import fields_of
from kinelog.errors import DeviceError
from kinelog.flashing.selftest import STILL_NOISE_MG, read_sensor, require_idle
from kinelog_spec import protocol
from kinelog_spec.plan import CALIBRATION_VERSION, check_calibration

FACES = ("+x", "-x", "+y", "-y", "+z", "-z")
FACE_WAIT_S = 120
_READING_MS = 1500
_MAX_TILT_DEGREES = 20
_NEWTON_STEPS = 8


def stored(logger: Logger) -> dict[str, Any] | None:
    return fields_of(logger.request(protocol.GET_CALIBRATION)).get("calibration")


def calibrate(logger: Logger, ask: Callable[[str], None]) -> dict[str, Any]:
    """Take the faces in whatever order they come to rest, and store the result on the logger."""
    require_idle(logger)
    means_mg: dict[str, list[float]] = {}
    ask("Rest the logger on each of its six faces in turn, for about three seconds each.")
    while len(means_mg) < len(FACES):
        face, mean_mg = _next_face(logger, set(means_mg))
        means_mg[face] = mean_mg
        left = ", ".join(face for face in FACES if face not in means_mg)
        ask(f"Took {face} up." + (f" Turn it over; still to come: {left}." if left else ""))
    calibration = fit(np.array([means_mg[face] for face in FACES]))
    logger.request(protocol.SET_CALIBRATION, {"calibration": calibration})
    if stored(logger) != calibration:
        raise DeviceError(
            "The calibration did not read back from the logger. Test its storage, then try again."
        )
    return calibration


def fit(means_mg: np.ndarray) -> dict[str, Any]:
    """The calibration that makes all six readings 1 g long, so a case with sloping sides does no harm."""
    offset_mg, gain = np.zeros(3), np.ones(3)
    for _ in range(_NEWTON_STEPS):
        centred_mg = means_mg - offset_mg
        true_mg = centred_mg * gain
        slopes = 2 * np.hstack([-true_mg * gain, true_mg * centred_mg])
        step = np.linalg.lstsq(slopes, 1000**2 - (true_mg**2).sum(axis=1))[0]
        offset_mg, gain = offset_mg + step[:3], gain + step[3:]
    calibration = {
        "version": CALIBRATION_VERSION,
        "offset_mg": [round(mg) for mg in offset_mg.tolist()],
        "gain_ppm": [round(factor * 1e6) for factor in gain.tolist()],
    }
    try:
        check_calibration(calibration)
    except ValueError:
        raise DeviceError(
            "The sensor is too far out to be calibrated, so nothing was stored. Replace the sensor."
        ) from None
    return calibration


def _next_face(logger: Logger, taken: set[str]) -> tuple[str, list[float]]:
    deadline = time.monotonic() + FACE_WAIT_S
    while time.monotonic() < deadline:
        reading = read_sensor(logger, _READING_MS)
        mean_mg = np.array(reading.mean_mg)
        axis = int(np.abs(mean_mg).argmax())
        face = FACES[2 * axis + int(mean_mg[axis] < 0)]
        level = abs(mean_mg[axis]) > np.linalg.norm(mean_mg) * np.cos(np.radians(_MAX_TILT_DEGREES))
        if face not in taken and level and max(reading.noise_mg) <= STILL_NOISE_MG:
            return face, reading.mean_mg
    raise DeviceError(
        f"No new face came to rest in {FACE_WAIT_S} s, so the calibration is unchanged. "
        "Stand the logger on a table, against something square; a hand is not steady enough."
    )
