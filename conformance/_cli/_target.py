"""What `audit` and `trace` run on: a case, a NIST file, or data with a method and its options."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from conformance._claims._data import Data
from conformance._claims._schema import Mistake
from conformance._claims.methods import METHODS
from conformance._claims.methods._base import Kind
from conformance._cli._reading import (
    IsMatrix,
    Observations,
    numbers_only,
    reads_a_file,
    split_names,
    with_flags,
)
from conformance._watch import WATCHERS
from conformance._watch import _computations as computations
from conformance._watch._computations import Computation
from legacy._internals import MACHINES
from modern._internals import Options, check_option, printed_matrix

MACHINE_HELP = f"Compute as one of: {', '.join(MACHINES)}."
Machine = Annotated[str | None, typer.Option(metavar="NAME", help=MACHINE_HELP)]


@dataclass(frozen=True)
class Target:
    """The options that say what to run on a file. Each field but `reading` is a flag."""

    reading: Options
    claim: Annotated[
        str | None, typer.Option(metavar="LABEL", help="Only this claim of a case.")
    ] = None
    method: Annotated[
        str | None, typer.Option(help=f"For data, one of: {', '.join(WATCHERS)}.")
    ] = None
    size: Annotated[int | None, typer.Option(help="How many variables to choose.")] = None
    response: Annotated[
        list[str] | None, typer.Option("--response", "--responses", help="What to predict.")
    ] = None
    option: Annotated[
        list[str] | None, typer.Option("--option", help="Any other option, as in a case: switch=1.")
    ] = None
    matrix: IsMatrix = False
    n: Observations = None

    def computations(self, name: str) -> list[Computation]:
        """Return what to run on the file, or the shipped case, `name`."""
        is_table = bool(self.matrix or self.n or self.reading != Options())
        if not self.method:
            if self.size or self.response or self.option or is_table:
                raise ValueError(
                    "these options describe a data file: add --method, or drop them for a case"
                )
            return computations.of_file(name, self.claim)
        given = _method_options(
            self.method, self.size, split_names(self.response), self.option or []
        )
        if self.matrix:
            printed = printed_matrix(name, self.reading)
            data = Data.from_matrix(printed, self.n or printed.n, None, rounded=False)
        elif computations.is_case(name) and not is_table:
            data = computations.data_of_case(name, self.claim)
        else:
            data = Data.from_table(numbers_only(name, self.reading))
        try:
            return [computations.of_data(data, Path(name).name, self.method, given)]
        except Mistake as error:
            raise ValueError(f"{error} (with --size, --response or --option KEY=VALUE)") from None


def takes_a_target(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags of a Target and of reading, gathered in its argument `target`."""
    return reads_a_file(with_flags(command, "target", Target))


def _method_options(
    method: str, size: int | None, response: Any, pairs: list[str]
) -> dict[str, Any]:
    """Gather a method's options as a case file would hold them."""
    known = METHODS[check_option(method, "--method", list(WATCHERS))].options
    given: dict[str, Any] = {} if size is None else {"size": size}
    if response:
        given |= (
            {"responses": response} if "responses" in known else {"response": ", ".join(response)}
        )
    for pair in pairs:
        key, _, text = pair.partition("=")
        kind = known[check_option(key, "--option", list(known))][0]
        if kind in (Kind.SET, Kind.ORDER, Kind.REPAIRS):
            given[key] = split_names([text])
        elif kind is Kind.FLAG:
            given[key] = {"true": True, "false": False}.get(text.lower(), text)
        else:
            with contextlib.suppress(ValueError):
                text = float(text) if kind is Kind.REAL else text  # type: ignore[assignment]
            given[key] = text
    return given
