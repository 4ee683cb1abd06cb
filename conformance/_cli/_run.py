"""``interdep run``: legacy's main programs, lent the file reading that they may not import."""

import inspect
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from enum import StrEnum
from fractions import Fraction
from functools import partial
from typing import Annotated, Any, TextIO

import numpy as np
import typer

from conformance._claims._data import Data
from conformance._claims._word_lengths import DOUBLE, Word, machine_word
from conformance._claims.methods import METHODS, Job
from conformance._cli._reading import (
    File,
    IsMatrix,
    Names,
    Observations,
    names_option,
    numbers_only,
    reads_a_file,
    split_names,
)
from conformance._cli._target import Machine
from conformance._cli._terminal import one_line, printable, sampled_progress, send
from conformance._constants import constants_notice, regression_notice
from conformance._watch._faults import cause_of, check_word, missing_values
from conformance._watch._progress import stage_of_port
from conformance.translate._calling_sequences import refuse_constant_terms
from conformance.translate._fallback import warn
from conformance.translate._repairs import of_unscaled
from legacy import Array, NagError
from legacy._internals import errors, programs, read_data
from modern._internals import Floats, Options, matrix_moments, positions, read_text


class Routine(StrEnum):
    idep = "idep"
    idepstep = "idepstep"
    g02eef = "g02eef"
    g02ddf = "g02ddf"
    theophania = "theophania"
    iml = "duncan-dunn"


_MACHINE_SLOWNESS = 10
"""Roughly how many times longer a port takes in an old machine's arithmetic."""


class _File:
    """A file behind the protocol ``Source`` of legacy's programs."""

    def __init__(
        self,
        path: str,
        reading: Options,
        is_matrix: bool,
        n: int | None,
        word: Word,
        check: Callable[["_File", Floats], None],
    ) -> None:
        self.path, self.reading, self.is_matrix, self.n = path, reading, is_matrix, n
        self.real: Any = word.real
        self.word, self.check = word, check
        self.names: list[str] = []  # as they are printed
        self.data = Data((), None)
        self.job: Job | None = None  # what the port is to do, once its arguments are accepted

    def text(self) -> str:
        text = read_text(self.path, self.reading.encoding)
        mean, weight, x, names, isx, y, wt, _ = read_data(text)
        warn(regression_notice(mean, weight, x.rows, x.cols, x, Array.of(names), isx, y, wt))
        is_weighted = errors.is_weighted(weight)
        values = np.c_[list(x), list(y), list(wt)][:, : x.cols + 1 + is_weighted]
        self.data = Data((*map(str.strip, names), "Y", "WT")[: values.shape[1]], values)
        self.accept(
            Routine.g02eef,
            response=x.cols + 1,
            weights=x.cols + 2 if is_weighted else None,
            mean=mean[:1].upper() == "M",
            forced=[j for j, role in enumerate(isx, 1) if role > 1],
            ignored=[j for j, role in enumerate(isx, 1) if role < 1],
        )
        return text

    def accept(self, routine: Routine, **options: Any) -> None:
        """Note what the port is about to do, and check that the word can hold its numbers."""
        self.job = Job(METHODS[routine], self.data, options)
        check_word(self.job, self.word)

    def rows(self) -> list[list[Any]]:
        if self.is_matrix:
            moments = matrix_moments(self.path, self.n, self.reading)
            names, self.n = tuple(map(str, moments.names)), moments.n
            values = moments.covariance
        else:
            table = numbers_only(self.path, self.reading)
            names, self.n = tuple(table.columns), len(table)
            values = table.to_numpy()
        self.data, self.names = Data(names, values, self.is_matrix), list(map(one_line, names))
        self.check(self, values)
        # Each number is rounded once, from the decimal that the file has for it.
        real = float if self.real is float else lambda value: self.real(Fraction(repr(value)))
        return [list(map(real, row)) for row in values.tolist()]

    def numbers(self, given: list[str] | None, flag: str) -> list[int]:
        return [j + 1 for j in positions(split_names(given), self.data.names, flag)]


class _Printout:
    """Standard output, watched for a Fortran field that overflows. The narrowest is F7.2."""

    def __init__(self, stream: TextIO, clear_progress: Callable[[], None]) -> None:
        self.stream, self.clear_progress, self.overflowed = stream, clear_progress, False

    def write(self, text: str) -> int:
        self.overflowed |= "*" * 7 in text
        if self.stream.isatty():
            self.clear_progress()
        return self.stream.write(text if text == "\f" else printable(text))  # GENSTAT's new page

    def flush(self) -> None:
        self.stream.flush()


def _check_data(routine: Routine, options: dict[str, Any], file: _File, values: Floats) -> None:
    """Refuse, or warn of, data that the port would misread in silence."""
    names = file.names
    if options.get("standardize") is False:
        sizes = options["size"], options.get("back_to", options["size"])
        obligatory = file.numbers(options.get("include"), "--include")
        for notice in of_unscaled(values, names, file.is_matrix, obligatory, sizes, 1e-10):
            warn(notice)
    elif file.is_matrix:
        return
    elif routine not in (Routine.g02eef, Routine.g02ddf):
        refuse_constant_terms(values, names, "sq" in options, "prod" in options)
    elif options.get("mean", True):
        weights = file.numbers(options.get("weights"), "--weights")
        apart = weights + file.numbers(options.get("exclude"), "--exclude")
        used = [j for j in range(len(names)) if j + 1 not in apart]
        w = values[:, weights[0] - 1] if weights else None
        warn(constants_notice(values[:, used], [names[j] for j in used], w))


def _as_in_a_case(options: dict[str, Any], file: _File) -> dict[str, Any]:
    """Return the options that say which numbers the port squares, under a case file's keys."""
    response, weights, forced, ignored = (
        file.numbers(options.get(flag), f"--{flag}")
        for flag in ("response", "weights", "include", "exclude")
    )
    roles = {"response": min(response, default=None), "weights": min(weights, default=None)}
    return options | roles | {"forced": forced, "ignored": ignored}


@reads_a_file
def run(
    routine: Annotated[
        Routine, typer.Argument(metavar="ROUTINE", case_sensitive=False, help=", ".join(Routine))
    ],
    file: File,
    reading: Options,
    matrix: IsMatrix = False,
    n: Observations = None,
    size: Annotated[
        int | None, typer.Option(help="idep, idepstep, duncan-dunn: how many to choose.")
    ] = None,
    response: Annotated[Names, names_option("What to predict; not for idep and idepstep.")] = None,
    include: Annotated[Names, names_option("idepstep: obligatory. g02eef: forced.")] = None,
    exclude: Annotated[Names, names_option("g02eef: not considered.")] = None,
    sq: Annotated[bool | None, typer.Option("--sq", help="idep: with squares.")] = None,
    prod: Annotated[bool | None, typer.Option("--prod", help="idep: with products.")] = None,
    back_to: Annotated[int | None, typer.Option(help="idepstep: eliminate down to this.")] = None,
    standardize: Annotated[
        bool | None, typer.Option(help="idepstep: on correlations (default).")
    ] = None,
    table1: Annotated[
        bool | None, typer.Option("--table1", help="idepstep: repeat Table 1's sign error (S1).")
    ] = None,
    fin: Annotated[float | None, typer.Option(help="g02eef: the F to enter; 2 by default.")] = None,
    mean: Annotated[bool | None, typer.Option(help="g02eef, g02ddf: fit a mean (default).")] = None,
    weights: Annotated[Names, names_option("g02eef, g02ddf: the column of weights.")] = None,
    repairs: Annotated[
        str | None, typer.Option(help="theophania: all, or IDs such as T1,T4.")
    ] = None,
    criterion: Annotated[
        str | None, typer.Option(help="duncan-dunn: redundancy or minimax.")
    ] = None,
    switch: Annotated[
        int | None, typer.Option(help="duncan-dunn: the most variables to switch at once.")
    ] = None,
    machine: Machine = None,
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
      interdep run g02ddf cement.csv --response y --machine ibm360
    """
    given = {name: value for name, value in locals().items() if value is not None}
    shared = ("routine", "file", "reading", "matrix", "n", "machine", "yes")
    options = {name: given[name] for name in given if name not in shared}
    program = getattr(programs, f"run_{routine.name}")
    parameters = inspect.signature(program).parameters
    for name in options.keys() - parameters.keys():
        raise ValueError(f"--{name.replace('_', '-')} does not apply to {routine}: drop it")
    for name, parameter in list(parameters.items())[2:]:
        if parameter.default is parameter.empty and name not in options:
            raise ValueError(f"{routine} needs --{name}: add it")
    word = DOUBLE if machine is None else machine_word(machine)
    slowness = 1 if word is DOUBLE else _MACHINE_SLOWNESS

    def allow(steps: float) -> None:
        if (hours := slowness * steps / programs.STEPS_AN_HOUR) >= 1:
            about = (
                f"this run would take roughly {hours:,.0f} hours"
                if hours < 1e6
                else "this run would take centuries"
            )
            if not yes:
                raise ValueError(f"{about}: use `interdep select`, or add --yes to run it anyway")
            send(sys.stderr, f"Note: {about}.\n")
        source.accept(routine, **_as_in_a_case(options, source))

    source = _File(file, reading, matrix, n, word, partial(_check_data, routine, options))
    try:
        with (
            sampled_progress(stage_of_port) as clear_progress,
            redirect_stdout(_Printout(sys.stdout, clear_progress)) as printout,
        ):
            structures = program(source, allow, **options)
    except (NagError, ArithmeticError, ValueError) as error:
        raise ValueError(cause_of(error, source.job, word) if source.job else str(error)) from None
    if routine is Routine.theophania and (missing := missing_values(structures)):
        warn(f"an asterisk is a missing value: {missing}")
    if printout.overflowed and routine is Routine.g02eef:
        warn(
            "asterisks stand for values too large for the fields of NAG's example program. "
            "`interdep trace g02eef` shows them for a table, or you can give the response in "
            "larger units"
        )
