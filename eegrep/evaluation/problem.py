"""From labelled segments to a problem: which class to detect, and what a split must keep whole."""

from collections.abc import Collection

import numpy as np

from eegrep.checks import AnyArray, IntArray, check_choice
from eegrep.datasets.own import meaning

POSITIVE_NAMES = ("seizure", "seizures", "ictal", "s", "sz", "تشنج", "1")


def positive_class(classes: Collection[str], wanted: str | None) -> str:
    """Return the class that was asked for, or else the one that is named as seizures usually are.

    >>> positive_class(["rest", "Seizure"], None)
    'Seizure'
    """
    if len(classes) < 2:
        raise ValueError(
            f"the data have one class only, {next(iter(classes))!r}; add a second to tell it from"
        )
    by_lower = {label.lower(): label for label in classes}
    names = POSITIVE_NAMES if len(classes) == 2 and "0" in classes else POSITIVE_NAMES[:-1]
    guess = next((by_lower[name] for name in names if name in by_lower), None)
    if wanted is None and guess is None:
        raise ValueError(f"set positive to the class to detect, one of: {', '.join(classes)}")
    return check_choice("positive", guess if wanted is None else spelt_as_in(classes, str(wanted)), classes)


def spelt_as_in(classes: Collection[str], wanted: str | None) -> str | None:
    """Return the class of which `wanted` is another spelling; else `wanted`."""
    if wanted is None or wanted in classes:
        return wanted
    return next((each for each in classes if meaning.labels.key(each) == meaning.labels.key(wanted)), wanted)


def strictest_groups(
    labels: AnyArray, groups: AnyArray, records: AnyArray, originals: IntArray | None = None
) -> tuple[AnyArray, list[str]]:
    """Return the patients, else the records, else blocks of time: the first that can split every class.

    With them comes a note, if they are not the patients. A segment stays with the one that it is a copy of,
    if `originals` says which that is.
    """
    with_copies = slice(None) if originals is None else originals
    groups, records = groups[with_copies], records[with_copies]

    def splittable(units: AnyArray) -> bool:
        return all(len(set(units[labels == label])) > 1 for label in set(labels))

    if splittable(groups):
        return groups, []
    if splittable(records):
        return records, ["A class has one patient, so only records are kept whole: no new patient is tested"]
    blocks = records.astype(object)
    for label in set(labels):
        rows = np.flatnonzero(labels == label)
        if len(set(records[rows])) == 1:
            blocks[rows] = [f"{label} block {at * 10 // len(rows)}" for at in range(len(rows))]
    note = "A class has one record, so only blocks of its epochs are kept whole: scores are optimistic"
    return blocks.astype(str)[with_copies], [note]
