"""Severity from clinicians' UPDRS III ratings, by an ordinal logistic model."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from scipy import optimize, special

from kinelog.calibration.validation import cross_validate, percent, spearman, weighted_kappa
from kinelog.calibration.wears import Wear
from kinelog.clinical import Parameters
from kinelog.clinical.measures import Json
from kinelog.clinical.smoothing import smoothed_bks
from kinelog.clinical.states import add_states, level_of, severity_of
from kinelog.clinical.timeline import Timeline, milliseconds
from kinelog.errors import InputError
from kinelog.model import Array
from kinelog.scoring import Scale

LEVEL_STARTS = (10, 22.5, 35, 47.5, 60)
HIGHEST_UPDRS = 132
_FIRST_ABOVE_TARGET = 3
# A wearer may take the logger off, or sit very still, for the examination itself.
_NEARBY_EPOCHS = np.array(sorted(range(-7, 8), key=abs))
# Keeps the fit finite when the ratings are in perfect order.
_RIDGE = 1e-3
_FAIR_KAPPA = 0.4


@dataclass(frozen=True)
class Rating:
    wear: Wear
    updrs: float
    time: datetime | None
    """None for a rating of the wear as a whole."""
    where: str


@dataclass(frozen=True)
class Point:
    person: str
    bks: float
    updrs: float


def level_of_updrs(updrs: Array) -> Array:
    return np.digitize(updrs, LEVEL_STARTS)


def _bks_when_rated(rating: Rating, scale: Scale) -> float | None:
    wear, parameters = rating.wear.on(scale), Parameters()
    if rating.time is None:
        return wear.summary()["active_median_bks"]
    epochs = add_states(wear.recording.epochs, parameters)
    bks = np.where(epochs["available"], smoothed_bks(epochs, parameters), np.nan)
    timeline = Timeline.of(epochs["time"], wear.recording.zone, parameters)
    nearby = timeline.around(bks, milliseconds([rating.time]), _NEARBY_EPOCHS)[0]
    return next(iter(nearby[np.isfinite(nearby)].tolist()), None)


def _fit(base: Scale, points: Sequence[Point]) -> Scale:
    """Proportional odds. The levels are equally wide in UPDRS III, so their thresholds are too."""
    bks = np.array([point.bks for point in points])
    from_target = level_of_updrs(np.array([point.updrs for point in points])) - _FIRST_ABOVE_TARGET
    if np.ptp(from_target) < 2 or not from_target.min() < 0 <= from_target.max() or not np.ptp(bks):
        raise InputError(
            "The ratings must span three severity levels, with UPDRS III both below 35 and from 35 up, "
            "at different BKS. Add people, or rate them both before and after a dose."
        )
    ratings_of = Counter(point.person for point in points)
    weights = np.array([1 / ratings_of[point.person] for point in points])
    standard = (bks - bks.mean()) / bks.std()
    lowest, highest = (
        from_target == -_FIRST_ABOVE_TARGET,
        from_target == len(LEVEL_STARTS) - _FIRST_ABOVE_TARGET,
    )

    def cost(unknowns: Array) -> float:
        slope, offset, spacing = unknowns
        logit = slope * standard - offset - spacing * from_target
        this_or_above = np.where(lowest, 1, special.expit(logit))
        above = np.where(highest, 0, special.expit(logit - spacing))
        return float(-weights @ np.log(this_or_above - above + 1e-12) + _RIDGE * slope**2)

    bounds = ((None, None), (None, None), (0.01, None))
    slope, offset, spacing = optimize.minimize(cost, (1, 0, 1), method="L-BFGS-B", bounds=bounds).x
    if slope <= 0.05:
        raise InputError(
            "BKS does not rise with these ratings. Check that each is beside the right recording."
        )
    bks_per_logit = bks.std() / slope
    return replace(
        base,
        target_bks=float(bks.mean() + offset * bks_per_logit),
        bks_per_level=float(spacing * bks_per_logit),
    )


def fit_updrs(base: Scale, ratings: Sequence[Rating], warnings: list[str]) -> Scale:
    """`base` with its severity map fitted. Its BKS and DKS stay as they are."""
    points = []
    for rating in ratings:
        if (bks := _bks_when_rated(rating, base)) is None:
            when = (
                "within 15 minutes of its time. Check the time and --tz" if rating.time else "in the daytime"
            )
            warnings.append(f"The rating in {rating.where} is left out: no epoch is available {when}.")
        else:
            points.append(Point(rating.wear.person, bks, rating.updrs))
    scale, held_out, sample = cross_validate(points, lambda some: _fit(base, some))
    agreement = _agreement(points, held_out)
    if (kappa := agreement["weighted_kappa"] or 0) < _FAIR_KAPPA:
        warnings.append(
            f"Severity agrees poorly with the ratings (kappa {kappa:.2f}). Do not rely on this scale."
        )
    found = {"method": "UPDRS III ratings", **sample, "ratings": len(points), "held_out": agreement}
    found["before_fitting"] = _agreement(points, [base] * len(points))
    return replace(
        scale, fit=(base.fit if "scores" in base.fit else {"scores": base.fit}) | {"severity": found}
    )


def _agreement(points: list[Point], scales: list[Scale]) -> Json:
    maps = [Parameters(target_bks=scale.target_bks, bks_per_level=scale.bks_per_level) for scale in scales]
    severity = np.array(
        [severity_of(np.array(point.bks), each) for point, each in zip(points, maps, strict=True)]
    )
    updrs = np.array([point.updrs for point in points])
    found, rated = level_of(severity), level_of_updrs(updrs)
    return {
        "spearman": spearman(severity, updrs),
        "weighted_kappa": weighted_kappa(found, rated),
        "percent_same_level": percent(found == rated),
        "percent_within_one_level": percent(np.abs(found - rated) <= 1),
        "percent_sensitivity": percent(found[rated >= _FIRST_ABOVE_TARGET] >= _FIRST_ABOVE_TARGET),
        "percent_specificity": percent(found[rated < _FIRST_ABOVE_TARGET] < _FIRST_ABOVE_TARGET),
    }
