import dataclasses
import json

import numpy as np
import pandas as pd
import pytest

from modern import (
    MAX_VARIABLES,
    DataWarning,
    Moments,
    best_subset,
    evaluate,
    forward_regression,
    level_consistency,
    stepwise,
)

# The columns of the Swiss data measure no one trait.
pytestmark = pytest.mark.filterwarnings("ignore:the level correlates negatively")

SEARCHES = {
    "best_subset": lambda table: best_subset(table, 2),
    "stepwise": lambda table: stepwise(table, 2, switch=1).final,
}
EVERYTHING = SEARCHES | {
    "path": lambda table: stepwise(table, 2),
    "moments": Moments.from_data,
    "forward": lambda table: forward_regression(
        table.drop(columns="Fertility"), table["Fertility"]
    ),
    "level": lambda table: level_consistency(table.drop(columns="Fertility"), table["Fertility"]),
}


def each_of(table):
    return pytest.mark.parametrize("run", table.values(), ids=table)


@each_of({key: run for key, run in EVERYTHING.items() if key != "moments"})
def test_a_constant_column_is_named_and_changes_nothing(run, swiss):
    with pytest.warns(DataWarning, match="constant: 'flat'") as caught:
        found = run(pd.concat([pd.Series(0.1, swiss.index, name="flat"), swiss], axis=1))
    assert repr(found) == repr(run(swiss))
    assert caught[0].filename == __file__


@each_of(SEARCHES)
@pytest.mark.parametrize("terms", ["linear", "quadratic"])
def test_units_and_offsets_do_not_matter(run, swiss, terms):
    whole = (swiss * 100).round()
    moved = (whole + np.array([0, 1e15, -1e12, 0, 1e9, 0])) * 2.0 ** np.array(
        [-900, 0, 900, 1000, -500, 3]
    )
    assert run(moved).selected == run(whole).selected
    r2 = [
        evaluate(each, ["Examination", "Catholic"], terms=terms).r2.tolist()
        for each in (moved, whole)
    ]
    assert r2[0] == pytest.approx(r2[1], rel=1e-12)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_units_and_offsets_do_not_matter_to_the_regressions(swiss, unit):
    whole = (swiss * 100).round()
    moved = (whole + np.array([0, 1e14, 0, 1e12, 0, 0])) * np.array([unit, 1, unit, 1, unit, unit])
    a, b = (EVERYTHING["forward"](each) for each in (whole, moved))
    assert b.selected == a.selected
    assert b.coef / b.stderr == pytest.approx(a.coef / a.stderr, rel=1e-11)
    a, b = (EVERYTHING["level"](each) for each in (whole, moved))
    assert b.least_squares.coef == pytest.approx(a.least_squares.coef, rel=1e-10)


def test_a_dependent_variable_is_never_added_and_names_do_not_slip(cement):
    table = pd.concat([cement["x1"].rename("copy"), cement], axis=1)
    with pytest.warns(DataWarning, match="only 4 of 5"):
        assert best_subset(table, 5, responses="y").selected == ("copy", "x2", "x3", "x4")
    with pytest.warns(DataWarning, match="dependent on the variables named before: 'copy'"):
        found = evaluate(table, ["x1", "copy", "x2"], responses="y")
    with pytest.warns(DataWarning, match="dependent on the variables named before: 'copy'"):
        fit = forward_regression(table.iloc[:, :3], table["y"], include=["x1", "copy", "x2"])
    expected = {"x1": 1.4683057, "x2": 0.6622505}  # R's lm(y ~ x1 + x2)
    assert found.coef["y"].to_dict() == pytest.approx(expected, abs=1e-7)
    assert dict(zip(fit.selected, fit.coef, strict=True)) == pytest.approx(expected, abs=1e-7)


@each_of(EVERYTHING)
@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (np.nan, "missing"),
        (None, "missing"),
        (np.inf, "infinite"),
        ("7", "not a number"),
        (1j, "not a number"),
    ],
)
def test_a_bad_value_names_its_column(run, swiss, value, cause):
    table = swiss.astype({"Catholic": object})
    table.loc[5, "Catholic"] = value
    with pytest.raises(ValueError, match="'Catholic'") as caught:
        run(table)
    assert cause in str(caught.value)


@each_of(EVERYTHING)
def test_dates_and_repeated_names_are_refused(run, swiss):
    with pytest.raises(ValueError, match="'when'.*not a number"):
        run(swiss.assign(when=pd.Timestamp("2020-01-01")))
    with pytest.raises(ValueError, match="more than one column is named 'Catholic'"):
        run(swiss.rename(columns={"Education": "Catholic"}))


@pytest.mark.parametrize("search", [best_subset, stepwise])
@pytest.mark.parametrize(
    ("size", "options", "message"),
    [
        (0, {}, "size is 0.*from 1 to 5"),
        (6, {}, "left to predict"),
        (2.0, {}, "whole number"),
        (True, {}, "whole number"),
        (5, {"responses": ["Fertility"], "exclude": "Catholic"}, "from 1 to 4"),
        (1, {"include": ["Catholic", "Education"]}, "counts the 2"),
        (2, {"include": "catolic"}, "did you mean 'Catholic'"),
        (2, {"include": [0]}, "not a column"),
        (2, {"exclude": ["Catholic", "Catholic"]}, "twice"),
        (2, {"include": "Catholic", "exclude": "Catholic"}, "both include and exclude"),
        (2, {"include": "Catholic", "responses": "Catholic"}, "both responses and include"),
        (2, {"responses": []}, "responses is empty"),
        (2, {"criterion": "minmax"}, "did you mean 'minimax'"),
        (2, {"terms": "cubic"}, "terms cannot be"),
    ],
)
def test_a_bad_argument_is_named(swiss, search, size, options, message):
    with pytest.raises(ValueError, match=message):
        search(swiss, size, **options)


@pytest.mark.parametrize(
    "table", [[], [[1, 2]], [[1, 2], [3]], "data.csv", np.zeros((2, 2, 2)), np.ones((5, 3))]
)
def test_what_is_not_data_is_refused(table):
    with pytest.raises(ValueError, match=": (give|it needs)"):
        best_subset(table, 1)


def test_a_matrix_given_as_observations_is_pointed_out(swiss, interdep, tmp_path):
    with pytest.warns(DataWarning, match="Moments.from_matrix"):
        best_subset(swiss.corr(), 2)
    swiss.cov().to_csv(file := tmp_path / "cov.csv")
    assert "use --matrix" in interdep("select", file, "--size", 2).stderr


def test_the_response_among_the_predictors_is_pointed_out(cement):
    with pytest.warns(DataWarning, match="'y' is both"):
        forward_regression(cement, cement["y"])


def test_too_many_variables_are_refused_before_anything_is_allocated():
    wide = np.broadcast_to(0.0, (10**6, 10**6))
    assert MAX_VARIABLES > 20_000
    for run in (Moments.from_data, Moments.from_matrix, SEARCHES["best_subset"]):
        with pytest.raises(ValueError, match="exceed the limit"):
            run(wide)
    with pytest.raises(ValueError, match="terms exceed the limit"):
        stepwise(np.eye(301, 300), 2, terms="quadratic")


@each_of(EVERYTHING)
def test_results_are_frozen_printable_and_plain_and_inputs_untouched(run, swiss):
    table = swiss.rename(columns={"Examination": "<b>Exam</b>", "Education": "<i>"})
    original = table.copy()
    found = run(table)
    pd.testing.assert_frame_equal(table, original)
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(found, dataclasses.fields(found)[0].name, None)
    assert not found.to_frame().empty
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False)) == found.to_dict()
    assert "<table" in found._repr_html_()
    assert "<b>" not in found._repr_html_()
    assert "<i>" not in found._repr_html_()
    assert str(found).count("\n") > 3
