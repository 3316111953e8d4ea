"""The nights, as a table."""

from datetime import date

from kinelog.document.blocks import Block, Grid, Heading, Paragraph, Row
from kinelog.model.summary import Night, Summary
from kinelog.report import wording
from kinelog.report.wording import BEYOND, DASH

_HEADER = ("Night of", "Fell asleep", "Last woke", "Time asleep", "Awakenings", "Turns in bed")
_LIMITS = (
    "Judged from the movement of the wrist, so lying awake and still reads as sleep. An awakening lasts four "
    "minutes or more, and a turn is a lasting change of the wrist's position. Time asleep was checked in a "
    "sleep laboratory, in people without Parkinson's; awakenings and turns were not."
)


def nights(summary: Summary) -> list[Block]:
    listed = summary["beyond_paper"]["nights"]
    if not listed:
        return []
    return [
        Heading("Nights", "h2", BEYOND),
        Grid(_HEADER, list(map(_row, listed)), "lrrrrr"),
        Paragraph(_LIMITS, "note"),
    ]


def _row(night: Night) -> Row:
    name = wording.short_date(date.fromisoformat(night["date"])) + " (worn for part of it)" * (
        not night["whole"]
    )
    ends = [moment[11:16] if moment else DASH for moment in (night["fell_asleep"], night["woke"])]
    return Row(
        [
            name,
            *ends,
            wording.duration(night["asleep_minutes"]),
            str(night["awakenings"]),
            str(night["turns"]),
        ]
    )
