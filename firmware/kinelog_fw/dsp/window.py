"""The series and flags of one window, as shared_spec/features.md defines them."""

from array import array

import micropython
from micropython import const

from kinelog_fw.dsp.bands import describe_peak, highest_bin, highest_summit, notch, sum_bands
from kinelog_fw.dsp.spectrum import Spectrum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr32

# Places in `values`, in the order of `assembly.SERIES`. The mean's x, y and z come first.
_TILT = const(3)
_VERTICAL = const(4)
_JERK = const(5)
_SWAY = const(6)
_MID = const(7)
_FAST = const(8)
_IMPACT = const(9)
_VOLUNTARY = const(10)
_RHYTHM = const(22)
_PEAK = const(23)
_PEAK_HZ = const(24)
_SUMMIT = const(25)
_SUMMIT_HZ = const(26)
_RHYTHM_SHARE = const(27)
_STEP = const(28)
_STEP_HZ = const(29)
_STEP_CHANGE_HZ = const(30)
_STEP_SHARE = const(31)
_STEP_BACKGROUND = const(32)
_RHYTHM_BACKGROUND = const(33)
_BELOW_RHYTHM = const(34)
_SERIES = const(35)

# Places in `limits`, in the order of `assembly.LIMITS`.
_TREMOR_MIN_MG2 = const(0)
_TREMOR_MIN_SHARE = const(1)
_TREMOR_MIN_HZ16 = const(2)
_TREMOR_MAX_CHANGE_HZ16 = const(3)
_TREMOR_REST_MG2 = const(4)
_TREMOR_OVER_VOLUNTARY = const(5)
_SWAY_FLOOR_MG2 = const(6)
_SWAY_MID_SHIFT = const(7)
_GAIT_MIN_MID_MG2 = const(8)
_IMPACT_FLOOR_MG2 = const(9)
_IMPACT_MID_SHIFT = const(10)
_BOUNCE_MIN_MG2 = const(11)
_BOUNCE_MIN_SHARE = const(12)
_BOUNCE_MIN_STEP_SHARE = const(13)
_RHYTHM_MIN_SHARE = const(14)
_RHYTHM_MAX_CHANGE_HZ16 = const(15)

ALL = const(1)
TREMOR = const(2)
GAIT = const(4)
STILL = const(8)
_SHAKING = const(16)
RHYTHM = const(32)
_DOMINANT = const(64)

UNSCALED = const(32)
"""The entry of `scales` for a value that is in its own unit. Each step above it doubles the value."""


@micropython.viper
def _measure_posture(values: ptr32, sums: ptr32, scales: ptr32, has_previous: bool) -> object:
    """The mean, in 512ths of a mg plus 8192 mg, and its squared distance from the last."""
    x = y = z = shift = 0
    if has_previous:
        x = sums[0] - values[0]
        y = sums[1] - values[1]
        z = sums[2] - values[2]
    while ((x ^ (x >> 24)) | (y ^ (y >> 24)) | (z ^ (z >> 24))) >> 14:
        x >>= 1
        y >>= 1
        z >>= 1
        shift += 1
    values[_TILT] = x * x + y * y + z * z
    scales[_TILT] = UNSCALED + 2 * (shift - 9)
    for axis in range(3):
        values[axis] = sums[axis]
        scales[axis] = UNSCALED - 9
    return None


@micropython.viper
def _complete(values: ptr32, scales: ptr32, shift: int, vertical_gain: int, last_step_hz: int) -> object:
    """The scales of the powers, and what follows from the step peak. `last_step_hz` is -1 if unknown."""
    for series in range(_SWAY, _PEAK + 1):
        scales[series] = UNSCALED - shift
    scales[_SUMMIT] = UNSCALED - shift
    scales[_VERTICAL] = UNSCALED - shift + vertical_gain
    # Its weights reach 3.5, so the jerk was summed at a quarter of its size.
    scales[_JERK] = UNSCALED - shift + 2

    change = values[_STEP_HZ] - last_step_hz if last_step_hz >= 0 else 0
    values[_STEP_CHANGE_HZ] = change if change > 0 else 0 - change
    part = values[_STEP]
    whole = values[_STEP_BACKGROUND]
    while (part | whole) >> 21:
        part >>= 3
        whole >>= 3
    share = ((part << 9) // whole + 1) >> 1 if whole else 0
    values[_STEP_SHARE] = share if share < 255 else 255
    return None


@micropython.viper
def _tremor(values: ptr32, limits: ptr32, shift: int, last_flags: int, last_peak_hz: int) -> int:
    peak = values[_PEAK]
    if peak >> shift < limits[_TREMOR_MIN_MG2] or values[_PEAK_HZ] < limits[_TREMOR_MIN_HZ16]:
        return 0
    total = values[_MID] + values[_FAST] + values[_IMPACT]
    if peak < (total >> 8) * limits[_TREMOR_MIN_SHARE] + ((total & 255) * limits[_TREMOR_MIN_SHARE] >> 8):
        return 0
    voluntary = values[_VOLUNTARY]
    if voluntary >> shift >= limits[_TREMOR_REST_MG2] and peak // limits[_TREMOR_OVER_VOLUNTARY] < voluntary:
        return 0
    change = values[_PEAK_HZ] - last_peak_hz
    if last_flags & _SHAKING and (change if change > 0 else 0 - change) <= limits[_TREMOR_MAX_CHANGE_HZ16]:
        return _SHAKING | TREMOR
    return _SHAKING


@micropython.viper
def _rhythm(values: ptr32, limits: ptr32, last_flags: int, last_summit_hz: int) -> int:
    """The flags that follow from the summit. It also fills the two series of a rhythm."""
    values[_RHYTHM] = values[_RHYTHM_SHARE] = 0
    summit = values[_SUMMIT]
    whole = values[_RHYTHM_BACKGROUND]
    if summit <= (whole >> 8) * limits[_RHYTHM_MIN_SHARE] + ((whole & 255) * limits[_RHYTHM_MIN_SHARE] >> 8):
        return 0
    change = values[_SUMMIT_HZ] - last_summit_hz
    if (
        last_flags & _DOMINANT == 0
        or (change if change > 0 else 0 - change) > limits[_RHYTHM_MAX_CHANGE_HZ16]
    ):
        return _DOMINANT
    values[_RHYTHM] = summit
    whole = summit + values[_BELOW_RHYTHM]
    while whole >> 21:
        summit >>= 3
        whole >>= 3
    share = ((summit << 9) // whole + 1) >> 1
    values[_RHYTHM_SHARE] = share if share < 255 else 255
    return _DOMINANT | RHYTHM


@micropython.viper
def _gate(values: ptr32, limits: ptr32, shift: int, vertical_gain: int) -> int:
    mid = values[_MID]
    if mid >> shift >= limits[_GAIT_MIN_MID_MG2]:
        if (values[_IMPACT] - (mid >> limits[_IMPACT_MID_SHIFT])) >> shift >= limits[_IMPACT_FLOOR_MG2]:
            return GAIT
        least = (mid >> 8) * limits[_BOUNCE_MIN_SHARE] + ((mid & 255) * limits[_BOUNCE_MIN_SHARE] >> 8)
        if (
            values[_VERTICAL] >> shift >= limits[_BOUNCE_MIN_MG2] >> vertical_gain
            and values[_VERTICAL] >= least >> vertical_gain
            and values[_STEP_SHARE] >= limits[_BOUNCE_MIN_STEP_SHARE]
        ):
            return GAIT
    if (values[_SWAY] - (mid >> limits[_SWAY_MID_SHIFT])) >> shift < limits[_SWAY_FLOOR_MG2]:
        return STILL
    return 0


class Window:
    """Series i is `values[i]` x 2^(`scales[i]` - UNSCALED), in mg, mg2, 16ths of a hertz or 256ths."""

    def __init__(
        self, rate_hz: int, spectrum: Spectrum, bands: list[array], searches: bytes, limits: array
    ) -> None:
        """`bands`: of P, N and V. `searches`: the first and last bin for the peak, steps, the summit."""
        self._rate_hz = rate_hz
        self._spectrum = spectrum
        self._whole_bands, self._notched_bands, self._vertical_bands = bands
        self._searches = searches
        self._limits = limits
        self.values = array("i", [0] * _SERIES)
        self.scales = array("i", [UNSCALED] * _SERIES)
        self.flags = 0

    def measure(self, samples: bytearray, has_previous: bool) -> None:
        """Take 128 samples. `has_previous`: the window measured last is the one just before."""
        self._spectrum.measure(samples)
        _measure_posture(self.values, self._spectrum.sums, self.scales, has_previous)
        self._measure_vertical(self._spectrum, self.values[_STEP_HZ] if has_previous else -1)
        last_flags, last_peak_hz = self.flags if has_previous else 0, self.values[_PEAK_HZ]
        self._measure_rhythm(self._spectrum.power, last_flags)
        self._measure_peak(self._spectrum.power)
        self._judge_tremor(self._spectrum.shift, last_flags, last_peak_hz)
        self._judge_gait(self._spectrum)

    def _measure_vertical(self, spectrum: Spectrum, last_step_hz: int) -> None:
        sum_bands(self._vertical_bands, spectrum.vertical, self.values)
        step = highest_bin(spectrum.vertical, self._searches[2], self._searches[3])
        describe_peak(spectrum.vertical, step, self._rate_hz, self.values, _STEP)
        _complete(self.values, self.scales, spectrum.shift, spectrum.vertical_gain, last_step_hz)

    def _measure_rhythm(self, power: array, last_flags: int) -> None:
        sum_bands(self._whole_bands, power, self.values)
        last_hz = self.values[_SUMMIT_HZ]
        summit = highest_summit(power, self._searches[4], self._searches[5])
        describe_peak(power, summit, self._rate_hz, self.values, _SUMMIT)
        self.flags = _rhythm(self.values, self._limits, last_flags, last_hz)

    def _measure_peak(self, power: array) -> None:
        peak = highest_summit(power, self._searches[0], self._searches[1])
        describe_peak(power, peak, self._rate_hz, self.values, _PEAK)
        if peak:
            notch(power, peak)
        sum_bands(self._notched_bands, power, self.values)

    def _judge_tremor(self, shift: int, last_flags: int, last_peak_hz: int) -> None:
        self.flags = _tremor(self.values, self._limits, shift, last_flags, last_peak_hz) | self.flags | ALL

    def _judge_gait(self, spectrum: Spectrum) -> None:
        self.flags |= _gate(self.values, self._limits, spectrum.shift, spectrum.vertical_gain)
