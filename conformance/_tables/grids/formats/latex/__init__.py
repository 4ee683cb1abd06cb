"""Tables in LaTeX, wherever they stand in a text.

`_syntax` parses the source, `_text` says what it prints, and `_tabular` makes cells of it. This
module finds the tables, and gives each the caption and notes around it.
"""

import re
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import groupby

from conformance._tables.grids.formats._flow import Paragraph, captioned, is_note
from conformance._tables.grids.formats._limits import MAX_LATEX
from conformance._tables.grids.formats._parts import Table
from conformance._tables.grids.formats._runs import UNKNOWN, Level, Run, text_of
from conformance._tables.grids.formats._spans import PICTURE
from conformance._tables.grids.formats.latex._syntax import ROW_END, Node, arguments, parse
from conformance._tables.grids.formats.latex._tabular import INCLUDED, INCLUDES, read_tabular
from conformance._tables.grids.formats.latex._text import PARAGRAPH, TABULARS, Printer

Located = tuple[int, int, Table]

_FLOATS = ("table", "table*", "sidewaystable", "wraptable")
_HOLDERS = (*_FLOATS, "threeparttable", "ThreePartTable", "center", "comment", *TABULARS)
_OPENING = re.compile(
    rf"(?<!\\)\\begin\s?\{{({'|'.join(map(re.escape, _HOLDERS))})\}}|^[ \t]*\\(iffalse)\b", re.M
)
_COMMENT = re.compile(r"(?<![\\\d])%")
_ROW = re.compile(r"&.*(?<!\\)(\\\\|\\tabularnewline)\s*(\[.{1,20}\]|\\[a-z].*|%.*)?\s*$")
_AMONG_ROWS = re.compile(r"\s*(\\[a-zA-Z\\]|%|\[\d|&)|.*(&|\\\\|\s%.*)\s*$")
_BELOW = re.compile(  # the next paragraph, after whatever closes the table's group
    r"(?:\s|\}|%.*|\\(?:par|endgroup|(?:small|med|big)skip|end\{\w+\})(?![a-z]))*+"
    r"(?:(?!\n[ \t\r]*\n|\\(?:sub)*section|\\begin\{(?!minipage|flush|tablenotes|\w*size|small)"
    r"|```|\n[>.] |<table)(?s:.)){1,2000}"
)
_CONDITION = r"\\(?:(if(?!f\b|then))|fi\b|else\b)"
_MAX_UNCLOSED = 10  # each costs a search to the end of the text
_UNPRINTED = "it is commented out"


def latex_tables(text: str) -> Iterator[Located]:
    """Yield each table with the offsets of its start and its end, in order."""
    done = 0
    for start, end, is_printed in _environments(text):
        if start < done:
            continue
        yield from _bare_rows(text, done, start)
        done = end
        if is_printed:
            for located in _read(text, start, end):
                yield located
                done = max(done, located[1])
        elif "&" in text[start:end]:
            yield start, end, Table((), unread=_UNPRINTED)
    yield from _bare_rows(text, done, len(text))


def _environments(text: str) -> Iterator[tuple[int, int, bool]]:
    """Find the environments that may hold a table, and tell whether each is printed."""
    position = 0
    unclosed: Counter[str] = Counter()
    last = text.rfind("\n\\end{document}") % (len(text) + 1)
    while opening := _OPENING.search(text, position):
        name, position = opening[1] or opening[2], opening.end()
        is_comment = _is_comment(text, opening.start())
        if unclosed[name] > _MAX_UNCLOSED or (is_comment and name not in TABULARS):
            continue
        if end := _end_of(name, text, position, is_comment):
            is_hidden = is_comment or name in ("comment", "iffalse") or position > last
            yield opening.start(), end, not is_hidden
            position = end
        elif not is_comment:
            unclosed[name] += 1


def _end_of(name: str, text: str, position: int, is_comment: bool) -> int | None:
    """Return where an environment ends. One that opens in a comment must end in one."""
    edges = rf"\\(?:(begin)|end)\s?\{{{re.escape(name)}\}}"
    depth = 1
    for edge in re.compile(_CONDITION if name == "iffalse" else edges).finditer(text, position):
        if is_comment:
            return edge.end() if _is_comment(text, edge.start()) and not edge[1] else None
        if not _is_comment(text, edge.start()):
            depth += 1 if edge[1] else -1
        if not depth:
            return edge.end()
    return None


def _is_comment(text: str, position: int) -> bool:
    return bool(_COMMENT.search(text[max(0, position - 200) : position].rpartition("\n")[2]))


def _bare_rows(text: str, start: int, end: int) -> Iterator[Located]:
    """Yield the runs of lines that are rows of a tabular, though none is begun or ended."""
    if text.find("\\", start, end) < 0:
        return
    lines = re.compile(r".*\n?").finditer(text, start, end)
    for is_latex, group in groupby(
        lines, key=lambda line: bool(_AMONG_ROWS.match(line[0])) or _is_row(line[0])
    ):
        run = list(group)
        if is_latex and sum(_is_row(line[0]) for line in run) > 1:
            yield from _read(text, run[0].start(), run[-1].end(), is_bare=True)


def _is_row(line: str) -> bool:
    return bool(_ROW.match(line, max(0, line.rfind("&")))) and not line.lstrip().startswith("%")


class _FloatPrinter(Printer):
    """Sets the tabulars, captions and stated notes aside from the text between them."""

    def __init__(self) -> None:
        super().__init__()
        self.tabulars: list[Node] = []
        self.gaps = [self.runs]  # the text before each tabular, and after the last
        self.captions: list[tuple[int, str]] = []  # each after how many tabulars
        self.unread = ""

    def environment(self, node: Node, level: Level) -> None:
        if node.text in ("", *TABULARS) and _is_grid(node):
            self.tabulars.append(node)
            self.runs = []
            self.gaps.append(self.runs)
        else:
            super().environment(node, level)

    def macro(self, macro: str, rest: deque[Node], level: Level) -> None:
        if macro in (r"\caption", r"\captionof"):
            star, *_, words = arguments(rest, "*om" if macro == r"\caption" else "*mom")
            if star and self.tabulars:
                self.footnotes.append(words)
            else:
                self.captions.append((len(self.tabulars), text_of(Printer().print(words))))
        elif macro == r"\includegraphics" or INCLUDES.fullmatch(macro):
            arguments(rest, "om")
            self.unread = PICTURE if macro == r"\includegraphics" else INCLUDED
        else:
            super().macro(macro, rest, level)


def _is_grid(tabular: Node) -> bool:
    """One column is only text, and a tabular may only arrange others on the page."""

    def count(node: Node, token: str) -> int:
        return sum(child.text == token for child in node.children)

    if any(count(node, "&") and count(node, ROW_END) > 2 for node in tabular.descendants()):
        return False
    return any(node.text == "&" or INCLUDES.fullmatch(node.text) for node in tabular.children)


def _read(text: str, start: int, end: int, is_bare: bool = False) -> list[Located]:
    if end - start > MAX_LATEX:
        reason = f"its LaTeX is over the limit of {MAX_LATEX:,} characters"
        return [(start, end, Table((), unread=reason))]
    try:
        return list(_located(text, start, end, is_bare))
    except RecursionError:
        return [(start, end, Table((), unread="its braces or macros are nested too deeply"))]


def _located(text: str, start: int, end: int, is_bare: bool) -> Iterator[Located]:
    printer, nodes = _FloatPrinter(), parse(text, start, end)
    printer.print([Node("", start, nodes, is_environment=True)] if is_bare else nodes)
    tables = _described(printer)
    if not tables and printer.unread and nodes[0].text in _FLOATS:
        caption = "\n".join(words for _, words in printer.captions)
        yield start, end, captioned(Table((), unread=printer.unread), caption)
    notes, end = _notes_below(text, end) if tables else ((), end)
    edges = [start, *(tabular.start for tabular in printer.tabulars[1 : len(tables)]), end]
    for table, first, last in zip(tables, edges, edges[1:], strict=False):
        yield first, last, replace(table, notes=(*table.notes, *notes))


def _described(printer: _FloatPrinter) -> list[Table]:
    """Give each table its own caption and title, and the notes at the foot of them all."""
    tables = _stacked([read_tabular(tabular) for tabular in printer.tabulars])
    notes = _paragraphs(printer.gaps[-1])
    notes += [note for nodes in printer.footnotes for note in _paragraphs(Printer().print(nodes))]
    places = [place for place, _ in printer.captions]
    are_below = 0 not in places and len(places) >= len(tables)
    described = []
    for index, table in enumerate(tables):
        own = [words for place, words in printer.captions if place == index + are_below]
        shared = [words for _, words in printer.captions[:1] if not own]
        titles = [*shared, *own, *_paragraphs(printer.gaps[index]), table.caption]
        table = replace(table, notes=(*table.notes, *notes))
        described.append(captioned(table, "\n".join(filter(None, titles))))
    return described


def _stacked(tables: list[Table]) -> list[Table]:
    """A block of labelled values, as "No. Observations: 32", is one table with what follows it."""
    labels = [cell.text for table in tables[:1] for cell in table.cells if not cell.column]
    is_block = labels and all(label[-1:] in ":" for label in labels)
    return [reduce(Table.extended, tables)] if is_block else tables


def _paragraphs(runs: list[Run]) -> list[str]:
    groups = groupby(runs, key=lambda run: run[0] == PARAGRAPH)
    texts = (text_of(group) for _, group in groups)
    return [text for text in texts if re.search(r"\w", text.replace(UNKNOWN, ""))]


def _notes_below(text: str, end: int) -> tuple[list[str], int]:
    """Return the paragraph below a table if it reads like a note, and where the table ends."""
    below = _BELOW.match(text, end)
    if not below or any(map(_is_row, below[0].split("\n"))):
        return [], end
    notes = _paragraphs(Printer().print(parse(text, end, below.end())))
    return (notes, below.end()) if notes and is_note(Paragraph(notes[0])) else ([], end)
