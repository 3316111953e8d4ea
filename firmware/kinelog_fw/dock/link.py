"""Frames in and out. What each command does is in `dispatch`."""

from binascii import crc32

from kinelog_fw.board import Board
from kinelog_fw.dock.dispatch import dispatch
from kinelog_fw.dock.requests import RefusedError
from kinelog_fw.dock.session import Session
from kinelog_fw.faults import describe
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


class Link:
    def __init__(self, board: Board, session: Session) -> None:
        self._board = board
        self._session = session
        self.powered = False
        self._buffer = bytearray(_READ_BYTES)
        self._decoder = protocol.Decoder()
        self._last_change: tuple[int, int, int] | None = None
        """The last request that changed anything. If it comes again, it gets `_last_reply`."""
        self._last_reply = b""

    def serve(self) -> bool:
        """Take in a few bytes, so that a flood cannot keep the FIFO waiting. True if there may be more."""
        if self._board.usb() != self.powered:
            self.powered = not self.powered
            self._decoder = protocol.Decoder()  # half a line may have come before the cable was pulled
            return True
        if not self.powered:
            return False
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
            reply = dispatch(self._board, self._session, version, kind, payload)
            reply = protocol.encode(protocol.OK, request, reply)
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
