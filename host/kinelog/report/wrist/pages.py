"""The wrist report's pages, in order."""

import numpy as np

from kinelog.clinical import Parameters, day_profile
from kinelog.clinical.curves import share_profile
from kinelog.document.blocks import Block, Paragraph
from kinelog.model import Array, Result, Table
from kinelog.report import wording
from kinelog.report.charts.axes import nice_top
from kinelog.report.charts.calendar import Day, split_days, usual_dose_minutes
from kinelog.report.charts.track import DYSKINESIA, SLOWNESS, TREMOR, Track
from kinelog.report.charts.typical_day import Profile, TypicalDay
from kinelog.report.sections import days, front, method, visit
from kinelog.report.wrist import finding, measures, nights, responses

_DKS_TOP_IN_LIMITS = 3


def front_page(result: Result) -> list[Block]:
    summary = result.summary
    return [
        *front.identity(result),
        Paragraph(finding.headline(summary), "headline"),
        Paragraph(finding.explanation(summary), "lead"),
        measures.tiles(summary),
        measures.interval_note(summary, [sign.key for sign in finding.SIGNS]),
        measures.category(summary),
        *typical_day(result),
        *front.data_quality(summary, "Active", summary["quality"]["daytime_available_hours"]),
        front.notice(front.scale_notice(summary), finding.what_is_missed(summary)),
    ]


def sections(result: Result) -> list[list[Block]]:
    summary, calendar = result.summary, split_days(result)
    return [
        responses.first_dose(result),
        measures.daytime_measures(summary),
        _traces(result, calendar),
        days.activity(result, calendar, _states(result)),
        nights.nights(summary),
        responses.every_dose(result),
        responses.certainty(summary),
        visit.details(summary),
        front.all_warnings(summary["warnings"]),
        method.terms(method.wrist_terms(summary)),
        method.provenance(result, method.wrist_settings(summary)),
    ]


def typical_day(result: Result, before: Result | None = None) -> list[Block]:
    parameters = Parameters.of(result.summary)
    target_bks, limit_dks = parameters.target_bks, parameters.dyskinesia_dks
    bks, dks = ([day_profile(each, column) for each in (result, before) if each] for column in ("bks", "dks"))
    bks_top, dks_top = _axis_top(max(50, target_bks), bks), _axis_top(2 * limit_dks, dks)
    profiles = [
        Profile(
            Track(
                "Bradykinesia", SLOWNESS, bks_top, target_bks, "target", "BKS while active; higher is slower"
            ),
            *bks,
        ),
        Profile(
            Track(
                "Dyskinesia", DYSKINESIA, dks_top, limit_dks, "limit", "DKS, adjusted for walking and tremor"
            ),
            *dks,
        ),
    ]
    if all(each.summary["percent_time_tremor"] is not None for each in (result, before) if each):
        shares = [share_profile(each, "tremor") for each in (result, before) if each]
        track = Track("Tremor", TREMOR, _axis_top(20, shares), hint="% of the time worn")
        profiles.append(Profile(track, shares[0], shares[1] if before else None, height_share=0.4))
    earlier = usual_dose_minutes(before) if before else []
    return front.day_figure(
        TypicalDay(
            profiles, wording.daytime(result.summary), usual_dose_minutes(result), earlier, panel_height=76
        )
    )


def _axis_top(least: float, profiles: list[Table]) -> float:
    """Room for every median, and for the upper quartiles unless a few high ones would flatten the rest."""
    medians = nice_top(least, *(day["median"] for day in profiles))
    return nice_top(medians, *(np.minimum(day["q75"], 1.2 * medians) for day in profiles))


def _traces(result: Result, calendar: list[Day]) -> list[Block]:
    epochs, parameters = result.epochs, Parameters.of(result.summary)
    target, limit = parameters.target_severity, parameters.dyskinesia_dks
    dks_counts = epochs["worn"] & ~epochs["walking"] & ~epochs["tremor"]
    tracks = [
        (Track("Severity", SLOWNESS, 5, target), np.where(epochs["available"], epochs["severity"], np.nan)),
        (
            Track("DKS", DYSKINESIA, _DKS_TOP_IN_LIMITS * limit, limit),
            np.where(dks_counts, epochs["dks"], np.nan),
        ),
    ]
    caption = (
        "Bradykinesia severity while active, and DKS without walking or tremor. What passes the dashed line "
        f"is dark: severity {target:g}, DKS {limit:g}. A DKS beyond the scale is drawn at its top."
    )
    return days.traces(
        result, calendar, tracks, ("Asleep or inactive", epochs["worn"] & ~epochs["available"]), caption
    )


def _states(result: Result) -> dict[str, Array | str]:
    def state(column: str) -> Array | str:
        if result.recording.scored and column not in result.recording.epochs:
            return f"The score table does not say where there was {column}."
        return result.epochs[column] & result.epochs["worn"]

    return {
        "Tremor": state("tremor"),
        "Walking": state("walking"),
        "Asleep or immobile": result.epochs["asleep"] & result.epochs["worn"],
    }
