"""What a page's own style sheets say of each element, as far as it affects the text shown."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from urllib.parse import unquote

import tinycss2
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

from conformance._tables.grids.formats._limits import MAX_DEPTH, MAX_MATCHING

Style = dict[str, str]
_Declaration = tuple[bool, str, str]  # whether it is important, its property and its value
_Rule = tuple[str, tuple[_Declaration, ...]]

# The HTML Standard's own sheet, and the usual classes for what only a screen reader says.
_BROWSER = """
[hidden], area, audio, datalist, dialog:not([open]), input[type=hidden], noembed, noframes,
[popover], rp, script, select, style, title, video, .sr-only,
.visually-hidden { display: none }
td details:not([open]) { visibility: hidden }
td details:not([open]) > summary { visibility: visible }
del, s, strike { text-decoration: line-through }
[role=table], [role=grid] { display: table }
[role=row] { display: table-row }
[role=cell], [role=gridcell], [role=columnheader], [role=rowheader] { display: table-cell }
input::before { content: attr(value) }
bdo[dir=rtl]::before { content: "\ufffd" }
"""
_PROPERTY = re.compile(
    r"display|(content-)?visibility|opacity|color|background(-color|-image)?|font-(size|family)"
    r"|(max-)?(width|height)|overflow(-[xy])?|clip(-path)?|position|left|top|bottom|text-indent"
    r"|transform|vertical-align|content|text-decoration(-line)?|white-space"
)
_ON_SCREEN = re.compile(r"(only )?(screen|all|\(min-width:[^)]*\))( and \(min-width:[^)]*\))?|")
_GENERATED = re.compile(r"::?(before|after)$")
_NAME = re.compile(r"[.#]([-\w]+)(?![-\w\\])")
_BRACKETED = re.compile(r"\[.*?\]|\(.*\)")
_ATTRIBUTES = {"bgcolor": "background", "background": "background", "color": "color"}
_ATTRIBUTES |= {"face": "font-family"}


class Styles:
    """The cascade, for a wide screen on which no script has run."""

    def __init__(self, page: LexborHTMLParser) -> None:
        self.matched: dict[tuple[int, str], list[tuple[tuple, str, str]]] = defaultdict(list)
        names, count, depth = _survey(page)
        sheets = [_BROWSER, *map(_sheet, page.css("style, link[rel=stylesheet]"))]
        rules = [
            (selector, declarations, index > 0)
            for index, sheet in enumerate(sheets)
            for selector, declarations in _rules(sheet)
            if names.issuperset(_NAME.findall(_BRACKETED.sub("", selector)))
        ]
        if len(rules) * count > MAX_MATCHING:
            raise ValueError("its style sheets are too large for its length: split the page")
        for order, (selector, declarations, is_authors) in enumerate(rules):
            rank = is_authors, _specificity(selector), order
            part = found[1] if (found := _GENERATED.search(selector)) else ""
            for node in _matches(page, _GENERATED.sub("", selector), depth):
                self.matched[node.mem_id, part] += [
                    ((is_important, *rank), name, value)
                    for is_important, name, value in declarations
                ]

    def of(self, node: LexborNode, part: str = "") -> Style:
        """Return the style of an element, or of the `part` generated before or after it."""
        found = self.matched.get((node.mem_id, part), [])
        stated = {} if part else node.attributes
        if not (found or stated):
            return {}
        style = {name: stated[key] or "" for key, name in _ATTRIBUTES.items() if key in stated}
        found = found + [
            ((is_important, True, (math.inf,)), name, value)
            for is_important, name, value in _declarations(stated.get("style") or "")
        ]
        return style | {name: value for _, name, value in sorted(found, key=lambda item: item[0])}


def _survey(page: LexborHTMLParser) -> tuple[set[str], int, int]:
    """Return the page's classes and ids, how many elements it has, and how deep they go."""
    names: set[str] = set()
    depths: dict[int, int] = {}
    for node in page.root.traverse() if page.root else ():
        stated = node.attributes if node.is_element_node else {}
        names.update(f"{stated.get('class') or ''} {stated.get('id') or ''}".split())
        depths[node.mem_id] = depths.get(node.parent.mem_id if node.parent else 0, 0) + 1
    if (depth := max(depths.values(), default=0)) > MAX_DEPTH:
        raise RecursionError
    return names, len(depths), depth


def _matches(page: LexborHTMLParser, selector: str, depth: int) -> list[LexborNode]:
    """A browser drops a selector that it cannot parse. We also drop one that may take too long."""
    steps = len(re.findall(r"[^\s>+] +(?![\s>+])", selector))
    if math.comb(depth, min(steps, depth // 2)) < 10**6 and not re.search(":has|~(?!=)", selector):
        with suppress(SelectolaxError):
            return page.css(selector)
    return []


def _sheet(node: LexborNode) -> str:
    """Return a sheet that the page holds, though it may be as the address of a link."""
    if not _is_on_screen(node.attributes.get("media") or ""):
        return ""
    kind, _, content = (node.attributes.get("href") or "").partition(",")
    return unquote(content) if kind.startswith("data:") else node.text()


def _is_on_screen(media: str) -> bool:
    return any(_ON_SCREEN.fullmatch(query.strip()) for query in media.lower().split(","))


@lru_cache(maxsize=8)  # the tables of one maker repeat its sheet
def _rules(sheet: str) -> list[_Rule]:
    sheet = re.sub(r"""url\(["']?data:[^)]*\)?""", "url()", sheet)  # fonts are slow to parse
    return list(_rules_among(tinycss2.parse_stylesheet(sheet)))


def _rules_among(rules: list) -> Iterator[_Rule]:
    for rule in rules:
        if rule.type == "qualified-rule":
            declarations = _declarations(tinycss2.serialize(rule.content))
            selectors = re.findall(r"(?:\([^()]*\)|[^,])+", tinycss2.serialize(rule.prelude))
            yield from ((text.strip(), declarations) for text in selectors if declarations)
        elif rule.type == "at-rule" and rule.content:
            keyword, condition = rule.lower_at_keyword, tinycss2.serialize(rule.prelude)
            if keyword in ("layer", "supports") or (
                keyword == "media" and _is_on_screen(condition)
            ):
                yield from _rules_among(tinycss2.parse_rule_list(rule.content))


@lru_cache(maxsize=1024)
def _declarations(block: str) -> tuple[_Declaration, ...]:
    found = []
    for item in tinycss2.parse_blocks_contents(block, skip_comments=True):
        if item.type == "declaration" and _PROPERTY.fullmatch(name := item.lower_name):
            value = tinycss2.serialize(item.value).strip()
            name = re.sub(r"(?<=background)-.*|(?<=overflow)-.|-line$", "", name)
            found.append((item.important, name, value if name == "content" else value.lower()))
    return tuple(found)


def _specificity(selector: str) -> tuple[int, ...]:
    selector = re.sub(r":where\(.*?\)|:(not|is)\b|(?<=\[).*?\]", "", selector)
    kinds = ("#", r"[.\[]|(?<!:):(?!:)", r"(?:^|[\s>+~(])[a-zA-Z]")
    return tuple(len(re.findall(kind, selector)) for kind in kinds)
