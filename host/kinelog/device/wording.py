"""A logger's state in plain words, the same in the terminal and at the station."""

from datetime import datetime

from kinelog.device.status import Status
from kinelog_spec import protocol


def when(moment: datetime | None) -> str:
    return f"{moment:%a} {moment.day} {moment:%b %Y, %H:%M}" if moment else "an unknown time"


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    parts = [(minutes // 1440, "day"), (minutes // 60 % 24, "hour"), (minutes % 60, "minute")]
    shown = parts[:2] if parts[0][0] else parts[1:]
    return " ".join(f"{count} {unit}{'s' * (count != 1)}" for count, unit in shown if count) or "0 minutes"


def battery(status: Status) -> str:
    return "not measured" if status.battery_percent is None else f"about {status.battery_percent}%"


def state(status: Status) -> str:
    if status.state == protocol.EMPTY:
        return "empty"
    if status.state == protocol.WAITING:
        return f"waiting to start on {when(status.start)}"
    if status.state == protocol.RECORDING:
        return f"recording until {when(status.end)}"
    if status.state == protocol.PAUSED:
        return "paused for a low battery"
    return "finished, not yet saved" if status.unsaved else "finished and saved"


def next_command(status: Status) -> str:
    if status.state == protocol.EMPTY:
        return "kinelog setup"
    if status.running:
        return "kinelog download --stop, when the wear is over"
    return "kinelog download" if status.unsaved else "kinelog erase"
