import csv
import io
import json
import sys

import pytest

from conformance._cli import _output, _terminal


def test_a_range_of_sizes_gives_the_subsets_of_subselect(interdep, reference, peer_answers):
    found = json.loads(
        interdep("select", reference / "farm.csv", "--size", "1-4", "--format", "json").stdout
    )
    assert [each["selected"] for each in found["subsets"]] == [
        each["names"] for each in peer_answers[4]["best"]
    ]


def test_select_in_each_format(interdep, data, peer_answers, file_regression):
    command = "select", data / "swiss.csv", "--size", "1-5"
    rows = list(csv.DictReader(io.StringIO(interdep(*command, "--format", "csv").stdout)))
    assert [row["selected"].split(", ") for row in rows] == [
        each["names"] for each in peer_answers[0]["best"]
    ]
    file_regression.check(interdep(*command).stdout)


@pytest.mark.parametrize(
    ("options", "selected"),
    [
        ("--size 2 --no-standardize", ["Agriculture", "Catholic"]),
        (
            "--size 2 --exclude Infant.Mortality --top 3 --time-limit 9 --threads 1",
            ["Catholic", "Education"],
        ),
        ("--size 2 --include Fertility", ["Agriculture", "Fertility"]),
        ("--size 2 --response Fertility --method stepwise", ["Catholic", "Education"]),
        ("--size 5 --responses Fertility --back-to 1 --start Catholic,Examination", ["Education"]),
        ("--size 2-3 --switch 2", ["Catholic", "Education", "Infant.Mortality"]),
    ],
)
def test_options_reach_the_search(interdep, data, options, selected):
    """The expected sets are those of subselect and leaps."""
    found = json.loads(
        interdep("select", data / "swiss.csv", *options.split(), "--format", "json").stdout
    )
    assert sorted(found["subsets"][-1]["selected"]) == selected


def test_a_matrix_gives_what_its_data_give(interdep, data, swiss, tmp_path):
    swiss.cov().to_csv(matrix := tmp_path / "cov.csv")
    for command, keys in (
        ("select --size 2 --criterion minimax", None),
        ("forward --response Fertility", ("coef", "stderr", "rss")),
    ):
        raw, given = (
            json.loads(interdep(*command.split(), *source, "--format", "json").stdout)
            for source in ([data / "swiss.csv"], [matrix, "--matrix", "--n", 47])
        )
        if keys is None:
            raw, given, keys = raw["subsets"][0], given["subsets"][0], ("r2", "p_values")
        assert given["selected"] == raw["selected"]
        assert given["intercept"] is None
        for key in keys:
            assert given[key] == pytest.approx(raw[key], rel=1e-9)


def test_forward_and_polynomial(interdep, data, theophania_in_r, tmp_path):
    piped = interdep(
        "forward",
        "-",
        "--response",
        "y",
        "--max-terms",
        2,
        input=(data / "cement.csv").read_bytes(),
    )
    assert "RSS 74.7621 on 10" in piped.stdout  # leaps
    scores = tmp_path / "scores.csv"
    found = interdep(
        "polynomial",
        data / "attitude.csv",
        "--response",
        "rating",
        "--format",
        "json",
        "--scores",
        scores,
    )
    assert json.loads(found.stdout)["least_squares"]["coef"] == pytest.approx(
        theophania_in_r["paper"]["BETA"], rel=1e-10
    )
    assert len(scores.read_text().splitlines()) == 31


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("select swiss.csv --size 2 --include Fertlity", "did you mean 'Fertility'?"),
        ("select swiss.csv --size 2 --exclude catholic", "did you mean 'Catholic'?"),
        ("select swiss.csv --size 1-9", "from 1 to 5"),
        ("select swiss.csv --size 4-1", "rising range"),
        ("select swiss.csv --size 2 --switch 1 --top 2", "--top does not apply"),
        ("select swiss.csv --size 2 --n 47", "add --matrix"),
        ("select swiss.csv --size 2 --plot a.doc", ".png"),
        ("select swiss.csv --size 2 --output swiss.csv", "already read"),
        ("select swiss.csv --size 2 --output no/such.csv", "folder that exists"),
        ("select swiss.csv --size 2 --output out.xlsx", "end it in .csv"),
        ("select nothing.csv --size 2", "nothing.csv: No such file"),
        ("forward swiss.csv --response Fertility --matrix", "drop --matrix"),
        ("forward swiss.csv --response Fertility --include Fertility", "no other role"),
        ("polynomial swiss.csv --response Fertility --matrix --n 47", "give raw data"),
    ],
)
def test_bad_input_is_one_line_and_status_2(interdep, data, monkeypatch, command, message):
    monkeypatch.chdir(data)
    result = interdep(*command.split(), status=2)
    assert message in result.stderr
    assert (result.stderr.count("\n"), result.stdout) == (1, "")


def test_a_regression_on_a_matrix_asks_for_n(interdep, tmp_path):
    (matrix := tmp_path / "r.csv").write_text(",x,y\nx,1,0.5\ny,0.5,1\n")
    result = interdep("forward", matrix, "--response", "y", "--matrix", status=2)
    assert "give --n" in result.stderr


def test_names_stay_text_in_csv_and_in_plots(interdep, swiss, tmp_path):
    swiss.set_axis(["=1+1", "+a", "-b", "@c", "$\\bad{$", "y"], axis=1).to_csv(
        file := tmp_path / "t.csv", index=False
    )
    found = interdep("forward", file, "--response", "y", "--f-enter", 0, "--format", "csv").stdout
    rows = list(csv.reader(io.StringIO(found)))[2:]
    assert {row[0] for row in rows} == {"'=1+1", "'+a", "'-b", "'@c", "$\\bad{$"}
    assert min(float(row[1]) for row in rows) < 0
    interdep("select", file, "--size", "1-2", "--plot", plot := tmp_path / "p.png")
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_the_name_of_the_output_gives_its_format(interdep, data, tmp_path):
    interdep("select", data / "swiss.csv", "--size", 1, "-o", out := tmp_path / "out.json")
    assert json.loads(out.read_text())["subsets"][0]["selected"] == ["Examination"]


def test_a_failed_write_leaves_the_old_file(interdep, data, tmp_path, monkeypatch):
    (out := tmp_path / "out.txt").write_text("old")

    def half(self, content):
        with self.open("wb") as file:
            file.write(content[:9])
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(_output.Path, "write_bytes", half)
    assert (
        "No space"
        in interdep("select", data / "swiss.csv", "--size", 2, "-o", out, status=2).stderr
    )
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("out.txt", "old")]


def test_a_missing_extra_gives_the_command(interdep, data, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    result = interdep(
        "select", data / "swiss.csv", "--size", 2, "--plot", tmp_path / "p.png", status=2
    )
    assert "`pip install matplotlib`" in result.stderr


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_is_shown_on_a_terminal_only(monkeypatch, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(_terminal, "_QUIET_FOR", 0.0)
    monkeypatch.setenv("TERM", "xterm")
    with _terminal.progress_line() as show:
        show(0.5, "best so far: [a]")
    assert ("best so far: [a]" in screen.getvalue()) == terminal


@pytest.mark.parametrize(
    "command",
    [
        "verify",
        "example",
        "errata",
        "audit",
        "compare",
        "select",
        "forward",
        "polynomial",
        "show",
        "trace",
        "run",
    ],
)
def test_help_has_examples(interdep, command):
    assert f"    interdep {command}" in interdep(command, "--help").stdout
