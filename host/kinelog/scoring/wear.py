"""Telling a logger on a table from one on a sleeping wearer."""

import numpy as np

from kinelog.model import EPOCH_S, Array, Table
from kinelog.scoring.noise import NOISE_BANDWIDTH_HZ

_TWITCH_MG = 10.0
_KNOCK_MG = 60.0
_SAME_POSE_MG = 20.0

_SHORTEST_REMOVAL_EPOCHS = 8  # a removal of 20 minutes holds nine whole ones
_LONGEST_UNSEEN_SLEEP_EPOCHS = 45
_LONGEST_SLEEP_EPOCHS = 120
_FLANK_EPOCHS = 5
_LONGEST_HANDLING_EPOCHS = 3

_BREATHING_MIN_MG2 = 0.25
_DRIFT_SHARE, _LARGEST_DRIFT_MG2 = 0.8, 0.75
"""A sensor drifts, so it sways by more than white noise would. A noisier one does not drift more."""
_NOISE_ERROR_SHARE = 0.2
"""Twice the scatter of an epoch's sway in pure noise."""
_CLEAR_FACTOR = 2.5
_COOLING_C = 3.0


def worn(epochs: Table, usable: Array, tremor: Array) -> Array:
    """False where the logger lay off the body. Only a motionless stretch of 16 minutes or more can be.

    `epochs` are those of `noise.without_noise`.
    """
    joined = np.diff(epochs["seconds"], prepend=-np.inf) < 1.5 * EPOCH_S
    moved = usable & (tremor | _moved(epochs))
    resting = usable & ~moved
    left_as_it_lay = _left_as_it_lay(epochs, resting, joined)
    resting |= left_as_it_lay & (epochs["voluntary_max_mg2"] < _KNOCK_MG**2)
    off = np.zeros(len(usable), bool)
    for begin, end in _stretches(resting, joined):
        if end - begin >= _SHORTEST_REMOVAL_EPOCHS and _removed(
            epochs, begin, end, usable & ~resting, joined
        ):
            off[begin:end] = True
    # However hard a bedside table is bumped, the logger stays as it lay. A sleeper's arm does not, for hours.
    for begin, end in _stretches(resting | left_as_it_lay, joined):
        if end - begin > _LONGEST_SLEEP_EPOCHS and not _breathing(epochs, begin, end, clearly=True):
            off[begin:end] = True
    # A logger that is carried from one table to another was not worn in between.
    for begin, end in _stretches(~off, joined):
        if (
            end - begin <= _LONGEST_HANDLING_EPOCHS
            and begin > 0
            and end < len(off)
            and off[begin - 1]
            and off[end]
        ):
            off[begin:end] = True
    return usable & ~off


def _moved(epochs: Table) -> Array:
    steady_mg2 = np.minimum(epochs["voluntary_p50_mg2"], _TWITCH_MG**2)
    return np.asarray(
        (epochs["voluntary_max_mg2"] > _TWITCH_MG**2 + 2 * steady_mg2) | (epochs["tremor_windows"] > 2)
    )


def _left_as_it_lay(epochs: Table, resting: Array, joined: Array) -> Array:
    """Single epochs amid rest that leave the logger lying exactly as it lay."""
    same = np.zeros(len(resting), bool)
    pose = np.stack([epochs[f"posture_{axis}_mg"] for axis in "xyz"], axis=1)
    same[1:-1] = (
        (resting & joined)[2:]
        & resting[:-2]
        & joined[1:-1]
        & (np.linalg.norm(pose[2:] - pose[:-2], axis=1) < _SAME_POSE_MG)
    )
    return same


def _stretches(flag: Array, joined: Array) -> list[tuple[int, int]]:
    """The (begin, end) of each run of flagged epochs that has no gap in it."""
    continued = flag & joined & np.roll(flag, 1)
    begins = np.flatnonzero(flag & ~continued)
    ends = np.flatnonzero(flag & ~np.roll(continued, -1)) + 1
    return list(zip(begins.tolist(), ends.tolist(), strict=True))


def _removed(epochs: Table, begin: int, end: int, moving: Array, joined: Array) -> bool:
    length = end - begin
    if _breathing(epochs, begin, end):
        return length > _LONGEST_SLEEP_EPOCHS and not _breathing(epochs, begin, end, clearly=True)
    if length > _LONGEST_UNSEEN_SLEEP_EPOCHS or _cooled(epochs, begin, end):
        return True
    # A sleeper turns over and is still again. Someone who takes the logger off is up and about on both sides.
    before = moving[max(begin - _FLANK_EPOCHS, 0) : begin] if joined[begin] else moving[:0]
    after = moving[end : end + _FLANK_EPOCHS] if end < len(joined) and joined[end] else moving[:0]
    return all(2 * side.sum() >= len(side) for side in (before, after))


def _breathing(epochs: Table, begin: int, end: int, clearly: bool = False) -> bool:
    """Whether there is more slow sway than the sensor's own white noise explains."""
    density = epochs["impact_mean_mg2"][begin:end] / NOISE_BANDWIDTH_HZ["impact_mean_mg2"]
    noise_mg2 = density * NOISE_BANDWIDTH_HZ["sway_mean_mg2"]
    drift_mg2 = np.minimum(_DRIFT_SHARE * noise_mg2, _LARGEST_DRIFT_MG2)
    least_mg2 = np.maximum(drift_mg2 + _BREATHING_MIN_MG2, _NOISE_ERROR_SHARE * noise_mg2)
    breaths = epochs["sway_mean_mg2"][begin:end] - noise_mg2 > least_mg2 * (_CLEAR_FACTOR if clearly else 1)
    return bool(2 * np.count_nonzero(breaths) > end - begin)


def _cooled(epochs: Table, begin: int, end: int) -> bool:
    """Whether the logger lost the skin's warmth (Vert et al. 2022)."""
    if "temperature_c" not in epochs:
        return False
    celsius = epochs["temperature_c"]
    return bool(celsius[max(begin - 1, 0)] - celsius[end - 1] >= _COOLING_C)
