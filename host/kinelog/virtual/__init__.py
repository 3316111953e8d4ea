"""A logger without hardware: the unchanged firmware under MicroPython, or a stand-in where that cannot run."""

from kinelog.virtual.choice import AnyLogger, best_logger, stand_in_notice
from kinelog.virtual.logger import VirtualLogger

__all__ = ["AnyLogger", "VirtualLogger", "best_logger", "stand_in_notice"]
