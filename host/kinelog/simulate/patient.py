"""Who is simulated: the disease, the prescription, the habits and the sensor."""

import math
from dataclasses import dataclass, fields, replace
from datetime import time

import numpy as np

from kinelog.errors import InputError

_SHARES = ("late_share", "missed_share", "failed_share")


@dataclass(frozen=True)
class Patient:
    """Change a preset with `dataclasses.replace`. The same patient always gives the same samples."""

    seed: int = 0

    off_severity: float = 4.0
    """With no levodopa acting, from 0 to 5."""
    on_severity: float = 1.5
    """At its full effect. People without Parkinson's score about 1.8."""
    benefit_minutes: float = 130
    """From a dose until half of its effect has gone."""
    dyskinesia_mg: float = 0
    """RMS at 1-4 Hz at the wrist, at the peak of a dose. Real clips have 30 to 350, and a median of 50."""
    tremor_mg: float = 0
    """RMS of rest tremor at the wrist, at a severity of 4."""

    doses: tuple[time, ...] = (time(7), time(11), time(15), time(19))
    late_share: float = 0.05
    missed_share: float = 0.0
    failed_share: float = 0.0
    """Doses that are swallowed, and barely absorbed."""

    rise_hour: float = 6.25
    """Someone who rises after a dose takes it in bed, and sleeps on."""
    bed_hour: float = 22.5
    naps_per_day: float = 0.3
    rests_per_day: float = 1.0
    """Long spells of sitting almost still."""
    removals_per_day: float = 0.6
    scatter: float = 1.0
    """How much daily activities differ in vigour: 1 as real ones do, 0 not at all."""

    noise_mg: float = 3.0
    """RMS on each axis."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name != "doses" and not (math.isfinite(value) and value >= 0):
                raise InputError(f"The patient's {field.name} is {value}. Give a number of 0 or more.")
        rules = {
            "an on_severity up to off_severity, and that up to 5": self.on_severity <= self.off_severity <= 5,
            "benefit_minutes from 90 to 600": 90 <= self.benefit_minutes <= 600,
            "a rise_hour from 3 to 12": 3 <= self.rise_hour <= 12,
            "a bed_hour from 19 to 25": 19 <= self.bed_hour <= 25,
            "shares up to 1": all(getattr(self, share) <= 1 for share in _SHARES),
        }
        for rule, holds in rules.items():
            if not holds:
                raise InputError(f"This patient cannot be simulated. Give {rule}.")


PRESETS = {
    "healthy": Patient(off_severity=1.8, on_severity=1.8, doses=()),
    "NFC": Patient(off_severity=1.6, on_severity=1.4, benefit_minutes=300),
    "NFU": Patient(off_severity=3.8, on_severity=3.6, benefit_minutes=300, tremor_mg=60),
    "FCp": Patient(off_severity=3.8, on_severity=1.5, benefit_minutes=300),
    "FCwo": Patient(off_severity=4.0, on_severity=1.3, dyskinesia_mg=60, tremor_mg=80),
    "FUp": Patient(off_severity=4.6, on_severity=2.9, benefit_minutes=300),
    "FUwo": Patient(off_severity=4.6, on_severity=2.8, benefit_minutes=115, tremor_mg=60),
}
"""A wearer without Parkinson's, and a textbook case of each fluctuation category."""


def preset(name: str) -> Patient:
    for known, patient in PRESETS.items():
        if known.lower() == name.lower():
            return patient
    raise InputError(f"{name!r} is not a simulated patient. Choose from {', '.join(PRESETS)}.")


def random_patient(seed: int) -> Patient:
    """A variation on one of the six categories, taken in turn, with habits and a sensor of their own.

    A third are still in bed at the first dose. The variation can cross a threshold: the truth of the wear,
    not the seed, says which category holds.
    """
    random = np.random.default_rng([seed, 1])
    textbook = [patient for patient in PRESETS.values() if patient.doses][seed % 6]
    shift = random.normal(0, 0.15)
    off_severity = min(textbook.off_severity + shift, 5.0)
    first_minute = int(random.choice([360, 390, 420, 420, 450, 480, 540]))
    gap_minutes = int(random.choice([210, 240, 240, 270]))
    in_bed = random.random() < 1 / 3
    return replace(
        textbook,
        seed=seed,
        off_severity=off_severity,
        on_severity=min(textbook.on_severity + shift + random.normal(0, 0.1), off_severity),
        benefit_minutes=textbook.benefit_minutes * random.uniform(0.9, 1.1),
        dyskinesia_mg=35 * 6 ** random.random() * (random.random() < 0.35),
        tremor_mg=random.uniform(30, 150) * (random.random() < 0.4),
        doses=tuple(time(*divmod(first_minute + dose * gap_minutes, 60)) for dose in range(4)),
        late_share=random.uniform(0, 0.2),
        missed_share=random.uniform(0, 0.08),
        failed_share=random.uniform(0, 0.05),
        rise_hour=first_minute / 60 + (random.uniform(0.3, 1.2) if in_bed else -random.uniform(0.3, 1.2)),
        bed_hour=random.uniform(21.5, 24),
        naps_per_day=random.uniform(0, 1),
        rests_per_day=random.uniform(0, 2),
        removals_per_day=random.uniform(0, 1.2),
        scatter=random.uniform(0.7, 1.2),
        noise_mg=random.uniform(2, 5),
    )
