"""Files in, `Segments` out."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from eegrep import released
from eegrep.checks import check_positive, check_whole, suggest
from eegrep.datasets import bonn, chbmit, chbmit_files, clips, own, simulated
from eegrep.datasets.segments import Segments, spread_evenly

__all__ = ["NAMED", "TERMS", "Segments", "bonn", "chbmit", "check_options", "clips", "load", "simulated"]

NAMED = ("bonn", "chbmit", *clips.SETS, "simulated")
TERMS = {"bonn": bonn.TERMS, "chbmit": chbmit_files.TERMS} | {
    name: each.terms for name, each in clips.SETS.items()
}
_OPTIONS = {
    "bonn": {"fs", "epoch_seconds"},
    "simulated": {"fs", "epoch_seconds"},
    "chbmit": {"fs", "epoch_seconds", "channel", "cases", "hours", "labelling"},
    **dict.fromkeys(clips.SETS, {"fs", "epoch_seconds", "channel", "channels"}),
    "path": {"fs", "epoch_seconds", "channel", "channels", "patients", "label_column", "events"}
    | {"labels", "samples_in", "seizure_types", "resample"},
}


def load(
    source: Any,
    fs: float | None = None,
    *,
    channel: str | int | None = None,
    epoch_seconds: float | None = None,
    max_segments: int | None = None,
    patients: own.Patients = None,
    label_column: str | int | None = None,
    events: own.Events = None,
    cases: str | Sequence[str] | None = None,
    hours: float | None = None,
    labelling: str | None = None,
    seed: int = 0,
    seizure_types: str | Sequence[str] | None = None,
    samples_in: str | None = None,
    resample: float | None = None,
    labels: str | ArrayLike | None = None,
    channels: str | Sequence[str | int] | None = None,
) -> Segments:
    """Return the segments of a named data set, or of your own recordings.

    The names are "bonn", "chbmit", "chbmit_clips", "chbmit_montage", "siena_clips" and "simulated".
    Your own recordings are a path, an array, an MNE `Raw` or `Epochs`, a list of these but for paths, or a
    mapping from each class to one. The result's `notes` say what was guessed or left out.

    :param fs: The sampling rate in Hz, for files that do not carry it and for simulated signals.
    :param channel: A name, a position from 0, or "all" to make each EEG channel a segment.
    :param epoch_seconds: Cut the signals into pieces this long.
    :param max_segments: Keep at most this many segments a class, evenly spaced.
    :param patients: Who each file belongs to: a table, a mapping, or a regular expression on its name.
        For arrays, a list with a patient a segment.
    :param label_column: The name or position of a table's column of labels, or of event types.
    :param events: For one long record, its table of seizure times, if that does not lie beside it; or a list
        of (onset, duration) in seconds.
    :param cases: CHB-MIT cases, such as "chb01 chb02"; all by default.
    :param hours: Hours of CHB-MIT to use; 104 by default.
    :param labelling: A CHB-MIT epoch is a seizure by "overlap" (the default) or by its whole "record".
    :param seed: Seeds the simulated signals.
    :param seizure_types: The event types that are seizures, as a list or parted by commas; `*` is any text.
    :param samples_in: A table's columns of samples, as "X1:X178", or the variable of a MATLAB file.
    :param resample: Bring every recording to this rate in Hz.
    :param labels: For an array with a segment a row, the class of each; or one class for all.
    :param channels: A list of names or positions, or "all", to have those channels in each segment. `signals`
        is then (segments, channels, samples). It applies to the three sets of clips and your own recordings.

    >>> import numpy as np
    >>> load(np.sin(np.arange(400)).reshape(4, 100), fs=100, labels=["rest", "seizure"] * 2)
    Segments('own recordings', {'rest': 2, 'seizure': 2}, 100 samples, 100 Hz)
    >>> load("simulated", max_segments=2)
    Segments('simulated', {'background': 2, 'interictal': 2, 'seizure': 2}, 4097 samples, 173.61 Hz)
    """
    if channel is not None and channels is not None:
        raise ValueError("give channel for segments of one channel, or channels for several, but not both")
    choices = own.Choices(
        fs,
        channel,
        epoch_seconds,
        patients,
        label_column,
        events,
        seizure_types,
        samples_in,
        resample,
        labels,
        channels,
    )
    check_options(source, **vars(choices), cases=cases, hours=hours, labelling=labelling)
    if max_segments is not None:
        check_whole("max_segments", max_segments)
    if not is_named(source):
        data = own.load(source, choices, max_segments)
        # A user's ./bonn must not pass for the verified one.
        return replace(data, source=f"./{data.source}") if data.source in NAMED else data
    if source == "simulated":
        return simulated.load(max_segments, seed, fs or simulated.FS, epoch_seconds or simulated.SECONDS)
    if source == "chbmit":
        return chbmit.select(cases, hours, channel, epoch_seconds, labelling).load(max_segments)
    if source == "bonn":
        data = bonn.load().in_epochs(epoch_seconds) if epoch_seconds else bonn.load()
    elif choices._together:
        data = clips._load_together(source, choices._together, epoch_seconds)
    else:
        data = clips.load(source, channel, epoch_seconds)
    return data[spread_evenly(data.labels, max_segments)]


def is_named(source: object) -> bool:
    """Tell whether a source is one of the data sets that eegrep knows by name."""
    return isinstance(source, str) and source in NAMED


def check_options(source: Any, **options: object) -> None:
    """Refuse an unknown source, and any option of `load` that it would have to ignore."""
    kind, is_path = source if is_named(source) else "path", isinstance(source, str | PathLike)
    if kind == "path" and is_path and not (str(source) and Path(source).expanduser().exists()):
        raise ValueError(f"dataset={str(source)!r} is not a path that exists. {suggest(source, NAMED)}")
    for name, value in options.items():
        if value is not None and name not in _OPTIONS[kind]:
            shown = f"dataset={str(source)!r}" if is_path else "recordings in memory"
            raise ValueError(f"{name} does not apply to {shown}; leave it out")
        if value is not None and name in ("fs", "epoch_seconds", "resample"):
            number = check_positive(name, value)
            if name != "epoch_seconds" and number < 1:
                raise ValueError(
                    f"{name}={number:g} leaves too few samples for any EEG; give samples a second, such as "
                    f"{1 / number:g}, not the time between them"
                )
    rates = {"bonn": bonn.FS, "chbmit": chbmit.FS} | {name: each.fs for name, each in clips.SETS.items()}
    fixed = rates.get(kind)
    if fixed and options.get("fs") not in (None, fixed):
        raise ValueError(f"fs={options['fs']} is wrong for {kind}, which is at {fixed} Hz; leave it out")


__getattr__ = released._moved_from(__name__)
