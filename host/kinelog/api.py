"""From a recording to its result."""

from dataclasses import asdict
from pathlib import Path

from kinelog import clinical
from kinelog.errors import InputError
from kinelog.model import Recording, Result, Table
from kinelog.model.provenance import Provenance
from kinelog.model.summary import Findings, Summary
from kinelog.model.visit import visit_summary
from kinelog.scaling import Scaled, on_scale
from kinelog.scoring import PROVISIONAL, Scale, load_scale, score, score_windows
from kinelog.scoring.autocalibration import sensor_gain
from kinelog.version import __version__

_NO_SHOULDER_MEASURES = (
    "The wrist's thresholds do not apply at the shoulder. Use 'kinelog exam' for this recording."
)


def analyze(
    recording: Recording,
    *,
    scale: Scale | str | Path | None = None,
    parameters: clinical.Parameters | None = None,
    intervals: bool = True,
) -> Result:
    """Score a recording and apply the clinical rules.

    `scale` is a file from `kinelog calibrate`; the default is the provisional scale. `intervals=False` leaves
    out the resampling of days, which takes most of the time.
    """
    if not isinstance(recording, Recording):
        raise InputError("analyze takes a recording. Get one from kinelog.read or kinelog.from_samples.")
    scaled = on_scale(recording, load_scale(scale) if isinstance(scale, str | Path) else scale, parameters)
    scored = score(scaled.recording, scaled.applied or PROVISIONAL)
    findings, epochs = _summarize(scaled.recording, scored, scaled.parameters, intervals)
    summary: Summary = {**findings, **_provenance(scaled)}
    return Result(summary, epochs, score_windows(recording), recording)


def _summarize(
    recording: Recording, scored: Table, parameters: clinical.Parameters, intervals: bool
) -> tuple[Findings, Table]:
    if recording.site == "wrist":
        return clinical.summarize(recording, scored, parameters, intervals)
    blank = {"inactive": scored["asleep"].copy(), "severity": scored["bks"].copy()}
    if recording.site == "waist":
        from kinelog.clinical.waist import summarize_waist

        summary, epochs = summarize_waist(recording, scored, parameters)
        return summary, blank | epochs
    return clinical.blank_summary(recording, scored, parameters, _NO_SHOULDER_MEASURES), scored | blank


def _provenance(scaled: Scaled) -> Provenance:
    recording, stated = scaled.recording, scaled.stated
    return {
        "scale": stated.name,
        "scale_id": stated.scale_id,
        "scoring_version": stated.scoring_version,
        "scale_is_provisional": stated.provisional,
        "scale_constants": asdict(scaled.applied) if scaled.applied else None,
        "sensor_gain": None if recording.scored else sensor_gain(recording.epochs),
        "patient": recording.patient,
        "side": recording.side,
        **visit_summary(recording),
        "source": recording.source,
        "kinelog_version": __version__,
    }
