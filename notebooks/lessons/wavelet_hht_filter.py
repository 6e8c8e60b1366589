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
# # The Kaiser-window filter
#
# How much does a sharp filter cost? Move the slider to sharpen its edges, and watch what becomes of one short
# burst.

# %% tags=["hide-input", "label:sharper-edges"]
import numpy as np

from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say
from eegrep.features.kaiser import kaiser_filter, kaiser_taps

plots.use_style()
clock = np.arange(-3 * 256, 3 * 256) / 256
blip = np.exp(-((clock / 0.05) ** 2)) * np.cos(2 * np.pi * 26 * clock)
frequencies = np.fft.rfftfreq(16384, 1 / 256)


def draw_filter(width):
    taps = kaiser_taps(256, (22, 30), width, 0.1)
    top, bottom = plots.panels(2, height=3.9)
    top.axvspan(22, 30, color=plots.GREY, alpha=0.15, linewidth=0)
    top.plot(frequencies, np.abs(np.fft.rfft(taps, 16384)), color=plots.VIOLET)
    top.set(xlim=(14, 38), ylim=(0, 1.25), xlabel="Frequency (Hz)", ylabel="Gain")
    top.set_title(f"{len(taps):,} weights, or {len(taps) / 256:.1f} s", loc="left")
    bottom.plot(
        clock,
        kaiser_filter(blip, 256, (22, 30), width)[0],
        color=plots.TEAL,
        lw=0.7,
        label="Out",
    )
    bottom.plot(clock, blip, color=plots.GREY, lw=0.7, label="In")
    bottom.set(xlim=(-1.5, 1.5), ylim=(-0.12, 0.12), xlabel="Time (s)", ylabel="Signal")
    bottom.legend(loc="upper right", ncols=2)


plots.explorer(
    "Width of an edge (Hz)",
    [8, 4, 2, 1, 0.5, 0.2],
    draw_filter,
    "The gain of a band-pass filter, above a short burst that it has filtered. The sharper the edges, the longer the burst rings.",
    start=3,
    caption="Above, the gain of a filter for the shaded band. Below, a made-up burst of 26 Hz before and after it. The burst is 1 high, so we see only its foot.",
)

# %% [markdown]
# In half an hour you will have designed this filter, and applied it with no delay. You need
# [filters](../signals.ipynb#filters) from the primer on signals.
#
# ## Cut the ideal weights short
#
# The largest waves in an EEG are slow, and so are many of its artefacts, such as blinks and sweat. Beside them
# the fast waves hardly show. To study those, we keep one band, from 22 to 30 Hz, and remove the rest.
#
# A filter slides a list of weights along the signal, and adds up the products. Its *gain* is the factor by
# which it scales each frequency. We should like a gain of exactly 1 in the band, the *pass band*, and 0
# outside it, in the *stop bands*. The primer found the weights that do this. They are those of a low-pass
# filter for the band's top, minus those of one for its bottom.

# %% [markdown] tags=["label:ideal-weights"]
# $$
# h_m = b \operatorname{sinc}(b m) - a \operatorname{sinc}(a m).
# $$
#
# Here $m$ counts samples from the middle weight, both ways. $a$ and $b$ are the band's lower and upper edges,
# each divided by half the sampling rate. And $\operatorname{sinc} u = \sin(\pi u) / (\pi u)$, which is 1 at
# $u = 0$.

# %% [markdown]
# > **Worked example.** Keep 1 to 3 Hz, at 8 samples a second. Half the rate is 4 Hz, so $a = 1/4$ and
# > $b = 3/4$. The middle weight is $b - a = 0.5$.
# >
# > At $m = 1$ the two sines are those of 135° and 45°. They are equal, so the weight is 0. At $m = 2$ they
# > are −1 and 1, so it is $-2 / (2\pi)$, or −0.32. The five middle weights are −0.32, 0, 0.5, 0, −0.32. They
# > swing once in four samples, like the 2 Hz wave that they are to find.

# %%
import numpy as np


def ideal_weights(low, high, rate, count):
    """Return the middle weights of the ideal band-pass filter. The count is odd."""
    m = np.arange(count) - count // 2
    a, b = low / (rate / 2), high / (rate / 2)
    return b * np.sinc(b * m) - a * np.sinc(a * m)


print(ideal_weights(1, 3, rate=8, count=5).round(2) + 0)

# %% [markdown] tags=["label:predict-overshoot"]
# The ideal weights go on for ever, so we must cut them off somewhere. The gain then suffers in two ways,
# which the opening figure shows. It takes some hertz to fall from 1 to 0: that is the *transition width*,
# $\Delta f$. And it wobbles about 1 and about 0. The size of that wobble is the *ripple*, $\delta$.
#
# > **Exercise 1: predict, then run.** Take `ideal_weights(22, 30, 256, count)` with 501 weights, and then with
# > 5,001. Ten times as many make the edges ten times as sharp. What do they do to the highest gain? Decide, and
# > then find it. The gains at many frequencies are `np.abs(np.fft.rfft(weights, 2**18))`.

# %% tags=["answer", "hide-cell"]
highest = [
    np.abs(np.fft.rfft(ideal_weights(22, 30, 256, count), 2**18)).max()
    for count in (501, 5001)
]
say(
    f"Almost nothing: it is {highest[0]:.2f} with 501 weights, and {highest[1]:.2f} with 5,001. The wobbles crowd closer to the edge, "
    "but the highest stays about 9% too high. This is the *Gibbs phenomenon*."
)

# %% [markdown]
# ## Fade them with a window
#
# Length alone will not cure the ripple, because the ripple comes from the suddenness of the cut. So we fade
# the weights out towards both ends, by multiplying them by a *window*. There is a price. Fading weakens the
# outer weights, which made the edges sharp.
#
# Most windows strike one fixed bargain between ripple and sharpness. The *Kaiser window* has a dial, $\beta$,
# with which we strike our own.

# %% [markdown] tags=["label:kaiser-window"]
# $$
# w_m = \frac{I_0\left(\beta \sqrt{1 - (m/M)^2}\right)}{I_0(\beta)}.
# $$
#
# Here $m$ runs from $-M$ to $M$. $I_0$ is a *modified Bessel function*, `np.i0` in NumPy. All that we need of
# it is that it is 1 at zero, and then grows ever faster.

# %% [markdown] tags=["label:exercise-kaiser-window"]
# In the middle, $m = 0$, the window is 1. At the two ends the root is zero, and the window is
# $1 / I_0(\beta)$. So at $\beta = 0$ it is a rectangle, which does not fade at all. A larger $\beta$ makes it
# a bell.
#
# > **Worked example.** Take five weights, so that $M = 2$, and let $\beta = 2$. The roots are 0, 0.87, 1,
# > 0.87 and 0. Times $\beta$, and through $I_0$, they become 1, 1.90, 2.28, 1.90 and 1. Dividing by 2.28
# > gives the window: 0.44, 0.83, 1, 0.83, 0.44.
#
# > **Exercise 2: the window.** Write `kaiser_window(count, beta)`, from the formula and without `np.kaiser`.
# > The count is odd, and at least 3. Return an array of that many numbers.
# >
# > <details><summary>Hint</summary>
# >
# > The ratio $m/M$ runs in equal steps from −1 to 1, both included.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def kaiser_window(count, beta):
    """Return the Kaiser window, which is 1 in the middle."""
    place = np.linspace(-1, 1, count)  # m / M
    return np.i0(beta * np.sqrt(1 - place**2)) / np.i0(beta)


# %% tags=["check", "hide-input"]
check_cases(
    kaiser_window,
    [(given, np.kaiser(*given)) for given in [(5, 2), (7, 0), (3, 0.5), (11, 5.65)]],
    "M is (count - 1) / 2, and the middle of the window is 1.",
)

# %% tags=["hide-input", "label:three-windows"]
left, right = plots.panels(1, 2, height=2.9)
for beta, colour in [(0, plots.TEAL), (3, plots.VIOLET), (6, plots.ACCENT)]:
    window = kaiser_window(401, beta)
    left.plot(
        np.arange(-201, 202) / 256, np.pad(window, 1), color=colour, label=f"β = {beta}"
    )
    gain = np.abs(np.fft.rfft(ideal_weights(22, 30, 256, 401) * window, 16384))
    right.semilogy(frequencies, gain, color=colour, linewidth=1)
left.set(xlabel="Time from the middle weight (s)", ylabel="Window")
right.set(xlabel="Frequency (Hz)", ylabel="Gain", xlim=(28, 35), ylim=(1e-4, 2))
left.figure.legend(loc="outside upper right", ncols=3)
plots.show(
    "Three Kaiser windows of one length, and the upper edge of the filter that each makes.",
    "Three windows of 401 weights, and the gain at the band's upper edge, on a logarithmic scale. A larger β lets less through beyond the edge, but takes longer to get there.",
)

# %% [markdown]
# ## Design from two wishes
#
# We now have two dials and two faults. The dial $\beta$ sets the ripple. The length then buys back the
# sharpness. The primer guessed a length and looked at the result. Here we work the other way round: we say
# what ripple and what transition width we can bear, and compute the dials.

# %% [markdown] tags=["label:kaiser-length"]
# James Kaiser found formulas for both. First put the ripple $\delta$ in decibels: $A = -20 \log_{10} \delta$.
# The number of weights is then
#
# $$
# L \approx 1 + \frac{(A - 7.95) \, f_s}{14.357 \, \Delta f},
# $$
#
# where $f_s$ is the sampling rate and $\Delta f$ the transition width. We round $L$ up to an odd number, so
# that there is a middle weight. His $\beta$ depends on $A$ alone. He fitted its formula to trials, in three
# pieces:


# %%
def kaiser_beta(decibels):
    """Return the beta that keeps the ripple this many decibels below 1."""
    if decibels > 50:
        return 0.1102 * (decibels - 8.7)
    if decibels > 21:
        return 0.5842 * (decibels - 21) ** 0.4 + 0.07886 * (decibels - 21)
    return 0.0


# %% [markdown] tags=["label:exercise-kaiser-weights"]
# Why is it 0 below 21 decibels? That is a ripple of 9%, which the plain cut already gives.
#
# > **Worked example.** The paper of chapter 7 wants its band to end at 30 Hz, and the gain to be down by 30.1
# > Hz. A transition is centred on the band's edge. So this one runs from 29.9 to 30.1 Hz, and
# > $\Delta f = 0.2$ Hz. The ripple $\delta = 0.1$ makes $A = 20$. At 256 Hz,
# > $L = 1 + 12.05 \times 256 / 2.8714$, or about 1,075.3. The next odd number is 1,077. So each sample of the
# > output draws on more than four seconds of EEG.
# >
# > As $A$ is under 21, $\beta$ is 0. At this generous ripple the ideal weights are simply cut off.
#
# > **Exercise 3: design the filter.** Write `kaiser_weights(low, high, rate, transition, ripple)`. The first
# > four are in hertz, and the ripple is a fraction such as 0.1. Return the array of weights: as many ideal
# > ones as Kaiser's formula asks for, faded by his window. Do not rescale them. You have `ideal_weights`,
# > `kaiser_beta` and `np.kaiser(count, beta)`, which is Kaiser's window.
# >
# > <details><summary>Hint</summary>
# >
# > Round $L$ up to a whole number, and add 1 if that is even.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def kaiser_weights(low, high, rate, transition, ripple):
    """Return the weights of a filter that keeps the frequencies from low to high."""
    decibels = -20 * np.log10(ripple)
    count = int(np.ceil(1 + (decibels - 7.95) * rate / (14.357 * transition)))
    if count % 2 == 0:
        count += 1
    window = np.kaiser(count, kaiser_beta(decibels))
    return ideal_weights(low, high, rate, count) * window


# %% tags=["check", "hide-input"]
from_the_middle = {
    (10, 30, 100, 20, 0.1): [0.4, 0.11563, -0.24491, -0.16328],
    (20, 60, 256, 50, 0.01): [
        0.3125,
        0.16025,
        -0.08621,
        -0.14256,
        -0.05182,
        0.00488,
        0.00283,
    ],
    (5, 15, 64, 20, 0.001): [
        0.3125,
        0.1552,
        -0.07562,
        -0.10483,
        -0.02884,
        0.00174,
        0.00039,
    ],
}
check_cases(
    kaiser_weights,
    [(given, half[:0:-1] + half) for given, half in from_the_middle.items()],
    "round the length up to an odd number, and multiply the ideal weights by the window.",
    tolerance=1e-4,
)

# %% tags=["hide-input", "label:two-ripples"]
left, right = plots.panels(1, 2, height=2.7)
for allowed, colour in [(0.1, plots.TEAL), (0.001, plots.ACCENT)]:
    taps = kaiser_weights(22, 30, 256, 0.2, allowed)
    window = kaiser_window(len(taps), kaiser_beta(-20 * np.log10(allowed)))
    lags = (np.arange(len(taps) + 2) - len(taps) // 2 - 1) / 256
    left.plot(lags, np.pad(window, 1), color=colour)
    right.plot(
        frequencies,
        np.abs(np.fft.rfft(taps, 16384)),
        color=colour,
        label=f"Ripple {allowed}",
    )
left.set(xlabel="Time from the middle weight (s)", ylabel="Window")
right.set(xlabel="Frequency (Hz)", ylabel="Gain", xlim=(20, 32))
right.legend(loc="center")
plots.show(
    "A short rectangular window and a long bell, and the gain of the filter that each makes.",
    "Two Kaiser windows for the paper's band and a transition width of 0.2 Hz, and the gains that they give. The rectangle overshoots at the edges of the band. "
    "A hundredth of the ripple takes a bell over four times as long.",
)

# %% [markdown] tags=["label:predict-sharper-filter"]
# > **Exercise 4: predict, then run.** You make the filter's edges ten times sharper, with a transition width
# > of 0.02 Hz. How many seconds do its weights span at 256 Hz? What does that mean for a piece of EEG that
# > lasts 30 seconds? Decide, and then count the weights that
# > `kaiser_weights(22, 30, rate=256, transition=0.02, ripple=0.1)` returns.

# %% tags=["answer", "hide-cell"]
sharper = kaiser_weights(22, 30, 256, transition=0.02, ripple=0.1)
say(
    f"Ten times as many: {len(sharper):,} weights, or {len(sharper) / 256:.0f} seconds. That is longer than the epoch, so at every sample "
    "some weights hang over an end and meet only zeros. Sharp in frequency means long in time."
)

# %% [markdown]
# That is the ringing in the opening figure. A filter can tell 29.9 Hz from 30.1 Hz only by listening for long
# enough to hear the two drift apart. So it spreads every brief event over seconds.
#
# <details><summary>Small print</summary>
#
# SciPy's `kaiserord` works out both $L$ and $\beta$, and the library calls it. Its 14.357 is exactly
# $2.285 \times 2\pi$. The formulas are fits, so the ripple can come out a little larger than was asked for.
#
# </details>
#
# ## Filter with no delay

# %% [markdown] tags=["label:exercise-keep-band"]
# To filter a piece of EEG, an *epoch*, first subtract its mean. Then *convolve* it with the weights: centre
# them on each sample in turn, multiply, and add up. Let zeros stand in for the samples beyond the two ends.
#
# The mean goes first because a large offset would meet those zeros in a cliff, and a cliff holds every
# frequency. And because the weights are symmetric and centred, no frequency is delayed: the filter has *zero
# phase*.
#
# > **Worked example.** Take the signal 1, 1, 6, 1, 1 and the weights −1, 2, −1. Without its mean of 2, the
# > signal is −1, −1, 4, −1, −1. Centred on the 4, the weights give $1 + 8 + 1 = 10$. Centred on the first
# > sample, they give $0 - 2 + 1 = -1$. The whole output is −1, −5, 10, −5, −1, and its peak is where the
# > signal's was.
#
# > **Exercise 5: find the bug.** This returns a clean band of the right length. But with the paper's filter,
# > every burst turns up two seconds late.
# >
# > ```python
# > def keep_band(x, weights):
# >     full = np.convolve(x - x.mean(), weights)
# >     return full[: len(x)]
# > ```
# >
# > Write a correct `keep_band(x, weights)`, for two arrays. The weights are symmetric, and odd in number.
# > Return an array as long as `x`, even if the weights are the longer.
# >
# > <details><summary>Hint</summary>
# >
# > In the first entry of `full`, the weights only just touch the signal. How many entries later is their
# > middle on its first sample?
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def keep_band(x, weights):
    """Return the signal, without its mean, after the filter and with no delay."""
    full = np.convolve(x - x.mean(), weights)
    half = len(weights) // 2
    return full[half : half + len(x)]


# %% tags=["check", "hide-input"]
check_cases(
    keep_band,
    [
        ((np.array([1.0, 1, 6, 1, 1]), np.array([-1.0, 2, -1])), [-1, -5, 10, -5, -1]),
        (
            (np.array([3.0, 0, 1, 7, 4, 3]), np.array([1.0, 0, 2, 0, 1])),
            [-2, -2, -3, 5, 0, 4],
        ),
        ((np.array([5.0, 1, 0]), np.array([1.0, 2, 4, 2, 1])), [8, -2, -7]),
    ],
    "subtract the mean, and skip the first len(weights) // 2 entries of the full convolution.",
)

# %% [markdown]
# Here is all of it at work. Our made-up epoch has an offset, a large slow wave and a hum of 50 Hz. Hidden under
# them is a small burst of 26 Hz.

# %%
times = np.arange(10 * 256) / 256
burst = 8 * np.exp(-(((times - 5) / 0.4) ** 2)) * np.cos(2 * np.pi * 26 * times)
swell = 100 * np.sin(2 * np.pi * 1.5 * times)
hum = 10 * np.sin(2 * np.pi * 50 * times)
epoch = 40 + swell + hum + burst

weights = kaiser_weights(22, 30, rate=256, transition=0.2, ripple=0.1)
in_band = keep_band(epoch, weights)

# %% tags=["hide-input", "label:hidden-burst"]
top, bottom = plots.panels(2, height=3.2, sharex=True)
top.plot(times, epoch, color=plots.INK, linewidth=0.6)
bottom.plot(times, in_band, color=plots.TEAL, linewidth=0.6)
top.set(ylabel="Made up")
bottom.set(ylabel="Filtered", xlabel="Time (s)", xlim=(0, 10))
plots.show(
    "A large slow wave in which a burst hardly shows, and below it the burst that the filter finds.",
    "The made-up epoch before and after the filter, each on its own scale. The burst comes out at 5 seconds, where we put it. The faint wobble is what the ripple lets through of the slow wave.",
)
confirm(
    in_band,
    kaiser_filter(epoch, 256)[0],
    "The library's `kaiser_filter` gives the same signal.",
)

# %% [markdown]
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Too much of a strong hum, just outside the band, leaks through the ripple. The edges must
# > stay as sharp as they are. What do you change?
# >
# > <details><summary>Only the length</summary>
# >
# > **No.** More weights narrow the wobbles, but the highest stays as high.
# >
# > </details>
# >
# > <details><summary>Only β</summary>
# >
# > **No.** That lowers the ripple, but at the same length it also widens the edges.
# >
# > </details>
# >
# > <details><summary>Both β and the length</summary>
# >
# > **Yes.** A larger β lowers the ripple, and more weights win back the sharpness.
# >
# > </details>
#
# > **Question 2.** You record at twice the sampling rate, and ask for the same band, width and ripple. What
# > happens to the weights?
# >
# > <details><summary>There are twice as many, and they span the same time</summary>
# >
# > **Yes.** The length grows with the rate. The time that it takes to tell two frequencies apart does not.
# >
# > </details>
# >
# > <details><summary>There are as many, and they span half the time</summary>
# >
# > **No.** Half the time would make the edges twice as wide.
# >
# > </details>
# >
# > <details><summary>There are twice as many, and they span twice the time</summary>
# >
# > **No.** They lie twice as close together.
# >
# > </details>
#
# > **Question 3.** After our filter, a faint ringing starts two seconds *before* a sharp spike. What is it?
# >
# > <details><summary>An early warning of the spike</summary>
# >
# > **No.** It appears even if the signal was flat until the spike.
# >
# > </details>
# >
# > <details><summary>The filter's own weights</summary>
# >
# > **Yes.** Centred weights reach two seconds ahead, so the output draws on the future. A detector that runs
# > live would have to wait that long.
# >
# > </details>
# >
# > <details><summary>The delay of the filter</summary>
# >
# > **No.** A delay would make things late, and centring has removed it.
# >
# > </details>
#
# **The field's terms:** finite impulse response (FIR) filter, window method, pass band and stop band,
# transition width, ripple, Gibbs phenomenon, Kaiser window, zero phase.
#
# **In the paper,** this filter is [step 1](../wavelet_hht.ipynb#step-1-keep-one-band). The
# [next lesson](wavelet_hht_map.ipynb) draws a picture of what it leaves.
