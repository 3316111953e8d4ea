"""A whole simulated wear: its samples, its doses and its truth."""

import math
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from kinelog.errors import InputError
from kinelog.features import as_stored, measure
from kinelog.model import EPOCH_S, Array, Dose, Recording, Signal, instant, wall_clock
from kinelog.simulate import levodopa
from kinelog.simulate.activities import NUMBER, SITES, SLEEP
from kinelog.simulate.body import BLOCK_S, Body, Course
from kinelog.simulate.diary import Diary, live
from kinelog.simulate.patient import Patient, preset
from kinelog.simulate.truth import Truth, find_truth

START = datetime(2026, 3, 2, 18, tzinfo=ZoneInfo("Europe/London"))
"""An evening, so that each day of wear holds one whole morning."""
MAX_DAYS = 60

_AWAKE_C, _ASLEEP_C, _ROOM_C = 30.5, 33.0, 21.0
_COOLING_MINUTES = 8.0


@dataclass(frozen=True)
class SimulatedWear:
    patient: Patient
    site: str
    start: datetime
    length_s: float
    doses: tuple[Dose, ...]
    """Every reminder. A missed dose has no `taken`."""
    truth: Truth
    course: Course

    @property
    def presses(self) -> list[datetime]:
        """When the wearer holds the button."""
        return [dose.taken for dose in self.doses if dose.taken]

    def signal(self, rate_hz: float = 50, hours: tuple[float, float] | None = None) -> Signal:
        """The samples, made as they are read. `hours` keeps only that part of each day, by the wall clock."""
        starts_s = np.arange(0, math.ceil(self.length_s), BLOCK_S)
        if hours is not None:
            hour = _hours(self.start, starts_s)
            starts_s = starts_s[(hour + BLOCK_S / 3600 > hours[0]) & (hour < hours[1])]
        body = Body(self.patient, self.course, self.site, rate_hz)
        return Signal(body.blocks(starts_s.tolist(), self.length_s), self.start)

    def recording(self, hours: tuple[float, float] | None = None) -> Recording:
        """What a logger would keep, found by the host's floating-point path and rounded as a record is."""
        epochs, _, recorded_seconds = measure(self.signal(40, hours))
        return Recording(
            as_stored(epochs),
            recorded_seconds,
            self.site,
            self.start.tzinfo or UTC,
            self.doses,
            acknowledgements_logged=True,
            patient=f"simulated-{self.patient.seed}",
            source={"format": "simulated patient", "simulated": True},
        )


def simulate(
    patient: Patient | str = "FCwo", *, days: float = 6, site: str = "wrist", start: datetime = START
) -> SimulatedWear:
    """Live through a wear. `patient` may name a preset; the zone of `start` is the wearer's."""
    _check(days, site, start)
    patient = preset(patient) if isinstance(patient, str) else patient
    length_s = round(days * 86_400, 3)
    # The day before is lived too, since its sleep and its last dose reach into the wear.
    dates = [start.date() + timedelta(days=day) for day in range(-1, math.ceil(days) + 2)]

    def seconds_at(day: date, clock: time) -> float:
        return datetime.combine(day, clock, start.tzinfo).timestamp() - start.timestamp()

    def moment(at_s: float) -> datetime:
        return datetime.fromtimestamp(start.timestamp() + at_s, start.tzinfo)

    diary = live(
        patient, [seconds_at(day, time()) for day in dates], np.random.default_rng([patient.seed, 2])
    )
    due_s = [seconds_at(day, clock) for day in dates for clock in sorted(patient.doses)]
    intakes = levodopa.take_doses(patient, due_s, np.random.default_rng([patient.seed, 3]))
    doses = tuple(
        Dose(moment(dose.due_s), moment(dose.taken_s) if dose.taken_s and dose.taken_s < length_s else None)
        for dose in intakes
        if 0 < dose.due_s < length_s
    )
    course = _course(patient, diary, intakes, length_s)
    first_doses_s = [seconds_at(day, min(patient.doses)) for day in dates if patient.doses]
    truth = find_truth(course, _hours(start, np.arange(0, length_s, EPOCH_S)), first_doses_s)
    return SimulatedWear(patient, site, start, length_s, doses, truth, course)


def _check(days: float, site: str, start: datetime) -> None:
    if not 0 < days <= MAX_DAYS:
        raise InputError(f"Cannot simulate {days:g} days. Choose more than 0, and up to {MAX_DAYS}.")
    if site not in SITES:
        raise InputError(f"{site!r} is not a site. Choose from {', '.join(SITES)}.")
    if start.tzinfo is None:
        raise InputError("The start has no time zone. Give an aware datetime.")


def _course(patient: Patient, diary: Diary, intakes: list[levodopa.Intake], length_s: float) -> Course:
    seconds = np.arange(0, length_s + EPOCH_S + 60, 60)
    level = levodopa.level(intakes, seconds)
    severity = levodopa.severity(patient, level)
    activity = diary.activity_at(seconds)
    celsius = np.select(
        [activity == NUMBER["off the body"], np.isin(activity, SLEEP)], [_ROOM_C, _ASLEEP_C], _AWAKE_C
    )
    for minute in range(1, len(celsius)):
        celsius[minute] = celsius[minute - 1] + (celsius[minute] - celsius[minute - 1]) / _COOLING_MINUTES
    dyskinesia_mg, tremor_mg = levodopa.dyskinesia_mg(patient, level), levodopa.tremor_mg(patient, severity)
    return Course(diary, seconds, severity, dyskinesia_mg, tremor_mg, celsius)


def _hours(start: datetime, seconds: Array) -> Array:
    """The wall clock, in hours, that long after `start`."""
    local = wall_clock(instant(start) + (1000 * seconds).astype("timedelta64[ms]"), start.tzinfo or UTC)
    return np.asarray(local.astype(np.int64) % 86_400_000 / 3_600_000)
