// The page as a notebook with the reader's work in it; and work whose cell a newer book no longer has.
function leftOver(tasks) {
  const inBook = new Set([...tasks.map((task) => task.id), ...BOOK.pages.flatMap((each) => each.tasks)]);
  const records = saved.ids().filter((id) => !inBook.has(id)).sort().map(saved.get);
  return records.filter((record) => record.page === PAGE).flatMap(({ said, code }) => [said && asComment(said), code]).filter(Boolean);
}

function asComment(prediction) {
  return `My prediction: ${prediction}`.replace(/^/gm, "# ");
}

function showLeftOver(tasks) {
  const pieces = leftOver(tasks);
  if (!pieces.length) return;
  const fold = add(document.querySelector(".bd-article > section"), "details", { class: "left-over tex2jax_ignore mathjax_ignore" });
  add(fold, "summary", {}, "Your work on an earlier version of this page");
  for (const piece of pieces) add(fold, "pre", {}, piece);
}

async function download(tasks) {
  const response = await fetch(new URL(`_static/practice/${PAGE}.ipynb`, ROOT), { cache: "no-cache" });
  const notebook = await response.json();
  for (const cell of notebook.cells.filter((each) => each.metadata.eegrep?.work)) {
    const { code, said } = saved.get(cell.metadata.eegrep.work);
    cell.source = [said && asComment(said), code ?? cell.source.join("")].filter(Boolean).join("\n");
  }
  leftOver(tasks).forEach((source, at) => {
    notebook.cells.push({ id: `earlier-${at}`, cell_type: "raw", metadata: {}, source });
  });
  const file = new Blob([JSON.stringify(notebook, null, 1)], { type: "application/x-ipynb+json" });
  const link = add(document.body, "a", { href: URL.createObjectURL(file), download: `my_${PAGE.split("/").pop()}.ipynb` });
  link.click();
  link.remove();
}
