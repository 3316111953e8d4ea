"""Doses as they are taken, the level that they reach in the brain, and the signs that follow from it."""

from dataclasses import dataclass

import numpy as np

from kinelog.model import Array
from kinelog.simulate.patient import Patient

_LAG_MINUTES = 15.0
_UPTAKE_HALF_LIFE_MINUTES = 14.0
_ELIMINATION_HALF_LIFE_MINUTES = 70.0
_PEAK_MINUTES = 56.0
_HILL_EXPONENT = 8
"""Steep, since a fluctuator's response is nearly all or nothing."""
_DYSKINESIA_FROM, _DYSKINESIA_FULL = 0.65, 0.95
"""Levels, as shares of one dose's peak."""
_FAILED_ABSORPTION = 0.15


@dataclass(frozen=True)
class Intake:
    """One dose, timed in seconds from the start of the wear."""

    due_s: float
    taken_s: float | None
    absorbed: float
    lag_minutes: float


def take_doses(patient: Patient, due_s: list[float], random: np.random.Generator) -> list[Intake]:
    intakes = []
    for due in due_s:
        late, missed, failed = random.random(3)
        delay_s = random.uniform(900, 2700) if late < patient.late_share else 10 + random.exponential(60)
        absorbed = random.lognormal(0, 0.08) * (_FAILED_ABSORPTION if failed < patient.failed_share else 1)
        taken_s = None if missed < patient.missed_share else round(due + delay_s)
        intakes.append(Intake(due, taken_s, absorbed, _LAG_MINUTES * random.lognormal(0, 0.2)))
    return intakes


def level(intakes: list[Intake], seconds: Array) -> Array:
    """The levodopa acting at each time, as a share of one dose's peak."""
    total = np.zeros(len(seconds))
    for intake in intakes:
        if intake.taken_s is not None:
            total += intake.absorbed * _one_dose((seconds - intake.taken_s) / 60 - intake.lag_minutes)
    return total


def severity(patient: Patient, levodopa: Array) -> Array:
    half_effect = _one_dose(np.array(patient.benefit_minutes - _LAG_MINUTES))
    drive = (levodopa / half_effect) ** _HILL_EXPONENT
    return np.asarray(patient.on_severity + (patient.off_severity - patient.on_severity) / (1 + drive))


def dyskinesia_mg(patient: Patient, levodopa: Array) -> Array:
    return patient.dyskinesia_mg * np.interp(levodopa, [_DYSKINESIA_FROM, _DYSKINESIA_FULL], [0, 1])


def tremor_mg(patient: Patient, severities: Array) -> Array:
    return patient.tremor_mg * np.clip((severities - 2) / 2, 0, None)


def _one_dose(minutes: Array) -> Array:
    """First-order uptake and elimination, timed from the end of the lag."""

    def curve(at: Array | float) -> Array:
        return np.asarray(
            2 ** (-at / _ELIMINATION_HALF_LIFE_MINUTES) - 2 ** (-at / _UPTAKE_HALF_LIFE_MINUTES)
        )

    return np.asarray(curve(np.maximum(minutes, 0)) / curve(_PEAK_MINUTES - _LAG_MINUTES))
