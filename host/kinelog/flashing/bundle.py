"""The files that a logger runs, from wherever their packages are installed."""

import functools
import importlib.util
from collections.abc import Mapping
from pathlib import Path

from kinelog.errors import DeviceError
from kinelog.flashing.linker import link

_TRANSIENT = (
    *(f"kinelog_fw.{module}" for module in ("link", "dispatch", "requests", "commands", "set_up")),
    *(f"kinelog_fw.{module}" for module in ("rescue", "bench", "probes", "calibration")),
    *(f"kinelog_fw.{module}" for module in ("boards.power_on", "building", "sensor_driver", "stored_plan")),
    *(f"kinelog_fw.dsp.{module}" for module in ("assembly", "tables", "raw")),
    *(f"kinelog_spec.{module}" for module in ("features", "log", "plan", "protocol")),
)
"""Modules that need not stay loaded. What the rest of the firmware uses of them stays all the same."""


def _locate(module: str) -> Path:
    """A top-level module's file, without importing it: most of these run under MicroPython only."""
    spec = importlib.util.find_spec(module)
    if spec is None or spec.origin is None:
        raise DeviceError(f"The firmware needs '{module}', which is not installed. Install kinelog again.")
    return Path(spec.origin)


def sources() -> dict[str, str]:
    """Each file as it is written, by its path below the logger's library folder."""
    bus_device = _locate("adafruit_bus_device")
    found = {
        "adafruit_lis3dh.py": _locate("adafruit_lis3dh"),
        "adafruit_bus_device/__init__.py": bus_device,
        "adafruit_bus_device/i2c_device.py": bus_device.with_name("i2c_device.py"),
    }
    for package in ("kinelog_spec", "kinelog_fw"):
        folder = _locate(package).parent
        found |= {path.relative_to(folder.parent).as_posix(): path for path in sorted(folder.rglob("*.py"))}
    return {name: path.read_text(encoding="utf-8") for name, path in found.items()}


@functools.cache
def linked(entry: str, without: tuple[str, ...] = ()) -> Mapping[str, str]:
    """The files that `entry`, a function or class, needs if the modules `without` are not there."""
    ours, driver = {}, {}
    for name, text in sources().items():
        module = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        if not module.startswith("kinelog_"):
            driver[name] = text
        elif module not in without:
            ours[module] = text
    texts = link(ours, entry, _TRANSIENT)
    return driver | {f"{module.replace('.', '/')}.py": text for module, text in texts.items()}


def virtual() -> dict[str, str]:
    """The firmware, linked as for a board, and the virtual board as it is written."""
    board = ("kinelog_fw/board.py", "kinelog_fw/virtual/")
    files = {name: text for name, text in sources().items() if name.startswith(board)}
    return {**files, **linked("kinelog_fw.main.run")}


def stage(files: Mapping[str, str], folder: Path) -> None:
    """Write `files` into `folder`, so that MicroPython can import them and nothing of CPython's."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
