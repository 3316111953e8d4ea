"""Tells a deliberate hold of the button from a knock, a tremor, or something lying on it."""

from kinelog_fw.board import TICKS_MASK

POLL_MS = 30
HOLD_MS = 1500
"""Counted from the wake that first sees the button down, so the wearer holds for up to 2 s."""
STUCK_MS = 30_000

# Time with the button up counts against a hold this many times over. A shaky hold, with the odd slip, still
# gets there. A tremor that taps the button never does, unless it keeps it down four fifths of the time.
_RELEASE_WEIGHT = 4
_RELEASED_MS = 300

NOTHING, PRESSED, HELD, STUCK, RELEASED = 0, 1, 2, 3, 4


class Button:
    def __init__(self, down: bool, ticks: int) -> None:
        self.presses = 0
        self.busy = down
        """A press is under way, so `update` must be called even when the button is up."""
        # A button that is down at start-up may have been down for hours.
        self._outcome = STUCK if down else NOTHING
        self._ticks = ticks
        self._held_ms = 0
        self._up_ms = 0

    def deciding(self) -> bool:
        """Whether to poll every `POLL_MS`. A button that stays down must not keep the logger awake."""
        return self.busy and (self._outcome == NOTHING or self._up_ms > 0)

    def update(self, down: bool, ticks: int) -> int:
        """What has just happened. A press gives PRESSED, perhaps HELD and then STUCK, and RELEASED."""
        elapsed_ms = (ticks - self._ticks) & TICKS_MASK
        self._ticks = ticks
        if not self.busy:
            self.busy, self._outcome = True, NOTHING
            self._held_ms = self._up_ms = 0
            self.presses += 1
            return PRESSED
        if self._outcome == NOTHING or not down:
            elapsed_ms = min(elapsed_ms, 2 * POLL_MS)  # a stall of the CPU is no evidence of either
        return self._while_down(elapsed_ms) if down else self._while_up(elapsed_ms)

    def _while_up(self, elapsed_ms: int) -> int:
        self._up_ms += elapsed_ms
        self._held_ms = max(0, self._held_ms - _RELEASE_WEIGHT * elapsed_ms)
        self.busy = self._up_ms < _RELEASED_MS
        return NOTHING if self.busy else RELEASED

    def _while_down(self, elapsed_ms: int) -> int:
        self._up_ms = 0
        if self._outcome == STUCK:
            return NOTHING
        self._held_ms += elapsed_ms
        if self._held_ms < (HOLD_MS if self._outcome == NOTHING else STUCK_MS):
            return NOTHING
        self._outcome = HELD if self._outcome == NOTHING else STUCK
        return self._outcome
