"""The one parser of the zones, starts and dose times that people type."""

import difflib
import re
import zoneinfo
from collections.abc import Iterable
from datetime import UTC, datetime, time, tzinfo

from kinelog.errors import InputError
from kinelog.model import dates, zones
from kinelog.model.spelling import key

_DOSE_TIME = re.compile(r"(\d\d?)(?:[:.h]?(\d\d))?(?::(\d\d))?h?\s*(?:([ap])\.?m\.?)?")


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
