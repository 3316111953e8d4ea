"""The clinical rules on healthy people's real working days: with sham doses, and with a known slowing."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np

from kinelog import analyze
from kinelog.clinical import Parameters
from kinelog.model import EPOCH_S, Array, Dose, Recording, Table, instant
from kinelog.model.summary import Summary
from tools import datasets, perturbations
from tools.datasets import SENSOR_HZ
from tools.fitting import scale
from tools.validation.figure import Figure, share_by_person

_RULES = Parameters()
_FIRST_DOSE = datetime(2026, 3, 2, 9, 30, tzinfo=UTC)
_BEFORE_MINUTES, _MORNING_EPOCHS, _MORNINGS = 30, 125, 5
_ONSET_MINUTES = 30
_SHAM_MINUTES = 150
_NEVER = 1000
_PACES = (1, 1.7, 2, 2.4)
_COURSES = ((1, 1, _NEVER), (2, 2, _NEVER), (2, 1, _NEVER), (2, 1, 130), (2.4, 1.7, _NEVER), (2.4, 1.7, 130))
"""How many times slower before the dose and during its effect, and the minute at which that ends."""


def _mornings(person: str, epochs: Table, per_day: int) -> Summary:
    """These epochs as mornings on days running, each with a dose half an hour in."""
    day, within = np.divmod(np.arange(len(epochs["windows"])), per_day)
    seconds = 86_400.0 * day + EPOCH_S * within
    first = instant(_FIRST_DOSE - timedelta(minutes=_BEFORE_MINUTES))
    timed = epochs | {"seconds": seconds, "time": first + (1000 * seconds).astype("timedelta64[ms]")}
    doses = tuple(Dose(_FIRST_DOSE + timedelta(days=n)) for n in range(day[-1] + 1))
    recording = Recording(timed, EPOCH_S * len(day), doses=doses)
    return analyze(recording, scale=scale.fit(person), intervals=False).summary


def _sham(person: str, days: list[Recording]) -> tuple[list[bool], bool]:
    """Whether each dose that was never taken shows a response, and whether their average does."""
    count = _SHAM_MINUTES * 60 // EPOCH_S
    whole = [day.epochs for day in days if len(day.epochs["windows"]) >= count]
    summary = _mornings(
        person, datasets.stack({k: v[:count] for k, v in day.items()} for day in whole), count
    )
    outcomes = [dose["outcome"] for dose in summary["beyond_paper"]["doses"]]
    on_average = (summary["levodopa_response"] or 0) >= _RULES.significant_response
    return [outcome == "response" for outcome in outcomes if outcome != "not assessable"], on_average


def _paces(person: str, clip_mg: Array) -> dict[tuple[float, bool], Table]:
    """The person's days at each pace, without and with dyskinesia."""
    count = _MORNINGS * _MORNING_EPOCHS * EPOCH_S * SENSOR_HZ
    own = np.concatenate([c.xyz_mg for c in datasets.clips(datasets.NURSES) if c.person == person])
    paces = {}
    for factor in _PACES:
        slow = np.resize(perturbations.slowed(own[: int(count / factor) + 1], factor), (count, 3))
        paces[factor, False] = datasets.as_logged(slow).epochs
        if factor <= 2:
            paces[factor, True] = datasets.as_logged(perturbations.with_movement(slow, clip_mg)).epochs
    return paces


def _truth(off: float, on: float, wears_off: bool) -> str:
    """From the severity that each pace gives when it is kept up for days."""
    if off - on < _RULES.significant_response:
        return "NFC" if off < _RULES.target_severity else "NFU"
    return ("FC" if on < _RULES.target_severity else "FU") + ("wo" if wears_off else "p")


def _categories(person: str, clip_mg: Array) -> dict[bool, list[tuple[str, str | None]]]:
    """The true and the given category of each course, without and with dyskinesia while the dose works."""
    paces = _paces(person, clip_mg)
    steady = {}
    for factor in _PACES:
        recording = replace(datasets.by_person(datasets.NURSES)[person][0], epochs=paces[factor, False])
        epochs = analyze(recording, scale=scale.fit(person), intervals=False).epochs
        steady[factor] = float(np.nanmedian(epochs["severity"][epochs["worn"]]))
    minute = np.arange(_MORNINGS * _MORNING_EPOCHS) % _MORNING_EPOCHS * EPOCH_S / 60 - _BEFORE_MINUTES
    found: dict[bool, list[tuple[str, str | None]]] = {False: [], True: []}
    for dyskinetic, answers in found.items():
        for off, on, end_minute in _COURSES:
            acting = (minute >= _ONSET_MINUTES) & (minute < end_minute)
            mixed = {k: np.where(acting, v, paces[off, False][k]) for k, v in paces[on, dyskinetic].items()}
            summary = _mornings(person, mixed, _MORNING_EPOCHS)
            estimate = summary["beyond_paper"]["estimate"]
            answer = summary["category"] or (estimate["category"] if estimate else None)
            answers.append((_truth(steady[off], steady[on], end_minute < _NEVER), answer))
    return found


def figures() -> list[Figure]:
    people = datasets.by_person(datasets.NURSES)
    long_enough = {
        p: d for p, d in people.items() if max(r.recorded_seconds for r in d) >= 60 * _SHAM_MINUTES
    }
    shams = [_sham(person, days) for person, days in long_enough.items()]
    clips = datasets.clinic_clips(True)
    cases = [
        _categories(person, clips[n * len(clips) // len(people)].xyz_mg) for n, person in enumerate(people)
    ]
    found = [
        share_by_person(
            "Sham doses that show a response (real)", [s[0] for s in shams], "doses", at_most=0.1
        ),
        share_by_person("… on the average of a person's mornings", [[s[1]] for s in shams], "averages"),
    ]
    for dyskinetic, how in ((False, "a known slowing"), (True, "that and real dyskinesia")):
        pairs = [case[dyskinetic] for case in cases]
        found += [
            share_by_person(
                f"Category right, with {how} laid over (semi-synthetic)",
                [[truth == answer for truth, answer in own] for own in pairs],
                "wears",
            ),
            share_by_person("… no answer", [[answer is None for _, answer in own] for own in pairs], "wears"),
        ]
    return found
