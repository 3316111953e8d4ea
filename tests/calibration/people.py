"""Made-up wearers whose true scale is known."""

import numpy as np

from kinelog.calibration.wears import Wear
from kinelog.scoring import PROVISIONAL, Scale
from tests.clinical.wearers import Wearer

TRUE = Scale("true", control_vigour_mg=180, bks_per_log=14, dks_limit_mg=90, dks_exponent=1.7)


def wear(number, median_bks=22.0, scatter=4.0, days=1):
    """On the true scale, their DKS has a median of 2.6 and a 75th percentile of 10."""
    random, wearer = np.random.default_rng(number), Wearer(days)
    count = len(wearer.day)
    dks = 2.6 * np.exp(random.normal(size=count) * np.log(10 / 2.6) / 0.6745)
    wearer.epochs["vigour_mg"] = TRUE.vigour_mg(median_bks + random.normal(0, scatter, count))
    wearer.epochs["sustained_mg"] = TRUE.dks_limit_mg * (dks / 10) ** (1 / TRUE.dks_exponent)
    return Wear(f"person {number}", f"{number}.klog", wearer.recording()).on(PROVISIONAL)


def controls(count):
    spread = np.linspace(-1, 1, count)
    return [wear(number, 22 + 2.8 * z) for number, z in enumerate(spread / spread.std(ddof=1))]


def constants(scale):
    return [scale.control_vigour_mg, scale.bks_per_log, scale.dks_limit_mg, scale.dks_exponent]
