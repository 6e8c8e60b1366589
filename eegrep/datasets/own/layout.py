"""Work out the layout of files: in class folders, beside tables of events, or with their classes inside."""

from collections import defaultdict
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from eegrep.datasets.own import classes, event_tables, listing, meaning, objects, reading, seizures, tables
from eegrep.datasets.own.channel import Recording
from eegrep.datasets.own.files import File
from eegrep.datasets.own.meaning.files import TEXT_SUFFIXES
from eegrep.datasets.own.notes import Notes, _Unlabelled, blaming, listed
from eegrep.datasets.own.sidecars import Sidecars, shared_out
from eegrep.datasets.own.sources import Choices, Source

LOOKED_INTO = 20  # records, before a database is taken to be raw


def sources(path: Path, choices: Choices, notes: Notes, zips: ExitStack) -> tuple[list[Source], Choices]:
    """Return what is to be read, and the choices with the patients of a table that lies among the files."""
    if choices.labels is not None:
        raise ValueError(
            "labels applies to arrays; files take their classes from folders, a column or events"
        )
    files, nearby = listing.listed(path, notes, zips)
    is_alone = path.is_file() and path.suffix.lower() != ".zip"
    roles = _roles(files, is_alone)
    layout = _Layout([*files, *nearby], choices, notes)
    found = layout.sources([file for file in files if roles[file.path] == "record"])
    people = next((file for file in files if roles[file.path] == "patients"), None)
    if people and choices.patients is None and tables.lists_files(people):
        with blaming(people.path):
            choices = replace(choices, patients=tables.read_patients(people))
        notes.guess("The patients are read from", people.path)
        layout.sidecars.used.add(people.path)
    notes.leave_out("a further table of events for the same record", *layout.sidecars.spare)
    reasons = {"events": "events of no record", "patients": "a table of patients that is not used"}
    for name, role in roles.items():
        if role != "record" and name not in layout.sidecars.used:
            notes.leave_out(reasons.get(role, role), name)
    return found, choices


def _roles(files: list[File], is_alone: bool) -> dict[PurePosixPath, str]:
    bids_roots = {
        file.path.parts[:at]
        for file in files
        for at, part in enumerate(file.path.parts)
        if part.startswith("sub-")
    }
    return {file.path: _role(file, bids_roots, is_alone) for file in files}


def _role(file: File, bids_roots: set[tuple[str, ...]], is_alone: bool) -> str:
    if is_alone and file.suffix in meaning.files.SUFFIXES:
        return "record"
    parts = file.path.parts
    for at, part in enumerate(parts[:-1]):
        if part in meaning.files.BIDS_ASIDES and parts[:at] in bids_roots:
            return "beside the raw data of a BIDS folder"
    return meaning.files.role(file.path)


class _Layout:
    def __init__(self, files: list[File], choices: Choices, notes: Notes) -> None:
        self.files, self.choices, self.notes = files, choices, notes
        self.sidecars = Sidecars(files, typed=bool(choices.types))

    def sources(self, records: list[File]) -> list[Source]:
        if not records:
            return []
        if self.choices.events is not None:
            name, events = objects.given_events(self.choices, self.notes)
            with blaming(name):
                shares = shared_out(events, records, PurePosixPath(name))
            return [replace(self._source(each), events=shares[each.path], table=name) for each in records]
        beside = {record.path: self.sidecars.events(record) for record in records}
        records = [record for record in records if record.path not in self.sidecars.used]
        only_text = all(record.suffix in TEXT_SUFFIXES for record in records)
        timed = {
            each.path: beside[each.path]
            for each in records
            if self._is_timed(each, beside[each.path], only_text)
        }
        labels = classes.by_folder([record.path for record in records], Notes())
        names = set(labels.values())
        are_classes = len(names) > 1 or any(map(classes.is_seizure, names))
        if timed:
            found = self._by_events(records, timed)
            marks = (seizures.is_seizure(e, self.choices.types) for each in found for e in each.events or [])
            are_named_so = len(names) > 1 and any(map(meaning.files.names_a_class, names))
            if are_named_so and all(mark is False for mark in marks):
                self.notes.guess("The folders give the classes, since no table of events has a seizure")
                return self._by_folders(records, labels)
            if are_named_so:
                self.notes.guess(
                    "Tables of events give the classes, and these folders do not", *sorted(names)
                )
            return found
        self.sidecars.used -= {table.path for table in beside.values() if table}
        if known := meaning.files.raw_set(file.path for file in self.files):
            self._refuse_raw_set(known, records, names)
        may_lie_inside = (
            not are_classes or self.choices.types or records[0].suffix in TEXT_SUFFIXES and not records[1:]
        )
        if may_lie_inside and any(self._has_classes(record, len(records) == 1) for record in records):
            return [self._source(record, may_be_table=True) for record in records]
        return self._by_folders(records, labels)

    def _is_timed(self, record: File, table: File | None, only_text: bool) -> bool:
        if table is None or record.suffix not in TEXT_SUFFIXES:
            return table is not None
        if meaning.files.record_name(table.path) == meaning.files.record_name(record.path):
            return True
        # A table that others may share is not for a text file beside other records, nor for rows of segments.
        return only_text and not reading.holds_segments(record, self.choices)

    def _by_events(self, records: list[File], beside: dict[PurePosixPath, File | None]) -> list[Source]:
        served: dict[File, list[File]] = defaultdict(list)
        kinds = {path.suffix.lower() for path in beside}
        for record in records:
            if table := beside.get(record.path):
                served[table].append(record)
            elif record.suffix in TEXT_SUFFIXES and record.suffix not in kinds:
                self.notes.leave_out("text with no table of events", record.path)
            else:
                raise ValueError(
                    f"{record.path} has no {meaning.files.record_name(record.path)}_events.tsv, unlike other "
                    "records; add one, which may be empty if the record has no seizure"
                )
        found = {}
        for table, its_records in served.items():
            with blaming(table.path):
                events = event_tables.events_in(
                    table, self.notes, self.choices.types, self.choices.label_column
                )
                shares = shared_out(events, its_records, table.path)
            for record in its_records:
                is_own = meaning.files.record_name(table.path) == meaning.files.record_name(record.path)
                if not is_own or table.path.parent != record.path.parent:
                    self.notes.guess(f"The events of {table.path} are applied to", record.path)
                found[record.path] = replace(
                    self._source(record), events=shares[record.path], table=str(table.path)
                )
        return [found[path] for path in sorted(found)]

    def _by_folders(self, records: list[File], labels: dict[PurePosixPath, str]) -> list[Source]:
        if self.choices.label_column is not None:
            raise ValueError("label_column applies to a table of segments or of events; leave it out")
        if self.choices.types:
            raise ValueError(
                f"seizure_types={self.choices.seizure_types!r} names no event of these files"
                f"{self._types_seen(records)}; correct it or leave it out"
            )
        if labels:
            classes.by_folder([record.path for record in records], self.notes)
        else:
            labels = self._people_as_classes(records)
        self.notes.leave_out(
            "in no class folder", *(each.path for each in records if each.path not in labels)
        )
        return [
            replace(self._source(each), label=labels[each.path]) for each in records if each.path in labels
        ]

    def _people_as_classes(self, records: list[File]) -> dict[PurePosixPath, str]:
        """With nothing else to tell apart, it may be the people."""
        labels = {
            each.path: part
            for each in records
            for part in each.path.parent.parts[::-1]
            if meaning.files.folder_role(part) in ("person", "session")
            and not part.startswith(("sub-", "ses-"))
        }
        if len(set(labels.values())) < 2:
            first = records[0].path
            raise _Unlabelled(
                f"{first} has no class{self._types_seen(records)}; put the files in a subfolder a class, "
                "give a long record a table of seizure times named "
                f"{meaning.files.record_name(first)}_events.tsv, or set seizure_types to the marks in it "
                "that are seizures, and label_column to their column if it is text"
            )
        self.notes.guess(
            "Folders named like people or sessions are the classes, for want of others", *labels.values()
        )
        return labels

    def _has_classes(self, record: File, is_alone: bool) -> bool:
        """Tell whether a file names its classes or its seizures itself."""
        is_loose = all(map(meaning.files.folder_role, record.path.parent.parts))
        is_text = record.suffix in TEXT_SUFFIXES
        if record.suffix in (".npy", ".mat"):
            return False
        if is_text and not (
            is_alone or is_loose or self.choices.types or reading.heads_a_label(record, self.choices)
        ):
            return False
        if is_text and (self.choices.samples_in or reading.holds_segments(record, self.choices)):
            return True
        first = self._first_in(record)
        marks = (seizures.is_seizure(event, self.choices.types) for event in first.events or [])
        return first.label is not None or any(mark is not False for mark in marks)

    def _first_in(self, record: File) -> Recording:
        with blaming(record.path):
            return next(iter(self._source(record, may_be_table=True).read(Notes())), Recording([]))

    def _types_seen(self, records: list[File]) -> str:
        first = self._first_in(records[0])
        kinds = list(dict.fromkeys(repr(event.kind) for event in first.events or []))
        return f" (the marks in {records[0].path.name} are {listed(kinds, 10)})" if kinds else ""

    def _refuse_raw_set(self, known: tuple[str, str], records: list[File], folders: set[str]) -> None:
        """Records of a public database may also have been sorted into classes, or annotated, by the user."""
        signals = [each for each in records if each.suffix not in (*TEXT_SUFFIXES, ".mat")]
        are_cases = all(any(each.path.name.startswith(name) for each in signals) for name in folders)
        are_classes = any(meaning.events.verdict(name) != "unknown" for name in folders)
        if not signals or are_classes or (len(folders) > 1 and not are_cases):
            return
        if not any(self._has_classes(each, False) for each in signals[:LOOKED_INTO]):
            raise _Unlabelled(
                f"{signals[0].path} seems to be from the {known[0]} database as it is published, which "
                f"keeps its seizure times in a form of its own; {known[1]}"
            )

    def _source(self, record: File, may_be_table: bool = False) -> Source:
        declared: dict[str, bool | None] = {}
        if table := self.sidecars.channels(record):
            with blaming(table.path):
                declared = tables.read_channel_types(table)
        read = partial(
            reading.read, record, self.sidecars.parts(record), declared, self.choices, may_be_table
        )
        return Source(str(record.path), read)
