"""The part of a summary that says whose recording it was, and how it was scored."""

from typing import Any, TypedDict

from kinelog.model.visit import VisitSummary


class Scoring(TypedDict):
    """What decides whether two recordings' scores can be compared."""

    scale: str
    scale_id: str | None
    """A digest of the scale's constants. None for scores that came with no statement of them."""
    scoring_version: int | None
    """Of the rules that turned measurements into scores. None for scores that are not kinelog's."""
    epoch_version: int | None
    """1 from a logger that kept no detail, whose dyskinesia and tremor are partly missed. Otherwise 2."""


class Provenance(Scoring, VisitSummary):
    scale_is_provisional: bool
    scale_constants: dict[str, Any] | None
    """The content of the scale's file."""
    sensor_gain: float | None
    sensor_noise_mg: float | None
    patient: str
    side: str
    source: dict[str, Any]
    """What the reader found. Its keys depend on the file's format."""
    kinelog_version: str


def scoring_key(scoring: Scoring) -> tuple[str, int | None, int | None]:
    """Equal for scores that can be compared. The scale's name counts only where nothing else is known."""
    scale = scoring["scale_id"] or f"named {scoring['scale']}"
    return scale, scoring["scoring_version"], scoring["epoch_version"]


def scoring_label(scoring: Scoring) -> str:
    """Such as "'clinic' (s3fa2c90, scoring version 2)"."""
    version = f"scoring version {scoring['scoring_version']}" if scoring["scoring_version"] else None
    firmware = "older firmware" if scoring["epoch_version"] == 1 else None
    details = ", ".join(filter(None, (scoring["scale_id"], version, firmware)))
    return f"'{scoring['scale']}' ({details})" if details else f"'{scoring['scale']}'"
