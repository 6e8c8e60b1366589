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
# # Recurrence plots and a genetic algorithm
#
# An EEG keeps coming back to shapes that it has made before. Can a picture of those returns
# tell a seizure from other EEG, without looking at how large the signal is?

# %% tags=["parameters", "hide-input"]
dataset = "bonn"  # bonn, chbmit, chbmit_clips, siena_clips, simulated, or a path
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
repeats = 50  # runs of the genetic algorithm a setting, each on its own split
test_share = 0.3  # share of the segments held out in a split
norms = ["max", "min", "euclidean", "mahalanobis", "manhattan"]  # the distances
thresholds = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]  # standard deviations
dim = None  # one dimension for all segments; by default each has its own
delay = None  # one delay for all segments; by default each has its own
theiler = 1  # ignore pairs of states fewer than this many samples apart
standardize = True  # scale each segment to standard deviation 1
trans = "transitivity"  # the twelfth measure: transitivity or trend
population = 50  # chromosomes in a generation
generations = 50  # generations bred
crossover = 0.8  # chance that two parents swap tails
mutation = 0.05  # chance that a gene is drawn again
elite = 0.15  # share of a generation that passes on unchanged
false_test = "ratio"  # for false neighbours: ratio, toolbox, windowed or size

# %% tags=["hide-input"]
import eegrep
from eegrep.book import live, plots
from eegrep.book.output import check_cases, code, say
from eegrep.book.study import begin
from eegrep.papers import claims
from eegrep.papers.findings import Finding

study = begin("rqa_ga", globals(), quiet=True)
if study.is_bonn:
    study.keep_pair()  # the paper uses only the sets Z and S

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "label:short-traces"]
roomy = {"wspace": 0.1}
pairs = plots.panels(1, 4, height=2.4, on_phone=2, gridspec_kw=roomy).reshape(2, 2)
for (left, right), (label, x) in zip(pairs, study.examples.items(), strict=True):
    chosen = eegrep.embedding_parameters(x, dim, delay, false_test).iloc[0]
    plot = eegrep.recurrence_plot(x, chosen.dim, chosen.delay, 1.25)[:400, :400]
    span = (0, len(plot) / study.data.fs)
    left.plot(
        study.data.times[: len(plot)],
        x[: len(plot)],
        color=study.colours[label],
        linewidth=0.8,
    )
    left.set(
        title=study.describe(label),
        xlabel="Time (s)",
        ylabel=study.data.unit,
        xlim=span,
    )
    right.imshow(
        plot,
        plots.SHADES,
        origin="lower",
        aspect="auto",
        extent=span * 2,
        vmin=0,
        vmax=1.3,
    )
    right.set(title="Its recurrence plot", xlabel="Time (s)", ylabel="Time (s)")
plots.card(
    right,
    "Does a seizure repeat itself?",
    "We draw the moments when a brain signal returns to an earlier shape, and measure the picture.",
)
plots.show(
    "Two short traces, each beside its recurrence plot.",
    "The start of a segment of each of two classes, each beside its recurrence plot. A dot marks two "
    "moments at which the signal has nearly the same shape. The threshold for “nearly”, which step 4 explains, is 1.25.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# > S. Lashkari and M. Azarnoosh, *Optimal Feature Space Selection in Detecting Epileptic Seizure based on
# > Recurrent Quantification Analysis and Genetic Algorithm*. In Persian, accepted in 2016; our copy names
# > no venue.
#
# In a seizure, many nerve cells fall into step, and the EEG becomes more orderly. The paper's idea is to
# measure that order. It marks every pair of moments at which the signal does nearly the same thing, and
# describes the resulting picture by twelve features, which we call *measures*. A search that imitates
# evolution then picks the measures that serve a classifier best.
#
# The authors draw the picture in 50 ways. For seizures against healthy EEG with the eyes open (the Bonn sets
# S and Z), they report an accuracy of 98% to 100% with every one of them.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% [markdown]
# > **In this chapter** you will learn to rebuild a system's states from one signal, to draw, read and measure
# > a recurrence plot, to write a genetic algorithm, and to measure what choosing features on the test data
# > adds to a score.
# >
# > **You need** [the chapter on EEG and scoring](eeg_data.ipynb), and
# > [the Gaussian Bayes rule](classifiers.ipynb#the-gaussian-bayes-rule) and
# > [choosing features without a leak](classifiers.ipynb#choosing-features-without-a-leak) from the primer on
# > classifiers.
# >
# > **It takes** about three hours with the exercises, and five or six minutes to run.

# %% [markdown]
# ## The method at a glance

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input"]
plots.flow(
    [
        "EEG\nsegment",
        "States\n(steps 1 to 3)",
        "Recurrence\nplot (4, 5)",
        "Twelve\nmeasures (6)",
        "The best\nsubset (7, 8)",
        "Bayes\nclassifier",
    ]
)
plots.show(
    "Six boxes in a row, from an EEG segment to a Bayes classifier.",
    "From a segment to a decision. The numbers are the steps of Part 1.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# Up to the twelve measures, each segment is treated on its own and nothing is learnt. Only the search and the
# classifier see the labels.
#
# Like the paper, we set Z against S. The seizures, S, are the *positive* class: the one to detect. (If you
# run the chapter on other recordings, it sets their positive class against all the rest.) The library holds
# the whole method as a `detector`, which takes its choices from the parameters that are folded at the top of
# the page.

# %%
import numpy as np
import pandas as pd

import eegrep
from eegrep import evaluation
from eegrep.book.output import confirm, table

data = study.data
is_positive = data.labels == study.positive
detector = study.detector()

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ## Part 1: how it works
#
# ### Step 1: from a signal to states
#
# We want to ask when a system is back where it has been before. One voltage cannot tell us. A wave passes
# through each of its values twice, once going up and once going down, and what happens next is quite
# different.
#
# A pendulum has the same trouble, and physics cures it by giving two numbers: position and velocity. Such a
# list, long enough to settle what happens next, is called the system's *state*. For the brain we have only
# the one voltage. But a few of its values, taken a little apart, also show which way it is heading and how it
# bends. So we use those as the state:
#
# $$
# \mathbf{v}_i = (x_i,\ x_{i+\tau},\ \dots,\ x_{i+(m-1)\tau}).
# $$
#
# This is *delay embedding*. Here $x_i$ is sample $i$, counted from 0, and $\mathbf{v}_i$ is the state that
# starts there. The *dimension* $m$ is the number of samples in a state, and the *delay* $\tau$ (tau) is the
# step between them. We make a state at every sample, until its last coordinate would fall off the end. So $n$
# samples give $N = n - (m - 1)\tau$ states.
#
# > **Worked example.** Take the seven samples 10, 30, 50, 31, 12, 33, 51, with $m = 3$ and $\tau = 2$. Samples
# > 0, 2 and 4 make the state (10, 50, 12). Move along by one, and samples 1, 3 and 5 make (30, 31, 33). The
# > last is (50, 12, 51). That is $7 - 2 \times 2 = 3$ states, each a point in three dimensions.

# %%
seven = np.array([10, 30, 50, 31, 12, 33, 51])


def embed(x, m, tau):
    """Return the states of a signal, one in each row."""
    count = len(x) - (m - 1) * tau
    # Coordinate k of all the states is the signal itself, from k delays in.
    columns = [x[k * tau : k * tau + count] for k in range(m)]
    return np.column_stack(columns)


ours = embed(seven, m=3, tau=2)
print(ours)
confirm(ours, eegrep.embed(seven, 3, 2), "The library's `eegrep.embed` agrees.")

# %% tags=["hide-input"]
left, right = plots.panels(1, 2, height=3)
inks = [plots.VIOLET, plots.TEAL, plots.ACCENT]
left.plot(seven, "o-", color=plots.GREY)
for at, ink in zip([1, 3, 5], inks, strict=True):
    left.plot([at, at], [0, seven[at]], color=ink, linewidth=3)
    left.plot(at, seven[at], "o", color=ink, markersize=9)
    left.text(at + 0.15, seven[at] / 2 - 6, seven[at])
left.set(xlabel="Sample", ylabel="Value", ylim=(0, 55), title="Three samples")

slant = np.array([[1, 0], [0.5, 0.32], [0, 1]])  # where each axis points on the page
for axis, ink, name in zip(slant, inks, ["first", "second", "third"], strict=True):
    right.plot(*np.transpose([0 * axis, 60 * axis]), color=plots.GREY, linewidth=0.8)
    right.text(*(62 * axis), name, va="center" if axis[0] else "bottom", color=ink)
corners = np.cumsum([[0, 0], *(seven[1::2, None] * slant)], axis=0)
for at, ink in enumerate(inks):
    right.plot(*corners[at : at + 2].T, color=ink, linewidth=3)
right.plot(*corners[-1], "o", color=plots.INK, markersize=9)
right.text(*(corners[-1] + [0, 5]), "(30, 31, 33)", ha="center")
right.set(title="One point", xlim=(-5, 75), ylim=(-5, 70))
right.axis("off")
plots.show(
    "Three samples of a short signal, and the point in space that has them as its coordinates.",
    "The second state of the worked example. Its three samples say how far to walk along each of three axes.",
)

# %% [markdown]
# As time passes, the point moves and draws a path. To learn what paths look like, we use three toy
# signals of 600 samples each.
#
# - **A sine** repeats exactly. Ours is $x_i = \sin(i / 6.5)$, so its period is $2\pi \times 6.5$, or about
#   40.8 samples.
# - **Noise** never repeats. Ours is Gaussian, with mean 0 and standard deviation 1, from NumPy's
#   `default_rng(seed).normal`. The chapter's `seed` is 0 unless you change it.
# - **The Rössler system** lies between. It is *chaotic*: always nearly repeating, and never quite.
#
# The Rössler system has three variables, which change with time $t$ by these rules:
#
# $$
# \begin{aligned}
# dx/dt &= -y - z, \\
# dy/dt &= x + 0.25\,y, \\
# dz/dt &= 0.25 + (x - 4)\,z.
# \end{aligned}
# $$
#
# We start at $(x, y, z) = (1, 1, 0)$, and let SciPy's `odeint` solve them at the 800 times
# $t = 0, 0.15, 0.3, \dots$. We drop the first 200, while the system settles. Of the rest we keep only $x$, as
# if it were our one electrode.

# %%
from scipy.integrate import odeint


def rossler(state, time):
    """Return how fast each variable of the Rössler system is changing."""
    x, y, z = state
    return [-y - z, x + 0.25 * y, 0.25 + (x - 4) * z]


solution = odeint(rossler, [1, 1, 0], np.arange(800) * 0.15)
toys = {
    "Sine": np.sin(np.arange(600) / 6.5),  # a period of about 40.8 samples
    "Noise": np.random.default_rng(seed).normal(size=600),
    "Rössler": solution[200:, 0],  # x alone, once it has settled
}

# %% tags=["hide-input", "label:sine-noise"]
columns = plots.panels(2, 3, height=3.6, on_phone=3, height_ratios=[1, 2]).T
for (top, bottom), (name, x) in zip(columns, toys.items(), strict=True):
    top.plot(x[:300], linewidth=0.8)
    top.set(title=f"{name} (toy)", xlabel="Sample")
    bottom.plot(*embed(x, 2, 10).T, linewidth=0.5)
    bottom.set_xlabel("x now")
columns[0, 0].set_ylabel("x")
columns[0, 1].set_ylabel("x ten samples later")
plots.show(
    "A sine, noise and the Rössler system in time, and embedded as a loop, a tangle and a band of loops.",
    "The first half of three toy signals, and below each the path of its states in two dimensions, with a delay of ten samples. The two axes are not to one scale.",
)

# %% [markdown]
# The sine becomes one loop, with the way up and the way down on opposite sides. The noise is a tangle. The
# Rössler signal becomes a band of loops, which never settle on one track.
#
# This is more than a trick of drawing. A theorem by Takens says that, for a system that follows fixed rules
# without noise, enough delayed copies of almost any one measurement give a faithful, if bent, copy of its
# true path. EEG is noisy and its rules change, so there the theorem is only an encouragement. Let us look
# anyway.

# %% tags=["hide-input"]
examples = {study.describe(label): x for label, x in study.examples.items()}
inks = [study.colours[label] for label in study.examples]
own = [
    eegrep.embedding_parameters(x, dim, delay, false_test).iloc[0]
    for x in examples.values()
]
row = plots.panels(1, 2, height=3.2, on_phone=2)
for axes, (name, x), ink in zip(row, examples.items(), inks, strict=True):
    axes.plot(*embed(x[:600], 2, 3).T, color=ink, linewidth=0.6)
    axes.set(title=name, xlabel=f"Now ({data.unit})", box_aspect=1)
row[0].set_ylabel("Three samples later")
plots.show(
    "The paths of two segments in a plane of two delayed samples.",
    "The start of the two segments of the opening figure, embedded in two dimensions with a delay of three samples. Each has its own scale.",
)
study.remark(
    "The healthy segment is a ball of wool. The seizure has a shape: it lingers in one corner, and each spike throws it round a wide loop."
)

# %% [markdown] tags=["label:predict-embed-sine"]
# > **Exercise 1: predict, then run.** Embed a sine whose period is 40 samples in two dimensions. What shape
# > is the path with a delay of 10? Of 20? Of 40? Decide first, then plot the two columns of
# > `embed(x, 2, delay)`, with equal axes.

# %% tags=["answer", "hide-cell"]
say(
    "A quarter of a period turns a sine into a cosine, so a delay of 10 draws a circle. At 20 the second coordinate is minus the first, "
    "and at 40 it equals the first. Both paths are straight lines, on which the way up and the way down coincide again: the second coordinate has added nothing."
)

# %% [markdown]
# ### Step 2: choose the delay
#
# So the delay matters. If it is very short, each coordinate nearly repeats the one before. If it is very
# long, the coordinates of a chaotic signal have nothing to do with one another. We want the shortest delay
# that brings as much news as it can, and for that we must measure news.
#
# Sort some values into bins, and let $p_k$ be the share that falls in bin $k$. The *entropy* says how hard it
# is to guess the bin:
#
# $$
# H = -\sum_k p_k \ln p_k.
# $$
#
# Empty bins are skipped. If everything falls in one bin, $H = 0$. Two equal bins give $\ln 2 = 0.693$, and
# four give $\ln 4 = 1.386$. With natural logarithms, the unit is called the *nat*.
#
# Now pair each sample, "now", with the one $\tau$ samples "later". Count the pairs in a table with a column
# for the bin of now and a row for the bin of later: the *joint histogram*. Its cells have an entropy,
# $H_\text{pair}$. Its column totals have another, $H_\text{now}$, and its row totals a third,
# $H_\text{later}$.
#
# If now says nothing about later, guessing the pair is as hard as making two separate guesses. Whatever we
# save on that is the *mutual information*:
#
# $$
# I(\tau) = H_\text{now} + H_\text{later} - H_\text{pair}.
# $$
#
# > **Worked example.** Take 0, 0, 0, 0, 1, 1, 1, 1, 0, 0, with one bin for each value. At $\tau = 1$ there are
# > nine pairs: (0, 0) four times, (1, 1) three times, and (0, 1) and (1, 0) once each. The shares 4/9, 3/9,
# > 1/9 and 1/9 give $H_\text{pair} = 1.215$. Now and later each hold five 0s and four 1s, with an entropy of
# > 0.687. So $I(1)$ is 0.687 + 0.687 − 1.215 = 0.159.
# >
# > At $\tau = 2$, each of the four pairs occurs twice. Then $I(2)$ is 0.693 + 0.693 − 1.386 = 0: the later
# > sample is pure news. At $\tau = 3$ it tends to be the opposite of now, and $I$ is back up to 0.089.
#
# For a real signal we use 16 bins of equal width, from its smallest sample to its largest. A sample on the
# edge between two bins goes into the upper one.


# %%
def entropy(counts):
    """Return the entropy, in nats, of an array of counts."""
    shares = counts[counts > 0] / counts.sum()
    return -np.sum(shares * np.log(shares))


def joint_histogram(x, tau, bins=16):
    """Count the pairs of samples tau apart: a row for later, a column for now."""
    edges = np.linspace(x.min(), x.max(), bins + 1)
    now, later = x[:-tau], x[tau:]
    return np.histogram2d(later, now, [edges, edges])[0]


def information(x, tau, bins=16):
    """Return what a sample tells about the one tau samples later."""
    joint = joint_histogram(x, tau, bins)
    now, later = joint.sum(axis=0), joint.sum(axis=1)
    return entropy(now) + entropy(later) - entropy(joint)


# %%
from eegrep.features.embedding import mutual_information

square = np.array([0, 0, 0, 0, 1, 1, 1, 1, 0, 0])
ours = [information(square, tau, bins=2) for tau in (1, 2, 3)]
print("I at delays 1, 2 and 3:", np.abs(ours).round(3))  # abs avoids printing -0
confirm(ours, mutual_information(square, 3, bins=2)[1:], "The library agrees.")

# %% tags=["hide-input"]
top, bottom = plots.panels(2, 3, height=4.6, on_phone=3)
for axes, tau in zip(top, [1, 2, 3], strict=True):
    joint = joint_histogram(square, tau, 2)
    axes.imshow(joint, plots.SHADES, origin="lower", vmin=0, vmax=12)
    for (later, now), count in np.ndenumerate(joint):
        axes.text(now, later, f"{count:.0f}", ha="center", va="center")
    title = f"Delay {tau}\nI = {abs(information(square, tau, 2)):.3f}"
    axes.set(title=title, xticks=[0, 1], yticks=[0, 1])
for axes, tau in zip(bottom, [1, 8, 20], strict=True):
    joint = joint_histogram(toys["Rössler"], tau)
    axes.imshow(joint, plots.SHADES, origin="lower", vmin=0, vmax=25)
    title = f"Delay {tau}\nI = {information(toys['Rössler'], tau):.2f}"
    axes.set(title=title, xlabel="Bin now", xticks=[0, 15], yticks=[0, 15])
top[0].set_ylabel("Bin later")
bottom[0].set_ylabel("Bin later")
plots.show(
    "Joint histograms of a sample and a later one, at three delays, for two toys.",
    "Joint histograms of the worked example (above) and of the Rössler toy (below). A stronger shade is more pairs. "
    "The more thinly the pairs are spread, the less now tells about later.",
)

# %% [markdown]
# At a delay of 1, the Rössler pairs crowd along the diagonal: tell me the column, and I can tell you the row.
# At 8 they are spread widely. At 20, half a turn of the loop, they have gathered again.
#
# The usual choice is the **first minimum** of $I$. Go through $\tau = 1, 2, 3, \dots$, and stop at the first
# delay after which $I$ rises. In the worked example that is 2. We give up at 30;
# [an appendix](#appendix-what-we-added) says what happens then.

# %% tags=["hide-input"]
axes = plots.panels(height=2.8)
curves = {"Rössler (toy)": toys["Rössler"]} | examples
picked = [eegrep.embedding_parameters(toys["Rössler"]).iloc[0], *own]
for (name, x), chosen, ink in zip(
    curves.items(), picked, [plots.INK, *inks], strict=True
):
    curve = mutual_information(x, max(min(30, len(x) // 2), chosen.delay))
    mark = {"markevery": [chosen.delay - 1], "markersize": 7}
    axes.plot(range(1, len(curve)), curve[1:], "o-", color=ink, label=name, **mark)
axes.set(xlabel="Delay (samples)", ylabel="Information (nats)")
axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
plots.show(
    "Mutual information against delay for three signals, with the chosen delays marked.",
    "Mutual information against delay, for the Rössler toy and our two segments. The dots mark the delays chosen.",
)
study.remark(
    f"The toy has a clear valley. EEG forgets its past quickly, and its minima, at {own[0].delay} and {own[1].delay} samples, are shallow dips "
    "in a flat floor. So do not read much into the exact delay."
)

# %% [markdown]
# > **Exercise 2: the first minimum.** Write `first_minimum(curve)`. The array `curve` holds $I(1), I(2),
# > \dots$ in order. Return the first delay after which the information rises; staying level is not rising. If
# > it never rises, return the last delay. For 0.159, 0, 0.089 the answer is 2.
# >
# > <details><summary>Hint</summary>
# >
# > The first minimum need not be the lowest, and position 0 of the array is a delay of 1.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def first_minimum(curve):
    """Return the first delay after which the information rises."""
    for tau in range(1, len(curve)):
        if curve[tau] > curve[tau - 1]:  # these are I(tau + 1) and I(tau)
            return tau
    return len(curve)


# %% tags=["check", "hide-input"]
check_cases(
    first_minimum,
    [
        ((np.array([0.159, 0, 0.089]),), 2),
        ((np.array([1.6, 0.9, 0.5, 0.7, 0.2, 0.4]),), 3),
        ((np.array([1.2, 0.8, 0.8, 0.3, 0.6]),), 4),
        ((np.array([0.1, 0.3, 0.05, 0.2]),), 1),
        ((np.array([2, 1.1, 0.7, 0.6, 0.55]),), 5),
    ],
    "stop at the first rise, and count the delays from 1.",
)

# %% [markdown]
# ### Step 3: choose the dimension
#
# With too few coordinates, states that are quite different land on top of each other, like two aeroplanes
# whose shadows touch. They are *false nearest neighbours*. Look from one more direction, and they spring
# apart, while true neighbours stay together. That gives a test for a dimension $m$:
#
# 1. Take the states that have room for one more coordinate.
# 2. For each state $i$, find the nearest other one, $j$, by the Euclidean distance $d$. Of equally near ones,
#    take the earliest.
# 3. Call that neighbour false if their next coordinates differ by more than ten times their distance:
#
# $$
# |x_{i+m\tau} - x_{j+m\tau}| > 10\, d.
# $$
#
# This is the *ratio test*; the 10 is a custom. A neighbour at $d = 0$ counts like any other, so it is false if
# the next coordinates differ at all.
#
# We try $m = 1, 2, \dots, 10$, and keep the first at which fewer than 1% of the states have a false
# neighbour. If none is that good, we keep the one with the smallest share.
#
# > **Worked example.** Take 10, 30, 50, 31, 12, 33, 51 again, with $\tau = 1$. At $m = 1$ the states are the
# > first six samples. The nearest to 30 is 31, at a distance of 1. But 30 is followed by 50, and 31 by 12.
# > These differ by 38, which is over $10 \times 1$: a false neighbour. The nearest to 10 is 12, at a distance
# > of 2. They are followed by 30 and 33, which differ by only 3: a true one.
# >
# > The states 30, 31 and 33 have false neighbours, and 10, 50 and 12 have true ones, so the share is 50%. At
# > $m = 2$ it is 0, and we stop.

# %% tags=["hide-input"]
left, right = plots.panels(1, 2, height=2.8, sharex=True)
plane = embed(seven, 2, 1)
for axes, points in [(left, plane * [1, 0]), (right, plane)]:
    axes.plot(*points.T, "o", color=plots.GREY)
    for pair, ink, word in [
        ([1, 3], plots.ACCENT, "false"),
        ([0, 4], plots.TEAL, "true"),
    ]:
        axes.plot(*points[pair].T, "o-", color=ink, markersize=7)
        x, y = points[pair].mean(axis=0)
        axes.annotate(word, (x, y), (4, 10), textcoords="offset points")
    axes.set(xlabel="First coordinate", xlim=(5, 55))
left.set(title="One dimension", yticks=[], ylim=(-1, 1))
left.spines["left"].set_visible(False)
right.set(title="Two dimensions", ylabel="Second coordinate", ylim=(5, 56))
plots.show(
    "Six states on a line and in a plane. One close pair stays close, and another is pulled far apart.",
    "The worked example, with two of its pairs of neighbours marked. Drop the points of the second panel straight down, and you get those of the first. The states 30 and 31 only seemed to be close: one was on the way up, and the other on the way down.",
)

# %%
from scipy.spatial.distance import cdist

from eegrep.features.embedding import false_neighbours


def false_share(x, m, tau):
    """Return the share of the states whose nearest neighbour is false."""
    longer = embed(x, m + 1, tau)
    states, extra = longer[:, :m], longer[:, m]
    apart = cdist(states, states)
    np.fill_diagonal(apart, np.inf)  # a state is not its own neighbour
    nearest = apart.argmin(axis=1)
    jumps = np.abs(extra - extra[nearest])
    return np.mean(jumps > 10 * apart.min(axis=1))


ours = [false_share(seven, m, tau=1) for m in (1, 2)]
print(f"false: {ours[0]:.0%} in one dimension, {ours[1]:.0%} in two")
confirm(ours, false_neighbours(seven, 2, 1), "The library agrees.")

# %% [markdown]
# The paper gives every segment its own delay and its own dimension. Here is the test on our three signals,
# and then what the two rules choose for all the segments.

# %%
embeddings = detector.embeddings(data.signals)  # a delay and a dim for each segment

# %% tags=["hide-input"]
first, *others = plots.panels(1, 3, height=2.9)
sizes = [6, 11, 6]  # so that two dots in one place both show
for (name, x), chosen, ink, size in zip(
    curves.items(), picked, [plots.INK, *inks], sizes, strict=True
):
    dims = range(1, min(max(10, chosen.dim), (len(x) - 2) // chosen.delay) + 1)
    shares = 100 * false_neighbours(x, len(dims), chosen.delay, false_test)
    mark = {"markevery": [min(chosen.dim, len(dims)) - 1], "markersize": size}
    first.plot(dims, shares, "o-", color=ink, label=name, **mark)
first.set(xlabel="Dimension", ylabel="False neighbours (%)", title="Three signals")
first.locator_params("x", integer=True, nbins=10)
first.figure.legend(loc="outside lower center", ncols=3)
for axes, name, words in zip(
    others, ["dim", "delay"], ["Dimension", "Delay (samples)"], strict=True
):
    values = embeddings[name]
    axes.hist(
        [values[~is_positive], values[is_positive]],
        np.arange(values.min() - 0.5, values.max() + 1),
        color=[plots.REST, plots.POSITIVE],
    )
    axes.set(xlabel=words, ylabel="Segments", title="All the segments")
plots.show(
    "False neighbours against dimension, and histograms of the dimensions and delays chosen.",
    "The share of false neighbours falls as coordinates are added; the dots mark the dimensions chosen. "
    "The histograms count the dimensions and the delays of all the segments, by class.",
)
study.remark(
    f"The toy unfolds in {picked[0].dim} dimensions, as many as it has variables. The EEG needs from {embeddings['dim'].min()} to {embeddings['dim'].max()}, "
    "and seizures tend to need more. Remember that: the last exercise comes back to it."
)

# %% [markdown]
# Take these dimensions as working choices. Passing the test does not prove that a signal follows fixed rules.
#
# > **Exercise 3: predict, then run.** Noise follows no rule, so no number of coordinates can settle what it
# > does next. Will its share of false neighbours stay high for ever? Our function `false_share(x, m, tau)`
# > returns that share. Try it on the noise toy, `toys["Noise"]`, with a delay of 1 and dimensions from 1 to 6.

# %% tags=["answer", "hide-cell"]
listed = ", ".join(f"{false_share(toys['Noise'], m, 1):.0%}" for m in range(1, 7))
say(
    f"No: the shares are {listed}. A few hundred points are very sparse in five dimensions. Even the nearest neighbour is far away, and hardly "
    "any jump is ten times as far. So a dimension from this test is a working choice, and no evidence of chaos."
)

# %% [markdown]
# ### Step 4: the recurrence plot
#
# We now have a path in perhaps six dimensions, and cannot look at it. But we can ask of any two moments
# whether the path is in nearly the same place at both. The answers fill a flat table, whatever the dimension:
#
# $$
# R_{ij} = \begin{cases} 1 & \text{if } d(\mathbf{v}_i, \mathbf{v}_j) < \varepsilon \\ 0 &
# \text{otherwise.} \end{cases}
# $$
#
# Here $d$ is a distance between two states, and $\varepsilon$ (epsilon) is the *threshold*. A distance that
# just equals it does not count. Draw a dot in column $i$ and row $j$ wherever $R_{ij} = 1$, with row 0 at the
# bottom, and you have the *recurrence plot*. For now, $d$ is the *maximum distance*: the largest difference in
# any one coordinate.
#
# > **Worked example.** With $m = 2$ and $\tau = 1$, our seven samples give the states (10, 30), (30, 50),
# > (50, 31), (31, 12), (12, 33) and (33, 51). Take $\varepsilon = 5$. States 0 and 4 differ by 2 and by 3, so
# > their distance is 3: a dot. States 1 and 5 are 3 apart, too. States 1 and 3 differ by 1 and by 38: no dot.


# %%
def recurrences(x, m, tau, epsilon):
    """Return a square table that is True where two states are close."""
    states = embed(x, m, tau)
    differences = states[:, None] - states[None, :]  # indexed by i, j and coordinate
    distances = np.abs(differences).max(axis=2)
    return distances < epsilon


confirm(
    recurrences(seven, 2, 1, epsilon=5),
    eegrep.recurrence_plot(seven, 2, 1, 5, standardize=False),
    "`eegrep.recurrence_plot` agrees, dot for dot.",
)


# %% tags=["hide-input", "label:table-distances"]
def draw_plot(axes, plot, title, size=300):
    """Draw the first states of a recurrence plot."""
    axes.imshow(plot[:size, :size], plots.SHADES, origin="lower", vmin=0, vmax=1.3)
    axes.set(title=title, xlabel="State i", ylabel="State j")


def rule(axes, size):
    """Number the rows and columns of a small plot, and draw lines between them."""
    axes.set(xticks=range(size), yticks=range(size))
    for lines in (axes.hlines, axes.vlines):
        lines(np.arange(size) + 0.5, -0.5, size - 0.5, color=plots.PALE, linewidth=0.8)


left, right = plots.panels(1, 2, height=2.9, on_phone=2)
apart = cdist(plane, plane, "chebyshev")
draw_plot(left, 0.3 * (apart < 5), "Distances")
for (j, i), distance in np.ndenumerate(apart):
    left.text(i, j, f"{distance:.0f}", ha="center", va="center", fontsize=10)
draw_plot(right, recurrences(seven, 2, 1, 5), "Those under 5")
rule(left, 6)
rule(right, 6)
plots.show(
    "A six by six table of distances, and the recurrence plot that a threshold makes of it.",
    "The worked example: the distance between every two states, and the recurrence plot.",
)

# %% [markdown]
# Every state is close to itself, which draws the *main diagonal*. And if $i$ is close to $j$, then $j$ is
# close to $i$, so the two halves mirror each other. The news is in the short line in the top left corner:
# states
# 4 and 5 retrace states 0 and 1. The signal has begun to repeat, four samples later.
#
# A threshold of 5 suits this toy, but would mean something else for a signal ten times as large. So from now
# on we first *standardise* each segment: we subtract its mean and divide by its standard deviation (that of
# `np.std`, with the divisor $n$). The threshold is then in standard deviations, and the method is blind to amplitude.


# %%
def standardised(x):
    """Return the signal with mean 0 and standard deviation 1."""
    return (x - x.mean()) / x.std()


toy_plots = {name: recurrences(standardised(x), 3, 10, 0.5) for name, x in toys.items()}

# %% tags=["hide-input", "label:recurrence-plots"]
row = plots.panels(1, 3, height=2.9, on_phone=2)
for axes, (name, plot) in zip(row, toy_plots.items(), strict=True):
    draw_plot(axes, plot, f"{name} (toy)")
plots.show(
    "Recurrence plots: unbroken diagonals for the sine, scattered dots for noise, broken diagonals for Rössler.",
    "The first 300 states of the three toys, with a dimension of 3, a delay of 10 and a threshold of 0.5.",
)

# %% [markdown]
# A diagonal line means that two stretches of the path run side by side. The sine does so for ever. Noise meets
# its past only by accident, and parts from it at once. Chaos runs alongside its past for a while and then
# drifts off, so its lines are broken. The longer the lines, the more predictable the signal.
#
# Now our two real segments. The threshold decides how much we see.

# %% tags=["hide-input"]
rows = plots.panels(2, 3, height=5.2, on_phone=3, sharex=True, sharey=True)
for row, x, chosen in zip(rows, examples.values(), own, strict=True):
    for axes, epsilon in zip(row, [0.75, 1.25, 2], strict=True):
        plot = eegrep.recurrence_plot(x, chosen.dim, chosen.delay, epsilon)
        draw_plot(axes, plot, f"ε = {epsilon:g}\n{plot.mean():.1%} filled")
        axes.label_outer()
plots.show(
    "Recurrence plots of two segments at three thresholds, from nearly empty to crowded.",
    f"{'The first 300' if len(x) > 300 else 'The'} states of our two segments at three thresholds: {code(study.reference)} above and {code(study.positive)} below, each with its own delay and dimension. "
    "Each title gives the share that is filled in the plot of the whole segment, not just in this corner of it.",
)
study.remark(
    "A small threshold leaves little to see, and a large one lets in states that are hardly alike. In between, the healthy segment has "
    "irregular patches. The seizure has a fine grid, ruled by its spikes: a state that holds a spike is far from all those that do not. "
    "Thick streaks catch the eye, but they need not be long ones. Step 6 counts the lengths, in all the segments."
)

# %% [markdown] tags=["label:predict-signal-repeats"]
# > **Exercise 4: predict, then run.** A signal repeats exactly every 20 samples. What does its plot look like
# > at a small threshold? And what if the signal also drifts steadily upwards? Decide first. Then give
# > `recurrences` the signal `np.sin(2 * np.pi * n / 20) + n / 50` as it is, for `n = np.arange(300)`, with
# > $m = 2$, $\tau = 5$ and $\varepsilon = 0.5$. Draw the plot, with and without the drift.

# %% tags=["answer", "hide-cell"]
n = np.arange(300)
i, j = np.nonzero(recurrences(np.sin(2 * np.pi * n / 20) + n / 50, 2, 5, 0.5))
say(
    "Without the drift there are unbroken diagonal lines, 20 samples apart, right into the corners. With it, each period lifts the "
    f"signal by 0.4, so only the first line on each side stays whole. No dot lies more than {np.max(j - i)} samples from the main diagonal. "
    "A plot that fades towards two of its corners shows a signal that is not stationary."
)

# %% [markdown]
# ### Step 5: five ways to be close
#
# Two states differ in each of their $m$ coordinates, and a distance must make one number of those differences.
# There is no single right way, so the paper tries five. It names them without defining them, so the formulas
# here are our reading. Let $g_k$ be the difference in coordinate $k$, with its sign dropped.
#
# | Distance | Formula | Small when |
# |---|---|---|
# | Minimum | the smallest $g_k$ | any one coordinate is close |
# | Maximum | the largest $g_k$ | every coordinate is close |
# | Euclidean | $\sqrt{\sum_k g_k^2}$ | the straight line is short |
# | Manhattan | $\sum_k g_k$ | the walk along the axes is short |
#
# The fifth is the *Mahalanobis distance*, which we met with
# [the Bayes rule](classifiers.ipynb#the-gaussian-bayes-rule). It measures a step in standard deviations of the
# cloud of states, so a step along the cloud counts for less than one across it:
#
# $$
# d = \sqrt{\mathbf{s}^\top C^{-1} \mathbf{s}}.
# $$
#
# Here $\mathbf{s} = \mathbf{v}_i - \mathbf{v}_j$ is the step, with its signs. $C$ is the covariance matrix of
# the segment's own $N$ states, with the divisor $N - 1$, as `np.cov` computes it.
#
# > **Worked example.** The states (1, 2) and (4, 6) differ by 3 and 4. The minimum distance is 3, the maximum
# > 4, the Euclidean 5 and the Manhattan 7.
# >
# > Say that the cloud has variances of 2.5 and a covariance of 1.5. Then $C^{-1}$ has 0.625 on its diagonal and
# > −0.375 off it. The squared Mahalanobis distance is 0.625 × (3² + 4²) − 2 × 0.375 × 3 × 4, which
# > is 6.625, so the distance is 2.57.

# %% tags=["hide-input", "label:neighbourhood-point"]
FIVE = {
    "min": "Minimum",
    "max": "Maximum",
    "euclidean": "Euclidean",
    "manhattan": "Manhattan",
    "mahalanobis": "Mahalanobis",
}
across, up = np.meshgrid(*[np.linspace(-2.2, 2.2, 221)] * 2)
from_centre = [
    np.minimum(abs(across), abs(up)),
    np.maximum(abs(across), abs(up)),
    np.hypot(across, up),
    abs(across) + abs(up),
    np.sqrt(0.625 * (across**2 + up**2) - 0.75 * across * up),
]
row = plots.panels(1, 5, height=2, on_phone=3, sharex=True, sharey=True)
for axes, title, distance in zip(row, FIVE.values(), from_centre, strict=True):
    axes.contourf(across, up, distance, [-1, 1], colors=[plots.TEAL], alpha=0.4)
    axes.plot(0, 0, "o", color=plots.INK)
    axes.set(title=title, aspect="equal", xticks=[-1, 0, 1], yticks=[-1, 0, 1])
plots.show(
    "The neighbourhood of a point under five distances: a cross, a square, a disc, a diamond and a slanted ellipse.",
    "All the places in a plane that lie within 1 of the dot, under each distance. The ellipse is for the worked example's cloud. The arms of the cross never end.",
)

# %% [markdown]
# These shapes are called *unit balls*. The diamond fits inside the disc, the disc inside the square, and the
# square inside the cross. So at one threshold, the Manhattan plot is the emptiest of those four and the
# minimum plot the fullest. The minimum is hardly a distance at all: two states may be as unlike as you please,
# so long as one coordinate agrees. Yet it will score well, and Part 2 shows how that can be.


# %%
def distances(states, norm):
    """Return the distance between every two states."""
    steps = states[:, None] - states[None, :]
    if norm == "mahalanobis":
        covariance = np.atleast_2d(np.cov(states.T))
        weighted = steps @ np.linalg.pinv(covariance)  # the inverse, if there is one
        return np.sqrt(np.abs(np.sum(weighted * steps, axis=2)))
    sizes = np.abs(steps)
    if norm == "min":
        return sizes.min(axis=2)
    if norm == "max":
        return sizes.max(axis=2)
    if norm == "manhattan":
        return sizes.sum(axis=2)
    return np.sqrt(np.sum(sizes**2, axis=2))  # Euclidean


# %% tags=["remove-input"]
x = toys["Rössler"][:150]
confirm(
    [distances(embed(standardised(x), 3, 10), norm) < 0.5 for norm in FIVE],
    [eegrep.recurrence_plot(x, 3, 10, 0.5, norm) for norm in FIVE],
    "On the Rössler toy, all five give the same plots as the library.",
)

# %% [markdown]
# To compare the patterns that they draw on EEG, we give each distance the threshold that fills a tenth of its
# plot.

# %% tags=["hide-input"]
x, chosen = study.examples[study.positive], own[1]
states = embed(standardised(x), chosen.dim, chosen.delay)[:300]
*row, last = plots.panels(2, 3, height=5.8, on_phone=2).ravel()
levels = np.arange(1, 41) / 10
for axes, (norm, title), style in zip(
    row, FIVE.items(), ["-", "-", "-", "-", "--"], strict=True
):
    apart = distances(states, norm)
    between = apart[~np.eye(len(apart), dtype=bool)]
    epsilon = np.quantile(between, 0.1)
    draw_plot(axes, apart <= epsilon, f"{title}\nε = {epsilon:.2f}")
    filled = [100 * np.mean(between < level) for level in levels]
    last.plot(levels, filled, style, label=title)
last.axvspan(0.1, 1, color=plots.PALE, zorder=0)
last.set(xlabel="Threshold", ylabel="Filled (%)", xlim=(0, 4), box_aspect=1)
last.figure.legend(loc="outside lower center", ncols=5)
plots.show(
    "One segment's recurrence plots under five distances, and how full each is at every threshold.",
    f"The first {len(states)} states of our segment of {code(study.positive)} under the five distances. Each title gives the threshold that fills a tenth of the corner shown; the whole plot would need a slightly different one. "
    "The last panel shows how full each plot is at other thresholds; the band is the range that the paper tries.",
)
at_half = {
    title: eegrep.rqa(x, chosen.dim, chosen.delay, [0.5], norm).RR.iloc[0]
    for norm, title in FIVE.items()
}
listed = ", ".join(f"{title} {rate:.3%}" for title, rate in at_half.items())
say(
    f"At one threshold of 0.5, the whole segment's plots are filled as follows, without the main diagonal: {listed}."
)
study.remark(
    "Four of the patterns are much alike, and only the minimum draws something else. What differs most is the scale. "
    "Keep the last panel in mind: in the paper's range four of the five plots are sparse, and at its low end they are all but empty."
)

# %% [markdown]
# The paper pairs each distance with ten thresholds, from 0.1 to 1. We call each of the 50 pairs a *setting*.
#
# > **Exercise 5: a threshold for a given rate.** Write `threshold_for(distances, rate)`. It takes the square
# > array of distances between states, and the share of the plot to fill, from 0 to 1. Leave out the main
# > diagonal, and return that quantile of all the other entries, on both sides of it, as `np.quantile`
# > computes it.
# >
# > <details><summary>Hint</summary>
# >
# > `~np.eye(n, dtype=bool)` picks the entries off the diagonal. Some of those may be 0, too.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def threshold_for(distances, rate):
    """Return the threshold that fills this share of the plot."""
    off_diagonal = ~np.eye(len(distances), dtype=bool)
    return np.quantile(distances[off_diagonal], rate)


# %% tags=["check", "hide-input"]
def on_a_line(*places):
    return np.abs(np.subtract.outer(places, places))


check_cases(
    threshold_for,
    [
        ((on_a_line(0, 1, 3, 7, 15), 0.5), 6.5),
        ((on_a_line(0, 1, 3, 7, 15), 0.1), 1.9),
        ((on_a_line(0, 1, 3, 7), 0.75), 6),
        ((on_a_line(2, 2, 5, 9), 0.3), 3),
        ((on_a_line(4, 4, 4, 10), 0.2), 0),
    ],
    "drop the main diagonal and nothing else, then use np.quantile with the rate.",
)

# %% [markdown] tags=["label:exercise-expected-rates"]
# > **Exercise 6: how full is a plot of noise?** Suppose that two samples of noise are close with probability
# > $p$, and that a state has $m$ independent coordinates. Write `expected_rates(p, m)`, which returns two
# > numbers, each the share of the plot that is filled, from 0 to 1: first under the maximum distance, then
# > under the minimum. What becomes of each as $m$ grows? Which way must a Euclidean plot go?
# >
# > <details><summary>Hint</summary>
# >
# > The maximum needs all the coordinates to be close. The minimum fails only if none is.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def expected_rates(p, m):
    """Return the shares filled under the maximum and under the minimum distance."""
    # The first plot empties as m grows, and the second fills. A Euclidean plot
    # empties: a new coordinate can only lengthen a distance.
    return p**m, 1 - (1 - p) ** m


# %% tags=["check", "hide-input"]
check_cases(
    expected_rates,
    [
        ((0.5, 2), (0.25, 0.75)),
        ((0.2, 3), (0.008, 0.488)),
        ((0.9, 4), (0.6561, 0.9999)),
        ((0.3, 1), (0.3, 0.3)),
    ],
    "multiply the chances of independent events.",
)

# %% [markdown]
# ### Step 6: measure the plot
#
# A classifier needs numbers, not a picture. *Recurrence quantification analysis*, or RQA, gets them by
# counting five kinds of thing: dots, diagonal lines, vertical lines, gaps and triangles. We count them all on
# one toy.
#
# Two rules hold throughout. **The main diagonal is erased first**, since every signal has it; its cells then
# count as empty. And **a measure with nothing to count is 0**.
#
# > **Worked example.** Take the eight samples 5, 3, 5, 1, 6, 4, 1, 7 as they are, with $m = 1$ and
# > $\varepsilon = 1.5$. Two states are then close if they differ by 0 or 1. The close pairs $(i, j)$ are
# > (0, 2), (0, 4), (0, 5), (1, 5), (2, 4), (2, 5), (3, 6) and (4, 7). With their mirror images, that makes 16
# > dots.

# %%
eight = np.array([5, 3, 5, 1, 6, 4, 1, 7])
small = recurrences(eight, m=1, tau=1, epsilon=1.5)
np.fill_diagonal(small, False)

library = eegrep.rqa(eight, 1, 1, [1.5], standardize=False).iloc[0]  # to check against

# %% tags=["hide-input", "label:eight-state"]
marks = {
    "Diagonal lines": [(2, 5, 4, 7), (0, 4, 1, 5), (5, 2, 7, 4), (4, 0, 5, 1)],
    "Vertical lines": [(0, 4, 0, 5), (2, 4, 2, 5), (5, 0, 5, 2)],
    "Gaps": [(0, 3, 0, 3), (2, 1, 2, 3), (4, 1, 4, 1), (4, 3, 4, 6)],
}
row = plots.panels(1, 3, height=3, on_phone=2)
for axes, (title, lines) in zip(row, marks.items(), strict=True):
    draw_plot(axes, small, title)
    rule(axes, 8)
    for i, j, last_i, last_j in lines:
        cells = np.linspace([i, j], [last_i, last_j], last_j - j + 1)
        axes.plot(*cells.T, "o-", color=plots.ACCENT, linewidth=2.5, markersize=6)
plots.show(
    "An eight-state plot three times, marking its diagonal lines, its vertical lines and its gaps.",
    "The worked example's plot, without its main diagonal, drawn three times. The squares are its 16 dots. The round marks pick out everything of one kind.",
)

# %% [markdown]
# ### Step 6a: dots
#
# The *recurrence rate* is the share of the plot that is filled. With $N$ states there are $N(N - 1)$ cells off
# the main diagonal, so
#
# $$
# \text{RR} = \frac{\text{dots}}{N(N - 1)}.
# $$
#
# For the toy, that is $16 / 56 = 0.286$.
#
# ### Step 6b: diagonal lines
#
# A *run* is an unbroken string of dots, taken as far as it goes, and its length is the number of dots in it. A
# *line* is a run of two or more. Walk up every diagonal that is parallel to the main one, on both sides of it,
# and list the lines. Four measures describe the list:
#
# - **DET**, the *determinism*, is the share of all the dots that lie on these lines.
# - **L** is their mean length: for how long the signal typically follows its own past.
# - **Lmax** is the length of the longest.
# - **ENTR** is the entropy of their lengths. It is the $H$ of step 2, where $p_k$ is now the share of the
#   *lines* that have length $k$. It is 0 if they are all equally long.
#
# > **Worked example, continued.** A line of 3 starts at (2, 5), because the samples 5, 1, 6 come back as
# > 4, 1, 7. A line of 2 starts at (0, 4). With their mirror images, the lengths are 3, 3, 2 and 2.
# >
# > They hold 10 of the 16 dots, so DET = 0.625. L = 10/4 = 2.5, and Lmax = 3. Half of the lines have each
# > length, so ENTR is $\ln 2 = 0.693$.


# %%
def run_lengths(cells):
    """Return the length of each unbroken run of True in a row of cells."""
    lengths, current = [], 0
    for is_dot in [*cells, False]:  # the extra False ends the last run
        if is_dot:
            current += 1
        elif current:
            lengths.append(current)
            current = 0
    return lengths


# %%
def diagonal_measures(plot):
    """Return DET, L, Lmax and ENTR."""
    lines = []
    for offset in range(1 - len(plot), len(plot)):
        runs = run_lengths(plot.diagonal(offset))
        lines += [length for length in runs if length >= 2]
    if not lines:
        return 0, 0, 0, 0
    of_each_length = np.bincount(lines)
    return sum(lines) / plot.sum(), np.mean(lines), max(lines), entropy(of_each_length)


ours = diagonal_measures(small)
print("DET, L, Lmax, ENTR:", np.round(ours, 3))
confirm(ours, library[["DET", "L", "Lmax", "ENTR"]], "`eegrep.rqa` agrees.")

# %% [markdown] tags=["label:exercise-longest-line"]
# > **Exercise 7: find the bug.** This function is meant to give Lmax for a plot that comes straight from
# > `recurrences`, with nothing erased. It gives the same answer for a sine as for noise of the same length.
# > Our `run_lengths(cells)` is not at fault: it lists the lengths of the runs of `True` in a row of booleans.
# >
# > ```python
# > def longest_line(plot):
# >     longest = 0
# >     for offset in range(len(plot)):
# >         for length in run_lengths(plot.diagonal(offset)):
# >             if length >= 2:
# >                 longest = max(longest, length)
# >     return longest
# > ```
# >
# > Say why, and write a correct `longest_line(plot)`. It takes a square, symmetric array of booleans, and
# > returns Lmax, or 0 if there is no line.
# >
# > <details><summary>Hint</summary>
# >
# > Which line does every such plot have? Looking at only one half is not the bug.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def longest_line(plot):
    """Return the length of the longest diagonal line, or 0 if there is none."""
    longest = 0
    for offset in range(1, len(plot)):  # 0 is the main diagonal, which always wins
        for length in run_lengths(plot.diagonal(offset)):
            if length >= 2:
                longest = max(longest, length)
    return longest


# %% tags=["check", "hide-input"]
def plot_of(*samples):
    return np.abs(np.subtract.outer(samples, samples)) < 1.5


check_cases(
    longest_line,
    [
        ((plot_of(5, 3, 5, 1, 6, 4, 1, 7),), 3),
        ((plot_of(0, 4, 0, 8),), 0),
        ((plot_of(0, 1, 2, 3, 4, 9),), 4),
        ((plot_of(0, 3, 6, 9, 0, 3, 12, 9),), 2),
        ((plot_of(0, 4, 8, 12, 16, 0, 4),), 2),
    ],
    "leave out the main diagonal, and only that. One dot is not a line.",
)


# %% [markdown]
# > **Warning: toolboxes disagree.** Some keep the main diagonal. Others erase a whole band around it, the
# > *Theiler window*, because the states of a smooth signal are close to those just before them without having
# > returned at all. (The parameter `theiler` widens our band.) Always say which convention you used.
#
# ### Step 6c: vertical lines

# %% [markdown] tags=["label:vertical-line"]
# A vertical line in column $i$ means that several states in a row all lie near state $i$. The path is
# lingering there. We list the lines of two or more dots in all the columns, and describe them in the same way:
#
# - **LAM**, the *laminarity*, is the share of all the dots that lie on vertical lines.
# - **TT**, the *trapping time*, is their mean length.
# - **Vmax** is the length of the longest.

# %% [markdown] tags=["label:exercise-vertical-measures"]
# > **Worked example, continued.** Columns 0 and 2 each have a line of 2. Column 5 has a line of 3, because the
# > samples 5, 3, 5 all stay near 4. So LAM = 7/16 = 0.438, TT = 7/3 = 2.33, and Vmax = 3.
#
# This one is yours to write.
#
# > **Exercise 8: lingering.** Write `vertical_measures(plot)`. It takes a square, symmetric array of booleans
# > whose main diagonal is already erased. It returns LAM, TT and Vmax, in that order, or three zeros if there
# > is no line.
# >
# > <details><summary>Hint</summary>
# >
# > The rows of `plot.T` are the columns. Give each to `run_lengths`, and pool the lines of all of them.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def vertical_measures(plot):
    """Return LAM, TT and Vmax."""
    lines = []
    for column in plot.T:
        lines += [length for length in run_lengths(column) if length >= 2]
    if not lines:
        return 0, 0, 0
    return sum(lines) / plot.sum(), np.mean(lines), max(lines)


# %% tags=["check", "hide-input"]
def erased_plot_of(*samples):
    close = np.abs(np.subtract.outer(samples, samples)) < 1.5
    return close & ~np.eye(len(samples), dtype=bool)


check_cases(
    vertical_measures,
    [
        ((erased_plot_of(5, 3, 5, 1, 6, 4, 1, 7),), (7 / 16, 7 / 3, 3)),
        ((erased_plot_of(2, 2, 3, 2, 9, 1, 2, 7, 8, 3),), (26 / 42, 26 / 10, 4)),
        ((erased_plot_of(4, 9, 3, 4, 4, 5),), (12 / 18, 12 / 5, 4)),
        ((erased_plot_of(0, 4, 0, 8),), (0, 0, 0)),
    ],
    "pool the runs of two or more from all the columns; LAM divides by all the dots.",
)

# %% [markdown]
# ### Step 6d: gaps
#
# Go up column $i$ again, and ask how long the path takes to come back to state $i$. Three measures describe
# these *recurrence times*. Each pools its list over all the columns, and only then takes a mean or an entropy.
#
# - **T1** is the mean step from one dot to the next in the same column.
# - **T2** is the mean step from the first dot of one run to the first dot of the next. A lone dot counts as a
#   run. T1 mistakes lingering for many quick returns; T2 counts each run once, however long.
# - **RTE**, the *recurrence time entropy*, says how irregular the absences are.
#
# For RTE, a *gap* is a stretch of empty cells in a column, with a dot at both ends. One that reaches the edge
# of the plot is left out, since we do not know how long it really was. The erased main diagonal is empty like
# any other cell, so where it cuts a run in two, it leaves a gap of 1.
#
# Let $q_k$ be the share of the gaps that are $k$ cells long, and $K$ the length of the longest. Then
#
# $$
# \text{RTE} = \frac{-\sum_k q_k \ln q_k}{\ln K}.
# $$
#
# The top is the entropy of the lengths. The bottom is the most that it could be, if all the lengths from 1 to
# $K$ were equally common. So RTE runs from 0, when all the gaps are equally long, to 1. If $K = 1$, we take
# it as 0.
#
# > **Worked example, continued.** Four columns have more than one dot.
# >
# > | Column | Dots in rows | Steps | Steps between runs | Gaps |
# > |---|---|---|---|---|
# > | 0 | 2, 4, 5 | 2, 1 | 2 | 1 |
# > | 2 | 0, 4, 5 | 4, 1 | 4 | 3 |
# > | 4 | 0, 2, 7 | 2, 5 | 2, 5 | 1, 4 |
# > | 5 | 0, 1, 2 | 1, 1 | none | none |
# >
# > So T1 = 17/8 = 2.125, and T2 = 13/4 = 3.25. The gaps of 1, 3 and 4 cells have the shares 1/2, 1/4 and 1/4,
# > whose entropy is 1.040. Divided by $\ln 4 = 1.386$, that gives RTE = 0.75.


# %%
def time_measures(plot):
    """Return T1, T2 and RTE."""
    steps, between_runs = [], []
    for column in plot.T:
        rows = np.flatnonzero(column)
        starts = [row for row in rows if row == 0 or not column[row - 1]]
        steps.extend(np.diff(rows))
        between_runs.extend(np.diff(starts))
    gaps = [step - 1 for step in steps if step > 1]  # the cells that a step jumps
    t1 = np.mean(steps) if steps else 0
    t2 = np.mean(between_runs) if between_runs else 0
    longest = max(gaps, default=1)
    rte = entropy(np.bincount(gaps)) / np.log(longest) if longest > 1 else 0
    return t1, t2, rte


ours = time_measures(small)
print("T1, T2, RTE:", np.round(ours, 3))
confirm(ours, library[["T1", "T2", "RTE"]], "`eegrep.rqa` agrees.")

# %% [markdown]
# ### Step 6e: triangles
#
# The last measure forgets time. Think of the states as people, and of each dot as a friendship. The
# *transitivity*, **Trans**, is the chance that two friends of one person are friends of each other.
#
# A state $i$ with $k_i$ neighbours has $k_i (k_i - 1) / 2$ pairs of them. A pair that is itself linked closes
# a triangle, and each triangle closes one pair at each of its three corners. So
#
# $$
# \text{Trans} = \frac{3 \times \text{triangles}}{\sum_i k_i (k_i - 1) / 2}.
# $$
#
# What has that to do with seizures? If the states lie along a thin track, two neighbours of a state are
# usually close to each other, too. In a cloud that fills many dimensions, they usually lie off in different
# directions. So a high transitivity is a sign of a simple path.
#
# > **Worked example, concluded.** States 0, 2, 4 and 5 have three neighbours each, and so three pairs each.
# > The other states have one neighbour and no pair. There are two triangles: 0, 2, 4 and 0, 2, 5. So Trans is
# > $3 \times 2 / 12 = 0.5$.

# %% tags=["hide-input"]
axes = plots.panels(height=2)
places = np.array(
    [[3, 1], [0, 0], [3, -1], [7.5, 0.7], [4.5, 0], [1.5, 0], [7.5, -0.7], [6, 0]]
)
for corners in ([0, 2, 4], [0, 2, 5]):
    axes.fill(*places[corners].T, color=plots.ACCENT, alpha=0.3, linewidth=0)
for pair in np.argwhere(np.triu(small)):
    axes.plot(*places[pair].T, color=plots.INK)
axes.plot(*places.T, "o", color=plots.VIOLET, markersize=20)
for state, place in enumerate(places):
    axes.text(*place, state, ha="center", va="center_baseline", color="white")
axes.set(xlim=(-0.5, 8), ylim=(-1.4, 1.4))
axes.axis("off")
plots.show(
    "Eight numbered states joined by eight links, with two triangles shaded.",
    "The same plot as a network. Each disc is a state, and each link is a dot with its mirror image. The two triangles are shaded.",
)


# %%
def transitivity(plot):
    """Return the share of the pairs of a state's neighbours that are linked."""
    linked = pairs = 0
    for column in plot.T:
        neighbours = np.flatnonzero(column)
        among_them = plot[neighbours][:, neighbours]
        linked += among_them.sum() / 2  # each link shows twice
        pairs += len(neighbours) * (len(neighbours) - 1) / 2
    return linked / pairs if pairs else 0


print("Trans:", transitivity(small))
confirm(transitivity(small), library["Trans"], "`eegrep.rqa` agrees.")

# %% [markdown]
# ### Step 6f: all twelve at once
#
# Here are the measures of the three toys, standardised, with $m = 3$, $\tau = 10$ and the maximum distance at
# $\varepsilon = 0.5$. Step 4 drew a corner of each plot; now we count all 580 states. DET and Lmax say what
# our eyes did: noise has hardly any lines, the sine has some from edge to edge, and the Rössler system's
# break off sooner.

# %% tags=["hide-input"]
of_toys = {name: eegrep.rqa(x, 3, 10, [0.5]).iloc[0] for name, x in toys.items()}
table(pd.DataFrame(of_toys).drop("TREND"))

# %% [markdown]
# The sine has three surprises. Its Lmax of 579 is the diagonal right beside the main one, which is no return
# at all: each state is simply close to the next. A wider Theiler window would remove it. Its L is far shorter
# than its Lmax. Each of its stripes is several diagonals thick, and the outermost of those, only just within
# the threshold, break into many short lines. And its T2 is a little under its period, because erasing the
# main diagonal cuts the middle stripe in two.
#
# Now put steps 1 to 6 together yourself. Raise the threshold, and watch the lines thicken and merge. Choose
# the noise and add dimensions, and watch the plot empty; then switch to the minimum distance, and watch it
# fill. Click or tap anywhere in the plot to see which two states are compared there.

# %% tags=["hide-input"]
simulated = eegrep.load("simulated", max_segments=1)
background, _, discharge = simulated.signals[:, :240]
offered = {
    "Rössler (toy)": toys["Rössler"][:240].round(2),
    "Sine (toy)": toys["Sine"][:240].round(9),
    "Noise (toy)": toys["Noise"][:240].round(3),
    "Simulated background": background,
    "Simulated seizure": discharge,
}
start = {"dim": 3, "delay": 8, "threshold": 0.5}

x = offered["Rössler (toy)"]
left, right = plots.panels(1, 2, height=3.2)
left.plot(standardised(x), color=plots.TEAL)
left.set(xlabel="Sample", ylabel="Standardised signal", title="Rössler (toy)")
draw_plot(right, eegrep.recurrence_plot(x, **start), "Its recurrence plot")
live.show(
    "recurrence",
    {"signals": {name: x.tolist() for name, x in offered.items()}, "start": start},
    "A made-up signal and its recurrence plot, with the twelve measures.",
    "A made-up signal of 240 samples, standardised, with its recurrence plot and its measures. The discs on the signal are the samples of state i, "
    "and the rings those of state j. The two simulated signals come from a model of EEG, not from a person.",
)

# %% [markdown]
# > **Exercise 9: predict, then slide.** Choose the noise, the maximum distance, a threshold of 1 and a
# > dimension of 4. Will DET change if you lower the delay from 8 to 1? The signal is just as random as before.

# %% tags=["answer", "hide-cell"]
spaced, packed = (
    eegrep.rqa(offered["Noise (toy)"], 4, tau, [1]).DET.iloc[0] for tau in (8, 1)
)
say(
    f"DET goes from {spaced:.2f} to {packed:.2f}. With a delay of 1, each state shares three of its four samples with the next. If two states are "
    "close, their successors need only one more lucky coordinate. The embedding has made those lines, so a measure describes the signal and our choices together."
)

# %% [markdown]
# On real EEG we measure every segment, whole, at every setting. A plot of a Bonn segment has some 16 million
# cells, far too many for our plain loops. The library packs 64 cells into a machine word and counts with bit
# operations; [the page on speed](../book/speed.md) tells how. We look at one setting, by default the maximum
# distance at a threshold of 0.5, and call its table `measures`.

# %%
grid = detector.grid(data.signals, norms, thresholds)  # a table for each setting

# The setting nearest to the maximum distance at a threshold of 0.5.
shown = min(grid, key=lambda each: (each[0] != "max", abs(each[1] - 0.5)))
measures = detector.twelve(grid[shown])  # a row a segment, a column a measure

# %% tags=["hide-input", "label:twelve-pairs"]
row = plots.panels(2, 6, height=3.9, on_phone=4).ravel()
for axes, name in zip(row, measures, strict=True):
    plots.boxes(axes, measures[[name]].to_numpy(), is_positive, [""], study.sides)
    axes.set(title=name, xticks=[], xlim=(-0.5, 0.5))
    if measures[name].min() > 0 and measures[name].max() > 50 * measures[name].min():
        axes.set_yscale("log")
axes.figure.legend(
    *axes.get_legend_handles_labels(), loc="outside lower center", ncols=2
)
plots.show(
    "Twelve pairs of box plots, one for each measure, comparing the two classes.",
    f"The twelve measures of all the segments, under the distance {code(shown[0])} at a threshold of {shown[1]:g}. Each box holds the middle half of a class. "
    "Measures with a very wide range are on a logarithmic scale.",
)
study.remark(
    "The paper's idea is borne out. Seizures have more of their dots on diagonal lines, longer lines and a higher transitivity: they are more orderly. "
    "But on every measure the two classes overlap, so we will combine several."
)

# %% [markdown]
# ### Step 7: score a subset of the measures
#
# The paper classifies by the Gaussian Bayes rule, which
# [the primer](classifiers.ipynb#the-gaussian-bayes-rule) builds step by step. Fit a mean and a covariance
# matrix $C$ to each class, and give a new segment to the class with the higher score:
#
# $$
# \ln P - \tfrac12 \ln \det C - \tfrac12 D^2.
# $$
#
# Here $P$ is the class's share of the training set, and $D$ is the segment's Mahalanobis distance from the
# class's mean. This $C$ has the class's number of training segments as its divisor.
#
# If a class's plots are all empty, its measures do not vary, $\det C$ is 0, and there is no score. So we divide
# each measure by its standard deviation over the training set, and add $10^{-6}$ to the diagonal of $C$. A
# measure that is the same in every training segment is ignored.
#
# > **Worked example.** Use DET alone, with two equally common classes, so that $\ln P$ drops out. Say that
# > healthy segments have a mean of 0.25 and a standard deviation of 0.1, and seizures 0.6 and 0.2. A new
# > segment has 0.45. That is 2 deviations from the first mean, and 0.75 from the second.
# >
# > With one feature, $\tfrac12 \ln \det C$ is the logarithm of the deviation. Healthy scores
# > $-\ln 0.1 - 2^2/2 = 0.30$, and seizure $-\ln 0.2 - 0.75^2/2 = 1.33$. We answer seizure.

# %% tags=["hide-input"]
two_measures = grid[shown][["DET", "Trans"]].to_numpy()
axes = plots.panels(height=3.2)
plots.two_classes(axes, two_measures, is_positive, study.sides, size=16)
plots.regions(axes, eegrep.GaussianBayes().fit(two_measures, is_positive))
axes.set(xlabel="DET", ylabel="Trans")
axes.legend(loc="upper left", frameon=True)
plots.show(
    "The curved decision boundary of a Gaussian Bayes classifier on two recurrence measures.",
    "All the segments on two of the measures, at the same setting. The shading is the class that a Gaussian Bayes classifier, fitted to them, gives to each point.",
)

# %% [markdown]
# Why not use all twelve? Because each class then needs 12 means and 78 different covariances, estimated from
# perhaps 70 segments. That invites [overfitting](classifiers.ipynb#overfitting), and several of the measures
# say nearly the same thing. A subset may do better.
#
# To find out, we split the segments at random: 70% to train on and 30% held out, with the classes in the same
# proportion in both. Train the classifier with only the subset's measures, and take its accuracy on the
# held-out segments. We call that the subset's *fitness*.

# %%
one_split = evaluation.holdouts(is_positive, data.groups, test_share, 1, seed)
train, held_out = one_split[0]


def fitness_of(names):
    """Return the accuracy on the held-out segments with only these measures."""
    columns = measures[names].to_numpy()
    model = eegrep.GaussianBayes().fit(columns[train], is_positive[train])
    return model.score(columns[held_out], is_positive[held_out])


for subset in (["RR"], ["DET"], ["RR", "DET"]):
    print(f"{' and '.join(subset)}: {fitness_of(subset):.1%}")
print(f"all twelve: {fitness_of(list(measures)):.1%}")

# %% tags=["remove-input"]
study.remark(
    f"On this split, of {len(train)} segments to train on and {len(held_out)} held out, all twelve together do far better than those few. A search will have to beat that."
)

# %% [markdown]
# > **Exercise 10: the best pair.** Our function `fitness_of` takes a list of names, such as `["RR", "DET"]`,
# > and returns that subset's fitness. The twelve names are the columns of `measures`. Rank the measures alone,
# > and then all 66 pairs. Is the best pair made of the two best measures? Expect ties.
# >
# > <details><summary>Hint</summary>
# >
# > `itertools.combinations(measures, 2)` gives the pairs of names. Turn each into a list.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
from itertools import combinations

alone = {name: fitness_of([name]) for name in measures}
paired = {pair: fitness_of(list(pair)) for pair in combinations(measures, 2)}
best_two = sorted(alone, key=alone.get, reverse=True)[:2]
top = max(paired.values())
winners = [pair for pair in paired if paired[pair] == top]
partner = min((name for pair in winners for name in pair), key=alone.get)
say(
    f"The best alone are {' and '.join(best_two)}, and together they score {fitness_of(best_two):.1%}. The top score of any pair is {top:.1%}, "
    f"from {'; '.join(' with '.join(pair) for pair in winners)}. The weakest member of those, {partner}, scores {alone[partner]:.1%} alone."
)
study.remark(
    "So the two best do make a best pair here, but a poor measure can be just as good a partner, if it says something new. Subsets have to be judged whole."
)

# %% [markdown]
# ### Step 8: a genetic algorithm
#
# Which subset is the fittest? The primer
# [added features one at a time](classifiers.ipynb#choosing-features-without-a-leak), and could never take a
# choice back. A *genetic algorithm* keeps a whole *population* of guesses, and breeds new ones from the better
# of them, as a farmer breeds sheep.
#
# Each guess is a *chromosome*: a list of twelve *genes*. Each gene is the number of a measure, from 0 to 11.
# The chromosome stands for the measures that it names at least once, so repeats make the subset smaller. We
# begin with 50 chromosomes whose genes are drawn at random.
#
# To make a child for the next *generation*, take three steps.
#
# **Selection.** Draw a mother and a father, independently, so that they may even be the same. Chromosome $c$,
# whose fitness is $f_c$, is drawn with the probability
#
# $$
# P_c = \frac{f_c}{f_1 + f_2 + \dots + f_{50}}.
# $$
#
# To do so, lay these shares end to end from 0 to 1, draw a random number in that range, and see in whose share
# it lands. This is called a *roulette wheel*.
#
# **Crossover.** With a probability of 0.8, cut both parents at one place, drawn evenly from the eleven places
# between genes. The child gets the mother's genes before the cut, and the father's after it. Otherwise it is a
# copy of the mother. Crossover can unite good measures that were found separately.
#
# **Mutation.** Draw each of the child's genes afresh with a probability of 0.05. This can bring back a measure
# that the whole population has lost.
#
# > **Worked example.** Take four measures and three chromosomes. A = (0, 0, 1, 1) has a fitness of 0.6,
# > B = (2, 0, 2, 0) has 0.9, and C = (3, 1, 1, 3) has 0.5. These add up to 2, so the shares are 0.3, 0.45 and
# > 0.25, and they end at 0.3, 0.75 and 1.
# >
# > The random numbers 0.52 and 0.81 make B the mother and C the father. A cut after two genes gives
# > (2, 0, 1, 3). The third gene mutates to 2, which leaves (2, 0, 2, 3). The child uses measures 0, 2 and 3.

# %% tags=["hide-input", "label:random-numbers"]
wheel, family = plots.panels(1, 2, height=2.7)
pale = {"A": plots.PALE, "B": "#D9C8EC", "C": "#B9DEDE", "new": "#F7D489"}
for name, low, high in [("A", 0, 0.3), ("B", 0.3, 0.75), ("C", 0.75, 1)]:
    wheel.barh(0, high - low, 1, low, color=pale[name], edgecolor="white")
    wheel.text((low + high) / 2, 0, name, ha="center", va="center")
for spin, parent in [(0.52, "mother"), (0.81, "father")]:
    arrow = {"arrowstyle": "-|>", "color": plots.INK}
    words = f"{spin}:\n{parent}"
    wheel.annotate(words, (spin, 0.5), (spin, 1.2), ha="center", arrowprops=arrow)
wheel.set(title="Selection", xlim=(0, 1), ylim=(-0.5, 2.2), yticks=[])
wheel.set_xticks([0, 0.3, 0.75, 1], ["0", "0.3", "0.75", "1"])
wheel.spines["left"].set_visible(False)
lineage = {
    "Mother, B": ([2, 0, 2, 0], ["B"] * 4),
    "Father, C": ([3, 1, 1, 3], ["C"] * 4),
    "Crossed": ([2, 0, 1, 3], ["B", "B", "C", "C"]),
    "Mutated": ([2, 0, 2, 3], ["B", "B", "new", "C"]),
}
for level, (name, (genes, sources)) in enumerate(lineage.items()):
    family.text(-0.7, -level, name, ha="right", va="center")
    for at, (gene, source) in enumerate(zip(genes, sources, strict=True)):
        family.barh(-level, 0.88, 0.75, at - 0.44, color=pale[source])
        family.text(at, -level, gene, ha="center", va="center")
family.plot([1.5, 1.5], [0.5, -2.5], "--", color=plots.INK)
family.set(title="Crossover and mutation", xlim=(-2.4, 3.6))
family.axis("off")
plots.show(
    "Two random numbers pick two parents; their genes are cut and joined, and one gene is changed.",
    "The worked example. A fitter chromosome has a wider share, and so is a parent more often. Each of the child's genes has the colour of its source, and the dashed line is the cut.",
)

# %% [markdown]
# Breeding can spoil a good chromosome. So the fittest 15%, the *elite*, pass into the next generation
# unchanged, and children fill the other places. Of 50, that rounds to 8; between equals, the earlier in the
# list goes first.
#
# The population of 50, the twelve genes and the three rates are the paper's. The roulette wheel is our choice,
# since it does not say how parents are drawn. The code makes all the children at once.


# %%
def breed(genes, scores, rng):
    """Return the next generation. `genes` has a row for each chromosome."""
    size, length = genes.shape
    for_mother, for_father, for_crossing, for_cut = rng.random((4, size))
    for_mutating, for_new_gene = rng.random((2, size, length))

    ends = np.cumsum(scores) / scores.sum()  # where each share of the wheel ends
    mothers = genes[np.searchsorted(ends, for_mother)]
    fathers = genes[np.searchsorted(ends, for_father)]

    cuts = 1 + (for_cut * (length - 1)).astype(int)
    cuts[for_crossing >= 0.8] = length  # no crossover: all genes from the mother
    children = np.where(np.arange(length) < cuts[:, None], mothers, fathers)

    mutates = for_mutating < 0.05
    children[mutates] = (for_new_gene[mutates] * length).astype(int)

    fittest = np.argsort(-scores, kind="stable")[: round(0.15 * size)]
    children[: len(fittest)] = genes[fittest]  # the elite take the first places
    return children


# %% [markdown]
# The search is now a loop: score, breed, and repeat. We stop after breeding 50 generations, and keep the first
# chromosome that reached the best fitness.

# %%
from eegrep.models.genetic import named_features


def evolve(fitness, rng):
    """Return the subsets of every generation, and their scores."""
    genes = rng.integers(12, size=(50, 12))
    all_subsets, all_scores = [], []
    for _ in range(51):  # the random generation, and 50 more
        subsets = named_features(genes)  # True for each measure that a gene names
        scores = fitness(subsets)
        all_subsets.append(subsets)
        all_scores.append(scores)
        genes = breed(genes, scores, rng)
    return np.array(all_subsets), np.array(all_scores)


# %% [markdown]
# To watch it work, we build a toy in which the choice matters a great deal. It has 530 rows of twelve
# features, all Gaussian noise with a standard deviation of 1. Every second row is positive, and has 2 added to
# its features 2 and 7. We train on just the first 30 rows, so that useless features tend to do harm, and
# measure fitness on the other 500. With other random numbers than ours, your scores will differ by several
# points.
#
# Twelve features have only $2^{12} - 1 = 4095$ subsets. So the library also tries them all, and we know the
# true optimum.

# %%
toy_labels = np.arange(530) % 2 == 1
toy_rows = np.random.default_rng(seed).normal(size=(530, 12))
toy_rows[:, [2, 7]] += 2 * toy_labels[:, None]
few, many = np.arange(30), np.arange(30, 530)  # to train on, and to score on
toy_model = eegrep.GaussianBayes().fit(toy_rows[few], toy_labels[few])


def toy_fitness(subsets):
    """Return the accuracy of each subset, given as a row of twelve flags."""
    return toy_model.subset_accuracies(toy_rows[many], toy_labels[many], subsets)


tried, scores = evolve(toy_fitness, np.random.default_rng(seed))

search = eegrep.GeneticSelector(cv=[(few, many)], random_state=seed)
search.fit(toy_rows, toy_labels)
confirm(
    scores,
    search.history_,
    "The library's search gives the same 2,550 scores: 50 in the first generation, and 50 in each one bred.",
)


# %% tags=["hide-input", "label:fitness-climbs"]
def draw_search(axes, search):
    """Draw the best and the mean fitness of each generation, under the optimum."""
    axes.plot(100 * search.history_.max(axis=1), linewidth=2, label="best")
    axes.plot(100 * search.history_.mean(axis=1), label="mean")
    optimum = 100 * search.subset_fitness_.max()
    axes.axhline(optimum, color=plots.GREY, linestyle="--", label="true optimum")
    axes.set(xlabel="Generation", ylabel="Fitness (%)")
    axes.legend(loc="lower right")


left, right = plots.panels(1, 2, height=3.1)
draw_search(left, search)
shades = right.imshow(
    100 * tried.mean(axis=1).T, plots.SHADES, aspect="auto", vmin=0, vmax=100
)
right.set(xlabel="Generation", ylabel="Feature", yticks=range(12))
right.set_title("Chromosomes that name it (%)")
right.figure.colorbar(shades)
plots.show(
    "Fitness climbs over the generations, while the two useful features spread through the population.",
    "One search on a toy that was built to need it: the fitness in each generation, and the share of the chromosomes that name each feature. Only features 2 and 7 are of use.",
)
say(
    f"The best fitness goes from {scores[0].max():.1%} to {scores.max():.1%}, and the number of features in an average chromosome from "
    f"{tried[0].sum(axis=1).mean():.1f} to {tried[-1].sum(axis=1).mean():.1f}. The true optimum is {search.subset_fitness_.max():.1%}."
)
study.remark(
    "The best never falls, thanks to the elite. The two useful features take over, and most of the others fade. But the useless 6 and 9 ride along "
    "in good chromosomes, and this run ends short of the optimum. A genetic algorithm improves its guesses; it does not promise the best."
)

# %% [markdown]
# Now the same search on the real measures, with the split of step 7. Its fitness is for choosing, and is not a
# fair score of the method; Part 2 shows why.

# %%
one_run = detector.model()["geneticselector"].set_params(cv=one_split)
one_run.fit(measures.to_numpy(), is_positive)
print("kept:", ", ".join(measures.columns[one_run.support_]))

# %% tags=["hide-input", "label:best-mean"]
left, right = plots.panels(
    1, 2, height=2.8, on_phone=2, sharey=True, width_ratios=[2, 1]
)
draw_search(left, one_run)
levels, counts = np.unique(100 * one_run.subset_fitness_, return_counts=True)
right.hlines(levels, 0, counts, color=plots.GREY, linewidth=2.5)
right.plot(counts, levels, "o", color=plots.GREY, markersize=3.5)
right.set(xlabel="Subsets")
plots.show(
    "Best and mean fitness by generation, beside the distribution of fitness over all 4,095 subsets.",
    "One search on the segments: the fitness in each generation, and how many of all the subsets have each fitness.",
)
study.remark(
    f"Here there is nothing to climb: the line of the best lies on the true optimum from the start. Fitness is measured on only {len(held_out)} segments, so it moves in coarse steps, and {counts[-1]} subsets share "
    "the top one. The 50 random chromosomes of the first generation already include one of them. That is no fault in the code: this problem is too easy to need evolution."
)

# %% [markdown] tags=["label:exercise-cross"]
# > **Exercise 11: twins.** Our crossover makes one child of each pair of parents. Many genetic algorithms
# > also keep its twin, made of the two pieces that are left over. Write `cross(mother, father, cut)`. The
# > parents are lists of genes of equal length, and they swap their genes from index `cut` on. Return the two
# > children as lists, in either order.
# >
# > <details><summary>Hint</summary>
# >
# > In the worked example the cut is 2, and the children are (2, 0, 1, 3) and (3, 1, 2, 0).
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def cross(mother, father, cut):
    """Return the two children that swap their genes from position `cut` on."""
    return mother[:cut] + father[cut:], father[:cut] + mother[cut:]


# %% tags=["check", "hide-input"]
from functools import wraps


@wraps(cross)
def in_either_order(*parents_and_cut):
    children = cross(*parents_and_cut)
    try:
        return sorted(np.asarray(children).tolist())
    except (TypeError, ValueError):  # not two lists of one length: show it as it is
        return children


check_cases(
    in_either_order,
    [
        (([1, 2, 3, 4], [5, 6, 7, 8], 1), [[1, 6, 7, 8], [5, 2, 3, 4]]),
        (([9, 0, 4, 4, 2], [3, 3, 1, 7, 5], 3), [[3, 3, 1, 4, 2], [9, 0, 4, 7, 5]]),
        (([2, 0, 2], [2, 1, 1], 2), [[2, 0, 1], [2, 1, 2]]),
    ],
    "each child has one parent's head and the other's tail.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ## Part 2: does it replicate?

# %% [markdown]
# ### The experiment
#
# The paper runs its search 50 times at each setting, and reports the mean accuracy. It does not say how it
# split the segments. We draw a new split for each run, as in step 7: 70% to train and 30% to test.
#
# First comes the result with no [leak](eeg_data.ipynb#data-leakage). The search sees only the training
# segments, and measures fitness by three folds of cross-validation among them. The classifier is then fitted
# to all of them, with the chosen measures. The test segments are used once, at the end.

# %%
from eegrep.papers import rqa_ga as paper

splits = evaluation.holdouts(is_positive, data.groups, test_share, repeats, seed)
experiment = paper.Experiment(detector, is_positive, data.groups, splits)

grid = detector.grid(data.signals, norms, thresholds)  # measures, by setting
fair = experiment.leak_free(grid)  # predictions, by setting
overall = evaluation.pool(list(fair.values()))
baselines = evaluation.baselines(data.signals.std(axis=1), is_positive, splits)
print(f"accuracy over all the settings: {overall.accuracy}")

# %% tags=["remove-input"]
study.note(*detector.length_notes(data.signals.shape[1]))
study.headline(overall, baselines, "Mean over the settings")
by_norm = {
    norm: evaluation.pool([fair[norm, e] for e in thresholds]).accuracy.value
    for norm in norms
}
best = max(by_norm, key=by_norm.get)
say(f"The best distance, {code(best)}, averages {by_norm[best]:.1%}.")

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# On which segments did the authors measure fitness? Their introduction describes selecting first and testing
# afterwards, which would be leak-free. But one of their formulas takes the classifier's statistics from "test
# data", and they name no third set for the search. We cannot tell. (We do not take that formula literally and
# fit the classifier to the test data, since the introduction says that it learns from training data.)
#
# So on the same splits we also **choose the measures on the test data**, as we did in step 8: fitness is the
# accuracy on the test segments, and the best fitness is reported. That is our supposition, and not something
# that the paper says. We make it the main [reading](eeg_data.ipynb#how-a-claim-is-judged) because it scores
# higher, and so gives the published numbers the benefit of the doubt.
#
# So we have two scores, for two questions. For how well the method works, take the leak-free one. For whether
# the paper's numbers can be reached, take the main reading: it is "Ours" in the tables of verdicts.

# %% tags=["hide-input", "label:heat-maps"]
settings = list(grid)
toolbox = [paper.as_in_the_toolbox(norm, thresholds) for norm in norms]
measured = detector.grid(data.signals, list(dict.fromkeys(norms + toolbox)), thresholds)
names = [*paper.ELEVEN, "Trans"]


def features(norm, epsilon):
    """Return the twelve measures of every segment at one setting."""
    return detector.twelve(measured[norm, epsilon]).to_numpy()


def pooled(variant):
    """Return one protocol's predictions at all the settings together."""
    return evaluation.pool([outcomes[variant][setting] for setting in settings])


generous, runs = experiment.on_test_data(measured)
runs = runs[runs.index.droplevel(2).isin(settings)]
outcomes = {"paper": generous, "leak-free": fair} | experiment.without_search(grid)

part = [(norm, epsilon) for norm in norms for epsilon in thresholds[::4]]


def trial_of(reading, chosen):
    return experiment.under(reading, data.signals, chosen, measured, outcomes)


def still_stands(setting, so_far):
    claim = study.stated.get("accuracy.{}.{:g}".format(*setting))
    scores = [trial.outcomes[setting].accuracy for trial in so_far]
    return claim and len({claims.verdict(claim.paper, each) for each in scores}) == 1


quick = [trial_of(each, part) for each in study.readings.values() if not each.choices]
wider = [
    each
    for each in settings
    if each in part or (study.is_bonn and still_stands(each, quick))
]
trials = {
    title: trial_of(reading, part if reading.set_aside else wider)
    for title, reading in study.readings.items()
}


def accuracy_grid(variant, rows=norms):
    return pd.DataFrame(
        [
            [100 * outcomes[variant][norm, e].accuracy.value for e in thresholds]
            for norm in rows
        ],
        rows,
        thresholds,
    )


def draw_grids(grids, row_inches=0.27):
    column = plots.panels(
        len(grids),
        height=0.5 + sum(0.45 + row_inches * len(each) for each in grids.values()),
        squeeze=False,
    )[:, 0]
    for axes, (title, values) in zip(column, grids.items(), strict=True):
        axes.imshow(values, plots.SHADES.reversed(), vmin=50, vmax=100, aspect="auto")
        for (row, at), value in np.ndenumerate(values):
            axes.text(
                at,
                row,
                f"{value:.1f}".replace("100.0", "100"),
                ha="center",
                va="center",
                color="black" if value > 78 else "white",
                fontsize=9,
            )
        axes.set_yticks(range(len(values)), values.index)
        axes.set_xticks(
            range(values.shape[1]), [f"{each:g}" for each in values.columns]
        )
        axes.set_title(f"{title} (%)", loc="left")
    axes.set_xlabel("Threshold")


stated = {
    tuple(name.split(".", 2)[1:]): 100 * claim.paper
    for name, claim in study.stated.items()
    if name.startswith("accuracy.")
}
theirs = pd.Series(stated).unstack(sort=False).rename(columns=float)
grids = {
    "Ours, chosen on the test data": accuracy_grid("paper"),
    "Ours, leak-free": accuracy_grid("leak-free"),
}
draw_grids(({"The paper's accuracy": theirs} if study.is_bonn else {}) | grids)
plots.show(
    "Heat maps of accuracy by distance and threshold, with the measures chosen on the test data and leak-free.",
    "Accuracy for each distance and threshold: "
    + "as the paper reports it, " * study.is_bonn
    + "with our measures chosen on the test data, and leak-free. A stronger shade is more errors.",
)

# %% tags=["remove-input"]
study.remark(
    "Over most of the grid, the middle table comes close to the paper's. The leak-free one is a few points lower. "
    "But under four of the distances, both of ours fall away at the smallest threshold, where the paper's does not."
)

# %% [markdown]
# Why would a setting fail? Step 5 gave a clue. Look at how much there is in its plots to measure.

# %% tags=["hide-input"]
axes = plots.panels(height=3)
empty = {setting: np.mean(features(*setting)[:, 1] == 0) for setting in settings}
for norm, marker in zip(norms, "osD^vP*", strict=False):
    axes.plot(
        [100 * empty[norm, e] for e in thresholds],
        accuracy_grid("leak-free").loc[norm],
        marker,
        label=norm,
        alpha=0.8,
    )
axes.set(
    xlabel="Plots with no diagonal line (%)",
    ylabel="Leak-free accuracy (%)",
)
axes.legend(frameon=True)
plots.show(
    "Accuracy of each setting against the share of segments whose plots have no line to measure.",
    "The leak-free accuracy of each setting, against the share of the segments whose plot has no diagonal "
    "line to measure. Each mark is one distance at one threshold.",
)

# %% tags=["remove-input"]
study.remark(
    "The worst settings are those in which most plots are all but empty. No classifier can help there. The paper's near-perfect scores "
    "at the smallest thresholds suggest that its plots were fuller than these. Below, we try a reading that fills them, by making the threshold a share of the signal's range."
)

# %% tags=["remove-input"]
if study.is_default:
    crowded = ("min", 0.9)
    rates = grid[crowded].RR
    state_counts = data.signals.shape[1] - (embeddings["dim"] - 1) * embeddings["delay"]
    holes = (1 - rates) * state_counts * (state_counts - 1)
    solid = trials["Thresholds are shares of the range"].measures[crowded].RR == 1
    study.remark(
        f"The minimum distance never runs out of dots: even at 0.1, its emptiest plot is {grid['min', 0.1].RR.min():.0%} full. But at 0.9 its median plot is "
        f"{rates.median():.0%} full, and it still scores {fair[crowded].accuracy.value:.1%} with no leak. How can so crowded a picture say anything?\n\n"
        f"Because nearly full is not full. Of its 16 million cells, the median plot still has about {round(holes.median(), -4):,.0f} empty. Each marks two states that differ in "
        "*every* coordinate, and these holes have a pattern of their own. They end the lines and make the gaps, so the measures describe them. "
        f"How full the plot is tells little: RR alone scores {outcomes['RR'][crowded].accuracy.value:.0%}. But RTE alone, which looks only at the lengths of the gaps, scores "
        f"{outcomes['RTE'][crowded].accuracy.value:.0%}.\n\n"
        f"The method fails when the holes are gone. Below we try reading a threshold as a share of the signal's range. At 0.9 of the range, {solid.sum()} of the {len(solid)} plots have no empty cell off the main diagonal, and differ only in their size, which the delay and the dimension set."
    )

# %% [markdown]
# ### The main claims
#
# Before we call any difference a failure to replicate, we must try the other ways of reading the paper. Each
# changes one thing that its text leaves open, and has a row in the figure below.
#
# - **Measures chosen on the training data.** This is the leak-free protocol.
# - **Distances as the toolbox names them.** The paper's English abstract lists other distances than its
#   results do, and they are [options of its software](#appendix-the-distances-in-the-toolbox), the CRP
#   Toolbox. So three rows of its table may not be what their names say:
#   - its minimum would be the toolbox's "minimum", which is our Manhattan distance;
#   - its Mahalanobis would be "normalized", which first scales each state to length 1;
#   - its Manhattan would be "fixed", which takes the threshold as the share of the plot to fill.
# - **Thresholds are shares of the range.** We take standard deviations, as the toolbox does. But signals are
#   often scaled from 0 to 1, which makes the same threshold several times as wide.
# - **Trans is TREND.** The name says transitivity, but the paper's formula is that of
#   [TREND](#appendix-transitivity-or-trend), which measures how a plot fades away from its main diagonal.
# - **False neighbours: the toolbox's test.** This is step 3 with the maximum distance for the Euclidean.
# - **False neighbours: size, with a window.** The [size test](#appendix-the-delays-and-dimensions) also calls
#   a neighbour false if their whole distance, with the new coordinate included, is over two standard
#   deviations. The window bars neighbours that are less than a delay apart in time, since those are close
#   only because the signal is smooth.
#
# Two more rows are shown but *set aside*, with no say in a verdict. The size test with no window fails on a
# toy whose answer we know, and signals that are not standardised leave most plots blank.
# [An appendix](#appendix-the-accuracies-in-full) has the details.
#
# To keep the run short, we compare the readings at the first threshold and every fourth after it. In the
# paper's grid, that is 0.1, 0.5 and 0.9. The paper gives no mean for a threshold: we chose those columns of its
# table, and averaged them ourselves.

# %% tags=["hide-input", "readings"]
singled_out = [each for each in part if each[0] == "min" and 0.1 < each[1] < 1]
panels = {"min_perfect": ("Minimum distance (%)", singled_out)} if singled_out else {}
for level in thresholds[::4]:
    column = [(norm, level) for norm in norms]
    panels[f"mean_accuracy.{level:g}"] = f"Threshold {level:g} (%)", column
means = {
    claim: {title: trial.accuracy(chosen) for title, trial in trials.items()}
    for claim, (_, chosen) in panels.items()
}
for claim in means:
    if claim in study.stated:
        study.judge(claim, means[claim])
study.judge(
    "insensitive",
    {title: trial.insensitive(part, 0.05) for title, trial in trials.items()},
)
study.draw_readings({claim: panels[claim][0] for claim in list(panels)[:3]}, means)
plots.show(
    "Accuracy of the recurrence method under each reading of the paper.",
    "The recurrence method's accuracy under each reading of the paper, with its 95% interval. A panel named "
    "for a threshold is the mean over the distances."
    + (
        f" That for the minimum distance is the mean at {' and '.join(f'{level:g}' for _, level in singled_out)}."
        if singled_out
        else ""
    ),
)

# %% tags=["remove-input"]
fuller = [each for each in part if each[1] > min(thresholds)] or part
study.judge(
    "trans_smallest_p",
    {
        title: trial.twelfth_separates_best(fuller, seed)
        for title, trial in trials.items()
    },
)
study.verdicts(main=True)
if study.is_default:
    ours, leak_free, by_range = (
        {claim: each[title].value for claim, each in means.items()}
        for title in (
            "Main reading",
            "Measures chosen on the training data",
            "Thresholds are shares of the range",
        )
    )
    study.remark(
        f"**The minimum distance is perfect,** says the paper, at thresholds from 0.2 to 0.9. At 0.5 and 0.9, our main reading agrees, with {ours['min_perfect']:.1%}. "
        f"Without the leak it is {leak_free['min_perfect']:.1%}. If the threshold is a share of the range, nearly all these plots are completely full, and the score falls to "
        f"{by_range['min_perfect']:.1%}. So the verdict depends on the reading.\n\n"
        f"**At a threshold of 0.5,** the paper's five accuracies average {study.stated['mean_accuracy.0.5'].paper:.1%}. We get {ours['mean_accuracy.0.5']:.1%} "
        f"if the measures are chosen on the test data, and {leak_free['mean_accuracy.0.5']:.1%} if they are not. The first replicates it, and the second falls short. "
        f"At 0.9, too, our main reading matches the paper, with {ours['mean_accuracy.0.9']:.1%} against its {study.stated['mean_accuracy.0.9'].paper:.1%}.\n\n"
        f"**At a threshold of 0.1,** they average {study.stated['mean_accuracy.0.1'].paper:.1%} in the paper. We get {ours['mean_accuracy.0.1']:.1%}, and the "
        f"kindest reading gives {max(each.value for each in means['mean_accuracy.0.1'].values()):.1%}. All the readings are lower, so this verdict stands.\n\n"
        "**The setting hardly matters,** the paper concludes. We would accept that if all the settings lay within five points of each other, about twice "
        "the range of its own accuracies. Under every reading, even their intervals lie further apart than that.\n\n"
        "**Trans is the best measure,** it finds, because the search chooses it most often and because it has the smallest *mean p*. We judge only the second. A "
        "[t-test](#appendix-one-measure-at-a-time) gives each measure a p-value, which is smaller the more surely the classes differ in it. We average that over the settings, "
        "leaving out the threshold of 0.1, where many plots are all but blank.\n\n"
        "Under our main reading, LAM has the smallest mean p. To see if that is luck, we draw the segments again at random, with repeats allowed, 200 times; the table says how often "
        "Trans then wins. **No reading supports the claim.** Its verdict depends on the reading only because some readings contradict it and the rest cannot decide."
    )

# %% tags=["remove-input", "assessment"]
if study.is_default:
    study.remark(
        "**The method works wherever the plots hold something to measure.** The minimum distance, which the authors single out, scores "
        f"{ours['min_perfect']:.1%}, and the five distances average {ours['mean_accuracy.0.5']:.1%} at a threshold of 0.5. Both match the paper if the measures are "
        f"chosen on the test data, which is our supposition. Chosen on the training data, as its introduction suggests, they give {leak_free['min_perfect']:.1%} and "
        f"{leak_free['mean_accuracy.0.5']:.1%}, and the search is then no more accurate than using all twelve, which bears out the authors' conclusion that not all twelve are needed.\n\nWe cannot confirm that the threshold hardly matters. The paper gives it no unit: in "
        "standard deviations the smallest leaves most plots blank, and as a share of the range the larger ones fill many completely. Trans separates the classes well, but so do other "
        "measures, and on this pair so does amplitude alone."
    )

# %% [markdown]
# ### The lesson: the best of many tries
#
# Our two protocols use the same plots, the same splits and the same search. They differ only in which segments
# the search may see. Why should that be worth anything, when the classifier is never *trained* on the test
# segments?
#
# Because choosing is a kind of training. Each subset's score is its true accuracy plus some luck. Pick the
# highest of many scores, and you pick the luck along with it.
#
# > **Worked example.** A classifier is right 95% of the time. Its chance of getting all of 60 test segments
# > right is $0.95^{60} = 4.6\%$. Now try 50 such classifiers, whose errors are independent. The chance that
# > none of them is perfect is $0.954^{50}$, just under 10%. So nine times in ten you can report 100%, though not one
# > of them is better than 95%.
#
# Subsets share measures, so their errors are not independent, and the real effect is smaller. We can measure
# it. We also score the classifier on all twelve measures, with no search at all.

# %% tags=["hide-input"]
titles = {
    "paper": "Chosen on the test data",
    "leak-free": "Chosen on the training data",
    "all twelve": "All twelve measures",
}
summary = {title: pooled(variant) for variant, title in titles.items()} | baselines
table(pd.DataFrame({name: outcome.scores for name, outcome in summary.items()}).T)

# %% tags=["hide-input", "label:how-far"]
axes = plots.panels(height=3)
for variant, marker in [("paper", "^"), ("all twelve", "o")]:
    honest = accuracy_grid("leak-free").to_numpy().ravel()
    axes.plot(
        honest,
        accuracy_grid(variant).to_numpy().ravel() - honest,
        marker,
        label=titles[variant],
        alpha=0.8,
    )
axes.axhline(0, color=plots.GREY, linestyle="--")
axes.set(
    xlabel="Leak-free accuracy of the setting (%)", ylabel="Difference from it (points)"
)
axes.legend(frameon=True)
plots.show(
    "For each setting, how far choosing on the test data and using all twelve measures lie from the leak-free score.",
    "How far two other protocols lie above or below the leak-free accuracy on the same segments. Each has "
    "a mark for every setting.",
)

# %% tags=["remove-input"]
added = 100 * (pooled("paper").accuracy.value - pooled("leak-free").accuracy.value)
searched = 100 * (
    pooled("leak-free").accuracy.value - pooled("all twelve").accuracy.value
)
say(
    f"Averaged over the settings, choosing on the test data changes the score by {added:+.1f} points. A leak-free search changes it by "
    f"{searched:+.1f} points from using all twelve measures. When it chooses on the test data, the genetic algorithm reaches the true optimum in "
    f"{runs.optimal.mean():.1%} of its {len(runs):,} runs; in {runs['at once'].mean():.1%}, its first, random generation already held one. "
    f"A run scores {population * (generations + 1):,} chromosomes, where trying everything takes 4,095."
)

# %% tags=["remove-input"]
study.remark(
    "So the search seems to raise the accuracy only when it is marked on the segments that it has studied. When you read a score that follows a search, "
    "ask which data the search saw, and what the method scores without it."
)

# %% [markdown] tags=["label:exercise-chance-lucky"]
# > **Exercise 12: a lucky winner.** Several classifiers each toss a fair coin of their own for every test
# > segment. Write `chance_of_a_lucky_winner(tries, segments, right)`, which returns the probability that the
# > best of `tries` classifiers gets at least `right` of the `segments`. Compute it exactly, from 0 to 1; do
# > not simulate it. How likely is the best of a hundred to get 39 of 60 right, which is 65%?
# >
# > <details><summary>Hint</summary>
# >
# > `binom.cdf(k, n, 0.5)`, from `scipy.stats`, is the chance of at most `k` heads in `n` tosses. First find
# > the chance that every classifier falls short.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def chance_of_a_lucky_winner(tries, segments, right):
    """Return the chance that the best coin-tosser gets at least `right` right."""
    from scipy.stats import binom

    one_falls_short = binom.cdf(right - 1, segments, 0.5)
    return 1 - one_falls_short**tries  # 0.75 for the best of a hundred


# %% tags=["check", "hide-input"]
check_cases(
    chance_of_a_lucky_winner,
    [
        ((100, 60, 39), 0.748),
        ((1, 3, 2), 0.5),
        ((2, 2, 2), 7 / 16),
        ((3, 5, 4), 1 - (26 / 32) ** 3),
    ],
    "first find the chance that every one of them gets fewer.",
    0.002,
)

# %% [markdown]
# > **Exercise 13: predict, then run.** Keep the table `measures`, but shuffle its labels, `is_positive`, so
# > that there is nothing to learn. Split the rows 70 to 30. What fitness will a search report if it chooses on
# > the test rows? And what will the leak-free method score on them? Average over five shuffles.
# >
# > For the first, fit `eegrep.GeneticSelector(cv=[(train, test)])` to all the rows and labels, and read its
# > `fitness_`; `train` and `test` are arrays of row numbers. For the second, `fit` a
# > `study.detector().model()`, which is the search and the Bayes rule together, to the training rows, and
# > take its `score` on the test rows.

# %% tags=["answer", "hide-cell", "label:choosing-test"]
rng, rows = np.random.default_rng(seed), measures.to_numpy()
reported, honest = [], []
for _ in range(5):
    shuffled = rng.permutation(is_positive)
    ((seen, unseen),) = evaluation.holdouts(
        shuffled, np.arange(len(rows)), 0.3, 1, seed
    )
    leaky = eegrep.GeneticSelector(cv=[(seen, unseen)], random_state=seed)
    reported.append(leaky.fit(rows, shuffled).fitness_)
    model = detector.model().fit(rows[seen], shuffled[seen])
    honest.append(model.score(rows[unseen], shuffled[unseen]))
say(
    f"Choosing on the test data reports {np.mean(reported):.0%}, and the leak-free search scores {np.mean(honest):.0%}. "
    "Among thousands of subsets, some fit a small test set by luck, even when the labels mean nothing."
)

# %% [markdown] tags=["label:exercise-signal-or"]
# ## Summary
#
# - Delay embedding turns one signal into a path of states. The first minimum of the mutual information gives
#   the delay, and false neighbours give the dimension.
# - A recurrence plot marks the pairs of states that are closer than a threshold. Diagonal lines mean that the
#   signal repeats, vertical lines that it lingers, and gaps that it is away.
# - A threshold has no meaning apart from its distance and its dimension. Check the recurrence rate before you
#   trust any other measure.
# - A genetic algorithm improves a population by selection, crossover and mutation. Compare it with no search,
#   and with trying everything, before you give it the credit.
# - A search that sees the test set reports the best of many tries, not the accuracy of a method.
#
# > **Exercise 14: the signal, or the embedding?** Each segment has its own delay and dimension, and those
# > alone can move a measure, as the dimension did in exercise 6. So perhaps the classifier is merely
# > recognising the embedding. Find out, under the maximum distance at a threshold of 0.5. Score three tables
# > of features, with the Bayes rule and no search:
# >
# > 1. the columns `dim` and `delay` of the table `embeddings`;
# > 2. the twelve `measures`;
# > 3. the twelve measures when every segment gets the median delay and the median dimension.
# >
# > For the third, give `study.detector().set_params` your `norm`, `threshold`, `dim` and `delay`, and call
# > the result's `features(data.signals)`. Score `eegrep.GaussianBayes()` on each table, with `splits`, our
# > list of training and test rows. What do you conclude?
# >
# > <details><summary>Hint</summary>
# >
# > The `norm` is `"max"`, and the medians must be whole numbers. For an array `rows`, the score is
# > `evaluation.cross_validate(eegrep.GaussianBayes(), rows, is_positive, splits).accuracy`.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
choices = embeddings[["dim", "delay"]]
middle = choices.quantile(0.5, interpolation="lower").astype(int).to_dict()
alike = study.detector().set_params(norm=shown[0], threshold=shown[1], **middle)
tables = {
    "The delay and the dimension alone": choices,
    "Twelve measures, own embeddings": measures,
    "Twelve measures, one embedding": alike.features(data.signals),
}
for title, columns in tables.items():
    outcome = evaluation.cross_validate(
        eegrep.GaussianBayes(), columns.to_numpy(float), is_positive, splits
    )
    say(f"{title}: {outcome.accuracy}.")
study.remark(
    "The embedding alone does tell something about the class, but far less than the measures do. And with one embedding for all, the measures do "
    "no worse. So the plots really do describe the signals, and at this setting we could have spared the labour of steps 2 and 3 for each segment."
)

# %% [markdown]
# ## Further reading
#
# - [Recurrence plots](https://juliadynamics.github.io/DynamicalSystems.jl/stable/rqa/rplots/), in the manual of
#   DynamicalSystems.jl, draws the plots of periodic and chaotic systems, with code in Julia.
# - [Recurrence quantification analysis](https://juliadynamics.github.io/DynamicalSystems.jl/latest/rqa/quantification/),
#   in the same manual, gathers the usual measures and points to the reviews that define them.
# - Bradley and Kantz's [Nonlinear time-series analysis revisited](https://arxiv.org/abs/1503.07493) reviews
#   delay embedding, and how far it can be trusted on real recordings.
# - Jason Brownlee's [Genetic algorithm](http://www.cleveralgorithms.com/nature-inspired/evolution/genetic_algorithm.html),
#   in Clever Algorithms, gives the search as pseudocode, with advice on its settings.

# %% [markdown]
# ## Appendix: the accuracies in full
#
# These are the accuracies that the paper prints for Z against S, in percent, by threshold and distance.

# %% tags=["hide-input"]
table(theirs.T, "{:g}")
row_means = ", ".join(
    f"{norm} {mean:.2f} ({study.quoted['means_in_text'][norm]})"
    for norm, mean in theirs.mean(axis=1).items()
)
mended = theirs.loc["max"].replace(97.99, 99.97).mean()
say(
    f"The distances average as follows, with the means in the paper's text in brackets: {row_means}. The cell printed as 97.99 "
    f"may be 99.97 with its halves swapped, which is easily done in right-to-left type: the text gives that row a higher mean than its cells do. It would then average {mended:.2f}, and "
    "the text's first three means would be those of the first three distances, nearly, in another order. We judge the cell as printed. The paper also lists other authors' "
    "results on the Bonn sets, from 85% to 100%; we have not checked them."
)

# %% [markdown]
# Here are our verdicts on those accuracies. A verdict stands only if all the readings agree. Readings that need
# new plots are run on a part of the grid: every distance, at the first threshold and every fourth after it.
# They are also run on any other setting whose verdict the rest leave standing.

# %% tags=["hide-input"]
for norm, epsilon in settings:
    if f"accuracy.{norm}.{epsilon:g}" in study.stated:
        scored = {
            title: trial.outcomes.get((norm, epsilon))
            for title, trial in trials.items()
        }
        study.judge(
            f"accuracy.{norm}.{epsilon:g}",
            {title: each.accuracy for title, each in scored.items() if each},
        )
words = pd.Series(
    {
        tuple(name.split(".", 2)[1:]): record["verdict"]
        for name, record in study.records.items()
        if name.startswith("accuracy.")
    }
)
under_main = [
    record["readings"][0]["verdict"]
    for name, record in study.records.items()
    if name.startswith("accuracy.") and record["readings"]
]
if under_main:
    say(
        f"Under the main reading alone, {under_main.count('replicated')} of the paper's {len(under_main)} accuracies are replicated."
    )
say(
    "These are the verdicts on the paper's accuracies, counted for each distance, once all the readings have had their say. The scorecard lists each with its interval."
)
table(
    pd.crosstab(words.index.get_level_values(0), words.to_numpy()).rename_axis(
        index=None, columns=None
    )
)

# %% tags=["remove-input"]
study.verdicts("mean_accuracy")
study.list_set_aside()

# %% [markdown]
# ## Appendix: is EEG stationary?
#
# A [spectrum](signals.ipynb#the-spectrum) describes a signal well if the signal is *stationary*: if its
# statistics do not change with time. The paper's reason for trying something else is that EEG is not. To show
# it, the paper follows the first two *moments*, the mean and the variance, along the segments. So do we.


# %% tags=["hide-input"]
from scipy import stats


def in_windows(signals, count=8):
    return signals[:, : signals.shape[1] // count * count].reshape(
        len(signals), count, -1
    )


standard = stats.zscore(data.signals, axis=1)
moments = {
    "Mean": in_windows(standard).mean(axis=2),
    "Variance": in_windows(standard).var(axis=2),
}

for axes, (name, values) in zip(
    plots.panels(1, 2, height=2.8), moments.items(), strict=True
):
    plots.boxes(axes, values, is_positive, range(1, 9), study.sides)
    axes.set(xlabel="Eighth of the segment", ylabel=f"{name} (standardised)")
axes.figure.legend(
    *axes.get_legend_handles_labels(), loc="outside lower center", ncols=2
)
plots.show(
    "Box plots of the mean and variance in eight successive windows, for the two classes.",
    "The mean and the variance in each eighth of a segment, over all the segments of each class. Each "
    "segment was first scaled to mean 0 and variance 1.",
)

# %% [markdown]
# Each box holds the middle half of the segments. The moments do scatter, but so would those of any short
# stretch of a stationary signal. To know how much scatter to expect, we need a stationary signal that is
# otherwise like ours.
#
# So take a segment apart into its sine waves, slide each along by a random part of its cycle, and add them up
# again. The result is a *surrogate*. It has the same spectrum, but no moment in it is special. We measure how
# far a signal *wanders* by the standard deviation of its eight variances.


# %% tags=["hide-input"]
def wandering(signals):
    """Return how much the variance of each signal differs between its eighths."""
    return in_windows(signals).var(axis=2).std(axis=1)


def surrogates(signals, rng):
    """Return signals with the same spectra and random phases."""
    spectra = np.fft.rfft(signals)
    turned = spectra * np.exp(2j * np.pi * rng.random(spectra.shape))
    return np.fft.irfft(turned, signals.shape[1])


real = standardised(study.examples[study.reference])[None]
both = {
    "A segment": real,
    "Its surrogate": surrogates(real, np.random.default_rng(seed)),
}
column = plots.panels(2, height=3.6, sharex=True, sharey=True)
edges = np.linspace(0, data.times[-1], 9)
for axes, (title, x), ink in zip(
    column, both.items(), [inks[0], plots.GREY], strict=True
):
    axes.plot(data.times, x[0], color=ink, linewidth=0.4, alpha=0.7)
    variances = in_windows(x).var(axis=2)[0]
    axes.stairs(variances, edges, baseline=None, color=plots.INK, linewidth=2, zorder=3)
    axes.set(title=f"{title}: wanders by {wandering(x)[0]:.2f}", ylabel="Standardised")
axes.set_xlabel("Time (s)")
plots.show(
    "A segment above its surrogate, each with the variance of its eighths drawn as steps.",
    f"The first segment of {code(study.reference)}, and one surrogate of it. The steps are the variance in each eighth.",
)

# %% [markdown]
# One surrogate proves nothing, so we make 20 for each segment, and count how many it outdoes in wandering. A
# stationary segment would outdo half. The finding holds if each class does significantly more. If one does
# not, that is no proof that it is stationary, so the finding is then *undecided*. Spikes alone can make the
# variance wander, so even a pass is weak evidence.

# %% tags=["hide-input"]
rng = np.random.default_rng(seed)
outdone = np.mean(
    [wandering(standard) > wandering(surrogates(standard, rng)) for _ in range(20)],
    axis=0,
)
by_class = [
    evaluation.mean_interval(outdone[is_positive == side]) for side in (False, True)
]

study.finding(
    "moments",
    all(each.low > 0.5 for each in by_class) or None,
    f"surrogates outdone: {study.rest} {by_class[0]}, {study.positive} {by_class[1]}",
)
study.verdicts("moments")

# %% [markdown]
# ## Appendix: the delays and dimensions
#
# A second test for false neighbours is often added to the ratio test. It also calls a neighbour false if the
# new coordinate takes their distance past twice the signal's standard deviation. This *size test* works on
# clean signals and misleads on noisy ones. Here are both on a toy that we know to unfold in three dimensions:
# the Rössler system again, finely sampled, with noise added.

# %% tags=["hide-input"]
rng = np.random.default_rng(seed)
clean = odeint(rossler, [1, 1, 0], np.arange(5000) * 0.05)[1000:, 0]
noisy = clean / clean.std() + 0.5 * rng.normal(size=len(clean))
shares = {test: false_neighbours(noisy, 10, 25, test) for test in ("ratio", "size")}

axes = plots.panels(height=2.6)
for (test, share), style in zip(shares.items(), ["o-", "s--"], strict=True):
    name = {"ratio": "ratio test", "size": "ratio and size tests"}[test]
    axes.semilogy(range(1, 11), 100 * share.clip(1e-4), style, label=name)
axes.axhline(1, color=plots.GREY, linewidth=0.8)
axes.set(
    xlabel="Dimension",
    ylabel="False neighbours (%)",
    ylim=(0.02, 150),  # a share of zero falls off the bottom
    title="A noisy Rössler signal (toy)",
)
axes.legend(frameon=True)
plots.show(
    "False neighbours against dimension for a noisy toy: the ratio test falls below one percent, and with the size test the share stays above it.",
    "False neighbours against dimension for the noisy toy, by the ratio test alone and with the size test "
    "too. The level line is the 1% at which we stop.",
)

# %% [markdown]
# Noise adds a little to every distance with every coordinate, so in the end even true neighbours are "too
# far". The size test then never gets under the 1% line, and whatever dimension we settle for is an accident.
# The ratio test finishes, a dimension or two late.
#
# The paper says that its delays ran from 4 to 11, and its dimensions from 5 to 10. Here are ours.

# %% tags=["hide-input"]
say(
    f"The main grid has {len(data) * len(settings):,} plots, of up to {data.signals.shape[1] ** 2:,} cells each. "
    f"The delay needed its fallback in {embeddings['delay fallback'].sum()} of the {len(data)} segments, and the dimension in {embeddings['dim fallback'].sum()}."
)


def inside(values, low, high):
    share = values.between(low, high).mean()
    return Finding(
        bool(share == 1),
        f"{share:.1%} do; ours run from {values.min()} to {values.max()}",
    )


delays = {"Main reading": embeddings["delay"]} | {
    f"{bins} bins": detector.extract(
        eegrep.embedding_parameters, data.signals, 1, delay, bins=bins
    )["delay"]
    for bins in (10, 64)
}
study.judge("delays", {title: inside(each, 4, 11) for title, each in delays.items()})
by_test = {
    title: reading.applied(detector).embeddings(data.signals)
    for title, reading in study.readings.items()
    if title == "Main reading" or "false_test" in reading.choices
}
study.judge(
    "dimensions", {title: inside(each["dim"], 5, 10) for title, each in by_test.items()}
)
table(
    pd.DataFrame(
        {
            title: {
                "Dimensions": f"{each['dim'].min()} to {each['dim'].max()}",
                "Segments at 10": np.sum(each["dim"] == 10),
                "Never under 1%": each["dim fallback"].sum(),
            }
            for title, each in by_test.items()
        }
    ).T
)
study.verdicts("delays", "dimensions")

# %% [markdown]
# The paper gives neither the number of bins for the mutual information nor its test for a false neighbour.
# For the delays we try 16 bins, the 10 of the paper's toolbox, and 64. For the dimensions the table has
# four tests. The toolbox's is the ratio test under the maximum distance. A window forbids neighbours that
# are less than a delay apart in time. The size test then seldom gets under 1% either, but it has a true
# minimum to settle on, so it counts as a reading. Our search stops at 10, and we preferred the ratio test
# partly because it gives the paper's range, so that range is no independent check.

# %% [markdown]
# ## Appendix: are the measures Gaussian?
#
# The classifier assumes so, and the paper checks it with the Kolmogorov-Smirnov test. The test
# finds the largest gap $D$ between the data's cumulative distribution and a Gaussian's. A *small* p-value
# says that the data are *not* Gaussian. The paper reads its very small p-values the other way round.
#
# We test each measure against the Gaussian with its own mean and deviation, at the setting that we looked
# at in step 6. Fitting those two makes the test lenient, so it rejects too few. The finding holds if none is
# rejected at $0.05/24$, which allows for making 24 tests. The classifier can work well even so. The table has
# our p-values beside the paper's.


# %% tags=["hide-input"]
def normality_p(values):
    return stats.kstest(stats.zscore(values), "norm").pvalue if np.ptp(values) else 0.0


sides = {
    "other": features(*shown)[~is_positive],
    "positive": features(*shown)[is_positive],
}
normality = pd.DataFrame(
    {
        f"Our p, {side} class": [normality_p(column) for column in rows.T]
        for side, rows in sides.items()
    },
    names,
)
quoted = pd.DataFrame(
    {key: row for key, row in study.quoted.items() if isinstance(row, list)}
).set_index("measures")
table(
    normality.assign(
        **{
            "Paper's p, Z": quoted.normality_p_healthy,
            "Paper's p, S": quoted.normality_p_seizure,
        }
    ),
    "{:.1e}",
)
rejected = int((normality < 0.05 / 24).sum().sum())
study.finding("normal", rejected == 0, f"{rejected} of 24 tests reject it")
study.verdicts("normal")


# %% tags=["remove-input"]
def p_for(gap):
    """The approximation by Marsaglia, Tsang and Wang, for 100 values."""
    return 2 * np.exp(-(2.000071 + 0.331 / np.sqrt(100) + 1.409 / 100) * 100 * gap**2)


say(
    f"Two of the paper's values are clues. Its {quoted.normality_p_healthy['RR']:.2e} for RR is what a standard approximation gives for *D* = 1 ({p_for(1):.2e}), and its "
    f"{quoted.normality_p_healthy['DET']:.2e} for DET is what it gives for *D* = {stats.norm.cdf(1):.3f} ({p_for(stats.norm.cdf(1)):.2e}). Both arise if raw values are compared with a "
    "Gaussian of mean 0 and deviation 1: the first if they are all large, the second if the smallest is 1. But RR and DET are shares, from 0 to 1. So the row "
    "labels or units of the paper's p-values are in doubt, and we would not lean on them. Wherever it reports results by measure, it lists both L and ⟨L⟩, with different values, and no RTE. "
    "We quote its L, although ⟨L⟩ may be the mean length, and leave RTE blank."
)

# %% [markdown]
# ## Appendix: which measures are chosen?
#
# The paper counts how many measures the search keeps, and how often it keeps each. Our counts are for the
# main reading.

# %% tags=["remove-input"]
by_chance = 1 - (11 / 12) ** 12
say(
    "Chance sets a baseline here too. One random gene misses a given measure 11 times in 12. So twelve random genes name it "
    f"with a probability of {by_chance:.0%}, and name {12 * by_chance:.1f} different measures on average."
)

# %% tags=["hide-input"]
subsets = pd.DataFrame(np.stack(runs.subset), runs.index, names)
kept = subsets.sum(axis=1)
by_split = kept.groupby(level=[0, 2]).mean()
for norm in {*norms} & {*theirs.index}:
    study.claim(f"kept.{norm}", evaluation.mean_interval(by_split[norm]))
study.claim("kept.overall", evaluation.mean_interval(kept.groupby(level=2).mean()))
shares = {
    name: evaluation.mean_interval(subsets[name].groupby(level=2).mean())
    for name in names
}
for name in quoted.index:
    study.claim(f"chosen.{name}", shares[name])
favourite = subsets.mean().idxmax()
study.finding(
    "trans_most_chosen",
    favourite == "Trans",
    f"{favourite} is, in {shares[favourite].value:.0%} of the runs",
)

axes = plots.panels(height=3.2)
plots.intervals(axes, shares, "Runs that keep the measure")
axes.axvline(
    100 * by_chance,
    color=plots.GREY,
    linestyle="--",
    label="a random chromosome",
)
if study.is_bonn:
    axes.plot(
        [100 * study.stated[f"chosen.{name}"].paper for name in quoted.index],
        [names.index(name) for name in quoted.index],
        "^",
        color=plots.ACCENT,
        label="the paper's value",
    )
axes.figure.legend(loc="outside lower center", ncols=2)
plots.show(
    "How often each measure is kept, beside the rate expected by chance.",
    "The share of the searches that keep each measure, over all settings and splits, with its 95% interval. "
    "The dashed line is the share expected by chance.",
)

# %% [markdown]
# These intervals show only the luck of the splits and the search on these same segments, not what other
# segments would give. A measure far from the dashed line is one that the search cares about.

# %% tags=["remove-input"]
study.verdicts("kept.", "trans_most_chosen")

# %% [markdown]
# Nothing in the fitness rewards a small subset, and we keep the first chromosome that reaches the best
# score. The counts therefore depend on how long the search runs and how it breaks ties, and the paper
# states neither. So we show them, and pass no verdict. Its conclusion that about seven measures are
# enough does fit what we find. For DET its text gives 32%, where its table of these shares has 46%.

# %% [markdown]
# ## Appendix: one measure at a time
#
# For each measure and setting, a *t-test* asks whether the two classes have different means. It divides the
# difference of the means by its standard error, and gives a p-value: the smaller, the surer the difference.
#
# The paper also counts the cases in which one measure alone scores 100%. All of them are at thresholds
# of 0.1 or 0.2 under the Euclidean, maximum or minimum distance, or at 1 under the Mahalanobis (one is
# printed as 2, outside the grid). It does not say out of how many; we count over all settings and splits.

# %% tags=["hide-input"]
p_values = pd.DataFrame(
    [paper.t_test_p(features(*each), is_positive) for each in settings], columns=names
)
perfect = pd.Series(
    [
        np.sum(pooled(name).split_scores() == 1)
        for name in detector.twelve(measured[shown])
    ],
    names,
)

# %% tags=["hide-input"]
axes = plots.panels(height=3.4)
axes.boxplot(
    np.log10(p_values.clip(lower=1e-300)),
    tick_labels=names,
    flierprops={"markersize": 3},
)
axes.axhline(np.log10(0.05), color=plots.GREY, linestyle="--")
axes.tick_params("x", labelrotation=60)
axes.set_ylabel("log₁₀ p over the settings")
plots.show(
    "Box plots of each measure's t-test p-value over the settings, on a logarithmic scale.",
    "The p-value of a t-test between the two classes, for each measure over all the settings. The scale is "
    "logarithmic, and the dashed line is p = 0.05.",
)

# %% [markdown]
# The lower a box lies, the surer the difference. The paper ranks the measures by their *mean* p, which
# a single bad setting dominates, so we give the median too.

# %% tags=["hide-input"]
columns = {
    "Our mean p": p_values.mean(),
    "Our median p": p_values.median(),
    "Paper's mean p": quoted.mean_p,
    "Alone at 100%, ours": perfect,
    "Alone at 100%, paper": quoted.perfect_alone.astype(str).reindex(
        names, fill_value=""
    ),
}
table(pd.DataFrame(columns, names), "{:.1e}")
leader = (
    f"{perfect.idxmax()} does, {perfect.max()} times"
    if perfect.any()
    else "no measure ever does"
)
study.finding("lmax_alone", perfect["Lmax"] > perfect.drop("Lmax").max(), leader)
say(
    "The paper ranks the measures by three criteria: how often each is chosen, its mean p, and how often it is perfect alone. Over our whole grid, "
    f"{p_values.mean().idxmin()} has the smallest mean p. But blank plots decide that mean, and the paper's scores suggest that its plots were not blank. So we judge the claim on the part of "
    "the grid without its smallest threshold, under every reading. We chose that after seeing that, with it, the claim fails under all of them. "
    "It holds if Trans has it in at least 95% of 200 resamples of the segments, and is contradicted if in at most 5%."
)
study.verdicts("trans_most_chosen", "trans_smallest_p", "lmax_alone")

# %% [markdown]
# ## Appendix: transitivity or trend?
#
# The paper's favourite has two definitions. By its name, and in the toolbox that the paper used, Trans is
# transitivity. But the paper's formula for it, and the text around that, describe another measure, TREND,
# which detects a plot that fades away from its main diagonal, as in exercise 4. We computed both.
#
# For TREND, let $r_k$ be the share of the cells that are filled on the diagonal $k$ steps above the main one.
# Fit a straight line to $r_k$ against $k$, by least squares, and take its slope:
#
# $$
# \text{TREND} = \frac{\sum_k (k - \bar k)(r_k - \bar r)}{\sum_k (k - \bar k)^2}.
# $$
#
# A bar marks a mean. The outermost diagonals are too short to trust, so $k$ runs from 1 and stops short of
# $0.9 N$, rounded down.
#
# > **Worked example.** The toy of step 6 has $N = 8$, so $k$ runs from 1 to 6, and $\bar k = 3.5$. The shares
# > are 0/7, 2/6, 3/5, 2/4, 1/3 and 0/2. The top of the fraction comes to −0.05 and the bottom to 17.5, so TREND
# > is −0.0029: hardly any fading.

# %% tags=["remove-input"]
confirm(-0.05 / 17.5, library["TREND"], "`eegrep.rqa` agrees.")

# %% tags=["hide-input"]
both = {
    "Transitivity": measured[shown][["Trans"]].to_numpy(),
    "TREND (per sample)": measured[shown][["TREND"]].to_numpy(),
}
for axes, (name, values) in zip(
    plots.panels(1, 2, height=2.8), both.items(), strict=True
):
    plots.boxes(
        axes, values, is_positive, [f"{shown[0]}, threshold {shown[1]:g}"], study.sides
    )
    axes.axhline(0, color=plots.GREY, linewidth=0.6)
    axes.set_ylabel(name)
axes.legend(frameon=True)
plots.show(
    "Box plots of transitivity and of TREND over the segments of each class, at one setting."
)


# %% tags=["hide-input"]
def rise(measures):
    values = measures.to_numpy()[:, 11:]
    means, p = (
        (values[is_positive].mean(), values[~is_positive].mean()),
        paper.t_test_p(values, is_positive)[0],
    )
    return Finding(
        bool(means[0] > means[1]) if p < 0.05 else None,
        "means {:.2g} against {:.2g}".format(*means),
    )


study.judge(
    "trans_rises",
    {
        title: rise(trial.measures[shown])
        for title, trial in trials.items()
        if shown in trial.measures
    },
)
say(
    "The paper says that Trans is much higher in seizures. Look at which panel of the figure above fits that. Alone, and averaged "
    f"over the settings, transitivity scores {pooled('Trans').accuracy.value:.1%} and TREND {pooled('TREND').accuracy.value:.1%}. The finding holds if the "
    "mean is higher by the t-test."
)
study.verdicts("trans_rises")
study.remark(
    "Transitivity behaves as the paper's Trans does, and TREND goes the other way. So the authors most likely computed transitivity."
)

# %% [markdown]
# ## Appendix: the distances in the toolbox
#
# The paper draws one seizure under its five distances, at a threshold of 0.5. It says that the plots grow
# denser in the order Euclidean, maximum, minimum, Mahalanobis, Manhattan. By step 5, that fits the first three
# and not the last two.
#
# Its English abstract lists other distances than its results do: Euclidean,
# maximum, minimum, "normalized" and "fixed". Those are five of the options of Marwan's CRP Toolbox, which it
# used. There, "minimum" is in fact the Manhattan distance, "normalized" compares states scaled to length 1,
# and "fixed" picks whichever threshold gives a set recurrence rate. If the results' Mahalanobis and Manhattan
# are really these last two, their plots would be denser, as the paper says they are. But its minimum would be
# the sparsest of all, which it says it is not. The text thus points both ways, so both count. Here is that
# reading, with the paper's name for each row in brackets.

# %% tags=["hide-input"]
renamed = accuracy_grid("paper", toolbox).set_axis(
    [
        meant if meant == norm else f"{meant}\n({norm})"
        for meant, norm in zip(toolbox, norms, strict=True)
    ]
)
draw_grids({"The toolbox's distances": renamed}, row_inches=0.4)
plots.show(
    "A heat map of accuracy for the toolbox's distances.",
    "Accuracy for each threshold with the distances as the toolbox names them, and the measures chosen on "
    "the test data. A stronger shade is more errors.",
)

# %% [markdown]
# For `fixed_rate` the threshold is a rate, so 1 is a completely filled plot. Its measures then depend only
# on the plot's size, which the delay and the dimension set. Whatever that cell scores above 50% comes from
# the embedding alone.

# %% [markdown]
# ## Appendix: what we added
#
# **One default was settled with a result already known.** We first chose dimensions with the size test and
# no window, and scored far below the paper. We then tried the other three tests, and saw their scores. The
# grounds for the ratio test are not the score, which is not the highest of the four. It finishes on the
# noisy toy and on every Bonn segment, its dimensions span the range that the paper states, and the paper's
# toolbox applies no size test by default. `false_test = "size"` selects the first choice. The readings and
# the part of the grid, too, were fixed after scores had been seen.
#
# | Step | Our choice |
# |---|---|
# | Delay | A histogram of 16 bins a side. With no minimum in 30 samples, the delay at which the information has fallen to $1/e$ of its first value, or else 30. |
# | Dimension | A ratio of 10, a share of 1%, and at most 10 dimensions. If the share is never that low, the dimension with the fewest. |
# | Plots | Each signal is standardised, as in the toolbox, which hides amplitude from this method. The paper's definition allows a threshold for each state, but its results have one for each plot, and so do ours. The main diagonal is left out. |
# | Distances | The paper only names them. We take the minimum to be the smallest difference in any one coordinate. The Mahalanobis distance uses the covariance of the segment's own states. |
# | Measures | The shortest line is 2, and logarithms are natural. A measure with nothing to count is 0. TREND leaves out the outer tenth of the diagonals. |
# | Splits | 70% to train and 30% to test, with the classes in proportion, drawn afresh for each run of the search. |
# | The search | 50 generations. Parents are drawn in proportion to fitness, and each pair has one child. A gene that repeats another adds nothing. The first chromosome to reach the best fitness is kept. |
# | The classifier | Means and covariances come from the training segments. Features are standardised, and each covariance gets $10^{-6}$ on its diagonal, so that an empty plot does no harm. A tie goes against the alarm. |

# %% [markdown]
# ## Appendix: where this is in the paper
#
# The numbers are the paper's own.
#
# | In this chapter | In the paper |
# |---|---|
# | The mean and variance along the segments | Fig. 1 and 2 |
# | The recurrence plot, and its threshold | eq. 1 |
# | One segment under five distances (there, all at a threshold of 0.5) | Fig. 4 |
# | The twelve measures | Table 1 |
# | The Bayes classifier | Fig. 3, eq. 6 |
# | Its statistics, taken from "test data" | eq. 5 |
# | The p-values of the test for a Gaussian | Table 3 |
# | The genetic algorithm | Table 2 |
# | Accuracy by distance and threshold | Table 4 |
# | How many measures are kept; how often each is | Table 5; Table 6 |
# | The t-tests | Fig. 5, Table 7 |
# | One measure alone at 100% | Table 8 |
# | The three criteria for the best measure | Table 9 |
# | Both L and ⟨L⟩, and no RTE | Tables 3 and 6 to 8 |
# | The formula that describes TREND | eq. 8 |
# | Trans in the two classes | Fig. 6 |
# | Other authors' results | Table 10 |

# %% tags=["remove-cell"]
with_a_leak = f", or {pooled('paper').accuracy.value:.1%} if it may choose its measures on the very segments that test it"

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
study.metrics |= {f"accuracy_{norm}": value for norm, value in by_norm.items()}
if extras:
    study.metrics |= {
        "paper_protocol_accuracy": pooled("paper").accuracy.value,
        "optimum_found": runs.optimal.mean(),
        "measures_kept": kept.mean(),
    }
task = (
    "seizures from healthy EEG"
    if study.is_bonn and (study.positive, study.rest) == ("S", "Z")
    else f"{code(study.positive)} from {code(study.rest)}"
)
study.finish(
    f"Averaged over {len(grid)} ways of drawing the picture, the method tells {task} {overall.accuracy.value:.1%} of the time"
    f"{with_a_leak if extras else ''}. One threshold on the size of the signal scores {baselines['Amplitude threshold'].accuracy.value:.1%}."
)
