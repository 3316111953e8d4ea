"""Sums and peaks of a power spectrum: 32-bit words, none negative, that sum to less than 2^30."""

from array import array

import micropython

from kinelog_spec import features as spec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32


def band(weights: list[int], scale: int = 4) -> array:
    """The first bin that counts, the number that do, and their weights times `scale`, which gives 1024ths."""
    counted = [k for k in range(len(weights)) if weights[k]]
    first, end = counted[0], counted[-1] + 1
    return array("H", [first, end - first] + [scale * weight for weight in weights[first:end]])


@micropython.viper
def band_sum(power: ptr32, weights: ptr16) -> int:
    power = ptr32(int(power) + 4 * weights[0])
    end = int(power) + 4 * weights[1]
    high = low = 0
    while int(power) < end:
        # In two parts, since a power times a weight has 40 bits.
        high += (power[0] >> 10) * weights[2]
        low += (power[0] & 1023) * weights[2]
        power = ptr32(int(power) + 4)
        weights = ptr16(int(weights) + 2)
    return high + ((low + 512) >> 10)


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
def notch(power: ptr32, peak: int) -> object:
    """Lower the five bins around `peak` to the level of those beside them."""
    ceiling = (power[peak - 3] + power[peak + 3]) >> 1
    k = peak - 2
    while k <= peak + 2:
        if power[k] > ceiling:
            power[k] = ceiling
        k += 1
    return None


def share(part: int, whole: int) -> int:
    """`part` over `whole` in 4096ths, held within -1 and 1. It is 0 if `whole` is."""
    if not whole:
        return 0
    if part >= whole:
        return 4096
    while whole >> 18:
        part >>= 3
        whole >>= 3
    return (part << 12) // whole


def peak_power(power: array, k: int) -> int:
    return power[k - 1] + power[k] + power[k + 1]


def peak_frequency(power: array, k: int, total: int, rate_hz: int) -> int:
    """The centroid of a peak whose power is `total`, in 16ths of a hertz."""
    if not total:
        return 0
    centroid = (k << 12) + share(power[k + 1] - power[k - 1], total)
    return (centroid * (rate_hz * spec.HZ_ONE) // spec.WINDOW + 2048) >> 12
