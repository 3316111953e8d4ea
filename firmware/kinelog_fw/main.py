"""The main loop, and the supervisor that starts it again whatever goes wrong."""

import gc

from kinelog_fw.board import TICKS_MASK, Board
from kinelog_fw.clock import MOST_FALSE_STARTS, Clock
from kinelog_fw.dock.link import Link
from kinelog_fw.dock.session import Session
from kinelog_fw.faults import describe
from kinelog_fw.logger import IDLE_MS, Logger
from kinelog_spec import log

_SETTLED_MS = 3000
# Naps between runs that keep failing at once. Reading the log back costs seconds of full power each time.
_NAPS_S = (0, 0, 0, 0, 0, 5, 60, 300)


def run(board: Board) -> None:
    """Be a logger, until a host asks for the REPL."""
    _Supervisor(board).run()


class _Supervisor:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._clock = Clock(board)
        self._session = Session()
        self._link = Link(board, self._session)

    def run(self) -> None:
        clock, session = self._clock, self._session
        fault = log.WATCHDOG if clock.outlived_reset else 0
        while not session.exit_requested:
            # Counted beforehand, since a run that hangs never comes back to be counted.
            clock.false_starts = min(clock.false_starts + 1, MOST_FALSE_STARTS)
            clock.tick()
            self._nap(_NAPS_S[clock.false_starts])
            try:
                self._work(fault)
            except Exception as error:
                fault, session.last_fault = log.FAULT, describe(error)
            self._shut_down()
        self._board.release()

    def _build(self) -> Logger:
        self._session.logger = None
        gc.collect()
        self._session.logger = Logger(self._board, self._clock)
        return self._session.logger

    def _work(self, fault: int) -> None:
        board, clock, session = self._board, self._clock, self._session
        logger = self._build()
        if fault:
            logger.note_fault(fault, session.last_fault)
        began = clock.ticks
        while not session.exit_requested:
            sleep_ms = logger.wake()
            if not self._link.serve() and sleep_ms > 0:
                board.sleep_ms(sleep_ms)
                if not self._link.powered:
                    clock.note_sleep()
            if clock.false_starts and (clock.ticks - began) & TICKS_MASK > _SETTLED_MS:
                clock.false_starts = 0

    def _shut_down(self) -> None:
        self._board.motor(False)
        self._board.led(False)
        if self._session.logger:
            self._session.logger.journal.store.abandon()
        self._clock.tick()

    def _nap(self, duration_s: int) -> None:
        """Sleep, but serve a host, so that a recording can be saved from a logger that cannot run."""
        board, clock, session = self._board, self._clock, self._session
        began = clock.ticks
        fresh = False
        while (clock.ticks - began) & TICKS_MASK < duration_s * 1000 and not session.exit_requested:
            try:
                if board.usb() and not fresh:
                    fresh = True
                    self._build()
                busy = self._link.serve()
            except Exception as error:
                self._shut_down()
                session.logger, session.last_fault, busy = None, describe(error), False
            if not busy:
                board.motor(False)  # a command may have begun a pattern, and nothing here would end it
                board.sleep_ms(IDLE_MS)
            clock.tick()
        if fresh:
            self._shut_down()
