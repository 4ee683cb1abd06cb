import tracemalloc
from itertools import combinations

import numpy as np
import pytest

from modern import DataWarning, Moments, stepwise


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
@pytest.mark.parametrize(
    ("scoring", "noise"),
    [
        ({}, 1),
        ({}, 1e-3),
        ({"responses": [7, 8]}, 1),
        ({"standardize": False}, 1),
        ({"terms": "quadratic"}, 1),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_every_move_is_the_best_of_its_kind(
    factor_data, loss_by_least_squares, criterion, scoring, noise, seed
):
    x, candidates = (
        factor_data(9, seed=seed, noise=noise),
        set(range(7 if "responses" in scoring else 9)) - {1},
    )
    path = stepwise(
        x, 5, criterion=criterion, switch=2, back_to=2, include=[0], exclude=[1], **scoring
    )

    def best(held, out, new):
        moves = [
            (a, b)
            for a in combinations(held - {0}, out)
            for b in combinations(candidates - held, new)
        ]
        sets = [sorted(held - set(a) | set(b)) for a, b in moves]
        return min(
            (loss_by_least_squares(x, each, criterion, **scoring) for each in sets), default=np.inf
        )

    assert [step.action for step in path.steps][:2] == ["include", "add"]
    for before, step in zip(path.steps, path.steps[1:], strict=False):
        assert step.loss == pytest.approx(
            best(set(before.selected), len(step.removed), len(step.added)), rel=1e-7
        )
        assert before.replaced == (step.action == "switch")
        if step.added and not step.replaced:
            assert min(best(set(step.selected), k, k) for k in (1, 2)) >= step.loss * (1 - 1e-7)
    assert path.final.selected == path.steps[-1].selected
    assert len(path.final.selected) == 2


def test_start_may_be_eliminated_but_include_may_not(swiss):
    assert stepwise(swiss, 3, start=["Catholic"], back_to=1).final.selected != ("Catholic",)
    assert stepwise(swiss, 3, include=["Catholic"], back_to=1).final.selected == ("Catholic",)


def test_backward_selection_starts_from_every_variable(swiss):
    path = stepwise(swiss, 6, back_to=5)
    assert path.steps[-2].redundancy == 1
    assert path.steps[-1].removed == ("Education",)  # subselect's best five leave this one out


def test_an_exact_fit_ends_the_search_and_keeps_the_path(factor_data):
    x = factor_data(6)
    with pytest.warns(DataWarning, match="stopped at 1 of 4 variables: they fit exactly"):
        path = stepwise(np.c_[x, 3 * x[:, 4] + 1], 4, responses=[6], switch=1)
    assert [(step.selected, step.min_r2) for step in path.steps] == [((4,), 1.0)]


def test_ties_keep_the_lowest_positions():
    path = stepwise(Moments.from_matrix(np.eye(60)), 5, switch=2, back_to=2)
    assert [step.selected for step in path.steps] == [
        tuple(range(k)) for k in (1, 2, 3, 4, 5, 4, 3, 2)
    ]


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
def test_wide_data_give_the_same_path_as_their_matrix(factor_data, criterion):
    x = factor_data(400, n=300)
    raw, formed = (
        stepwise(each, 8, criterion=criterion, switch=1) for each in (x, Moments.from_data(x))
    )
    assert [step.selected for step in raw.steps] == [step.selected for step in formed.steps]


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
def test_wide_data_are_never_squared(factor_data, criterion):
    x = factor_data(30_000, n=20)
    tracemalloc.start()
    path = stepwise(x, 3, criterion=criterion)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(path.final.selected) == 3
    assert peak < 20 * x.nbytes
