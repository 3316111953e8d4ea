"""One recording as a row of a cohort's table. docs/cohorts.md explains each column."""

from typing import TypedDict, cast

from kinelog.clinical import MEASURES
from kinelog.clinical.measures import HEADLINE_MEASURES
from kinelog.model.provenance import Scoring
from kinelog.model.summary import Measures, Summary

Cell = str | float | bool | None
TableRow = dict[str, Cell]
"""A row as it is written, with the columns that depend on the options and on the study's table."""


class FailedRow(TypedDict):
    file: str
    error: str


class MeasuredRow(Measures, Scoring):
    file: str
    error: None
    patient: str
    site: str
    peak_minutes: float | None
    wearing_off: bool | None
    category: str | None
    category_reason: str
    start: str | None
    usable_days: int
    worn_hours: float
    daytime_available_hours: float
    estimated_category: str | None
    estimate_basis: str | None
    dose_failures: int | None
    percent_acknowledged: float | None
    optional: dict[str, float | None]
    """The intervals and the waist's measures, which each get a column where a recording has them."""
    recorded_seconds: float
    scale_is_provisional: bool
    kinelog_version: str
    warnings: str


Row = MeasuredRow | FailedRow


def row_of(file: str, summary: Summary, intervals: bool) -> MeasuredRow:
    beyond, quality = summary["beyond_paper"], summary["quality"]
    estimate, totals, adherence = beyond["estimate"], beyond["dose_response"], beyond["adherence"]
    return {
        "file": file,
        "error": None,
        "patient": summary["patient"],
        "site": summary["site"],
        **cast(Measures, {key: summary[key] for key in MEASURES}),
        "peak_minutes": summary["peak_minutes"],
        "wearing_off": summary["wearing_off"],
        "category": summary["category"],
        "category_reason": summary["category_reason"],
        "start": quality["start"],
        "usable_days": quality["usable_days"],
        "worn_hours": quality["worn_hours"],
        "daytime_available_hours": quality["daytime_available_hours"],
        "estimated_category": estimate["category"] if estimate else None,
        "estimate_basis": estimate["basis"] if estimate else None,
        "dose_failures": totals["failures"] if totals else None,
        "percent_acknowledged": adherence["percent_acknowledged"] if adherence else None,
        "optional": _optional_columns(summary, intervals),
        "recorded_seconds": summary["recorded_seconds"],
        "scale": summary["scale"],
        "scale_id": summary["scale_id"],
        "scoring_version": summary["scoring_version"],
        "epoch_version": summary["epoch_version"],
        "scale_is_provisional": summary["scale_is_provisional"],
        "kinelog_version": summary["kinelog_version"],
        "warnings": " ".join(summary["warnings"]),
    }


def _optional_columns(summary: Summary, intervals: bool) -> dict[str, float | None]:
    columns: dict[str, float | None] = {}
    for key in HEADLINE_MEASURES if intervals else ():
        ends = (summary["beyond_paper"]["intervals"] or {}).get(key)
        columns[f"{key}_low"], columns[f"{key}_high"] = ends or (None, None)
    waist = summary["waist"].items() if "waist" in summary else ()
    return columns | {f"waist_{key}": value for key, value in waist if isinstance(value, int | float)}


def cells_of(row: Row) -> TableRow:
    cells: TableRow = {}
    for name, value in row.items():
        cells |= value if isinstance(value, dict) else {name: cast(Cell, value)}
    return cells
