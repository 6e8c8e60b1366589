# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: kernelspec,jupytext,-jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The four methods head to head
#
# Four papers each report a score, from a test of their own making. Which method is best when all take the
# same test, and does any of them beat simply measuring how large the signal is?

# %% tags=["parameters", "hide-input"]
dataset = "bonn"  # bonn, chbmit, chbmit_clips, chbmit_montage, siena_clips, simulated, or a path
fs = None  # sampling rate in Hz, for files that do not carry it
positive = None  # the class to detect; by default S or seizure
max_segments = None  # segments a class; by default all
channel = None  # a name or position, for files with several
epoch_seconds = None  # cut the signals into pieces this long
patients = None  # who each file belongs to: a table or a pattern
label_column = None  # a table's column of labels, or of event types
samples_in = None  # a table's columns of samples, as "X1:X178", or a .mat variable
seizure_types = None  # the event types that are seizures, as "fnsz, gnsz"
resample = None  # bring every file to this rate in Hz
cases = None  # CHB-MIT cases, such as "chb01 chb02"; by default all
hours = None  # hours of CHB-MIT; by default 104
seed = 0  # seeds everything random
n_jobs = -1  # processes; -1 is one a core
extras = True  # False: the main result only, with no lesson or side experiment
folds = 10  # parts in a cross-validation
repeats = 5  # times the cross-validation is repeated
detectors = "ais_rca rqa_ga fuzzy_alm wavelet_hht"  # names, or file.py:function
snr_db = [10, 0, -10]  # signal-to-noise ratios of the noise test
length_shares = [0.5, 0.25, 0.125]  # shares of each segment kept in the length test
training_shares = [0.5, 0.2, 0.1, 0.05]  # shares of each training set kept

# %% tags=["hide-input"]
import pandas as pd

from eegrep.book import plots
from eegrep.book.output import check_cases, code, confirm, say, table
from eegrep.book.study import DATA_TITLES, begin

study = begin("comparison", globals(), quiet=True)
data_name = DATA_TITLES.get(study.data.source, "your recordings")
data_name = data_name.replace("The ", "the ").replace("Simulated", "simulated signals")


def named(title):
    is_plain = title.replace(" ", "").replace("-", "").isalnum()
    return title if is_plain else code(title)  # a user's may be any text


def p_text(p):
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def percent(outcomes):
    """Return each detector's balanced accuracy, in per cent."""
    return 100 * pd.Series(
        {name: each.balanced_accuracy.value for name, each in outcomes.items()}
    )


# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "label:detector-to-beat"]
import numpy as np

from eegrep import evaluation

left, right = plots.panels(1, 2, height=2.9)
early = study.data.times < 5
traces = {label: x[early] - x[early].min() for label, x in study.examples.items()}
tallest, base = max(x.max() for x in traces.values()), 0
for label, x in traces.items():
    left.plot(
        study.data.times[early], base + x, color=study.colours[label], linewidth=0.8
    )
    left.text(0, base + x.max() + 0.04 * tallest, study.describe(label), fontsize=10)
    base += x.max() + 0.25 * tallest
left.set(title="Two segments, on one scale", xlabel="Time (s)", yticks=[], ymargin=0.15)
left.spines["left"].set_visible(False)

deviations = study.data.signals.std(axis=1)
to_detect = study.data.labels == study.positive
places = np.random.default_rng(seed).permutation(len(deviations))
plots.two_classes(
    right, np.column_stack([places, deviations]), to_detect, study.sides, size=14
)
rule_of_size = evaluation.Threshold().fit(deviations[:, None], to_detect)
rule = rule_of_size.tree_.tree_
if rule.node_count > 1:  # segments that are all of one size cannot be cut
    right.axhline(rule.threshold[0], color=plots.INK, linestyle="--")
    astray = rule_of_size.predict(deviations[:, None]) != to_detect
    right.plot(
        places[astray],
        deviations[astray],
        "o",
        ms=7,
        mfc="none",
        mec=plots.INK,
        mew=0.7,
    )
right.set(
    title="The size of every segment",
    xlabel="Segments, in random order",
    xticks=[],
    yscale="log",
    ylabel=f"Amplitude ({study.data.unit})",
)
plots.card(
    right,
    "Can anything beat the simplest detector?",
    "Four published methods and two simple rules take the same tests, and we ask which gaps are more than luck.",
)
plots.show(
    "Two traces, and the amplitude of every segment with a dashed threshold across them.",
    f"The detector to beat, on {data_name}. Each mark is one segment's amplitude, or standard deviation. Triangles are "
    f"{'seizures' if study.is_default else 'the class to detect'}, and discs are the rest. The scale is logarithmic. Only the ringed marks are on the wrong side of the dashed threshold.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# Seizures are usually larger than ordinary EEG, so the simplest detector rings an alarm when the signal is
# large. The four papers built far cleverer ones. We put them in one race, by default on
# [the Bonn sets](eeg_data.ipynb#the-recordings).
#
# Somebody always comes first, even among equals. The hard part is to tell a real lead from a lucky one, and
# to find out what it rests on.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# > **In this chapter** you will learn to give several methods the same test, to decide whether a gap between
# > two is more than luck, to allow for making many such tests, and to find out what a method relies on.
# >
# > **You need** [the first chapter](eeg_data.ipynb), for the scores and cross-validation, and the
# > [band powers](signals.ipynb#from-a-spectrum-to-features). You can treat the papers' methods as closed
# > boxes. **It takes** about two hours with the exercises, and three or four minutes to run.

# %% [markdown]
# ## Part 1: how to compare fairly
#
# Steps 1 to 4 decide who is ahead. Steps 5 to 7 ask why.
#
# ### Step 1: give everyone the same test
#
# Here are accuracies that the papers report. It is tempting to read them as a league table.
#
# | Paper | It reports | On |
# |---|---|---|
# | Recurrence | 100% | Bonn: seizures against one healthy set |
# | AIS-RCA | 99.9% | Bonn: seizures against one healthy set |
# | Fuzzy ALM | 96.67% | Bonn: it does not say which sets |
# | AIS-RCA again | 96.31% | Bonn: seizures against all four other sets |
# | Wavelet-HHT | 76.54% | long scalp recordings of children |
#
# But a score moves with the segments, the splits and its own formula.
#
# > **Worked example.** A detector finds 80 of 100 seizures, and never rings falsely. Beside 100 other
# > segments, its accuracy is 180 of 200, or 90%. Beside 400, it is 480 of 500, or 96%. The detector has not
# > changed, and it has gained six points. (A *point* is one percentage point.)
#
# So we fix all three. The **score** is the balanced accuracy, the mean over the classes of the share that is
# answered rightly. In the example it is $(80 + 100)/2 = 90\%$ both times. With two classes, guessing earns
# 50%.
#
# The **splits** come from a [cross-validation](eeg_data.ipynb#cross-validation). The segments are dealt into
# folds with equal shares of each class, which is called *stratification*, and each fold is tested in turn. By
# default we deal ten folds five times, which makes 50 splits. Every detector gets the same splits, and learns
# or selects on the training side alone.
#
# The **segments** of the Bonn sets make four problems. Z and O are from healthy people's scalps. The rest are
# *intracranial*, recorded inside patients' skulls: S is *ictal* (during seizures), and N and F are
# *interictal* (between them).
#
# - **Z-S** and **ZONF-S** set the seizures against one healthy set, and against everything else.
# - **NF-S** is all intracranial, so the difference between scalp and brain cannot give the answer away. It is
#   the fairest, and our examples use it.
# - **3 classes** tells healthy, interictal and ictal apart. Here guessing earns 33%.
#
# By default six detectors take part. The four *contestants* are the papers' methods. The last two are
# *baselines*: simple rules that a contestant must beat to be worth its trouble.

# %% [markdown] tags=["label:table-of-detectors"]
# | Detector | It measures | It decides by |
# |---|---|---|
# | [AIS-RCA](ais_rca.ipynb) | 66 energies, from a map of time and frequency | the nearest neighbour, in a learnt distance |
# | [Recurrence](rqa_ga.ipynb) | 12 ways in which the signal repeats itself, once scaled to an amplitude of 1 | the Bayes rule, on a chosen subset of them |
# | [Fuzzy ALM](fuzzy_alm.ipynb) | 95 statistics of five rhythms | fuzzy rules, on four of the statistics |
# | [Wavelet-HHT](wavelet_hht.ipynb) | how bursty the 22 to 30 Hz band is, and how far its strongest moment lies from its weakest | a vote of five neighbours |
# | Band powers | the logarithm of the power in five rhythms | a weighted sum (logistic regression) |
# | Amplitude threshold | the standard deviation | one cut, or two for three classes |

# %% [markdown]
# A segment's features depend on that segment alone, so we can compute them once, before any splitting.

# %% tags=["remove-cell"]
study.end_extras()

# %%
import numpy as np

from eegrep import evaluation
from eegrep.papers import comparison, tournament
from eegrep.papers.contest import measure

data = study.data
entrants = comparison.entrants(detectors, data.fs, seed, n_jobs)  # detectors, by name
features = measure(entrants, data.signals)  # a table for each of them

kinds = study.coarse_labels if extras else None  # healthy, interictal, ictal
problems = tournament.problems(
    data, study.positive, study.rest, kinds, folds, repeats, seed
)

results = {}
for key, problem in problems.items():
    results[key] = problem.score(entrants, problem.pick(features), n_jobs)

hard = "hard" if "hard" in problems else "all"  # on the Bonn sets, NF-S

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# `problem.pick` takes out a problem's rows, and `problem.score` cross-validates every entrant on its splits.
# For one detector, that is only this loop.

# %%
problem = problems[hard]
truth = problem.labels  # True for a seizure
powers = features["Band powers"][problem.rows]

answers, actual = [], []
for train, test in problem.splits:
    model = entrants["Band powers"].model().fit(powers[train], truth[train])
    answers.extend(model.predict(powers[test]))
    actual.extend(truth[test])

answers, actual = np.array(answers), np.array(actual)
balanced = (answers[actual].mean() + (~answers[~actual]).mean()) / 2
print(f"balanced accuracy of the band powers: {balanced:.1%}")

# %% tags=["hide-input", "label:four-problems"]
by_powers = results[hard]["Band powers"]
confirm(balanced, by_powers.balanced_accuracy.value, "The library's score is the same.")

left, right = plots.panels(1, 2, height=1.1 + 0.4 * len(problems), sharey=True)
for row, each in enumerate(problems.values()):
    sides = dict(zip(data.labels[each.rows], each.labels.tolist(), strict=True))
    others = [side for side in sides.values() if side != sides[study.positive]]
    for column, label in enumerate(study.counts):
        if label == study.positive:
            left.plot(column, row, "^", color=plots.POSITIVE, markersize=11)
        elif label in sides:
            kind = list(dict.fromkeys(others)).index(sides[label])
            colour = plots.OTHER_CLASSES[2 * kind % 4]
            left.plot(column, row, "osDP"[kind % 4], color=colour, markersize=10)
left.set_xticks(range(len(study.counts)), [label[:12] for label in study.counts])
left.set(title="What must be told apart", xlabel="Set", xmargin=0.12)
plots.intervals(
    right,
    {
        each.title[-24:]: results[key]["Amplitude threshold"].balanced_accuracy
        for key, each in problems.items()
    },
    "Balanced accuracy",
)
right.set_title("The amplitude threshold's score")
plots.show(
    "The sets that each problem uses, and the amplitude threshold's score on it.",
    f"One detector on each problem, on {data_name}. Within a row, sets with the same mark count as one class, and a set with no mark is left out. The lines are 95% confidence intervals: the true scores that could plausibly have given ours.",
)
of_threshold = [percent(each)["Amplitude threshold"] for each in results.values()]
study.remark(
    "The same rule is perfect or poor, according to the question. Had four authors each tried it on one row, we might think that they had four methods.",
    because=lambda: [np.isclose(max(of_threshold), 100), min(of_threshold) < 70],
)

# %% [markdown]
# > **Exercise 1: investigate a lucky split.** Many papers split their data once, with 70% to train and 30% to
# > test. Act out twenty such papers, all using the band powers on `problem`. How far apart are the best and the
# > worst balanced accuracy? Compare that with the gap between 96.67% and 96.31% in the papers' table.
# >
# > <details><summary>Hint</summary>
# >
# > `evaluation.holdouts(truth, problem.groups, 0.3, 20, seed)` makes twenty splits. Run the loop above on
# > them, but score each split by itself.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
reported = []
for split in evaluation.holdouts(truth, problem.groups, 0.3, 20, seed):
    once = evaluation.cross_validate(
        entrants["Band powers"].model(), powers, truth, [split]
    )
    reported.append(once.balanced_accuracy.value)
say(
    f"The twenty papers would report from {min(reported):.1%} to {max(reported):.1%}, for one method on one data set."
)
study.remark(
    "Those two rows of the table differ by a third of a point. The luck of one split is many times that.",
    because=lambda: [np.ptp(reported) > 10 * (0.9667 - 0.9631)],
)

# %% [markdown]
# <details><summary>Small print</summary>
#
# The code also enters the majority class, which always gives the commoner answer, as a check that guessing
# earns what it should.
#
# Other data make other problems. With two classes there is one. With more, the positive class is set against
# the first other class, against all, and against the last, which takes the place of NF-S. A fourth problem
# tells all the classes apart.
#
# </details>
#
# ### Step 2: subtract, split by split
#
# Even on one problem, scores wobble. A fold that happens to hold a few odd segments pulls every method down,
# and an easy fold lifts them all. That wobble can hide a steady lead.
#
# Since our methods share their splits, we can cancel it. Subtract the two scores *within* each split, and
# study the *gaps*. This is the first chapter's [paired test](eeg_data.ipynb#is-one-method-better-than-another).
#
# > **Worked example.** On four splits, method A scores 96, 80, 92 and 84%. Method B scores 92, 80, 88 and
# > 80%. Each list spreads over a dozen points or more, so A's lead of 3 looks like nothing.
# >
# > But the gaps, A minus B, are 4, 0, 4 and 4. Their mean is 3. They differ from it by 1, −3, 1 and 1, whose
# > squares add up to 12. Their standard deviation is $\sqrt{12/3} = 2$.
#
# In symbols, $a_j$ and $b_j$ are the two scores on split $j$, and there are $J$ splits. The gaps $d_j$ have
# the mean $\bar d$ and the standard deviation $s$:
#
# $$
# \begin{aligned}
# d_j &= a_j - b_j, \qquad \bar d = \frac{1}{J} \sum_j d_j, \\
# s &= \sqrt{\frac{1}{J - 1} \sum_j (d_j - \bar d)^2}.
# \end{aligned}
# $$
#
# We follow one pair through this step and the next: by default the fuzzy method against the amplitude
# threshold, which shows a trap well.

# %%
methods = list(entrants)[:-1]  # all but the majority class, which only guesses
challenger = "Fuzzy ALM" if "Fuzzy ALM" in methods else methods[0]

first = results[hard][challenger].split_scores(balanced=True)  # a score a split
second = results[hard]["Amplitude threshold"].split_scores(balanced=True)

gaps = first - second
spread = gaps.std(ddof=1)  # ddof=1 divides by J - 1
print(f"mean gap {100 * gaps.mean():+.1f} points, s = {100 * spread:.1f} points")

# %% tags=["hide-input", "label:paired-scores"]
shown = len(evaluation.first_round(problem.splits))
views = [
    ("The worked example", {"A": [96, 80, 92, 84], "B": [92, 80, 88, 80]}),
    (
        "The first deal of the folds",
        {challenger: 100 * first[:shown], "Amplitude threshold": 100 * second[:shown]},
    ),
]
pair = plots.panels(1, 2, height=2.9, width_ratios=[2, 3])
for axes, (title, scores) in zip(pair, views, strict=True):
    across = np.arange(len(next(iter(scores.values())))) + 1
    axes.vlines(across, *scores.values(), color=plots.GREY, linewidth=2.5, zorder=0)
    for (name, own), style, colour, size in zip(
        scores.items(), ["o:", "x:"], [plots.VIOLET, plots.INK], [6, 8], strict=True
    ):
        axes.plot(across, own, style, color=colour, markersize=size, label=name)
    low, high = axes.get_ylim()
    axes.set(title=title, xlabel="Split", xticks=across)
    axes.set(ylabel="Balanced accuracy (%)", ylim=(low - 0.25 * (high - low), high))
    axes.legend(loc="lower left", ncols=2, handlelength=1.2, columnspacing=1)
plots.show(
    "Two methods' scores on the same splits, joined by a bar for each gap.",
    f"Two methods on the same splits: made-up numbers, and then {code(problem.title)} from {data_name}. Each grey bar is a gap.",
)
study.remark(
    "The real pair rises and falls together too: split 5 is hard for both, and splits 3 and 7 are easy. Each test set has only ten seizures, so one more miss costs five points. "
    "This deal is kinder to the fuzzy method than the average of the five.",
    because=lambda: [
        first[:shown].argmin() == second[:shown].argmin() == 4,
        np.isclose([first[[2, 6]], second[[2, 6]]], 1),
        [truth[test].sum() == 10 for _, test in problem.splits],
        gaps[:shown].mean() > gaps.mean(),
    ],
)

# %% [markdown] tags=["label:predict-pairing"]
# > **Exercise 2: predict what pairing buys.** Shuffle the scores in `second`, so that each is subtracted
# > from the score of some other split. What happens to the mean gap? And to $s$? Decide, and then try it.

# %% tags=["answer", "hide-cell"]
shuffler = np.random.default_rng(seed)
unpaired = np.array([first - shuffler.permutation(second) for _ in range(200)])
say(
    f"The mean gap stays at {100 * unpaired.mean():+.1f} points, since a sum does not depend on order. Over 200 shuffles *s* averages "
    f"{100 * unpaired.std(axis=1, ddof=1).mean():.1f} points, against {100 * spread:.1f} when paired. Pairing does not change the lead, only how clearly we see it. "
    "It helps as far as the two methods find the same splits hard."
)

# %% [markdown]
# ### Step 3: do not count a segment twice
#
# Could the mean gap be luck? Had other segments been recorded, $\bar d$ would have come out a little
# different. The typical size of that difference is its *standard error*. A statistics course gives it as
# $s \sqrt{1/J}$, and the *plain t-test* asks whether $\bar d$ is more than about two of those from zero.
#
# Here is the trap. We can make $J$ as large as we like, by dealing the folds again. The plain standard error
# then shrinks to nothing, and any gap at all becomes convincing. Yet we have recorded no new EEG. The formula
# assumes that each gap is fresh evidence, but our splits train and test on the same segments over and over.
#
# There must be a floor. With ten folds, the whole data set is only ten test sets large. So the standard error
# should not fall much below $s \sqrt{1/10}$, however often we deal. Nadeau and Bengio's *corrected resampled
# t-test* builds in a floor of about that height:

# %% [markdown] tags=["label:corrected-t"]
# $$
# t = \frac{\bar d}{s \sqrt{1/J + r}}, \qquad r = \frac{n_\text{test}}{n_\text{train}}.
# $$

# %% [markdown]
# Here $n_\text{test}$ and $n_\text{train}$ are the numbers of segments in one split's test set and training
# set. For ten folds $r = 1/9$, so as $J$ grows the root falls to $\sqrt{1/9}$ and no further. The whole
# divisor is the corrected standard error, so $t$ counts how many standard errors the mean gap lies from zero.
#
# To judge $t$, suppose that the methods are equally good. Then $t$ follows, roughly, a bell curve around zero
# called *Student's distribution*. Its width is set by one number, the *degrees of freedom*, which is $J - 1$.
# The p-value is the area of its two tails, below $-|t|$ and above $|t|$: the chance of so large a gap by
# luck alone.
#
# We call a gap *significant* if its p-value is below 0.05, and otherwise *undecided*. To be significant,
# $|t|$ must be above 3.2 with four splits, and above 2.0 with fifty.
#
# > **Worked example, continued.** We had $\bar d = 3$ and $s = 2$ from $J = 4$ splits. Each tests 25 segments
# > and trains on 75, so $r = 1/3$. The plain test has $t = 3 / (2 \times 0.5) = 3$. The corrected one has
# > $\sqrt{1/4 + 1/3} = 0.76$ in place of 0.5, so $t = 1.96$. That is well short of 3.2, and its p-value is
# > 0.14.
# >
# > Now deal 25 times, and say that $\bar d$ and $s$ stay as they were. With $J = 100$, the plain $t$ soars to
# > 15. The corrected one rises only to 2.56, and no amount of dealing takes it past 2.6.
# >
# > That is enough to be significant, for with a hundred splits the limit is 1.98. So dealing again does help:
# > it averages away the luck of the deal, and pins down $s$. But it cannot rescue every gap. A mean gap of 2
# > would never get past $t = 1.73$.

# %% tags=["hide-input", "label:students-distribution"]
from scipy import stats

along = np.linspace(-5, 5, 501)
pair = plots.panels(1, 2, height=2.3, sharey=True)
for axes, count in zip(pair, [4, 100], strict=True):
    seen = 3 / (2 * np.sqrt(1 / count + 1 / 3))
    bell = stats.t.pdf(along, count - 1)
    axes.plot(along, bell, color=plots.INK)
    axes.fill_between(along, bell, where=np.abs(along) >= seen, color=plots.VIOLET)
    axes.vlines([-seen, seen], 0, 0.2, color=plots.VIOLET, linestyle="--", linewidth=1)
    axes.text(seen, 0.21, f"our t, {seen:.2f}", fontsize=10)
    axes.set(
        title=f"{count} splits: p = {2 * stats.t.sf(seen, count - 1):.2f}",
        xlabel="t, if the methods are equal",
        yticks=[],
        ylim=(0, 0.42),
    )
    axes.spines["left"].set_visible(False)
plots.show(
    "Two bell curves, with the tails beyond the worked example's t shaded.",
    "Student's distribution for the worked example. The p-value is the shaded share of the area. With few splits the tails are thick, since s is itself only roughly known.",
)

# %% [markdown] tags=["label:exercise-corrected-t"]
# The same numbers give a 95% interval for the gap: $\bar d$, give or take the corrected standard error times
# the limit for $|t|$. That limit is `stats.t.ppf(0.975, J - 1)`. With four splits the example has
# $3 \pm 3.18 \times 1.53$, or −1.9 to 7.9. Taken alone, a gap is significant just when its interval leaves
# out zero.
#
# > **Exercise 3: the corrected test.** Write `corrected_t(differences, test_size, training_size)`. It takes an
# > array with the gap on each split, and the numbers of segments in one test set and one training set. It
# > returns $t$, with its sign. You may assume that the gaps are not all equal.
# >
# > <details><summary>Hint</summary>
# >
# > NumPy's `std` divides by $J$, unless you give it `ddof=1`.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def corrected_t(differences, test_size, training_size):
    """Return the mean difference over its corrected standard error."""
    share = 1 / len(differences) + test_size / training_size
    return np.mean(differences) / (np.std(differences, ddof=1) * np.sqrt(share))


# %% tags=["check", "hide-input"]
check_cases(
    corrected_t,
    [
        ((np.array([4, 0, 4, 4]), 25, 75), 1.5 / np.sqrt(7 / 12)),
        ((np.array([-6, 2, 0, 0]), 3, 4), -1 / np.sqrt(12)),
        ((np.array([0.1, 0.7, 0.4]), 1, 6), 4 * np.sqrt(2) / 3),
        ((np.array([5, -1, 0, 0, 1]), 30, 100), 2 / np.sqrt(11)),
    ],
    "divide the mean by s (with ddof=1), and by the root of 1/J plus test over training size.",
)

# %% [markdown]
# Here are both tests on our pair. `stats.t.sf` gives the area of one tail.

# %%
from scipy import stats


def p_value(gaps, r):
    """Return the p-value of the corrected test, or with r = 0 of the plain one."""
    error = gaps.std(ddof=1) * np.sqrt(1 / len(gaps) + r)
    t = gaps.mean() / max(error, 1e-12)  # the gaps may all be alike
    return 2 * stats.t.sf(abs(t), len(gaps) - 1)


tested = np.mean([len(test) for train, test in problem.splits])
r = tested / (len(truth) - tested)
print(f"plain: p = {p_value(gaps, 0):.4f}; corrected: p = {p_value(gaps, r):.4f}")

# %% tags=["remove-input"]
confirm(
    p_value(gaps, r),
    evaluation.corrected_test(gaps, problem.splits).p,
    "The library's corrected test gives the same p-value.",
    tolerance=1e-3,
)
study.remark(
    "The plain test is sure that the fuzzy method is worse. The corrected test says that luck could well have done it.",
    because=lambda: [gaps.mean() < 0, p_value(gaps, 0) < 0.001, p_value(gaps, r) > 0.1],
)

# %% [markdown]
# Which test should we believe? We can find out in a made-up world where the truth is known. There, 200
# segments each have two features, which are random and exactly equally useful. Two detectors each put a
# threshold on one of them. We act out a thousand studies that compare the two, each with its own segments.
#
# Every significant gap in that world is a fluke, or *type I error*. An honest test may be fooled in 5% of the
# studies, and no more.

# %% tags=["hide-input", "label:false-findings"]
coin = np.arange(200) % 2 == 0
made_up = np.random.default_rng(seed).normal(size=(200, 1000, 2))
made_up[coin] += 2  # both features of the positive class, in every study
toy_gaps = []
for train, test in evaluation.k_fold(coin, np.arange(200), 10, 10, seed):
    cut = made_up[train].mean(axis=0)  # halfway between the two classes
    is_right = (made_up[test] > cut) == coin[test, None, None]
    toy_gaps.append(is_right.mean(axis=0) @ [1, -1])

axes, fooled = plots.panels(height=2.7), {}
for name, ratio, style, colour in [
    ("Plain test", 0, "o-", plots.ACCENT),
    ("Corrected test", 1 / 9, "s-", plots.TEAL),
]:
    fooled[name] = {}
    for count in range(10, 101, 10):
        own = np.array(toy_gaps[:count])
        t = own.mean(axis=0) / (own.std(axis=0, ddof=1) * np.sqrt(1 / count + ratio))
        fooled[name][count] = np.mean(np.abs(t) > stats.t.ppf(0.975, count - 1))
    shares = 100 * np.array(list(fooled[name].values()))
    axes.plot(range(1, 11), shares, style, color=colour, label=name)
axes.axhline(5, color=plots.INK, linestyle="--", linewidth=1, label="The promised 5%")
axes.set(xlabel="Deals of the ten folds", ylabel="Studies fooled (%)", ylim=0)
axes.set_xticks(range(1, 11))
axes.legend(loc="upper left")
plots.show(
    "How often each test finds a gap between equal methods, as the folds are dealt more often.",
    "Made-up data, not EEG. The share of a thousand studies that find a significant gap between two equally good detectors.",
)
say(
    f"With five deals, the plain test is fooled in {fooled['Plain test'][50]:.0%} of the studies, and the corrected test in {fooled['Corrected test'][50]:.0%}."
)
study.remark(
    "The correction is an approximation, and here it errs on the side of caution.",
    because=lambda: [fooled["Corrected test"][50] < 0.05],
)

# %% [markdown]
# From now on we use the corrected test alone, as `evaluation.paired_test`.
#
# <details><summary>Small print</summary>
#
# If all the gaps are equal, $s$ is zero. We then set $p = 1$ if they are zero too, and $p = 0$ if not. With
# unequal folds, $r$ is the mean test size over the mean training size.
#
# A split's score weights each error by the size of its class over all splits, so that a test set may lack a
# class. With equal folds, as on the Bonn sets, it is that split's balanced accuracy.
#
# Where segments come in groups, such as patients, `paired_test` also resamples whole groups, and reports
# whichever test has the wider interval. [A later lesson](lessons/new_patients_bootstrap.ipynb) explains how.
#
# </details>
#
# ### Step 4: allow for many tests
#
# Four contestants against two baselines on four problems make a *family* of 32 tests. If each has a 5% chance
# of a fluke, and they are independent, the chance that none has one is $0.95^{32}$, or 19%. Among equal
# methods we would usually "discover" something. This is the problem of *multiple comparisons*.
#
# We would like a 5% chance of *any* fluke in the whole family: its *family-wise error rate*. The blunt way is
# *Bonferroni's*: with $k$ tests, multiply every p-value by $k$ before comparing it with 0.05. Each test then
# has a chance of $0.05/k$, and $k$ such chances add up to 0.05 at most.
#
# *Holm's method* keeps the same promise, and misses fewer real gaps. Once the smallest p-value has passed, we
# take that gap as real. Only $k - 1$ tests can still be flukes, so the next needs only the factor $k - 1$.
#
# 1. Sort the $k$ p-values, smallest first.
# 2. Multiply the first by $k$, the second by $k - 1$, and so on, down to the last by 1.
# 3. Go down the list. If a product is smaller than one before it, raise it to the largest so far. Weaker
#    evidence must not pass where stronger evidence has failed.
# 4. Lower anything above 1 to 1, and give each number back to its own test.
#
# These are the *adjusted p-values*. A gap is significant if its adjusted p-value is below 0.05.
#
# > **Worked example.** Tests A, B, C and D have the p-values 0.03, 0.004, 0.04 and 0.015. Taken alone, each
# > would pass.
# >
# > Sorted, they are B, D, A, C. The products are $4 \times 0.004 = 0.016$, then $3 \times 0.015 = 0.045$,
# > then $2 \times 0.03 = 0.06$, and $1 \times 0.04 = 0.04$. The last is raised to 0.06.
# >
# > So A, B, C and D get 0.06, 0.016, 0.06 and 0.045, and only B and D are significant. Bonferroni would have
# > given D $4 \times 0.015 = 0.06$, and lost it.


# %%
def holm(p_values):
    """Return the adjusted p-values, in the order in which they were given."""
    adjusted = np.zeros(len(p_values))
    largest = 0
    for done, test in enumerate(np.argsort(p_values)):  # the smallest first
        product = (len(p_values) - done) * p_values[test]
        largest = max(largest, product)
        adjusted[test] = min(largest, 1)
    return adjusted


print(holm([0.03, 0.004, 0.04, 0.015]))

# %% [markdown]
# Now the real family. Its members must be named before looking at their p-values: a family of only the
# promising tests would bring the luck straight back.

# %% tags=["remove-cell"]
study.end_extras()

# %%
simple = ["Amplitude threshold", "Band powers"]
contestants = list(entrants)[:-3] or ["Band powers"]  # the last three always run

tests = {}
for key, outcomes in results.items():
    for rival in simple:
        for name in contestants:
            tests[key, rival, name] = evaluation.paired_test(
                outcomes[name], outcomes[rival], balanced=True
            )

raw = [each.p for each in tests.values()]
adjusted = dict(zip(tests, evaluation.holm(raw), strict=True))

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# Multiplying a p-value by 4 is the same as dividing its limit of
# 0.05 by 4. So the sorted p-values face a rising staircase of limits, from $0.05/k$ up to 0.05. They pass
# until the first that is not below its stair. That one fails, and so do all that follow.

# %% tags=["hide-input", "label:holm-staircase"]
confirm(holm(raw), list(adjusted.values()), "Our `holm` agrees with the library's.")
families = {
    "The worked example": [0.03, 0.004, 0.04, 0.015],
    f"Our {len(raw)} tests": raw,
}
pair = plots.panels(1, 2, height=3, width_ratios=[2, 3])
for axes, (title, family) in zip(pair, families.items(), strict=True):
    ordered, ranks = np.sort(family), np.arange(len(family)) + 1
    passes = holm(ordered) < 0.05
    edges = np.arange(len(family) + 1) + 0.5
    axes.stairs(
        0.05 / ranks[::-1], edges, baseline=None, color=plots.INK, label="Holm's limit"
    )
    axes.axhline(0.05, color=plots.GREY, linestyle="--", zorder=0, label="0.05")
    for rows, face, word in [
        (passes, plots.VIOLET, "Significant"),
        (~passes, "white", "Not significant"),
    ]:
        heights = np.maximum(ordered[rows], 1e-4)
        axes.plot(
            ranks[rows], heights, "o", color=plots.VIOLET, mfc=face, ms=6, label=word
        )
    axes.set(title=title, xlabel="Tests, smallest p-value first", ylabel="p-value")
pair[0].set(ylim=(0, 0.056), xticks=range(1, 5), xticklabels=list("BDAC"))
pair[1].set(yscale="log", ylim=(7e-5, 1.4))
pair[1].locator_params(axis="x", integer=True)
axes.figure.legend(
    *axes.get_legend_handles_labels(), loc="outside lower center", ncols=4
)
plots.show(
    "Sorted p-values against a rising staircase of limits.",
    "Holm's staircase. In the worked example C is below its own stair, but A has already failed. The second panel has a logarithmic scale, and draws p-values below 0.0001 at that height.",
)
plain = sum(
    p_value(
        results[key][name].split_scores(True) - results[key][rival].split_scores(True),
        0,
    )
    < 0.05
    for key, rival, name in tests
)
say(
    f"Of the {len(tests)} gaps, the plain test would call {plain} significant. The corrected test leaves {np.sum(np.array(raw) < 0.05)}, "
    f"and after Holm's method there are {np.sum(holm(raw) < 0.05)}."
)
study.remark(
    "This time Holm's method takes nothing away, though two gaps only just survive it. We could not have known that beforehand.",
    because=lambda: [
        (np.array(raw) < 0.05) == (holm(raw) < 0.05),
        np.sum((holm(raw) > 0.04) & (holm(raw) < 0.05)) == 2,
    ],
)

# %% [markdown] tags=["label:exercise-holm-passes"]
# > **Exercise 4: find the bug.** This function is meant to walk the staircase. It takes an array of p-values,
# > which may have ties, and returns an array that says, in the same order, whether each is significant by
# > Holm's method. It passes too many.
# >
# > ```python
# > def holm_passes(p_values):
# >     passes = np.zeros(len(p_values), dtype=bool)
# >     for done, test in enumerate(np.argsort(p_values)):
# >         limit = 0.05 / (len(p_values) - done)
# >         passes[test] = p_values[test] < limit
# >     return passes
# > ```
# >
# > Write a correct `holm_passes(p_values)`.
# >
# > <details><summary>Hint</summary>
# >
# > Try it on the worked example, and watch test C.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def holm_passes(p_values):
    """Return, for each p-value, whether it is significant by Holm's method."""
    passes = np.zeros(len(p_values), dtype=bool)
    for done, test in enumerate(np.argsort(p_values)):
        if p_values[test] >= 0.05 / (len(p_values) - done):
            break  # the bug went on after a failure
        passes[test] = True
    return passes


# %% tags=["check", "hide-input"]
check_cases(
    holm_passes,
    [
        ((np.array([0.03, 0.004, 0.04, 0.015]),), [False, True, False, True]),
        ((np.array([0.02, 0.045, 0.01]),), [True, True, True]),
        (
            (np.array([0.6, 0.2, 0.001, 0.011, 0.04]),),
            [False, False, True, True, False],
        ),
        ((np.array([0.04, 0.03]),), [False, False]),
        ((np.array([0.025, 0.04]),), [False, False]),
        ((np.array([0.02, 0.3, 0.001, 0.02]),), [False, False, True, False]),
    ],
    "once a p-value fails, every larger one fails too.",
)

# %% [markdown]
# <details><summary>Small print</summary>
#
# Holm's method fits in one line. With $p_j$ the $j$-th smallest p-value, the $i$-th smallest is adjusted to
#
# $$
# \tilde p_i = \min\Bigl(1,\ \max_{j \le i}\, (k - j + 1)\, p_j\Bigr).
# $$
#
# </details>
#
# ### Step 5: take a cue away
#
# Two methods can earn the same score for different reasons. One may recognise the rhythm of a seizure, while
# the other only notices that it is large. That matters, because size also depends on the electrode, the
# amplifier and the skull. A detector that leans on it may fail in another hospital.

# %% [markdown] tags=["label:levelling"]
# To see whether a method needs a cue, remove the cue and keep everything else. Such an experiment is an
# *ablation*. We *normalise* the amplitude, or *level* the segments: we stretch or shrink each one until all
# have the same amplitude.
#
# > **Worked example.** The segment (10, 10, −10, −10) has an amplitude of 10. The segment (1, −1, 1, −1) has
# > an amplitude of 1. Level both to 2, and they become (2, 2, −2, −2) and (2, −2, 2, −2). No threshold on
# > amplitude can part them now. But the second still swings twice as fast.

# %% [markdown]
# Each sample $x$ of a segment becomes
#
# $$
# x' = A\, \frac{x - m}{a},
# $$
#
# where $m$ and $a$ are that segment's own mean and amplitude, and $A$ is the median amplitude of the
# problem's segments. Then every detector starts afresh: new features, new training, and the same splits.

# %%
signals = data.signals[problem.rows]
amplitudes = signals.std(axis=1, keepdims=True)
size = np.median(amplitudes)  # A

centred = signals - signals.mean(axis=1, keepdims=True)
levelled = size * centred / amplitudes

without_amplitude = problem.score(entrants, measure(entrants, levelled), n_jobs)

# %% tags=["hide-input", "label:levelled-segments"]
typical = [
    np.flatnonzero(side)[np.argsort(amplitudes[side, 0])[side.sum() // 2]]
    for side in (truth, ~truth)
]


def draw_versions(versions):
    """Draw a typical segment of each class, in a panel for each version."""
    early = data.times < 8 / len(versions)
    step = 1.1 * max(np.ptp(x[typical][:, early]) for x in versions.values())
    row = plots.panels(1, len(versions), height=2.6, sharey=True)
    for axes, (title, version) in zip(row, versions.items(), strict=True):
        for at, colour in enumerate([plots.POSITIVE, plots.REST]):
            trace = version[typical[at], early] / step - at
            axes.plot(data.times[early], trace, color=colour, linewidth=0.7)
        axes.set(title=title, xlabel="Time (s)")
        axes.set_yticks([0, -1], data.labels[problem.rows][typical])


confirm(levelled.std(axis=1) / size, np.ones(len(truth)), "All now have one amplitude.")
draw_versions({"As recorded": centred, "Levelled": levelled})
plots.show(
    "A segment of each class before and after levelling.",
    f"The start of each class's segment of median amplitude, from {data_name}, all on one scale.",
)
study.remark(
    "The seizure has shrunk, and the other segment has grown a little. You can still tell which is the seizure, by its sharp and regular beat. The question is whether the detectors can.",
    because=lambda: [
        amplitudes[typical[0]] > size,
        size / 1.5 < amplitudes[typical[1], 0] < size,
    ],
)

# %% [markdown] tags=["label:predict-who-needs-amplitude"]
# > **Exercise 5: predict who needs amplitude.** Look back at the table of six detectors. One must fall to
# > 50% on levelled segments, and one should hardly notice. Which are they? What is left for the band powers to
# > go by? Write down a guess for each of the other three, and keep it until you see the results.

# %% tags=["answer", "hide-cell"]
say(
    "The amplitude threshold must fall to guessing. The recurrence method scales each segment itself, so it never saw the amplitude. "
    "The band powers lose their common level, but keep the balance between slow and fast rhythms. For the other three, only the experiment can tell."
)

# %% [markdown]
# <details><summary>Small print</summary>
#
# An amplitude is the standard deviation, dividing by the number of samples. The median $A$ includes the
# tested segments, but it is one number for both classes, and uses no label.
#
# </details>
#
# ### Step 6: make the problem harder
#
# The Bonn segments are clean, long and plentiful. A *stress test* takes away one such comfort, a little at a
# time, and watches who fails first.
#
# **Noise.** We add *white noise*, an independent Gaussian random number for every sample, as a poor amplifier
# would. Its strength is given by the *signal-to-noise ratio*, or SNR, in decibels (dB). For a signal of
# amplitude $A$, the noise has the standard deviation

# %% [markdown] tags=["label:snr"]
# $$
# \sigma = A \times 10^{-\text{SNR}/20}.
# $$

# %% [markdown]
# A lower SNR means more noise, and every 20 dB is a factor of ten. An amplifier does not know whether there
# is a seizure, so all segments get the same $\sigma$, with $A$ the median amplitude again. Both training and
# test segments get it.

# %% [markdown] tags=["label:noise-example"]
# > **Worked example.** Let $A = 60$, in the files' own units. At 20 dB the noise has $\sigma = 6$. At 0 dB it
# > has 60, as much as the median segment. At −10 dB it has $60 \times \sqrt{10} = 190$.

# %% [markdown]
# To keep the run short, the stress tests use only the first deal of the folds. They start from the segments
# as recorded.

# %%
one_deal = evaluation.first_round(problem.splits)
rng = np.random.default_rng(seed)
noise = rng.normal(size=signals.shape)  # its standard deviation is 1

by_noise = {}
for snr in sorted(snr_db, reverse=True):
    noisy = signals + size * 10 ** (-snr / 20) * noise
    by_noise[snr] = problem.score(entrants, measure(entrants, noisy), n_jobs, one_deal)

# %% tags=["hide-input"]
draw_versions(
    {"No noise": centred}
    | {
        f"{snr:g} dB": centred + size * 10 ** (-snr / 20) * noise
        for snr in list(by_noise)[-2:]
    }
)
plots.show(
    "A segment of each class under more and more noise.",
    "The same two segments with white noise added, all on one scale. Noise of one strength drowns a small segment first.",
)

# %% [markdown] tags=["label:exercise-noisy-amplitude"]
# > **Exercise 6: amplitude in noise.** Independent signals add their variances, not their amplitudes. Write
# > `noisy_amplitude(amplitude, size, snr)`. It returns the amplitude to expect of a segment after the noise is
# > added. `amplitude` is the segment's own beforehand, `size` is $A$, and `snr` is in decibels; all are single
# > numbers. Try amplitudes of 40 and 300, with $A = 60$ at −10 dB. Should noise trouble a threshold that is
# > trained on noisy segments?
# >
# > <details><summary>Hint</summary>
# >
# > A variance is the square of a standard deviation. Does the larger segment stay the larger?
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def noisy_amplitude(amplitude, size, snr):
    """Return the standard deviation of a segment plus independent noise."""
    # 40 and 300 become 194 and 355. The order is kept, so a threshold still works.
    sigma = size * 10 ** (-snr / 20)
    return np.sqrt(amplitude**2 + sigma**2)


# %% tags=["check", "hide-input"]
check_cases(
    noisy_amplitude,
    [
        ((80, 60, 0), 100),
        ((12, 50, 20), 13),
        ((40, 60, -10), np.sqrt(37600)),
        ((7.0, 2.4, -20), 25),
    ],
    "find sigma from the common size, and add the squares.",
)

# %% [markdown]
# **Short segments.** A detector that needs less signal can ring sooner. We keep only the start of each
# segment: by default its first half, quarter or eighth.

# %%
least = tournament.least_samples(entrants, data.fs)  # no cut is shorter
cuts = tournament.beginnings(signals, length_shares, data.fs, least)

by_length = {}
for seconds, part in cuts.items():
    rows = measure(entrants, part)
    by_length[seconds] = problem.score(entrants, rows, n_jobs, one_deal)

# %% [markdown]
# **Few examples.** Marking seizures takes an expert's time, so a real training set may be tiny. We keep a
# random share of each class in each training set, and leave the test sets whole.


# %%
def thinned(train, share):
    """Return a random share of each class's training rows, and at least three."""
    kept = []
    for side in (False, True):
        own = rng.permutation(train[truth[train] == side])
        kept.extend(own[: max(round(share * len(own)), 3)])
    return np.sort(kept)


by_share = {}
for share in sorted(training_shares, reverse=True):
    smaller = [(thinned(train, share), test) for train, test in one_deal]
    by_share[share] = problem.score(entrants, problem.pick(features), n_jobs, smaller)

# %% [markdown]
# <details><summary>Small print</summary>
#
# A short segment keeps as many samples as the most demanding detector needs, and at least 256 if one is your
# own. A length at which any segment is flat is left out.
#
# At 5%, a training set of 180 other segments and 90 seizures shrinks to nine and four (4.5, rounded to the
# even number).
#
# </details>
#
# ### Step 7: see whose errors overlap

# %% [markdown] tags=["label:committee"]
# Perhaps we need not choose. An *ensemble*, or *committee*, asks several detectors, and rings if more than
# half of them do: a *majority vote*. Whether that helps depends on something that no score shows: whether its
# members fail on the *same* segments.
#
# > **Worked example.** Three detectors each get 10 of 100 segments wrong. If it is the same ten for all, the
# > committee gets those ten wrong too. If no two ever fail on the same segment, each error is outvoted by two
# > to one, and the committee is perfect.

# %% [markdown]
# Between those lies the case of independent errors. If each member errs with the chance $e$, a committee of
# three errs when exactly two do, which can happen in three ways, or when all do:
#
# $$
# e_\text{committee} = 3 e^2 (1 - e) + e^3.
# $$
#
# For $e = 10\%$ that is 2.8%. To see which case real detectors are in, we go back to the segments as
# recorded. Each segment was tested once in each deal. We count it as an error of a method if it was answered
# wrongly in most of them.
#
# If two methods erred independently, each on a tenth of the segments, they would both err on a hundredth. We
# compare the errors that each pair shares with that product.

# %%
wrong = np.array([results[hard][name].error_rates > 0.5 for name in methods])
failures = wrong.sum(axis=0)  # for each segment, how many methods get it wrong

shared = wrong.astype(int) @ wrong.T  # for each two methods, the errors of both
by_luck = np.outer(wrong.mean(axis=1), wrong.mean(axis=1)) * len(truth)

# %% tags=["hide-input", "label:shared-errors"]
missed = np.flatnonzero(failures)
missed = missed[np.lexsort([*~wrong[::-1, missed], -failures[missed]])]
axes = plots.panels(height=1.2 + 0.28 * len(methods))
for side, colour, marker, name in [
    (True, plots.POSITIVE, "^", "Miss"),
    (False, plots.REST, "o", "False alarm"),
]:
    rows, columns = np.nonzero(wrong[:, missed] & (truth[missed] == side))
    axes.plot(columns + 1, rows, marker, color=colour, markersize=4.5, label=name)
axes.set_yticks(range(len(methods)), methods)
axes.set(
    xlabel="Segments with an error, the hardest first", ylim=(len(methods) - 0.5, -0.5)
)
axes.locator_params(axis="x", integer=True)
axes.grid(axis="y", alpha=0.3)
axes.figure.legend(loc="outside upper right", ncols=2)
plots.show(
    "A row for each method, with a mark at each segment that it gets wrong.",
    f"Who fails where, on {code(problem.title)} from {data_name}. Each column is a segment. Another {np.sum(failures == 0)} segments, which every method gets right, are left out.",
)
pairs = np.triu_indices(len(methods), 1)
say(
    f"On average, two methods share {shared[pairs].mean():.1f} errors. If their errors were independent, they would share {by_luck[pairs].mean():.1f}."
)
study.remark(
    "So the errors are far from independent: the first few columns defeat most of the methods, and a vote of them all will fail there too. But most columns "
    "have a single mark, and a vote can mend those. Notice too that the threshold's errors are nearly all false alarms, while the wavelet method's are mostly misses.",
    because=lambda: [
        shared[pairs].mean() > 5 * by_luck[pairs].mean(),
        failures[missed[:4]] > len(methods) / 2,
        np.mean(failures[missed] == 1) > 0.5,
        truth[wrong[methods.index("Amplitude threshold")]].mean() < 0.15,
        truth[wrong[methods.index("Wavelet-HHT")]].mean() > 0.5,
    ],
)

# %% [markdown] tags=["label:exercise-committee"]
# > **Exercise 7: a committee.** Write `committee(alarms)`. It takes an array of 0s and 1s, with a row for each
# > detector and a column for each segment. It returns an array that says, for each segment, whether more than
# > half of the detectors ring. A tie is no alarm.
# >
# > <details><summary>Hint</summary>
# >
# > The mean of a column is the share of the detectors that ring.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def committee(alarms):
    """Return, for each column, whether more than half of the rows raise the alarm."""
    return np.mean(alarms, axis=0) > 0.5


# %% tags=["check", "hide-input"]
check_cases(
    committee,
    [
        ((np.array([[1, 1, 0, 0], [1, 0, 1, 0], [0, 0, 1, 1]]),), [1, 0, 1, 0]),
        ((np.array([[1, 0, 1], [1, 1, 0], [0, 1, 0], [0, 1, 0]]),), [0, 1, 0]),
        ((np.array([[0, 1], [0, 1], [1, 0], [1, 0], [1, 0]]),), [1, 0]),
        ((np.array([[0, 1, 1]]),), [0, 1, 1]),
    ],
    "average down the columns; a tie is not more than half.",
)

# %% [markdown]
# ## Part 2: which method is best?
#
# ### The race
#
# Here is every detector on every problem, from step 1.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["hide-input"]
methods = list(entrants)[:-1]
row = plots.panels(
    1,
    len(results),
    height=1 + 0.4 * len(methods),
    sharey=True,
    sharex=True,
    squeeze=False,
)[0]
for axes, (key, outcomes) in zip(row, results.items(), strict=True):
    plots.intervals(
        axes,
        {name: outcomes[name].balanced_accuracy for name in methods},
        "Balanced accuracy",
    )
    for at, name in enumerate(methods):
        value = 100 * outcomes[name].balanced_accuracy.value
        axes.text(
            value,
            at - 0.17,
            f"{value:.1f}",
            ha="right" if value > 90 else "center",
            fontsize=9,
        )
    axes.set_ylim(len(methods) - 0.5, -0.75)
    axes.axhspan(len(methods) - 2.5, len(methods) - 0.5, color="#F0F0F0", zorder=0)
    axes.set_title(problems[key].title)
plots.show(
    "Balanced accuracy with intervals for the contestants and the two baselines, on each problem.",
    f"Every method on the same splits of {data_name}, with a panel for each problem. A dot is a balanced accuracy, and its line the 95% confidence interval. The two baselines are on the shaded band.",
)
two_class = [outcomes for key, outcomes in results.items() if key != "classes"]
leaders = [percent(outcomes).nlargest(2) for outcomes in two_class]
study.remark(
    "On all three two-class problems the highest score belongs to the amplitude threshold, with AIS-RCA close behind. But most of the intervals overlap the leader's, "
    "and they take no account of the pairing. To know which gaps are real, we need the tests of step 4.",
    because=lambda: [
        [list(each.index) == ["Amplitude threshold", "AIS-RCA"] for each in leaders],
        [np.ptp(each) < 1.5 for each in leaders],
        np.mean(
            [
                each[name].balanced_accuracy.high
                > each["Amplitude threshold"].balanced_accuracy.low
                for each in two_class
                for name in methods[:-1]
            ]
        )
        > 0.5,
    ],
)

# %% tags=["hide-input", "label:gaps-over-baselines"]
real = {key: p < 0.05 for key, p in adjusted.items()}
row = plots.panels(1, 2, height=1.5 + 0.3 * len(contestants), sharey=True)
for axes, rival in zip(row, simple, strict=True):
    cells = [[(key, rival, name) for key in results] for name in contestants]
    values = np.array([[100 * tests[cell].value for cell in line] for line in cells])
    axes.imshow(values, cmap="PuOr", vmin=-40, vmax=40, aspect="auto")
    for (at, column), value in np.ndenumerate(values):
        starred = real[cells[at][column]]
        axes.text(
            column,
            at,
            f"{value:+.1f}{' *' * int(starred)}",
            ha="center",
            va="center",
            color="white" if abs(value) > 24 else "black",
            **(plots.STRONG if starred else {}),
        )
    axes.set_xticks(range(len(results)), [each.title for each in problems.values()])
    axes.set_yticks(range(len(contestants)), contestants)
    axes.set_title(f"Points gained over the {rival.lower()}")
plots.show(
    "Each method's gain in balanced accuracy over the two baselines, starred where it is significant.",
    f"Each contestant's mean gap over each baseline, on {data_name}. A negative number is a loss. A star marks a gap that is significant by the corrected test and Holm's method.",
)
won = [key for key, each in tests.items() if real[key] and each.value > 0]
say(
    f"A contestant is significantly better in {len(won)} of the {len(tests)} comparisons, and significantly worse in {sum(real.values()) - len(won)}. "
    "A cell with no star is undecided, which is not the same as equal."
)
lost = [key for key in tests if real[key] and key not in won]
size_of = pd.Series(data.signals.std(axis=1)).groupby(study.coarse_labels).median()
study.remark(
    "**With two classes, no contestant reliably beats either baseline.** AIS-RCA and the fuzzy method are not shown to be worse, either. The recurrence method loses once, only just, "
    "and the wavelet method every time. In fairness, that one was designed for long scalp recordings, and it listens to one narrow band.\n\n"
    "**With three classes, size is not enough.** Healthy and interictal EEG are about equally large, and three contestants beat the threshold by a wide margin. "
    "So they do see more than size. But so do the five band powers, and only AIS-RCA keeps up with those.",
    because=lambda: [
        [key == "classes" for key, _, _ in won],
        sorted(name for key, _, name in lost if key != "classes")
        == ["Recurrence"] + 6 * ["Wavelet-HHT"],
        adjusted["all", simple[0], "Recurrence"] > 0.04,
        0.8 < size_of["ZO"] / size_of["NF"] < 1.25,
        [(key[1], tests[key].value > 0.15) for key in won] == 3 * [(simple[0], True)],
        percent(results["classes"])[simple].diff().iloc[1] > 15,
        [key[2] for key in lost if key[:2] == ("classes", "Band powers")]
        == contestants[1:],
    ],
)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ### Without amplitude
#
# Now for the levelled segments of step 5. Take out your guesses.

# %% tags=["hide-input", "label:without-amplitude"]
axes = plots.panels(height=1.3 + 0.36 * len(methods))
for outcomes, shift, colour, marker, label in [
    (results[hard], -0.14, plots.GREY, "o", "As recorded"),
    (without_amplitude, 0.14, plots.VIOLET, "s", "Levelled"),
]:
    rates = [outcomes[name].balanced_accuracy for name in methods]
    value, low, high = 100 * np.array([(e.value, e.low, e.high) for e in rates]).T
    places = np.arange(len(methods)) + shift
    axes.hlines(places, low, high, color=colour)
    axes.plot(value, places, marker, color=colour, markersize=6, label=label)
axes.axvline(50, color=plots.GREY, linestyle="--", zorder=0)
axes.set_yticks(range(len(methods)), methods)
axes.set(xlabel="Balanced accuracy (%)", ylim=(len(methods) - 0.5, -0.5))
axes.set_title(problem.title)
axes.grid(axis="x", alpha=0.3)
axes.figure.legend(loc="outside lower center", ncols=2)
plots.show(
    "Each detector's balanced accuracy with and without the amplitude.",
    f"Each detector on {data_name}, before and after every segment is given one amplitude, with 95% confidence intervals. The dashed line is guessing.",
)
changes = {
    name: evaluation.paired_test(without_amplitude[name], results[hard][name], True)
    for name in methods
}
moved = dict(zip(methods, holm([each.p for each in changes.values()]), strict=True))
say(
    f"The changes, in points, are: {'; '.join(f'{named(name)} {100 * each.value:+.1f}' for name, each in changes.items())}. "
    f"As a family of {len(methods)} tests, the significant ones are: {', '.join(named(name) for name in methods if moved[name] < 0.05) or 'none'}."
)
by_shape = percent(without_amplitude)
study.remark(
    "The wavelet method falls to guessing along with the threshold. As we read its paper, it was measuring size by a long road: its second feature includes the power of the strongest moment.\n\n"
    "The other three contestants hold up: they can tell a seizure by its shape alone. But the band powers score as high. "
    "A method that loses little *can do without* amplitude, yet may still use it when it is there.",
    because=lambda: [
        abs(by_shape[["Wavelet-HHT", "Amplitude threshold"]] - 50) < 2,
        by_shape[contestants[:3]] > 90,
        by_shape["Band powers"] >= by_shape[contestants],
    ],
)

# %% [markdown]
# ### Under stress
#
# Here are the three stress tests of step 6. Each rests on one deal of the folds and one draw of the noise or
# the examples, so read the slopes and ignore gaps of a few points.

# %% tags=["hide-input", "label:stress-tests"]
from itertools import cycle, islice

untouched = {name: tournament.first_round(each) for name, each in results[hard].items()}
digits = 1 if signals.shape[1] >= 2 * data.fs else 3
stresses = {
    "SNR (dB)": {"no noise": untouched}
    | {f"{snr:g}": each for snr, each in by_noise.items()},
    "Length (s)": {f"{signals.shape[1] / data.fs:.{digits}f}": untouched}
    | {f"{seconds:.{digits}f}": each for seconds, each in by_length.items()},
    "Training set kept (%)": {"100": untouched}
    | {f"{100 * share:g}": each for share, each in by_share.items()},
}
inks = cycle([plots.ACCENT, plots.VIOLET, plots.TEAL, "#AA3377", "#88BB55"])
styles = [
    *islice(zip(inks, cycle(["o-", "D-", "s-", "v-", "P-", "*-"])), len(methods) - 2),
    (plots.GREY, "^--"),
    (plots.INK, "x:"),
]
row = plots.panels(1, 3, height=3.7, sharey=True)
for axes, title, (label, levels) in zip(
    row, ["Noise", "Short segments", "Few examples"], stresses.items(), strict=True
):
    for name, (colour, style) in zip(methods, styles, strict=True):
        scores = [100 * each[name].balanced_accuracy.value for each in levels.values()]
        axes.plot(list(levels), scores, style, color=colour, label=name)
    axes.set(title=title, xlabel=label)
    axes.grid(axis="y", alpha=0.3)
row[0].set_ylabel("Balanced accuracy (%)")
axes.figure.legend(
    *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3
)
plots.show(
    "Each method's balanced accuracy as noise grows, segments shorten and training sets shrink.",
    f"Three stress tests on {code(problem.title)} from {data_name}. In each panel the problem grows harder towards the right. Solid lines are contestants, and broken ones are the baselines.",
)

# %% tags=["remove-input"]
if study.is_default:
    noisiest, shortest, fewest = (
        percent([*levels.values()][-1]) for levels in stresses.values()
    )
    at_ease = percent(untouched)
    fuzzy_lead = evaluation.paired_test(
        by_noise[-10]["Fuzzy ALM"], by_noise[-10]["Band powers"], balanced=True
    )
    study.remark(
        f"**Noise.** The fuzzy paper expects its methods to bear noise well, and ALM does: it keeps {noisiest['Fuzzy ALM']:.1f}% at −10 dB, where AIS-RCA has {noisiest['AIS-RCA']:.1f}% "
        f"and the wavelet method {noisiest['Wavelet-HHT']:.1f}%. But its lead over the band powers there is undecided: {fuzzy_lead}. The threshold hardly suffers, since a larger segment stays the larger when noise is added. "
        "And this test is kind: equal noise makes a small segment look rougher than a large one, so it turns size into a shape that any method can use.\n\n"
        f"**Short segments** cost little. Three seconds are nearly as good as 23.6, except for the recurrence method, which has fewer repeats to count and falls to {shortest['Recurrence']:.1f}%. "
        "The wavelet method even gains, and we do not know why.\n\n"
        f"**Few examples** part the field. From thirteen training segments the threshold still scores {fewest['Amplitude threshold']:.1f}%, and the band powers {fewest['Band powers']:.1f}%. The best contestant has "
        f"{fewest[contestants].max():.1f}%, and the recurrence method is guessing. One cut can be placed from a handful of examples. A choice among dozens of features cannot, and nor can the covariance matrices of the recurrence method's Bayes rule.",
        because=lambda: [
            (at_ease - noisiest)["Fuzzy ALM"] < 2,
            fuzzy_lead.value > 0 and fuzzy_lead.p >= 0.05,
            (at_ease - noisiest)["Amplitude threshold"] < 4,
            (at_ease - shortest).drop("Recurrence") < 4,
            (at_ease - shortest)["Recurrence"] > 5,
            (at_ease - shortest)["Wavelet-HHT"] < 0,
            [len(train) == 13 for train, _ in smaller],
            fewest[simple] > fewest[contestants].max() + 5,
            abs(fewest["Recurrence"] - 50) < 2,
        ],
    )

# %% [markdown]
# ### Does a committee help?
#
# We let the contestants and the band powers vote, on the answers that they have already given in each split.
# Can they together beat the threshold?

# %%
members = [results[hard][name] for name in methods[:-1]]
by_vote = tournament.by_vote(members)  # more than half must ring
by_size = results[hard]["Amplitude threshold"]

print("committee:", by_vote.balanced_accuracy)
print("threshold:", by_size.balanced_accuracy)
print("gap:", evaluation.paired_test(by_vote, by_size, balanced=True))

# %% tags=["remove-input"]
from itertools import combinations

if study.is_default:
    trios = [
        evaluation.paired_test(
            tournament.by_vote([results[hard][name] for name in trio]), by_size, True
        )
        for trio in combinations(methods, 3)
    ]
    study.remark(
        f"The committee has a higher score than any single detector, but its lead is undecided. Would another do better? Of all {len(trios)} committees of three detectors, the best is "
        f"{100 * max(each.value for each in trios):.1f} points ahead of the threshold. That is the best of many tries, and after Holm's method none of their gaps is significant.",
        because=lambda: [
            100 * by_vote.balanced_accuracy.value > percent(results[hard]),
            evaluation.paired_test(by_vote, by_size, True).p >= 0.05,
            max(each.value for each in trios) > 0,
            holm([each.p for each in trios]) >= 0.05,
        ],
    )

# %% [markdown]
# What stops a committee is the segments that most of its members get wrong.

# %% tags=["hide-input", "label:hardest-segments"]
chosen = data[problem.rows]
worst = np.argsort(-failures, kind="stable")[:4]
column = plots.panels(4, height=4.2, sharex=True)
for axes, at in zip(column, worst, strict=True):
    label = str(chosen.labels[at])
    axes.plot(data.times, signals[at], color=study.colours[label], linewidth=0.6)
    axes.set_title(
        f"{chosen.names[at]} ({study.describe(label)}): {failures[at]} of {len(methods)} fail",
        loc="left",
        pad=2,
    )
axes.set_xlabel("Time (s)")
axes.figure.supylabel(f"EEG ({data.unit})", fontsize=11)
plots.show(
    "The four segments that the most methods misclassify.",
    f"The four segments of {data_name} that the most methods get wrong, each on its own scale. A title gives the true class. Among ties, the first in the data are shown.",
)
if study.is_default:
    likeness = np.corrcoef(signals[worst])
    study.remark(
        "These four all come from the *focus*, where a patient's seizures start. Between seizures it fires large *interictal spikes*. "
        "None of the four is a seizure, but they are big and sharp, so they mislead by size and by shape at once. (One seizure, not shown, defeats as many methods as the last of them.)\n\n"
        f"Now look at when the spikes come. The first two traces keep time with each other, and so do the last two: their correlations are {likeness[0, 1]:.2f} and {likeness[2, 3]:.2f}, where unrelated traces have about 0 and copies have 1. "
        "Each pair is most likely one moment, heard by two electrodes. So Bonn segments are not all independent, and even our corrected test may be too confident.",
        because=lambda: [
            chosen.labels[worst] == "F",
            amplitudes[worst] > 2 * np.median(amplitudes[~truth]),
            np.sum(failures[truth] >= failures[worst[-1]]) == 1,
            min(likeness[0, 1], likeness[2, 3]) > 0.8,
        ],
    )

# %% [markdown]
# ### The lesson: ask whether anyone could have won
#
# When no method beats a baseline, there are two explanations. The methods may be no better. Or the problem
# may be so easy that nothing could show itself better, like an exam on which the whole class gets full marks.
# That is a *ceiling effect*.
#
# To tell which, enter an imaginary detector that is never wrong, and test it like the others.

# %%
flawless = {}
for key, outcomes in results.items():
    to_beat = outcomes["Amplitude threshold"]
    perfect = tournament.flawless(to_beat)  # the true labels, as its answers
    flawless[key] = evaluation.paired_test(perfect, to_beat, balanced=True)

# %% tags=["remove-input", "label:room-to-win"]
ceiling = {key: holm([each.p, *raw])[0] for key, each in flawless.items()}

table(
    pd.DataFrame(
        {
            "Its lead (points)": [100 * each.value for each in flawless.values()],
            "p-value": [p_text(each.p) for each in flawless.values()],
            "Adjusted": [p_text(p) for p in ceiling.values()],
        },
        [each.title for each in problems.values()],
    ),
    "{:+.1f}",
)
say(
    f"The table sets the flawless detector against the amplitude threshold. The last column adds that one test to our family of {len(raw)}."
)
study.remark(
    "On Z-S there is nothing to win. On the next two problems perfection is worth two or three points. That would pass as a single test, but not among all of ours, though on NF-S it comes close. Only with three classes is there "
    "real room, and there the better methods used it, though the band powers used it best.\n\n"
    "So the lack of a winner says as much about the benchmark as about the papers. (The large losses stand: there was plenty of room to lose.) Their ideas may be good, but a high score on Bonn's two-class problems is weak evidence for them. "
    "Before you build a method, run the baseline, and see how much room it leaves.",
    because=lambda: [
        np.isclose(flawless["pair"].value, 0),
        [0.015 < flawless[key].value < 0.035 for key in ("all", "hard")],
        [flawless[key].p < 0.05 <= ceiling[key] for key in ("all", "hard")],
        ceiling["classes"] < 0.05 < ceiling["hard"] < 0.1,
        percent(results["classes"]).idxmax() == "Band powers",
    ],
)

# %% [markdown]
# ### What to use

# %% tags=["remove-input"]
study.remark(
    "On data like these, start with the **band powers**. No contestant reliably beat them on any problem, they do without amplitude, and they need few examples. Keep the **amplitude threshold** beside them, as the score to beat.\n\n"
    "Of the four papers' methods, **AIS-RCA** has the highest score on every problem, though we did not test the four against each other. **Fuzzy ALM** kept its score in the heaviest noise, as the baselines nearly did. The **recurrence method** does not care how much an amplifier magnifies. "
    "It suffered most from short segments and few examples, although its paper recommends it for short data; our test of that is a single deal. The **wavelet method** showed nothing here beyond size.",
    because=lambda: [
        [rival != "Band powers" for _, rival, _ in won],
        min(by_shape["Band powers"], fewest["Band powers"]) > 90,
        [percent(each)[contestants].idxmax() == "AIS-RCA" for each in results.values()],
        (at_ease - noisiest)[["Fuzzy ALM", *simple]] < [2, 4, 4],
        abs(changes["Recurrence"].value) < 0.001,
        [(at_ease - each).idxmax() == "Recurrence" for each in (shortest, fewest)],
        by_shape["Wavelet-HHT"] < 52,
    ],
)

# %% [markdown]
# Any ranking here is of our versions of the methods. Each paper leaves choices open, and its chapter shows
# how far another reading would move the score. Here is the result as you might tell it to a friend.

# %% tags=["remove-input", "finding"]
as_published = "detectors" not in study.changed
about_seizures = study.positive == ("S" if data.source == "bonn" else "seizure")
size_score = results[hard]["Amplitude threshold"].balanced_accuracy.value
ahead = sum(key[:2] == (hard, "Amplitude threshold") for key in won)
counted = {0: "none", 1: "one", 2: "two", 3: "three", 4: "four"}.get(ahead, ahead)
premise = (
    "The EEG, a trace of the brain's electricity, tends to swell in a seizure."
    if about_seizures and np.median(amplitudes[truth]) > np.median(amplitudes[~truth])
    else "An EEG detector can be very simple."
)
where = "the widely used Bonn recordings" if data.source == "bonn" else data_name
say(
    f"{premise} On {where}, a rule that measures only size scores {size_score:.0%}, where guessing earns half. "
    f"Of {'the four methods that we rebuilt' if as_published else 'its rivals'}, {counted} {'are' if ahead > 1 else 'is'} reliably better there."
)

# %% [markdown] tags=["label:exercise-shuffle-samples"]
# ## Summary
#
# - Scores can be compared only on the same segments, splits and measure, and beside simple baselines.
# - Subtract two methods' scores split by split, so that the difficulty which they share cancels.
# - Dealing the folds again brings no new segments. The corrected t-test puts a floor under the standard
#   error.
# - Among many tests some pass by luck. Holm's method multiplies the sorted p-values by $k$, $k - 1$ and so
#   on, and never lets them fall.
# - To learn what a method needs, take a cue away or make the problem harder. A committee helps only where its
#   members' errors differ.
# - An undecided gap is not a tie. Check that the problem left room to win.
#
# > **Exercise 8: take the other cue away.** Levelling removed size and kept shape. Now do the opposite. Put
# > each segment's samples in a random order, which keeps its amplitude exactly and destroys every rhythm. Plot
# > a seizure before and after. Then score the two baselines on `problem` in four versions: as recorded,
# > levelled, shuffled, and both. Predict the eight scores first. What do the band powers go by?
# >
# > <details><summary>Hint</summary>
# >
# > `rng.permuted(signals, axis=1)` shuffles each row by itself. Make a dictionary `two` with the two rules
# > from `entrants`, and call `problem.score(two, measure(two, version))`. That gives an outcome for each rule,
# > whose score is `.balanced_accuracy.value`.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
import pandas as pd

shuffler = np.random.default_rng(seed)
versions = {"As recorded": centred, "Shuffled": shuffler.permuted(centred, axis=1)}
draw_versions(versions)
plots.show(
    "A segment of each class before and after its samples are shuffled.",
    "Shuffling turns each segment into white noise of the same amplitude.",
)

two = {name: entrants[name] for name in simple}
versions = {
    "As recorded": signals,
    "Levelled": levelled,
    "Shuffled": shuffler.permuted(signals, axis=1),
    "Both": shuffler.permuted(levelled, axis=1),
}
rows = {}
for title, version in versions.items():
    scored = problem.score(two, measure(two, version))
    rows[title] = {name: scored[name].balanced_accuracy.value for name in two}
table(pd.DataFrame(rows).T, "{:.1%}")
study.remark(
    "The band powers do well on size alone, and on shape alone. Only when both are gone do they fall to about guessing. These seizures give themselves away twice over, "
    "which is why removing one cue cannot show that a method ignores it.",
    because=lambda: [
        [rows[title]["Band powers"] > 0.9 for title in ("Shuffled", "Levelled")],
        abs(rows["Both"]["Band powers"] - 0.5) < 0.05,
    ],
)

# %% [markdown]
# One comfort was never taken away. The Bonn files do not say whose segment is whose, so no test on them is
# *patient-independent*: a detector may have met the patient on whom it is tested. The next chapter asks
# [whether it works on a new patient](new_patients.ipynb).
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Say that with ten folds the mean gap is 1 point, and $s$ is 3 points. Both stay so as you
# > deal again. How many deals make the gap significant by the corrected test?
# >
# > <details><summary>About four</summary>
# >
# > **No.** That would satisfy the plain test, which takes every split as fresh evidence.
# >
# > </details>
# >
# > <details><summary>About a hundred</summary>
# >
# > **No.** That shrinks $1/J$ to almost nothing, but $r$ stays at 1/9.
# >
# > </details>
# >
# > <details><summary>No number will</summary>
# >
# > **Yes.** The standard error never falls below 1 point, so $t$ never passes 1.
# >
# > </details>
#
# > **Question 2.** Say that a family of five tests has the p-values 0.002, 0.012, 0.03, 0.2 and 0.6. How many
# > are significant by Holm's method?
# >
# > <details><summary>One</summary>
# >
# > **No.** That is Bonferroni's answer, which multiplies them all by 5. Holm multiplies the second by only 4.
# >
# > </details>
# >
# > <details><summary>Two</summary>
# >
# > **Yes.** The first three products are 0.01, 0.048 and 0.09, so the third fails.
# >
# > </details>
# >
# > <details><summary>Three</summary>
# >
# > **No.** Three are below 0.05 as they stand, but that makes no allowance for trying five.
# >
# > </details>
#
# > **Question 3.** Say that a baseline gets 99 of 100 test cases right, and your method gets them all. The
# > gap is undecided. What next?
# >
# > <details><summary>Find a harder or larger test</summary>
# >
# > **Yes.** This is a ceiling effect. On this test no method could show itself better.
# >
# > </details>
# >
# > <details><summary>Report that the two are equally good</summary>
# >
# > **No.** Undecided is not equal. Even a detector that is surely better gets that verdict here.
# >
# > </details>
# >
# > <details><summary>Repeat the splits until it is decided</summary>
# >
# > **No.** The same 100 cases come back each time, and the two differ on just one.
# >
# > </details>
#
# ## Further reading
#
# - [Statistical comparison of models using grid search](https://scikit-learn.org/stable/auto_examples/model_selection/plot_grid_search_stats.html),
#   from scikit-learn, codes the corrected test and shows it withdrawing a difference that the plain test had
#   found.
# - The manual of R's mutoss package has a page on
#   [Holm's procedure](https://search.r-project.org/CRAN/refmans/mutoss/html/holm.html) of 1979. It notes that
#   the promise holds however the tests depend on each other, as ours do.
# - [What is a surrogate?](https://github.com/JuliaDynamics/TimeseriesSurrogates.jl/blob/14fb31458727ca7cef1702b3cb44b02ea95c70b8/docs/src/man/whatisasurrogate.md),
#   from TimeseriesSurrogates.jl, lists ways to destroy one property of a signal and keep the others, as we
#   did with amplitude.
# - [Surrogate time series](https://ar5iv.labs.arxiv.org/html/chao-dyn/9909037), by Schreiber and Schmitz, is
#   a harder review of how to ask whether the data call for an elaborate method at all.

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ## Appendix: the tables
#
# Every score, with its 95% interval. With more than two classes, sensitivity and specificity are for the
# positive class against all the others.


# %% tags=["remove-input"]
def rates_of(outcome):
    two_sided = outcome.labels.dtype == bool
    binary = outcome if two_sided else outcome.one_against_rest(study.positive)
    return {
        "Balanced accuracy": outcome.balanced_accuracy,
        "Sensitivity": binary.sensitivity,
        "Specificity": binary.specificity,
    }


listed = {problems[key].title: outcomes for key, outcomes in results.items()}
if extras:
    listed[f"{problem.title}, levelled"] = without_amplitude
for title, outcomes in listed.items():
    say(f"**On** {code(title)}:")
    table(pd.DataFrame({name: rates_of(each) for name, each in outcomes.items()}).T)

# %% [markdown]
# The family of tests. A gap is in points of balanced accuracy, and its 95% interval is not adjusted.

# %% tags=["remove-input"]
for rival in simple:
    say(f"**Against the {rival.lower()}:**")
    rows = {
        f"{problems[key].title}: {name}": {
            "Gap": str(each).replace(" points", ""),
            "Adjusted p": p_text(adjusted[key, rival, name]),
        }
        for (key, against, name), each in tests.items()
        if against == rival
    }
    table(pd.DataFrame(rows).T)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# Balanced accuracy in the stress tests:

# %% tags=["remove-input"]
for label, levels in stresses.items():
    rows = {
        level: {name: each[name].balanced_accuracy.value for name in methods}
        for level, each in levels.items()
    }
    table(pd.DataFrame(rows).rename_axis(columns=label), "{:.1%}")

# %% [markdown]
# ## Appendix: our choices
#
# - **The papers' methods** run with their chapters' defaults, and nothing was tuned for this chapter. The
#   recurrence paper tries many distances and thresholds. We take the minimum distance, which its abstract
#   singles out, at the threshold of its Fig. 4. Of the fuzzy paper's two systems we take ALM, which it prefers
#   (section 5).
# - **The score.** The papers report plain accuracy, and no detector here is trained to favour the rarer
#   class. So a balanced accuracy can be a few points below the accuracy in the method's own chapter.
# - **What came after the scores.** We chose the pair for steps 2 and 3, the committees and the flawless
#   detector when we knew the main results.
# - **Gaps** are computed before rounding, so one may differ in its last digit from the two scores as printed.
#
# ## Appendix: your own recordings and methods
#
# The parameter `detectors` chooses the contestants, and [a method of your own](../book/detectors.md) can be
# one. The two baselines and the majority class always run.
#
# ```text
# eegrep run comparison -o mine \
#   -p dataset my-recordings \
#   -p fs 256
# ```
#
# With `extras = False` there is only the positive class against all the rest.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
study.note(*comparison.length_notes(entrants, data.signals.shape[1]))
if extras and round(min(length_shares) * signals.shape[1]) < least:
    study.note(
        f"The test of short segments cuts none below {least} samples, so that every detector can run"
    )
study.headline(results["all"]["Band powers"], results["all"])
recorded = results | ({"no_amplitude": without_amplitude} if extras else {})
for key, outcomes in recorded.items():
    for name in methods:
        metric = f"{key}_{comparison.key_of(name)}_balanced_accuracy"
        study.measure(metric, outcomes[name].balanced_accuracy)


def best(outcomes):
    name = max(contestants, key=lambda n: round(outcomes[n].balanced_accuracy.value, 9))
    return f"{outcomes[name].balanced_accuracy.value:.1%} ({named(name)})"


field = "contestants" if "detectors" in study.changed else "four published methods"
task = (
    "Asked to tell seizures from the same patients' other EEG"
    if hard == "hard" and data.source == "bonn" and study.positive == "S"
    else f"On the problem {code(problems[hard].title)}"
)
wins = sum(key[:2] == (hard, "Amplitude threshold") for key in won)
summary = (
    f"{task}, one threshold on the signal's size scores {results[hard]['Amplitude threshold'].balanced_accuracy.value:.1%}, where guessing scores 50%. "
    f"The best of the {field} scores {best(results[hard])}, and {wins or 'none'} of them {'are' if wins > 1 else 'is'} reliably better than the threshold."
)
if extras:
    summary += (
        f" With size taken away the best of them scores {best(without_amplitude)}, and a simple rule on the strength of five rhythms "
        f"{without_amplitude['Band powers'].balanced_accuracy.value:.1%}."
    )
study.finish(summary)
