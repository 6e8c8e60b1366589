"""From answers for epochs to events: seizures found, their delays, and false alarms.

The tolerances, and the joining and splitting of alarms, are SzCORE's (Dan et al., arXiv:2402.13005), as its
library `timescoring` applies them.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring

from eegrep.checks import AnyArray, BoolArray, FloatArray, IntArray, check_positive, check_whole
from eegrep.datasets.own.notes import listed
from eegrep.evaluation import resampling
from eegrep.evaluation._inputs import column, flags
from eegrep.evaluation.scores import Estimate

RULES = EventScoring.Parameters()
HOUR, TICKS_A_SECOND = 3600, 10
Span = tuple[float, float]


@dataclass(frozen=True)
class Run:
    """Epochs of one record that follow each other. `times` are their starts, and `seconds` their length."""

    rows: IntArray
    times: FloatArray
    seconds: float
    truth: BoolArray
    person: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "truth", flags("truth", self.truth, len(self.rows)))

    def spans(self, marked: BoolArray) -> list[Span]:
        """Return each unbroken stretch of the marked epochs, from its start to its end."""
        marked = flags("rings", marked, len(self.rows))
        edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
        return [(float(self.times[first]), float(self.times[end - 1] + self.seconds)) for first, end in edges]

    @property
    def seizures(self) -> list[Span]:
        return self.spans(self.truth)

    @property
    def clear(self) -> BoolArray:
        """Which epochs lie wholly outside every seizure and its tolerances."""
        near = np.zeros(len(self.rows), dtype=bool)
        for start, end in self.seizures:
            begun = (self.times + self.seconds - start + RULES.toleranceStart).round(6) > 0
            near |= begun & ((end + RULES.toleranceEnd - self.times).round(6) > 0)
        return ~near

    def delays(self, rings: BoolArray) -> list[float]:
        """Return, for each seizure, the time to the end of its first epoch that rings; NaN if none does."""
        ends = self.times[flags("rings", rings, len(self.rows)) & self.truth] + self.seconds
        return [
            min(ends[(start < ends) & (ends <= end)] - start, default=np.nan) for start, end in self.seizures
        ]

    def false_alarms(self, rings: BoolArray) -> int:
        """Count the alarms in the clear epochs. A seizure cannot absorb one, as it can in `szcore`."""
        stray = flags("rings", rings, len(self.rows)) & self.clear
        return self._scored([], self.spans(stray)).fp if stray.any() else 0

    def szcore(self, rings: BoolArray) -> EventScoring:
        """Apply SzCORE's rules unchanged."""
        return self._scored(self.seizures, self.spans(rings))

    def _scored(self, seizures: list[Span], alarms: list[Span]) -> EventScoring:
        zero = self.times[0]
        ticks = round((self.times[-1] + self.seconds - zero) * TICKS_A_SECOND)
        shifted = ([(start - zero, end - zero) for start, end in each] for each in (seizures, alarms))
        return EventScoring(*(Annotation(each, TICKS_A_SECOND, ticks) for each in shifted), RULES)


def runs(
    truth: BoolArray, records: AnyArray, starts: FloatArray, seconds: float, people: AnyArray
) -> list[Run]:
    """Return the runs of every record, with or without a seizure.

    A gap of a whole epoch ends a run, unless it lies inside one seizure by SzCORE's rule for joining. Epochs
    that overlap or have no start cannot be placed, and are left out with a warning.
    """
    truth, seconds = flags("truth", truth), check_positive("seconds", seconds)
    records, people = column("records", records, len(truth)), column("people", people, len(truth))
    starts = np.asarray(starts, dtype=float)
    placed = np.flatnonzero(~column("starts", np.isnan(starts), len(truth)))
    found, overlapping = [], []
    by_record = pd.Series(placed).groupby([people[placed], records[placed]], sort=False)
    for (person, record), own in by_record:
        rows = own.to_numpy()[np.argsort(starts[own], kind="stable")]
        steps = (np.diff(starts[rows]) / seconds).round(6)
        if (steps < 1).any():
            overlapping.append(str(record))
            continue
        joined = truth[rows[:-1]] & truth[rows[1:]] & ((steps - 1) * seconds < RULES.minDurationBetweenEvents)
        for part in np.split(rows, np.flatnonzero((steps >= 2) & ~joined) + 1):
            found.append(Run(part, starts[part], seconds, truth[part], str(person)))
    if unplaced := len(truth) - len(placed):
        warnings.warn(f"No alarm is counted in {unplaced} epochs whose start is not known", stacklevel=2)
    if overlapping:
        said = f"No alarm is counted in {listed(overlapping)}, whose epochs overlap; use one channel"
        warnings.warn(said, stacklevel=2)
    return found


@dataclass(frozen=True)
class Events:
    """`people` has each person's `seizures`, the number `found`, `false_alarms` and clear `hours`."""

    people: pd.DataFrame
    delays: FloatArray  # of the seizures that were found, unless their run begins after their onset

    @property
    def share_found(self) -> float:
        """The mean, over the people with a seizure, of the share of theirs that were found."""
        return float(self._shares.mean())

    @property
    def false_an_hour(self) -> float:
        """The mean, over the people with clear time, of their own rates."""
        return float(self._rates.mean())

    @property
    def delay(self) -> float:
        """The median, in seconds."""
        return float(np.median(self.delays)) if len(self.delays) else np.nan

    def intervals(self) -> tuple[Estimate, Estimate]:
        """Return `share_found` and `false_an_hour`, with their middle 95% over draws of people."""
        return _resampled_mean(self._shares), _resampled_mean(self._rates)

    @property
    def _shares(self) -> pd.Series:
        return (self.people.found / self.people.seizures).dropna()

    @property
    def _rates(self) -> pd.Series:
        return (self.people.false_alarms / self.people.hours).dropna()


def events(watched: Sequence[Run], rings: BoolArray) -> Events:
    """Count what a detector did in these runs. `rings` has its answer for every row of the data."""
    counts, delays, rings = [], [], _answers(watched, rings)
    for run in watched:
        own = np.array(run.delays(rings[run.rows]))
        delays += [each for each in own[int(run.truth[0]) :] if not np.isnan(each)]
        hours = run.clear.sum() * run.seconds / HOUR
        counts.append((len(own), np.sum(~np.isnan(own)), run.false_alarms(rings[run.rows]), hours))
    table = pd.DataFrame(counts, columns=["seizures", "found", "false_alarms", "hours"], dtype=float)
    return Events(_by_person(table, watched), np.array(delays))


def szcore(watched: Sequence[Run], rings: BoolArray, pooled: bool = False) -> dict[str, float]:
    """Apply SzCORE's unchanged rules. Return the totals `seizures`, `found` and `false_alarms`, and `f1`.

    As in SzCORE's own evaluation, `f1` is the mean over the people who have a seizure or a false alarm.

    :param pooled: Take `f1` from the totals, so that a person with many seizures counts for more.
    """
    rings = _answers(watched, rings)
    scored = [run.szcore(rings[run.rows]) for run in watched]
    rows = [(each.refTrue, each.tp, each.fp) for each in scored]
    counts = pd.DataFrame(rows, columns=["seizures", "found", "false_alarms"], dtype=int)
    shares = counts.sum().to_frame().T if pooled else _by_person(counts, watched)
    f1 = 2 * shares.found / shares.sum(axis=1)
    return counts.sum().to_dict() | {"f1": float(f1.mean())}


def smoothed(watched: Sequence[Run], scores: FloatArray, epochs: int) -> FloatArray:
    """Return the mean of the last `epochs` scores of a run, at each of its rows; NaN off the runs."""
    check_whole("epochs", epochs)
    scores, means = np.asarray(scores, dtype=float), np.full(len(scores), np.nan)
    for run in watched:
        for at, row in enumerate(run.rows):
            means[row] = scores[run.rows[max(at + 1 - epochs, 0) : at + 1]].mean()
    return means


def _answers(watched: Sequence[Run], rings: BoolArray) -> BoolArray:
    if any(run.rows.max() >= len(rings) for run in watched):
        raise ValueError(f"rings has only {len(rings)} entries; give one for every row of the data")
    return flags("rings", rings)


def _by_person(counts: pd.DataFrame, watched: Sequence[Run]) -> pd.DataFrame:
    return counts.groupby(np.array([run.person for run in watched]), sort=False).sum()


def _resampled_mean(values: pd.Series) -> Estimate:
    if values.empty:
        return Estimate(np.nan, np.nan, np.nan)
    means = np.random.default_rng(0).choice(values, (resampling.RESAMPLES, len(values))).mean(axis=1)
    return Estimate(float(values.mean()), *map(float, np.percentile(means, [2.5, 97.5])))
