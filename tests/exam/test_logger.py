"""The guide and the command, against the firmware on the virtual logger."""

import json

import pytest

from kinelog.device.client import connect
from kinelog.device.link import Patience
from kinelog.device.plan import Plan
from kinelog.exam import read_exam
from kinelog.exam.guide import Guide, exam_plan
from kinelog.model import Block, Signal
from kinelog.virtual import VirtualLogger
from tests.exam.sittings import exam_of, swaying
from tests.motions import TEN_O_CLOCK
from tests.support import run_kinelog


def virtual_logger(amplitudes_mg=(100,), start=TEN_O_CLOCK, **options):
    return VirtualLogger(Signal([Block(0, 100, swaying(amplitudes_mg, rate_hz=100))], start), **options)


def guided(tmp_path, script):
    """Each step is (seconds to wait, what to do to the logger, what to type)."""
    said, steps = [], iter(script)
    with (
        virtual_logger(speed=0) as virtual,
        connect(virtual.port, clock=virtual.now, patience=Patience(replug_s=0.3)) as logger,
    ):

        def keys(_):
            wait_s, action, key = next(steps)
            virtual.run(wait_s)
            if action == "press":
                virtual.press(0.2)
                virtual.run(0.5)
            elif action:
                getattr(virtual, action)()
            return key

        logger.set_up(exam_plan("P1", "UTC"))
        Guide(logger, keys, said.append).run()
        virtual.run(5)
        exam = read_exam(logger.download(tmp_path, stop=True))
    return [(span.task, round(span.start_s), round(span.end_s - span.start_s)) for span in exam.spans], said


def test_a_task_started_by_key_ends_itself_and_one_started_by_button_waits(tmp_path):
    script = [(5, None, ""), (59, None, None), (1.2, None, None), (4.8, "press", None)]
    spans, said = guided(tmp_path, [*script, (61, None, None), (3.5, "press", None), (1, None, "q")])
    assert spans == [(1, 5, 60), (2, 70, 65)]
    assert sum("One minute" in line for line in said) == 2


def test_tasks_can_be_repeated_and_skipped(tmp_path):
    keys = ["", "", "r", "", "", "s", "what?", "", "q"]
    assert guided(tmp_path, [(5, None, key) for key in keys])[0] == [(1, 20, 5), (3, 40, 5)]


def test_the_guide_catches_up_with_presses_made_while_unplugged(tmp_path):
    skips = [(0, None, "s")] * 8
    unplugged = [(5, "undock", None), (5, "press", None), (19.5, "press", ""), (1, "dock", None)]
    spans, said = guided(tmp_path, skips + unplugged)
    assert spans == [(9, 10, 20)]
    assert sum("unplugged and still recording" in line for line in said) == 1


def test_half_an_hour_on_the_device_gives_the_hosts_and_the_analytic_value(tmp_path):
    amplitudes_mg = [40, 100, 400] * 10 + [40]
    with (
        virtual_logger(amplitudes_mg, speed=0, sensor_error=0.05) as virtual,
        connect(virtual.port, clock=virtual.now) as logger,
    ):
        logger.set_up(exam_plan("P1", "UTC"))
        virtual.run(31 * 60)
        device = read_exam(logger.download(tmp_path, stop=True))
    host = exam_of(swaying(amplitudes_mg))
    assert device.end_s >= 30 * 60
    assert device.warnings == ()
    for minute in (0, 1, 2, 27, 28, 29):
        inside = (60 * minute + 4, 60 * minute + 56)
        # The sine's own band holds half of it. Sensor noise adds to the twelve bands that hold none of it.
        at_2_hz_mg = device.amplitudes_mg[15 * minute + 1 : 15 * minute + 14, 0, 3].mean()
        assert at_2_hz_mg == pytest.approx(amplitudes_mg[minute] / 2, rel=0.01, abs=0.5)
        assert device.acceleration_mg(inside) == pytest.approx(host.acceleration_mg(inside), rel=0.01, abs=8)


def test_an_exam_by_button_is_started_and_later_collected(tmp_path):
    with virtual_logger(start=None) as virtual:
        command = ("exam", "--port", virtual.port, "--tz", "UTC")
        started = run_kinelog(*command, "--button", "--patient", "../P 1", cwd=tmp_path)
        assert "9. Walking" in started.stdout
        assert "Warning" not in started.stderr
        virtual.play(Signal([Block(0, 100, swaying([100], rate_hz=100))], None))
        for after_s in (8, 38):
            virtual.press(0.2, after_s)
        virtual.wear(50)
        collected = run_kinelog(*command, "--json", cwd=tmp_path)
    summary = json.loads(collected.stdout)
    assert (summary["patient"], summary["rows"][0]["seconds"]) == ("../P 1", pytest.approx(30, abs=0.2))
    assert summary["acceleration_mg"] == pytest.approx(100, abs=8)
    assert [path.suffix for path in tmp_path.iterdir()] == [".klog"]


def test_the_command_reads_the_keyboard_and_writes_the_page(tmp_path):
    with virtual_logger(start=None, speed=200) as virtual:
        done = run_kinelog(
            "exam", "--port", virtual.port, "--tz", "UTC", input="s\n" * 7 + "\n\nq\n", cwd=tmp_path
        )
    assert done.returncode == 0, done.stderr
    assert "Task 9 of 9, walking" in done.stderr
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".html", ".klog"]
    assert [span.task for span in read_exam(next(tmp_path.glob("*.klog"))).spans] == [8]


def test_an_unsaved_wear_is_not_overwritten(tmp_path):
    with virtual_logger(start=None) as virtual:
        with connect(virtual.port) as logger:
            logger.set_up(Plan("P1", "UTC"))
        virtual.wear(300)
        refused = run_kinelog("exam", "--port", virtual.port, "--tz", "UTC", cwd=tmp_path)
        with connect(virtual.port) as logger:
            assert logger.status().epochs == 2
    assert (refused.returncode, "has not been saved" in refused.stderr) == (1, True)
