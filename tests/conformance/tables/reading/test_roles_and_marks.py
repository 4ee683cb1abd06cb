"""A text is read only for what its role can say, and a mark is whatever the legend defines.

The numbers are made up. With 500 rows, each t below is B / SE, and each p is that of t.
"""

import gzip

import pytest

from conformance import verify_document, verify_table

ROWS = [
    ("rain", "0.440", "0.085", "5.18", "<.001"),
    ("shade", "0.195", "0.078", "2.50", ".013"),
    ("wind", "-0.230", "0.080", "-2.88", ".004"),
    ("mulch", "0.047", "0.079", "0.59", ".552"),
    ("frost", "-0.140", "0.080", "-1.75", ".081"),
]
LEVELS = {"rain": 0.001, "shade": 0.05, "wind": 0.01, "frost": 0.1}


def pasted(rows, between="\t", note="Note. N = 500."):
    lines = [("Variable", "B", "SE", "t", "p"), *rows]
    width = 0 if between == "\t" else 24
    body = (between.join([line[0].ljust(width), *line[1:]]) for line in lines)
    return "\n".join(["Table 1. Linear regression", *body, note])


def page(tmp_path, rows, note="", headings=("", "(1)")):
    body = "".join("<tr><td>" + "<td>".join(row) for row in rows)
    text = (
        "<!doctype html><meta charset=utf-8><p>Table 1. Yield</p><table><thead><tr><th>"
        f"{'<th>'.join(headings)}</thead>{body}</table><p>{note}</p>"
    )
    (path := tmp_path / "paper.html").write_text(text, "utf-8")
    return verify_document(path)


def verdicts(found):
    return [(finding.printed, finding.verdict) for finding in found.findings]


def stars(found):
    return {f.key.split(".")[1]: (f.printed, f.verdict) for f in found.findings if "stars" in f.key}


@pytest.mark.parametrize("between", ["\t", "   "])
@pytest.mark.parametrize(
    "label",
    [
        *("Holm index", "smoker (n = 12)", "Odds ratio task", "one-tailed comet", "Poisson d'or"),
        *("adjusted for size", "robust SE score", "path analysis skill", "median income"),
    ],
)
def test_a_label_changes_no_verdict(label, between):
    relabelled = [ROWS[0], (label, *ROWS[1][1:]), *ROWS[2:]]
    expected = verdicts(verify_table(pasted(ROWS, between)))
    assert expected.count((".013", "consistent")) == 1
    assert verdicts(verify_table(pasted(relabelled, between))) == expected


@pytest.mark.parametrize("subheading", ["Holm index", "Smokers (n = 12)"])
def test_a_subheading_changes_no_verdict(subheading):
    found = verify_table(pasted([*ROWS[:2], (subheading,), *ROWS[2:]]))
    judged = [pair for pair in verdicts(found) if pair[1] != "not checkable"]
    assert judged == [x for x in verdicts(verify_table(pasted(ROWS))) if x[1] != "not checkable"]


def test_the_same_words_in_a_note_are_followed():
    found = verify_table(pasted(ROWS, note="Note. N = 500. The p-values follow Holm."))
    assert (".013", "not checkable") in verdicts(found)


def test_a_heading_speaks_only_of_its_own_column():
    lines = [("Variable", "B", "SE", "t", "p", "Bootstrap SE", "q (FDR)")]
    lines += [(*row, "0.111", ".222") for row in ROWS]
    text = "\n".join(map("\t".join, lines)) + "\nNote. q is corrected for the false discovery rate."
    assert (".013", "consistent") in verdicts(verify_table(text))


def test_the_numbers_in_a_caption_and_in_notes_are_no_results():
    text = pasted(ROWS, note="Note. Plots were sown from 1998 to 2004, and aged 3 to 12 years.")
    found = verify_table(text.replace("regression", "regression for 1998 and 2004"))
    assert len(found.findings) == 4 * len(ROWS)


def starred(marks, form="{}"):
    """Return the rows of an economist's table, in which each term has the mark that it earns."""
    rows = []
    for label, b, se, *_ in ROWS:
        mark = marks.get(LEVELS.get(label), "")
        rows += [(label, b + (mark and form.format(mark))), ("", f"({se})")]
    return [*rows, ("N", "500")]


@pytest.mark.parametrize(
    ("marks", "form"),
    [
        (("a", "b", "c", "d"), "<sup>{}</sup>"),
        (("§", "‡", "†", "#"), "{}"),
        (("***", "**", "*", "."), "{}"),
        (("††", "†", "++", "+"), "<sup>{}</sup>"),
    ],
)
def test_a_mark_is_what_the_legend_defines(tmp_path, marks, form):
    legend = dict(zip((0.001, 0.01, 0.05, 0.1), marks, strict=True))
    note = "Standard errors in parentheses. " + "; ".join(
        f"{form.format(mark)} p &lt; {level}" for level, mark in legend.items()
    )
    found = stars(page(tmp_path, starred(legend, form), note))
    assert found == {row[0]: (legend.get(LEVELS.get(row[0]), "none"), "consistent") for row in ROWS}
    rows = starred(legend, form)
    rows[6] = ("mulch", "0.047" + form.format(marks[0]))
    (problem,) = page(tmp_path, rows, note).problems
    assert "mulch" in problem.text
    assert ("prints the mark “a”" in problem.text) == (marks[0] == "a")


@pytest.mark.parametrize(
    "row",
    [
        ("rain", "0.440<sup>c</sup>"),
        ("rain", "0.440¶"),
        ("rain", "0.440 ▲"),
        ("rain", "0.440*<sup>1</sup>"),
        ("rain***", "0.440"),
    ],
)
def test_a_mark_that_cannot_be_placed_is_never_failed(tmp_path, row):
    """With no mark at all, rain would lack the stars that its t of 5.18 earns."""
    note = "Standard errors in parentheses. * p &lt; .05, ** p &lt; .01, *** p &lt; .001."
    rows = starred({0.001: "***", 0.01: "**", 0.05: "*"})
    found = page(tmp_path, [row, *rows[1:]], note)
    assert sorted(stars(found)) == ["frost", "mulch", "shade", "wind"]
    assert not found.problems + found.questions


def test_a_mark_that_the_legend_lacks_is_remarked_on(tmp_path):
    rows = starred({0.001: "***", 0.01: "**", 0.05: "*"})
    found = page(tmp_path, rows, "Standard errors in parentheses. * p &lt; .05, ** p &lt; .01.")
    assert "a mark that the legend does not define" in " ".join(found.notes)


def test_a_pasted_page_keeps_the_note_below_its_table(tmp_path):
    note = "Standard errors in parentheses. † p &lt; .05, ‡ p &lt; .01, § p &lt; .001."
    as_document = page(tmp_path, starred({0.001: "§", 0.01: "‡", 0.05: "†"}), note)
    as_paste = verify_table((tmp_path / "paper.html").read_text("utf-8") + "\n")
    assert stars(as_paste) == stars(as_document)
    assert stars(as_paste)["rain"] == ("§", "consistent")


def test_the_levels_of_rs_legend_are_read():
    text = "\n".join(
        f"{label:8}{b:>8}{se:>8}{t:>8}{p:>8} {mark}"
        for (label, b, se, t, p), mark in zip(ROWS, ("***", "**", "***", "", "*"), strict=True)
    )
    legend = "Signif. codes: 0 '***' 0.01 '**' 0.05\n'*' 0.1 ' ' 1"
    found = verify_table(f"        Estimate Std. Error t value Pr(>|t|)\n{text}\n---\n{legend}")
    assert {verdict for _, verdict in stars(found).values()} == {"consistent"}
    assert stars(found)["frost"][0] == "*"


def test_a_column_of_least_squares_is_judged_beside_another(tmp_path):
    rows = [(*row, row[1]) for row in starred({0.001: "***", 0.01: "**", 0.05: "*"})]
    note = "Standard errors in parentheses. * p &lt; .05, ** p &lt; .01, *** p &lt; .001."
    found = page(tmp_path, rows, note, ("", "OLS", "2SLS"))
    judged = [f.printed for f in found.findings if f.verdict == "consistent"]
    assert judged.count("0.440") == 1
    assert "also shows an instrumental-variables model" in " ".join(found.notes)
    assert not page(tmp_path, rows, note, ("", "(1)", "2SLS")).findings


def test_columns_that_only_spans_make_are_none(tmp_path):
    cells = [("Variable", "B", "SE", "t", "p"), *ROWS]
    body = "".join(
        "<tr>" + "".join(f"<td colspan=2>{x.replace('<', '&lt;')}" for x in row) for row in cells
    )
    (path := tmp_path / "paper.html").write_text(f"<!doctype html><table>{body}</table>")
    assert verdicts(verify_document(path)).count(("2.50", "consistent")) == 1


def test_a_group_may_be_named_like_a_heading(tmp_path):
    rows = [(*row[:4], row[4].replace("<", "&lt;")) for row in ROWS]
    rows.insert(2, ("N", "", "", "", ""))
    found = page(tmp_path, rows, headings=("Variable", "B", "SE", "t", "p"))
    assert ("-1.75", "consistent") in verdicts(found)


def test_a_reading_that_stops_says_where():
    found = verify_table(pasted([*ROWS[:3], ("Source: our own survey",), *ROWS[3:]], note=""))
    assert (
        "The reading stopped at “Source: our own survey”, which we took for the end of the table. "
        "2 rows, from “mulch” on, were not read"
    ) in " ".join(found.notes)


def test_several_brackets_below_an_estimate_are_told_apart():
    lines = ["\t(1)"]
    for label, b, se, t, p in ROWS:
        lines += [f"{label}\t{b}", f"\t({t})", f"\t({se})", f"\t({p})"]
    found = {f.key: (f.printed, f.verdict) for f in verify_table("\n".join(lines)).findings}
    assert [found[f"terms.shade.{key}"] for key in ("se", "t", "p")] == [
        (printed, "consistent") for printed in ROWS[1][2:]
    ]


def test_degrees_of_freedom_beside_a_statistic(tmp_path):
    """R2 = 0.105 on 1 and 198 degrees of freedom gives F = 23.2."""
    rows = [("rain", "0.324***"), ("", "(0.067)"), ("R2", "0.105"), ("F (df)", "23.2 (1, 198)")]
    found = {f.key: (f.printed, f.verdict) for f in page(tmp_path, rows).findings}
    assert (found["f"], found["df_resid"][0]) == (("23.2", "consistent"), "198")


def test_thousands_in_aligned_columns_are_no_fields_of_a_csv_file():
    text = "       (1)\nrain    1,337.606\n        (552.442)\nsun    -1,675.901\n        (700.002)"
    assert [f.printed for f in verify_table(text).findings][::2] == ["1337.606", "-1675.901"]


def test_a_table_deep_in_a_long_packed_log_is_found(tmp_path):
    noise = [f"12:00:{j % 60:02} epoch {j} loss=0.{j * 7919 % 10000:04}" for j in range(3000)]
    (path := tmp_path / "run.log.gz").write_bytes(
        gzip.compress("\n".join([*noise, "", pasted(ROWS), "", *noise]).encode())
    )
    assert verdicts(verify_document(path))[:21] == verdicts(verify_table(pasted(ROWS)))


def test_a_packed_page_is_read_as_a_page(tmp_path):
    expected = verdicts(page(tmp_path, starred({0.05: "*", 0.01: "*", 0.001: "*"}), "* p &lt; .05"))
    (packed := tmp_path / "paper.html.gz").write_bytes(
        gzip.compress((tmp_path / "paper.html").read_bytes())
    )
    assert verdicts(verify_document(packed)) == expected != []


def test_a_legend_may_wrap_before_its_last_level():
    rows = starred({0.001: "***", 0.01: "**", 0.05: "*"})
    lines = [f"| {label:8} | {cell:22} |" for label, cell in [("", "(1)"), *rows]]
    lines += ["+" + "=" * 35 + "+", "| * p < 0.05, ** p < 0.01, *** p <  |", f"| {'0.001':33} |"]
    assert stars(verify_table("\n".join(lines)))["rain"] == ("***", "consistent")


def test_one_row_of_ranges_does_not_make_medians_coefficients(tmp_path):
    rows = [("Height", "150 to 170", "171 to 190"), ("Age", "49 (38 to 60)", "53 (40 to 63)")]
    rows += [(name, "24 (22 to 26)", "25 (23 to 27)") for name in ("Waist", "Pulse", "Sleep")]
    rows += [("Weight", "50 to 70", "71 to 90")]
    assert not page(tmp_path, rows, headings=("", "Short", "Tall")).findings
