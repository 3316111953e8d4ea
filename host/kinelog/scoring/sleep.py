"""Night-time sleep and turns in bed, from the movement of a wrist.

This is actigraphy: lying awake without moving reads as sleep. tools/validation/nights.py fits the
threshold to polysomnography.
"""

from datetime import tzinfo

import numpy as np

from kinelog.model import EPOCH_S, Array, Table, wall_clock

QUIET_MG, ACTIVE_MG = 20.0, 200.0
"""1-4 Hz RMS kept up for a tenth of an epoch: above any sensor's noise, and that of someone up and about."""
MEMORY_MINUTES = 6.0
"""An epoch this far away weighs 1/e as much."""
SLEEP_RESTLESSNESS = 0.11
"""The restlessness below which the wearer is asleep."""

_REACH_EPOCHS = round(3 * MEMORY_MINUTES * 60 / EPOCH_S)
_NIGHT_HOURS = (23, 6)
"""All rest between these hours is sleep."""
_WIDEST_NIGHT_HOURS = (19, 12)
"""Rest that runs on from the night is sleep as far as these."""
_LONGEST_BREAK_MINUTES = 30
_SHORTEST_UNTIMED_NIGHT_MINUTES = 180

_TURN_DEGREES = 45.0
_LONGEST_TURN_MINUTES = 10
_HELD_POSE_MG = 100.0
"""An epoch with no window above this has one pose."""


def night_columns(epochs: Table, worn: Array, tremor: Array, zone: tzinfo) -> Table:
    """The flags `sleep` and `turned`."""
    at_rest = worn & (restlessness(epochs, worn, tremor) < SLEEP_RESTLESSNESS)
    sleep = at_night(epochs, at_rest, zone)
    return {"sleep": sleep, "turned": _turned(epochs, sleep)}


def restlessness(epochs: Table, worn: Array, tremor: Array) -> Array:
    """From 0 to 1: the weighted mean activity of the worn epochs around each. NaN where there are none.

    Activity rises with the logarithm of the RMS, from quiet to active. Rest tremor stops in sleep, so an
    epoch with tremor is active.
    """
    rms_mg = np.sqrt(np.clip(np.nan_to_num(epochs["mid_p90_mg2"]), QUIET_MG**2, ACTIVE_MG**2))
    activity = np.where(tremor, 1.0, np.log(rms_mg / QUIET_MG) / np.log(ACTIVE_MG / QUIET_MG))
    seconds = epochs["seconds"]
    total, weights = np.zeros(len(worn)), np.zeros(len(worn))
    for offset in range(-_REACH_EPOCHS, _REACH_EPOCHS + 1):
        count = max(len(worn) - abs(offset), 0)
        rows, others = (slice(first, first + count) for first in (max(-offset, 0), max(offset, 0)))
        apart_minutes = np.abs(seconds[others] - seconds[rows]) / 60
        weight = worn[others] * np.exp(-apart_minutes / MEMORY_MINUTES)
        total[rows] += weight * activity[others]
        weights[rows] += weight
    return np.divide(total, weights, out=np.full(len(worn), np.nan), where=weights > 0)


def at_night(epochs: Table, at_rest: Array, zone: tzinfo) -> Array:
    """The rest that belongs to a spell which reaches into the night, or to a long one of unknown time."""
    local = wall_clock(epochs["time"], zone)
    untimed = np.isnat(local)
    hour = (local - local.astype("datetime64[D]")) / np.timedelta64(1, "h")

    def between(hours: tuple[int, int]) -> Array:
        return np.asarray((hour >= hours[0]) | (hour < hours[1]))

    rows = np.flatnonzero(at_rest & (between(_WIDEST_NIGHT_HOURS) | untimed))
    break_s = np.diff(epochs["seconds"][rows], prepend=-np.inf) - EPOCH_S
    spell = np.cumsum(break_s > 60 * _LONGEST_BREAK_MINUTES)
    nightly = np.bincount(spell, between(_NIGHT_HOURS)[rows]) > 0
    long_enough = np.bincount(spell, untimed[rows]) * EPOCH_S >= 60 * _SHORTEST_UNTIMED_NIGHT_MINUTES
    sleep = np.zeros(len(at_rest), bool)
    sleep[rows] = (nightly | long_enough)[spell]
    return sleep


def _turned(epochs: Table, sleep: Array) -> Array:
    """The first epoch of sleep in each new pose of the wrist, unless the wearer was long awake before it."""
    rows = np.flatnonzero(sleep & (epochs["voluntary_max_mg2"] < _HELD_POSE_MG**2))
    pose = np.stack([epochs[f"posture_{axis}_mg"][rows] for axis in "xyz"], axis=1)
    size = np.linalg.norm(pose, axis=1)
    changed = (pose[1:] * pose[:-1]).sum(axis=1) < np.cos(np.radians(_TURN_DEGREES)) * size[1:] * size[:-1]
    between_s = np.diff(epochs["seconds"][rows]) - EPOCH_S
    turned = np.zeros(len(sleep), bool)
    turned[rows[1:]] = changed & (between_s <= 60 * _LONGEST_TURN_MINUTES)
    return turned
