"""The shape of the code, and what the docs promise of it."""

import graphlib
import re
import subprocess
import sys

import grimp
import pytest

import kinelog
from kinelog.export import write_epochs
from kinelog.simulate import simulate
from tests.support import ROOT

PAGES = [
    page for folder in ("", "docs", "hw", "hw/case", "shared_spec") for page in (ROOT / folder).glob("*.md")
]


@pytest.mark.parametrize("package", ["kinelog", "kinelog_fw", "kinelog_spec"])
def test_no_module_imports_itself_by_any_path(package):
    """Imports inside functions count too."""
    graph = grimp.build_graph(package, cache_dir=None)
    assert len(graph.modules) > 4
    graphlib.TopologicalSorter(
        {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    ).prepare()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    for name in ("healthy", "NFU"):
        write_epochs(
            kinelog.analyze(simulate(name, days=1).recording(), intervals=False), folder / f"{name}.csv"
        )
    return folder


def example(name, *arguments):
    command = [sys.executable, ROOT / "examples" / name, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def test_the_example_of_one_recording(study, tmp_path):
    assert float(example("one_recording.py", study / "NFU.csv", tmp_path / "day.png")[0].split()[1]) > 80
    assert (tmp_path / "day.png").read_bytes().startswith(b"\x89PNG")


def test_the_example_of_a_cohort(study, tmp_path):
    ptb = {
        line.split()[0]: float(line.split()[2].rstrip("%"))
        for line in example("cohort.py", study, tmp_path / "rows.csv")
    }
    assert ptb["healthy.csv"] < 30 < ptb["NFU.csv"]
    assert len((tmp_path / "rows.csv").read_text().splitlines()) == 3


def test_the_example_of_a_sweep(study):
    ptb = [float(line.split()[-1].rstrip("%")) for line in example("threshold_sweep.py", study / "NFU.csv")]
    assert ptb == sorted(ptb, reverse=True)
    assert ptb[0] > ptb[-1]
