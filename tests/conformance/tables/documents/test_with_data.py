"""A manuscript's tables against their data. The numbers are statsmodels'."""

import pytest
import statsmodels.formula.api as smf

from conformance import verify_document


@pytest.fixture
def survey(swiss):
    return swiss.assign(faith=(swiss["Catholic"] // 34).map({0: "prot", 1: "mixed", 2: "cath"}))


@pytest.fixture
def check(tmp_path, survey):
    def run(text, **options):
        (path := tmp_path / "paper.md").write_text(text, "utf-8")
        return verify_document(path, survey, **options)

    return run


@pytest.fixture
def table(survey):
    def write(caption, formula, labels, heading="B"):
        fit = smf.ols(formula, survey).fit()
        rows = zip(labels, fit.params.iloc[1:], fit.bse.iloc[1:], strict=True)
        body = "".join(f"|{label}|{b:.3f}|{se:.3f}|{b / se:.2f}|\n" for label, b, se in rows)
        return f"{caption}\n\n|Variable|{heading}|SE|t|\n|--|--|--|--|\n{body}\n"

    return write


def verdicts(found):
    return [str(each.verdict) for each in found.findings]


@pytest.mark.parametrize(
    ("right", "labels"),
    [
        ("faith", ["Faith: mixed", "Faith: prot"]),
        ("I(Education / 100)", ["Education/100"]),
        ("I(Education / 10)", ["Education (per 10 points)"]),
    ],
)
def test_labels_of_levels_and_of_other_units(check, table, right, labels):
    found = check(table("Table 1. Regression of marital fertility", f"Fertility ~ {right}", labels))
    assert verdicts(found) == ["reproduced"] * 3 * len(labels)


def test_a_note_names_the_response_in_one_of_its_sentences(check, table):
    text = table("Table 1. Regression", "Fertility ~ Education", ["Education"])
    found = check(text + "The dependent variable is Fertility. Standard errors are classical.\n")
    assert verdicts(found) == ["reproduced"] * 3


def test_an_unadjusted_column_is_a_model_for_each_row(check, table):
    first, second = (
        table("Table 1. Regression of Fertility", f"Fertility ~ {x}", [x], "Unadjusted B")
        for x in ("Education", "Catholic")
    )
    found = check(first.rstrip() + "\n" + second.split("--|\n")[1])
    assert verdicts(found) == ["reproduced"] * 6


@pytest.fixture(params=["Table: Table 2. Regression", "A second regression"])
def two_tables(request, table):
    first = table("Table 1. Regression of Fertility", "Fertility ~ Education", ["Education"])
    return first + table(request.param, "Agriculture ~ Catholic", ["Catholic"])


def test_tables_in_markdown_are_kept_apart(check, two_tables):
    assert verdicts(check(two_tables)) == ["reproduced"] * 3 + ["consistent"] * 3


def test_one_table_can_be_given_its_own_options(check, two_tables):
    name = check(two_tables).findings[-1].table
    assert verdicts(check(two_tables, only=name, response="Agriculture")) == ["reproduced"] * 3
    with pytest.raises(ValueError, match="there are 'Table 1'"):
        check(two_tables, only=7)


def test_nothing_is_reproduced_by_the_wrong_model(check, table):
    text = table("Table 1. Regression", "Agriculture ~ Catholic", ["Catholic"], "B")
    found = check(text + "Note. N = 47. Robust standard errors.\n", response="Fertility")
    assert found.questions
    assert "reproduced" not in verdicts(found)
    assert not found.notes


def test_a_column_that_is_wrong_in_each_rows_own_model_is_a_question(check, survey):
    fits = {x: smf.ols(f"Fertility ~ {x}", survey).fit() for x in ("Education", "Catholic")}
    rows = "".join(f"|{x}|{f.params[x]:.3f}|{f.bse[x]:.3f}|.001|\n" for x, f in fits.items())
    head = "Table 1. Simple regressions of Fertility\n\n|Variable|B|SE|Beta|\n|--|--|--|--|\n"
    found = check(head + rows)
    assert (len(found.problems), len(found.questions)) == (0, 1)
