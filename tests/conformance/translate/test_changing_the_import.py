"""Whatever is written for `legacy` runs on `conformance.translate`."""

import doctest
import importlib
import inspect
import pkgutil
import re
import warnings
from fractions import Fraction
from pathlib import Path

import pytest

import legacy
import modern
from conformance import translate

ROOT = Path(__file__).parents[3]
PACKAGES = ("", ".algol", ".genstat", ".iml", ".nag")


@pytest.mark.parametrize("package", PACKAGES)
def test_every_public_name_is_offered_with_its_arguments(package):
    old, new = (
        importlib.import_module(side + package) for side in ("legacy", "conformance.translate")
    )
    assert set(old.__all__) <= set(new.__all__) & set(translate.__all__)
    for name in old.__all__:
        port, drop_in = getattr(old, name), getattr(new, name)
        assert drop_in is getattr(translate, name)
        if inspect.isfunction(port):
            ours, theirs = (inspect.signature(each).parameters.values() for each in (drop_in, port))
            assert [(x.name, x.kind) for x in ours] == [(x.name, x.kind) for x in theirs]
        elif not inspect.ismodule(port):
            assert drop_in is port


def examples():
    """Return the text of each page and each docstring that has an example of legacy."""
    found = {}
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]:
        blocks = re.findall(r"```(?:\{doctest\}|pycon)\n(.*?)```", page.read_text("utf-8"), re.S)
        if re.search(r">>> (from|import) legacy", text := "\n".join(blocks)):
            found[page.name] = text
    for each in pkgutil.walk_packages(legacy.__path__, "legacy."):
        for value in vars(importlib.import_module(each.name)).values():
            if getattr(value, "__module__", "").startswith("legacy") and (
                ">>> " in (text := inspect.getdoc(value) or "")
            ):
                found[value.__name__] = text
    return found


EXAMPLES = examples()

# The only two that print something else: modern computes in doubles, and makes every repair.
OTHER_OUTPUT = {
    "Fraction(2999397, 75999799)\n": repr(float(Fraction(2999397, 75999799)))[:12] + "...\n",
    "0.66 0.823\n0.726 0.718\n": "0.726 0.718\n0.726 0.718\n",
}


def test_the_examples_are_found():
    pages = {"porting.md", "sweep.md", "idep.md", "idepstep.md", "theophania.md", "duncan-dunn.md"}
    assert pages | {"Array", "idepstep", "sscp", "theophania", "observe"} <= set(EXAMPLES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_runs_with_only_the_import_changed(name, among_the_examples):
    text = EXAMPLES[name].replace(">>> from legacy", ">>> from conformance.translate")
    text = text.replace(">>> import legacy", ">>> import conformance.translate as legacy")
    names = {} if name.endswith(".md") else {k: getattr(translate, k) for k in translate.__all__}
    test = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    for example in test.examples:
        example.want = OTHER_OUTPUT.get(example.want, example.want)
    with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
        failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert attempted
    assert not failed


def test_the_example_program_prints_the_same(data, capsys):
    printed = []
    for side in (legacy.nag, translate.nag):
        side.example_program((data / "g02eef.dat").read_text())
        printed.append(capsys.readouterr().out)
    assert "0.4713E+00" in printed[0]
    assert printed[0] == printed[1]
