import json
from dataclasses import replace
from pathlib import Path

import pytest

import kinelog
from kinelog.cli import main
from kinelog.export import write_epochs
from kinelog.scoring import load_scale
from tests.calibration.people import TRUE, constants, controls, wear


def write_pkg_export(path, of):
    epochs = of.on(TRUE).recording.epochs
    rows = zip(epochs["time"].astype("datetime64[s]"), epochs["bks"], epochs["dks"], strict=True)
    path.write_text("Date_Time,BK,DK,Off_Wrist\n" + "".join(f"{t},{-b:.2f},{d:.3f},0\n" for t, b, d in rows))


@pytest.fixture(scope="module")
def clinic(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clinic")
    patients = [wear(100 + number, 14 + 3 * number, scatter=1) for number in range(8)]
    for group, wears in (("controls", controls(8)), ("patients", patients)):
        (folder / group).mkdir()
        for number, each in enumerate(wears):
            write_epochs(kinelog.analyze(each.recording, intervals=False), folder / group / f"{number}.csv")
    (folder / "controls" / "empty.klog").touch()
    for number, each in enumerate(patients):
        write_pkg_export(folder / f"pkg{number}.csv", each)
    (folder / "pairs.csv").write_text(
        "file,pkg\n" + "".join(f"patients/{n}.csv,pkg{n}.csv\n" for n in range(8))
    )
    rows = "".join(f"patients\\{n}.csv;2025-06-02 10:00;{5 + 9 * n}\n" for n in range(8))
    (folder / "ratings.csv").write_text("File;Time;MDS-UPDRS III\n" + rows, "utf-16")
    return folder


@pytest.fixture
def calibrate(clinic, monkeypatch, capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main(["calibrate", *map(str, arguments)])
        return ended.value.code, *capsys.readouterr()

    monkeypatch.chdir(clinic)
    return run


def test_controls_and_ratings_give_a_scale_that_analyze_takes(calibrate, tmp_path):
    out = tmp_path / "ward 4.json"
    status, printed, warned = calibrate("--controls", "controls", "--updrs", "ratings.csv", "-o", out)
    assert status == 0
    assert "left out of the fit (8 folds)" in printed
    assert "empty.klog is left out" in warned
    scale = load_scale(out)
    assert (scale.name, scale.provisional) == ("ward 4", False)
    assert constants(scale) == pytest.approx(constants(TRUE), rel=0.08)
    summary = kinelog.analyze(kinelog.read("pkg0.csv"), scale=out).summary
    assert summary["parameters"]["target_bks"] == scale.target_bks == pytest.approx(24, abs=1.5)


def test_pkg_exports(calibrate, tmp_path):
    status, printed, _ = calibrate("--pkg", "pairs.csv", "-o", tmp_path / "s.json", "--json")
    assert (status, json.loads(printed)["version"]) == (0, 1)
    assert constants(load_scale(tmp_path / "s.json")) == pytest.approx(constants(TRUE), rel=0.01)


def test_ratings_alone_leave_the_scores_provisional_unless_a_scale_is_given(calibrate, tmp_path):
    assert "still provisional" in calibrate("--updrs", "ratings.csv", "-o", tmp_path / "a.json")[1]
    (tmp_path / "base.json").write_text(TRUE.to_json())
    calibrate("--updrs", "ratings.csv", "--scale", tmp_path / "base.json", "-o", tmp_path / "b.json")
    assert (
        replace(load_scale(tmp_path / "b.json"), name="true", fit={}, target_bks=26, bks_per_level=5.6)
        == TRUE
    )


@pytest.mark.parametrize(
    ("arguments", "table", "message"),
    [
        ([], "", "nothing to fit"),
        (["--controls", "controls", "--pkg", "pairs.csv"], "", "only one"),
        (["--controls", "controls", "--name", "Provisional"], "", "shipped scale"),
        (["--controls", "controls", "-o", "pairs.csv"], "", "already there"),
        (["--updrs", "bad.csv"], "file,updrs3\nnone.klog,3\n", "line 2: there is no file 'none.klog'"),
        (["--updrs", "bad.csv"], "file,updrs3\npkg0.csv,999\n", "line 2: '999'"),
        (["--updrs", "bad.csv"], "file,score\npkg0.csv,9\n", "no 'updrs3' column"),
        (["--updrs", "bad.csv"], "file,updrs3\n", "there are 0"),
        (["--pkg", "bad.csv"], "file,pkg\npkg0.csv,pkg0.csv\n", "holds only scores"),
    ],
)
def test_mistakes_end_in_a_sentence_and_leave_no_file(calibrate, arguments, table, message):
    Path("bad.csv").write_text(table)
    before = set(Path().iterdir())
    status, _, error = calibrate(*arguments)
    assert status == 1
    assert message in error
    assert set(Path().iterdir()) == before
