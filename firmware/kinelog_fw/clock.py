"""Monotonic time that outlasts the wrapping tick counter and a watchdog reset."""

from kinelog_fw.board import TICKS_MASK, Board

# The board keeps 30 bits across a watchdog reset: the seconds, and enough of the boot number to tell that
# they belong to the log's last boot.
_SECONDS_BITS = 22
_SECONDS_MASK = (1 << _SECONDS_BITS) - 1
_BOOT_MASK = 0xFF

LIMIT_S = 4_000_000
"""46 days: within the bits above, and within a record's 32 bits of milliseconds."""


class Clock:
    """Seconds and milliseconds are kept apart, since their product would allocate after 12 days."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self.boot = 0
        self.seconds = 0
        self.milliseconds = 0
        self._boot_bits = 0
        recalled = board.recall()
        self.ticks = board.ticks_ms()
        self._running = self.outlived_reset = recalled is not None
        if recalled is not None:
            kept, since_ms = recalled
            self._boot_bits = kept & ~_SECONDS_MASK
            # Only whole seconds were kept. Adding half of one stops the errors of many resets from adding up.
            self.seconds, self.milliseconds = divmod((kept & _SECONDS_MASK) * 1000 + 500 + since_ms, 1000)

    def tick(self) -> None:
        """Catch up with the crystal, and feed the watchdog."""
        board = self._board
        ticks = board.ticks_ms()
        milliseconds = self.milliseconds + ((ticks - self.ticks) & TICKS_MASK)
        self.ticks = ticks
        if milliseconds >= 1000:
            self.seconds += milliseconds // 1000
            milliseconds %= 1000
        self.milliseconds = milliseconds
        board.feed(self._boot_bits | self.seconds & _SECONDS_MASK)

    def time_ms(self) -> int:
        return self.seconds * 1000 + self.milliseconds

    def restart(self, boot: int) -> None:
        """Start a new run, whose zero is the last tick."""
        self.boot = boot
        self.seconds = self.milliseconds = 0
        self._boot_bits = (boot & _BOOT_MASK) << _SECONDS_BITS
        self._running = True
        self.tick()

    def resume(self, boot: int, last_s: int) -> bool:
        """Carry on with the run that logged a record at `last_s`, if this clock is that run."""
        same_run = self._running and self._boot_bits == (boot & _BOOT_MASK) << _SECONDS_BITS
        if not same_run or not last_s - 1 <= self.seconds < LIMIT_S:
            return False
        self.boot = boot
        return True
