"""A response and its candidate terms, from a table, a formula or moments."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from modern._data._arguments import check_apart, positions
from modern._data._design import Design, check_size, design, holders_of_margins, known_columns
from modern._data._factors import as_factor, is_factor
from modern._data._formula import Formula, bare
from modern._data._formula_syntax import Node
from modern._data._frames import as_frame
from modern._data._messages import by_place, option, warn
from modern._data._moments import Moments
from modern._data._numbers import Floats, Indices, Name, Names
from modern._data._precision import is_constant, precision_of
from modern._data._response import (
    check_missing,
    complete_rows,
    is_formula,
    plain_formula,
    read_once,
    take_out,
    warn_incomplete,
)
from modern._data._scaling import reciprocal
from modern._data._tables import as_table, as_vector, as_weights, names_of

_ROOT_PRECISION = 5e-8  # a square root of correlations has half their digits


@dataclass(frozen=True)
class Problem:
    """Each term has a run of columns: one for a number, more for a factor."""

    x: Floats
    y: Floats
    weights: Floats | None  # all positive
    intercept: bool
    precision: Floats  # of each column, and lastly of y
    terms: Names
    starts: Indices  # the first column of each term, and lastly the number of columns
    names: Names  # of the columns of x
    columns: Names  # of the user's table
    response: Name | None
    n: int
    rows: pd.Index | None = None  # None for moments: x and y then only have the right products
    means: Floats | None = None  # for moments with an intercept: of x and y, or NaN if unknown
    incomplete: int = 0
    levels: dict[Name, tuple[str, ...]] = field(default_factory=dict)
    # With no intercept each factor has a column for its reference level, used only if needed.
    spare: frozenset[int] = frozenset()
    formula: Formula | None = None
    memory: dict[str, Any] | None = None  # what the formula learnt from the rows
    factors: frozenset[Node] = frozenset()  # those of the formula's variables that are factors

    def span(self, term: int) -> range:
        """Return the columns of a term."""
        return range(self.starts[term], self.starts[term + 1])

    def relied_on(self, terms: Sequence[int]) -> dict[int, list[int]]:
        """Return, for a formula of these terms, the terms that each one's contrasts rely on."""
        parts = [self.formula.parts[j] for j in terms] if self.formula and self.factors else []
        found = enumerate(holders_of_margins(parts, self.factors))
        return {terms[j]: [terms[k] for k in held.values()] for j, held in found if held}

    def owners(self, columns: list[int]) -> Indices:
        """Return the term that each column belongs to."""
        return np.searchsorted(self.starts, columns, side="right") - 1


def pose(
    X: Any,
    y: Any,
    *,
    weights: Any,
    missing: str | None,
    intercept: bool = True,
    exclude: Any = (),
    for_search: bool = True,
    **for_formula: Any,
) -> Problem:
    """Return the problem for a table or moments, and a response in any of its forms."""
    check_missing(missing)
    if isinstance(X, str):
        raise ValueError("the data are text: give the table first, and then the formula")
    given = [name for name, value in for_formula.items() if value is not None]
    if isinstance(X, Moments):
        if given := given + ["weights"] * (weights is not None):
            raise ValueError(f"a matrix has no rows, so {option(given[0])} needs the raw data")
        return _pose_moments(X, y, intercept, exclude)
    frame = read_once(X, y=y, weights=weights)
    if is_formula(y, frame.columns):
        options = {"weights": weights, "missing": missing, "every_level": for_search, **for_formula}
        return from_formula(frame, y if intercept else f"{y} - 1", **options)
    if given:
        raise ValueError(f"{option(given[0])} needs a formula: give one, such as 'y ~ .'")
    return from_table(frame, y, weights, intercept, exclude, missing)


def _pose_moments(moments: Moments, y: Any, intercept: bool, exclude: Any) -> Problem:
    names = moments.names
    if is_formula(y, names):
        refusal = (
            "moments give no transformations, factors or interactions: "
            "use a formula of plain names, or the raw data"
        )
        return from_moments(moments, *plain_formula(y if intercept else f"{y} - 1", names, refusal))
    if isinstance(y, Iterable) and not isinstance(y, str):
        raise ValueError("with moments, y is the name of one of their variables: give that")
    response, barred = positions([y], names, "y"), positions(exclude, names, "exclude")
    check_apart(names, y=response, exclude=barred)
    terms = tuple(name for j, name in enumerate(names) if j not in (*response, *barred))
    problem = from_moments(moments, names[response[0]], terms, intercept)
    return replace(problem, columns=tuple(name for name in names if name != problem.response))


def from_table(
    frame: pd.DataFrame, y: Any, weights: Any, intercept: bool, exclude: Any, missing: str | None
) -> Problem:
    """Make each other column a term, except the excluded, which may hold anything."""
    frame, roles = take_out(frame, y=y, weights=weights)
    columns = names_of(frame)
    barred = set(positions(exclude, columns, "exclude"))
    kept = [j for j in range(len(columns)) if j not in barred]
    terms = tuple(columns[j] for j in kept)
    table = frame.iloc[:, kept] if barred else frame
    if not (complete := complete_rows(missing, X=table, **roles)).all():
        table, roles = table[complete], {role: values[complete] for role, values in roles.items()}
    factors = [j for j, kind in enumerate(table.dtypes) if is_factor(kind)]
    x, precision = _numbers(table, factors, some=bool(columns))
    criterion = as_frame(roles["y"])
    response = as_vector(criterion, x, "y")
    w = None if weights is None else as_weights(roles["weights"], x)
    if isinstance(name := roles["y"].name, str) and name in terms:
        warn(
            f"{name!r} is both the response and a column of X: drop it from X unless that is meant"
        )
    rows = slice(None) if w is None or w.all() else w > 0
    x, response, w = x[rows], response[rows], None if w is None else w[rows]
    precision = np.append(precision, precision_of(criterion, response[:, None]))
    starts, name = np.arange(len(terms) + 1), name if isinstance(name, str) else None
    fields = (precision, terms, starts, terms, columns, name, len(x), table.index[rows])
    plain = Problem(x, response, w, intercept, *fields, incomplete=int((~complete).sum()))
    return _with_factors(plain, {j: table.iloc[rows, j] for j in factors}) if factors else plain


def _numbers(table: Any, factors: list[int], some: bool) -> tuple[Floats, Floats]:
    """Return the checked columns and their precision. A factor stands in as its codes."""
    if factors:
        table = table.copy(deep=False)
        for j in factors:
            table.isetitem(j, table.iloc[:, j].cat.codes.to_numpy(float))
    if some and not table.shape[1]:
        return as_table(np.zeros(len(table)), "X")[0][:, :0], np.empty(0)
    x = as_table(table, "X")[0]
    return x, precision_of(table, x)


def _with_factors(plain: Problem, columns: dict[int, pd.Series]) -> Problem:
    factors = {j: as_factor(column, plain.terms[j]).present() for j, column in columns.items()}
    widths = np.ones(len(plain.terms), dtype=np.intp)
    widths[list(factors)] = [len(factor.levels) - plain.intercept for factor in factors.values()]
    check_size(plain.n, int(widths[list(factors)].sum()), 0)
    blocks, names = [], list[Name]()
    for j, term in enumerate(plain.terms):
        if j in factors:
            block, endings = factors[j].columns(every_level=not plain.intercept)
            blocks.append(block)
            names += [f"{term}{ending}" for ending in endings]
        else:
            blocks.append(plain.x[:, j : j + 1])
            names.append(term)
    starts = np.r_[0, widths.cumsum()]
    return replace(
        plain,
        x=np.hstack(blocks),
        precision=np.repeat(plain.precision, np.r_[widths, 1]),
        starts=starts,
        names=tuple(names),
        levels={plain.terms[j]: factor.levels for j, factor in factors.items()},
        spare=frozenset(() if plain.intercept else starts[list(factors)].tolist()),
    )


def from_formula(
    frame: pd.DataFrame, formula: str, *, every_level: bool, **options: Any
) -> Problem:
    """Make the terms of a formula, on its complete rows. The options are those of `design`."""
    made = design(frame, formula, every_level=every_level, **options)
    model, labels = made.formula, {str(name): name for name in names_of(frame)}
    if len(made.y) < 2:
        raise ValueError("only one row can be used: check the gaps, the weights and any filter")
    for note in model.notes:
        warn(note)
    if made.incomplete:
        warn_incomplete(made.incomplete, len(frame))
    lone = _lone_columns(model, labels)
    widths = pd.Series([column.term for column in made.columns], dtype=object).value_counts()
    starts = np.cumsum([0, *(widths.get(term, 0) for term in model.terms)])
    alone = [j for j, term in enumerate(model.parts) if len(term) == 1 and made.is_factor(term[0])]
    return Problem(
        x=made.x,
        y=made.y,
        weights=made.weights,
        intercept=made.intercept,
        precision=_precision(made, frame, labels),
        terms=tuple(lone.get(term, term) for term in model.terms),
        starts=starts,
        names=tuple(lone.get(column.name, column.name) for column in made.columns),
        columns=tuple(labels.values()),
        response=made.response,
        n=len(made.y),
        rows=frame.index[made.rows],
        incomplete=made.incomplete,
        levels={labels.get(name, name): levels for name, levels in made.levels.items()},
        spare=frozenset(starts[alone].tolist() if every_level and not made.intercept else ()),
        formula=model,
        factors=frozenset(node for term in model.parts for node in term if made.is_factor(node)),
        memory={"columns": known_columns(frame), **made.memory},
    )


def _lone_columns(model: Formula, labels: dict[str, Any]) -> dict[str, Any]:
    """Return the frame's own label for each term that is just one of its columns."""
    return {
        term: labels[parts[0].value]
        for term, parts in zip(model.terms, model.parts, strict=True)
        if len(parts) == 1 and parts[0].kind == "name"
    }


def _precision(made: Design, frame: pd.DataFrame, labels: dict[str, Name]) -> Floats:
    """A column of the table keeps its precision, also within levels. Arithmetic is in doubles."""
    values = np.column_stack([made.x, made.y])
    precision = precision_of(values, values)
    numeric = [[name for name, level in column.parts if level is None] for column in made.columns]
    for j, names in enumerate([*numeric, [bare(made.formula.left)]]):
        if len(names) == 1 and names[0] in labels and frame[labels[names[0]]].dtype != np.float64:
            precision[j] = precision_of(frame[[labels[names[0]]]], values[:, j : j + 1])[0]
    return precision


def from_moments(moments: Moments, response: Name, terms: Names, intercept: bool) -> Problem:
    """Make a few rows that have the moments' sums of squares and products, and so their fits."""
    if not (n := moments.n):
        hint = by_place(python="give Moments.from_matrix `n`", command="give --n", case="give `n`")
        raise ValueError(f"a regression needs the number of observations: {hint}")
    if moments.mean is None and not intercept:
        hint = by_place(python="keep the intercept", command="omit --no-intercept", case="keep it")
        raise ValueError(
            "a matrix without means gives no regression through the origin: "
            f"give the means and standard deviations too, or raw data, or {hint}"
        )
    used = list(positions([*terms, response], moments.names, "the regression"))
    if (counts := moments._pair_counts) is not None and (counts.diagonal()[used] < n).any():
        raise ValueError(
            "moments from EM give no valid tests, since some values were never observed: "
            "give the rows, with missing='drop'"
        )
    sd = moments.std[used]
    means = np.full(len(used), np.nan) if moments.mean is None else moments.mean[used]
    held = np.broadcast_to(moments._precision, len(moments.names))[used]
    sd = np.where(is_constant(means, sd, held), 0.0, sd)
    root = _root(moments.correlation[np.ix_(used, used)], n) * (sd * np.sqrt(n - 1))
    rows = np.vstack([root, np.zeros(len(used)) if intercept else means * np.sqrt(n)])
    offset = np.nan_to_num(means) * reciprocal(sd) * intercept
    precision = np.maximum(_ROOT_PRECISION, held * np.hypot(1.0, offset))
    fields = (precision, terms, np.arange(len(used)), terms, moments.names, response, n)
    known = means if intercept else None
    return Problem(rows[:, :-1], rows[:, -1], None, intercept, *fields, means=known)


def _root(correlation: Floats, n: int) -> Floats:
    values, vectors = np.linalg.eigh(correlation)
    kept = values > 1e-12 * len(values)
    if n <= kept.sum():
        raise ValueError(
            f"{n} observations cannot give a matrix of rank {kept.sum()}: check {option('n')}"
        )
    return (vectors * np.sqrt(np.where(kept, values, 0.0))).T
