"""The sample grid, seen through the pipeline's raw mode."""

import numpy as np
import pytest

from kinelog_spec import features as spec
from kinelog_spec import log
from tests.firmware.dsp.motions import decibels, sines
from tools.dsp.replay import drain, play, sense, sensor_hz_for, steady_wakes

SETTLED_S = 30


def fit(samples_mg, hertz, rate_hz, from_s=SETTLED_S):
    """A sine's amplitude and delay, and the RMS of all else, as medians over stretches of four seconds."""
    found = []
    for first in range(from_s * rate_hz, len(samples_mg) - 4 * rate_hz, 4 * rate_hz):
        angle = 2 * np.pi * hertz * (first + np.arange(4 * rate_hz)) / rate_hz
        basis = np.column_stack([np.sin(angle), np.cos(angle), np.ones(len(angle))])
        stretch = samples_mg[first : first + 4 * rate_hz]
        weights = np.linalg.lstsq(basis, stretch)[0]
        delay_s = -np.arctan2(weights[1], weights[0]) / (2 * np.pi * hertz)
        found.append((np.hypot(*weights[:2]), delay_s, np.std(stretch - basis @ weights)))
    return np.median(found, axis=0)


@pytest.mark.parametrize("clock_error", [-0.1, 0.013, 0.1])
@pytest.mark.parametrize("rate_hz", spec.RATES_HZ)
def test_output_is_flat_to_12_hz_on_time_and_clean(rate_hz, clock_error):
    frequencies_hz = (1.1, 6.3, 12.0)
    motion = sines(*[(axis, hertz, 2000) for axis, hertz in enumerate(frequencies_hz)])
    played = play(steady_wakes(motion, 60, rate_hz, clock_error), rate_hz, raw=True)
    assert len(played.xyz_mg) == 60 * rate_hz
    assert not played.flags.any()
    assert played.start_ms.tolist() == list(range(0, 60_000, 8000 // rate_hz))
    assert played.sensor_hz == pytest.approx(sensor_hz_for(rate_hz) * (1 + clock_error), rel=3e-4)
    for axis, hertz in enumerate(frequencies_hz):
        amplitude_mg, delay_s, rest_mg = fit(played.xyz_mg[:, axis], hertz, rate_hz)
        assert abs(decibels(amplitude_mg**2, 2000**2)) < 0.1
        assert abs(delay_s) < 0.5 / sensor_hz_for(rate_hz)
        assert decibels(rest_mg**2, 2000**2 / 2) < -30


@pytest.mark.parametrize(("rate_hz", "hertz", "folded_hz", "limit_db"), [(40, 17, 7, -55), (50, 43, 7, -44)])
def test_fast_vibration_does_not_fold_onto_the_measured_bands(rate_hz, hertz, folded_hz, limit_db):
    played = play(steady_wakes(sines((0, hertz, 3000)), 60, rate_hz), rate_hz, raw=True)
    assert decibels(fit(played.xyz_mg[:, 0], folded_hz, rate_hz)[0] ** 2, 3000**2) < limit_db


@pytest.mark.parametrize("rate_hz", spec.RATES_HZ)
def test_gravity_passes_without_ripple_from_the_first_sample_to_the_last(rate_hz):
    played = play(steady_wakes(sines(gravity=(-4088, 8, 1000)), 8, rate_hz, 0.037), rate_hz, raw=True)
    assert played.xyz_mg.tolist() == [[-4088, 8, 1000]] * 8 * rate_hz


def test_calibration_applies_an_offset_and_a_gain_to_each_axis():
    calibration = {"version": 1, "offset_mg": [40, -500, 500], "gain_ppm": [1_025_000, 800_000, 1_200_000]}
    played = play(
        steady_wakes(sines(gravity=(1040, 504, -4000)), 5, 64), 64, raw=True, calibration=calibration
    )
    assert played.xyz_mg.tolist() == [[1025, 803, -5400]] * 320


def test_irregular_wakes_give_the_same_signal():
    sleeps_ms = np.random.default_rng(2).choice([0, 1, 3, 20, 50, 120, 280], 900).tolist()
    motion, seconds = sines((0, 3, 1000)), sum(sleeps_ms) / 1000
    played = play(drain(sense(motion, seconds, 107), 107, sleeps_ms), 64, raw=True)
    assert not played.flags.any()
    assert len(played.xyz_mg) == np.ceil(seconds * 64) // 8 * 8
    error_mg = played.xyz_mg - motion(np.arange(len(played.xyz_mg)) / 64)
    assert np.abs(error_mg).max() < 2 * np.pi * 3 * 1000 * 0.005  # as a timing error: 5 ms


def test_a_rate_that_drifts_with_temperature_is_followed():
    """Two percent in ten minutes."""
    times_s = np.cumsum(1 / np.linspace(50, 51, 30_300))
    motion = sines((0, 2, 1000))
    wakes = steady_wakes(motion, 600)
    digits = np.rint(motion(times_s) / 8)
    for wake, part in zip(
        wakes, np.split(digits, np.searchsorted(times_s, np.arange(1, 1200) / 2)), strict=True
    ):
        wake.digits = part
    played = play(wakes, raw=True)
    assert not played.flags.any()
    assert played.sensor_hz == pytest.approx(51, rel=0.001)
    assert abs(fit(played.xyz_mg[:, 0], 2, 40)[1]) < 0.01


def test_after_an_overrun_raw_records_are_flagged_and_keep_their_time():
    motion = sines((0, 1, 1000))
    played = play(drain(sense(motion, 22, 103), 103, [250] * 40 + [2000] + [250] * 40), 64, raw=True)
    (after,) = np.flatnonzero(played.flags)
    assert played.flags[after] == log.SAMPLES_LOST
    assert 9750 <= played.start_ms[after - 1] < 10_000
    assert 11_680 < played.start_ms[after] < 11_780
    times_s = (played.start_ms[:, None] / 1000 + np.arange(8) / 64).ravel()
    assert np.abs(played.xyz_mg - motion(times_s)).max() < 2 * np.pi * 1000 * 0.008
