"""Categories and intervals on simulated patients: raw samples, through the host's features, to a summary.

    python -m tools.validation.simulated_cohort [--first-seed N] [--patients N]

This tests the plumbing, not clinical validity. Seeds below 1000 are reported; develop on others.
"""

import argparse
import multiprocessing
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np

from kinelog.api import analyze
from kinelog.clinical.measures import Json
from kinelog.simulate import Truth, random_patient, simulate
from tools.validation.figure import Figure, share, table

PATIENTS = 120
# No measure reads the hours outside these, and leaving them out nearly halves the time.
HOURS = (5.5, 19)
_CLEAR_MARGIN = 0.25
_INTERVALS = {"ptb": "PTB", "ptd": "PTD", "levodopa_response": "the levodopa response"}


@dataclass(frozen=True)
class Case:
    truth: Truth
    summary: Json

    @property
    def estimate(self) -> Json:
        return self.summary["beyond_paper"]["estimate"] or {}

    @property
    def answer(self) -> str | None:
        return self.summary["category"] or self.estimate.get("category")

    @property
    def right(self) -> bool:
        return self.answer == self.truth.category


def run_case(seed: int) -> Case:
    wear = simulate(random_patient(seed))
    return Case(wear.truth, analyze(wear.recording(HOURS)).summary)


def run_cases(first_seed: int, patients: int) -> list[Case]:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(run_case, range(first_seed, first_seed + patients)))


def category_figures(cases: list[Case]) -> list[Figure]:
    answered = [case for case in cases if case.answer]
    parts = {"by the paper's rule": [case for case in answered if case.summary["category"]]}
    for basis in sorted({case.estimate["basis"] for case in answered if case.estimate}):
        parts[f"by the estimate from {basis}"] = [
            case for case in answered if case.estimate.get("basis") == basis
        ]
    parts[f"where the truth is {_CLEAR_MARGIN} levels or more from another category"] = [
        case for case in answered if (case.truth.margin or 0) >= _CLEAR_MARGIN
    ]
    unit = "simulated patients"
    return [
        share("Category right, of those answered", [case.right for case in answered], unit, at_least=0.9),
        *(share(f"… {part}", [case.right for case in some], unit) for part, some in parts.items() if some),
        share("No answer", [case.answer is None for case in cases], unit, at_most=0.1),
        share("… by the paper's rule alone", [case.summary["category"] is None for case in cases], unit),
    ]


def interval_figures(cases: list[Case]) -> list[Figure]:
    """Against the noise-free truth, so the bias of the scores counts against an interval too."""
    found = []
    for key, name in _INTERVALS.items():
        rows = [
            (getattr(case.truth, key), case.summary[key], *interval)
            for case in cases
            if (interval := case.summary["beyond_paper"]["intervals"][key])
        ]
        truth, value, low, high = np.array(rows).T
        sample = f"{len(rows)} simulated patients"
        found += [
            Figure(f"Mean error of {name}", float(np.mean(value - truth)), sample, form="{:+.2f}"),
            Figure("… mean absolute error", float(np.mean(np.abs(value - truth))), sample, form="{:.2f}"),
            share("… 95% interval holds the truth", (low <= truth) & (truth <= high), "simulated patients"),
        ]
    return found


def figures() -> list[Figure]:
    cases = run_cases(0, PATIENTS)
    return category_figures(cases) + interval_figures(cases)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--patients", type=int, default=PATIENTS)
    arguments = parser.parse_args()
    cases = run_cases(arguments.first_seed, arguments.patients)
    print(table(category_figures(cases) + interval_figures(cases)), end="\n\n")
    mistakes = Counter((case.truth.category, case.answer) for case in cases if not case.right)
    for (truth, answer), count in mistakes.most_common():
        print(f"{truth} taken for {answer or 'no answer'}: {count}")


if __name__ == "__main__":
    main()
