import numpy as np
import pandas as pd
import pytest
import scipy.stats

from modern import DataWarning, Moments, forward_regression, stepwise_regression
from modern._regression import _model


def refit(X, y, w, intercept, terms):
    """Return the RSS and the rank, with a column for every level."""
    blocks = [pd.get_dummies(X[[name]], dtype=float) for name in terms]
    x = np.column_stack([np.ones((len(y), int(intercept))), *blocks]) * np.sqrt(w)[:, None]
    coef, _, rank, _ = np.linalg.lstsq(x, y * np.sqrt(w), rcond=1e-10)
    return np.sum((y * np.sqrt(w) - x @ coef) ** 2), rank


def by_refitting(X, y, w, intercept, direction, by, model):
    """The textbook procedure, with every model fitted afresh."""
    n, path = len(y), []
    enter, remove = {"f": (2, 2), "p": (-0.05, -0.1)}.get(by, (0, 0))

    def evidence(term):
        others = [each for each in model if each != term]
        (small, k), (large, more) = (refit(X, y, w, intercept, others + t) for t in ([], [term]))
        if more == k:
            return -np.inf
        f = (small - large) / (more - k) / (large / (n - more))
        gain = n * np.log(small / large) - (more - k) * (2 if by == "aic" else np.log(n))
        return {"f": f, "p": -scipy.stats.f.sf(f, more - k, n - more)}.get(by, gain)

    while True:
        inside = {t: evidence(t) for t in model if direction != "forward"}
        outside = {t: evidence(t) for t in X if t not in model and direction != "backward"}
        low, high = min(inside.values(), default=np.inf), max(outside.values(), default=-np.inf)
        if low < remove and (by in ("f", "p") or -low >= high):
            path.append(("remove", min(inside, key=inside.get)))
            model = [each for each in model if each != path[-1][1]]
        elif high > enter:
            path.append(("add", max(outside, key=outside.get)))
            model = [*model, path[-1][1]]
        else:
            return path, *refit(X, y, w, intercept, model)


def with_factors(seed, n=60):
    rng = np.random.default_rng(seed)
    numbers = rng.standard_normal((n, 2)) @ rng.standard_normal((2, 4))
    X = pd.DataFrame(numbers + 0.3 * rng.standard_normal((n, 4)), columns=list("abcd"))
    g, h = rng.permutation(n) % 4, rng.permutation(n) % 3
    # The last factor shares a level with the first, so one of its columns can be aliased.
    X = X.assign(g=g, h=h, k=np.where(g == 0, 0, 1 + rng.integers(0, 2, n)))
    y = X.iloc[:, :4] @ rng.normal(0, 0.5, 4) + rng.normal(0, 0.6, 4)[g] + rng.standard_normal(n)
    return X.astype(dict.fromkeys("ghk", "category")), y.to_numpy() + 1, rng.uniform(0.5, 2, n)


@pytest.mark.parametrize(("seed", "by"), [(0, "f"), (1, "p"), (2, "aic"), (1, "bic"), (2, "f")])
@pytest.mark.parametrize("direction", ["forward", "backward", "both"])
def test_the_path_equals_refitting(seed, direction, by, monkeypatch):
    X, y, w = with_factors(seed + 10 * len(direction + by))
    intercept, start = seed != 1, list(X) if direction == "backward" else list("dk")[:seed]
    if seed == 2:
        monkeypatch.setattr(_model, "_WORTH_COMPRESSING", 0)
    path, rss, rank = by_refitting(X, y, w, intercept, direction, by, start)
    options = {"direction": direction, "by": by, "start": start, "intercept": intercept}
    fit = stepwise_regression(X, y, weights=w, **options)
    assert [(step.action, step.variable) for step in fit.steps] == path
    assert (fit.rss, fit.df) == (pytest.approx(rss, rel=1e-10), len(y) - rank)
    assert w @ (y - fit.predict(X)) ** 2 == pytest.approx(rss, rel=1e-10)
    same = stepwise_regression(X.assign(y=y, w=w), "y ~ . - w", weights="w", **options)
    assert same.coef_names == fit.coef_names
    np.testing.assert_allclose(same.predict(X), fit.predict(X), rtol=1e-10)


def test_halds_cement_goes_as_in_the_textbook(cement):
    """Draper and Smith, Applied Regression Analysis: x4 enters first, and leaves after x2."""
    fit = stepwise_regression(cement, "y", f_enter=4)
    assert fit.path()["variable"].tolist() == ["x4", "x1", "x2", "x4"]
    assert fit.path()["f"].round(2).tolist() == [22.80, 108.22, 5.03, 1.86]
    assert fit.steps[-1].p_value == pytest.approx(scipy.stats.f.sf(fit.steps[-1].f, 1, 9))
    assert (fit.selected, fit.coef.round(3).tolist()) == (("x1", "x2"), [1.468, 0.662])


def test_moments_give_the_path_and_the_fit_of_the_rows(swiss):
    rows = stepwise_regression(swiss, "Fertility", direction="backward", by="aic")
    matrix = Moments.from_matrix(swiss.corr(), 47, mean=swiss.mean(), std=swiss.std())
    for y in ("Fertility", "Fertility ~ ."):
        fit = stepwise_regression(matrix, y, direction="backward", by="aic")
        pd.testing.assert_frame_equal(fit.path(), rows.path(), rtol=1e-10)
        pd.testing.assert_frame_equal(fit.to_frame(), rows.to_frame(), rtol=1e-10)


def test_a_factor_enters_forward_regression_whole(births):
    X, y = births.drop(columns="bwt"), births["bwt"].to_numpy()
    fit = forward_regression(X, y)
    path, rss, _ = by_refitting(X, y, np.ones(len(y)), True, "forward", "f", [])
    assert (fit.selected, fit.rss) == (tuple(t for _, t in path), pytest.approx(rss))
    assert [step.term_df for step in fit.steps if step.variable == "race"] == [2]
    assert {"raceother", "racewhite"} < set(fit.coef_names)
    np.testing.assert_allclose(fit.predict(X.astype({"race": str}).iloc[5]), fit.fitted[5:6])
    with pytest.raises(ValueError, match="'race' has the level 'green'"):
        fit.predict(X.assign(race="green"))
    with pytest.raises(ValueError, match="missing values .* 'race'"):
        forward_regression(X.assign(race=X["race"].shift()), y)


def test_unused_levels_and_labels_of_rows_take_no_degrees_of_freedom(births):
    X = births[["race"]].assign(row=pd.Categorical(range(189)), one=pd.Categorical(["a"] * 189))
    with pytest.warns(DataWarning, match="constant: 'one'"):
        fit = forward_regression(X, births["bwt"], weights=births["race"] != "black", f_enter=0)
    assert (fit.coef_names, fit.df) == (("racewhite",), 161)


def test_p_values_too_small_for_a_double_are_still_ranked():
    rng = np.random.default_rng(0)
    X = pd.DataFrame({"x": rng.standard_normal(9000), "g": rng.integers(0, 9, 9000)})
    y = X["x"] + 0.45 * X["g"] + 0.1 * rng.standard_normal(9000)
    X = X.astype({"g": "category"})
    assert stepwise_regression(X, y, by="p").selected == ("g", "x")  # R2 .57 against .43
    assert stepwise_regression(X, y, by="f").selected == ("x", "g")


@pytest.mark.parametrize("by", ["f", "p", "aic"])
def test_backward_from_an_exact_fit_keeps_only_what_is_needed(factor_data, by):
    x = factor_data(6)
    fit = stepwise_regression(x, 2 * x[:, 1] - x[:, 4] / 3, direction="backward", by=by)
    assert (fit.selected, fit.exact) == ((1, 4), True)


def test_backward_keeps_its_digits_on_powers():
    rng = np.random.default_rng(1)
    x, y = rng.uniform(4, 9, (40, 1)) ** np.arange(1, 8), rng.standard_normal(40)
    fit, kept = stepwise_regression(x, y, direction="backward", f_remove=1e9), list(range(7))
    for step in fit.steps:
        kept.remove(step.variable)
        assert step.rss == pytest.approx(
            forward_regression(x, y, include=kept, max_terms=len(kept)).rss, rel=1e-7
        )
    assert not kept


def test_terms_are_forced_barred_and_counted(births):
    formula = "bwt ~ race * smoke + ui + np.log(lwt) + age"
    options = {"direction": "backward", "by": "aic"}
    forced = stepwise_regression(births, formula, include="smoke:race", max_terms=4, **options)
    assert forced.selected == ("race", "smoke", "ui", "race:smoke")
    barred = stepwise_regression(births, formula, exclude=["SMOKE", "log( lwt )"], f_enter=0)
    assert set(barred.selected) == {"race", "ui", "age"}


@pytest.mark.parametrize(
    ("message", "options"),
    {
        "did you mean 'backward'": {"direction": "backwards"},
        "by cannot be 'cp'": {"by": "cp"},
        "`p_enter` has no use with `by='f'`": {"p_enter": 0.1},
        "give `f_remove`": {"direction": "backward", "f_enter": 4},
        "`f_remove` at most `f_enter`": {"f_enter": 2, "f_remove": 3},
        "`p_remove` at least": {"by": "p", "p_enter": 0.2, "p_remove": 0.1},
        "a probability": {"by": "p", "p_enter": 5},
        "both start and exclude": {"start": "x1", "exclude": "x1"},
        "both y and weights": {"weights": "y"},
        "no degree of freedom": {"direction": "backward", "weights": np.arange(13) < 5},
    }.items(),
)
def test_bad_arguments_are_named(cement, message, options):
    with pytest.raises(ValueError, match=message):
        stepwise_regression(cement, "y", **options)
