"""Writes records with the clock's time, and keeps the history in step with the log."""

from kinelog_fw.board import TICKS_MASK
from kinelog_fw.clock import LIMIT_S, Clock
from kinelog_fw.recording.history import UNREADABLE, History
from kinelog_fw.recording.store import BLOCK_RECORDS, Store
from kinelog_spec import log

_MEASUREMENT_TAGS = tuple(log.FORMAT_VERSION << 4 | kind for kind in (log.EPOCH, log.DETAIL, log.SAMPLES))
_LAST_BOOT = 0xFFFF

CLOSING_RECORDS = 128
"""Room kept for 10 s of raw samples, the reason for stopping, and the anchors of downloads."""


class Journal:
    """Opening one reads the whole log, and decides whether the clock is still the one that wrote it."""

    def __init__(self, root: str, clock: Clock) -> None:
        self.clock = clock
        self.store = Store(root)
        self.history = history = History()
        self.boot_logged = True
        self._replay()
        self._correct_clock()
        if self.store.present and not history.plan:
            history.stop_reason = UNREADABLE
        self.just_lost_time = False
        if not clock.resume(history.boot, history.last_clock_s):
            self.just_lost_time = history.time_known
            self._next_boot()

    def _replay(self) -> None:
        size = log.RECORD_BYTES
        for first in range(0, self.store.count, BLOCK_RECORDS):
            data = self.store.read(first, BLOCK_RECORDS)
            for at in range(0, len(data), size):
                tag = data[at]
                # Only the last of a run of measurements says anything new about the clock.
                if (
                    tag in _MEASUREMENT_TAGS
                    and at + size < len(data)
                    and data[at + size] in _MEASUREMENT_TAGS
                ):
                    self.history.note_measurement(tag & 0x0F, first + at // size)
                else:
                    self.history.note(data[at : at + size], first + at // size)
            self.clock.tick()

    def _correct_clock(self) -> None:
        """By the measurement in the plan, so that one recording has one correction."""
        timer = self.history.timer
        self.clock.lost_us = timer["lost_us"] if timer else 0

    def log_sleeps(self) -> None:
        """These tell a host when the timer was losing time, and so where a correction belongs."""
        clock = self.clock
        if clock.sleeps != clock.logged_sleeps and self.store.room > CLOSING_RECORDS // 2:
            self.event(log.SLEEPS, (clock.sleeps - clock.logged_sleeps) & TICKS_MASK)
            clock.logged_sleeps = clock.sleeps

    def _next_boot(self) -> None:
        # Nothing is written until there is something to say, so a failing battery that restarts the logger
        # every second cannot fill the flash.
        boot = (self.history.boot + self.boot_logged) & _LAST_BOOT
        self.history.enter_boot(boot)
        self.clock.restart(boot)
        self.boot_logged = False

    def keep_clock_in_range(self) -> None:
        """No plan lasts this long, but a finished logger may be left on a charger."""
        if self.clock.seconds >= LIMIT_S:
            self._next_boot()

    def now_s(self) -> int:
        """Seconds since the plan's start; while the time is unknown, the least that they can be."""
        return self.history.clock_zero_s + self.clock.seconds

    def downloaded(self) -> bool:
        return self.store.saved >= min(self.history.worth_saving, self.store.count)

    def log_boot(self) -> None:
        if not self.boot_logged:
            self.boot_logged = True
            self.event(log.POWER_ON)

    def event(self, code: int, value: int = 0, text: str = "") -> bool:
        """Commit an event. False if it could not be logged."""
        if self.history.stop_reason == UNREADABLE or not self.store.present:
            return False
        self.log_boot()
        return self._write(log.EVENT, self.clock.time_ms(), log.event_body(code, value, text), True)

    def measurement(self, record: bytearray, kind: int, flags: int, time_ms: int) -> None:
        """Append a record whose body is filled in. An epoch commits it; raw samples go a block at a time."""
        self.log_boot()
        index = self.store.count
        log.seal(record, kind, flags, self.history.recording, index, self.clock.boot, time_ms)
        if self.store.append(record, kind == log.EPOCH):
            self.history.note_measurement(kind, index)

    def _write(self, kind: int, time_ms: int, body: bytes, commit: bool) -> bool:
        index = self.store.count
        record = log.pack(kind, 0, self.history.recording, index & 0xFFFF, self.clock.boot, time_ms, body)
        written = self.store.append(record, commit)
        if written:
            self.history.note(record, index)
        return written

    def clear(self) -> None:
        """Erase the log. Afterwards the clock's zero is its last tick before this call."""
        self.store.discard()
        self.history = History()
        self.clock.restart(0)
        self.boot_logged = True
        self.store.sweep()

    def begin(self, recording: int, utc_ms: int, plan_text: bytes) -> None:
        """Start a log, after `clear`. The clock's zero is at `utc_ms`."""
        self.history.recording = recording
        self.store.begin()
        written = all(self._write(log.PLAN, 0, body, False) for body in log.plan_bodies(plan_text) * 2)
        if not written or not self._write(log.EVENT, 0, log.event_body(log.ANCHOR, utc_ms), False):
            raise OSError("no room for the plan")
        self.store.publish()
        self._correct_clock()
