"""The part of a summary that says whose recording it was, and how it was scored."""

from typing import Any, TypedDict


class Provenance(TypedDict):
    scale: str
    scale_is_provisional: bool
    scale_constants: dict[str, Any] | None
    """The content of the scale's file."""
    sensor_gain: float | None
    patient: str
    side: str
    source: dict[str, Any]
    """What the reader found. Its keys depend on the file's format."""
    kinelog_version: str
