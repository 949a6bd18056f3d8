"""Rendering self-contained pages. Everything is escaped, so users' text stays text."""

import base64
import math
from pathlib import Path
from typing import Any

import jinja2

from vaxfit.report.words import Words

_environment = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def compile_templates() -> None:
    for name in _environment.list_templates():
        _environment.get_template(name)


def render(template: str, t: Words, **context: Any) -> str:
    return _environment.get_template(template).render(
        t=t, embedded=embedded, inf=math.inf, **context
    )


def embedded(folder: Path, name: str) -> str | None:
    """A figure as a data address; None if it was not drawn."""
    path = folder / f"{name}.png"
    if not path.exists():
        return None
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()
