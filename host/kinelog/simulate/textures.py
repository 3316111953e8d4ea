"""Endless movement of each kind at unit size, which the body scales from moment to moment.

Each texture is a loop that is made once, and so costs only a slice to play. The loops differ in length, so
that their sum does not repeat. They are made at one rate and resampled exactly: a wearer moves the same way
whatever the logger's rate.
"""

import math

import numpy as np

from kinelog.model import Array
from kinelog.simulate.activities import Site

_MADE_AT_HZ = 32
_PAUSE_S, _PAUSE_EVERY_S = 8, 80
"""Often enough that a healthy day has as few epochs without a pause as real working days have."""


class Loop:
    """Channels x samples, repeating for ever."""

    def __init__(self, made: Array, rate_hz: float, made_at_hz: float = _MADE_AT_HZ) -> None:
        count = made.shape[1]
        self._length = round(count * rate_hz / made_at_hz)
        played = np.fft.irfft(np.fft.rfft(made), self._length) * (self._length / count)
        self._twice = np.tile(played.astype(np.float32), 2)

    def play(self, first: int, count: int) -> Array:
        begin = first % self._length
        return self._twice[:, begin : begin + count]


class Textures:
    def __init__(self, site: Site, rate_hz: float, random: np.random.Generator) -> None:
        self.sway = Loop(
            _noise(random, 1250, [0.05, 0.15, 0.4, 0.7, 1.1], [0, 1, 1, 0.35, 0], (0, 0.7)), rate_hz
        )
        self.quick = Loop(
            _noise(random, 1440, [0.5, 0.9, 2, 4, 6, 9, 15], [0, 1, 0.66, 0.42, 0.3, 0.22, 0], (1, 4)),
            rate_hz,
        )
        hertz, amplitudes = list(site.dyskinesia_spectrum), list(site.dyskinesia_spectrum.values())
        self.dyskinesia = Loop(_noise(random, 1080, hertz, amplitudes, (1, 4)), rate_hz)
        self.tremor = Loop(_tremor(random, 810), rate_hz)
        self.gait_mg = Loop(_gait(random, 960, np.array(site.gait_mg)), rate_hz)
        self.breathing = Loop(math.sqrt(2) * np.sin(_phase(random, 750, 0.25, 0.08))[None], rate_hz)
        slow = _noise(random, 100_000, [0, 0.05, 0.25], [1, 1, 0], (0, 0.5), made_at_hz=1)
        self.moods = Loop(slow * math.sqrt(3), 1, made_at_hz=1)
        """Once a second: three unit normal series that drift over a few seconds."""
        begins = random.random(100_000) < 1 / _PAUSE_EVERY_S
        self._paused = np.convolve(begins, np.ones(_PAUSE_S), "same") > 0

    def paused(self, seconds: Array) -> Array:
        """Whether the hand rests at each of these seconds, whatever it is busy with."""
        return self._paused.take(seconds, mode="wrap")


def _noise(
    random: np.random.Generator,
    seconds: int,
    hertz: list[float],
    amplitudes: list[float],
    unit_band_hz: tuple[float, float],
    made_at_hz: int = _MADE_AT_HZ,
) -> Array:
    """Three axes with this spectrum, whose powers in `unit_band_hz` add up to 1."""
    count = seconds * made_at_hz
    frequencies = np.fft.rfftfreq(count, 1 / made_at_hz)
    shape = np.interp(frequencies, hertz, amplitudes)
    in_band = (frequencies >= unit_band_hz[0]) & (frequencies < unit_band_hz[1])
    shape *= count / math.sqrt(6 * np.sum(shape[in_band] ** 2))
    return np.fft.irfft(shape * np.exp(2j * np.pi * random.random((3, len(shape)))), count)


def _phase(random: np.random.Generator, seconds: int, hertz: float, wander: float) -> Array:
    """Of a rhythm whose frequency drifts by the share `wander`, and which closes on a whole cycle."""
    knots = random.normal(1, wander, seconds // 3)
    pace = np.interp(np.arange(seconds * _MADE_AT_HZ) / (3 * _MADE_AT_HZ), np.arange(len(knots)), knots)
    return np.asarray(2 * np.pi * round(hertz * seconds) * np.cumsum(pace) / pace.sum())


def _tremor(random: np.random.Generator, seconds: int) -> Array:
    """An ellipse at 4-6 Hz, with a second harmonic."""
    phase = _phase(random, seconds, random.uniform(4.2, 5.8), 0.015)
    tremor = np.stack([0.3 * np.sin(2 * phase), np.sin(phase), 0.5 * np.cos(phase)])
    return np.asarray(tremor / math.sqrt(np.mean(tremor**2) * 3))


def _gait(random: np.random.Generator, seconds: int, harmonics_mg: Array) -> Array:
    phase = _phase(random, seconds, random.uniform(0.82, 1.0), 0.025)
    multiples = np.outer(np.arange(1, harmonics_mg.shape[1] + 1), phase)
    offsets = random.uniform(0, 2 * np.pi, harmonics_mg.shape)
    amplitudes = math.sqrt(2) * harmonics_mg * random.lognormal(0, 0.15, harmonics_mg.shape)
    sines, cosines = amplitudes * np.cos(offsets), amplitudes * np.sin(offsets)
    return np.asarray(sines @ np.sin(multiples) + cosines @ np.cos(multiples))
