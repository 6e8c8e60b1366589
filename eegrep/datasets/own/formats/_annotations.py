"""Read the annotations of EDF+, and check its records' times."""

import re
from collections.abc import Iterator

import numpy as np

from eegrep.checks import AnyArray, FloatArray
from eegrep.datasets.own.channel import Event
from eegrep.datasets.own.files import _let_go
from eegrep.datasets.own.notes import Notes

NUMBER = r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"
TIMES = re.compile(rf" *([+-]?{NUMBER}) *(?:\x15 *(\+?{NUMBER})? *)?")
LATE_SECONDS = {"+D": 1e-3, "+C": 0.011}  # a continuous file's times may be rounded to hundredths
LONGEST_PAUSE = 7 * 86400  # seconds; a longer one is more likely a wrong clock


def read(
    marks: list[AnyArray], seconds: float, kind: str, notes: Notes, with_gaps: bool
) -> tuple[list[Event], FloatArray | None]:
    """Return the annotations, timed from the first sample, and how late each record is if there are gaps.

    :param marks: The bytes of each signal of annotations, a row a record.
    :param kind: "+D" if the header allows gaps.
    """
    found, starts = [], {}
    for signal in marks:
        for number, record in enumerate(signal):
            if number % 256 == 255:
                _let_go()
            try:
                lists = list(_lists(record.tobytes().decode(errors="replace"), notes))
            except ValueError as error:
                raise ValueError(
                    f"the annotation {error} in its record {number + 1} (at {number * seconds:g} s) has no "
                    "readable time or end; export the file again"
                ) from None
            if signal is marks[0] and lists and lists[0][2][:1] == [""]:
                starts[number] = lists[0][0] - number * seconds
            found += [(onset, length, text) for onset, length, texts in lists for text in texts if text]
    late = _lateness(starts, len(marks[0]), seconds, kind, notes, with_gaps) if seconds else None
    zero = next(iter(starts.values()), 0.0)
    return [
        Event(at - zero, length, text, f"the annotation at {at - zero:g} s") for at, length, text in found
    ], late


def _lists(record: str, notes: Notes) -> Iterator[tuple[float, float, list[str]]]:
    """Yield the onset, duration and texts of each list of annotations in a record."""
    *whole, last = record.split("\0")
    if last.strip() and not last.rstrip().endswith("\x14"):
        raise ValueError(repr(last[:60]))
    for part in filter(str.strip, [*whole, last]):
        fields = part.rstrip(" ").removesuffix("\x14").split("\x14")
        # Some recorders put no NUL between two lists. A number with no text after it is itself a text.
        joins = [
            at
            for at, field in enumerate(fields[1:], 1)
            if "\x15" in field
            or (TIMES.fullmatch(field) and at + 1 < len(fields) and (field[0] in "+-" or not fields[at - 1]))
        ]
        for first, end in zip([0, *joins], [*joins, len(fields)], strict=True):
            times = TIMES.fullmatch(fields[first])
            if not times or "\x14" not in part:
                raise ValueError(repr(part[:60]))
            if first or "," in fields[first] or fields[first][0] not in "+-":
                notes.guess("Read as an annotation's time, though not written as EDF+ asks", repr(times[1]))
            onset, length = (float(each.replace(",", ".")) for each in times.groups("0"))
            yield onset, length, fields[first + 1 : end]


def _lateness(
    starts: dict[int, float], count: int, seconds: float, kind: str, notes: Notes, with_gaps: bool
) -> FloatArray | None:
    """`starts` has, by record, when the file must have begun if that record follows on from the others."""
    numbers, begun = np.array(list(starts)), np.array(list(starts.values()))
    if kind == "+D" and len(starts) < count:
        untimed = min(set(range(count)) - starts.keys()) + 1
        raise ValueError(
            f"it may have gaps in time (EDF+D), and record {untimed} has no time; export it again"
        )
    if kind != "+D" and len(starts) > 1 and np.ptp(begun + numbers * seconds) < 1e-9:
        notes.guess("Read as continuous, as the header says, though all the records have one time")
    elif (gaps := np.abs(np.diff(begun)) > LATE_SECONDS.get(kind, LATE_SECONDS["+C"])).any():
        if with_gaps and kind == "+D" and (np.diff(begun)[gaps] > 0).all() and np.ptp(begun) < LONGEST_PAUSE:
            return np.cumsum([0, *np.diff(begun) * gaps])
        why = "EDF+D" if kind == "+D" else "or its header gives its records a wrong length"
        raise ValueError(
            f"it has gaps in time ({why}), from {numbers[gaps.argmax() + 1] * seconds:g} s; export each "
            "continuous part as a file"
        )
    return None
