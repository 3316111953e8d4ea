"""Build the emulator: `python -m tools.emulator`."""

import sys

from tools.emulator.debian import SetupError
from tools.emulator.parts import CACHE, set_up

try:
    set_up()
except SetupError as error:
    sys.exit(f"Error: {error}")
print(f"The emulator is ready in {CACHE}")
