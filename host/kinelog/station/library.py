"""Past recordings, which are the .klog files in one folder. There is no index to fall out of step."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from kinelog import klog
from kinelog.device.status import Status
from kinelog.errors import InputError
from kinelog.klog.fields import text, whole
from kinelog.klog.stored_plan import planned_start
from kinelog_spec import log


@dataclass(frozen=True)
class Saved:
    path: Path
    patient: str = ""
    start: datetime | None = None
    place: str = ""
    seconds: float = 0
    serial: str = ""
    recording: int | None = None
    records: int = 0
    ended: bool = False
    """False for a copy that was taken while the logger was still recording."""
    problem: str = ""

    @property
    def order(self) -> tuple[float, int]:
        return self.start.timestamp() if self.start else 0, self.records


class Library:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def everything(self) -> list[Saved]:
        """The latest first."""
        found = []
        for path in self.folder.glob("*"):
            if path.suffix.lower() == klog.SUFFIX and not path.name.startswith("."):
                try:
                    about = path.stat()
                except OSError:  # It was moved a moment ago.
                    continue
                found.append(_describe(path, (about.st_mtime_ns, about.st_size)))
        return sorted(found, key=lambda saved: saved.order, reverse=True)

    def by_patient(self, search: str = "") -> dict[str, list[Saved]]:
        """Codes that differ only in case are one patient's."""
        groups: dict[str, list[Saved]] = {}
        for saved in self.everything():
            if search.strip().casefold() in saved.patient.casefold():
                groups.setdefault(saved.patient.casefold(), []).append(saved)
        return {group[0].patient: group for group in groups.values()}

    def named(self, name: str) -> Saved:
        """Found in the listing, so that no name can reach outside the folder."""
        for saved in self.everything():
            if saved.path.name == name:
                return saved
        raise InputError("That recording is no longer in the station's folder. Look under Past recordings.")

    def copy_of(self, serial: str, status: Status, but_not: set[Path]) -> Saved | None:
        """The fullest file of the recording that a logger holds, if it reaches the recording's end."""
        for saved in self.everything():
            same = (saved.serial, saved.recording, saved.start) == (serial, status.recording, status.start)
            if same and saved.path not in but_not and (saved.ended or saved.records >= status.records):
                return saved
        return None


def latest_two_wears(files: list[Saved]) -> list[Saved]:
    """Of `files`, which has the latest first. A copy taken midway is no other wear than the full file."""
    wears: dict[tuple[str, int | None], Saved] = {}
    for saved in files:
        if saved.seconds:
            wears.setdefault((saved.serial, saved.recording), saved)
    return list(wears.values())[:2]


@lru_cache(maxsize=1 << 14)
def _describe(path: Path, _version: tuple[int, int]) -> Saved:
    try:
        file = klog.load(path)
        found = file.log
    except InputError as error:
        return Saved(path, problem=str(error))
    raw_s = len(found.of_kind(log.SAMPLES)) * log.SAMPLES_PER_RECORD / (whole(found.plan, "rate_hz") or 64)
    return Saved(
        path,
        patient=text(found.plan, "patient"),
        start=planned_start(found.plan),
        place=f"{text(found.plan, 'side')} {text(found.plan, 'site')}".strip(),
        seconds=raw_s + len(found.of_kind(log.EPOCH)) * log.EPOCH_S,
        serial=file.serial,
        recording=int(found.records["recording"][0]) if len(found.records) else 0,
        records=file.count,
        ended=any(event.code == log.STOPPED for event in found.events),
    )
