"""Tables in LaTeX, and in HTML within Markdown, as cells."""

import pytest

from conformance._tables.grids._lines import header_rows
from conformance._tables.grids.formats import Cell, tables_in_text

ROWS = "x & 0.5 \\\\\n & (0.1) \\\\\n"
PLAIN = [["x", "0.5"], ["", "(0.1)"]]


def tabular(rows=ROWS, columns="lc"):
    return f"\\begin{{tabular}}{{{columns}}}\n{rows}\\end{{tabular}}"


def floated(*parts):
    return "\n".join([r"\begin{table}[ht]\centering", *parts, r"\end{table}"])


def read(text):
    ((_, _, table),) = tables_in_text(text)
    return table


def texts(table):
    height = table.cells[-1].row + 1
    return [[cell.text for cell in table.cells if cell.row == row] for row in range(height)]


@pytest.mark.parametrize(
    ("content", "text", "marks"),
    [
        (r"$-$0.5$^{***}$", "-0.5***", ""),
        (r"$- 0.5^{\ast\ast}$", "-0.5**", ""),
        (r"--0.5\sym{**}", "–0.5**", ""),
        (r"\textminus 0.5\textsuperscript{\dag}", "−0.5†", ""),
        (r"0.5^{\ddagger}", "0.5‡", ""),
        (r"$0.5^{\cdot}$", "0.5·", ""),
        (r"0.5\tnote{a,b}", "0.5", "a,b"),
        (r"0.5\footnotemark[1]", "0.5", "1"),
        (r"$0.5^12$", "0.5 2", "1"),
        (r"\num[round-mode=places]{-1.2e-3}+", "-1.2e-3+", ""),
        (r"$1.2\times10^{-5}$", "1.2×10^-5", ""),
        (r"1{,}234", "1,234", ""),
        (r"1\,234", "1234", ""),
        (r"\SI{5}{\percent}", "5 %", ""),
        (r"\phantom{-}0.5\hphantom{**}", "0.5", ""),
        (r"\cellcolor[gray]{0.9}{\bfseries\textcolor{red}{0.5}}", "0.5", ""),
        (r"\makecell[c]{0.5\\(0.1)}", "0.5\n(0.1)", ""),
        (r"\begin{tabular}[c]{@{}c@{}}0.5\\ (0.1)\end{tabular}", "0.5\n(0.1)", ""),
        ("0.5% was 0.4 & 9\n", "0.5", ""),
        (r"95% CI", "95% CI", ""),
        (r"R\&D\_pay in \$, \% \#1", "R&D_pay in $, % #1", ""),
        (r"log_pay I(x^2) US$", "log_pay I(x^2) US", ""),
        (r"\hspace{1em}Caf\'e $\beta_1$ \(R^2\)", "Café β1 R^2", ""),
        (r"I(x$\hat{\mkern6mu}$2) $\hat\beta$", "I(x^2) β", ""),
        (r"\hskip 2em\rule{0pt}{2ex}0.5\iffalse 9\fi", "0.5", ""),
    ],
)
def test_a_cell_reads_as_it_is_printed(content, text, marks):
    cell = read(tabular(f"x & {content} \\\\\n")).cells[1]
    assert cell == Cell(text, 0, 1, marks=marks)


@pytest.mark.parametrize("content", [r"\minus0.5", r"0.5\stars{2}", r"\textcolor{white}{-}0.5"])
def test_what_may_be_a_sign_makes_a_cell_illegible(content):
    table = read(tabular(f"x & {content} & 0.2\\\\"))
    assert [cell.is_legible for cell in table.cells] == [True, False, True]


def test_cells_after_an_unknown_span_have_no_place():
    table = read(tabular(r"x & \mc{2}{0.5} & 0.2\\ y & 0.1 & 0.2 & 0.3"))
    assert [cell.is_legible for cell in table.cells[:3]] == [True, False, False]


@pytest.mark.parametrize(
    "source",
    [
        tabular(columns=r"@{\extracolsep{5pt}}l>{$}c<{$}"),
        tabular(columns=r"l*{1}{D{.}{.}{-1}}").replace("0.5 \\\\", "0.5 \\\\\n[1em]"),
        tabular("\\\\[-1.8ex]\\hline\n% z & 9.9 \\\\\n" + ROWS + "\\cmidrule(lr){1-2}"),
        tabular("x &\n 0.5\\tabularnewline\n\n& (0.1)"),
        rf"\begin{{tabular*}}{{\hsize}}[t]{{lS[table-format=1.2]}}{ROWS}\end{{tabular*}}",
        rf"\begin{{tabularx}}{{\linewidth}}{{Xc}}{ROWS}\end{{tabularx}}",
        rf"$$\begin{{array}}{{lc}}{ROWS}\end{{array}}$$",
        floated(r"\def\sym#1{\ifmmode^{#1}\else\(^{#1}\)\fi}\resizebox{5cm}{!}{", tabular(), "}"),
        "## " + tabular().replace("\n", "\n## "),
        tabular().replace("\n", "\r\n"),
        ROWS,
        "\\begin{tabular}{lc}\n" + ROWS,
        ROWS + "\\bottomrule\n\\end{tabular}",
    ],
    ids=range(13),
)
def test_every_way_to_write_a_table_gives_the_same_cells(source):
    table = read(source)
    assert (texts(table), table.caption, table.notes) == (PLAIN, "", ())


@pytest.mark.parametrize(
    "source",
    [
        tabular(r"\multirow{2}{*}{Term} & \multicolumn{2}{c}{A}\\ & b & SE\\ \midrule x & .5 & .1"),
        tabular(r"& \multicolumn2c{A}\\ \hline \multirow{-2}*{Term} & b & SE\\ \hline x & .5 & .1"),
        r"""\begin{tblr}{colspec={lcc}, hline{3}={1-3}{solid}, cell{1}{2}={c=2}{halign=c}}
        \SetCell[r=2]{l} Term & A & \\ & b & SE \\ x & .5 & .1 \end{tblr}""",
    ],
    ids=range(3),
)
def test_spans_and_the_header(source):
    table = read(source)
    assert header_rows(table) == 2
    assert table.cells[:5] == (
        *(Cell("Term", 0, 0, rows=2), Cell("A", 0, 1, columns=2)),
        *(Cell("b", 1, 1), Cell("SE", 1, 2), Cell("x", 2, 0)),
    )


def test_the_halves_of_a_number_are_one_cell():
    table = read(tabular(r"x & $-$0&52 & 0&10\\", "l*{2}{r@{.}l}"))
    assert texts(table) == [["x", "-0.52", "0.10"]]


LEGEND = r"$^{a}$ $p<.05$; \textsuperscript{b}$p<.01$"


@pytest.mark.parametrize(
    "source",
    [
        floated(
            r"\caption[P]{Pay\label{t}}", tabular(ROWS + rf"\multicolumn{{2}}{{l}}{{{LEGEND}}}")
        ),
        floated(tabular(), r"\caption{Pay}", rf"\par\footnotesize {LEGEND}"),
        floated(r"\caption{Pay}", tabular(), rf"\begin{{minipage}}{{5cm}}{LEGEND}\end{{minipage}}"),
        floated(r"\caption{Pay}", tabular(), rf"\caption*{{{LEGEND}}}"),
        floated(
            r"\begin{threeparttable}\caption{Pay}",
            tabular(),
            r"\begin{tablenotes}[para]\item[a] $p<.05$; \tnote{b} $p<.01$\end{tablenotes}",
            r"\end{threeparttable}",
        ),
        rf"\begin{{talltblr}}[caption={{Pay}},note{{}}={{{LEGEND}}}]{{}}{ROWS}\end{{talltblr}}",
        rf"""\begin{{longtable}}{{lc}}\caption{{Pay}}\\ \endfirsthead again & b\\ \endhead
        more & \\ \endfoot \multicolumn{{2}}{{l}}{{{LEGEND}}}\\ \endlastfoot
        {ROWS}\end{{longtable}}""",
    ],
    ids=range(7),
)
def test_a_caption_and_a_legend_wherever_they_stand(source):
    table = read(source)
    assert (texts(table), table.caption, table.notes) == (PLAIN, "Pay", ("a p<.05; b p<.01",))


def test_a_labelled_note_in_the_last_rows():
    table = read(tabular(ROWS + r"\hline \textit{Note:} & $^{*}$p$<$0.1\\ & Robust errors.\\"))
    assert (texts(table), table.notes) == (PLAIN, ("Note: * p<0.1", "Robust errors."))


def test_a_paragraph_below_is_taken_only_if_it_is_a_note():
    noted = f"{tabular()}\n\\bigskip\nStandard errors in parentheses."
    text = f"It rose 5%.\n\n{noted}\n\nSo.\n{tabular()}\nWe find that pay rose."
    first, second = tables_in_text(text)
    assert (text[first[0] : first[1]], first[2].notes) == (noted, (noted.split("\n")[-1],))
    assert (text[second[0] : second[1]], second[2].notes) == (tabular(), ())


def test_tables_in_one_float_have_their_own_captions():
    text = floated(r"\caption{Pay}", tabular(), r"\caption{Age}", tabular(), "Notes: None.")
    found = [(table.caption, table.notes) for _, _, table in tables_in_text(text)]
    assert found == [("Pay", ("Notes: None.",)), ("Age", ("Notes: None.",))]


def test_a_summary_in_three_tabulars_is_one_table():
    parts = tabular(r"Model: & OLS\\"), tabular(), tabular(r"Skew: & 0.8\\")
    assert texts(read(floated(*parts))) == [["Model:", "OLS"], *PLAIN, ["Skew:", "0.8"]]


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (floated(r"\input{pay}"), "another file"),
        (tabular(r"\input{pay}"), "another file"),
        (floated(r"\includegraphics[width=5cm]{pay}"), "picture"),
        ("% " + tabular().replace("\n", "\n% "), "commented out"),
        (f"\\iffalse\n{tabular()}\n\\fi", "commented out"),
        (f"\\begin{{comment}}\n{tabular()}\n\\end{{comment}}", "commented out"),
        (f"\n\\end{{document}}\n{tabular()}", "commented out"),
        (tabular("x & " + "{" * 100), "nested"),
        (tabular("&" * 999 + r"\\" * 999), "limit"),
        (tabular(" " * 10**6), "limit"),
    ],
    ids=range(10),
)
def test_a_table_that_is_not_read_says_why(source, reason):
    assert reason in read(source).unread


def test_a_picture_or_a_file_beside_a_table_is_no_note():
    table = read(floated(tabular(), r"\includegraphics{pay}"))
    assert (texts(table), table.notes) == (PLAIN, ())


def test_a_table_that_is_cut_short_costs_no_other():
    text = "\\begin{tabular}{lc}\n" + ROWS + "\nSo.\n" + tabular(ROWS.replace("&", "&\n"))
    assert [texts(table) for _, _, table in tables_in_text(text)] == [PLAIN, PLAIN]


def test_tables_side_by_side_in_a_tabular():
    inner = tabular(ROWS * 2)
    found = tables_in_text(tabular(f"{inner} & {inner}"))
    assert [texts(table) for _, _, table in found] == [PLAIN * 2, PLAIN * 2]


def test_a_footnote_is_a_note():
    table = read(tabular(ROWS.replace("x", r"x\footnote{In years.}")))
    assert (texts(table), table.notes) == (PLAIN, ("In years.",))


def test_code_is_no_table():
    assert not list(tables_in_text('cat("\\\\begin{tabular}")\nif (a && b) \\\n  c & d \\\n'))


def test_html_and_latex_in_markdown_come_in_order():
    html = "<TABLE><tr><td>x<td>0.5<tr><td><td>(0.1)</TABLE>"
    text = f"# Fit\n\n{tabular()}\n\n{html}\n\nSo.\n\n{ROWS}"
    found = [(text[start:end], texts(table)) for start, end, table in tables_in_text(text)]
    assert found == [(tabular(), PLAIN), (html, PLAIN), (ROWS, PLAIN)]
