"""The waist's still gate, and its severity under added movement."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.stats import spearmanr

from kinelog.model import Array
from tools import datasets, perturbations
from tools.datasets import SENSOR_HZ, Clip
from tools.validation import held_out
from tools.validation.figure import Figure, share

_WINDOW = round(3.2 * SENSOR_HZ)
_POSTURES = ("sitting", "standing", "laying")


def _gate(clips: Sequence[Clip]) -> tuple[Array, Array, Array]:
    """For each window: whether it is still, the label at its centre, and whether all of it has that label."""
    still, centre, pure = [], [], []
    for clip in clips:
        windows = datasets.as_logged(clip.xyz_mg, "waist").windows
        assert windows is not None
        first = np.rint(windows["seconds"] * SENSOR_HZ).astype(int)
        labels = clip.label[np.minimum(first[:, None] + np.arange(_WINDOW), len(clip.label) - 1)]
        still.append(windows["still"])
        centre.append(labels[:, _WINDOW // 2])
        pure.append((labels == labels[:, :1]).all(axis=1))
    return np.concatenate(still), np.concatenate(centre), np.concatenate(pure)


def _still_stretches(clips: Sequence[Clip]) -> Iterator[Array]:
    for clip in clips:
        edges = [0, *np.flatnonzero(clip.label[1:] != clip.label[:-1]) + 1, len(clip.label)]
        for begin, end in itertools.pairwise(edges):
            if clip.label[begin] in _POSTURES and end - begin >= 15 * SENSOR_HZ:
                yield clip.xyz_mg[begin:end]


def _added_movement(clips: Sequence[Clip]) -> list[Figure]:
    rng = np.random.default_rng(5)
    amplitudes, severities, passed = [], [], []
    for xyz_mg in _still_stretches(clips):
        rms_mg = rng.uniform(20, 150)
        epochs = datasets.as_logged(
            xyz_mg + perturbations.irregular(len(xyz_mg), 1, 4, rms_mg, rng), "waist"
        ).epochs
        amplitudes.append(rms_mg)
        severities.append(epochs["still_power_mg2"][0])
        passed.append(np.arange(epochs["windows"][0]) < epochs["still_windows"][0])
    strong = [flags for flags, rms_mg in zip(passed, amplitudes, strict=True) if rms_mg > 120]
    rho = spearmanr(amplitudes, severities, nan_policy="omit").statistic
    return [
        share(
            "Assessable with 20-150 mg of irregular 1-4 Hz added (semi-synthetic)",
            np.concatenate(passed),
            "windows",
            0.8,
        ),
        share("… with 120-150 mg", np.concatenate(strong), "windows"),
        Figure(
            "Severity against that amplitude, Spearman",
            rho,
            f"{np.isfinite(severities).sum()} stretches",
            0.95,
            form="{:.3f}",
        ),
    ]


def figures() -> list[Figure]:
    clips = datasets.clips("adl_hapt_waist")
    still, label, pure = _gate(clips)
    unit = f"windows, {held_out.people(clips)}"
    backs = [clip for clip in datasets.clips("pd_stanford_walk") if clip.about["site"] == "lower_back"]
    pd_still, pd_label, pd_pure = _gate(backs)
    return [
        share("Sitting, standing and lying pass", still[pure & np.isin(label, _POSTURES)], unit, 0.95),
        share(
            "Walking and stairs are rejected", ~still[pure & np.char.startswith(label, "walking")], unit, 0.98
        ),
        share("Posture changes are rejected", ~still[np.char.find(label, "_to_") >= 0], unit, 0.85),
        share(
            "Parkinsonian walking is rejected",
            ~pd_still[pd_pure & (pd_label == "no_freeze")],
            f"windows, {held_out.people(backs)}",
        ),
        share("Freezing of gait is rejected", ~pd_still[pd_label == "freeze"], "windows"),
        *_added_movement(clips),
    ]
