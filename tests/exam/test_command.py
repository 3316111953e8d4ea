import json

import pytest

from kinelog.cli import main
from tests.exam.sittings import swaying, write_raw

MARKS = "task,start,end\n1,0,20\n2,20,40\n"


def raw_exam(path, amplitudes_mg):
    path.with_suffix(".marks.csv").write_text(MARKS)
    return write_raw(path, swaying(amplitudes_mg, 20, rate_hz=50), 50)


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(["exam", *map(str, arguments)])
    return stop.value.code, *capsys.readouterr()


def test_another_loggers_file_is_compared_with_a_folder_of_controls(tmp_path, capsys):
    (controls := tmp_path / "controls").mkdir()
    (controls / "notes.txt").write_text("Recorded in room 4.")
    for mg in (20, 30, 40):
        raw_exam(controls / f"c{mg}.csv", [mg, mg])
    patient = raw_exam(tmp_path / "p.csv", [30, 90])
    status, out, _ = run(capsys, patient, "--controls", controls, "--json")
    first, second = json.loads(out)["rows"][:2]
    assert (status, first["against_controls"], second["against_controls"]) == (0, "within", "above")
    assert second["controls"]["high_mg"] == pytest.approx(50, rel=0.01)


def test_the_page_goes_beside_the_recording_and_is_not_replaced_unasked(tmp_path, capsys):
    patient = raw_exam(tmp_path / "p.csv", [30, 90])
    (marks := tmp_path / "other.csv").write_text("task,start,end\n4,24,36\n")
    status, out, _ = run(capsys, patient, "--marks", marks)
    assert status == 0
    _, _, value, seconds, *_ = next(line for line in out.splitlines() if "Writing" in line).split()
    assert (float(value), float(seconds)) == pytest.approx((90, 12), rel=0.003)
    assert "Dyskinesia exam" in (tmp_path / "p.exam.html").read_text()
    assert "--overwrite" in run(capsys, patient)[2]
    assert run(capsys, patient, "--overwrite")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.klog"], "no file"),
        (["nowhere/missing.klog"], "no file"),
        (["p.csv", "-o", "p.pdf"], "ends in .html"),
        (["p.csv", "--controls", "empty"], "no recording in"),
        (["p.csv", "--marks", "p.csv"], "no column named 'task'"),
        (["--marks", "p.marks.csv"], "Name the recording"),
    ],
)
def test_mistakes_end_in_a_sentence(tmp_path, capsys, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    raw_exam(tmp_path / "p.csv", [30, 90])
    (tmp_path / "empty").mkdir()
    status, _, error = run(capsys, *arguments)
    assert (status, cause in error) == (1, True), error
