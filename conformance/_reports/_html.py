"""Pages that need no other file. Jinja escapes all text."""

import platform
from importlib.metadata import version
from typing import Any

import jinja2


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
