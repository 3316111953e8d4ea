"""Sums and peaks of a power spectrum: 32-bit words, none negative, that sum to less than 2^30."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32


@micropython.viper
def sum_bands(bands: ptr16, power: ptr32, values: ptr32) -> object:
    """A band is its number of bins, its first, its place in `values`, and its weights in 1024ths. 0 ends."""
    first = int(power)
    while bands[0]:
        power = ptr32(first + 4 * bands[1])
        end = int(power) + 4 * bands[0]
        place = bands[2]
        bands = ptr16(int(bands) + 6)
        high = low = 0
        while int(power) < end:
            # In two parts, since a power times a weight has 40 bits.
            high += (power[0] >> 10) * bands[0]
            low += (power[0] & 1023) * bands[0]
            power = ptr32(int(power) + 4)
            bands = ptr16(int(bands) + 2)
        values[place] = high + ((low + 512) >> 10)
    return None


@micropython.viper
def highest_bin(power: ptr32, k: int, last: int) -> int:
    best = k
    while k < last:
        k += 1
        if power[k] > power[best]:
            best = k
    return best


@micropython.viper
def highest_summit(power: ptr32, k: int, last: int) -> int:
    """The highest local maximum from bin `k` to `last`, or 0."""
    best = height = 0
    while k <= last:
        here = power[k]
        if here > height and here >= power[k - 1] and here > power[k + 1]:
            best = k
            height = here
        k += 1
    return best


@micropython.viper
def describe_peak(power: ptr32, k: int, rate_hz: int, values: ptr32, place: int) -> object:
    """Put the peak's power at `place`, and its centroid in 16ths of a hertz after it. Bin 0 is no peak."""
    total = power[k - 1] + power[k] + power[k + 1] if k else 0
    values[place] = total
    values[place + 1] = 0
    if total:
        lean = power[k + 1] - power[k - 1]
        while total >> 18:
            total >>= 2
            lean >>= 2
        # A bin is rate_hz / 8 sixteenths of a hertz wide.
        values[place + 1] = (((k << 12) + (lean << 12) // total) * rate_hz + (1 << 14)) >> 15
    return None


@micropython.viper
def notch(power: ptr32, k: int) -> object:
    """Lower the five bins around `k` to the level of those beside them."""
    ceiling = (power[k - 3] + power[k + 3]) >> 1
    last = k + 2
    k -= 2
    while k <= last:
        if power[k] > ceiling:
            power[k] = ceiling
        k += 1
    return None
