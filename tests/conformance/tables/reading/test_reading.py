"""Single points of reading, on small pastes."""

import io
import textwrap

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from pastes import read_printout

import conformance
from conformance._tables._run import MAX_PASTED, MAX_PASTED_LINES
from conformance._tables.grids._grid import MAX_LINE_LENGTH
from modern._data._messages import called_from
from modern._files._table import raw_table
from modern._internals import Options

STATA = """\
         mpg | Coefficient  Std. err.      t    P>|t|
-------------+---------------------------------------
{}
       _cons |    41.6797   2.165547    19.25   0.000
"""
R = """\
Call:
lm(formula = {})

Coefficients:
            Estimate Std. Error t value Pr(>|t|)
(Intercept) 37.22727    1.59879  23.285  < 2e-16
wt          -3.87783    0.63273  -6.129 1.12e-06
"""


def claims(text, **options):
    return read_printout(textwrap.dedent(text), **options).claims


def claim(text, **options):
    (only,) = claims(text, **options)
    return only


def terms(text, **options):
    return claim(text, **options)["printed"]["terms"]


def listing(*labels):
    return "Term\tB\tSE\n" + "".join(f"{each}\t1.5\t0.5\n" for each in ("Constant", *labels))


@pytest.fixture(scope="module")
def people():
    rows = "".join(
        f"{j},{j * j % 7},{'abc'[j % 3]},{j % 4},{j % 5 + 1},{'' if j == 3 else j % 6}\n"
        for j in range(24)
    )
    text = "y,Body Mass,group,size,dose,gappy\n" + rows
    table = raw_table(io.BytesIO(text.encode()), Options())
    table.attrs["variable_labels"] = {"dose": "Dose (mg)"}
    table.attrs["value_labels"] = {"size": {0: "Tiny", 1: "Small", 2: "Large", 3: "Huge"}}
    return table


def test_the_cells_are_those_that_statsmodels_computed(named, cars):
    fit = smf.ols("mpg ~ wt + hp", cars).fit()
    expected = {"b": fit.params, "se": fit.bse, "t": fit.tvalues, "p": fit.pvalues}
    for name in ("pspp/mtcars-boxes", "statsmodels/mtcars-latex", "typed/mtcars-sas-html"):
        found = named(name).read().claims[0]["printed"]["terms"]
        for key, values in expected.items():
            assert float(found["hp"][key]) == pytest.approx(values["hp"], abs=0.005)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *(("−1.50", "-1.50"), ("− 1.50", "-1.50"), ("–1.50", "-1.50"), ("+1.50", "1.50")),
        *(("-15,222.660", "-15222.660"), ("2.13e- 4", "2.13e-4"), ("1.2 × 10^-5", "1.2e-5")),
        *(("**1.50**", "1.50"), ("1.50a", "1.50"), ("157.", "157"), (".5E+01", ".5E+01")),
    ],
)
def test_the_spellings_of_a_number(cell, value):
    assert terms(f"Term\tB\tSE\nx\t{cell}\t0.50\nz\t2.25\t0.75")["x"] == {"b": value, "se": "0.50"}


@pytest.mark.parametrize(
    "cell", ["[-1.5, 2.5]", "(-1.5; 2.5)", "-1.5 to 2.5", "-1.5 – 2.5", "-1.5, 2.5", "-1.5\t2.5"]
)
def test_the_spellings_of_an_interval(cell):
    found = claim(f"Term\tB\t90% CI\tp\nx\t0.5\t{cell}\t.3")
    assert found["printed"]["terms"]["x"] == {
        "b": "0.5",
        "lower": "-1.5",
        "upper": "2.5",
        "p": ".3",
    }
    assert found["level"] == 0.9


def test_among_decimal_commas_a_number_with_a_point_is_in_doubt():
    printed = claim("Term\tB\tSE\nx\t1.234,5\t0,50\nw\t-,25\t,10\nz\t1.234\t0,75")["printed"]
    assert printed["terms"]["x"] == {"b": "1234.5", "se": "0.50"}
    assert "b" not in printed["terms"].get("z", {})
    assert "1.234" in printed["other"].values()


def test_a_column_of_unknown_meaning_is_listed_and_shifts_nothing():
    printed = claim("Term  B  Wobble  SE\nx  1.5  9.9  0.5")["printed"]
    assert printed == {"terms": {"x": {"b": "1.5", "se": "0.5"}}, "other": {"Wobble of x": "9.9"}}


def test_a_short_row_that_cannot_be_placed_is_not_claimed():
    found = claims("(1) (2)\nx 1.5 2.5\n(0.5) (0.6)\nz 3.5\n(0.7)")
    assert [list(each["printed"]["terms"]) for each in found] == [["x"], ["x"]]
    assert [each["complete"] for each in found] == [False, False]
    assert sorted(found[1]["printed"]["other"].values()) == ["0.7", "3.5"]


def test_b_se_b_se_is_two_models_and_b_se_b_beta_is_one():
    assert len(claims("Term B SE B SE\nx 1.5 0.5 2.5 0.6")) == 2
    assert terms("Term B SE B β\nx 1.5 0.5 .25") == {"x": {"b": "1.5", "se": "0.5", "beta": ".25"}}


@pytest.mark.parametrize(
    ("note", "key"),
    [
        ("Standard errors in parentheses", "se"),
        ("t statistics in parentheses", "t"),
        ("Absolute value of t-statistics in parentheses", "abs_t"),
        ("p-values are in brackets", "p"),
        ("", "bracket"),
    ],
)
def test_a_note_says_what_the_brackets_hold(note, key):
    assert terms(f"x   1.5\n   (0.5)\nz   2.5\n   (0.6)\n{note}")["x"] == {"b": "1.5", key: "0.5"}


@pytest.mark.parametrize(
    ("note", "key", "value"),
    [
        ("Robust standard errors.", "errors", "robust"),
        ("Standard errors are clustered by firm.", "errors", "clustered"),
        ("Newey-West standard errors.", "errors", "other"),
        ("All tests are one-tailed.", "tails", 1),
        ("All models include year dummies.", "complete", False),
        ("* significant at 5%; ** significant at 1%", "stars", {"*": 0.05, "**": 0.01}),
        ("†p < .10. *p < .05.", "stars", {"†": 0.1, "*": 0.05}),
        ("*, ** denote significance at 10%, 5%", "stars", {"*": 0.1, "**": 0.05}),
    ],
)
def test_notes(note, key, value):
    assert claim(listing("x").replace("1.5", "1.5*") + f"Notes: {note}")[key] == value


def test_a_test_in_running_text_is_not_taken_for_the_models():
    printed = claim(listing("x") + "\nThe two groups did not differ, F(1, 20) = 0.31, p = .58")
    assert set(printed["printed"]) == {"terms", "other"}


def test_a_lone_beta_is_raw_or_standardized_as_the_data_show(cars):
    table = "Term  β  SE\nwt  {}  0.63\nhp  {}  0.01"
    raw = terms(table.format("-3.88", "-0.03"), table=cars, response="mpg")
    standardized = terms(table.format("-.63", "-.36"), table=cars, response="mpg")
    assert (raw["wt"], standardized["wt"]) == ({"b": "-3.88", "se": "0.63"}, {"beta": "-.63"})


def test_a_change_is_not_claimed_without_the_block_before(cars):
    found = claim("Step 2\n" + listing("wt") + "R2 = .75\nΔR2 = .07", table=cars, response="mpg")
    assert "r2_change" not in found["printed"]


@pytest.mark.parametrize(
    ("labels", "right", "keys"),
    [
        (["body.mass"], "`Body Mass`", ["Body Mass"]),
        (["body_m~s", "Dose (mg)"], "`Body Mass` + dose", ["Body Mass", "dose"]),
        (["groupb", "groupc"], "group", ["groupb", "groupc"]),
        (["group_a", "Group [c]"], "group", ["group=a", "group=c"]),
        (["b", "c"], "group", ["group=b", "group=c"]),
        (["groupb"], 'as.numeric(group == "b")', ['as.numeric(group == "b")']),
        (["Small", "2.size", "_Isize_3"], "factor(size)", ["size=1", "size=2", "size=3"]),
        (["dose²", "ln(dose)"], "I(dose^2) + log(dose)", ["I(dose^2)", "log(dose)"]),
        (["Dose × Size"], "dose:size", ["dose:size"]),
    ],
)
def test_terms_are_matched_to_the_data(people, labels, right, keys):
    found = claim(listing(*labels), table=people, response="y")
    assert found["formula"] == f"y ~ {right}"
    assert list(found["printed"]["terms"]) == ["(Intercept)", *keys]


def test_values_that_depend_on_an_unknown_coding_are_not_claimed(people):
    found = claim(listing("2.group", "3.group", "dose"), table=people, response="y")
    assert (found["formula"], list(found["printed"]["terms"])) == ("y ~ group + dose", ["dose"])


def test_a_variable_may_be_named_like_a_heading(people):
    rows = ["size |", "Small |  1.5  0.5  3.00  0.010", "Large |  2.5  0.5  5.00  0.000"]
    text = STATA.format("\n".join(f"{each:>14}" for each in rows)).replace("mpg", "dose")
    assert list(terms(text.replace("dose", "rank")))[:2] == ["size=Small", "size=Large"]
    assert claim(text, table=people)["formula"].startswith("dose ~ ")


def test_a_factor_of_statas_ends_without_a_blank_row():
    rows = ["g |", "2  |  1.5  0.5  3.00  0.010", "x |  2.5  0.5  5.00  0.000"]
    assert list(terms(STATA.format("\n".join(rows)))) == ["g=2", "x", "(Intercept)"]


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ("a > b", lambda d: d.a.fillna(np.inf) > d.b),
        ('0 < a & s~="u"', lambda d: (d.a.fillna(np.inf) > 0) & (d.s != "u")),
        ('s == "" | k', lambda d: d.s.isna() | (d.k != 0)),
        ("!inrange(a,0,1)", lambda d: ~d.a.between(0, 1)),
        ("a <= .", lambda d: d.b == d.b),
        ("a<. & !k", lambda d: d.a.notna() & (d.k == 0)),
        ("!missing(a)", lambda d: d.a.notna()),
    ],
)
def test_to_stata_a_gap_is_larger_than_any_number(condition, kept):
    rng = np.random.default_rng(0)
    data = pd.DataFrame({name: rng.normal(size=50) for name in "yxab"})
    data = data.assign(k=rng.integers(0, 2, 50) * 1.0, s=rng.choice(["u", "v"], 50))
    data.loc[:7, ["a", "k", "s"]] = np.nan
    slope, intercept = np.polyfit(data.x[kept(data)], data.y[kept(data)], 1)
    table = f"y | Coef.\nx | {slope:.6f}\n_cons | {intercept:.6f}"
    found = conformance.verify_table(f". reg y x if {condition}\n\n{table}", data)
    assert [each.verdict for each in found.findings] == ["reproduced"] * 2


def test_labels_are_paired_with_a_given_formula_in_order(cars):
    found = claim(listing("Heft", "hp", "Speed"), table=cars, formula="mpg ~ wt + hp + qsec")
    assert list(found["printed"]["terms"]) == ["(Intercept)", "wt", "hp", "qsec"]


def test_a_given_formula_supplies_the_controls_of_the_columns_that_have_them(cars):
    text = "      (1)     (2)\nwt   -5.34   -3.21\n    (0.56)  (0.75)\nCylinders  No  Yes"
    found = claims(text, table=cars, formula="mpg ~ wt + factor(cyl)")
    assert [each["formula"] for each in found] == ["mpg ~ wt", "mpg ~ wt + factor(cyl)"]


def test_names_are_matched_to_a_matrix():
    assert claim(listing("AGE"), names=["age", "y"], response="Y")["formula"] == "y ~ age"


def test_spss_selection_is_a_path_over_the_excluded_variables_too(named):
    sample = named("reconstructed/airquality-spss")
    method = "1\tWind\t.\tStepwise (Criteria: Probability-of-F-to-enter <= .050).\n\n"
    path = next(each for each in sample.read(method + sample.text).claims if "start" in each)
    assert path["printed"]["steps"] == [{"added": "Wind"}, {"added": "Ozone"}]


def test_a_wrong_choice_is_caught_and_has_its_place(named):
    sample = named("r/mtcars-regsubsets")
    text = sample.text.replace('1  ( 1 ) "*" " " " "', '1  ( 1 ) " " " " "*"')
    found = conformance.verify_table(text, sample.data)
    assert "rows[1].set" in [each.key for each in found.findings if each.verdict == "FAILED"]
    ((line, start, _),) = sample.read(text).places[0, "rows[1].set"]
    assert text.split("\n")[line][start:].startswith("1  ( 1 )")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (listing("wt"), {}, "does not name the response: give its column with --response"),
        (listing("Heft"), {"response": "mpg"}, "'Heft', which the data lack.*--formula"),
        (listing("wt") + "Controls\tYes", {"response": "mpg"}, "every term.*--formula"),
        (R.format("mpg ~ wt, weights = w"), {}, "'w', which is not a column.*--weights"),
        (R.format("mpg ~ wt, subset = train"), {}, "'train', which is not a column.*--where"),
        (R.format("mpg ~ wt, data = d[-c(1, 2), ]"), {}, "--where"),
        ("WLS Regression Results\n" + listing("wt"), {"response": "mpg"}, "--weights"),
        ("Dear editor, 12.5 is not 13.", {}, "no table"),
        ("", {}, "no table"),
        ("<table><tr><td>1.5</td></tr></table>", {}, "no table of a regression"),
    ],
)
def test_an_error_names_the_option_that_settles_it(cars, text, options, message):
    with called_from("command"), pytest.raises(ValueError, match=message):
        conformance.verify_table(text + "\n", cars, **options)


def test_those_options_do_settle_it(cars):
    found = claim(
        R.format("mpg ~ wt, subset = s, weights = w"), table=cars, weights="hp", where="am"
    )
    assert (found["weights"], found["where"]) == ("hp", "am")


@pytest.mark.parametrize(
    "call",
    [
        "mpg ~ wt + I(open('{}', 'w'))",
        "mpg ~ wt, weights = __import__('pathlib').Path('{}').touch()",
        "mpg ~ wt, subset = file.create('{}')",
    ],
)
def test_nothing_in_a_paste_is_run(cars, tmp_path, call):
    with pytest.raises(ValueError, match="formula|weights|where"):
        read_printout(R.format(call.format(tmp_path / "made")), table=cars)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "text",
    ["x\n" * (MAX_PASTED_LINES + 1), "x" * MAX_LINE_LENGTH + "x\n", "x\n" * MAX_PASTED],
    ids=len,
)
def test_a_paste_past_a_limit_is_refused(text):
    with pytest.raises(ValueError, match="over the limit"):
        conformance.verify_table(text)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        (". logit foreign mpg", "logit"),
        ("Table 3. Logistic Regression Predicting Relapse", "logit"),
        ("Predictor\tB\tSE\tOR\tp", "logit"),
        ("\tB\tS.E.\tWald\tdf\tSig.\tExp(B)", "logit or Cox"),
        ("Fixed-effects (within) regression", "panel"),
        ("Instrumental variables 2SLS regression", "instrumental"),
        ("Negative binomial regression", "negative binomial"),
        ("The Mixed Procedure", "mixed"),
        ("Random effects", "mixed"),
        ("Pseudo R2  0.21", "model fitted by maximum likelihood"),
    ],
)
def test_other_models_are_known_by_their_titles(line, name):
    with pytest.raises(ValueError, match=f"is of an? {name}"):
        read_printout(f"{line}\n{listing('x')}")


@pytest.mark.parametrize("label", ["poisson", "logit", "Duration (min)", "panel", "mixed", "cox"])
def test_a_variable_may_be_named_like_another_model(label):
    assert label in terms(f"    Term  B  SE\n    {label}  1.5  0.5")


@pytest.mark.parametrize("label", ["block2", "Block 2", "cons", "N", "table", "age18 - 24", "Size"])
def test_a_term_may_be_named_like_a_part_of_the_table(label):
    rows = (("", "B", "SE"), ("Constant", 1.5, 0.5), (label, 2.5, 0.6), ("z", 3.5, 0.7))
    found = terms("\n".join(f"{a:<12}{b:>5}{c:>5}" for a, b, c in rows))
    assert list(found) == ["(Intercept)", label, "z"]
    assert found[label] == {"b": "2.5", "se": "0.6"}


def test_a_candidate_of_regsubsets_may_have_a_blank_in_its_name():
    text = """\
                 x   groupHigh school z
        1  ( 1 ) " " "*"              " "
        2  ( 1 ) " " "*"              "*"
    """
    sets = [row["set"] for row in claim(text)["printed"]["rows"]]
    assert sets == [["groupHigh school"], ["groupHigh school", "z"]]


def test_degrees_of_freedom_in_a_label_belong_to_every_model():
    found = claims("x    1.5    2.5\n    (0.5)  (0.6)\nF Statistic (df = 1; 30)  9.0  17.4")
    shown = [[each["printed"][key] for key in ("f", "df_model", "df_resid")] for each in found]
    assert shown == [["9.0", "1", "30"], ["17.4", "1", "30"]]


def test_a_table_may_continue_on_another_page():
    text = listing("x") + "(continued)\n\nTable 2 (continued)\nTerm\tB\tSE\nz\t2.5\t0.6"
    assert list(terms(text)) == ["(Intercept)", "x", "z"]


def test_a_data_frame_of_ones_own_is_enough():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"y": rng.random(30), "my x": rng.random(30), "g": list("abc") * 10})
    summary = smf.ols("y ~ Q('my x') * C(g, Treatment('b'))", frame).fit().summary()
    found = conformance.verify_table(str(summary), frame)
    assert sum(each.verdict == "reproduced" for each in found.findings) > 45
    assert found.passed
