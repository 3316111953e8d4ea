"""Finding the recordings in a folder, and turning each into one row."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kinelog.api import analyze
from kinelog.cohort.row import Cell, FailedRow, Row, TableRow, cells_of, row_of
from kinelog.cohort.study import Study
from kinelog.errors import InputError, KinelogError
from kinelog.readers import is_recording, read
from kinelog.readers.devices import tsdf
from kinelog.scoring import Scale

# A file with one of these names gets a row even if its content is unrecognisable, so that damage is seen.
_RECORDING_SUFFIXES = {".klog", ".cwa", ".gt3x", ".bin", ".csv", ".tsv", ".gz", ".xlsx"}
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


def failed_row(file: str, error: str) -> FailedRow:
    return {"file": file, "error": error}


def measure(job: Job) -> Row:
    """The row of one recording. Nothing that is wrong with a file may cost the others their rows."""
    try:
        recording = read(job.folder / job.file, **job.options)
        return row_of(
            job.file, analyze(recording, scale=job.scale, intervals=job.intervals).summary, job.intervals
        )
    except KinelogError as error:
        return failed_row(job.file, str(error))
    except Exception as error:
        return failed_row(job.file, f"kinelog failed on this file ({error!r}). Please report it.")


def as_table(rows: list[Row], study: Study | None) -> list[TableRow]:
    """The rows with the same columns each, and with what the study's table says of them."""
    measured = dict.fromkeys(key for row in rows for key in cells_of(row))
    columns = dict.fromkeys((*_LEADING_COLUMNS, *(("group", "visit") if study else ()), *measured))
    scales = {name: f"table_{name}" if name in columns else name for name in (study.scales if study else ())}
    table = []
    for row in rows:
        full: TableRow = columns | dict.fromkeys(scales.values()) | cells_of(row)
        if study and (entry := study.entries.get(row["file"])):
            full |= {"patient": entry.patient or full["patient"], "group": entry.group, "visit": entry.visit}
            full |= {column: entry.scales[name] for name, column in scales.items()}
        # A file name that is not valid Unicode could not be written out.
        table.append({key: _writable(value) for key, value in full.items()})
    return table


def _writable(value: Cell) -> Cell:
    return value.encode(errors="replace").decode() if isinstance(value, str) else value
