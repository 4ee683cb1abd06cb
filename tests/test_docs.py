"""What the manual's own build does not check."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import conformance
import modern
from conformance._audit import _studies
from conformance._claims._datasets import READING
from conformance._claims._shipped import EXAMPLE_FILES
from conformance._claims.methods import METHODS
from conformance._claims.methods._base import Listed
from conformance._claims.tables._vocabulary import OPTIONS, PRINTED, ByName
from modern._files._options import Options

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text("utf-8")
LESSONS = sorted(page for page in (ROOT / "docs" / "course").glob("*.md") if page.stem != "index")
PAGES = [page for page in (ROOT / "docs").rglob("*.md") if "_build" not in page.parts]
HIGH_DIGITS = re.compile(r"\b1[3-6]\.\d\b")


def blocks(language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", README, re.DOTALL))


def test_the_commands_in_the_readme_print_just_what_it_shows(tmp_path, monkeypatch, interdep):
    monkeypatch.chdir(tmp_path)  # empty: the README itself has to copy the example files
    sessions = blocks("console").split("$ interdep ")[1:]
    assert len(sessions) == README.count("$ interdep") > 0
    for session in sessions:
        command, _, expected = session.partition("\n")
        printed = interdep(*shlex.split(command), status=int("FAILED" in expected)).stdout
        # The last correct digits of a double depend on the machine's linear algebra.
        printed, expected = HIGH_DIGITS.sub("", printed), HIGH_DIGITS.sub("", expected)
        shown = map(re.escape, expected.split("...\n"))  # a line of dots stands for any lines
        assert re.fullmatch(r"(?:.*\n)+".join(shown), printed), printed


def test_no_example_names_a_path_in_the_checkout():
    def names_one(page):
        code = "".join(re.findall(r"```.*?```", page.read_text("utf-8"), re.DOTALL))
        return re.search(r"\b(tests|docs)/", code)

    assert not [page.name for page in [ROOT / "README.md", *PAGES] if names_one(page)]


def test_the_example_files_are_credited_and_equal_their_copies(data):
    credited = re.findall(r"`(\S+\.\w+)`", (EXAMPLE_FILES / "CREDITS.md").read_text("utf-8"))
    assert {file.name for file in EXAMPLE_FILES.iterdir()} == {"CREDITS.md", *credited}
    copies = [data / name for name in credited if (data / name).exists()]
    assert copies
    for copy in copies:
        assert copy.read_bytes() == (EXAMPLE_FILES / copy.name).read_bytes(), copy


def test_copying_the_example_files_overwrites_nothing(interdep, tmp_path):
    (mine := tmp_path / "swiss.csv").write_text("my own")
    assert "swiss.csv exists" in interdep("example", "--copy-to", tmp_path, status=2).stderr
    assert "not both" in interdep("example", "g02eef", "--copy-to", tmp_path, status=2).stderr
    assert (list(tmp_path.iterdir()), mine.read_text()) == ([mine], "my own")
    for _ in range(2):  # a second copy finds its own files, and does no harm
        interdep("example", "--copy-to", tmp_path / "a" / "b")
    assert (tmp_path / "a" / "b" / "lm.R").read_bytes() == (EXAMPLE_FILES / "lm.R").read_bytes()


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
        file.parent.relative_to(top).as_posix()
        for package in ("legacy", "modern", "conformance")
        for pattern in ("*.py", "*.toml")
        for file in (top / package).rglob(pattern)
    }
    assert mapped == found
    named = re.findall(r"`((?:legacy|modern|conformance)/.*?)`", page)
    assert named
    assert not [name for name in named if not (top / name).exists()]


def test_the_python_in_the_readme(among_the_examples):
    example = doctest.DocTestParser().get_doctest(blocks("pycon"), {}, "README", None, 0)
    assert doctest.DocTestRunner().run(example) == (0, 11)


def test_the_readme_links_every_page():
    pages = {page.relative_to(ROOT).as_posix() for page in PAGES}
    linked = set(re.findall(r"\((docs/[^)]*\.md)\)", README))
    lessons = {page.relative_to(ROOT).as_posix() for page in LESSONS}  # the course's page has these
    assert linked | lessons == pages - {"docs/index.md"}


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_has_two_folded_answers_that_the_manual_tests(lesson):
    cells = re.findall(r"```\{code-cell\}(.*?)```", lesson.read_text("utf-8"), re.DOTALL)
    assert ["\nassert " in cell for cell in cells if "hide-cell" in cell] == [True, True]


def test_lesson_1_runs_on_a_file_with_gaps(swiss, interdep, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    swiss.loc[47] = [60, 50, None, 10, 40, 20]  # leaving this row out restores the data
    swiss.loc[48] = [None, 50, 15, 10, 40, 20]
    swiss.rename(columns={"Fertility": "y"}).assign(note="text").to_csv("mine.csv", index=False)
    lesson = (ROOT / "docs" / "course" / "sweep.md").read_text("utf-8")
    code = "".join(re.findall(r"```\{code-cell\} ipython3\n(?::.*\n)*((?s:.*?))```", lesson))
    names = {}
    with pytest.warns(modern.DataWarning, match="note|rows"):
        exec(code.replace("# data = ", "data = "), names)
    names["plt"].close("all")
    assert names["errors"]["Education"] == pytest.approx(0.18303, abs=5e-6)  # R's lm
    commands = re.findall(r"interdep (\w[^`\n]* mine\.csv[^`\n]*)", lesson)
    assert len(commands) == 4
    for command in commands:
        interdep(*shlex.split(command.replace("NAME", "Education")))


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
    page = (ROOT / "docs" / "measurements.md").read_text("utf-8")
    table = _studies.conditioning(sorted((reference / "nist").glob("*.dat"))).table
    assert len(table) == 11
    for name, condition, *digits in table.to_numpy():
        stated = list(map(float, re.search(rf"\| {name} \|(.*)\|", page)[1].split("|")))
        assert stated[0] == pytest.approx(condition, rel=0.05)
        assert stated[1:] == pytest.approx(digits, abs=0.11)
