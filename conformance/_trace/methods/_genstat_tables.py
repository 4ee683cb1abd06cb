"""What each stage of THEOPHANIA shows: the macro's own values, and the arithmetic behind each.

A cell's number among the formulae refers to its stage in `_genstat`.
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import legacy
from conformance._trace._arithmetic import Term, inner, root, square, total
from conformance._trace._steps import Cell
from conformance._watch._genstat import TERMS, TheophaniaWatcher
from conformance._watch._tags import tagged
from conformance._watch._watcher import MAX_ROWS

_UNITS_SHOWN = 5


@dataclass(frozen=True)
class Table:
    name: str
    rows: list[str]
    columns: dict[str, list[Any]]
    of_measures: bool = False  # the columns have the user's names, not the macro's


class Run:
    """The structures of one run of the macro, as arrays of doubles."""

    def __init__(self, watcher: TheophaniaWatcher) -> None:
        self.before_line, self.repairs = watcher.before_line, watcher.job["repairs"]
        self.n = int(self["NENT"])
        self.measures = list(self.before_line[max(self.before_line)]["VNM"])[:MAX_ROWS]
        self.units = [str(i + 1) for i in range(_UNITS_SHOWN)]

    def __getitem__(self, name: str) -> Any:
        return self.before("@end", name)

    def before(self, tag: str, name: str) -> Any:
        """Return a structure as it was when the macro reached the line with this tag."""
        line = tagged(inspect.getfile(legacy.theophania), tag)[0]
        return np.array(_plain(self.before_line[line][name]))[()]


def _plain(value: Any) -> Any:
    is_many = isinstance(value, list | legacy.Array | legacy.Matrix)
    return [_plain(element) for element in value] if is_many else float(value)


def _column(
    values: Sequence[Any],
    rows: list[str],
    name: str,
    about: str,
    formula: int | None = None,
    arithmetic: Callable[[int], Term] | None = None,
) -> list[Cell]:
    """Return a cell for each row. `name` is the macro's, if it keeps these values."""
    return [
        Cell(
            float(values[i]),
            about,
            arithmetic(i) if arithmetic else None,
            formula,
            subscript=name and f"{name}[{i + 1}]",
        )
        for i in range(len(rows))
    ]


def _scalars(run: Run, **named: tuple[str, int | None, Term | None]) -> Table:
    columns = {
        name: [Cell(float(run[name]), about, arithmetic, formula, subscript=name)]
        for name, (about, formula, arithmetic) in named.items()
    }
    return Table("For the whole sample", [""], columns)


def metric(run: Run) -> list[Table]:
    rows, x, h, U = run.measures, run["V"], run["LUD2"], run["U"]
    mean, SD = (run.before("@inverse", name) for name in ("AS", "SD"))
    w = np.diag(np.linalg.inv(run.before("@inverse", "CC")))
    squares = run.before("@scale", "CC").diagonal()

    def divisor(j: int) -> Term:
        return 1 / root(w[j]) if "T1" in run.repairs else root(w[j])

    def weighted(j: int) -> list[Cell]:
        return _column(
            h[j], run.units, f"VRS[{j + 1}]", f"A unit's {rows[j]}, weighted.", 1,
            lambda i: (Term(x[j, i]) - mean[j]) / SD[j] / U[j],
        )  # fmt: skip

    by_measure = {
        "mean": _column(mean, rows, "AS", "The mean.", None, lambda j: Term(x[j].sum()) / run.n),
        "SD": _column(
            SD,
            rows,
            "SD",
            "The standard deviation.",
            None,
            lambda j: root(Term(squares[j]) / run.n),
        ),
        "U": _column(U, rows, "U", "What the standardized measure is divided by.", 0, divisor),
    }
    by_unit = {name: weighted(j) for j, name in enumerate(rows)}
    return [
        Table("For each measure", rows, by_measure),
        Table(
            f"h, for the first {_UNITS_SHOWN} of {run.n:,} units",
            run.units,
            by_unit,
            of_measures=True,
        ),
    ]


def level(run: Run) -> list[Table]:
    rows, c, h, U, lam = run.measures, run["CC"], run["LUD1"], run["U"], run["LAM"]
    x = run.before("@component", "HL")

    def structure(j: int) -> Term:
        scaled = Term(U[j]) * x[j]
        return scaled * root(lam) if "T3" in run.repairs else scaled / root(lam)

    about = "The measure's weight in the component. LRV finds it, and it satisfies this equation."
    by_measure = {
        "x": _column(x, rows, "HL", about, 0, lambda j: inner(c[j], x) / lam),
        "HL": _column(
            run["HL"], rows, "HL", "How closely the level follows the measure.", 2, structure
        ),
    }
    L = _column(
        run["L"], run.units, "L", "A unit's level.", 1, lambda i: inner(h[i], x) / root(lam)
    )
    return [
        Table("For each measure", rows, by_measure),
        Table(f"The first {_UNITS_SHOWN} of {run.n:,} units", run.units, {"L": L}),
        _scalars(run, LAM=("λ, the largest eigenvalue of c, which LRV finds.", None, None)),
    ]


def inconsistency(run: Run) -> list[Table]:
    h, L, CON, U, n = run["LUD1"], run["L"], run["CON"], run["U"], run.n
    d = run.before("@standardize", "CON")

    def scatter(i: int) -> Term:
        centre, count = (L[i], len(U)) if "T2" in run.repairs else (h[i].mean(), len(U) - 1)
        return root(total(square(measure - centre) for measure in h[i]) / count)

    def structure(j: int) -> Term:
        printed = Term(U[j]) * (h[:, j] @ CON) / n
        return printed * root(Term(n) / (n - 1)) if "T3" in run.repairs else printed

    by_unit = {
        "d": _column(d, run.units, "CON", "The scatter of a unit's measures.", 0, scatter),
        "CON": _column(
            CON, run.units, "CON", "A unit's inconsistency.", 1,
            lambda i: (Term(d[i]) - d.mean()) / d.std(ddof=1),
        ),
    }  # fmt: skip
    about = "How closely the inconsistency follows the measure."
    HCON = _column(run["HCON"], run.measures, "HCON", about, 2, structure)
    return [
        Table(f"The first {_UNITS_SHOWN} of {n:,} units", run.units, by_unit),
        Table("For each measure", run.measures, {"HCON": HCON}),
    ]


def correlations(run: Run) -> list[Table]:
    s, C, names = run["SS"], run["C"], [*TERMS, "CRIT"]

    def cell(j: int, k: int) -> Cell:
        about = f"The correlation of {names[j]} with {names[k]}."
        arithmetic = s[j, k].item() / root(Term(s[j, j]) * s[k, k])
        return Cell(float(C[j, k]), about, arithmetic, 0, subscript=f"C[{j + 1}, {k + 1}]")

    columns = {name: [cell(j, k) for j in range(5)] for k, name in enumerate(names)}
    return [Table("R among the terms, and Q with the criterion", TERMS, columns)]


def least_squares(run: Run) -> list[Table]:
    v, Q, BETA, RHO = run.before("@beta", "RR"), run["Q"], run["BETA"], square(run["RHO"])
    by_term = {
        "Q": _column(Q, TERMS, "Q", "The term's correlation with the criterion, from stage 4."),
        "BETA": _column(BETA, TERMS, "BETA", "The term's weight.", 0, lambda j: inner(v[j], Q)),
        "SEBETA": _column(
            run["SEBETA"], TERMS, "SEBETA", "The weight's standard error.", 2,
            lambda j: root(Term(v[j, j]) * (1 - RHO) / (run.n - 6)),
        ),
    }  # fmt: skip
    whole = _scalars(
        run,
        RHO=("The multiple correlation.", 1, root(inner(Q, BETA))),
        FRHO=("The F statistic of that correlation.", 3, RHO / (1 - RHO) * (run.n - 6) / 5),
        QRHO=(f"The upper tail of F with 5 and {run.n - 6} degrees of freedom.", None, None),
    )
    return [Table("For each term", TERMS, by_term), whole]


def maximum_covariance(run: Run) -> list[Table]:
    Q, GAMA, ETA = run["Q"], run["GAMA"], square(run["ETA"])
    c = Term(float(np.linalg.norm(Q)))
    under_root = GAMA @ run["R"] @ GAMA if "T4" in run.repairs else c
    by_term = {
        "Q": _column(Q, TERMS, "Q", "The term's correlation with the criterion, from stage 4."),
        "GAMA": _column(GAMA, TERMS, "GAMA", "The term's weight.", 0, lambda j: Term(Q[j]) / c),
    }
    about = f"The weighted sum's correlation with the criterion. RHO was {run['RHO']:.5f}."
    whole = _scalars(
        run,
        ETA=(about, 1, c / root(under_root)),
        FETA=("The F statistic of that correlation.", 2, ETA * (run.n - 2) / (1 - ETA)),
    )
    return [Table("For each term", TERMS, by_term), whole]


def tests(run: Run) -> list[Table]:
    Q, df = [Term(correlation) for correlation in run["Q"]], Term(run.n - 2)

    def f(j: int) -> Term:
        if "T5" in run.repairs:
            return square(Q[j]) * df / (1 - square(Q[j]))
        return square(Q[j]) * (df / 1 - df)

    def error(j: int) -> Term:
        return (1 - (square(Q[j]) if "T6" in run.repairs else Q[j])) / root(run.n)

    by_term = {
        "Q": _column(run["Q"], TERMS, "Q", "The term's correlation with the criterion."),
        "FGAMA": _column(run["FGAMA"], TERMS, "FGAMA", "The F of that correlation.", 0, f),
        "SEQ": _column(run["SEQ"], TERMS, "SEQ", "Its standard error.", 1, error),
    }
    return [Table("For each term", TERMS, by_term)]


def relations(run: Run) -> list[Table]:
    def cosine(first: str, second: str) -> Term:
        a, b = run[first], run[second]
        return Term(a @ b) / root(Term(a @ a) * (b @ b))

    errors = root(1 - square(run["RHO"])) / root(1 - square(run["ETA"]))
    whole = _scalars(
        run,
        RELRER=("The correlation of the two predictions.", 0, Term(run["ETA"]) / run["RHO"]),
        RELREE=("The correlation of their errors.", 1, errors),
        RELBG=("The cosine between the two sets of weights.", 2, cosine("BETA", "GAMA")),
        RELFS=("The cosine between the predictions' structures, F and S.", 2, cosine("F", "S")),
    )
    return [whole]
