"""Data that contradict a table, or cannot be used, are no pass. The numbers are statsmodels'."""

import json

import pytest
import statsmodels.formula.api as smf

from conformance import verify_document, verify_table

MODEL = "Fertility ~ Education + Catholic + Agriculture"


def table_of(data, *, number=1, error_factors=1.0, units=1.0):
    fit = smf.ols(MODEL, data).fit()
    rows = zip(fit.params.index, fit.params * units, fit.bse * error_factors * units, strict=True)
    body = "".join(f"{name:12} {b:9.3f} {se:8.3f} {b / se:7.2f}\n" for name, b, se in rows)
    head = f"Table {number}. Linear regression\nDependent variable: Fertility\n"
    return f"{head}Predictor            B       SE       t\n{body}\n"


@pytest.fixture
def other_rows(swiss):
    """A table of another sample with the same variables and the same size."""
    return table_of(swiss.assign(Fertility=swiss["Fertility"].to_numpy()[::-1]))


@pytest.fixture
def files(tmp_path, monkeypatch, swiss, other_rows):
    monkeypatch.chdir(tmp_path)
    swiss.to_csv("d.csv", index=False)
    (tmp_path / "papers").mkdir()
    (tmp_path / "papers/right.txt").write_text(table_of(swiss))
    (tmp_path / "papers/wrong.txt").write_text(other_rows + table_of(swiss, number=2))
    (tmp_path / "foreign.txt").write_text(table_of(swiss, number=2).replace("Catholic", "Rainfall"))
    return tmp_path


def test_a_contradiction_is_no_pass_and_no_accusation(swiss, other_rows):
    found = verify_table(other_rows, swiss)
    assert not found.passed
    assert found.questions
    assert not found.problems
    assert [len(model) for model in found.contradictions] == [4]
    assert repr(found).startswith("Not a pass. The data contradict Table 1")


@pytest.mark.parametrize(
    "change", [{}, {"error_factors": [1.7, 2.3, 0.6, 1.4]}, {"units": [1, 1, 100, 1]}]
)
def test_unknown_errors_and_one_term_in_other_units_are_no_contradiction(swiss, change):
    found = verify_table(table_of(swiss, **change), swiss)
    assert bool(found.questions) == bool(change)
    assert found.passed
    assert not found.cautions


@pytest.mark.parametrize("source", [("--table", "papers/wrong.txt"), ("papers/wrong.txt",)])
def test_the_terminal_and_the_page_say_it_first(interdep, files, source):
    said = interdep("verify", *source, "--data", "d.csv", "--html", "page.html", status=1).stdout
    opening = " ".join(said.split("\n\n")[0].split())
    assert opening.startswith("Not a pass. The data contradict Table 1")
    assert "--where" in opening
    assert "Table 2" not in opening
    assert "FAILED" not in said
    page = (files / "page.html").read_text("utf-8")
    assert page.split("</h1>")[1].lstrip().startswith('<p class="alert">Not a pass.')


def test_a_folder_does_not_pass_if_one_file_is_contradicted(interdep, files):
    done = interdep("verify", "papers", "--data", "d.csv", "--format", "json", status=1)
    assert done.stderr.startswith("Not a pass. The data contradict a table in 1 file.")
    record = json.loads(done.stdout)
    assert (record["passed"], record["problems"]) == (False, [])
    (model,) = record["contradictions"]
    values = [record["findings"][number] for number in model["findings"]]
    assert {(value["case"][-9:], value["statistic"]) for value in values} == {("wrong.txt", "b")}


def test_a_saved_case_is_contradicted_too(interdep, files):
    interdep("verify", "papers/wrong.txt", "--data", "d.csv", "--save-case", "c.toml", status=1)
    said = interdep("verify", "c.toml", status=1).stdout
    assert said.startswith("Not a pass.")
    assert "--where" not in said


def test_data_that_serve_for_no_table_are_no_pass(interdep, files):
    said = interdep("verify", "foreign.txt", "--data", "d.csv", status=2).stdout
    assert said.startswith("Not a pass. The data could not be used for any table")
    assert "Rainfall" in said.split("\n\n")[0]
    done = interdep("verify", "foreign.txt", "foreign.txt", "--data", "d.csv", status=2)
    assert done.stdout.split("\n\n\n")[-1].startswith("Not a pass.")


def test_data_that_serve_for_some_tables_name_the_others(files, swiss):
    (files / "both.txt").write_text(table_of(swiss) + (files / "foreign.txt").read_text())
    found = verify_document("both.txt", swiss)
    assert found.passed
    assert [table.table for table in found.without_data] == ["Table 2"]
    assert repr(found).startswith("The data could not be used for some or all of Table 2")
