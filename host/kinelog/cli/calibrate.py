"""`kinelog calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from kinelog.cli import console, options


def calibrate(
    out: Annotated[Path, typer.Option("--out", "-o", help="The scale to write, for --scale.")] = Path(
        "scale.json"
    ),
    controls: Annotated[
        Path | None,
        typer.Option(help="Fit BKS and DKS to a folder of recordings of people without Parkinson's."),
    ] = None,
    pkg: Annotated[
        Path | None,
        typer.Option(help="Fit BKS and DKS to PKG exports: a table with the columns file and pkg."),
    ] = None,
    updrs: Annotated[
        Path | None,
        typer.Option(
            help="Fit severity to ratings: a table with the columns file, updrs3 and optionally time."
        ),
    ] = None,
    name: Annotated[str | None, typer.Option(help="Shown in every result. Default: the file's name.")] = None,
    scale: Annotated[
        Path | None, typer.Option(help="With --updrs alone: take BKS and DKS from this scale.")
    ] = None,
    as_json: options.AsJson = False,
    overwrite: options.Overwrite = False,
    tz: options.Zone = None,
    rate: options.Rate = None,
    units: options.Units = None,
    stream: options.Stream = None,
) -> None:
    """Fit your clinic's own scale, and show how well it agrees on people left out of the fit."""
    from kinelog.calibration import fit_scale
    from kinelog.cli.calibrate_text import describe
    from kinelog.files import atomic_path

    # Entered first, so that an output that cannot be written is refused before the long work.
    with atomic_path(out, overwrite=overwrite) as scratch:
        scratch.touch()
        with console.progress_bar("Reading") as progress:
            fitted = fit_scale(
                name or out.stem,
                controls=controls,
                pkg=pkg,
                updrs=updrs,
                scale=scale,
                progress=progress,
                warn=lambda warning: console.warn([warning]),
                tz=tz,
                rate=rate,
                units=units,
                stream=stream,
            )
        scratch.write_bytes(fitted.to_json().encode())
    if as_json:
        print(fitted.to_json(), end="")
    else:
        print(describe(fitted, scores=bool(controls or pkg), severity=bool(updrs)))
        print(f"\nWrote {out}. Use it with --scale.")
