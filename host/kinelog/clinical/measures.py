"""The names of the measures and categories, and their way into JSON."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from kinelog.model import Array

Json = dict[str, Any]


@dataclass(frozen=True)
class Measure:
    label: str
    unit: str
    lowest: float
    highest: float
    limit: str | None = None
    """The field of `Parameters` that holds its normal limit or target."""


MEASURES = {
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

CATEGORY_NAMES = {
    "NFC": "non-fluctuator, controlled",
    "NFU": "non-fluctuator, uncontrolled",
    "FCp": "fluctuator, controlled, response persists",
    "FCwo": "fluctuator, controlled, response wears off",
    "FUp": "fluctuator, uncontrolled, response persists",
    "FUwo": "fluctuator, uncontrolled, response wears off",
}
CATEGORIES = tuple(CATEGORY_NAMES)


def settled(values: Any) -> Array:
    """Rounded past floating-point noise, so that 3.65 - 2.5 meets a threshold of 1.15."""
    return np.round(values, 9)


def number(value: Any) -> float | None:
    """A plain float, or None for what is unknown."""
    return round(float(value), 9) + 0.0 if math.isfinite(value) else None  # + 0.0 turns -0.0 into 0.0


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
