"""A simulated patient with a known truth. It tests the plumbing, and says nothing of clinical validity."""

from kinelog.simulate.exam import SimulatedExam, simulate_exam
from kinelog.simulate.patient import PRESETS, Patient, random_patient
from kinelog.simulate.truth import Truth
from kinelog.simulate.wear import SimulatedWear, simulate

__all__ = [
    "PRESETS",
    "Patient",
    "SimulatedExam",
    "SimulatedWear",
    "Truth",
    "random_patient",
    "simulate",
    "simulate_exam",
]
