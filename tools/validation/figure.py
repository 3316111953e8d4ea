"""A measured figure, and the Markdown table that shows several."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    sample: str
    at_least: float | None = None
    at_most: float | None = None
    form: str = "{:.1%}"

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    @property
    def target(self) -> str:
        bounds = [
            f"{sign} {self.form.format(v)}"
            for sign, v in (("≥", self.at_least), ("≤", self.at_most))
            if v is not None
        ]
        return " and ".join(bounds) + ("" if self.met else ": **missed**")


def share(
    what: str, flags: ArrayLike, unit: str, at_least: float | None = None, at_most: float | None = None
) -> Figure:
    """The share of flags that are true."""
    return Figure(what, float(np.mean(np.asarray(flags))), f"{np.size(flags):,} {unit}", at_least, at_most)


def table(figures: Iterable[Figure]) -> str:
    rows = [f"| {f.what} | {f.form.format(f.value)} | {f.target} | {f.sample} |" for f in figures]
    return "\n".join(["| what | measured | target | sample |", "| --- | --- | --- | --- |", *rows])
