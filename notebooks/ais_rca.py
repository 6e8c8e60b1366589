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
# # An immune system that learns a distance
#
# A seizure changes how much energy the EEG has, and at which frequencies. Can an algorithm modelled on the
# immune system learn which of those changes matter?

# %% tags=["parameters", "hide-input"]
dataset = "bonn"  # bonn, chbmit, chbmit_clips, siena_clips, simulated, or a path
fs = None  # sampling rate in Hz, for files that do not carry it
positive = None  # the class to detect; by default S or seizure
max_segments = None  # segments a class; by default all
channel = None  # a name or position, for files with several
epoch_seconds = None  # cut the signals into pieces this long
patients = None  # who each file belongs to: a table or a pattern
label_column = None  # a table's column of labels, or of event types
samples_in = None  # a table's columns of samples, as "X1:X178", or a .mat variable
seizure_types = None  # the event types that are seizures, as "fnsz, gnsz"
resample = None  # bring every file to this rate in Hz
cases = None  # CHB-MIT cases, such as "chb01 chb02"; by default all
hours = None  # hours of CHB-MIT; by default 104
seed = 0  # seeds everything random
n_jobs = -1  # processes; -1 is one a core
extras = True  # False: the main result only, with no lesson or side experiment
folds = 10  # parts in a cross-validation
repeats = 5  # times the cross-validation is repeated
time_window = 64  # length of the time window, in samples
lag_window = 512  # length of the lag window, in samples
time_parts = 5  # tiles along time
energy = "absolute"  # absolute, relative or log
analytic = True  # transform the analytic signal, not the real one
n_components = 8  # dimensions kept by RCA
eigenvectors = "largest"  # which to keep: largest, smallest or fisher
neighbours = 1  # K of the final classifier
clonal_rate = 10  # clones of a fully stimulated cell
hypermutation_rate = 2  # times more clones for the best match
stimulation_threshold = 0.9  # mean stimulation that ends the refinement
resources = 150  # what the clones compete for
affinity_scalar = 0.2  # the radius in plain AIRS, as a share of the mean distance

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import eegrep
from eegrep.book import plots
from eegrep.book.output import check_cases, code, say, table
from eegrep.book.study import begin

study = begin("ais_rca", globals(), quiet=True)

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input"]
columns = plots.panels(
    2, 2, height=3.1, on_phone=2, sharex=True, height_ratios=[1, 2.4]
).T
for (top, bottom), (label, x) in zip(columns, study.examples.items(), strict=True):
    times, freqs, plane = eegrep.spwvd(
        x, study.data.fs, time_window, lag_window, analytic=analytic
    )
    top.plot(study.data.times, x, color=study.colours[label], linewidth=0.4)
    top.set_title(study.describe(label), loc="left")
    strength = np.sqrt(plane.clip(0))
    bottom.imshow(
        strength,
        plots.SHADES,
        origin="lower",
        aspect="auto",
        extent=(0, times[-1], 0, study.data.fs / 2),
        vmax=np.percentile(strength, 99.9),
    )
    bottom.set(xlabel="Time (s)", ylim=(0, min(25, study.data.fs / 2)))
columns[0, 0].set_ylabel(study.data.unit)
columns[0, 1].set_ylabel("Frequency (Hz)")
plots.card(
    bottom,
    "Can an immune system spot a seizure?",
    "We map a brain signal's energy, and let artificial immune cells learn which differences matter.",
)
plots.show(
    "Two segments as traces, each above a map of its energy over time and frequency.",
    "A segment of each of two classes, and below it the method's map of its energy over time and frequency. "
    "A stronger shade is more energy; each panel has its own scale.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# > A. Zare, R. Boostani and M. Zolghadr Jahromi, *AIS-RCA: An Efficient Feature Reduction Method to Improve
# > the Seizure Detection Rate*. In Persian; our copy names no venue or year.
#
# The paper's detector is the plainest one that we know: find the most similar training segment, and copy its
# label. All the work goes into the word "similar". First each segment is described by where its energy lies
# in time and frequency. Then the method *learns* a distance between such descriptions, from groups of
# segments that an artificial immune system (AIS) has gathered. The learning is called relevant component
# analysis (RCA), and the two names together give the method its own.
#
# The authors report an accuracy of 96.31% for seizures against all other segments of the Bonn sets, and
# 99.90% against healthy EEG with the eyes open.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% [markdown]
# > **In this chapter** you will learn how the Wigner-Ville distribution maps a signal's energy, how a
# > distance can be learnt from examples, how an artificial immune system summarises data, and how to test
# > whether a step of a method earns its place.
# >
# > **You need** [the chapter on EEG and scoring](eeg_data.ipynb); the
# > [spectrogram](signals.ipynb#time-against-frequency) and the
# > [analytic signal](signals.ipynb#the-analytic-signal) from the primer on signals; and
# > [nearest neighbours](classifiers.ipynb#nearest-neighbours) and
# > [principal components](classifiers.ipynb#principal-components) from the primer on classifiers.
# >
# > **It takes** about three hours with the exercises, and a minute or two to run. After step 4 is a good
# > place for a break.

# %%
import numpy as np

import eegrep
from eegrep import evaluation
from eegrep.book.output import confirm

data = study.data
is_positive = data.labels == study.positive
detector = study.detector()  # the whole method, with the parameters as its choices
rng = np.random.default_rng(seed)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ## Part 1: how it works

# %% tags=["hide-input"]
plots.flow(
    [
        "EEG\nsegment",
        "Map of energy\n(steps 1 to 3)",
        "Sums in tiles\n(step 4)",
        "Immune cells\n(steps 6, 7)",
        "Learnt distance\n(steps 5, 8)",
        "Nearest\nneighbour",
    ]
)
plots.show(
    "The pipeline: segment, map of energy, sums in tiles, immune cells, learnt distance, nearest neighbour.",
    "The steps of the method. The map and the tiles treat each segment alone. The cells serve only in training, to learn the distance; a new segment skips them.",
)

# %% [markdown]
# We take the learnt distance before the immune cells, because it explains what the cells are for.
#
# ### Step 1: compare each moment's future with its past
#
# A seizure's rhythm drifts, and comes in bursts. So we want to know which frequencies are present *at each
# moment*. The spectrogram answers by cutting out a short piece and taking its spectrum. But a short piece
# blurs frequency, and in a long piece the rhythm has moved. Either way a drifting tone comes out as a smear.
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
# lengths.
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
def lag_products(z, n, lags):
    """Multiply the signal after moment n by its conjugate equally far before."""
    later = z[n + lags]
    earlier = z[n - lags]
    return later * earlier.conj()  # for a tone, this turns at twice its frequency


tone = np.exp(1j * np.radians(45) * np.arange(8))  # one second of the example
five_lags = np.arange(-2, 3)
products = lag_products(tone, 2, five_lags)
confirm(products, [-1, -1j, 1, 1j, -1], "The products are those of the table.")

# %% [markdown]
# So far we have only swapped one tone for another. The gain comes when the frequency drifts. Take a *chirp*,
# a tone whose frequency climbs steadily, and a moment at which it is 10 Hz. A little later it is 11 Hz, and
# equally far earlier it was 9 Hz. What the arrow gains after our moment, it had lost before it. Over the
# whole stretch it turns exactly as far as a steady tone of 10 Hz would.
#
# That is true at every lag. So the lag products of a chirp are a *steady* wave, however many lags we take,
# and a long steady wave has a sharp spectrum.
#
# It remains to take that spectrum. As in [the Fourier transform](signals.ipynb#the-spectrum), we try each
# frequency $f$ by turning the products backwards at its rate and adding them up. If the rate is right, they
# all line up. If not, they mostly cancel.
#
# $$
# W(n, f) = \frac{1}{f_s} \sum_m q_{n,m}\, e^{-4\pi i f m / f_s}
# $$
#
# Here $f_s$ is the sampling rate, and the sum runs over negative and positive lags alike. The exponent has
# $4\pi$ in place of the usual $2\pi$, because the products turn twice as fast as the signal. The products at
# $m$ and $-m$ are conjugates, so their imaginary parts cancel and $W$ is a real number. It is the
# Wigner-Ville distribution: the density of energy at moment $n$ and frequency $f$.
#
# > **Worked example, continued.** To try 1 Hz, turn each product back by 90° for each step of lag. All five
# > become 1, and $W$ is 5/8. To try 0 Hz, add them as they are: the sum is −1, and $W$ is −1/8. At 2 Hz it is
# > −1/8 again, and at 3 Hz it is 1/8. The peak is at 1 Hz, as it should be.


# %%
def match_frequencies(products, lags, rate, frequencies):
    """Return how well the lag products match each frequency."""
    column = []
    for f in frequencies:
        backwards = np.exp(-4j * np.pi * f * lags / rate)
        column.append(np.sum(products * backwards).real / rate)
    return np.array(column)


match_frequencies(products, five_lags, 8, [0, 1, 2, 3]).round(3)

# %% [markdown]
# Notice the negative values. A true energy cannot be negative, so one value of $W$ means little alone. Sums
# of it are what count, and step 4 takes sums.
#
# Now a made-up chirp, $\cos(2\pi(5t + 2.5t^2))$, which climbs from 5 to 25 Hz in four seconds. It has 512
# samples at 128 Hz, from $t = 0$. We stand at 1 second, where its frequency is 10 Hz, and at 3 seconds, where
# it is 20 Hz. The lags run from −64 to 64, so each spectrum draws on one second of signal.

# %%
from scipy.signal import hilbert  # returns the analytic signal

t = np.arange(512) / 128  # four seconds at 128 Hz
chirp = np.cos(2 * np.pi * (5 * t + 2.5 * t**2))  # its frequency is 5 + 5t

lags = np.arange(-64, 65)  # half a second each way
early = lag_products(hilbert(chirp), 128, lags)
late = lag_products(hilbert(chirp), 384, lags)

# %% tags=["hide-input"]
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
    column = match_frequencies(each, lags, 128, tried)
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
# Do this at every moment, stand the spectra side by side as columns, and you have a map of the signal, which
# we call its *plane*.
#
# > **Exercise 1: follow the ridge.** The frequency of a chirp at each moment is where its column of the plane
# > peaks. Write `ridge(frequencies, plane)`. Both are NumPy arrays, and the plane has a row for each entry of
# > `frequencies` and a column for each moment. Return an array with the frequency of the highest value at
# > each moment.
# >
# > <details><summary>Hint</summary>
# >
# > `argmax` gives a row number, not a frequency. A large negative value is not a peak.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def ridge(frequencies, plane):
    """Return the frequency of the highest value in each column."""
    rows = plane.argmax(axis=0)
    return frequencies[rows]


# %% tags=["check", "hide-input"]
check_cases(
    ridge,
    [
        ((np.array([2, 5, 9]), np.array([[1, 0], [3, -7], [2, 4]])), [5, 9]),
        ((np.array([4, 1, 7]), np.array([[5, 6, 0], [1, 2, 3], [0, 9, 1]])), [4, 7, 1]),
        (
            (np.array([0.5, 12.5]), np.array([[-0.2, 0.1, -3], [-0.9, 0.4, -1]])),
            [0.5, 12.5, 12.5],
        ),
    ],
    "find the row of each column's highest value, and look up that row's frequency.",
)

# %% [markdown]
# ### Step 2: meet the ghosts
#
# The sharpness has a price, and it is paid as soon as a signal has two parts. Let $z = a + b$. Multiplying
# out the lag product gives four terms: the later $a$ with the earlier $a$, the later $b$ with the earlier
# $b$, and two mixed terms, in which the later of one meets the earlier of the other.
#
# The first two put each part where it belongs. The mixed ones are called *cross-terms*, and they put energy
# where the signal has none. We will also call them ghosts.
#
# Where does a ghost appear? Let $a$ and $b$ be tones of amplitude 1, with the frequencies $f_1$ and $f_2$.
# Add one step of lag. The later arrow turns on at one tone's rate, and the earlier arrow turns back at the
# other's. But the conjugate makes that backward turn a forward one. So their product turns at $f_1 + f_2$. We
# read every rate as twice a frequency, so this looks like a tone at the average of the two.
#
# Now hold the lag still, and let the moment move on. Both arrows turn forwards, and the angle between them
# changes at the *difference* of their frequencies. One mixed term turns each way, and two such arrows add up
# to a cosine. So the ghost's frequency and its height at time $t$ are
#
# $$
# \begin{aligned}
# f_\text{ghost} &= (f_1 + f_2) / 2, \\
# \text{height} &= 2 \cos\big(2\pi (f_2 - f_1)\, t\big),
# \end{aligned}
# $$
#
# if the tones are in step at $t = 0$. The height is $W$ divided by its value on one of the real tones.
#
# > **Worked example.** Tones of 10 and 14 Hz have a ghost at 12 Hz, which swings four times a second. At
# > $t = 0$ its height is 2: twice that of the real tones! A sixteenth of a second later it is 0, and after an
# > eighth it is −2. Over any quarter of a second it averages to nothing.
#
# The library's `eegrep.spwvd(signal, rate, time_window, lag_window)` returns the times, the frequencies and a
# whole plane. With `time_window=1` it gives the Wigner-Ville distribution that we have so far, except that it
# fades out the longest lags. The next step explains both of its windows.

# %%
two_tones = np.cos(2 * np.pi * 10 * t) + np.cos(2 * np.pi * 14 * t)
times, frequencies, haunted = eegrep.spwvd(
    two_tones, 128, time_window=1, lag_window=256
)

# %% tags=["hide-input"]
from matplotlib.colors import LinearSegmentedColormap

SIGNED = LinearSegmentedColormap.from_list(
    "signed", [plots.POSITIVE, "white", plots.VIOLET]
)


def draw_plane(axes, plane, rate, highest, limit=None, **style):
    """Shade a plane by its sign up to a limit, or else in the book's shades."""
    signed = (
        {"cmap": SIGNED, "vmin": -limit, "vmax": limit}
        if limit
        else {"cmap": plots.SHADES}
    )
    half_row = rate / 4 / len(plane)
    extent = 0, plane.shape[1] / rate, -half_row, rate / 2 - half_row
    image = axes.imshow(
        plane, origin="lower", aspect="auto", extent=extent, **signed, **style
    )
    axes.set(xlabel="Time (s)", ylim=(0, min(highest, rate / 2)))
    return image


heights = haunted / haunted[frequencies == 10].mean(axis=0)[256]
left, right = plots.panels(1, 2, height=2.9, sharex=True)
draw_plane(left, heights, 128, 17, limit=2)
left.set(xlim=(1.5, 2.5), ylim=(7, 17), ylabel="Frequency (Hz)", title="The plane")
right.axhline(0, color=plots.GREY, linewidth=0.6)
right.plot(
    times, heights[frequencies == 10][0], color=plots.TEAL, label="10 Hz: a tone"
)
right.plot(
    times, heights[frequencies == 12][0], color=plots.INK, label="12 Hz: the ghost"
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

# %% [markdown]
# > **Exercise 2: predict, then run.** To the tones of 10 and 14 Hz add a third of 18 Hz, with the same
# > amplitude. Every pair of tones makes a ghost. Where are the ghosts, and how fast does each swing? One of
# > them is more treacherous than the others: why? Then add `np.cos(2 * np.pi * 18 * t)` to `two_tones`,
# > compute its plane at 128 Hz with `time_window=1` and `lag_window=256`, and print the lowest and highest
# > value in the rows from 10 to 18 Hz. Keep to the middle second, columns 192 to 320. To get heights, divide
# > by the value at 10 Hz in column 256.
# >
# > <details><summary>Hint</summary>
# >
# > There are three pairs. Work out the average and the difference of each.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
three_tones = two_tones + np.cos(2 * np.pi * 18 * t)
plane = eegrep.spwvd(three_tones, 128, time_window=1, lag_window=256)[2]
middle = plane[:, 192:320] / plane[frequencies == 10, 256]  # a real tone is 1

lines = []
for hertz in (10, 12, 14, 16, 18):
    row = middle[frequencies == hertz]
    lines.append(f"- {hertz} Hz: from {row.min():.1f} to {row.max():.1f}")
say("\n".join(lines))
say(
    "The ghosts at 12 and 16 Hz swing four times a second. That of the outer pair swings eight times a second, "
    "and lies at 14 Hz, on top of a real tone. It makes a steady tone seem to flicker."
)

# %% [markdown]
# ### Step 3: average the ghosts away
#
# Ten components make 45 ghosts, and EEG has many more than ten. But we have seen a ghost's weakness: it
# swings between positive and negative, while a real component holds still. So average each lag product over a
# few neighbouring moments before taking the spectrum.
#
# The weights of that average are a [window](signals.ipynb#windows). The paper uses the *Hamming window*, a
# close relative of Hann's that stops just short of zero. With $2L + 1$ points, numbered from $j = -L$ to $L$,
# its weights are
#
# $$
# w_j = 0.54 + 0.46 \cos(\pi j / L).
# $$
#
# > **Worked example.** With five points the weights are 0.08, 0.54, 1, 0.54 and 0.08, and their sum is 2.24.
# > A real tone has the heights 1, 1, 1, 1, 1, so its weighted average is 1. A fast ghost has the heights 2,
# > −2, 2, −2, 2. Its weighted sum is $0.16 - 1.08 + 2 - 1.08 + 0.16$, which is 0.16, and its average is only
# > 0.07.
# >
# > A slower ghost, with the heights −2, 0, 2, 0, −2, still averages 0.75. Tones that lie close together make
# > slow ghosts, and those need a long window.
#
# We use a second Hamming window along the lags. It fades the products out towards the longest lag, which
# calms the ripples beside the peaks of step 1. It also keeps events that are far apart in time from meeting
# in a product, and so from making ghosts between them. With both windows we have the *smoothed pseudo
# Wigner-Ville distribution*, or SPWVD. ("Smoothed" refers to the first window and "pseudo" to the second.)
#
# $$
# \begin{aligned}
# \bar q_{n,m} &= \sum_p g_p\, q_{n+p,m} \\
# W(n, f) &= \frac{1}{f_s} \sum_m h_m\, \bar q_{n,m}\, e^{-4\pi i f m / f_s}
# \end{aligned}
# $$
#
# The first line averages the lag products $q$ over the moments $n + p$ around $n$. Its weights $g_p$ are the
# *time window*, divided by their sum so that they add up to 1. The second line is the spectrum of step 1,
# with each lag weighted by the *lag window* $h_m$. That one is not divided by anything, so $h_0 = 1$.
#
# Both windows are centred on zero, so they need an odd length; an even length loses one point. Beyond the
# ends of the segment the signal counts as zero.


# %%
def spwvd_column(x, n, rate, frequencies, time_points, lag_points):
    """Return the SPWVD at a moment n, far from the ends. Both lengths are odd."""
    z = hilbert(x)
    shifts = np.arange(time_points) - time_points // 2
    lags = np.arange(lag_points) - lag_points // 2
    g = np.hamming(time_points)
    g = g / g.sum()
    h = np.hamming(lag_points)

    averaged = np.zeros(lag_points, dtype=complex)
    for shift, weight in zip(shifts, g, strict=True):
        averaged += weight * lag_products(z, n + shift, lags)
    return match_frequencies(h * averaged, lags, rate, frequencies)


# %% [markdown]
# Our toy for this step is the chirp of step 1 plus a steady tone, $\cos(2\pi\, 40t)$. The time window has 31
# points and the lag window 127.

# %%
toy = chirp + np.cos(2 * np.pi * 40 * t)
times, frequencies, smooth = eegrep.spwvd(toy, 128, time_window=31, lag_window=127)

column = spwvd_column(toy, 256, 128, frequencies, 31, 127)
confirm(
    column, smooth[:, 256], "Our column is the middle column of the library's plane."
)

# %% tags=["remove-input"]
of_chirp, of_ghost, of_tone = spwvd_column(toy, 256, 128, [15, 27.5, 40], 31, 127)
unsmoothed = spwvd_column(toy, 256, 128, [27.5], 1, 127)[0]
say(
    f"At sample 256, which is 2 seconds, *W* is {of_chirp:.3f} at the chirp's 15 Hz and {of_tone:.3f} at the tone's 40 Hz. "
    f"Midway, at 27.5 Hz, it is {of_ghost:.3f}. Without the time window it would be {unsmoothed:.3f} there."
)

# %% tags=["hide-input"]
from scipy.signal import spectrogram

pieces = spectrogram(np.pad(toy, 48), 128, "hamming", 96, 95, 256, detrend=False)[2]
maps = {
    "Spectrogram": pieces,
    "No time window": eegrep.spwvd(toy, 128, 1, 127)[2],
    "SPWVD": smooth,
}
row = plots.panels(1, 3, sharey=True)
for axes, (title, plane) in zip(row, maps.items(), strict=True):
    # The ghost's stripes are too fine for the page, so we shade their size.
    draw_plane(
        axes,
        np.abs(plane),
        128,
        50,
        vmin=0,
        vmax=plane[round(len(plane) * 40 / 64) - 2 :, 256].max(),
    )
    axes.set_title(title)
row[0].set_ylabel("Frequency (Hz)")
plots.show(
    "A chirp and a tone: blurred in the spectrogram, sharp with a strong ghost without the time window, and clean in the SPWVD.",
    "Three maps of the toy, a rising chirp and a steady tone. A stronger shade is a larger value, of either sign, up to the tone's own. The spectrogram's window lasts 0.75 seconds.",
)

# %% [markdown]
# The spectrogram has no ghost, but its lines are thick. Without the time window the lines are thin, and a
# ghost runs midway between them. The SPWVD has thin lines and no ghost.
#
# Why can it beat the spectrogram? The spectrogram has one window, whose length sets the blur in time and in
# frequency at once. The SPWVD has one for each. A longer lag window sharpens frequency, and a shorter time
# window sharpens time. The trade has not gone, but it is now between sharpness and ghosts.
#
# Move the slider to lengthen the time window. Watch which end of the ghost goes first.


# %% tags=["hide-input"]
def draw_smoothing(length):
    axes = plots.panels(height=2.3)
    draw_plane(
        axes, np.abs(eegrep.spwvd(toy, 128, length, 127)[2]), 128, 50, vmin=0, vmax=0.5
    )
    axes.set_ylabel("Frequency (Hz)")


plots.explorer(
    "Time window (samples)",
    [*range(1, 24, 2), 27, 33, 41, 51, 63, 77, 93, 111, 131, 153],
    draw_smoothing,
    "The toy's SPWVD.",
    caption="The absolute value of the toy's SPWVD, with a time window of the length that the slider sets.",
)

# %% [markdown]
# The left end goes first. There the chirp is farthest from the tone, so the ghost swings fastest. A very long
# window starts to smear the chirp, which moves, but not the tone, which does not.
#
# Now real EEG. The paper's time window has 64 points and its lag window 512. These are the parameters
# `time_window` and `lag_window`.

# %%
eeg = data.signals[is_positive][0]  # the first segment of the positive class
raw = eegrep.spwvd(eeg, data.fs, 1, lag_window, analytic)[2]
times, frequencies, plane = eegrep.spwvd(
    eeg, data.fs, time_window, lag_window, analytic
)

# %% tags=["hide-input"]
part = np.array([0.25, 0.4] if times[-1] > 4 else [0, 1])  # all of a short segment
row = plots.panels(1, 2, height=3.1, sharey=True)
for axes, each, title in zip(
    row, (raw, plane), ("No time window", "SPWVD"), strict=True
):
    draw_plane(axes, each, data.fs, 25, limit=np.percentile(np.abs(plane), 99.5))
    axes.set(title=title, xlim=times[-1] * part)
row[0].set_ylabel("Frequency (Hz)")
plots.show(
    "Part of the plane of one EEG segment, before and after averaging over time.",
    f"{'Part of the' if part[0] else 'The'} plane of a segment of {'a seizure' if study.is_default else 'the class to detect'}, without and with the time window, on one colour scale. Violet is positive and orange is negative.",
)

# %% tags=["remove-input"]
study.remark(
    "Without the time window, this seizure is buried in stripes. With it, two broad bands of energy stand out, one below 5 Hz and one from about 12 to 17 Hz. "
    f"Some orange remains. The window is only {time_window / data.fs:.2f} seconds long, too short for the slow ghosts of components within a hertz or two of each other. "
    "They give the opening figure its lacy look."
)

# %% [markdown]
# ### Step 4: sum the plane into tiles
#
# The plane of one Bonn segment holds two million numbers, and two seizures would agree in hardly any of them.
# We need a few numbers that keep its outline. So the paper, following Tzallas and colleagues, lays a grid
# over the plane and adds up what lies in each *tile*. That also cancels most of the ghosts that are left.
#
# Time is cut into five stretches of equal duration, and each sample belongs to the one in which it falls.
# Frequency is cut into 13 bands: six of 2 Hz from 0 to 12 Hz, where most of the energy lies, then seven of 4
# Hz up to 40 Hz. A band includes its lower edge but not its upper one. The energy in a tile is
#
# $$
# E = \Delta t\, \Delta f \sum_{n} \sum_{f} W(n, f),
# $$
#
# where the sums run over the tile's moments and frequencies. The columns of the plane are $\Delta t = 1/f_s$
# seconds apart. Its rows are the frequencies that we chose to try, $\Delta f$ apart. So $\Delta t\, \Delta f$
# is the area that each value stands for. (The library tries as many frequencies as `lag_window` says, in
# equal steps from 0 Hz to one step short of $f_s/2$.)
#
# > **Worked example.** The column of step 1 was −1/8, 5/8, −1/8 and 1/8, at 0, 1, 2 and 3 Hz. Here $\Delta f$
# > is 1 Hz and $\Delta t$ is 1/8 s. The tone is steady, so take eight such columns, which make one second.
# >
# > The band from 0 to 2 Hz holds the first two rows, which add up to 1/2. Its energy is
# > $\tfrac18 \times 1 \times 8 \times \tfrac12 = \tfrac12$. In the band from 2 to 4 Hz the two rows cancel.
# > And 1/2 is just what we get from the samples themselves: the square of a cosine averages one half, and it
# > lasts one second.
#
# That last sum, of the squared samples times $\Delta t$, is the segment's *total energy*. The paper adds it
# to the 65 tiles, which makes 66 [features](classifiers.ipynb#features).


# %%
def tile_energy(times, frequencies, plane, stretch, band):
    """Sum a plane over a stretch of time and a band, each given as (from, to)."""
    columns = (stretch[0] <= times) & (times < stretch[1])
    rows = (band[0] <= frequencies) & (frequencies < band[1])
    area = times[1] * frequencies[1]  # both axes start at zero
    return plane[rows][:, columns].sum() * area


first_stretch = (0, len(eeg) / time_parts / data.fs)
by_hand = tile_energy(times, frequencies, plane, first_stretch, (0, 2))

energies = detector.energies(data.signals)  # a table with a row for each segment
by_library = energies["t1 0-2 Hz"][is_positive].iloc[0]
confirm(by_hand, by_library, "Our first tile is the library's first feature.", 1e-5)

# %% tags=["hide-input"]
from matplotlib.colors import PowerNorm

from eegrep.features.spwvd import BAND_EDGES

bands = [name.split()[1] for name in energies.columns if name.startswith("t1 ")]
stretches = np.linspace(0, len(eeg) / data.fs, time_parts + 1)
left, right = plots.panels(1, 2, height=3.7, sharey=True)
image = draw_plane(
    left, plane.clip(0), data.fs, 42, norm=PowerNorm(0.5, 0, np.percentile(plane, 99.9))
)
left.figure.colorbar(image, left.inset_axes((1.03, 0, 0.04, 1)))
tiles = np.zeros((len(BAND_EDGES) - 1, time_parts))
present = [BAND_EDGES.index(int(band.split("-")[0])) for band in bands]
tiles[present] = energies[is_positive].to_numpy()[0, :-1].reshape(time_parts, -1).T
image = right.pcolormesh(
    stretches, BAND_EDGES, tiles.clip(0), cmap=plots.SHADES, norm=PowerNorm(0.5, 0)
)
right.figure.colorbar(image, right.inset_axes((1.03, 0, 0.04, 1)))
for axes, title in [
    (left, f"The plane ({data.unit}²/Hz)"),
    (right, f"Its tiles ({data.unit}² s)"),
]:
    axes.hlines(BAND_EDGES, 0, stretches[-1], color=plots.GREY, linewidth=0.6)
    axes.vlines(stretches, 0, 40, color=plots.GREY, linewidth=0.6)
    axes.set(title=title, xlabel="Time (s)")
left.set_ylabel("Frequency (Hz)")
plots.show(
    "The plane of a segment under a grid, and beside it the sum in each tile of the grid.",
    "The whole plane of the same segment, and the tiles that stand in for it. The shade follows the square root, so that weak parts show. Negative values are not shaded, but they count in the sums.",
)

# %% [markdown]
# Do these numbers tell the classes apart? Here is the typical segment of each.

# %% tags=["hide-input"]
axes = plots.panels(height=3.4)
for label, colour in study.colours.items():
    by_part = (
        energies[data.labels == label].median().to_numpy()[:-1].reshape(time_parts, -1)
    )
    axes.semilogy(bands, np.abs(by_part).T, color=colour, alpha=0.8)[0].set_label(
        study.describe(label)
    )
axes.set(xlabel="Band (Hz)", ylabel=f"Median energy ({data.unit}² s)")
axes.tick_params("x", labelrotation=60)
axes.figure.legend(loc="outside right upper")
plots.show(
    "The median energy of each class in each band, on a logarithmic scale. Each class has a line for each stretch of time. From 12 Hz on the bands are twice as wide, which lifts the lines there."
)

# %% tags=["remove-input"]
if study.is_default:
    alike = [
        energies[f"t1 {band} Hz"].corr(energies[f"t5 {band} Hz"], "spearman")
        for band in bands
    ]
    say(
        "Seizures have more energy in every band, and in most bands about ten times as much as any other class. Each class's five lines lie close together, "
        "since a Bonn segment starts at no special moment.\n\n"
        "That holds for single segments too, if more loosely. Rank the segments by their energy in one band, once for the first stretch and once for the last. "
        f"The two rankings have a correlation from {min(alike):.2f} to {max(alike):.2f}, depending on the band. So many of the 66 features repeat each other, and there is room to reduce them."
    )

# %% [markdown]
# The slow bands hold far more energy than the fast ones, and would drown them in any distance. So each
# feature is now [scaled](classifiers.ipynb#scaling) to run from 0 to 1: subtract its smallest value in the
# training set, and divide by its range there.
#
# > **Exercise 3: find the bug.** This is meant to put test segments on the training set's scale. It returns
# > tidy numbers from 0 to 1, but a segment's features now depend on which other segments are tested with it.
# >
# > ```python
# > def scale_like(training, test):
# >     low, high = test.min(axis=0), test.max(axis=0)
# >     return (test - low) / (high - low)
# > ```
# >
# > Write a correct `scale_like(training, test)`. Both arrays have a row for each segment and a column for
# > each feature, and no training column is constant. Return the scaled test rows.
# >
# > <details><summary>Hint</summary>
# >
# > A test segment may be larger than any in the training set. Its value should then be above 1.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def scale_like(training, test):
    """Return the test rows, scaled so that each training column would span 0 to 1."""
    low, high = training.min(axis=0), training.max(axis=0)
    return (test - low) / (high - low)


# %% tags=["check", "hide-input"]
check_cases(
    scale_like,
    [
        (
            (np.array([[5.0, -2], [1, 8], [2, 0]]), np.array([[0.0, 3], [4, 10]])),
            [[-0.25, 0.5], [0.75, 1.2]],
        ),
        ((np.array([[0.0, 10], [2, 30]]), np.array([[3.0, 15]])), [[1.5, 0.25]]),
        (
            (np.array([[7.0], [-3], [6], [1]]), np.array([[2.0], [-8], [7]])),
            [[0.5], [-0.5], [1]],
        ),
    ],
    "take each column's minimum and range from the training rows, and do not clip.",
)

# %% [markdown]
# ### Step 5: learn a distance
#
# Each segment is now a point with 66 coordinates, and we could look for its nearest neighbour at once. But
# the ordinary distance counts all directions alike. Suppose that segments of one class differ widely in some
# direction, say in overall size. Differences in that direction then fill the distance, and hide a small
# difference in another direction that would have told the classes apart.
#
# We would like to shrink the directions that do not matter. *Relevant component analysis* finds them from
# *chunklets*: small groups of points that are known to belong to one class. The reasoning is short. The
# members of a chunklet are the same kind of thing, so whatever differs among them is irrelevant.
#
# So measure how much the members differ in each direction, and make that the unit of length in that
# direction.
#
# > **Worked example.** Chunklet A has the points (0, 0) and (8, 1). Chunklet B has (4, 4) and (12, 3). A new
# > point lies at (4, 1). Its nearest neighbour is (4, 4) of B, at a distance of 3. The nearer point of A, (8,
# > 1), is 4 away.
# >
# > Now look inside the chunklets. A's mean is (4, 0.5), and B's is (8, 3.5). Every point lies 4 from its own
# > mean in the first feature, and 0.5 in the second. So a step of 4 in the first is ordinary, while a step of
# > 3 in the second is six times the ordinary.
# >
# > Divide the first feature by 4 and the second by 0.5. Now (8, 1) is 1 away from the new point, and (4, 4)
# > is 6 away. The nearest neighbour is in A.
#
# The figure starts with these very points. Drag one, or choose it from the list and use the sliders.

# %%
four_points = np.array([[0.0, 0], [8, 1], [4, 4], [12, 3]])
four_chunklets = np.array([0, 0, 1, 1])  # the number of each point's chunklet
new_point = np.array([4.0, 1])

# %% tags=["hide-input"]
from eegrep.book import live

for axes, units, title in zip(
    plots.panels(1, 2, height=3),
    ([1, 1], [4, 0.5]),
    ("As measured", "Whitened"),
    strict=True,
):
    points, query = four_points / units, new_point / units
    for each, colour in enumerate([plots.VIOLET, plots.TEAL]):
        axes.plot(
            *points[four_chunklets == each].T,
            "o-",
            color=colour,
            markersize=8,
            label=f"Chunklet {'AB'[each]}",
        )
    nearest = points[np.linalg.norm(points - query, axis=1).argmin()]
    axes.plot(
        *np.transpose([query, nearest]),
        "--*",
        color=plots.INK,
        markevery=[0],
        markersize=12,
    )
    axes.set(title=title, xlabel="Feature 1", ylabel="Feature 2")
    axes.set_aspect("equal", "datalim")
axes.legend()
live.show(
    "whitening",
    {
        "points": four_points.tolist(),
        "chunklets": four_chunklets.tolist(),
        "query": new_point.tolist(),
    },
    "Two chunklets and a new point, before and after whitening. The new point's nearest neighbour changes.",
    "The worked example, before and after the chunklets set the units. The dashed line joins the new point to its nearest neighbour. "
    "Where you can drag the points, the shaded patch holds all that lies within one learnt unit of the new point.",
)

# %% [markdown]
# Try two things. Drag B2 to the bottom edge, straight below B1. Now the second feature varies within a
# chunklet too, so it counts for less: the patch grows round, and B1 wins the new point back. Then start
# again, and drag B2 to the top edge. Both chunklets slope upwards, and the patch tilts with them.
#
# A tilted patch cannot be made by dividing each feature by a number. We must first turn the axes, as
# [principal component analysis](classifiers.ipynb#principal-components) (PCA) does. The whole recipe has
# three moves.
#
# **Centre.** From each point $\mathbf{u}$ subtract the mean $\bar{\mathbf{u}}$ of its own chunklet. That
# throws away where the chunklets are, and keeps how their members differ. A point in no chunklet, or alone in
# one, is left out.
#
# **Measure.** Put all $M$ centred points together, and take their covariance matrix, the *covariance within
# chunklets*:
#
# $$
# C = \frac{1}{M} \sum_{\mathbf{u}} (\mathbf{u} - \bar{\mathbf{u}})(\mathbf{u} - \bar{\mathbf{u}})^\top.
# $$
#
# Its eigenvectors $\mathbf{v}_j$, each of length 1, are the axes of the centred cloud. The eigenvalue
# $\lambda_j$ is the variance along axis $j$. In the worked example $C$ has 16 and 0.25 on its diagonal and
# zeros elsewhere, so the axes were the features themselves.
#
# **Whiten.** Give every point, in a chunklet or not, new coordinates $y_j$. Each is the point's position
# along one axis, divided by the standard deviation along that axis:
#
# $$
# y_j = \frac{\mathbf{v}_j \cdot \mathbf{u}}{\sqrt{\lambda_j}}.
# $$
#
# Afterwards the centred cloud has a variance of 1 in every direction: it is round. This is called
# *whitening*, after white light, which has equal shares of every colour. The learnt distance is the ordinary
# distance between whitened points.


# %%
def centred_in_chunklets(points, chunklets):
    """Subtract from each point its chunklet's mean. The number -1 means no chunklet."""
    centred = []
    for number in range(chunklets.max() + 1):
        members = points[chunklets == number]
        if len(members) > 1:
            centred.append(members - members.mean(axis=0))
    return np.concatenate(centred)


# %%
def rca(points, chunklets, keep):
    """Return the matrix that whitens: points @ matrix gives the new coordinates."""
    centred = centred_in_chunklets(points, chunklets)
    covariance = centred.T @ centred / len(centred)
    variances, axes = np.linalg.eigh(covariance)  # an axis in each column
    largest = np.argsort(-variances)[:keep]
    return axes[:, largest] / np.sqrt(variances[largest])


matrix = rca(four_points, four_chunklets, keep=2)
np.linalg.norm(four_points @ matrix - new_point @ matrix, axis=1).round(2)

# %% [markdown]
# Those are the learnt distances from the new point to the four others, with the 1 and the 6 of the worked
# example among them.
#
# Here is a larger toy: three long, thin, tilted classes of 40 points each. RCA is not told the classes. It
# gets only six chunklets of five points.

# %%
toy_class = np.repeat([0, 1, 2], 40)
along = 3 * rng.normal(size=120)
across = 0.3 * rng.normal(size=120) + 1.6 * toy_class
needles = np.outer(along, [0.8, 0.6]) + np.outer(across, [-0.6, 0.8])

toy_chunklets = np.full(120, -1)
for number in range(6):
    toy_chunklets[20 * number : 20 * number + 5] = number

matrix = rca(needles, toy_chunklets, keep=2)
whitened = needles @ matrix

# %% tags=["remove-input"]
known = toy_chunklets >= 0
library = eegrep.RCA(2).fit(needles[known], toy_chunklets[known])
confirm(
    np.abs(matrix.T),
    np.abs(library.components_),
    "The library's `RCA` finds the same axes and units, apart from which way each axis points.",
)

# %% tags=["hide-input"]
CLASS_COLOURS = np.array([plots.VIOLET, plots.ACCENT, plots.TEAL])


def draw_chunklets(axes, points):
    for number in range(6):
        members = points[toy_chunklets[known] == number]
        for point in members:
            spoke = np.transpose([point, members.mean(axis=0)])
            axes.plot(
                *spoke,
                "o-",
                markevery=[0],
                color=CLASS_COLOURS[number // 2],
                linewidth=0.6,
                markersize=3.5,
            )


centred = centred_in_chunklets(needles, toy_chunklets)
grid = plots.panels(2, 2, height=5.4, on_phone=2).ravel()
grid[0].scatter(*needles.T, c=CLASS_COLOURS[toy_class], s=9, alpha=0.25)
draw_chunklets(grid[0], needles[known])
draw_chunklets(grid[1], centred)
draw_chunklets(grid[2], library.transform(centred))
grid[3].scatter(*library.transform(needles).T, c=CLASS_COLOURS[toy_class], s=9)
for at, title in enumerate(
    ["1. Six chunklets", "2. Centred", "3. Whitened", "4. All points, whitened"]
):
    name = "Feature" if at < 2 else "New axis"
    grid[at].set(title=title, xlabel=f"{name} 1", ylabel=f"{name} 2")
    grid[at].set_aspect("equal", "datalim")
plots.show(
    "Chunklets in three thin classes; centred, they form one thin cloud; whitening makes it round, and pulls the classes apart.",
    "RCA on a toy. Spokes join each chunklet's points to its mean. The colours are the classes, which RCA does not see.",
)

# %% [markdown]
# The same change of units that makes the chunklets round turns three needles into three round clouds, one
# above another. What has that done to the distances? Take every pair of points, and ask whether the two are
# of one class.

# %% tags=["hide-input"]
from scipy.spatial.distance import pdist

same_class = pdist(toy_class[:, None]) == 0
row = plots.panels(1, 2, height=2.6, sharey=True)
for axes, points, title in zip(
    row, (needles, whitened), ("As measured", "Whitened"), strict=True
):
    gaps = pdist(points)
    edges = np.linspace(0, gaps.max(), 45)
    axes.hist(
        gaps[~same_class], edges, color=plots.GREY, alpha=0.7, label="Different classes"
    )
    axes.hist(
        gaps[same_class], edges, color=plots.VIOLET, alpha=0.7, label="Same class"
    )
    axes.set(title=title, xlabel="Distance")
row[0].set_ylabel("Pairs")
row[0].legend()
plots.show(
    "Histograms of distances within and between classes, which overlap before whitening and overlap little after it.",
    "The distances between all pairs of the toy's points, before and after whitening.",
)

# %% [markdown]
# Before whitening, a distance says little: two points of one class are often farther apart than two of
# different classes. After it, a short distance means "same class" and a long one means "different". That is
# just what a nearest neighbour needs.
#
# RCA can also *reduce* the features, by keeping only some of the axes. The paper keeps 8 of its 66. It does
# not say which, but it likens the step to PCA, so we keep those with the largest eigenvalues.
#
# > **Warning: the largest axes need not be the useful ones.** In the toy, the classes differ only along new
# > axis 2, where the chunklets varied *least*. Keeping one axis would throw the answer away. Yet keeping the
# > smallest has its own danger: an axis with almost no variance may hold nothing but noise, which whitening
# > then magnifies. Part 2 tries both.
#
# Now real EEG. We cannot draw 66 features, so take two neighbouring tiles, which rise and fall together, and
# use the recorded classes as chunklets for the moment. We take logarithms here so that the points do not
# crowd into a corner. The paper's method takes none.

# %%
from sklearn.preprocessing import minmax_scale

first = min(7, energies.shape[1] - 2)  # with the usual tiles, 16 to 20 Hz
two_tiles = energies.iloc[:, [first, first + 1]]
real_points = minmax_scale(np.log(np.abs(two_tiles) + 1e-12))

class_numbers = np.unique(data.labels, return_inverse=True)[1]
real_whitened = eegrep.RCA(2).fit_transform(real_points, class_numbers)

# %% tags=["hide-input"]
TILE_LABELS = {
    axis: f"{name.removeprefix('t1 ')}, scaled log"
    for axis, name in zip(("xlabel", "ylabel"), two_tiles, strict=True)
}
left, right = plots.panels(1, 2, height=3.7)
for axes, points in [(left, real_points), (right, real_whitened)]:
    for label, colour in study.colours.items():
        marker = "^" if label == study.positive else "o"
        axes.scatter(
            *points[data.labels == label].T,
            s=9,
            color=colour,
            marker=marker,
            linewidths=0,
            label=study.describe(label),
        )
    axes.set_aspect("equal", "datalim")
left.set(title="As measured", **TILE_LABELS)
right.set(title="Whitened", xlabel="New axis 1", ylabel="New axis 2")
left.figure.legend(
    *left.get_legend_handles_labels(),
    loc="outside lower center",
    ncols=3,
    markerscale=2,
)
plots.show(
    "Two energies of every segment, as a tilted cloud, and the rounder clouds that whitening makes of it.",
    "Every segment's energy in two bands, over its first stretch of time, before and after RCA with the classes as chunklets.",
)

# %% tags=["remove-input"]
study.remark(
    "A larger segment has more energy in both bands, so the cloud lies along the diagonal. That direction is size, and it becomes new axis 1. "
    "New axis 2 is the balance between the two bands. RCA stretches it far more than the first, so size now counts for less in a distance. Is that wise? Size varies within each class, but it is also what sets the seizures apart. Keep this doubt for Part 2."
)

# %% [markdown]
# > **Exercise 4: the learnt distance in one formula.** With all the axes kept, we need no eigenvectors. The
# > distance between two whitened points equals the
# > [Mahalanobis distance](classifiers.ipynb#the-gaussian-bayes-rule) between the original points $\mathbf{a}$
# > and $\mathbf{b}$:
# >
# > $$ \sqrt{(\mathbf{a} - \mathbf{b})^\top C^{-1} (\mathbf{a} - \mathbf{b})}. $$
# >
# > Write `mahalanobis(a, b, covariance)`, which takes two vectors of any one length and an invertible matrix
# > $C$, all NumPy arrays, and returns that number. In the worked example $C$ is `np.diag([16, 0.25])`, so the
# > new point should be 6 away from (4, 4). The check also tries tilted clouds, whose $C$ has entries off its
# > diagonal.
# >
# > <details><summary>Hint</summary>
# >
# > `np.linalg.inv` inverts a matrix, and `@` multiplies. Dividing by the diagonal alone works only for a
# > cloud with no tilt.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def mahalanobis(a, b, covariance):
    """Return the Mahalanobis distance between two points."""
    difference = a - b
    return np.sqrt(difference @ np.linalg.inv(covariance) @ difference)


# %% tags=["check", "hide-input"]
tilted = np.array([[2.0, 1, 0], [1, 2, 1], [0, 1, 2]])
check_cases(
    mahalanobis,
    [
        ((np.array([4.0, 1]), np.array([4.0, 4]), np.diag([16, 0.25])), 6),
        ((np.array([1.0, 5]), np.array([3.0, 2]), tilted[:2, :2]), np.sqrt(38 / 3)),
        ((np.array([3.0, 5]), np.array([1.0, 2]), tilted[:2, :2]), np.sqrt(14 / 3)),
        ((np.array([2.0, 0, 1]), np.array([1.0, 2, -2]), tilted), np.sqrt(21)),
    ],
    "use the inverse of the whole covariance matrix, and remember the root.",
)

# %% [markdown]
# ### Step 6: breed a cell towards a point
#
# RCA needs chunklets. The whole classes would do, as we have just seen, but a class may hold several kinds of
# thing: seizures come in many forms. Small groups of *similar* segments should show better which differences
# are mere noise. The paper finds such groups with an algorithm that imitates the immune system.
#
# When the body meets an intruder, the immune cell that fits it best makes copies of itself, with small random
# changes. The copies that fit better make more copies. One of the best is kept for years, ready for the next
# time.
#
# The *artificial immune recognition system*, AIRS, does the same with points. It keeps a few *memory cells*:
# points that stand in for the training set, each with a class. It meets the training points one at a time.
# For each, it finds the best-fitting cell of that point's class, and breeds copies of it until they gather
# near the point. Then it decides whether to remember the best copy. This step is the breeding, and the next
# is the deciding.
#
# | The immune word | What it is here |
# |---|---|
# | Antigen | the training point that is being met |
# | Match | the memory cell of its class that fits it best |
# | Clone | a copy of a cell, moved a little at random |
# | Pool | the match and its clones, as long as they survive |
# | Candidate | the best of the pool, when the breeding ends |
#
# How well a cell $\mathbf{c}$ fits the antigen $\mathbf{u}$ is called its *stimulation*:
#
# $$
# s = 1 - \frac{d(\mathbf{u}, \mathbf{c})}{d_\text{max}}.
# $$
#
# Here $d$ is the ordinary distance, and $d_\text{max}$ is the largest distance between two training points.
# So $s$ is 1 on top of the antigen, and falls to 0 far away. We never let it go below 0.
#
# The pool starts as the match alone. Each round then has three moves.
#
# 1. **Clone.** Each cell in the pool gets $10s$ clones, rounded to the nearest whole number, and at least
#    one. The 10 is the *clonal rate*. In the first round it is doubled, to get the pool going.
# 2. **Mutate.** Each feature of each clone moves by its own random amount, drawn evenly from $-(1 - s)/2$ to
#    $(1 - s)/2$, where $s$ is the parent's stimulation. A feature that leaves the training range is put back
#    on its edge. So a poor cell searches widely, and a good one only fine-tunes.
# 3. **Compete.** Parents and clones share 150 *resources*. Rescale their stimulations so that the worst is 0
#    and the best is 1. Each asks for the clonal rate times that (or the full rate, if all are equal). Serve
#    them from the best down. A cell survives if anything is left when its turn comes.
#
# After each round, stop if the survivors' mean stimulation has reached 0.9. Stop after 50 rounds at the
# latest. The paper only outlines these moves, and gives none of the numbers. The limit of 50 is ours. The
# others are the defaults of AIRS in WEKA, a machine-learning toolbox, and are parameters of this chapter.
#
# > **Worked example.** Take one feature, with $d_\text{max} = 1$. The antigen is at 0.8 and the match at 0.2,
# > so $s = 0.4$. In the first round the match gets $20 \times 0.4 = 8$ clones, each within 0.3 of it. A clone
# > that lands at 0.5 has $s = 0.7$. In the next round it gets 7 clones, each within 0.15 of it.
# >
# > For the competition, take five cells with the stimulations 0.9, 0.8, 0.6, 0.5 and 0.4, and only 20
# > resources. Rescaled, these are 1, 0.8, 0.4, 0.2 and 0, so the cells ask for 10, 8, 4, 2 and 0. The first
# > two leave 2 resources. The third takes those, and survives. The last two find nothing left, and die.


# %%
def stimulation(cells, antigen, d_max):
    """Return how well each row of cells fits the antigen, from 0 to 1."""
    distances = np.linalg.norm(cells - antigen, axis=1)
    return np.maximum(1 - distances / d_max, 0)


def mutated_clones(pool, stimulations, rate, rng):
    """Return the clones of every cell in the pool, for features from 0 to 1."""
    clones = []
    for cell, s in zip(pool, stimulations, strict=True):
        count = max(round(rate * s), 1)
        steps = rng.random((count, len(cell))) - 0.5  # from -1/2 to 1/2
        clones.append(cell + (1 - s) * steps)
    return np.concatenate(clones).clip(0, 1)


# %%
def compete(stimulations, rate=10, resources=150):
    """Return the positions of the cells that survive, best first."""
    worst, best = stimulations.min(), stimulations.max()
    survivors = []
    for at in np.argsort(-stimulations, kind="stable"):
        if resources <= 0:
            break
        survivors.append(at)
        share = (stimulations[at] - worst) / (best - worst) if best > worst else 1
        resources -= rate * share
    return np.array(survivors)


compete(np.array([0.9, 0.8, 0.6, 0.5, 0.4]), resources=20)

# %% [markdown]
# Cells 0, 1 and 2 survive, as in the worked example. Now we put the three moves in a loop. It keeps every
# round's pool, so that we can draw them.
#
# Our toy has two features that run from 0 to 1. It has no training set, so for $d_\text{max}$ we take the
# diagonal of the square, $\sqrt 2$. The match is at (0.2, 0.25) and the antigen at (0.85, 0.8).


# %%
def breed(match, antigen, d_max, rng):
    """Return the pool after each round. The last pool's first cell is the candidate."""
    pool, pools = np.array([match]), []
    for number in range(50):
        rate = 20 if number == 0 else 10
        clones = mutated_clones(pool, stimulation(pool, antigen, d_max), rate, rng)
        everyone = np.concatenate([pool, clones])
        pool = everyone[compete(stimulation(everyone, antigen, d_max))]
        pools.append(pool)
        if stimulation(pool, antigen, d_max).mean() >= 0.9:
            break
    return pools


match, antigen = np.array([0.2, 0.25]), np.array([0.85, 0.8])
pools = breed(match, antigen, np.sqrt(2), rng)

# %% tags=["hide-input"]
STAR = {
    "marker": "*",
    "linestyle": "",
    "color": plots.ACCENT,
    "markersize": 14,
    "markeredgecolor": plots.INK,
}
row = plots.panels(1, 4, height=2.8, on_phone=2, sharex=True, sharey=True)
for axes, at in zip(
    row, np.linspace(0, len(pools) - 1, 4).round().astype(int), strict=True
):
    axes.plot(*antigen, label="Antigen", **STAR)
    axes.plot(*match, "P", color=plots.INK, markersize=8, label="Match")
    axes.plot(*pools[at].T, ".", color=plots.VIOLET, label="Pool")
    mean = stimulation(pools[at], antigen, np.sqrt(2)).mean()
    axes.set(
        title=f"Round {at + 1}: s = {mean:.2f}",
        xlabel="Feature 1",
        xlim=(-0.03, 1.03),
        ylim=(-0.03, 1.03),
        aspect="equal",
    )
row[0].set_ylabel("Feature 2")
axes.figure.legend(
    *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3
)
plots.show(
    "Four rounds in which a cloud of clones moves towards an antigen and tightens.",
    "The pool at four stages of the breeding, on a toy. Each title gives its mean stimulation.",
)

# %% [markdown]
# No clone knows where the antigen is. The steps are blind, and it is the competition that moves the pool. At
# first the pool is small and there are resources for all, so it only scatters. Once it outgrows them, the far
# side dies in every round.
#
# You may wonder why we breed at all, since the best possible candidate is simply the antigen itself. It is a
# fair question. Breeding gives a point that is *near* the antigen, and with many features it may stop well
# short. AIRS inherits the step from the biology that inspired it.
#
# > **Exercise 5: predict, then run.** Call `breed(match, antigen, d_max, rng)` for our toy's `match` and
# > `antigen`, but give each point 66 features, by repeating its two 33 times (`np.tile(match, 33)`). The
# > largest distance is then $\sqrt{66}$, so the first stimulation is the same. The function returns a list
# > with each round's pool, best cell first. With two features it needs a handful of rounds. How many will it
# > need now: about the same, twice as many, or ten times as many?
# >
# > <details><summary>Hint</summary>
# >
# > With two features, one random step in four improves both. How many improve most of 66?
# >
# > </details>

# %% tags=["answer", "hide-cell"]
for copies in (1, 33):
    start, goal = np.tile(match, copies), np.tile(antigen, copies)
    d_max = np.sqrt(2 * copies)
    rounds = breed(start, goal, d_max, np.random.default_rng(seed))
    best = stimulation(rounds[-1], goal, d_max)[0]
    say(
        f"With {2 * copies} features: {len(rounds)} rounds, and a candidate with a stimulation of {best:.2f}."
    )
say(
    "Among many features a random step is almost at right angles to the way that we want to go, so each round gains little, and the limit of 50 rounds may end the search. "
    "No clone gets far ahead of the others, and the candidate is hardly better than the pool's mean."
)

# %% [markdown]
# ### Step 7: decide what to remember
#
# We have a candidate near the antigen. Should it become a memory cell? If we kept every candidate, we would
# have as many cells as training points, and no summary at all.
#
# Plain AIRS gives every cell the same *radius*, $r$: the mean distance between training points, times a
# factor that the user must choose (`affinity_scalar`, here 0.2). The match is the nearest cell of the
# antigen's class. A candidate that is no nearer to the antigen than the match is forgotten. Otherwise it is
# stored, and if it lies less than $r$ from the match, the match is dropped as redundant.
#
# But one radius does not suit all places. Deep inside a class, one large cell would do. Near the border with
# another class, we need small ones.
#
# The paper's own variant mends this, with a distance that it takes from Wang and colleagues. In
# *adaptive-distance AIRS*, or AD-AIRS, each cell's radius is its distance to the nearest training point of
# another class, its nearest *enemy*. The ball of that radius is the largest about the cell that holds no
# enemy. Distances from a cell are then measured in its own radii. We call that the *reach* from cell
# $\mathbf{c}$ to a point $\mathbf{u}$:
#
# $$
# \text{reach} = \frac{d(\mathbf{u}, \mathbf{c})}{r_\mathbf{c}}.
# $$
#
# A reach below 1 means that the point is inside the ball. (The paper writes this as a *weighted stimulation*,
# with the reach in place of the distance. The smallest reach gives the highest, so we can speak of reach
# alone.)
#
# AD-AIRS meets each training point once, in a random order. The first point of each class becomes that
# class's first cell. For each later one:
#
# 1. The match is the cell of the antigen's class with the smallest reach to it.
# 2. Breed a candidate from the match, exactly as in step 6. Here the paper keeps the plain stimulation, with
#    no radius. Then find the candidate's own radius.
# 3. If the candidate's reach to the antigen is not smaller than the match's, forget it.
# 4. Otherwise, if the candidate is inside the match's ball, *merge* it into the match. If not, store it as a
#    new cell.
#
# Each cell keeps a count $k$ of the points that were merged to make it, which starts at 1. A merge moves the
# cell to the mean of them all:
#
# $$
# \mathbf{c}_\text{new} = \frac{k\, \mathbf{c} + \mathbf{c}_\text{candidate}}{k + 1}.
# $$
#
# Then the count goes up by one, and the radius is measured afresh.
#
# > **Worked example.** Take one feature, and one enemy at 0.7. Our class has a cell at 0.1 with a count of 3,
# > and a cell at 0.6. Their radii are 0.6 and 0.1.
# >
# > An antigen arrives at 0.4. The reach from the first cell is $0.3/0.6 = 0.5$, and from the second
# > $0.2/0.1 = 2$. So the first is the match, although the second is nearer.
# >
# > Say that breeding gives a candidate at 0.38. Its radius is 0.32, and its reach is $0.02/0.32$, about 0.06.
# > That beats 0.5. It lies 0.28 from the match, inside the match's ball, so they merge at
# > $(3 \times 0.1 + 0.38)/4 = 0.17$. The cell now has a count of 4 and a radius of 0.53.


# %%
def radius(centre, enemies):
    """Return the distance to the nearest point of another class."""
    return np.linalg.norm(enemies - centre, axis=1).min()


def reach(centre, point, enemies):
    """Return the distance from a cell to a point, in the cell's own radii."""
    return np.linalg.norm(point - centre) / radius(centre, enemies)


# %%
def meet(antigen, centres, counts, enemies, d_max, rng):
    """Update the lists of one class's cells and their counts for one antigen."""
    reaches = [reach(centre, antigen, enemies) for centre in centres]
    at = np.argmin(reaches)
    match = centres[at]
    candidate = breed(match, antigen, d_max, rng)[-1][0]

    if reach(candidate, antigen, enemies) >= reaches[at]:
        return  # it is no better: forget it
    if reach(match, candidate, enemies) < 1:  # inside the match's ball: merge
        centres[at] = (counts[at] * match + candidate) / (counts[at] + 1)
        counts[at] += 1
    else:
        centres.append(candidate)
        counts.append(1)


# %% tags=["hide-input"]
from matplotlib.patches import Circle


def draw_cell(axes, centre, size, colour=plots.VIOLET, label=None, **style):
    axes.add_patch(Circle(centre, size, fill=False, color=colour, linewidth=1, **style))
    axes.plot(
        *centre,
        "P",
        color=colour,
        markersize=8,
        markeredgecolor="white",
        markeredgewidth=0.6,
        label=label,
    )


foes = np.array([[0.78, 0.55], [0.9, 0.7], [0.85, 0.35], [0.97, 0.5], [0.8, 0.9]])
before, arrival = [np.array([0.2, 0.2]), np.array([0.6, 0.86])], np.array([0.36, 0.68])
bred = breed(before[0], arrival, 1.2, np.random.default_rng(seed))
after = list(before)
meet(arrival, after, [1, 1], foes, 1.2, np.random.default_rng(seed))

grid = plots.panels(2, 2, height=6.4, sharex=True, sharey=True).ravel()
titles = ["1. Find the match", "2. Breed", "3. Test the candidate", "4. Merge"]
for at, axes in enumerate(grid):
    axes.plot(*foes.T, "s", color=plots.TEAL, label="Enemies")
    axes.plot(*arrival, label="Antigen", **STAR)
    for number, centre in enumerate(after if at == 3 else before):
        draw_cell(
            axes, centre, radius(centre, foes), label=None if number else "Memory cells"
        )
    axes.set(
        title=titles[at],
        xlim=(0, 1),
        ylim=(0, 1),
        aspect="equal",
        xticks=[0, 0.5, 1],
        yticks=[0, 0.5, 1],
    )
for centre, shift in zip(before, [(8, -10), (-22, 8)], strict=True):
    grid[0].plot(*np.transpose([centre, arrival]), ":", color=plots.INK, zorder=0)
    grid[0].annotate(
        f"reach {reach(centre, arrival, foes):.1f}",
        centre,
        shift,
        textcoords="offset points",
        fontsize=10,
    )
grid[1].plot(
    *np.concatenate(bred).T, ".", color=plots.GREY, markersize=3, label="Clones"
)
draw_cell(
    grid[2],
    bred[-1][0],
    radius(bred[-1][0], foes),
    plots.INK,
    "Candidate",
    linestyle="--",
)
grid[3].annotate(
    "",
    after[0],
    before[0],
    arrowprops={"arrowstyle": "->", "color": plots.INK, "shrinkB": 6},
)
grid[2].set(xlabel="Feature 1", ylabel="Feature 2")
grid[3].set_xlabel("Feature 1")
grid[0].set_ylabel("Feature 2")
entries = {
    name: handle
    for axes in grid
    for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)
}
axes.figure.legend(
    entries.values(), entries, loc="outside lower center", ncols=5, columnspacing=1
)
plots.show(
    "Four stages: the cell with the smallest reach is chosen, its clones move to the antigen, the best is tested, and it is merged into the cell.",
    "One antigen's whole cycle, on a toy. Each circle touches its cell's nearest enemy. The farther cell is the match, since its reach is smaller. "
    "The candidate has a smaller reach still, and lies inside the match's circle. The match had a count of 1, so it moves halfway to the candidate.",
)

# %% [markdown]
# > **Exercise 6: the match.** Write `best_match(antigen, centres, enemies)`, working out each radius and
# > reach yourself. It takes a vector, an array with a row for each memory cell of the antigen's class, and an
# > array with a row for each enemy. Return the row number of the match in AD-AIRS, counted from 0. Distances
# > are Euclidean, and no two cells tie.
# >
# > <details><summary>Hint</summary>
# >
# > For each cell you need two distances: to the antigen, and to its own nearest enemy.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def best_match(antigen, centres, enemies):
    """Return the row number of the cell with the smallest reach to the antigen."""
    reaches = []
    for centre in centres:
        to_antigen = np.linalg.norm(antigen - centre)
        to_enemy = np.linalg.norm(enemies - centre, axis=1).min()
        reaches.append(to_antigen / to_enemy)
    return np.argmin(reaches)


# %% tags=["check", "hide-input"]
three_cells, two_foes = (
    np.array([[1.0, 0], [0, 4], [9, 0]]),
    np.array([[1.5, 0], [9, 6]]),
)
check_cases(
    best_match,
    [((np.array([0.4]), np.array([[0.1], [0.6]]), np.array([[0.7]])), 0)]
    + [
        ((np.array(point), three_cells, two_foes), at)
        for point, at in [
            ([0.0, 0], 1),
            ([1.1, 0], 0),
            ([4.0, 0], 2),
            ([3.0, 2], 1),
            ([3.5, 3], 1),
            ([3.0, -2], 2),
            ([1.3, 0.3], 0),
        ]
    ],
    "divide each cell's distance from the antigen by its distance from its nearest enemy.",
)

# %% [markdown]
# The whole algorithm is one more loop. We try it on three round toy classes of 40 points each.

# %%
from scipy.spatial.distance import pdist  # the distances between all pairs


def ad_airs(points, labels, rng):
    """Return, for each class, the list of its memory cells."""
    d_max = pdist(points).max()
    centres, counts = {}, {}
    for row in rng.permutation(len(points)):
        antigen, label = points[row], labels[row]
        if label in centres:
            enemies = points[labels != label]
            meet(antigen, centres[label], counts[label], enemies, d_max, rng)
        else:
            centres[label], counts[label] = [antigen], [1]
    return centres


middles = np.array([[0, 0], [4, 0.5], [2, 3.6]])
blobs = minmax_scale(middles[toy_class] + rng.normal(size=(120, 2)))
our_cells = ad_airs(blobs, toy_class, np.random.default_rng(seed))

# %% tags=["remove-input"]
adaptive = eegrep.AIRS(random_state=seed).fit(blobs, toy_class)
confirm(
    np.sort(np.concatenate(list(our_cells.values())), axis=0),
    np.sort(adaptive.cells_, axis=0),
    f"Given the same random numbers, the library's AD-AIRS grows the same {len(adaptive.cells_)} cells.",
)

# %% tags=["hide-input"]
fixed = eegrep.AIRS(
    adaptive=False, affinity_scalar=affinity_scalar, random_state=seed
).fit(blobs, toy_class)
for axes, name, model in zip(
    plots.panels(1, 2, height=3.8), ("AIRS", "AD-AIRS"), (fixed, adaptive), strict=True
):
    axes.scatter(*blobs.T, c=CLASS_COLOURS[toy_class], s=9, alpha=0.6, linewidths=0)
    for centre, size, label in zip(
        model.cells_, model.radii_, model.cell_labels_, strict=True
    ):
        draw_cell(axes, centre, size, CLASS_COLOURS[label])
    axes.set(
        title=f"{name}: {len(model.cells_)} cells",
        xlabel="Feature 1",
        ylabel="Feature 2",
        aspect="equal",
        xlim=(-0.15, 1.15),
        ylim=(-0.15, 1.15),
    )
plots.show(
    "Memory cells on three toy classes: circles of one size for AIRS, of many sizes for AD-AIRS.",
    "The memory cells that plain AIRS and AD-AIRS grow on three toy classes. A cross is a cell, and its circle shows its radius.",
)

# %% [markdown]
# Plain AIRS paves each class with equal circles. AD-AIRS covers most of a class with one or two, and adds
# others where those cannot reach. Its circles may overlap, since two stored cells are never merged with each
# other, and merging moves a cell about. But no circle holds a point of another class.
#
# Here it is on the two real features of step 5, with the two classes of our problem: positive, and all the
# rest. (On the Bonn sets the positive class is the seizures, S. The rest are Z, O, N and F, or ZONF for
# short.)

# %%
on_eeg = eegrep.AIRS(random_state=seed).fit(real_points, is_positive)

# %% tags=["hide-input"]
axes = plots.panels(height=4.2)
plots.two_classes(axes, real_points, is_positive, study.sides, size=6)
for centre, size, label in zip(
    on_eeg.cells_, on_eeg.radii_, on_eeg.cell_labels_, strict=True
):
    draw_cell(axes, centre, size, plots.POSITIVE if label else plots.REST)
axes.plot(*on_eeg.cells_.T, "+", color=plots.INK, markersize=6)
axes.set(
    title=f"{len(on_eeg.cells_)} cells",
    xlim=(-0.05, 1.05),
    ylim=(-0.05, 1.05),
    aspect="equal",
    **TILE_LABELS,
)
axes.figure.legend(loc="outside lower center", ncols=2, markerscale=2)
plots.show(
    "Memory cells over the segments: large circles far from the other class, and small ones where the classes meet.",
    "The memory cells of AD-AIRS on two features of all the segments. A cross is a cell, and its circle has the colour of its class.",
)

# %% tags=["remove-input"]
study.remark(
    "Each class has one large cell, far from the other class. Where the classes mingle, every place has an enemy close by. There the cells are small, and some points lie in no circle."
)

# %% [markdown]
# ### Step 8: from cells to a detector
#
# The points inside a ball are close together and of one class. That is just what RCA asked for, so **each
# ball's training points are a chunklet**. The paper does not treat the other cases, so these rules are ours.
# A point inside several balls joins the one with the smallest reach to it, and a point inside none joins no
# chunklet.
#
# > **Worked example.** The cells of step 7 ended at 0.17 with a radius of 0.53, and at 0.6 with a radius of
# > 0.1. Let their class have training points at 0.1, 0.4, 0.55, 0.62 and 0.9. The first two are inside the
# > first ball only. The point 0.55 is inside both, with the reaches 0.72 and 0.5, so it joins the second, and
# > so does 0.62. The point 0.9 is inside neither.
# >
# > The chunklets are {0.1, 0.4} and {0.55, 0.62}.
#
# > **Exercise 7: gather the chunklets.** Write `gather(points, centres, radii)`. All three are arrays. The
# > first two have a row for each point and for each cell, and `radii` has a number for each cell. Return an
# > array with the row number of each point's cell: of the balls that hold the point, the one with the
# > smallest reach to it. Give −1 for a point in no ball. A point exactly on a ball's edge is outside it, as
# > the nearest enemy is.
# >
# > <details><summary>Hint</summary>
# >
# > For each point, find its reach from every cell. Only then ask whether the smallest is below 1.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def gather(points, centres, radii):
    """Return the number of each point's chunklet, or -1 if it has none."""
    chunklets = []
    for point in points:
        reaches = np.linalg.norm(centres - point, axis=1) / radii
        chunklets.append(reaches.argmin() if reaches.min() < 1 else -1)
    return np.array(chunklets)


# %% tags=["check", "hide-input"]
check_cases(
    gather,
    [
        (
            (
                np.array([[0.1], [0.4], [0.55], [0.62], [0.9]]),
                np.array([[0.17], [0.6]]),
                np.array([0.53, 0.1]),
            ),
            [0, 0, 1, 1, -1],
        ),
        (
            (
                np.array([[3.25, 0], [0, 8], [4, 0.25]]),
                np.array([[4.0, 0], [0, 0]]),
                np.array([1.0, 8]),
            ),
            [1, -1, 0],
        ),
        (
            (
                np.array([[2.0, 2], [5, 4], [7, 1], [-2, -3], [6, 2.5]]),
                np.array([[0.0, 0], [7, 0], [5, 3]]),
                np.array([3.0, 4, 1.5]),
            ),
            [0, 2, 1, -1, 1],
        ),
    ],
    "take the cell with the smallest reach, and -1 if that reach is 1 or more.",
)

# %% [markdown]
# Now every part is in hand. To **train** the detector:
#
# 1. Compute the 66 energies of each training segment, and scale each feature to run from 0 to 1.
# 2. Grow the memory cells with AD-AIRS, and gather their chunklets.
# 3. Run RCA on the chunklets, and keep 8 axes.
# 4. Store the 8 new coordinates of every training segment, with its label.
#
# To **classify** a new segment, compute its energies, apply the same scaling and the same axes, and copy the
# label of the nearest stored segment. The memory cells play no part in that. They were scaffolding, needed
# only to find the axes.
#
# The library's `AISRCA` does the scaling, the cells and the axes. To look inside it, we fit it once to all
# the segments. Nothing here is a score.

# %%
features = detector.features(data.signals).to_numpy()
reducer = detector.model()["aisrca"]
reduced = reducer.fit_transform(features, is_positive)
print(f"{features.shape[1]} features in, {reduced.shape[1]} out")

# %% tags=["hide-input"]
from eegrep.models.rca import chunklet_covariance

sizes = np.bincount(
    reducer.chunklets_[reducer.chunklets_ >= 0], minlength=len(reducer.immune_.cells_)
)
order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
variances = np.linalg.eigvalsh(
    chunklet_covariance(minmax_scale(features), reducer.chunklets_)
)[::-1]
left, right = plots.panels(1, 2, height=2.8)
left.bar(
    np.arange(len(order)) + 1,
    sizes[order],
    color=np.where(reducer.immune_.cell_labels_[order], plots.POSITIVE, plots.REST),
)
left.set(
    xlabel="Cell (positive class in orange)",
    ylabel="Segments in its chunklet",
    yscale="log",
)
right.semilogy(np.arange(len(variances)) + 1, np.maximum(variances, 1e-12), ".")
right.set(xlabel="Axis", ylabel="Variance within chunklets")
plots.show(
    "The sizes of the chunklets, and the falling eigenvalues of their covariance.",
    "AIS-RCA fitted to all the segments: the size of each cell's chunklet, and the variance within chunklets along each axis, largest first. Both vertical scales are logarithmic.",
)

# %% tags=["remove-input"]
say(
    f"AD-AIRS made {len(sizes)} cells. The largest chunklet holds {sizes.max()} of the {len(data)} segments, and "
    f"{np.sum(reducer.chunklets_ < 0)} segments lie in no ball."
)
study.remark(
    "So the chunklets are not all small: one of them is nearly a whole class. The next figure shows why."
)

# %% tags=["hide-input"]
from sklearn.decomposition import PCA

views = {"Before: scaled features": minmax_scale(features), "After AIS-RCA": reduced}
for axes, (title, points) in zip(
    plots.panels(1, 2, height=3.2), views.items(), strict=True
):
    flat = PCA(2, svd_solver="full").fit_transform(
        np.column_stack([points, np.zeros(len(points))])
    )
    plots.two_classes(axes, flat, is_positive, study.sides)
    axes.set(
        title=title,
        xlabel="First principal component",
        ylabel="Second principal component",
    )
axes.legend(markerscale=2)
plots.show(
    "All the segments on their first two principal components, before and after AIS-RCA.",
    "All the segments before and after AIS-RCA. To draw each space on a page, we show its first two principal components.",
)

# %% tags=["remove-input"]
if study.is_default:
    of_seizures = centred_in_chunklets(
        minmax_scale(features), np.where(is_positive, reducer.chunklets_, -1)
    )
    of_all = centred_in_chunklets(minmax_scale(features), reducer.chunklets_)
    say(
        "Energy grows with the square of amplitude: a segment five times as large has 25 times the energy. So in both spaces nearly all the segments with no seizure crowd into one "
        f"corner, where one ball can hold them, and the seizures fan out from it. The seizures' chunklets supply {np.sum(of_seizures**2) / np.sum(of_all**2):.0%} of the variance within chunklets. "
        "What RCA learns here is mostly how seizures differ from each other."
    )

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ## Part 2: does it replicate?
#
# ### The experiment
#
# We score the detector as the paper does, by [cross-validation](eeg_data.ipynb#cross-validation) with ten
# folds, repeated five times. The task is to tell the positive class from all the others. First we allow no
# [leak](eeg_data.ipynb#data-leakage): in each split, the scaling, the cells and the axes are learnt from the
# training segments alone. The energies can be computed beforehand, since each depends on its own segment
# only.
#
# Beside it we score the first chapter's baseline: one threshold on the *amplitude*, the standard deviation of
# a segment's samples.

# %%
from eegrep.papers.ais_rca import Experiment

splits = evaluation.k_fold(is_positive, data.groups, folds, repeats, seed)
experiment = Experiment(data.signals, is_positive, splits)  # it remembers its fits
ours = experiment.with_models(detector, leak_free=True)

amplitudes = data.signals.std(axis=1)
baselines = evaluation.baselines(amplitudes, is_positive, splits)
print(f"Accuracy, with its 95% interval: {ours.accuracy}")

# %% tags=["remove-input"]
study.note(*detector.features(data.signals).attrs["notes"])
study.note(*detector.length_notes(data.signals.shape[1]))
study.headline(ours, baselines, detector.title)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# The paper poses two problems on the Bonn sets. The first is ours, the seizures S against the four other
# sets, written ZONF-S. The second, Z-S, is seizures against healthy EEG with the eyes open. (If you re-run
# the chapter on other recordings, their first class takes the place of Z.)
#
# Its protocol may differ from ours in one detail. It scales the features "at the start", which we take to
# mean before the split, so that the test segments help to set each range. We call that *the paper's
# protocol*, though another passage scales the training set alone, so the authors may have had no leak. The
# cells and the axes still come from the training segments alone.
#
# The paper also scores the nearest neighbour on 65 features, with no cells and no RCA. We take these to be
# the tiles, and scale them; it states neither. We call that *plain 1-NN*, for "one nearest neighbour".

# %% tags=["hide-input"]
pair = is_positive | (data.labels == study.reference)
parts = evaluation.k_fold(is_positive[pair], data.groups[pair], folds, repeats, seed)
problems = {
    "all": experiment,
    "pair": Experiment(data.signals[pair], is_positive[pair], parts),
}
trials = {
    problem: {
        title: each.under(reading, detector)
        for title, reading in study.readings.items()
    }
    for problem, each in problems.items()
}

results = {}
for problem, each in problems.items():
    main = trials[problem]["Main reading"]
    results[problem] = {
        "AIS-RCA, paper's protocol": main.method,
        "AIS-RCA, leak-free": each.with_models(detector, leak_free=True),
        "Plain 1-NN, paper's protocol": main.plain,
        **evaluation.baselines(each.signals.std(axis=1), each.labels, each.splits),
    }

titles = {"all": study.rest, "pair": study.reference}
for axes, (problem, outcomes) in zip(
    plots.panels(1, 2, height=2.6, sharey=True), results.items(), strict=True
):
    plots.intervals(
        axes,
        {
            name: outcome.accuracy
            for name, outcome in outcomes.items()
            if name != "Majority class"
        },
    )
    axes.set_title(f"{study.positive} against {titles[problem]}")
    if study.is_bonn:
        stated = [
            100 * study.stated[f"{problem}.{name}"].paper
            for name in ("accuracy", "plain")
        ]
        axes.plot(
            stated, [0.25, 2.25], "^", color=plots.ACCENT, label="the paper's value"
        )
if study.is_bonn:
    axes.figure.legend(*axes.get_legend_handles_labels(), loc="outside lower right")
plots.show(
    "Accuracy with its interval for AIS-RCA, plain 1-NN and the amplitude threshold, on both problems.",
    "The cross-validated accuracy of AIS-RCA, plain 1-NN and one threshold on amplitude, on both problems. Each bar is a 95% interval.",
)

# %% tags=["remove-input"]
unscaled = [
    evaluation.cross_validate(
        detector.but(neighbours=1).model()[-1],
        detector.features(each.signals).to_numpy()[:, :-1],
        each.labels,
        each.splits,
    ).accuracy.value
    for each in problems.values()
]
study.remark(
    "The paper's accuracies for AIS-RCA lie inside our intervals, and the protocol hardly matters. One triangle is far from its bar: "
    "on the first problem, our plain 1-NN does much better than the paper's. That will matter, because the method's gain is measured from it. "
    "On the second problem it is the other way round, by less. The authors point out that their 1-NN does slightly better than AIS-RCA there, while ours does slightly worse. "
    f"Our scaling may be the cause of that: unscaled, plain 1-NN scores {unscaled[1]:.1%} on the second problem. On the first it scores {unscaled[0]:.1%}, so there the gap remains."
)

# %% [markdown]
# ### The main claims
#
# A paper never states every detail, and a verdict should not hang on our guess. Our *main reading* of the
# text is the method of Part 1 under the paper's protocol. We run everything again under five other
# *readings*, each of which changes one choice. [A verdict](eeg_data.ipynb#how-a-claim-is-judged) stands only
# if all the readings agree.
#
# - **Accuracy** may mean balanced accuracy. The paper's rates on the first problem suggest it, as an appendix
#   shows, though its formula is for plain accuracy.
# - **The scaling** comes "at the start" in one passage, but is of the training set in another.
# - **The energies** are called relative, which would mean each tile as a share of the total. The paper's
#   formula is the plain sum of step 4.
# - **The signal** is conjugated in the paper's formula, which suggests the analytic signal. The text does not
#   say, so we also try the samples as they are, "the real signal".
# - **The axes** that RCA keeps are not named. We also try those with the smallest eigenvalues.
#
# Three more variants go against the text, so they are shown but have no say. One takes the logarithm of each
# energy, and one takes its chunklets from plain AIRS. The third, "Fisher directions", whitens with all the
# axes, and then keeps the first eight principal components of the whitened points. Whitening has made only
# the spread *within* chunklets round, so these are the directions in which the chunklets lie farthest apart.

# %% tags=["remove-cell"]
from eegrep.papers import findings

for problem, other in {"all": "ZONF", "pair": "Z"}.items():
    found = {
        title: {
            "accuracy": trial.accuracy(trial.method),
            "plain": trial.accuracy(trial.plain),
            "sensitivity.S": trial.method.sensitivity,
            f"sensitivity.{other}": trial.method.specificity,
            "specificity.S": trial.method.specificity,
            f"specificity.{other}": trial.method.sensitivity,
        }
        for title, trial in trials[problem].items()
    }
    for name in found["Main reading"]:
        study.judge(
            f"{problem}.{name}", {title: each[name] for title, each in found.items()}
        )

over_plain = {title: trial.gain for title, trial in trials["all"].items()}
study.judge("beats_plain", over_plain)
in_points = {
    title: evaluation.Estimate(100 * gain.value, 100 * gain.low, 100 * gain.high)
    for title, gain in over_plain.items()
}
study.judge("gain_over_plain", in_points)
study.finding("beats_other_features", None, "")

smallest_training = min(len(train) for train, _ in splits)
dimensions = sorted(
    {min(size, features.shape[1]) for size in (1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 66)}
)
ks = [k for k in (1, 3, 5, 7, 9, 15) if k <= smallest_training]
for name, rule, tried in [
    ("eight_dimensions", findings.is_best, ("n_components", 8, dimensions)),
    ("one_neighbour", findings.suffices, ("neighbours", 1, ks)),
]:
    study.judge(
        name,
        {title: rule(trial.leads(*tried)) for title, trial in trials["all"].items()},
    )

# %% tags=["hide-input", "readings"]
study.draw_readings(
    {
        "all.accuracy": f"Accuracy, {study.rest}-{study.positive} (%)",
        "pair.accuracy": f"Accuracy, {study.reference}-{study.positive} (%)",
        "beats_plain": "Gain over 1-NN (points)",
    }
)
plots.show(
    "AIS-RCA's accuracy on both problems, and its gain over plain 1-NN, under each reading of the paper.",
    "AIS-RCA's accuracy on both problems, and its gain over plain 1-NN on the first, under each reading of the paper. Each bar is a 95% interval.",
)

# %% tags=["remove-input"]
hard, easy = (
    {
        title: trial.accuracy(trial.method).value
        for title, trial in trials[problem].items()
    }
    for problem in problems
)
gain = over_plain["Main reading"]
study.remark(
    f"**Seizures against everything else.** The paper reports 96.31%, and our main reading gives {hard['Main reading']:.1%}. Every reading that counts agrees with the paper, except one: "
    f"keeping the smallest axes gives {hard['Smallest eigenvectors']:.1%}. That is plausible after step 8: the largest axes are those along which the seizures fan out, and this reading drops them.\n\n"
    f"**Seizures against healthy EEG.** The paper reports 99.90%, and we get {easy['Main reading']:.1%}. The smallest axes fail here too. So do relative energies, with {easy['Relative energies']:.1%}: "
    "dividing the tiles by the total hides the segment's size from all but one feature, and size alone is enough to solve this problem.\n\n"
    f"**Better than plain 1-NN.** The paper's figures give a gain of 2.01 points. We find {100 * gain.value:+.1f}, with an interval from {100 * gain.low:+.1f} to {100 * gain.high:+.1f}. "
    "In our implementation that excludes a gain of the paper's size, though only narrowly if accuracy means balanced accuracy. The claim judged here is the weaker one, that there is any gain. "
    "Under no reading that counts does AIS-RCA come out ahead, though under most the interval still allows a small gain. It is not that our AIS-RCA scores less than the paper's. It is that our plain 1-NN scores more. "
    "The verdict below says *depends on the reading* only because one reading contradicts the claim while the others cannot decide; none supports it.\n\n"
    f"Of the variants that are set aside, the logarithm does best, with {hard['Log energies']:.1%} on the first problem. It would spread out the crowded corner of step 8, but it is not the paper's method."
)

# %% [markdown]
# **Better than other kinds of feature.** The paper sets its accuracy beside those that other authors
# published. On Z-S it beats most of them; on ZONF-S the authors claim only to come close to the best. We have
# not re-run their methods, so we cannot judge this. An appendix lists them.
#
# **Eight dimensions are best.** To test this we vary the number of axes that RCA keeps. The paper also
# expects one neighbour to be enough, so we vary the number that vote as well.

# %% tags=["hide-input"]
by_dimension = experiment.varied(detector, "n_components", dimensions)
by_k = experiment.varied(detector, "neighbours", ks)

left, right = plots.panels(1, 2, height=2.8, sharey=True)
plots.band(left, dimensions, [each.accuracy for each in by_dimension.values()])
plots.band(right, ks, [each.accuracy for each in by_k.values()])
left.set(xlabel="Dimensions kept", ylabel="Accuracy (%)")
right.set(xlabel="Neighbours, K", xticks=ks)
plots.show(
    "Accuracy with its interval against the number of dimensions and the number of neighbours.",
    "The accuracy of AIS-RCA on the first problem under the paper's protocol, against the dimensions kept and against the neighbours that vote. The bands are 95% intervals.",
)

# %% tags=["remove-input"]
study.remark(
    "Read a curve against the width of its band before you believe its peak. From 4 to 16 dimensions this one is flat: eight is as good as any, but we cannot show that it is the best. (The table below compares it with its strongest rival, six dimensions.) "
    "With all 66 the accuracy falls, as we would expect if whitening magnifies the noise on the smallest axes. More neighbours do not help."
)
study.verdicts(main=True)

# %% tags=["remove-input", "assessment"]
whole, easy = (trials[problem]["Main reading"] for problem in problems)
study.remark(
    f"**The method works, and reaches its published accuracies under most readings.** Under the main one we get {whole.method.accuracy.value:.1%} on ZONF-S and "
    f"{easy.method.accuracy.value:.1%} on Z-S. We fall short only if RCA keeps the smallest eigenvectors or, on Z-S, if the energies are relative. With our settings AD-AIRS needs fewer "
    "cells than AIRS, as the authors say, and their eight dimensions are as good as any. What we cannot confirm is the gain over the plain nearest neighbour, which in our "
    f"hands does as well ({whole.plain.accuracy.value:.1%}), as does one threshold on amplitude."
)

# %% [markdown]
# ### The lesson: does the step earn its place?
#
# A high score belongs to the whole chain of steps. It does not say which link did the work. To find out, take
# one step out, or put something simpler in its place, and change nothing else. This is called an *ablation*.
#
# The paper's new idea is AIS-RCA, so we replace just that, in three ways. Each asks its own question.
#
# | In its place | The question |
# |---|---|
# | Nothing | Do the 66 features need changing at all? |
# | PCA | Do we need chunklets, or would any 8 large axes do? |
# | RCA on the two classes | Do we need the immune system to find the chunklets? |
#
# The first differs a little from plain 1-NN: it keeps the total energy, and it is scaled inside each split.
# All are scored without a leak, on the same splits. That lets us use the
# [paired test](eeg_data.ipynb#is-one-method-better-than-another) of the first chapter.

# %%
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler

smallest_training = min(len(train) for train, test in splits)
keep = min(n_components, features.shape[1], smallest_training)
replacements = {
    "No reduction": "passthrough",  # scikit-learn's word for doing nothing
    "PCA": PCA(keep, svd_solver="full"),
    "RCA on the classes": eegrep.RCA(n_components, eigenvectors),
}

vote = detector.model()[-1]  # the last step, the nearest neighbour
rivals = {}
for name, step in replacements.items():
    pipeline = make_pipeline(MinMaxScaler(), step, vote)
    rivals[name] = evaluation.cross_validate(pipeline, features, is_positive, splits)
rivals["Amplitude threshold"] = baselines["Amplitude threshold"]

gains = {name: evaluation.paired_test(ours, rivals[name]) for name in rivals}

# %% tags=["hide-input"]
left, right = plots.panels(1, 2, height=2.4)
plots.intervals(
    left,
    {name: outcome.accuracy for name, outcome in ({"AIS-RCA": ours} | rivals).items()},
)
plots.gains(right, gains, "Gain of AIS-RCA over it")
plots.show(
    "Accuracy of AIS-RCA and four simpler methods, and the paired differences between them.",
    "The leak-free accuracy of AIS-RCA and of four simpler methods on the first problem, and its gain over each on the same splits. Each bar is a 95% interval.",
)

# %% tags=["remove-input"]
beaten = [name for name, gain in gains.items() if gain.is_gain]
say(
    f"An interval wholly to the right of zero is a gain. By this test AIS-RCA beats {', '.join(beaten) or 'none of the four'}."
)
study.remark(
    "So under the main reading the paper's number replicates, but its explanation is not needed to get that number. The energies already hold the answer, and most of it is plain size. "
    "That settles our doubt from step 5 too: giving size less weight did no harm that we can detect, and no good. "
    "This does not show that AIS-RCA is useless. It shrinks 66 features to 8 at little or no cost, and on a harder problem it might gain. "
    "But when one threshold is nearly always right, there is hardly any room left in which to show a gain."
)

# %% [markdown]
# ## Summary
#
# - The lag product of a steadily drifting tone is a steady wave. Its spectrum at each moment is the
#   Wigner-Ville distribution, which is sharp.
# - Every pair of components makes a ghost midway between them. Ghosts swing in sign, so the SPWVD averages
#   them away. Sums over tiles turn its plane into features.
# - RCA shrinks the directions in which the members of a chunklet differ, by whitening the covariance within
#   chunklets.
# - AD-AIRS breeds memory cells that stand in for the training set. Each cell's ball stops at its nearest
#   enemy, and the points inside it are a chunklet.
# - A number can replicate while the explanation for it does not. Only an ablation tells you which step did
#   the work.
#
# > **Exercise 8: does the time axis earn its place?** We went to some trouble to learn *when* each frequency
# > is present. Ablate that. The pandas table `energies` has a column for each band of the first stretch, then
# > for each of the second, and so on, and last the total. Leave out the total, and add up each band's tiles
# > over the stretches. That is an ordinary spectrum.
# >
# > Score it with `evaluation.cross_validate(pipeline, spectra, is_positive, splits)`, where the pipeline
# > scales the features and then asks the nearest neighbour. Compare that with the score on all 66 features,
# > `rivals["No reduction"]`, by giving both to `evaluation.paired_test`. What do you find, and what is it
# > about these segments that explains it?
# >
# > <details><summary>Hint</summary>
# >
# > Reshape the tiles to (segments, `time_parts`, bands). The pipeline is
# > `make_pipeline(MinMaxScaler(), vote)`.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
tiles = energies.to_numpy()[:, :-1].reshape(len(data), time_parts, -1)
spectra = tiles.sum(axis=1)

pipeline = make_pipeline(MinMaxScaler(), vote)
timeless = evaluation.cross_validate(pipeline, spectra, is_positive, splits)
gain = evaluation.paired_test(rivals["No reduction"], timeless)

say(
    f"With {spectra.shape[1]} bands and no time axis the accuracy is {timeless.accuracy}. Keeping the time axis gains {gain}."
)
study.remark(
    "The time axis brings no gain that we can detect. A Bonn segment lies wholly inside a seizure or wholly outside one, so it does not matter in which fifth something happens. "
    "A map of time and frequency has more to offer where the question is when a seizure starts."
)

# %% [markdown]
# ## Further reading
#
# - [Linear frequency modulation](https://github.com/scikit-signal/tftb/blob/88b2247f58ba6cef980e202d8a1067063681f50d/doc/quickstart/intro_examples_1.rst),
#   an example from the Python package tftb, looks at one chirp as a waveform, a spectrum and a Wigner-Ville
#   distribution.
# - [Separable smoothing](http://gdr-isis.org/tftb/tutorial/node48.html), in the Time-Frequency Toolbox's
#   tutorial, shows what each of the two windows does to the cross-terms, and what it costs in sharpness.
# - Jason Brownlee's
#   [review and analysis of AIRS](https://figshare.swinburne.edu.au/articles/report/Artificial_immune_recognition_system_AIRS_a_review_and_analysis/26284714)
#   tells where the algorithm came from, how it works and where it falls short.
# - [RCA in metric-learn](https://github.com/scikit-learn-contrib/metric-learn/blob/007607a3fea7d973b86f95e970cc8b3809f5e1b7/metric_learn/rca.py)
#   is a short implementation, with a small example, to read beside ours.

# %% [markdown]
# ## Appendix: all the rates
#
# Here are all our scores on the first problem, [the two baselines](eeg_data.ipynb#baselines-and-intervals)
# included.

# %% tags=["hide-input"]
table(
    pd.DataFrame({name: outcome.scores for name, outcome in results["all"].items()}).T
)

# %% [markdown]
# The paper reports these rates on the Bonn sets, in percent.

# %% tags=["hide-input"]
reported = {}
for problem, other in {"all": "ZONF", "pair": "Z"}.items():
    rows = {
        "Accuracy of AIS-RCA": "accuracy",
        "Sensitivity for seizures": "sensitivity.S",
        "Sensitivity for the other class": f"sensitivity.{other}",
        "Specificity for seizures": "specificity.S",
        "Specificity for the other class": f"specificity.{other}",
        "Accuracy of plain 1-NN": "plain",
    }
    reported[f"{other}-S"] = {
        row: 100.0 * study.stated[f"{problem}.{name}"].paper
        for row, name in rows.items()
    }
table(pd.DataFrame(reported), "{:.2f}")

# %% [markdown]
# Next we set them beside our values under the paper's protocol. With two classes, the sensitivity for one is
# by definition the specificity for the other. The four sensitivities and specificities of a problem are
# therefore two rates, and we judge each once.

# %% tags=["remove-input"]
study.verdicts("all.", "pair.")

# %% tags=["remove-input"]
theirs = {
    name.removeprefix("all."): claim.paper for name, claim in study.stated.items()
}
mean_of = {
    rate: (theirs[f"{rate}.ZONF"] + theirs[f"{rate}.S"]) / 2
    for rate in ("sensitivity", "specificity")
}
spread = results["all"]["AIS-RCA, paper's protocol"].split_scores().std(ddof=1)
say(
    f"Why judge the specificities? On the first problem, the paper's sensitivity for seizures is {theirs['sensitivity.S']:.2%} and its specificity for the other class "
    f"{theirs['specificity.ZONF']:.2%}. These are the same rate, so they cannot come from one run. The specificities average to {mean_of['specificity']:.2%}, which is the stated accuracy to the last digit. "
    f"The sensitivities average to {mean_of['sensitivity']:.3%}, and the paper gives plain 1-NN {theirs['plain']:.1%}. So the sensitivities may belong to the 1-NN run, and "
    "the paper's accuracy may be the mean of two rates: *balanced* accuracy.\n\n"
    "The second problem does not bear this out: there it is the sensitivities that average nearer to the accuracy, "
    "and 1-NN made no error. The paper's formula for accuracy, too, divides by all the segments, as plain accuracy does. So we try both, and show our sensitivities beside the paper's.\n\n"
    f"The paper also gives a standard deviation for each problem, 0.023 and 0.001, with no unit, and does not say over what. Over our splits of the first problem it is {spread:.3f}, "
    "as a fraction. We do not judge them. On the second problem, the Persian abstract says 100% and the English one 99.9%."
)

# %% [markdown]
# > **Exercise 9: audit a table.** Accuracy follows from the sensitivity for each class and the sizes of the
# > classes. Write `implied_accuracy(sensitivities, sizes)`. Both are lists with an entry for each class;
# > return the accuracy in the sensitivities' unit. On its first problem the paper reports 97.21% for 400
# > other segments and 91.40% for 100 seizures. Do they imply its accuracy of 96.31%?
# >
# > <details><summary>Hint</summary>
# >
# > Count how many segments of each class were classified correctly.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def implied_accuracy(sensitivities, sizes):
    """Return the accuracy that these sensitivities, one a class, imply."""
    # The paper's sensitivities give 96.05, which is not its accuracy.
    return np.average(sensitivities, weights=sizes)


# %% tags=["check", "hide-input"]
check_cases(
    implied_accuracy,
    [
        (([97.21, 91.40], [400, 100]), 96.048),
        (([50, 100, 80], [10, 30, 60]), 83),
        (([0.25, 0.9], [4, 21]), 0.796),
    ],
    "weight each class by its number of segments.",
)

# %% [markdown]
# The paper also lists other authors' results on the Bonn sets. These are their numbers as it quotes them; we
# have not checked them.

# %% tags=["hide-input"]
others = [
    (problem, *row) for problem, rows in study.quoted["others"].items() for row in rows
]
table(
    pd.DataFrame(
        others, columns=["Problem", "Authors", "Method", "Their accuracy (%)"]
    ),
    "{:g}",
    index=False,
)

# %% [markdown]
# ## Appendix: the lesser claims
#
# **The size of the gain** over plain 1-NN is the difference of two of the paper's accuracies.
#
# **Dimensions and neighbours.** Eight is *best* if it beats every other size in a paired test. One neighbour
# *suffices* if it is within a point of every other $K$. Either finding is contradicted if another value is
# significantly better, allowing for the number tried.
#
# **Fewer cells.** The paper says that AD-AIRS needs fewer cells than AIRS. We count both on every training
# set. The finding holds if that is so in at least 95% of the splits, and is contradicted if in at most 5%.
# The count for AIRS depends directly on `affinity_scalar`, the *affinity threshold scalar* or ATS, which the
# paper does not give. The verdict is for the value in the parameters.

# %% tags=["hide-input"]
made = pd.DataFrame(
    {
        name: [
            len(model["aisrca"].immune_.cells_)
            for model in experiment.with_models(each).models
        ]
        for name, each in [
            ("AIRS", detector.but(adaptive=False)),
            ("AD-AIRS", detector),
        ]
    }
)
axes = plots.panels(height=2.4)
bins = np.arange(made.min().min() - 1.5, made.max().max() + 2)
for name, colour in zip(made, (plots.GREY, plots.VIOLET), strict=True):
    axes.hist(made[name], bins, color=colour, alpha=0.75, label=name)
axes.set(xlabel="Memory cells", ylabel="Splits")
axes.legend()
plots.show(
    "Histograms of the number of memory cells that AIRS and AD-AIRS make, over the training sets of the first problem."
)

# %% tags=["remove-input"]
fewer = made["AD-AIRS"] < made["AIRS"]
study.finding(
    "fewer_cells",
    None if 0.05 < fewer.mean() < 0.95 else fewer.mean() >= 0.95,
    f"fewer in {fewer.sum()} of {len(made)} splits; means {made['AD-AIRS'].mean():.0f} and {made['AIRS'].mean():.0f}",
)
study.verdicts("gain_over_plain", "one_neighbour", "fewer_cells")
study.remark(
    "The verdict on the gain's size is a close one: with balanced accuracy, our interval ends just short of it."
)

# %% [markdown]
# ## Appendix: what we added
#
# The paper leaves all of these open, and code cannot be. None was changed on seeing a score. The reading
# with balanced accuracy was added when the plain result was already known; its ground is the arithmetic of
# the paper's sensitivities and specificities.
#
# | Step | Our choice |
# |---|---|
# | Windows | It names a Hamming window for $g$ only; we use one for $h$ too. An even length loses one point, so that the window has a centre. The signal is zero beyond its ends. |
# | Total energy | The sum of the squared samples, so it includes what lies above 40 Hz. Relative energies keep it as it is. A logarithm is taken of no less than a millionth of it. |
# | Immune settings | The defaults of AIRS2 in the WEKA toolbox: the rates, the threshold, the resources and ATS in the parameters. |
# | Order | The paper starts from some random antigens, and makes one pass. We shuffle them, and start from the first of each class. |
# | Breeding | Every cell has at least one clone. A clone moves each feature by up to $(1 - s)/2$, and stays within the training range. The best are served first until the resources run out. A refinement stops after 50 rounds at the latest. |
# | Stimulation | Never below 0. |
# | Chunklets | A point in several balls joins the one it lies deepest in. One in none, or alone, is left out. |
# | Whitening | A variance below $10^{-8}$ of the total is raised to that, so that we never divide by zero. If no chunklet varies, the total covariance is used. |
# | Plain 1-NN | Its 65 features are the tiles, scaled as for AIS-RCA. |
# | Folds and votes | Each fold has the classes in proportion. A tied vote goes against the alarm. |
#
# Three variants in the figure of the readings go against the text.

# %% tags=["remove-input"]
study.list_set_aside()

# %% [markdown]
# ## Appendix: where this is in the paper
#
# The numbers are the paper's own.
#
# | In this chapter | In the paper |
# |---|---|
# | The steps of the method | Fig. 1 and 10 |
# | The SPWVD | eq. 1 |
# | The energy in a tile | eq. 2 |
# | Chunklets, and what RCA does with them | Fig. 3 and 4 |
# | The covariance within chunklets | eq. 3 |
# | Keeping some axes | eq. 4 |
# | Whitening | section 2.3.1 |
# | Plain AIRS, and its equal circles | Fig. 5 to 7 |
# | The mean distance in the data | eq. 5 |
# | Stimulation in plain AIRS | eq. 7 |
# | AD-AIRS, and its circles | eq. 8 to 11, Fig. 8 and 9 |
# | A cell's radius; its reach, as a weighted stimulation | eq. 8; eq. 10 |
# | The merge | eq. 11 |
# | Accuracy; sensitivity and specificity | eq. 12; eq. 13 and 14 |
# | The rates on ZONF-S; on Z-S | Table 5; Table 6 |
# | Plain 1-NN, and other authors' results | Table 7 |
# | Fewer cells than AIRS | section 2.4.2 |
# | Eight dimensions, and one neighbour | section 3.1 |
# | The gain over plain 1-NN | section 3.2 |

# %% tags=["remove-cell"]
study.metrics |= {
    "paper_protocol_accuracy": results["all"][
        "AIS-RCA, paper's protocol"
    ].accuracy.value,
    "pair_accuracy": results["pair"]["AIS-RCA, leak-free"].accuracy.value,
    "no_reduction_accuracy": rivals["No reduction"].accuracy.value,
    "cells_airs": made["AIRS"].mean(),
    "cells_ad_airs": made["AD-AIRS"].mean(),
}

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
others = (
    f"Without the immune system and the learnt distance it scores {rivals['No reduction'].accuracy.value:.1%}, and one threshold on the signal's size scores"
    if extras
    else "One threshold on the signal's size scores"
)
study.finish(
    f"On segments that it has not seen, the method tells {'seizures' if study.is_default else f'class {code(study.positive)}'} from the rest {ours.accuracy.value:.1%} of the time. "
    f"{others} {baselines['Amplitude threshold'].accuracy.value:.1%}."
)
