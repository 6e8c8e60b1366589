"""Check a column of times, or a counter, for gaps and against the sampling rate."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from eegrep.checks import AnyArray, FloatArray
from eegrep.datasets.own.notes import Notes

TIME_OF_DAY = re.compile(r"(.*?)(?:(\d+):)?(\d+):(\d+(?:[.,]\d+)?)(?::(\d{3}))?(?![\d:])")
HALF_DAY = 43_200
UNITS = (1.0, 1e-3, 1e-6, 1e-9, 2.0 * HALF_DAY)  # in seconds; spreadsheets count days
UNIX_TIME = 1e9  # no sample number is this large
TOLERANCE = 0.02
MOST_STEPS_BACK = 50


@dataclass(frozen=True)
class Clock:
    """A time column's mean `step`, that step's relative error, and the seconds in its unit if known."""

    step: float
    error: float
    unit: float | None
    start: float
    of_day: bool = False

    def check(self, fs: float, notes: Notes) -> None:
        off = (
            min(abs(self.step * unit * fs - 1) for unit in ((self.unit,) if self.unit else UNITS))
            - self.error
        )
        # Some apps stamp by adding a step that is rounded to a millisecond.
        is_rounded = off < 3 * TOLERANCE and abs(self.step - round(1 / fs, 3)) < 1e-7
        if off > TOLERANCE and not (is_rounded and self.of_day):
            raise ValueError(f"{self.suggestion()}, which is not fs={fs:g}; correct fs or the column")
        if off > TOLERANCE / 4:
            notes.guess(
                f"fs={fs:g} is used, though a time column is a little off it", f"{self.rate():.3g} Hz"
            )

    def rate(self) -> float:
        likely = (each for each in UNITS if 1e-4 < self.step * each < 0.1)
        return 1 / (self.step * (self.unit or next(likely, 1.0)))

    def suggestion(self) -> str:
        return f"its time column steps by {self.step:g} and suggests {self.rate():.5g} Hz"


def from_text(cells: list[str]) -> FloatArray:
    """Return times of day, with or without a date, in seconds. Any other cell gives NaN.

    >>> from_text(["2024-01-01 23:59:59.5", "2024-01-02 00:00:00", "noon"]).tolist()
    [86399.5, 86400.0, nan]
    """
    seconds, passed, last, last_date = np.full(len(cells), np.nan), 0, None, ""
    for at, cell in enumerate(cells):
        if found := TIME_OF_DAY.match(cell):
            date, hours, minutes, rest, thousandths = found.groups()
            if hours is None and any(map(str.isdigit, date)):  # after a date, 10:30 is hours and minutes
                hours, minutes, rest = minutes, rest.split(".")[0], "0"
            now = int(hours or 0) * 3600 + int(minutes) * 60 + float(rest.replace(",", "."))
            now += int(thousandths or 0) / 1000
            if last is not None and last - now > 0.9 * HALF_DAY:  # midnight, or one o'clock
                passed += HALF_DAY * round((last - now) / HALF_DAY)
            elif last is not None and date != last_date:
                passed += 2 * HALF_DAY
            seconds[at], last, last_date = now + passed, now, date
    return seconds


def from_parts(parts: AnyArray, units: list[float]) -> FloatArray:
    """Add up columns of hours, minutes and so on, the largest unit first, to seconds.

    >>> from_parts(np.array([[23, 59], [0, 0]]), [3600, 60]).tolist()
    [86340.0, 86400.0]
    """
    seconds = parts.astype(float) @ units
    back = -np.diff(seconds, prepend=seconds[0])
    # The largest part starts again at midnight, or on the hour or the minute.
    period = HALF_DAY if units[0] == 3600 else 60 * units[0]
    turns = np.where((back > 0.9 * period) & (np.nanmax(parts[:, 0]) < 60), np.round(back / period), 0)
    return np.asarray(seconds + period * np.cumsum(turns))


def read_times(
    times: AnyArray, unit: float | None, place: Callable[[int], str], notes: Notes
) -> Clock | None:
    """Refuse a gap. Return None for a column that stands still, or only numbers the samples."""
    steps = np.diff(np.asarray(times, float))
    if not steps.any():
        return None
    if not (steps > 0).any():
        raise _jump(times, int(np.argmax(steps < 0)), place)
    usual = _longest_usual_step(steps)
    if steps.min() < -MOST_STEPS_BACK * usual or -steps.min() > np.ptp(times) / 2:
        raise _jump(times, int(steps.argmin()), place)
    if steps.min() < 0:
        notes.guess("A time column steps back a little; the rows are taken in the order of the file")
        steps = np.diff(np.maximum.accumulate(times).astype(float))
        usual *= 2  # the step after a stamp that came early
    if steps.max() > usual:
        raise _jump(times, int(np.argmax(steps > usual)), place)
    if unit is None and (steps == 1).all() and times[0] < UNIX_TIME:
        notes.guess(
            "A time column rises by 1 a row; it is taken to number the samples, and cannot confirm fs"
        )
        return None
    coarse = steps.max() - steps.min()  # stamps that are rounded or come in bursts blur the two ends
    return Clock(float(steps.mean()), float(coarse / steps.sum()), unit, float(times[0]))


def check_counter(counts: AnyArray, place: Callable[[int], str]) -> None:
    """Refuse a counter that skips. It may repeat, and may wrap from its highest value to its lowest."""
    steps = np.diff(np.asarray(counts, float))
    if not (steps > 0).any():
        return
    stride = np.median(steps[steps > 0])
    wraps = (counts[:-1] == counts.max()) & (counts[1:] <= max(counts.min(), 0))
    wraps |= (counts[:-1] == counts.max()) & (counts[1:] == counts.min()) & (counts.min() == 1)
    if (skips := ((steps > 1.5 * stride) | (steps < 0)) & ~wraps).any():
        raise _jump(counts, int(skips.argmax()), place, "counter")


def _longest_usual_step(steps: FloatArray) -> float:
    forward = steps[steps > 0]
    middle = float(np.median(forward))
    pauses = forward[forward > 3 * middle]
    are_regular = len(pauses) > 4 or (len(pauses) > 1 and pauses.max() < 1.5 * pauses.min())
    if are_regular and pauses.sum() > forward.sum() / 2:  # samples are stamped as their packet arrives
        return 3 * float(np.quantile(pauses, 0.9, method="lower"))
    if np.mean(np.abs(steps - middle) < 0.1 * middle) > 0.9:  # so even that one lost sample shows
        rounded = middle == 10 ** round(np.log10(middle)) != 1 and np.sum(steps > 1.6 * middle) > 5
        return (2.5 if rounded else 1.6) * middle
    return 2.5 * float(np.quantile(forward, 0.9, method="lower"))


def _jump(values: AnyArray, at: int, place: Callable[[int], str], what: str = "time column") -> ValueError:
    return ValueError(
        f"{place(at + 1)}: its {what} jumps by {float(values[at + 1]) - float(values[at]):.6g}, so samples "
        "are missing or out of order; split the file there"
    )
