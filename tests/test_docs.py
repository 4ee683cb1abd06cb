"""What the manual's own build does not check."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import conformance
from conformance._audit import _studies
from conformance._claims._datasets import READING
from conformance._claims.methods import METHODS
from conformance._claims.methods._base import Listed
from conformance._claims.tables._vocabulary import OPTIONS, PRINTED, ByName
from modern._files._options import Options

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text("utf-8")
LESSONS = sorted(each for each in (ROOT / "docs" / "course").glob("*.md") if each.stem != "index")
HIGH_DIGITS = re.compile(r"\b1[3-6]\.\d\b")


def blocks(language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", README, re.DOTALL))


@pytest.fixture
def in_a_clone(tmp_path, monkeypatch, data):
    shutil.copytree(data, tmp_path / "tests" / "data")
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)


def test_the_commands_in_the_readme_print_just_what_it_shows(in_a_clone, interdep):
    sessions = blocks("console").split("$ interdep ")[1:]
    assert len(sessions) == README.count("$ interdep") > 0
    for session in sessions:
        command, _, expected = session.partition("\n")
        printed = interdep(*shlex.split(command), status=int("FAILED" in expected)).stdout
        # The last correct digits of a double depend on the machine's linear algebra.
        printed, expected = HIGH_DIGITS.sub("", printed), HIGH_DIGITS.sub("", expected)
        shown = map(re.escape, expected.split("...\n"))  # a line of dots stands for any lines
        assert re.fullmatch(r"(?:.*\n)+".join(shown), printed), printed


def test_the_counts_in_the_readme(interdep):
    stated = re.search(r"(\d+) printed values, (\d+) are reproduced and (\d+) are errata", README)
    pattern = "{} printed values: {} reproduced, .* {} erratum".format(*stated.groups())
    assert re.search(pattern, " ".join(interdep("verify").stdout.split()))


def test_the_map_for_contributors_matches_the_tree():
    page = (ROOT / "docs" / "contributing.md").read_text("utf-8")
    mapped, path = set(), []
    for indent, name in re.findall(r"^( *)(\w+)/ ", page, re.MULTILINE):
        path[len(indent) // 2 :] = [name]
        mapped.add("/".join(path))
    top = Path(conformance.__file__).parent.parent
    found = {
        each.parent.relative_to(top).as_posix()
        for package in ("legacy", "modern", "conformance")
        for pattern in ("*.py", "*.toml")
        for each in (top / package).rglob(pattern)
    }
    assert mapped == found
    named = re.findall(r"`((?:legacy|modern|conformance)/.*?)`", page)
    assert named
    assert not [each for each in named if not (top / each).exists()]


def test_the_python_in_the_readme(in_a_clone):
    example = doctest.DocTestParser().get_doctest(blocks("pycon"), {}, "README", None, 0)
    assert doctest.DocTestRunner().run(example) == (0, 11)


def test_the_readme_links_every_page():
    pages = {
        page.relative_to(ROOT).as_posix()
        for page in (ROOT / "docs").rglob("*.md")
        if "_build" not in page.parts
    }
    linked = set(re.findall(r"\((docs/[^)]*\.md)\)", README))
    lessons = {each.relative_to(ROOT).as_posix() for each in LESSONS}  # the course's page has these
    assert linked | lessons == pages - {"docs/index.md"}


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_has_two_folded_answers_that_the_manual_tests(lesson):
    cells = re.findall(r"```\{code-cell\}(.*?)```", lesson.read_text("utf-8"), re.DOTALL)
    assert ["\nassert " in cell for cell in cells if "hide-cell" in cell] == [True, True]


def test_lesson_1_runs_on_another_file(data):
    lesson = (ROOT / "docs" / "course" / "sweep.md").read_text("utf-8")
    code = "".join(re.findall(r"```\{code-cell\} ipython3\n(?::.*\n)*((?s:.*?))```", lesson))
    code = code.replace("# data = ", "data = ").replace('"mine.csv"', repr(str(data / "swiss.csv")))
    names = {}
    exec(code.replace('response = "y"', 'response = "Fertility"'), names)
    names["plt"].close("all")
    assert names["errors"]["Education"] == pytest.approx(0.18303, abs=5e-6)  # R's lm


def keys_of(spec):
    if isinstance(spec, Listed | ByName | list):
        return keys_of(spec[0] if isinstance(spec, list) else spec.element)
    return (
        {key for name in spec for key in (name, *keys_of(spec[name]))}
        if isinstance(spec, dict)
        else set()
    )


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_the_case_format_names_every_key(method):
    page = (ROOT / "docs" / "case-format.md").read_text("utf-8")
    assert {method.name, *method.options, *keys_of(method.printed)} <= set(
        re.findall(r"`([\w-]+)`", page)
    )


@pytest.mark.parametrize("method", OPTIONS)
def test_the_table_claims_page_names_every_key(method):
    page = (ROOT / "docs" / "table-claims.md").read_text("utf-8")
    keys = {method, *OPTIONS[method], *keys_of(PRINTED[method])}
    assert keys <= set(re.findall(r"`([\w-]+)", page))


def test_the_case_format_names_every_way_of_reading():
    assert set(READING) <= set(
        re.findall(r"`(\w+)`", (ROOT / "docs" / "case-format.md").read_text("utf-8"))
    )
    assert set(READING) == set(Options.__dataclass_fields__) - {"needed", "unused", "keep_missing"}


def test_the_nist_table_is_current(reference):
    page = (ROOT / "docs" / "accuracy.md").read_text("utf-8")
    table = _studies.conditioning(sorted((reference / "nist").glob("*.dat"))).table
    assert len(table) == 11
    for name, condition, *digits in table.to_numpy():
        stated = list(map(float, re.search(rf"\| {name} \|(.*)\|", page)[1].split("|")))
        assert stated[0] == pytest.approx(condition, rel=0.05)
        assert stated[1:] == pytest.approx(digits, abs=0.11)
