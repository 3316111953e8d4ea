"""From an epoch's windows to its feature bytes, in the order of `kinelog_spec.features.FIELDS`."""

import micropython
from micropython import const

from kinelog_fw.dsp.window import FLAGS, SERIES, Window
from kinelog_spec import features as spec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr8

_LARGEST = const(0x3FFFFFFF)
_NO_EXPONENT = const(-64)
_LOG_STEPS = {"power": spec.STEPS_PER_OCTAVE, "fine": spec.FINE_STEPS_PER_OCTAVE}


@micropython.viper
def log2(value: int) -> int:
    """The logarithm of a positive number, in Q14, to within 0.0003."""
    whole = 30
    shift = 16
    while shift:
        if value >> (31 - shift) == 0:
            value <<= shift
            whole -= shift
        shift >>= 1
    x = (value >> 15) - 32768
    # log2(1 + x) is x + x (1 - x) (0.4381 - 0.2367 x + 0.0803 x^2), to within 0.00012.
    bend = 14356 - ((7756 - (2631 * x >> 15)) * x >> 15)
    return (whole << 14) + ((x + ((x * (32768 - x) >> 15) * bend >> 15) + 1) >> 1)


@micropython.viper
def _insert(codes: ptr8, count: int, code: int) -> object:
    """Add to `count` sorted codes."""
    while count and codes[count - 1] > code:
        codes[count] = codes[count - 1]
        count -= 1
    codes[count] = code
    return None


def _power_code(octaves: int, steps: int) -> int:
    """The code of the power 2^`octaves` mg2, where `octaves` is in Q14."""
    return ((octaves + (spec.CODE_ZERO_OCTAVES << 14)) * steps + 8192) >> 14


class _Mean:
    """The mean of a series over the windows with one flag. With no series, it only counts them."""

    def __init__(self, series: str | None, over: str, coding: str) -> None:
        self._series = SERIES.index(series) if series else -1
        self._steps = _LOG_STEPS.get(coding, 0)
        self.flag = FLAGS[over]
        self.clear()

    def clear(self) -> None:
        self._count = self._total = 0
        self._exponent = _NO_EXPONENT

    def add(self, window: Window) -> None:
        self._count += 1
        if self._series < 0:
            return
        value, total = window.values[self._series], self._total
        # The total keeps its own exponent, so that it holds both a table's stillness and a sprint.
        gap = window.exponents[self._series] - self._exponent
        if gap > 0:
            total >>= gap
            self._exponent += gap
        else:
            value >>= -gap
        if value > 0 and total > _LARGEST - value:
            total >>= 1
            value >>= 1
            self._exponent += 1
        self._total = total + value

    def code(self) -> int:
        if self._series < 0:
            return self._count
        if not self._total:
            return 0
        if self._steps:
            octaves = log2(self._total) - log2(self._count) + (self._exponent << 14)
            return max(0, _power_code(octaves, self._steps))
        divisor = self._count << -self._exponent
        return (self._total + divisor // 2) // divisor


class _Ranking:
    """A series' one-byte codes, kept in order. Coding never reorders values, so it can come first."""

    def __init__(self, series: str, coding: str, most: int) -> None:
        self._series = SERIES.index(series)
        self._steps = _LOG_STEPS.get(coding, 0)
        self.codes = bytearray(most)

    def add(self, window: Window, count: int) -> None:
        code = window.values[self._series]
        if code and self._steps:
            code = _power_code(log2(code) + (window.exponents[self._series] << 14), self._steps)
        _insert(self.codes, count, 0 if code < 0 else code if code < 255 else 255)


class Statistics:
    """Gathers the windows of one epoch."""

    def __init__(self, rate_hz: int) -> None:
        most = (spec.EPOCH_S * rate_hz + spec.HOP - 1) // spec.HOP
        self._rate_hz = rate_hz
        self._count = 0
        self._means: list[_Mean] = []
        rankings: dict[str, _Ranking] = {}
        self._sources: list[_Mean | _Ranking | None] = []
        for _, coding, series, statistic, over in spec.FIELDS:
            if over is None:
                self._sources.append(None)
            elif series and isinstance(statistic, int):
                if series not in rankings:
                    rankings[series] = _Ranking(series, coding, most)
                self._sources.append(rankings[series])
            else:
                self._means.append(_Mean(series, over, coding))
                self._sources.append(self._means[-1])
        self._rankings = list(rankings.values())

    def clear(self) -> None:
        self._count = 0
        for mean in self._means:
            mean.clear()

    def add(self, window: Window) -> None:
        flags, count = window.flags, self._count
        for mean in self._means:
            if flags & mean.flag:
                mean.add(window)
        for ranking in self._rankings:
            ranking.add(window, count)
        self._count = count + 1

    def write(self, body: bytearray) -> None:
        at = 0
        for field in range(len(spec.FIELDS)):
            _, coding, _, statistic, _ = spec.FIELDS[field]
            source = self._sources[field]
            if isinstance(source, _Mean):
                code = source.code()
            elif source is not None and isinstance(statistic, int):
                code = source.codes[(statistic * (self._count - 1) + 50) // 100] if self._count else 0
            else:
                code = self._rate_hz
            if spec.CODING_BYTES[coding] == 2:
                body[at] = code & 255
                body[at + 1] = code >> 8 & 255
            else:
                body[at] = min(code, 255)
            at += spec.CODING_BYTES[coding]
