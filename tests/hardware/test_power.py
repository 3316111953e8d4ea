import dataclasses

import pytest

from tools.emulator import Counters
from tools.hardware import power

NOTHING = Counters(*[0] * len(dataclasses.fields(Counters)))


def test_the_budget_weighs_each_current_by_its_share_of_the_time():
    spent = dataclasses.replace(NOTHING, seconds=100, sleep_s=96, cpu_s=1, bus_s=2, flash_s=1)
    budget = power.currents_ma(spent)
    assert budget["light sleep"] == pytest.approx(1.35 * 0.96)
    assert budget["computing"] + budget["waiting for the sensor's bus"] == pytest.approx(28 * 0.03)
    assert budget["writing flash"] == pytest.approx(0.48)
    assert budget["reminders"] == pytest.approx(80 * 12 * 4 * 2.4 / 86400)
    assert power.days(1.0) == pytest.approx(475 / 24)
