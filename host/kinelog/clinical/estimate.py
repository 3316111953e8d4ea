"""Beyond the paper: a labelled estimate of the category where the paper's rule gives none."""

import numpy as np

from kinelog.clinical.first_dose import explain
from kinelog.clinical.measures import CATEGORIES, Json, number
from kinelog.clinical.parameters import Parameters
from kinelog.clinical.response import NO_CATEGORY, Baseline, Curves, measure_response, response_steps
from kinelog.clinical.schedule import TimedDose, first_reminders
from kinelog.clinical.states import available_severity
from kinelog.clinical.timeline import EPOCH_MINUTES, Timeline
from kinelog.model import Array, Recording, Table

_MIN_DOSES = 2
_LATER_CAVEAT = " In later doses, a response that lasts from dose to dose cannot be told from no response."


def estimate_category(
    recording: Recording, doses: list[TimedDose], epochs: Table, timeline: Timeline, parameters: Parameters
) -> Json | None:
    """The paper's thresholds, applied to doses as they were taken, by a wearer who was up."""
    first_ms = set(first_reminders(recording, timeline, parameters.earliest_dose_hour).at_ms.tolist())
    taken = [timed for timed in doses if not timed.in_doubt and timed.dose.reminder]
    is_first = np.array([timed.due_ms in first_ms for timed in taken], bool)
    steps = response_steps(parameters)
    at_ms = np.array([timed.at_ms for timed in taken], np.int64)
    severity = timeline.around(available_severity(epochs), at_ms, steps)
    for basis, dose, chosen in (
        ("first dose as taken", "the first dose, as taken,", is_first),
        ("later doses", "later doses", ~is_first),
    ):
        if found := _classify(severity[chosen], steps, dose, parameters):
            if basis == "later doses" and found["category"] in ("NFC", "NFU"):
                found["reason"] += _LATER_CAVEAT
            return {"basis": basis} | found
    return None


def _classify(severity: Array, steps: Array, dose: str, parameters: Parameters) -> Json | None:
    baselines = _waking_baselines(severity, steps, parameters)
    usable = np.isfinite(baselines)
    if usable.sum() < _MIN_DOSES:
        return None
    baselines = baselines[usable]
    curves = Curves.pool(severity[usable], steps, np.ones((1, len(baselines))), parameters)
    baseline = Baseline(
        baselines.mean(keepdims=True), baselines.std(keepdims=True), np.array([len(baselines)])
    )
    response = measure_response(curves, baseline, parameters)
    category = int(response.category(parameters)[0])
    if category == NO_CATEGORY:
        return None
    return {
        "category": CATEGORIES[category],
        "reason": explain(response, dose, parameters),
        "doses": len(baselines),
        "baseline_severity": number(baseline.severity[0]),
        "peak_severity": number(response.peak_severity[0]),
        "response": number(response.size[0]),
        "wearing_off": None if np.isnan(response.wearing_off[0]) else bool(response.wearing_off[0]),
    }


def _waking_baselines(severity: Array, steps: Array, parameters: Parameters) -> Array:
    """For each dose, the mean of the first few available epochs, before it has had time to act."""
    window = (steps >= -(parameters.dose_epochs // 2)) & (
        steps * EPOCH_MINUTES <= parameters.waking_baseline_minutes
    )
    present = np.isfinite(severity[:, window])
    first_few = present & (present.cumsum(axis=1) <= parameters.dose_epochs)
    count = first_few.sum(axis=1)
    total = np.where(first_few, severity[:, window], 0).sum(axis=1)
    return np.where(count >= parameters.min_point_epochs, total / np.maximum(count, 1), np.nan)
