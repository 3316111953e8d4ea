"""What the front page says of each logger: where it stands, and the one thing to do next."""

from dataclasses import dataclass

from kinelog.station.bays import Bay, Bays, Sighting
from kinelog.station.jobs import Jobs, is_being_fitted
from kinelog.station.library import Saved
from kinelog.station.trouble import Trouble
from kinelog_spec import protocol

EARLY_S = 3 * 3600
"""Ending a recording with more than this to run takes a second press."""


@dataclass(frozen=True)
class Card:
    stage: str
    """looking, unreachable, unplugged, busy, empty, fitting, running, returned or saved."""
    bay: Bay
    seen: Sighting | None = None
    trouble: Trouble | None = None
    saved: Saved | None = None

    @property
    def left_s(self) -> float:
        return self.seen.status.left_s(self.seen.now_s) if self.seen else 0

    @property
    def is_early(self) -> bool:
        return self.left_s > EARLY_S


def card_for(bay: Bay, bays: Bays, jobs: Jobs) -> Card:
    # A job notes its result before it ends, so reading in this order never pairs "idle" with an old state.
    busy, seen = bool(bay.job), bay.seen
    if bay.unreachable and bay.plugged and not busy:
        return Card("unreachable", bay, trouble=bay.unreachable)
    if seen is None:
        return Card("looking", bay)
    if busy:
        return Card("busy", bay, seen)
    trouble = bays.troubles.get(seen.serial)
    if not bay.plugged:
        return Card("unplugged", bay, seen, trouble)
    saved = None
    if seen.status.state == protocol.EMPTY:
        stage = "empty"
    elif seen.status.left_s(seen.now_s):
        fitting = is_being_fitted(seen.status, seen.now_s) and seen.status.time_s is not None
        stage = "fitting" if fitting else "running"
    else:
        saved = jobs.safe_copy(seen.serial, seen.status)
        stage = "saved" if saved else "returned"
    return Card(stage, bay, seen, trouble, saved)
