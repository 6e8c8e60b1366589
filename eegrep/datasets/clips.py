"""Short scalp recordings from known people: 15 children of CHB-MIT, and 14 adults of Siena.

A third party filtered both databases and cut them into pieces of 5 s. clips.csv says which pieces make each
clip. Its labels follow the databases' own seizure times, since that party's are not always right.
"""

import csv
import hashlib
import io
import logging
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from eegrep.checks import AnyArray, check_choice
from eegrep.datasets import chbmit_files
from eegrep.datasets.download import DataUnavailable, download
from eegrep.datasets.own.files import File, list_files
from eegrep.datasets.own.recording import pick, read_channels
from eegrep.datasets.segments import Segments, cut
from eegrep.storage import data_folders, scratch_in, staged

TABLE = Path(__file__).with_name("clips.csv")
PIECE_SECONDS = 5
MAX_PIECE_BYTES = 2**20
EPOCH_SECONDS = 10.0
TRIES = 3
log = logging.getLogger("eegrep")


@dataclass(frozen=True)
class Clip:
    """A row of the table. `start` is in seconds of the record; `neg` and `pos` are ranges of pieces."""

    file: str
    person: str
    record: str
    start: int
    seconds: int
    pattern: str
    neg: str
    pos: str
    skip: int
    sha256: str

    @property
    def label(self) -> str:
        return self.file.split("/")[1]

    @property
    def pieces(self) -> list[str]:
        """The archive's members that hold it, in order of time."""
        ranges = {side: span.split("-") for side, span in (("neg", self.neg), ("pos", self.pos)) if span}
        return [
            self.pattern.format(side=side, n=n)
            for side, (first, last) in ranges.items()
            for n in range(int(first), int(last) + 1)
        ]

    def verified(self, samples: AnyArray) -> AnyArray:
        """Return the samples, (channels, samples), as float32 if they are this clip's."""
        single = np.ascontiguousarray(samples, dtype="<f4")
        if single.ndim != 2 or hashlib.sha256(single.tobytes()).hexdigest() != self.sha256:
            raise ValueError(f"its samples are not those of {self.file}")
        return single


@dataclass(frozen=True)
class ClipSet:
    """One of the two sets. `read_piece` returns the channels of a member of its archive."""

    folder: str
    title: str
    fs: int
    channels: tuple[str, ...]
    url: str
    megabytes: int
    terms: str
    read_piece: Callable[[File, tuple[str, ...]], AnyArray]

    @property
    def clips(self) -> list[Clip]:
        with TABLE.open(encoding="utf-8", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["file"].startswith(f"{self.folder}/")]
        return [Clip(*(field.type(row[field.name]) for field in fields(Clip))) for row in rows]  # type: ignore[operator]


def _array_piece(file: File, channels: tuple[str, ...]) -> AnyArray:
    return _read_array(file.read(MAX_PIECE_BYTES)).reshape(len(channels), -1)


def _edf_piece(file: File, channels: tuple[str, ...]) -> AnyArray:
    """Each of our channels is the difference of two in the file."""
    recorded = read_channels(file)
    pairs = [[pick(recorded, each)[0].samples() for each in channel.split("-")] for channel in channels]
    return np.array([first - second for first, second in pairs])


_HOST = "https://github.com/liruixinxinxin"
SETS = {
    "chbmit_clips": ClipSet(
        "chbmit", "CHB-MIT clips", 250, ("C3-P3", "C4-P4"),
        f"{_HOST}/epilepsy_complete/archive/f5f28dd631db63afd27692c8f190295fcec8ffc1.zip", 45,
        f"{chbmit_files.TERMS} Resampled and low-passed at 30 Hz by liruixinxinxin/epilepsy_complete.",
        _array_piece,
    ),
    "siena_clips": ClipSet(
        "siena", "Siena clips", 500, ("C3-P3", "C4-P4", "T3-T5", "T4-T6"),
        f"{_HOST}/sienawork/archive/89553ee01e789bc1070e18c82d3ce40378eea1ec.zip", 85,
        "Siena Scalp EEG Database, Detti (2020), PhysioNet, doi:10.13026/5d4a-j060, CC BY 4.0. Resampled and "
        "filtered (0.1 to 80 Hz, a notch at 50 Hz) by liruixinxinxin/sienawork.",
        _edf_piece,
    ),
}  # fmt: skip


def load(name: str, channel: str | int | None = None, epoch_seconds: float | None = None) -> Segments:
    """Return the epochs of one channel (C3-P3 by default) or of "all", grouped by person."""
    source = SETS[check_choice("dataset", name, SETS)]
    wanted, seconds = _channels(source, channel), epoch_seconds or EPOCH_SECONDS
    by_class = {clip.label: clip.seconds for clip in sorted(source.clips, key=lambda clip: clip.seconds)}
    if seconds > (longest := min(by_class.values())):
        raise ValueError(f"epoch_seconds={seconds:g} is longer than a class's clips; use {longest} or less")
    signals, starts, rows, short, flat = [], [], [], 0, 0
    for clip, samples in fetch(name).items():
        for each in wanted:
            epochs = cut(samples[source.channels.index(each)], seconds, source.fs)
            short += not len(epochs) and each == wanted[0]
            for number, epoch in enumerate(epochs):
                if np.ptp(epoch) == 0:
                    flat += 1
                    continue
                signals.append(epoch)
                starts.append(clip.start + number * len(epoch) / source.fs)
                rows.append((clip.label, f"{Path(clip.file).stem}:{each}#{number}", clip.person, clip.record))
    notes = [f"Left out {short} clips shorter than an epoch"] * bool(short)
    notes += [f"Left out {flat} flat epochs"] * bool(flat)
    labels, names, people, records = map(np.array, zip(*rows, strict=True))
    return Segments(
        np.array(signals),
        labels,
        names,
        people,
        source.fs,
        records,
        name,
        "µV",
        tuple(notes),
        np.array(starts),
    )


def fetch(name: str, into: Path | None = None) -> dict[Clip, AnyArray]:
    """Return each clip's verified samples, from `into` if given, else from wherever `load` looks.

    Those that are missing or damaged are rebuilt from the host's archive, which is not kept.
    """
    source = SETS[check_choice("dataset", name, SETS)]
    folders = [folder / "scalp" for folder in ([into] if into else data_folders())]
    found, rejected = {}, []
    for clip in source.clips:
        for path in filter(Path.is_file, (folder / clip.file for folder in folders)):
            try:
                found[clip] = clip.verified(_read_array(path.read_bytes()))
                break
            except ValueError as error:
                rejected.append(f"{path} was passed over: {error}.")
    if missing := [clip for clip in source.clips if clip not in found]:
        for line in rejected:
            log.warning(line)
        try:
            found |= _download(source, missing, folders[-1])
        except DataUnavailable as error:
            remedy = (
                f"To supply a copy, run `eegrep fetch {name} --into DIR` elsewhere and set EEGREP_DATA=DIR."
            )
            raise DataUnavailable("\n".join([str(error), remedy, *rejected[:5]])) from error
    return {clip: found[clip] for clip in source.clips}


def rebuild(source: ClipSet, clips: list[Clip], archive: Path) -> dict[Clip, AnyArray]:
    """Return the verified samples of these clips. Only their pieces are read, and nothing is unpacked."""
    rebuilt = {}
    try:
        with list_files(archive) as files:
            members = {"/".join(file.path.parts[1:]): file for file in files}  # all lie in one folder
            for clip in clips:
                pieces = [source.read_piece(members[each], source.channels) for each in clip.pieces]
                joined = np.hstack([piece[:, : PIECE_SECONDS * source.fs] for piece in pieces])
                first = clip.skip * source.fs
                rebuilt[clip] = clip.verified(joined[:, first : first + clip.seconds * source.fs])
    except (LookupError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(f"not a whole archive of the {source.title} ({error})") from error
    return rebuilt


def _download(source: ClipSet, clips: list[Clip], folder: Path) -> dict[Clip, AnyArray]:
    log.warning("Will download about %d MB, to rebuild the %s in %s", source.megabytes, source.title, folder)
    rebuilt: dict[Clip, AnyArray] = {}
    with scratch_in(folder) as scratch:
        scratch.mkdir(parents=True)
        archive = scratch / f"{source.folder}.zip"
        download([source.url], archive, lambda draft: rebuilt.update(rebuild(source, clips, draft)), TRIES)
    for clip, samples in rebuilt.items():
        with staged(folder / clip.file) as draft, draft.open("wb") as file:
            np.save(file, samples)
    return rebuilt


def _channels(source: ClipSet, channel: str | int | None) -> tuple[str, ...]:
    key = str(0 if channel is None else channel).strip().upper()
    if key == "ALL":
        return source.channels
    if key.isdecimal() and int(key) < len(source.channels):
        return (source.channels[int(key)],)
    return (check_choice("channel", key, source.channels),)


def _read_array(content: bytes) -> AnyArray:
    try:
        return np.lib.format.read_array(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # a damaged header fails in NumPy with almost any type
        raise ValueError(f"it is not a whole array ({error})") from error
