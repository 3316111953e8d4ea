"""A small PostScript-flavoured font as TrueType.

Text that fpdf2 sets in the former looks right, but some PDF readers cannot copy it or search for it.
"""

import io

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

_TOLERANCE_UNITS = 1.0


def as_truetype(content: bytes) -> bytes:
    """Keeps outlines and widths only, which is all that Chinese, Japanese and Korean codes need."""
    if not content.startswith(b"OTTO"):
        return content
    source, glyphs = TTFont(io.BytesIO(content)), {}
    for name, glyph in source.getGlyphSet().items():
        pen = TTGlyphPen(None)
        glyph.draw(Cu2QuPen(pen, _TOLERANCE_UNITS, reverse_direction=True))
        glyphs[name] = pen.glyph()
    builder = FontBuilder(source["head"].unitsPerEm, isTTF=True)
    builder.setupGlyphOrder(source.getGlyphOrder())
    builder.setupCharacterMap(source.getBestCmap())
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(source["hmtx"].metrics)
    for table in ("hhea", "name", "OS/2"):
        builder.font[table] = source[table]
    builder.setupPost()
    builder.save(written := io.BytesIO())
    return written.getvalue()
