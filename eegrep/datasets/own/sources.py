"""What the user asked for, and the things to be read."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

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
    channels: str | Sequence[str | int] | None = None
    _with_gaps: ClassVar[bool] = False

    @property
    def _together(self) -> list[str]:
        """The channels that each segment holds, in capitals, or ["ALL"]; none if a segment has just one."""
        if self.channels is None:
            return []
        keys = [str(each).strip().upper() for each in _as_list(self.channels)]
        if not keys or not all(keys) or ("ALL" in keys and len(keys) > 1):
            raise ValueError(f'channels={self.channels!r} must be a list of names or positions, or "all"')
        return keys

    @property
    def _any_channel(self) -> str | int | None:
        """A channel that was asked for in either way. If there is one, a table is a record."""
        return self._together[0] if self._together else self.channel

    @property
    def types(self) -> list[str] | None:
        """The seizure types as a list."""
        if self.seizure_types is None:
            return None
        types = [str(each).strip() for each in _as_list(self.seizure_types)]
        if not any(types):
            raise ValueError("seizure_types is empty; name the types that are seizures, or leave it out")
        return list(filter(None, types))


def _as_list(given: Any) -> Iterable[Any]:
    """One text stands for its parts between commas."""
    return str(given).split(",") if isinstance(given, str) or not isinstance(given, Iterable) else given


@dataclass(frozen=True)
class Source:
    """A file or an object. Its class is `label`, or follows from the `events` of `table`, or lies inside."""

    name: str
    read: Callable[[Notes], Iterable[Recording]]
    label: str | None = None
    events: list[Event] | None = None
    table: str = ""
