"""Read numbers from text as people and spreadsheets save it. Where it is ambiguous, refuse."""

import codecs
import csv
import re
from dataclasses import dataclass

import numpy as np

from eegrep.checks import FloatArray

MAX_TEXT_BYTES = 128 * 2**20
MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "?"}
# Typographic minus, the Arabic decimal sign, non-breaking spaces, and invisible marks.
PLAIN = str.maketrans("\u2212\u066b\xa0\u202f", "-.  ", "\u200b\u200e\u200f\ufeff\x1a")
PLAIN |= {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # full-width forms
COMMA_PAIR = re.compile(r"[-+]?\d+(,\d+([eE][-+]?\d+)?)?")
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Table:
    """The cells of a text file, a list a line, with each line's number and the delimiter found."""

    rows: list[list[str]]
    lines: list[int]
    delimiter: str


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


def read_table(content: bytes, strict: bool = False) -> Table:
    """Split a file into cells. Blank lines and `#` comments are dropped; a first line `sep=;` is obeyed."""
    numbered = list(enumerate(decode(content, strict).splitlines(), 1))
    numbered = [(number, line) for number, line in numbered if line.strip(" \t,;") and not _is_comment(line)]
    stated = re.fullmatch(r"sep=(.)", numbered[0][1].strip(' "')) if numbered else None
    numbered = numbered[1:] if stated else numbered
    if not numbered:
        raise ValueError("it is empty; remove it")
    lines = [line for _, line in numbered]
    delimiter = stated[1] if stated else _delimiter(lines)
    rows = [[cell.strip() for cell in _split(line, delimiter)] for line in lines]
    while all(row[-1] == "" for row in rows if len(row) > 1) and len(rows[-1]) > 1:  # trailing delimiters
        rows = [row[:-1] or row for row in rows]
    return Table(rows, [number for number, _ in numbered], delimiter)


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with a decimal point or a decimal comma."""
    try:
        float(cell.replace(",", "."))
    except ValueError:
        return False
    return "_" not in cell


def numbers(rows: list[list[str]], lines: list[int]) -> FloatArray:
    """Return cells as finite numbers, or name the first line that has anything else."""
    cells = [cell for row in rows for cell in row]
    commas = [cell for cell in cells if "," in cell]
    if commas and (
        any("." in cell for cell in cells)
        or (len(commas) < len(cells) and all(map(THOUSANDS.fullmatch, commas)))
    ):
        raise ValueError(f"the comma in {commas[0]!r} may mark thousands; save it without digit grouping")
    for row, line in zip(rows, lines, strict=True):
        for cell in row:
            if not is_number(cell) or cell.lstrip("+-").lower() in ("nan", "inf", "infinity"):
                found = f"{cell[:30]!r} is not a finite number" if cell else "a cell is empty"
                raise ValueError(f"line {line}: {found}; fill the gap or cut the segment there")
    return np.array([float(cell.replace(",", ".")) for cell in cells]).reshape(len(rows), -1)


def check_widths(rows: list[list[str]], lines: list[int]) -> None:
    """Refuse rows of unequal length."""
    for row, line in zip(rows, lines, strict=True):
        if len(row) != len(rows[0]):
            raise ValueError(
                f"line {line} has {len(row)} cells but line {lines[0]} has {len(rows[0])}; make them equal"
            )


def _is_comment(line: str) -> bool:
    """Neither a spreadsheet's #REF! nor a row of samples whose label starts with # is a comment."""
    if not line.lstrip().startswith("#"):
        return False
    cells = re.split(r"[\s,;]+", line.strip())
    is_data = re.match(r"#([A-Z/0]+[!?]|N/A)", cells[0]) or (
        len(cells) > 16 and all(map(is_number, cells[-16:]))
    )
    return not is_data


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"it is not a table of numbers ({error}); save it as CSV") from error


def _delimiter(lines: list[str]) -> str:
    """Judge by the last line, since titles and headers come first."""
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
