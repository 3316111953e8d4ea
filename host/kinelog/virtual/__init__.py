"""A logger without hardware: the unchanged firmware under MicroPython, or else a stand-in for it."""

from kinelog.virtual.choice import AnyLogger, best_logger, stand_in_notice
from kinelog.virtual.logger import VirtualLogger

__all__ = ["AnyLogger", "VirtualLogger", "best_logger", "stand_in_notice"]
