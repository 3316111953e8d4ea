"""The station's pages, one module for each kind of work."""

from flask import Flask

from kinelog.device import wording
from kinelog.station import logger_pages, recording_pages


def install(app: Flask) -> None:
    app.jinja_env.filters.update(when=wording.when, duration=wording.duration, battery=wording.battery)
    for module in (logger_pages, recording_pages):
        app.register_blueprint(module.pages)
