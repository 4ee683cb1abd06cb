"""A paste as plain lines: no markup, a tab between cells, and a bar for a drawn border."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

Place = tuple[int, int, int]  # the line from 0, and the columns of the start and the end
BAR = "│"


class Printed(NamedTuple):
    """A value in the spelling of a case file, and where it was printed."""

    text: str
    place: Place


@dataclass
class Line:
    """A line, with the column in the paste of each of its characters."""

    number: int  # among the lines that are read
    paste_line: int
    text: str
    origin: list[int]
    comma: bool = False  # whether the decimal mark is a comma
    opens: bool = False  # whether a command or a title stood here, which no table runs past
    names: dict[int, str] = field(default_factory=dict)  # of the cells, by their first columns
    described: list[Place] = field(default_factory=list)  # numbers here are not results

    def place(self, start: int, end: int) -> Place:
        return self.paste_line, self.origin[start], self.origin[end - 1] + 1

    def describe(self, start: int = 0, end: int | None = None) -> None:
        """Record that a stretch is markup, or describes the model."""
        end = len(self.text) if end is None else end
        if re.search("[0-9]", self.text[start:end]):
            self.described.append(self.place(start, end))

    def blank(self, start: int = 0, end: int | None = None) -> None:
        """Hide a stretch that has been read from the readers that come later."""
        end = len(self.text) if end is None else end
        hidden = re.sub(f"[^\t{BAR}]", " ", self.text[start:end])
        self.text = self.text[:start] + hidden + self.text[end:]

    def consume(self, start: int = 0, end: int | None = None) -> None:
        self.describe(start, end)
        self.blank(start, end)

    def rewrite(self, pattern: str, new: str | Callable[[re.Match[str]], str] = "") -> None:
        """Replace each match by its first group, if the pattern has one, and then by `new`."""
        text, origin, done = [], [], 0
        for match in re.finditer(pattern, self.text):
            start, end = match.span()
            low, high = match.span(1) if match.re.groups and match[1] else (start, start)
            added = new if isinstance(new, str) else new(match)
            text += [self.text[done:start], self.text[low:high], added]
            origin += self.origin[done:start] + self.origin[low:high]
            origin += [self.origin[start]] * len(added)
            self.describe(start, low)
            self.describe(high, end)
            done = end
        if done:
            self.text = "".join(text) + self.text[done:]
            self.origin = origin + self.origin[done:]

    @property
    def is_blank(self) -> bool:
        return not self.text.strip(f" \t{BAR}")

    @property
    def is_rule(self) -> bool:
        return bool(_RULE.fullmatch(self.text)) and bool(re.search("[-=_─]{3}", self.text))


_RULE = re.compile(f"[-=_+:─ \t{BAR}]*")
_SAME_WIDTH = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("‐‑‒–﹣－", "-")
    | dict.fromkeys("∗⁎＊", "*")
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("“”", '"')
    | dict.fromkeys(map(chr, range(0x2500, 0x2580)), "─")
    | dict.fromkeys("│┃║┆┊", BAR)
    | {"≤": "<", "＜": "<", "＝": "=", "∆": "Δ"}
)
_SYMBOLS = {"beta": "β", "Delta": "Δ", "times": "×", "dagger": "†", "ast": "*", "star": "*"}
_SYMBOLS |= {"sim": "~", "le": "<", "leq": "<", "textless": "<", "textgreater": ">", "cdot": "."}
_SYMBOLS |= {"textbar": "|", "textminus": "-", "sigma": "sigma", "log": "log", "ln": "ln"}
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_LAYOUT = (
    "begin|end|label|cline|cmidrule|[hv]space|[hv]?phantom|extracolsep|setlength|renewcommand"
    "|newcommand|usepackage|rule|addlinespace|specialrule|noalign|documentclass"
)


def plain_lines(text: str) -> list[Line]:
    """Return the lines of a paste without their markup."""
    lines = [
        Line(j, number, each, list(range(len(each))))
        for j, (number, each) in enumerate(_single_spaced(text.split("\n")))
    ]
    latex = bool(re.search(r"\\begin\{(tabular|longtable|tblr|talltblr)|&.*\\\\\s*$", text, re.M))
    typeset = {
        line.number
        for line in lines
        if latex and re.search(r"^\s*%|^\[1em|[\\&]|\$.*\$", line.text)
    }
    for line in lines:
        _characters(line)
        if line.number in typeset:
            _latex(line)
    _margins(lines)
    for line in lines:
        _markdown(line)
    _bars([line for line in lines if line.number not in typeset])
    _delimited(lines)
    if re.search(r"± ?(S\.?E\b|S\.?D\b|[Ss]td|[Ss]tandard)", text):
        for line in lines:
            line.rewrite(" ?± ?", " ")
    comma = _has_decimal_commas(lines)
    for line in lines:
        line.comma = comma
    return lines


def _single_spaced(lines: list[str]) -> list[tuple[int, str]]:
    """Number the lines, less the blank one that some mail programs put after each."""
    for first in (0, 1):
        if len(lines) > 8 and not any(each.strip() for each in lines[1 - first :: 2]):
            return list(enumerate(lines))[first::2]
    return list(enumerate(lines))


def _characters(line: Line) -> None:
    line.rewrite(r"\x1b\[[0-9;]*m|[\u200b-\u200f\u2060\ufeff\u00ad]")
    line.text = line.text.translate(_SAME_WIDTH)
    line.rewrite(r"(−) (?=[.,]?[0-9])")
    line.text = line.text.replace("−", "-")
    line.rewrite("R[\u0304\u0305]", "Adj. R")
    line.rewrite(r"(?<=[0-9]) ?[×x] ?10\^?(?=-[0-9])", "e")


def _margins(lines: list[Line]) -> None:
    """Strip knitr's comment marks, code fences, and a margin that every line has."""
    for line in lines:
        line.rewrite(r"^\s*(?:```|~~~).*")
    for margin in (r"^>(?: |$)", r"^#(?: |$)", r"^\t"):
        filled = [line for line in lines if line.text.strip()]
        if all(re.match(margin, line.text) for line in filled):
            for line in filled:
                line.rewrite(margin)
    for line in lines:
        line.rewrite(r"^ *(?:##|#>)(?: |$)")


def _latex(line: Line) -> None:
    line.rewrite(r"^\s*%.*|^\s*\\def\\.*|^\s*\\(?:begin|end)\{(?:tabular|longtable).*")
    line.rewrite(rf"\\\\(?:\[[^\]]*\])?|\\(?:{_LAYOUT})\*?(?:\([lr]+\)|\[[^\]]*\]|{_BRACED})*")
    line.rewrite(r"\\(?:bar|overline) ?\{?(?=R)", "Adj. ")
    line.rewrite(r"\\hat\{\\mkern6mu\}|\\textasciicircum|\\\^\{\}", "^")
    line.rewrite(r"\\(?:hline|toprule|midrule|bottomrule)\b|\\[()]|^\[[0-9.]+e[mx]\]")
    line.text = line.text.replace("\t", " ")
    line.rewrite(
        rf"\\multicolumn\{{(?=[0-9]{{1,2}}\}})[0-9]+\}}{_BRACED}({_BRACED})",
        lambda match: "&" * (int(re.findall("[0-9]+", match[0])[0]) - 1),
    )
    line.rewrite(r"(?<!\\)&", "\t")
    line.rewrite(r"\\[,;! ]|~(?=\S)", " ")
    line.rewrite(r"\\[A-Za-z]+", lambda match: _SYMBOLS.get(match[0][1:], ""))
    line.rewrite(r"\^(?=\{?[*†+.])|(?<!\\)[{}$]")
    line.rewrite(r"\\([_%&#$^{}])")
    line.rewrite(r"(?<![-\w])-(-)(?=\.?[0-9])")
    line.rewrite(r"( ) +")
    line.text = line.text.replace("|", "¦")


def _markdown(line: Line) -> None:
    line.rewrite(r"</?(?:sup|sub|b|i|em|strong)>")
    line.rewrite(r"<br ?/?>|&nbsp;", " ")
    line.rewrite("&lt;", "<")
    line.rewrite("&gt;", ">")
    line.rewrite(r"&#124;|&vert;", "¦")
    line.rewrite(r"\\\|", "¦")
    # Emphasis opens a word. Stars of significance follow a number, or come before "p <".
    opens, legend = r"(?<![^\s|(\[Δ])", r"(?!p ?[<=])"
    line.rewrite(rf"{opens}\*\*{legend}([^\s*,;'\"|][^*|\t]{{0,80}}?)(?<!\s)\*\*")
    line.rewrite(rf"(?:{opens}|(?<=\*))\*{legend}([^\W\d][^*|\t]{{0,40}}?)(?<!\s)\*(?![\w(])")
    line.rewrite(rf"{opens}_([^\W\d_]{{1,3}})_(?!\w)")
    line.rewrite(r"\\([*_<>\[\]])")
    line.rewrite(r"(?<=R)\^(2)\^")


def _runs(lines: list[Line], holds: Callable[[Line], bool]) -> Iterator[list[Line]]:
    return (list(run) for found, run in groupby(lines, holds) if found)


def _bars(lines: list[Line]) -> None:
    """Make tabs of bars that only separate cells, and keep those that are drawn in line."""
    for line in lines:
        if "|" in line.text and not re.match(
            r"\s*[>.] |.*(?:~|\w\().*[^|\s]\s*[,)]\s*$", line.text
        ):
            line.rewrite(r"\|(?=[tzT]\|)|(?<=\|[tzT])\|", "¦")
            line.text = line.text.replace("|", BAR)
    for run in _runs(lines, lambda line: BAR in line.text or line.is_rule):
        rows = [line.text for line in run if not line.is_rule]
        bars = {tuple(j for j, each in enumerate(row) if each == BAR) for row in rows}
        drawn = any(line.is_rule and re.search("[+─]", line.text) for line in run)
        drawn &= len({each[-1] for each in bars}) == 1 and not any("\t" in row for row in rows)
        if not drawn and max(map(len, bars), default=0) > 1:
            for line in run:
                line.rewrite(rf"^\s*{BAR}|{BAR}\s*$")
                line.text = line.text.replace(BAR, "\t")


def _delimited(lines: list[Line]) -> None:
    """Make tabs of the commas or semicolons of a CSV file."""
    for line in lines:
        if "\t" in line.text and '"*"' not in line.text:  # not the marks of regsubsets
            line.rewrite(r'(?<![^\t])"([^"\t]*)"(?![^\t])')
    number = r'=?"?[-<(]?[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?\)?\**"?'
    for mark in ";,":
        row = re.compile(
            rf'(?:"\d*"{mark})?(?:"[^"]*"|="[^"]*"|[^{mark}\t]*[^{mark}\t\s0-9-]\d*)(?:{mark}+{number})+'
        )
        ends = [row.fullmatch(line.text.rstrip(f"{mark} ")) for line in lines]
        if sum(bool(each and (mark == ";" or "." in each[0])) for each in ends) < 2:
            continue
        for line in lines:
            bare = re.sub(r'"[^"]*"', "", line.text)
            if f"{mark} " not in bare:
                line.rewrite(rf'=?"([^"]*)"|{mark}', lambda m: "\t" * (len(m[0]) == 1))
        return


def _has_decimal_commas(lines: list[Line]) -> bool:
    """Say which mark most decimals have. Beside any point, 14,703 is taken for thousands."""
    text = re.sub(r"\w\(.{3,9}\)", "", "\n".join(line.text for line in lines))  # not F(2,29)
    points = re.findall(r"(?<![\w.])[0-9,]{0,30}\.[0-9]+(?![.\d])", text)
    commas = re.findall(r"(?<![\w.,])[0-9]*,[0-9]+(?![.,\d])", text)
    grouped = all(re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", each) for each in commas)
    return len(commas) > len(points) and not (points and grouped)
