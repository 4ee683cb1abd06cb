"""``interdep run``: the subcommand that :mod:`legacy` owns. :mod:`conformance` mounts it."""

import inspect
import sys
from enum import StrEnum
from typing import Annotated, Any

import typer

from legacy import _programs as programs
from legacy._programs import Source


class Routine(StrEnum):
    idep = "idep"
    idepstep = "idepstep"
    g02eef = "g02eef"
    g02ddf = "g02ddf"
    theophania = "theophania"
    iml = "duncan-dunn"


Names = list[str] | None


def _names(help: str) -> Any:
    return typer.Option(help=help, metavar="NAMES")


def run(
    routine: Annotated[
        Routine, typer.Argument(metavar="ROUTINE", case_sensitive=False, help=", ".join(Routine))
    ],
    source: Source,
    size: Annotated[int | None, typer.Option(help="idep, idepstep, duncan-dunn: how many.")] = None,
    response: Annotated[Names, _names("What to predict; not for idep and idepstep.")] = None,
    include: Annotated[Names, _names("idepstep: obligatory. g02eef: forced.")] = None,
    exclude: Annotated[Names, _names("g02eef: not considered.")] = None,
    sq: Annotated[bool | None, typer.Option("--sq", help="idep: with squares.")] = None,
    prod: Annotated[bool | None, typer.Option("--prod", help="idep: with products.")] = None,
    back_to: Annotated[int | None, typer.Option(help="idepstep: eliminate down to this.")] = None,
    standardize: Annotated[
        bool | None, typer.Option(help="idepstep: on correlations (default).")
    ] = None,
    table1: Annotated[
        bool | None, typer.Option("--table1", help="idepstep: with erratum S1.")
    ] = None,
    fin: Annotated[float | None, typer.Option(help="g02eef: the F to enter; 2 by default.")] = None,
    mean: Annotated[bool | None, typer.Option(help="g02eef, g02ddf: fit a mean (default).")] = None,
    weights: Annotated[Names, _names("g02eef, g02ddf: the column of weights.")] = None,
    repairs: Annotated[
        str | None, typer.Option(help="theophania: all, or IDs such as T1,T4.")
    ] = None,
    criterion: Annotated[
        str | None, typer.Option(help="duncan-dunn: redundancy or minimax.")
    ] = None,
    switch: Annotated[int | None, typer.Option(help="duncan-dunn: the highest order.")] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Run even if it would take hours.")] = False,
) -> None:
    """Run a port on a file, and print what the original printed.

    \b
    Examples:
      interdep run idep data.csv --size 3
      interdep run idepstep r.txt --matrix --size 5 --back-to 2
      interdep run g02eef cement.csv --response y
      interdep run g02eef example.dat     (in the format of NAG's example program)
      interdep run theophania attitude.csv --response rating --repairs all
    """
    given = {name: value for name, value in locals().items() if value is not None}
    options = {name: given[name] for name in given if name not in ("routine", "source", "yes")}
    program = getattr(programs, f"run_{routine.name}")
    parameters = inspect.signature(program).parameters
    for name in options.keys() - parameters.keys():
        raise ValueError(f"--{name.replace('_', '-')} does not apply to {routine}: drop it")
    for name, parameter in list(parameters.items())[2:]:
        if parameter.default is parameter.empty and name not in options:
            raise ValueError(f"{routine} needs --{name}: add it")

    def allow(steps: float) -> None:
        if (hours := steps / programs.STEPS_AN_HOUR) >= 1:
            about = (
                f"this run would take roughly {hours:,.0f} hours"
                if hours < 1e6
                else "this run would take centuries"
            )
            if not yes:
                raise ValueError(f"{about}: use `interdep select`, or add --yes to run it anyway")
            print(f"Note: {about}.", file=sys.stderr)

    program(source, allow, **options)
