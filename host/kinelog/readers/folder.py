"""Finding the recordings in a folder."""

import os
from pathlib import Path

from kinelog import notes
from kinelog.errors import InputError
from kinelog.readers.detect import folder_parts, is_recording
from kinelog.readers.devices import tsdf

COHORT_LEADING_COLUMNS = ("file", "error", "patient")
"""How a cohort's own table begins, so that one from an earlier run is not taken for a recording."""
# A file with one of these names is listed even if its content is unrecognisable, so that damage is seen.
_RECORDING_SUFFIXES = {".klog", ".cwa", ".gt3x", ".agdc", ".edf", ".bin", ".csv", ".tsv", ".gz", ".xlsx"}


def find_recordings(folder: Path, leave_out: tuple[Path, ...] = ()) -> list[str]:
    """Paths below `folder`, sorted. Hidden files, reports and earlier cohort tables are passed over."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder that holds the recordings.")
    left_out, found = {path.resolve() for path in leave_out}, []
    for parent, folders, names in os.walk(folder, onerror=_unreadable):
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        paths = [Path(parent, name) for name in names if not name.startswith((".", "~$"))]
        if Path(parent) != folder and (parts := folder_parts(Path(parent))):
            found.append(Path(parent))
            paths = [path for path in paths if path not in parts]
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
    if notes.is_notes_file(path):
        return False
    if suffix == ".bin":
        return is_recording(path) or not tsdf.description_of(path)  # TSDF's parts belong to its .json.
    return not _is_cohort_table(path) if suffix in _RECORDING_SUFFIXES else is_recording(path)


def _is_cohort_table(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return ",".join(COHORT_LEADING_COLUMNS).encode() in file.read(64)
    except OSError:
        return False
