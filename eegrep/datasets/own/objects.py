"""Recordings that are in memory already: arrays, and MNE's `Raw` and `Epochs`."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from eegrep.datasets.own import event_tables, meaning
from eegrep.datasets.own.channel import Channel, Event, Recording
from eegrep.datasets.own.files import named_by
from eegrep.datasets.own.formats import arrays, with_mne
from eegrep.datasets.own.notes import Notes, blaming
from eegrep.datasets.own.sources import Choices, Source


def sources(given: Any, choices: Choices) -> tuple[list[Source], Choices]:
    """A mapping gives the classes; else `labels` or `events` do, or what MNE's objects carry."""
    if choices.samples_in is not None:
        raise ValueError("samples_in applies to files; leave it out")
    if isinstance(given, list | tuple) and any(isinstance(each, str | Path) for each in given):
        raise ValueError("a list of paths cannot be loaded; give the folder that holds them")
    if isinstance(given, list | tuple) and choices.events is not None and any(map(with_mne.is_mne, given)):
        raise ValueError("events serves one record; give each Raw its own annotations")
    ways = [isinstance(given, Mapping), choices.labels is not None, choices.events is not None]
    if sum(ways) > 1:
        raise ValueError("the classes are given twice; keep one of a mapping, labels and events")
    if isinstance(given, Mapping):
        found = [
            replace(s, label=str(label)) for label, part in given.items() for s in _parts(part, str(label))
        ]
    elif choices.events is not None:
        table, events = given_events(choices, Notes())
        found = [Source("record", partial(_read_record, given), events=events, table=table)]
    elif isinstance(choices.labels, str):
        found = [replace(each, label=choices.labels) for each in _parts(given, "data")]
    else:
        found = _parts(given, "data")
        if choices.labels is not None:
            found = _each_with(found, "label", choices.labels)
        elif not all(map(with_mne.is_mne, given if isinstance(given, list | tuple) else [given])):
            raise ValueError(
                "an array has no classes; give labels, one a row, or events for one long record, or a "
                "mapping such as {'rest': rows, 'seizure': rows}"
            )
    if choices.patients is not None and not isinstance(choices.patients, str | Path | Mapping):
        return _each_with(found, "patient", choices.patients), replace(choices, patients=None)
    return found, choices


def given_events(choices: Choices, notes: Notes) -> tuple[str, list[Event]]:
    """Return the name and the events of the argument `events`."""
    if isinstance(choices.events, str | Path):
        table = named_by("events", choices.events)
        with blaming(table.path):
            return table.path.name, event_tables.events_in(table, notes, choices.types, choices.label_column)
    try:
        pairs = [(float(onset), float(duration)) for onset, duration in choices.events]  # type: ignore[union-attr]
    except (TypeError, ValueError) as error:
        raise ValueError(
            "events must be a table's path, or a list of (onset, duration) in seconds"
        ) from error
    if not all(np.isfinite(onset) and 0 < duration < np.inf for onset, duration in pairs):
        raise ValueError(
            "events has an onset or a duration that is not valid; give seconds, and durations above 0"
        )
    return "events", [Event(*pair, "seizure", f"pair {at + 1}") for at, pair in enumerate(pairs)]


def _parts(given: Any, name: str) -> list[Source]:
    is_list = isinstance(given, list | tuple) and not all(map(np.isscalar, given))
    if is_list and (any(map(with_mne.is_mne, given)) or all(hasattr(each, "shape") for each in given)):
        return [Source(f"{name}:{at + 1}", partial(_read_record, each)) for at, each in enumerate(given)]
    return [Source(name, partial(_read_record if with_mne.is_mne(given) else _read_rows, given))]


def _read_record(given: Any, notes: Notes) -> Iterator[Recording]:
    if with_mne.is_mne(given):
        yield from with_mne.of_object(given)
    else:
        names = [str(each) for each in getattr(given, "columns", ()) if isinstance(each, str)]
        yield arrays.of_array(np.asarray(given), notes, names=names)


def _read_rows(given: Any, notes: Notes) -> Iterator[Recording]:
    headings = [str(each) for each in getattr(given, "columns", ())]
    usual = max(
        families := list(map(meaning.columns.family, headings)), key=Counter(families).__getitem__, default=""
    )
    if others := [each for each, family in zip(headings, families, strict=True) if family != usual]:
        raise ValueError(
            f"its columns {', '.join(map(str, others[:5]))} are no samples; pass the others alone"
        )
    if isinstance(given, list | tuple) and len(set(map(np.shape, given))) > 1:
        raise ValueError("its rows differ in length; give a list of arrays, and set epoch_seconds")
    array = np.atleast_2d(given)
    if array.ndim > 3 or array.dtype.kind not in "iuf" or not array.size:
        raise ValueError(
            f"it holds {array.dtype} of shape {array.shape}; give real numbers, as (segments, samples) or "
            "(segments, channels, samples)"
        )
    if np.ma.is_masked(given):
        raise ValueError("it has masked samples; fill them or cut them out")
    for number, segment in enumerate(array, 1):
        channels = [
            Channel(str(at), row.view, named=False) for at, row in enumerate(np.atleast_2d(segment.squeeze()))
        ]
        yield Recording(channels, name=str(number), record="")


def _each_with(found: list[Source], field: str, given: Any) -> list[Source]:
    """Hand out the values in order, one to each row, epoch or record."""
    values = [e.decode() if isinstance(e, bytes) else e for e in np.ravel(np.asarray(given, object))]
    counts = []
    for source in found:
        with blaming(source.name):
            counts.append(sum(1 for _ in source.read(Notes())))
    if len(values) == len(found) > 1:  # one for each `Epochs`, say
        values = [value for value, count in zip(values, counts, strict=True) for _ in range(count)]
    if len(values) != sum(counts):
        raise ValueError(
            f"{field}s has {len(values)} entries for {sum(counts)} rows or records; give one each"
        )
    if missing := [
        at for at, each in enumerate(values) if each is None or str(each).lower() in meaning.labels.NO_LABEL
    ]:
        raise ValueError(f"{field}s has no value at position {missing[0]}; fill it in")

    def read(source: Source, first: int, notes: Notes) -> Iterator[Recording]:
        for at, recording in enumerate(source.read(notes), first):
            change: dict[str, Any] = {field: str(values[at])}
            yield replace(recording, **change)

    firsts = np.cumsum([0, *counts]).tolist()
    return [
        replace(each, read=partial(read, each, first)) for each, first in zip(found, firsts, strict=False)
    ]
