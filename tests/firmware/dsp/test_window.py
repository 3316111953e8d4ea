"""One window at a time under MicroPython, against NumPy and the host on the very same samples."""

import json

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from kinelog.features import resample
from kinelog.features.windows import window_series
from kinelog.flashing import bundle
from kinelog_spec import features as spec
from tests.firmware.dsp.motions import decibels, full_scale, sines
from tests.support import dataset
from tools.dsp import replay
from tools.dsp.agreement import LIMIT_DB, load
from tools.emulator import run_script

EACH_WINDOW = """
import json
from kinelog_fw.dsp import assembly
from kinelog_fw.dsp.window import GAIT, RHYTHM, STILL, TREMOR, UNSCALED
spectrum, window = assembly.spectrum_for({rate_hz}), assembly.window_for({rate_hz})
words = open("words.bin", "rb").read()
for at in range(0, len(words) - 767, 384):
    spectrum.measure(words[at : at + 768])
    window.measure(words[at : at + 768], at > 0)
    row = {{
        name: window.values[i] * 2.0 ** (window.scales[i] - UNSCALED)
        for i, name in enumerate(assembly.SERIES)
    }}
    row["power"] = [p / 2**spectrum.shift for p in spectrum.power][1:]
    row["vertical"] = [v * 2.0 ** (spectrum.vertical_gain - spectrum.shift) for v in spectrum.vertical][1:]
    row["largest_sum"] = max(sum(spectrum.power), sum(spectrum.vertical))
    for name, flag in (("tremor", TREMOR), ("gait", GAIT), ("still", STILL), ("rhythm", RHYTHM)):
        row[name] = bool(window.flags & flag)
    print(json.dumps(row))
"""
PLAIN_SUMS = ("sway_mg2", "mid_mg2", "fast_mg2", "impact_mg2", "vertical_mg2", "slow_mg2", "shake_mg2")
PLAIN_SUMS += tuple(f"{name}_mg2" for name, _ in spec.SPECTRUM)


def on_device(xyz_mg, rate_hz=40):
    files = bundle.sources() | {"words.bin": replay.as_words(xyz_mg)}
    printed = run_script("x86-64", EACH_WINDOW.format(rate_hz=rate_hz), files)
    rows = [json.loads(line) for line in printed.splitlines()]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def by_numpy(xyz_mg, rate_hz=40):
    frames = sliding_window_view(xyz_mg.T, 128, axis=1)[:, ::64]
    mean_mg = frames.mean(axis=2, keepdims=True)
    bins = np.fft.rfft((frames - mean_mg) * np.hanning(129)[:128])[:, :, 1 : spec.bin_count(rate_hz)]
    return (np.abs(bins) ** 2).sum(axis=0) / 3072, np.abs((bins * mean_mg / 1000).sum(axis=0)) ** 2 / 3072


def in_quarters(xyz_mg):
    return np.rint(4 * xyz_mg) / 4


@pytest.mark.parametrize("noise_mg", [0.5, 2, 30, 1000])
@pytest.mark.parametrize("rate_hz", spec.RATES_HZ)
def test_every_bin_matches_numpy_at_any_level(noise_mg, rate_hz):
    xyz_mg = in_quarters(np.random.default_rng(1).normal((600, -500, 620), noise_mg, (1280, 3)))
    device = on_device(xyz_mg, rate_hz)
    for name, expected in zip(("power", "vertical"), by_numpy(xyz_mg, rate_hz), strict=True):
        level = np.sqrt(expected.mean())
        assert np.abs(np.sqrt(device[name]) - np.sqrt(expected)).max() < 0.01 * level


@pytest.mark.parametrize("largest_mg", [4096, 8191])
def test_the_largest_samples_overflow_nothing(largest_mg):
    xyz_mg = np.clip(2 * full_scale(np.arange(4800) / 40), -largest_mg, largest_mg)
    device = on_device(xyz_mg)
    power, vertical = by_numpy(xyz_mg)
    assert device["largest_sum"].max() < 2**30
    assert np.abs(np.sqrt(device["power"]) - np.sqrt(power)).max() < 0.001 * largest_mg
    gravity_g = largest_mg * np.sqrt(3) / 1000
    assert np.abs(np.sqrt(device["vertical"]) - np.sqrt(vertical)).max() < 0.001 * largest_mg * gravity_g


def test_a_10_mg_sine_is_measured_beside_a_full_scale_one():
    motion = sines((0, 2.5, 4000), (0, 7.5, 10 * np.sqrt(2)))
    device = on_device(in_quarters(motion(np.arange(640) / 40)))
    assert np.abs(decibels(device["impact_mg2"], 100)).max() < LIMIT_DB
    assert np.abs(decibels(device["mid_mg2"], 4000**2 / 2)).max() < 0.01


def test_a_constant_has_no_power_and_no_peaks():
    device = on_device(np.tile([-4096.0, 123.25, 1000.0], (256, 1)))
    for name in ("power", "vertical", "tilt_mg2", "peak_hz", "step_hz", "step_share"):
        assert not device[name].any(), name
    assert device["still"].all()


def test_the_tremor_peak_is_found_and_taken_out_of_voluntary_movement():
    motion = sines((0, 4.1, 100), (1, 1.5, 30))
    device = on_device(in_quarters(motion(np.arange(640) / 40)))
    assert device["peak_hz"] / 16 == pytest.approx(4.1, abs=1 / 16)
    assert np.abs(decibels(device["peak_mg2"], 100**2 / 2)).max() < 0.1
    assert np.abs(decibels(device["voluntary_mg2"], 30**2 / 2)).max() < 0.1
    assert device["tremor"].tolist() == [False] + [True] * 8


@pytest.mark.parametrize(
    ("name", "rate_hz", "flags_seen"),
    [
        ("pd_ppp_wrist/ppp_X.npz", 40, ("tremor", "rhythm", "gait", "still")),
        ("pd_ppp_wrist/ppp_X.npz", 50, ("gait", "still")),
        ("adl_hapt_waist/exp01_user01.npz", 64, ("gait", "still")),
    ],
)
def test_every_window_of_a_real_recording_matches_the_host(name, rate_hz, flags_seen):
    folder, file = name.split("/")
    xyz_mg = in_quarters(resample(*load(dataset(folder) / file), rate_hz))
    device, host = on_device(xyz_mg, rate_hz), window_series(xyz_mg, rate_hz)
    for series in PLAIN_SUMS:
        loud = host[series] > 3**2
        assert np.abs(decibels(device[series][loud], host[series][loud])).max() < 0.1, series
    assert device["tilt_mg2"] == pytest.approx(host["tilt_mg2"], rel=0.001, abs=0.01)
    assert device["z_mg"] - 8192 == pytest.approx(host["z_mg"], abs=0.01)

    # Where two peaks or a value and its limit are nearly level, rounding may tip the choice.
    for series in ("peak_mg2", "voluntary_mg2", "irregular_mg2", "jerk_mg2", "summit_mg2", "rhythm_mg2"):
        assert np.isclose(device[series], host[series], rtol=0.02, atol=0.01).mean() > 0.99, series
    # A step peak below the sensor's own noise has no meaning, and few bits.
    moving = host["vertical_mg2"] > 2
    for series, unit in (
        ("peak_hz", 16),
        ("step_hz", 16),
        ("step_change_hz", 16),
        ("step_share", 256),
        ("summit_hz", 16),
        ("rhythm_share", 256),
    ):
        assert np.mean(np.abs(device[series] - host[series] * unit)[moving] <= 2) > 0.98, series
    for flag in flags_seen:
        assert host[flag].any()
        assert np.mean(device[flag] == host[flag]) > 0.995, flag


def test_the_logarithm_is_good_to_a_tenth_of_the_finest_code():
    values = np.unique(np.geomspace(1, 2**30 - 1, 3000).astype("<i4"))
    script = """
from array import array
from kinelog_fw.dsp.statistics import log2
values = array("i", open("values.bin", "rb").read())
log2(values, bytearray(4 * len(values)), values, len(values))
print(list(values))
"""
    printed = run_script("x86-64", script, bundle.sources() | {"values.bin": values.tobytes()})
    assert np.abs(np.array(json.loads(printed)) / 2**14 - np.log2(values)).max() < 0.1 / 256
