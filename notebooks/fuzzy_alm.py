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
# # Ink drops against a neuro-fuzzy network
# Let every example fall on a sheet of paper as a drop of ink, and read the answer from the stain. Can so
# simple a way of learning find seizures better than a network that is tuned step by step?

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
folds = 10  # parts in a cross-validation
repeats = 5  # times the cross-validation is repeated
notch = 50  # mains frequency to remove, in Hz; 0 for none
filter_order = 4  # of the Butterworth filters
wavelet = "db4"  # any discrete wavelet of PyWavelets
n_features = 4  # features to select
selection_neighbours = 3  # K of the classifier inside the selection
memberships = 2  # ANFIS: bells an input
epochs = 50  # ANFIS: steps of training
step = 0.01  # ANFIS: length of the first step
resolution = 100  # ALM: levels on each axis of a plane
radius = 0.05  # ALM: a drop's radius, as a share of the resolution
drop = "gaussian"  # ALM: gaussian, cone or pyramid
path = "median"  # ALM: the narrow path; median, mean or max
ink_threshold = 0  # ALM: fainter ink does not count towards the spread
partitions = 2  # ALM: fuzzy parts of each other input
cuts = "quantiles"  # ALM: place the parts at the quantiles, or make them equal
ridge = 0  # ANFIS: a penalty on the consequents; 0 is the pseudo-inverse
t_norm = "product"  # ANFIS: a rule takes the product of its grades, or their minimum

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import eegrep
from eegrep.book import plots
from eegrep.book.output import code, say
from eegrep.book.study import DATA_TITLES, begin

study = begin("fuzzy_alm", globals(), quiet=True)
data_name = DATA_TITLES.get(study.data.source, "your recordings")
data_name = data_name.replace("The ", "the ").replace("Simulated", "simulated signals")
SIDES = ["Negative", "Positive"]

# %% tags=["remove-cell"]
study.begin_extras()


# %% tags=["hide-input"]
left, right = plots.panels(1, 2, height=2.9)
start = study.data.times < 5
traces = {label: x[start] - x[start].min() for label, x in study.examples.items()}
tallest, base = max(x.max() for x in traces.values()), 0
for label, x in traces.items():
    left.plot(
        study.data.times[start], base + x, color=study.colours[label], linewidth=0.8
    )
    left.text(0, base + x.max() + 0.04 * tallest, study.describe(label), fontsize=10)
    base += x.max() + 0.25 * tallest
left.set(title="Two segments, on one scale", xlabel="Time (s)", yticks=[], ymargin=0.15)
left.spines["left"].set_visible(False)

statistics = study.detector("fuzzy_alm").features(study.data.signals)
one_rhythm = "beta" if "freq beta mean" in statistics else "delta"
sizes = np.log10(statistics[[f"freq {one_rhythm} mean"]].to_numpy().clip(1e-30))
to_detect = (study.data.labels == study.positive).astype(float)
stain = eegrep.ALMRegressor(radius=0.15).fit(sizes, to_detect).plane(0)
x, y = (axis[[0, -1]] + np.diff(axis[:2]) * [-0.5, 0.5] for axis in (stain.x, stain.y))
right.imshow(
    np.sqrt(stain.ink), plots.SHADES, origin="lower", aspect="auto", extent=(*x, *y)
)
right.plot(stain.x, stain.path, color=plots.ACCENT, linewidth=2)
right.set(xlabel=f"Strength of the {one_rhythm} rhythm (logarithm)", ylabel="Class")
right.set(title="A drop of ink for every segment", yticks=[0, 1])
plots.card(
    right,
    "Can drops of ink learn a seizure?",
    "Each example leaves a blot on a page, and a rule is read from the stain.",
)
plots.show(
    "Two traces, and a plane with two rows of ink and a path that steps between them.",
    f"Two segments of {data_name}, and a sketch of learning with ink. Each segment leaves a large drop, placed by the strength of one rhythm and by its class: 1 for the class to "
    "detect, 0 for the rest. The amber line follows the ink, and is the rule that has been learnt.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# > S. H. Alavi, M. Javadian and N. Pariz, *Seizure detection from EEG signals with the fuzzy active
# > learning method* (title translated). In Persian, at the 5th National Conference on Computer,
# > Information Technology and Applications of Artificial Intelligence, 2022.
#
# The paper describes each segment by 95 statistics of its rhythms, and keeps the best four. Two *fuzzy
# systems*, which reason with graded words such as "low" and "high", then learn from those four. One is a
# network, called ANFIS. The other is the ink method, called ALM. The authors report an accuracy of 96.67% for
# ALM and 95.22% for ANFIS, and explain the gap by ANFIS learning its training data by heart.
#
# The scores just below let each training set choose its own features. Its claims are answered on the four
# that the paper names.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% [markdown]
# > **In this chapter** we run both systems on real EEG, repeat the paper's experiment, and test its claim of
# > overfitting. It takes about 40 minutes to read, and two minutes to run.
# >
# > **You need** [the chapter on EEG and scoring](eeg_data.ipynb). Each step is stated here in brief. Four
# > lessons teach them from the start: [fuzzy sets and rules](lessons/fuzzy_alm_rules.ipynb),
# > [forward selection](lessons/fuzzy_alm_selection.ipynb),
# > [neuro-fuzzy networks](lessons/fuzzy_alm_anfis.ipynb) and
# > [the active learning method](lessons/fuzzy_alm_ink.ipynb).

# %%
import numpy as np

import eegrep

data = study.data  # as eegrep.load(dataset) returns it
is_positive = data.labels == study.positive  # True for the class to detect

# As eegrep.detector("fuzzy_alm", data.fs), with the parameters as its choices.
detectors = {"ALM": study.detector("fuzzy_alm")}

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ## Part 1: how it works
#
# The paper's text leaves many details open, and our copy lacks its figures, which may settle some. We state a
# rule for each detail, and [the audit](audits/fuzzy_alm.ipynb#what-we-added) lists the rules that are ours.

# %% tags=["hide-input", "label:pipeline"]
plots.flow(
    [
        "EEG\nsegment",
        "Rhythms\n(step 1)",
        "Statistics\n(step 2)",
        "Choose a few\n(step 3)",
        "ANFIS or ALM\n(steps 4 to 7)",
        "Alarm if\nabove 0.5",
    ]
)
plots.show(
    "Six boxes that lead from a segment of EEG to an alarm.",
    "The method at a glance. The two fuzzy systems are rivals for the same place in the chain.",
)

# %% [markdown]
# ### Step 1: five rhythms, three ways
#
# Amplitude lumps all frequencies together, but a seizure may change some more than others. So the paper
# splits a segment into five rhythms: delta (0 to 4 Hz), theta (4 to 8), alpha (8 to 12), beta (12 to 30) and
# gamma (30 to 100). Before the split, a *notch filter* removes the hum of the mains. The split is made in
# three ways, or *domains*.
#
# - In the **time** domain, a rhythm is what a Butterworth [filter](signals.ipynb#filters) lets through.
# - In the **frequency** domain, it is the list of amplitudes in its slice of [the spectrum](signals.ipynb#the-spectrum).
# - In the **wavelet** domain, it is the list of coefficients in one band of [the filter bank](signals.ipynb#wavelets).
#
# Here is the first way. [The audit](audits/fuzzy_alm.ipynb#one-rhythm-three-ways) draws all three.
#
# <details><summary>Small print</summary>
#
# Gamma stops at the Nyquist frequency if that is lower. Each filter runs forward and then backward, so that
# it delays nothing; by default its order is 4. The notch is of the same kind, and cuts 1 Hz to each side of
# `notch`. Set `notch = 60` for American recordings.
#
# A slice of the spectrum includes its lower border but not its upper one. We transform the whole segment,
# with no window, and multiply the magnitudes by 2 over the number of samples. The paper says that it sums
# these amplitudes. But it also uses their variance, which one sum does not have, so we keep the list.
#
# By default the wavelet is db4. We mirror the signal at its ends, and keep halving the band until the
# approximation's upper border is nearest to 4 Hz, by ratio. That approximation is called delta. The four
# slowest details are theta to gamma, and any faster ones go unused. At the Bonn sets' 173.61 Hz the five
# bands end at 5.4, 10.9, 21.7, 43.4 and 86.8 Hz, so
# [the names fit only roughly](audits/fuzzy_alm.ipynb#the-wavelet-bands).
#
# </details>

# %%
from eegrep.features import bands

examples = list(study.examples.values())  # the first segment of two classes
cleaned = bands.remove_mains(examples, data.fs, notch, filter_order)
rhythms = bands.rhythm_signals(cleaned, data.fs, filter_order)

# %% tags=["hide-input"]
from scipy.stats import kurtosis

shown = data.times < 5
grid = plots.panels(len(rhythms), 2, height=4.6, on_phone=2, sharex=True, squeeze=False)
for row, (name, signals) in zip(grid, rhythms.items(), strict=True):
    for axes, label, x in zip(row, study.examples, signals, strict=True):
        axes.plot(
            data.times[shown], x[shown], color=study.colours[label], linewidth=0.7
        )
    row[0].set_ylabel(name)
for column, label in zip(grid.T, study.examples, strict=True):
    column[0].set_title(study.describe(label))
    column[-1].set_xlabel("Time (s)")
plots.show(
    "The five rhythms of one segment of each kind.",
    f"The start of two segments of {data_name}, filtered into rhythms. Amplitudes are in {code(data.unit) if data_name == 'your recordings' else data.unit}, and each panel has its own scale.",
)
study.remark(
    "Read the scales: the seizure is larger in every rhythm. Its shape differs too. Its beta and gamma come in bursts, which are the spikes of the opening figure.",
    because=lambda: [
        [seizure.std() > other.std() for other, seizure in rhythms.values()],
        [np.diff(kurtosis(rhythms[name], axis=1)) > 0.5 for name in ("beta", "gamma")],
    ],
)

# %% [markdown]
# ### Step 2: statistics as features
#
# A classifier needs a few numbers that do not depend on when the recording began. So each list $x$, of $N$
# values, is summed up by its mean $m$, its variance $s^2$, its *power* (the mean of $x^2$), and three
# statistics of shape. With $z = (x - m)/s$ and $h = x^2 / \sum x^2$, those are
#
# $$
# \begin{aligned}
# \text{skewness} &= \tfrac1N \textstyle\sum z^3, \\
# \text{kurtosis} &= \tfrac1N \textstyle\sum z^4, \\
# \text{entropy} &= -\textstyle\sum h \ln h.
# \end{aligned}
# $$
#
# *Skewness* says on which side the far values lie, *kurtosis* is large for a spiky list, and *entropy* says how
# evenly the energy is shared. [Lesson 2](lessons/fuzzy_alm_selection.ipynb) works them by hand.
#
# The paper lists a seventh statistic, the square root of the power, or *RMS*. It counts 30 features in time,
# 30 in frequency and 35 in wavelets. To match those counts, we give the RMS to the wavelet lists only. That
# makes $5 \times (6 + 6 + 7) = 95$ features. A name such as "freq beta mean" gives the domain, the rhythm and
# the statistic.


# %%
measured = detectors["ALM"].features(data.signals)  # a row for each segment
features, names = measured.to_numpy(), measured.columns
print(f"{len(features)} segments, with {len(names)} features each")

# %% tags=["hide-input"]
from sklearn.metrics import roc_auc_score
from sklearn.preprocessing import minmax_scale

papers_four = [name for name in study.quoted["features"] if name in names]
scatter = np.arange(len(features)) * 0.618 % 1 - 0.5  # even, with no random numbers
row = plots.panels(2, 2, height=3.4, on_phone=2, sharey=True).ravel()
for axes, name in zip(row, papers_four, strict=False):
    dots = np.column_stack([measured[name], is_positive + 0.6 * scatter])
    plots.two_classes(axes, dots, is_positive, SIDES)
    axes.set_xlabel(name)
    axes.set_yticks([0, 1], SIDES)
    axes.locator_params("x", nbins=3)
plots.show(
    "The paper's features, each with the positive segments in one row of dots and the rest in another.",
    f"The features that the paper ends up with, for every segment of {data_name}. The dots are spread upward so that they can be seen.",
)
tails = minmax_scale(measured[papers_four])
areas = [roc_auc_score(is_positive, each) for each in tails.T]
study.remark(
    "Three of these measure size, and they have *long tails*: the negative segments are squeezed against zero, while the seizures trail far to the right. "
    "Remember that shape, for it will trouble both fuzzy systems. A logarithm would shorten the tails, but the paper mentions none, so we leave that to the last exercise. "
    "The fourth feature, the entropy, separates the classes much less.",
    because=lambda: [
        np.median(tails[~is_positive, :3], axis=0) < 0.05,
        is_positive[tails[:, :3].argmax(axis=0)],
        min(areas[:3]) > 0.95 and 0.15 < areas[3] < 0.85,
    ],
)

# %% [markdown]
# ### Step 3: choose a few features
#
# A fuzzy system has a rule for every combination of its inputs' words, so it can take only a few inputs. The
# paper keeps four, by *forward selection*: start with none, and keep adding the one that gives the best
# accuracy together with those already chosen. [Lesson 2](lessons/fuzzy_alm_selection.ipynb) builds it.
#
# The text does not say which classifier measures that accuracy. We let the
# [nearest](classifiers.ipynb#nearest-neighbours) other segments vote on each segment, by default three of them.
#
# <details><summary>Small print</summary>
#
# The features are min-max scaled, to run from 0 to 1, and the distance is Euclidean. Ties go to whichever
# comes first, among neighbours and among features. Segments of one *group*, such as pieces of one recording,
# do not vote for each other. In the Bonn sets each segment is its own group.
#
# </details>

# %%
# We go on for a few more rounds than we keep, to see what they would add.
longer = eegrep.ForwardSelector(n_features + 4, selection_neighbours)
longer.fit(features, is_positive, data.groups)
chosen = longer.order_[:n_features]
print("chosen, in order:", ", ".join(names[chosen]))

# %% tags=["hide-input"]
axes = plots.panels(height=3.2)
rounds = np.arange(len(longer.order_))
for at, accuracies in zip(rounds, longer.accuracies_, strict=True):
    heights = at + 0.4 * (np.arange(len(accuracies)) * 0.618 % 1 - 0.5)
    axes.plot(100 * accuracies, heights, ".", color="#B0B0B0", markersize=3)
axes.plot(100 * np.nanmax(longer.accuracies_, axis=1), rounds, "o-", color=plots.VIOLET)
axes.axhline(n_features - 0.5, color=plots.GREY, linestyle="--")
axes.set_yticks(rounds, [f"{at + 1}. {names[k]}" for at, k in enumerate(longer.order_)])
axes.set(xlabel="Accuracy inside the selection (%)")
axes.invert_yaxis()
plots.show(
    "The selection curve: at each step all candidates in grey, and the one taken.",
    f"Forward selection on all the segments of {data_name}, a row for each round. Grey dots are the candidates, and the violet dot is the one taken. We keep those above the dashed line.",
)

# %% [markdown]
# Do not read these accuracies as scores: each winner is the best of many tries on the same segments. And where
# many candidates crowd behind the winner, the choice is close to a coin toss.
#
# ### Step 4: fuzzy rules
#
# A *fuzzy set*, such as "large", gives each value $u$ a *membership grade* from 0 to 1. The paper's sets are
# bells, with a centre $c$, a half-width $a$ and a steepness $b$:
#
# $$
# \mu(u) = \frac{1}{1 + \left\lvert \dfrac{u - c}{a} \right\rvert^{2b}}.
# $$
#
# A *fuzzy rule* reads "if $u$ is large, then propose $y_r$". Its *firing strength* $w_r$ says how far its
# condition is true. Every rule speaks, and the output is the weighted mean of the proposals:
#
# $$
# y = \frac{\sum_r w_r y_r}{\sum_r w_r}.
# $$
#
# The targets are 1 for the positive class and 0 for the rest, so an output above 0.5 raises the alarm.
# [Lesson 1](lessons/fuzzy_alm_rules.ipynb) starts from here. Let us try two rules, written by hand: "if
# small, then 0; if large, then 1". Their input is a segment's *size*: the logarithm of its standard
# deviation, min-max scaled.

# %%
from sklearn.preprocessing import minmax_scale

from eegrep.models.anfis import bell

size = minmax_scale(np.log(data.signals.std(axis=1)))
small = bell(size, a=0.5, b=2, c=0)
large = bell(size, a=0.5, b=2, c=1)
output = (small * 0 + large * 1) / (small + large)
print(f"right on {np.mean((output > 0.5) == is_positive):.0%} of the segments")

# %% tags=["hide-input"]
row = plots.panels(1, 2, height=2.6, on_phone=2, sharey=True)
for axes, graded, word in zip(row, [small, large], ["Small", "Large"], strict=True):
    plots.two_classes(axes, np.column_stack([size, graded]), is_positive, SIDES, 22)
    axes.set(title=f"“{word}”", xlabel="Scaled size")
row[0].set_ylabel("Grade")
row[0].legend(loc="lower left", handletextpad=0, borderaxespad=0)
plots.show(
    "Every segment's grade in the sets small and large, against its size.",
    f"Each segment of {data_name} has a grade in both sets. Triangles are the positive class, the one to detect.",
)
study.remark(
    "Most seizures are more large than small, and most other segments the reverse. Where the classes meet, a segment is about half of each.",
    because=lambda: [
        np.mean(output[is_positive] > 0.5) > 0.8,
        np.mean(output[~is_positive] < 0.5) > 0.8,
        0.4 < np.percentile(output[is_positive], 2) < 0.6,
    ],
)

# %% [markdown] tags=["label:predict-no-logarithm"]
# This detector is only a threshold in disguise, at a size of 0.5. It does well if the classes happen to meet
# there. The paper's two systems *learn* their rules.
#
# > **Exercise 1: predict, then run.** Leave the logarithm out of `size`. Will the two rules raise more
# > alarms, or fewer? What share of the positive segments do they find?

# %% tags=["answer", "hide-cell"]
plain_size = minmax_scale(data.signals.std(axis=1))
alarm = bell(plain_size, 0.5, 2, 1) > bell(plain_size, 0.5, 2, 0)
hits = np.mean(alarm[is_positive]), np.mean(output[is_positive] > 0.5)
say(
    f"They find {hits[0]:.0%} of the positive segments, against {hits[1]:.0%} with the logarithm."
)
study.remark(
    "A few huge seizures set the top of the scale, so most of the others now count as small. That is what a long tail does to evenly spaced sets.",
    because=lambda: [hits[0] < 0.5 < hits[1]],
)

# %% [markdown]
# ### Step 5: a network of rules
#
# The *adaptive neuro-fuzzy inference system*, ANFIS, has a rule for every combination of one bell from each
# input. A rule's firing strength combines its grades by a *t-norm*, a fuzzy "and": by default their product,
# or else their minimum. Its proposal is linear in the scaled inputs $u_k$:
#
# $$
# \begin{aligned}
# w_r &= \textstyle\prod_k \mu_{rk}(u_k), \\
# y_r &= \textstyle\sum_k p_{rk} u_k + q_r, \\
# y &= \textstyle\sum_r \bar w_r y_r.
# \end{aligned}
# $$
#
# Here $\bar w_r$ is the rule's *share*, its firing strength over the sum of them all. The bells' numbers are
# the *premises*, and the $p_{rk}$ and $q_r$ are the *consequents*. [Lesson 3](lessons/fuzzy_alm_anfis.ipynb)
# follows an input through the network.
#
# Training takes turns. With the bells held still, the output is linear in the consequents, so *least squares*
# finds them: $\boldsymbol\theta = A^{+} \mathbf{t}$. Here $A$ has a row of shares, and of shares times
# inputs, for each segment; $A^{+}$ is its pseudo-inverse, and $\mathbf{t}$ lists the targets. Then the
# premises take one step down the gradient of the error. Each such round is a *training epoch*.
#
# <details><summary>Small print</summary>
#
# The chapter and `eegrep.detector("fuzzy_anfis", fs)` have `ridge = 0` by default, which is plain least
# squares. But the bare `eegrep.ANFISClassifier` and `eegrep.ANFISRegressor` default to `ridge=1e-6`, a tiny
# penalty on large consequents. Pass `ridge=0` to get the paper's method. Part 2 shows how much that matters.
#
# </details>
#
# To draw what it learns, we give it only the first two features of the selection.

# %%
two, two_names = features[:, longer.order_[:2]], names[longer.order_[:2]]
unit_two = minmax_scale(two)

network = eegrep.ANFISClassifier(memberships, epochs, step, ridge, t_norm)
network.fit(unit_two, is_positive)
print(len(network.consequents_), "rules,", network.consequents_.size, "consequents")

# %% tags=["hide-input"]
across, up = np.meshgrid(*[np.linspace(0, 1, 120)] * 2)
square = np.column_stack([across.ravel(), up.ravel()])
row = plots.panels(1, 2, height=3.1)
for axes, reach, title in zip(
    row, [1, 0.2], ["The whole square", "Its lowest corner"], strict=True
):
    surface = network.decision_function(reach * square).reshape(across.shape) + 0.5
    filled = axes.contourf(
        reach * across,
        reach * up,
        surface,
        [-0.5, 0.5, 1.5],
        colors=["#9FCBE6", "#DDEDF6", "#FAE5D6", "#EDB488"],
        extend="both",
    )
    plots.two_classes(axes, unit_two, is_positive, SIDES, size=14)
    limits = -0.03 * reach, 1.03 * reach
    axes.set(title=title, xlabel=two_names[0], xlim=limits, ylim=limits)
    axes.set_ylabel(two_names[1])
ranges = ["below −0.5", "−0.5 to 0.5", "0.5 to 1.5", "above 1.5"]
axes.figure.legend(
    filled.legend_elements()[0], ranges, loc="outside lower center", ncols=4
)
plots.show(
    "The output of a trained ANFIS over two features, with the segments on top.",
    f"The output of ANFIS after training on two scaled features of {data_name}. Orange raises the alarm, and blue does not. In the stronger shades, the output is far from both 0 and 1.",
)
everywhere = network.decision_function(square) + 0.5
rung = network.predict(unit_two)
study.remark(
    "The long tails crowd most segments into the lowest corner. There, one border cuts off most of the negatives, and the weakest seizures with them. Where there are no training points, the output "
    "swings far above 1 and below 0. A huge new seizure that lands at the top right would be missed. Part 2 measures what that costs.",
    because=lambda: [
        np.mean(unit_two.max(axis=1) < 0.2) > 0.8,
        rung[~is_positive].mean() < 0.05,
        size[is_positive & ~rung].mean() < size[is_positive & rung].mean(),
        everywhere.max() > 1.5 and everywhere.min() < -0.5,
        everywhere[-1] < 0.5,
    ],
)

# %% [markdown]
# ### Step 6: planes of ink
#
# The *active learning method*, ALM, gives each input a *plane*: a grid of *levels*, with the input across and
# the output up. Each training segment lets a drop of ink fall on its cell, and the drops add up. In each
# column, the *narrow path* $\psi$ is the median of the ink, and the *spread* $\sigma$ is the height of the
# stain.
#
# A new segment picks out one column of each plane $k$. A thin stain is sure of its answer, so the planes vote:
#
# $$
# y = \frac{\sum_k \psi_k / \sigma_k}{\sum_k 1 / \sigma_k}.
# $$
#
# [Lesson 4](lessons/fuzzy_alm_ink.ipynb) builds it drop by drop. By default we use 100 levels, and Gaussian
# drops that reach 5 levels each way. Here the output is the class, so every drop falls on the bottom level or
# on the top one.
#
# <details><summary>Small print</summary>
#
# A blank column has a tiny vote. It borrows the path of the nearest inked column, with a spread of a million
# times the distance to it. So it matters only in a tie, or where every plane is blank. A value outside the
# training range moves to the nearest edge.
#
# </details>

# %%
ink = {"resolution": resolution, "radius": radius, "drop": drop, "path": path}
unparted = eegrep.ALMClassifier(**ink, threshold=ink_threshold, partitions=1)
unparted.fit(features[:, chosen], is_positive)
planes = [unparted.plane(k) for k in range(n_features)]


# %% tags=["hide-input", "label:real-planes"]
def draw_planes(titled):
    """Draw planes side by side. The lowest levels are stretched, since the data crowd there."""
    row = plots.panels(1, len(titled), 2.8, on_phone=2, sharey=True, squeeze=False)[0]
    edges = np.log(np.arange(resolution + 1) + 2.5)
    ticks = np.unique(np.rint(np.array([0, 0.05, 0.15, 0.4, 1]) * (resolution - 1)))
    for axes, (title, plane) in zip(row, titled, strict=True):
        rows = (
            np.append(plane.y, 2 * plane.y[-1] - plane.y[-2]) - np.diff(plane.y[:2]) / 2
        )
        lowest = rows[np.argmax(plane.ink > ink_threshold, axis=0)]
        axes.stairs(
            lowest + np.nan_to_num(plane.spread),
            edges,
            baseline=lowest,
            fill=True,
            color=plots.PALE,
        )
        shade = np.ma.masked_equal(plane.ink, 0) ** 0.3
        axes.pcolormesh(edges, rows, shade, cmap=plots.SHADES, vmin=-0.5, zorder=1.5)
        axes.plot(np.log(np.arange(resolution) + 3), plane.path, c=plots.ACCENT, lw=2)
        axes.set_xticks(np.log(ticks + 3), [f"{tick:g}" for tick in ticks])
        axes.set(title=title, xlabel="Input level", xlim=edges[[0, -1]] + [-0.3, 0.3])
    row[0].set(ylabel="Class", yticks=[0, 1], ylim=rows[[0, -1]] + [-0.15, 0.15])


draw_planes(list(zip(names[chosen], planes, strict=True)))
plots.show(
    "ALM's plane for each selected feature: two rows of ink, with a path that jumps between them.",
    f"The plane of each feature that we selected from {data_name}. The positive class's ink lies along the top. The amber line is the narrow path, and breaks off where a column is blank. "
    "Grey fills the gap in a stain, which counts in its spread. The axis is stretched at the left, so that the lowest levels can be seen.",
)
missed = is_positive & ~unparted.predict(features[:, chosen])
spreads = np.rint([plane.spread * (resolution - 1) for plane in planes])
study.remark(
    "The path jumps to whichever class has more ink in the column, however faint both are. So a stray point can put a spike in it. The spread takes just two values. "
    "Where a class is alone, the column is *sure*, with one drop's height of 11 levels. Where both appear, however few of one there are, it has the whole plane's 110, and a tenth of the vote.\n\n"
    f"Weak seizures share their columns with a crowd of negatives. So {missed.sum()} of the {is_positive.sum()} seizures are missed, although their own ink is on the planes.",
    because=lambda: [
        set(spreads[spreads > 0]) == {11, 110},
        size[missed].mean() < size[is_positive].mean(),
    ],
)

# %% [markdown]
# ### Step 7: a plane for each rule
#
# One plane cannot see inputs that act together. So ALM cuts the *other* inputs into fuzzy sets, called
# *partitions* or *parts*, and draws a plane for each combination. Every plane is now a fuzzy rule: "if $u_2$
# is low, then read $y$ from this plane of $u_1$". The rule's firing strength $w_r$, a product of grades,
# weights both a training segment's ink and a new segment's vote:
#
# $$
# y = \frac{\sum_{k, r} w_r\, \psi_{kr} / \sigma_{kr}}{\sum_{k, r} w_r / \sigma_{kr}}.
# $$
#
# The text does not say where to cut. With a long tail, parts of equal width would put nearly every segment in
# one part. So by default we grade a value by its *rank*, the share of the training values below it. With two
# parts, "low" is 1 up to a rank of 3/8, and falls in a straight line to 0 at 5/8. "High" has the rest.

# %%
parted = eegrep.ALMClassifier(**ink, threshold=ink_threshold, partitions=2, cuts=cuts)
parted.fit(two, is_positive)
halves = {"low": parted.plane(0, rule=0), "high": parted.plane(0, rule=1)}

# %% tags=["hide-input"]
draw_planes([(f"If {two_names[1]} is {word}", halves[word]) for word in halves])
plots.show(
    "The plane of one real feature, for the low and for the high part of another.",
    f"The plane of {two_names[0]} on {data_name}, in two parts of a second feature. The amber line is the narrow path, grey fills the gap in a stain, and the axis is stretched as before.",
)
study.remark(
    "The low part holds no seizure at all, so its plane is sure wherever it has ink. All the doubt has moved to the high part.",
    because=lambda: [
        halves["low"].ink[halves["low"].y > 0.5] == 0,
        np.nanmax(halves["high"].spread) > 1,
    ],
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ## Part 2: does it replicate?
#
# ### The experiment
#
# Each system, with the steps that lead to it, is one scikit-learn classifier. The task is to tell the
# positive class from all the others.
#
# The paper scores them by [cross-validation](eeg_data.ipynb#cross-validation) with ten folds. By default so
# do we, and repeat it five times. First we allow no [leak](eeg_data.ipynb#data-leakage): in each split, the
# features are selected and the system is fitted on the training segments alone. Beside them we score the
# first chapter's baseline, one threshold on the amplitude.

# %%
from eegrep import evaluation
from eegrep.papers.contest import contest

splits = evaluation.k_fold(is_positive, data.groups, folds, repeats, seed)

# A run without extras adds ANFIS only if you changed it.
if extras or {"memberships", "epochs", "step", "ridge", "t_norm"} & set(study.changed):
    detectors["ANFIS"] = study.detector("fuzzy_anfis")

measured = detectors["ALM"].features(data.signals)
same_features = dict.fromkeys(detectors, measured.to_numpy())  # all of them, for both
# In every split: select, fit and test each system.
fair = contest(detectors, same_features, is_positive, splits, data.groups, n_jobs)
by_ink = fair["ALM"]
baselines = evaluation.baselines(data.signals.std(axis=1), is_positive, splits)

print(f"Accuracy over {len(splits)} splits, with its 95% interval")
for name, outcome in (fair | baselines).items():
    print(f"{name + ':':21}{outcome.accuracy}")

# %% tags=["remove-input"]
for note in measured.attrs["notes"]:
    study.note(note.replace("gamma is clipped", "gamma, the fastest rhythm, stops"))
study.note(*detectors["ALM"].length_notes(data.signals.shape[1]))
study.headline(by_ink, baselines, "ALM")
if "ANFIS" in fair:
    study.metrics["anfis_accuracy"] = fair["ANFIS"].accuracy.value

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# That is our headline. The paper works in another order. It selects its features first, and then
# cross-validates both systems on those. They are the mean and the variance of beta's spectrum, the variance
# of theta in time, and the entropy of theta's wavelet coefficients. So we judge its claims on **the paper's
# features**. For comparison we also follow that order with **our selection**, from step 3. The test segments
# helped to choose ours; the text does not say which segments chose the paper's.
#
# `replicate` runs those cross-validations. It returns our result for each of the paper's claims, and tries
# other readings of the text for those that this run can test.

# %%
from eegrep.papers.fuzzy_alm import replicate

protocol = {"folds": folds, "repeats": repeats, "seed": seed, "n_jobs": n_jobs}
found = replicate(
    data, positive=study.positive, crossed=study.testable, **protocol, **study.choices
)
study.record(found)  # sets each result beside the paper's

print("ALM on the paper's features:", found["accuracy.ALM"]["Main reading"])

# %% tags=["hide-input"]
results = {
    "the paper's features": found.details["paper's features"],
    "our selection": found.details["our selection"],
    "leak-free": fair,
}
everything = {
    f"{name}, {way}": results[way][name] for name in detectors for way in results
} | baselines
gaps = {
    way: evaluation.paired_test(each["ALM"], each["ANFIS"])
    for way, each in results.items()
}
rates = pd.DataFrame({name: each.scores for name, each in everything.items()})
study.tables["rates"] = rates.T.map(str)  # for the audit
study.tables["gaps"] = pd.DataFrame({"ALM minus ANFIS": gaps}).map(str)

axes = plots.panels(height=2.9)
drawn = [name for name in everything if name != "Majority class"]
plots.intervals(axes, {name: everything[name].accuracy for name in drawn})
if data.source == "bonn":
    stated = [100 * study.stated[f"accuracy.{name}"].paper for name in detectors]
    axes.plot(stated, [0, 3], "^", color=plots.ACCENT, ms=7, label="the paper's value")
    axes.figure.legend(loc="outside lower right")
plots.show(
    "Accuracy with its interval for ALM and ANFIS on three choices of features, and for the amplitude threshold.",
    f"Accuracy on {data_name}, with 95% intervals. Each system runs on the paper's features, on those that we select from all the segments, and on a selection made afresh in each training set (leak-free).",
)
alm_by = {way: each["ALM"].accuracy.value for way, each in results.items()}
study.remark(
    "ALM is ahead on the paper's features, as the authors found, and stays ahead with our two selections. It does best on the one from all the segments, but that was made with the test segments in view: "
    f"choosing without them takes it from {alm_by['our selection']:.1%} to {alm_by['leak-free']:.1%}, no better than one threshold on amplitude.",
    because=lambda: [
        [gap.value > 0 for gap in gaps.values()],
        max(alm_by, key=alm_by.get) == "our selection",
        alm_by["leak-free"] <= baselines["Amplitude threshold"].accuracy.value,
    ],
)
different = found.metrics["different_selections"]
say(
    f"Left to choose, the {len(splits)} training sets make {different} different selection{'s' * (different > 1)}."
)
study.remark(
    "So a list of best features says as much about the sample, and about the classifier that selects, as about seizures.",
    because=lambda: [different > len(splits) / 3],
)

# %% [markdown]
# ### The main claims
#
# A paper never states every detail. Our *main reading* of this one is the method of Part 1 on the paper's
# features. Five open choices matter, and the first option of each is the default.
#
# - **The classes** may be seizures against the rest, or against healthy people only, as the abstract
#   suggests. Or one rounded output may code three: healthy, interictal (between seizures) and ictal.
# - **ALM's parts** may number two, three or four an input, and **its cuts** may go by rank or by equal widths.
# - **ANFIS's t-norm** may be the product or the minimum.
# - **ANFIS's fit** is the pseudo-inverse in the text. Some software adds a *ridge* to it: a tiny penalty on large
#   consequents. With the ridge we also try three bells an input.
#
# We run every combination, and answer each claim by [the book's rule](eeg_data.ipynb#how-a-claim-is-judged).
# We settled three defaults after a first run, which ANFIS won. [The audit](audits/fuzzy_alm.ipynb#the-readings)
# says why, and lists the options that we do not count or do not run.

# %% tags=["hide-input", "readings"]
study.explore(
    {
        "accuracy.ALM": "ALM's accuracy (%)",
        "accuracy.ANFIS": "ANFIS's accuracy (%)",
        "alm_beats_anfis": "ALM's lead (points)",
        "anfis_overfits": "Training minus test (points)",
    },
    "A specification curve: the result under each reading of the fuzzy paper, in order, with its 95% interval. The marks below show the options that each reading takes.",
)

# %% tags=["remove-input", "label:claims-in-words"]
import re

MAIN, HEALTHY = "Main reading", "Classes: healthy against seizure"
THREE_PARTS, RIDGE = "ALM's parts: three", "ANFIS's fit: ridge"
by_alm, by_anfis = (found[f"accuracy.{name}"] for name in detectors)
leads, falls = found["alm_beats_anfis"], found["anfis_overfits"]
answers = {name: each["answer"] for name, each in study.records.items()}
reaching = [study.readings_that(f"accuracy.{name}", "reproduced") for name in detectors]
ahead, behind, unsure = (
    study.readings_that("alm_beats_anfis", each)
    for each in ("reproduced", "contradicted", "not reproduced")
)
literal = [
    t for t in ahead + behind + unsure if not re.search("ridge|three classes", t)
]
if study.is_default:  # another run may have the main reading alone
    study.remark(
        f"**Both accuracies are reachable.** The main reading falls short of each. But three parts, cut by rank, take ALM from {by_alm[MAIN].value:.1%} to {by_alm[THREE_PARTS].value:.1%}, "
        f"and a ridge takes ANFIS from {by_anfis[MAIN].value:.1%} to {by_anfis[RIDGE].value:.1%}. The classes matter most, since with three of them no reading reaches either figure.\n\n"
        "Our main choice of classes is itself in doubt, as the audit shows. On healthy against seizure, ALM leads ANFIS, and our interval holds its published figure.\n\n"
        f"**ALM's lead is reachable, but not established.** Under the main reading it is {100 * leads[MAIN].value:.1f} points: a little more than the paper's 1.45, but too small for our test to confirm. "
        f"With two classes and the pseudo-inverse that the paper names, ALM is ahead in all {len(literal)} readings, and surely so in {len(set(literal) & set(ahead))}. "
        "It falls behind only with a ridge, or with three classes.",
        because=lambda: [
            answers["accuracy.ALM"] == answers["accuracy.ANFIS"] == "reachable",
            THREE_PARTS in reaching[0] and RIDGE in reaching[1],
            [
                study.records[f"accuracy.{n}"]["matters_most"] == "Classes"
                for n in detectors
            ],
            ["three classes" not in each for each in reaching[0] + reaching[1]],
            HEALTHY in ahead,
            by_alm[HEALTHY].low
            < study.stated["accuracy.ALM"].paper
            < by_alm[HEALTHY].high,
            [leads[each].value > 0 for each in literal],
            0.0145 < leads[MAIN].value < 0.025 and len(behind) > 0,
            answers["alm_beats_anfis"] == "reachable" and MAIN in unsure,
        ],
    )

# %% [markdown]
# The last two claims are about how far accuracy *falls* from each training set to its test set. ANFIS overfits
# if its fall is significant, and ALM overfits less if it falls significantly less.

# %% tags=["remove-input"]
study.verdicts(main=True)

# %% tags=["remove-input", "assessment"]
ours = [each[MAIN].value for each in (by_alm, by_anfis)]
as_assessed = [
    answers["anfis_overfits"] == answers["alm_generalises"] == "reproduced",
    answers["accuracy.ALM"] == answers["accuracy.ANFIS"] == "reachable",
    answers["alm_beats_anfis"] == "reachable" and MAIN in unsure and len(behind) > 0,
]
study.remark(
    "**ANFIS overfits, and ALM overfits less, as the authors say.** Their two accuracies are within reach of settings that the text leaves open. "
    "So is ALM's lead, which is clear with three or four parts cut by rank. But a slight ridge in ANFIS, which the paper does not mention, erases most of it. Only that, or taking three classes, ever reverses it. "
    "We settled three of the main reading's choices after a first run, which ANFIS won. Under that reading, one threshold on amplitude is more accurate than either system.",
    because=lambda: [
        as_assessed,
        {THREE_PARTS, "ALM's parts: four"} <= set(ahead),
        [leads[each].value > 0 for each in literal],
        [
            leads[f"{each}; {RIDGE}"].value < leads[each].value / 2
            for each in (THREE_PARTS, "ALM's parts: four")
        ],
        baselines["Amplitude threshold"].accuracy.value > max(ours),
    ],
)
if study.is_default:
    study.conclude(
        "96.67% for learning with ink drops (ALM), ahead of 95.22% for a neuro-fuzzy network (ANFIS), which overfits.",
        f"{ours[0]:.1%} and {ours[1]:.1%}; or {by_alm[THREE_PARTS].value:.1%} and {by_anfis[RIDGE].value:.1%} with a setting of ours changed in each. The network overfits.",
        "The network overfits, as the paper says; both accuracies can be reached, but how far the ink method leads, if at all, depends on settings that the text does not give.",
        because=lambda: [as_assessed, [leads[each].value > 0 for each in literal]],
    )

# %% [markdown]
# ### Does ANFIS overfit?
#
# The paper explains its result so: ANFIS
# [overfits](classifiers.ipynb#overfitting), and ALM does well on training and test data alike. Its
# evidence is a plot of output against target. We draw our own, pooling the folds of the cross-validation's
# first repeat.

# %% tags=["hide-input", "label:output-against-target"]
regression, rng = found.details["outputs"], np.random.default_rng(seed)
misses = {
    key: np.sqrt(np.mean((each.output - each.target) ** 2))
    for key, each in regression.items()
}
row = plots.panels(1, 4, height=2.9, on_phone=2, sharey=True)
for axes, ((name, part), each) in zip(row, regression.items(), strict=True):
    points = np.column_stack(
        [each.target + rng.uniform(-0.15, 0.15, len(each)), each.output.clip(-1, 2)]
    )
    plots.two_classes(
        axes, points[:1000], each.target.to_numpy()[:1000] == 1, study.sides, size=7
    )
    axes.plot([0, 1], [0, 1], color=plots.GREY)
    axes.axhline(0.5, color=plots.GREY, linestyle="--", linewidth=0.7)
    axes.set(
        title=f"{name}, {part}\nRMSE {float(f'{misses[name, part]:.2g}'):g}",
        xlabel="Target",
        xticks=[0, 1],
    )
row[0].set_ylabel("Output (cut at −1 and 2)")
plots.show(
    "Output against target for ALM and ANFIS, on training and on test segments.",
    f"Each system's output against its target, for training and test segments of {data_name}. A perfect model would put every mark at an end of the grey line, "
    "and a mark across the dashed line is misclassified. Marks are spread sideways, and outputs beyond the axis are drawn at its ends.",
)

# %% tags=["remove-input"]
wild = regression["ANFIS", "test"].query("target == 1 and (output < -1 or output > 2)")
study.remark(
    "On this the authors are right. ALM's two panels look alike: it misses weak seizures in training too. But ANFIS is nearly perfect in training and throws many test seizures off the scale. "
    "ALM cannot do that: its output is a mean of paths, and never leaves the range of its ink.",
    because=lambda: [
        abs(misses["ALM", "test"] - misses["ALM", "training"]) < 0.03,
        misses["ANFIS", "training"] < 0.1 and len(wild) >= 20,
        regression["ALM", "test"].output.between(-0.06, 1.06),
    ],
)

# %% [markdown]
# How can a system that was trained on 0 and 1 answer far outside them? Recall from step 5 that long tails can
# crowd the segments into one corner, where they all have nearly the same shares. Least squares can then tell
# them apart only with huge consequents. These almost cancel on the training segments, and on a new one they
# do not. [Lesson 3](lessons/fuzzy_alm_anfis.ipynb#when-least-squares-goes-wild) works an example by hand.
#
# The usual remedy is a *ridge*. We minimise the sum of the squared errors plus $\lambda$ times the sum of the
# squared consequents, which gives
#
# $$
# \boldsymbol\theta = (A^\top A + \lambda I)^{-1} A^\top \mathbf{t},
# $$
#
# where $I$ is the identity matrix. A huge consequent must now earn its place.

# %% tags=["hide-input", "label:ridge-curves"]
from sklearn.base import clone

one_round = evaluation.first_round(splits)
u_chosen, target = measured[papers_four].to_numpy(), is_positive.astype(float)


def learning_curves(model):
    def errors(train, test):
        fitted = clone(model).fit(u_chosen[train], is_positive[train])
        squares = (fitted.staged_outputs(u_chosen)[:, :, 0] - target) ** 2
        return [np.sqrt(squares[:, rows].mean(axis=1)) for rows in (train, test)]

    return np.array(evaluation.over_splits(errors, one_round, n_jobs))


curves, largest = [], []
penalties = {"By the pseudo-inverse": 0, "With a ridge of a millionth": 1e-6}
row = plots.panels(1, 2, height=2.9, sharey=True)
for axes, (title, penalty) in zip(row, penalties.items(), strict=True):
    model = detectors["ANFIS"].but(ridge=penalty).model()[-1]
    errors = learning_curves(model)
    curves.append(np.median(errors, axis=0))
    consequents = model.fit(u_chosen, is_positive).consequents_
    largest.append(float(f"{np.abs(consequents).max():.2g}"))
    for part, name, colour in [(0, "training", plots.INK), (1, "test", plots.ACCENT)]:
        low, middle, high = np.percentile(
            errors[:, part].clip(1e-3), [25, 50, 75], axis=0
        )
        axes.semilogy(middle, color=colour, label=name)
        axes.fill_between(
            range(len(middle)), low, high, color=colour, alpha=0.15, linewidth=0
        )
    axes.set(xlabel="Epoch", title=title)
row[0].set_ylabel("RMSE")
row[1].legend()
plots.show(
    "Training and test error of ANFIS by epoch, without and with a ridge.",
    f"ANFIS's error at each epoch on {data_name}, without and with a ridge, on a logarithmic scale. The lines are medians over the folds, and the bands hold their middle half.",
)
gap_by_epoch = [test - training for training, test in curves]
study.remark(
    f"Fitted to the paper's features of all the segments, ANFIS has a consequent of about {largest[0]:,.0f} in size. With a ridge of a millionth, the largest is about {largest[1]:,.0f}.\n\n"
    "The gap between training and test is there at epoch 0, before any bell has moved. So the fault lies in the least squares, and stopping the training early would not cure it. "
    "The ridge closes most of the gap. (The test error without a ridge is lower here than in the figure before. That one pooled the folds, so the worst of them dominated; this one takes their median.)",
    because=lambda: [
        curves[0][1] > 10 * curves[0][0],
        gap_by_epoch[1] < gap_by_epoch[0] / 2,
        curves[0][1, -1] < misses["ANFIS", "test"],
        # These two are for the lesson, below.
        falls[RIDGE].is_gain and falls[RIDGE].value < falls[MAIN].value / 2,
        by_anfis[RIDGE].value - by_anfis[MAIN].value > leads[MAIN].value,
    ],
)

# %% [markdown]
# ### The lesson: two methods, or two programs?
#
# **A contest between two methods is a contest between two programs.** A
# ridge of a millionth is a routine safeguard. MATLAB's ANFIS, in the version
# that we read, has one built in. Yet in our default run on the Bonn sets it removes most, though not all, of
# the overfitting that we find. It also moves ANFIS's accuracy by more than the gap between the two
# systems.
#
# So when you read "A beats B", compare the gap with how far each method moves under the choices that nobody
# wrote down. And when your replication disagrees with a paper, suspect your own defaults first.

# %% [markdown] tags=["label:exercise-cut-off-tails"]
# > **Exercise 2: cut off the long tails.** We blamed the long tails for ANFIS's trouble. Test that
# > explanation. Replace each of the paper's four features by its logarithm, and score both systems before and
# > after. Predict first: does ANFIS gain? Does ALM? And why must a better score not be reported as a
# > replication?
# >
# > The pandas table `measured` has all the features, and `study.quoted["features"]` lists the names of the
# > paper's four. The bare systems are `eegrep.ANFISClassifier(ridge=0)` and `eegrep.ALMClassifier()`. Score
# > each with `evaluation.cross_validate(system, columns, is_positive, evaluation.first_round(splits))`, which
# > uses the first repeat only, and returns a result with an `accuracy`.
# >
# > <details><summary>Hint</summary>
# >
# > Before and after share their splits, so `evaluation.paired_test(after, before)` tells whether a gain could
# > be chance.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
raw = measured.filter(study.quoted["features"]).to_numpy()
logged = np.log(raw + 1e-12)  # a flat segment's features are zero
one_round = evaluation.first_round(splits)

gains = {}
for name, detector in detectors.items():
    system = detector.model()[-1]  # without the selection
    plain = evaluation.cross_validate(system, raw, is_positive, one_round)
    tamed = evaluation.cross_validate(system, logged, is_positive, one_round)
    gains[name] = evaluation.paired_test(tamed, plain)
    say(
        f"{name} scores {tamed.accuracy.value:.1%} on the logarithms, a change of {gains[name]}."
    )
study.remark(
    "Both score higher, as the explanation predicts: the logarithm spreads the crowded corner over more of ANFIS's rules, and over more of ALM's columns. "
    "But on this one repeat, only ALM's gain is significant. And the paper takes no logarithm; we thought of it after seeing the scores. It is a new method, to be tested on new data.",
    because=lambda: [
        gains["ALM"].is_gain,
        gains["ANFIS"].value > 0,
        not gains["ANFIS"].is_gain,
    ],
)

# %% [markdown]
# ## Summary
#
# - A fuzzy set grades values from 0 to 1. A fuzzy system blends its rules' proposals, each weighted by how
#   well its condition fits.
# - The paper describes a segment by 95 statistics of its rhythms. Forward selection keeps a few, but
#   another sample may well keep others.
# - ANFIS finds its proposals by least squares and moves its bells down the gradient. Where its rules are hard
#   to tell apart, it overfits; a ridge lessens that.
# - ALM drops ink on planes, and reads from each a narrow path and a spread. Thin stains get large votes, and
#   parts let the inputs act together.
# - A gap of a point or two needs a paired test, and may still hang on an unstated detail.
#
# [The audit](audits/fuzzy_alm.ipynb) has every rate, the lesser claims, each choice that we had to make, and
# a map to the paper's figures and equations.
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** ALM's 100 levels span a feature's training range. Say that one training segment has a
# > hundred times the power of any other. What does it do to the plane of that feature?
# >
# > <details><summary>It adds one stray drop, and no more</summary>
# >
# > **No.** It also sets the top of the range, and so moves every other drop.
# >
# > </details>
# >
# > <details><summary>It lifts the narrow path far above 1</summary>
# >
# > **No.** The path stays within the ink, whose heights are the classes 0 and 1.
# >
# > </details>
# >
# > <details><summary>It crowds the other drops together</summary>
# >
# > **Yes.** Both classes now share the first columns, so the plane cannot part them.
# >
# > </details>
#
# > **Question 2.** Say that system A scores 99% in training and 93% on a large test set. System B scores 88%
# > on both. What follows?
# >
# > <details><summary>A overfits more, yet detects better</summary>
# >
# > **Yes.** The fall from training to test measures overfitting. The test score measures the detector.
# >
# > </details>
# >
# > <details><summary>B overfits less, so it detects better</summary>
# >
# > **No.** Even a rule that never rings has no fall. B makes more errors on new segments.
# >
# > </details>
# >
# > <details><summary>A tests higher, so it overfits less</summary>
# >
# > **No.** A falls by six points, and B by none.
# >
# > </details>
#
# > **Question 3.** Say that method A beats method B by one point, with a paired p-value of 0.001. A setting
# > that the paper never states moves B by three points either way. What would show that A is the better
# > method?
# >
# > <details><summary>The same lead over more splits</summary>
# >
# > **No.** More splits measure these two programs more exactly, and another setting would still put B ahead.
# >
# > </details>
# >
# > <details><summary>A lead under B's other settings</summary>
# >
# > **Yes.** The test compares two programs. It knows nothing of settings that were not run.
# >
# > </details>
# >
# > <details><summary>Nothing more: the p-value shows it</summary>
# >
# > **No.** It speaks against the luck of the splits. The doubt lies in the setting.
# >
# > </details>
#
# ## Further reading
#
# - [Fuzzy Control Primer](https://pythonhosted.org/scikit-fuzzy/userguide/fuzzy_control_primer.html), from
#   scikit-fuzzy, goes over memberships and rules again in everyday words.
# - [The Tipping Problem - The Hard Way](https://pythonhosted.org/scikit-fuzzy/auto_examples/plot_tipping_problem.html),
#   from the same project, takes one set of hand-written rules from inputs to answer in Python.
# - [Neuro-Adaptive Learning and ANFIS](https://mathworks.com/help/fuzzy/neuro-adaptive-learning-and-anfis.html),
#   from MathWorks, says what MATLAB's ANFIS tunes and which fuzzy systems it can train.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
is_seizure = data.source == "bonn" and study.positive == "S"
sought = "seizures" if is_seizure else f"class {code(study.positive)}"
rival = (
    f", and the network {fair['ANFIS'].accuracy.value:.1%}" if "ANFIS" in fair else ""
)
study.finish(
    f"On segments that it has never seen, the ink method tells {sought} from the rest {by_ink.accuracy.value:.1%} of the time{rival}. "
    f"One threshold on the size of the signal scores {baselines['Amplitude threshold'].accuracy.value:.1%}."
)
