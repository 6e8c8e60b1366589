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
# # Audit: wavelet map and Hilbert-Huang
#
# This page is for someone who checks [the chapter](../wavelet_hht.ipynb) against the paper. Our numbers are
# those of the chapter's stored run.

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

from eegrep import evaluation
from eegrep.book import audit, plots
from eegrep.book.output import say, table

study = audit.begin("wavelet_hht", globals())
stated = study.quoted

# %% [markdown]
# ## The lesser claims
#
# These belong to 104 hours that we have not run, and the paper does not say which records they were. An
# accuracy depends on the task and on the share of seizures, so we set no score from our clips beside them. A
# run on `chbmit` answers them on 104 hours chosen to match the paper's counts. We do not test its remarks that PCA
# can raise accuracy, that its features are cheap, or that the first quarter has the largest eigenvalue: the first two
# have no figure, and the last is of its own records.

# %% tags=["remove-input"]
study.verdicts("accuracy.3", "accuracy.7", "accuracy.9", "mean_error", "error_variance")

# %% [markdown]
# ## By arithmetic alone
#
# One claim can be answered from the paper's table, with no EEG. It checks the numbers against each other,
# to a thousandth of a point, and says nothing of whether the method would give them again.

# %% tags=["remove-input"]
study.verdicts("table_")

# %% [markdown]
# ## The readings
#
# The paper's conclusion is that, given the fast and chaotic EEG of a seizure, "the gamma rhythm can be
# considered suitable" for detection (our translation). It tries no other band. So the claim is supported if its
# detector, with its filter and its 30 s epochs, has a balanced accuracy significantly above 50%.
#
# We fixed that test and this list before we computed these scores. But we knew the earlier scores on the Bonn
# sets and on `chbmit_clips`, and those of a rough trial of three filters on the montage clips. Each row
# changes one option of the main reading. The four channels are one from each chain of the database's first 16, and one
# from each place along a chain; we have not tried the rest.

# %% tags=["remove-input"]
study.list_readings("band_suits")

# %% [markdown]
# **The filter** needs a word more. The text gives cut-offs of 22 and 30 Hz, and ends the transition bands at
# 0.5 and 30.1 Hz. A Kaiser window makes both edges equally wide, and the text says that only its band
# remains. So in our main reading the lower edge is as sharp as the upper. In the other, the gain falls in a
# straight line from 1 at 22 Hz to 0 at 0.5 Hz, under the same window. That follows the stated edges, but
# keeps part of every slower rhythm.
#
# ## How firm is the band's answer?
#
# Here are the leads over chance, in points, for each filter.

# %% tags=["hide-input"]
by_filter = study.tables["by_filter"]
headings = ["Readings", "Least", "Median", "Greatest", "Supported"]
headings += ["Allowing for their number"]
table(by_filter.set_axis(headings, axis=1).rename_axis(None), "{:g}")

# %% [markdown]
# Our test resamples the children, but not the training. So after seeing these results we checked how often it
# is fooled. We dealt the main reading's features out to the epochs at random, which leaves nothing to find.

# %% tags=["hide-input"]
import eegrep
from eegrep.papers.readings import Reading
from eegrep.papers.wavelet_hht import Trial, measure

clips, detector = eegrep.load("chbmit_montage", epoch_seconds=30), study.detector()
epochs, features, _ = measure([clips], detector, {})
epochs["positive"] = in_seizure = clips.labels == "seizure"
splits = evaluation.holdouts(in_seizure, clips.names, 0.3, 20)
like = {
    "Paper's protocol": evaluation.baselines(epochs.deviation, in_seizure, splits)[
        "Majority class"
    ]
}
rng = np.random.default_rng(0)
by_luck = [
    Trial(
        Reading(), detector, epochs, rng.permutation(features), like
    ).lead_over_chance()
    for _ in range(200)
]
fooled = np.mean([each.p < 0.05 for each in by_luck])
spread = 100 * np.std([each.value for each in by_luck])
sharp, sloping = by_filter["max"]
study.remark(
    f"In {len(by_luck)} such deals the test found a difference in {fooled:.0%}, where it should in 5%. So it is somewhat too ready, and the counts above are generous. "
    f"Luck alone gives leads with a standard deviation of {spread:.1f} points. The sloping filter's best lead is {sloping / spread:.0f} times that, which no search among our readings would explain. "
    f"The sharp filter's best is {sharp / spread:.0f} times it, which is much less firm. So the answer *reachable* rests on a filter that passes more than the band.",
    because=lambda: [
        0.06 < fooled < 0.2,
        sloping / spread > 6 and sharp / spread < 4.5,
        by_filter.sure.iloc[0] <= 1 < by_filter.sure.iloc[1],
    ],
)

# %% [markdown]
# **The background follows the seizure.** How much does that matter? Fourteen children are also in
# `chbmit_clips`, whose background comes before it. For each, we divide the band's median amplitude in the
# seizures by that in the background, on the channel C3-P3.

# %% tags=["hide-input"]
from eegrep.features.kaiser import kaiser_filter

ratios = {}
for name in ("chbmit_clips", "chbmit_montage"):
    data = eegrep.load(name, channel="C3-P3")
    sizes = pd.Series(kaiser_filter(data.signals, data.fs).std(axis=1))
    medians = sizes.groupby([data.groups, data.labels]).median().unstack()
    ratios[name] = medians.seizure / medians.background
by_reading = {
    each["title"]: each["answer"] for each in study.records["band_suits"]["readings"]
}
before, after = pd.DataFrame(ratios).dropna().T.to_numpy()
study.remark(
    f"In the median child the band is {np.median(before):.1f} times as large in a seizure as before it, but only {np.median(after):.1f} times as large as after it. "
    f"The contrast is smaller afterwards in {np.sum(after < before)} of the {len(before)}. So our test may be harder on the band than ordinary EEG would be. "
    "This is rough, since the two sets differ in their seizures and their filtering too. "
    f"The test is also small: {len(clips)} epochs, from the {len(set(clips.groups))} children who have a clip of 30 s. "
    "With epochs of 10 s there are more, and the main reading's small lead is then significant. That speaks for the paper, but its epochs are 30 s, so we do not count it.",
    because=lambda: [
        by_reading["Epochs: 10 s"] == "reproduced" != by_reading["Main reading"],
        len(before) == 14,
        np.median(before) > np.median(after) > 1,
        np.mean(after < before) > 0.6,
    ],
)

# %% [markdown]
# ## Our extensions
#
# The paper makes none of these claims, or makes them only of its own data. The first is asked on the montage
# clips, under the main reading. Its test allows for the five comparisons.

# %% tags=["remove-input"]
study.verdicts("band_is_best")

# %% [markdown]
# The others are asked on `chbmit_clips`: seizures of 15 children against the minute before, in epochs of 30 s.
# That copy is low-passed at 30 Hz, which softens the top of the paper's band. We keep the channel C3-P3 and the
# sharp filter, and cross the other five choices. The leads are in balanced accuracy, except that the numbers of
# neighbours are compared by accuracy, as in the paper.

# %% tags=["remove-input"]
study.verdicts("five_is_best", "beats_", "sfwm_helps", "dsf_helps")

# %% [markdown]
# These are the scores of the main reading there. *Leak-free* tests on a random 30% of the children, and
# *leaving one out* on each child in turn.

# %% tags=["hide-input"]
table(study.tables["clips"])

# %% [markdown]
# And these are the numbers behind the chapter's figure of the ablation.

# %% tags=["hide-input"]
table(
    study.tables["ablation"].rename(
        columns={"bonn": "Bonn sets", "chbmit_clips": "CHB-MIT clips"}
    )
)

# %% [markdown]
# ## The intervals
#
# One person's epochs resemble each other, so a hundred of them are not a hundred pieces of evidence. The
# intervals in the chapter therefore *resample people*. We draw as many people as we have, at random and with
# repeats allowed, and score the predictions for those. How much that score varies over 2,000 draws sets the
# width of the interval. Where the people are unknown, as in the Bonn sets, each segment stands for one.
# [A lesson](../lessons/new_patients_bootstrap.ipynb) works through this method, the *bootstrap*.
#
# We never let an interval be narrower than the plain one for independent segments. That is why even a score of
# 0%, which is the same in every draw, has an interval.
#
# ## A seizure on the scalp
#
# The paper opens with pictures of the EEG at rest and in a seizure. Here are ours, from the record that the
# chapter follows.

# %% tags=["hide-input"]
from eegrep.datasets import chbmit

rate, colours = 256, [plots.REST, plots.POSITIVE]
channels, all_calm = chbmit.read_window("chb01_03", 0, 30)
_, all_seizure = chbmit.read_window("chb01_03", 3006, 3036)
shown, seconds = channels.index("F8-T8"), np.arange(30 * rate) / rate
stacks = {"Calm": all_calm[:16], "In a seizure": all_seizure[:16]}

gap = 4 * max(np.median(stack.std(axis=1)) for stack in stacks.values())
pair = plots.panels(1, 2, height=4.6, on_phone=2, sharey=True)
for axes, (name, stack), colour in zip(pair, stacks.items(), colours, strict=True):
    part = stack[:, seconds < 8]
    lines = (part - part.mean(axis=1, keepdims=True)).T - gap * np.arange(len(part))
    axes.plot(seconds[seconds < 8], lines, color=colour, linewidth=0.5)
    axes.set(title=name, xlabel="Time (s)")
pair[0].set_yticks(-gap * np.arange(16), channels[:16])
pair[0].set_ylabel(f"Rows are {gap:.3g} µV apart")
plots.show(
    "Sixteen traces without a seizure and sixteen with one, on the same scale.",
    "Traces from CHB-MIT record chb01_03, all on one scale. The second panel is what we want to detect.",
)
larger = stacks["In a seizure"].std(axis=1) / stacks["Calm"].std(axis=1)
faster = np.diff(stacks["In a seizure"]).std(axis=1) / np.diff(stacks["Calm"]).std(
    axis=1
)
study.remark(
    "Most channels are larger in the seizure, and many are thick with fast waves. Ours, F8-T8, is one of the plainest cases.",
    because=lambda: [
        np.median(larger) > 2,
        np.sum(faster > 3) >= 6,
        faster[shown] >= np.sort(faster)[-5],
    ],
)

# %% [markdown]
# Why should fast waves be the place to look? The paper describes the start of a seizure in three stages. First
# the EEG is ordinary. Then fast oscillations grow. Last comes the full attack, which it describes as chaotic
# and high in frequency. There are several kinds of seizure, which involve different parts of the brain, but the
# method treats them all alike.

# %% tags=["hide-input"]
around_onset = chbmit.read_window("chb01_03", 2986, 3036)[1][shown]
since_onset = np.arange(len(around_onset)) / rate - 10
whole, *close_ups = plots.panels(4, height=5.2, height_ratios=[1.5, 1, 1, 1])
for side, colour in zip([since_onset < 0, since_onset >= 0], colours, strict=True):
    whole.plot(since_onset[side], around_onset[side], color=colour, linewidth=0.5)
whole.set(xlim=(-10, 40), ylim=(-600, 750))
stages = {"1. Ordinary EEG": -6, "2. Fast waves grow": 4, "3. The full attack": 20}
for axes, (name, begins) in zip(close_ups, stages.items(), strict=True):
    part = (since_onset >= begins) & (since_onset < begins + 2)
    whole.axvspan(begins, begins + 2, color=plots.GREY, alpha=0.25, linewidth=0)
    whole.text(begins + 1, 540, name[0], ha="center")
    colour = colours[begins >= 0]
    axes.plot(since_onset[part], around_onset[part], color=colour, linewidth=0.8)
    axes.set(ylim=(-450, 450), xticks=begins + np.arange(3))
    axes.set_title(name, loc="left", pad=2)
axes.set_xlabel("Time from the marked onset (s)")
axes.figure.supylabel("F8-T8 (µV)", fontsize=11)
plots.show(
    "One channel through the start of a seizure, and close-ups of its three stages.",
    "Our channel from ten seconds before the seizure to its end, and two seconds of each stage on one scale. The colour changes at the marked onset. "
    "We chose the close-ups by eye. Our seizure epoch is the last 30 seconds.",
)
after = [
    around_onset[(since_onset >= a) & (since_onset < b)]
    for a, b in [(-10, 0), (0, 4), (4, 8)]
]
size, speed = np.transpose([(each.std(), np.diff(each).std()) for each in after])
study.remark(
    "The seizure does not switch on. For some four seconds after the marked onset this channel hardly grows, and only then do the fast waves appear. So an epoch near the onset is hard to label, let alone to detect.",
    because=lambda: [size[1] < 1.5 * size[0], speed[2] > 2 * speed[1]],
)

# %% [markdown]
# ## Inside the two features

# %% tags=["hide-input"]
from sklearn.decomposition import PCA

detector, is_positive = study.detector(), study.data.labels == study.positive
pca = PCA().fit(detector.negentropies(study.data.signals))
segments = detector.legs(study.data.signals)
left, right = plots.panels(1, 2, height=3, width_ratios=[1, 1.7])
left.bar(["1", "2", "3", "4"], pca.explained_variance_, color=plots.GREY)
left.set(xlabel="Principal component", ylabel="Eigenvalue")
long_legs = segments[["height", "samples apart"]].to_numpy()
plots.two_classes(right, long_legs, is_positive, study.sides)
right.set(
    xscale="log",
    xlabel=f"DSF's height ({study.data.unit}²)",
    ylabel="DSF's leg along time (samples)",
)
right.figure.legend(loc="outside upper right", ncols=2)
plots.show(
    "The four eigenvalues of the negentropies, and the two large legs of DSF for every segment.",
    "What the two features are made of, in the Bonn sets. The bars are the variances along the four principal components of the negentropies. The marks are the two long legs of each segment's DSF.",
)
ratio = np.median(long_legs[is_positive], 0) / np.median(long_legs[~is_positive], 0)
study.remark(
    "ZONF stands for the four Bonn sets with no seizure. The seizures have the greater height. Along the accidental leg, the classes are thoroughly mixed. "
    f"In {(segments['samples apart'] > segments.height).mean():.0%} of the segments that leg is the longer. (The Bonn files state no unit, so the height is in *file units* squared.)",
    because=lambda: [ratio[0] > 10, 0.7 < ratio[1] < 1.4],
)

# %% [markdown]
# ## How many neighbours?
#
# With one neighbour, the vote divides the plane into cells, each the ground nearest to one training segment.
# This is a *Voronoi diagram*, and the paper draws one for 30 epochs, with the regions of a vote of five. In our
# plane the cells are too thin to see, so for this picture only we replace each feature by its rank. With more
# neighbours, the border grows smoother.

# %% tags=["hide-input"]
from scipy.spatial import Voronoi, voronoi_plot_2d
from sklearn.neighbors import KNeighborsClassifier

sample = study.tables["voronoi"]
points, sides = sample[["SFWM", "DSF"]].to_numpy(float), sample.positive.to_numpy(bool)
for axes, k in zip(
    plots.panels(1, 2, height=3.6), [1, study.values["neighbours"]], strict=True
):
    voronoi_plot_2d(
        Voronoi(points, qhull_options="QJ"),
        axes,
        show_points=False,
        show_vertices=False,
        line_width=0.5,
        line_colors=plots.GREY,
    )
    plots.two_classes(axes, points, sides, study.sides, size=28)
    plots.regions(axes, KNeighborsClassifier(k).fit(points, sides))
    axes.set(title=f"K = {k}", xlabel="SFWM (rank)", ylabel="DSF (rank)")
axes.figure.legend(
    *axes.get_legend_handles_labels(), loc="outside upper right", ncols=2
)
plots.show(
    "Voronoi cells of thirty segments, shaded by the decision of one neighbour and of several.",
    f"{len(sample)} segments drawn at random from the Bonn sets, placed by their ranks on the two features. The shading is the class that a vote of K neighbours gives to each point of this plane.",
)

# %% [markdown]
# The paper tries $K$ = 3, 5, 7 and 9, and plots the four kinds of answer and the accuracy for each. Here are
# ours, under its protocol.

# %% tags=["hide-input"]
by_k = study.tables["neighbours"]
our_table = by_k.loc[[3, 5, 7, 9], ["TP", "TN", "FP", "FN", "Accuracy"]]

row = plots.panels(1, 5, height=2.4, on_phone=2, sharey=True)
for axes, name in zip(row, our_table, strict=True):
    axes.bar_label(
        axes.bar(our_table.index.astype(str), our_table[name], color=plots.GREY),
        fmt="%.1f",
        fontsize=9,
    )
    axes.set(title=name, xlabel="K", ymargin=0.15)
row[0].set_ylabel("Test segments (%)")
plots.show(
    "Bar charts of true and false positives and negatives, and of accuracy, for four values of K.",
    "The four kinds of answer and the accuracy on the CHB-MIT clips, as shares of the test segments, for each number of neighbours that the paper tries.",
)

# %% [markdown]
# The bars start at zero, so that a small change looks small. The paper also draws a curve of error against
# $K$, by fitting a small neural network to its four errors. We do the same to its numbers, with the same
# method of least squares, Levenberg-Marquardt. For our own errors there is no need to interpolate: we can
# measure every $K$.

# %% tags=["hide-input"]
from scipy.optimize import least_squares

rng = np.random.default_rng(0)
paper = pd.DataFrame(stated["rows"], columns=stated["columns"]).set_index("K")
errors = (100 - paper.Accuracy).to_numpy()


def network(weights, k):
    slopes, offsets, heights = weights.reshape(3, -1)
    return errors.mean() + np.tanh(np.outer((k - 6) / 2, slopes) + offsets) @ heights


def misfit(weights):
    """Four points cannot fix nine weights, so a slight penalty picks small ones."""
    return np.concatenate(
        [network(weights, paper.index.to_numpy()) - errors, 1e-3 * weights]
    )


left, right = plots.panels(1, 2, height=2.8)
fine = np.linspace(1, 11, 200)
left.plot(
    fine,
    network(
        least_squares(misfit, 2 * rng.normal(size=9), method="lm", max_nfev=400).x, fine
    ),
    color=plots.GREY,
    linewidth=0.8,
)
left.plot(paper.index, errors, "^", color=plots.ACCENT, markersize=8)
left.set(
    title="The paper's errors, and a fitted curve",
    xlabel="K",
    ylabel="Error (%)",
    ylim=(22, 27),
)
our_errors = 1 - by_k[["Accuracy", "high", "low"]].to_numpy() / 100
plots.band(right, list(by_k.index), [evaluation.Estimate(*each) for each in our_errors])
right.set(title="Our errors, measured: CHB-MIT clips", xlabel="K", ylabel="Error (%)")
plots.show(
    "A fitted curve through the paper's four errors, and our measured error for each K with its interval.",
    "Error against the number of neighbours. The triangles are the paper's four values, with a small network fitted through them. Ours are measured on the CHB-MIT clips, with a 95% band. The two scales differ.",
)

# %% [markdown]
# Between and beyond the four points, the curve shows only the network's habits. An even $K$ allows tied votes,
# which no smooth curve can foresee.
#
# ## What was called a seizure?
#
# The paper does not say how an epoch got its label, but its counts give a clue.

# %% tags=["hide-input"]
seizure_hours = study.metrics["audit_seizure_hours"]
say(
    f"Its {stated['seizure_epochs']:,} seizure epochs of {stated['epoch_seconds']} s are exactly {seizure_hours:g} hours. All 198 seizures in the "
    f"database's summaries last 11,611 s together, or {11_611 / 3600:.1f} hours. Labelling every epoch of {seizure_hours:g} one-hour records that hold a seizure "
    'would give this count. A run on `chbmit` follows that by default; `labelling = "overlap"` labels only the epochs that touch a seizure.'
)

# %% [markdown]
# If so, there is a danger when epochs are split at random. A classifier can then score by
# recognising the record, or the patient, with no seizure in the epoch at all.
#
# ## An accuracy that matches by accident
#
# The chapter's default run makes one more small experiment, which shows how little a matching accuracy proves.

# %% tags=["hide-input"]
epochs = study.tables["excerpts"].epochs
accuracy, balanced = (
    study.metrics[f"excerpts_{name}"] for name in ("accuracy", "balanced_accuracy")
)
say(
    f"Cut every channel of four seizures of chb01, each with the 10 seconds before it, into epochs of {study.values['excerpt_seconds']:g} s. Of these "
    f"{epochs.sum():,} epochs, {epochs['seizure'] / epochs.sum():.1%} are seizure. Leaving out one record at a time, the method has an accuracy of {accuracy:.1%}, and a "
    f"balanced accuracy of {balanced:.1%}."
)
study.remark(
    "That accuracy happens to be close to the paper's, and it mostly reflects the share of seizures. It judges nothing.",
    because=lambda: [
        abs(accuracy - study.stated["accuracy.5"].paper) < 0.01,
        abs(accuracy - epochs["seizure"] / epochs.sum()) < 0.05 and balanced < 0.55,
    ],
)

# %% [markdown]
# ## What we added
#
# The paper leaves these open, or states them in a way that we had to interpret. None was changed on seeing a
# score. [The readings](#the-readings) try other options for some.
#
# | Step | Our choice |
# |---|---|
# | Records and channel | For the 104 hours: FP1-F7, and 17 one-hour records with a seizure and 87 without, the cases in turn; see [Recordings](../../book/recordings.md). |
# | Filter | Its edges are given as 0.5 and 30.1 Hz. A Kaiser filter has one width for both, so the sharper decides: 0.1 Hz to each side of the cut-off, or 0.2 Hz in all; likewise the smaller of its two ripples. Each epoch loses its mean and is filtered alone, as if zero beyond its ends. |
# | Map | Its depth is given as "$j = 1024$" with scale $2^j$. We read that as scale 1,024: ten levels, or as many as a segment allows. It shows the sizes of the details only, in 256 grey levels (the paper's picture is in colour) up to its own largest coefficient, with the ends of the signal joined. |
# | Modes | The EMD-signal library's [ends, cubic splines and stopping rules](../lessons/wavelet_hht_sifting.ipynb#the-exact-rules), on a signal scaled to deviation 1 and scaled back. We stop at ten modes, the number in the paper's example figure; its text goes on until the residue only rises or falls. A narrow band often yields fewer. The residue is not counted as one. |
# | DSF | Its axes are in samples, modes and squared microvolts. Of equally high or low points, the first is taken. |
# | Splits and votes | 20 random splits with the classes in proportion. A tied vote goes against the alarm. |
#
# ## Where this is in the paper
#
# | In the chapter, its lessons and this page | In the paper |
# |---|---|
# | The steps of the method | Fig. 5 |
# | The kinds of seizure | Fig. 1 |
# | Traces at rest and in a seizure; the three stages | Fig. 2 and 3; Fig. 4 |
# | Step 1: before and after the filter | Fig. 6 and 7 |
# | Step 2: the transform and the db4 wavelet | eq. 1 to 3 |
# | Step 2: why sharp events stand out | eq. 4 |
# | Step 2: the map and its quarters | Fig. 8 and 9 |
# | Step 3: the histograms, and the symbol with two meanings | eq. 5; eq. 5 and 6 |
# | Step 3: kurtosis, entropy and negentropy | eq. 6 to 9 |
# | Step 3: SFWM as a principal component, or as the first quarter | section 3; section 4.1 |
# | Step 4: sifting, and the first mode | eq. 11 and 12; eq. 13 |
# | Step 4: the modes and the residue | eq. 10 |
# | Step 5: the Hilbert transform of each mode | eq. 14 to 16 |
# | Step 6: the landscape, and DSF | Fig. 10; eq. 17 to 19 |
# | Step 7: the eigenvalues, and the vote | Fig. 11; eq. 20 |
# | That the band suits detection | section 5 |
# | The table of results that we audit | Table 1 |
# | The Voronoi diagram | Fig. 18 |
# | The four kinds of answer and the accuracy | Fig. 13 to 17 |
# | The curve of error against $K$ | Fig. 12 |
