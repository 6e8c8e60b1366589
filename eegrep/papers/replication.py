"""What a paper's `replicate` returns."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from eegrep.checks import check_choice
from eegrep.datasets import Segments
from eegrep.evaluation.problem import positive_class, strictest_groups
from eegrep.papers.claims import Result, claims_of
from eegrep.papers.readings import MAIN, Reading, _crossing


def _pair(data: Segments, positive: str) -> Segments:
    """Return the segments of the positive class and of the first other."""
    first_other = next(label for label in data.counts if label != positive)
    return data[np.isin(data.labels, [first_other, positive])]


class Replication(Mapping[str, Mapping[str, Result]]):
    """A paper's results by claim and then by reading, as in `found["all.accuracy"]["Main reading"]`.

    A result is an `Estimate` of a number, a `Difference` between two methods, or a `Finding`. Beside them are
    `metrics` for results.json, `notes` on the run, small `tables` for the paper's audit, and the `details`
    that its chapter draws. Only the claims that are `crossed` get other readings; by default all do.

    >>> from eegrep.evaluation import Estimate
    >>> found = Replication("ais_rca")
    >>> found.add("all.accuracy", Estimate(0.9, 0.8, 0.95))
    >>> found.table().to_dict("records")
    [{'paper': 0.9631, 'ours': '90.0% (80.0 to 95.0)'}]
    """

    def __init__(self, paper: str, crossed: Collection[str] | None = None) -> None:
        self.metrics: dict[str, float] = {}
        self.notes: list[str] = []
        self.tables: dict[str, pd.DataFrame] = {}
        self.details: dict[str, Any] = {}
        self._paper, self._claims = paper, claims_of(paper)
        wanted = self._claims if crossed is None else crossed
        self._crossed = [check_choice("crossed", each, self._claims) for each in wanted]
        self._added: dict[str, tuple[Result | Mapping[str, Result], str | None, Collection[str]]] = {}

    def checked(self, data: Segments, positive: str | None) -> tuple[Segments, str]:
        """Return the data with the strictest groups that can be split, and the class to detect."""
        if not isinstance(data, Segments):
            raise ValueError("data must be Segments; make them with eegrep.load")
        if data.channels:
            raise ValueError(
                "the paper's experiment has one channel; load with channel, or use eegrep.compare"
            )
        positive = positive_class(data.counts, positive)
        groups, notes = strictest_groups(data.labels, data.groups, data.records, data.originals)
        self.notes += notes
        return replace(data, groups=groups), positive

    def readings(self, claim: str, others: bool = False) -> dict[str, Reading]:
        """Return the crossing of the admitted options that bear on a claim, by title, the main one first.

        :param others: Add each option that is ruled out or a near-twin, alone. These are shown, not counted.
        """
        among = self._claims[check_choice("claim", claim, self._claims)].open
        return _crossing(self._paper, among if claim in self._crossed else [], others)

    def cross(
        self, claim: str, result: Callable[[Reading], Result], source: str | None = None, others: bool = False
    ) -> None:
        """Add a claim's `result` under each of its `readings`."""
        self.add(claim, {title: result(each) for title, each in self.readings(claim, others).items()}, source)

    def add(
        self, claim: str, results: Result | Mapping[str, Result], source: str | None = None,
        unaffected: Collection[str] = (),
    ) -> None:  # fmt: skip
        """Add a claim's result under each reading, the main one first; or under the main one alone.

        :param source: The data set that gave the results, if it is not the one that `replicate` was given.
        :param unaffected: Readings that only repeat the main one for this claim, and are not counted again.
        """
        self._added[check_choice("claim", claim, self._claims)] = results, source, unaffected

    def table(self) -> pd.DataFrame:
        """Return a row for each claim and reading: the paper's number, and our result in words."""
        rows = {
            (name, title): (self._claims[name].paper, self._in_words(name, result))
            for name, results in self.items()
            for title, result in results.items()
        }
        index = pd.MultiIndex.from_tuples(rows, names=["claim", "reading"])
        return pd.DataFrame(list(rows.values()), index, ["paper", "ours"])

    def _in_words(self, claim: str, result: Any) -> str:
        if self._claims[claim].paper is not None and not self._claims[claim].is_rate:
            return f"{result.value:.2f} ({result.low:.2f} to {result.high:.2f})"
        return str(getattr(result, "evidence", result))

    def __getitem__(self, claim: str) -> Mapping[str, Result]:
        results = self._added[claim][0]
        return results if isinstance(results, Mapping) else {MAIN: results}

    def __iter__(self) -> Iterator[str]:
        return iter(self._added)

    def __len__(self) -> int:
        return len(self._added)
