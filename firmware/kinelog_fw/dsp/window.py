"""The series and flags of one window, as shared_spec/features.md defines them."""

from array import array

from micropython import const

from kinelog_fw.dsp import bands
from kinelog_fw.dsp.bands import band, band_sum, share
from kinelog_fw.dsp.spectrum import Spectrum
from kinelog_spec import features as spec

SERIES = (
    "x_mg", "y_mg", "z_mg", "tilt_mg2", "sway_mg2", "mid_mg2", "fast_mg2", "impact_mg2", "peak_mg2",
    "voluntary_mg2", "irregular_mg2", "jerk_mg2", "vertical_mg2", "peak_hz", "step_hz", "step_change_hz",
    "step_share",
)  # fmt: skip
_X = const(0)
_TILT = const(3)
_SWAY = const(4)
_MID = const(5)
_FAST = const(6)
_IMPACT = const(7)
_PEAK = const(8)
_VOLUNTARY = const(9)
_IRREGULAR = const(10)
_JERK = const(11)
_VERTICAL = const(12)
_PEAK_HZ = const(13)
_STEP_HZ = const(14)
_STEP_CHANGE_HZ = const(15)
_STEP_SHARE = const(16)

_ALL = const(1)
_TREMOR = const(2)
_GAIT = const(4)
_STILL = const(8)
FLAGS = {"all": _ALL, "tremor": _TREMOR, "gait": _GAIT, "still": _STILL}

_SHARE_STEP = const(16)
"""The 4096ths in one of the definition's 256ths."""


class Window:
    """Series `SERIES[i]` is `values[i]` x 2^`exponents[i]`: in mg, mg2, 16ths of a hertz or 256ths."""

    def __init__(self, rate_hz: int) -> None:
        self._rate_hz = rate_hz
        self._spectrum = Spectrum(spec.bin_count(rate_hz))
        self._sway = band(spec.band_weights(spec.SWAY, rate_hz))
        self._mid = band(spec.band_weights(spec.MID, rate_hz))
        self._fast = band(spec.band_weights(spec.FAST, rate_hz))
        self._impact = band(spec.band_weights(spec.IMPACT, rate_hz))
        self._voluntary = band(spec.band_weights(spec.VOLUNTARY, rate_hz))
        self._background = band(spec.band_weights(spec.STEP_BACKGROUND, rate_hz))
        # Its weights reach 3.5, so the jerk is summed at a quarter of its size.
        self._quarter_jerk = band(spec.jerk_weights(rate_hz), 1)
        self._tremor_bins = [spec.nearest_bin(edge, rate_hz) for edge in spec.TREMOR_SEARCH]
        self._step_bins = [spec.nearest_bin(edge, rate_hz) for edge in spec.STEP_SEARCH]
        self._shaking = False
        self.values = [0] * len(SERIES)
        self.exponents = [-4] * 3 + [0] * (len(SERIES) - 3)
        self.flags = 0
        self._last_mean = [0, 0, 0]

    def measure(self, samples: array, has_previous: bool) -> None:
        """Take 128 samples. `has_previous`: the window measured last is the one just before."""
        values = self.values
        last_peak_hz = values[_PEAK_HZ]
        was_shaking = has_previous and self._shaking
        self._spectrum.measure(samples)
        self._measure_posture(has_previous)
        self._measure_bands()
        self._measure_steps(has_previous)

        self._shaking = self._is_shaking()
        flags = _ALL
        if (
            was_shaking
            and self._shaking
            and abs(values[_PEAK_HZ] - last_peak_hz) <= spec.TREMOR_MAX_CHANGE_HZ16
        ):
            flags |= _TREMOR
        if self._is_gait():
            flags |= _GAIT
        elif not self._reaches(values[_SWAY] - (values[_MID] >> spec.SWAY_MID_SHIFT), spec.SWAY_FLOOR_MG2):
            flags |= _STILL
        self.flags = flags

    def _measure_posture(self, has_previous: bool) -> None:
        mean, last = self._spectrum.mean, self._last_mean
        x = y = z = 0
        if has_previous:
            x, y, z = abs(mean[0] - last[0]), abs(mean[1] - last[1]), abs(mean[2] - last[2])
        shift = 0
        while (x | y | z) >> shift >= 1 << 14:
            shift += 2
        x, y, z = x >> shift, y >> shift, z >> shift
        self.values[_TILT] = x * x + y * y + z * z
        self.exponents[_TILT] = 2 * (shift - 9)
        for axis in range(3):
            last[axis] = mean[axis]
            self.values[_X + axis] = (mean[axis] + 16) >> 5

    def _measure_bands(self) -> None:
        values, exponents, power = self.values, self.exponents, self._spectrum.power
        values[_SWAY] = band_sum(power, self._sway)
        values[_MID] = band_sum(power, self._mid)
        values[_FAST] = band_sum(power, self._fast)
        values[_IMPACT] = band_sum(power, self._impact)
        values[_PEAK] = values[_PEAK_HZ] = 0
        peak = bands.highest_summit(power, self._tremor_bins[0], self._tremor_bins[1])
        if peak:
            values[_PEAK] = bands.peak_power(power, peak)
            values[_PEAK_HZ] = bands.peak_frequency(power, peak, values[_PEAK], self._rate_hz)
            bands.notch(power, peak)
        values[_VOLUNTARY] = band_sum(power, self._voluntary)
        values[_IRREGULAR] = band_sum(power, self._mid)
        values[_JERK] = band_sum(power, self._quarter_jerk)
        exponent = self._spectrum.exponent
        for series in range(_SWAY, _JERK):
            exponents[series] = exponent
        exponents[_JERK] = exponent + 2

    def _measure_steps(self, has_previous: bool) -> None:
        values, vertical = self.values, self._spectrum.vertical
        values[_VERTICAL] = band_sum(vertical, self._mid)
        self.exponents[_VERTICAL] = self._spectrum.vertical_exponent
        step = bands.highest_bin(vertical, self._step_bins[0], self._step_bins[1])
        step_power = bands.peak_power(vertical, step)
        step_hz = bands.peak_frequency(vertical, step, step_power, self._rate_hz)
        values[_STEP_CHANGE_HZ] = abs(step_hz - values[_STEP_HZ]) if has_previous else 0
        values[_STEP_HZ] = step_hz
        step_share = share(step_power, band_sum(vertical, self._background))
        values[_STEP_SHARE] = min((step_share + _SHARE_STEP // 2) // _SHARE_STEP, 255)

    def _reaches(self, power: int, floor_mg2: int) -> bool:
        """Whether a power on the spectrum's scale is at least `floor_mg2`."""
        return power >> -self._spectrum.exponent >= floor_mg2

    def _is_shaking(self) -> bool:
        values = self.values
        peak, voluntary = values[_PEAK], values[_VOLUNTARY]
        return (
            self._reaches(peak, spec.TREMOR_MIN_MG2)
            and values[_PEAK_HZ] >= spec.TREMOR_MIN_HZ16
            and share(peak, values[_MID] + values[_FAST] + values[_IMPACT])
            >= spec.TREMOR_MIN_SHARE * _SHARE_STEP
            and (
                not self._reaches(voluntary, spec.TREMOR_REST_MG2)
                or peak // spec.TREMOR_OVER_VOLUNTARY >= voluntary
            )
        )

    def _is_gait(self) -> bool:
        values = self.values
        mid, vertical = values[_MID], values[_VERTICAL]
        if not self._reaches(mid, spec.GAIT_MIN_MID_MG2):
            return False
        if self._reaches(values[_IMPACT] - (mid >> spec.IMPACT_MID_SHIFT), spec.IMPACT_FLOOR_MG2):
            return True
        coarser = self._spectrum.vertical_exponent - self._spectrum.exponent
        return (
            values[_STEP_SHARE] >= spec.BOUNCE_MIN_STEP_SHARE
            and self._reaches(vertical, spec.BOUNCE_MIN_MG2 >> coarser)
            and share(vertical, mid >> coarser) >= spec.BOUNCE_MIN_SHARE * _SHARE_STEP
        )
