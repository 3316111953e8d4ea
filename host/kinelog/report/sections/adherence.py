"""How the reminders were answered."""

from kinelog.clinical import Parameters
from kinelog.document.blocks import Block, Facts, Paragraph
from kinelog.model.summary import Summary
from kinelog.report import wording
from kinelog.report.wording import figure


def adherence(summary: Summary) -> list[Block]:
    answered = summary["beyond_paper"]["adherence"]
    if answered is None:
        return [Paragraph(f"Adherence is not known. {summary['reasons']['adherence']}")]
    delay = answered["median_delay_minutes"]
    facts = [
        (
            "Acknowledged",
            f"{answered['acknowledged']} of {wording.counted(answered['reminders'], 'reminder')}",
        ),
        (
            f"Within {Parameters.of(summary).on_time_minutes:g} min",
            wording.share_text(answered["percent_on_time"]),
        ),
        ("Median delay", "None acknowledged" if delay is None else f"{figure(delay, 0)} min"),
        ("Unscheduled doses", str(answered["unscheduled"])),
    ]
    return [
        Facts(facts),
        Paragraph("A press of the button does not prove that a dose was swallowed.", "note"),
    ]
