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
# # The Wigner-Ville distribution
#
# Which frequencies does a signal hold at each moment? This map answers for two made-up tones, one rising and
# one steady. Yet it shows three lines. Move the slider, and watch the false one go.

# %% tags=["hide-input"]
import numpy as np
from matplotlib.colors import LinearSegmentedColormap

import eegrep
from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say

plots.use_style()
seconds = np.arange(512) / 128
toy = np.cos(2 * np.pi * (5 * seconds + 2.5 * seconds**2))
toy += np.cos(2 * np.pi * 40 * seconds)


def draw_plane(axes, plane, **style):
    half_row = 32 / len(plane)
    extent = 0, 4, -half_row, 64 - half_row
    axes.imshow(plane, origin="lower", aspect="auto", extent=extent, **style)
    axes.set(xlabel="Time (s)", ylim=(0, 50))


def draw_smoothing(length):
    axes = plots.panels(height=2.3)
    plane = np.abs(eegrep.spwvd(toy, 128, length, 127)[2])
    draw_plane(axes, plane, cmap=plots.SHADES, vmin=0, vmax=0.5)
    axes.set_ylabel("Frequency (Hz)")


plots.explorer(
    "Time window (samples)",
    [1, 3, 5, 7, 9, 11, 15, 21, 31, 51, 77, 111, 153],
    draw_smoothing,
    "A rising line and a level one, with a third between them that fades as the window grows.",
    caption="A map of a made-up signal's energy. A stronger shade is a larger value. The slider sets how many neighbouring moments are averaged.",
)

# %% [markdown]
# In half an hour you will have written the code behind this map. You need complex numbers, and the
# [spectrum](../signals.ipynb#the-spectrum) and [analytic signal](../signals.ipynb#the-analytic-signal) from the
# primer on signals.
#
# ## Compare each moment's future with its past
#
# A seizure's rhythm drifts, and comes in bursts. So we want to know which frequencies are present *at each
# moment*. The [spectrogram](../signals.ipynb#time-against-frequency) answers by cutting out a short piece and
# taking its spectrum. But a short piece blurs frequency, and in a long piece the rhythm has moved. Either way
# a drifting tone comes out as a smear.
#
# The *Wigner-Ville distribution* has a trick that stops the drift before it takes the spectrum.
#
# Recall that the analytic signal $z_n$ is an arrow that turns at the signal's frequency. Stand at sample $n$,
# and pick a number of samples $m$, the *lag*. Take the arrow $m$ samples later and the arrow $m$ samples
# earlier, and ask how far it has turned between them.
#
# Complex numbers answer that with one multiplication. Multiplying two of them adds their angles, and the
# *conjugate* $z^*$ is the same arrow with its angle negated. So the *lag product*
#
# $$
# q_{n,m} = z_{n+m}\, z^*_{n-m}
# $$
#
# is an arrow whose angle is the later angle minus the earlier one. Its length is the product of the two
# lengths. Other books call it the *instantaneous autocorrelation*.
#
# > **Worked example.** A tone of 1 Hz and amplitude 1 is sampled 8 times a second. Its arrow turns 45° a
# > sample, so at samples 0 to 4 it points at 0°, 45°, 90°, 135° and 180°. Stand at sample 2.
# >
# > | Lag | Later | Earlier | Difference | Product |
# > |---|---|---|---|---|
# > | −2 | 0° | 180° | −180° | −1 |
# > | −1 | 45° | 135° | −90° | −*i* |
# > | 0 | 90° | 90° | 0° | 1 |
# > | 1 | 135° | 45° | 90° | *i* |
# > | 2 | 180° | 0° | 180° | −1 |
# >
# > The product turns 90° for each step of lag. That is twice as fast as the tone, because each step moves
# > both ends.


# %%
import numpy as np


def lag_products(z, n, lags):
    """Multiply the signal after moment n by its conjugate equally far before."""
    later = z[n + lags]
    earlier = z[n - lags]
    return later * earlier.conj()  # for a tone, this turns at twice its frequency


tone = np.exp(1j * np.radians(45) * np.arange(8))  # one second of the example
five_lags = np.arange(-2, 3)
products = lag_products(tone, 2, five_lags)
print(np.degrees(np.angle(products[1:4])).round())  # at the lags -1, 0 and 1

# %% [markdown]
# So far we have only swapped one tone for another. The gain comes when the frequency drifts. Take a *chirp*,
# a tone whose frequency climbs steadily, and a moment at which it is 10 Hz. A little later it is 11 Hz, and
# equally far earlier it was 9 Hz. What the arrow gains after our moment, it had lost before it. Over the
# whole stretch it turns exactly as far as a steady tone of 10 Hz would.
#
# That is true at every lag. So the lag products of a chirp are a *steady* wave, however many lags we take,
# and a long steady wave has a sharp spectrum.
#
# ## Take the spectrum of the products
#
# As in the Fourier transform, we try each
# frequency $f$ by turning the products backwards at its rate and adding them up. If the rate is right, they
# all line up. If not, they mostly cancel.

# %% [markdown] tags=["label:wigner-ville-formula"]
# $$
# W(n, f) = \frac{1}{f_s} \sum_m q_{n,m}\, e^{-4\pi i f m / f_s}
# $$
#
# Here $f_s$ is the sampling rate, and the sum runs over negative and positive lags alike. The exponent has
# $4\pi$ in place of the usual $2\pi$, because the products turn twice as fast as the signal. The products at
# $m$ and $-m$ are conjugates, so their imaginary parts cancel and $W$ is a real number. It is the
# Wigner-Ville distribution: the density of energy at moment $n$ and frequency $f$.

# %% [markdown] tags=["label:exercise-lag-spectrum"]
# > **Worked example, continued.** To try 1 Hz, turn each product back by 90° for each step of lag. All five
# > become 1, and $W$ is 5/8. To try 0 Hz, add them as they are: the sum is −1, and $W$ is −1/8. At 2 Hz it is
# > −1/8 again, and at 3 Hz it is 1/8. The peak is at 1 Hz, as it should be.
#
# Notice the negative values. A true energy cannot be negative, so one value of $W$ means little alone. Sums
# of it are what count.
#
# > **Exercise 1: one column of the map.** Write `lag_spectrum(products, lags, rate, frequencies)`. The arrays
# > `products` and `lags` hold $q$ and $m$ at one moment, and `rate` is $f_s$. Return a real array with $W$ at
# > each of the `frequencies`, which are in hertz.
# >
# > <details><summary>Hint</summary>
# >
# > Python writes $i$ as `1j`. For each frequency, multiply, add up, and keep the `.real` part.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def lag_spectrum(products, lags, rate, frequencies):
    """Return W at each frequency, from the lag products of one moment."""
    column = []
    for f in frequencies:
        backwards = np.exp(-4j * np.pi * f * lags / rate)
        column.append(np.sum(products * backwards).real / rate)
    return np.array(column)


# %% tags=["check", "hide-input"]
check_cases(
    lag_spectrum,
    [
        (
            (np.array([-1, -1j, 1, 1j, -1]), np.arange(-2, 3), 8, np.arange(4)),
            [-0.125, 0.625, -0.125, 0.125],
        ),
        (
            (
                np.array([1 - 2j, 3, 1 + 2j]),
                np.arange(-1, 2),
                4,
                np.array([1.5, 0, 0.5]),
            ),
            [-0.25, 1.25, 1.75],
        ),
    ],
    "turn each product back by 4 pi f m / rate, add them up, and divide by the rate.",
)

# %% [markdown]
# Now a chirp that climbs from 5 to 25 Hz in four seconds. We make its analytic signal directly, as a turning
# arrow. We stand at 1 second, where its frequency is 10 Hz, and at 3 seconds, where it is 20 Hz.

# %%
t = np.arange(512) / 128  # four seconds at 128 Hz
chirp = np.exp(2j * np.pi * (5 * t + 2.5 * t**2))  # its frequency is 5 + 5t

lags = np.arange(-64, 65)  # half a second each way
early = lag_products(chirp, 128, lags)
late = lag_products(chirp, 384, lags)

# %% tags=["hide-input", "label:chirp-pairs"]
from matplotlib.patches import Arc


def smooth_chirp(seconds):
    return np.cos(2 * np.pi * (5 * seconds + 2.5 * seconds**2))


top, middle, bottom = plots.panels(3, height=5.6)
fine = np.linspace(0.45, 1.55, 900)
top.plot(fine, smooth_chirp(fine), color=plots.INK, linewidth=0.9)
top.axvline(1, color=plots.VIOLET, linestyle="--")
for lag in (16, 36, 58):
    ends = 1 + np.array([-lag, lag]) / 128
    top.add_patch(
        Arc((1, 1.15), 2 * lag / 128, lag / 28, theta2=180, color=plots.VIOLET)
    )
    top.vlines(ends, smooth_chirp(ends), 1.15, color=plots.VIOLET, linewidth=1)
    top.plot(ends, smooth_chirp(ends), "o", color=plots.VIOLET)
top.set(xlabel="Time (s)", ylabel="Signal", ylim=(-1.2, 2.4), yticks=[-1, 0, 1])
top.set_title("Pair the samples on either side of 1 s", loc="left")
middle.plot(lags, early.real, ".-", color=plots.VIOLET, linewidth=0.8, markersize=3)
middle.set(xlabel="Lag (samples)", ylabel="Real part")
middle.set_title("Their products repeat at a steady rate", loc="left")
tried = np.arange(0, 30, 0.05)
for each, name, colour in [
    (early, "At 1 s", plots.VIOLET),
    (late, "At 3 s", plots.TEAL),
]:
    column = lag_spectrum(each, lags, 128, tried)
    bottom.plot(tried, column, color=colour)
    bottom.text(tried[column.argmax()] + 0.6, 0.8, name, color=colour)
bottom.set(xlabel="Frequency (Hz)", ylabel="W")
bottom.set_title("So their spectrum is sharp", loc="left")
plots.show(
    "A chirp with pairs of samples joined about one moment; the steady wave of their products; and its sharp spectrum.",
    "The lag product of a made-up chirp. Top: three of the pairs about one moment. The waves crowd together as time goes on. "
    "Middle: for all the pairs, the product of the analytic signal's arrows at those moments (not of the samples themselves). These waves do not crowd. Bottom: their spectrum, and the same for a later moment.",
)

# %% [markdown]
# From 0.5 to 1.5 seconds, the chirp ran from 7.5 to 12.5 Hz. An ordinary spectrum of that second would spread
# over all 5 Hz. Our peak is about 1 Hz wide at its foot.
#
# Do this at every moment, and stand the spectra side by side as columns. That map is a *time-frequency
# distribution*. We call it the signal's *plane*.
#
# ## Cross-terms
#
# The sharpness has a price, and it is paid as soon as a signal has two parts. Let $z = a + b$. Multiplying
# out the lag product gives four terms: the later $a$ with the earlier $a$, the later $b$ with the earlier
# $b$, and two mixed terms, in which the later of one meets the earlier of the other.
#
# The first two put each part where it belongs. The mixed ones are called *cross-terms*, and they put energy
# where the signal has none.
#
# Where does a cross-term appear? Let $a$ and $b$ be tones of amplitude 1, with the frequencies $f_1$ and $f_2$.
# Add one step of lag. The later arrow turns on at one tone's rate, and the earlier arrow turns back at the
# other's. But the conjugate makes that backward turn a forward one. So their product turns at $f_1 + f_2$. We
# read every rate as twice a frequency, so this looks like a tone at the average of the two.
#
# Now hold the lag still, and let the moment move on. Both arrows turn forwards, and the angle between them
# changes at the *difference* of their frequencies. One mixed term turns each way, and two such arrows add up
# to a cosine. So the cross-term's frequency and its height at time $t$ are

# %% [markdown] tags=["label:cross-term-formula"]
# $$
# \begin{aligned}
# f_\text{cross} &= (f_1 + f_2) / 2, \\
# \text{height} &= 2 \cos\big(2\pi (f_2 - f_1)\, t\big),
# \end{aligned}
# $$
#
# if the tones are in step at $t = 0$. The height is $W$ divided by its value on one of the real tones.
#
# > **Worked example.** Tones of 10 and 14 Hz have a cross-term at 12 Hz, which swings four times a second. At
# > $t = 0$ its height is 2: twice that of the real tones! A sixteenth of a second later it is 0, and after an
# > eighth it is −2. Over any quarter of a second it averages to nothing.

# %% tags=["hide-input", "label:steady-lines"]
two_tones = np.cos(2 * np.pi * 10 * t) + np.cos(2 * np.pi * 14 * t)
times, frequencies, plane = eegrep.spwvd(two_tones, 128, time_window=1, lag_window=256)
signed = LinearSegmentedColormap.from_list("", [plots.POSITIVE, "white", plots.VIOLET])

heights = plane / plane[frequencies == 10].mean(axis=0)[256]
left, right = plots.panels(1, 2, height=2.9, sharex=True)
draw_plane(left, heights, cmap=signed, vmin=-2, vmax=2)
left.set(xlim=(1.5, 2.5), ylim=(7, 17), ylabel="Frequency (Hz)", title="The plane")
right.axhline(0, color=plots.GREY, linewidth=0.6)
right.plot(
    times, heights[frequencies == 10][0], color=plots.TEAL, label="10 Hz: a tone"
)
right.plot(
    times, heights[frequencies == 12][0], color=plots.INK, label="12 Hz: cross-term"
)
right.set(
    xlabel="Time (s)",
    ylabel="Height",
    title="Two of its rows",
    ylim=(-2.2, 3.1),
    yticks=range(-2, 3),
)
right.legend(ncols=2, loc="upper center", columnspacing=1, handlelength=1.2)
plots.show(
    "Two steady lines at 10 and 14 hertz, and between them a row of blobs that alternate in sign.",
    "One second of the plane of two made-up tones. Violet is positive and orange is negative. The signal holds nothing at 12 Hz, yet the strongest values are there.",
)

# %% [markdown] tags=["label:predict-three-tones"]
# > **Exercise 2: predict, then run.** Take three tones of 10, 14 and 18 Hz. Every pair makes a cross-term.
# > Where are they, and how fast does each swing? One is more treacherous than the others: why? Then add up
# > `np.exp(2j * np.pi * f * t)` for the three tones. Compute $W$ at 10, 12, 14, 16 and 18 Hz, with the lags
# > from −64 to 64, at each sample from 192 to 320. Print the lowest and highest value at each frequency.
# >
# > <details><summary>Hint</summary>
# >
# > There are three pairs. Work out the average and the difference of each.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
three_tones = sum(np.exp(2j * np.pi * f * t) for f in (10, 14, 18))
lags, hertz = np.arange(-64, 65), np.arange(10, 20, 2)
columns = []
for n in range(192, 321):
    columns.append(lag_spectrum(lag_products(three_tones, n, lags), lags, 128, hertz))

for f, row in zip(hertz, np.transpose(columns), strict=True):
    say(f"At {f} Hz, *W* runs from {row.min():.1f} to {row.max():.1f}.")
say(
    "The cross-terms at 12 and 16 Hz swing four times a second. That of the outer pair swings eight times a second, "
    "and lies at 14 Hz, on top of a real tone. It makes a steady tone seem to flicker."
)

# %% [markdown]
# ## Average the cross-terms away
#
# Ten components make 45 cross-terms, and EEG has many more than ten. But we have seen a cross-term's
# weakness: it swings between positive and negative, while a real component holds still. So average each lag
# product over a few neighbouring moments before taking the spectrum.
#
# The weights of that average are a [window](../signals.ipynb#windows). We use the *Hamming window*, a
# close relative of Hann's that stops just short of zero. With $2L + 1$ points, numbered from $j = -L$ to $L$,
# its weights are
#
# $$
# w_j = 0.54 + 0.46 \cos(\pi j / L).
# $$
#
# > **Worked example.** With five points the weights are 0.08, 0.54, 1, 0.54 and 0.08, and their sum is 2.24.
# > A real tone has the heights 1, 1, 1, 1, 1, so its weighted average is 1. A fast cross-term has the heights
# > 2, −2, 2, −2, 2. Its weighted sum is $0.16 - 1.08 + 2 - 1.08 + 0.16$, which is 0.16, and its average is
# > only 0.07.
# >
# > A slower cross-term, with the heights −2, 0, 2, 0, −2, still averages 0.75. Tones that lie close together
# > make slow cross-terms, and those need a long window.
#
# We use a second Hamming window along the lags. It fades the products out towards the longest lag, which
# calms the ripples beside the peaks of the chirp's spectrum. It also keeps events that are far apart in time
# from meeting in a product, and so from making cross-terms between them. With both windows we have the
# *smoothed pseudo Wigner-Ville distribution*, or SPWVD. ("Smoothed" refers to the first window and "pseudo"
# to the second.)

# %% [markdown] tags=["label:spwvd-formula"]
# $$
# \begin{aligned}
# \bar q_{n,m} &= \sum_p g_p\, q_{n+p,m} \\
# W(n, f) &= \frac{1}{f_s} \sum_m h_m\, \bar q_{n,m}\, e^{-4\pi i f m / f_s}
# \end{aligned}
# $$
#
# The first line averages the lag products $q$ over the moments $n + p$ around $n$. Its weights $g_p$ are the
# *time window*, divided by their sum so that they add up to 1. The second line is the spectrum as before,
# with each lag weighted by the *lag window* $h_m$. That one is not divided by anything, so $h_0 = 1$.

# %% [markdown] tags=["label:exercise-spwvd-column"]
# > **Exercise 3: the smoothed column.** Write `spwvd_column(z, n, rate, frequencies, g, h)`, which returns
# > $W$ at sample `n` of the analytic signal `z`. The arrays `g` and `h` are the two windows. Each has an odd
# > length, and its middle entry belongs to $p = 0$ or $m = 0$. You must still divide `g` by its sum. The
# > sample is far from the ends. You may call `lag_products` and your `lag_spectrum`.
# >
# > <details><summary>Hint</summary>
# >
# > The lags are `np.arange(len(h)) - len(h) // 2`, and the shifts $p$ come from `g` in the same way. Average
# > the products, which are complex, before you take their spectrum.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def spwvd_column(z, n, rate, frequencies, g, h):
    """Return the SPWVD at sample n, with the time window g and the lag window h."""
    shifts = np.arange(len(g)) - len(g) // 2
    lags = np.arange(len(h)) - len(h) // 2
    averaged = np.zeros(len(h), dtype=complex)
    for shift, weight in zip(shifts, g / g.sum(), strict=True):
        averaged += weight * lag_products(z, n + shift, lags)
    return lag_spectrum(h * averaged, lags, rate, frequencies)


# %% tags=["check", "hide-input"]
uneven, taper = np.array([1, 2j, -1, 3, 1 + 1j, -2j, 2, 1j, 1]), np.array([0.5, 1, 0.5])
check_cases(
    spwvd_column,
    [
        ((1j ** np.arange(9), 4, 4, np.arange(2), np.ones(3), taper), [0, 0.5]),
        (
            (uneven, 4, 4, np.array([0, 0.5]), np.array([1.0, 2, 1]), taper),
            [1.125, 0.125],
        ),
        ((uneven, 3, 8, np.array([1, 3]), np.ones(1), np.ones(5)), [1.875, 2.375]),
    ],
    "divide g by its sum but not h, and centre both windows.",
)

# %% [markdown]
# Here is the signal of the opening figure: the chirp, plus a steady tone of 40 Hz. At 2 seconds the chirp has
# reached 15 Hz, so the cross-term lies at 27.5 Hz.

# %%
z = chirp + np.exp(2j * np.pi * 40 * t)
for points in (1, 31):
    g, h = np.hamming(points), np.hamming(127)
    column = spwvd_column(z, 256, 128, [15, 27.5, 40], g, h)
    print(f"time window of {points:2}: W at 15, 27.5 and 40 Hz is", column.round(2))

# %% tags=["remove-input"]
from scipy.signal import hilbert

_, frequencies, smooth = eegrep.spwvd(toy, 128, time_window=31, lag_window=127)
confirm(
    spwvd_column(hilbert(toy), 256, 128, frequencies, g, h),
    smooth[:, 256],
    "The library's `eegrep.spwvd` gives the same column.",
)

# %% tags=["hide-input", "label:chirp-tone"]
from scipy.signal import spectrogram

pieces = spectrogram(np.pad(toy, 48), 128, "hamming", 96, 95, 256, detrend=False)[2]
maps = {
    "Spectrogram": pieces,
    "No time window": eegrep.spwvd(toy, 128, 1, 127)[2],
    "SPWVD": eegrep.spwvd(toy, 128, 31, 127)[2],
}
row = plots.panels(1, 3, sharey=True)
for axes, (title, plane) in zip(row, maps.items(), strict=True):
    # The cross-term's stripes are too fine for the page, so we shade their size.
    draw_plane(
        axes,
        np.abs(plane),
        cmap=plots.SHADES,
        vmin=0,
        vmax=plane[round(len(plane) * 40 / 64) - 2 :, 256].max(),
    )
    axes.set_title(title)
row[0].set_ylabel("Frequency (Hz)")
plots.show(
    "A chirp and a tone: blurred in the spectrogram, sharp with a strong cross-term without the time window, and clean in the SPWVD.",
    "Three maps of a made-up chirp and a steady tone. A stronger shade is a larger value, of either sign, up to the tone's own. The spectrogram's window lasts 0.75 seconds.",
)

# %% [markdown]
# The spectrogram has no cross-term, but its lines are thick. Without the time window the lines are thin, and a
# cross-term runs midway between them. The SPWVD has thin lines and no cross-term.
#
# Why can it beat the spectrogram? The spectrogram has one window, whose length sets the blur in time and in
# frequency at once. The SPWVD has one for each. A longer lag window sharpens frequency, and a shorter time
# window sharpens time. The trade has not gone, but it is now between sharpness and cross-terms.
#
# Go back to the slider, and watch which end of the cross-term goes first. It is the left end, where the chirp
# is farthest from the tone and the swing is fastest. A very long window starts to smear the chirp, which
# moves, but not the tone, which does not.
#
# <details><summary>Small print</summary>
#
# The library takes a real signal, and makes the analytic one itself. Both windows are centred on zero, so an
# even length loses one point. Beyond the ends of the segment the signal counts as zero. It tries as many
# frequencies as `lag_window` says, in equal steps from 0 Hz to one step short of $f_s/2$.
#
# </details>
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Why is a chirp sharp in the Wigner-Ville distribution, even with many lags?
# >
# > <details><summary>Only a short piece of the signal is used</summary>
# >
# > **No.** The lags may reach far. A short piece is the spectrogram's way, and it blurs frequency.
# >
# > </details>
# >
# > <details><summary>What the tone gains after the moment, it had lost before it</summary>
# >
# > **Yes.** So the products turn at one steady rate, that of the moment itself.
# >
# > </details>
# >
# > <details><summary>The cross-terms cancel the smear</summary>
# >
# > **No.** Cross-terms arise between two components. One chirp has no partner.
# >
# > </details>
#
# > **Question 2.** Which pair of tones needs the longest time window to lose its cross-term?
# >
# > <details><summary>10 and 11 Hz</summary>
# >
# > **Yes.** It swings at the difference, once a second, so a Hamming window must last about two seconds.
# >
# > </details>
# >
# > <details><summary>10 and 30 Hz</summary>
# >
# > **No.** That cross-term swings 20 times a second, and a short average removes it.
# >
# > </details>
# >
# > <details><summary>40 and 45 Hz</summary>
# >
# > **No.** High frequencies move the cross-term up the plane. Only their difference sets its swing.
# >
# > </details>
#
# > **Question 3.** Two steady tones have run together into one thick line. What would part them?
# >
# > <details><summary>A longer time window</summary>
# >
# > **No.** That averages along time. It leaves the thickness of a steady line as it is.
# >
# > </details>
# >
# > <details><summary>Trying more frequencies</summary>
# >
# > **No.** That draws the same thick line with more rows.
# >
# > </details>
# >
# > <details><summary>A longer lag window</summary>
# >
# > **Yes.** More lags make a longer wave, and a longer wave has a sharper spectrum.
# >
# > </details>
#
# **The field's terms:** time-frequency distribution, instantaneous autocorrelation, cross-term (or interference
# term), smoothed pseudo Wigner-Ville distribution.
#
# **In the paper's seizure detector,** the SPWVD is [step 1](../ais_rca.ipynb#step-1-map-the-energy). Sums
# over its plane become the features of an EEG segment. The [next lesson](ais_rca_distance.ipynb) asks when
# two lists of features are alike.
