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
# # Relevant component analysis
#
# Which point is nearest to the new one? That depends on the units. Drag a point, and watch the answer change.

# %% tags=["hide-input", "label:chunklets-new"]
import numpy as np

import eegrep
from eegrep.book import live, plots
from eegrep.book.output import check_cases, confirm, say

plots.use_style()
four_points = np.array([[0.0, 0], [8, 1], [4, 4], [12, 3]])
four_chunklets = np.array([0, 0, 1, 1])  # the number of each point's chunklet
new_point = np.array([4.0, 1])

for axes, units, title in zip(
    plots.panels(1, 2, height=3),
    ([1, 1], [4, 0.5]),
    ("As measured", "Whitened"),
    strict=True,
):
    points, query = four_points / units, new_point / units
    for each, colour in enumerate([plots.VIOLET, plots.TEAL]):
        axes.plot(
            *points[four_chunklets == each].T,
            "o-",
            color=colour,
            markersize=8,
            label=f"Chunklet {'AB'[each]}",
        )
    nearest = points[np.linalg.norm(points - query, axis=1).argmin()]
    axes.plot(
        *np.transpose([query, nearest]),
        "--*",
        color=plots.INK,
        markevery=[0],
        markersize=12,
    )
    axes.set(title=title, xlabel="Feature 1", ylabel="Feature 2")
    axes.set_aspect("equal", "datalim")
axes.legend()
live.show(
    "whitening",
    {
        "points": four_points.tolist(),
        "chunklets": four_chunklets.tolist(),
        "query": new_point.tolist(),
    },
    "Two chunklets and a new point, before and after whitening. The new point's nearest neighbour changes.",
    "Two made-up groups of points, A and B, in the measured units and in units that are learnt from the groups. The dashed line joins the new point to its nearest neighbour. "
    "Where you can drag the points, the shaded patch holds all that lies within one learnt unit of the new point.",
)

# %% [markdown]
# In half an hour you will have written the code that learns those units. You need
# [nearest neighbours](../classifiers.ipynb#nearest-neighbours) and
# [principal components](../classifiers.ipynb#principal-components) from the primer on classifiers.
#
# ## Let examples set the units
#
# A nearest-neighbour classifier is only as good as its distance, and the ordinary distance counts all
# directions alike. Suppose that points of one class differ widely in some direction, say in overall size.
# Differences in that direction then fill the distance. They hide a small difference in another direction
# that would have told the classes apart.
#
# We would like to shrink the directions that do not matter. To learn a distance from examples is called
# *metric learning*. *Relevant component analysis* (RCA) does it with *chunklets*: small groups of points that
# are known to belong to one class. The members of a chunklet are the same kind of thing, so whatever differs
# among them is irrelevant.
#
# So measure how much the members differ in each direction, and make that the unit of length in that
# direction.

# %% [markdown] tags=["label:chunklet-points"]
# > **Worked example.** Chunklet A has the points (0, 0) and (8, 1). Chunklet B has (4, 4) and (12, 3). A new
# > point lies at (4, 1). Its nearest neighbour is (4, 4) of B, at a distance of 3. The nearer point of A, (8,
# > 1), is 4 away.
# >
# > Now look inside the chunklets. A's mean is (4, 0.5), and B's is (8, 3.5). Every point lies 4 from its own
# > mean in the first feature, and 0.5 in the second. So a step of 4 in the first is ordinary, while a step of
# > 3 in the second is six times the ordinary.
# >
# > Divide the first feature by 4 and the second by 0.5. Now (8, 1) is 1 away from the new point, and (4, 4)
# > is 6 away. The nearest neighbour is in A.

# %% [markdown] tags=["label:predict-far-point"]
# The opening figure starts with these very points.
#
# > **Exercise 1: predict, then drag.** Move B2 from (12, 3) to the bottom edge, at (4, −5). It is far from
# > the new point there too. Can it change which point is nearest? First estimate each feature's spread within
# > chunklets. Then start again, and drag B2 to the top edge. What happens to the shaded patch?

# %% tags=["answer", "hide-cell"]
say(
    "It can. The spreads become about 2.8 and 3.2. The second feature now varies within a chunklet too, so it counts for less: the patch grows round, and B1 wins the new point back. "
    "Every chunklet changes every distance. With B2 at the top edge both chunklets slope upwards, and the patch tilts with them."
)

# %% [markdown]
# ## Measure the spread within chunklets
#
# A tilted patch cannot be made by dividing each feature by a number. We must first turn the axes, as principal
# component analysis (PCA) does. The whole recipe has three moves.

# %% [markdown] tags=["label:within-covariance"]
# **Centre.** From each point $\mathbf{u}$ subtract the mean $\bar{\mathbf{u}}$ of its own chunklet. That
# throws away where the chunklets are, and keeps how their members differ. A point in no chunklet, or alone in
# one, is left out.
#
# **Measure.** Put all $M$ centred points together, and take their covariance matrix, the *covariance within
# chunklets*:
#
# $$
# C = \frac{1}{M} \sum_{\mathbf{u}} (\mathbf{u} - \bar{\mathbf{u}})(\mathbf{u} - \bar{\mathbf{u}})^\top.
# $$

# %% [markdown] tags=["label:exercise-within-covariance"]
# In the worked example the centred points are (−4, −0.5), (4, 0.5), (−4, 0.5) and (4, −0.5). So $C$ has 16 and
# 0.25 on its diagonal, and zeros elsewhere.
#
# > **Exercise 2: find the bug.** This should return $C$. It is right for one chunklet. With several, even the
# > direction that parts the classes is shrunk.
# >
# > ```python
# > def within_covariance(points, chunklets):
# >     centred = []
# >     for number in range(chunklets.max() + 1):
# >         members = points[chunklets == number]
# >         if len(members) > 1:
# >             centred.append(members - points.mean(axis=0))
# >     centred = np.concatenate(centred)
# >     return centred.T @ centred / len(centred)
# > ```
# >
# > Write a correct `within_covariance(points, chunklets)`. The array `points` has a row for each point.
# > `chunklets` has the number of each point's chunklet, from 0, or −1 if it has none.
# >
# > <details><summary>Hint</summary>
# >
# > Move one whole chunklet far away. Should $C$ change?
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def within_covariance(points, chunklets):
    """Return the covariance within chunklets. The number -1 means no chunklet."""
    centred = []
    for number in range(chunklets.max() + 1):
        members = points[chunklets == number]
        if len(members) > 1:
            centred.append(members - members.mean(axis=0))
    centred = np.concatenate(centred)
    return centred.T @ centred / len(centred)


# %% tags=["check", "hide-input"]
nine = np.array([[0.0, 9, 5, 2, 7, 3, 1, 6, 8], [0, 9, 1, 4, 1, 4, 0, 4, 2]]).T
check_cases(
    within_covariance,
    [
        (
            (np.array([[0.0, 0], [8, 1], [4, 4], [12, 3]]), np.array([0, 0, 1, 1])),
            [[16, 0], [0, 0.25]],
        ),
        ((nine, np.array([0, -1, 2, 0, 2, 1, -1, 2, -1])), [[0.8, 0.8], [0.8, 2.8]]),
    ],
    "subtract each chunklet's own mean, and divide by the number of centred points.",
)

# %% [markdown]
# ## Whiten

# %% [markdown] tags=["label:whiten"]
# The eigenvectors $\mathbf{v}_j$ of $C$, each of length 1, are the axes of the centred cloud. The eigenvalue
# $\lambda_j$ is the variance along axis $j$.
#
# **Whiten.** Give every point, in a chunklet or not, new coordinates $y_j$. Each is the point's position
# along one axis, divided by the standard deviation along that axis:
#
# $$
# y_j = \frac{\mathbf{v}_j \cdot \mathbf{u}}{\sqrt{\lambda_j}}.
# $$
#
# Afterwards the centred cloud has a variance of 1 in every direction: it is round. This is called
# *whitening*, after white light, which has equal shares of every colour. The learnt distance is the ordinary
# distance between whitened points.
#
# RCA can also *reduce* the features, by keeping only some of the axes. We keep those with the largest
# eigenvalues, as PCA does.

# %% [markdown] tags=["label:exercise-learnt-distances"]
# > **Worked example.** Let $C$ have 5 on its diagonal and 4 elsewhere. Its axes are $(1, 1)/\sqrt 2$, with a
# > variance of 9, and $(1, -1)/\sqrt 2$, with a variance of 1. The steps (1, 1) and (1, −1) both have the
# > length $\sqrt 2$. Whitened, the first has $\sqrt 2/3$, and the second still has $\sqrt 2$.
#
# > **Exercise 3: the learnt distance.** Write `learnt_distances(new, points, covariance, keep)`. It takes a
# > vector, an array with a row for each point, the matrix $C$, and the number of axes to keep. Return an array
# > with the learnt distance from `new` to each point.
# >
# > <details><summary>Hint</summary>
# >
# > `np.linalg.eigh` returns the eigenvalues, smallest first, and a matrix with an eigenvector in each *column*.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def learnt_distances(new, points, covariance, keep):
    """Return the distance from new to each point, whitened along the largest axes."""
    variances, axes = np.linalg.eigh(covariance)
    largest = np.argsort(-variances)[:keep]
    whitening = axes[:, largest] / np.sqrt(variances[largest])
    return np.linalg.norm((points - new) @ whitening, axis=1)


# %% tags=["check", "hide-input"]
slanted = np.array([[5.0, 4], [4, 5]])
tilted = np.array([[2.0, 1, 0], [1, 2, 1], [0, 1, 2]])
check_cases(
    learnt_distances,
    [
        (
            (np.array([4.0, 1]), np.array([[8.0, 1], [4, 4]]), np.diag([16, 0.25]), 2),
            [1, 6],
        ),
        ((np.zeros(2), np.array([[1.0, 1], [1, -1]]), slanted, 2), np.sqrt([2 / 9, 2])),
        (
            (np.ones(2), np.array([[4.0, 4], [3, -1], [4, 1]]), slanted, 1),
            np.sqrt([2, 0, 0.5]),
        ),
        ((np.array([2.0, 0, 1]), np.array([[1.0, 2, -2]]), tilted, 3), [np.sqrt(21)]),
    ],
    "keep the columns with the largest eigenvalues, and divide each by the root of its own.",
)

# %% [markdown]
# With all the axes kept, this is the [Mahalanobis distance](../classifiers.ipynb#the-gaussian-bayes-rule) for
# the matrix $C$.
#
# ## Three needles
#
# Here is a larger toy: three long, thin, tilted classes of 40 points each. RCA is not told the classes. It
# gets only six chunklets of five points.

# %%
import numpy as np

rng = np.random.default_rng(0)
toy_class = np.repeat([0, 1, 2], 40)
along = 3 * rng.normal(size=120)
across = 0.3 * rng.normal(size=120) + 1.6 * toy_class
needles = np.outer(along, [0.8, 0.6]) + np.outer(across, [-0.6, 0.8])

toy_chunklets = np.full(120, -1)
for number in range(6):
    toy_chunklets[20 * number : 20 * number + 5] = number

covariance = within_covariance(needles, toy_chunklets)
print(covariance.round(1))

# %% tags=["hide-input"]
known = toy_chunklets >= 0
library = eegrep.RCA(2).fit(needles[known], toy_chunklets[known])
whitened = library.transform(needles)
confirm(
    learnt_distances(needles[0], needles, covariance, 2),
    np.linalg.norm(whitened - whitened[0], axis=1),
    "The library's `eegrep.RCA` gives the same distances.",
)

# %% tags=["hide-input", "label:chunklets-thin"]
CLASS_COLOURS = np.array([plots.VIOLET, plots.ACCENT, plots.TEAL])


def draw_chunklets(axes, points):
    for number in range(6):
        members = points[toy_chunklets[known] == number]
        for point in members:
            spoke = np.transpose([point, members.mean(axis=0)])
            axes.plot(
                *spoke,
                "o-",
                markevery=[0],
                color=CLASS_COLOURS[number // 2],
                linewidth=0.6,
                markersize=3.5,
            )


members = needles[known].reshape(6, 5, 2)
centred = (members - members.mean(axis=1, keepdims=True)).reshape(-1, 2)
grid = plots.panels(2, 2, height=5.4, on_phone=2).ravel()
grid[0].scatter(*needles.T, c=CLASS_COLOURS[toy_class], s=9, alpha=0.25)
draw_chunklets(grid[0], needles[known])
draw_chunklets(grid[1], centred)
draw_chunklets(grid[2], library.transform(centred))
grid[3].scatter(*library.transform(needles).T, c=CLASS_COLOURS[toy_class], s=9)
for at, title in enumerate(
    ["1. Six chunklets", "2. Centred", "3. Whitened", "4. All points, whitened"]
):
    name = "Feature" if at < 2 else "New axis"
    grid[at].set(title=title, xlabel=f"{name} 1", ylabel=f"{name} 2")
    grid[at].set_aspect("equal", "datalim")
plots.show(
    "Chunklets in three thin classes; centred, they form one thin cloud; whitening makes it round, and pulls the classes apart.",
    "RCA on made-up points. Spokes join each chunklet's points to its mean. The colours are the classes, which RCA does not see.",
)

# %% [markdown]
# The same change of units that makes the chunklets round turns three needles into three round clouds, one
# above another. What has that done to the distances? Take every pair of points, and ask whether the two are
# of one class.

# %% tags=["hide-input"]
from scipy.spatial.distance import pdist

same_class = pdist(toy_class[:, None]) == 0
row = plots.panels(1, 2, height=2.6, sharey=True)
for axes, points, title in zip(
    row, (needles, whitened), ("As measured", "Whitened"), strict=True
):
    gaps = pdist(points)
    edges = np.linspace(0, gaps.max(), 45)
    axes.hist(
        gaps[~same_class], edges, color=plots.GREY, alpha=0.7, label="Different classes"
    )
    axes.hist(
        gaps[same_class], edges, color=plots.VIOLET, alpha=0.7, label="Same class"
    )
    axes.set(title=title, xlabel="Distance")
row[0].set_ylabel("Pairs")
row[0].legend()
plots.show(
    "Histograms of distances within and between classes, which overlap before whitening and overlap little after it.",
    "The distances between all pairs of the toy's points, before and after whitening.",
)

# %% [markdown] tags=["label:predict-three-distances"]
# Before whitening, a distance says little: two points of one class are often farther apart than two of
# different classes. After it, a short distance means "same class" and a long one means "different". That is
# what a nearest neighbour needs when it has few examples.
#
# > **Exercise 4: predict, then run.** Keep every tenth point, `needles[::10]`, as the examples. Give each of
# > the 120 points the `toy_class` of its nearest example by your `learnt_distances`, and count how many are
# > right. Rank three ways first: the ordinary distance (a covariance of `np.eye(2)`), the learnt one, and the
# > learnt one with only its largest axis.

# %% tags=["answer", "hide-cell"]
ways = {
    "Ordinary": (np.eye(2), 2),
    "Learnt": (covariance, 2),
    "One axis": (covariance, 1),
}
for name, (matrix, keep) in ways.items():
    right = 0
    for point, label in zip(needles, toy_class, strict=True):
        nearest = learnt_distances(point, needles[::10], matrix, keep).argmin()
        right += toy_class[::10][nearest] == label
    say(f"{name}: {right} of the 120 are right.")
say(
    "The largest axes need not be the useful ones. These classes differ only along the axis where the chunklets vary least, so one axis throws the answer away. "
    "Yet keeping the smallest has its own danger: an axis with almost no variance may hold nothing but noise, which whitening then magnifies."
)

# %% [markdown]
# <details><summary>Small print</summary>
#
# The library raises any variance below $10^{-8}$ of the total to that value, so that it never divides by zero.
# If no chunklet varies at all, it uses the covariance of all the points.
#
# </details>
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Within every chunklet, the first feature varies ten times as widely as the second. What
# > does RCA do?
# >
# > <details><summary>It stretches the first feature, which carries more information</summary>
# >
# > **No.** That spread is among points of one class, so it says nothing of the class.
# >
# > </details>
# >
# > <details><summary>It shrinks the first feature tenfold against the second</summary>
# >
# > **Yes.** Each direction is divided by its standard deviation within chunklets.
# >
# > </details>
# >
# > <details><summary>It shrinks the first feature a hundredfold against the second</summary>
# >
# > **No.** That would divide by the variance. Whitening divides by its root.
# >
# > </details>
#
# > **Question 2.** You move one whole chunklet far from the others. What happens to the learnt units?
# >
# > <details><summary>Nothing</summary>
# >
# > **Yes.** Each chunklet is centred on its own mean, so its place is thrown away.
# >
# > </details>
# >
# > <details><summary>That direction shrinks</summary>
# >
# > **No.** It would if we whitened the covariance of all the points.
# >
# > </details>
# >
# > <details><summary>That direction is stretched</summary>
# >
# > **No.** RCA never asks in which direction the chunklets differ from each other.
# >
# > </details>
#
# > **Question 3.** What must you know about the points to run RCA?
# >
# > <details><summary>The class of every point</summary>
# >
# > **No.** That is more than RCA needs. Our needles had chunklets for only a quarter of their points.
# >
# > </details>
# >
# > <details><summary>Some pairs that are of different classes</summary>
# >
# > **No.** Other ways to learn a distance use those. RCA does not.
# >
# > </details>
# >
# > <details><summary>Some groups whose members share a class</summary>
# >
# > **Yes.** You need not even know which class.
# >
# > </details>
#
# **The field's terms:** metric learning, chunklet, within-class covariance, whitening, Mahalanobis distance.
#
# **In the paper's seizure detector,** RCA is [step 4](../ais_rca.ipynb#step-4-learn-a-distance). The paper's
# new idea is where the chunklets come from, and that is the [next lesson](ais_rca_immune_system.ipynb).
