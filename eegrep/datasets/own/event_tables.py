"""Read a table of events."""

import re
from dataclasses import replace

import numpy as np

from eegrep.datasets.own import meaning, seizures, text
from eegrep.datasets.own.channel import Event
from eegrep.datasets.own.files import File
from eegrep.datasets.own.formats.columns import position
from eegrep.datasets.own.notes import Notes, listed

Columns = dict[str, list[str]]
ALL_SEIZURES = 'set seizure_types to "*" if every row is a seizure'
TSE_HEADER = ["start", "stop", "label", "confidence"]


def events_in(
    file: File, notes: Notes, types: seizures.Types = None, label_column: str | int | None = None
) -> list[Event]:
    """Return the rows of a table of events: in the form of BIDS or TUSZ, or with headings like theirs."""
    try:
        content = re.sub(rb"(?mi)^# *(?=onset *[,\t])", b"", file.read(text.MAX_TABLE_BYTES))  # MNE's header
        table = text.read_table(content, strict=True)
    except text.Empty:
        return []
    if file.suffix.startswith(".tse"):  # it has no header, and rows may end in further fields
        cells = [re.split(r"\s+", " ".join(row))[: len(TSE_HEADER)] for row in table.rows]
        first = int(cells[0][0].startswith("version"))
        table = text.Table([TSE_HEADER, *cells[first:]], [0, *table.lines[first:]], " ")
    first = next((at for at, row in enumerate(table.rows) if _heads_events(row)), -1)
    if first < 0:
        raise ValueError("it needs a header line with the columns onset and duration, or start and end")
    columns, lines = table.columns(first)
    roles = _roles(columns, notes)
    heading = _type_column(columns, roles, types, label_column, notes)
    unused = [
        h for h, cells in columns.items() if roles[h] in ("type", "unknown") and h != heading and any(cells)
    ]
    notes.leave_out("columns of events that may say more of their kind", *unused)
    names = next(
        (cells for h, cells in columns.items() if meaning.columns.names_a_file(h)), [""] * len(lines)
    )
    skipped = sorted(set(range(lines[0], lines[-1])) - set(lines)) if lines else []
    if len(skipped) < len(lines) - 1 or len(skipped) == 1:  # not a blank line after every row
        notes.leave_out("blank lines or comments amid events", *(f"{file.path} line {n}" for n in skipped))
    events = []
    for at, line in enumerate(lines):
        if _is_blank(columns, roles, at):
            continue
        event = Event(
            np.nan, 0, columns[heading][at] if heading else None, f"line {line}", heading, names[at]
        )
        if seizures.matters(event, types):  # trouble in the times of another event is no concern
            onset, duration = _times({name: cells[at] for name, cells in columns.items()}, roles, line)
            event = replace(event, onset=onset, duration=duration)
        events.append(event)
    return events


def lists_events(file: File) -> bool:
    """Tell whether a text file with no telling name is a table of events."""
    if file.size > text.MAX_TABLE_BYTES:
        return False
    try:
        rows = text.Text(file.read()).head(2).rows
    except ValueError:
        return False
    return any(
        _heads_events(row) and {"duration", "end"} & set(map(meaning.columns.event_role, row)) for row in rows
    )


def _heads_events(row: list[str]) -> bool:
    return len(row) > 1 and bool({"onset", "time"} & set(map(meaning.columns.event_role, row)))


def _is_blank(columns: Columns, roles: dict[str, str], row: int) -> bool:
    """A row with neither time nor type says that there is no event."""
    return all(cells[row].lower() in text.MISSING for h, cells in columns.items() if roles[h] != "fact")


def _roles(columns: Columns, notes: Notes) -> dict[str, str]:
    """Of several columns for one time, the plainest heading over numbers counts."""
    roles = {heading: meaning.columns.event_role(heading) for heading in columns}
    for wanted in (("onset", "time"), ("duration",), ("end",)):
        found = [heading for role in wanted for heading in columns if roles[heading] == role]
        found.sort(key=lambda h: (not any(map(text.is_number, columns[h])), h.lower() != wanted[0]))
        roles |= dict.fromkeys(found[1:], "fact") | dict.fromkeys(found[:1], wanted[0])
        if found[1:] and found[0].lower() != wanted[0]:
            notes.guess(f"Of several columns, an event's {wanted[0]} is read from", found[0])
    for heading, cells in columns.items():
        numbers = [int(cell) for cell in cells if cell.isdecimal()]
        may_be_codes = set(numbers) <= {0, 1} or (
            roles[heading] == "type" and meaning.events.verdict(heading) != "seizure"
        )
        if (
            roles[heading] in ("type", "unknown")
            and not may_be_codes
            and numbers[1:]
            and numbers == [min(numbers[0], 1) + at for at in range(len(numbers))]
        ):
            roles[heading] = "fact"  # it numbers the rows
    return roles


def _type_column(
    columns: Columns, roles: dict[str, str], types: seizures.Types, wanted: str | int | None, notes: Notes
) -> str:
    """Return the likeliest column that has a known type, else just the likeliest; "" if none."""
    if wanted is not None:
        return list(columns)[position(list(columns), wanted, "label_column")]
    filled = {
        h: {c for c in cells if c.lower() not in text.MISSING - {"none"}} for h, cells in columns.items()
    }
    coded = {heading for heading, cells in filled.items() if all(map(text.is_number, cells))}
    usual = [each.replace("_", "") for each in meaning.columns.EVENT_HEADERS]

    def rank(heading: str) -> tuple[bool, bool, bool, int]:
        name = "".join(meaning.labels.words(heading))
        place = usual.index(name) if name in usual else usual.index("type")
        return (
            roles[heading] == "remarks",
            heading in coded,
            roles[heading] != "type",
            place + (name not in usual),
        )

    def is_known(heading: str) -> bool:
        if types:
            return any(meaning.events.is_named(cell, types) for cell in filled[heading])
        verdicts = {meaning.events.verdict_under(heading, cell) for cell in filled[heading]}
        return bool(verdicts & {"seizure", "other"}) or ("doubtful" in verdicts and heading not in coded)

    choices = [h for h in columns if roles[h] in ("type", "unknown", "remarks") and filled[h]]
    choices = [
        h
        for h in choices
        if roles[h] == "type" or not any(re.fullmatch(r"-?\d+[.,]\d*[1-9]\d*", c) for c in filled[h])
    ]
    choices.sort(key=rank)
    if not types and choices and roles[choices[0]] != "remarks":
        choices = [each for each in choices if roles[each] != "remarks"]
    heading = next(filter(is_known, choices), next(iter(choices), ""))
    is_empty = all(_is_blank(columns, roles, row) for row in range(len(next(iter(columns.values())))))
    blank = [] if is_empty else [h for h in columns if roles[h] == "type" and not filled[h]]
    if blank and not heading and not types:
        raise ValueError(f"its column {blank[0]} names no type; {ALL_SEIZURES}")
    if heading and roles[heading] != "type":
        strange = [
            repr(c)
            for c in sorted(filled[heading])
            if meaning.events.verdict_under(heading, c) in ("unknown", "doubtful")
        ]
        if strange and not types and not any(meaning.events.verdict(c) == "seizure" for c in filled[heading]):
            raise ValueError(
                f"its column {heading} ({listed(strange)}) may give the types of events, or only describe "
                f'seizures; set seizure_types to those of them that are seizures, or to "*" for every row'
            )
        notes.guess("The type of an event is read from the column", heading)
    return heading or next(iter(blank), "")


def _times(row: dict[str, str], roles: dict[str, str], line: int) -> tuple[float, float]:
    """Return an event's onset and duration in seconds. A marker's duration is 0."""

    def seconds(role: str, needed: bool = False) -> float | None:
        heading = next((each for each in row if roles[each] == role), None)
        if heading is None or (not needed and row[heading].lower() in (*text.MISSING, "nan")):
            return None
        if not text.is_number(row[heading]):
            raise ValueError(
                f"line {line}: {heading} is {row[heading]!r}; give seconds from the record's start"
            )
        return float(text.numbers([[row[heading]]], [line])[0, 0]) * (
            meaning.columns.seconds_in(heading) or 1
        )

    onset = seconds("onset", needed=True) or 0.0
    duration, end = seconds("duration"), seconds("end")
    duration = duration or (0.0 if end is None else end - onset)
    if duration < 0:
        raise ValueError(f"line {line}: a seizure ends before it starts; correct its times")
    return onset, duration
