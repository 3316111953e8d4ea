"""Dose times that the user states, or that a dose table lists, as reminders on the wearer's wall clock."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, time, tzinfo

import numpy as np

from kinelog.errors import InputError
from kinelog.model import EPOCH_S, Array, Dose, Recording, dates, wall_clock, zones
from kinelog.model.dates import DAY_S
from kinelog.model.times import parse_dose_times
from kinelog.readers.detect import PathLike, read_table
from kinelog.readers.tables.sheet import Sheet
from kinelog.readers.time.column import TimeColumn, is_spreadsheet_serial

DoseOption = str | os.PathLike[str] | Iterable[str | time | Dose]
Schedule = tuple[time, ...] | tuple[Dose, ...] | Sheet

_MOST_DOSES = 10_000
_WEEKDAYS = ("thu", "fri", "sat", "sun", "mon", "tue", "wed")
"""From 1 January 1970."""
_ANY_TIME = ("time", "date_time")
_REMINDER_NAMES = (
    "reminder",
    "reminder_time",
    "reminders",
    "scheduled",
    "due",
    "dose_time",
    *_ANY_TIME,
)
_TAKEN_NAMES = ("taken", "dose_taken", "time_taken", "acknowledged", "acknowledgement", "dose")


def parse_doses(doses: DoseOption) -> Schedule:
    """Check the option before a long file is read."""
    names_file = isinstance(doses, str) and (
        os.path.isfile(doses) or re.search(r"[/\\]|\.[a-z]\w{2,}$", doses)
    )
    if isinstance(doses, os.PathLike) or (isinstance(doses, str) and names_file):
        return _dose_table(doses)
    if isinstance(doses, str) or not isinstance(doses, Iterable):
        return parse_dose_times(doses)
    listed = list(doses)
    given = tuple(dose for dose in listed if isinstance(dose, Dose))
    if not given:
        return parse_dose_times([dose for dose in listed if not isinstance(dose, Dose)])
    moments = [moment for dose in given for moment in (dose.reminder, dose.taken) if moment]
    if len(given) < len(listed) or any(moment.utcoffset() is None for moment in moments):
        raise InputError("Give doses either all as times of day, or all as Dose objects with aware times.")
    return given


def _dose_table(path: PathLike) -> Sheet:
    try:  # A workbook's sheet of scores has a time column too.
        sheet = read_table(
            path, expect=[name for name in _REMINDER_NAMES + _TAKEN_NAMES if name not in _ANY_TIME]
        )
    except InputError:
        sheet = read_table(path, expect=_REMINDER_NAMES)
    if not len(sheet) or len(sheet) > _MOST_DOSES or sheet.find("bks", "bk", "x"):
        raise InputError(
            f"{sheet.name} lists no doses. Give a dose table, or times like --doses 07:00,11:00."
        )
    return sheet


def with_doses(recording: Recording, schedule: Schedule) -> Recording:
    days = _days_with_data(recording)
    if not len(days):
        note = "The dose times were not used, because the recording has no time of day."
        return replace(recording, warnings=(*recording.warnings, note))
    notes: list[str] = []
    if isinstance(schedule, Sheet):
        doses, notes = _listed(schedule, days, recording.zone)
    elif all(isinstance(entry, Dose) for entry in schedule):
        doses = [entry for entry in schedule if isinstance(entry, Dose)]
    else:
        clocks_s = [t.hour * 3600 + t.minute * 60 + t.second for t in schedule if isinstance(t, time)]
        doses = _daily(clocks_s, days, recording.zone)
    return replace(
        recording,
        doses=tuple(sorted(set(doses), key=_order)),
        acknowledgements_logged=any(dose.taken for dose in doses),
        warnings=(*recording.warnings, *notes),
    )


def _order(dose: Dose) -> float:
    moment = dose.reminder or dose.taken
    return moment.timestamp() if moment else 0.0


def _days_with_data(recording: Recording) -> Array:
    """Local dates, as days from 1970."""
    starts = recording.epochs["time"][~np.isnat(recording.epochs["time"])]
    edges = np.concatenate([starts, starts[-1:] + np.timedelta64(EPOCH_S - 1, "s")])
    return np.unique(wall_clock(edges, recording.zone).astype("datetime64[D]").astype(np.int64))


def _daily(clocks_s: Iterable[float], days: Array, zone: tzinfo) -> list[Dose]:
    return [Dose(zones.on_wall(day * DAY_S + s, zone)) for s in clocks_s for day in days.tolist()]


def _listed(sheet: Sheet, days: Array, zone: tzinfo) -> tuple[list[Dose], list[str]]:
    notes = list(sheet.warnings)
    reminders, taken = (
        _times(sheet, _time_name(sheet, names), days) for names in (_REMINDER_NAMES, _TAKEN_NAMES)
    )
    day_s = _row_days(sheet, days, notes) * DAY_S
    if np.isnan(reminders.wall_s).all() and np.isnan(taken.wall_s).all():
        raise InputError(f"{sheet.name} has no times of doses. Add a Reminder column with times like 07:00.")
    if np.isnan(day_s).all() and not (reminders.dated.any() or taken.dated.any()):
        clocks_s = np.where(np.isnan(reminders.wall_s), taken.wall_s, reminders.wall_s)
        return _daily(clocks_s[~np.isnan(clocks_s)].tolist(), days, zone), notes
    for column, other in ((reminders, taken), (taken, reminders)):
        _add_dates(sheet, column, other, day_s)
    doses = [
        Dose(*pair) for pair in zip(reminders.moments(zone), taken.moments(zone), strict=True) if any(pair)
    ]
    if not any(days[0] <= _local_day(dose, zone) <= days[-1] for dose in doses):
        raise InputError(
            f"No dose in {sheet.name} falls within the recording, which runs from {dates.as_date(days[0])} "
            f"to {dates.as_date(days[-1])}. Check that the two files belong together."
        )
    return doses, notes


def _local_day(dose: Dose, zone: tzinfo) -> float:
    return zones.wall_seconds(datetime.fromtimestamp(_order(dose), zone)) // DAY_S


def _time_name(sheet: Sheet, aliases: tuple[str, ...]) -> str | None:
    """The first of these columns that holds times: `Dose` may hold an amount, and `Taken` a yes or no."""
    for name in filter(None, map(sheet.find, aliases)):
        if any(dates.split_stamp(cell) for cell in sheet.text(name)):
            return name
        if sheet.is_numeric(name):
            numbers = sheet.numbers(name)
            usual = np.nanmedian(numbers)
            if is_spreadsheet_serial(usual) or usual > 1e8 or (name != sheet.find("dose") and 0 < usual < 1):
                return name
    return None


def _times(sheet: Sheet, name: str | None, days: Array) -> TimeColumn:
    written = sheet.text(name) if name else [""] * len(sheet)
    written = ["" if cell.lower() in ("missed", "no", "not taken") else cell for cell in written]
    return sheet.time_column(written, one_wear=True, near_day=float(np.median(days)))


def _row_days(sheet: Sheet, days: Array, notes: list[str]) -> Array:
    """Each row's date, as days from 1970. A blank cell means the date above it."""
    name = sheet.find("date", "day")
    if name is None:
        return np.full(len(sheet), np.nan)
    numbered = [re.fullmatch(r"(?:day\s*)?(\d{1,3})(?:[.,]0+)?|", cell.lower()) for cell in sheet.text(name)]
    if all(numbered) and any(sheet.text(name)):
        numbers = np.array([float(found[1] or "nan") for found in numbered if found])
        first = min(1, np.nanmin(numbers))
        notes.append(f"Day {first:.0f} of {sheet.name} was taken to be {dates.as_date(days[0])}.")
        row_days = days[0] + numbers - first
    elif all(cell.isalpha() and cell.lower().startswith(_WEEKDAYS) for cell in sheet.text(name) if cell):
        row_days = _by_weekday(sheet.text(name), int(days[0]))
    else:
        row_days = _times(sheet, name, days).wall_s // DAY_S
    filled = np.maximum.accumulate(np.where(np.isnan(row_days), 0, np.arange(len(sheet))))
    return np.asarray(row_days[filled])


def _by_weekday(cells: list[str], day: int) -> Array:
    """Each weekday is the first of its name from the row above on, beginning with `day`."""
    row_days = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if cell:
            row_days[row] = day = day + (_WEEKDAYS.index(cell[:3].lower()) - day) % 7
    return row_days


def _add_dates(sheet: Sheet, column: TimeColumn, other: TimeColumn, day_s: Array) -> None:
    """Date each bare time of day: to the row's other time if that has a date, or else to the row's day."""
    bare = ~column.dated & ~np.isnan(column.wall_s)
    # A reminder at 23:55 that is answered at 00:05 is answered on the next day.
    nearest_s = np.rint((other.wall_s - column.wall_s) / DAY_S) * DAY_S
    column.wall_s[bare] += np.where(other.dated, nearest_s, day_s)[bare]
    if (undated := bare & np.isnan(column.wall_s)).any():
        raise InputError(f"{sheet.where(int(undated.argmax()))} has a time but no date. Add its date.")
    column.dated |= bare
