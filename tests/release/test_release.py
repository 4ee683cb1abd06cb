"""What was released still works.

Each released commit has a folder. Its `released.json` was recorded by running this file as a script
against that commit, with the folder's name as the argument. Its `cases` are the case files that it
shipped, unless an earlier release shipped the same, and those named `saved-*` are what its
`--save-case` wrote. None of these may be changed to make a test pass.
"""

import csv
import dataclasses
import functools
import importlib
import inspect
import json
import re
import sys
import warnings
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

import conformance
import modern
from conformance._claims._shipped import EXAMPLE_FILES
from conformance._cli import app

HERE = Path(__file__).parent
FOLDERS = {"DATA": HERE.parent / "data", "EXAMPLES": EXAMPLE_FILES}
MODULES = (
    *("modern", "modern.sklearn", "conformance", "conformance.translate", "conformance.testing"),
    *("legacy", "legacy.algol", "legacy.genstat", "legacy.iml", "legacy.nag"),
)
COMMANDS = (
    "verify idep-2",
    "audit idep-1 --no-flips",
    "audit --study theophania",
    "compare --count 1",
    "compare --source idep --replay 0",
    "select DATA/swiss.csv --size 1-2 --top 2",
    "select DATA/swiss.csv --size 2 --switch 1",
    "select DATA/cement.csv --size 2 --response y",
    "forward DATA/cement.csv --response y",
    "polynomial DATA/attitude.csv --response rating",
    "verify --table EXAMPLES/table.txt --data DATA/swiss.csv",
    "audit DATA/cement.csv --method g02ddf --response y --no-flips",
    "select DATA/swiss.csv --response Fertility --size auto",
    "forward DATA/cement.csv --response y --direction both",
    "show DATA/cement.csv",
)
CORRECTED = {
    ("idep-3.toml", "erratum", "within rounding"),  # the choice is a tie, not a misprint (I3)
    ("duncan-dunn-2.toml", "not checkable", "consistent"),
    ("duncan-dunn-3.toml", "not checkable", "consistent"),
}
"""Released verdicts that were too hard or too weak: the case, the old verdict and the new."""


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # an exception that takes anything
        return []
    return [
        f"{each.name} {each.kind.name} {'required' if each.default is each.empty else each.default}"
        for each in found
    ]


def signatures(module):
    """Return the parameters of each public name and member; None for what is not called."""
    found, module = {}, importlib.import_module(module)
    for name in module.__all__:
        value = getattr(module, name)
        is_enum = hasattr(value, "__members__")
        found[name] = parameters(value) if callable(value) and not is_enum else None
        if not inspect.isclass(value):
            continue
        if dataclasses.is_dataclass(value):
            found |= {f"{name}.{field.name}": None for field in dataclasses.fields(value)}
        for base in reversed(value.__mro__):
            if base.__module__.partition(".")[0] in MODULES:
                for key in vars(base):
                    member = getattr(value, key, None)
                    is_method = inspect.isfunction(member) or inspect.ismethod(member)
                    found[f"{name}.{key}"] = parameters(member) if is_method else None
    return {name: each for name, each in found.items() if not re.search(r"\._|_request$", name)}


def flags():
    group = typer.main.get_command(app)
    commands = {name: group.get_command(None, name) for name in group.list_commands(None)}
    return {
        name: {
            flag: each.required
            for each in command.params
            for flag in (*each.opts, *each.secondary_opts)
            if flag.startswith("-")
        }
        for name, command in {"": group, **commands}.items()
    }


def paths(value, above=""):
    if isinstance(value, dict):
        return {above}.union(*(paths(each, f"{above}/{key}") for key, each in value.items()))
    if isinstance(value, list):
        return {above}.union(*(paths(each, f"{above}/[]") for each in value))
    return {above}


@functools.cache
def fields(command):
    def output(form):
        words = [
            re.sub("^(DATA|EXAMPLES)", lambda found: str(FOLDERS[found[1]]), each)
            for each in command.split()
        ]
        return CliRunner().invoke(app, [*words, "--format", form], catch_exceptions=False).stdout

    record = json.loads(output("json").replace(str(FOLDERS["EXAMPLES"]), "EXAMPLES"))
    assert record["format"] == 1
    return {"json": sorted(paths(record)), "csv": next(csv.reader(output("csv").splitlines()))}


def verdicts(case):
    with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
        found = conformance.verify(case).findings
    return {f"{each.claim}: {each.key}": str(each.verdict) for each in found}


if __name__ == "__main__":
    folder = HERE / sys.argv[1]
    recorded = {
        "signatures": {module: signatures(module) for module in MODULES},
        "flags": flags(),
        "fields": {command: fields(command) for command in COMMANDS},
        "verdicts": {case.name: verdicts(case) for case in sorted(folder.glob("cases/*.toml"))},
    }
    sections = (
        f'"{name}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(each)}" for key, each in section.items())
        + "}"
        for name, section in recorded.items()
    )
    (folder / "released.json").write_text("{" + ",\n".join(sections) + "}\n")

RELEASED = {
    each.parent.name: json.loads(each.read_text()) for each in sorted(HERE.glob("*/released.json"))
}


def pinned(section):
    return [(release, key) for release, each in RELEASED.items() for key in each[section]]


@pytest.mark.parametrize(("release", "module"), pinned("signatures"))
def test_names_and_arguments(release, module):
    today = signatures(module)
    for name, released in RELEASED[release]["signatures"][module].items():
        assert name in today
        for position, parameter in enumerate(released or ()):
            argument, kind, default = parameter.split(" ", 2)
            (now,) = (each for each in today[name] if each.startswith(f"{argument} "))
            if default != "required":  # a private marker of "not given" may be any other
                kept = now.split(" ", 2)[2]
                assert kept == default or (default[0] == "_" and kept != "required"), (name, now)
            if "POSITIONAL" in kind:
                assert today[name][position].startswith(f"{argument} {kind}"), (name, argument)
        old = {parameter.split()[0] for parameter in released or ()}
        added = [each for each in today[name] or () if each.split()[0] not in old]
        assert not [each for each in added if each.endswith("required") and "VAR_" not in each]


@pytest.mark.parametrize("release", RELEASED)
def test_flags(release):
    today = flags()
    for command, released in RELEASED[release]["flags"].items():
        assert released.keys() <= today[command].keys()
        assert all(released.get(flag) for flag, required in today[command].items() if required)


@pytest.mark.parametrize(("release", "command"), pinned("fields"))
def test_json_fields_and_csv_columns(release, command):
    today, released = fields(command), RELEASED[release]["fields"][command]
    assert set(released["json"]) <= set(today["json"])
    assert today["csv"][: len(released["csv"])] == released["csv"]


@pytest.mark.parametrize(("release", "case"), pinned("verdicts"))
def test_stored_cases(release, case):
    today, released = verdicts(HERE / release / "cases" / case), RELEASED[release]["verdicts"][case]
    assert list(today) == list(released)
    for key, verdict in today.items():
        assert verdict == released[key] or (case, released[key], verdict) in CORRECTED, key
