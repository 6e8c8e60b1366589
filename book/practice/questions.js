// A question's choices are folds, which work with no script. This remembers and colours those that were opened.
function keepQuestions() {
  const ids = BOOK.pages.find((each) => each.page === PAGE)?.tasks.filter((id) => id.startsWith("question:")) ?? [];
  document.querySelectorAll(".box.question").forEach((box, at) => {
    for (const choice of box.querySelectorAll("details")) {
      const words = choice.querySelector("summary").textContent, opened = () => saved.get(ids[at]).chose ?? [];
      const isRight = choice.querySelector("p > strong").textContent === "Yes.";
      choice.classList.add(isRight ? "right" : "wrong");
      choice.open ||= opened().includes(words);
      choice.addEventListener("toggle", () => {
        if (!choice.open || opened().includes(words)) return;
        saved.set(ids[at], { chose: [...opened(), words], ...(isRight && { done: true }) });
      });
    }
  });
}

// Our answer, and the editor in which to try it, wait for the reader's prediction.
function askFirst(root, { id }) {
  const answer = root.nextElementSibling, label = add(root, "label", { class: "guess" }, "Your prediction");
  const guess = add(label, "textarea", { rows: 2, placeholder: "A few words will do, even “no idea”." });
  const bar = add(root, "div", { class: "buttons" }), keep = add(bar, "button", { type: "button", class: "main" }, "Keep my prediction");
  const status = add(bar, "span", { role: "status" });
  saved.warning(root);
  const afterwards = add(root, "div");

  guess.addEventListener("input", () => saved.set(id, { said: guess.value }));
  keep.addEventListener("click", () => {
    const isMade = Boolean(guess.value.trim());
    if (isMade) saved.set(id, { said: guess.value, done: true });
    status.textContent = isMade ? "Kept. Our answer is below." : "Write your guess first.";
    guess.focus(); // the button may have gone
  });
  saved.watch(() => {
    const { said = "", done = false } = saved.get(id), waits = !done && saved.works();
    if (guess.value !== said) guess.value = said;
    keep.hidden = done;
    afterwards.hidden = waits;
    answer.classList.toggle("waiting", waits);
  });
  return afterwards;
}
