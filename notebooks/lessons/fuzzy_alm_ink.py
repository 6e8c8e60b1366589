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
# # The active learning method
#
# Can a stain learn a curve? Click or drag to drop ink, and see how much it takes to move the amber line.

# %% tags=["hide-input", "label:live-ink"]
import numpy as np
from sklearn.preprocessing import minmax_scale

import eegrep
from eegrep.book import live, plots
from eegrep.book.output import check_cases, confirm, say
from eegrep.models import alm

plots.use_style()
THREE = [plots.ACCENT, plots.VIOLET, plots.TEAL]


def draw_plane(axes, plane, xlabel="Input u", ylabel="Output y"):
    """Shade a plane by the root of its ink, so that faint ink shows, and draw its path."""
    x, y = (
        axis[[0, -1]] + np.diff(axis[:2]) * [-0.5, 0.5] for axis in (plane.x, plane.y)
    )
    axes.imshow(
        np.sqrt(plane.ink),
        cmap=plots.SHADES,
        origin="lower",
        aspect="auto",
        extent=(*x, *y),
    )
    axes.plot(plane.x, plane.path, color=plots.ACCENT, linewidth=2)
    axes.set(xlabel=xlabel, ylabel=ylabel)


rng = np.random.default_rng(0)
toy_u = np.concatenate([[0.3, 0.36], rng.random(296), [0, 1]])
toy_y = np.sin(2 * np.pi * toy_u) + rng.normal(size=300) * (0.05 + 0.35 * toy_u)
drops = np.rint(39 * minmax_scale(np.column_stack([toy_u, toy_y])[-70:])).astype(int)
still = eegrep.ALMRegressor(40, 3 / 40).fit(drops[:, :1], drops[:, 1]).plane(0)
top, bottom = plots.panels(2, height=4, sharex=True, height_ratios=[5, 2])
draw_plane(top, still, "", "Output level")
bottom.bar(still.x, np.nan_to_num(still.spread), color=plots.VIOLET)
bottom.set(xlabel="Input level", ylabel="Spread")
live.show(
    "ink",
    {"size": 40, "radius": 3, "drops": drops.tolist()},
    "A plane of ink with its narrow path, above the spread of each column.",
    "A plane of 40 levels, which starts with 70 made-up points of a noisy sine. The amber line is the narrow path, the middle of the ink. The bars are the spread, the height of the stain.",
)

# %% [markdown]
# Given a scatter plot, a person squints until the dots blur into a band, and follows its middle. The *active
# learning method*, or ALM, does just that. (It has nothing to do with the "active learning" in which a
# program asks for labels.) In about half an hour you will have written it. You need
# [fuzzy rules](fuzzy_alm_rules.ipynb).
#
# ## Drop the ink

# %% [markdown] tags=["label:plane-of-ink"]
# Take a sheet, called a *plane*, with one input across and the output up. Divide each axis into $L$ *levels*,
# numbered from 0. To find a value's level, min-max scale it, multiply by $L - 1$ and round.
#
# For each training point, let an *ink drop* fall on its cell. The drop is 1 at its centre and fades outward,
# reaching $R$ cells each way. It says that points near this one are plausible too. Where drops overlap, their
# ink adds up. Ink that spills off the sides is lost, but we keep a margin of $R$ levels above and below, since
# cutting a drop there would shift its middle.

# %% [markdown] tags=["label:ink-example"]
# > **Worked example.** Take $L = 5$ and the points (0, 0), (1, 1), (2, 1), (2, 3) and (4, 4), which are levels
# > already. Let a drop be 1 in its own cell and 0.5 in the eight around it, so $R = 1$.
# >
# > Look at column 2. The drop at (2, 1) leaves 0.5, 1, 0.5 on levels 0 to 2. The drop at (2, 3) leaves the same
# > on levels 2 to 4. Next door, the drop at (1, 1) adds 0.5 to each of levels 0 to 2. So levels 0 to 4 hold 1,
# > 1.5, 1.5, 1 and 0.5.

# %% [markdown] tags=["label:exercise-drop-ink"]
# > **Exercise 1: ink a plane.** Write `drop_ink(columns, rows, weights, blot, count)`. The first three hold
# > each drop's input level, its output level, and a weight that multiplies its ink. `blot` is the square
# > array that one drop leaves, of side $2R + 1$, and `count` is $L$. Return the ink as an array of $L$
# > columns and $L + 2R$ rows, in which row 0 is level $-R$.
# >
# > <details><summary>Hint</summary>
# >
# > Start with a margin on all four sides, so that every blot fits. Cut off the left and the right at the end.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def drop_ink(columns, rows, weights, blot, count):
    """Return a plane of `count` columns, with a margin above and below."""
    width, reach = len(blot), len(blot) // 2
    ink = np.zeros((count + 2 * reach, count + 2 * reach))  # a margin all round
    for column, row, weight in zip(columns, rows, weights, strict=True):
        ink[row : row + width, column : column + width] += weight * blot
    return ink[:, reach : reach + count]  # cut off the sides


# %% tags=["check", "hide-input"]
square = np.array([[0.5, 0.5, 0.5], [0.5, 1, 0.5], [0.5, 0.5, 0.5]])
check_cases(
    drop_ink,
    [
        (([0], [1], [1.0], square, 2), [[0, 0], [0.5, 0.5], [1, 0.5], [0.5, 0.5]]),
        (
            ([2, 1], [0, 1], [1.0, 4.0], square, 3),
            [[0, 0.5, 0.5], [2, 2.5, 3], [2, 4.5, 2.5], [2, 2, 2], [0, 0, 0]],
        ),
        (
            ([1, 1, 0], [0, 0, 1], [0.5, 1.0, 2.0], np.ones((1, 1)), 2),
            [[0, 1.5], [2, 0]],
        ),
        (([1], [0], [3.0], np.ones((5, 5)), 2), [[3, 3]] * 5 + [[0, 0]]),
    ],
    "add each weighted blot to the ink, with the output along the rows, and keep the margin only above and below.",
)

# %% [markdown]
# ## Read a column
#
# We read two things from each column:

# %% [markdown] tags=["label:path-and-spread"]
# - The *narrow path* $\psi$ is the middle of the ink, and our estimate of the output. Add up the ink from the
#   bottom, and take the level at which the sum passes half the total. This is a *weighted median*.
# - The *spread* $\sigma$ is the height of the stain, and our doubt. Count the levels from the lowest inked one
#   to the highest, including both and any gaps.
#
# > **Worked example.** Column 2 holds 1, 1.5, 1.5, 1 and 0.5 on levels 0 to 4.
# > The total is 5.5, and half of it is 2.75. The running sum goes 1, 2.5, 4, and so passes half at level 2.
# > The path is 2, and the spread is 5.

# %% [markdown] tags=["label:exercise-read-column"]
# > **Exercise 2: path and spread.** Write `read_column(ink, reach)`. The array `ink` is one column of a
# > plane, from level $-R$ upward, and is not blank; `reach` is $R$. Return the narrow path and the spread, in
# > levels. If the running sum lands on exactly half, go midway between that level and the next inked one.
# >
# > <details><summary>Hint</summary>
# >
# > With `np.cumsum`, find the first row that reaches half, and the first that passes it. Usually they are one
# > row.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def read_column(ink, reach):
    """Return the narrow path and the spread of an inked column, in levels."""
    share_so_far = np.cumsum(ink) / np.sum(ink)
    reaches_half = np.argmax(share_so_far > 0.5 - 1e-9)  # the first level that does
    passes_half = np.argmax(share_so_far > 0.5 + 1e-9)  # the same one, but for a tie
    middle = (reaches_half + passes_half) / 2 - reach  # level 0 is above the margin
    inked = np.flatnonzero(ink)
    return middle, inked[-1] - inked[0] + 1


# %% tags=["check", "hide-input"]
check_cases(
    read_column,
    [
        ((np.array([0, 1, 1.5, 1.5, 1, 0.5, 0]), 1), (2, 5)),
        ((np.array([0, 0, 3, 2, 2, 0, 0, 0, 0, 1.0]), 2), (1, 8)),
        ((np.array([1, 1, 1, 0, 2.5]), 0), (2, 5)),
        ((np.array([0.5, 1, 0.5, 0, 0, 2, 0]), 1), (2.5, 6)),
    ],
    "take the median, subtract the margin, and count both ends and the gaps in the spread.",
)

# %%
import numpy as np

five_u, five_y = np.array([0, 1, 2, 2, 4]), np.array([0, 1, 1, 3, 4])
blot = np.array([[0.5, 0.5, 0.5], [0.5, 1, 0.5], [0.5, 0.5, 0.5]])

sheet = drop_ink(five_u, five_y, np.ones(5), blot, 5)  # every drop has the weight 1
paths, spreads = np.transpose([read_column(column, 1) for column in sheet.T])


# %% tags=["hide-input", "label:five-drops"]
def draw_sheet(axes, ink, xlabel, column=None):
    """Draw a plane of five columns with the ink of each cell, and frame one column."""
    edges = (-0.5, 4.5, -1.5, 5.5)
    axes.imshow(
        ink, plots.SHADES, vmax=4.5, origin="lower", aspect="auto", extent=edges
    )
    for (level, at), amount in np.ndenumerate(ink):
        axes.text(at, level - 1, f"{amount:g}" * bool(amount), ha="center", va="center")
    for at, each in enumerate(ink.T):
        if each.any():
            middle = read_column(each, 1)[0]
            axes.bar(at, 0.8, 0.86, middle - 0.4, fill=False, ec=plots.ACCENT, lw=2)
    if column is not None:
        axes.axvspan(column - 0.48, column + 0.48, fill=False, color=plots.INK, lw=1.5)
    axes.set(xlabel=xlabel, xticks=range(5), yticks=range(-1, 6))
    axes.axis(edges)


left, right = plots.panels(1, 2, height=3.2, sharey=True)
draw_sheet(left, sheet, "Input level", 2)
left.plot(five_u - 0.29, five_y, "o", color=plots.INK, markersize=4)
left.set(title="The ink of five drops", ylabel="Output level")
lowest = (sheet > 0).argmax(axis=0) - 1.5
right.bar(range(5), spreads, 0.6, lowest, color=plots.PALE)
right.plot(paths, "o-", color=plots.ACCENT, linewidth=2, markersize=8)
for at, height in enumerate(spreads):
    right.text(at, lowest[at] + 0.2, f"σ = {height:g}", ha="center", fontsize=10)
right.set(title="Narrow path and spread", xlabel="Input level", ylim=(-1.5, 5.5))
plots.show(
    "A small grid with the amount of ink in each cell, and the path and spread of each column.",
    "The worked example, with column 2 framed. Dots mark the cells where the drops fell, and levels −1 and 5 are the margins. Amber marks the narrow path, and the height of each grey bar is the spread.",
)

# %% tags=["hide-input"]
tiny = {"resolution": 5, "radius": 1 / 5, "drop": "pyramid"}
plane = eegrep.ALMRegressor(**tiny).fit(five_u[:, None], five_y).plane(0)
confirm(sheet, plane.ink, "Our sheet of ink is the library's.")
confirm([paths, spreads], [plane.path, plane.spread], "So are its paths and spreads.")

# %% [markdown]
# <details><summary>Small print</summary>
#
# In finding a level, halves go to the even number. A new value outside the training range moves to the nearest
# edge. "Exactly half" means to within a billionth, to allow for rounding.
#
# </details>
#
# ## Shape and size of a drop
#
# That drop was a *pyramid*, one of three shapes that the paper names. The formulas are ours. For a cell that
# lies $i$ across and $j$ up from the centre, at the distance $d = \sqrt{i^2 + j^2}$, the ink is
#
# $$
# \begin{aligned}
# \text{pyramid:}\;& 1 - \frac{\max(|i|, |j|)}{R + 1}, \\
# \text{cone:}\;& \max\Big(1 - \frac{d}{R + 1},\, 0\Big), \\
# \text{Gaussian:}\;& e^{-d^2 / (2 s^2)}.
# \end{aligned}
# $$
#
# Here $s$ is the Gaussian's standard deviation. We take $s = 2\sqrt2\, R / 3.5$, about $0.8\, R$; the paper
# allows any divisor from 3 to 4.
#
# No drop leaves ink where $|i|$ or $|j|$ exceeds $R$. The Gaussian has faded only to 0.47 at the distance $R$,
# so it ends in a visible edge.


# %%
def gaussian_drop(reach):
    """Return the blot of a Gaussian drop."""
    i, j = np.mgrid[-reach : reach + 1, -reach : reach + 1]
    s = 2 * np.sqrt(2) * reach / 3.5
    return np.exp(-(i**2 + j**2) / (2 * s**2))


# %% tags=["hide-input", "label:drop-shapes"]
confirm(gaussian_drop(5), alm.ink_drop("gaussian", 5), "That is the library's drop.")
toy_cells = np.rint(99 * minmax_scale(np.column_stack([toy_u, toy_y]))).astype(int)

top, bottom = plots.panels(2, 3, height=4, on_phone=3, height_ratios=[1, 1.3])
for axes, shape in zip(top, ["pyramid", "cone", "gaussian"], strict=True):
    axes.imshow(alm.ink_drop(shape, 5), plots.SHADES, extent=(-5.5, 5.5) * 2, vmin=0)
    axes.set(title=shape.capitalize(), xlabel="Cells")
for axes, count in zip(bottom, [2, 5, 300], strict=True):
    ink = drop_ink(
        *toy_cells[:count].T, np.ones(count), alm.ink_drop("gaussian", 5), 100
    )
    edges = (-0.5, 99.5, -5.5, 104.5)
    axes.imshow(ink, plots.SHADES, origin="lower", aspect="auto", extent=edges)
    axes.set(title=f"{count} drops", xlabel="Input level")
bottom[0].set_ylabel("Output level")
plots.show(
    "Three shapes of drop, and a plane after two, five and three hundred drops.",
    "Above, the three shapes of drop. Below, a plane fills with Gaussian drops from a toy: one cycle of a sine, plus Gaussian noise whose standard deviation grows from 0.05 on the left to 0.4 on the right.",
)

# %% [markdown]
# Try two more controls of the opening figure. One changes the path to the ink's weighted *mean*, or to the
# *maximum*, the level with the most ink (or the mean of those that tie). The other is the ink *threshold*.
# Cells with no more ink than that, where the centre of one drop has 1, do not count towards the spread. Its
# usual value is 0. (To drop ink with no mouse, move the ring with the two sliders, and press the button.)

# %% [markdown] tags=["label:predict-stray-drop"]
# > **Exercise 3: predict, then drop.** Take an empty plane of 40 levels, and the Gaussian drop of radius 3.
# > Put three drops at (20, 10). Now one stray drop is to fall at (20, 30). What will it do to that column's
# > median path, to its mean path, and to its spread?
# >
# > Decide, and then try it: on the lesson's live plane, or with `drop_ink` and `read_column`. In code the
# > blot is `gaussian_drop(3)`, and the plane's rows are the levels −3 to 42.

# %% tags=["answer", "hide-cell", "label:stray-drop-answer"]
stray = drop_ink([20] * 4, [10, 10, 10, 30], [1] * 4, gaussian_drop(3), 40)
median, height = read_column(stray[:, 20], 3)
mean = np.average(np.arange(-3, 43), weights=stray[:, 20])
say(
    f"The median moves only from 10 to {median:g}, while the mean is dragged to {mean:.0f}. The spread leaps from 7 to {height}. "
    "It asks only where there is ink, not how much, so one stray drop widens it as much as a hundred would."
)

# %% [markdown]
# The radius is ALM's dial between stiff and supple. Small drops give a jagged path that follows single points,
# and may leave columns blank. Large ones flatten the sine.

# %% tags=["hide-input"]
u = np.linspace(0, 1, 201)
row = plots.panels(1, 3, height=2.5, sharey=True)
for axes, reach in zip(row, [1, 5, 30], strict=True):
    model = eegrep.ALMRegressor(radius=reach / 100).fit(toy_u[::3, None], toy_y[::3])
    draw_plane(axes, model.plane(0), ylabel="Output y" * (reach == 1))
    axes.plot(u, np.sin(2 * np.pi * u), "--", color=plots.INK, lw=1, gapcolor="white")
    axes.set(title=f"R = {reach}", xlim=(0, 1), ylim=(-2.2, 1.8))
plots.show(
    "The same toy with small, medium and large drops, and the path of each.",
    "A hundred points of the toy, with three radii. The amber line is the narrow path, and the dashed one is the true sine.",
)

# %% [markdown]
# ## The planes vote
#
# A plane has room for one input, and we may have several. So each input gets a plane of its own, and each
# plane gives its own estimate. Which should we believe?
#
# The spread tells us. If a column's stain is thin, then that input alone pins the output down. If it is tall,
# the output must depend on something else. So we blend the planes as fuzzy rules, with the paths as
# proposals and the inverse spreads as firing strengths:
#
# $$
# y = \frac{\sum_k \psi_k / \sigma_k}{\sum_k 1 / \sigma_k}.
# $$
#
# Here $\psi_k$ and $\sigma_k$ are read from the plane of input $k$, in the column where the new point falls. We
# leave out a blank column. The result is a level, which we turn back into an output by undoing the scaling.
#
# > **Worked example.** Give our five points a second input, with the values 3, 0, 4, 1 and 2. A new
# > point has $u_1 = 4$ and $u_2 = 0$.
# >
# > Column 4 of the first plane has the path 4 and the spread 3. Column 0 of the second has the path 2 and the
# > spread 5. The weights, 1/3 and 1/5, are in the ratio of 5 to 3. So the output is
# > $(5 \times 4 + 3 \times 2)/8 = 3.25$, nearer to the surer plane.

# %% [markdown] tags=["label:exercise-combine"]
# > **Exercise 4: find the bug.** This vote is right when all the spreads are equal. Otherwise it listens to
# > the wrong plane.
# >
# > ```python
# > def combine(paths, spreads):
# >     return np.sum(paths * spreads) / np.sum(spreads)
# > ```
# >
# > Write a correct `combine(paths, spreads)`. The two arrays have an entry for each plane, and every spread
# > is above 0. It returns one number, the vote's output. One plane says 1 with a spread of 11, and three say
# > 0 with spreads of 110. Is the output above 0.5, an alarm?
# >
# > <details><summary>Hint</summary>
# >
# > The worked example must give 3.25. Both sums need mending.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def combine(paths, spreads):
    """Return the output of the planes' vote."""
    # With spreads of 11, 110, 110 and 110, the output is 10/13: an alarm.
    return np.sum(paths / spreads) / np.sum(1 / spreads)


# %% tags=["check", "hide-input"]
check_cases(
    combine,
    [
        ((np.array([4.0, 2]), np.array([3.0, 5])), 3.25),
        ((np.array([1.0, 0, 0, 0]), np.array([11.0, 110, 110, 110])), 10 / 13),
        ((np.array([2.0, -1, 5]), np.array([0.5, 0.25, 1])), 5 / 7),
    ],
    "a small spread gives a large weight, and the weights must sum to 1.",
)

# %%
five_inputs = np.column_stack([five_u, [3, 0, 4, 1, 2]])
new_point = [4, 0]

votes = []
for k in range(2):  # a plane for each input
    ink = drop_ink(five_inputs[:, k], five_y, np.ones(5), blot, 5)
    votes.append(read_column(ink[:, new_point[k]], 1))  # the new point's column
paths, spreads = np.transpose(votes)
answer = combine(paths, spreads)

# %% tags=["hide-input", "label:planes-vote"]
model = eegrep.ALMRegressor(partitions=1, **tiny).fit(five_inputs, five_y)
confirm([answer], model.predict([new_point]), f"The library answers {answer:g} too.")

row = plots.panels(1, 2, height=3.3, on_phone=2, sharey=True)
for k, axes in enumerate(row):
    draw_sheet(axes, model.plane(k).ink, f"Level of u{'₁₂'[k]}", new_point[k])
    axes.set_title(f"Path {paths[k]:g}, spread {spreads[k]:g}")
row[0].set_ylabel("Output level")
plots.show(
    "The two planes of the worked example, each with the new point's column framed.",
    "The worked example. The new point picks out one column of each plane, which is framed. Amber boxes mark the narrow path. The shorter stain gets the larger vote.",
)

# %% [markdown]
# <details><summary>Small print</summary>
#
# The library does not quite leave out a blank column: it gives it a tiny vote. The column borrows the path of
# the nearest inked column (the left one of two), and its spread is a million times the distance to that
# column. Beside an inked column's vote, that shows only in the later decimals, or where it breaks a tie. If
# all the columns are blank, these votes decide. A plane with no ink at all answers with the mean training
# level, and a spread of $10^{12}$. A column counts as blank if none of its ink is above the threshold.
#
# </details>

# %% tags=["remove-input"]
gappy = eegrep.ALMRegressor(5, 0, partitions=1).fit(
    five_inputs, five_y
)  # drops of one cell
confirm(
    gappy.predict([[3, 0]])[0],
    combine(np.array([2, 1]), np.array([1e6, 1])),
    "The library treats a blank column as the small print says.",
    1e-12,
)

# %% [markdown]
# ## A plane for each rule
#
# The vote fails when inputs act together. Let the output be 1 if exactly one of two inputs is high. Whatever
# the first input is, the output may be 0 or 1, and the same goes for the second. Every inked column holds both
# classes, and no plane knows anything.
#
# Yet among the points whose second input is low, the first settles the answer. That is the cure: cut the
# *other* inputs into fuzzy sets, called *parts* or *partitions*, and draw a plane for each. Every plane is
# now a fuzzy rule: "if $u_2$ is low, then read $y$ from this plane of $u_1$".
#
# Where should we cut? If a few values are huge, parts of equal width would put nearly every point in
# one part. So we grade a value by its *rank* $\rho$: the share of the training values that lie below it, with
# equal ones counting half. We rank the values themselves, not their levels. For two parts,
#
# $$
# \mu_\text{low} = 2.5 - 4\rho, \quad \mu_\text{high} = 1 - \mu_\text{low},
# $$
#
# with $\mu_\text{low}$ clipped to lie from 0 to 1. The lowest three eighths of the points are wholly low, the
# highest three eighths are wholly high, and those between are shared.
#
# More parts cut the ranks into equal pieces. Each hands over to the next in a straight line, centred on their
# border and half a piece wide.

# %% tags=["hide-input"]
row = plots.panels(1, 2, height=2.2, on_phone=2, sharey=True)
for axes, count, title in zip(row, [2, 3], ["Two parts", "Three parts"], strict=True):
    for grade, colour in zip(
        alm.partition_grades(u, count).T, THREE[:: 4 - count], strict=True
    ):
        axes.plot(u, grade, color=colour, linewidth=2)
    for at, word in enumerate(["low", "middle", "high"][:: 4 - count]):
        axes.text(0.1 + 0.8 * at / (count - 1), 1.05, word, ha="center")
    axes.set(title=title, xlabel="Rank", ylim=(-0.05, 1.22))
row[0].set_ylabel("Grade")
plots.show(
    "Two and three trapezoids that overlap, over ranks from 0 to 1.",
    "ALM's parts are trapezoids, not bells. They cut the ranks evenly, and their grades always add up to 1.",
)

# %% [markdown]
# With four inputs, a rule names a part for each of the other three: "if $u_2$ is low, $u_3$ is high and $u_4$
# is low, then read $y$ from this plane of $u_1$". The rule's firing strength $w_r$ at a point is the
# product of that point's three grades: 1, 0.5 and 0.8 give 0.4. Low or high for three inputs makes $2^3 = 8$
# rules. So $u_1$ has 8 planes, and so has each of the others: 32 in all.
#
# We use the firing strength twice. In training it multiplies each point's drop, so a point with a strength of
# 0 leaves no ink. In answering, the new point's strength multiplies each plane's vote:
#
# $$
# y = \frac{\sum_{k, r} w_r\, \psi_{kr} / \sigma_{kr}}{\sum_{k, r} w_r / \sigma_{kr}}.
# $$
#
# The sums run over every input $k$ and each of its rules $r$.
#
# > **Worked example.** Return to the five points, whose outputs are 0, 1, 1, 3 and 4, and to the new point
# > with $u_1 = 4$ and $u_2 = 0$.
# >
# > The planes of $u_1$ are parted by $u_2$. Its values 3, 0, 4, 1 and 2 have the ranks 0.7, 0.1, 0.9, 0.3 and
# > 0.5, so their grades in "low" are 0, 1, 0, 1 and 0.5. The new point's 0 is wholly low, so it reads only the
# > "low" plane. In column 4 it finds the last point's drop, at half strength: path 4, spread 3.
# >
# > The planes of $u_2$ are parted by $u_1$. Its values 0, 1, 2, 2 and 4 have the ranks 0.1, 0.3, 0.6, 0.6 and
# > 0.9: each 2 has two training values below it and two equal to it, so its rank is $(2 + 1)/5$. The grades
# > in "high" are 0, 0, 0.9, 0.9 and 1, and the new point's 4 is wholly high. On the "high" plane, only the
# > fourth point's ink reaches column 0: path 3, spread 3.
# >
# > The two votes weigh the same, so the output is 3.5.


# %%
def two_parts(value, training):
    """Return a value's grades in the parts low and high."""
    rank = np.mean(training < value) + np.mean(training == value) / 2
    low = np.clip(2.5 - 4 * rank, 0, 1)
    return np.array([low, 1 - low])


# %%
def alm_output(inputs, targets, point, blot, count):
    """Return ALM's answer for a point with two inputs. Everything is in levels."""
    beliefs, paths = [], []
    for k, other in [(0, 1), (1, 0)]:  # the plane's own input, and the one in parts
        training = inputs[:, other]
        grades = np.array([two_parts(value, training) for value in training])
        for part, grade in enumerate(two_parts(point[other], training)):
            # The training points' grades weigh the ink; the new point's, the vote.
            ink = drop_ink(inputs[:, k], targets, grades[:, part], blot, count)
            if ink[:, point[k]].any():  # leave out a blank column
                middle, spread = read_column(ink[:, point[k]], len(blot) // 2)
                beliefs.append(grade / spread)
                paths.append(middle)
    return np.average(paths, weights=beliefs)


# %%
new_points = [[4, 0], [2, 2], [1, 3]]
answers = [alm_output(five_inputs, five_y, each, blot, 5) for each in new_points]
print(np.round(answers, 2))

# %% tags=["hide-input"]
model = eegrep.ALMRegressor(partitions=2, **tiny).fit(five_inputs, five_y)
confirm(answers, model.predict(new_points), "The library gives the same three answers.")

row = plots.panels(1, 2, height=3.3, sharey=True)
for k, (axes, title) in enumerate(zip(row, ["u₂ is low", "u₁ is high"], strict=True)):
    ink = model.plane(k, rule=k).ink.round(2)
    draw_sheet(axes, ink, f"Level of u{'₁₂'[k]}", new_points[0][k])
    axes.set_title(f"If {title}")
row[0].set_ylabel("Output level")
plots.show(
    "Two of the worked example's four planes, with less ink than before and the new point's columns framed.",
    "The two planes that the new point (4, 0) reads, of the four that there are. Its columns are framed, and amber boxes mark the narrow path. Some drops have faded or gone, and the second stain has shrunk from 5 levels to 3.",
)

# %% [markdown]
# A larger toy shows what parts can do. Its output is the product of two inputs, each drawn at random from −1
# to 1. We train on 1,000 points, with 100 levels and Gaussian drops of radius 5.

# %% tags=["hide-input", "label:parted-planes"]
pairs = rng.uniform(-1, 1, (1500, 2))
whole, parted = (
    eegrep.ALMRegressor(partitions=count).fit(pairs[:1000], pairs[:1000].prod(axis=1))
    for count in (1, 3)
)
row = plots.panels(1, 4, height=2.4, on_phone=2, sharey=True)
draw_plane(row[0], whole.plane(0), "u₁", "y = u₁ u₂ (toy)")
row[0].set_title("Any u₂")
for rule, name in enumerate(["low", "middle", "high"]):
    draw_plane(row[rule + 1], parted.plane(0, rule), "u₁", "")
    row[rule + 1].set_title(f"If u₂ is {name}")
plots.show(
    "One plane shaped like a bow tie with a flat path, and three partitioned planes with falling, level and rising paths.",
    "A toy whose output is the product of two inputs. The first plane holds every point. Each of the others holds the points for which the second input is low, middle or high.",
)

# %% tags=["remove-input"]
missed_by = [
    np.sqrt(np.mean((each.predict(pairs[1000:]) - pairs[1000:].prod(axis=1)) ** 2))
    for each in (whole, parted)
]
say(
    "The single plane is a bow tie with a flat path. Each part has a narrower band: falling where the second input is low, level in the middle, and rising where it is high. "
    f"On 500 fresh points, three parts cut the RMSE from {missed_by[0]:.2f} to {missed_by[1]:.2f}. Another draw will differ a little."
)

# %% [markdown] tags=["label:exercise-three-parts"]
# > **Exercise 5: three parts.** Write `three_parts(rank)`, which takes one rank from 0 to 1 and returns its
# > grades in three parts, in the order low, middle, high. "Low" is 1 up to a rank of 3/12, and falls in a
# > straight line to 0 at 5/12. "High" is its mirror image, and "middle" has the rest.
# >
# > <details><summary>Hint</summary>
# >
# > "Low" falls by 1 over a sixth of the ranks. "High" at $\rho$ is "low" at $1 - \rho$.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def three_parts(rank):
    """Return the grades of a rank in the parts low, middle and high."""
    low = np.clip(2.5 - 6 * rank, 0, 1)
    high = np.clip(2.5 - 6 * (1 - rank), 0, 1)
    return np.array([low, 1 - low - high, high])


# %% tags=["check", "hide-input"]
check_cases(
    three_parts,
    [
        ((0.3,), [0.7, 0.3, 0]),
        ((0.0,), [1, 0, 0]),
        ((0.2,), [1, 0, 0]),
        ((0.4,), [0.1, 0.9, 0]),
        ((0.5,), [0, 1, 0]),
        ((0.62,), [0, 0.78, 0.22]),
        ((0.7,), [0, 0.3, 0.7]),
        ((1.0,), [0, 0, 1]),
    ],
    "clip low and high to lie from 0 to 1, and give the middle what they leave.",
)

# %% [markdown]
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** A column holds a hundred drops near level 10, and one at level 90. What do we read?
# >
# > <details><summary>A path near 10, and a small spread</summary>
# >
# > **No.** The spread counts any ink at all, however faint.
# >
# > </details>
# >
# > <details><summary>A path near 10, and a large spread</summary>
# >
# > **Yes.** The median ignores the stray drop, but the spread does not.
# >
# > </details>
# >
# > <details><summary>A path near 50, and a large spread</summary>
# >
# > **No.** The path is the middle of the ink's amount, not of its extent.
# >
# > </details>
#
# > **Question 2.** ALM was trained on the outputs 0 and 1. Can it answer 15?
# >
# > <details><summary>Yes, for an input far outside the training range</summary>
# >
# > **No.** Such an input is moved to the plane's edge.
# >
# > </details>
# >
# > <details><summary>Yes, if a spread is tiny</summary>
# >
# > **No.** That gives one path nearly all of the vote, and no more.
# >
# > </details>
# >
# > <details><summary>It cannot</summary>
# >
# > **Yes.** Its output is a mean of paths, and every path lies between the lowest and the highest ink.
# >
# > </details>
#
# > **Question 3.** Every column of an input's plane has a tall stain. What follows?
# >
# > <details><summary>The input is useless</summary>
# >
# > **No.** In the bow tie it mattered greatly, once the other input was known.
# >
# > </details>
# >
# > <details><summary>That input alone does not settle the output</summary>
# >
# > **Yes.** So its plane gets a small vote, and parts may help.
# >
# > </details>
# >
# > <details><summary>The drops are too small</summary>
# >
# > **No.** Larger drops would only make the stain taller.
# >
# > </details>
#
# **The field's terms:** active learning method, ink drop spread, narrow path, spread, weighted median, fuzzy
# partition, firing strength.
#
# **In the paper,** ALM is [step 6](../fuzzy_alm.ipynb#step-6-planes-of-ink).
# [The chapter](../fuzzy_alm.ipynb) sets it against the neuro-fuzzy network on real EEG.
