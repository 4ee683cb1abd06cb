"""From a term as some program prints it to the variables of the data."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from conformance._claims.tables._spelling import outermost
from modern._internals import (
    as_factor,
    bare,
    columns_in,
    find_level,
    is_factor,
    label,
    parse_expression,
    quote,
    spell,
)

_FACTORS = re.compile(r"(factor|as\.factor|C|relevel|ordered|as\.ordered)\(")
_TRANSFORMS = [
    (r"(?:sq_(.+)|(.+?)[ _]?(?:\^ ?2|\*\* ?2|²|[ _]squared?|[ _]sq|\(squared\)))", "I({}^2)"),
    (r"I\((.+)2\)", "I({}^2)"),  # stargazer drops the ^
    (r"I\((.+)3\)", "I({}^3)"),
    (r"(.+?) ?(?:\^ ?3|\*\* ?3|³|[ _]cubed?)", "I({}^3)"),
    (
        r"(?:l_|ln[ _]|log[ _](?:of )?)(.+)|(?:log|ln) ?\((.+)\)|(.+) [(\[](?:log|ln|logged)[)\]]",
        "log({})",
    ),
    (r"(?:sqrt|square root of) (.+)|(.+) [(\[]sqrt[)\]]", "sqrt({})"),
]
_ABOUT_GROUPS = re.compile(
    r"(?i)\b(?:fixed[- ]?effects?|effects?|F\.?E\b\.?s?|FEs|dumm(?:y|ies)|indicators?|level|by|the"
    r"|(?:as\.)?factor(?=\()|C(?=\()|i\.)(?:(?<=\.)|\b)|[()]"
)
MAX_LEVELS = 1000


@dataclass(frozen=True)
class Part:
    """One side of an interaction, or the whole of a simple term."""

    code: str  # as a formula spells it; for a factor, without any factor() that it needs
    key: str  # as a claim spells it
    variable: str | None = None  # the column, if this is a factor or the column itself
    level: str | None = None
    is_factor: bool = False
    in_doubt: bool = False  # a factor whose coding cannot be told from the name


Term = tuple[Part, ...]


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


class Names:
    """The variables of raw data or of a matrix."""

    def __init__(self, table: Any, names: Sequence[str] | None) -> None:
        self.table = table
        attrs = {} if table is None else table.attrs
        own = list(names or ()) if table is None else list(map(str, table.columns))
        self.columns = list(dict.fromkeys([*own, *attrs.get("unreadable", ())]))
        self._present = set(own) if table is not None else set()
        self._labels: dict[str, str] = attrs.get("variable_labels", {})
        self._value_labels: dict[str, dict[Any, str]] = attrs.get("value_labels", {})
        self._logical = attrs.get("logical", ())
        self.levels = cache(self._levels)
        self.variable = cache(self._variable)

    def is_text(self, name: str) -> bool:
        return name in self._present and is_factor(self.table[name])

    def has_gaps(self, name: str) -> bool:
        return name in self._present and bool(self.table[name].isna().any())

    def _levels(self, name: str) -> tuple[str, ...]:
        if name not in self._present or self.table[name].nunique() > MAX_LEVELS:
            return ()
        if name in self._logical:
            return "FALSE", "TRUE"
        return as_factor(self.table[name], name).present().levels

    def _variable(self, text: str) -> str | None:
        """Return the one column that a name, its label, or Stata's abbreviation of it means."""
        text = text.strip().removeprefix("`").removesuffix("`")
        head, tilde, tail = text.partition("~")
        tests: list[Callable[[str], Any]] = [
            lambda name: name == text,
            lambda name: name.casefold() == text.casefold(),
            lambda name: (
                _letters(text) and _letters(self._labels.get(name) or "") == _letters(text)
            ),
            lambda name: tilde and name.startswith(head) and name.endswith(tail),
            lambda name: (
                tilde and re.fullmatch(f"{_letters(head)}.+{_letters(tail)}", _letters(name))
            ),
            lambda name: text.endswith("…") and name.startswith(text[:-1]),
            lambda name: _spelling(name) == _spelling(text) != "",
            lambda name: (
                _without_unit(name) == _without_unit(text) != "" and self._is_measure(name)
            ),
            lambda name: text == "X" + re.sub(r"\W", ".", name),
        ]
        for test in tests:
            if found := [name for name in self.columns if test(name)]:
                return found[0] if len(found) == 1 else None
        return None

    def grouping(self, text: str) -> str | None:
        """Return the column that a label such as "State FE" or "year dummies" means."""
        noun = re.sub(_ABOUT_GROUPS, " ", text).strip(" :-?")
        singular = [re.sub(f"(?i){a}$", b, noun) for a, b in (("ies", "y"), ("s", ""), ("es", ""))]
        spellings = [text, noun, *singular]
        spellings += [word + ending for word in (noun, *singular) for ending in ("s", "id", "code")]
        spellings += [noun.rstrip(".") + "…"] if noun.endswith(".") else []  # it was cut short
        return next(filter(None, map(self.variable, spellings)), None)

    def _is_measure(self, name: str) -> bool:
        return not (self.is_text(name) or name in self._value_labels or name in self._logical)

    def level(self, name: str, text: str) -> str | None:
        """Return the level of a column that a word, a number or a value's label means."""
        levels = self.levels(name)
        for code, meaning in self._value_labels.get(name, {}).items():
            if meaning.casefold() == text.casefold():
                return find_level(label(code), levels)
        if found := find_level(text, levels):
            return found
        is_words = _spelling(text) and not re.search("[0-9]", text)
        near = [other for other in levels if is_words and _spelling(other) == _spelling(text)]
        return near[0] if len(near) == 1 else None

    def expression(self, text: str) -> str | None:
        """Return a response or a variable as a formula spells it."""
        part = self._column(text) or self._call(text) or self._transformed(text)
        return part.code if part else None

    def term(self, text: str, factors: Sequence[str] = (), under: str = "") -> Term | None:
        """Return the parts of a term, whose row may stand `under` the name of its factor.

        `factors` are the variables of a formula that is known.
        """
        text = text.strip().rstrip("ᵃᵇᶜᵈᵉ†‡ ")  # the marks of footnotes
        if whole := self._column(text) or self.level_under(under, text):
            return (whole,)
        if re.search(": |::", text) and (level := self._level(text)) and not level.in_doubt:
            return (level,)
        for pieces in (outermost(text, ":"), re.split(r" ?[#×] ?| [xX*] |(?<!\*)\*(?!\*)", text)):
            if len(pieces) > 1 and all(parts := [self._part(x, factors) for x in pieces]):
                return _powers([part for part in parts if part])
        return (part,) if (part := self._part(text, factors)) else None

    def level_under(self, heading: str, text: str) -> Part | None:
        """Return the level of a row that stands below the name of its factor."""
        name = self._factor(heading) if heading else None
        return self._with_level(name, re.sub(r"'+$| (?:-|vs\.?) .+", "", text)) if name else None

    def _factor(self, text: str) -> str | None:
        """Return the column of a name that may say it is a factor, as in ``Factor cyl``."""
        wrapped = re.fullmatch(r"(?i)(?:as[. ])?factor[ (]([^()]+)\)?", text)
        return self._in_frame(text) or (self.variable(wrapped[1]) if wrapped else None)

    def _arithmetic(self, text: str) -> Part | None:
        """Read ``a/b``, which some tables print for ``I(a/b)``."""
        return self._call(f"I({text})") if re.search(r"[/+^<>]|==", text) else None

    def _part(self, text: str, factors: Sequence[str]) -> Part | None:
        text = re.sub(r"^c?o?\.(?=\w)", "", text.strip()) if not self.variable(text) else text
        return (
            self._column(text)
            or self._call(text)
            or self._polynomial(text)
            or self._level(text)
            or self._transformed(text)
            or self._lone_level(text)
            or self._arithmetic(text)
            or self._unknown_level(text, factors)
        )

    def _in_frame(self, text: str) -> str | None:
        """Return the column of a name that may follow its data frame's, as in ``cars$speed``."""
        return self.variable(text) or self.variable(text.partition("$")[2] or "\0")

    def _column(self, text: str) -> Part | None:
        if (name := self._in_frame(text)) is None:
            return None
        return Part(quote(name), name, name, is_factor=self.is_text(name))

    def _call(self, text: str) -> Part | None:
        """Read ``log(x)``, ``factor(cyl)6``, ``C(g)[T.b]`` or ``poly(x, 2)1``."""
        opening = re.match(r"[\w.]+\(", text)
        if not opening:
            return None
        ends = [match.end() for match in re.finditer(r"\)", text)]
        end = next((j for j in ends if text.count("(", 0, j) == text.count(")", 0, j)), len(text))
        try:
            node = parse_expression(text[:end], self.columns, "")
        except ValueError:
            return None
        code, ending, used = spell(node), text[end:], columns_in(node)
        level = re.sub(r"^\[(?:T\.)?(.*)\]$", r"\1", ending)
        if node.kind == "name":
            return self._with_level(node.value, level) if ending else self._column(node.value)
        if not (_FACTORS.match(code) and len(used) == 1):
            return Part(code, code + {"True": "TRUE"}.get(level, level))
        if not ending:
            return Part(code, code, used[0], is_factor=True)
        own = bare(node.args[0])
        coded = bool(re.search(r"Sum|Helmert|Poly|Diff|contr\.", code)) and ending[0] == "["
        level = self.level(own, level) or level if own == used[0] else level
        return Part(
            code, f"{own}={level}" if ending[0] == "[" else code + ending, None, level, True, coded
        )

    def _polynomial(self, text: str) -> Part | None:
        """Read ``dose.L``, where the data declare an order."""
        found = re.fullmatch(r"(.+)(\.[LQC]|\^\d+)", text)
        name = found and self.variable(found[1])
        if not (found and name and self.levels(name)):
            return None
        is_ordered = getattr(self.table[name].dtype, "ordered", False)
        return Part(quote(name), name + found[2], None, found[2], True) if is_ordered else None

    def _with_level(self, name: str, text: str) -> Part | None:
        level = self.level(name, text)
        return Part(quote(name), f"{name}={level}", name, level, True) if level else None

    def _level(self, text: str) -> Part | None:
        for name, level in self._splits(text):
            if name and (part := self._with_level(name, level)):
                return replace(part, key=text) if text == f"{name}{part.level}" else part
        if match := re.fullmatch(r"\d+[bon]*\.(.+)|(.+?)(?:=.+|\[T\..+\])", text):
            return self._in_doubt(self.variable(match[1] or match[2]))
        return None

    def _splits(self, text: str) -> Iterator[tuple[str | None, str]]:
        """Yield the ways to read a name as a column and a level, the longest column first."""
        if stata := re.fullmatch(r"(\d+)[bon]*\.(.+)", text):
            yield self.variable(stata[2]), stata[1]
        if dummy := re.fullmatch(r"(?:_I|D)(.+)_(\d+)", text):  # Stata's xi, and gretl's dummify
            yield self.variable(dummy[1]), dummy[2]
        for cut in range(min(len(text) - 1, 100), 0, -1):
            head, rest = text[:cut], text[cut:]
            name = self._factor(head)
            if not name or not (head[-1].isalnum() or head[-1] in "`)._"):
                continue
            yield name, rest
            marked = re.fullmatch(
                r" ?(?:(?:::|[=:_.]) ?(.+)|\[(?:T\.)?(.+)\]|\((.+)\)|- (.+)| (.+))", rest
            )
            if marked:
                level = next(filter(None, marked.groups()))
                yield name, level
                yield name, re.sub(r"(?: vs\.? | versus |/).+", "", level)

    def _transformed(self, text: str) -> Part | None:
        rescaled = re.fullmatch(r"(.+?)(?: ?/ ?|,? \(?per )(10+)\b[\w )]*", text)
        per = [(rf"({re.escape(rescaled[1])}).*", f"I({{}}/{rescaled[2]})")] if rescaled else []
        for pattern, form in (*_TRANSFORMS, *per):
            match = re.fullmatch(pattern, text, re.I)
            name = self.variable(next(filter(None, match.groups()))) if match else None
            if name and not self.is_text(name):
                return Part(form.format(quote(name)), form.format(quote(name)))
        return None

    def _lone_level(self, text: str) -> Part | None:
        """Read a level that is printed without its factor, if only one factor has it."""
        holders = [
            name for name in self.columns if self.is_text(name) or name in self._value_labels
        ]
        found = [part for name in holders if (part := self._with_level(name, text))]
        return found[0] if len(found) == 1 and not text.isdecimal() else None

    def _unknown_level(self, text: str, factors: Sequence[str]) -> Part | None:
        """Read ``amManual`` where the data have codes, or ``dose.L`` where they have no order."""
        if re.search("[…/*^]", text):
            return None
        found = [name for name in factors if text.casefold().startswith(name.casefold())]
        return self._in_doubt(max(found, key=len, default=None))

    def _in_doubt(self, name: str | None) -> Part | None:
        if name is None or not self.levels(name):
            return None
        return Part(quote(name), name, name, None, True, True)


def _spelling(text: str) -> str:
    """Disregard case, blanks, dots and underscores, but not the signs of arithmetic."""
    return re.sub(r"[\s._()\[\],'%$-]", "", text.casefold())


def _without_unit(text: str) -> str:
    """Make "Age" of "Age (days)" or "Age, d". A level or a transformation stays."""
    unit = r"(?!\d+\W|log|ln|sq|z\b|cent|per \d|ref)"
    return _spelling(re.sub(rf"(?i) [(\[]{unit}[^()]*[)\]]$|, {unit}[^\s\d,]+$", "", text))


def _powers(parts: list[Part]) -> Term:
    """Make a power of a variable that is multiplied by itself, as in Stata's c.x#c.x."""
    merged = []
    for part in dict.fromkeys(parts):
        code = f"I({part.code}^{parts.count(part)})"
        merged.append(Part(code, code) if parts.count(part) > 1 else part)
    return tuple(merged)
