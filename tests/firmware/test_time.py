import numpy as np
import pytest

from kinelog_spec import log, protocol
from tests.firmware.rig import DAY_S, HOUR_S, Rig, sabotage, skip_days
from tests.support import read_klog


def clock_error_s(rig):
    return rig.status()["utc_ms"] / 1000 - rig.now()


def test_watchdog_resets_keep_the_clock_and_lose_only_the_open_epoch(tmp_path):
    with Rig() as rig:
        rig.set_up(reminders_s=[6000])
        for _ in range(20):
            rig.run(283.37)
            rig.hang()
        rig.run_to(6010)
        assert abs(clock_error_s(rig)) < 3
        assert rig.reminders_felt() == pytest.approx([6000], abs=3)
        assert len(rig.events(log.WATCHDOG)) == 20
        epochs = read_klog(rig.download(tmp_path)).epochs
    assert len(epochs["time"]) == 2 * 21
    assert not np.isnat(epochs["time"]).any()
    assert np.diff(epochs["seconds"]).max() == pytest.approx(283.37 - 120, abs=12), "the gap is visible"


def test_after_a_power_cut_no_time_is_invented_and_the_wearer_is_told(tmp_path):
    with Rig() as rig:
        rig.set_up(reminders_s=[300, 1000, 1500, 4000])
        rig.undock()
        rig.run_to(250)
        rig.cut_power(700)
        rig.run_to(2000)
        rig.dock()
        status = rig.status()
        assert (status["state"], status["utc_ms"], status["next_reminder"]) == ("recording", None, None)
        assert rig.reminders_felt() == []
        assert len(rig.buzzes) == 6
        assert len(rig.flashes) > 3 * 100

        epochs = read_klog(rig.download(tmp_path)).epochs
        starts_s = epochs["time"].astype(np.int64) / 1000 - rig.started
        assert starts_s[:4] == pytest.approx([0, 120, 951, 1071], abs=1.5)
        rig.run_to(4010)
        assert rig.reminders_felt() == pytest.approx([4000], abs=1.5)
        assert [event.value for event in rig.events(log.REMINDER_SKIPPED)] == [0, 1, 2]


def test_a_flat_battery_then_a_wall_charger_leaves_the_middle_stretch_untimed(tmp_path):
    with Rig() as rig:
        rig.set_up(reminders_s=list(range(600, 9000, 600)))
        for _ in range(2):
            rig.undock()
            rig.run(250)
            rig.set_battery(3300)
            rig.run(1500)
            rig.dock()  # with no host at the other end
            rig.run(400)
            rig.set_battery(4000)
        assert rig.reminders_felt() == []
        epochs = read_klog(rig.download(tmp_path)).epochs
    assert np.isnat(epochs["time"]).tolist() == [False] * 2 + [True] * 5 + [False] * 3


@pytest.mark.parametrize("wrong_by_s", [-HOUR_S, HOUR_S, 400 * DAY_S])
def test_a_host_with_a_wrong_clock_does_not_move_the_reminders(wrong_by_s):
    with Rig() as rig:
        rig.set_up(reminders_s=[100, 1000])
        rig.press(after_s=110)
        rig.run_to(500)
        rig.ask(protocol.ANCHOR, utc_ms=round(1000 * (rig.now() + wrong_by_s)))
        rig.hang()
        rig.run_to(1030)
        assert rig.reminders_felt() == pytest.approx([100, 1000], abs=2)


def test_a_host_cannot_set_a_lost_clock_back_to_repeat_a_reminder():
    with Rig() as rig:
        rig.set_up(reminders_s=[100, 2000])
        rig.press(after_s=110)
        rig.run_to(1500)
        rig.cut_power()
        rig.run(5)
        rig.ask(protocol.ANCHOR, utc_ms=1000 * (rig.started + 90))
        rig.run(600)
        assert rig.status()["utc_ms"] is None
        assert rig.reminders_felt() == pytest.approx([100], abs=1.5)


def test_a_power_cut_while_waiting_starts_the_recording_and_never_shortens_it():
    with Rig() as rig:
        rig.set_up(start=int(rig.now()) + 1000, length_s=600)
        rig.cut_power(60)
        rig.run_to(590)
        assert rig.status()["state"] == "recording"
        rig.run_to(700)
        assert rig.status()["stop_reason"] == "complete"


def test_a_watchdog_reset_does_not_pass_for_the_clock_of_an_earlier_boot():
    with Rig() as rig:
        rig.set_up(length_s=5)
        rig.run(10)
        rig.cut_power(HOUR_S)
        rig.run(2 * HOUR_S)
        rig.hang()
        rig.run(20)
        assert rig.status()["utc_ms"] is None


def test_a_watchdog_reset_while_starting_after_a_power_cut_does_not_pass_for_a_known_time():
    with Rig() as rig:
        rig.set_up(start=int(rig.now()) + 100, reminders_s=[100])
        sabotage(rig, "Store.read", times=1, failure="board.hang()")
        rig.cut_power(HOUR_S)
        rig.run(HOUR_S + 300)
        assert (rig.status()["utc_ms"], rig.status()["faults"], rig.reminders_felt()) == (None, 1, [])


def test_the_tick_counter_wraps_unnoticed_in_a_hold_and_a_buzz():
    with Rig() as rig:
        wrap_s = rig.evaluate("(1 << 30) - board.ticks_ms()") / 1000
        rig.set_up(reminders_s=[int(wrap_s) - 1])
        rig.press(after_s=wrap_s - 1)
        rig.run(245)
        assert rig.evaluate("board.ticks_ms()") < 200_000
        assert len(rig.events(log.ACKNOWLEDGED)) == 1
        assert max(buzz.seconds for buzz in rig.buzzes) < 0.9
        assert not (rig.epochs()["flags"] & log.SAMPLES_LOST).any()
        assert abs(clock_error_s(rig)) < 0.6


def test_a_finished_logger_left_running_for_weeks_starts_its_clock_again():
    with Rig() as rig:
        rig.set_up(length_s=130)
        rig.run(140)
        skip_days(rig, 47)
        anchor = rig.ask(protocol.ANCHOR, utc_ms=round(1000 * (rig.now() + 47 * DAY_S)))
        assert (anchor["boot"], anchor["logged"]) == (1, True)
        assert anchor["time_ms"] < 2000
