// The search page. eegrep_site/theme/_search.py writes SECTIONS.
/* global SECTIONS */
(() => {
  const WORD = /[\p{L}\p{N}\u200c]+/gu, MOST = 40, EXCERPT = 220;
  // Each turns one spelling or ending into another, in the book's words and the reader's alike.
  const FORMS = [
    [/^artif/, "artef"], [/^gray/, "grey"], [/^learned$/, "learnt"], [/([iy])z(e|ing|ation)/, "$1s$2"],
    [/(?<=...)our/, "or"], [/(?<=...)tre(s?)$/, "ter$1"], [/licenc/, "licens"], [/ogue/, "og"], [/ies$/, "y"],
    [/(?<=..[^s])s$/, ""], [/(?<=...)(ing|ed|e)$/, ""], [/(.)\1$/, "$1"],
  ];
  const known = new Map();
  function stem(word) {
    if (!known.has(word)) {
      const plain = word.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "");
      known.set(word, FORMS.reduce((text, [from, to]) => text.replace(from, to), plain));
    }
    return known.get(word);
  }
  const stems = (text) => ` ${(text.match(WORD) ?? []).map(stem).join("  ")} `;
  const count = (part, whole) => whole.split(part).length - 1;

  function ranked(query) {
    const phrase = stems(query), words = phrase.trim().split("  ").map((each) => ` ${each} `);
    const isTerm = (entry) => entry.taught && entry.title.split(", ").some((name) => stems(name) === phrase);
    const taught = SECTIONS.find(isTerm)?.taught.replace(/#$/, "");
    const teaches = SECTIONS.find(({ address }) => address === taught || address.startsWith(`${taught}#`));
    function score(entry, wanted) {
      if (entry === teaches || isTerm(entry)) return entry === teaches ? 200 : 100;
      const title = stems(entry.title), text = stems(entry.text);
      if (!wanted.every((word) => (title + text).includes(word))) return 0;
      const inTitle = wanted.filter((word) => title.includes(word)).length / wanted.length;
      return entry.weight * (1 + 4 * inTitle + 2 * Math.log(1 + count(phrase, text)));
    }
    // If no whole word is found, the last may be only begun.
    for (const wanted of [words, [...words.slice(0, -1), words.at(-1).trimEnd()]]) {
      const found = SECTIONS.map((entry) => [score(entry, wanted), entry]).filter(([each]) => each);
      if (found.length) return [found.sort((a, b) => b[0] - a[0]).map(([, entry]) => entry), wanted];
    }
    return [[], words];
  }

  function add(parent, tag, words = "") {
    return parent.appendChild(Object.assign(document.createElement(tag), { textContent: words }));
  }

  function show(list, entry, wanted) {
    const isWanted = (word) => wanted.some((each) => stems(word).startsWith(each));
    const hits = [...entry.text.matchAll(WORD)].filter(([word]) => isWanted(word));
    const together = hits.find((hit, at) => hits[at + wanted.length - 1]?.index < hit.index + 16 * wanted.length);
    const from = entry.text.lastIndexOf(" ", Math.max(((together ?? hits[0])?.index ?? 0) - 60, 0)) + 1;
    const end = entry.text.indexOf(" ", from + EXCERPT), to = end < 0 ? entry.text.length : end;
    const item = add(list, "li"), [page, anchor] = entry.address.split("#");
    const spelt = new Set([...hits.map(([word]) => word), ...(entry.title.match(WORD) ?? []).filter(isWanted)]);
    add(item, "a", entry.title).href = `${page}?${new URLSearchParams({ find: [...spelt].join(" ") })}#${anchor}`;
    if (entry.page !== entry.title) add(item, "small", entry.page);
    const excerpt = add(item, "p", from ? "… " : "");
    let done = from;
    for (const hit of hits.filter(({ index }) => from <= index && index < to)) {
      excerpt.append(entry.text.slice(done, hit.index));
      add(excerpt, "mark", hit[0]);
      done = hit.index + hit[0].length;
    }
    excerpt.append(entry.text.slice(done, to), end < 0 ? "" : " …");
  }

  const query = new URLSearchParams(location.search).get("q") ?? "", results = document.getElementById("search-results");
  for (const box of document.querySelectorAll("input[name=q]")) box.value = query;
  if (!query.match(WORD)) return;
  const [found, wanted] = ranked(query);
  const counted = found.length > MOST ? `The best ${MOST} of ${found.length} sections` : `Sections found: ${found.length}`;
  add(results, "p", found.length ? counted : "No section has all of these words. Try fewer.").role = "status";
  const list = add(results, "ol");
  for (const entry of found.slice(0, MOST)) show(list, entry, wanted);
})();
