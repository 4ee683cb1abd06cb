"""What a search that is stopped returns, and the bounds behind its gap."""

from itertools import combinations

import numpy as np
import pytest
from sklearn.datasets import load_digits

from modern import DataWarning, best_by_size, best_subset, stepwise
from modern._subsets._partial import Partial
from modern._subsets._problem import pose
from modern._subsets._progress import Clock
from modern._subsets.exact import _schedule, _traversal
from modern._subsets.exact._bounds import Forward
from modern._subsets.exact._principal import node_bounds


@pytest.fixture
def stop_after(monkeypatch, kernel):
    """Run a search until Ctrl-C comes, at a given poll of the clock or judgement of proposals."""

    def run(count, search, *, in_round=False):
        left = iter(range(count, -1, -1))
        owner, name = (_traversal.Traversal, "_round") if in_round else (Clock, "poll")
        original = getattr(owner, name)

        def interrupt(*arguments):
            original(*arguments)
            if not next(left):
                raise KeyboardInterrupt

        with monkeypatch.context() as patch, pytest.warns(DataWarning, match="interrupted"):  # noqa: PT031
            patch.setattr(owner, name, interrupt)
            return search()

    return run


@pytest.fixture(scope="module")
def digits():
    x = load_digits().data
    return x[:, x.std(axis=0) > 0]


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
@pytest.mark.parametrize("rounds", [0, 2, 12])
def test_the_gap_covers_the_optimum(monkeypatch, stop_after, factor_data, criterion, rounds):
    x = factor_data(34 if criterion == "redundancy" else 50, n=300)
    proved = best_subset(x, 6, criterion=criterion)
    monkeypatch.setattr(_traversal, "_MAX_ROUND", 2000)
    monkeypatch.setattr(_schedule, "_BOUND_FROM", 0)
    monkeypatch.setattr(_schedule, "_BOUND_SHARE", 5)
    cut = stop_after(
        rounds, lambda: best_subset(x, 6, criterion=criterion, threads=1), in_round=True
    )
    field = "redundancy" if criterion == "redundancy" else "min_r2"
    assert (len(cut.selected), cut.optimal) == (6, False)
    assert getattr(cut, field) <= getattr(proved, field) <= getattr(cut, field) + cut.gap


@pytest.mark.parametrize("rounds", [0, 3, 10])
def test_each_size_has_a_true_gap(monkeypatch, stop_after, factor_data, rounds):
    x = factor_data(41, n=100)
    proved = best_by_size(x, responses=0).subsets
    monkeypatch.setattr(_traversal, "_MAX_ROUND", 2000)
    monkeypatch.setattr(_schedule, "_BOUND_FROM", 0)
    monkeypatch.setattr(_schedule, "_BOUND_SHARE", 5)
    cut = stop_after(rounds, lambda: best_by_size(x, responses=0, threads=1), in_round=True).subsets
    assert not all(each.optimal for each in cut.values())
    for size, best in proved.items():
        assert best.loss - 1e-12 <= cut[size].loss <= best.loss + cut[size].gap + 1e-12
        assert cut[size].selected == best.selected or not cut[size].optimal


def test_a_proof_by_rising_cutoffs_alone_gives_the_same_subsets(monkeypatch, kernel, factor_data):
    x = factor_data(20, n=100)
    searches = [{"responses": 0}, {"responses": 0, "by": "aic"}, {"sizes": [3, 5], "top": 2}]
    expected = [best_by_size(x, **options).to_frame() for options in searches]
    monkeypatch.setattr(_schedule, "_BOUND_FROM", -1)
    monkeypatch.setattr(_schedule, "_BOUND_SHARE", np.inf)
    for options, table in zip(searches, expected, strict=True):
        found = best_by_size(x, **options)
        assert found.to_frame().equals(table)
        assert all(each.optimal for each in found.subsets.values())


def test_the_gap_starts_at_that_of_the_components_and_falls(monkeypatch, stop_after, digits):
    monkeypatch.setattr(_schedule, "_BOUND_FROM", 0)
    monkeypatch.setattr(_schedule, "_BOUND_SHARE", 4)
    monkeypatch.setattr(_traversal, "_MAX_ROUND", 300_000)
    runs = [best_subset(digits, 20, time_limit=0)]
    runs += [
        stop_after(n, lambda: best_subset(digits, 20, threads=1), in_round=True) for n in (20, 150)
    ]
    bounds = [each.loss - 41 * each.gap for each in runs]
    assert bounds[0] == pytest.approx(np.linalg.eigvalsh(np.corrcoef(digits.T))[:-20].sum())
    assert bounds[0] < bounds[1] < bounds[2] < runs[2].loss


def test_a_long_search_soon_beats_single_exchanges(stop_after, digits):
    cut = stop_after(150, lambda: best_subset(digits, 10))
    assert cut.loss < 32.97 < stepwise(digits, 10, switch=1).final.loss  # subselect's anneal


@pytest.mark.parametrize("rows", [6, 40])
def test_the_components_at_a_node_bound_every_subset_below(
    factor_data, loss_by_least_squares, rows
):
    x, free = factor_data(12, n=rows, noise=0.1), np.arange(3, 11)
    x[:, 4] = x[:, 5] + x[:, 6]
    bounds = node_bounds(Forward.given(Partial.given(pose(x, whole_matrix=True), [1]), free))
    for keep in range(4):
        losses = [loss_by_least_squares(x, (1, *rest)) for rest in combinations(free, keep)]
        least = min(filter(None, losses))
        assert 0.2 * least < bounds[keep] <= least


@pytest.mark.parametrize(("rows", "noise"), [(60, 0.3), (60, 1e-4), (9, 0.3)])
def test_the_kernel_prunes_by_components_as_safely(kernel, factor_data, rows, noise):
    x = factor_data(20, n=rows, noise=noise)
    x[:, 3] = x[:, 8] - x[:, 17]
    subsets = np.array(list(combinations(range(20), 6)))
    z = (x - x.mean(axis=0)) / x.std(axis=0) / np.sqrt(rows)
    z = np.linalg.qr(z, mode="r")
    basis, root = np.linalg.qr(z[:, subsets].transpose(1, 0, 2))
    losses = 20 - ((basis.mT @ z) ** 2).sum(axis=(1, 2))
    losses[np.abs(root.diagonal(axis1=1, axis2=2)).min(axis=1) < 1e-5] = np.inf
    best = best_subset(x, 6, top=3)
    found = [each.loss for each in (best, *best.runners_up)]
    assert found == pytest.approx(np.sort(losses)[:3], rel=1e-5)
