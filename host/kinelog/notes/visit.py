"""What is known of a visit besides the movement."""

from dataclasses import dataclass
from datetime import datetime, time

from kinelog.model import Correction, Medicine


@dataclass(frozen=True)
class DiaryDose:
    """A dose that the wearer wrote down."""

    taken: datetime
    """Aware."""
    drug: str = ""
    amount: str = ""


@dataclass(frozen=True)
class Visit:
    """The set-up, with any corrections applied."""

    patient: str = ""
    side: str = ""
    dose_times: tuple[time, ...] = ()
    medication: tuple[Medicine, ...] = ()
    note: str = ""
    void: str = ""
    """Why the recording must not be used. Empty if it may be."""
    diary: tuple[DiaryDose, ...] = ()
    history: tuple[Correction, ...] = ()
    """The oldest first."""
    warnings: tuple[str, ...] = ()

    @property
    def revision(self) -> int:
        return len(self.history)
