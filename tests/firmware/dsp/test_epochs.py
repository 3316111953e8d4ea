"""Epochs from the whole pipeline, with the heap locked: their values, their times, and what faults do."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinelog_spec import features as spec
from kinelog_spec import log
from tests.firmware.dsp.motions import decibels, full_scale, sines
from tools.dsp.replay import Wake, drain, play, sense, steady_wakes

CODE_DB = 0.19
"""Half a step of a power's code."""
NOTHING = np.zeros((0, 3), int)
SWING = sines((0, 2, 200))
NOISE_MG = 4
"""Half a digit: with less, the sensor's steps would lock to a sine and change its size."""


def noise_in_3_hz(sensor_hz):
    return 3 * (NOISE_MG**2 + 8**2 / 12) * 3 / (sensor_hz / 2)


def assert_only_the_swing(epochs):
    """A window with a gap or the motor in it would spread power everywhere."""
    measured = epochs["windows"] > 0
    assert np.abs(decibels(epochs["voluntary_max_mg2"][measured], 200**2 / 2)).max() < CODE_DB + 0.05
    assert epochs["impact_mean_mg2"][measured].max() < 2


@pytest.mark.parametrize("clock_error", [-0.1, 0, 0.1])
@pytest.mark.parametrize("rate_hz", spec.RATES_HZ)
def test_sines_give_their_analytic_values_on_any_sensor_clock(rate_hz, clock_error):
    motion = sines((0, 5, 300), (1, 7.5, 20), (2, 2.5, 40), gravity=(0, -600, 800))
    played = play(steady_wakes(motion, 240, rate_hz, clock_error, NOISE_MG), rate_hz)
    epochs = played.epochs
    assert played.start_ms.tolist() == [0, 120_000]
    assert not played.flags.any()
    assert epochs["samples"].tolist() == [120 * rate_hz] * 2
    assert epochs["windows"].tolist() == {40: [74, 75], 50: [92, 94], 64: [119, 120]}[rate_hz]
    assert epochs["tremor_windows"].tolist() == (epochs["windows"] - [1, 0]).tolist()
    assert epochs["tremor_hz"].tolist() == [5, 5]
    assert epochs["step_p50_hz"] == pytest.approx(2.5, abs=1 / 16)
    assert [epochs[f"posture_{axis}_mg"][1] for axis in "xyz"] == pytest.approx([0, -600, 800], abs=1)
    noise_mg2 = noise_in_3_hz(played.sensor_hz)
    for name, amplitude_mg in (
        ("fast_p50_mg2", 300),
        ("tremor_power_mg2", 300),
        ("impact_mean_mg2", 20),
        ("irregular_p50_mg2", 40),
        ("vertical_p50_mg2", 0.8 * 40),
    ):
        assert np.abs(decibels(epochs[name], amplitude_mg**2 / 2 + noise_mg2)).max() < CODE_DB + 0.1, name


@pytest.mark.parametrize("amplitude_mg", [40, 200, 3000])
def test_the_waist_power_of_a_sine_is_half_its_amplitude_squared(amplitude_mg):
    epochs = play(steady_wakes(sines((0, 2.5, amplitude_mg)), 120, 40, 0.04, NOISE_MG)).epochs
    assert epochs["still_windows"].tolist() == [74]
    assert abs(decibels(epochs["still_power_mg2"][0], amplitude_mg**2 / 2 + noise_in_3_hz(52))) < 0.05


def test_sensor_noise_is_measured_at_its_true_level():
    epochs = play(steady_wakes(sines(), 360, 40, noise_mg=NOISE_MG)).epochs
    assert abs(decibels(epochs["still_power_mg2"].mean(), noise_in_3_hz(50))) < 0.2


def test_a_mean_spans_stillness_and_a_blow():
    def motion(times_s):
        return np.where((np.abs(times_s - 60) < 8)[:, None], sines((0, 2.5, 3000))(times_s), [0, 0, 1000])

    epochs = play(steady_wakes(motion, 120, noise_mg=NOISE_MG)).epochs
    assert abs(decibels(epochs["mid_mean_mg2"][0], 3000**2 / 2 * 10 / 74)) < CODE_DB + 0.1
    assert epochs["mid_p50_mg2"][0] < 10


def test_clipping_is_flagged_in_its_own_epoch():
    wakes = steady_wakes(SWING, 360)
    wakes[300].digits[7, 1] = -512
    wakes[10].digits[7] = (510, -511, 0)
    assert play(wakes).flags.tolist() == [0, log.CLIPPED, 0]


def test_full_scale_input_reads_as_violent_movement():
    played = play(steady_wakes(full_scale, 120))
    assert played.flags.tolist() == [log.CLIPPED]
    assert played.epochs["voluntary_max_mg2"][0] > 3 * 3600**2


def test_windows_that_the_motor_touches_are_left_out():
    def motion(times_s):
        shaken = (times_s > 160.0) & (times_s < 163.1)  # it runs to 163 s, and spins down
        return SWING(times_s) + shaken[:, None] * np.random.default_rng(0).normal(0, 500, (len(times_s), 3))

    wakes = steady_wakes(motion, 360)
    for wake in wakes[320:326]:
        wake.flags = log.MOTOR
    played = play(wakes)
    assert played.flags.tolist() == [0, log.MOTOR, 0]
    assert played.epochs["samples"].tolist() == [4800] * 3
    assert played.epochs["windows"].tolist() == [74, 71, 75]
    assert_only_the_swing(played.epochs)


def test_an_overrun_costs_only_its_own_windows():
    played = play(drain(sense(SWING, 360, 54), 54, [500] * 300 + [3000] + [500] * 414))
    assert played.start_ms.tolist() == [0, 120_000, 240_000]
    assert played.flags.tolist() == [0, log.SAMPLES_LOST, 0]
    missing_s = 3 - 32 / 54
    assert (4800 - played.epochs["samples"]) / 40 == pytest.approx([0, missing_s + 0.125, 0], abs=0.075)
    assert played.epochs["windows"].tolist() == [74, 71, 75]
    assert_only_the_swing(played.epochs)


@pytest.mark.parametrize("fault", [log.SENSOR_SILENT, log.SENSOR_STUCK, 0])
def test_a_failed_sensor_gives_empty_epochs_and_never_stillness(fault):
    """With no flag given, the sensor has stopped and nobody has noticed."""
    wakes = steady_wakes(SWING, 600, clock_error=-0.06)
    for wake in wakes[300:760]:
        wake.flags, wake.digits = fault, 0 * wake.digits if fault else NOTHING
    played = play(wakes)
    assert played.start_ms.tolist() == list(range(0, 600_000, 120_000))
    assert played.flags.tolist() == [0, *[fault | log.SAMPLES_LOST] * 3, 0]
    assert played.epochs["samples"] == pytest.approx([4800, 1200, 0, 4000, 4800], abs=8)
    assert np.isnan(played.epochs["mid_mean_mg2"][2])
    assert_only_the_swing(played.epochs)


@pytest.mark.parametrize("true_hz", [10, 25, 40, 62])
def test_a_sensor_at_the_wrong_rate_is_not_believed(true_hz):
    played = play(drain(sense(SWING, 240, true_hz), true_hz, [500] * 480))
    assert played.flags.tolist() == [log.SAMPLES_LOST] * 2
    assert not played.epochs["windows"].any()


def test_a_sensor_that_comes_back_at_another_rate_is_learnt_again():
    slow, fast = (steady_wakes(SWING, 360, clock_error=error) for error in (-0.08, 0.08))
    played = play(slow[:300] + fast[300:])
    assert played.flags.tolist() == [0, log.SAMPLES_LOST, 0]
    assert played.epochs["windows"][1] >= 71
    assert played.sensor_hz == pytest.approx(54, rel=3e-4)


@pytest.mark.parametrize(
    ("seconds", "samples", "windows"), [(0, [], []), (1, [40], [0]), (130, [4800, 400], [74, 6])]
)
def test_stopping_gives_a_short_epoch(seconds, samples, windows):
    epochs = play(steady_wakes(SWING, seconds) if seconds else []).epochs
    assert (epochs["samples"].tolist(), epochs["windows"].tolist()) == (samples, windows)


def test_fourteen_days_keep_the_grid():
    """Each half day has ten minutes of samples and then, for the test's speed, a silent sensor."""
    silence = [Wake(elapsed_ms, NOTHING, log.SENSOR_SILENT) for elapsed_ms in (59_999, 1, 60_000)]
    half_day = b"".join(map(bytes, steady_wakes(SWING, 600, 50, 0.1) + silence * 355))
    played = play(half_day * 28, 50)
    assert played.start_ms.tolist() == list(range(0, 14 * 86_400_000, 120_000))
    assert (played.epochs["samples"].reshape(28, -1)[:, 1:4] == 6000).all()
    assert_only_the_swing(played.epochs)


WAKES = st.lists(
    st.tuples(
        st.sampled_from([0, 1, 30, 250, 500, 640, 1001, 60_000]),
        st.sampled_from([None, None, None, 0, 1, 32]),
        st.sampled_from([0, 0, 0, 0, log.SAMPLES_LOST, log.MOTOR, log.SENSOR_SILENT]),
        st.integers(1, 20),
    ),
    max_size=25,
)


@settings(max_examples=40)
@given(WAKES, st.sampled_from(spec.RATES_HZ))
def test_no_sequence_of_wakes_loses_time_or_invents_movement(runs, rate_hz):
    wakes = []
    for elapsed_ms, count, flags, repeats in runs:
        due = min(32, elapsed_ms // (20 if rate_hz == 40 else 10))
        wakes += [
            Wake(elapsed_ms, np.tile([1, -2, 125], (due if count is None else count, 1)), flags)
        ] * repeats
    played, total_ms = play(wakes, rate_hz), sum(wake.elapsed_ms for wake in wakes)
    assert played.start_ms.tolist() == list(range(0, total_ms, 120_000))
    assert played.epochs["samples"].sum() <= np.ceil(total_ms * rate_hz / 1000)
    measured = played.epochs["windows"] > 0
    assert (played.epochs["posture_z_mg"][measured] == 1000).all()
    assert not played.epochs["voluntary_max_mg2"][measured].any()
