"""Small files whose content is known."""

from datetime import datetime, timedelta

import numpy as np

from kinelog.readers import read_signal

START = datetime(2024, 3, 4, 9)
START_UNIX_S = 1709542800


def movement(seconds):
    """Gravity, a sway of 200 mg at 1.3 Hz and a tremor of 80 mg at 5 Hz, at these times."""
    turn = 2 * np.pi * np.asarray(seconds)
    return np.stack(
        [0.2 * np.sin(1.3 * turn), 0.08 * np.sin(5 * turn), 1 + 0.05 * np.cos(0.7 * turn)], axis=1
    )


def samples(seconds, rate_hz):
    return movement(np.arange(round(seconds * rate_hz)) / rate_hz)


def write(path, lines, encoding="utf-8"):
    path.write_bytes("\n".join([*lines, ""]).encode(encoding))
    return path


def raw_lines(stamps, xyz, header="time,x,y,z"):
    rows = [f"{stamp},{x:.4f},{y:.4f},{z:.4f}" for stamp, (x, y, z) in zip(stamps, xyz, strict=True)]
    return [header, *rows] if header else rows


def moments(seconds, start=START):
    return [start + timedelta(seconds=round(float(s), 3)) for s in seconds]


def iso(moment):
    return moment.isoformat(timespec="milliseconds")


def score_lines(times, header="time,bks,dks"):
    return [header, *(f"{time},{20 + row % 13}.5,{row % 7}.25" for row, time in enumerate(times))]


def read_all(path, **options):
    """The signal, its blocks, and all its samples."""
    signal = read_signal(path, **options)
    blocks = list(signal.blocks)
    return signal, blocks, np.concatenate([block.xyz_g for block in blocks])


def said(warnings, words):
    return any(words in warning for warning in warnings)
