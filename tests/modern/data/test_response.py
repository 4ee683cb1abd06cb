"""Every function takes a response in the same forms, and treats gaps and pairing alike."""

import itertools

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import modern
import modern.sklearn as estimators
from conformance.translate import run_g02eef
from modern import DataWarning, forward_regression, level_consistency, regress, stepwise_regression

REGRESSIONS = {
    "regress": regress,
    "forward": lambda *data, **options: forward_regression(*data, f_enter=0, **options),
    "stepwise": lambda *data, **options: stepwise_regression(*data, f_enter=0, **options),
}
FORMS = {
    "name": lambda table: (table, "y"),
    "formula": lambda table: (table, "y ~ ."),
    "values": lambda table: (table.drop(columns="y"), table["y"]),
    "arrays": lambda table: (table.drop(columns="y").to_numpy(), table["y"].tolist()),
    "position": lambda table: (table.to_numpy(), 4),
    "polars": lambda table: (pl.from_pandas(table).lazy(), "y"),
}


def each_of(name, table):
    return pytest.mark.parametrize(name, table.values(), ids=table)


def by_statsmodels(table, weights=1.0):
    return sm.WLS(table["y"], sm.add_constant(table.drop(columns="y")), weights, "drop").fit()


@pytest.fixture
def gappy(cement):
    cement.loc[2, "y"] = cement.loc[7, "x3"] = np.nan
    return cement


@each_of("form", FORMS)
@each_of("run", REGRESSIONS)
def test_the_regressions_take_every_form_and_option_for_gaps(gappy, run, form):
    assert run(*form(gappy.dropna())).rss == pytest.approx(by_statsmodels(gappy).ssr)
    with pytest.raises(ValueError, match=r"missing values .* pass missing='drop'"):
        run(*form(gappy), missing="raise")
    weights = np.r_[np.nan, 1:13]
    with pytest.warns(DataWarning, match="incomplete: 3 of the 13 rows"):
        fit = run(*form(gappy), missing="drop", weights=weights)
    expected = by_statsmodels(gappy, weights)
    assert fit.incomplete == 3
    assert fit.residuals.to_dict() == pytest.approx(expected.resid.to_dict())


@each_of("run", REGRESSIONS)
def test_by_default_only_a_formula_drops_rows(gappy, run):
    with pytest.warns(DataWarning, match="incomplete: 2 of"):
        run(gappy, "y ~ .")
    with pytest.raises(ValueError, match="column 'x3'"):
        run(gappy, "y")
    with pytest.raises(ValueError, match="did you mean 'drop'"):
        run(gappy, "y", missing="dropna")
    with pytest.raises(ValueError, match="no row is complete, for the gaps in .*'x1'"):
        run(gappy.assign(x1=np.nan), "y", missing="drop")


def test_a_gap_that_is_not_used_costs_nothing(gappy):
    assert forward_regression(gappy.drop(2), "y", exclude="x3", missing="drop").n == 12
    assert regress(gappy, "y ~ x1", where="!is.na(y)", missing="raise").n == 12
    with pytest.raises(ValueError, match="`where` needs a formula"):
        regress(gappy, "y", where="x1 > 1")


SEARCHES = {
    "best_subset": lambda data, **options: modern.best_subset(data, 2, **options),
    "best_by_size": lambda data, **options: modern.best_by_size(data, 2, **options)[2],
    "local_search": lambda data, **options: modern.local_search(data, 2, **options),
    "stepwise": lambda data, **options: modern.stepwise(data, 2, switch=2, **options).final,
    "stability": lambda data, **options: modern.stability(data, 2, 2, block=1, **options).best,
}


@each_of("form", FORMS)
@each_of("search", SEARCHES)
def test_the_subset_searches_take_every_form(gappy, search, form):
    data, responses = form(gappy)
    with pytest.raises(ValueError, match="missing values"):
        search(data, responses=responses, missing="raise")
    with pytest.warns(DataWarning, match="2 of 13 rows"):
        found = search(data, responses=responses, missing="drop")
    pairs = itertools.combinations(gappy.columns[:4], 2)
    expected = max(by_statsmodels(gappy.dropna()[[*pair, "y"]]).rsquared for pair in pairs)
    assert found.r2.tolist() == pytest.approx([expected])


def test_a_formula_lists_the_candidates_of_a_subset(gappy):
    table = gappy.assign(g=[*"abc"] * 4 + ["a"], w=np.arange(1, 14))
    with pytest.warns(DataWarning, match="1 of 13 rows"):
        found = modern.evaluate(table, ["x4", "g"], responses="y ~ x4 + g - 1", weights="w")
    expected = smf.wls("y ~ x4 + g - 1", table, weights=table["w"]).fit()
    assert found.r2["y"] == pytest.approx(1 - expected.ssr / (table["w"] * table["y"] ** 2).sum())
    moments = modern.Moments.from_data(gappy.dropna())
    assert modern.best_subset(moments, 2, responses="y ~ x3 + x4").selected == ("x3", "x4")


def test_names_and_values_are_told_apart(cement):
    x, high = cement.iloc[:, :4].to_numpy(), (cement["y"] > 95).to_numpy(int)
    assert modern.evaluate(x, [2], responses=np.array([0, 1])).r2.index.tolist() == [0, 1]
    predicted = modern.evaluate(x, [2], responses=high).predict(x)["y"].to_numpy()
    assert predicted == pytest.approx(np.polyval(np.polyfit(x[:, 2], high, 1), x[:, 2]))
    assert modern.evaluate(x, [2], responses=cement[["y", "x1"]]).r2.index.tolist() == ["y", "x1"]
    for message, (data, responses) in {
        "names 7, which is not a column": (x, [7]),
        "has 12 rows": (x, high[1:]),
        "both a response and a column": (cement, cement["y"]),
        "plain names": (cement, "log(y) ~ ."),
    }.items():
        with pytest.raises(ValueError, match=message):
            modern.best_subset(data, 1, responses=responses)


def test_moments_from_em_give_no_tests(gappy):
    moments = modern.Moments.from_data(gappy, missing="em")
    assert regress(moments, "x1 ~ x2").rss == pytest.approx(regress(gappy, "x1 ~ x2").rss)
    with pytest.raises(ValueError, match="no valid tests"):
        regress(moments, "y ~ x2")


@pytest.fixture
def exact():
    a, b = np.random.default_rng(0).normal(size=(2, 400))
    return pd.DataFrame({"k": np.arange(400) // 2, "a": a, "b": b, "y": 2 * a})


def lazy(table):
    return pl.from_pandas(table).lazy()


def keys(table):
    return table[["k"]].drop_duplicates()


UNORDERED = {
    "group_by": lambda t: lazy(t).group_by("k").mean(),
    "join": lambda t: lazy(t).sort("a").join(lazy(keys(t)), on="k"),
    "unique": lambda t: lazy(t).unique("k"),
    "value_counts": lambda t: (
        lazy(t)
        .select(pl.struct(pl.all()).alias("all").value_counts())
        .unnest("all")
        .unnest("all")
        .drop("count")
    ),
    "sort with ties": lambda t: lazy(t).group_by("k").mean().sort(pl.col("k") % 2),
    "sample": lambda t: lazy(t).filter(pl.int_range(pl.len()).shuffle() < 100),
    "dask merge": lambda t: dd.from_pandas(t, 2).merge(dd.from_pandas(keys(t), 2), on="k"),
}
ORDERED = {
    "filter": lambda t: lazy(t).filter(pl.col("a") > 0).with_columns(JOIN=1),
    "maintain_order": lambda t: lazy(t).group_by("k", maintain_order=True).mean(),
    "sorted": lambda t: lazy(t).group_by("k").mean().sort("k"),
    "dask": lambda t: dd.from_pandas(t, 3),
    "dask set_index": lambda t: dd.from_pandas(t, 2).set_index("b", drop=False),
}
APART = {
    "forward": forward_regression,
    "regress": regress,
    "level": level_consistency,
    "g02eef": run_g02eef,
    "subset": lambda x, y: modern.best_subset(x, 1, responses=y),
    "subset weights": lambda x, y: modern.evaluate(x, ["a"], weights=y),
    "weights": lambda x, y: regress(x, "a ~ b", weights=y),
    "ForwardSelector": estimators.ForwardSelector().fit,
    "SubsetSelector": estimators.SubsetSelector().fit,
    "sample_weight": lambda x, y: estimators.InterdependenceSelector().fit(x, sample_weight=y),
    "groups": lambda x, y: estimators.InterdependenceSelector("cv").fit(x, groups=y),
    "LevelConsistencyRegressor": estimators.LevelConsistencyRegressor().fit,
}


def apart(query):
    pick = query.select if isinstance(query, pl.LazyFrame) else query.__getitem__
    return pick(["a", "b"]), pick(["y"])


@each_of("query", UNORDERED)
def test_a_query_in_no_fixed_order_must_be_given_whole(exact, query):
    x, y = apart(query(exact))
    for run in APART.values():
        with pytest.raises(ValueError, match="does not fix the order of its rows"):
            run(x, y)
    assert forward_regression(query(exact), "y").r2 == pytest.approx(1)


@each_of("query", ORDERED)
def test_a_query_in_a_fixed_order_is_paired(exact, query):
    assert forward_regression(*apart(query(exact))).r2 == pytest.approx(1)


LABELLED = {
    "pandas": lambda x: x,
    "dask": lambda x: dd.from_pandas(x, 2, sort=False),
    "dict of Series": dict,
    "arrow": lambda x: pa.Table.from_pandas(x, preserve_index=True),
}


@each_of("kind", LABELLED)
def test_rows_labelled_in_another_order_are_refused(exact, kind):
    exact = exact.sort_values("b")
    x, y = kind(exact[["a", "b"]]), exact["y"]
    assert forward_regression(x, y).r2 == pytest.approx(1)
    for run in APART.values():
        with pytest.raises(ValueError, match="different row labels"):
            run(x, y.sort_index())


def test_rows_without_labels_are_paired_by_position(exact):
    exact = exact.sort_values("b")
    assert forward_regression(pl.from_pandas(exact[["a"]]), exact["y"]).r2 == pytest.approx(1)
    with pytest.raises(ValueError, match="weights and y have different row labels"):
        forward_regression(exact[["a"]].to_numpy(), exact["y"], weights=exact["k"].sort_index())


@pytest.mark.parametrize("fit", [regress, forward_regression, modern.stepwise_regression])
def test_the_response_may_be_named_in_a_list_as_in_the_searches(cement, fit):
    assert fit(cement, ["y"]).rss == fit(cement, "y").rss
