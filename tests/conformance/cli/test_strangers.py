"""Cases and files from someone who may mean harm."""

import csv
import gzip
import io
import re
import warnings

import pandas as pd
import pytest

import modern
from conformance._claims._case import load_case

PRIVATE = "SECRETNAME,pin,pay\nCANARY,4321,51000\nbob,9876,62000\neve,1111,73519\ndan,2468,44000\n"
HIGHEST = 'method = "descriptives"\nprinted.max.pay = "73519"'
CONTROL = re.compile("[\0-\x09\x0b-\x1f\x7f-\x9f\u2028\u202e]")


def case(tmp_path, claim=HIGHEST, data='table_file = "../private.csv"', content=PRIVATE):
    (tmp_path / "private.csv").write_text(content)
    (tmp_path / "downloads").mkdir(exist_ok=True)
    (path := tmp_path / "downloads" / "a.toml").write_text(
        f"format = 2\n[data]\n{data}\n[[claims]]\n{claim}\n"
    )
    return path


def test_a_file_outside_the_folder_is_read_and_named(interdep, tmp_path):
    done = interdep("verify", case(tmp_path))
    assert f"reads {(tmp_path / 'private.csv').resolve()}, which is outside" in done.stderr


def test_a_link_is_followed_and_a_file_within_is_only_recorded(tmp_path):
    path = case(tmp_path, data='table_file = "d.csv"')
    (inside := path.with_name("d.csv")).write_text(PRIVATE)
    with warnings.catch_warnings(action="error"):
        assert load_case(path).files == (inside.resolve(),)
    inside.unlink()
    inside.symlink_to(tmp_path / "private.csv")
    with pytest.warns(modern.DataWarning, match="outside its folder"):
        assert load_case(path).files == ((tmp_path / "private.csv").resolve(),)


REGRESSION = 'method = "regression"\nprinted.r2 = ".5"\nformula = '


@pytest.mark.parametrize(
    "parts",
    [
        {"data": 'table_file = "../private.csv"\nignore = ["q"]'},
        {"data": 'matrix_file = "../private.csv"', "content": "9000,4321\n1111,9000\n"},
        {"claim": REGRESSION + '"pin ~ q"'},
        {"claim": REGRESSION + '"pin ~ pay"', "content": PRIVATE.replace("9876", "CANARY")},
        {
            "claim": REGRESSION + '"pin ~ pay"\nwhere = "user == \'q\'"',
            "content": PRIVATE.replace("SECRETNAME", "user"),
        },
    ],
    ids=["option", "matrix", "names", "stray cell", "levels"],
)
def test_no_error_quotes_a_file_outside_the_folder(interdep, tmp_path, parts):
    done = interdep("verify", case(tmp_path, **parts), status=2)
    assert "is not quoted" in done.stderr
    assert not re.search("CANARY|SECRETNAME|4321|1111", done.output.replace(str(tmp_path), ""))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a = " + b"[" * 5000 + b"]" * 5000, "too deep or too long"),
        (b"a." * 5000 + b"a = 1", "too deep or too long"),
        (b"a = " + b"1" * 6000, "too deep or too long"),
        (b"a = [" + b"1," * 400_000 + b"]", "lines, keys and values"),
        (gzip.compress(b"#" * 21_000_000, 1), "limit of 20 MB"),
    ],
    ids=["lists", "keys", "digits", "values", "packed"],
)
def test_a_costly_case_is_bad_input(interdep, tmp_path, content, message):
    (tmp_path / "a.toml").write_bytes(content)
    assert message in interdep("verify", tmp_path / "a.toml", status=2).stderr


@pytest.mark.parametrize("mark", "\r\n\t\x0c\x1b\x85\u2028\u202e")
def test_a_control_character_in_a_name_starts_nothing(interdep, tmp_path, mark):
    table = pd.DataFrame({"y": [1.0, 2, 4, 3], f"a{mark}=1+2": [3.0, 1, 2, 7]})
    table.to_parquet(path := tmp_path / "t")
    written = interdep("show", path, "--format", "csv").stdout_bytes.decode()
    _, _, row = csv.reader(io.StringIO(written, newline=""))
    assert re.fullmatch(r"a[ ?]=1\+2", row[0])
    shown = interdep("show", path).stdout_bytes.decode()
    for text in (shown, repr(modern.stepwise(table, 1, responses=["y"]))):
        assert not CONTROL.search(text)
        assert "\n=" not in text
