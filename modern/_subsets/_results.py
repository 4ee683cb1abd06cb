"""The results of subset selection."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from modern._data._numbers import Names
from modern._results import Result, figure, joined
from modern._subsets._criteria import Targets
from modern._subsets._prediction import Predictor

_MAX_ORDER_FOR_A_DICT = 500  # the order of a matrix that to_dict factors without being asked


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
        Coefficients in the data's own units. A factor has a row for each of its dummies, named
        as in R. A dependent term has no row.
    intercept : Series or None
        None if the means are unknown.
    p_values : Series or None
        For each term, Hotelling's T^2 test that all its coefficients are 0. It ignores the
        selection. None if n is unknown or there are gaps; NaN with too few rows or with dependent
        responses. Beside squares or products built from raw data, a variable's own term is its
        slope at the means.
    optimal : bool
        Whether an exact search proved that no subset of this size is better.
    gap : float or None
        After an exact search, the most by which the best subset can beat this one: in mean or
        minimum R^2, or in `loss` if ``standardize=False``.
    runners_up : tuple of Subset
        The next best, when `top` asks for them.
    n : int or None
        The number of rows that all this rests on. None for a matrix that does not give it.

    Notes
    -----
    After an exact or a local search, the numbers and tables are worked out when first read.

    :attr:`rm`, :attr:`rv` and :attr:`gcd` are defined as in Cadima, Cerdeira and Minhoto (2004),
    on correlations, or on covariances if ``standardize=False``. Where responses are named, they
    take the place of all the variables. These and the generalized variances are computed when
    asked for, so a subset keeps hold of the responses' correlations, or of their standardized
    values if there are more responses than rows. :meth:`to_dict` gives None for the three that
    need a matrix factored if that has more than 500 rows.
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
    _one_response: bool = False
    _fit: dict[str, Any] = field(default_factory=dict)  # see Description._fit
    n: int | None = None

    @classmethod
    def _described_by(cls, description: Any, **known: Any) -> "Subset":
        """Return a subset that takes its other fields from `description` when they are read."""
        subset = object.__new__(cls)
        vars(subset).update(known, _description=description)
        return subset

    if not TYPE_CHECKING:  # which would take any misspelt name for an attribute

        def __getattr__(self, name: str) -> Any:
            description = vars(self).get("_description")
            if description is not None and name in self.__dataclass_fields__:
                return vars(self).setdefault(name, getattr(description, name))
            return object.__getattribute__(self, name)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self._in_full())

    def __dir__(self) -> list[str]:
        return list({*super().__dir__(), *self.__dataclass_fields__})

    def _in_full(self) -> "Subset":
        """Work out every field, and let go of the problem."""
        if "_description" in vars(self):
            vars(self).update(
                {attribute.name: getattr(self, attribute.name) for attribute in fields(self)}
            )
            vars(self).pop("_description", None)
        return self

    def _outline(self) -> tuple[float, int]:
        """Return the R^2 of one response, to within rounding, and the number of columns."""
        description = vars(self).get("_description")
        return description.outline() if description else (self.redundancy, len(self.coef))

    @property
    def rm(self) -> float:
        """The root of the share of all the variance, that of the selected too, that is kept."""
        return self._targets().rm(self._fit["basis"])

    @property
    def rv(self) -> float:
        """Escoufier's RV between the data and their fitted values."""
        return self._targets().rv(self._fit["basis"])

    @property
    def gcd(self) -> float:
        """Yanai's GCD between the selected and as many leading principal components."""
        return self._targets().gcd(self._fit["basis"])

    @property
    def selected_generalized_variance(self) -> float:
        """Duncan and Dunn's small delta: the determinant of the predictors' correlations."""
        return float(np.exp(self._fit["log_determinant"]))

    @property
    def residual_generalized_variance(self) -> float:
        """Their capital Delta: that of the standardized responses' partial covariances."""
        targets, basis, left = self._targets(), self._fit["basis"], self._fit["left"]
        if left.any() and np.count_nonzero(~left) == len(basis):  # every predictor is a target
            return float(np.exp(targets.log_determinant() - self._fit["log_determinant"]))
        return float(np.exp(targets.log_partial_determinant(basis, left)))

    def predict(
        self, new: Any, interval: float | None = None, *, weights: Any = None
    ) -> pd.DataFrame:
        """Estimate the responses of new rows, by least squares on the selected variables.

        Parameters
        ----------
        new : table
            It needs only the selected columns, unless it is a bare array, which must have them
            all. A Series or a dict may be one row. A row with gaps is predicted from the selected
            variables that it has.
        interval : float, optional
            The level of the prediction intervals to add, such as 0.95.
        weights : array of shape (rows,), optional
            The weights of the new rows, for the intervals of a weighted fit. By default 1, as in R.

        Returns
        -------
        DataFrame
            A column for each response, which in interdependence analysis is each variable that
            was dropped. With `interval` it has three such tables side by side, under ``"fit"``,
            ``"lower"`` and ``"upper"``.

        Notes
        -----
        The intervals are those of R's ``predict.lm``. They assume normal errors of constant
        variance, and ignore the selection. After EM they are approximate: a response is given as
        many rows as it shares with the selected variable that it meets least often, and has no
        interval if those are too few.

        Examples
        --------
        >>> from modern import evaluate
        >>> kept = evaluate({"a": [1, 2, 3, 4], "b": [2, 4, 5, 9]}, ["a"])
        >>> kept.predict({"a": 5}).round(2).to_dict("list")
        {'b': [10.5]}
        """
        if "predictor" not in getattr(self, "_fit", ()):
            raise ValueError("this subset holds no fit to predict from: get one from `evaluate`")
        return Predictor(**self._fit["predictor"]).predict(new, interval, weights)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each response: its R^2, intercept and coefficients."""
        columns = [self.r2.rename("R2"), self.intercept, self.coef.T]
        return pd.concat([column for column in columns if column is not None], axis=1)

    def _targets(self) -> Targets:
        return Targets(self._fit["targets"])

    def _fields(self) -> dict[str, Any]:
        found = super()._fields()
        if not getattr(self, "_fit", None):  # built by hand, or pickled by an earlier version
            return found
        small = self._targets().order <= _MAX_ORDER_FOR_A_DICT
        found["rm"] = self.rm
        found["selected_generalized_variance"] = self.selected_generalized_variance
        costly = ("residual_generalized_variance", "rv", "gcd")
        return found | {name: getattr(self, name) if small else None for name in costly}

    def _headline(self) -> str:
        lines = [f"Selected: {joined(self.selected) or 'nothing'}", self._scores()]
        if self.optimal:
            lines[1] += "; proved optimal"
        elif self.gap is not None:
            lines[1] += f"; the best subset is at most {figure(self.gap)} better"
        lines += (
            f"Next best: {joined(runner_up.selected)} ({runner_up._scores()})"
            for runner_up in self.runners_up[:5]
        )
        return "\n".join(lines)

    def _scores(self) -> str:
        if self._one_response:
            return f"R2 {self.redundancy:.4f}"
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
        The T^2 test of the last variable added; for a factor, Rao's F for Wilks's lambda, which
        with one response is the F test of all its dummies.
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

    def _shown(self) -> pd.DataFrame:
        frame = self.to_frame()
        return as_r2(frame) if self.final._one_response else frame

    def _headline(self) -> str:
        return self.final._headline()


def as_r2(frame: pd.DataFrame) -> pd.DataFrame:
    """Give one column for the mean and the least R^2, which with one response are the same."""
    return frame.drop(columns="min_r2").rename(columns={"redundancy": "R2"})
