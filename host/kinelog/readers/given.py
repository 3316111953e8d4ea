"""The keyword options of `read`, for functions that pass them on to it for many files."""

from datetime import datetime, tzinfo
from typing import TypedDict

from kinelog.readers.diary import DoseOption, parse_doses
from kinelog.readers.options import parse_options, parse_site


class ReadOptions(TypedDict, total=False):
    site: str | None
    tz: str | tzinfo | None
    doses: DoseOption | None
    rate: str | float | None
    start: str | datetime | None
    units: str | None
    stream: str | None


def check_read_options(options: ReadOptions) -> None:
    """Make a slip in an option one error now, and not an error for every file later."""
    if unknown := options.keys() - ReadOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    parse_options(options.get("tz"), options.get("rate"), options.get("start"), options.get("units"))
    if site := options.get("site"):
        parse_site(site)
    if doses := options.get("doses"):
        parse_doses(doses)
