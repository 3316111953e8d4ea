"""`kinelog cohort`."""

import csv
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinelog.cli import console, options
from kinelog.errors import InputError
from kinelog.files import spreadsheet_text

if TYPE_CHECKING:
    from kinelog.cohort.row import TableRow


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
    stream: options.Stream = None,
) -> None:
    """Measure every recording in a folder, a row for each, and compare groups and visits."""
    from kinelog import export
    from kinelog.cli.cohort_text import describe
    from kinelog.cohort import measure_cohort
    from kinelog.cohort.pool import usable_cores

    if out:
        export.check_destination(out, overwrite=overwrite)
    with console.progress_bar("Measuring") as progress:
        found = measure_cohort(
            folder,
            table=table,
            scale=scale,
            min_median_bks=min_median_bks,
            intervals=intervals,
            jobs=jobs or usable_cores(),
            leave_out=[out] if out else [],
            progress=progress,
            site=site,
            tz=tz,
            doses=doses,
            rate=rate,
            start=start,
            units=units,
            stream=stream,
        )
    console.warn(found.warnings)
    if out:
        export.write_rows(found.rows, out, overwrite=overwrite)
        print(f"Wrote {len(found.rows)} rows to {out}.", file=sys.stderr)
    if as_json:
        print(json.dumps({"recordings": found.rows, "analyses": found.analyses}, indent=2, allow_nan=False))
    elif found.analyses:
        print(describe(found.analyses))
    elif not out:
        _print_csv(found.rows)
    if all(row["error"] for row in found.rows):
        raise InputError(f"No recording in {folder} could be measured. The warnings above say why.")


def _print_csv(rows: list["TableRow"]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(rows[0])
    for row in rows:
        cells = (int(cell) if isinstance(cell, bool) else cell for cell in row.values())
        writer.writerow(spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in cells)
