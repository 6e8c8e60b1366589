"""Say whose each record is."""

import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from eegrep.datasets.own import meaning, tables
from eegrep.datasets.own.files import named_by
from eegrep.datasets.own.notes import Notes, blaming
from eegrep.datasets.own.sources import Patients


def of_records(
    stated: dict[str, str | None], patients: Patients, classes: set[str], notes: Notes
) -> dict[str, str]:
    """Return the patient of each record that has one: by the user's word, its own, or its path."""
    if isinstance(patients, str | Path) and Path(patients).suffix.lower() in meaning.files.TEXT_SUFFIXES:
        table = named_by("patients", patients)
        with blaming(table.path):
            patients = tables.read_patients(table)
    if patients is not None and not isinstance(patients, str | Path | Mapping):
        raise ValueError(
            "patients can be a list only for arrays; for files give a table, a mapping or a pattern"
        )
    if patients is not None and not patients:
        raise ValueError("patients is empty, and so names no patient; fill it or leave it out")
    if patients:
        return {name: _named(name, patients) for name in stated}
    found = {name: patient or _by_path(name, classes, notes) for name, patient in stated.items()}
    if any(found.values()) and (unknown := [name for name, patient in found.items() if not patient]):
        notes.guess("Taken for a person each, since no patient is named", *unknown)
    return {name: patient for name, patient in found.items() if patient}


def _by_path(record: str, classes: set[str], notes: Notes) -> str | None:
    if subject := meaning.files.BIDS_PERSON.search(record):
        return subject[0]
    path = PurePosixPath(record)
    if subject := meaning.files.TUSZ_PERSON.fullmatch(path.stem):
        notes.guess("The patient is read from the start of a name, as in TUSZ", subject[1])
        return subject[1]
    folders = [each for each in path.parent.parts if meaning.files.folder_role(each) == "person"]
    if folders and folders[0] not in classes:
        notes.guess(meaning.files.FOLDER_NOTES["person"], folders[0])
        return folders[0]
    return None


def _named(record: str, patients: str | Path | Mapping[str, str]) -> str:
    parts = record.split("/")
    if isinstance(patients, Mapping):
        tails = ["/".join(parts[at:]) for at in range(len(parts))] + [Path(record).stem]
        patient = next((patients[tail] for tail in tails if tail in patients), None)
    else:
        try:
            match = re.search(str(patients), parts[-1]) or re.search(str(patients), record)
        except re.error as error:
            raise ValueError(f"patients={patients!r} is neither a table nor a pattern ({error})") from error
        patient = match[1 if match.groups() else 0] if match else None
    if not patient:
        raise ValueError(
            f"{record}: patients names no patient for it; add it to the table or fix the pattern"
        )
    return str(patient)
