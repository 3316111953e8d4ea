"""Tremor: a steady rhythm of 3-9.5 Hz that outweighs the arm's slower movement."""

import numpy as np

from kinelog.model import Array, Table
from kinelog_spec import features as spec

LEAST_MG = 25.0
"""A jiggling leg shakes a resting wrist by less. Tremor that clinicians rate 1 is mostly larger."""
LOWEST_HZ = 2.9
"""Above a runner's steps."""
RESTING_MG = 25.0
"""An arm with less than this below 2 Hz is at rest."""
VOLUNTARY_HZ = 4.3
"""People can clap, scrub or brush their teeth this fast."""
OVER_REST, OVER_MOVEMENT, OVER_MOVEMENT_IF_SLOW = 2.0, 4.0, 15.0
"""The least RMS of the rhythm, as a multiple of the RMS below 2 Hz."""

_LEAST_S = 10.0
_VIOLENT_MG = 150.0
"""Such a tremor throws the arm about. Kept up for a minute, it is judged as if the arm were at rest."""


def in_epochs(epochs: Table) -> tuple[Array, Array]:
    """Whether each epoch holds about ten seconds of tremor, and the RMS of its strongest rhythm."""
    found, power_mg2 = _without_detail(epochs)
    if "rhythm_p94_mg2" in epochs:
        # The 94th percentile is the level that five windows reach, and with their lead-in they span 10 s.
        rhythmic = _is_tremor(epochs["rhythm_p94_mg2"], epochs["rhythm_share_p94"], epochs["rhythm_hz"])
        rhythmic |= (
            (epochs["rhythm_p50_mg2"] >= _VIOLENT_MG**2)
            & (epochs["rhythm_share_p50"] >= _share(OVER_REST))
            & (epochs["rhythm_hz"] >= LOWEST_HZ)
        )
        detailed = np.isfinite(epochs["summit_p50_mg2"])
        found = np.where(detailed, rhythmic, found)
        summit_mg2 = np.where(rhythmic, epochs["rhythm_power_mg2"], epochs["summit_p50_mg2"])
        power_mg2 = np.where(detailed, summit_mg2, power_mg2)
    return found, np.sqrt(power_mg2)


def in_windows(windows: Table) -> tuple[Array, Array]:
    """Whether each window has tremor, and the RMS of its strongest rhythm."""
    found = _is_tremor(windows["rhythm_mg2"], windows["rhythm_share"], windows["summit_hz"])
    # A rhythm needs a previous window, so the first of a run is missed. Put it back where the run goes on.
    return found | (np.roll(found, -1) & np.roll(found, -2)), np.sqrt(windows["summit_mg2"], dtype=np.float64)


def _is_tremor(power_mg2: Array, share: Array, hertz: Array) -> Array:
    """`share` is the rhythm's part of its own power plus that below 2 Hz."""
    resting = power_mg2 * (1 - share) < RESTING_MG**2 * share
    moving = np.where(hertz < VOLUNTARY_HZ, _share(OVER_MOVEMENT_IF_SLOW), _share(OVER_MOVEMENT))
    outweighs = share >= np.where(resting, _share(OVER_REST), moving)
    return np.asarray((power_mg2 >= LEAST_MG**2) & (hertz >= LOWEST_HZ) & outweighs)


def _share(multiple: float) -> float:
    return multiple**2 / (1 + multiple**2)


def _without_detail(epochs: Table) -> tuple[Array, Array]:
    """From the logger's own count of tremor windows, which sees only 3.7-7.5 Hz and misses violent tremor."""
    # A run's first window is not counted, and spans two hops.
    seconds = (epochs["tremor_windows"] + 2) * spec.HOP / epochs["rate_hz"]
    counted = (seconds >= _LEAST_S) & (epochs["tremor_power_mg2"] >= LEAST_MG**2)
    peak_mg2 = epochs["peak_p50_mg2"]
    violent = (peak_mg2 >= _VIOLENT_MG**2) & (peak_mg2 >= OVER_REST**2 * epochs["voluntary_p50_mg2"])
    return counted | violent, np.where(counted & ~violent, epochs["tremor_power_mg2"], peak_mg2)
