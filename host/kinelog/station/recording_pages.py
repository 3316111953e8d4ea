"""The pages about saved recordings."""

import io
import tempfile
from pathlib import Path

from flask import Blueprint, Response, render_template, request, send_file, url_for

from kinelog import report
from kinelog.api import analyze
from kinelog.errors import InputError
from kinelog.model import Result
from kinelog.readers.devices.klog import read_klog
from kinelog.station.guard import REPORT_POLICY
from kinelog.station.library import Saved, latest_two_wears
from kinelog.station.state import station

pages = Blueprint("recordings", __name__)
pages.add_app_template_global(latest_two_wears)


@pages.get("/recordings")
def listing() -> str:
    library, search = station().jobs.library, request.args.get("search", "")
    patients = library.by_patient(search)
    return render_template("recordings.html", patients=patients, search=search, folder=library.folder)


@pages.get("/recordings/<name>")
def show(name: str) -> str:
    saved = station().jobs.library.named(name)
    read_klog(saved.path)  # So that a file with nothing to show gets a page of ours, and no empty frame.
    return render_template(
        "report.html",
        heading=f"Report for {saved.patient}",
        saved=[saved],
        frame=url_for(".report_html", name=name),
        pdf=url_for(".report_pdf", name=name),
    )


@pages.get("/recordings/<name>/report.html")
def report_html(name: str) -> Response:
    return _framed(report.render_html(_analyzed(station().jobs.library.named(name)), station().paper))


@pages.get("/recordings/<name>/report.pdf")
def report_pdf(name: str) -> Response:
    saved = station().jobs.library.named(name)
    return _pdf(report.render_pdf(_analyzed(saved), station().paper), saved.path.stem)


@pages.get("/compare")
def compare() -> str:
    pair = _ticked()
    names = [saved.path.name for saved in pair]
    return render_template(
        "report.html",
        heading=f"Before and after: {pair[0].patient}",
        saved=pair,
        frame=url_for(".comparison_html", file=names),
        pdf=url_for(".comparison_pdf", file=names),
    )


@pages.get("/compare/report.pdf")
def comparison_pdf() -> Response:
    before, after = _ticked()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "comparison.pdf"
        report.write_comparison(_analyzed(before), _analyzed(after), path, station().paper)
        return _pdf(path.read_bytes(), f"{after.path.stem}_compared")


@pages.get("/compare/report.html")
def comparison_html() -> Response:
    before, after = map(_analyzed, _ticked())
    return _framed(report.render_comparison_html(before, after))


@pages.get("/activity")
def activity() -> str:
    log = station().jobs.activity
    return render_template("activity.html", entries=log.recent(), path=log.path)


def _ticked() -> list[Saved]:
    """The earlier first."""
    names = set(request.args.getlist("file"))
    if len(names) != 2:
        raise InputError("Tick exactly two recordings to compare.")
    return sorted(map(station().jobs.library.named, names), key=lambda saved: saved.order)


def _analyzed(saved: Saved) -> Result:
    return analyze(read_klog(saved.path), scale=station().scale)


def _framed(page: str) -> Response:
    return Response(page, headers={"Content-Security-Policy": REPORT_POLICY})


def _pdf(content: bytes, stem: str) -> Response:
    return send_file(io.BytesIO(content), "application/pdf", as_attachment=True, download_name=f"{stem}.pdf")
