"""`kinelog calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from kinelog.cli import console, options
from kinelog.errors import InputError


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
) -> None:
    """Fit your clinic's own scale, and show how well it agrees on people left out of the fit."""
    from dataclasses import replace

    from kinelog.calibration import tables
    from kinelog.calibration.controls import fit_controls
    from kinelog.calibration.pkg import fit_pkg
    from kinelog.calibration.updrs import fit_updrs
    from kinelog.calibration.wears import Loader
    from kinelog.cli.calibrate_text import describe
    from kinelog.cohort.rows import find_recordings
    from kinelog.files import atomic_path
    from kinelog.scoring import PROVISIONAL, load_scale

    if not (controls or pkg or updrs):
        raise InputError("There is nothing to fit to. Give --controls FOLDER, --pkg TABLE or --updrs TABLE.")
    if sum(map(bool, (controls, pkg, scale))) > 1:
        raise InputError("--controls, --pkg and --scale each set BKS and DKS. Give only one of them.")
    fitted = replace(load_scale(scale) if scale else PROVISIONAL, name=name or out.stem)
    if fitted.name.casefold() == PROVISIONAL.name:
        raise InputError(f"'{fitted.name}' is the name of the shipped scale. Choose another with --name.")

    loader = Loader({"tz": tz, "rate": rate, "units": units})
    # Entered first, so that an output that cannot be written is refused before the long work.
    with atomic_path(out, overwrite=overwrite) as scratch:
        scratch.touch()
        try:
            with console.progress_bar("Reading") as loader.progress:
                if controls:
                    paths = [controls / file for file in find_recordings(controls)]
                    fitted = fit_controls(fitted.name, loader.readable(paths), loader.warnings)
                if pkg:
                    fitted = fit_pkg(fitted.name, tables.read_pairs(pkg, loader), loader.warnings)
                if updrs:
                    fitted = fit_updrs(fitted, tables.read_ratings(updrs, loader), loader.warnings)
        finally:
            console.warn(loader.warnings)
        scratch.write_bytes(fitted.to_json().encode())
    if as_json:
        print(fitted.to_json(), end="")
    else:
        print(describe(fitted, scores=bool(controls or pkg), severity=bool(updrs)))
        print(f"\nWrote {out}. Use it with --scale.")
