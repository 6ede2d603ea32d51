"""Turn a report's content into one HTML page that can load nothing and run only its own script."""

import base64
import hashlib
import math
from datetime import datetime
from importlib.metadata import version
from importlib.resources import files

import jinja2
from markupsafe import Markup

from tirage_pipeline.store.provenance import now
from tirage_pipeline.store.records import Record
from tirage_schemas.words import counted, listing, percent

_MISSING = "–"


def render(content: Record, template: str = "report.html") -> str:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_template),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters = (counted, listing, moment, number, percent, share, signed, whole)
    environment.filters.update({function.__name__: function for function in filters})
    environment.globals.update(version=version("tirage"), written_at=now().isoformat())
    page = environment.get_template(template)
    return page.render(content, style=_inline("report.css"), script=_inline("report.js"))


def _template(name: str) -> str:
    return (files("tirage_pipeline.reports.html") / "templates" / name).read_text(encoding="utf-8")


def _inline(name: str) -> Record:
    """A style sheet or script, with the hash by which the page's security policy admits it."""
    text = _template(name)
    digest = base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
    return {"text": Markup(text), "hash": f"sha256-{digest}"}


def whole(count: float | None) -> str:
    return _MISSING if count is None else f"{round(count):,}"


def share(value: float | None, decimals: int = 1) -> str:
    return _MISSING if value is None else f"{value:.{decimals}%}"


def number(value: float | None, digits: int = 4) -> str:
    """At least `digits` significant digits, and every digit before the point."""
    if value is None or not math.isfinite(value):
        return _MISSING
    if value and abs(value) < 1e-6:
        return f"{value:.1e}"
    decimals = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:,.{max(decimals, 0)}f}"


def signed(value: float | None) -> str:
    return ("+" if value and value > 0 else "") + number(value)


def moment(time: str) -> str:
    """The store gives its times in UTC."""
    return f"{datetime.fromisoformat(time):%d %b %Y, %H:%M} UTC"
