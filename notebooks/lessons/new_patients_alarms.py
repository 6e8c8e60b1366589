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
# # Counting alarms
#
# A detector watches an hour with three seizures. Move its threshold. Can you catch all three, and never call
# the nurse for nothing?

# %% tags=["hide-input", "label:hour-explorer"]
import numpy as np

from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say
from eegrep.evaluation.alarms import Run

plots.use_style()
clock = 10 * np.arange(360)
in_seizure = np.zeros(360, dtype=bool)
hour = np.random.default_rng(0).normal(-2, 0.7, 360)
for first, count, height in [(60, 9, 5.5), (170, 6, 3.5), (290, 4, 1.6)]:
    in_seizure[first : first + count] = True
    hour[first : first + count] += height * np.linspace(0.4, 1, count)
hour[[115, 116, 117, 235, 236]] += [3, 3, 3, 4, 4]  # chewing, and a tug on a wire
watched = Run(np.arange(360), clock, 10, in_seizure, "A")


def draw_hour(threshold):
    axes, rings = plots.panels(height=3), hour > threshold
    for start, end in watched.seizures:
        axes.axvspan(start / 60, end / 60, color=plots.POSITIVE, alpha=0.3, linewidth=0)
    axes.plot((clock + 5) / 60, hour, color=plots.GREY, linewidth=0.8)
    axes.plot((clock[rings] + 5) / 60, hour[rings], "o", color=plots.INK, markersize=3)
    axes.axhline(threshold, color=plots.VIOLET)
    counted = watched.szcore(rings)
    axes.set(xlabel="Time (minutes)", ylabel="Output", xlim=(0, 60), ylim=(-4.5, 4.5))
    axes.set_title(f"Seizures found: {counted.tp} of 3. False alarms: {counted.fp}")


plots.explorer(
    "Threshold",
    [-1, -0.5, 0, 0.5, 1, 2, 3],
    draw_hour,
    "A detector's output over an hour with three shaded seizures, and a threshold.",
    start=2,
    caption="A made-up detector's output for each ten seconds of an hour. The seizures are shaded. It rings wherever its output is above the line.",
)

# %% [markdown]
# You cannot: the faintest seizure is lower than two disturbances. In half an hour you will have counted such
# alarms as a ward would, and will know how many seizures a detector finds by luck.
#
# ## From epochs to events
#
# So far we have scored *epochs*, short pieces of EEG. A nurse does not count those. A seizure that rings in
# one epoch of six has been found, although its sensitivity is 17%. A bell that goes on for a minute disturbs
# the nurse only once. What matters on a ward is three other numbers: how many seizures are found, how late,
# and how often the bell rings for nothing.
#
# This is *event-based scoring*, and it takes rules. We start from those of SzCORE, a framework that Dan and
# colleagues proposed so that all seizure detectors could be scored alike.
#
# 1. Two alarms are joined into one if less than 90 seconds pass from the end of the first to the start of the
#    second.
# 2. A seizure's start and end are not exact, so it is given a *tolerance* of 30 seconds before and 60 seconds
#    after.
# 3. A seizure is found if an alarm overlaps it or its tolerance. An alarm that overlaps none is false.

# %% [markdown] tags=["label:exercise-count-alarms"]
# > **Exercise 1: join the rings.** Write `count_alarms(starts, seconds)`. The array `starts` has the start of
# > each epoch that rings, in seconds and in order; it may be empty. Each epoch lasts `seconds`. Two rings
# > belong to one alarm if less than 90 s pass from the end of one to the start of the next. Return the number
# > of alarms.
# >
# > <details><summary>Hint</summary>
# >
# > The first ring begins an alarm. After that, only a long silence begins another.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def count_alarms(starts, seconds):
    """Return the number of alarms, given the start of each epoch that rings."""
    if len(starts) == 0:
        return 0
    silences = starts[1:] - (starts[:-1] + seconds)
    return 1 + np.sum(silences >= 90)


# %% tags=["check", "hide-input"]
check_cases(
    count_alarms,
    [
        ((np.array([10, 20, 60, 300]), 10), 2),
        ((np.array([0, 90, 180, 270]), 10), 1),
        ((np.array([0, 100, 110, 400]), 10), 3),
        ((np.array([0, 100]), 20), 1),
        ((np.array([40]), 5), 1),
        ((np.array([]), 10), 0),
    ],
    "measure each silence from the end of a ring. One of exactly 90 s begins a new alarm.",
)

# %% [markdown]
# ## Short clips need stricter rules
#
# Those rules were made for recordings of hours. The book has only *clips*, cut from them, with about a minute
# before the *onset*, the moment at which a seizure starts. So rule 1 joins nearly every false alarm to the true
# alarm that follows, and forgives it. A detector that always rings would be perfect. We therefore judge two
# parts of a clip separately.
#
# - A seizure is **found** if one of its own epochs rings. Its **delay**, or *latency*, runs from the onset to
#   the *end* of the first such epoch, since a detector must hear an epoch out before it can answer.
# - **False alarms** are counted, by rule 1, in the *clear* epochs alone: those that lie wholly outside every
#   seizure and its tolerance. We divide by the clear time to get a rate.
#
# > **Worked example.** A clip has 16 epochs of 10 s, and a seizure from 120 s to its end. The epochs that
# > start at 10, 20, 60, 100, 140 and 150 s ring.
# >
# > The seizure is found. Its first ringing epoch ends at 150 s, so the delay is 30 s. The clear time ends at
# > 90 s, so the ring at 100 s counts neither way. The rings from 10 to 30 s and from 60 to 70 s are only 30 s
# > apart, and make one false alarm. One in 90 s is 40 an hour.
#
# Ringing without a pause would also make just one. So read a count of false alarms beside the specificity.

# %%
import numpy as np

toy_starts = np.arange(0, 160, 10)
toy_rings = np.isin(toy_starts, [10, 20, 60, 100, 140, 150])
toy_truth = toy_starts >= 120
toy_clear = toy_starts + 10 <= 120 - 30

toy_false = count_alarms(toy_starts[toy_rings & toy_clear], seconds=10)
toy_delay = toy_starts[toy_rings & toy_truth][0] + 10 - 120
print(f"{toy_false} false alarm, and a delay of {toy_delay} s")

# %% tags=["hide-input", "label:alarm-example"]
axes = plots.panels(height=2.1)
for start, end, colour, words in [
    (0, 90, plots.REST, "Clear"),
    (90, 120, plots.GREY, "Tolerance"),
    (120, 160, plots.POSITIVE, "Seizure"),
]:
    axes.axvspan(start, end, color=colour, alpha=0.16, linewidth=0)
    axes.text((start + end) / 2, 1.5, words, ha="center", fontsize=10)
axes.bar(
    toy_starts + 5,
    0.5,
    9,
    0.75,
    color=np.where(toy_rings, plots.INK, "white"),
    edgecolor=plots.GREY,
    linewidth=0.6,
)
for start, end, words in [(10, 70, "One false alarm"), (120, 150, "Delay")]:
    axes.annotate(
        "",
        (start, 0.52),
        (end, 0.52),
        arrowprops={
            "arrowstyle": "|-|,widthA=0.3,widthB=0.3",
            "shrinkA": 0,
            "shrinkB": 0,
        },
    )
    axes.text((start + end) / 2, 0.15, words, ha="center", fontsize=10)
axes.set(
    xlim=(0, 160),
    ylim=(0, 1.85),
    yticks=[],
    xlabel="Time (s)",
    xticks=range(0, 161, 30),
)
axes.spines["left"].set_visible(False)
plots.show(
    "Sixteen epochs across the clear time, the tolerance and a seizure, with a false alarm and the delay marked.",
    "The worked example. Each box is an epoch, and the filled ones ring.",
)

toy_run = Run(np.arange(16), toy_starts, 10, toy_truth, "A")
confirm(
    [
        toy_run.false_alarms(toy_rings),
        *toy_run.delays(toy_rings),
        toy_run.szcore(toy_rings).fp,
    ],
    [toy_false, toy_delay, 0],
    "The library agrees. SzCORE's own program, `timescoring`, joins all six rings into one true alarm, and finds no false one.",
)

# %% [markdown] tags=["label:predict-luck"]
# <details><summary>Small print</summary>
#
# SzCORE cuts an alarm that lasts over five minutes into pieces of five minutes, and such a seizure too.
# The rules apply to a *run*: epochs of one record that follow each other. A gap shorter than an epoch does not
# end a run, and alarms in different runs are never joined. A seizure with nothing recorded before it is found
# or missed like any other, but has no delay.
#
# Each person counts once: we average the people's shares of seizures found, and their rates of false alarms.
# For the delay we take the median over all the seizures that are found. A rate of alarms is far from
# bell-shaped, so the intervals for events are simply the middle 95% of the bootstrap's draws.
#
# </details>
#
# ## What luck would find
#
# "It finds 96% of the seizures" sounds like a fine detector. But one ring is enough, and a long seizure offers
# many chances.
#
# > **Exercise 2: predict, then run.** A detector ignores the EEG, and rings in each epoch with a chance of one
# > in five. What share of one-minute seizures, of six epochs each, will it find? Guess, and then simulate
# > 10,000 of them with `np.random.default_rng(0).random((10000, 6)) < 0.2`.

# %% tags=["answer", "hide-cell"]
by_luck = np.random.default_rng(0).random((10000, 6)) < 0.2
say(
    f"It finds {by_luck.any(axis=1).mean():.0%} of them, without hearing any. To miss a seizure it must keep quiet six times running."
)

# %% [markdown]
# If a detector rings at random with chance $p$ in each epoch, a seizure of $n$ epochs escapes only by $n$
# silences in a row. So it is found with chance
#
# $$
# 1 - (1 - p)^n.
# $$
#
# This is the baseline for events. Take $p$ to be the share of clear epochs in which your own detector rings,
# and put the result beside its share of seizures found. It is a demanding baseline: as many rings in bursts,
# which is how real errors come, would find fewer.

# %% tags=["hide-input", "label:found-by-luck"]
axes, shares = plots.panels(height=2.7), np.linspace(0, 0.5, 101)
for count, dashes in [(18, "-"), (6, "--"), (2, ":")]:
    found = 1 - (1 - shares) ** count
    axes.plot(100 * shares, 100 * found, dashes, label=f"Seizures of {10 * count} s")
axes.set(xlabel="Epochs that ring at random (%)", ylabel="Seizures found (%)")
axes.set(xlim=(0, 50), ylim=(0, 103))
axes.legend(loc="lower right")
plots.show(
    "Three curves of seizures found by random rings, rising fastest for the longest seizures.",
    "What a detector finds by ringing at random in epochs of ten seconds. The longer the seizures, the less it means to find them.",
)

# %% [markdown]
# ## One number for a day
#
# SzCORE sums a detector up in the *event F1*:

# %% [markdown] tags=["label:event-f1"]
# $$
# F_1 = \frac{2\,\mathrm{TP}}{2\,\mathrm{TP} + \mathrm{FP} + \mathrm{FN}},
# $$
#
# where TP counts the seizures found, FN those missed, and FP the false alarms. It is 100% only if there is no
# error of either kind. Quiet hours earn nothing, so it cannot be flattered by them as accuracy can. SzCORE
# works it out for each person, and takes the mean.

# %% [markdown] tags=["label:exercise-daily-f1"]
# > **Exercise 3: a day on the ward.** Write `daily_f1(seizures, share_found, false_an_hour)`. In a day of 24
# > hours a patient has `seizures` seizures, at least one. The detector finds the fraction `share_found` of
# > them, and raises `false_an_hour` false alarms an hour. Return the event F1 as a fraction. What does a
# > detector score that finds both of two daily seizures, with one false alarm an hour?
# >
# > <details><summary>Hint</summary>
# >
# > Work out TP, FN and FP for the whole day. They need not be whole numbers.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def daily_f1(seizures, share_found, false_an_hour):
    """Return the event F1 over 24 hours."""
    found = seizures * share_found
    missed = seizures - found
    return 2 * found / (2 * found + 24 * false_an_hour + missed)


# %% tags=["check", "hide-input"]
check_cases(
    daily_f1,
    [
        ((2, 1.0, 1.0), 1 / 7),
        ((8, 0.75, 0.25), 0.6),
        ((5, 0.2, 0.0), 1 / 3),
        ((3, 0.0, 0.5), 0),
        ((3, 0.5, 0.125), 0.4),
    ],
    "count a whole day's false alarms, and do not forget the missed seizures.",
)

# %% tags=["answer", "hide-cell"]
say(
    f"That detector has 2 true alarms a day and 24 false ones. Its F1 is 4/28, or {4 / 28:.0%}, although it misses nothing."
)

# %% [markdown] tags=["label:exercise-confirmed"]
# Seizures are rare, so even a few false alarms an hour drown the true ones. Raising the threshold is one
# remedy. Patience is another.
#
# > **Exercise 4: wait before you ring.** A simple way to cut false alarms is to ring only after several
# > epochs in a row pass the threshold. Write `confirmed(alarms, needed)`. `alarms` has a 1 for each epoch that
# > passes and otherwise a 0, and `needed` is a whole number of at least 1. Return an array that says, for each epoch, whether it and the
# > `needed - 1` epochs before it are all 1. Nothing comes before the first epoch, so the first `needed - 1`
# > answers are False, however short the array. What does the rule cost in delay?
# >
# > <details><summary>Hint</summary>
# >
# > Walk along the array, counting the 1s since the last 0.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def confirmed(alarms, needed):
    """Return, for each epoch, whether it ends a streak of at least `needed` alarms."""
    answers, streak = [], 0
    for alarm in alarms:
        streak = streak + 1 if alarm else 0
        answers.append(streak >= needed)
    return np.array(answers)


# %% tags=["check", "hide-input"]
check_cases(
    confirmed,
    [
        ((np.array([1, 0, 1, 1, 1, 0]), 2), [0, 0, 0, 1, 1, 0]),
        ((np.array([1, 1, 1, 1, 0, 1, 1]), 3), [0, 0, 1, 1, 0, 0, 0]),
        ((np.array([0, 1, 0]), 1), [0, 1, 0]),
        ((np.array([0, 1, 1, 0, 1, 1, 1, 1, 1]), 4), [0, 0, 0, 0, 0, 0, 0, 1, 1]),
        ((np.array([1, 1]), 3), [0, 0]),
    ],
    "look only backwards, and do not wrap round to the end of the array.",
)

# %% tags=["answer", "hide-cell"]
say(
    "If the streak begins inside the seizure, the alarm comes at least `needed - 1` epochs later than before. "
    "A seizure with no streak that long is lost altogether."
)

# %% [markdown]
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Say that a detector has 99% specificity on epochs of ten seconds. Its mistakes come
# > singly, minutes apart. How many false alarms does it raise in a day with no seizure?
# >
# > <details><summary>About 1</summary>
# >
# > **No.** The 1% is a share of the epochs, and a day has 8,640 of them.
# >
# > </details>
# >
# > <details><summary>About 4</summary>
# >
# > **No.** That is the number in an hour, which has 360 epochs.
# >
# > </details>
# >
# > <details><summary>About 90</summary>
# >
# > **Yes.** One in a hundred of 8,640 epochs is 86. They lie too far apart to be joined.
# >
# > </details>
#
# > **Question 2.** You lower the threshold until every epoch of a quiet hour rings. What happens to the count
# > of false alarms?
# >
# > <details><summary>It climbs to 360, one for each epoch</summary>
# >
# > **No.** Rings that come close together are joined into one alarm.
# >
# > </details>
# >
# > <details><summary>It climbs, and then falls again</summary>
# >
# > **Yes.** In the end all the rings join into one alarm. (SzCORE cuts it every five minutes, which makes
# > twelve.) So look also at how long the bell rings.
# >
# > </details>
# >
# > <details><summary>It falls to zero</summary>
# >
# > **No.** With no seizure in the hour, even one endless alarm is false.
# >
# > </details>
#
# > **Question 3.** A detector finds 90% of some three-minute seizures, and rings in one clear epoch of every
# > eight. Is it any good?
# >
# > <details><summary>Yes, it misses only one in ten</summary>
# >
# > **No.** Each seizure gives it 18 epochs, and so 18 chances.
# >
# > </details>
# >
# > <details><summary>These numbers do not show it</summary>
# >
# > **Yes.** Ringing at random in one epoch of eight would find 91% of them.
# >
# > </details>
# >
# > <details><summary>Yes, if its delay is under three minutes</summary>
# >
# > **No.** Any ring inside such a seizure has a delay of three minutes or less.
# >
# > </details>
#
# **The field's terms:** event-based and sample-based scoring, any-overlap rule, detection latency, false alarm
# rate, event F1, chance level.
#
# **In the chapter,** this is [At the bedside](../new_patients.ipynb#at-the-bedside), where real seizures are
# counted beside chance.
