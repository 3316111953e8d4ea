"""What this module holds differs from port to port."""

from typing import Any

def __getattr__(name: str) -> Any: ...
