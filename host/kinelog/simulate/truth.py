"""What really happened in a simulated wear.

The paper's rules are applied afresh to the noise-free course. Nothing comes from `kinelog.clinical`, so a
mistake there cannot hide here.
"""

from dataclasses import dataclass

import numpy as np

from kinelog.model import EPOCH_S, Array, Table
from kinelog.simulate.activities import NUMBER, SLEEP
from kinelog.simulate.body import Course

_TARGET = 2.5
_SIGNIFICANT = 1.15
_WEARING_OFF = 1.0
_FOLLOWED_MINUTES = 210
_VISIBLE_TREMOR_MG = 20.0
_VISIBLE_DYSKINESIA_MG = 30.0
"""All but one of the real clips that a clinic labelled as dyskinesia have more."""


@dataclass(frozen=True)
class Truth:
    epochs: Table
    """Each two minutes from the start: `seconds`, `severity`, `dyskinesia_mg` (at the wrist), and whether
    for most of it the wearer was `worn`, `asleep`, `resting`, `walking`, `dyskinetic` or had `tremor`."""
    ptb: float | None
    ptd: float | None
    early_morning_severity: float | None = None
    peak_severity: float | None = None
    levodopa_response: float | None = None
    wearing_off: bool | None = None
    category: str | None = None
    """Known even for someone who sleeps through the first dose. None without a first dose."""
    margin: float | None = None
    """How far, in severity levels, the curve is from another category."""


def find_truth(course: Course, hour: Array, first_doses_s: list[float]) -> Truth:
    """`hour` is the wall clock at the start of each epoch."""
    epochs = _epochs(course, len(hour))
    daytime = epochs["worn"] & (hour >= 9) & (hour < 18)
    active = daytime & ~epochs["asleep"] & ~epochs["resting"]
    ptb = _percent(epochs["severity"][active] >= _TARGET)
    ptd = _percent((epochs["dyskinetic"] & ~epochs["walking"] & ~epochs["tremor"])[daytime])
    mornings_s = [at_s for at_s in first_doses_s if 0 <= at_s <= len(hour) * EPOCH_S - 60 * _FOLLOWED_MINUTES]
    if not mornings_s:
        return Truth(epochs, ptb, ptd)

    followed_s = np.add.outer(mornings_s, 60 * np.arange(_FOLLOWED_MINUTES + 1))
    curve = np.interp(followed_s, course.seconds, course.severity).mean(axis=0)
    peak_minute = 46 + int(curve[46:91].argmin())
    early, peak = float(curve[0]), float(curve[peak_minute])
    response, rise = early - peak, float(curve[peak_minute : peak_minute + 121].max()) - peak
    if response < _SIGNIFICANT:
        category = "NFC" if early < _TARGET else "NFU"
        margin = min(_SIGNIFICANT - response, abs(early - _TARGET))
    else:
        category = ("FC" if peak < _TARGET else "FU") + ("wo" if rise >= _WEARING_OFF else "p")
        margin = min(response - _SIGNIFICANT, abs(peak - _TARGET), abs(rise - _WEARING_OFF))
    return Truth(epochs, ptb, ptd, early, peak, response, rise >= _WEARING_OFF, category, margin)


def _epochs(course: Course, count: int) -> Table:
    seconds = EPOCH_S * np.arange(count, dtype=float)
    activity = course.diary.activity_at(np.add.outer(seconds, np.arange(5, EPOCH_S, 10)))

    def mostly(*numbers: int) -> Array:
        return np.asarray(np.isin(activity, numbers).mean(axis=1) > 0.5)

    def midway(values: Array) -> Array:
        return np.asarray(np.interp(seconds + EPOCH_S / 2, course.seconds, values))

    worn, asleep = ~mostly(NUMBER["off the body"]), mostly(*SLEEP)
    dyskinesia_mg = midway(course.dyskinesia_mg) * (worn & ~asleep)
    hands_at_rest = mostly(NUMBER["sitting"], NUMBER["standing"], NUMBER["resting"])
    return {
        "seconds": seconds,
        "severity": midway(course.severity),
        "dyskinesia_mg": dyskinesia_mg,
        "worn": worn,
        "asleep": asleep,
        "resting": mostly(NUMBER["resting"]),
        "walking": mostly(NUMBER["walking"]),
        "dyskinetic": dyskinesia_mg >= _VISIBLE_DYSKINESIA_MG,
        "tremor": hands_at_rest & (midway(course.tremor_mg) >= _VISIBLE_TREMOR_MG),
    }


def _percent(flags: Array) -> float | None:
    return float(100 * flags.mean()) if len(flags) else None
