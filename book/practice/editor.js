// A box for code. It is a plain text area until Prism Code Editor has loaded, and stays one if that cannot be had.
let editorLibrary;

async function loadEditor() {
  const folder = new URL(BOOK.editor, ROOT).href;
  const style = add(document.head, "link", { rel: "stylesheet", href: `${folder}layout.css` });
  const styled = new Promise((resolve, reject) => Object.assign(style, { onload: resolve, onerror: reject }));
  const files = ["index", "extensions/commands/index", "prism/languages/python", "languages/python"];
  const [core, commands] = await Promise.all([...files.map((file) => import(`${folder}${file}.js`)), styled]);
  commands.setIgnoreTab(true); // Tab always leaves the editor
  return { ...core, ...commands };
}

function codeBox(parent, label, value, changed) {
  const frame = add(parent, "div", { class: "editor" });
  let area = add(frame, "textarea", { wrap: "off" }), rich;

  function equip() {
    const keys = "Shift+Enter runs it. Tab leaves it.";
    const attributes = { "aria-label": label, "aria-description": keys, spellcheck: false, autocapitalize: "off", autocorrect: "off" };
    for (const [name, setting] of Object.entries(attributes)) area.setAttribute(name, setting);
  }
  function set(code) {
    if (rich) rich.setOptions({ value: code });
    else if (area.value !== code) area.value = code;
    if (!rich) area.rows = code.split("\n").length + 1;
  }
  equip();
  set(value);
  area.addEventListener("input", () => changed(area.value));

  if (BOOK.editor && IS_SERVED) {
    (editorLibrary ??= loadEditor().catch(() => null)).then((library) => {
      if (!library) return;
      const plain = area, commands = library.editorCommands(library.defaultKeymap, []);
      const options = { language: "python", value: plain.value, tabSize: 4, wordWrap: true };
      rich = library.createEditor(frame, options, commands, library.editHistory());
      rich.on("update", changed);
      area = rich.textarea;
      equip();
      area.setSelectionRange(plain.selectionStart, plain.selectionEnd);
      if (document.activeElement === plain) area.focus();
      plain.remove();
    });
  }
  return { frame, set, get: () => area.value, focus: () => area.focus() };
}
