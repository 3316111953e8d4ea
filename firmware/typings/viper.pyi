"""The casts that the viper compiler knows by name. No such module exists at run time.

Import them under `if TYPE_CHECKING:`. Each is both a type and a function, and takes any buffer or address.
Viper refuses `-> None`, so a function with no result is `-> object` and returns None.
"""

from typing import Any

uint: Any
ptr8: Any
ptr16: Any
ptr32: Any
