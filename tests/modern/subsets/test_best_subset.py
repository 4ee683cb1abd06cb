import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.multivariate.manova import MANOVA

from modern import DataWarning, Moments, best_subset, evaluate, stepwise


def benchmark_data(p):
    rng = np.random.default_rng(p)
    return rng.standard_normal((500, 5)) @ rng.standard_normal((5, p)) + rng.standard_normal(
        (500, p)
    )


@pytest.mark.parametrize("number", range(11))
def test_every_answer_of_the_peers(request, data, peer_answers, number):
    assert len(peer_answers) == 11
    peer = peer_answers[number]
    folder = request.getfixturevalue("reference") if peer["data"] == "farm.csv" else data
    table = pd.read_csv(folder / peer["data"])
    options = {key: peer[key] for key in ("include", "exclude")}
    options |= {"responses": peer["response"] or None, "standardize": peer["input"] == "cor"}
    total = table.var().sum() if peer["input"] == "cov" else table.shape[1]
    for best in peer["best"]:
        if peer["method"] == "forward":
            found = stepwise(table, best["size"], **options).final
        elif peer["method"] == "backward":
            found = stepwise(table, len(peer["candidates"]), back_to=best["size"], **options).final
        else:
            found = best_subset(table, best["size"], **options)
        value = (
            np.sqrt(1 - found.loss / total)
            if peer["criterion"] == "RM"
            else found.loss * (len(table) - 1)
        )
        assert set(found.selected) == set(best["names"])
        assert value == pytest.approx(best["value"], rel=1e-11)


def test_a_large_search_equals_subselect_on_any_number_of_threads(kernel):
    found = [best_subset(benchmark_data(30), 10, threads=threads) for threads in (1, 2, 5)]
    assert len({each.selected for each in found}) == 1
    assert np.sqrt(1 - found[0].loss / 30) == pytest.approx(0.915921, abs=5e-7)
    assert (found[0].optimal, found[0].gap) == (True, 0)


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
def test_more_candidates_than_the_bounds_can_take(kernel, criterion):
    x = benchmark_data(610)[:12]
    r, best = np.corrcoef(x.T), (np.inf,)
    for i in range(609):
        a = r - np.outer(r[i], r[i])
        left = a.diagonal() - a[i + 1 :] ** 2 / a.diagonal()[i + 1 :, None]
        losses = left.sum(axis=1) if criterion == "redundancy" else left.max(axis=1)
        best = min(best, (losses.min(), i, i + 1 + losses.argmin()))
    assert best_subset(x, 2, criterion=criterion).selected == best[1:]


def test_a_time_limit_ends_a_hopeless_search_and_progress_is_reported(kernel):
    seen = []
    found = best_subset(benchmark_data(100), 20, time_limit=1.0, progress=seen.append)
    assert (found.optimal, len(found.selected)) == (False, 20)
    assert found.gap > 0
    assert 0 <= seen[-1].done < 1
    assert len(seen[-1].selected) == 20
    assert len(best_subset(benchmark_data(100), 20, time_limit=0).selected) == 20


def test_coefficients_and_tests_equal_statsmodels(swiss):
    found = evaluate(swiss + 100, ["Education", "Agriculture"])
    design, others = sm.add_constant(swiss[list(found.selected)] + 100), swiss[found.r2.index] + 100
    for name in others:
        fit = sm.OLS(others[name], design).fit()
        assert [found.intercept[name], *found.coef[name]] == pytest.approx(
            fit.params.tolist(), rel=1e-10
        )
        assert found.r2[name] == pytest.approx(fit.rsquared, rel=1e-12)
    tests = MANOVA(others.to_numpy(), design.to_numpy()).mv_test().results
    assert found.p_values.tolist() == pytest.approx(
        [tests[f"x{i}"]["stat"].iloc[0, -1] for i in (1, 2)], rel=1e-8
    )
    assert evaluate(Moments.from_matrix(swiss.corr()), "Education").p_values is None


def test_squares_and_products_are_reported_in_the_data_own_units(swiss):
    found = evaluate(swiss, ["Education", "Agriculture"], responses="Fertility", terms="quadratic")
    e, a = swiss["Education"], swiss["Agriculture"]
    terms = {
        "Education": e,
        "Agriculture": a,
        "Education^2": e * e,
        "Agriculture^2": a * a,
        "Agriculture*Education": a * e,
    }
    fit = sm.OLS(swiss["Fertility"], sm.add_constant(pd.DataFrame(terms))).fit()
    assert found.coef["Fertility"].to_dict() == pytest.approx(
        fit.params.drop("const").to_dict(), rel=1e-9
    )
    assert found.intercept["Fertility"] == pytest.approx(fit.params["const"], rel=1e-9)


@pytest.mark.parametrize("search", [best_subset, lambda *a, **k: stepwise(*a, switch=1, **k).final])
def test_a_total_beside_its_parts_still_brings_its_square(factor_data, search):
    a, b = (factor_data(2) + 5).T
    table = pd.DataFrame({"a": a, "b": b, "total": a + b + 1, "y": a * b})
    found = search(table, 3, responses="y", terms="squares")
    assert (sorted(found.selected), found.min_r2) == (["a", "b", "total"], 1)
    columns = {**table, **{f"{name}^2": table[name] ** 2 for name in table}}
    fitted = found.intercept["y"] + sum(b * columns[term] for term, b in found.coef["y"].items())
    np.testing.assert_allclose(fitted, table["y"], rtol=1e-9)
    with pytest.warns(DataWarning, match="dependent"):
        assert evaluate(table.assign(copy=a), ["a", "copy"], terms="quadratic").selected == ("a",)


def test_an_expanded_matrix_gives_what_raw_data_give(swiss):
    x = swiss.to_numpy()[:, :4]
    first, second = np.triu_indices(4, 1)
    expanded = np.c_[x, x * x, x[:, first] * x[:, second]]
    raw = best_subset(x, 2, terms="quadratic")
    for moments in (Moments.from_matrix(np.corrcoef(expanded.T)), Moments.from_data(expanded)):
        found = best_subset(moments, 2, terms="quadratic")
        assert found.selected == raw.selected
        assert found.r2.tolist() == pytest.approx(raw.r2.tolist(), rel=1e-9)
    with pytest.raises(ValueError, match="are not the squares"):
        best_subset(Moments.from_data(x), 1, terms="squares")
    with pytest.raises(ValueError, match="makes 4 columns"):
        best_subset(Moments.from_data(x), 1, terms="quadratic")
