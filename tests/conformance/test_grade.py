"""Right implementations pass, and wrong ones fail with the likely cause."""

import inspect
import json
from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm

import legacy
from conformance import grade, translate
from conformance._grade.tasks import TASKS, _data
from conformance._grade.tasks._base import Checks, Wrong
from conformance.testing import grade_test


def design(X):
    return np.c_[np.ones(len(X)), X]


def by_svd(X, y, **options):
    return np.linalg.lstsq(design(X), y, **options)[0]


def sweep(A, k, signs=(1, 1, -1)):
    d = A[k, k]
    B = A - np.outer(A[:, k], A[k]) / d
    B[k], B[:, k], B[k, k] = signs[1] * A[k] / d, signs[2] * A[:, k] / d, signs[0] / d
    return B


def best(R, size, criterion=np.mean, subsets=None):
    def loss(subset):
        inside, rest = list(subset), [j for j in range(len(R)) if j not in subset]
        between = R[np.ix_(inside, rest)]
        solved = np.linalg.solve(R[np.ix_(inside, inside)], between)
        return criterion(1 - (between * solved).sum(axis=0))

    return min(subsets or combinations(range(len(R)), size), key=loss)


def greedy(R, size):
    chosen = ()
    for _ in range(size):
        chosen = best(R, 0, subsets=[(*chosen, j) for j in range(len(R)) if j not in chosen])
    return chosen


test_numpy_passes = grade_test(by_svd, "regression")
test_statsmodels_passes = grade_test(lambda X, y: sm.OLS(y, design(X)).fit().params, "regression")
test_enumeration_passes = grade_test(lambda R, size: set(best(R, size, np.max)), "minimax", seed=1)


def test_the_last_of_tied_subsets_is_as_right_as_the_first():
    def last(R, size):
        return best(R, size, subsets=list(combinations(range(len(R)), size))[::-1])

    assert grade(last, "redundancy")


def test_the_exact_answers_are_nists():
    """A wrong answer is given, so that the expected one is reported."""
    problems = {each.name: each for each in grade(lambda X, y: [], "regression").problems}
    assert problems["Longley"].expected[:2] == pytest.approx(
        [-3482258.63459582, 15.0618722713733], rel=1e-13
    )
    assert problems["Wampler 1"].expected == [1] * 6


@pytest.mark.parametrize(
    ("signs", "convention"),
    [
        ((1, 1, -1), "1/d on the pivot, row/d, -column/d"),
        ((1, -1, 1), "1/d on the pivot, -row/d, column/d"),
        ((-1, 1, 1), "-1/d on the pivot, row/d, column/d"),
        ((-1, -1, -1), "-1/d on the pivot, -row/d, -column/d"),
    ],
)
def test_each_sign_convention_passes_and_is_named(signs, convention):
    def in_place(A, k):
        A[:] = sweep(A, k, signs)

    found = grade(in_place, "sweep")
    assert (found.passed, found.traits) == (True, {"convention": convention})


@pytest.mark.parametrize(
    ("task", "defects"), [("idep", ["I4", "I5"]), ("idepstep", ["S4", "S6"]), ("g02eef", [])]
)
@pytest.mark.parametrize(("side", "state"), [(legacy, "kept"), (translate, "repaired")])
def test_a_faithful_port_and_a_repaired_one_both_pass_and_are_told_apart(
    side, state, task, defects
):
    found = grade(getattr(side, task), task)
    assert (found.passed, found.traits) == (True, dict.fromkeys(defects, state))
    assert ("faithful" in repr(found)) == (state == "kept" and bool(defects))


def overwriting(A, k):
    A[k] /= (d := A[k, k])
    A[:, k] /= -d
    rest = np.ix_(*[np.arange(len(A)) != k] * 2)
    A[rest] -= np.outer(A[:, k], A[k])[rest]
    A[k, k] = 1 / d


def assuming_symmetry(A, k):
    A[:, k] = A[k]
    return sweep(A, k)


WRONG = [
    (
        "regression",
        lambda X, y: np.linalg.solve(design(X).T @ design(X), design(X).T @ y),
        "normal equations",
    ),
    (
        "regression",
        lambda X, y: np.linalg.inv(design(X).T @ design(X)) @ design(X).T @ y,
        "square of the condition number",
    ),
    ("sweep", lambda A, k: sweep(A, k).round(4), "too few digits"),
    ("regression", lambda X, y: by_svd(X, y).astype("float32"), "single precision"),
    ("regression", lambda X, y: by_svd(X[:200], y[:200]), ""),
    ("regression", lambda X, y: by_svd(X, y) * (abs(by_svd(X, y)) > 1e-8), ""),
    ("regression", lambda X, y: by_svd(X, y, rcond=1e-6), "tolerance for the rank"),
    ("regression", lambda X, y: np.roll(by_svd(X, y), -1), "intercept stands last"),
    ("regression", lambda X, y: np.linalg.lstsq(X, y)[0], "no column of ones"),
    ("sweep", lambda A, k: sweep(A, k, (1, 1, 1)), "none of the four conventions"),
    (
        "sweep",
        lambda A, k: sweep(A, k, [(1, 1, -1), (1, -1, 1)][len(A) % 2]),
        "not always the same",
    ),
    ("sweep", lambda A, k: sweep(A.astype("float32"), k), "single precision"),
    ("sweep", overwriting, "already been changed"),
    ("sweep", assuming_symmetry, "symmetry"),
    ("redundancy", greedy, "greedy search"),
    ("redundancy", lambda R, size: np.add(best(R, size), 1), "numbered from 1"),
    ("redundancy", lambda R, size: best(R.astype("float32"), size), "near ties"),
    ("minimax", best, "other criterion"),
]


@pytest.mark.parametrize(("task", "f", "cause"), WRONG, ids=[each[2] for each in WRONG])
def test_a_wrong_implementation_fails_with_its_cause(task, f, cause):
    found = grade(f, task)
    assert not found
    assert cause in found.cause
    smallest, text = found.smallest_failure, repr(found)
    assert smallest.size == min(each.size for each in found.problems if not each.passed)
    assert "  expected " in text
    assert "  got " in text


@pytest.mark.parametrize("criterion", [np.mean, np.max])
def test_the_trap_defeats_forward_selection_with_switches(criterion):
    R, chosen = _data.GREEDY_TRAP, ()
    for _ in range(3):
        chosen = best(R, 0, criterion, [(*chosen, j) for j in range(6) if j not in chosen])
    for _ in range(5):
        near = [each for each in combinations(range(6), 3) if len(set(each) & set(chosen)) > 1]
        chosen = best(R, 0, criterion, near)
    assert chosen != best(R, 3, criterion)


@pytest.mark.parametrize(
    ("task", "right", "wrong"),
    [
        ("idep", "combi(n, r, ind, first)\n", "comb1(n, r, ind, first)\n"),
        ("idep", "ii[i1 + ind[j]] = 1", "ii[i1 + ind[-1 + r if r > 2 else j]] = 1"),
        ("idepstep", "if table1:", "if True:"),  # the slip that reproduces the paper's Table 1
        ("idepstep", "flag * x > eps", "flag * x > 0"),
        ("g02eef", "(idf.value - 1))", "idf.value)"),
        ("g02eef", "if root[i] != 0]", "]"),
    ],
)
def test_a_slip_in_a_port_is_caught(task, right, wrong):
    port = getattr(legacy, task)
    text, scope = inspect.getsource(port), dict(port.__globals__)
    assert right in text
    exec(text.replace(right, wrong), scope)
    found = grade(scope[task], task)
    assert not found
    assert any(problem.passed for problem in found.problems)


@pytest.mark.parametrize("task", TASKS)
def test_no_answer_can_break_a_judge_or_pass_by_being_empty(task):
    arguments = next(TASKS[task].problems(np.random.default_rng(0))).arguments
    junk = [None, "x", [], {}, [[1], [2, 3]], [10**400], [1e308] * 7, [float("nan")] * 2, True]
    names = ("optind", "res", "ind", "a", "outrepr", "ifail")
    for answer in junk + [dict.fromkeys(names, each) for each in junk]:
        with pytest.raises(Wrong):
            TASKS[task].judge(arguments, lambda _, answer=answer: answer, Checks({}))


def test_a_grade_shows_itself_safely_and_fails_a_test():
    def f(A, k):
        raise ValueError("<script>\x1b[2J")

    found = grade(f, "sweep")
    assert "<script>" not in found._repr_html_()
    assert "\x1b" not in repr(found)
    assert json.loads(json.dumps(found.to_dict()))["passed"] is False
    with pytest.raises(pytest.fail.Exception, match="FAILED 20 of 20"):
        grade_test(f, "sweep")()
