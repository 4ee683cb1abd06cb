import doctest
import importlib
import pickle
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import conformance
import legacy
import modern

PACKAGES = ("legacy", "modern", "conformance")


def loaded_by(code):
    script = f"import sys; {code}; print(*{{name.partition('.')[0] for name in sys.modules}})"
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    return set(printed.splitlines()[-1].split())


def test_legacy_loads_nothing_heavier_than_numpy():
    extra = loaded_by("import legacy") - loaded_by("import numpy") - set(sys.stdlib_module_names)
    assert extra == {"legacy"}


def test_verify_and_small_searches_do_not_load_the_compiler():
    search = "modern.best_subset(numpy.random.default_rng(0).random((50, 16)), 6)"
    assert "numba" not in loaded_by(
        f"import conformance, modern, numpy; conformance.verify(); {search}"
    )


@pytest.mark.parametrize(
    ("command", "unused"),
    [
        *((each, {"numpy", "modern", "legacy"}) for each in ("--help", "--version", "errata")),
        ("example", {"numpy", "modern", "legacy"}),
        ("select DATA/swiss.csv --size 2", {"legacy", "mpmath", "jinja2", "numba", "formulaic"}),
        ("verify idep-1", {"jinja2", "numba", "matplotlib", "formulaic"}),
    ],
)
def test_a_command_loads_only_what_it_uses(data, command, unused):
    words = [each.replace("DATA", str(data)) for each in command.split()]
    code = f"from conformance._cli import app; app({words}, standalone_mode=False)"
    assert not loaded_by(code) & unused


@pytest.mark.parametrize("name", [*PACKAGES, "legacy.iml"])
def test_public_classes_name_a_public_module(name):
    module = importlib.import_module(name)
    classes = [each for key in module.__all__ if isinstance(each := getattr(module, key), type)]
    assert {each.__module__ for each in classes} == {name}


def test_a_pickled_result_names_no_private_module(swiss, attitude):
    level = modern.level_consistency(*attitude)
    results = (
        level,
        modern.Moments.from_data(swiss),
        modern.best_subset(swiss, 2, top=2),
        modern.stepwise(swiss, 2),
        modern.forward_regression(*attitude),
        conformance.verify("idep-2"),
        conformance.audit("idep-1", flips=False),
        conformance.compare(1),
        legacy.Array(1, 2),
    )
    assert not re.search(rb"(modern|legacy|conformance)[\w.]*\._", pickle.dumps(results))
    again = pickle.loads(pickle.dumps(level))
    assert (again.predict(attitude[0]) == level.predict(attitude[0])).all()


def test_the_examples_in_docstrings_run():
    names = list(PACKAGES)
    for package in PACKAGES:
        for found in pkgutil.walk_packages(
            importlib.import_module(package).__path__, f"{package}."
        ):
            source = Path(found.module_finder.find_spec(found.name).origin).read_text("utf-8")
            names += [found.name] * (">>> " in source)
    # A class's examples are found in the public module that it names.
    results = {
        name: doctest.testmod(importlib.import_module(name), extraglobs={"np": np})
        for name in names
    }
    assert not [name for name, each in results.items() if each.failed]
    assert sum(each.attempted for each in results.values()) > 40
