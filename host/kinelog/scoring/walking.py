"""Finding walking at the wrist: a small neural network over an epoch's statistics.

tools/fitting/walking.py fits the weights in data/walking.json.
"""

import functools
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kinelog.features.statistics import describe
from kinelog.model import Array, Table
from kinelog_spec import features as spec

MODELS_PATH = Path(__file__).parent / "data" / "walking.json"

_POWERS = (
    "sway_p10_mg2",
    "sway_p50_mg2",
    "sway_p90_mg2",
    "mid_p50_mg2",
    "mid_p90_mg2",
    "irregular_p25_mg2",
    "fast_p50_mg2",
    "impact_p10_mg2",
    "impact_p50_mg2",
    "vertical_p10_mg2",
    "vertical_p50_mg2",
    "vertical_p90_mg2",
    "tilt_p50_mg2",
)
_COLUMNS = (*_POWERS, "step_share_p25", "step_share_p75", "step_p50_hz", "step_change_p50_hz")
_NOISE_MG2 = 25.0
_LEAST_BOUNCE_MG2 = 20.0**2
"""No gait moves the wrist up and down by less. It keeps the network from judging what it never saw."""
_CONTEXT_WINDOWS = 4
_BATCH = 20_000


@dataclass(frozen=True)
class Network:
    """One hidden layer of tanh units. A positive output is walking."""

    hidden_weights: Array
    hidden_bias: Array
    output_weights: Array
    output_bias: Array

    def walking(self, statistics: Table) -> Array:
        hidden = np.tanh(inputs(statistics) @ self.hidden_weights + self.hidden_bias)
        bouncing = statistics["vertical_p50_mg2"] >= _LEAST_BOUNCE_MG2
        return np.asarray(bouncing & (hidden @ self.output_weights + self.output_bias > 0))


@functools.cache
def shipped(span: str) -> Network:
    """The network for an "epoch", or for a "window" and its neighbours."""
    weights = json.loads(MODELS_PATH.read_text())[span]
    return Network(**{name: np.array(values) for name, values in weights.items()})


def inputs(statistics: Table) -> Array:
    columns = [np.log(statistics[name] + _NOISE_MG2) for name in _POWERS]
    columns += [statistics[name] for name in ("step_share_p25", "step_share_p75", "step_p50_hz")]
    columns += [
        np.log(statistics["step_change_p50_hz"] + 1 / spec.HZ_ONE),
        statistics["vertical_p50_mg2"] / (statistics["mid_p50_mg2"] + _NOISE_MG2),
        np.log(statistics["rate_hz"]),
    ]
    return np.stack(columns, axis=1)


def in_context(windows: Table, rows: Array, rate_hz: int) -> Table:
    """The statistics of each of these windows together with the four on either side."""
    offsets = np.arange(-_CONTEXT_WINDOWS, _CONTEXT_WINDOWS + 1)
    members = np.clip(rows[:, None] + offsets, 0, len(windows["seconds"]) - 1)
    apart_s = windows["seconds"][members] - windows["seconds"][rows, None]
    members[np.abs(apart_s - offsets * spec.HOP / rate_hz) > 0.01] = -1
    return describe(windows, members, _COLUMNS) | {"rate_hz": np.full(len(rows), rate_hz)}


def walking_windows(windows: Table, rate_hz: int, network: Network) -> Array:
    walking = np.zeros(len(windows["seconds"]), bool)
    candidates = np.flatnonzero(windows["vertical_mg2"] >= _LEAST_BOUNCE_MG2)
    for begin in range(0, len(candidates), _BATCH):
        rows = candidates[begin : begin + _BATCH]
        walking[rows] = network.walking(in_context(windows, rows, rate_hz))
    return walking
