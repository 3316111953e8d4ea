"""The papers' statistics."""

import math
from typing import Any

import numpy as np
from scipy import stats

from kinelog.model import Array

Json = dict[str, Any]

MIN_PATIENTS = 4
"""Fisher's interval needs more than three."""


def correlate(values: Array, ratings: Array) -> Json:
    """Spearman's rho, and Pearson's r on the logged values, over the pairs in which both are known."""
    known = np.isfinite(values) & np.isfinite(ratings)
    # Means that are equal but for rounding must tie in rank.
    values, ratings = values[known], ratings[known].round(9)
    found: Json = {"n": len(values), "spearman": None, "pearson_log": None, "reason": None}
    if len(values) < MIN_PATIENTS:
        return found | {"reason": f"It needs {MIN_PATIENTS} patients with both a rating and a value."}
    if not (np.ptp(ratings) and np.ptp(values)):
        return found | {"reason": f"Every patient has the same {'value' if np.ptp(ratings) else 'rating'}."}
    found["spearman"] = _with_interval(stats.spearmanr(values, ratings), len(values))
    if values.min() <= 0:
        return found | {"reason": "A value of zero has no logarithm."}
    return found | {"pearson_log": _with_interval(stats.pearsonr(np.log(values), ratings), len(values))}


def fisher_interval(r: float, n: int, confidence: float = 0.95) -> list[float] | None:
    """None for a perfect correlation, whose interval would claim certainty."""
    if abs(r) > 1 - 1e-12:
        return None
    half = stats.norm.ppf((1 + confidence) / 2) / math.sqrt(n - 3)
    return [math.tanh(math.atanh(r) - half), math.tanh(math.atanh(r) + half)]


def _with_interval(result: Any, n: int) -> Json:
    r = float(result.statistic)
    interval = fisher_interval(r, n)
    # The usual t approximation gives a perfect r a p of 0. By chance, 2 of the n! orders are perfect.
    p = float(result.pvalue) if interval else 2 * math.exp(-math.lgamma(n + 1))
    return {"r": r, "interval": interval, "p": p}
