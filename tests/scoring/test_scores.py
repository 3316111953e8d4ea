import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kinelog.scoring import PROVISIONAL
from tests.motions import analyzed, busy, lying, noise, sine


def test_vigour_is_size_weighted_by_pace():
    usual, slow = (analyzed(lying(120) + sine(120, hertz, 200)).epochs for hertz in (2, 1))
    assert usual["vigour_mg"] == pytest.approx(200, rel=0.02)
    assert slow["vigour_mg"] == pytest.approx(200 * 0.5**0.75, rel=0.03)


def test_bks_rises_as_movement_weakens_and_is_over_80_when_there_is_none():
    bks = [analyzed(busy(120, rms_mg)).epochs["bks"][0] for rms_mg in (600, 300, 100, 30, 0)]
    assert bks == sorted(bks)
    assert bks[0] < 22 < bks[2]
    assert bks[3] < 80 < bks[4]


@pytest.mark.parametrize("rms_mg", [100, 150])
def test_dyskinesia_does_not_make_a_slow_arm_look_quick(rms_mg):
    slow = busy(1200, 150)
    plain, writhing = (analyzed(xyz).epochs["bks"] for xyz in (slow, slow + noise(1200, 1, 3, rms_mg, 1)))
    # These reaches hardly turn the arm, which is the case in which too much is subtracted.
    assert 0 <= np.median(writhing) - np.median(plain) < PROVISIONAL.bks_per_level


def test_dks_follows_unbroken_movement_and_not_vigorous_movement():
    assert analyzed(busy(240, 800)).summary["ptd"] == 0
    dks = [analyzed(busy(240) + noise(240, 1, 3, rms_mg, 1)).epochs["dks"][0] for rms_mg in (10, 50, 400)]
    assert dks[0] < 10 < dks[1] < dks[2]
    assert analyzed(busy(240) + noise(240, 1, 3, 150, 1)).summary["ptd"] == 100


@pytest.mark.parametrize("hertz", [4, 5, 6])
def test_tremor_barely_changes_either_score(hertz):
    """At 4 Hz the bins taken out are refilled from the movement beside them, which is worth a point."""
    slow = busy(240, 100)
    plain, shaking = analyzed(slow), analyzed(slow + sine(240, hertz, 100, (0.6, 0.8, 0)))
    assert shaking.epochs["bks"] == pytest.approx(plain.epochs["bks"], abs=1.5 if hertz == 4 else 0.5)
    assert shaking.epochs["dks"] == pytest.approx(plain.epochs["dks"], abs=0.5)
    assert (plain.summary["percent_time_tremor"], shaking.summary["percent_time_tremor"]) == (0, 100)
    assert shaking.epochs["tremor_mg"] == pytest.approx(100, rel=0.05)


@pytest.mark.parametrize(("seconds", "found"), [(5, False), (14, True)])
def test_an_epoch_needs_about_ten_seconds_of_tremor(seconds, found):
    xyz = lying(120)
    xyz[1000:][: seconds * 50] += sine(seconds, 5, 80)
    assert analyzed(xyz).epochs["tremor"][0] == found


def test_steps_are_walking_and_add_nothing_to_ptd():
    steps = sine(240, 1.8, 200, (0, 0, 1)) + sine(240, 3.6, 50, (0, 0, 1)) + sine(240, 0.9, 120)
    result = analyzed(lying(240) + steps + noise(240, 0.3, 9, 70))
    assert result.epochs["walking"].all()
    assert result.windows["walking"].all()
    assert result.summary["ptd"] == 0


@pytest.mark.parametrize("mirror", [1, -1])
def test_turning_the_sensor_changes_nothing(mirror):
    xyz = busy(360) + noise(360, 1, 3, 60, 1) + sine(360, 5, 80)
    turn = Rotation.from_euler("xyz", [40, 110, -25], degrees=True).as_matrix() * [mirror, 1, 1]
    plain, turned = analyzed(xyz).epochs, analyzed(xyz @ turn).epochs
    for name in ("bks", "dks", "tremor_mg", "tremor", "walking", "worn"):
        assert turned[name].astype(float) == pytest.approx(plain[name].astype(float), rel=1e-3)


def test_a_short_clip_has_windows_though_no_epoch_is_scored():
    result = analyzed(lying(10) + sine(10, 5, 50))
    assert result.windows["seconds"].tolist() == [0, 1.6, 3.2, 4.8, 6.4]
    assert result.windows["tremor"].all()
    assert result.windows["tremor_mg"] == pytest.approx(50, rel=0.03)
    assert result.summary["ptb"] is None


def posed_then_busy(poses):
    return np.concatenate([*(lying(240, pose, seed=n) for n, pose in enumerate(poses)), busy(240)])


def test_gravity_corrects_a_sensor_that_reads_high():
    poses = Rotation.random(14, random_state=0).apply([0, 0, 1])
    xyz = posed_then_busy(poses)
    true, high = analyzed(xyz), analyzed(xyz * 1.1 + (0.05, -0.04, 0.06))
    assert high.summary["sensor_gain"] == pytest.approx(1.1, abs=0.002)
    assert high.epochs["bks"][-1] == pytest.approx(true.epochs["bks"][-1], abs=0.05)
    assert PROVISIONAL.bks_per_log * np.log(1.1) > 0.5


def test_poses_in_one_plane_give_no_correction():
    angles = np.linspace(0, 6, 14)
    poses = np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1)
    assert analyzed(posed_then_busy(poses) * 1.1).summary["sensor_gain"] is None
