"""What a host can reach. The code that answers one is in the heap only while there is USB power."""

import sys

from kinelog_fw.board import Board
from kinelog_fw.logger import Logger
from kinelog_fw.overlay import unload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from kinelog_fw.link import Link


class RefusedError(Exception):
    """Nothing was changed. The arguments are the protocol's error code and a message."""


class Dock:
    """It holds all that must outlast a pulled cable."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._powered = False
        self._link: Link | None = None
        self.logger: Logger | None = None
        """None while the supervisor cannot build one. The flash and the REPL can still be reached."""
        self.last_fault = ""
        self.exit_requested = False
        self.last_change: tuple[int, int, int] | None = None
        """The last request that changed anything. If it comes again, it gets `last_reply`."""
        self.last_reply = b""

    def serve(self) -> bool:
        """Do a little for a host. True if that took time, or there may be more to do."""
        if self._board.usb() == self._powered:
            return self._link is not None and self._link.serve()
        self._powered = not self._powered
        self._link = None
        if self._powered:
            self._connect()
        return True

    def note_damage(self) -> None:
        """A file cannot be loaded. Only the REPL can mend that, but a recording must go on."""
        self.exit_requested = not (self.logger and self.logger.active())

    def _connect(self) -> None:
        try:
            from kinelog_fw.link import Link

            self._link = Link(self._board, self)
        except Exception as error:
            sys.print_exception(error)  # type: ignore[attr-defined]
            self.note_damage()
        unload("kinelog_fw.link")
