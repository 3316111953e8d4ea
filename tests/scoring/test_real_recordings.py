"""The shipped weights and scale on public recordings. tools/validation has the held-out figures."""

import numpy as np
import pytest

from kinelog.scoring import score
from tests.support import dataset
from tools import datasets, perturbations
from tools.datasets import stack
from tools.validation import tremor, waist


@pytest.mark.parametrize(
    ("figures", "sets"),
    [(waist.figures, ["adl_hapt_waist", "pd_stanford_walk"]), (tremor.figures, ["pd_tremor_tim"])],
)
def test_targets_hold(figures, sets):
    for name in sets:
        dataset(name)
    targeted = [figure for figure in figures() if figure.guarded]
    assert len(targeted) >= 3
    assert [figure for figure in targeted if not figure.met] == []


def scored(activities, change=lambda xyz: xyz):
    dataset("adl_wisdm_watch")
    clips = [clip for clip in datasets.whole_bouts() if clip.activity in activities]
    return stack(score(datasets.first_epoch(datasets.as_logged(change(clip.xyz_mg)))) for clip in clips)


def test_walking_is_told_from_chores():
    assert scored(datasets.GAITS)["walking"].mean() >= 0.97
    assert scored(("folding", "clapping", "teeth", "soup"))["walking"].mean() <= 0.03


def test_eating_and_writing_are_not_dyskinesia_until_some_is_added():
    rng = np.random.default_rng(0)
    assert (scored(datasets.QUIET_TASKS)["dks"] >= 10).mean() <= 0.05
    added = scored(datasets.QUIET_TASKS, lambda xyz: xyz + perturbations.irregular(len(xyz), 1, 3, 150, rng))
    assert ((added["dks"] >= 10) & ~added["walking"] & ~added["tremor"]).mean() >= 0.9
