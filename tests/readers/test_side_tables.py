"""Anyone's tables, and the cells in them."""

import math
import sys
from datetime import UTC, datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinelog import InputError, read
from kinelog.readers import read_table
from kinelog.readers.tables.cells import parse_number
from tests.readers.made import write


@pytest.mark.parametrize(
    ("cell", "decimal", "value"),
    [
        ("1,5", None, 1.5),
        ("0,123", None, 0.123),
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("1.234", ",", 1234),
        ("1.234,5", None, 1234.5),
        ("1,234,567.5", None, 1234567.5),
        ("1\xa0234,5", None, 1234.5),
        ("−１２.５", ".", -12.5),
        ("(2.5)", ".", -2.5),
        ("2,5E-1", ",", 0.25),
    ],
)
def test_numbers(cell, decimal, value):
    assert parse_number(cell, decimal) == value


@pytest.mark.parametrize("cell", ["1,234", "1_000", "1e999", "12 mg", "1,2,3", "1.2.3"])
def test_cells_that_are_not_surely_a_number(cell):
    with pytest.raises(ValueError, match=r"not a number|could be"):
        parse_number(cell, None)


def test_a_messy_table_by_name(tmp_path):
    lines = [
        "Study 7;;",
        "",
        "File name;UPDRS III (total);Visit date;On",
        "Zoë;12,5;14.03.2024;yes",
        "b;n/a;;0",
    ]
    sheet = read_table(write(tmp_path / "a.csv", lines, "cp1252"), expect=["file_name"])
    assert sheet.text("filename") == ["Zoë", "b"]
    assert sheet.numbers(sheet.need("score", "updrs_iii")) == pytest.approx([12.5, math.nan], nan_ok=True)
    assert sheet.times("visit date", UTC) == [datetime(2024, 3, 14, tzinfo=UTC), None]
    assert sheet.flags("on").tolist() == [True, False]
    assert (sheet.is_numeric("File name"), sheet.find("group"), sheet.where(1)) == (
        False,
        None,
        "a.csv, line 5",
    )
    assert read_table(tmp_path / "a.csv").names == sheet.names


def test_a_value_that_spells_a_column_name_is_not_the_header(tmp_path):
    sheet = read_table(write(tmp_path / "a.csv", [",file,group", "0,a,patient"]), expect=["file", "patient"])
    assert sheet.text("group") == ["patient"]


def test_visit_dates_are_not_guessed(tmp_path):
    sheet = read_table(write(tmp_path / "a.csv", ["id,visit", "a,03/04/2024", "b,03/05/2024"]))
    with pytest.raises(InputError, match="3 April or 4 March"):
        sheet.times("visit", UTC)


def test_a_missing_workbook_reader_gives_the_install_command(tmp_path, monkeypatch):
    openpyxl.Workbook().save(tmp_path / "a.xlsx")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="pip install openpyxl"):
        read_table(tmp_path / "a.xlsx")


NUMBERS = ["", "0", "1", "-1.5", "1,5", "9.81", "1e308", "nan", '"', "x", "=1+1", "\0", "é", "٣", "45355.4"]
TIMES = ["2024-03-04 09:00", "2024-03-04T09:02:00Z", "9999-12-31 23:59", "1709542800", "3/4/24", "24:00"]
CELLS = st.sampled_from([*NUMBERS, *TIMES, "09:00", "00:01.5"])
HEADERS = [
    "time,x,y,z",
    "x,y,z",
    "date,time,x,y,z",
    "time,bks,dks",
    "time,bks,dks,seconds,kinelog_epochs",
    "0,0,1",
]


@given(
    st.sampled_from(HEADERS), st.lists(st.lists(CELLS, min_size=3, max_size=5), max_size=12), st.booleans()
)
def test_any_table_is_read_or_refused_in_a_sentence(tmp_path_factory, header, rows, helped):
    path = write(tmp_path_factory.mktemp("table") / "a.csv", [header, *map(",".join, rows)])
    options = {"rate": 50, "tz": "Europe/Paris", "doses": "07:00", "units": "g"} if helped else {}
    try:
        outcome = read(path, **options).recorded_seconds > 0
    except InputError as error:
        outcome = str(error).endswith(".")
    assert outcome
