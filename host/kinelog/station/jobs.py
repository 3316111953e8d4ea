"""The three jobs that change a logger. Each is logged, and none can throw away movement that is not saved."""

from pathlib import Path

from kinelog import klog
from kinelog.device.client import Logger, Progress
from kinelog.device.plan import Plan
from kinelog.device.status import Status
from kinelog.device.wording import duration
from kinelog.errors import DeviceError, InputError
from kinelog.station.activity import Activity
from kinelog.station.library import Library, Saved
from kinelog_spec import protocol
from kinelog_spec.plan import DAY_S, RAW

FITTING_S = 3600
"""For this long after its start, a recording counts as just set up, and can be set up again."""


def is_being_fitted(status: Status, now_s: float) -> bool:
    return status.running and status.start is not None and now_s < status.start.timestamp() + FITTING_S


class Jobs:
    def __init__(self, folder: Path) -> None:
        self.library = Library(folder)
        self.activity = Activity(folder)
        self.last_saved: dict[str, Path] = {}
        """By serial."""
        self._mismatched: set[Path] = set()

    def safe_copy(self, serial: str, status: Status) -> Saved | None:
        """The file that makes erasing safe. That some computer once saved the recording is not enough."""
        if status.running or status.unsaved:
            return None
        return self.library.copy_of(serial, status, self._mismatched)

    def set_up(self, logger: Logger, plan: Plan) -> None:
        status = logger.status()
        if status.state != protocol.EMPTY and not is_being_fitted(status, logger.clock()):
            raise DeviceError("This logger holds a recording. Save it and erase the logger first.")
        plan.reminders(logger.clock())  # A plan that cannot be used must fail before anything is stopped.
        if status.epochs or status.plan.get("mode") == RAW:
            self.save(logger, stop=True)
        with self.activity.logged("set-up", logger.identity.serial, plan.patient) as entry:
            doses = ", ".join(f"{dose:%H:%M}" for dose in plan.doses) or "none"
            entry["detail"] = f"{plan.side} {plan.site}, {duration(plan.days * DAY_S)}, doses {doses}".strip()
            logger.set_up(plan, force=status.running)
        logger.buzz()

    def save(self, logger: Logger, progress: Progress | None = None, *, stop: bool) -> None:
        with self.activity.logged("download", logger.identity.serial, logger.status().patient) as entry:
            path = logger.download(self.library.folder, progress, stop=stop)
            entry["file"] = path.name
            self._mismatched.discard(path)
            self.last_saved[logger.identity.serial] = path

    def erase(self, logger: Logger) -> None:
        status = logger.status()
        with self.activity.logged("erase", logger.identity.serial, status.patient) as entry:
            saved = self.safe_copy(logger.identity.serial, status)
            if saved is None or not self._matches(logger, saved.path):
                raise DeviceError(
                    "The saved copy is missing or has changed, so the logger was not erased. Save it again."
                )
            entry["file"] = saved.path.name
            logger.erase()

    def _matches(self, logger: Logger, path: Path) -> bool:
        try:
            matches = logger.is_copied_in(klog.load(path))
        except InputError:
            matches = False
        if not matches:
            self._mismatched.add(path)
        return matches
