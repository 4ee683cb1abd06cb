"use strict";
const steps = [...document.querySelectorAll(".step")];
const listings = [...document.querySelectorAll(".listing")];
const [back, menu, forward, guess, enlarge, detail, subscript, about, arithmetic] = [
  "back", "steps", "forward", "guess", "enlarge", "detail", "subscript", "about", "arithmetic",
].map((id) => document.getElementById(id));
let now = 0;

const all = (selector) => [...steps[now].querySelectorAll(selector)];
const one = (selector) => steps[now].querySelector(selector);
const asking = () => steps[now].classList.contains("asking");
const overflows = (pane) =>
  pane.scrollHeight > pane.clientHeight + 1 || pane.scrollWidth > pane.clientWidth + 1;

function show(wanted, hideAnswer = guess.checked) {
  const focused = document.activeElement, wasInside = steps[now].contains(focused);
  now = Math.max(0, Math.min(steps.length - 1, wanted || 0));
  const step = steps[now], listing = listings[step.dataset.listing];
  steps.forEach((section) => { section.hidden = section !== step; });
  listings.forEach((block) => { block.hidden = block !== listing; });
  step.classList.toggle("asking", hideAnswer && step.classList.contains("choice"));
  one(".how")?.append(listing);
  one(".work").append(detail);
  detail.hidden = !one(".cell");
  listSteps();
  back.disabled = now === 0;
  forward.disabled = now === steps.length - 1 && !asking();
  const chosen = asking() ? undefined : one(".cell.chosen");
  const cell = chosen ?? one(".defect") ?? all(".matrix [data-arithmetic]").at(-1) ?? one(".cell");
  point(cell);
  scrollTo(0, 0);
  arrange();
  // An element that is hidden or disabled loses the focus, so it is passed on.
  if (wasInside) (cell ?? step).focus({ preventScroll: true });
  else if (focused.disabled) (focused === back ? forward : back).focus();
  if (window === top) history.replaceState(null, "", `#${now + 1}`);
}

// While answers are hidden, the titles of later steps would give them away.
function listSteps() {
  const runs = [];
  steps.forEach((step, i) => {
    if (i === 0 || steps[i - 1].classList.contains("result")) {
      runs.push(Object.assign(document.createElement("optgroup"), { label: step.dataset.run }));
    }
    const known = !guess.checked || i <= now;
    const flagged = step.querySelector(".alert") && !step.classList.contains("asking");
    const title = step.querySelector("h2").textContent + (flagged ? " (!)" : "");
    runs.at(-1).append(new Option(`${i + 1} of ${steps.length}${known ? `. ${title}` : ""}`));
  });
  menu.replaceChildren(...runs);
  menu.selectedIndex = now;
}

// Make the type smaller, and then the cells tighter, until a pane needs no scrolling. The old values
// take only height, so they are dropped only if that is lacking. A pane that is too wide scrolls.
function fit(pane) {
  pane.classList.remove("wide");
  const smallest = innerWidth < 700 ? 10 : 9;
  for (const [dense, brief, least] of [[false, false, 13], [true, false, 11], [true, true, smallest]]) {
    pane.classList.toggle("dense", dense);
    pane.classList.toggle("brief", brief && pane.scrollHeight > pane.clientHeight + 1);
    for (let size = 18; size >= least; size -= 1) {
      pane.style.fontSize = `${size}px`;
      if (!overflows(pane)) return;
    }
  }
  pane.classList.toggle("wide", pane.scrollWidth > pane.clientWidth + 1);
}

// Fit the panes, and scroll the matrix to the cell that is explained.
function arrange() {
  all(".pane").forEach(fit);
  const pane = one(".pane"), cell = one(".cell.pointed");
  if (!cell) return;
  pane.scrollTo(0, 0);
  const outer = pane.getBoundingClientRect(), inner = cell.getBoundingClientRect();
  pane.scrollTo(inner.right - outer.left - pane.clientWidth + 2, inner.bottom - outer.top - pane.clientHeight + 2);
}

function point(cell) {
  if (!cell || (asking() && cell.matches(".candidate:not(.given)"))) return;
  const data = cell.dataset, uses = data.uses?.split(" ") ?? [], lines = data.lines?.split(" ") ?? [];
  const formula = all(".formulae tr")[data.formula];
  for (const element of all(".pointed, .used")) element.classList.remove("pointed", "used");
  for (const element of all('[tabindex="0"]')) element.tabIndex = -1;
  cell.tabIndex = 0;
  for (const element of [cell, formula, ...lines.map((line) => one(`[data-line="${line}"]`))]) {
    element?.classList.add("pointed");
  }
  for (const at of uses) one(`[data-at="${at}"]`)?.classList.add("used");
  subscript.textContent = data.subscript ?? "";
  about.textContent = data.about;
  arithmetic.textContent = data.arithmetic ?? "";
}

// The cell that an arrow key leads to. Up and down also pass between tables, and to the candidates.
function neighbour(cell, across, down) {
  const cells = all(asking() ? ".matrix .cell" : ".cell");
  if (across || !cell.closest("tr")) return cells[cells.indexOf(cell) + across + down];
  const ahead = down > 0 ? cells.slice(cells.indexOf(cell) + 1) : cells.slice(0, cells.indexOf(cell)).reverse();
  const table = cell.closest("table");
  return ahead.find((other) => other.closest("table") !== table || other.cellIndex === cell.cellIndex);
}

const next = () => (asking() ? show(now, false) : now < steps.length - 1 && show(now + 1));
const previous = () => show(now - 1);

function press(event) {
  if (event.altKey || event.metaKey || event.ctrlKey) return;
  const cell = event.target.closest(".cell");
  const arrow = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
  const turn = { ArrowLeft: previous, PageUp: previous, ArrowRight: next, PageDown: next }[event.key];
  if (cell && arrow) neighbour(cell, ...arrow)?.focus();
  else if (cell && event.key === "Escape") cell.blur();
  else if (turn) turn();
  else return;
  event.preventDefault();
}

back.onclick = previous;
forward.onclick = next;
menu.onchange = () => show(menu.selectedIndex);
guess.onchange = () => show(now);
enlarge.hidden = window === top || !document.fullscreenEnabled;
enlarge.onclick = () =>
  document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen();
document.onkeydown = press;
// A click gives a cell the focus, and a cell that has the focus is held while the pointer moves.
const follow = (event) => point(event.target.closest(".cell:not(.pointed)"));
document.addEventListener("focusin", follow);
document.onmousemove = (event) => document.activeElement.matches(".cell") || follow(event);
window.onresize = arrange;
window.onhashchange = () => show(Number(location.hash.slice(1)) - 1);
document.body.classList.add("stepping");
document.querySelector("nav").hidden = false;
window.onhashchange();
