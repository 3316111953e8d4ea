"""What the pages of one running station share."""

from pathlib import Path
from typing import TYPE_CHECKING

from flask import current_app

from kinelog.scoring import PROVISIONAL, Scale
from kinelog.station.bays import Bays
from kinelog.station.jobs import Jobs
from kinelog.station.settings import Settings

if TYPE_CHECKING:
    from kinelog.station.practice import Practice


class Station:
    def __init__(
        self,
        folder: Path,
        zone: str,
        paper: str = "a4",
        scale: Scale = PROVISIONAL,
        practice: "Practice | None" = None,
    ) -> None:
        self.settings = Settings(str(folder), zone, paper)
        self.folder = folder
        self.zone = zone
        self.paper = paper
        self.scale = scale
        self.practice = practice
        self.jobs = Jobs(folder)
        # A practice folder is thrown away, so a real recording must never be saved there and then erased.
        self.bays = Bays(practice.owns if practice else lambda _: True)


def station() -> Station:
    return current_app.extensions["kinelog"]
