"""Whole recordings, labelled or not, to be read a stretch at a time."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from eegrep.checks import FloatArray
from eegrep.datasets.chbmit_summary import _patient_of, read_records
from eegrep.datasets.own import event_tables, files, layout, listing, meaning, objects, people, seizures
from eegrep.datasets.own.channel import Channel, Recording
from eegrep.datasets.own.choosing import RATE_TOLERANCE, Chooser
from eegrep.datasets.own.files import File
from eegrep.datasets.own.labelling import Labeller
from eegrep.datasets.own.notes import Notes, blaming, listed
from eegrep.datasets.own.recording import _check_once, distinct
from eegrep.datasets.own.seizures import Span
from eegrep.datasets.own.sidecars import shared_out
from eegrep.datasets.own.sources import Choices, Source

OPTIONS = ("fs", "channel", "channels", "events", "seizure_types", "label_column", "samples_in", "patients")
CHBMIT_NAME = re.compile(r"((chb\d\d)[a-c]?_\d\d\+?)(?:_(\d+)-(\d+))?")  # a record, or an excerpt of one


class WithGaps(Choices):
    _with_gaps = True


class Record:
    """The wanted channels of one recording. `seizures` is None if it is not labelled."""

    def __init__(self, source: Source, choices: Choices, place: Path, notes: Notes) -> None:
        self.notes, self.names = notes, {place.stem}
        recordings = iter(source.read(notes))
        recording = next(recordings, None)
        if recording is None or recording.name:
            raise ValueError("it holds separate segments; give an unbroken recording, or use eegrep.compare")
        recording = replace(recording, channels=[replace(c, _with_gaps=True) for c in recording.channels])
        self.channels = _wanted(recording, choices, notes)
        self.rates = [float(each.fs or 0) for each in self.channels]
        self._parts = [each.in_parts() for each in self.channels]
        self.seconds = min(length / fs for (length, _), fs in zip(self._parts, self.rates, strict=True))
        self.samples_a_second = max(self.rates) * len(recording.channels)  # in the file, at most
        self.seizures, stated = self._marked(source, recording, choices), recording.patient
        if named := CHBMIT_NAME.fullmatch(place.stem):
            self.names.add(named[1])
            stated = _patient_of(named[2])
            if self.seizures is None and (spans := _in_summary(place.parent, named)) is not None:
                notes.guess("The seizure times are read from the summary of CHB-MIT")
                self.seizures = seizures.within(spans, self.seconds, source.name, notes)
        name = source.name if choices.patients else "/".join(place.parts[-4:])
        self.person = people.of_records({name: stated}, choices.patients, set(), Notes()).get(name)

    def stretches(self, starts: FloatArray, seconds: float) -> Iterator[tuple[FloatArray, float]]:
        """Yield each channel's rate with its samples, a row for each of some neighbouring `starts`."""
        for (total, window), fs in zip(self._parts, self.rates, strict=True):
            length = min(round(seconds * fs), total)
            firsts = np.minimum(np.round(starts * fs).astype(int), total - length)
            samples = window(int(firsts[0]), int(firsts[-1] + length))
            yield np.array([samples[at : at + length] for at in firsts - firsts[0]]), fs
        files._let_go()

    def _marked(self, source: Source, recording: Recording, choices: Choices) -> list[Span] | None:
        if source.events is None and recording.events is None:
            return None
        spans = Labeller(choices.types, self.notes).label(source, recording, self.rates[0], self.seconds)
        assert not isinstance(spans, str)
        # Annotations that name no seizure do not show that anyone looked for one.
        return (
            spans
            if spans or source.events is not None or recording.timed_in_samples or choices.types
            else None
        )


@dataclass(frozen=True)
class Entry:
    """A recording that is not yet read. `stem` is its path from the folder that was given, with no suffix."""

    name: str
    stem: PurePosixPath
    open: Callable[[], Record]


def entries(given: Any, choices: WithGaps, zips: ExitStack, number: int = 1) -> list[Entry]:
    """List the recordings of a file, a folder or a zip; or take an MNE `Raw` or an array for one."""
    if not isinstance(given, str | PathLike):
        place = Path(next(filter(None, getattr(given, "filenames", ())), f"recording{number}"))
        return [
            Entry(place.name, _stem(PurePosixPath(place.name)), partial(_in_memory, given, choices, place))
        ]
    path = Path(given).expanduser()
    if not (str(given) and path.exists()):
        raise ValueError("it does not exist; check the path")
    found, nearby = listing.listed(path, Notes(), zips)
    is_alone = path.is_file() and path.suffix.lower() != ".zip"
    roles = layout._roles(found, is_alone) | layout._roles(nearby, False)
    plan = layout._Layout([*found, *nearby], choices, Notes())
    everyone = {each.path: each for each in [*found, *nearby] if roles[each.path] == "record"}
    if is_alone and path.suffix.lower() in meaning.files.SUFFIXES:
        everyone[found[0].path] = found[0]
    tables = {name: plan.sidecars.events(each) for name, each in everyone.items()}
    records = [
        each for each in found if each.path in everyone and (is_alone or each.path not in plan.sidecars.used)
    ]
    if not records:
        raise ValueError(
            f"it is no recording, and holds none; give {', '.join(meaning.files.SUFFIXES)} files"
        )

    def opened(file: File) -> Record:
        notes = Notes()
        is_mapped = bool(file.location) and file.suffix != ".mat"
        has_table = choices.events is not None or bool(tables[file.path])
        source = plan._source(replace(file, _any_size=is_mapped), may_be_table=not has_table)
        if choices.events is not None:
            name, events = objects.given_events(choices, notes)
            with blaming(name):
                source = replace(
                    source, events=shared_out(events, records, PurePosixPath(name))[file.path], table=name
                )
        elif table := tables[file.path]:
            served = [everyone[name] for name, each in tables.items() if each and each.path == table.path]
            with blaming(table.path):
                events = event_tables.events_in(table, notes, choices.types, choices.label_column)
                source = replace(
                    source, events=shared_out(events, served, table.path)[file.path], table=str(table.path)
                )
        beside = file.location and file.location.with_name(f"{_stem(file.path).name}_events.json")
        if beside and beside.is_file() and listing._describes_alarms(files.on_disk(beside, beside.parent)):
            notes.guess(f"The table beside it holds alarms; to take those for labels, delete {beside.name}")
        return Record(source, choices, (file.location or path / file.path).absolute(), notes)

    return [
        Entry(str(path if is_alone else path / each.path), _stem(each.path), partial(opened, each))
        for each in records
    ]


def _stem(path: PurePosixPath) -> PurePosixPath:
    """BIDS and SzCORE name a table of events after its record, less the `_eeg`."""
    folders = [part for part in path.parent.parts if part not in ("/", "..")]  # a zip may name any place
    return PurePosixPath(*folders, re.sub(r"(?<=.)_i?eeg$", "", path.stem))


def _in_memory(given: Any, choices: Choices, place: Path) -> Record:
    notes = Notes()
    table, events = objects.given_events(choices, notes) if choices.events is not None else ("", None)
    return Record(
        Source(place.name, partial(objects._read_record, given), None, events, table), choices, place, notes
    )


def _wanted(recording: Recording, choices: Choices, notes: Notes) -> list[Channel]:
    """Find or derive each channel, at its own rate and in microvolts if its unit allows."""
    found, missing, said = [], [], Notes()
    present = distinct(recording.channels).values()
    there = listed([each.name if each.named else f"position {each.name}" for each in present], 40)
    if (
        choices._any_channel is None
        and len(Chooser(choices, Notes())._wanted(recording.channels, "all", "")) > 1
    ):
        raise ValueError(f"the model names no channel; set channel to one of: {there}")
    for name in choices._together or [choices.channel]:  # type: ignore[list-item]
        try:
            for each in (chooser := Chooser(choices, said))._wanted(recording.channels, name, "it"):
                if each.fs and choices.fs and abs(each.fs / choices.fs - 1) > RATE_TOLERANCE:
                    raise ValueError(f"its sampling rate is {each.fs:g} Hz, not {choices.fs:g}; leave fs out")
                if each.named and str(name).isdecimal():
                    said.guess(f"Channel {name} is found as", each.name)
                fs = each.fs or chooser._rate(each, recording, "it")
                found.append(replace(chooser._in_one_unit(each, "it"), fs=fs))
        except LookupError:
            missing.append(str(name))
    if missing:
        raise ValueError(
            f"it has no channel {', '.join(missing)}, nor electrodes to derive that from (it has {there}); "
            "train on channels that it has, or set channel or channels to others in their place"
        )
    for line in said.lines(None):  # a montage would else take a line a channel
        if how := re.fullmatch(r"Channel (\S+) is (?:found as: |derived as: )?(.*)", line):
            notes.guess("Channels found or derived", f"{how[1]} = {how[2]}")
        else:
            notes.guess(line)
    _check_once([each.name for each in found])
    return found


def _in_summary(folder: Path, named: re.Match[str]) -> list[Span] | None:
    """Return the seizures of a record of CHB-MIT, or of an excerpt, if a summary nearby lists it."""
    name, case, start, end = named[1], named[2], float(named[3] or 0), float(named[4] or np.inf)
    for summary in (each / f"{case}-summary.txt" for each in (folder, folder.parent / case)):
        for record in read_records(summary) if summary.is_file() else []:
            if record.name == name:
                return [
                    (first - start, last - start)
                    for first, last in record.seizures
                    if first < end and start < last
                ]
    return None
