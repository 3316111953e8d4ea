"""Score tables: anyone's 2-minute scores, PKG exports, and the epochs that kinelog itself wrote."""

import itertools
from datetime import tzinfo

import numpy as np

from kinelog.errors import InputError
from kinelog.model import EPOCH_S, SITES, Array, Dose, Recording, Table
from kinelog.readers.options import Options
from kinelog.readers.tables.dialect import Head
from kinelog.readers.tables.score_times import STAMP_NAMES, row_times
from kinelog.readers.tables.sheet import Sheet, read_sheet

VERSION_COLUMN, VERSION = "kinelog_epochs", 1
DOSE_SEPARATOR = "|"
BKS_NAMES = ("bks", "bk", "bk_score", "bks_score", "bradykinesia", "bradykinesia_score")
DKS_NAMES = ("dks", "dk", "dk_score", "dks_score", "dyskinesia", "dyskinesia_score")

_FLAGS = {"walking": ("walking", "walk"), "tremor": ("tremor", "tremor_score"), "assessed": ("assessed",)}
_EXPORTED_NUMBERS = ("tremor_mg", "vigour_mg", "sustained_mg", "still_power_mg2", "walking_power_mg2")
_EXPORTED_COUNTS = ("windows", "still_windows", "walking_windows")
_LARGEST_SCORE = 1e6


def find_score_header(head: Head, *, complete: bool) -> int | None:
    """An incomplete header is still a score table's, and reading it will say what it lacks."""
    if complete:
        return head.row_naming(BKS_NAMES, DKS_NAMES, STAMP_NAMES)
    return head.row_naming(BKS_NAMES[:2] + DKS_NAMES[:2])


def read_scores(head: Head, header: int, options: Options, site: str | None) -> Recording:
    sheet = read_sheet(head, header)
    exported = _is_ours(sheet)
    _drop_rows_without_content(sheet, exported)
    stated = {name: _constant(sheet, name) for name in ("zone", "site", "side", "patient", "scale")}
    own_site = stated["site"] if exported and stated["site"] in SITES else "wrist"
    if site not in (None, own_site):
        raise InputError(
            f"{sheet.name} holds scores from the {own_site}, which say nothing of the {site}. Leave out "
            "--site, or give the recording that they were made from."
        )
    if own_site == "waist":
        for needed in (*_EXPORTED_COUNTS, "still_power_mg2", "walking_power_mg2"):
            sheet.need(needed)
    times = row_times(sheet, options, stated["zone"], exported=exported)
    doses = _exported_doses(sheet, times.zone) if exported else ()
    sheet.keep(times.rows.tolist())
    scores, warnings = _scores(sheet, own_site, exported)
    time = np.full(len(sheet), np.datetime64("NaT", "ms"))
    known = ~np.isnan(times.unix_s)
    time[known] = np.rint(times.unix_s[known] * 1000).astype(np.int64)
    pkg = sheet.find("off_wrist", "tremor_score", "bk") is not None
    source: dict[str, object] = {"format": "PKG export" if pkg else "score table"}
    recorded_s = float(EPOCH_S * len(sheet))
    if exported:
        source |= {"scale": stated["scale"], "simulated": _all(sheet, "simulated")}
        whole_s = sheet.numbers(name)[0] if (name := sheet.find("recorded_seconds")) else np.nan
        recorded_s = float(whole_s) if 0 < whole_s < recorded_s + EPOCH_S else recorded_s
    return Recording(
        {"time": time, "seconds": times.seconds, **scores},
        recorded_s,
        site=own_site,
        zone=times.zone,
        doses=doses,
        acknowledgements_logged=exported and _all(sheet, "acknowledgements_logged"),
        patient=stated["patient"],
        side=stated["side"].lower() if stated["side"].lower() in ("left", "right") else "",
        source=source,
        warnings=(*sheet.warnings, *times.warnings, *warnings),
    )


def _is_ours(sheet: Sheet) -> bool:
    name = sheet.find(VERSION_COLUMN)
    if name and (sheet.numbers(name) > VERSION).any():
        raise InputError(
            f"{sheet.name} was written by a newer version of kinelog. Update kinelog to read it."
        )
    return name is not None


def _drop_rows_without_content(sheet: Sheet, exported: bool) -> None:
    """A PKG export begins and ends with rows that have no scores, and often no time either."""
    bks, dks = sheet.text(sheet.need(*BKS_NAMES)), sheet.text(sheet.need(*DKS_NAMES))
    worn = _worn(sheet)
    scored = [row for row in range(len(sheet)) if exported or bks[row] or dks[row] or not worn[row]]
    if not scored:
        raise InputError(f"{sheet.name} has column names but no scores. Check that the export finished.")
    sheet.keep(list(range(scored[0], scored[-1] + 1)))


def _constant(sheet: Sheet, name: str) -> str:
    """The value of a column that describes the whole recording."""
    values = set(sheet.text(column)) - {""} if (column := sheet.find(name)) else set()
    if len(values) > 1 and name == "patient":
        raise InputError(f"{sheet.name} holds {len(values)} patients. Give each a table of their own.")
    value = values.pop() if len(values) == 1 else ""
    return value[1:] if value[:1] == "'" and value[1:2] in "=+-@" else value


def _all(sheet: Sheet, name: str) -> bool:
    return bool((column := sheet.find(name)) and sheet.flags(column).all())


def _scores(sheet: Sheet, site: str, exported: bool) -> tuple[Table, list[str]]:
    bks, dks = (_score(sheet, sheet.need(*names)) for names in (BKS_NAMES, DKS_NAMES))
    warnings = []
    if not exported and np.count_nonzero(bks < 0) > np.count_nonzero(bks > 0):
        if (bks > 0).any():
            warnings.append("Most BK scores are negative, as in some PKG exports: every sign was reversed.")
        bks = 0.0 - bks
    table = {"bks": bks, "dks": dks, "worn": _worn(sheet)}
    for name, aliases in _FLAGS.items():
        if (column := sheet.find(*aliases)) and any(sheet.text(column)):
            table[name] = sheet.flags(column)
    if np.count_nonzero(dks < 0) > np.count_nonzero(dks > 0):
        warnings.append("Most DK scores are negative, so none counts as dyskinesia. Check their sign.")
    if column := sheet.find("severity"):
        table["severity"] = _severity(sheet, column)
    if site == "wrist":
        unscored = table["worn"] & np.isnan(bks + dks)
        if unscored.all():
            raise InputError(f"No row of {sheet.name} has both a BKS and a DKS. Check those two columns.")
        if unscored.any():
            first = sheet.where(int(unscored.argmax()))
            warnings.append(
                f"Rows that lack a BKS or a DKS were not counted: {unscored.sum()}, from {first}."
            )
        table["worn"] = table["worn"] & ~unscored
    return table | (_exported_measurements(sheet) if exported else {}), warnings


def _score(sheet: Sheet, name: str) -> Array:
    values = sheet.numbers(name)
    if (absurd := np.abs(values) > _LARGEST_SCORE).any():
        raise sheet.bad_cell(int(absurd.argmax()), name, "is too large to be a score")
    return values


def _severity(sheet: Sheet, name: str) -> Array:
    severity = sheet.numbers(name)
    if (outside := (severity < 0) | (severity > 5)).any():
        raise sheet.bad_cell(int(outside.argmax()), name, "is not a severity from 0 to 5")
    return severity


def _worn(sheet: Sheet) -> Array:
    if name := sheet.find("worn", "on_wrist", "wear"):
        return sheet.flags(name, blank=True)
    name = sheet.find("off_wrist", "non_wear", "not_worn")
    return ~sheet.flags(name) if name else np.ones(len(sheet), bool)


def _exported_measurements(sheet: Sheet) -> Table:
    table = {name: sheet.numbers(name) for name in _EXPORTED_NUMBERS if sheet.find(name)}
    counts = {name: sheet.numbers(name) for name in _EXPORTED_COUNTS if sheet.find(name)}
    return table | {name: np.nan_to_num(count).clip(0, 10**6).astype(int) for name, count in counts.items()}


def _exported_doses(sheet: Sheet, zone: tzinfo) -> tuple[Dose, ...]:
    """A row lists the doses that are nearest to it: their reminders in one cell, their times in another."""
    if not (sheet.find("reminder") and sheet.find("dose_taken")):
        return ()
    listed = Sheet(sheet.name, ["reminder", "dose_taken"], [], [], sheet.decimal)
    for line, *cells in zip(sheet.lines, *map(sheet.text, listed.names), strict=True):
        for pair in itertools.zip_longest(*(cell.split(DOSE_SEPARATOR) for cell in cells), fillvalue=""):
            if any(pair):
                listed.rows.append(list(pair))
                listed.lines.append(line)
    reminders, taken = (
        listed.time_column(listed.text(name), one_wear=True).moments(zone) for name in listed.names
    )
    return tuple(Dose(*pair) for pair in zip(reminders, taken, strict=True) if any(pair))
