"""Vigour, the physical quantity that BKS is read from, and the sustained movement beneath it."""

import numpy as np

from kinelog.model import Array, Table
from kinelog_spec import features as spec

USUAL_PACE_HZ = 2.0
FASTEST_PACE_HZ = 3.0
PACE_EXPONENT = 0.75

BACKGROUND_PEAK = 2.3
"""The peak vigour of steady 1-3 Hz noise, as a multiple of its sustained RMS."""
LEAST_VOLUNTARY_SHARE = 0.5
"""Bounds the error where a movement lies hidden under the background, and so is subtracted with it."""
RHYTHMIC_SPREAD, IRREGULAR_SPREAD = 1.05, 1.2
"""Median over sustained RMS. A steady rhythm gives 1, and noise about 1.3."""


def vigour_mg(epochs: Table, walking: Array) -> Array:
    """How far the most vigorous movement rises above any irregular background, such as dyskinesia.

    Where the background hides it, what remains is the turning of the arm, which is slower than dyskinesia.
    """
    peak_mg, sustained = peak_vigour_mg(epochs), sustained_mg(epochs)
    spread = np.sqrt(epochs["irregular_p50_mg2"]) / np.maximum(sustained, 1e-3)
    irregular = ~walking * np.interp(spread, [RHYTHMIC_SPREAD, IRREGULAR_SPREAD], [0, 1])
    above_mg2 = peak_mg**2 - irregular * (BACKGROUND_PEAK * sustained) ** 2
    least_mg2 = np.maximum(epochs["sway_p90_mg2"], (LEAST_VOLUNTARY_SHARE * peak_mg) ** 2)
    return np.asarray(np.minimum(peak_mg, np.sqrt(np.maximum(above_mg2, least_mg2))))


def peak_vigour_mg(epochs: Table) -> Array:
    """The size of the epoch's most vigorous movement, weighted by its pace.

    The 98th percentile is an epoch's second strongest window. A lower one says more about what the wearer was
    doing, and no more about how fast: one reach in two minutes of sitting is enough to judge by.

    Much of a wrist's signal is gravity turning, which is as large in a slow reach as in a quick one. Pace,
    the RMS frequency of the movement, tells them apart. It is capped so that vibration, sensor noise and
    the harmonics of a tremor cannot pass for speed.
    """
    size_mg2 = epochs["voluntary_p98_mg2"]
    pace_hz = spec.JERK_UNIT_HZ * np.sqrt(epochs["jerk_p98_mg2"] / np.maximum(size_mg2, 1e-6))
    pace_hz = np.minimum(pace_hz, FASTEST_PACE_HZ)
    return np.asarray(np.sqrt(size_mg2) * (pace_hz / USUAL_PACE_HZ) ** PACE_EXPONENT)


def sustained_mg(epochs: Table) -> Array:
    """The 1-4 Hz RMS of the epoch's quietest tenth. A scale of version 1 reads DKS from it."""
    return np.asarray(np.sqrt(epochs["irregular_p10_mg2"]))
