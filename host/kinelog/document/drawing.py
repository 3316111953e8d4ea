"""A vector drawing: paths and text, in points from the top left. A plotting library would be slower."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from kinelog.document.fonts import text_width
from kinelog.document.theme import INK, MUTED, WHITE

Points = Sequence[Sequence[float]]
Anchor = Literal["start", "middle", "end"]
Symbol = Literal["circle", "triangle", "diamond", "cross"]

LABEL_SIZE = 7.5
DASHED, DOTTED = (3.0, 2.0), (1.0, 1.6)
_CROSS_ARM = ((0.0, -0.3), (0.75, -1.05), (1.05, -0.75))
_OUTLINES: dict[Symbol, Points] = {
    "circle": [(math.cos(step * math.pi / 10), math.sin(step * math.pi / 10)) for step in range(20)],
    "triangle": [(-1.1, -0.9), (1.1, -0.9), (0, 1.1)],
    "diamond": [(0, -1.25), (1.1, 0), (0, 1.25), (-1.1, 0)],
    "cross": [
        (x * cos - y * sin, x * sin + y * cos)
        for cos, sin in ((1, 0), (0, 1), (-1, 0), (0, -1))
        for x, y in _CROSS_ARM
    ],
}


@dataclass(frozen=True)
class Path:
    """Polygons if it has a fill, and otherwise open lines."""

    parts: Sequence[Points]
    fill: str | None = None
    stroke: str | None = None
    width: float = 0.5
    dash: tuple[float, float] | None = None
    opacity: float = 1


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    """The baseline."""
    text: str
    size: float
    colour: str
    bold: bool
    anchor: Anchor

    @property
    def width(self) -> float:
        return text_width(self.text, self.size, self.bold)

    @property
    def left(self) -> float:
        return (
            self.x if self.anchor == "start" else self.x - self.width / (2 if self.anchor == "middle" else 1)
        )


@dataclass(frozen=True)
class Placed:
    drawing: "Drawing"
    x: float
    y: float


def rectangle(x: float, y: float, width: float, height: float) -> Points:
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


@dataclass
class Drawing:
    width: float
    height: float
    marks: list[Path | Text | Placed] = field(default_factory=list)
    name: str = ""
    """Its class in a web page."""

    def add(self, path: Path) -> None:
        if len(path.parts):
            self.marks.append(path)

    def place(self, drawing: "Drawing", x: float, y: float) -> None:
        self.marks.append(Placed(drawing, x, y))

    def line(
        self, points: Points, colour: str, width: float = 0.5, dash: tuple[float, float] | None = None
    ) -> None:
        self.add(Path([points], stroke=colour, width=width, dash=dash))

    def box(
        self, x: float, y: float, width: float, height: float, fill: str, stroke: str | None = None
    ) -> None:
        self.add(Path([rectangle(x, y, width, height)], fill, stroke))

    def symbol(
        self,
        shape: Symbol,
        x: float,
        y: float,
        radius: float = 2.6,
        colour: str = INK,
        *,
        hollow: bool = False,
    ) -> None:
        outline = [(x + radius * dx, y + radius * dy) for dx, dy in _OUTLINES[shape]]
        self.add(Path([outline], WHITE, colour, 0.8) if hollow else Path([outline], colour))

    def text(
        self,
        x: float,
        y: float,
        text: str,
        anchor: Anchor = "start",
        *,
        size: float = LABEL_SIZE,
        colour: str = MUTED,
        bold: bool = False,
        backed: bool = False,
    ) -> None:
        """`backed` clears the paper behind it, for a label that may fall on a line."""
        mark = Text(x, y, text, size, colour, bold, anchor)
        if backed:
            self.add(
                Path(
                    [rectangle(mark.left - 1.5, y - 0.85 * size, mark.width + 3, 1.15 * size)],
                    WHITE,
                    opacity=0.85,
                )
            )
        if text:
            self.marks.append(mark)

    def flattened(self, x: float = 0, y: float = 0) -> Iterator[tuple[Path | Text, float, float]]:
        """Every path and text in painting order, with its offset."""
        for mark in self.marks:
            if isinstance(mark, Placed):
                yield from mark.drawing.flattened(x + mark.x, y + mark.y)
            else:
                yield mark, x, y

    def texts(self) -> list[str]:
        return [mark.text for mark, _, _ in self.flattened() if isinstance(mark, Text)]
