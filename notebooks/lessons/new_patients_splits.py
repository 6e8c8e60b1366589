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
# # Splitting by person
#
# We toss a coin for each of twenty people, and give all their EEG that label. Can a detector learn a coin?
# Use the slider to make the people more or less alike.

# %% tags=["hide-input", "label:coin-explorer"]
import numpy as np

from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say

plots.use_style()


def ward(apart, rng):
    owners, tapes = np.arange(400) // 20, np.arange(400) // 5
    rows = apart * rng.normal(size=(20, 2))[owners]
    rows += apart / 10 * rng.normal(size=(80, 2))[tapes] + rng.normal(size=(400, 2))
    return rows, rng.integers(2, size=20)[owners] == 1


def coin_score(apart, epochs_together, toss):
    rng = np.random.default_rng(toss)
    rows, labels = ward(apart, rng)
    fold = rng.permutation(400)[np.arange(400) // epochs_together] % 5
    distances = np.linalg.norm(rows[:, None] - rows, axis=2)
    distances[fold[:, None] == fold] = np.inf
    return np.mean(labels[distances.argmin(axis=1)] == labels)


def draw_ward(apart):
    left, right = plots.panels(1, 2, height=3.2)
    rows, labels = ward(apart, np.random.default_rng(0))
    left.plot(*rows[labels].T, "^", color=plots.POSITIVE, markersize=3, label="Heads")
    left.plot(*rows[~labels].T, "o", color=plots.REST, markersize=3, label="Tails")
    left.set(xlabel="Feature 1", ylabel="Feature 2", xticks=[], yticks=[])
    left.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderpad=0)
    means = [
        100 * np.mean([coin_score(apart, together, toss) for toss in range(30)])
        for together in (1, 20)
    ]
    bars = right.bar(["Epochs mixed", "People whole"], means, 0.5, color=plots.VIOLET)
    right.bar_label(bars, fmt="%.0f%%", label_type="center", color="white")
    right.axhline(50, color=plots.GREY, linestyle="--", zorder=0)
    right.set(ylabel="Accuracy (%)", ylim=(0, 100))


plots.explorer(
    "How much people differ",
    [0, 1, 2, 5, 10, 20],
    draw_ward,
    "Points that gather into a cluster for each person, and the accuracy under two ways of splitting them.",
    start=4,
    caption="Made-up people, with a mark for each short piece of their EEG. The bars test one detector in two ways, over 30 such wards. An honest test must give about 50%.",
)

# %% [markdown]
# One of those tests is lying. In half an hour you will know why, and will have written the other. You need
# [cross-validation](../eeg_data.ipynb#cross-validation) and [nearest neighbours](../classifiers.ipynb#nearest-neighbours).
#
# ## Features recognise people
#
# A hospital's data come in layers. A person is recorded several times, and each recording is a *record*. Each
# record is cut into *epochs*, of perhaps ten seconds, and each epoch becomes one row of features.
#
# A feature that was built to describe seizures also describes the skull, the age and the electrodes. So the
# rows are not independent. One person's rows resemble each other, and one record's rows even more.
#
# Our made-up ward has just that. Each of 20 people has a place of their own, each of their four records is
# shifted a little from it, and each of a record's five epochs adds some noise. The label is the person's coin,
# and has nothing to do with the features.

# %%
import numpy as np

rng = np.random.default_rng(0)
epochs = np.arange(400)
records = epochs // 5  # the record of each epoch
people = epochs // 20  # and its person

rows = 10 * rng.normal(size=(20, 2))[people]
rows += rng.normal(size=(80, 2))[records]
rows += rng.normal(size=(400, 2))
heads = rng.integers(2, size=20)[people] == 1

# %% [markdown]
# For each epoch, find the most similar other one. Whose is it?

# %%
distances = np.linalg.norm(rows[:, None] - rows, axis=2)
np.fill_diagonal(distances, np.inf)
nearest = distances.argmin(axis=1)
print(f"the same person's: {np.mean(people[nearest] == people):.0%}")

# %% [markdown]
# By luck it would be the same person's 19 times in 399, or about 5%. A detector that can tell who it is
# looking at can cheat, if it has met them. It need only recall what that person's other epochs were called.
# This is a form of *data leakage*.
#
# Dealing epochs into folds at random makes that meeting almost certain. A tested epoch's owner is missing from
# the training set only if all their other epochs fell into the same fold.
#
# > **Worked example.** With five folds and just three epochs a person, the chance of that is $1/5 \times 1/5$.
# > So 96% of the tested epochs have a relative in the training set.
#
# ## Decide what is new
#
# A test set stands for the future. So ask what will be new when the detector is used, and keep exactly that
# out of the training set. There are four answers, each stricter than the last.
#
# | Split | Kept out of training | It stands for |
# |---|---|---|
# | Mixed epochs | some epochs, at random | nothing that happens in use |
# | New seizures | whole records | the next seizure of a known patient |
# | New people | whole people | the next patient in the same ward |
# | New hospital | a whole hospital | a detector bought from elsewhere |
#
# Only the last two are *patient-independent*. The last adds a *domain shift*: the test data come from another
# source than the training data, with other patients and equipment.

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
    "One split of each kind, for six made-up people. Each has two records of four epochs. The palest epochs are not used in this split.",
)

# %% [markdown] tags=["label:exercise-deal-whole"]
# Follow person B down the figure. With mixed epochs, the detector is tested on an epoch after learning from
# its neighbours, which may be the same seizure ten seconds earlier and later. For a new seizure it has only
# B's other record to go by. For a new person it has nothing of B at all.
#
# ## Deal whole people
#
# All four are the same cross-validation. They differ only in what is dealt into the folds, which we call the
# *unit*. Shuffle the units' names, and deal them in turn, like cards. Then every epoch goes where its unit
# went.
#
# > **Worked example.** Six epochs belong to A, A, B, C, C and C. The shuffle gives C, A, B, and there are two
# > folds. C goes to fold 0, A to fold 1, and B to fold 0 again. So the epochs' folds are 1, 1, 0, 0, 0, 0.
#
# > **Exercise 1: deal the units.** Write `deal_whole(units, order, folds)`. The array `units` names the unit
# > of each epoch. The array `order` has each name once, already shuffled. Deal the names in turn into folds
# > 0 to `folds - 1`, and return an array with the fold of each epoch.
# >
# > <details><summary>Hint</summary>
# >
# > The name at place `i` of `order` goes to fold `i % folds`. A dictionary can hold each name's fold.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def deal_whole(units, order, folds):
    """Return the fold of each epoch, keeping every unit in one fold."""
    fold_of = {name: place % folds for place, name in enumerate(order)}
    return np.array([fold_of[name] for name in units])


# %% tags=["check", "hide-input"]
check_cases(
    deal_whole,
    [
        ((np.array(list("AABCCC")), np.array(list("CAB")), 2), [1, 1, 0, 0, 0, 0]),
        ((np.array(list("DBADCB")), np.array(list("BCDA")), 3), [2, 0, 0, 2, 1, 0]),
        ((np.array([7, 3, 7, 9, 5]), np.array([9, 3, 5, 7]), 4), [3, 1, 3, 0, 2]),
    ],
    "give each name the fold of its place in order, and then look up every epoch's name.",
)

# %% [markdown]
# Now we can test the nearest neighbour on the coin. Each epoch is answered by the nearest epoch outside its
# own fold. One toss of twenty coins is noisy, so we average a hundred.


# %%
def learn_the_coin(units, rng):
    """Return the nearest neighbour's mean accuracy, with these units kept whole."""
    accuracies = []
    for _ in range(100):
        heads = rng.integers(2, size=20)[people] == 1
        fold = deal_whole(units, rng.permutation(np.unique(units)), 5)
        in_training = fold[:, None] != fold
        nearest = np.where(in_training, distances, np.inf).argmin(axis=1)
        accuracies.append(np.mean(heads[nearest] == heads))
    return np.mean(accuracies)


print(f"epochs mixed: {learn_the_coin(epochs, np.random.default_rng(1)):.0%}")
print(f"people whole: {learn_the_coin(people, np.random.default_rng(1)):.0%}")

# %% [markdown] tags=["label:predict-whole-records"]
# With people kept whole, the coin cannot be learnt. That is what an honest test must say.
#
# > **Exercise 2: predict, then run.** A colleague keeps whole *records* out of the training set, so that no
# > tested epoch has its neighbours in time there. Will the coin's accuracy be nearer to that for mixed
# > epochs, or to 50%? Try `learn_the_coin(records, np.random.default_rng(1))`.

# %% tags=["answer", "hide-cell"]
say(
    f"It is {learn_the_coin(records, np.random.default_rng(1)):.0%}, so most of the leak is left. A tested person's other records are still in the training set, "
    "and they carry the same coin. Keeping records whole stops only the memory of a record."
)

# %% [markdown] tags=["label:exercise-both-sides"]
# Does it matter with real labels? Most of all when the label belongs to the person, as the coin does. A study
# that takes its seizures from patients and its other EEG from healthy volunteers can score very well by
# recognising people alone. Where everyone gives both classes the cheat pays less, but it still tells the
# detector what is normal for that person.
#
# ## Check the split
#
# A leak makes no noise, and improves the score. So check every split in code, and check the check on a split
# that you know to leak.
#
# > **Exercise 3: find the bug.** A colleague guards against leaks with this function. It should count the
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
# Here is your check on the first fold of each kind.

# %%
for name, units in [("epochs", epochs), ("records", records), ("people", people)]:
    fold = deal_whole(units, np.random.default_rng(1).permutation(np.unique(units)), 5)
    train, test = np.flatnonzero(fold != 0), np.flatnonzero(fold == 0)
    print(f"dealing {name}: {on_both_sides(people, train, test)} on both sides")

# %% tags=["remove-input"]
from sklearn.model_selection import GroupKFold

confirm(
    [
        on_both_sides(people, *split)
        for split in GroupKFold(5).split(rows, heads, people)
    ],
    [0] * 5,
    "scikit-learn's `GroupKFold`, given the people as its groups, passes your check too.",
)

# %% [markdown]
# Two refinements are common. *Stratification* spreads each class evenly over the folds, so that no fold is
# left without seizures. And with as many folds as people, each is tested alone, which is called
# *leave-one-subject-out*.
#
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
# > **Question 2.** A detector scores 95% with mixed epochs, and 94% on new people. What did the test on new
# > people add?
# >
# > <details><summary>Nothing, since the first score was right</summary>
# >
# > **No.** Only the second test could show that. The coin scored well on mixed epochs too.
# >
# > </details>
# >
# > <details><summary>It showed that the leak paid little</summary>
# >
# > **Yes.** A leak may pay much or little, and the leaky score alone cannot say which.
# >
# > </details>
# >
# > <details><summary>It proved that the detector works anywhere</summary>
# >
# > **No.** The new people came from the same ward. Another hospital is a further test.
# >
# > </details>
#
# > **Question 3.** You deal whole people. One of them came back a year later, and was given a second name.
# > What follows?
# >
# > <details><summary>Nothing, since the names differ</summary>
# >
# > **No.** The features see the same skull, whatever it is called.
# >
# > </details>
# >
# > <details><summary>The score is too low</summary>
# >
# > **No.** Having met a tested person can help a detector, and will hardly harm it.
# >
# > </details>
# >
# > <details><summary>The split can leak, and your check will not see it</summary>
# >
# > **Yes.** The check knows only names. This is no invention: in Boston's public database, CHB-MIT,
# > cases 1 and 21 are one child.
# >
# > </details>
#
# **The field's terms:** patient-independent and patient-specific testing, data leakage, grouped
# cross-validation, leave-one-subject-out, stratification, domain shift.
#
# **In the chapter,** this is [step 3](../new_patients.ipynb#step-3-decide-what-is-new), where the coin is
# tossed for real people.
