"""The body of a text table as one array of numbers, which can still name the line of a bad cell."""

import re
from array import array
from collections.abc import Iterator, Sequence

import numpy as np

from eegrep.checks import AnyArray, FloatArray, IntArray
from eegrep.datasets.own import text

Rows = Iterator[tuple[int, list[str]]]


class Grid:
    """`values` has NaN for each cell that is no finite number, and `lines` each row's line in the file."""

    def __init__(self, source: text.Text, first_line: int, width: int) -> None:
        self._source, self._first_line, self.width = source, first_line, width
        self._short: dict[int, int] = {}  # the first line with so few cells
        self._words: dict[int, list[str]] = {}
        self._commas, self._grouped, self._points = np.zeros((3, width), int)
        values, lines = array("d"), array("i")
        has_commas = re.search(r'"[-+ \d.]*\d,\d' if source.delimiter == "," else r"\d,\d", source.text)
        for number, chunk in source.chunks(first_line):
            if not has_commas and (plain := self._plain(chunk)) is not None:
                values.frombytes(plain.tobytes())
                lines.extend(range(number, number + len(chunk)))
            elif rows := list(self._even(source.cells(number, chunk))):
                cells = [cell for _, row in rows for cell in row]
                lines.extend(line for line, _ in rows)
                values.extend(map(text.as_number, cells))
                if has_commas:
                    self._count_marks(cells, values[-len(cells) :])
        self.values, self.lines = np.frombuffer(values).reshape(-1, width), np.frombuffer(lines, np.intc)
        self.values[np.isinf(self.values)] = np.nan
        self.filled = np.isfinite(self.values).mean(axis=0) if len(lines) else np.zeros(width)

    def words(self, columns: Sequence[int]) -> dict[int, list[str]]:
        """Return the cells of some columns, as they are written. A new one takes a pass through the text."""
        found: dict[int, list[str]] = {at: [] for at in columns if at not in self._words}
        for _, row in self._rows() if found else ():
            for at, cells in found.items():
                cells.append(cells[-1] if cells and cells[-1] == row[at] else row[at])  # one copy of a run
        self._words |= found
        return {at: self._words[at] for at in columns}

    def passed_over(self) -> dict[int, str]:
        """Return the blank lines and comments between the rows, unless one follows every row."""
        steps = np.diff(self.lines)
        if not len(steps) or (steps == steps[0]).all():
            return {}
        wanted = {
            n for at in np.flatnonzero(steps > 1) for n in range(self.lines[at] + 1, self.lines[at + 1])
        }
        chunks = self._source.chunks(self._first_line)
        return {n: line for first, lines in chunks for n, line in enumerate(lines, first) if n in wanted}

    def check_widths(self, needed: int, rows: IntArray | slice = slice(None)) -> None:
        """Refuse a row with fewer cells than `needed`: any of its cells may be in the wrong column."""
        short = [(line, cells) for cells, line in self._short.items() if cells < needed]
        for line, cells in sorted(short):
            if line in self.lines[rows]:
                raise self._unequal(line, cells)

    def numbers(
        self, columns: Sequence[int], rows: IntArray | slice = slice(None), _with_gaps: bool = False
    ) -> FloatArray:
        """Return some columns, or name the first line in which one of them has no number."""
        at = list(columns)
        commas, cells = self._commas[at].sum(), len(self.lines) * len(at)
        all_grouped = commas == self._grouped[at].sum() and (commas < cells or self._points.any())
        if commas and (self._points[at].any() or all_grouped):
            raise text.grouped_digits(next(row[c] for _, row in self._rows() for c in at if "," in row[c]))
        together = at == list(range(at[0], at[-1] + 1))
        values = self.values[rows, at[0] : at[-1] + 1] if together else self.values[rows][:, at]
        bad = np.isnan(values)
        if _with_gaps and bad.any():  # a cell that says it is missing is a gap; any other is a slip
            written = np.array(list(self.words(at).values()), object).T[rows][bad]
            bad[bad.copy()] = [
                cell.lower().lstrip("+-") not in (*text.MISSING, "nan", "inf") for cell in written
            ]
        if bad.any():
            row, column = np.unravel_index(bad.argmax(), bad.shape)
            line = int(self.lines[rows][row])
            raise text.not_a_number(next(each for n, each in self._rows() if n == line)[at[column]], line)
        return values

    def _plain(self, lines: list[str]) -> FloatArray | None:
        """Read lines that hold nothing but numbers, ten times as fast as a cell at a time."""
        delimiter = None if self._source.delimiter == " " else self._source.delimiter
        try:
            values = (
                np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2) if lines[0].strip() else None
            )
        except ValueError:
            return None
        return values if values is not None and values.shape == (len(lines), self.width) else None

    def _rows(self) -> Rows:
        for chunk in self._source.chunks(self._first_line):
            yield from self._even(self._source.cells(*chunk))

    def _even(self, rows: Rows) -> Rows:
        for line, row in rows:
            if len(row) != self.width:
                if any(row[self.width :]):
                    raise self._unequal(line, len(row))
                self._short.setdefault(len(row), line)
                row = (row + [""] * self.width)[: self.width]
            yield line, row

    def _unequal(self, line: int, cells: int) -> ValueError:
        return ValueError(f"line {line} has {cells} cells but the table has {self.width}; make them equal")

    def _count_marks(self, cells: list[str], values: Sequence[float]) -> None:
        def by_column(flags: list[bool]) -> AnyArray:
            return (np.array(flags) & np.isfinite(values)).reshape(-1, self.width).sum(axis=0)

        self._commas += by_column(["," in cell for cell in cells])
        self._points += by_column(["." in cell for cell in cells])
        self._grouped += by_column(
            [cell[-4:-3] == "," and bool(text.THOUSANDS.fullmatch(cell)) for cell in cells]
        )
