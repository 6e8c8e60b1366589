"""Read one file of any format."""

from collections.abc import Iterator, Sequence

from eegrep.checks import suggest
from eegrep.datasets.own import meaning, text
from eegrep.datasets.own.channel import Channel, Recording
from eegrep.datasets.own.files import MAX_FILE_BYTES as MAX_FILE_BYTES  # released here, like the next five
from eegrep.datasets.own.files import File
from eegrep.datasets.own.formats import arrays, columns, edf, matlab, with_mne
from eegrep.datasets.own.formats.titles import MAX_TITLE_LINES as MAX_TITLE_LINES
from eegrep.datasets.own.meaning.columns import RATE_VARIABLES as RATE_VARIABLES
from eegrep.datasets.own.meaning.columns import TIME_HEADER as TIME_HEADER
from eegrep.datasets.own.meaning.files import SUFFIXES as SUFFIXES
from eegrep.datasets.own.meaning.files import TEXT_SUFFIXES as TEXT_SUFFIXES
from eegrep.datasets.own.notes import Notes


def read(
    file: File, notes: Notes, parts: Sequence[File] = (), samples_in: str | None = None,
    label_column: str | int | None = None, _with_gaps: bool = False,
) -> Iterator[Recording]:  # fmt: skip
    """Yield the recordings in a file: one, unless it holds epochs."""
    if file.suffix in meaning.files.MNE_SUFFIXES:
        yield from with_mne.read(file, parts)
    elif file.suffix in TEXT_SUFFIXES:
        yield columns.read(text.Text(file.read(text.MAX_TEXT_BYTES)), notes, label_column, _with_gaps)
    elif file.suffix == ".mat":
        yield matlab.read(file, notes, samples_in)
    else:
        yield arrays.read(file, notes) if file.suffix == ".npy" else edf.read(file, notes, _with_gaps)


def read_channels(file: File) -> list[Channel]:
    """Return the channels of a file. In an array or a table, the longer axis is time."""
    return next(read(file, Notes())).channels


def distinct(channels: list[Channel]) -> dict[str, Channel]:
    """Return the first channel of each name, by that name in capitals, without the unused slots."""
    found: dict[str, Channel] = {}
    for channel in channels:
        if not meaning.channels.is_unused(channel.name):
            found.setdefault(channel.name.upper(), channel)
    if not found:
        raise ValueError(
            "it holds no signal, only annotations or dummy channels; move it out of the folder, and if it "
            "marks the seizures of a record NAME.edf, write their onset and duration to NAME_events.tsv "
            "beside that"
        )
    return found


def _check_once(names: Sequence[str]) -> None:
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"channels gives {twice[0]} twice; name each channel once")


def pick(channels: list[Channel], wanted: str | int | None) -> list[Channel]:
    """Return the channel of just that name or position (from 0), or each distinct one for "all"."""
    by_name = distinct(channels)
    names = [channel.name for channel in by_name.values()]
    key = str(wanted).strip().upper()
    if key == "ALL" or (wanted is None and len(names) == 1):
        return list(by_name.values())
    if wanted is None:
        raise ValueError(f"it has {len(names)} channels; set channel to 'all' or one of: {', '.join(names)}")
    if key in by_name:
        return [by_name[key]]
    if (
        key.isdecimal()
        and int(key) < len(channels)
        and not meaning.channels.is_unused(channels[int(key)].name)
    ):
        return [channels[int(key)]]
    raise LookupError(f"it has no channel {wanted!r}. {suggest(wanted, names)}")
