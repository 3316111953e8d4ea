"""Dose reminders and their answers. A reminder is logged before it is given, so none can be given twice."""

from kinelog_fw.recording.journal import Journal
from kinelog_fw.wearer import signals
from kinelog_spec import log

REPEAT_S = 60
REPEATS = 3
LATEST_S = 60
"""A reminder that could not be given within this long is dropped: a late one invites a second dose."""
ANSWER_S = 3600
"""A hold up to this long after a reminder acknowledges it."""
SAME_DOSE_S = 60
"""A second hold this soon is the wearer making sure."""

NEVER_S = 1 << 29


class Reminders:
    def __init__(self, journal: Journal, outputs: signals.Signals) -> None:
        self._journal = journal
        self._outputs = outputs
        self._repeat_s = NEVER_S

    def attend(self) -> int:
        """Give, repeat or drop whatever is due. Returns the plan time at which to be called again."""
        history = self._journal.history
        if not history.time_known:
            return NEVER_S
        now_s = self._journal.now_s()
        next_s = self._give_due(now_s)
        if history.open_reminder < 0:
            self._repeat_s = NEVER_S
            return next_s
        given_s = history.reminders_s[history.open_reminder]
        if given_s < self._repeat_s <= now_s <= self._repeat_s + LATEST_S:
            self._outputs.play(signals.REMINDER)
        repeat = (now_s - given_s) // REPEAT_S + 1
        self._repeat_s = given_s + repeat * REPEAT_S if repeat <= REPEATS else NEVER_S
        return min(next_s, self._repeat_s)

    def _give_due(self, now_s: int) -> int:
        journal, history = self._journal, self._journal.history
        while history.next_reminder < len(history.reminders_s):
            due_s = history.reminders_s[history.next_reminder]
            if due_s > now_s:
                return due_s
            on_time = now_s - due_s < LATEST_S
            if not journal.event(log.REMINDER if on_time else log.REMINDER_SKIPPED, history.next_reminder):
                break
            journal.clock.tick()
            if on_time:
                self._outputs.play(signals.REMINDER)
        return NEVER_S

    def take_dose(self) -> bool:
        """Log a hold of the button, and only then tell the wearer that it was noted. True if it is new."""
        journal, history = self._journal, self._journal.history
        now_s = journal.now_s()
        reminder = history.open_reminder
        answers = reminder >= 0 and now_s - history.reminders_s[reminder] <= ANSWER_S
        new = answers or now_s - history.last_dose_s >= SAME_DOSE_S
        if new and not journal.event(
            log.ACKNOWLEDGED if answers else log.UNSCHEDULED_DOSE, reminder * answers
        ):
            return False
        self._outputs.play(signals.NOTED)
        return new
