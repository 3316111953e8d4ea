"""The recordings that the benchmarks read: one simulated patient, in each form."""

import contextlib
import functools
import shutil
import sys
import venv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import platformdirs

from kinelog.demo import record_wear
from kinelog.model import Array
from kinelog.simulate import SimulatedWear, simulate
from tools.benchmarks import device_files, jobs

PARADIGMA = "paradigma==1.1.2"
DAYTIME_HOURS = 6
_RUN_SAMPLES = 600
"""A whole number of every format's blocks."""


@dataclass
class Inputs:
    folder: Path
    days: float
    recordings: int
    paradigma_python: Path | None = None
    given_klog: Path | None = None

    @functools.cached_property
    def wear(self) -> SimulatedWear:
        return simulate("FCwo", days=max(self.days, 1))

    @functools.cached_property
    def samples(self) -> Path:
        """Six daytime hours, as a NumPy file."""
        runs = self._runs(DAYTIME_HOURS, of_each_day=(9, 9 + DAYTIME_HOURS))
        np.save(path := self.folder / "samples.npy", np.concatenate(list(runs)))
        return path

    @functools.cached_property
    def in_memory(self) -> dict[str, float]:
        """Measured once, since three rows refer to it."""
        return jobs.run("in_memory", self.samples)

    @functools.cached_property
    def klog(self) -> Path:
        """Through the firmware and the dock, as `kinelog demo` makes it."""
        if self.given_klog:
            return Path(shutil.copy(self.given_klog, self.folder / "wear.klog"))
        record_wear(self.wear, path := self.folder / "wear.klog")
        return path

    @contextlib.contextmanager
    def raw_file(self, suffix: str, hours: float) -> Iterator[Path]:
        """It is deleted afterwards: six days of CSV take over 2 GB."""
        path, writers = (
            self.folder / f"wear{suffix}",
            {".csv": device_files.write_csv, **device_files.WRITERS},
        )
        writers[suffix](path, self._runs(hours), self.wear.start.replace(tzinfo=None))
        try:
            yield path
        finally:
            path.unlink()

    def paradigma(self) -> Path:
        """The Python of an environment that has ParaDigMa. It is made in the user's cache on first use."""
        if self.paradigma_python:
            return self.paradigma_python
        home = platformdirs.user_cache_path("kinelog") / PARADIGMA.replace("==", "-")
        if not (home / "ready").exists():
            print(f"Installing {PARADIGMA} in {home}", file=sys.stderr)
            venv.create(home, clear=True, with_pip=True)
            jobs.run_checked([str(home / "bin" / "python"), "-m", "pip", "install", "--quiet", PARADIGMA])
            (home / "ready").touch()
        return home / "bin" / "python"

    def _runs(self, hours: float, of_each_day: tuple[float, float] | None = None) -> Iterator[Array]:
        held, left = np.zeros((0, 3), np.float32), round(3600 * hours * jobs.RATE_HZ)
        for block in self.wear.signal(jobs.RATE_HZ, hours=of_each_day).blocks:
            held = np.concatenate([held, block.xyz_g])
            whole = min(len(held), left) // _RUN_SAMPLES * _RUN_SAMPLES
            yield held[:whole]
            held, left = held[whole:], left - whole
            if left < _RUN_SAMPLES:
                return
