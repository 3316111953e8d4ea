"""What a wearer can be doing, and how much of it reaches each site.

Wrist amplitudes are rounded medians over people in the WISDM smartwatch set (Weiss et al. 2019). The shares
of the day, and what reaches the trunk, are assumptions.
"""

from dataclasses import dataclass

UPRIGHT, SEATED, LYING = (1.0, 0.0, 0.0), (0.92, 0.0, 0.39), (0.05, 0.0, 1.0)
_HANGING, _LEVEL = (0.95, 0.2, 0.2), (0.15, 0.35, 0.92)

Direction = tuple[float, float, float]


@dataclass(frozen=True)
class Activity:
    name: str
    sway_mg: float
    """RMS below 0.7 Hz in its vigorous moments, the 90th percentile."""
    quick_mg: float
    """The same at 1-4 Hz."""
    burstiness: float
    """The SD of the logarithm of both, from second to second."""
    wrist: Direction
    """Of gravity."""
    trunk: Direction
    share: float = 0.0
    """Of the bouts of an active day."""
    tremor: float = 0.0
    """How much of a rest tremor shows."""


ACTIVITIES = (
    Activity("sitting", 25, 30, 0.95, _LEVEL, SEATED, share=0.16, tremor=1),
    Activity("standing", 55, 62, 1.0, _HANGING, UPRIGHT, share=0.12, tremor=1),
    Activity("desk work", 60, 85, 0.45, _LEVEL, SEATED, share=0.16, tremor=0.2),
    Activity("eating", 300, 135, 0.65, _LEVEL, SEATED, share=0.22),
    Activity("chores", 330, 330, 0.7, _LEVEL, UPRIGHT, share=0.22),
    Activity("walking", 90, 90, 0.2, _HANGING, UPRIGHT, share=0.12, tremor=0.5),
    Activity("resting", 14, 12, 1.0, _LEVEL, SEATED, tremor=1),
    Activity("asleep", 0, 0, 0, _LEVEL, LYING),
    Activity("turning over", 250, 130, 0.3, _LEVEL, LYING),
    Activity("off the body", 0, 0, 0, LYING, LYING),
)
NUMBER = {activity.name: number for number, activity in enumerate(ACTIVITIES)}
SLEEP = (NUMBER["asleep"], NUMBER["turning over"])


@dataclass(frozen=True)
class Site:
    """The shares of the wrist's movement that a logger here feels, and its own gait and breathing."""

    sway: float
    quick: float
    tremor: float
    dyskinesia: float
    breathing_mg: float
    gait_mg: tuple[tuple[float, ...], ...]
    """RMS of each multiple of the stride frequency: vertically, forward and sideways."""
    dyskinesia_spectrum: dict[float, float]
    """Relative amplitude, by hertz."""


_TRUNK_GAIT = (
    (15, 170, 20, 75, 15, 65, 12, 50, 10, 30),
    (15, 110, 20, 50, 15, 45, 10, 35, 8, 20),
    (45, 15, 55, 15, 50, 12, 35, 10, 25, 8),
)
_WRIST_GAIT = (
    (40, 215, 35, 60, 25, 40, 20, 30, 12, 15),
    (110, 55, 45, 35, 25, 25, 18, 18, 10, 10),
    (50, 40, 35, 30, 22, 22, 15, 15, 10, 10),
)
_HAND_DYSKINESIA = {0.1: 0, 0.5: 1.4, 1: 1.2, 2.25: 1.08, 3.25: 0.8, 4.5: 0.62, 9: 0.55, 12: 0}
"""The median of real clips, which end at 10 Hz."""
_TRUNK_DYSKINESIA = {0.6: 0, 1.1: 1, 2.2: 1, 3.2: 0.45, 4.2: 0.12, 7: 0}
"""Assumed, from the bands that the waist and shoulder papers read. No real clip is of the trunk."""
SITES = {
    "wrist": Site(1, 1, 1, 1, 2.0, _WRIST_GAIT, _HAND_DYSKINESIA),
    "waist": Site(0.08, 0.1, 0.05, 0.4, 4.0, _TRUNK_GAIT, _TRUNK_DYSKINESIA),
    "shoulder": Site(0.15, 0.18, 0.3, 0.6, 4.0, _TRUNK_GAIT, _TRUNK_DYSKINESIA),
}
