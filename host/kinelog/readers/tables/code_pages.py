"""Whether text that is not UTF-8 can be trusted, once read in the Western code page (Windows-1252).

A file does not say which code page it is in, and a few names are too little to tell them all apart.
"""

import re
from typing import NamedTuple

from kinelog.readers.tables.text import words_not_in_utf8

SAVE_AS_UTF8 = "Save it as UTF-8: in Excel, as 'CSV UTF-8' or .xlsx."
_SURE = set("áâäçéëíîóôöúüßÁÂÄÇÉËÍÎÓÔÖÚÜ°µ±§–—‘’“”„…€ ")
"""These stand at the same place in the Western, Central European and Turkish code pages."""
_NOT_WESTERN = re.compile(r"\ufffd|[^\0-~]{4}|^[À-ÿ]{2,}$|[£¥³¹¯¾¼±¶¦¬ˆ†‡‰][a-zÀ-ÿ]|[a-zÀ-ÿ][¡¿¹¯¾¶¦¬ˆ]")
"""What other alphabets look like there: whole words of accented letters, or symbols inside words."""


class Guess(NamedTuple):
    example: str = ""
    """A word that would be another in another code page. Empty if there is none."""
    garbled: bool = False
    """The text is certainly in another code page."""

    def message(self, source: str) -> str:
        if self.garbled:
            return (
                f"{source} is in an unknown code page, so its text reads as '{self.example}'. {SAVE_AS_UTF8}"
            )
        return (
            f"{source} is not in UTF-8, and was read as Western European text. If '{self.example}' is not "
            "what was typed, save it as UTF-8."
        )


def judge(content: bytes) -> Guess:
    words = words_not_in_utf8(content)
    if garbled := next(filter(_NOT_WESTERN.search, words), None):
        return Guess(garbled[:40], garbled=True)
    unsure = (word for word in words if not all(letter.isascii() or letter in _SURE for letter in word))
    return Guess(next(unsure, "")[:40])
