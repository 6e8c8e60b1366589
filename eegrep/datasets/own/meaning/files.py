"""What a file or a folder is."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath

from eegrep.datasets.own.meaning.events import verdict
from eegrep.datasets.own.meaning.labels import words

TEXT_SUFFIXES = (".txt", ".csv", ".tsv")
MNE_SUFFIXES = (".set", ".vhdr", ".fif")
SUFFIXES = (*TEXT_SUFFIXES, ".npy", ".mat", ".edf", ".bdf", *MNE_SUFFIXES)
PARTS = {".set": (".fdt",), ".vhdr": (".vmrk", ".eeg", ".dat")}
TUSZ_SUFFIXES = (".csv_bi", ".tse_bi", ".tse")
EVENTS_NAME = re.compile(r"(^|[ _.-])(events|annotations)$")
DESCRIPTION_NAME = re.compile(
    r"participants|((sub|task)-.*_)?(channels|electrodes|scans|sessions)|metadata|subject[_-]info|licen[cs]e|changes"
    r"|(sha\d*|md5)sums|(chb\d+-)?summary"
)
OTHER_MODALITY = re.compile(r"sub-.*_(ecg|emg|eog|mov|motion|physio|stim|beh|meg|nirs|bold)")
BIDS_ASIDES = ("derivatives", "sourcedata", "code", "stimuli", "phenotype")
CLASS_WORDS = {"abnormal", "epileptic", "epilepsy", "control", "controls", "patients", "positive", "negative"}
SPLIT_WORDS = {"train", "training", "test", "testing", "val", "valid", "validation", "dev", "eval", "fold"}
SPLIT_FILLERS = {"set", "data", "split", "evaluation", "holdout"}
PERSON_FOLDER = re.compile(
    r"(p|s|pn|pt|pat|patient|sub|subj|subject|participant|person|case|chb|dog|بیمار)[ _-]?\d+[a-z]?"
    r"|sub-[\w+]+",
    re.I,
)
SESSION_FOLDER = re.compile(
    r"(ses|session|day|visit|run|part|batch)[ _-]?\d+|ses-[\w+]+|\d{4}-\d\d-\d\d", re.I
)
FOLDER_NOTES = {
    "split": "These folders are no classes; they are pooled, since a chapter makes its own splits",
    "person": "These folders are taken for people, not classes",
    "session": "These folders are taken for sessions, not classes",
}
BIDS_PERSON = re.compile(r"\bsub-(?:[^\W_]|\+)+")
TUSZ_PERSON = re.compile(r"([a-z]{8}|\d{8})_s\d{3}_t\d{3}")
UCI_ROW = re.compile(r"X\d+\.(V\d+(?:\.\d+)?)")  # the piece, then its recording

CONVERT = "convert it with epilepsy2bids, and give the BIDS folder that this writes"
RAW_SETS = {
    r"chb\d\d-summary\.txt|chb\d\d\w*\+?\.edf\.seizures|chb\d\d[a-c]?_\d\d\+?\.edf": (
        "CHB-MIT",
        "name the database's folder chbmit, set EEGREP_DATA to the folder above it and use dataset=chbmit; "
        f"or {CONVERT}",
    ),
    r"seizures-list-pn\d+\.txt|pn\d\d-\d[\d.]*\.edf": ("Siena", f"{CONVERT}; or use dataset=siena_clips"),
    r".*_r\d+_a\d\.tsv|p_id\d+_r\d+\.edf": ("SeizeIT", CONVERT),
    r"annotations_2017.*\.(csv|mat)": (
        "Helsinki neonatal",
        "write each record's seizures to NAME_events.tsv",
    ),
}


def role(path: PurePosixPath) -> str:
    """Return "record", "events", "patients", or why the file is none of these."""
    stem, suffix = path.stem.lower(), path.suffix.lower()
    if suffix in TUSZ_SUFFIXES or (suffix in TEXT_SUFFIXES and EVENTS_NAME.search(stem)):
        return "events"
    if suffix in TEXT_SUFFIXES and stem == "patients":
        return "patients"
    if suffix == ".json" or (suffix in TEXT_SUFFIXES and DESCRIPTION_NAME.fullmatch(stem)):
        return "a description, not a recording"
    if suffix not in SUFFIXES:
        return "not a known format"
    return "not EEG" if OTHER_MODALITY.fullmatch(stem) else "record"


def folder_role(name: str) -> str | None:
    """Return "split", "person" or "session" for a folder that names no class."""
    parts = {word for word in words(name) if not word.isdecimal()}
    if parts & SPLIT_WORDS and parts <= SPLIT_WORDS | SPLIT_FILLERS:
        return "split"
    return (
        "person" if PERSON_FOLDER.fullmatch(name) else "session" if SESSION_FOLDER.fullmatch(name) else None
    )


def names_a_class(name: str) -> bool:
    """Tell whether a folder is named as classes usually are."""
    return verdict(name) != "unknown" or bool(CLASS_WORDS & set(words(name)))


def record_name(path: PurePosixPath) -> str:
    """Return the part of a name that a record shares with its tables."""
    return re.sub(r"(^|[ _.-])(events|annotations|channels)$|_(i?eeg|raw)$", "", path.stem.lower())


def entities(path: PurePosixPath) -> set[str]:
    """Return the pairs of a BIDS name, such as "task-rest"; none if it is no such name."""
    parts = record_name(path).split("_")
    return set(parts) if all(re.fullmatch(r"[a-z]+-([^\W_]|\+)+", each) for each in parts) else set()


def raw_set(paths: Iterable[PurePosixPath]) -> tuple[str, str] | None:
    """Return the public database that these files are from as it is published, and the way to use it."""
    names = [path.name.lower() for path in paths]
    found = (about for pattern, about in RAW_SETS.items() if any(re.fullmatch(pattern, n) for n in names))
    return next(found, None)


def could_be_data(path: PurePosixPath) -> bool:
    """Tell whether a hidden file or a readme deserves a note. The shadows that systems add do not."""
    is_shadow = path.name.startswith(("._", "~$")) or path.stem.lower() in ("readme", "read me")
    return path.suffix.lower() in SUFFIXES and not is_shadow
