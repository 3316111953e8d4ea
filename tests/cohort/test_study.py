import pytest

from kinelog.cohort.study import read_study
from kinelog.errors import InputError

FILES = ["after/p1.klog", "before/p1.klog", "p2.csv.gz", "p3.klog"]


@pytest.fixture
def study(tmp_path):
    def read(text, files=FILES, encoding="utf-8"):
        (tmp_path / "study.csv").write_text(text, encoding)
        return read_study(tmp_path / "study.csv", files)

    return read


def test_a_recording_is_named_by_path_name_or_stem(study):
    found = study("file\nbefore\\p1.klog\nC:\\data\\after\\p1.klog\nP2\n./p3.klog\np4.klog\n")
    assert list(found.entries) == ["before/p1.klog", "after/p1.klog", "p2.csv.gz", "p3.klog", "p4.klog"]
    assert found.missing == ["p4.klog"]


def test_a_missing_visit_is_not_filled_from_another_folder(study):
    assert study("file\nafter/p1.klog\n", ["before/p1.klog"]).missing == ["after/p1.klog"]


def test_a_spreadsheets_table_gives_its_scales_groups_and_options(study):
    text = (
        "Our trial\n\nFile;Group;UPDRS III;Notes;Site;TZ\np2;Controls;;fine;Leeds;UTC\np3;PD;22,5;;waist;\n"
    )
    found = study(text, encoding="utf-16")
    control, patient = found.entries.values()
    assert (control.is_control, control.scales, control.options) == (True, {"UPDRS III": None}, {"tz": "UTC"})
    assert (patient.is_control, patient.scales, patient.options) == (
        False,
        {"UPDRS III": 22.5},
        {"site": "waist"},
    )


@pytest.mark.parametrize(
    ("listed", "ordered"),
    [
        ("after,Before", "Before,after"),
        ("V10,V2,baseline", "baseline,V2,V10"),
        ("6 weeks,3 months", "6 weeks,3 months"),
        ("post,POST,pre", "pre,post"),
    ],
)
def test_visits_are_put_in_order(study, listed, ordered):
    rows = "".join(f"{index}.klog,{visit}\n" for index, visit in enumerate(listed.split(",")))
    assert study("file,visit\n" + rows).visits == ordered.split(",")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("file,group\np1,PD\n", "line 2: 'p1' could be after/p1.klog or before/p1.klog"),
        ("file,group\np3,PD\np3.klog,PD\n", "line 3 names p3.klog again"),
        ("file,group\np3,PD\n,PD\n", "line 3 names no recording"),
        ("file,updrs\na,1\nb,2\nc,3O\n", "line 4: '3O'"),
        ("name,group\np3,PD\n", "no column named 'file'"),
        ("file,group\n", "no rows"),
    ],
)
def test_a_faulty_table_is_refused_with_its_line(study, text, message):
    with pytest.raises(InputError, match=message):
        study(text)
