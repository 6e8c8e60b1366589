"""Run a model over recordings, and gather what it found."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegrep._detection import NOTICE, scoring, watching, writing
from eegrep._detection.model import Model
from eegrep.checks import check_choice, check_number, check_positive
from eegrep.datasets import _continuous, check_options
from eegrep.datasets._continuous import Entry, WithGaps
from eegrep.datasets.own.notes import Refusal, blaming, listed
from eegrep.evaluation.alarms import RULES


@dataclass(frozen=True, repr=False)
class Findings:
    """What `detect` returns. Each of `notes` and `warnings` has the recordings that it is about."""

    alarms: pd.DataFrame
    outputs: pd.DataFrame
    recordings: pd.DataFrame
    scores: dict[str, float]
    threshold: float
    gain: float
    notes: dict[str, list[str]]
    warnings: dict[str, list[str]]
    failed: dict[str, str]

    def __repr__(self) -> str:
        lines = [f"Threshold {self.threshold:g}" + f", gain {self.gain:g}" * (self.gain != 1)]
        for name, row in self.recordings.iterrows():
            said = [f"{name}: {scoring.lasting(row.seconds)}", f"alarms: {row.alarms}"]
            ringing = self.alarms.duration[self.alarms.recording == name].sum()
            said[-1] += f" ({scoring.lasting(ringing)} in all)" * bool(ringing)
            said += [f"not watched: {scoring.lasting(row.unwatched)}"] * bool(row.unwatched)
            if pd.notna(row.seizures):
                said += [
                    f"seizures found: {row.found} of {row.seizures}",
                    f"false alarms: {row.false_alarms}",
                ]
            lines.append(", ".join(said))
        if self.scores:
            mean = f"; each rate is the mean over {self.scores['people']} people" * (
                self.scores["people"] > 1
            )
            lines += ["", f"By SzCORE's rules, in the labelled recordings{mean}"]
            lines += [f"  {name:<14}{fact}" for name, fact in scoring.in_words(self.scores).items()]
            if (self.alarms.duration > RULES.maxEventDuration).any():
                lines.append("  An alarm over five minutes long counts as several.")
        lines.append("")
        for kind, remarks in {"Note": self.notes, "Warning": self.warnings}.items():
            for remark, names in remarks.items():
                lines.append(
                    f"{kind}: {remark}"
                    + f" [{listed([Path(each).name for each in names], 3)}]"
                    * (len(names) < len(self.recordings))
                )
        return "\n".join([*lines, NOTICE])


def detect(
    model: Model | str | PathLike[str], recordings: Any, output: str | PathLike[str] | None = None, *,
    threshold: float | None = None, calibrate: bool = False, gain: float = 1, detector: Any = None,
    overwrite: bool = False, n_jobs: int = 1, progress: bool = False, **options: Any,
) -> Findings:  # fmt: skip
    """Find the alarms in recordings, and score them where seizures are marked. This is not a medical device.

    Print the result for a summary. Its table `alarms` has each one's `recording`, `onset` and `duration`, in
    seconds. `outputs` has each epoch's `start` and `output`, which is NaN if it was not watched. `recordings`
    has each one's `person`, `seconds`, `unwatched` seconds and `alarms`, and any `seizures`, `found` and
    `false_alarms`. `scores` is empty if none is labelled. It also has `threshold`, `gain`, `notes` and
    `warnings`. A recording with no results is warned of, and is in `failed`; if all are, that is an error.

    :param model: From `eegrep.train`, or the path of its file.
    :param recordings: A file, a folder, a zip, an MNE `Raw` or an array; or a list of these.
    :param output: A folder for each recording's table of events and its page.
    :param threshold: In place of the model's own.
    :param calibrate: Multiply all the recordings by one gain, to the training background's size.
    :param gain: Multiply them by this, such as the `gain` that an earlier calibration found.
    :param detector: As for `Model.open`.
    :param options: `fs`, `events`, `seizure_types`, `label_column`, `samples_in` and `patients`, as for
        `eegrep.load`; and `channel` or `channels`, to use others than the model's.

    >>> import eegrep
    >>> model = eegrep.train("amplitude", "simulated", max_segments=6, folds=3)
    >>> noise = np.random.default_rng(0).normal(0, 30, (6, 2560)) * [[1], [1], [1], [30], [1], [1]]
    >>> detect(model, noise.ravel(), fs=256).alarms[["onset", "duration"]].round().to_numpy().tolist()
    [[30.0, 10.0]]
    """
    if not isinstance(model, Model):
        model = Model.open(model, detector, n_jobs)
    found = run(
        model, recordings, options, output=output, threshold=threshold, calibrate=calibrate, gain=gain,
        overwrite=overwrite, n_jobs=n_jobs, progress=progress,
    )  # fmt: skip
    if found.recordings.empty:
        raise ValueError("\n".join(found.failed.values()))
    for said in [
        *found.failed.values(),
        *(f"{listed(names)}: {each}" for each, names in found.warnings.items()),
    ]:
        warnings.warn(said, stacklevel=2)
    return found


def run(
    model: Model, recordings: Any, options: dict[str, Any], *, output: str | PathLike[str] | None,
    threshold: float | None, calibrate: bool, gain: float, overwrite: bool, n_jobs: int, progress: bool,
) -> Findings:  # fmt: skip
    threshold = check_number(
        "threshold", model.about["threshold"] if threshold is None else threshold, -np.inf
    )
    if check_positive("gain", gain) != 1 and calibrate:
        raise ValueError("calibrate finds the gain; give only one of them")
    given = list(recordings) if isinstance(recordings, list | tuple) else [recordings]
    if not given:
        raise ValueError("recordings is empty; give one or more")
    if options.get("events") is not None and given[1:]:
        raise ValueError("events serves one recording or folder; give each its own NAME_events.tsv")
    choices, changed = _choices(model, options)
    failed: dict[str, str] = {}
    done = []
    with ExitStack() as zips:
        entries: dict[str, Entry] = {}
        for number, each in enumerate(given, 1):
            with _apart(str(each) if isinstance(each, str | PathLike) else f"recording{number}", failed):
                entries |= {entry.name: entry for entry in _continuous.entries(each, choices, zips, number)}
        if calibrate:
            gain = _gain(model, list(entries.values()), n_jobs, progress)
        owners: dict[str, str] = {}
        for name, entry in entries.items():
            with _apart(name, failed):
                place = None if output is None else Path(output).expanduser() / entry.stem
                if place and (other := owners.setdefault(str(place).lower(), name)) != name:
                    raise ValueError(
                        f"its results would replace those of {other}; give a folder that holds both"
                    )
                if place:
                    writing.check_free(place, overwrite)
                record = entry.open()
                watched = watching.watch(model, record, name, threshold, gain, n_jobs, progress)
                watched.notes.extend(changed)
                if place:
                    writing.write(place, model, record, watched)
                done.append(watched)
    found = _gathered(done, threshold, gain, failed)
    if choices.types and done and not found.scores.get("seizures"):
        found.warnings["seizure_types names no event in any recording; check it"] = [
            each.name for each in done
        ]
    return found


@contextmanager
def _apart(name: str, failed: dict[str, str]) -> Iterator[None]:
    """Keep the failure of one recording from stopping the rest."""
    try:
        with blaming(name):
            yield
    except Refusal as error:
        failed[name] = str(error) if str(error).startswith(f"{name}:") else f"{name}: {error}"


def _choices(model: Model, options: dict[str, Any]) -> tuple[WithGaps, list[str]]:
    """Return how to read a recording, and a note if other channels stand in for the model's."""
    options = {
        check_choice("parameter", name, _continuous.OPTIONS): value
        for name, value in options.items()
        if value is not None
    }
    check_options(None, **options)
    own, notes = model.about["channels"], []
    if "channel" in options and "channels" in options:
        raise ValueError("give channel or channels, but not both")
    if instead := {"channel", "channels"} & options.keys():
        wanted = WithGaps(**options)._together or [str(options[instead.pop()])]
        notes = [f"{', '.join(wanted)} is used in place of the model's {', '.join(own)}"] if all(own) else []
    else:
        options |= {"channels": own} if own[1:] else {"channel": own[0]}
    return WithGaps(**options), notes


def _gain(model: Model, entries: list[Entry], n_jobs: int, progress: bool) -> float:
    """A ward's EEG is nearly all background, so its median needs no label."""
    sizes = [np.empty(0)]
    for entry in entries:
        with _apart(entry.name, {}):  # it will fail again, and be reported then
            sizes.append(watching.amplitudes(model, entry.open(), entry.name, n_jobs, progress))
    pooled = np.concatenate(sizes)
    return float(f"{model.about['amplitude'] / np.median(pooled):.3g}") if len(pooled) else 1.0


def _gathered(
    done: list[watching.Watched], threshold: float, gain: float, failed: dict[str, str]
) -> Findings:
    alarms, outputs, rows = [], [], []
    notes: dict[str, list[str]] = {}
    doubts: dict[str, list[str]] = {}
    for each in done:
        alarms += [(each.name, start, round(end - start, 2)) for start, end in each.alarms]
        outputs += [(each.name, at * each.epoch, output) for at, output in enumerate(each.outputs.tolist())]
        counts = [each.score.counts[name] if each.score else None for name in scoring.COUNTS]
        rows.append((each.name, each.person, each.seconds, each.unwatched, len(each.alarms), *counts))
        for gathered, remarks in (notes, each.notes), (doubts, each.warnings):
            for remark in remarks:
                gathered.setdefault(remark, []).append(each.name)
    counted = dict.fromkeys(["alarms", *scoring.COUNTS], "Int64")
    table = pd.DataFrame(rows, columns=["recording", "person", "seconds", "unwatched", *counted])
    return Findings(
        pd.DataFrame(alarms, columns=["recording", "onset", "duration"]),
        pd.DataFrame(outputs, columns=["recording", "start", "output"]),
        table.astype(counted).set_index("recording"),
        scoring.overall([each.score for each in done if each.score]),
        threshold, gain, notes, doubts, failed,
    )  # fmt: skip
