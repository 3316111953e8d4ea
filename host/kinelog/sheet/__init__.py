"""The sheet that a patient takes home, and its diary page.

It is drawn with kinelog's own fonts in a frame that fits both A4 and Letter, so no computer can reflow it.
"""

from kinelog.sheet.content import Options, Wear
from kinelog.sheet.languages import MACHINE_MADE, Language, languages
from kinelog.sheet.rendering import Page, render_page, render_pdf

__all__ = ["MACHINE_MADE", "Language", "Options", "Page", "Wear", "languages", "render_page", "render_pdf"]
