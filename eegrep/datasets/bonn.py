"""The five Bonn sets (Andrzejak et al. 2001; data doi:10.34810/data490)."""

import hashlib
import re
import zipfile
import zlib
from functools import partial
from pathlib import Path

import numpy as np

from eegrep.checks import AnyArray
from eegrep.datasets.download import DataUnavailable, download
from eegrep.datasets.own.files import list_files
from eegrep.datasets.own.text import decode
from eegrep.datasets.segments import Segments
from eegrep.storage import data_folders

FS = 173.61
SHAPE = (100, 4097)
TERMS = (
    "Bonn EEG, Andrzejak et al. (2001), doi:10.34810/data490. The record lists CC BY 4.0 and also limits "
    "use to research and education (no commercial or military use)."
)
DESCRIPTIONS = {
    "Z": "healthy, eyes open",
    "O": "healthy, eyes closed",
    "N": "between seizures, far side",
    "F": "between seizures, focus",
    "S": "seizure",
}
# The hosts pack the same samples differently, so these are hashes of the samples (little-endian int16).
SHA256 = {
    "Z": "a5c47c552848fa55911f102fad4fcb18c09d5bfd92a9823937224155855e3928",
    "O": "2db43aad46c2049e621ec7dbb235034ede43b2de21479ce9526f80c429a0d660",
    "N": "5e0c6f76c1f5301871f0870ecf468f4c2a37213cb7bdb76fa292542d39004722",
    "F": "4a71eee1eb3256716d03e8ff8dbfcb5f6cbbe5e87e2e7a3ffa04ad3c511b1cd5",
    "S": "60e026b43f7886f7551669b97382d8c1c7811f52decddc3486b323da87256437",
}
URLS = {
    name: [
        f"https://www.ukbonn.de/site/assets/files/{hospital}/{name.lower()}.zip",
        f"https://repositori.upf.edu/server/api/core/bitstreams/{upf}/content",
        f"https://github.com/cesium-ml/cesium-data/raw/master/andrzejak/{name}.zip",
    ]
    for name, hospital, upf in [
        ("Z", 21874, "bb2c41b0-6c8b-4c9c-b7c0-62f4f87c9b48"),
        ("O", 21872, "ca3563e5-09bb-4373-84b3-c707e724432a"),
        ("N", 21871, "8b2c6173-2538-41ac-bff9-d569755ade66"),
        ("F", 21870, "91342498-960f-410f-9df8-42f3c4da2b45"),
        ("S", 21875, "500b0f1d-aa9b-49c2-abd8-0410acd4b86c"),
    ]
}


def load() -> Segments:
    """Return all 500 segments, labelled Z, O, N, F and S."""
    names = np.array([f"{name}{number:03d}" for name in SHA256 for number in range(1, SHAPE[0] + 1)])
    signals = np.concatenate([_find_set(name, data_folders()) for name in SHA256])
    return Segments(signals, np.repeat(list(SHA256), SHAPE[0]), names, names, FS, source="bonn")


def fetch(into: Path | None = None) -> None:
    """Make sure of a verified copy of each set: in `into` if given, else wherever `load` looks."""
    for name in SHA256:
        _find_set(name, [into] if into else data_folders())


def read_set(name: str, path: Path) -> AnyArray:
    """Return the verified samples of one set from a zip or a folder."""
    pattern = re.compile(rf"{name}\d{{3}}\.txt", re.IGNORECASE)
    try:
        with list_files(path) as files:
            found = {file.path.name.upper(): file for file in files if pattern.fullmatch(file.path.name)}
            rows = [np.fromstring(decode(found[key].read()), np.int64, sep=" ") for key in sorted(found)]
        samples = np.array(rows, "<i2")
        if not np.array_equal(samples, rows):
            raise ValueError("a number does not fit in 16 bits")
    except (ValueError, zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(f"not a readable copy of Bonn set {name} ({error})") from error
    if samples.shape != SHAPE or hashlib.sha256(samples.tobytes()).hexdigest() != SHA256[name]:
        raise ValueError(f"its samples are not those of Bonn set {name} ({len(found)} files found)")
    return samples


def _find_set(name: str, folders: list[Path]) -> AnyArray:
    """Search the folders in turn, then download into the last."""
    rejected = ""
    for folder in folders:
        for path in _copies(name, folder / "bonn") + _copies(name, folder):
            try:
                return read_set(name, path)
            except ValueError as error:
                rejected += f"\n{path} was passed over: {error}."
    try:
        path = download(URLS[name], folders[-1] / "bonn" / f"{name}.zip", partial(read_set, name))
    except DataUnavailable as error:
        raise DataUnavailable(
            f"{error}\nTo supply a copy, get the five sets from https://doi.org/10.34810/data490, put Z.zip, "
            f"O.zip, N.zip, F.zip and S.zip (or their unpacked folders) in DIR/bonn, and set "
            f"EEGREP_DATA=DIR.{rejected}"
        ) from error
    return read_set(name, path)


def _copies(name: str, folder: Path) -> list[Path]:
    entries = sorted(folder.iterdir()) if folder.is_dir() else []
    packed = [path for path in entries if path.name.upper() in (name, f"{name}.ZIP")]
    return packed + [folder for path in entries if path.name.upper() == f"{name}001.TXT"]
