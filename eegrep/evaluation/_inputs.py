"""What the scoring functions are given is converted here, or refused."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eegrep.checks import AnyArray, BoolArray, IntArray
from eegrep.datasets.own import meaning
from eegrep.evaluation.problem import POSITIVE_NAMES

YES_AND_NO = ({"1", "0"}, {"1", "-1"}, {"true", "false"})


def column(name: str, values: ArrayLike, length: int | None = None) -> AnyArray:
    """Return an entry a row, by position, with none missing."""
    array = np.asarray(values)
    if array.ndim != 1 or length not in (None, len(array)):
        rows = "row" if length is None else f"of the {length} rows"
        raise ValueError(f"{name} needs one entry for each {rows}, and has shape {array.shape}")
    if (missing := pd.isna(array)).any():
        raise ValueError(f"{name} has no value at position {missing.argmax()}; fill it in")
    return np.array(array.tolist()) if array.dtype == object else array


def seizure_label(classes: Collection[Any]) -> Any:
    """Return which of at most two labels says "seizure": None if neither, and LookupError if that is unclear.

    >>> seizure_label(["rest", "Seizure"]), seizure_label([0, 1]), seizure_label(["background"])
    ('Seizure', 1, None)
    """
    by_key = {meaning.labels.key(str(each)): each for each in classes}
    if len(by_key) == len(classes) and any(by_key.keys() <= pair for pair in YES_AND_NO):
        return by_key.get("1", by_key.get("true"))
    named = [
        each
        for each in classes
        if str(each).lower() in POSITIVE_NAMES[:-1] or meaning.events.verdict(str(each)) == "seizure"
    ]
    if len(named) == 1 and len(classes) <= 2:
        return named[0]
    if len(classes) == 1 and meaning.events.verdict(str(*classes)) == "other":
        return None
    raise LookupError


def flags(name: str, values: ArrayLike, length: int | None = None, of_outputs: bool = False) -> BoolArray:
    """Return True and False from themselves, from 1 and 0, or from two classes of which one is seizures.

    :param of_outputs: They go with a classifier's outputs, which are above 0 for the class that sorts last.
    """
    array = column(name, values, length)
    if array.dtype == bool:
        return array
    classes = np.unique(array).tolist()
    try:
        seizure = seizure_label(classes)
    except LookupError:
        example = f"{name} > 0" if array.dtype.kind == "f" else f"{name} == {classes[-1]!r}"
        raise ValueError(
            f"{name} must be True or False for each row, and holds {', '.join(map(repr, classes[:5]))}; "
            f"say which is meant, as in {example}"
        ) from None
    if of_outputs and seizure not in (None, *classes[-1:]):
        raise ValueError(
            f"a classifier that learnt these labels gives outputs above 0 for {classes[-1]!r}, not for "
            f"{seizure!r}; train it on {name} == {seizure!r}, and pass that here too"
        )
    return array == seizure


def numbered(names: ArrayLike) -> IntArray:
    """Number the names in the order in which they come, so that no draw depends on their spelling."""
    return pd.factorize(np.asarray(names))[0]
