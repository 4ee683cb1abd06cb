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
  now = Math.max(0, Math.min(steps.length - 1, wanted || 0));
  const step = steps[now], listing = listings[step.dataset.listing];
  steps.forEach((section) => { section.hidden = section !== step; });
  listings.forEach((block) => { block.hidden = block !== listing; });
  step.classList.toggle("asking", hideAnswer && step.classList.contains("choice"));
  step.querySelector(".how").append(listing);
  step.querySelector(".work").append(detail);
  listSteps();
  back.disabled = now === 0;
  forward.disabled = now === steps.length - 1 && !asking();
  all(".pane").forEach(fit);
  const chosen = asking() ? undefined : one(".cell.chosen");
  point(chosen ?? one(".defect") ?? all(".matrix [data-arithmetic]").at(-1) ?? one(".cell"));
  const pane = step.querySelector(".pane");
  pane.scrollTop = chosen ? chosen.offsetTop - pane.clientHeight / 2 : 0;
  if (window === top) history.replaceState(null, "", `#${now + 1}`);
}

// While answers are hidden, the titles of later steps would give them away.
function listSteps() {
  menu.replaceChildren(...steps.map((step, i) => {
    const known = !guess.checked || i <= now;
    const flagged = step.querySelector(".alert") && !step.classList.contains("asking");
    const title = step.querySelector("h2").textContent + (flagged ? " (!)" : "");
    return new Option(`${i + 1} of ${steps.length}${known ? `. ${title}` : ""}`);
  }));
  menu.selectedIndex = now;
}

// Make the type smaller, and then drop the old values, until a pane needs no scrolling.
function fit(pane) {
  for (const [dense, smallest] of [[false, 12], [true, 9]]) {
    pane.classList.toggle("dense", dense);
    for (let size = 18; size >= smallest; size -= 1) {
      pane.style.fontSize = `${size}px`;
      if (!overflows(pane)) return;
    }
  }
}

function point(cell) {
  if (!cell || (asking() && cell.classList.contains("candidate"))) return;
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
for (const kind of ["mousemove", "focusin"]) {
  document.addEventListener(kind, (event) => point(event.target.closest(".cell:not(.pointed)")));
}
window.onresize = () => all(".pane").forEach(fit);
window.onhashchange = () => show(Number(location.hash.slice(1)) - 1);
document.body.classList.add("stepping");
document.querySelector("nav").hidden = detail.hidden = false;
window.onhashchange();
