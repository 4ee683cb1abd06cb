"""Random matrices, printed in random layouts: each reads back right or is refused."""

import io
import random
import re
import warnings
from collections import Counter

import numpy as np
import pytest

from modern._files._matrix import matrix_reading, moments_of
from modern._files._options import Options

WORDS = [
    "age",
    "pay",
    "Tenure",
    "iq",
    "BMI",
    "stress",
    "x_1",
    "log.gdp",
    "Größe",
    "self-esteem",
    "N",
    "P",
    "SD",
    "M",
    "NA",
    "r",
]
PHRASES = [
    "Job satisfaction",
    "Stress Time 1",
    "Stress Time 2",
    "Sex (1 = female)",
    "Wave 3 pay",
    "Age",
    "Grade 12",
    "Turnover intent",
    "Burnout",
    "Income (log)",
    "T1 mood",
    "Mean speed",
]
CHOICES = {
    "kind": ["r", "r", "r", "r", "cov", "small cov"],
    "places": [2, 2, 3, 4],
    "zero": [True, False],
    "minus": ["-", "-", "−", "–"],
    "mark": [".", ".", ".", ","],
    "part": ["lower", "lower", "upper", "whole"],
    "diagonal": ["1", "1.00", "—", "-", "", "", "NA", "(alpha)", "alpha", "sd"],
    "filler": ["", "", "", "", "—", "NA"],
    "star": ["", "", "*", "**", "†", "∗∗", "ᵃ", " **"],
    "labels": ["", "words", "words", "phrases", "1. words", "1. phrases", "(1) phrases", "numbers"],
    "header": ["", "names", "names", "numbers", "numbers", "(numbers)"],
    "corner": ["", "", "Variable"],
    "margins": ["", "", "", "before", "after", "below", "M (SD)", "only M"],
    "trim": [False, False, True],
    "block": [99, 99, 99, 3, 4],
    "layer": ["", "", "", "", "", "p", "SPSS", "JASP"],
    "title": ["", "", "Table 2", "Results of Study 1", "Table 1\nDescriptive statistics"],
    "note": ["", "", "Note. N = 200. * p < .05. ** p < .01.", "* p < .05"],
    "omit points": [False] * 9 + [True],
    "form": ["\t", "\t", ",", ";", " ", " ", "aligned", "knitr", "Markdown", "LaTeX"],
}


class Printed:
    """A matrix, and the text that prints it."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.style = style = {key: self.random.choice(each) for key, each in CHOICES.items()}
        self._make_consistent(style)
        self.p = p = self.random.randint(3, 9)
        rng = np.random.default_rng(seed)
        loadings = rng.normal(self.random.choice([0, 1]), 0.6, (2, p))
        r = np.corrcoef((rng.normal(size=(200, 2)) @ loadings + rng.normal(size=(200, p))).T)
        self.sds, self.means = rng.uniform(0.5, 4, p).round(2), rng.uniform(1, 40, p).round(2)
        scale = {"r": 1, "cov": self.sds * 3, "small cov": rng.uniform(0.5, 0.95, p)}[style["kind"]]
        self.matrix = np.tril(r * np.outer(scale, scale)).round(style["places"]) + 0.0
        self.matrix += np.tril(self.matrix, -1).T
        self.names = self.random.sample(PHRASES if "phrases" in style["labels"] else WORDS, p)
        self.rows = self._rows()

    @staticmethod
    def _make_consistent(style):
        if style["kind"] != "r":
            style.update({"diagonal": "variance", "omit points": False, "margins": ""})
        if style["omit points"]:
            style.update({"places": 2, "zero": False, "layer": ""})
            style["diagonal"] = "—" if style["diagonal"] in ("alpha", "sd") else style["diagonal"]
        if style["form"] == ",":
            style["mark"] = "."
        if style["kind"] == "cov" and style["mark"] == ",":
            style["places"] = 2  # 2,624 could be thousands
        if not style["header"] or not style["labels"]:
            style.update(block=99, layer="", corner="")
            style["margins"] = "below" if style["margins"] and style["labels"] else ""
        if style["block"] < 99 or style["layer"] or style["labels"] == "numbers":
            style.update(margins="")
        if style["labels"] == "numbers":
            style["layer"] = ""

    def number(self, x, places, zero=True):
        text = f"{x:.{places}f}" if zero else re.sub(r"^(-?)0\.", r"\1.", f"{x:.{places}f}")
        return text.replace(".", self.style["mark"]).replace("-", self.style["minus"])

    def entry(self, i, j):
        style, x = self.style, self.matrix[i, j]
        if i == j:
            alpha = self.number(0.7 + i / 40, 2, style["zero"])
            variance, sd = self.number(x, style["places"]), self.number(self.sds[i], 2)
            forms = {"alpha": alpha, "(alpha)": f"({alpha})", "sd": sd, "variance": variance}
            return {**forms, "1.00": self.number(1, 2)}.get(style["diagonal"], style["diagonal"])
        if style["part"] == ("lower" if i < j else "upper"):
            return style["filler"]
        text = self.number(x, style["places"], style["zero"] or style["kind"] != "r")
        return text.replace(style["mark"], "" if style["omit points"] else style["mark"]) + style[
            "star"
        ] * bool(abs(x) > 0.2)

    def label(self, i):
        kind, name = self.style["labels"], self.names[i]
        forms = {"1": f"{i + 1}. {name}", "(": f"({i + 1}) {name}", "n": str(i + 1)}
        return [forms.get(kind[0], name)] if kind else []

    def _rows(self):
        style, every = self.style, list(range(self.p))
        rows, columns = every, every
        if (
            style["trim"]
            and style["diagonal"] not in ("variance", "sd")
            and style["header"]
            and style["labels"]
        ):
            columns = {"lower": every[:-1], "upper": every[1:], "whole": every}[style["part"]]
            if not style["diagonal"] and style["header"] == "names" and not style["margins"]:
                rows = {"lower": every[1:], "upper": every[:-1], "whole": every}[style["part"]]
        blocks = [columns[k : k + style["block"]] for k in range(0, len(columns), style["block"])]
        return [row for block in blocks for row in self._block(rows, block, len(blocks) > 1)]

    def _block(self, rows, columns, wrapped):
        style = self.style
        heads = {
            "names": self.names,
            "numbers": [str(j + 1) for j in range(self.p)],
            "(numbers)": [f"({j + 1})" for j in range(self.p)],
        }
        layered = style["layer"] in ("SPSS", "JASP")
        if style["header"]:
            corner = [style["corner"]] * bool(style["labels"]) + [""] * layered
            yield corner + self._beside([heads[style["header"]][j] for j in columns], "M", "SD")
        for i in rows:
            cells = [self.entry(i, j) for j in columns]
            if wrapped and not any(cells) and i not in columns:
                continue
            mean, sd = self.number(self.means[i], 2), self.number(self.sds[i], 2)
            name = {"SPSS": ["Pearson Correlation"], "JASP": ["Pearson's r"]}.get(
                style["layer"], []
            )
            yield self.label(i) + name + self._beside(cells, mean, sd)
            p = [
                self.random.choice(["<.001", self.number(0.031, 3)])
                * bool(re.search(r"\d", x) and j != i)
                for j, x in zip(columns, cells, strict=True)
            ]
            if style["layer"]:
                yield [
                    "",
                    *{"p": [], "SPSS": ["Sig. (2-tailed)"], "JASP": ["p-value"]}[style["layer"]],
                    *p,
                ]
            if style["layer"] == "SPSS":
                yield ["", "N", *["200" * bool(cell) for cell in cells]]
        if style["margins"] == "below":
            yield ["Mean", *(self.number(self.means[j], 2) for j in columns)]
            yield ["SD", *(self.number(self.sds[j], 2) for j in columns)]

    def _beside(self, cells, mean, sd):
        forms = {
            "before": [mean, sd, *cells],
            "after": [*cells, mean, sd],
            "only M": [*cells, mean],
            "M (SD)": [f"{mean} ({sd})", *cells],
        }
        return forms.get(self.style["margins"], cells)

    def text(self):
        form, width = self.style["form"], max(map(len, self.rows))
        rows = [row + [""] * (width - len(row)) for row in self.rows]
        if form in ("aligned", "knitr"):
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            lines = [
                "## " * (form == "knitr") + "  ".join(map(str.rjust, row, widths)) for row in rows
            ]
        elif form == "Markdown":
            lines = ["| " + " | ".join(row).replace("*", r"\*") + " |" for row in rows]
            lines.insert(1, "|---" * width + "|")
        elif form == "LaTeX":
            lines = [re.sub(r"(\*+)", r"$^{\1}$", " & ".join(row)) + r" \\" for row in rows]
            lines = [r"\begin{tabular}{lrr}", r"\toprule", *lines, r"\bottomrule", r"\end{tabular}"]
        else:
            lines = [form.join(filter(None, row) if form == " " else row) for row in rows]
        return "\n".join(filter(None, [self.style["title"], *lines, self.style["note"]]))

    def damage(self):
        """Lose an entry, double one, or turn one into a word."""
        places = [
            (row, j)
            for row in self.rows
            for j, cell in enumerate(row)
            if re.fullmatch(r"\D?\d*[.,]\d+\D*", cell)
        ]
        if places:
            row, j = self.random.choice(places)
            row[j : j + 1] = self.random.choice([[], [""], [row[j], row[j]], ["oops"]])


def outcome(printed, **options):
    """Return "right", "refused", "asked", or what is wrong."""
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        try:
            reading = matrix_reading(io.BytesIO(printed.text().encode()), Options(**options))
            moments_of(reading, None)
        except ValueError as error:
            return "asked" if "diagonal=" in str(error) and not options else f"refused: {error}"
    found = reading.matrix
    if not np.array_equal(np.array(found.cells, dtype=float), printed.matrix):
        # Bare numbers that could be covariances are read as such, with the option in a notice.
        return (
            "asked"
            if any("read as covariances" in str(x.message) for x in notices)
            else "wrong entries"
        )
    for read, true in ((found.means, printed.means), (found.sds, printed.sds)):
        if read and list(map(float, read)) != true.tolist():
            return "wrong means or SDs"
    if found.n not in (None, 200):
        return "wrong n"
    if (
        printed.style["labels"] not in ("", "numbers")
        and [re.sub(r"^\(?\d[.)] ", "", name) for name in found.names] != printed.names
    ):
        return f"wrong names: {found.names}"
    return "right"


def answered(printed):
    """Give the option that is asked for."""
    answers = {
        "variance": "variances",
        "alpha": "reliabilities",
        "(alpha)": "reliabilities",
        "sd": "sd",
    }
    return outcome(printed, diagonal=answers.get(printed.style["diagonal"], "none"))


@pytest.mark.parametrize("first", [0, 250])
def test_a_layout_reads_back_right_or_is_refused(first):
    counts = Counter()
    for seed in range(first, first + 250):
        printed = Printed(seed)
        result = outcome(printed)
        result = answered(printed) if result == "asked" else result
        assert result.startswith(("right", "refused")), (seed, result, printed.text())
        counts[result] += 1
    assert counts["right"] > 235


def test_a_damaged_matrix_is_not_misread():
    for seed in range(1000, 1250):
        printed = Printed(seed)
        printed.damage()
        assert outcome(printed) != "wrong entries", (seed, printed.text())
