"""Where files are kept, and how they are written so that none is ever seen half-done."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """Return the folder for downloads and features: EEGREP_CACHE, or the user's cache."""
    return Path(os.environ.get("EEGREP_CACHE") or platformdirs.user_cache_path("eegrep")).expanduser()


def data_folders() -> list[Path]:
    """Return the folders that may hold recordings, in the order they are searched."""
    local = os.environ.get("EEGREP_DATA")
    return ([Path(local).expanduser()] if local else []) + [cache_folder() / "data"]


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """Yield a private path beside `target`. It takes the target's name only if the block ends well."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        yield draft
        draft.replace(target)
    finally:
        if draft.is_dir():
            shutil.rmtree(draft)
        draft.unlink(missing_ok=True)


def write_whole(target: Path, content: bytes) -> None:
    """Write a file in one step."""
    with staged(target) as draft:
        draft.write_bytes(content)
