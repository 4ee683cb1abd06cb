"""``interdep example``."""

import sys
import tomllib
from pathlib import Path
from typing import Annotated

import typer

from conformance._claims._shipped import EXAMPLE_FILES, PUBLISHED, SAMPLES, SHIPPED
from conformance._cli._terminal import known
from conformance._reports._text import columns


def example(
    name: Annotated[str | None, typer.Argument(help="A shipped case.")] = None,
    copy_to: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Copy the manual's example files into this folder."),
    ] = None,
) -> None:
    """List the shipped cases, or print one to start from, or copy the example files.

    \b
    Examples:
      interdep example
      interdep example subsets > mine.toml
      interdep example --copy-to examples
    """
    if copy_to is not None:
        if name is not None:
            raise ValueError("give either the name of a case or --copy-to, not both")
        _copy_files(copy_to)
    elif name is None:
        rows = [
            (case, tomllib.loads(_text(case))["title"] + " (sample)" * (case in SAMPLES))
            for case in PUBLISHED + SAMPLES
        ]
        print("\n".join(columns(rows)))
    else:
        sys.stdout.write(_text(known(name, "the example", PUBLISHED + SAMPLES)))


def _copy_files(folder: Path) -> None:
    """Copy every example file, or none if that would overwrite a file of the user's."""
    files = {folder / file.name: file.read_bytes() for file in sorted(EXAMPLE_FILES.glob("*.*"))}
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content:
            raise ValueError(f"{path} exists and differs from the example: name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in files.items():
        if not path.exists():
            path.write_bytes(content)
    print(f"Copied {len(files)} example files. CREDITS.md says what each one holds.")


def _text(name: str) -> str:
    return (SHIPPED / f"{name}.toml").read_text("utf-8")
