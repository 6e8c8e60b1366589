"""The names under which the reading of a user's own files was released. `own` does the work."""

from pathlib import Path

from eegrep.datasets import own
from eegrep.datasets.own import Patients
from eegrep.datasets.own.catalogue import EVENT_EPOCH_SECONDS
from eegrep.datasets.own.choosing import RATE_TOLERANCE
from eegrep.datasets.own.meaning.files import SUFFIXES, TEXT_SUFFIXES
from eegrep.datasets.segments import MIN_SAMPLES, Segments

__all__ = [
    "EVENT_EPOCH_SECONDS",
    "MIN_SAMPLES",
    "RATE_TOLERANCE",
    "SUFFIXES",
    "TEXT_SUFFIXES",
    "Patients",
    "load",
]


def load(
    path: Path,
    fs: float | None = None,
    channel: str | int | None = None,
    epoch_seconds: float | None = None,
    patients: Patients = None,
    label_column: str | int | None = None,
    events: str | Path | None = None,
) -> Segments:
    """Read a folder, a zip, one table, or one long record. `eegrep.load` describes the arguments."""
    return own.load(path, own.Choices(fs, channel, epoch_seconds, patients, label_column, events))
