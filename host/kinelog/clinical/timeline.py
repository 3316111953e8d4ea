"""Where each epoch lies on the wearer's wall clock, and which epoch was running at an instant."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np

from kinelog.clinical.parameters import Parameters
from kinelog.model import EPOCH_S, Array, wall_clock

MINUTE_MS = 60_000
DAY_MS = 86_400_000
EPOCH_MS = EPOCH_S * 1000
EPOCH_MINUTES = EPOCH_S / 60
EPOCH_HOURS = EPOCH_S / 3600
# An epoch stamped a moment after a reminder still counts as starting with it.
_JITTER_MS = 5000


@dataclass(frozen=True)
class Timeline:
    """The epochs whose time is known. Days are numbered densely, so a gap of years costs nothing."""

    zone: tzinfo
    rows: Array
    """Their rows in the epoch table, in time order. The next four arrays run parallel to this."""
    start_ms: Array
    minute: Array
    """Of the local day."""
    day: Array
    """An index into `dates`."""
    daytime: Array
    dates: Array
    """The local dates that have epochs, as days from 1970."""

    @classmethod
    def of(cls, time: Array, zone: tzinfo, parameters: Parameters) -> "Timeline":
        rows = np.flatnonzero(~np.isnat(time))
        rows = rows[np.argsort(time[rows], kind="stable")]
        start_ms = time[rows].astype("datetime64[ms]").astype(np.int64)
        date, minute = local_date_and_minute(start_ms, zone)
        dates, day = np.unique(date, return_inverse=True)
        daytime = (minute >= 60 * parameters.daytime_start_hour) & (minute < 60 * parameters.daytime_end_hour)
        return cls(zone, rows, start_ms, minute, day, daytime, dates)

    def per_day(self, flags: Array, *, daytime: bool = True) -> Array:
        """How many epochs of each day are flagged. `flags` is a column of the epoch table."""
        chosen = flags[self.rows] & self.daytime if daytime else flags[self.rows]
        return np.bincount(self.day[chosen], minlength=len(self.dates))

    def around(self, column: Array, instants_ms: Array, steps: Array) -> Array:
        """Instants x steps: `column` in the epoch running that many epochs later; NaN where none was."""
        wanted_ms = instants_ms[:, None] + steps * EPOCH_MS + _JITTER_MS
        if not len(self.rows):
            return np.full(wanted_ms.shape, np.nan)
        found = np.searchsorted(self.start_ms, wanted_ms, side="right") - 1
        running = (found >= 0) & (wanted_ms - self.start_ms[found] < EPOCH_MS + _JITTER_MS)
        return np.where(running, column[self.rows[found]], np.nan)

    def covers(self, instants_ms: Array) -> Array:
        """Whether each instant lies within the recording, on a date that has epochs."""
        if not len(self.rows):
            return np.zeros(len(instants_ms), bool)
        date, _ = local_date_and_minute(instants_ms, self.zone)
        inside = (instants_ms >= self.start_ms[0] - _JITTER_MS) & (instants_ms < self.start_ms[-1] + EPOCH_MS)
        return inside & (self.dates[self.day_of(date)] == date)

    def day_of(self, date: Array) -> Array:
        return np.minimum(np.searchsorted(self.dates, date), len(self.dates) - 1)

    def text(self, instant_ms: float) -> str:
        return datetime.fromtimestamp(instant_ms / 1000, self.zone).isoformat(timespec="seconds")


def milliseconds(moments: Iterable[datetime]) -> Array:
    return np.array([round(moment.timestamp() * 1000) for moment in moments], np.int64)


def local_date_and_minute(instants_ms: Array, zone: tzinfo) -> tuple[Array, Array]:
    local_ms = wall_clock(instants_ms.astype("datetime64[ms]"), zone).astype(np.int64)
    return local_ms // DAY_MS, local_ms % DAY_MS / MINUTE_MS
