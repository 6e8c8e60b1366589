"""Read numbers from text as people and spreadsheets save it. Where it is ambiguous, refuse."""

import codecs
import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from eegrep.checks import FloatArray

MAX_TEXT_BYTES = 128 * 2**20
MAX_TABLE_BYTES = 16 * 2**20  # for events and patients, whose cells are held at once
JUDGED_LINES = 5000
CHUNK_LETTERS = 2**16
LONG_LINE = 2**22  # letters; the cells of a longer line are never held at once
LINE_END = re.compile(r"\r\n?|\n")
QUOTED_CELL = re.compile(r'(?<=[,;\t])"(?:[^",;\t]|"")(?:[^"]|""){1,500}"(?=[,;\t\r\n])')
MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "?"}
# Typographic minus, the Arabic decimal sign, non-breaking spaces, and invisible marks.
PLAIN = str.maketrans("\u2212\u066b\xa0\u202f", "-.  ", "\u200b\u200e\u200f\ufeff\x1a")
PLAIN |= {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # full-width forms
COMMA_PAIR = re.compile(r"[-+]?\d+(,\d+([eE][-+]?\d+)?)?")
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class Empty(ValueError):
    """A file has no line to read."""


@dataclass(frozen=True)
class Table:
    """The cells of a text file, a list a line, with each line's number and the delimiter found."""

    rows: list[list[str]]
    lines: list[int]
    delimiter: str

    def columns(self, first: int) -> tuple[dict[str, list[str]], list[int]]:
        """Return the cells under each heading of row `first`, and their lines."""
        (header, *body), lines = self.rows[first:], self.lines[first:]
        if self.delimiter != " ":  # editors drop the empty cells at the end of a row
            width = len(header)
            for row, line in zip(body, lines[1:], strict=True):
                if len(row) < width == self.delimiter.join(row).count(self.delimiter) + 1:
                    raise ValueError(f"line {line}: two quotes may join its cells into one; remove them")
            body = [row if any(row[width:]) else (row + [""] * width)[:width] for row in body]
        check_widths([header, *body], lines)
        return {name: [row[at] for row in body] for at, name in enumerate(header)}, lines[1:]


def decode(content: bytes, strict: bool = False) -> str:
    """Return the text of UTF-8, UTF-16 or UTF-32 bytes. Unless `strict`, other letters become U+FFFD."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in content[:200]:
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8"
    try:
        return content.decode(encoding, "strict" if strict else "replace").translate(PLAIN)
    except UnicodeDecodeError as error:
        raise ValueError("its letters are in an unknown code page; save it as UTF-8") from error


class Text:
    """A text file as rows of cells, made a few at a time: held at once, cells take 50 times the file's size.

    Blank lines and comments are dropped; a first line `sep=;` is obeyed.
    """

    def __init__(self, content: bytes, strict: bool = False) -> None:
        self.text = decode(content, strict)
        if '"' in self.text:  # a quoted remark may run over several lines
            self.text = QUOTED_CELL.sub(_on_one_line, self.text)
        every = (each for number, lines in self.chunks() for each in _filled(number, lines))
        first = list(islice(every, JUDGED_LINES))
        stated = re.fullmatch(r"sep=(.)", first[0][1].strip(' "')) if first else None
        first = first[1:] if stated else first
        if not first:
            raise Empty("it is empty; fill it, or move it out of the folder")
        starts = [
            line if len(line) < CHUNK_LETTERS else line[:CHUNK_LETTERS].rstrip("-+,eE") for _, line in first
        ]
        self.delimiter = stated[1] if stated else _delimiter(starts)
        self._first_line, self._longest = first[0][0], max(len(line) for _, line in first)
        self.has_long_lines = self._longest > LONG_LINE

    def chunks(self, first_line: int = 1) -> Iterator[tuple[int, list[str]]]:
        """Yield all lines from that one on, some at a time, with the number of the first of them."""
        start, number = 0, 1
        while start < len(self.text):
            found = LINE_END.search(self.text, start + CHUNK_LETTERS)
            end = found.end() if found else len(self.text)
            lines, skipped = self.text[start:end].splitlines(), max(first_line - number, 0)
            if skipped < len(lines):
                yield number + skipped, lines[skipped:]
            start, number = end, number + len(lines)

    def cells(self, number: int, lines: list[str]) -> Iterator[tuple[int, list[str]]]:
        """Yield the rows of a chunk, each with its line's number."""
        for at, line in _filled(number, lines):
            yield at, list(map(str.strip, _split(line, self.delimiter)))

    def long_lines(self) -> Iterator[FloatArray]:
        """Yield the numbers of each line that is no short title."""
        for number, line in (each for chunk in self.chunks(self._first_line) for each in _filled(*chunk)):
            line, parts, start = line.strip(f" {self.delimiter}"), [], 0
            while len(line) > CHUNK_LETTERS and start < len(line):
                end = line.find(self.delimiter, start + CHUNK_LETTERS) % (len(line) + 1)  # the end, if none
                parts.append(numbers([_split(line[start:end], self.delimiter)], [number])[0])
                start = end + 1
            if parts:
                yield np.concatenate(parts)

    def head(self, count: int | None) -> Table:
        """Return the first rows, without the empty cells that trailing delimiters leave in all of them."""
        every = (row for chunk in self.chunks(self._first_line) for row in self.cells(*chunk))
        numbered = list(islice(every, count and min(count, 3 + LONG_LINE // self._longest)))
        rows = [row for _, row in numbered]
        while all(row[-1] == "" for row in rows if len(row) > 1) and len(rows[-1]) > 1:
            rows = [row[:-1] or row for row in rows]
        return Table(rows, [number for number, _ in numbered], self.delimiter)


def read_table(content: bytes, strict: bool = False) -> Table:
    """Split a small file into cells."""
    return Text(content, strict).head(None)


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with a decimal point or a decimal comma."""
    try:
        float(cell.replace(",", "."))
    except ValueError:
        return False
    return "_" not in cell


def as_number(cell: str) -> float:
    """Return a cell's number, or NaN if it has none."""
    try:
        return np.nan if "_" in cell else float(cell.replace(",", "."))
    except ValueError:
        return np.nan


def numbers(rows: list[list[str]], lines: list[int]) -> FloatArray:
    """Return cells as finite numbers, or name the first line that has anything else."""
    cells = [cell for row in rows for cell in row]
    commas = [cell for cell in cells if "," in cell]
    if commas and (
        any("." in cell for cell in cells)
        or (len(commas) < len(cells) and all(map(THOUSANDS.fullmatch, commas)))
    ):
        raise grouped_digits(commas[0])
    for row, line in zip(rows, lines, strict=True):
        for cell in row:
            if not is_number(cell) or cell.lstrip("+-").lower() in ("nan", "inf", "infinity"):
                raise not_a_number(cell, line)
    return np.array([as_number(cell) for cell in cells]).reshape(len(rows), -1)


def not_a_number(cell: str, line: int) -> ValueError:
    found = f"{cell[:30]!r} is not a finite number" if cell else "a cell is empty"
    return ValueError(f"line {line}: {found}; fill the gap or cut the segment there")


def grouped_digits(cell: str) -> ValueError:
    return ValueError(f"the comma in {cell!r} may mark thousands; save it without digit grouping")


def check_widths(rows: list[list[str]], lines: list[int]) -> None:
    """Refuse rows of unequal length."""
    for row, line in zip(rows, lines, strict=True):
        if len(row) != len(rows[0]):
            raise ValueError(
                f"line {line} has {len(row)} cells but line {lines[0]} has {len(rows[0])}; make them equal"
            )


def _on_one_line(cell: re.Match[str]) -> str:
    """Join the lines of a quoted cell, unless they are rows of the table between two stray quotes."""
    text, (_, *later) = cell.string, cell[0].splitlines()
    if not later:
        return cell[0]
    before = text[max(text.rfind(end, 0, cell.start()) for end in "\r\n") + 1 : cell.start()]
    first, *others = before.split(delimiter := before[-1])
    if not any(
        line.count(delimiter) >= len(others) and is_number(line.split(delimiter)[0]) == is_number(first)
        for line in later
    ):
        return " ".join(cell[0].splitlines())
    if delimiter == "\t":  # a remark has commas, but no tabs
        return cell[0]
    line = len(text[: cell.start()].splitlines())
    raise ValueError(f"line {line} opens a quote that takes in lines like rows; close it there, or remove it")


def _filled(number: int, lines: list[str]) -> list[tuple[int, str]]:
    numbered = enumerate(lines, number)
    return [
        (at, line) for at, line in numbered if line.strip(" \t,;") and not ("#" in line and _is_comment(line))
    ]


def _is_comment(line: str) -> bool:
    """Neither a spreadsheet's #REF! nor a row of a table whose first cell starts with # is a comment."""
    if not line.lstrip().startswith("#"):
        return False
    words, (first, *cells) = re.split(r"[\s,;]+", line.strip()), re.split(r"[,;\t]", line.strip())
    is_row = first == "#" or (not first.startswith("# ") and sum(map(is_number, cells)) > 1)
    is_samples = len(words) > 16 and all(map(is_number, words[-16:]))
    return not (re.match(r"#([A-Z/0]+[!?]|N/A)", first) or (is_row and any(cells[1:])) or is_samples)


def _split(line: str, delimiter: str) -> list[str]:
    if '"' not in line or _has_open_quote(line, delimiter):  # else it would swallow the cells after it
        return re.split(" +", line.strip(" ")) if delimiter == " " else line.split(delimiter)
    try:
        return next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"it is not a table of numbers ({error}); save it as CSV") from error


def _has_open_quote(line: str, delimiter: str) -> bool:
    start = rf'(?:^|(?<={re.escape(delimiter)})) *"'
    return re.search(start, re.sub(rf'{start}(?:[^"]|"")*+"', "q", line)) is not None


def _delimiter(lines: list[str]) -> str:
    """Judge by the last line, since titles and headers come first; but not by a footer."""
    marks = [len(re.findall(r"[,;\t|]", line)) for line in lines[-6:]]
    if len(lines) > 10 and len(set(marks[:-1])) == 1 and marks[0] and not marks[-1]:
        lines = lines[:-1]
    last = re.sub(r'"[^"]*"', "q", lines[-1]).strip()
    for delimiter in "\t;|":
        if delimiter in last:
            return delimiter
    if all(map(COMMA_PAIR.fullmatch, last.split())):
        if " " in last:
            return " "
        body = [line.strip() for line in lines if COMMA_PAIR.fullmatch(line.strip())]
        if any("," in line for line in body) and not any(
            re.search(r"\d,-\d|\.\d+,|,\d+\.", x) for x in lines
        ):
            return _comma_or_decimal(body, lines[: len(lines) - len(body)])
    if "," in last:
        return ","
    return (
        " " if " " in last else next((mark for mark in "\t;," if lines[-1].rstrip(" ").endswith(mark)), ";")
    )


def _comma_or_decimal(body: list[str], headers: list[str]) -> str:
    """Decide whether lines such as `12,5` hold two columns or one number."""
    if any("," not in line or re.search(r"^-0,|,0\d", line) for line in body):
        return ";"
    counts_up = len(body) > 2 and set(np.diff([int(line.split(",")[0]) for line in body])) == {1}
    if counts_up or (headers and headers[-1].count(",") == 1):
        return ","
    raise ValueError(
        f"{body[0]!r} may be two columns or one number with a decimal comma; add a first line "
        "'sep=,' for two columns or 'sep=;' for a decimal comma"
    )
