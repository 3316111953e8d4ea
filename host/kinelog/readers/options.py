"""What a user may say about a file, from Python values or from the command line's strings."""

import difflib
import math
import re
import zoneinfo
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, time, tzinfo

from kinelog.errors import InputError
from kinelog.model import SITES
from kinelog.readers import dates, limits, zones
from kinelog.readers.cells import key

G_PER_UNIT = {"g": 1.0, "mg": 0.001, "m/s2": 1 / 9.80665}
_UNIT_SPELLINGS = {"g": "g", "mg": "mg", "millig": "mg"} | dict.fromkeys(("ms2", "mss", "mps2"), "m/s2")
_DOSE_TIME = re.compile(r"(\d\d?)(?:[:.h]?(\d\d))?(?::(\d\d))?h?\s*(?:([ap])\.?m\.?)?")


@dataclass(frozen=True)
class Options:
    """How to read raw samples. None leaves it to the file."""

    tz: tzinfo | None = None
    rate_hz: float | None = None
    start: datetime | None = None
    units: str | None = None


def parse_options(
    tz: str | tzinfo | None, rate: str | float | None, start: str | datetime | None, units: str | None
) -> Options:
    zone = None if tz is None else parse_zone(tz)
    return Options(
        tz=zone,
        rate_hz=None if rate is None else parse_rate(rate),
        start=None if start is None else parse_start(start, zone),
        units=None if units is None else parse_units(units),
    )


def parse_zone(tz: str | tzinfo) -> tzinfo:
    """A zone from its IANA name, in any case, or from a fixed offset such as `+01:00`."""
    # A pytz zone, which pandas may hand over, is only right through its own methods. Its name is `zone`.
    if isinstance(tz, tzinfo) and not getattr(tz, "zone", None):
        return tz
    name = str(getattr(tz, "zone", tz)).strip()
    if name.upper() in ("UTC", "Z"):
        return UTC
    if (offset_s := dates.offset_seconds(name)) is not None:
        return zones.fixed_zone(offset_s)
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = {key(zone): zone for zone in sorted(zoneinfo.available_timezones())}
    if key(name) in known:
        return zoneinfo.ZoneInfo(known[key(name)])
    known |= {key(zone.rpartition("/")[2]): zone for zone in known.values()}
    close = difflib.get_close_matches(key(name), known, n=1, cutoff=0.8)
    hint = f"Did you mean {known[close[0]]}?" if close else "Give a name such as Europe/London."
    raise InputError(f"'{name}' is not a time zone. {hint}")


def parse_site(site: str) -> str:
    name = str(site).strip().lower()
    if name not in SITES:
        raise InputError(f"'{site}' is not a site. Choose one of {', '.join(SITES)}.")
    return name


def parse_rate(rate: str | float) -> float:
    try:
        rate_hz = float(str(rate).lower().removesuffix("hz").replace(",", "."))
    except ValueError:
        rate_hz = math.nan
    if not limits.MIN_RATE_HZ <= rate_hz <= limits.MAX_RATE_HZ:
        raise InputError(
            f"A sample rate of {rate} cannot be used. Give the number of samples a second, from "
            f"{limits.MIN_RATE_HZ} to {limits.MAX_RATE_HZ} Hz: slower sampling cannot show tremor."
        )
    return rate_hz


def unit_named(text: str) -> str | None:
    return _UNIT_SPELLINGS.get(key(text))


def parse_units(units: str) -> str:
    if (unit := unit_named(str(units))) is None:
        raise InputError(f"'{units}' is not a unit of acceleration. Choose one of {', '.join(G_PER_UNIT)}.")
    return unit


def parse_start(start: str | datetime, zone: tzinfo | None = None) -> datetime:
    """An aware time, shown in `zone` if there is one. A time with no offset is on the wall clock."""
    if not isinstance(start, datetime):
        start = _parse_datetime(str(start))
    if not 1900 <= start.year <= 2200:
        raise InputError(f"The start {start} is not a time at which anyone wore a logger. Check its year.")
    if start.utcoffset() is None:
        return zones.on_wall(zones.wall_seconds(start), zone or zones.LOCAL)
    return start.astimezone(zone or parse_zone(start.tzinfo or UTC))


def parse_dose_times(doses: str | Iterable[str | time]) -> tuple[time, ...]:
    """Times of day, in order and without repeats, from `"07:00,11:00"` or a list."""
    if isinstance(doses, str):
        doses = re.split(r"[,;]|\s+(?=\d)", doses)
    elif not isinstance(doses, Iterable):
        doses = [doses]
    return tuple(sorted({_parse_dose_time(dose) for dose in doses if str(dose).strip()}))


def _parse_dose_time(dose: str | time) -> time:
    if isinstance(dose, time):
        return dose.replace(tzinfo=None)
    found = _DOSE_TIME.fullmatch(str(dose).strip().lower())
    if found:
        hour, minute, second = (int(part or 0) for part in found.groups()[:3])
        if hour < (13 if found[4] else 24) and minute < 60 and second < 60:
            return time(hour % 12 + (12 if found[4] == "p" else 0) if found[4] else hour, minute, second)
    raise InputError(f"'{str(dose).strip()}' is not a dose time. Write times of day like 07:00,11:00,15:30.")


def _parse_datetime(text: str) -> datetime:
    stamp = dates.split_stamp(text)
    if not stamp or not stamp.date or stamp.clock_s is None:
        raise InputError(f"The start '{text}' needs a date and a time of day, like '2024-03-04 09:00'.")
    orders = dates.likely_orders([stamp.date], one_wear=False)
    day = dates.day_number(stamp.date, orders[0])
    if len(orders) > 1 or day is None:
        raise InputError(f"The start '{text}' is ambiguous. Put the year first, like '2024-03-04 09:00'.")
    wall = zones.at_instant(day * dates.DAY_S + stamp.clock_s, UTC)
    return wall.replace(tzinfo=None if stamp.offset_s is None else zones.fixed_zone(stamp.offset_s))
