"""Frames in and out. What each command does is in `commands`."""

import io
import sys
from binascii import crc32

from kinelog_fw.board import Board
from kinelog_fw.commands import Commands, RefusedError
from kinelog_spec import protocol

_READ_BYTES = 256
_ONLY_ASKING = (
    protocol.IDENTIFY,
    protocol.STATUS,
    protocol.READ,
    protocol.READ_FLASH,
    protocol.PROBE,
    protocol.GET_CALIBRATION,
)


def describe(error: Exception) -> str:
    """As `store.py:88 OSError: [Errno 5] EIO`. The place comes first, as the log keeps only the start."""
    traceback = io.StringIO()
    sys.print_exception(error, traceback)  # type: ignore[attr-defined]
    parts = traceback.getvalue().split('  File "')[-1].split('", line ')
    place = "%s:%s " % (parts[0].split("/")[-1], parts[1].split(",")[0]) if len(parts) > 1 else ""
    return ("%s%s: %s" % (place, type(error).__name__, error))[:80]


class Link:
    def __init__(self, board: Board, commands: Commands) -> None:
        self._board = board
        self._commands = commands
        self._buffer = bytearray(_READ_BYTES)
        self._decoder = protocol.Decoder()
        self._last_change: tuple[int, int, int] | None = None
        self._last_reply = b""

    def serve(self) -> bool:
        """Take in a few bytes, so that a flood cannot keep the FIFO waiting. True if there may be more."""
        count = self._board.read_into(self._buffer)
        if count:
            self._take(count)
        return count > 0

    def _take(self, count: int) -> None:
        for version, kind, request, payload in self._decoder.feed(bytes(memoryview(self._buffer)[:count])):
            if kind < protocol.OK:  # a host's terminal may echo our replies, and answering them never ends
                self._answer(version, kind, request, payload)

    def _answer(self, version: int, kind: int, request: int, payload: bytes) -> None:
        identity = (kind, request, crc32(payload))
        if identity == self._last_change:
            self._board.write(self._last_reply)
            return
        try:
            reply = protocol.encode(protocol.OK, request, self._commands.obey(version, kind, payload))
        except RefusedError as refusal:
            self._refuse(request, *refusal.args)
            return
        except Exception as error:
            self._refuse(request, protocol.FAILED, describe(error))
            raise  # the command may be half done, so the supervisor must start again from the log
        if kind not in _ONLY_ASKING:
            self._last_change, self._last_reply = identity, reply
        self._board.write(reply)

    def _refuse(self, request: int, code: str, message: str) -> None:
        payload = protocol.to_json({"code": code, "message": message})
        self._board.write(protocol.encode(protocol.ERROR, request, payload))
