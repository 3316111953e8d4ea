"""The checks that commands share. Each command checks its whole request before it changes anything."""

from kinelog_fw.logger import Logger
from kinelog_spec import plan, protocol

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

LARGEST = (1 << 30) - 1


class RefusedError(Exception):
    """Nothing was changed. The arguments are the protocol's error code and a message."""


def checked(check: Callable, *arguments: object) -> Any:
    try:
        return check(*arguments)
    except ValueError as error:
        raise RefusedError(protocol.BAD_REQUEST, str(error)) from None


def whole(fields: dict, name: str, low: int, high: int) -> int:
    return checked(plan.whole, fields, name, low, high)


def require_downloaded(logger: Logger, fields: dict) -> None:
    if not logger.journal.downloaded() and fields.get("force") is not True:
        raise RefusedError(protocol.NOT_DOWNLOADED, "the recording on this logger has not been downloaded")


def require_recording(logger: Logger, fields: dict) -> None:
    if whole(fields, "recording", 0, 0xFFFF) != logger.journal.history.recording:
        raise RefusedError(protocol.OTHER_RECORDING, "this logger holds a different recording")
