"""Known people from one or two hospitals, in the same channels, band and sampling rate."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import eegrep
from eegrep.checks import AnyArray, BoolArray, FloatArray, check_choice
from eegrep.datasets import NAMED, Segments, chbmit, check_options, clips, simulated
from eegrep.datasets.common_form import in_common_form
from eegrep.datasets.segments import joined
from eegrep.evaluation import alarms
from eegrep.evaluation.problem import positive_class, spelt_as_in

HOSPITALS = {
    "chbmit": "Boston", "chbmit_clips": "Boston", "chbmit_montage": "Boston", "siena_clips": "Siena",
    "simulated": "Simulated A",
}  # fmt: skip
PARTNERS = {
    "chbmit_clips": "siena_clips", "chbmit_montage": "siena_clips", "siena_clips": "chbmit_clips",
    "simulated": "simulated",
}  # fmt: skip
OPTIONS = (
    "fs",
    "channel",
    "epoch_seconds",
    "patients",
    "label_column",
    "samples_in",
    "seizure_types",
    "resample",
    "cases",
    "hours",
    "max_segments",
    "seed",
)
FEWEST_PEOPLE = 3
FEWEST_SAMPLES = 256  # in an epoch at the common rate, if it was recorded with so many
FEWEST_FOR_A_DELAY = 20
NO_PEOPLE = (
    "{source} does not say which person each segment comes from, so no new patient can be tested on it. Use "
    "chbmit_clips, siena_clips or chbmit; or, for your own files, set patients to a table or a pattern"
)


def load_people(source: str, *, site: int = 0, side: int = 0, **options: Any) -> Segments:
    """Call `eegrep.load`, and refuse data whose people are unknown. "simulated" gives simulated people."""
    if source == "bonn":
        raise ValueError(NO_PEOPLE.format(source="bonn"))
    if source == "simulated":
        form = options.get("fs") or simulated.FS, options.get("epoch_seconds") or simulated.EPOCH_SECONDS
        return simulated.people(options.get("max_segments"), options.get("seed", 0), *form, site, side)
    data = eegrep.load(source, **options)
    if not data.names_people:
        raise ValueError(NO_PEOPLE.format(source=source))
    for label in data.counts:
        if (count := len(set(data.groups[data.labels == label]))) < FEWEST_PEOPLE:
            raise ValueError(
                f"class {label!r} of {source} comes from {count} people, and a test on new people needs "
                f"{FEWEST_PEOPLE}; add patients or cases, or raise max_segments or hours"
            )
    return data


@dataclass(frozen=True)
class Cohort:
    """`data` has everyone's epochs in the common form, and `stored` each hospital's as they were loaded."""

    data: Segments
    truth: BoolArray
    hospitals: AnyArray
    stored: dict[str, Segments]
    band: tuple[float, float]
    notes: list[str]

    @property
    def seconds(self) -> float:
        """The length of an epoch in its record."""
        first = next(iter(self.stored.values()))
        return first.signals.shape[-1] / first.fs

    @property
    def amplitudes(self) -> FloatArray:
        """Each epoch's standard deviation; with several channels, the median of theirs."""
        return _amplitudes(self.data.signals)

    def in_form(self, data: Segments) -> Segments:
        """Return other epochs in the same band and at the same rate."""
        return in_common_form(data, *self.band, self.data.fs)

    def runs(self) -> list[alarms.Run]:
        """Return all the runs of each hospital where one holds both classes. `notes` names the others."""
        data, found = self.data, []
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            every = alarms.runs(self.truth, data.records, data.starts, self.seconds, data.groups)
        said = [str(each.message) for each in caught]
        for name in self.stored:
            own = [run for run in every if self.hospitals[run.rows[0]] == name]
            if any(np.diff(run.truth).any() for run in own):
                found += own
            else:
                said.append(f"{name}: only epochs are scored, since no unbroken stretch leads into a seizure")
        if begun := sum(run.truth[0] for run in found):
            said.append(f"Seizures whose start was not recorded are counted, but not timed: {begun}")
        self.notes.extend(each for each in said if each not in self.notes)
        return found

    def calibration(self, seconds: float) -> BoolArray:
        """Mark each person's first `seconds` of background, but no more than half of it."""
        background = pd.Series(~self.truth).groupby(self.data.groups)
        wanted = np.minimum(max(round(seconds / self.seconds), 1), background.transform("sum") // 2)
        return ~self.truth & (background.cumsum() <= wanted).to_numpy()

    def scaled_by(self, calibration: BoolArray) -> FloatArray:
        """Return the signals scaled so that everyone's calibration has one median amplitude.

        Every person needs some calibration. All of a person's channels get the same factor.
        """
        own = pd.Series(self.amplitudes[calibration]).groupby(self.data.groups[calibration]).median()
        return (self.data.signals.T * (own.median() / own[self.data.groups].to_numpy())).T


def gather(data: Segments, given: Mapping[str, Any]) -> Cohort:
    """Join a chapter's data to its other hospital, if it has one. `given` are the chapter's parameters."""
    stored = {HOSPITALS.get(data.source, "Your data"): data}
    notes: list[str] = []
    given = {**given, "channels": list(data.channels)}  # by name, for the other hospital
    if source := _other_source(given, notes):
        other = load_people(source, site=1, **_options_for(source, given, data.signals.shape[-1] / data.fs))
        if set(other.groups) & set(data.groups):
            notes.append("Both hospitals use some of the same names, which are taken for different people")
        name = "Simulated B" if source == "simulated" else HOSPITALS.get(source, "Other hospital")
        stored[name] = other
        notes += [f"{name}: {note}" for note in other.notes]
        if other.unit != data.unit:
            notes.append(
                f"The units are given as {data.unit} and {other.unit}; they are taken to be the same"
            )
    band, rate = _form(list(stored.values()), given, notes)
    parts = [in_common_form(each, *band, rate) for each in stored.values()]
    length = min(part.signals.shape[-1] for part in parts)
    parts = [replace(part, signals=part.signals[..., :length]) for part in parts]
    for field in ("groups", "records"):
        if len(parts) > 1 and set(getattr(parts[0], field)) & set(getattr(parts[1], field)):
            renamed: dict[str, Any] = {field: np.char.add(getattr(parts[1], field), " (other)")}
            parts[1] = replace(parts[1], **renamed)
    truth = np.concatenate([part.labels == _positive(part, given["positive"]) for part in parts])
    hospitals = np.repeat(list(stored), [len(part) for part in parts])
    return Cohort(joined(parts), truth, hospitals, stored, band, notes)


def second_channel(cohort: Cohort, given: Mapping[str, Any]) -> FloatArray | None:
    """Return the same epochs in a second channel; None if none is named and none is known.

    Where the second channel has no such epoch, because it is flat, say, the first stands in.
    """
    source = given["dataset"]
    if cohort.data.channels:
        if given["second_channel"]:
            raise ValueError("second_channel goes with one channel; add it to channels, or leave it out")
        return None
    first = _channel(source, given["channel"])
    wanted = given["second_channel"] or (mirrored(first) if first and source in NAMED else None)
    if source != "simulated" and (not wanted or str(given["channel"]).lower() == "all"):
        return None
    signals, sources = cohort.data.signals.copy(), [source, _other_source(given, []) or ""]
    for site, (name, stored) in enumerate(cohort.stored.items()):
        options = _options_for(sources[site], given, cohort.seconds) | {"channel": wanted}
        try:
            other = load_people(sources[site], site=site, side=1, **options)
        except ValueError as error:
            if given["second_channel"]:
                raise ValueError(f"second_channel={wanted!r} cannot be read: {error}") from error
            cohort.notes.append(f"{name}: {wanted}, on the other side of the head, cannot be read")
            return None
        row_of = {moment: at for at, moment in enumerate(zip(other.records, other.starts, strict=True))}
        found = np.array([row_of.get(each, -1) for each in zip(stored.records, stored.starts, strict=True)])
        rows = np.flatnonzero(cohort.hospitals == name)[found >= 0]
        signals[rows] = cohort.in_form(other).signals[found[found >= 0], : signals.shape[1]]
        if (found < 0).any():
            cohort.notes.append(
                f"{name}: the first channel stands in for {wanted} in {sum(found < 0)} epochs"
            )
    return signals


def mirrored(channel: str) -> str | None:
    """Return the channel at the same place on the other side of the head; None on the midline.

    >>> mirrored("FP1-F7"), mirrored("FT10-T8"), mirrored("FZ-CZ")
    ('FP2-F8', 'FT9-T7', None)
    """
    other = re.sub(r"\d+", lambda digits: str(int(digits[0]) + (1 if int(digits[0]) % 2 else -1)), channel)
    return None if other == channel else other


def _amplitudes(signals: FloatArray) -> FloatArray:
    return np.median(signals.std(axis=-1).reshape(len(signals), -1), axis=1)


def _channel(source: str, channel: str | None) -> str | None:
    """Return the name of the channel that is read from a data set."""
    if source in clips.SETS and str(channel or 0).isdecimal():
        return clips.SETS[source].channels[int(channel or 0)]
    return (channel or chbmit.CHANNEL).upper() if source in (*clips.SETS, "chbmit") else channel


def _other_source(given: Mapping[str, Any], notes: list[str]) -> str | None:
    source, named = given["dataset"], given["other_hospital"]
    if named:
        check_options(named)
        places = {HOSPITALS.get(each) or Path(each).resolve() for each in (named, source)}
        if len(places) == 1 or "simulated" in (named, source):
            raise ValueError(f"other_hospital={named!r} must be real people other than those of {source}")
        return str(named)
    partner = PARTNERS.get(source)
    for channel in given.get("channels") or [_channel(source, given["channel"])]:
        if partner in clips.SETS and channel not in clips.SETS[partner].channels:
            notes.append(f"No new hospital is tested, since {partner} has no one channel {channel}")
            return None
    return partner


def _options_for(source: str, given: Mapping[str, Any], seconds: float) -> dict[str, Any]:
    """Return those of the chapter's parameters that apply to a data set."""
    options = {name: given[name] for name in OPTIONS}
    if source == given["dataset"]:
        return options | ({"epoch_seconds": seconds} if source == "chbmit" else {})
    channels = given.get("channels") or None
    channel = None if channels else _channel(given["dataset"], given["channel"])
    if source in clips.SETS and channel:
        check_choice(f"channel (in {source})", channel.upper(), clips.SETS[source].channels)
    kept = ("max_segments", "seed", *(() if source in NAMED else ("fs", "patients", "resample")))
    shared = {"channel": channel, "channels": channels, "epoch_seconds": seconds}
    return {name: options[name] for name in kept} | shared


def _form(
    sets: list[Segments], given: Mapping[str, Any], notes: list[str]
) -> tuple[tuple[float, float], float]:
    """Return the band and rate that were asked for, or the nearest that these data allow."""
    low, high, rate = given["lowest_hz"], given["highest_hz"], given["common_rate"]
    samples = sets[0].signals.shape[-1]
    fewest = FEWEST_SAMPLES if samples >= FEWEST_SAMPLES else FEWEST_FOR_A_DELAY
    if (needed := np.ceil(fewest * sets[0].fs / samples)) > rate:
        rate = float(needed)
        notes.append(f"The common rate is raised to {rate:g} Hz, so that an epoch has {fewest} samples")
    if high >= (nyquist := min(rate, *(each.fs for each in sets)) / 2):
        high = 0.9 * nyquist
        notes.append(f"The band is cut at {high:g} Hz, since the sampling rate can hold no more")
    if low >= high:
        raise ValueError(f"lowest_hz={low:g} is not below the top of the band, {high:g} Hz; lower it")
    if (seconds := samples / sets[0].fs) < 1 / low:
        notes.append(f"An epoch of {seconds:.2g} s is under one wave of {low:g} Hz, so that edge is blurred")
    return (low, high), rate


def _positive(data: Segments, wanted: str | None) -> str:
    """The other hospital may have its own name for seizures."""
    return positive_class(data.counts, wanted if spelt_as_in(data.counts, wanted) in data.counts else None)
