"""Evenly spaced samples from stamped ones, at the rate that the stamps show.

Sensors sample evenly and stamps are often rough (rounded, late or shared by a batch), so samples stay
as they are and a line is fitted to their stamps. They are moved only if the stamps' errors add up, which
means that samples were lost or really taken unevenly.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from kinelog.model import Array, Block
from kinelog.readers.samples.source import Chunk

LONGEST_HOLE_S = 0.25
"""Nothing is interpolated across more."""
_LONGEST_BATCH_S = 2.5
_WANDER_S = 0.05
"""A sensor's rate wanders. Samples this near to their stamps are left where they are."""
_PROBES = 256
_DRIFT_LAG = 64
_TEMPERATURE_STRIDE = 64


def unbroken_runs(chunk: Chunk) -> Iterator[Chunk]:
    """`chunk`, split where its stamps jump either way by more than their usual roughness."""
    steps_s = np.diff(chunk.time_s)
    moves_s = np.abs(steps_s[steps_s != 0])
    if not len(moves_s):
        yield chunk
        return
    pause_s = np.median([part.max() for part in np.array_split(moves_s, min(9, len(moves_s)))])
    jump_s = max(LONGEST_HOLE_S, 1.6 * np.median(moves_s), min(_LONGEST_BATCH_S, 1.5 * pause_s))
    edges = [0, *(np.flatnonzero(np.abs(steps_s) > jump_s) + 1), len(chunk)]
    for begin, end in itertools.pairwise(edges):
        yield chunk[begin:end]


def if_even(chunk: Chunk) -> list[Block]:
    """The usual case, found quickly: every step is near the mean step. Otherwise nothing."""
    steps_s = np.diff(chunk.time_s)
    mean_s = (chunk.time_s[-1] - chunk.time_s[0]) / max(len(steps_s), 1)
    even = len(steps_s) and steps_s.min() > 0.4 * mean_s > 0 and steps_s.max() < 1.6 * mean_s
    return list(_straight_parts(chunk)) if even else []


def _straight_parts(chunk: Chunk) -> Iterator[Block]:
    """Halves of halves, until one rate fits each."""
    step_s = (chunk.time_s[-1] - chunk.time_s[0]) / (len(chunk) - 1)
    probes = np.arange(0, len(chunk), 1 + len(chunk) // _PROBES)
    if np.ptp(chunk.time_s[probes] - step_s * probes) < _WANDER_S:
        yield _block(chunk, chunk.time_s[0], step_s)
    elif len(chunk) < _PROBES:
        yield _interpolated(chunk, chunk.time_s - chunk.time_s[0])
    else:
        yield from _straight_parts(chunk[: len(chunk) // 2])
        yield from _straight_parts(chunk[len(chunk) // 2 :])


def evened(run: Chunk, usual_hz: float | None) -> Block | None:
    """An unbroken run as a block. None if its stamps are too few to give a rate, and none is known."""
    first_s, time_s = run.time_s[0], run.time_s - run.time_s[0]
    changes = np.flatnonzero(np.diff(time_s)) + 1
    shared_stamps = len(changes) < 0.75 * (len(run) - 1)
    if len(changes) < 2:
        if usual_hz is None:
            return None
        row = changes[0] if len(changes) else 0
        return _block(run, run.time_s[row] - row / usual_hz, 1 / usual_hz)
    # The first stamp may be shared with samples from before the file began, so only changes are fitted.
    rows, stamps_s = changes - changes.mean(), time_s[changes]
    step_s = float(np.sum(rows * stamps_s) / np.sum(rows * rows))
    start_s = stamps_s.mean() - step_s * changes.mean()
    if step_s <= 0:
        return None
    if not shared_stamps and _errors_add_up(time_s, step_s):
        rising_s = np.maximum.accumulate(time_s)
        # One stamp far ahead holds all the later ones level, and leaves nothing to interpolate between.
        if np.median(np.diff(rising_s)) > 0:
            return _interpolated(run, rising_s)
    return _block(run, first_s + start_s, step_s)


def _errors_add_up(time_s: Array, step_s: float) -> bool:
    errors_s = time_s - step_s * np.arange(len(time_s))
    in_bursts = np.median(np.diff(time_s)) < 0.4 * step_s
    if in_bursts or np.ptp(errors_s) < 2 * step_s:
        return False
    lag = min(_DRIFT_LAG, len(time_s) // 2)
    return bool(np.mean((errors_s[lag:] - errors_s[:-lag]) ** 2) > 4 * np.mean(np.diff(errors_s) ** 2))


def _interpolated(run: Chunk, time_s: Array) -> Block:
    steps_s = np.diff(time_s)
    steps = steps_s / np.median(steps_s)
    whole = np.maximum(np.rint(steps), 1)
    # Where samples were only lost, those that remain keep their slots and their values.
    drift_s = np.ptp(np.cumsum(steps_s - whole * (time_s[-1] / whole.sum())))
    only_lost = np.mean(np.abs(steps - whole) < 0.25) > 0.95 and drift_s < _WANDER_S
    slots = np.concatenate([[0], np.cumsum(whole if only_lost else steps)])
    grid = np.arange(int(slots[-1]) + 1)
    before = np.minimum(np.searchsorted(slots, grid, side="right") - 1, len(steps) - 1)
    xyz = np.stack([np.interp(grid, slots, axis) for axis in run.xyz.T], axis=1).astype(np.float32)
    xyz[(steps_s[before] > LONGEST_HOLE_S) & (grid > slots[before])] = np.nan
    nearest = run[before]
    filled = Chunk(nearest.time_s, xyz, nearest.temperature_c, nearest.filler)
    return _block(filled, run.time_s[0], time_s[-1] / slots[-1])


def _block(run: Chunk, start_s: float, step_s: float) -> Block:
    rate_hz = 1 / float(step_s)
    # Stamps rounded to milliseconds make a whole rate look a little off.
    if rate_hz > 1 and abs(round(rate_hz) / rate_hz - 1) * len(run) * step_s < 0.002:
        rate_hz = float(round(rate_hz))
    temperature_c = None if run.temperature_c is None else run.temperature_c[::_TEMPERATURE_STRIDE]
    filler = run.filler if run.filler is not None and run.filler.any() else None
    return Block(float(start_s), rate_hz, run.xyz, filler, temperature_c)
