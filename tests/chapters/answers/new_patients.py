from itertools import accumulate

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score


def over_all_of_a_persons_epochs(rings, truth, people):
    return np.mean([(rings == truth)[people == each].mean() for each in set(people)])


def only_people_with_both_classes(rings, truth, people):
    rates = pd.Series(rings == truth).groupby([people, truth]).mean().unstack()
    return rates.dropna().mean(axis=1).mean()


def each_persons_own_mean(rings, truth, people):
    return pd.Series(rings == truth).groupby([people, truth]).mean().unstack().mean(axis=1).mean()


def pooling_the_background(rings, truth, people):
    sensitivity = pd.Series(rings[truth]).groupby(people[truth]).mean().mean()
    return (sensitivity + (~rings[~truth]).mean()) / 2


def zero_for_a_missing_class(rings, truth, people):
    return pd.Series(rings == truth).groupby([people, truth]).mean().unstack().fillna(0).mean().mean()


def only_where_a_streak_reaches_its_length(alarms, needed):
    streaks = accumulate(alarms, lambda streak, alarm: (streak + 1) * alarm)
    return [streak == needed for streak in streaks]


def weighted_auc(outputs, truth, people, by_class=True):
    counts = pd.Series(outputs).groupby([people, truth & by_class]).transform("size")
    return roc_auc_score(truth, outputs, sample_weight=1 / counts)


def pairs_of_people(outputs, truth, people, tie=0.5):
    ictal, calm = (
        [outputs[(people == each) & (truth == side)] for each in set(people[truth == side])]
        for side in (True, False)
    )
    return np.mean([np.mean((a[:, None] > b) + tie * (a[:, None] == b)) for a in ictal for b in calm])


def widened(spread, rates):
    return spread * np.sqrt(len(rates) / (len(rates) - 1))


SLIPS = {
    "deal_whole": [
        lambda units, order, folds: np.arange(len(units)) % folds,
        lambda units, order, folds: np.unique(units, return_inverse=True)[1] % folds,
        lambda units, order, folds: [list(order).index(each) * folds // len(order) for each in units],
    ],
    "bootstrap_error": [
        lambda rates, draws: rates[draws].mean(axis=1).std(),
        lambda rates, draws: widened(rates[draws].mean(axis=0).std(), rates),
        lambda rates, draws: widened(rates[draws].mean(axis=1).std(ddof=1), rates),
        lambda rates, draws: rates.std(ddof=1) / np.sqrt(len(rates)),
    ],
    "count_alarms": [
        lambda starts, seconds: min(len(starts), 1) + np.sum(np.diff(starts) >= 90),
        lambda starts, seconds: min(len(starts), 1) + np.sum(np.diff(starts) - seconds > 90),
        lambda starts, seconds: min(len(starts), 1) + np.sum(np.diff(starts) >= 100),
        lambda starts, seconds: 1 + np.sum(np.diff(starts) - seconds >= 90),
    ],
    "fair_auc": [
        lambda outputs, truth, people: pairs_of_people(outputs, truth, np.zeros(len(people))),
        lambda outputs, truth, people: pairs_of_people(outputs, truth, people, tie=0),
        lambda outputs, truth, people: weighted_auc(outputs, truth, people, by_class=False),
    ],
    "on_both_sides": [
        lambda people, train, test: np.isin(people[test], people[train]).sum(),
        lambda people, train, test: len(set(people[train]) | set(people[test])),
        lambda people, train, test: len(set(people[test])),
        lambda people, train, test: bool(set(people[train]) & set(people[test])),
    ],
    "fair_score": [
        lambda rings, truth, people: (rings[truth].mean() + (~rings[~truth]).mean()) / 2,
        over_all_of_a_persons_epochs,
        only_people_with_both_classes,
        each_persons_own_mean,
        pooling_the_background,
        zero_for_a_missing_class,
    ],
    "daily_f1": [
        lambda n, share, false: 2 * n * share / (2 * n * share + false + n * (1 - share)),
        lambda n, share, false: 2 * n * share / (2 * n * share + 24 * false),
        lambda n, share, false: n * share / (n + 24 * false),
        lambda n, share, false: 2 * n * share / (2 * n * share + 24 * false + 1 - share),
        lambda n, share, false: 2 * round(n * share) / (round(n * share) + n + 24 * false),
    ],
    "confirmed": [
        only_where_a_streak_reaches_its_length,
        lambda alarms, needed: (np.cumsum(alarms) >= needed) & (alarms == 1),
        lambda alarms, needed: np.all([np.roll(alarms, back) for back in range(needed)], axis=0),
        lambda alarms, needed: np.convolve(alarms, np.ones(needed), "same") >= needed,
        lambda alarms, needed: [all(alarms[max(at + 1 - needed, 0) : at + 1]) for at in range(len(alarms))],
    ],
}
ALSO_RIGHT = {
    "deal_whole": [lambda units, order, folds: (units[:, None] == order).argmax(axis=1) % folds],
    "bootstrap_error": [lambda rates, draws: widened(np.std([rates[row].mean() for row in draws]), rates)],
    "count_alarms": [lambda starts, seconds: np.sum(np.diff(starts, prepend=-np.inf) >= 90 + seconds)],
    "fair_auc": [weighted_auc, pairs_of_people],
    "on_both_sides": [
        lambda people, train, test: len(set(people[train]) & set(people[test])),
        lambda people, train, test: sum(
            each in people[train] and each in people[test] for each in set(people)
        ),
    ],
    "fair_score": [
        lambda rings, truth, people: (
            pd.Series(rings == truth).groupby([people, truth]).mean().unstack().mean().mean()
        )
    ],
    "daily_f1": [lambda n, share, false: 2 * share / (1 + share + 24 * false / n)],
    "confirmed": [
        lambda alarms, needed: (np.convolve(alarms, np.ones(needed))[: len(alarms)] == needed).astype(int),
        lambda alarms, needed: pd.Series(alarms).rolling(needed).sum() == needed,
    ],
}
