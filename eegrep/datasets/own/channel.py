"""What every format is read into: recordings, which have channels and events."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from eegrep.checks import AnyArray, FloatArray
from eegrep.datasets.own.clocks import Clock

Window = Callable[[int, int], AnyArray]


@dataclass(frozen=True)
class Channel:
    """One channel. Its samples are decoded on demand; `fs` is None if the file does not say."""

    name: str
    samples: Callable[[], AnyArray]  # in the file's own type of number, and no copy where that is possible
    fs: float | None = None
    unit: str = ""
    step: float | None = None  # of the time column beside it, in that column's unknown unit
    part: tuple[int, Window] | None = None  # its length, and a way to decode only a stretch
    is_eeg: bool | None = None  # if the file says more than the name does
    calibrated: bool = True
    named: bool = True
    _with_gaps: bool = False  # a missing sample is then NaN, and not refused

    def in_parts(self) -> tuple[int, Callable[[int, int], FloatArray]]:
        """Return its length, and a function that gives the finite floats from one sample up to another."""
        if self.part:
            length, decode = self.part
        else:
            whole = self.samples()
            length, decode = len(whole), lambda start, stop: whole[start:stop]

        def window(start: int, stop: int) -> FloatArray:
            values = np.array(decode(start, stop), dtype=np.float64)
            if not self._with_gaps and not np.isfinite(values).all():
                at = start + np.argmin(np.isfinite(values))
                raise ValueError(f"it is NaN or infinite at sample {at}; fill the gap or cut it out")
            return values

        return length, window

    def decoded_by(self, length: int, window: Window) -> "Channel":
        return replace(self, samples=lambda: window(0, length), part=(length, window))

    def times(self, factor: float) -> "Channel":
        length, window = self.in_parts()
        return self.decoded_by(length, lambda start, stop: factor * window(start, stop))

    def minus(self, other: "Channel") -> "Channel":
        (length, first), (_, second) = self.in_parts(), other.in_parts()
        return self.decoded_by(length, lambda start, stop: first(start, stop) - second(start, stop))

    def resampled(self, old: float, new: float) -> "Channel":
        """Return it at another rate. A stretch has the same values as if the whole were resampled."""
        from scipy.signal import resample_poly

        up, down = Fraction(new / old).limit_denominator(10_000).as_integer_ratio()
        length, window = self.in_parts()
        margin = 10 * max(up, down) // (up * down) + 1  # the filter's reach, in runs of `down` samples
        level = window(0, 1)  # an offset would leak through the filter as a ripple

        def stretch(start: int, stop: int) -> FloatArray:
            first, last = max(start // up - margin, 0), -(-stop // up) + margin
            source = window(first * down, min(last * down, length)) - level
            return (
                resample_poly(source, up, down, padtype="edge")[start - first * up : stop - first * up]
                + level
            )

        return replace(self.decoded_by(round(length * up / down), stretch), fs=new)


@dataclass(frozen=True)
class Event:
    """A mark in a record, in seconds. `kind` is None in a table that lists only seizures."""

    onset: float
    duration: float
    kind: str | None
    place: str
    heading: str = ""  # of the column that gives its kind
    record: str = ""  # if its table serves several


@dataclass(frozen=True)
class Recording:
    """Channels that were recorded together. `events` is None if the format holds none.

    One of several in a file, such as a row of a table, has a `name`, and may know its own class and origin.
    """

    channels: list[Channel]
    events: list[Event] | None = None
    clocks: tuple[Clock, ...] = ()
    timed_in_samples: bool = False  # its events, that is
    name: str = ""
    label: str | None = None
    patient: str | None = None
    record: str | None = None
