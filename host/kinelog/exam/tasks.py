"""The nine tasks, and what a sequence of marks says about when each was done."""

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Task:
    name: str
    instruction: str
    timed: bool = True
    """Whether it ends after a minute, and not when it is done."""


TASKS = {
    1: Task("Sitting still", "Sit at rest, in silence."),
    2: Task("Mental effort", "Seated, do mental arithmetic or answer memory questions."),
    3: Task("Conversation", "Seated, talk with the examiner."),
    4: Task("Writing", "Write by hand."),
    5: Task("Drinking", "Drink from a cup, again and again."),
    6: Task("Preparing toast", "Cut toast, and spread it with butter and jam."),
    7: Task("Eating toast", "Eat the toast."),
    8: Task("Putting on a coat", "Put on a coat and button it. Let the patient finish.", timed=False),
    9: Task("Walking", "Walk up and down."),
}
WALKING = 9
TASK_S = 60

# The numbers of marks, as a logger stores them. A task's own number starts it.
BUTTON = -1
END = 0
SKIP = 10
"""Plus a task's number: forget that task, and go on to the one after it."""
REPEAT = 20
"""Plus a task's number: forget that task, and do it next."""


@dataclass(frozen=True)
class Span:
    """A stretch of one task, in seconds from the first sample. A task may have several."""

    task: int
    start_s: float
    end_s: float


@dataclass
class Progress:
    """Where an exam stands after the marks so far. The guide and the reader of a file share it."""

    spans: list[Span] = field(default_factory=list)
    task: int = 1
    """The one that is running, or else the next."""
    running_since_s: float | None = None

    @property
    def finished(self) -> bool:
        return self.task not in TASKS

    def mark(self, number: int, at_s: float) -> None:
        """The button starts the next task, or ends the one that is running. Unknown numbers do nothing."""
        if number == BUTTON:
            number = self.task if self.running_since_s is None else END
        if number == END or number in TASKS:
            self._end(at_s)
        if number in TASKS:
            self.task, self.running_since_s = number, at_s
        for action, step in ((SKIP, 1), (REPEAT, 0)):
            if (task := number - action) in TASKS:
                self.spans = [span for span in self.spans if span.task != task]
                self.task, self.running_since_s = task + step, None

    def _end(self, at_s: float) -> None:
        if self.running_since_s is not None:
            self.spans.append(Span(self.task, self.running_since_s, at_s))
            self.task, self.running_since_s = self.task + 1, None


def spans_from_marks(marks: Iterable[tuple[int, float]]) -> tuple[list[Span], list[str]]:
    """From (number, seconds) in order. Also gives warnings."""
    progress = Progress()
    for number, at_s in marks:
        progress.mark(number, at_s)
    if progress.running_since_s is None:
        return progress.spans, []
    warning = (
        f"Task {progress.task} has no end mark, so it was taken to last a minute. If a press was missed "
        "earlier, later tasks are misplaced: check them against the trace."
    )
    progress.mark(END, progress.running_since_s + TASK_S)
    return progress.spans, [warning]
