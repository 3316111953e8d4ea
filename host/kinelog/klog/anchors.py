"""From the logger's crystal time to UTC. Time that no anchor fixes stays unknown."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kinelog.model import Array

MAX_DRIFT = 1e-3
"""Ten times the worst crystal. Anchors that imply more come from a computer whose clock is wrong."""
SLACK_S = 60
"""For a slow link, watchdog resets, and two computers that are set a little differently."""
UNKNOWN_GAP_S = 3600


class Anchor(NamedTuple):
    boot: int
    time_ms: int
    utc_ms: int

    @property
    def offset_ms(self) -> int:
        return self.utc_ms - self.time_ms


def allowed_drift_s(elapsed_s: float) -> float:
    return SLACK_S + MAX_DRIFT * abs(elapsed_s)


def _within_drift(anchor: Anchor, last: Anchor) -> Anchor:
    """`anchor`, moved so that the slack between two computers cannot stretch a short recording."""
    most_ms = round(MAX_DRIFT * (anchor.time_ms - last.time_ms))
    offset_ms = min(max(anchor.offset_ms, last.offset_ms - most_ms), last.offset_ms + most_ms)
    return anchor._replace(utc_ms=anchor.time_ms + offset_ms)


class AnchoredClock:
    """Between two anchors of a boot the drift is spread evenly; outside them the nearest one holds."""

    def __init__(self, anchors: Iterable[Anchor], boot_lengths_ms: dict[int, int]) -> None:
        by_boot = defaultdict(list)
        for anchor in sorted(anchors):
            by_boot[anchor.boot].append(anchor)
        self.rejected: list[Anchor] = []
        self._anchors: dict[int, list[Anchor]] = {}
        earliest_ms, since_anchor_ms = None, 0
        for boot in sorted(boot_lengths_ms):
            length_ms = boot_lengths_ms[boot]
            kept = self._believable(by_boot[boot], earliest_ms, since_anchor_ms)
            if kept:
                self._anchors[boot] = kept
                earliest_ms = round(float(self._utc_ms(boot, np.array(length_ms))))
                since_anchor_ms = max(0, length_ms - kept[-1].time_ms)
            elif earliest_ms is not None:
                earliest_ms += length_ms
                since_anchor_ms += length_ms

    def utc_ms(self, boot: Array, time_ms: Array) -> Array:
        """As floats; NaN where unknown."""
        utc_ms = np.full(len(boot), np.nan)
        order = np.argsort(boot, kind="stable")
        boots, firsts = np.unique(boot[order], return_index=True)
        for one, rows in zip(boots.tolist(), np.split(order, firsts[1:]), strict=False):
            if one in self._anchors:
                utc_ms[rows] = self._utc_ms(one, time_ms[rows])
        return utc_ms

    def seconds(self, boot: Array, time_ms: Array, *, by_crystal: bool = False) -> Array:
        """Time since the first of these points, in which a gap of unknown length counts as an hour.

        `by_crystal` leaves the drift in, for points that must keep their place among raw samples.
        """
        known_ms, same_boot = np.diff(self.utc_ms(boot, time_ms)), np.diff(boot) == 0
        crystal_ms = np.where(same_boot, np.diff(time_ms.astype(np.int64)), UNKNOWN_GAP_S * 1000)
        steps_ms = np.where(np.isnan(known_ms) | (same_boot & by_crystal), crystal_ms, known_ms)
        return np.concatenate([[0.0], np.cumsum(steps_ms)])[: len(boot)] / 1000

    @property
    def drift_ppm(self) -> float | None:
        """How fast the crystal ran, where the first boot's anchors lie an hour apart or more."""
        kept = self._anchors.get(0)
        if not kept or (span_ms := kept[-1].time_ms - kept[0].time_ms) < 3_600_000:
            return None
        return round(1e6 * (kept[0].offset_ms - kept[-1].offset_ms) / span_ms, 1)

    def _utc_ms(self, boot: int, time_ms: Array) -> Array:
        kept = self._anchors[boot]
        offset_ms = np.interp(time_ms, [a.time_ms for a in kept], [a.offset_ms for a in kept])
        return np.round(time_ms + offset_ms)

    def _believable(
        self, anchors: list[Anchor], earliest_ms: int | None, since_anchor_ms: int
    ) -> list[Anchor]:
        """Those that agree with what came before them, of a boot that began at `earliest_ms` or later."""
        kept: list[Anchor] = []
        for anchor in anchors:
            if kept:
                error_ms, span_ms = anchor.offset_ms - kept[0].offset_ms, anchor.time_ms - kept[0].time_ms
            else:
                error_ms = 0 if earliest_ms is None else max(0, earliest_ms - anchor.offset_ms)
                span_ms = since_anchor_ms + anchor.time_ms
            if abs(error_ms) > 1000 * allowed_drift_s(span_ms / 1000):
                self.rejected.append(anchor)
            else:
                kept.append(_within_drift(anchor, kept[-1]) if kept else anchor)
        if kept and earliest_ms is not None and kept[0].offset_ms < earliest_ms:
            # After a brief cut, drift can make two boots overlap. The later cannot start first.
            kept.insert(0, Anchor(kept[0].boot, 0, earliest_ms))
        return kept
