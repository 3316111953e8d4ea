"""A window's power spectrum, summed over the axes and along gravity, on a scale that suits the window."""

from array import array

import micropython
from micropython import const

from kinelog_fw.dsp import tables
from kinelog_fw.dsp.fft import BIAS, Fft

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

_ZERO = const(32768)
_FEWEST_BITS = const(4)
_GRAVITY_BIAS = const(1 << 16)
_LONGEST_GRAVITY = const(5 << 24)
"""The square of 1.12 g in Q13. Up to there, the vertical spectrum too sums to less than 2^30."""


@micropython.viper
def _survey(samples: ptr16, axis: int, centres: ptr32, sums: ptr32) -> int:
    """Find the middle of an axis's range and its sum, and return its greatest distance from that middle."""
    samples = ptr16(int(samples) + 2 * axis)
    end = int(samples) + 768
    low = high = samples[0]
    total = 0
    while int(samples) < end:
        value = samples[0]
        total += value
        if value < low:
            low = value
        elif value > high:
            high = value
        samples = ptr16(int(samples) + 6)
    centres[axis] = (low + high) >> 1
    sums[axis] = total
    return (high - low + 1) >> 1


@micropython.viper
def _square(bins: ptr32, gravity: ptr32, power: ptr32, vertical: ptr32, count: int, bias: int) -> object:
    down_x = gravity[0] - _GRAVITY_BIAS
    down_y = gravity[1] - _GRAVITY_BIAS
    down_z = gravity[2] - _GRAVITY_BIAS
    k = 1
    while k < count:
        bins = ptr32(int(bins) + 24)
        x_re = bins[0] - bias
        x_im = bins[1] - bias
        y_re = bins[2] - bias
        y_im = bins[3] - bias
        z_re = bins[4] - bias
        z_im = bins[5] - bias
        power[k] = x_re * x_re + x_im * x_im + y_re * y_re + y_im * y_im + z_re * z_re + z_im * z_im
        re = (x_re * down_x + y_re * down_y + z_re * down_z + 4096) >> 13
        im = (x_im * down_x + y_im * down_y + z_im * down_z + 4096) >> 13
        vertical[k] = re * re + im * im
        k += 1
    return None


class Spectrum:
    """`power[k]` x 2^`exponent` is P[k] in mg2, and `vertical[k]` x 2^`vertical_exponent` is V[k].

    Either array sums to less than 2^30. `exponent` is negative, and `vertical_exponent` is no smaller.
    """

    def __init__(self, bins: int) -> None:
        self._fft = Fft(bins)
        self._centres = tables.words(3)
        self._sums = tables.words(3)
        self._gravity = tables.words(3)
        self.power = tables.words(bins)
        self.vertical = tables.words(bins)
        self.exponent = self.vertical_exponent = -1
        self.mean = [0, 0, 0]
        """In 512ths of a mg."""

    def measure(self, samples: array) -> None:
        """Take a window of 128 samples."""
        reach = 0
        for axis in range(3):
            reach |= _survey(samples, axis, self._centres, self._sums)
            self.mean[axis] = self._sums[axis] - 128 * _ZERO
        bits = _FEWEST_BITS
        while reach >> bits:
            bits += 1
        for axis in range(3):
            self._fft.transform(samples, axis, self._centres[axis], bits)
        self.exponent = 2 * bits - 31
        self.vertical_exponent = self.exponent + 2 * self._scale_gravity()
        _square(self._fft.bins, self._gravity, self.power, self.vertical, len(self.power), BIAS)

    def _scale_gravity(self) -> int:
        """Put the mean into Q13 g, and return how often it had to be halved to be short enough."""
        x, y, z = self.mean
        x, y, z = 2 * x // 125, 2 * y // 125, 2 * z // 125
        halvings = 0
        while (x >> 2) * (x >> 2) + (y >> 2) * (y >> 2) + (z >> 2) * (z >> 2) > _LONGEST_GRAVITY >> 4:
            x, y, z = x >> 1, y >> 1, z >> 1
            halvings += 1
        self._gravity[0] = x + _GRAVITY_BIAS
        self._gravity[1] = y + _GRAVITY_BIAS
        self._gravity[2] = z + _GRAVITY_BIAS
        return halvings
