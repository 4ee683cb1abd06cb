"""The two sides behind one set of calls, so that each method's driver is written once."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb, inf
from types import SimpleNamespace
from typing import Any

import numpy as np

import legacy
import modern
from conformance._claims._data import Data
from conformance._claims._word_lengths import DOUBLE, Word
from conformance.translate import _engine
from conformance.translate._calling_sequences import NagSession, Rows, expand, refuse_constant_terms
from legacy import Matrix, iml
from legacy._internals import SQRT, SingularError

MAX_WORK = 3e7
"""Inner-loop steps beyond which a port is not run unasked: some tens of seconds."""


@dataclass(frozen=True)
class Unknown:
    """An output that could not be computed, and why."""

    reason: str


TOO_LARGE = Unknown("the problem is too large for the port")


@dataclass(frozen=True)
class Fit:
    """An ordinary regression; the mean's coefficient is first."""

    b: list[Any]
    se: list[Any]
    rss: Any
    idf: int
    cov: Sequence[Any] = ()  # packed


class Legacy:
    """The ports, in one word length. `substitutes` replace some of their routines.

    The `budget` is the work, in steps of their inner loops, that may be spent on them in all.
    """

    name = "legacy"

    def __init__(self, word: Word = DOUBLE, budget: float = inf, **substitutes: Any) -> None:
        self.word, self.budget = word, budget
        self.routines = SimpleNamespace(**(vars(iml) | vars(legacy) | substitutes))
        self._products: dict[Any, Rows] = {}

    def affords(self, work: float) -> bool:
        """Charge some work to the budget, if it takes no more than a third of what is left."""
        if work > min(self.budget / 3, MAX_WORK):
            return False
        self.budget -= work
        return True

    def products(self, data: Data, sq: bool = False, prod: bool = False) -> Matrix:
        """Return the matrix as given, or the corrected products of raw data and their terms."""
        if (key := (data, sq, prod)) not in self._products:  # a case's claims share their data
            rows = data.rows(self.word)
            whole = rows if data.is_matrix else iml.sscp(Matrix.of(expand(rows, sq, prod)))[0]
            self._products = {key: list(whole)}
        return Matrix.of(self._products[key])

    def correlations(self, data: Data, sq: bool = False, prod: bool = False) -> Matrix:
        if not data.is_matrix:
            refuse_constant_terms(data.doubles, data.names, sq, prod)
        products = self.products(data, sq, prod)
        for i, name in enumerate(data.names, 1):
            if products[i, i] == 0:
                raise SingularError(
                    f"{name!r} is constant in this word length, by rounding or by underflow, "
                    "and has no correlations: rescale the data, or leave it out"
                )
        return iml.correlation(products)

    def best(
        self, P: Matrix, IX: Sequence[int], IY: Any, criterion: str
    ) -> Sequence[int] | Unknown:
        """Return the best set as large as IX. Switches of every order reach all the others."""
        size, candidates = len(IX), P.rows - len(IY or ())
        if not self.affords(comb(candidates, size) * size * P.rows**2):
            return TOO_LARGE
        orders = range(1, min(size, candidates - size) + 1)
        sets = [
            IX,
            *filter(None, (iml.back_switch(P, IX, k, IY=IY, criterion=criterion) for k in orders)),
        ]
        field = "redundancy" if criterion == "redundancy" else "min_r2"
        return max(sets, key=lambda subset: getattr(iml.statistics(P, subset, IY), field))

    def fit_by_qr(self, x: Rows, y: Sequence[Any], w: Sequence[Any] | None, mean: bool) -> Fit:
        session = NagSession(self.routines, x, y, w, mean, [2] * len(x[0]))
        list(session.steps(0))
        b, se, cov = session.coefficients()
        rss, idf = (session.refs[name].value for name in ("rss", "idf"))
        return Fit(list(b), list(se), rss, idf, list(cov))

    def fit_by_sweep(self, x: Rows, y: Sequence[Any], mean: bool) -> Fit:
        """Sweep the cross-products, corrected if there is a mean, with no pivot tolerance."""
        n, k = len(x), len(x[0])
        C, centre = iml.sscp(
            Matrix.of([*row, response] for row, response in zip(x, y, strict=True))
        )
        v, terms = range(1, k + 2), range(1, k + 1)
        if not mean:
            C = Matrix.of([C[i, j] + n * centre[i] * centre[j] for j in v] for i in v)  # @uncorrect
        S = iml.sweep(C, terms, singular=0)  # @sweep
        b, inverse = [S[i, k + 1] for i in terms], [S[i, i] for i in terms]
        if mean:
            intercept, variance = centre[k + 1], type(centre[1])(1) / n  # @begin
            for i in terms:
                intercept = intercept - b[i - 1] * centre[i]  # @intercept
                for j in terms:
                    variance = variance + centre[i] * S[i, j] * centre[j]  # @variance
            b, inverse = [intercept, *b], [variance, *inverse]
        rss, idf = S[k + 1, k + 1], n - len(b)
        return Fit(b, [SQRT(diagonal * rss / idf) for diagonal in inverse], rss, idf)


class Modern:
    """The modern package, through the translation layer."""

    name, word = "modern", DOUBLE
    routines: Any = _engine

    def products(self, data: Data, sq: bool = False, prod: bool = False) -> Matrix:
        if data.is_matrix:
            return Matrix.of(data.rows(DOUBLE))
        moments = modern.Moments.from_data(expand(data.rows(DOUBLE), sq, prod))
        return Matrix.of((moments.covariance * (len(data.doubles) - 1)).tolist())

    def correlations(self, data: Data, sq: bool = False, prod: bool = False) -> Matrix:
        if data.is_matrix:
            moments = modern.Moments.from_matrix(data.doubles, names=data.names)
        else:
            moments = modern.Moments.from_data(expand(data.rows(DOUBLE), sq, prod))
        return Matrix.of(moments.correlation.tolist())

    def fit_by_qr(self, x: Rows, y: Sequence[Any], w: Sequence[Any] | None, mean: bool) -> Fit:
        every = range(len(x[0]))
        fit = modern.forward_regression(x, y, include=every, weights=w, intercept=mean)
        if len(fit.selected) < len(every):
            raise ValueError("the predictors are dependent: leave one out")
        b, se = np.r_[fit.intercept, fit.coef], np.r_[fit.intercept_stderr, fit.stderr]
        return Fit(b[not mean :].tolist(), se[not mean :].tolist(), fit.rss, fit.df)

    def fit_by_sweep(self, x: Rows, y: Sequence[Any], mean: bool) -> Fit:
        return self.fit_by_qr(x, y, None, mean)


Engine = Legacy | Modern
