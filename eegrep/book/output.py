"""Sentences, tables and checks that read the same in JupyterLab, on the site and in a report."""

import re
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display


def code(text: object) -> str:
    """Return any text as a Markdown code span, in which it can be neither markup nor maths.

    >>> code("a`b")
    '`` a`b ``'
    """
    plain = " ".join(str(text).split())
    fence = "`" * (max(map(len, re.findall("`+", plain)), default=0) + 1)
    return f"`{plain}`" if fence == "`" else f"{fence} {plain} {fence}"


def say(markdown: str) -> None:
    """Show a computed sentence. Pass any user's text in it through `code`."""
    display({"text/markdown": markdown}, raw=True)


def table(frame: pd.DataFrame, number: str = "{:.3g}", index: bool = True) -> None:
    """Show a table with its floats in the format `number`, and every cell as plain text."""
    cells = frame.map(lambda v: ("" if np.isnan(v) else number.format(v)) if isinstance(v, float) else str(v))
    html = cells.to_html(
        index=index, border=0, justify="left", classes="results tex2jax_ignore mathjax_ignore"
    )
    display({"text/html": html, "text/plain": cells.to_string(index=index)}, raw=True)


def check(answer: Any, expected: Any, hint: str, tolerance: float = 1e-6) -> None:
    """Say that an exercise's answer is right, or fail with a hint."""
    try:
        right = np.shape(answer) == np.shape(expected) and np.allclose(answer, expected, tolerance, tolerance)
    except (TypeError, ValueError):
        right = False
    if not right:
        raise AssertionError(f"Not yet. Hint: {hint}")
    say("The check passes.")
