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
# # Fuzzy sets and fuzzy rules
#
# How can three straight lines make a curve? Slide the input, and watch each rule hand over to the next.

# %% tags=["hide-input", "label:rules-blend"]
import numpy as np

from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say
from eegrep.features import bands
from eegrep.models import anfis

plots.use_style()
THREE = [plots.ACCENT, plots.VIOLET, plots.TEAL]
axis = np.linspace(0, 1, 201)
firing = np.array([anfis.bell(axis, 0.25, 2, centre) for centre in (0, 0.5, 1)])
offers = np.array([4 * axis, 2 - 4 * axis, 4 * axis - 4])
curve = np.average(offers, axis=0, weights=firing)


def draw(value):
    at = round(200 * value)
    left, right = plots.panels(1, 2, height=3)
    for name, strength, offer, colour in zip(
        ["low", "middle", "high"], firing, offers, THREE, strict=True
    ):
        left.plot(axis, strength, color=colour, label=name)
        left.plot(value, strength[at], "o", color=colour)
        right.plot(axis, offer, color=colour, linewidth=0.9)
        right.plot(value, offer[at], "o", color=colour, markersize=3 + 8 * strength[at])
    right.plot(axis, curve, color=plots.INK, linewidth=2.2, label="blend")
    for axes in (left, right):
        axes.axvline(value, color=plots.GREY, linestyle=":")
    left.set(xlabel="Input u", ylabel="Grade", title="Three fuzzy sets")
    title = f"Three rules: output {curve[at].round(2) + 0:.2f}".replace("-", "−")
    right.set(xlabel="Input u", ylabel="Output y", title=title, ylim=(-2.7, 2.7))
    left.figure.legend(loc="outside lower center", ncols=4)


plots.explorer(
    "Input u",
    np.arange(11) / 10,
    draw,
    "Three bell-shaped sets, and three straight rules that blend into a curve like a sine.",
    start=4,
    caption="A made-up fuzzy system. Each rule is a straight line in the colour of its set, and its dot grows as the input fits that set. The blend is the thick curve.",
)

# %% [markdown]
# In half an hour you will have written this system, and made a detector of it. You need only NumPy, and for the
# last step the primer on [filters](../signals.ipynb#filters).
#
# ## Fuzzy sets
#
# A threshold at 100 µV calls an amplitude of 99 "small" and one of 101 "large". It treats those two as
# opposites, and 101 and 500 as the same. People do not use words like that: a thing can be *fairly* large.
#
# An ordinary set answers "does this value belong?" with yes or no. A *fuzzy set* answers with a number from 0
# to 1, the *membership grade*. The curve that gives each value its grade is the *membership function*. A common
# choice is the *generalised bell*:

# %% [markdown] tags=["label:bell-formula"]
# $$
# \mu(u) = \frac{1}{1 + \left\lvert \dfrac{u - c}{a} \right\rvert^{2b}}.
# $$

# %% [markdown]
# Here $u$ is the value and $\mu$ its grade. The grade is 1 at the *centre* $c$, and has fallen to ½ at a
# distance $a$, the *half-width*. The *steepness* $b$ sets how fast it falls there.

# %% [markdown] tags=["label:bell-example"]
# > **Worked example.** Let "medium" have $c = 100$, $a = 50$ and $b = 2$. The value 125 lies half a
# > half-width from the centre. Since $0.5^4 = 1/16$, its grade is $16/17 = 0.94$. The value 150 lies one
# > half-width away and gets 0.5. The value 200 lies two away and gets $1/17 = 0.06$.

# %%
import numpy as np


def bell(u, a, b, c):
    """Return the grade of u in the bell of half-width a, steepness b and centre c."""
    distance = np.abs(u - c) / a  # from the centre, in half-widths
    return 1 / (1 + distance ** (2 * b))


print(bell(np.array([125, 150, 200]), a=50, b=2, c=100).round(2))

# %% tags=["hide-input", "label:bell-grades"]
values = np.array([125, 150, 200])
confirm(bell(values, 50, 2, 100), anfis.bell(values, 50, 2, 100), "The library agrees.")
left, right = plots.panels(1, 2, height=2.7, sharey=True)
line = np.linspace(0, 250, 500)
left.fill_between(line, np.abs(line - 100) < 50, color=plots.PALE, linewidth=0)
left.plot(line, bell(line, 50, 2, 100), color=plots.VIOLET, linewidth=2)
for value, grade in zip(values, bell(values, 50, 2, 100), strict=True):
    left.plot([value, value, 0], [0, grade, grade], ":", color=plots.INK)
    left.plot(value, grade, "o", color=plots.INK)
    left.text(value + 4, grade + 0.07, f"{grade:.2f}")
left.set(title="Reading a grade", xlabel="Value u", ylabel="Grade", xlim=(0, 250))
for b, colour in [(1, plots.ACCENT), (2, plots.VIOLET), (10, plots.TEAL)]:
    right.plot(line, bell(line, 50, b, 100), color=colour, label=f"b = {b}")
right.set(
    title="Changing the steepness", xlabel="Value u", xlim=(0, 250), ylim=(0, 1.1)
)
right.legend()
plots.show(
    "A bell with three grades read off it, and the same bell with three values of the steepness.",
    "The worked example. Go up from a value to the bell, and across to its grade. The grey block is the ordinary set from 50 to 150. "
    "The steeper the bell, the nearer it comes to that block.",
)

# %% [markdown]
# A grade is not a probability. We are in no doubt that the value is 125; the grade says how well the word fits
# it. And a value can belong to several sets at once, with grades that need not add up to 1.

# %% [markdown] tags=["label:predict-wider-bell"]
# > **Exercise 1: predict, then run.** In the worked example, double the half-width to 100. What are the
# > grades of 125, 150 and 200 now? Which of them would stay the same at any steepness? Check with
# > `bell(u, a, b, c)`.

# %% tags=["answer", "hide-cell"]
wider = bell(np.array([125, 150, 200]), 100, 2, 100)
say(
    f"They become {wider[0]:.3f}, {wider[1]:.3f} and {wider[2]:.3f}. The steepness cannot change the last. "
    "The value 200 now lies one half-width from the centre, and every power of 1 is 1."
)

# %% [markdown]
# ## Fuzzy rules
#
# Grades do not yet give an answer. For that we need *fuzzy rules*, such as "if $u$ is low, then $y = 4u$".
# The first half is a fuzzy set. The second half is the rule's *consequent*: its *proposal* for the output
# $y$, here a straight line.
#
# In a program, one branch of an `if` runs and the others do not. In a fuzzy system every rule speaks, as
# loudly as its condition is true. The output is the weighted mean of the proposals:
#
# $$
# y = \frac{\sum_r w_r y_r}{\sum_r w_r}.
# $$
#
# Here $y_r$ is the proposal of rule $r$, and $w_r$ is its *firing strength*: how far its condition is true.
# With one input, that is just the grade. Rules that propose straight lines make a *first-order Sugeno
# system*.

# %% [markdown] tags=["label:sugeno-example"]
# > **Worked example.** "Low", "middle" and "high" are bells at 0, 0.5 and 1, with $a = 0.25$ and $b = 2$.
# > Their rules propose $4u$, $2 - 4u$ and $4u - 4$.
# >
# > At $u = 0.4$ the firing strengths are 0.132, 0.975 and 0.029, which add up to 1.136. The proposals are
# > 1.6, 0.4 and −2.4. Strength times proposal gives 0.21, 0.39 and −0.07, which add up to 0.53. So the output
# > is $0.53 / 1.136 = 0.47$: mostly the middle rule, with a pull from the low one.

# %% [markdown] tags=["label:exercise-sugeno"]
# > **Exercise 2: a whole fuzzy system.** Write `sugeno(u, bells, lines)`, which returns the output for one
# > number `u`. Both arrays have a row for each rule. A row of `bells` holds the $a$, $b$ and $c$ of the
# > rule's set. A row of `lines` holds the slope and the constant of its proposal. You may call `bell`.
# >
# > <details><summary>Hint</summary>
# >
# > Find every rule's firing strength, and every rule's proposal. The strengths need not add up to 1.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def sugeno(u, bells, lines):
    """Return the mean of the rules' proposals, weighted by their firing strengths."""
    strengths = bell(u, bells[:, 0], bells[:, 1], bells[:, 2])
    proposals = lines[:, 0] * u + lines[:, 1]
    return np.sum(strengths * proposals) / np.sum(strengths)


# %% tags=["check", "hide-input"]
check_cases(
    sugeno,
    [
        (
            (0.2, np.array([[0.4, 1, 0], [0.4, 1, 1]]), np.array([[3.0, 0], [-1, 2]])),
            0.84,
        ),
        ((3.0, np.array([[1.0, 2, 1], [2, 1, 5]]), np.array([[0.0, 19], [2, -6]])), 2),
        (
            (
                -1.0,
                np.array([[1.0, 1, 0], [1, 1, 1], [3, 2, -1]]),
                np.array([[2.0, 1], [0, 5], [-1, 3]]),
            ),
            45 / 17,
        ),
    ],
    "weight each proposal by its rule's grade, and divide by the sum of the grades.",
)

# %% [markdown]
# The opening figure starts at the worked example. Here is its curve, from your function.

# %%
bells = np.array([[0.25, 2, 0], [0.25, 2, 0.5], [0.25, 2, 1]])  # low, middle and high
lines = np.array([[4, 0], [-4, 2], [4, -4]])

for u in (0.2, 0.4, 0.6, 0.8):
    print(f"at u = {u}, the output is {sugeno(u, bells, lines):.2f}")

# %% [markdown]
# The blend follows each line where its set is strong, and hands over smoothly in between. Three straight lines
# have made something like a sine.
#
# ## A detector of two rules
#
# A fuzzy system outputs a number, and we want a class. So we let 1 stand for the positive class and 0 for the
# rest, and raise the alarm if the output is above 0.5.
#
# Its input is the *size* of a signal. Words such as "small" need a scale, so we first *min-max scale* the
# input: subtract the smallest training value, and divide by the range. The smallest then becomes 0 and the
# largest 1. "Small" is a bell at 0 and "large" a bell at 1, both with $a = 0.5$ and $b = 2$. Here is a whole
# fuzzy detector: "if small, then 0; if large, then 1".

# %%
small_and_large = np.array([[0.5, 2, 0], [0.5, 2, 1]])
zero_and_one = np.array([[0, 0], [0, 1]])  # flat lines: no slope, only a constant

amplitudes = np.array([20, 35, 60, 130, 180, 220])  # made up
sizes = (amplitudes - amplitudes.min()) / np.ptp(amplitudes)
for size in sizes:
    output = sugeno(size, small_and_large, zero_and_one)
    print(f"size {size:.3f}, output {output:.2f}", "alarm" if output > 0.5 else "")

# %% [markdown] tags=["label:predict-far-input"]
# These two bells cross at a size of 0.5, so this detector is only a threshold in disguise. It does well if the
# classes happen to meet there, and that is luck. Fuzzy rules earn their keep when there are several inputs and
# the rules are *learnt*, as in the later lessons.
#
# > **Exercise 3: predict, far from every set.** What does the detector of two rules output for an enormous new
# > signal, of scaled size 10? Is it surer than at size 1? Predict first. Then try
# > `sugeno(10, small_and_large, zero_and_one)`.

# %% tags=["answer", "hide-cell"]
doubt = [sugeno(size, small_and_large, zero_and_one) for size in (1, 10)]
say(
    f"It is less sure: {doubt[1]:.2f}, against {doubt[0]:.2f}. Both grades are tiny out there, and only their ratio counts. "
    "From far away the two bells look alike, so the output drifts back towards 0.5."
)

# %% [markdown]
# ## A filter is a fuzzy set
#
# You have met fuzzy sets before, under another name. The delta rhythm of the EEG is "the frequencies below
# 4 Hz", but no real filter cuts so sharply. Run a low-pass *Butterworth filter* forward and then backward, and
# it multiplies a wave of frequency $f$ by a gain of very nearly
#
# $$
# G(f) = \frac{1}{1 + (f / f_c)^{2n}},
# $$
#
# where $f_c$ is the border, 4 Hz, and $n$ is the filter's *order*. That is our bell again, with
# $c = 0$, $a = f_c$ and $b = n$. A rhythm is a fuzzy set of frequencies, and the order is its steepness.
#
# > **Worked example.** Take the order $n = 4$. At 2 Hz, $(2/4)^8 = 1/256$ and the gain is 0.996. At the
# > border it is 0.5. At 8 Hz it is $1/257$, so almost nothing gets through.

# %% tags=["hide-input"]
click = np.zeros((1, round(20 * 173.61)))
click[0, click.size // 2] = 1  # a click holds every frequency equally
hertz = np.fft.rfftfreq(click.size, 1 / 173.61)[1:]
without_hum = bands.remove_mains(click, 173.61, 50, 4)
axes = plots.panels(height=2.4)
for (name, passed), colour in zip(
    bands.rhythm_signals(without_hum, 173.61, 4).items(),
    [*THREE, *THREE],
    strict=False,
):
    axes.plot(np.log(hertz), np.abs(np.fft.rfft(passed[0]))[1:], color=colour)
    middle = np.sqrt(np.prod(np.clip(bands.RHYTHMS[name], 1, 173.61 / 2)))
    axes.text(np.log(middle), 1.05, name, ha="center", color=plots.INK)
marks = [1, 2, 4, 8, 12, 30, 50, 100]
axes.set_xticks(np.log(marks), map(str, marks))
axes.set(xlabel="Frequency (Hz)", xlim=(0, np.log(173.61 / 2)))
axes.set(ylabel="Gain", ylim=(0, 1.2), yticks=[0, 0.5, 1])
plots.show(
    "The gains of the five rhythm filters, which overlap like fuzzy sets.",
    "The gain of each rhythm's filter, measured on a made-up click. The frequency axis is logarithmic. Neighbours cross at a gain of one half. The narrow cut in gamma is a notch filter, which removes the hum of the mains.",
)

# %% [markdown] tags=["label:predict-wave-on-the-border"]
# > **Exercise 4: predict a wave on the border.** Let `x` be 16 seconds of a 4 Hz sine of amplitude 10,
# > sampled at 128 Hz. How large is it after the delta filter? And if delta is an ordinary set, of the
# > frequencies below 4 Hz? Predict first. Then multiply `np.fft.rfft(x)` by each frequency's grade, and undo
# > the transform with `np.fft.irfft`.

# %% tags=["answer", "hide-cell"]
x = 10 * np.sin(2 * np.pi * 4 * np.arange(2048) / 128)
frequencies = np.fft.rfftfreq(2048, 1 / 128)
for kind, grades in [
    ("fuzzy", bell(frequencies, 4, 4, 0)),
    ("ordinary", frequencies < 4),
]:
    kept = np.fft.irfft(grades * np.fft.rfft(x))
    say(f"The {kind} set keeps an amplitude of {np.abs(kept).max():.0f}.")
say(
    "Filters share a wave on the border between two rhythms, as fuzzy sets do. A sharp cut gives all of it to theta, but would give a slightly slower wave to delta."
)

# %% [markdown]
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** A value has the grade 0.7 in "large". What is its grade in "small"?
# >
# > <details><summary>0.3</summary>
# >
# > **No.** Grades are not probabilities, and need not add up to 1.
# >
# > </details>
# >
# > <details><summary>0</summary>
# >
# > **No.** A value can belong to several fuzzy sets at once.
# >
# > </details>
# >
# > <details><summary>We cannot tell without the other bell</summary>
# >
# > **Yes.** Each set has its own membership function.
# >
# > </details>
#
# > **Question 2.** You halve every rule's firing strength. What happens to the output?
# >
# > <details><summary>It is halved</summary>
# >
# > **No.** The lower sum is halved too.
# >
# > </details>
# >
# > <details><summary>Nothing</summary>
# >
# > **Yes.** A weighted mean depends only on the ratios of its weights.
# >
# > </details>
# >
# > <details><summary>It moves towards 0.5</summary>
# >
# > **No.** That happened far from every set because the ratios changed, not because the strengths were small.
# >
# > </details>
#
# > **Question 3.** At some input, three rules propose 1, 2 and 6. What can the output be?
# >
# > <details><summary>Anything from 1 to 6</summary>
# >
# > **Yes.** It is a weighted mean, and no firing strength is negative.
# >
# > </details>
# >
# > <details><summary>Only 1, 2 or 6</summary>
# >
# > **No.** That would be an ordinary `if`, in which one rule wins.
# >
# > </details>
# >
# > <details><summary>Anything up to 9</summary>
# >
# > **No.** We divide by the sum of the strengths, so proposals do not pile up.
# >
# > </details>
#
# **The field's terms:** fuzzy set, membership function, membership grade, generalised bell, firing strength,
# consequent, Takagi-Sugeno fuzzy inference system.
#
# **The paper** compares two seizure detectors, and both are fuzzy systems, and
# [step 4](../fuzzy_alm.ipynb#step-4-fuzzy-rules) tries the detector of two rules on real EEG. A fuzzy system
# can take only a few inputs. The [next lesson](fuzzy_alm_selection.ipynb) chooses them.
