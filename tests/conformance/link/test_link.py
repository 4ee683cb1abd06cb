"""Programs in Fortran 77, Fortran 90 and C, linked to the shared library."""

import functools
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import statsmodels.api as sm
from typer.testing import CliRunner

from conformance._claims._shipped import EXAMPLE_FILES
from conformance._cli import app
from conformance._link import _build
from legacy.nag import example_program

CALLERS = Path(__file__).parent / "callers"
ENGINES = ("legacy", "modern")
TRAPS = "-ffpe-trap=invalid,zero,overflow,underflow"

needs_gfortran = pytest.mark.skipif(
    not shutil.which("gfortran"), reason="gfortran is not installed"
)


@pytest.fixture(scope="module")
def linked(tmp_path_factory):
    """Return a function that links a caller, and returns a function that runs it."""

    @functools.cache
    def library(engine, precision):
        folder = tmp_path_factory.mktemp("link") / "a new földer"
        call = ["link", "--engine", engine, "--precision", precision, "-o", str(folder)]
        result = CliRunner().invoke(app, call, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return folder

    @functools.cache
    def program(name, engine="legacy", precision="double"):
        folder = library(engine, precision)
        flags = ["-Wall", "-Werror"] if name.endswith(".c") else ["-std=legacy", TRAPS]
        if precision == "single" and not name.endswith(".c"):
            flags.append("-freal-8-real-4")
        flags += [f"-I{folder}", f"-L{folder}", "-linterdep", f"-Wl,-rpath,{folder}"]
        source = (EXAMPLE_FILES if name == "example.f" else CALLERS) / name
        subprocess.run(["gfortran", source, "-o", folder / f"{name}.x", *flags], check=True)

        def run(*words, input=None, env=None):
            call = [folder / f"{name}.x", *map(str, words)]
            options = {"capture_output": True, "encoding": "latin-1", "timeout": 120}
            return subprocess.run(call, input=input, env=env or {}, cwd="/", **options)

        return run

    return program


@needs_gfortran
@pytest.mark.parametrize(
    ("engine", "precision"), [("legacy", "double"), ("modern", "double"), ("legacy", "single")]
)
def test_fortran_77_prints_the_documents_results(linked, data, capsys, engine, precision):
    text = (data / "g02eef.dat").read_text()
    done = linked("example.f", engine, precision)(input=text)
    assert (done.returncode, done.stderr) == (0, "")
    for published in ("0.4713E+00", "7.38", "COD TS", "0.1085E+01", "1.59", "0.0207   0.0217"):
        assert published in done.stdout
    example_program(text)
    assert list(map(str.rstrip, done.stdout.splitlines())) == capsys.readouterr().out.splitlines()


@needs_gfortran
@pytest.mark.parametrize(
    ("engine", "precision", "least", "most"),
    [
        ("legacy", "double", 0, 1e-11),
        ("modern", "double", 0, 1e-11),
        ("legacy", "single", 2e-7, 1e-4),
    ],
)
def test_fortran_90_agrees_with_statsmodels_and_keeps_its_guards(
    linked, swiss, engine, precision, least, most
):
    x, y, w = swiss.iloc[:, 1:].to_numpy(), swiss["Fertility"], np.resize([1, 0, 2.5], 47)
    rows = "\n".join(" ".join(map(str, row)) for row in np.c_[x, y, w])
    done = linked("whole.f90", engine, precision)(input=f"47 5\n{rows}\n")
    assert (done.returncode, done.stderr) == (0, "")
    labels, *found = zip(*(line.split("|") for line in done.stdout.splitlines()), strict=True)
    order = [int(label.removeprefix("variable ")) - 1 for label in labels[:5]]
    design = sm.add_constant(x[:, order])[w > 0]
    fits = [sm.WLS(y[w > 0], design[:, :k], w[w > 0]).fit() for k in range(2, 7)]
    expected = [
        [*(fit.ssr for fit in fits), *fits[-1].params],
        [*(fit.tvalues.iloc[-1] ** 2 for fit in fits), *fits[-1].bse],
    ]
    assert least <= abs(np.array(found, float) / expected - 1).max() <= most


@needs_gfortran
def test_a_rank_that_is_lost_to_the_scales_is_pointed_out(linked, swiss):
    rows = swiss.iloc[:, [1, 2, 3, 4, 5, 0]].assign(w=1) * [1e12, 1, 1, 1, 1, 1, 1]
    done = linked("whole.f90")(input=f"47 5\n{rows.to_csv(header=False, index=False)}")
    assert "finds a rank of 1 for 6 terms" in done.stderr


@needs_gfortran
def test_c_gets_its_bytes_back_and_a_note_whatever_the_environment(linked):
    done = linked("errors.c")(0, 5, 2, env={"PYTHONHOME": "/nowhere", "LC_ALL": "none"})
    # By hand: Syy = 6, Sxy = 6 and Sxx = 10.
    assert done.stdout == "calling\nifail 0, addvar 1, newvar '\xe9\xff ', F 4.500, RSS 2.400\n"
    assert "'yr' is constant" in done.stderr


@needs_gfortran
@pytest.mark.parametrize(
    ("words", "status", "ending", "said"),
    [
        ((0, 6, 2), 1, "calling", "hard failure"),
        ((-1, -3, 2), 0, "ifail 1", "soft failure"),
        ((1, 6, 2), 0, "ifail 1", ""),
        ((5, 5, 2), 2, "calling", "IFAIL is 5 on entry"),
        ((1, 5, "nan"), 2, "calling", "Y is not a number"),
        ((1, 5, 1e200), 2, "calling", "out of range"),
    ],
)
def test_ifail_and_faults(linked, words, status, ending, said):
    done = linked("errors.c")(*words)
    assert done.returncode == status
    assert done.stdout.splitlines()[-1].startswith(ending)
    assert said in done.stderr if said else not done.stderr


@needs_gfortran
def test_a_python_that_has_gone_is_a_message_and_a_status(linked, monkeypatch):
    monkeypatch.setattr(sys, "path", ["", "/nowhere"])
    done = linked("errors.c", "modern", "single")(1, 5, 2)
    assert (done.returncode, done.stdout) == (2, "calling\n")
    assert "run `interdep link` again" in done.stderr


def test_without_a_compiler_the_command_says_what_to_install(interdep, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CC", raising=False)
    assert "apt install gcc gfortran" in interdep("link", "-o", tmp_path / "new", status=2).stderr
    assert not list(tmp_path.iterdir())


def test_a_compiler_that_fails_leaves_the_old_library(interdep, monkeypatch, tmp_path):
    monkeypatch.setenv("CC", "false")
    (tmp_path / _build.LIBRARY).write_text("old")
    assert "could not build" in interdep("link", "-o", tmp_path, status=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
