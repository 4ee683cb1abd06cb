"""The pages in a real browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

NASTY = "<img src=x onerror=alert(1)></script>"
QUIET = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (program := next(found, None)):
        pytest.skip("no Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def show(browser, interdep, tmp_path):
    """Open what a command writes. It must load nothing else, and raise no error."""
    page, trouble, file = browser.new_page(), [], tmp_path / "page.html"
    page.on("pageerror", lambda error: trouble.append(error))
    page.on(
        "request",
        lambda request: request.url.startswith(file.as_uri()) or trouble.append(request.url),
    )

    def show(*command):
        interdep(*command, "--html", file)
        page.goto(file.as_uri())
        return page

    yield show
    page.close()
    assert trouble == []


@pytest.mark.parametrize("command", ["verify", "audit", "trace"])
def test_names_stay_text_and_a_narrow_page_does_not_overflow(show, interdep, tmp_path, command):
    text = (
        interdep("example", "g02eef")
        .stdout.replace("G02EEF", NASTY)
        .replace("Program results", NASTY)
    )
    (case := tmp_path / "mine.toml").write_text(
        text.replace('"TS"', '"<img>"').replace(" TS ", " <img> ")
    )
    page = show(command, case)
    assert page.locator("img").count() == 0
    assert NASTY in page.inner_text("body")
    assert "<img>" in page.text_content("body")
    assert "numpy" in page.inner_text("footer")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_verification_page_has_what_a_review_needs(show):
    text = show("verify", "idep-2", "--seed", 5).inner_text("body")
    for part in (
        "Bartkowiak",
        ".7223",
        ".733234",
        "I1 (misprint)",
        "seed 5",
        "does not explain",
        "Correct digits",
        "Margin",
    ):
        assert part in text


def test_the_audit_page_draws_longer_bars_for_wider_words(show):
    row = show("audit", "g02eef").locator("table.plot").first.locator("tr").nth(1)
    single, odra, double, _ = (
        bar.bounding_box()["width"] / bar.locator("..").bounding_box()["width"]
        for bar in row.locator("rect").all()
    )
    assert 0 < single < odra < double <= 1


def test_the_trace_steps_by_button_and_key_and_marks_cells_and_lines(show):
    page = show("trace", "idepstep", "--claim", "Table 1")
    step = page.locator(".step:visible")
    assert page.is_disabled("#back")
    assert step.locator("h2").inner_text().startswith("Step 1")
    assert (
        step.locator(".changed").count() == 26
    )  # the pivot's own row and column keep their values
    step.locator(".changed").first.hover()
    assert "c[k] = c[k] - v * d[j]" in step.locator("pre .pointed").inner_text()
    page.click("#forward")
    for _ in range(8):
        page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowLeft")
    assert step.locator("h2").inner_text() == "Step 6: which variable to eliminate?"
    assert "0.457905 against 0.438569" in step.locator(".alert").inner_text()
    page.click("#back")
    assert step.locator("h2").inner_text().startswith("Step 5")
