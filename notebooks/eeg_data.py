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
# # EEG, seizures and fair scores
#
# A trained eye can see where a seizure begins in a recording. Could a program see it too? And if someone told
# you that theirs was right 97% of the time, should you be impressed?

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

# %% tags=["hide-input"]
from eegrep.book import live, onset, plots, sketches
from eegrep.book.output import check_cases, code, confirm, say, table
from eegrep.book.study import begin

study = begin("eeg_data", globals(), quiet=True)

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "seizure", "label:seizure-onset"]
seizure = onset.load(study)
axes = plots.panels(height=2.7)
seizure.draw(axes)
axes.set_title("Before", loc="left", color=plots.REST)
axes.set_title(
    "During the seizure" if seizure.is_recorded else "Positive",
    loc="right",
    color=plots.POSITIVE,
)
axes.set_xlabel(
    "Seconds from the start of the seizure" if seizure.is_recorded else "Time (s)"
)
if seizure.is_recorded:
    axes.set_ylabel("Millionths of a volt")
plots.card(
    axes,
    "What does a seizure look like?",
    "Meet the recordings, build the simplest detector, and learn to score it fairly.",
)
plots.show(
    "One trace of brain activity, in one colour before time zero and in another after it.",
    f"The electrical activity of the brain: {seizure.about}."
    + " Zero is where its start was marked." * seizure.is_recorded,
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# A seizure detector is a program that looks at some seconds of brain signal and answers yes or no. Hospitals
# want one because a patient may be recorded for days in order to catch a few minutes of seizure, and somebody
# has to find those minutes.
#
# This book rebuilds four published detectors. To judge them we need to know what the signal is, what a score
# means, and how a score can mislead. We will learn all three by building the simplest detector there is.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% [markdown]
# > **In this chapter** you will learn what an EEG measures, how to read a confusion matrix, how to test a
# > detector on data that it has not seen, and how to tell a real improvement from luck or a leak.
# >
# > **You need** Python with NumPy, and the mean and standard deviation. No medicine. **It takes** about an
# > hour with the exercises, and seconds to run.

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ## What an EEG is
#
# A nerve cell that receives a message lets a tiny current through its wall. One cell's current is far too
# weak to measure from outside. But when many thousands of neighbouring cells do the same thing at the same
# moment, their currents add up to a voltage that a metal disc on the skin, an *electrode*, can pick up.
#
# An *electroencephalogram*, or EEG, is that voltage written down over time. On the scalp it is some tens of
# microvolts (µV, millionths of a volt).
#
# So the size of an EEG tells less about how hard the cells are working than about how far they are working
# *in step*. Think of a stadium heard from the street: ten thousand conversations make a murmur, and one chant
# carries for miles.
#
# In a *seizure*, a large group of cells falls into abnormal lockstep, so the EEG usually grows larger and
# more rhythmic. EEG during a seizure is called *ictal*, and a patient's EEG between seizures is *interictal*.
# *Epilepsy* is the lasting tendency to have seizures.
#
# ### Where the electrodes go
#
# Hospitals place scalp electrodes by the *10-20 system*, in which each place has a name. Its letters give the
# region, such as F for frontal and C for central. Odd numbers are on the left, even numbers on the right, and
# z is the midline.

# %% tags=["hide-input", "label:electrodes"]
left, right = plots.panels(1, 2, height=3.3)
sketches.head(left, ("F4", "C4"))
left.set_title("From above, with the nose at the top")
sketches.scalp_and_depth(right)
right.set_title("Cut through")
plots.show(
    "A head with nineteen named electrodes, and a cut through skin, skull and brain with two kinds of electrode.",
    "The electrodes of the 10-20 system, with the channel F4-C4 picked out; and a sketch of how much brain (shaded) "
    "an electrode hears from the scalp and from inside the skull.",
)

# %% [markdown]
# A voltage is always a difference between two places. One such difference, followed through time, is a
# *channel*. A *bipolar channel* takes two neighbours: F4-C4 is the voltage at F4 minus the voltage at C4.
#
# > **Worked example: why subtract?** The wiring of the room adds a hum to every electrode. Say that at one
# > moment it adds 500 µV, while the brain contributes 30 µV at F4 and 10 µV at C4. The electrodes stand at
# > 530 and 510 µV, and the channel reads $530 - 510 = 20$ µV. What the two share has cancelled, and what is
# > local remains.
#
# The scalp is a poor place to listen from, because bone weakens and blurs the signal. Before epilepsy
# surgery, doctors may therefore record *intracranial* EEG, from inside the skull, to find the *focus*: the
# place where the seizures begin. A *depth electrode*, pushed into the brain, hears a small patch sharply. So
# scalp and intracranial EEG differ even in the same person.
#
# Here is the opening recording again, close enough to see single waves.

# %% tags=["hide-input", "label:before-and-during"]
before = slice(0, min(round(4 * seizure.fs), (seizure.times < 0).sum()))
pair = plots.panels(1, 2, height=2.3, sharey=True)
for axes, part, colour, title in zip(
    pair,
    [before, seizure.during(4)],
    [plots.REST, plots.POSITIVE],
    ["Before", "During"],
    strict=True,
):
    axes.plot(seizure.times[part], seizure.signal[part], color=colour, linewidth=0.9)
    axes.set(title=title, xlabel="Time (s)")
pair[0].set_ylabel(f"EEG ({seizure.unit})")
plots.show(
    "A few seconds from before time zero and a few from after it, on one scale.",
    "Two stretches of the opening recording, on the same vertical scale.",
)

# %% tags=["remove-input"]
if seizure.is_recorded:
    from scipy.signal import find_peaks

    ictal = seizure.signal[seizure.during(4)]
    at_first = seizure.signal[(seizure.times >= 0) & (seizure.times < 4)]
    study.remark(
        "This is channel F4-C4. During the seizure it is several times as large as before, and sharp waves follow each other several times a second. "
        "In the opening figure, the change takes some seconds to build up. A detector will find the middle of a seizure more easily than its start.",
        because=lambda: [
            3 < ictal.std() / seizure.signal[before].std() < 10,
            3 < len(find_peaks(ictal, prominence=ictal.std())[0]) / 4 < 10,
            at_first.std() < 0.6 * ictal.std(),
        ],
    )

# %% [markdown]
# <details><summary>Small print</summary>
#
# The 10-20 electrodes stand 10% or 20% of the way across the head from each other. Fp is the forehead, T
# temporal (the side), P parietal (behind the crown) and O occipital (the back).
#
# </details>
#
# ## The recordings
#
# By default we now turn to the benchmark of three of our four papers, which Andrzejak and colleagues
# [published from Bonn](https://doi.org/10.34810/data490) in 2001. It holds no whole recordings, only
# *segments*: stretches of one channel, each 23.6 seconds long. There are five sets of 100.
#
# | Set | People | Electrodes | State |
# |---|---|---|---|
# | Z | five healthy volunteers | scalp | awake, eyes open |
# | O | the same volunteers | scalp | awake, eyes closed |
# | N | five patients | intracranial, opposite the focus | interictal |
# | F | the same patients | intracranial, in the focus | interictal |
# | S | the same patients | intracranial, where the seizure showed | ictal |
#
# The set that a segment belongs to is its *class*, or *label*. The class that we want to detect, by default
# S, is called *positive*, and all the others are *negative*. Papers name a problem after its sets: "ZONF-S"
# means telling S from the other four, and "Z-S" from Z alone.
#
# The book's Python package, `eegrep`, is *the library*. The folded cell at the top of each chapter has it
# load the data into `study`, by parameters that [you can change](../book/rerunning.md). The segments are the
# rows of one array, and each column is one *sample*, the voltage at one instant.

# %% tags=["remove-cell"]
study.end_extras()

# %%
import numpy as np

from eegrep import evaluation

data = study.data
is_positive = data.labels == study.positive  # True or False for each segment
data.signals.shape

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# Always look at raw signals before you compute anything from them.

# %% tags=["hide-input", "label:each-class"]
plots.first_segments(data, study.colours, study.describe, seconds=6)
plots.show(
    "The first seconds of one segment of each class, each on its own vertical scale.",
    "The start of the first segment of each class. Each row has its own vertical scale, so read the numbers on the axes "
    "before you compare the shapes.",
)

# %% tags=["remove-input"]
starts = {
    label: data.signals[data.labels == label][0, data.times < 6]
    for label in study.counts
}


def speeds(labels):
    return [np.abs(np.diff(starts[at])).mean() / starts[at].std() for at in labels]


study.remark(
    "The seizure is many times larger than the rest. The two scalp segments are fast and fine-grained, and "
    "the two interictal ones are slower. (The files state no unit, so the axis says *file units*.)",
    because=lambda: [
        [starts["S"].std() > 5 * starts[label].std() for label in "ZONF"],
        min(speeds("ZO")) > 1.3 * max(speeds("NF")),
    ],
)

# %% [markdown]
# > **Warning: an easy problem can be easy for the wrong reason.** Z is scalp EEG of healthy people, and S is
# > intracranial EEG of patients. A program that tells Z from S may have learnt to recognise a seizure, or
# > only the kind of electrode. NF-S is the problem that compares like with like.
#
# ## A first detector
#
# A segment is a long list of numbers, and we want one answer. The usual first step is to boil it down to a
# few numbers that describe it, called *features*. The plainest is size.
#
# We measure size by the standard deviation of the samples, and call it the segment's *amplitude*:
#
# $$
# \sigma = \sqrt{\frac{1}{N} \sum_{n=0}^{N-1} (x_n - \bar x)^2}.
# $$
#
# Here $x_n$ is sample number $n$, $N$ is the number of samples, and $\bar x$ is their mean. Subtracting the
# mean matters, since an amplifier may add a constant that has nothing to do with the brain.
#
# > **Worked example.** The samples 3, 7, 3, 7 have a mean of 5. Each lies 2 away from it, so the amplitude
# > is 2. The samples 105, 95, 105, 95 have a mean of 100 and an amplitude of 5. Only the swings count.

# %% tags=["remove-cell"]
study.end_extras()

# %%
amplitudes = data.signals.std(axis=1)  # one number for each row

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "label:amplitudes-by-class"]
axes = plots.panels(height=2.8)
for row, label in enumerate(study.counts):
    values = amplitudes[data.labels == label]
    spread_out = np.arange(len(values)) * 0.618 % 1 - 0.5
    axes.plot(
        values, row + 0.55 * spread_out, ".", color=study.colours[label], alpha=0.7
    )
axes.set_yticks(range(len(study.counts)), map(study.describe, study.counts))
axes.set(xscale="log", xlabel=f"Amplitude ({data.unit})")
axes.invert_yaxis()
plots.show(
    "The amplitude of every segment, a row of dots for each class.",
    "Each dot is one segment. The axis is logarithmic: equal steps along it are equal factors. Height within a row means nothing.",
)

# %% tags=["remove-input"]
largest = amplitudes[data.labels == study.reference].max()
smallest = amplitudes[is_positive].min()
say(
    f"The largest amplitude in class {code(study.reference)} is {largest:.1f} and the smallest in class {code(study.positive)} is "
    f"{smallest:.1f}, so a vertical line {'separates these two classes completely' if largest < smallest else 'cannot put all of the latter to the right of the former'}."
)
study.remark(
    "The other sets are harder. Some segments of F, from the focus itself, are as large as a typical seizure.",
    because=lambda: [
        [amplitudes[data.labels == label].max() > smallest for label in "ONF"],
        np.sum(amplitudes[data.labels == "F"] > np.median(amplitudes[is_positive])) > 1,
    ],
)

# %% [markdown]
# Such a line is our detector. Choose a number, the *threshold*, and raise the alarm for every segment whose
# amplitude lies above it. For a first try we put it where one segment in four lies above.

# %%
threshold = np.percentile(amplitudes, 75)
alarm = amplitudes > threshold  # True or False for each segment

# %% [markdown] tags=["label:exercise-line-length"]
# On the website, you can write and check an exercise's function in the page. To work on real EEG, take the
# chapter's [lab](../book/start.md), a short notebook.
#
# > **Exercise 1: another feature.** Amplitude ignores the order of the samples. *Line length* does not: it is
# > the mean absolute step from one sample to the next, so it grows with speed as well as size. For 0, 2, −2
# > the steps are 2 and 4, and the line length is 3.
# >
# > Write `line_length(signals)`. It takes an array with a segment in each row, and returns an array with one
# > number for each row.
# >
# > <details><summary>Hint</summary>
# >
# > `np.diff` gives the steps. Tell it, and the mean, to work along `axis=1`.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def line_length(signals):
    """Return the mean absolute step between successive samples of each row."""
    steps = np.diff(signals, axis=1)
    return np.abs(steps).mean(axis=1)


# %% tags=["check", "hide-input"]
check_cases(
    line_length,
    [
        ((np.array([[0, 2, -2]]),), [3]),
        ((np.array([[0, 1, 0, 10], [5, 5, 5, 2]]),), [4, 1]),
        ((np.array([[9, 4], [-1, 1], [3, 3]]),), [5, 2, 0]),
    ],
    "take the steps along each row, drop their signs, and average each row alone, with axis=1.",
)

# %% [markdown]
# ## Scoring a detector
#
# How good are those alarms? A detector can be right in two ways and wrong in two.
#
# - A seizure that raises the alarm is a *true positive* (TP).
# - A seizure that does not is a *false negative* (FN), or a miss.
# - Another segment that is left alone is a *true negative* (TN).
# - Another segment that raises the alarm is a *false positive* (FP), or a false alarm.
#
# The second word is what the detector said, and the first is whether it was right. The four counts, set out
# in a square, are the *confusion matrix*. Let us fill one in for ten made-up segments.

# %% tags=["hide-input", "label:confusion-matrix"]
toy_seizures, toy_others = np.array([3, 7, 8, 9]), np.array([1, 2, 2.5, 3.5, 4, 6])
left, right = plots.panels(1, 2, height=2.3)
left.plot(toy_seizures, np.ones(4), "^", color=plots.POSITIVE, markersize=9)
left.plot(toy_others, np.zeros(6), "o", color=plots.REST, markersize=8)
left.axvspan(5, 10, color=plots.VIOLET, alpha=0.1, linewidth=0)
left.axvline(5, color=plots.VIOLET)
left.text(7.5, 0.5, "Alarm", color=plots.VIOLET, ha="center", va="center")
left.set(
    xlim=(0, 10), ylim=(-0.5, 1.5), xlabel="Amplitude", title="Ten made-up segments"
)
for row, (values, names) in enumerate(
    [(toy_others, ["TN", "FP"]), (toy_seizures, ["FN", "TP"])]
):
    for column, name in enumerate(names):
        colour = plots.TEAL if name[0] == "T" else plots.POSITIVE
        right.bar(column, 0.94, 0.97, row - 0.47, color=colour, alpha=0.17)
        right.text(
            column,
            row,
            f"{name} = {((values > 5) == column).sum()}",
            ha="center",
            va="center",
            fontsize=14,
        )
right.set_xticks([0, 1], ["No alarm", "Alarm"])
right.set(
    ylim=(-0.5, 1.5), xlabel="What the detector said", title="Their confusion matrix"
)
for axes in (left, right):
    axes.set_yticks([0, 1], ["No seizure", "Seizure"])
plots.show(
    "Ten dots in two rows, cut by a threshold into four groups, and the four counts in a square.",
    "A threshold at 5 cuts the two rows into four groups. The confusion matrix counts each group, in the same arrangement.",
)

# %% [markdown] tags=["label:four-rates"]
# Each row of the matrix gives one rate. *Sensitivity*, or *recall*, is the share of the seizures that are
# found, and *specificity* is the share of the other segments that are left alone:
#
# $$
# \begin{aligned}
# \text{sensitivity} &= \frac{\mathrm{TP}}{\mathrm{TP} + \mathrm{FN}}, \\[1ex]
# \text{specificity} &= \frac{\mathrm{TN}}{\mathrm{TN} + \mathrm{FP}}.
# \end{aligned}
# $$
#
# There are two common ways to make one number of them. *Accuracy* is the share of all answers that are right:
#
# $$
# \text{accuracy} = \frac{\mathrm{TP} + \mathrm{TN}}{\text{all segments}}.
# $$
#
# *Balanced accuracy* is the mean of sensitivity and specificity. Accuracy gives each segment an equal say,
# and so listens mostly to the larger class. Balanced accuracy gives each class an equal say.
#
# > **Worked example.** In the figure, 3 of the 4 seizures are found: a sensitivity of 75%. Of the 6 other
# > segments 5 are left alone: a specificity of 83%. Of all 10 answers 8 are right: an accuracy of 80%. The
# > balanced accuracy is halfway between 75% and 83%, at 79%.

# %% [markdown]
# In NumPy, `&` is "and", `~` is "not", and a sum counts the `True`s. Here are the counts for our real alarms.

# %%
tp = np.sum(alarm & is_positive)
fn = np.sum(~alarm & is_positive)
tn = np.sum(~alarm & ~is_positive)
fp = np.sum(alarm & ~is_positive)

print(f"TP {tp}, FN {fn}, TN {tn}, FP {fp}")
print(f"sensitivity {tp / (tp + fn):.1%}, specificity {tn / (tn + fp):.1%}")

# %% [markdown] tags=["label:predict-extreme-thresholds"]
# Was that a good place for the threshold? You can try every other place, but make a guess first.
#
# > **Exercise 2: predict, then drag.** Suppose that the threshold lies above every segment, so that the alarm
# > never rings. What are the four rates? And if it lies below every segment? Say that one segment in five is
# > a seizure. Write down your eight numbers, then test them by dragging the threshold in the figure below.

# %% tags=["answer", "hide-cell"]
say(
    "With no alarms, sensitivity is 0% and specificity 100%. Accuracy is the share of negative segments, four in five, which "
    "can sound respectable for a detector that does nothing. With nothing but alarms the first two change places, and accuracy is one in five. "
    "Balanced accuracy is 50% both times, as it is on average for any rule that ignores the signal."
)

# %% tags=["hide-input", "label:drag-the-threshold"]
live.threshold(
    amplitudes,
    is_positive,
    threshold,
    data.unit,
    f"All {len(data)} amplitudes, with the negative classes in one row. Drag the line, or use the slider and the arrow keys. "
    "Every segment to the right of the line raises the alarm.",
)

# %% [markdown] tags=["label:exercise-balanced-accuracy"]
# As the threshold rises, false alarms turn into true negatives, but true positives turn into misses. Wherever
# the two rows overlap, no threshold can make both rates perfect; only a better feature can. So a sensitivity
# alone means nothing: anyone can reach 100% by always ringing.
#
# > **Exercise 3: find the bug.** This function is meant to give the balanced accuracy from two arrays of
# > `True` and `False`. It returns 1 for a perfect detector, so its author is content.
# >
# > ```python
# > def balanced_accuracy(alarm, truth):
# >     found = truth[alarm].mean()
# >     left_alone = (~truth[~alarm]).mean()
# >     return (found + left_alone) / 2
# > ```
# >
# > What does it really compute? Write a correct `balanced_accuracy(alarm, truth)`.
# >
# > <details><summary>Hint</summary>
# >
# > `truth[alarm]` picks out a column of the confusion matrix. Is sensitivity a share of a column?
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def balanced_accuracy(alarm, truth):
    """Return the mean of sensitivity and specificity."""
    # The bug took shares of the matrix's columns. These are shares of its rows.
    sensitivity = alarm[truth].mean()
    specificity = (~alarm[~truth]).mean()
    return (sensitivity + specificity) / 2


# %% tags=["check", "hide-input"]
def flags(digits):
    return np.array([digit == "1" for digit in digits])


check_cases(
    balanced_accuracy,
    [
        ((flags("111100"), flags("100000")), (1 + 2 / 5) / 2),
        ((flags("1000001"), flags("1110000")), (1 / 3 + 3 / 4) / 2),
        ((flags("0000"), flags("0100")), 0.5),
    ],
    "pick out the seizures with truth, and ask what share of them has an alarm.",
)


# %% [markdown]
# ### When seizures are rare
#
# The faulty function did compute something useful on its way: the share of the alarms that are true. This is
# the *precision*, and it is what a nurse who answers the alarms cares about. Unlike sensitivity and
# specificity, it depends on how common seizures are, their *prevalence*.

# %% [markdown] tags=["label:precision-on-a-ward"]
# > **Worked example.** One Bonn segment in five is a seizure. In a ward it might be one in a thousand. Take
# > 100,000 segments, of which 100 are seizures, and a detector with 90% sensitivity and 99% specificity. It
# > finds 90 seizures. It also rings for 1% of the other 99,900 segments, which is 999 times. So only 90
# > alarms in 1,089 are true: a precision of 8%.

# %% [markdown] tags=["label:exercise-precision"]
# > **Exercise 4: what an alarm is worth.** Write `share_of_true_alarms(sensitivity, specificity, p)`, where
# > `p` is the share of all segments that are seizures. All three are fractions between 0 and 1, and so is the
# > result. What specificity would the ward need, for half of its alarms to be true?
# >
# > <details><summary>Hint</summary>
# >
# > Follow the worked example with one segment in place of 100,000. The false alarms come from a share `1 - p`
# > of the segments.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def share_of_true_alarms(sensitivity, specificity, p):
    """Return the precision when a share p of the segments is positive."""
    true_alarms = sensitivity * p
    false_alarms = (1 - specificity) * (1 - p)
    # For the ward these are equal at a specificity of about 0.9991.
    return true_alarms / (true_alarms + false_alarms)


# %% tags=["check", "hide-input"]
check_cases(
    share_of_true_alarms,
    [((0.9, 0.99, 0.001), 90 / 1089), ((0.5, 0.75, 0.2), 10 / 30), ((0.3, 1, 0.6), 1)],
    "divide the true alarms by all the alarms, true and false.",
)

# %% [markdown]
# ## Cross-validation
#
# You have probably just dragged the threshold to where the score was highest. That score flatters the
# detector. You chose the threshold while looking at the answers, so it suits the accidents of these very
# segments. With one threshold the flattery is slight. With hundreds of numbers to adjust, it can be the whole
# score.
#
# The cure is to keep some segments back. We choose the threshold on one part of the data, the *training set*;
# this is called *fitting*, or *training*. Then we score it on the other part, the *test set*, which had no
# say in the choice.
#
# One such split tests only some of the segments, and its score depends on which. *Cross-validation* tests
# them all:

# %% [markdown] tags=["label:cross-validation-steps"]
# 1. Deal the segments at random into equal parts, called *folds*. Give each fold its share of positives and
#    negatives, which is called *stratification*.
# 2. Set one fold aside. Fit on all the others, and record the answers for the fold that was set aside.
# 3. Do that for each fold in turn, starting afresh each time.
# 4. Score all the recorded answers together.

# %% [markdown]
# Dealing again and averaging smooths out the luck of one deal. `evaluation.k_fold` deals `folds` parts,
# `repeats` times, and `seed` makes that repeatable. We will come to `data.groups` under leakage.

# %% tags=["remove-cell"]
study.end_extras()

# %%
splits = evaluation.k_fold(is_positive, data.groups, folds, repeats, seed)

train, test = splits[0]  # two arrays of row numbers
print(f"{len(splits)} splits; the first trains on {len(train)} and tests {len(test)}")

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "label:five-folds"]
from matplotlib.colors import ListedColormap

sketch = evaluation.k_fold(np.arange(20) >= 15, np.arange(20), 5, 1, seed)
roles = np.array([np.isin(np.arange(20), tested) for _, tested in sketch])
axes = plots.panels(height=2.4)
axes.pcolormesh(
    np.arange(21) + 0.5,
    np.arange(6) + 0.5,
    roles,
    cmap=ListedColormap([plots.PALE, plots.VIOLET]),
    edgecolors="white",
    linewidth=2,
)
axes.plot(np.arange(1, 16), np.zeros(15), "o", color=plots.REST, markersize=7)
axes.plot(np.arange(16, 21), np.zeros(5), "^", color=plots.POSITIVE, markersize=8)
axes.set_yticks(range(6), ["Class", *(f"Split {at}" for at in range(1, 6))])
axes.set(xticks=[1, 5, 10, 15, 20], xlabel="Segment", ylim=(5.5, -0.5))
axes.spines[:].set_visible(False)
plots.show(
    "A grid with a row for each of five splits, marking which of twenty segments it tests.",
    "Five-fold cross-validation of twenty segments, of which five (the triangles) are positive. In each split the violet "
    "segments are tested and the grey ones train. Every segment is tested once, and every split tests one positive.",
)

# %% [markdown]
# To run it we need a program that does the dragging for us. `evaluation.Threshold` tries every cut, and keeps
# the one whose two sides are nearest to holding one class each. It measures that by the *Gini impurity*,
# $2q(1 - q)$, where $q$ is the share of a side's segments that are positive. This is 0 for a side of one
# class, and ½ for an even mix. The two sides' impurities are weighted by their numbers of segments, and
# added. Each side then answers with its commoner class.
#
# Like every model in scikit-learn, Python's usual library for learning, it has two methods: `fit` learns from
# a training set, and `predict` answers for new segments. Both expect a table with a row for each segment and
# a column for each feature.

# %%
features = amplitudes.reshape(-1, 1)  # a table with one column

right_answers = []
for train, test in splits:
    model = evaluation.Threshold()  # a fresh one, which has seen nothing
    model.fit(features[train], is_positive[train])
    answers = model.predict(features[test])
    right_answers.extend(answers == is_positive[test])

print(f"accuracy on unseen segments: {np.mean(right_answers):.1%}")

# %% [markdown]
# Notice that `is_positive[test]` appears only after the answers have been given. That is the whole idea.
#
# <details><summary>Small print</summary>
#
# The cuts that are tried lie midway between every two neighbouring training amplitudes.
#
# </details>

# %% [markdown] tags=["label:exercise-deal"]
# > **Exercise 5: deal the folds.** Write the dealing yourself, leaving out the shuffle.
# > `deal(is_positive, folds)` takes an array of `True` and `False`, and returns an array with each segment's
# > fold, from 0 to `folds - 1`. Deal the negative segments in their order, like cards: to fold 0, fold 1, and
# > so on round. Then deal the positive ones, starting again at fold 0.
# >
# > <details><summary>Hint</summary>
# >
# > Count each class's segments as you meet them. The remainder after dividing, `count % folds`, goes round.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def deal(is_positive, folds):
    """Return each segment's fold, giving every fold its share of each class."""
    fold_of = np.zeros(len(is_positive), dtype=int)
    for side in (False, True):
        rows = np.flatnonzero(is_positive == side)
        fold_of[rows] = np.arange(len(rows)) % folds
    return fold_of


# %% tags=["check", "hide-input"]
check_cases(
    deal,
    [
        ((np.array([0, 1, 0, 1, 0, 1]) > 0, 2), [0, 0, 1, 1, 0, 0]),
        ((np.array([1, 0, 0, 0, 1, 0, 1, 1, 0]) > 0, 3), [0, 0, 1, 2, 1, 0, 2, 0, 1]),
        ((np.array([0, 0, 0, 0, 0, 1, 1]) > 0, 4), [0, 1, 2, 3, 0, 0, 1]),
    ],
    "keep a separate count for each class, and start both at fold 0.",
)

# %% [markdown]
# ### The same in scikit-learn
#
# In your own work, and in the [project](../book/project.md), scikit-learn will do all this in a few lines.
# Our threshold is a decision tree with one cut, a *stump*. `StratifiedKFold` deals the folds, and
# `cross_val_predict` runs the loop, and returns each segment's answer from the split that tested it. If
# segments share a patient, use `GroupKFold` instead, and pass `groups=` to `cross_val_predict`.

# %% tags=["label:plain-scikit-learn"]
from sklearn.metrics import accuracy_score, balanced_accuracy_score
from sklearn.model_selection import StratifiedKFold, cross_val_predict
from sklearn.tree import DecisionTreeClassifier

parts = min(folds, len(set(data.groups)))  # fewer, if the data are few
stratified = StratifiedKFold(parts, shuffle=True, random_state=seed)
stump = DecisionTreeClassifier(max_depth=1)

said = cross_val_predict(stump, features, is_positive, cv=stratified)
print(f"accuracy          {accuracy_score(is_positive, said):.1%}")
print(f"balanced accuracy {balanced_accuracy_score(is_positive, said):.1%}")

# %% [markdown]
# From here on we mostly call `evaluation.cross_validate`. It runs the same loop, but takes repeated deals,
# and gives every score with an interval.

# %%
by_amplitude = evaluation.cross_validate(
    evaluation.Threshold(), features, is_positive, splits
)

# %% tags=["remove-input"]
same_deal = list(stratified.split(features, is_positive))
again = evaluation.cross_validate(
    evaluation.Threshold(), features, is_positive, same_deal
)
confirm(
    [np.mean(right_answers), balanced_accuracy_score(is_positive, said)],
    [by_amplitude.accuracy.value, again.balanced_accuracy.value],
    "Given the same folds, the library agrees with our loop, and with scikit-learn.",
)

# %% [markdown]
# ## Baselines and intervals
#
# A score means little until it stands beside another. A *baseline* is a method so simple that anything
# cleverer has to beat it. This book keeps coming back to two:
#
# - the **majority class**, which ignores the signal and always gives the commoner answer;
# - the **amplitude threshold**, which we have just built.

# %% tags=["remove-cell"]
study.end_extras()

# %%
baselines = evaluation.baselines(amplitudes, is_positive, splits)

# %% tags=["remove-input"]
import pandas as pd

table(pd.DataFrame({name: outcome.scores for name, outcome in baselines.items()}))

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# The first column is what you get for nothing. The second is the bar that a paper must clear.
#
# The numbers in brackets are 95% *confidence intervals*. Our segments are only a sample of all that might
# have been recorded, and another sample would give another score. The interval is the range of true rates
# that could plausibly have produced the score that we saw.
#
# For a rate $p$ measured on $n$ segments, a good first estimate is
#
# $$
# p \pm 2 \sqrt{\frac{p\,(1 - p)}{n}}.
# $$
#
# > **Worked example.** A detector finds 90 of 100 seizures. The root is $\sqrt{0.9 \times 0.1 / 100} = 0.03$,
# > so its sensitivity is 90% give or take 6 percentage points, or *points* for short. To make that 3 points,
# > you would need four times as many seizures.
#
# <details><summary>Small print</summary>
#
# This simple formula fails near 100%, where it gives a perfect score no uncertainty at all. The book uses
# Wilson's version, which mends that and is given in the appendix. It treats every rate as measured, so it
# gives an interval even to the majority class, whose answers are fixed.
#
# </details>

# %% tags=["hide-input", "label:interval-by-size"]
axes = plots.panels(height=2.6)
counts = np.unique(np.geomspace(20, 5000, 14).astype(int))
plots.band(
    axes, counts, [evaluation.wilson(0.97, count) for count in counts], color=plots.TEAL
)
axes.set(xscale="log", xlabel="Segments tested", ylabel="Accuracy (%)")
plots.show(
    "The 95% interval around 97% narrows slowly as the test set grows.",
    "Wilson's interval (shaded) around a measured accuracy of 97%, for test sets of different sizes.",
)

# %% [markdown]
# With a few hundred segments the interval is still several points wide. Two papers that report 96% and 97% on
# such data may well have equally good methods.
#
# > **Warning: repeating does not add evidence.** A cross-validation repeated a hundred times tests the same
# > segments a hundred times. That removes the luck of the deal, but not the luck of which segments were
# > recorded. So our $n$ counts each segment once.
#
# ## Is one method better than another?
#
# Suppose that we threshold line length in place of amplitude. Some folds hold difficult segments, and both
# methods do badly on them. If we score both on the *same* splits and subtract, that shared difficulty
# cancels, much as the hum did in a bipolar channel. This is a *paired test*, and is sharper than asking
# whether two intervals overlap.

# %%
import eegrep

lengths = eegrep.detector("line_length", data.fs).features(data.signals)
by_length = evaluation.cross_validate(
    evaluation.Threshold(), lengths, is_positive, splits
)

gaps = by_amplitude.split_scores() - by_length.split_scores()  # one for each split

# %% tags=["hide-input"]
axes = plots.panels(height=2.4)
axes.bar(np.arange(len(gaps)) + 1, 100 * gaps, color=plots.VIOLET, alpha=0.6)
axes.axhline(0, color=plots.GREY, linewidth=0.8)
axes.axhline(100 * gaps.mean(), color=plots.INK, linestyle="--")
axes.set(xlabel="Split", ylabel="Gap in accuracy (points)")
plots.show(
    "A bar for each split, showing the gap between amplitude and line length.",
    "The accuracy of amplitude minus that of line length, split by split. Above zero, amplitude wins. The dashed line is the mean.",
)

# %% [markdown]
# Is the mean gap large, compared with how much it could vary by chance? Divide it by its *standard error*,
# the standard deviation that we expect of such a mean:
#
# $$
# t = \frac{\bar d}{s \sqrt{1/J + r}}.
# $$
#
# Here $\bar d$ is the mean of the $J$ gaps and $s$ is their sample standard deviation. Without the $r$, this
# is the t-test of a statistics course, which assumes that the gaps are independent. Ours are not, because the
# splits share most of their training segments. Nadeau and Bengio's correction allows for that by adding $r$,
# the size of a test set over the size of a training set.
#
# > **Worked example.** Ten folds, dealt five times, give $J = 50$ and $r = 1/9$. Let the mean gap be 1 point,
# > with $s = 2$ points. The plain test has $t = 1 / (2 \times 0.14) = 3.5$. The corrected test has
# > $t = 1 / (2 \times 0.36) = 1.4$. It takes a $t$ of about 2 to be convincing, so the correction changes the
# > conclusion.
#
# From $t$ follows the *p-value*: the chance of a gap at least this large, in either direction, if the two
# methods were really equally good. By custom, a gap with a p-value below 0.05 is called *significant*.

# %%
difference = evaluation.paired_test(by_amplitude, by_length)
print(difference)

# %% tags=["remove-input"]
say(
    f"The line gives the mean gap, its 95% interval and its p-value. Here {'amplitude' if difference.value > 0 else 'line length'} is significantly better."
    if difference.p < 0.05
    else "The line gives the mean gap, its 95% interval and its p-value. Here the test cannot tell the two features apart."
)

# %% [markdown]
# A gap that is not significant does not show that two methods are equal. It shows that these data cannot tell.
#
# <details><summary>Small print</summary>
#
# The divisor in $s$ is $J - 1$. The p-value comes from Student's distribution with $J - 1$ degrees of freedom.
#
# </details>
#
# ## Data leakage
#
# Cross-validation is fair only if the test segments have had no influence on the training. *Data leakage* is
# any path by which they do. It is easy to cause and hard to notice, because its only symptom is a good score.
#
# To expose a leak, give the method labels that mean nothing. Nothing can be learnt from a coin toss, so an
# honest score must be near 50%. We will try two common leaks in this way. Both times we give a segment the
# label of its [nearest neighbour](classifiers.ipynb#nearest-neighbours), the training segment whose features
# are most like its own.
#
# ### Choosing before splitting
#
# We make up 100 segments with 5,000 features each, all pure noise, and label them alternately. Then we do
# what seems sensible: keep the ten features that differ most between the classes, and cross-validate.

# %% tags=["label:selection-leak"]
from sklearn.feature_selection import SelectKBest
from sklearn.neighbors import KNeighborsClassifier

rng = np.random.default_rng(seed)
noise = rng.normal(size=(100, 5000))
coin = np.arange(100) % 2 == 0
coin_splits = evaluation.k_fold(coin, np.arange(100), 10, repeats, seed)

select = SelectKBest(k=10)
nearest = KNeighborsClassifier(1)

best_ten = select.fit_transform(noise, coin)  # the leak: this sees every label
leaky = evaluation.cross_validate(nearest, best_ten, coin, coin_splits)
print(leaky.accuracy)

# %% [markdown]
# How can noise predict a coin? Among 5,000 random features, a few match the labels by luck. We picked those
# out using *all* the labels, so they match the test labels too.
#
# Choosing features is part of the training, and belongs inside the loop. A *pipeline* chains steps into one
# model, so that each split makes its own choice from its own training set.

# %%
from sklearn.pipeline import make_pipeline

both_steps = make_pipeline(select, nearest)
honest = evaluation.cross_validate(both_steps, noise, coin, coin_splits)
print(honest.accuracy)

# %% [markdown] tags=["label:predict-selection-leak"]
# > **Exercise 6: predict, then run.** The leaky version chose its ten features from 5,000 of pure noise. Will
# > it score higher or lower if it has only 50 to choose from? And with 10? Decide, and then give
# > `select.fit_transform` only the first columns, such as `noise[:, :50]`, and cross-validate as before.

# %% tags=["answer", "hide-cell"]
for offered in (10, 50, 500, 5000):
    kept = select.fit_transform(noise[:, :offered], coin)
    flattered = evaluation.cross_validate(nearest, kept, coin, coin_splits)
    say(f"The best ten of {offered:,}: {flattered.accuracy}.")
say(
    "Ten out of ten is no choice, so nothing leaks. The more there is to choose from, the luckier the winners tend to be. "
    "One draw of the noise can make the climb uneven, as the intervals warn."
)

# %% [markdown]
# ### Pieces of one recording on both sides
#
# People often cut a long recording into short pieces, called *epochs*, to have more examples. But two pieces
# of one recording resemble each other, whatever their class. If one is in the training set and the other in
# the test set, a method can recognise the recording and look up its label.
#
# We cut each real segment in four, and toss one coin for each *segment*, which all its pieces share. To
# describe a piece we use its spectrum, a list of how strong each frequency is, which the
# [next chapter](signals.ipynb#the-spectrum) builds.

# %%
from scipy.signal import welch

quarter = data.signals.shape[1] // 4
pieces = data.signals[:, : 4 * quarter].reshape(-1, quarter)  # a row for each piece
_, power = welch(pieces, nperseg=min(64, quarter))
spectra = np.log(power + 1e-12)  # the small number guards against log(0)

parent = np.repeat(np.arange(len(data)), 4)  # the segment that each piece came from
tosses = rng.permutation(len(data)) % 2 == 0
piece_labels = tosses[parent]

# %% [markdown]
# First we deal the pieces singly. Then we give each piece a *group*, its segment, and let `GroupKFold` keep
# every group within one fold.

# %%
from sklearn.metrics import accuracy_score
from sklearn.model_selection import GroupKFold

grouped = GroupKFold(parts, shuffle=True, random_state=seed)

apart = cross_val_predict(nearest, spectra, piece_labels, cv=stratified)
together = cross_val_predict(nearest, spectra, piece_labels, groups=parent, cv=grouped)

by_piece = accuracy_score(piece_labels, apart)
by_segment = accuracy_score(piece_labels, together)

# %% tags=["hide-input", "label:two-leaks"]
top, bottom = plots.panels(2, height=3, sharex=True)
plots.intervals(
    top,
    {
        "Chosen before splitting": leaky.accuracy,
        "Chosen inside each split": honest.accuracy,
    },
    colour=plots.VIOLET,
)
# There was one toss for each segment, so the intervals count segments.
cut_up = {"Pieces dealt singly": by_piece, "Pieces kept together": by_segment}
plots.intervals(
    bottom,
    {name: evaluation.wilson(each, len(data)) for name, each in cut_up.items()},
    colour=plots.VIOLET,
)
top.set(title="Ten features out of noise", xlabel="")
bottom.set_title("Segments cut in four")
for axes in (top, bottom):
    axes.axvline(50, color=plots.GREY, linestyle="--")
plots.show(
    "Accuracy on meaningless labels with and without two kinds of leak, against the chance line.",
    "Accuracy on labels that mean nothing, with 95% intervals. In each panel the upper row has the leak. The dashed line is guessing.",
)

# %% tags=["remove-input"]
if quarter < 64:
    study.note(
        f"A quarter of a segment has only {quarter} samples, so the lesson on leaks has little to recognise a recording by"
    )
say(
    f"There was nothing to learn. The two leaks score {leaky.accuracy.value:.0%} and {by_piece:.0%}. "
    f"With the leaks closed, the same methods score {honest.accuracy.value:.0%} and {by_segment:.0%}."
)

# %% [markdown]
# The same holds one level up: two recordings of one patient resemble each other. So `data.groups` names each
# segment's patient where that is known, and otherwise its recording, and `evaluation.k_fold` both stratifies
# and keeps those groups whole. A test that keeps each patient on one side is called *patient-independent*.
#
# > **Warning: the Bonn files do not say whose segment is whose.** The same patient is therefore in both the
# > training set and the test set. No score on these sets tells how a method would do on a new patient.
#
# A way of splitting and scoring is called a *protocol*. Where a paper's protocol may leak, its chapter also
# reports a *leak-free* one, in which everything is learnt from training segments alone and groups are kept
# whole.
#
# ## How a claim is judged
#
# Every number or finding that a paper states is a *claim*. No paper states every detail, and each way to settle
# its open choices is a *reading*. The *main reading* follows the text. Where that is silent, it follows the
# software that the paper names, or its other stated facts. We admit every other option that those do not rule out,
# run the combinations, and compute an answer: the first of these that fits.
#
# | Answer | When |
# |---|---|
# | **not testable** | We lack its data, or the text does not determine it. |
# | **reproduced** | The main reading reaches the number, or its test supports the finding (as a rule, with p < 0.05). |
# | **reachable** | Another reading does, and we name it. A test must [allow for the number of readings](#appendix-intervals-and-readings-in-full). |
# | **contradicted** | The main reading's test shows the opposite of the finding. |
# | **not reproduced** | No reading reaches or supports it. That does not show it to be false. |
#
# We *reach* a number if it lies in our 95% interval, or if a rate is within one point of ours. We also reach it
# if we do better, and then we say so. *Robustness* is given apart: under how many readings the claim stands, and
# which choice moves the result most.
#
# > **Worked example.** A paper claims 96%. Our main reading gives 91%, with an interval from 88 to 93. One of three
# > others gives 95%, from 93 to 97. The claim is *reachable*, under 1 of 4 readings.
#
# Where our number differs from a paper's, the cause may lie with us as well as with the paper.

# %% [markdown] tags=["label:exercise-hardest-class"]
# ## Summary
#
# - An EEG channel is a voltage between two places. It grows when many cells act in step, as they do in a
#   seizure.
# - A detector turns a segment into features, and the features into an answer. One threshold on amplitude is
#   the baseline to beat.
# - Sensitivity and specificity trade against each other, so report both. Accuracy flatters a detector when
#   seizures are rare.
# - Score on segments that had no say in any choice, give an interval, and compare methods on the same splits.
# - Whatever is chosen by looking at data belongs inside the cross-validation. Pieces of one recording belong
#   on one side of it.
#
# > **Exercise 7: where does the detector fail?** So far we have lumped the negative classes together. Take
# > each of them alone against the positive class, and cross-validate the amplitude threshold on that pair.
# > Which pair is easiest, and which is hardest? Plot the negative segment with the largest amplitude. Would
# > you have raised the alarm? What does your result say about a paper that reports only the easiest pair?
# >
# > <details><summary>Hint</summary>
# >
# > `rows = is_positive | (data.labels == label)` picks out one pair. Index the features, the labels and the
# > groups with it, and make new splits.
# >
# > </details>

# %% tags=["answer", "hide-cell", "label:largest-negative"]
against = {}
for label in study.counts:
    if label != study.positive:
        rows = is_positive | (data.labels == label)
        truth = is_positive[rows]
        pair_splits = evaluation.k_fold(truth, data.groups[rows], folds, repeats, seed)
        outcome = evaluation.cross_validate(
            evaluation.Threshold(), features[rows], truth, pair_splits
        )
        against[label] = outcome.accuracy.value
        say(f"Against {code(label)}, the accuracy is {outcome.accuracy}.")

loudest = np.argmax(amplitudes * ~is_positive)
axes = plots.panels(height=2.2)
axes.plot(data.times, data.signals[loudest], color=plots.REST, linewidth=0.6)
axes.set(
    xlabel="Time (s)",
    ylabel=f"EEG ({data.unit})",
    title=study.describe(data.labels[loudest]),
)
plots.show("The negative segment with the largest amplitude.")
swings = np.abs(data.signals[loudest] - np.median(data.signals[loudest]))
study.remark(
    "Z-S needs nothing but a threshold, so a perfect score on it is no evidence for a new method. The errors gather in F, "
    "where the focus fires large *interictal spikes*. They stand apart, with quiet stretches between, so your eye may not have been fooled. "
    "To tell them from a seizure we must look at shape and speed, the subject of the next chapter.",
    because=lambda: [
        against["Z"] == 1,
        min(against, key=against.get) == data.labels[loudest] == "F",
        swings.max() > 10 * np.median(swings),
    ],
)

# %% [markdown]
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Say that a detector has 80% sensitivity and 90% specificity. It moves to a ward where
# > seizures are ten times rarer, but the EEG is otherwise alike. Which score falls?
# >
# > <details><summary>Its sensitivity</summary>
# >
# > **No.** That is a share of the seizures alone, however few they are.
# >
# > </details>
# >
# > <details><summary>Its accuracy</summary>
# >
# > **No.** It rises towards 90%, since the negative segments now have more say.
# >
# > </details>
# >
# > <details><summary>Its precision</summary>
# >
# > **Yes.** True alarms become rarer, while false ones keep coming.
# >
# > </details>
#
# > **Question 2.** Say that a colleague picks five features out of 2,000, cross-validates them, and scores
# > 90%. Which check could expose a leak?
# >
# > <details><summary>Redo it all with coin tosses as labels</summary>
# >
# > **Yes.** There is then nothing to learn, so a score well above 50% betrays a leak.
# >
# > </details>
# >
# > <details><summary>Cross-validate the five with more folds</summary>
# >
# > **No.** If the test labels helped to pick them, every new fold is flattered too.
# >
# > </details>
# >
# > <details><summary>Compare the score with the majority class</summary>
# >
# > **No.** A leak beats that baseline just as real skill does.
# >
# > </details>
#
# > **Question 3.** Say that a cross-validation finds 20 of 25 seizures: a sensitivity of 80%, give or take 16
# > points. What would halve that margin?
# >
# > <details><summary>Testing 50 seizures</summary>
# >
# > **No.** The margin shrinks with the square root of the count, so about 11 points remain.
# >
# > </details>
# >
# > <details><summary>Testing 100 seizures</summary>
# >
# > **Yes.** Four times as many seizures halve it, to 8 points.
# >
# > </details>
# >
# > <details><summary>Dealing the folds four times</summary>
# >
# > **No.** That tests the same 25 seizures again. Each still counts once.
# >
# > </details>
#
# ## Further reading
#
# - [Classification](https://inria.github.io/scikit-learn-mooc/python_scripts/metrics_classification.html), in
#   Inria's scikit-learn course, goes on from the confusion matrix to other scores.
# -
#   [Sample grouping](https://inria.github.io/scikit-learn-mooc/python_scripts/cross_validation_grouping.html),
#   in the same course, finds our second leak in handwritten digits, where the groups are writers.
# - [Electrical Principles](https://eegmaster.com/wiki/Electrical_Principles), on the eegmaster wiki, says
#   more of what an electrode records and how the 10-20 places are measured.
# - The [CHB-MIT Scalp EEG Database](https://physionet.org/content/chbmit) (Guttag 2010, on PhysioNet;
#   Goldberger et al. 2000) describes the patients and recordings behind our opening figure.
#
# ## Appendix: the data and their limits
#
# By default, the opening recording is channel F4-C4 of the CHB-MIT record chb01_03, from 2,986 to 3,036
# seconds, unfiltered. That database is under the ODC-By 1.0 licence. A run on any data but the Bonn sets
# shows two of its own segments there instead.
#
# Some papers call the Bonn sets Z, O, N, F and S by the letters A to E, in that order. N and F are from depth
# electrodes. The sets' limits are these.
#
# - **Ten people, unnamed.** No split can keep a patient on one side. Segments of one person are not
#   independent either, so our intervals are, if anything, too narrow.
# - **The electrode gives the answer away** for Z and O, which come from the scalp.
# - **Hand-picked segments.** They were chosen to be free of *artefacts*, the traces of blinks, muscles and
#   movement that cause many false alarms in practice.
# - **One segment in five is a seizure.** In a real recording it is closer to one in hundreds.
# - **No stated unit.** The files hold 4,097 integers each (documented as 4,096), and the 40 Hz filter of the
#   2001 paper has not been applied.
#
# The Bonn data's record lists CC BY 4.0, and also limits use to research and education, with no commercial or
# military use.
#
# ## Appendix: intervals and readings in full
#
# Wilson's interval for a rate $p$ on $n$ segments, with $c = 1.96^2 / n$, is
#
# $$
# \frac{p + c/2 \pm \sqrt{c\,p\,(1 - p) + c^2/4}}{1 + c}.
# $$
#
# For a sensitivity, $n$ counts the positive segments; for a specificity, the negative ones. If those two
# intervals reach $a$ and $b$ below their rates, that of the balanced accuracy reaches $\sqrt{a^2 + b^2} / 2$
# below it, and likewise above.
#
# Those formulas take the segments to be independent. Where data say which person or record each one comes
# from, we also draw those groups at random, as [a later lesson](lessons/new_patients_bootstrap.ipynb) explains,
# and report the wider of the two intervals.
#
# The claim being answered is never the fact that rules a reading out. Options that give nearly the same result
# count once. To allow for many readings, we adjust their p-values by Holm's method, which
# [chapter 8](comparison.ipynb) explains. The choice that matters most is the one whose options lie farthest
# apart, each averaged over the other choices. A paper's audit lists every option with our reason. Those lists
# were made after earlier scores were known.
#
# We never choose a default by its closeness to a published number. But we did correct some after we had seen
# a score. Each audit says which and why, and lists every detail that we added.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
by_threshold = baselines["Amplitude threshold"]
study.headline(by_threshold, baselines)
if extras:
    study.metrics |= {
        "leaky_noise_accuracy": leaky.accuracy.value,
        "honest_noise_accuracy": honest.accuracy.value,
    }
study.finish(
    f"A rule that looks only at the size of the signal tells class {code(study.positive)}{', the seizures,' * study.is_default} from the rest "
    f"{by_threshold.accuracy.value:.1%} of the time. Always giving the commoner answer is right "
    f"{baselines['Majority class'].accuracy.value:.1%} of the time."
)
