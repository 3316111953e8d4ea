"""Cross-validation by person, and measures of agreement."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

import numpy as np
from scipy import stats

from kinelog.clinical.measures import Json, json_float
from kinelog.errors import InputError
from kinelog.model import Array
from kinelog.scoring import Scale

MIN_PEOPLE = 5
_MOST_FOLDS = 10


class Personal(Protocol):
    @property
    def person(self) -> str: ...


Item = TypeVar("Item", bound=Personal)


def cross_validate(
    items: Sequence[Item], fit: Callable[[Sequence[Item]], Scale]
) -> tuple[Scale, list[Scale], Json]:
    """The scale fitted to everyone; for each item, one fitted without its person; and the sample's size."""
    people = sorted({item.person for item in items})
    if len(people) < MIN_PEOPLE:
        raise InputError(
            f"A fit needs usable data from {MIN_PEOPLE} people or more, and there are {len(people)}. "
            "Add recordings of other people."
        )
    whole = fit(items)
    folds = min(_MOST_FOLDS, len(people))
    fold_of = {person: index % folds for index, person in enumerate(people)}
    try:
        scales = [fit([item for item in items if fold_of[item.person] != fold]) for fold in range(folds)]
    except InputError as error:
        raise InputError(
            f"The fit depends on too few people: it fails when some are left out. {error}"
        ) from None
    return whole, [scales[fold_of[item.person]] for item in items], {"people": len(people), "folds": folds}


def spearman(first: Array, second: Array) -> float | None:
    varied = len(first) > 2 and np.ptp(first) and np.ptp(second)
    return json_float(stats.spearmanr(first, second).statistic) if varied else None


def weighted_kappa(first: Array, second: Array) -> float | None:
    """Cohen's kappa with quadratic weights: 1 is perfect agreement, and 0 is that of chance."""
    by_chance = first.var() + second.var() + (first.mean() - second.mean()) ** 2
    return json_float(1 - np.mean((first - second) ** 2) / by_chance) if by_chance else None


def percent(flags: Array) -> float | None:
    return json_float(100 * flags.mean()) if len(flags) else None


def mean_and_sd(name: str, values: Sequence[float | None]) -> Json:
    known = np.array([value for value in values if value is not None])
    return {
        f"{name}_mean": json_float(known.mean()) if len(known) else None,
        f"{name}_sd": json_float(known.std(ddof=1)) if len(known) > 1 else None,
    }
