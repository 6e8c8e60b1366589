"""A user's own recordings: what they are, then the segments that are wanted of them."""

import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from eegrep.datasets.own import layout, objects
from eegrep.datasets.own.catalogue import Catalogue
from eegrep.datasets.own.notes import Notes
from eegrep.datasets.own.sources import Choices, Events, Patients
from eegrep.datasets.segments import Segments

__all__ = ["Catalogue", "Choices", "Events", "Patients", "load", "surveyed"]


@contextmanager
def surveyed(source: Any, choices: Choices) -> Iterator[Catalogue]:
    """Go through the recordings once, a file at a time, and yield the list of their segments."""
    notes = Notes()
    if not isinstance(source, str | PathLike):
        yield Catalogue(Segments.source, *objects.sources(source, choices), notes)
        return
    path = Path(source).expanduser()
    with ExitStack() as zips:
        try:
            found = layout.sources(path, choices, notes, zips)
        except zipfile.BadZipFile as error:
            raise ValueError(
                f"{path} is not a readable zip ({error}); pack it again or give a folder"
            ) from error
        yield Catalogue(str(path), *found, notes)


def load(source: Any, choices: Choices, most: int | None = None) -> Segments:
    """Return at most `most` segments of each class. Only those are ever held, and one file."""
    with surveyed(source, choices) as catalogue:
        return catalogue.segments(catalogue.rows(most))
