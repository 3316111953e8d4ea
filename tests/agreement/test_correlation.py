import numpy as np
import pytest

from kinelog.agreement.correlation import correlate, fisher_interval


def test_spearman_from_its_definition():
    # Rank differences of 1, 1, 1, 1 and 0: rho = 1 - 6 * 4 / (5 * 24), and z = atanh(0.8) +- 1.96 / sqrt(2).
    found = correlate(np.array([1.0, 2, 3, 4, 500]), np.array([2.0, 1, 4, 3, 5]))["spearman"]
    assert found["r"] == pytest.approx(0.8)
    assert found["interval"] == pytest.approx([-0.2796, 0.9862], abs=1e-4)


def test_an_exponential_trend_is_straight_once_logged_and_claims_no_certainty():
    ratings = np.array([0.0, 1, 2, 4])
    found = correlate(np.exp(ratings), ratings)
    assert found["pearson_log"]["r"] == pytest.approx(1)
    assert found["spearman"] == {"r": pytest.approx(1), "interval": None, "p": pytest.approx(2 / 24)}


@pytest.mark.parametrize(("rho", "printed"), [(0.70, [0.33, 0.88]), (0.91, [0.76, 0.97])])
def test_the_waist_papers_intervals_are_fishers_at_90_percent(rho, printed):
    assert fisher_interval(rho, 13, confidence=0.9) == pytest.approx(printed, abs=0.006)


@pytest.mark.parametrize(
    ("values", "ratings", "reason"),
    [
        ([1, 2, 3, np.nan], [1, 2, 3, 4], "needs 4 patients"),
        ([1, 2, 3, 4], [0.3, 0.1 + 0.2, 0.3, 0.3], "same rating"),
        ([2, 2, 2, 2], [1, 2, 3, 4], "same value"),
        ([0, 2, 3, 4], [1, 2, 3, 4], "no logarithm"),
    ],
)
def test_what_cannot_be_correlated_says_why(values, ratings, reason):
    found = correlate(np.array(values, float), np.array(ratings, float))
    assert found["pearson_log"] is None
    assert reason in found["reason"]
