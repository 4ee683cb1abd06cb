"""The results of subset selection."""

from dataclasses import dataclass

import pandas as pd

from modern._data._numbers import Names
from modern._results import Result, figure, joined


@dataclass(frozen=True, eq=False, repr=False)
class Subset(Result):
    """Some variables, and how well they predict the responses.

    Attributes
    ----------
    selected : tuple
        In column order from :func:`best_subset`; otherwise in order of entry.
    redundancy, min_r2 : float
        The mean and the least of `r2`. Both are 1 if nothing is left to predict.
    loss : float
        What the search minimizes: the sum (redundancy) or the largest (minimax) of the residual
        variances, which are shares of 1 unless ``standardize=False``.
    r2 : Series
        The squared multiple correlation of each response.
    coef : DataFrame, terms by responses
        Coefficients in the data's own units. A dependent term has no row.
    intercept : Series or None
        None if the means are unknown.
    p_values : Series or None
        For each term, Hotelling's T^2 test that all its coefficients are 0. It ignores the
        selection. None if n is unknown; NaN with too few rows or with dependent responses. Beside
        squares or products built from raw data, a variable's own term is its slope at the means.
    optimal : bool
        Whether an exact search proved that no subset of this size is better.
    gap : float or None
        After an exact search, the most by which the best subset can beat this one: in mean or
        minimum R^2, or in `loss` if ``standardize=False``.
    runners_up : tuple of Subset
        The next best, when `top` asks for them.
    """

    selected: Names
    redundancy: float
    min_r2: float
    loss: float
    r2: pd.Series
    coef: pd.DataFrame
    intercept: pd.Series | None
    p_values: pd.Series | None
    optimal: bool = False
    gap: float | None = None
    runners_up: tuple["Subset", ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each response: its R^2, intercept and coefficients."""
        columns = [self.r2.rename("R2"), self.intercept, self.coef.T]
        return pd.concat([each for each in columns if each is not None], axis=1)

    def _headline(self) -> str:
        lines = [f"Selected: {joined(self.selected)}", self._scores()]
        if self.optimal:
            lines[1] += "; proved optimal"
        elif self.gap is not None:
            lines[1] += f"; the best subset is at most {figure(self.gap)} better"
        lines += (
            f"Next best: {joined(each.selected)} ({each._scores()})" for each in self.runners_up[:5]
        )
        return "\n".join(lines)

    def _scores(self) -> str:
        return f"redundancy {self.redundancy:.4f}, minimum R2 {self.min_r2:.4f}"


@dataclass(frozen=True)
class Step:
    """One move of a stepwise search, and the set that it led to.

    Attributes
    ----------
    action : {"include", "add", "switch", "remove"}
        "include" is the entry of a variable named in `include` or `start`.
    added, removed, selected : tuple
    redundancy, min_r2, loss : float
        As in :class:`Subset`.
    p_value : float or None
        The T^2 test of the last variable added.
    replaced : bool
        Whether a switch followed.
    """

    action: str
    added: Names
    removed: Names
    selected: Names
    redundancy: float
    min_r2: float
    loss: float
    p_value: float | None
    replaced: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Path(Result):
    """A stepwise search.

    Attributes
    ----------
    steps : tuple of Step
        Every move, including those that led to a set later replaced.
    final : Subset
    """

    steps: tuple[Step, ...]
    final: Subset

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each step."""
        columns = ["action", "added", "removed", "size", "redundancy", "min_r2", "p_value"]
        rows = [
            (
                s.action,
                joined(s.added),
                joined(s.removed),
                len(s.selected),
                s.redundancy,
                s.min_r2,
                s.p_value,
            )
            for s in self.steps
        ]
        index = pd.RangeIndex(1, len(rows) + 1, name="step")
        return pd.DataFrame(rows, index, columns).astype({"p_value": float})

    def _headline(self) -> str:
        return self.final._headline()
