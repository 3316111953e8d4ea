"""Fit the walking networks: `python -m tools.fitting.walking` rewrites the package's walking.json."""

import functools
import json
import warnings
from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np
from scipy import signal
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from kinelog.model import Array
from kinelog.scoring import walking
from kinelog_spec.features import RATES_HZ
from tools import datasets, perturbations
from tools.datasets import SENSOR_HZ, Clip

_EPOCH = 120 * SENSOR_HZ
_HIDDEN_UNITS = 10
_PENALTY = {"epoch": 3.0, "window": 10.0}
_WINDOW_STRIDE = 12
_NOT_LABELLED_FOR_GAIT = (*datasets.BALL_GAMES, "stumble", "open_close_door", "gentle_jump")


@dataclass(frozen=True)
class _Example:
    person: str
    xyz_mg: Array
    walking: bool
    spans: tuple[str, ...] = ("epoch", "window")


def _dyskinesia(count: int, rng: np.random.Generator) -> Array:
    """Broad or narrow, in one direction or three, steady or waxing and waning."""
    low_hz = rng.uniform(0.7, 2.2)
    band = [low_hz, min(low_hz + rng.uniform(0.6, 3.0), 4.2)]
    shape = signal.butter(int(rng.choice([2, 4])), band, "band", fs=SENSOR_HZ, output="sos")
    sources = int(rng.choice([1, 3]))
    noise = signal.sosfilt(shape, rng.normal(size=(count, sources)), axis=0)
    swell = 1 + rng.uniform(0, 0.6) * np.sin(np.arange(count) / SENSOR_HZ * rng.uniform(0.2, 1.5))
    directions = rng.normal(size=(sources, 3))
    return perturbations.with_rms(
        noise @ directions * swell[:, None], np.exp(rng.uniform(np.log(70), np.log(600)))
    )


def _variations(clip: Clip, others: list[Clip], rng: np.random.Generator) -> Iterator[_Example]:
    """A bout as it is, and as slowness, dyskinesia or a change of activity in the epoch would leave it."""
    gait = clip.activity in datasets.GAITS
    first, last = clip.xyz_mg[:_EPOCH], clip.xyz_mg[-_EPOCH:]
    yield from (_Example(clip.person, xyz_mg, gait) for xyz_mg in (first, last))
    yield _Example(clip.person, perturbations.slowed(last, rng.uniform(1.1, 1.6))[:_EPOCH], gait)
    if not gait:
        added = _dyskinesia(_EPOCH, rng)
        if rng.random() < 0.3:  # Up and down is the direction most like gait.
            added = np.outer(added[:, 0] / added[:, 0].std(), first.mean(axis=0) / 1000) * rng.uniform(
                70, 300
            )
        yield _Example(clip.person, first + added, False)
        return
    yield _Example(clip.person, perturbations.slowed(first, rng.uniform(1.1, 1.6))[:_EPOCH], True)
    yield _Example(clip.person, last + perturbations.rest_tremor(_EPOCH, rng.uniform(30, 200), rng), True)
    for share in (rng.uniform(0.65, 0.9), rng.uniform(0.05, 0.3)):
        other = others[rng.integers(len(others))].xyz_mg
        cut = int(share * _EPOCH)
        yield _Example(clip.person, np.concatenate([first[:cut], other[cut:_EPOCH]]), share > 0.5, ("epoch",))


def _examples(rng: np.random.Generator) -> Iterator[_Example]:
    bouts = [clip for clip in datasets.whole_bouts() if clip.activity not in _NOT_LABELLED_FOR_GAIT]
    for clip in bouts:
        others = [
            other for other in bouts if other.person == clip.person and other.activity not in datasets.GAITS
        ]
        yield from _variations(clip, others, rng)
    for clip in datasets.clips("adl_weda_wrist"):
        if clip.activity not in _NOT_LABELLED_FOR_GAIT and clip.seconds >= 5:
            gait = clip.activity in datasets.GAITS
            yield _Example(clip.person, clip.xyz_mg, gait, ("epoch", "window") if gait else ("window",))
    for clip in datasets.clips("adl_paal_wrist"):
        if clip.seconds >= 3.3:
            spans = ("epoch", "window") if clip.seconds > 15 else ("window",)
            yield _Example(clip.person, clip.xyz_mg, False, spans)


@functools.cache
def _training_rows() -> dict[str, tuple[Array, Array, Array]]:
    """For each span: the network's inputs, the truth, and the person's fold."""
    rng = np.random.default_rng(1)
    rows: dict[str, list[tuple[Array, bool, int]]] = {"epoch": [], "window": []}
    for example in _examples(rng):
        rate_hz = int(rng.choice(RATES_HZ, p=[0.6, 0.2, 0.2]))
        recording = datasets.first_epoch(datasets.as_logged(example.xyz_mg, rate_hz=rate_hz))
        assert recording.windows is not None
        count = len(recording.windows["seconds"])
        chosen = np.arange(min(count // 2, _WINDOW_STRIDE // 2), count, _WINDOW_STRIDE if count > 40 else 3)
        statistics = {
            "epoch": recording.epochs,
            "window": walking.in_context(recording.windows, chosen, rate_hz),
        }
        for span in example.spans:
            fold = datasets.fold_of(example.person)
            rows[span] += [(row, example.walking, fold) for row in walking.inputs(statistics[span])]
    return {
        span: (
            np.array([r[0] for r in found]),
            np.array([r[1] for r in found]),
            np.array([r[2] for r in found]),
        )
        for span, found in rows.items()
    }


@functools.cache
def fit(span: str, without_fold: int | None = None) -> walking.Network:
    inputs, truth, fold = _training_rows()[span]
    inputs, truth = inputs[fold != without_fold], truth[fold != without_fold]
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0)
    model = MLPClassifier(
        [_HIDDEN_UNITS], "tanh", solver="lbfgs", alpha=_PENALTY[span], max_iter=400, random_state=0
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        model.fit((inputs - mean) / spread, truth)
    # A missed walk counts toward PTD, so an epoch is judged as if walking were as common as not.
    prior = np.log((~truth).sum() / truth.sum()) if span == "epoch" else 0.0
    hidden = model.coefs_[0] / spread[:, None]
    return walking.Network(
        hidden, model.intercepts_[0] - mean @ hidden, model.coefs_[1][:, 0], model.intercepts_[1] + prior
    )


def main() -> None:
    spans = {
        span: {name: array.round(5).tolist() for name, array in asdict(fit(span)).items()}
        for span in _PENALTY
    }
    walking.MODELS_PATH.write_text(json.dumps(spans) + "\n")
    print(f"Wrote {walking.MODELS_PATH}")


if __name__ == "__main__":
    main()
