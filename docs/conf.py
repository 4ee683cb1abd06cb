import gc
import sys
from pathlib import Path

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS / "_ext"))
gc.set_threshold(20_000, 20, 20)  # the documents stay in memory, so collecting often is in vain

project = "interdep"
author = "The interdep contributors"
html_show_copyright = False
html_theme = "furo"
html_math_renderer = "mathml"
html_title = "interdep"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
exclude_patterns = ["_build"]
extensions = [
    "generated",
    "lessons",
    "mathml",
    "matplotlib.sphinxext.plot_directive",
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.doctest",
    "sphinx.ext.napoleon",
]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_raise_on_error = True  # the answers to the exercises are assertions
nb_execution_timeout = 120
nb_code_prompt_show, nb_code_prompt_hide = "Show the answer", "Hide the answer"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
plot_formats = ["svg"]
plot_html_show_formats = plot_html_show_source_link = False
# The test suite runs the examples in docstrings; here only the manual's own are run.
doctest_test_doctest_blocks = ""
