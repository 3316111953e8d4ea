import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinelog.clinical import Parameters
from kinelog.clinical.smoothing import median_bks, smoothed_bks
from kinelog.errors import InputError
from tests.clinical.wearers import Wearer

RULES = Parameters()


def own_scores(days=6, scatter=7.0, bks=26.0):
    """The vigour column marks scores as kinelog's own. Its values are not read."""
    wearer = Wearer(days, bks=bks, vigour_mg=100.0)
    wearer.epochs["bks"] += np.random.default_rng(0).normal(0, scatter, len(wearer.day))
    return wearer


def test_steadying_has_less_noise_than_the_median_at_the_same_level():
    epochs = own_scores().epochs
    steadied, median = smoothed_bks(epochs, RULES), median_bks(epochs, RULES)
    assert steadied.std() < 0.8 * median.std()
    assert np.median(steadied) == pytest.approx(np.median(median), abs=0.3)


def test_steadying_keeps_the_size_of_a_response():
    wearer = own_scores()
    wearer.epochs["bks"][wearer.during("12:00")] += 8
    steadied = smoothed_bks(wearer.epochs, RULES)
    before, after = (
        steadied[wearer.during(*hours)].mean() for hours in (("01:00", "11:00"), ("13:00", "23:00"))
    )
    assert after - before == pytest.approx(8, abs=0.5)


def test_a_steady_wearer_keeps_the_median_and_its_sharp_changes():
    epochs = own_scores(1, scatter=0, bks=38.0).set("10:00", "12:00", bks=18).epochs
    np.testing.assert_array_equal(smoothed_bks(epochs, RULES), epochs["bks"])


def test_a_knock_moves_a_slow_wearer_by_under_a_fifth_of_a_level():
    wearer = own_scores(1, scatter=3, bks=36.0)
    before = smoothed_bks(wearer.epochs, RULES)
    after = smoothed_bks(wearer.set("12:00", "12:02", bks=0).epochs, RULES)
    assert 0 < (before - after).max() < 0.2 * RULES.bks_per_level


def test_severity_is_steadied_for_our_own_scores_only_and_only_if_asked():
    wearer = own_scores(1)
    steadied = wearer.result().epochs["severity"]
    plain = wearer.result(parameters=Parameters(steady_minutes=0)).epochs["severity"]
    assert steadied.std() < 0.8 * plain.std()
    del wearer.epochs["vigour_mg"]
    np.testing.assert_array_equal(wearer.result().epochs["severity"], plain)


@given(st.lists(st.tuples(st.integers(1, 1200), st.floats(0, 100), st.booleans()), max_size=40))
def test_steadying_equals_the_plain_definition(rows):
    gaps_s, bks, worn = np.array(rows, float).reshape(-1, 3).T
    epochs = {"seconds": np.cumsum(gaps_s), "bks": bks, "worn": worn > 0, "vigour_mg": bks}
    expected = median_bks(epochs, RULES)
    awake, active = np.isfinite(expected), expected < 50
    if active.any():
        reach = 4 * np.median(np.abs(bks - expected)[active])
        for row in np.flatnonzero(awake):
            weights = np.maximum(1800 - np.abs(epochs["seconds"] - epochs["seconds"][row]), 0) * awake
            vigour = np.exp(-np.clip(bks, expected[row] - reach, expected[row] + reach) / 10.5)
            expected[row] = -10.5 * np.log(np.average(vigour, weights=weights))
        expected += np.median((bks - expected)[active])
    np.testing.assert_allclose(smoothed_bks(epochs, RULES), expected, atol=1e-9)


@pytest.mark.parametrize("bad", [{"steady_minutes": -1}, {"steady_reach": -1}, {"steady_bks_per_log": 0}])
def test_unusable_parameters_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        Parameters(**bad)
