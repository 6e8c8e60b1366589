"""Read the tables that go with recordings: labelled segments, seizure times, patients."""

import re

import numpy as np

from eegrep.checks import AnyArray, FloatArray, suggest
from eegrep.datasets import text
from eegrep.datasets.files import File

LABEL_HEADERS = ("label", "class", "y", "target")
GROUP_HEADERS = ("patient", "subject", "group")
NAME_HEADER = re.compile(r"(|id|index|name|segment|unnamed.*)", re.IGNORECASE)
EVENT_HEADERS = ("trial_type", "eventtype", "event_type", "event", "label", "type")
SEIZURE_EVENT = re.compile(r"(sz|seiz|seizure|ictal)(?![a-z])", re.IGNORECASE)


def read_segment_table(file: File, label_column: str | int | None) -> tuple[FloatArray, AnyArray, AnyArray]:
    """Return the signals, labels and patients (empty if not given) of a table with a segment a row."""
    table = text.read_table(file.read(text.MAX_TEXT_BYTES), strict=True)
    width = len(table.rows[-1])
    first = next(at for at, row in enumerate(table.rows) if 2 * sum(map(bool, row)) > width or at > 29)
    rows, lines = table.rows[first:], table.lines[first:]
    text.check_widths(rows, lines)
    header = [cell.lower() for cell in rows[0]]
    named = {*LABEL_HEADERS, *([] if str(label_column).isdecimal() else [str(label_column).lower()])}
    if named & set(header) or 2 * sum(map(text.is_number, header)) < width or _counts_up(header):
        rows, lines = rows[1:], lines[1:]
    else:
        header = [f"column {at}" for at in range(width)]
    if not rows:
        raise ValueError("it has a header but no segment; give a segment a row")
    cells = np.array(rows)

    patient = [at for at, name in enumerate(header) if name in GROUP_HEADERS]
    names = [at for at, name in enumerate(header) if NAME_HEADER.fullmatch(name)]
    if len(rows) > 4 and _counts_up(list(cells[:, 0])):
        names.append(0)
    label = _label_position(header, cells, label_column, {*patient, *names})
    for at in (label, *patient):
        if (cells[:, at] == "").any():
            raise ValueError(f"line {lines[np.argmax(cells[:, at] == '')]} has no {header[at]}; fill it in")
    samples = np.delete(cells, [label, *patient, *names], axis=1)
    patient = [at for at in patient if at != label]
    return text.numbers(samples.tolist(), lines), cells[:, label], cells[:, patient[:1]].ravel()


def read_events(file: File) -> tuple[list[tuple[float, float]], list[str]]:
    """Return (start, end) in seconds of each seizure in a BIDS events table, and the other types in it."""
    columns, lines = _named_columns(file, ("onset", "duration"))
    kinds = next((columns[name] for name in EVENT_HEADERS if name in columns), None)
    rows = [at for at in range(len(lines)) if kinds is None or SEIZURE_EVENT.match(kinds[at])]
    others = sorted({repr(kind) for kind in kinds or [] if not SEIZURE_EVENT.match(kind)})
    if not rows:
        return [], others
    times = [[columns["onset"][at], columns["duration"][at]] for at in rows]
    spans = text.numbers(times, [lines[at] for at in rows])
    if (spans[:, 0] < 0).any() or (spans[:, 1] <= 0).any():
        raise ValueError("a seizure has a negative onset or no duration; give both in seconds")
    return [(onset, onset + duration) for onset, duration in spans.tolist()], others


def read_patients(file: File) -> dict[str, str]:
    """Return the patient of each file from a table with the columns `file` and `patient`."""
    columns, lines = _named_columns(file, ("file", "patient"))
    patients: dict[str, str] = {}
    for name, patient, line in zip(columns["file"], columns["patient"], lines, strict=True):
        if patients.setdefault(name.replace("\\", "/"), patient) != patient:
            raise ValueError(f"line {line} gives {name} a second patient; write its folder too")
    return patients


def _named_columns(file: File, needed: tuple[str, ...]) -> tuple[dict[str, list[str]], list[int]]:
    table = text.read_table(file.read(text.MAX_TEXT_BYTES), strict=True)
    headers = [at for at, row in enumerate(table.rows) if set(needed) <= {cell.lower() for cell in row}]
    if not headers:
        raise ValueError(f"it needs a header line with the columns {' and '.join(needed)}")
    (header, *rows), lines = table.rows[headers[0] :], table.lines[headers[0] :]
    text.check_widths([header, *rows], lines)
    return {
        name.lower().replace(" ", "_"): [row[at] for row in rows] for at, name in enumerate(header)
    }, lines[1:]


def _counts_up(cells: list[str]) -> bool:
    digits = [int(cell) for cell in cells if cell.isdecimal()]
    return len(digits) > max(len(cells) - 3, 2) and digits[0] < 2 and set(np.diff(digits)) == {1}


def _label_position(header: list[str], cells: AnyArray, wanted: str | int | None, others: set[int]) -> int:
    if wanted is not None:
        key = str(wanted).lower()
        if key in header:
            return header.index(key)
        if key.isdecimal() and int(key) < len(header):
            return int(key)
        raise ValueError(f"it has no column {wanted!r}. {suggest(wanted, header[:3] + header[-3:])}")
    found = [at for at, name in enumerate(header) if name in LABEL_HEADERS] or [
        at for at in range(len(header)) if at not in others and not any(map(text.is_number, cells[:, at]))
    ]
    if len(found) != 1:
        raise ValueError(
            "it is read as a table with a segment a row, but its label column is unclear; set label_column "
            "to that column's name or position (from 0), or give a folder with a subfolder a class"
        )
    return found[0]
