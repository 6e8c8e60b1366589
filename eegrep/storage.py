"""Where files are kept, and how they are written so that none is ever seen half-done."""

import errno
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import cache
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """Return the folder for downloads and features: EEGREP_CACHE, or the user's cache."""
    return Path(os.environ.get("EEGREP_CACHE") or platformdirs.user_cache_path("eegrep")).expanduser()


def data_folders() -> list[Path]:
    """Return the folders that may hold recordings, in the order of search. Downloads go to the last."""
    local, kept = os.environ.get("EEGREP_DATA"), cache_folder() / "data"
    folders = [Path(local).expanduser(), kept] if local else [kept]
    nearest = next(each for each in (kept, *kept.absolute().parents) if os.access(each, os.F_OK))
    is_writable = nearest.is_dir() and os.access(nearest, os.W_OK)
    return folders if is_writable else [*filter(os.path.isdir, folders), Path(_until_exit().name)]


@cache
def _until_exit() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


def _is_full(error: BaseException) -> bool:
    return getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def _naming(folder: Path, variable: str = "") -> Iterator[None]:
    """Say which folder has no room: the system's own error does not."""
    try:
        yield
    except OSError as error:
        if not _is_full(error) or error.__cause__:
            raise
        remedy = "free some space there, or choose another folder" + f" with {variable}" * bool(variable)
        raise OSError(error.errno, f"cannot write into {folder} ({error.strerror}); {remedy}") from error


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """Yield a private path beside `target`. It takes the target's name only if the block ends well."""
    with _naming(target.parent), _beside(target) as draft:
        yield draft
        draft.replace(target)


def _beside(target: Path) -> AbstractContextManager[Path]:
    target.parent.mkdir(parents=True, exist_ok=True)
    return scratch_in(target.parent)


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """Yield an unused path in a folder, and afterwards remove whatever was put there.

    Not tempfile: on Windows it takes a denial for a clash of names, and tries two billion more.
    """
    draft = folder / f".{uuid.uuid4().hex}.part"
    try:
        yield draft
    finally:
        if draft.is_dir():
            shutil.rmtree(draft)
        draft.unlink(missing_ok=True)


def write_whole(target: Path, content: bytes) -> None:
    """Write a file in one step."""
    with staged(target) as draft:
        draft.write_bytes(content)


def write_together(files: Mapping[Path, bytes]) -> None:
    """Write several files, in order. If one cannot be written, all are left as they were."""
    with ExitStack() as stack:
        drafts, backups = ({path: stack.enter_context(_beside(path)) for path in files} for _ in range(2))
        replaced = []
        try:
            for path, content in files.items():
                drafts[path].write_bytes(content)
                if path.exists():
                    shutil.copy2(path, backups[path])
            for path in files:
                replaced.append(path)
                drafts[path].replace(path)
        except BaseException as error:
            for each in (each for each in replaced if not drafts[each].exists()):
                if backups[each].exists():
                    backups[each].replace(each)
                else:
                    each.unlink()
            if isinstance(error, OSError):
                raise OSError(
                    f"cannot write {path} ({error.strerror or error}); nothing was changed"
                ) from error
            raise
