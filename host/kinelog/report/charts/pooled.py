"""A waist measure pooled over days: by time of day, or by time from a dose."""

from collections.abc import Sequence

import numpy as np

from kinelog.document.drawing import DOTTED, Drawing
from kinelog.document.theme import MUTED, WASH
from kinelog.model import Array
from kinelog.model.summary_waist import WaistMeasures
from kinelog.report.charts.axes import Axes, Range, round_ticks
from kinelog.report.charts.track import Track
from kinelog.report.charts.typical_day import BEFORE_DASH, LEFT, RIGHT, panel_title

_HEIGHT = 70.0
_AROUND_DOSE = (-30, 240)


def column(bins: Sequence[WaistMeasures], name: str) -> Array:
    return np.array([each.get(name) for each in bins], float)


def _frame(width: float, track: Track, minutes: Range, shaded: Sequence[Range]) -> Axes:
    axes = Axes(
        Drawing(width, _HEIGHT + 30), LEFT, 16, width - LEFT - RIGHT, _HEIGHT, minutes, (0, track.top)
    )
    panel_title(axes, track)
    axes.shade([(axes.x(start), axes.x(end) - axes.x(start)) for start, end in shaded], WASH)
    axes.y_ticks(round_ticks(track.top))
    if track.limit is not None:
        axes.limit(track.limit, f"{track.limit_name} {track.limit:g}")
    return axes


def by_time_of_day(
    width: float, *, track: Track, bins: Sequence[WaistMeasures], name: str, daytime: Range
) -> Drawing:
    axes = _frame(width, track, (0, 1440), [(0, daytime[0]), (daytime[1], 1440)])
    step = 1440 / len(bins)
    axes.bars(column(bins, "minute") - step / 2, column(bins, name), step, 0, track.colours.mid)
    if track.limit is not None:
        axes.bars(
            column(bins, "minute") - step / 2, column(bins, name), step, track.limit, track.colours.dark
        )
        axes.limit(track.limit)
    axes.x_ticks(axes.hours())
    return axes.drawing


def around_doses(
    width: float,
    *,
    track: Track,
    bins: Sequence[WaistMeasures],
    name: str,
    peak: Range,
    before: Sequence[WaistMeasures] = (),
) -> Drawing:
    axes = _frame(width, track, _AROUND_DOSE, [peak])
    axes.upright(0, MUTED, 0.6, DOTTED)
    if before:
        axes.curve(column(before, "minutes"), column(before, name), MUTED, 1.2, BEFORE_DASH)
    if bins:
        axes.curve(column(bins, "minutes"), column(bins, name), track.colours.dark, 1.7)
    axes.x_ticks({60 * hour: f"{hour} h" if hour else "dose" for hour in range(5)})
    return axes.drawing
