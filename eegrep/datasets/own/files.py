"""List the files of a folder or a zip alike, without the clutter that operating systems add."""

import io
import mmap
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO
from unicodedata import normalize
from weakref import WeakSet

import numpy as np

from eegrep.checks import AnyArray
from eegrep.datasets.own.meaning.files import could_be_data
from eegrep.datasets.own.notes import Notes

MAX_FILE_BYTES = 2**30
MAX_ARCHIVE_BYTES = 4 * 2**30
CLUTTER = (".", "__macosx", "~$", "readme", "read me", "thumbs.db", "desktop.ini")
UTF8_FLAG = 0x800
CHUNK_BYTES = 2**22
_mapped: WeakSet[mmap.mmap] = WeakSet()


@dataclass(frozen=True)
class File:
    """A file's path inside its folder or zip, its size, and a function that returns its bytes.

    `location` is where it lies on disk, and `member` opens it if it lies in a zip.
    """

    path: PurePosixPath
    size: int
    open: Callable[[], bytes]
    location: Path | None = None
    member: Callable[[], IO[bytes]] | None = None
    _any_size: bool = False  # for a file on disk that is only ever read a stretch at a time

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def read(self, limit: int = MAX_FILE_BYTES) -> bytes:
        self._check_size(limit)
        return self.open()

    def stream(self) -> IO[bytes]:
        if not self._any_size:
            self._check_size(MAX_FILE_BYTES)
        if self.location:
            return self.location.open("rb")
        return self.member() if self.member else io.BytesIO(self.open())

    def view(self) -> AnyArray:
        """Return the bytes as an array, with no second copy. Of a file on disk, only what is used is read."""
        content = bytearray()
        with self.stream() as stream:
            if self.location and self.size:
                _mapped.add(mapped := mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ))
                return np.frombuffer(mapped, np.uint8)
            while chunk := stream.read(CHUNK_BYTES):
                content += chunk
        return np.frombuffer(content, np.uint8)

    def _check_size(self, limit: int) -> None:
        if self.size > limit:
            raise ValueError(f"{self.size // 2**20} MB is past the limit of {limit // 2**20} MB; split it")


def _let_go() -> None:
    """Drop the pages of files that were viewed, which otherwise count as our memory. They stay readable."""
    for mapped in list(_mapped) if hasattr(mmap, "MADV_DONTNEED") else ():
        mapped.madvise(mmap.MADV_DONTNEED)


@contextmanager
def list_files(source: Path, notes: Notes | None = None) -> Iterator[list[File]]:
    """Yield the files under a folder or in a zip, sorted. Nothing is unpacked to disk."""
    notes = notes or Notes()
    if source.is_dir():
        # The second pattern follows class folders that are links.
        paths = sorted({path for pattern in ("**/*", "*/**/*") for path in source.glob(pattern)})
        notes.leave_out("a link to nothing", *(p.relative_to(source) for p in paths if not p.exists()))
        yield _tidy([on_disk(path, source) for path in paths if path.is_file()], notes)
        return
    with zipfile.ZipFile(source) as archive:
        yield members(archive, source.name, notes)


def members(archive: zipfile.ZipFile, name: str, notes: Notes) -> list[File]:
    """Return the files in an open zip."""
    packed = [member for member in archive.infolist() if not member.is_dir()]
    size = sum(member.file_size for member in packed)
    if size > MAX_ARCHIVE_BYTES:
        raise ValueError(
            f"{name} unpacks to {size // 2**20} MB, past the limit of "
            f"{MAX_ARCHIVE_BYTES // 2**20} MB; unpack the files you need and give their folder"
        )
    files = [
        File(_name(each), each.file_size, partial(archive.read, each), member=partial(archive.open, each))
        for each in packed
    ]
    return _tidy(files, notes)


def on_disk(path: Path, root: Path) -> File:
    """Return the entry for a file, named from `root`."""
    name = normalize("NFC", path.relative_to(root).as_posix())
    return File(PurePosixPath(name), path.stat().st_size, path.read_bytes, path)


def named_by(parameter: str, given: str | Path) -> File:
    """Return the entry for the file that a parameter names."""
    path = Path(given).expanduser()
    if not path.is_file():
        raise ValueError(f"{parameter}={str(given)!r} does not exist; check the path")
    return on_disk(path, path.parent)


def _name(member: zipfile.ZipInfo) -> PurePosixPath:
    name = member.filename
    if not member.flag_bits & UTF8_FLAG:  # macOS writes UTF-8 names without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return PurePosixPath(normalize("NFC", name.replace("\\", "/")))


def _tidy(files: list[File], notes: Notes) -> list[File]:
    kept = []
    for file in sorted(files, key=lambda file: file.path):
        if not any(part.lower().startswith(CLUTTER) for part in file.path.parts):
            kept.append(file)
        elif could_be_data(file.path):
            notes.leave_out("hidden, or a readme", file.path)
    return kept
