"""The exact search against plain enumeration, on every route through it."""

import warnings
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from modern import DataWarning, Moments, best_subset

FAMILIES = ["plain", "ill-conditioned", "near duplicate", "duplicate", "collinear", "wide", "units"]


@st.composite
def problems(draw, terms=("linear",), widths=(5, 11)):
    rng, p = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(*widths))
    family = draw(st.sampled_from(FAMILIES))
    n = draw(st.integers(5, p)) if family == "wide" else 40
    x = rng.standard_normal((n, 2)) @ rng.standard_normal((2, p))
    x += rng.standard_normal((n, p)) * (1e-3 if family == "ill-conditioned" else 1)
    a, b, c = rng.permutation(p)[:3]
    if "duplicate" in family:
        x[:, a] = x[:, b] + (family == "near duplicate") * 3e-4 * rng.standard_normal(n)
    elif family == "collinear":
        x[:, a] = x[:, b] + x[:, c]
    elif family == "units":
        x *= 10.0 ** rng.integers(-3, 4, p)
    order = rng.permutation(p).tolist()
    responses = order[: draw(st.integers(0, 2))]
    include, exclude = (
        order[2 : 2 + draw(st.integers(0, 1))],
        order[3 : 3 + draw(st.integers(0, 1))],
    )
    free = sorted(set(order) - {*responses, *include, *exclude})
    size = draw(st.integers(1, min(len(free) - 1 + len(include), n - 1) or 1))
    scoring = {
        "criterion": draw(st.sampled_from(["redundancy", "minimax"])),
        "responses": responses or None,
        "terms": draw(st.sampled_from(terms)),
        "standardize": draw(st.booleans()),
    }
    subsets = [tuple(sorted((*include, *rest))) for rest in combinations(free, size - len(include))]
    search = {
        "include": include,
        "exclude": exclude,
        "top": draw(st.sampled_from([1, 4])),
        "threads": draw(st.integers(1, 3)),
    }
    return x, size, scoring, search, subsets


def check(problem, loss):
    x, size, scoring, search, subsets = problem
    losses = {each: value for each in subsets if (value := loss(x, each, **scoring)) is not None}
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        best = best_subset(x, size, **scoring, **search)
    assert best.optimal
    if not losses:
        assert len(best.selected) < size
        return
    found, expected = [best, *best.runners_up], sorted(losses.values())[: search["top"]]
    scale = 1.0 if scoring["standardize"] else x.var(axis=0)[list(best.r2.index)].max()
    close = pytest.approx(expected, rel=1e-7, abs=1e-11 * scale)
    assert [losses[each.selected] for each in found] == close
    assert [each.loss for each in found] == close
    tied = [each for each in losses if losses[each] <= expected[0] * (1 + 1e-14) + 1e-25]
    assert best.selected <= min(tied) or best.selected not in tied


@settings(max_examples=120)
@given(problems())
def test_exact_search_equals_enumeration(engine, loss_by_least_squares, problem):
    check(problem, loss_by_least_squares)


@settings(max_examples=25)
@given(
    problems(["squares", "products", "quadratic"], (5, 6)).filter(
        lambda each: np.linalg.cond(np.corrcoef(each[0].T)) < 1e4
    )
)
def test_with_terms_it_equals_enumeration(engine, loss_by_least_squares, problem):
    check(problem, loss_by_least_squares)


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
@pytest.mark.parametrize("r", [0.0, 0.5])
def test_when_everything_ties_the_lowest_positions_win(engine, criterion, r):
    moments = Moments.from_matrix(r + (1 - r) * np.eye(20 if r and engine != "batches" else 60))
    for threads in (1, 4):
        best = best_subset(moments, 10, criterion=criterion, top=3, threads=threads, time_limit=120)
        assert best.optimal
        assert [each.selected for each in (best, *best.runners_up)] == [
            (*range(9), j) for j in (9, 10, 11)
        ]


def test_blocks_of_equals_give_one_from_each(engine):
    best = best_subset(
        Moments.from_matrix(np.kron(np.eye(5), 0.6 + 0.4 * np.eye(8))), 5, time_limit=120
    )
    assert (best.selected, best.optimal) == ((0, 8, 16, 24, 32), True)


def test_an_exact_fit_is_filled_up_with_the_lowest_positions(engine, factor_data):
    x = factor_data(25)
    best = best_subset(np.c_[x, x[:, 20] - x[:, 23]], 5, responses=[25], time_limit=120)
    assert (best.selected, best.min_r2, best.optimal) == ((0, 1, 2, 20, 23), 1.0, True)


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
def test_a_matrix_indefinite_by_rounding_is_searched_as_printed(engine, factor_data, criterion):
    r = np.corrcoef(factor_data(10, n=8).T).round(2)
    with pytest.warns(DataWarning, match="indefinite"):
        best = best_subset(Moments.from_matrix(r), 4, criterion=criterion)

    def loss(s):
        left = np.clip(1 - np.diag(r[:, s] @ np.linalg.solve(r[np.ix_(s, s)], r[s])), 0, 1)
        return left.sum() if criterion == "redundancy" else left.max()

    sound = [
        list(s) for s in combinations(range(10), 4) if np.linalg.eigvalsh(r[np.ix_(s, s)])[0] > 0
    ]
    assert best.loss == pytest.approx(min(map(loss, sound)), abs=1e-12)
