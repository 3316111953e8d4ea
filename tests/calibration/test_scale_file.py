import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinelog
from kinelog.errors import InputError
from kinelog.scoring import load_scale
from tests.clinical.wearers import responder

GOLDEN = Path(__file__).parent / "golden" / "scale-v1.json"
DOCUMENT = json.loads(GOLDEN.read_bytes())
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=3),
    max_leaves=5,
)


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("scale") / "scale.json"

    def load(content):
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return load_scale(path)

    return load


def assert_refused_or_usable(load, content):
    try:
        scale = load(content)
    except InputError as error:
        message = str(error)
    else:
        quantities_mg = np.array([0, 1, 100, 8000.0])
        assert np.isfinite([scale.bks(quantities_mg), scale.dks(quantities_mg)]).all()
        assert (np.diff(scale.bks(quantities_mg)) <= 0).all()
        summary = kinelog.analyze(responder(4, 2, days=0.5).recording(), scale=scale, intervals=False).summary
        json.dumps([summary, scale.to_json()], allow_nan=False)
        return
    assert "scale.json" in message


def test_a_version_1_file_keeps_its_meaning():
    scale = load_scale(GOLDEN)
    vigour_mg = DOCUMENT["control_vigour_mg"] / np.array([1, np.e])
    assert scale.bks(vigour_mg) == pytest.approx([22, 22 + DOCUMENT["bks_per_log"]])
    sustained_mg = DOCUMENT["dks_limit_mg"] * np.array([1, 2])
    assert scale.dks(sustained_mg) == pytest.approx([10, 10 * 2 ** DOCUMENT["dks_exponent"]])
    assert json.loads(scale.to_json()) == DOCUMENT


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor_is_the_same_scale(load, encoding):
    assert load(GOLDEN.read_text().replace("\n", "\r\n").encode(encoding)) == load_scale(GOLDEN)


def test_a_newer_version_says_so(load):
    with pytest.raises(InputError, match="newer kinelog"):
        load({"format": DOCUMENT["format"], "version": 3})


@pytest.mark.parametrize(
    "content", [b"", b"[" * 200_000, b"9" * 900_000, GOLDEN.read_bytes() + b" " * 2_000_000], ids=len
)
def test_empty_deep_and_huge_files_are_refused(load, content):
    with pytest.raises(InputError, match="not a kinelog scale"):
        load(content)


@settings(max_examples=200)
@given(st.sampled_from(list(DOCUMENT)), VALUES)
def test_any_value_in_any_field_is_refused_or_usable(load, field, value):
    assert_refused_or_usable(load, DOCUMENT | {field: value})


@settings(max_examples=200)
@given(st.integers(0, 400), st.integers(0, 8), st.binary(max_size=4) | st.text("0123456789e-.", max_size=4))
def test_damaged_bytes_are_refused_or_usable(load, at, removed, inserted):
    content = GOLDEN.read_bytes()
    inserted = inserted.encode() if isinstance(inserted, str) else inserted
    assert_refused_or_usable(load, content[:at] + inserted + content[at + removed :])
