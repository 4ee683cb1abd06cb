"""Pages that need no other file. Jinja escapes all text."""

import platform
from functools import cache
from importlib.metadata import version
from typing import Any

from markupsafe import Markup, escape


@cache
def _environment() -> Any:
    import jinja2  # it is slow to load, and most runs write no page

    return jinja2.Environment(
        loader=jinja2.PackageLoader("conformance", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def fragment(template: str, **values: Any) -> Markup:
    return Markup(_environment().get_template(template).render(**values))


def render(folder: str, **values: Any) -> str:
    versions = [f"{name} {version(name)}" for name in ("interdep", "numpy", "scipy", "mpmath")]
    versions.append(f"Python {platform.python_version()}")
    return str(fragment(f"{folder}/page.html", versions=", ".join(versions), **values))


def for_notebook(page: str) -> str:
    """Return a whole page as `_repr_html_` gives it: in a frame that cannot reach the notebook."""
    return (
        '<iframe sandbox="allow-scripts" allow="fullscreen *" title="interdep" '
        'style="width: 100%; height: 720px; border: 1px solid #d9dee6" '
        f'srcdoc="{escape(page)}"></iframe>'
    )
