"""Pass one recording through a model, a few minutes at a time."""

import re
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from joblib import effective_n_jobs
from tqdm import tqdm

from eegrep._detection import scoring
from eegrep._detection.model import Model
from eegrep._detection.training import digests
from eegrep.checks import BoolArray, FloatArray
from eegrep.datasets import Segments
from eegrep.datasets._continuous import Record, Span
from eegrep.datasets.common_form import _formed
from eegrep.datasets.own.meaning.channels import MICROVOLTS
from eegrep.datasets.own.notes import listed

SAMPLES_AT_ONCE = 2**22  # of the file, in all its channels
FLAT_SECONDS = 1
FAINT = 0.01  # of the training background's amplitude: a dead input still flickers by a count
UNLIKE = 3  # times larger or smaller than that background


@dataclass(frozen=True)
class Watched:
    """A model's output for each epoch of a recording; NaN where it was not watched."""

    name: str
    person: str | None
    seconds: float
    seizures: list[Span] | None
    outputs: FloatArray
    epoch: float
    threshold: float
    gain: float
    amplitude: float  # the median, before the gain
    warnings: list[str]
    notes: list[str]

    @cached_property
    def score(self) -> scoring.Score | None:
        if self.seizures is None:
            return None
        return scoring.Score.of(
            self.seizures, self.rings, self.epoch, self.seconds, self.unwatched, self.person or self.name
        )

    @cached_property
    def rings(self) -> list[Span]:
        return scoring.spans(self.outputs > self.threshold, self.epoch)

    @cached_property
    def alarms(self) -> list[Span]:
        return scoring.joined(self.rings)

    @cached_property
    def gaps(self) -> list[Span]:
        """The stretches that were not watched, with an end that fills no epoch."""
        has_end = round(self.seconds - len(self.outputs) * self.epoch, 2) > 0
        found = scoring.spans(np.append(np.isnan(self.outputs), has_end), self.epoch)
        return [(start, min(end, round(self.seconds, 2))) for start, end in found]

    @cached_property
    def unwatched(self) -> float:
        return sum(end - start for start, end in self.gaps)


def watch(
    model: Model, record: Record, name: str, threshold: float, gain: float, n_jobs: int, progress: bool
) -> Watched:
    outputs, sizes, faults, is_known = [], [], np.zeros(len(record.channels), int), False
    known = set(model._arrays["digests"].tolist())
    for epochs, dead, first_channel in _pieces(model, record, name, n_jobs, progress):
        deviations = epochs.std(axis=-1)
        dead |= gain * deviations < FAINT * model.about["amplitude"]
        usable, own = ~dead.any(axis=1), np.full(len(epochs), np.nan)
        if usable.any():
            own[usable] = model._outputs(model._rows(gain * epochs[usable]))
        outputs.append(own)
        sizes.append(np.median(deviations[usable], axis=1))
        faults += dead.sum(axis=0)
        is_known |= not known.isdisjoint(digests(first_channel[usable]).tolist())
    faulty = listed(
        [
            f"{faults[at]} in channel {record.channels[at].name}"
            for at in np.argsort(-faults, kind="stable")
            if faults[at]
        ]
    )
    if not sum(map(len, sizes)):
        raise ValueError(
            f"nothing can be watched: every epoch is missing, flat or far too faint in some channel "
            f"({faulty}); check the unit, or set channel or channels to others"
        )
    amplitude = float(np.median(np.concatenate(sizes)))
    warnings = (
        model._notes
        + _overlap(model, record, name, is_known)
        + _unlike(gain * amplitude / model.about["amplitude"])
    )
    notes = [f"Epochs that are flat or missing, and so not watched: {faulty}"] * bool(faulty)
    notes += [*_conversions(model, record), *record.notes.lines(20)]
    watched = Watched(
        name, record.person, record.seconds, record.seizures, np.concatenate(outputs), model._seconds,
        threshold, gain, amplitude, warnings, notes,
    )  # fmt: skip
    for onset, end in record.seizures or []:
        if any(first <= onset and end <= last for first, last in watched.gaps):
            warnings.append(f"The seizure at {onset:g} s was not watched, so only luck can have found it")
    return watched


def amplitudes(model: Model, record: Record, name: str, n_jobs: int, progress: bool) -> FloatArray:
    """Return the size of each usable epoch: the median of its channels' deviations."""
    pieces = _pieces(model, record, f"Calibrating on {name}", n_jobs, progress)
    return np.concatenate(
        [np.median(epochs[~dead.any(axis=1)].std(axis=-1), axis=1) for epochs, dead, _ in pieces]
    )


def around(model: Model, record: Record, start: float, seconds: float) -> FloatArray:
    """Return a stretch in the model's band and at its rate, a row a channel, with NaN where it is missing."""
    rows, samples = [], round(seconds * model.about["rate"])
    for raw, fs in record.stretches(np.array([start]), seconds):
        there = np.isfinite(raw[0])
        filled = np.where(there, raw, raw[0, there].mean() if there.any() else 0)
        is_there = there[np.linspace(0, len(there) - 1, samples).astype(int)]
        rows.append(np.where(is_there, _in_form(model, filled, fs, samples)[0], np.nan))
    return np.array(rows)


def _pieces(
    model: Model, record: Record, title: str, n_jobs: int, progress: bool
) -> Iterator[tuple[FloatArray, BoolArray, FloatArray]]:
    """Yield epochs in the model's form, which of their channels are dead, and the first channel as read.

    Each epoch is filtered alone, as in training, so the size of a piece changes nothing.
    """
    _check(model, record)
    count = int(record.seconds / model._seconds + 1e-6)
    at_once = max(int(SAMPLES_AT_ONCE / (record.samples_a_second * model._seconds)), 1)

    def prepare(stretch: tuple[FloatArray, float]) -> tuple[FloatArray, BoolArray, FloatArray]:
        raw, fs = stretch
        raw[~np.isfinite(raw).all(axis=1)] = 0
        return _in_form(model, raw, fs, model.about["epoch_samples"]), _flat(raw, fs), raw

    pause = 0.5 if sys.stderr and sys.stderr.isatty() else 10  # seconds; a log needs fewer lines
    bar = tqdm(
        desc=title, total=count, unit=" epochs", disable=not progress, delay=1, mininterval=pause, leave=False
    )
    with bar, ThreadPoolExecutor(effective_n_jobs(n_jobs)) as pool:
        for first in range(0, count, at_once):
            starts = np.arange(first, min(first + at_once, count)).astype(float) * model._seconds
            formed, dead, raw = zip(*pool.map(prepare, record.stretches(starts, model._seconds)), strict=True)
            yield np.stack(formed, axis=1), np.stack(dead, axis=1), raw[0]
            bar.update(len(starts))


def _in_form(model: Model, rows: FloatArray, fs: float, samples: int) -> FloatArray:
    low, high = model.about["band"]
    formed = _formed(rows, fs, low, high, model.about["rate"])[:, :samples]
    return np.pad(formed, [(0, 0), (0, samples - formed.shape[1])], "edge")  # rounding can leave one short


def _flat(rows: FloatArray, fs: float) -> BoolArray:
    """Tell which rows keep one value for a second, or throughout."""
    needed = min(round(FLAT_SECONDS * fs), rows.shape[1]) - 1
    repeats = rows[:, 1:] == rows[:, :-1]
    flat = repeats.sum(axis=1) >= needed
    for at in np.flatnonzero(flat):
        changes = np.flatnonzero(np.r_[True, ~repeats[at], True])
        flat[at] = np.diff(changes).max() > needed
    return flat


def _check(model: Model, record: Record) -> None:
    wanted, top, unit = len(model.about["channels"]), model.about["band"][1], model.about["unit"]
    if len(record.channels) != wanted:
        raise ValueError(
            f"the model takes {wanted} of its channels, not {len(record.channels)}; name so many"
        )
    if min(record.rates) <= 2 * top:
        raise ValueError(
            f"at {min(record.rates):g} Hz it cannot hold the model's band, which reaches {top:g} Hz; "
            "check fs, or train with a lower highest_hz"
        )
    if record.seconds / model._seconds + 1e-6 < 1:
        raise ValueError(
            f"its {record.seconds:.3g} s are less than the model's epoch of {model._seconds:.3g} s; "
            "train with a lower epoch_seconds"
        )
    for each in record.channels:
        if each.unit not in ("", unit) and unit == MICROVOLTS:
            raise ValueError(f"{each.name} is in {each.unit}, which is no voltage; set channel to another")


def _conversions(model: Model, record: Record) -> list[str]:
    rate, unit = model.about["rate"], model.about["unit"]
    notes = [f"Resampled from {fs:g} to {rate:g} Hz" for fs in sorted(set(record.rates) - {rate})]
    others = sorted({each.unit or Segments.unit for each in record.channels} - {unit})
    return notes + [f"Its {each} are taken for the model's {unit}" for each in others]


def _unlike(ratio: float) -> list[str]:
    if 1 / UNLIKE <= ratio <= UNLIKE:
        return []
    size = f"{float(f'{max(ratio, 1 / ratio):.2g}'):g} times {'larger' if ratio > 1 else 'smaller'}"
    return [f"Its EEG is {size} than the training background; check the unit, or calibrate its source alone"]


def _overlap(model: Model, record: Record, name: str, is_known: bool) -> list[str]:
    """Say whether the model learnt from this record or person, as far as samples and names can tell."""
    origin = model.about["learnt_from"]
    words = re.split(r"[\W_]+", name)
    people = [
        each for each in origin["people"] if each == record.person or (each in words and not each.isdecimal())
    ]
    records = record.names & {re.sub(r".*/|\.\w+$", "", each) for each in origin["records"]}
    if is_known:
        what = "these very samples"
    elif records or people:
        what = f"a record named {min(records)}" if records else f"the person {people[0]}"
    else:
        return []
    return [f"The model learnt from {what}, so its results here flatter it; train with leave_out"]
