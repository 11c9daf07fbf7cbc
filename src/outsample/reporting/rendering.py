"""Fills the templates. HTML pages extend ``base.html``, and all text in them is escaped."""

import base64
import functools
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from outsample.reporting import legend
from outsample.reporting.escaping import markdown, split_exponents
from outsample.words import counted

TEMPLATES = Path(__file__).with_name("templates")


def duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.0f} min"


def _raised(text: str) -> Markup:
    parts = enumerate(split_exponents(text))
    return Markup().join(Markup("<sup>{}</sup>").format(p) if i % 2 else p for i, p in parts)


def prose(text: str, links: Mapping[str, tuple[str, str]] | None = None) -> Markup:
    """``text`` as HTML. ``links`` has an address and the words to show for each phrase to link."""
    if not links:
        return _raised(text)
    phrases = "|".join(map(re.escape, links))
    parts = enumerate(re.split(rf"\b({phrases})(?!\w|\.\d)", text))
    link = Markup('<a href="{}">{}</a>')
    return Markup().join(link.format(*links[part]) if i % 2 else _raised(part) for i, part in parts)


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "base64": lambda content: base64.b64encode(content).decode(),
        "counted": counted,
        "duration": duration,
        "md": markdown,
        "prose": prose,
        "slug": lambda words: words.replace(" ", "-"),
        "tone": legend.tone,
    }
    environment.globals["legend"] = legend
    return environment


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)
