"""What each site's method measures in a recording, as a trace that can be averaged over a rated scene."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from kinelog import readers
from kinelog.clinical.measures import ratio
from kinelog.errors import InputError
from kinelog.exam import Span, read_exam
from kinelog.exam.bands import PERIOD_S
from kinelog.exam.measure import Interval, overlap_s
from kinelog.exam.tasks import WALKING
from kinelog.model import EPOCH_S, Array, Recording
from kinelog.scoring import score, score_windows
from kinelog_spec import features as spec

MEASURES = {
    "waist": ("1-4 Hz power while still", "milli-g²"),
    "shoulder": ("1-3 Hz acceleration per second", "milli-g"),
}


@dataclass(frozen=True)
class Trace:
    starts_s: Array
    """Of each step, from the recording's first sample."""
    step_s: float
    values: Array
    assessable: Array
    """The share of each step that the method counts."""
    start: datetime | None
    spans: Sequence[Span]
    warnings: Sequence[str]
    simulated: bool

    def total(self, intervals: Sequence[Interval], task: int | None = None) -> tuple[float, float]:
        """The value times the seconds for which it could be measured, and those seconds."""
        seconds = overlap_s(self.starts_s, self.step_s, intervals) * np.isfinite(self.values)
        if task != WALKING:
            seconds *= self.assessable
        return float(seconds @ np.nan_to_num(self.values)), float(seconds.sum())


def read_trace(path: Path, site: str, **options: Any) -> Trace:
    if site == "shoulder":
        exam = read_exam(path, **options)
        starts_s = exam.origin_s + PERIOD_S * np.arange(len(exam.walking))
        return Trace(
            starts_s,
            PERIOD_S,
            exam.dyskinesia_mg,
            ~exam.left_out,
            exam.start,
            exam.spans,
            exam.warnings,
            exam.simulated,
        )
    recording = readers.read(path, **options)
    if recording.source.get("format") == "kinelog" and recording.site != site:
        raise InputError(
            f"{path.name} was set up for the {recording.site}, and this study is of the {site}. "
            "Give recordings from one site, and name it with --site."
        )
    if recording.scored:
        raise InputError(f"{path.name} is a table of scores. Give the logger's own file.")
    return _waist_trace(replace(recording, site=site))


def _waist_trace(recording: Recording) -> Trace:
    """By window where there are raw samples, and otherwise by epoch."""
    windows, epochs = score_windows(recording), score(recording)
    if windows is None:
        step_s = float(EPOCH_S)
        starts_s, values = epochs["seconds"], epochs["still_power_mg2"]
        assessable = np.nan_to_num(ratio(epochs["still_windows"], epochs["windows"])) * epochs["worn"]
    else:
        # Windows overlap by half, so each stands for its middle half.
        step_s = spec.HOP / float(recording.epochs["rate_hz"][0])
        starts_s, values, assessable = (
            windows["seconds"] + step_s / 2,
            windows["dyskinesia_power"],
            windows["still"],
        )
    first, start = epochs["time"][0], None
    if not np.isnat(first):
        start = datetime.fromtimestamp(first.astype(np.int64) / 1000, recording.zone)
        start -= timedelta(seconds=float(epochs["seconds"][0]))
    simulated = bool(recording.source.get("simulated"))
    return Trace(starts_s, step_s, values, assessable, start, (), recording.warnings, simulated)
