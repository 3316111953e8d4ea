import shutil

import pytest

from tests.support import require
from tools.case import fit
from tools.case.solids import BOUGHT, PASSING_THROUGH, PRINTED, build


@pytest.fixture(scope="module")
def solids():
    require(shutil.which("openscad"), "OpenSCAD on the PATH")
    return build(PRINTED + BOUGHT + PASSING_THROUGH)


def test_the_solids_are_closed_and_the_parts_fit(solids):
    assert fit.faults(solids) == []


def test_a_thicker_cell_a_loose_motor_and_an_open_solid_are_found(solids):
    changed = solids | build(["cell"], ["cell=[36, 29, 7]", "cell_swell=-1.25"])
    changed["motor"] = solids["motor"].copy().apply_translation([0, 0, 0.1])
    changed["cap"] = solids["cap"].copy()
    changed["cap"].faces = changed["cap"].faces[1:]
    found = " ".join(fit.faults(changed))
    for fault in ("cap is not a closed solid", "deck and cell overlap", "base and motor should touch"):
        assert fault in found
