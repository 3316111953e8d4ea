import numpy as np
import pytest

from kinelog.errors import InputError
from kinelog.exam import Span, measure_exam, summarize_exam
from kinelog.model import Block, Signal
from kinelog.simulate import Patient, simulate_exam
from tests.exam.sittings import exam_of, minute_tasks, swaying


def rows(summary):
    return {row["task"]: row for row in summary["rows"]}


@pytest.mark.parametrize("rate_hz", [30, 50, 64, 100])
@pytest.mark.parametrize("hertz", [1.5, 2.0, 2.5])
def test_a_sine_gives_its_amplitude(hertz, rate_hz):
    exam = exam_of(swaying([100], hertz=hertz, rate_hz=rate_hz), rate_hz=rate_hz)
    assert exam.acceleration_mg((4, 56)) == pytest.approx(100, rel=0.003)


@pytest.mark.parametrize(
    ("hertz", "expected_mg", "within_mg"),
    [(1.75, 100, 5), (1.0, 75, 0.1), (3.0, 75, 0.1), (4.75, 0, 1.5), (5, 0, 0.01)],
)
def test_between_bands_at_the_edges_and_in_the_tremor_band(hertz, expected_mg, within_mg):
    assert exam_of(swaying([100], hertz=hertz)).acceleration_mg((0, 60)) == pytest.approx(
        expected_mg, abs=within_mg
    )


def test_axes_are_added_arithmetically_and_each_has_its_bands():
    exam = exam_of(swaying([100], direction=(0.6, -0.8, 0)))
    assert exam.acceleration_mg((0, 60)) == pytest.approx(140)
    assert exam.amplitudes_mg.shape == (15, 3, 20)
    assert exam.amplitudes_mg[0, :, 3] == pytest.approx([30, 40, 0], abs=0.001)


def test_a_period_cut_by_a_cursor_counts_by_its_time():
    assert exam_of(swaying([40, 100])).acceleration_mg((59, 63)) == pytest.approx((40 + 3 * 100) / 4)


def test_missing_samples_are_left_out_and_reported():
    xyz_g = swaying([100])
    xyz_g[20 * 64 + 10 : 27 * 64] = np.nan
    summary = summarize_exam(exam_of(xyz_g))
    assert summary["acceleration_mg"] == pytest.approx(100, rel=0.001)
    assert rows(summary)["total"]["seconds"] == 52
    assert "8 s have missing samples" in summary["warnings"][0]


def test_the_table_has_each_task_and_totals_without_walking():
    table = rows(summarize_exam(exam_of(swaying([10, 20, 30, 40, 50, 60, 70, 80, 400]), minute_tasks())))
    found = {task: row["acceleration_mg"] for task, row in table.items()}
    expected = {str(task): 10 * task for task in range(1, 9)}
    assert found == pytest.approx(
        expected | {"9": 400, "1-3": 20, "6-7": 65, "1-8": 45, "total": 45}, rel=1e-4
    )


def test_the_whole_exam_holds_the_pauses_but_not_what_came_before_or_after():
    table = rows(
        summarize_exam(exam_of(swaying([500, 10, 70, 10, 500]), [Span(1, 60, 120), Span(2, 180, 240)]))
    )
    assert (table["1-8"]["acceleration_mg"], table["total"]["acceleration_mg"]) == pytest.approx(
        (10, 30), rel=1e-4
    )
    assert (table["3"]["acceleration_mg"], table["3"]["reason"]) == (None, "It was not marked.")


def test_the_normal_range_is_the_controls_mean_and_two_sd():
    controls = [exam_of(swaying([mg] * 3), minute_tasks(3)) for mg in (40, 50, 60)]
    exam = exam_of(swaying([71, 69, 29]), minute_tasks(3))
    table = rows(summarize_exam(exam, controls))
    assert table["1"]["controls"] == pytest.approx(
        {"n": 3, "mean_mg": 50, "sd_mg": 10, "low_mg": 30, "high_mg": 70}, rel=1e-4
    )
    assert [table[task]["against_controls"] for task in "123"] == ["above", "within", "below"]
    too_few = summarize_exam(exam, controls[:2])
    assert rows(too_few)["1"]["controls"] is None
    assert "needs 3 controls" in too_few["warnings"][-1]


def test_walking_and_tremor_are_found_without_marks():
    simulated = simulate_exam(Patient(tremor_mg=150))
    exam = measure_exam(simulated.signal(50))
    still, *_, coat, walk = (exam.seconds_in([times]) > 0 for times in simulated.tasks_s)
    assert exam.walking[walk].all()
    assert not exam.walking[~walk & ~coat].any()
    assert exam.walking[coat].mean() < 1 / 3
    assert exam.tremor[still].mean() > 0.8
    assert not measure_exam(simulate_exam(Patient()).signal()).tremor.any()
    assert exam.acceleration_mg((0, exam.end_s)) < 0.6 * exam.acceleration_mg(
        (0, exam.end_s), with_walking=True
    )


def test_what_looks_like_walking_is_counted_within_a_seated_task_and_left_out_between_tasks():
    exam = exam_of(swaying([300, 300, 20], direction=(0, 0, 1)), [Span(1, 0, 60), Span(2, 124, 180)])
    summary = summarize_exam(exam)
    table = rows(summary)
    assert (table["1"]["acceleration_mg"], table["1"]["walking_seconds"]) == pytest.approx((300, 60))
    assert table["total"]["seconds"] == pytest.approx(120, abs=4)
    assert "task 1 looks like walking" in summary["warnings"][0]


def test_marks_find_an_exam_within_a_long_recording():
    hours = [Block(3600 * hour, 64, swaying([10 * hour] * 60)) for hour in range(5)]
    exam = measure_exam(Signal(hours, None), [Span(1, 15_000, 15_060)])
    assert (exam.origin_s, exam.end_s) == (14_700, 15_360)
    assert summarize_exam(exam)["acceleration_mg"] == pytest.approx(40, rel=1e-4)
    with pytest.raises(InputError, match="up to 3 hours"):
        measure_exam(Signal(hours, None))


@pytest.mark.parametrize(
    ("seconds", "spans", "remedy"), [(3, [], "longer"), (60, [Span(1, 900, 960)], "belong")]
)
def test_nothing_to_measure_is_refused(seconds, spans, remedy):
    with pytest.raises(InputError, match=remedy):
        exam_of(swaying([50], seconds), spans)
