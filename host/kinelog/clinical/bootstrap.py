"""Beyond the paper: how far each measure would move on other days of the same wearer."""

import math
from dataclasses import dataclass

import numpy as np

from kinelog.clinical.daytime import daytime_statistics, hours_above_target
from kinelog.clinical.first_dose import Mornings
from kinelog.clinical.measures import CATEGORIES, MEASURES, known_float
from kinelog.clinical.parameters import Parameters
from kinelog.clinical.response import NO_CATEGORY
from kinelog.clinical.timeline import Timeline
from kinelog.model import Array, Recording, Table
from kinelog.model.summary import Findings, MeasureKey
from kinelog.model.summary_waist import Interval

_Z = 1.959964
# Student's t at 97.5% for 1, 2, 3, 4, 5, 7, 10, 20 and infinite degrees of freedom. It is nearly straight
# in 1 / freedom, and importing SciPy for it would double the time of the whole command.
_T_INVERSE_FREEDOM = (0, 1 / 20, 1 / 10, 1 / 7, 1 / 5, 1 / 4, 1 / 3, 1 / 2, 1)
_T = (_Z, 2.085963, 2.228139, 2.364624, 2.570582, 2.776445, 3.182446, 4.302653, 12.706205)


@dataclass(frozen=True)
class Spread:
    """The error of a measure, from resampling `days` days."""

    standard_error: float
    days: int

    @classmethod
    def of(cls, draws: Array, days: int) -> "Spread | None":
        known = draws[np.isfinite(draws)]
        if len(known) < len(draws) / 2:
            return None
        # Resampling n days understates the variance by (n - 1) / n, which matters at n = 6.
        return cls(float(known.std()) * math.sqrt(days / (days - 1)), days)


def margin(*spreads: Spread) -> float:
    """Half the 95% interval of a measure, or of a difference of two, with Welch's degrees of freedom."""
    variance = sum(spread.standard_error**2 for spread in spreads)
    if not variance:
        return 0.0
    inverse_freedom = sum(
        (spread.standard_error**2 / variance) ** 2 / (spread.days - 1) for spread in spreads
    )
    return float(np.interp(inverse_freedom, _T_INVERSE_FREEDOM, _T)) * math.sqrt(variance)


def _day_weights(has_data: Array, parameters: Parameters) -> Array:
    """Resamples x days: how often each day with data is drawn."""
    days = int(has_data.sum())
    weights = np.zeros((int(parameters.resamples), len(has_data)))
    random = np.random.default_rng(parameters.seed)
    weights[:, has_data] = random.multinomial(days, np.full(days, 1 / days), len(weights))
    return weights


def resample(
    recording: Recording, epochs: Table, timeline: Timeline, mornings: Mornings | str, parameters: Parameters
) -> tuple[dict[MeasureKey, Spread], dict[str, float] | None]:
    """The spread of each measure that has enough days, and the share of resamples in each category."""
    spreads, probabilities = {}, None
    for key, statistic in daytime_statistics(recording, epochs, timeline, parameters).items():
        has_data = statistic.counts > 0
        if (days := int(has_data.sum())) >= parameters.min_resampled_days:
            draws = statistic.resampled(_day_weights(has_data, parameters))
            spreads[key] = Spread.of(draws, days)
            if key == "ptb":
                spreads["hours_above_target"] = Spread.of(hours_above_target(draws, parameters), days)
    if isinstance(mornings, Mornings) and (days := len(mornings.severity)) >= parameters.min_resampled_days:
        response = mornings.response(parameters, _day_weights(np.ones(days, bool), parameters))
        near_dose = np.abs(mornings.steps) <= parameters.dose_epochs // 2
        days = int(np.isfinite(mornings.severity[:, near_dose]).any(axis=1).sum())
        if days >= parameters.min_resampled_days:
            spreads["early_morning_severity"] = Spread.of(response.baseline.severity, days)
            spreads["peak_severity"] = Spread.of(response.peak_severity, days)
            spreads["levodopa_response"] = Spread.of(response.size, days)
            counts = np.bincount(response.category(parameters) - NO_CATEGORY, minlength=len(CATEGORIES) + 1)
            probabilities = dict(zip(("none", *CATEGORIES), (counts / counts.sum()).tolist(), strict=True))
    return {key: spread for key, spread in spreads.items() if spread}, probabilities


def intervals_of(
    findings: Findings, spreads: dict[MeasureKey, Spread], parameters: Parameters
) -> dict[MeasureKey, Interval | None]:
    intervals: dict[MeasureKey, Interval | None] = dict.fromkeys(MEASURES)
    for key, spread in spreads.items():
        if (value := findings[key]) is not None:
            intervals[key] = interval_around(
                value, margin(spread), MEASURES[key].lowest, MEASURES[key].highest
            )
    if ptb := intervals["ptb"]:
        intervals["hours_above_target"] = [known_float(hours_above_target(end, parameters)) for end in ptb]
    return intervals


def interval_around(value: float, half_width: float, lowest: float, highest: float) -> Interval:
    return [known_float(min(max(end, lowest), highest)) for end in (value - half_width, value + half_width)]
