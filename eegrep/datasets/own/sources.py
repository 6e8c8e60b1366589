"""What the user asked for, and the things to be read."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from eegrep.checks import AnyArray
from eegrep.datasets.own.channel import Event, Recording
from eegrep.datasets.own.notes import Notes

Patients = str | Path | Mapping[str, str] | Sequence[object] | AnyArray | None
Events = str | Path | Sequence[tuple[float, float]] | None


@dataclass(frozen=True)
class Choices:
    """The arguments of `eegrep.load` that bear on a user's own recordings."""

    fs: float | None = None
    channel: str | int | None = None
    epoch_seconds: float | None = None
    patients: Patients = None
    label_column: str | int | None = None
    events: Events = None
    seizure_types: str | Sequence[str] | None = None
    samples_in: str | None = None
    resample: float | None = None
    labels: str | ArrayLike | None = None

    @property
    def types(self) -> list[str] | None:
        """The seizure types as a list."""
        if self.seizure_types is None:
            return None
        given: Any = self.seizure_types
        is_one_text = isinstance(given, str) or not isinstance(given, Iterable)
        types = [str(each).strip() for each in (str(given).split(",") if is_one_text else given)]
        if not any(types):
            raise ValueError("seizure_types is empty; name the types that are seizures, or leave it out")
        return list(filter(None, types))


@dataclass(frozen=True)
class Source:
    """A file or an object. Its class is `label`, or follows from the `events` of `table`, or lies inside."""

    name: str
    read: Callable[[Notes], Iterable[Recording]]
    label: str | None = None
    events: list[Event] | None = None
    table: str = ""
