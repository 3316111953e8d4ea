"""The true rate from rough timestamps."""

import numpy as np
import pytest

from kinelog import from_samples, read
from kinelog.readers.samples.blocks import Splicer
from kinelog.readers.samples.source import Chunk
from tests.readers.made import START_UNIX_S, movement, raw_lines, samples, write

RATE_HZ = 49.6
TRUE_S = 17.3 + np.arange(100_000) / RATE_HZ
ROWS = np.arange(len(TRUE_S))


def noise(size):
    return np.random.default_rng(2).random(size)


def evened(stamps_s, xyz):
    timeline = Splicer("a", None)
    whole = Chunk(START_UNIX_S + stamps_s, xyz)
    blocks = list(timeline.blocks(whole[first : first + 7001] for first in range(0, len(whole), 7001)))
    return blocks, timeline.warnings()


def times_s(blocks):
    return np.concatenate([b.start_s - START_UNIX_S + np.arange(len(b.xyz_g)) / b.rate_hz for b in blocks])


@pytest.mark.parametrize(
    ("stamps_s", "late_s"),
    [
        pytest.param(TRUE_S.round(3), 0.002, id="milliseconds"),
        pytest.param(TRUE_S.round(2), 0.01, id="hundredths"),
        pytest.param(np.floor(TRUE_S), 0.03, id="whole seconds"),
        pytest.param(TRUE_S // 60 * 60, 0.05, id="whole minutes"),
        pytest.param(TRUE_S + 0.06 * noise(len(ROWS)), 0.04, id="jitter of three samples"),
        pytest.param(TRUE_S[ROWS // 25 * 25] + 0.1 * noise(4000)[ROWS // 25], 0.07, id="one stamp a batch"),
        pytest.param(TRUE_S[ROWS // 50 * 50 + 49] + ROWS % 50 * 1e-4, 0.55, id="bursts"),
    ],
)
def test_rough_stamps_leave_the_samples_alone_and_give_the_true_rate(stamps_s, late_s):
    xyz = movement(TRUE_S)
    blocks, warnings = evened(stamps_s, xyz)
    np.testing.assert_array_equal(np.concatenate([block.xyz_g for block in blocks]), xyz)
    assert [block.rate_hz for block in blocks] == pytest.approx([RATE_HZ] * len(blocks), rel=2e-4)
    assert np.abs(times_s(blocks) - TRUE_S).max() < late_s
    assert warnings == []


@pytest.mark.parametrize(
    "stamps_s",
    [
        pytest.param(TRUE_S[noise(len(ROWS)) > 0.05], id="one in twenty lost"),
        pytest.param(np.cumsum(0.002 + 0.025 * noise(len(ROWS))), id="uneven sampling"),
        pytest.param(
            np.concatenate([np.arange(0, 600, 0.02), np.arange(600, 1200, 0.01)]), id="rate doubles"
        ),
        pytest.param(TRUE_S[ROWS % 500 < 450], id="a second lost in every ten"),
    ],
)
def test_stamps_that_are_right_put_each_sample_at_its_time(stamps_s):
    blocks, _ = evened(stamps_s, movement(stamps_s))
    xyz = np.concatenate([block.xyz_g for block in blocks])
    assert np.sqrt(np.nanmean((xyz - movement(times_s(blocks))) ** 2)) < 0.004
    assert times_s(blocks)[-1] == pytest.approx(stamps_s[-1], abs=0.03)


def test_a_gap_among_whole_second_stamps_is_a_gap():
    kept = (TRUE_S < 500.4) | (TRUE_S > 512.7)
    blocks, warnings = evened(np.floor(TRUE_S[kept]), movement(TRUE_S[kept]))
    assert np.abs(times_s(blocks) - TRUE_S[kept]).max() < 0.03
    assert warnings == ["The samples have a gap of 12.3 s in all."]


def test_overlapping_exports_count_each_moment_once():
    stamps_s = np.concatenate([TRUE_S[:60_000], TRUE_S[50_000:]])
    blocks, warnings = evened(stamps_s, movement(stamps_s))
    np.testing.assert_allclose(times_s(blocks), TRUE_S, atol=0.002)
    assert "3.4 minutes of samples that were out of order" in warnings[0]


@pytest.mark.parametrize("rate_hz", [30, 49.6, 64, 100])
def test_the_same_movement_at_any_rate_measures_the_same(tmp_path, rate_hz):
    stamps_s = (np.arange(round(240 * rate_hz)) / rate_hz).round(3)
    recording = read(
        write(tmp_path / "a.csv", raw_lines(stamps_s, samples(240, rate_hz))), rate=round(rate_hz, -1)
    )
    reference = from_samples(samples(240, 50), 50)
    assert recording.recorded_seconds == pytest.approx(240, abs=0.02)
    for band in ("voluntary_p50_mg2", "peak_p50_mg2"):
        assert recording.epochs[band] == pytest.approx(reference.epochs[band], rel=0.02)
