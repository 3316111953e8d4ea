"""A result says which scale it is on, and exported epochs give the recording's own result on any scale."""

import csv
from dataclasses import replace
from datetime import datetime, time
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from kinelog import Dose, InputError, Parameters, analyze, read
from kinelog.clinical import compare
from kinelog.export import write_epochs
from kinelog.model import Medicine, StatedScale
from kinelog.scoring import PROVISIONAL
from kinelog.simulate import simulate
from tests.clinical.wearers import Wearer
from tests.readers.test_export import measures

CLINIC = replace(
    PROVISIONAL, name="scale", provisional=False, control_vigour_mg=260.0, target_bks=29.5, bks_per_level=4.0
)
OTHER = replace(CLINIC, control_vigour_mg=170.0, target_bks=24.0)
ADDED_IN_VERSION_2 = {"scale_id", "scale_is_provisional", "scoring_version", "target_bks", "bks_per_level"}


def warnings_of(found):
    return " ".join(found["warnings"])


@pytest.fixture(scope="module")
def recording():
    return simulate("FCwo", days=2).recording()


@pytest.fixture
def exported(recording, tmp_path):
    def on(scale):
        write_epochs(analyze(recording, scale=scale), tmp_path / "epochs.csv")
        return tmp_path / "epochs.csv"

    return on


def test_scales_are_told_apart_by_what_they_are(recording):
    one, renamed, other = (analyze(recording, scale=s) for s in (CLINIC, replace(CLINIC, name="b"), OTHER))
    assert "different scales" not in warnings_of(compare(one, renamed))
    assert "different scales" in warnings_of(compare(one, other))


def test_another_version_of_the_scoring_is_pointed_out(recording):
    now = analyze(recording)
    later = replace(now, summary=now.summary | {"scoring_version": 99})
    assert "scoring version 99" in warnings_of(compare(now, later))


def test_an_export_keeps_its_clinics_scale_and_target(recording, exported):
    again = analyze(read(exported(CLINIC)))
    assert measures(again) == measures(analyze(recording, scale=CLINIC))
    assert again.summary["parameters"]["target_bks"] == 29.5


@pytest.mark.parametrize(("made_on", "wanted"), [(None, CLINIC), (CLINIC, OTHER), (CLINIC, PROVISIONAL)])
def test_an_export_is_scored_again_on_the_scale_given(recording, exported, made_on, wanted):
    own = analyze(recording, scale=wanted)
    assert own.summary["ptb"] != analyze(recording, scale=made_on).summary["ptb"]
    assert measures(analyze(read(exported(made_on)), scale=wanted)) == measures(own)


def test_parameters_apply_to_an_export_as_to_its_recording(recording, exported):
    parameters = Parameters(target_bks=20)
    again = analyze(read(exported(None)), parameters=parameters)
    assert measures(again) == measures(analyze(recording, parameters=parameters))


def test_a_first_version_export_says_that_it_lacks_its_target(exported):
    path = exported(CLINIC)
    rows = list(csv.DictReader(path.read_text().splitlines()))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(
            file, [n for n in rows[0] if n not in ADDED_IN_VERSION_2], extrasaction="ignore"
        )
        writer.writeheader()
        writer.writerows(row | {"kinelog_epochs": 1} for row in rows)
    assert "did not save the scale's target" in warnings_of(analyze(read(path)).summary)


def test_scores_alone_say_how_little_of_a_scale_applies():
    summary = analyze(Wearer(1).recording(), scale=CLINIC).summary
    assert (summary["median_bks"], summary["scale"]) == (20, "as supplied")
    assert "BKS and DKS are as supplied" in warnings_of(summary)


def test_exports_on_two_scales_pasted_together_are_refused(exported):
    lines = (path := exported(CLINIC)).read_text().splitlines()
    known = read(path).stated_scale.scale_id
    path.write_text("\n".join([*lines[:-1], lines[-1].replace(known, "s0000000")]))
    with pytest.raises(InputError, match="holds 2 scales"):
        read(path)


def test_the_second_version_of_the_format_still_reads():
    recording = read(Path(__file__).parent / "readers" / "epochs_v2.csv")
    seven, nine = (datetime(2024, 7, 1, hour, tzinfo=ZoneInfo("Europe/London")) for hour in (7, 9))
    assert recording.stated_scale == StatedScale("clinic", "s1a2b3c4", 1, False, 29.5, 4.0)
    assert recording.doses == (
        Dose(seven, None, "=levodopa", "100 mg"),
        Dose(nine, nine.replace(minute=1), "levodopa", "50 mg", from_diary=True),
    )
    assert recording.medication[1] == Medicine(time(9), "levodopa", "50 mg")
    assert (recording.void, recording.epochs["bks"].tolist()) == ("Worn by the spouse", [31.25, 18.5])
