"""Known changes to real recordings, for semi-synthetic fitting and checks. Samples are in mg at 50 Hz."""

import numpy as np
from scipy import signal

from kinelog.features import resample
from kinelog.model import Array
from tools.datasets import SENSOR_HZ

_GRAVITY_FILTER = signal.butter(2, 0.3, fs=SENSOR_HZ, output="sos")


def with_rms(xyz: Array, rms_mg: float) -> Array:
    """Scaled so that the three axes together have this RMS."""
    return np.asarray(xyz * rms_mg / np.sqrt((xyz**2).sum(axis=1).mean()))


def irregular(count: int, low_hz: float, high_hz: float, rms_mg: float, rng: np.random.Generator) -> Array:
    """Noise that fills a band, stronger along some random directions than others."""
    spectrum = np.fft.rfft(rng.normal(size=(count, 3)), axis=0)
    hertz = np.fft.rfftfreq(count, 1 / SENSOR_HZ)
    spectrum[(hertz < low_hz) | (hertz > high_hz)] = 0
    return with_rms(np.fft.irfft(spectrum, count, axis=0) @ rng.normal(size=(3, 3)), rms_mg)


def rest_tremor(count: int, rms_mg: float, rng: np.random.Generator) -> Array:
    """A 4-6 Hz oscillation that wanders a little, with a second harmonic of a quarter of its amplitude."""
    hertz = rng.uniform(4.15, 5.85) + 0.15 * np.sin(np.arange(count) / SENSOR_HZ * rng.uniform(0.1, 0.5))
    phase = 2 * np.pi * np.cumsum(hertz) / SENSOR_HZ
    return with_rms(np.outer(np.sin(phase) + 0.25 * np.sin(2 * phase), rng.normal(size=3)), rms_mg)


def stretched(xyz_mg: Array, factor: float) -> Array:
    """The same samples over a longer time, at their full size."""
    return resample(xyz_mg, SENSOR_HZ, SENSOR_HZ * factor)


def slowed(xyz_mg: Array, factor: float) -> Array:
    """The same path travelled more slowly: gravity stays, and acceleration falls with the factor squared."""
    gravity = signal.sosfiltfilt(_GRAVITY_FILTER, xyz_mg, axis=0)
    return stretched(gravity + (xyz_mg - gravity) / factor**2, factor)


def turned(xyz_mg: Array, rng: np.random.Generator) -> Array:
    """A random rotation, mirrored half of the time as the other wrist would be."""
    return np.asarray(xyz_mg @ (np.linalg.qr(rng.normal(size=(3, 3)))[0] * rng.choice([-1, 1], 3)))


def with_movement(xyz_mg: Array, clip_mg: Array) -> Array:
    """A clip's movement, without its gravity, laid over a recording. It plays forward and back."""
    movement = clip_mg - signal.sosfiltfilt(_GRAVITY_FILTER, clip_mg, axis=0)
    return np.asarray(xyz_mg + np.resize(np.concatenate([movement, movement[::-1]]), xyz_mg.shape))
