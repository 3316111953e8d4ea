"""What the wearer does and when: nights, naps, rests and removals, with bouts of activity between them."""

from dataclasses import dataclass

import numpy as np

from kinelog.model import Array
from kinelog.simulate.activities import ACTIVITIES, NUMBER
from kinelog.simulate.patient import Patient

_MEDIAN_BOUT_S = 150.0
_MEAN_TURN_GAP_S = 1500.0
_TURN_S = 8.0
_SHARES = np.array([activity.share for activity in ACTIVITIES])

Spell = tuple[float, float, str]


@dataclass(frozen=True)
class Diary:
    """Bouts in time order. Each lasts until the next."""

    start_s: Array
    activity: Array
    """Indices into ACTIVITIES."""

    def bout_at(self, seconds: Array) -> Array:
        return np.maximum(np.searchsorted(self.start_s, seconds, side="right") - 1, 0)

    def activity_at(self, seconds: Array) -> Array:
        return np.asarray(self.activity[self.bout_at(seconds)])


def live(patient: Patient, midnights_s: list[float], random: np.random.Generator) -> Diary:
    """The days that start at these local midnights."""
    bouts: list[tuple[float, int]] = []
    now_s = midnights_s[0]
    for midnight_s in midnights_s:
        rise_s = midnight_s + 3600 * patient.rise_hour + np.clip(random.normal(0, 600), -1500, 1500)
        bed_s = midnight_s + 3600 * patient.bed_hour + np.clip(random.normal(0, 1200), -2700, 2700)
        spells = [(now_s, rise_s, "asleep"), *_interruptions(patient, midnight_s, rise_s, bed_s, random)]
        for begin_s, end_s, name in spells:
            if begin_s >= now_s:
                bouts += _active(now_s, begin_s, random)
                bouts += _asleep(begin_s, end_s, random) if name == "asleep" else [(begin_s, NUMBER[name])]
                now_s = end_s
        bouts += _active(now_s, bed_s, random)
        now_s = bed_s
    start_s, activity = zip(*bouts, strict=True)
    return Diary(np.array(start_s), np.array(activity))


def _interruptions(
    patient: Patient, midnight_s: float, rise_s: float, bed_s: float, random: np.random.Generator
) -> list[Spell]:
    """In order of their starts. They may overlap."""
    kinds = (
        ("asleep", patient.naps_per_day, midnight_s + 13 * 3600, midnight_s + 16.5 * 3600, (20, 75)),
        ("resting", patient.rests_per_day, rise_s + 3600, bed_s, (20, 60)),
        ("off the body", patient.removals_per_day, rise_s + 1800, bed_s, (20, 70)),
    )
    spells = [
        (begin_s, begin_s + 60 * random.uniform(*minutes), name)
        for name, per_day, earliest_s, latest_s, minutes in kinds
        for begin_s in random.uniform(earliest_s, latest_s, random.poisson(per_day))
    ]
    return sorted(spell for spell in spells if spell[1] < bed_s)


def _active(begin_s: float, end_s: float, random: np.random.Generator) -> list[tuple[float, int]]:
    lengths_s = _MEDIAN_BOUT_S * random.lognormal(0, 0.6, int((end_s - begin_s) / _MEDIAN_BOUT_S) + 10)
    starts_s = begin_s + np.cumsum(lengths_s) - lengths_s
    starts_s = starts_s[starts_s < end_s - 1e-6]
    return list(zip(starts_s, random.choice(len(ACTIVITIES), len(starts_s), p=_SHARES), strict=True))


def _asleep(begin_s: float, end_s: float, random: np.random.Generator) -> list[tuple[float, int]]:
    bouts = [(begin_s, NUMBER["asleep"])]
    while (turn_s := bouts[-1][0] + 60 + random.exponential(_MEAN_TURN_GAP_S)) + _TURN_S < end_s:
        bouts += [(turn_s, NUMBER["turning over"]), (turn_s + _TURN_S, NUMBER["asleep"])]
    return bouts
