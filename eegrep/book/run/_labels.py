"""The cells of a chapter and its lessons that carry a tag `label:NAME`, for its lab and slides to pull."""

from nbformat import NotebookNode

from eegrep.book import _toc, chapters
from eegrep.book.run import excerpts
from eegrep.checks import check_choice


def of(cell: NotebookNode) -> list[str]:
    return [tag.removeprefix("label:") for tag in chapters.tags(cell) if tag.startswith("label:")]


class Labelled:
    """`whole` has the stored runs of the lessons, the chapter and the audit, one after another."""

    def __init__(self, chapter: str) -> None:
        cells = [cell for page in _toc.family(chapter) for cell in chapters.stored(page).cells]
        self.whole = NotebookNode(cells=cells)
        self._places: dict[str, int] = {}
        for at, cell in enumerate(cells):
            for name in of(cell):
                if self._places.setdefault(name, at) != at:
                    raise ValueError(
                        f"two cells of {chapter} and its lessons have the label {name}; rename one"
                    )

    def cell(self, label: str, kind: str) -> NotebookNode:
        cell = self.whole.cells[self._places[check_choice("label", label, self._places)]]
        if cell.cell_type != kind:
            raise ValueError(f"the label is on a {cell.cell_type} cell; put it on a {kind} cell")
        return cell

    def exercise(self, label: str) -> excerpts.Exercise:
        """Return the exercise whose statement ends the labelled cell."""
        statement = self.cell(label, "markdown").source
        found = excerpts.exercises(NotebookNode(cells=self.whole.cells[self._places[label] :][:5]))
        for each in found.values():
            if statement.endswith(each.statement):
                return each
        raise ValueError("the labelled cell does not end in an exercise")

    def picture(self, label: str) -> tuple[str, str]:
        """Return the labelled cell's PNG, in base64, and its alt text."""
        return excerpts.picture(NotebookNode(cells=[self.cell(label, "code")]), "")

    def said(self, label: str, number: str) -> str:
        """Return a paragraph of the labelled cell's computed text, counting from 1."""
        said = "\n\n".join(excerpts.sentences([self.cell(label, "code")])).split("\n\n")
        return said[int(check_choice("paragraph", number, [str(at + 1) for at in range(len(said))])) - 1]
