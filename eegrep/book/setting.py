"""A chapter's parameters and data, checked against each other before any long computation."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

import eegrep
from eegrep import evaluation
from eegrep.book import parameters
from eegrep.checks import AnyArray, check_choice, check_whole
from eegrep.datasets import Segments, chbmit, check_options

POSITIVE_NAMES = ("seizure", "seizures", "ictal", "s", "sz", "تشنج", "1")
MIN_SEGMENTS = 5
MIN_SAMPLES = 256
SAMPLE_SEGMENTS = 20


class Setting:
    """What a chapter runs on.

    `data` holds the segments, `positive` the class to detect, `reference` the first other class, and `notes`
    what was left out or assumed. A chapter with the parameter `labelling` reads CHB-MIT a record at a time
    through `parts`; its `data` is then only a sample, for figures.
    """

    def __init__(self, chapter: str, given: Mapping[str, Any]) -> None:
        self.chapter, self.values = chapter, parameters.resolve(chapter, given)
        options: dict[str, Any] = {name: self.values.get(name) for name in parameters.DATA_RULES}
        source, wanted, self._most = (options.pop(name) for name in ("dataset", "positive", "max_segments"))
        check_options(source, **options)
        self._selection = None
        if source == "chbmit" and "labelling" in self.values:
            options["labelling"] = options["labelling"] or "record"
            self._selection = chbmit.select(
                **{k: v for k, v in options.items() if v is not None and k != "fs"}
            )
            if not self._most:
                self._selection.fetch()
            self.data = self._selection.load(self._most or SAMPLE_SEGMENTS)
        else:
            self.data = eegrep.load(source, **options, max_segments=self._most, seed=self.values["seed"])
        self.notes = list(self.data.notes)
        self.counts, self.sha256 = self.data.counts, self.data.sha256
        self.positive = self._choose_positive(wanted)
        self.reference = next(label for label in self.counts if label != self.positive)
        self._check_size()
        self.data = replace(
            self.data, groups=self.strictest_groups(self.data.labels, self.data.groups, self.data.records)
        )
        self._try_method()

    def parts(self) -> Iterator[Segments]:
        """Yield all the segments: a record at a time from CHB-MIT, else at once."""
        if self._selection is None:
            yield self.data
            return
        counts, digest = Counter[str](), hashlib.sha256()
        for part in self._selection.by_record(self._most):
            counts.update(part.counts)
            digest.update(part.signals.astype("<f8").tobytes())
            yield part
        self.counts, self.sha256 = dict(counts), digest.hexdigest()
        self.note(*self._selection.notes)

    def note(self, *notes: str) -> None:
        """Add to what the top of the chapter and results.json say about this run."""
        self.notes = list(dict.fromkeys([*self.notes, *notes]))

    def strictest_groups(self, labels: AnyArray, groups: AnyArray, records: AnyArray) -> AnyArray:
        """Return the patients, else the records, else blocks of time: the first that can split a class."""

        def splittable(units: AnyArray) -> bool:
            return all(len(set(units[labels == label])) > 1 for label in set(labels))

        if splittable(groups):
            return groups
        if splittable(records):
            self.note("A class has one patient, so only records are kept whole: no new patient is tested")
            return records
        self.note(
            "A class has one record, so only blocks of its epochs are kept whole: scores are optimistic"
        )
        blocks = records.astype(object)
        for label in set(labels):
            rows = np.flatnonzero(labels == label)
            if len(set(records[rows])) == 1:
                blocks[rows] = [f"{label} block {at * 10 // len(rows)}" for at in range(len(rows))]
        return blocks.astype(str)

    def _choose_positive(self, wanted: str | None) -> str:
        if len(self.counts) < 2:
            raise ValueError(
                f"the data have one class only, {next(iter(self.counts))!r}; add a second to tell it from"
            )
        by_lower = {label.lower(): label for label in self.counts}
        names = POSITIVE_NAMES if len(self.counts) == 2 and "0" in self.counts else POSITIVE_NAMES[:-1]
        guess = next((by_lower[name] for name in names if name in by_lower), None)
        if wanted is None and guess is None:
            raise ValueError(f"set positive to the class to detect, one of: {', '.join(self.counts)}")
        return check_choice("positive", wanted or guess, self.counts)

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
        if self.data.signals.shape[1] < MIN_SAMPLES:
            raise ValueError(
                f"the segments have {self.data.signals.shape[1]} samples and a chapter needs {MIN_SAMPLES}; "
                "raise epoch_seconds or use longer recordings"
            )

    def _try_method(self) -> None:
        """Split the data and pass one segment through the features, so that a clash shows now."""
        given, data = self.values, self.data
        if "folds" in given:
            splits = evaluation.k_fold(data.labels, data.groups, given["folds"], 1, given["seed"])
            if len(splits) < given["folds"]:
                self.note(f"There are only {len(splits)} folds, since a patient or record is never split")
        else:
            splits = evaluation.holdouts(data.labels, data.groups, given["test_share"], 1, given["seed"])
        for name in {"neighbours", "selection_neighbours"} & set(given):
            check_whole(name, given[name], 1, min(len(train) for train, _ in splits))
        first = data.signals[:1]
        if "wavelet" in given:
            eegrep.band_features(first, data.fs, given["notch"], given["filter_order"], given["wavelet"])
            rows, target = np.zeros((len(data), given["n_features"])), np.zeros(len(data))
            eegrep.ANFISRegressor(given["memberships"], epochs=0).fit(rows, target)
            eegrep.ALMRegressor(given["resolution"], partitions=given["partitions"]).fit(rows[:2], target[:2])
        if "band_low" in given:
            try:
                eegrep.wavelet_map_features(first, data.fs, (given["band_low"], given["band_high"]))
            except ValueError as error:
                raise ValueError(f"{error}; set band_low and band_high") from error
            if data.source == "bonn":
                chbmit.fetch_excerpts()
        if "norms" in given:
            levels, norms = [max(given["thresholds"])], tuple(given["norms"])
            eegrep.rqa_features(first, levels, norms, given["dim"], given["delay"], given["theiler"])
        if "length_shares" in given:
            eegrep.wavelet_map_features(first, data.fs)
            eegrep.band_features(first, data.fs)
