"""Signals with known content, in g."""

from datetime import UTC, datetime

import numpy as np

import kinelog
from kinelog.features import measure
from kinelog.model import Block, Signal

RATE_HZ = 50
TEN_O_CLOCK = datetime(2026, 3, 2, 10, tzinfo=UTC)


def sine(seconds, hertz, rms_mg, direction=(1, 0, 0), rate_hz=RATE_HZ):
    wave = (
        np.sqrt(2) * rms_mg / 1000 * np.sin(2 * np.pi * hertz * np.arange(round(seconds * rate_hz)) / rate_hz)
    )
    return np.outer(wave, direction)


def noise(seconds, low_hz, high_hz, rms_mg, seed=0):
    count = round(seconds * RATE_HZ)
    spectrum = np.fft.rfft(np.random.default_rng(seed).normal(size=(count, 3)), axis=0)
    hertz = np.fft.rfftfreq(count, 1 / RATE_HZ)
    spectrum[(hertz < low_hz) | (hertz > high_hz)] = 0
    xyz = np.fft.irfft(spectrum, count, axis=0)
    return xyz * rms_mg / 1000 / np.sqrt((xyz**2).sum(axis=1).mean())


def lying(seconds, gravity=(0, 0, 1), noise_mg=3, seed=0):
    return gravity + np.random.default_rng(seed).normal(0, noise_mg / 1000, (round(seconds * RATE_HZ), 3))


def busy(seconds, rms_mg=300, seed=0):
    """Reaches of six seconds, with pauses of twelve."""
    reaching = np.arange(round(seconds * RATE_HZ)) / RATE_HZ % 18 < 6
    return lying(seconds, seed=seed) + noise(seconds, 0.4, 3, rms_mg, seed) * reaching[:, None]


def measured(xyz_g, rate_hz=RATE_HZ, at_hz=40):
    return measure(Signal([Block(0, rate_hz, xyz_g)], None), at_hz)


def analyzed(xyz_g, site="wrist"):
    return kinelog.analyze(kinelog.from_samples(xyz_g, RATE_HZ, TEN_O_CLOCK, site), intervals=False)
