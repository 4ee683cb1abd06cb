"""The best subset of each size, and the choice among them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from modern._data._arguments import check_option
from modern._data._messages import by_place, option, quietly, warn
from modern._data._moments import Moments
from modern._regression._information import penalty
from modern._results import Result, joined
from modern._subsets._columns import Rows
from modern._subsets._problem import pose
from modern._subsets._progress import Progress
from modern._subsets._results import Subset, as_r2
from modern._subsets.sizes import _cross_validation as cv
from modern._subsets.sizes import _information as information
from modern._subsets.sizes._folds import fingerprint, make_folds
from modern._subsets.sizes._goal import Goal
from modern._subsets.sizes._method import Method, Report

RULES = ("bic", "aic", "cp", "adj_r2", "cv")
_NEAR = 1e-6  # criteria that differ by less may be ordered by rounding


@dataclass(frozen=True, eq=False, repr=False)
class Sizes(Result):
    """The best subset found of each size. ``sizes[3]`` is that of size 3.

    Attributes
    ----------
    subsets : dict
        From each size to its :class:`Subset`, in rising order.

    Notes
    -----
    With one response and a known n, a fit with d coefficients (the intercept and every dummy
    count) has these criteria:

    ``adj_r2``
        As in R's ``summary.lm``.
    ``cp``
        Mallows's RSS / s^2 - n + 2 d, as in leaps, with s^2 from the fit on all the candidates.
        It is NaN if that fit is exact.
    ``aic``, ``bic``
        -2 log L + 2 (d + 1) and -2 log L + (d + 1) log n, as R's ``AIC`` and ``BIC`` give them.
        Those of ``step`` and of leaps differ by a constant, as do those from correlations alone.

    A copy of the data is kept, for :meth:`cross_validate`.
    """

    subsets: dict[int, Subset]
    _data: Moments | dict[str, Any]  # the fields of a Rows, or of a Method below: plain values
    _options: dict[str, Any]
    _method: dict[str, Any]
    _constants: dict[str, Any]  # of the information criteria, if there are any
    _only: str | None = None  # the criterion whose winner alone was sought
    _interrupted: bool = False
    _validated: dict[bytes, tuple[pd.DataFrame, float]] = field(default_factory=dict)
    _unsearched: frozenset[int] = frozenset()  # the possible sizes that were not asked for

    def __getitem__(self, size: int) -> Subset:
        return self.subsets[size]

    def __iter__(self) -> Iterator[int]:
        return iter(self.subsets)

    def __len__(self) -> int:
        return len(self.subsets)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each size.

        The columns are ``selected``, ``redundancy`` and ``min_r2``; with one response and a known
        n, ``adj_r2``, ``cp``, ``aic`` and ``bic``; then ``optimal`` and ``gap``.
        """
        rows = [
            {
                "selected": subset.selected,
                "redundancy": subset.redundancy,
                "min_r2": subset.min_r2,
                **self._criteria(subset),
                "optimal": subset.optimal,
                "gap": np.nan if subset.gap is None else subset.gap,
            }
            for subset in self.subsets.values()
        ]
        return pd.DataFrame(rows, pd.Index(self.subsets, name="size"))

    def choose(
        self, by: str = "bic", *, folds: Any = 10, seed: int = 0, one_se: bool = False
    ) -> Subset:
        """Return the subset of the size that a criterion prefers. Ties go to the smaller.

        Parameters
        ----------
        by : {"bic", "aic", "cp", "adj_r2", "cv"}
            Only "cv" serves several responses and interdependence analysis. With factors,
            "aic" and "bic" weigh every subset after an exact search, and warn if the winner is
            not the best of its size. The others choose among the rows of the table.
        folds, seed
            As in :meth:`cross_validate`.
        one_se : bool
            With "cv", take the smallest size whose error is within one standard error of the
            least (Breiman et al. 1984).

        Warns
        -----
        DataWarning
            If the rule finds no stopping point: it takes the largest size searched though there
            are larger ones, or, without responses, more than two thirds of the largest. The error
            of the variables left out seldom levels off, so :meth:`smallest` serves better there.
        """
        self._check_rule(check_option(by, option("by"), RULES))
        if by == "cv":
            best = self[cv.chosen_size(self._validate(folds, seed, None)[0], one_se)]
            self._notice_no_stop(by, best)
            return best
        if one_se:
            raise ValueError(f"{option('one_se')} needs {option('by', 'cv')}: give both or neither")
        best = self._least(by)
        if by in ("aic", "bic") and self._constants["grouped"] and best.optimal and not self._only:
            best = self._or_fewer_dummies(by, best)
        self._notice_doubts(by, best)
        self._notice_no_stop(by, best)
        return best

    def smallest(self, value: float, of: str = "criterion") -> Subset:
        """Return the smallest subset that reaches `value`.

        Parameters
        ----------
        value : float
            Above 0, and at most 1.
        of : {"criterion", "variance"}
            What must reach it. The criterion is the mean R^2 of the responses, or for minimax
            their least. "variance" is the share of their total variance that is kept,
            ``rm ** 2``; without responses it counts the selected variables as kept in full.

        Raises
        ------
        ValueError
            If no size reaches the value. The message gives the best there is.

        Examples
        --------
        >>> from modern import Moments, best_by_size
        >>> r = Moments.from_matrix([[1, 0.5, 0.2], [0.5, 1, 0.6], [0.2, 0.6, 1]], names="abc")
        >>> best_by_size(r).smallest(0.5).selected
        ('a', 'c')
        >>> best_by_size(r).smallest(0.5, of="variance").selected
        ('b',)
        """
        if self._only:
            raise ValueError(f"only the best size by {self._only} was sought: search without `by`")
        return Goal(value, of, self._options).smallest(self.subsets, self._unsearched)

    def cross_validate(
        self, folds: Any = 10, seed: int = 0, *, progress: Callable[[Progress], None] | None = None
    ) -> pd.DataFrame:
        """Repeat the search without each fold in turn, and predict the fold.

        Parameters
        ----------
        folds : int, array of shape (n,), iterable of (train, test), or splitter
            How many folds to draw (at most one for each row); or each row's fold; or the
            positions of the rows that each fold fits and predicts, as scikit-learn gives them; or
            one of its splitters that needs neither a target nor groups.
        seed : int
            Fixes the draw.
        progress : callable, optional

        Returns
        -------
        DataFrame
            For each size ``cv``, the mean squared error of the responses (for minimax, of the
            worst), and its standard error between folds ``cv_se``. They are shares of each
            response's variance unless ``standardize=False``, so ``1 - cv`` is a held-out R^2. A
            level of a factor that only the fold has is predicted as another level. ``cv_se`` takes
            the folds as independent, which overlapping ones are not, and is NaN for one fold.
        """
        self._check_rule("cv")
        table, unit = self._validate(folds, seed, progress)
        return table * unit

    def _validate(self, folds: Any, seed: int, progress: Report) -> tuple[pd.DataFrame, float]:
        if isinstance(rows := self._source(), Moments):
            raise ValueError(
                "cross-validation needs the rows in memory: give the table and not its moments, "
                "and call .compute() on one of Dask's"
            )
        folds = make_folds(rows, folds, seed)
        if (key := fingerprint(folds)) not in self._validated:
            method = replace(Method(**self._method), top=1)
            found = cv.cross_validate(rows, self._options, method, list(self), folds, progress)
            self._validated[key] = found
        return self._validated[key]

    def _criteria(self, subset: Subset) -> dict[str, float]:
        if not self._constants:
            return {}
        fit = subset.redundancy, subset._outline()[1]
        rules = information.INFORMATION
        return {by: float(information.criterion(self._constants, by, *fit)) for by in rules}

    def _score(self, by: str, r2: Any, columns: Any) -> Any:
        """Return the criterion, signed so that less is better."""
        value = information.criterion(self._constants, by, r2, columns)
        return -value if by == "adj_r2" else value

    def _check_rule(self, by: str) -> None:
        if self._only not in (None, by):
            raise ValueError(
                f"only the best size by {self._only} was sought: to use {by}, search without `by`"
            )
        if by != "cv":
            one_response = next(iter(self.subsets.values()))._one_response
            information.check_defined(by, one_response, self._constants.get("n"))

    def _least(self, by: str) -> Subset:
        subsets = list(self.subsets.values())
        r2, columns = np.array([subset._outline() for subset in subsets]).T
        scores = self._score(by, r2, columns)
        if np.isnan(scores).all():
            why = "all the candidates together fit" if by == "cp" else "every subset fits"
            raise ValueError(
                f"{by} is undefined, as {why} exactly: give more rows, or {information.use_cv()}"
            )
        near = np.flatnonzero(scores <= np.fmin.reduce(scores) + _NEAR)
        if len(near) == 1 or r2[near[0]] == 1:  # no larger subset improves on an exact fit
            return subsets[near[0]]
        # So close a choice must follow the last digits of the values that the table shows.
        scores = self._score(by, [subsets[i].redundancy for i in near], columns[near])
        return subsets[near[np.argmin(scores)]]

    def _notice_doubts(self, by: str, best: Subset) -> None:
        """Point out a criterion that cannot be trusted, or that prefers the empty model."""
        known, score = self._constants, self._score(by, *best._outline())
        information.notice_saturation(known, by)
        information.notice_gaps(known, by)
        if known["may_be_empty"] and self._score(by, 0.0, 0) < score:
            warn(f"by {by}, selecting nothing at all would be better than any of these subsets")

    def _notice_no_stop(self, by: str, best: Subset) -> None:
        """Warn if the choice was made by the end of the sizes, and not by the rule."""
        size, largest = len(best.selected), max(self)
        if self._options["responses"] is None:
            # An exact fit ends the sizes early, and is a stopping point if it leaves out enough.
            most = size + len(best.r2) if best.loss == 0 else largest
            if 3 * size > 2 * most and len(self) > 1:
                hint = by_place(
                    python="`.smallest(0.7, of='variance')`",
                    command="--smallest 0.7 --of variance",
                    case="a size",
                )
                warn(
                    f"{by} found no stopping point: it keeps {size} variables, where the most "
                    f"tried was {largest}, as the error of the rest goes on falling. To keep few, "
                    f"say how much they must explain, as with {hint}"
                )
        elif size == largest and size + 1 in self._unsearched and best.loss > 0:
            warn(
                f"{by} found no stopping point: it chose {size}, the largest size tried, "
                "so try larger ones too"
            )

    def _or_fewer_dummies(self, by: str, best: Subset) -> Subset:
        """Search again, for the least AIC or BIC among all subsets of these sizes."""
        with quietly():
            problem = pose(self._source(), **self._options, whole_matrix=True)
        charge = penalty(by, self._constants["n"])
        found, _ = Method(**self._method).subsets(problem, list(self), None, charge)
        rival = next(iter(found.values()))
        if not self._score(by, *rival._outline()) < self._score(by, *best._outline()) - 1e-9:
            return best
        warn(
            f"the subset with the least {by} is not in the table: it fits less well than the best "
            "of its size, but has fewer dummies"
        )
        return rival

    def _source(self) -> Rows | Moments:
        return self._data if isinstance(self._data, Moments) else Rows(**self._data)

    def _fields(self) -> dict[str, Any]:
        return {"sizes": self.to_frame().reset_index().to_dict("records"), "subsets": self.subsets}

    def _shown(self) -> pd.DataFrame:
        frame = self.to_frame()
        frame["selected"] = frame.pop("selected").map(joined)
        unneeded = frame["optimal"].all() or frame["gap"].isna().all()
        frame = frame.drop(columns=["optimal", *["gap"] * int(unneeded)])
        return as_r2(frame) if next(iter(self.subsets.values()))._one_response else frame

    def _headline(self) -> str:
        which = f"by {self._only}" if self._only else "of each size"
        if all(subset.optimal for subset in self.subsets.values()):
            return f"The best subset {which}, proved optimal"
        return f"The best subset found {which}, without proof"
