"""Fit the provisional scale: `python -m tools.fitting.scale` rewrites the package's provisional.json.

The controls are young adults doing daily tasks for three minutes each. Equal time on every task stands in for
a day, which is why the scale is provisional.
"""

import functools
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from kinelog.scoring import movement
from kinelog.scoring.anchors import fit_to_controls
from kinelog.scoring.scale import IMMOBILE_MG, PROVISIONAL_PATH, Scale
from tools import datasets

_QUIET_REFERENCE_PERCENTILE = 97


@dataclass
class _Control:
    vigour_mg: list[float] = field(default_factory=list)
    sustained_mg: list[float] = field(default_factory=list)
    quiet_sustained_mg: list[float] = field(default_factory=list)


@functools.cache
def _controls() -> dict[str, _Control]:
    people: dict[str, _Control] = defaultdict(_Control)
    for clip in datasets.whole_bouts():
        if clip.activity in datasets.SPORT:
            continue
        person = people[clip.person]
        for xyz_mg in (clip.xyz_mg, clip.xyz_mg[-120 * datasets.SENSOR_HZ :]):
            epoch = datasets.first_epoch(datasets.as_logged(xyz_mg)).epochs
            walking = np.array([clip.activity in datasets.GAITS])
            vigour_mg, sustained_mg = movement.vigour_mg(epoch, walking)[0], movement.sustained_mg(epoch)[0]
            if vigour_mg > IMMOBILE_MG:
                person.vigour_mg.append(vigour_mg)
            if not walking[0] and not movement.has_tremor(epoch)[0]:
                person.sustained_mg.append(sustained_mg)
            if clip.activity in datasets.QUIET_TASKS:
                person.quiet_sustained_mg.append(sustained_mg)
    return people


@functools.cache
def fit(without_fold: int | None = None) -> Scale:
    people = [control for person, control in _controls().items() if datasets.fold_of(person) != without_fold]
    # The 75th percentile depends on this set's mix of tasks, which is not a day's. Whatever the mix, eating
    # or writing must not pass for dyskinesia, so DKS 10 is kept above the reference range of such tasks.
    quiet_mg = np.concatenate([person.quiet_sustained_mg for person in people])
    scale = fit_to_controls(
        "provisional",
        [np.array(person.vigour_mg) for person in people],
        [np.array(person.sustained_mg) for person in people],
        least_limit_mg=float(np.percentile(quiet_mg, _QUIET_REFERENCE_PERCENTILE)),
    )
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
