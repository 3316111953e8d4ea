"""From an epoch's windows to its feature bytes."""

from array import array

import micropython
from micropython import const

from kinelog_fw.dsp.window import UNSCALED, Window

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr8, ptr32

# What a field holds. One of the last two takes two bytes.
CONSTANT = const(0)
PERCENTILE = const(1)
COUNT = const(2)
MEAN = const(3)
MEAN_POWER = const(4)
MEAN_FINE_POWER = const(5)
MEAN_POSTURE = const(6)

# The words of a sum.
_TOTAL = const(0)
_SCALE = const(1)
_COUNT = const(2)

_POSTURE_BIAS_MG = const(8192)


@micropython.viper
def log2(values: ptr32, scales: ptr32, into: ptr32, count: int) -> object:
    """For each value, its logarithm plus its scale, in Q14 and to within 0.0003. Zero gives zero."""
    for index in range(count):
        value = values[index]
        into[index] = 0
        if value:
            whole = scales[index] + 30
            shift = 16
            while shift:
                if value >> (31 - shift) == 0:
                    value <<= shift
                    whole -= shift
                shift >>= 1
            x = (value >> 15) - 32768
            # log2(1 + x) is nearly x + x (1 - x) (0.4381 - 0.2367 x + 0.0803 x^2).
            bend = 14356 - ((7756 - (2631 * x >> 15)) * x >> 15)
            into[index] = (whole << 14) + ((x + ((x * (32768 - x) >> 15) * bend >> 15) + 1) >> 1)
    return None


@micropython.viper
def _rank(codes: ptr8, rows: ptr8, end: int, values: ptr32, logs: ptr32, log_zero: int, count: int) -> object:
    """Add a code to each of `end` series' `count` sorted ones. Coding keeps the order, so it can come first.

    A row is a series, its code's steps to the octave or 0 if it is linear, and the room for its codes.
    """
    end = int(rows) + 3 * end
    while int(rows) < end:
        code = ((logs[rows[0]] - log_zero) * rows[1] + 8192) >> 14 if rows[1] else values[rows[0]]
        code = 0 if code < 0 else code if code < 255 else 255
        first = int(codes)
        codes = ptr8(first + count - 1)
        while int(codes) >= first and codes[0] > code:
            codes[1] = codes[0]
            codes = ptr8(int(codes) - 1)
        codes[1] = code
        codes = ptr8(first + rows[2])
        rows = ptr8(int(rows) + 3)
    return None


@micropython.viper
def _total(sums: ptr32, rows: ptr8, end: int, values: ptr32, scales: ptr32, flags: int) -> object:
    """Add to each of `end` sums. A row is a series, and the flag that a window needs to count.

    With a scale of its own, a total holds both a table's stillness and a sprint.
    """
    end = int(rows) + 2 * end
    while int(rows) < end:
        if flags & rows[1]:
            value = values[rows[0]]
            gap = scales[rows[0]] - sums[_SCALE]
            if gap > 0:
                sums[_TOTAL] = sums[_TOTAL] >> gap if gap < 30 else 0
                sums[_SCALE] += gap
            else:
                value = value >> (0 - gap) if gap > -30 else 0
            value += sums[_TOTAL]
            carry = value >> 30
            sums[_TOTAL] = value >> carry
            sums[_SCALE] += carry
            sums[_COUNT] += 1
        sums = ptr32(int(sums) + 12)
        rows = ptr8(int(rows) + 2)
    return None


class Statistics:
    """Gathers the windows of one epoch."""

    def __init__(self, fields: bytes, sum_rows: bytes, rank_rows: bytes, zero_octaves: int) -> None:
        """A field is what it holds, its row, and its constant, its percentile or its steps to the octave.

        Those steps are given as a power of two. A power's code is 0 at 2^-`zero_octaves` mg2.
        """
        self._fields = fields
        self._sum_rows = sum_rows
        self._rank_rows = rank_rows
        self._summed = len(sum_rows) // 2
        self._ranked = len(rank_rows) // 3
        self._log_zero = (UNSCALED - zero_octaves) << 14
        self._sums = array("i", bytes(12 * self._summed))
        self._codes = bytearray(self._ranked * rank_rows[2])
        self._logged = max(rank_rows[at] for at in range(0, len(rank_rows), 3) if rank_rows[at + 1]) + 1
        self._logs = array("i", bytes(4 * self._logged))
        self._value = array("i", [0])
        self._scale = array("i", [0])
        self._count = 0

    def clear(self) -> None:
        self._count = 0
        for index in range(len(self._sums)):
            self._sums[index] = 0

    def add(self, window: Window) -> None:
        _total(self._sums, self._sum_rows, self._summed, window.values, window.scales, window.flags)
        log2(window.values, window.scales, self._logs, self._logged)
        _rank(
            self._codes, self._rank_rows, self._ranked, window.values, self._logs, self._log_zero, self._count
        )
        self._count += 1

    def write(self, body: bytearray, field: int, end: int) -> None:
        """Fill `body` from its start with the fields from `field` up to `end`."""
        at, field, end = 0, 3 * field, 3 * end
        while field < end:
            code = self._code(field)
            if self._fields[field] >= MEAN_FINE_POWER:
                body[at] = code & 255
                body[at + 1] = code >> 8 & 255
                at += 2
            else:
                body[at] = code if code < 255 else 255
                at += 1
            field += 3

    def _code(self, field: int) -> int:
        holds, row, number = self._fields[field], self._fields[field + 1], self._fields[field + 2]
        if holds == CONSTANT:
            return number
        if holds == PERCENTILE:
            return self._percentile(row, number) if self._count else 0
        if holds == COUNT:
            return self._sums[3 * row + _COUNT]
        if not self._sums[3 * row + _TOTAL]:
            return 0
        if holds == MEAN:
            return self._mean(3 * row)
        if holds == MEAN_POSTURE:
            return self._mean(3 * row) - _POSTURE_BIAS_MG
        return self._mean_power(3 * row, number)

    def _percentile(self, row: int, percent: int) -> int:
        return self._codes[row * self._rank_rows[2] + (percent * (self._count - 1) + 50) // 100]

    def _mean(self, at: int) -> int:
        divisor = self._sums[at + _COUNT] << (UNSCALED - self._sums[at + _SCALE])
        whole = self._sums[at + _TOTAL] // divisor
        return whole + (2 * (self._sums[at + _TOTAL] % divisor) >= divisor)

    def _mean_power(self, at: int, step_bits: int) -> int:
        octaves = self._log2(self._sums[at + _TOTAL], self._sums[at + _SCALE]) - self._log_zero
        octaves -= self._log2(self._sums[at + _COUNT], 0)
        return ((octaves << step_bits) + 8192) >> 14 if octaves > 0 else 0

    def _log2(self, value: int, scale: int) -> int:
        self._value[0], self._scale[0] = value, scale
        log2(self._value, self._scale, self._value, 1)
        return self._value[0]
