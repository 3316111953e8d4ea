"""The statistics of Khodakarami et al. 2021, on plain arrays in which NaN is a missing value."""

import math

import numpy as np
from scipy import stats

from kinelog.clinical.change import percent_change
from kinelog.clinical.measures import Json, json_float
from kinelog.model import Array

# Fisher's interval has n - 3 degrees of freedom.
_MIN_PAIRS = 4


def _complete_pairs(first: Array, second: Array) -> tuple[Array, Array]:
    both = np.isfinite(first) & np.isfinite(second)
    return first[both], second[both]


def _sd(values: Array) -> float:
    if len(values) < 2:
        return math.nan
    return float(values.std(ddof=1)) if np.ptp(values) else 0.0


def percent(flags: list[bool]) -> float | None:
    return json_float(100 * sum(flags) / len(flags)) if flags else None


def spread(values: Array) -> Json:
    """The paper takes the controls' 90th percentile as the upper limit of normal."""
    values = values[np.isfinite(values)]
    figures = dict.fromkeys(("mean", "sd", "p10", "median", "p75", "p90"))
    if len(values):
        found = (values.mean(), _sd(values), *np.percentile(values, (10, 50, 75, 90)))
        figures = dict(zip(figures, map(json_float, found), strict=True))
    return {"n": len(values), **figures}


def correlation(first: Array, second: Array) -> Json:
    """Pearson's r with Fisher's 95% interval."""
    first, second = _complete_pairs(first, second)
    row: Json = {"n": len(first), "r": None, "interval": None, "p": None, "reason": None}
    if len(first) < _MIN_PAIRS:
        return row | {"reason": f"It needs {_MIN_PAIRS} people with both values."}
    if not (np.ptp(first) and np.ptp(second)):
        return row | {"reason": "One of the two is the same for everyone."}
    test = stats.pearsonr(first, second)
    interval = [json_float(end) for end in test.confidence_interval()]
    return row | {"r": json_float(test.statistic), "interval": interval, "p": float(test.pvalue)}


def before_and_after(before: Array, after: Array, limit: float | None = None) -> Json:
    """One row of Table 5, from the people who have both values. A fall is negative."""
    before, after = _complete_pairs(before, after)
    names = (
        "before_mean",
        "before_sd",
        "after_mean",
        "after_sd",
        "percent_change",
        "percent_change_from_limit",
    )
    count = len(before)
    row: Json = {
        "n": count,
        **dict.fromkeys((*names, "effect_size", "cohens_d", "welch_p", "paired_p", "reason")),
    }
    if count < 2:
        return row | {"reason": "It needs 2 people with both values."}
    was, was_sd, now, now_sd = before.mean(), _sd(before), after.mean(), _sd(after)
    changes = (
        percent_change(was, now) if now >= 0 else None,
        percent_change(was, now, limit) if limit else None,
    )
    row |= dict(zip(names, (*map(json_float, (was, was_sd, now, now_sd)), *changes), strict=True))
    if not (was_sd or now_sd):
        return row | {"reason": "The value is the same for everyone at each visit."}
    difference_sd = _sd(np.round(after - before, 9))
    paired_t = (now - was) * math.sqrt(count) / difference_sd if difference_sd else None
    return row | {
        # The paper does not define its effect size. This ratio is the one that reproduces its Table 5.
        "effect_size": json_float((now - was) / now_sd) if now_sd else None,
        "cohens_d": json_float((now - was) / math.sqrt((was_sd**2 + now_sd**2) / 2)),
        "welch_p": float(
            stats.ttest_ind_from_stats(was, was_sd, count, now, now_sd, count, equal_var=False)[1]
        ),
        "paired_p": None if paired_t is None else float(2 * stats.t.sf(abs(paired_t), count - 1)),
    }
