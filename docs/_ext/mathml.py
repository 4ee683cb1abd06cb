"""Write formulae as MathML, so that the manual needs no network to show them."""

from typing import Any

from docutils import nodes
from latex2mathml.converter import convert


def visit(translator: Any, node: nodes.Element) -> None:
    if isinstance(node, nodes.math_block):
        translator.body.append(f"<p>{convert(node.astext(), display='block')}</p>")
    else:
        translator.body.append(convert(node.astext()))
    raise nodes.SkipNode


def setup(sphinx: Any) -> None:
    sphinx.add_html_math_renderer("mathml", (visit, None), (visit, None))
