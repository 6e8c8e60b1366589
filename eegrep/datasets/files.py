"""List the files of a folder or a zip alike, without the clutter that operating systems add."""

import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from unicodedata import normalize

MAX_FILE_BYTES = 2**30
MAX_ARCHIVE_BYTES = 4 * 2**30
CLUTTER = (".", "__macosx", "~$", "readme", "read me", "thumbs.db", "desktop.ini")
UTF8_FLAG = 0x800


@dataclass(frozen=True)
class File:
    """A file's path inside its folder or zip, its size, and a function that returns its bytes."""

    path: PurePosixPath
    size: int
    open: Callable[[], bytes]

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def read(self, limit: int = MAX_FILE_BYTES) -> bytes:
        if self.size > limit:
            raise ValueError(f"{self.size // 2**20} MB is past the limit of {limit // 2**20} MB; split it")
        return self.open()


@contextmanager
def list_files(source: Path) -> Iterator[list[File]]:
    """Yield the files under a folder or in a zip, sorted. Nothing is unpacked to disk."""
    if source.is_dir():
        # The second pattern follows class folders that are links.
        paths = {path for pattern in ("**/*", "*/**/*") for path in source.glob(pattern) if path.is_file()}
        yield _tidy([on_disk(path, source) for path in paths])
        return
    with zipfile.ZipFile(source) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        size = sum(member.file_size for member in members)
        if size > MAX_ARCHIVE_BYTES:
            raise ValueError(
                f"{source.name} unpacks to {size // 2**20} MB, past the limit of "
                f"{MAX_ARCHIVE_BYTES // 2**20} MB; unpack the files you need and give their folder"
            )
        yield _tidy([File(_name(each), each.file_size, partial(archive.read, each)) for each in members])


def on_disk(path: Path, root: Path) -> File:
    """Return the entry for a file, named from `root`."""
    name = normalize("NFC", path.relative_to(root).as_posix())
    return File(PurePosixPath(name), path.stat().st_size, path.read_bytes)


def _name(member: zipfile.ZipInfo) -> PurePosixPath:
    name = member.filename
    if not member.flag_bits & UTF8_FLAG:  # macOS writes UTF-8 names without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return PurePosixPath(normalize("NFC", name.replace("\\", "/")))


def _tidy(files: list[File]) -> list[File]:
    kept = [file for file in files if not any(part.lower().startswith(CLUTTER) for part in file.path.parts)]
    return sorted(kept, key=lambda file: file.path)
