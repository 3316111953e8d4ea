import re

from tests.support import ROOT


def test_every_test_that_the_hazards_page_names_exists():
    named = re.findall(r"`([\w/]+\.py)::(\w+)`", (ROOT / "docs" / "hazards.md").read_text(encoding="utf-8"))
    sources = {file: (ROOT / "tests" / file).read_text(encoding="utf-8") for file, _ in named}
    assert named
    assert [test for file, test in named if f"def {test}(" not in sources[file]] == []
