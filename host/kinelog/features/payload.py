"""An epoch's feature bytes, to and from physical units."""

import numpy as np

from kinelog.model import Array, Table
from kinelog_spec import features as spec

_TYPES = {"int16": "<i2", "fine": "<u2"}
_LAYOUT = np.dtype([(name, _TYPES.get(coding, "u1")) for name, coding, *_ in spec.FIELDS])
_LOG_STEPS = {"power": spec.STEPS_PER_OCTAVE, "fine": spec.FINE_STEPS_PER_OCTAVE}
_LINEAR_STEPS = {"byte": 1, "int16": 1, "hz": spec.HZ_ONE, "share": spec.WEIGHT_ONE}
_COUNT_OF = {over: name for name, _, _, statistic, over in spec.FIELDS if statistic == "count"}


def decode(payload: Array) -> Table:
    """N x 44 bytes as columns. A statistic of no windows is NaN."""
    codes = np.ascontiguousarray(payload, np.uint8).reshape(-1, spec.FEATURE_BYTES).view(_LAYOUT)[:, 0]
    empty = {over: codes[count] == 0 for over, count in _COUNT_OF.items()}
    table = {}
    for name, coding, _, _, over in spec.FIELDS:
        code = codes[name]
        if coding == "byte":
            table[name] = code.astype(np.int64)
            continue
        if coding in _LOG_STEPS:
            value = np.exp2(code / _LOG_STEPS[coding] - spec.CODE_ZERO_OCTAVES) * (code > 0)
        else:
            value = code / _LINEAR_STEPS[coding]
        value[empty[over]] = np.nan
        table[name] = value
    return table


def encode(epochs: Table) -> Array:
    """The N x 44 bytes that a logger would store for these columns."""
    codes = np.zeros(len(epochs["windows"]), _LAYOUT)
    for name, coding, *_ in spec.FIELDS:
        value = np.nan_to_num(epochs[name])
        if coding in _LOG_STEPS:
            code = _LOG_STEPS[coding] * (np.log2(np.maximum(value, 1e-9)) + spec.CODE_ZERO_OCTAVES)
        else:
            code = value * _LINEAR_STEPS[coding]
        limits = np.iinfo(_LAYOUT[name])
        codes[name] = np.clip(np.rint(code), limits.min, limits.max)
    return codes.view(np.uint8).reshape(-1, spec.FEATURE_BYTES)
