"""``interdep example``."""

import sys
import tomllib
from typing import Annotated

import typer

from conformance._claims._shipped import PUBLISHED, SAMPLES, SHIPPED
from conformance._cli._terminal import known
from conformance._reports._text import columns


def example(name: Annotated[str | None, typer.Argument(help="A shipped case.")] = None) -> None:
    """List the shipped cases, or print one as a starting point for your own.

    \b
    Examples:
      interdep example
      interdep example subsets > mine.toml
    """
    if name is None:
        rows = [
            (case, tomllib.loads(_text(case))["title"] + " (sample)" * (case in SAMPLES))
            for case in PUBLISHED + SAMPLES
        ]
        print("\n".join(columns(rows)))
    else:
        sys.stdout.write(_text(known(name, "the example", PUBLISHED + SAMPLES)))


def _text(name: str) -> str:
    return (SHIPPED / f"{name}.toml").read_text("utf-8")
