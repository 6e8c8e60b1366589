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
extras = True  # False: the main result only, with no figures or side experiments
repeats = 50  # runs of the genetic algorithm a setting, each on its own split
test_share = 0.3  # share of the segments held out in a split
norms = ["max", "min", "euclidean", "mahalanobis", "manhattan"]  # the distances
thresholds = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]  # in the unit below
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
unit = "deviation"  # of the thresholds: deviation, or a share of the range
distances = "named"  # what the norms mean: named (step 3) or toolbox
ties = "first"  # of equally fit subsets, keep the first or that with the fewest
fitness_on = "training"  # for the paper's claims only: training, or test (a leak)

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import eegrep
from eegrep.book import plots
from eegrep.book.output import code, confirm, say, table
from eegrep.book.study import begin

study = begin("rqa_ga", globals(), quiet=True)
if study.data.source == "bonn":
    study.keep_pair()  # the paper uses only the sets Z and S

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "label:typical-plots"]
from scipy.spatial.distance import pdist, squareform

norm = "max" if "max" in norms else norms[0]
threshold = min(thresholds, key=lambda each: abs(each - 0.5))
order = (
    study.detector().grid(study.data.signals, [norm], thresholds)[norm, threshold].DET
)
roomy = {"wspace": 0.1}
pairs = plots.panels(1, 4, height=2.4, on_phone=2, gridspec_kw=roomy).reshape(2, 2)
for (left, right), label in zip(pairs, study.examples, strict=True):
    ranked = order[study.data.labels == label].sort_values(kind="stable")
    x = study.data.signals[ranked.index[len(ranked) // 2]]
    chosen = eegrep.embedding_parameters(x, dim, delay, false_test).iloc[0]
    apart = pdist(eegrep.embed(x, chosen.dim, chosen.delay)[:400], "chebyshev")
    plot = squareform(apart) <= np.quantile(apart, 0.05)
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
    "The start of a typical segment of each of two classes, beside its recurrence plot. A dot marks two moments at which the signal has nearly the same shape. "
    "Typical means the median of its class in determinism, which step 4 defines. In both plots, the closest 5% of the pairs get a dot.",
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
# > **In this chapter** we run the method on real EEG, repeat the paper's experiment, and measure what choosing
# > features on the test data adds to a score. It takes about 45 minutes to read, and about five to run.
# >
# > **You need** [the chapter on EEG and scoring](eeg_data.ipynb). Each step is stated here in brief. Four
# > lessons teach them from the start: [delay embedding](lessons/rqa_ga_embedding.ipynb),
# > [recurrence plots](lessons/rqa_ga_recurrence.ipynb),
# > [recurrence quantification analysis](lessons/rqa_ga_quantification.ipynb) and
# > [genetic algorithms](lessons/rqa_ga_genetic.ipynb).

# %%
import numpy as np

import eegrep
from eegrep import evaluation

data = study.data  # of the Bonn sets, only two: by default Z and S
is_positive = data.labels == study.positive  # True for the class to detect

choices = study.choices  # the method's parameters, such as population
del choices["norms"], choices["thresholds"], choices["fitness_on"]  # the experiment's
detector = eegrep.detector("rqa_ga", data.fs, seed=seed, n_jobs=n_jobs, **choices)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ## Part 1: how it works

# %% tags=["hide-input"]
plots.flow(
    [
        "EEG\nsegment",
        "States\n(steps 1, 2)",
        "Recurrence\nplot (3)",
        "Twelve\nmeasures (4)",
        "The best\nsubset (5, 6)",
        "Bayes\nclassifier",
    ]
)
plots.show(
    "Six boxes in a row, from an EEG segment to a Bayes classifier.",
    "From a segment to a decision. Up to the twelve measures, each segment is treated on its own and nothing is learnt. Only the search and the classifier see the labels.",
)

# %% [markdown]
# ### Step 1: from a signal to states
#
# We want to ask when the brain is back where it has been before, and one voltage cannot tell us. A few samples,
# taken a little apart, also show which way the signal is heading. *Delay embedding* takes them as its *state*:
#
# $$
# \mathbf{v}_i = (x_i,\ x_{i+\tau},\ \dots,\ x_{i+(m-1)\tau}).
# $$
#
# The *dimension* $m$ is the number of samples in a state, and the *delay* $\tau$ is the step between them.
# Each state is a point in a *phase space* of $m$ dimensions, and as time passes it draws a path. If the
# system follows fixed rules, the path settles on a shape, its *attractor*. EEG is noisy and its rules change,
# but let us look anyway. [Lesson 1](lessons/rqa_ga_embedding.ipynb) builds this step and the next.

# %%
examples = study.examples  # the first segment of each of two classes
paths = {label: eegrep.embed(x[:600], 2, 3) for label, x in examples.items()}

# %% tags=["hide-input"]
row = plots.panels(1, 2, height=3.2, on_phone=2)
for axes, (label, path) in zip(row, paths.items(), strict=True):
    axes.plot(*path.T, color=study.colours[label], linewidth=0.6)
    axes.set(title=study.describe(label), xlabel=f"Now ({data.unit})", box_aspect=1)
row[0].set_ylabel("Three samples later")
plots.show(
    "The paths of two segments in a plane of two delayed samples.",
    "The start of the first segment of each class, embedded in two dimensions with a delay of three samples. Each has its own scale.",
)
study.remark(
    "The healthy segment is a ball of wool. The seizure has a shape: it lingers in one corner, and each spike throws it round a wide loop.",
    because=lambda: [
        abs(pd.Series(paths["Z"][:, 0]).skew()) < 0.5,
        pd.Series(paths["S"][:, 0]).skew() < -1,
    ],
)

# %% [markdown]
# ### Step 2: choose the delay and the dimension
#
# The paper gives every segment its own of each. The delay should be the shortest that brings as much news as it
# can. So we take the first minimum of the *mutual information* between a sample and the one $\tau$ later:
#
# $$
# I(\tau) = H_\text{now} + H_\text{later} - H_\text{pair}.
# $$
#
# Each $H$ is the entropy of a histogram, with 16 bins a side: of the samples now, of those later, and of the
# pairs.
#
# With too few coordinates, states that are quite different land on top of each other. State $i$ has a *false
# nearest neighbour* $j$, at the Euclidean distance $d$, if one more coordinate would tear them apart:
#
# $$
# |x_{i+m\tau} - x_{j+m\tau}| > 10\, d.
# $$
#
# This *ratio test* is our default, which [we settled](audits/rqa_ga.ipynb#what-we-added) after seeing scores.
# We keep the first dimension, up to 10, at which under 1% of the states fail it.

# %%
embeddings = detector.embeddings(data.signals)  # a delay and a dim for each segment

# %% tags=["hide-input"]
from eegrep.features.embedding import false_neighbours, mutual_information

own = {label: embeddings[data.labels == label].iloc[0] for label in examples}
(first, second), others = plots.panels(2, 2, height=4.8, on_phone=2)
for (label, x), size in zip(examples.items(), [11, 6], strict=True):
    tau, m = own[label].delay, own[label].dim
    style = {"color": study.colours[label], "markersize": size}
    curve = mutual_information(x, max(min(30, len(x) // 2), tau))[1:]
    first.plot(range(1, len(curve) + 1), curve, "o-", markevery=[tau - 1], **style)
    dims = range(1, min(max(10, m), (len(x) - 2) // tau) + 1)
    shares = 100 * false_neighbours(x, len(dims), tau, false_test)
    style |= {"markevery": [min(m, len(dims)) - 1], "label": study.describe(label)}
    second.plot(dims, shares, "o-", **style)
first.set(xlabel="Delay (samples)", ylabel="Information (nats)")
second.set(xlabel="Dimension", ylabel="False neighbours (%)")
second.locator_params("x", integer=True)
second.figure.legend(loc="outside lower center", ncols=2)
for axes, name, words in zip(
    others, ["delay", "dim"], ["Delay (samples)", "Dimension"], strict=True
):
    values = embeddings[name]
    axes.hist(
        [values[~is_positive], values[is_positive]],
        np.arange(values.min() - 0.5, values.max() + 1),
        color=[plots.REST, plots.POSITIVE],
    )
    axes.set(xlabel=words, ylabel="Segments")
plots.show(
    "Mutual information against delay and false neighbours against dimension, above histograms of the delays and dimensions chosen.",
    "The two curves for our two segments, with dots at the delay and the dimension chosen. The histograms count those choices for all the segments, by class.",
)
study.remark(
    f"EEG forgets its past quickly, and its minima, at {' and '.join(str(each.delay) for each in own.values())} samples, are shallow dips in a flat floor. So do not read much into the exact delay. "
    f"The dimensions run from {embeddings['dim'].min()} to {embeddings['dim'].max()}, and seizures tend to need more. Remember that: the last exercise comes back to it.",
    because=lambda: [
        [np.ptp(mutual_information(x, 30)[8:]) < 0.2 for x in examples.values()],
        embeddings["dim"][is_positive].mean() > embeddings["dim"][~is_positive].mean(),
    ],
)

# %% [markdown]
# ### Step 3: draw the recurrence plot
#
# A path in so many dimensions cannot be drawn. But we can mark every pair of moments at which it is in nearly
# the same place. That is the *recurrence plot*:
#
# $$
# R_{ij} = \begin{cases} 1 & \text{if } d(\mathbf{v}_i, \mathbf{v}_j) < \varepsilon \\ 0 &
# \text{otherwise.} \end{cases}
# $$
#
# By default each segment is first standardised. So the *threshold* $\varepsilon$ is in standard deviations,
# and the method is blind to amplitude. For now, $d$ is the *maximum distance*: the largest difference in any
# one coordinate. [Lesson 2](lessons/rqa_ga_recurrence.ipynb) shows how to read such a plot.

# %%
pictures = {}
for label, x in examples.items():
    chosen = embeddings[data.labels == label].iloc[0]
    for epsilon in (0.75, 1.25, 2):
        plot = eegrep.recurrence_plot(x, chosen.dim, chosen.delay, epsilon)
        pictures[label, epsilon] = plot


# %% tags=["hide-input"]
def draw_plot(axes, plot, title, size=300):
    """Draw the first states of a recurrence plot."""
    axes.imshow(plot[:size, :size], plots.SHADES, origin="lower", vmin=0, vmax=1.3)
    axes.set(title=title, xlabel="State i", ylabel="State j")


rows = plots.panels(2, 3, height=5.2, on_phone=3, sharex=True, sharey=True)
for axes, ((_, epsilon), plot) in zip(rows.ravel(), pictures.items(), strict=True):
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
    "Here the healthy plot has the bolder streaks, unlike in the opening figure. These two just come first in their sets, and neither is typical: one pair proves nothing. Step 4 measures all the segments.",
    because=lambda: [
        [pictures[label, 0.75].mean() < 0.03 for label in "ZS"],
        [pictures[label, 2].mean() > 0.25 for label in "ZS"],
        order[data.labels == "Z"].rank(pct=True).iloc[0] > 0.8,
        order[data.labels == "S"].rank(pct=True).iloc[0] < 0.2,
    ],
)

# %% [markdown]
# The paper tries five distances. It names them without defining them, so these are our reading. Of the
# differences in the $m$ coordinates, without their signs, the *maximum* takes the largest, the *minimum* the
# smallest, and the *Manhattan* their sum. The *Euclidean* is the straight line. The *Mahalanobis* is the
# straight line in standard deviations of the segment's own cloud of states.
#
# To compare the patterns that they draw on EEG, we give each distance the threshold that fills a tenth of its
# plot.

# %% tags=["hide-input"]
FIVE = {
    "min": "Minimum",
    "max": "Maximum",
    "euclidean": "Euclidean",
    "manhattan": "Manhattan",
    "mahalanobis": "Mahalanobis",
}
x, chosen = examples[study.positive], own[study.positive]
states = eegrep.embed((x - x.mean()) / x.std(), chosen.dim, chosen.delay)[:300]
inverse = np.linalg.pinv(np.atleast_2d(np.cov(states.T)))
steps = states[:, None] - states
orders = {"min": -np.inf, "max": np.inf, "euclidean": 2, "manhattan": 1}
distances = {name: np.linalg.norm(steps, orders[name], axis=2) for name in orders}
distances["mahalanobis"] = np.sqrt(np.abs(np.sum(steps @ inverse * steps, axis=2)))
tenth = {}
*row, last = plots.panels(2, 3, height=5.8, on_phone=2).ravel()
levels = np.arange(1, 41) / 10
for axes, (name, title), style in zip(
    row, FIVE.items(), ["-", "-", "-", "-", "--"], strict=True
):
    apart = distances[name]
    between = apart[~np.eye(len(apart), dtype=bool)]
    epsilon = np.quantile(between, 0.1)
    tenth[name] = apart <= epsilon
    draw_plot(axes, tenth[name], f"{title}\nε = {epsilon:.2f}")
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
    title: eegrep.rqa(x, chosen.dim, chosen.delay, [0.5], name).RR.iloc[0]
    for name, title in FIVE.items()
}
alike = {name: np.mean(tenth[name][tenth["euclidean"]]) for name in FIVE}
study.remark(
    "Four of the patterns are much alike, and only the minimum draws something else. What differs most is the scale. "
    "Keep the last panel in mind: in the paper's range four of the five plots are sparse, and at its low end they are all but empty.",
    because=lambda: [
        [(share > 0.6) == (name != "min") for name, share in alike.items()],
        [np.mean(distances[name] < 1) < 0.1 for name in FIVE if name != "min"],
        [rate < 0.003 for title, rate in at_half.items() if title != "Minimum"],
    ],
)

# %% [markdown]
# The paper pairs each distance with ten thresholds, from 0.1 to 1. We call each pair a *setting*.
#
# ### Step 4: measure the plot
#
# A classifier needs numbers, not a picture. *Recurrence quantification analysis* (RQA) erases the main
# diagonal, and counts what is left. A *line* is two or more consecutive dots. For example, the *determinism* is
#
# $$
# \text{DET} = \frac{\text{dots on diagonal lines}}{\text{all the dots}}.
# $$
#
# | What is counted | What it shows | The measures |
# |---|---|---|
# | Dots | The signal returns | RR, the recurrence rate: the share of the plot that is filled |
# | Diagonal lines | It repeats | DET; their mean length, L; the longest, Lmax; the entropy of their lengths, ENTR |
# | Vertical lines | It lingers | Their share of the dots, LAM; their mean length, TT; the longest, Vmax |
# | Gaps in a column | It is away | The mean step between dots, T1, and between runs of dots, T2; the entropy of the gaps' lengths, RTE |
# | Triangles | Its path is simple | Trans, the transitivity: the chance that two neighbours of a state are neighbours too |
#
# [Lesson 3](lessons/rqa_ga_quantification.ipynb) counts all twelve by hand. We look at one setting, by
# default the maximum distance at a threshold of 0.5.

# %%
norm = "max" if "max" in norms else norms[0]
threshold = min(thresholds, key=lambda each: abs(each - 0.5))  # the nearest to 0.5

tables = detector.grid(data.signals, [norm], thresholds)  # one for each setting
measures = detector.twelve(tables[norm, threshold])  # a row for each segment

# %% tags=["hide-input", "label:twelve-measures"]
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
    f"The twelve measures of all the segments, under the distance {code(norm)} at a threshold of {threshold:g}. Each box holds the middle half of a class. "
    "Measures with a very wide range are on a logarithmic scale.",
)
by_class = measures.groupby(is_positive)
study.remark(
    "The paper's idea is borne out. Seizures have more of their dots on diagonal lines, longer lines and a higher transitivity: they are more orderly. "
    "But on every measure the two classes overlap, so we will combine several.",
    because=lambda: [
        by_class.median().diff().iloc[1][["DET", "L", "Trans"]] > 0,
        by_class.min().max() < by_class.max().min(),
    ],
)

# %% [markdown]
# ### Step 5: score a subset of the measures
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
# class's mean.
#
# <details><summary>Small print</summary>
#
# This $C$ has the class's number of training segments as its divisor.
#
# If a class's plots are all empty, its measures do not vary, $\det C$ is 0, and there is no score. So we divide
# each measure by its standard deviation over the training set, and add $10^{-6}$ to the diagonal of $C$. A
# measure that is the same in every training segment is ignored.
#
# For example, use DET alone, with two equally common classes, so that $\ln P$ drops out. Say that
# healthy segments have a mean of 0.25 and a standard deviation of 0.1, and seizures 0.6 and 0.2. A new
# segment has 0.45. That is 2 deviations from the first mean, and 0.75 from the second.
#
# With one feature, $\tfrac12 \ln \det C$ is the logarithm of the deviation. Healthy scores
# $-\ln 0.1 - 2^2/2 = 0.30$, and seizure $-\ln 0.2 - 0.75^2/2 = 1.33$. We answer seizure.
#
# </details>

# %% tags=["hide-input"]
two_measures = tables[norm, threshold][["DET", "Trans"]].to_numpy()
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
# To find out, we split the segments at random, by default 70% to train on and 30% held out, with the classes
# in the same proportion in both. Train the classifier with only the subset's measures, and take its accuracy
# on the held-out segments. We call that the subset's *fitness*.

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
    f"On this split, of {len(train)} segments to train on and {len(held_out)} held out, all twelve together do far better than those few. A search will have to beat that.",
    because=lambda: [
        fitness_of(list(measures)) > fitness_of(each) + 0.05
        for each in (["RR"], ["DET"], ["RR", "DET"])
    ],
)

# %% [markdown]
# > **Exercise 1: the best pair.** Our function `fitness_of` takes a list of names, such as `["RR", "DET"]`,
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
    "So the two best do make a best pair here, but a poor measure can be just as good a partner, if it says something new. Subsets have to be judged whole.",
    because=lambda: [fitness_of(best_two) == top, alone[partner] < 0.75],
)

# %% [markdown]
# ### Step 6: search for the best subset
#
# A *genetic algorithm* keeps a population of guesses, 50 in the paper, and breeds new ones from the better of
# them. Each guess, or *chromosome*, has twelve *genes*, and each gene names a measure. Repeats make the
# subset smaller. A chromosome $c$ with the fitness $f_c$ is drawn as a parent with the probability
#
# $$
# P_c = \frac{f_c}{f_1 + f_2 + \dots}.
# $$
#
# In *crossover*, the mother's head is joined to the father's tail. In *mutation*, a gene is drawn afresh. The
# paper gives these the probabilities 0.8 and 0.05, and lets the fittest 15%, the *elite*, pass on unchanged. By
# default we breed 50 generations, and keep the first chromosome that reached the best fitness.
# [Lesson 4](lessons/rqa_ga_genetic.ipynb) builds the search.
#
# Twelve measures have only 4,095 subsets. So the library also tries them all, and we know the true optimum.
# We use the split of step 5. This fitness is for choosing, and is not a fair score of the method; Part 2
# shows why.

# %%
one_run = detector.model()["geneticselector"].set_params(cv=one_split)
one_run.fit(measures.to_numpy(), is_positive)
print("kept:", ", ".join(measures.columns[one_run.support_]))

# %% tags=["hide-input", "label:best-mean"]
left, right = plots.panels(
    1, 2, height=2.8, on_phone=2, sharey=True, width_ratios=[2, 1]
)
left.plot(100 * one_run.history_.max(axis=1), linewidth=2, label="best")
left.plot(100 * one_run.history_.mean(axis=1), label="mean")
optimum = one_run.subset_fitness_.max()
left.axhline(100 * optimum, color=plots.GREY, linestyle="--", label="true optimum")
left.set(xlabel="Generation", ylabel="Fitness (%)")
left.legend(loc="lower right")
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
    "the top one. The 50 random chromosomes of the first generation already include one of them. That is no fault in the code: this problem is too easy to need evolution.",
    because=lambda: [one_run.history_.max(axis=1) == optimum, counts[-1] > 50],
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ## Part 2: does it replicate?

# %% [markdown]
# ### The experiment
#
# The paper runs its search 50 times at each setting, and reports the mean accuracy. It does not say how it
# split the segments. We draw a new split for each run, by default with 70% to train and 30% to test. The task
# is to tell the positive class from the rest: on the Bonn sets, S from Z.
#
# To avoid a [leak](eeg_data.ipynb#data-leakage), the search sees only the training
# segments, and measures fitness by three folds of cross-validation among them. The classifier is then fitted
# to all of them, with the chosen measures. The test segments are used once, at the end. The measures can be
# computed beforehand, since each depends on its own segment only. Here is one run, at one setting.

# %%
splits = evaluation.holdouts(is_positive, data.groups, test_share, repeats, seed)
grid = detector.grid(data.signals, norms, thresholds)  # the measures, by setting

setting = norms[0], thresholds[-1]
rows = detector.twelve(grid[setting]).to_numpy()
train, test = splits[0]

model = detector.model()  # a pipeline: the search, and then the Bayes rule
model.set_params(geneticselector__random_state=[seed, 0])  # a seed for each split
evaluation.fit_with_groups(model, rows[train], is_positive[train], data.groups[train])
said = model.predict(rows[test])

# %% [markdown]
# `Experiment.leak_free` does just that for every split and every setting, in parallel. Our headline is the
# mean over them all, and its interval counts each segment once, however often it is tested. Beside it we
# score the first chapter's baseline: one threshold on the *amplitude*, the standard deviation of a segment's
# samples.

# %%
from eegrep.papers.rqa_ga import Experiment

experiment = Experiment(detector, is_positive, data.groups, splits)
fair = experiment.leak_free(grid)  # the predictions, by setting
overall = evaluation.pool(list(fair.values()))
baselines = evaluation.baselines(data.signals.std(axis=1), is_positive, splits)

print(
    f"Accuracy over {len(grid)} settings and {len(splits)} splits, with its 95% interval"
)
print("Recurrence:         ", overall.accuracy)
print("Amplitude threshold:", baselines["Amplitude threshold"].accuracy)

# %% tags=["remove-input"]
confirm(said, fair[setting].predictions[0], "Our one run is among these.")
study.note(*detector.length_notes(data.signals.shape[1]))
study.headline(overall, baselines, "Mean over the settings")
by_norm = {
    name: evaluation.pool([fair[name, e] for e in thresholds]).accuracy.value
    for name in norms
}
best = max(by_norm, key=by_norm.get)
say(f"The best distance, {code(best)}, averages {by_norm[best]:.1%}.")
study.metrics |= {f"accuracy_{name}": value for name, value in by_norm.items()}

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# This is the paper's protocol as its introduction describes it: select on the training data, and test
# afterwards. So it is our *main reading*. But the text does not say on which segments fitness is measured, and
# names no third set. So on the same splits we also **choose the measures on the test data**, as in step 6. That
# shows what such a leak would be worth. It does not show that the authors had one.
#
# `replicate` runs both protocols, and returns our result for each of the paper's claims. We hand it the
# leak-free predictions, so that it need not make them again.

# %%
from eegrep.papers.rqa_ga import replicate

protocol = {"repeats": repeats, "test_share": test_share, "seed": seed}
protocol |= {"norms": norms, "thresholds": thresholds, "n_jobs": n_jobs}
protocol |= {"fitness_on": fitness_on, "crossed": study.testable}
found = replicate(data, positive=study.positive, leak_free=fair, **protocol, **choices)
study.record(found)  # sets each result beside the paper's

print("Accuracy across the settings:", found["insensitive"]["Main reading"].evidence)

# %% tags=["hide-input", "label:heat-maps"]
outcomes, pooled, runs = (found.details[key] for key in ("outcomes", "pooled", "runs"))
generous, honest, with_all = (
    pd.Series({each: 100 * outcomes[variant][each].accuracy.value for each in grid})
    .unstack()
    .loc[norms, thresholds]
    for variant in ("paper", "leak-free", "all twelve")
)
stated = {
    tuple(name.split(".", 2)[1:]): 100 * claim.paper
    for name, claim in study.stated.items()
    if name.startswith("accuracy.")
}
theirs = pd.Series(stated).unstack(sort=False).rename(columns=float)
grids = {"The paper's accuracy": theirs} if data.source == "bonn" else {}
grids |= {"Ours, leak-free": honest, "Ours, chosen on the test data": generous}
height = 0.5 + sum(0.45 + 0.27 * len(each) for each in grids.values())
column = plots.panels(len(grids), height=height)
for axes, (title, values) in zip(column, grids.items(), strict=True):
    axes.imshow(values, plots.SHADES.reversed(), vmin=50, vmax=100, aspect="auto")
    for (row, at), value in np.ndenumerate(values):
        words, ink = f"{value:.1f}", "black" if value > 78 else "white"
        style = {"ha": "center", "va": "center", "color": ink, "fontsize": 9}
        axes.text(at, row, words.replace("100.0", "100"), **style)
    axes.set_yticks(range(len(values)), values.index)
    axes.set_xticks(range(values.shape[1]), [f"{each:g}" for each in values.columns])
    axes.set_title(f"{title} (%)", loc="left")
axes.set_xlabel("Threshold")
plots.show(
    "Heat maps of accuracy by distance and threshold, leak-free and with the measures chosen on the test data.",
    "Accuracy for each distance and threshold: "
    + "as the paper reports it, " * (data.source == "bonn")
    + "leak-free, and with our measures chosen on the test data. A stronger shade is more errors.",
)
study.remark(
    "Over most of the grid, the leak-free table is a few points below the paper's, and the last one comes close to it. "
    "But under four of the distances, both of ours fall away at the smallest threshold, where the paper's does not.",
    because=lambda: [
        ((generous - theirs).abs() < 2).to_numpy().mean() > 0.5,
        2 < (theirs - honest).stack().median() < 5,
        [sum(each[0.1] < each[0.5] - 5) == 4 for each in (generous, honest)],
        theirs[0.1] > 98,
    ],
)

# %% [markdown]
# Why would a setting fail? Step 3 gave a clue. Look at how much there is in its plots to measure.

# %% tags=["hide-input"]
axes = plots.panels(height=3)
empty = {each: np.mean(grid[each].DET == 0) for each in grid}
for name, marker in zip(norms, "osD^vP*", strict=False):
    blank = [100 * empty[name, e] for e in thresholds]
    axes.plot(blank, honest.loc[name], marker, label=name, alpha=0.8)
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
study.remark(
    "Our worst settings are those in which most plots have no line to measure. The paper does not say how full its plots were, or what it did with an empty one.",
    because=lambda: [empty[each] > 0.5 for each in honest.stack().nsmallest(3).index],
)

# %% tags=["remove-input"]
if study.is_default:
    crowded = ("min", 0.9)
    rates = grid[crowded].RR
    state_counts = data.signals.shape[1] - (embeddings["dim"] - 1) * embeddings["delay"]
    holes = (1 - rates) * state_counts * (state_counts - 1)
    solid = (
        detector.but(unit="range").grid(data.signals, ["min"], [0.9])[crowded].RR == 1
    )
    study.remark(
        "<details><summary>How can the minimum distance work, when its plots are nearly full?</summary>\n\n"
        f"The minimum distance never runs out of dots: even at 0.1, its emptiest plot is {grid['min', 0.1].RR.min():.0%} full. But at 0.9 its median plot is "
        f"{rates.median():.0%} full, and it still scores {fair[crowded].accuracy.value:.1%} with no leak.\n\n"
        f"Yet nearly full is not full. Of its 16 million cells, the median plot still has about {round(holes.median(), -4):,.0f} empty. Each marks two states that differ in "
        "*every* coordinate, and these holes have a pattern of their own. They end the lines and make the gaps, so the measures describe them. "
        f"How full the plot is tells little: RR alone scores {outcomes['RR'][crowded].accuracy.value:.0%}. But RTE alone, which looks only at the lengths of the gaps, scores "
        f"{outcomes['RTE'][crowded].accuracy.value:.0%}.\n\n"
        f"The method fails when the holes are gone. Below we try reading a threshold as a share of the signal's range. At 0.9 of the range, {solid.sum()} of the {len(solid)} plots have no empty cell off the main diagonal, and differ only in their size, which the delay and the dimension set.\n\n</details>",
        because=lambda: [
            grid["min", 0.1].RR.min() > 0.1,
            0.9 < rates.median() < 1,
            fair[crowded].accuracy.value > 0.95,
            outcomes["RR"][crowded].accuracy.value < 0.7,
            outcomes["RTE"][crowded].accuracy.value > 0.8,
            solid.mean() > 0.9,
        ],
    )

# %% [markdown]
# ### The main claims
#
# Four choices that the text leaves open bear on its accuracies. The main reading takes the first option of
# each.
#
# - **The measures** are chosen on the training data, or on the test data.
# - **The distances** are as named, or [options of the paper's software](audits/rqa_ga.ipynb#the-distances-in-the-toolbox),
#   the CRP Toolbox, which its English abstract lists instead.
# - **The threshold** has no stated unit. It is in standard deviations, or a share of the signal's range, which
#   is several times as wide.
# - **False neighbours** are found as in step 2, or with the maximum distance, as in the toolbox.
#
# We run every combination at the thresholds 0.1, 0.5 and 0.9, and answer each claim by
# [the book's rule](eeg_data.ipynb#how-a-claim-is-judged). The means for a threshold are ours, from the
# paper's table. [The audit](audits/rqa_ga.ipynb#the-readings) has the options that we rule out.

# %% tags=["hide-input", "readings"]
study.explore(
    {
        "mean_accuracy.0.5": "Accuracy at 0.5 (%)",
        "mean_accuracy.0.1": "Accuracy at 0.1 (%)",
        "min_perfect": "Accuracy (%)",
    },
    "A specification curve: the accuracy under each reading of the recurrence paper, in order, with its 95% interval. The marks below show the options that each reading takes.",
)

# %% tags=["remove-input"]
if study.is_default:
    MAIN, LEAK = "Main reading", "Measures chosen on: test data"
    RANGE = f"{LEAK}; Threshold's unit: a share of the range"
    ALL_THREE = RANGE.replace(";", "; Distances: the toolbox's;")
    accuracies = ["min_perfect", "mean_accuracy.0.5", "mean_accuracy.0.1"]
    perfect, half, low = (
        {title: each.value for title, each in found[claim].items()}
        for claim in accuracies
    )
    scaled = [name for name in norms if name != "mahalanobis"]
    four = np.mean([found[f"accuracy.{name}.0.1"][RANGE].value for name in scaled])
    wide = honest.loc[:, 0.4:].stack()
    answers = {name: each["answer"] for name, each in study.records.items()}
    study.remark(
        f"**At 0.5** the five distances average {half[MAIN]:.1%}. The minimum distance, for which the paper reports 100%, scores {perfect[MAIN]:.1%} over 0.5 and 0.9. "
        f"Choosing on the test data gives {half[LEAK]:.1%} and {perfect[LEAK]:.1%}, and every reading that reaches either figure does so.\n\n"
        f"**The threshold's unit matters most.** As a share of the range, 0.1 leaves more to measure. With the leak, four distances then average {four:.1%}; scaling the signal cannot move the Mahalanobis. "
        f"With the toolbox's distances too, all five average {low[ALL_THREE]:.1%}, which only just misses the paper's figure. We have not tried a share of the largest distance between states, which might close that gap.\n\n"
        f"**The setting hardly matters,** the paper concludes. We would accept a spread of five points, about twice its own. From 0.4 up, ours run from {wide.min():.0f}% to {wide.max():.0f}%. "
        "Over all the thresholds, every reading has a far wider spread. But the paper describes fuller Manhattan and Mahalanobis plots than ours, so its distances may differ.\n\n"
        "**Trans is the best measure,** it finds, by the p-value of a t-test between the classes, averaged over the settings. We resample the segments to see how often Trans wins. "
        "Empty plots weigh heavily in that mean. Without the smallest threshold our test cannot tell, and under one reading Trans then does lead, though not surely.",
        because=lambda: [
            [
                LEAK in t
                for c in accuracies
                for t in study.readings_that(c, "reproduced")
            ],
            [
                study.records[each]["matters_most"] == "Threshold's unit"
                for each in accuracies
            ],
            [four > 0.98, low[ALL_THREE] == max(low.values())],
            0.01 < study.stated["mean_accuracy.0.1"].paper - low[ALL_THREE] < 0.015,
            not study.readings_that("insensitive", "not reproduced"),
            answers["insensitive"] == "contradicted",
            sum(
                each.evidence.startswith("Trans")
                for each in found["trans_smallest_p"].values()
            )
            == 1,
            found["trans_smallest_p"]["Mean p over: all but the smallest"].holds
            is None,
        ],
    )

# %% tags=["remove-input"]
study.verdicts(main=True)

# %% tags=["remove-input", "assessment"]
if study.is_default:
    study.remark(
        f"**The method works wherever its recurrence plots hold something to measure.** By the protocol that the paper describes, the five distances average {half[MAIN]:.1%} at a threshold of 0.5, and the paper's favourite, the minimum, averages {honest.loc['min', 0.2:0.9].mean():.1f}% from 0.2 to 0.9. "
        "The paper's figures there are reachable if the measures are chosen on the test data; that does not show that the authors did so. As the authors say, it does not need all twelve of its measures. "
        "But in our hands the threshold does matter, and Trans is one good measure among several. Both results owe most to the smallest threshold, where many of our plots are empty.",
        because=lambda: [
            answers["min_perfect"] == answers["mean_accuracy.0.5"] == "reachable",
            abs(overall.accuracy.value - pooled["all twelve"].accuracy.value) < 0.002,
            answers["insensitive"] == answers["trans_smallest_p"] == "contradicted",
            honest.stack().idxmin()[1] == 0.1,
            found["trans_smallest_p"]["Mean p over: all but the smallest"].holds
            is None,
            found.tables["single"].loc[["Trans", "DET", "L"], "median p"] < 1e-10,
        ],
    )
    cells = [claim for claim in answers if claim.startswith("accuracy.")]
    study.conclude(
        "98% to 100% for seizures against healthy EEG, whatever the distance or threshold; one feature, Trans, is the best.",
        f"Over the five distances, {half[MAIN]:.1%} at a middle threshold and {low[MAIN]:.1%} at the smallest. Trans does not lead in our main reading.",
        "The method works, typically a few points below the published accuracies, most of which other readings of the text can reach; but for us the threshold matters, and no one feature stands out.",
        because=lambda: [
            2 < (theirs - honest).stack().median() < 5,
            sum(answers[each] in ("reproduced", "reachable") for each in cells) > 25,
            answers["min_perfect"] == answers["mean_accuracy.0.5"] == "reachable",
            answers["insensitive"] == answers["trans_smallest_p"] == "contradicted",
            answers["trans_most_chosen"] == "not reproduced",
        ],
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
# [Lesson 4](lessons/rqa_ga_genetic.ipynb) works an example. Here we measure the effect, beside all twelve
# measures with no search at all.

# %% tags=["hide-input"]
titles = {
    "paper": "Chosen on the test data",
    "leak-free": "Chosen on the training data",
    "all twelve": "All twelve measures",
}
summary = {title: pooled[variant] for variant, title in titles.items()} | baselines
table(pd.DataFrame({name: outcome.scores for name, outcome in summary.items()}).T)

# %% tags=["hide-input", "label:gain-from-the-leak"]
axes = plots.panels(height=3)
for variant, values, marker in [
    ("paper", generous, "^"),
    ("all twelve", with_all, "o"),
]:
    points = honest.stack(), (values - honest).stack()
    axes.plot(*points, marker, label=titles[variant], alpha=0.8)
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
added = 100 * (pooled["paper"].accuracy.value - overall.accuracy.value)
searched = 100 * (overall.accuracy.value - pooled["all twelve"].accuracy.value)
say(
    f"Averaged over the settings, choosing on the test data changes the score by {added:+.1f} points. A leak-free search changes it by "
    f"{searched:+.1f} points from using all twelve measures. When it chooses on the test data, the genetic algorithm reaches the true optimum in "
    f"{runs.optimal.mean():.1%} of its {len(runs):,} runs; in {runs['at once'].mean():.1%}, its first, random generation already held one. "
    f"A run scores {population * (generations + 1):,} chromosomes, where trying everything takes 4,095."
)
study.remark(
    "So the search seems to raise the accuracy only when it is marked on the segments that it has studied. When you read a score that follows a search, "
    "ask which data the search saw, and what the method scores without it.",
    because=lambda: [added > 1, abs(searched) < 0.2],
)

# %% [markdown] tags=["label:predict-shuffled-labels"]
# > **Exercise 2: predict, then run.** Keep the table `measures`, but shuffle its labels, `is_positive`, so
# > that there is nothing to learn. Split the rows 70 to 30. What fitness will a search report if it chooses on
# > the test rows? And what will the leak-free method score on them? Average over five shuffles.
# >
# > For the first, fit `eegrep.GeneticSelector(cv=[(train, test)])` to all the rows and labels, and read its
# > `fitness_`; `train` and `test` are arrays of row numbers. For the second, `fit` a
# > `detector.model()`, which is the search and the Bayes rule together, to the training rows, and
# > take its `score` on the test rows.

# %% tags=["answer", "hide-cell", "label:shuffled-labels"]
rng, rows = np.random.default_rng(seed), measures.to_numpy()
reported, earned = [], []
for _ in range(5):
    shuffled = rng.permutation(is_positive)
    ((seen, unseen),) = evaluation.holdouts(
        shuffled, np.arange(len(rows)), 0.3, 1, seed
    )
    leaky = eegrep.GeneticSelector(cv=[(seen, unseen)], random_state=seed)
    reported.append(leaky.fit(rows, shuffled).fitness_)
    model = detector.model().fit(rows[seen], shuffled[seen])
    earned.append(model.score(rows[unseen], shuffled[unseen]))
say(
    f"Choosing on the test data reports {np.mean(reported):.0%}, and the leak-free search scores {np.mean(earned):.0%}. "
    "Among thousands of subsets, some fit a small test set by luck, even when the labels mean nothing."
)

# %% [markdown]
# > **Exercise 3: the signal, or the embedding?** Each segment has its own delay and dimension, and those
# > alone can move a measure, as the lessons showed. So perhaps the classifier is merely
# > recognising the embedding. Find out, at the setting of step 4. Score three tables
# > of features, with the Bayes rule and no search:
# >
# > 1. the columns `dim` and `delay` of the table `embeddings`;
# > 2. the twelve `measures`;
# > 3. the twelve measures when every segment gets the median delay and the median dimension.
# >
# > For the third, give `detector.but` your `norm`, `threshold`, `dim` and `delay`, and call
# > the result's `features(data.signals)`. Score `eegrep.GaussianBayes()` on each table, with `splits`, our
# > list of training and test rows. What do you conclude?
# >
# > <details><summary>Hint</summary>
# >
# > The medians must be whole numbers. For an array `rows`, the score is
# > `evaluation.cross_validate(eegrep.GaussianBayes(), rows, is_positive, splits).accuracy`.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
two = embeddings[["dim", "delay"]]
middle = two.quantile(0.5, interpolation="lower").astype(int).to_dict()
alike = detector.but(norm=norm, threshold=threshold, **middle)
tables = {
    "The delay and the dimension alone": two,
    "Twelve measures, own embeddings": measures,
    "Twelve measures, one embedding": alike.features(data.signals),
}
scores = []
for title, columns in tables.items():
    outcome = evaluation.cross_validate(
        eegrep.GaussianBayes(), columns.to_numpy(float), is_positive, splits
    )
    scores.append(outcome.accuracy.value)
    say(f"{title}: {outcome.accuracy}.")
study.remark(
    "The embedding alone does tell something about the class, but far less than the measures do. And with one embedding for all, the measures do "
    "no worse. So the plots really do describe the signals, and at this setting we could have spared the labour of step 2 for each segment.",
    because=lambda: [0.6 < scores[0] < scores[1] - 0.15, scores[2] >= scores[1]],
)

# %% [markdown]
# ## Summary
#
# - Delay embedding turns one signal into a path through phase space. The first minimum of the mutual information gives
#   the delay, and false neighbours give the dimension.
# - A recurrence plot marks the pairs of states that are closer than a threshold. Diagonal lines mean that the
#   signal repeats, vertical lines that it lingers, and gaps that it is away.
# - A threshold has no meaning apart from its distance and its dimension. Check the recurrence rate before you
#   trust any other measure.
# - A genetic algorithm improves a population by selection, crossover and mutation. Compare it with no search,
#   and with trying everything, before you give it the credit.
# - A search that sees the test set reports the best of many tries, not the accuracy of a method.
#
# [The audit](audits/rqa_ga.ipynb) has every accuracy, the lesser claims, each choice that we had to make, and a
# map to the paper's figures and tables.
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** At one threshold, how does a signal's plot with the Manhattan distance compare with its
# > plot with the maximum distance?
# >
# > <details><summary>It is never fuller</summary>
# >
# > **Yes.** A sum of differences is at least their largest. So to compare the two distances, make their plots
# > equally full.
# >
# > </details>
# >
# > <details><summary>It is never emptier</summary>
# >
# > **No.** A larger distance falls below the threshold less often, and makes fewer dots.
# >
# > </details>
# >
# > <details><summary>It depends on the signal</summary>
# >
# > **No.** The size of the gap does. But for every pair of states, the sum is at least the largest
# > difference.
# >
# > </details>
#
# > **Question 2.** Say that you save time by doing one job on all the segments, before you split them. Which
# > job would cause a leak?
# >
# > <details><summary>Finding each one's delay and dimension</summary>
# >
# > **No.** Each comes from that segment alone, and uses no label.
# >
# > </details>
# >
# > <details><summary>Dropping the least accurate measures</summary>
# >
# > **Yes.** Accuracy needs labels, so the test segments would help to choose the subset.
# >
# > </details>
# >
# > <details><summary>Standardising each one's samples</summary>
# >
# > **No.** A segment is scaled by its own mean and deviation. Nothing passes between segments.
# >
# > </details>
#
# > **Question 3.** Say that a search scores 92% if it chooses its measures on the test data, and 85% if on
# > the training data. All twelve measures score 85%. What gain has the search shown?
# >
# > <details><summary>Seven points</summary>
# >
# > **No.** The classifier never trained on the test segments, but the choice of measures did.
# >
# > </details>
# >
# > <details><summary>No gain</summary>
# >
# > **Yes.** Without the leak, it only matches having no search at all.
# >
# > </details>
# >
# > <details><summary>About half of the seven</summary>
# >
# > **No.** The leak-free score is not too low, to be averaged with the other. It is the fair one.
# >
# > </details>
#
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

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
with_a_leak = (
    f", or {pooled['paper'].accuracy.value:.1%} if it may choose its measures on the very segments that test it"
    if extras
    else ""
)
task = (
    "seizures from healthy EEG"
    if data.source == "bonn" and (study.positive, study.rest) == ("S", "Z")
    else f"{code(study.positive)} from {code(study.rest)}"
)
study.finish(
    f"Averaged over {len(grid)} ways of drawing the picture, the method tells {task} {overall.accuracy.value:.1%} of the time"
    f"{with_a_leak}. One threshold on the size of the signal scores {baselines['Amplitude threshold'].accuracy.value:.1%}."
)
