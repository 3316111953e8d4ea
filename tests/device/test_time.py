"""Times from the real firmware, through a download, against the virtual world's true clock."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import kinelog
from kinelog.klog.anchors import Anchor, AnchoredClock
from kinelog.model import wall_clock
from tests.device.dockside import HOUR_S, LONDON, START, Dockside, unix_s, waving, worn

YEAR_S = 365 * 86400


@pytest.mark.parametrize(
    ("day", "reminders_utc", "nine_utc"),
    [("2027-03-28", ["01:30", "06:00"], 8), ("2027-10-31", ["00:30", "07:00"], 9)],
)
def test_a_wear_across_a_clock_change_follows_the_wall_clock(tmp_path, day, reminders_utc, nine_utc):
    start, hours = datetime.fromisoformat(f"{day}T00:01Z"), nine_utc + 1
    with Dockside(waving(hours * HOUR_S + 60), start=start) as logger:
        logger.set_up("01:30 07:00")
        logger.wear(hours * HOUR_S + 10)
        recording = logger.read(tmp_path)
        assert [f"{datetime.fromtimestamp(s + 2, UTC):%H:%M}" for s in logger.reminded_at()] == reminders_utc
    assert recording.doses[1].reminder == datetime.fromisoformat(f"{day}T07:00").replace(tzinfo=LONDON)
    assert np.diff(unix_s(recording.epochs["time"])) == pytest.approx([120] * (hours * 30 - 1), abs=0.01)
    assert kinelog.analyze(recording, intervals=False).summary["quality"]["daytime_worn_hours"] == 1


def test_the_set_up_zone_holds_unless_it_is_overridden(tmp_path, monkeypatch):
    with Dockside() as logger:
        logger.set_up("17:01", zone="Asia/Tokyo")
        logger.wear(130)
        monkeypatch.setenv("TZ", "America/Denver")
        saved = logger.download(tmp_path)
    kept, moved = kinelog.read(saved), kinelog.read(saved, tz="Europe/Paris")
    assert (kept.zone, moved.zone) == (ZoneInfo("Asia/Tokyo"), ZoneInfo("Europe/Paris"))
    assert str(wall_clock(kept.epochs["time"], kept.zone)[0]).startswith("2027-01-11T17:00")
    assert str(wall_clock(moved.epochs["time"], moved.zone)[0]).startswith("2027-01-11T09:00")
    assert moved.doses[0].reminder == kept.doses[0].reminder == START + timedelta(minutes=1)


@pytest.mark.parametrize(("ppm", "sensor_error"), [(100, -0.1), (-100, 0.1)])
def test_drift_is_taken_out_of_times_and_bands(tmp_path, ppm, sensor_error):
    with worn(3 * HOUR_S, signal=waving(3 * HOUR_S), crystal_ppm=ppm, sensor_error=sensor_error) as logger:
        recording = logger.read(tmp_path)
    times_s = unix_s(recording.epochs["time"])
    true_s = times_s[0] + np.arange(len(times_s)) * 120 / (1 + ppm / 1e6)
    assert times_s[0] == pytest.approx(START.timestamp(), abs=1)
    assert times_s == pytest.approx(true_s, abs=0.1)  # Left in, the drift would reach 1.08 s.
    assert recording.source["drift_ppm"] == pytest.approx(ppm, abs=10)
    assert 10 * np.log10(recording.epochs["mid_mean_mg2"] / (200**2 / 2)) == pytest.approx(0, abs=0.5)


def test_a_stretch_between_two_cuts_is_kept_but_has_no_time(tmp_path):
    start = START + timedelta(hours=2)
    with Dockside(waving(4 * HOUR_S), start=start) as logger:
        logger.set_up("10:05 11:20 12:25 12:45")
        logger.wear(610)
        for _ in range(2):
            logger.set_battery(3300)
            logger.undock()
            logger.run(HOUR_S)
            logger.dock()  # A wall charger, which does not know the time.
            logger.set_battery(4100)
            back_s = logger.now()
            logger.wear(610)
        assert "reminders are off" in logger.status().concerns(logger.now())[0]
        recording = logger.read(tmp_path)
        logger.wear(1200)
        felt = [f"{datetime.fromtimestamp(s + 2, LONDON):%H:%M}" for s in logger.reminded_at()]
    assert felt == ["10:05", "12:45"]
    times_s = unix_s(recording.epochs["time"])
    assert np.isnan(times_s).tolist() == [False] * 5 + [True] * 5 + [False] * 5
    assert times_s[10] == pytest.approx(back_s, abs=5)
    assert np.diff(recording.epochs["seconds"])[[4, 9]].min() >= HOUR_S
    assert [due[11:16] for due in recording.source["reminders_not_given"]] == ["11:20", "12:25"]
    summary = kinelog.analyze(recording, intervals=False).summary
    assert summary["quality"]["daytime_worn_hours"] == pytest.approx(20 / 60, abs=0.04)
    assert any("unknown for 10 minutes" in warning for warning in summary["warnings"])


def test_a_watchdog_reset_costs_the_open_epoch_and_keeps_the_clock(tmp_path):
    with worn(300, "08:10") as logger:
        logger.hang()
        reset_s = logger.now() + 8
        logger.wear(400)
        recording = logger.read(tmp_path)
        assert logger.reminded_at() == pytest.approx([START.timestamp() + 600], abs=10)
    assert unix_s(recording.epochs["time"])[2:] == pytest.approx(reset_s + 120 * np.arange(3), abs=10)
    assert recording.warnings == ("The logger restarted itself once, losing up to two minutes each time.",)


@pytest.mark.parametrize("wrong_by_s", [HOUR_S, -HOUR_S, -20 * YEAR_S])
def test_a_computer_with_a_wrong_clock_moves_no_time_and_no_reminder(tmp_path, wrong_by_s):
    with worn(250, "08:10") as logger:
        recording = logger.read(tmp_path, wrong_by_s=wrong_by_s)
        logger.wear(400)
        assert logger.reminded_at() == pytest.approx([START.timestamp() + 600], abs=2)
    assert unix_s(recording.epochs["time"]) - START.timestamp() == pytest.approx([0, 120], abs=1)
    assert "clock at a download disagreed" in recording.warnings[0]


def test_two_computers_a_little_apart_do_not_stretch_a_short_recording(tmp_path):
    with worn(370) as logger:
        recording = logger.read(tmp_path, wrong_by_s=50)
    assert recording.epochs["seconds"] == pytest.approx([0, 120, 240], abs=0.3)
    assert recording.warnings == ()


def test_a_stretch_is_not_dated_before_the_one_that_it_followed(tmp_path):
    with worn(250) as logger:
        logger.cut_power(60)
        logger.wear(320)
        assert np.isnat(logger.read(tmp_path, wrong_by_s=-YEAR_S).epochs["time"][2:]).all()
        assert not np.isnat(logger.read(tmp_path).epochs["time"]).any()


def test_a_jump_of_years_is_a_gap(tmp_path):
    with worn(250) as logger:
        logger.cut_power(60)
        logger.wear(320)
        recording = logger.read(tmp_path, wrong_by_s=5 * YEAR_S)
    assert np.diff(recording.epochs["seconds"])[:3] == pytest.approx([120, 5 * YEAR_S, 120], abs=300)
    assert len(kinelog.analyze(recording).epochs["time"]) == len(recording.epochs["time"]) < 10


def test_drift_cannot_make_two_boots_overlap():
    six_days_ms = 6 * 86_400_000
    # The crystal gained 50 s before a brief cut, so its own count runs past the true start of the next boot.
    anchors = [Anchor(0, 0, 0), Anchor(1, 600_000, six_days_ms - 49_000 + 600_000)]
    timeline = AnchoredClock(anchors, {0: six_days_ms, 1: 600_000})
    utc_ms = timeline.utc_ms(np.array([0, 1, 1]), np.array([six_days_ms, 0, 600_000]))
    assert (utc_ms - six_days_ms).tolist() == [0, 0, 551_000]
