"""The comparison as plain text."""

import textwrap

from kinelog.model import Result
from kinelog.report import changes
from kinelog.report.sections import front, measures
from kinelog.report.wording import DISCLAIMER, Summary

_WIDTH = 100
# Any console can print ASCII.
_PLAIN = str.maketrans({"−": "-", "–": "-", "†": "*"})


def comparison_text(before: Result, after: Result, compared: Summary) -> str:
    summaries = before.summary, after.summary
    rows = changes.rows(*summaries, compared)
    table = [changes.HEADER, *(row.cells for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join([name.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]) for name, *rest in table]
    above = [f"{front.SIMULATED}."] * (front.is_simulated(before) or front.is_simulated(after))
    above += [changes.headline(*summaries, compared), changes.explanation(*summaries, compared)]
    below = [
        *(row.note for row in rows),
        measures.INTERVAL_NOTE,
        *map(front.scale_notice, summaries),
        DISCLAIMER,
    ]
    return "\n".join([*_wrapped(above), "", *lines, "", *_wrapped(below)]).translate(_PLAIN)


def _wrapped(paragraphs: list[str]) -> list[str]:
    return [textwrap.fill(paragraph, _WIDTH) for paragraph in dict.fromkeys(paragraphs) if paragraph]
