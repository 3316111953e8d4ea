import numpy as np
import pytest
from scipy import stats

from kinelog.cohort.statistics import before_and_after, correlation, spread


def sample(mean, sd, count):
    values = np.random.default_rng(int(mean)).normal(size=count)
    return mean + sd * (values - values.mean()) / values.std(ddof=1)


@pytest.mark.parametrize(
    ("before", "after", "count", "percent", "effect_size"),
    [
        ((29.8, 19.4), (25.6, 19.1), 57, 14.1, 0.22),
        ((38, 10.2), (32.7, 10.9), 57, 13.9, 0.49),
        ((65.8, 18.4), (55.7, 20.5), 57, 15.4, 0.49),
        ((7.7, 4), (4.3, 4.3), 27, 44.2, 0.79),
        ((58, 18), (45, 23), 27, 22.4, 0.57),
        ((42, 20), (23, 16), 27, 45.2, 1.19),
    ],
)
def test_the_papers_table_5_follows_from_its_means_and_sds(before, after, count, percent, effect_size):
    row = before_and_after(sample(*before, count), sample(*after, count))
    assert row["percent_change"] == pytest.approx(-percent, abs=0.06)
    assert row["effect_size"] == pytest.approx(-effect_size, abs=0.006)


def test_welchs_and_the_paired_test_use_only_people_with_both_values():
    before, after = sample(63, 22, 57), sample(50, 24, 57)
    row = before_and_after(np.r_[before, np.nan, 5], np.r_[after, 5, np.nan], limit=30)
    assert row["n"] == 57
    assert row["welch_p"] == pytest.approx(stats.ttest_ind(before, after, equal_var=False).pvalue)
    assert row["paired_p"] == pytest.approx(stats.ttest_rel(before, after).pvalue)
    assert row["percent_change_from_limit"] == pytest.approx(-100 * 13 / 33)


def test_correlation_has_fishers_interval():
    row = correlation(np.array([1, 2, 3, 4, 5, np.nan]), np.array([2, 1, 4, 3, 5, 9.0]))
    assert (row["n"], row["r"]) == (5, 0.8)
    assert row["interval"] == pytest.approx(
        np.tanh(np.arctanh(0.8) + np.array([-1.959964, 1.959964]) / 2**0.5)
    )


@pytest.mark.parametrize("values", [[], [1.0], [0.1] * 7])
def test_too_few_or_equal_values_give_a_reason_and_no_test(values):
    values = np.array(values)
    related, changed = correlation(values, values), before_and_after(values, values)
    assert related["r"] is changed["welch_p"] is None
    assert all(row["reason"] for row in (related, changed))


def test_spread():
    found = spread(np.r_[np.arange(11.0), np.nan])
    assert found == pytest.approx(
        {"n": 11, "mean": 5, "sd": 11**0.5, "p10": 1, "median": 5, "p75": 7.5, "p90": 9}
    )
