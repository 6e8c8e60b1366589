// Keep the reader's place: in the contents, among the folds, at a word that was sought, on paper and under a swipe.
(() => {
  const root = document.documentElement, article = document.querySelector(".bd-article");
  const folds = () => [...document.querySelectorAll(".bd-article details")];

  function followScrolling(contents) {
    // The theme marks a heading only as it passes the top. It looks for this id before the page is ready.
    contents.removeAttribute("id");
    addEventListener("DOMContentLoaded", () => (contents.id = "pst-page-toc-nav"));
    const links = [...contents.querySelectorAll("a")];
    const top = (link) => document.getElementById(decodeURIComponent(link.hash.slice(1)))?.getBoundingClientRect().top;
    function mark() {
      const isAtEnd = scrollY > 0 && scrollY + innerHeight >= root.scrollHeight - 2;
      const chosen = links.find((link) => link.hash === location.hash && top(link) >= 0 && (isAtEnd || top(link) < 150));
      const here = chosen ?? links.findLast((link) => top(link) < (isAtEnd ? innerHeight : innerHeight / 4));
      for (const link of links) {
        link.classList.toggle("active", link === here);
        link.parentElement.classList.toggle("active", link.parentElement.contains(here ?? null));
        link.ariaCurrent = link === here ? "true" : null;
      }
    }
    addEventListener("scroll", mark, { passive: true });
    new ResizeObserver(mark).observe(article);
    contents.addEventListener("click", (event) => event.target.closest("a")?.closest("dialog")?.close());
  }

  function rememberFolds() {
    const save = () => history.replaceState({ ...history.state, open: folds().map((fold) => fold.open) }, "");
    history.state?.open?.forEach((isOpen, at) => isOpen && folds()[at]?.setAttribute("open", ""));
    article.addEventListener("toggle", save, { capture: true });
    addEventListener("hashchange", save);
  }

  function markWords(words, part) {
    const pattern = new RegExp(`(?<![\\p{L}\\p{N}])(${words.join("|")})(?![\\p{L}\\p{N}])`, "u");
    const walker = document.createTreeWalker(part, NodeFilter.SHOW_TEXT), texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts) {
      const parent = text.parentElement, pieces = text.data.split(pattern);
      if (pieces.length < 2 || parent.closest("section, tr[id^=term-]") !== part) continue;
      if (parent.closest("pre, .math, .practice, .live, script, style, figure, table.results")) continue;
      const marked = (piece) => Object.assign(document.createElement("mark"), { textContent: piece });
      text.replaceWith(...pieces.map((piece, at) => (at % 2 ? marked(piece) : piece)));
    }
    const first = part.querySelector("mark");
    for (let fold = first; (fold = fold?.parentElement.closest("details")); ) fold.open = true;
    if (history.state?.hasArrived) return; // after Back or a reload, the browser knows better
    // Formulas and fonts move the text as they load.
    addEventListener("load", async () => {
      await Promise.all([document.fonts.ready, window.MathJax?.startup?.promise]);
      const isNear = !first || first.getBoundingClientRect().top - part.getBoundingClientRect().top < innerHeight / 2;
      (isNear ? part : first).scrollIntoView({ block: isNear ? "start" : "center", behavior: "instant" });
      history.replaceState({ ...history.state, hasArrived: true }, "");
    });
  }

  // On paper the page is light, and has all that is folded but the code behind a figure.
  let before;
  const charts = () => article.querySelectorAll(".live svg");
  function forPaper(isPrinting) {
    if (isPrinting && !before) {
      before = { theme: root.dataset.theme, closed: folds().filter((fold) => !fold.open && !fold.matches(".code")) };
      root.dataset.theme = "light";
      for (const fold of before.closed) if (!fold.closest(".question")) fold.open = true;
      for (const image of document.images) image.loading = "eager";
      // Live figures are drawn in the screen's pixels, and paper is narrower.
      for (const svg of charts()) svg.setAttribute("viewBox", `0 0 ${svg.clientWidth} ${svg.clientHeight}`);
    } else if (!isPrinting && before) {
      root.dataset.theme = before.theme;
      for (const fold of before.closed) fold.open = false;
      for (const svg of charts()) svg.removeAttribute("viewBox");
      before = undefined;
    }
  }

  // A slider jumps to a finger at once. If that finger then scrolls the page, put the slider back.
  function undoSwipes() {
    let slider, value;
    article.addEventListener("pointerdown", ({ target }) => ([slider, value] = [target.closest("[type=range]"), target.value]));
    article.addEventListener("pointercancel", () => {
      if (!slider || slider.value === value) return;
      slider.value = value;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    });
  }

  if (!article) return; // the search page has none
  const contents = document.getElementById("pst-page-toc-nav");
  if (contents) followScrolling(contents);
  rememberFolds();
  undoSwipes();
  // The theme lets the keyboard scroll wide code, but measures only what is in sight as the page loads.
  article.addEventListener("toggle", ({ target }) => {
    for (const code of target.querySelectorAll("pre")) if (code.scrollWidth > code.clientWidth) code.tabIndex = 0;
  }, { capture: true });
  const words = new URLSearchParams(location.search).get("find")?.match(/[\p{L}\p{N}]+/gu);
  const part = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (words && part) markWords(words, part);
  addEventListener("beforeprint", () => forPaper(true));
  addEventListener("afterprint", () => forPaper(false));
  matchMedia("print").addEventListener("change", (event) => forPaper(event.matches));
  // A slider's hidden frames would load only when shown, and so flicker.
  for (const explorer of document.querySelectorAll(".explorer")) {
    const frames = [...explorer.querySelectorAll("img")];
    const watcher = new IntersectionObserver(([seen]) => {
      if (seen.isIntersecting && scrollY) for (const frame of frames) frame.loading = "eager";
    });
    watcher.observe(explorer);
    explorer.addEventListener("focusin", () => frames.forEach((frame) => (frame.loading = "eager")));
  }
})();
