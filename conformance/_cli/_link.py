"""``interdep link``."""

import shlex
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from conformance._cli._output import write_whole
from conformance._cli._terminal import printable, send
from conformance._link._build import HEADER, LIBRARY, build


class Engine(StrEnum):
    legacy = "legacy"
    modern = "modern"


class Precision(StrEnum):
    double = "double"
    single = "single"


def link(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write into.")
    ],
    engine: Annotated[
        Engine, typer.Option(help="Compute by the port, or by modern.")
    ] = Engine.legacy,
    precision: Annotated[
        Precision, typer.Option(help="Whether the program declares DOUBLE PRECISION or REAL.")
    ] = Precision.double,
) -> None:
    """Write a shared library with G02EEF and G02DDF, for a Fortran or C program.

    \b
    Example:
      interdep link --engine legacy -o nag
      gfortran old.f -Lnag -linterdep -Wl,-rpath,$PWD/nag
    """
    if output.exists() and not output.is_dir():
        raise ValueError(f"{output} is a file: give a folder for the library and its header")
    files = build(engine.value, precision.value)
    output.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        write_whole(output / name, content)
    folder = shlex.quote(str(output.resolve()))
    declared = "DOUBLE PRECISION" if precision is Precision.double else "REAL"
    lines = [
        f"Wrote {LIBRARY} and {HEADER} in {output}, on the {engine} engine.",
        f"The program must declare its reals as {declared}; no linker can check that. Link it with",
        f"  gfortran old.f -L{folder} -linterdep -Wl,-rpath,{folder}",
    ]
    send(sys.stdout, printable("\n".join(lines)) + "\n")
