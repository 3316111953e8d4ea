"""The plain-language finding. Each sentence is written only when the summary holds what it claims."""

from dataclasses import dataclass

from kinelog.clinical import Parameters
from kinelog.document.theme import INK
from kinelog.model.summary import MeasureKey, Summary
from kinelog.report import wording
from kinelog.report.charts.track import DYSKINESIA, SLOWNESS
from kinelog.report.wording import limit_of, listing, measure_text, sentence_case


@dataclass(frozen=True)
class Sign:
    """One of the four shares of time that head the report."""

    key: MeasureKey
    word: str
    title: str
    colour: str
    limit_is_normal: bool

    def is_borderline(self, summary: Summary) -> bool:
        """Its interval spans its limit."""
        interval, limit = wording.interval_of(summary, self.key), limit_of(summary, self.key)
        return bool(interval and limit is not None and interval[0] < limit < interval[1])

    def is_raised(self, summary: Summary) -> bool:
        value, limit = summary[self.key], limit_of(summary, self.key)
        if value is None or limit is None or self.is_borderline(summary):
            return False
        return bool(value > limit if self.limit_is_normal else value >= limit)


SIGNS = (
    Sign("ptb", "slowness", "Time in bradykinesia (PTB)", SLOWNESS.dark, limit_is_normal=False),
    Sign("ptd", "dyskinesia", "Time in dyskinesia (PTD)", DYSKINESIA.dark, limit_is_normal=False),
    Sign("percent_time_tremor", "tremor", "Time with tremor", INK, limit_is_normal=True),
    Sign("percent_time_immobile", "immobility", "Time immobile", INK, limit_is_normal=True),
)
CLIPS, CLIPS_FOUND = 14, {1: 8, 2: 12}
"""By the version of the epochs. A test keeps these true."""
NO_FINDING = "This recording gives no daytime measures."


def wear_sentence(summary: Summary) -> str:
    quality = summary["quality"]
    return (
        f"The figures rest on {wording.hours(quality['daytime_worn_hours'])} of daytime wear, and describe "
        "only that time."
    )


def headline(summary: Summary) -> str:
    known = [sign for sign in SIGNS if summary[sign.key] is not None]
    if not known:
        return NO_FINDING
    if wording.too_little_wear(summary):
        return wording.TOO_LITTLE_WEAR
    raised = [sign.word for sign in known if sign.is_raised(summary)]
    borderline = [sign.word for sign in known if sign.is_borderline(summary)]
    normal = [] if raised or borderline else [sign.word for sign in known]
    states = {"above the normal range": raised, "borderline": borderline, "within the normal range": normal}
    finding = " ".join(
        sentence_case(f"{listing(words)} {'is' if len(words) == 1 else 'are'} {state}.")
        for state, words in states.items()
        if words
    )
    return finding if summary["ptb"] is not None else f"{finding} Slowness could not be measured."


def what_is_missed(summary: Summary) -> str:
    """With the sensitivity that docs/validation.md gives for this kind of recording."""
    if summary["ptd"] is None or summary["scoring_version"] is None:
        return ""
    caution = (
        "A normal PTD does not rule out dyskinesia that is mild, brief, or outside the daytime or this arm."
    )
    if not summary["scale_is_provisional"] or summary["scoring_version"] == 1:
        return f"{caution} How much this scale misses has not been measured."
    found = CLIPS_FOUND[summary["epoch_version"] or 1]
    return f"{caution} Of {CLIPS} real clips of dyskinesia, from five people, {found} counted toward PTD."


def explanation(summary: Summary) -> str:
    if all(summary[sign.key] is None for sign in SIGNS):
        first = [summary["reasons"]["ptb"]]
    else:
        first = [wear_sentence(summary)] * wording.too_little_wear(summary) + [_shares(summary)]
    return " ".join(filter(None, [*first, _response(summary), _doubt(summary)]))


def _shares(summary: Summary) -> str:
    clauses = []
    if summary["ptb"] is not None:
        clauses.append(
            f"movement was slower than target for {measure_text(summary, 'ptb')} of the active time"
        )
    if summary["ptd"] is not None:
        subject = "" if clauses else "movement "
        clauses.append(f"{subject}looked like dyskinesia for {measure_text(summary, 'ptd')} of the time worn")
    return f"By day ({wording.daytime_text(summary)}), {', and '.join(clauses)}." if clauses else ""


def _response(summary: Summary) -> str:
    category = summary["category"]
    if category is None:
        if not summary["beyond_paper"]["doses"]:
            return "No doses are on record for this time, so the response to medication was not assessed."
        return "The response to the first dose of the day could not be classified."
    if category in ("NFC", "NFU"):
        state = "in target" if category == "NFC" else "slower than target"
        return (
            f"Movement was {state} at the first dose of the day, and did not improve significantly after it."
        )
    best = "and was in target" if category.startswith("FC") else "but was still slower than target"
    first_dose = summary["first_dose"]
    if summary["wearing_off"] and first_dose and first_dose["wearing_off_minutes"] is not None:
        after = wording.duration(first_dose["wearing_off_minutes"])
        ending = f"the benefit was wearing off {after} after the dose was due"
    else:
        followed = wording.duration(Parameters.of(summary).wearing_off_minutes)
        ending = f"the benefit did not wear off in the {followed} that followed"
    return f"After the first dose of the day, movement improved {best} at the peak effect; {ending}."


def _doubt(summary: Summary) -> str:
    estimate = summary["beyond_paper"]["estimate"]
    if not (summary["category"] and estimate) or summary["category"] in estimate["candidates"]:
        return ""
    return f"That pattern is uncertain: an estimate† from {estimate['basis']} differs."
