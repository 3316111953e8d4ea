"""The source files that a logger runs, found wherever their packages are installed."""

import importlib.util
import shutil
from pathlib import Path

from kinelog.errors import DeviceError


def _locate(module: str) -> Path:
    """A top-level module's file, without importing it: most of these run under MicroPython only."""
    spec = importlib.util.find_spec(module)
    if spec is None or spec.origin is None:
        raise DeviceError(f"The firmware needs '{module}', which is not installed. Install kinelog again.")
    return Path(spec.origin)


def files(virtual: bool = False) -> dict[str, Path]:
    """Each file by its path below the logger's library folder, with the real boards or the virtual one."""
    left_out = "kinelog_fw/boards/" if virtual else "kinelog_fw/virtual/"
    bus_device = _locate("adafruit_bus_device")
    found = {
        "adafruit_lis3dh.py": _locate("adafruit_lis3dh"),
        "adafruit_bus_device/__init__.py": bus_device,
        "adafruit_bus_device/i2c_device.py": bus_device.with_name("i2c_device.py"),
    }
    for package in ("kinelog_spec", "kinelog_fw"):
        folder = _locate(package).parent
        found |= {path.relative_to(folder.parent).as_posix(): path for path in sorted(folder.rglob("*.py"))}
    return {name: path for name, path in found.items() if not name.startswith(left_out)}


def stage(folder: Path, virtual: bool = False) -> None:
    """Copy `files` into `folder`, so that MicroPython can import them and nothing of CPython's."""
    for name, source in files(virtual).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)
