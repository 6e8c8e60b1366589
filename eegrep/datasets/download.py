"""Download a file from the first address that serves a good copy."""

import logging
import re
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from glob import escape
from pathlib import Path
from typing import TYPE_CHECKING
from uuid import uuid4

from eegrep.storage import _is_full, _naming, staged

if TYPE_CHECKING:
    from requests import Response

TIMEOUT_SECONDS = 30.0
PAUSE_SECONDS = 1.0
CHUNK_BYTES = 2**14  # an interruption loses at most this much
_LONGEST_WAIT_SECONDS, _WAITS = 300, 3
PARTIAL_CONTENT, RANGE_NOT_SATISFIABLE = 206, 416
log = logging.getLogger("eegrep")


class _Busy(OSError):
    """A host has asked to be left alone for longer than we wait."""


class DataUnavailable(OSError):
    """No good copy of a data file could be found or downloaded."""


def download(
    urls: Sequence[str],
    target: Path,
    verify: Callable[[Path], object],
    tries: int = 1,
    unfinished: Path | None = None,
) -> Path:
    """Save a file at `target` once `verify` accepts it. A bad copy leaves nothing behind.

    :param unfinished: A folder that keeps what an interrupted download got, for the next to carry on from.
    """
    failures, urls = {}, list(urls)
    for attempt in range(tries):
        time.sleep(attempt * PAUSE_SECONDS)
        for url in urls.copy():
            log.info("Downloading %s", url)
            try:
                with _resumed(target, unfinished) if unfinished else staged(target) as draft:
                    _fetch(url, draft, verify)
                return target
            except (OSError, ValueError) as error:
                if _is_full(error):  # no other host would help
                    raise DataUnavailable(f"could not keep {target.name}: {error}") from error
                if isinstance(error, _Busy):
                    urls.remove(url)
                failures[url] = str(error).replace("\n", " ")[:200]
    raise DataUnavailable(
        f"could not get {target.name}:\n"
        + "".join(f"  {url}: {reason}\n" for url, reason in failures.items())
        + "To try the book without real EEG, use the parameter dataset=simulated."
    )


def byte_range(url: str, start: int, count: int) -> bytes:
    """Return `count` bytes of a remote file. A host that would send all of it is not listened to."""
    content = b"".join(chunk for chunk, _ in _chunks(url, start, start + count))[:count]
    if len(content) != count:
        raise ValueError(f"{len(content)} bytes came, not {count}")
    return content


def _fetch(url: str, draft: Path, verify: Callable[[Path], object]) -> None:
    """Carry on with the draft. If that gives a bad copy, the fault may lie in the draft, so start again."""
    if draft.exists():
        with suppress(ValueError):
            _complete(url, draft)
            verify(draft)
            return
        draft.unlink()
    _complete(url, draft)
    verify(draft)


@contextmanager
def _resumed(target: Path, folder: Path) -> Iterator[Path]:
    """Yield a private copy of the longest beginning of `target` in the folder, as `staged` yields a draft."""
    folder.mkdir(parents=True, exist_ok=True)
    draft, pattern = folder / f"{target.name}.{uuid4().hex}.part", f"{escape(target.name)}*.part"
    with suppress(OSError, ValueError):  # there is none, or another process has just finished with it
        shutil.copyfile(max(folder.glob(pattern), key=lambda path: path.stat().st_size), draft)
    try:
        with _naming(folder):
            yield draft
    except BaseException as error:
        with suppress(OSError):
            # A wrong whole, such as a log-in page, says nothing against the part that was kept before.
            if not isinstance(error, ValueError) and not _is_full(error) and draft.stat().st_size:
                draft.replace(folder / f"{target.name}.part")
        draft.unlink(missing_ok=True)
        raise
    target.parent.mkdir(parents=True, exist_ok=True)
    draft.replace(target)
    _remove(folder, pattern)


def _remove(folder: Path, pattern: str) -> None:
    for path in folder.glob(pattern):
        with suppress(OSError):
            path.unlink()
    with suppress(OSError):
        folder.rmdir()


def _complete(url: str, draft: Path) -> None:
    """Add to the draft what it lacks."""
    from tqdm import tqdm

    have = draft.stat().st_size if draft.exists() else 0
    with draft.open("ab") as file, tqdm(initial=have, unit="B", unit_scale=True, ncols=79) as bar:
        for chunk, bar.total in _chunks(url, have):
            bar.update(file.write(chunk))


def _chunks(url: str, start: int, stop: int | None = None) -> Iterator[tuple[bytes, int | None]]:
    """Yield a remote file from a byte on, with its size if that is known.

    A host may begin before that byte, or send less than was asked for.
    """
    while True:
        with _request(url, f"{start}-{stop - 1 if stop else ''}" if start or stop else "") as response:
            if start and response.status_code == RANGE_NOT_SATISFIABLE:  # nothing is missing
                return
            response.raise_for_status()
            at, size = _place(response)
            if at > start or (stop and response.status_code != PARTIAL_CONTENT):
                raise ValueError("the host does not serve parts of a file")
            asked = start
            for chunk in response.iter_content(CHUNK_BYTES):
                yield chunk[max(start - at, 0) :], size
                at += len(chunk)
                start = max(start, at)
                if stop and start >= stop:
                    return
            if response.status_code != PARTIAL_CONTENT or start in (asked, size):
                return


def _place(response: "Response") -> tuple[int, int | None]:
    """Return the byte of the file at which a response begins, and the file's size if it says."""
    is_packed = response.headers.get("Content-Encoding", "identity").lower() != "identity"
    if response.status_code != PARTIAL_CONTENT:
        length = re.match(r"\d+", response.headers.get("Content-Length", ""))
        return 0, int(length[0]) if length and not is_packed else None
    span = re.match(r"(?i)bytes (\d+)-\d+/(\d+)?", response.headers.get("Content-Range", ""))
    if not span or is_packed:
        raise ValueError("the host does not serve parts of a file")
    return int(span[1]), int(span[2]) if span[2] else None


def _request(url: str, span: str) -> "Response":
    """Ask for a file, and ask again as late as a busy host says."""
    import requests  # only now: most runs download nothing

    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={span}"} if span else {})
    for waits_left in reversed(range(_WAITS + 1)):
        response, wait = requests.get(url, headers=headers, stream=True, timeout=TIMEOUT_SECONDS), None
        with suppress(Exception):  # the header is missing, or is neither seconds nor a date
            wait = requests.adapters.Retry().parse_retry_after(response.headers["Retry-After"])
        if response.ok or wait is None:
            break
        response.close()
        if wait > _LONGEST_WAIT_SECONDS or not waits_left:
            raise _Busy(f"the host is busy, and asks to be tried again in {wait:.0f} s")
        log.warning("The host is busy; waiting %.0f s, as it asks", wait)
        time.sleep(wait)
    return response
