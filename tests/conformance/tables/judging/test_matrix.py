"""Tables made from raw data, checked against their rounded correlations, means and SDs."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

FORMULA = "Fertility ~ Education + Catholic + Infant"


@pytest.fixture
def summary(survey):
    table = survey[["Fertility", "Education", "Catholic", "Infant", "Agriculture"]]
    means, sds = ({k: f"{v:.2f}" for k, v in each.items()} for each in (table.mean(), table.std()))
    return {"matrix": table.corr().round(2).to_csv(), "n": 47, "means": means, "sds": sds}


@pytest.fixture
def values(survey, coefficients, printed):
    fit = smf.ols(FORMULA, survey).fit()
    return printed(
        {"terms": coefficients(fit), "r2": fit.rsquared, "f": fit.fvalue, "rss": fit.ssr}, 4
    )


def test_a_right_table_is_within_rounding_and_a_wrong_value_is_not(
    judged, summary, values, verdicts
):
    found = judged(summary, {"formula": FORMULA, "printed": values})
    assert set(verdicts(found)) <= {"reproduced", "within rounding"}
    assert found["r2"].legacy == found["r2"].modern
    values["terms"]["Infant"]["b"] = f"{1.1 * float(values['terms']['Infant']['b']):.3f}"
    assert verdicts(judged(summary, {"formula": FORMULA, "printed": values}))["FAILED"] == [
        "terms.Infant.b"
    ]
    exact = judged(summary | {"rounded": False}, {"formula": FORMULA, "printed": values})
    assert exact["rss"].verdict == "FAILED"


def test_the_limits_are_those_of_the_box_of_rounding(judged):
    """With one predictor b = r sd(y) / sd(x), which is greatest at .505 x 2.05 / 3.95."""
    data = {"names": ["y", "x"], "packed": "1 .50 1", "n": 30, "sds": ["2.0", "4.0"]}
    for b, verdict in (("0.26208", "within rounding"), ("0.26210", "FAILED")):
        assert (
            judged(data, {"formula": "y ~ x", "printed": {"terms": {"x": {"b": b}}}})[
                "terms.x.b"
            ].verdict
            == verdict
        )


def test_an_extreme_inside_the_box_is_found(judged):
    """R2 is least, at .595^2, where r(y, z) = r(y, x) r(x, z) = .3005: no corner has that."""
    data = {"names": ["y", "x", "z"], "packed": "1 .60 1 .30 .50 1", "n": 30}
    for r2, verdict in (("0.354025", "within rounding"), ("0.354023", "FAILED")):
        assert (
            judged(data, {"formula": "y ~ x + z", "printed": {"r2": r2}})["r2"].verdict == verdict
        )


def test_what_a_matrix_lacks_is_asked_for(judged, summary, values):
    def found(*lacking):
        data = {key: each for key, each in summary.items() if key not in lacking}
        few = {name: {"b": each["b"]} for name, each in values["terms"].items()}
        return judged(data, {"formula": FORMULA, "printed": {"terms": few, "f": values["f"]}})

    assert "means" in found("means")["terms.Intercept.b"].note
    assert found("means")["terms.Infant.b"].verdict == "within rounding"
    assert "SDs" in found("sds")["terms.Infant.b"].note
    assert "sample size" in found("n")["f"].note


def test_another_n(judged, summary, values):
    found = judged(summary | {"n": 74}, {"formula": FORMULA, "printed": values})["terms.Infant.t"]
    assert found.verdict == "FAILED"
    assert "another n, 4" in found.note


def test_a_nearly_singular_matrix_accuses_nobody(judged):
    data = {"names": ["y", "x", "z", "u"], "packed": "1 .50 1 .50 .50 1 .00 .50 -.49 1", "n": 30}
    (found,) = judged(
        data, {"formula": "y ~ x + z + u", "printed": {"terms": {"u": {"beta": "2.31"}}}}
    ).values()
    assert found.verdict != "FAILED"


def test_raw_data_that_were_rounded(judged, survey, printed, coefficients, verdicts, tmp_path):
    table = survey.assign(Infant=np.log(survey["Infant"]))
    table.round(2).to_csv(tmp_path / "r.csv", index=False)
    claim = {
        "formula": FORMULA,
        "printed": printed({"terms": coefficients(smf.ols(FORMULA, table).fit(), "b")}, 4),
    }
    assert "FAILED" in verdicts(judged({"table_file": "r.csv"}, claim))
    assert "FAILED" not in verdicts(judged({"table_file": "r.csv", "rounded": True}, claim))
    claim["printed"]["terms"]["Education"]["b"] = "-0.6000"
    assert verdicts(judged({"table_file": "r.csv", "rounded": True}, claim))["FAILED"] == [
        "terms.Education.b"
    ]


def test_a_matrix_catches_what_no_data_would(judged, summary, values):
    row = values["terms"]["Infant"]
    row["se"] = f"{1.01 * float(row['se']):.4f}"
    assert (
        judged(summary, {"formula": FORMULA, "printed": values})["terms.Infant.se"].verdict
        == "FAILED"
    )


def test_a_misprinted_n_fails_alone(judged, summary, values, verdicts):
    del summary["n"]
    found = judged(summary, {"formula": FORMULA, "printed": values | {"n": 74, "df_resid": 43}})
    assert verdicts(found)["FAILED"] == ["n"]


def test_a_model_on_fewer_rows_than_the_matrix(
    judged, summary, survey, printed, coefficients, verdicts
):
    fewer = printed({"terms": coefficients(smf.ols(FORMULA, survey[:30]).fit()), "n": 30})
    assert "FAILED" not in verdicts(judged(summary, {"formula": FORMULA, "printed": fewer}))


def test_the_numbers_before_a_journals_variables_are_dropped(judged):
    matrix = "Variable\t1\t2\t3\n1. y\t1\n2. x\t.50\t1\n3. z\t.10\t.20\t1\n"
    assert (
        judged({"matrix": matrix}, {"formula": "y ~ x", "printed": {"r2": ".25"}})["r2"].verdict
        == "reproduced"
    )


def test_right_betas_are_not_failed_by_a_matrix_that_rounding_may_have_made_regular(judged):
    """The betas and t are statsmodels', on generated rows in which c is nearly a + b."""
    data = {"names": list("yabc"), "packed": "1 .72 1 -.09 -.16 1 .44 .58 .71 1", "n": 50}
    values = {"a": ("2.06", "1.66"), "b": ("1.56", "1.10"), "c": ("-1.86", "-1.08")}
    terms = {name: {"beta": beta, "t": t} for name, (beta, t) in values.items()}
    found = judged(data, {"formula": "y ~ a + b + c", "printed": {"terms": terms}})
    assert not judged.whole.problems
    assert any("nearly singular" in finding.note for finding in found.values())


def test_a_model_on_fewer_rows_than_another_is_not_held_to_the_matrix(judged, summary, survey):
    def claim(n):
        slopes = smf.ols(FORMULA, survey.head(n)).fit().params.iloc[1:]
        terms = {name: {"b": f"{b:.3f}"} for name, b in slopes.items()}
        return {"formula": FORMULA, "printed": {"terms": terms, "n": n}}

    del summary["n"]
    found = judged(summary, claim(47), claim(30))
    assert not judged.whole.problems
    assert any("rests on 30 rows" in finding.note for finding in found.values())
