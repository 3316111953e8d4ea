"""Raw samples from a table of any length, streamed: plain CSV, and the loggers' own CSV exports."""

import collections
import statistics
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from kinelog.errors import InputError
from kinelog.model import Array, dates
from kinelog.readers import limits
from kinelog.readers.options import Options
from kinelog.readers.samples.source import Chunk, Source
from kinelog.readers.tables import raw_times
from kinelog.readers.tables.dialect import Head, width
from kinelog.readers.tables.preambles import read_preamble
from kinelog.readers.tables.raw_cells import Parser, written_times
from kinelog.readers.tables.raw_columns import Columns, column_cells, holds_numbers
from kinelog.readers.tables.text import SPREADSHEET_ROWS
from kinelog.readers.time import clocks

_PARSING_THREADS = 2
_MOST_UNREADABLE = 0.25


def open_raw_table(head: Head, columns: Columns, options: Options) -> Source:
    table = _RawTable(head, columns, options)
    preamble = table.preamble
    return Source(
        preamble.format,
        table.chunks(),
        table.clock,
        table.warnings,
        rate_hz=preamble.rate_hz,
        units=columns.units or preamble.units,
        may_hold_filler=True,
        patient=preamble.patient,
        placement=preamble.placement,
        details=preamble.details,
    )


class _RawTable:
    def __init__(self, head: Head, columns: Columns, options: Options) -> None:
        self._head, self._options, self._name = head, options, head.text.name
        self.preamble = read_preamble(head, columns)
        self.warnings: list[str] = []
        if (thermometer := self.preamble.temperature_column) and thermometer < columns.count:
            columns = replace(columns, temperature=thermometer)
        self._columns = columns
        self._rows = [row for row in head.rows[columns.first_row :] if width(row) >= 3]
        if not self._rows:
            raise InputError(f"{self._name} has column names but no samples. Check that the export finished.")
        self._rate_hz = options.rate_hz or self.preamble.rate_hz
        self._counting: raw_times.Counting | None = None
        self._unwrap: raw_times.Unwrapper | None = None
        self._date_order = self.preamble.date_order or "dmy"
        self._counted = bool(columns.times) and holds_numbers(self._rows, columns.times[0])
        types = dict.fromkeys(columns.times, pa.float64() if self._counted else pa.string())
        types |= {
            column: pa.float32() for column in (*columns.axes, columns.temperature) if column is not None
        }
        self._parser = Parser(head.separator, head.decimal, columns.count, types)
        self.clock = self._choose_clock()
        self._check_length()

    def chunks(self) -> Iterator[Chunk]:
        rows, unreadable = 0, 0
        for chunk, misfits in self._parsed_ahead():
            unreadable += misfits
            if chunk is not None:
                if not self._columns.times and self._rate_hz:
                    time_s = (self.preamble.start_s or 0) + (rows + np.arange(len(chunk))) / self._rate_hz
                    chunk = replace(chunk, time_s=time_s)
                elif self._unwrap:
                    chunk = replace(chunk, time_s=self._unwrap(chunk.time_s))
                rows += len(chunk)
            if unreadable > 3 + _MOST_UNREADABLE * rows:
                raise InputError(
                    f"{unreadable:,} of the first {rows + unreadable:,} rows of {self._name} cannot be "
                    "read as a time and three accelerations. Check that all its rows are laid out alike."
                )
            if chunk is not None:
                yield chunk
        if unreadable:
            count = "1 row was" if unreadable == 1 else f"{unreadable:,} rows were"
            self.warnings.append(f"{count} cut, damaged or without a time, and left out.")
        if self._columns.first_row + rows + unreadable == SPREADSHEET_ROWS:
            self.warnings.append(
                f"The file has exactly {SPREADSHEET_ROWS:,} lines, the most that a spreadsheet holds, so its "
                "end was probably lost when one saved it. Use the original file."
            )
        self.warnings += self._head.text.warnings

    def _choose_clock(self) -> clocks.Clock:
        tz, times = self._options.tz, self._columns.times
        logger_clock = clocks.LoggerClock(tz, self.preamble.offset_s)
        if not times:
            if self._rate_hz is None:
                raise InputError(
                    f"{self._name} has no time column. Give its sample rate with --rate, such as --rate 50, "
                    "and its first sample's time with --start."
                )
            return clocks.Clock(tz) if self.preamble.start_s is None else logger_clock
        name = self._columns.names[times[-1]] if times[-1] < len(self._columns.names) else ""
        local_clock = clocks.UtcClock(tz) if dates.names_utc(name) else clocks.WallClock(tz)
        if self._counted:
            first = self._parser.parse(next(self._pieces()))[0]
            values = self._parser.numbers(first[times[0]], float) if first else np.zeros(0)
            self._counting = raw_times.find_counting(self._name, name, values, self._options.rate_hz)
            if self.preamble.from_logger and self._counting.meaning != "elapsed":
                return logger_clock
            if self._counting.meaning == "unix":
                return clocks.UtcClock(tz, maybe_local=not name)
            return local_clock if self._counting.meaning == "wall" else clocks.Clock(tz)
        cells = [statistics.median_low(column_cells(self._rows, column)[:5]) for column in times]
        stamp = dates.split_stamp(" ".join(cells))
        if not (stamp and stamp.date):
            self._unwrap = raw_times.Unwrapper(3600 if dates.STOPWATCH.fullmatch(cells[0]) else dates.DAY_S)
            return clocks.Clock(tz)
        if not self.preamble.date_order:
            self._date_order, doubt = raw_times.find_date_order(self._head, self._columns.first_row, times[0])
            if doubt and not self._options.start:
                self.warnings.append(f"The day was taken to come first, but {doubt}. --start settles it.")
        if stamp.offset_s is not None:
            return clocks.UtcClock(tz)
        return logger_clock if self.preamble.from_logger else local_clock

    def _check_length(self) -> None:
        """Estimate the whole from its beginning, so that too long a file is refused at once."""
        lines = self._head.lines[self._columns.first_row :]
        rows = (self._head.text.size_bytes or 0) / (sum(map(len, lines)) / len(lines))
        first, _ = self._parse(b"".join(lines))
        step_s = 1 / self._rate_hz if self._rate_hz else 0.0
        if self._columns.times and first is not None and len(first) > 1:
            step_s = min(float(np.median(np.diff(first.time_s))), 1 / limits.MIN_RATE_HZ)
        # Later lines may be longer than the first, and the limit itself is enforced as they are read.
        limits.check_length(self._name, rows / 1.5, rows * step_s / 1.5)

    def _pieces(self) -> Iterator[bytes]:
        skipped = sum(map(len, self._head.lines[: self._columns.first_row]))
        for piece in self._head.text.pieces():
            yield piece[skipped:]
            skipped = 0

    def _parsed_ahead(self) -> Iterator[tuple[Chunk | None, int]]:
        """Arrow releases the interpreter, so the next pieces are parsed while this one is measured."""
        waiting: collections.deque[Future[tuple[Chunk | None, int]]] = collections.deque()
        with ThreadPoolExecutor(_PARSING_THREADS) as pool:
            for piece in self._pieces():
                waiting.append(pool.submit(self._parse, piece))
                if len(waiting) > _PARSING_THREADS:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()

    def _parse(self, lines: bytes) -> tuple[Chunk | None, int]:
        """The samples in some lines, and the number of lines that gave none."""
        table, misfits = self._parser.parse(lines)
        if not table:
            return None, misfits
        xyz = np.stack([self._parser.numbers(table[axis]) for axis in self._columns.axes]).T
        time_s, offset_s = self._times(table) if self._columns.times else (np.zeros(len(xyz)), None)
        thermometer = self._columns.temperature
        temperature_c = None if thermometer is None else self._parser.numbers(table[thermometer])
        chunk = Chunk(time_s, xyz, temperature_c, offset_s=offset_s)
        kept = np.isfinite(time_s if offset_s is None else time_s + offset_s)
        if not (kept.all() and self._columns.times):
            blank = np.isnan(xyz).all(axis=1)
            misfits += int(np.count_nonzero(~kept & ~blank))
            chunk = chunk[kept if self._columns.times else ~blank]
        return chunk if len(chunk) else None, misfits

    def _times(self, table: dict[int, Any]) -> tuple[Array, Array | None]:
        columns = [table[column] for column in self._columns.times]
        if self._counting:
            counts = self._parser.numbers(columns[0], float)
            return counts * self._counting.scale_s + self._counting.origin_s, None
        if len(columns) == 2:
            days = pc.replace_substring(columns[0], " 00:00:00", "")  # As a workbook holds a date.
            columns = [pc.binary_join_element_wise(days, columns[1], " ")]
        return written_times(columns[0], self._date_order)
