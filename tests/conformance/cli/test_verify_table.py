"""`verify --table`, from the paste to the report. The table's numbers are statsmodels'."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from conformance import verify_table
from conformance._claims._shipped import EXAMPLE_FILES


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLE_FILES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("right.txt").write_text(
        Path("table.txt").read_text("utf-8").replace("0.017", "0.071"), "utf-8"
    )


def failed(result):
    return [
        each["name"]
        for each in json.loads(result.stdout)["findings"]
        if each["verdict"] == "FAILED"
    ]


@pytest.mark.parametrize("evidence", ["--data swiss.csv", "--data matrix.txt --matrix", ""])
def test_each_kind_of_evidence_and_the_saved_case(interdep, evidence):
    interdep("verify", "--table", "right.txt", *evidence.split())
    Path("kept").mkdir()
    options = "--save-case", "kept/case.toml", "--format", "json"
    direct = interdep("verify", "--table", "table.txt", *evidence.split(), *options, status=1)
    assert "standard error of Agriculture" in failed(direct)
    assert len(failed(direct)) == (1 if evidence else 2)
    assert failed(interdep("verify", "kept/case.toml", "--format", "json", status=1)) == failed(
        direct
    )


def test_the_page_marks_each_cell_of_the_paste(interdep):
    Path("table.txt").write_text(
        "<script>x</script>\n\n" + Path("table.txt").read_text("utf-8"), "utf-8"
    )
    interdep("verify", "--table", "table.txt", "--data", "swiss.csv", "--html", "p.html", status=1)
    page = Path("p.html").read_text("utf-8")
    paste = re.search(r'<pre class="pasted">(.*?)</pre>', page, re.DOTALL)[1]
    assert re.findall(r'<mark class="FAILED"[^>]*>(.*?)<', paste) == ["0.017"]
    assert paste.count("<mark") == 21
    assert "<script>x" not in page


def test_a_cure_works_where_it_is_given(interdep):
    Path("t.txt").write_text(Path("right.txt").read_text("utf-8").replace(".007", ".003"), "utf-8")
    command = "verify", "--table", "t.txt", "--data", "swiss.csv"
    said = " ".join(interdep(*command, status=1).stdout.split())
    interdep(*command, *shlex.split(re.search(r"say (--option \S+)\.", said)[1]))
    (wrong,) = (each for each in verify_table("t.txt", "swiss.csv").findings if each.right)
    assert "`tails=1`" in wrong.note
    assert verify_table("t.txt", "swiss.csv", tails=1).passed


def test_reading_options_reach_the_data_and_the_saved_case(interdep, swiss):
    pd.concat([swiss, swiss.iloc[:1] * 0 - 999]).to_csv("coded.csv", index=False)
    command = "verify", "--table", "right.txt", "--data", "coded.csv"
    assert "A question about our reading" in interdep(*command, status=1).stdout
    interdep(*command, "--missing", "-999", "--save-case", "case.toml")
    interdep("verify", "case.toml")


def test_from_python_with_text_and_frames(swiss):
    text = Path("right.txt").read_text("utf-8")
    assert {each.verdict for each in verify_table(text, swiss).findings} == {"reproduced"}
    assert verify_table(text, swiss.corr().round(3), matrix=True, n=47).passed
    shuffled = swiss.iloc[::-1].assign(Fertility=swiss["Fertility"].to_numpy())
    assert len(verify_table(text, shuffled).questions) == 1
    assert not verify_table(text, shuffled, reading="confirmed").passed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--data swiss.csv", "add --table"),
        ("idep-1 --table table.txt", "by itself"),
        ("--table table.txt --matrix", "add --data"),
        ("--table gone.txt", "gone.txt"),
        ("--table table.txt --data gone.csv", "gone.csv"),
        ("--table table.txt --option erors=HC3", "did you mean 'errors'"),
        ("--table table.txt --option errors=HC9", "not allowed"),
        ("--table table.txt --option search=forward", "does not apply"),
        ("--table table.txt --save-case table.txt", "already read"),
        ("--table swiss.csv", "no table"),
    ],
)
def test_bad_input(interdep, arguments, message):
    assert message in interdep("verify", *arguments.split(), status=2).stderr
