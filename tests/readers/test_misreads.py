"""Ordinary files that could be misread in silence: each gives the right result, or names the cause."""

import json
import struct
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pytest

from kinelog import InputError, read
from kinelog.readers.detect import read_table
from tests.readers.made import START, START_UNIX_S, iso, moments, raw_lines, read_all, said, samples, write
from tests.readers.test_device_files import tsdf
from tools.benchmarks.device_files import gt3x_record, write_cwa

SECONDS, RATE_HZ = 126, 25
XYZ_G = samples(SECONDS, RATE_HZ)
ELAPSED_S = np.arange(len(XYZ_G)) / RATE_HZ
TIMES = moments(ELAPSED_S)
INFO = "Serial Number: TAS1\nSample Rate: 25\n"


def actigraph(path, opening=b"", counts=XYZ_G * 256, info=INFO, **members):
    seconds = np.rint(counts).astype("<i2").reshape(SECONDS, -1)
    records = (gt3x_record(26, START_UNIX_S + n, second.tobytes()) for n, second in enumerate(seconds))
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("log.bin", opening + b"".join(records))
        package.writestr("info.txt", info)
        for name, content in members.items():
            package.writestr(f"{name}.json", json.dumps(content))
    return path


def parameter(space, name, value):
    return gt3x_record(21, START_UNIX_S, struct.pack("<HHi", space, name, value))


def axivity(path, change=lambda block: None, start=START, rate_code=None, true_hz=100):
    write_cwa(path, [samples(SECONDS, 100)], start, true_hz)
    content = bytearray(path.read_bytes())
    content[36] = rate_code or content[36]
    for number, at in enumerate(range(1024, len(content), 512)):
        block = content[at : at + 510]
        block[24] = rate_code or block[24]
        if 20 <= number < 40:
            change(block)
        content[at : at + 512] = block + struct.pack("<H", -int(np.frombuffer(block, "<u2").sum()) & 0xFFFF)
    path.write_bytes(content)
    return path


def assert_reads(path, start, **options):
    signal, _, xyz_g = read_all(path, **options)
    np.testing.assert_allclose(xyz_g, XYZ_G, atol=0.003)
    assert signal.start.isoformat(timespec="minutes").startswith(start)


def test_a_gt3x_on_utc_is_put_on_the_wearers_clock(tmp_path):
    opening = gt3x_record(6, START_UNIX_S, b'{"UsedUtc":true}') + parameter(1, 40, -5 * 3600)
    assert_reads(actigraph(tmp_path / "a.gt3x", opening), "2024-03-04T04:00-05:00")


def test_the_scale_in_a_gt3x_files_parameters_wins(tmp_path):
    scale = 9 << 24 | 341 << 14  # 341 = 341/512 x 2^9, with 23 bits of fraction
    assert_reads(actigraph(tmp_path / "a.gt3x", parameter(0, 55, scale), XYZ_G * 341), "2024-03-04T09:00")


def test_an_agdc_is_calibrated_from_its_own_constants(tmp_path):
    offsets, counts_per_g = np.array([30, -20, 80]), np.array([240, 250, 270])
    stored = {"calibrationMethod": 2, "isCalibrated": False}
    stored |= {f"sensitivity{pair}_25": 0 for pair in ("XY", "XZ", "YZ")}
    for axis, offset, per_g in zip("XYZ", offsets.tolist(), counts_per_g.tolist(), strict=True):
        stored |= {f"offset{axis}_25": offset, f"sensitivity{axis * 2}_25": 100 * per_g}
    info = "Serial Number: CPW1\nSample Rate: 25\n"
    path = actigraph(tmp_path / "a.agdc", b"", XYZ_G * counts_per_g + offsets, info, calibration=stored)
    assert_reads(path, "2024-03-04T09:00")


def test_a_clock_that_was_never_set_gives_no_time_of_day(tmp_path):
    table = raw_lines(map(iso, moments(ELAPSED_S, datetime(1970, 1, 1))), XYZ_G)
    for path in (axivity(tmp_path / "a.cwa", start=datetime(2000, 1, 1)), write(tmp_path / "a.csv", table)):
        recording = read(path)
        assert np.isnat(recording.epochs["time"]).all()
        assert said(recording.warnings, "--start")
        assert read_all(path, start="2024-03-04 10:00")[0].start.hour == 10


def test_cwa_blocks_with_no_stamp_are_sound(tmp_path):
    signal, _, xyz_g = read_all(
        axivity(tmp_path / "a.cwa", lambda block: struct.pack_into("<I", block, 14, 0))
    )
    assert (len(xyz_g), said(signal.warnings, "damaged")) == (100 * SECONDS, False)


def test_a_logger_that_sampled_too_slowly_is_named_as_the_cause(tmp_path):
    with pytest.raises(InputError, match="set too low"):
        read(axivity(tmp_path / "a.cwa", rate_code=0x47, true_hz=12.5))


@pytest.mark.parametrize(
    ("stamps", "options", "start"),
    [
        ([f"{iso(t)} PST" for t in TIMES], {"tz": "America/New_York"}, "2024-03-04T12:00-05:00"),
        ([f"{iso(t)}+0100 [Europe/Paris]" for t in TIMES], {}, "2024-03-04T09:00+01:00"),
        ([f"{802692800 + s:.2f}" for s in ELAPSED_S], {"tz": "UTC"}, "2026-06-09T10:13"),
    ],
    ids=["a named zone", "a bracketed zone", "seconds since 2001"],
)
def test_a_spelling_of_the_clock(tmp_path, stamps, options, start):
    assert_reads(write(tmp_path / "a.csv", raw_lines(stamps, XYZ_G)), start, **options)


def test_two_wrists_in_one_table_must_be_chosen_between(tmp_path):
    left, right = (
        raw_lines((f"{iso(t)},{side}" for t in TIMES), xyz, "")
        for side, xyz in (("left", XYZ_G), ("right", -XYZ_G))
    )
    path = write(
        tmp_path / "a.csv",
        ["time,device,x,y,z", *(row for pair in zip(left, right, strict=True) for row in pair)],
    )
    with pytest.raises(InputError, match=r"'device'.*--stream"):
        read(path)
    assert_reads(path, "2024-03-04T09:00", stream="left")


def test_gravity_of_the_wrong_size_is_never_scored(tmp_path):
    described = json.loads(tsdf(tmp_path).read_text())
    described["sensors"][1]["scale_factors"] = [0.0047] * 3
    (tmp_path / "meta.json").write_text(json.dumps(described))
    np.testing.assert_allclose(read_all(tmp_path / "meta.json")[2], samples(60, 100), atol=0.001)
    counts = write(tmp_path / "counts.csv", raw_lines(map(iso, TIMES), XYZ_G * 64))
    with pytest.raises(InputError, match="gravity reads 64 mg"):
        read(counts, units="mg")


def test_tsdf_in_its_older_spelling(tmp_path):
    text = tsdf(tmp_path).read_text()
    for now, then in (
        ("start_iso", "start_datetime_iso"),
        ("data_type", "datatype"),
        ("channels", "quantities"),
    ):
        text = text.replace(now, then)
    (tmp_path / "meta.json").write_text(text)
    assert read_all(tmp_path / "meta.json")[0].start.isoformat() == "2024-03-04T09:00:00+01:00"


def _shimmer():
    names = ",".join(
        ["S_Timestamp_Unix_CAL", *(f"S_{kind}_{axis}_CAL" for kind in ("Accel_LN", "Gyro") for axis in "XYZ")]
    )
    rows = raw_lines((round(1000 * (START_UNIX_S + s)) for s in ELAPSED_S), XYZ_G * 9.80665, "")
    return [
        '"sep=,"',
        f"{names},",
        "ms" + ",m/(s^2)" * 3 + ",deg/s" * 3 + ",",
        *(f"{row},0.1,0.2,0.3," for row in rows),
    ]


def _shimmer_resaved():
    first, *rest = _shimmer()
    return [first, *(line.replace(",", ";").replace(".", ",") for line in rest)]


def _metawear():
    stamps = (
        f"{round(1000 * (START_UNIX_S - 3600 + s))},{iso(t).replace(':', '.')},{s:.3f}"
        for s, t in zip(ELAPSED_S, TIMES, strict=True)
    )
    return raw_lines(
        stamps, XYZ_G, "epoc (ms),timestamp (+0100),elapsed (s),x-axis (g),y-axis (g),z-axis (g)"
    )


def _actilife_through_excel():
    opening = [
        "--- Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 date format M/d/yyyy at 25 Hz  Filter "
        "Normal ---",
        "Start Time 09:00:00",
        "Start Date 3/4/2024",
        "-" * 50,
    ]
    header = "Timestamp,Accelerometer X,Accelerometer Y,Accelerometer Z"
    return opening + raw_lines((f"{t:%M:%S}.{t.microsecond // 100_000}" for t in TIMES), XYZ_G, header)


@pytest.mark.parametrize("lines", [_shimmer, _shimmer_resaved, _metawear, _actilife_through_excel])
def test_a_makers_table(tmp_path, lines):
    assert_reads(write(tmp_path / "a.csv", lines()), "2024-03-04T09:00")


@pytest.mark.parametrize("spelling", ["{},{};", "{},{};,", '{};"{};"', "{}\t{};"])
def test_ids_and_times_are_never_taken_for_axes(tmp_path, spelling):
    rows = raw_lines((f"1,A,{round(9e13 + 1e9 * s)}" for s in ELAPSED_S), XYZ_G * 9.80665, "")
    split = [row.rsplit(",", 1) for row in rows if row]
    with pytest.raises(InputError, match="not a recording"):
        read(write(tmp_path / "no-z.txt", [front for front, _ in split]))
    lines = [spelling.format(front.replace(",", spelling[2]), z) for front, z in split]
    _, blocks, xyz_g = read_all(write(tmp_path / "a.txt", lines))
    np.testing.assert_allclose(xyz_g, XYZ_G, atol=0.003)
    assert blocks[0].rate_hz == pytest.approx(RATE_HZ)


@pytest.fixture
def doses_from(tmp_path):
    wear = write(tmp_path / "wear.csv", raw_lines(map(iso, TIMES), XYZ_G))
    return lambda *lines: read(wear, doses=write(tmp_path / "diary.csv", lines)).doses


@pytest.mark.parametrize(
    ("lines", "hours"),
    [
        (["Date,Time,Time 2,Time 3", "2024-03-04,07:00,11:00,15:00"], [7, 11, 15]),
        (["Date,Morning,Evening", "2024-03-04,07:00,19h"], [7, 19]),
        (["Date,Time", "2024-03-04,7am", ",3pm"], [7, 15]),
    ],
)
def test_a_diary_as_people_write_it(doses_from, lines, hours):
    assert [(dose.reminder or dose.taken).hour for dose in doses_from(*lines)] == hours


def test_a_diary_says_which_dose_was_missed_and_what_was_taken(doses_from):
    missed, taken = doses_from(
        "Date,Time,Taken,Drug,Amount", "2024-03-04,07:00,no,,", "2024-03-04,11:00,yes,levodopa,100 mg"
    )
    assert (missed.reminder.hour, missed.taken) == (7, None)
    assert (taken.taken - taken.reminder, taken.drug, taken.amount) == (timedelta(), "levodopa", "100 mg")


def test_a_diary_on_a_twelve_hour_clock_is_refused(doses_from):
    with pytest.raises(InputError, match="am and pm"):
        doses_from("Date,Time", "2024-03-04,7:00", ",11:00", ",3:00")


def test_names_in_another_code_page_are_never_garbled(tmp_path):
    with pytest.raises(InputError, match="UTF-8"):
        read_table(
            write(tmp_path / "a.csv", ["file,patient", "a.csv,Иванов", "b.csv,Петрова"], "cp1251"), ["file"]
        ).text("patient")


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.mat", b"MATLAB 5.0 MAT-file" + bytes(200), "MATLAB file.*as CSV"),
        ("a.datx", bytes(range(256)), "activPAL.*Export"),
    ],
)
def test_a_known_format_that_is_not_read_is_named(tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=words):
        read(tmp_path / name)
