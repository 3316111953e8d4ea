"""Measuring a whole signal, a piece at a time."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from kinelog.features.runs import Cutter, Piece, unbroken
from kinelog.features.statistics import describe, groups
from kinelog.features.steps import StepGauge
from kinelog.features.windows import window_series
from kinelog.model import EPOCH_S, Array, Block, Signal, Table, instant
from kinelog_spec import features as spec

_PIECES_AHEAD = 4
_FOR_EPOCHS_ONLY = {"slow_mg2", "shake_mg2", *(f"{name}_mg2" for name, _ in spec.SPECTRUM)}


def measure(signal: Signal, rate_hz: int = 40) -> tuple[Table, Table, float]:
    """The epochs, the windows and the seconds of data of a signal, as a logger at `rate_hz` would find them.

    Epochs and windows lie on a grid that starts with the signal. Less than one window gives empty tables.
    """
    thermometer, gauge = _Thermometer(), StepGauge()
    cutter = Cutter(rate_hz)
    recorded_s = 0.0

    def pieces() -> Iterator[Piece]:
        nonlocal recorded_s
        for block in gauge.reading(unbroken(thermometer.reading(signal.blocks))):
            recorded_s += len(block.xyz_g) / block.rate_hz
            yield from cutter.add(block)
        yield from cutter.finish()

    empty = Piece(0, 1, lambda: np.zeros((spec.WINDOW, 3), np.float32), np.zeros(1, bool))
    parts = list(_measured(pieces(), rate_hz)) or [_windows(empty, rate_hz)]
    windows = {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}

    number, members = groups(windows.pop("epoch"))
    present = members >= 0
    start = np.datetime64("NaT", "ms") if signal.start is None else instant(signal.start)
    epochs = {
        "time": start + number * np.timedelta64(EPOCH_S * 1000, "ms"),
        "seconds": number * float(EPOCH_S),
        "rate_hz": np.full(len(number), rate_hz),
        **describe(windows, members),
        "filler": (windows["filler"][members] & present).sum(axis=1) / present.sum(axis=1),
        "step_mg": np.full(len(number), gauge.step_mg),
        **thermometer.column(number),
    }
    kept = {name: series for name, series in windows.items() if name not in _FOR_EPOCHS_ONLY}
    return epochs, kept, round(recorded_s, 3)


def _measured(pieces: Iterable[Piece], rate_hz: int) -> Iterator[Table]:
    """In order. The filter and the FFT release the interpreter, so they run while the file is being read."""
    with ThreadPoolExecutor(1) as pool:
        ahead: deque[Future[Table]] = deque()
        for piece in pieces:
            ahead.append(pool.submit(_windows, piece, rate_hz))
            if len(ahead) > _PIECES_AHEAD:
                yield ahead.popleft().result()
        yield from (future.result() for future in ahead)


def _windows(piece: Piece, rate_hz: int) -> Table:
    first_sample = (piece.first_window + np.arange(len(piece.filler))) * spec.HOP
    table = {
        "seconds": first_sample / rate_hz,
        "epoch": (first_sample + spec.WINDOW - 1) // (EPOCH_S * rate_hz),
        "filler": piece.filler,
        **window_series(piece.xyz_mg(), rate_hz),
    }
    return {name: column[piece.overlap :] for name, column in table.items()}


class _Thermometer:
    """Averages the temperature of each epoch as the blocks go by."""

    def __init__(self) -> None:
        self._total_c: dict[int, float] = defaultdict(float)
        self._count: dict[int, int] = defaultdict(int)

    def reading(self, blocks: Iterable[Block]) -> Iterator[Block]:
        for block in blocks:
            if block.temperature_c is not None and len(block.temperature_c):
                self._add(block, np.asarray(block.temperature_c, float))
            yield block

    def _add(self, block: Block, celsius: Array) -> None:
        step_s = len(block.xyz_g) / block.rate_hz / len(celsius)
        known = np.flatnonzero(np.isfinite(celsius))
        first = int(block.start_s // EPOCH_S)
        index = ((block.start_s + (known + 0.5) * step_s) / EPOCH_S - first).astype(int)
        totals, counts = np.bincount(index, celsius[known]), np.bincount(index)
        for offset in np.flatnonzero(counts).tolist():
            self._total_c[first + offset] += totals[offset]
            self._count[first + offset] += counts[offset]

    def column(self, numbers: Array) -> Table:
        if not self._count:
            return {}
        means = {number: self._total_c[number] / count for number, count in self._count.items()}
        return {"temperature_c": np.array([means.get(number, np.nan) for number in numbers.tolist()])}
