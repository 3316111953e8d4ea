"""Severity, steadied and plain, over made-up days of each person's real tasks."""

from dataclasses import dataclass

import numpy as np

from kinelog.clinical import Parameters
from kinelog.clinical.smoothing import smoothed_bks
from kinelog.clinical.states import severity_of
from kinelog.model import EPOCH_S, Array, Table
from tools import datasets, perturbations
from tools.datasets import Clip
from tools.validation import held_out
from tools.validation.figure import Figure

_SPELL_EPOCHS, _SPELLS = 90, 100
_MEAN_BOUT_EPOCHS = 2
_EDGE_EPOCHS = 15


@dataclass(frozen=True)
class _Reading:
    """Of one person. All but the last are in severity levels."""

    level: float
    noise: float
    response: float
    slow_minutes: float


def _days(clips: list[Clip], rng: np.random.Generator) -> Table:
    """Bouts of tasks in random order. Every second spell of three hours is 1.5 times slower."""
    scores = datasets.stack(
        held_out.epoch(clip, perturbations.slowed(clip.xyz_mg, factor))
        for factor in (1, 1.5)
        for clip in clips
    )
    epoch = np.arange(_SPELLS * _SPELL_EPOCHS)
    bout = np.cumsum(rng.random(len(epoch)) < 1 / _MEAN_BOUT_EPOCHS)
    rows = rng.integers(len(clips), size=bout[-1] + 1)[bout] + len(clips) * (epoch // _SPELL_EPOCHS % 2)
    return {name: column[rows] for name, column in scores.items()} | {"seconds": EPOCH_S * epoch}


def _read(days: Table, rules: Parameters) -> _Reading:
    severity = severity_of(smoothed_bks(days, rules), rules)
    spells: Array = severity.reshape(-1, 2, _SPELL_EPOCHS)[:, :, _EDGE_EPOCHS:-_EDGE_EPOCHS]
    normal, slow = np.nanmedian(spells, axis=(0, 2))
    slow_share = np.mean(severity[np.isfinite(severity)] > (normal + slow) / 2)
    noise = np.nanstd(spells, axis=(0, 2)).mean()
    return _Reading(normal, noise, slow - normal, slow_share * 2 * _SPELL_EPOCHS * EPOCH_S / 60)


def figures() -> list[Figure]:
    tasks: dict[str, list[Clip]] = {}
    for clip in datasets.whole_bouts():
        if clip.activity not in datasets.SPORT:
            tasks.setdefault(clip.person, []).append(clip)
    rng = np.random.default_rng(7)
    people = [_days(clips, rng) for clips in tasks.values()]
    readings = [
        [_read(days, rules) for days in people] for rules in (Parameters(), Parameters(steady_minutes=0))
    ]
    rows = {
        "noise": ("SD of severity while the wearer does not change", "{:.2f} levels"),
        "level": ("Median severity at their own pace", "{:.2f}"),
        "response": ("Its rise when they move 1.5 times slower", "{:.2f} levels"),
        "slow_minutes": ("Time read as slow, for each 180 minutes that were", "{:.0f} minutes"),
    }
    found = []
    for key, (what, form) in rows.items():
        for label, each in zip((what, "… with the plain median"), readings, strict=True):
            mean = float(np.mean([getattr(reading, key) for reading in each]))
            found.append(Figure(label, mean, f"{len(people)} people", form=form))
    return found
