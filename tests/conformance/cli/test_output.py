"""Where results go when the destination is awkward. Real descriptors need a real process."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from conformance._cli._output import Format, check_destinations, emit, write_whole

posix = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full and /dev/fd")


def command(*arguments, **streams):
    line = [sys.executable, "-m", "conformance", *map(str, arguments)]
    return subprocess.run(line, check=False, **streams)


def test_a_closed_pipe_keeps_the_status_and_the_other_outputs(interdep, tmp_path):
    case, page = tmp_path / "bad.toml", tmp_path / "page.html"
    case.write_text(interdep("example", "subsets").stdout.replace("0.673", "0.573"), "utf-8")
    reader, writer = os.pipe()
    os.close(reader)
    done = command("verify", case, "--html", page, stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == 1
    assert "FAILED" in page.read_text("utf-8")


@posix
def test_a_full_disk_is_named():
    with open("/dev/full", "w") as full:
        done = command("example", "subsets", stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.endswith("No space left on device; free some space, or write elsewhere.\n")
    assert "None" not in done.stderr


@posix
@pytest.mark.parametrize("is_stdout", [True, False])
def test_an_open_descriptor_is_added_to(tmp_path, monkeypatch, is_stdout):
    (log := tmp_path / "log").write_text("earlier\n")
    with log.open("a") as stream:
        if is_stdout:
            monkeypatch.setattr(sys, "stdout", stream)
        write_whole(Path(f"/dev/fd/{stream.fileno()}"), b"result\n")
        stream.write("later\n")
    assert log.read_text() == "earlier\nresult\nlater\n"


def test_a_write_protected_file_is_kept(interdep, data, tmp_path):
    (out := tmp_path / "out.txt").write_text("old")
    out.chmod(0o444)
    result = interdep("select", data / "swiss.csv", "--size", 1, "-o", out, status=2)
    assert "write-protected" in result.stderr
    with pytest.raises(PermissionError):
        write_whole(out, b"new")
    assert out.read_text() == "old"


def test_redirected_csv_is_utf8_whatever_the_code_page(monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    emit(Format.csv, None, text="", frame=pd.DataFrame({"name": ["β"]}), record={})
    assert stream.buffer.getvalue() == "name\nβ\n".encode()


@posix
@pytest.mark.parametrize(
    "line",
    [
        "show data.csv -o hard.csv",
        "select data.csv --size 1 --html hard.csv",
        "forward data.csv --response Fertility -o hard.csv",
        "polynomial data.csv --response Fertility --scores hard.csv",
        "show . -o data.csv",
        "verify case.toml -o data.csv",
        "audit case.toml -o data.csv",
        "trace case.toml --html data.csv",
    ],
)
def test_an_input_is_not_overwritten_under_any_name(interdep, data, tmp_path, monkeypatch, line):
    monkeypatch.chdir(tmp_path)
    Path("data.csv").write_bytes(content := (data / "swiss.csv").read_bytes())
    Path("case.toml").write_text('format = 2\n[data]\ntable_file = "data.csv"\n')
    os.link("data.csv", "hard.csv")
    assert "already read" in interdep(*line.split(), status=2).stderr
    assert Path("data.csv").read_bytes() == Path("hard.csv").read_bytes() == content


def test_the_file_behind_standard_input_is_not_overwritten(tmp_path, monkeypatch):
    (path := tmp_path / "data.csv").write_text("a,b\n")
    with path.open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        with pytest.raises(ValueError, match="already read"):
            check_destinations([path], ["-"])
