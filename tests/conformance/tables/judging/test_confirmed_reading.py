"""FAILED needs a confirmed reading. Each table here is made up, and its arithmetic is scipy's."""

import pytest
from scipy import stats

from conformance import verify, verify_table

TERMS = {"age": (0.52, 0.21), "dose": (-1.30, 0.55), "sex": (0.44, 0.31), "bmi": (0.27, 0.16)}


def cells(b, se, df=200):
    half = stats.t.ppf(0.975, df) * se
    p = 2 * stats.t.sf(abs(b / se), df)
    numbers = {"B": b, "SE": se, "t": b / se, "Lower": b - half, "Upper": b + half}
    return {key: f"{value:.2f}" for key, value in numbers.items()} | {"p": f"{p:.3f}"}


def table(columns="B SE t p", caption="Table 1. Linear regression", terms=TERMS, **changed):
    rows = {name: cells(*each) | changed.get(name, {}) for name, each in terms.items()}
    lines = ["\t".join([name, *map(row.get, columns.split())]) for name, row in rows.items()]
    return "\n".join([caption, "\t".join(["Variable", *columns.split()]), *lines]) + "\n"


def judged(text, **options):
    """Return how many numbers are judged, of a table in which nothing is wrong."""
    found = verify_table(text, **options)
    assert not found.problems
    return sum(each.verdict == "consistent" for each in found.findings)


def test_one_conflict_is_one_problem_that_names_the_rows_which_confirm_it():
    (problem,) = verify_table(table(dose={"SE": "0.85"})).problems
    assert "standard error of dose" in [each.name for each in problem.findings]
    assert "Table 1" in problem.text
    assert "The same relation holds for “age”, “sex” and “bmi”." in problem.text


@pytest.mark.parametrize(
    ("changed", "severity"),
    [
        ({"sex": {"p": "0.015"}}, "conclusion"),
        ({"age": {"t": "-2.48"}}, "conclusion"),
        ({"sex": {"p": "0.571"}}, "large"),
        ({"sex": {"p": "0.150"}}, "slight"),
    ],
)
def test_a_problem_is_graded(changed, severity):
    assert [each.severity for each in verify_table(table(**changed)).problems] == [severity]


def test_the_worst_problem_comes_first():
    terms = TERMS | {"pay": (0.9, 0.4), "rent": (-0.7, 0.5), "size": (0.6, 0.3)}
    found = verify_table(table(terms=terms, sex={"p": "0.150"}, pay={"p": "0.520"}))
    assert [each.severity for each in found.problems] == ["conclusion", "slight"]


@pytest.mark.parametrize(
    "text",
    [
        table(terms={"age": TERMS["age"], "dose": TERMS["dose"]}, age={"SE": "0.81"}),
        table(age={"p": "27"}),
        table(**dict(zip(TERMS, [{"t": "0.11"}] * 4, strict=True))),
        table() + "R2\t.31\nR2\t.44\n",
    ],
    ids=["one other row", "a p of 27", "a whole column", "two values of R2"],
)
def test_what_may_be_our_misreading_is_a_question_until_a_user_confirms_it(text):
    found = verify_table(text)
    assert found.questions
    assert found.passed
    assert verify_table(text, reading="confirmed").problems


def test_rows_that_could_not_have_shown_the_fault_confirm_nothing():
    strong = dict.fromkeys("abc", (9.0, 1.0))
    bounds = {name: {"p": "<.001"} for name in strong}
    found = verify_table(
        table("B SE p", terms=strong | {"d": (2.0, 1.0)}, d={"p": ".023"}, **bounds)
    )
    assert (len(found.problems), len(found.questions)) == (0, 1)


def test_a_row_fitted_to_fewer_cases_is_not_accused():
    text = table("B SE Lower Upper p", sex=cells(0.44, 0.31, df=20))
    assert verify_table(text).passed


def test_an_interval_and_its_test_have_one_number_of_degrees_of_freedom():
    # At any df, a limit that is a third of the estimate puts p above 0.003.
    text = table(
        "B Lower Upper p", dose={"B": "-0.24", "Lower": "-0.40", "Upper": "-0.08", "p": ".0000001"}
    )
    (problem,) = verify_table(text).problems
    assert "p-value of dose" in [each.name for each in problem.findings]


@pytest.mark.parametrize(
    "row",
    [
        "x\t-2.33\t-4.64-0.01",  # the hyphen is the minus
        "x\t-2.31\t-4.64-0.01",  # or only parts the limits
        "x\t<-0.01\t-0.24 to 0.23",
        "x\t0. 128\t0.028 to 0.228",
        "x\t0.50\t0.90 to 0.10",
    ],
)
def test_a_cell_with_two_readings_is_wrong_only_if_both_are(row):
    others = "a\t1.00\t0.50 to 1.50\nb\t2.00\t1.10 to 2.90\nc\t-1.00\t-1.70 to -0.30\n"
    assert judged(f"Variable\tB\t95% CI\n{others}{row}\n") >= 9
    assert verify_table(f"Variable\tB\t95% CI\n{others}x\t-3.33\t-4.64-0.01\n").problems


def test_negatives_in_brackets():
    signed = {key: f"({text[1:]})" for key, text in cells(*TERMS["dose"]).items() if text[0] == "-"}
    text = table("B SE t Lower Upper", dose=signed, sex={"Lower": "(0.17)"})
    assert judged(text) == 20


def test_a_minus_that_was_copied_as_a_two():
    assert judged(table("B SE t", dose={"B": "21.30", "t": "-2.36"}).replace("-", "2")) == 12


def test_ratios_are_passed_over_whatever_the_caption_says():
    rows = "a\t2.00\t1.00 to 4.00\nb\t0.50\t0.20 to 1.25\nc\t3.00\t1.50 to 6.00\n"
    with pytest.raises(ValueError, match="symmetric on a log scale"):
        verify_table(f"Table 1. Linear regression\nVariable\tB\t95% CI\n{rows}")


@pytest.mark.parametrize(
    "caption",
    ["Random-intercept logistic models", "Poisson regression", "Mixed effects linear regression"],
)
def test_another_model_is_known_by_its_caption(caption):
    with pytest.raises(ValueError, match="only linear least squares"):
        verify_table(table(caption=f"Table 2. {caption}"))


def test_a_name_in_a_note_is_no_kind_of_model():
    assert judged(table() + "Note. LRS, Logistic Readiness Score.\n") == 16


@pytest.mark.parametrize("note", ["Bootstrap confidence intervals.", "Percentile CIs."])
def test_resampled_intervals_need_not_be_symmetric(note):
    text = table("B SE t Lower Upper", age={"Upper": "1.30"})
    assert verify_table(text).problems
    assert judged(f"{text}Note. {note}\n") == 12


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Variable", "Outcome and predictor"),
        ("\tB\t", "\tβ-Coefficient\t"),
        ("\tB\t", "\tAdjusted βa\t"),
        ("\tB\t", "\tβ\t"),
        ("\tt\t", "\tt(200)\t"),
        ("Lower\tUpper", "95% CI"),
        ("Lower\tUpper", "95% CI*\t"),
        ("0.093\n", "0.093\nNote. " + "A long note. " * 100),
        ("0.093\n", "0.093\nSignificance codes: 0.001** 0.01* 0.05\n"),
    ],
)
def test_headings_and_notes_do_not_refuse_a_table(old, new):
    text = table("B SE t Lower Upper p")
    assert old in text
    assert judged(text.replace(old, new)) >= 24


def test_a_row_that_has_lost_a_spanned_label_keeps_its_columns():
    lines = table("B SE t p").splitlines()
    lines[1:3] = [f"Group\t{lines[1]}", f"Adults\t{lines[2]}"]
    assert judged("\n".join(lines)) == 16


def test_the_intervals_in_a_row_of_their_own_are_no_term():
    assert judged(table("B SE p") + "95% CI for B\t0.11\t0.93\t9.96\n") == 12


def test_an_r2_for_each_row_is_a_model_for_each():
    rows = "age\t0.52\t0.21\t2.48\t.31\ndose\t1.30\t0.55\t2.36\t.12\nsex\t0.44\t0.31\t1.42\t.22\n"
    assert judged(f"Variable\tB\tSE\tt\tR2\n{rows}") == 9


def test_a_legend_stays_with_its_table():
    first = table("B SE", age={"B": "0.52*"}, dose={"B": "-1.30*"}) + "* p < .05\n"
    found = verify_table(first + "\n" + table(caption="Table 2. Linear regression"))
    assert found.passed
    assert {each.table for each in found.findings if "stars" in each.key} == {"Table 1"}


def test_models_side_by_side_are_not_taken_to_be_nested():
    text = "\t(1)\t(2)\nx\t0.50\t0.40\n\t(0.10)\t(0.10)\nz\t\t0.30\n\t\t(0.10)\n"
    found = verify_table(text + "N\t311\t292\nR2\t0.40\t0.20\nStandard errors in parentheses\n")
    assert not found.problems + found.questions


@pytest.mark.parametrize(
    "words", ["Regression of fertility on schooling", "OLS (dependent variable: Fertility)"]
)
def test_a_caption_may_name_the_response(swiss, words):
    found = verify_table(f"Table 1. {words}\nVariable\tB\tSE\nEducation\t-0.862\t0.145\n", swiss)
    assert [each.verdict for each in found.findings] == ["reproduced"] * 2


def test_with_data_a_mistyped_limit_is_not_taken_for_a_ratios(swiss):
    # R gives 79.610 (75.372, 83.848) and -0.862 (-1.154, -0.571).
    # 75.587 times 83.848 is the square of 79.610.
    rows = "Constant\t79.610\t75.587\t83.848\nEducation\t-0.862\t-1.154\t-0.571\n"
    (problem,) = verify_table(f"\tB\tLower\tUpper\n{rows}", swiss, response="Fertility").problems
    assert [each.right for each in problem.findings] == ["75.372"]


def test_a_label_with_its_unit_matches_the_matrix(swiss):
    text = "Dependent variable: Fertility\nVariable\tβ\tt\nEducation (years)\t-.66\t-5.95\n"
    found = verify_table(text, swiss.corr().round(4), matrix=True, n=47)
    assert [each.evidence for each in found.findings] == ["matrix"] * 2
    assert found.passed


@pytest.mark.parametrize(
    "text", [table(dose={"SE": "0.85"}), table(age={"p": "27"}), table() + table(caption="Table 2")]
)
def test_a_saved_case_gets_the_verdicts_of_its_paste(text, interdep, tmp_path):
    (paste := tmp_path / "paste.txt").write_text(text)
    direct = verify_table(paste)
    case = tmp_path / "case.toml"
    interdep("verify", "--table", paste, "--save-case", case, status=int(not direct.passed))
    saved = verify(case)
    for found in ("findings", "problems", "questions"):
        assert len(getattr(saved, found)) == len(getattr(direct, found))
    assert [f.verdict for f in saved.findings] == [f.verdict for f in direct.findings]


def test_the_limit_on_numbers_is_for_each_table_of_a_paste():
    rows = "".join(f"x{j}  0.52  0.21  2.48  .014\n" for j in range(2_501))
    with pytest.raises(ValueError, match="10,004 numbers in one table, over the limit of 10,000"):
        verify_table(f"Term  B  SE  t  p\n{rows}")
    rows = "".join(rows.splitlines(keepends=True)[:26])
    log = "".join(
        f"Table {j}. Linear regression\nTerm  B  SE  t  p\n{rows}\n" for j in range(1, 101)
    )
    assert len(verify_table(log).findings) == 100 * 26 * 4
