"""A folder run harms no file, accounts for every file, and can be stopped."""

import bz2
import gzip
import json
import lzma
import multiprocessing
import os
import signal
import sys
import time
from pathlib import Path

import pytest

from conformance import verify_document
from conformance._cli import _verify_many

LOG = b"""\
            Estimate Std. Error t value Pr(>|t|)
(Intercept)   12.000      2.000   6.000 3.21e-07 ***
dose           0.500      0.250   2.000   0.0517 .
age            0.300      0.100   3.000   0.0044 **
"""
posix = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and signals")
forks = pytest.mark.skipif(
    multiprocessing.get_start_method() != "fork", reason="the workers must inherit a patch"
)


@pytest.fixture(scope="module", autouse=True)
def modules_loaded(tmp_path_factory):
    """Spare each test's workers the imports."""
    (path := tmp_path_factory.mktemp("first") / "a.log").write_bytes(LOG)
    verify_document(path)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d/below").mkdir(parents=True)
    Path("d/a.log").write_bytes(LOG)
    Path("d/below/b.log").write_bytes(LOG)
    return Path("d")


@posix
@pytest.mark.parametrize("flag", ["-o", "--html"])
@pytest.mark.parametrize(
    "name", ["d/a.log", "d/below/../below/b.log", "soft", "hard", "alias/a.log", "d/.hidden"]
)
def test_no_file_of_the_folder_is_overwritten(folder, interdep, flag, name):
    os.symlink("d/a.log", "soft")
    os.link("d/below/b.log", "hard")
    os.symlink("d", "alias")
    Path("d/.hidden").write_bytes(LOG)
    assert "already read" in interdep("verify", folder, flag, name, status=2).stderr
    assert Path(name).read_bytes() == LOG


@pytest.mark.parametrize("name", ["out.csv", "out.json", "out.txt", "out.html"])
def test_a_run_replaces_its_own_reports_and_does_not_read_them(folder, interdep, name):
    command = ("verify", folder, "-o", folder / name, "--html", "d/page.html")
    interdep(*command)
    first = (folder / name).read_text("utf-8")
    assert first.startswith("<!doctype html>") == (name == "out.html")
    assert interdep(*command).stderr.startswith("2 files: 2 judged")
    assert (folder / name).read_text("utf-8") == first
    assert interdep("verify", folder).stdout.count("an earlier report of ours") == 2


def test_a_log_that_ends_in_a_report_is_no_report(folder, interdep):
    Path("d/a.log").write_bytes(LOG + interdep("verify", folder).stdout_bytes)
    interdep("verify", folder, "-o", "d/a.log", status=2)


@posix
def test_every_file_is_read_or_named(folder, interdep):
    read = {"c.log.gz": gzip.compress, "d.out.bz2": bz2.compress, "e.xz": lzma.compress}
    read |= {"results": bytes, "run.log.1": bytes}
    for name, pack in read.items():
        (folder / name).write_bytes(pack(LOG))
    others = {
        ".f.log": LOG,
        "g.csv": LOG,
        "h.png": b"\x89PNG",
        "i.R": b"x <- 1",
        "j.gz": b"\x1f\x8b",
    }
    for name, content in others.items():
        (folder / name).write_bytes(content)
    os.mkdir("d/.git")
    os.mkfifo("d/pipe.log")
    os.symlink("nowhere", "d/link.log")
    os.symlink(".", "d/again")
    left_out = sorted(f"d/{x}" for x in (*others, ".git", "pipe.log", "link.log", "again"))
    result = interdep("verify", folder, "--format=json", "--html", "page.html")
    record = json.loads(result.stdout)
    assert {Path(x["case"]).name for x in record["findings"]} == {*read, "a.log", "b.log"}
    assert [x["file"] for x in record["left_out"]] == left_out
    for said in (result.stderr, Path("page.html").read_text("utf-8")):
        assert all(f"{name}: " in said for name in left_out)


def test_what_cannot_be_read_does_not_pass(folder, interdep, monkeypatch):
    def iterdir(path, original=Path.iterdir):
        if path.name == "below":
            raise PermissionError
        return original(path)

    monkeypatch.setattr(Path, "iterdir", iterdir)
    Path("d/c.xml.gz").write_bytes(gzip.compress(b"<?xml version='1.0'?><article/>")[:20])
    said = interdep("verify", folder, status=2).stdout
    assert "c.xml.gz: it is damaged" in said
    assert "below: " in said
    assert "1 judged, 0 with nothing to judge, 2 not read" in said


def test_a_folder_without_documents_names_its_files_and_writes_nothing(tmp_path, interdep):
    (tmp_path / "a.png").write_bytes(b"\x89PNG")
    said = interdep("verify", tmp_path, "-o", tmp_path / "out.json", status=2).stderr
    assert "a.png: this is a picture" in said
    assert os.listdir(tmp_path) == ["a.png"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
@pytest.mark.parametrize("output", ["out.csv", "out.txt"])
def test_a_name_that_is_not_utf8(folder, interdep, output):
    Path(name := os.fsdecode(b"d/M\xfcller.log")).write_bytes(LOG)
    for named in (folder, name):
        interdep("verify", named, "-o", output, "--html", "page.html")
        for written in (output, "page.html"):
            assert r"M\udcfcller.log" in Path(written).read_text("utf-8")


@forks
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("before", [{}, {"out.csv": "earlier"}])
def test_a_run_that_is_stopped_leaves_all_as_it_was(folder, interdep, monkeypatch, number, before):
    def endless_at_b(name, verified=_verify_many._verified):
        if name.endswith("b.log"):
            while sum(path.stat().st_size for path in Path().glob("*.*")) < 100:
                time.sleep(0.01)  # until the first result is written
            os.kill(os.getpid(), signal.SIGINT)  # a terminal tells the workers too
            os.kill(os.getppid(), number)
            time.sleep(60)
            Path("finished.txt").touch()
        return verified(name)

    monkeypatch.setattr(_verify_many, "_verified", endless_at_b)
    for name, text in before.items():
        Path(name).write_text(text)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        interdep("verify", folder, "-o", "out.csv", "--html", "page.html", status=128 + number)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert {path.name: path.read_text() for path in Path().glob("*.*")} == before
    assert not multiprocessing.active_children()


@posix
def test_an_open_descriptor_is_added_to(folder, interdep):
    Path("all.txt").write_text("earlier\n")
    with open("all.txt", "a") as stream:
        interdep("verify", folder, "-o", f"/dev/fd/{stream.fileno()}")
    assert Path("all.txt").read_text("utf-8").startswith("earlier\nRead d/a.log.")
