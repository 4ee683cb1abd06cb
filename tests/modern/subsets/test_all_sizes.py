"""One tree for all sizes, with factors, weights and a penalty, against plain enumeration."""

import warnings
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from modern import DataWarning, best_subset
from modern._subsets._problem import pose
from modern._subsets._progress import Clock
from modern._subsets.exact._all_sizes import search_sizes


@st.composite
def regressions(draw, factors=(0, 3), responses=(1, 2)):
    """A table, the columns of each predictor in it, and the options of a search."""
    rng, p = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(4, 7))
    n = draw(st.sampled_from([9, 40, 40]))
    x = rng.standard_normal((n, 2)) @ rng.standard_normal((2, p)) + rng.standard_normal((n, p))
    order = rng.permutation(p)
    for _ in range(draw(st.integers(0, 2))):
        a, b, c = rng.permutation(p)[:3]
        x[:, a] = x[:, b] + rng.integers(2) * x[:, c]
    table = pd.DataFrame(x)
    codes = rng.permutation(n) % 4
    for j in order[: draw(st.integers(*factors))]:
        other = rng.permutation(n) % rng.integers(2, 5)
        # Unrelated to the last factor, nested in it, or with one level in common.
        kinds = [other, codes // 2, np.where(codes == 0, 9, other), codes]
        kind = kinds[draw(st.sampled_from([0, 0, 1, 2, 3]))]
        table[j] = pd.Categorical(kind if len(set(kind)) > 1 else other)
    columns = [pd.get_dummies(table[[j]]).to_numpy(float) for j in range(p)]
    names = list(range(p, p + draw(st.integers(*responses))))
    for name in names:
        signal = sum(each @ rng.standard_normal(each.shape[1]) for each in columns[::2])
        table[name] = 0.5 * signal + rng.standard_normal(n)
    options = {
        "responses": names,
        "criterion": draw(st.sampled_from(["redundancy", "minimax"])),
        "include": [int(order[1])] * draw(st.integers(0, 1)),
        "weights": rng.uniform(0.2, 3, n) if draw(st.booleans()) else None,
        "intercept": draw(st.sampled_from([True, True, False])),
    }
    return table, columns, options, draw(st.sampled_from([1, 1, 3])), draw(st.integers(1, 3))


def enumerate_all(table, columns, options):
    """Map each independent subset to its loss and its rank, by least squares on the rows."""
    root = np.sqrt(np.ones(len(table)) if options["weights"] is None else options["weights"])
    y, fits = root[:, None] * table[options["responses"]].to_numpy(), {}
    constant = np.full((len(table), 1), float(options["intercept"]))
    for size in range(len(columns) + 1):
        for subset in combinations(range(len(columns)), size):
            x = root[:, None] * np.hstack([constant, *(columns[j] for j in subset)])
            b, _, rank, _ = np.linalg.lstsq(x, y, rcond=1e-9)
            fits[subset] = ((y - x @ b) ** 2).sum(axis=0), rank - options["intercept"]
    combine = np.sum if options["criterion"] == "redundancy" else np.max
    return {
        subset: (combine(rss / fits[()][0]), rank)
        for subset, (rss, rank) in fits.items()
        if set(options["include"]) <= set(subset)
        and all(fits[subset[:i] + subset[i + 1 :]][1] < rank for i in range(len(subset)))
    }


def search(table, options, top, threads, penalty=None):
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        problem = pose(table, whole_matrix=True, **options)
    sizes = range(len(problem.include), len(problem.include) + len(problem.candidates) + 1)
    return search_sizes(problem, sizes, top, threads, Clock(None, None), penalty=penalty)


@settings(max_examples=40)
@given(regressions())
def test_every_size_equals_enumeration(engine, regression):
    table, columns, options, top, threads = regression
    fits, outcomes = enumerate_all(table, columns, options), search(table, options, top, threads)
    assert set(outcomes) == set(map(len, fits))
    for size, outcome in outcomes.items():
        losses = {subset: loss for subset, (loss, _) in fits.items() if len(subset) == size}
        expected = pytest.approx(sorted(losses.values())[:top], rel=1e-8, abs=1e-10)
        assert outcome.finished
        assert [losses[entry.subset] for entry in outcome.entries] == expected
        assert [entry.loss for entry in outcome.entries] == expected
        tied = [subset for subset in losses if losses[subset] <= min(losses.values()) + 2e-15]
        assert outcome.entries[0].subset <= min(tied)


@settings(max_examples=40)
@given(regressions(responses=(1, 1)), st.sampled_from([0.0, 2.0, 3.7]))
def test_the_winner_by_a_penalty_equals_enumeration(engine, regression, penalty):
    table, columns, options, top, threads = regression
    scores = {
        subset: len(table) * np.log(loss if loss > 1e-13 else 1e-200) + penalty * rank
        for subset, (loss, rank) in enumerate_all(table, columns, options).items()
        if rank < len(table) - options["intercept"]  # or else it has no criterion
    }
    [(size, outcome)] = search(table, options, top, threads, penalty).items()
    assert (size, outcome.finished) == (len(outcome.entries[0].subset), True)
    found = [scores[entry.subset] for entry in outcome.entries[: len(scores)]]
    assert found == pytest.approx(sorted(scores.values())[:top], abs=1e-6)


@settings(max_examples=20)
@given(regressions(factors=(1, 3)), st.integers(1, 3))
def test_best_subset_takes_factors_whole(engine, regression, size):
    table, columns, options, _, threads = regression
    fits = enumerate_all(table, columns, options)
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        best = best_subset(table, size, threads=threads, **options)
    size = min(size, max(map(len, fits)))
    least = min(loss for subset, (loss, _) in fits.items() if len(subset) == size)
    assert (best.loss, best.optimal) == (pytest.approx(least, rel=1e-8, abs=1e-10), True)
    assert len(best.coef) == fits[best.selected][1]


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
def test_every_size_of_an_interdependence_analysis(
    engine, factor_data, loss_by_least_squares, criterion
):
    x = factor_data(9, noise=0.3)
    x[:, 2] = x[:, 4] + x[:, 7]
    problem = pose(x, criterion=criterion, whole_matrix=True)
    outcomes = search_sizes(problem, [1, 3, 4, 6, 7], 1, 2, Clock(None, None))
    assert list(outcomes) == [1, 3, 4, 6, 7]
    for size, outcome in outcomes.items():
        losses = [loss_by_least_squares(x, s, criterion) for s in combinations(range(9), size)]
        assert outcome.entries[0].loss == pytest.approx(min(filter(None, losses)), rel=1e-9)


def test_a_total_never_enters_beside_its_parts_however_small_one_is(
    engine, factor_data, loss_by_least_squares
):
    x = factor_data(10)
    x[:, 0] = x[:, 3] + x[:, 5] + 1e-3 * x[:, 7]
    outcomes = search(x, {"responses": [9]}, 1, 1)
    assert list(outcomes) == list(range(9))
    for size in range(1, 9):
        losses = [loss_by_least_squares(x, s, responses=[9]) for s in combinations(range(9), size)]
        best = outcomes[size].entries[0]
        assert best.loss == pytest.approx(min(filter(None, losses)), rel=1e-7)
        assert not {0, 3, 5, 7} <= set(best.subset)


def test_an_exact_fit_wins_with_its_fewest_columns(engine, factor_data):
    x = factor_data(24)
    options = {"responses": [24]}
    [outcome] = search(np.c_[x, x[:, 20] - x[:, 7]], options, 1, 1, penalty=2.0).values()
    assert (outcome.entries[0].subset, outcome.finished) == ((7, 20), True)
