import json

import pytest

from kinelog.agreement import study_agreement, write_agreement_page
from kinelog.device.client import connect
from kinelog.device.plan import Plan
from kinelog.errors import InputError
from kinelog.model import Block, Signal
from kinelog.virtual import VirtualLogger
from tests.exam.sittings import swaying, write_raw
from tests.motions import TEN_O_CLOCK
from tests.support import run_kinelog

# Each recording sways for 20 s at this amplitude, and then for 20 s at twice it.
AMPLITUDES_MG = {"a": 20, "b": 40, "c": 60, "d": 80, "e": 100}
UDYSRS = """patient,recording,start,end,face,neck,trunk,right leg,left leg,notes
<b>A,a.csv,4,16,,4,0,0,0,
<b>A,a.csv,24,36,,4,1,0,0,restless
B,b.csv,4,16,,0,1,1,0,
C,c.csv,4,16,,1,1,1,1,
D,d.csv,4,16,,0,2,2,2,
E,e.csv,4,16,,1,3,2,2,
E,e.csv,900,960,,4,4,4,4,
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("study")
    for name, mg in AMPLITUDES_MG.items():
        write_raw(path / f"{name}.csv", swaying([mg, 2 * mg], 20))
        (path / f"{name}.marks.csv").write_text("task,start,end\n1,0,20\n9,20,40\n")
    return path


def studied(folder, tmp_path, text, **options):
    (tmp_path / "ratings.csv").write_text(text)
    study = study_agreement(tmp_path / "ratings.csv", folder, **options)
    return study, {comparison["name"]: comparison for comparison in study["comparisons"]}


def test_the_waist_study_gives_one_value_a_patient_in_total_and_by_item(folder, tmp_path):
    study, found = studied(folder, tmp_path, UDYSRS)
    assert list(found) == ["Total", "Trunk and legs", "neck", "trunk", "right leg", "left leg"]
    assert found["Total"]["values"] == pytest.approx([(200 + 800) / 2, 800, 1800, 3200, 5000], rel=0.005)
    assert found["Total"]["ratings"] == [4.5, 2, 4, 6, 8]
    assert found["Total"]["spearman"]["r"] == pytest.approx(1 - 6 * 6 / 120)
    assert found["Trunk and legs"]["spearman"]["r"] == pytest.approx(1)
    assert any("line 8 is left out" in warning for warning in study["warnings"])
    assert any("'face' holds no ratings" in warning for warning in study["warnings"])


def test_the_exam_study_uses_the_marks_averages_raters_and_keeps_walking_apart(folder, tmp_path):
    rows = [
        f"{name}.csv,{task},{rater},{rank + rater if task == 1 else 20 - rank}"
        for rank, name in enumerate(AMPLITUDES_MG)
        for task in (1, 9)
        for rater in (1, 2)
    ]
    study, found = studied(folder, tmp_path, "\n".join(["recording,task,rater,AIMS", *rows]))
    assert study["site"] == "shoulder"
    assert found["Total"]["values"] == pytest.approx(list(AMPLITUDES_MG.values()), rel=0.005)
    assert found["Total"]["ratings"] == [1.5, 2.5, 3.5, 4.5, 5.5]
    assert found["Task 9: walking"]["values"] == pytest.approx([40, 80, 120, 160, 200], rel=0.005)
    assert found["Task 9: walking"]["spearman"]["r"] == pytest.approx(-1)


def test_a_waist_logger_gives_the_analytic_value_that_the_host_gives(tmp_path):
    signal = Signal([Block(0, 50, swaying([60, 120], 240, rate_hz=50))], TEN_O_CLOCK)
    write_raw(tmp_path / "host.csv", signal.blocks[0].xyz_g, 50)
    with VirtualLogger(signal, speed=0) as virtual, connect(virtual.port, clock=virtual.now) as logger:
        logger.set_up(Plan("P1", "UTC", "waist"))
        virtual.run(485)
        logger.download(tmp_path / "device.klog", stop=True)
    table = "file,start,end,total\ndevice,10:06:00,10:08:00,3\nhost.csv,360,480,3"
    study, found = studied(tmp_path, tmp_path, table)
    assert found["Total"]["values"] == pytest.approx([120**2 / 2] * 2, rel=0.01)
    assert "a value for each 2 minutes" in study["warnings"][-2]
    with pytest.raises(InputError, match="no raw samples"):
        studied(tmp_path, tmp_path, table, site="shoulder")


def test_an_item_missing_for_one_patient_is_pointed_out(folder, tmp_path):
    study, found = studied(folder, tmp_path, UDYSRS.replace("B,b.csv,4,16,,0", "B,b.csv,4,16,,"))
    assert (found["neck"]["n"], found["Total"]["n"]) == (4, 5)
    assert any("never rated for B" in warning for warning in study["warnings"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("recording,trunk\n", "no rows"),
        ("recording,notes\na.csv,calm", "no ratings"),
        ("recording,trunk\na.csv,7", "line 2: '7' under 'trunk' is not a rating from 0 to 4"),
        ("recording,trunk\na.csv,1\nb.csv,mild", "line 3: 'mild'"),
        ("recording,trunk\nz.csv,1", "line 2 names z.csv"),
        ("patient,recording,trunk\nA,a.csv,1\nB,a.csv,1", "belongs to one patient"),
        ("recording,start,end,trunk\na.csv,4,,1", "line 2 has no end"),
        ("recording,start,end,trunk\na.csv,400,500,1", "No scene"),
    ],
)
def test_a_faulty_table_names_its_fault(folder, tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        studied(folder, tmp_path, text)


def test_the_page_plots_every_patient_and_keeps_names_as_text(folder, tmp_path):
    study, _ = studied(folder, tmp_path, UDYSRS)
    write_agreement_page(study, tmp_path / "page.html")
    html = (tmp_path / "page.html").read_text()
    assert "is 0.70 (95% interval -0.48 to 0.98)" in html
    assert html.count("<figure") == 7
    assert "&lt;b&gt;A" in html
    assert "<b>A" not in html


def test_the_command_prints_json_and_writes_a_pdf(folder, tmp_path):
    (tmp_path / "ratings.csv").write_text(UDYSRS)
    done = run_kinelog(
        "agreement", "ratings.csv", "--recordings", folder, "--json", "-o", "a.pdf", cwd=tmp_path
    )
    assert json.loads(done.stdout)["comparisons"][0]["n"] == 5
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
