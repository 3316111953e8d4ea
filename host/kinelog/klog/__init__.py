"""The recording file: a logger's records, their true times and their events. It needs no logger."""

from kinelog.klog.file import MAGIC, SUFFIX, VERSION, Klog, decode, load, save, save_in

__all__ = ["MAGIC", "SUFFIX", "VERSION", "Klog", "decode", "load", "save", "save_in"]
