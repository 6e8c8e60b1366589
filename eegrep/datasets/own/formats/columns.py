"""Read a text file with a sample a line, and a column for each channel."""

import re
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from eegrep.checks import AnyArray, IntArray, suggest
from eegrep.datasets.own import clocks, meaning, text
from eegrep.datasets.own.channel import Channel, Event, Recording
from eegrep.datasets.own.formats import arrays, titles
from eegrep.datasets.own.grid import Grid
from eegrep.datasets.own.notes import Notes, listed
from eegrep.datasets.segments import MIN_SAMPLES


def read(
    source: text.Text, notes: Notes, label_column: str | int | None = None, _with_gaps: bool = False
) -> Recording:
    """A column of labels becomes the recording's events."""
    if source.has_long_lines:
        rows_of_samples = list(source.long_lines())
        if len(set(map(len, rows_of_samples))) > 1:
            raise ValueError("its lines differ in their number of samples; make them equal")
        return arrays.of_array(np.array(rows_of_samples), notes)
    head = source.head(titles.HEAD_ROWS)
    first = titles.first_sample(head)
    header = titles.header(head, first)
    fs = titles.stated_rate(source, head.lines[first], notes)
    grid = Grid(source, head.lines[first], len(header))
    if len(grid.lines) < min(grid.width, MIN_SAMPLES) or (len(grid.lines) < grid.width and not any(header)):
        grid.check_widths(grid.width)
        return arrays.of_array(grid.numbers(range(grid.width)), notes, fs)
    written = grid.words([at for at in range(grid.width) if not grid.filled[at]])
    roles = [_role(header[at], grid.values[:, at], written.get(at), grid.width) for at in range(grid.width)]
    parts = meaning.columns.clock_parts(header, grid.values)
    roles = ["part of a clock" if at in parts else role for at, role in enumerate(roles)]
    if label_column is not None:
        roles = ["fact" if role == "label" else role for role in roles]
        roles[position(header, label_column, "label_column")] = "label"
    signals = [at for at, role in enumerate(roles) if role is None]
    if not grid.filled[signals].any():
        raise ValueError(
            "it has a time or label column but no samples; add the signal's column, or head it as ch1 or Cz"
        )
    rows = _sample_rows(grid, signals, [written[at] for at in written if roles[at] != "time"], notes)
    grid.check_widths(max(at for at in signals if grid.filled[at] > 0.5 or at == signals[0]) + 1, rows)
    for at, role in enumerate(roles):
        if role and (header[at] or grid.filled[at] or any(written[at])):
            notes.leave_out("columns that are no signal", f"{header[at] or f'column {at}'} ({role})")
    found = _clocks(grid, header, roles, written, parts, rows, notes)
    _check_passed_over(grid, is_timed=bool(found), notes=notes)
    _refuse_long_form(header, grid)
    if (
        grid.width > 4 * MIN_SAMPLES
        and len(grid.lines) < 4 * grid.width
        and not meaning.columns.are_channels(header)
    ):
        notes.guess(
            "Each column of a wide table is taken for a channel; if each row is a segment, set samples_in"
        )
    rates = [grid.values[0, at] for at in range(grid.width) if meaning.columns.is_rate(header[at])]
    fs = fs or next((float(rate) for rate in rates if rate > 0), None)
    step = found[0].step if found else None
    channels = [
        Channel(
            header[at].strip("-. ") or str(number), partial(_column, grid, at, rows, _with_gaps), fs,
            meaning.channels.unit_in(header[at]), step, named=not re.fullmatch(r"[-. \d]*", header[at]),
            is_eeg=False if signals[1:] and meaning.columns.is_marker(grid.values[rows, at]) else None,
        )
        for number, at in enumerate(signals)
    ]  # fmt: skip
    events = _label_runs(grid, header, roles, rows)
    return Recording(
        channels, events, found, timed_in_samples=True, patient=_patient(grid, header, roles, notes)
    )


def position(header: list[str], wanted: str | int, parameter: str) -> int:
    """Return the column of that heading, or else at that position."""
    key, headings = str(wanted).strip().lower(), [each.lower() for each in header]
    if key in headings:
        return headings.index(key)
    if re.fullmatch(r"-?\d+", key) and -len(header) <= int(key) < len(header):
        return int(key) % len(header)
    shown = [
        *filter(None, header if len(header) < 12 else header[:5] + header[-5:]),
        f"0 to {len(header) - 1}",
    ]
    raise ValueError(f"it has no column {wanted!r} for {parameter}. {suggest(wanted, shown)}")


def _column(grid: Grid, at: int, rows: IntArray | slice, with_gaps: bool) -> AnyArray:
    return grid.numbers([at], rows, with_gaps)[:, 0]


def _role(heading: str, values: AnyArray, written: list[str] | None, width: int) -> str | None:
    if written is None:
        is_alone = width == 1 and meaning.columns.role(heading) != "time"
        return None if is_alone else meaning.columns.role_in_record(heading, values)
    if np.isfinite(clocks.from_text(written[: titles.HEAD_ROWS])).mean() > 0.5:
        return "time"
    role = meaning.columns.role(heading) if heading else None
    is_dead = written[0].lower() == "nan" or (meaning.columns.names_a_channel(heading) and not any(written))
    if role is None and (is_dead or meaning.channels.is_eeg(heading)):  # a dead electrode keeps its place
        return None
    if meaning.columns.event_role(heading) == "type" and "seizure" in map(
        meaning.events.verdict, set(written)
    ):
        return "label"
    return role if role in ("label", "patient") else "remarks" if any(written) else "empty"


def _sample_rows(grid: Grid, signals: list[int], remarks: list[list[str]], notes: Notes) -> IntArray | slice:
    """Leave out the rows that only carry a marker, as headbands write them between two samples."""
    empty = np.flatnonzero(np.isnan(grid.values)[:, signals].all(axis=1))
    markers = []
    if any(each[row] and each[row] != each[row - 1] for row in empty for each in remarks):
        # NaN is a lost sample, even beside a remark.
        cells = grid.words(signals[:1])[signals[0]]
        markers = [row for row in empty if not cells[row] and any(each[row] for each in remarks)]
    notes.leave_out("lines with a marker and no sample", *(f"line {grid.lines[row]}" for row in markers))
    return np.delete(np.arange(len(grid.lines)), markers) if markers else slice(None)


def _check_passed_over(grid: Grid, is_timed: bool, notes: Notes) -> None:
    """A line of bare delimiters is how a row of lost samples is saved. A time column would show the loss."""
    for number, line in grid.passed_over().items():
        if line.strip() and "#" not in line and not is_timed:
            raise text.not_a_number("", number)
        notes.leave_out("blank lines or comments amid the samples", f"line {number}")


def _refuse_long_form(header: list[str], grid: Grid) -> None:
    naming = [at for at, heading in enumerate(header) if heading.lower() in ("channel", "electrode")]
    for at, cells in grid.words([at for at in naming if not grid.filled[at]]).items():
        if len(set(cells)) > 1:
            raise ValueError(
                f"its column {header[at]} puts several channels in one column; give each its own"
            )


def _patient(grid: Grid, header: list[str], roles: list[str | None], notes: Notes) -> str | None:
    at = next(
        (
            at
            for at, heading in enumerate(header)
            if roles[at] and meaning.columns.is_surely_the_patient(heading)
        ),
        None,
    )
    if at is None:
        return None
    people = list(dict.fromkeys(filter(None, grid.words([at])[at])))
    if people[1:]:
        raise ValueError(
            f"its column {header[at]} names several patients ({listed(people)}); give each a file"
        )
    notes.guess("The patient is read from", header[at])
    return people[0] if people else None


def _clocks(
    grid: Grid, header: list[str], roles: list[str | None], written: dict[int, list[str]],
    parts: dict[int, float], rows: IntArray | slice, notes: Notes,
) -> tuple[clocks.Clock, ...]:  # fmt: skip
    lines, found = grid.lines[rows], []

    def place(row: int) -> str:
        return f"line {lines[row]}"

    timing = [at for at, role in enumerate(roles) if role in ("time", "counter")]
    values = {
        at: (clocks.from_text(written[at]) if at in written else grid.values[:, at])[rows] for at in timing
    }
    if parts:  # their sum stands in the place of the first
        timing.append(min(parts))
        values[min(parts)] = clocks.from_parts(grid.values[:, list(parts)][rows], list(parts.values()))
    whole = [at for at in timing if np.isfinite(values[at]).all()]
    for at in timing:
        if at not in whole:
            if not whole and np.isfinite(values[at]).mean() > 0.5:  # then nothing could show a gap
                row = int(np.isnan(values[at]).argmax())
                raise ValueError(
                    f"{place(row)}: its time is missing or unreadable; mend it, or drop the column"
                )
            notes.guess("A time column has holes, and is not checked", header[at] or f"column {at}")
        elif roles[at] == "counter":
            clocks.check_counter(values[at], place)
        else:
            unit = 1.0 if at in written or at in parts else meaning.columns.seconds_in(header[at])
            if clock := clocks.read_times(values[at], unit, place, notes):
                found.append(replace(clock, of_day=at in written))
    return tuple(found)


def _label_runs(
    grid: Grid, header: list[str], roles: list[str | None], rows: IntArray | slice
) -> list[Event] | None:
    found = [at for at, role in enumerate(roles) if role == "label"]
    found = [at for at in found if meaning.columns.names_the_label(header[at])] or found
    found = [at for at in found if meaning.events.verdict(header[at]) == "seizure"] or found
    if len(found) != 1:
        return None
    at = found[0]
    cells, lines = np.array(grid.words([at])[at], object)[rows], grid.lines[rows]
    events, start = [], 0
    for kind, run in groupby(cells):
        length = sum(1 for _ in run)
        if kind:
            events.append(Event(start, length, kind, f"line {lines[start]}", header[at] or "label"))
        start += length
    return events
