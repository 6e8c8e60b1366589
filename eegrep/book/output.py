"""Sentences, tables and checks that read the same in JupyterLab, on the site and in a report."""

import re
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import deepcopy
from typing import TYPE_CHECKING, Any

import numpy as np
from IPython.display import display

if TYPE_CHECKING:  # the site runs this very file in the page, which has no library but NumPy
    import pandas as pd


def code(text: object) -> str:
    """Return any text as a Markdown code span, in which it can be neither markup nor maths.

    >>> code("a`b")
    '`` a`b ``'
    """
    plain = " ".join(str(text).split())
    fence = "`" * (max(map(len, re.findall("`+", plain)), default=0) + 1)
    return f"`{plain}`" if fence == "`" else f"{fence} {plain} {fence}"


def _for_spreadsheets(text: str) -> str:
    """A spreadsheet takes text that starts with = + - or @ for a formula, unless an apostrophe leads."""
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) else text


def say(markdown: str) -> None:
    """Show a computed sentence. Pass any user's text in it through `code`."""
    display({"text/markdown": markdown}, raw=True)


def table(frame: "pd.DataFrame", number: str = "{:.3g}", index: bool = True) -> None:
    """Show a table with its floats in the format `number`, and every cell as plain text."""
    cells = frame.map(lambda v: ("" if np.isnan(v) else number.format(v)) if isinstance(v, float) else str(v))
    html = cells.to_html(
        index=index, border=0, justify="left", classes="results tex2jax_ignore mathjax_ignore"
    )
    display({"text/html": html, "text/plain": cells.to_string(index=index)}, raw=True)


def check(answer: Any, expected: Any, hint: str, tolerance: float = 1e-6) -> None:
    """Say that an exercise's answer is right, or fail with a hint."""
    if not _agree(answer, expected, tolerance):
        raise AssertionError(f"Not yet. Hint: {hint}")
    say("The check passes.")


def check_cases(
    function: Callable[..., Any],
    cases: Iterable[tuple[tuple[Any, ...], Any]],
    hint: str,
    tolerance: float = 1e-6,
) -> None:
    """Try an exercise's function on each case of (arguments, expected), and show the first that it fails."""
    for arguments, expected in cases:
        call = f"{getattr(function, '__name__', 'it')}({', '.join(map(_briefly, arguments))})"
        try:
            answer = function(*deepcopy(arguments))  # an answer may work in place
        except NotImplementedError as error:
            _in_one_line(error, "Not written yet. Put your answer in place of the raise line, and run it.")
            raise
        except Exception as error:
            error.add_note(f"The check was trying {call}.")
            raise
        if not _agree(answer, expected, tolerance):
            said = f"Not yet. {call} gave {_briefly(answer)}, and should give {_briefly(expected)}."
            with suppress(ValueError):  # parts of unequal length have no shape
                if answer is not None and np.shape(answer) != np.shape(expected):
                    said += f" Its shape is {np.shape(answer)}, and should be {np.shape(expected)}."
            raise _in_one_line(AssertionError(f"{said} Hint: {hint}"))
    say("The check passes.")


def confirm(ours: Any, theirs: Any, sentence: str, tolerance: float = 1e-6) -> None:
    """Assert that two computations agree, and then say so."""
    if not _agree(ours, theirs, tolerance):
        raise AssertionError(
            f"{_briefly(ours)} differs from {_briefly(theirs)}, so this is untrue: {sentence}"
        )
    say(f"✓ {sentence}")


def _in_one_line(error: Exception, words: str = "") -> Exception:
    """Have a notebook show a sentence in place of a traceback, which would list the expected values."""
    vars(error)["_render_traceback_"] = lambda: [words or str(error)]
    return error


def _agree(answer: Any, expected: Any, tolerance: float) -> bool:
    try:
        if isinstance(expected, tuple):  # its parts may differ in shape
            return all(_agree(one, two, tolerance) for one, two in zip(answer, expected, strict=True))
        return np.shape(answer) == np.shape(expected) and np.allclose(answer, expected, tolerance, tolerance)
    except (TypeError, ValueError):
        return False


def _briefly(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_briefly, value))})"
    if isinstance(value, list):
        parts = value if len(value) <= 24 else [*value[:3], ..., *value[-3:]]
        return f"[{', '.join('...' if each is ... else _briefly(each) for each in parts)}]"
    if not isinstance(value, np.ndarray | np.generic):
        return getattr(value, "__name__", repr(value)) if callable(value) else repr(value)
    text = np.array2string(
        np.asarray(value), sys.maxsize, precision=4, suppress_small=True, separator=", ", threshold=24
    )
    return " ".join(text.split())
