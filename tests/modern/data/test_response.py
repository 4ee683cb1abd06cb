"""Every function takes a response in the same forms, and treats gaps and pairing alike."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import statsmodels.api as sm

import modern.sklearn as estimators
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
    "sort with ties": lambda t: lazy(t).group_by("k").mean().sort(pl.col("k") % 2),
    "sample": lambda t: lazy(t).filter(pl.int_range(pl.len()).shuffle() < 100),
    "dask merge": lambda t: dd.from_pandas(t, 3).merge(dd.from_pandas(keys(t), 3), on="k"),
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
