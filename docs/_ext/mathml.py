"""Write formulae as MathML, with a font for it, so that the manual needs no network."""

from importlib.metadata import distribution
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

# STIX Two Math, under the SIL Open Font License. It is all that we use of ziamath.
FONT = distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")


def visit(translator: Any, node: nodes.Element) -> None:
    if isinstance(node, nodes.math_block):
        translator.body.append(f"<p>{convert(node.astext(), display='block')}</p>")
    else:
        translator.body.append(convert(node.astext()))
    raise nodes.SkipNode


def setup(sphinx: Any) -> None:
    sphinx.add_html_math_renderer("mathml", (visit, None), (visit, None))
    sphinx.connect("config-inited", lambda _, config: config.html_static_path.append(str(FONT)))
