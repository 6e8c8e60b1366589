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
# # Delay embedding
#
# A system has three variables, and you can record only one. Can you get its shape back? Slide the delay.

# %% tags=["hide-input", "label:delay-explorer"]
import numpy as np
from scipy.integrate import odeint

import eegrep
from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say

plots.use_style()
whole = odeint(
    lambda v, _: [-v[1] - v[2], v[0] + 0.25 * v[1], 0.25 + (v[0] - 4) * v[2]],
    [1, 1, 0],
    np.arange(800) * 0.15,
)[200:]


def draw_rebuilt(tau):
    left, right = plots.panels(1, 2, height=3, on_phone=2, sharex=True, sharey=True)
    left.plot(*whole[:, :2].T, color=plots.GREY, linewidth=0.6)
    left.set(title="The system", xlabel="x", ylabel="y", xlim=(-9, 9), ylim=(-9, 9))
    right.plot(whole[:-tau, 0], whole[tau:, 0], color=plots.VIOLET, linewidth=0.6)
    right.set(title="From x alone", xlabel="x now", ylabel="x one delay later")


plots.explorer(
    "Delay in samples",
    [1, 2, 4, 6, 8, 12, 16, 20],
    draw_rebuilt,
    "The looping path of a chaotic system, beside the path that one of its variables draws against its own later value.",
    start=1,
    caption="A made-up system, seen in two of its three variables, and the path that is rebuilt from one of them alone.",
)

# %% [markdown]
# In 45 minutes you will have written the code that rebuilds such a path, and chooses its delay. You need only
# NumPy, and one call of SciPy.
#
# ## From a signal to states
#
# We want to ask when a system is back where it has been before. One measurement, such as a voltage on the
# head, cannot tell us. A wave passes through each of its values twice, once going up and once going down, and
# what happens next is quite different.
#
# A pendulum has the same trouble, and physics cures it by giving two numbers: position and velocity. Such a
# list, long enough to settle what happens next, is called the system's *state*. Think of it as a point, with
# an axis for each number. The space of all such points is the *phase space*, or *state space*.
#
# For the brain we have only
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
import numpy as np

seven = np.array([10, 30, 50, 31, 12, 33, 51])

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

# %% [markdown] tags=["label:exercise-embed"]
# > **Exercise 1: make the states.** Write `embed(x, m, tau)`. It takes an array of samples, the dimension and
# > the delay. Return an array with a row for each state, in order, and `m` columns.
# >
# > <details><summary>Hint</summary>
# >
# > Count the states first. Coordinate $k$ of all of them is one slice of the signal, which starts $k$ delays
# > in.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def embed(x, m, tau):
    """Return the states of a signal, one in each row."""
    count = len(x) - (m - 1) * tau
    # Coordinate k of all the states is the signal itself, from k delays in.
    columns = [x[k * tau : k * tau + count] for k in range(m)]
    return np.column_stack(columns)


# %% tags=["check", "hide-input"]
check_cases(
    embed,
    [
        (
            (np.array([10, 30, 50, 31, 12, 33, 51]), 3, 2),
            [[10, 50, 12], [30, 31, 33], [50, 12, 51]],
        ),
        ((np.array([4, 1, 5, 9, 2, 6]), 2, 3), [[4, 9], [1, 2], [5, 6]]),
        ((np.array([2, 7, 1, 8, 3]), 4, 1), [[2, 7, 1, 8], [7, 1, 8, 3]]),
        ((np.array([3, 0, 8]), 1, 2), [[3], [0], [8]]),
    ],
    "start a state at every sample that leaves room, and step by tau inside it.",
)

# %% [markdown]
# ## Paths and attractors
#
# As time passes, the point moves and draws a path through the phase space, its *trajectory*. To learn what
# paths look like, we use three toy signals of 600 samples each.
#
# - **A sine** repeats exactly. Ours is $x_i = \sin(i / 6.5)$, so its period is $2\pi \times 6.5$, or about
#   40.8 samples.
# - **Noise** never repeats. Ours is Gaussian, with mean 0 and standard deviation 1, from NumPy's
#   `default_rng(0).normal`.
# - **The Rössler system**, of the opening figure, lies between. It is *chaotic*: always nearly repeating, and never quite.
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
    "Noise": np.random.default_rng(0).normal(size=600),
    "Rössler": solution[200:, 0],  # x alone, once it has settled
}

# %% tags=["hide-input", "label:three-paths"]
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
    "The first half of three made-up signals, and below each the path of its states in two dimensions, with a delay of ten samples. The two axes are not to one scale.",
)

# %% [markdown]
# The sine becomes one loop, with the way up and the way down on opposite sides. The noise is a tangle. The
# Rössler signal becomes a band of loops, which never settle on one track.
#
# Start the Rössler system somewhere else nearby, and it is soon drawn onto the same band. The part of the phase
# space on which a system settles is called its *attractor*. For a steady oscillation that is one loop, a *limit
# cycle*. A chaotic system has a *strange attractor*, such as this band. Noise follows no rule, and has none.
#
# The likeness in the opening figure is more than a trick of drawing. *Takens' theorem* says that, for a system
# that follows fixed rules without noise, enough delayed copies of almost any one measurement give a faithful,
# if bent, copy of its attractor. So delay embedding is also called *phase-space reconstruction*. EEG is noisy
# and its rules change, so there the theorem is only an encouragement.

# %% [markdown] tags=["label:predict-embed-sine"]
# > **Exercise 2: predict, then run.** Embed a sine whose period is 40 samples in two dimensions. What shape
# > is the path with a delay of 10? Of 20? Of 40? Decide first, then plot the two columns of
# > `embed(x, 2, delay)`, with equal axes.

# %% tags=["answer", "hide-cell"]
say(
    "A quarter of a period turns a sine into a cosine, so a delay of 10 draws a circle. At 20 the second coordinate is minus the first, "
    "and at 40 it equals the first. Both paths are straight lines, on which the way up and the way down coincide again: the second coordinate has added nothing."
)

# %% [markdown]
# ## Choose the delay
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
# For a longer signal we use 16 bins of equal width, from its smallest sample to its largest.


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


# %% [markdown]
# > **Exercise 3: measure the news.** Write `information(x, tau, bins)`. It takes an array of samples, the
# > delay and the number of bins, and returns $I(\tau)$ in nats. Use our `joint_histogram` and `entropy`.
# >
# > <details><summary>Hint</summary>
# >
# > Now and later hold slightly different samples. So take the counts of each from the table's own totals.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def information(x, tau, bins):
    """Return what a sample tells about the one tau samples later."""
    joint = joint_histogram(x, tau, bins)
    now, later = joint.sum(axis=0), joint.sum(axis=1)
    return entropy(now) + entropy(later) - entropy(joint)


# %% tags=["check", "hide-input"]
check_cases(
    information,
    [
        ((np.array([0, 0, 0, 0, 1, 1, 1, 1, 0, 0]), 1, 2), 0.159),
        ((np.array([0, 0, 0, 0, 1, 1, 1, 1, 0, 0]), 3, 2), 0.089),
        ((np.array([0, 0, 0, 1, 2, 2, 2]), 3, 3), 0.085),
        ((np.array([0, 1, 2, 0, 1, 2, 0]), 1, 3), 1.099),
    ],
    "add the entropies of the column totals and the row totals, and take away that of the cells.",
    0.001,
)

# %% tags=["remove-input"]
from eegrep.features.embedding import mutual_information

square = np.array([0, 0, 0, 0, 1, 1, 1, 1, 0, 0])
ours = [information(square, tau, bins=2) for tau in (1, 2, 3)]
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
    title = f"Delay {tau}\nI = {information(toys['Rössler'], tau, 16):.2f}"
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
# delay after which $I$ rises. In the worked example that is 2.

# %% tags=["hide-input"]
curve = mutual_information(toys["Rössler"], 30)[1:]
chosen = eegrep.embedding_parameters(toys["Rössler"]).iloc[0]
axes = plots.panels(height=2.4)
axes.plot(range(1, 31), curve, "o-", markevery=[chosen.delay - 1], markersize=7)
axes.set(xlabel="Delay (samples)", ylabel="Information (nats)")
plots.show(
    "Mutual information falls with the delay into a valley, and rises again.",
    f"Mutual information against delay for the Rössler toy. The dot marks the first minimum, at {chosen.delay} samples. Try that delay in the opening figure.",
)

# %% [markdown]
# > **Exercise 4: the first minimum.** Write `first_minimum(curve)`. The array `curve` holds $I(1), I(2),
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
# <details><summary>Small print</summary>
#
# A sample on the edge between two bins goes into the upper one. The library gives up at a delay of 30;
# [the audit](../audits/rqa_ga.ipynb#what-we-added) says what happens then.
#
# </details>
#
# ## Choose the dimension
#
# With too few coordinates, states that are quite different land on top of each other, like two aeroplanes
# whose shadows touch. They are *false nearest neighbours*. Look from one more direction, and they spring
# apart, while true neighbours stay together. That gives a test for a dimension $m$:
#
# 1. Take the states that have room for one more coordinate.
# 2. For each state $i$, find the nearest other one, $j$, by the Euclidean distance $d$.
# 3. Call that neighbour false if their next coordinates differ by more than ten times their distance:
#
# $$
# |x_{i+m\tau} - x_{j+m\tau}| > 10\, d.
# $$
#
# This is the *ratio test*; the 10 is a custom.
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

# %% [markdown]
# > **Exercise 5: find the bug.** This should return the share of the states whose nearest neighbour is false.
# > It takes them with their one more coordinate, as `embed(x, m + 1, tau)` makes them. But it gives 0 for the
# > worked example at $m = 1$, and for noise too.
# >
# > ```python
# > def false_share(longer):
# >     states, extra = longer[:, :-1], longer[:, -1]
# >     apart = np.linalg.norm(states[:, None] - states, axis=2)
# >     nearest = apart.argmin(axis=1)
# >     jumps = np.abs(extra - extra[nearest])
# >     return np.mean(jumps > 10 * apart.min(axis=1))
# > ```
# >
# > Write a correct `false_share(longer)`, which returns a share from 0 to 1.
# >
# > <details><summary>Hint</summary>
# >
# > Print `nearest`. Which state is nearest to state 3?
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def false_share(longer):
    """Return the share of the states whose nearest neighbour is false."""
    states, extra = longer[:, :-1], longer[:, -1]
    apart = np.linalg.norm(states[:, None] - states, axis=2)
    np.fill_diagonal(apart, np.inf)  # a state is not its own neighbour
    nearest = apart.argmin(axis=1)
    jumps = np.abs(extra - extra[nearest])
    return np.mean(jumps > 10 * apart.min(axis=1))


# %% tags=["check", "hide-input"]
check_cases(
    false_share,
    [
        (
            (np.array([[10, 30], [30, 50], [50, 31], [31, 12], [12, 33], [33, 51]]),),
            0.5,
        ),
        (
            (np.array([[0, 0, 0], [3, 4, 45], [20, 9, 7], [20, 10, 30], [60, 60, 1]]),),
            0.4,
        ),
        ((np.array([[5, 20], [20, 6], [6, 30], [30, 50]]),), 0),
    ],
    "a state is not its own neighbour, and a jump of just ten times the distance is not false.",
)

# %% tags=["remove-input"]
from eegrep.features.embedding import false_neighbours

ours = [false_share(embed(toys["Rössler"], m + 1, chosen.delay)) for m in (1, 2, 3)]
confirm(
    ours,
    false_neighbours(toys["Rössler"], 3, chosen.delay),
    "On the Rössler toy the library agrees: {:.0%} are false in one dimension, {:.0%} in two and {:.0%} in three.".format(
        *ours
    ),
)

# %% [markdown] tags=["label:predict-false-neighbours-of-noise"]
# So the toy unfolds in three dimensions, as many as it has variables. Take such a dimension as a working
# choice.
#
# > **Exercise 6: predict, then run.** Noise follows no rule, so no number of coordinates can settle what it
# > does next. Will its share of false neighbours stay high for ever? Try your `false_share` on the noise toy,
# > `np.random.default_rng(0).normal(size=600)`, with a delay of 1 and dimensions from 1 to 6.

# %% tags=["answer", "hide-cell"]
noise = np.random.default_rng(0).normal(size=600)
listed = ", ".join(f"{false_share(embed(noise, m + 1, 1)):.0%}" for m in range(1, 7))
say(
    f"No: the shares are {listed}. A few hundred points are very sparse in five dimensions. Even the nearest neighbour is far away, and hardly "
    "any jump is ten times as far. So a dimension from this test is a working choice, and no evidence of chaos."
)

# %% [markdown]
# <details><summary>Small print</summary>
#
# Of equally near neighbours, take the earliest. A neighbour at $d = 0$ counts like any other, so it is false if
# the next coordinates differ at all.
#
# </details>
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** You embed a smooth signal in two dimensions, and its path hugs the diagonal. What is the
# > likeliest cause?
# >
# > <details><summary>The delay is too short</summary>
# >
# > **Yes.** The second coordinate then nearly repeats the first.
# >
# > </details>
# >
# > <details><summary>The signal is noise</summary>
# >
# > **No.** Noise makes a round tangle at any delay.
# >
# > </details>
# >
# > <details><summary>The signal is too large</summary>
# >
# > **No.** Scaling a signal scales both axes alike, and leaves the shape as it was.
# >
# > </details>

# %% [markdown]
# > **Question 2.** Why take the first minimum of the mutual information, and not the lowest?
# >
# > <details><summary>The first is always the lowest</summary>
# >
# > **No.** A chaotic signal forgets its past, so later minima are often lower.
# >
# > </details>
# >
# > <details><summary>At a long delay the coordinates have nothing to do with one another</summary>
# >
# > **Yes.** They would bring news, but no longer describe one state.
# >
# > </details>
# >
# > <details><summary>A long delay makes too many states</summary>
# >
# > **No.** It makes fewer, since each spans more of the signal.
# >
# > </details>

# %% [markdown]
# > **Question 3.** A signal has no false neighbours in five dimensions. What have you learnt?
# >
# > <details><summary>It comes from a system with five variables</summary>
# >
# > **No.** The dimension of an embedding need not be the number of variables.
# >
# > </details>
# >
# > <details><summary>It is chaotic</summary>
# >
# > **No.** Our noise passed the test too.
# >
# > </details>
# >
# > <details><summary>By this test, a sixth coordinate is not needed</summary>
# >
# > **Yes.** That is all: it is a working choice.
# >
# > </details>
#
# **The field's terms:** phase space, trajectory, attractor, phase-space reconstruction, Takens' theorem,
# embedding dimension, average mutual information, false nearest neighbours.
#
# **In the paper,** these are [steps 1 and 2](../rqa_ga.ipynb#step-1-from-a-signal-to-states). EEG needs too
# many dimensions to draw. The [next lesson](rqa_ga_recurrence.ipynb) makes a flat picture of any path.
