"""A table with no data, against itself."""

import copy
import tomllib

import pytest
import statsmodels.formula.api as smf


@pytest.fixture
def table(survey, coefficients, printed):
    fit = smf.ols("Fertility ~ Education + Examination + Infant", survey).fit()
    model = {"n": 47, "df_model": 3, "df_resid": 43, "r2": fit.rsquared, "adj_r2": fit.rsquared_adj}
    model |= {"f": fit.fvalue, "p": fit.f_pvalue, "sigma": fit.scale**0.5, "loglik": fit.llf}
    model |= {"rss": fit.ssr, "ss_model": fit.ess, "ss_total": fit.centered_tss}
    return printed({"terms": coefficients(fit), **model, "aic": fit.aic, "bic": fit.bic}, 4)


def test_a_right_table_is_consistent(judged, table, verdicts):
    assert list(verdicts(judged(None, {"printed": table}))) == ["consistent"]


def test_every_consistent_value_could_have_been_contradicted(judged, table):
    for key in judged(None, {"printed": table}):
        wrong = place = copy.deepcopy(table)
        *path, last = key.split(".")
        for each in path:
            place = place[each]
        value = place[last]
        place[last] = value + 5 if isinstance(value, int) else f"{float(value) * 1.3:#.4g}"
        assert judged(None, {"printed": wrong})[key].verdict == "FAILED", judged.whole


def test_a_failed_relation_names_all_its_values_and_blames_the_fewest(judged, verdicts):
    row = {"b": ".52", "se": ".21", "t": "3.48"}
    found = judged(None, {"printed": {"terms": {"x": row}}})
    assert len(verdicts(found)["FAILED"]) == 3
    assert all(each in found["terms.x.b"].note for each in row.values())
    found = judged(None, {"printed": {"terms": {"x": row | {"p": ".015"}}, "df_resid": 100}})
    assert verdicts(found)["FAILED"] == ["terms.x.t"]


@pytest.mark.parametrize("wrong", [{"df_resid": [43, 48]}, {"n": 74}, {"sigma": "8.888"}])
def test_a_full_table_points_at_the_one_wrong_value(judged, table, verdicts, wrong):
    (key,) = verdicts(judged(None, {"printed": table | wrong}))["FAILED"]
    assert key.removesuffix("[2]") in wrong


def test_a_value_that_nothing_bears_on_is_not_checkable(judged, verdicts):
    terms = {"x": {"b": ".52", "se": ".21"}}
    assert list(verdicts(judged(None, {"printed": {"terms": terms, "r2": ".30", "n": 50}}))) == [
        "not checkable"
    ]
    assert judged(None, {"printed": {"r2": "1.30"}})["r2"].verdict == "FAILED"


@pytest.mark.parametrize(
    ("row", "key", "said"),
    [
        ({"t": "1.80", "p": ".037"}, "p", ("one-tailed", "crosses .05")),
        ({"b": "-.36", "se": ".20", "t": "1.80"}, "t", ("other sign",)),
        ({"b": ".36", "se": ".30", "stars": "**"}, "stars", ("crosses .05",)),
    ],
)
def test_causes(judged, row, key, said):
    found = judged(None, {"printed": {"terms": {"x": row}, "df_resid": 100}})[f"terms.x.{key}"]
    assert found.verdict == "FAILED"
    assert all(each in found.note for each in said)


def test_terms_left_out_of_a_table_are_no_error(judged, table, verdicts):
    short = {key: table[key] for key in ("n", "r2", "adj_r2", "f")} | {
        "terms": {name: table["terms"][name] for name in ("Intercept", "Infant")}
    }
    found = judged(None, {"printed": short})
    assert "FAILED" not in verdicts(found)
    assert any("2 more terms" in each.note for each in found.values())
    assert "FAILED" in verdicts(judged(None, {"complete": True, "printed": short}))


def test_information_criteria_of_any_convention_or_of_none(judged, table, verdicts):
    few = {key: table[key] for key in ("n", "df_model", "loglik", "aic", "bic")}
    assert list(verdicts(judged(None, {"printed": few}))) == ["consistent"]
    assert "FAILED" not in verdicts(judged(None, {"printed": few | {"aic": "12.5", "bic": "13.5"}}))
    assert verdicts(judged(None, {"printed": few | {"bic": "13.5"}}))["FAILED"] == ["bic"]


def test_robust_errors_free_f_from_r2(judged, table, verdicts):
    claim = {"printed": {key: table[key] for key in ("r2", "df_model", "df_resid")} | {"f": "31.2"}}
    assert "FAILED" in verdicts(judged(None, claim))
    assert "FAILED" not in verdicts(judged(None, claim | {"errors": "robust"}))


def test_the_change_between_blocks(judged):
    first = {"terms": {"a": {"beta": ".50"}}, "r2": ".250", "n": 103}
    second = {
        "terms": {"a": {"beta": ".4"}, "b": {"beta": ".3"}},
        "r2": ".400",
        "n": 103,
        "f_change": "25.0",
    }
    for change, is_right in ((".150", True), (".105", False)):
        found = judged(None, {"printed": first}, {"printed": second | {"r2_change": change}})
        assert found["claim 2: r2_change"].verdict == ("consistent" if is_right else "FAILED")
        assert found["claim 1: r2"].verdict == "consistent"


def test_a_path_and_a_table_of_subsets(judged, verdicts):
    candidates = {"x4": {"ss": "1831.9", "rss": "883.87", "aic": "58.85"}, "x2": {"aic": "59.18"}}
    step = {"before": {"rss": "2715.76"}, "candidates": candidates, "added": "x4"}
    path = {"method": "stepwise", "by": "aic"}
    assert "FAILED" not in verdicts(judged(None, path | {"printed": {"steps": [step]}}))
    assert "FAILED" in verdicts(
        judged(None, path | {"printed": {"steps": [step | {"added": "x2"}]}})
    )
    rows = [{"size": 1, "r2": ".67"}, {"size": 2, "r2": ".65"}]
    assert "FAILED" in verdicts(judged(None, {"method": "best-subsets", "printed": {"rows": rows}}))


@pytest.mark.parametrize(
    "printed",
    [
        {"terms": {"x": {"lower": "-0.10", "upper": "0.70", "p": ".010"}}},
        {"terms": {"x": {"lower": "0.10", "upper": "0.50", "p": ".210"}}},
        {"terms": {"x": {"t": "2.00", "p": ".248"}}, "n": 500},
    ],
)
def test_plain_errors_in_a_table_that_may_leave_terms_out(judged, printed):
    assert (
        judged(None, {"complete": False, "level": 0.95, "printed": printed})["terms.x.p"].verdict
        == "FAILED"
    )


def test_a_sign_can_fail_a_value_but_not_bear_it_out(judged, verdicts):
    row = {"b": ".52", "se": ".21", "beta": ".99"}
    assert list(verdicts(judged(None, {"printed": {"terms": {"x": row}}}))) == ["not checkable"]
    found = judged(None, {"printed": {"terms": {"x": row | {"beta": "-.30"}}}})
    assert verdicts(found)["FAILED"] == ["terms.x.b", "terms.x.beta"]


def test_a_negative_number_in_brackets_is_no_standard_error(judged, verdicts):
    terms = {"x": {"b": "-.52", "bracket": "-2.48"}, "z": {"b": ".10", "bracket": "1.20"}}
    assert "FAILED" not in verdicts(judged(None, {"printed": {"terms": terms}}))


@pytest.mark.parametrize(
    ("method", "values", "right", "wrong"),
    [
        ("descriptives", 'sd.x = "3.0"\nvariance.x = "{}"', "9.0", "6.0"),
        ("descriptives", 'sd.x = "3.0"\nn.x = "36"\nse.x = "{}"', "0.50", "0.08"),
        ("regression", 'ss_total = "90.0"\ndf_total = "30"\nms_total = "{}"', "3.00", "2.90"),
        ("stepwise", 'steps = [{{ added = "x", r = ".50", r2 = "{}" }}]', ".25", ".35"),
        (
            "best-subsets",
            'rows = [{{ size = 1, rss = "50" }}, {{ size = 2, rss = "{}" }}]',
            "40",
            "60",
        ),
    ],
)
def test_a_value_that_its_definition_contradicts_is_failed(judged, method, values, right, wrong):
    for value, problems in ((right, 0), (wrong, 1)):
        judged(None, {"method": method, "printed": tomllib.loads(values.format(value))})
        assert len(judged.whole.problems) == problems
