"""What keeps a run's files safe from another run, and from a sudden end."""

import hashlib
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from eegrep.storage import cache_folder


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """Refuse a folder that another run is filling. The system frees the lock of a run that was killed."""
    import filelock

    name = hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()[:16]
    with ExitStack() as stack:
        try:
            with suppress(NotImplementedError):  # some network disks have no locks
                stack.enter_context(filelock.FileLock(cache_folder() / "locks" / name, timeout=0))
        except filelock.Timeout:
            raise FileExistsError(
                f"another run is writing into {folder}; wait for it, or choose another folder"
            ) from None
        except OSError:  # a read-only cache stops nothing; a run looks again before it saves
            pass
        yield


@contextmanager
def tidy_when_stopped() -> Iterator[None]:
    """Unwind on SIGTERM and SIGHUP as on Ctrl-C, so that no copy of the recordings stays behind."""
    received: list[int] = []

    def stop(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:  # a second signal must not cut the tidying short
            raise KeyboardInterrupt

    numbers = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP")]
    is_main = threading.current_thread() is threading.main_thread()
    unclaimed = [each for each in numbers if is_main and signal.getsignal(each) == signal.SIG_DFL]
    for each in unclaimed:
        signal.signal(each, stop)
    try:
        yield
    finally:
        for each in unclaimed:
            signal.signal(each, signal.SIG_DFL)
        if received:
            raise SystemExit(128 + received[0])
