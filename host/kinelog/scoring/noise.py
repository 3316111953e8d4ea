"""Measuring the sensor's own noise in a recording, and taking it out of the powers that scores read.

A sensor's noise is white, and a resting body's movement is not: it falls steeply with frequency. So in an
epoch whose spectrum is flat and steady, the power at 6-9 Hz is the sensor's.
"""

import numpy as np

from kinelog.model import Array, Table

_LARGEST_MG2_PER_HZ = 50.0
"""20 mg RMS an axis at 50 Hz. Whatever is louder is taken for movement."""
_FLAT_RATIO = 2.0
"""The most by which the median power at 1-4 Hz exceeds that at 6-9 Hz in noise."""
_STEADY_SHARE = 0.55
"""The least that the 10th percentile at 6-9 Hz is of its median in noise. White noise gives 0.7."""
_STATED_BANDWIDTH_HZ = 25.0

NOISE_BANDWIDTH_HZ = {
    "impact_p50_mg2": 2.93,
    "impact_mean_mg2": 3.0,
    "sway_mean_mg2": 0.47,
    "sway_p90_mg2": 0.78,
    "mid_p90_mg2": 4.0,
    "irregular_p10_mg2": 2.0,
    "irregular_p25_mg2": 2.37,
    "irregular_p50_mg2": 2.81,
    "voluntary_p50_mg2": 3.6,
    "voluntary_p98_mg2": 5.55,
    "voluntary_max_mg2": 6.0,
    "jerk_p98_mg2": 11.1,
}
"""What each column reads in white noise of 1 mg2/Hz: its band's width, times the percentile of the noise."""

# Noise adds its mean to a brief movement, but its own high percentile to a steady one. The columns that
# vigour reads meet both, so they lose what lies midway.
_TAKEN_OFF_HZ = {
    name: width_hz
    for name, width_hz in NOISE_BANDWIDTH_HZ.items()
    if not name.startswith(("impact", "sway_mean"))
} | {"voluntary_p98_mg2": 4.6, "jerk_p98_mg2": 9.5}

_COARSE_STEP_MG = 10.0
_ONE_STEP_POWER = {
    "voluntary_p98_mg2": 0.25,
    "voluntary_max_mg2": 0.25,
    "sway_p90_mg2": 0.15,
    "jerk_p98_mg2": 0.02,
}
"""What a reading that flips by one step adds to a column, in steps squared. No movement need cause it."""


def without_noise(epochs: Table) -> Table:
    """The epochs as a noiseless sensor would have measured them, and the column `noise_mg2_per_hz`.

    That is the noise's density, summed over the axes. It is 0 throughout if the sensor is never still enough
    to show it. The 6-9 Hz band and the mean sway are left as measured, since wear detection compares them.
    """
    density = _density_mg2_per_hz(epochs)
    step_mg = np.nan_to_num(epochs.get("step_mg", 0.0))
    step_mg2 = np.where(step_mg > _COARSE_STEP_MG, step_mg**2, 0.0)
    cleaned = {"noise_mg2_per_hz": density}
    for name, width_hz in _TAKEN_OFF_HZ.items():
        # Noise spreads a step's error over all frequencies, so the two do not add.
        noise_mg2 = np.maximum(density * width_hz, step_mg2 * _ONE_STEP_POWER.get(name, 0.0))
        cleaned[name] = np.maximum(epochs[name] - noise_mg2, 0.0)
    return epochs | cleaned


def sensor_noise_mg(epochs: Table) -> float | None:
    """The noise's RMS on one axis, as sampling at 50 Hz would show it. None if the sensor is never still."""
    shown = _floor_mg2_per_hz(epochs)[_only_noise(epochs)]
    return float(np.sqrt(_middle(shown) / 3 * _STATED_BANDWIDTH_HZ)) if len(shown) else None


def _density_mg2_per_hz(epochs: Table) -> Array:
    """Each still epoch's own, since a coarse sensor flickers in some poses and not in others."""
    floor, only_noise = _floor_mg2_per_hz(epochs), _only_noise(epochs)
    usual = _middle(floor[only_noise]) if only_noise.any() else 0.0
    return np.where(only_noise, floor, np.minimum(floor, usual))


def _floor_mg2_per_hz(epochs: Table) -> Array:
    return np.asarray(np.nan_to_num(epochs["impact_p50_mg2"]) / NOISE_BANDWIDTH_HZ["impact_p50_mg2"])


def _only_noise(epochs: Table) -> Array:
    """The epochs in which, for most of the time, there is nothing but noise above 1 Hz."""
    impact_mg2 = epochs["impact_p50_mg2"]
    return np.asarray(
        (_floor_mg2_per_hz(epochs) <= _LARGEST_MG2_PER_HZ)
        & (epochs["mid_p50_mg2"] <= _FLAT_RATIO * impact_mg2)
        & (epochs["impact_p10_mg2"] >= _STEADY_SHARE * impact_mg2)
        & (epochs.get("filler", 0.0) == 0)
        & np.logical_not(epochs.get("fault", False))
    )


def _middle(values: Array) -> float:
    """A median. np.median would import numpy.ma, which takes longer than scoring a week."""
    return float(np.sort(values)[len(values) // 2])
