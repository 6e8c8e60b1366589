"""The parts of the book that are generated from the chapters' stored results."""

import base64
import re
from typing import Any

from docutils.nodes import make_id
from nbformat import NotebookNode

from eegrep.book import _toc, chapters, verdicts
from eegrep.papers import claims
from eegrep.storage import write_whole

README_BLOCK = re.compile(r"(?<=<!-- results -->\n).*(?=<!-- end of results -->)", re.DOTALL)
Records = list[dict[str, Any]]


def generated() -> dict[str, bytes]:
    """Return the content of each generated file, by its path from the book's root."""
    files, sections, rows, finding = {}, [], [], ""
    for name in chapters.NAMES:
        run = chapters.stored(name)
        results = chapters.results(run)
        if said := _output(run, "finding"):
            finding += "\n" * bool(finding) + said.data["text/markdown"] + "\n"
        if front := _output(run, "front-page"):
            files["book/generated/finding.png"] = base64.b64decode(front.data["image/png"])
        if claims.paper(name):
            sections.append(_section(name, run, results["claims"]))
            rows += _readme_rows(claims.paper(name)["title"], results["claims"])
    lines = [["Main claim", "Paper", "Verdict", "Our result"], ["---"] * 4, *rows]
    table = "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
    readme = (chapters.ROOT / "README.md").read_text("utf-8")
    return files | {
        "book/generated/scorecard.md": "\n".join(sections).encode(),
        "book/generated/finding.md": finding.encode(),
        "README.md": README_BLOCK.sub(lambda _: f"{finding}\n{table}", readme).encode(),
    }


def refresh() -> None:
    """Write the generated files."""
    for name, content in generated().items():
        write_whole(chapters.ROOT / name, content)


def _output(run: NotebookNode, tag: str) -> NotebookNode | None:
    """Return the first output of the cell with this tag."""
    return next((out for cell in run.cells if tag in chapters.tags(cell) for out in cell.outputs), None)


def _main_and_others(records: Records) -> tuple[Records, Records]:
    main = [record for record in records if record["main"]] or records
    return main, [record for record in records if record not in main]


def _link(chapter: str, heading: str) -> str:
    """Return the address of a heading, which may be in the chapter's audit."""
    for page in _toc.family(chapter)[len(_toc.lessons(chapter)) :]:
        if re.search(rf"(?m)^# #+ {re.escape(heading)}$", chapters.path(page, ".py").read_text("utf-8")):
            return f"../notebooks/{page}.html#{make_id(heading)}"
    raise ValueError(
        f"{chapter}.toml has the step {heading!r}, which is no heading of the chapter or its audit"
    )


def _section(name: str, run: NotebookNode, records: Records) -> str:
    main, others = _main_and_others(records)
    links = {step: _link(name, step) for step in {record["step"] for record in records}}
    parts = [f"## {claims.paper(name)['title']}"]
    if assessment := _output(run, "assessment"):
        parts.append(assessment.data["text/markdown"])
    parts.append(verdicts.as_html(main, links))
    if _output(run, "readings"):
        parts.append(f"```{{chapter-figure}} {name} readings\n```")
    if others:
        summary = f"<summary>The other {len(others)} claims</summary>"
        parts.append(f"<details>{summary}{verdicts.as_html(others, links)}</details>")
    if f"audits/{name}" in _toc.PAGES:
        parts.append(f"[The audit](../notebooks/audits/{name}.ipynb) has the full tables, and what we added.")
    return "\n\n".join(parts) + "\n"


def _readme_rows(title: str, records: Records) -> list[list[str]]:
    rows = [[f"**{title}**", "", "", ""]]
    for record in _main_and_others(records)[0]:
        cells = claims.as_row(record)
        over_readings = cells["Ours"].rpartition("; ")[2]
        rows.append([record["text"], cells["Paper"], verdicts.marked(record["verdict"]), over_readings])
    return rows
