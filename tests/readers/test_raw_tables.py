"""Raw samples in tables, however they were saved."""

import gzip
import re

import numpy as np
import openpyxl
import pytest

from kinelog import InputError, read
from kinelog.readers.tables import text
from tests.readers.made import START, START_UNIX_S, iso, moments, raw_lines, read_all, said, samples, write

SECONDS = np.arange(1000) / 50
XYZ_G = samples(20, 50)
CLEAN = raw_lines(map(iso, moments(SECONDS)), XYZ_G)


def assert_clean(path, **options):
    signal, blocks, xyz_g = read_all(path, **options)
    np.testing.assert_allclose(xyz_g, XYZ_G, atol=1e-4)
    assert [block.rate_hz for block in blocks] == [50]
    assert signal.start.replace(tzinfo=None) == START
    return signal


def each(change):
    return lambda lines: [change(line) for line in lines]


LAYOUTS = {
    "clean": lambda lines: lines,
    "semicolons and decimal commas": each(lambda line: line.replace(",", ";").replace(".", ",")),
    "quoted decimal commas": each(
        lambda line: ",".join(f'"{c}"' for c in line.replace(".", "#").split(",")).replace("#", ",")
    ),
    "tabs": each(lambda line: line.replace(",", "\t")),
    "spaces": each(lambda line: "  " + line.replace(",", "   ")),
    "padding": each(lambda line: line.replace(",", " , ") + ","),
    "old Mac line ends": lambda lines: ["\r".join(lines)],
    "title, units and blank rows": lambda lines: [
        "Wrist, left, 2024",
        "",
        lines[0],
        ",g,g,g",
        *lines[1:9],
        ",,,",
        " ",
        *lines[9:],
    ],
    "no header": lambda lines: lines[1:],
    "reversed columns": each(lambda line: ",".join(line.split(",")[::-1])),
    "gyroscope first": lambda lines: [
        "gyro_x,gyro_y,gyro_z,Timestamp,Accel-X (g),Accel-Y (g),Accel-Z (g)",
        *("9,8,7," + line for line in lines[1:]),
    ],
    "date and time apart": lambda lines: [
        "Date,Time,ax,ay,az",
        *(line.replace("T", ",") for line in lines[1:]),
    ],
    "names in another language": lambda lines: ["Zeit,längs,quer,hoch", *lines[1:]],
    "named for the limb": lambda lines: ["time,wrist_x,wrist_y,wrist_z,hr", *(f"{s},70" for s in lines[1:])],
    "numbers in the preamble": lambda lines: ["gain,1.0,1.0,1.0", "offset,0,0,0", *lines],
    "R's row names": lambda lines: [lines[0], *(f'"{row}",{s}' for row, s in enumerate(lines[1:], 1))],
    "an index column": lambda lines: [f"{row or ''},{line}" for row, line in enumerate(lines)],
    "bracketed negatives": each(lambda line: re.sub(r",-([\d.]+)", r",(\1)", line)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_clean_files_samples(tmp_path, layout):
    assert assert_clean(write(tmp_path / "a.csv", LAYOUTS[layout](CLEAN))).warnings == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_any_encoding_plain_or_gzipped_in_many_pieces(tmp_path, monkeypatch, encoding, pack):
    monkeypatch.setattr(text, "PIECE_BYTES", 9001)
    path = write(tmp_path / "a.dat", ["Étude à Genève", *CLEAN], encoding)
    path.write_bytes(pack(path.read_bytes()))
    assert assert_clean(path).warnings == []


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on another sheet"])
    sheet = book.create_sheet()
    for row in [
        ["time", *"xyz"],
        *([t, *xyz] for t, xyz in zip(moments(SECONDS), XYZ_G.tolist(), strict=True)),
    ]:
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert assert_clean(tmp_path / "a.xlsx").warnings == []


STAMPS = {
    "Unix s": lambda s, _: f"{START_UNIX_S + s:.2f}",
    "Unix ms": lambda s, _: round((START_UNIX_S + s) * 1000),
    "Unix ns": lambda s, _: round((START_UNIX_S + s) * 1000) * 10**6,
    "spreadsheet serial": lambda s, _: f"{45355.375 + s / 86400:.10f}",
    ".NET ticks": lambda s, _: round((62135596800 + START_UNIX_S + s) * 1000) * 10**4,
    "offset": lambda _, t: iso(t) + "+05:30",
    "dots": lambda _, t: f"{t:%d.%m.%Y %H:%M:%S.%f}",
    "month name and AM": lambda _, t: f"{t:%b %d %Y %I:%M:%S.%f %p}",
    "GENEActiv": lambda _, t: f"{t:%Y-%m-%d %H:%M:%S}:{t.microsecond // 1000:03}",
    "whole seconds": lambda _, t: f"{t:%Y/%m/%d %H:%M:%S}",
}


@pytest.mark.parametrize("spelling", STAMPS)
def test_a_spelling_of_time(tmp_path, spelling):
    stamps = map(STAMPS[spelling], SECONDS, moments(SECONDS))
    signal = assert_clean(write(tmp_path / "a.csv", raw_lines(stamps, XYZ_G)))
    assert said(signal.warnings, "in UTC") == spelling.startswith("Unix")


@pytest.mark.parametrize(
    "stamps",
    [
        SECONDS,
        SECONDS * 1000 + 5e6,
        SECONDS * 1e9,
        [f"{(3590 + s) % 3600 // 60:02.0f}:{(50 + s) % 60:05.2f}" for s in SECONDS],
    ],
    ids=["s", "ms since boot", "ns", "minutes and seconds"],
)
def test_elapsed_time_needs_a_start_for_its_time_of_day(tmp_path, stamps):
    path = write(tmp_path / "a.csv", raw_lines(stamps, XYZ_G))
    assert np.isnat(read(path).epochs["time"]).all()
    assert said(read(path).warnings, "--start")
    assert assert_clean(path, start="2024-03-04 09:00").warnings == []


@pytest.mark.parametrize("lines", [[line.partition(",")[2] for line in CLEAN], raw_lines(range(1000), XYZ_G)])
def test_no_times_or_a_bare_count_asks_for_the_rate(tmp_path, lines):
    path = write(tmp_path / "a.csv", lines)
    with pytest.raises(InputError, match="--rate"):
        read(path)
    assert_clean(path, rate="50", start=START)


@pytest.mark.parametrize(("order", "day"), [("%d/%m/%Y", "04/03"), ("%m/%d/%Y", "03/04")])
def test_the_next_date_tells_the_day_from_the_month(tmp_path, order, day):
    start = START.replace(hour=23, minute=59, second=45)
    stamps = [f"{t:{order} %H:%M:%S.%f}" for t in moments(SECONDS, start)]
    signal, blocks, _ = read_all(write(tmp_path / "a.csv", raw_lines(stamps, XYZ_G)))
    assert (signal.start.replace(tzinfo=None), len(blocks), signal.warnings) == (start, 1, [])
    one_day = write(tmp_path / "b.csv", raw_lines(stamps[:500], XYZ_G[:500]))
    assert said(read(one_day).warnings, f"{day}/2024 is ambiguous")


@pytest.mark.parametrize(("unit", "per_g"), [("g", 1), ("mg", 1000), ("m/s2", 9.80665)])
def test_units_come_from_gravity_or_are_asked_for(tmp_path, unit, per_g):
    path = write(tmp_path / "a.csv", raw_lines(map(iso, moments(SECONDS)), XYZ_G * per_g))
    assert_clean(path)
    with pytest.raises(InputError, match=f"which means {unit}"):
        read(path, units="g" if unit == "mg" else "mg")
    # Vigorous movement in m/s2 is about 1 in size, and must not pass for gravity in g.
    weightless_g = XYZ_G - [0, 0, 1]
    write(path, raw_lines(SECONDS, weightless_g * per_g))
    with pytest.raises(InputError, match="Give --units"):
        read(path)
    signal, _, xyz_g = read_all(path, units=unit)
    np.testing.assert_allclose(xyz_g, weightless_g, atol=1e-4)
    assert said(signal.warnings, "no gravity")
    write(path, raw_lines(SECONDS, weightless_g * per_g, f"t,x ({unit}),y ({unit}),z ({unit})"))
    np.testing.assert_allclose(read_all(path)[2], weightless_g, atol=1e-4)


def test_a_column_named_utc_is_not_local_time(tmp_path):
    signal, _, _ = read_all(write(tmp_path / "a.csv", ["time (UTC),x,y,z", *CLEAN[1:]]), tz="Asia/Tokyo")
    assert signal.start.isoformat() == "2024-03-04T18:00:00+09:00"


def test_actilife_with_timestamps_in_its_stated_order(tmp_path):
    title = "--- Data File Created By ActiGraph GT3X+ date format M/d/yyyy at 50 Hz ---"
    stamps = (f"3/4/2024 {t:%H:%M:%S.%f}" for t in moments(SECONDS))
    lines = raw_lines(stamps, XYZ_G, "Timestamp,Accelerometer X,Accelerometer Y,Accelerometer Z")
    assert assert_clean(write(tmp_path / "a.csv", [title, *lines])).warnings == []


def test_bad_cells_and_a_cut_last_row_are_counted(tmp_path):
    lines = [*CLEAN[:-1], CLEAN[-1][:12]]
    for row, cell in ((10, "n/a"), (20, "1e30"), (30, "about 1")):
        lines[row] = lines[row].rpartition(",")[0] + f",{cell}"
    signal, _, xyz_g = read_all(write(tmp_path / "a.csv", lines))
    assert np.flatnonzero(np.isnan(xyz_g[:, 0])).tolist() == [9, 19, 29]
    assert said(signal.warnings, "3 samples are blank")
    assert said(signal.warnings, "1 row was cut")


def test_a_file_as_long_as_a_spreadsheet_allows_is_suspected_of_being_cut(tmp_path):
    rows = [line.partition(",")[2] for line in CLEAN[1:]] * 1049
    path = write(tmp_path / "a.csv", ["x,y,z", *rows[: 2**20 - 1]])
    assert said(read_all(path, rate=50)[0].warnings, "the most that a spreadsheet holds")


def test_a_cut_gzip_gives_its_beginning(tmp_path):
    packed = gzip.compress("\n".join(CLEAN).encode())
    (path := tmp_path / "a.csv.gz").write_bytes(packed[: len(packed) // 2])
    signal, _, xyz_g = read_all(path)
    assert 300 < len(xyz_g) < 600
    np.testing.assert_allclose(xyz_g, XYZ_G[: len(xyz_g)], atol=1e-4)
    assert said(signal.warnings, "cut off")


def test_repeated_samples_are_filler_and_zeros_are_missing(tmp_path):
    xyz_g = samples(60, 50)
    xyz_g[500:1400], xyz_g[2000:2250] = xyz_g[500], 0
    path = write(tmp_path / "a.csv", raw_lines(np.arange(3000) / 50, xyz_g))
    assert np.flatnonzero(read_all(path)[1][0].filler).tolist() == list(range(500, 1400))
    assert read(path).recorded_seconds == 55


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([CLEAN[0], *CLEAN[:0:-1]], "run backward"),
        ([CLEAN[0], *CLEAN[1::5]], "has 10 samples a second"),
        (CLEAN[:1], "no samples"),
        ([line.rpartition(",")[0] for line in CLEAN], "Its columns are time, x, y"),
        ([line.replace(".", ",") for line in CLEAN], "decimal commas"),
        ([line.partition(",")[2].replace(".", ",") for line in CLEAN[1:]], "commas both between"),
        (raw_lines(SECONDS, XYZ_G * 256), "raw counts"),
        (raw_lines(SECONDS, XYZ_G * [1, 1, np.nan]), "all of x, y and z"),
        (
            ["t,left_acc_x,left_acc_y,left_acc_z,right_acc_x,right_acc_y,right_acc_z", "0,0,0,1,0,0,1"],
            "more than one set",
        ),
        (["t,gyro_x,gyro_y,gyro_z", *CLEAN[1:]], "not a recording"),
        (
            ["--- Data File Created By ActiGraph at 30 Hz ---", "Epoch Period (hh:mm:ss) 00:01:00", "1,2,3"],
            "activity counts",
        ),
    ],
)
def test_a_table_that_cannot_be_used_says_why(tmp_path, lines, cause):
    with pytest.raises(InputError, match=cause):
        read(write(tmp_path / "a.csv", lines))
