"""Everything that a table prints about one least-squares model, by the keys of a case file."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.special

from conformance._claims.tables._read import Entry
from conformance._claims.tables._statistics import IN_UNITS
from conformance._tables.findings import _conventions as conventions
from conformance._tables.findings._clusters import Clusters
from conformance._tables.findings._conventions import NotCheckable
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._samples import Columns, Fit, Sample
from modern._internals import Floats, adjusted_r2, log_likelihood, quote

_QUANTILES = ("residual_min", "residual_q1", "residual_median", "residual_q3", "residual_max")
_RESIDUAL = (*_QUANTILES, "skew", "kurtosis", "jarque_bera", "jarque_bera_p", "durbin_watson")


class Model:
    """Some independent columns of a sample. Unless it is `refined`, its RSS is found quickly."""

    def __init__(
        self, evidence: Evidence, sample: Sample, columns: Columns, *, refined: bool = True
    ) -> None:
        self.evidence, self.sample, self.columns, self.refined = evidence, sample, columns, refined
        self.assumed, self.options = evidence.assumed, evidence.options
        self.parameters = len(columns) + sample.intercept + sample.absorbed
        self.errors = evidence.errors

    def statistic(self, key: str) -> Any:
        """Return one of the model's own statistics."""
        if key in IN_UNITS:
            self.sample.need_units(means=key in ("mean_y", "cv"), n=key not in ("mean_y", "sd_y"))
        if key in ("aic", "bic", "hqc"):
            if self.assumed.information != conventions.FROM_EMPTY_MODEL:
                self.sample.need_units()
            criterion = conventions.INFORMATION[self.assumed.information]
            return criterion(self, conventions.penalty(key, self.n))
        if key in _RESIDUAL:
            return self._of_residuals(key)
        return _FORMULAE[key](self) if key in _FORMULAE else getattr(self, key)

    @cached_property
    def fit(self) -> Fit:
        return self.sample.fit(self.columns)

    @cached_property
    def rss(self) -> Floats:
        return self.fit.rss if self.refined else self.sample.rss(self.columns)

    @property
    def n(self) -> float:
        return self.sample.n

    @property
    def about_mean(self) -> bool:
        if self.sample.absorbed:
            return self.assumed.explained != "zero"
        return self.sample.intercept or self.assumed.total == "mean"

    @property
    def _tests_slopes_only(self) -> bool:
        return bool(self.sample.absorbed) and self.assumed.tested == "slopes"

    @property
    def df_model(self) -> int:
        return len(self.columns) if self._tests_slopes_only else self.parameters - self.about_mean

    @property
    def df_resid(self) -> float:
        return self.n - self.parameters

    @cached_property
    def ss_total(self) -> Floats:
        if self.sample.absorbed and self.assumed.explained in ("whole", "zero"):
            means, products = self.sample.centred()
            about_zero = (
                0 if self.about_mean else self.sample.rows.weights.sum() * means[:, -1] ** 2
            )
            return products[:, -1, -1] + about_zero
        if self.about_mean and not self.sample.intercept:
            return self.sample.centred()[1][:, -1, -1]
        return self.sample.fit(()).rss

    @property
    def within_r2(self) -> Floats:
        if not self.sample.absorbed:
            raise NotCheckable("the fixed effects are not known: name them with `absorb`")
        return 1 - self.rss / self.sample.fit(()).rss

    @property
    def adj_within_r2(self) -> Floats:
        usual = self.df_resid + len(self.columns)
        df_total = {"n - 1": self.n - 1, "n": self.n}.get(self.assumed.within_df, usual)
        return 1 - (1 - self.within_r2) * df_total / self.df_resid

    @property
    def adj_r2(self) -> Floats:
        uncounted = self.sample.absorbed if self.assumed.explained == "demeaned" else 0
        about_mean = self.about_mean or self.assumed.total == "zero, n - 1"
        return adjusted_r2(1 - self.r2, 1, self.n, self.parameters - uncounted, about_mean)

    @property
    def r2(self) -> Floats:
        if self.sample.ports and self.sample.intercept and self.fit.wide_rss is not None:
            return np.array([float(1 - self.fit.wide_rss / self.sample.fit(()).wide_rss)])
        return 1 - self.rss / self.ss_total

    @property
    def ms_resid(self) -> Floats:
        return self.rss / self.df_resid

    @property
    def rmse(self) -> Floats:
        if self.assumed.rmse == "unweighted":
            return np.sqrt((self.residuals**2 / self.sample.rows.weights).mean(axis=1))
        if self.assumed.rmse == "weights":
            return np.sqrt(self.rss / self.sample.rows.weights.sum())
        return np.sqrt(self.rss / (self.n if self.assumed.rmse == "n" else self.df_resid))

    @property
    def _has_classical_f(self) -> bool:
        with_effects = self.sample.absorbed and not self._tests_slopes_only
        return bool(with_effects) or "classical" in (self.errors, self.assumed.overall_f)

    @cached_property
    def f(self) -> Floats:
        """The test of all the slopes: with robust errors, Wald's."""
        if self._has_classical_f:
            total = self.sample.fit(()).rss if self._tests_slopes_only else self.ss_total
            return (total - self.rss) / self.df_model / self.ms_resid
        places = list(range(self.sample.intercept, self.sample.intercept + len(self.columns)))
        if self.evidence.cluster and len(places) >= self.clusters.count:
            raise NotCheckable("there are too few clusters for a test of all the slopes")
        return self.wald(places)

    @property
    def p(self) -> Floats:
        return f_tail(
            self.df_model, self.df_resid if self._has_classical_f else self.df_wald, self.f
        )

    @property
    def df_wald(self) -> float:
        """The degrees of freedom of the covariances."""
        by_clusters = self.evidence.cluster and self.assumed.distribution != "residual"
        return self.clusters.count - 1 if by_clusters else self.df_resid

    def wald(self, places: list[int]) -> Floats:
        b, covariance = self.fit.b[:, places], self.covariance[:, places][:, :, places]
        scale = np.sqrt(np.einsum("vii->vi", covariance))
        inverse = np.linalg.pinv(np.nan_to_num(covariance / scale[:, None] / scale[:, :, None]))
        return np.einsum("vi,vij,vj->v", b / scale, inverse, b / scale) / len(places)

    @property
    def loglik(self) -> Floats:
        gaussian = log_likelihood(self.rss, self.n)
        if "weights" not in self.options or self.assumed.weights != conventions.PRECISIONS:
            return gaussian
        return gaussian + np.log(self.sample.rows.weights).sum() / 2

    @property
    def log_jacobian(self) -> float:
        """What makes the likelihood that of the response before its logarithm was taken."""
        left = self.evidence.formula.left
        if left.kind != "call" or left.value.rpartition(".")[2] not in ("log", "log1p"):
            return 0.0
        return -self.sample.rows.weights.sum() * self.sample.centred()[0][0, -1]

    @cached_property
    def full_variance(self) -> Floats:
        """The residual variance of the largest model, which Cp takes as the true one."""
        evidence = self.evidence
        sample = evidence.sample_of(self.options.get("full") or evidence.largest_formula())
        return Model(evidence, sample, sample.independent(sample.every)).ms_resid

    @property
    def clusters(self) -> Clusters:
        return self.evidence.clusters(self.sample.rows, self.columns)

    @cached_property
    def covariance(self) -> Floats:
        if self.errors == "classical":
            return self.fit.unscaled * self.ms_resid[:, None, None]
        if self.errors == "other":
            raise NotCheckable("we do not compute errors of this kind")
        if not self.errors.startswith("HC"):
            return self.clusters.covariance(self.errors)
        rows = self.sample.rows
        # A row of frequency w stands for w rows, each with its own residual and leverage.
        squares = self.residuals**2 / (rows.weights if rows.frequencies else 1)
        if self.errors.startswith(("HC2", "HC3")):
            if self.leverage.max() > 1 - 1e-9:
                raise NotCheckable(f"{self.errors} is not defined, as a row has a leverage of 1")
            squares = squares / (1 - self.leverage) ** (int(self.errors[2]) - 1)
        influence = rows.influence(self.columns)
        sandwich = (influence * squares[:, None]) @ influence.T
        is_rescaled = self.errors in ("HC1", *conventions.RESCALED_ROBUST)
        return sandwich * (np.divide(self.n, self.df_resid) if is_rescaled else 1)

    @property
    def leverage(self) -> Floats:
        rows = self.sample.rows
        return (rows.basis(self.columns) ** 2).sum(axis=1) / (
            rows.weights if rows.frequencies else 1
        )

    @property
    def residuals(self) -> Floats:
        """The residuals, times the roots of the weights."""
        return np.sqrt(self.sample.rows.weights) * self.fit.residuals

    @property
    def press(self) -> Floats:
        return ((self.residuals / (1 - self.leverage)) ** 2).sum(axis=1)

    @property
    def mean_y(self) -> Floats:
        if self.assumed.weights == conventions.UNWEIGHTED_MEANS:
            return self.sample.rows.design.y.mean()
        return self.sample.centred()[0][:, -1]

    @property
    def sd_y(self) -> Floats:
        if self.assumed.weights == conventions.UNWEIGHTED_MEANS:
            return self.sample.rows.design.y.std(ddof=1)
        return np.sqrt(self.sample.variance)

    @property
    def n_dropped(self) -> int:
        """R counts a row as missing too if its `subset` is neither true nor false."""
        own = Evidence(self.evidence.claim, (), conventions.Conventions()).sample.rows.design
        dropped = own.incomplete + len(own.rows) - len(self.sample.rows.design.rows)
        if (
            "where" in self.options
            and self._is_from_console
            and not self.options.get("filter_first")
        ):
            with suppress(ValueError):  # there are no such rows
                dropped += len(self.evidence.rows_where(f"is.na({self.options['where']})"))
        return dropped

    @property
    def _is_from_console(self) -> bool:
        return self.evidence.claim.was_read and self.options.get("rounded_twice", False)

    @property
    def condition_number(self) -> float:
        found = np.linalg.cond(self.sample.rows.weighted(self.sample.every))
        if not found < 1e12:
            raise NotCheckable("the columns are so nearly dependent that it is rounding error")
        return float(found)

    @cached_property
    def _weightless(self) -> int:
        """The complete rows of weight 0. R counts them among its residuals, as zeros."""
        if "weights" not in self.options or not self._is_from_console:
            return 0
        weights = self.options["weights"]
        weights = quote(weights) if weights in self.evidence.names else weights
        claim = self.evidence.claim
        every = replace(claim, options={**self.options, "weights": f"1 + 0 * ({weights})"})
        rows = Evidence(every, self.evidence.others, self.assumed).sample.rows.design.rows
        return len(rows) - len(self.sample.rows.design.rows)

    def _of_residuals(self, key: str) -> Floats:
        residuals = self.residuals
        if key in _QUANTILES:
            residuals = np.pad(residuals, [(0, 0), (0, self._weightless)])
            return np.quantile(residuals, _QUANTILES.index(key) / 4, axis=1)
        if key == "durbin_watson":
            return (np.diff(residuals) ** 2).sum(axis=1) / (residuals**2).sum(axis=1)
        centred = residuals - residuals.mean(axis=1, keepdims=True)
        z = centred / residuals.std(axis=1, keepdims=True)
        skew, kurtosis = (z**3).mean(axis=1), (z**4).mean(axis=1)
        test = jarque_bera(z.shape[1], skew, kurtosis - 3)
        return {"skew": skew, "kurtosis": kurtosis, "jarque_bera": test}.get(key, np.exp(-test / 2))


def jarque_bera(n: Any, skew: Any, excess_kurtosis: Any) -> Any:
    return n / 6 * (skew**2 + excess_kurtosis**2 / 4)


def f_tail(df1: Any, df2: Any, f: Any) -> Any:
    return scipy.special.fdtrc(df1, df2, np.maximum(f, 0.0))


def t_tails(df: Any, t: Any) -> Any:
    return 2 * scipy.special.stdtr(df, -np.abs(t))


def critical_t(df: Any, level: float) -> Any:
    return scipy.special.stdtrit(df, 0.5 + level / 2)


_FORMULAE: dict[str, Any] = {
    "r": lambda m: np.sqrt(np.maximum(m.r2, 0.0)),
    "r2_centred": lambda m: 1 - m.rss / m.sample.centred()[1][:, -1, -1],
    "clusters": lambda m: m.clusters.count,
    "pred_r2": lambda m: 1 - m.press / m.ss_total,
    "sigma": lambda m: np.sqrt(m.ms_resid),
    "stars": lambda m: m.p,
    "df_total": lambda m: m.n - m.about_mean,
    "ss_model": lambda m: m.ss_total - m.rss,
    "ms_model": lambda m: m.statistic("ss_model") / m.df_model,
    "ms_total": lambda m: m.ss_total / (m.n - m.about_mean),
    "cp": lambda m: conventions.CP[m.assumed.cp](m),
    "sbc": lambda m: conventions.deviance(m) + m.parameters * conventions.penalty("bic", m.n),
    "cv": lambda m: 100 * np.sqrt(m.ms_resid) / m.mean_y,
}


def printed_change(before: Model, after: Model, entry: Entry) -> Any:
    """If terms were removed, the change in R2 may be printed with either sign."""
    if before.parameters <= after.parameters:
        return change(before, after, entry.statistic)
    found = change(after, before, entry.statistic)
    return -found if entry.statistic == "r2_change" and entry.value.value < 0 else found


def change(smaller: Model, larger: Model, key: str) -> Any:
    """Return a statistic of the step between two nested models."""
    added = larger.parameters - smaller.parameters
    if key in ("r2_change", "df_change"):
        return (smaller.rss - larger.rss) / larger.ss_total if key == "r2_change" else added
    if key == "df_change_resid":
        return larger.df_resid
    f = (smaller.rss - larger.rss) / added / larger.ms_resid
    return f if key == "f_change" else f_tail(added, larger.df_resid, f)
