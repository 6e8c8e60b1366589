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
# # Does it work on a new patient?
#
# A hospital that buys a seizure detector will use it on people whom it has never met. One person's quiet EEG
# can be larger than another's seizure. How much of a good score is left?

# %% tags=["parameters", "hide-input"]
dataset = "chbmit_clips"  # chbmit_clips, siena_clips, chbmit, simulated, or a path
fs = None  # sampling rate in Hz, for files that do not carry it
positive = None  # the class to detect; by default seizure
max_segments = None  # segments a class; by default all
channel = None  # a name or position, for files with several
epoch_seconds = None  # cut the signals into pieces this long
patients = None  # who each file belongs to: a table or a pattern
label_column = None  # a table's column of labels, or of event types
samples_in = None  # a table's columns of samples, as "X1:X178", or a .mat variable
seizure_types = None  # the event types that are seizures, as "fnsz, gnsz"
resample = None  # bring every file to this rate in Hz
cases = None  # CHB-MIT cases, such as "chb01 chb02 chb03"; by default all
hours = None  # hours of CHB-MIT; by default 104
seed = 0  # seeds everything random
n_jobs = -1  # processes; -1 is one a core
extras = True  # False: the main result only, with no lesson or side experiment
folds = 10  # parts in a cross-validation
repeats = 1  # times the folds of the ladder are dealt
detectors = "ais_rca rqa_ga fuzzy_alm fuzzy_anfis wavelet_hht"  # or file.py:function
other_hospital = None  # a second data set; for one set of clips, the other
second_channel = None  # for the book's data, the same place on the other side
lowest_hz = 0.5  # bottom of the band that all recordings are given
highest_hz = 30  # top of that band
common_rate = 128  # the sampling rate that all are given, in Hz
per_person = 30  # most epochs of a class that one person adds to a training set
calibration_seconds = 30  # background by which a person's EEG is scaled
smoothing = 3  # epochs whose scores are averaged
tosses = 10  # rounds of the experiment with a coin

# %% tags=["hide-input"]
from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say, table
from eegrep.book.study import begin

study = begin("new_patients", globals(), quiet=True)

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "label:sizes-of-people"]
import numpy as np
import pandas as pd

from eegrep.papers.cohort import gather

SIDES = ["Background", "Seizure"]
everyone = gather(study.data, study.values)
epochs = pd.DataFrame(
    {
        "hospital": everyone.hospitals,
        "person": everyone.data.groups,
        "side": np.where(everyone.truth, SIDES[1], SIDES[0]),
        "size": everyone.data.signals.std(axis=1),
    }
)
sizes = epochs.pivot_table("size", ["hospital", "person"], "side", "median")
sizes = sizes.sort_values(["hospital", "Background"])


def typical(person, side):
    """Return a person's epoch of median amplitude."""
    own = epochs[(epochs.person == person) & (epochs.side == side)].sort_values("size")
    return everyone.data.signals[own.index[len(own) // 2]]


def people_across(axes, index):
    """Name the hospitals under a row of people."""
    places = pd.Series(range(len(index))).groupby(index.get_level_values(0), sort=False)
    axes.set_xticks(
        places.mean(), [f"{n} people,\n{name}" for name, n in places.size().items()]
    )
    axes.tick_params(axis="x", length=0)
    for edge in places.min().iloc[1:]:
        axes.axvline(edge - 0.5, color=plots.GREY, linewidth=0.8)


left, right = plots.panels(1, 2, height=2.9, width_ratios=[4, 5])
by_seizure = sizes.Seizure.dropna().sort_values()
shown = [sizes.Background.idxmax(), by_seizure.index[len(by_seizure) // 4]]
pair = [typical(who[1], side) for who, side in zip(shown, SIDES, strict=True)]
early, step = everyone.data.times < 5, 1.15 * np.ptp(pair)
for row, (trace, colour, words) in enumerate(
    zip(
        pair,
        [plots.REST, plots.POSITIVE],
        ["One person, no seizure", "Another person, in a seizure"],
        strict=True,
    )
):
    left.plot(
        everyone.data.times[early],
        trace[early] - row * step,
        color=colour,
        linewidth=0.8,
    )
    left.text(0, trace[early].max() + (0.06 - row) * step, words, fontsize=10)
left.set(xlabel="Time (s)", yticks=[], ymargin=0.18)
left.spines["left"].set_visible(False)
right.vlines(
    range(len(sizes)), sizes.Background, sizes.Seizure, color=plots.PALE, zorder=0
)
right.plot(sizes.Background.to_numpy(), "o", color=plots.REST, label="Background")
right.plot(sizes.Seizure.to_numpy(), "^", color=plots.POSITIVE, label="Seizure")
right.set(yscale="log", ylabel=f"Amplitude ({study.data.unit})")
right.legend(loc="upper right", handletextpad=0)
people_across(right, sizes.index)
plots.card(
    right,
    "Does it work on a new patient?",
    "The same detectors meet new seizures, new people and a new hospital, and we count their false alarms.",
)
plots.show(
    "A large trace with no seizure above a small trace with one, and each person's amplitude in and out of seizures.",
    "Two typical pieces of EEG on one scale: one from the person whose EEG is largest between seizures, and one from a person with small seizures. "
    "The chart has every person's median amplitude in seizures and outside them (the background), on a logarithmic scale. Try to find one height that parts the discs from the triangles.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# In [the head-to-head comparison](comparison.ipynb) most detectors scored well over 90%. But that was on the
# Bonn sets, whose seizures are *intracranial*, recorded inside the skull, and whose segments were picked to
# be clean. Nobody knows whose segment is whose.
#
# A test is *patient-independent* if its people were kept out of the training. None of our four papers reports
# one, so this chapter replicates nothing. It makes that test, by default on scalp recordings of children from
# a hospital in Boston (the CHB-MIT database) and of adults from one in Siena.
#
# A detector hears one short segment at a time, an *epoch*, by default of ten seconds. It must say whether
# that is *ictal*, part of a seizure, or *interictal*, between seizures. We call all interictal EEG
# *background*.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# > **In this chapter** you will learn to split data so that a score means "on a new patient", to give that
# > score an honest interval, to count seizures and false alarms as a ward would, and to test a remedy.
# >
# > **You need** [the first chapter](eeg_data.ipynb), and the primers on [filters](signals.ipynb#filters) and
# > [nearest neighbours](classifiers.ipynb#nearest-neighbours). Steps 3 and 4 of
# > [the comparison](comparison.ipynb#part-1-how-to-compare-fairly) explain its tests. You can treat the
# > papers' detectors as closed boxes. **It takes** about two hours with the exercises, and three or four
# > minutes to run.

# %% [markdown]
# ## Part 1: how to test on new people
#
# ### Step 1: look at the people
#
# The book's two sets of *clips* are short stretches cut from long hospital recordings, or *records*. Each
# clip is either all seizure or all background, by the times that the hospital's experts marked.
#
# We cut the clips into epochs, and by default use the one channel C3-P3, on the left between the crown and
# the ear. The two sets take their background from different places, which will matter when we count alarms.

# %% tags=["hide-input"]
axes = plots.panels(height=2.1)
for row, (hospital, background) in enumerate([("Boston", 15), ("Siena", 0)]):
    axes.hlines(-row, 0, 32, color=plots.PALE, linewidth=5, zorder=0)
    axes.text(32, 0.12 - row, "Record", ha="right", fontsize=10, color=plots.GREY)
    axes.text(-0.6, -row, hospital, ha="right", va="center")
    for first, count, colour, words in [
        (background, 6, plots.REST, "Background clip"),
        (21, 5, plots.POSITIVE, "Seizure clip"),
    ]:
        axes.bar(first + 0.5 + np.arange(count), 0.3, 0.88, -0.15 - row, color=colour)
        anchor = {15: (20.6, "right"), 0: (0, "left"), 21: (21.2, "left")}[first]
        axes.text(anchor[0], 0.22 - row, words, ha=anchor[1], fontsize=10)
axes.set(xlim=(-4.5, 32), ylim=(-1.3, 0.55))
axes.axis("off")
plots.show(
    "A record from each hospital, with the places of its background clip and its seizure clip.",
    "A sketch of the book's clips, not to scale. Each box is an epoch. Boston's background is the minute that leads into the seizure, and Siena's is the record's first minute.",
)

# %% [markdown]
# Here is a typical seizure epoch from each of several people, beside that person's background.

# %% tags=["hide-input"]
both = sizes.dropna()
chosen = both.index[np.unique(np.linspace(0, len(both) - 1, 6).round().astype(int))]
if len(chosen):
    grid = plots.panels(
        len(chosen), height=0.6 + 0.85 * len(chosen), sharex=True, squeeze=False
    )
    for axes, (hospital, person) in zip(grid.flat, chosen, strict=True):
        moments = everyone.data.times[early]
        axes.plot(
            moments,
            typical(person, "Background")[early],
            color=plots.REST,
            linewidth=0.8,
        )
        axes.plot(
            moments + 1.04 * moments[-1],
            typical(person, "Seizure")[early],
            color=plots.POSITIVE,
            linewidth=0.8,
        )
        axes.set_title(f"{person}, {hospital}", loc="left", pad=2, fontsize=10)
    axes.set_xlabel("Time (s): background, then seizure")
    axes.figure.supylabel(f"EEG ({study.data.unit})", fontsize=11)
    plots.show(
        f"Background and seizure EEG of {len(chosen)} people, a row each.",
        "The start of each person's background epoch and seizure epoch of median amplitude. Each row has its own scale. The people are evenly spaced along the opening chart.",
    )
drawn_sizes = both.loc[chosen]
swelling = drawn_sizes.Seizure / drawn_sizes.Background
beats = [np.abs(np.fft.rfft(typical(who, "Seizure"))).argmax() for _, who in chosen]
study.remark(
    "Within a row the seizure is usually the larger, but read the scales: they differ about tenfold between people. The rhythm differs too, from "
    "slow rolling waves to fast ones. And in the last row the seizure hardly stands out. A seizure can stay in a part of the brain that this one channel hardly hears.",
    because=lambda: [
        np.mean(swelling > 1) > 0.5,
        7 < drawn_sizes.Seizure.max() / drawn_sizes.Seizure.min() < 14,
        max(beats) > 3 * min(beats),
        swelling.iloc[-1] < 1.25,
    ],
)

# %% [markdown]
# The background has troubles of its own. An electrode on the skin hears more than the brain, and whatever
# else it hears is an *artefact*. Three kinds are everywhere.
#
# - **Blinks.** The eye is a small battery, positive at the front. Each blink sends a pulse of about a third
#   of a second to the electrodes on the forehead.
# - **Muscle.** The jaw and forehead muscles lie right under the electrodes. They add a fast, dense fuzz,
#   which comes in bursts when the patient chews.
# - **Movement.** A tug on a wire disturbs the contact between metal and skin. The trace swings slowly, and
#   far.

# %% tags=["hide-input", "label:artefacts"]
from eegrep.datasets import NAMED, chbmit
from eegrep.datasets.download import DataUnavailable

is_ours = study.data.source in set(NAMED) - {"simulated"}
last = list(everyone.stored.values())[-1]
calm = last.signals[~everyone.truth[-len(last) :]]
artefacts = {
    "The roughest background epoch": (
        calm[np.abs(np.diff(calm)).mean(axis=1).argmax()],
        last.fs,
    ),
    "The largest background epoch": (calm[calm.std(axis=1).argmax()], last.fs),
}
about = "Two extreme background epochs of these data, before filtering. Look at them for artefacts."
if study.data.source == "chbmit_clips" and not {
    "channel",
    "other_hospital",
    "max_segments",
    "epoch_seconds",
} & set(study.changed):
    try:
        windows = [
            chbmit.read_window("chb01_01", start, start + 10) for start in (620, 2418)
        ]
    except DataUnavailable:
        about += " For blinks and chewing, run: eegrep fetch chbmit --excerpts"
    else:
        blinks, chewing = (rows[names.index("FP1-F7")] for names, rows in windows)
        artefacts = {
            "Blinks": (blinks, chbmit.FS),
            "Muscle": (chewing, chbmit.FS),
            "Movement": artefacts["The largest background epoch"],
        }
        about = (
            "Three stretches with no seizure, each on its own scale. The first two are from a channel on a child's forehead (FP1-F7), and the third is Siena's "
            "largest background epoch. They are model-labelled: an AI model named them from their look, and no clinician has checked the names."
        )

column = plots.panels(len(artefacts), height=0.6 + 1.1 * len(artefacts), sharex=True)
for axes, (name, (trace, rate)) in zip(column, artefacts.items(), strict=True):
    axes.plot(np.arange(len(trace)) / rate, trace, color=plots.REST, linewidth=0.7)
    axes.set_title(name, loc="left", pad=2)
axes.set_xlabel("Time (s)")
axes.figure.supylabel(f"EEG ({study.data.unit})", fontsize=11)
plots.show("EEG with no seizure, disturbed by artefacts.", about)

# %% [markdown]
# An artefact can be as large as a seizure, and chewing is even
# rhythmic. The Bonn segments were chosen to have none, so the comparison never showed its detectors one.
#
# ### Step 2: give every recording one form
#
# We will want to train at one hospital and test at the other. But files differ for reasons that have
# nothing to do with seizures. Boston's clips have 250 samples a second and were filtered to end near 30 Hz.
# Siena's have 500, and reach 80 Hz.
#
# > **Worked example.** A voltage climbs steadily by 100 µV in a second. At 250 samples a second each step is
# > 0.4 µV, and at 500 it is 0.2 µV. The same brain has twice the line length in one hospital as in the other,
# > and a threshold cannot be carried across.
#
# So we take the same channel from both, filter each epoch to one band, and resample it to one rate: by
# default 0.5 to 30 Hz, and 128 samples a second. The library's `gather` does that, and keeps each epoch's
# record, person and hospital.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["label:gather-cohort"]
import numpy as np
import pandas as pd

from eegrep import evaluation
from eegrep.papers.cohort import gather

cohort = gather(study.data, study.values)
data = cohort.data
truth = cohort.truth  # True for a seizure epoch
people = data.groups
data.signals.shape

# %% tags=["remove-cell"]
for hospital in list(cohort.stored.values())[1:]:
    study.also_uses(hospital)

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input"]
from scipy.signal import welch

pair = plots.panels(1, 2, height=2.7, sharey=True, sharex=True)
as_stored, in_form = {}, {}  # each hospital's decibels, by frequency
for (name, stored), colour, dashes in zip(
    cohort.stored.items(), [plots.VIOLET, plots.TEAL], ["-", "--"], strict=False
):
    here = cohort.hospitals == name
    for axes, version, spectra in zip(
        pair, [stored, data[here]], [as_stored, in_form], strict=True
    ):
        freqs, power = welch(
            version.signals[~truth[here]],
            version.fs,
            nperseg=min(round(2 * version.fs), version.signals.shape[1]),
        )
        decibels = 10 * np.log10(np.median(power, axis=0) + 1e-30)
        spectra[name] = pd.Series(decibels, freqs.round(6))
        axes.plot(freqs, decibels, dashes, color=colour, label=name)
for axes, title in zip(pair, ["As stored", "In the common form"], strict=True):
    axes.axvspan(*cohort.band, color=plots.PALE, alpha=0.6, linewidth=0, zorder=0)
    axes.set(title=title, xlabel="Frequency (Hz)", xlim=(0, data.fs / 2))
top = axes.get_ylim()[1]
pair[0].set(ylabel="Power (dB)", ylim=(top - 75, top))
pair[1].legend()
plots.show(
    "The background's spectrum at each hospital, before and after filtering.",
    "The median spectrum of the background epochs. The shaded band is the one that we keep. Ten decibels (dB) are a factor of ten in power.",
)
study.remark(
    "As stored, the power at 40 Hz would tell you the hospital at a glance. (Siena's dip at 50 Hz is a filter against mains hum.) "
    "In the common form the curves still differ there, but both have a tiny share of the power. Inside the band Boston's curve "
    "still lies above Siena's. No filter removes that, and it will matter.",
    because=lambda: [
        as_stored["Siena"][40] - as_stored["Boston"][40] > 30,
        as_stored["Siena"].loc[45:55].idxmin() == 50,
        in_form["Siena"][40] - in_form["Boston"][40] > 10,
        [each[40] < each.max() - 30 for each in in_form.values()],
        (in_form["Boston"] - in_form["Siena"]).loc[0.5:30] > 0,
    ],
)

# %% [markdown] tags=["label:predict-what-the-filter-leaves"]
# > **Exercise 1: predict what the filter leaves.** Say that we keep only the frequencies from 0.5 to 30 Hz.
# > Blinks, chewing muscles and a slow swing from movement all disturb an EEG. Which of the three will keep
# > most of its amplitude? Does filtering free us of artefacts?

# %% tags=["answer", "hide-cell"]
from eegrep import Segments
from eegrep.datasets.common_form import in_common_form

surviving = {}
for name, (trace, rate) in artefacts.items():
    alone = Segments(trace[None], [name], [name], [name], rate)
    filtered = in_common_form(alone, *cohort.band, data.fs).signals
    surviving[name] = filtered.std() / trace.std()
    say(
        f"{name}: {surviving[name]:.0%} of the amplitude is left between {cohort.band[0]:g} and {cohort.band[1]:g} Hz."
    )
say(
    "A filter can weaken an artefact only where it differs from the EEG in frequency. A slow swing lies mostly below 0.5 Hz, and a blink between that and 30 Hz."
)
if "Muscle" in surviving:
    study.remark(
        "Muscle may surprise you. Its fuzz reaches far above 30 Hz, yet these bursts of chewing keep most of their size, so the larger part of them must lie inside the band. Two of the three artefacts get through.",
        because=lambda: [
            min(surviving["Muscle"], surviving["Blinks"]) > 0.75,
            surviving["Movement"] < 0.25,
        ],
    )

# %% [markdown]
# <details><summary>Small print</summary>
#
# The filter is a Butterworth of order 4, run forwards and backwards over each epoch alone, with the epoch
# mirrored at its ends. It weakens frequencies beyond the band but does not erase them.
#
# </details>
#
# ### Step 3: decide what is new
#
# A test set stands for the future. So ask what will be new when the detector is used, and keep exactly that
# out of the training set. There are four answers, each stricter than the last. With the Bonn sets on top,
# they make a *ladder* of five rungs.
#
# | Rung | Kept out of training | It stands for |
# |---|---|---|
# | Bonn | some segments | the data of three of the papers |
# | Mixed epochs | some epochs, at random | nothing that happens in use |
# | New seizures | whole records | a patient whose other seizures were marked |
# | New people | whole people | the next patient in the same ward |
# | New hospital | a whole hospital | a detector bought from elsewhere |
#
# Only the last two rungs are patient-independent. The last adds a *domain shift*: the test data come from
# another source than the training data, with other patients and equipment.

# %% tags=["hide-input", "label:splits-by-rung"]
toy = np.arange(48)  # 2 hospitals, 3 people each, 2 records each, 4 epochs each
in_first = toy < 24
held = {
    "Mixed epochs": np.isin(toy, [1, 6, 7, 10, 13, 16, 19, 22]),
    "New seizures": np.isin(toy // 4, [2, 5]),
    "New people": toy // 8 == 1,
    "New hospital": ~in_first,
}
across = toy + 0.5 * (toy // 4) + 1.0 * (toy // 8) + 2.0 * (toy // 24)
axes = plots.panels(height=3.1)
for row, (name, tested) in enumerate(held.items()):
    unused = ~in_first & (name != "New hospital")
    for marked, colour in [
        (~tested & ~unused, plots.GREY),
        (tested, plots.VIOLET),
        (unused, "#F0F0F0"),
    ]:
        axes.bar(across[marked], 0.4, 0.85, -row - 0.2, color=colour)
    axes.text(-0.5, 0.3 - row, name, fontsize=10)
axes.set_xticks(across.reshape(6, 8).mean(axis=1), list("ABCDEF"))
axes.set(
    yticks=[],
    ylim=(-3.4, 0.7),
    xlabel="People: A to C at one hospital, D to F at another",
)
axes.spines[["left", "bottom"]].set_visible(False)
axes.tick_params(length=0)
axes.bar(0, 0, color=plots.GREY, label="Training")
axes.bar(0, 0, color=plots.VIOLET, label="Test")
axes.figure.legend(loc="outside upper right", ncols=2)
plots.show(
    "Four rows of epochs, in which single epochs, whole records, a whole person and a whole hospital are held out.",
    "One split on each scalp rung, for six made-up people. Each has two records of four epochs. The palest epochs are not used in this split.",
)

# %% [markdown]
# > **Worked example.** Person B has two records. With mixed epochs, the detector is tested on B's third epoch
# > after learning from the second and the fourth, which may be the same seizure ten seconds earlier and
# > later. For a new seizure it would have only B's other record to go by. For a new person it has nothing of
# > B at all.
#
# The first three scalp rungs are cross-validations inside each hospital. They differ only in what is dealt
# into the folds: epochs, records or people. The last has just two splits, from each hospital to the other.
# Here is the dealing, for people.


# %%
def split_by_person(people, folds, rng):
    """Return a (training rows, test rows) pair for each fold of whole people."""
    names = rng.permutation(np.unique(people))
    splits = []
    for fold in range(folds):
        tested = np.isin(people, names[fold::folds])  # dealt in turn, like cards
        splits.append((np.flatnonzero(~tested), np.flatnonzero(tested)))
    return splits


toy_people = np.array(["A", "A", "B", "B", "B", "C"])
for train, test in split_by_person(toy_people, 3, np.random.default_rng(seed)):
    print("train on", *toy_people[train], "and test on", *toy_people[test])

# %% [markdown]
# The library's version makes all four rungs, with *stratification*: it spreads each class evenly over the
# folds. It also thins each training set, so that no person and no class can swamp it. Test sets stay whole.
#
# We try it with one simple detector, the *band powers*: the logarithm of the power in the five rhythms. These
# go to logistic regression, which draws one flat border between the classes.
#
# `held_out_scores` runs the cross-validation. For each epoch it returns the detector's *output*, from the one
# split that tested it. The detector *rings* when its output is above zero, and the higher the output, the
# surer it is.

# %% tags=["label:held-out-band-powers"]
import eegrep
from eegrep.papers import new_patients
from eegrep.papers.contest import held_out_scores, measure

ladder = new_patients.splits_of(cohort, folds, per_person, [seed, 0])

simple = {"Band powers": eegrep.detector("band_powers", data.fs)}
powers = measure(simple, data.signals)  # the features
held_out = held_out_scores(simple, powers, truth, ladder["New people"])
rings = held_out["Band powers"] > 0

# %% tags=["remove-input"]
confirm(
    sum(
        len(set(people[train]) & set(people[test]))
        for train, test in ladder["New people"]
    ),
    0,
    f"In none of the {len(ladder['New people'])} splits for new people is anyone on both sides.",
)

# %% [markdown] tags=["label:exercise-both-sides"]
# > **Exercise 2: find the bug.** A colleague guards against leaks with this function. It should count the
# > people who have epochs on both sides of a split. It has always returned 0, even when the epochs were dealt
# > at random.
# >
# > ```python
# > def on_both_sides(people, train, test):
# >     return len(np.intersect1d(train, test))
# > ```
# >
# > Write a correct `on_both_sides(people, train, test)`. `people` is an array with the person of each epoch,
# > and `train` and `test` are arrays of row numbers. Count each such person once.
# >
# > <details><summary>Hint</summary>
# >
# > What does the function compare: rows, or their owners?
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def on_both_sides(people, train, test):
    """Return how many people have epochs in both the training and the test rows."""
    # No row is ever on both sides. It is the rows' owners that must be compared.
    return len(np.intersect1d(people[train], people[test]))


# %% tags=["check", "hide-input"]
check_cases(
    on_both_sides,
    [
        ((np.array(list("AAABBC")), np.array([0, 3]), np.array([1, 2, 5])), 1),
        ((np.array(list("AABBBC")), np.array([0, 1, 5]), np.array([2, 3, 4])), 0),
        (
            (
                np.array(list("CABCABBD")),
                np.array([0, 1, 2, 6, 7]),
                np.array([3, 4, 5]),
            ),
            3,
        ),
    ],
    "look up the people of each side, and count the names that the two share.",
)


# %% [markdown]
# <details><summary>Small print</summary>
#
# A training set keeps at most `per_person` evenly spaced epochs of each class from each person, by default
# 30. The larger class is then thinned, evenly again, to the size of the smaller.
#
# Epochs, records or people are shuffled, sorted by the classes that they hold, and dealt in turn. Records are
# sorted by person first, so that a person's records fall into different folds. A "new seizure" may be later
# or earlier than those that were learnt from.
#
# The rhythms are delta, theta, alpha, beta and gamma. Gamma starts at 30 Hz, so with the default band it
# holds only what the filter lets past.
#
# Python's libraries call an output a score. This chapter keeps that word for how well a detector does.
#
# </details>
#
# ### Step 4: count each person once
#
# We now have an answer for every epoch, and could count the right ones. But people bring very different
# numbers of epochs.

# %% [markdown] tags=["label:mean-over-people"]
# > **Worked example.** Ann has one long seizure of 16 epochs, and the detector finds them all. Ben and Cas
# > have 2 epochs each. It finds one of Ben's and none of Cas's.
# >
# > Counting epochs, the sensitivity is 17 of 20, or 85%. Yet the three people's own sensitivities are 100%,
# > 50% and 0%, and their mean is 50%. The first number mostly describes Ann. The second is what the next
# > patient can expect.
# >
# > Say that the detector keeps quiet in 70%, 100% and 100% of their background epochs. The specificity is
# > then 90%, and the balanced accuracy is the mean of 50 and 90, or 70%.

# %% [markdown]
# So we score each person alone, and take the mean, which is called a *macro-average*:
#
# $$
# \text{sensitivity} = \frac{1}{P} \sum_{p=1}^{P} \frac{k_p}{n_p}.
# $$
#
# Here $P$ is the number of people with a seizure, $n_p$ is the number of seizure epochs of person $p$, and
# $k_p$ is how many of those rang. Specificity is averaged in the same way over the background epochs. The
# mean of the two is the balanced accuracy, in which guessing earns 50%. Every balanced accuracy in this
# chapter is of this kind.


# %%
def rates_by_person(right, people):
    """Return each person's share of right answers."""
    rates = []
    for person in np.unique(people):
        rates.append(right[people == person].mean())
    return np.array(rates)


sensitivities = rates_by_person(rings[truth], people[truth])
specificities = rates_by_person(~rings[~truth], people[~truth])
print(f"sensitivity, counting epochs: {rings[truth].mean():.1%}")
print(f"sensitivity, counting people: {sensitivities.mean():.1%}")

# %% tags=["hide-input", "label:epochs-by-person"]
own = pd.Series(rings[truth]).groupby(people[truth]).agg(["sum", "size"])
own = own.sort_values("size", ascending=False, kind="stable")
axes = plots.panels(height=2.4)
axes.bar(range(len(own)), own["sum"], color=plots.POSITIVE, label="Rang")
axes.bar(
    range(len(own)),
    own["size"] - own["sum"],
    bottom=own["sum"],
    color="#C8C8C8",
    label="Missed",
)
axes.set(xlabel="People, a bar each", xticks=[], ylabel="Seizure epochs")
axes.legend()
plots.show(
    "A bar for each person's seizure epochs, split into those that rang and those that were missed.",
    "How many seizure epochs each person brings, and how many the band powers find when that person is new. Counting people stretches every bar to one height.",
)
say(
    f"The three tallest bars hold {own['size'].iloc[:3].sum() / own['size'].sum():.0%} of the seizure epochs, and the shortest has {own['size'].min()}."
)

# %% [markdown] tags=["label:exercise-fair-score"]
# > **Exercise 3: a balanced accuracy for people.** Write `fair_score(rings, truth, people)`. The three arrays
# > have an entry for each epoch: whether the detector rang, whether it is a seizure (both True or False), and
# > whose it is. Return, as a fraction, the mean of two numbers: the people's mean sensitivity, and their mean
# > specificity. A person with no seizure epoch takes no part in the first, and one with no background none in
# > the second. A person's epochs need not lie side by side.
# >
# > <details><summary>Hint</summary>
# >
# > Deal with one class at a time. Pick out its epochs first, and only then ask which people are there.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def fair_score(rings, truth, people):
    """Return the balanced accuracy in which each person counts once."""
    means = []
    for side in (True, False):
        right = rings[truth == side] == side
        owners = people[truth == side]
        means.append(np.mean([right[owners == each].mean() for each in set(owners)]))
    return np.mean(means)


# %% tags=["check", "hide-input"]
check_cases(
    fair_score,
    [
        (
            (
                np.array([1, 1, 1, 0, 0, 0, 1, 0]) > 0,
                np.array([1, 1, 1, 0, 1, 0, 0, 0]) > 0,
                np.array(list("AAAABBBB")),
            ),
            2 / 3,
        ),
        (
            (
                np.array([1, 0, 0, 1, 0, 0, 0]) > 0,
                np.array([1, 1, 0, 0, 0, 0, 0]) > 0,
                np.array(list("AAABCCC")),
            ),
            7 / 12,
        ),
        (
            (
                np.array([1, 1, 0, 0, 0, 0]) > 0,
                np.array([1, 1, 1, 1, 0, 0]) > 0,
                np.array(list("ABBCCC")),
            ),
            3 / 4,
        ),
        (
            (
                np.array([1, 0, 1, 0, 1, 1, 0, 0, 1]) > 0,
                np.array([1, 1, 0, 1, 1, 0, 0, 0, 1]) > 0,
                np.array(list("BABBACBCB")),
            ),
            13 / 24,
        ),
    ],
    "average the people's sensitivities, average their specificities, and take the mean of the two.",
)

# %% [markdown]
# ### Step 5: an interval that resamples people
#
# How sure is that mean? The first chapter's formula would divide by the number of epochs. But it assumes that
# each epoch is fresh evidence. If the detector misses one of Cas's epochs it will probably miss the next, for
# the same reason. Our real sample is the people.

# %% [markdown] tags=["label:bootstrap"]
# We would like to repeat the study with other people, and see how far the mean moves. We cannot, but we can
# imitate it. Draw as many people as we have from those that we have, *with replacement*, so that some come
# twice and some not at all. Take their mean, and do it 2,000 times. This is the *bootstrap*.
#
# > **Worked example.** Ann, Ben and Cas have 100%, 50% and 0%. The draw Ann, Ann, Ben has a mean of 83%. The
# > draw Cas, Ben, Cas has 17%. Over all 27 possible draws the means have a standard deviation of 23.6 points.
# > Three people tell us very little, however many epochs each has.
#
# With $s$ the standard deviation of the drawn means (dividing by their number) and $P$ people, the 95%
# interval is
#
# $$
# \text{mean} \pm t\, s\, \sqrt{\frac{P}{P - 1}}.
# $$
#
# The root makes up for the draws varying a little less than real new samples would. The factor $t$ says how
# far to reach so as to cover 95% of [Student's distribution](comparison.ipynb#part-1-how-to-compare-fairly),
# a bell curve that is wider when $s$ itself rests on few people. `stats.t.ppf(0.975, P - 1)` looks it up: it
# is about 2 for thirty people, and 4.3 for three.
#
# For Ann, Ben and Cas that makes 50%, give or take $4.3 \times 23.6 \times \sqrt{3/2} = 124$ points. An
# interval is cut off at 0 and 100%, so theirs rules out nothing at all.

# %%
from scipy import stats

rng = np.random.default_rng(seed)
count = len(sensitivities)

drawn_means = []
for _ in range(2000):
    drawn = rng.choice(sensitivities, size=count, replace=True)
    drawn_means.append(drawn.mean())

error = np.std(drawn_means) * np.sqrt(count / (count - 1))
half_width = stats.t.ppf(0.975, count - 1) * error
print(
    f"sensitivity {sensitivities.mean():.0%}, give or take {100 * half_width:.0f} points"
)

# %% [markdown]
# The library's `each_person_once` does steps 4 and 5 together.

# %% tags=["label:each-person-once"]
outcome = evaluation.each_person_once(held_out["Band powers"], truth, people)
print(f"sensitivity       {outcome.sensitivity}")
print(f"balanced accuracy {outcome.balanced_accuracy}")

# %% tags=["hide-input", "label:bootstrap-draws"]
confirm(
    outcome.balanced_accuracy.value,
    (sensitivities.mean() + specificities.mean()) / 2,
    "The library's balanced accuracy is the mean of our two means.",
)
as_epochs = rng.binomial(truth.sum(), sensitivities.mean(), 2000) / truth.sum()
axes = plots.panels(height=2.4)
edges = 100 * np.histogram_bin_edges(np.r_[drawn_means, as_epochs], 30)
axes.hist(
    100 * np.array(drawn_means),
    edges,
    color=plots.VIOLET,
    alpha=0.6,
    label="Drawing people",
)
axes.hist(
    100 * as_epochs,
    edges,
    histtype="step",
    color=plots.INK,
    label="If epochs were\nindependent",
)
axes.set(xlabel="Sensitivity in a draw (%)", ylabel="Draws")
axes.legend(loc="upper left")
plots.show(
    "A wide histogram of sensitivities from drawing people, and a narrow one for independent epochs.",
    "The band powers' sensitivity on new people in 2,000 draws of people, and as it would vary if every epoch were a separate trial.",
)
say(
    f"Drawing people gives {np.std(drawn_means) / max(as_epochs.std(), 1e-3):.1f} times the spread that independent epochs would."
)

# %% [markdown] tags=["label:predict-more-data"]
# To compare two detectors, we draw the same people for both and take the difference in each draw. The same
# formula then gives an interval for the gap, and the gap is significant if that interval leaves out zero.
# This is a paired t-test whose unit is the person.
#
# > **Exercise 4: predict the value of more data.** You can afford ten times as much EEG. You could record ten
# > times as long from the same people, or as long as before from ten times as many. Suppose that each
# > person's own sensitivity is already known well. What will each choice do to the width of the interval?
# > Decide, and then try it on thirty made-up people, whose sensitivities are `np.linspace(0.2, 1, 30)`.
# >
# > <details><summary>Hint</summary>
# >
# > `np.tile(rates, 10)` makes ten times as many people like them. For a plain mean you can skip the drawing:
# > with endless draws, $s \sqrt{P/(P - 1)}$ would equal `stats.sem(rates)`.
# >
# > </details>

# %% tags=["answer", "hide-cell", "label:people-or-hours"]
thirty = np.linspace(0.2, 1, 30)
for choice, rates in {
    "The same people": thirty,
    "Ten times as many like them": np.tile(thirty, 10),
}.items():
    reach = stats.t.ppf(0.975, len(rates) - 1) * stats.sem(rates)
    say(f"{choice}: give or take {100 * reach:.0f} points.")
say(
    "Longer recordings leave each person's rate as it was, so the interval does not move. Ten times the people narrow it about threefold, "
    "which is the root of ten. (We imitated the new people by repeating the old ones' rates.)"
)

# %% [markdown]
# <details><summary>Small print</summary>
#
# For a balanced accuracy, each person is drawn with both of their rates, from both hospitals together. If
# everyone had the same rate, the draws would give an interval of no width. So the library sets a floor, which
# is the first chapter's interval for the tested epochs.
#
# The draws keep the fitted detectors as they are. They show the luck of who was tested, and not of who was
# trained on. Wherever this book's data come in groups, its intervals resample the groups.
#
# </details>
#
# ### Step 6: from epochs to alarms
#
# A nurse does not count epochs. A seizure that rings in one epoch of six has been found, although its
# sensitivity is 17%. What matters on a ward is three other numbers: how many seizures are found, how late,
# and how often the bell rings for nothing.
#
# This is *event-based scoring*, and it takes rules. Until now a false alarm was one epoch, but a bell that
# goes on for a minute disturbs the nurse only once. We start from those of SzCORE, a framework that Dan and
# colleagues proposed so that all seizure detectors could be scored alike.
#
# 1. Two alarms are joined into one if less than 90 seconds pass from the end of the first to the start of the
#    second.
# 2. A seizure's start and end are not exact, so it is given a *tolerance* of 30 seconds before and 60 seconds
#    after.
# 3. A seizure is found if an alarm overlaps it or its tolerance. An alarm that overlaps none is false.
#
# The rules need a *run*: epochs of one record that follow each other without a gap. In Boston a background
# clip and its seizure clip make one run, which passes through the *onset*, the moment at which the seizure
# starts.
#
# But the rules were made for runs of hours, and the clips have only about a minute before the onset. So rule 1
# joins nearly every false alarm to the true alarm that follows, and forgives it. We therefore judge two parts
# of a run separately.
#
# - A seizure is **found** if one of its own epochs rings. Its **delay**, or *latency*, runs from the onset to
#   the *end* of the first such epoch, since a detector must hear an epoch out before it can answer.
# - **False alarms** are counted, by rule 1, in the *clear* epochs alone: those that lie wholly outside every
#   seizure and its tolerance. We divide by the clear time to get a rate.
#
# As in step 4, each person counts once. We find each person's share of seizures found and rate of false
# alarms, and average those. For the delay we take the median over all the seizures that are found.
#
# > **Worked example.** A run has 16 epochs of 10 s, and a seizure from 120 s to its end. The epochs that
# > start at 10, 20, 60, 100, 140 and 150 s ring.
# >
# > The seizure is found. Its first ringing epoch ends at 150 s, so the delay is 30 s. The clear time ends at
# > 90 s, so the ring at 100 s counts neither way. The rings from 10 to 30 s and from 60 to 70 s are only 30 s
# > apart, and make one false alarm. One in 90 s is 40 an hour.
# >
# > By SzCORE's rules unchanged, all six rings join into one true alarm, and there is no false one.

# %%
toy_starts = np.arange(0, 160, 10)
toy_rings = np.isin(toy_starts, [10, 20, 60, 100, 140, 150])
toy_truth = toy_starts >= 120
toy_clear = toy_starts + 10 <= 120 - 30

# %% tags=["hide-input", "label:alarm-example"]
axes = plots.panels(height=2.1)
for start, end, colour, words in [
    (0, 90, plots.REST, "Clear"),
    (90, 120, plots.GREY, "Tolerance"),
    (120, 160, plots.POSITIVE, "Seizure"),
]:
    axes.axvspan(start, end, color=colour, alpha=0.16, linewidth=0)
    axes.text((start + end) / 2, 1.5, words, ha="center", fontsize=10)
axes.bar(
    toy_starts + 5,
    0.5,
    9,
    0.75,
    color=np.where(toy_rings, plots.INK, "white"),
    edgecolor=plots.GREY,
    linewidth=0.6,
)
for start, end, words in [(10, 70, "One false alarm"), (120, 150, "Delay")]:
    axes.annotate(
        "",
        (start, 0.52),
        (end, 0.52),
        arrowprops={
            "arrowstyle": "|-|,widthA=0.3,widthB=0.3",
            "shrinkA": 0,
            "shrinkB": 0,
        },
    )
    axes.text((start + end) / 2, 0.15, words, ha="center", fontsize=10)
axes.set(
    xlim=(0, 160),
    ylim=(0, 1.85),
    yticks=[],
    xlabel="Time (s)",
    xticks=range(0, 161, 30),
)
axes.spines["left"].set_visible(False)
plots.show(
    "Sixteen epochs across the clear time, the tolerance and a seizure, with a false alarm and the delay marked.",
    "The worked example. Each box is an epoch, and the filled ones ring.",
)


# %%
def count_alarms(starts, seconds):
    """Count the alarms in a short run, given the start of each epoch that rings."""
    if len(starts) == 0:
        return 0
    silences = starts[1:] - (starts[:-1] + seconds)
    return 1 + np.sum(silences >= 90)  # only a long silence begins a new alarm


toy_false = count_alarms(toy_starts[toy_rings & toy_clear], seconds=10)
toy_delay = toy_starts[toy_rings & toy_truth][0] + 10 - 120
print(f"{toy_false} false alarm, and a delay of {toy_delay} s")

# %% tags=["remove-input"]
from eegrep.evaluation.alarms import Run

toy_run = Run(np.arange(16), toy_starts, 10, toy_truth, "A")
confirm(
    [
        toy_run.false_alarms(toy_rings),
        *toy_run.delays(toy_rings),
        toy_run.szcore(toy_rings).fp,
    ],
    [toy_false, toy_delay, 0],
    "The library agrees. SzCORE's own program, `timescoring`, finds no false alarm here.",
)


# %% [markdown]
# SzCORE sums a detector up in one number, the *event F1*:

# %% [markdown] tags=["label:event-f1"]
# $$
# F_1 = \frac{2\,\mathrm{TP}}{2\,\mathrm{TP} + \mathrm{FP} + \mathrm{FN}},
# $$
#
# where TP counts the seizures found, FN those missed, and FP the false alarms. It is 100% only if there is no
# error of either kind. Quiet hours earn nothing, so it cannot be flattered by them as accuracy can. SzCORE
# works it out for each person, and takes the mean.

# %% [markdown] tags=["label:exercise-daily-f1"]
# > **Exercise 5: a day on the ward.** Write `daily_f1(seizures, share_found, false_an_hour)`. In a day of 24
# > hours a patient has `seizures` seizures, at least one. The detector finds the fraction `share_found` of
# > them, and raises `false_an_hour` false alarms an hour. Return the event F1 as a fraction. What does a
# > detector score that finds both of two daily seizures, with one false alarm an hour?
# >
# > <details><summary>Hint</summary>
# >
# > Work out TP, FN and FP for the whole day. They need not be whole numbers.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def daily_f1(seizures, share_found, false_an_hour):
    """Return the event F1 over 24 hours."""
    found = seizures * share_found
    missed = seizures - found
    return 2 * found / (2 * found + 24 * false_an_hour + missed)


# %% tags=["check", "hide-input"]
check_cases(
    daily_f1,
    [
        ((2, 1.0, 1.0), 1 / 7),
        ((8, 0.75, 0.25), 0.6),
        ((5, 0.2, 0.0), 1 / 3),
        ((3, 0.0, 0.5), 0),
        ((3, 0.5, 0.125), 0.4),
    ],
    "count a whole day's false alarms, and do not forget the missed seizures.",
)

# %% tags=["answer", "hide-cell"]
say(
    f"That detector has 2 true alarms a day and 24 false ones. Its F1 is 4/28, or {4 / 28:.0%}, although it misses nothing."
)

# %% [markdown] tags=["label:exercise-confirmed"]
# > **Exercise 6: wait before you ring.** A simple way to cut false alarms is to ring only after several
# > positive epochs in a row. Write `confirmed(alarms, needed)`, for an array with a 0 or 1 for each epoch,
# > and a whole number `needed` of at least 1. Return an array that says, for each epoch, whether it and the
# > `needed - 1` epochs before it are all 1. Nothing comes before the first epoch, so the first `needed - 1`
# > answers are False, however short the array. What does the rule cost in delay?
# >
# > <details><summary>Hint</summary>
# >
# > Walk along the array, counting the 1s since the last 0.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def confirmed(alarms, needed):
    """Return, for each epoch, whether it ends a streak of at least `needed` alarms."""
    answers, streak = [], 0
    for alarm in alarms:
        streak = streak + 1 if alarm else 0
        answers.append(streak >= needed)
    return np.array(answers)


# %% tags=["check", "hide-input"]
check_cases(
    confirmed,
    [
        ((np.array([1, 0, 1, 1, 1, 0]), 2), [0, 0, 0, 1, 1, 0]),
        ((np.array([1, 1, 1, 1, 0, 1, 1]), 3), [0, 0, 1, 1, 0, 0, 0]),
        ((np.array([0, 1, 0]), 1), [0, 1, 0]),
        ((np.array([0, 1, 1, 0, 1, 1, 1, 1, 1]), 4), [0, 0, 0, 0, 0, 0, 0, 1, 1]),
        ((np.array([1, 1]), 3), [0, 0]),
    ],
    "look only backwards, and do not wrap round to the end of the array.",
)

# %% tags=["answer", "hide-cell"]
say(
    "If the streak begins inside the seizure, the alarm comes at least `needed - 1` epochs later than before. "
    "A seizure with no streak that long is lost altogether."
)

# %% [markdown] tags=["label:predict-the-fall"]
# <details><summary>Small print</summary>
#
# SzCORE cuts an alarm that lasts over five minutes into pieces of five minutes, and such a seizure too.
# Alarms in different runs are never joined.
#
# A clip's last few seconds are lost if they do not fill an epoch, and a gap shorter than an epoch does not
# end a run. The clips stop at or before a seizure's end, so the tolerance after it never applies to them. A
# seizure with no background before it is found or missed like any other, but has no delay.
#
# A rate of alarms is far from bell-shaped, so the intervals for events are simply the middle 95% of the
# bootstrap's draws.
#
# </details>
#
# ## Part 2: what is left
#
# With so many ways to filter, split and score, we could try them until something pleased us. So we wrote down
# a plan for the default run before we computed its scores, though after a rough trial on the clips. The
# appendix gives the plan, and says what we added afterwards.
#
# ### Down the ladder
#
# By default eight detectors take part. Five are the papers', with their chapters' defaults:
# [AIS-RCA](ais_rca.ipynb), [recurrence](rqa_ga.ipynb), [the two fuzzy systems](fuzzy_alm.ipynb) and
# [the wavelet method](wavelet_hht.ipynb). Three are *baselines*, or simple rules: the band powers, one
# threshold on amplitude, and one on line length. We change one default: ANFIS gets a slight ridge, since
# without it some alarms differ from one computer to the next.
#
# Above the book's scalp recordings, the top rung is Bonn's intracranial EEG, ictal against interictal. It
# gets the same epoch length, band and rate, so those cannot explain a fall.
#
# > **Exercise 7: predict the fall.** The ladder goes from Bonn to mixed scalp epochs, and on to new seizures,
# > new people and a new hospital. Which of those four steps will cost the detectors most, and which least?
# > Write down your order before you go on.

# %% tags=["answer", "hide-cell"]
say(
    "Many people expect the step to new people to be the great one, since that is the leak that textbooks warn of. Compare your order with "
    "the figure below. The steps that change the recordings themselves can cost far more than those that change only the split."
)

# %% tags=["remove-cell"]
study.end_extras()

# %%
from eegrep.papers import new_patients
from eegrep.papers.contest import held_out_scores, measure

entrants = new_patients.entrants(detectors, data.fs, seed, n_jobs)
features = measure(entrants, data.signals)  # once, for all the rungs

deals = []  # the splits of every rung, dealt afresh for each repeat
for repeat in range(repeats):
    deals.append(new_patients.splits_of(cohort, folds, per_person, [seed, repeat]))
rungs = [rung for rung in deals[0] if all(rung in deal for deal in deals)]

# %% [markdown]
# Now we cross-validate every detector. `scores[rung][name]` gets a row of held-out
# outputs for each deal of the folds (by default there is one), and `results[rung][name]` the rates that count
# each person once.

# %%
scores, results = {}, {}
for rung in rungs if extras else ["New people"]:
    rounds = [
        held_out_scores(entrants, features, truth, deal[rung], people, n_jobs)
        for deal in deals
    ]
    scores[rung], results[rung] = {}, {}
    for name in entrants:
        own = np.array([each[name] for each in rounds])
        scores[rung][name] = own
        results[rung][name] = evaluation.each_person_once(own, truth, people)

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "front-page", "label:ladder"]
from itertools import cycle

if is_ours:
    try:
        on_bonn, bonn_truth = new_patients.on_bonn(entrants, cohort, study.values)
    except DataUnavailable:
        study.note(
            "The ladder starts on the scalp, since the Bonn sets could not be had"
        )
    else:
        segments = np.arange(len(bonn_truth))
        top = {
            name: evaluation.each_person_once(own, bonn_truth, segments)
            for name, own in on_bonn.items()
        }
        results = {"Bonn": top} | results

PLAIN = {
    "AIS-RCA": "Immune system (AIS-RCA)",
    "Fuzzy ALM": "Fuzzy ink (ALM)",
    "Fuzzy ANFIS": "Fuzzy network (ANFIS)",
    "Wavelet-HHT": "Wavelets (HHT)",
    "Amplitude threshold": "Amplitude (size)",
}
TICKS = {"Bonn": "Bonn,\nin the\nskull", "Mixed epochs": "Scalp,\nmixed\nepochs"}
elaborate = [name for name in entrants if name not in new_patients.SIMPLE]
inks = zip(
    cycle([plots.ACCENT, plots.VIOLET, plots.TEAL, "#88BB55", "#AA3377"]),
    cycle("oDsPv*"),
)
styles = {
    name: {"color": ink, "marker": mark}
    for name, (ink, mark) in zip(elaborate, inks, strict=False)
}
for name, ink, mark, dashes in zip(
    new_patients.SIMPLE,
    [plots.GREY, plots.INK, plots.GREY],
    "x^o",
    [":", "--", "-."],
    strict=True,
):
    styles[name] = {
        "color": ink,
        "marker": mark,
        "linestyle": dashes,
        "markerfacecolor": "white",
    }

axes = plots.panels(height=4.3)
for shift, name in zip(np.linspace(-0.14, 0.14, len(entrants)), entrants, strict=True):
    rates = [each[name].balanced_accuracy for each in results.values()]
    value, low, high = 100 * np.array([(e.value, e.low, e.high) for e in rates]).T
    places = np.arange(len(results)) + shift
    axes.vlines(places, low, high, color=styles[name]["color"], alpha=0.3)
    axes.plot(
        places, value, label=PLAIN.get(name, name), markersize=5.5, **styles[name]
    )
axes.axhline(50, color=plots.GREY, linewidth=0.8, zorder=0)
axes.text(-0.2, 50.5, "Guessing", color=plots.GREY, fontsize=10, va="bottom")
axes.set_xticks(
    range(len(results)), [TICKS.get(rung, rung.replace(" ", "\n")) for rung in results]
)
axes.set(ylabel="Score (%)", xlim=(-0.25, len(results) - 0.75))
axes.figure.legend(loc="outside right center", handlelength=3)
plots.show(
    "A line for each detector's score, across tests that grow stricter from left to right.",
    "The same detectors under stricter and stricter tests. The score is the balanced accuracy: the average of the share of seizure epochs (short pieces of a recording) that are caught, and the share "
    "of other epochs that are let pass. Solid lines are the elaborate methods, and broken ones are simple rules. The faint bars are 95% confidence intervals.",
)

# %% [markdown]
# Single lines wobble, so we also average the detectors, and test each step by drawing the same people on both
# rungs. New seizures can be tested only in people who have more than one, so the steps to and from that rung
# use those people alone.


# %%
def gain(after, before, among=True):
    """Return the paired gain in balanced accuracy, averaged over rows of outputs."""
    after, before = np.vstack(after), np.vstack(before)
    common = among & ~np.isnan(after[0]) & ~np.isnan(before[0])
    return evaluation.resampled_test(
        evaluation.each_person_once(after, truth, people, common),
        evaluation.each_person_once(before, truth, people, common),
    )


steps = {}
for upper, lower in zip(rungs, rungs[1:], strict=False):
    steps[lower] = gain([*scores[lower].values()], [*scores[upper].values()])
    print(f"{upper} to {lower.lower()}: {steps[lower]}")

# %% tags=["remove-input"]
ladder_table = pd.DataFrame(
    {
        rung: {name: each.balanced_accuracy.value for name, each in own.items()}
        for rung, own in results.items()
    }
)
means = ladder_table.mean()
versus = {
    name: gain([scores["New people"][name]], [scores["New people"]["Band powers"]])
    for name in elaborate
}
decided = dict(
    zip(
        versus,
        evaluation.holm([each.p for each in versus.values()]) < 0.05,
        strict=True,
    )
)
better, worse = (
    sum(decided[name] and sign * versus[name].value > 0 for name in versus)
    for sign in (1, -1)
)
say(
    f"The detectors' mean is: {'; '.join(f'{rung}, {value:.0%}' for rung, value in means.items())}. On new people the band powers score "
    f"{results['New people']['Band powers'].balanced_accuracy}. We test each of the {len(versus)} elaborate detectors against that, with Holm's "
    f"allowance for making several tests. That finds {better or 'none'} of them significantly better, and {worse or 'none'} of them significantly worse."
)
cost = ladder_table.shift(axis=1) - ladder_table  # of the step down to each rung
if "Bonn" in means:
    study.remark(
        "The ladder has two cliffs, with a gentle slope between them. The first comes on leaving Bonn, before any person has been held out. The second is the domain shift to a new "
        "hospital, where most detectors are little better than a coin. Holding out people costs a few points, and the detector that loses most is AIS-RCA, which "
        "answers with its nearest training example.",
        because=lambda: [
            cost.mean()[["Mixed epochs", "New hospital"]] > 0.1,
            0 < means["Mixed epochs"] - means["New people"] < 0.05,
            np.mean(ladder_table["New hospital"] < 0.56) > 0.5,
            -0.05 < steps["New people"].value < -0.01,
            cost["New people"].idxmax() == "AIS-RCA",
        ],
    )

# %% [markdown]
# ### Why it falls
#
# Step 1 showed why Bonn is the easier test. On the scalp a seizure may be faint or out of earshot, and the
# background has artefacts. Many things change at once between Bonn and the clips, so we cannot share the
# blame among them. The later steps we can take apart.
#
# **The features recognise the person.** A feature that was built to describe seizures also describes the
# skull, the age and the electrodes. To see how much, we play a game with background epochs alone. For each
# one, find the most similar epoch in any *other* record from that hospital. Does it belong to the same
# person?
#
# Features have different units, so we first replace each value by its rank among the epochs. A blind guess
# would succeed as often as the person's own epochs occur among the candidates.

# %%
from scipy.spatial.distance import cdist


def recognised(rows, records, people):
    """Return how often the nearest epoch is the same person's, and the rate by luck."""
    ranks = stats.rankdata(rows, axis=0)
    candidates = records[:, None] != records  # a row of candidates for each epoch
    distances = np.where(candidates, cdist(ranks, ranks), np.inf)
    hits = people[distances.argmin(axis=1)] == people

    own = candidates & (people[:, None] == people)
    possible = own.any(axis=1)  # someone with one record cannot be found again
    if not possible.any():
        return np.nan, np.nan
    luck = own.sum(axis=1) / candidates.sum(axis=1)
    return hits[possible].mean(), luck[possible].mean()


# %% tags=["hide-input"]
from eegrep.datasets.segments import spread_evenly

pair = plots.panels(
    1,
    len(cohort.stored),
    height=1 + 0.27 * len(entrants),
    sharex=True,
    sharey=True,
    squeeze=False,
)[0]
known_again = {}
for axes, hospital in zip(pair, cohort.stored, strict=True):
    rows = np.flatnonzero(~truth & (cohort.hospitals == hospital))
    rows = rows[spread_evenly(people[rows], 100)]  # whole records have too many
    found = {
        name: recognised(own[rows], data.records[rows], people[rows])
        for name, own in features.items()
    }
    known_again[hospital] = pd.DataFrame(found, ["hits", "luck"]).T
    axes.barh(
        range(len(found)),
        100 * known_again[hospital].hits.fillna(0),
        color=plots.VIOLET,
        alpha=0.7,
    )
    axes.axvline(
        100 * known_again[hospital].luck.iloc[0], color=plots.INK, linestyle="--"
    )
    axes.set_yticks(range(len(found)), list(found))
    axes.set(title=hospital, xlabel="Same person (%)", ylim=(len(found) - 0.5, -0.5))
nobody = " With one record a person, nobody can be found again." * any(
    each.hits.isna().all() for each in known_again.values()
)
plots.show(
    "Bars of how often each detector's features pick out the same person, against a line for luck.",
    f"How often a background epoch's nearest neighbour, in another record, is the same person's, by each detector's features. The dashed line is a blind guess.{nobody}",
)
if study.is_default:
    boston = known_again["Boston"]
    over_luck = pd.concat(
        [each.hits / each.luck for each in known_again.values()], axis=1
    ).max(axis=1)
    study.remark(
        f"In Boston, AIS-RCA's features name the child {boston.hits['AIS-RCA']:.0%} of the time, where luck would give {boston.luck.iloc[0]:.0%}. They were never "
        "meant to, and there is no seizure in these epochs. The two fuzzy systems share their features, and so their bar. Only the wavelet method is near luck at both hospitals.",
        because=lambda: [
            boston.hits["AIS-RCA"] > 5 * boston.luck.iloc[0],
            boston.hits["Fuzzy ALM"] == boston.hits["Fuzzy ANFIS"],
            list(over_luck.index[over_luck < 2]) == ["Wavelet-HHT"],
        ],
    )

# %% [markdown]
# A detector that can tell who it is looking at can cheat, if it has met them. It need only recall what that
# person's epochs were called. This is a form of *data leakage*.
#
# We can catch it doing so with the first chapter's coin. Give half of each hospital's people the label
# "heads" and the others "tails", for all their epochs. These labels have nothing to do with any EEG. We let
# the nearest neighbour, on standardised band powers, learn them on every rung.

# %%
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from eegrep.models.neighbours import NeighbourVote

nearest = {"Band powers": make_pipeline(StandardScaler(), NeighbourVote(1))}
coin_scores, rng = {rung: [] for rung in rungs}, np.random.default_rng(seed)
for toss in range(tosses):
    heads = np.zeros(len(data), dtype=bool)
    for hospital in cohort.stored:
        names = rng.permutation(np.unique(people[cohort.hospitals == hospital]))
        heads |= np.isin(people, names[::2])
    dealt = new_patients.splits_of(cohort, folds, per_person, [seed, toss], heads)
    for rung in dealt.keys() & coin_scores.keys():
        guesses = held_out_scores(nearest, powers, heads, dealt[rung])["Band powers"]
        judged = evaluation.each_person_once(guesses, heads, people)
        coin_scores[rung].append(judged.balanced_accuracy.value)

# %% tags=["hide-input", "label:learning-a-coin"]
coin_scores = {rung: np.array(own) for rung, own in coin_scores.items() if own}
axes = plots.panels(height=2.6)
for at, own in enumerate(coin_scores.values()):
    axes.plot(
        at + np.linspace(-0.12, 0.12, len(own)),
        100 * own,
        "o",
        color=plots.VIOLET,
        alpha=0.6,
    )
    axes.hlines(100 * own.mean(), at - 0.25, at + 0.25, color=plots.INK)
axes.axhline(50, color=plots.GREY, linestyle="--", zorder=0)
axes.set_xticks(
    range(len(coin_scores)), [rung.replace(" ", "\n") for rung in coin_scores]
)
axes.set_ylabel("Balanced accuracy (%)")
plots.show(
    "Scores for labels that were tossed by person, on each rung.",
    "Learning a coin that was tossed once for each person. Each dot is one round of tosses, and the bar is their mean. An honest test must give about 50%.",
)
say(
    f"The means are: {'; '.join(f'{rung}, {own.mean():.0%}' for rung, own in coin_scores.items())}."
)
study.remark(
    "The two patient-independent rungs are at chance, as they must be. The other two seem to predict a coin, and keeping records whole does not stop them. "
    "With the real labels this cheat pays less, because everyone here has both seizures and background. It would pay in full in a study that took its "
    "seizures from patients and its background from healthy volunteers.",
    because=lambda: [
        [abs(coin_scores[rung].mean() - 0.5) < 0.03 for rung in rungs[2:]],
        [coin_scores[rung].mean() > 0.6 for rung in rungs[:2]],
        len(sizes.dropna()) == len(sizes),
    ],
)

# %% [markdown]
# **A mean hides the people.** A score of 80% could be 80% for everyone, or perfection for some and a coin for
# the others. Here is every person's own score, when that person is new.

# %% tags=["hide-input", "label:every-person"]
personal = {
    name: each.by_person.loc[sizes.index.get_level_values("person")]
    for name, each in results["New people"].items()
}
grid = 100 * pd.DataFrame({name: each.mean(axis=1) for name, each in personal.items()})
upper, lower = plots.panels(2, height=5, sharex=True)
for name in entrants:
    upper.plot(
        grid[name].to_numpy(),
        ".",
        color=plots.GREY,
        alpha=0.6,
        label="The others" if name == "Line length" else None,
    )
upper.plot(grid["Band powers"].to_numpy(), "s", color=plots.INK, label="Band powers")
upper.axhline(50, color=plots.GREY, linestyle="--", linewidth=0.8, zorder=0)
upper.set_ylabel("Balanced accuracy (%)")
upper.legend(
    loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderpad=0, handletextpad=0
)
own = 100 * personal["Band powers"]
lower.vlines(
    range(len(own)), own.sensitivity, own.specificity, color=plots.PALE, zorder=0
)
lower.plot(own.specificity.to_numpy(), "o", color=plots.REST, label="Specificity")
lower.plot(own.sensitivity.to_numpy(), "^", color=plots.POSITIVE, label="Sensitivity")
lower.set(ylabel="Band powers (%)", ylim=(-5, 105))
lower.legend(
    loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderpad=0, handletextpad=0
)
for axes in (upper, lower):
    people_across(axes, sizes.index)
plots.show(
    "Every person's balanced accuracy under each detector, and their sensitivity and specificity under the band powers.",
    "Scores on new people, a column for each person. As in the opening chart, each hospital's people are in order of their background's amplitude, smallest first.",
)
say(
    f"With the band powers, people's own scores run from {grid['Band powers'].min():.0f}% to {grid['Band powers'].max():.0f}%."
)
lean = (own.sensitivity - own.specificity).set_axis(sizes.index).groupby("hospital")
study.remark(
    "The lower panel has the same pattern at both hospitals. At the left, where the background is small, the errors are missed seizures. At the right, where it is large, they are "
    f"false alarms, and for one child {100 - own.specificity.min():.0f}% of the background rings. The border was drawn for the average patient, and fails those who are far from it.",
    because=lambda: [
        lean.head(3) < 0,
        lean.tail(3) > 0,
        sizes.index[own.specificity.argmin()][0] == "Boston",
    ],
)

# %% [markdown]
# **A hospital moves everyone at once.** This is the domain shift: what one unusual person does to a detector,
# a different ward can do to all of its patients. Balanced accuracy hides the direction of the errors, so we
# look at its two halves.

# %% tags=["hide-input", "label:domain-shift"]
if "New hospital" in scores:
    pair = plots.panels(1, 2, height=3.3, sharex=True, sharey=True)
    moved = {}
    for axes, hospital in zip(pair, cohort.stored, strict=True):
        for name in entrants:
            ends = [
                evaluation.each_person_once(
                    scores[rung][name], truth, people, cohort.hospitals == hospital
                )
                for rung in ("New people", "New hospital")
            ]
            moved[hospital, name] = ends[1]
            start, end = (
                (100 * each.specificity.value, 100 * each.sensitivity.value)
                for each in ends
            )
            axes.annotate(
                "",
                end,
                start,
                arrowprops={
                    "arrowstyle": "->",
                    "color": styles[name]["color"],
                    "shrinkB": 0,
                },
            )
            axes.plot(*start, **styles[name] | {"linestyle": "none"}, label=name)
        axes.plot([0, 100], [100, 0], color=plots.PALE, zorder=0)
        axes.set(
            title=f"Tested on {hospital}",
            xlabel="Specificity (%)",
            xlim=(-3, 103),
            ylim=(-3, 103),
        )
    pair[0].set_ylabel("Sensitivity (%)")
    axes.figure.legend(*axes.get_legend_handles_labels(), loc="outside right center")
    plots.show(
        "Arrows that show how each detector's sensitivity and specificity change when it is trained at the other hospital.",
        "Each mark is a detector that learnt from other people at the same hospital. Its arrow ends where it lands if it learns at the other hospital. Perfection is the top right corner, and the pale diagonal is guessing.",
    )
else:
    say("This run has one hospital. Set `other_hospital` to add the last rung.")
if study.is_default:
    middle = sizes.groupby("hospital").median()
    study.remark(
        f"Trained on Siena, the band powers ring for {1 - moved['Boston', 'Band powers'].specificity.value:.0%} of Boston's background. Trained on Boston, they miss "
        f"{1 - moved['Siena', 'Band powers'].sensitivity.value:.0%} of Siena's seizure epochs. The opening chart shows why. The median child's background, at "
        f"{middle.Background['Boston']:.0f} µV, is larger than the median adult's seizure, at {middle.Seizure['Siena']:.0f} µV. Size may not be the whole story: the recurrence measures ignore it, and end near guessing too. Only the wavelet method does not fall, and it had little to lose.\n\n"
        "Age, equipment and the way that the clips were chosen all differ between the two sets, and we cannot tell which is to blame. "
        "The cause might even be a wrong scale in our copy of Siena's clips, which we could not check against the original. "
        "Two wards of adults might well be closer. This is one pair of hospitals, and the intervals know nothing of other pairs.",
        because=lambda: [
            moved["Boston", "Band powers"].specificity.value < 0.5,
            moved["Siena", "Band powers"].sensitivity.value < 0.5,
            middle.Background["Boston"] > middle.Seizure["Siena"],
            ladder_table.loc["Recurrence", "New hospital"] < 0.55,
            list(cost.index[cost["New hospital"] <= 0]) == ["Wavelet-HHT"],
            ladder_table.loc["Wavelet-HHT", "New people"] < 0.6,
        ],
    )

# %% [markdown]
# ### At the bedside
#
# Now we count events, with the rules of step 6 and the outputs for new people. That needs runs through an
# onset. In Siena's clips the background is far from the seizures, so they sit this section out.

# %%
from eegrep.evaluation import alarms

runs = cohort.runs()
unseen = {name: own[0] for name, own in scores["New people"].items()}  # the first deal
events = {name: alarms.events(runs, own > 0) for name, own in unseen.items() if runs}

# %% tags=["hide-input"]
if runs:
    score = unseen["Band powers"]
    onsets = [run for run in runs if run.seizures and not run.truth[0]]
    onsets = onsets or [run for run in runs if run.seizures]
    troubled = [run for run in onsets[1:] if run.false_alarms(score[run.rows] > 0)]
    picked = [onsets[0], *troubled[:1]]
    column = plots.panels(2 * len(picked), height=0.5 + 2.3 * len(picked), sharex=True)
    for (upper, lower), run in zip(column.reshape(-1, 2), picked, strict=True):
        since = run.times - run.seizures[0][0]
        near = np.abs(since) <= 10 * run.seconds
        for row, start in zip(run.rows[near], since[near], strict=True):
            upper.plot(
                start + data.times,
                data.signals[row],
                color=plots.POSITIVE if truth[row] else plots.REST,
                linewidth=0.4,
            )
        own = score[run.rows[near]]
        lower.bar(
            since[near],
            own,
            0.92 * run.seconds,
            align="edge",
            color=np.where(own > 0, plots.INK, "#C8C8C8"),
        )
        lower.axhline(0, color=plots.GREY, linewidth=0.8)
        lower.axvspan(
            max(-30, since[near][0]),
            0,
            color=plots.GREY,
            alpha=0.13,
            linewidth=0,
            zorder=0,
        )
        delay = run.delays(score[run.rows] > 0)[0]
        verdict = "missed" if np.isnan(delay) else f"found after {delay:.0f} s"
        upper.set_title(f"{data.records[run.rows[0]]}: {verdict}", loc="left", pad=2)
        upper.set_ylabel(f"EEG ({data.unit})")
        lower.set_ylabel("Output")
    for alike in (column[::2], column[1::2]):
        limits = np.array([axes.get_ylim() for axes in alike])
        for axes in alike:
            axes.set_ylim(limits.min(), 1.1 * limits.max())
    lower.set_xlabel("Time from the onset (s)")
    plots.show(
        "Timelines of EEG through a seizure's onset, with the detector's output for each epoch below.",
        f"The band powers on people whom they have not seen: the first run with a seizure{', and the next that has a false alarm, on the same scales' * (len(picked) > 1)}. A bar above zero rings. The shading is the tolerance before the onset.",
    )
    one, two = picked[0], picked[-1]
    heights = epochs["size"].to_numpy()[one.rows]
    outputs, rang = score[one.rows], score[two.rows] > 0
    study.remark(
        "The first seizure is larger than its own background, and the output does rise. But it is small as seizures go, and the output never quite reaches zero. "
        "The second is found in its first epoch. Of the three earlier rings, one is a false alarm, and two lie in the tolerance.",
        because=lambda: [
            heights[~one.truth].max() < heights[one.truth].min(),
            heights.max() < epochs["size"][truth].median(),
            outputs[~one.truth].max() < outputs[one.truth].max() < 0,
            two.delays(rang) == [two.seconds],
            rang[~two.truth].sum() == 3 and rang[two.clear].sum() == 1,
        ],
    )
else:
    say(
        "No run of consecutive epochs passes through an onset in these data, so there are no alarms to count. "
        "That takes long records with their seizure times, and no thinning by `max_segments`."
    )

# %% [markdown]
# Nothing obliges us to ring at an output of zero. A higher *threshold* gives fewer false alarms, but finds
# fewer seizures, and later. Move the slider, and look for a setting that you would accept on a ward.


# %% tags=["hide-input"]
def draw_runs(threshold):
    picture = np.full((len(onsets), 15), np.nan)
    for row, run in zip(picture, onsets, strict=True):
        place = np.arange(len(run.rows)) - run.truth.argmax() + 7
        inside = (place >= 0) & (place < 15)
        row[place[inside]] = np.where(score[run.rows] > threshold, 1 + run.truth, 0)[
            inside
        ]
    axes = plots.panels(height=3.6)
    colours = ListedColormap([plots.PALE, plots.REST, plots.POSITIVE])
    span = (-7 * cohort.seconds, 8 * cohort.seconds, len(onsets), 0)
    axes.imshow(
        picture,
        colours,
        vmin=0,
        vmax=2,
        aspect="auto",
        extent=span,
        interpolation="nearest",
    )
    axes.axvline(0, color=plots.INK, linewidth=0.8)
    axes.axvline(-30, color=plots.INK, linewidth=0.8, linestyle="--")
    words = ["Quiet", "Rings in background", "Rings in seizure"]
    key = [Patch(color=colours(at), label=each) for at, each in enumerate(words)]
    axes.figure.legend(handles=key, loc="outside lower center", ncols=3, handlelength=1)
    counted = alarms.events(runs, score > threshold)
    axes.set(
        title=f"{counted.share_found:.0%} found, median delay {counted.delay:.0f} s,\n{counted.false_an_hour:.0f} false alarms an hour".replace(
            "nan", "unknown"
        ),
        xlabel="Time from the onset (s)",
        ylabel="Seizures, a row each",
        yticks=[],
    )


if runs:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    plots.explorer(
        "Threshold",
        np.arange(-3, 7.1, 0.5),
        draw_runs,
        "A row of epochs for each seizure, coloured where the detector rings.",
        start=6,
        caption="Every run through an onset, person after person, under the band powers. The tolerance lies between the two lines, so only rings to the left of the dashed one are false alarms. A row is blank beyond its run's ends.",
    )

# %% [markdown]
# Sweeping the threshold traces out the whole trade. The next figure does so for every detector.

# %% tags=["hide-input", "label:alarm-trade-off"]
if runs:
    watched = np.concatenate([run.rows for run in runs])
    left, right = plots.panels(1, 2, height=3.9, sharex=True, width_ratios=[3, 2])
    trades = {}
    for name, own in unseen.items():
        levels = np.union1d(np.quantile(own[watched], np.linspace(0, 0.9, 19)), 0)
        swept = [alarms.events(runs, own > level) for level in levels]
        trades[name] = pd.DataFrame(
            [
                (e.false_an_hour, 100 * e.share_found, pd.Series(e.delays).mean())
                for e in swept
            ],
            columns=["false", "found", "delay"],
        )
        left.plot(
            trades[name].false, trades[name].found, **styles[name] | {"marker": ""}
        )
        left.plot(
            events[name].false_an_hour,
            100 * events[name].share_found,
            label=name,
            **styles[name],
        )
    right.plot(
        trades["Band powers"].false,
        trades["Band powers"].delay,
        **styles["Band powers"],
    )
    left.set(xlabel="False alarms an hour", ylabel="Seizures found (%)")
    right.set(
        xlabel="False alarms an hour",
        ylabel="Mean delay (s)",
        title="Band powers",
        ylim=0,
    )
    highest = max(each.false_an_hour for each in events.values())
    furthest = 1.25 * np.nan_to_num(highest)  # with no clear time there is no rate
    left.set_xlim(-0.03 * furthest - 0.1, furthest + 1)
    left.figure.legend(loc="outside lower center", ncols=3, handlelength=3)
    plots.show(
        "Seizures found, and the delay, against false alarms an hour as the threshold moves.",
        "The trade on new people. Along a curve the threshold falls from left to right. In the first panel a mark shows each detector's own threshold of zero. The delay is the mean over the seizures that are found; the median, which the text gives, moves only in steps.",
    )
    counted = events["Band powers"]
    share, rate = counted.intervals()
    clear_minutes = 60 * counted.people.hours.sum()
    in_clear = [
        (score[run.rows] > 0)[run.clear].any() for run in runs if run.clear.any()
    ]
    stretches = f"{sum(in_clear)} of {len(in_clear)}"
    say(
        f"At a threshold of zero the band powers find {share} of a new person's seizures, with a median delay of {counted.delay:.0f} s. "
        f"They raise {rate.value:.0f} false alarms an hour ({rate.low:.0f} to {rate.high:.0f}). That rests on {counted.people.false_alarms.sum():.0f} false alarms "
        f"in {clear_minutes:.0f} minutes of clear time. (Both figures are means over people, so they differ a little from the totals' ratios.)".replace(
            "nan", "unknown"
        )
    )
    study.remark(
        f"Nearly every seizure is found, which sounds far better than the score for epochs did. But the bell also rings in {stretches} clear stretches, which average only {60 * clear_minutes / max(len(in_clear), 1):.0f} s. No ward would put up with that.\n\n"
        "The hourly rate serves to compare detectors and thresholds here, but it is not what a day's recording would give. An alarm that would have gone on for minutes counts as a new one in every run. "
        "On an unbroken recording, rule 1 allows at most one alarm in 100 s, or 36 an hour, and some of our rates are higher than that.\n\nNor should you trust the "
        f"left end of the curves. Even no false alarm at all in {clear_minutes:.0f} minutes would fit a true rate of {3 * 60 / max(clear_minutes, 1):.0f} an hour, which is over a hundred a day. "
        "(If three stray alarms are to be expected in some stretch of time, one such stretch in twenty has none.)",
        because=lambda: [
            share.value > 0.95,
            share.value > outcome.sensitivity.value + 0.1,
            np.mean(in_clear) > 0.2,
            20 < 60 * clear_minutes / len(in_clear) < 40,
            highest > 36,
            24 * 3 * 60 / clear_minutes > 100,
        ],
    )

# %% [markdown]
# What would SzCORE's unchanged rules have said? We give them the same answers, and add a detector that always
# rings.

# %% tags=["hide-input"]
if runs:
    rivals = {"Band powers": score > 0, "Always rings": np.ones(len(data), dtype=bool)}
    rows = {}
    for name, answers in rivals.items():
        theirs, ours = alarms.szcore(runs, answers), alarms.events(runs, answers)
        rows[name] = {
            "SzCORE: seizures found": f"{theirs['found']} of {theirs['seizures']}",
            "SzCORE: false alarms": theirs["false_alarms"],
            "SzCORE: event F1, mean over people": f"{theirs['f1']:.0%}",
            "Our rules: seizures found": f"{ours.people.found.sum():.0f} of {ours.people.seizures.sum():.0f}",
            "Our rules: false alarms": f"{ours.people.false_alarms.sum():.0f}",
        }
    table(pd.DataFrame(rows))
    study.remark(
        "By the unchanged rules, the detector that always rings is almost perfect. That is no fault of SzCORE's: its rules need long recordings, "
        "and nearly every run of ours holds a seizure. (It counts two more seizures than we do, because it cuts one very long one into three.)",
        because=lambda: [
            theirs["f1"] > 0.95,
            np.mean([run.truth.any() for run in runs]) > 0.9,
            theirs["seizures"] == ours.people.seizures.sum() + 2,
            600
            < max(end - start for run in runs for start, end in run.seizures)
            <= 900,
        ],
    )

# %% [markdown]
# For a sense of scale, turn to a test that had the recordings. In the
# [SzCORE challenge](https://arxiv.org/abs/2505.18191), Dan, Shahbazinia, Kechris and Atienza ran 28
# algorithms on 4,360 hours from 65 people, which no entrant had seen. They report that the best had an event
# F1 of 32%: it found 37% of the seizures, and 29% of its alarms were true. An F1 from short clips must never
# be set beside that one.
#
# ### What helps
#
# We planned four remedies, each aimed at one trouble. All the tests are patient-independent.
#
# 1. **Scale by the person's own background.** Take the start of a person's background, by default 30 s, as a
#    *calibration*, and divide all their EEG by its median amplitude. This asks only that someone confirms a
#    quiet moment.
# 2. **Listen to a second channel.** Train the detector again on another channel, by default the same place on
#    the other side of the head (C4-P4), and average the two outputs.
# 3. **Smooth over time.** Replace each output by the mean of the latest few, by default itself and the two
#    before it.
# 4. **Use a stronger learner.** A *random forest* is a hundred decision trees that vote. Each tree is a chain
#    of thresholds, learnt from a random draw of the training epochs and features. We give it the features of
#    all four papers together, and tune nothing.
#
# > **Worked example.** One person's background has an amplitude of 40 µV and their seizures 120. Another's
# > are 8 and 24. No threshold suits both. Divided by their own backgrounds, both read 1 and 3, and a
# > threshold of 2 is perfect.
# >
# > For smoothing over three epochs, take the outputs −2, 1, −2, −2, −2, −2 in the background and then 1, 3, 3
# > in a seizure. They become −2, −0.5, −1, −1, −2, −2 and −1, 0.7, 2.3. The false alarm has gone, but the
# > true one comes an epoch later.

# %%
from eegrep.papers.cohort import second_channel


def scored_again(signals, rung, detectors=entrants):
    """Return held-out outputs for other signals or detectors, on the same splits."""
    rows = measure(detectors, signals)
    return held_out_scores(detectors, rows, truth, deals[0][rung], people, n_jobs)


remedies = {}
calibration = cohort.calibration(calibration_seconds)
if set(people[calibration]) == set(people):  # everyone needs some background
    scaled = cohort.scaled_by(calibration)
    remedies["Own background"] = scored_again(scaled, "New people")

# %%
other_side = second_channel(cohort, study.values)
if other_side is not None:
    second = scored_again(other_side, "New people")
    remedies["Second channel"] = {
        name: (unseen[name] + second[name]) / 2 for name in entrants
    }
if runs:
    remedies["Smoothing"] = {
        name: alarms.smoothed(runs, unseen[name], smoothing) for name in entrants
    }

forest = {"Forest": new_patients.Forest(data.fs, seed, n_jobs)}
by_forest = scored_again(data.signals, "New people", forest)["Forest"]

# %% [markdown]
# For the first three, the test is of the mean gain over all the detectors. The forest is a detector of its
# own, so we set it against the band powers. We adjust the p-values of these tests by
# [Holm's method](comparison.ipynb#part-1-how-to-compare-fairly).

# %% tags=["hide-input", "label:remedies"]
gains, each_gain = {}, {}
for remedy, after in remedies.items():
    among = ~calibration if remedy == "Own background" else True
    gains[remedy] = gain([*after.values()], [*unseen.values()], among)
    each_gain[remedy] = {
        name: gain([after[name]], [unseen[name]], among) for name in entrants
    }
gains["Random forest"] = gain([by_forest], [unseen["Band powers"]])
adjusted = dict(
    zip(gains, evaluation.holm([each.p for each in gains.values()]), strict=True)
)

if "Own background" in remedies and "New hospital" in scores:
    abroad = scored_again(scaled, "New hospital")
    before = {name: own[0] for name, own in scores["New hospital"].items()}
    extra = "Own background,\nat a new hospital"
    gains[extra] = gain([*abroad.values()], [*before.values()], ~calibration)
    each_gain[extra] = {
        name: gain([abroad[name]], [before[name]], ~calibration) for name in entrants
    }

axes = plots.panels(height=1.1 + 0.55 * len(gains))
plots.gains(axes, gains, "Gain in balanced accuracy")
for at, remedy in enumerate(gains):
    singles = [100 * each.value for each in each_gain.get(remedy, {}).values()]
    axes.plot(singles, [at + 0.25] * len(singles), "|", color=plots.GREY, markersize=7)
plots.show(
    "The gain from each remedy, with its interval.",
    "What each remedy gains on people who were not in the training set. A dot is the mean over the detectors, with its 95% interval from drawing people, and the ticks below it are single detectors. "
    "The forest's gain is over the band powers.",
)
lines = []
for remedy, p in adjusted.items():
    words = (
        "no gain or loss is shown"
        if p >= 0.05
        else "it helps"
        if gains[remedy].value > 0
        else "it harms"
    )
    lines.append(
        f"- **{remedy}:** {str(gains[remedy]).rpartition(', p')[0]}; {words} (adjusted p {'< 0.001' if p < 0.001 else f'= {p:.3f}'})."
    )
needs = {
    "Own background": "background from every person",
    "Second channel": "`second_channel`",
    "Smoothing": "runs through an onset",
}
lines += [
    f"- **{remedy}** is not tested, since it needs {need}."
    for remedy, need in needs.items()
    if remedy not in gains
]
say("\n".join(lines))

# %% tags=["remove-input"]
if study.is_default:
    smooth = alarms.events(runs, remedies["Smoothing"]["Band powers"] > 0)
    rescued = evaluation.each_person_once(
        abroad["Band powers"], truth, people, ~calibration
    ).balanced_accuracy
    study.remark(
        "Only the second channel passes its test, and its gain is small. A seizure on the right of the head has a second chance to be heard, and two noisy outputs are steadier than one.\n\n"
        f"Smoothing shows no gain. For the band powers it takes the false alarms from {counted.false_an_hour:.0f} to {smooth.false_an_hour:.0f} an hour, but the seizures found from "
        f"{counted.share_found:.0%} to {smooth.share_found:.0%}, and the delay from {counted.delay:.0f} to {smooth.delay:.0f} s. It is a cure for stray errors, and ours are not stray: a child "
        "whose background is too large rings in epoch after epoch.\n\n"
        f"The forest has {measure(forest, data.signals[:1])['Forest'].shape[1]} features, and does no better than five band powers. With a dozen people to learn from, a stronger learner has little more to go on.\n\n"
        "Scaling shows no gain here, though the worked example made it look so sure. We can see two reasons, and have tested neither. Half a minute may be too little to know a person by, since their background changes with sleep and waking. And in the example both seizures were three times their background, whereas the lines of the opening chart have very different lengths.\n\n"
        "The last row of the figure was not in our plan. After seeing the fall at the new hospital, we tried the scaling there too, and it gains "
        f"{str(gains[extra]).rpartition(', p')[0]}. The band powers come back to {rescued}. So a rough calibration can bridge much of a domain shift, "
        "although we could show no gain within a ward. It would gain just the same if the difference were only a wrong scale in Siena's files. Since we thought of this test after seeing the data, it needs confirming on others.",
        because=lambda: [
            [remedy for remedy, p in adjusted.items() if p < 0.05]
            == ["Second channel"],
            0 < gains["Second channel"].value < 0.05,
            smooth.false_an_hour < counted.false_an_hour,
            smooth.share_found < counted.share_found and smooth.delay > counted.delay,
            personal["Band powers"].specificity.min() < 0.1,
            gains["Random forest"].value <= 0,
            np.ptp(sizes.Seizure / sizes.Background) > 5,
            gains[extra].low > 0,
            rescued.value
            > ladder_table.loc["Band powers", ["New people", "New hospital"]].mean(),
        ],
    )

# %% [markdown]
# <details><summary>Small print</summary>
#
# The calibration is the first background of a person's first record, and never more than half of their
# background. Its epochs are left out of the scoring, with and without the remedy. To stay in microvolts, we
# multiply everyone by one typical amplitude: the median over everyone's calibration, the tested people's
# included.
#
# At the start of a run, smoothing averages as many outputs as there are. We test it only on the runs of the
# previous section. In a clip that is all seizure or all background it would never meet a border, and would
# look better than it is.
#
# </details>
#
# ### The lesson: a score belongs to its test
#
# Not one detector changed on the way down the ladder. Each had the same features and the same classifier on
# every rung. So "this method is 97% accurate" is not yet a statement about anything. It needs an ending: on
# whose EEG, after learning from whose, and counting what.
#
# Here is the result as you might tell it to a friend.

# %% tags=["remove-input", "finding"]
new = ladder_table["New people"]
as_published = "detectors" not in study.changed
rival = (
    f", and the best {'of our rebuilt methods' if as_published else 'rival'} {new[elaborate].max():.0%}"
    + ", which is too close to call" * (not decided[new[elaborate].idxmax()])
    + "; the others are clearly worse" * bool(0 < worse == len(elaborate) - 1)
    if elaborate
    else ""
)
setting = "Recordings from the scalp are harder. " * bool(
    "Bonn" in means and means["Bonn"] > means["New people"]
)
words = f"{setting}On {len(sizes)} {'simulated people' if study.data.source == 'simulated' else 'patients'} who were each kept out of its training, the simple rule of band powers scores {new['Band powers']:.0%}{rival}."
if "New hospital" in means:
    words += f" Trained at one hospital and tested at another, the detectors score {ladder_table['New hospital'].min():.0%} to {ladder_table['New hospital'].max():.0%}{'; but that is one pair of hospitals, and a wrong scale in one set of files may be partly to blame' * study.is_default}."
if runs and np.isfinite(rate.value):
    words += f" Those scores count short pieces of a recording. Counting whole seizures{' at one of the hospitals' * study.is_default}, the band powers catch {share.value:.0%}, but "
    words += (
        f"also ring falsely in {stretches} seizure-free stretches of about half a minute."
        if study.is_default
        else f"raise roughly {rate.value:.0f} false alarms an hour."
    )
say(words)

# %% [markdown] tags=["label:exercise-patient-specific"]
# This is no charge against the four papers, which reported no patient-independent test. The detectors are our
# versions of theirs, and our defaults may handicap them:
#
# - We use one or two channels where a hospital has twenty, and tune nothing for the scalp.
# - A band that ends at 30 Hz hides the fuzzy systems' gamma rhythm and AIS-RCA's highest frequencies.
# - The wavelet paper judges 30 s at a time, where our default is 10. Its score also depends on units that
#   [the paper](wavelet_hht.ipynb) does not state.
#
# Yet a result on the clips may still be too kind, for they are short and half of them are seizures.
#
# ## Summary
#
# - Seizures and background differ between people, and artefacts can be as large as either.
# - Keep out of the training set whatever will be new in use: the record, the person or the hospital. Features
#   recognise people, so only a patient-independent test rules out scoring by memory. A new hospital adds a
#   domain shift.
# - Give each person one say in a score, and resample people for its interval. More people are worth more than
#   more hours.
# - A ward counts seizures found, delay and false alarms. The threshold trades them against each other, and
#   only long recordings can measure the last.
# - Write the plan first, test each remedy on unseen people, and report those that fail.
#
# > **Exercise 8: a detector of one's own.** A patient who stays in hospital could have a *patient-specific*
# > detector, trained on their own seizures. Is that better than one trained on everyone else? Take each
# > person who has seizure epochs in at least two records, and background epochs in at least two. Hold out one
# > of their records at a time, and train the band powers on all the epochs of that person's other records.
# > Compare the balanced accuracy with that for new people, on the same epochs. Who gains, and who loses?
# >
# > <details><summary>Hint</summary>
# >
# > Make a list of (training rows, test rows) pairs from `people` and `data.records`, and give it to
# > `held_out_scores(simple, powers, truth, pairs)`. Epochs that were not tested come back as NaN, and
# > `evaluation.each_person_once` leaves them out. Give that a fourth argument, True for each epoch to count,
# > to score `held_out["Band powers"]` on the same epochs. Its result's `by_person` has each person's rates.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
pairs = []
for record in np.unique(data.records):
    test = data.records == record
    theirs = people == people[test][0]
    train = theirs & ~test
    if all(
        len(set(data.records[theirs & (truth == side)])) > 1 for side in (True, False)
    ):
        pairs.append((np.flatnonzero(train), np.flatnonzero(test)))

if pairs:
    from_self = held_out_scores(simple, powers, truth, pairs)["Band powers"]
    tested = ~np.isnan(from_self)
    mine = evaluation.each_person_once(from_self, truth, people)
    others = evaluation.each_person_once(held_out["Band powers"], truth, people, tested)
    gap = evaluation.resampled_test(mine, others)
    change = (mine.by_person - others.by_person).mean(axis=1).round(9)
    say(
        f"From their own records, {len(change)} people score {mine.balanced_accuracy}. From other people's they score {others.balanced_accuracy}. "
        f"The gain is {gap}. Of these people {(change > 0).sum()} gain and {(change < 0).sum()} lose."
    )
else:
    say("Nobody in these data has both classes in two records.")
study.remark(
    "A few of one's own seizures are a tiny training set, but they have the right skull and the right rhythm. The mean is a little higher, yet nearly as many people lose as gain, "
    "and the interval includes zero. And the price is that somebody must first record those seizures and mark them.",
    because=lambda: [
        0 < gap.value < 0.1,
        0.7 < (change < 0).sum() / (change > 0).sum() < 1,
        gap.low < 0 < gap.high,
    ],
)

# %% [markdown]
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Say that twelve people have five records each. You deal the 60 records into folds, keeping
# > each record whole. What does the score estimate?
# >
# > <details><summary>Success on the ward's next patient</summary>
# >
# > **No.** A tested person's other records are in the training set, and features can recognise people.
# >
# > </details>
# >
# > <details><summary>Success on more EEG of these twelve</summary>
# >
# > **Yes.** Only the record is new. A patient-independent test must deal whole people.
# >
# > </details>
# >
# > <details><summary>Success on any EEG from this machine</summary>
# >
# > **No.** The machine is not all that training and test share. They share people too.
# >
# > </details>
#
# > **Question 2.** Say that eight people have 500 seizure epochs each, and their sensitivities differ widely.
# > You bootstrap the 4,000 epochs. As an interval for new patients, the result is
# >
# > <details><summary>too narrow</summary>
# >
# > **Yes.** Each draw holds nearly the same mix of people, so their differences hardly show. Draw people
# > instead.
# >
# > </details>
# >
# > <details><summary>too wide</summary>
# >
# > **No.** One person's epochs resemble each other. Counting each as fresh evidence makes us too sure.
# >
# > </details>
# >
# > <details><summary>right, given enough draws</summary>
# >
# > **No.** More draws only pin down the same wrong interval.
# >
# > </details>
#
# > **Question 3.** Say that a detector has 99% specificity on epochs of ten seconds. Its mistakes come
# > singly, minutes apart. How many false alarms does it raise in a day with no seizure?
# >
# > <details><summary>About 1</summary>
# >
# > **No.** The 1% is a share of the epochs, and a day has 8,640 of them.
# >
# > </details>
# >
# > <details><summary>About 4</summary>
# >
# > **No.** That is the number in an hour, which has 360 epochs.
# >
# > </details>
# >
# > <details><summary>About 90</summary>
# >
# > **Yes.** One in a hundred of 8,640 epochs is 86. They lie too far apart to be joined.
# >
# > </details>
#
# ## Further reading
#
# - The [SzCORE framework](https://eslweb.epfl.ch/epilepsybenchmarks/framework) sets out data formats, splits
#   and scores for seizure detectors, and [timescoring](https://github.com/esl-epfl/timescoring) is its
#   scoring program.
# - [Quantifying the Generalization Gap in Seizure Detection](https://arxiv.org/abs/2505.18191), by Dan,
#   Shahbazinia, Kechris and Atienza, reports the challenge. We quote its second version; the first gave a
#   best F1 of 43%.
# - Samuel Boudet's page on [artefacts](http://www.samuelboudet.com/en/EEG/artefacts.php) describes those of
#   the eyes, muscles and electrodes, and where on the head each appears.
#
# ## Appendix: the plan, and what we added
#
# These defaults were fixed before any score of this chapter was computed: the channel, band, rate and epoch;
# the eight detectors; ten folds, dealt once from seed 0; the thinning of training sets; the score and its
# interval; the rules for events; the band powers as the detector to show; and the four remedies with their
# tests. We were not blind, though. We knew the wavelet chapter's scores on Boston's clips, and those of a
# rough trial of the detectors on both sets.
#
# Four things came after the scores: scaling at the new hospital, the test of each detector against the band
# powers, the last exercise, and ANFIS's ridge.
#
# - **ANFIS's ridge** is a millionth, as in the fuzzy chapter's reading with a ridge; we tried no other. On
#   these features the least squares are nearly singular, and the plain pseudo-inverse magnifies the
#   processor's rounding until it decides a few alarms. The ridge is no small change: without it, ANFIS does
#   much worse on Bonn and at the new hospital, and several points better on the three rungs between. To see
#   that, give `detectors` a function of your own that returns `eegrep.detector("fuzzy_anfis", fs)`.
# - **Bonn** is sets N and F against S, with the first epoch of each segment. Its intervals draw segments,
#   since its people are unknown. Its scores differ from the previous chapter's, which had whole, unfiltered
#   segments.
# - **The new hospital** also changes the size of the training set, since Boston has about twice as many
#   epochs as Siena.
#
# A second plan covers the 22 children in 18 channels, the gain and chance. It was written after rough trials
# of each, and before any score of its own. The form, the detectors and the thinning stay as above.
#
# 1. **Who was chosen.** Each child is tested by detectors that learnt from all the other children's clips.
#    The test is Welch's, of the band powers' balanced accuracy in the 14 against the eight. For the 14, the
#    same detectors also hear their own clips, which shows what the other background does.
# 2. **Channels.** Ten folds of the 22 children. The test is paired, of the band powers in 18 channels against
#    C3-P3. On C3-P3 each paper's detector is tested against the band powers, with Holm's correction.
# 3. **Pictures.** Of the seizures that C3-P3 misses, we show the one of which 18 channels are surest, and the
#    one of which they are least sure.
# 4. **AUC** is taken inside each hospital, with one say for each person.
# 5. **The gain** gives both hospitals' epochs one median amplitude, with no labels.
# 6. **Chance** rings in each epoch with one probability: the people's mean share of clear epochs in which the
#    band powers ring. We also give the result with each person's own share.
#
# ## Appendix: the data and their limits

# %% tags=["remove-input"]
from eegrep.datasets import TERMS

counts = epochs.groupby("hospital").agg(People=("person", "nunique"))
table(
    counts.join(
        pd.crosstab(epochs.hospital, epochs.side).add_suffix(" epochs")
    ).rename_axis(None)
)
sources = [each.source for each in cohort.stored.values()] + ["bonn"] * (
    "Bonn" in results
)
say(
    "\n".join(f"- {TERMS[source]}" for source in sources if source in TERMS)
    or "These data are not among the book's own."
)

# %% [markdown]
# The book's clips are a third party's filtered copies, with labels from each database's own seizure times.
#
# - They are short and chosen, and half of their time is seizure. A real day has hardly any.
# - The background of Boston's default clips lies just before an onset (it is *preictal*), and may already be changing.
# - Siena's is the first minute of a record, when the patient may be settling down, and often hours from the
#   seizure. A detector there may partly be telling the start of a record from its middle.
# - Boston's copy has been checked against an independent one. Siena's has one source, so we cannot confirm
#   its scale in microvolts.
# - C3-P3 is one of only two channels that both sets have. It is far from where many seizures begin.
#
# ## Appendix: the tables
#
# Balanced accuracy on each rung, with 95% intervals:

# %% tags=["remove-input"]
table(
    pd.DataFrame(
        {
            rung: {name: each.balanced_accuracy for name, each in own.items()}
            for rung, own in results.items()
        }
    )
)

# %% [markdown]
# New people, at each hospital. For the book's clips, the last column checks our own choice of a common form:
# it repeats the first hospital with its clips' own band and rate.

# %% tags=["hide-input"]
columns = {
    hospital: {
        name: evaluation.each_person_once(
            own, truth, people, cohort.hospitals == hospital
        ).balanced_accuracy
        for name, own in unseen.items()
    }
    for hospital in cohort.stored
}
if study.data.source.endswith("_clips"):
    first = slice(len(study.data))
    native = new_patients.entrants(detectors, study.data.fs, seed, n_jobs)
    at_home = [
        (train, test)
        for train, test in deals[0]["New people"]
        if test.max() < first.stop
    ]
    untreated = held_out_scores(
        native,
        measure(native, study.data.signals),
        truth[first],
        at_home,
        people[first],
        n_jobs,
    )
    columns[f"{cohort.hospitals[0]}, as stored"] = {
        name: evaluation.each_person_once(
            own, truth[first], people[first]
        ).balanced_accuracy
        for name, own in untreated.items()
    }
table(pd.DataFrame(columns))
values = np.array([[each.value for each in own.values()] for own in columns.values()])
moves = values[-1] - values[0]
study.remark(
    "No detector moves by more than five or six points, and they move both ways. So our filtering and resampling are not what brought them down. This cannot show what they would make of frequencies above 30 Hz, which Boston's clips never had. To make the same check on Siena's, which do, set `dataset` to `siena_clips`.",
    because=lambda: [np.abs(moves) < 0.06, moves.min() < 0 < moves.max()],
)

# %% [markdown]
# Events on new people, at each detector's own threshold, and the points of balanced accuracy that each gains
# from each remedy:

# %% tags=["remove-input"]
if runs:
    rows = {
        name: {
            "Found": each.intervals()[0],
            "Median delay (s)": each.delay,
            "False alarms an hour": each.false_an_hour,
        }
        for name, each in events.items()
    }
    table(pd.DataFrame(rows).T, "{:.0f}")
if each_gain:
    table(
        pd.DataFrame(
            {
                remedy.replace("\n", " "): {
                    name: round(100 * each.value, 1) + 0 for name, each in own.items()
                }
                for remedy, own in each_gain.items()
            }
        ),
        "{:+.1f}",
    )

# %% [markdown]
# ## Appendix: your own patients
#
# The chapter runs on any data whose people are known, with at least three people for each class. The Bonn
# sets are refused. For alarms it needs long records with their seizure times, as
# [Recordings](../book/recordings.md) describes.
#
# ```text
# eegrep run new_patients -o mine \
#   -p dataset my-records \
#   -p patients patients.csv \
#   -p channel C3-P3 \
#   -p second_channel C4-P4 \
#   -p other_hospital siena_clips
# ```
#
# With `-p dataset chbmit` it runs on whole CHB-MIT records, and the rate of false alarms then rests on hours.
# `hours` says how many, and each is a download of about 42 MB. In whole records an epoch is a seizure if any
# part of it is, so a delay is measured from the start of the epoch that holds the onset.
#
# With `-p dataset simulated` it runs on simulated people, with no download.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-input"]
unmet = results["New people"]
if not extras:
    say(
        f"**On new people.** Each of the {len(set(people))} people ({' and '.join(cohort.stored)}) is tested by detectors that learnt from others at the same hospital, and counts once: a patient-independent test. In brackets are 95% intervals."
    )
    table(pd.DataFrame({name: each.scores for name, each in unmet.items()}).T)

# %% tags=["remove-cell"]
from eegrep.papers.comparison import key_of, length_notes

silent = evaluation.each_person_once(np.full(len(data), -1.0), truth, people)
study.note(*cohort.notes, *length_notes(entrants, data.signals.shape[1]))
if extras:
    study.note(*forest["Forest"].length_notes(data.signals.shape[1]))
study.headline(unmet["Band powers"], unmet | {"Majority class": silent})
for rung, own in results.items():
    for name, each in own.items():
        metric = f"{key_of(rung)}_{key_of(name)}_balanced_accuracy"
        study.measure(metric, each.balanced_accuracy)
summary = f"On people whom it has not seen, a simple rule on the strength of five rhythms has a balanced accuracy of {unmet['Band powers'].balanced_accuracy.value:.0%}, where guessing has 50%."
others = {
    name: each.balanced_accuracy.value
    for name, each in unmet.items()
    if name not in new_patients.SIMPLE
}
if "detectors" in study.changed:
    summary += "".join(f" {name} has {value:.0%}." for name, value in others.items())
else:
    summary += f" The papers' detectors have {min(others.values()):.0%} to {max(others.values()):.0%}."
if extras:
    for remedy, each in gains.items():
        study.measure("gain_" + key_of(remedy.replace(",\n", " ")), each)
    for name, each in events.items():
        study.metrics[f"{key_of(name)}_seizures_found"] = each.share_found
        study.metrics[f"{key_of(name)}_delay_seconds"] = each.delay
        study.metrics[f"{key_of(name)}_false_alarms_an_hour"] = each.false_an_hour
    if "New hospital" in means:
        summary += f" At a new hospital the mean of all the detectors goes from {means['New people']:.0%} to {means['New hospital']:.0%}."
study.finish(summary)
