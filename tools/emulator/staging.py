"""Putting files where an interpreter will find them."""

import subprocess
from collections.abc import Mapping
from pathlib import Path

import mpy_cross

Files = Mapping[str, Path | bytes | str]
"""By relative path: a file to copy, or its content."""

_RUN_AS_SOURCE = ("main.py", "boot.py")


class ScriptError(Exception):
    """A script failed under MicroPython. The message is what it printed."""


def stage(files: Files, folder: Path, architecture: str | None = None) -> None:
    """Write `files` below `folder`. With an `architecture`, modules become .mpy files for it."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        content = content.read_bytes() if isinstance(content, Path) else content
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        if architecture and path.suffix == ".py" and name not in _RUN_AS_SOURCE:
            compiler = mpy_cross.run(
                f"-march={architecture}", name, cwd=folder, stderr=subprocess.PIPE, text=True
            )
            _, errors = compiler.communicate()
            if compiler.returncode:
                raise ScriptError(errors)
            path.unlink()
