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
# # From features to a decision
#
# Measure two things about a segment of EEG, and it becomes a point in a plane. Where should the border
# between seizures and the rest go, and how can a program find it from examples?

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
neighbours = 5  # K: how many neighbours vote
n_components = 2  # principal components that the last detector keeps, 1 to 5

# %% tags=["hide-input"]
from eegrep.book import plots
from eegrep.book.output import check_cases, code, confirm, say, table
from eegrep.book.study import begin

study = begin("classifiers", globals(), quiet=True)

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "label:segments-as-points"]
import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from eegrep.models.neighbours import NeighbourVote

SIDES = ["Negative", "Positive"]
signals, truth = study.data.signals, study.data.labels == study.positive
sizes = signals.std(axis=1)
plane = np.column_stack([sizes, np.abs(np.diff(signals)).mean(axis=1) / sizes])
shown = [np.argmin(truth), np.argmax(truth)]

left, right = plots.panels(1, 2, height=3.1, width_ratios=[2, 3])
early = study.data.times < 3
for row, (at, colour) in enumerate(
    zip(shown, [plots.REST, plots.POSITIVE], strict=True)
):
    trace = (signals[at, early] - signals[at].mean()) / np.ptp(signals[shown][:, early])
    left.plot(study.data.times[early], trace - row, color=colour, linewidth=0.8)
    right.plot(*plane[at], "o", markersize=11, markerfacecolor="none", color=plots.INK)
left.set_yticks([0, -1], SIDES, rotation=90, va="center")
left.set(xlabel="Time (s)", ylim=(-1.9, 0.6))
plots.two_classes(right, plane, truth, SIDES, size=14)
right.set(xscale="log", xlabel=f"Amplitude ({study.data.unit})", ylabel="Roughness")
voter = make_pipeline(
    FunctionTransformer(np.log), StandardScaler(), NeighbourVote(neighbours)
).fit(plane, truth)
right.set_ylim(bottom=0.8 * plane[:, 1].min())
across, up = np.meshgrid(
    np.geomspace(*right.get_xlim(), 200), np.linspace(*right.get_ylim(), 200)
)
votes = voter.predict(np.column_stack([across.ravel(), up.ravel()])).reshape(
    across.shape
)
right.contourf(
    across,
    up,
    1.0 * votes,
    [-0.5, 0.5, 1.5],
    colors=[plots.REST, plots.POSITIVE],
    alpha=0.13,
    zorder=0,
)
plots.card(
    right,
    "How does a program learn from examples?",
    "Turn recordings into points, draw a border between them, and avoid fooling yourself.",
)
plots.show(
    "Two EEG traces, and a plane of points that is shaded by the answer of a classifier.",
    f"Two segments on one scale, and all {len(plane)} as points, with those two ringed. Roughness is how fast a signal wiggles. Triangles are positive"
    f"{' (seizures)' * study.is_default}. The shading is the answer that a vote of nearby points gives to a new segment, with nearness judged on the logarithms of both features.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# A *classifier* is a rule that gives a class to a list of features, and that is learnt from examples whose
# class is known. The border that it draws is its *decision boundary*. The first chapter's threshold was a
# classifier for one feature. Our four papers have up to a hundred or so.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% [markdown]
# > **In this chapter** you will learn to classify by nearest neighbours and by the Bayes rule, to scale
# > features and compress them with PCA, to recognise overfitting, to choose features without a leak, and to
# > read a ROC curve.
# >
# > **You need** [the first chapter](eeg_data.ipynb), the band powers from the end of
# > [the second](signals.ipynb), matrix products and the normal distribution. **It takes** about 100 minutes
# > with the exercises, and seconds to run.

# %% [markdown]
# ## Features
#
# We use the labelled segments and the cross-validation splits of the first chapter.

# %%
import numpy as np

import eegrep
from eegrep import evaluation

data = study.data
is_positive = data.labels == study.positive
splits = evaluation.k_fold(is_positive, data.groups, folds, repeats, seed)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# Why not hand a classifier the raw samples? Because two segments of one seizure, recorded a tenth of a second
# apart, disagree at nearly every sample. A good feature ignores what does not matter, such as when the
# recording began, and keeps what does.
#
# We already have one, the amplitude. A second is useful only if it says something new. Line length, the mean
# step between samples, mostly repeats the amplitude. But line length *divided* by amplitude no longer depends
# on size. It says how fast the signal wiggles, and we will call it *roughness*.
#
# > **Worked example.** The segments 1, 1, −1, −1 and 1, −1, 1, −1 both have an amplitude of 1. The first
# > takes steps of 0, 2 and 0, so its roughness is 2/3. The second takes steps of 2, 2 and 2, so its roughness
# > is 2. Multiply either segment by ten, and its roughness stays the same.

# %%
amplitude = data.signals.std(axis=1)
line_length = np.abs(np.diff(data.signals, axis=1)).mean(axis=1)
roughness = line_length / amplitude

features = np.column_stack([amplitude, roughness])
features.shape

# %% [markdown]
# This table is all that a classifier ever sees: a row for each segment and a column for each feature. We
# write a row as a *feature vector* $\mathbf{u}$, with entries $u_1, u_2, \dots$, and think of it as a point.
# Ninety features give a point in a space that we cannot draw, but in which the same arithmetic works.
#
# ## Nearest neighbours
#
# Similar things tend to have the same class. So to classify a new point, find the training point nearest to
# it and copy its label.
#
# The usual distance is the straight-line, or *Euclidean*, one: Pythagoras's theorem, with one term for each
# feature $j$:
#
# $$
# d(\mathbf{u}, \mathbf{v}) = \sqrt{\sum_j (u_j - v_j)^2}.
# $$
# One neighbour may be a freak, or wrongly labelled. So we let the $K$ nearest vote.
# This is the *$K$-nearest-neighbour* classifier. With two classes, an odd $K$ avoids a tie.

# %% [markdown] tags=["label:vote-by-hand"]
# > **Worked example.** The new point is (3, 3). There are positive training points at (4, 3) and (6, 5), and
# > negative ones at (3, 1), (1, 2) and (0, 5).
# >
# > The nearest is (4, 3), at a distance of 1, so with $K = 1$ the answer is positive. Next come (3, 1) at 2,
# > and (1, 2) at $\sqrt{4 + 1} = 2.2$. With $K = 3$ the negatives win by two votes to one.

# %%
toy_points = np.array([[4, 3], [6, 5], [3, 1], [1, 2], [0, 5]])
toy_labels = np.array([True, True, False, False, False])
new_point = np.array([3, 3])

# %% tags=["hide-input", "label:one-and-three-neighbours"]
for axes, voters in zip(
    plots.panels(1, 2, height=2.9, on_phone=2, sharey=True), [1, 3], strict=True
):
    gaps = np.linalg.norm(toy_points - new_point, axis=1)
    closest = np.argsort(gaps)[:voters]
    for point in toy_points[closest]:
        axes.plot(*np.transpose([new_point, point]), color=plots.GREY, zorder=0)
    ring = (
        new_point[0]
        + 1j * new_point[1]
        + (gaps[closest].max() + 0.3) * np.exp(1j * np.linspace(0, 2 * np.pi, 100))
    )
    axes.plot(ring.real, ring.imag, "--", color=plots.GREY)
    plots.two_classes(axes, toy_points, toy_labels, SIDES, size=90)
    axes.plot(*new_point, "*", color=plots.INK, markersize=13)
    winner = SIDES[int(toy_labels[closest].mean() > 0.5)].lower()
    axes.set(
        aspect="equal",
        xlim=(-0.7, 6.7),
        ylim=(0, 6),
        xlabel="Feature 1",
        title=f"K = {voters}: {winner}",
    )
axes.figure.axes[0].set_ylabel("Feature 2")
plots.show(
    "A new point joined to its nearest neighbour, and then to its three nearest.",
    "The worked example. The star is the new point, triangles are positive and discs are negative. The points inside the ring vote.",
)


# %%
def vote(train_points, train_labels, point, k):
    """Return True if most of the k nearest training points are positive."""
    differences = train_points - point
    distances = np.sqrt(np.sum(differences**2, axis=1))
    nearest = np.argsort(distances)[:k]  # the row numbers of the k smallest
    return train_labels[nearest].mean() > 0.5


for k in (1, 3):
    print(f"K = {k}: positive is {vote(toy_points, toy_labels, new_point, k)}")

# %% [markdown]
# Training is only keeping the examples. We give our two real features to the library's version,
# `NeighbourVote`.

# %%
from eegrep.models.neighbours import NeighbourVote

unscaled = evaluation.cross_validate(
    NeighbourVote(neighbours), features, is_positive, splits
)
print(f"K = {neighbours}: accuracy {unscaled.accuracy}")

# %% tags=["remove-input"]
train, test = splits[0]
confirm(
    [
        vote(features[train], is_positive[train], point, neighbours)
        for point in features[test]
    ],
    unscaled.predictions[0],
    "On the first split, our `vote` gives every test segment the same answer as the library.",
)

# %% [markdown] tags=["label:exercise-manhattan"]
# > **Exercise 1: find the bug.** Another distance in common use is the *Manhattan* distance: the way that a
# > taxi drives on a grid of streets, first along one feature and then along the next. From (0, 0) to (3, 4)
# > it is 7. This function gets that right, yet it thinks that some distant points are in the same place.
# >
# > ```python
# > def manhattan(points, point):
# >     return np.abs(np.sum(points - point, axis=1))
# > ```
# >
# > Find such a pair, and write a correct `manhattan(points, point)`. It takes a table with a point in each
# > row, and one more point. It returns the distance from each row to that point.
# >
# > <details><summary>Hint</summary>
# >
# > Drive three blocks east and three blocks south.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def manhattan(points, point):
    """Return the Manhattan distance from each row to the point."""
    # Drop the signs before adding, or (3, -3) would be at no distance from (0, 0).
    return np.sum(np.abs(points - point), axis=1)


# %% tags=["check", "hide-input"]
check_cases(
    manhattan,
    [
        ((np.array([[3, 4], [3, -3]]), np.array([0, 0])), [7, 6]),
        ((np.array([[1, 5, 2], [0, 0, 0]]), np.array([2, 1, -1])), [8, 4]),
        ((np.array([[0.5, -2], [1.5, 1], [-4, 3.5]]), np.array([1.5, 1])), [4, 0, 8]),
    ],
    "take the absolute value of each difference, and only then add along the row.",
)

# %% [markdown]
# ## Scaling
#
# On the Bonn sets the amplitudes are tens or hundreds, and the roughnesses
# are fractions. The distance adds them as if they were the same kind of thing.
#
# > **Worked example.** A new segment has amplitude 100 and roughness 0.1. Segment A has 110 and 0.4: about as
# > large, but four times as rough. Segment B has 130 and 0.1. The distances are 10.004 to A and 30 to B. A
# > wins, and the roughness had a say only in the third decimal place.
#
# In a unit a million times larger, the amplitudes would be tiny and only the roughness would count. An answer
# should not depend on a choice of unit. So we *standardise* each feature, by measuring it in its own standard
# deviations:
#
# $$
# z_j = \frac{u_j - m_j}{s_j},
# $$
#
# where $m_j$ and $s_j$ are the mean and the standard deviation of feature $j$ over the training set.
#
# > **Worked example, continued.** Say that the standard deviations are 100 for amplitude and 0.1 for
# > roughness. Then A differs from the new segment by 0.1 and 3 of them, a distance of 3.0. B differs by 0.3
# > and 0, a distance of 0.3. Now B is the neighbour.

# %%
train, test = splits[0]
means = features[train].mean(axis=0)
deviations = features[train].std(axis=0)

scaled = (features - means) / deviations  # the test rows too

# %% tags=["hide-input", "label:scaled-and-unscaled"]
for axes, points, title in zip(
    plots.panels(1, 2, height=2.9, sharey=True),
    [features, scaled],
    ["As measured", "Standardised"],
    strict=True,
):
    plots.two_classes(axes, features, is_positive, SIDES)
    model = (
        NeighbourVote(neighbours)
        if points is features
        else make_pipeline(StandardScaler(), NeighbourVote(neighbours))
    )
    plots.regions(axes, model.fit(features[train], is_positive[train]))
    axes.set(xlabel=f"Amplitude ({data.unit})", title=title)
axes.figure.axes[0].set_ylabel("Roughness")
plots.show(
    "The regions of a nearest-neighbour vote with and without standardised features.",
    "What the vote would answer at each point of the plane, with distances taken before and after standardising. "
    "Both panels are drawn in the original units. Triangles are positive.",
)


# %% tags=["remove-input"]
def share_that_turns(model):
    """Return the share of amplitudes at which the answer depends on the roughness."""
    model.fit(features[train], is_positive[train])
    levels = np.linspace(amplitude.min(), amplitude.max(), 200)
    smooth, middling = (
        model.predict(np.column_stack([levels, np.full(200, each)]))
        for each in (roughness.min(), np.median(roughness))
    )
    return np.mean(smooth != middling)


study.remark(
    "Without scaling the borders are vertical: the classifier is blind to roughness. With scaling the border bends, and the large "
    "but smooth interictal segments along the bottom have a chance of being told from seizures.",
    because=lambda: [
        share_that_turns(NeighbourVote(neighbours)) < 0.01,
        share_that_turns(make_pipeline(StandardScaler(), NeighbourVote(neighbours)))
        > 0.3,
        np.isin(data.labels[(amplitude > 100) & (roughness < 0.1)], ["N", "F"]),
    ],
)

# %% [markdown]
# > **Warning: scaling is learnt, too.** The means and deviations must come from the training set alone, and a
# > test point must be scaled with those same numbers. Put the scaler in a pipeline, and every split does this
# > for you.

# %%
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

scale_then_vote = make_pipeline(StandardScaler(), NeighbourVote(neighbours))
standardised = evaluation.cross_validate(scale_then_vote, features, is_positive, splits)
print(f"accuracy {standardised.accuracy}")
print(f"gain from scaling: {evaluation.paired_test(standardised, unscaled)}")

# %% tags=["remove-input"]
confirm(
    scaled,
    StandardScaler().fit(features[train]).transform(features),
    "scikit-learn's `StandardScaler` does the same sum as we did.",
)


def accuracy_alone(column):
    return evaluation.cross_validate(
        scale_then_vote,
        features[:, [column]],
        is_positive,
        evaluation.first_round(splits),
    ).accuracy


study.remark(
    "The gain is only about a point, because we were lucky: the feature that drowned the other happened to be the better one.",
    because=lambda: [
        0.005 < standardised.accuracy.value - unscaled.accuracy.value < 0.015,
        accuracy_alone(0).low > accuracy_alone(1).high,
    ],
)

# %% [markdown] tags=["label:predict-change-of-unit"]
# > **Exercise 2: predict, then run.** Take the five `toy_points` and the `new_point` at (3, 3), whose
# > nearest neighbour is positive. Measure the first feature in a unit ten times smaller, so that all its
# > values are multiplied by ten. What does $K = 1$ answer now? And what does it answer, in each of the two
# > units, if you standardise first? Decide, and then try it with `vote`.
# >
# > <details><summary>Hint</summary>
# >
# > `toy_points * [10, 1]` changes the unit. Do the same to the new point. Standardise it with the means and
# > the standard deviations of the five training points.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
for factor in (1, 10):
    examples, query = toy_points * [factor, 1], new_point * [factor, 1]
    centre, spread = examples.mean(axis=0), examples.std(axis=0)
    plain = vote(examples, toy_labels, query, 1)
    fair = vote((examples - centre) / spread, toy_labels, (query - centre) / spread, 1)
    say(
        f"With the first feature times {factor}, the answer is {'positive' if plain else 'negative'} as measured, "
        f"and {'positive' if fair else 'negative'} after standardising."
    )
say(
    "In the new unit, the positive neighbour is 10 away. The negative point at (30, 1) differs only in the second feature, so it is "
    "still 2 away, and wins. The standard deviation grows tenfold with its feature, so standardising cancels the change."
)

# %% [markdown]
# The papers also use *min-max scaling*, which maps each feature's training range onto 0 to 1. A feature that
# varies by factors, such as power, is often replaced by its logarithm first, so that a few huge values do not
# squash the others together.
#
# ## Principal components
#
# We move on to the five [band powers](signals.ipynb#from-a-spectrum-to-features).

# %% tags=["remove-cell"]
study.end_extras()

# %%
bands = eegrep.log_band_powers(data.signals, data.fs)
list(bands.columns)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# These five tend to tell the same story, because a large segment has more power in every band. A distance
# then counts that story five times over. We would like fewer features, each of which says something
# different: a *dimensionality reduction*.
#
# *Principal component analysis*, or PCA, finds them by turning the axes. Picture the points as a long, thin
# cloud. Lay the first new axis along the cloud's length, the direction in which the points vary most. Lay the
# second at right angles to it, in the direction that has the most variation left, and so on. The new
# coordinates are the *principal components*. If the cloud is thin along the last axes, we can drop those and
# lose little.
#
# The shape of a cloud is described by its *covariance matrix*:
#
# $$
# C = \frac{1}{n} \sum_{i=1}^{n} (\mathbf{u}_i - \mathbf{m}) (\mathbf{u}_i - \mathbf{m})^\top.
# $$
#
# Here $\mathbf{u}_i$ is point $i$ of $n$, as a column, and $\mathbf{m}$ is their mean. Entry $(j, k)$ is the
# average product of features $j$ and $k$, once their means are taken off. So the diagonal holds the
# variances, and an entry off the diagonal is positive when two features rise and fall together.
#
# An *eigenvector* of $C$ is a direction $\mathbf{v}$ that the matrix stretches without turning:
# $C \mathbf{v} = \lambda \mathbf{v}$. The stretch $\lambda$ is its *eigenvalue*. The eigenvectors of $C$ are
# exactly the axes that we want, and each eigenvalue is the variance of the cloud along its axis.
#
# > **Worked example.** Take the four points (2, 2), (−2, −2), (1, −1) and (−1, 1), whose mean is zero. Each
# > feature has the variance $(4 + 4 + 1 + 1)/4 = 2.5$. Their average product is $(4 + 4 - 1 - 1)/4 = 1.5$. So
# >
# > $$C = \begin{pmatrix} 2.5 & 1.5 \\ 1.5 & 2.5 \end{pmatrix}.$$
# >
# > Multiplying the direction (1, 1) by $C$ gives (4, 4), so it is an eigenvector with eigenvalue 4.
# > Multiplying (1, −1) gives (1, −1), so its eigenvalue is 1. The diagonal direction holds 4 of the total
# > variance of 5. One number in place of two keeps 80% of it.
#
# A point's coordinate along a new axis is its dot product with that axis's unit vector, after the mean is
# taken off.


# %%
def principal_axes(points):
    """Return the variances, largest first, and a matrix with their axes as columns."""
    centred = points - points.mean(axis=0)
    covariance = centred.T @ centred / len(points)
    variances, axes = np.linalg.eigh(covariance)  # these come smallest first
    return variances[::-1], axes[:, ::-1]


rng = np.random.default_rng(seed)
along = rng.normal(0, 2, 150)
cloud = np.column_stack([along, 0.6 * along + rng.normal(0, 0.7, 150)])

variances, directions = principal_axes(cloud)
turned = (cloud - cloud.mean(axis=0)) @ directions

# %% tags=["hide-input", "label:pca-steps"]
signs = np.sign(
    [directions[0, 0], directions[1, 1]]
)  # an eigenvector may point either way
first, second, third = plots.panels(
    1, 3, height=2.6, on_phone=2, sharex=True, sharey=True
)
views = [
    (first, cloud - cloud.mean(axis=0), directions * signs, "Find the axes", "Feature"),
    (second, turned * signs, np.eye(2), "Turn", "Component"),
    (
        third,
        turned * signs * [1, 0],
        np.eye(2)[:, :1],
        "Drop the short one",
        "Component",
    ),
]
for axes, points, arrows, title, word in views:
    axes.plot(*points.T, ".", color=plots.GREY, alpha=0.7)
    for arrow, variance, colour in zip(
        arrows.T, variances, [plots.VIOLET, plots.TEAL], strict=False
    ):
        style = {
            "arrowstyle": "-|>",
            "color": colour,
            "linewidth": 2,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        axes.annotate("", 2.5 * np.sqrt(variance) * arrow, (0, 0), arrowprops=style)
    axes.set(
        aspect="equal", xlim=(-7, 7), ylim=(-5, 5), title=title, xlabel=f"{word} 1"
    )
    axes.set_ylabel(f"{word} 2" * (axes is not third))
plots.show(
    "A slanted cloud of points with its two principal axes, the same cloud turned level, and the cloud flattened to a line.",
    "PCA on a made-up cloud. Each arrow is an eigenvector, drawn in proportion to the standard deviation along it. "
    "Turning changes no distance between points; only the dropping loses anything.",
)

# %% [markdown] tags=["label:exercise-flatten"]
# > **Exercise 3: what was lost?** Write `flatten(points, direction)`. It takes a table of points and one unit
# > vector. It returns a table of the same shape, in which each point has moved to the nearest place on the
# > line that runs through the points' mean in that direction. This is what the points look like when rebuilt
# > from one component.
# >
# > <details><summary>Hint</summary>
# >
# > Take off the mean, and find each point's coordinate along the direction. Then walk that far along the
# > direction, starting from the mean. `np.outer` helps.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def flatten(points, direction):
    """Return the points moved onto the line through their mean along the direction."""
    mean = points.mean(axis=0)
    coordinates = (points - mean) @ direction
    return mean + np.outer(coordinates, direction)


# %% tags=["check", "hide-input"]
check_cases(
    flatten,
    [
        (
            (np.array([[1.0, 5], [3, 1], [8, 0]]), np.array([1.0, 0])),
            [[1, 2], [3, 2], [8, 2]],
        ),
        (
            (np.array([[15.0, 1], [5, 1]]), np.array([0.6, 0.8])),
            [[11.8, 3.4], [8.2, -1.4]],
        ),
        (
            (np.array([[1.0, 2, 3], [3, 0, 9]]), np.array([0.0, 0, -1])),
            [[2, 1, 3], [2, 1, 9]],
        ),
    ],
    "subtract the mean before the dot product, and add it back at the end.",
)

# %% [markdown]
# Now the real band powers. Variance depends on units, so we standardise first. For a picture we may use all
# the segments; for a score, PCA belongs in the pipeline.

# %% tags=["label:band-components"]
standard_bands = StandardScaler().fit_transform(bands)
variances, directions = principal_axes(standard_bands)

# An axis may point either way. Choose the way in which delta counts as positive.
directions = directions * np.where(directions[0] < 0, -1, 1)
components = standard_bands @ directions[:, :2]

print("share of the variance:", (variances / variances.sum()).round(2))

# %% tags=["hide-input", "label:components-of-eeg"]
left, right = plots.panels(1, 2, height=3.5, width_ratios=[2, 3])
for at, colour in enumerate([plots.VIOLET, plots.TEAL]):
    left.bar(
        np.arange(5) + 0.4 * at - 0.2,
        directions[:, at],
        0.38,
        color=colour,
        label=f"Component {at + 1}",
    )
left.axhline(0, color=plots.GREY, linewidth=0.8)
left.set_xticks(range(5), bands.columns)
left.set(ylabel="Weight", ylim=(-1, 1))
left.legend(loc="lower left")
for label, colour in study.colours.items():
    marker = "^" if label == study.positive else "o"
    right.scatter(
        *components[data.labels == label].T,
        s=12,
        color=colour,
        marker=marker,
        linewidths=0,
        label=study.describe(label),
    )
right.set(xlabel="Component 1", ylabel="Component 2")
right.figure.legend(
    handles=right.collections[:], loc="outside lower center", ncols=3, markerscale=1.6
)
plots.show(
    "The weight of each rhythm in the first two components, and the segments in the plane of those two.",
    "What the first two components of the band powers are made of, and every segment in their plane. Triangles are positive.",
)

# %% tags=["remove-input"]
from sklearn.decomposition import PCA

confirm(
    np.abs(components),
    np.abs(PCA(2).fit_transform(standard_bands)),
    "scikit-learn's `PCA(2)` gives the same components, apart from their signs.",
)
study.remark(
    "Both components have a meaning. The first weighs all five rhythms about equally: it is size, found again. The second sets the "
    "slow rhythms against the fast ones, so it is a kind of smoothness. PCA has rediscovered our two hand-made features.",
    because=lambda: [
        np.abs(directions[:, 0] - 5**-0.5) < 0.07,
        np.corrcoef(components[:, 0], np.log(amplitude))[0, 1] > 0.9,
        directions[:2, 1] > 0,
        directions[3:, 1] < 0,
        np.corrcoef(components[:, 1], roughness)[0, 1] < -0.8,
    ],
)

# %% [markdown]
# > **Warning: PCA never sees the labels.** It keeps the directions in which the points vary most, which need
# > not be the ones in which the classes differ. Two long clouds that lie side by side differ only along the
# > short axis, the very one that PCA drops. [Chapter 4](ais_rca.ipynb) uses a relative of PCA that does look
# > at the labels.
#
# ## The Gaussian Bayes rule
#
# Instead of keeping every example, we can sum each class up in a few numbers. For a new point we then ask:
# which class would more probably have produced this?
#
# Two things bear on the answer. One is how common the class is to begin with, its *prior* probability $P(c)$.
# The other is how usual such features are within that class, the *likelihood*. This is the probability
# density $p(\mathbf{u} \mid c)$, read "of $\mathbf{u}$, given $c$". The *Bayes rule* multiplies them:
#
# $$
# P(c \mid \mathbf{u}) = \frac{P(c)\, p(\mathbf{u} \mid c)}{\text{the sum of this over all classes}}.
# $$
#
# The result is the *posterior*, the probability of class $c$ now that we have seen the features. We answer
# with the class whose posterior, and so whose product, is largest.
#
# The prior is just the class's share of the training set. For the density we assume the bell curve of the
# normal, or *Gaussian*, distribution. With one feature, it needs only the class's mean $m$ and standard
# deviation $s$:

# %% [markdown] tags=["label:gaussian-density"]
# $$
# p(u \mid c) = \frac{1}{s \sqrt{2\pi}} \exp\left(-\frac{(u - m)^2}{2 s^2}\right).
# $$

# %% [markdown] tags=["label:bayes-by-hand"]
# > **Worked example.** Negatives have mean 0 and standard deviation 1, and make up 80% of the segments.
# > Positives have mean 3 and standard deviation 2, and make up 20%. A new segment has $u = 2$.
# >
# > The densities there are 0.054 for the negatives and 0.176 for the positives, so it looks more like a
# > positive. But the products with the priors are 0.043 and 0.035. The posterior for positive is
# > $0.035 / 0.078 = 45\%$, and we answer negative. A rare class needs stronger evidence.

# %% tags=["hide-input", "label:bell-curves"]
from scipy.stats import norm

line = np.linspace(-3, 8, 500)
pair = plots.panels(1, 2, height=2.6, sharey=True)
for axes, priors, title in zip(
    pair, [(1, 1), (0.8, 0.2)], ["Density", "Prior times density"], strict=True
):
    curves = priors[0] * norm.pdf(line, 0, 1), priors[1] * norm.pdf(line, 3, 2)
    for curve, colour, name in zip(
        curves, [plots.REST, plots.POSITIVE], SIDES, strict=True
    ):
        axes.plot(line, curve, color=colour, linewidth=1.8, label=name)
        axes.plot(2, np.interp(2, line, curve), "o", color=colour)
    axes.fill_between(
        line,
        0.42,
        where=curves[1] > curves[0],
        color=plots.POSITIVE,
        alpha=0.1,
        linewidth=0,
    )
    axes.axvline(2, color=plots.INK, linestyle=":")
    axes.set(xlabel="Feature u", title=title, ylim=(0, 0.42))
pair[0].legend(loc="upper right")
plots.show(
    "Two bell curves, before and after each is multiplied by its prior.",
    "The worked example. The positive curve is the higher one in the shaded part. The priors move the border to the right, to just beyond the new segment (dotted).",
)

# %% [markdown] tags=["label:exercise-posterior"]
# > **Exercise 4: the posterior.** Write `posterior(u, means, deviations, priors)` for one feature. `u` is a
# > number, and the other three are arrays with an entry for each class. It returns the array of the classes'
# > posterior probabilities. There may be more than two classes. Use it to see what becomes of the worked
# > example if its two classes are equally common.
# >
# > <details><summary>Hint</summary>
# >
# > Work on whole arrays. Do not forget the $s$ in front of the exponential, and divide by the sum at the end.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def posterior(u, means, deviations, priors):
    """Return the probability of each class, given the value of one feature."""
    steps_away = (u - means) / deviations
    densities = np.exp(-(steps_away**2) / 2) / (deviations * np.sqrt(2 * np.pi))
    products = priors * densities
    # With equal priors, the worked example becomes 77% positive.
    return products / products.sum()


# %% tags=["check", "hide-input"]
from statistics import NormalDist


def case(u, *lists):
    centres, widths, shares = (np.array(each, dtype=float) for each in lists)
    products = shares * [bell.pdf(u) for bell in map(NormalDist, centres, widths)]
    return (u, centres, widths, shares), products / products.sum()


check_cases(
    posterior,
    [
        case(2, [0, 3], [1, 2], [0.8, 0.2]),
        case(-1, [0, 0], [0.5, 4], [0.5, 0.5]),
        case(5, [1, 4, 9], [3, 1, 2], [0.2, 0.3, 0.5]),
    ],
    "multiply each class's density by its prior, and make the products add up to 1.",
)

# %% [markdown]
# With several features, the bell becomes a hill whose contours are ellipses. Its centre is the class's mean
# $\mathbf{m}$. Its shape is the class's covariance matrix $C$, whose eigenvectors are the ellipses' axes.
#
# The term $(u - m)^2 / s^2$ counted how many standard deviations the point lies from the mean, squared. Its
# counterpart does the same along each axis of the ellipse and adds up. It is called the squared *Mahalanobis
# distance*:
#
# $$
# D^2 = (\mathbf{u} - \mathbf{m})^\top C^{-1} (\mathbf{u} - \mathbf{m}).
# $$
#
# Densities can be too small for a computer, so we compare logarithms. Leaving out a constant that all classes
# share, the logarithm of prior times density is
#
# $$
# \text{score} = \ln P(c) - \tfrac12 \ln \det C - \tfrac12 D^2.
# $$
#
# A class scores well if it is common, if it is compact (the determinant $\det C$
# measures how much room its cloud takes), and if the point is near its centre.


# %%
def class_score(members, prior, point):
    """Return how well a Gaussian, fitted to one class, explains a new point."""
    mean = members.mean(axis=0)
    centred = members - mean
    covariance = centred.T @ centred / len(members)
    covariance += 1e-9 * np.eye(len(mean))  # so that even a flat cloud has an inverse
    offset = point - mean
    squared_distance = offset @ np.linalg.inv(covariance) @ offset
    return np.log(prior) - np.log(np.linalg.det(covariance)) / 2 - squared_distance / 2


def bayes(train_points, train_labels, point):
    """Return True if the positive class has the higher score."""
    share = train_labels.mean()
    positive = class_score(train_points[train_labels], share, point)
    negative = class_score(train_points[~train_labels], 1 - share, point)
    return positive > negative


# %% tags=["hide-input", "label:gaussian-ellipses"]
gaussians = eegrep.GaussianBayes(ridge=1e-9).fit(components, is_positive)
axes = plots.panels(height=3.4)
plots.two_classes(axes, components, is_positive, SIDES, size=14)
circle = np.linspace(0, 2 * np.pi, 200)
for members, colour in [
    (components[~is_positive], plots.REST),
    (components[is_positive], plots.POSITIVE),
]:
    spreads, turn = principal_axes(members)
    for reach in (1, 2):
        ellipse = (
            reach
            * np.column_stack([np.cos(circle), np.sin(circle)])
            * np.sqrt(spreads)
            @ turn.T
        )
        axes.plot(*(ellipse + members.mean(axis=0)).T, color=colour)
plots.regions(axes, gaussians)
axes.set(xlabel="Component 1", ylabel="Component 2")
plots.show(
    "Two pairs of ellipses over the segments, and the curved border between the classes.",
    "A Gaussian fitted to each class of real segments. The ellipses lie at Mahalanobis distances of 1 and 2. The shading is the Bayes rule's answer.",
)

# %% tags=["remove-input"]
some = components[:: max(len(components) // 500, 1)]
confirm(
    [bayes(components, is_positive, point) for point in some],
    gaussians.predict(some),
    "The library's `eegrep.GaussianBayes` gives these segments the same answers as our `bayes`.",
)

# %% [markdown]
# Because the score is quadratic in $\mathbf{u}$, the border is a smooth curve, and this classifier is also
# called *quadratic discriminant analysis*. The paper of [chapter 5](rqa_ga.ipynb) uses it.
#
# <details><summary>Small print</summary>
#
# If the classes really are Gaussian, and we know their means and covariances, no classifier can make fewer
# errors. If they are not, it draws its ellipses anyway. Nearest neighbours assumes almost nothing, but needs
# more examples.
#
# Covariances here divide by $n$, not $n - 1$. We add a billionth to their diagonal, so that even a flat cloud
# has an inverse.
#
# </details>
#
# ## Overfitting
#
# How should we choose $K$? A setting like this, which fitting does not learn, is a *hyperparameter*. It is
# tempting to take whichever makes the fewest errors on the training set. To see why that fails, we make up
# two classes. Points above a wavy line are positive and those below it are negative, but then 15% of the
# labels are flipped at random. No classifier can expect more than 85% on new points.


# %%
def wavy_classes(count):
    """Return points in a square, and labels that follow a wavy border, mostly."""
    points = rng.uniform(-1, 1, size=(count, 2))
    is_above = points[:, 1] > 0.6 * np.sin(5 * points[:, 0])
    is_flipped = rng.random(count) < 0.15
    return points, is_above != is_flipped


seen, seen_labels = wavy_classes(300)
unseen, unseen_labels = wavy_classes(4000)

# %% tags=["hide-input", "label:three-values-of-k"]
across = np.linspace(-1, 1, 200)
for axes, voters in zip(
    plots.panels(1, 3, height=2.8, on_phone=2, sharey=True), [1, 11, 151], strict=True
):
    plots.two_classes(axes, seen, seen_labels, SIDES, size=11)
    plots.regions(axes, NeighbourVote(voters).fit(seen, seen_labels))
    axes.plot(across, 0.6 * np.sin(5 * across), "--", color=plots.INK, linewidth=1)
    axes.set(title=f"K = {voters}", xticks=[], yticks=[])
plots.show(
    "The regions of the vote on two overlapping classes, for one, some and very many neighbours.",
    "The same 300 made-up training points with three values of K. The dashed line is the true border.",
)

# %% [markdown] tags=["label:predict-training-accuracy"]
# With $K = 1$, every stray point gets an island of its own. A fresh sample will not put its strays in the
# same places. That is *overfitting*: learning the accidents of the training set along with its pattern. With
# $K = 11$ the strays are outvoted. With $K = 151$ the bends of the border are outvoted too.
#
# > **Exercise 5: predict, then look.** What accuracy does $K = 1$ have on its own training points? And what
# > will the classifier answer if $K$ is the size of the whole training set? Decide first, and then look.

# %% tags=["answer", "hide-cell"]
say(
    "With one neighbour, each training point is its own nearest neighbour, so the training accuracy is 100% whatever the labels are, even "
    "coin tosses. When everyone votes, the position of the new point no longer matters: it is the majority-class baseline."
)

# %%
choices = [1, 3, 5, 11, 21, 41, 81, 151, 300]
on_seen, on_unseen = [], []
for k in choices:
    model = NeighbourVote(k).fit(seen, seen_labels)
    on_seen.append(np.mean(model.predict(seen) == seen_labels))
    on_unseen.append(np.mean(model.predict(unseen) == unseen_labels))

# %% tags=["hide-input", "label:overfitting-curve"]
axes = plots.panels(height=2.9)
axes.semilogx(
    choices,
    100 * np.array(on_seen),
    "o-",
    color=plots.ACCENT,
    label="On the training points",
)
axes.semilogx(
    choices, 100 * np.array(on_unseen), "s-", color=plots.TEAL, label="On new points"
)
axes.axhline(
    85,
    color=plots.INK,
    linestyle="--",
    linewidth=1,
    label="The true border, on average",
)
axes.set(xlabel="Neighbours, K", ylabel="Accuracy (%)")
axes.legend(loc="lower left")
plots.show(
    "Accuracy on training points and on new points, against the number of neighbours.",
    "Accuracy on the two made-up classes. The training accuracy is highest just where the classifier is overfitted.",
)

# %% [markdown]
# On the left, the classifier is perfect on what it has seen and poor on what it has not. That gap is the mark
# of overfitting. On the far right it is too stiff to follow even the real pattern, and is poor on both, which
# is *underfitting*. The best setting lies between, and only unseen data can show where.
#
# <details><summary>Small print</summary>
#
# Where the two curves run close together, which is on top is down to the luck of our 300 points.
#
# </details>
#
# The number of features is such a setting too. A feature that carries no information still adds its share to
# every distance. Let us add columns of pure noise to our two real features.

# %%
with_noise = {}
for extra in [0, 2, 10, 50, 200]:
    noise = rng.normal(size=(len(features), extra))
    padded = np.column_stack([features, noise])
    with_noise[extra] = evaluation.cross_validate(
        scale_then_vote, padded, is_positive, evaluation.first_round(splits)
    )

# %% tags=["hide-input"]
axes = plots.panels(height=2.3)
plots.intervals(
    axes,
    {f"{extra} of noise": each.balanced_accuracy for extra, each in with_noise.items()},
    "Balanced accuracy",
    plots.TEAL,
)
axes.axvline(50, color=plots.GREY, linestyle="--")
plots.show(
    "Balanced accuracy of the vote as more and more columns of noise are added.",
    "The vote on amplitude and roughness, with columns of made-up noise beside them, over one deal of the folds. The dashed line is guessing.",
)

# %% [markdown]
# Among hundreds of useless features, the nearest neighbour is merely the segment with the most similar noise.
# This is the *curse of dimensionality*.
#
# ## Choosing features without a leak
#
# *Feature selection* keeps some columns of the table and drops the rest. We cannot try every subset, since
# 100 features have about $10^{30}$. *Forward selection* is a greedy short cut:
#
# 1. Start with no features.
# 2. Try adding each unused feature in turn, and score the classifier with it.
# 3. Keep the one that scored best. Go back to step 2, until you have enough.
#
# > **Worked example.** Alone, the features A, B and C score 80%, 78% and 65%, so we keep A. Then A with B
# > scores 81%, and A with C scores 90%, so we add C. B was the better feature alone, but it only repeated A.
# Step 2 needs a score, and training accuracy will not do. A handy one is
# *leave-one-out*: cross-validation in which each fold is a single point. For one neighbour, that simply means
# that a point may not vote for itself.


# %%
def all_distances(points):
    """Return the table of the distances from every row to every row."""
    return np.array([np.linalg.norm(points - point, axis=1) for point in points])


def leave_one_out(points, labels):
    """Return the share of the points whose nearest other point has their label."""
    distances = all_distances(points)
    np.fill_diagonal(distances, np.inf)
    nearest = distances.argmin(axis=1)
    return np.mean(labels[nearest] == labels)


# %% [markdown] tags=["label:exercise-leave-one-out"]
# > **Exercise 6: leave one out, and vote.** Write `leave_one_out_vote(points, labels, k)`. It takes a table
# > with a point in each row, an array of their labels (`True` or `False`), and an odd `k`. Each point is
# > classified by a vote of the `k` nearest *other* points, by Euclidean distance. Return the share of the
# > points that get their own label, from 0 to 1. You need not worry about equal distances.
# >
# > <details><summary>Hint</summary>
# >
# > Start as `leave_one_out` does, and sort each row of distances with `np.argsort`. Or loop over the points,
# > and call `vote` with that point's row taken out of both arrays.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def leave_one_out_vote(points, labels, k):
    """Return the share of the points whose k nearest others vote for their label."""
    distances = all_distances(points)
    np.fill_diagonal(distances, np.inf)  # no point votes for itself
    nearest = np.argsort(distances, axis=1)[:, :k]
    answers = labels[nearest].mean(axis=1) > 0.5
    return np.mean(answers == labels)


# %% tags=["check", "hide-input"]
on_a_line = np.array([[0.0], [1], [3], [7], [12], [20]])
in_a_plane = np.array(
    [[10.0, 4], [10, 11], [5, 5], [8, 1], [12, 0], [2, 8], [10, 3], [8, 12]]
)
their_labels = np.array([1, 1, 0, 0, 0, 0, 1, 1]) == 1
check_cases(
    leave_one_out_vote,
    [
        ((on_a_line, np.array([1, 1, 0, 1, 0, 0]) == 1, 1), 3 / 6),
        ((in_a_plane, their_labels, 1), 6 / 8),
        ((in_a_plane, their_labels, 3), 2 / 8),
        ((in_a_plane, their_labels, 5), 3 / 8),
    ],
    "leave the point itself out, let exactly k others vote, and compare the majority with the point's own label.",
)

# %% [markdown]
# Here is the search.


# %%
def forward(points, labels, count):
    """Return the columns in the order chosen, and the search's score after each."""
    chosen, best_scores = [], []
    for _ in range(count):
        scores = {}
        for column in range(points.shape[1]):
            if column not in chosen:
                scores[column] = leave_one_out(points[:, chosen + [column]], labels)
        best = max(scores, key=scores.get)
        chosen.append(best)
        best_scores.append(scores[best])
    return chosen, best_scores


# %% [markdown]
# The search's score is cross-validated, so can we report it? Let us act out twenty small studies. Each has
# only a tenth of the segments, and chooses six features from their spectra. We keep the other nine tenths, to
# check on it.
#
# <details><summary>Small print</summary>
#
# The features are the logarithms of the power at 65 frequencies, or fewer if the segments are very short. To
# make the problem less easy, we first divide each segment by its amplitude. Each study min-max scales the
# features on its own segments. If several features tie, the search keeps the first.
#
# </details>

# %%
from scipy.signal import welch

from eegrep.datasets.segments import spread_evenly

rows = spread_evenly(data.labels, 100)  # at most 100 of each class, to keep it quick
levelled = data.signals[rows] / amplitude[rows].reshape(-1, 1)
spectra = np.log(welch(levelled, nperseg=min(128, levelled.shape[1]))[1] + 1e-12)
labels = is_positive[rows]

studies = evaluation.holdouts(
    labels, data.groups[rows], test_share=0.9, repeats=20, seed=seed
)

# %%
from sklearn.preprocessing import MinMaxScaler

claimed = np.zeros((20, 6))  # a row for each study, a column for each step
actual = np.zeros((20, 6))
for number, (own, others) in enumerate(studies):
    points = MinMaxScaler().fit(spectra[own]).transform(spectra)
    chosen, claimed[number] = forward(points[own], labels[own], 6)
    for count in range(1, 7):
        kept = points[:, chosen[:count]]
        model = NeighbourVote(1).fit(kept[own], labels[own])
        answers = model.predict(kept[others])
        actual[number, count - 1] = np.mean(answers == labels[others])

# %% tags=["hide-input", "label:search-flatters"]
axes = plots.panels(height=3.1)
for scores, colour, marker, name in [
    (claimed, plots.ACCENT, "o", "The search's own score"),
    (actual, plots.TEAL, "s", "On the other segments"),
]:
    axes.plot(range(1, 7), 100 * scores.T, color=colour, alpha=0.2, linewidth=0.7)
    axes.plot(
        range(1, 7),
        100 * scores.mean(axis=0),
        marker=marker,
        color=colour,
        linewidth=2.2,
        label=name,
    )
axes.axhline(
    100 * max(labels.mean(), 1 - labels.mean()),
    color=plots.INK,
    linestyle="--",
    linewidth=1,
    label="Majority class",
)
axes.set(
    xlabel="Features chosen", ylabel="Accuracy (%)", ylim=(axes.get_ylim()[0] - 6, 101)
)
axes.legend(loc="lower right")
plots.show(
    "The score that forward selection reports, and the score of its features on other segments.",
    "Twenty small studies (thin lines) and their mean (thick). Each chose its features on a tenth of the segments.",
)

# %% tags=["remove-input"]
say(
    f"With six features, the studies would report an accuracy of {claimed[:, -1].mean():.0%} on average. "
    f"On segments that the search never saw, their detectors reach {actual[:, -1].mean():.0%}."
)

# %% [markdown]
# Each single score in the search was fair. But the search looked at many and kept the highest, and the
# highest of many noisy scores is partly luck. This is the [first chapter's leak](eeg_data.ipynb#data-leakage)
# again, and harder to spot, since there is a cross-validation in plain sight.
#
# So the search's score is for choosing, never for reporting. To report, wrap the *whole* procedure, search
# included, in an outer loop whose test segments it never sees. A pipeline does that, since
# `eegrep.ForwardSelector` runs our search inside its `fit`. Here the outer loop is over our twenty studies.
# Over ordinary folds, it is called *nested cross-validation*.

# %%
search_then_vote = make_pipeline(
    MinMaxScaler(),
    eegrep.ForwardSelector(n_features=6, n_neighbors=1),
    NeighbourVote(1),
)
nested = evaluation.cross_validate(search_then_vote, spectra, labels, studies)
print(f"accuracy {nested.accuracy.value:.1%}")

# %% tags=["remove-input"]
confirm(
    nested.split_scores(),
    actual[:, -1],
    "Study by study, the pipeline reports what we measured on the unseen segments.",
)

# %% [markdown]
# > **Warning: you are a search, too.** If you try ten values of $K$ and report the best cross-validated
# > score, you have made the same leak by hand. Fix such choices beforehand, or make them inside the pipeline.

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ## A whole detector
#
# We can now assemble a detector as the papers do: features, scaling, fewer dimensions, a classifier.
# Everything that is learnt sits inside the pipeline. The defaults of `n_components` and `neighbours` are
# common values, not tuned.

# %%
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from eegrep.models.neighbours import NeighbourVote

voting = make_pipeline(StandardScaler(), PCA(n_components), NeighbourVote(neighbours))
gaussian = make_pipeline(StandardScaler(), PCA(n_components), eegrep.GaussianBayes())

by_vote = evaluation.cross_validate(voting, bands, is_positive, splits)
by_bayes = evaluation.cross_validate(gaussian, bands, is_positive, splits)
baselines = evaluation.baselines(data.signals.std(axis=1), is_positive, splits)

# %% tags=["remove-input", "label:against-amplitude"]
import pandas as pd

by_amplitude = baselines["Amplitude threshold"]
outcomes = {"Neighbours": by_vote, "Bayes rule": by_bayes} | baselines
table(
    pd.DataFrame({name: each.scores for name, each in outcomes.items()}).T[
        ["Accuracy", "Sensitivity", "Specificity"]
    ]
)
say(
    f"Against the amplitude threshold, the vote's accuracy differs by {evaluation.paired_test(by_vote, by_amplitude)}. "
    f"The Bayes rule's differs by {evaluation.paired_test(by_bayes, by_amplitude)}."
)
study.remark(
    "After all this work, neither beats one threshold. The features decide what can be learnt, and ours mostly measure size. "
    "Each of the four papers is, above all, a proposal for better features.",
    because=lambda: [
        max(by_vote.accuracy.value, by_bayes.accuracy.value)
        <= by_amplitude.accuracy.value,
        bands.corrwith(pd.Series(np.log(data.signals.std(axis=1)))) ** 2 > 0.5,
    ],
)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown] tags=["label:exercise-domain-shift"]
# > **Exercise 7: a kind of EEG that it has never met.** Cross-validation tests on new segments, but of the
# > same kinds as the training set. A real detector will meet other kinds, which is called *domain shift*.
# > Train the `voting` pipeline on the positive class and the first negative class alone (on the Bonn sets, S
# > and Z). Then show it each of the other negative classes. What share of each raises a false alarm? To
# > explain the result, see where those classes lie in the figure of the first two components.
# >
# > <details><summary>Hint</summary>
# >
# > `known = is_positive | (data.labels == study.reference)` picks out the training rows. Call `fit` on those
# > rows of `bands`, and `predict` on the others. Your pipeline finds its own components, from fewer segments,
# > but on the Bonn sets the first is still size.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
known = is_positive | (data.labels == study.reference)
voting.fit(bands[known], is_positive[known])

for label in study.counts:
    if label not in (study.positive, study.reference):
        alarms = voting.predict(bands[data.labels == label])
        say(f"Class {code(label)}: {alarms.mean():.0%} false alarms.")
size = components[:, 0]
low = np.percentile(size[data.labels == study.reference], 95)
high = np.percentile(size[is_positive], 5)
study.remark(
    "Most of Z lies far from most of S. So the border falls in a nearly empty space, where few training points say where it should be. "
    "The other sets live partly in that space. A classifier does not know when it is out of its depth: it answers anyway.",
    because=lambda: [
        high - low > 1,
        set(data.labels[(low < size) & (size < high)]) >= {"O", "N", "F"},
    ],
)

# %% [markdown]
# ## The ROC curve
#
# Behind each yes or no lies a number, the classifier's *output*, and a threshold on it. For the Bayes rule it
# is the positive class's score minus the negative's, with the threshold at 0. Moving the threshold
# [trades sensitivity for specificity](eeg_data.ipynb#scoring-a-detector). The *ROC curve*, for receiver
# operating characteristic, shows every such trade at once. It plots the sensitivity against the *false
# positive rate*, which is 1 minus the specificity.
#
# The *area under the curve*, or AUC, is the chance that a random seizure has a higher output than a random
# other segment. It is 1 if some threshold parts them perfectly, and ½ for guessing.
#
# > **Worked example.** Three seizures have the outputs 9, 6 and 4, and four other segments have 7, 3, 2
# > and 1. Start at (0, 0), and lower the threshold past each output in turn. A seizure moves the curve up by ⅓,
# > and another segment moves it right by ¼. So it goes up, right, up, up, and right three times.
# >
# > Of the 12 pairs of a seizure and another segment, the seizure is higher in $4 + 3 + 3 = 10$. Each such
# > pair is one tile under the curve, so the AUC is $10/12 = 0.83$.
#
# The outputs must be held out, like any answers that we score.
# [`cross_val_predict`](eeg_data.ipynb#the-same-in-scikit-learn) returns them if we ask for the
# `decision_function`.

# %%
from sklearn.metrics import roc_auc_score, roc_curve
from sklearn.model_selection import cross_val_predict

one_deal = evaluation.first_round(splits)  # tests each segment once
outputs = cross_val_predict(
    gaussian, bands, is_positive, cv=one_deal, method="decision_function"
)

false_positive_rate, sensitivity, _ = roc_curve(is_positive, outputs)
print(f"AUC of the Bayes rule: {roc_auc_score(is_positive, outputs):.3f}")
print(f"AUC of the amplitude:  {roc_auc_score(is_positive, amplitude):.3f}")

# %% tags=["hide-input", "label:roc-curves"]
left, right = plots.panels(1, 2, height=3.2, width_ratios=[2, 3])
toy_curve = 100 * np.array(
    roc_curve([1, 1, 1, 0, 0, 0, 0], [9, 6, 4, 7, 3, 2, 1], drop_intermediate=False)[:2]
)
left.fill_between(*toy_curve, color=plots.VIOLET, alpha=0.15, linewidth=0)
left.plot(*toy_curve, "o-", color=plots.VIOLET)
left.set_xticks([0, 25, 50, 75, 100])
left.set_yticks(np.linspace(0, 100, 4), ["0", "33", "67", "100"])
left.grid(color=plots.GREY, linewidth=0.5)
left.set_title("The worked example")

by_size = roc_curve(is_positive, amplitude)[:2]
rings = outputs > 0
at_zero = 100 * np.array([rings[~is_positive].mean(), rings[is_positive].mean()])
right.plot(
    100 * false_positive_rate, 100 * sensitivity, color=plots.VIOLET, label="Bayes rule"
)
right.plot(*(100 * np.array(by_size)), "--", color=plots.TEAL, label="Amplitude")
right.plot(*at_zero, "o", color=plots.VIOLET, label="Threshold at 0")
# Show the false positive rates up to a little beyond where every seizure is found.
widest = min(100, 5 + 130 * false_positive_rate[sensitivity == 1].min())
right.set(xlim=(-0.04 * widest, widest), title="The segments")
right.legend(loc="lower right")
for axes in (left, right):
    axes.set(xlabel="False positive rate (%)", ylabel="Sensitivity (%)")
plots.show(
    "A staircase over ten of twelve tiles, and the ROC curves of the Bayes rule and of the amplitude.",
    f"The ROC curve of the made-up example, and those of our segments up to a false positive rate of {widest:.0f}%. "
    "Nearer the top left corner is better. The amplitude learns nothing, so it needs no folds.",
)

# %% tags=["remove-input"]
study.remark(
    "Both areas are close to 1. At its own threshold the Bayes rule misses some seizures. A lower one would find them, for more false alarms.",
    because=lambda: [
        [roc_auc_score(is_positive, each) > 0.98 for each in (outputs, amplitude)],
        np.sum(is_positive & ~rings) > 1,
        100 * false_positive_rate[sensitivity == 1].min() > at_zero[0],
    ],
)

# %% [markdown]
# > **Warning: the AUC judges only the order.** It does not say where to put the threshold, or how many alarms
# > will be true when seizures are rare.

# %% [markdown] tags=["label:exercise-area-under-curve"]
# > **Exercise 8: the area from pairs.** Write `area_under_curve(outputs, truth)` in NumPy. It takes an array
# > of outputs, and one of `True` for a seizure and `False` otherwise. Of all the pairs of one seizure and one
# > other segment, return the share in which the seizure has the higher output. A tie counts as half.
# >
# > <details><summary>Hint</summary>
# >
# > Loop over `outputs[truth]`, and compare each with all of `outputs[~truth]`.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def area_under_curve(outputs, truth):
    """Return the chance that a seizure has a higher output than another segment."""
    seizures, others = outputs[truth], outputs[~truth]
    wins = 0
    for output in seizures:
        wins += np.sum(output > others) + np.sum(output == others) / 2
    return wins / (len(seizures) * len(others))


# %% tags=["check", "hide-input"]
check_cases(
    area_under_curve,
    [
        (
            (np.array([9, 7, 6, 4, 3, 2, 1]), np.array([1, 0, 1, 1, 0, 0, 0]) == 1),
            10 / 12,
        ),
        ((np.array([2, 5, 2, -1, 2]), np.array([0, 1, 1, 0, 0]) == 1), 5 / 6),
        ((np.array([0.3, -2, 0.8, 0.1, 0.5]), np.array([1, 0, 0, 0, 0]) == 1), 2 / 4),
        ((np.array([-3, 4, -1, 0.5]), np.array([1, 0, 0, 1]) == 1), 1 / 4),
    ],
    "compare every seizure with every other segment, count a tie as half, and divide by the number of pairs.",
)

# %% [markdown]
# ## Summary
#
# - Features turn a segment into a point. A classifier divides the space of points among the classes.
# - Nearest neighbours lets the closest examples vote, so scale the features first.
# - PCA keeps the axes with the most variance, and ignores the labels.
# - The Gaussian Bayes rule picks the class with the largest prior times density.
# - A flexible method fits accidents. Judge it only on data that had no part in any choice, even of features.
# - The ROC curve shows every threshold at once, and its area says how well the outputs rank the segments.
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Say that one feature is noise, with a standard deviation of 10. Another is 1 for seizures
# > and −1 otherwise. Without scaling, you keep one principal component. How well can it classify?
# >
# > <details><summary>About as well as guessing</summary>
# >
# > **Yes.** PCA keeps the direction that varies most, and here that is the noise.
# >
# > </details>
# >
# > <details><summary>Well, as it keeps 99% of the variance</summary>
# >
# > **No.** It does keep that much, but the class lies in the rest.
# >
# > </details>
# >
# > <details><summary>Perfectly, as it follows the classes</summary>
# >
# > **No.** PCA never sees the labels.
# >
# > </details>
#
# > **Question 2.** Say that one segment in ten is a seizure. A new segment's features have three times the
# > density among seizures that they have among the rest. What is the posterior for a seizure?
# >
# > <details><summary>75%</summary>
# >
# > **No.** That forgets the priors. It would be right if the classes were equally common.
# >
# > </details>
# >
# > <details><summary>30%</summary>
# >
# > **No.** That is prior times density. It must still be divided by the sum over both classes.
# >
# > </details>
# >
# > <details><summary>25%</summary>
# >
# > **Yes.** The products are 0.1 × 3 and 0.9 × 1, and 0.3 is a quarter of their sum.
# >
# > </details>
#
# > **Question 3.** Say that you cross-validate 30 values of $K$, and the best scores 94%. How do you get a
# > fair score for the tuned classifier?
# >
# > <details><summary>Choose K afresh inside each training set</summary>
# >
# > **Yes.** That is nested cross-validation. The test segments have no say in the choice.
# >
# > </details>
# >
# > <details><summary>Deal new folds, and score the best K again</summary>
# >
# > **No.** The same segments chose that $K$, so some of its luck comes along.
# >
# > </details>
# >
# > <details><summary>Keep the 94%, which was cross-validated</summary>
# >
# > **No.** Each score was fair alone. The highest of 30 is partly luck.
# >
# > </details>
#
# ## Further reading
#
# -
#   [Importance of Feature Scaling](https://scikit-learn.org/stable/auto_examples/preprocessing/plot_scaling_importance.html),
#   a scikit-learn example, shows what scaling does to both nearest neighbours and PCA.
# - [Linear and Quadratic Discriminant Analysis](https://scikit-learn.org/stable/modules/lda_qda.html), in its
#   user guide, derives the Gaussian Bayes rule, and the straight border that results when the classes share
#   one covariance.
# - [Common pitfalls and recommended practices](https://scikit-learn.org/stable/common_pitfalls.html), in the
#   same guide, is a short catalogue of leaks and their cures.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
study.note(*eegrep.detector("band_powers", data.fs).length_notes(data.signals.shape[1]))
if extras and spectra.shape[1] < 65:
    study.note(
        f"The segments are so short that the search has {spectra.shape[1]} frequencies to choose from, not 65"
    )
study.headline(by_vote, baselines)
study.metrics["bayes_accuracy"] = by_bayes.accuracy.value
study.finish(
    f"From the strength of five rhythms, a vote of similar segments tells class {code(study.positive)} from the rest {by_vote.accuracy.value:.1%} "
    f"of the time, and a rule of probability {by_bayes.accuracy.value:.1%}. One threshold on size scores {by_amplitude.accuracy.value:.1%}."
)
