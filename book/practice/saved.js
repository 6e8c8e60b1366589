// The reader's work, in this browser alone. book/contributing.md has the format, which later books must read.
const saved = (() => {
  const PREFIX = "eegrep:1:", unsaved = new Map(); // where storage is blocked or full, work lasts as long as the page
  let works = true;

  function attempt(act) {
    try {
      return act();
    } catch {
      works = false;
    }
  }
  attempt(() => {
    localStorage.setItem(`${PREFIX}trial`, "{}");
    localStorage.removeItem(`${PREFIX}trial`);
  });

  function get(id) {
    const text = unsaved.get(id) ?? attempt(() => localStorage.getItem(PREFIX + id));
    try {
      return JSON.parse(text) ?? {};
    } catch {
      return {};
    }
  }

  function set(id, changes) {
    unsaved.set(id, JSON.stringify({ ...get(id), ...changes, page: PAGE, time: Date.now() }));
    attempt(() => {
      localStorage.setItem(PREFIX + id, unsaved.get(id));
      unsaved.delete(id);
    });
    dispatchEvent(new Event("eegrep:saved"));
  }

  function ids() {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    return keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  }

  // Call `show` now, and whenever this page or another has saved something.
  function watch(show) {
    for (const type of ["eegrep:saved", "storage", "pageshow"]) addEventListener(type, show);
    show();
  }

  // A line that appears if the reader's work is not being kept.
  function warning(parent) {
    const line = add(parent, "p", { class: "notice" }, "This browser is not saving your work, so it will be gone when you leave the page.");
    watch(() => (line.hidden = works));
  }

  return { get, set, ids, watch, warning, works: () => works };
})();
