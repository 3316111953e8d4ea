"""The last section: what the terms mean, and what is needed to repeat the result."""

from collections.abc import Mapping, Sequence

from kinelog.clinical import Parameters
from kinelog.document.blocks import Block, Columns, Facts, Heading, Paragraph
from kinelog.model import Result
from kinelog.model.summary import Summary
from kinelog.report import wording
from kinelog.report.sections.front import shortened

Settings = dict[str, Mapping[str, object] | None]
"""Named groups of the values that a result depends on."""

PROVENANCE = "Versions and parameters"
_SETTINGS_ACROSS = 4
_SOURCE_LABELS = {
    "file": "File",
    "format": "Format",
    "serial": "Logger",
    "board": "Board",
    "firmware": "Firmware",
}


def wrist_terms(summary: Summary) -> list[tuple[str, str]]:
    p = Parameters.of(summary)
    return [
        (
            "The paper",
            "Khodakarami et al. 2021, whose rules give PTB, PTD and the category. What kinelog adds to them "
            "is marked 'Beyond the paper' or †.",
        ),
        (
            "BKS and DKS",
            "Scores of each 2-minute epoch. BKS rises as the most vigorous movement weakens, and DKS rises "
            "with irregular movement that never pauses.",
        ),
        (
            "Severity",
            f"Slowness from 0 to 5, above target from {p.target_severity:g}. Unless a table supplies it, "
            f"it follows the {p.median_minutes:g}-minute median BKS, which is steadied if the scores are "
            "kinelog's own.",
        ),
        (
            "Active time",
            f"Worn, not immobile (BKS of {p.asleep_bks:g} or more, taken as asleep) and not inactive "
            f"({p.median_minutes:g}-minute median BKS above {p.inactive_bks:g}).",
        ),
        (
            "PTB",
            "The share of the active daytime with severity above target. Severe slowness can pass for "
            "inactivity, which it leaves out.",
        ),
        (
            "PTD",
            f"The share of the worn daytime with a DKS of {p.dyskinesia_dks:g} or more and neither "
            "walking nor tremor. Housework, exercise and other unbroken tasks can raise it.",
        ),
        (
            "Fluctuator (F) or not (NF)",
            f"A fluctuator's severity falls by {p.significant_response:g} or more after the first dose. "
            "That response persists (p) or wears off (wo).",
        ),
        (
            "Controlled (C) or uncontrolled (U)",
            "Whether severity is in target: at the peak effect for a fluctuator, and at the first dose for "
            "a non-fluctuator.",
        ),
    ]


def terms(entries: Sequence[tuple[str, str]]) -> list[Block]:
    stacks = [[Paragraph(term, "strong"), Paragraph(meaning, "note")] for term, meaning in entries]
    return [
        Heading("Terms", "h2"),
        *(Columns(stacks[start : start + 2], before=7) for start in range(0, len(stacks), 2)),
    ]


def provenance(result: Result, settings: Settings) -> list[Block]:
    """`settings` holds, under a name, each group of values that the result depends on."""
    return [Heading(PROVENANCE, "h2"), Facts(list(origin(result).items())), *listed(settings)]


def origin(result: Result) -> dict[str, str]:
    summary, source = result.summary, result.recording.source
    quality = summary["quality"]
    facts = [(label, shortened(str(source[key]))) for key, label in _SOURCE_LABELS.items() if source.get(key)]
    ends = {"From": quality["start"], "To": quality["end"]}
    facts += [(label, wording.moment(time)) for label, time in ends.items() if time]
    facts += [("Time zone", quality["zone"]), ("kinelog", summary["kinelog_version"])]
    if result.recording.site == "wrist":
        facts.append(("Scale", shortened(summary["scale"])))
    return dict(facts)


def listed(settings: Settings) -> list[Block]:
    return [block for name, group in settings.items() if group for block in (Heading(name), _numbers(group))]


def wrist_settings(summary: Summary) -> Settings:
    return {
        "Parameters of the clinical rules": summary["parameters"],
        "Constants of the scale": summary["scale_constants"],
    }


def _numbers(group: Mapping[str, object]) -> Block:
    lines = [
        Paragraph(f"{name} = {value:g}", "note")
        for name, value in group.items()
        if type(value) in (int, float)
    ]
    depth = -(-len(lines) // _SETTINGS_ACROSS)
    return Columns([lines[depth * column :][:depth] for column in range(_SETTINGS_ACROSS)], before=3)
