"""Short scalp recordings from known people: children of CHB-MIT, and adults of Siena.

A third party filtered both databases and cut them into pieces of 5 s. clips.csv says which pieces make each
clip. Its labels follow the databases' own seizure times, since that party's are not always right. Another cut
CHB-MIT, unfiltered, into short EDF files; montage.csv says which holds each clip of "chbmit_montage".
"""

import csv
import hashlib
import io
import logging
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from eegrep.checks import AnyArray, check_choice
from eegrep.datasets import chbmit_files
from eegrep.datasets.download import DataUnavailable, download
from eegrep.datasets.own.files import File, list_files
from eegrep.datasets.own.formats import edf
from eegrep.datasets.own.recording import _check_once, pick, read_channels
from eegrep.datasets.segments import Segments, cut
from eegrep.storage import data_folders, scratch_in, staged

TABLE = Path(__file__).with_name("clips.csv")
_MONTAGE_TABLE = Path(__file__).with_name("montage.csv")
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
        return _verified(self, np.ascontiguousarray(samples, dtype="<f4"))

    def _in_microvolts(self, samples: AnyArray) -> AnyArray:
        return samples


@dataclass(frozen=True)
class _MontageClip:
    """A row of montage.csv. Its samples are the counts of the file `source`, from `skip` seconds on."""

    file: str
    person: str
    record: str
    label: str
    start: int
    seconds: int
    range_uv: int
    source: str
    skip: int
    sha256: str

    def verified(self, samples: AnyArray) -> AnyArray:
        return _verified(self, np.ascontiguousarray(samples, dtype="<i2"))

    def _in_microvolts(self, counts: AnyArray) -> AnyArray:
        return (counts + 2048.0) * 2 * self.range_uv / 4095 - self.range_uv


_AnyClip = Clip | _MontageClip


@dataclass(frozen=True)
class _Set:
    folder: str
    title: str
    fs: int
    channels: tuple[str, ...]
    url: str
    megabytes: int
    terms: str


@dataclass(frozen=True)
class ClipSet(_Set):
    """A set that comes in one archive. `read_piece` returns the channels of one of its members."""

    read_piece: Callable[[File, tuple[str, ...]], AnyArray]

    @property
    def clips(self) -> list[Clip]:
        return [clip for clip in _read_table(TABLE, Clip) if clip.file.startswith(f"{self.folder}/")]

    def _from_host(self, clips: list[Any], scratch: Path) -> Iterator[tuple[_AnyClip, AnyArray]]:
        rebuilt: dict[Clip, AnyArray] = {}
        archive = scratch / f"{self.folder}.zip"
        download([self.url], archive, lambda draft: rebuilt.update(rebuild(self, clips, draft)), TRIES)
        yield from rebuilt.items()


@dataclass(frozen=True)
class _Montage(_Set):
    """The set that comes as a file for each clip."""

    @property
    def clips(self) -> list[_MontageClip]:
        listed = _read_table(_MONTAGE_TABLE, _MontageClip)
        return sorted((replace(each, file=f"{self.folder}/{each.file}") for each in listed), key=_in_order)

    def _from_host(self, clips: list[Any], scratch: Path) -> Iterator[tuple[_AnyClip, AnyArray]]:
        for clip in clips:
            read = partial(self._counts, clip)
            path = download([self.url + quote(clip.source)], scratch / Path(clip.source).name, read, TRIES)
            yield clip, read(path)
            path.unlink()

    def _counts(self, clip: _MontageClip, path: Path) -> AnyArray:
        """Return the clip's verified counts, from the first channel of each name."""
        content, wanted = path.read_bytes(), slice(clip.skip * self.fs, (clip.skip + clip.seconds) * self.fs)
        try:
            signals = edf._header(np.frombuffer(content, np.uint8))[2]
            names, ends = [each["label"] for each in signals], np.cumsum([int(e["samples"]) for e in signals])
            records = np.frombuffer(content, "<i2", offset=edf.BLOCK * (len(names) + 1)).reshape(-1, ends[-1])
            recorded = np.split(records, ends[:-1], axis=1)
            counts = np.array([recorded[names.index(each)].ravel()[wanted] for each in self.channels])
        except (ValueError, IndexError) as error:
            raise ValueError(f"not a whole EDF file of these channels ({error})") from error
        return clip.verified(counts)


def _in_order(clip: _MontageClip) -> tuple[str, str, int]:
    return clip.label, clip.record, clip.start


def _read_table(path: Path, kind: Any) -> list[Any]:
    with path.open(encoding="utf-8", newline="") as file:
        return [kind(*(each.type(row[each.name]) for each in fields(kind))) for row in csv.DictReader(file)]  # type: ignore[operator]


def _verified(clip: _AnyClip, samples: AnyArray) -> AnyArray:
    if samples.ndim != 2 or hashlib.sha256(samples.tobytes()).hexdigest() != clip.sha256:
        raise ValueError(f"its samples are not those of {clip.file}")
    return samples


def _array_piece(file: File, channels: tuple[str, ...]) -> AnyArray:
    return _read_array(file.read(MAX_PIECE_BYTES)).reshape(len(channels), -1)


def _edf_piece(file: File, channels: tuple[str, ...]) -> AnyArray:
    """Each of our channels is the difference of two in the file."""
    recorded = read_channels(file)
    pairs = [[pick(recorded, each)[0].samples() for each in channel.split("-")] for channel in channels]
    return np.array([first - second for first, second in pairs])


_HOST = "https://github.com/liruixinxinxin"
_EIGHTEEN = (
    "FP1-F7 F7-T7 T7-P7 P7-O1 FP1-F3 F3-C3 C3-P3 P3-O1 FP2-F4 F4-C4 C4-P4 P4-O2 FP2-F8 F8-T8 T8-P8 P8-O2 "
    "FZ-CZ CZ-PZ"
)
SETS: dict[str, ClipSet | _Montage] = {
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
    "chbmit_montage": _Montage(
        "chbmit_montage", "CHB-MIT montage clips", 256, tuple(_EIGHTEEN.split()),
        "https://raw.githubusercontent.com/ocakgun/low-power-epilepsy-detection/"
        "d1b68b8c859204804f28838fe54bc032326f43ce/data/processed/", 111,
        f"{chbmit_files.TERMS} Cut by ocakgun/low-power-epilepsy-detection, with no filter. Each background "
        "clip follows its seizure.",
    ),
}  # fmt: skip


def load(name: str, channel: str | int | None = None, epoch_seconds: float | None = None) -> Segments:
    """Return the epochs of one channel (by default the set's first) or of "all", grouped by person."""
    source = SETS[check_choice("dataset", name, SETS)]
    return _load(name, [source.channels.index(each) for each in _channels(source, channel)], epoch_seconds)


def _load_together(name: str, channels: Sequence[str], epoch_seconds: float | None) -> Segments:
    """Return epochs that each hold all these channels."""
    source = SETS[name]
    names = tuple(found for each in channels for found in _channels(source, each))
    _check_once(names)
    return replace(_load(name, [list(map(source.channels.index, names))], epoch_seconds), channels=names)


def _load(name: str, wanted: Sequence[int | list[int]], epoch_seconds: float | None) -> Segments:
    """Each of `wanted` is the row of a channel, or the rows of channels that make one segment."""
    source, seconds = SETS[name], epoch_seconds or EPOCH_SECONDS
    listed: list[_AnyClip] = [*source.clips]
    by_class = {clip.label: clip.seconds for clip in sorted(listed, key=lambda clip: clip.seconds)}
    if seconds > (longest := min(by_class.values())):
        raise ValueError(f"epoch_seconds={seconds:g} is longer than a class's clips; use {longest} or less")
    signals, starts, rows, short, flat = [], [], [], 0, 0
    for clip, samples in fetch(name).items():
        for each in wanted:
            epochs = cut(clip._in_microvolts(samples[each]), seconds, source.fs)
            title = Path(clip.file).stem + (f":{source.channels[each]}" if isinstance(each, int) else "")
            short += not len(epochs) and each == wanted[0]
            for number, epoch in enumerate(epochs):
                if not np.ptp(epoch, axis=-1).all():
                    flat += 1
                    continue
                signals.append(epoch)
                starts.append(clip.start + number * epoch.shape[-1] / source.fs)
                rows.append((clip.label, f"{title}#{number}", clip.person, clip.record))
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


def fetch(name: str, into: Path | None = None) -> dict[_AnyClip, AnyArray]:
    """Return each clip's verified samples, from `into` if given, else from wherever `load` looks.

    Those that are missing or damaged are rebuilt from the host's files, which are not kept. The samples of
    "chbmit_montage" are counts, and the others microvolts.
    """
    source = SETS[check_choice("dataset", name, SETS)]
    folders = [folder / "scalp" for folder in ([into] if into else data_folders())]
    found: dict[_AnyClip, AnyArray] = {}
    rejected = []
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


def _download(source: ClipSet | _Montage, clips: list[Any], folder: Path) -> dict[_AnyClip, AnyArray]:
    """Keep each clip as soon as it is verified, so that an interrupted fetch need not begin again."""
    log.warning("Will download up to %d MB, to rebuild the %s in %s", source.megabytes, source.title, folder)
    rebuilt = {}
    with scratch_in(folder) as scratch:
        scratch.mkdir(parents=True)
        for clip, samples in source._from_host(clips, scratch):
            with staged(folder / clip.file) as draft, draft.open("wb") as file:
                np.save(file, samples)
            rebuilt[clip] = samples
    return rebuilt


def _channels(source: _Set, channel: str | int | None) -> tuple[str, ...]:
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
