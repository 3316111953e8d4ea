"""What staff stated about a recording, as its summary holds it."""

from typing import TypedDict

from kinelog.model.recording import Recording


class MedicineSummary(TypedDict):
    time: str | None
    drug: str
    amount: str


class CorrectionSummary(TypedDict):
    time: str
    by: str
    what: str
    reason: str


class VisitSummary(TypedDict):
    dose_times: list[str]
    medication: list[MedicineSummary]
    note: str
    void: str | None
    corrections: list[CorrectionSummary]


def visit_summary(recording: Recording) -> VisitSummary:
    return {
        "dose_times": [f"{at:%H:%M}" for at in recording.dose_times],
        "medication": [
            {"time": None if m.at is None else f"{m.at:%H:%M}", "drug": m.drug, "amount": m.amount}
            for m in recording.medication
        ],
        "note": recording.note,
        "void": recording.void or None,
        "corrections": [
            {"time": c.time.isoformat(), "by": c.by, "what": c.what, "reason": c.reason}
            for c in recording.corrections
        ],
    }
