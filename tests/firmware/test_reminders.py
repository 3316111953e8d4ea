from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from kinelog import features
from kinelog.device.plan import Plan
from kinelog_spec import log, protocol
from tests.firmware.rig import DAY_S, HOUR_S, Rig, sine

DOSES = (log.ACKNOWLEDGED, log.UNSCHEDULED_DOSE)


def doses(rig):
    return [(log.EVENT_NAMES[event.code], event.value) for event in rig.events(*DOSES)]


def test_an_unanswered_reminder_repeats_three_times_and_is_logged_once():
    with Rig() as rig:
        rig.set_up(reminders_s=[100])
        rig.wear(900)
        assert rig.reminders_felt() == pytest.approx([100, 160, 220, 280], abs=1.5)
        assert [event.value for event in rig.events(log.REMINDER)] == [0]
        assert doses(rig) == []


def test_a_hold_answers_a_reminder_and_ends_its_repeats():
    with Rig() as rig:
        rig.set_up(reminders_s=[100, 400])
        rig.press(hold_s=2.1, after_s=170)
        rig.press(hold_s=2.1, after_s=400.5)
        rig.wear(900)
        assert rig.reminders_felt() == pytest.approx([100, 160, 400], abs=1.5)
        assert doses(rig) == [("acknowledged", 0), ("acknowledged", 1)]
        assert rig.events(log.ACKNOWLEDGED)[0].time_ms == pytest.approx(172_000, abs=600)
        assert any(0.15 < buzz.seconds < 0.3 and 171 < buzz.start - rig.started < 173 for buzz in rig.buzzes)


def test_other_holds_are_unscheduled_doses_and_making_sure_counts_once():
    with Rig() as rig:
        rig.set_up(reminders_s=[100])
        for after_s in (20, 30, 100 + HOUR_S + 60):
            rig.press(after_s=after_s)
        rig.wear(2 * HOUR_S)
        assert doses(rig) == [("unscheduled_dose", 0)] * 2
        assert sum(buzz.seconds < 0.3 for buzz in rig.buzzes) == 3


@pytest.mark.parametrize(
    ("hz", "share_down"), [(3, 0.7), (4, 0.5), (5, 0.7), (6, 0.6), (8.33, 0.7), (11.1, 0.6), (0.5, 0.5)]
)
def test_tremor_and_knocks_on_the_button_are_no_dose(hz, share_down):
    with Rig() as rig:
        rig.set_up(reminders_s=[5])
        for tap in range(round(40 * hz)):
            rig.press(hold_s=share_down / hz, after_s=10 + tap / hz)
        rig.wear(70)
        assert doses(rig) == []
        assert rig.reminders_felt() == pytest.approx([5, 65], abs=1.5)


def test_a_shaky_hold_that_slips_now_and_then_still_counts():
    with Rig() as rig:
        rig.set_up(reminders_s=[5])
        for piece in range(8):
            rig.press(hold_s=0.46, after_s=10 + piece / 2)
        rig.wear(20)
        assert doses(rig) == [("acknowledged", 0)]


def test_lying_on_the_button_is_logged_as_such_and_does_not_keep_the_logger_awake():
    with Rig() as rig:
        rig.set_up()
        rig.press(hold_s=HOUR_S, after_s=10)
        rig.undock()
        wakes = rig.evaluate("board.wakes")
        rig.wear(HOUR_S + 60)
        assert rig.evaluate("board.wakes") - wakes < 2.1 * (HOUR_S + 60)
        codes = [event.code for event in rig.events(*DOSES, log.BUTTON_STUCK)]
        assert codes == [log.UNSCHEDULED_DOSE, log.BUTTON_STUCK]
        assert sum(flash.seconds for flash in rig.flashes) < 5


def test_a_press_lights_the_led_only_while_all_is_well():
    with Rig() as rig:
        rig.press(hold_s=1)
        rig.run(5)
        assert rig.flashes == []
        rig.set_up()
        rig.press(hold_s=1)
        rig.run(5)
        assert len(rig.flashes) == 1


def test_the_motor_is_not_scored_as_movement():
    with Rig(sine(500, mg=20)) as rig:
        rig.set_up(reminders_s=[130])
        rig.press(after_s=200)
        rig.wear(365)
        epochs = rig.epochs()
    assert (epochs["flags"] & log.MOTOR > 0).tolist() == [False, True, False]
    table = features.decode(epochs["body"][:, : log.FEATURE_BYTES])
    assert table["windows"][1] > 50
    for band in ("mid_mean_mg2", "impact_mean_mg2", "voluntary_max_mg2"):
        assert table[band][1] < 1.3 * max(table[band][0], table[band][2]), band


def test_the_virtual_motor_does_shake_the_sensor():
    with Rig(speed=20) as rig:
        quiet, shaken = (
            rig.ask(protocol.PROBE, what="sensor", duration_ms=600, motor=on) for on in (False, True)
        )
    assert max(quiet["noise_ug"]) < 6000 < 100_000 < min(shaken["noise_ug"])


@pytest.mark.parametrize("reset_s", [85, 92, 95, 99.9, 100.6, 101.5, 130, 158])
def test_a_watchdog_reset_around_a_reminder_neither_doubles_nor_loses_it(reset_s):
    with Rig() as rig:
        rig.set_up(reminders_s=[100, 1000])
        rig.run_to(reset_s)
        rig.hang()
        rig.press(after_s=190 - reset_s)
        rig.run_to(1030)
        assert [event.value for event in rig.events(log.REMINDER)] == [0, 1]
        assert doses(rig) == [("acknowledged", 0)]
        felt = rig.reminders_felt()
    assert 99 < felt[0] < 111
    assert felt[-1] == pytest.approx(1000, abs=2)
    assert np.diff(felt).min() > 45


def test_a_reminder_that_would_be_late_is_dropped_and_logged():
    with Rig() as rig:
        rig.set_up(start=int(rig.now()) - 600, reminders_s=[100, 700])
        rig.run_to(730)
        assert rig.reminders_felt() == pytest.approx([700], abs=1.5)
        assert [event.value for event in rig.events(log.REMINDER_SKIPPED)] == [0]


@pytest.mark.parametrize(
    "evening", [datetime(2027, 3, 27, 23, tzinfo=UTC), datetime(2027, 10, 30, 23, tzinfo=UTC)]
)
def test_reminders_follow_the_wall_clock_when_it_changes(evening):
    zone = ZoneInfo("Europe/London")
    with Rig(start=evening) as rig:
        with rig.host() as host:
            host.set_up(Plan("P1", zone.key, doses=(time(0, 30), time(1, 30), time(4)), days=1))
        rig.wear(5.2 * HOUR_S)
        first_buzzes = rig.reminders_felt()[::4]
        assert np.diff(rig.epochs()["time_ms"]) == pytest.approx(120_000, abs=1)
        felt = [f"{datetime.fromtimestamp(rig.started + at_s + 1, zone):%H:%M}" for at_s in first_buzzes]
    assert felt == ["00:30", "02:30" if evening.month == 3 else "01:30", "04:00"]


def test_the_most_reminders_are_accepted_and_read_back_after_a_reset():
    reminders_s = list(range(3000, 14 * DAY_S, 3000))[:400]
    with Rig() as rig:
        rig.set_up(length_s=14 * DAY_S, reminders_s=reminders_s, patient="é😀" * 32)
        rig.hang()
        rig.run_to(3010)
        status = rig.status()
        assert (status["reminders"], status["reminded"], status["plan"]["patient"]) == (400, 1, "é😀" * 32)
        assert status["next_reminder"] == rig.started + 6000
        assert rig.log().plan["reminders_s"] == reminders_s
