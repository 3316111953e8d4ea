"""Makes the board, and lets an engineer stop the logger before it starts."""

import utime

from kinelog_fw.boards.wired import WiredBoard

_STEP_MS = 50
_ESCAPE_MS = 3000


def power_on(name: str) -> WiredBoard | None:
    """None if an engineer asks for the REPL."""
    board = _make(name)
    if not board.reset_by_watchdog() and _engineer_asks_for_repl(board):
        board.release()
        return None
    board.take_over()
    return board


def _make(name: str) -> WiredBoard:
    if name == "xiao":
        from kinelog_fw.boards.xiao import Xiao

        return Xiao()
    from kinelog_fw.boards.rp2040 import Rp2040

    return Rp2040(name)


def _engineer_asks_for_repl(board: WiredBoard) -> bool:
    """The button is held until the LED lights, and let go before it goes out.

    A stuck button does not do that, and a wearer plugging in a charger is unlikely to.
    """
    if _let_go_within(board, _ESCAPE_MS):
        return False
    board.led(True)
    asked = _let_go_within(board, _ESCAPE_MS)
    board.led(False)
    return asked


def _let_go_within(board: WiredBoard, duration_ms: int) -> bool:
    for _ in range(duration_ms // _STEP_MS):
        if not board.button():
            return True
        utime.sleep_ms(_STEP_MS)
    return False
