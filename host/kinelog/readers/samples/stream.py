"""The steps that every raw format shares: from a reader's stamped samples to a `Signal` in g."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, tzinfo

from kinelog.errors import InputError
from kinelog.model import Block, Signal, zones
from kinelog.readers.options import Options
from kinelog.readers.samples import values
from kinelog.readers.samples.blocks import Splicer
from kinelog.readers.samples.source import Chunk, Source

_MISLABELLED = 0.05
_YEARS_1900_TO_2200_S = (-2.2e9, 7.3e9)


class Stream:
    """Reads the first minutes at once, so that a file that cannot be used is refused before any work."""

    def __init__(self, name: str, source: Source, options: Options) -> None:
        self.source, self._options = source, options
        self._splicer = Splicer(name, options.rate_hz or source.rate_hz)
        gravity, blocks = values.find_gravity(self._splicer.blocks(self._on_unix_time()))
        if (first := next(blocks, None)) is None:
            raise InputError(
                " ".join([f"{name} holds no samples.", *source.warnings])
                + " Check that the download or export finished."
            )
        self._first_s = first.start_s
        self.unit = values.choose_unit(name, gravity, options.units, source.units)
        self._cleaner = values.Cleaner(
            self.unit, has_gravity=gravity.unit is not None, find_filler=source.may_hold_filler
        )
        self.signal = Signal(self._blocks(itertools.chain([first], blocks)), self._start())

    @property
    def zone(self) -> tzinfo:
        """Final once the signal has been read."""
        start = self._options.start
        return start.tzinfo if start and start.tzinfo else self.source.clock.zone()

    @property
    def rate_hz(self) -> float:
        return self._splicer.rate_hz

    @property
    def timed_s(self) -> float:
        """How far into the signal its time of day is known."""
        return self._splicer.reset_at_s - self._first_s

    def _start(self) -> datetime | None:
        if self._options.start or not self.source.clock.absolute:
            return self._options.start
        return zones.at_instant(round(self._first_s, 3), self.zone)

    def _on_unix_time(self) -> Iterator[Chunk]:
        earliest_s, latest_s = _YEARS_1900_TO_2200_S
        impossible = 0
        for chunk in self.source.chunks:
            if len(chunk) and not (chunk.time_s.min() > earliest_s and chunk.time_s.max() < latest_s):
                possible = (chunk.time_s > earliest_s) & (chunk.time_s < latest_s)
                chunk, impossible = chunk[possible], impossible + len(chunk) - int(possible.sum())
            if len(chunk):
                unix_s = self.source.clock.to_unix(chunk.time_s, chunk.offset_s)
                yield replace(chunk, time_s=unix_s, offset_s=None)
        if impossible:
            self.source.warnings.append(f"{impossible:,} samples with an impossible time were left out.")

    def _blocks(self, blocks: Iterator[Block]) -> Iterator[Block]:
        for block in blocks:
            yield self._cleaner.clean(replace(block, start_s=block.start_s - self._first_s))
        notes = self.signal.warnings
        notes += self.source.warnings + self._splicer.warnings() + self._cleaner.warnings()
        notes += [] if self._options.start else self.source.clock.doubts()
        if self.source.units not in (None, self.unit):
            notes.append(f"The file says that it is in {self.source.units}, but was read in {self.unit}.")
        labelled_hz = self._options.rate_hz or self.source.rate_hz
        if labelled_hz and abs(self.rate_hz / labelled_hz - 1) > _MISLABELLED:
            notes.append(
                f"The timestamps show {self.rate_hz:.4g} Hz, not {labelled_hz:g} Hz. They were believed."
            )
