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
# # Artificial immune systems
#
# Can a handful of points stand in for a whole training set? Move the slider to add points, and count the
# circles that are needed to cover them.

# %% tags=["hide-input"]
import numpy as np
from matplotlib.patches import Circle

import eegrep
from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say

plots.use_style()
CLASS_COLOURS = np.array([plots.VIOLET, plots.ACCENT, plots.TEAL])


def draw_cell(axes, centre, size, colour=plots.VIOLET, label=None, **style):
    axes.add_patch(Circle(centre, size, fill=False, color=colour, linewidth=1, **style))
    axes.plot(
        *centre,
        "P",
        color=colour,
        markersize=8,
        markeredgecolor="white",
        markeredgewidth=0.6,
        label=label,
    )


def draw_cells(axes, points, labels, **choices):
    model = eegrep.AIRS(random_state=0, **choices).fit(points, labels)
    axes.scatter(*points.T, c=CLASS_COLOURS[labels], s=9, alpha=0.6, linewidths=0)
    for centre, size, label in zip(
        model.cells_, model.radii_, model.cell_labels_, strict=True
    ):
        draw_cell(axes, centre, size, CLASS_COLOURS[label])
    axes.set(xlabel="Feature 1", ylabel="Feature 2", aspect="equal")
    axes.set(xlim=(-0.15, 1.15), ylim=(-0.15, 1.15))
    return len(model.cells_)


def draw_some(count):
    axes = plots.panels(height=3.2)
    cells = draw_cells(axes, some[:count], np.arange(count) % 3)
    axes.set_title(f"{cells} memory cells")


some = np.tile([[0.25, 0.25], [0.75, 0.3], [0.5, 0.75]], (80, 1))
some += np.random.default_rng(0).normal(0, 0.11, some.shape)
plots.explorer(
    "Training points",
    [6, 15, 30, 60, 90, 120, 180, 240],
    draw_some,
    "Points of three classes, covered by a few circles of many sizes.",
    start=2,
    caption="Made-up points of three classes. Each cross is a memory cell, and its circle holds no point of another class.",
)

# %% [markdown]
# In 40 minutes you will have written the heart of the algorithm that grows these cells. You need only NumPy.
#
# ## Breed a cell towards a point
#
# When the body meets an intruder, the immune cell that fits it best makes copies of itself, with small random
# changes. The copies that fit better make more copies. One of the best is kept for years, ready for the next
# time.
#
# The *artificial immune recognition system*, AIRS, does the same with points. It keeps a few *memory cells*:
# *prototypes*, or points that stand in for the training set, each with a class. It meets the training points
# one at a time. For each, it finds the best-fitting cell of that point's class, and breeds copies of it until
# they gather near the point. Then it decides whether to remember the best copy.
#
# | The immune word | What it is here |
# |---|---|
# | Antigen | the training point that is being met |
# | Match | the memory cell of its class that fits it best |
# | Clone | a copy of a cell, moved a little at random |
# | Pool | the match and its clones, as long as they survive |
# | Candidate | the best of the pool, when the breeding ends |
#
# How well a cell $\mathbf{c}$ fits the antigen $\mathbf{u}$ is called its *stimulation*:
#
# $$
# s = 1 - \frac{d(\mathbf{u}, \mathbf{c})}{d_\text{max}}.
# $$
#
# Here $d$ is the ordinary distance, and $d_\text{max}$ is the largest distance between two training points.
# So $s$ is 1 on top of the antigen, and falls to 0 far away. We never let it go below 0.
#
# The pool starts as the match alone. Each round of this *clonal selection* has three moves.
#
# 1. **Clone.** Each cell in the pool gets $10s$ clones, rounded to the nearest whole number, and at least
#    one. The 10 is the *clonal rate*. The first round makes twice as many, to get the pool going.
# 2. **Mutate.** Each feature of each clone moves by its own random amount, drawn evenly from $-(1 - s)/2$ to
#    $(1 - s)/2$, where $s$ is the parent's stimulation. A feature that leaves the training range is put back
#    on its edge. So a poor cell searches widely, and a good one only fine-tunes.
# 3. **Compete.** Parents and clones share 150 *resources*. Rescale their stimulations so that the worst is 0
#    and the best is 1. Each asks for the clonal rate times that (or the full rate, if all are equal). Serve
#    them from the best down. A cell survives if anything is left when its turn comes.
#
# After each round, stop if the survivors' mean stimulation has reached 0.9, and after 50 rounds at the latest.
#
# > **Worked example.** Take one feature, with $d_\text{max} = 1$. The antigen is at 0.8 and the match at 0.2,
# > so $s = 0.4$. In the first round the match gets $20 \times 0.4 = 8$ clones, each within 0.3 of it. A clone
# > that lands at 0.5 has $s = 0.7$. In the next round it gets 7 clones, each within 0.15 of it.
# >
# > For the competition, take five cells with the stimulations 0.9, 0.8, 0.6, 0.5 and 0.4, and only 20
# > resources. Rescaled, these are 1, 0.8, 0.4, 0.2 and 0, so the cells ask for 10, 8, 4, 2 and 0. The first
# > two leave 2 resources. The third takes those, and survives. The last two find nothing left, and die.


# %%
import numpy as np


def stimulation(cells, antigen, d_max):
    """Return how well each row of cells fits the antigen, from 0 to 1."""
    distances = np.linalg.norm(cells - antigen, axis=1)
    return np.maximum(1 - distances / d_max, 0)


def mutated_clones(pool, stimulations, rate, rng):
    """Return the clones of every cell in the pool, for features from 0 to 1."""
    clones = []
    for cell, s in zip(pool, stimulations, strict=True):
        count = max(round(rate * s), 1)
        steps = rng.random((count, len(cell))) - 0.5  # from -1/2 to 1/2
        clones.append(cell + (1 - s) * steps)
    return np.concatenate(clones).clip(0, 1)


# %% [markdown] tags=["label:exercise-compete"]
# > **Exercise 1: the competition.** Write `compete(stimulations, rate, resources)`, which is move 3. It takes
# > an array with each cell's stimulation, the clonal rate and the resources. Return an array with the
# > positions of the survivors, counted from 0, best first. Of two equal cells the earlier comes first.
# >
# > <details><summary>Hint</summary>
# >
# > Go through `np.argsort(-stimulations, kind="stable")`. Look at what is left *before* a cell takes its share.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def compete(stimulations, rate, resources):
    """Return the positions of the cells that survive, best first."""
    worst, best = stimulations.min(), stimulations.max()
    survivors = []
    for at in np.argsort(-stimulations, kind="stable"):
        if resources <= 0:
            break
        survivors.append(at)
        share = (stimulations[at] - worst) / (best - worst) if best > worst else 1
        resources -= rate * share
    return np.array(survivors)


# %% tags=["check", "hide-input"]
check_cases(
    compete,
    [
        ((np.array([0.9, 0.8, 0.6, 0.5, 0.4]), 10, 20), [0, 1, 2]),
        ((np.array([0.25, 0.75, 0.5, 0.625, 0.375]), 4, 7), [1, 3]),
        ((np.array([0.5, 0.625, 0.875, 0.5625]), 10, 14), [2, 1, 3]),
        ((np.array([0.7, 0.7, 0.7]), 10, 15), [0, 1]),
    ],
    "rescale from worst to best, and let a cell survive while anything is left.",
)

# %% [markdown]
# Now we put the three moves in a loop. Our toy has two features that run from 0 to 1. It has no training set,
# so for $d_\text{max}$ we take the diagonal of the square.


# %%
def breed(match, antigen, d_max, rng):
    """Return the pool after each round. The last pool's first cell is the candidate."""
    pool, pools = np.array([match]), []
    for number in range(50):
        rate = 20 if number == 0 else 10
        clones = mutated_clones(pool, stimulation(pool, antigen, d_max), rate, rng)
        everyone = np.concatenate([pool, clones])
        pool = everyone[compete(stimulation(everyone, antigen, d_max), 10, 150)]
        pools.append(pool)
        if stimulation(pool, antigen, d_max).mean() >= 0.9:
            break
    return pools


match, antigen = np.array([0.2, 0.25]), np.array([0.85, 0.8])
pools = breed(match, antigen, np.sqrt(2), np.random.default_rng(0))

# %% tags=["hide-input"]
STAR = {
    "marker": "*",
    "linestyle": "",
    "color": plots.ACCENT,
    "markersize": 14,
    "markeredgecolor": plots.INK,
}
row = plots.panels(1, 4, height=2.8, on_phone=2, sharex=True, sharey=True)
for axes, at in zip(
    row, np.linspace(0, len(pools) - 1, 4).round().astype(int), strict=True
):
    axes.plot(*antigen, label="Antigen", **STAR)
    axes.plot(*match, "P", color=plots.INK, markersize=8, label="Match")
    axes.plot(*pools[at].T, ".", color=plots.VIOLET, label="Pool")
    mean = stimulation(pools[at], antigen, np.sqrt(2)).mean()
    axes.set(
        title=f"Round {at + 1}: s = {mean:.3f}",
        xlabel="Feature 1",
        xlim=(-0.03, 1.03),
        ylim=(-0.03, 1.03),
        aspect="equal",
    )
row[0].set_ylabel("Feature 2")
axes.figure.legend(
    *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3
)
plots.show(
    "Four rounds in which a cloud of clones moves towards an antigen and tightens.",
    "The pool at four stages of the breeding, on made-up points. Each title gives its mean stimulation.",
)

# %% [markdown] tags=["label:predict-rounds-of-breeding"]
# No clone knows where the antigen is. The steps are blind, and it is the competition that moves the pool. At
# first the pool is small and there are resources for all, so it only scatters. Once it outgrows them, the far
# side dies in every round.
#
# You may wonder why we breed at all, since the best possible candidate is simply the antigen itself. It is a
# fair question. Breeding gives a point that is *near* the antigen, and with many features it may stop well
# short. AIRS inherits the step from the biology that inspired it.
#
# > **Exercise 2: predict, then run.** With two features, breeding needs a handful of rounds. How many will it
# > need with 66: about the same, twice as many, or ten times as many? Repeat each point's two features 33
# > times, as in `np.tile(match, 33)`, and call `breed` with a largest distance of $\sqrt{66}$.
# >
# > <details><summary>Hint</summary>
# >
# > With 66 features, how much of a random step points towards the antigen?
# >
# > </details>

# %% tags=["answer", "hide-cell"]
for copies in (1, 33):
    start, goal = np.tile(match, copies), np.tile(antigen, copies)
    d_max = np.sqrt(2 * copies)
    rounds = breed(start, goal, d_max, np.random.default_rng(0))
    best = stimulation(rounds[-1], goal, d_max)[0]
    say(
        f"With {2 * copies} features: {len(rounds)} rounds, and a candidate with a stimulation of {best:.2f}."
    )
say(
    "Among many features a random step is almost at right angles to the way that we want to go, so each round gains little, and the limit of 50 rounds may end the search. "
    "No clone gets far ahead of the others, and the candidate is hardly better than the pool's mean."
)

# %% [markdown]
# ## Decide what to remember
#
# We have a candidate near the antigen. Should it become a memory cell? If we kept every candidate, we would
# have as many cells as training points, and no summary at all.
#
# Plain AIRS gives every cell the same *radius*, $r$, and lets a new cell replace an old one that lies within
# it. But one radius does not suit all places. Deep inside a class, one large cell would do. Near the border
# with another class, we need small ones.

# %% [markdown] tags=["label:reach"]
# In *adaptive-distance AIRS*, or AD-AIRS, each cell's radius is its distance to the nearest training point of
# another class, its nearest *enemy*. The ball of that radius is the largest about the cell that holds no
# enemy. Distances from a cell are then measured in its own radii. This is the *adaptive distance*, or for short
# the *reach*, from cell $\mathbf{c}$ to a point $\mathbf{u}$:
#
# $$
# \text{reach} = \frac{d(\mathbf{u}, \mathbf{c})}{r_\mathbf{c}}.
# $$
#
# A reach below 1 means that the point is inside the ball.

# %% [markdown] tags=["label:remember-rules"]
# AD-AIRS meets each training point once, in a random order. The first point of each class becomes that
# class's first cell. For each later one:
#
# 1. The match is the cell of the antigen's class with the smallest reach to it.
# 2. Breed a candidate from the match, using the plain stimulation, with no radius.
#    Then find the candidate's own radius.
# 3. If the candidate's reach to the antigen is not smaller than the match's, forget it.
# 4. Otherwise, if the candidate is inside the match's ball, *merge* it into the match. If not, store it as a
#    new cell.
#
# Each cell keeps a count $k$ of the points that were merged to make it, which starts at 1. A merge moves the
# cell to the mean of them all:
#
# $$
# \mathbf{c}_\text{new} = \frac{k\, \mathbf{c} + \mathbf{c}_\text{candidate}}{k + 1}.
# $$
#
# Then the count goes up by one, and the radius is measured afresh.
#
# > **Worked example.** Take one feature, and one enemy at 0.7. Our class has a cell at 0.1 with a count of 3,
# > and a cell at 0.6. Their radii are 0.6 and 0.1.
# >
# > An antigen arrives at 0.4. The reach from the first cell is $0.3/0.6 = 0.5$, and from the second
# > $0.2/0.1 = 2$. So the first is the match, although the second is nearer.
# >
# > Say that breeding gives a candidate at 0.38. Its radius is 0.32, and its reach is $0.02/0.32$, about 0.06.
# > That beats 0.5. It lies 0.28 from the match, inside the match's ball, so they merge at
# > $(3 \times 0.1 + 0.38)/4 = 0.17$. The cell now has a count of 4 and a radius of 0.53.


# %%
def radius(centre, enemies):
    """Return the distance to the nearest point of another class."""
    return np.linalg.norm(enemies - centre, axis=1).min()


def reach(centre, point, enemies):
    """Return the distance from a cell to a point, in the cell's own radii."""
    return np.linalg.norm(point - centre) / radius(centre, enemies)


# %% [markdown] tags=["label:exercise-remember"]
# > **Exercise 3: forget, merge or store.** Write
# > `remember(candidate, antigen, at, centres, counts, enemies)`, which is rules 3 and 4. The array `centres`
# > has a row for each cell of the antigen's class, `counts` has their counts, and `at` is the row of the
# > match. `enemies` has a row for each enemy. Return the arrays `centres, counts` as they are afterwards. A
# > new cell goes last. You may call `reach`.
# >
# > <details><summary>Hint</summary>
# >
# > You need three reaches: from the candidate to the antigen, from the match to the antigen, and from the match
# > to the candidate.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def remember(candidate, antigen, at, centres, counts, enemies):
    """Return the cells' centres and counts, once the candidate has been judged."""
    match = centres[at]
    if reach(candidate, antigen, enemies) >= reach(match, antigen, enemies):
        return centres, counts  # it is no better: forget it
    if reach(match, candidate, enemies) >= 1:  # outside the match's ball: store it
        return np.vstack([centres, candidate]), np.append(counts, 1)
    centres, counts = centres.copy(), counts.copy()
    centres[at] = (counts[at] * match + candidate) / (counts[at] + 1)
    counts[at] += 1
    return centres, counts


# %% tags=["check", "hide-input"]
on_a_line = np.array([[0.1], [0.6]]), np.array([3, 1]), np.array([[0.7]])
in_a_plane = (
    np.array([[9.0, 9], [0, 0]]),
    np.array([2, 1]),
    np.array([[2.0, 0], [7, 9]]),
)
check_cases(
    remember,
    [
        ((np.array([0.38]), np.array([0.4]), 0, *on_a_line), ([[0.17], [0.6]], [4, 1])),
        ((np.array([0.58]), np.array([0.4]), 0, *on_a_line), ([[0.1], [0.6]], [3, 1])),
        (
            (np.array([-2.0, 2]), np.array([-1.0, 1.5]), 1, *in_a_plane),
            ([[9, 9], [0, 0], [-2, 2]], [2, 1, 1]),
        ),
        (
            (np.array([0, 1.5]), np.array([0.0, 3]), 1, *in_a_plane),
            ([[9, 9], [0, 0.75]], [2, 2]),
        ),
    ],
    "compare reaches, not distances, and weight the match by its count.",
)

# %% tags=["hide-input", "label:stages-cell"]
foes = np.array([[0.78, 0.55], [0.9, 0.7], [0.85, 0.35], [0.97, 0.5], [0.8, 0.9]])
before, arrival = [np.array([0.2, 0.2]), np.array([0.6, 0.86])], np.array([0.36, 0.68])
bred = breed(before[0], arrival, 1.2, np.random.default_rng(0))
after = remember(bred[-1][0], arrival, 0, np.array(before), np.ones(2), foes)[0]

grid = plots.panels(2, 2, height=6.4, sharex=True, sharey=True).ravel()
titles = ["1. Find the match", "2. Breed", "3. Test the candidate", "4. Merge"]
for at, axes in enumerate(grid):
    axes.plot(*foes.T, "s", color=plots.TEAL, label="Enemies")
    axes.plot(*arrival, label="Antigen", **STAR)
    for number, centre in enumerate(after if at == 3 else before):
        draw_cell(
            axes, centre, radius(centre, foes), label=None if number else "Memory cells"
        )
    axes.set(
        title=titles[at],
        xlim=(0, 1),
        ylim=(0, 1),
        aspect="equal",
        xticks=[0, 0.5, 1],
        yticks=[0, 0.5, 1],
    )
for centre, shift in zip(before, [(8, -10), (-22, 8)], strict=True):
    grid[0].plot(*np.transpose([centre, arrival]), ":", color=plots.INK, zorder=0)
    grid[0].annotate(
        f"reach {reach(centre, arrival, foes):.1f}",
        centre,
        shift,
        textcoords="offset points",
        fontsize=10,
    )
grid[1].plot(
    *np.concatenate(bred).T, ".", color=plots.GREY, markersize=3, label="Clones"
)
draw_cell(
    grid[2],
    bred[-1][0],
    radius(bred[-1][0], foes),
    plots.INK,
    "Candidate",
    linestyle="--",
)
grid[3].annotate(
    "",
    after[0],
    before[0],
    arrowprops={"arrowstyle": "->", "color": plots.INK, "shrinkB": 6},
)
grid[2].set(xlabel="Feature 1", ylabel="Feature 2")
grid[3].set_xlabel("Feature 1")
grid[0].set_ylabel("Feature 2")
entries = {
    name: handle
    for axes in grid
    for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)
}
axes.figure.legend(
    entries.values(), entries, loc="outside lower center", ncols=5, columnspacing=1
)
plots.show(
    "Four stages: the cell with the smallest reach is chosen, its clones move to the antigen, the best is tested, and it is merged into the cell.",
    "One antigen's whole cycle, on made-up points. Each circle touches its cell's nearest enemy. The farther cell is the match, since its reach is smaller. "
    "The candidate has a smaller reach still, and lies inside the match's circle. The match had a count of 1, so it moves halfway to the candidate.",
)

# %% [markdown]
# The whole algorithm is one more loop. We try it on three round classes of 40 points each.


# %%
def ad_airs(points, labels, rng):
    """Return, for each class, the centres and counts of its memory cells."""
    d_max = max(np.linalg.norm(points - each, axis=1).max() for each in points)
    cells = {}
    for row in rng.permutation(len(points)):
        antigen, label = points[row], labels[row]
        if label not in cells:
            cells[label] = np.array([antigen]), np.array([1])
            continue
        centres, counts = cells[label]
        enemies = points[labels != label]
        at = np.argmin([reach(centre, antigen, enemies) for centre in centres])
        candidate = breed(centres[at], antigen, d_max, rng)[-1][0]
        cells[label] = remember(candidate, antigen, at, centres, counts, enemies)
    return cells


# %%
toy_class = np.repeat([0, 1, 2], 40)
middles = np.array([[0, 0], [4, 0.5], [2, 3.6]])
blobs = middles[toy_class] + np.random.default_rng(0).normal(size=(120, 2))
blobs = (blobs - blobs.min(axis=0)) / np.ptp(blobs, axis=0)  # from 0 to 1

our_cells = ad_airs(blobs, toy_class, np.random.default_rng(0))

# %% tags=["hide-input"]
library = eegrep.AIRS(random_state=0).fit(blobs, toy_class)
confirm(
    np.sort(np.vstack([centres for centres, _ in our_cells.values()]), axis=0),
    np.sort(library.cells_, axis=0),
    f"Given the same random numbers, the library's `eegrep.AIRS` grows the same {len(library.cells_)} cells.",
)
for axes, name in zip(plots.panels(1, 2, height=3.8), ("AIRS", "AD-AIRS"), strict=True):
    count = draw_cells(axes, blobs, toy_class, adaptive=name == "AD-AIRS")
    axes.set_title(f"{name}: {count} cells")
plots.show(
    "Memory cells on three toy classes: circles of one size for AIRS, of many sizes for AD-AIRS.",
    "The memory cells that plain AIRS and AD-AIRS grow on three made-up classes. A cross is a cell, and its circle shows its radius.",
)

# %% [markdown]
# Plain AIRS paves each class with equal circles. AD-AIRS covers most of a class with one or two, and adds
# others where those cannot reach. Its circles may overlap, since two stored cells are never merged with each
# other, and merging moves a cell about. But no circle holds a point of another class.
#
# <details><summary>Small print</summary>
#
# In plain AIRS the radius is 0.2 times the mean distance between training points, and the match is the
# nearest cell of the antigen's class. A candidate that is no nearer to the antigen than the match is
# forgotten. Otherwise it is stored, and if it lies less than $r$ from the match, the match is dropped.
#
# The clonal rate, the resources, the 0.9 and the 0.2 are the defaults of an AIRS add-on for WEKA, a machine-learning
# toolbox. The limit of 50 rounds is ours. The paper writes the reach as a *weighted stimulation*, with the
# reach in place of the distance; the smallest reach gives the highest.
#
# </details>
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** No clone knows where the antigen is. What moves the pool towards it?
# >
# > <details><summary>The mutations lean that way</summary>
# >
# > **No.** Each step is drawn evenly about zero. Stimulation sets only its size.
# >
# > </details>
# >
# > <details><summary>The competition</summary>
# >
# > **Yes.** The steps are blind, but the far side of the pool finds no resources left.
# >
# > </details>
# >
# > <details><summary>The merge</summary>
# >
# > **No.** That moves a memory cell, and only after the breeding has ended.
# >
# > </details>
#
# > **Question 2.** Where does AD-AIRS put its smallest cells?
# >
# > <details><summary>Where the points are densest</summary>
# >
# > **No.** A crowd of one class fits in one large ball.
# >
# > </details>
# >
# > <details><summary>At the outer edge of the data</summary>
# >
# > **No.** Enemies are far away there, so the balls are large.
# >
# > </details>
# >
# > <details><summary>Where two classes meet</summary>
# >
# > **Yes.** A radius is the distance to the nearest enemy.
# >
# > </details>
#
# > **Question 3.** One training point has the wrong label, and lies in the middle of another class. What
# > happens to that class's cells?
# >
# > <details><summary>They shrink, and more are needed</summary>
# >
# > **Yes.** One enemy is enough to stop a ball, so AD-AIRS is sensitive to wrong labels.
# >
# > </details>
# >
# > <details><summary>Nothing, since the other points outvote it</summary>
# >
# > **No.** There is no vote. Only the nearest enemy counts.
# >
# > </details>
# >
# > <details><summary>They absorb it by merging</summary>
# >
# > **No.** A cell merges only with candidates of its own class.
# >
# > </details>
#
# **The field's terms:** artificial immune system, clonal selection, prototype, nearest enemy, adaptive
# distance.
#
# **In the paper's seizure detector,** AD-AIRS is
# [step 3](../ais_rca.ipynb#step-3-gather-chunklets-with-immune-cells). The points inside each ball become a
# chunklet for the learnt distance. You now have all the parts, and [the chapter](../ais_rca.ipynb) joins them
# on real EEG.
