"""The logger's measurements in floating point, for raw files and as the firmware's reference."""

from kinelog.features.payload import as_stored, decode, decode_detail, encode
from kinelog.features.resampling import resample
from kinelog.features.stream import measure

__all__ = ["as_stored", "decode", "decode_detail", "encode", "measure", "resample"]
