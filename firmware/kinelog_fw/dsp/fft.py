"""The low bins of a real 128-point FFT with a Hann window, by way of a complex 64-point one.

Scaled samples are at most 3344 in size. Two passes grow that to 16 x 1.42 x 3344 < 2^17, so a product with a
Q14 twiddle fits 32 bits, and the third pass has no twiddles. No pass needs to shift its input.
"""

from array import array

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

BIAS = const(1 << 20)
TURN_BIAS = const(1 << 15)
_ROUND = const(1 << 13)
_GAIN = const(3344)
"""4096 x sqrt(2/3). With it, a bin's square is the power in mg2 times an exact power of two."""


@micropython.viper
def _load(samples: ptr16, into: ptr32, axis: int, centre: int, bits: int) -> object:
    """Scale one axis. Read in pairs, its even samples are real parts and its odd ones imaginary parts."""
    samples = ptr16(int(samples) + 2 * axis)
    end = int(into) + 512
    while int(into) < end:
        into[0] = ((samples[0] - centre) * _GAIN >> bits) + BIAS
        into[1] = ((samples[3] - centre) * _GAIN >> bits) + BIAS
        samples = ptr16(int(samples) + 12)
        into = ptr32(int(into) + 8)
    return None


@micropython.viper
def _radix4_pass(source: ptr32, into: ptr32, twiddles: ptr16, mask: int) -> object:
    """Sixteen butterflies, decimated in frequency. All passes read and write alike (Pease's form)."""
    butterfly = 0
    while butterfly < 16:
        even_re = source[0] + source[64]
        even_im = source[1] + source[65]
        odd_re = source[32] + source[96]
        odd_im = source[33] + source[97]
        into[0] = even_re + odd_re - 3 * BIAS
        into[1] = even_im + odd_im - 3 * BIAS
        re2 = even_re - odd_re
        im2 = even_im - odd_im
        even_re = source[0] - source[64]
        even_im = source[1] - source[65]
        odd_re = source[32] - source[96]
        odd_im = source[33] - source[97]
        re1 = even_re + odd_im
        im1 = even_im - odd_re
        re3 = even_re - odd_im
        im3 = even_im + odd_re
        if butterfly & mask:
            turn = ptr16(int(twiddles) + 12 * (butterfly & mask))
            cos = turn[0] - TURN_BIAS
            sin = turn[1] - TURN_BIAS
            into[2] = ((re1 * cos + im1 * sin + _ROUND) >> 14) + BIAS
            into[3] = ((im1 * cos - re1 * sin + _ROUND) >> 14) + BIAS
            cos = turn[2] - TURN_BIAS
            sin = turn[3] - TURN_BIAS
            into[4] = ((re2 * cos + im2 * sin + _ROUND) >> 14) + BIAS
            into[5] = ((im2 * cos - re2 * sin + _ROUND) >> 14) + BIAS
            cos = turn[4] - TURN_BIAS
            sin = turn[5] - TURN_BIAS
            into[6] = ((re3 * cos + im3 * sin + _ROUND) >> 14) + BIAS
            into[7] = ((im3 * cos - re3 * sin + _ROUND) >> 14) + BIAS
        else:
            into[2] = re1 + BIAS
            into[3] = im1 + BIAS
            into[4] = re2 + BIAS
            into[5] = im2 + BIAS
            into[6] = re3 + BIAS
            into[7] = im3 + BIAS
        source = ptr32(int(source) + 8)
        into = ptr32(int(into) + 32)
        butterfly += 1
    return None


@micropython.viper
def _split(splits: ptr16, into: ptr32, packed: ptr32, axis: int, bins: int) -> object:
    """Untangle the real spectrum, and window it: Hann is 2 X[k] - X[k-1] - X[k+1], over 4.

    Taking X[0] as zero removes the mean. Bin k - 1 is written once X[k] is known.
    """
    into = ptr32(int(into) + 8 * axis)
    end = int(into) + 24 * bins
    before_re = before_im = last_re = last_im = 0
    while int(into) < end:
        low = ptr32(int(packed) + splits[0])
        high = ptr32(int(packed) + splits[1])
        cos = splits[2] - TURN_BIAS
        sin = splits[3] - TURN_BIAS
        odd_re = (low[1] + high[1] - (2 * BIAS - 2)) >> 2
        odd_im = (high[0] - low[0] + 2) >> 2
        re = ((odd_re * cos + odd_im * sin) >> 12) + low[0] + high[0] - 2 * BIAS
        im = ((odd_im * cos - odd_re * sin) >> 12) + low[1] - high[1]
        into[0] = ((last_re + last_re - before_re - re + 64) >> 7) + BIAS
        into[1] = ((last_im + last_im - before_im - im + 64) >> 7) + BIAS
        before_re = last_re
        before_im = last_im
        last_re = re
        last_im = im
        splits = ptr16(int(splits) + 8)
        into = ptr32(int(into) + 24)
    return None


class Fft:
    def __init__(self, twiddles: array, splits: array) -> None:
        self._twiddles = twiddles
        self._splits = splits
        self._ping = bytearray(512)
        self._pong = bytearray(512)
        self.count = len(splits) // 4
        """Bins 1 to `count` - 1 are given. It is at most 63."""
        self.bins = array("i", bytes(24 * self.count))
        """For each bin, the real and imaginary part of x, y and z, plus `BIAS`."""

    def transform(self, samples: bytearray, axis: int, centre: int, bits: int) -> None:
        """Transform one axis of 128 samples, each word less than 2^`bits` from `centre`.

        A bin comes out as the windowed DFT of the words, times 209 / 2^`bits`.
        """
        _load(samples, self._ping, axis, centre, bits)
        _radix4_pass(self._ping, self._pong, self._twiddles, 15)
        _radix4_pass(self._pong, self._ping, self._twiddles, 12)
        _radix4_pass(self._ping, self._pong, self._twiddles, 0)
        _split(self._splits, self.bins, self._pong, axis, self.count)
