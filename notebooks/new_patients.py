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
channels = None  # several at once, as "C3-P3 C4-P4" or "all", in place of channel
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
        "size": everyone.amplitudes,
    }
)
sizes = epochs.pivot_table("size", ["hospital", "person"], "side", "median")
sizes = sizes.sort_values(["hospital", "Background"])


def first_channel(signals):
    return signals.reshape(len(signals), -1, signals.shape[-1])[:, 0]


def typical(person, side):
    """Return a person's epoch of median amplitude."""
    own = epochs[(epochs.person == person) & (epochs.side == side)].sort_values("size")
    return first_channel(everyone.data.signals)[own.index[len(own) // 2]]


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
places = pd.Series(range(len(sizes))).groupby(sizes.index.get_level_values(0))
right.set_xticks(
    places.mean(), [f"{n} people,\n{name}" for name, n in places.size().items()]
)
right.tick_params(axis="x", length=0)
right.axvline(places.size().iloc[0] - 0.5, color=plots.GREY, linewidth=0.8)
plots.card(
    right,
    "Does it work on a new patient?",
    "The same detectors meet new people, a new hospital and harder children, and we see where the score goes.",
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
# one, so this chapter replicates nothing. It makes that test on EEG from the scalp, and asks where the score
# goes between Bonn and a ward.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# > **In this chapter** you will test eight detectors on new people, and learn to tell four troubles apart:
# > easy patients, too few channels, a misplaced threshold, and seizures found by luck.
# >
# > **You need** the three lessons, on [splitting by person](lessons/new_patients_splits.ipynb),
# > [the bootstrap](lessons/new_patients_bootstrap.ipynb) and
# > [counting alarms](lessons/new_patients_alarms.ipynb), and
# > [the ROC curve](classifiers.ipynb#the-roc-curve). You can treat the papers' detectors as closed boxes.
# > **It takes** about an hour with the exercises, and four minutes to run.

# %% [markdown]
# ## Part 1: how to test on new people
#
# ### Step 1: look at the people
#
# The book has three sets of *clips*: short stretches cut from long hospital recordings, or *records*. Each
# clip is either *ictal*, part of a seizure, or *interictal*, by the times that the hospital's experts marked.
# We call all interictal EEG *background*. The children are all from Boston's CHB-MIT database. A *montage* is
# a layout of channels, and we name the third set for its full one.
#
# | Set | People | Channels | Its background is |
# |---|---|---|---|
# | Boston | 15 children | 2 | just before a seizure |
# | Siena | 14 adults | 4 | a record's first minute |
# | The montage | 14 of those children, and 8 more | 18 | just after a seizure |
#
# A detector hears one *epoch* at a time, by default ten seconds of the channel C3-P3, on the left between the
# crown and the ear. An electrode there hears more than the brain, and whatever else it hears is an *artefact*.
# Each blink sends a pulse to the forehead. Chewing adds bursts of fast fuzz. A tug on a wire makes the trace
# swing slowly, and far.

# %% tags=["hide-input", "label:artefacts"]
from eegrep.datasets import NAMED, chbmit
from eegrep.datasets.download import DataUnavailable

is_ours = study.data.source in set(NAMED) - {"simulated"}
last = list(everyone.stored.values())[-1]
calm = first_channel(last.signals)[~everyone.truth[-len(last) :]]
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
    "channels",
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
# An artefact can be as large as a seizure. The Bonn segments were chosen to have none.
#
# ### Step 2: give every recording one form
#
# Files differ for reasons that have nothing to do with seizures. Boston's clips have 250 samples a second, and
# Siena's 500. The same wave then takes steps of half the size, and no threshold on line length can be carried
# across.
#
# So we filter each epoch to one band, and resample it to one rate: by default 0.5 to 30 Hz, and 128 samples a
# second. The library's `gather` does that for Boston and Siena, and keeps each epoch's record, person and
# hospital.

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
# ### Step 3: decide what is new
#
# We keep more and more out of the training set: some epochs at random, then whole records, whole people, and a
# whole hospital. These four splits are the *rungs* of a *ladder*. The first three are cross-validations inside
# each hospital. The last trains at one and tests at the other, and then the other way round.
#
# We try them with one simple detector, the *band powers*: the logarithm of the power in the five rhythms.
# These go to logistic regression, which draws one flat border between the classes.
#
# `held_out_scores` returns the detector's *output* for each epoch, from the one split that tested it. The
# detector *rings* when its output is above zero, and the higher the output, the surer it is.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["label:held-out-band-powers"]
import eegrep
from eegrep.papers import new_patients
from eegrep.papers.contest import held_out_scores, measure

ladder = new_patients.splits_of(cohort, folds, per_person, [seed, 0])

simple = {"Band powers": eegrep.detector("band_powers", data.fs)}
powers = measure(simple, data.signals)  # the features
held_out = held_out_scores(simple, powers, truth, ladder["New people"])

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["remove-input"]
confirm(
    sum(
        len(set(people[train]) & set(people[test]))
        for train, test in ladder["New people"]
    ),
    0,
    f"In none of the {len(ladder['New people'])} splits for new people is anyone on both sides.",
)

# %% [markdown]
# <details><summary>Small print</summary>
#
# The filter is a Butterworth of order 4, run forwards and backwards over each epoch alone, with the epoch
# mirrored at its ends. The rhythms are delta, theta, alpha, beta and gamma. Gamma starts at 30 Hz, so with the
# default band it holds only what the filter lets past.
#
# A training set keeps at most `per_person` evenly spaced epochs of each class from each person, by default
# 30. The larger class is then thinned, evenly again, to the size of the smaller. Test sets stay whole.
#
# Epochs, records or people are shuffled, sorted by the classes that they hold, and dealt in turn. Records are
# sorted by person first, so that a person's records fall into different folds. New seizures are tested only in
# people who have each class in two records, and may be later or earlier than those that were learnt from.
#
# </details>
#
# ### Step 4: count each person once
#
# We report two scores, and in both each person has one say. The *balanced accuracy* is the mean of the
# people's sensitivities and of their specificities. It judges the detector with its threshold, and guessing
# earns 50%.
#
# The *AUC* judges only the order of the outputs. It is the chance that a seizure epoch has a higher output than
# a background epoch, and guessing earns 0.5. To give each person one say, we weigh each epoch by
#
# $$
# w = 1 / n,
# $$
#
# where $n$ is how many epochs of its class its person has. We take the AUC inside each hospital, and average.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["label:each-person-once"]
from sklearn.metrics import roc_auc_score


def auc(outputs, truth, people, hospitals, among=True):
    """Return the hospitals' mean AUC, with one say for each person."""
    areas = []
    for row in np.atleast_2d(outputs):  # a row for each repeat
        for hospital in np.unique(hospitals):
            here = among & (hospitals == hospital) & ~np.isnan(row)
            if len(set(truth[here])) == 2:
                own = pd.Series(row[here]).rank()
                n = own.groupby([people[here], truth[here]]).transform("size")
                areas.append(roc_auc_score(truth[here], own, sample_weight=1 / n))
    return np.mean(areas) if areas else np.nan


outcome = evaluation.each_person_once(held_out["Band powers"], truth, people)
area = auc(held_out["Band powers"], truth, people, cohort.hospitals)
print(f"balanced accuracy {outcome.balanced_accuracy}, AUC {area:.2f}")

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown] tags=["label:exercise-fair-auc"]
# In brackets is a 95% interval, from drawing people.
#
# > **Exercise 2: an AUC for people.** Write `fair_auc(outputs, truth, people)` for one hospital, with NumPy
# > alone. The arrays have each epoch's output, whether it is a seizure (True or False), and whose it is. Take
# > every pair of one seizure epoch and one background epoch, of the same person or not. A pair scores 1 if the
# > seizure's output is the higher, a half if they tie, and otherwise 0. Its weight is the product of its two
# > epochs' $w$. Return the pairs' weighted mean.
# >
# > <details><summary>Hint</summary>
# >
# > `a[:, None] > b` compares every entry of `a` with every entry of `b`. `np.outer` multiplies them likewise.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def fair_auc(outputs, truth, people):
    """Return the AUC in which each person counts once."""
    alike = (people[:, None] == people) & (truth[:, None] == truth)
    w = 1 / alike.sum(axis=1)
    gaps = outputs[truth][:, None] - outputs[~truth]
    wins = (gaps > 0) + (gaps == 0) / 2
    return np.average(wins, weights=np.outer(w[truth], w[~truth]))


# %% tags=["check", "hide-input"]
def ward(outputs, seizures, names):
    return np.array(outputs), np.array(seizures) > 0, np.array(list(names))


check_cases(
    fair_auc,
    [
        (ward([5, 4, 3, 1, 2, 0], [1, 1, 1, 1, 0, 0], "AAABAB"), 3 / 4),
        (ward([2, 2, 1, 3], [1, 0, 0, 0], "AABB"), 1 / 2),
        (ward([1, 5, 2, 2, 4, 0, 3, 1], [0, 1, 1, 0, 0, 0, 1, 1], "BACABBAA"), 23 / 36),
    ],
    "weigh each epoch by its own person and class, and count a tie as a half.",
)

# %% [markdown]
# Now every detector goes down the ladder. By default five are the papers', with their chapters' defaults:
# [AIS-RCA](ais_rca.ipynb), [recurrence](rqa_ga.ipynb), [the two fuzzy systems](fuzzy_alm.ipynb) (ALM and
# ANFIS) and [the wavelet method](wavelet_hht.ipynb). Three are *baselines*, or simple rules: the band powers,
# one threshold on amplitude, and one on line length. `judge` keeps both scores of each, under the test's name.

# %% tags=["remove-cell"]
study.end_extras()

# %%
entrants = new_patients.entrants(detectors, data.fs, seed, n_jobs)
features = measure(entrants, data.signals)  # once, for all the rungs
results, areas = {}, {}


def judge(test, outputs, truth, people, hospitals, among=True):
    """Keep each detector's rates in `results[test]`, and its AUC in `areas[test]`."""
    results[test], areas[test] = {}, {}
    for name, own in outputs.items():
        results[test][name] = evaluation.each_person_once(own, truth, people, among)
        areas[test][name] = auc(own, truth, people, hospitals, among)


# %%
deals = []  # the splits of every rung, dealt afresh for each repeat
for repeat in range(repeats):
    deals.append(new_patients.splits_of(cohort, folds, per_person, [seed, repeat]))
rungs = [rung for rung in deals[0] if all(rung in deal for deal in deals)]

scores = {}
for rung in rungs if extras else ["New people"]:
    rounds = [
        held_out_scores(entrants, features, truth, deal[rung], people, n_jobs)
        for deal in deals
    ]
    scores[rung] = {name: np.array([own[name] for own in rounds]) for name in entrants}
    judge(rung, scores[rung], truth, people, cohort.hospitals)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ### Step 5: rescale the new hospital
#
# The opening chart showed that Siena's EEG is much smaller than Boston's. So we repeat the last rung after
# multiplying all of Siena's by one number, the *gain*, which makes the two hospitals' median amplitudes equal.
# That takes the EEG that is to be tested, but none of its labels.


# %%
def scored_again(signals, rung, detectors=entrants):
    """Return held-out outputs for other signals or detectors, on the same splits."""
    rows = measure(detectors, signals)
    return held_out_scores(detectors, rows, truth, deals[0][rung], people, n_jobs)


at_first = cohort.hospitals == cohort.hospitals[0]
if "New hospital" in rungs:
    amplitudes = cohort.amplitudes
    gain = np.median(amplitudes[at_first]) / np.median(amplitudes[~at_first])
    rescaled = data.signals.copy()
    rescaled[~at_first] *= gain
    with_gain = scored_again(rescaled, "New hospital")
    judge("One gain", with_gain, truth, people, cohort.hospitals)
    print(f"a gain of {gain:.1f}")

# %% [markdown]
# ### Step 6: add the other children
#
# Boston's 15 children are those whose clips a third party happened to publish. We call them the *chosen*. Are
# they like the rest of their database? The montage lets us ask, since it has 14 of them and eight *others*.
#
# The detectors still learn from Boston's clips, and now hear the montage. The two sets share seizures, so a
# child who is tested must be left out of the training in both.

# %%
from eegrep.evaluation.rungs import balanced

montage = new_patients.montage(cohort, study.values)  # None for other data than ours
if montage:
    heard = measure(entrants, montage.signals[:, 0])
    is_ictal = montage.labels == "seizure"

    # One table: the clips' rows, and then the montage's.
    rows = {name: np.concatenate([features[name], heard[name]]) for name in entrants}
    ictal, child = np.r_[truth, is_ictal], np.r_[people, montage.groups]
    in_clips = np.r_[at_first, np.zeros(len(montage), dtype=bool)]
    in_montage = np.arange(len(child)) >= len(data)
    chosen = np.isin(child, np.intersect1d(people, montage.groups))

    tests = [child == each for each in np.unique(child[chosen])]
    tests.append(in_montage & ~chosen)  # the others, who are in no clip
    splits = []
    for test in tests:
        train = balanced(np.flatnonzero(in_clips & ~test), ictal, child, per_person)
        splits.append((train, np.flatnonzero(test)))
    carried = held_out_scores(entrants, rows, ictal, splits, child, n_jobs)

# %% [markdown]
# Last, we let the detectors learn from the montage itself, in folds of whole children. The simple rules then
# do it again with all 18 channels. They measure each channel alone, and learn from each feature's greatest,
# median and least value across the channels, so a seizure may show anywhere on the head.

# %%
if montage:
    boston = np.zeros(len(child))  # all are from one hospital
    judge("Chosen in clips", carried, ictal, child, boston, chosen & in_clips)
    judge("Chosen children", carried, ictal, child, boston, chosen & in_montage)
    judge("Other children", carried, ictal, child, boston, ~chosen)

    whose, where = montage.groups, boston[in_montage]
    dealt = evaluation.rungs.ladder(
        is_ictal, montage.records, whose, where, folds, per_person, [seed, 0]
    )["New people"]
    in_one = held_out_scores(entrants, heard, is_ictal, dealt, whose, n_jobs)
    judge("All children", in_one, is_ictal, whose, where)

    whole_head = new_patients.montage(cohort, study.values, channels="all")
    baselines = {name: entrants[name] for name in new_patients.SIMPLE}
    pooled = measure(baselines, whole_head.signals)
    in_all = held_out_scores(baselines, pooled, is_ictal, dealt, whose)
    judge("All channels", in_all, is_ictal, whose, where)

# %% [markdown] tags=["label:predict-the-fall"]
# ## Part 2: what is left
#
# With so many ways to filter, split and score, we could try them until something pleased us. So we wrote our
# plans down first, though after rough trials. The appendix gives them.
#
# > **Exercise 3: predict the fall.** Which of these will cost the band powers most, and which least: going
# > from Bonn to the scalp, holding out whole people, going to a new hospital, or meeting the eight other
# > children? Write down your order before you go on.

# %% tags=["answer", "hide-cell"]
say(
    "Many people expect holding out people to cost most, since that is the leak that textbooks warn of. Compare your order with "
    "the figure below. The steps that change the recordings themselves can cost far more than those that change only the split."
)

# %% [markdown]
# ### Down the ladder
#
# Above the book's scalp EEG we put Bonn's three intracranial sets, ictal against interictal. They get the same
# epoch length, band and rate, so those cannot explain a fall.

# %% tags=["hide-input", "front-page", "label:ladder"]
if is_ours and not data.channels:
    try:
        on_bonn, bonn_truth = new_patients.on_bonn(entrants, cohort, study.values)
    except DataUnavailable:
        study.note(
            "The ladder starts on the scalp, since the Bonn sets could not be had"
        )
    else:
        segments = np.arange(len(bonn_truth))
        judge("Bonn", on_bonn, bonn_truth, segments, 0 * segments)

TESTS = {
    "Bonn": "Bonn, inside the skull",
    "Mixed epochs": "Scalp, mixed epochs" if is_ours else "Mixed epochs",
    "New seizures": "New seizures",
    "New people": "New people",
    "New hospital": "New hospital",
    "One gain": "New hospital, rescaled",
    "Chosen children": "14 chosen children",
    "Other children": "8 other children",
    "All children": "All 22, retrained",
    "All channels": "All 22, in 18 channels",
}
drawn = [test for test in TESTS if test in results]
accuracy = pd.DataFrame(
    {
        test: {name: each.balanced_accuracy.value for name, each in own.items()}
        for test, own in results.items()
    }
)
area_of = pd.DataFrame(areas)
elaborate = [name for name in entrants if name not in new_patients.SIMPLE]
rivals = "Other detectors" if "detectors" in study.changed else "The papers' detectors"

pair = plots.panels(1, 2, height=1 + 0.4 * len(drawn), sharey=True, width_ratios=[5, 4])
rows_at = np.arange(len(drawn))
for axes, values, form in [
    (pair[0], 100 * accuracy[drawn], "{:.0f}"),
    (pair[1], area_of[drawn], "{:.2f}"),
]:
    ours = values.loc["Band powers"]
    axes.plot(ours, rows_at, "o", color=plots.INK, markersize=6, label="Band powers")
    for at, value in enumerate(ours):
        axes.text(value, at - 0.16, form.format(value), ha="center", fontsize=10)
    theirs = values.loc[elaborate].to_numpy().ravel()
    below = np.tile(rows_at + 0.24, len(elaborate))
    axes.plot(theirs, below, "^", color=plots.ACCENT, markersize=4, label=rivals)
    for test in {"Mixed epochs", "Chosen children"} & set(drawn[1:]):
        axes.axhline(drawn.index(test) - 0.58, color=plots.GREY, linewidth=0.6)
for at, test in enumerate(drawn):
    own = results[test]["Band powers"].balanced_accuracy
    pair[0].hlines(at, 100 * own.low, 100 * own.high, color=plots.INK, linewidth=1)
for axes, chance in zip(pair, [50, 0.5], strict=True):
    axes.axvline(chance, color=plots.GREY, linestyle="--", linewidth=0.8, zorder=0)
    axes.set_xlim(right=2.06 * chance)
pair[0].set_yticks(rows_at, [TESTS[test] for test in drawn])
pair[0].set(xlabel="Balanced accuracy (%)", ylim=(len(drawn) - 0.4, -0.7))
pair[1].set_xlabel("AUC")
axes.figure.legend(
    *axes.get_legend_handles_labels(), loc="outside upper right", ncols=2
)
plots.show(
    "A row for each test, with the balanced accuracy and the AUC of the band powers and of the other detectors.",
    "Where the score goes. Balanced accuracy judges a detector's alarms. AUC asks only whether it rates seizures above other EEG, wherever its threshold lies. "
    "The dashed lines are guessing, and the bars are 95% intervals.",
)


# %% tags=["remove-input"]
def told(test, name="Band powers"):
    """Return a balanced accuracy in words, with its AUC."""
    return f"{accuracy[test][name]:.0%} (AUC {area_of[test][name]:.2f})"


def against_band_powers(test):
    """Return the best rival, and those significantly better and worse, by Holm."""
    gaps = pd.Series(
        {
            name: evaluation.resampled_test(
                results[test][name], results[test]["Band powers"]
            )
            for name in elaborate
        }
    )
    decided = gaps[evaluation.holm([each.p for each in gaps]) < 0.05]
    better = [name for name, each in decided.items() if each.value > 0]
    worse = [name for name in decided.index if name not in better]
    return accuracy[test][elaborate].idxmax(), better, worse


def ranking(test):
    if not elaborate:
        return ""
    best, better, worse = against_band_powers(test)
    return (
        f" The best of the {len(elaborate)} elaborate detectors is {best}, with {told(test, best)}. Tested against the band powers, "
        f"{' and '.join(better) or 'none'} {'are' if len(better) > 1 else 'is'} significantly better, and "
        f"{f'{len(worse)} are' if len(worse) > 1 else f'only {worse[0]} is' if worse else 'none is'} significantly worse."
    )


say(
    f"On the {len(sizes)} new people the band powers score {told('New people')}.{ranking('New people')}"
)
if montage and "Bonn" in results:
    bands = accuracy.loc["Band powers"]
    study.remark(
        "The band powers fall three times. The first comes on leaving Bonn, before any person has been held out: on the scalp a seizure may be faint, and the background has artefacts. "
        "The second is at the new hospital, and shows in the left panel only. The third, for the other children, shows in both. Holding out people costs little beside these.",
        because=lambda: [
            bands["Bonn"] - bands["Mixed epochs"] > 0.1,
            abs(bands["Mixed epochs"] - bands["New people"]) < 0.05,
            bands["New people"] - bands["New hospital"] > 0.2,
            np.ptp(area_of.loc["Band powers", ["New people", "New hospital"]]) < 0.05,
            bands["Other children"] < 0.55,
            area_of["Other children"]["Band powers"] < 0.6,
        ],
    )

# %% [markdown]
# Holding out people is still needed. To see why, we toss the first lesson's coin for real people: half of each
# hospital's get the label "heads" for all their epochs. A nearest neighbour on the band powers tries to learn
# that.

# %% tags=["hide-input", "label:learning-a-coin"]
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
        area = auc(guesses, heads, people, cohort.hospitals)
        coin_scores[rung].append((judged.balanced_accuracy.value, area))

coin_areas = {rung: np.mean(own, axis=0)[1] for rung, own in coin_scores.items() if own}
coin_scores = {rung: np.array(own)[:, 0] for rung, own in coin_scores.items() if own}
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
    range(len(coin_scores)),
    [
        f"{rung}\nAUC {area:.2f}".replace(" ", "\n", 1)
        for rung, area in coin_areas.items()
    ],
)
axes.set_ylabel("Balanced accuracy (%)")
plots.show(
    "Scores for labels that were tossed by person, on each rung.",
    "Learning a coin that was tossed once for each person. Each dot is one round of tosses, and the bar is their mean. An honest test must give about 50%.",
)
study.remark(
    "The two patient-independent rungs are at chance, as they must be. The other two seem to predict a coin, because real features recognise people. "
    "With the real labels that cheat pays little, since everyone here has both seizures and background.",
    because=lambda: [
        [abs(coin_scores[rung].mean() - 0.5) < 0.03 for rung in rungs[2:]],
        [coin_scores[rung].mean() > 0.6 for rung in rungs[:2]],
        len(sizes.dropna()) == len(sizes),
    ],
)

# %% [markdown]
# ### Who was chosen
#
# A mean hides the people. Here is each child of the montage, under band powers that learnt from the clips of
# the other chosen children.

# %% tags=["hide-input", "label:every-person"]
from scipy import stats

if montage:
    groups = {"The chosen": "Chosen children", "The others": "Other children"}
    by_child = {
        words: 100 * results[test]["Band powers"].by_person
        for words, test in groups.items()
    }
    pair = plots.panels(1, 2, height=2.9, sharey=True, width_ratios=[14, 8])
    for axes, (words, own) in zip(pair, by_child.items(), strict=True):
        own = own.sort_values("sensitivity", ascending=False, kind="stable")
        names = [name.removeprefix("chb") for name in own.index]
        axes.bar(names, own.sensitivity, 0.7, color=plots.POSITIVE, label="Sensitivity")
        disc = {"color": plots.REST, "markeredgecolor": "white", "markersize": 7}
        axes.plot(names, own.specificity, "o", label="Specificity", **disc)
        axes.set(title=words, xlabel="Child (case number)", ylim=(-4, 105))
    pair[0].set_ylabel("Right answers (%)")
    entries = axes.get_legend_handles_labels()
    axes.figure.legend(*entries, loc="outside upper right", ncols=2)
    plots.show(
        "A bar for each child's sensitivity and a disc for their specificity; most bars of the other children are low or absent.",
        "The band powers on each child. A bar is the share of seizure epochs that ring, and a disc the share of background epochs that keep quiet.",
    )
    means = [own.mean(axis=1, skipna=False).dropna() for own in by_child.values()]
    welch = stats.ttest_ind(*means, equal_var=False)
    reach = welch.confidence_interval()
    say(
        f"The chosen score {told('Chosen children')}, and the others {told('Other children')}. That is a gap of {means[0].mean() - means[1].mean():.0f} points "
        f"({reach.low:.0f} to {reach.high:.0f}; Welch's t-test, p = {welch.pvalue:.3f}). On the others the {len(entrants)} detectors score from "
        f"{accuracy['Other children'].min():.0%} to {accuracy['Other children'].max():.0%}, with AUCs from {area_of['Other children'].min():.2f} to {area_of['Other children'].max():.2f}."
    )
    fewest = pd.Series(whose).value_counts().sort_index().idxmin()
    kept = ~chosen & (child != fewest)
    without = evaluation.each_person_once(carried["Band powers"], ictal, child, kept)
    study.remark(
        f"Do not read that as worse than guessing. Child {fewest.removeprefix('chb')} has just one epoch of each class, and both are wrong. "
        f"Without that child the others score {without.balanced_accuracy.value:.0%} (AUC {auc(carried['Band powers'], ictal, child, boston, kept):.2f}).",
        because=lambda: [sum(whose == fewest) == 2, means[1][fewest] == 0],
    )
else:
    say(
        "The montage goes only with one channel of the whole of `chbmit_clips`, so this run has no other children to show."
    )

# %% [markdown]
# But two things changed at once. The montage has other children, and also another background: EEG after a
# seizure is often slow or flat. To keep these apart, we let the same detectors hear the chosen children in
# both sets.

# %% tags=["remove-input"]
if montage:
    apart = {
        "The chosen, background before": "Chosen in clips",
        "The chosen, background after": "Chosen children",
        "The others, background after": "Other children",
    }
    before, after, rest = (results[test]["Band powers"] for test in apart.values())
    cells = {
        words: {
            "Sensitivity": f"{results[test]['Band powers'].sensitivity.value:.0%}",
            "Specificity": f"{results[test]['Band powers'].specificity.value:.0%}",
            "Balanced accuracy": told(test),
        }
        for words, test in apart.items()
    }
    table(pd.DataFrame(cells).T)
    study.remark(
        "Changing the set costs the band powers little. Changing the children costs most of the sensitivity, in which the background plays no part. "
        f"On the chosen, the best and the worst detector are {100 * np.ptp(accuracy['Chosen children']):.0f} points apart, which is less than the gap above. So who was tested mattered at least as much as the method.",
        because=lambda: [
            0 < before.balanced_accuracy.value - after.balanced_accuracy.value < 0.05,
            rest.sensitivity.value < after.sensitivity.value / 2,
            100 * np.ptp(accuracy["Chosen children"])
            < means[0].mean() - means[1].mean(),
        ],
    )
    say(
        f"When they learn from the montage itself, the band powers score {told('All children')} on all 22.{ranking('All children')}"
    )

# %% [markdown]
# ### How many channels
#
# Why would a seizure be missed altogether? It can stay in a part of the brain that one channel hardly hears.
# Here are two that the retrained band powers miss in every epoch.

# %% tags=["hide-input", "label:missed-seizures"]
if montage:
    heard_in = pd.DataFrame(
        {"one": in_one["Band powers"], "all": in_all["Band powers"]}
    )[is_ictal]
    clip_of = np.char.partition(montage.names[is_ictal], "#")[:, 0]
    loudest = heard_in.groupby(clip_of)["all"].idxmax()
    highest = heard_in.groupby(clip_of).max()
    missed = highest[highest.one <= 0].sort_values("all", ascending=False)
if montage and len(missed):
    pair = plots.panels(1, 2, height=5.2, sharex=True, sharey=True)
    shown = loudest[missed.index[[0, -1]]]
    step = 100 * np.ceil(4 * whole_head.signals[shown].std(axis=2).mean() / 100)
    for axes, row in zip(pair, shown, strict=True):
        for at, name in enumerate(whole_head.channels):
            colour = plots.POSITIVE if name in montage.channels else plots.INK
            trace = whole_head.signals[row, at] / step - at
            axes.plot(whole_head.times, trace, color=colour, linewidth=0.5)
        verdict = "found" if heard_in["all"][row] > 0 else "missed"
        axes.set(title=f"{montage.groups[row]}: {verdict} in 18", xlabel="Time (s)")
    pair[0].set_yticks(-np.arange(18), whole_head.channels, fontsize=9)
    pair[0].set_ylim(-18, 1)
    plots.show(
        "Two epochs of seizure EEG in 18 channels, with the one channel that missed them marked.",
        f"Of the seizures that {montage.channels[0]} (coloured) misses, the one of which 18 channels are surest, and the one of which they are least sure. "
        f"Each is shown at its highest output. The rows are {step:.0f} µV apart. Odd numbers are on the left of the head, and even ones on the right.",
    )
    study.remark(
        "In the first, look at the sharp waves in T7-P7, P7-O1 and P3-O1, behind the left ear. The second has large waves on the forehead, in the rows that begin with FP. They are plain to the eye, and the rule still misses them.",
        because=lambda: [list(whose[shown]) == ["chb15", "chb14"]],
    )
if montage:
    more = evaluation.resampled_test(
        results["All channels"]["Band powers"], results["All children"]["Band powers"]
    )
    hard, on_hard = ~np.isin(whose, people), []
    for own in in_one["Band powers"], in_all["Band powers"]:
        rate = evaluation.each_person_once(own, is_ictal, whose, hard).balanced_accuracy
        area = auc(own, is_ictal, whose, where, hard)
        on_hard.append(f"{rate.value:.0%} (AUC {area:.2f})")
    say(
        f"One channel misses {len(missed)} of the {len(highest)} seizures, and 18 channels find {(missed['all'] > 0).sum()} of those. "
        f"The band powers go from {told('All children')} to {told('All channels')}: {more}. "
        f"On the eight others alone they go from {on_hard[0]} to {on_hard[1]}."
    )
    study.remark(
        "So more channels help, but they do not make the hard children easy.",
        because=lambda: [more.low > 0, rate.low < 0.5],
    )

# %% [markdown]
# ### Calibration, not discrimination
#
# A detector can fail in two ways. Its outputs may no longer put seizures above background: it has lost its
# *discrimination*, and its AUC falls. Or the order may be right and the threshold in the wrong place. That is
# a fault of *calibration*, and only the balanced accuracy falls. Which happens at a new hospital?

# %% tags=["hide-input", "label:domain-shift"]
if "New hospital" in scores:
    away = {
        "Trained at home": scores["New people"]["Band powers"][0],
        "Trained elsewhere": scores["New hospital"]["Band powers"][0],
        "Elsewhere, rescaled": with_gain["Band powers"],
    }
    pair = plots.panels(1, 2, height=3.2, sharex=True, sharey=True)
    for axes, hospital in zip(pair, cohort.stored, strict=True):
        for at, own in enumerate(away.values()):
            for side, colour in enumerate([plots.REST, plots.POSITIVE]):
                values = own[(cohort.hospitals == hospital) & (truth == side)]
                ends = np.percentile(values, [5, 95, 25, 75])
                level, words = at + 0.26 * side - 0.13, SIDES[side] * (at == 0)
                axes.hlines(level, *ends[:2], color=colour, linewidth=1)
                axes.hlines(level, *ends[2:], color=colour, linewidth=7, label=words)
        axes.axvline(0, color=plots.INK, linestyle="--", linewidth=0.8)
        axes.set(title=f"Tested on {hospital}", xlabel="Output (above 0 rings)")
    pair[0].set_yticks(range(3), list(away))
    pair[0].set_ylim(2.5, -0.5)
    entries = axes.get_legend_handles_labels()
    axes.figure.legend(*entries, loc="outside upper right", ncols=2)
    plots.show(
        "Bars for the outputs in background and in seizures, which slide away from the threshold together at a new hospital, and come back when rescaled.",
        "The band powers' outputs, when they learnt at the same hospital or at the other. A thick bar holds the middle half of the epochs, and a thin one 90%.",
    )
    say(
        f"The band powers score {told('New people')} at home, {told('New hospital')} at the other hospital, and {told('One gain')} there with the gain."
    )
else:
    say("This run has one hospital. Set `other_hospital` to add the last rung.")
if study.is_default:
    middle = sizes.groupby("hospital").median()
    quiet = pd.Series(amplitudes[~truth]).groupby(at_first[~truth]).median()
    by_quiet = data.signals * np.where(at_first, 1, quiet[True] / quiet[False])[:, None]
    on_ward = scored_again(by_quiet, "New hospital", simple)["Band powers"]
    ward_rate = evaluation.each_person_once(on_ward, truth, people).balanced_accuracy
    study.remark(
        f"Both classes slide together. The median child's background, at {middle.Background['Boston']:.0f} µV, is larger than the median adult's seizure, at {middle.Seizure['Siena']:.0f} µV. "
        "So a detector from Siena rings for nearly everything in Boston, and one from Boston for almost nothing in Siena. It still knows a seizure from its background, and one number wins most of the loss back.\n\n"
        f"Not every detector slides so neatly. Fuzzy ALM loses its order too, falling from {told('New people', 'Fuzzy ALM')} to {told('New hospital', 'Fuzzy ALM')}. But the gain brings it back as well, to {told('One gain', 'Fuzzy ALM')}. "
        "This is one pair of hospitals, with children at one and adults at the other, and both sets are half seizure. "
        f"A ward's EEG is nearly all background. Set from that alone, the gain is {quiet[True] / quiet[False]:.1f}, and the band powers score {ward_rate.value:.0%} (AUC {auc(on_ward, truth, people, cohort.hospitals):.2f}).",
        because=lambda: [
            middle.Background["Boston"] > middle.Seizure["Siena"],
            np.mean(away["Trained elsewhere"][at_first] > 0) > 0.9,
            np.mean(away["Trained elsewhere"][~at_first] > 0) < 0.15,
            accuracy["One gain"][["Band powers", "Fuzzy ALM"]] > 0.72,
            area_of["New hospital"]["Fuzzy ALM"] < 0.65,
        ],
    )

# %% [markdown]
# ### At the bedside
#
# Now we count events for new people, by [the third lesson's rules](lessons/new_patients_alarms.ipynb). That
# needs unbroken *runs* of epochs through a seizure's onset. Of the book's clips only Boston's have them, so
# this is about the chosen children alone.
#
# Beside the share of seizures found we put that of a detector which rings at random, as often as ours rings
# in clear time.

# %%
from eegrep.evaluation import alarms

runs = cohort.runs()
unseen = {name: own[0] for name, own in scores["New people"].items()}  # the first deal
events = {name: alarms.events(runs, own > 0) for name, own in unseen.items() if runs}


def by_chance(rings, own_rate=False):
    """Return the people's mean share of seizures that random rings would find."""
    clear = np.concatenate([run.rows[run.clear] for run in runs])
    false_rates = pd.Series(rings[clear]).groupby(people[clear]).mean()
    owners, chances = [], []
    for run in runs:
        p = false_rates.get(run.person, np.nan) if own_rate else false_rates.mean()
        for start, end in run.seizures:
            owners.append(run.person)
            chances.append(1 - (1 - p) ** ((end - start) / run.seconds))
    return pd.Series(chances).groupby(np.array(owners)).mean().mean()


# %% [markdown]
# Move the threshold, and look for a setting that you would accept on a ward.


# %% tags=["hide-input", "label:threshold-explorer"]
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
        title=f"{counted.share_found:.0%} found, and {by_chance(score > threshold):.0%} by chance;\n{counted.false_an_hour:.0f} false alarms an hour".replace(
            "nan", "unknown"
        ),
        xlabel="Time from the onset (s)",
        ylabel="Seizures, a row each",
        yticks=[],
    )


if runs:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    score = unseen["Band powers"]
    onsets = [run for run in runs if run.seizures and not run.truth[0]]
    onsets = onsets or [run for run in runs if run.seizures]
    plots.explorer(
        "Threshold",
        range(-3, 7),
        draw_runs,
        "A row of epochs for each seizure, coloured where the detector rings.",
        start=3,
        caption="Every run through an onset, person after person, under the band powers. The tolerance lies between the two lines, so only rings to the left of the dashed one are false alarms. A row is blank beyond its run's ends.",
    )
else:
    say(
        "No run of consecutive epochs passes through an onset in these data, so there are no alarms to count. "
        "That takes long records with their seizure times, and no thinning by `max_segments`."
    )

# %% tags=["remove-input", "label:found-and-chance"]
if runs:
    counted = events["Band powers"]
    share, rate = counted.intervals()
    clear_minutes = 60 * counted.people.hours.sum()
    luck, own_luck = by_chance(score > 0), by_chance(score > 0, own_rate=True)
    say(
        f"At a threshold of zero the band powers find {share.value:.0%} of a new person's seizures, and **ringing at random would find {luck:.0%}.** "
        f"Their median delay is {counted.delay:.0f} s. They raise {rate.value:.0f} false alarms an hour ({rate.low:.0f} to {rate.high:.0f}), "
        f"which rests on {counted.people.false_alarms.sum():.0f} in {clear_minutes:.0f} minutes of clear time.".replace(
            "nan", "unknown"
        )
    )
    false_counts = counted.people.false_alarms
    study.remark(
        f"So the detector beats luck, by less than it seemed to. That is a stern baseline, since the false rings come mostly from a few children. At each child's own rate, luck would find {own_luck:.0%}.\n\n"
        "No ward would put up with so many false alarms. But clips cannot give a day's rate: an alarm that would have gone on for minutes counts as a new one in every run. "
        f"And even no false alarm at all in {clear_minutes:.0f} minutes would fit a true rate of a hundred a day.",
        because=lambda: [
            own_luck < luck < share.low,
            false_counts.nlargest(4).sum() > false_counts.sum() / 2,
            rate.low > 5,
            24 * 3 * 60 / clear_minutes > 100,  # three expected give none once in 20
        ],
    )

# %% [markdown]
# For a test that had long recordings, turn to the [SzCORE challenge](https://arxiv.org/abs/2505.18191). Dan,
# Shahbazinia, Kechris and Atienza ran 28 algorithms on 4,360 hours from 65 people, which no entrant had seen.
# They report that the best found 37% of the seizures, and that 29% of its alarms were true.
#
# ### What helps
#
# We also planned four cheap remedies, and tried them on the ladder's new people.
#
# 1. **Own background.** Divide each person's EEG by the amplitude of their first background, by default 30 s.
# 2. **Second channel.** Train again on the same place on the other side of the head, and average the outputs.
# 3. **Smoothing.** Replace each output by the mean of the latest few, by default three.
# 4. **Random forest.** Let a hundred decision trees vote, on the features of all four papers together.

# %% tags=["hide-input"]
from eegrep.papers.cohort import second_channel

remedies = {}
calibration = cohort.calibration(calibration_seconds)
if set(people[calibration]) == set(people):  # everyone needs some background
    scaled = cohort.scaled_by(calibration)
    remedies["Own background"] = scored_again(scaled, "New people")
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

# %% tags=["hide-input", "label:remedies"]
gains, each_gain, area_gain = {}, {}, {}


def gain_of(remedy, after, before, among=True):
    """Keep the paired gain in balanced accuracy and AUC, averaged over detectors."""
    after, before = np.vstack([*after.values()]), np.vstack([*before.values()])
    common = among & ~np.isnan(after[0]) & ~np.isnan(before[0])

    def tested(first, second):
        return evaluation.resampled_test(
            evaluation.each_person_once(first, truth, people, common),
            evaluation.each_person_once(second, truth, people, common),
        )

    gains[remedy] = tested(after, before)
    each_gain[remedy] = [100 * each.value for each in map(tested, after, before)]
    two = [auc(own, truth, people, cohort.hospitals, common) for own in (after, before)]
    area_gain[remedy] = round(two[0] - two[1], 2) + 0


for remedy, after in remedies.items():
    gain_of(remedy, after, unseen, ~calibration if remedy == "Own background" else True)
gain_of("Random forest", {"": by_forest}, {"": unseen["Band powers"]})
adjusted = dict(
    zip(gains, evaluation.holm([each.p for each in gains.values()]), strict=True)
)
extra = "Own background,\nat a new hospital"
if "Own background" in remedies and "New hospital" in scores:
    before = {name: own[0] for name, own in scores["New hospital"].items()}
    gain_of(extra, scored_again(scaled, "New hospital"), before, ~calibration)

axes = plots.panels(height=1.1 + 0.55 * len(gains))
labelled = {
    f"{remedy}\n(AUC {area_gain[remedy]:+.2f})": each for remedy, each in gains.items()
}
plots.gains(axes, labelled, "Gain in balanced accuracy")
for at, singles in enumerate(each_gain.values()):
    axes.plot(singles, [at + 0.25] * len(singles), "|", color=plots.GREY, markersize=7)
plots.show(
    "The gain from each remedy, with its interval.",
    "What each remedy gains. A dot is the mean over the detectors, with its 95% interval, and the ticks below it are single detectors. The forest's gain is over the band powers.",
)
helps, harms = (
    [
        remedy.lower()
        for remedy, p in adjusted.items()
        if p < 0.05 and sign * gains[remedy].value > 0
    ]
    for sign in (1, -1)
)
needs = {
    "Own background": "background from every person",
    "Second channel": "one `channel` and a `second_channel`",
    "Smoothing": "runs through an onset",
}
say(
    f"Allowing for {len(adjusted)} tests by Holm's method, {' and '.join(helps) or 'none'} is shown to help, and {' and '.join(harms) or 'none'} to harm."
    + "".join(
        f" {remedy} is not tested, since it needs {need}."
        for remedy, need in needs.items()
        if remedy not in gains
    )
)
if study.is_default:
    study.remark(
        "Smoothing lags at every onset. It cures only stray errors, and ours are not stray: a child whose background is large rings in epoch after epoch. The forest has many more features, but no more people to learn from. "
        "The last row came after the scores. Like the hospital's gain, it shows that scale matters far more between hospitals than within one.",
        because=lambda: [
            helps == ["second channel"] and not harms,
            results["New people"]["Band powers"].by_person.specificity.min() < 0.1,
            gains[extra].low > gains["Own background"].high,
        ],
    )

# %% [markdown]
# <details><summary>Small print</summary>
#
# A person's scale comes from the first background of their first record, and never more than half of their
# background. Its epochs are left out of the scoring, with and without the remedy. To stay in microvolts, we
# multiply everyone by one typical amplitude: the median over everyone's, the tested people's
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
# Not one method changed on the way down. So "this method is 97% accurate" is not yet a statement about
# anything. It needs an ending: on whose EEG, after learning from whose, and counting what. Here is the result
# as you might tell it to a friend.

# %% tags=["remove-input", "finding"]
test = "All children" if montage else "New people"
whom = "simulated people" if study.data.source == "simulated" else "people"
words = (
    "New patients are harder. " * bool("Bonn" in results and accuracy[test].max() < 0.9)
    + (
        "On one channel of scalp EEG from children whom it has never met"
        if montage
        else f"On {whom} whom it has never met"
    )
    + f", a simple rule on slow and fast waves (the band powers) scores {accuracy[test]['Band powers']:.0%}"
)
if elaborate:
    best = accuracy[test][elaborate].idxmax()
    kind = "rival" if "detectors" in study.changed else "rebuilt method"
    words += f". The best {kind}, {best}, scores {accuracy[test][best]:.0%}"
if montage:
    words += f". All the channels together take the rule to {accuracy['All channels']['Band powers']:.0%}"
    if accuracy["Other children"].max() < 0.5 < accuracy["Chosen children"].min():
        words += ". Who is tested matters greatly: trained on an easy group of children, no detector beat guessing on a harder one"
say(f"{words}.")

# %% [markdown] tags=["label:exercise-patient-specific"]
# This is no charge against the four papers, which reported no patient-independent test. The detectors are our
# versions of theirs, and our defaults may handicap them. We tune nothing for the scalp, and give them one
# channel. A band that ends at 30 Hz hides the fuzzy systems' gamma rhythm and AIS-RCA's highest frequencies.
# The wavelet paper judges 30 s at a time, where our default is 10.
#
# ## Summary
#
# - Keep out of the training set whatever will be new in use, and give each person one say.
# - Ask who was chosen. No interval allows for the patients who were left out.
# - A seizure can hide from one channel.
# - Report the AUC beside the balanced accuracy. If only the second falls, move the threshold before you blame
#   the features.
# - Put chance beside the share of seizures found. Only long recordings can measure false alarms.
#
# > **Exercise 4: a detector of one's own.** A patient who stays in hospital could have a *patient-specific*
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
    both = [from_self, held_out["Band powers"]]
    two = [auc(each, truth, people, cohort.hospitals, tested) for each in both]
    say(
        f"From their own records, {len(change)} people score {mine.balanced_accuracy}, with an AUC of {two[0]:.2f}. From other people's they score {others.balanced_accuracy}, with {two[1]:.2f}. "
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
# > **Question 1.** At a new hospital, a detector's balanced accuracy falls from 85% to 52%, and its AUC from
# > 0.92 to 0.90. What do you try first?
# >
# > <details><summary>New features</summary>
# >
# > **No.** An AUC of 0.90 says that these still put seizures above background.
# >
# > </details>
# >
# > <details><summary>Another threshold, or a gain</summary>
# >
# > **Yes.** The order is right, and the line is in the wrong place.
# >
# > </details>
# >
# > <details><summary>More epochs from the old hospital</summary>
# >
# > **No.** They would put the threshold where it already is.
# >
# > </details>
#
# > **Question 2.** On some new patients the balanced accuracy is 50%, and the AUC is 0.5. What will one
# > gain for all of them do for the band powers?
# >
# > <details><summary>Restore them, as at a new hospital</summary>
# >
# > **No.** There the AUC stayed high. Here the order itself is lost.
# >
# > </details>
# >
# > <details><summary>Only slide their outputs together</summary>
# >
# > **Yes.** A gain adds the same amount to every log power, and so to every output. The order stays as bad as
# > it was.
# >
# > </details>
# >
# > <details><summary>Restore them, if it is set with labels</summary>
# >
# > **No.** However it is set, one gain cannot change the order of these outputs.
# >
# > </details>
#
# > **Question 3.** A second data set has other patients and another kind of background. The same fitted
# > detector scores lower on it. Which number cannot be blamed on the background?
# >
# > <details><summary>The specificity</summary>
# >
# > **No.** It is measured on the background alone.
# >
# > </details>
# >
# > <details><summary>The AUC</summary>
# >
# > **No.** It compares each seizure epoch with the background.
# >
# > </details>
# >
# > <details><summary>The sensitivity</summary>
# >
# > **Yes.** It asks only whether seizure epochs pass a threshold that was fixed in training.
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
# A first plan fixed these defaults before the ladder was scored: the channel, band, rate and epoch;
# the eight detectors; ten folds, dealt once from seed 0; the thinning of training sets; the score and its
# interval; the rules for events; the band powers as the detector to show; and the four remedies with their
# tests. We were not blind, though. We knew the wavelet chapter's scores on Boston's clips, and those of a
# rough trial of the detectors on both sets.
#
# Four things came after those scores: each person's own scale at the new hospital, the tests against the band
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
# 1. **Who was chosen.** Each child is tested by detectors that learnt from Boston's clips, less their own.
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
# After those scores we added the others without their smallest case, the others in 18 channels, and the gain from
# background. The papers' detectors are slow in 18 channels, so they are left out there. We did try AIS-RCA and ALM once, and
# neither gained significantly. The last appendix has the command.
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
sources = [each.source for each in cohort.stored.values()]
sources += ["chbmit_montage"] * bool(montage) + ["bonn"] * ("Bonn" in results)
say(
    "\n".join(f"- {TERMS[source]}" for source in sources if source in TERMS)
    or "These data are not among the book's own."
)

# %% [markdown]
# The book's clips are third parties' copies, with labels from each database's own seizure times.
#
# - They are short, and half of their time is seizure. A real day has hardly any.
# - Boston's background is *preictal*, and may already be changing. Siena's is often hours from the seizure, so
#   a detector there may partly be telling the start of a record from its middle.
# - We do not know how Boston's 15 were chosen. The montage has up to three seizures of each child, picked by
#   order and length and by no score, and at most a minute of each.
# - Boston's clips were filtered at 30 Hz before we had them, and the montage was not. That, and its other
#   seizures, are part of "changing the set".
# - C3-P3 is one of only two channels that all three sets have. It is far from where many seizures begin.
# - Siena's small amplitudes are very probably real. [Recordings](../book/recordings.md#the-scale-of-siena) has the
#   evidence.
#
# ## Appendix: the tables
#
# Each detector's balanced accuracy in every test, with its 95% interval and its AUC. "Chosen in clips" has the
# background before the seizure, and the tests after it are on the montage.

# %% tags=["remove-input"]
order = sorted(results, key=lambda test: test != "Bonn")
cells = {
    test: {
        name: f"{each.balanced_accuracy}, {areas[test][name]:.2f}"
        for name, each in results[test].items()
    }
    for test in order
}
for first in range(0, len(order), 3):
    table(pd.DataFrame(cells).iloc[:, first : first + 3].fillna(""))

# %% [markdown]
# Events on new people, at each detector's own threshold:

# %% tags=["remove-input"]
if runs:
    cells = {
        name: {
            "Found": each.intervals()[0],
            "By chance (%)": 100 * by_chance(unseen[name] > 0),
            "Median delay (s)": each.delay,
            "False alarms an hour": each.false_an_hour,
        }
        for name, each in events.items()
    }
    table(pd.DataFrame(cells).T, "{:.0f}")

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
# `channels` gives every detector several channels at once, and yours the whole array. This puts AIS-RCA to the
# test in 18, where the run's folds are those of "All children":
#
# ```text
# eegrep run new_patients -o head \
#   -p dataset chbmit_montage \
#   -p channels all \
#   -p detectors ais_rca \
#   -p extras False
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
    cells = {
        name: each.scores | {"AUC": areas["New people"][name]}
        for name, each in unmet.items()
    }
    table(pd.DataFrame(cells).T, "{:.2f}")

# %% tags=["remove-cell"]
from eegrep.papers.comparison import key_of, length_notes

silent = evaluation.each_person_once(np.full(len(data), -1.0), truth, people)
study.note(*cohort.notes, *length_notes(entrants, data.signals.shape[-1]))
if extras:
    study.note(*forest["Forest"].length_notes(data.signals.shape[-1]))
study.headline(unmet["Band powers"], unmet | {"Majority class": silent})
for rung, own in results.items():
    for name, each in own.items():
        metric = f"{key_of(rung)}_{key_of(name)}"
        study.measure(f"{metric}_balanced_accuracy", each.balanced_accuracy)
        study.metrics[f"{metric}_auc"] = round(areas[rung][name], 3)
summary = f"On people whom it has not seen, a simple rule on the strength of five rhythms has a balanced accuracy of {unmet['Band powers'].balanced_accuracy.value:.0%} (AUC {areas['New people']['Band powers']:.2f}), where guessing has 50%."
if "detectors" in study.changed:
    for name in [name for name in unmet if name not in new_patients.SIMPLE]:
        summary += f" {name} has {unmet[name].balanced_accuracy.value:.0%} (AUC {areas['New people'][name]:.2f})."
if extras:
    for remedy, each in gains.items():
        study.measure("gain_" + key_of(remedy.replace(",\n", " ")), each)
    for name, each in events.items():
        study.metrics[f"{key_of(name)}_seizures_found"] = each.share_found
        study.metrics[f"{key_of(name)}_found_by_chance"] = by_chance(unseen[name] > 0)
        study.metrics[f"{key_of(name)}_delay_seconds"] = each.delay
        study.metrics[f"{key_of(name)}_false_alarms_an_hour"] = each.false_an_hour
    if montage:
        summary += f" But its children are an easy sample: in a second test it has {told('Chosen children')} on them, and {told('Other children')} on eight others."
    if "One gain" in results:
        summary += f" At a new hospital it has {told('New hospital')}, and {told('One gain')} once the EEG is rescaled."
study.finish(summary)
