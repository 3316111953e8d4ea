"""A simulated supervised exam: nine tasks of a minute, with pauses between them, felt at the shoulder."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from kinelog.model import Signal
from kinelog.simulate.activities import NUMBER
from kinelog.simulate.body import BLOCK_S, Body, Course
from kinelog.simulate.diary import Diary
from kinelog.simulate.patient import Patient
from kinelog.simulate.wear import START

_TASKS = ("resting", "sitting", "sitting", "desk work", "eating", "eating", "eating", "chores", "walking")
_PROVOCATION = (0.7, 1.2, 1.1, 1.0, 1.0, 1.1, 1.1, 1.0, 0.8)
"""Dyskinesia is least at rest, and grows with mental effort."""
_TASK_S = 60
_SEVERITY = 1.8


@dataclass(frozen=True)
class SimulatedExam:
    patient: Patient
    start: datetime
    length_s: float
    tasks_s: tuple[tuple[float, float], ...]
    """When each of the nine tasks starts and ends."""
    course: Course

    def signal(self, rate_hz: float = 64) -> Signal:
        body = Body(self.patient, self.course, "shoulder", rate_hz)
        return Signal(body.blocks(range(0, int(self.length_s), BLOCK_S), self.length_s), self.start)


def simulate_exam(patient: Patient, *, pause_s: int = 60) -> SimulatedExam:
    """The patient keeps their full dyskinesia and rest tremor throughout, whatever their doses."""
    starts_s = pause_s + (pause_s + _TASK_S) * np.arange(len(_TASKS))
    tasks_s = tuple((float(start_s), float(start_s + _TASK_S)) for start_s in starts_s)
    names = ["sitting", *(name for task in _TASKS for name in (task, "sitting"))]
    diary = Diary(np.append(0, tasks_s), np.array([NUMBER[name] for name in names]))
    seconds, steady = np.ravel(tasks_s), np.ones(2 * len(_TASKS))
    course = Course(
        diary,
        seconds,
        _SEVERITY * steady,
        patient.dyskinesia_mg * np.repeat(_PROVOCATION, 2),
        patient.tremor_mg * steady,
        30 * steady,
    )
    return SimulatedExam(patient, START.replace(hour=10), tasks_s[-1][1] + pause_s, tasks_s, course)
