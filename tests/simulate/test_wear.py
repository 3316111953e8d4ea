from dataclasses import replace
from datetime import datetime, time
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from kinelog.errors import InputError
from kinelog.features import measure
from kinelog.scoring import PROVISIONAL, score
from kinelog.simulate import PRESETS, Patient, random_patient, simulate

CATEGORIES = [name for name in PRESETS if name != "healthy"]
UNINTERRUPTED = replace(PRESETS["healthy"], naps_per_day=0, rests_per_day=0, removals_per_day=0)


def samples(wear, **options):
    return np.concatenate([block.xyz_g for block in wear.signal(**options).blocks])


def test_a_seed_fixes_the_samples():
    one, again, other = (samples(simulate(Patient(seed=seed), days=0.01)) for seed in (1, 1, 2))
    assert one.shape == (864 * 50, 3)
    assert np.array_equal(one, again)
    assert np.abs(one - other).mean() > 0.05


def test_part_of_a_day_has_the_samples_of_the_whole():
    wear = simulate(days=0.125)
    assert np.array_equal(samples(wear, hours=(19, 20)), samples(wear)[3600 * 50 : 7200 * 50])


@pytest.mark.parametrize("rate_hz", [25, 49.6, 100])
def test_the_movement_is_the_same_at_any_rate(rate_hz):
    wear = simulate(replace(PRESETS["FCwo"], noise_mg=0), days=0.05)
    reference, found = (measure(wear.signal(rate))[0] for rate in (40, rate_hz))
    assert found["mid_mean_mg2"] == pytest.approx(reference["mid_mean_mg2"], rel=0.02, abs=0.01)


@pytest.mark.parametrize("name", CATEGORIES)
def test_each_preset_is_clearly_of_its_category(name):
    truth = simulate(name).truth
    assert truth.category == name
    assert truth.margin > 0.25


def test_a_healthy_wearer_has_no_doses_and_no_signs():
    wear = simulate("healthy")
    assert (wear.doses, wear.truth.category, wear.truth.ptb, wear.truth.ptd) == ((), None, 0, 0)


def test_half_the_effect_has_gone_after_the_stated_benefit():
    patient = Patient(off_severity=4, on_severity=1, benefit_minutes=150, doses=(time(7),), late_share=0)
    by_day = simulate(patient, days=30).truth.epochs["severity"].reshape(30, 720)
    since_dose = np.median(by_day, axis=0)[13 * 30 :]
    assert since_dose[[0, 30, 75, 150]] == pytest.approx([4, 1, 2.5, 4], abs=0.3)


def test_missed_doses_are_not_pressed_and_do_nothing():
    wear = simulate(Patient(missed_share=1), days=2)
    assert (len(wear.doses), wear.presses) == (8, [])
    assert (wear.truth.category, wear.truth.levodopa_response) == ("NFU", 0)


def test_late_doses_are_pressed_late():
    doses = simulate(Patient(late_share=1), days=2).doses
    assert all(15 * 60 <= (dose.taken - dose.reminder).total_seconds() <= 45 * 60 for dose in doses)


def test_doses_follow_the_wall_clock_across_a_clock_change():
    wear = simulate(
        Patient(doses=(time(7),)), days=2, start=datetime(2026, 3, 28, tzinfo=ZoneInfo("Europe/London"))
    )
    first, second = (dose.reminder for dose in wear.doses)
    assert (first.hour, second.hour, second.timestamp() - first.timestamp()) == (7, 7, 23 * 3600)


def test_a_removed_logger_feels_only_gravity_and_noise_and_cools():
    wear = simulate(Patient(removals_per_day=4, noise_mg=4), days=1)
    off = ~wear.truth.epochs["worn"]
    epoch = next(index for index in range(9, len(off) - 1) if off[index - 9 : index + 2].all())
    block = next(block for block in wear.signal().blocks if block.start_s == epoch // 5 * 600)
    xyz_g = block.xyz_g[epoch % 5 * 6000 :][:6000]
    assert xyz_g.std(axis=0) == pytest.approx(0.004, rel=0.05)
    assert np.linalg.norm(xyz_g.mean(axis=0)) == pytest.approx(1, abs=0.001)
    assert block.temperature_c[epoch % 5 * 2] < 23


@pytest.mark.parametrize("severity", [1.8, 3.2])
def test_a_true_severity_gives_its_median_bks_with_the_scatter_of_real_wrists(severity):
    """If the scale or the vigour's formula has changed, measure body._TYPICAL_VIGOUR_MG again."""
    patient = replace(UNINTERRUPTED, off_severity=severity, on_severity=severity)
    wears = [simulate(replace(patient, seed=seed), days=1) for seed in range(6)]
    vigour_mg = np.concatenate([score(wear.recording(hours=(7, 21)))["vigour_mg"] for wear in wears])
    assert PROVISIONAL.bks(np.median(vigour_mg)) == pytest.approx(26 + 5.6 * (severity - 2.5), abs=1)
    assert 0.68 < np.log(vigour_mg).std() < 0.9


def test_random_patients_vary_and_a_third_are_in_bed_at_the_first_dose():
    patients = [random_patient(seed) for seed in range(300)]
    in_bed = [p.rise_hour > p.doses[0].hour + p.doses[0].minute / 60 for p in patients]
    assert np.mean(in_bed) == pytest.approx(1 / 3, abs=0.07)
    assert {simulate(patient).truth.category for patient in patients[:18]} == set(CATEGORIES)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: simulate("nobody"), "Choose from healthy"),
        (lambda: simulate(days=float("nan")), "days"),
        (lambda: simulate(site="ankle"), "not a site"),
        (lambda: simulate(start=datetime(2026, 1, 1)), "time zone"),
        (lambda: simulate(days=0.1).signal(0), "0 Hz"),
        (lambda: Patient(on_severity=4.5), "on_severity"),
        (lambda: Patient(noise_mg=-1), "noise_mg"),
    ],
)
def test_what_cannot_be_simulated_is_refused(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
