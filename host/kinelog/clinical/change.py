"""The change between two recordings, such as before and after a change of treatment."""

import math
from collections.abc import Iterable

from kinelog.clinical.bootstrap import Spread, margin, resample
from kinelog.clinical.curves import setting
from kinelog.clinical.first_dose import find_mornings
from kinelog.clinical.measures import MEASURES, Json, number
from kinelog.clinical.waist import daytime_spreads
from kinelog.errors import InputError
from kinelog.model import Result

_WAIST_KEYS = (
    "daytime_severity_mg",
    "daytime_percent_above_limit",
    "daytime_walking_vigour_mg",
    "daytime_percent_walking",
)


def percent_change(before: float, after: float, limit: float = 0) -> float | None:
    """The change as a percentage of how far `before` was above `limit`; None if it was not above.

    An excess cannot shrink by more than all of it, so falling below the limit gives -100.
    """
    return number(100 * (max(after, limit) - before) / (before - limit)) if before > limit else None


def compare(before: Result, after: Result) -> Json:
    """Each measure's change (after minus before) with its 95% interval, and any change of category."""
    if before.recording.site != after.recording.site:
        raise InputError(
            f"The recordings are from the {before.recording.site} and the {after.recording.site}. "
            "Compare two recordings from the same site."
        )
    spreads = _spreads(before), _spreads(after)
    was, now = before.summary, after.summary
    estimates = [(each["beyond_paper"]["estimate"] or {}).get("category") for each in (was, now)]

    def changes(keys: Iterable[str]) -> Json:
        return {key: _change(key, was, now, [each.get(key) for each in spreads]) for key in keys}

    return {
        "measures": changes(MEASURES),
        **({"waist": changes(_WAIST_KEYS)} if "waist" in was else {}),
        "category": {
            "before": was["category"],
            "after": now["category"],
            "changed": was["category"] != now["category"] if was["category"] and now["category"] else None,
            "before_estimate": estimates[0],
            "after_estimate": estimates[1],
        },
        "warnings": [
            *_mismatches(before, after),
            *(f"Before: {warning}" for warning in was["warnings"]),
            *(f"After: {warning}" for warning in now["warnings"]),
        ],
    }


def _spreads(result: Result) -> dict[str, Spread]:
    timeline, parameters = setting(result)
    if "waist" in result.summary:
        return daytime_spreads(result.epochs, timeline, parameters)
    if result.recording.site != "wrist":
        return {}
    mornings = find_mornings(result.recording, result.epochs, timeline, parameters)
    return resample(result.recording, result.epochs, timeline, mornings, parameters)[0]


def _change(key: str, was: Json, now: Json, spreads: list[Spread | None]) -> Json:
    measure = MEASURES.get(key)
    before, after = (each[key] if measure else each["waist"][key] for each in (was, now))
    limit = was["parameters"][measure.limit] if measure and measure.limit else None
    row = {"before": before, "after": after, "limit": limit}
    row |= dict.fromkeys(("change", "interval", "percent_change", "percent_change_from_limit", "reason"))
    if before is None or after is None:
        when, summary = ("Before", was) if before is None else ("After", now)
        return row | {"reason": f"{when}: {summary['reasons'][key if measure else f'waist.{key}']}"}
    row["change"] = number(after - before)
    if min(before, after) >= 0:
        row["percent_change"] = percent_change(before, after)
    if limit is not None:
        row["percent_change_from_limit"] = percent_change(before, after, limit)
    if spreads[0] and spreads[1]:
        half = margin(spreads[0], spreads[1])
        widest = measure.highest - measure.lowest if measure else math.inf
        row["interval"] = [number(min(max(after - before + side, -widest), widest)) for side in (-half, half)]
    else:
        row["reason"] = f"An interval needs {was['parameters']['min_resampled_days']} days in each recording."
    return row


def _mismatches(before: Result, after: Result) -> list[str]:
    """Differences between the two recordings that could pass for an effect of treatment."""
    first, second, warnings = before.recording, after.recording, []
    if first.patient and second.patient and first.patient != second.patient:
        warnings.append(f"The recordings have different patient codes: {first.patient} and {second.patient}.")
    if first.side and second.side and first.side != second.side:
        warnings.append(f"The logger was worn on the {first.side} before and on the {second.side} after.")
    if any(before.summary.get(key) != after.summary.get(key) for key in ("scale", "parameters")):
        warnings.append("The recordings were scored on different scales or with different parameters.")
    starts = [setting(result)[0].start_ms[:1].tolist() for result in (before, after)]
    if all(starts) and starts[0] > starts[1]:
        warnings.append("The recording given as 'before' is the later one. Check their order.")
    return warnings
