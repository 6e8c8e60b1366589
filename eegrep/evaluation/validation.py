"""Fit a model on each split's training rows, and predict its test rows."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn import config_context
from sklearn.base import clone
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import has_fit_parameter
from threadpoolctl import ThreadpoolController

from eegrep import parallel
from eegrep.checks import AnyArray, IntArray
from eegrep.evaluation._inputs import column
from eegrep.evaluation.scores import Outcome
from eegrep.evaluation.splits import Split, grouped

_libraries = cache(ThreadpoolController)  # finding them takes longer than many a fit


def fit(model: Any, rows: AnyArray, labels: AnyArray, train: IntArray, groups: AnyArray | None = None) -> Any:
    """Fit a copy of a model to the `train` rows, passing their `groups` to each step that takes them.

    Seeded steps are reseeded from their seed and the split, so that splits do not share their luck.
    """
    fitted = clone(model)
    salt = int.from_bytes(hashlib.sha256(train.astype("<i8").tobytes()).digest()[:3])
    seeds = {name: seed for name, seed in fitted.get_params().items() if name.endswith("random_state")}
    fitted.set_params(**{name: seed ^ salt for name, seed in seeds.items() if isinstance(seed, int)})
    return fit_with_groups(fitted, rows[train], labels[train], None if groups is None else groups[train])


def seeded(model: Any, seed: Any) -> Any:
    """Give this seed to each `random_state` of a model that is None, and return the model."""
    unset = [
        name for name, value in model.get_params().items() if name.endswith("random_state") and value is None
    ]
    return model.set_params(**dict.fromkeys(unset, seed)) if unset else model


def fit_with_groups(model: Any, rows: AnyArray, labels: AnyArray, groups: AnyArray | None) -> Any:
    """Fit this very model, passing the groups to each step that takes them."""
    extra = {} if groups is None else dict.fromkeys(_names_for_groups(model), groups)
    with config_context(enable_metadata_routing=False):  # which has other names for them
        model.fit(rows, labels, **extra)
    return model


def _names_for_groups(model: Any) -> list[str]:
    if isinstance(model, Pipeline):
        return [f"{name}__{inner}" for name, step in model.steps for inner in _names_for_groups(step)]
    searches_by_group = "Group" in type(getattr(model, "cv", None)).__name__
    return ["groups"] if searches_by_group or has_fit_parameter(model, "groups") else []


def over_splits(
    task: Callable[[IntArray, IntArray], Any], splits: Sequence[Split], n_jobs: int = 1, threads: bool = False
) -> list[Any]:
    """Return `task(train, test)` for each split, in parallel. Set `threads` if the task is safe in them."""
    # Threads share the limit, so it must outlast each one's own.
    with _libraries().limit(limits=1) if threads else nullcontext():
        return list(parallel.thriftily(partial(_run, task), splits, n_jobs, threads))


def _run(task: Callable[[IntArray, IntArray], Any], split: Split) -> Any:
    with _libraries().limit(limits=1):  # threaded sums round differently with the number of threads
        return task(*split)


def cross_validate(
    model: Any,
    features: ArrayLike,
    labels: AnyArray,
    splits: Sequence[Split],
    groups: AnyArray | None = None,
    n_jobs: int = 1,
) -> Outcome:
    """Fit a fresh copy of the model on each split's training rows, and predict its test rows."""
    rows = np.asarray(features)
    labels = column("labels", labels, len(rows))
    groups = None if groups is None else column("groups", groups, len(rows))

    def predict(train: IntArray, test: IntArray) -> AnyArray:
        return fit(model, rows, labels, train, groups).predict(rows[test])

    return Outcome(labels, grouped(splits, groups), over_splits(predict, splits, n_jobs))


def cross_validate_many(
    predict: Callable[[IntArray, IntArray], Sequence[AnyArray]],
    labels: AnyArray,
    splits: Sequence[Split],
    n_jobs: int = 1,
) -> list[Outcome]:
    """Score variants that share costly work: `predict(train, test)` returns the predictions of each."""
    by_split = over_splits(predict, splits, n_jobs)
    return [Outcome(labels, splits, predictions) for predictions in zip(*by_split, strict=True)]
