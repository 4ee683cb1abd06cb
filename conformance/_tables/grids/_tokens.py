"""The words and values in the cells of a line."""

import re
from functools import cache
from typing import Literal, NamedTuple

from conformance._tables.grids._cells import BAR, Cell, Line, Place, Printed
from conformance._tables.grids._marks import MARKS, SYMBOL, spelt
from modern._internals import digits_pattern

_EXPONENT = (
    r"(?:[eE][-+]?[0-9]{1,3}|[dD][-+][0-9]{1,3}| {0,4}e[-+] {0,2}[0-9]{1,3})?"  # a tibble pads it
)
_GAP = (
    r"(?:NA|NaN|nan|#?N/A|n/a|<NA>|-?[iI]nf|n\.?s\.?|N\.?S\.?|[Rr]ef\.?|[Rr]eference|REF(?:ERENCE)?|\(\.\)|[._]|-{1,3}|—"
    r"|\((?:omitted|base|empty|dropped|[Rr]ef\.?|[Rr]eference)\))"
)

_NO_VALUE = re.compile(r"(?!NA|NaN|nan|[Nn]/|[iI]nf|n\.?s|NS|[Rr]ef|REF|(?i:se) ?=)[A-Za-z]{2}")

_WORD = re.compile(rf"[^\s{BAR}]+")
_AS_IN_A_CASE = str.maketrans("dD", "ee", " ='")

Kind = Literal["word", "number", "gap", "df"]


class Token(NamedTuple):
    """A word, a number, a mark for no number, or degrees of freedom in brackets."""

    kind: Kind
    text: str
    start: int
    end: int
    left: int = 0  # in columns of the table if it is `in_cell`, and otherwise in characters
    right: int = 0
    in_cell: bool = False
    apart: bool = True  # whether more than one blank comes before it
    values: tuple[Printed, ...] = ()
    marks: Printed | None = None
    bracket: str = ""  # "(" or "["; "t", "p" or "se" if it says which; "lower" or "upper"

    @property
    def value(self) -> Printed:
        return self.values[0]

    @property
    def is_whole(self) -> bool:
        return bool(re.fullmatch("[0-9]+", self.text))


def number_pattern(comma: bool) -> str:
    """Return the pattern of a number. One that the two decimal marks read differently is none."""
    not_a_point = r"(?![0-9.]+\.[0-9]{3}(?![.,0-9]))"
    digits = not_a_point + digits_pattern(",") if comma else digits_pattern(".")
    return rf"(?:[<>]=? ?)?[-+]?{digits}{_EXPONENT}%?"


def printed(line: Line, start: int, end: int) -> Printed:
    """Return a number as a case file spells it: a decimal point, and no separators."""
    text = line.text[start:end].translate(_AS_IN_A_CASE).removeprefix("+")
    text = text.replace(".", "").replace(",", ".") if line.comma else text.replace(",", "")
    return Printed(text, line.place(start, end))


def magnitude(value: Printed) -> float:
    return float(value.text.strip("<>%"))


def overlap(a: tuple[int, int], b: tuple[int, int]) -> int:
    return max(0, min(a[1], b[1]) - max(a[0], b[0]))


@cache
def _grammar(comma: bool, in_cell: bool) -> list[tuple[str, re.Pattern[str]]]:
    number = number_pattern(comma)
    a, b, marks = f"(?P<a>{number})", f"(?P<b>{number})", f"(?P<marks>{MARKS})?"
    starts, ends = rf"(?:^|(?<=[\t{BAR}])|(?<=  )|(?<=[\t{BAR}] ))", rf"(?=\s*$|\s*[\t{BAR}]|  )"
    between = r"(?: *; *|, +| to | - )" if comma else r"(?: *[,;] *| to | - | ?~ ?|: )"
    decimal = rf"-?[0-9]*{',' if comma else '[.]'}[0-9]+"  # without brackets, both limits must be
    low, high = f"(?P<a>{decimal})", f"(?P<b>{decimal})"
    whole_cell = [
        ("interval", rf"{starts}{a}(?: to |; ?|, ){b}{marks}(?= *$)"),
        ("number", rf"{starts}(?P<a>- (?![-+<>]){number}){marks}(?= ?[(\[]|{ends})"),
    ]
    patterns = [
        ("df", r"\(df ?= ?(?P<a>[0-9]+)(?:[;,] ?(?P<b>[0-9]+))?\)"),
        ("number", rf"(?P<open>[(\[]) *{a}(?P<inner>{MARKS})? *[)\]]{marks}"),
        ("interval", rf"[(\[] *{a}(?:{between}| ?-){b} *[)\]]{marks}"),
        ("interval", rf"{starts}{low}(?:{between}|-| -(?=-)){high}{marks}{ends}"),
        *(whole_cell if in_cell else ()),
        ("interval", rf"{low}(?:[,;] | to ){high}"),
        ("number", rf"\(?(?P<open>t|[pP]|(?i:s\.?e\.?)) ?(?:= ?|(?=<)){a}\)?{marks}"),
        ("number", rf"{low} / {high}"),
        ("number", rf"{a}{marks}"),
        ("gap", _GAP),
    ]
    ending = rf"(?=$|[\s{BAR}]|[(\[][-.,0-9])"
    return [(kind, re.compile(pattern + ending)) for kind, pattern in patterns]


def tokens(line: Line) -> list[Token]:
    """Split a line. An interval gives two tokens, and a mark goes with the value before it."""
    found: list[Token] = []
    for cell, at in zip(line.cells, line.starts, strict=True):
        first, end = len(found), at + len(cell.text)
        while word := _WORD.search(line.text, at, end):
            new = _value(line, cell, word.start(), end) or [Token("word", word[0], *word.span())]
            is_in_cell = bool(cell.column) and len(found) > first
            is_mark = re.fullmatch(MARKS if is_in_cell else f"{SYMBOL}{{1,4}}", new[0].text)
            if found and found[-1].kind == "number" and (is_mark or _is_dot(line, word, found[-1])):
                found[-1] = _marked(found[-1], word[0], line.place(*word.span()))
            else:
                apart = len(found) == first or line.text[at : word.start()] not in ("", " ")
                columns = cell.column, cell.column + cell.span
                left, right = columns if line.is_divided else (word.start(), new[-1].end)
                new = [t._replace(left=left, right=right, in_cell=line.is_divided) for t in new]
                found += [t._replace(apart=apart and not j) for j, t in enumerate(new)]
            at = new[-1].end
        if cell.marks and found and found[-1].text:
            source, _, after = line.place(found[-1].end - 1, found[-1].end)
            found[-1] = _marked(found[-1], cell.marks, (source, after, after))
    return _within_cells(found) if line.is_divided else found


def _is_dot(line: Line, word: re.Match[str], before: Token) -> bool:
    """A dot may mean that there is no value. As a mark it is close to its number, or last."""
    is_close = word.start() == before.end + 1 and "  " in line.text.strip()
    is_last = (
        re.fullmatch(r"0?[.,]0\d+|0?[.,]10*", before.text) and not line.text[word.end() :].strip()
    )
    return word[0] == "." and bool(is_close or is_last)


def _marked(token: Token, marks: str, place: Place) -> Token:
    before = token.marks or Printed("", place)
    text = before.text + spelt(marks)
    return token._replace(marks=before._replace(text=text)) if text else token


def _value(line: Line, cell: Cell, start: int, end: int) -> list[Token]:
    if _NO_VALUE.match(line.text, start):
        return []
    for kind, pattern in _grammar(line.comma, bool(cell.column)):
        if not (match := pattern.match(line.text, start, end)):
            continue
        groups = {name: text for name, text in match.groupdict().items() if text}
        if re.match(r"[^\W_]|[°$]", groups.get("marks", "")) and groups["a"].isdigit():
            return []  # a name, such as "2b"
        if groups.get("marks") == "." and (
            kind == "interval" or not re.search("[.,]", groups["a"])
        ):
            del groups["marks"]  # a full stop, or a decimal point with nothing after it
        values = tuple(printed(line, *match.span(name)) for name in "ab" if name in groups)
        token = Token("number", match[0], start, match.end(), values=values)
        for name in sorted(groups.keys() & {"inner", "marks"}):
            token = _marked(token, groups[name], line.place(*match.span(name)))
        if kind == "interval":
            if values[0].text[0] == "-" == line.text[match.end("a") : match.start("b")].lstrip():
                values = values[0], values[1]._replace(other=f"-{values[1].text.lstrip('-')}")
            lower = token._replace(values=values[:1], bracket="lower")
            return [lower, token._replace(text="", values=values[1:], bracket="upper", marks=None)]
        return [token._replace(kind=kind, bracket=groups.get("open", "").lower().replace(".", ""))]  # type: ignore[arg-type]
    return []


def _within_cells(found: list[Token]) -> list[Token]:
    """In a cell of words, such as "Age 18 - 24", a number is one more word."""
    return [
        token._replace(kind="word")
        if any(member.kind == "word" for member in phrase)
        and not re.search("[.,][0-9]", token.text)
        else token
        for phrase in phrases(found)
        for token in phrase
    ]


def phrases(found: list[Token]) -> list[list[Token]]:
    """Group the tokens that single blanks join."""
    groups: list[list[Token]] = []
    for token in found:
        if token.apart or not groups:
            groups.append([])
        groups[-1].append(token)
    return groups


def words(found: list[Token]) -> str:
    """Return the text of some tokens, with one blank wherever the paste has any."""
    text, end = "", None
    for token in found:
        text += f" {token.text}" if end is not None and token.start > end else token.text
        end = token.end
    return text
