"""The logger's measurements in floating point, for raw files and as the firmware's reference."""

from kinelog.features.payload import decode, encode
from kinelog.features.resampling import resample
from kinelog.features.stream import measure

__all__ = ["decode", "encode", "measure", "resample"]
