"""Offer each lesson as the notebook that myst-nb made when it ran it."""

import os
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes


def add_link(sphinx: Any, doctree: nodes.document) -> None:
    name = sphinx.env.docname
    if name.startswith("course/") and name != "course/index":
        notebook = Path(sphinx.env.mystnb_config.output_folder, f"{name}.ipynb")
        link = addnodes.download_reference(reftarget=f"/{os.path.relpath(notebook, sphinx.srcdir)}")
        link += nodes.inline(text="Download this lesson as a notebook")
        doctree.next_node(nodes.section).insert(1, nodes.paragraph("", "", link))


def setup(sphinx: Any) -> None:
    sphinx.connect("doctree-read", add_link, priority=400)  # before Sphinx collects the downloads
