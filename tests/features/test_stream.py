import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinelog.features import decode, encode, measure, resample
from kinelog.features.statistics import describe, groups
from kinelog.model import Block, Signal
from kinelog_spec import features as spec
from tests.motions import TEN_O_CLOCK, busy, lying, measured, sine

GRAVITY = np.array([0, 0, 1])
MOVEMENT = busy(1500)


@pytest.mark.parametrize("rate_hz", [20, 30, 49.6, 64, 99.819, 100, 3200])
def test_the_rate_of_the_file_does_not_matter(rate_hz):
    seconds = 130 if rate_hz > 1000 else 1300
    xyz = GRAVITY + sine(seconds, 2, 100, rate_hz=rate_hz) + sine(seconds, 8, 50, (0, 1, 0), rate_hz)
    _, windows, recorded_s = measured(xyz, rate_hz)
    assert recorded_s == pytest.approx(seconds, abs=0.02)
    assert windows["seconds"] == pytest.approx(1.6 * np.arange(int(seconds / 1.6) - 1))
    assert windows["mid_mg2"] == pytest.approx(10_000, rel=0.01)
    assert windows["impact_mg2"] == pytest.approx(2500, rel=0.01)


def test_vibration_above_the_bands_does_not_fold_into_them():
    windows = measured(GRAVITY + sine(30, 38, 500, rate_hz=100), 100)[1]
    assert (windows["mid_mg2"][1:-1] < 1).all()


def test_resampling_keeps_time_and_leaves_gravity_flat():
    wanted = GRAVITY + sine(20, 3, 100, rate_hz=40)
    found = resample(GRAVITY + sine(20, 3, 100, rate_hz=99.5), 99.5, 40)
    assert found[20:-20] == pytest.approx(wanted[20:-20], abs=5e-4)
    assert found[:, 2] == pytest.approx(1, abs=1e-5)


@settings(max_examples=10)
@given(st.lists(st.integers(1, len(MOVEMENT) - 1), min_size=1, max_size=12, unique=True))
def test_how_the_stream_is_cut_into_blocks_does_not_matter(cuts):
    starts = [0, *sorted(cuts)]
    blocks = [
        Block(at / 50, 50, part) for at, part in zip(starts, np.split(MOVEMENT, starts[1:]), strict=True)
    ]
    whole, found = measured(MOVEMENT)[1], measure(Signal(blocks, None))[1]
    assert found["seconds"].tolist() == whole["seconds"].tolist()
    assert found["mid_mg2"] == pytest.approx(whole["mid_mg2"], rel=1e-3)
    assert found["tilt_mg2"] == pytest.approx(whole["tilt_mg2"], rel=1e-2, abs=0.01)


def test_a_gap_of_years_costs_no_rows():
    years_s = 120 * 800_000
    epochs, _, recorded_s = measure(
        Signal([Block(0, 50, lying(240)), Block(years_s, 50, lying(120))], TEN_O_CLOCK)
    )
    assert epochs["seconds"].tolist() == [0, 120, years_s]
    assert epochs["windows"].tolist() == [74, 75, 74]
    assert epochs["time"][2] == np.datetime64("2026-03-02T10:00") + np.timedelta64(years_s, "s")
    assert recorded_s == 360


def test_a_lost_sample_is_bridged_and_a_longer_loss_is_a_gap():
    xyz = lying(120)
    xyz[1000] = np.nan
    xyz[3200:4000] = np.nan
    _, windows, recorded_s = measured(xyz)
    assert recorded_s == 104
    assert not ((windows["seconds"] > 64 - 3.1) & (windows["seconds"] < 80)).any()
    assert len(windows["seconds"]) == 39 + 24
    assert (windows["mid_mg2"] < 20).all()


@pytest.mark.parametrize("samples", [0, 1, 150])
def test_less_than_a_window_gives_empty_tables(samples):
    epochs, windows, _ = measured(lying(3)[:samples])
    assert {len(column) for column in (*epochs.values(), *windows.values())} == {0}


def test_filler_and_temperature_reach_the_epochs():
    block = Block(0, 50, lying(240), np.arange(12_000) >= 6000, np.array([30.0, 32.0, 20.0, np.nan]))
    epochs = measure(Signal([block], None))[0]
    assert epochs["filler"].tolist() == [0, 1]
    assert epochs["temperature_c"].tolist() == [31, 20]


def test_percentiles_are_nearest_rank_and_means_follow_their_flag():
    windows = {"sway_mg2": np.arange(75.0)[::-1], "mid_mg2": np.arange(75.0), "still": np.arange(75) < 5}
    names = ("sway_p10_mg2", "sway_p90_mg2", "still_power_mg2", "still_windows")
    found = describe(windows, groups(np.arange(75) // 74)[1], names)
    assert [found[name][0] for name in names] == [8, 67, 2, 5]
    assert found["sway_p90_mg2"][1] == 0
    assert np.isnan(found["still_power_mg2"][1])


def test_the_payload_fills_its_bytes_and_keeps_powers_to_half_a_step():
    assert sum(spec.CODING_BYTES[coding] for _, coding, *_ in spec.FIELDS) == spec.FEATURE_BYTES
    epochs = measured(MOVEMENT)[0]
    stored = decode(encode(epochs))
    for name in ("voluntary_p98_mg2", "irregular_p10_mg2", "sway_mean_mg2"):
        assert np.abs(10 * np.log10(stored[name] / epochs[name])).max() < 0.19
    assert stored["still_power_mg2"] == pytest.approx(epochs["still_power_mg2"], rel=0.002)
    assert stored["posture_z_mg"] == pytest.approx(epochs["posture_z_mg"], abs=0.5)


def test_codes_mean_what_the_format_says():
    payload = np.zeros((1, 44), np.uint8)
    payload[0, :4] = 40, 75, 0x18, 0xFC
    payload[0, 16] = 128
    epoch = decode(payload)
    assert (epoch["posture_x_mg"][0], epoch["sway_mean_mg2"][0], epoch["mid_mean_mg2"][0]) == (-1000, 1024, 0)
    assert np.isnan(epoch["tremor_power_mg2"][0])
