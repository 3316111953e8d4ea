"""The state of a recording, as its log tells it.

The same code takes in a record when it is written and when it is read back after a reset. So the logger
cannot remember anything that it has not logged, nor forget anything that it has.
"""

from array import array

from kinelog_spec import log, protocol
from kinelog_spec.plan import check_plan

UNREADABLE = "unreadable"

_SUMMARY = ("patient", "site", "side", "zone", "mode", "rate_hz", "start", "length_s")
_WORTH_SAVING = (log.REMINDER, log.ACKNOWLEDGED, log.UNSCHEDULED_DOSE, log.MARK)
_LONG_AGO_S = -(1 << 28)
_DRIFT_ALLOWANCE_S = 300  # 100 ppm for a month


class History:
    """Times named `_s` are in plan time: seconds since the plan's start."""

    def __init__(self) -> None:
        self.recording = 0
        self.plan: dict = {}
        self.calibration: dict | None = None
        self.timer: dict | None = None
        self.reminders_s = array("i")
        self.started = self.paused = False
        self.stop_reason: str | None = None

        self.boot = 0
        self.last_clock_s = 0
        self.time_known = False
        self.clock_zero_s = 0
        """The plan time at which this boot's clock read zero; while unknown, the earliest it can be."""

        self.next_reminder = 0
        self.open_reminder = -1
        """The last one given, until it is acknowledged."""
        self.last_dose_s = _LONG_AGO_S
        self.epochs = self.reminded = self.acknowledged = self.marks = self.faults = 0
        self.faults_in_a_row = 0
        self.worth_saving = 0
        """How many records a download must cover before the log may be erased."""
        self._plan_parts: log.PlanParts | None = log.PlanParts()
        """None once the plan is whole."""

    def note_measurement(self, kind: int, index: int) -> None:
        self.worth_saving = index + 1
        self.faults_in_a_row = 0
        if kind == log.EPOCH:
            self.epochs += 1

    def note(self, record: bytes, index: int) -> None:
        """Take in the record at `index`, which may be damaged."""
        version, kind, _, recording, _, boot, time_ms = log.unpack_header(record)
        if not log.is_intact(record):
            self.worth_saving = index + 1
            return
        self.recording = recording
        if version != log.FORMAT_VERSION:
            self.worth_saving = index + 1
            self.stop_reason = UNREADABLE
            return
        if boot != self.boot:
            self.enter_boot(boot)
        self.last_clock_s = max(self.last_clock_s, time_ms // 1000)
        if kind == log.PLAN:
            self.worth_saving = index + 1
            self._note_plan(record)
        elif kind != log.EVENT:
            self.note_measurement(kind, index)
        elif self.plan:
            code, value, text = log.unpack_event(record)
            if code in _WORTH_SAVING:
                self.worth_saving = index + 1
            self._note_state(code, value, text, time_ms)
            self._note_dose(code, value, self.clock_zero_s + time_ms // 1000)

    def enter_boot(self, boot: int) -> None:
        self.boot = boot
        self.clock_zero_s += self.last_clock_s
        self.last_clock_s = 0
        self.time_known = False
        self.open_reminder = -1
        self.last_dose_s = _LONG_AGO_S

    def _note_plan(self, record: bytes) -> None:
        if self._plan_parts is None:
            return
        self._plan_parts.add(record)
        text = self._plan_parts.text()
        if text is None:
            return
        self._plan_parts = None
        try:
            plan = protocol.from_json(text)
            check_plan(plan)
        except ValueError:
            return  # no logger can follow it, so the log counts as unreadable
        self.plan = {name: plan[name] for name in _SUMMARY}
        self.calibration = plan.get("calibration")
        self.timer = plan.get("timer")
        self.reminders_s = array("i", plan["reminders_s"])
        self.clock_zero_s = plan["utc_ms"] // 1000 - plan["start"]
        self.time_known = True

    def _note_state(self, code: int, value: int, text: str, time_ms: int) -> None:
        if code == log.ANCHOR:
            # A running clock is trusted over any later host, whose own may be wrong. So is the log, over a
            # host that would set the time back.
            zero_s = (value - time_ms) // 1000 - self.plan["start"]
            if not self.time_known and self.clock_zero_s - _DRIFT_ALLOWANCE_S <= zero_s < -_LONG_AGO_S:
                self.clock_zero_s, self.time_known = zero_s, True
        elif code == log.STARTED:
            self.started = True
        elif code == log.STOPPED:
            self.stop_reason = text or log.BY_HOST
        elif code in (log.BATTERY_LOW, log.BATTERY_RECOVERED):
            self.paused = code == log.BATTERY_LOW
        elif code in (log.FAULT, log.WATCHDOG):
            self.faults += 1
            self.faults_in_a_row += 1
        elif code == log.MARK:
            self.marks += 1

    def _note_dose(self, code: int, value: int, time_s: int) -> None:
        if code in (log.REMINDER, log.REMINDER_SKIPPED) and 0 <= value < len(self.reminders_s):
            self.next_reminder = max(self.next_reminder, value + 1)
            self.open_reminder = value if code == log.REMINDER else -1
            self.reminded += code == log.REMINDER
        elif code in (log.ACKNOWLEDGED, log.UNSCHEDULED_DOSE):
            self.open_reminder = -1
            self.last_dose_s = time_s
            self.acknowledged += code == log.ACKNOWLEDGED
