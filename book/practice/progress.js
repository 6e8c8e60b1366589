// What is done and where to go on, in the menu and on the front page.
function showProgress() {
  const address = ({ page }) => new URL(`${page}.html`, ROOT).href;
  const links = [...document.querySelectorAll(".bd-docs-nav a, .chapter-cards a")];
  const marks = BOOK.pages.map((each) =>
    links
      .filter((link) => link.href.split("#")[0] === address(each))
      .map((link) => add(link.querySelector("small") ?? link, "span", { class: "progress-mark", role: "img", hidden: "" })),
  );
  const homes = [document.querySelector(".bd-sidenav__home-link"), document.querySelector(".bd-article h1")];
  const signposts = homes.slice(0, PAGE === BOOK.front ? 2 : 1).filter(Boolean).map((home) => {
    const line = add(home.parentElement, "p", { class: "go-on", hidden: "" });
    home.after(line);
    return line;
  });

  saved.watch(() => {
    const pages = BOOK.pages.map((each) => {
      const records = each.tasks.map(saved.get), done = records.filter((record) => record.done).length;
      return { ...each, done, left: records.length - done, time: Math.max(...records.map((record) => record.time ?? 0)) };
    });
    pages.forEach(({ done, left }, at) => {
      for (const mark of marks[at]) {
        mark.hidden = !done;
        mark.textContent = left ? `${done}/${done + left}` : "✓";
        mark.setAttribute("aria-label", `${done} of ${done + left} done`);
      }
    });
    const time = Math.max(...pages.map((each) => each.time)), latest = pages.findIndex((each) => each.time === time);
    const next = [...pages.slice(latest), ...pages].find((each) => each.left);
    for (const line of signposts) {
      line.hidden = !time;
      line.replaceChildren(next ? "Go on with " : "You have done every exercise and question.");
      if (next && time) add(line, "a", { href: address(next) }, next.title);
    }
  });
}
