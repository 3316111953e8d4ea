"""BKS and DKS from people without Parkinson's, so that they score as the published controls did."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinelog.calibration.validation import cross_validate, mean_and_sd, percent
from kinelog.calibration.wears import Wear, scale_version
from kinelog.clinical import Parameters
from kinelog.clinical.measures import Json, json_float
from kinelog.clinical.timeline import EPOCH_HOURS
from kinelog.model import Array
from kinelog.scoring import Scale
from kinelog.scoring.anchors import fit_to_controls
from kinelog.scoring.scale import DKS_COLUMNS, IMMOBILE_MG

_MIN_AWAKE_HOURS = 2


@dataclass(frozen=True)
class Control:
    person: str
    wear: Wear
    vigour_mg: Array
    """Of daytime epochs, worn and awake."""
    movement_mg: Array
    """What DKS is read from, of daytime epochs, worn, without walking or tremor."""


def _control(wear: Wear, version: int) -> Control:
    epochs, counted = wear.recording.epochs, wear.measured & wear.daytime
    awake = counted & (epochs["vigour_mg"] > IMMOBILE_MG)
    plain = counted & ~epochs["walking"] & ~epochs["tremor"]
    return Control(wear.person, wear, epochs["vigour_mg"][awake], epochs[DKS_COLUMNS[version]][plain])


def _fit(name: str, controls: Sequence[Control], version: int) -> Scale:
    people: dict[str, list[Control]] = {}
    for control in controls:
        people.setdefault(control.person, []).append(control)
    vigour = [np.concatenate([control.vigour_mg for control in own]) for own in people.values()]
    movement = [np.concatenate([control.movement_mg for control in own]) for own in people.values()]
    return fit_to_controls(name, vigour, movement, version)


def fit_controls(name: str, wears: Sequence[Wear], warnings: list[str]) -> Scale:
    controls, version = [], scale_version(wears)
    for control in (_control(wear, version) for wear in wears):
        if len(control.vigour_mg) * EPOCH_HOURS >= _MIN_AWAKE_HOURS and len(control.movement_mg):
            controls.append(control)
        else:
            warnings.append(
                f"{control.wear.name} is left out: under {_MIN_AWAKE_HOURS} daytime hours are worn and awake."
            )
    scale, held_out, sample = cross_validate(controls, lambda some: _fit(name, some, version))
    agreement = _agreement(controls, held_out)
    if (within := agreement["percent_with_normal_ptb"]) is not None and within < 75:
        warnings.append(
            f"On this scale only {within:.0f}% of the controls have a normal PTB, against 90% in the paper. "
            "Read PTB against your own control range, from 'kinelog cohort'."
        )
    found = {"method": "control recordings", **sample, "recordings": len(controls), "held_out": agreement}
    return replace(scale, fit={"scores": found})


def _agreement(controls: list[Control], scales: list[Scale]) -> Json:
    pairs = list(zip(controls, scales, strict=True))
    summaries = [control.wear.on(scale).summary() for control, scale in pairs]
    dks_median, dks_p75 = np.percentile(
        np.concatenate([scale.dks(c.movement_mg) for c, scale in pairs]), (50, 75)
    )
    ptb, ptd = (
        np.array([each[key] for each in summaries if each[key] is not None]) for key in ("ptb", "ptd")
    )
    return mean_and_sd("median_bks", [summary["median_bks"] for summary in summaries]) | {
        "dks_median": json_float(dks_median),
        "dks_p75": json_float(dks_p75),
        "percent_with_normal_ptb": percent(ptb < Parameters.ptb_limit),
        "percent_with_normal_ptd": percent(ptd < Parameters.ptd_limit),
    }
