"""The logger against the host's floating-point path, on real recordings."""

import numpy as np
import pytest

from kinelog.model import Block, Signal
from kinelog_spec import features as spec
from tests.firmware.dsp.motions import decibels, sines
from tests.support import dataset
from tools.dsp import agreement
from tools.dsp.agreement import BAND_MEANS, BAND_SUMS, LIMIT_DB, POWERS, RECORDINGS

WAIST = "adl_hapt_waist/exp01_user01.npz"


def real(name):
    folder, file = name.split("/")
    return agreement.load(dataset(folder) / file)


def share_within_limit(pair, names):
    differences_db = pair.differences_db(names)
    assert len(differences_db) >= 5
    return np.mean(np.abs(differences_db) <= LIMIT_DB)


@pytest.mark.parametrize(
    ("name", "rate_hz", "sensor_error"),
    [(RECORDINGS[1], 40, 0.0), *[(RECORDINGS[0], r, e) for r in spec.RATES_HZ for e in (-0.1, 0.0, 0.1)]],
)
def test_from_the_same_samples_every_band_sum_agrees(name, rate_hz, sensor_error):
    pair = agreement.same_samples(*real(name), rate_hz, sensor_error)
    assert pair.device["windows"].tolist() == pair.host["windows"].tolist()
    assert share_within_limit(pair, BAND_SUMS) == 1
    assert share_within_limit(pair, POWERS) > 0.98
    for name in ("posture_x_mg", "posture_y_mg", "posture_z_mg"):
        assert pair.device[name] == pytest.approx(pair.host[name], abs=1)


def test_through_the_virtual_logger_the_download_and_analyze():
    """The sensor's 8 mg steps now come between the two, and move the odd percentile: see docs/dsp.md."""
    pairs = [agreement.whole_path(*real(name)) for name in RECORDINGS]
    for pair in pairs:
        assert pair.device["windows"].tolist() == pair.host["windows"].tolist()
        assert share_within_limit(pair, BAND_MEANS) == 1
    sizes_db = np.abs(np.concatenate([pair.differences_db(BAND_SUMS) for pair in pairs]))
    assert np.mean(sizes_db <= LIMIT_DB) > 0.99


@pytest.mark.parametrize(("sensor_error", "crystal_ppm"), [(0.1, -100), (-0.1, 100)])
def test_wrong_clocks_change_neither_bands_nor_times(sensor_error, crystal_ppm):
    clocks = {"sensor_error": sensor_error, "crystal_ppm": crystal_ppm}
    pair = agreement.whole_path(*real(RECORDINGS[0]), **clocks)
    assert share_within_limit(pair, BAND_MEANS) == 1
    assert pair.device["windows"].tolist() == pair.host["windows"].tolist()
    assert pair.device["seconds"] == pytest.approx(pair.host["seconds"], abs=0.1)


def test_the_waist_power_of_a_real_wearer_agrees():
    xyz_mg, rate_hz = real(WAIST)
    xyz_mg += sines((1, 1.7, 50), (2, 2.9, 40), gravity=(0, 0, 0))(np.arange(len(xyz_mg)) / rate_hz)
    pair = agreement.same_samples(xyz_mg, rate_hz, sensor_error=0.03)
    assert pair.device["still_windows"].tolist() == pair.host["still_windows"].tolist()
    assert np.abs(pair.differences_db(["still_power_mg2"])).max() < 0.05


def test_the_waist_power_of_a_sine_is_analytic_through_the_virtual_logger():
    xyz_g = sines((0, 2.2, 100))(np.arange(25_000) / 100) / 1000
    recording, _ = agreement.logged(Signal([Block(0.0, 100, xyz_g)], agreement.START), 245, site="waist")
    assert recording.site == "waist"
    assert np.abs(decibels(recording.epochs["still_power_mg2"][:2], 100**2 / 2)).max() < 0.05
