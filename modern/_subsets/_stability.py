"""Would another sample choose the same subset? The search, repeated on bootstrap resamples."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from modern._data._arguments import check_count, reusable
from modern._data._messages import option, quietly, warn
from modern._data._moments import Moments
from modern._data._numbers import Indices
from modern._results import Result, joined
from modern._subsets._columns import Rows
from modern._subsets._describe import fit_of
from modern._subsets._partial import Partial
from modern._subsets._problem import Problem, pose, read
from modern._subsets._progress import Progress
from modern._subsets._responses import takes_any_response
from modern._subsets._results import Subset
from modern._subsets.sizes._best_by_size import search_by_size
from modern._subsets.sizes._folds import as_labels
from modern._subsets.sizes._method import Method, Report
from modern._subsets.sizes._repeats import Repeats

MAX_RESAMPLES = 100_000
_SERIAL_CORRELATION = 0.3  # the median over the columns, above which rows are not independent
_MIN_BLOCKS = 5


@dataclass(frozen=True, eq=False, repr=False)
class Stability(Result):
    """How often each variable, and each subset, is selected in resamples of the rows.

    Attributes
    ----------
    best : Subset
        What the data themselves select.
    frequency : Series
        For each variable that can be selected, the share of resamples that select it. The
        commonest come first.
    subsets : DataFrame
        Every subset that a resample selected, the commonest first: ``selected``, its
        ``frequency``, and its ``redundancy``, ``min_r2`` and ``loss`` in the data themselves.
    resamples : int

    Notes
    -----
    A low frequency need not mean a poor choice: two variables that can stand in for each other
    share their frequency. Compare the fit of the `subsets` with that of `best` to see whether the
    choice among them matters.
    """

    best: Subset
    frequency: pd.Series
    subsets: pd.DataFrame
    resamples: int
    _measure: str = "redundancy"  # the column of `subsets` that the search goes by

    def to_frame(self) -> pd.DataFrame:
        """Return each variable's frequency, and whether it is in `best`."""
        in_best = [name in self.best.selected for name in self.frequency.index]
        return self.frequency.to_frame().assign(selected=in_best)

    def _shown(self) -> pd.DataFrame:
        frame = self._ever_selected()
        marks = frame["selected"].map({True: "yes", False: ""})
        return frame.assign(frequency=frame["frequency"].map("{:.3f}".format), selected=marks)

    def _ever_selected(self) -> pd.DataFrame:
        frame = self.to_frame()
        return frame[frame["selected"] | (frame["frequency"] > 0)]

    def _fields(self) -> dict[str, Any]:
        return super()._fields() | {"subsets": self.subsets.to_dict("records")}

    def _headline(self) -> str:
        return f"Selected: {joined(self.best.selected)}\n{self._verdict()}"

    def _same(self) -> float:
        """Return the share of the resamples that select `best` itself."""
        is_same = [{*selected} == {*self.best.selected} for selected in self.subsets["selected"]]
        return float(self.subsets["frequency"][is_same].sum())

    def _verdict(self) -> str:
        shares, measure, same = self.subsets["frequency"], self._measure, self._same()
        name = "R2" if self.best._one_response and measure != "loss" else measure
        return (
            f"The same subset is selected in {round(same * self.resamples):,} of "
            f"{self.resamples:,} resamples, which give {len(shares):,} different subsets.\n"
            f"In the data themselves, the resamples' choices have a mean "
            f"{name.replace('min_r2', 'minimum R2')} of {shares @ self.subsets[measure]:.4f}, "
            f"against {getattr(self.best, measure):.4f}."
        )


@takes_any_response
def stability(
    data: Any,
    size: int,
    resamples: int = 200,
    seed: int = 0,
    *,
    block: int | Iterable[Any] | None = None,
    criterion: str = "redundancy",
    responses: Any = None,
    include: Any = (),
    exclude: Any = (),
    terms: str = "linear",
    standardize: bool = True,
    weights: Any = None,
    intercept: bool = True,
    groups: Mapping[Any, Any] | None = None,
    per_group: Any = None,
    missing: str | None = None,
    method: str = "exact",
    switch: int = 0,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Stability:
    """Repeat the search on rows drawn with replacement, and count what it selects.

    The arguments not listed here are those of :func:`best_by_size`.

    Parameters
    ----------
    data : table
        The rows themselves, not their moments.
    size : int
    resamples : int
        How many to draw, up to 100,000. With ``missing="em"`` each is estimated afresh.
    seed : int
        Fixes the draws.
    block : int, or array of shape (n,), optional
        For a time series, the length of the runs of consecutive rows to draw: they start anywhere,
        and wrap around at the end. Or a label for each row, such as its month or its subject, so
        that the rows of a label are drawn together. By default single rows are drawn, with a
        warning if neighbouring rows are much alike.
    time_limit : float, optional
        Seconds for each search.

    Returns
    -------
    Stability

    References
    ----------
    D. N. Politis and J. P. Romano, A circular block-resampling procedure for stationary data, 1992.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=(100, 5))
    >>> x[:, 4] += 2 * x[:, 1]
    >>> stability(x, 1, resamples=20, responses=4).frequency.to_dict()
    {1: 1.0, 0: 0.0, 2: 0.0, 3: 0.0}
    """
    options = {
        "criterion": criterion,
        "responses": responses,
        "include": include,
        "exclude": exclude,
        "terms": terms,
        "standardized": standardize,
        "intercept": intercept,
        "groups": groups,
        "per_group": per_group,
    }
    search = Method(method, time_limit=time_limit, threads=threads, switch=switch)
    options |= {role: reusable(options[role]) for role in ("responses", "include", "exclude")}
    rows = read(data, weights, terms, options["responses"], options["exclude"], False, missing)
    resampling = Resampling(rows, resamples, seed, block)
    sizes = search_by_size(rows, [check_count(size, "size", 1)], options, search, progress=progress)
    if sizes._interrupted:
        raise KeyboardInterrupt
    return resampling.repeat(sizes[max(sizes)], sizes._options, search, progress)


class Resampling:
    """How the rows are to be drawn. It is checked before any search."""

    def __init__(self, rows: Rows | Moments, resamples: int, seed: int, block: Any) -> None:
        if isinstance(rows, Moments):
            raise ValueError(
                "resampling needs the rows in memory: give the table and not its moments, "
                "and call .compute() on one of Dask's"
            )
        self.count = check_count(resamples, option("resamples"), 1, MAX_RESAMPLES)
        self.seed = check_count(seed, option("seed"), 0)
        self.rows, self.draw = rows, _drawing(rows, block)

    def repeat(
        self, best: Subset, options: dict[str, Any], method: Method, progress: Report
    ) -> Stability:
        """Repeat on each resample the search that found `best`."""
        repeats = Repeats(options, replace(method, top=1), "resamples", self.count, progress)
        rng, sizes = np.random.default_rng(self.seed), [len(best.selected)]
        tally: Counter[tuple[int, ...]] = Counter()
        with quietly():
            whole = pose(self.rows, **options)
            for _ in range(self.count):
                _, [fit] = repeats.search(self.rows, self.draw(rng), sizes, whole.targets)
                tally[tuple(sorted(fit.chosen))] += 1
        repeats.notice_doubts()
        measure = "min_r2" if whole.criterion == "minimax" else "redundancy"
        measure = measure if whole.standardized or whole.one_response else "loss"
        tables = _frequency(whole, tally), _subsets(whole, tally)
        return Stability(best, *tables, self.count, measure)


def _frequency(whole: Problem, tally: Counter[tuple[int, ...]]) -> pd.Series:
    counts = np.zeros(len(whole.names))
    for chosen, count in tally.items():
        counts[list(chosen)] += count
    available = sorted([*whole.include, *whole.candidates])
    names = pd.Index(whole.named(available), tupleize_cols=False)
    shares = pd.Series(counts[available] / tally.total(), names, name="frequency")
    return shares.sort_values(ascending=False, kind="stable")


def _subsets(whole: Problem, tally: Counter[tuple[int, ...]]) -> pd.DataFrame:
    rows = [
        {"selected": whole.named(chosen), "frequency": count / tally.total()}
        | fit_of(Partial.given(whole, chosen))
        for chosen, count in tally.items()
    ]
    return pd.DataFrame(rows).sort_values(
        ["frequency", "loss"], ascending=[False, True], ignore_index=True
    )


def _drawing(rows: Rows, block: Any) -> Callable[[np.random.Generator], Indices]:
    """Return a function that draws the positions of one resample."""
    n = len(rows.values)
    if block is None:
        _notice_serial_correlation(rows)
    if block is None or isinstance(block, Integral):
        why = f", so that there are at least {_MIN_BLOCKS} blocks"
        most = max(n // _MIN_BLOCKS, 1)
        length = check_count(1 if block is None else block, option("block"), 1, most, why)
        count, run = -(-n // length), np.arange(length)
        return lambda rng: (rng.integers(n, size=(count, 1)) + run).ravel()[:n] % n
    kept = np.ones(n, dtype=bool) if rows.kept is None else rows.kept
    labels = as_labels(block, len(kept))
    if labels is None:
        raise ValueError(
            f"block must be a length, or a label for each of the {len(kept)} rows, with no gaps"
        )
    codes, distinct = pd.factorize(labels[kept])
    if (count := len(distinct)) < _MIN_BLOCKS:
        raise ValueError(f"block has {count} different labels: give at least {_MIN_BLOCKS}")
    return lambda rng: np.repeat(np.arange(n), rng.multinomial(count, [1 / count] * count)[codes])


def _notice_serial_correlation(rows: Rows) -> None:
    """Warn if each row is like the next, since single rows then overstate the stability."""
    table = pd.DataFrame(rows.values)
    with np.errstate(all="ignore"):
        z = (table - table.mean()) / table.std()
        typical = (z * z.shift()).mean().dropna().median()
    if typical > max(_SERIAL_CORRELATION, 3 / np.sqrt(len(table))):
        warn(
            f"neighbouring rows are alike (their median correlation is {typical:.2f}), so the "
            f"choice may look more stable than it is: for a time series, give {option('block')}"
        )
