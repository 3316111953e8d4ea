"""From what the wearer does and how they are, to what the sensor feels."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from kinelog.errors import InputError
from kinelog.model import Array, Block
from kinelog.scoring import PROVISIONAL
from kinelog.simulate.activities import ACTIVITIES, NUMBER, SITES, SLEEP
from kinelog.simulate.diary import Diary
from kinelog.simulate.patient import Patient
from kinelog.simulate.textures import Textures

BLOCK_S = 600
RATES_HZ = (10, 400)

_TYPICAL_VIGOUR_MG = 322.0
"""The median vigour of an active day made of ACTIVITIES as they stand. A test keeps it true."""
_EXTRA_SLOWING = 0.2
"""Gait and changes of posture weaken less than the hand, and lift quiet epochs. For the median to follow the
severity, the hand weakens as its power 1 + this x `Patient.scatter`."""
_TYPICAL_SIZE_MG = 230.0
"""The size that `Patient.scatter` draws activities toward: it leaves that median where it is."""
_GAIT_SLOWING = 0.5
"""Gait weakens as this power of the median: at a parkinsonian wrist it is about half its healthy size."""
_DYSKINESIA_SPREAD = 0.55
"""As in real clips, the quietest tenth of windows is then below 0.57 of the median, and the loudest above
1.8.
"""
_LEFT_IN_A_PAUSE = 0.03
_NINETIETH_PERCENTILE = 1.28
_BLEND = np.array([1, 3, 4, 3, 1]) / 12
"""One bout passes into the next over these seconds."""
_SWAY, _QUICK, _GAIT, _DYSKINESIA, _TREMOR, _BREATHING = range(3, 9)
"""Rows of the controls, after the three of gravity."""


@dataclass(frozen=True)
class Course:
    """A diary, and the wearer's state at each of `seconds`. Amplitudes are those at the wrist."""

    diary: Diary
    seconds: Array
    severity: Array
    dyskinesia_mg: Array
    tremor_mg: Array
    temperature_c: Array


class Body:
    """Makes any block of a course on its own, so that part of a wear has the same samples as the whole."""

    def __init__(self, patient: Patient, course: Course, site: str, rate_hz: float) -> None:
        if not RATES_HZ[0] <= rate_hz <= RATES_HZ[1]:
            raise InputError(f"Cannot simulate {rate_hz:g} Hz. Choose from {RATES_HZ[0]} to {RATES_HZ[1]}.")
        self._patient, self._course, self._site, self._rate_hz = patient, course, SITES[site], rate_hz
        random = np.random.default_rng([patient.seed, 4])
        self._textures = Textures(self._site, rate_hz, random)
        self._mounting = np.linalg.qr(random.normal(size=(3, 3)))[0].astype(np.float32) / 1000
        self._bouts = self._bout_controls(site == "wrist", np.random.default_rng([patient.seed, 5]))
        self._burstiness = np.array([activity.burstiness for activity in ACTIVITIES])[course.diary.activity]
        noise = random.standard_normal((math.ceil(5 * BLOCK_S * rate_hz), 3), np.float32)
        self._noise_g = noise * np.float32(patient.noise_mg / 1000)

    def blocks(self, starts_s: Iterable[int], end_s: float) -> Iterator[Block]:
        for start_s in starts_s:
            yield self._block(start_s, min(start_s + BLOCK_S, end_s))

    def _bout_controls(self, at_wrist: bool, random: np.random.Generator) -> Array:
        """Controls x bouts, before the wearer's state and the moment's mood act on them."""
        activity, site = self._course.diary.activity, self._site
        asleep, removed = np.isin(activity, SLEEP), activity == NUMBER["off the body"]
        walking = activity == NUMBER["walking"]
        pose = np.array([known.wrist if at_wrist else known.trunk for known in ACTIVITIES])[activity]
        spread = np.where(asleep | removed, 0.6, np.where(walking | (not at_wrist), 0.05, 0.2))
        pose += spread[:, None] * random.normal(size=pose.shape)
        pose *= 1000 / np.linalg.norm(pose, axis=1, keepdims=True)

        sway, quick, tremor = np.array([(a.sway_mg, a.quick_mg, a.tremor) for a in ACTIVITIES])[activity].T
        effort = random.lognormal(0, 0.25 * self._patient.scatter, len(activity))
        chosen = np.array([known.share > 0 for known in ACTIVITIES])[activity] & ~walking
        effort[chosen] *= (np.hypot(sway, quick)[chosen] / _TYPICAL_SIZE_MG) ** (self._patient.scatter - 1)
        return np.stack(
            [
                *pose.T,
                site.sway * sway * effort,
                site.quick * quick * effort,
                walking * np.sqrt(effort),
                site.dyskinesia * ~(asleep | removed),
                site.tremor * tremor,
                site.breathing_mg * random.lognormal(0, 0.4, len(activity)) * ~removed,
            ]
        )

    def _controls(self, start_s: int, count: int) -> Array:
        """Gravity and the size of each kind of movement, at `count` whole seconds."""
        course, margin = self._course, len(_BLEND) // 2
        seconds = np.arange(start_s - margin, start_s + count + margin)
        bout = course.diary.bout_at(seconds)
        controls = self._bouts[:, bout]
        urge, writhe, shake = self._textures.moods.play(int(seconds[0]), len(seconds))
        bursts = np.exp(self._burstiness[bout] * (np.minimum(urge, 2) - _NINETIETH_PERCENTILE))
        bursts[self._textures.paused(seconds)] *= _LEFT_IN_A_PAUSE
        vigour = _vigour_mg(np.interp(seconds, course.seconds, course.severity))
        slowing = 1 + _EXTRA_SLOWING * self._patient.scatter
        controls[_SWAY : _QUICK + 1] *= bursts * (vigour / _TYPICAL_VIGOUR_MG) ** slowing
        controls[_GAIT] *= (vigour / PROVISIONAL.control_vigour_mg) ** _GAIT_SLOWING
        writhing = _about_one(writhe, _DYSKINESIA_SPREAD)
        controls[_DYSKINESIA] *= np.interp(seconds, course.seconds, course.dyskinesia_mg) * writhing
        controls[_TREMOR] *= np.interp(seconds, course.seconds, course.tremor_mg) * _about_one(shake)
        blended = sum(weight * controls[:, lag : lag + count] for lag, weight in enumerate(_BLEND))
        return np.asarray(blended, np.float32)

    def _block(self, start_s: int, end_s: float) -> Block:
        first, end = (math.ceil(edge * self._rate_hz - 1e-6) for edge in (start_s, end_s))
        controls = self._controls(start_s, math.ceil(end_s - start_s) + 1)
        ramps = _Ramps(np.arange(first, end) / self._rate_hz - start_s, controls.shape[1] - 1)
        textures, count = self._textures, end - first

        # Slow movement and breathing turn the sensor: they change gravity's direction, and not its size.
        felt_mg = ramps.of(controls[:3])
        felt_mg[1:] += textures.breathing.play(first, count) * ramps.of(controls[_BREATHING] / math.sqrt(2))
        if controls[_SWAY].any():
            felt_mg += textures.sway.play(first, count) * ramps.of(controls[_SWAY] * math.sqrt(3 / 2))
        felt_mg *= 1000 / np.sqrt(np.einsum("ij,ij->j", felt_mg, felt_mg))
        for row, texture in (
            (_QUICK, textures.quick),
            (_GAIT, textures.gait_mg),
            (_DYSKINESIA, textures.dyskinesia),
            (_TREMOR, textures.tremor),
        ):
            if controls[row].any():
                felt_mg += texture.play(first, count) * ramps.of(controls[row])

        xyz_g = felt_mg.T @ self._mounting
        offset = np.random.default_rng([self._patient.seed, 6, start_s]).integers(len(self._noise_g) - count)
        xyz_g += self._noise_g[offset : offset + count]
        readings_s = np.arange(start_s + 30, max(end_s, start_s + 31), 60)
        celsius = np.interp(readings_s, self._course.seconds, self._course.temperature_c)
        return Block(first / self._rate_hz, self._rate_hz, xyz_g, temperature_c=celsius)


class _Ramps:
    """Straight lines between values a second apart, at the times of a block's samples."""

    def __init__(self, seconds: Array, length_s: int) -> None:
        self._counts = np.diff(
            np.searchsorted(seconds, np.arange(1, length_s)), prepend=0, append=len(seconds)
        )
        self._fraction = (seconds - np.repeat(np.arange(length_s), self._counts)).astype(np.float32)

    def of(self, values: Array) -> Array:
        ramps = np.repeat(np.diff(values), self._counts, axis=-1)
        ramps *= self._fraction
        ramps += np.repeat(values[..., :-1], self._counts, axis=-1)
        return ramps


def _vigour_mg(severity: Array) -> Array:
    """The median vigour that this severity stands for on the provisional scale."""
    return PROVISIONAL.vigour_mg(PROVISIONAL.target_bks + (severity - 2.5) * PROVISIONAL.bks_per_level)


def _about_one(normal: Array, spread: float = 0.25) -> Array:
    """A waxing and waning factor whose mean square is 1."""
    return np.exp(spread * normal - spread**2)
