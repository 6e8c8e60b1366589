"""What a reader guessed or left out, and the blame for what went wrong."""

import errno
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

SHOWN = 5
NO_MEMORY = "memory ran out; set max_segments, choose one channel, or split the file"


class Notes:
    """Gathers statements, each once, with the names that it is about."""

    def __init__(self) -> None:
        self._guesses: dict[str, dict[str, None]] = {}
        self._left_out: dict[str, dict[str, None]] = {}

    def guess(self, statement: str, *names: object) -> None:
        self._guesses.setdefault(statement, {}).update(dict.fromkeys(map(str, names)))

    def leave_out(self, reason: str, *names: object) -> None:
        if names:
            self._left_out.setdefault(f"Left out, {reason}", {}).update(dict.fromkeys(map(str, names)))

    def lines(self, shown: int | None = SHOWN) -> tuple[str, ...]:
        """Return a line a statement, with no more than `shown` names."""
        return tuple(
            f"{statement}: {listed(list(names), shown)}" if names else statement
            for statement, names in (self._guesses | self._left_out).items()
        )


def listed(names: list[str], shown: int | None = SHOWN) -> str:
    """Return the first few names, and how many more there are."""
    rest = len(names) - len(names[:shown])
    return ", ".join(names[:shown]) + (f" and {rest} more" if rest else "")


class Refusal(ValueError):
    """An error that already names its file."""


class _Unlabelled(ValueError):
    """The recordings can be read, but nothing gives their classes."""


@contextmanager
def blaming(name: object) -> Iterator[None]:
    """Put a file's name in front of whatever goes wrong with it."""
    try:
        yield
    except Refusal:
        raise
    except MemoryError as error:
        raise Refusal(f"{name}: {NO_MEMORY}") from error
    except (EOFError, zlib.error, zipfile.BadZipFile) as error:
        raise Refusal(f"{name}: its zip is damaged ({error}); pack it again or give a folder") from error
    except (ValueError, LookupError, OSError, RuntimeError) as error:
        is_full = isinstance(error, OSError) and error.errno == errno.ENOMEM
        raise Refusal(f"{name}: {NO_MEMORY if is_full else error}") from error
