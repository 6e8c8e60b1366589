"""Parts of a chapter, for its lab and its slides. Those find their cells by `_labels`, not by words."""

import ast
import base64
import html
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import TypeVar

from nbformat import NotebookNode
from PIL import Image

from eegrep.book import chapters

Part = TypeVar("Part")
STATEMENT = re.compile(r"> \*\*Exercise (\d+)")
INLINE_PICTURE = re.compile(r'<img src="data:image/\w+;base64,([^"]*)" alt="([^"]*)"(?![^>]* hidden>)')


@dataclass(frozen=True)
class Exercise:
    """A statement, and the cells that follow it: a solution and its check, an answer, or all three."""

    statement: str
    cells: list[NotebookNode]


def exercises(notebook: NotebookNode) -> dict[int, Exercise]:
    """Return a chapter's exercises by their numbers."""
    found = {}
    for at, cell in enumerate(notebook.cells):
        last = _blocks(cell.source)[-1] if cell.cell_type == "markdown" else ""
        if numbered := STATEMENT.match(last):
            own = takewhile(
                lambda each: {"solution", "check", "answer"} & set(chapters.tags(each)),
                notebook.cells[at + 1 :],
            )
            found[int(numbered[1])] = Exercise(last, list(own))
    return found


def quotation(notebook: NotebookNode, words: str) -> str:
    """Return the block of prose that holds the words, or all the blocks of "first words ... last words"."""
    blocks = [
        each for cell in notebook.cells if cell.cell_type == "markdown" for each in _blocks(cell.source)
    ]
    ends = [_only(range(len(blocks)), blocks.__getitem__, each, "paragraph") for each in words.split(" ... ")]
    if ends[0] > ends[-1]:
        raise ValueError("its last words come before its first")
    return "\n\n".join(blocks[ends[0] : ends[-1] + 1])


def code_cell(notebook: NotebookNode, words: str) -> NotebookNode:
    """Return the code cell that holds the words."""
    return _only(_code(notebook), lambda cell: cell.source, words, "code cell")


def definition(notebook: NotebookNode, name: str) -> str:
    """Return the first top-level function, assignment or import that makes a name."""
    for cell in _code(notebook):
        for node in ast.parse(cell.source).body:
            if name in _names_made(node):
                first = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])
                return "\n".join(cell.source.splitlines()[first - 1 : node.end_lineno])
    raise ValueError(f"the chapter does not define {name}")


def picture(stored: NotebookNode, words: str) -> tuple[str, str]:
    """Return the PNG, in base64, and the alt text of the figure whose alt text holds the words.

    A figure that moves gives the picture that it starts with.
    """
    found = []
    for output in _outputs(stored.cells):
        if "image/png" in output.data:
            found.append((output.data["image/png"], output.metadata["image/png"]["alt"]))
        elif inline := INLINE_PICTURE.search(output.data.get("text/html", "")):
            found.append((_as_png(inline[1]), html.unescape(inline[2])))
    return _only(found, lambda each: each[1], words, "figure")


def _as_png(picture: str) -> str:
    Image.open(io.BytesIO(base64.b64decode(picture))).save(packed := io.BytesIO(), "png")
    return base64.b64encode(packed.getvalue()).decode()


def sentences(cells: Sequence[NotebookNode]) -> list[str]:
    """Return the sentences and tables that executed cells showed, without their figures and captions."""
    shown = [output.data for output in _outputs(cells) if "eegrep" not in output.metadata]
    said = [each.get("text/markdown") or each.get("text/html") for each in shown]
    return [each for each in said if each and not each.startswith("**Figure")]


def computed(stored: NotebookNode, words: str) -> str:
    """Return the paragraph of computed text that holds the words."""
    blocks = [block for each in sentences(stored.cells) for block in _blocks(each)]
    return _only(blocks, str, words, "computed paragraph")


def _only(parts: Sequence[Part], text_of: Callable[[Part], str], words: str, kind: str) -> Part:
    def plain(text: str) -> str:
        return " ".join(re.sub("(?m)^>", "", text).split())

    found = [part for part in parts if plain(words) in plain(text_of(part))]
    if len(found) != 1:
        raise ValueError(f"{len(found)} of the chapter's {kind}s hold these words; choose words that one has")
    return found[0]


def _blocks(markdown: str) -> list[str]:
    return re.split(r"\n{2,}", markdown.strip())


def _code(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _outputs(cells: Sequence[NotebookNode]) -> Iterator[NotebookNode]:
    return (output for cell in cells for output in cell.get("outputs", []) if "data" in output)


def _names_made(node: ast.stmt) -> list[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.Import | ast.ImportFrom):
        return [each.asname or each.name for each in node.names]
    targets = [each for target in getattr(node, "targets", []) for each in ast.walk(target)]
    return [each.id for each in targets if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)]
