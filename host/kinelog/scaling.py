"""Which scale a result is on, when the recording is measured and when it comes with scores of its own."""

import hashlib
import json
from dataclasses import asdict, dataclass, replace

from kinelog.clinical import Parameters
from kinelog.model import Recording, StatedScale
from kinelog.scoring import PROVISIONAL, Scale
from kinelog.scoring.epochs import SCORING_VERSION
from kinelog.scoring.rescoring import rescored

SUPPLIED = StatedScale("as supplied")


@dataclass(frozen=True)
class Scaled:
    recording: Recording
    parameters: Parameters
    stated: StatedScale
    applied: Scale | None
    """The scale that gives BKS and DKS. None where they stay as the file supplied them."""


def on_scale(recording: Recording, scale: Scale | None, parameters: Parameters | None) -> Scaled:
    """`scale` and `parameters` are None where the user gave none."""
    if not recording.scored:
        return _applying(recording, scale or PROVISIONAL, parameters, SCORING_VERSION)
    stated = recording.stated_scale or SUPPLIED
    if stated.scoring_version and (scale or parameters):
        # Our own severity follows from BKS, the scale and the parameters, so it is worked out afresh.
        recording = replace(recording, epochs={k: v for k, v in recording.epochs.items() if k != "severity"})
    if scale and recording.site == "wrist":
        if stated.scoring_version and (epochs := rescored(recording.epochs, scale)):
            return _applying(replace(recording, epochs=epochs), scale, parameters, stated.scoring_version)
        if scale is not PROVISIONAL:
            recording = _warned(recording, _why_not_applied(recording, scale))
            return Scaled(recording, _with_target(parameters, scale), stated, None)
    from_clinic = stated.scoring_version and stated.name != PROVISIONAL.name
    if stated.target_bks is not None and (from_clinic or parameters is None):
        parameters = _with_target(parameters, stated)
    elif from_clinic and recording.site == "wrist":
        recording = _warned(
            recording,
            f"These epochs were exported on the scale '{stated.name}' by an older kinelog, which did not "
            "save the scale's target. The usual target is used in its place. Give that scale with --scale.",
        )
    return Scaled(recording, parameters or Parameters(), stated, None)


def scale_id(scale: Scale) -> str:
    """The same for two scales exactly when their constants are, whatever they are called."""
    constants = {name: float(value) for name, value in asdict(scale).items() if type(value) in (int, float)}
    # The letter keeps a spreadsheet from taking it for a number.
    return "s" + hashlib.sha256(json.dumps(constants, sort_keys=True).encode()).hexdigest()[:7]


def _applying(recording: Recording, scale: Scale, parameters: Parameters | None, version: int) -> Scaled:
    stated = StatedScale(scale.name, scale_id(scale), version, scale.provisional)
    chosen = parameters or Parameters() if scale is PROVISIONAL else _with_target(parameters, scale)
    return Scaled(recording, chosen, stated, scale)


def _with_target(parameters: Parameters | None, scale: Scale | StatedScale) -> Parameters:
    parameters = parameters or Parameters()
    if scale.target_bks is None or scale.bks_per_level is None:
        return parameters
    return replace(parameters, target_bks=scale.target_bks, bks_per_level=scale.bks_per_level)


def _why_not_applied(recording: Recording, scale: Scale) -> str:
    used = "the target of BKS, and not the severity" if "severity" in recording.epochs else "BKS's severity"
    return (
        f"This file lacks the measurements that the scale '{scale.name}' turns into scores, so its BKS and "
        f"DKS are as supplied. The scale sets only {used}. To use all of it, give the recording itself."
    )


def _warned(recording: Recording, warning: str) -> Recording:
    return replace(recording, warnings=(*recording.warnings, warning))
