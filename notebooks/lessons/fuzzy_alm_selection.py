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
# # Forward feature selection
#
# Feature A is the best of six. Which is its best partner: the second best, or one that is useless alone?

# %% tags=["hide-input", "label:best-partner"]
import numpy as np

import eegrep
from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say

plots.use_style()
SIDES = ["Negative", "Positive"]
noise = np.random.default_rng(0).normal(size=(6, 200))
kind = np.arange(200) % 2 == 1
first = noise[0] + 2 * kind
made_up = np.column_stack(
    [first, first + 0.8 * noise[1], noise[0] + 0.35 * noise[2], *noise[3:]]
)
opening = eegrep.ForwardSelector(2).fit(made_up, kind)
assert opening.order_.tolist() == [0, 2]
alone, paired = 100 * opening.accuracies_


def draw(letter):
    at = "ABCDEF".index(letter)
    left, right = plots.panels(1, 2, height=3.2)
    plots.two_classes(left, made_up[:, [0, at]], kind, SIDES, size=16)
    left.set(xlabel="Feature A", ylabel=f"Feature {letter}", ylim=(-4.5, 6.5))
    left.set_title(f"A with {letter}: {paired[at]:.1f}% right")
    right.axvspan(at - 0.4, at + 0.4, color=plots.PALE)
    right.plot(
        list("ABCDEF"), alone, "o", color=plots.GREY, markersize=7, label="alone"
    )
    right.plot(paired, "D", color=plots.VIOLET, markersize=7, label="with A")
    right.set(xlabel="Feature", ylabel="Accuracy (%)", xlim=(-0.5, 5.5), ylim=(35, 103))
    right.figure.legend(
        *right.get_legend_handles_labels(), loc="outside lower right", ncols=2
    )


plots.explorer(
    "Partner",
    "BCDEF",
    draw,
    "Two classes of points on feature A and a partner, beside the accuracy of each feature alone and with A.",
    caption="Two hundred made-up points with six features. Triangles are positive. The accuracy is that of a vote among each point's three nearest neighbours.",
)

# %% [markdown]
# B is a noisy copy of A, so it is good alone and adds little. C knows nothing of the class, but it measures the
# noise in A, and so lets us take that noise away. A feature is worth what it adds to the others.
#
# In half an hour you will have written a search that finds such partners, and seen how it can fool you. You
# need [nearest neighbours](../classifiers.ipynb#nearest-neighbours) from the primer on classifiers.
#
# ## Where the candidates come from
#
# A signal, or its spectrum, is a list of thousands of numbers. A classifier needs a few numbers that do not
# depend on when the recording began. So each list $x$ is summed up by statistics.
#
# Three are familiar. The *mean* $m$ is the average of the values. The *variance* $s^2$ is the average of
# $(x - m)^2$. The *power* is the average of $x^2$. Every average here divides by the number of values, $N$.
#
# Three more describe shape, and ignore size. Standardise each value, as $z = (x - m)/s$, and give it its share
# of the energy, $h = x^2 / \sum x^2$. Then
#
# $$
# \begin{aligned}
# \text{skewness} &= \tfrac1N \textstyle\sum z^3, \\
# \text{kurtosis} &= \tfrac1N \textstyle\sum z^4, \\
# \text{entropy} &= -\textstyle\sum h \ln h.
# \end{aligned}
# $$
#
# Cubes keep their sign, so *skewness* says on which side the far values lie. Fourth powers magnify far values
# on both sides, so *kurtosis* is large for a spiky list; for Gaussian noise it is 3. *Entropy* says how evenly
# the energy is shared: it is 0 if one value has it all, and $\ln N$ if all have the same. A share of 0 adds
# nothing to the sum.
#
# > **Worked example.** Take 1, 1, 1, 5. The mean is 2, so the deviations are −1, −1, −1, 3, and the variance
# > is $12/4 = 3$. Their cubes average 6, so the skewness is $6 / 3^{1.5} = 1.15$. Their fourth powers average
# > 21, so the kurtosis is $21/9 = 2.33$.
# >
# > The squares of the values are 1, 1, 1, 25, so the power is 7. The shares are 1/28, three times, and 25/28.
# > The entropy is $3 \times 0.119 + 0.101 = 0.46$, far below the greatest possible, $\ln 4 = 1.39$.


# %%
import numpy as np


def describe(x):
    """Return five statistics of a list of numbers. The entropy is left to you."""
    z = (x - x.mean()) / x.std()
    return {
        "mean": x.mean(),
        "variance": x.var(),
        "power": np.mean(x**2),
        "skewness": np.mean(z**3),
        "kurtosis": np.mean(z**4),
    }


for name, value in describe(np.array([1, 1, 1, 5])).items():
    print(f"{name:9}{value:.2f}")

# %% [markdown] tags=["label:exercise-energy-entropy"]
# > **Exercise 1: find the bug.** This entropy is right for 1, 1, −1, 1. But it is wrong for the worked
# > example, and it is not even a number for a list that holds a zero.
# >
# > ```python
# > def energy_entropy(x):
# >     shares = np.abs(x) / np.abs(x).sum()
# >     return -np.sum(shares * np.log(shares))
# > ```
# >
# > Mend both faults. `energy_entropy(x)` takes an array that is not all zeros, and returns one number. It
# > uses the natural logarithm.
# >
# > <details><summary>Hint</summary>
# >
# > Shares of what? And which shares can be left out of the sum?
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def energy_entropy(x):
    """Return the entropy of the shares of the energy."""
    shares = x**2 / np.sum(x**2)  # energy goes with the square
    shares = shares[shares > 0]  # zero has no logarithm, and adds nothing
    return -np.sum(shares * np.log(shares))


# %% tags=["check", "hide-input"]
check_cases(
    energy_entropy,
    [
        ((np.array([1.0, 1, 1, 5]),), 0.4582082),
        ((np.array([3.0, 0, -4]),), 0.6534182),
        ((np.array([-2.0, 7, 0.5, 1, -1]),), 0.4662068),
        ((np.array([0.0, 6]),), 0),
    ],
    "share out the squares, leave out the zeros, and use the natural logarithm.",
)

# %% tags=["hide-input"]
turns = np.arange(400) / 80
shapes = {
    "A sine": np.sin(2 * np.pi * turns),
    "Noise": np.random.default_rng(0).normal(size=400),
    "Spikes": -(np.sin(np.pi * turns) ** 60),
}
row = plots.panels(1, 3, height=2.5, sharey=True)
for axes, (name, x) in zip(row, shapes.items(), strict=True):
    x = (x - x.mean()) / x.std()
    about = describe(x) | {"entropy": energy_entropy(x)}
    about = {key: round(value, 1) + 0 for key, value in about.items()}
    axes.plot(x, color=plots.TEAL, linewidth=0.9)
    words = "skewness {skewness}, kurtosis {kurtosis},\nentropy {entropy}"
    axes.set(
        title=f"{name}\n{words.format(**about)}".replace("-", "−"), xlabel="Sample"
    )
row[0].set_ylabel("Value")
plots.show(
    "A sine, noise and a train of spikes, each with its skewness, kurtosis and entropy.",
    "Three made-up signals with the same mean, variance and power. Only the statistics of shape tell them apart.",
)

# %% [markdown]
# The paper takes such statistics of 15 lists of numbers from each signal, and gets 95 features.
# That is too many. A fuzzy system has a rule for every combination of its inputs' sets. With just "low" and
# "high", 4 inputs need 16 rules, and 95 inputs would need $2^{95}$. We must choose.
#
# ## Score a set of features
#
# To choose, we need a score for any set of features. The plainest is the accuracy of a classifier that uses
# only those. A selection that asks a classifier in this way is called a *wrapper method*.
#
# The classifier will be asked hundreds of times, so it must be quick. We min-max scale the features, so that
# each runs from 0 to 1. Then we classify each point by a vote of its nearest *other* points, in Euclidean
# distance. Leaving each point out of its own vote is *leave-one-out cross-validation*. Otherwise each point's
# nearest neighbour would be itself.


# %%
def vote_accuracy(points, labels, voters):
    """Return the share of the points that their nearest other points classify right."""
    scaled = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    distances = np.linalg.norm(scaled[:, None] - scaled, axis=2)
    np.fill_diagonal(distances, np.inf)  # nobody votes for themselves
    nearest = distances.argsort(axis=1, kind="stable")[:, :voters]  # ties: the first
    answers = labels[nearest].mean(axis=1) > 0.5  # the majority
    return np.mean(answers == labels)


# %% [markdown]
# ## Add the best partner
#
# We cannot score every set: there are over three million ways to choose 4 of 95. *Forward selection* starts
# with none, and keeps adding the one feature that gives the best score together with those already chosen.
# That takes $95 + 94 + 93 + 92 = 374$ scores. It is a *greedy* search: it never takes a choice back.
#
# > **Worked example.** Here are six segments, the last three positive. All features span 0 to 10, so scaling
# > changes nothing. To keep it short, we ask only one neighbour.
# >
# > - Feature A is 0, 2, 6 and 5, 9, 10.
# > - Feature B is 0, 1, 7 and 6, 9, 10.
# > - Feature C is 7, 3, 0 and 10, 8, 4.
# >
# > On A alone, the third and fourth segments are each other's neighbours, so both are wrong, and 4 of the 6 are
# > right. B also gets 4, and C only 2. We take A, the first of the best. Next, A with B still gets 4, but A
# > with C gets all 6. The worst feature alone is the best partner.

# %%
six = np.array([[0, 2, 6, 5, 9, 10], [0, 1, 7, 6, 9, 10], [7, 3, 0, 10, 8, 4]]).T
six_labels = np.array([False, False, False, True, True, True])


def toy_score(columns):
    """Return the accuracy of one neighbour, on these columns of the toy."""
    return vote_accuracy(six[:, columns], six_labels, voters=1)


for columns in ([0], [1], [2], [0, 1], [0, 2]):
    print(columns, f"{6 * toy_score(columns):.0f} of 6 right")

# %% tags=["hide-input"]
from scipy.spatial.distance import cdist

row = plots.panels(1, 2, height=3, on_phone=2)
for axes, partner in zip(row, [1, 2], strict=True):
    points = six[:, [0, partner]]
    neighbour = (cdist(points, points) + 99 * np.eye(6)).argmin(axis=1)
    for point, target in zip(points, points[neighbour], strict=True):
        axes.plot(*np.transpose([point, target]), color=plots.GREY, zorder=0)
    plots.two_classes(axes, points, six_labels, SIDES, size=60)
    hits = np.sum(six_labels[neighbour] == six_labels)
    axes.set(xlabel="Feature A", ylabel=f"Feature {'ABC'[partner]}", aspect="equal")
    axes.set(title=f"{hits} of 6 right", xlim=(-1, 11), ylim=(-1, 11))
plots.show(
    "Six points joined to their nearest neighbours, for two pairs of features.",
    "The worked example's second round. Each point is joined to its nearest neighbour, and triangles are positive. B only repeats A, but C pulls the confused pair apart.",
)

# %% [markdown] tags=["label:exercise-forward"]
# > **Exercise 2: the search.** Write `forward(score, candidates, count)`. The features are numbered from 0 to
# > `candidates - 1`. The function `score` takes a list of such numbers, and returns a number that is higher
# > for a better set. Return a list of `count` different features, in the order chosen. Of equally good ones,
# > take the first.
# >
# > <details><summary>Hint</summary>
# >
# > In each round, score every unused feature *together with* those chosen so far.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def forward(score, candidates, count):
    """Return the columns in the order chosen. `score` judges a list of columns."""
    chosen = []
    for _ in range(count):
        unused = [k for k in range(candidates) if k not in chosen]
        scores = [score([*chosen, k]) for k in unused]
        chosen.append(unused[np.argmax(scores)])  # the first of the best
    return chosen


# %% tags=["check", "hide-input"]
def letters_covered(columns):
    words = ["ab", "cdef", "cde", "g", "ah"]
    return len({letter for k in columns for letter in words[k]})


def nearness_to_ten(columns):
    return -abs(10 - sum([1, 7, 5, 4, 12, -3][k] for k in columns))


check_cases(
    forward,
    [
        ((letters_covered, 5, 2), [1, 0]),
        ((letters_covered, 5, 5), [1, 0, 3, 4, 2]),
        ((nearness_to_ten, 6, 3), [4, 5, 0]),
    ],
    "try each unused feature beside the chosen ones, and keep the first of the best.",
)

# %%
order = forward(toy_score, candidates=3, count=2)
print("chosen:", ["ABC"[k] for k in order])

# %% tags=["remove-input"]
library = eegrep.ForwardSelector(n_features=2, n_neighbors=1).fit(six, six_labels)
confirm([order, library.order_], [[0, 2]] * 2, "We and the library take A, then C.")

# %% [markdown] tags=["label:predict-selection-from-noise"]
# <details><summary>Small print</summary>
#
# Ties go to whichever comes first, among neighbours and among features. A tied vote is negative. The
# library's `eegrep.ForwardSelector` can also keep the points of one *group*, such as pieces of one recording,
# from voting for each other.
#
# </details>
#
# ## Do not trust the winner
#
# Each round takes the best of many tries, on the same points. Some of the winner's score is merit, and some is
# luck. How much luck can there be?
#
# > **Exercise 3: predict, then run.** Draw 40 points with 95 features of pure noise, and call every second
# > point positive. Let `forward` choose four features by `vote_accuracy`, with three voters. What accuracy
# > will the four have? And what will the same four columns score on 1,000 fresh points of noise?

# %% tags=["answer", "hide-cell"]
rng = np.random.default_rng(0)
junk, fresh = rng.normal(size=(40, 95)), rng.normal(size=(1000, 95))
every_second = np.arange(1000) % 2 == 1


def junk_score(columns):
    return vote_accuracy(junk[:, columns], every_second[:40], 3)


lucky = forward(junk_score, 95, 4)
say(
    f"They score {junk_score(lucky):.1%} on the points that chose them, and {vote_accuracy(fresh[:, lucky], every_second, 3):.1%} on fresh ones. "
    "There was nothing to find. A score from inside a selection is no test."
)

# %% [markdown]
# This is *selection bias*. To score a method fairly,
# [select on the training set alone](../classifiers.ipynb#choosing-features-without-a-leak), and test on
# points that had no say.
#
# Luck also decides *which* features win. Where many candidates are about as good, another sample gives
# another list. So before you read a meaning into a list, ask how *stable* it is.

# %% [markdown] tags=["label:exercise-stability"]
# > **Exercise 4: how stable is a selection?** The *Jaccard index* of two sets is the size of their overlap
# > over that of their union: for {1, 2} and {2, 3} it is 1/3. Write `stability(selections)`, which takes a
# > list of two or more selections, each a list of feature numbers, and returns the mean Jaccard index over
# > all pairs of selections in the list. The selections may differ in length, and two of them may be equal.
# >
# > <details><summary>Hint</summary>
# >
# > Python's sets have `&` and `|`. Do not pair a selection with itself.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def stability(selections):
    """Return the mean Jaccard index over all pairs of selections."""
    sets = [set(each) for each in selections]
    indices = []
    for at, one in enumerate(sets):
        for other in sets[:at]:
            indices.append(len(one & other) / len(one | other))
    return np.mean(indices)


# %% tags=["check", "hide-input"]
check_cases(
    stability,
    [
        (([[1, 2], [2, 1], [2, 3]],), 5 / 9),
        (([[1, 2, 3], [3, 4], [5], [4, 3]],), 1 / 4),
        (([[7, 1, 4], [1, 9]],), 1 / 4),
    ],
    "count each pair once, and never a selection with itself.",
)

# %% [markdown]
# Let us try it. Each of twelve made-up features is the class plus noise. In one toy the first three are far
# better than the rest. In the other all twelve are equally good. We draw ten samples of each toy, and select
# three features from every sample.

# %%
rng = np.random.default_rng(0)
labels = np.arange(100) % 2 == 1


def select_from_a_sample(gaps):
    """Draw points whose classes lie `gaps` apart, and return three features."""
    points = rng.normal(size=(100, 12)) + np.outer(labels, gaps)
    return forward(lambda columns: vote_accuracy(points[:, columns], labels, 3), 12, 3)


toys = {"three stand out": [1.8] * 3 + [0] * 9, "all are alike": [1.8] * 12}
for name, gaps in toys.items():
    selections = [select_from_a_sample(gaps) for _ in range(10)]
    print(f"{name}: stability {stability(selections):.2f}")

# %% [markdown]
# Even where three stand out, luck often lets a useless feature win a round.

# %% [markdown]
# An unstable list need not make a bad classifier: in the second toy, any three features will do. But it would
# be wrong to report that those three are the ones that matter.
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Why not score each feature alone, and keep the best four?
# >
# > <details><summary>It would take longer</summary>
# >
# > **No.** It is quicker: one round in place of four.
# >
# > </details>
# >
# > <details><summary>The four may all say the same thing</summary>
# >
# > **Yes.** And a feature that helps only beside another would be missed.
# >
# > </details>
# >
# > <details><summary>It would leak the test set</summary>
# >
# > **No.** Either way leaks if it sees the test points, and neither does if it does not.
# >
# > </details>
#
# > **Question 2.** The class is positive when exactly one of two features is high. They hide among 93
# > features of noise. Will forward selection find the pair?
# >
# > <details><summary>Yes, since it scores features together</summary>
# >
# > **No.** Only from the second round on. In the first, each of the two looks like noise.
# >
# > </details>
# >
# > <details><summary>Only by luck</summary>
# >
# > **Yes.** A greedy search needs one of the pair to win a round on its own.
# >
# > </details>
# >
# > <details><summary>Never</summary>
# >
# > **No.** If luck picks one of them, the other is then a splendid partner.
# >
# > </details>
#
# > **Question 3.** You select features on all your points, and then cross-validate a classifier on them. The
# > score is likely to be
# >
# > <details><summary>fair, since it is cross-validated</summary>
# >
# > **No.** Every test point has already helped to choose the features.
# >
# > </details>
# >
# > <details><summary>too low</summary>
# >
# > **No.** The features were picked for doing well on these very points.
# >
# > </details>
# >
# > <details><summary>too high</summary>
# >
# > **Yes.** The selection must be repeated inside each training set.
# >
# > </details>
#
# **The field's terms:** skewness, kurtosis, entropy, wrapper method, sequential forward selection, greedy
# search, leave-one-out cross-validation, selection bias, Jaccard index.
#
# **In the paper,** [step 3](../fuzzy_alm.ipynb#step-3-choose-a-few-features) chooses four features of 95. The
# [next lesson](fuzzy_alm_anfis.ipynb) learns fuzzy rules on such inputs.
