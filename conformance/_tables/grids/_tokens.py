"""The words and values of a line, each with its extent across the page."""

import re
from functools import cache
from typing import Literal, NamedTuple

from conformance._tables.grids._lines import BAR, Line, Printed
from modern._internals import FOOTNOTE, STARS, digits_pattern

CELL = 1000  # the width that stands for one cell between tabs
_EXPONENT = (
    r"(?:[eE][-+]?[0-9]{1,3}|[dD][-+][0-9]{1,3}| {0,4}e[-+] {0,2}[0-9]{1,3})?"  # a tibble pads it
)
_GAP = (
    r"(?:NA|NaN|nan|#?N/A|n/a|<NA>|-?[iI]nf|n\.?s\.?|N\.?S\.?|[Rr]ef\.?|[Rr]eference|REF(?:ERENCE)?|\(\.\)|[._]|-{1,3}|—"
    r"|\((?:omitted|base|empty|dropped|[Rr]ef\.?|[Rr]eference)\))"
)

_NO_VALUE = re.compile(r"(?!NA|NaN|nan|[Nn]/|[iI]nf|n\.?s|NS|[Rr]ef|REF|se ?=)[A-Za-z]{2}")

_AS_IN_A_CASE = str.maketrans("dD", "ee", " ='")

Kind = Literal["word", "number", "gap", "df"]


class Token(NamedTuple):
    """A word, a number, a mark for no number, or degrees of freedom in brackets."""

    kind: Kind
    text: str
    start: int
    end: int
    left: int = 0
    right: int = 0
    apart: bool = True  # whether more than one blank comes before it
    values: tuple[Printed, ...] = ()
    stars: Printed | None = None
    bracket: str = ""  # "(" or "["; "t", "p" or "se" if it says which; "lower" or "upper"
    note: str = ""  # the letter of a footnote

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
def _grammar(comma: bool) -> list[tuple[str, re.Pattern[str]]]:
    number = number_pattern(comma)
    a, b = f"(?P<a>{number})", f"(?P<b>{number})"
    stars = r"(?: ?(?P<stars>\*{1,4}|[†‡])|(?P<plus>\+))?"
    starts, ends = rf"(?:^|(?<=[\t{BAR}])|(?<=  )|(?<=[\t{BAR}] ))", rf"(?=\s*$|\s*[\t{BAR}]|  )"
    between = r"(?: *; *|, +| to | - )" if comma else r"(?: *[,;] *| to | - | ?~ ?|: )"
    decimal = rf"-?[0-9]*{',' if comma else '[.]'}[0-9]+"  # without brackets, both limits must be
    low, high = f"(?P<a>{decimal})", f"(?P<b>{decimal})"
    patterns = [
        ("df", r"\(df ?= ?(?P<a>[0-9]+)(?:[;,] ?(?P<b>[0-9]+))?\)"),
        ("number", rf"(?P<open>[(\[]) *{a}(?P<inner>\*{{1,4}})? *[)\]]{stars}"),
        ("interval", rf"[(\[] *{a}(?:{between}| ?-){b} *[)\]]{stars}"),
        ("interval", rf"{starts}{low}(?:{between}|-| -(?=-)){high}{stars}{ends}"),
        ("interval", rf"(?<=\t) *{a}(?: to |; ?){b}(?= *(?:\t|$))"),
        ("interval", rf"{low}(?:[,;] | to ){high}"),
        ("number", rf"\(?(?P<open>t|[pP]|se) ?(?:= ?|(?=<)){a}\)?{stars}"),
        (
            "number",
            rf"{starts}(?<![^\t ])(?P<a>- (?<=\t- )(?![-+<>]){number}){stars}(?= ?[(\[]|{ends})",
        ),
        ("number", rf"{a}\.?(?:(?<=[0-9])(?P<note>{FOOTNOTE}{{1,3}}|[a-h](?:,[a-h])?))?{stars}"),
        ("gap", _GAP),
    ]
    return [(kind, re.compile(rf"{each}(?=$|[\s{BAR}]|[(\[][-.,0-9])")) for kind, each in patterns]


def tokens(line: Line) -> list[Token]:
    """Split a line. An interval gives two tokens."""
    found: list[Token] = []
    word, at = re.compile(rf"[^\s{BAR}]+"), 0
    while next_word := word.search(line.text, at):
        start = next_word.start()
        new = _value(line, start) or [Token("word", next_word[0], *next_word.span())]
        if found and found[-1].kind == "number" and re.fullmatch(STARS, new[0].text):
            stars = Printed(new[0].text, line.place(start, new[0].end))
            found[-1], at = found[-1]._replace(stars=stars), new[0].end
            continue
        apart = not found or line.text[at:start] not in ("", " ")
        at = new[-1].end
        left, right = _extent(line, start, at)
        found += [
            each._replace(left=left, right=right, apart=apart and not j)
            for j, each in enumerate(new)
        ]
    return _within_cells(found) if "\t" in line.text or line.text.count(BAR) > 2 else found


def _value(line: Line, start: int) -> list[Token]:
    if _NO_VALUE.match(line.text, start):
        return []
    for kind, pattern in _grammar(line.comma):
        if not (match := pattern.match(line.text, start)):
            continue
        groups = {name: text for name, text in match.groupdict().items() if text}
        if "note" in groups and not re.search("[.,]", groups["a"]):
            return []
        values = tuple(printed(line, *match.span(name)) for name in "ab" if name in groups)
        marks = [name for name in ("stars", "inner", "plus") if name in groups]
        stars = Printed(match[marks[0]], line.place(*match.span(marks[0]))) if marks else None
        token = Token("number", match[0], start, match.end(), values=values, stars=stars)
        if kind == "interval":
            if values[0].text[0] == "-" == line.text[match.end("a") : match.start("b")].lstrip():
                values = values[0], values[1]._replace(other=f"-{values[1].text.lstrip('-')}")
            lower = token._replace(values=values[:1], bracket="lower")
            return [lower, token._replace(text="", values=values[1:], bracket="upper", stars=None)]
        note = groups.get("note", "").strip("()[]^")[:1].translate(str.maketrans("ᵃᵇᶜᵈᵉ", "abcde"))
        return [token._replace(kind=kind, bracket=groups.get("open", "").lower(), note=note)]  # type: ignore[arg-type]
    return []


def _extent(line: Line, start: int, end: int) -> tuple[int, int]:
    if "\t" in (text := line.text):
        cell = text.count("\t", 0, start)
        return cell * CELL, (cell + line.spans.get(cell, (1, 1))[1]) * CELL
    if text.count(BAR) > 2 and (left := text.rfind(BAR, 0, start)) >= 0:
        borders = re.compile(f"[{BAR}─]|\\+-|$").search(text, end)
        return left + 1, borders.start() if borders else end
    return start, end


def _within_cells(found: list[Token]) -> list[Token]:
    """In a cell of words, such as "Age 18 - 24", a number is one more word."""
    return [
        token._replace(kind="word")
        if any(each.kind == "word" for each in phrase) and not re.search("[.,][0-9]", token.text)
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
