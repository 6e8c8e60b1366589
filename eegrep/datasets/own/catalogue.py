"""List every segment of a user's recordings without holding them, then fetch the ones that are kept."""

import os
from array import array
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from eegrep.checks import AnyArray, FloatArray, IntArray
from eegrep.datasets import _scale
from eegrep.datasets.own import meaning, people
from eegrep.datasets.own.channel import Channel, Recording, Window
from eegrep.datasets.own.choosing import Chooser
from eegrep.datasets.own.labelling import Labeller, one_spelling
from eegrep.datasets.own.notes import Notes, blaming
from eegrep.datasets.own.sources import Choices, Source
from eegrep.datasets.segments import (
    MIN_SAMPLES,
    Segments,
    _in_pieces,
    digest,
    epoch_length,
    first_of_each,
    seizure_share,
    spread_evenly,
)

EVENT_EPOCH_SECONDS = 10.0
SAMPLES_AT_ONCE = 2**19
HELD_SAMPLES = 2**22  # so few are kept from the first reading, and need no second
LIKELY_MICROVOLTS = _scale.LIKELY_MICROVOLTS  # released here


@dataclass(frozen=True, slots=True)
class Track:
    """One channel of one recording, or all that are kept together: the `ordinal`th that its source gives."""

    source: int
    ordinal: int
    name: str
    record: str
    patient: str | None
    is_cut: bool


class Catalogue:
    """Has a row for each usable segment. `labels` has their classes; `length` is the samples in each."""

    def __init__(self, title: str, sources: list[Source], choices: Choices, notes: Notes) -> None:
        self.title, self.notes, self.length = title, notes, 0
        self.chooser, self.labeller = Chooser(choices, notes), Labeller(choices.types, notes)
        self._sources, self._choices = sources, choices
        self._tracks: list[Track] = []
        self._held: list[FloatArray] | None = []
        self._means, self._deviations = array("d"), array("d")
        self._track, self._piece, self._digests, self._labels = (
            array("q"),
            array("q"),
            array("Q"),
            list[str](),
        )
        for at, source in enumerate(sources):
            with blaming(source.name):
                self._survey(at, source)
        if not self._labels:
            raise ValueError(
                f"{title} holds no usable segment{''.join(f'. {line}' for line in notes.lines())}; give a "
                f"folder with a subfolder a class, holding {', '.join(meaning.files.SUFFIXES)} files"
            )
        self.labeller.check_types()
        self.unit = self.chooser.unit()
        for doubt, rows in _scale.doubts(np.array(self._means), np.array(self._deviations)).items():
            tracks = np.unique(np.repeat(self._track, self._width)[rows])
            notes.guess(doubt, *(self._tracks[at].name for at in tracks))
        usual = one_spelling(self._labels, "class", notes)
        self.labels = np.array([usual[label] for label in self._labels])
        self._note_near_classes(list(dict.fromkeys(usual.values())))
        stated = {track.record: track.patient for track in self._tracks}
        found = people.of_records(stated, choices.patients, set(usual), notes)
        usual = one_spelling(list(found.values()), "patient", notes)
        self.patients = {record: usual[patient] for record, patient in found.items()}

    @property
    def _width(self) -> int:
        """The channels in a segment."""
        return len(self.chooser._together) or 1

    def rows(self, most: int | None) -> IntArray:
        """Return the rows that keep at most `most` of each class."""
        return spread_evenly(self.labels, most)

    def outline(self, rows: IntArray) -> Segments:
        """Return all about these segments but their samples. A copy joins the group of its original."""
        originals = first_of_each(np.array(self._digests))
        for copy in np.flatnonzero(originals != np.arange(len(originals))).tolist():
            first = originals[copy]
            clash = " but in different classes" if self.labels[copy] != self.labels[first] else ""
            self.notes.guess(
                f"Identical{clash}, and kept on one side of a split",
                f"{self._name(copy)} = {self._name(first)}",
            )
        records, homes = (
            [self._tracks[self._track[row]].record for row in each] for each in (rows, originals[rows])
        )
        groups, names = [self.patients.get(record, record) for record in homes], list(map(self._name, rows))
        fs = float(self.chooser.fs or 0)
        about = self.title, self.unit, self.notes.lines(), np.array(self._piece)[rows] * self.length / fs
        return Segments(
            np.empty((len(rows), 0)),
            self.labels[rows],
            np.array(names),
            np.array(groups),
            fs,
            np.array(records),
            *about,
        )

    def segments(self, rows: IntArray) -> Segments:
        """Return these segments, reading only the files that have one."""
        self.check_room(len(rows))
        with blaming(self.title):
            signals = np.empty((len(rows), self._width, self.length))
        wanted: dict[int, dict[int, list[tuple[int, int]]]] = {}
        for at, row in enumerate(rows.tolist()):
            if self._held is not None:
                signals[at] = self._held[row]
            else:
                track = self._tracks[self._track[row]]
                wanted.setdefault(track.source, {}).setdefault(track.ordinal, []).append(
                    (at, self._piece[row])
                )
        for source, pieces in wanted.items():
            with blaming(self._sources[source].name):
                self._fetch(self._sources[source], pieces, signals)
        names = tuple(self.chooser._together)
        return replace(self.outline(rows), signals=signals if names else signals[:, 0], channels=names)

    def check_room(self, count: int) -> None:
        """Refuse more segments than fit a quarter of the memory: a chapter makes copies."""
        needed, room = 8 * count * self._width * self.length, _memory() // 4
        if needed > room:
            fitting = room // (8 * self._width * self.length * len(set(self._labels)))
            remedy = (
                f"set max_segments to {fitting} or less"
                if fitting > 4
                else "set epoch_seconds and max_segments"
            )
            raise ValueError(
                f"{count} segments of {self.length} samples need {needed // 2**20} MB, over a quarter of "
                f"this machine's memory; {remedy}"
            )

    def _name(self, row: int) -> str:
        track = self._tracks[self._track[row]]
        return f"{track.name}#{self._piece[row]}" if track.is_cut else track.name

    def _channels(self, source: Source) -> Iterator[tuple[Recording, list[Channel], int, int]]:
        """Yield each track's recording and channels, its place among that recording's, and their number."""
        for recording in source.read(self.notes):
            chosen = self.chooser.channels(recording, source.name)
            tracks = [chosen] if self.chooser._together else [[each] for each in chosen]
            for at, channels in enumerate(tracks):
                yield recording, channels, at, len(tracks)

    def _at_common_rate(self, channels: list[Channel]) -> tuple[int, Window]:
        """Return the samples that all the channels have, and a way to get a stretch, with a row for each."""
        fs = self.chooser.fs or 0
        parts = [
            (each if each.fs == fs else each.resampled(each.fs or 0, fs)).in_parts() for each in channels
        ]
        lengths, windows = zip(*parts, strict=True)
        return min(lengths), lambda start, stop: np.array([window(start, stop) for window in windows])

    def _fetch(self, source: Source, pieces: dict[int, list[tuple[int, int]]], into: FloatArray) -> None:
        for ordinal, (_, channels, _, _) in enumerate(self._channels(source)):
            if ordinal in pieces:
                _, window = self._at_common_rate(channels)
                for row, piece in pieces[ordinal]:
                    into[row] = window(piece * self.length, (piece + 1) * self.length)

    def _survey(self, at: int, source: Source) -> None:
        for ordinal, (recording, channels, place, count) in enumerate(self._channels(source)):
            channel = channels[0]
            if not place:
                fs = channel.fs or 0
                label = self.labeller.label(source, recording, fs, channel.in_parts()[0] / fs)
            seconds = self._choices.epoch_seconds or (None if isinstance(label, str) else EVENT_EPOCH_SECONDS)
            whole = f"{source.name}:{recording.name}" if recording.name else source.name
            record = source.name if recording.record is None else recording.record or whole
            if (
                recording.record is None and recording.name and recording.patient
            ):  # the epochs of one file may be several people's
                record = f"{source.name}:{recording.patient}"
            name = f"{whole}:{channel.name}" if count > 1 else whole
            track = Track(at, ordinal, name, record, recording.patient, bool(seconds))
            with blaming(name):
                self._add(track, channels, label, seconds)

    def _add(
        self,
        track: Track,
        channels: list[Channel],
        label: str | list[tuple[float, float]],
        seconds: float | None,
    ) -> None:
        fs = self.chooser.fs or 0
        total, window = self._at_common_rate(channels)
        length = epoch_length(seconds, fs) if seconds else total
        self._check_length(length)
        count = total // length
        if total % length:
            self.notes.leave_out(
                "an end that fills no epoch" if count else "shorter than one epoch", track.name
            )
        shares = None if isinstance(label, str) else seizure_share(count, length / fs, label)
        if not isinstance(label, str) and any(start >= count * length / fs for start, _ in label):
            self.notes.leave_out("a seizure that lies in no whole epoch", track.name)
        at_once = max(SAMPLES_AT_ONCE // (length * len(channels)), 1)
        for first in range(0, count, at_once):
            pieces = _in_pieces(window(first * length, min(first + at_once, count) * length), length)
            ranges = np.ptp(pieces, axis=2)
            for at, channel in enumerate(channels):
                if channel.fs != fs:
                    ranges[:, at] = _ranges(channel, length / fs, first, len(pieces))
            for number, (piece, sizes) in enumerate(zip(pieces, ranges, strict=True), first):
                if not sizes.all():
                    where = f" in {channels[sizes.argmin()].name}" * (len(channels) > 1)
                    self.notes.leave_out(f"flat{where}", f"{track.name}#{number}" if seconds else track.name)
                    continue
                self._labels.append(
                    str(label) if shares is None else "seizure" if shares[number] else "background"
                )
                self._keep(number, piece)
        self._tracks.append(track)
        judged = min(total, meaning.columns.JUDGED_SAMPLES)
        if count and any(map(meaning.columns.is_unlike_eeg, window(0, judged))):
            self.notes.guess("Used, though it only rises or has few levels, like times or labels", track.name)

    def _keep(self, number: int, piece: FloatArray) -> None:
        self._track.append(len(self._tracks))
        self._piece.append(number)
        self._digests.append(digest(piece))
        self._means.extend(piece.mean(axis=1))
        self._deviations.extend(piece.std(axis=1))
        if self._held is not None:
            self._held.append(piece.copy())
            self._held = self._held if len(self._held) * piece.size <= HELD_SAMPLES else None

    def _check_length(self, length: int) -> None:
        if length < MIN_SAMPLES:
            at = f" at resample={self._choices.resample:g}" if self._choices.resample else ""
            raise ValueError(f"it has {length} samples{at}; a segment needs {MIN_SAMPLES} or more")
        if self._labels and length != self.length:
            raise ValueError(
                f"it has {length} samples but {self._tracks[self._track[0]].name} has {self.length}; "
                "set epoch_seconds to cut files of unequal length into equal pieces"
            )
        if length != self.length and 8 * self._width * length > _memory() // 32:
            raise ValueError(f"{length} samples are too many for one segment; set epoch_seconds, to 10 say")
        self.length = length

    def _note_near_classes(self, classes: list[str]) -> None:
        """A slip of the keyboard makes a class of its own, but so may a name that only looks like one."""
        worded = {meaning.labels.key(each): each for each in classes[:100] if not any(map(str.isdigit, each))}
        for key, name in worded.items():
            for other in get_close_matches(key, [each for each in worded if each < key], cutoff=0.85):
                verdicts = {meaning.events.verdict(each) for each in (name, worded[other])}
                if verdicts != {"seizure", "other"} and verdicts != {"other"}:
                    self.notes.guess(
                        "Kept as two classes, though nearly alike", f"{worded[other]!r} and {name!r}"
                    )


def _ranges(channel: Channel, seconds: float, first: int, count: int) -> AnyArray:
    """Return the range of some epochs before resampling, which blurs a flat one with its neighbours."""
    total, window = channel.in_parts()
    edges = np.minimum(np.round((first + np.arange(count + 1)) * seconds * (channel.fs or 0)), total).astype(
        int
    )
    return np.array([np.ptp(window(min(a, b - 1), b)) for a, b in zip(edges, edges[1:], strict=False)])


def _memory() -> int:
    """Return the bytes that this machine or container has; 8 GB where it does not say."""
    found = []
    with suppress(AttributeError, ValueError, OSError):
        found.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
        found.append(int(Path("/sys/fs/cgroup/memory.max").read_bytes()))
    return min(found, default=8 * 2**30)
