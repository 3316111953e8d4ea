"""Taking typed values from JSON that a logger or a file supplied. A value of the wrong kind is absent."""

from typing import Any

LATEST_S = 1 << 35
"""No time is believed beyond this, the year 3058, so that every time fits a datetime."""


def whole(fields: dict[str, Any], name: str, high: int = 1 << 32) -> int | None:
    value = fields.get(name)
    return value if type(value) is int and 0 <= value <= high else None


def text(fields: dict[str, Any], name: str) -> str:
    """Printable, so that it cannot steer a terminal."""
    value = fields.get(name)
    return "".join(filter(str.isprintable, value[:200])) if isinstance(value, str) else ""


def section(fields: dict[str, Any], name: str) -> dict[str, Any]:
    value = fields.get(name)
    return value if isinstance(value, dict) else {}


def items(fields: dict[str, Any], name: str) -> list[Any]:
    value = fields.get(name)
    return value if isinstance(value, list) else []
