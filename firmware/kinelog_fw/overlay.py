"""Code that is seldom needed is imported where it is used, and leaves the heap afterwards."""

import sys


def unload(*names: str) -> None:
    """Forget these modules, each before its package. Their code goes with the last object that uses it."""
    for name in names:
        package, _, module = name.rpartition(".")
        if sys.modules.pop(name, None) and package:
            delattr(sys.modules[package], module)
