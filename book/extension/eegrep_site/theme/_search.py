"""An index with an entry for each section and each term of the glossary. search.js looks things up in it."""

import json
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from eegrep_site.theme import glossary

UNREAD = (nodes.section, nodes.title, nodes.literal_block, nodes.raw, nodes.math_block, nodes.comment)
ASIDES = re.compile(r"Further reading|Summary|Check your|Appendix")
_entries: dict[str, list[dict[str, Any]]] = {}


def gather(app: Sphinx, page: nodes.document, name: str) -> None:
    sections = list(page.findall(nodes.section))
    if name == glossary.PAGE:
        _entries[name] = [_term(row) for body in page.findall(nodes.tbody) for row in body.findall(nodes.row)]
        return
    is_taught = name.startswith("notebooks/") and "/audits/" not in name
    _entries[name] = [
        {
            "address": f"{name}.html#{section['ids'][0]}",
            "page": sections[0][0].astext(),
            "title": section[0].astext(),
            "text": " ".join("".join(_words(section)).split()),
            "weight": (1 if is_taught else 0.7 if name.count("/") == 1 else 0.4)
            * (0.5 if ASIDES.match(section[0].astext()) else 1),
        }
        for section in sections
    ]


def write(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html":
        listed = [entry for name in sorted(_entries) for entry in _entries[name]]
        # A script, since a page that is opened from a file may fetch nothing else.
        text = f"const SECTIONS = {json.dumps(listed, ensure_ascii=False)};\n"
        Path(app.outdir, "_static/sections.js").write_text(text, "utf-8")


def _words(parent: nodes.Element) -> Iterator[str]:
    for node in parent.children:
        if isinstance(node, nodes.math):
            yield "…" if "\\" in node.astext() else re.sub("[{}]", "", node.astext())
        elif isinstance(node, nodes.Text):
            yield node.astext()
        elif isinstance(node, nodes.Element) and not isinstance(node, UNREAD):
            yield from _words(node)
            yield "" if isinstance(node, nodes.Inline) else " "


def _term(row: nodes.row) -> dict[str, Any]:
    names, meaning, place, persian = (cell for cell in row.findall(nodes.entry))
    link = next(place.findall(nodes.reference))["refuri"]
    return {
        "address": f"{glossary.PAGE}.html#{row['ids'][0]}",
        "page": "Glossary",
        "title": names.astext(),
        "text": f"{meaning.astext()} {persian.astext()}".strip(),
        "weight": 0.6,
        "taught": posixpath.normpath(posixpath.join(posixpath.dirname(glossary.PAGE), link)),
    }
