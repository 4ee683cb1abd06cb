"""Is `grade` fair and sharp? ``make bench SECTIONS=grading``, or name `fair` or `sharp` here.

`fair` grades other people's code, on seeds that no tolerance was tuned on. `sharp` grades mutants
of the ports, and lists those that pass.
"""

import difflib
import inspect
import sys
import tempfile
import warnings
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
import scipy.linalg
import statsmodels.api as sm
from peers import r_version
from tables import row, table

import legacy
from conformance import grade
from conformance._claims._shipped import EXAMPLE_FILES
from conformance._grade._run import run
from conformance._grade._workers import Forked
from conformance._grade.tasks import TASKS
from legacy.nag import _errors

SEEDS = range(1, 21)
ADAPTER = (EXAMPLE_FILES / "lm.R").read_text()


def on_design(solve, dtype=float):
    return lambda X, y: solve(np.c_[np.ones(len(y)), X].astype(dtype), y.astype(dtype))


def by_qr(A, y):
    q, r = np.linalg.qr(A)
    return scipy.linalg.solve_triangular(r, q.T @ y)


def centred_normal_equations(X, y):
    Z = X - X.mean(axis=0)
    b = np.linalg.solve(Z.T @ Z, Z.T @ (y - y.mean()))
    return np.r_[y.mean() - X.mean(axis=0) @ b, b]


RIGHT = {
    "numpy lstsq": on_design(lambda A, y: np.linalg.lstsq(A, y)[0]),
    "numpy qr": on_design(by_qr),
    **{
        f"SciPy lstsq, {driver}": on_design(
            lambda A, y, driver=driver: scipy.linalg.lstsq(A, y, lapack_driver=driver)[0]
        )
        for driver in ("gelsd", "gelsy", "gelss")
    },
    "statsmodels OLS, pinv": on_design(lambda A, y: sm.OLS(y, A).fit().params),
    "statsmodels OLS, qr": on_design(lambda A, y: sm.OLS(y, A).fit(method="qr").params),
}
WRONG = {
    "normal equations": on_design(lambda A, y: np.linalg.solve(A.T @ A, A.T @ y)),
    "centred normal equations": centred_normal_equations,
    "QR in single precision": on_design(by_qr, np.float32),
}
IN_R = {
    "R lm": ("regression", "stats", "unname(coef(lm(problem$y ~ problem$X)))"),
    "R leaps": (
        "regression",
        "leaps",
        # leaps wants a choice to make, and a residual: so each row is given twice.
        """{
          X <- rbind(problem$X, problem$X); y <- c(problem$y, problem$y); p <- ncol(X)
          X <- cbind(X, rep(c(1, -1), each = nrow(problem$X))); colnames(X) <- 1:(p + 1)
          b <- coef(leaps::regsubsets(X, y, nvmax = p + 1, method = "forward"), p + 1)
          unname(b[c("(Intercept)", 1:p)])
        }""",
    ),
    "R subselect, eleaps": (
        "redundancy",
        "subselect",
        'with(problem, subselect::eleaps(R, size, size, criterion = "RM")$bestsets[1, ] - 1)',
    ),
    "R ggm, swp": ("sweep", "ggm", "ggm::swp(problem$A, problem$k + 1)"),
}


def fair():
    table("Implementation", "Task", "Seeds passed", "Problems failed", "Least digits to spare")
    is_fair = [graded(name, f, "regression") == len(SEEDS) for name, f in RIGHT.items()]
    for name, (task, package, body) in IN_R.items():
        if not (r_version(package) and r_version("jsonlite")):
            row(name, task, "not installed", "", "")
            continue
        with tempfile.NamedTemporaryFile("w", suffix=".R") as script:
            script.write(ADAPTER.replace(IN_R["R lm"][2], body))
            script.flush()
            is_fair.append(graded(name, ["Rscript", script.name], task) == len(SEEDS))
    return all(is_fair + [graded(name, f, "regression") == 0 for name, f in WRONG.items()])


def graded(name, f, task):
    grades = [grade(f, task, seed=seed) for seed in SEEDS]
    rows = [problem for each in grades for problem in each.problems]
    spare = min((each.digits - each.needed for each in rows if each.needed), default=None)
    failed = f"{sum(not each.passed for each in rows)} of {len(rows)}"
    passed = sum(map(bool, grades))
    row(name, task, f"{passed} of {len(SEEDS)}", failed, "" if spare is None else f"{spare:.1f}")
    return passed


def idep(scope):
    def f(n, r, c, sq, prod, combi, *results):
        scope["idep"](
            n, r, c, sq, prod, scope["comb1"] if combi is legacy.comb1 else combi, *results
        )

    return f


def idepstep(scope):
    def f(*arguments):
        legacy.onestep = scope["onestep"]  # in the worker's own process
        scope["idepstep"](*arguments)

    return f


def with_errors(scope):
    def f(*arguments):
        vars(_errors).update(scope)
        legacy.g02eef(*arguments)

    return f


def sweep(scope):
    return lambda A, k: scope["sweep"](legacy.Matrix.of(A.tolist()), [k + 1])


TARGETS = (
    ("idep", legacy.idep, ("idep", "comb1"), idep),
    ("idepstep", legacy.idepstep, ("idepstep", "onestep"), idepstep),
    ("g02eef", legacy.g02eef, ("g02eef", "_reflect", "_dot"), lambda scope: scope["g02eef"]),
    ("g02eef", _errors.fail, ("g02eef_fault", "is_weighted"), with_errors),
    ("sweep", legacy.iml.sweep, ("sweep", "_pivot"), sweep),
)
"""The task, a routine of the file to mutate, the functions mutated, and how to call the mutant."""


def mutants(module, functions):
    """Yield each of mutmut's mutants of these functions, with its line."""
    from mutmut import Context, list_mutations, mutate

    source, lines = inspect.getsource(module), set()
    for name in functions:
        text, first = inspect.getsourcelines(getattr(module, name))
        lines |= set(range(first, first + len(text)))
    for mutation in list_mutations(Context(source=source)):
        if mutation.line_number + 1 in lines:
            mutant = mutate(Context(source=source, mutation_id=mutation))[0]
            changes = difflib.ndiff(source.splitlines(), mutant.splitlines())
            changed = next(line[2:].strip() for line in changes if line.startswith("+ "))
            yield mutant, f"{Path(module.__file__).name}:{mutation.line_number + 1}: {changed}"


def passes(task, problems, f):
    with closing(Forked(partial(TASKS[task].call, f), 2)) as worker:
        traits = {}
        for problem in problems:
            found = run(task, [problem], worker, 0)
            # Each problem is run alone, so as to stop at the first failure.
            convention = found.traits.get("convention")
            if not found or (
                convention and traits.setdefault("convention", convention) != convention
            ):
                return False
    return True


def sharp():
    table("Task", "Functions mutated", "Mutants", "Caught", "Share")
    survivors = []
    for task, routine, functions, implementation in TARGETS:
        module, count, before = inspect.getmodule(routine), 0, len(survivors)
        problems = list(TASKS[task].problems(np.random.default_rng(0)))
        assert passes(task, problems, implementation(vars(module)))
        for source, change in mutants(module, functions):
            count, scope = count + 1, {"__name__": module.__name__}
            try:
                exec(source, scope)
            except Exception:  # it cannot even be imported, so it is not counted
                count -= 1
                continue
            if passes(task, problems, implementation(scope)):
                survivors.append(change)
        caught = count - (len(survivors) - before)
        row(task, ", ".join(functions), count, caught, f"{caught / count:.0%}")
    print("\nThe mutants that pass:", *survivors, sep="\n")
    return True


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    studies = [globals()[name] for name in sys.argv[1:] or ("fair", "sharp")]
    sys.exit(not all([study() for study in studies]))  # noqa: C419
