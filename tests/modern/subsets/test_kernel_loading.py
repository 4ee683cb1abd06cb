"""The compiled kernel must never be why a search fails. Nothing here compiles it again."""

import logging
import multiprocessing
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numba
import pytest

from modern import best_by_size, best_subset
from modern._subsets.exact import _breadth, _search
from modern._subsets.exact.kernel import _cache, _jit, _loader, _walk
from modern._subsets.exact.kernel._loader import Loader


def double(x):
    return 2 * x


@pytest.fixture
def compiles(monkeypatch, tmp_path):
    """Run a small function through the cache, and say whether it had to be compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))

    def run():
        function = numba.njit(double)
        function._cache = _cache.Cache(double)
        assert function(2.5) == 5.0
        return not function.stats.cache_hits

    return run


@pytest.fixture
def fresh_loader(monkeypatch):
    """A loader that has not loaded, and that even a short search asks to compile."""
    monkeypatch.setattr(_search, "loader", loader := Loader())
    monkeypatch.setattr(_search, "_BEFORE_LOADING", 0)
    monkeypatch.setattr(_search, "_BEFORE_COMPILING", 0)
    return loader


@pytest.mark.parametrize(
    "damage", [lambda old: b"", lambda old: old[:-100], lambda old: old[:999] + b"?" + old[1000:]]
)
def test_a_damaged_cache_is_replaced(compiles, tmp_path, damage):
    assert [compiles(), compiles()] == [True, False]
    [file] = tmp_path.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_a_change_to_any_file_or_constant_renews_the_cache(compiles, monkeypatch, tmp_path):
    folder = Path(shutil.copytree(Path(_cache.__file__).parent, tmp_path / "kernel"))
    monkeypatch.setattr(_cache, "__file__", str(folder / "_cache.py"))
    assert [compiles(), compiles()] == [True, False]
    frames = folder / "_frames.py"
    frames.write_text(frames.read_text().replace("WIDTH = 8", "WIDTH = 4"))
    assert compiles()
    monkeypatch.setattr(_cache, "NOISE", 1e-9)
    assert compiles()


def test_a_cache_that_cannot_be_saved_costs_only_a_notice(compiles, monkeypatch, tmp_path, caplog):
    def disk_full(path, content):
        path.touch()
        raise OSError("No space left on device")

    monkeypatch.setattr(Path, "write_bytes", disk_full)
    assert compiles()
    assert "could not be saved" in caplog.text
    assert not [file for file in tmp_path.rglob("*") if file.is_file()]


def test_without_numba_s_cache_classes_a_function_is_still_compiled(monkeypatch):
    monkeypatch.delitem(sys.modules, _cache.__name__)
    monkeypatch.delattr("numba.core.caching.CompileResultCacheImpl")
    function = numba.njit(double)
    _loader._use_cache(function)
    assert function(2.5) == 5.0


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("disabled", "NUMBA_DISABLE_JIT"),
        ("absent", "import of numba"),
        ("renamed", "compile_extra"),
        ("changed", "wrong answer in its trial"),
    ],
)
def test_without_the_kernel_the_search_goes_on(
    fresh_loader, monkeypatch, factor_data, caplog, fault, reason
):
    if fault == "disabled":
        monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    elif fault == "absent":
        monkeypatch.setitem(sys.modules, "numba", None)
    elif fault == "renamed":  # the cache is then stale too, since it knows numba's version
        monkeypatch.setattr(_walk, "walk", _jit.entry(_walk.walk.py_func))
        monkeypatch.setattr(numba, "__version__", "later")
        monkeypatch.setattr(_jit, "compiler", SimpleNamespace(Flags=_jit.compiler.Flags))
        monkeypatch.setattr(_walk, "_walk", _jit.separate(lambda frames, budget: None))
    else:
        monkeypatch.setattr(fresh_loader, "_compiled", lambda _: lambda frames, budget: None)
    x = factor_data(16)
    with caplog.at_level(logging.WARNING, "modern"):
        found = [best_subset(x, 6) for _ in range(2)]
    assert caplog.text.count("without its compiled kernel") == 1
    assert reason in caplog.text
    monkeypatch.undo()
    assert [(each.selected, each.optimal) for each in found] == [
        (best_subset(x, 6).selected, True)
    ] * 2


def test_a_search_goes_on_and_keeps_its_limit_while_the_kernel_loads(
    fresh_loader, monkeypatch, factor_data, kernel
):
    def slowly(may_compile):
        while not release:
            time.sleep(0.01)
        return kernel

    release, x = [], factor_data(30)
    monkeypatch.setattr(fresh_loader, "_compiled", slowly)
    assert not best_subset(x, 9, time_limit=0.1).optimal
    assert best_subset(x, 9, progress=release.append).optimal
    assert fresh_loader.kernel is kernel


@pytest.mark.skipif(
    "fork" not in multiprocessing.get_all_start_methods(), reason="there is no fork"
)
def test_a_child_forked_during_loading_has_the_kernel(kernel):
    script = """
import os, sys
from modern._subsets.exact.kernel._loader import loader
loader.request(may_compile=True)
if not os.fork():
    os._exit(loader.kernel is None)
sys.exit(os.wait()[1])"""
    assert subprocess.run([sys.executable, "-c", script], env=os.environ).returncode == 0


def test_everyday_searches_never_ask_for_the_kernel(fresh_loader, monkeypatch, factor_data):
    monkeypatch.setattr(_breadth, "loader", fresh_loader)
    assert best_by_size(factor_data(21), responses=0).choose("cv").optimal
    assert not fresh_loader._tried


def test_a_medium_search_compiles_nothing(tmp_path):
    script = """
import numpy, modern
x = numpy.random.default_rng(0).normal(size=(200, 20)).cumsum(axis=1)
assert all(each.optimal for each in modern.best_by_size(x, responses=19).subsets.values())
assert modern.best_subset(x, 5).optimal"""
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=env)
    assert (done.returncode, done.stderr) == (0, "")
