"""`kinelog cohort`."""

import csv
import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from kinelog.cli import console, options
from kinelog.errors import InputError
from kinelog.files import spreadsheet_text

_LISTED_FAILURES = 10


def cohort(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Searched for recordings, with its subfolders.")
    ],
    out: Annotated[
        Path | None, typer.Option("--out", "-o", help="Write the rows here: .csv, .json or .parquet.")
    ] = None,
    table: Annotated[
        Path | None,
        typer.Option(
            help="Each file's patient, group, visit and clinical scales. Prints the group analyses."
        ),
    ] = None,
    min_median_bks: Annotated[
        float | None, typer.Option(help="Analyse only patients from this median BKS up. The paper used 23.")
    ] = None,
    intervals: Annotated[
        bool, typer.Option("--intervals", help="Add 95% intervals to each row. Slower.")
    ] = False,
    jobs: Annotated[int | None, typer.Option(min=1, help="How many at once. Default: every core.")] = None,
    scale: options.ScaleFile = None,
    as_json: options.AsJson = False,
    overwrite: options.Overwrite = False,
    site: options.Site = None,
    tz: options.Zone = None,
    doses: options.Doses = None,
    rate: options.Rate = None,
    start: options.Start = None,
    units: options.Units = None,
) -> None:
    """Measure every recording in a folder, a row for each, and compare groups and visits."""
    from kinelog import export
    from kinelog.cli.cohort_text import describe
    from kinelog.cohort.pool import measure_all, usable_cores
    from kinelog.cohort.rows import Job, as_table, failed_row, find_recordings
    from kinelog.cohort.study import Study, read_study
    from kinelog.readers.diary import parse_doses
    from kinelog.readers.options import parse_options, parse_site
    from kinelog.scoring import PROVISIONAL, load_scale

    if min_median_bks is not None and not (table and 0 <= min_median_bks <= 80):
        raise InputError("--min-median-bks chooses patients for the analyses. Give 0 to 80, and a --table.")
    # A slip in an option is one error now, not an error in every row later.
    parse_options(tz, rate, start, units)
    if site:
        parse_site(site)
    if doses:
        parse_doses(doses)
    if out:
        export.check_destination(out, overwrite=overwrite)
    chosen = load_scale(scale) if scale else PROVISIONAL
    files = find_recordings(folder, tuple(Path(path) for path in (out, table, scale, doses) if path))
    study = read_study(table, files) if table else Study()
    console.warn(study.warnings)
    given = {"site": site, "tz": tz, "doses": doses, "rate": rate, "start": start, "units": units}
    work = [Job(folder, file, given | study.options(file), chosen, intervals) for file in files]

    rows = []
    with console.progress_bar(f"Measuring {len(work)} recordings") as progress:
        for row in measure_all(work, jobs or usable_cores()):
            rows.append(row)
            progress(len(rows), len(work))
    rows += [
        failed_row(file, f"The table names it, but it is not a recording in {folder}.")
        for file in study.missing
    ]
    rows.sort(key=lambda row: row["file"])
    full = as_table(rows, study if table else None)
    _warn_of(full)
    if out:
        export.write_rows(full, out, overwrite=overwrite)
        print(f"Wrote {len(full)} rows to {out}.", file=sys.stderr)
    analyses = None
    if table:
        from kinelog.cohort.analyses import analyze_study

        analyses = analyze_study(study, rows, min_median_bks)
        console.warn(analyses["warnings"])
    if as_json:
        print(json.dumps({"recordings": full, "analyses": analyses}, indent=2, allow_nan=False))
    elif analyses:
        print(describe(analyses))
    elif not out:
        _print_csv(full)
    if all(row["error"] for row in rows):
        raise InputError(f"No recording in {folder} could be measured. The warnings above say why.")


def _warn_of(rows: list[dict[str, Any]]) -> None:
    failures = [f"{row['file']}: {row['error']}" for row in rows if row["error"]]
    console.warn(failures[:_LISTED_FAILURES])
    if failures:
        console.warn([f"{len(failures)} of {len(rows)} files could not be measured: see the column 'error'."])
    if warned := sum(bool(row.get("warnings")) for row in rows):
        console.warn([f"{warned} of {len(rows)} recordings have warnings: see the column 'warnings'."])
    if provisional := sum(bool(row.get("scale_is_provisional")) for row in rows):
        console.warn([f"{provisional} rows are on the provisional scale, which is not clinically validated."])


def _print_csv(rows: list[dict[str, Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(rows[0])
    for row in rows:
        cells = (int(cell) if isinstance(cell, bool) else cell for cell in row.values())
        writer.writerow(spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in cells)
