"""Finding the size of a sensor's steps in its samples."""

from collections.abc import Iterable, Iterator

import numpy as np

from kinelog.model import Array, Block

_SAMPLES_READ = 2000
_FEWEST_CHANGES = 5
_LARGEST_STEP_MG = 65.0
_STEPS_CHECKED = 4
"""Larger changes are not checked for being whole steps: each axis has its own gain, and the error grows."""


class StepGauge:
    """Notes the smallest change between two samples, as the blocks go by."""

    def __init__(self) -> None:
        self._steps_mg: list[float] = []

    def reading(self, blocks: Iterable[Block]) -> Iterator[Block]:
        for block in blocks:
            changes_mg = 1000 * np.abs(np.diff(block.xyz_g[:_SAMPLES_READ], axis=0))
            changes_mg = changes_mg[(changes_mg > 0) & (changes_mg <= _LARGEST_STEP_MG)]
            if len(changes_mg) >= _FEWEST_CHANGES:
                self._steps_mg.append(_step_mg(changes_mg))
            yield block

    @property
    def step_mg(self) -> float:
        """What most blocks showed, or 0 if the samples have no steps to be seen."""
        return sorted(self._steps_mg)[(len(self._steps_mg) - 1) // 2] if self._steps_mg else 0.0


def _step_mg(changes_mg: Array) -> float:
    """The smallest change, if the others are multiples of it."""
    smallest_mg = float(changes_mg.min())
    steps = changes_mg[changes_mg < _STEPS_CHECKED * smallest_mg] / smallest_mg
    whole = len(steps) >= _FEWEST_CHANGES and np.abs(steps - np.rint(steps)).max() < 0.25
    return smallest_mg if whole else 0.0
