"""Downloads from the real firmware over a bad line: each must give the right file or a clear error.

Run as `python -m tools.dock.bad_link [DOWNLOADS]`. The seeds fix the recordings and the order of the faults;
which byte a fault hits also depends on when the host repeats a request.
"""

import argparse
import contextlib
import random
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from kinelog.cli.console import progress_bar
from kinelog.device import ports
from kinelog.device.client import Logger, connect
from kinelog.device.link import LineLostError, NoAnswerError, Patience
from kinelog.device.plan import Plan
from kinelog.virtual import VirtualLogger
from kinelog_spec.plan import DAY_S
from tools.dock.bad_line import Weather

SIX_DAY_RECORDS = 4400
_FEWEST_RECORDS = 60
_RAW_RECORDS_A_SECOND = 8
_PER_RECORDING = 5
_LOGGERS_AT_ONCE = 12
"""Most of the time goes in waiting for replies that were lost."""
# The real waits, shortened so that a thousand downloads fit in minutes.
_PATIENCE = Patience(retry_s=0.1, answer_s=1.5, greeting_s=1.5, replug_s=2.0)
_STALL_S = 0.2


@dataclass
class Tally:
    outcomes: Counter[str] = field(default_factory=Counter)
    faults: Counter[str] = field(default_factory=Counter)
    failures: list[str] = field(default_factory=list)
    """Wrong files, stray files, and recordings that were marked as saved when they were not."""


def campaign(
    downloads: int,
    most_records: int = SIX_DAY_RECORDS,
    progress: Callable[[float, float], None] = lambda done, total: None,
) -> Tally:
    batches = [range(downloads)[at : at + _PER_RECORDING] for at in range(0, downloads, _PER_RECORDING)]
    total = Tally()
    with ThreadPoolExecutor(_LOGGERS_AT_ONCE) as pool:
        tallies = pool.map(lambda seeds: _one_recording(seeds, most_records), batches)
        for seeds, tally in zip(batches, tallies, strict=True):
            total.outcomes += tally.outcomes
            total.faults += tally.faults
            total.failures += tally.failures
            progress(seeds.stop, downloads)
    return total


def _one_recording(seeds: range, most_records: int) -> Tally:
    tally = Tally()
    with VirtualLogger(speed=0, seed=1 + seeds.start) as virtual, tempfile.TemporaryDirectory() as folder:
        _record(virtual, _between(random.Random(seeds.start), _FEWEST_RECORDS, most_records))
        for seed in seeds:
            _download(virtual, Path(folder), seed, tally)
        _compare(virtual, Path(folder), tally)
    return tally


def _record(virtual: VirtualLogger, records: float) -> None:
    """Raw mode fills a log in minutes, and the sensor's noise makes every record different."""
    length_s = records / _RAW_RECORDS_A_SECOND
    plan = Plan("bad-link", "UTC", "shoulder", days=length_s / DAY_S, rate_hz=64, raw=True)
    with connect(virtual.port, clock=virtual.now) as logger:
        logger.set_up(plan)
    virtual.wear(length_s + 5)


def _download(virtual: VirtualLogger, folder: Path, seed: int, tally: Tally) -> None:
    # From a line on which hardly a frame of 2,700 bytes gets through, to one with a fault in 40 frames.
    mean_gap_bytes = _between(random.Random(-1 - seed), 1000, 100_000)
    weather = Weather(seed, mean_gap_bytes, _STALL_S, lambda: ports.open_port(virtual.port))
    try:
        with contextlib.closing(Logger(weather.open_line, virtual.now, _PATIENCE)) as logger:
            logger.download(folder / f"{seed}.klog")
        tally.outcomes["completed"] += 1
        if not (folder / f"{seed}.klog").exists():
            tally.failures.append(f"seed {seed}: no error, and no file")
    except (LineLostError, NoAnswerError) as error:
        tally.outcomes[type(error).__name__] += 1
    tally.faults += weather.met
    with connect(virtual.port) as logger:
        if not logger.status().unsaved and not any(folder.iterdir()):
            tally.failures.append(f"seed {seed}: marked as saved, with no file")


def _compare(virtual: VirtualLogger, folder: Path, tally: Tally) -> None:
    """Every file left behind, by a download that failed or not, must equal one made over a good line."""
    left = sorted(folder.iterdir())
    with connect(virtual.port, clock=virtual.now) as logger:
        right = logger.download(folder / "right.klog").read_bytes()
    for path in left:
        if path.suffix == ".klog" and path.read_bytes() == right:
            tally.outcomes["identical files"] += 1
        else:
            tally.failures.append(f"{path.name} differs from a clean download")


def _between(chance: random.Random, low: float, high: float) -> float:
    return low * (high / low) ** chance.random()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("downloads", type=int, nargs="?", default=1000)
    with progress_bar("Downloading") as progress:
        tally = campaign(parser.parse_args().downloads, progress=progress)
    print(f"Faults met: {dict(tally.faults)}, {tally.faults.total()} in all")
    print(f"Outcomes: {dict(tally.outcomes)}")
    print(f"Wrong: {len(tally.failures)}", *tally.failures, sep="\n")
    raise SystemExit(bool(tally.failures))


if __name__ == "__main__":
    main()
