"""The ``interdep`` command. Each subcommand is a file, imported only when it is run.

A subcommand gathers its options (`_reading` has those for files), calls the library and hands the
result to `_output`. Its warnings and errors are reported here.
"""

import errno
import functools
import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from conformance._cli._terminal import printable, send, silence

COMMANDS = {
    "verify": "Check printed values.",
    "example": "List or print the shipped cases, or copy the example files.",
    "errata": "List what the sources get wrong or leave open.",
    "audit": "Find how many digits, and which decisions, can be trusted.",
    "grade": "Check anyone's implementation against exact arithmetic.",
    "compare": "Run legacy against modern on seeded random problems.",
    "select": "Choose the variables that best predict the others.",
    "forward": "Build a regression one variable at a time.",
    "polynomial": "Regress a criterion on level and inconsistency.",
    "show": "Show how a file is read.",
    "trace": "Show a port at work, step by step.",
    "run": "Run a port on a file, and print what the original printed.",
    "link": "Write a shared library with G02EEF, for a Fortran or C program.",
}


class _Commands(TyperGroup):
    def __init__(self, **settings: Any) -> None:
        settings["commands"] = dict.fromkeys(COMMANDS)
        super().__init__(**settings)

    def get_command(self, ctx: Any, name: str) -> Any:
        if name not in COMMANDS:
            return None
        one = typer.Typer(add_completion=False, rich_markup_mode=None)
        one.command()(_reporting(getattr(import_module(f"{__name__}._{name}"), name)))
        return typer.main.get_command(one)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


app = typer.Typer(
    cls=_Commands,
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
        from importlib.metadata import version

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
                send(sys.stderr, f"Note: {printable(str(message))}.\n")

        with warnings.catch_warnings(action="always", category=UserWarning):
            warnings.showwarning = note
            try:
                with _place():
                    command(**arguments)
                send(sys.stdout, "")
            except BrokenPipeError:  # the reader, such as `head`, has seen enough
                silence(sys.stdout)
            except (ValueError, OSError, MemoryError, ImportError) as error:
                cause = printable(_sentence(error))
                send(sys.stderr, f"Error: {cause}{'.' * (cause[-1:] not in '.?')}\n")
                with suppress(OSError):
                    send(sys.stdout, "")
                raise typer.Exit(2) from None

    return wrapper


def _place() -> AbstractContextManager[None]:
    """Have hints spelt as flags. A command that does without `modern` need not wait for it."""
    internals = sys.modules.get("modern._internals")
    return internals.called_from("command") if internals else nullcontext()


def _sentence(error: Exception) -> str:
    if isinstance(error, OSError):
        where = f"{error.filename}: " if error.filename else ""
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        hint = (
            "free some space, or write elsewhere" if full else "check the name and its permissions"
        )
        return f"{where}{error.strerror or error}; {hint}"
    if isinstance(error, MemoryError):
        return "there is not enough memory: use fewer variables"
    return str(error)
