"""Manson's spectrum: amplitudes in 0.5 Hz bands, from two blocks of 128 samples every 4 s."""

import numpy as np

from kinelog.model import Array

RATE_HZ = 64
BLOCK = 128
PERIOD_S = 2 * BLOCK // RATE_HZ
BANDS_HZ = np.arange(1, 21) * RATE_HZ / BLOCK
DYSKINESIA_HZ = (1.0, 3.0)

_HANN = 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(BLOCK) / BLOCK)


def band_amplitudes(xyz_mg: Array) -> Array:
    """Periods x axes x bands, in mg. A period with a missing sample is NaN.

    The paper names no taper. Without one, a 4-6 Hz tremor would spill up to a third of its amplitude into
    1-3 Hz. A Hann taper spreads a sine over neighbouring bands as 1/4, 1/2 and 1/4, which add up to its
    amplitude.
    """
    periods = len(xyz_mg) // (2 * BLOCK)
    blocks = xyz_mg[: periods * 2 * BLOCK].reshape(periods, 2, BLOCK, 3).astype(float)
    tapered = (blocks - blocks.mean(axis=2, keepdims=True)) * _HANN[:, None]
    amplitudes = np.abs(np.fft.rfft(tapered, axis=2)[:, :, 1 : len(BANDS_HZ) + 1]) * 2 / BLOCK
    return np.asarray(amplitudes.mean(axis=1).transpose(0, 2, 1))


def dyskinesia_band(amplitudes: Array) -> Array:
    """For each period, the arithmetic sum over the axes and the five bands from 1 to 3 Hz."""
    low_hz, high_hz = DYSKINESIA_HZ
    return np.asarray(amplitudes[:, :, (low_hz <= BANDS_HZ) & (high_hz >= BANDS_HZ)].sum(axis=(1, 2)))
