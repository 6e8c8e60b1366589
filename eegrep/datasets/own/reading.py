"""Read one of a user's files, as a record or as a table of segments."""

from collections.abc import Iterator
from dataclasses import replace

from eegrep.datasets.own import meaning, recording, text
from eegrep.datasets.own.channel import Recording
from eegrep.datasets.own.files import File
from eegrep.datasets.own.formats import rows
from eegrep.datasets.own.meaning.files import TEXT_SUFFIXES
from eegrep.datasets.own.notes import Notes, blaming
from eegrep.datasets.own.sources import Choices


def holds_segments(file: File, choices: Choices) -> bool:
    with blaming(file.path):
        return rows.holds_segments(text.Text(file.read(text.MAX_TEXT_BYTES)), choices._any_channel)


def heads_a_label(file: File, choices: Choices) -> bool:
    """Tell whether a text file has a column of classes."""
    with blaming(file.path):
        source = text.Text(file.read(text.MAX_TEXT_BYTES))
        headings = [] if source.has_long_lines else source.head(1).rows[0]
    return choices.label_column is not None or any(map(meaning.columns.names_the_label, headings))


def read(
    file: File,
    parts: list[File],
    declared: dict[str, bool | None],
    choices: Choices,
    may_be_table: bool,
    notes: Notes,
) -> Iterator[Recording]:
    """`declared` says which channels are EEG, and `may_be_table` that nothing else gives the class."""
    if (may_be_table or choices.samples_in) and file.suffix in TEXT_SUFFIXES:
        content = file.read(text.MAX_TEXT_BYTES)
        if choices.samples_in or rows.holds_segments(text.Text(content), choices._any_channel):
            if choices._any_channel is not None:
                raise ValueError("a table with a segment a row has no channels; leave channel out")
            yield from rows.read(
                text.Text(content, strict=True), notes, choices.label_column, choices.samples_in, may_be_table
            )
            return
    if choices.samples_in is not None and file.suffix != ".mat":
        raise ValueError("samples_in applies to a table with a segment a row, or a .mat file; use channel")
    label_column = choices.label_column if may_be_table else None
    for each in recording.read(file, notes, parts, choices.samples_in, label_column, choices._with_gaps):
        channels = [replace(c, is_eeg=declared.get(c.name.upper(), c.is_eeg)) for c in each.channels]
        yield replace(each, channels=channels)
