"""Fitting a scale to the published figures for people without Parkinson's (Khodakarami et al. 2021)."""

import math
from collections.abc import Sequence

import numpy as np

from kinelog.errors import InputError
from kinelog.model import Array
from kinelog.scoring.scale import DKS_LIMIT, VERSION, Scale

CONTROL_BKS_SD = 2.8
CONTROL_MEDIAN_DKS = 2.6
DKS_LIMIT_PERCENTILE = 75


def fit_to_controls(
    name: str, vigour_mg: Sequence[Array], movement_mg: Sequence[Array], version: int = VERSION
) -> Scale:
    """The scale on which these controls match the published ones. Each array is one person's epochs.

    `vigour_mg` holds their worn, awake epochs. `movement_mg` holds those without walking or tremor, in the
    column that a scale of `version` reads DKS from. Their median BKS then has mean 22 and SD 2.8; pooled,
    their median DKS is 2.6 and its 75th percentile is 10.
    """
    log_medians = np.log([np.median(person) for person in vigour_mg])
    median_mg, limit_mg = np.percentile(np.concatenate(movement_mg), [50, DKS_LIMIT_PERCENTILE])
    if len(log_medians) < 2 or np.ptp(log_medians) == 0 or not 0 < median_mg < limit_mg:
        raise InputError(
            "These controls do not differ enough to fit a scale. Give recordings of more people."
        )
    return Scale(
        name=name,
        control_vigour_mg=float(np.exp(log_medians.mean())),
        bks_per_log=float(CONTROL_BKS_SD / log_medians.std(ddof=1)),
        dks_limit_mg=float(limit_mg),
        dks_exponent=math.log(DKS_LIMIT / CONTROL_MEDIAN_DKS) / math.log(limit_mg / median_mg),
        version=version,
    )
