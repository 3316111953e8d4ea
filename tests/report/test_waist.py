import re

from kinelog.report.wording import percent
from tests.report.reading import cut, page_of, simulated, untimed


def test_the_waist_borrows_nothing_of_the_wrist():
    result = simulated(site="waist")
    page = page_of(result)
    disclaimed = f"PTB, PTD and the category are not given. {result.summary['category_reason']}"
    assert disclaimed in page.front
    rest = page.text.replace(disclaimed, "")
    assert not re.findall(
        r"(?i)\b(?:ptb|ptd|bks|dks|target|normal|category|awake|fluctuator)\b|_bks|_dks", rest
    )


def test_page_one_gives_the_measures_and_calls_the_limit_provisional():
    result = simulated(site="waist")
    waist, front = result.summary["waist"], page_of(result).front
    assert f"for {percent(waist['daytime_percent_above_limit'])} of the still daytime" in front
    assert f"Dyskinesia severity | {waist['daytime_severity_mg']:.0f} milli-g" in front
    assert f"{waist['at_peak']['severity_mg']:.0f} milli-g at 46–90 minutes after doses" in front
    assert f"Walking was {waist['walking_change_percent']:.0f}% more vigorous" in front
    assert "The control limit is provisional" in front
    assert "not a certified medical device" in front


def test_each_day_shows_its_reminders():
    assert "Reminder | Acknowledged" in page_of(simulated(site="waist")).text


def test_without_a_time_the_whole_wear_is_reported():
    result = untimed(cut(simulated(site="waist"), slice(400, 700), doses=()))
    front = page_of(result).front
    assert (
        f"Over the whole wear, dyskinesia severity was {result.summary['waist']['severity_mg']:.0f} milli-g"
        in front
    )
    assert "By day" not in front
