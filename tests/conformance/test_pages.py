"""The pages in a real browser."""

import html
import math
import re
import shlex
import shutil
from decimal import Decimal

import pytest
from playwright.sync_api import sync_playwright

import conformance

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
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    trouble, file = [], tmp_path / "page.html"
    page.on("pageerror", lambda error: trouble.append(error))
    page.on(
        "request",
        lambda request: request.url.startswith(file.as_uri()) or trouble.append(request.url),
    )

    def show(*command, status=0):
        interdep(*command, "--html", file, status=status)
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
    row = show("audit", "g02eef").locator("table.every").first.locator("tr").nth(1)
    single, odra, double, _ = (
        bar.bounding_box()["width"] / bar.locator("..").bounding_box()["width"]
        for bar in row.locator("rect").all()
    )
    assert 0 < single < odra < double <= 1


def test_the_trace_steps_by_button_and_key(show):
    page = show("trace", "idepstep", "--claim", "Table 1")
    step = page.locator(".step:visible")
    assert page.is_disabled("#back")
    assert step.locator("h2").inner_text().startswith("Step 1")
    page.click("#forward")
    for _ in range(8):
        page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowLeft")
    assert step.locator("h2").inner_text() == "Step 6: which variable to eliminate?"
    assert "0.45790 against 0.43857" in step.locator(".alert").inner_text()
    assert "y < min" in step.locator("mark.line").last.inner_text()
    first, _, third, *_ = (bar.bounding_box()["width"] for bar in step.locator("rect").all())
    assert first / third == pytest.approx(0.43857 / 0.45790, abs=0.005)
    page.click("#back")
    assert step.locator("h2").inner_text().startswith("Step 5")


def test_a_cell_is_explained_when_pointed_at_or_reached_by_key(show):
    page = show("trace", "idepstep", "--claim", "Table 1")
    step = page.locator(".step:visible")
    assert (step.locator(".pivot").count(), step.locator(".cross").count()) == (1, 10)
    step.locator('[data-at="1,0"]').hover()
    assert page.inner_text("#arithmetic") == "0.5353 − 0.7075 × 0.6346 / 1 = 0.08632"
    assert page.inner_text("#subscript") == "a[2]"
    assert step.locator(".used").count() == 4
    assert "c[k] = c[k] - v * d[j]" in step.locator(".line.pointed").inner_text()
    page.focus("#guess")
    for key in ("Tab", "ArrowRight", "ArrowDown"):
        page.keyboard.press(key)
    assert page.inner_text("#subscript") == "a[8]"
    assert page.inner_text("#arithmetic").startswith("0.6785 − 0.8902 × 0.7075 / 1")
    for key in ("Escape", "ArrowRight"):
        page.keyboard.press(key)
    assert step.locator("h2").inner_text().startswith("Step 2")


def test_the_answer_can_be_hidden_until_the_class_has_guessed(show):
    page = show("trace", "idepstep", "--claim", "Table 1")
    page.select_option("#steps", index=8)
    page.check("#guess")
    page.locator(".step:visible .candidate").first.hover()
    seen = page.inner_text("body")
    assert not [each for each in ("0.43857", "chosen", "sweep 1 out", "drop 1") if each in seen]
    assert page.locator("rect:visible").count() == 0
    page.click("#forward")
    assert "The choice is 1" in page.inner_text(".step:visible")
    page.click("#forward")
    assert page.inner_text(".step:visible h2") == "Step 6: sweep 1 out"


TRACES = [
    "idep-3",
    "idepstep",
    "g02eef",
    "theophania",
    "duncan-dunn-1 --claim 'Subset-1, search'",
    "cement.csv --method idep --size 2 --option sq=true",
    "swiss.csv --method duncan-dunn --size 3 --option switch=1 --option criterion=minimax",
    "swiss.csv --method duncan-dunn --size 2 --option switch=1 --response Fertility",
    "swiss.csv --method theophania --response Fertility --option repairs=all",
    "cement.csv --method sweep --response y",
    "cement.csv --method g02ddf --response y --option weights=x1",
]
EVERY_STEP = """() => steps.map((step, i) => {
  show(i);
  const panes = [document.documentElement, ...all(".pane")];
  const cells = all(".cell").map((cell) => {
    const number = cell.querySelector("span").textContent;
    cell.dispatchEvent(new FocusEvent("focusin", { bubbles: true }));
    return [number, arithmetic.textContent, cell.matches(":has(small):not(.zero)")];
  });
  return { title: step.querySelector("h2").textContent, scrolls: panes.some(overflows), cells };
})"""


def calculated(arithmetic):
    """Do what a student would do with a calculator."""
    python = arithmetic.translate({ord("−"): "-", ord("×"): "*", ord("²"): "**2", ord("√"): "sqrt"})
    assert re.fullmatch(r"([-+*/(), .\de]|sqrt|max)+", python)
    return eval(python, {"sqrt": math.sqrt})


@pytest.mark.parametrize("command", TRACES)
def test_every_step_fits_a_laptop_and_its_arithmetic_gives_its_values(
    show, data, monkeypatch, command
):
    monkeypatch.chdir(data)
    checked = 0
    for step in show("trace", *shlex.split(command)).evaluate(EVERY_STEP):
        assert not step["scrolls"], step["title"]
        for number, arithmetic, changed in step["cells"]:
            assert arithmetic or not changed, step["title"]
            if arithmetic:
                half_unit = 10.0 ** Decimal(number).as_tuple().exponent / 2 if float(number) else 0
                found = calculated(arithmetic.partition(" = ")[0])
                assert found == pytest.approx(float(number), abs=half_unit + 1e-12), arithmetic
                checked += 1
    assert checked > 70


def test_a_click_holds_a_cell_and_turning_the_page_keeps_the_focus(show, data):
    page = show("trace", data / "cement.csv", "--method", "sweep", "--response", "y")
    page.click("#forward")
    held, other = (page.locator(f'.step:visible [data-at="{at}"]') for at in ("1,1", "3,2"))
    held.click()
    other.hover()
    assert page.inner_text("#subscript") == "S[2, 2]"
    page.keyboard.press("Escape")
    held.hover()
    other.hover()
    assert page.inner_text("#subscript") == "S[4, 3]"
    held.click()
    for key, title in (("PageDown", "Sweep on x2"), ("PageUp", "Sweep on x1")):
        page.keyboard.press(key)
        assert page.inner_text(".step:visible h2") == title
        assert page.locator(".step:visible .cell:focus").count() == 1
    page.click("#back")
    assert page.locator("#forward:focus").count() == 1


def test_hiding_the_answer_keeps_fin(show):
    page = show("trace", "g02eef")
    page.select_option("#steps", index=3)
    page.check("#guess")
    assert "2.00000" in page.inner_text(".step:visible .candidates")
    assert "7.38" not in page.inner_text("body")  # the published F
    page.select_option("#steps", index=7)
    assert page.inner_text(".step:visible h2") == "Result"
    assert page.is_disabled("#forward")


IN_SIGHT = """() => steps.slice(1, -1).map((step, i) => {
  show(i + 1);
  const seen = (element) => {
    const box = [...element.getClientRects()].at(-1);
    return [box.left + 2, box.right - 2].every((x) =>
      element.contains(document.elementFromPoint(x, box.bottom - 4)));
  };
  const underlined = all(".matrix :is(small, span)").filter((number) =>
    number.offsetParent && getComputedStyle(number).textDecorationLine === "underline");
  return {
    seen: seen(one(".cell.pointed")) && seen(arithmetic),
    old: all(".matrix small").every((number) => number.offsetParent),
    underlined: underlined.map((number) => Number(number.textContent)),
    sum: arithmetic.textContent,
    width: document.documentElement.scrollWidth,
  };
})"""


@pytest.mark.parametrize(("width", "height"), [(1024, 768), (390, 844)])
def test_a_sweep_shows_its_cell_its_sum_and_the_old_operands(show, data, width, height):
    page = show("trace", data / "swiss.csv", "--method", "sweep", "--response", "Fertility")
    page.set_viewport_size({"width": width, "height": height})
    sweeps = page.evaluate(IN_SIGHT)
    assert len(sweeps) == 5
    for step in sweeps:
        assert (step["seen"], step["old"], step["width"]) == (True, True, width)
        operands = re.findall(r"[\d.]+", step["sum"].partition("=")[0])
        assert sorted(map(abs, step["underlined"])) == pytest.approx(
            sorted(map(float, operands)), rel=1e-4
        )


def test_a_trace_works_in_a_notebooks_frame(browser):
    page, trouble = browser.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.set_content(conformance.trace("g02eef")._repr_html_())
    frame = page.frame_locator("iframe")
    frame.locator("#forward").click()
    assert frame.locator(".step:visible h2").inner_text().startswith("Reflection 2")
    assert "Reconstructed" in frame.locator(".step:visible .origin").inner_text()
    page.close()
    assert trouble == []


def test_a_document_is_shown_as_tables_with_the_problem_first(show, tmp_path):
    rows = [("a", 0.52, 0.21, 2.48), ("b", 1.3, 0.5, 2.6), (html.escape(NASTY), 0.1, 0.04, 5.2)]
    body = "".join(f"<tr><td>{x}<td>{b:.2f}<td>{se:.2f}<td>{t:.2f}" for x, b, se, t in rows)
    head = "<tr><th rowspan=2>Term<th colspan=3>Sleep<tr><th>B<th>SE<th>t"
    (paper := tmp_path / "paper.html").write_text(
        f"<html><table><caption>Table 1. {html.escape(NASTY)}</caption>{head}{body}</table>"
    )
    page = show("verify", paper, status=1)
    assert page.locator("img").count() == 0
    assert page.locator("h2").first.inner_text() == "Problems"
    assert NASTY in page.inner_text("ol.problems")
    assert page.get_attribute("table.pasted th:has-text('Sleep')", "colspan") == "3"
    assert page.locator("table.pasted mark.FAILED").all_inner_texts() == ["0.10", "0.04", "5.20"]
    page.locator("ol.problems a").last.click()
    assert page.inner_text("mark:target") == "5.20"
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
