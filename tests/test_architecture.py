import ast
import doctest
import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGES = {"legacy": set(), "modern": set(), "conformance": {"legacy", "modern"}}


def imports_of(package):
    found = set()
    for file in Path(importlib.import_module(package).__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                found.add(node.module)
    return {name.partition(".")[0] for name in found}


def loaded_by(code):
    script = f"import sys; {code}; print(*{{name.partition('.')[0] for name in sys.modules}})"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


@pytest.mark.parametrize("package", PACKAGES)
def test_only_conformance_imports_the_others(package):
    assert imports_of(package) & set(PACKAGES) - {package} == PACKAGES[package]


def test_the_two_sides_share_no_numerical_library_but_numpy():
    numerical = {"numpy", "scipy", "mpmath", "numba"}
    assert imports_of("legacy") & imports_of("modern") & numerical == {"numpy"}


def test_legacy_loads_nothing_heavier_than_numpy():
    extra = loaded_by("import legacy") - loaded_by("import numpy") - set(sys.stdlib_module_names)
    assert extra == {"legacy"}


def test_verify_and_small_searches_do_not_load_the_compiler():
    search = "modern.best_subset(numpy.random.default_rng(0).random((50, 16)), 6)"
    assert "numba" not in loaded_by(
        f"import conformance, modern, numpy; conformance.verify(); {search}"
    )


def test_the_examples_in_docstrings_run():
    attempted = 0
    for package in PACKAGES:
        for found in pkgutil.walk_packages(
            importlib.import_module(package).__path__, f"{package}."
        ):
            source = Path(found.module_finder.find_spec(found.name).origin).read_text("utf-8")
            if ">>> " in source:
                result = doctest.testmod(importlib.import_module(found.name))
                assert not result.failed, found.name
                attempted += result.attempted
    assert attempted > 40
