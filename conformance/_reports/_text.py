"""Phrases, and columns and paragraphs for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

WIDTH = 80


def columns(rows: Iterable[Sequence[Any]], align: str = "") -> list[str]:
    """Pad cells to their column's width: flush left, or right where `align` has ">"."""
    table = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    sides = align.ljust(len(widths), align[-1:] or "<")
    return ["  ".join(map("{:{}{}}".format, row, sides, widths)).rstrip() for row in table]


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def in_words(items: Sequence[str]) -> str:
    """Join as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def with_page(table: str, page: int | None) -> str:
    """Name a table with its page, unless its page is its name."""
    return f"{table} (page {page})" if page and table.split()[:2] != ["page", str(page)] else table


def wrap(text: str, indent: str = "", width: int = WIDTH) -> list[str]:
    return textwrap.wrap(
        text, width, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
