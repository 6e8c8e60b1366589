"""Ways to split rows into training and test sets, with each patient or record on one side."""

from collections.abc import Sequence

import numpy as np
from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold

from eegrep.checks import AnyArray, IntArray, check_number, check_whole
from eegrep.evaluation._inputs import column, numbered

Split = tuple[IntArray, IntArray]


class GroupedSplit(tuple[IntArray, IntArray]):
    """A split that remembers each row's group, so that an `Outcome` on it resamples groups, not rows."""

    groups: AnyArray


def grouped(splits: Sequence[Split], groups: AnyArray | None) -> list[Split]:
    """Return the splits marked with the groups, if any group has several rows."""
    if groups is None or len(set(groups)) == len(groups):
        return list(splits)
    marked = [GroupedSplit(split) for split in splits]
    for split in marked:
        split.groups = np.asarray(groups)
    return list(marked)


def k_fold(
    labels: AnyArray, groups: AnyArray, folds: int = 10, repeats: int = 1, seed: int = 0
) -> list[Split]:
    """Return `repeats` rounds of stratified folds that keep each group whole.

    With no more groups than folds, each group is a fold, and there is nothing to repeat.
    """
    labels, groups = _columns(labels, groups)
    folds = min(check_whole("folds", folds, 2), len(set(groups)))
    names, counts = np.unique(labels, return_counts=True)
    if counts.min() < folds:
        raise ValueError(
            f"class {str(names[counts.argmin()])!r} has {counts.min()} segments, fewer than the {folds} "
            "folds; lower folds, raise max_segments, or add segments"
        )
    _check_groups(labels, groups)
    if folds == len(set(groups)):
        return leave_one_out(labels, groups)
    splits = []
    for state in np.random.SeedSequence(seed).generate_state(check_whole("repeats", repeats)):
        if len(set(groups)) == len(groups):
            splits += StratifiedKFold(folds, shuffle=True, random_state=state).split(labels, labels)
        else:
            splits += StratifiedGroupKFold(folds, shuffle=True, random_state=state).split(
                labels, labels, numbered(groups)
            )
    if any(len(set(labels[train])) < len(names) for train, _ in splits):
        raise ValueError("a fold holds all the records of a class; raise folds or add records")
    return grouped([(train, test) for train, test in splits if len(test)], groups)


def first_round(splits: Sequence[Split]) -> Sequence[Split]:
    """Return the leading splits of `k_fold` that test each row once."""
    tested = np.cumsum([len(test) for _, test in splits])
    return splits[: int(np.searchsorted(tested, sum(map(len, splits[0])))) + 1]


def holdouts(
    labels: AnyArray, groups: AnyArray, test_share: float = 0.3, repeats: int = 1, seed: int = 0
) -> list[Split]:
    """Return random splits that keep each group whole and put every class on both sides."""
    check_number("test_share", test_share, 0.05, 0.95)
    labels, groups = _columns(labels, groups)
    _check_groups(labels, groups)
    group_of, class_of = (np.unique(each, return_inverse=True)[1] for each in (groups, labels))
    holds = np.zeros((group_of.max() + 1, class_of.max() + 1), dtype=bool)
    holds[group_of, class_of] = True
    kind_of = np.unique(holds, axis=0, return_inverse=True)[1].ravel()  # groups with the same classes
    rng, splits = np.random.default_rng(seed), []
    for _ in range(100 * check_whole("repeats", repeats)):
        tested = np.zeros(len(holds), dtype=bool)
        for kind in range(kind_of.max() + 1):
            members = rng.permutation(np.flatnonzero(kind_of == kind))
            count = (
                np.clip(round(test_share * len(members)), 1, len(members) - 1)
                if members[1:].size
                else rng.integers(2)
            )
            tested[members[:count]] = True
        if holds[tested].any(axis=0).all() and holds[~tested].any(axis=0).all():
            splits.append((np.flatnonzero(~tested[group_of]), np.flatnonzero(tested[group_of])))
        if len(splits) == repeats:
            return grouped(splits, groups)
    raise ValueError("no split puts every class on both sides; add records or patients")


def leave_one_out(labels: AnyArray, groups: AnyArray) -> list[Split]:
    """Return a split for each group, with that group as the test set."""
    labels, groups = _columns(labels, groups)
    _check_groups(labels, groups)
    tests = [groups == each for each in np.unique(groups)]
    return grouped([(np.flatnonzero(~test), np.flatnonzero(test)) for test in tests], groups)


def _columns(labels: AnyArray, groups: AnyArray) -> tuple[AnyArray, AnyArray]:
    return column("labels", labels), column("groups", groups, len(labels))


def _check_groups(labels: AnyArray, groups: AnyArray) -> None:
    for name in np.unique(labels):
        if len(set(groups[labels == name])) < 2:
            raise ValueError(
                f"class {str(name)!r} comes from one patient or record, so it cannot be on both sides of a "
                "split; add another"
            )
