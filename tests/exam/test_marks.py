import pytest

from kinelog.errors import InputError
from kinelog.exam import Span
from kinelog.exam.intervals import read_marks
from kinelog.exam.tasks import spans_from_marks
from tests.motions import TEN_O_CLOCK

EXPECTED = [Span(1, 30, 90), Span(7, 150, 210)]


def marks(tmp_path, text, start=TEN_O_CLOCK):
    (tmp_path / "marks.csv").write_text(text)
    return read_marks(tmp_path / "marks.csv", start)


@pytest.mark.parametrize(
    ("numbers", "spans"),
    [
        ([1, 0, 2, 0], [(1, 0, 1), (2, 2, 3)]),
        ([-1, -1, -1, -1], [(1, 0, 1), (2, 2, 3)]),
        ([4, -1, -1, 0], [(4, 0, 1), (5, 2, 3)]),
        ([1, 2, 0], [(1, 0, 1), (2, 1, 2)]),
        ([11, -1, -1], [(2, 1, 2)]),
        ([1, 0, 21, -1, -1], [(1, 3, 4)]),
        ([9, 0, -1, -1, 777], [(9, 0, 1)]),
    ],
)
def test_stored_marks_keep_their_meaning(numbers, spans):
    assert spans_from_marks((number, at_s) for at_s, number in enumerate(numbers)) == (
        [Span(*s) for s in spans],
        [],
    )


def test_a_missing_end_mark_is_taken_as_a_minute_with_a_warning():
    spans, (warning,) = spans_from_marks([(-1, 5)])
    assert spans == [Span(1, 5, 65)]
    assert "no end mark" in warning


@pytest.mark.parametrize(
    "text",
    [
        "task,start,end\n1,30,90\n7,150,210",
        "Task;Start (s);End (s)\n7;150,0;210,0\n1;30,0;90,0",
        "task,start (min),end (min)\n1,0.5,1.5\n7,2.5,3.5",
        "task,from,to\nSitting still,0:30,1:30\nEating toast,2:30,3:30",
        "task,start,end\nTask 1,00:00:30,00:01:30\n7. Eat,00:02:30,00:03:30",
        "task,start,end\n1,10:00:30,10:01:30\n7,10:02:30,10:03:30",
        "task,start,end\n1,2026-03-02 10:00:30,2026-03-02 10:01:30\n"
        "7,2026-03-02T11:02:30+01:00,2026-03-02 10:03:30",
        "task,start\n1,30\n7,150",
        "task,start,end\n1,1772445630,1772445690\n7,1772445750,1772445810",
        "task,start\n1,46083.4170138889\n7,46083.4184027778",
    ],
)
def test_times_may_be_written_in_any_usual_way(tmp_path, text):
    assert marks(tmp_path, text)[0] == EXPECTED


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("", "no rows"),
        ("12,0,60", "line 2: '12' under 'task' is not a task"),
        ("1,60,30", "line 2: '30' under 'end' must come after"),
        ("1,,30", "line 2 has no start"),
        ("1,soon,30", "line 2: 'soon'"),
        ("1,0,60\n2,50,110", "line 3: this task starts before"),
        ("1,10:05,10:06", "could be a time of day"),
        ("1,2026-03-01 10:00,2026-03-01 10:01", "outside the recording"),
    ],
)
def test_a_faulty_table_names_its_fault(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        marks(tmp_path, f"task,start,end\n{rows}")


def test_dates_need_a_recording_with_a_start(tmp_path):
    with pytest.raises(InputError, match="start is unknown"):
        marks(tmp_path, "task,start\n1,2026-03-02 10:00:30", start=None)
