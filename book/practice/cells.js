// An editor with its buttons and its output. eegrep_site/_tasks.py describes a task.
const NOT_SERVED = "Run, Check and Download do not work from a file. Open the site with this command: eegrep serve";
const ENDINGS = {
  stopped: () => "Stopped. Your code is as you left it.",
  crashed: () => "Python gave up, perhaps on an endless recursion or a huge array. Your code is as you left it.",
  failed: (why) => `Python could not be loaded: ${why}. You can try again, read on, or download your work.`,
};

// The cells above a task, for the runner, which takes each name from the last cell that makes it. A check has the
// book's own cells last, so that playing with one cannot fail a right answer.
function cellsAbove(task, tasks, isCheck) {
  return tasks.slice(0, tasks.indexOf(task)).flatMap(({ kind, id, name, source = "", absent }) => {
    const { code, passed } = id ? saved.get(id) : {};
    if (kind === "exercise") {
      const draft = code && !passed ? [{ source: code, title: `your ${name}` }] : []; // for the helpers in it
      const note = `This used the book's ${name}, since yours has not passed its check yet.`;
      return [...draft, passed ? { source: passed, title: `your ${name}` } : { source, note }];
    }
    if (kind !== "play" || (code ?? source) === source) return [{ source, absent }];
    const changed = { source: code, title: `your cell with ${name}`, note: `This used your changes to the cell with ${name}, above.` };
    const note = `This used the book's cell with ${name}, since yours does not make all that was needed.`;
    return isCheck ? [changed, { source }] : [{ source, note }, changed];
  });
}

function showIn(output, message) {
  const { kind, text } = message, last = output.lastElementChild;
  if (kind === "text" && last?.className === "text") last.append(text);
  else if (kind === "text" || kind === "error") add(output, "pre", { class: kind, tabindex: 0 }, text);
  else if (kind === "note") add(output, "p", { class: kind }, text);
  else if (kind === "line") drawLines(output, message);
  else if (kind === "image") drawImage(output, message);
}

function workbench(parent, task, tasks) {
  const { id, name, start, check } = task, codeNow = () => saved.get(id).code ?? start;
  const label = { exercise: `Your ${name}`, play: `The cell with ${name}`, prediction: "Code to test your prediction" }[task.kind];
  const bench = add(parent, "div", { class: "bench", role: "group", "aria-label": label });
  const editor = codeBox(bench, label, codeNow(), (code) => code !== codeNow() && saved.set(id, { code }));
  const bar = add(bench, "div", { class: "buttons" });
  const button = (home, words, act, style = "") => {
    const made = add(home, "button", { type: "button", class: style }, words);
    made.addEventListener("click", act);
    return made;
  };
  const runButton = button(bar, "Run", () => run(false), check ? "" : "main");
  if (check) button(bar, "Check", () => run(true), "main");
  const stop = button(bar, "Stop", python.stop), tick = add(bar, "span", { class: "tick" }), more = add(bar, "span", { class: "more" });
  const undo = button(more, "Undo reset", () => setAside(saved.get(id).undo), "quiet");
  const reset = button(more, "Reset", () => codeNow() !== start && setAside({}), "quiet");
  const fetchIt = () => download(tasks).catch(() => say("The notebook could not be fetched. Try again."));
  button(more, "Download", () => (IS_SERVED ? fetchIt() : status.replaceChildren(NOT_SERVED)), "quiet");
  add(more, "a", { href: new URL("book/start.html#in-the-page", ROOT) }, "Help");
  const progress = add(bench, "progress", { max: BOOK.bytes, "aria-label": "Python, as it loads" });
  const status = add(bench, "p", { class: "notice", role: "status" }, IS_SERVED ? BOOK.outside : NOT_SERVED);
  if (task.kind !== "prediction") saved.warning(bench);
  const output = add(bench, "div", { class: "result", role: "log", "aria-label": "Output" });
  stop.hidden = progress.hidden = true;
  if (!IS_SERVED) for (const each of bar.querySelectorAll(":scope > button")) each.title = NOT_SERVED;

  function say(words) {
    if (status.textContent !== words) status.textContent = words; // or a screen reader would repeat it
  }

  // Put other work in the editor. What was there is kept, so neither a reset nor its undoing loses anything.
  function setAside({ code, passed }) {
    const before = codeNow() === start ? undefined : { code: codeNow(), passed: saved.get(id).passed };
    saved.set(id, { code, passed, undo: before, ...(check && { done: Boolean(passed) }) });
    output.replaceChildren();
    reset.focus();
  }

  function run(isCheck) {
    if (!IS_SERVED) return status.replaceChildren(NOT_SERVED);
    if (!stop.hidden) return;
    const code = editor.get();
    let slow, example = /^def /m.test(code) && name ? `print(${name}(…))` : "print(…)";
    stop.hidden = false;
    python.run({ code, above: cellsAbove(task, tasks, isCheck), ...(isCheck && { name, check }) }, (message) => {
      const { kind, ok, bytes } = message;
      progress.hidden = kind !== "loading";
      if (kind === "loading") {
        progress.value = bytes;
        say(bytes < 0.95 * BOOK.bytes ? `Loading Python, ${Math.round(BOOK.bytes / 1e6)} MB…` : "Starting Python…");
      } else if (kind === "ready") {
        output.replaceChildren(); // only now: if Python does not load, the book's own output stays
        output.classList.remove("passed");
        say("Running…");
        slow = setTimeout(say, 5000, "Still running. If a loop never ends, press Stop.");
      } else if (kind === "example") example = message.text;
      else if (kind !== "ended" && !ENDINGS[kind]) showIn(output, message);
      else {
        if (document.activeElement === stop) runButton.focus();
        stop.hidden = true;
        clearTimeout(slow);
        const isSilent = ok && !output.querySelector(":scope > :not(.note)");
        const advice = `${check ? "Press Check, or" : "To look,"} add a line such as ${example}`;
        say(ENDINGS[kind]?.(message.text) ?? (isSilent ? `It ran, and showed nothing. ${advice}` : ""));
        output.classList.toggle("passed", Boolean(isCheck && ok));
        if (isCheck && ok) saved.set(id, { passed: code, done: true });
      }
    });
  }

  editor.frame.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    run(Boolean(check) && !event.shiftKey);
  }, { capture: true });
  saved.watch(() => {
    const record = saved.get(id);
    editor.set(codeNow());
    tick.hidden = !record.passed;
    tick.textContent = record.passed === codeNow() ? "✓ Solved" : "Solved earlier";
    undo.hidden = !record.undo;
  });
  return { editor, output };
}

// A cell to play with stays as the book prints it until the reader asks for it.
function offerToPlay(root, task, tasks) {
  const open = add(root, "button", { type: "button", class: "quiet open" }, "Edit and run");
  const printed = root.previousElementSibling;
  function takeOver() {
    printed.classList.add("played");
    open.remove();
    return workbench(root, task, tasks);
  }
  open.addEventListener("click", () => {
    const { editor, output } = takeOver();
    for (const each of printed.querySelectorAll(".cell_output pre")) showIn(output, { kind: "text", text: each.textContent });
    editor.focus();
  });
  if (task.open || (saved.get(task.id).code ?? task.start) !== task.start) takeOver();
}

function equipCells() {
  const roots = [...document.querySelectorAll(".practice")], tasks = roots.map((root) => JSON.parse(root.dataset.task));
  tasks.forEach((task, at) => {
    const root = roots[at];
    if (task.kind === "exercise") workbench(root, task, tasks);
    if (task.kind === "play") offerToPlay(root, task, tasks);
    if (task.kind === "prediction") {
      const afterwards = askFirst(root, task);
      afterwards.append(...root.querySelectorAll(".elsewhere"));
      if (task.start) workbench(afterwards, task, tasks);
    }
  });
  if (tasks.length) showLeftOver(tasks);
}
