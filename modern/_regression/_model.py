"""The terms now in a regression, and what adding or removing one would change."""

from collections.abc import Iterable, Sequence
from math import inf, nan
from typing import NamedTuple

import numpy as np

from modern._regression._problem import Problem
from modern._regression._projection import Projection

_WORTH_COMPRESSING = 100_000  # numbers in the table


class Move(NamedTuple):
    """The comparison of the models with and without a term. Sums are shares of the total."""

    term: int
    change: float
    term_df: int
    rss: float  # with the term
    df: int  # with the term

    @property
    def f(self) -> float:
        """The partial F."""
        if not self.term_df:
            return nan
        if not self.change:
            return 0.0
        return self.change / self.term_df * self.df / self.rss if self.rss else inf


class Model:
    """A term is in or out as a whole. Its degrees of freedom are what it adds to the rank."""

    def __init__(self, problem: Problem, terms: Sequence[int]) -> None:
        centre = problem.intercept and problem.rows is not None
        self.problem, self.terms = problem, list(terms)
        self.state = Projection(problem.x, problem.y, problem.weights, centre, problem.precision)
        self._widths = np.diff(problem.starts)
        first, (n, p) = self.columns(terms), problem.x.shape
        busy = len(first) + self._widths[self._widths > 1].sum()
        if n * p > _WORTH_COMPRESSING and n > 2 * p and 4 * busy > p:
            self.state.compress()
        self.state.add_independent(first)

    @property
    def df(self) -> int:
        """The residual degrees of freedom."""
        return self.problem.n - self.problem.intercept - len(self.state.chosen)

    def columns(self, terms: Iterable[int]) -> list[int]:
        """Return the columns of some terms, in the order in which they are tried."""
        spare = self.problem.spare.__contains__
        return [j for term in terms for j in sorted(self.problem.span(term), key=spare)]

    def constant_terms(self) -> list[int]:
        """Return the terms with no column that varies."""
        varying = np.r_[0, np.cumsum(~self.state.constant)][self.problem.starts]
        return np.flatnonzero(np.diff(varying) == 0).tolist()

    def add(self, term: int) -> None:
        """Put in a term that `additions` offered."""
        if self._widths[term] == 1:
            self.state.add(int(self.problem.starts[term]))
        else:
            self.state.add_independent(self.columns([term]))
        self.terms.append(term)

    def remove(self, term: int) -> None:
        """Take a term out. Columns of others that depended on it then come in."""
        self.terms.remove(term)
        for j in reversed([j for j in self.state.chosen if j in self.problem.span(term)]):
            self.state.remove(j)
        self.state.add_independent(self._aliased(self.terms))

    def additions(self, terms: Sequence[int]) -> tuple[list[Move], list[float]]:
        """Return the moves worth comparing, and the fall in RSS that each term offers.

        Of the terms with one column only the best is returned, since every rule ranks them alike.
        A move must add to the rank, and leave a degree of freedom.
        """
        state, free = self.state, np.array(terms, dtype=np.intp)
        offers, moves = np.zeros(len(free)), []
        singles = np.flatnonzero(self._widths[free] == 1)
        columns = self.problem.starts[free[singles]]
        gains = state.gains(columns)
        if not np.isnan(gains).all():
            offers[singles] = np.nan_to_num(gains)
            best = int(np.argmax(gains >= np.nanmax(gains) - state.ties(columns)))
            rss = state.rss_after(columns[best])
            moves.append(Move(terms[singles[best]], float(gains[best]), 1, rss, self.df - 1))
        for place in np.flatnonzero(self._widths[free] > 1).tolist():
            moves.append(self._try_adding(terms[place]))
            offers[place] = moves[-1].change
        return sorted(move for move in moves if move.term_df and move.df > 0), offers.tolist()

    def removals(self, terms: Sequence[int]) -> list[Move]:
        """Return the move for each of these terms of the model."""
        state, chosen = self.state, set(self.state.chosen)
        if self._aliased(self.terms) or not chosen:
            found = [self._try_removing(term) for term in terms]
        else:
            groups = [[j for j in self.problem.span(term) if j in chosen] for term in terms]
            found = list(zip(state.losses(groups), map(len, groups), strict=True))
        # In an exact fit, ratios of rounding errors must decide nothing.
        rss, noise = (0.0, state.rounding()) if state.fits_exactly() else (state.rss, 0.0)
        return [
            Move(term, loss if loss > noise else 0.0, term_df, rss, self.df)
            for term, (loss, term_df) in zip(terms, found, strict=True)
        ]

    def _aliased(self, terms: Iterable[int]) -> list[int]:
        chosen = set(self.state.chosen)
        return [j for j in self.columns(terms) if j not in chosen and not self.state.constant[j]]

    def _try_adding(self, term: int) -> Move:
        columns, k = self.columns([term]), len(self.state.chosen)
        trial = self.state.trial(columns)
        trial.add_independent(range(k, k + len(columns)))
        new = trial.effects[k:]
        return Move(term, float(new @ new), len(new), trial.rss, self.df - len(new))

    def _try_removing(self, term: int) -> tuple[float, int]:
        waiting = self._aliased(other for other in self.terms if other != term)
        trial, k = self.state.trial(waiting), len(self.state.chosen)
        for place in reversed(range(k)):
            if self.state.chosen[place] in self.problem.span(term):
                trial.remove(place)
        trial.add_independent(range(k, k + len(waiting)))
        term_df = k - len(trial.chosen)
        return max(trial.rss - self.state.rss, 0.0) * bool(term_df), term_df
