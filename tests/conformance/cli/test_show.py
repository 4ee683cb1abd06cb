import json

import pytest

APA = "Variable\tM\tSD\t1\t2\n1. a\t3.5\t1.2\n2. b\t4.5\t0.8\t.21*\n3. c\t2.0\t2.5\t.45\t-.33"


def test_a_table(interdep):
    text = "Survey\nwho;x;ok\nAnn;1,5;TRUE\nBo;-999;FALSE\nCy;4,5;TRUE\n"
    shown = interdep("show", "-", "--missing", "-999", "--format", "json", input=text)
    found = json.loads(shown.stdout)
    facts = {"split_at": "semicolons", "header": "row 2", "decimal_mark": ",", "complete_rows": 2}
    assert facts.items() <= found["file"].items()
    assert [(each["read_as"], each["missing"], each["mean"]) for each in found["columns"]] == [
        ("left out: text", None, None),
        ("numbers", 1, 3),
        ("true or false, as 1 or 0", 0, pytest.approx(2 / 3)),
    ]
    assert "needs --drop-missing" in shown.stderr
    assert "factor of 3 levels" in interdep("show", "-", "--factors", "who", input=text).stdout


def test_a_matrix_can_be_saved_clean(interdep, tmp_path):
    shown = interdep("show", "-", "--matrix", input=APA).stdout
    assert shown.splitlines()[-1].split() == ["3.", "c", "2.0", "2.5", ".45", "-.33", "1"]
    interdep("show", "-", "--matrix", "-o", clean := tmp_path / "clean.csv", input=APA)
    found = json.loads(interdep("show", clean, "--matrix", "--format", "json").stdout)
    assert (found["matrix"][2], found["sds"]) == ([0.45, -0.33, 1], [1.2, 0.8, 2.5])


def test_a_cure_is_spelt_as_a_flag_that_works(interdep):
    text = "1. a 0.9\n2. b 0.2 0.8\n3. c 0.4 0.3 0.7"
    command = "select", "-", "--matrix", "--size", 1
    assert "--diagonal reliabilities" in interdep(*command, input=text, status=2).stderr
    interdep(*command, "--diagonal", "reliabilities", input=text)
