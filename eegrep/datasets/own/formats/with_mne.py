"""Read EEGLAB, BrainVision and FIF files through MNE, and take MNE's own objects."""

import io
import shutil
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from eegrep.checks import AnyArray
from eegrep.datasets.own import meaning
from eegrep.datasets.own.channel import Channel, Event, Recording
from eegrep.datasets.own.files import File

VOLT = 107  # FIF's code for the unit


def is_mne(source: object) -> bool:
    return any(kind.__name__ in ("BaseRaw", "BaseEpochs") for kind in type(source).__mro__)


def read(file: File, parts: Sequence[File] = ()) -> Iterator[Recording]:
    """`parts` are the files that belong to it. From a zip all are unpacked, since MNE reads from disk."""
    with tempfile.TemporaryDirectory() as folder:
        for each in () if file.location else (file, *parts):
            with each.stream() as packed, Path(folder, each.path.name).open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
        file.stream().close()  # holds it to the limit on size
        yield from of_object(_opened(file.location or Path(folder, file.path.name)))


def of_object(source: Any) -> Iterator[Recording]:
    """Yield a `Raw` with its annotations, or each of some `Epochs` with its event's name as its class."""
    if not hasattr(source, "event_id"):
        marks = source.annotations
        events = [
            Event(float(onset), float(duration), _kind(kind), f"the annotation at {onset:g} s")
            for onset, duration, kind in zip(
                marks.onset - source.first_time, marks.duration, marks.description, strict=True
            )
        ]
        channels = [
            _channel(source.info, at).decoded_by(int(source.n_times), partial(_stretch, source, at))
            for at in range(len(source.ch_names))
        ]
        yield Recording(channels, events)
        return
    epochs = source.get_data(copy=False, verbose="error")  # this drops the rejected ones, so it comes first
    names = {code: name for name, code in source.event_id.items()}
    columns = {} if source.metadata is None else dict(source.metadata.items())
    people = next(
        (list(v) for name, v in columns.items() if meaning.columns.role(str(name)) == "patient"), None
    )
    blanks = [_channel(source.info, at) for at in range(len(source.ch_names))]
    for number, (epoch, code) in enumerate(zip(epochs, source.events[:, 2], strict=True)):
        channels = [replace(blank, samples=row.view) for blank, row in zip(blanks, epoch, strict=True)]
        patient = str(people[number]) if people else None
        yield Recording(channels, name=str(number + 1), label=names[code], patient=patient)


def _opened(path: Path) -> Any:
    try:
        import mne
    except ImportError as error:
        raise ValueError(
            "this format needs MNE, the extra eegrep[mne]; pip install mne, or export the file as EDF"
        ) from error
    readers = {
        ".set": (mne.io.read_raw_eeglab, mne.read_epochs_eeglab),
        ".vhdr": (mne.io.read_raw_brainvision,),
        ".fif": (mne.io.read_raw_fif, mne.read_epochs),
    }
    errors = []
    for reader in readers[path.suffix.lower()]:
        try:
            with warnings.catch_warnings(), mne.use_log_level("warning"), redirect_stdout(io.StringIO()):
                warnings.simplefilter("ignore")
                warnings.filterwarnings("error", "Invalid tag")  # all that MNE says of a truncated FIF
                return reader(path)
        except MemoryError:
            raise
        except Exception as error:  # a damaged file fails in MNE with almost any type
            errors.append(error)
    with path.open("rb") as file:
        if file.read(10) == b"MATLAB 7.3" and not find_spec("pymatreader"):
            raise ValueError(
                "it is in MATLAB's v7.3 format, for which MNE needs pymatreader; install that (pip install "
                "pymatreader), or export the file as EDF"
            )
    raise ValueError(
        f"MNE cannot read it ({errors[0]}); copy it again with its other files, or export it as EDF"
    )


def _channel(info: Any, at: int) -> Channel:
    import mne

    name = info["ch_names"][at]
    is_eeg = meaning.channels.by_type(mne.channel_type(info, at), name in info["bads"])
    unit = "V" if info["chs"][at]["unit"] == VOLT else ""
    return Channel(name, np.empty(0).view, float(info["sfreq"]), unit, is_eeg=is_eeg)


def _stretch(raw: Any, at: int, start: int, stop: int) -> AnyArray:
    try:
        return raw.get_data([at], start, stop, verbose="error")[0]
    except RuntimeError as error:
        raise ValueError(
            "it holds fewer samples than its header says; copy it and its other files again"
        ) from error


def _kind(description: str) -> str:
    return str(description).removeprefix("Comment/")  # BrainVision's
