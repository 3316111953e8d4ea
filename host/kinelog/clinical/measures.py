"""The names of the measures and categories, and their way into JSON."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from kinelog.model import Array
from kinelog.model.summary import MeasureKey

Json = dict[str, Any]
"""For figures that are only printed or stored. What a later step reads has a type in `kinelog.model`."""


@dataclass(frozen=True)
class Measure:
    label: str
    unit: str
    lowest: float
    highest: float
    limit: str | None = None
    """The field of `Parameters` that holds its normal limit or target."""


MEASURES: dict[MeasureKey, Measure] = {
    "ptb": Measure("Time in bradykinesia (PTB)", "%", 0, 100, "ptb_limit"),
    "ptd": Measure("Time in dyskinesia (PTD)", "%", 0, 100, "ptd_limit"),
    "percent_time_level5": Measure("Time in severity level 5", "%", 0, 100),
    "percent_time_tremor": Measure("Time with tremor", "%", 0, 100, "tremor_limit"),
    "percent_time_immobile": Measure("Time immobile", "%", 0, 100, "immobile_limit"),
    "hours_above_target": Measure("Nominal hours above target", "h", 0, 24),
    "median_bks": Measure("Median BKS", "", 0, math.inf, "target_bks"),
    "active_median_bks": Measure("Active median BKS", "", 0, math.inf, "target_bks"),
    "median_dks": Measure("Median DKS", "", 0, math.inf),
    "adjusted_median_dks": Measure("Adjusted median DKS", "", 0, math.inf),
    "early_morning_severity": Measure("Early-morning severity", "levels", 0, 5, "target_severity"),
    "peak_severity": Measure("Severity at peak effect", "levels", 0, 5, "target_severity"),
    "levodopa_response": Measure("Levodopa response", "levels", -5, 5),
}
HEADLINE_MEASURES: tuple[MeasureKey, ...] = ("ptb", "ptd", "levodopa_response")
"""Those whose intervals are shown where there is no room for all."""

CATEGORY_NAMES = {
    "NFC": "non-fluctuator, controlled",
    "NFU": "non-fluctuator, uncontrolled",
    "FCp": "fluctuator, controlled, response persists",
    "FCwo": "fluctuator, controlled, response wears off",
    "FUp": "fluctuator, uncontrolled, response persists",
    "FUwo": "fluctuator, uncontrolled, response wears off",
}
CATEGORIES = tuple(CATEGORY_NAMES)


def rounded(values: Any) -> Array:
    """Rounded past floating-point noise, so that 3.65 - 2.5 meets a threshold of 1.15."""
    return np.round(values, 9)


def known_float(value: Any) -> float:
    """A plain, rounded float, of a value that is known to be finite."""
    return round(float(value), 9) + 0.0  # + 0.0 turns -0.0 into 0.0


def json_float(value: Any) -> float | None:
    """A plain float, or None for what is unknown."""
    return known_float(value) if math.isfinite(value) else None


def ratio(top: Array, bottom: Array) -> Array:
    """top / bottom, NaN where the bottom is zero."""
    return np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=bottom > 0)


def median(values: Any) -> float:
    """NaN for no values. np.median would import numpy.ma, which costs more than a whole summary."""
    ordered = np.sort(values)
    count = len(ordered)
    return float(ordered[(count - 1) // 2] + ordered[count // 2]) / 2 if count else math.nan


def clock_text(minute_of_day: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(int(minute_of_day), 60))
