"""Results to report on, and a report's words read back from each format."""

import functools
import io
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
from pypdf import PdfReader

import kinelog
from kinelog.report import render_html
from kinelog.simulate import simulate


def analyzed(wearer, **fields):
    return kinelog.analyze(wearer.recording(**fields))


@functools.cache
def simulated(preset="FCwo", site="wrist", days=6):
    return kinelog.analyze(simulate(preset, site=site, days=days).recording())


def cut(result, rows, **fields):
    """Analysed again with only some of its epochs."""
    epochs = {name: column[rows] for name, column in result.recording.epochs.items()}
    seconds = 120.0 * len(epochs["time"])
    return kinelog.analyze(
        replace(result.recording, epochs=epochs, recorded_seconds=seconds, windows=None, **fields)
    )


def untimed(result, rows=slice(None)):
    time = result.recording.epochs["time"].copy()
    time[rows] = np.datetime64("NaT")
    return kinelog.analyze(replace(result.recording, epochs=result.recording.epochs | {"time": time}))


class Page(HTMLParser):
    """The tags, and the text that a wide screen shows, section by section."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.sections, self._hidden = [], [], None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        if tag == "section":
            self.sections.append([])
        if tag == "footer" or ("class", "narrow") in attrs:
            self._hidden = tag

    def handle_endtag(self, tag):
        if tag == self._hidden:
            self._hidden = None

    def handle_data(self, data):
        if self.sections and not self._hidden and data.strip():
            self.sections[-1].append(data.strip())

    @property
    def front(self):
        return " | ".join(self.sections[0])

    @property
    def text(self):
        return " | ".join(piece for section in self.sections for piece in section)


def page_of(result):
    return Page(render_html(result))


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]
