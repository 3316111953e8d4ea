"""From power-on to the main loop, and the way back to the REPL after a traceback."""

import sys

import machine
import micropython
import utime

from kinelog_fw.boards.wired import WiredBoard
from kinelog_fw.faults import describe
from kinelog_fw.main import run
from kinelog_fw.overlay import unload

_LINGER_MS = 10_000  # longer than the watchdog's timeout, since its reset keeps the clock and ours does not


def start(name: str) -> None:
    """Be a logger on the board of that name. Returning gives the REPL."""
    board = _power_on(name)
    if board is None:
        return
    try:
        run(board)
    except Exception as error:
        sys.print_exception(error)  # type: ignore[attr-defined]
        print(describe(error))
        _restart_unless_interrupted(board)


def _power_on(name: str) -> WiredBoard | None:
    from kinelog_fw.boards.power_on import power_on

    unload("kinelog_fw.boards.power_on")
    return power_on(name)


def _restart_unless_interrupted(board: WiredBoard) -> None:
    board.motor(False)
    board.led(False)
    micropython.kbd_intr(3)
    began = board.ticks_ms()
    try:
        while utime.ticks_diff(board.ticks_ms(), began) < _LINGER_MS:
            board.usb()
            board.sleep_ms(500)
        machine.reset()
    except KeyboardInterrupt:
        board.release()
