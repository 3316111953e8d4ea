"""Clinical measures from scored epochs (Khodakarami et al. 2021). No files, ports or plots."""

from kinelog.clinical.change import compare
from kinelog.clinical.curves import day_profile, dose_curves, first_dose_curve
from kinelog.clinical.measures import CATEGORY_NAMES, MEASURES
from kinelog.clinical.parameters import Parameters
from kinelog.clinical.summary import blank_summary, summarize

__all__ = [
    "CATEGORY_NAMES",
    "MEASURES",
    "Parameters",
    "blank_summary",
    "compare",
    "day_profile",
    "dose_curves",
    "first_dose_curve",
    "summarize",
]
