"""A chapter while it runs: its examples, its colours, and the record of its results."""

import platform
import re
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from importlib.metadata import version
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from IPython import get_ipython
from IPython.display import display, update_display

from eegrep import papers
from eegrep.book import _curve, _diff, _papermill, _predictions, chapters, extras, figures, plots, verdicts
from eegrep.book._old_study import _OldStudy
from eegrep.book.chapters import SIMULATED
from eegrep.book.output import code, say, table
from eegrep.book.parameters import DATA_RULES, FREE_RULES, resolve
from eegrep.book.setting import Setting
from eegrep.checks import AnyArray, check_choice
from eegrep.datasets import TERMS, Segments, _facts
from eegrep.evaluation import Difference, Estimate, Outcome
from eegrep.papers import _answers, claims
from eegrep.papers.base import Detector
from eegrep.papers.findings import Finding
from eegrep.papers.readings import MAIN, _crossing, _open_choices, readings_of
from eegrep.papers.replication import Replication

SCHEMA = 1
LIBRARIES = ("eegrep", "numpy", "scipy", "pandas", "scikit-learn", "numba", "PyWavelets", "EMD-signal")
_SKIPPED = (
    "**Only the main result is computed,** since `extras = False`. The other cells stay empty, so the "
    "figures that the text speaks of are absent. `eegrep run` leaves that text out too."
)
# Released here.
IMPLIED = {name: each.implied for name, each in _facts.FACTS.items() if each.implied}
DATA_TITLES = {name: each.title for name, each in _facts.FACTS.items()}


def begin(chapter: str, namespace: dict[str, Any], quiet: bool = False) -> "Study":
    """Check the notebook's parameters, put them back as their proper types, and load the data.

    :param quiet: Show nothing yet. A later cell then calls `show_outcome`.
    """
    given = _papermill.given_in(chapter, namespace)
    doubts = _papermill.doubts(given, resolve(chapter, given))
    extras.skip(False)
    try:
        study = Study(chapter, given)
    except (ValueError, OSError) as error:
        if doubts:
            raise ValueError(". ".join([str(error), *doubts.values()])) from error
        raise
    _papermill.check_spellings(given, doubts, study)
    if shell := get_ipython():  # a profile may have every line of a cell show its value
        shell.ast_node_interactivity = "last_expr"
    namespace.update(study.values)
    plots.use_style(stamp=study.stamp)
    if not quiet:
        study.show_outcome()
    return study


class Study(Setting, _OldStudy):
    """A `Setting` that also collects `metrics` and answers the paper's claims."""

    def __init__(self, chapter: str, given: Mapping[str, Any]) -> None:
        super().__init__(chapter, given)
        defaults = resolve(chapter, {})
        self._facts = _facts.of(self.data.source)
        implied = self._facts.implied | self._own_defaults(self.data.source)
        self.changed = [
            n for n, v in self.values.items() if v not in (defaults[n], implied.get(n, defaults[n]))
        ]
        self.metrics: dict[str, float] = {}
        self._measured: dict[str, Estimate | Difference] = {}
        self._held_out, self._compared = "", ""
        self.tables: dict[str, pd.DataFrame] = {}  # for the audit
        self._others: list[Segments] = []
        self.stated = claims.claims_of(chapter)
        self.quoted = claims.paper(chapter).get("quoted", {})
        self.readings = readings_of(chapter)
        self._readings = self.readings | _crossing(chapter, others=True)
        self.by_reading: dict[str, Mapping[str, claims.Result]] = {}  # by claim
        self._extras = self.values.get("extras", True)
        why = "this run did not compute it" if self._extras else "extras = False leaves it out"
        self.records = {
            name: _answers.unanswered(claim, None, self._obstacle(claim, self.data.source) or why)
            for name, claim in self.stated.items()
        }
        others = [label for label in self.counts if label != self.positive]
        self.colours = dict(zip(others, cycle(plots.OTHER_CLASSES))) | {self.positive: plots.POSITIVE}
        self._has_said_what_is_skipped = False
        self.rest = "".join(others) if self._facts.letters else others[0] if len(others) == 1 else "the rest"

    @property
    def examples(self) -> dict[str, AnyArray]:
        """The first segment of the reference class and of the positive class."""
        return {
            label: self.data.signals[self.data.labels == label][0]
            for label in (self.reference, self.positive)
        }

    @property
    def coarse_labels(self) -> AnyArray:
        """The classes, with those merged that the data set counts as one kind."""
        return np.array(self._facts.coarse(self.data.labels.tolist(), self.positive))

    @property
    def stamp(self) -> str:
        """The words to print on every figure."""
        return "simulated signals, not real EEG" if self.data.source == "simulated" else ""

    @property
    def sides(self) -> list[str]:
        """The names of the two sides of the main problem, for a figure."""
        return [self.describe(self.rest), self.describe(self.positive)]

    @property
    def choices(self) -> dict[str, Any]:
        """The parameters that are the method's own."""
        return {name: self.values[name] for name in papers.declared(self.chapter).get("parameters", {})}

    def detector(self, name: str | None = None) -> Any:
        """Return the chapter's detector, or another of its paper's, with the parameters as its choices."""
        known: dict[str, type[Detector]] = getattr(papers.module(self.chapter), "DETECTORS", {})
        kind = known[check_choice("detector", name or self.chapter, known)]
        return kind.for_chapter(self.data.fs, self.values)

    def begin_extras(self) -> None:
        """Mark the start of cells that `extras = False` skips. This call is a cell of its own."""
        extras.skip(not self._extras)
        if not self._extras and not self._has_said_what_is_skipped:
            say(_SKIPPED)
            self._has_said_what_is_skipped = True

    def end_extras(self) -> None:
        """Mark their end, likewise."""
        extras.skip(False)

    def keep_pair(self) -> Segments:
        """Keep only the positive and the reference class, and return their segments."""
        self.data = self.data[np.isin(self.data.labels, [self.reference, self.positive])]
        self.counts, self.sha256, self.rest = self.data.counts, self.data.sha256, self.reference
        return self.data

    def describe(self, label: str) -> str:
        """Return a class's name for a figure."""
        if label in self._facts.letters:
            return f"{label}: {self._facts.letters[label]}"
        return re.sub("^_", " _", label)  # legends hide _names

    @property
    def is_default(self) -> bool:
        """Whether this is the run that the remarks were written for."""
        return not set(self.changed) - {"n_jobs"}

    def remark(self, text: str, because: Callable[[], Iterable[Any]] = list) -> None:
        """Show an interpretation written for the default run. With other data or parameters, show nothing.

        :param because: Returns the conditions that the text asserts. If one is false, a warning takes the
            text's place: that fails the book's tests, but does not cost a reader their run.
        """
        if self._may_say(text, because):
            say(text)

    def conclude(self, claimed: str, got: str, answer: str, because: Callable[[], Iterable[Any]]) -> None:
        """Keep the paper's row for the scorecard, as `remark` would. The `answer` also opens the chapter."""
        if self._may_say(answer, because):
            self.tables["conclusion"] = pd.DataFrame([{"claimed": claimed, "got": got, "answer": answer}])

    def _may_say(self, text: str, because: Callable[[], Iterable[Any]]) -> bool:
        if not self.is_default:
            return False
        if false := [at for at, holds in enumerate(because(), 1) if not np.all(holds)]:
            warnings.warn(f"conditions {false} of this remark are false here: {text[:80]}...", stacklevel=3)
        return not false

    @property
    def testable(self) -> list[str]:
        """The claims that this run may answer. Other readings of the rest would be computed for nothing."""
        source = self.data.source if "dataset" in self.changed else None  # a default run may load more
        return [name for name, claim in self.stated.items() if not self._obstacle(claim, source)]

    def record(self, found: Replication) -> None:
        """Answer the claims by what `replicate` found, and keep its metrics, notes and tables."""
        for name, (results, source, unaffected) in found._added.items():
            self.judge(name, results if isinstance(results, Mapping) else {MAIN: results}, source, unaffected)
        self.metrics |= found.metrics
        self.tables |= found.tables
        self.note(*found.notes)

    def judge(
        self, name: str, results: Mapping[str, claims.Result], source: str | None = None,
        unaffected: Collection[str] = (),
    ) -> None:  # fmt: skip
        """Answer a claim by its result under each reading, the main one first.

        :param source: The data set that gave the results, if that is not the chapter's own.
        :param unaffected: Readings that only repeat the main one for this claim, and are not counted again.
        """
        self.by_reading[name] = results
        claim, main = self.stated[name], next(iter(results.values()))
        reason = self._obstacle(claim, source or self.data.source) or claim.unjudged
        if main == Finding(None, "") and not reason:  # a handed-out notebook's way to leave a claim out
            reason = "this run did not compute it"
        if reason:
            self.records[name] = _answers.unanswered(claim, main, reason)
        else:
            self.records[name] = _answers.answered(claim, results, self._readings, unaffected)

    def readings_that(self, claim: str, answer: str) -> list[str]:
        """Return the titles of a claim's admitted readings that would give this answer by themselves."""
        listed = self.records[claim]["readings"]
        return [each["title"] for each in listed if each["counts"] and each["answer"] == answer]

    def verdicts(self, *prefixes: str, main: bool = False) -> None:
        """Show the claims whose ids start so, or the `main` ones, beside our values."""
        records = [record for name, record in self.records.items() if name.startswith(prefixes or "")]
        verdicts.show([record for record in records if record["main"] or not main])

    def explore(self, panels: Mapping[str, str], caption: str) -> None:
        """Show the specification curves of some claims, each given with its axis label."""
        curves = [
            _curve.described(
                self.chapter, self.stated[name], label, self.records[name], self.by_reading[name]
            )
            for name, label in panels.items()
            if sum(each["counts"] for each in self.records[name]["readings"]) > 1
        ]
        if curves:
            _curve.show(self.chapter, curves, caption)
        else:
            say("This run cannot answer these claims, so it computed only the main reading.")

    def list_readings(self, *names: str) -> None:
        """Tabulate every option with its reason, and its result for some claims when it alone is changed."""
        results = [{each["title"]: each["result"] for each in self.records[n]["readings"]} for n in names]
        rows = [
            [name, each.title, each.status if at else "main", each.reason]
            + [own.get(f"{name}: {each.title}" if at else MAIN, "") for own in results]
            for name, options in _open_choices(self.chapter).items()
            for at, each in enumerate(options)
        ]
        headings = ["Choice", "Option", "Status", "Why", *(self.stated[name].text for name in names)]
        table(pd.DataFrame(rows, columns=headings), index=False)

    def headline(self, outcome: Outcome, baselines: Mapping[str, Outcome], title: str = "") -> None:
        """Record the leak-free scores of the chapter's method, and of the two baselines.

        With a `title` and `extras = False` they are shown too, for a chapter whose own tables are skipped.
        """
        if title and not self._extras:
            shown = {name: baselines[name] for name in ("Amplitude threshold", "Majority class")}
            shown = {title: outcome} | shown
            table(pd.DataFrame({name: each.scores for name, each in shown.items()}).T)
        for name, estimate in outcome.scores.items():
            self.measure(name.lower().replace(" ", "_"), estimate)
        self.measure("baseline_accuracy", baselines["Amplitude threshold"].accuracy)
        self.measure("majority_accuracy", baselines["Majority class"].accuracy)
        parts = self._streamed or [(self.data.names, self.data.groups)]
        names, groups = map(np.concatenate, zip(*parts, strict=True))
        if len(names) != len(outcome.labels):  # a chapter has scored rows of its own
            names = groups = np.arange(len(outcome.labels))
        if set(outcome.labels.tolist()) <= {False, True}:
            self._held_out = _predictions.as_csv(outcome, names, groups)

    def measure(self, name: str, result: Estimate | Difference) -> None:
        """Record one of the `metrics` with its interval."""
        self.metrics[name], self._measured[name] = result.value, result

    def opening(self, outcome: str) -> dict[str, str]:
        """Return the top of the chapter: what it ran on, and how it came out."""
        return {"text/markdown": f"{self.about()}\n\n**Outcome.** {outcome}"}

    def about(self) -> str:
        """Say what the data are, whose they are, and what was changed or assumed."""
        described = [
            self._described("Data", self.data, self.counts),
            *(self._described("More data", each, each.counts) for each in self._others),
        ]
        changed = ", ".join(
            code(f"{n} = {self.values[n]}") for n in self.changed if n not in ("dataset", "n_jobs")
        )
        paragraphs = [
            SIMULATED if self.data.source == "simulated" else "",
            self._compared,
            *described,
            f"**Changed from the defaults.** {changed}." if changed and not self._compared else "",
            "\n".join(f"- {code(note)}" for note in self.notes),
        ]
        return "\n\n".join(filter(None, paragraphs))

    def also_uses(self, data: Segments) -> None:
        """Describe and credit a further data set that the main score rests on, and record it."""
        self._others = [*(each for each in self._others if each.source != data.source), data]

    def _described(self, heading: str, data: Segments, counts: Mapping[str, int]) -> str:
        facts = _facts.of(data.source)
        name = facts.title or code(data.source)
        classes = ", ".join(f"{count} of {code(label)}" for label, count in counts.items())
        shape = f"{data.signals.shape[-1]} samples at {data.fs:g} Hz"
        shape += f" in {len(data.channels)} channels" * bool(data.channels)
        said = f"**{heading}.** {name}: {classes}; each segment has {shape}."
        is_credited = data.source in TERMS and not (facts.is_credited and self.is_default)
        return f"{said}\n\n**Credit and terms.** {TERMS[data.source]}" if is_credited else said

    def show_outcome(self) -> None:
        """Show what the chapter runs on, and keep a place for `finish` to put the outcome."""
        waiting = self.opening("The outcome appears here when the last cell has run.")
        display(waiting, raw=True, display_id=self.chapter)

    def finish(self, outcome: str) -> None:
        """Put the outcome at the top of the chapter, and leave the results in its last output."""
        if "conclusion" in self.tables:
            outcome = f"{self.tables['conclusion'].answer[0]} {outcome}"
        elif self.records and self._extras:
            main = [record for record in self.records.values() if record["main"]]
            outcome += " " + verdicts.in_words(main or list(self.records.values()), "main " * bool(main))
        self.note(*figures._undrawn())
        about = {"name": self.data.source, "counts": self.counts, "sha256": self.sha256, "fs": self.data.fs}
        others = [
            {"name": each.source, "counts": each.counts, "sha256": each.sha256, "fs": each.fs}
            for each in self._others
        ]
        about |= {"others": others} if others else {}
        results = {
            "schema": SCHEMA,
            "chapter": self.chapter,
            "parameters": self.values,
            "data": about | {"positive": self.positive, "notes": self.notes},
            "outcome": outcome,
            "metrics": {name: round(float(v), 6) for name, v in self.metrics.items() if np.isfinite(v)},
            "intervals": {
                name: [round(float(each.low), 6), round(float(each.high), 6)]
                for name, each in self._measured.items()
                if self.metrics.get(name) == each.value and np.isfinite([each.low, each.high]).all()
            },
            "claims": list(self.records.values()),
        }
        if set(self.changed) - {"n_jobs", "extras"}:
            with suppress(FileNotFoundError):  # a new chapter has no stored run yet
                runs = _diff.Run("this run", results, self._held_out), _diff.Run.stored(self.chapter)
                self._compared = "**Did it matter?** " + "\n\n".join(_diff.between(*runs, most=4))
        update_display(self.opening(outcome), raw=True, display_id=self.chapter)
        versions = {"python": platform.python_version()} | {name: version(name) for name in LIBRARIES}
        bundle = {chapters.RESULTS_TYPE: results, "text/plain": "The results are recorded."}
        if self.tables:
            bundle[chapters._TABLES_TYPE] = {name: _as_json(each) for name, each in self.tables.items()}
        packed = self._held_out and chapters._packed(self._held_out)
        metadata = {"versions": versions, "predictions": packed}
        display(
            bundle, raw=True, metadata=metadata | ({"compared": self._compared} if self._compared else {})
        )

    def _obstacle(self, claim: claims.Claim, source: str | None) -> str:
        """Return why results on these data, with these parameters, cannot answer a claim."""
        if source and source not in (claim.datasets or [claims.paper(self.chapter)["dataset"]]):
            return "these are not the paper's data"
        matters = [
            each
            for each in self.changed
            if each not in (*FREE_RULES, "dataset")
            and (each in DATA_RULES or claim.depends_on is None or each in claim.depends_on)
        ]
        return f"changed: {', '.join(matters)}" if matters else ""


def _as_json(frame: pd.DataFrame) -> dict[str, Any]:
    """Return a table with its floats cut to the six digits that every processor agrees on."""

    def plain(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return list(map(plain, value))
        if isinstance(value, float):
            return float(f"{value:.6g}") if np.isfinite(value) else None
        return plain(value.item()) if isinstance(value, np.generic) else value

    return {key: plain(value) for key, value in frame.to_dict("tight").items()}
