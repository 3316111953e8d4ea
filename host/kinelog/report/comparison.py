"""The page that sets two recordings side by side, such as before and after a change of treatment."""

from functools import partial

from kinelog.clinical import compare
from kinelog.model import Result
from kinelog.report import changes, finding, wording, wrist
from kinelog.report.charts.axes import line_key
from kinelog.report.charts.gauge import gauge
from kinelog.report.charts.response import first_doses_overlaid
from kinelog.report.charts.typical_day import BEFORE_DASH
from kinelog.report.page.blocks import Block, Columns, Figure, Grid, Heading, Legend, Masthead, Paragraph, Row
from kinelog.report.page.theme import BLUE, MUTED
from kinelog.report.sections import doses, front, measures, method
from kinelog.report.wording import BEYOND, DASH, Summary, measure_text

Pair = dict[str, Result]
"""The two results, under the names Before and After."""

_NOT_CAUSE = "Two wears can differ for reasons other than treatment."
_CLEAR_NOTE = (
    "† Beyond the paper: a change is called clear when its 95% interval, from resampling days, excludes zero."
)


def pages(before: Result, after: Result) -> tuple[list[Block], list[list[Block]]]:
    """Page one, and the later sections."""
    compared, pair = compare(before, after), {"Before": before, "After": after}
    summaries = before.summary, after.summary
    first = [
        *identity(pair),
        Paragraph(changes.headline(*summaries, compared), "headline"),
        Paragraph(changes.explanation(*summaries, compared), "lead"),
        Columns([_tile(*summaries, sign, compared["measures"][sign.key]) for sign in finding.SIGNS]),
        Paragraph(f"Hollow dot: before. Solid dot: after. {_CLEAR_NOTE}", "note"),
        Columns([_category(when, result.summary) for when, result in pair.items()]),
        *wrist.typical_day(after, before),
        *front.first_warnings(compared["warnings"]),
        front.notice(*map(front.scale_notice, summaries), _NOT_CAUSE),
    ]
    later = [
        _every_measure(pair, compared),
        _first_doses(pair),
        _every_dose(pair),
        front.all_warnings(compared["warnings"]),
        method.terms(method.wrist_terms(after.summary)),
        *(
            method.provenance(
                result, f"{when}: versions and parameters", method.wrist_settings(result.summary)
            )
            for when, result in pair.items()
        ),
    ]
    return first, later


def identity(pair: Pair) -> list[Block]:
    simulated = any(map(front.is_simulated, pair.values()))
    rows = [
        Row(
            [
                when,
                front.subject(result)[1],
                wording.period(result.summary),
                front.worn_on(result),
                front.dose_times(result),
                str(result.summary["quality"]["usable_days"]),
            ]
        )
        for when, result in pair.items()
    ]
    names = " or ".join(dict.fromkeys(front.subject(result)[0].lower() for result in pair.values()))
    header = ("Recording", wording.sentence_case(names), "Recorded", "Worn on", "Dose times", "Usable days")
    return [
        Masthead("Before and after", "kinelog", front.SIMULATED * simulated),
        Grid(header, rows, "lllllr"),
    ]


def _tile(before: Summary, after: Summary, sign: finding.Sign, change: Summary) -> list[Block]:
    values = " → ".join(
        DASH if each[sign.key] is None else measure_text(each, sign.key) for each in (before, after)
    )
    blocks: list[Block] = [Paragraph(sign.title, "strong"), Paragraph(values, "pair")]
    if change["change"] is None:
        return [*blocks, Paragraph(change["reason"], "note")]
    draw = partial(
        gauge, value=change["after"], earlier=change["before"], limit=change["limit"], colour=sign.colour
    )
    interval = change["interval"]
    return [
        *blocks,
        Figure(draw, f"{sign.title}: {values}", before=2),
        Paragraph(changes.amount(change["change"], "%"), "strong"),
        Paragraph(
            f"95% interval† {wording.span(interval, '%', signed=True)}" if interval else change["reason"],
            "note",
        ),
    ]


def _category(when: str, summary: Summary) -> list[Block]:
    blocks: list[Block] = [
        Paragraph(f"Category {when.lower()}", "note"),
        Paragraph(measures.category_text(summary["category"]), "verdict"),
    ]
    if summary["category"] is None:
        blocks.append(Paragraph(summary["category_reason"], "note"))
    if addition := measures.category_addition(summary):
        blocks.append(Paragraph(f"† {addition}", "note"))
    return blocks


def _every_measure(pair: Pair, compared: Summary) -> list[Block]:
    rows = changes.rows(pair["Before"].summary, pair["After"].summary, compared)
    return [
        Heading("Every measure", "h2"),
        Grid(changes.HEADER, measures.once_each(rows), "lrrrrrr"),
        Paragraph(
            "'From zero' is the change as a share of the value before. 'From the limit' is the change as a share "
            "of how far that value was above its normal limit or target, so −100% means that it is no longer "
            "above. A dash: there is no limit, or nothing to take a share of.",
            "note",
        ),
        Paragraph(measures.INTERVAL_NOTE, "note"),
        Columns(
            [
                measures.severity_levels(each.summary, f"Severity levels {when.lower()}")
                for when, each in pair.items()
            ]
        ),
    ]


def _first_doses(pair: Pair) -> list[Block]:
    blocks: list[Block] = [Heading("The first dose of the day", "h2")]
    if any(result.summary["first_dose"] for result in pair.values()):
        draw = partial(first_doses_overlaid, before=pair["Before"], after=pair["After"])
        keys = [(line_key(MUTED, 1.4, BEFORE_DASH), "Before"), (line_key(BLUE, 2), "After")]
        blocks += [
            Figure(draw, "Severity after the first dose, before and after"),
            Legend([*keys, doses.peak_window_key(pair["After"].summary)]),
        ]
    stacks = [
        [Paragraph(when, "strong"), Paragraph(each.summary["category_reason"])] for when, each in pair.items()
    ]
    return [*blocks, Columns(stacks, before=7)]


def _every_dose(pair: Pair) -> list[Block]:
    blocks: list[Block] = [Heading("Every dose", "h2", BEYOND)]
    for when, result in pair.items():
        summary = result.summary
        known = summary["beyond_paper"]["dose_response"]
        blocks += [
            Heading(when),
            doses.dose_totals(summary) if known else Paragraph(summary["reasons"]["dose_response"]),
        ]
        blocks += doses.adherence(summary) if known else []
    return blocks
