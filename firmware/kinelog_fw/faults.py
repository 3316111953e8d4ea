"""An exception in a few words, for the log and the host."""

import io
import sys


def describe(error: Exception) -> str:
    """As `store.py:88 OSError: [Errno 5] EIO`. The place comes first, as the log keeps only the start."""
    traceback = io.StringIO()
    sys.print_exception(error, traceback)  # type: ignore[attr-defined]
    parts = traceback.getvalue().split('  File "')[-1].split('", line ')
    place = "%s:%s " % (parts[0].split("/")[-1], parts[1].split(",")[0]) if len(parts) > 1 else ""
    return ("%s%s: %s" % (place, type(error).__name__, error))[:80]
