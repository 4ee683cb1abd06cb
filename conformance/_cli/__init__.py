"""The ``interdep`` command: it mounts each package's subcommands and reports their errors."""

import functools
import os
import sys
import warnings
from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated, Any

import typer

from conformance._cli._audit import audit, trace
from conformance._cli._errata import errata
from conformance._cli._run import run
from conformance._cli._verify import compare, example, verify
from legacy import NagError
from modern import DataWarning
from modern._cli import forward, polynomial, select
from modern._cli._output import printable
from modern._extras import MissingExtra

app = typer.Typer(
    help="Five historical methods for choosing variables: check what was published, or use them.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,  # its boxes cut long option names short
    pretty_exceptions_enable=False,
)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            encoding = "utf-8" if stream.encoding == "ascii" else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    app(prog_name="interdep")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"interdep {version('interdep')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Take the options that precede a subcommand."""


def _reporting(command: Callable[..., None]) -> Callable[..., None]:
    """Show warnings as one line each, and bad input as one sentence with exit status 2."""

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        said: set[str] = set()

        def note(message: Any, *_: Any, **__: Any) -> None:
            if str(message) not in said:
                said.add(str(message))
                print(f"Note: {printable(str(message))}.", file=sys.stderr)

        with warnings.catch_warnings(action="always", category=DataWarning):
            warnings.showwarning = note
            try:
                command(**arguments)
                sys.stdout.flush()
            except BrokenPipeError:  # the reader, such as `head`, has seen enough
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            except (ValueError, OSError, MemoryError, MissingExtra, NagError) as error:
                cause = printable(_sentence(error))
                print(f"Error: {cause}{'.' * (cause[-1:] not in '.?')}", file=sys.stderr)
                raise typer.Exit(2) from None

    return wrapper


def _sentence(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}; check the name and its permissions"
    if isinstance(error, MemoryError):
        return "there is not enough memory: use fewer variables"
    return str(error)


for _command in (verify, example, errata, audit, compare, select, forward, polynomial, trace, run):
    app.command()(_reporting(_command))
