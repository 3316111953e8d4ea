"""Write the golden vector: wakes as the pipeline is given them, and the records that they must give.

A released vector is never rewritten. `python -m tools.dsp.golden` writes the newest only if it is missing.
"""

import base64
import json
from pathlib import Path

import numpy as np

from kinelog.model import Array
from kinelog_spec import log
from tools.dsp import replay

FOLDER = Path(__file__).resolve().parents[2] / "shared_spec/golden"
PATH = FOLDER / "features_v2.json"
RATE_HZ = 40


def _rest_tremor_and_walk(times_s: Array) -> Array:
    def wave(hertz: float, from_s: float, to_s: float) -> Array:
        return np.sin(2 * np.pi * hertz * times_s) * ((times_s >= from_s) & (times_s < to_s))

    steps = 300 * np.sin(2 * np.pi * (1.2 + times_s / 60) * times_s) * (times_s >= 26)
    x_mg = 120 * wave(5.2, 4, 26) + 200 * wave(0.9, 26, 36) - 300
    return np.column_stack([x_mg, 20 * times_s + 80 * wave(7, 26, 36), 900 + steps])


def wakes_of(rows: list[list]) -> list[replay.Wake]:
    return [
        replay.Wake(elapsed_ms, np.frombuffer(base64.b64decode(fifo), "<i2").reshape(-1, 3) >> 6, flags)
        for elapsed_ms, flags, fifo in rows
    ]


def records(wakes: list[replay.Wake], rate_hz: int) -> list[list]:
    played = replay.play(wakes, rate_hz)
    rows = zip(played.start_ms.tolist(), played.flags.tolist(), played.bodies, played.details, strict=True)
    return [
        [start_ms, flags, body.tobytes().hex(), detail.tobytes().hex()]
        for start_ms, flags, body, detail in rows
    ]


def main() -> None:
    wakes = replay.steady_wakes(_rest_tremor_and_walk, 36, RATE_HZ, clock_error=0.03, noise_mg=3)
    wakes[-4].flags = log.MOTOR
    fields = {
        "about": "Simulated. A wake is elapsed ms, flags and the FIFO in base64. "
        "A record is its start in ms, flags, and the EPOCH and DETAIL bodies in hex.",
        "rate_hz": RATE_HZ,
        "wakes": [
            [wake.elapsed_ms, wake.flags, base64.b64encode(bytes(wake)[4:]).decode()] for wake in wakes
        ],
        "records": records(wakes, RATE_HZ),
    }
    with PATH.open("x") as file:
        file.write(json.dumps(fields, indent=1) + "\n")


if __name__ == "__main__":
    main()
