"""Main programs that feed a file to each port and print its results.

OURS throughout. idep, G02DDF and Duncan and Dunn's selection have no printout of their own, so
theirs follow the way that their sources display results.
"""

from collections.abc import Callable
from itertools import combinations
from math import comb
from typing import Any, Protocol

from legacy import iml
from legacy._numbers import Real, SingularError
from legacy._runtime import Array, Matrix, Ref
from legacy.algol import comb1, idep, idepstep, onestep, outrepr
from legacy.genstat import print_theophania, theophania
from legacy.nag import example_program, g02ddf, g02eef
from legacy.nag._example import print_steps
from legacy.nag._fortran import edit_e, write

STEPS_AN_HOUR = 1e10
"""Passes through a port's innermost loop: an order of magnitude, good only for a warning."""

_CAUSES = {
    1: "there is only one row: give more rows",
    2: "a weight is negative: make every weight 0 or more",
    3: "no degrees of freedom are left for error: give more rows, or fewer predictors",
    5: "a predictor depends on the others: leave it out",
}

Allow = Callable[[float], None]
Names = list[str] | None


class Source(Protocol):
    """A user's file. `names` and `n` are known once :meth:`rows` has been called.

    `real` is the type to compute in, which the numbers of the rows have.
    """

    is_matrix: bool
    names: list[str]
    n: int | None
    real: Callable[[Any], Real]

    def text(self) -> str: ...
    def rows(self) -> list[list[Real]]: ...
    def numbers(self, given: Names, flag: str) -> list[int]: ...


def run_idep(source: Source, allow: Allow, size: int, sq: bool = False, prod: bool = False) -> None:
    def order(n: int) -> int:
        return n + n * sq + comb(n, 2) * prod

    rows = source.rows()
    n = len(source.names)
    if source.is_matrix:
        n = next((k for k in range(n + 1) if order(k) == n), 0)
        if not n:
            raise ValueError("the matrix does not hold these terms: check --sq and --prod")
    _check_size(size, 1, n - 1)
    allow(
        min(comb(n, size), 10**30) * n * (order(n) + order(size) ** 2) + len(rows) * order(n) ** 2
    )
    if not source.is_matrix:
        rows = [
            [*x, *(a * a for a in x if sq), *(a * b for a, b in combinations(x, 2) if prod)]
            for x in rows
        ]
    optind, res = Array(1, size), Array(0, n)
    idep(n, size, _packed(iml.correlation(_products(source, rows))), sq, prod, comb1, optind, res)
    _print_key(source.names[:n])
    if res.peek(0) is None:
        print("optind and res were not assigned: no subset brings every residual below 1 (I4).")
    else:
        print(f"optind[1:{size}] = {list(optind)}")
        print(f"res[0:{n}] = [{', '.join(f'{residual:.4f}' for residual in res)}]")


def run_idepstep(
    source: Source,
    allow: Allow,
    size: int,
    include: Names = None,
    back_to: int | None = None,
    standardize: bool = True,
    table1: bool = False,
) -> None:
    rows = source.rows()
    p, obligatory = len(source.names), source.numbers(include, "--include")
    _check_size(size, max(len(obligatory), 1), p)
    _check_size(back_to := size if back_to is None else back_to, 0, size, "--back-to")
    allow((len(rows) + 4 * size) * p * p)
    a, nr = _products(source, rows), Array.of(range(1, p + 1))
    ind = Array.of([len(obligatory), *(int(i in obligatory) for i in nr), size, back_to], lower=0)
    a = iml.correlation(a) if standardize else a
    _print_key(source.names)
    idepstep(p, _packed(a), nr, ind, 1e-10, onestep, outrepr, table1=table1)


def run_g02eef(
    source: Source,
    allow: Allow,
    response: Names = None,
    include: Names = None,
    exclude: Names = None,
    weights: Names = None,
    fin: float | None = None,
    mean: bool | None = None,
) -> None:
    if response is None:
        if include or exclude or weights or fin is not None or mean is not None:
            raise ValueError("these options are for a table: add --response")
        try:
            return example_program(source.text(), source.real)
        except ValueError as error:
            raise ValueError(
                f"{error} (or, if this is an ordinary table, add --response)"
            ) from None
    x, y, wt, columns = _regression(source, allow, response, weights)
    forced, ignored = source.numbers(include, "--include"), source.numbers(exclude, "--exclude")
    if set(forced) & set(ignored) or not set(forced) <= set(columns):
        raise ValueError("a column in --include has another role too: keep it in one")
    isx = Array.of(2 if j in forced else int(j not in ignored) for j in columns)
    names = [source.names[j - 1] for j in columns]
    return print_steps(
        "Z" if mean is False else "M",
        "W" if weights else "U",
        x,
        names,
        isx,
        y,
        wt,
        2.0 if fin is None else fin,
    )


def run_g02ddf(
    source: Source, allow: Allow, response: Names, weights: Names = None, mean: bool = True
) -> None:
    x, y, wt, columns = _regression(source, allow, response, weights)
    n, m, ip = x.rows, x.cols, x.cols + mean
    q, rss, idf, ifail = Matrix(n, ip + 2), Ref(), Ref(), Ref(1)
    names = Array.of(source.names[j - 1] for j in columns)
    g02eef(
        Ref(0), "M" if mean else "Z", "W" if weights else "U", n, m, x, n, names, Array.of([2] * m),
        ip, y, wt, 0.0, Ref(), Ref(), Ref(), Ref(), Array(1, ip), Ref(), rss, idf, Ref(),
        Array(1, ip), Array(1, ip), q, n, Array(1, ip + 1), Array(1, 2 * ip), ifail,
    )  # fmt: skip
    if ifail.value != 6:  # with every variable forced, 6 says only that none is free
        error = SingularError if ifail.value == 5 else ValueError
        raise error(f"G02EEF ended with IFAIL = {ifail.value}, because {_CAUSES[ifail.value]}")
    b, se, cov = Array(1, ip), Array(1, ip), Array(1, ip * (ip + 1) // 2)
    g02ddf(
        n,
        ip,
        q,
        n,
        rss,
        idf,
        b,
        se,
        cov,
        Ref(),
        Ref(),
        Array(1, ip * (ip + 2)),
        0.0,
        Array(1, 1),
        Ref(0),
    )
    write("Residual sum of squares = " + edit_e(rss.value, 13, 4))
    write(f"Degrees of freedom = {idf.value:4d}")
    write()
    write(f"{'Variable':<16}{'Estimate':>16}{'Standard error':>16}")
    for name, estimate, error in zip([*["(mean)"] * mean, *names], b, se, strict=True):
        write(f"{name:<16}{edit_e(estimate, 16, 4)}{edit_e(error, 16, 4)}")


def run_theophania(source: Source, allow: Allow, response: Names, repairs: str = "") -> Any:
    x, y, _, columns = _regression(source, allow, response, None)
    names, chosen = [source.names[j - 1] for j in columns], repairs.replace(",", " ").split()
    structures = theophania(zip(*x, strict=True), y, names, repairs=chosen)
    print_theophania(structures)
    return structures


def run_iml(
    source: Source,
    allow: Allow,
    size: int,
    response: Names = None,
    criterion: str = "redundancy",
    switch: int = 0,
) -> None:
    rows = source.rows()
    p, IY = len(source.names), source.numbers(response, "--response")
    _check_size(size, 1, p - (len(IY) or 1))
    _check_size(switch, 0, p, "--switch")
    trials = sum(comb(size, k) * comb(p - size, k) for k in range(switch + 1))
    allow((len(rows) + size * (size * min(trials, 10**30) + 2 * p)) * p * p)
    P = iml.correlation(_products(source, rows))
    steps = iml.forward_selection(
        P, size, IY=IY or None, n=source.n, criterion=criterion, order=switch
    )
    sets = [", ".join(source.names[i - 1] for i in step.IX) for step in steps]
    width = max([19, *(len(subset) + 2 for subset in sets)])
    print(f"{'Selected Predictors':<{width}}  Redundancy  Min R2    p-value  Comments")
    for names, step in zip(sets, steps, strict=True):
        test = f"{step.p[len(step.p)]:.3G}" if step.p else ""
        comments = [f"{step.switched}-tuple switch"] * bool(step.switched) + [
            "Replacement offered"
        ] * step.replaced
        listed = f"({names})" if step.replaced else names
        row = f"{listed:<{width}}{step.redundancy:12.3f}{step.min_r2:8.3f}"
        print(f"{row}{test:>11}  {'; '.join(comments)}".rstrip())


def _products(source: Source, rows: list[list[Real]]) -> Matrix:
    return Matrix.of(rows) if source.is_matrix else iml.sscp(Matrix.of(rows))[0]


def _packed(a: Matrix) -> Array:
    return Array.of(a[i, j] for i in range(1, a.rows + 1) for j in range(1, i + 1))


def _regression(
    source: Source, allow: Allow, response: Names, weights: Names
) -> tuple[Matrix, Array, Array, Any]:
    """Return x, y, the weights, and the numbers of the columns in x."""
    if source.is_matrix:
        raise ValueError("this routine works on observations, not on a matrix: give raw data")
    rows = source.rows()
    y, w = source.numbers(response, "--response"), source.numbers(weights, "--weights")
    columns = [j for j in range(1, len(source.names) + 1) if j not in y + w]
    if len(y) != 1 or len(w) > 1 or y == w or not columns:
        raise ValueError(
            "name one --response, at most one other column of --weights, and leave a predictor"
        )
    allow(4 * len(rows) * len(columns) ** 2)
    x = Matrix.of([row[j - 1] for j in columns] for row in rows)
    return (
        x,
        Array.of(row[y[0] - 1] for row in rows),
        Array.of(row[j - 1] for row in rows for j in w),
        columns,
    )


def _check_size(value: int, least: int, most: int, flag: str = "--size") -> None:
    if not least <= value <= most:
        raise ValueError(f"{flag} is {value}, but must be from {least} to {most} here")


def _print_key(names: list[str]) -> None:
    print("variables: " + ", ".join(f"{i} {name}" for i, name in enumerate(names, 1)))
