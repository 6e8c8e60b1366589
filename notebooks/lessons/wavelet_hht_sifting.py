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
# # Empirical mode decomposition
#
# Can you part two tones without knowing their frequencies? Press **Sift once**, and then again.

# %% tags=["hide-input", "label:live-sifting"]
import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import find_peaks

from eegrep.book import live, plots
from eegrep.book.output import check_cases, confirm, say

plots.use_style()
clock, inner = np.arange(1024) / 128, slice(384, 640)
stage = np.cos(2 * np.pi * 6 * clock + 1) + np.cos(2 * np.pi * 2.5 * clock + 2)
for step, axes in enumerate(plots.panels(3, height=4.2, sharex=True, sharey=True)):
    turns = [find_peaks(side * stage)[0] for side in (1, -1)]
    edges = [
        CubicSpline(at, stage[at])(np.arange(1024).clip(at[0], at[-1])) for at in turns
    ]
    axes.plot(clock, stage, color=plots.TEAL)
    axes.plot(clock, np.transpose(edges), color=plots.GREY)
    axes.plot(clock, np.mean(edges, axis=0), color=plots.ACCENT, linewidth=2.5)
    axes.set_title(f"Steps: {step}", loc="left", pad=2)
    stage = stage - np.mean(edges, axis=0)
axes.set(xlim=(3, 5), xlabel="Time (s)")
live.show(
    "sifting",
    {
        "tones": [(6, 1, 1), (2.5, 1, 2)],  # hertz, amplitude and phase
        "rate": 128,
        "samples": len(clock),
        "shown": [inner.start, inner.stop],
    },
    "Two tones added together, with their envelopes and the envelopes' mean, which flattens as they are sifted.",
    "Sifting two made-up tones. The grey envelopes pass through the peaks and the troughs, and each step subtracts their amber mean. Only the middle two seconds of eight are shown.",
)

# %% [markdown]
# In half an hour you will have written the code that does this. It needs no Fourier transform, and nothing
# from the earlier lessons.
#
# ## Sift once
#
# The Fourier transform and the wavelet transform both match a signal against shapes
# that were chosen beforehand. A brain rhythm speeds up, slows down, swells and fades, so it matches no one
# shape, and is smeared over many.
#
# The analytic signal can follow such a rhythm from moment to moment. But the primer
# [warned](../signals.ipynb#the-analytic-signal) that it describes only one rhythm at a time. We need a way to
# take a mixture apart without saying in advance what the parts look like. Norden Huang and his colleagues found
# one that uses nothing but the signal's peaks and troughs.

# %% [markdown] tags=["label:sifting-step"]
# Picture a quick wiggle riding on a slow swell. Draw one curve along the tops of the wiggle, and another along
# its bottoms. These are the upper and lower *envelopes*. Both rise and fall with the swell, so the curve
# halfway between them *is* the swell, or nearly. Subtract it, and the wiggle is left. This is one step of
# *sifting*:
#
# $$
# h_n = x_n - \frac{u_n + l_n}{2}.
# $$
#
# Here $x_n$ is the signal, $u_n$ and $l_n$ are the upper and lower envelopes, and $h_n$ is what is left.
#
# The upper envelope passes through every *local maximum*, a sample that is higher than both its neighbours.
# The lower passes through every local minimum. Together these are the *extrema*, and one of them is an
# *extremum*. The first and last samples have only one neighbour, so they do not count. Beyond its outermost
# extremum, we hold an envelope flat.
#
# > **Worked example.** Take −2, 3, 0, 5, 2, 7, 4, which is a zigzag of ±2 on the ramp 0, 1, 2 and so on. The
# > maxima are 3, 5 and 7, and the minima are 0 and 2. Join each kind with straight lines.
# >
# > - The upper envelope is 3, 3, 4, 5, 6, 7, 7.
# > - The lower envelope is 0, 0, 0, 1, 2, 2, 2.
# > - Their mean is 1.5, 1.5, 2, 3, 4, 4.5, 4.5.
# > - The signal minus that mean is −3.5, 1.5, −2, 2, −2, 2.5, −0.5.
# >
# > In the middle three samples the mean is exactly the ramp, and what is left is exactly the zigzag. Near the
# > ends, where we had to guess the envelopes, both are wrong. Every sifted signal has such *end effects*.

# %% tags=["hide-input", "label:rising-zigzag"]
zigzag = np.array([-2.0, 3, 0, 5, 2, 7, 4])
upper, lower = (np.interp(range(7), at, zigzag[at]) for at in ([1, 3, 5], [2, 4]))
left, right = plots.panels(1, 2, height=2.8, sharey=True)
left.plot(zigzag, ".-", color=plots.TEAL)
left.plot(upper, "^-", color=plots.GREY, markevery=[1, 3, 5], ms=8, label="Envelopes")
left.plot(lower, "v-", color=plots.GREY, markevery=[2, 4], ms=8)
left.plot((upper + lower) / 2, color=plots.ACCENT, linewidth=2.5, label="Their mean")
left.set(title="The signal", xlabel="Sample", ylabel="Value")
left.legend(loc="lower right")
right.axhline(0, color=plots.GREY, linewidth=0.6)
right.plot(-2 * (-1) ** np.arange(7), "--", color=plots.INK, label="The true zigzag")
right.plot(zigzag - (upper + lower) / 2, ".-", color=plots.TEAL, linewidth=1.8)
right.set(title="The signal minus the mean", xlabel="Sample")
right.legend(loc="upper right")
plots.show(
    "A rising zigzag between its two envelopes, and the even zigzag that is left when their mean is subtracted.",
    "One step of sifting, on the worked example. The triangles are the extrema.",
)

# %% [markdown]
# Here is how to find the extrema of any array.

# %%
import numpy as np


def extrema(x):
    """Return the sample numbers of the local maxima, and those of the local minima."""
    before, here, after = x[:-2], x[1:-1], x[2:]
    maxima = np.flatnonzero((here > before) & (here > after)) + 1
    minima = np.flatnonzero((here < before) & (here < after)) + 1
    return maxima, minima


# %% [markdown] tags=["label:exercise-sift-straight"]
# > **Exercise 1: one step, with straight lines.** Write `sift_straight(x)`, which does to any array what the
# > worked example did, and returns the signal minus the mean of its envelopes. The array has at least one
# > local maximum and one local minimum, and no two neighbours are equal. The end samples are never extrema,
# > and an envelope through a single extremum is flat.
# >
# > <details><summary>Hint</summary>
# >
# > `extrema(x)` gives the sample numbers of the maxima and of the minima. `np.interp` joins points with
# > straight lines, and stays flat beyond them.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def sift_straight(x):
    """Return the signal minus the mean of its straight-line envelopes."""
    n = np.arange(len(x))
    maxima, minima = extrema(x)
    upper = np.interp(n, maxima, x[maxima])
    lower = np.interp(n, minima, x[minima])
    return x - (upper + lower) / 2


# %% tags=["check", "hide-input"]
check_cases(
    sift_straight,
    [
        ((np.array([-2.0, 3, 0, 5, 2, 7, 4]),), [-3.5, 1.5, -2, 2, -2, 2.5, -0.5]),
        (
            (np.array([9.0, 1, 2, 6, 4, 3, 10, 5]),),
            np.array([66, -30, -21, 24, -11, -34, 42, -18]) / 12,
        ),
        ((np.array([0.0, 4, 1, -2, 3]),), [-1, 3, 0, -3, 2]),
    ],
    "the end samples are not extrema, and each envelope stays flat beyond its outermost one.",
)

# %% [markdown]
# Straight lines have corners, and subtracting them would put corners into the signal. So real sifting joins the
# extrema with a *cubic spline*: a chain of cubic curves that meet with the same slope and the same bend, like
# a springy ruler pinned at each point.
#
# To make one, start with a single cubic in the sample number $n$. For a pin at sample $k$, add a multiple of
# $|n - k|^3$, which changes the cubic there but leaves no corner. Do so for all but the first two pins and the
# last two, so that there are as many weights as points, and solve for the weights. (Three points need only a
# parabola, and two a line.) SciPy's `CubicSpline` draws the same curve.


# %%
def envelope(x, at):
    """Join the samples numbered `at` with a spline, which is held flat beyond them."""
    n = np.arange(len(x), dtype=float).clip(at[0], at[-1])
    cubic = np.vander(n, min(4, len(at)))  # its columns are n^3, n^2, n and 1
    pins = np.abs(n[:, None] - at[2:-2]) ** 3
    curves = np.hstack([cubic, pins])
    weights = np.linalg.solve(curves[at], x[at])
    return curves @ weights


def sift_once(x):
    """Subtract the mean of the two envelopes."""
    maxima, minima = extrema(x)
    mean = (envelope(x, maxima) + envelope(x, minima)) / 2
    return x - mean


# %% [markdown]
# ## Sift until it is a mode
#
# One step is seldom enough, because the envelopes only approximate the swell. So we sift the result again, with
# new extrema and new envelopes, and again. The aim is a wave that swings evenly about zero: it crosses zero
# between each extremum and the next, and the mean of its envelopes is zero. Such a wave is an *intrinsic mode
# function* (IMF), or *mode* for short. Unlike a sine, it may change its amplitude and its frequency as it goes.
#
# The mean seldom becomes exactly zero, so we need a rule for stopping. The paper gives these two conditions
# for a mode, but does not say how near zero is near enough. We follow the EMD-signal package, as our
# library does. We stop after the first step that passes three tests, or after 999 steps if none does.
#
# 1. Before the step, no maximum was below zero and no minimum above it.
# 2. The step changed little: the mean that it subtracted has less than 0.2 of the energy of the signal before
#    the step. The *energy* of either is its sum of squares.
# 3. After the step, the number of extrema and the number of changes of sign differ by one at most.


# %%
def may_stop(before, after):
    """Apply the three tests to the signal before and after one step."""
    maxima, minima = extrema(before)
    on_their_sides = before[maxima].min() >= 0 and before[minima].max() <= 0
    changed_little = np.sum((before - after) ** 2) < 0.2 * np.sum(before**2)
    turns = sum(len(at) for at in extrema(after))
    crossings = np.count_nonzero(np.diff(after > 0))
    return on_their_sides and changed_little and abs(turns - crossings) <= 1


def first_mode(x):
    """Sift until the rule says stop."""
    for _ in range(999):  # a limit, in case it never does
        before, x = x, sift_once(x)
        if may_stop(before, x):
            break
    return x


# %% [markdown]
# Our toy is a fast tone, $\cos(2 \pi \cdot 6 t + 1)$, plus a slow one, $\cos(2 \pi \cdot 2.5 t + 2)$. The
# time $t$ is in seconds, and we take 1,024 samples at 128 Hz, starting from $t = 0$.

# %%
t = np.arange(1024) / 128
fast = np.cos(2 * np.pi * 6 * t + 1)
slow = np.cos(2 * np.pi * 2.5 * t + 2)

mode = first_mode(fast + slow)

# %% tags=["remove-input"]
from eegrep.features.hilbert_huang import decompose

once = sift_once(fast + slow)
confirm(
    [mode[inner], mode[inner]],
    [sift_once(once)[inner], decompose(fast + slow)[0][0, inner]],
    f"At 4 seconds, which is sample 512, the toy is {(fast + slow)[512]:.3f}. One step makes it {once[512]:.3f}, and a second {mode[512]:.3f}, where the rule stops. "
    f"The fast tone alone is {fast[512]:.3f}. From 3 to 5 seconds, the library's first mode is the same as ours. It differs near the ends, where it mirrors the extrema instead of holding the envelopes flat.",
)

# %% [markdown]
# ## When sifting fails
#
# The opening figure has this very toy. At each step the amber mean is subtracted from the signal in the upper
# plot, and added to the violet line in the lower, which collects all that has been taken out. If sifting
# works, that line settles on the dashed slow tone.
#
# The *error* is the root mean square of the gap between those two lines, divided by that of the slow tone. We
# measure it from 3 to 5 seconds, well away from the end effects, and say that the tones have parted when it is
# under 10%.

# %% [markdown] tags=["label:predict-tones-part"]
# > **Exercise 2: predict, then sift.** Leave the fast tone at 6 Hz with amplitude 1. For each of these slow
# > tones, decide whether 30 steps will bring the error under 10%. Then try it: with the sliders of the
# > lesson's live figure, or by calling `sift_once` in a loop.
# >
# > - 3.5 Hz, with amplitude 1.
# > - 5 Hz, with amplitude 1.
# > - 2 Hz, with amplitude 1, and then with amplitude 4.
# >
# > <details><summary>Hint</summary>
# >
# > Sifting sees only the extrema. Before the first step, count them, and look at the mean.
# >
# > </details>

# %% tags=["answer", "hide-cell", "label:which-tones-part"]
errors = []
for hertz, size in [(3.5, 1), (5, 1), (2, 1), (2, 4)]:
    other = size * np.cos(2 * np.pi * hertz * t + 2)
    left_over = fast + other
    for _ in range(30):
        left_over = sift_once(left_over)
    errors.append((left_over - fast)[384:640].std() / other[384:640].std())
say(
    f"At 3.5 Hz they part, but slowly: the error ends at {errors[0]:.0%}. The stopping rule would have given up long before, since each step changes little. "
    f"At 5 Hz they do not ({errors[1]:.0%}). At 2 Hz they part at once with amplitude 1 ({errors[2]:.0%}), and never with amplitude 4 ({errors[3]:.0%}). "
    "There the slow tone is so steep that the fast one makes too few extrema of its own."
)

# %% [markdown]
# Sifting can fail in two ways. If the tones are close in frequency, their sum looks like one tone that throbs.
# Its envelopes mirror each other, their mean is already flat, and there is nothing to subtract. With our
# stopping rule, the slow tone needs to be well under half the frequency of the fast one. Sifting on beyond
# the rule parts somewhat closer tones, as with 3.5 Hz.
#
# And if the fast tone is too weak, it only bends the slow tone's slopes, and makes no extrema of its own. What
# counts is each tone's steepness, its amplitude times its frequency. Sifting cannot find a wiggle that makes no
# peaks.
#
# Even where sifting works it is not exact, because the samples miss the very top of each peak. You can see
# this in the opening figure, by making the fast tone large and quick, and the slow one tiny.
#
# ## Peel off the modes

# %% [markdown] tags=["label:exercise-empirical-modes"]
# Sifting gives us the fastest oscillation in a signal. To get the others, subtract that mode from the signal,
# and sift what remains from the beginning. Its fastest oscillation is the second mode. Go on until the
# remainder has too few extrema to draw envelopes through (for our code, fewer than two maxima, or fewer than
# two minima), or until there are ten modes, as in the paper's example. This is *empirical mode
# decomposition*, or EMD:
#
# $$
# x_n = \sum_{i=1}^{M} c_{i,n} + r_n.
# $$
#
# Here $c_{i,n}$ is mode $i$ at sample $n$, and $M$ is the number of modes. The last remainder, $r_n$, is the
# *residue*: a slow trend, which does not count as a mode. Since we have only ever subtracted, the parts add
# up to the signal exactly. The method is *empirical* because its modes come from the data, with no formula
# behind them.
#
# > **Worked example.** The middle of our zigzag was 0, 5, 2. Suppose that we accept −2, 2, −2 as its first
# > mode. Subtracting that leaves 2, 3, 4. This has no extremum, so it is the residue, and we are done: one
# > mode and a trend.
#
# > **Exercise 3: the decomposition.** Write `empirical_modes(x, most)`, with the help of `first_mode` and
# > `extrema`. Take out modes until there are `most`, or until the remainder has fewer than two maxima or
# > fewer than two minima. Return an array with a row for each mode, fastest first, and the residue as its
# > last row.
# >
# > <details><summary>Hint</summary>
# >
# > Keep a remainder, which starts as the signal. Count its extrema before each mode, the first one too.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def empirical_modes(x, most):
    """Return a row for each mode, fastest first, and last the residue."""
    modes, residue = [], x
    while len(modes) < most:
        maxima, minima = extrema(residue)
        if len(maxima) < 2 or len(minima) < 2:
            break
        modes.append(first_mode(residue))
        residue = residue - modes[-1]
    return np.array([*modes, residue])


# %% tags=["check", "hide-input"]
three_tones = np.sin(np.outer(np.arange(200), [1.3, 0.4, 0.11])) @ [1, 2, 1.5]
one = first_mode(three_tones)
two = first_mode(three_tones - one)
ramp_and_zigzag = np.arange(12.0) + 2 * (-1) ** np.arange(12)
quick = first_mode(ramp_and_zigzag)
two_humps = np.array([0.0, 3, 1, 4, 2])
just_enough = np.append(two_humps, 5)
only = first_mode(just_enough)
check_cases(
    empirical_modes,
    [
        ((three_tones, 1), [one, three_tones - one]),
        ((three_tones, 2), [one, two, three_tones - one - two]),
        ((ramp_and_zigzag, 5), [quick, ramp_and_zigzag - quick]),
        ((two_humps, 3), [two_humps]),
        ((just_enough, 1), [only, just_enough - only]),
    ],
    "sift what the earlier modes have left, and stop when that lacks two maxima or two minima.",
)

# %% [markdown]
# Here is a harder toy, at the same times $t$. It is the sum of a trend, $0.5 t$, a slow wave,
# $1.5 \cos(2 \pi \cdot 1.5 t)$, and a warble, $\cos(2 \pi \cdot 10 t + 3 \sin 2 \pi t)$. The warble's
# frequency swings between 7 and 13 Hz once a second, like a siren. We ask for two modes. Allowed more, our
# code might go on to sift its own rounding errors.

# %%
warble = np.cos(2 * np.pi * 10 * t + 3 * np.sin(2 * np.pi * t))
mixture = warble + 1.5 * np.cos(2 * np.pi * 1.5 * t) + 0.5 * t

parts = empirical_modes(mixture, most=2)
toy_modes, toy_residue = parts[:-1], parts[-1]

# %% tags=["hide-input", "label:toy-modes"]
layers = {"The toy": mixture}
layers |= {f"Mode {at}": each for at, each in enumerate(toy_modes, 1)}
layers["Residue"] = toy_residue
column = plots.panels(len(layers), height=4.2, sharex=True)
for axes, (name, layer) in zip(column, layers.items(), strict=True):
    colour = plots.INK if layer is mixture else plots.TEAL
    axes.plot(t, layer, color=colour, linewidth=0.9)
    axes.set_ylabel(name)
axes.set(xlabel="Time (s)", xlim=(0, 8))
plots.show(
    "A made-up signal above its two modes and its residue.",
    "A made-up signal and its empirical modes. The rows below the first add up to it. Sifting has found the warble, the slow wave and the trend, though it was told nothing about them. "
    "The trend flattens at both ends, which is an end effect.",
)

# %% tags=["remove-input"]
confirm(
    toy_modes[:, inner],
    decompose(mixture)[0][:2, inner],
    f"At 4 seconds the two modes are {toy_modes[0, 512]:.2f} and {toy_modes[1, 512]:.2f}, where the true parts are 1 and 1.5. From 3 to 5 seconds, the library's first two modes are within 0.01 of ours.",
    tolerance=0.004,
)

# %% [markdown] tags=["label:predict-mode-mixing"]
# > **Exercise 4: predict, then run.** At the same times $t$, take a slow tone, $\cos(2 \pi \cdot 1.5 t)$. Add
# > a wiggle, $0.5 \cos(2 \pi \cdot 12 t)$, but only from 3 to 5 seconds. Will the first mode be the wiggle,
# > with silence before and after it? Compare the two and see.
# >
# > <details><summary>Hint</summary>
# >
# > Which extrema do the envelopes pass through at 1 second, where there is no wiggle?
# >
# > </details>

# %% tags=["answer", "hide-cell"]
slow_tone = np.cos(2 * np.pi * 1.5 * t)
wiggly = slow_tone + 0.5 * np.cos(2 * np.pi * 12 * t) * ((t > 3) & (t < 5))
mixed_mode = first_mode(wiggly)
early, central = np.abs(t - 1.5) < 1, np.abs(t - 4) < 0.5
like_wiggle = np.corrcoef(mixed_mode[central], (wiggly - slow_tone)[central])[0, 1]
like_slow = np.corrcoef(mixed_mode[early], slow_tone[early])[0, 1]
say(
    f"No. Around 4 seconds the first mode is the wiggle, with a correlation of {like_wiggle:.2f}. But around 1.5 seconds it is the slow tone "
    f"({like_slow:.2f}). A mode takes whatever is fastest *at each moment*, so one rhythm can be split between modes, and one mode can hold several. "
    "This is called *mode mixing*. It is why a mode's number does not stand for a fixed band, as a wavelet level does."
)

# %% [markdown]
# ## The exact rules
#
# Our plain version agrees with the library in the middle of a signal, for the first few modes. But end
# effects creep inwards from mode to mode, and the next lesson's feature, DSF, depends on the very faintest.
# To get the library's numbers you need two more things: its rule for the ends, where it mirrors the extrema,
# and its rule for the last mode.
#
# <details><summary>Small print</summary>
#
# These are the rules of EMD-signal 1.10, which `decompose` follows.
#
# **The scale.** Divide the signal by its standard deviation, and multiply the modes by it at the end. The
# thresholds below are for the scaled signal. A constant signal has no mode.
#
# **The ends.** At every step, add points to both envelopes by mirroring. An *image* has the value of its
# extremum, and lies as far to one side of the mirror as that lies to the other. Do this at each end, counting
# from that end inwards. Call the kind of extremum that comes first A, and the other kind B. So they run A1,
# B1, A2, B2, A3.
#
# 1. If the end sample reaches B1's value or goes beyond it (as low, if B1 is a minimum; as high, if a maximum), put the
#    mirror at the end sample. Add the images of A1, A2 and B1, and add the end sample itself as a B.
# 2. Otherwise put the mirror at A1, and add the images of A2, A3, B1 and B2. Each kind must then have an image at the end
#    sample or beyond it.
# 3. If either has none, put the mirror at the end sample instead, and add the images of A1, A2, B1 and B2.
#
# Skip any of these extrema that does not exist. The live figure mirrors in the same way.
#
# **The envelopes.** Each is the cubic spline through the extrema of its kind and their added points, with
# SciPy's default ends ("not-a-knot"). Through only three points, it is the "natural" spline.
#
# **The three tests.** The added points count in the first test, but not in the third. Let $m$ be the mean
# that a step subtracted, $x$ the signal before the step, and $h$ the signal after it. The second test is also
# passed if $\sum m^2 < 0.001 (\max x - \min x)$, or if $\sum (m/h)^2 < 0.2$. After 999 steps, what is left is
# taken as a mode.
#
# **The last mode.** Before *every step*, count the extrema, both kinds together. If there are fewer than
# three, the decomposition is over, and what was being sifted is not a mode: it stays in the residue.
#
# It is also over after a mode, if that was the last one allowed, or if the remainder's largest and smallest
# values differ by less than 0.001, or its absolute values add up to less than 0.005. In these three cases the
# mode just found is kept, unless it has fewer than three extrema itself.
#
# **Ties,** which a filtered signal hardly ever has. A flat top or bottom is one extremum, at its middle, and
# a run of exact zeros is one change of sign.
#
# </details>
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** What does one step of sifting subtract?
# >
# > <details><summary>The fastest oscillation</summary>
# >
# > **No.** That is what it leaves. The mode is subtracted only when its sifting is over.
# >
# > </details>
# >
# > <details><summary>The slow movement on which the fastest oscillation rides</summary>
# >
# > **Yes.** Both envelopes follow it, and so does their mean.
# >
# > </details>
# >
# > <details><summary>The signal's overall mean</summary>
# >
# > **No.** That is one number. The mean of the envelopes changes from sample to sample.
# >
# > </details>
#
# > **Question 2.** You filter a signal to keep 22 to 30 Hz, and then decompose it. What do you expect?
# >
# > <details><summary>A mode for each hertz or so</summary>
# >
# > **No.** Modes are not bands, and sifting cannot part tones so close.
# >
# > </details>
# >
# > <details><summary>No mode, since there is no trend to remove</summary>
# >
# > **No.** The signal has plenty of extrema, and already swings evenly about zero.
# >
# > </details>
# >
# > <details><summary>One mode that is nearly the whole signal</summary>
# >
# > **Yes.** Its envelopes mirror each other, so there is almost nothing to subtract.
# >
# > </details>
#
# > **Question 3.** The modes and the residue add up to the signal exactly. What does that prove?
# >
# > <details><summary>Only that we subtracted correctly</summary>
# >
# > **Yes.** The residue is defined as what is left, so the sum is exact however poor the modes are.
# >
# > </details>
# >
# > <details><summary>That each mode is a true rhythm of the signal</summary>
# >
# > **No.** The sum is just as exact when modes are mixed.
# >
# > </details>
# >
# > <details><summary>That there were no end effects</summary>
# >
# > **No.** An error in one mode is passed on, with the opposite sign, to the later ones.
# >
# > </details>
#
# **The field's terms:** empirical mode decomposition (EMD), sifting, extrema, envelope, intrinsic mode
# function (IMF), residue, end effects, mode mixing.
#
# **In the paper,** this is [step 4](../wavelet_hht.ipynb#step-4-sift-it-into-modes). The
# [next lesson](wavelet_hht_spectrum.ipynb) follows each mode's power and frequency from moment to moment.
