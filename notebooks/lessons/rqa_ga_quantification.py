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
# # Recurrence quantification analysis
#
# Can one number say how orderly a signal is? Add noise to a sine, and watch its lines break up.

# %% tags=["hide-input", "label:noise-explorer"]
import numpy as np
import pandas as pd

import eegrep
from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say, table

plots.use_style()
toys = {
    "Sine": np.sin(np.arange(600) / 6.5),
    "Noise": np.random.default_rng(0).normal(size=600),
}


def draw_plot(axes, plot, title, size=300):
    """Draw the first states of a recurrence plot."""
    axes.imshow(plot[:size, :size], plots.SHADES, origin="lower", vmin=0, vmax=1.3)
    axes.set(title=title, xlabel="State i", ylabel="State j")


def rule(axes, size):
    """Number the rows and columns of a small plot, and draw lines between them."""
    axes.set(xticks=range(size), yticks=range(size))
    for lines in (axes.hlines, axes.vlines):
        lines(np.arange(size) + 0.5, -0.5, size - 0.5, color=plots.PALE, linewidth=0.8)


def draw_noisy(level):
    x = (toys["Sine"] + level * toys["Noise"])[:180]
    share = eegrep.rqa(x, 3, 10, [0.7]).DET.iloc[0]
    left, right = plots.panels(1, 2, height=3, on_phone=2)
    left.plot(x, color=plots.TEAL, linewidth=0.8)
    left.set(title="The signal", xlabel="Sample", ylim=(-3.5, 3.5))
    draw_plot(right, eegrep.recurrence_plot(x, 3, 10, 0.7), f"DET = {share:.2f}")


plots.explorer(
    "Noise",
    [0, 0.05, 0.1, 0.2, 0.3, 0.5, 1],
    draw_noisy,
    "A noisy sine beside its recurrence plot, whose diagonal lines crumble as the noise grows.",
    start=1,
    caption="A made-up sine, with noise of the chosen standard deviation, and its recurrence plot. DET is the share of the dots that lie on diagonal lines.",
)

# %% [markdown]
# In 40 minutes you will have written that measure and six more. You need
# [recurrence plots](rqa_ga_recurrence.ipynb). Here is the code of the last two lessons that we use again.

# %%
import numpy as np


def embed(x, m, tau):
    """Return the states of a signal, one in each row."""
    count = len(x) - (m - 1) * tau
    columns = [x[k * tau : k * tau + count] for k in range(m)]
    return np.column_stack(columns)


def recurrences(x, m, tau, epsilon):
    """Return a square table that is True where two states are close."""
    states = embed(x, m, tau)
    return np.abs(states[:, None] - states[None, :]).max(axis=2) < epsilon


def entropy(counts):
    """Return the entropy, in nats, of an array of counts."""
    shares = counts[counts > 0] / counts.sum()
    return -np.sum(shares * np.log(shares))


# %% [markdown]
# ## Dots
#
# A classifier needs numbers, not a picture. *Recurrence quantification analysis*, or RQA, gets them by
# counting five kinds of thing: dots, diagonal lines, vertical lines, gaps and triangles. The results are
# called *measures*. We count twelve, all on one toy.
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

# %% tags=["hide-input", "label:eight-states"]
library = eegrep.rqa(eight, 1, 1, [1.5], standardize=False).iloc[0]  # to check against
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
# The *recurrence rate* is the share of the plot that is filled. With $N$ states there are $N(N - 1)$ cells off
# the main diagonal, so
#
# $$
# \text{RR} = \frac{\text{dots}}{N(N - 1)}.
# $$
#
# For the toy, that is $16 / 56 = 0.286$.
#
# ## Diagonal lines

# %% [markdown] tags=["label:diagonal-lines"]
# A *run* is an unbroken string of dots, taken as far as it goes, and its length is the number of dots in it. A
# *line* is a run of two or more. Walk up every diagonal that is parallel to the main one, on both sides of it,
# and list the lines. Four measures describe the list:
#
# - **DET**, the *determinism*, is the share of all the dots that lie on these lines.
# - **L** is their mean length: for how long the signal typically follows its own past.
# - **Lmax** is the length of the longest.
# - **ENTR** is the entropy of their lengths. It is $-\sum_k p_k \ln p_k$, where $p_k$ is the share of the
#   *lines* that have length $k$. It is 0 if they are all equally long.

# %% [markdown]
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


# %% [markdown] tags=["label:exercise-longest-line"]
# > **Exercise 1: find the bug.** This function is meant to give Lmax for a plot that comes straight from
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


# %% [markdown] tags=["label:exercise-diagonal-measures"]
# > **Exercise 2: determinism.** Write `diagonal_measures(plot)`. It takes a square, symmetric array of booleans
# > whose main diagonal is already erased. It returns DET, L, Lmax and ENTR, in that order, or four zeros if
# > there is no line. Use `run_lengths`, and `entropy`, which takes an array of counts.
# >
# > <details><summary>Hint</summary>
# >
# > `plot.diagonal(offset)` takes negative offsets too. `np.bincount(lines)` counts the lines of each length.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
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


# %% tags=["check", "hide-input"]
def erased(*samples):
    close = np.abs(np.subtract.outer(samples, samples)) < 1.5
    return close & ~np.eye(len(samples), dtype=bool)


check_cases(
    diagonal_measures,
    [
        ((erased(5, 3, 5, 1, 6, 4, 1, 7),), (0.625, 2.5, 3, 0.693)),
        ((erased(0, 1, 2, 3, 4, 9),), (1, 4, 4, 0)),
        ((erased(0, 3, 6, 0, 3, 9, 0, 3, 6),), (1, 7 / 3, 3, 0.637)),
        ((erased(0, 4, 0, 8),), (0, 0, 0, 0)),
    ],
    "pool the runs of two or more from both halves; ENTR is of the number of lines of each length.",
    0.001,
)

# %% [markdown]
# > **Warning: toolboxes disagree.** Some keep the main diagonal. Others erase a whole band around it, the
# > *Theiler window*, because the states of a smooth signal are close to those just before them without having
# > returned at all. (The library's option `theiler` sets its width.) Always say which convention you used.
#
# ## Vertical lines

# %% [markdown] tags=["label:vertical-lines"]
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
# > **Exercise 3: lingering.** Write `vertical_measures(plot)`. It takes a square, symmetric array of booleans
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
# ## Gaps
#
# Go up column $i$ again, and ask how long the path takes to come back to state $i$. Three measures describe
# these *recurrence times*. Each pools its list over all the columns, and only then takes a mean or an entropy.
#
# - **T1** is the mean step from one dot to the next in the same column.
# - **T2** is the mean step from the first dot of one run to the first dot of the next. A lone dot counts as a
#   run. T1 mistakes lingering for many quick returns; T2 counts each run once, however long.
# - **RTE**, the *recurrence time entropy*, says how irregular the absences are.
#
# For RTE, a *gap* is a stretch of empty cells in a column, with a dot at both ends. Let $q_k$ be the share of
# the gaps that are $k$ cells long, and $K$ the length of the longest. Then
#
# $$
# \text{RTE} = \frac{-\sum_k q_k \ln q_k}{\ln K}.
# $$
#
# The top is the entropy of the lengths. The bottom is the most that it could be, if all the lengths from 1 to
# $K$ were equally common. So RTE runs from 0, when all the gaps are equally long, to 1.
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
#
# <details><summary>Small print</summary>
#
# A stretch that reaches the edge of the plot is no gap, since we do not know how long it really was. The
# erased main diagonal is empty like any other cell, so where it cuts a run in two, it leaves a gap of 1. If
# $K = 1$, we take RTE as 0.
#
# </details>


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


print("T1, T2, RTE:", np.round(time_measures(small), 3))

# %% [markdown]
# ## Triangles
#
# The last measure forgets time. It reads the plot as a *recurrence network*, in which each dot links two
# states. Think of the states as people, and of each link as a friendship. The *transitivity*, **Trans**, is
# the chance that two friends of one person are friends of each other.
#
# A state $i$ with $k_i$ neighbours has $k_i (k_i - 1) / 2$ pairs of them. A pair that is itself linked closes
# a triangle, and each triangle closes one pair at each of its three corners. So
#
# $$
# \text{Trans} = \frac{3 \times \text{triangles}}{\sum_i k_i (k_i - 1) / 2}.
# $$
#
# What does that say about the path? If the states lie along a thin track, two neighbours of a state are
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

# %% tags=["remove-input"]
ours = [small.sum() / 56, *diagonal_measures(small), *vertical_measures(small)]
ours += [*time_measures(small), transitivity(small)]
confirm(ours, library.drop("TREND"), "The library's `eegrep.rqa` agrees on all twelve.")

# %% [markdown]
# ## All twelve at once
#
# Here are the measures of a sine, noise and the chaotic Rössler signal, standardised, with $m = 3$,
# $\tau = 10$ and the maximum distance at $\varepsilon = 0.5$. The last lesson drew a corner of each plot; now
# we count all 580 states. DET and Lmax say what our eyes did: noise has hardly any lines, the sine has some
# from edge to edge, and the Rössler system's break off sooner.

# %% tags=["hide-input"]
from scipy.integrate import odeint

toys["Rössler"] = odeint(
    lambda v, _: [-v[1] - v[2], v[0] + 0.25 * v[1], 0.25 + (v[0] - 4) * v[2]],
    [1, 1, 0],
    np.arange(800) * 0.15,
)[200:, 0]
of_toys = {name: eegrep.rqa(x, 3, 10, [0.5]).iloc[0] for name, x in toys.items()}
table(pd.DataFrame(of_toys).drop("TREND"))

# %% [markdown] tags=["label:predict-short-delay"]
# The sine has three surprises. Its Lmax of 579 is the diagonal right beside the main one, which is no return
# at all: each state is simply close to the next. A wider Theiler window would remove it. Its L is far shorter
# than its Lmax. Each of its stripes is several diagonals thick, and the outermost of those, only just within
# the threshold, break into many short lines. And its T2 is a little under its period, because erasing the
# main diagonal cuts the middle stripe in two.
#
# > **Exercise 4: predict, then run.** Take the noise `np.random.default_rng(0).normal(size=240)`, a threshold
# > of 1 and a dimension of 4. Will DET change if you lower the delay from 8 to 1? The signal is just as
# > random as before. Decide first. Then call `recurrences`, erase the main diagonal, and call your
# > `diagonal_measures`.

# %% tags=["answer", "hide-cell"]
noise, found = np.random.default_rng(0).normal(size=240), []
for tau in (8, 1):
    plot = recurrences(noise, 4, tau, 1)
    np.fill_diagonal(plot, False)
    found.append(diagonal_measures(plot)[0])
spaced, packed = found
say(
    f"DET goes from {spaced:.2f} to {packed:.2f}. With a delay of 1, each state shares three of its four samples with the next. If two states are "
    "close, their successors need only one more lucky coordinate. The embedding has made those lines, so a measure describes the signal and our choices together."
)

# %% [markdown]
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Two plots have equally many dots. One has a DET of 0.9, and the other of 0.1. How do the
# > signals differ?
# >
# > <details><summary>The first returns more often</summary>
# >
# > **No.** That is the recurrence rate, which is the same in both.
# >
# > </details>
# >
# > <details><summary>The first is larger</summary>
# >
# > **No.** The plot of a standardised signal knows nothing of its size.
# >
# > </details>
# >
# > <details><summary>When the first returns, it goes on as it did before</summary>
# >
# > **Yes.** Its dots follow each other along diagonals.
# >
# > </details>

# %% [markdown]
# > **Question 2.** A signal often rests at one level for a while. Which measure shows that most directly?
# >
# > <details><summary>LAM</summary>
# >
# > **Yes.** Resting puts many states in a row near one state, which is a vertical line.
# >
# > </details>
# >
# > <details><summary>RTE</summary>
# >
# > **No.** That describes the gaps, when the path is away.
# >
# > </details>
# >
# > <details><summary>Trans</summary>
# >
# > **No.** It forgets the order of the states, so it cannot tell a rest from many short visits.
# >
# > </details>

# %% [markdown]
# > **Question 3.** A segment's DET, L and LAM are all 0. What should you check first?
# >
# > <details><summary>Whether it is noise</summary>
# >
# > **No.** Even noise has a few lines by accident, if its plot has enough dots.
# >
# > </details>
# >
# > <details><summary>Its recurrence rate</summary>
# >
# > **Yes.** The plot may be empty. The zeros then describe your threshold, and not the signal.
# >
# > </details>
# >
# > <details><summary>Whether it repeats exactly</summary>
# >
# > **No.** That would bring DET close to 1.
# >
# > </details>
#
# **The field's terms:** recurrence quantification analysis, determinism, laminarity, trapping time, recurrence
# time, white vertical line (our gap), Theiler window, recurrence network, transitivity.
#
# **In the paper,** this is [step 4](../rqa_ga.ipynb#step-4-measure-the-plot). Which of the twelve should a
# classifier use? The [next lesson](rqa_ga_genetic.ipynb) searches for the answer.
