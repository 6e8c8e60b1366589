"""Find the files that go with a record: its events, its table of channels, its other parts."""

from collections import defaultdict
from pathlib import PurePosixPath

from eegrep.datasets.own import event_tables, meaning
from eegrep.datasets.own.channel import Event
from eegrep.datasets.own.files import File
from eegrep.datasets.own.listing import UP


class Sidecars:
    """`used` gathers the files that were found to go with some record; `spare`, its tables that gave way."""

    def __init__(self, files: list[File], typed: bool) -> None:
        """:param typed: Prefer TUSZ's tables of seizure types to those that say only "seiz"."""
        self.used: set[PurePosixPath] = set()
        self.spare: list[PurePosixPath] = []
        self._typed = typed
        self._by_name: dict[tuple[PurePosixPath, str], list[File]] = defaultdict(list)
        self._bids: dict[PurePosixPath, list[File]] = defaultdict(list)
        self._apart: dict[str, list[File]] = defaultdict(list)  # tables in a folder with no record
        has_records = {file.path.parent for file in files if meaning.files.role(file.path) == "record"}
        for file in files:
            if _is_events(file) and file.path.parent not in has_records:
                self._apart[meaning.files.record_name(file.path)].append(file)
            self._by_name[file.path.parent, meaning.files.record_name(file.path)].append(file)
            if file.suffix == ".tsv" and meaning.files.entities(file.path):
                self._bids[file.path.parent].append(file)

    def events(self, record: File) -> File | None:
        """Return its own table; else the nearest that BIDS lets it inherit; else one in another folder."""
        own = [each for each in self._namesakes(record) if _is_events(each)]
        if record.suffix not in meaning.files.TEXT_SUFFIXES:
            own += [
                each
                for each in self._namesakes(record)
                if _is_text_record(each) and event_tables.lists_events(each)
            ]
        self.used |= {each.path for each in own}
        own.sort(key=self._rank)
        self.spare += [each.path for each in own[1:]]
        apart = self._apart[meaning.files.record_name(record.path)]
        shared = [
            *apart[: len(apart) == 1],
            *(e for folder in record.path.parents for e in self._by_name[folder, ""]),
        ]
        return self._first([*own, *filter(_is_events, [*self._inherited(record), *shared])])

    def channels(self, record: File) -> File | None:
        near = [*self._namesakes(record), *self._inherited(record)]
        return self._first([each for each in near if each.path.name.endswith("_channels.tsv")])

    def parts(self, record: File) -> list[File]:
        found = [
            each
            for each in self._namesakes(record)
            if each.suffix in meaning.files.PARTS.get(record.suffix, ())
        ]
        self.used |= {each.path for each in found}
        return found

    def _rank(self, table: File) -> tuple[bool, ...]:
        """NAME_events comes first, and of those a .txt before a .tsv before a .csv."""
        named = meaning.files.EVENTS_NAME.search(table.path.stem.lower())
        if named:
            return False, named[2] != "events", table.suffix != ".txt", table.suffix != ".tsv"
        return True, table.suffix.endswith("_bi") == self._typed

    def _namesakes(self, record: File) -> list[File]:
        found = self._by_name[record.path.parent, meaning.files.record_name(record.path)]
        return [each for each in found if each.path != record.path]

    def _inherited(self, record: File) -> list[File]:
        entities = meaning.files.entities(record.path)
        return [
            file
            for folder in (*record.path.parents, UP)
            for file in sorted(self._bids[folder], key=lambda each: -len(meaning.files.entities(each.path)))
            if meaning.files.entities(file.path) <= entities
        ]

    def _first(self, found: list[File]) -> File | None:
        self.used |= {each.path for each in found[:1]}
        return found[0] if found else None


def _is_events(file: File) -> bool:
    return meaning.files.role(file.path) == "events"


def _is_text_record(file: File) -> bool:
    return file.suffix in meaning.files.TEXT_SUFFIXES and meaning.files.role(file.path) == "record"


def shared_out(
    events: list[Event], records: list[File], table: PurePosixPath
) -> dict[PurePosixPath, list[Event]]:
    """Give each record its rows of a table that names files, or else the whole table."""
    is_own = all(meaning.files.record_name(each.path) == meaning.files.record_name(table) for each in records)
    named = {event.record for event in events}
    if named <= {""} or (is_own and len(named) == 1):
        if records[1:] and not meaning.files.entities(table):
            raise ValueError(
                "it cannot serve several records; give each a NAME_events.tsv, or add a column file"
            )
        return {record.path: events for record in records}
    by_name = defaultdict(list)
    for record in records:
        for name in {str(record.path), record.path.name, record.path.stem}:
            by_name[name].append(record.path)
    owners = {name: by_name[name.replace("\\", "/")] for name in named}
    unclear = [name for name, paths in owners.items() if len(paths) > 1 or (not paths and records[1:])]
    if unclear or not any(owners.values()):
        raise ValueError(
            f"it lists {min(unclear or named)!r}, which is not one of the records; correct the name"
        )
    shares: dict[PurePosixPath, list[Event]] = {each.path: [] for each in records}
    for event in events:
        for path in owners[event.record]:
            shares[path].append(event)
    return shares
