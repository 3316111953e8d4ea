"""The summary of a recording: the paper's result, and apart from it what we add."""

from dataclasses import asdict

from kinelog.clinical.bootstrap import intervals_of, resample
from kinelog.clinical.cautions import cautions
from kinelog.clinical.daytime import daytime_measures
from kinelog.clinical.estimate import estimate_category
from kinelog.clinical.every_dose import dose_responses, dose_totals
from kinelog.clinical.first_dose import (
    FIRST_DOSE_KEYS,
    Mornings,
    find_mornings,
    first_dose_measures,
)
from kinelog.clinical.measures import MEASURES, Json
from kinelog.clinical.parameters import Parameters
from kinelog.clinical.quality import data_quality, quality_warnings
from kinelog.clinical.schedule import TimedDose, adherence, timed_doses
from kinelog.clinical.states import add_states
from kinelog.clinical.timeline import Timeline
from kinelog.model import Recording, Table

_PAPER_KEYS = tuple(dict.fromkeys((*MEASURES, *FIRST_DOSE_KEYS, "severity_levels")))
_BEYOND_KEYS = ("intervals", "category_probabilities", "estimate", "dose_response", "adherence")


def summarize(
    recording: Recording, scored: Table, parameters: Parameters, intervals: bool = True
) -> tuple[Json, Table]:
    """The wrist measures, and `scored` with the columns inactive, available and severity added."""
    epochs = add_states(scored, parameters)
    timeline = Timeline.of(epochs["time"], recording.zone, parameters)
    doses = timed_doses(recording, timeline)
    summary = _outline(recording, epochs, timeline, doses, parameters)
    reasons, beyond = summary["reasons"], summary["beyond_paper"]

    values, why = daytime_measures(recording, epochs, timeline, parameters)
    summary |= values
    reasons |= why

    mornings = find_mornings(recording, epochs, timeline, parameters) if len(timeline.rows) else why["ptb"]
    if isinstance(mornings, Mornings):
        values, why = first_dose_measures(mornings, parameters)
        summary |= values
        reasons |= why
        summary["warnings"] += cautions(mornings, doses, epochs, timeline, parameters)
    else:
        summary["category_reason"] = mornings
        reasons |= dict.fromkeys(FIRST_DOSE_KEYS, mornings)

    if doses:
        beyond["doses"] = dose_responses(doses, epochs, timeline, parameters)
        beyond["dose_response"] = dose_totals(beyond["doses"])
        beyond["estimate"] = estimate_category(doses, epochs, timeline, parameters)
    if intervals:
        spreads, beyond["category_probabilities"] = resample(
            recording, epochs, timeline, mornings, parameters
        )
        beyond["intervals"] = intervals_of(summary, spreads, parameters)
    reasons |= _beyond_reasons(summary, parameters)
    return summary, epochs


def blank_summary(recording: Recording, scored: Table, parameters: Parameters, reason: str) -> Json:
    """The same keys, with every wrist measure None for `reason`. Data quality and adherence are filled."""
    timeline = Timeline.of(scored["time"], recording.zone, parameters)
    summary = _outline(recording, scored, timeline, timed_doses(recording, timeline), parameters)
    summary["category_reason"] = reason
    without = [key for key in _BEYOND_KEYS if summary["beyond_paper"][key] is None]
    summary["reasons"] = dict.fromkeys((*_PAPER_KEYS, *without), reason) | summary["reasons"]
    return summary


def _outline(
    recording: Recording, epochs: Table, timeline: Timeline, doses: list[TimedDose], parameters: Parameters
) -> Json:
    """Every key, and the values that do not depend on the site."""
    quality = data_quality(epochs, timeline, parameters)
    answered, why_not = adherence(recording, doses, parameters)
    return {
        **dict.fromkeys(_PAPER_KEYS),
        "category_reason": None,
        "site": recording.site,
        "recorded_seconds": float(recording.recorded_seconds),
        "warnings": [*recording.warnings, *quality_warnings(quality, parameters)],
        "reasons": {} if answered else {"adherence": why_not},
        "quality": quality,
        "beyond_paper": {**dict.fromkeys(_BEYOND_KEYS), "adherence": answered, "doses": []},
        "parameters": asdict(parameters),
    }


def _beyond_reasons(summary: Json, parameters: Parameters) -> dict[str, str]:
    beyond = summary["beyond_paper"]
    no_doses = None if beyond["doses"] else "No dose falls within the recording."
    not_asked = None if beyond["intervals"] else "Resampling was not asked for."
    too_few = f"Resampling needs {parameters.min_resampled_days} days with data"
    unusable = "Too few epochs are available before and after doses."
    reasons = {
        "category_probabilities": not_asked or f"{too_few} at the first dose.",
        "estimate": no_doses or unusable,
        "dose_response": no_doses,
    }
    reasons = {key: reason for key, reason in reasons.items() if beyond[key] is None}
    if not_asked or None in beyond["intervals"].values():
        reasons["intervals"] = not_asked or f"{too_few} for a measure."
    return {key: reason for key, reason in reasons.items() if reason}
