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
# # The bootstrap over people
#
# Twenty studies each test a detector on 600 pieces of EEG, and give a 95% interval. So about one should miss
# the truth. How many do, if those pieces come from only a few people?

# %% tags=["hide-input", "label:people-explorer"]
import numpy as np
from scipy import stats

from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say

plots.use_style()


def draw_studies(count):
    rng, each = np.random.default_rng(0), 600 // count
    rates = rng.binomial(each, rng.beta(1.4, 0.6, size=(20, count))) / each
    means = rates.mean(axis=1)
    reaches = {
        "Counting pieces": 1.96 * np.sqrt(means * (1 - means) / 600),
        "Counting people": stats.t.ppf(0.975, count - 1) * stats.sem(rates, axis=1),
    }
    pair = plots.panels(1, 2, height=3.1, sharey=True)
    for axes, (name, reach) in zip(pair, reaches.items(), strict=True):
        misses = np.abs(means - 0.7) > reach
        low, high = 100 * np.clip([means - reach, means + reach], 0, 1)
        colours = np.where(misses, plots.ACCENT, plots.INK)
        axes.vlines(range(1, 21), low, high, colours, linewidth=1.5 + 1.5 * misses)
        axes.axhline(70, color=plots.GREY, linestyle="--", zorder=0)
        axes.set(title=f"{name}: {misses.sum()} of 20 miss", xlabel="Study", xticks=[])
    pair[0].set(ylabel="Sensitivity (%)", ylim=(0, 100))


plots.explorer(
    "People in each",
    [3, 6, 12, 30, 100, 600],
    draw_studies,
    "Twenty narrow intervals of which many miss the true value, and twenty wider ones of which few do.",
    start=1,
    caption="The same twenty made-up studies, with their intervals worked out in two ways. People differ widely, and the true mean sensitivity is 70% (dashed). Intervals that miss it are drawn thick.",
)

# %% [markdown]
# Counting people does far better, although for a handful of them it is still too narrow. In half an hour you
# will have written that interval. You need the scores of
# [the first chapter](../eeg_data.ipynb#scoring-a-detector).
#
# ## Count each person once
#
# A detector answers for each *epoch*, a short piece of EEG. It *rings* if it takes the epoch for a seizure,
# and the EEG between seizures is called *background*. We could simply count the right answers. But people
# bring very different numbers of epochs.

# %% [markdown] tags=["label:mean-over-people"]
# > **Worked example.** Ann has one long seizure of 16 epochs, and the detector finds them all. Ben and Cas
# > have 2 epochs each. It finds one of Ben's and none of Cas's.
# >
# > Counting epochs (a *micro-average*), the sensitivity is 17 of 20, or 85%. Yet the three people's own
# > sensitivities are 100%, 50% and 0%, and their mean is 50%. The first number mostly describes Ann. The second
# > is what the next patient can expect.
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
# mean of the two is the balanced accuracy, in which guessing earns 50%.
#
# Here are the seizure epochs of twelve made-up people. Each has a sensitivity of their own, and long seizures
# happen to be the easier ones.

# %%
import numpy as np

lengths = np.array([80, 55, 40, 25, 20, 15, 12, 10, 8, 6, 5, 4])  # epochs
chances = np.array([0.95, 0.9, 1, 0.7, 0.9, 0.2, 0.8, 0.4, 1, 0.1, 0.6, 0.3])
rang = np.random.default_rng(0).binomial(lengths, chances)
rates = rang / lengths

print(f"counting epochs: {rang.sum() / lengths.sum():.0%}")
print(f"counting people: {rates.mean():.0%}")

# %% tags=["hide-input", "label:epochs-by-person"]
pair = plots.panels(1, 2, height=2.6)
for axes, scale in zip(pair, [1, 100 / lengths], strict=True):
    axes.bar(range(12), scale * rang, color=plots.POSITIVE, label="Rang")
    missed = scale * (lengths - rang)
    axes.bar(range(12), missed, bottom=scale * rang, color="#C8C8C8", label="Missed")
    axes.set(xlabel="People, a bar each", xticks=[])
pair[0].set(title="Counting epochs", ylabel="Seizure epochs")
pair[1].set(title="Counting people", ylabel="Share of their epochs (%)")
pair[0].legend()
plots.show(
    "A bar for each person's seizure epochs, split into those that rang and those that were missed, and the same bars at one height.",
    "Twelve made-up people. Counting people stretches every bar to one height, so the short, missed seizures are no longer hidden.",
)

# %% [markdown] tags=["label:exercise-fair-score"]
# > **Exercise 1: a balanced accuracy for people.** Write `fair_score(rings, truth, people)`. The three arrays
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
# ## Draw people, with replacement
#
# How sure is that mean? For a share $s$ of $n$ epochs, the usual error is $\sqrt{s(1 - s)/n}$. But that assumes
# that each epoch is fresh evidence. If the detector misses one of Cas's epochs it will probably miss the next, for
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
# With $d$ the standard deviation of the drawn means (dividing by their number) and $P$ people, the *standard
# error* of the mean is
#
# $$
# \text{error} = d\, \sqrt{\frac{P}{P - 1}}.
# $$
#
# The root is the familiar $n - 1$ of a sample's variance: a sample lies closer to its own mean than to the true
# one. For Ann, Ben and Cas the error is $23.6 \times \sqrt{3/2} = 28.9$ points.

# %% [markdown] tags=["label:exercise-bootstrap-error"]
# > **Exercise 2: the bootstrap's error.** Write `bootstrap_error(rates, draws)`. The array `rates` has a rate
# > for each person. Each row of `draws` is one draw: $P$ indices into `rates`. Return
# > the standard error of the mean, by the formula above.
# >
# > <details><summary>Hint</summary>
# >
# > `rates[draws]` has the shape of `draws`. You need one mean for each of its rows.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def bootstrap_error(rates, draws):
    """Return the standard error of the people's mean rate."""
    drawn_means = rates[draws].mean(axis=1)
    count = len(rates)
    return drawn_means.std() * np.sqrt(count / (count - 1))


# %% tags=["check", "hide-input"]
check_cases(
    bootstrap_error,
    [
        ((np.array([1, 0.5, 0]), np.array([[0, 0, 1], [2, 1, 2]])), 6**-0.5),
        ((np.array([0.2, 0.8]), np.array([[0, 0], [0, 1], [1, 0], [1, 1]])), 0.3),
        ((np.array([1, 0.5, 0]), np.indices((3, 3, 3)).reshape(3, 27).T), 12**-0.5),
    ],
    "take each draw's mean, then the deviation of those means, and widen it by the root.",
)

# %% [markdown] tags=["label:people-interval"]
# The 95% interval is the mean, give or take $t$ standard errors. The factor $t$ says how far to reach so as to cover
# 95% of Student's distribution, a bell curve that is wider when the error itself rests on few people.
# `stats.t.ppf(0.975, P - 1)` looks it up: it is about 2 for thirty people, 2.2 for twelve, and 4.3 for three.
#
# For Ann, Ben and Cas that makes 50%, give or take $4.3 \times 28.9 = 124$ points. An interval is cut off at 0
# and 100%, so theirs rules out nothing at all.

# %%
draws = np.random.default_rng(0).integers(12, size=(2000, 12))
error = bootstrap_error(rates, draws)
print(f"our twelve: {rates.mean():.0%}, give or take {100 * 2.2 * error:.0f} points")

# %% tags=["hide-input", "label:bootstrap-draws"]
drawn_means = rates[draws].mean(axis=1)
total = lengths.sum()
as_epochs = np.random.default_rng(0).binomial(total, rates.mean(), 2000) / total
axes = plots.panels(height=2.4)
edges = 100 * (np.arange(0, total + 1, 4) + 0.5) / total
axes.hist(
    100 * drawn_means, edges, color=plots.VIOLET, alpha=0.6, label="Drawing people"
)
words = "What the formula\nfor epochs claims"
axes.hist(100 * as_epochs, edges, histtype="step", color=plots.INK, label=words)
axes.set(xlabel="Sensitivity in a draw (%)", ylabel="Draws", xlim=(25, 100))
axes.legend(loc="upper left")
plots.show(
    "A wide histogram of sensitivities from drawing people, and a narrow one from the formula for epochs.",
    "The mean sensitivity of the twelve made-up people in 2,000 draws, and the spread that the formula for epochs would give it.",
)
say(
    f"Drawing people gives {drawn_means.std() / as_epochs.std():.1f} times the spread that the formula claims."
)
confirm(
    error / stats.sem(rates),
    1,
    "Your error is within 3% of the textbook's: the rates' sample deviation over the root of their number.",
    0.015,
)

# %% [markdown] tags=["label:predict-more-data"]
# For a plain mean, then, a formula would have done. The bootstrap earns its keep where there is none, as for
# a median delay, or a balanced accuracy in which some people lack a class. The recipe stays the same: draw
# people, each with all their epochs, and score again.
#
# > **Exercise 3: predict the value of more data.** You can afford ten times as much EEG. You could record ten
# > times as long from the same people, or as long as before from ten times as many. Suppose that each
# > person's own sensitivity is already known well. What will each choice do to the standard error?
# > Decide. Then try `bootstrap_error` on thirty made-up sensitivities, `np.linspace(0.2, 1, 30)`, and on ten
# > copies of each.
# >
# > <details><summary>Hint</summary>
# >
# > `np.tile(rates, 10)` makes ten times as many people like them. For `count` people, the draws are
# > `np.random.default_rng(0).integers(count, size=(2000, count))`.
# >
# > </details>

# %% tags=["answer", "hide-cell", "label:people-or-hours"]
thirty = np.linspace(0.2, 1, 30)
for group in [thirty, np.tile(thirty, 10)]:
    picks = np.random.default_rng(0).integers(len(group), size=(2000, len(group)))
    say(f"{len(group)} people: {100 * bootstrap_error(group, picks):.1f} points.")
say(
    "Longer recordings leave each person's rate as it was, so the error does not move. Ten times the people shrink it about threefold, "
    "which is the root of ten. (We imitated the new people by repeating the old ones' rates.)"
)

# %% [markdown]
# ## Compare two detectors on the same people
#
# A person who is hard for one detector is usually hard for another. So draw the same people for both, and take
# the difference in each draw. What they share then cancels. The gap is significant if its interval leaves out
# zero. This is a *paired* test whose unit is the person.
#
# > **Worked example.** One detector gives Ann, Ben and Cas 90%, 50% and 10%, and another 95%, 56% and 14%.
# > Each mean is very unsure. But the gains are 5, 6 and 4 points, so every draw's gain lies between 4 and 6.

# %%
gains = np.random.default_rng(1).normal(0.05, 0.04, 12)
rival = np.clip(rates + gains, 0, 1)  # a slightly better detector
gap = rival.mean() - rates.mean()
gap_error = bootstrap_error(rival - rates, draws)
print(f"a gain of {100 * gap:.1f} points, give or take {100 * 2.2 * gap_error:.1f}")

# %% [markdown]
# The gain is far smaller than either detector's own interval, and yet it is clear.
#
# <details><summary>Small print</summary>
#
# For a balanced accuracy, each person is drawn with both of their rates. If everyone had the same rate, the
# draws would give an interval of no width. So the library sets a floor, which is the first chapter's interval
# for the tested epochs. Wherever this book's data come in groups, its intervals resample the groups.
#
# The draws keep the fitted detectors as they are. They show the luck of who was tested, and not of who was
# trained on.
#
# </details>
#
# One limit matters more than all the arithmetic. The bootstrap can only draw people who are there. If those
# were chosen because their seizures are plain to see, every draw is as easy as they are.
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Say that eight people have 500 seizure epochs each, and their sensitivities differ widely.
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
# > **Question 2.** Two detectors are tested on the same twenty people, and their 95% intervals overlap
# > widely. What follows?
# >
# > <details><summary>They are tied</summary>
# >
# > **No.** Both intervals are wide because the people differ, and that cancels in the gap.
# >
# > </details>
# >
# > <details><summary>The one with the higher mean is better</summary>
# >
# > **No.** Some gap appears by luck alone. It needs an interval of its own.
# >
# > </details>
# >
# > <details><summary>Only a paired test can say</summary>
# >
# > **Yes.** If one wins for nearly every person, a small gap is significant.
# >
# > </details>
#
# > **Question 3.** A database's fifteen clearest patients give 82%, give or take 5 points. What can you
# > expect for its other patients?
# >
# > <details><summary>Between 77% and 87%</summary>
# >
# > **No.** The interval is for more people like the fifteen, and the others were left out for being unlike
# > them.
# >
# > </details>
# >
# > <details><summary>The interval cannot say</summary>
# >
# > **Yes.** It measures the luck of a sample, and not how the sample was chosen.
# >
# > </details>
# >
# > <details><summary>The same, if you make more draws</summary>
# >
# > **No.** Every draw comes from the same fifteen.
# >
# > </details>
#
# **The field's terms:** macro-average and micro-average, cluster bootstrap, standard error, pseudoreplication
# (counting epochs as if they were people), paired test, selection bias.
#
# **In the chapter,** this is [step 4](../new_patients.ipynb#step-4-count-each-person-once). Part 2 then meets
# the people who were not chosen.
