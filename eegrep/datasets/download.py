"""Download a file from the first address that serves a good copy."""

import logging
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from eegrep.storage import staged

TIMEOUT_SECONDS = 30.0
PAUSE_SECONDS = 1.0
log = logging.getLogger("eegrep")


class DataUnavailable(OSError):
    """No good copy of a data file could be found or downloaded."""


def download(urls: Sequence[str], target: Path, verify: Callable[[Path], object], tries: int = 1) -> Path:
    """Save a file at `target` once `verify` accepts it. A bad copy leaves nothing behind."""
    import pooch  # only now: in a notebook, importing it warns about progress bars

    failures = {}
    for attempt in range(tries):
        time.sleep(attempt * PAUSE_SECONDS)
        for url in urls:
            log.info("Downloading %s", url)
            try:
                with staged(target) as draft:
                    pooch.HTTPDownloader(progressbar=True, timeout=TIMEOUT_SECONDS)(url, str(draft), None)
                    verify(draft)
                return target
            except (OSError, ValueError) as error:
                failures[url] = str(error).replace("\n", " ")[:200]
    raise DataUnavailable(
        f"could not get {target.name}:\n"
        + "".join(f"  {url}: {reason}\n" for url, reason in failures.items())
        + "To try the book without real EEG, use the parameter dataset=simulated."
    )
