"""An exception in a few words, for the log and the host."""

import io
import sys

# The linker fills these in: where it starts to number lines, and the name and length of each module.
_FIRST_LINKED_LINE = 0
_LINKED_FILES = ""


def describe(error: Exception) -> str:
    """As `store.py:88 OSError: [Errno 5] EIO`. The place comes first, as the log keeps only the start."""
    traceback = io.StringIO()
    sys.print_exception(error, traceback)  # type: ignore[attr-defined]
    parts = traceback.getvalue().split('  File "')[-1].split('", line ')
    place = _place(parts[0].split("/")[-1], parts[1].split(",")[0]) if len(parts) > 1 else ""
    return ("%s%s: %s" % (place, type(error).__name__, error))[:80]


def _place(file: str, line: str) -> str:
    left = int(line) - _FIRST_LINKED_LINE if line.isdigit() else 0
    words = _LINKED_FILES.split()
    while left > 0 and words:
        file, line = words.pop(0) + ".py", str(left)
        left -= int(words.pop(0))
    return "%s:%s " % (file, line)
