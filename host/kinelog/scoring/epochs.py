"""Putting the scores of a recording together."""

import numpy as np

from kinelog.model import EPOCH_S, Array, Recording, Table
from kinelog.scoring import movement, walking, wear
from kinelog.scoring.autocalibration import corrected, sensor_gain
from kinelog.scoring.scale import IMMOBILE_BKS, PROVISIONAL, Scale
from kinelog_spec import features as spec

SHORTEST_EPOCH_S = EPOCH_S / 2
"""Percentiles of fewer windows than fill this time are not comparable with a whole epoch's."""


def score(recording: Recording, scale: Scale = PROVISIONAL, network: walking.Network | None = None) -> Table:
    """Context and scores by epoch. An untrustworthy one is not `assessed`, not worn, and has no score."""
    if recording.scored:
        return _from_score_table(recording.epochs)
    epochs = corrected(recording.epochs, sensor_gain(recording.epochs))
    assessed = epochs["windows"] * spec.HOP >= SHORTEST_EPOCH_S * epochs["rate_hz"]
    if "fault" in epochs:
        assessed &= ~epochs["fault"]
    worn = wear.worn(epochs, assessed)
    tremor = worn & movement.has_tremor(epochs)
    table = {
        "time": epochs["time"],
        "seconds": epochs["seconds"],
        "assessed": assessed,
        "worn": worn,
        "tremor": tremor,
        "tremor_mg": _where(
            assessed, np.sqrt(np.where(tremor, epochs["tremor_power_mg2"], epochs["peak_p50_mg2"]))
        ),
    }
    if recording.site == "wrist":
        return table | _wrist(epochs, table, scale, network or walking.shipped("epoch"))
    return table | _trunk(epochs, table)


def score_windows(recording: Recording, network: walking.Network | None = None) -> Table | None:
    """Flags and amplitudes of each window, where the recording has raw samples."""
    if recording.windows is None:
        return None
    windows = corrected(recording.windows, sensor_gain(recording.epochs))
    gait = windows["gait"]
    if recording.site == "wrist" and len(gait):
        rate_hz = int(recording.epochs["rate_hz"][0])
        gait = walking.walking_windows(windows, rate_hz, network or walking.shipped("window"))
    # The rule needs a previous window, so it misses the first of a run. Put that back where the run goes on.
    flagged = windows["tremor"]
    tremor = flagged | (np.roll(flagged, -1) & np.roll(flagged, -2))
    return {
        "seconds": windows["seconds"],
        "walking": gait,
        "tremor": tremor,
        "tremor_mg": np.sqrt(windows["peak_mg2"], dtype=np.float64),
        "still": windows["still"] & ~gait,
        "dyskinesia_power": windows["mid_mg2"].astype(np.float64),
    }


def _where(known: Array, values: Array) -> Array:
    return np.where(known, values, np.nan)


def _wrist(epochs: Table, table: Table, scale: Scale, network: walking.Network) -> Table:
    walks = network.walking(epochs)
    vigour_mg = _where(table["assessed"], movement.vigour_mg(epochs, walks))
    sustained_mg = _where(table["assessed"], movement.sustained_mg(epochs))
    bks = scale.bks(vigour_mg)
    return {
        "asleep": table["worn"] & (bks >= IMMOBILE_BKS),
        "walking": table["worn"] & walks,
        "bks": bks,
        "dks": scale.dks(sustained_mg),
        "vigour_mg": vigour_mg,
        "sustained_mg": sustained_mg,
    }


def _trunk(epochs: Table, table: Table) -> Table:
    """Away from the wrist there is no BKS, and so no sleep: a seated trunk is as still as a sleeping one."""
    count = len(table["worn"])
    return {
        "asleep": np.zeros(count, bool),
        "walking": table["worn"] & (2 * epochs["gait_windows"] >= epochs["windows"]),
        **{name: np.full(count, np.nan) for name in ("bks", "dks", "vigour_mg")},
        "windows": epochs["windows"],
        "still_windows": epochs["still_windows"],
        "walking_windows": epochs["gait_windows"],
        "still_power_mg2": _where(table["assessed"], epochs["still_power_mg2"]),
        "walking_power_mg2": _where(table["assessed"], epochs["gait_power_mg2"]),
    }


def _from_score_table(epochs: Table) -> Table:
    """The table's own scores, with the columns that it may leave out."""
    known = np.isfinite(epochs["bks"])
    worn = epochs.get("worn", known)
    never = np.zeros(len(known), bool)
    defaults = {"assessed": known, "worn": worn, "walking": never, "tremor": never}
    return defaults | epochs | {"asleep": worn & (epochs["bks"] >= IMMOBILE_BKS)}
