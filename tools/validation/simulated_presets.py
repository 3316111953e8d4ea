"""How often each textbook patient gets the right category, by how varied their daily activities are.

    python -m tools.validation.simulated_presets [--seeds N]

Simulated raw samples go through the host's features to the paper's rule. Also times the simulator.
"""

import argparse
import time
from dataclasses import replace

from kinelog.api import analyze
from kinelog.simulate import PRESETS, simulate

SCATTERS = (0.4, 1.0)
# The first dose is at 07:00, and the category reads nothing else.
HOURS = (6, 11)


def outcome(name: str, scatter: float, seeds: int) -> str:
    wears = [simulate(replace(PRESETS[name], seed=seed, scatter=scatter)) for seed in range(seeds)]
    answers = [analyze(wear.recording(HOURS), intervals=False).summary["category"] for wear in wears]
    right = sum(answer == wear.truth.category for answer, wear in zip(answers, wears, strict=True))
    return f"{right} / {seeds - right - answers.count(None)} / {answers.count(None)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    seeds = parser.parse_args().seeds
    began_s = time.process_time()
    samples = sum(len(block.xyz_g) for block in simulate().signal(50).blocks)
    print(f"Six days at 50 Hz: {samples:,} samples in {time.process_time() - began_s:.1f} s of CPU\n")
    print(f"Right / wrong / no category, of {seeds} seeds\n")
    print("| preset |", *(f"scatter {scatter:g} |" for scatter in SCATTERS))
    print("| --- " * (1 + len(SCATTERS)) + "|")
    for name in (name for name, patient in PRESETS.items() if patient.doses):
        print(f"| {name} |", *(f"{outcome(name, scatter, seeds)} |" for scatter in SCATTERS), flush=True)


if __name__ == "__main__":
    main()
