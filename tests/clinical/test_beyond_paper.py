import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy import stats

from kinelog.clinical import dose_curves
from kinelog.clinical.bootstrap import Spread, margin
from kinelog.model import Dose
from tests.clinical.wearers import Wearer, responder

DOSES = ("07:00", "11:00", "15:00")


def beyond(wearer, **options):
    return wearer.summary(**options)["beyond_paper"]


def cycling(**options):
    """Severity 4, falling to 1 from 30 to 150 minutes after each dose."""
    wearer = Wearer(doses=DOSES, severity=4.0, **options)
    for hour in (7, 11, 15):
        wearer.set(f"{hour:02}:30", f"{hour + 2:02}:30", severity=1)
    return wearer


def test_interval_of_equal_days_is_students_interval_of_the_daily_values():
    wearer, hours = Wearer(), np.array([3, 4, 4, 5, 6, 5])
    for day, length in enumerate(hours):
        wearer.set("09:00", f"{9 + length}:00", [day], dks=20)
    daily = 100 * hours / 9
    expected = stats.t.interval(0.95, 5, daily.mean(), stats.sem(daily))
    assert beyond(wearer, intervals=True)["intervals"]["ptd"] == approx(expected, abs=0.5)


@pytest.mark.parametrize("days", [3, 4, 6, 7, 9, 14, 30, 400])
def test_margin_uses_students_t(days):
    assert margin(Spread(1, days)) == approx(stats.t.ppf(0.975, days - 1), rel=0.004)


def test_intervals_are_repeatable_stay_in_range_and_change_nothing_else():
    wearer = responder(4, 2).set("09:00", "12:00", [0], dks=20)
    first, again, without = (wearer.summary(intervals=wanted) for wanted in (True, True, False))
    assert first == again
    assert first["beyond_paper"]["intervals"]["ptd"][0] == 0
    assert {key for key in first if first[key] != without[key]} == {"beyond_paper", "reasons"}


def test_two_days_give_no_interval():
    summary = responder(4, 2, days=2).summary(intervals=True)
    assert set(summary["beyond_paper"]["intervals"].values()) == {None}
    assert summary["beyond_paper"]["category_probabilities"] is None
    assert "3 days" in summary["reasons"]["intervals"]


def test_category_probabilities_follow_the_binomial():
    # Three mornings respond by 1.6 and three by 0.8: the mean reaches 1.15 with three or more of the former.
    found = beyond(responder(3.6, 2).set("06:00", "07:30", range(3), severity=2.8), intervals=True)
    probabilities = found["category_probabilities"]
    assert probabilities["FCp"] == approx(42 / 64, abs=0.03)
    assert probabilities["FCp"] + probabilities["NFU"] == approx(1)


def test_each_dose_is_timed_from_its_acknowledgement():
    wearer = cycling().acknowledge(10)
    found = beyond(wearer)
    dose = found["doses"][1]
    assert (dose["time"], dose["outcome"]) == ("2025-06-02T11:10:00+00:00", "response")
    assert (dose["size"], dose["onset_minutes"], dose["duration_minutes"]) == (3, 20, 120)
    assert dose["duration_is_minimum"] is False
    assert found["dose_response"]["median_duration_minutes"] == 120
    assert len(dose_curves(wearer.result())[1]) == found["dose_response"]["responses"] == 18


def test_a_dose_fails_only_if_it_was_taken_needed_and_watched():
    wearer = cycling().acknowledge(missed=[4]).set("11:00", "14:00", [0, 1, 3], severity=4)
    found = beyond(wearer.set("10:00", "14:00", [2], severity=1).drop("11:40", "14:00", [3]))
    outcomes = [dose["outcome"] for dose in found["doses"][1::3]]
    assert outcomes == ["failure", "no response", "in target", "not assessable", "response", "response"]
    assert found["dose_response"]["failures"] == 1


def test_a_response_cut_short_by_the_next_dose_or_a_gap_has_only_a_minimum_duration():
    found = beyond(responder(4, 1, doses=DOSES).drop("09:00", "10:00", [1]))
    durations = [(dose["duration_minutes"], dose["duration_is_minimum"]) for dose in found["doses"][:4:3]]
    assert durations == [(230, True), (88, True)]
    assert found["dose_response"]["median_duration_minutes"] is None


def test_adherence():
    wearer = cycling(days=2).acknowledge([0, 4, 30, 32, 10, 0], missed=[5])
    wearer.doses += [Dose(None, wearer.at(0, "20:00")), Dose(wearer.at(5, "07:00"))]
    assert beyond(wearer)["adherence"] == approx(
        {
            "reminders": 6,
            "acknowledged": 5,
            "percent_acknowledged": 100 * 5 / 6,
            "percent_on_time": 100 * 4 / 6,
            "median_delay_minutes": 10,
            "unscheduled": 1,
        }
    )


def test_a_reminder_that_the_logger_could_not_give_is_not_held_against_the_wearer():
    wearer = cycling().acknowledge(missed=[1])
    found = beyond(wearer, source={"reminders_not_given": [wearer.doses[1].reminder.isoformat()]})
    assert found["doses"][1]["status"] == "not reminded"
    assert (found["adherence"]["reminders"], found["adherence"]["percent_acknowledged"]) == (17, 100)


def test_stated_dose_times_are_not_missed_doses():
    summary = cycling().summary()
    assert summary["beyond_paper"]["adherence"] is None
    assert "stated" in summary["reasons"]["adherence"]


def test_a_late_sleeper_gets_an_estimate_from_later_doses_and_no_category():
    summary = cycling().set("00:00", "08:00", bks=100).summary()
    estimate = summary["beyond_paper"]["estimate"]
    assert summary["category"] is None
    assert (estimate["category"], estimate["basis"], estimate["response"]) == ("FCwo", "later doses", 3)


def test_a_wearer_woken_by_the_reminder_still_shows_the_unmedicated_morning():
    estimate = beyond(responder(4, 1, doses=DOSES).set("00:00", "07:10", bks=100).acknowledge(10))["estimate"]
    assert (estimate["category"], estimate["basis"], estimate["response"]) == ("FCp", "all doses", 3)


@pytest.mark.parametrize("bks", [45, 100])
def test_without_an_active_morning_the_estimate_admits_that_it_cannot_see_a_lasting_response(bks):
    estimate = beyond(responder(4, 1, doses=DOSES).set("00:00", "07:30", bks=bks))["estimate"]
    assert (estimate["category"], estimate["candidates"]) == (None, ["NFC", "FCp"])
    assert "not seen unmedicated" in estimate["reason"]


def late_sleeper_who_misses_a_dose():
    """The 11:00 dose of the second day is not acknowledged, so 13:00 is six hours from the last."""
    return responder(4, 1, doses=DOSES).set("00:00", "07:30", bks=100).acknowledge(missed=[4])


def test_a_missed_dose_shows_a_late_sleeper_unmedicated():
    estimate = beyond(late_sleeper_who_misses_a_dose().set("13:00", "15:30", [1], severity=4))["estimate"]
    assert (estimate["category"], estimate["basis"], estimate["response"]) == ("FCp", "later doses", 3)
    assert "seems to have been missed" in estimate["reason"]


def test_no_change_after_a_missed_dose_is_no_response_unless_it_was_taken():
    estimate = beyond(late_sleeper_who_misses_a_dose())["estimate"]
    assert estimate["category"] == "NFC"
    assert "If every dose was taken after all" in estimate["reason"]


def late_sleeper_who_misses_an_evening_dose(usual, missed):
    """The 19:00 dose of the second day is not acknowledged, so 21:00 is six hours from the last."""
    wearer = responder(4, 1, doses=(*DOSES, "19:00")).set("00:00", "07:30", bks=100).acknowledge(missed=[7])
    return (
        wearer.set("21:00", "21:44", severity=usual).set("21:00", "21:44", [1], severity=missed).drop("21:44")
    )


@pytest.mark.parametrize(
    ("usual", "missed", "candidates", "response"),
    [(1, 4, ["FCp"], 3), (1.8, 4, ["FCp"], 2.2), (1.8, 2.4, ["NFC"], 0.6), (4, 4, ["NFC", "FCp"], 0)],
)
def test_a_missed_evening_dose_counts_for_what_other_evenings_do_not_show(
    usual, missed, candidates, response
):
    estimate = beyond(late_sleeper_who_misses_an_evening_dose(usual, missed))["estimate"]
    assert (estimate["candidates"], estimate["response"]) == (candidates, approx(response))


def test_an_evening_long_after_the_last_dose_of_the_day_is_not_a_missed_dose():
    wearer = responder(4, 1, doses=DOSES).set("00:00", "07:30", bks=100).acknowledge(missed=[0])
    assert beyond(wearer.set("20:00", "24:00", severity=1.5))["estimate"]["candidates"] == ["NFC", "FCp"]


@pytest.mark.parametrize(("peak", "candidates"), [(3.8, ["NFU", "FUp"]), (3.9, ["NFU"])])
def test_near_the_top_of_the_scale_there_is_no_room_for_an_unseen_response(peak, candidates):
    wearer = responder(peak, peak, doses=DOSES).set("00:00", "07:30", bks=100)
    estimate = beyond(wearer)["estimate"]
    assert estimate["candidates"] == candidates
    assert "not seen unmedicated" in estimate["reason"]


def test_a_mostly_inactive_morning_is_read_from_its_active_part_and_pointed_out():
    estimate = beyond(responder(4, 1, doses=DOSES).set("00:00", "06:50", bks=45, severity=5))["estimate"]
    assert (estimate["category"], estimate["basis"], estimate["response"]) == ("FCp", "all doses", 3)
    assert "mostly inactive" in estimate["reason"]


def test_a_reminder_that_was_not_given_or_is_seldom_answered_shows_nobody_unmedicated():
    wearer = late_sleeper_who_misses_a_dose()
    not_given = {"reminders_not_given": [wearer.doses[4].reminder.isoformat()]}
    assert beyond(wearer, source=not_given)["estimate"]["category"] is None
    assert beyond(wearer.acknowledge(missed=range(1, 18)))["estimate"]["category"] is None


@pytest.mark.parametrize(
    ("slow", "quick", "category"), [(37.2, 28.8, "FUwo"), (30, 26, "NFU"), (34, 15, "FCwo")]
)
def test_the_estimate_reads_bks_and_is_given_beside_the_papers_category(slow, quick, category):
    wearer = cycling()
    wearer.epochs["bks"] = np.where(wearer.epochs.pop("severity") == 1, quick, slow).astype(float)
    summary = wearer.summary()
    assert summary["beyond_paper"]["estimate"]["category"] == summary["category"] == category
    assert summary["beyond_paper"]["estimate"]["response"] == approx((slow - quick) / 5.6)


def test_the_estimate_leaves_out_a_missed_dose_unless_the_button_is_seldom_used():
    assert (
        beyond(cycling().acknowledge(missed=[4]).set("11:00", "14:00", [1], severity=4))["estimate"][
            "response"
        ]
        == 3
    )
    assert beyond(cycling().acknowledge(missed=range(1, 18)))["estimate"]["category"] == "FCwo"


def test_no_estimate_from_a_few_minutes():
    summary = cycling(days=1).drop("07:50").summary()
    assert summary["beyond_paper"]["estimate"] is None
    assert "Too few epochs" in summary["reasons"]["estimate"]


def test_a_response_seen_through_dyskinesia_is_pointed_out():
    summary = cycling(dks=20.0).summary()
    assert "Dyskinesia at the peak" in summary["warnings"][0]
    assert "Dyskinesia at the peak" in summary["beyond_paper"]["estimate"]["reason"]


def test_dyskinesia_that_fills_the_quiet_epochs_is_not_a_response():
    wearer = Wearer(doses=DOSES, bks=30.0)
    wearer.epochs["bks"][::5] = wearer.epochs["bks"][2::5] = 50
    for hour in (int(dose[:2]) for dose in DOSES):
        wearer.set(f"{hour:02}:30", f"{hour + 2:02}:00", bks=30, dks=20)
    estimate = beyond(wearer)["estimate"]
    assert (estimate["category"], estimate["response"]) == ("NFU", 0)
    assert "median severity" in estimate["reason"]


@pytest.mark.parametrize(("end", "usable"), [("13:30", 4), ("13:32", 3)])
def test_under_four_usable_days_is_too_little(end, usable):
    summary = Wearer(4).set("09:00", end, [0], worn=False).summary()
    assert summary["quality"]["usable_days"] == usable
    assert any("Too little wear" in warning for warning in summary["warnings"]) == (usable < 4)


def test_a_mostly_inactive_day_is_pointed_out():
    assert "67% of the worn daytime" in Wearer().set("09:00", "15:00", bks=50).summary()["warnings"][0]
