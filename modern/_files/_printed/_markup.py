"""Taking LaTeX and Markdown off the lines of a table."""

import re
from collections.abc import Sequence

from modern._files._printed._line import SourceLine

_SYMBOLS = {
    **{"alpha": "α", "beta": "β", "Delta": "Δ", "times": "×", "pm": "±", "sim": "~", "cdot": "."},
    **{"textgreater": ">", "textbar": "|", "sigma": "sigma", "log": "log", "ln": "ln"},
    **dict.fromkeys(("dag", "dagger", "ddag", "ddagger", "textdagger", "textdaggerdbl"), "†"),
    **dict.fromkeys(("ast", "star", "textasteriskcentered"), "*"),
    **dict.fromkeys(("le", "leq", "textless"), "<"),
    **dict.fromkeys(("textminus", "textendash", "textemdash"), "-"),
}
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_LAYOUT = (
    "begin|end|label|cline|cmidrule|[hv]space|[hv]?phantom|extracolsep|setlength|renewcommand"
    "|newcommand|usepackage|rule|addlinespace|specialrule|noalign|documentclass"
)
_ROW_END = r"\\\\|\\tabularnewline\b"
_COMMENT = re.compile(r"(?<![0-9\\])%.*")
_MAX_CONTINUED = 40


def is_latex(lines: Sequence[str]) -> bool:
    rows = [line for line in lines if "&" in line]
    return any(re.search(r"\\begin\{(tabular|longtable|tblr|talltblr)", x) for x in lines) or any(
        re.search(_ROW_END + r"|\\[a-z]+\{" * (len(rows) > 1), line) for line in rows
    )


def whole_rows(lines: Sequence[str]) -> list[str]:
    """Join the lines of each LaTeX row, and leave empty ones in the place of those joined on."""
    rows, start = list(lines), None
    for at, line in enumerate(lines):
        code = _COMMENT.sub("", line)
        if not line.strip() or (start is not None and at - start > _MAX_CONTINUED):
            start = None
        elif not re.search(_ROW_END, code):
            below = "".join(lines[at + 1 : at + 2]).lstrip()
            is_row = "&" in code or (line.lstrip()[0].isalnum() and below.startswith("&"))
            start = at if start is None and is_row else start
        elif start is not None:
            pieces = (
                _COMMENT.sub(lambda x: " " * len(x[0]), source_line)
                for source_line in lines[start:at]
            )
            joined = " ".join([*pieces, line]).replace("\n", "")
            rows[start : at + 1] = [joined, *[""] * (at - start)]
            start = None
    return rows


def strip_latex(line: SourceLine) -> None:
    """Leave a tab between cells, and "¦" for a bar."""
    line.rewrite(rf"{_COMMENT.pattern}|^\s*\\def\\.*|\\(?:begin|end)\{{(?:tabular|longtable)[^&]*$")
    line.rewrite(rf"(?:{_ROW_END})(?:\[[^\]]*\])?|\\(?:cell|row)color(?:\[\w*\])?{_BRACED}")
    line.rewrite(rf"\\(?:{_LAYOUT})\*?(?:\([lr]+\)|\[[^\]]*\]|{_BRACED})*")
    line.rewrite(rf"\\multirow{_BRACED}{_BRACED}")
    line.rewrite(r"\\(?:bar|overline) ?\{?(?=R)", "Adj. ")
    line.rewrite(r"\\hat\{\\mkern6mu\}|\\textasciicircum|\\\^\{\}", "^")
    line.rewrite(r"\\(?:hline|toprule|midrule|bottomrule)\b|\\[()]|^\[[0-9.]+e[mx]\]")
    line.text = line.text.replace("\t", " ")
    line.rewrite(
        rf"\\multicolumn\{{(?=[0-9]{{1,3}}\}})[0-9]+\}}{_BRACED}({_BRACED})",
        lambda match: "&" * (int(re.findall("[0-9]+", match[0])[0]) - 1),
    )
    line.rewrite(r"(?<!\\)&", "\t")
    line.rewrite(r"\\[,;:! ]|~(?=\S)", " ")
    line.rewrite(r"\\[A-Za-z]+", lambda match: _SYMBOLS.get(match[0][1:], ""))
    line.rewrite(r"\^(?=\{?[*†+.])|(?<!\\)[{}$]")
    line.rewrite(r"\\([_%&#$^{}])")
    line.rewrite(r"(?<![-\w])-(-)(?=\.?[0-9])")
    line.rewrite(r"( ) +")
    line.text = line.text.replace("|", "¦")


def strip_unseen(line: SourceLine) -> None:
    """Take out a terminal's colours, and the characters that have no width."""
    line.rewrite(r"\u00ad(?=\.?[0-9])(?<!\w.)", "-")  # a PDF's minus may be a soft hyphen
    line.rewrite(r"\x1b\[[0-9;]*m|[\u200b-\u200f\u2060\ufeff\u00ad]")


def strip_markdown(line: SourceLine) -> None:
    if not re.search(r"[*_`<&\\^]", line.text):
        return
    line.rewrite(r"</?(?:sup|sub|b|i|em|strong)>")
    line.rewrite(r"<br ?/?>|&nbsp;", " ")
    line.rewrite("&[lg]t;", lambda match: "<" if match[0] == "&lt;" else ">")
    line.rewrite(r"&#124;|&vert;|\\\|", "¦")
    for mark in (r"\*\*\*", r"\*", "__", "_", "`") if "|" in line.text else ():  # a whole cell
        inside = r"([^\s*|_](?:[^|]{0,200}?[^\s\\])??)"
        line.rewrite(rf"(?:^|(?<=\|)|(?<=\| )){mark}{inside}{mark}(?=[\s|*\\<])")
    # Emphasis opens a word. Stars of significance follow a number, or come before "p <".
    opens, legend = r"(?<![^\s|(\[Δ])", r"(?![pP] ?[<=])"
    line.rewrite(rf"{opens}\*\*{legend}([^\s*,;'\"|][^*|\t]{{0,80}}?)(?<!\s)\*\*")
    line.rewrite(rf"(?:{opens}|(?<=\*))\*{legend}([^\W\d][^*|\t]{{0,40}}?)(?<!\s)\*(?![\w(])")
    line.rewrite(rf"{opens}_([^\W\d_]{{1,3}})_(?!\w)")
    line.rewrite(r"\\([-.*_<>\[\]])")
    line.rewrite(r"(?<=R)\^(2)\^")
