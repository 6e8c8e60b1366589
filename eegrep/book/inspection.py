"""Say what a run would use of some recordings, and draw a few segments of each class."""

import io
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np

from eegrep import datasets
from eegrep.book.parameters import DATA_RULES, is_unset
from eegrep.book.setting import MIN_SEGMENTS
from eegrep.checks import IntArray, suggest
from eegrep.datasets import Segments, _continuous, own
from eegrep.datasets.own.catalogue import EVENT_EPOCH_SECONDS
from eegrep.datasets.own.notes import SHOWN, _Unlabelled, blaming, listed
from eegrep.datasets.segments import spread_evenly
from eegrep.evaluation.problem import positive_class, strictest_groups
from eegrep.storage import write_whole

PICTURE_FORMATS = (".png", ".svg", ".pdf")
DRAWN_SEGMENTS, DRAWN_CLASSES = 3, 8


def inspect(source: str, given: Mapping[str, Any], picture: Path | None = None, in_full: bool = False) -> str:
    """Return the report. `given` are a chapter's parameters about data; `in_full` shortens no list."""
    options = {name: _checked(name, value) for name, value in given.items()}
    most, wanted = options.pop("max_segments", None), options.pop("positive", None)
    if picture and picture.suffix.lower() not in PICTURE_FORMATS:
        raise ValueError(f"--picture {picture} must end in one of {', '.join(PICTURE_FORMATS)}")
    datasets.check_options(source, **options)
    shown = None if in_full else SHOWN
    try:
        return _labelled(source, options, most, wanted, picture, shown)
    except _Unlabelled as reason:
        return _unlabelled(source, options, str(reason), picture, shown)


def _labelled(
    source: str,
    options: dict[str, Any],
    most: int | None,
    wanted: str | None,
    picture: Path | None,
    shown: int | None,
) -> str:
    warnings = []
    if datasets.is_named(source):
        data = examples = datasets.load(source, max_segments=most, **options)
        length, facts, notes = data.signals.shape[-1], {}, data.notes
    else:
        choices = own.Choices(**{name: value for name, value in options.items() if value is not None})
        with own.surveyed(source, choices) as catalogue:
            rows = catalogue.rows(most)
            data, length, facts = (
                catalogue.outline(rows),
                catalogue.length,
                _facts(catalogue, len(rows), shown),
            )
            notes = catalogue.notes.lines(shown)
            examples = catalogue.segments(rows[_few(data)]) if picture else data
            try:
                catalogue.check_room(len(rows))
            except ValueError as error:
                warnings.append(str(error))
    positive = None
    try:
        positive = positive_class(data.counts, wanted)
        warnings += strictest_groups(data.labels, data.groups, data.records)[1]
    except ValueError as error:
        warnings.append(str(error))
    warnings += [
        f"class {label!r} has {count} of the {MIN_SEGMENTS} segments that a chapter needs; add some"
        for label, count in data.counts.items()
        if count < MIN_SEGMENTS
    ]
    if picture:
        warnings += _draw(examples[_few(examples)], positive, picture)
    shape = f"{len(data)}, each of {length} samples ({length / data.fs:.4g} s)"
    head = {"Segments": shape, "Rate": f"{data.fs:g} Hz", "Unit": data.unit, "People": _people(data, shown)}
    sections = {
        "Classes": list(_classes(data, positive)),
        "Guessed": [note for note in notes if not note.startswith("Left out")],
        "Left out": [note.removeprefix("Left out, ") for note in notes if note.startswith("Left out")],
        "Before a run": warnings,
    }
    lines = [source, *(f"  {name:<10}{fact}" for name, fact in (head | facts).items())]
    for title, entries in sections.items():
        if entries or title != "Before a run":
            lines += ["", title, *(f"  {entry}" for entry in entries or ["nothing"])]
    return "\n".join(lines)


def _unlabelled(
    source: str, options: dict[str, Any], reason: str, picture: Path | None, shown: int | None
) -> str:
    """Describe whole recordings, as `eegrep detect` reads them."""
    given = {
        name: value for name, value in options.items() if name in _continuous.OPTIONS and value is not None
    }
    choices = _continuous.WithGaps(**given if "channels" in given else {"channel": "all"} | given)
    lines, examples = [], None
    with ExitStack() as zips:
        entries = _continuous.entries(source, choices, zips)
        for entry in entries[:shown]:
            with blaming(entry.name):
                record = entry.open()
                examples = examples or (_examples(record) if picture else None)
            facts = {
                "Length": f"{record.seconds:.6g} s",
                "Rate": ", ".join(f"{fs:g} Hz" for fs in sorted(set(record.rates))),
                "Unit": ", ".join(sorted({each.unit or Segments.unit for each in record.channels})),
                "Channels": listed([each.name for each in record.channels], shown and 30),
                "Seizures": "not marked" if record.seizures is None else len(record.seizures),
            }
            lines += [entry.name, *(f"  {name:<10}{fact}" for name, fact in facts.items())]
            lines += [*(f"  {note}" for note in record.notes.lines(shown)), ""]
    if rest := len(entries) - len(entries[:shown]):
        lines += [f"And {rest} more; --all describes each", ""]
    advice = [f"For eegrep detect no label is needed. For a chapter or eegrep train: {reason}"]
    advice += _draw(examples, None, picture) if picture and examples else []
    return "\n".join([*lines, "Before a run", *(f"  {each}" for each in advice)])


def _examples(record: _continuous.Record) -> Segments:
    """Return the start, middle and end of the first few channels, with a channel for a class."""
    seconds = min(EVENT_EPOCH_SECONDS, record.seconds)
    starts = np.linspace(0, record.seconds - seconds, DRAWN_SEGMENTS)
    at_start = [list(record.stretches(np.array([start]), seconds)) for start in starts]
    rows = [
        (each[at][0][0], channel.name, f"from {start:.0f} s")
        for at, channel in enumerate(record.channels[:DRAWN_CLASSES])
        for start, each in zip(starts, at_start, strict=True)
        if channel.fs == record.rates[0]
    ]
    signals, labels, names = map(np.array, zip(*rows, strict=True))
    return Segments(
        signals, labels, names, names, record.rates[0], unit=record.channels[0].unit or Segments.unit
    )


def _checked(name: str, value: Any) -> Any:
    valid = [each for each in DATA_RULES if each != "dataset"]
    if name not in valid:
        raise ValueError(
            f"inspect takes the parameters that choose data, and not {name!r}. {suggest(name, valid)}"
        )
    return None if is_unset(value) else DATA_RULES[name](name, value)


def _facts(catalogue: own.Catalogue, kept: int, shown: int | None) -> dict[str, str]:
    facts = {"Channels": listed(list(catalogue.chooser.names), shown and 30)}
    if seconds := catalogue.labeller.seconds:
        lengths = [end - start for start, end in catalogue.labeller.seizures]
        facts["Seizures"] = f"{len(lengths)}, lasting {sum(lengths):.6g} s of the {seconds:.6g} s recorded"
    if kept < len(catalogue.labels):
        facts["Thinned"] = f"max_segments keeps {kept} of {len(catalogue.labels)}, evenly spaced"
    return facts


def _people(data: Segments, shown: int | None) -> str:
    groups = list(dict.fromkeys(data.groups.tolist()))
    if data.names_people:
        return f"{len(groups)}: {listed(groups, shown and 12)}"
    return "not named, so each record counts as one; set patients if a person has several"


def _classes(data: Segments, positive: str | None) -> Iterator[str]:
    width = max(map(len, data.counts))
    for label, count in data.counts.items():
        rows = data.labels == label
        origin = f"records: {len(set(data.records[rows]))}"
        origin += f", people: {len(set(data.groups[rows]))}" if data.names_people else ""
        yield f"{label:<{width}}  segments: {count}, {origin}" + " (the class to detect)" * (
            label == positive
        )


def _few(data: Segments) -> IntArray:
    rows = spread_evenly(data.labels, DRAWN_SEGMENTS)
    return rows[np.isin(data.labels[rows], list(data.counts)[:DRAWN_CLASSES])]


def _draw(data: Segments, positive: str | None, target: Path) -> list[str]:
    """Write the picture, and return what it shows wrongly.

    All panels share one scale, each about its own median, so that a wrong unit or channel stands out.
    """
    import matplotlib

    matplotlib.use("agg")
    from eegrep.book import _glyphs, plots

    plots.use_style()
    height = 0.7 + 1.4 * len(data.counts)
    grid = plots.panels(len(data.counts), DRAWN_SEGMENTS, height, sharex=True, sharey=True, squeeze=False)
    others = cycle(plots.OTHER_CLASSES)
    for row, label in zip(grid, data.counts, strict=True):
        colour, own_rows = plots.POSITIVE if label == positive else next(others), data[data.labels == label]
        for axes, signal, name in zip(row, own_rows.signals, own_rows.names, strict=False):
            axes.plot(data.times, signal.T - np.nanmedian(signal, axis=-1), color=colour, linewidth=0.6)
            axes.set_title(name if len(name) < 38 else f"…{name[-36:]}", loc="left", fontsize=8.5)
        for axes in row[len(own_rows) :]:
            axes.axis("off")
        row[0].set_ylabel(label, color=colour)
    figure, content = grid[0, 0].figure, io.BytesIO()
    figure.supxlabel(
        "Time (s)" + ". Simulated signals, not real EEG" * (data.source == "simulated"), fontsize=11
    )
    figure.supylabel(f"EEG ({data.unit})", fontsize=11)
    figure.savefig(content, format=target.suffix[1:].lower(), dpi=130)
    plots.plt.close(figure)
    write_whole(target, content.getvalue())
    return _glyphs.doubts(figure)
