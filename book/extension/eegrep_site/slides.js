// The slides are one long page, so they can be scrolled and printed with no script. This turns them.
const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const slides = document.querySelectorAll("section");

function turn(by) {
  const next = Math.round(scrollY / slides[0].offsetHeight) + by;
  slides[next]?.scrollIntoView();
}

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key.toLowerCase() === "f") document.documentElement.requestFullscreen();
  if (!(event.key in STEPS)) return;
  event.preventDefault();
  turn(STEPS[event.key]);
});
addEventListener("click", (event) => {
  if (!event.target.closest("a") && getSelection().isCollapsed) turn(event.clientX < innerWidth / 4 ? -1 : 1);
});
