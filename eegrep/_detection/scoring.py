"""Alarms in SzCORE's table, and their scores as its program `szcore-evaluation` gives them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring

from eegrep.checks import BoolArray
from eegrep.evaluation.alarms import RULES, Span

COLUMNS = ("onset", "duration", "eventType", "confidence", "channels", "dateTime", "recordingDuration")
COUNTS = ("seizures", "found", "false_alarms")
DAY = 86400


def spans(marked: BoolArray, epoch: float) -> list[Span]:
    """Return each unbroken stretch of the marked epochs, to the hundredth of a second that a table keeps."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    return [(start, end) for start, end in (edges * epoch).round(2).tolist()]


def joined(rings: Sequence[Span]) -> list[Span]:
    """Make one alarm of those under 90 s apart, as SzCORE would.

    >>> joined([(0, 10), (90, 100), (190, 200)])
    [(0, 100), (190, 200)]
    """
    alarms: list[Span] = []
    for start, end in rings:
        follows = alarms and start - alarms[-1][1] < RULES.minDurationBetweenEvents
        alarms.append((alarms.pop()[0] if follows else start, end))
    return alarms


def table(events: Sequence[Span], kind: str, seconds: float) -> str:
    rows = [
        (f"{start:.2f}", f"{end - start:.2f}", kind, *["n/a"] * 3, f"{seconds:.2f}") for start, end in events
    ]
    return "".join("\t".join(row) + "\n" for row in [COLUMNS, *rows])


@dataclass(frozen=True)
class Score:
    """The score of one recording."""

    person: str
    counts: dict[str, float]
    delays: list[float]
    credited: BoolArray  # for each second, whether it lies in or near a seizure that was found

    @classmethod
    def of(
        cls,
        seizures: Sequence[Span],
        rings: Sequence[Span],
        epoch: float,
        seconds: float,
        unwatched: float,
        person: str,
    ) -> "Score":
        marked = _by_second(seizures, seconds)
        scored = EventScoring(marked, _by_second(joined(rings), seconds), RULES)
        counts = {"seizures": scored.refTrue, "found": scored.tp, "false_alarms": scored.fp}
        counts |= {"days": len(marked.mask) / DAY, "watched_days": (seconds - unwatched) / DAY}
        delays = []
        for onset, end in joined(seizures):
            begins = [first for first, last in rings if onset < last and first < end + RULES.toleranceEnd]
            if begins and onset > 0:  # else it may have begun before the record
                passed = max((onset - begins[0]) // epoch, 0)  # epochs that rang and ended before the onset
                delays.append(begins[0] + (passed + 1) * epoch - onset)
        return cls(person, counts, delays, scored.tpMask[:: scored.fs])

    def credits(self, span: Span) -> bool:
        """Tell whether a seizure was found, or an alarm was right."""
        return bool(self.credited[int(span[0]) : int(span[1])].any())


def _by_second(events: Sequence[Span], seconds: float) -> Annotation:
    """SzCORE's program reads a table's times to the whole second below."""
    mask = np.zeros(max(int(round(seconds, 2)), 1), bool)
    for start, end in events:
        mask[int(start) : int(round(start, 2) + round(end - start, 2))] = True
    return Annotation(mask, 1)


def overall(scores: Sequence[Score]) -> dict[str, float]:
    """Return the totals, and each rate's mean over the people for whom it is defined."""
    if not scores:
        return {}
    each = (
        pd.DataFrame([one.counts for one in scores]).groupby(np.array([one.person for one in scores])).sum()
    )
    delays = [delay for one in scores for delay in one.delays]
    rates = {
        "sensitivity": each.found / each.seizures,
        "precision": each.found / (each.found + each.false_alarms),
        "f1": 2 * each.found / (each.seizures + each.found + each.false_alarms),
        "false_alarms_a_day": each.false_alarms / each.days,
        "false_alarms_a_watched_day": each.false_alarms / each.watched_days,
    }
    totals = {name: int(each[name].sum()) for name in COUNTS}
    delay = float(np.median(delays)) if len(delays) else np.nan
    return (
        totals
        | {"people": len(each), "delay": delay}
        | {name: float(rate.mean()) for name, rate in rates.items()}
    )


def in_words(scores: dict[str, float]) -> dict[str, str]:
    def shown(name: str, form: str) -> str:
        return "n/a" if np.isnan(scores[name]) else form.format(scores[name])

    rate, watched = (shown(name, "{:,.1f}") for name in ("false_alarms_a_day", "false_alarms_a_watched_day"))
    return {
        "Sensitivity": shown("sensitivity", "{:.0%}")
        + f" ({scores['found']} of {scores['seizures']} seizures)",
        "Precision": shown("precision", "{:.0%}"),
        "F1": shown("f1", "{:.0%}"),
        "Delay": shown("delay", "{:.1f} s (the median)"),
        "False alarms": f"{scores['false_alarms']}, or {rate} a day"
        + f" ({watched} a watched day)" * (rate != watched),
    }


def lasting(seconds: float) -> str:
    """
    >>> lasting(2.5), lasting(600), lasting(5400)
    ('2.5 s', '10 min', '1.5 h')
    """
    size, unit = (3600, "h") if seconds >= 3600 else (60, "min") if seconds >= 180 else (1, "s")
    return f"{float(f'{seconds / size:.3g}'):g} {unit}"


def clock(seconds: float) -> str:
    return f"{seconds // 3600:.0f}:{seconds % 3600 // 60:02.0f}:{seconds % 60 // 1:02.0f}"
