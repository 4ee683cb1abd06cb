"""What JATS and HTML share: their text, formulas and tables."""

import re
from collections.abc import Iterator
from dataclasses import replace
from html.entities import html5
from itertools import takewhile
from types import GeneratorType
from typing import Any

from lxml import etree
from lxml.etree import _Element as Element

from conformance._tables.grids.formats._parts import Cell, Table
from conformance._tables.grids.formats._runs import UNKNOWN, Level, Run, cell_of
from conformance._tables.grids.formats._spans import span, table_of
from conformance._tables.grids.formats.latex._text import formula_runs

PICTURES = {"img", "svg", "graphic", "inline-graphic", "private-char"}
_LINES = {"br", "break", "p", "div", "li", "list-item", "def-item", "tr", "title"}
_UNSEEN = {"annotation", "annotation-xml", "mphantom", "del", "strike", "alt-text", "long-desc"}
_UNSEEN |= {"index-term", "object-id"}
_HIDING = re.compile(r"(?i)display\s*:\s*none")  # JATS allows a style on the parts of a table
_BLANKING = re.compile(r"(?i)visibility\s*:\s*(hidden|collapse)")
_LEVELS = {"sup": Level.RAISED, "sub": Level.LOWERED, "fn": Level.LINK}
_SCRIPTS = {  # MathML: the levels of what follows the base
    "msup": (Level.RAISED,),
    "msub": (Level.LOWERED,),
    "msubsup": (Level.LOWERED, Level.RAISED),
    "mover": (),
}


def parse_xml(content: bytes) -> Element:
    """Parse XML without its DTD. Only the standard names of characters are replaced."""
    content = re.sub(rb"&(\w{2,32};)", _numbered, content)
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise ValueError(f"its XML is damaged ({error.msg}): get the file again") from None


def _numbered(entity: re.Match[bytes]) -> bytes:
    characters = html5.get(entity[1].decode(), "")
    return b"".join(b"&#%d;" % ord(character) for character in characters) or entity[0]


def name_of(element: Element) -> str:
    """Return a tag without its namespace or prefix, and "" for an entity."""
    tag = element.tag
    return tag.rpartition("}")[2].rpartition(":")[2] if isinstance(tag, str) else ""


def children(element: Element, *names: str) -> list[Element]:
    return [child for child in element if name_of(child) in names]


def is_unseen(element: Element) -> bool:
    return name_of(element) in _UNSEEN or bool(_HIDING.search(element.get("style") or ""))


def flattened(nested: Iterator[Any]) -> Iterator[Any]:
    """Run nested generators on a stack: tags that are never closed nest too deeply to recurse."""
    stack = [nested]
    while stack:
        step = next(stack[-1], None)
        if step is None:
            stack.pop()
        elif isinstance(step, GeneratorType):
            stack.append(step)
        else:
            yield step


def runs_of(element: Element) -> Iterator[Run]:
    """Yield the text within an element."""
    return flattened(_runs(element, Level.PLAIN))


def _runs(element: Element, level: Level) -> Iterator[Run | Iterator]:
    name = name_of(element)
    if not name or name in PICTURES:
        yield UNKNOWN, level
    elif is_unseen(element) or _BLANKING.search(element.get("style") or ""):
        return
    elif name == "alternatives" and len(element):
        forms = children(element, "math") or children(element, "tex-math") or [element[0]]
        yield _runs(forms[0], level)
    elif name == "tex-math" or (_has_class(element, "math") and "\\" in (element.text or "")):
        yield from formula_runs(element.text or "")
    elif name in _SCRIPTS:
        for child, own in zip(element, (level, *_SCRIPTS[name]), strict=False):
            yield _runs(child, own)
    else:
        yield from _contents(element, name, _level_of(element, name, level))


def _contents(element: Element, name: str, level: Level) -> Iterator[Run | Iterator]:
    edge = "\n" if name in _LINES else " " if name in ("td", "th", "label", "term") else ""
    is_formula = name in ("math", "mrow", "mfrac")  # the blanks between its parts mean nothing
    yield edge, Level.PLAIN
    yield ("" if is_formula else unwrapped(element.text)), level
    for index, child in enumerate(element):
        if index and name == "mfrac":
            yield "/", level
        yield _runs(child, level)
        yield ("" if is_formula else unwrapped(child.tail)), level
    yield edge, Level.PLAIN


def unwrapped(text: str | None) -> str:
    return (text or "").replace("\n", " ")


def _has_class(element: Element, name: str) -> bool:
    return name in (element.get("class") or "").split()


def _level_of(element: Element, name: str, outer: Level) -> Level:
    is_link = element.get("ref-type") in ("table-fn", "fn") or _has_class(element, "footnote-ref")
    # A heading or a value may itself be the link to its note.
    if outer is Level.LINK or (is_link and _is_mark(element)):
        return Level.LINK
    return _LEVELS.get(name, outer)


def _is_mark(link: Element) -> bool:
    return not re.search(r"[^\W\d]{3}|\d\.\d", "".join(map(str, link.itertext())))


def verbatim(element: Element) -> str:
    """Return preformatted text with its blanks."""
    pieces = [element.text or ""]
    for child in element:
        name = name_of(child)
        text = "" if is_unseen(child) else verbatim(child) if name else UNKNOWN
        ends_line = name in _LINES and not text.endswith("\n")
        pieces += [text, "\n" if ends_line else "", child.tail or ""]
    return "".join(pieces).replace("\xa0", " ").replace("\r\n", "\n")


def rows_in(element: Element) -> Iterator[Element]:
    """Yield a table's own rows as they are shown: its first head first, and its first foot last."""
    places = dict.fromkeys(children(element, "thead")[:1], -1)
    places |= dict.fromkeys(children(element, "tfoot")[:1], 1)
    for child in sorted(element, key=lambda child: places.get(child, 0)):
        if is_unseen(child):
            continue
        if name_of(child) in ("tr", "row"):
            yield child
        elif name_of(child) not in ("table", "caption"):
            yield from rows_in(child)


def cells_in(row: Element) -> list[Element]:
    cells = children(row, "td", "th", "entry", "entrytbl")
    return [cell for cell in cells if not is_unseen(cell)]


def tables_within(parent: Element) -> Iterator[Element]:
    """Yield the outermost of the tables that a table's cells hold."""
    for child in parent:
        if name_of(child) in ("table", "array", "entrytbl"):
            yield child
        else:
            yield from tables_within(child)


def grid_of(table: Element) -> Table:
    """Read a table of HTML's model, or a `tgroup` of CALS: the two models that JATS allows."""
    rows = list(rows_in(table))
    groups = [next(row.iterancestors()) for row in rows]
    ends = {group: index + 1 for index, group in enumerate(groups)}
    names = _named_columns(table)
    own = {group: names | _named_columns(group) for group in ends}
    heads = takewhile(lambda group: name_of(group) == "thead", groups)
    cells = (
        (_cell(entry, ends[group] - index, own[group]) for entry in cells_in(row))
        for index, (row, group) in enumerate(zip(rows, groups, strict=True))
    )
    return table_of(cells, len(list(heads)))


def _named_columns(parent: Element) -> dict[str | None, range]:
    """Return the columns that CALS gives a name to, one by one or as a span."""
    names: dict[str | None, range] = {}
    number = 0
    for column in children(parent, "colspec"):
        number = span(column.get("colnum")) if column.get("colnum") else number + 1
        names[column.get("colname", "")] = range(number - 1, number)
    for stretch in children(parent, "spanspec"):
        names[f"span {stretch.get('spanname')}"] = _stretch(stretch, names)
    return names


def _stretch(element: Element, names: dict[str | None, range]) -> range:
    first = names.get(element.get("namest") or element.get("colname"))
    last = names.get(element.get("nameend"), first)
    if first and last:
        return range(first.start, max(first.stop, last.stop))
    return range(span(element.get("colspan")))


def _cell(element: Element, rows_left: int, names: dict[str | None, range]) -> Cell:
    rows = rows_left if element.get("rowspan") == "0" else span(element.get("rowspan"))
    if element.get("morerows", "0") != "0":
        rows = span(element.get("morerows")) + 1
    columns = names.get(f"span {element.get('spanname')}") or _stretch(element, names)
    cell = cell_of(runs_of(element), min(rows, rows_left), len(columns))
    return replace(cell, column=columns.start) if columns.start else cell
