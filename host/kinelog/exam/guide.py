"""Taking an examiner through the nine tasks, while a logger records."""

from collections.abc import Callable
from typing import Protocol

from kinelog.device.link import LineLostError, NoAnswerError
from kinelog.device.plan import Plan
from kinelog.device.status import Status
from kinelog.exam.bands import RATE_HZ
from kinelog.exam.tasks import BUTTON, END, REPEAT, SKIP, TASK_S, TASKS, WALKING, Progress

Keys = Callable[[float], str | None]
"""Waits up to so many seconds for a line from the examiner, and gives None if there is none."""

MINUTES = 40
"""What the smallest logger's flash holds, with a little to spare."""
KEYS_HELP = (
    "Enter or the logger's button starts and ends a task. "
    "Type s to skip, r to repeat or q to finish, then Enter."
)
_POLL_S = 0.5


class Marker(Protocol):
    """What the guide needs of a logger."""

    @property
    def clock(self) -> Callable[[], float]: ...

    def status(self) -> Status: ...

    def mark(self, number: int, label: str = "") -> None: ...


def exam_plan(patient: str, zone: str, side: str = "", minutes: float = MINUTES) -> Plan:
    return Plan(patient, zone, "shoulder", side, days=minutes / 1440, rate_hz=RATE_HZ, raw=True)


class Guide:
    """Every step is stored on the logger as a mark, so nothing is lost if this computer stops."""

    def __init__(self, logger: Marker, keys: Keys, say: Callable[[str], None]) -> None:
        self._logger, self._keys, self._say = logger, keys, say
        self.progress = Progress()
        self.marks = 0
        self.due_s: float | None = None
        self.ends_itself = False
        self.plugged = True

    def run(self) -> None:
        """Returns once the tasks are done, the examiner finishes early, or the recording ends."""
        self._say(KEYS_HELP)
        self._announce()
        while not self.progress.finished:
            key = self._keys(_POLL_S)
            try:
                if not self._step(None if key is None else key.strip().lower()):
                    return
            except (LineLostError, NoAnswerError):
                if key is not None and key.strip().lower() == "q":
                    raise
                if self.plugged:
                    self._say("The logger is unplugged and still recording. Use its button, then plug it in.")
                self.plugged = False

    def _step(self, key: str | None) -> bool:
        """Whether to go on."""
        status = self._logger.status()
        self.plugged = True
        pressed = status.marks > self.marks
        while status.marks > self.marks:
            self._note(BUTTON)
        if not status.running:
            self._say("The recording has ended.")
            return False
        progress = self.progress
        running = progress.running_since_s is not None
        if key == "q":
            if running:
                self._mark(END, "end")
            return False
        if progress.finished:
            return False
        # An Enter that comes with a press means the same step, and must not take another.
        if key == "" and not pressed:
            self._mark(*((END, "end") if running else (progress.task, TASKS[progress.task].name)))
        elif key == "s":
            self._mark(SKIP + progress.task, "skip")
        elif key == "r":
            self._mark(REPEAT + max(progress.task - (not running), 1), "repeat")
        elif key:
            self._say(KEYS_HELP)
        elif self.due_s is not None and self._logger.clock() >= self.due_s:
            self.due_s = None
            self._say("\aOne minute." if self.ends_itself else "\aOne minute. End the task when it is done.")
            if self.ends_itself:
                self._mark(END, "end")
        return True

    def _mark(self, number: int, label: str) -> None:
        self._logger.mark(number, label)
        self._note(number)

    def _note(self, number: int) -> None:
        self.marks += 1
        self.progress.mark(number, self._logger.clock())
        started_s = self.progress.running_since_s
        self.due_s = None if started_s is None else started_s + TASK_S
        # Whoever started a task with the button will press it again, and that must not start the next.
        self.ends_itself = number in TASKS and TASKS[number].timed
        if started_s is not None:
            self._say(
                f"  Started. {'It ends after a minute.' if self.ends_itself else 'End it when it is done.'}"
            )
        elif not self.progress.finished:
            self._announce()

    def _announce(self) -> None:
        number = self.progress.task
        self._say(f"Task {number} of {len(TASKS)}, {TASKS[number].name.lower()}. {TASKS[number].instruction}")
        if number == WALKING:
            self._say("  Unplug the logger first, and press its button as the walk starts and ends.")
