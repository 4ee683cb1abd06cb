"""Everything that a table prints about one term of a model, by the keys of a case file."""

from functools import cached_property
from typing import Any

import numpy as np

from conformance._tables.findings._conventions import NotCheckable
from conformance._tables.findings._samples import Columns
from conformance._tables.findings._statistics import Model, critical_t, f_tail, t_tails
from conformance._tables.findings._terms import INTERCEPT
from modern._internals import Floats


class Term:
    """One column of a model, its intercept, or all the columns of a factor."""

    def __init__(self, model: Model, columns: Columns) -> None:
        self.model, self.sample, self.assumed = model, model.sample, model.assumed
        self.claim = model.evidence.claim
        self.columns = tuple(j for j in columns if j in (INTERCEPT, *model.columns))
        self.is_intercept = columns == (INTERCEPT,)
        if not self.columns:
            raise NotCheckable("the term is aliased with others, so its value is arbitrary")
        if self.is_intercept and not self.sample.intercept:
            raise ValueError("the table lists an intercept, but the formula has none")
        order = (INTERCEPT, *model.columns) if self.sample.intercept else model.columns
        self.places = [order.index(j) for j in self.columns]

    def statistic(self, key: str) -> Any:
        if key in ("b", "se", "lower", "upper") or self.is_intercept:
            self.sample.need_units(of_columns=True, means=self.is_intercept)
        if key.removeprefix("sequential_") in ("ss", "ms"):
            self.sample.need_units(n=True)
        if key in ("f", "ss", "ms", "df") and self._is_replaceable():
            raise NotCheckable(
                "the term is aliased with others, and programs then test it differently"
            )
        if key.startswith("sequential_"):
            before = tuple(j for j in self.model.columns if j < min(self.columns))
            return self._added_to(before, key.removeprefix("sequential_"))
        if self.assumed.sums == "II" and key in ("f", "ss", "ms", "p") and not self.is_intercept:
            return self._added_to(self._not_containing(), key)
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
        has_z = any(entry.statistic == "z" for entry in self.claim.entries)
        if has_z or self.assumed.distribution == "normal":
            return np.inf
        if self.model.errors == "CR2" and self.assumed.distribution == "t":
            return self.model.clusters.satterthwaite[self.place]
        return self.model.df_wald

    @property
    def p(self) -> Floats:
        if len(self.places) > 1:
            return f_tail(len(self.places), self.model.df_wald, self.model.wald(self.places))
        df = self.df_test + (self.assumed.intercept_df if self.is_intercept else 0)
        return t_tails(df, self.t) / self.assumed.halving(self.claim)

    def _limit(self, key: str) -> Floats:
        level = self.assumed.level_of(self.claim)
        term, scale = self._standardized() if key.startswith("beta") else (self, 1.0)
        sign = 1 if key.endswith("upper") else -1
        df = np.inf if self.assumed.quantiles == "normal" else self.df_test
        return (term.b + sign * critical_t(df, level) * term.se) * scale

    @property
    def beta(self) -> Floats:
        term, scale = self._standardized()
        return term.b * scale

    def _standardized(self) -> tuple["Term", Any]:
        """Return a term and the factor by which its coefficient becomes beta."""
        model, way = self.model, self.assumed.beta
        if way == "refit" and "formula" in model.options:
            formula = self.sample.rows.design.formula.text  # an excluded term's is not its claim's
            sample = model.evidence.sample_of(formula, standardized=True)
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

    def _is_replaceable(self) -> bool:
        """Say whether a column that was dropped as aliased could stand in for one of the term's."""
        every, kept = self.sample.every, self.model.columns
        if self.is_intercept or self.claim.method != "regression" or len(kept) == len(every):
            return False
        own = {self.sample.columns[j].term for j in self.columns}
        others = tuple(j for j in every if self.sample.columns[j].term not in own)
        return len(self.sample.independent(others)) > len(set(others) & set(kept))

    def _not_containing(self) -> Columns:
        """Return the model's columns but for this term's, and those of its interactions."""
        parts = [{name for name, _ in column.parts} for column in self.sample.columns]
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
    "z": lambda term: term.t,
    "abs_t": lambda term: np.abs(term.t),
    "stars": lambda term: term.p,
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
