"""A document as one HTML file that loads nothing."""

import io
import re
from base64 import b64encode
from importlib.resources import files
from itertools import count

from jinja2 import Environment, StrictUndefined

from gcat._version import __version__
from gcat.report import style
from gcat.report.blocks import Document


def page_of(document: Document) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {"image": _image, "file_name": _file_name, "kind": lambda block: type(block).__name__}
    return environment.from_string(_asset("page.html")).render(
        document=document, asset=_asset, version=__version__, next_id=count(1).__next__
    )


def _asset(name: str) -> str:
    return files("gcat.report").joinpath("templates", name).read_text(encoding="utf-8")


def _image(panel: style.Panel) -> str:
    """A data address: as an image, an SVG keeps its ids and styles to itself, and can be saved alone."""
    stream = io.BytesIO()
    style.save(panel, stream, "svg")
    return "data:image/svg+xml;base64," + b64encode(stream.getvalue()).decode()


def _file_name(title: str) -> str:
    return (re.sub(r"\W+", "-", title).strip("-").lower()[:80] or "figure") + ".svg"
