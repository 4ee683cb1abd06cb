"""What the pages share."""

import html
import re

from conformance._reports._code import coloured_lines
from conformance._reports._html import for_notebook


def test_coloured_lines_are_numbered_marked_and_escaped(tmp_path):
    file = tmp_path / "port.py"
    file.write_text('def f(y):\n    """Not\n    if code."""\n    if y < 1:\n        y = "<b>"\n')
    shown = coloured_lines(str(file), 3, 99, {4})
    lines = re.findall(r'<(\w+) class="line" data-line="(\d+)" style="--indent:(\d+)"', shown)
    assert lines == [("span", "3", "0"), ("mark", "4", "0"), ("span", "5", "4")]
    assert shown.count('<span class="k">if</span>') == 1
    assert "<b>" not in shown
    assert shown.striptags() == 'if code."""if y < 1:y = "<b>"'


def test_a_page_reaches_a_notebook_whole_and_sandboxed():
    page = '<p class="a">&lt;</p></iframe>'
    frame = for_notebook(page)
    assert html.unescape(re.search(r'srcdoc="([^"]*)"', frame)[1]) == page
    assert 'sandbox="allow-scripts"' in frame
