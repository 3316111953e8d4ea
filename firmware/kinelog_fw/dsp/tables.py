"""Constant tables. They are built with integers alone, because floats differ from port to port."""

from array import array

from micropython import const

_TAPS = const(10)
_PHASES = const(64)
_TWO_PI_Q56 = 452751216129820177

# The kernel for each sensor rate, as a cosine series over its ten samples, in Q15. From tools.dsp.kernels.
_KERNEL_SERIES = {
    50: (3277, 6562, 6569, 6129, 3095, 379, -3),
    100: (3277, 6568, 5454, 1579, -42, 18, -4),
}


class Circle:
    """Cosines and sines in Q14, at `steps` angles to the turn. `steps` is a multiple of 4, from 128 up."""

    def __init__(self, steps: int) -> None:
        self._steps = steps
        squared = (_TWO_PI_Q56 // steps) ** 2 >> 56
        first = (1 << 56) - squared // 2 + (squared**2 >> 56) // 24 - (squared**3 >> 112) // 720
        self._quarter = array("h")
        previous, current = first, 1 << 56
        for _ in range(steps // 4 + 1):
            self._quarter.append((current + (1 << 41)) >> 42)
            previous, current = current, (first * current >> 55) - previous

    def cos(self, step: int) -> int:
        half = self._steps // 2
        step = abs((step + half) % self._steps - half)
        return self._quarter[step] if 2 * step <= half else -self._quarter[half - step]

    def sin(self, step: int) -> int:
        return self.cos(step - self._steps // 4)


def kernel(sensor_hz: int) -> array:
    """Ten Q14 taps for each 64th of a sample between the fifth tap and the sixth."""
    circle = Circle(2 * _PHASES * _TAPS)
    series = _KERNEL_SERIES[sensor_hz]
    table = words(_PHASES * _TAPS)
    for phase in range(_PHASES // 2):
        taps = []
        for tap in range(_TAPS):
            offset = 2 * _PHASES * (tap - 4) - 2 * phase - 1
            total = 0
            for term in range(len(series)):
                total += series[term] * circle.cos(term * offset)
            taps.append((total + (1 << 14)) >> 15)
        # Each phase must pass gravity at exactly unit gain, or 1 g would leave a ripple.
        taps[4] += (1 << 14) - sum(taps)
        for tap in range(_TAPS):
            table[phase * _TAPS + tap] = table[-1 - phase * _TAPS - tap] = taps[tap]
    return table


def words(count: int) -> array:
    """Zeroed 32-bit words. MicroPython takes the bytes as they are, so no list is built on the way."""
    return array("i", bytes(4 * count))


def half_words(count: int) -> array:
    return array("H", bytes(2 * count))
