"""Correcting the sensor's gain from gravity, after van Hees et al. 2014.

Band powers are already summed over the axes, so one gain is all that can be applied to them. The fit is
therefore a sphere: its centre takes up the offsets, and its radius is the gain.
"""

import numpy as np

from kinelog.model import Table

_STILL_MG2 = 13.0**2
_POSE_STEP_MG = 50
_FEWEST_POSES = 8
_LEAST_SPREAD_MG = 150.0
_WORST_RESIDUAL_MG = 40.0
_PLAUSIBLE_GAIN = (0.8, 1.25)


def sensor_gain(epochs: Table) -> float | None:
    """What the sensor reads for 1 g, or None if its still epochs do not face enough ways to tell."""
    still = (epochs["voluntary_max_mg2"] < _STILL_MG2) & (epochs.get("filler", 0.0) == 0)
    poses = np.stack([epochs[f"posture_{axis}_mg"][still] for axis in "xyz"], axis=1)
    poses = poses[np.abs(np.linalg.norm(poses, axis=1) - 1000) < 350]
    # A night in one pose is one piece of evidence, however long it lasts.
    poses = poses[np.linalg.norm(np.diff(poses, axis=0, prepend=0), axis=1) > _POSE_STEP_MG]
    if len(poses) < _FEWEST_POSES or np.linalg.eigvalsh(np.cov(poses.T))[0] < _LEAST_SPREAD_MG**2:
        return None
    design = np.column_stack([2 * poses, np.ones(len(poses))])
    centre = np.linalg.lstsq(design, (poses**2).sum(axis=1))[0][:3]
    radii = np.linalg.norm(poses - centre, axis=1)
    gain = float(radii.mean() / 1000)
    return (
        gain if radii.std() < _WORST_RESIDUAL_MG and _PLAUSIBLE_GAIN[0] < gain < _PLAUSIBLE_GAIN[1] else None
    )


def corrected(table: Table, gain: float | None) -> Table:
    """Epochs or windows as a sensor of true gain would have measured them."""
    if gain is None:
        return table
    # The vertical is a product of two measured vectors.
    powers = [name for name in table if name.endswith("_mg2")]
    return table | {name: table[name] / gain ** (4 if name.startswith("vertical") else 2) for name in powers}
