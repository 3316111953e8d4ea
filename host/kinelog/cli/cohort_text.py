"""The group analyses as plain-text tables."""

from kinelog.cli.columns import columns
from kinelog.clinical import MEASURES
from kinelog.clinical.measures import Json

_NONE = "-"


def _figure(value: float | None, digits: int = 1) -> str:
    return _NONE if value is None else f"{value:.{digits}f}"


def _p(value: float | None) -> str:
    return "<0.0001" if value is not None and value < 0.0001 else _figure(value, 4)


def _label(key: str) -> str:
    return MEASURES[key].label if key in MEASURES else key


def _table(title: str, header: list[str], rows: list[list[str]]) -> str:
    return f"{title}\n{columns(header, rows)}"


def _control_ranges(ranges: Json) -> str:
    if not ranges:
        return "Control ranges: no recording is in a group named 'control'."
    figures = ("mean", "sd", "p10", "median", "p75", "p90")
    rows = [
        [_label(key), str(found["n"]), *(_figure(found[name]) for name in figures)]
        for key, found in ranges.items()
        if found["n"]
    ]
    title = "Control ranges (the 90th percentile is the upper limit of normal)"
    return _table(title, ["Measure", "n", "Mean", "SD", "10th", "Median", "75th", "90th"], rows)


def _categories(bands: list[Json]) -> str:
    if not bands:
        return "Categories by PTB: no patient has a PTB."
    header = [
        "PTB",
        "n",
        "%",
        "Slow mornings %",
        "Response %",
        "Classified",
        "NFC %",
        "NFU %",
        "Fluctuator %",
    ]
    rows = [
        [
            *(band["ptb"], str(band["n"])),
            *(
                _figure(band[key])
                for key in ("percent", "early_morning_bradykinesia", "significant_response")
            ),
            str(band["classified"]),
            *(_figure(band[kind]) for kind in ("NFC", "NFU", "F")),
        ]
        for band in bands
    ]
    return _table("Categories by PTB (the paper's Table 3)", header, rows)


def _correlations(correlations: list[Json]) -> str:
    if not correlations:
        return "Correlations: the table has no column of numbers to use as a clinical scale."
    rows = [
        [
            *(f"{row['scale']}: {_label(row['measure'])}", str(row["n"]), _figure(row["r"], 2)),
            "{:.2f} to {:.2f}".format(*row["interval"]) if row["interval"] else _NONE,
            _p(row["p"]),
        ]
        for row in correlations
    ]
    header = ["Scale and measure", "n", "Pearson's r", "95% interval", "p"]
    return _table("Correlations with clinical scales (the paper's Table 4)", header, rows)


def _treatment(group: Json) -> str:
    rows = [
        [
            *(_label(key), str(row["n"])),
            *(
                f"{_figure(row[f'{when}_mean'])} ({_figure(row[f'{when}_sd'])})"
                for when in ("before", "after")
            ),
            *(_figure(row["percent_change"]), _figure(row["percent_change_from_limit"])),
            *(_figure(row["effect_size"], 2), _p(row["welch_p"]), _p(row["paired_p"])),
        ]
        for key, row in group["measures"].items()
    ]
    header = ["Measure", "n", "Before (SD)", "After (SD)", "Change %", "From limit %", "Effect size"]
    title = f"Before and after{group['group'] and ', group ' + group['group']} (the paper's Table 5)"
    moves = ", ".join(f"{move['before']} to {move['after']}: {move['n']}" for move in group["categories"])
    return f"{_table(title, [*header, 'Welch p', 'Paired p'], rows)}\nCategories: {moves}"


def describe(analyses: Json) -> str:
    treatments = [_treatment(group) for group in analyses["before_after"]]
    least_bks = analyses["min_median_bks"]
    chosen = f" with a median BKS of {least_bks:g} or more" if least_bks else ""
    parts = [
        f"Patients{chosen}: {analyses['patients']}. Controls: {analyses['controls']}. "
        f"Scale: {', '.join(analyses['scales']) or _NONE}.",
        _control_ranges(analyses["control_ranges"]),
        _categories(analyses["categories_by_ptb"]),
        _correlations(analyses["correlations"]),
        *(treatments or ["Before and after: no patient has two visits."]),
    ]
    return "\n\n".join(parts)
