"""From the events of a record to the times of its seizures."""

from collections.abc import Sequence

from eegrep.datasets.own import meaning
from eegrep.datasets.own.channel import Event
from eegrep.datasets.own.notes import Notes

Types = Sequence[str] | None  # the user's `seizure_types`
Span = tuple[float, float]
LONGEST_MARKER = 0.1  # seconds; some formats give a marker the length of one sample


def is_seizure(event: Event, types: Types) -> bool | None:
    """Tell whether an event is a seizure, or a marker of one; None if that is doubtful."""
    if event.kind is None:
        return True
    if types:
        return meaning.events.is_named(event.kind, types)
    verdict = meaning.events.verdict_under(event.heading, event.kind)
    if _is_bare(event, "onset"):  # as intracranial sets mark a seizure
        return True
    return None if verdict == "doubtful" else verdict == "seizure"


def matters(event: Event, types: Types) -> bool:
    """Tell whether an event may bear on the seizure times."""
    return is_seizure(event, types) is not False or _is_bare_end(event)


def spans(events: list[Event], types: Types, notes: Notes, as_runs: bool = False) -> list[Span]:
    """Return the start and end of each seizure, in order and without overlaps.

    :param as_runs: The events are runs of labelled samples, so even the shortest is no marker.
    """
    marks = []
    names_others = not types and any(is_seizure(e, None) and not _is_bare(e, "onset") for e in events)
    has_own_start = any(_is_bare(event, "start") for event in events)  # then a bare "end" is the record's
    for event in events:
        may_close = _is_bare_end(event) and not (has_own_start and _is_bare(event, "end"))
        verdict = False if names_others and _is_bare(event, "onset") else is_seizure(event, types)
        if verdict is None:
            other_way = ", or label_column to the column of types" if event.heading else ""
            raise ValueError(
                f"{event.place}: an event of type {event.kind!r} may or may not be a seizure; set "
                f"seizure_types to the types that are{other_way}"
            )
        if event.kind is None:
            notes.guess("Events that have no type are all taken for seizures")
        elif verdict:
            notes.guess("Taken for seizures", repr(event.kind))
        elif not may_close:
            notes.leave_out("events not taken for seizures", repr(event.kind))
        if verdict or may_close:
            marks.append(event)
    if as_runs and not any(meaning.events.edge(e.kind or "") and e.duration <= LONGEST_MARKER for e in marks):
        return _merged([(each.onset, each.onset + each.duration) for each in marks])
    return _merged(_paired(sorted(marks, key=lambda event: event.onset), notes))


def within(seizures: list[Span], seconds: float, name: str, notes: Notes) -> list[Span]:
    """Return the parts of the seizures that lie in a record of this length."""
    for start, end in seizures:
        if start >= seconds:
            raise ValueError(
                f"a seizure starts at {start:g} s, after the record ends at {seconds:g} s; give the onsets "
                "in seconds from its start, and check fs"
            )
        if end <= 0:
            notes.leave_out("seizures that end before their record begins", name)
        elif start < 0 or end > seconds + 1:
            notes.guess("A seizure reaches outside its record, and is cut to it", name)
    return [(max(start, 0), min(end, seconds)) for start, end in seizures if end > 0]


def _is_bare(event: Event, *words: str) -> bool:
    return meaning.labels.key(event.kind or "") in words


def _is_bare_end(event: Event) -> bool:
    return _is_bare(event, "offset", "end")


def _paired(marks: list[Event], notes: Notes) -> list[Span]:
    """Join each marker of a start to the next marker of an end. One seizure may have several of either."""
    found = [(e.onset, e.onset + e.duration) for e in marks if e.duration > LONGEST_MARKER and not _is_end(e)]
    waiting: list[Event] = []  # the starts since the last end
    closed: list[Event] = []  # the first start of the last seizure, then its ends
    for mark in marks:
        if not _is_end(mark):
            waiting = [e for e in waiting if not LONGEST_MARKER < e.duration < mark.onset - e.onset]
            if any(_kind(each) == _kind(mark) for each in waiting):
                _check_covered(waiting, found)
                waiting = []
            is_start = mark.duration <= LONGEST_MARKER or meaning.events.edge(mark.kind or "") == "start"
            waiting += [mark] * is_start
        elif waiting or (closed and not _is_bare_end(mark) and _kind(mark) not in map(_kind, closed)):
            closed, waiting = [*(waiting[:1] or closed), mark], []
            found.append((closed[0].onset, mark.onset))
            notes.guess("Paired as a seizure's start and end", f"{closed[0].kind!r} to {mark.kind!r}")
        elif _is_bare_end(mark):
            notes.leave_out("events not taken for seizures", repr(mark.kind))
        elif not any(start <= mark.onset <= end + 1 for start, end in found):
            raise ValueError(f"{mark.place}: {mark.kind!r} ends a seizure that has no start; add its start")
    _check_covered(waiting, found)
    return found


def _kind(event: Event) -> list[str]:
    """Seizures are often numbered."""
    return [word for word in meaning.labels.words(event.kind or "") if not word.isdecimal()]


def _is_end(event: Event) -> bool:
    """One that lasts, such as "seizure, stopped with midazolam", is the seizure itself."""
    return meaning.events.edge(event.kind or "") == "end" and (event.duration <= 2 or _is_bare_end(event))


def _check_covered(starts: list[Event], found: list[Span]) -> None:
    for each in starts:
        if not any(start <= each.onset <= end for start, end in found):
            raise ValueError(
                f"{each.place}: {each.kind or 'a seizure'!r} has no duration and no marker of its end; add "
                "one of them, or set seizure_types to the types that have one"
            )


def _merged(found: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(found):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged
