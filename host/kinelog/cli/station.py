"""`kinelog station`."""

import contextlib
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from kinelog.cli import options
from kinelog.cli.dock import made_folder
from kinelog.errors import InputError


def station(
    folder: Annotated[
        Path | None, typer.Option(help="Where recordings are kept. Documents/kinelog if left out.")
    ] = None,
    practice: Annotated[
        bool, typer.Option("--practice", help="Learn on two virtual loggers. Real ones are left alone.")
    ] = False,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="The page's port on 127.0.0.1.")] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
    tz: Annotated[
        str | None, typer.Option(help="The clinic's time zone; this computer's if left out.")
    ] = None,
    paper: Annotated[str, typer.Option(help="For reports: a4 or letter.")] = "a4",
    scale: options.ScaleFile = None,
) -> None:
    """Open the dock's web page, to set loggers up, save them and read reports. It works offline."""
    import tempfile
    import threading
    import webbrowser

    import platformdirs

    from kinelog.device.plan import local_zone
    from kinelog.model.times import zone_name
    from kinelog.scoring import PROVISIONAL, load_scale
    from kinelog.station import server
    from kinelog.station.state import Station

    if paper.lower() not in ("a4", "letter"):
        raise InputError(f"{paper!r} is not a paper size. Choose a4 or letter.")
    zone = zone_name(tz or local_zone())
    chosen_scale = load_scale(scale) if scale else PROVISIONAL
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt), contextlib.ExitStack() as stack:
        rehearsal = None
        if practice:
            from kinelog.station.practice import practising

            rehearsal = stack.enter_context(practising())
            folder = folder or Path(
                stack.enter_context(tempfile.TemporaryDirectory(prefix="kinelog-practice-"))
            )
        folder = made_folder(folder or platformdirs.user_documents_path() / "kinelog").resolve()
        running = server.listen(Station(folder, zone, paper.lower(), chosen_scale, rehearsal), port)
        address = f"http://{running.host}:{running.port}/"
        print(address, flush=True)
        print(f"Recordings are kept in {folder}. Leave this window open; Ctrl-C stops.", file=sys.stderr)
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        running.serve_forever()
