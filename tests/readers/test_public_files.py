"""Files as the makers' own software wrote them."""

import numpy as np
import pytest

from kinelog import read
from kinelog.model import wall_clock
from kinelog.readers import is_recording
from tests.readers.made import read_all, said
from tests.support import dataset

# Samples and rates as other readers count them; the start as the logger's clock showed it.
FILES = [
    ("axivity/GGIRread__ax3_testfile.cwa", 17400, 98.86, "2019-02-26T10:55"),
    ("axivity/scikit-digital-health__ax6_sample.cwa", 10360, 98.4, "2019-10-29T09:03"),
    ("axivity/paradigma__test_data.CWA", 36400, 99.9, "2025-11-17T09:00"),
    ("geneactiv/GGIRread__GENEActiv_testfile.bin", 5031, 85.7, "2013-05-30T10:12"),
    ("geneactiv/scikit-digital-health__gnactv_sample.bin", 900, 50, "2019-05-21T16:16"),
    ("geneactiv/wristpy__example_geneactiv.bin", 27300, 60, "2025-03-17T12:37"),
    ("geneactiv/pygeneactiv__right_wrist.csv", 9900, 100, "2011-10-09T10:25"),
    ("actigraph/GGIR__actigraph_testfile.gt3x", 53040, 30, "2020-08-26T10:09"),
    ("actigraph/pygt3x__small.gt3x", 1467810, 30, "2019-05-06T06:38"),
    ("actigraph/pygt3x__neo.gt3x", 18004, 30, "2021-12-20T11:55"),
    ("actigraph/pygt3x__neo.csv", 18004, 30, "2021-12-20T11:55"),
    ("actigraph/paat__nwt_recording.gt3x", 30000, 100, "2022-01-03T10:35"),
    ("actigraph/wristpy__example_actigraph.gt3x", 4860, 60, "2024-04-30T14:53"),
    ("actigraph/wristpy__example_actigraph_idle_sleep_mode.gt3x", 4590, 30, "2024-11-26T10:01"),
    ("actigraph/MIMSunit__actigraph_no_timestamp.csv", 4989, 40, "2018-06-14T11:27"),
    ("tsdf/imu_meta.json", 72947, 99.82, "2021-06-27T16:52"),
]


@pytest.fixture
def formats():
    return dataset("formats")


@pytest.mark.parametrize(("name", "count", "rate_hz", "minute"), FILES)
def test_opens_with_its_duration_units_and_start(formats, name, count, rate_hz, minute):
    _, _, xyz_g = read_all(formats / name)
    recording = read(formats / name)
    assert len(xyz_g) == count
    assert np.median(np.linalg.norm(xyz_g, axis=1)) == pytest.approx(1, abs=0.25)
    assert recording.recorded_seconds == pytest.approx(count / rate_hz, rel=0.001)
    assert str(wall_clock(recording.epochs["time"], recording.zone)[0]).startswith(minute)
    assert said(recording.warnings, "cut off") == ("GENEActiv_testfile" in name)


@pytest.mark.parametrize(
    "name", [f[0] for f in FILES if not f[0].endswith(("csv", "json", "neo.gt3x", "small.gt3x"))]
)
def test_samples_equal_those_of_an_independent_reader(formats, name):
    import actfast

    theirs = next(t for t in actfast.read(formats / name)["timeseries"].values() if "acceleration" in t)
    _, blocks, _ = read_all(formats / name)
    measured = [b.xyz_g if b.filler is None else b.xyz_g[~b.filler] for b in blocks]
    np.testing.assert_allclose(np.concatenate(measured), theirs["acceleration"], atol=1e-5)


def test_the_old_gt3x_layout_equals_actilifes_export_of_it(formats):
    ours, theirs = (read_all(formats / f"actigraph/pygt3x__neo.{suffix}")[2] for suffix in ("gt3x", "csv"))
    np.testing.assert_allclose(ours, theirs, atol=0.00051)


def test_an_omgui_export_has_the_clock_and_the_samples_of_its_cwa(formats):
    names = ("GGIR__ax3_testfile_unix_timestamps.csv", "GGIRread__ax3_testfile.cwa")
    exported, original = (read_all(formats / "axivity" / name, tz="Asia/Tokyo") for name in names)
    assert abs((exported[0].start - original[0].start).total_seconds()) < 0.05
    np.testing.assert_array_equal(exported[2][:20], original[2][:20])


def test_an_omgui_export_with_gyroscope_columns_gives_the_accelerometer(formats):
    _, _, xyz_g = read_all(formats / "axivity/GGIR__ax6_testfile_formatted_timestamps.csv")
    assert xyz_g.shape == (210, 3)
    np.testing.assert_allclose(xyz_g[0], [0.007324, 0.071289, 0.008789])


def test_tsdf_opens_by_any_of_its_names_and_counts_once_in_a_folder(formats):
    paths = [formats / "tsdf", *sorted((formats / "tsdf").iterdir())]
    assert [read(path).recorded_seconds for path in paths] == pytest.approx([730.79] * 5, abs=0.02)
    assert [path.name for path in paths if is_recording(path)] == ["imu_meta.json"]


def test_the_files_own_site_is_used_unless_another_is_given(formats):
    path = formats / "actigraph/paat__nwt_recording.gt3x"
    assert (read(path).site, read(path).side) == ("waist", "left")
    assert said(read(path).warnings, "--site wrist")
    assert read(path, site="wrist").site == "wrist"
