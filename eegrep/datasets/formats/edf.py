"""Read EDF, EDF+ and BDF, a stretch at a time.

edfio is not used here: it decodes a BDF whole, and gives raw counts for a calibration that it cannot read.
"""

import re
from functools import partial

import numpy as np

from eegrep.checks import AnyArray, FloatArray
from eegrep.datasets.channel import Channel, Event, Recording
from eegrep.datasets.files import File
from eegrep.datasets.notes import Notes

BLOCK = 256  # bytes in the main header, and in each signal's
FIELDS = {
    "label": 16, "transducer": 80, "unit": 8, "low": 8, "high": 8, "lowest count": 8, "highest count": 8,
    "filter": 80, "samples": 8, "reserved": 32,
}  # fmt: skip
ANNOTATION = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d*\.?\d*))?\x14([^\0]*)")


def read(file: File, notes: Notes) -> Recording:
    content = file.view()
    try:
        width = 3 if content[0] == 0xFF else 2
        stated, seconds, signals = _header(content)
        sizes = [width * int(each["samples"]) for each in signals]
        body = content[BLOCK * (len(signals) + 1) :]
        count = len(body) // sum(sizes)
        if min(sizes) < 0 or not 0 <= seconds < np.inf:
            raise ValueError("a size in its header is negative")
    except (ValueError, IndexError, ZeroDivisionError) as error:
        raise ValueError(
            f"it is truncated or not {file.suffix[1:].upper()} ({error}); copy it again"
        ) from error
    if count < stated:
        raise ValueError("it is truncated: the header promises more data than it holds; copy it again")
    count = stated if stated > 0 else count  # a recorder that was cut off leaves -1 or 0
    if extra := len(body) - count * sum(sizes):
        notes.leave_out("bytes after the last record that the header counts", f"{file.path} ({extra})")
    records = body[: count * sum(sizes)].reshape(count, sum(sizes))
    channels, marks = [], []
    for signal, end, size in zip(signals, np.cumsum(sizes), sizes, strict=True):
        if signal["label"] in ("EDF Annotations", "BDF Annotations"):
            marks.append(records[:, end - size : end])
        elif size and seconds:
            channels.append(_channel(signal, records[:, end - size : end], width, seconds))
    return Recording(channels, _events(marks, seconds if _text(content[192:197]).endswith("+D") else 0))


def _header(content: AnyArray) -> tuple[int, float, list[dict[str, str]]]:
    count, start = int(_text(content[252:256])), BLOCK
    if len(content) < BLOCK * (count + 1):
        raise ValueError("its header is cut short")
    signals: list[dict[str, str]] = [{} for _ in range(count)]
    for field, size in FIELDS.items():
        for signal in signals:
            signal[field], start = _text(content[start : start + size]), start + size
    return int(_text(content[236:244])), _number(_text(content[244:252])), signals


def _text(field: AnyArray) -> str:
    return field.tobytes().strip(b"\0 ").split(b"\0")[0].decode("latin-1").strip()


def _number(field: str) -> float:
    return float(field.replace(",", "."))


def _channel(signal: dict[str, str], records: AnyArray, width: int, seconds: float) -> Channel:
    each, scale = records.shape[1] // width, _calibration(signal)
    unit = signal["unit"] if scale else ""
    channel = Channel(signal["label"], records.copy, each / seconds, unit, calibrated=bool(scale))
    return channel.decoded_by(len(records) * each, partial(_decode, records, width, *(scale or (0.0, 1.0))))


def _calibration(signal: dict[str, str]) -> tuple[float, float] | None:
    """Return the offset and gain that turn counts into the signal's unit, if the header gives them."""
    try:
        low, high, lowest, highest = (
            _number(signal[n]) for n in ("low", "high", "lowest count", "highest count")
        )
        gain = (high - low) / (highest - lowest)
        offset = high / gain - highest
    except (ValueError, ZeroDivisionError):
        return None
    return (offset, gain) if np.isfinite([offset, gain]).all() else None


def _decode(records: AnyArray, width: int, offset: float, gain: float, start: int, stop: int) -> FloatArray:
    each = records.shape[1] // width
    first = start // each
    raw = records[first : -(-stop // each)].reshape(-1, width)[start - first * each : stop - first * each]
    counts = raw[:, -1].view(np.int8).astype(np.int32)  # little-endian, so the last byte has the sign
    for at in reversed(range(width - 1)):
        counts = counts * 256 + raw[:, at]
    return (counts + offset) * gain


def _events(marks: list[AnyArray], checked_seconds: float) -> list[Event] | None:
    """Return the annotations, timed from the first sample. Each record begins with its own time."""
    if not marks:
        return None
    events, starts = [], []
    for signal in marks:
        for record in signal:
            found = ANNOTATION.findall(record.tobytes())
            if signal is marks[0] and found:
                starts.append(float(found[0][0]) if found[0][2].startswith(b"\x14") else 0.0)
            for onset, duration, texts in found:
                at = float(onset) - (starts[0] if starts else 0)
                for kind in filter(None, texts.decode(errors="replace").split("\x14")):
                    events.append(Event(at, float(duration or 0), kind, f"the annotation at {at:g} s"))
    if checked_seconds and (gaps := np.abs(np.diff(starts) - checked_seconds) > 1e-3).any():
        after = (gaps.argmax() + 1) * checked_seconds
        raise ValueError(
            f"it has gaps in time (EDF+D), from {after:g} s; export each continuous part as a file"
        )
    return events
