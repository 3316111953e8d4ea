"""The tables that pair recordings with PKG exports or with ratings."""

from pathlib import Path

import numpy as np

from kinelog.calibration.updrs import HIGHEST_UPDRS, Rating
from kinelog.calibration.wears import Loader, Wear, wear_of
from kinelog.errors import InputError
from kinelog.readers import Sheet, read, read_table

_FILE = ("file", "filename", "recording", "path")
_PERSON = ("patient", "patient id", "patient code", "subject", "subject id", "participant", "person", "id")
_UPDRS = ("updrs3", "updrs iii", "mds updrs iii", "mds updrs3", "updrs part iii", "updrs part 3", "updrs")


def _paths(sheet: Sheet, column: str, folder: Path) -> list[Path]:
    paths = [folder / cell.replace("\\", "/") for cell in sheet.text(column)]
    for row, path in enumerate(paths):
        if not _is_file(path):
            raise InputError(
                f"{sheet.where(row)}: there is no file '{sheet.text(column)[row]}'. "
                "Give its path from the folder that holds the table."
            )
    return paths


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _wears(sheet: Sheet, table: Path, loader: Loader) -> list[Wear]:
    loader.warnings += sheet.warnings
    people = sheet.text(column) if (column := sheet.find(*_PERSON)) else [""] * len(sheet)
    paths = _paths(sheet, sheet.need(*_FILE), table.parent)
    return loader.named(paths, people)


def read_pairs(table: Path, loader: Loader) -> list[tuple[Wear, Wear]]:
    """Each recording with its export, whose times are read on the recording's wall clock."""
    sheet = read_table(table, expect=_FILE)
    exports = _paths(sheet, sheet.need("pkg", "pkg file", "pkg export", "export"), table.parent)
    pairs = []
    for row, (wear, path) in enumerate(zip(_wears(sheet, table, loader), exports, strict=True)):
        export = read(path, tz=wear.recording.zone)
        if not export.scored:
            raise InputError(
                f"{sheet.where(row)}: {path.name} holds no scores. Put the PKG export under 'pkg'."
            )
        pairs.append((wear, wear_of(export, str(path))))
    return pairs


def read_ratings(table: Path, loader: Loader) -> list[Rating]:
    sheet = read_table(table, expect=_FILE)
    column, time_column = sheet.need(*_UPDRS), sheet.find("time", "date time", "rated at", "timestamp")
    if unrated := int(np.isnan(sheet.numbers(column)).sum()):
        loader.warnings.append(f"{unrated} of the {len(sheet)} rows of {sheet.name} have no rating.")
        sheet.keep(np.flatnonzero(~np.isnan(sheet.numbers(column))).tolist())
    updrs = sheet.numbers(column)
    if len(outside := np.flatnonzero((updrs < 0) | (updrs > HIGHEST_UPDRS))):
        raise sheet.bad_cell(
            outside[0], column, f"is not a UPDRS III score, which runs from 0 to {HIGHEST_UPDRS}"
        )
    wears = _wears(sheet, table, loader)
    zones = {wear.recording.zone for wear in wears}
    times = {zone: sheet.times(time_column, zone) for zone in zones} if time_column else None
    return [
        Rating(wear, float(updrs[row]), times[wear.recording.zone][row] if times else None, sheet.where(row))
        for row, wear in enumerate(wears)
    ]
