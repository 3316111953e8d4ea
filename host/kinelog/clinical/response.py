"""The pooled response to a dose, and the category that follows from it.

Everything here takes a matrix of weights, a row for each way of counting the doses. One row of ones gives
the result itself, and resampled rows give its uncertainty by the very same rules.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from kinelog.clinical.measures import ratio, rounded
from kinelog.clinical.parameters import Parameters
from kinelog.clinical.timeline import EPOCH_MINUTES
from kinelog.model import Array

NO_CATEGORY = -1
_BEFORE_MINUTES, _AFTER_MINUTES = 30, 30


def steps_until(minutes: float, parameters: Parameters) -> Array:
    """Epochs counted from a dose, with a margin on each side for smoothing and for drawing."""
    before = max(round(_BEFORE_MINUTES / EPOCH_MINUTES), int(parameters.dose_epochs))
    return np.arange(-before, math.ceil(minutes / EPOCH_MINUTES) + 1)


def response_steps(parameters: Parameters) -> Array:
    last_minutes = parameters.peak_to_minutes + parameters.wearing_off_minutes
    return steps_until(last_minutes + max(_AFTER_MINUTES, parameters.dose_epochs), parameters)


def moving_sum(values: Array, width: int) -> Array:
    """Centred, along each row."""
    totals = values.astype(float)
    for shift in range(1, int(width) // 2 + 1):
        totals[:, shift:] += values[:, :-shift]
        totals[:, :-shift] += values[:, shift:]
    return totals


@dataclass(frozen=True)
class Curves:
    """Rows of weights x steps. Each point pools the available epochs of its window, over the doses."""

    minutes: Array
    mean: Array
    mean_square: Array
    epochs: Array
    drawn: Array
    """Enough epochs stand behind the point, and it does not hang past the edge of a gap."""
    possible_epochs: Array
    """For each row, the epochs that a point would pool if all were available."""

    @classmethod
    def pool(cls, severity: Array, steps: Array, weights: Array, parameters: Parameters) -> "Curves":
        """`severity` is doses x steps, NaN where the epoch is not available."""
        present = np.isfinite(severity)
        filled = np.where(present, severity, 0)
        epochs, total, squares = (
            weights @ moving_sum(each, parameters.dose_epochs) for each in (present, filled, filled**2)
        )
        drawn = (weights @ present.astype(float) > 0) & (epochs >= parameters.min_point_epochs)
        mean, possible = rounded(ratio(total, epochs)), weights.sum(axis=1) * parameters.dose_epochs
        return cls(steps * EPOCH_MINUTES, mean, ratio(squares, epochs), epochs, drawn, possible)

    @property
    def severity(self) -> Array:
        return np.where(self.drawn, self.mean, np.nan)

    def sd(self, where: tuple[Array | slice, Array | slice | int]) -> Array:
        # Rounded more coarsely than the mean, whose own rounding it squares.
        return np.sqrt(np.round(np.maximum(self.mean_square[where] - self.mean[where] ** 2, 0), 7))


@dataclass(frozen=True)
class Baseline:
    """Severity at the dose, for each row of weights. NaN if too few epochs are available."""

    severity: Array
    sd: Array
    epochs: Array

    @classmethod
    def at_dose(cls, curves: Curves, parameters: Parameters) -> "Baseline":
        at = (slice(None), int(np.searchsorted(curves.minutes, 0)))
        enough = curves.epochs[at] >= parameters.min_available_share * curves.possible_epochs
        severity, sd = (np.where(enough, each, np.nan) for each in (curves.mean[at], curves.sd(at)))
        return cls(severity, sd, curves.epochs[at])


@dataclass(frozen=True)
class Response:
    """One value for each row of weights; NaN where there is none."""

    baseline: Baseline
    peak_severity: Array
    peak_minutes: Array
    sd_at_peak: Array
    epochs_at_peak: Array
    rise: Array
    """The highest that the curve climbs above the peak level in the wearing-off period."""
    epochs_at_rise: Array
    wearing_off_minutes: Array
    wearing_off: Array
    """1, 0, or NaN where no rise was seen but too much of the period is missing to rule one out."""

    @property
    def size(self) -> Array:
        return rounded(self.baseline.severity - self.peak_severity)

    def too_variable(self, parameters: Parameters) -> Array:
        return np.fmax(self.baseline.sd, self.sd_at_peak) > parameters.max_severity_sd

    def category(self, parameters: Parameters) -> Array:
        """An index into CATEGORIES, or NO_CATEGORY."""
        significant = self.size >= parameters.significant_response
        unknown = (
            np.isnan(self.size) | self.too_variable(parameters) | (significant & np.isnan(self.wearing_off))
        )
        category = category_of(self.baseline.severity, self.peak_severity, self.wearing_off == 1, parameters)
        return np.where(unknown, NO_CATEGORY, category)


def category_of(baseline: Any, peak: Any, wears_off: Any, parameters: Parameters) -> Array:
    """An index into CATEGORIES, for numbers or arrays."""
    significant = rounded(baseline - peak) >= parameters.significant_response
    fluctuator = 2 + 2 * (peak >= parameters.target_severity) + wears_off
    return np.where(significant, fluctuator, baseline >= parameters.target_severity)


def measure_response(curves: Curves, parameters: Parameters) -> Response:
    minutes, each = curves.minutes, np.arange(len(curves.mean))
    in_window = (minutes >= parameters.peak_from_minutes) & (minutes <= parameters.peak_to_minutes)
    candidates = curves.drawn & in_window
    peak = (each, np.where(candidates, curves.mean, np.inf).argmin(axis=1))
    peak_severity, peak_minutes, sd_at_peak = (
        np.where(candidates.any(axis=1), value, np.nan)
        for value in (curves.mean[peak], minutes[peak[1]], curves.sd(peak))
    )

    since_peak = minutes - peak_minutes[:, None]
    period = (since_peak > 0) & (since_peak <= parameters.wearing_off_minutes)
    seen = period & curves.drawn
    rises = np.where(seen, rounded(curves.mean - peak_severity[:, None]), -np.inf)
    highest = (each, rises.argmax(axis=1))
    worn_off = rises >= parameters.wearing_off_rise
    wears_off = worn_off.any(axis=1)
    near_end = since_peak >= parameters.wearing_off_minutes - parameters.wearing_off_blind_minutes
    followed = (seen & near_end).any(axis=1) & (
        seen.sum(axis=1) >= parameters.min_available_share * period.sum(axis=1)
    )
    return Response(
        baseline=Baseline.at_dose(curves, parameters),
        peak_severity=peak_severity,
        peak_minutes=peak_minutes,
        sd_at_peak=sd_at_peak,
        epochs_at_peak=curves.epochs[peak],
        rise=np.where(seen.any(axis=1), rises[highest], np.nan),
        epochs_at_rise=curves.epochs[highest],
        wearing_off_minutes=np.where(wears_off, minutes[worn_off.argmax(axis=1)], np.nan),
        wearing_off=np.where(wears_off | followed, wears_off, np.nan),
    )
