"""Beyond the paper: each night's time asleep, awakenings and turns in bed."""

import numpy as np

from kinelog.clinical.timeline import EPOCH_MINUTES, MINUTE_MS, Timeline
from kinelog.model import Recording, Table, wall_clock
from kinelog.model.summary import Night

_NIGHT_BEGINS_HOUR = 15
"""A night bears the date of its evening."""
_CORE_HOURS = (23, 30)
_WHOLE_SHARE = 0.9
_SHORTEST_AWAKENING_MINUTES = 3


def nights(recording: Recording, epochs: Table, timeline: Timeline) -> list[Night]:
    """Each night in which the logger was worn at some time between 23:00 and 06:00."""
    if "sleep" not in epochs:
        return []
    rows = timeline.rows
    shifted = wall_clock(epochs["time"][rows], recording.zone) - np.timedelta64(_NIGHT_BEGINS_HOUR, "h")
    evening = shifted.astype("datetime64[D]")
    hour = (shifted - evening) / np.timedelta64(1, "h") + _NIGHT_BEGINS_HOUR
    core = epochs["worn"][rows] & (hour >= _CORE_HOURS[0]) & (hour < _CORE_HOURS[1])
    core_minutes = 60 * (_CORE_HOURS[1] - _CORE_HOURS[0])
    turned = epochs.get("turned", np.zeros(len(epochs["sleep"]), bool))[rows]
    found: list[Night] = []
    for date in sorted(set(evening[core].tolist())):
        own = evening == np.datetime64(date)
        asleep = np.flatnonzero(own & epochs["sleep"][rows])
        # Only time that was worn and awake is an awakening: a gap in the recording is not.
        awake = np.cumsum(epochs["worn"][rows] & ~epochs["sleep"][rows])[asleep]
        start_ms = timeline.start_ms[asleep]
        found.append(
            {
                "date": date.isoformat(),
                "fell_asleep": timeline.text(start_ms[0]) if len(asleep) else None,
                "woke": timeline.text(start_ms[-1] + round(EPOCH_MINUTES * MINUTE_MS))
                if len(asleep)
                else None,
                "asleep_minutes": len(asleep) * float(EPOCH_MINUTES),
                "awakenings": int((np.diff(awake) * EPOCH_MINUTES >= _SHORTEST_AWAKENING_MINUTES).sum()),
                "turns": int(turned[own].sum()),
                "whole": bool((own & core).sum() * EPOCH_MINUTES >= _WHOLE_SHARE * core_minutes),
            }
        )
    return found
