"""The measure of what a twin keeps, which the manual quotes."""

import runpy
from pathlib import Path

compare = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "twins.py"))["compare"]


def test_a_lost_minus_is_counted_as_wrong_and_costs_its_row(tmp_path):
    page = "<html><p>Table 1</p><table><tr><td>{}<td>0.1<tr><td>2.5<td>0.3</table>"
    original, twin = tmp_path / "original", tmp_path / "twin"
    original.write_text(page.format("-0.5"))
    twin.write_text(page.format("0.5"))
    counts = compare(original, twin)
    assert (counts["cells"], counts["kept"], counts["wrong"]) == (4, 2, 1)
