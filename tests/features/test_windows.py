import numpy as np
import pytest

from kinelog_spec import features as spec
from tests.motions import lying, measured, noise, sine

UP = np.array([0, 0, 1])


@pytest.mark.parametrize("at_hz", spec.RATES_HZ)
@pytest.mark.parametrize(("band", "hertz"), [("mid", 2.4), ("fast", 5), ("impact", 7.5)])
def test_a_sine_gives_its_mean_square_in_its_band_alone(band, hertz, at_hz):
    windows = measured(UP + sine(20, hertz, 100, rate_hz=100), 100, at_hz)[1]
    for name in ("sway", "mid", "fast", "impact"):
        assert windows[f"{name}_mg2"] == pytest.approx(10_000 if name == band else 0, abs=200)


@pytest.mark.parametrize("at_hz", spec.RATES_HZ)
def test_a_band_has_its_stated_width_at_every_rate(at_hz):
    width_hz = sum(spec.band_weights(spec.MID, at_hz)) / spec.WEIGHT_ONE * at_hz / spec.WINDOW
    assert width_hz == pytest.approx(3, abs=0.005)


def test_jerk_grows_with_the_square_of_frequency():
    assert measured(UP + sine(20, 2, 100))[1]["jerk_mg2"] == pytest.approx(10_000 * (2 / 4) ** 2, rel=0.02)


def test_only_movement_along_gravity_is_vertical():
    windows = measured(UP + sine(20, 1.875, 100, UP) + sine(20, 2.5, 200))[1]
    assert windows["vertical_mg2"] == pytest.approx(10_000, rel=0.01)
    assert windows["step_hz"] == pytest.approx(1.875)
    assert (windows["step_share"] > 0.99).all()


@pytest.mark.parametrize("hertz", [3.8, 4.0, 4.85, 6.0, 7.3])
def test_a_tremor_is_measured_and_kept_out_of_the_scored_bands(hertz):
    windows = measured(lying(30) + sine(30, hertz, 100))[1]
    assert windows["tremor"][1:].all()
    assert np.sqrt(windows["peak_mg2"]) == pytest.approx(100, rel=0.03)
    assert windows["peak_hz"] == pytest.approx(hertz, abs=0.07)
    assert (windows["voluntary_mg2"] < 8**2).all()


def test_movement_just_below_the_tremor_band_is_kept_whole():
    windows = measured(lying(30) + sine(30, 3.0, 100))[1]
    assert not windows["tremor"].any()
    assert windows["irregular_mg2"] == pytest.approx(10_000, rel=0.05)


def test_broad_movement_in_the_tremor_band_is_seldom_tremor():
    assert measured(lying(600) + noise(600, 1, 9, 100))[1]["tremor"].mean() < 0.01


@pytest.mark.parametrize("rms_mg", [20, 150, 400])
def test_dyskinesia_leaves_the_gate_open(rms_mg):
    assert measured(lying(300) + noise(300, 1, 4, rms_mg))[1]["still"].mean() > 0.95


def test_steps_close_the_gate():
    soft = measured(lying(30) + sine(30, 1.8, 150, UP))[1]
    shuffling = measured(lying(30) + noise(30, 1, 4, 90) + noise(30, 6, 9, 70))[1]
    assert soft["gait"].all()
    assert shuffling["gait"].all()
    assert not soft["still"].any()


def test_leaning_closes_the_gate_only_while_it_lasts():
    angle = np.radians(30) * np.clip((np.arange(1500) / 50 - 14) / 2, 0, 1)
    windows = measured(np.stack([np.sin(angle), 0 * angle, np.cos(angle)], axis=1))[1]
    assert windows["seconds"][~windows["still"]].tolist() == [12.8, 14.4]
    assert not windows["gait"].any()
