import copy
import dataclasses
import pickle
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import modern
from modern import DataWarning, Moments, best_by_size
from modern._subsets import _describe

ROW = np.arange(1, 190)
UNEVEN = 1 + ROW % 7 / 2
FITS = {"plain": {}, "weighted": {"weights": UNEVEN}}
FITS["origin"] = {"weights": UNEVEN, "intercept": False}


@pytest.mark.parametrize("kind", FITS)
def test_factors_whole_against_lm_on_every_subset(birthwt, in_r, kind):
    expected = in_r["lm"][kind]
    sizes = best_by_size(birthwt, responses="bwt", standardize=False, **FITS[kind])
    table = sizes.to_frame().join(sizes.cross_validate(ROW % 5))
    assert list(map(list, table["selected"])) == expected["selected"]
    for column in ("redundancy", "adj_r2", "cp", "aic", "bic", "cv", "cv_se"):
        assert_allclose(table[column], expected[column], rtol=1e-9, err_msg=column)
    for by in ("cp", "aic", "bic", "cv"):
        assert sizes.choose(by, folds=ROW % 5) is sizes[np.argmin(expected[by]) + 1]
    assert sizes.choose("adj_r2") is sizes[np.argmax(expected["adj_r2"]) + 1]
    least = np.argmin(expected["cv"])
    within = np.array(expected["cv"]) <= expected["cv"][least] + expected["cv_se"][least]
    assert sizes.choose("cv", folds=ROW % 5, one_se=True) is sizes[np.argmax(within) + 1]
    terms = [name for name in expected["terms"] if name != "(Intercept)"]
    assert_allclose(sizes[6].coef.loc[terms, "bwt"], expected["coef"][-len(terms) :], rtol=1e-9)
    assert_allclose(sizes[6].p_values[terms], expected["p"][-len(terms) :], rtol=1e-7)


@pytest.mark.parametrize(
    ("search", "options"),
    [
        ("exact", {}),
        ("forward", {"method": "stepwise"}),
        ("backward", {"method": "stepwise", "back_to": 1}),
    ],
)
def test_dummies_apart_against_regsubsets(birthwt, in_r, search, options):
    expected, dummies = (
        in_r["leaps"][search],
        pd.get_dummies(birthwt, prefix_sep="", drop_first=True),
    )
    table = best_by_size(dummies, responses="bwt", **options).to_frame()
    assert list(map(set, table["selected"])) == list(map(set, expected["selected"]))
    for column in ("redundancy", "adj_r2", "cp"):
        assert_allclose(table[column], expected[column], rtol=1e-9)
    constant = 189 * (np.log(2 * np.pi * birthwt["bwt"].var(ddof=0)) + 1) + np.log(189)
    assert_allclose(table["bic"] - constant, expected["bic"], atol=1e-8)


@pytest.mark.parametrize(("by", "charge"), [("aic", 2), ("bic", np.log(189))])
def test_the_winner_alone_is_that_of_step(birthwt, in_r, by, charge):
    sizes = best_by_size(birthwt, responses="bwt", by=by)
    assert list(sizes.choose(by).selected) == in_r["step"][by]["selected"]
    constant = 189 * (np.log(2 * np.pi) + 1) + charge
    assert_allclose(sizes.to_frame()[by] - constant, in_r["step"][by]["value"], rtol=1e-10)
    with pytest.raises(ValueError, match=f"only the best size by {by} was sought"):
        sizes.choose("cp")


def test_a_factor_of_many_levels_does_not_hide_the_winner():
    rng = np.random.default_rng(1)
    x = rng.normal(size=120)
    table = pd.DataFrame({"id": pd.Categorical(np.arange(120) % 50), "x": x})
    table["y"] = 0.5 * x + rng.normal(size=120)
    sizes = best_by_size(table, responses="y")
    assert sizes[1].selected == ("id",)
    with pytest.warns(DataWarning, match="least bic is not in the table"):
        assert sizes.choose("bic").selected == ("x",)
    assert best_by_size(table, responses="y", by="bic").choose("bic").selected == ("x",)


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
@pytest.mark.parametrize(
    ("responses", "terms"), [(None, "linear"), ([0, 1], "linear"), ([0], "quadratic")]
)
def test_cross_validation_repeats_the_search(
    factor_data, loss_by_least_squares, criterion, responses, terms
):
    x, fold = 5 + factor_data(5, n=48) * [1, 10, 1, 1, 0.1], np.arange(48) % 3
    options = {"criterion": criterion, "responses": responses, "terms": terms}
    found = best_by_size(x, 3, **options).cross_validate(fold)["cv"]

    def errors(size, train, test):
        sets = combinations([j for j in range(5) if j not in (responses or ())], size)
        best = list(min(sets, key=lambda s: loss_by_least_squares(train, s, **options)))
        pairs = [(i, j) for i in best for j in best if i <= j and terms == "quadratic"]
        a, b = (
            np.column_stack([np.ones(len(z)), z[:, best], *(z[:, i] * z[:, j] for i, j in pairs)])
            for z in (train, test)
        )
        shares = ((test - b @ np.linalg.lstsq(a, train)[0]) ** 2).mean(0) / x.var(0, ddof=1)
        return shares[responses or slice(None)]

    for size in (1, 2, 3):
        each = np.mean([errors(size, x[fold != i], x[fold == i]) for i in range(3)], axis=0)
        mean = each.sum() / len(responses or range(5 - size))
        assert found[size] == pytest.approx(each.max() if criterion == "minimax" else mean)


def test_folds_are_seeded_and_a_result_stands_alone(swiss):
    x = swiss.to_numpy().copy()
    sizes, expected = best_by_size(x, 2), best_by_size(swiss, 2).cross_validate(4, seed=1)
    x[:] = 0
    stored = pickle.dumps(sizes)
    assert b"modern._" not in stored
    assert_allclose(pickle.loads(stored).cross_validate(4, seed=1), expected)
    assert not np.allclose(sizes.cross_validate(4, seed=2), expected)
    assert [row["size"] for row in sizes.to_dict()["sizes"]] == [1, 2]
    assert "proved optimal" in repr(sizes)


@pytest.mark.parametrize(
    "read", [lambda s: s, copy.copy, dataclasses.replace, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_subset_described_later_is_the_one_described_at_once(swiss, read):
    table = swiss.copy()
    later = best_by_size(table, responses="Fertility", top=2)[3].runners_up[0]
    table.iloc[:] = 0
    at_once = modern.evaluate(swiss, later.selected, responses="Fertility")
    later = read(later)
    assert {"coef", "loss", "rm"} <= set(dir(later))
    assert not hasattr(later, "coefs")
    assert later.coef is later.coef
    assert list(later.to_dict()) == list(at_once.to_dict())
    pd.testing.assert_frame_equal(later.to_frame(), at_once.to_frame(), rtol=1e-12)
    assert_allclose([later.rv, *later.p_values], [at_once.rv, *at_once.p_values], rtol=1e-10)


def test_choosing_makes_no_tables(swiss, monkeypatch):
    monkeypatch.setattr(_describe, "pd", None)
    assert len(best_by_size(swiss, responses="Fertility").choose("bic").selected) == 4


def test_a_fold_may_hold_a_whole_level_or_all_that_varies(birthwt):
    birthwt["rare"] = pd.Categorical(np.select([ROW == 1, ROW == 2], ["b", "a"], "c"))
    birthwt["once"] = ROW == 3
    sizes = best_by_size(birthwt[["rare", "once", "lwt", "bwt"]], responses="bwt")
    assert sizes.cross_validate(3)["cv"].between(0.9, 1.2).all()


@pytest.mark.parametrize(("offset", "unit"), [(1e9, 1), (0, 1e-200)])
@pytest.mark.filterwarnings("ignore:.* found no stopping point")
def test_cross_validation_survives_offsets_and_units(cement, offset, unit):
    a, b = (
        best_by_size(each, 2, responses="y", terms="squares", standardize=unit == 1)
        for each in (cement, cement * unit + offset)
    )
    assert a.choose("cv").selected == b.choose("cv").selected == ("x1", "x2")
    assert_allclose(b.cross_validate(), a.cross_validate() * unit**2, rtol=1e-5)


def test_cross_validation_adds_nothing_to_an_exact_fit(swiss):
    for name in swiss:
        sizes = best_by_size(swiss.assign(y=3 * swiss[name]), responses="y")
        assert sizes.choose("cv").selected == (name,)


def test_elimination_may_start_from_every_variable(swiss):
    sizes = best_by_size(swiss, method="stepwise", back_to=1)
    steps = modern.stepwise(swiss, 6, back_to=1).steps[6:]
    assert {k: sizes[k].selected for k in sizes} == {len(s.selected): s.selected for s in steps}
    assert sizes.cross_validate(3).index.tolist() == [1, 2, 3, 4, 5]


def test_rows_of_weight_zero_are_no_observations(birthwt):
    kept = ROW % 4 > 0
    a = best_by_size(birthwt.assign(w=kept * UNEVEN), 2, responses="bwt", weights="w", exclude="w")
    b = best_by_size(birthwt[kept], 2, responses="bwt", weights=1e200 * UNEVEN[kept])
    pd.testing.assert_frame_equal(a.to_frame(), b.to_frame())
    assert_allclose(a.cross_validate(ROW % 3), b.cross_validate(ROW[kept] % 3))


@pytest.mark.parametrize("intercept", [True, False])
def test_moments_give_the_table_that_the_data_give(cement, intercept):
    printed = Moments.from_matrix(cement.corr(), 13, mean=cement.mean(), std=cement.std())
    tables = [
        best_by_size(each, responses="y", intercept=intercept).to_frame()
        for each in (cement, printed)
    ]
    pd.testing.assert_frame_equal(*tables, rtol=1e-8)


def test_sizes_stop_at_the_rank_and_cp_counts_it(cement):
    more = cement.assign(total=cement["x1"] + cement["x2"])
    table = best_by_size(more, responses="y").to_frame()
    assert table.index.tolist() == [1, 2, 3, 4]
    assert table.loc[4, "cp"] == pytest.approx(5)
    with pytest.warns(DataWarning, match="only 4 of 5"):
        best_by_size(more, [3, 4, 5], responses="y")
    assert list(best_by_size(cement, responses="y", include=["x3", "x4"])) == [2, 3, 4]


def test_noise_and_wide_data_are_warned_of():
    x = np.random.default_rng(0).normal(size=(200, 4))
    with pytest.warns(DataWarning, match="nothing at all"):
        best_by_size(x, responses=0).choose("bic")
    assert best_by_size(x, range(3), responses=0).choose("bic").selected == ()
    wide = best_by_size(x[:8].T, responses=0)
    with pytest.warns(DataWarning, match="safer to choose by 'cv'"):
        assert len(wide.choose("aic").selected) == 2
    with pytest.raises(ValueError, match="cp is undefined"):
        wide.choose("cp")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: best_by_size(t).choose("bic"), "defined for one response"),
        (lambda t: best_by_size(t, by="aic"), "defined for one response"),
        (lambda t: best_by_size(t, responses="y", by="cv"), "needs every size"),
        (lambda t: best_by_size(t, responses="y").choose("adjr2"), "did you mean 'adj_r2'"),
        (lambda t: best_by_size(t, responses="y").choose("bic", one_se=True), "needs `by='cv'`"),
        (lambda t: best_by_size(t).cross_validate(1), "at least 2"),
        (lambda t: best_by_size(t).cross_validate([1, 2]), "each of the 13 rows"),
        (lambda t: best_by_size(t).cross_validate([1] * 13), "fewer than 3 rows"),
        (lambda t: best_by_size(Moments.from_data(t)).choose("cv"), "needs the rows"),
        (lambda t: best_by_size(Moments.from_matrix(t.corr()), responses="y").choose(), "`n`"),
        (lambda t: best_by_size(t, []), "none above 0"),
        (lambda t: best_by_size(t, range(1, 10**9)), "size is 999999999"),
        (lambda t: best_by_size(t, switch=1), "does not apply to the exact search"),
        (lambda t: best_by_size(t, 2, method="stepwise", back_to=3), "back_to is 3.* 0 to 2"),
        (lambda t: best_by_size(t, method="stepwise", back_to=6), "back_to is 6.* 0 to 5"),
        (lambda t: best_by_size(t, method="stepwise", back_to=1.5), "back_to is 1.5"),
        (lambda t: modern.stepwise(Moments.from_data(t), 1, weights=[1]), "no rows"),
        (lambda t: modern.stepwise(Moments.from_matrix(t.cov()), 1, intercept=False), "means"),
    ],
)
def test_refusals(cement, call, message):
    with pytest.raises(ValueError, match=message):
        call(cement)


def test_an_excluded_column_may_hold_anything(cement):
    table = cement.assign(x3=np.nan, note="a")[["note", *cement]]
    for data, y, exclude in ((table, "y", ["x3", "note", "y"]), (table.to_numpy(), 5, [0, 3])):
        best = best_by_size(data, responses=y, exclude=exclude)[2]
        assert best.redundancy == pytest.approx(0.9787, abs=1e-4)  # Hald's x1 and x2
    with pytest.raises(ValueError, match="missing values"):
        best_by_size(cement.assign(x3=np.nan), exclude="x3")
