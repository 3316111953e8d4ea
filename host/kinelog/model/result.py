"""What an analysis gives."""

from dataclasses import dataclass

from kinelog.model.recording import Recording, Table
from kinelog.model.summary import Summary


@dataclass(frozen=True)
class Result:
    """What `analyze` finds."""

    summary: Summary
    """JSON-ready. What cannot be estimated is None, and `summary["reasons"]` says why."""
    epochs: Table
    windows: Table | None
    recording: Recording
