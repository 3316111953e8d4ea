"""The bundle for the health record, as an independent FHIR R4 library reads it."""

import base64
import json
from dataclasses import replace

import pytest
from fhirclient.models.bundle import Bundle
from fhirclient.models.fhirabstractbase import FHIRValidationError

import kinelog
from kinelog.report.documents import render_fhir
from tests.device.dockside import GOLDEN
from tests.report.reading import simulated
from tests.support import run_kinelog


def resources(text, kind):
    return [
        entry.resource for entry in Bundle(json.loads(text)).entry if entry.resource.resource_type == kind
    ]


@pytest.mark.parametrize(("site", "code"), [("wrist", "ptb"), ("waist", "waist.daytime_percent_walking")])
def test_it_holds_the_measures_and_the_pdf_all_preliminary(site, code):
    result = simulated(site=site)
    text = render_fhir(result)
    [report], observations = resources(text, "DiagnosticReport"), resources(text, "Observation")
    assert {each.status for each in (report, *observations)} == {"preliminary"}
    assert base64.b64decode(report.presentedForm[0].data).startswith(b"%PDF")
    assert len(report.result) == len(observations)
    [observation] = [each for each in observations if each.code.coding[0].code == code]
    expected = result.summary.get("waist", result.summary)[code.removeprefix("waist.")]
    assert observation.valueQuantity.value == pytest.approx(expected, abs=0.01)
    assert all(each.code.coding[0].system.startswith("urn:uuid:") for each in observations)
    with pytest.raises(FHIRValidationError):
        resources(text.replace('"status"', '"state"'), "Observation")


def test_the_command_writes_it_with_a_reason_for_each_missing_measure(tmp_path):
    assert run_kinelog("report", GOLDEN, "-o", tmp_path / "visit.fhir.json").returncode == 0
    text = (tmp_path / "visit.fhir.json").read_text()
    assert resources(text, "Patient")[0].identifier[0].value == "Zoë-01"
    for observation in resources(text, "Observation"):
        assert bool(observation.dataAbsentReason) != bool(
            observation.valueQuantity or observation.valueCodeableConcept
        )


def test_a_void_recording_stays_out_of_the_health_record():
    with pytest.raises(kinelog.InputError, match="void"):
        render_fhir(kinelog.analyze(replace(kinelog.read(GOLDEN), void="Lost")))
