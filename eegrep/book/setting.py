"""A chapter's parameters and data, checked against each other before any long computation."""

import hashlib
import os
import pickle
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import eegrep
from eegrep import evaluation, papers
from eegrep.book import parameters
from eegrep.checks import AnyArray
from eegrep.datasets import Segments, chbmit, check_options
from eegrep.datasets.segments import MIN_SAMPLES
from eegrep.evaluation.problem import POSITIVE_NAMES as POSITIVE_NAMES  # released here
from eegrep.evaluation.problem import positive_class, strictest_groups

MIN_SEGMENTS = 5
SAMPLE_SEGMENTS = 20


class Setting:
    """What a chapter runs on.

    `data` holds the segments, `positive` the class to detect, `reference` the first other class, and `notes`
    what was left out or assumed. A chapter with the parameter `labelling` reads CHB-MIT a record at a time
    through `parts`; its `data` is then only a sample, for figures.
    """

    def __init__(self, chapter: str, given: Mapping[str, Any]) -> None:
        self.chapter, self.values = chapter, parameters.resolve(chapter, given)
        handed_over = os.environ.pop(parameters.CHECKED_VARIABLE, None)
        checked = None
        if handed_over:
            checked = pickle.loads(Path(handed_over).read_bytes())
            Path(handed_over).unlink()  # it holds the recordings, and a run that is killed cannot tidy up
        if checked and (checked.chapter, checked.values) == (chapter, self.values):
            vars(self).update(vars(checked))
        else:
            self._load()
            self._try_method()

    def _load(self) -> None:
        options: dict[str, Any] = {name: self.values.get(name) for name in parameters.DATA_RULES}
        source, wanted, self._most = (options.pop(name) for name in ("dataset", "positive", "max_segments"))
        if options["channels"] is None:  # a paper's own `load` may not know of it
            del options["channels"]
        check_options(source, **options)
        options |= {key: value for key, value in self._own_defaults(source).items() if options[key] is None}
        self._selection = None
        self._streamed: list[tuple[AnyArray, AnyArray]] = []  # the names and groups of each of the `parts`
        if source == "chbmit" and "labelling" in self.values:
            options["labelling"] = options["labelling"] or "record"
            self._selection = chbmit.select(
                **{k: v for k, v in options.items() if v is not None and k != "fs"}
            )
            if not self._most:
                self._selection.fetch()
            self.data = self._selection.load(self._most or SAMPLE_SEGMENTS)
        else:
            load = getattr(papers.module(self.chapter), "load", eegrep.load)
            options |= {"max_segments": self._most, "seed": self.values["seed"]}
            loaded, key = parameters._last_loaded.get({}), repr((source, options))
            if key not in loaded:
                loaded.clear()
                loaded[key] = load(source, **options)
            self.data = loaded[key]
        self.notes = list(self.data.notes)
        self.counts, self.sha256 = self.data.counts, self.data.sha256
        self.positive = positive_class(self.counts, wanted)
        self.reference = next(label for label in self.counts if label != self.positive)
        self._check_size()
        self.data = replace(
            self.data, groups=self.strictest_groups(self.data.labels, self.data.groups, self.data.records)
        )

    def parts(self) -> Iterator[Segments]:
        """Yield all the segments: a record at a time from CHB-MIT, else at once."""
        if self._selection is None:
            yield self.data
            return
        counts, digest = Counter[str](), hashlib.sha256()
        self._streamed = []
        for part in self._selection.by_record(self._most):
            counts.update(part.counts)
            digest.update(part.signals.astype("<f8").tobytes())
            self._streamed.append((part.names, part.groups))
            yield part
        self.counts, self.sha256 = dict(counts), digest.hexdigest()
        self.note(*self._selection.notes)

    def note(self, *notes: str) -> None:
        """Add to what the top of the chapter and results.json say about this run."""
        self.notes = list(dict.fromkeys([*self.notes, *notes]))

    def strictest_groups(self, labels: AnyArray, groups: AnyArray, records: AnyArray) -> AnyArray:
        """Return the patients, else the records, else blocks of time: the first that can split a class."""
        originals = self.data.originals if np.array_equal(records, self.data.records) else None
        units, notes = strictest_groups(labels, groups, records, originals)
        self.notes = list(dict.fromkeys([*notes, *self.notes]))  # first, since they bear on every score
        return units

    def _own_defaults(self, source: str) -> dict[str, Any]:
        """Return how the chapter's paper would cut this data set, where that is not as `load` does."""
        return papers.declared(self.chapter).get("data", {}).get(source, {})

    def _check_size(self) -> None:
        label, count = min(self.counts.items(), key=lambda item: item[1])
        folds = self.values.get("folds", 0)
        if count < max(folds, MIN_SEGMENTS):
            need = (
                f"the {folds} folds; lower folds,"
                if count >= MIN_SEGMENTS
                else f"the {MIN_SEGMENTS} that folds need;"
            )
            raise ValueError(
                f"class {label!r} has {count} segments, fewer than {need} raise max_segments or add segments"
            )
        if self.data.signals.shape[-1] < MIN_SAMPLES:
            raise ValueError(
                f"the segments have {self.data.signals.shape[-1]} samples and a chapter needs {MIN_SAMPLES}; "
                "raise epoch_seconds or use longer recordings"
            )

    def _try_method(self) -> None:
        """Split the data and run the chapter's own early checks, so that a clash shows now."""
        given, data, splits = self.values, self.data, []
        if "folds" in given:
            splits = evaluation.k_fold(data.labels, data.groups, given["folds"], 1, given["seed"])
            if len(splits) < given["folds"]:
                self.note(f"There are only {len(splits)} folds, since a patient or record is never split")
        elif "test_share" in given:
            splits = evaluation.holdouts(data.labels, data.groups, given["test_share"], 1, given["seed"])
        if check := getattr(papers.module(self.chapter), "check", None):
            check(data, given, min((len(train) for train, _ in splits), default=len(data)))
