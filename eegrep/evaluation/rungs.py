"""Four ways to split the same epochs, each with a test set that is stranger to the training set."""

import numpy as np
import pandas as pd

from eegrep.checks import AnyArray, BoolArray, IntArray
from eegrep.datasets.segments import spread_evenly
from eegrep.evaluation._inputs import column, flags
from eegrep.evaluation.splits import Split

MIXED, NEW_SEIZURES, NEW_PEOPLE, NEW_HOSPITAL = "Mixed epochs", "New seizures", "New people", "New hospital"


def ladder(
    truth: BoolArray, records: AnyArray, people: AnyArray, hospitals: AnyArray,
    folds: int = 10, per_person: int = 30, seed: int | list[int] = 0,
) -> dict[str, list[Split]]:  # fmt: skip
    """Return one round of splits for each rung that the data allow, with `balanced` training sets.

    All but the last stay inside a hospital. New seizures are tested only in people who have each of their
    classes in two records or more.
    """
    truth = flags("truth", truth)
    given = {"records": records, "people": people, "hospitals": hospitals}
    records, people, hospitals = (column(name, values, len(truth)) for name, values in given.items())
    rng, everyone = np.random.default_rng(seed), np.zeros(len(truth))
    fold_of = {name: np.zeros(len(truth), dtype=int) for name in (MIXED, NEW_SEIZURES, NEW_PEOPLE)}
    sites = [hospitals == each for each in dict.fromkeys(hospitals)]
    for here in sites:
        fold_of[MIXED][here] = deal(np.flatnonzero(here), everyone[here], truth[here], folds, rng)
        fold_of[NEW_SEIZURES][here] = deal(records[here], people[here], truth[here], folds, rng)
        fold_of[NEW_PEOPLE][here] = deal(people[here], everyone[here], truth[here], folds, rng)
    sides = {
        name: [(here & (fold != each), here & (fold == each)) for here in sites for each in range(folds)]
        for name, fold in fold_of.items()
    }
    known = in_several_records(truth, records, people)
    sides[NEW_SEIZURES] = [(train, test & known) for train, test in sides[NEW_SEIZURES]]
    sides[NEW_HOSPITAL] = [(~here, here) for here in sites] if len(sites) > 1 else []
    rungs = {}
    for name, pairs in sides.items():
        splits = [(np.flatnonzero(train), np.flatnonzero(test)) for train, test in pairs if test.any()]
        tested = {label for _, test in splits for label in truth[test]}
        if len(tested) == 2 and all(len(set(truth[train])) == 2 for train, _ in splits):
            rungs[name] = [(balanced(train, truth, people, per_person), test) for train, test in splits]
    return rungs


def deal(
    units: AnyArray, owners: AnyArray, truth: BoolArray, folds: int, rng: np.random.Generator
) -> IntArray:
    """Return each row's fold. Units are shuffled, sorted by owner and by their classes, and dealt in turn.

    So each owner's units, and each class's, are spread over the folds.
    """
    rows = pd.DataFrame({"owner": owners, "truth": truth}).groupby(units)
    table = pd.DataFrame({"owner": rows.owner.first(), "kind": 1 * rows.truth.any() + rows.truth.all()})
    order = table.iloc[rng.permutation(len(table))].sort_values(["owner", "kind"], kind="stable").index
    return order.get_indexer(units) % folds


def balanced(rows: IntArray, truth: BoolArray, people: AnyArray, per_person: int) -> IntArray:
    """Keep at most `per_person` of each person's rows of a class, then thin the larger class to the smaller.

    >>> balanced(np.arange(7), np.arange(7) < 5, np.array(list("aaaabab")), per_person=2).tolist()
    [0, 4, 5, 6]
    """
    truth = flags("truth", truth)
    person = np.unique(people[rows], return_inverse=True)[1]
    rows = rows[spread_evenly(2 * person + truth[rows], per_person)]
    return rows[spread_evenly(truth[rows], int(min(truth[rows].sum(), (~truth[rows]).sum())))]


def in_several_records(truth: BoolArray, records: AnyArray, people: AnyArray) -> BoolArray:
    """Tell, for each row, whether its person has each of their classes in two records or more."""
    counts = pd.Series(records).groupby([people, truth]).transform("nunique")
    return (counts.groupby(people).transform("min") > 1).to_numpy()
