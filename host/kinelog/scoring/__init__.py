"""From an epoch's measurements to its context (wear, sleep, walking, tremor) and its scores."""

from kinelog.scoring.epochs import score, score_windows
from kinelog.scoring.scale import PROVISIONAL, Scale, load_scale

__all__ = ["PROVISIONAL", "Scale", "load_scale", "score", "score_windows"]
