"""What a file's timestamps mean: each kind of clock turns them into Unix times and names the zone.

A clock is given the stamps in file order, a run at a time, as seconds from 1970.
"""

from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from kinelog.errors import InputError
from kinelog.model import Array, zones
from kinelog.model.dates import DAY_S, spell_duration

HOUR_S = 3600
_GIVE_ZONE = "Give --tz with the wearer's time zone, such as --tz Europe/London."
_UNBROKEN_S = 300
"""Stamps with no longer pause than this ran without a break: score tables have a row every 120 s."""
_MOST_CHANGES = 100
_CHANGING_ZONES = ("Europe/London", "America/New_York", "Australia/Sydney", "Pacific/Auckland")


class Clock:
    """Stamps that count from an unknown moment, and the base of the other clocks."""

    absolute = False

    def __init__(self, tz: tzinfo | None) -> None:
        self.tz = tz

    def to_unix(self, stamps_s: Array, offsets_s: Array | None = None) -> Array:
        return stamps_s

    def zone(self) -> tzinfo:
        """The wearer's zone. Like `doubts`, it is final only once every stamp has been seen."""
        return self.tz or zones.LOCAL

    def doubts(self) -> list[str]:
        """Whatever was assumed that could move the daytime."""
        return [
            "The file does not say when it was recorded, so nothing that depends on the time of day is "
            "given. Give --start, such as --start '2024-03-04 09:00'."
        ]


class UtcClock(Clock):
    """Unix times, or times written with their offset from UTC."""

    absolute = True

    def __init__(self, tz: tzinfo | None, *, maybe_local: bool = False) -> None:
        super().__init__(tz)
        self._maybe_local = maybe_local
        self._changes: list[zones.Change] = []

    def to_unix(self, stamps_s: Array, offsets_s: Array | None = None) -> Array:
        if offsets_s is None:
            return stamps_s
        unix_s = stamps_s - offsets_s
        if self.tz is None:
            last = self._changes[-1][1] if self._changes else np.nan
            for row in np.flatnonzero(np.diff(offsets_s, prepend=last) != 0)[: _MOST_CHANGES + 1]:
                self._changes.append((float(unix_s[row]), int(offsets_s[row])))
            if len(self._changes) > _MOST_CHANGES:
                raise InputError(f"The offset from UTC in the file's times keeps changing. {_GIVE_ZONE}")
        return unix_s

    def zone(self) -> tzinfo:
        return self.tz or (zones.zone_from_offsets(sorted(self._changes)) if self._changes else UTC)

    def doubts(self) -> list[str]:
        if self.tz and self._maybe_local:
            return [
                "The Unix times were read as UTC. OmGui writes the logger's own clock in this form: if the "
                "file is from OmGui, leave out --tz, or give --start as well."
            ]
        if self.tz or self.zone() is not UTC:
            return []
        return [f"The file's times are in UTC, so times of day were taken in UTC too. {_GIVE_ZONE}"]


class LoggerClock(Clock):
    """A logger's own clock: set to local time once, and blind to clock changes."""

    absolute = True

    def __init__(self, tz: tzinfo | None, stated_offset_s: int | None = None) -> None:
        super().__init__(tz)
        self._stated_s = stated_offset_s
        self._offset_s = stated_offset_s or 0
        self._span_s: tuple[float, float] | None = None

    def to_unix(self, stamps_s: Array, offsets_s: Array | None = None) -> Array:
        if self._span_s is None and self.tz and self._stated_s is None:
            self._offset_s = _offset_on_wall(stamps_s[0], self.tz)
        unix_s = stamps_s - self._offset_s
        self._span_s = (self._span_s[0] if self._span_s else float(unix_s[0]), float(unix_s[-1]))
        return unix_s

    def zone(self) -> tzinfo:
        return self.tz or (zones.LOCAL if self._stated_s is None else zones.fixed_zone(self._stated_s))

    def doubts(self) -> list[str]:
        if self._span_s is None:
            return []
        if self.tz is None:
            changes = (zones.next_change(ZoneInfo(name), *self._span_s) for name in _CHANGING_ZONES)
            return [
                f"Clocks changed in some countries around {_day(change[0], self.zone())}, and the logger's "
                f"clock does not follow. If they changed for the wearer, later days are an hour out. "
                f"{_GIVE_ZONE}"
                for change in filter(None, changes)
            ][:1]
        moved_s = zones.offset_at(self._span_s[0], self.tz) - self._offset_s
        if not moved_s:
            return []
        return [
            f"The logger was set to {zones.fixed_zone(self._offset_s)}, so in {self.tz} its times are "
            f"{spell_duration(abs(moved_s))} {'later' if moved_s > 0 else 'earlier'}. If its clock showed "
            "the wearer's own time, leave out --tz."
        ]


class WallClock(Clock):
    """Local times with no offset. The stamps themselves show whether they follow a clock change."""

    absolute = True

    def __init__(self, tz: tzinfo | None) -> None:
        super().__init__(tz)
        self._changes: list[zones.Change] = []
        self._last_s = 0.0
        self._paused_s = 0.0
        """The stamp that ended the latest pause."""
        self._steady = False
        self._doubts: list[str] = []

    def to_unix(self, stamps_s: Array, offsets_s: Array | None = None) -> Array:
        if not self._changes:
            self._last_s = self._paused_s = float(stamps_s[0])
            offset_s = _offset_on_wall(self._last_s, self.tz) if self.tz else 0
            self._changes.append((self._last_s - offset_s, offset_s))
        unix_s = stamps_s - self._changes[-1][1]
        steps_s, row = np.diff(stamps_s, prepend=self._last_s), 0
        while found := self._find_change(stamps_s[row:], steps_s[row:]):
            row += found[0]
            unix_s[row:] = stamps_s[row:] - found[1][1]
            self._changes.append(found[1])
            steps_s[row] = max(steps_s[row], 0)
        self._last_s = float(stamps_s[-1])
        return unix_s

    def zone(self) -> tzinfo:
        if self.tz or len(self._changes) < 2:
            return self.tz or zones.LOCAL
        return zones.SteppedZone(self._changes, zones.UNSTATED)

    def doubts(self) -> list[str]:
        return self._doubts

    def _find_change(self, stamps_s: Array, steps_s: Array) -> tuple[int, zones.Change] | None:
        """The first row that has a new offset."""
        if self._steady:
            return None
        if self.tz is None:
            return self._find_repeated_hour(stamps_s, steps_s)
        since_s, offset_s = self._changes[-1]
        since_s = max(since_s, self._last_s - offset_s - DAY_S)
        change = zones.next_change(self.tz, since_s, stamps_s[-1] - offset_s + 2 * HOUR_S)
        row = self._find_row(stamps_s, steps_s, change) if change else None
        return (row, change) if change and row is not None else None

    def _find_row(self, stamps_s: Array, steps_s: Array, change: zones.Change) -> int | None:
        """The row at which the stamps follow a change of the zone, if they do so in this run."""
        before_s, after_s = change[0] + self._changes[-1][1], change[0] + change[1]
        low_s, high_s = sorted((before_s, after_s))
        if after_s > before_s:
            rows = np.flatnonzero(stamps_s >= low_s)
            ran_through = len(rows) and stamps_s[rows[0]] < high_s
        else:
            went_back = (steps_s < -10) & (stamps_s >= low_s - 1) & (stamps_s < high_s)
            rows = np.flatnonzero(went_back | (stamps_s >= high_s))
            seen = slice(rows[0] + 1 if len(rows) else None)
            self._paused_s = stamps_s[seen][steps_s[seen] > _UNBROKEN_S].max(initial=self._paused_s)
            ran_through = len(rows) and not went_back[rows[0]] and self._paused_s <= low_s
        if ran_through:
            self._steady = True
            self._doubts.append(
                f"The times run straight through the clock change of {_day(change[0], self.zone())}, so "
                f"they were read as a logger's clock, and later ones were moved to the wall clock in "
                f"{self.tz}. To take them as written, leave out --tz."
            )
        return int(rows[0]) if len(rows) and not ran_through else None

    def _find_repeated_hour(self, stamps_s: Array, steps_s: Array) -> tuple[int, zones.Change] | None:
        for row in np.flatnonzero(steps_s < _UNBROKEN_S - HOUR_S):
            at_night = (stamps_s[row] + HOUR_S + 1) % DAY_S < 4.5 * HOUR_S
            if steps_s[row] > -HOUR_S - 1 and at_night:
                self._doubts.append(
                    f"The times go back an hour on {_day(stamps_s[row], UTC)}, which was read as the end "
                    "of summer time."
                )
                offset_s = self._changes[-1][1] - HOUR_S
                return int(row), (float(stamps_s[row]) - offset_s, offset_s)
        return None


def _offset_on_wall(wall_s: float, zone: tzinfo) -> int:
    return round(wall_s - zones.on_wall(float(wall_s), zone).timestamp())


def _day(unix_s: float, zone: tzinfo) -> str:
    return f"{zones.at_instant(float(unix_s), zone):%Y-%m-%d}"
