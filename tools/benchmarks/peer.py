"""Times ParaDigMa's tremor and gait pipelines. It runs in ParaDigMa's own environment, without kinelog."""

import json
import logging
import resource
import sys
import tempfile
import time
from importlib import import_module, metadata

import numpy as np

RATE_HZ = 100
_DEGREES_A_SECOND_PER_G = 200


def main(samples_path: str) -> None:
    run_paradigma = import_module("paradigma.orchestrator").run_paradigma
    xyz_g = np.load(samples_path).astype(float)
    # Both pipelines need a gyroscope, which kinelog's logger lacks: it gets one that follows the movement.
    turning = (xyz_g - np.roll(xyz_g, 5, axis=0)) * _DEGREES_A_SECOND_PER_G
    columns = {"time": np.arange(len(xyz_g)) / RATE_HZ}
    for sensor, values in (("accelerometer", xyz_g), ("gyroscope", turning)):
        columns |= {f"{sensor}_{axis}": values[:, number] for number, axis in enumerate("xyz")}
    frame = import_module("pandas").DataFrame(columns)

    def timed(rows: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            results = run_paradigma(
                dfs=frame[:rows].copy(),
                pipelines=["tremor", "gait"],
                watch_side="left",
                skip_preparation=True,
                output_dir=folder,
                logging_level=logging.ERROR,
            )
            seconds = time.perf_counter() - began
        if rows == len(frame) and results.get("errors"):
            raise SystemExit(f"ParaDigMa failed: {results['errors']}")
        return seconds

    timed(60 * RATE_HZ)  # As for kinelog, loading the libraries is not timed.
    seconds = timed(len(frame))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps({"seconds": seconds, "peak_mb": peak_mb, "version": metadata.version("paradigma")}))


if __name__ == "__main__":
    main(sys.argv[1])
