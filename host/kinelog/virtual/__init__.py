"""A logger without hardware: the unchanged firmware under MicroPython, behind a pseudo-terminal."""

from kinelog.virtual.logger import VirtualLogger

__all__ = ["VirtualLogger"]
