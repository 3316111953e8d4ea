"""`kinelog recover`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinelog.cli.console import progress_bar
from kinelog.cli.dock import PortOption
from kinelog.errors import InputError
from kinelog.files import made_folder

if TYPE_CHECKING:
    from kinelog.klog.file import Klog


def recover(
    file: Annotated[
        Path | None, typer.Argument(help="A flash image or a damaged .klog. Leave out to read a logger.")
    ] = None,
    port: PortOption = None,
    out: Annotated[Path, typer.Option("--out", "-o", help="The folder to save in.")] = Path(),
    repl: Annotated[
        bool, typer.Option("--repl", help="Read an RP2040 logger that has lost its firmware as well.")
    ] = False,
    image: Annotated[Path | None, typer.Option(help="Also keep the logger's flash, as this file.")] = None,
) -> None:
    """Salvage recordings from a logger, a flash image or a damaged file. The source is not changed."""
    from kinelog import klog
    from kinelog.files import write_whole
    from kinelog.klog.salvage import read_image, salvage

    if file and (port or repl or image):
        raise InputError("Give a file, or the options for a logger (--port, --repl, --image), but not both.")
    made_folder(out)
    content = read_image(file) if file else _read_logger(port, repl)
    if image:
        write_whole(image, content)
    for recording in salvage(content, file.name if file else "the logger's flash"):
        print(klog.save_in(recording, out), flush=True)
        print(f"  {_contents(recording)}", file=sys.stderr)


def _read_logger(port: str | None, repl: bool) -> bytes:
    from kinelog.device import ports
    from kinelog.device.client import connect
    from kinelog.klog.salvage import image_through_repl

    if repl:
        path = ports.choose(port).path
        ports.open_port(path).close()  # For our own sentence, if the port is busy or forbidden.
        with progress_bar("Reading the flash") as progress:
            return image_through_repl(path, progress)
    with connect(port) as logger, progress_bar("Reading the flash") as progress:
        return logger.read_flash(progress)


def _contents(recording: "Klog") -> str:
    from kinelog.klog.fields import text

    found = recording.log
    whose = f"Patient {text(found.plan, 'patient')}" if found.plan else "Set-up details lost"
    return f"{whose}: {len(found.records)} records found, {found.lost} missing among them."
