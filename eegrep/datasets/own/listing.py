"""The files that a path stands for: with those inside its zips, and the tables that lie near it."""

import io
import zipfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path, PurePosixPath

from eegrep.datasets.own import files, meaning
from eegrep.datasets.own.files import File, list_files, on_disk
from eegrep.datasets.own.notes import Notes, blaming

UP = PurePosixPath("..")
_OUR_ALARMS = "eegrep detect"  # stands in the description of each table of events that a detector wrote


def listed(path: Path, notes: Notes, zips: ExitStack) -> tuple[list[File], list[File]]:
    """Return the files that were asked for, and others nearby that may describe them."""
    if path.is_dir() or path.suffix.lower() == ".zip":
        found = _with_zips_opened(zips.enter_context(list_files(path, notes)), notes, zips)
        return _without_alarms(found, notes), _inherited(path) if path.is_dir() else []
    beside = [on_disk(each, path.parent) for each in sorted(path.parent.iterdir()) if each.is_file()]
    return [on_disk(path, path.parent)], [*_without_alarms(beside, Notes()), *_inherited(path.parent)]


def _describes_alarms(file: File) -> bool:
    if not file.path.name.endswith("_events.json"):
        return False
    with blaming(file.path), file.stream() as content:
        return f'"{_OUR_ALARMS}"'.encode() in content.read(200)


def _without_alarms(found: list[File], notes: Notes) -> list[File]:
    """Taken for labels, a detector's own alarms would give it a perfect score."""
    tables = {each.path.with_suffix(".tsv") for each in found if _describes_alarms(each)}
    notes.leave_out(f"alarms of {_OUR_ALARMS}, which are no labels", *sorted(tables))
    return [each for each in found if each.path not in tables]


def _inherited(folder: Path) -> list[File]:
    """Return the tables of the folders above, as far as the root of a BIDS data set."""
    above = list(folder.resolve().parents)[:3]  # a record lies in sub-*/ses-*/eeg
    roots = [at for at, each in enumerate(above) if (each / "dataset_description.json").is_file()]
    tables = (
        [each for parent in above[: roots[0] + 1] for each in sorted(parent.glob("*.tsv"))] if roots else []
    )
    return [replace(on_disk(each, each.parent), path=UP / each.name) for each in tables if each.is_file()]


def _with_zips_opened(found: list[File], notes: Notes, zips: ExitStack) -> list[File]:
    """A zip counts as a folder of its name, unless it repeats what lies unpacked beside it."""
    loose = [file for file in found if file.suffix != ".zip"]
    records = [file for file in loose if meaning.files.role(file.path) == "record"]
    folders = {part for file in records for part in file.path.parent.parts}
    known, held = {(file.path.name, file.size) for file in records}, 0
    for packed in (file for file in found if file.suffix == ".zip"):
        with blaming(packed.path):
            held += 0 if packed.location else packed.size
            if held > files.MAX_FILE_BYTES:
                raise ValueError("the zips inside this zip are too large to hold; unpack the outer one")
            archive = zips.enter_context(zipfile.ZipFile(packed.location or io.BytesIO(packed.read())))
            inside = files.members(archive, "it", notes)
        name = packed.path.stem
        inner = {part for file in inside for part in file.path.parent.parts} | {name}
        if inner & folders or any((file.path.name, file.size) in known for file in inside):
            notes.leave_out("a zip that seems to repeat the unpacked files", packed.path)
            continue
        has_own_folder = all(file.path.parts[0] == name for file in inside)
        folder = packed.path.parent if has_own_folder else packed.path.parent / name
        loose += [replace(file, path=folder / file.path) for file in inside]
    return sorted(loose, key=lambda file: file.path)
