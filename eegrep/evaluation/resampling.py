"""Draw groups of rows with replacement, since one person's or one record's epochs are not independent.

The predictions stay as they are, so this shows the luck of who was tested, not of who was trained on.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from eegrep.checks import AnyArray, FloatArray, IntArray
from eegrep.evaluation._inputs import numbered

RESAMPLES = 2000


@dataclass(frozen=True)
class Draws:
    """The weight of the tested rows and of the right answers: a row for each draw, a column a class."""

    totals: FloatArray
    hits: FloatArray
    groups: int

    @property
    def accuracy(self) -> FloatArray:
        return self.hits.sum(axis=1) / self.totals.sum(axis=1)

    @property
    def recalls(self) -> FloatArray:
        return self.hits / self.totals

    def standard_error(self, drawn: FloatArray) -> tuple[float, int]:
        """Return it with its degrees of freedom. Few groups make draws vary too little, by (n - 1) / n."""
        if self.groups < 2 or not len(drawn):
            return 1.0, 1
        return round(float(np.sqrt(drawn.var() * self.groups / (self.groups - 1))), 12), self.groups - 1


def draw(groups: AnyArray, classes: IntArray, right: AnyArray, weights: FloatArray, seed: int) -> Draws:
    """Resample predictions by group. `classes` counts from 0. A draw that lacks a class is left out."""
    group = numbered(groups)
    totals, hits = np.zeros((2, group.max() + 1, classes.max() + 1))
    np.add.at(totals, (group, classes), weights)
    np.add.at(hits, (group, classes), weights * right)
    times = _times_drawn(len(totals), seed)
    totals, hits = (np.einsum("dg,gc->dc", times, each) for each in (totals, hits))
    whole = totals.all(axis=1)
    return Draws(totals[whole], hits[whole], times.shape[1])


@lru_cache(maxsize=4)
def _times_drawn(count: int, seed: int) -> AnyArray:
    """Return how often each draw holds each group."""
    rng = np.random.default_rng(seed)
    draws = (np.bincount(rng.integers(count, size=count), minlength=count) for _ in range(RESAMPLES))
    return np.array([each.astype(np.uint8) for each in draws])
