"""Joins the firmware's modules into a few files that take far less of a board's heap.

MicroPython copies code into the heap, with a table for each module and an entry for each name. The reasons
and the rules that the firmware must keep are in docs/firmware.md.
"""

from kinelog.flashing.linker.program import LinkError
from kinelog.flashing.linker.units import link

__all__ = ["LinkError", "link"]
