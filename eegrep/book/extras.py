"""Skip the cells between `study.begin_extras()` and `study.end_extras()` in a running notebook.

`eegrep run` leaves them out beforehand. This gives the same run in JupyterLab and under plain papermill.
"""

import re

from IPython import get_ipython

from eegrep.book.chapters import END_EXTRAS

# Someone who stops among the extras must still be able to set the parameters and begin again.
_NEVER_SKIPPED = re.compile(rf"^({re.escape(END_EXTRAS)}|extras *=|study = begin\()")


def skip(skipping: bool) -> None:
    """Start or stop skipping. Outside IPython there are no cells, and nothing happens."""
    if shell := get_ipython():
        others = [each for each in shell.input_transformers_cleanup if each is not _skipped]
        shell.input_transformers_cleanup[:] = others + [_skipped] * skipping


def _skipped(lines: list[str]) -> list[str]:
    return lines if any(map(_NEVER_SKIPPED.match, lines)) else ["pass\n"]
