"""Read the top of a text record: its titles, its headings, and where its samples begin."""

import re
from itertools import zip_longest

from eegrep.datasets.own import meaning, text
from eegrep.datasets.own.notes import Notes

MAX_TITLE_LINES = 30
HEAD_ROWS = 60
STATED_RATE = re.compile(
    r"(?im)^\W*((?:sampl\w*[ _]?(?:rate|freq\w*)|fs|s?rate)(?: *[(\[]hz[)\]])?[ \t:=,;]+"
    r"(\d[\d.,]*?(?:e[-+]?\d+)?) *(k?)(?:hz)?)[ \t,;]*$"
)


def header(head: text.Table, first: int) -> list[str]:
    """Return a heading a column. A line of units may follow the names, and a last column be mostly absent."""
    width = max(
        len(row) - (row[-1] == "" and len(row) > len(head.rows[first])) for row in head.rows[first:][:3]
    )
    titles = [
        row for row in head.rows[max(first - 2, 0) : first] if len(row) == width or len(row) > width > 1
    ]
    if first and len(head.rows[first - 1]) == width - 1 > 1 and head.rows[first][0] == "1":
        return ["index", *head.rows[first - 1]]  # R gives its column of row numbers no heading
    if not titles or (width == 1 and titles[-1] is not head.rows[first - 1]):
        return [""] * width
    names, last = titles[0], titles[-1]
    if last is names or not all(map(_is_unit, last)):
        return [cell.lstrip("% ") for cell in last]
    return [
        f"{name} ({unit})" if unit.strip("-") else name
        for name, unit in zip_longest(names, last, fillvalue="")
    ]


def _is_unit(cell: str) -> bool:
    bare = cell.strip("()[]").lower()
    known = (*meaning.columns.SECONDS_IN, *meaning.channels.NO_UNIT, *meaning.channels.OTHER_UNITS)
    return bare in known or bool(meaning.channels.microvolts_in(bare))


def stated_rate(source: text.Text, first_line: int, notes: Notes) -> float | None:
    titles = source.text[: text.CHUNK_LETTERS].splitlines()[: first_line - 1]
    found = STATED_RATE.findall("\n".join(titles))
    if len(found) != 1 or not text.is_number(found[0][1]) or re.search(r"^\d[.,]\d{3}$", found[0][1]):
        return None  # the mark in 1,024 or 1.024 may group thousands
    line, number, kilo = found[0]
    notes.guess("The sampling rate is read from a title line", repr(line))
    return text.as_number(number) * (1000 if kilo else 1) or None


def first_sample(table: text.Table) -> int:
    """Return the first row after the titles. A damaged first sample must not pass for one of them."""
    last = [row for row in table.rows if any(map(text.is_number, row))][-5:]
    model = next(
        (row for row in reversed(last) if 2 * sum(len(e) == len(row) for e in last) > len(last)), None
    )
    model = model or (last[-1] if last else [])
    numeric = [at for at, cell in enumerate(model) if text.is_number(cell)]
    for at, (row, following) in enumerate(
        zip_longest(table.rows[:MAX_TITLE_LINES], table.rows[1:MAX_TITLE_LINES])
    ):
        if len(row) != len(model):
            if len(row) > 2 and all(map(text.is_number, row)):
                return at
            continue
        numbered = [str(number) for number in range(len(row))]  # how pandas heads unnamed columns
        if (
            row[1:]
            and following
            and (row == ["", *numbered[:-1]] or (row == numbered and following[0] != "1"))
        ):
            continue
        if _heads_columns(row, numeric):
            continue
        is_word = row[0].lower() not in text.MISSING and not text.is_number(row[0])  # NaN is a number
        is_setting = is_word and re.fullmatch(r"[^\W\d][^\d]*", row[0])  # "Rate,256"
        has_number = any(text.is_number(row[each]) for each in numeric) and not (0 in numeric and is_setting)
        damaged = len(row) == 1 and (
            row[0].lower() in text.MISSING or re.fullmatch(r"#.*|\W*\d[\W\d]*", row[0])
        )
        if has_number or damaged:
            return at
    raise ValueError("no line of numbers was found; save a sample a line, or move it out of the folder")


def _heads_columns(row: list[str], numeric: list[int]) -> bool:
    """A header may number its channels, beside a heading such as "time" or all from 1."""
    has_heading = any(row[at] and meaning.columns.role(row[at]) in ("time", "label") for at in numeric)
    return has_heading or (len(row) > 3 and row == [str(at + 1) for at in range(len(row))])
