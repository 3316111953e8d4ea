"""The clinician's report, and the comparison of two recordings, as offline HTML or as PDF."""

from kinelog.document.css import stylesheet
from kinelog.report.documents import (
    render_comparison_html,
    render_html,
    render_pdf,
    write_comparison,
    write_report,
)
from kinelog.report.wording import DISCLAIMER

__all__ = [
    "DISCLAIMER",
    "render_comparison_html",
    "render_html",
    "render_pdf",
    "stylesheet",
    "write_comparison",
    "write_report",
]
