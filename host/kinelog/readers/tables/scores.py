"""Score tables: anyone's 2-minute scores, PKG exports, and the epochs that kinelog itself wrote."""

import numpy as np

from kinelog.errors import InputError
from kinelog.model import EPOCH_S, SITES, Array, Recording, Table
from kinelog.readers.options import Options
from kinelog.readers.tables.dialect import Head
from kinelog.readers.tables.exported import (
    COUNTS,
    constant,
    exported_doses,
    is_exported,
    measurements,
    with_stated,
)
from kinelog.readers.tables.score_times import STAMP_NAMES, row_times
from kinelog.readers.tables.sheet import Sheet, read_sheet

BKS_NAMES = ("bks", "bk", "bk_score", "bks_score", "bradykinesia", "bradykinesia_score")
DKS_NAMES = ("dks", "dk", "dk_score", "dks_score", "dyskinesia", "dyskinesia_score")

_FLAGS = {"walking": ("walking", "walk"), "tremor": ("tremor", "tremor_score"), "assessed": ("assessed",)}
_LARGEST_SCORE = 1e6


def find_score_header(head: Head, *, complete: bool) -> int | None:
    """An incomplete header is still a score table's, and reading it will say what it lacks."""
    if complete:
        return head.row_naming(BKS_NAMES, DKS_NAMES, STAMP_NAMES)
    return head.row_naming(BKS_NAMES[:2] + DKS_NAMES[:2])


def read_scores(head: Head, header: int, options: Options, site: str | None) -> Recording:
    sheet = read_sheet(head, header)
    exported = is_exported(sheet)
    _drop_rows_without_content(sheet, exported)
    stated = {name: constant(sheet, name) for name in ("zone", "site", "side", "patient")}
    own_site = stated["site"] if exported and stated["site"] in SITES else "wrist"
    if site not in (None, own_site):
        raise InputError(
            f"{sheet.name} holds scores from the {own_site}, which say nothing of the {site}. Leave out "
            "--site, or give the recording that they were made from."
        )
    if own_site == "waist":
        for needed in (*COUNTS, "still_power_mg2", "walking_power_mg2"):
            sheet.need(needed)
    times = row_times(sheet, options, stated["zone"], exported=exported)
    doses = exported_doses(sheet, times.zone) if exported else ()
    sheet.keep(times.rows.tolist())
    scores, warnings = _scores(sheet, own_site, exported)
    time = np.full(len(sheet), np.datetime64("NaT", "ms"))
    known = ~np.isnan(times.unix_s)
    time[known] = np.rint(times.unix_s[known] * 1000).astype(np.int64)
    pkg = sheet.find("off_wrist", "tremor_score", "bk") is not None
    recording = Recording(
        {"time": time, "seconds": times.seconds, **scores},
        float(EPOCH_S * len(sheet)),
        site=own_site,
        zone=times.zone,
        doses=doses,
        patient=stated["patient"],
        side=stated["side"].lower() if stated["side"].lower() in ("left", "right") else "",
        source={"format": "PKG export" if pkg else "score table"},
        warnings=(*sheet.warnings, *times.warnings, *warnings),
    )
    return with_stated(recording, sheet) if exported else recording


def _drop_rows_without_content(sheet: Sheet, exported: bool) -> None:
    """A PKG export begins and ends with rows that have no scores, and often no time either."""
    bks, dks = sheet.text(sheet.need(*BKS_NAMES)), sheet.text(sheet.need(*DKS_NAMES))
    worn = _worn(sheet)
    scored = [row for row in range(len(sheet)) if exported or bks[row] or dks[row] or not worn[row]]
    if not scored:
        raise InputError(f"{sheet.name} has column names but no scores. Check that the export finished.")
    sheet.keep(list(range(scored[0], scored[-1] + 1)))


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
    return table | (measurements(sheet) if exported else {}), warnings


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
