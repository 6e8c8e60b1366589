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
# # An immune system that learns a distance
#
# A seizure changes how much energy the EEG has, and at which frequencies. Can an algorithm modelled on the
# immune system learn which of those changes matter?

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
time_window = 64  # length of the time window, in samples
lag_window = 512  # length of the lag window, in samples
time_parts = 5  # tiles along time
energy = "absolute"  # absolute, relative or log
analytic = True  # transform the analytic signal, not the real one
n_components = 8  # dimensions kept by RCA
eigenvectors = "largest"  # which to keep: largest, smallest or fisher
neighbours = 1  # K of the final classifier
clonal_rate = 10  # clones of a fully stimulated cell
hypermutation_rate = 2  # times more clones for the best match
stimulation_threshold = 0.9  # mean stimulation that ends the refinement
resources = 150  # what the clones compete for
affinity_scalar = 0.2  # the radius in plain AIRS, as a share of the mean distance

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import eegrep
from eegrep.book import plots
from eegrep.book.output import check_cases, code, say
from eegrep.book.study import begin

study = begin("ais_rca", globals(), quiet=True)

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "label:segments-traces"]
from matplotlib.colors import PowerNorm


def draw_plane(axes, plane, highest, **style):
    extent = 0, plane.shape[1] / study.data.fs, 0, study.data.fs / 2
    image = axes.imshow(plane, origin="lower", aspect="auto", extent=extent, **style)
    axes.set(xlabel="Time (s)", ylim=(0, min(highest, study.data.fs / 2)))
    return image


planes = {
    label: eegrep.spwvd(x, study.data.fs, time_window, lag_window, analytic)[2].clip(0)
    for label, x in study.examples.items()
}
one_scale = PowerNorm(
    0.4, 0, max(np.percentile(each, 99.9) for each in planes.values())
)
columns = plots.panels(
    2, 2, height=3.1, on_phone=2, sharex=True, sharey="row", height_ratios=[1, 2.4]
).T
for (top, bottom), (label, x) in zip(columns, study.examples.items(), strict=True):
    top.plot(study.data.times, x, color=study.colours[label], linewidth=0.4)
    top.set_title(study.describe(label), loc="left")
    draw_plane(bottom, planes[label], 25, cmap=plots.SHADES, norm=one_scale)
columns[0, 0].set_ylabel(study.data.unit)
columns[0, 1].set_ylabel("Frequency (Hz)")
plots.card(
    bottom,
    "Can an immune system spot a seizure?",
    "We map a brain signal's energy, and let artificial immune cells learn which differences matter.",
)
plots.show(
    "Two segments as traces, each above a map of its energy over time and frequency.",
    "A segment of each of two classes, and below it the method's map of its energy over time and frequency. "
    "A stronger shade is more energy; both segments are on one scale.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# > A. Zare, R. Boostani and M. Zolghadr Jahromi, *AIS-RCA: An Efficient Feature Reduction Method to Improve
# > the Seizure Detection Rate*. In Persian; our copy names no venue or year.
#
# The paper's detector is the plainest one that we know: find the most similar training segment, and copy its
# label. All the work goes into the word "similar". First each segment is described by where its energy lies
# in time and frequency. Then the method *learns* a distance between such descriptions, from groups of
# segments that an artificial immune system (AIS) has gathered. The learning is called relevant component
# analysis (RCA), and the two names together give the method its own.
#
# The data are the five Bonn sets: Z and O from healthy people, N and F interictal (from patients, between
# seizures), and S ictal (during seizures). The authors report an accuracy of 96.31% for S against all the
# others, and 99.90% against Z.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% [markdown]
# > **In this chapter** we run the method on real EEG, repeat the paper's experiment, and test whether its new
# > step earns its place. It takes about 40 minutes to read, and two minutes to run.
# >
# > **You need** [the chapter on EEG and scoring](eeg_data.ipynb). Each step is stated here in brief. Three
# > lessons teach them from the start: [the Wigner-Ville distribution](lessons/ais_rca_wigner_ville.ipynb),
# > [relevant component analysis](lessons/ais_rca_distance.ipynb) and
# > [artificial immune systems](lessons/ais_rca_immune_system.ipynb).

# %%
import numpy as np

import eegrep

data = study.data  # as eegrep.load(dataset) returns it
is_positive = data.labels == study.positive  # True for the class to detect

choices = study.choices  # the method's parameters, such as time_window
detector = eegrep.detector("ais_rca", data.fs, seed=seed, n_jobs=n_jobs, **choices)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ## Part 1: how it works

# %% tags=["hide-input", "label:pipeline-segment"]
plots.flow(
    [
        "EEG\nsegment",
        "Map of energy\n(step 1)",
        "Sums in tiles\n(step 2)",
        "Immune cells\n(step 3)",
        "Learnt distance\n(step 4)",
        "Neighbour\n(step 5)",
    ]
)
plots.show(
    "The pipeline: segment, map of energy, sums in tiles, immune cells, learnt distance, nearest neighbour.",
    "The steps of the method. The map and the tiles treat each segment alone. The cells serve only in training, to learn the distance; a new segment skips them.",
)

# %% [markdown]
# ### Step 1: map the energy
#
# A seizure's rhythm drifts, so we want a spectrum for every moment. The *Wigner-Ville distribution* multiplies
# the analytic signal $z$, $m$ samples after moment $n$, by its conjugate $m$ samples before. A steady drift
# cancels in that product, so its spectrum over the lags $m$ is sharp. The price is a *cross-term*, a false
# component midway between any two real ones. Cross-terms swing in sign, and so a short average removes them:
#
# $$
# \begin{aligned}
# \bar q_{n,m} &= \sum_p g_p\, z_{n+p+m}\, z^*_{n+p-m} \\
# W(n, f) &= \frac{1}{f_s} \sum_m h_m\, \bar q_{n,m}\, e^{-4\pi i f m / f_s}
# \end{aligned}
# $$
#
# Here $f_s$ is the sampling rate. The *time window* $g$ adds up to 1, and the *lag window* $h$ fades out the
# longest lags. The paper's have 64 and 512 points, and we make both Hamming windows.
# $W$ is the *smoothed pseudo
# Wigner-Ville distribution* (SPWVD), and we call its map of time and frequency the *plane*.
# [Lesson 1](lessons/ais_rca_wigner_ville.ipynb) derives it.

# %%
eeg = data.signals[is_positive][0]  # the first segment of the positive class
raw = eegrep.spwvd(eeg, data.fs, 1, lag_window, analytic)[2]
times, frequencies, plane = eegrep.spwvd(
    eeg, data.fs, time_window, lag_window, analytic
)

# %% tags=["hide-input"]
from matplotlib.colors import LinearSegmentedColormap

signed = LinearSegmentedColormap.from_list("", [plots.POSITIVE, "white", plots.VIOLET])
limit = np.percentile(np.abs(plane), 99.5)
part = np.array([0.25, 0.4] if times[-1] > 4 else [0, 1])  # all of a short segment
row = plots.panels(1, 2, height=3.1, sharey=True)
for axes, each, title in zip(
    row, (raw, plane), ("No time window", "SPWVD"), strict=True
):
    draw_plane(axes, each, 25, cmap=signed, vmin=-limit, vmax=limit)
    axes.set(title=title, xlim=times[-1] * part)
row[0].set_ylabel("Frequency (Hz)")
plots.show(
    "Part of the plane of one EEG segment, before and after averaging over time.",
    f"{'Part of the' if part[0] else 'The'} plane of a segment of {'a seizure' if study.is_default else 'the class to detect'}, without and with the time window, on one colour scale. Violet is positive and orange is negative.",
)
by_hertz = np.array([plane[frequencies.astype(int) == at].sum() for at in range(25)])
study.remark(
    "Without the time window, this seizure is buried in the stripes of cross-terms. With it, two broad bands of energy stand out, one below 5 Hz and one from about 12 to 17 Hz. "
    f"Some orange remains. The window is only {time_window / data.fs:.2f} seconds long, too short for the slow cross-terms of components within a hertz or two of each other.",
    because=lambda: [
        by_hertz.argmax() < 5,
        12 <= 8 + by_hertz[8:].argmax() < 17,
        0 > plane.clip(max=0).sum() > raw.clip(max=0).sum() / 3,
    ],
)

# %% [markdown]
# ### Step 2: sum the plane into tiles
#
# The plane of one Bonn segment holds two million numbers, and two seizures would agree in hardly any of them.
# We need a few numbers that keep its outline. So the paper, following Tzallas and colleagues, lays a grid
# over the plane and adds up what lies in each *tile*. That also cancels most of the cross-terms that are left.
#
# The paper cuts time into five equal stretches. It cuts frequency into 13 bands: six of 2 Hz from 0 to 12 Hz,
# where most of the energy lies, then seven of 4 Hz up to 40 Hz. The energy in a tile is
#
# $$
# E = \Delta t\, \Delta f \sum_{n} \sum_{f} W(n, f),
# $$
#
# where the sums run over the tile's moments and frequencies, which lie $\Delta t$ and $\Delta f$ apart. With
# the segment's *total energy*, its 65 tiles make 66 [features](classifiers.ipynb#features).
#
# <details><summary>Small print</summary>
#
# A band includes its lower edge but not its upper one, and each sample belongs to the stretch in which it
# falls. The total energy is the sum of the squared samples, times $\Delta t = 1/f_s$.
#
# Tiles and total energy are on one scale. The first lesson's tone of 1 Hz had the column −1/8, 5/8, −1/8 and
# 1/8, at 0, 1, 2 and 3 Hz. Eight such columns make one second, so the band from 0 to 2 Hz holds
# $\tfrac18 \times 1 \times 8 \times \tfrac12 = \tfrac12$. That is the mean square of a cosine, times one
# second.
#
# </details>

# %%
energies = detector.energies(data.signals)  # a table with a row for each segment

first_stretch = times < len(eeg) / time_parts / data.fs
first_band = frequencies < 2
first_tile = plane[first_band][:, first_stretch].sum() * times[1] * frequencies[1]

# %% tags=["hide-input", "label:plane-segment"]
from eegrep.book.output import confirm
from eegrep.features.spwvd import BAND_EDGES

by_library = energies["t1 0-2 Hz"][is_positive].iloc[0]
confirm(
    first_tile, by_library, "`first_tile` is the first feature in `energies`.", 1e-5
)

bands = [name.split()[1] for name in energies.columns if name.startswith("t1 ")]
stretches = np.linspace(0, len(eeg) / data.fs, time_parts + 1)
left, right = plots.panels(1, 2, height=3.7, sharey=True)
image = draw_plane(
    left,
    plane.clip(0),
    42,
    cmap=plots.SHADES,
    norm=PowerNorm(0.5, 0, np.percentile(plane, 99.9)),
)
left.figure.colorbar(image, left.inset_axes((1.03, 0, 0.04, 1)))
tiles = np.zeros((len(BAND_EDGES) - 1, time_parts))
present = [BAND_EDGES.index(int(band.split("-")[0])) for band in bands]
tiles[present] = energies[is_positive].to_numpy()[0, :-1].reshape(time_parts, -1).T
image = right.pcolormesh(
    stretches, BAND_EDGES, tiles.clip(0), cmap=plots.SHADES, norm=PowerNorm(0.5, 0)
)
right.figure.colorbar(image, right.inset_axes((1.03, 0, 0.04, 1)))
for axes, title in [
    (left, f"The plane ({data.unit}²/Hz)"),
    (right, f"Its tiles ({data.unit}² s)"),
]:
    axes.hlines(BAND_EDGES, 0, stretches[-1], color=plots.GREY, linewidth=0.6)
    axes.vlines(stretches, 0, 40, color=plots.GREY, linewidth=0.6)
    axes.set(title=title, xlabel="Time (s)")
left.set_ylabel("Frequency (Hz)")
plots.show(
    "The plane of a segment under a grid, and beside it the sum in each tile of the grid.",
    "The whole plane of the same segment, and the tiles that stand in for it. The shade follows the square root, so that weak parts show. Negative values are not shaded, but they count in the sums.",
)

# %% [markdown]
# Do these numbers tell the classes apart? Here is the typical segment of each.

# %% tags=["hide-input", "label:median-energy"]
axes = plots.panels(height=3.4)
for label, colour in study.colours.items():
    by_part = (
        energies[data.labels == label].median().to_numpy()[:-1].reshape(time_parts, -1)
    )
    axes.semilogy(bands, np.abs(by_part).T, color=colour, alpha=0.8)[0].set_label(
        study.describe(label)
    )
axes.set(xlabel="Band (Hz)", ylabel=f"Median energy ({data.unit}² s)")
axes.tick_params("x", labelrotation=60)
axes.figure.legend(loc="outside right upper")
plots.show(
    "The median energy of each class in each band, on a logarithmic scale. Each class has a line for each stretch of time. From 12 Hz on the bands are twice as wide, which lifts the lines there."
)

# %% tags=["remove-input"]
if study.is_default:
    alike = [
        energies[f"t1 {band} Hz"].corr(energies[f"t5 {band} Hz"], "spearman")
        for band in bands
    ]
    medians = energies.groupby(data.labels).median()
    lead = medians.loc["S"] / medians.drop("S").max()
    study.remark(
        "Seizures have more energy in every band, typically about ten times as much as any other class. Each class's five lines lie close together, "
        f"since a Bonn segment starts at no special moment. Single segments rank much alike in their first and last stretch, with correlations from {min(alike):.2f} to {max(alike):.2f}. "
        "So many of the 66 features repeat each other, and there is room to reduce them.",
        because=lambda: [lead > 1, 5 < lead.median() < 20, min(alike) > 0.8],
    )

# %% [markdown] tags=["label:slow-bands"]
# The slow bands hold far more energy than the fast ones, and would drown them in any distance. So each
# feature is now [scaled](classifiers.ipynb#scaling) to run from 0 to 1: subtract its smallest value in the
# training set, and divide by its range there.

# %% [markdown] tags=["label:exercise-scale-like"]
# > **Exercise 1: find the bug.** This is meant to put test segments on the training set's scale. It returns
# > tidy numbers from 0 to 1, but a segment's features now depend on which other segments are tested with it.
# >
# > ```python
# > def scale_like(training, test):
# >     low, high = test.min(axis=0), test.max(axis=0)
# >     return (test - low) / (high - low)
# > ```
# >
# > Write a correct `scale_like(training, test)`. Both arrays have a row for each segment and a column for
# > each feature, and no training column is constant. Return the scaled test rows.
# >
# > <details><summary>Hint</summary>
# >
# > A test segment may be larger than any in the training set. Its value should then be above 1.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def scale_like(training, test):
    """Return the test rows, scaled so that each training column would span 0 to 1."""
    low, high = training.min(axis=0), training.max(axis=0)
    return (test - low) / (high - low)


# %% tags=["check", "hide-input"]
check_cases(
    scale_like,
    [
        (
            (np.array([[5.0, -2], [1, 8], [2, 0]]), np.array([[0.0, 3], [4, 10]])),
            [[-0.25, 0.5], [0.75, 1.2]],
        ),
        ((np.array([[0.0, 10], [2, 30]]), np.array([[3.0, 15]])), [[1.5, 0.25]]),
        (
            (np.array([[7.0], [-3], [6], [1]]), np.array([[2.0], [-8], [7]])),
            [[0.5], [-0.5], [1]],
        ),
    ],
    "take each column's minimum and range from the training rows, and do not clip.",
)

# %% [markdown]
# ### Step 3: gather chunklets with immune cells
#
# To learn a distance, the next step needs *chunklets*: small groups of segments that are alike and of one
# class. The paper finds them with *adaptive-distance AIRS* (AD-AIRS), its variant of the artificial immune
# recognition system, with a distance from Wang and colleagues.
#
# AD-AIRS keeps a few prototypes, called *memory cells*. A cell $\mathbf{c}$ has a class, and a radius
# $r_\mathbf{c}$: its distance to the nearest training point of another class. Its *reach* to a point
# $\mathbf{u}$ is their ordinary distance $d$, counted in radii:
#
# $$
# \text{reach} = \frac{d(\mathbf{u}, \mathbf{c})}{r_\mathbf{c}}.
# $$
#
# It meets each training point once, and picks the cell of that class with the smallest reach to it. Random
# copies of the cell compete to get near the point. If the winner's reach is smaller still, it is kept: merged
# into the cell if it lies inside that cell's ball, and stored as a new cell if not.
# [Lesson 3](lessons/ais_rca_immune_system.ipynb) builds it.
#
# We cannot draw all the features, so we first show it on two neighbouring tiles. We take logarithms for the
# picture only, so that the points do not crowd into a corner.

# %%
from sklearn.preprocessing import minmax_scale

first = min(7, energies.shape[1] - 2)  # with the usual tiles, 16 to 20 Hz
two_tiles = energies.iloc[:, [first, first + 1]]
two_features = minmax_scale(np.log(np.abs(two_tiles) + 1e-12))

immune = eegrep.AIRS(random_state=seed).fit(two_features, is_positive)

# %% tags=["hide-input", "label:memory-cells"]
from matplotlib.patches import Circle

TILE_LABELS = {
    axis: f"{name.removeprefix('t1 ')}, scaled log"
    for axis, name in zip(("xlabel", "ylabel"), two_tiles, strict=True)
}
axes = plots.panels(height=4.2)
plots.two_classes(axes, two_features, is_positive, study.sides, size=6)
for centre, size, label in zip(
    immune.cells_, immune.radii_, immune.cell_labels_, strict=True
):
    colour = plots.POSITIVE if label else plots.REST
    axes.add_patch(Circle(centre, size, fill=False, color=colour, linewidth=1))
axes.plot(*immune.cells_.T, "+", color=plots.INK, markersize=8)
axes.set(xlim=(-0.05, 1.05), ylim=(-0.05, 1.05), aspect="equal", **TILE_LABELS)
axes.figure.legend(loc="outside lower center", ncols=2, markerscale=2)
plots.show(
    "Memory cells over the segments: large circles far from the other class, and small ones where the classes meet.",
    "The memory cells of AD-AIRS on two features of all the segments. A cross is a cell, and its circle has the colour of its class.",
)
study.remark(
    "Each class has one large cell, far from the other class. Where the classes mingle the cells are small, and some points lie in no circle.",
    because=lambda: [
        sorted(immune.cell_labels_[immune.radii_ > 0.1]) == [False, True],
        -1 in immune.chunklets(two_features, is_positive),
    ],
)

# %% [markdown] tags=["label:chunklets-of-balls"]
# The points inside a ball are close together and of one class. So **each ball's training points are a
# chunklet**. The paper does not treat the other cases, so these rules are ours. A point inside several balls
# joins the one with the smallest reach to it, and a point inside none joins no chunklet.

# %% [markdown] tags=["label:exercise-gather"]
# > **Exercise 2: gather the chunklets.** Write `gather(points, centres, radii)`. All three are arrays. The
# > first two have a row for each point and for each cell, and `radii` has a number for each cell. Return an
# > array with the row number of each point's cell: of the balls that hold the point, the one with the
# > smallest reach to it. Give −1 for a point in no ball. A point exactly on a ball's edge is outside it.
# >
# > <details><summary>Hint</summary>
# >
# > For each point, find its reach from every cell. Only then ask whether the smallest is below 1.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def gather(points, centres, radii):
    """Return the number of each point's chunklet, or -1 if it has none."""
    chunklets = []
    for point in points:
        reaches = np.linalg.norm(centres - point, axis=1) / radii
        chunklets.append(reaches.argmin() if reaches.min() < 1 else -1)
    return np.array(chunklets)


# %% tags=["check", "hide-input"]
check_cases(
    gather,
    [
        (
            (
                np.array([[0.1], [0.4], [0.55], [0.62], [0.9]]),
                np.array([[0.17], [0.6]]),
                np.array([0.53, 0.1]),
            ),
            [0, 0, 1, 1, -1],
        ),
        (
            (
                np.array([[3.25, 0], [0, 8], [4, 0.25]]),
                np.array([[4.0, 0], [0, 0]]),
                np.array([1.0, 8]),
            ),
            [1, -1, 0],
        ),
        (
            (
                np.array([[2.0, 2], [5, 4], [7, 1], [-2, -3], [6, 2.5]]),
                np.array([[0.0, 0], [7, 0], [5, 3]]),
                np.array([3.0, 4, 1.5]),
            ),
            [0, 2, 1, -1, 1],
        ),
    ],
    "take the cell with the smallest reach, and -1 if that reach is 1 or more.",
)

# %% [markdown]
# ### Step 4: learn a distance
#
# The members of a chunklet are the same kind of thing, so whatever differs among them is irrelevant. *Relevant
# component analysis* shrinks those directions. It subtracts from each of the $M$ points in chunklets its own
# chunklet's mean $\bar{\mathbf{u}}$, and takes their covariance:
#
# $$
# C = \frac{1}{M} \sum_{\mathbf{u}} (\mathbf{u} - \bar{\mathbf{u}})(\mathbf{u} - \bar{\mathbf{u}})^\top.
# $$
#
# Then it *whitens*. Every point gets the coordinates
# $y_j = \mathbf{v}_j \cdot \mathbf{u} / \sqrt{\lambda_j}$, where $\mathbf{v}_j$ are the eigenvectors of $C$,
# or *axes*, and $\lambda_j$ its eigenvalues. [Lesson 2](lessons/ais_rca_distance.ipynb) shows why that helps.
# Here it is on our two features and their chunklets.

# %%
rca = eegrep.AISRCA(2, random_state=seed)  # the cells, their chunklets, and then RCA
rca.fit(two_features, is_positive)
whitened = rca.transform(two_features)

# %% tags=["hide-input"]
left, right = plots.panels(1, 2, height=3.4)
for axes, points in [(left, two_features), (right, whitened)]:
    plots.two_classes(axes, points, is_positive, study.sides, size=7)
    axes.set_aspect("equal", "datalim")
left.set(title="As measured", **TILE_LABELS)
right.set(title="Whitened", xlabel="New axis 1", ylabel="New axis 2")
left.legend(markerscale=2)
plots.show(
    "Two energies of every segment, as a thin tilted cloud, and the wider cloud that whitening makes of it.",
    "Every segment's energy in two bands, over its first stretch of time, before and after RCA.",
)
study.remark(
    "A larger segment has more energy in both bands, so the cloud lies along the diagonal. That direction is size, and it becomes new axis 1. "
    "New axis 2 is the balance between the two bands. RCA stretches it more than the first, so size now counts for less in a distance. Is that wise? Size varies within each class, but it is also what sets the seizures apart. Keep this doubt for Part 2.",
    because=lambda: [
        rca.components_[0].prod() > 0,
        np.linalg.norm(rca.components_[1]) > 2 * np.linalg.norm(rca.components_[0]),
    ],
)

# %% [markdown]
# RCA also *reduces* the features: the paper keeps 8 axes of its 66. It does not say which. It likens the step
# to [principal component analysis](classifiers.ipynb#principal-components) (PCA), so by default we keep those
# with the largest eigenvalues.
#
# ### Step 5: ask the nearest neighbour
#
# To train the detector is to scale the features, grow the cells, learn the axes, and store the new coordinates
# of every training segment. A new segment gets the same scaling and axes, and the label of the nearest stored
# segment. The memory cells play no part in that. They were needed only to find the axes.
#
# `detector.model()` is that chain, as a scikit-learn pipeline. To look inside it, we fit its first part to all
# the features of all the segments. Nothing here is a score.

# %%
features = detector.features(data.signals).to_numpy()
reducer = detector.model()["aisrca"]
reduced = reducer.fit_transform(features, is_positive)
print(f"{features.shape[1]} features in, {reduced.shape[1]} out")

# %% tags=["hide-input"]
from scipy.spatial.distance import cdist

scaled, same_class = minmax_scale(features), is_positive[:, None] == is_positive
spaces, nearest = {"Scaled features": scaled, "After AIS-RCA": reduced}, {}
for axes, title in zip(plots.panels(1, 2, height=3.4), spaces, strict=True):
    gaps = cdist(spaces[title], spaces[title])
    gaps = np.maximum(gaps, 1e-6 * gaps.max()) + np.diag(np.full(len(gaps), np.inf))
    nearest[title] = np.column_stack(
        [np.where(kind, gaps, np.inf).min(axis=1) for kind in (same_class, ~same_class)]
    )
    plots.two_classes(axes, nearest[title], is_positive, study.sides)
    ends = [nearest[title].min(), nearest[title].max()]
    axes.plot(ends, ends, color=plots.GREY, linewidth=0.8, zorder=0)
    axes.set(title=title, xscale="log", yscale="log")
    axes.set(xlabel="Distance to its own class", ylabel="To the other class")
axes.legend(markerscale=2, loc="lower right")
plots.show(
    "Each segment's distance to its own class against that to the other, before and after AIS-RCA. Nearly all lie above the diagonal in both.",
    "What the nearest neighbour sees. Each segment has a nearest segment of its own class, and one of the other. Above the line, its own class is the nearer.",
)
sizes = np.bincount(reducer.chunklets_[reducer.chunklets_ >= 0], minlength=1)
say(
    f"AD-AIRS made {len(reducer.immune_.cells_)} cells. The largest chunklet holds {sizes.max()} of the {len(data)} segments, and "
    f"{np.sum(reducer.chunklets_ < 0)} segments lie in no ball."
)
if study.is_default:
    frame = pd.DataFrame(scaled)[reducer.chunklets_ >= 0]
    means = frame.groupby(reducer.chunklets_[frame.index]).transform("mean")
    spread = ((frame - means) ** 2).sum(axis=1)
    share = spread[is_positive[frame.index]].sum() / spread.sum()
    own, other = nearest["Scaled features"].T
    study.remark(
        "Energy grows with the square of amplitude. So the segments with no seizure crowd together, where one ball can hold most of them, and the seizures lie far apart. "
        f"The seizures' chunklets supply {share:.0%} of the variance within chunklets: what RCA learns is mostly how seizures differ from each other. Notice too how few points lie below the line before it has learnt anything.",
        because=lambda: [
            np.median(own[is_positive]) > 10 * np.median(own[~is_positive]),
            sizes.max() > 300,
            share > 0.9,
            np.mean(own > other) < 0.03,
        ],
    )

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ## Part 2: does it replicate?
#
# ### The experiment
#
# The task is to tell the positive class from all the others. The paper scores it by
# [cross-validation](eeg_data.ipynb#cross-validation), with ten folds repeated five times. First we allow no
# [leak](eeg_data.ipynb#data-leakage): in each split, the scaling, the cells and the axes are learnt from the
# training segments alone. The energies can be computed beforehand, since each depends on its own segment
# only.
#
# Beside it we score the first chapter's baseline: one threshold on the *amplitude*, the standard deviation of
# a segment's samples.

# %%
from eegrep import evaluation

features = detector.features(data.signals).to_numpy()
splits = evaluation.k_fold(is_positive, data.groups, folds, repeats, seed)

# Each split fits a fresh model to its training rows, and predicts its test rows.
model = detector.model()
ours = evaluation.cross_validate(model, features, is_positive, splits, n_jobs=n_jobs)
baselines = evaluation.baselines(data.signals.std(axis=1), is_positive, splits)

print(f"Accuracy over {len(splits)} splits, with its 95% interval")
print("AIS-RCA:            ", ours.accuracy)
print("Amplitude threshold:", baselines["Amplitude threshold"].accuracy)

# %% tags=["remove-input"]
study.note(*detector.features(data.signals).attrs["notes"])
study.note(*detector.length_notes(data.signals.shape[1]))
study.headline(ours, baselines, detector.title)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# That is our headline. The paper's claims need a little more.
#
# - It poses two problems on the Bonn sets: the seizures S against the four other sets (ZONF-S), and against
#   healthy EEG with the eyes open (Z-S).
# - It compares its method with the nearest neighbour on 65 features, with no cells and no RCA. We call that
#   *plain 1-NN*.
#
# `replicate` runs the same cross-validation as above for each of these. It returns our result for each of the
# paper's claims, and tries other readings of the text for those that this run can test.

# %%
from eegrep.papers.ais_rca import replicate

protocol = {"folds": folds, "repeats": repeats, "seed": seed, "n_jobs": n_jobs}
found = replicate(
    data, positive=study.positive, crossed=study.testable, **protocol, **choices
)
study.record(found)  # sets each result beside the paper's

print(found["all.accuracy"]["Main reading"])

# %% tags=["hide-input", "label:accuracy-interval"]
titles = {"all": study.rest, "pair": study.reference}
shown = [
    "AIS-RCA",
    "AIS-RCA, scaled before the split",
    "Plain 1-NN",
    "Amplitude threshold",
]
for axes, problem in zip(
    plots.panels(1, 2, height=2.6, sharey=True), titles, strict=True
):
    plots.intervals(
        axes, {name: found.details[problem][name].accuracy for name in shown}
    )
    axes.set_title(f"{study.positive} against {titles[problem]}")
    if data.source == "bonn":
        stated = [
            100 * study.stated[f"{problem}.{name}"].paper
            for name in ("accuracy", "plain")
        ]
        axes.plot(
            stated, [0.25, 2.25], "^", color=plots.ACCENT, label="the paper's value"
        )
if data.source == "bonn":
    axes.figure.legend(*axes.get_legend_handles_labels(), loc="outside lower right")
plots.show(
    "Accuracy with its interval for AIS-RCA, plain 1-NN and the amplitude threshold, on both problems.",
    "The cross-validated accuracy of AIS-RCA, plain 1-NN and one threshold on amplitude, on both problems. Each bar is a 95% interval.",
)

main = {claim: results["Main reading"] for claim, results in found.items()}
paper = {name: claim.paper for name, claim in study.stated.items()}
unscaled = [
    found.details[each]["Plain 1-NN, unscaled"].accuracy.value for each in titles
]
study.remark(
    "The paper's accuracies for AIS-RCA lie inside our intervals, and it hardly matters where the features are scaled. One triangle is far from its bar: "
    "on the first problem, our plain 1-NN does much better than the paper's. That will matter, because the method's gain is measured from it. "
    "On the second problem it is the other way round, by less. The authors point out that their 1-NN does slightly better than AIS-RCA there, while ours does slightly worse. "
    f"Our scaling may be the cause of that: unscaled, plain 1-NN scores {unscaled[1]:.1%} on the second problem. On the first it scores {unscaled[0]:.1%}, so there the gap remains.",
    because=lambda: [
        *(
            main[each].low <= paper[each] <= main[each].high
            for each in ("all.accuracy", "pair.accuracy")
        ),
        main["all.accuracy"] == ours.accuracy,
        abs(found.metrics["paper_protocol_accuracy"] - ours.accuracy.value) < 0.005,
        min(main["all.plain"].low, unscaled[0]) > paper["all.plain"] + 0.02,
        main["pair.plain"].value < min(main["pair.accuracy"].value, unscaled[1]),
    ],
)

# %% [markdown]
# ### The main claims
#
# A paper never states every detail. Our *main reading* of this one is the experiment above, and the text
# leaves four choices open.
#
# - **Scaling** is of the training set in one passage. In another it comes "at the start", perhaps before the split.
# - **The signal** is conjugated in the paper's formula, which suggests the analytic signal. The text does not
#   say, so it may be the real one.
# - **Accuracy** is plain in the paper's formula, but on the first problem its stated value is the mean of
#   two rates, as balanced accuracy would be.
# - **Plain 1-NN** may get its features scaled, or as they are.
#
# We run every combination, and answer each claim by [the book's rule](eeg_data.ipynb#how-a-claim-is-judged).
# The text also calls the energies relative, but its formula is absolute, and we follow the formula.
# [The audit](audits/ais_rca.ipynb#the-readings) scores that option, and one more that we rule out.

# %% tags=["hide-input", "readings", "label:readings-curve"]
study.explore(
    {
        "all.accuracy": "Accuracy (%)",
        "pair.accuracy": "Accuracy (%)",
        "beats_plain": "Gain over 1-NN (points)",
    },
    "A specification curve: the result under each reading of the AIS-RCA paper, in order, with its 95% interval. The marks below show the options that each reading takes.",
)

# %% tags=["remove-input"]
hard, easy, gain = (
    main[each] for each in ("all.accuracy", "pair.accuracy", "beats_plain")
)
gains = [each for each in study.records["beats_plain"]["readings"] if each["counts"]]
study.remark(
    "The open choices hardly matter here: every reading reaches both of the paper's accuracies. The meaning of accuracy moves the score most, since balanced accuracy gives more weight to the seizures, which are missed more often.\n\n"
    f"The gain over plain 1-NN is another matter. The paper's figures give 2.01 points. We find {100 * gain.value:+.1f}, and none of the {len(gains)} readings shows a gain, or a sure loss. "
    "It is not that our AIS-RCA scores less than the paper's. It is that our plain 1-NN scores more.",
    because=lambda: [
        not study.readings_that("all.accuracy", "not reproduced"),
        not study.readings_that("pair.accuracy", "not reproduced"),
        study.records["all.accuracy"]["matters_most"] == "Kind of accuracy",
        main["all.sensitivity.S"].value < main["all.specificity.S"].value,
        [each["answer"] == "not reproduced" for each in gains],
        hard.value > paper["all.accuracy"],
        main["all.plain"].low > paper["all.plain"],
    ],
)

# %% [markdown]
# **Better than other kinds of feature.** The paper sets its accuracy on Z-S beside figures that other authors
# published. We set ours beside the same figures, which are theirs: we have not re-run those methods.
#
# **Eight dimensions** gave the authors their best results. We ask whether another number does better. The paper also
# expects one neighbour to be enough, so we vary the number that vote as well.

# %% tags=["hide-input"]
by_dimension, by_k = (
    {value: each.accuracy for value, each in found.details[choice].items()}
    for choice in ("n_components", "neighbours")
)
left, right = plots.panels(1, 2, height=2.8, sharey=True)
plots.band(left, list(by_dimension), by_dimension.values())
plots.band(right, list(by_k), by_k.values())
left.set(xlabel="Dimensions kept", ylabel="Accuracy (%)")
right.set(xlabel="Neighbours, K", xticks=list(by_k))
plots.show(
    "Accuracy with its interval against the number of dimensions and the number of neighbours.",
    "The accuracy of AIS-RCA on the first problem, against the dimensions kept and against the neighbours that vote. The bands are 95% intervals.",
)
study.remark(
    "Read a curve against the width of its band before you believe its peak. From 4 to 16 dimensions this one is flat: eight is as good as any, and so are its neighbours. "
    "With all 66 the accuracy falls, as we would expect if whitening magnifies the noise on the smallest axes. More neighbours do not help.",
    because=lambda: [
        np.ptp([by_dimension[each].value for each in (4, 6, 8, 12, 16)]) < 0.01,
        main["eight_dimensions"].holds,
        by_dimension[66].value < by_dimension[8].low,
        main["one_neighbour"].holds,
    ],
)

# %% tags=["remove-input"]
study.verdicts(main=True)

# %% tags=["remove-input", "assessment"]
answers = {name: each["answer"] for name, each in study.records.items()}
study.remark(
    "**The method works, and reaches its published accuracies under every reading that we admit.** "
    "Its eight dimensions are as good as any. We do not find the gain over the plain nearest neighbour, which in our "
    f"hands does as well ({main['all.plain'].value:.1%}), as does one threshold on amplitude.",
    because=lambda: [
        not study.readings_that("all.accuracy", "not reproduced"),
        not study.readings_that("pair.accuracy", "not reproduced"),
        answers["eight_dimensions"] == "reproduced",
        answers["beats_plain"] == "not reproduced",
        not evaluation.paired_test(ours, baselines["Amplitude threshold"]).is_gain,
    ],
)
study.conclude(
    "96.31% for seizures against all other EEG, 2 points above a plain nearest neighbour; 99.9% against healthy EEG.",
    f"{hard.value:.1%} and {easy.value:.1%}. On the first task our plain nearest neighbour scores {main['all.plain'].value:.1%}.",
    "The paper's accuracies are reproduced, but its gain over a plain nearest neighbour is not, since that simple method scores higher for us than for the authors.",
    because=lambda: [
        answers["all.accuracy"] == answers["pair.accuracy"] == "reproduced",
        answers["beats_plain"] == "not reproduced",
        main["all.plain"].low > paper["all.plain"],
    ],
)

# %% [markdown]
# ### The lesson: does the step earn its place?
#
# A high score belongs to the whole chain of steps. It does not say which link did the work. To find out, take
# one step out, or put something simpler in its place, and change nothing else. This is called an *ablation*.
#
# The paper's new idea is AIS-RCA, so we replace just that, in three ways. Each asks its own question.
#
# | In its place | The question |
# |---|---|
# | Nothing | Do the features need changing at all? |
# | PCA | Do we need chunklets, or would any large axes do? |
# | RCA on the two classes | Do we need the immune system to find the chunklets? |
#
# The first differs a little from plain 1-NN: it keeps the total energy, and it is scaled inside each split.
# All are scored without a leak, on the same splits. That lets us use the
# [paired test](eeg_data.ipynb#is-one-method-better-than-another) of the first chapter.

# %%
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler

smallest_training = min(len(train) for train, test in splits)
keep = min(n_components, features.shape[1], smallest_training)
replacements = {
    "No reduction": "passthrough",  # scikit-learn's word for doing nothing
    "PCA": PCA(keep, svd_solver="full"),
    "RCA on the classes": eegrep.RCA(n_components, eigenvectors),
}

vote = detector.model()[-1]  # the last step, the nearest neighbour
rivals = {}
for name, step in replacements.items():
    pipeline = make_pipeline(MinMaxScaler(), step, vote)
    rivals[name] = evaluation.cross_validate(pipeline, features, is_positive, splits)
rivals["Amplitude threshold"] = baselines["Amplitude threshold"]

gains = {name: evaluation.paired_test(ours, rivals[name]) for name in rivals}

# %% tags=["hide-input", "label:accuracy-ais"]
left, right = plots.panels(1, 2, height=2.4)
plots.intervals(
    left,
    {name: outcome.accuracy for name, outcome in ({"AIS-RCA": ours} | rivals).items()},
)
plots.gains(right, gains, "Gain of AIS-RCA over it")
plots.show(
    "Accuracy of AIS-RCA and four simpler methods, and the paired differences between them.",
    "The leak-free accuracy of AIS-RCA and of four simpler methods on the first problem, and its gain over each on the same splits. Each bar is a 95% interval.",
)

# %% tags=["remove-input"]
study.metrics["no_reduction_accuracy"] = rivals["No reduction"].accuracy.value
beaten = [name for name, gain in gains.items() if gain.is_gain]
say(
    f"With no reduction the accuracy is {rivals['No reduction'].accuracy.value:.1%}. An interval wholly to the right of zero is a gain. By this test AIS-RCA beats {', '.join(beaten) or 'none of the four'}."
)
study.remark(
    "So under the main reading the paper's number is reproduced, but its explanation is not needed to get that number. The energies already hold the answer, and most of it is plain size. "
    "That settles our doubt from step 4 too: giving size less weight did no harm that we can detect, and no good. "
    "This does not show that AIS-RCA is useless. It shrinks 66 features to 8 at little or no cost, and on a harder problem it might gain. "
    "But when one threshold is nearly always right, there is hardly any room left in which to show a gain.",
    because=lambda: [
        [each.p > 0.05 for each in gains.values()],
        rivals["Amplitude threshold"].accuracy.value > 0.97,
    ],
)

# %% [markdown] tags=["label:exercise-does-time"]
# > **Exercise 3: does the time axis earn its place?** We went to some trouble to learn *when* each frequency
# > is present. Ablate that. The pandas table `energies` has a column for each band of the first stretch, then
# > for each of the second, and so on, and last the total. Leave out the total, and add up each band's tiles
# > over the stretches. That is an ordinary spectrum.
# >
# > Score it with `evaluation.cross_validate(pipeline, spectra, is_positive, splits)`, where the pipeline
# > scales the features and then asks the nearest neighbour. Compare that with the score on all the features,
# > `rivals["No reduction"]`, by giving both to `evaluation.paired_test`. What do you find, and what is it
# > about these segments that explains it?
# >
# > <details><summary>Hint</summary>
# >
# > Reshape the tiles to (segments, `time_parts`, bands). The pipeline is
# > `make_pipeline(MinMaxScaler(), vote)`.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
tiles = energies.to_numpy()[:, :-1].reshape(len(data), time_parts, -1)
spectra = tiles.sum(axis=1)

pipeline = make_pipeline(MinMaxScaler(), vote)
timeless = evaluation.cross_validate(pipeline, spectra, is_positive, splits)
gain = evaluation.paired_test(rivals["No reduction"], timeless)

say(
    f"With {spectra.shape[1]} bands and no time axis the accuracy is {timeless.accuracy}. Keeping the time axis gains {gain}."
)
study.remark(
    "The time axis brings no gain that we can detect. A Bonn segment lies wholly inside a seizure or wholly outside one, so it does not matter in which fifth something happens. "
    "A map of time and frequency has more to offer where the question is when a seizure starts.",
    because=lambda: [gain.p > 0.05],
)

# %% [markdown]
# ## Summary
#
# - The SPWVD maps a segment's energy over time and frequency, and sums over tiles turn the map into features.
# - AD-AIRS grows memory cells whose balls stop at the nearest point of another class. The points inside each
#   are a chunklet.
# - RCA shrinks the directions in which the members of a chunklet differ, and the nearest neighbour does the rest.
# - A number can be reproduced while its explanation stays unconfirmed. Only an ablation tells you which step did
#   the work.
#
# [The audit](audits/ais_rca.ipynb) has every rate, the lesser claims, each choice that we had to make, and a
# map to the paper's figures and equations.
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Say that you train the detector, and then delete its memory cells. You keep everything
# > else. What happens to a new segment?
# >
# > <details><summary>It has no neighbour left to ask</summary>
# >
# > **No.** Its neighbours are the stored training segments, not the cells.
# >
# > </details>
# >
# > <details><summary>It gets the same answer as before</summary>
# >
# > **Yes.** The cells only gathered the chunklets. The scaling, the axes and the stored segments give the
# > answer.
# >
# > </details>
# >
# > <details><summary>It is judged by the ordinary distance</summary>
# >
# > **No.** The learnt distance lives in the axes, which you kept.
# >
# > </details>
#
# > **Question 2.** Say that the detector was trained on absolute energies, and its seizures had the most
# > energy. A new amplifier doubles every voltage. What do you expect?
# >
# > <details><summary>The same answers as before</summary>
# >
# > **No.** The scaling and the axes were fixed in training. They cannot undo a later change.
# >
# > </details>
# >
# > <details><summary>Fewer false alarms</summary>
# >
# > **No.** A larger signal is not a clearer one. Ordinary EEG is doubled along with the seizures.
# >
# > </details>
# >
# > <details><summary>More false alarms</summary>
# >
# > **Yes.** Every energy grows fourfold, so ordinary EEG moves towards the stored seizures.
# >
# > </details>
#
# > **Question 3.** Say that a detector with a new reduction step scores 97%. An older one, with other
# > features, scores 93%. What would show whether the new step helps?
# >
# > <details><summary>Scoring the new detector without it</summary>
# >
# > **Yes.** That is an ablation. On the same splits, only the step differs.
# >
# > </details>
# >
# > <details><summary>Rebuilding it and reaching 97% again</summary>
# >
# > **No.** That confirms the number, but not which step earned it.
# >
# > </details>
# >
# > <details><summary>Testing whether the gap is significant</summary>
# >
# > **No.** Even a sure gap might come from the features, which changed too.
# >
# > </details>
#
# ## Further reading
#
# - [Linear frequency modulation](https://github.com/scikit-signal/tftb/blob/88b2247f58ba6cef980e202d8a1067063681f50d/doc/quickstart/intro_examples_1.rst),
#   an example from the Python package tftb, looks at one chirp as a waveform, a spectrum and a Wigner-Ville
#   distribution.
# - [Separable smoothing](http://gdr-isis.org/tftb/tutorial/node48.html), in the Time-Frequency Toolbox's
#   tutorial, shows what each of the two windows does to the cross-terms, and what it costs in sharpness.
# - Jason Brownlee's
#   [review and analysis of AIRS](https://figshare.swinburne.edu.au/articles/report/Artificial_immune_recognition_system_AIRS_a_review_and_analysis/26284714)
#   tells where the algorithm came from, how it works and where it falls short.
# - [RCA in metric-learn](https://github.com/scikit-learn-contrib/metric-learn/blob/007607a3fea7d973b86f95e970cc8b3809f5e1b7/metric_learn/rca.py)
#   is a short implementation, with a small example, to read beside ours.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
others = (
    f"Without the immune system and the learnt distance it scores {rivals['No reduction'].accuracy.value:.1%}, and one threshold on the signal's size scores"
    if extras
    else "One threshold on the signal's size scores"
)
study.finish(
    f"On segments that it has not seen, the method tells {'seizures' if study.is_default else f'class {code(study.positive)}'} from the rest {ours.accuracy.value:.1%} of the time. "
    f"{others} {baselines['Amplitude threshold'].accuracy.value:.1%}."
)
