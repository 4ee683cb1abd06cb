"""Mount legacy's ``run``, lending it the file reading that it may not import."""

import inspect
from typing import Any

from legacy import _cli
from modern._cli._reading import File, IsMatrix, Observations, reads_a_file, split_names
from modern._data._arguments import positions
from modern._files._matrix import matrix_moments
from modern._files._options import Options
from modern._files._source import read_text
from modern._files._table import whole_table


class _File:
    """A file behind the protocol :class:`legacy._cli.Source`."""

    def __init__(self, path: str, reading: Options, is_matrix: bool, n: int | None) -> None:
        self.path, self.reading, self.is_matrix, self.n = path, reading, is_matrix, n
        self.names: list[str] = []

    def text(self) -> str:
        return read_text(self.path, self.reading.encoding)

    def rows(self) -> list[list[float]]:
        if self.is_matrix:
            moments = matrix_moments(self.path, self.n, self.reading)
            self.names = list(map(str, moments.names))
            return moments.covariance.tolist()
        table = whole_table(self.path, self.reading)
        self.names, self.n = list(table.columns), len(table)
        return table.to_numpy().tolist()

    def numbers(self, given: list[str] | None, flag: str) -> list[int]:
        return [j + 1 for j in positions(split_names(given), tuple(self.names), flag)]


def _run(
    file: File, reading: Options, matrix: IsMatrix = False, n: Observations = None, **own: Any
) -> None:
    _cli.run(source=_File(file, reading, matrix, n), **own)


def _mounted() -> Any:
    """Give the command legacy's help and options, with the file's in place of `source`."""
    routine, _, *options = inspect.signature(_cli.run).parameters.values()
    *lent, _ = inspect.signature(_run).parameters.values()
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (routine, *lent, *options)]
    _run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    _run.__name__, _run.__doc__ = "run", _cli.run.__doc__
    return reads_a_file(_run)


run = _mounted()
