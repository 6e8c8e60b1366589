"""Read the tables that go with recordings: patients, channels, and in short form segments and events."""

import re

import numpy as np

from eegrep.checks import AnyArray, FloatArray
from eegrep.datasets.own import meaning, seizures, text
from eegrep.datasets.own.event_tables import events_in
from eegrep.datasets.own.files import File
from eegrep.datasets.own.formats import rows, titles
from eegrep.datasets.own.meaning.columns import (
    EVENT_HEADERS as EVENT_HEADERS,
)  # released here, like the next four
from eegrep.datasets.own.meaning.columns import GROUP_HEADERS as GROUP_HEADERS
from eegrep.datasets.own.meaning.columns import LABEL_HEADERS as LABEL_HEADERS
from eegrep.datasets.own.meaning.columns import NAME_HEADER as NAME_HEADER
from eegrep.datasets.own.meaning.events import SEIZURE_EVENT as SEIZURE_EVENT
from eegrep.datasets.own.notes import Notes


def read_segment_table(file: File, label_column: str | int | None) -> tuple[FloatArray, AnyArray, AnyArray]:
    """Return the signals, labels and patients (empty if not given) of a table with a segment a row."""
    found = list(rows.read(text.Text(file.read(text.MAX_TEXT_BYTES), strict=True), Notes(), label_column))
    signals = np.array([each.channels[0].samples() for each in found])
    return signals, np.array([e.label for e in found]), np.array([e.patient for e in found if e.patient])


def read_events(file: File) -> tuple[list[tuple[float, float]], list[str]]:
    """Return (start, end) in seconds of each seizure in a table of events, and the other types in it."""
    events = events_in(file, Notes())
    others = {repr(each.kind) for each in events if not seizures.is_seizure(each, None)}
    return seizures.spans(events, None, Notes()), sorted(others)


def lists_files(file: File) -> bool:
    """A table of patients that only has their ages, say, names no file."""
    content = text.decode(file.read(text.MAX_TABLE_BYTES))
    return not re.search(r"(?i)\b(age|sex|gender)\b", content) or bool(re.search(r"(?i)file|record", content))


def read_patients(file: File) -> dict[str, str]:
    """Return the patient of each file from a table with the columns `file` and `patient`."""
    table = text.read_table(file.read(text.MAX_TABLE_BYTES), strict=True)
    roles = [list(map(meaning.columns.role, row)) for row in table.rows[: titles.MAX_TITLE_LINES]]
    first = next((at for at, row in enumerate(roles) if {"record", "patient"} <= set(row)), None)
    if first is None:
        raise ValueError("it needs a header line with the columns file and patient")
    columns, lines = table.columns(first)
    by_lower = {heading.lower(): cells for heading, cells in columns.items()}
    names, people = (
        by_lower.get(usual) or columns[table.rows[first][roles[first].index(role)]]
        for usual, role in (("file", "record"), ("patient", "patient"))
    )
    patients: dict[str, str] = {}
    for name, patient, line in zip(names, people, lines, strict=True):
        if patients.setdefault(name.replace("\\", "/"), patient) != patient:
            raise ValueError(f"line {line} gives {name} a second patient; write its folder too")
    if not patients:
        raise ValueError("the table names no patient; add a row for each file, or leave the table out")
    return patients


def read_channel_types(file: File) -> dict[str, bool | None]:
    """Return whether each channel of a BIDS channels table is usable EEG, where the table says."""
    columns, lines = text.read_table(file.read(text.MAX_TABLE_BYTES)).columns(0)
    names, kinds, states = (columns.get(each, ["n/a"] * len(lines)) for each in ("name", "type", "status"))
    return {
        name.upper(): meaning.channels.by_type(kind, state.lower() == "bad")
        for name, kind, state in zip(names, kinds, states, strict=True)
    }
