"""`kinelog agreement`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from kinelog.cli import options
from kinelog.cli.columns import columns
from kinelog.cli.console import progress_bar, warn


def agreement(
    ratings: Annotated[
        Path,
        typer.Argument(help="A table of rated scenes: recording, start, end, and a column for each item."),
    ],
    recordings: Annotated[
        Path | None, typer.Option(help="The folder of the recordings. Default: that of the table.")
    ] = None,
    site: Annotated[
        str | None,
        typer.Option(help="waist or shoulder. Default: the shoulder if the table has a task column."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The .html or .pdf to write. Default: beside the table."),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print JSON, and write a page only with -o.")
    ] = False,
    paper: Annotated[str, typer.Option(help="The paper size: a4 or letter.")] = "a4",
    overwrite: options.Overwrite = False,
    tz: options.Zone = None,
    rate: options.Rate = None,
    units: options.Units = None,
    stream: options.Stream = None,
) -> None:
    """Correlate the sensor with clinicians' ratings of dyskinesia: UDysRS, AIMS or Goetz."""
    from kinelog.agreement import study_agreement, write_agreement_page
    from kinelog.agreement.page import HEADER, cells
    from kinelog.cli.report import check_output
    from kinelog.readers.detect import checked_path

    ratings = checked_path(ratings)
    if not (output or as_json):
        output = ratings.parent / f"{ratings.stem}.html"
    if output:
        check_output(output, paper, overwrite)
    with progress_bar("Measuring the recordings") as progress:
        study = study_agreement(
            ratings, recordings, site=site, progress=progress, tz=tz, rate=rate, units=units, stream=stream
        )
    if output:
        write_agreement_page(study, output, paper, overwrite)
    warn(study["warnings"])
    if as_json:
        print(json.dumps(study, indent=2, allow_nan=False))
        return
    print(columns(HEADER, [cells(comparison) for comparison in study["comparisons"]]))
    for comparison in study["comparisons"]:
        if comparison["reason"]:
            print(f"{comparison['name']}: {comparison['reason']}")
    print(f"\n{output}")
