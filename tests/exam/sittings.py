"""Exams with known content."""

import numpy as np

from kinelog.exam import Span, measure_exam
from kinelog.model import Block, Signal
from tests.motions import TEN_O_CLOCK


def swaying(amplitudes_mg, seconds_each=60, hertz=2.0, rate_hz=64, direction=(1, 0, 0)):
    """Gravity along z, and a sine that takes each amplitude in turn. In g."""
    seconds = np.arange(round(len(amplitudes_mg) * seconds_each * rate_hz)) / rate_hz
    amplitude_g = np.array(amplitudes_mg)[(seconds // seconds_each).astype(int)] / 1000
    return np.outer(amplitude_g * np.sin(2 * np.pi * hertz * seconds), direction) + np.array([0, 0, 1])


def exam_of(xyz_g, spans=(), rate_hz=64):
    return measure_exam(Signal([Block(0, rate_hz, xyz_g)], TEN_O_CLOCK), spans)


def minute_tasks(count=9):
    return [Span(task, 60.0 * (task - 1), 60.0 * task) for task in range(1, count + 1)]


def write_raw(path, xyz_g, rate_hz=64):
    """A CSV that starts at 10:00 UTC."""
    seconds = TEN_O_CLOCK.timestamp() + np.arange(len(xyz_g)) / rate_hz
    np.savetxt(path, np.column_stack([seconds, xyz_g]), "%.6f", ",", header="time,x,y,z", comments="")
    return path
