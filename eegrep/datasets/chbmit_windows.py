"""A window of a CHB-MIT record, from as small a file as will serve."""

import hashlib
import logging
import re
import time
from pathlib import Path

import numpy as np

from eegrep.checks import FloatArray, check_choice
from eegrep.datasets import chbmit_files, download
from eegrep.datasets.chbmit_files import Store
from eegrep.datasets.chbmit_summary import FS, read_records
from eegrep.datasets.own.files import on_disk
from eegrep.datasets.own.recording import pick, read_channels
from eegrep.storage import data_folders, staged

Window = tuple[list[str], FloatArray]  # the channels' names, and their samples in µV
# The windows that the book shows. PhysioNet's checksums are of whole files, so these are of the samples
# (little-endian float32).
SHA256 = {
    ("chb01_03", 0, 30): "e61516b0e706ef6498fefa7605091a91ff9fe80384880d633fcb2a334caf73c9",
    ("chb01_03", 2986, 3036): "76636b783e76e5636fb7495aa6586773ee5224526a21d07be2013fa6de1bf8e0",
    ("chb01_04", 1457, 1494): "0e747b739cf77680142b58dd5176d2083d03e346acf6f9a5c4450e6d5445e5af",
    ("chb01_15", 1722, 1772): "a3082dd61acd9afda1d72b75f74626ed295f17c4b405d6d2ae2be070a99e45d2",
    ("chb01_16", 1005, 1066): "0e6265a9d176a0d5fa17bc2893cb22d0695b7eec9aac44863f563d6050c8efed",
    ("chb01_01", 620, 630): "df9c224e59cf12b98763688d11188b0264e3cb8024b308c0686eff46f1ebd3b9",
    ("chb01_01", 2418, 2428): "95fb3d7311521da56db18777cf5402a2fa26367713733c57a3933f299b252013",
}
# For these we had a copy of one channel only, so the checksum is of that one.
ONLY_CHANNEL = {("chb01_01", 620, 630): "FP1-F7", ("chb01_01", 2418, 2428): "FP1-F7"}
# An EDF header has a block of this size, and another for each channel.
BLOCK_BYTES, SECONDS_FIELD, CHANNELS_FIELD = 256, slice(236, 244), slice(252, 256)
log = logging.getLogger("eegrep")


def read_window(record: str, start: int, end: int, into: Path | None = None) -> Window:
    """Return the names and samples (µV) of a record's distinct channels, from `start` to `end` seconds.

    A local `excerpts/RECORD_START-END.edf` that covers the window is used, or the local record. Else one of
    the book's own windows is downloaded alone, and any other with its whole record.
    """
    if not 0 <= start < end:
        raise ValueError(f"the window from {start} to {end} s is empty; start must come before end")
    folders, case = [each / "chbmit" for each in ([into] if into else data_folders())], record[:5]
    for path in (path for each in folders for path in sorted(each.glob(f"excerpts/{record}_*-*.edf"))):
        span = re.search(r"_(\d+)-(\d+)$", path.stem)
        if span and int(span[1]) <= start and end <= int(span[2]):
            try:
                return _verified(_cut(path, int(span[1]), start, end), record, start, end)
            except ValueError as error:
                log.warning("Passing over %s: %s", path, error)
    is_local = any((each / case / f"{record}.edf").is_file() for each in folders)
    for name, first, last in [] if is_local else SHA256:
        if name == record and first <= start and end <= last:
            path = folders[-1] / "excerpts" / f"{record}_{first}-{last}.edf"
            if _download_excerpt(record, first, last, path):
                return _cut(path, first, start, end)
    store = Store(into)
    records = {each.name: each for each in read_records(store.get(f"{case}/{case}-summary.txt"))}
    return _cut(store.get_records([records[check_choice("record", record, records)]])[0], 0, start, end)


def read_file(path: Path, channel: str) -> Window:
    """Return one channel of an EDF file, or "all"."""
    try:
        channels = pick(read_channels(on_disk(path, path.parent)), channel)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    return [each.name for each in channels], np.array([each.samples() for each in channels])


def _cut(path: Path, first: int, start: int, end: int) -> Window:
    names, signals = read_file(path, "all")
    if (end - first) * FS > signals.shape[1]:
        raise ValueError(f"{path} ends before {end} s; choose an earlier window")
    return names, signals[:, (start - first) * FS : (end - first) * FS]


def _verified(window: Window, record: str, start: int, end: int) -> Window:
    rows = [ONLY_CHANNEL.get((record, start, end), name) == name for name in window[0]]
    found = hashlib.sha256(window[1][rows].astype("<f4").tobytes()).hexdigest()
    if SHA256.get((record, start, end), found) != found:
        raise ValueError(f"its samples are not those of {record} from {start} to {end} s")
    return window


def _download_excerpt(record: str, start: int, end: int, target: Path) -> bool:
    """Save a window as an EDF file of its own, and tell whether that worked."""
    url = f"{chbmit_files.URL}{record[:5]}/{record}.edf"
    for attempt in range(chbmit_files.TRIES):
        time.sleep(attempt * download.PAUSE_SECONDS)
        log.info("Downloading %d to %d s of %s", start, end, url)
        try:
            with staged(target) as draft:
                draft.write_bytes(_remote_seconds(url, start, end))
                _verified(_cut(draft, start, start, end), record, start, end)
            return True
        except (OSError, ValueError) as error:
            reason = error
            if isinstance(error, download._Busy):
                raise download.DataUnavailable(f"could not get a part of {record}: {error}") from error
    log.warning("Could not get a part of %s (%s), so trying for the whole record", record, reason)
    return False


def _remote_seconds(url: str, start: int, end: int) -> bytes:
    """After its header, a record holds one second of every channel at a time, in two bytes a sample."""
    header = bytearray(download.byte_range(url, 0, BLOCK_BYTES))
    channels = int(header[CHANNELS_FIELD])
    header += download.byte_range(url, BLOCK_BYTES, BLOCK_BYTES * channels)
    header[SECONDS_FIELD] = f"{end - start:<8}".encode()
    second = 2 * FS * channels
    return bytes(header) + download.byte_range(url, len(header) + start * second, (end - start) * second)
