"""Walking at the wrist."""

import numpy as np

from kinelog_spec.features import RATES_HZ
from tools import datasets, perturbations
from tools.datasets import Clip
from tools.fitting import walking
from tools.validation import held_out
from tools.validation.figure import Figure, share


def _found(clips: list[Clip], rate_hz: int = 40) -> list[bool]:
    return [bool(held_out.epoch(clip, rate_hz=rate_hz)["walking"][0]) for clip in clips]


def _found_in_short(clips: list[Clip]) -> list[bool]:
    """The epoch network's answer for clips too short to be scored as an epoch."""
    return [
        bool(
            walking.fit("epoch", datasets.fold_of(clip.person)).walking(
                datasets.as_logged(clip.xyz_mg).epochs
            )[0]
        )
        for clip in clips
    ]


def figures() -> list[Figure]:
    gaits = [clip for clip in datasets.whole_bouts() if clip.activity in datasets.GAITS]
    tasks = [
        clip for clip in datasets.whole_bouts() if clip.activity not in datasets.GAITS + datasets.BALL_GAMES
    ]
    games = [clip for clip in datasets.whole_bouts() if clip.activity in datasets.BALL_GAMES]
    unit = f"epochs, {held_out.people(gaits)}"
    slow = [
        held_out.epoch(c, perturbations.slowed(c.xyz_mg, 1.5))["walking"]
        for c in gaits
        if c.activity == "walking"
    ]
    older = [
        clip
        for clip in datasets.clips("adl_weda_wrist")
        if clip.activity == "walking" and clip.about["group"] == "older" and clip.seconds >= 5
    ]
    parkinsonian = [clip for clip in datasets.clips("pd_stanford_walk") if "wrist" in clip.about["site"]]
    chores = datasets.clips("adl_paal_wrist")
    return [
        share("Sensitivity: walking, stairs, jogging", _found(gaits), unit, at_least=0.97),
        share("Specificity: daily tasks", np.logical_not(_found(tasks)), unit, at_least=0.97),
        *(
            share(
                f"Right at {rate_hz} Hz, both together",
                _found(gaits, rate_hz) + [not f for f in _found(tasks, rate_hz)],
                unit,
            )
            for rate_hz in RATES_HZ[1:]
        ),
        share("Ball games taken for walking", _found(games), unit),
        share("Sensitivity: walking 1.5 times slower (semi-synthetic)", slow, unit),
        share("Sensitivity: people aged 77-95", _found_in_short(older), f"clips, {held_out.people(older)}"),
        share(
            "Sensitivity: parkinsonian gait, freezing included",
            _found_in_short(parkinsonian),
            f"wrists, {held_out.people(parkinsonian)}",
        ),
        share("Windows: sensitivity", datasets.stack(map(held_out.windows, gaits))["walking"], "windows"),
        share(
            "Windows: false alarms in daily tasks",
            datasets.stack(map(held_out.windows, tasks))["walking"],
            "windows",
        ),
        share(
            "Windows: false alarms in short chores",
            datasets.stack(map(held_out.windows, chores))["walking"],
            f"windows, {held_out.people(chores)}",
        ),
    ]
