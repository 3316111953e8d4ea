"""The set-up form, from what was typed to a plan, with each mistake put beside its own box."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import Any, TypeVar

from werkzeug.datastructures import MultiDict

from kinelog.device.plan import Plan, check_doses, check_patient
from kinelog.errors import InputError
from kinelog.klog.fields import text, whole
from kinelog.klog.stored_plan import planned_doses, planned_start
from kinelog.model import SIDES
from kinelog.model.times import parse_planned_start, parse_time
from kinelog_spec.plan import DAY_S

DAYS = range(1, 15)
_NIGHT = (time(0), time(5))
Value = TypeVar("Value")


@dataclass
class SetupForm:
    patient: str = ""
    site: str = "wrist"
    side: str = ""
    doses: list[str] = field(default_factory=list)
    days: str = "6"
    begin: str = "now"
    start: str = ""
    mistakes: dict[str, str] = field(default_factory=dict)

    @classmethod
    def typed(cls, sent: "MultiDict[str, str]") -> "SetupForm":
        names = ("patient", "site", "side", "days", "begin", "start")
        boxes: dict[str, Any] = {name: sent.get(name, "").strip() for name in names}
        return cls(**boxes, doses=[dose.strip() for dose in sent.getlist("dose") if dose.strip()])

    @classmethod
    def of_stored(cls, stored: dict[str, Any], now_s: float) -> "SetupForm":
        """Filled in from the plan that a logger holds, to be corrected."""
        days = round((whole(stored, "length_s") or 6 * DAY_S) / DAY_S)
        names = (text(stored, "patient"), text(stored, "site") or "wrist", text(stored, "side"))
        form = cls(*names, planned_doses(stored), str(days))
        if (start := planned_start(stored)) and start.timestamp() > now_s:
            form.begin, form.start = "later", f"{start:%Y-%m-%dT%H:%M}"
        return form

    def plan(self, zone: str, now_s: float) -> Plan | None:
        """None if there are mistakes, which `mistakes` then holds by the name of the box."""
        self._checked("patient", lambda: check_patient(self.patient))
        doses = self._checked("doses", self._dose_times)
        start = self._checked("start", lambda: self._start(zone, now_s))
        if self.site not in ("wrist", "waist") or self.side not in SIDES:
            self.mistakes["place"] = "Choose where the logger will be worn, and on which side."
        if self.days not in map(str, DAYS):
            self.mistakes["days"] = "Choose how many days to record."
        if self.mistakes:
            return None
        return Plan(self.patient, zone, self.site, self.side, doses or (), int(self.days), start)

    def _dose_times(self) -> tuple[time, ...]:
        doses = tuple(sorted(map(parse_time, self.doses)))
        check_doses(doses)
        return doses

    def _start(self, zone: str, now_s: float) -> datetime | None:
        if self.begin != "later":
            return None
        if not self.start:
            raise InputError("Give the day and time to start, or choose Now.")
        start = parse_planned_start(self.start, zone)
        Plan("any", zone, start=start).span(now_s)
        return start

    def _checked(self, box: str, check: Callable[[], Value]) -> Value | None:
        try:
            return check()
        except InputError as error:
            self.mistakes[box] = str(error)
            return None


def doubts(plan: Plan) -> list[str]:
    """What is allowed, but more often a slip than meant."""
    found = [
        f"{dose:%H:%M} is in the night. If you mean the afternoon, write {dose.hour + 12}:{dose:%M}."
        for dose in plan.doses
        if _NIGHT[0] <= dose < _NIGHT[1]
    ]
    if not plan.doses:
        found.append("With no dose times there are no reminders, and the report cannot show wearing-off.")
    if plan.days < 4:
        found.append("Fewer than four days is too little for the report to be trusted.")
    return found
