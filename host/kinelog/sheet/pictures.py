"""Line drawings of where the logger is worn and how it is pressed, for a black and white printer."""

import math
from collections.abc import Sequence

from kinelog.document.drawing import Drawing, Path, Points
from kinelog.sheet.layout import BLACK

WIDTH, HEIGHT = 160.0, 96.0
_WHITE, _GREY = "#ffffff", "#c8c8c8"
_OUTLINE = 1.6

Point = tuple[float, float]


def where_worn(site: str, side: str, width: float) -> Drawing:
    """As the wearer sees it, looking down or in a mirror: their left is on the left."""
    paths = _wrist() if site == "wrist" else _body(site, side)
    return _scaled(paths, width, mirrored=side == "right")


def pressing(label: str, width: float) -> Drawing:
    """A finger on the button, the buzz that answers it, and `label` under a stopwatch."""
    paths = [
        Path([_rounded(2, 78, 104, 12, 3)], BLACK),
        *_outlined([_rounded(44, 58, 20, 12, 3)], BLACK),
        *_outlined([_rounded(24, 66, 60, 22, 6)], _GREY),
        *_outlined([_limb((42, 22), 6, (41, 28), 5.5), _limb((31, 20), 5.5, (30, 26), 5)]),
        *_outlined(
            [_limb((54, 16), 7, (54, 50), 6), _rounded(25, 2, 44, 21, 9), _limb((64, 11), 7, (72, 28), 5)]
        ),
        Path([_arc((54, 49), 3.2, 0, 180)], stroke=BLACK, width=1),
        Path(
            [_arc((54, 72), radius, *ends) for radius in (37, 43) for ends in ((-22, 0), (180, 202))],
            None,
            BLACK,
            1.6,
        ),
        Path([_rounded(127, 9, 10, 5, 1), _rounded(130.5, 12, 3, 8, 0)], BLACK),
        *_outlined([_arc((132, 38), 19, 0, 360)]),
        Path([[(132, 38), *_arc((132, 38), 16, -90, -20)]], BLACK),
    ]
    drawing = _scaled(paths, width)
    scale = width / WIDTH
    drawing.text(132 * scale, 80 * scale, label, "middle", size=20 * scale, colour=BLACK, bold=True)
    return drawing


def _wrist() -> list[Path]:
    """The back of a left hand."""
    fingers = [
        _limb((108, 28), 5, (135, 19), 4),
        _limb((112, 37), 5.5, (149, 32), 4.4),
        _limb((114, 47), 5.5, (153, 46), 4.5),
        _limb((112, 57), 5.5, (148, 60), 4.5),
    ]
    thumb = [_limb((88, 55), 10, (103, 72), 6.5), _limb((103, 72), 6.5, (120, 80), 5)]
    arm = [(3, 24), (72, 31), (72, 61), (3, 68)]
    palm = [(70, 31), (86, 27), (108, 23), (116, 34), (117, 58), (106, 65), (84, 65), (70, 61)]
    return [
        *_outlined([arm, palm, *fingers, *thumb]),
        *_outlined([_rounded(2, 20, 16, 52, 2)], _GREY),
        Path([_rounded(45, 25, 18, 42, 3)], BLACK),
        *_logger(54, 46, 1),
    ]


def _body(site: str, side: str) -> list[Path]:
    trunk = [(62, 29), (98, 29), (96, 64), (99, 78), (61, 78), (64, 64)]
    arms = [_limb((80 + s * 19, 34), 6, (80 + s * 36, 72), 4) for s in (-1, 1)]
    legs = [[(80 + s * 19, 76), (80 + s * 20, 94), (80 + s * 3, 94), (80, 76)] for s in (-1, 1)]
    figure = _outlined([trunk, *arms, *legs, _limb((80, 11), 9, (80, 13), 8.5), _rounded(76, 18, 8, 12, 0)])
    if site == "shoulder":
        return [*figure, *_logger(62, 30, 0.5)]
    return [*figure, Path([_rounded(61.5, 62, 37, 7, 1)], BLACK), *_logger(65 if side else 80, 65.5, 0.5)]


def _logger(x: float, y: float, scale: float) -> list[Path]:
    case = _rounded(x - 17 * scale, y - 14 * scale, 34 * scale, 28 * scale, 6 * scale)
    return [*_outlined([case], _GREY), Path([_arc((x, y), 6.5 * scale, 0, 360)], BLACK)]


def _outlined(shapes: Sequence[Points], fill: str = _WHITE) -> list[Path]:
    """One outline around overlapping shapes: all are drawn in black a little larger, and then filled."""
    return [Path([shape], BLACK, BLACK, 2 * _OUTLINE) for shape in shapes] + [
        Path([shape], fill) for shape in shapes
    ]


def _arc(centre: Point, radius: float, from_degrees: float, to_degrees: float) -> list[Point]:
    steps = max(4, round(abs(to_degrees - from_degrees) / 12))
    angles = (math.radians(from_degrees + (to_degrees - from_degrees) * i / steps) for i in range(steps + 1))
    return [(centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)) for angle in angles]


def _limb(one: Point, one_radius: float, other: Point, other_radius: float) -> list[Point]:
    """Two circles, and what lies between them."""
    along = math.degrees(math.atan2(other[1] - one[1], other[0] - one[0]))
    return _arc(one, one_radius, along + 90, along + 270) + _arc(other, other_radius, along - 90, along + 90)


def _rounded(x: float, y: float, width: float, height: float, radius: float) -> list[Point]:
    left, top, right, bottom = x + radius, y + radius, x + width - radius, y + height - radius
    corners = ((right, bottom), (left, bottom), (left, top), (right, top))
    return [point for turn, at in enumerate(corners) for point in _arc(at, radius, 90 * turn, 90 * turn + 90)]


def _scaled(paths: Sequence[Path], width: float, mirrored: bool = False) -> Drawing:
    scale = width / WIDTH
    drawing = Drawing(width, HEIGHT * scale)
    for path in paths:
        parts = [
            [((WIDTH - x if mirrored else x) * scale, y * scale) for x, y in part] for part in path.parts
        ]
        drawing.add(Path(parts, path.fill, path.stroke, path.width * scale))
    return drawing
