"""Reading any file as a recording, or as raw samples."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, tzinfo

import numpy as np

from kinelog import features, klog
from kinelog.errors import InputError
from kinelog.model import Block, Recording, Signal, instant
from kinelog.notes import with_notes
from kinelog.readers.detect import Found, PathLike, checked_path, identify, reading
from kinelog.readers.devices import cwa, e4, edf, embrace, geneactiv, gt3x, sensor_logger, tsdf
from kinelog.readers.devices.klog import read_klog_raw, recording_of
from kinelog.readers.diary import DoseOption, parse_doses, with_doses
from kinelog.readers.options import Options, parse_options, parse_site
from kinelog.readers.samples.stream import Stream
from kinelog.readers.tables.scores import read_scores

_OPENERS = {
    "cwa": cwa.open_cwa,
    "geneactiv": geneactiv.open_geneactiv,
    "gt3x": gt3x.open_gt3x,
    "tsdf": tsdf.open_tsdf,
    "e4": e4.open_e4,
    "embrace": embrace.open_embrace,
    "edf": edf.open_edf,
    "sensor_logger": sensor_logger.open_sensor_logger,
}
_AT_THE_WAIST = re.compile(r"waist|hip|back|lumbar", re.IGNORECASE)
_ELSEWHERE = re.compile(r"ankle|thigh|chest|foot|leg|upper arm", re.IGNORECASE)
_PLACES = re.compile(r"left|right|wrist|waist|lumbar|ankle|thigh|chest|\b(?:hip|back)\b", re.IGNORECASE)
"""What the name of a chosen stream may say of where it was worn."""


def read(
    path: PathLike,
    *,
    site: str | None = None,
    tz: str | tzinfo | None = None,
    doses: DoseOption | None = None,
    rate: str | float | None = None,
    start: str | datetime | None = None,
    units: str | None = None,
    stream: str | None = None,
) -> Recording:
    """Read a logger's file, raw samples or a score table. The content decides which, not the name.

    `site` is where it was worn. `tz` is the wearer's time zone. `doses` is daily times (`"07:00,11:00"` or a
    list) or the path of a dose table. `rate` (Hz), `start` and `units` (g, mg, m/s2) are for files that lack
    them. `stream` chooses among several sensors or people in one file: `"left"`, or `"device=left"`.
    """
    options = parse_options(tz, rate, start, units, stream)
    site = None if site is None else parse_site(site)
    schedule = None if doses is None else parse_doses(doses)
    plan = {}
    with reading(path := checked_path(path)):
        found = identify(path, options.stream)
        if found.kind == "klog":
            file = klog.load(path)
            recording, plan = _started(recording_of(file, options.tz), options), file.log.plan
        elif found.kind == "scores" and found.head:
            recording = read_scores(found.head, found.score_header, options, site)
        else:
            recording = _measured(_stream(found, options), site)
    recording = replace(
        recording, site=site or recording.site, source={"file": path.name, **recording.source}
    )
    return with_notes(recording if schedule is None else with_doses(recording, schedule), path, plan)


def read_signal(
    path: PathLike,
    *,
    tz: str | tzinfo | None = None,
    rate: str | float | None = None,
    start: str | datetime | None = None,
    units: str | None = None,
    stream: str | None = None,
) -> Signal:
    """A file's raw samples in g. They are read as `blocks` is iterated, which can be done once."""
    options = parse_options(tz, rate, start, units, stream)
    with reading(path := checked_path(path)):
        found = identify(path, options.stream)
        if found.kind == "klog":
            signal = read_klog_raw(path, options.tz).signal
            return replace(signal, start=options.start or signal.start)
        if found.kind == "scores":
            raise InputError(
                f"{path.name} holds 2-minute scores, and raw samples are needed. Give a raw file."
            )
        signal = _stream(found, options).signal

    def blocks() -> Iterator[Block]:
        with reading(found.path):
            yield from signal.blocks

    return replace(signal, blocks=blocks())


def _stream(found: Found, options: Options) -> Stream:
    if found.head and found.columns:
        from kinelog.readers.tables.raw_table import open_raw_table  # Arrow is slow to import.

        return Stream(found.path.name, open_raw_table(found.head, found.columns, options), options)
    return Stream(found.path.name, _OPENERS[found.kind](found.path, options), options)


def _measured(stream: Stream, site: str | None) -> Recording:
    epochs, windows, recorded_s = features.measure(stream.signal)
    epochs["time"] = stream.times(epochs["seconds"])
    source, warnings = stream.source, stream.signal.warnings
    placement = source.placement or " ".join(_PLACES.findall(source.details.get("stream", "")))
    if site is None and _AT_THE_WAIST.search(placement):
        site = "waist"
        warnings.append(
            f"The file says that it was worn at the {placement.lower()}, so the waist method was "
            "used. If it was on the wrist, give --site wrist."
        )
    elif site is None and _ELSEWHERE.search(placement):
        warnings.append(
            f"The file says that it was worn at the {placement.lower()}. The measures hold only for "
            "the wrist or, with --site waist, the waist."
        )
    return Recording(
        epochs,
        recorded_s,
        site=site or "wrist",
        zone=stream.zone,
        windows=windows,
        patient=source.patient,
        side=next((side for side in ("left", "right") if side in placement.lower()), ""),
        source={
            "format": source.format,
            **source.details,
            "rate_hz": round(stream.rate_hz, 3),
            "units": stream.unit,
        },
        warnings=tuple(warnings),
    )


def _started(recording: Recording, options: Options) -> Recording:
    """A logger knows its own times, unless it lost power. `start` is only for a file with none at all."""
    if options.start is None:
        return recording
    if not np.isnat(recording.epochs["time"]).all():
        return replace(
            recording, warnings=(*recording.warnings, "The logger's own times were used, not --start.")
        )
    elapsed = np.rint(recording.epochs["seconds"] * 1000).astype("timedelta64[ms]")
    return replace(recording, epochs=recording.epochs | {"time": instant(options.start) + elapsed})
