"use strict";
const steps = [...document.querySelectorAll(".step")];
const [back, menu, forward] = document.querySelector("nav").children;

function show(wanted) {
  const now = Math.max(0, Math.min(steps.length - 1, wanted || 0));
  steps.forEach((step, i) => { step.hidden = i !== now; });
  menu.selectedIndex = now;
  back.disabled = now === 0;
  forward.disabled = now === steps.length - 1;
  history.replaceState(null, "", `#${now + 1}`);
}

function point(event) {
  const cell = event.target.closest("[data-lines]");
  if (!cell) return;
  document.querySelectorAll(".pointed").forEach((each) => each.classList.remove("pointed"));
  cell.classList.add("pointed");
  const lines = cell.dataset.lines.split(" ");
  for (const line of cell.closest(".step").querySelectorAll("[data-line]")) {
    line.classList.toggle("pointed", lines.includes(line.dataset.line));
  }
}

steps.forEach((step, i) => {
  const flag = step.querySelector(".alert") ? " (differs from the publication)" : "";
  menu.add(new Option(`${i + 1}. ${step.querySelector("h2").textContent}${flag}`));
});
back.onclick = () => show(menu.selectedIndex - 1);
forward.onclick = () => show(menu.selectedIndex + 1);
menu.onchange = () => show(menu.selectedIndex);
document.onkeydown = (event) => {
  const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!move || event.altKey || event.metaKey || event.ctrlKey) return;
  event.preventDefault();
  show(menu.selectedIndex + move);
};
document.onmouseover = document.onclick = point;
window.onhashchange = () => show(Number(location.hash.slice(1)) - 1);
document.querySelector("nav").hidden = false;
window.onhashchange();
