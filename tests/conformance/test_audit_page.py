"""The audit's page in a real browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from conformance import audit

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]


def test_a_notebook_plots_the_steps_and_marks_the_guilty_line(cement):
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (program := next(found, None)):
        pytest.skip("no Chromium on PATH")
    table = cement.assign(x1=cement.x1 + 1.7e9).rename(columns={"x1": "<b>t</b>"})
    result = audit(table, "sweep", response="y", runs=2)
    diagnosis = result.parts[0].diagnosis
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=program, args=QUIET).new_page()
        tab.set_content(result._repr_html_())
        page = tab.frame_locator("iframe")
        marked = page.locator("pre.code mark")
        assert marked.inner_text().startswith("e = Array.of(y[i] - ybar[i]")
        assert marked.get_attribute("data-line") == str(diagnosis.losses[0].line)
        assert page.locator("p").first.inner_text() == result.parts[0].summary[0]
        assert marked.bounding_box()["y"] < 720  # on the first screen
        assert "<b>t</b> is corrected for its mean" in page.locator(".losses").inner_text()
        assert page.locator("b").count() == 0
        widths = [bar.bounding_box()["width"] for bar in page.locator(".steps rect").all()]
        kept = [digits for _, digits in diagnosis.steps]
        assert [each / widths[0] for each in widths] == pytest.approx(
            [each / kept[0] for each in kept], abs=0.01
        )
        assert "sums of squares" in page.locator(".steps .loses").first.inner_text()
        assert page.locator("table.every").locator("line").count() == 3 * 3  # the spreads
