"""A paste as plain lines: no markup, a tab between cells, and a bar for a drawn border."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from modern._internals import (
    SourceLine,
    is_latex,
    respell,
    strip_latex,
    strip_markdown,
    strip_unseen,
    whole_rows,
)

Place = tuple[int, int, int]  # the line from 0, and the columns of the start and the end
BAR = "│"


class Printed(NamedTuple):
    """A value in the spelling of a case file, and where it was printed."""

    text: str
    place: Place
    other: str = ""  # a second reading: the hyphen in "-4.64-0.01" may be a minus


class Line(SourceLine):
    """`number` counts the lines that are read, and `paste_line` all of them."""

    def __init__(self, number: int, paste_line: int, text: str) -> None:
        super().__init__(text)
        self.number, self.paste_line = number, paste_line
        self.comma = False  # whether the decimal mark is a comma
        self.opens = False  # whether a command or a title stood here, which no table runs past
        self.names: dict[int, str] = {}  # of the cells, by their first columns
        self.spans: dict[int, tuple[int, int]] = {}  # each stated cell's rows and columns
        self.is_heading = False  # whether the document puts it in a table's header

    @property
    def width(self) -> int:
        """The number of cells between tabs."""
        return self.text.count("\t") + 1

    @property
    def described(self) -> list[Place]:
        """The stretches whose numbers are markup, or describe the model."""
        return [(self.paste_line, *each) for each in self.removed]

    def place(self, start: int, end: int) -> Place:
        return self.paste_line, *self.columns(start, end)

    def describe(self, start: int = 0, end: int | None = None) -> None:
        """Record that the numbers in a stretch are not results."""
        end = len(self.text) if end is None else end
        if re.search("[0-9]", self.text[start:end]):
            self.removed.append(self.columns(start, end))

    def blank(self, start: int = 0, end: int | None = None) -> None:
        """Hide a stretch that has been read from the readers that come later."""
        end = len(self.text) if end is None else end
        hidden = re.sub(f"[^\t{BAR}]", " ", self.text[start:end])
        self.text = self.text[:start] + hidden + self.text[end:]

    def consume(self, start: int = 0, end: int | None = None) -> None:
        self.describe(start, end)
        self.blank(start, end)

    @property
    def is_blank(self) -> bool:
        return not self.text.strip(f" \t{BAR}")

    @property
    def is_rule(self) -> bool:
        return bool(_RULE.fullmatch(self.text)) and bool(re.search("[-=_─]{3}", self.text))


_RULE = re.compile(f"[-=_+:─ \t{BAR}]*")
_SAME_WIDTH = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("“”", '"')
    | dict.fromkeys(map(chr, range(0x2500, 0x2580)), "─")
    | dict.fromkeys("│┃║┆┊", BAR)
    | {"∆": "Δ"}
)


def plain_lines(text: str) -> list[Line]:
    """Return the lines of a paste without their markup."""
    texts = text.split("\n")
    if latex := is_latex(texts):
        texts = whole_rows(texts)
    lines = [Line(j, number, each) for j, (number, each) in enumerate(_single_spaced(texts))]
    typeset = {
        line.number
        for line in lines
        if latex and re.search(r"^\s*%|^\[1em|[\\&]|\$.*\$", line.text)
    }
    for line in lines:
        _characters(line)
        if line.number in typeset:
            strip_latex(line)
    _margins(lines)
    for line in lines:
        strip_markdown(line)
    _bars([line for line in lines if line.number not in typeset])
    _delimited(lines)
    return _with_numbers_mended(lines)


def stated_lines(text: str) -> list[Line]:
    """Return the lines of a table that has been laid out between tabs, and has no markup."""
    lines = [Line(j, j, each) for j, each in enumerate(text.split("\n"))]
    for line in lines:
        _characters(line)
    return _with_numbers_mended(lines)


def _with_numbers_mended(lines: list[Line]) -> list[Line]:
    """Close up a cell that is one number, part what ± joins, and find the decimal mark."""
    is_error = any(re.search(r"± ?(S\.?[ED]M?\b|[Ss]td|[Ss]tandard)", x.text) for x in lines)
    for line in lines:
        if "\t" in line.text:
            line.rewrite(r"(?<=\t)( *-?\d+\.) (?=\d+\** *(?:\t|$))")
            line.rewrite(r"(?<=\t)( *-?[1-9]\d{0,2}) (?=\d{3}(?:\.\d+)? *(?:\t|$))")
        if is_error:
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
    strip_unseen(line)
    line.text = line.text.translate(_SAME_WIDTH)
    line.rewrite("R[\u0304\u0305]", "Adj. R")
    respell(line)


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
        if line.text.rstrip().endswith("*/"):  # a box of SAS's comments
            line.rewrite(r"^\s*/\*+|\*+/\s*$")


def _runs(lines: list[Line], holds: Callable[[Line], bool]) -> Iterator[list[Line]]:
    return (list(run) for found, run in groupby(lines, holds) if found)


def _bars(lines: list[Line]) -> None:
    """Make tabs of bars that only separate cells, and keep those that are drawn in line."""
    for line in lines:
        if "|" in line.text and not re.match(
            r"\s*[>.] |.*(?:~|\w\().*[^|\s]\s*[,)]\s*$", line.text
        ):
            line.rewrite(r"(?<=[>(|\s])\|(?=[tzT]\|)|(?<=[>(|\s]\|[tzT])\|", "¦")
            line.text = line.text.replace("|", BAR)
    for run in _runs(lines, lambda line: BAR in line.text or line.is_rule):
        rows = [line.text for line in run if not line.is_rule]
        bars = {tuple(j for j, each in enumerate(row) if each == BAR) for row in rows}
        drawn = any(line.is_rule and re.search("[+─]", line.text) for line in run)
        drawn &= len({each[-1] for each in bars}) == 1 and not any("\t" in row for row in rows)
        if drawn and any(re.search(r"\d  +-?\d*[.,]\d.*  .*" + BAR, row) for row in rows[2:]):
            for line in run if max(map(len, bars)) > 1 else ():  # only some columns are ruled
                line.text = line.text.replace(BAR, " ")
        if not drawn and max(map(len, bars), default=0) > 1:
            for line in run:
                line.rewrite(rf"^\s*{BAR}|{BAR}\s*$")
                line.text = line.text.replace(BAR, "\t")


def _delimited(lines: list[Line]) -> None:
    """Make tabs of the commas or semicolons of a CSV file."""
    for line in lines:
        if "\t" in line.text and '"*"' not in line.text:  # not the marks of regsubsets
            line.rewrite(r'(?<![^\t])"([^"\t]*)"(?![^\t])')
        if line.text.startswith('="'):  # esttab's, which a spreadsheet is not to convert
            line.rewrite(r'=?"([^"]*)"|[,;]', lambda m: "\t" if len(m[0]) == 1 else "")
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
                line.rewrite(rf'=?"([^"]*)"|{mark}', lambda m: "\t" if len(m[0]) == 1 else "")
        return


def _has_decimal_commas(lines: list[Line]) -> bool:
    """Say which mark most decimals have. Beside any point, 14,703 is taken for thousands."""
    text = re.sub(r"\w\(.{3,9}\)", "", "\n".join(line.text for line in lines))  # not F(2,29)
    points = re.findall(r"(?<![\w.])[0-9,]{0,30}\.[0-9]+(?![.\d])", text)
    commas = re.findall(r"(?<![\w.,])[0-9]*,[0-9]+(?![.,\d])", text)
    grouped = all(re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", each) for each in commas)
    return len(commas) > len(points) and not (points and grouped)
