"""The part of a summary that only a waist recording has. docs/waist.md explains each key."""

from typing import Literal, TypedDict, cast, get_args

Interval = list[float]
"""The low and high ends of a 95% interval."""

WaistKey = Literal[
    "severity_mg2",
    "severity_mg",
    "percent_above_limit",
    "percent_still",
    "percent_walking",
    "percent_not_assessable",
    "walking_vigour_mg",
    "still_hours",
    "walking_hours",
]
WAIST_KEYS: tuple[WaistKey, ...] = get_args(WaistKey)
DAYTIME_PREFIX = "daytime_"


class WaistMeasures(TypedDict):
    """Over some part of the wear, one for each `WaistKey`."""

    severity_mg2: float | None
    severity_mg: float | None
    percent_above_limit: float | None
    percent_still: float | None
    percent_walking: float | None
    percent_not_assessable: float | None
    walking_vigour_mg: float | None
    still_hours: float
    walking_hours: float


class TimeOfDayBin(WaistMeasures):
    minute: float


class DoseBin(WaistMeasures):
    minutes: float


class AroundDoses(TypedDict):
    doses: int
    around_doses: list[DoseBin] | None
    before_dose: WaistMeasures | None
    at_peak: WaistMeasures | None
    walking_change_percent: float | None


class Waist(WaistMeasures, AroundDoses):
    """The measures of the whole wear, then of its daytime."""

    control_limit_mg: float
    daytime_severity_mg2: float | None
    daytime_severity_mg: float | None
    daytime_percent_above_limit: float | None
    daytime_percent_still: float | None
    daytime_percent_walking: float | None
    daytime_percent_not_assessable: float | None
    daytime_walking_vigour_mg: float | None
    daytime_still_hours: float
    daytime_walking_hours: float
    intervals: dict[str, Interval] | None
    by_time_of_day: list[TimeOfDayBin] | None


def waist_period(waist: Waist, prefix: str) -> WaistMeasures:
    """The measures of the daytime for `DAYTIME_PREFIX`, or of the whole wear for no prefix."""
    values = dict(waist)
    return cast(WaistMeasures, {key: values[prefix + key] for key in WAIST_KEYS})
