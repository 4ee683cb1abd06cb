"""Everything that a table prints about one least-squares model, by the keys of a case file."""

from functools import cached_property
from typing import Any

import numpy as np
import scipy.special

from conformance._verify.tables import _conventions as conventions
from conformance._verify.tables._conventions import NotCheckable
from conformance._verify.tables._evidence import Evidence
from conformance._verify.tables._samples import Columns, Fit, Sample
from conformance._verify.tables._terms import INTERCEPT
from modern._internals import Floats

_IN_UNITS = (
    *("sigma", "rmse", "ss_model", "rss", "ss_total", "ms_model", "ms_resid", "ms_total", "press"),
    *("sbc", "loglik", "sd_y", "mean_y", "cv"),
)
_QUANTILES = ("residual_min", "residual_q1", "residual_median", "residual_q3", "residual_max")
_RESIDUAL = (*_QUANTILES, "skew", "kurtosis", "jarque_bera", "jarque_bera_p", "durbin_watson")


class Model:
    """Some independent columns of a sample. Unless it is `refined`, its RSS is found quickly."""

    def __init__(
        self, evidence: Evidence, sample: Sample, columns: Columns, *, refined: bool = True
    ) -> None:
        self.evidence, self.sample, self.columns, self.refined = evidence, sample, columns, refined
        self.reading, self.options = evidence.reading, evidence.options
        self.parameters = len(columns) + sample.intercept

    def statistic(self, key: str) -> Any:
        """Return one of the model's own statistics."""
        if key in _IN_UNITS:
            self.sample.need_units(means=key in ("mean_y", "cv"), n=key not in ("mean_y", "sd_y"))
        if key in ("aic", "bic", "hqc"):
            if "leaps" not in self.reading.information:
                self.sample.need_units()
            criterion = conventions.INFORMATION[self.reading.information]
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
        return self.sample.intercept or self.reading.total == "mean"

    @property
    def df_model(self) -> int:
        return self.parameters - self.about_mean

    @property
    def df_resid(self) -> float:
        return self.n - self.parameters

    @cached_property
    def ss_total(self) -> Floats:
        if self.about_mean and not self.sample.intercept:
            return self.sample.centred()[1][:, -1, -1]
        return self.sample.fit(()).rss

    @property
    def r2(self) -> Floats:
        if self.sample.ports and self.sample.intercept and self.fit.wide_rss is not None:
            return np.array([float(1 - self.fit.wide_rss / self.sample.fit(()).wide_rss)])
        return 1 - self.rss / self.ss_total

    @property
    def ms_resid(self) -> Floats:
        return self.rss / self.df_resid

    @cached_property
    def f(self) -> Floats:
        """The test of all the slopes: with robust errors, Wald's."""
        if self.errors == "classical" or self.reading.overall_f == "classical":
            return (self.ss_total - self.rss) / self.df_model / self.ms_resid
        return self.wald(list(range(self.sample.intercept, self.parameters)))

    def wald(self, places: list[int]) -> Floats:
        b, covariance = self.fit.b[:, places], self.covariance[:, places][:, :, places]
        scale = np.sqrt(np.einsum("vii->vi", covariance))
        inverse = np.linalg.pinv(np.nan_to_num(covariance / scale[:, None] / scale[:, :, None]))
        return np.einsum("vi,vij,vj->v", b / scale, inverse, b / scale) / len(places)

    @property
    def loglik(self) -> Floats:
        gaussian = -self.n / 2 * (np.log(2 * np.pi * self.rss / self.n) + 1)
        if "weights" not in self.options or self.reading.weights != conventions.PRECISIONS:
            return gaussian
        return gaussian + np.log(self.sample.rows.weights).sum() / 2

    @cached_property
    def full_variance(self) -> Floats:
        """The residual variance of the largest model, which Cp takes as the true one."""
        evidence = self.evidence
        sample = evidence.sample_of(self.options.get("full") or evidence.largest_formula())
        columns = sample.independent(tuple(range(len(sample.columns))))
        return Model(self.evidence, sample, columns).ms_resid

    @property
    def errors(self) -> str:
        """The kind of standard errors."""
        said = self.reading.forced_errors or self.options.get("errors", "classical")
        usual = {"robust": conventions.ROBUST[0], "unstated": "classical"}
        return (self.reading.errors or usual[said]) if said in usual else said

    @cached_property
    def covariance(self) -> Floats:
        if self.errors == "classical":
            return self.fit.unscaled * self.ms_resid[:, None, None]
        if self.errors not in conventions.ROBUST:
            kind = "clustered errors" if self.errors == "clustered" else "errors of this kind"
            raise NotCheckable(f"we do not compute {kind}")
        rows, (q, upper) = self.sample.rows, self._qr
        # A row of frequency w stands for w rows, each with its own residual and leverage.
        squares = self.residuals**2 / (rows.weights if rows.frequencies else 1)
        if self.errors in ("HC2", "HC3"):
            squares = squares / (1 - self.leverage) ** (int(self.errors[-1]) - 1)
        levers = np.linalg.solve(upper, q.T)
        sandwich = (levers * squares[:, None]) @ levers.T
        return sandwich * (self.n / self.df_resid if self.errors == "HC1" else 1)

    @cached_property
    def _qr(self) -> Any:
        return np.linalg.qr(self.sample.rows.weighted(self.columns))

    @property
    def leverage(self) -> Floats:
        rows = self.sample.rows
        return (self._qr[0] ** 2).sum(axis=1) / (rows.weights if rows.frequencies else 1)

    @property
    def residuals(self) -> Floats:
        """The residuals, times the roots of the weights."""
        return np.sqrt(self.sample.rows.weights) * self.fit.residuals

    @property
    def press(self) -> Floats:
        return ((self.residuals / (1 - self.leverage)) ** 2).sum(axis=1)

    @property
    def mean_y(self) -> Floats:
        if self.reading.weights == conventions.GRETL:
            return self.sample.rows.design.y.mean()
        return self.sample.centred()[0][:, -1]

    @property
    def sd_y(self) -> Floats:
        if self.reading.weights == conventions.GRETL:
            return self.sample.rows.design.y.std(ddof=1)
        return np.sqrt(self.sample.variance)

    @property
    def n_dropped(self) -> int:
        own = Evidence(self.evidence.claim, (), conventions.Reading()).sample.rows.design
        return own.incomplete + len(own.rows) - len(self.sample.rows.design.rows)

    @property
    def condition_number(self) -> float:
        found = np.linalg.cond(self.sample.rows.weighted(tuple(range(len(self.sample.columns)))))
        if not found < 1e12:
            raise NotCheckable("the columns are so nearly dependent that it is rounding error")
        return float(found)

    def _of_residuals(self, key: str) -> Floats:
        residuals = self.residuals
        if key in _QUANTILES:
            return np.quantile(residuals, _QUANTILES.index(key) / 4, axis=1)
        if key == "durbin_watson":
            return (np.diff(residuals) ** 2).sum(axis=1) / (residuals**2).sum(axis=1)
        z = (residuals - residuals.mean(axis=1, keepdims=True)) / residuals.std(
            axis=1, keepdims=True
        )
        skew, kurtosis = (z**3).mean(axis=1), (z**4).mean(axis=1)
        test = z.shape[1] / 6 * (skew**2 + (kurtosis - 3) ** 2 / 4)
        return {"skew": skew, "kurtosis": kurtosis, "jarque_bera": test}.get(key, np.exp(-test / 2))


def f_tail(df1: Any, df2: Any, f: Any) -> Any:
    return scipy.special.fdtrc(df1, df2, np.maximum(f, 0.0))


def t_tails(df: Any, t: Any) -> Any:
    return 2 * scipy.special.stdtr(df, -np.abs(t))


def critical_t(df: Any, level: float) -> Any:
    return scipy.special.stdtrit(df, 0.5 + level / 2)


_FORMULAE: dict[str, Any] = {
    "r": lambda m: np.sqrt(np.maximum(m.r2, 0.0)),
    "r2_centred": lambda m: 1 - m.rss / m.sample.centred()[1][:, -1, -1],
    "adj_r2": lambda m: (
        1 - (1 - m.r2) * (m.n - (m.about_mean or m.reading.total == "gretl")) / m.df_resid
    ),
    "pred_r2": lambda m: 1 - m.press / m.ss_total,
    "sigma": lambda m: np.sqrt(m.ms_resid),
    "rmse": lambda m: np.sqrt(m.rss / (m.n if m.reading.rmse == "n" else m.df_resid)),
    "p": lambda m: f_tail(m.df_model, m.df_resid, m.f),
    "stars": lambda m: m.statistic("p"),
    "df_total": lambda m: m.n - m.about_mean,
    "ss_model": lambda m: m.ss_total - m.rss,
    "ms_model": lambda m: m.statistic("ss_model") / m.df_model,
    "ms_total": lambda m: m.ss_total / (m.n - m.about_mean),
    "cp": lambda m: conventions.CP[m.reading.cp](m),
    "sbc": lambda m: m.n * np.log(m.rss / m.n) + m.parameters * np.log(m.n),
    "cv": lambda m: 100 * np.sqrt(m.ms_resid) / m.mean_y,
}


def change(smaller: Model, larger: Model, key: str) -> Any:
    """Return a statistic of the step between two nested models."""
    added = larger.parameters - smaller.parameters
    if key in ("r2_change", "df_change"):
        return (smaller.rss - larger.rss) / larger.ss_total if key == "r2_change" else added
    if key == "df_change_resid":
        return larger.df_resid
    f = (smaller.rss - larger.rss) / added / larger.ms_resid
    return f if key == "f_change" else f_tail(added, larger.df_resid, f)


class Term:
    """One column of a model, its intercept, or all the columns of a factor."""

    def __init__(self, model: Model, columns: Columns) -> None:
        self.model, self.sample, self.reading = model, model.sample, model.reading
        self.columns = tuple(j for j in columns if j in (INTERCEPT, *model.columns))
        self.is_intercept = columns == (INTERCEPT,)
        if not self.columns:
            raise NotCheckable("the term is aliased with others, so its value is arbitrary")
        if self.is_intercept and not self.sample.intercept:
            raise ValueError("the table lists an intercept, but the formula has none")
        order = (INTERCEPT,) * self.sample.intercept + model.columns
        self.places = [order.index(j) for j in self.columns]

    def statistic(self, key: str) -> Any:
        key = self.reading.bracket if key == "bracket" else key
        if key in ("b", "se", "lower", "upper") or self.is_intercept:
            self.sample.need_units(of_columns=True, means=self.is_intercept)
        if key.removeprefix("sequential_") in ("ss", "ms"):
            self.sample.need_units(n=True)
        if key.startswith("sequential_"):
            before = tuple(j for j in self.model.columns if j < min(self.columns))
            return self._added_to(before, key.removeprefix("sequential_"))
        if self.reading.sums == "II" and key in ("f", "ss", "ms", "p") and not self.is_intercept:
            return self._added_to(self._not_containing(), key)
        if key == "z":
            return self.t
        if key in ("lower", "upper", "beta_lower", "beta_upper"):
            return self._limit(key)
        return _TERM_FORMULAE[key](self) if key in _TERM_FORMULAE else getattr(self, key)

    @property
    def place(self) -> int:
        if len(self.places) > 1:
            raise NotCheckable("the term has several columns: name one of them, with its level")
        return self.places[0]

    @property
    def column(self) -> int:
        if self.is_intercept:
            raise NotCheckable("it is not defined for the intercept")
        return self.columns[self.place - self.places[0]]

    @property
    def b(self) -> Floats:
        return self.model.fit.b[:, self.place]

    @property
    def se(self) -> Floats:
        return np.sqrt(self.model.covariance[:, self.place, self.place])

    @property
    def t(self) -> Floats:
        return self.b / self.se

    @property
    def df_test(self) -> float:
        has_z = any(each.statistic == "z" for each in self.model.evidence.claim.entries)
        return np.inf if has_z or self.reading.distribution == "normal" else self.model.df_resid

    @property
    def p(self) -> Floats:
        if len(self.places) > 1:
            return f_tail(len(self.places), self.model.df_resid, self.model.wald(self.places))
        is_one_tailed = self.reading.one_tailed or self.model.options.get("tails") == 1
        df = self.df_test + self.reading.intercept_df * self.is_intercept
        return t_tails(df, self.t) / (1 + is_one_tailed)

    def _limit(self, key: str) -> Floats:
        level = self.model.options.get("level", self.reading.level)
        term, scale = self._standardized() if key.startswith("beta") else (self, 1.0)
        sign = 1 if key.endswith("upper") else -1
        df = np.inf if self.reading.quantiles == "normal" else self.df_test
        return (term.b + sign * critical_t(df, level) * term.se) * scale

    @property
    def beta(self) -> Floats:
        term, scale = self._standardized()
        return term.b * scale

    def _standardized(self) -> tuple["Term", Any]:
        """Return a term and the factor by which its coefficient becomes beta."""
        model, way = self.model, self.reading.beta
        if way == "refit" and "formula" in model.options:
            sample = model.evidence.sample_of(model.options["formula"], standardized=True)
            return Term(Model(model.evidence, sample, model.columns), self.columns), 1.0
        if self.is_intercept:
            return self, 0.0
        products = self.sample.products if way == "zero" else self.sample.centred()[1]
        own: Any = products[:, self.column, self.column]
        if way == "indicators" and np.isin(self.sample.rows.design.x[:, self.column], (0, 1)).all():
            own = model.n - 1
        return self, np.sqrt(own / products[:, -1, -1])

    @cached_property
    def extra(self) -> Floats:
        """The rise in RSS if the term is dropped."""
        fit, places = self.model.fit, self.places
        b, unscaled = fit.b[:, places], fit.unscaled[:, places][:, :, places]
        return np.einsum("vi,vi->v", b, np.linalg.solve(unscaled, b[:, :, None])[:, :, 0])

    @property
    def tolerance(self) -> Floats:
        own = self.sample.products[:, self.column, self.column]
        return 1 / (self.model.fit.unscaled[:, self.place, self.place] * own)

    @property
    def r(self) -> Floats:
        products, j = self.sample.products, self.column
        return products[:, j, -1] / np.sqrt(products[:, j, j] * products[:, -1, -1])

    def _not_containing(self) -> Columns:
        """Return the model's columns but for this term's, and those of its interactions."""
        parts = [{name for name, _ in each.parts} for each in self.sample.columns]
        own = parts[self.columns[0]]
        return tuple(j for j in self.model.columns if j not in self.columns and not parts[j] > own)

    def _added_to(self, before: Columns, key: str) -> Any:
        """Test the term where it is added to some columns, against the whole model's variance."""
        model, df = self.model, len(self.columns)
        if self.is_intercept:
            ss = model.mean_y**2 * self.sample.rows.weights.sum()
        else:
            after = tuple(sorted((*before, *self.columns)))
            ss = self.sample.fit(before).rss - self.sample.fit(after).rss
        f = ss / df / model.ms_resid
        return {"ss": ss, "ms": ss / df, "f": f}.get(key, f_tail(df, model.df_resid, f))


_TERM_FORMULAE: dict[str, Any] = {
    "abs_t": lambda term: np.abs(term.t),
    "stars": lambda term: term.p,
    "p_of_t": lambda term: term.p,  # whatever the type of the sums of squares beside it
    "partial2": lambda term: term.extra / (term.extra + term.model.rss),
    "partial": lambda term: np.sign(term.b) * np.sqrt(term.statistic("partial2")),
    "semipartial2": lambda term: term.extra / term.model.ss_total,
    "semipartial": lambda term: np.sign(term.b) * np.sqrt(term.statistic("semipartial2")),
    "vif": lambda term: 1 / term.tolerance,
    "df": lambda term: len(term.places),
    "ss": lambda term: term.extra,
    "ms": lambda term: term.statistic("ss") / len(term.places),
    "f": lambda term: term.model.wald(term.places),
}
