"""Cutting a stream of blocks into pieces of unbroken signal on the analysis rate's sample grid."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from kinelog.features.resampling import ratio, resample
from kinelog.model import Array, Block
from kinelog_spec import features as spec

_JOIN_S = 0.5
_PIECE_S = 600.0
"""Long enough to make each call to the filter worth while, short enough to stay in the processor's cache."""
_MARGIN_S = 2.0
"""More than the reach of the resampling filter."""
_BRIDGE_S = 0.1
"""Missing samples over so short a time are interpolated."""


@dataclass(frozen=True)
class Piece:
    """Samples at the analysis rate, for whole windows from `first_window` on."""

    first_window: int
    overlap: int
    """How many leading windows were in the last piece too. They give the next one its previous window."""
    xyz_mg: Callable[[], Array]
    """Resamples them, which is the slow part, and may be left to another thread."""
    filler: Array
    """For each window: whether it lies in repeated samples."""


def unbroken(blocks: Iterable[Block]) -> Iterator[Block]:
    """The same samples in blocks of bounded length with none missing."""
    for block in blocks:
        size = math.ceil(_PIECE_S * block.rate_hz)
        for begin in range(0, len(block.xyz_g), size):
            part = _slice(block, begin, begin + size)
            if np.isfinite(part.xyz_g).all():
                yield part
            else:
                yield from _around_missing(part)


def _slice(block: Block, begin: int, end: int) -> Block:
    filler = None if block.filler is None else block.filler[begin:end]
    return Block(block.start_s + begin / block.rate_hz, block.rate_hz, block.xyz_g[begin:end], filler)


def _around_missing(block: Block) -> Iterator[Block]:
    known = np.flatnonzero(np.isfinite(block.xyz_g).all(axis=1))
    if not len(known):
        return
    every = np.arange(len(block.xyz_g))
    filled = replace(
        block, xyz_g=np.stack([np.interp(every, known, a[known]) for a in block.xyz_g.T], axis=1)
    )
    for run in np.split(known, np.flatnonzero(np.diff(known) - 1 > _BRIDGE_S * block.rate_hz) + 1):
        yield _slice(filled, run[0], run[-1] + 1)


class Cutter:
    """Takes unbroken blocks in time order, and gives pieces in which each whole window is new just once."""

    def __init__(self, rate_hz: int) -> None:
        self._rate_hz = rate_hz
        self._held: list[Block] = []
        self._next_window = 0
        self._continued = False

    def add(self, block: Block) -> Iterator[Piece]:
        if self._held and not self._continues(block):
            yield from self.finish()
        self._held.append(block)
        if _end_s(block) - self._held[0].start_s >= _PIECE_S:
            yield from self._cut(final=False)

    def finish(self) -> Iterator[Piece]:
        if self._held:
            yield from self._cut(final=True)
        self._held, self._continued = [], False

    def _continues(self, block: Block) -> bool:
        last = self._held[-1]
        return abs(block.start_s - _end_s(last)) <= _JOIN_S and abs(block.rate_hz / last.rate_hz - 1) < 0.1

    def _cut(self, final: bool) -> Iterator[Piece]:
        run, hop_s = _join(self._held), spec.HOP / self._rate_hz
        slack_s = 0.5 / run.rate_hz
        first = max(self._next_window - self._continued, math.ceil((run.start_s - slack_s) / hop_s))
        overlap = max(self._next_window - first, 0)
        # Start the filter a margin early, on an input sample that falls as near the output grid as any does.
        reach = np.arange(max(int((first * hop_s - run.start_s) * run.rate_hz), 0) + 1)
        reach = reach[: max(1, len(reach) - int(_MARGIN_S * run.rate_hz / 2))]
        lead = (first * hop_s - run.start_s - reach / run.rate_hz) * self._rate_hz
        best = int(np.abs(lead - np.rint(lead)).argmin())
        skipped = max(round(lead[best]), 0)
        made = math.ceil((len(run.xyz_g) - best) * ratio(run.rate_hz, self._rate_hz))
        usable = made - skipped - (0 if final else int(_MARGIN_S * self._rate_hz))
        count = usable // spec.HOP - 1
        if count > overlap:
            centres = ((first + 1 + np.arange(count)) * hop_s - run.start_s) * run.rate_hz
            filler = np.zeros(count, bool)
            if run.filler is not None:
                filler = run.filler[np.minimum(centres.astype(int), len(run.filler) - 1)]

            def xyz_mg() -> Array:
                samples = resample(run.xyz_g[best:], run.rate_hz, self._rate_hz)[skipped:]
                return samples[: (count + 1) * spec.HOP] * np.float32(1000)

            yield Piece(first, overlap, xyz_mg, filler)
            self._next_window, self._continued = first + count, True
        keep_from = ((self._next_window - 1) * hop_s - _MARGIN_S - run.start_s) * run.rate_hz
        self._held = [_slice(run, min(max(int(keep_from), 0), len(run.xyz_g) - 1), len(run.xyz_g))]


def _end_s(block: Block) -> float:
    return block.start_s + len(block.xyz_g) / block.rate_hz


def _join(blocks: list[Block]) -> Block:
    """One block at the mean rate."""
    if len(blocks) == 1:
        return blocks[0]
    xyz_g = np.concatenate([block.xyz_g for block in blocks], dtype=np.float32)
    filler = None
    if any(block.filler is not None for block in blocks):
        filler = np.concatenate(
            [np.zeros(len(b.xyz_g), bool) if b.filler is None else b.filler for b in blocks]
        )
    span_s = _end_s(blocks[-1]) - blocks[0].start_s
    return Block(blocks[0].start_s, len(xyz_g) / span_s if span_s > 0 else blocks[0].rate_hz, xyz_g, filler)
