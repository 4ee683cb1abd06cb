"""A conflict is FAILED only if it stands under every reading that the rest of the table allows.

The tables are made up. Their arithmetic is scipy's.
"""

import math

import pytest
from scipy import stats

from conformance import verify, verify_table

TERMS = {"age": (0.52, 0.21), "dose": (-1.30, 0.55), "sex": (0.44, 0.31), "bmi": (0.27, 0.16)}
LEGEND = {"*": 0.1, "**": 0.05, "***": 0.01}
STARRED = {
    "a": ("0.230", "0.100", "**"),
    "b": ("0.180", "0.100", "*"),
    "c": ("0.210", "0.100", "**"),
}


def p_of(b, se, df=200):
    return 2 * stats.t.sf(abs(b / se), df)


def rows(**changed):
    found = {
        name: {"b": f"{b:.4f}", "se": f"{se:.4f}", "t": f"{b / se:.3f}", "p": f"{p_of(b, se):.3f}"}
        for name, (b, se) in TERMS.items()
    }
    return found | {name: found.get(name, {}) | cells for name, cells in changed.items()}


def starred(**changed):
    keys = ("b", "se", "stars")
    return {name: dict(zip(keys, row, strict=True)) for name, row in (STARRED | changed).items()}


@pytest.fixture
def read(judged):
    """Judge one model as if our reader had made the claim."""

    def run(terms, model=(), **options):
        judged(None, {"reading": "guessed", "printed": {"terms": terms, **dict(model)}} | options)
        run.verdicts = {finding.key: finding.verdict for finding in judged.whole.findings}
        return judged.whole

    return run


def is_question(found, words):
    return not found.problems and any(words in question.text for question in found.questions)


def test_one_tail_is_a_reading_only_if_the_other_rows_allow_it(read):
    halved = {name: {"p": f"{p_of(*TERMS[name]) / 2:.3f}"} for name in TERMS}
    assert is_question(read(rows(**halved), {"df_resid": 200}), "one-tailed")
    assert read(rows(sex=halved["sex"]), {"df_resid": 200}).problems


def test_a_short_row_may_have_slipped_a_column(read):
    slipped = {"b": "0.075", "se": "2.50", "t": ".013"}
    assert is_question(read(rows(pay=slipped)), "short row")
    assert read(rows(pay={"b": "0.075", "se": "0.030", "t": "-7.10"})).problems


def test_p_values_may_all_be_rounded_up(read):
    raised = {name: {"p": f"{math.ceil(1000 * p_of(*TERMS[name])) / 1000:.3f}"} for name in TERMS}
    assert rows(**raised) != rows()
    raised["pay"] = {"t": "9.000", "p": "0.000"}
    found = read(rows(**raised), {"df_resid": 200})
    assert not found.problems + found.questions
    assert read(rows(**raised | {"sex": {"p": "0.160"}}), {"df_resid": 200}).problems


@pytest.mark.parametrize(
    ("t", "df", "mark"),
    [(1.968, 200, "**"), (1.974, 200, "*"), (1.99, 30, "**")],
    ids=["p of .0504", "p of .0498", "normal"],
)
def test_stars_may_follow_a_rounded_or_a_normal_p(read, t, df, mark):
    terms = starred(d=(f"{t:.4f}", "1.0000", mark))
    assert read(terms, {"df_resid": df}, stars=LEGEND).passed
    assert read(starred(d=("1.0000", "1.0000", mark)), {"df_resid": df}, stars=LEGEND).problems


def test_fewer_stars_than_were_earned_are_slight(read):
    found = read(starred(d=("0.900", "0.100", "*")), {"df_resid": 200}, stars=LEGEND)
    assert [problem.severity for problem in found.problems] == ["slight"]


def test_a_mark_that_is_defined_twice_is_wrong_only_under_both_meanings(read):
    legend = {"*": 0.1, "**": [0.05, 0.01]}
    assert not read(starred(d=("0.900", "0.100", "**")), stars=legend).questions
    assert read.verdicts["terms.a.stars"] == read.verdicts["terms.d.stars"] == "consistent"
    assert read(starred(d=("0.130", "0.260", "**")), stars=legend).problems


@pytest.mark.parametrize("options", [{}, {"stars": LEGEND}])
def test_a_mark_that_no_legend_defines_is_not_checkable(read, options):
    assert read(starred(d=("0.010", "0.100", "§")), **options).passed
    assert read.verdicts["terms.d.stars"] == "not checkable"


@pytest.mark.parametrize(
    ("label", "mark", "is_right"),
    [("pay", "", False), ("Constant (untreated)", "", True), ("pay", "‡", True)],
)
def test_a_lack_of_marks_may_say_nothing(label, mark, is_right):
    lines = [f"{name}\t{b}{stars}\t{se}" for name, (b, se, stars) in STARRED.items()]
    lines += [f"{label}\t0.900\t0.100", f"rent\t0.010{mark}\t0.100", "N\t200"]
    text = "\n".join(["Term\tB\tSE", *lines, "* p < .1, ** p < .05, *** p < .01"])
    assert verify_table(text).passed == is_right


def test_a_bound_bears_out_no_number_that_is_far_beyond_it(read):
    read(starred(d=("-44.0", "0.085", "***")), {"n": 3000}, stars=LEGEND)
    assert read.verdicts["terms.d.b"] == read.verdicts["terms.d.se"] == "not checkable"
    assert read.verdicts["terms.d.stars"] == read.verdicts["terms.a.b"] == "consistent"


def test_the_other_models_confirm_a_column_of_one_row(judged):
    def claims(*models):
        shared = {"reading": "guessed", "stars": LEGEND}
        return [
            shared | {"column": column, "printed": {"terms": {"x": row}, "n": 900}}
            for column, row in enumerate(models, 1)
        ]

    *right, wrong = starred(d=("-0.124", "0.593", "**")).values()
    judged(None, *claims(wrong, *right))
    assert len(judged.whole.problems) == 1
    judged(None, *claims(wrong, right[0]))
    assert is_question(judged.whole, "too few other rows")


@pytest.mark.parametrize(("third", "is_right"), [("sex", False), ("age × dose", True)])
def test_b_and_beta_have_one_sign_unless_there_is_a_product(read, third, is_right):
    pairs = {"age": (".83", ".22"), "dose": (".56", "-.18"), third: ("-1.31", "-.19")}
    found = read({name: {"b": b, "beta": beta} for name, (b, beta) in pairs.items()})
    assert found.passed == is_right


@pytest.mark.parametrize(("scale", "verdict"), [(1, "consistent"), (7, "not checkable")])
def test_a_beta_is_raw_if_it_suits_its_errors(read, scale, verdict):
    terms = {
        name: {"beta": f"{float(row.pop('b')) / scale:.4f}"} | row for name, row in rows().items()
    }
    assert not read(terms).questions
    assert read.verdicts["terms.age.beta"] == verdict


def test_counts_may_be_rounded_sums_of_weights(read):
    df = 118.73
    model = {"rss": "12000.00", "ms_resid": f"{12000 / df:.2f}", "df_resid": round(df)}
    assert is_question(read(rows(), model, reading="layout"), "sums of weights")
    assert read(rows(), model | {"ms_resid": "111.07"}, reading="layout").problems


def test_the_df_of_clusters_are_not_those_of_the_model(read):
    model = {"n": 206, "df_model": 4, "df_resid": 11, "r2": ".300", "adj_r2": ".286", "f": "3.99"}
    terms = {name: {"b": row["b"], "se": row["se"]} for name, row in rows().items()}
    found = read(terms, model, reading="layout", errors="clustered")
    assert not found.problems + found.questions
    assert is_question(read(terms, model, reading="layout", errors="robust"), "clusters")
    assert read(terms, model, reading="layout", complete=True).problems


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"r2": ".300", "df_resid": 201, "f": "31.00"}, "robust"),
        ({"loglik": "-386.6", "aic": "5102.5", "bic": "5122.5"}, "transformation"),
    ],
)
def test_one_model_of_several_may_follow_another_method(judged, model, words):
    # With n = 206 and four slopes, F is .3 / .7 * 201 / 4, and R's criteria count six parameters.
    plain = {"r2": ".300", "f": "21.54", "loglik": "-100.0", "aic": "212.0", "bic": "232.0"}
    shared = {"terms": {name: {"b": "1.0"} for name in ["Intercept", *TERMS]}, "n": 206}
    claims = [
        {"reading": "guessed", "complete": True, "printed": shared | printed}
        for printed in (plain, plain, plain, model)
    ]
    judged(None, *claims)
    assert is_question(judged.whole, words)


def test_a_saved_case_keeps_the_cells_that_have_two_readings(interdep, tmp_path):
    lines = ["a\t1.00\t0.50 to 1.50", "b\t-1.00\t-1.70 to -0.30", "x\t-2.33\t-4.64-0.01"]
    (paste := tmp_path / "paste.txt").write_text("\n".join(["Variable\tB\t95% CI", *lines]))
    interdep("verify", "--table", paste, "--save-case", tmp_path / "case.toml")
    found = verify(tmp_path / "case.toml").findings
    assert {finding.verdict for finding in found} == {"consistent"}
    assert found[-1].printed == "-0.01"
