// The slides are one long page, so they can be scrolled and printed with no script. This turns them.
const ON = ["ArrowRight", "ArrowDown", "PageDown", " ", "Enter", "n"], BACK = ["ArrowLeft", "ArrowUp", "PageUp", "Backspace", "p"];
const slides = document.querySelectorAll("section");

function turn(by) {
  const next = Math.round(scrollY / slides[0].offsetHeight) + by;
  slides[Math.min(Math.max(next, 0), slides.length - 1)].scrollIntoView();
}

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (key === "f") document.documentElement.requestFullscreen();
  const isBack = BACK.includes(key) || (event.shiftKey && [" ", "Enter"].includes(key));
  const by = { Home: -Infinity, End: Infinity }[key] ?? (isBack ? -1 : Number(ON.includes(key)));
  if (!by) return;
  event.preventDefault();
  turn(by);
});
addEventListener("click", (event) => {
  if (!event.target.closest("a") && getSelection().isCollapsed) turn(event.clientX < innerWidth / 4 ? -1 : 1);
});
