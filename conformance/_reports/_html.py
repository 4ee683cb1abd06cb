"""Pages that need no other file. Jinja escapes all text."""

import platform
from importlib.metadata import version
from typing import Any

import jinja2
from markupsafe import escape


def render(folder: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("conformance", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    versions = [f"{name} {version(name)}" for name in ("interdep", "numpy", "scipy", "mpmath")]
    versions.append(f"Python {platform.python_version()}")
    return environment.get_template(f"{folder}/page.html").render(
        versions=", ".join(versions), **values
    )


def for_notebook(page: str, height: int = 720) -> str:
    """Return a whole page as `_repr_html_` gives it: in a frame that cannot reach the notebook."""
    return (
        f'<iframe sandbox="allow-scripts" allow="fullscreen *" title="interdep" '
        f'style="width: 100%; height: {height}px; border: 1px solid #d9dee6" '
        f'srcdoc="{escape(page)}"></iframe>'
    )
