"""A measured figure, and the Markdown table that shows several."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Figure:
    """`at_least` and `at_most` are what a change to the scores must keep. The page does not show them."""

    what: str
    value: float
    sample: str
    at_least: float | None = None
    at_most: float | None = None
    form: str = "{:.1%}"
    interval: tuple[float, float] | None = None

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    @property
    def guarded(self) -> bool:
        return self.at_least is not None or self.at_most is not None

    @property
    def shown(self) -> str:
        text = self.form.format(self.value)
        return f"{text} ({' to '.join(map(self.form.format, self.interval))})" if self.interval else text


def share(
    what: str, flags: ArrayLike, unit: str, at_least: float | None = None, at_most: float | None = None
) -> Figure:
    """The share of flags that are true."""
    return Figure(what, float(np.mean(np.asarray(flags))), f"{np.size(flags):,} {unit}", at_least, at_most)


def share_by_person(
    what: str,
    flags: Sequence[ArrayLike],
    unit: str,
    at_least: float | None = None,
    at_most: float | None = None,
) -> Figure:
    """The same of each person's flags together, with a 95% interval from resampling the people."""
    true, count = np.array([(np.sum(np.asarray(own)), np.size(own)) for own in flags]).T
    drawn = np.random.default_rng(0).integers(len(count), size=(4000, len(count)))
    low, high = np.percentile(true[drawn].sum(axis=1) / np.maximum(count[drawn].sum(axis=1), 1), [2.5, 97.5])
    sample = f"{true.sum():,} of {count.sum():,} {unit}, {len(count)} people"
    return Figure(what, true.sum() / count.sum(), sample, at_least, at_most, interval=(low, high))


def table(figures: Iterable[Figure]) -> str:
    rows = [f"| {figure.what} | {figure.shown} | {figure.sample} |" for figure in figures]
    return "\n".join(["| what | measured | sample |", "| --- | --- | --- |", *rows])
