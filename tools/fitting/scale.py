"""Fit the provisional scale: `python -m tools.fitting.scale` rewrites the package's provisional.json.

The controls are nurses at work, and young adults doing daily tasks for three minutes each. None is of a
patient's age, which is why the scale is provisional.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from kinelog.clinical import Parameters
from kinelog.model import Array, Table
from kinelog.scoring import score
from kinelog.scoring.anchors import CONTROL_BKS_SD, CONTROL_MEDIAN_DKS
from kinelog.scoring.scale import DKS_LIMIT, IMMOBILE_MG, PROVISIONAL_PATH, VERSION, Scale
from tools import datasets

_MARGIN_SDS = 3.0
"""With ten controls, 99 in 100 more would lie within this many of their SDs above their mean."""


@functools.cache
def _workers() -> dict[str, Table]:
    people = datasets.by_person(datasets.NURSES)
    return {person: datasets.stack(map(score, days)) for person, days in people.items()}


@functools.cache
def _task_vigour_mg() -> dict[str, Array]:
    people: dict[str, list[Array]] = {}
    for clip in datasets.whole_bouts():
        if clip.activity not in datasets.SPORT:
            for xyz_mg in (clip.xyz_mg, clip.xyz_mg[-120 * datasets.SENSOR_HZ :]):
                epoch = score(datasets.first_epoch(datasets.as_logged(xyz_mg)))
                people.setdefault(clip.person, []).append(epoch["vigour_mg"])
    return {person: np.concatenate(epochs) for person, epochs in people.items()}


def dyskinesia_limit_mg(people: Sequence[Array]) -> float:
    """The lowest that leaves a healthy PTD under its normal limit, with a margin for people not seen.

    Each array is one person's worn epochs, with 0 for those of walking or tremor.
    """
    limits_mg = np.unique(np.percentile(np.concatenate(people), np.arange(70, 100, 0.1)))
    ptd = 100 * np.array([(person[:, None] >= limits_mg).mean(axis=0) for person in people])
    upper = ptd.mean(axis=0) + _MARGIN_SDS * ptd.std(axis=0, ddof=1)
    return float(limits_mg[np.argmax(upper <= Parameters.ptd_limit)])


def eligible(scores: Table, movement_mg: Array) -> Array:
    """For `dyskinesia_limit_mg`."""
    return np.where(scores["walking"] | scores["tremor"], 0, movement_mg)[scores["worn"]]


@functools.cache
def fit(without: int | str | None = None) -> Scale:
    """`without` is a fold or a person."""

    def kept(person: str) -> bool:
        return without not in (person, datasets.fold_of(person))

    workers = [scores for person, scores in _workers().items() if kept(person)]
    sets = (
        [scores["vigour_mg"][scores["worn"]] for scores in workers],
        [vigour_mg for person, vigour_mg in _task_vigour_mg().items() if kept(person)],
    )
    logs = [np.log([np.median(own[own > IMMOBILE_MG]) for own in people]) for people in sets]
    # The two sets differ in what they did, so only the spread within each is a spread between people.
    spread = np.concatenate([each - each.mean() for each in logs]).std(ddof=len(logs))
    limit_mg = dyskinesia_limit_mg([eligible(scores, scores["unbroken_mg"]) for scores in workers])
    pooled = datasets.stack(workers)
    median_mg = np.median(pooled["unbroken_mg"][pooled["worn"] & ~pooled["walking"] & ~pooled["tremor"]])
    return Scale(
        "provisional",
        control_vigour_mg=round(float(np.exp(np.concatenate(logs).mean())), 1),
        bks_per_log=round(float(CONTROL_BKS_SD / spread), 2),
        dks_limit_mg=round(limit_mg, 3),
        dks_exponent=round(math.log(DKS_LIMIT / CONTROL_MEDIAN_DKS) / math.log(limit_mg / median_mg), 3),
        provisional=True,
        fit={
            "method": "published control anchors",
            "data": "nurses at work (Hosseini et al. 2022) and WISDM smartwatch activities",
            "people": sum(map(len, sets)),
        },
        version=VERSION,
    )


def main() -> None:
    PROVISIONAL_PATH.write_text(fit().to_json())
    print(fit())


if __name__ == "__main__":
    main()
