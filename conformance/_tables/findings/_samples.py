"""The columns of a formula and their least-squares fits, from raw data or from a matrix.

Every number has a leading axis, with one element for each version of the inputs: one for the inputs
as given, or many that differ within their rounding.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import product
from typing import Any

import numpy as np
import scipy.linalg

from conformance._claims._engines import TOO_LARGE, Legacy
from conformance._claims._word_lengths import DOUBLE, Word
from conformance._tables.findings._conventions import NotCheckable
from conformance.translate._storage import unpack
from legacy import Array, Matrix, iml
from modern._internals import EPS, Column, Floats, least_squares

Columns = tuple[int, ...]

ALIASED = 1e-11
"""A column is aliased if less than this share of its length is outside the columns before it."""

_SIGNS = scipy.linalg.hadamard(8)[1:]
MIN_RESIDUAL = 1e-14
MAX_POWER = 25
_NO_COUNT = "the sample size is not known: give `n`"


@dataclass(frozen=True)
class Fit:
    """With an intercept, it is the first coefficient."""

    b: Floats  # (versions, m)
    unscaled: Floats  # (versions, m, m): the covariances of b, over the residual variance
    rss: Floats  # (versions,)
    residuals: Floats | None = None  # (versions, n), not weighted
    wide_rss: Any = None  # as a port computed it, in its own word


class Sample(ABC):
    """A response, and the columns that may predict it."""

    columns: Sequence[Column]
    levels: dict[str, tuple[str, ...]]
    intercept: bool
    products: Floats  # (versions, k + 1, k + 1), the response last; about the means, if fitted
    ports: Legacy | None
    absorbed = 0  # how many parameters the fixed effects have, beside the intercept

    @property
    @abstractmethod
    def n(self) -> float: ...

    @abstractmethod
    def fit(self, columns: Columns) -> Fit:
        """Fit some independent columns, as accurately as possible."""

    @abstractmethod
    def rss(self, columns: Columns) -> Floats:
        """Return the RSS alone, quickly."""

    @abstractmethod
    def independent(self, columns: Columns, unlisted: Columns = ()) -> Columns:
        """Drop each column that depends on those before it: the `unlisted` as readily as R does."""

    @abstractmethod
    def centred(self) -> tuple[Floats, Floats]:
        """Return the means and the products about them, the response last."""

    def need_units(self, *, of_columns: bool = False, means: bool = False, n: bool = False) -> None:  # noqa: B027
        """Refuse if the response's SD is unknown, or if asked, the columns', the means or n."""

    @property
    def every(self) -> Columns:
        return tuple(range(len(self.columns)))

    @property
    def variance(self) -> Floats:
        """That of the response."""
        return self.centred()[1][:, -1, -1] / (self.n - 1)

    @property
    def rows(self) -> "Rows":
        raise NotCheckable("this takes the raw data, and only a matrix was given")


class Rows(Sample):
    """Raw data. With `ports` the fits are theirs; if `noisy`, they span their rounding error."""

    def __init__(
        self, design: Any, *, frequencies: bool, ports: Legacy | None = None, noisy: bool = False
    ) -> None:
        self.design, self.frequencies, self.ports, self.noisy = design, frequencies, ports, noisy
        self.columns, self.levels, self.intercept = design.columns, design.levels, design.intercept
        self.weights = np.ones(len(design.y)) if design.weights is None else design.weights
        self._fits: dict[Columns, Fit] = {}
        self._qr = cache(lambda columns: np.linalg.qr(self.weighted(columns)))
        self.influence = cache(self._influence)

    @property
    def n(self) -> float:
        return float(self.weights.sum() if self.frequencies else len(self.weights))

    @property
    def rows(self) -> "Rows":
        return self

    def weighted(self, columns: Columns) -> Floats:
        """Return a model's matrix, with the intercept, times the roots of the weights."""
        ones = np.ones((len(self.weights), int(self.intercept)))
        return np.c_[ones, self.design.x[:, list(columns)]] * np.sqrt(self.weights)[:, None]

    def basis(self, columns: Columns) -> Floats:
        """Return orthonormal columns that span a model's weighted matrix."""
        return self._qr(columns)[0]

    def _influence(self, columns: Columns) -> Floats:
        """Return the matrix that takes the weighted response to the coefficients."""
        basis, upper = self._qr(columns)
        return np.linalg.solve(upper, basis.T)

    @cached_property
    def _centred(self) -> tuple[Floats, Floats]:
        table = np.c_[self.design.x, self.design.y]
        shifted = table - table[0]
        shift = np.average(shifted, axis=0, weights=self.weights)
        return table[0] + shift, (shifted - shift) * np.sqrt(self.weights)[:, None]

    def centred(self) -> tuple[Floats, Floats]:
        mean, table = self._centred
        error = 4 * EPS * np.abs(table).max(axis=0) * (_SIGNS[0][:, None] if self.noisy else [[0]])
        return mean + error, (table.T @ table)[None]

    @cached_property
    def _uncentred(self) -> Floats:
        return np.c_[self.design.x, self.design.y] * np.sqrt(self.weights)[:, None]

    @cached_property
    def _triangle(self) -> Floats:
        """A few rows with the same cross-products as the data."""
        return _upper(self._centred[1] if self.intercept else self._uncentred)

    @cached_property
    def products(self) -> Floats:  # type: ignore[override]
        return (self._triangle.T @ self._triangle)[None]

    def independent(self, columns: Columns, unlisted: Columns = ()) -> Columns:
        basis, kept = np.empty((0, len(self._triangle))), []
        for j in (*columns, *unlisted):
            rest = self._triangle[:, j]
            for _ in range(2):
                rest = rest - (basis @ rest) @ basis
            length = np.linalg.norm(rest)
            if length > self._lengths[j] * (1e-7 if j in unlisted else ALIASED):
                basis = np.vstack([basis, rest / length])
                kept.append(j)
        return tuple(sorted(kept))

    @cached_property
    def _lengths(self) -> Floats:
        return np.linalg.norm(self._uncentred, axis=0)

    def rss(self, columns: Columns) -> Floats:
        if self.ports or self.noisy:
            return self.fit(columns).rss
        upper = _upper(self._triangle[:, [*columns, -1]])
        return np.array([upper[len(columns) :, -1] @ upper[len(columns) :, -1]])

    def fit(self, columns: Columns) -> Fit:
        if columns not in self._fits:
            fit = self._by_port(columns, self.ports) if self.ports else self._by_modern(columns)
            self._fits[columns] = self._with_noise(fit, columns) if self.noisy else fit
        return self._fits[columns]

    def _by_modern(self, columns: Columns) -> Fit:
        design = self.design
        fit = least_squares(design.x[:, list(columns)], design.y, design.weights, self.intercept)
        df = len(design.y) - len(fit.coef)
        if df and fit.rss:
            root = fit.root / np.sqrt(fit.rss / df)
        else:
            upper = _upper(self.weighted(columns))
            root = scipy.linalg.solve_triangular(upper, np.eye(len(upper)))
        return Fit(fit.coef[None], (root @ root.T)[None], np.array([fit.rss]), fit.residuals[None])

    def _by_port(self, columns: Columns, ports: Legacy) -> Fit:
        """Fit by G02EEF and G02DDF. The mean alone is fitted as a column of ones."""
        design, word = self.design, ports.word
        if not columns and not self.intercept:
            return self._by_modern(columns)
        if not ports.affords(len(design.y) * (len(columns) + 2) ** 2):
            raise NotCheckable(TOO_LARGE.reason)
        x = [self._stored_column(j, word) for j in columns]
        rows = (
            list(zip(*x, strict=True)) if columns else [_stored(np.ones(1), word)] * len(design.y)
        )
        w = None if design.weights is None else _stored(design.weights, word)
        try:
            fit = ports.fit_by_qr(
                rows, _stored(design.y, word), w, self.intercept and bool(columns)
            )
            unscaled = unpack(
                Array.of(covariance * fit.idf / fit.rss for covariance in fit.cov), len(fit.b)
            )
        except (ValueError, ArithmeticError) as error:
            raise NotCheckable(f"the port broke down: {error}") from None
        b, rss = np.array([fit.b], dtype=float), np.array([float(fit.rss)])
        return Fit(b, unscaled[None], rss, self._by_modern(columns).residuals, fit.rss)

    def _stored_column(self, j: int, word: Word) -> list[Any]:
        """A power that a formula makes of another column is taken in the word, not in a double."""
        x = self.design.x
        is_made = word is not DOUBLE and "(" in self.columns[j].name
        for i, power in product(range(j if is_made else 0), range(2, MAX_POWER + 1)):
            if np.allclose(x[:, i] ** power, x[:, j], rtol=32 * EPS, atol=0):
                return [value**power for value in _stored(x[:, i], word)]
        return _stored(x[:, j], word)

    def _with_noise(self, fit: Fit, columns: Columns) -> Fit:
        """Spread a fit over the rounding error of a QR decomposition (Higham, 2002, chapter 20)."""
        lengths = np.linalg.norm(self.weighted(columns), axis=0)
        spread, residual = np.sqrt(fit.unscaled[0].diagonal()), np.sqrt(fit.rss)
        condition = np.linalg.norm(spread * lengths)
        error = 4 * EPS * (self._lengths[-1] + lengths @ np.abs(fit.b[0]))
        on_b, on_covariance = _SIGNS[0], _SIGNS[1]
        # The patterns differ, so that the errors of an RSS and of the total do not cancel.
        on_rss = _SIGNS[3 + len(columns) % 4 if columns else 2]
        return replace(
            fit,
            b=fit.b + on_b[:, None] * spread * (error + 4 * EPS * condition * residual),
            unscaled=fit.unscaled * (1 + 4 * EPS * condition * on_covariance[:, None, None]),
            rss=np.maximum(residual + on_rss * error, 0.0) ** 2,
            residuals=fit.residuals + on_b[:, None] * error,
        )


@dataclass(eq=False)
class Summary(Sample):
    """Covariances and means. Where a paper gives none, an SD is taken as 1 and a mean as 0."""

    columns: Sequence[Column]
    covariances: Floats  # (versions, k + 1, k + 1), the response last
    means: Floats  # (versions, k + 1)
    count: int | None
    has_sd: Sequence[bool]
    has_means: bool
    ports: Legacy | None = None

    def __post_init__(self) -> None:
        self.levels, self.intercept = {}, True
        self.products = self.covariances * ((self.count or 2) - 1)

    @property
    def n(self) -> float:
        if self.count is None:
            raise NotCheckable(_NO_COUNT)
        return float(self.count)

    def need_units(self, *, of_columns: bool = False, means: bool = False, n: bool = False) -> None:
        if not all(self.has_sd[0 if of_columns else -1 :]):
            raise NotCheckable(
                "correlations do not fix the units: add the variables' SDs to the matrix"
            )
        if means and not self.has_means:
            raise NotCheckable("the matrix does not fix the intercept: add the means to it")
        if n and self.count is None:
            raise NotCheckable(_NO_COUNT)

    @property
    def variance(self) -> Floats:
        return self.covariances[:, -1, -1]

    def centred(self) -> tuple[Floats, Floats]:
        return self.means, self.products

    def independent(self, columns: Columns, unlisted: Columns = ()) -> Columns:
        kept = sorted((*columns, *unlisted))
        block = self.covariances[0][np.ix_(kept, kept)]
        scale = np.sqrt(block.diagonal())
        if kept and not (
            scale.all() and np.linalg.eigvalsh(block / np.outer(scale, scale))[0] > 1e-10
        ):
            raise NotCheckable("as printed, the matrix of the predictors is singular")
        return tuple(kept)

    def _solve(self, columns: Columns) -> tuple[Floats, Floats, Floats]:
        """Return the slopes, the inverse of the columns' products, and the RSS."""
        block = self.products[:, [*columns, -1]][:, :, [*columns, -1]]
        k = len(columns)
        if self.ports and k:
            if not self.ports.affords(k**3):
                raise NotCheckable(TOO_LARGE.reason)
            swept = np.array(
                [list(iml.sweep(Matrix.of(block[0].tolist()), range(1, k + 1), singular=0))]
            )
            return swept[:, :k, k], swept[:, :k, :k], swept[:, k, k]
        inverse = np.linalg.inv(block[:, :k, :k])
        slopes = np.einsum("vij,vj->vi", inverse, block[:, :k, k])
        rss = block[:, k, k] - np.einsum("vi,vi->v", slopes, block[:, :k, k])
        return slopes, inverse, np.maximum(rss, MIN_RESIDUAL * block[:, k, k])

    def rss(self, columns: Columns) -> Floats:
        return self._solve(columns)[2]

    def fit(self, columns: Columns) -> Fit:
        slopes, inverse, rss = self._solve(columns)
        means = self.means[:, list(columns)]
        lever = np.einsum("vij,vj->vi", inverse, means)
        unscaled = np.empty((len(rss), len(columns) + 1, len(columns) + 1))
        unscaled[:, 0, 0] = 1 / (self.count or 2) + np.einsum("vi,vi->v", lever, means)
        unscaled[:, 0, 1:] = unscaled[:, 1:, 0] = -lever
        unscaled[:, 1:, 1:] = inverse
        intercept = self.means[:, -1] - np.einsum("vi,vi->v", slopes, means)
        return Fit(np.c_[intercept, slopes], unscaled, rss)


def _upper(matrix: Floats) -> Any:
    return np.linalg.qr(matrix, mode="r")


def _stored(values: Floats, word: Word) -> list[Any]:
    """Return the shortest decimals that give some doubles, each rounded once to a word."""
    if word is DOUBLE:
        return values.tolist()
    return [word.real(Fraction(repr(value))) for value in values.tolist()]
