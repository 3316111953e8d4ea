"""Day by day: the traces, the strips and the wear."""

import math
from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Literal

import numpy as np

from kinelog.document.blocks import Block, Figure, Grid, Heading, Legend, Paragraph, Row
from kinelog.model import Array, Result
from kinelog.report import wording
from kinelog.report.charts.axes import fill_key, hatch_key
from kinelog.report.charts.calendar import Day, minutes_spanned
from kinelog.report.charts.traces import SHADE, Traces, mark_keys, strips
from kinelog.report.charts.track import Track

_DAYS_A_STRIP_FIGURE = 32
_CLOCK_CHANGE = "A skipped hour is blank, and a repeated hour is drawn over itself."
_UNTIMED = (
    "The time of day is unknown for the rows marked 'Untimed'. They show the hours from their own start, and "
    "are left out of every measure that needs a time."
)


def _by_clock(days: Sequence[Day]) -> list[list[Day]]:
    """The days on the wall clock, then those that have only elapsed time."""
    groups = ([day for day in days if day.timed == timed] for timed in (True, False))
    return [group for group in groups if group]


def unassessed(result: Result) -> Array:
    return ~np.asarray(result.epochs.get("assessed", np.ones(len(result.epochs["time"]))), bool)


def traces(
    result: Result,
    days: Sequence[Day],
    tracks: Sequence[tuple[Track, Array]],
    shaded: tuple[str, Array],
    caption: str,
) -> list[Block]:
    if not days:
        return []
    unworn = "Not worn, or sensor fault" if unassessed(result).any() else "Not worn"
    blocks: list[Block] = [
        Heading("Day by day", "h2"),
        Paragraph(caption),
        Legend([*mark_keys(days), (fill_key(SHADE), shaded[0]), (hatch_key(), unworn)]),
    ]
    for group in _by_clock(days):
        height = 40 if len(days) <= 2 else 27
        chart = Traces(tracks, shaded[1], ~result.epochs["worn"], minutes_spanned(group), height)
        blocks += [] if group[0].timed else [Paragraph(_UNTIMED, "note")]
        for day in group:
            blocks.append(Figure(partial(chart.draw, day=day), f"The traces of {day.label}", before=3))
            if day.clock_change:
                blocks.append(Paragraph(f"The clocks changed on {day.label}. {_CLOCK_CHANGE}", "note"))
    return blocks


def activity(result: Result, days: Sequence[Day], states: dict[str, Array | str]) -> list[Block]:
    """`states` holds each strip's flags, or the reason why there are none."""
    if not days:
        return []
    faults = unassessed(result)
    states = states | {"Not worn": ~result.epochs["worn"] & ~faults}
    if faults.any():
        states["Not assessed: the sensor's data could not be trusted"] = faults
    blocks: list[Block] = [
        Heading("Hour by hour", "h2"),
        Paragraph(
            "Dark marks are the 2-minute epochs in each state. Pale is the rest of the recording, and blank "
            "was not recorded."
        ),
    ]
    for name, flags in states.items():
        blocks += (
            [Heading(name), Paragraph(flags, "note")]
            if isinstance(flags, str)
            else _strips(name, days, flags)
        )
    return blocks + _wear(result)


def _strips(name: str, days: Sequence[Day], flags: Array) -> list[Block]:
    """A long wear is cut into equal parts, each with its heading, so that pages can break between them."""
    blocks: list[Block] = []
    for group in _by_clock(days):
        size = math.ceil(len(group) / math.ceil(len(group) / _DAYS_A_STRIP_FIGURE))
        for start in range(0, len(group), size):
            draw = partial(
                strips, days=group[start : start + size], flags=flags, minutes=minutes_spanned(group)
            )
            blocks += [Heading(name), Figure(draw, f"{name}, by day and hour")]
    return blocks


def _wear(result: Result) -> list[Block]:
    columns: dict[Literal["worn_hours", "daytime_worn_hours", "daytime_awake_hours"], str]
    columns = {"worn_hours": "Worn", "daytime_worn_hours": "Worn in the daytime"}
    if result.recording.site == "wrist":
        columns["daytime_awake_hours"] = "Of which awake"
    rows = [
        Row(
            [
                wording.short_date(date.fromisoformat(day["date"])),
                *(f"{day[name]:.1f} h" for name in columns),
                "Yes" if day["usable"] else "No",
            ]
        )
        for day in result.summary["quality"]["by_day"]
    ]
    header = ("Day", *columns.values(), "Usable day")
    return [Heading("Wear"), Grid(header, rows, "l".ljust(len(header), "r"))] if rows else []
