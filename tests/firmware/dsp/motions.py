"""Motions, as functions from times to mg."""

import numpy as np


def sines(*parts, gravity=(0, 0, 1000)):
    """Each part is (axis, hertz, amplitude in mg)."""

    def motion(times_s):
        xyz_mg = np.tile(np.array(gravity, float), (len(times_s), 1))
        for axis, hertz, amplitude_mg in parts:
            xyz_mg[:, axis] += amplitude_mg * np.sin(2 * np.pi * hertz * times_s)
        return xyz_mg

    return motion


def full_scale(times_s):
    """Ten seconds each of what is most likely to overflow, from one end of the range to the other."""
    part = (times_s // 10).astype(int) % 12
    square_hz = np.array([0, 0.15, 0.3125, 0.7, 2, 3.75, 5, 7.3, 9, 12, 0, 0])[part]
    xyz_mg = np.tile(np.where(np.cos(2 * np.pi * square_hz * times_s) >= 0, 5000.0, -5000.0)[:, None], 3)
    xyz_mg[part == 10] = np.random.default_rng(0).choice([-5000, 5000], (np.sum(part == 10), 3))
    xyz_mg[part == 11] = np.where(times_s[part == 11, None] % 2 < 0.1, 5000, -5000)
    return xyz_mg


def decibels(measured, expected):
    return 10 * np.log10(np.asarray(measured) / expected)
