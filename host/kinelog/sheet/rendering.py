"""The sheet as part of a web page, or as a PDF."""

from dataclasses import dataclass

from kinelog.document.css import font_faces
from kinelog.document.drawing import Drawing
from kinelog.document.svg import to_svg
from kinelog.document.theme import MARGIN_TOP, paper_named
from kinelog.sheet.content import Options, Wear
from kinelog.sheet.diary import diary_pages
from kinelog.sheet.instructions import instructions
from kinelog.sheet.languages import Language, Words, words_for
from kinelog.sheet.phrases import Phrase


@dataclass(frozen=True)
class Page:
    pictures: list[str]
    """Inline SVG for each printed page, with users' text escaped."""
    fonts: str
    """The CSS that holds their fonts."""
    language: Language


def render_page(wear: Wear, options: Options) -> Page:
    words, drawings = draw(wear, options)
    characters = "".join(text for drawing in drawings for text in drawing.texts())
    pictures = [to_svg(drawing, 'class="drawn"') for drawing in drawings]
    return Page(pictures, font_faces(characters), words.language)


def render_pdf(wear: Wear, options: Options) -> bytes:
    from kinelog.document.pdf import pages_to_pdf  # fpdf2 is slow to import.

    words, drawings = draw(wear, options)
    pages = [[(drawing, MARGIN_TOP, 1.0)] for drawing in drawings]
    title = f"{words.text(Phrase.TITLE)}: {wear.patient}"
    return pages_to_pdf(pages, paper_named(options.paper), title, words.language.tag)


def draw(wear: Wear, options: Options) -> tuple[Words, list[Drawing]]:
    words = words_for(options.language, options.clock_hours, options.translations)
    return words, [instructions(wear, options, words), *(diary_pages(wear, words) if options.diary else [])]
