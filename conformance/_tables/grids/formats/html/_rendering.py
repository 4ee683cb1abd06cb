"""From HTML to a tree of what a browser shows. No script is run, and nothing is fetched.

lexbor builds the tree as the HTML Standard lays down. We copy what is visible of it, and give each
element the tag that its style amounts to, so that the rest is read as JATS is.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import tinycss2
from lxml import etree
from lxml.etree import _Element as Element
from selectolax.lexbor import LexborHTMLParser, LexborNode
from tinycss2.color3 import parse_color

from conformance._tables.grids.formats._limits import MAX_REOPENED, MAX_UNCLOSED
from conformance._tables.grids.formats._markup import flattened
from conformance._tables.grids.formats._runs import DECIMAL, UNKNOWN, from_symbol_font
from conformance._tables.grids.formats.html._styles import Style, Styles

_TAGS = {"table": "table", "inline-table": "table", "table-caption": "caption", "table-row": "tr"}
_TAGS |= {"table-header-group": "thead", "table-footer-group": "tfoot", "table-cell": "td"}
_TAGS |= dict.fromkeys(("block", "flex", "grid"), "div")
_ALIKE = dict.fromkeys(("xmp", "listing", "plaintext"), "pre")
_ALIKE |= dict.fromkeys(("iframe", "object", "embed", "canvas"), "img")
_STYLED = re.compile(r"span|div|a|p|font|small|b|i|em|strong|code|ul|li|section|\w+-[-\w]+")
_KEPT = ("class", "rowspan", "colspan", "span")
_NEED_NO_END = re.compile(r"p|li|d[dt]|t[dhr]|tbody|[bh]r|img|col|meta|link|input|option|path|use")
_FORMATTING = "b|big|code|em|font|i|nobr|s|small|strike|strong|tt|u"
_NO_XML = re.compile("[\0-\x08\x0b\x0e-\x1f\ufffe\uffff]")
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_MAX_FRAMES = 4  # pages within pages


@dataclass(frozen=True)
class _Ink:
    """What an element inherits of the way that its text is drawn."""

    is_visible: bool = True
    has_size: bool = True
    is_symbol: bool = False
    colour: str = "black"
    ground: str = "white"

    def under(self, style: Style) -> "_Ink":
        if not style:
            return self
        visibility, size = style.get("visibility"), style.get("font-size", "1em")
        family, ground = style.get("font-family"), style.get("background", "none")
        is_relative = size.endswith(("%", "inherit")) or bool(re.search(r"\dem$", size))
        return replace(
            self,
            is_visible=visibility == "visible"
            or (self.is_visible and visibility not in ("hidden", "collapse")),
            has_size=_number(size) != 0 and (self.has_size or not is_relative),
            is_symbol=family.strip("\"'").lower() == "symbol" if family else self.is_symbol,
            colour=style.get("color", self.colour),
            ground=self.ground if ground == "none" or _colour(ground)[3:] == (0,) else ground,
        )

    def shown(self, text: str) -> str:
        colour = _colour(self.colour)
        is_lost = colour[3:] == (0,) or (colour and colour == _colour(self.ground))
        if is_lost or not (self.is_visible and self.has_size):
            return ""
        text = _NO_XML.sub(UNKNOWN, _TERMINAL_COLOUR.sub("", text).replace("\f", " "))
        return from_symbol_font(text) if self.is_symbol else text


class Page:
    """The tree of what is shown, and the captions of the tables of results that are not."""

    def __init__(self, text: str) -> None:
        self.hidden: list[str] = []
        self.builder: Any = etree.TreeBuilder()
        self.written = 0  # how many texts are shown so far
        self.builder.start("div", {})
        for _ in flattened(self._document(text, _Ink(), 0)):
            pass
        self.builder.end("div")
        self.root: Element = self.builder.close()

    def _document(self, text: str, ink: _Ink, frames: int) -> Iterator[Iterator]:
        if frames > _MAX_FRAMES or _is_too_deep(text):
            raise RecursionError
        page = LexborHTMLParser(text.encode(errors="replace").decode())
        if body := page.body:
            styles = Styles(page)
            # A page that hides all of itself does so until its scripts have loaded.
            for node in (page.root or body, body):
                ink = replace(ink.under(styles.of(node)), is_visible=ink.is_visible)
            for part in filter(None, (page.head, body)):
                yield self._children(part, styles, ink, frames)

    def _children(
        self, parent: LexborNode, styles: Styles, ink: _Ink, frames: int
    ) -> Iterator[Iterator]:
        children = list(parent.iter(include_text=True))
        for node in children:
            if node.tag == "template" and "shadowrootmode" in node.attributes:
                yield self._document(_contents(node), ink, frames + 1)
                if "<slot" not in _contents(node):  # the only place for the other children
                    return
        for node in children:
            if node.is_text_node:
                self._write(ink.shown(node.text_content or ""))
            elif node.tag == "template":
                yield self._template(node, ink, frames)
            elif node.is_element_node:
                yield self._element(node, styles, ink, frames)

    def _template(self, node: LexborNode, ink: _Ink, frames: int) -> Iterator[Iterator]:
        """A template is not shown, unless the element after it is there to be its host."""
        after = node.next.next if node.next and node.next.is_text_node else node.next
        if (
            after
            and after.is_element_node
            and "shadow-host" in (after.attributes.get("class") or "")
        ):
            yield self._document(_contents(node), ink, frames + 1)
        elif "shadowrootmode" not in node.attributes:
            self._pass_over(LexborHTMLParser(_contents(node)).css("table, pre"))

    def _element(
        self, node: LexborNode, styles: Styles, ink: _Ink, frames: int
    ) -> Iterator[Iterator]:
        style, stated = styles.of(node), node.attributes
        tag = _tag(node, style)
        is_gone = style.get("display") == "none" or "line-through" in style.get(
            "text-decoration", ""
        )
        if is_gone and stated.get("role") != "tabpanel":  # which any reader can open
            self._pass_over(node.css("table, pre"))
            return
        ink, written = ink.under(style), self.written
        kept = {name: _NO_XML.sub("", stated[name] or "") for name in _KEPT if name in stated}
        if style.get("visibility") == "collapse":
            kept["collapsed"] = ""
        self.builder.start(tag, kept)
        if style and _is_out_of_sight(style, tag):
            self._pass_over([] if tag == "table" else node.css("table, pre"))
        elif source := stated.get("srcdoc"):
            yield self._document(source, _Ink(), frames + 1)
        else:
            self._write(_generated(node, styles.of(node, "before"), ink))
            yield self._children(node, styles, ink, frames)
            self._write(_generated(node, styles.of(node, "after"), ink))
        element = self.builder.end(tag)
        if tag == "table" and written == self.written and not node.css_first("img"):
            element.clear()
            self._pass_over([node])

    def _write(self, text: str) -> None:
        if text:
            self.builder.data(text)
            self.written += not text.isspace()

    def _pass_over(self, nodes: list[LexborNode]) -> None:
        for node in nodes:
            if len(node.css("table")) < 2 and DECIMAL.search(node.text()):
                caption = node.css_first("caption")
                self.hidden.append(" ".join(caption.text().split()) if caption else "")


def _is_too_deep(text: str) -> bool:
    """Tell from its tags whether parsing would take the square of the page's length.

    The parser searches the open elements at each tag. It also opens anew, in each paragraph, up to
    three of every kind of formatting that is still open.
    """
    tags = Counter(map(str.lower, re.findall(r"<(/?[a-zA-Z][-\w]*)", text)))
    names = [tag for tag in tags if tag[0] != "/" and not _NEED_NO_END.fullmatch(tag)]
    unclosed = {name: max(0, tags[name] - tags["/" + name]) for name in names}
    kinds = set(re.findall(rf"(?i)<(?:{_FORMATTING})\b[^<>]*>", text))
    reopened = min(3 * len(kinds), sum(unclosed.get(name, 0) for name in _FORMATTING.split("|")))
    is_deep = max(unclosed.values(), default=0) > MAX_UNCLOSED
    return is_deep or reopened * tags.total() > MAX_REOPENED


def _contents(template: LexborNode) -> str:
    markup = re.sub(r'^<(?:"[^"]*"|[^>])*+>', "", template.html or "")
    return markup.removesuffix("</template>")


def _tag(node: LexborNode, style: Style) -> str:
    tag = (node.tag or "").lower().rpartition(":")[2]
    if "srcdoc" in node.attributes or (tag in ("svg", "object") and node.css_first("table")):
        return "div"
    if not _STYLED.fullmatch(tag):
        return _ALIKE.get(tag, tag) if re.fullmatch(r"[a-z][a-z\d]*", tag) else "span"
    if ":" in (node.tag or ""):  # as the <o:p> of a word processor, which begins no paragraph
        return "span"
    if tag == "div" and style.get("white-space") == "pre":
        return "pre"
    if tag not in ("div", "p", "li") and (script := _script(style)):
        return script
    return _TAGS.get(style.get("display", ""), tag if tag.isascii() else "span")


def _script(style: Style) -> str:
    """Return "sup" or "sub" for text that its style moves off the line."""
    alignment = style.get("vertical-align", "")
    rise = _number(alignment) or 0
    if style.get("position") == "relative":
        rise += (_number(style.get("bottom", "")) or 0) - (_number(style.get("top", "")) or 0)
    if alignment == "super" or ("font-size" in style and (rise > 0 or alignment.endswith("top"))):
        return "sup"
    return "sub" if alignment == "sub" else ""


def _is_out_of_sight(style: Style, tag: str) -> bool:
    """Tell whether an element is transparent, shrunk or clipped to nothing, or far off the page."""
    numbers = {name: value for name in style if (value := _number(style[name])) is not None}
    is_placed = style.get("position") in ("absolute", "fixed", "relative")
    is_box = is_placed or tag == "div" or "block" in style.get("display", "")
    sizes = [style.get(name, "") for name in ("width", "height", "max-width", "max-height")]
    is_tiny = any(re.fullmatch(r"0\D*|1px", size) for size in sizes)
    shifts = ("left", "top", "text-indent") if is_placed else ("text-indent",)
    return (
        numbers.get("opacity") == 0
        or (is_box and is_tiny and style.get("overflow", "visible") != "visible")
        or (is_box and style.get("content-visibility") == "hidden")
        or (is_box and bool(re.search(r"scale[xy]?\(0[,)]", style.get("transform", ""))))
        or (is_placed and bool(re.fullmatch(r"rect\(([01](px)?[, ]*){4}\)", style.get("clip", ""))))
        or style.get("clip-path") in ("inset(50%)", "inset(100%)", "circle(0)")
        or any(numbers.get(name, 0) <= -999 for name in shifts)
    )


def _generated(node: LexborNode, style: Style, ink: _Ink) -> str:
    """Return the text that a style puts before or after an element. A counter gives none."""
    if "content" not in style or style.get("display") == "none" or _is_out_of_sight(style, "span"):
        return ""
    pieces = []
    for token in tinycss2.parse_component_value_list(style["content"]):
        if token.type == "string":
            pieces.append(token.value)
        elif token.type == "function" and token.lower_name == "attr":
            pieces.append(node.attributes.get(tinycss2.serialize(token.arguments).strip()) or "")
        elif token.type != "whitespace":
            return ""
    return ink.under(style).shown("".join(pieces))


def _number(value: str) -> float | None:
    found = re.match(r"[-+]?(\d+\.?\d*|\.\d+)", value)
    return float(found[0]) if found else None


@lru_cache(maxsize=256)
def _colour(value: str) -> tuple[float, ...]:
    """Return red, green, blue and opacity, or nothing for a picture or a variable."""
    colour = parse_color(value)
    return tuple(colour) if isinstance(colour, tuple) else ()
