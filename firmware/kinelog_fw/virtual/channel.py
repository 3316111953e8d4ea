"""Messages to and from the host process: a letter, a length, and that many bytes."""

import json
import struct

_HEADER = "<BI"
_HEADER_BYTES = 5


class HostGone(BaseException):
    """Not an Exception, so that the firmware's supervisor lets it through."""


class Channel:
    def __init__(self, from_host: int, to_host: int) -> None:
        self._in = open(from_host, "rb")  # noqa: SIM115
        self._out = open(to_host, "wb")  # noqa: SIM115

    def send(self, letter: str, payload: bytes | bytearray) -> None:
        self._out.write(struct.pack(_HEADER, ord(letter), len(payload)))
        self._out.write(payload)

    def send_json(self, letter: str, value: object) -> None:
        self.send(letter, json.dumps(value).encode())

    def receive(self, into: bytearray | None = None) -> tuple[str, bytes]:
        """The next message. Its payload goes into `into` instead, if that is given."""
        header = self._in.read(_HEADER_BYTES)
        if len(header) < _HEADER_BYTES:
            raise HostGone
        letter, size = struct.unpack(_HEADER, header)
        if into is None:
            return chr(letter), self._in.read(size) if size else b""
        self._in.readinto(memoryview(into)[:size])
        return chr(letter), b""
