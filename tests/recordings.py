"""Small recordings as users bring them. All are noise."""

import io

import edfio
import numpy as np
from helpers import write_files

import eegrep

FS = 32


def noise(seed, *shape):
    return np.random.default_rng(seed).integers(-300, 300, shape or 2 * FS).astype(float)


def saved(save, content, **options):
    buffer = io.BytesIO()
    save(buffer, content, **options)
    return buffer.getvalue()


def edf(channels, fs=FS, unit="uV", marks=None):
    """`channels` maps a name to whole numbers, or to (numbers, unit). `marks` are (onset, duration, text)."""
    span = {"physical_range": (-32768, 32767), "digital_range": (-32768, 32767)}
    pairs = {name: each if isinstance(each, tuple) else (each, unit) for name, each in channels.items()}
    signals = [edfio.EdfSignal(x, fs, label=n, physical_dimension=u, **span) for n, (x, u) in pairs.items()]
    return edfio.Edf(signals, annotations=marks and [edfio.EdfAnnotation(*each) for each in marks]).to_bytes()


def patched(content, at, field, size=8):
    """Write one field of an EDF header."""
    return content[:at] + field.ljust(size) + content[at + size :]


def table(columns, header=True, delimiter=","):
    rows = [list(columns)] * header + list(zip(*columns.values(), strict=True))
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def load(folder, files, *arguments, **options):
    return eegrep.load(write_files(folder, files), *arguments, **options)


def noted(data, *words):
    return any(all(word in note for word in words) for note in data.notes)


def seizure_epochs(data):
    return np.flatnonzero(data.labels == "seizure").tolist()


def bursts(seconds, loud=(), fs=200, seed=1):
    """Channels L and R, in whole numbers, ten times as loud in each (start, end) of `loud`."""
    signals = np.random.default_rng(seed).normal(0, 21, (2, round(seconds * fs)))
    for start, end in loud:
        signals[:, round(start * fs) : round(end * fs)] *= 10
    return dict(zip("LR", signals.round(), strict=True))
