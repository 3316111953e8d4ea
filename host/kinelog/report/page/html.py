"""A document as one HTML file that needs no network and runs no script."""

import base64
import string
from collections.abc import Sequence
from html import escape
from importlib.resources import files

from kinelog.report.page import fonts, theme
from kinelog.report.page.blocks import (
    Block,
    Bullets,
    Columns,
    Document,
    Facts,
    Figure,
    Grid,
    Heading,
    Legend,
    Masthead,
    Panel,
    Paragraph,
)
from kinelog.report.page.svg import to_svg
from kinelog.report.page.theme import CONTENT_WIDTH, PANEL_PADDING, Paper
from kinelog.report.page.typeset import column_widths, front_page

_PHONE_WIDTH = 270.0
# A browser may break a line where the PDF does not, so its page one keeps a few lines spare.
_PRINT_SLACK = 24.0
_LATIN = string.printable + "".join(map(chr, range(0xA0, 0x180))) + "–—−‘’“”•†≤≥→"
_COLOURS = ("ink", "muted", "grey", "rule", "wash", "blue", "orange")
_SELECTORS = {"h1": "h1", "h2": "h2", "h3": "h3", "body": "p,li"}


def stylesheet(characters: str = _LATIN) -> str:
    """The CSS of every kinelog page, with the fonts for `characters` inside it."""
    faces = [
        f'@font-face{{font-family:"kinelog {name if name in fonts.FALLBACKS else "sans"}";'
        f"font-weight:{600 if name == fonts.BOLD else 400};"
        f"src:url(data:font/otf;base64,{base64.b64encode(content).decode()})}}"
        for name, content in fonts.subsets(fonts.legible(characters)).items()
    ]
    colours = ";".join(f"--{name}:{getattr(theme, name.upper())}" for name in _COLOURS)
    styles = [
        f"{_SELECTORS.get(name, f'p.{name}')}{{font-size:{style.size / 10:g}rem;line-height:{style.line / 10:g}rem;"
        f"margin:{style.before / 10:g}rem 0 0;font-weight:{600 if style.bold else 400};color:{style.colour}}}"
        for name, style in theme.STYLES.items()
    ]
    layout = (files(__package__) / "style.css").read_text(encoding="utf-8")
    return "\n".join([*faces, f":root{{{colours}}}", *styles, layout])


def to_html(document: Document, paper: Paper) -> str:
    front = _blocks(document.front, CONTENT_WIDTH)
    sections = "\n".join(
        f"<section>{_blocks(blocks, CONTENT_WIDTH)}</section>" for blocks in document.sections
    )
    body = f'<section class="front">{front}</section>\n{sections}\n<footer>{_text(document.footer)}</footer>'
    characters = "".join(set(body + string.printable))
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{_text(document.title)}</title>\n"
        f"<style>\n{stylesheet(characters)}{_print_rules(document, paper)}\n</style>\n"
        f'</head>\n<body>\n<main class="sheet">\n{body}\n</main>\n</body>\n</html>\n'
    )


def _print_rules(document: Document, paper: Paper) -> str:
    footer = "".join(c if c.isalnum() else f"\\{ord(c):06x} " for c in fonts.legible(document.footer))
    margin_text = f"font:7.5pt var(--sans);color:{theme.MUTED}"
    return (
        f"@page{{size:{paper.name};margin:{theme.MARGIN_TOP}pt {paper.margin_side:.1f}pt {theme.MARGIN_BOTTOM}pt;"
        f'@bottom-left{{content:"{footer}";{margin_text}}}'
        f'@bottom-right{{content:"Page " counter(page) " of " counter(pages);white-space:pre;{margin_text}}}}}\n'
        f"@media print{{.front{{zoom:{front_page(document, paper, _PRINT_SLACK)[1]:.3f}}}.front~footer{{display:none}}}}"
    )


def _text(text: str) -> str:
    return escape(fonts.legible(text))


def _blocks(blocks: Sequence[Block], width: float) -> str:
    return "\n".join(_block(block, width) for block in blocks)


def _block(block: Block, width: float) -> str:
    match block:
        case Masthead():
            stamp = f'<p class="stamp">{_text(block.stamp)}</p>' if block.stamp else ""
            brand = f'<p class="brand">{_text(block.brand)}</p>'
            return f'<header class="masthead"><h1>{_text(block.title)}</h1>{stamp}{brand}</header>'
        case Heading():
            tag = f' <span class="tag">{_text(block.tag)}</span>' if block.tag else ""
            return f"<{block.style}>{_text(block.text)}{tag}</{block.style}>"
        case Paragraph():
            return f'<p class="{block.style}">{_text(block.text)}</p>'
        case Bullets():
            return f"<ul>{''.join(f'<li>{_text(item)}</li>' for item in block.items)}</ul>"
        case Facts():
            items = (
                f"<div><dt>{_text(name)}</dt><dd>{_text(value)}</dd></div>" for name, value in block.items
            )
            return f'<dl class="facts" style="{_tracks(block.weights)}">{"".join(items)}</dl>'
        case Grid():
            return _table(block)
        case Figure():
            return _figure(block, width)
        case Legend():
            return _legend(block)
        case Columns():
            return _columns(block, width)
        case Panel():
            return f'<div class="{block.style}">{_blocks(block.blocks, width - 2 * PANEL_PADDING)}</div>'


def _tracks(weights: Sequence[float]) -> str:
    return "--tracks:" + " ".join(f"minmax(0,{weight:g}fr)" for weight in weights)


def _columns(block: Columns, width: float) -> str:
    weights = block.weights or [1] * len(block.stacks)
    stacks = (f"<div>{html}</div>" for html in map(_blocks, block.stacks, column_widths(weights, width)))
    kind = "columns tiles" if len(weights) > 2 else "columns"
    return f'<div class="{kind}" style="{_tracks(weights)};--before:{block.before / 10:g}rem">{"".join(stacks)}</div>'


def _figure(block: Figure, width: float) -> str:
    label = f'role="img" aria-label="{_text(block.description)}"'
    widths = {"wide": width, "narrow": _PHONE_WIDTH} if width > 1.25 * _PHONE_WIDTH else {"any": width}
    pictures = (to_svg(block.draw(each), f'class="{name}" {label}') for name, each in widths.items())
    return f'<figure style="--before:{block.before / 10:g}rem">{"".join(pictures)}</figure>'


def _legend(block: Legend) -> str:
    keys = (
        "<span>"
        + to_svg(key, f'aria-hidden="true" style="width:{key.width / 10:g}rem"')
        + f"{_text(label)}</span>"
        for key, label in block.keys
    )
    return f'<p class="note legend">{" ".join(keys)}</p>'


def _table(block: Grid) -> str:
    def cells(tag: str, texts: Sequence[str]) -> str:
        sides = (' class="number"' if side == "r" else "" for side in block.align)
        return "".join(f"<{tag}{side}>{_text(text)}</{tag}>" for side, text in zip(sides, texts, strict=True))

    rows = (
        f'<tr class="noted">{cells("td", row.cells)}</tr>'
        f'<tr><td class="note" colspan="{len(row.cells)}">{_text(row.note)}</td></tr>'
        if row.note
        else f"<tr>{cells('td', row.cells)}</tr>"
        for row in block.rows
    )
    head = f"<thead><tr>{cells('th', block.header)}</tr></thead>"
    return f'<div class="scroll"><table>{head}<tbody>{"".join(rows)}</tbody></table></div>'
