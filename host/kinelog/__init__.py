"""An open Parkinson's movement logger. docs/api.md describes what is public."""

import importlib
from typing import TYPE_CHECKING, Any

from kinelog.errors import DeviceError, InputError, KinelogError, OutputError
from kinelog.version import __version__

if TYPE_CHECKING:
    from kinelog.api import analyze
    from kinelog.clinical import Parameters
    from kinelog.model import Dose, Recording, Result
    from kinelog.readers import from_samples, read

# Imported on first use, so that each command loads only what it needs.
_HOMES = {
    "analyze": "api",
    "Parameters": "clinical",
    "Dose": "model",
    "Recording": "model",
    "Result": "model",
    "from_samples": "readers",
    "read": "readers",
}

__all__ = [
    "DeviceError",
    "Dose",
    "InputError",
    "KinelogError",
    "OutputError",
    "Parameters",
    "Recording",
    "Result",
    "__version__",
    "analyze",
    "from_samples",
    "read",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kinelog' has no attribute {name!r}")
    return getattr(importlib.import_module(f"kinelog.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
