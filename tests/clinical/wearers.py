"""Score tables built from plain rules, so that each expected value can be worked out by hand."""

from datetime import UTC, datetime, time, timedelta

import numpy as np

from kinelog import analyze
from kinelog.clinical import Parameters, summarize
from kinelog.model import Dose, Recording, Result, instant, wall_clock

START = datetime(2025, 6, 2, tzinfo=UTC)


class Wearer:
    """Epochs from `start`, all worn with BKS 20 and DKS 1 until a test says otherwise."""

    def __init__(self, days=6, start=START, doses=(), **columns):
        count = round(days * 720)
        self.start, self.logged = start, False
        times = instant(start) + np.arange(count) * np.timedelta64(120_000, "ms")
        local = wall_clock(times, start.tzinfo).astype(np.int64)
        self.day, self.minute = local // 86_400_000 - local[:1] // 86_400_000, local % 86_400_000 / 60_000
        plain = {"bks": 20.0, "dks": 1.0, "worn": True, "walking": False, "tremor": False}
        self.epochs = {"time": times, "seconds": 120.0 * np.arange(count)}
        self.epochs |= {name: np.full(count, value) for name, value in (plain | columns).items()}
        self.kept = np.ones(count, bool)
        self.doses = [Dose(self.at(day, clock)) for day in np.unique(self.day).tolist() for clock in doses]

    def at(self, day, clock):
        return datetime.combine(
            self.start.date() + timedelta(day), time.fromisoformat(clock), self.start.tzinfo
        )

    def during(self, start="00:00", end="24:00", days=None):
        first, last = (60 * int(clock[:2]) + int(clock[3:]) for clock in (start, end))
        chosen = (self.minute >= first) & (self.minute < last)
        return chosen if days is None else chosen & np.isin(self.day, list(days))

    def set(self, start="00:00", end="24:00", days=None, **columns):
        for name, value in columns.items():
            self.epochs.setdefault(name, np.full(len(self.day), np.nan))[self.during(start, end, days)] = (
                value
            )
        return self

    def drop(self, start="00:00", end="24:00", days=None):
        self.kept &= ~self.during(start, end, days)
        return self

    def acknowledge(self, delay_minutes=0, missed=()):
        """`missed` holds indices of doses."""
        delays = np.broadcast_to(delay_minutes, len(self.doses)).tolist()
        self.logged = True
        self.doses = [
            Dose(dose.reminder, None if index in missed else dose.reminder + timedelta(minutes=delays[index]))
            for index, dose in enumerate(self.doses)
        ]
        return self

    def recording(self, **fields):
        epochs = {name: column[self.kept] for name, column in self.epochs.items()}
        known = {
            "zone": self.start.tzinfo,
            "doses": tuple(self.doses),
            "acknowledgements_logged": self.logged,
        }
        return Recording(epochs, 120.0 * self.kept.sum(), **known | fields)

    def result(self, intervals=False, parameters=None, **fields):
        recording = self.recording(**fields)
        summary, epochs = summarize(recording, recording.epochs, parameters or Parameters(), intervals)
        return Result(summary, epochs, None, recording)

    def analyzed(self, **fields):
        return analyze(self.recording(**fields), intervals=False)

    def summary(self, **options):
        return self.result(**options).summary


def responder(early, peak, late=None, doses=("07:00",), **options):
    """Severity is `early` until 07:30, `peak` until 09:30, then `late`."""
    wearer = Wearer(doses=doses, severity=float(peak if late is None else late), **options)
    return wearer.set("00:00", "07:30", severity=early).set("07:30", "09:30", severity=peak)
