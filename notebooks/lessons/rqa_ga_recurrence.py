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
# # Recurrence plots
#
# When does a signal come back to a shape that it has made before? Raise the threshold, and watch.

# %% tags=["hide-input", "label:live-recurrence"]
import numpy as np
from scipy.integrate import odeint

import eegrep
from eegrep.book import live, plots
from eegrep.book.output import check_cases, confirm, say

plots.use_style()
rossler = odeint(
    lambda v, _: [-v[1] - v[2], v[0] + 0.25 * v[1], 0.25 + (v[0] - 4) * v[2]],
    [1, 1, 0],
    np.arange(800) * 0.15,
)[200:, 0]
toys = {
    "Sine": np.sin(np.arange(600) / 6.5),
    "Noise": np.random.default_rng(0).normal(size=600),
    "Rössler": rossler,
}
background = np.convolve(toys["Noise"], np.hanning(9), "valid")[:240]
phase = 2 * np.pi * np.arange(240) / 47.3
discharge = np.sin(phase) - 3 * np.exp(20 * (np.cos(phase) - 1)) + 0.1 * background
offered = {
    "Rössler (toy)": toys["Rössler"][:240].round(2),
    "Sine (toy)": toys["Sine"][:240].round(9),
    "Noise (toy)": toys["Noise"][:240].round(3),
    "Simulated background": background.round(6),
    "Simulated seizure": discharge.round(6),
}
start = {"dim": 3, "delay": 8, "threshold": 0.5}


def draw_plot(axes, plot, title, size=300):
    """Draw the first states of a recurrence plot."""
    axes.imshow(plot[:size, :size], plots.SHADES, origin="lower", vmin=0, vmax=1.3)
    axes.set(title=title, xlabel="State i", ylabel="State j")


x = offered["Rössler (toy)"]
left, right = plots.panels(1, 2, height=3.2)
left.plot((x - x.mean()) / x.std(), color=plots.TEAL)
left.set(xlabel="Sample", ylabel="Standardised signal", title="Rössler (toy)")
draw_plot(right, eegrep.recurrence_plot(x, **start), "Its recurrence plot")
live.show(
    "recurrence",
    {"signals": {name: x.tolist() for name, x in offered.items()}, "start": start},
    "A made-up signal and its recurrence plot, with the twelve measures.",
    "A made-up signal of 240 samples, standardised, with its recurrence plot and its measures. The discs on the signal are the samples of state i, "
    "and the rings those of state j. The two simulated signals are smoothed noise, and a spike and a wave that repeat; neither is from a person.",
)

# %% [markdown]
# Each dot marks two moments at which the signal has nearly the same shape. Click or tap anywhere in the plot to
# see which two are compared there. The numbers beside it are the subject of the next lesson.
#
# In half an hour you will have written the code that draws this picture, and be able to read it. You need
# [delay embedding](rqa_ga_embedding.ipynb), which turns a signal into a path through *phase space*. Each point
# of the path is a *state*: $m$ samples, taken $\tau$ apart.

# %%
import numpy as np


def embed(x, m, tau):
    """Return the states of a signal, one in each row."""
    count = len(x) - (m - 1) * tau
    columns = [x[k * tau : k * tau + count] for k in range(m)]
    return np.column_stack(columns)


# %% [markdown]
# ## Mark the close pairs
#
# A path in many dimensions cannot be drawn. But we can ask of any two moments whether the path is in nearly the
# same place at both. Such a return is a *recurrence*. The answers fill a flat table, whatever the dimension.
# For states $\mathbf{v}_i$ and $\mathbf{v}_j$,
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
# > **Worked example.** With $m = 2$ and $\tau = 1$, the samples 10, 30, 50, 31, 12, 33, 51 give the states
# > (10, 30), (30, 50), (50, 31), (31, 12), (12, 33) and (33, 51). Take $\varepsilon = 5$. States 0 and 4
# > differ by 2 and by 3, so their distance is 3: a dot. States 1 and 5 are 3 apart, too. States 1 and 3
# > differ by 1 and by 38: no dot.


# %% tags=["hide-input", "label:table-distances"]
def rule(axes, size):
    """Number the rows and columns of a small plot, and draw lines between them."""
    axes.set(xticks=range(size), yticks=range(size))
    for lines in (axes.hlines, axes.vlines):
        lines(np.arange(size) + 0.5, -0.5, size - 0.5, color=plots.PALE, linewidth=0.8)


left, right = plots.panels(1, 2, height=2.9, on_phone=2)
plane = embed(np.array([10, 30, 50, 31, 12, 33, 51]), 2, 1)
apart = np.abs(plane[:, None] - plane).max(axis=2)
draw_plot(left, 0.3 * (apart < 5), "Distances")
for (j, i), distance in np.ndenumerate(apart):
    left.text(i, j, f"{distance:.0f}", ha="center", va="center", fontsize=10)
draw_plot(right, apart < 5, "Those under 5")
rule(left, 6)
rule(right, 6)
plots.show(
    "A six by six table of distances, and the recurrence plot that a threshold makes of it.",
    "The worked example: the distance between every two states, and the recurrence plot.",
)

# %% [markdown] tags=["label:exercise-recurrences"]
# Every state is close to itself, which draws the *main diagonal*. And if $i$ is close to $j$, then $j$ is
# close to $i$, so the two halves mirror each other. The news is in the short line in the top left corner:
# states 4 and 5 retrace states 0 and 1. The signal has begun to repeat, four samples later.
#
# > **Exercise 1: draw the plot.** Write `recurrences(x, m, tau, epsilon)`. It takes an array of samples, the
# > dimension, the delay and the threshold. Return a square array of booleans, with a row and a column for each
# > state, that is `True` where two states are close under the maximum distance. Use `embed`.
# >
# > <details><summary>Hint</summary>
# >
# > Two loops will do. Faster, `states[:, None] - states[None, :]` holds every difference, indexed by $i$, $j$
# > and the coordinate.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def recurrences(x, m, tau, epsilon):
    """Return a square table that is True where two states are close."""
    states = embed(x, m, tau)
    differences = states[:, None] - states[None, :]  # indexed by i, j and coordinate
    distances = np.abs(differences).max(axis=2)
    return distances < epsilon


# %% tags=["check", "hide-input"]
def with_dots(size, *pairs):
    plot = np.eye(size, dtype=bool)
    for i, j in pairs:
        plot[i, j] = plot[j, i] = True
    return plot


check_cases(
    recurrences,
    [
        (
            (np.array([10, 30, 50, 31, 12, 33, 51]), 2, 1, 5),
            with_dots(6, (0, 4), (1, 5)),
        ),
        ((np.array([0, 3, 9, 6, 1]), 2, 2, 3.5), with_dots(3, (0, 1))),
        ((np.array([1, 3, 2, 8]), 1, 1, 2), with_dots(4, (0, 2), (1, 2))),
    ],
    "take the largest difference without its sign; it must be less than epsilon.",
)

# %% [markdown]
# ## Read the picture
#
# A threshold of 5 suits this example, but would mean something else for a signal ten times as large. So from
# now on we first *standardise* each signal: we subtract its mean and divide by its standard deviation. The
# threshold is then in standard deviations, and the method is blind to amplitude.


# %%
def standardised(x):
    """Return the signal with mean 0 and standard deviation 1."""
    return (x - x.mean()) / x.std()


# %% [markdown]
# Here are the three toys of the last lesson: a sine, noise, and the chaotic Rössler signal.

# %% tags=["hide-input", "label:recurrence-plots"]
toy_plots = {name: recurrences(standardised(x), 3, 10, 0.5) for name, x in toys.items()}
row = plots.panels(1, 3, height=2.9, on_phone=2)
for axes, (name, plot) in zip(row, toy_plots.items(), strict=True):
    draw_plot(axes, plot, f"{name} (toy)")
plots.show(
    "Recurrence plots: unbroken diagonals for the sine, scattered dots for noise, broken diagonals for Rössler.",
    "The first 300 states of three made-up signals, with a dimension of 3, a delay of 10 and a threshold of 0.5.",
)

# %% tags=["remove-input"]
confirm(
    list(toy_plots.values()),
    [eegrep.recurrence_plot(x, 3, 10, 0.5) for x in toys.values()],
    "The library's `eegrep.recurrence_plot` agrees, dot for dot.",
)

# %% [markdown]
# A diagonal line means that two stretches of the path run side by side. The sine does so for ever. Noise meets
# its past only by accident, and parts from it at once. Chaos runs alongside its past for a while and then
# drifts off, so its lines are broken. The longer the lines, the more predictable the signal.
#
# The height of a line above the main diagonal is the time between the two stretches. So the sine's lines lie
# one period apart. A vertical line means something else: many states in a row are close to one state, so the
# path is lingering. An empty band marks a rare state, such as a spike, that few others resemble.

# %% [markdown] tags=["label:predict-signal-repeats"]
# > **Exercise 2: predict, then run.** A signal repeats exactly every 20 samples. What does its plot look like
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
# ## Five ways to be close
#
# Two states differ in each of their $m$ coordinates, and a distance must make one number of those
# differences. There is no single right way, so [the paper](../rqa_ga.ipynb) tries five. It names them without
# defining them, so the formulas here are our reading. Let $g_k$ be the difference in coordinate $k$, with its
# sign dropped.
#
# | Distance | Formula | Small when |
# |---|---|---|
# | Minimum | the smallest $g_k$ | any one coordinate is close |
# | Maximum | the largest $g_k$ | every coordinate is close |
# | Euclidean | $\sqrt{\sum_k g_k^2}$ | the straight line is short |
# | Manhattan | $\sum_k g_k$ | the walk along the axes is short |
#
# The fifth is the *Mahalanobis distance*, which the primer uses in
# [the Bayes rule](../classifiers.ipynb#the-gaussian-bayes-rule). It measures a step in standard deviations of
# the cloud of states, so a step along the cloud counts for less than one across it:
#
# $$
# d = \sqrt{\mathbf{s}^\top C^{-1} \mathbf{s}}.
# $$
#
# Here $\mathbf{s} = \mathbf{v}_i - \mathbf{v}_j$ is the step, with its signs. $C$ is the covariance matrix of
# the signal's own states.
#
# > **Worked example.** The states (1, 2) and (4, 6) differ by 3 and 4. The minimum distance is 3, the maximum
# > 4, the Euclidean 5 and the Manhattan 7.
# >
# > Say that the cloud has variances of 2.5 and a covariance of 1.5. Then $C^{-1}$ has 0.625 on its diagonal and
# > −0.375 off it. The squared Mahalanobis distance is 0.625 × (3² + 4²) − 2 × 0.375 × 3 × 4, which
# > is 6.625, so the distance is 2.57.

# %% tags=["hide-input", "label:unit-balls"]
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
# so long as one coordinate agrees. Yet it scores well on EEG, and the chapter shows how that can be.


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
# <details><summary>Small print</summary>
#
# To standardise, we use the standard deviation of `np.std`, with the divisor $n$. The covariance of the $N$
# states has the divisor $N - 1$, as `np.cov` computes it.
#
# </details>
#
# ## How full should a plot be?
#
# A small threshold leaves little to see, and a large one lets in states that are hardly alike. The share of
# the plot that is filled, without its main diagonal, is the *recurrence rate*. It depends on the distance as
# much as on the threshold.

# %% tags=["hide-input"]
states = embed(standardised(toys["Rössler"]), 3, 10)[:300]
levels = np.arange(1, 41) / 10
axes = plots.panels(height=2.8)
for (norm, title), style in zip(FIVE.items(), ["-", "-", "-", "-", "--"], strict=True):
    between = distances(states, norm)[~np.eye(len(states), dtype=bool)]
    filled = [100 * np.mean(between < level) for level in levels]
    axes.plot(levels, filled, style, label=title)
axes.set(xlabel="Threshold (standard deviations)", ylabel="Recurrence rate (%)")
axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
plots.show(
    "Five rising curves of recurrence rate against threshold, with the minimum distance far above the others.",
    "How full the Rössler toy's plot is at each threshold, under the five distances, with a dimension of 3 and a delay of 10.",
)

# %% [markdown]
# So a threshold means nothing on its own. To compare two plots fairly, many authors fix the rate, and give each
# plot the threshold that reaches it.
#
# > **Exercise 3: a threshold for a given rate.** Write `threshold_for(distances, rate)`. It takes the square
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
# > **Exercise 4: how full is a plot of noise?** Suppose that two samples of noise are close with probability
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
# Test your answer in the opening figure. Choose the noise and add dimensions, and watch the plot empty. Then
# switch to the minimum distance, and watch it fill.
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** A plot has a long diagonal line, 40 cells above the main one. What did the signal do?
# >
# > <details><summary>It stayed still for 40 samples</summary>
# >
# > **No.** Staying still fills a square on the main diagonal, with vertical lines in it.
# >
# > </details>
# >
# > <details><summary>It retraced a stretch of its path, 40 samples later</summary>
# >
# > **Yes.** The line's length says for how long.
# >
# > </details>
# >
# > <details><summary>It rose steadily</summary>
# >
# > **No.** A steady rise never returns, and leaves only a band along the main diagonal.
# >
# > </details>

# %% [markdown]
# > **Question 2.** You make a signal ten times as large, standardise it, and draw its plot again. What
# > changes?
# >
# > <details><summary>The plot empties</summary>
# >
# > **No.** It would without standardising, since every distance would be ten times as long.
# >
# > </details>
# >
# > <details><summary>The lines grow longer</summary>
# >
# > **No.** Their length is a time, which size does not touch.
# >
# > </details>
# >
# > <details><summary>Nothing</summary>
# >
# > **Yes.** Standardising undoes the scaling, so the plot shows shape alone.
# >
# > </details>

# %% [markdown]
# > **Question 3.** Two signals are embedded in different dimensions, and plotted under the maximum distance.
# > At one threshold, the first has the emptier plot. Is it the less regular?
# >
# > <details><summary>Not necessarily</summary>
# >
# > **Yes.** More coordinates alone empty a plot under the maximum distance. Match the dimension or the rate
# > first.
# >
# > </details>
# >
# > <details><summary>It must be, since it returns less often</summary>
# >
# > **No.** Whether two states count as a return depends on how many coordinates must agree.
# >
# > </details>
# >
# > <details><summary>No, it must be the more regular</summary>
# >
# > **No.** The rate alone says neither. Regularity shows in the lines.
# >
# > </details>
#
# **The field's terms:** recurrence plot, recurrence matrix, line of identity (our main diagonal), recurrence
# rate, norm, Chebyshev or supremum distance (our maximum).
#
# **In the paper,** this is [step 3](../rqa_ga.ipynb#step-3-draw-the-recurrence-plot). A classifier cannot look
# at a picture, so the [next lesson](rqa_ga_quantification.ipynb) turns it into numbers.
