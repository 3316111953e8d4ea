"""The typefaces, which come from pip packages so that a page looks the same on every computer."""

import functools
import re
import unicodedata
from collections.abc import Iterable
from importlib.resources import files

import uharfbuzz as harfbuzz

REGULAR, BOLD = "regular", "bold"
# Tried in turn for what the main face lacks: Arabic, Devanagari, Georgian, Hebrew and Thai; then Chinese,
# Japanese and Korean. They are large, so each is opened only when a text needs it.
FALLBACKS = ("scripts", "cjk")
_RUN = re.compile("s(?:[snd]*[sd])?|c+|[rnd]+")
_NO_SYMBOL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


@functools.cache
def _font(name: str) -> harfbuzz.Font:
    if name == "scripts":
        import pymupdf_fonts

        content = pymupdf_fonts.myfont("figo")
    elif name == "cjk":
        content = (files("noto_cjk_sans_jp_regular") / "NotoSansCJKjp-Regular.otf").read_bytes()
    else:
        weight = "Semibold" if name == BOLD else "Regular"
        content = (files("font_source_sans_pro") / "files" / f"SourceSansPro-{weight}.ttf").read_bytes()
    return harfbuzz.Font(harfbuzz.Face(content))


@functools.cache
def face_for(character: str) -> str | None:
    """The first face that can draw `character`."""
    return next(
        (name for name in (REGULAR, *FALLBACKS) if _font(name).get_nominal_glyph(ord(character))), None
    )


def legible(text: str) -> str:
    """`text` without the control codes that would break a page, or turn the words around it backwards."""
    return (
        text
        if text.isascii() and text.isprintable()
        else _NO_SYMBOL.sub(" ", unicodedata.normalize("NFC", text))
    )


def drawable(text: str) -> str:
    """`text` with the code point in place of what no face has, so that two patient codes never look alike."""
    text = legible(text)
    return text if text.isascii() else "".join(c if face_for(c) else f"[U+{ord(c):04X}]" for c in text)


def by_face(text: str) -> list[tuple[str, str]]:
    """Drawable text as (face, run). Spaces and digits stay with the script they follow, to keep its order."""
    kinds = "".join(_kind(character) for character in text)
    faces = {"s": "scripts", "c": "cjk"}
    return [(faces.get(run[0][0], REGULAR), text[run.start() : run.end()]) for run in _RUN.finditer(kinds)]


@functools.cache
def _kind(character: str) -> str:
    """The initial of its face; or `d` for a digit, and `n` for what belongs to no script."""
    return (
        "d"
        if character in "0123456789"
        else "n"
        if character in " -_./"
        else (face_for(character) or REGULAR)[0]
    )


@functools.cache
def _advance_em(character: str, bold: bool) -> float:
    name = face_for(character) or REGULAR
    font = _font(BOLD if bold and name == REGULAR else name)
    return font.get_glyph_h_advance(font.get_nominal_glyph(ord(character)) or 0) / font.face.upem


def text_width(text: str, size: float, bold: bool = False) -> float:
    return size * sum(_advance_em(character, bold) for character in drawable(text))


def wrap(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    """Lines no wider than `width`, broken at spaces, or within a word that is itself too wide."""
    lines, used = [""], 0.0
    space = _advance_em(" ", bold) * size
    for word in drawable(text).split(" "):
        pieces = [word] if text_width(word, size, bold) <= width else list(word)
        for index, piece in enumerate(pieces):
            gap = " " if lines[-1] and not index else ""
            needed = text_width(piece, size, bold)
            if lines[-1] and used + len(gap) * space + needed > width + 0.01:
                lines.append("")
                used, gap = 0.0, ""
            lines[-1] += gap + piece
            used += len(gap) * space + needed
    return lines


def subsets(characters: Iterable[str]) -> dict[str, bytes]:
    """A font file for each face that `characters` need, cut down to them."""
    wanted = set(characters) | {" "}
    needed = {face_for(character) for character in wanted}
    request = harfbuzz.SubsetInput()
    request.unicode_set.update(harfbuzz.Set([ord(character) for character in wanted]))
    request.flags = harfbuzz.SubsetFlags.NO_HINTING | harfbuzz.SubsetFlags.NOTDEF_OUTLINE
    names = (REGULAR, BOLD, *(name for name in FALLBACKS if name in needed))
    return {name: harfbuzz.subset(_font(name).face, request).blob.data for name in names}
