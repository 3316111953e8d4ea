"""Fit the provisional scale: `python -m tools.fitting.scale` rewrites the package's provisional.json.

The controls are young adults doing daily tasks for three minutes each. Equal time on every task stands in for a
day, which is why the scale is provisional.
"""

import functools
from collections import defaultdict
from dataclasses import replace

import numpy as np

from kinelog.scoring import movement
from kinelog.scoring.anchors import fit_to_controls
from kinelog.scoring.scale import IMMOBILE_MG, PROVISIONAL_PATH, Scale
from tools import datasets

_SPORT = (*datasets.BALL_GAMES, "jogging")


@functools.cache
def _controls() -> dict[str, tuple[list[float], list[float]]]:
    """Each person's vigour while awake, and sustained movement without walking or tremor."""
    people: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for clip in datasets.whole_bouts():
        if clip.activity in _SPORT:
            continue
        for xyz_mg in (clip.xyz_mg, clip.xyz_mg[-120 * datasets.SENSOR_HZ :]):
            epoch = datasets.first_epoch(datasets.as_logged(xyz_mg)).epochs
            tremor = movement.has_tremor(epoch)
            if (vigour_mg := movement.vigour_mg(epoch, tremor)[0]) > IMMOBILE_MG:
                people[clip.person][0].append(vigour_mg)
            if clip.activity not in datasets.GAITS and not tremor[0]:
                people[clip.person][1].append(movement.sustained_mg(epoch)[0])
    return people


@functools.cache
def fit(without_fold: int | None = None) -> Scale:
    people = [epochs for person, epochs in _controls().items() if datasets.fold_of(person) != without_fold]
    scale = fit_to_controls("provisional", [np.array(p[0]) for p in people], [np.array(p[1]) for p in people])
    about = {
        "method": "published control anchors",
        "data": "WISDM smartwatch activities",
        "people": len(people),
    }
    return replace(
        scale,
        control_vigour_mg=round(scale.control_vigour_mg, 1),
        bks_per_log=round(scale.bks_per_log, 2),
        dks_limit_mg=round(scale.dks_limit_mg, 1),
        dks_exponent=round(scale.dks_exponent, 3),
        provisional=True,
        fit=about,
    )


def main() -> None:
    PROVISIONAL_PATH.write_text(fit().to_json())
    print(fit())


if __name__ == "__main__":
    main()
