"""A window's power spectrum, summed over the axes and along gravity, on a scale that suits the window."""

from array import array

import micropython
from micropython import const

from kinelog_fw.dsp.fft import BIAS, Fft

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

_FEWEST_BITS = const(4)
_ZERO_SUM = const(128 * 32768)
_LONGEST_GRAVITY = const(5 << 20)
"""The square of 1.12 g in Q11. Up to there, the vertical spectrum too sums to less than 2^30."""


@micropython.viper
def _survey(samples: ptr16, value: int, centres: ptr32, sums: ptr32) -> int:
    """Find each axis's sum and the middle of its range, and return the bits that any distance from it needs.

    `value` is scratch: as the second argument it lives in a register.
    """
    bits = _FEWEST_BITS
    for axis in range(3):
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
        while (high - low + 1) >> (bits + 1):
            bits += 1
        samples = ptr16(end - 766)
    return bits


@micropython.viper
def _square(bins: ptr32, power: ptr32, vertical: ptr32, count: int, sums: ptr32, bias: int) -> int:
    """Fill both spectra, and return the bits that the vertical one lost to keep gravity short."""
    # From 512ths of a mg to Q13 g.
    down_x = ((sums[0] - _ZERO_SUM) >> 3) * 2097 >> 14
    down_y = ((sums[1] - _ZERO_SUM) >> 3) * 2097 >> 14
    down_z = ((sums[2] - _ZERO_SUM) >> 3) * 2097 >> 14
    length = (down_x >> 2) * (down_x >> 2) + (down_y >> 2) * (down_y >> 2) + (down_z >> 2) * (down_z >> 2)
    lost_bits = 0
    while length > _LONGEST_GRAVITY:
        length >>= 2
        down_x >>= 1
        down_y >>= 1
        down_z >>= 1
        lost_bits += 2
    for k in range(1, count):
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
    return lost_bits


class Spectrum:
    """P[k] in mg2 is `power[k]` / 2^`shift`, and V[k] is `vertical[k]` / 2^(`shift` - `vertical_gain`).

    Either array sums to less than 2^30. `shift` runs from 1 at full scale to 23 at rest.
    """

    def __init__(self, fft: Fft) -> None:
        self._fft = fft
        self._centres = array("i", bytes(12))
        self.sums = array("i", bytes(12))
        """Of each axis's 128 words."""
        self.power = array("i", bytes(4 * fft.count))
        self.vertical = array("i", bytes(4 * fft.count))
        self.shift = self.vertical_gain = 0

    def measure(self, samples: bytearray) -> None:
        """Take a window of 128 samples."""
        bits = _survey(samples, 0, self._centres, self.sums)
        self._fft.transform(samples, 0, self._centres[0], bits)
        self._fft.transform(samples, 1, self._centres[1], bits)
        self._fft.transform(samples, 2, self._centres[2], bits)
        self.shift = 31 - 2 * bits
        self.vertical_gain = _square(
            self._fft.bins, self.power, self.vertical, self._fft.count, self.sums, BIAS
        )
