"""A drawing as inline SVG."""

from html import escape

from kinelog.report.page.drawing import Drawing, Path, Text
from kinelog.report.page.fonts import legible


def to_svg(drawing: Drawing, attributes: str) -> str:
    marks = (
        _text(mark, x, y) if isinstance(mark, Text) else _path(mark, x, y)
        for mark, x, y in drawing.flattened()
    )
    return f'<svg viewBox="0 0 {drawing.width:.1f} {drawing.height:.1f}" {attributes}>{"".join(marks)}</svg>'


def _text(mark: Text, left: float, top: float) -> str:
    anchor = "" if mark.anchor == "start" else f' text-anchor="{mark.anchor}"'
    weight = ' font-weight="600"' if mark.bold else ""
    return (
        f'<text x="{left + mark.x:.1f}" y="{top + mark.y:.1f}" font-size="{mark.size:g}" fill="{mark.colour}"'
        f"{anchor}{weight}>{escape(legible(mark.text))}</text>"
    )


def _path(mark: Path, left: float, top: float) -> str:
    close = "Z" if mark.fill else ""
    outline = "".join(
        "M" + " ".join(f"{left + x:.1f},{top + y:.1f}" for x, y in part) + close for part in mark.parts
    )
    paint = f'fill="{mark.fill or "none"}"'
    if mark.stroke:
        paint += f' stroke="{mark.stroke}" stroke-width="{mark.width:g}"'
    if mark.dash:
        paint += ' stroke-dasharray="{:g} {:g}"'.format(*mark.dash)
    if mark.opacity < 1:
        paint += f' fill-opacity="{mark.opacity:g}"'
    return f'<path d="{outline}" {paint}/>'
