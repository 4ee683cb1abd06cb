"""Journals' habits: footnotes, p beside r, numbers after names, and headings unlike the rows."""

import io
import warnings

import pytest

from modern._internals import Options, printed_matrix

NAMES = ["Age", "Sleep quality", "Mood", "Stress"]
R = [
    ["1", "0.72", "0.42", "0.13"],
    ["0.72", "1", "0.68", "0.25"],
    ["0.42", "0.68", "1", "0.56"],
    ["0.13", "0.25", "0.56", "1"],
]
NUMBERS = ["1", "2", "3", "4"]
SHAPES = {  # the rows, the columns, and which entries are printed
    "upper": (range(4), range(4), lambda i, j: i <= j),
    "lower": (range(4), range(4), lambda i, j: i >= j),
    "above": (range(4), range(4), lambda i, j: i < j),
    "below": (range(4), range(4), lambda i, j: i > j),
    "above, trimmed": (range(3), range(1, 4), lambda i, j: i < j),
    "below, trimmed": (range(1, 4), range(3), lambda i, j: i > j),
}
PLAIN = ["upper", "lower", "above, trimmed"]  # which blanks alone leave in no doubt


def table(shape, heads=NAMES, labels=NAMES, form="{}", gap="\t"):
    rows, columns, is_printed = SHAPES[shape]

    def cell(i, j):
        return "" if not is_printed(i, j) else "1" if i == j else form.format(R[i][j])

    header = gap * (1 + labels[0].count("\t")) + gap.join(heads[j] for j in columns)
    return "\n".join(
        [header, *(gap.join([labels[i], *(cell(i, j) for j in columns)]) for i in rows)]
    )


def read(text, **options):
    with warnings.catch_warnings(action="ignore"):
        return printed_matrix(io.BytesIO(text.encode()), Options(**options))


@pytest.mark.parametrize(
    ("shape", "gap"), [*((x, "\t") for x in SHAPES), *((x, "   ") for x in PLAIN)]
)
@pytest.mark.parametrize(
    "note",
    [
        "BMI: body mass index",
        "SD, standard deviation",
        "Abbreviations",
        "ᵃLog-transformed",
        "a Spearman",
        "*Adjusted",
        "p < 0.05",
        "Significant at 0.05",
        "Values in bold are significant",
        "Pairwise deletion.",
    ],
)
def test_a_footnote_is_no_variable_and_no_name(shape, note, gap):
    found = read(f"{table(shape, gap=gap)}\n{note}\n")
    assert (found.cells, found.names) == (R, NAMES)


@pytest.mark.parametrize("note", ["BMI: body mass index", "ᵃLog-transformed", "Pairwise deletion."])
def test_a_footnote_does_not_name_a_numbered_column(note):
    found = read(f"{table('above, trimmed', NUMBERS)}\n{note}\n")
    assert (found.cells, found.names) == (R, [*NAMES[:3], "x4"])


@pytest.mark.parametrize("shape", PLAIN)
@pytest.mark.parametrize(
    ("form", "gap"),
    [
        *((form, "\t") for form in ("{}p=0.003", "{}** (P < .001)", "{}; 0.003", '"{}\n.003"')),
        *(
            (form, gap)
            for form in ("{} p<0.0001", "r = {}, p = .04, n = 52")
            for gap in ("\t", "   ")
        ),
    ],
)
def test_p_in_the_cell_of_r(shape, form, gap):
    found = read(table(shape, form=form, gap=gap))
    assert (found.cells, found.names) == (R, NAMES)


def test_p_in_the_cell_below_r():
    rows = [f"{NAMES[i]}\t" + "\t".join(R[i][:i]) + "\n" + "\tp=0.01" * i for i in (1, 2, 3)]
    assert read("\n".join(["\t".join(["", *NAMES[:3]]), *rows])).cells == R


@pytest.mark.parametrize("shape", ["upper", "lower", "above", "below"])
@pytest.mark.parametrize(
    ("label", "gap"), [("{}\t{}", "\t"), ("{}\t({})", "\t"), ("{} ({})", "   ")]
)
def test_numbers_after_the_names(shape, label, gap):
    found = read(table(shape, NUMBERS, list(map(label.format, NAMES, NUMBERS)), gap=gap))
    assert (found.cells, found.names) == (R, NAMES)


def test_covariances_that_happen_to_count_up_stay_covariances():
    assert read("\ta\tb\tc\na\t1\nb\t2\t5.5\nc\t3\t6.2\t12\n").cells[2] == ["3", "6.2", "12"]


@pytest.mark.parametrize("title", ["", "Table 2. Correlations\n"])
@pytest.mark.parametrize("shape", ["above, trimmed", "below, trimmed"])
def test_headings_that_are_worded_unlike_the_rows(shape, title):
    found = read(title + table(shape, ["Age (years)", "SQ", "Mood score", "Stress score"]))
    assert found.cells == R
    assert found.names[1:3] == NAMES[1:3]
    unlike = title + table(shape, ["V", "W", "X", "Y"])
    with pytest.raises(ValueError, match="the diagonal may be left off"):
        read(unlike)
    assert read(unlike, diagonal="none").cells == R


def test_such_headings_among_blanks_leave_the_diagonal_in_doubt():
    heads = ["Age (years)", "Sleep (h)", "Mood score", "PSS"]
    with pytest.raises(ValueError, match="the diagonal may be left off"):
        read(table("below, trimmed", heads, gap="   "))


def test_a_heading_that_says_covariances_is_believed():
    covariances = "Covariances\n   A   B\nA  1.137\nB  0.010  0.013\n"
    for more in (
        "\nCorrelations\n   A   B\nA  1.000\nB  0.081  1.000\n",
        "Note. For correlations see Table 3.",
    ):
        assert read(covariances + more).cells == [["1.137", "0.010"], ["0.010", "0.013"]]


def test_a_footnote_on_the_number_of_a_column():
    assert read(table("lower", ["1", "2", "3", "4a"])).cells == R
