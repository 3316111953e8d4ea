"""What an analysis gives."""

from dataclasses import dataclass
from typing import Any

from kinelog.model.recording import Recording, Table


@dataclass(frozen=True)
class Result:
    """What `analyze` finds."""

    summary: dict[str, Any]
    """JSON-ready. What cannot be estimated is None, and `summary["reasons"]` says why."""
    epochs: Table
    windows: Table | None
    recording: Recording
