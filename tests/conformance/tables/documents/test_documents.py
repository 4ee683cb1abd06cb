"""Whole documents and folders, from the file to the report."""

import csv
import io
import json
import os
import pickle
import re
from pathlib import Path

import dask.bag
import pytest
from dask.distributed import Client

from conformance import verify_document
from conformance._cli import _verify_many
from conformance._tables.grids import formats

SAMPLES = Path(__file__).parents[1] / "reading" / "samples"


def test_each_table_stands_alone(article):
    found = verify_document(article())
    assert [(each.table, each.severity) for each in found.problems] == [("Table 2", "large")]
    assert {each.verdict for each in found.findings if each.table == "Table 1"} == {"consistent"}
    reasons = {each.table: each.reason for each in found.passed_over}
    assert list(reasons) == ["Table 3", "Table 4"]
    assert "logistic" in reasons["Table 3"]
    assert "picture" in reasons["Table 4"]
    assert "9.99" not in {each.printed for each in found.findings}


def test_the_report_opens_with_the_problems_and_then_says_what_was_checked(article, interdep):
    text = interdep("verify", article(), status=1).stdout
    marks = ["FAILED, by a large", "Table 2. In the row “bmi”", "Checked:", "Passed over:"]
    assert sorted(marks, key=text.index) == marks


@pytest.mark.parametrize("place", range(5))
def test_a_row_with_no_cells_moves_no_other(place, tmp_path, interdep):
    rows = [" B SE t", "dose 0.52 0.21 2.48", "age 0.10 0.04 2.50", "sex 1.30 0.50 2.60"]
    rows = ["".join(f"<td>{cell}</td>" for cell in row.split(" ")) for row in rows]
    rows.insert(place, "")
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    path, page = tmp_path / "paper.html", tmp_path / "review.html"
    path.write_text(f"<table><caption>Table 1. Linear regression</caption>{body}</table>")
    assert "9 consistent" in interdep("verify", path, "--html", page).stdout
    assert re.search(r">age</td><td[^>]*><mark[^>]*>0\.10</mark>", page.read_text("utf-8"))


def test_a_document_with_nothing_to_judge_does_not_pass(article, interdep):
    path = article(tables=(3, 4))
    assert not verify_document(path).passed
    assert "this is not a pass" in interdep("verify", path, status=2).stdout


def test_a_model_that_the_data_lack_is_checked_against_itself(tmp_path):
    texts = [
        (SAMPLES / "r" / f"{x}.txt").read_text("utf-8") for x in ("mtcars-robust", "swiss-dot")
    ]
    (log := tmp_path / "analysis.log").write_text("\n".join(texts), "utf-8")
    found = verify_document(log, SAMPLES / "data" / "mtcars.csv")
    assert found.passed
    assert [found.findings[j].evidence for j in (0, -1)] == ["data", "table"]
    assert found.files == (str(log), str(SAMPLES / "data" / "mtcars.csv"))


def test_markdown_with_prose_a_listing_and_a_table_of_html(tmp_path):
    listing = (SAMPLES / "r" / "airquality-knitr.txt").read_text("utf-8")
    rows = ["x<td>B<td>SE<td>t", "a<td>0.52<td>0.21<td>2.48", "b<td>0.90<td>0.30<td>3.00"]
    prose = "We also tried a logistic regression of all this, which we do not show in what follows."
    text = f"{prose}\n\n```\n{listing}```\n\n<table><tr><td>{'<tr><td>'.join(rows)}</table>\n"
    (path := tmp_path / "notes.md").write_text(text, "utf-8")
    found = verify_document(path)
    assert found.passed
    assert len({each.table for each in found.findings}) == 2
    assert not found.passed_over


@pytest.mark.parametrize(
    ("content", "cure"), [(b"{\\rtf1 text}", "docx"), (b"%PDF-1.4 and no more", "damaged")]
)
def test_a_file_that_cannot_be_read_is_named(tmp_path, interdep, content, cure):
    (path := tmp_path / "paper.doc").write_bytes(content)
    said = interdep("verify", path, status=2).stderr
    assert "paper.doc" in said
    assert cure in said


@pytest.fixture
def folder(article, tmp_path):
    article("all/a.xml", slip="2.50")
    (tmp_path / "all" / "b.xml").write_text("<article><body><table-wrap>")
    article("all/c.xml", label="=HYPERLINK(x)")
    (tmp_path / "all" / "picture.png").write_bytes(b"not looked at")
    return tmp_path / "all"


def test_a_folder_goes_on_past_a_bad_file(folder, interdep):
    text = interdep("verify", folder, status=1).stdout
    assert "3 files: 2 judged, 0 with nothing to judge, 1 not read. 1 problem" in text


def test_a_folder_as_csv_holds_no_formula(folder, interdep):
    rows = list(
        csv.DictReader(io.StringIO(interdep("verify", folder, "--format=csv", status=1).stdout))
    )
    assert [Path(x["case"]).name for x in rows if not x["table"]] == ["b.xml"]
    assert {Path(x["case"]).name for x in rows if x["verdict"] == "FAILED"} == {"c.xml"}
    assert not [cell for row in rows for cell in row.values() if cell.startswith("=")]


def test_a_folder_as_json_points_to_the_findings_of_each_problem(folder, interdep):
    record = json.loads(interdep("verify", folder, "--format=json", status=1).stdout)
    (problem,) = record["problems"]
    assert {record["findings"][j]["verdict"] for j in problem["findings"]} == {"FAILED"}
    assert record["passed"] is False
    assert len(record["passed_over"]) == 5


def stops_at_b(name):
    if name.endswith("b.xml"):
        os._exit(1)
    return verify_document(name)


def test_a_file_that_kills_its_reader_costs_the_others_nothing(folder, interdep, monkeypatch):
    stops_at_b.__module__, stops_at_b.__qualname__ = _verify_many.__name__, "_verified"
    monkeypatch.setattr(_verify_many, "_verified", stops_at_b)
    text = interdep("verify", folder, status=1).stdout
    assert "it stopped the program that read it" in text
    assert "2 judged" in text


def test_a_fault_of_ours_in_one_file_costs_the_others_nothing(folder, interdep, monkeypatch):
    parts_of = formats.parts_of
    monkeypatch.setattr(formats, "parts_of", lambda x: [][0] if x.name == "b.xml" else parts_of(x))
    text = interdep("verify", folder, status=1).stdout
    assert "our reader broke down on it (IndexError" in text
    assert "2 judged" in text


def test_a_result_can_be_sent_to_another_process(article):
    found = verify_document(article())
    assert pickle.loads(pickle.dumps(found)).problems == found.problems


@pytest.mark.filterwarnings("ignore")
def test_a_dask_bag_on_a_local_cluster(article):
    paths = [article("a.xml", slip="2.50"), article("b.xml")]
    with Client(n_workers=1, threads_per_worker=2, dashboard_address=None):
        found = dask.bag.from_sequence(paths).map(verify_document).compute()
    assert [len(each.problems) for each in found] == [0, 1]


@pytest.mark.parametrize(
    ("only", "tables"), [("Table 1", {"Table 1", "Table 1 (2)"}), ("1 (2)", {"Table 1 (2)"})]
)
def test_only_takes_every_part_of_a_table(article, only, tables):
    path = article(tables=(1, 2))
    first, second = path.read_text().split("</table-wrap><table-wrap>")
    path.write_text(first + second[second.index("<table>") :])
    found = verify_document(path, only=only)
    assert {finding.table for finding in found.findings} == tables
    assert [problem.table for problem in found.problems] == ["Table 1 (2)"]


@pytest.mark.parametrize(
    ("flags", "counts"),
    [((), "2 checked, 2 not checked."), (("--only", "Table 2"), "1 checked, 3 not checked.")],
)
def test_the_page_opens_with_the_tables_that_were_not_checked(interdep, article, flags, counts):
    page = article().with_suffix(".html")
    interdep("verify", article(), *flags, "--html", page, status=1)
    headline, rest = page.read_text("utf-8").split("<h2>Problems</h2>")
    assert f"4 tables of results: {counts}" in headline
    assert str(page.parent) not in headline + rest
    assert "if these are the authors' data and model" in rest.split("<ol")[0]


def test_a_missing_document_is_said_to_be_missing(interdep):
    result = interdep("verify", "nosuch.txt", "--response", "y", status=2)
    assert "nosuch.txt is neither a file" in result.stderr
