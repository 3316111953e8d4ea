"""Stretches of a recording as people write them in a table: the marks of an exam, or rated scenes."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np

from kinelog.errors import InputError
from kinelog.exam.tasks import TASK_S, TASKS, Span
from kinelog.model import Array
from kinelog.readers import Sheet, read_table
from kinelog.readers.tables import cells
from kinelog.readers.time.column import unix_scale

START = ("start", "start_s", "start time", "from", "begin")
END = ("end", "end_s", "end time", "to", "stop")
TASK = ("task", "task number", "task no")

_COLONS = re.compile(r"(?:(\d{1,3}):)?(\d{1,3}):([0-5]\d(?:[.,]\d+)?)")
_LONGEST_S = 400 * 86_400
_CLOCK_SLACK_S = 60
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_TASK_WORDS = {
    "coat": 8,
    "prepar": 6,
    "eat": 7,
    "walk": 9,
    "drink": 5,
    "writ": 4,
    "conversation": 3,
    "talk": 3,
    "mental": 2,
    "arithmetic": 2,
    "still": 1,
    "rest": 1,
}


def read_marks(path: str | Path, start: datetime | None) -> tuple[list[Span], list[str]]:
    """A table of `task`, `start` and optionally `end`. `start` is the recording's. Also gives warnings."""
    sheet = read_table(path, expect=TASK)
    if not len(sheet):
        raise InputError(f"{sheet.name} has no rows. Add one for each task, with its start and end.")
    rows = range(len(sheet))
    starts_s, ends_s = read_intervals(sheet, rows, start)
    unended = np.isnan(ends_s)
    for row in np.flatnonzero(unended):
        ends_s[row] = starts_s[starts_s > starts_s[row]].min(initial=starts_s[row] + TASK_S)
    order = np.argsort(starts_s, kind="stable")
    for row, following in itertools.pairwise(order):
        if starts_s[following] < ends_s[row]:
            raise InputError(
                f"{sheet.where(following)}: this task starts before the one on line {sheet.lines[row]} ends. "
                "Correct the times."
            )
    spans = [Span(read_task(sheet, row), float(starts_s[row]), float(ends_s[row])) for row in order]
    warning = f"Tasks with no end in {sheet.name} were taken to last a minute, or until the next."
    return spans, sheet.warnings + [warning] * bool(unended.any())


def read_task(sheet: Sheet, row: int) -> int:
    """By its number or its name."""
    column = sheet.need(*TASK)
    cell = sheet.text(column)[row].lower()
    numbered = re.fullmatch(r"(?:task\s*)?0?([1-9])(?:[.,]0+|[.:)]?(?:\s+\D.*)?)", cell)
    task = (
        int(numbered[1])
        if numbered
        else next((n for word, n in _TASK_WORDS.items() if re.search(rf"\b{word}", cell)), None)
    )
    if task not in TASKS:
        raise sheet.bad_cell(row, column, "is not a task from 1 to 9")
    return task


def read_intervals(sheet: Sheet, rows: Sequence[int], start: datetime | None) -> tuple[Array, Array]:
    """The starts and ends on these rows, in seconds from the recording's `start`. A blank end is NaN."""
    columns = [sheet.need(*START), *filter(None, [sheet.find(*END)])]
    part = _only(sheet, rows)
    clock_s = _clock_origin_s(part, columns, start)
    starts_s, *ends = (_seconds(part, column, start, clock_s) for column in columns)
    ends_s = ends[0] if ends else np.full(len(part), np.nan)
    for row in range(len(part)):
        if np.isnan(starts_s[row]):
            raise InputError(f"{part.where(row)} has no start. Fill it in, or delete the row.")
        if not -_CLOCK_SLACK_S <= starts_s[row] < _LONGEST_S:
            raise part.bad_cell(row, columns[0], "lies outside the recording")
        if ends_s[row] <= starts_s[row] or ends_s[row] >= _LONGEST_S:
            raise part.bad_cell(row, columns[1], "must come after the start, within the recording")
    return starts_s, ends_s


def _only(sheet: Sheet, rows: Sequence[int]) -> Sheet:
    return replace(sheet, rows=[sheet.rows[row] for row in rows], lines=[sheet.lines[row] for row in rows])


def _colon_seconds(match: re.Match[str]) -> float:
    return 3600 * int(match[1] or 0) + 60 * int(match[2]) + float(match[3].replace(",", "."))


def _clock_origin_s(sheet: Sheet, columns: list[str], start: datetime | None) -> float:
    """The start's time of day if cells such as 10:02:30 are times of day, or 0 if they are elapsed time."""
    matches = [m for column in columns for cell in sheet.text(column) if (m := _COLONS.fullmatch(cell))]
    if start is None or not matches:
        return 0.0
    origin_s = 3600 * start.hour + 60 * start.minute + start.second + start.microsecond / 1e6
    as_clock_s = [_colon_seconds(match) * (1 if match[1] else 60) for match in matches]
    if not all(origin_s - _CLOCK_SLACK_S <= clock_s < 86_400 for clock_s in as_clock_s):
        return 0.0
    if short := next((match[0] for match in matches if not match[1]), None):
        raise InputError(
            f"In {sheet.name}, '{short}' could be a time of day, or minutes and seconds into the recording. "
            f"Write {short}:00 for the first, or 0:{short} for the second."
        )
    return origin_s


def _seconds(sheet: Sheet, column: str, start: datetime | None, clock_origin_s: float) -> Array:
    unit_s = 60 if re.search(r"\bmin", column, re.IGNORECASE) else 1
    written = sheet.text(column)
    seconds = np.full(len(written), np.nan)
    dated = []
    for row, cell in enumerate(written):
        if match := _COLONS.fullmatch(cell):
            seconds[row] = _colon_seconds(match) - clock_origin_s
        elif not cells.is_missing(cell):
            try:
                seconds[row] = unit_s * cells.parse_number(cell, sheet.decimal)
            except ValueError:
                dated.append(row)
    numbered = np.flatnonzero(np.isfinite(seconds))
    if len(numbered) and _are_dates(seconds[numbered], start):
        dated += numbered.tolist()
    if dated:
        moments = _only(sheet, dated).times(column, start.tzinfo or UTC if start else UTC)
        if start is None:
            raise InputError(
                f"{sheet.name} gives dates, and the recording's start is unknown. Give times in seconds from "
                "its first sample."
            )
        seconds[dated] = [moment.timestamp() - start.timestamp() if moment else np.nan for moment in moments]
    return seconds


def _are_dates(numbers: Array, start: datetime | None) -> bool:
    """Unix times, or a spreadsheet's day numbers, which show as such when a cell loses its format."""
    if all(map(unix_scale, numbers)):
        return True
    if start is None or (numbers == numbers.round(2)).all():
        return False
    return bool((np.abs(numbers - (start.date() - _SPREADSHEET_DAY_ZERO).days) < 31).all())
