"""The one shape that every data set takes."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from eegrep.checks import AnyArray, FloatArray, IntArray

MIN_SAMPLES = 16
BY_SEGMENT = ("signals", "labels", "names", "groups", "records", "starts")  # each has an entry a segment


@dataclass(frozen=True, eq=False)
class Segments:
    """Stretches of EEG, all of one length, each with a class.

    `signals` is (segments, samples), or (segments, channels, samples) with their names in `channels`.
    `fs` is the sampling rate in Hz. `labels`, `names`, `records` and `groups` have a string a segment. A
    group is the patient where that is known, else the record; a split keeps each group on one side. `notes`
    says what the loader left out or assumed. `starts` has the second of its record at which each segment
    begins, or NaN.
    """

    signals: FloatArray
    labels: AnyArray
    names: AnyArray
    groups: AnyArray
    fs: float
    records: AnyArray = field(default_factory=lambda: np.array([]))
    source: str = "own recordings"
    unit: str = "file units"
    notes: tuple[str, ...] = ()
    starts: FloatArray = field(default_factory=lambda: np.array([]))
    channels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "signals", np.asarray(self.signals, dtype=np.float64))
        if not len(self.records):
            object.__setattr__(self, "records", self.groups)
        for name in ("labels", "names", "groups", "records"):
            values = np.asarray(getattr(self, name), dtype=str)
            if self.signals.ndim not in (2, 3) or values.shape != self.signals.shape[:1]:
                raise ValueError(f"{name} needs one entry for each row of signals {self.signals.shape}")
            object.__setattr__(self, name, values)
        count = self.signals.shape[1] if self.signals.ndim == 3 else 0  # `replace` may pick out one channel
        channels = tuple(map(str, self.channels if count and len(self.channels) else range(count)))
        if len(channels) != count:
            raise ValueError(f"channels needs a name for each of the {count} in signals {self.signals.shape}")
        object.__setattr__(self, "channels", channels)
        fits = len(self.starts) == len(self)  # not so when `replace` is given other rows without their times
        object.__setattr__(self, "starts", np.asarray(self.starts if fits else [np.nan] * len(self), float))

    def __len__(self) -> int:
        return len(self.signals)

    def __getitem__(self, rows: AnyArray | slice) -> "Segments":
        return replace(self, **{name: getattr(self, name)[rows] for name in BY_SEGMENT})

    def __repr__(self) -> str:
        size = f"{len(self.channels)} channels, " * bool(self.channels) + f"{self.signals.shape[-1]} samples"
        return f"Segments({self.source!r}, {self.counts}, {size}, {self.fs:g} Hz)"

    @property
    def counts(self) -> dict[str, int]:
        """Segments a class, in the order of first appearance."""
        return dict(Counter(self.labels.tolist()))

    @property
    def times(self) -> FloatArray:
        """The time of each sample, in seconds."""
        return np.arange(self.signals.shape[-1]) / self.fs

    @property
    def sha256(self) -> str:
        """A hash of the samples, as little-endian doubles."""
        return hashlib.sha256(np.ascontiguousarray(self.signals, "<f8").data).hexdigest()

    @property
    def names_people(self) -> bool:
        """Whether the groups are people, and not just records."""
        is_record = np.isin(self.groups, self.records)  # a copy's group is its original's record
        return bool(is_record.mean() < 0.5)

    @property
    def originals(self) -> IntArray:
        """For each segment, the first one with the very same samples: itself, unless it is a copy."""
        return first_of_each(np.array([digest(signal) for signal in self.signals], np.uint64))

    def in_epochs(self, seconds: float) -> "Segments":
        """Cut each segment into pieces that keep its class and group."""
        pieces = [cut(signal, seconds, self.fs) for signal in self.signals]
        count = len(pieces[0])
        if not count:
            longest = self.signals.shape[-1] / self.fs
            raise ValueError(f"epoch_seconds={seconds:g} is longer than a segment; use {longest:.1f} or less")
        whole = self[np.repeat(np.arange(len(self)), count)]
        names = [f"{name}#{piece}" for name in self.names for piece in range(count)]
        starts = whole.starts + np.tile(np.arange(count), len(self)) * pieces[0].shape[-1] / self.fs
        return replace(whole, signals=np.concatenate(pieces), names=np.array(names), starts=starts)


def joined(parts: Sequence[Segments]) -> Segments:
    """Return the rows of all the parts, with the rate, source and notes of the first."""
    rows: dict[str, Any] = {
        name: np.concatenate([getattr(each, name) for each in parts]) for name in BY_SEGMENT
    }
    return replace(parts[0], **rows)


def digest(signal: FloatArray) -> int:
    """Return 64 bits that only identical signals share."""
    return int.from_bytes(hashlib.sha256(np.add(signal, 0.0, order="C").data).digest()[:8])  # -0 becomes 0


def first_of_each(values: AnyArray) -> IntArray:
    """Return, for each value, where it first appears.

    >>> first_of_each(np.array([7, 3, 7])).tolist()
    [0, 1, 0]
    """
    _, first, kind = np.unique(values, return_index=True, return_inverse=True)
    return first[kind]


def cut(signal: FloatArray, seconds: float, fs: float) -> FloatArray:
    """Return the whole epochs of a signal, one a row. What is left at the end is dropped.

    >>> cut(np.arange(50.0), seconds=2, fs=10).shape
    (2, 20)
    >>> cut(np.zeros((3, 50)), seconds=2, fs=10).shape  # three channels
    (2, 3, 20)
    """
    return _in_pieces(signal, epoch_length(seconds, fs))


def _in_pieces(signal: FloatArray, length: int) -> FloatArray:
    count = signal.shape[-1] // length
    return np.moveaxis(signal[..., : count * length].reshape(*signal.shape[:-1], count, length), -2, 0)


def epoch_length(seconds: float, fs: float) -> int:
    """Return the samples in an epoch."""
    length = round(seconds * fs)
    if length < MIN_SAMPLES:
        raise ValueError(
            f"epoch_seconds={seconds:g} gives {length} samples at {fs:g} Hz; {MIN_SAMPLES} is the least"
        )
    return length


def seizure_share(count: int, seconds: float, seizures: list[tuple[float, float]]) -> FloatArray:
    """Return the share of each of `count` consecutive epochs that lies in a seizure.

    >>> seizure_share(3, 10, [(15, 30)]).tolist()
    [0.0, 0.5, 1.0]
    """
    starts = np.arange(count) * seconds
    inside = np.zeros(count)
    for start, end in seizures:
        inside += np.maximum(np.minimum(starts + seconds, end) - np.maximum(starts, start), 0)
    return np.minimum(inside / seconds, 1).round(9)


def spread_evenly(labels: AnyArray, most: int | None) -> IntArray:
    """Return the rows that keep at most `most` of each class, evenly spaced so that all patients appear.

    >>> spread_evenly(np.array(list("aaaaab")), 3).tolist()
    [0, 2, 4, 5]
    """
    kept = []
    for label in np.unique(labels):
        rows = np.flatnonzero(labels == label)
        kept.append(rows[np.linspace(0, len(rows) - 1, min(most or len(rows), len(rows))).astype(int)])
    return np.sort(np.concatenate(kept))
