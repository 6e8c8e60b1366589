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
# # Genetic algorithms
#
# Two of these twelve features are useful, and the rest are noise. Can breeding find the two? Slide through the
# generations.

# %% tags=["hide-input", "label:generations-explorer"]
import numpy as np

import eegrep
from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say
from eegrep.models import genetic

plots.use_style()
toy_labels = np.arange(530) % 2 == 1
toy_rows = np.random.default_rng(0).normal(size=(530, 12))
toy_rows[:, [2, 7]] += 2 * toy_labels[:, None]
search = eegrep.GeneticSelector(
    cv=[(np.arange(30), np.arange(30, 530))], random_state=0
)
search.fit(toy_rows, toy_labels)

rng = np.random.default_rng(0)
populations = [rng.integers(12, size=(50, 12))]
for each in search.history_[:-1]:
    populations.append(genetic.breed(populations[-1], each, rng, 0.8, 0.05, 0.15))


def draw_generation(number):
    order = np.argsort(-search.history_[number], kind="stable")
    named = genetic.named_features(populations[number][order]).T
    top, bottom = plots.panels(2, height=3.6, sharex=True, height_ratios=[1, 2.2])
    top.plot(range(1, 51), 100 * search.history_[number][order], "o", markersize=3)
    top.set(ylabel="Accuracy (%)", ylim=(45, 95))
    strength = np.where(np.isin(np.arange(12), [2, 7]), 1, 0.3)[:, None]
    bottom.pcolormesh(
        range(1, 51), range(12), named * strength, cmap=plots.SHADES, vmin=0, vmax=1.2
    )
    bottom.set(xlabel="Guess, from best to worst", ylabel="Feature", yticks=[2, 7, 11])


plots.explorer(
    "Generation",
    [0, 1, 2, 5, 10, 20, 35, 50],
    draw_generation,
    "Fifty subsets of twelve features, as columns of shaded cells, under the accuracy of each.",
    caption="Fifty guesses at the best subset of some made-up features. Each column shades the features that one guess uses; the useful ones, 2 and 7, have the stronger shade.",
)

# %% [markdown]
# In 40 minutes you will have written the three moves of this search. You need
# [the Gaussian Bayes rule](../classifiers.ipynb#the-gaussian-bayes-rule) from the primer on classifiers.
#
# ## Give each guess a fitness
#
# Why not use all the features? Because with twelve, the Bayes rule needs 12 means and 78 different covariances
# for each class. From few training rows, that invites [overfitting](../classifiers.ipynb#overfitting). A subset
# may do better. To score one, train the classifier with only its features, and take the accuracy on rows that
# were held out. That is the subset's *fitness*.
#
# Our toy is built so that the choice matters a great deal. It has 530 rows of twelve features, all Gaussian
# noise with a standard deviation of 1. Every second row belongs to the positive class, and has 2 added to its
# features 2 and 7. We train on just the first 30 rows, so that useless features tend to do harm, and measure
# fitness on the other 500.

# %%
import numpy as np

toy_labels = np.arange(530) % 2 == 1
toy_rows = np.random.default_rng(0).normal(size=(530, 12))
toy_rows[:, [2, 7]] += 2 * toy_labels[:, None]


def fitness(features):
    """Return the Bayes rule's held-out accuracy with only these features."""
    rows, scores = toy_rows[:, np.unique(features)], []
    for label in (False, True):
        own = rows[:30][toy_labels[:30] == label]
        covariance = np.atleast_2d(np.cov(own.T, bias=True))
        steps = rows[30:] - own.mean(axis=0)
        squared = np.sum(steps @ np.linalg.inv(covariance) * steps, axis=1)
        scores.append(-np.log(np.linalg.det(covariance)) - squared)
    return np.mean((scores[1] > scores[0]) == toy_labels[30:])


print(f"2 and 7: {fitness([2, 7]):.1%}, all twelve: {fitness(range(12)):.1%}")

# %% [markdown]
# Which subset is the fittest? The primer
# [added features one at a time](../classifiers.ipynb#choosing-features-without-a-leak), and could never take a
# choice back. A *genetic algorithm* keeps a whole *population* of guesses, and breeds new ones from the better
# of them, as a farmer breeds sheep.
#
# Each guess is a *chromosome*: a list of twelve *genes*. Each gene is the number of a feature, from 0 to 11.
# The chromosome stands for the features that it names at least once, so repeats make the subset smaller. We
# begin with 50 chromosomes whose genes are drawn at random.
#
# To make a child for the next *generation*, take three steps: selection, crossover and mutation.
#
# ## Select the parents
#
# Draw a mother and a father, independently, so that they may even be the same. Chromosome $c$,
# whose fitness is $f_c$, is drawn with the probability
#
# $$
# P_c = \frac{f_c}{f_1 + f_2 + \dots + f_{50}}.
# $$
#
# To do so, lay these shares end to end from 0 to 1, draw a random number in that range, and see in whose share
# it lands. This is *fitness-proportionate selection*, also called the *roulette wheel*.
#
# > **Worked example.** Take four features and three chromosomes. A = (0, 0, 1, 1) has a fitness of 0.6,
# > B = (2, 0, 2, 0) has 0.9, and C = (3, 1, 1, 3) has 0.5. These add up to 2, so the shares are 0.3, 0.45 and
# > 0.25, and they end at 0.3, 0.75 and 1.
# >
# > The random numbers 0.52 and 0.81 make B the mother and C the father.
#
# > **Exercise 1: spin the wheel.** Write `spin(scores, number)`. It takes an array with each chromosome's
# > fitness, and a random number from 0 up to 1. Return the position, from 0, of the chromosome in whose share
# > the number lands. It will not land exactly on an edge.
# >
# > <details><summary>Hint</summary>
# >
# > `np.cumsum` gives the ends of the shares, once they add up to 1.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def spin(scores, number):
    """Return the position of the chromosome in whose share the number lands."""
    ends = np.cumsum(scores) / scores.sum()
    return np.searchsorted(ends, number)


# %% tags=["check", "hide-input"]
check_cases(
    spin,
    [
        ((np.array([0.6, 0.9, 0.5]), 0.52), 1),
        ((np.array([0.6, 0.9, 0.5]), 0.81), 2),
        ((np.array([0.9, 0.1, 0.2, 0.3]), 0.55), 0),
        ((np.array([0.1, 0, 0.1, 0.2]), 0.3), 2),
    ],
    "divide by the total fitness, and find the first share that ends beyond the number.",
)

# %% [markdown]
# ## Cross and mutate

# %% [markdown] tags=["label:cross-and-mutate"]
# **Crossover.** With a probability of 0.8, cut both parents at one place, drawn evenly from the eleven places
# between genes. The child gets the mother's genes before the cut, and the father's after it. Otherwise it is a
# copy of the mother. Crossover can unite good features that were found separately.
#
# **Mutation.** Draw each of the child's genes afresh with a probability of 0.05. This can bring back a feature
# that the whole population has lost.
#
# > **Worked example.** The mother is (2, 0, 2, 0), and the father is (3, 1, 1, 3). A cut after two genes gives
# > (2, 0, 1, 3). The third gene mutates to 2, which leaves (2, 0, 2, 3). The child uses features 0, 2 and 3.

# %% tags=["hide-input", "label:breed-one-child"]
wheel, family = plots.panels(1, 2, height=2.7)
pale = {"A": plots.PALE, "B": "#D9C8EC", "C": "#B9DEDE", "new": "#F7D489"}
for name, low, high in [("A", 0, 0.3), ("B", 0.3, 0.75), ("C", 0.75, 1)]:
    wheel.barh(0, high - low, 1, low, color=pale[name], edgecolor="white")
    wheel.text((low + high) / 2, 0, name, ha="center", va="center")
for number, parent in [(0.52, "mother"), (0.81, "father")]:
    arrow = {"arrowstyle": "-|>", "color": plots.INK}
    words = f"{number}:\n{parent}"
    wheel.annotate(words, (number, 0.5), (number, 1.2), ha="center", arrowprops=arrow)
wheel.set(title="Selection", xlim=(0, 1), ylim=(-0.5, 2.2), yticks=[])
wheel.set_xticks([0, 0.3, 0.75, 1], ["0", "0.3", "0.75", "1"])
wheel.spines["left"].set_visible(False)
lineage = {
    "Mother, B": ([2, 0, 2, 0], ["B"] * 4),
    "Father, C": ([3, 1, 1, 3], ["C"] * 4),
    "Crossed": ([2, 0, 1, 3], ["B", "B", "C", "C"]),
    "Mutated": ([2, 0, 2, 3], ["B", "B", "new", "C"]),
}
for level, (name, (genes, sources)) in enumerate(lineage.items()):
    family.text(-0.7, -level, name, ha="right", va="center")
    for at, (gene, source) in enumerate(zip(genes, sources, strict=True)):
        family.barh(-level, 0.88, 0.75, at - 0.44, color=pale[source])
        family.text(at, -level, gene, ha="center", va="center")
family.plot([1.5, 1.5], [0.5, -2.5], "--", color=plots.INK)
family.set(title="Crossover and mutation", xlim=(-2.4, 3.6))
family.axis("off")
plots.show(
    "Two random numbers pick two parents; their genes are cut and joined, and one gene is changed.",
    "The worked example. A fitter chromosome has a wider share, and so is a parent more often. Each of the child's genes has the colour of its source, and the dashed line is the cut.",
)

# %% [markdown] tags=["label:exercise-make-child"]
# > **Exercise 2: make a child.** Write `make_child(mother, father, cut, mutates, fresh)`. The child has the
# > mother's first `cut` genes, and the rest of the father's. Then, wherever `mutates` is `True`, its gene is
# > replaced by the one at the same place in `fresh`. All but `cut` are arrays of one length. Return the child's
# > genes, and leave the parents as they were.
# >
# > <details><summary>Hint</summary>
# >
# > `np.concatenate` makes a new array. With a `cut` of the whole length, the father gives nothing.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def make_child(mother, father, cut, mutates, fresh):
    """Return the mother's head joined to the father's tail, and then mutated."""
    crossed = np.concatenate([mother[:cut], father[cut:]])
    return np.where(mutates, fresh, crossed)


# %% tags=["check", "hide-input"]
def family(mother, father, cut, mutates, fresh):
    mutates = np.array(mutates, dtype=bool)
    return np.array(mother), np.array(father), cut, mutates, np.array(fresh)


check_cases(
    make_child,
    [
        (
            family([2, 0, 2, 0], [3, 1, 1, 3], 2, [0, 0, 1, 0], [1, 3, 2, 0]),
            [2, 0, 2, 3],
        ),
        (
            family([1, 2, 3, 4], [5, 6, 7, 8], 1, [0, 0, 0, 0], [9, 9, 9, 9]),
            [1, 6, 7, 8],
        ),
        (family([4, 0, 4], [3, 3, 1], 3, [1, 0, 1], [7, 5, 2]), [7, 0, 2]),
    ],
    "join the mother's head to the father's tail first, and mutate afterwards.",
)

# %% [markdown]
# ## Keep the elite
#
# Breeding can spoil a good chromosome. So the fittest 15%, the *elite*, pass into the next generation
# unchanged, and children fill the other places. This is called *elitism*. Of 50 chromosomes, the elite rounds
# to 8; between equals, the earlier in the list goes first.
#
# > **Exercise 3: find the bug.** This should return the elite. But a search that uses it loses its best
# > chromosomes, and clings to its worst.
# >
# > ```python
# > def elite_of(genes, scores, count):
# >     order = np.argsort(scores, kind="stable")
# >     return genes[order[:count]]
# > ```
# >
# > Write a correct `elite_of(genes, scores, count)`. The array `genes` has a row for each chromosome, and
# > `scores` has the fitness of each. Return the `count` fittest rows, the fittest first. Between equals, the
# > earlier goes first.
# >
# > <details><summary>Hint</summary>
# >
# > Which end does a sort begin with? Reversing the order would also reverse the equals.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def elite_of(genes, scores, count):
    """Return the fittest chromosomes, the fittest first."""
    order = np.argsort(-scores, kind="stable")
    return genes[order[:count]]


# %% tags=["check", "hide-input"]
four = np.array([[0, 0], [2, 1], [3, 1], [1, 2]])
check_cases(
    elite_of,
    [
        ((four, np.array([0.6, 0.9, 0.5, 0.7]), 2), [[2, 1], [1, 2]]),
        ((four, np.array([0.8, 0.5, 0.9, 0.8]), 3), [[3, 1], [0, 0], [1, 2]]),
        ((four, np.array([0.1, 0.7, 0.7, 0.2]), 1), [[2, 1]]),
    ],
    "sort from the highest fitness down, and keep equals in their order.",
)

# %% [markdown]
# ## Run the search
#
# Your three functions now make a whole generation. The population of 50, the twelve genes and the three rates
# are those of [the paper](../rqa_ga.ipynb). The roulette wheel is our choice, since the paper does not say
# how parents are drawn.


# %%
def breed(genes, scores, rng, elite):
    """Return the next generation. `genes` has a row for each chromosome."""
    size, length = genes.shape
    for_mother, for_father, for_crossing, for_cut = rng.random((4, size))
    mutates = rng.random((size, length)) < 0.05
    fresh = (rng.random((size, length)) * length).astype(int)

    children = list(elite_of(genes, scores, round(elite * size)))
    for at in range(len(children), size):
        mother = genes[spin(scores, for_mother[at])]
        father = genes[spin(scores, for_father[at])]
        cut = 1 + int(for_cut[at] * (length - 1))
        if for_crossing[at] >= 0.8:
            cut = length  # no crossover: all genes from the mother
        children.append(make_child(mother, father, cut, mutates[at], fresh[at]))
    return np.array(children)


# %% [markdown]
# The search is a loop: score, breed, and repeat. We stop after breeding 50 generations, and keep the first
# chromosome that reached the best fitness.


# %%
def evolve(fitness, rng, elite=0.15):
    """Return the chromosomes of every generation, and their scores."""
    genes = rng.integers(12, size=(50, 12))
    all_genes, all_scores = [], []
    for _ in range(51):  # the random generation, and 50 more
        scores = np.array([fitness(chromosome) for chromosome in genes])
        all_genes.append(genes)
        all_scores.append(scores)
        genes = breed(genes, scores, rng, elite)
    return np.array(all_genes), np.array(all_scores)


all_genes, scores = evolve(fitness, np.random.default_rng(0))
winner = all_genes.reshape(-1, 12)[scores.argmax()]
print("The features kept:", np.unique(winner))

# %% tags=["remove-input"]
confirm(
    scores,
    search.history_,
    "The library's search gives the same 2,550 scores: 50 in the first generation, and 50 in each one bred.",
)

# %% [markdown]
# Twelve features have only $2^{12} - 1 = 4095$ subsets. So the library also tries them all, and we know the
# true optimum. With other random numbers than ours, your scores will differ by several points.


# %% tags=["hide-input", "label:fitness-climbs"]
def draw_search(axes, search):
    """Draw the best and the mean fitness of each generation, under the optimum."""
    axes.plot(100 * search.history_.max(axis=1), linewidth=2, label="best")
    axes.plot(100 * search.history_.mean(axis=1), label="mean")
    optimum = 100 * search.subset_fitness_.max()
    axes.axhline(optimum, color=plots.GREY, linestyle="--", label="true optimum")
    axes.set(xlabel="Generation", ylabel="Fitness (%)")
    axes.legend(loc="lower right")


tried = np.array([genetic.named_features(each) for each in all_genes])
left, right = plots.panels(1, 2, height=3.1)
draw_search(left, search)
shades = right.imshow(
    100 * tried.mean(axis=1).T, plots.SHADES, aspect="auto", vmin=0, vmax=100
)
right.set(xlabel="Generation", ylabel="Feature", yticks=range(12))
right.set_title("Chromosomes that name it (%)")
right.figure.colorbar(shades)
plots.show(
    "Fitness climbs over the generations, while the two useful features spread through the population.",
    "One search on the made-up features: the fitness in each generation, and the share of the chromosomes that name each feature. Only features 2 and 7 are of use.",
)
say(
    f"The best fitness goes from {scores[0].max():.1%} to {scores.max():.1%}, and the number of features in an average chromosome from "
    f"{tried[0].sum(axis=1).mean():.1f} to {tried[-1].sum(axis=1).mean():.1f}. The true optimum is {search.subset_fitness_.max():.1%}."
)
confirm(
    [
        np.all(np.diff(scores.max(axis=1)) >= 0),
        np.flatnonzero(tried[-1].mean(axis=0) > 0.75).tolist() == [2, 6, 7, 9],
        scores.max() < search.subset_fitness_.max(),
    ],
    [True] * 3,
    "The best never falls, features 2, 6, 7 and 9 take over, and this run ends short of the optimum.",
)

# %% [markdown] tags=["label:predict-no-elite"]
# The two useful features spread, and most of the others fade. But the useless 6 and 9 ride along in good
# chromosomes. A genetic algorithm improves its guesses; it does not promise the best.
#
# > **Exercise 4: predict, then run.** Take the elite away. Fitter parents are still drawn more often. Will the
# > best fitness of each generation still never fall? Run `evolve(fitness, np.random.default_rng(0), elite=0)`,
# > and follow the largest score in each row.

# %% tags=["answer", "hide-cell"]
best = evolve(fitness, np.random.default_rng(0), elite=0)[1].max(axis=1)
say(
    f"No. It falls in {np.sum(np.diff(best) < 0)} of the 50 steps, and ends at {best[-1]:.1%}. The best chromosome may never be drawn, and its children are cut and mutated. "
    "The wheel is also gentle: a fitness of 0.8 is drawn only a third more often than one of 0.6."
)

# %% [markdown]
# ## The winner's luck
#
# Each score is a true accuracy plus some luck. Pick the highest of many scores, and you pick the luck along
# with it. So the winner's fitness is no fair score of the winner: that takes rows which the search has never
# seen.
#
# > **Worked example.** A classifier is right 95% of the time. Its chance of getting all of 60 test segments
# > right is $0.95^{60} = 4.6\%$. Now try 50 such classifiers, whose errors are independent. The chance that
# > none of them is perfect is $0.954^{50}$, just under 10%. So nine times in ten you can report 100%, though
# > not one of them is better than 95%.
#
# Subsets share features, so their errors are not independent, and the real effect is smaller.

# %% [markdown] tags=["label:exercise-lucky-winner"]
# > **Exercise 5: a lucky winner.** Several classifiers each toss a fair coin of their own for every test
# > segment. Write `chance_of_a_lucky_winner(tries, segments, right)`, which returns the probability that the
# > best of `tries` classifiers gets at least `right` of the `segments`. Compute it exactly, from 0 to 1; do
# > not simulate it. How likely is the best of a hundred to get 39 of 60 right, which is 65%?
# >
# > <details><summary>Hint</summary>
# >
# > Of the $2^n$ ways for $n$ tosses to fall, `math.comb(n, k)` have exactly $k$ heads. First find
# > the chance that every classifier falls short.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def chance_of_a_lucky_winner(tries, segments, right):
    """Return the chance that the best coin-tosser gets at least `right` right."""
    from math import comb

    one_falls_short = sum(comb(segments, k) for k in range(right)) / 2**segments
    return 1 - one_falls_short**tries  # 0.75 for the best of a hundred


# %% tags=["check", "hide-input"]
check_cases(
    chance_of_a_lucky_winner,
    [
        ((100, 60, 39), 0.748),
        ((1, 3, 2), 0.5),
        ((2, 2, 2), 7 / 16),
        ((3, 5, 4), 1 - (26 / 32) ** 3),
    ],
    "first find the chance that every one of them gets fewer.",
    0.002,
)

# %% [markdown]
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** No chromosome in the population names feature 7. Which move can bring it in?
# >
# > <details><summary>Selection</summary>
# >
# > **No.** It only chooses among the chromosomes that are there.
# >
# > </details>
# >
# > <details><summary>Crossover</summary>
# >
# > **No.** It only joins genes that the parents have.
# >
# > </details>
# >
# > <details><summary>Mutation</summary>
# >
# > **Yes.** It alone draws new genes.
# >
# > </details>

# %% [markdown]
# > **Question 2.** The best fitness has not changed for 20 generations. What do you know?
# >
# > <details><summary>The search has found the optimum</summary>
# >
# > **No.** Ours ended short of it.
# >
# > </details>
# >
# > <details><summary>It has bred nothing better lately</summary>
# >
# > **Yes.** That is all. The population may have crowded round one good guess.
# >
# > </details>
# >
# > <details><summary>The elite is too small</summary>
# >
# > **No.** Even an elite of one keeps the best from falling.
# >
# > </details>

# %% [markdown]
# > **Question 3.** The winner has a fitness of 98% on 60 held-out rows. What should you expect on new rows?
# >
# > <details><summary>Probably less</summary>
# >
# > **Yes.** It was picked partly for its luck on those 60.
# >
# > </details>
# >
# > <details><summary>The same, since the classifier was not trained on them</summary>
# >
# > **No.** The search chose by them, and choosing is a kind of training.
# >
# > </details>
# >
# > <details><summary>More, since it is the best subset</summary>
# >
# > **No.** Being the best of many makes its score too high, not too low.
# >
# > </details>
#
# **The field's terms:** evolutionary algorithm, fitness function, fitness-proportionate selection, one-point
# crossover, mutation, elitism, wrapper method of feature selection, selection bias.
#
# **In the paper,** this is [step 6](../rqa_ga.ipynb#step-6-search-for-the-best-subset). The chapter runs it on
# real EEG, and measures the winner's luck there.
