"""Finding the recordings in a folder, and turning each into one row."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kinelog.api import analyze
from kinelog.clinical import MEASURES
from kinelog.clinical.measures import Json
from kinelog.cohort.study import Study
from kinelog.errors import InputError, KinelogError
from kinelog.readers import is_recording, read
from kinelog.readers.devices import tsdf
from kinelog.scoring import Scale

# A file with one of these names gets a row even if its content is unrecognisable, so that damage is seen.
_RECORDING_SUFFIXES = {".klog", ".cwa", ".gt3x", ".bin", ".csv", ".tsv", ".gz", ".xlsx"}
_SUMMARY_COLUMNS = (*MEASURES, "peak_minutes", "wearing_off", "category", "category_reason")
_QUALITY_COLUMNS = ("start", "usable_days", "worn_hours", "daytime_available_hours")
_INTERVAL_COLUMNS = ("ptb", "ptd", "levodopa_response")
_LEADING_COLUMNS = ("file", "error", "patient")


@dataclass(frozen=True)
class Job:
    folder: Path
    file: str
    options: dict[str, Any]
    scale: Scale
    intervals: bool = False


def find_recordings(folder: Path, leave_out: tuple[Path, ...] = ()) -> list[str]:
    """Paths below `folder`, sorted. Hidden files, reports and earlier cohort tables are passed over."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder that holds the recordings.")
    left_out, found = {path.resolve() for path in leave_out}, []
    for parent, folders, names in os.walk(folder, onerror=_unreadable):
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        paths = [Path(parent, name) for name in names if not name.startswith((".", "~$"))]
        found += [path for path in paths if path.resolve() not in left_out and _is_wanted(path)]
    if not found:
        raise InputError(f"There are no recordings in {folder}. Give the folder that holds them.")
    return sorted(path.relative_to(folder).as_posix() for path in found)


def _unreadable(error: OSError) -> None:
    raise InputError(f"Cannot list {error.filename}: {error.strerror}. Make it readable, or move it away.")


def _is_wanted(path: Path) -> bool:
    suffix = path.suffix.lower()
    if not path.is_file():
        return not path.exists() and suffix in _RECORDING_SUFFIXES  # A broken link, but never a pipe.
    if suffix == ".bin":
        return is_recording(path) or not tsdf.description_of(path)  # TSDF's parts belong to its .json.
    return not _is_cohort_table(path) if suffix in _RECORDING_SUFFIXES else is_recording(path)


def _is_cohort_table(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return ",".join(_LEADING_COLUMNS).encode() in file.read(64)
    except OSError:
        return False


def failed_row(file: str, error: str) -> Json:
    return {"file": file, "error": error}


def measure(job: Job) -> Json:
    """The row of one recording. Nothing that is wrong with a file may cost the others their rows."""
    try:
        recording = read(job.folder / job.file, **job.options)
        return _row(job, analyze(recording, scale=job.scale, intervals=job.intervals).summary)
    except KinelogError as error:
        return failed_row(job.file, str(error))
    except Exception as error:
        return failed_row(job.file, f"kinelog failed on this file ({error!r}). Please report it.")


def _row(job: Job, summary: Json) -> Json:
    beyond = summary["beyond_paper"]
    row = {"file": job.file, "error": None} | {
        key: summary[key] for key in ("patient", "site", *_SUMMARY_COLUMNS)
    }
    row |= {key: summary["quality"][key] for key in _QUALITY_COLUMNS}
    estimate = beyond["estimate"] or {}
    row |= {
        "estimated_category": estimate.get("category"),
        "estimate_basis": estimate.get("basis"),
        "dose_failures": (beyond["dose_response"] or {}).get("failures"),
        "percent_acknowledged": (beyond["adherence"] or {}).get("percent_acknowledged"),
    }
    for key in _INTERVAL_COLUMNS if job.intervals else ():
        row[f"{key}_low"], row[f"{key}_high"] = (beyond["intervals"] or {}).get(key) or (None, None)
    row |= {
        f"waist_{key}": value
        for key, value in (summary.get("waist") or {}).items()
        if isinstance(value, int | float)
    }
    row |= {
        key: summary[key] for key in ("recorded_seconds", "scale", "scale_is_provisional", "kinelog_version")
    }
    return row | {"warnings": " ".join(summary["warnings"])}


def as_table(rows: list[Json], study: Study | None) -> list[Json]:
    """The rows with the same columns each, and with what the study's table says of them."""
    measured = dict.fromkeys(key for row in rows for key in row)
    columns = dict.fromkeys((*_LEADING_COLUMNS, *(("group", "visit") if study else ()), *measured))
    scales = {name: f"table_{name}" if name in columns else name for name in (study.scales if study else ())}
    table = []
    for row in rows:
        full = columns | dict.fromkeys(scales.values()) | row
        if study and (entry := study.entries.get(row["file"])):
            full |= {"patient": entry.patient or full["patient"], "group": entry.group, "visit": entry.visit}
            full |= {column: entry.scales[name] for name, column in scales.items()}
        # A file name that is not valid Unicode could not be written out.
        table.append({key: _writable(value) for key, value in full.items()})
    return table


def _writable(value: Any) -> Any:
    return value.encode(errors="replace").decode() if isinstance(value, str) else value
