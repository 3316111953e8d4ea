"""A drawing as inline SVG."""

from html import escape
from itertools import pairwise

from kinelog.document.drawing import Drawing, Path, Placed, Points, Text
from kinelog.document.fonts import legible


def to_svg(drawing: Drawing, attributes: str) -> str:
    size = f"{drawing.width:.1f} {drawing.height:.1f}"
    return f'<svg viewBox="0 0 {size}" {attributes}>{_marks(drawing, 0, 0)}</svg>'


def _marks(drawing: Drawing, left: float, top: float) -> str:
    marks = "".join(
        _marks(mark.drawing, left + mark.x, top + mark.y)
        if isinstance(mark, Placed)
        else _text(mark, left, top)
        if isinstance(mark, Text)
        else _path(mark, left, top)
        for mark in drawing.marks
    )
    return f'<g class="{drawing.name}">{marks}</g>' if drawing.name else marks


def _text(mark: Text, left: float, top: float) -> str:
    """The space after it keeps lines apart when they are copied or read aloud."""
    anchor = "" if mark.anchor == "start" else f' text-anchor="{mark.anchor}"'
    weight = ' font-weight="600"' if mark.bold else ""
    return (
        f'<text x="{left + mark.x:.1f}" y="{top + mark.y:.1f}" font-size="{mark.size:g}" fill="{mark.colour}"'
        f"{anchor}{weight}>{escape(legible(mark.text))}</text> "
    )


def _outline(points: Points, left: float, top: float) -> str:
    """In steps, which take half the bytes. Points are rounded first, so that errors do not add up."""
    tenths = [(round(10 * (left + x)), round(10 * (top + y))) for x, y in points]
    steps = (_step((x - x0) / 10, (y - y0) / 10) for (x0, y0), (x, y) in pairwise(tenths))
    return f"M{tenths[0][0] / 10:g},{tenths[0][1] / 10:g}{''.join(steps)}"


def _step(dx: float, dy: float) -> str:
    if dx and dy:
        return f"l{dx:g},{dy:g}"
    return f"h{dx:g}" if dx else f"v{dy:g}" if dy else ""


def _path(mark: Path, left: float, top: float) -> str:
    close = "Z" if mark.fill else ""
    outline = "".join(_outline(part, left, top) + close for part in mark.parts)
    paint = f'fill="{mark.fill or "none"}"'
    if mark.stroke:
        paint += f' stroke="{mark.stroke}" stroke-width="{mark.width:g}"'
    if mark.dash:
        paint += ' stroke-dasharray="{:g} {:g}"'.format(*mark.dash)
    if mark.opacity < 1:
        paint += f' fill-opacity="{mark.opacity:g}"'
    return f'<path d="{outline}" {paint}/>'
