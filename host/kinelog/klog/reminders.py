"""Reminders and button holds, from the log's events."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from math import isnan

from kinelog.klog.fields import LATEST_S, items, whole
from kinelog.klog.records import Log
from kinelog.model import Dose
from kinelog_spec import log


@dataclass(frozen=True)
class DoseLog:
    doses: tuple[Dose, ...]
    not_given: tuple[datetime, ...]
    """Dose times among `doses` at which the logger could not remind the wearer."""
    untimed_holds: int
    stuck_holds: int


def read_doses(recorded: Log, event_times_s: list[float], end_s: float, zone: tzinfo) -> DoseLog:
    """`event_times_s` has a Unix time or NaN for each event; `end_s` is the end of the last epoch.

    A reminder keeps its planned time, which drift does not touch. One that could not be given is still
    listed: without it, the day's second dose would pass for its first.
    """
    due_s = _planned_s(recorded)
    given: set[int] = set()
    holds: list[tuple[int | None, float]] = []  # (the reminder answered, when)
    stuck = 0
    for event, time_s in zip(recorded.events, event_times_s, strict=True):
        if event.code == log.REMINDER:
            given.add(event.value)
            if not isnan(time_s):
                due_s.setdefault(event.value, time_s)  # The plan may be among the lost records.
        elif event.code in (log.ACKNOWLEDGED, log.UNSCHEDULED_DOSE):
            holds.append((event.value if event.code == log.ACKNOWLEDGED else None, time_s))
        elif event.code == log.BUTTON_STUCK and holds:
            holds.pop()
            stuck += 1

    def moment(time_s: float) -> datetime:
        return datetime.fromtimestamp(time_s, zone)

    timed = [(index, time_s) for index, time_s in holds if not isnan(time_s)]
    taken = {index: moment(time_s) for index, time_s in timed if index in due_s}
    given.update(index for index in taken if index is not None)
    reached = {index: time_s for index, time_s in due_s.items() if index in given or time_s <= end_s}
    doses = [(time_s, Dose(moment(time_s), taken.get(index))) for index, time_s in reached.items()]
    doses += [(time_s, Dose(None, moment(time_s))) for index, time_s in timed if index not in due_s]
    return DoseLog(
        tuple(dose for _, dose in sorted(doses, key=lambda pair: pair[0])),
        tuple(moment(time_s) for index, time_s in reached.items() if index not in given),
        len(holds) - len(timed),
        stuck,
    )


def _planned_s(recorded: Log) -> dict[int, float]:
    start_s = whole(recorded.plan, "start", LATEST_S)
    offsets_s = enumerate(items(recorded.plan, "reminders_s"))
    if start_s is None:
        return {}
    return {index: start_s + s for index, s in offsets_s if type(s) is int and 0 <= s <= LATEST_S}
