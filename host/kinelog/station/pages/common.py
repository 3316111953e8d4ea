"""What several pages do alike."""

import io

from flask import Response, abort, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue


def number_sent(box: str) -> int:
    number = request.form.get(box, type=int)
    return abort(400) if number is None else number


def go_to(endpoint: str, **values: str) -> ResponseReturnValue:
    """Every change ends in this, so that a reload or Back sends nothing again."""
    return redirect(url_for(endpoint, **values), 303)  # type: ignore[arg-type]


def go_home() -> ResponseReturnValue:
    return go_to("loggers.home")


def attachment(content: bytes, name: str, media_type: str) -> Response:
    return send_file(io.BytesIO(content), media_type, as_attachment=True, download_name=name)
