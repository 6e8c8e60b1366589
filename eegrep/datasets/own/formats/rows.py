"""Read a text table with a segment a row."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from eegrep.checks import FloatArray
from eegrep.datasets.own import clocks, meaning, text
from eegrep.datasets.own.channel import Channel, Recording
from eegrep.datasets.own.formats.columns import position
from eegrep.datasets.own.formats.titles import HEAD_ROWS, MAX_TITLE_LINES
from eegrep.datasets.own.grid import Grid
from eegrep.datasets.own.notes import Notes, listed
from eegrep.datasets.segments import MIN_SAMPLES

EDGE = 4  # unheaded columns at either end that are checked for being no samples
FEW_COLUMNS = 70  # so few may as well be channels
NAME_THEM = 'set samples_in to the first and last column of samples, as "X1:X178" or "2:179" (from 0)'


def holds_segments(source: text.Text, channel: str | int | None = None) -> bool:
    """Tell such a table from a record with a column a channel. Naming a `channel` settles a doubt."""
    if source.has_long_lines:
        return False
    head = source.head(HEAD_ROWS).rows
    first, width = _first(head), len(head[-1])
    is_long = len(head) == HEAD_ROWS
    if width <= MIN_SAMPLES or any(meaning.columns.are_channels(row, is_long) for row in head[: first + 1]):
        return False
    if channel is not None and (width <= FEW_COLUMNS or str(channel) in head[first]):
        return False
    return not any(
        _times_samples(heading, [row[at : at + 1] for row in head[first + 1 :]])
        for at, heading in enumerate(head[first][:EDGE])
    )


def _times_samples(heading: str, cells: list[list[str]]) -> bool:
    """Tell whether a column is a clock whose steps are too short to be whole segments."""
    written = [cell for each in cells for cell in each]
    if meaning.columns.role(heading) != "time" or len(written) < 3:
        return False
    if all(map(text.is_number, written)):
        times = np.array([text.as_number(cell) for cell in written]) * (
            meaning.columns.seconds_in(heading) or 1
        )
    else:
        times = clocks.from_text(written)
    return bool((np.diff(times) >= 0).all() and 0 < np.diff(times).mean() < 0.05)


def read(
    source: text.Text, notes: Notes, label_column: str | int | None = None, samples_in: str | None = None,
    labelled: bool = True,
) -> Iterator[Recording]:  # fmt: skip
    """A table in a class folder is not `labelled`, and needs `samples_in`."""
    table = source.head(HEAD_ROWS)
    head, first = table.rows, _first(table.rows)
    has_header = _is_header(head[first], head[first + 1 :], label_column)
    header = head[first] if has_header else [""] * len(head[first])
    grid = Grid(source, table.lines[first] + has_header, len(header))
    if not len(grid.lines):
        raise ValueError("it has a header but no segment; give a segment a row")
    names = [heading or f"column {at}" for at, heading in enumerate(header)]
    roles = _roles(header, grid)
    label = [_label_position(header, roles, label_column)] if labelled else []
    samples = (
        _named_samples(header, samples_in, label)
        if samples_in
        else _samples(header, roles, label, grid, notes)
    )
    others = sorted(set(range(grid.width)) - {*samples, *label})
    grid.check_widths(max(*samples, *label) + 1)
    cells = grid.words(
        [*label, *(at for at in others if roles[at] in ("patient", "record", "name", "words"))]
    )
    people = [at for at in others if roles[at] == "patient"]
    person = sorted(people, key=lambda at: not meaning.columns.is_surely_the_patient(header[at]))[:1]
    for at in (*label, *person):
        missing = (row for row, cell in enumerate(cells[at]) if cell.lower() in meaning.labels.NO_LABEL)
        if (row := next(missing, None)) is not None:
            raise ValueError(f"line {grid.lines[row]} has no {names[at]}; fill it in")
        if at in person or (label_column is None and header[at].lower() not in meaning.columns.LABEL_HEADERS):
            notes.guess(f"The {'patient' if at in person else 'class'} is read from", names[at])
    if grid.width <= FEW_COLUMNS and len(grid.lines) > 10 * grid.width and not samples_in:
        notes.guess("Each row is taken for a segment; if each column is a channel, set channel")
    origin, records = _records({at: cells[at] for at in others if at in cells}, roles, names, notes)
    if person and records:  # each patient may have a recording 1
        records = [f"{who}:{record}" for who, record in zip(cells[person[0]], records, strict=True)]
    rate = [at for at in others if meaning.columns.is_rate(header[at])][:1]
    rates = grid.numbers(rate)[:, 0].tolist() if rate else [None] * len(grid.lines)
    notes.leave_out(
        "columns that are no samples", *(names[at] for at in others if at not in (*person, *rate, origin))
    )
    notes.leave_out(
        "comments amid the rows", *(f"line {n}" for n, line in grid.passed_over().items() if "#" in line)
    )
    for row, signal in enumerate(grid.numbers(samples)):
        yield Recording(
            [Channel("0", signal.view, rates[row], named=False)], name=str(row + 1),
            label=cells[label[0]][row] if label else None, patient=cells[person[0]][row] if person else None,
            record=records[row] if records else "" if label else None,
        )  # fmt: skip


def _first(head: list[list[str]]) -> int:
    """Return the first row that is no title."""
    filled = (at for at, row in enumerate(head[:MAX_TITLE_LINES]) if 2 * sum(map(bool, row)) > len(head[-1]))
    return next(filled, 0)


def _is_header(row: list[str], below: list[list[str]], label_column: str | int | None) -> bool:
    """A header is mostly words; or has a label's heading; or numbers or times its columns."""
    numbers = np.array([text.as_number(cell) for cell in row if text.is_number(cell)])
    words = {at: cell for at, cell in enumerate(row) if cell and not text.is_number(cell)}
    if 2 * len(numbers) < len(row):
        return True
    if any(each[at : at + 1] == [word] for at, word in words.items() for each in below):
        return False
    if {*meaning.columns.LABEL_HEADERS, str(label_column).lower()} & {
        word.lower() for word in words.values()
    }:
        return True
    steps = np.diff(numbers)
    if len(steps) < 2 or steps.min() <= 0:
        return False
    return bool(
        np.allclose(steps, steps[0]) or (abs(numbers[0]) <= 2 * steps[0] and steps.max() < 2.1 * steps.min())
    )


def _roles(header: list[str], grid: Grid) -> list[str | None]:
    """One of many like headings is a sample, whatever its words."""
    families = Counter(map(meaning.columns.family, header))
    roles: list[str | None] = []
    for at, heading in enumerate(header):
        role = (
            None
            if families[meaning.columns.family(heading)] >= MIN_SAMPLES
            else meaning.columns.role(heading)
        )
        roles.append(role or (None if grid.filled[at] else "words"))
    first = grid.values[:, 0]
    if roles[0] is None and len(first) > 4 and first[0] in (0, 1) and (np.diff(first) == 1).all():
        roles[0] = "counter"
    return roles


def _label_position(header: list[str], roles: list[str | None], wanted: str | int | None) -> int:
    if wanted is not None:
        return position(header, wanted, "label_column")
    found = (
        [at for at, heading in enumerate(header) if heading.lower() in meaning.columns.LABEL_HEADERS]
        or [
            at
            for at, role in enumerate(roles)
            if role == "label" and meaning.columns.names_the_label(header[at])
        ]
        or [at for at, role in enumerate(roles) if role == "label"]
        or [at for at, role in enumerate(roles) if role == "words" and header[at].lower() != "channel"]
    )
    if len(found) != 1:
        among = f" ({listed([header[at] or str(at) for at in found])}?)" if found else ""
        raise ValueError(
            f"it is read as a table with a segment a row, but its label column is unclear{among}; set "
            "label_column to that column's name or position (from 0), or give a folder with a subfolder a "
            "class"
        )
    return found[0]


def _named_samples(header: list[str], wanted: str, label: list[int]) -> list[int]:
    given = [each.strip() for each in wanted.split(":")]
    are_positions = all(map(str.isdecimal, given))  # even where the headings are numbers too
    ends = [position([""] * len(header) if are_positions else header, each, "samples_in") for each in given]
    if len(ends) != 2 or ends[0] >= ends[1] or any(ends[0] <= at <= ends[1] for at in label):
        raise ValueError(f"samples_in={wanted!r} is no run of columns beside the label; {NAME_THEM}")
    return list(range(ends[0], ends[1] + 1))


def _samples(
    header: list[str], roles: list[str | None], label: list[int], grid: Grid, notes: Notes
) -> list[int]:
    """The samples are the columns with like headings. Where headings say nothing, the values must."""
    family = {at: meaning.columns.family(header[at]) for at in range(grid.width) if at not in label}
    free = [at for at in family if roles[at] is None]
    large = [name for name, count in Counter(family[at] for at in free).items() if count >= MIN_SAMPLES]
    if large[1:] or len(free) < MIN_SAMPLES:
        found = f"several runs of like headings ({listed(large)})" if large else "few columns of numbers"
        raise ValueError(f"it has {found}, so its samples are unclear; {NAME_THEM}")
    if not large:
        notes.guess(
            "Taken for successive samples, though not numbered", f"{header[free[0]]} to {header[free[-1]]}"
        )
        family, large = dict.fromkeys(family, ""), [""]
    chosen = [at for at in free if family[at] == large[0]]
    # A column of words or blanks amid the samples is a fault, not something to step over.
    chosen = [at for at in range(chosen[0], chosen[-1] + 1) if family.get(at) == large[0]]
    numbered = [re.fullmatch(r"[^\d-]*(\d+)", header[at]) for at in chosen]
    order = [int(found[1]) for found in numbered if found]
    if len(set(order)) == len(chosen) and order != sorted(order):  # sorted as text, say
        notes.guess("The columns of samples are put in the order of their numbers")
        chosen = [chosen[at] for at in np.argsort(order)]
    for side in (chosen, chosen[::-1]) if large[0] in ("", "#") else ():
        for at in side[:EDGE]:
            if why := _unlike_samples(grid.values[:, at], grid.values[:, side[EDGE : 3 * EDGE]]):
                raise ValueError(f"column {at} (from 0) {why}, unlike the samples beside it; {NAME_THEM}")
    return chosen


def _unlike_samples(column: FloatArray, samples: FloatArray) -> str | None:
    """Say how a column differs from some that hold samples, if chance could hardly do that."""
    rows, levels = len(column), len(np.unique(column))
    if np.isnan(column).any() or np.isnan(samples).any():
        return None
    if not column.any() or (column.min() < 0 and 0 in column):  # baselines, tapers and padding are near 0
        return None
    usual_levels = min(len(np.unique(each)) for each in samples.T)
    in_order = [bool((np.diff(each) >= 0).all()) for each in (column, *samples.T)]
    if (column % 1 == 0).all() and np.mean(samples % 1 == 0) ** rows < 1e-4:
        return "holds only whole numbers"
    if usual_levels >= 6 and levels <= usual_levels / 2:
        return f"holds only {levels} different values"
    if rows >= 10 and in_order[0] and not any(in_order[1:]):
        return "never falls"
    lies_apart = rows > 3 and np.abs(np.median(column) - samples.mean()) > 5 * samples.std() > 0
    return "is far larger or smaller" if lies_apart else None


def _records(
    cells: dict[int, list[str]], roles: list[str | None], names: list[str], notes: Notes
) -> tuple[int | None, list[str]]:
    """Return the column that shows which rows are pieces of one recording, and each row's recording."""
    for at, written in cells.items():
        pieces = [meaning.files.UCI_ROW.fullmatch(cell) for cell in written]
        origins = [found[1] for found in pieces if found] if all(pieces) else written
        is_origin = (
            all(pieces) or roles[at] == "record" or (roles[at] == "name" and names[at].lower() != "segment")
        )
        if is_origin and all(origins) and 1 < len(set(origins)) < len(origins):
            notes.guess(
                "Rows are taken for pieces of one recording, and kept together, if they agree in", names[at]
            )
            return at, origins
    return None, []
