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
# # A wavelet map and the Hilbert-Huang spectrum
#
# Keep only one narrow band of fast brain waves, and boil half a minute of it down to two numbers. Is that
# enough to tell a seizure?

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
labelling = None  # of CHB-MIT epochs: by record (the default) or overlap
repeats = 20  # random splits; the paper reports one for each K
test_share = 0.3  # share of the segments held out in a split
band_low = 22  # the pass band's lower edge, in Hz
band_high = 30  # its upper edge
transition = 0.2  # width of the filter's edges, in Hz
ripple = 0.1  # largest error allowed in the filter's gain
levels = 10  # depth of the wavelet map
grey_levels = 256  # shades in the map
moments_of = "pixels"  # negentropy of the pixels, or of the histogram's heights
imfs = 10  # most modes to sift out
scale = False  # standardise the two features before the vote
neighbours = 5  # K of the classifier
excerpt_seconds = 2  # epoch length in the experiment on CHB-MIT excerpts

# %% tags=["hide-input"]
import numpy as np
from matplotlib.colors import LogNorm, PowerNorm

from eegrep.book import live, plots
from eegrep.book.output import check_cases, code, confirm, say, table
from eegrep.book.study import DATA_TITLES, begin
from eegrep.features.kaiser import kaiser_filter
from eegrep.features.wavelet_map import mosaic

study = begin("wavelet_hht", globals(), quiet=True)
data_name = DATA_TITLES.get(study.data.source, "your recordings")
data_name = data_name.replace("The ", "the ").replace("Simulated", "simulated signals")

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input"]
raw = study.examples[study.positive]
in_band = kaiser_filter(raw, study.data.fs, (band_low, band_high), transition, ripple)[
    0
]
start = study.data.times < 4
tiles = mosaic(in_band, min(levels, 5), grey_levels)[:, start]
column = plots.panels(3, height=3, sharex=True, height_ratios=[1, 1, 1.5])
for axes, trace, name in zip(
    column, [raw, in_band], ["Signal", "One band"], strict=False
):
    axes.plot(
        study.data.times[start], trace[start], color=plots.POSITIVE, linewidth=0.8
    )
    axes.set(ylabel=name, yticks=[])
extent = (0, np.count_nonzero(start) / study.data.fs, len(tiles) + 0.5, 0.5)
column[2].imshow(
    tiles,
    cmap=plots.SHADES,
    norm=PowerNorm(0.7),
    aspect="auto",
    extent=extent,
    interpolation="nearest",
)
column[2].set(xlabel="Time (s)", ylabel="Map level", yticks=range(1, len(tiles) + 1, 2))
plots.card(
    column[2],
    "Can two numbers reveal a seizure?",
    "Fast brain waves are drawn as a mosaic, peeled into layers, and summed up in two numbers.",
)
plots.show(
    "A trace, the same trace filtered to one band, and a mosaic of its wavelet coefficients.",
    f"The first seconds of a segment {'recorded during a seizure' if study.is_bonn and study.positive == 'S' else 'of the class to detect'}, from {data_name}; its band from {band_low:g} to {band_high:g} Hz, on a scale of its own; "
    "and the finest levels of that band's wavelet map, where a stronger colour is a larger coefficient.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# > M. Behnam and H. Pourghassem, *Epileptic Seizure Detection based on Wavelet Transform Statistics Map
# > and EMD Method for Hilbert-Huang Spectral Analyzing in Gamma Frequency Band of EEG Signals*. In
# > Persian, accepted in 2015; our copy names no venue.
#
# Of our four papers, only this one works on long recordings from the scalp: 104 hours from children with
# epilepsy. The authors cut them into half-minutes, and report that their detector gives the right answer for
# 76.54% of those kept for testing. We rebuild the detector, and try it on shorter recordings from the same
# database, CHB-MIT, and on the Bonn sets. We have not run the 104 hours, so that accuracy itself is *not
# tested* here.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% [markdown]
# > **In this chapter** you will learn to turn a wavelet transform into a picture, to measure how bursty that
# > picture is, to sift a signal into its own oscillations, and to check a table of results with no data at all.
# >
# > **You need** [the first chapter](eeg_data.ipynb), and the primers on [filters](signals.ipynb#filters),
# > [the analytic signal](signals.ipynb#the-analytic-signal), [wavelets](signals.ipynb#wavelets),
# > [nearest neighbours](classifiers.ipynb#nearest-neighbours) and
# > [principal components](classifiers.ipynb#principal-components).
# >
# > **It takes** about three hours with the exercises, and a minute or two to run.

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ## The method at a glance
#
# A piece cut from a long recording is called an *epoch*. The paper's epochs last 30 seconds, which at its
# sampling rate of 256 Hz is 7,680 samples. Each must become one answer: seizure or not.
#
# First a filter throws away everything but one band of fast waves. Then the road forks. One branch draws the
# band as a picture, and asks whether its activity is even or comes in bursts. The other peels the band into
# layers, and measures how far their strongest moment lies from their weakest. Each branch ends in a single
# number, and the epoch gets the class of the training epochs whose two numbers are most like its own.

# %% tags=["hide-input", "label:filter-feeds"]
boxes = {
    "One epoch of EEG": (0, 5),
    "1. Keep one band": (0, 4),
    "2. Draw its\nwavelet map": (-1, 2.9),
    "3. Measure how bursty\nthe map is: SFWM": (-1, 1.5),
    "4, 5. Sift it\ninto modes": (1, 2.9),
    "6, 7. Find their power,\nand its extremes: DSF": (1, 1.5),
    "8. Let the neighbours vote": (0, 0.3),
}
axes = plots.panels(height=3.5)
box = {"boxstyle": "round,pad=0.4", "facecolor": plots.PALE, "edgecolor": "none"}
labels = [
    axes.text(*place, words, ha="center", va="center", bbox=box)
    for words, place in boxes.items()
]
for first, second in [(0, 1), (1, 2), (2, 3), (1, 4), (4, 5), (3, 6), (5, 6)]:
    arrow = {"arrowstyle": "->", "color": plots.GREY, "shrinkA": 6, "shrinkB": 6}
    axes.annotate(
        "", (0.5, 1), (0.5, 0), labels[second], labels[first], arrowprops=arrow
    )
axes.set(xlim=(-2, 2), ylim=(0, 5.3))
axes.axis("off")
plots.show(
    "A filter feeds two parallel branches, the wavelet map and the modes, which meet again in a vote.",
    "The method, with the numbers of our steps. The two branches do not depend on each other. SFWM and DSF are the paper's names for the two features.",
)

# %% [markdown]
# ## Part 1: how it works
#
# ### A seizure on the scalp
#
# The paper's recordings come from [CHB-MIT](https://doi.org/10.13026/C2K01R), a database of scalp EEG from
# Children's Hospital Boston with the start and end of each seizure marked (Guttag 2010, on PhysioNet;
# Goldberger et al. 2000). A patient's stay is a *case*, and one file, usually an hour long, is a *record*.
#
# We follow two epochs from one record, one calm and one in a seizure. Both come from the
# [channel](eeg_data.ipynb#what-an-eeg-is) F8-T8, at the right temple. (If you run the chapter on
# other data, it follows one segment of each kind from those.)

# %%
import numpy as np

from eegrep.datasets import chbmit

if study.is_bonn:  # the default run
    rate = 256  # samples a second
    channels, all_calm = chbmit.read_window("chb01_03", 0, 30)  # from 0 to 30 s
    channels, all_seizure = chbmit.read_window("chb01_03", 3006, 3036)
    shown = channels.index("F8-T8")
    calm, seizure = all_calm[shown], all_seizure[shown]
else:
    rate = study.data.fs
    calm, seizure = study.examples.values()

# %% tags=["hide-input"]
if study.is_bonn:
    examples_from, unit, rows = "CHB-MIT record chb01_03", "µV", channels[:16]
    stacks = {"Calm": all_calm[:16], "In a seizure": all_seizure[:16]}
else:
    examples_from, unit = data_name, study.data.unit
    rows = [f"segment {at + 1}" for at in range(16)]
    stacks = {
        study.describe(label): study.data.signals[study.data.labels == label][:16]
        for label in study.examples
    }
second_example = "the seizure epoch" if study.is_bonn else "the positive example"
names, colours = list(stacks), [plots.REST, plots.POSITIVE]
seconds = np.arange(len(seizure)) / rate

gap = 4 * max(np.median(stack.std(axis=1)) for stack in stacks.values())
pair = plots.panels(1, 2, height=4.6, on_phone=2, sharey=True)
for axes, (name, stack), colour in zip(pair, stacks.items(), colours, strict=True):
    part = stack[:, seconds < 8]
    lines = (part - part.mean(axis=1, keepdims=True)).T - gap * np.arange(len(part))
    axes.plot(seconds[seconds < 8], lines, color=colour, linewidth=0.5)
    axes.set(title=name, xlabel="Time (s)")
pair[0].set_yticks(-gap * np.arange(16), rows)
pair[0].set_ylabel(f"Rows are {gap:.3g} {unit} apart")
plots.show(
    "Up to sixteen traces without a seizure and sixteen with one, on the same scale.",
    f"Traces from {examples_from}, all on one scale. The second panel is what we want to detect.",
)
study.remark(
    "Most channels are larger in the seizure, and many are thick with fast waves. Ours, F8-T8, is one of the plainest cases."
)

# %% [markdown]
# Why should fast waves be the place to look? The paper describes the start of a seizure in three stages. First
# the EEG is ordinary. Then fast oscillations grow. Last comes the full attack, which it describes as chaotic
# and high in frequency. There are several kinds of seizure, which involve different parts of the brain, but the
# method treats them all alike.

# %% tags=["hide-input"]
if study.is_bonn:
    around_onset = chbmit.read_window("chb01_03", 2986, 3036)[1][shown]
    since_onset = np.arange(len(around_onset)) / rate - 10
    whole, *close_ups = plots.panels(4, height=5.2, height_ratios=[1.5, 1, 1, 1])
    for side, colour in zip([since_onset < 0, since_onset >= 0], colours, strict=True):
        whole.plot(since_onset[side], around_onset[side], color=colour, linewidth=0.5)
    whole.set(xlim=(-10, 40), ylim=(-600, 750))
    stages = {"1. Ordinary EEG": -6, "2. Fast waves grow": 4, "3. The full attack": 20}
    for axes, (name, begins) in zip(close_ups, stages.items(), strict=True):
        part = (since_onset >= begins) & (since_onset < begins + 2)
        whole.axvspan(begins, begins + 2, color=plots.GREY, alpha=0.25, linewidth=0)
        whole.text(begins + 1, 540, name[0], ha="center")
        colour = colours[begins >= 0]
        axes.plot(since_onset[part], around_onset[part], color=colour, linewidth=0.8)
        axes.set(ylim=(-450, 450), xticks=begins + np.arange(3))
        axes.set_title(name, loc="left", pad=2)
    axes.set_xlabel("Time from the marked onset (s)")
    axes.figure.supylabel("F8-T8 (µV)", fontsize=11)
    plots.show(
        "One channel through the start of a seizure, and close-ups of its three stages.",
        "Our channel from ten seconds before the seizure to its end, and two seconds of each stage on one scale. The colour changes at the marked onset. "
        "We chose the close-ups by eye. Our seizure epoch is the last 30 seconds.",
    )
    say(
        "The seizure does not switch on. For some four seconds after the marked onset this channel hardly grows, and only then do the fast waves appear. So an epoch near the onset is hard to label, let alone to detect."
    )

# %% [markdown]
# ### Step 1: keep one band
#
# The largest waves in an EEG are slow, and so are many of its artefacts, such as blinks and sweat. Beside them
# the fast waves hardly show. So the paper keeps only the band from 22 to 30 Hz. It calls this band gamma; most
# authors, and this book, would say beta.
#
# [The primer](signals.ipynb#filters) built a band-pass filter from ideal weights, which go on for ever, and a
# window, which cuts them short. There we guessed a length and looked at the result. Here we work the other way
# round, from two wishes.
#
# The first is the *transition width* $\Delta f$: within how many hertz the gain must fall from 1 to 0 at an
# edge of the band. The second is the *ripple* $\delta$: how far the gain may stray from 1 inside the band, and
# from 0 outside it. James Kaiser found a formula for the number of weights $L$ that this takes:
#
# $$
# L \approx 1 + \frac{(A - 7.95) \, f_s}{14.357 \, \Delta f}.
# $$
#
# Here $f_s$ is the sampling rate, and $A = -20 \log_{10} \delta$ is the ripple in decibels. We round $L$ up to
# an odd number, so that there is a middle weight.
#
# The paper says where its gain must have reached 0: at 30.1 Hz above the band, but only at 0.5 Hz below it.
# It allows a ripple of 0.5 inside the band, and 0.1 outside. The formula takes one width and one ripple, so
# we use the stricter of each, and our lower edge is as sharp as the upper. A filter that really sloped all
# the way down to 0.5 Hz would let slow waves in. We have not run that one, but Part 2 tries no filter at all.
#
# > **Worked example.** A transition is centred on the band's edge. So the upper one runs from 29.9 to 30.1
# > Hz, and $\Delta f = 0.2$ Hz. The ripple $\delta = 0.1$ makes $A = 20$. At 256 Hz,
# > $L = 1 + 12.05 \times 256 / 2.8714$, or about 1,075.3. The next odd number is 1,077. So each sample of the
# > output draws on more than four seconds of EEG.
#
# The weights are then faded by a *Kaiser window*, whose shape has one dial, $\beta$. At $\beta = 0$ it is a
# rectangle, which does not fade at all. A larger $\beta$ makes it a bell, which calms the ripple. SciPy's
# `kaiserord` works out both $L$ and $\beta$ for us. Whenever $A$ is under 21, as ours is, $\beta$ is 0. So at this
# generous ripple the ideal weights are simply cut off. We do not rescale them afterwards.

# %%
from scipy import signal


def kaiser_weights(low, high, rate, transition, ripple):
    """Return the weights of a filter that keeps the frequencies from low to high."""
    decibels = -20 * np.log10(ripple)
    count, beta = signal.kaiserord(decibels, transition / (rate / 2))  # the formulas
    m = np.arange(-(count // 2), count // 2 + 1)  # an odd number, centred on zero
    up_to_high = 2 * high / rate * np.sinc(2 * high * m / rate)
    up_to_low = 2 * low / rate * np.sinc(2 * low * m / rate)
    return (up_to_high - up_to_low) * np.kaiser(len(m), beta)


weights = kaiser_weights(band_low, band_high, rate, transition, ripple)

# %% tags=["hide-input"]
left, right = plots.panels(1, 2, height=2.7)
for allowed, colour in [(0.1, plots.TEAL), (0.001, plots.ACCENT)]:
    count, beta = signal.kaiserord(-20 * np.log10(allowed), 0.2 / 128)
    lags = np.arange(-(count // 2) - 1, count // 2 + 2) / 256
    left.plot(lags, np.pad(np.kaiser(count | 1, beta), 1), color=colour)
    taps = kaiser_weights(22, 30, 256, 0.2, allowed)
    tried, gain = signal.freqz(taps, worN=16384, fs=256)
    right.plot(tried, np.abs(gain), color=colour, label=f"Ripple {allowed}")
left.set(xlabel="Time from the middle weight (s)", ylabel="Window")
right.set(xlabel="Frequency (Hz)", ylabel="Gain", xlim=(20, 32))
right.legend(loc="center")
plots.show(
    "A short rectangular window and a long bell, and the gain of the filter that each makes.",
    "Two Kaiser windows for the paper's band and our transition width, and the gains that they give. Our rectangle overshoots at the edges of the band. "
    "A hundredth of the ripple takes a bell over four times as long.",
)

# %% [markdown]
# To filter an epoch, subtract its mean and convolve it with the weights. Centre them on each sample, so that
# nothing is delayed, and let zeros stand in for the samples beyond the two ends.


# %%
def keep_band(x):
    """Return the part of the signal that lies in the band."""
    return signal.convolve(x - x.mean(), weights, mode="same")


calm_band, seizure_band = keep_band(calm), keep_band(seizure)

# %% tags=["remove-input"]
design = {"band": (band_low, band_high), "transition": transition, "ripple": ripple}
confirm(
    seizure_band,
    kaiser_filter(seizure, rate, **design)[0],
    "The library's `kaiser_filter` gives the same signal.",
)

# %% tags=["hide-input"]
middle = np.abs(seconds - seconds.mean()) < 1
grid = plots.panels(2, 2, height=3.2, on_phone=2, sharex=True, sharey="row")
for at, traces in enumerate([(calm, calm_band), (seizure, seizure_band)]):
    for axes, trace in zip(grid[:, at], traces, strict=True):
        axes.plot(seconds[middle], trace[middle], color=colours[at], linewidth=0.8)
    grid[0, at].set_title(names[at])
    grid[1, at].set_xlabel("Time (s)")
grid[0, 0].set_ylabel(f"Raw ({unit})")
grid[1, 0].set_ylabel(f"Filtered ({unit})")
plots.show(
    "Up to two seconds of each example before and after the filter.",
    f"The middle of the two examples from {examples_from}, before the filter (above) and after it (below). Each row has one scale.",
)

# %% tags=["remove-input"]
study.remark(
    f"What is left is a fast oscillation that waxes and wanes. It is a small part of the signal: {seizure_band.var() / seizure.var():.0%} of the seizure's variance. "
    f"But its amplitude is {seizure_band.std() / calm_band.std():.0f} times as large in the seizure as in the calm epoch, so here the band does carry news. "
    "Not all of that need come from the brain, since tensed muscles at the temple make fast waves too."
)

# %% [markdown] tags=["label:predict-you-make"]
# > **Exercise 1: predict, then run.** You make the filter's edges ten times sharper, with a transition width of
# > 0.02 Hz. How many seconds do its weights span at 256 Hz? What does that mean for an epoch of 30 seconds?
# > Decide, and then count the weights that `kaiser_weights(22, 30, rate=256, transition=0.02, ripple=0.1)` returns.

# %% tags=["answer", "hide-cell"]
sharper = kaiser_weights(22, 30, 256, transition=0.02, ripple=0.1)
say(
    f"Ten times as many: {len(sharper):,} weights, or {len(sharper) / 256:.0f} seconds. That is longer than the epoch, so at every sample "
    "some weights hang over an end and meet only zeros. Sharp in frequency means long in time."
)

# %% [markdown]
# ### Step 2: the wavelet map
#
# The filtered signal is not steady: it comes in bursts. The first branch of the method wants to know how
# strongly the bursts stand out. It begins by drawing a picture of when the signal is active, and at what speed.
#
# Its tool is the wavelet transform, with the wavelet called db4. Recall from
# [the primer](signals.ipynb#wavelets) that a wavelet is a short wave. We lay it on the signal, multiply
# sample by sample, and add up:
#
# $$
# d_{j,k} = \sum_n x_n \, \psi_{j,k}(n).
# $$
#
# Here $x_n$ is the signal, and $\psi_{j,k}$ is the wavelet stretched to level $j$ and slid to place $k$. Each
# level doubles its length, and its places lie $2^j$ samples apart. The result $d_{j,k}$ is a *detail
# coefficient*. It is far from zero where the signal swings in step with the wavelet, or exactly against it.

# %% tags=["hide-input"]
import pywt

left, right = plots.panels(1, 2, height=2.7, width_ratios=[2, 3])
_, shape, along = pywt.Wavelet("db4").wavefun(8)
left.axhline(0, color=plots.GREY, linewidth=0.6)
left.plot(along, shape, color=plots.VIOLET, linewidth=1.8)
left.set(
    title="The db4 wavelet",
    xlabel="Time (arbitrary units)",
    ylabel="Weight",
)

burst = np.exp(-(((np.arange(160) - 111) / 16) ** 2))
burst = (0.15 + burst) * np.cos(2 * np.pi * 25 * (np.arange(160) - 111) / 256)
right.plot(burst, color=plots.GREY)
for place in (4, 13):
    single = pywt.wavedec(np.zeros(160), "db4", "periodization", 3)
    single[1][place] = 1
    wavelet = pywt.waverec(single, "db4", "periodization")
    under = np.flatnonzero(wavelet)
    right.plot(under, wavelet[under], color=plots.VIOLET, linewidth=1.8)
    right.text(under.mean(), 1.3, f"d = {burst @ wavelet:.1f}", ha="center")
right.set(title="At level 3, in two places", xlabel="Sample", ylim=(-1.3, 1.6))
plots.show(
    "The db4 wavelet, and two copies of it laid on a quiet and a loud part of a signal.",
    "The paper's wavelet, and the same shape at level 3 on a made-up burst of 25 Hz (grey), sampled at 256 Hz. "
    "It is in step with the signal in both places. Its coefficient d is small where the signal is quiet, and large on the burst.",
)

# %% [markdown]
# In practice nobody slides the wavelet. The primer's [filter bank](signals.ipynb#wavelets) gives the
# same coefficients much faster, a level at a time. Level $j$ holds the frequencies from $f_s / 2^{j+1}$ to
# $f_s / 2^j$. At 256 Hz, level 1 holds 64 to 128 Hz, level 2 holds 32 to 64, and level 3 holds our band.
#
# Each level has half as many coefficients as the one before, so they do not form a rectangle. To make a
# picture of them, give each level a row, and draw each coefficient as a *tile* $2^j$ samples wide. Shade the
# tile by the coefficient's size, whatever its sign:
#
# $$
# g_{j,k} = \operatorname{round}\left( (G - 1) \, \frac{|d_{j,k}|}{d_\text{max}} \right).
# $$
#
# The whole number $g_{j,k}$ is the tile's *grey level*. $G$ is the number of shades, for which we take 256, and
# $d_\text{max}$ is the largest size in the whole picture. This mosaic is the *wavelet map*. Each of its cells,
# one row high and one sample wide, is a *pixel*.
#
# > **Worked example.** Suppose that eight samples have the details 1, −2, 9, −4 at level 1, and −5, 3 at level
# > 2. Use $G = 4$ shades. The largest size is 9, so we multiply each size by 3/9 and round.
# >
# > Level 1 becomes 0, 1, 3, 1, and its tiles are two samples wide: the first row of pixels is 0, 0, 1, 1, 3, 3,
# > 1, 1. Level 2 becomes 2, 1, with tiles four samples wide: the second row is 2, 2, 2, 2, 1, 1, 1, 1.

# %% tags=["hide-input"]
axes = plots.panels(height=1.9)
for level, details in enumerate([[1, -2, 9, -4], [-5, 3]], 1):
    for place, detail in enumerate(details):
        grey, width = round(abs(detail) / 3), 2**level
        shade = plots.SHADES(0.08 + grey / 4)
        axes.barh(level, width, 1, place * width - 0.5, color=shade, edgecolor="white")
        axes.text(
            (place + 0.5) * width - 0.5,
            level,
            f"d = {detail}\ngrey {grey}".replace("-", "−"),
            ha="center",
            va="center",
            color="white" if grey > 1 else plots.INK,
        )
axes.set(xlim=(-0.5, 7.5), ylim=(2.5, 0.5), yticks=[1, 2])
axes.set(xlabel="Sample", ylabel="Level")
plots.show(
    "Four narrow tiles above two wide ones, each with its coefficient and its grey level.",
    "The map of the worked example: six tiles, which cover sixteen pixels.",
)

# %% [markdown]
# To get the same pixels as the library, you need the filter bank exactly. These are db4's two sets of weights:
#
# | $m$ | Low-pass, for the approximation | High-pass, for the detail |
# |---|---:|---:|
# | 0 | −0.0106 | −0.2304 |
# | 1 | 0.0329 | 0.7148 |
# | 2 | 0.0308 | −0.6309 |
# | 3 | −0.1870 | −0.0280 |
# | 4 | −0.0280 | 0.1870 |
# | 5 | 0.6309 | 0.0308 |
# | 6 | 0.7148 | −0.0329 |
# | 7 | 0.2304 | −0.0106 |
#
# For coefficient $k$, multiply each weight $m$ by input number $2k + 4 - m$, and add up the eight products. All
# these count from 0. The $2k$ moves on two inputs at a time, and the 4 centres the weights on that pair. The
# input to level 1 is the signal, and the input to each later level is the approximation from the level before.
#
# Three small rules complete the recipe.
#
# - **The ends.** Where the primer put zeros beyond the input's ends, we join them into a loop, so that input −1
#   is the last one. PyWavelets calls this `"periodization"`. An input of odd length first gets its last value
#   repeated, and a row of pixels that comes out too long is cut to fit.
# - **The depth.** We take ten levels, or fewer if $7 \times 2^j$, about the wavelet's length, would exceed the
#   number of samples.
# - **The last approximation** is not drawn.

# %%
import pywt


def wavelet_map(x, levels, shades):
    """Return the grey levels: a row for each level, and a column for each sample."""
    depth = min(levels, pywt.dwt_max_level(len(x), "db4"))
    rows, approximation = [], x
    for level in range(1, depth + 1):
        approximation, detail = pywt.dwt(approximation, "db4", "periodization")
        tiles = np.repeat(np.abs(detail), 2**level)  # each as wide as its time
        rows.append(tiles[: len(x)])
    sizes = np.array(rows)
    return np.round(sizes / sizes.max() * (shades - 1))


calm_map = wavelet_map(calm_band, levels, grey_levels)
seizure_map = wavelet_map(seizure_band, levels, grey_levels)

# %% tags=["remove-input"]
click = np.eye(32)[13]
click_map = wavelet_map(click, 10, 256).astype(int)
confirm(
    np.append(seizure_map, click_map),
    np.append(mosaic(seizure_band, levels, grey_levels), mosaic(click)),
    "The library's `mosaic` gives the same pixels.",
)
say(
    "To test a version of your own, take 32 zeros and set sample 13 to 1, counting from 0. Unfiltered, this click has a map of two levels, "
    f"and the eight tiles of level 2 are {', '.join(map(str, click_map[1, ::4]))}."
)

# %% tags=["hide-input", "label:wavelet-maps"]
clicked = 0.3 * np.sin(np.arange(1024) / 12) + (np.arange(1024) == 400)
maps = [mosaic(clicked, levels, grey_levels), calm_map, seizure_map]
column = plots.panels(3, height=5)
for axes, name, image in zip(
    column, ["Made up: a slow sine and one click", *names], maps, strict=True
):
    length = image.shape[1] / rate
    drawn = axes.imshow(
        image,
        aspect="auto",
        extent=(0, length, len(image) + 0.5, 0.5),
        cmap=plots.SHADES,
        norm=PowerNorm(0.5),
        interpolation="nearest",
    )
    axes.vlines(length * np.arange(1, 4) / 4, 0.5, len(image) + 0.5, color=plots.ACCENT)
    axes.set(title=name, ylabel="Level", yticks=range(1, len(image) + 1, 2))
    axes.figure.colorbar(drawn, label="Grey level", aspect=8)
axes.set_xlabel("Time (s)")
plots.show(
    "Wavelet maps of a toy and of the two filtered examples, each cut into four quarters.",
    f"Wavelet maps of an unfiltered toy, and of the two filtered examples from {examples_from}. Level 1 is the fastest. The colour scale is stretched at its low end, to show the faint tiles. The amber lines cut each map into quarters, for the next step.",
)

# %% [markdown]
# Read the toy first. The sine fills the rows of its own frequency from end to end. The click is a spire,
# which reaches up through the fast levels at one moment. That is the paper's reason for using wavelets: a
# smooth wave leaves almost nothing in the fast levels, so sharp events stand out there. (The faint marks at
# the two ends are the joint of the loop, where the sine jumps.)
#
# The EEG has been filtered, so its large tiles lie in the band's own level, with some spill into the levels
# beside it. Notice also what has been lost. Each map is scaled to its own largest coefficient, so it no longer
# knows the signal's amplitude. Only the pattern remains.
#
# > **Exercise 2: which row?** Write `level_of(frequency, rate)`, which returns the level whose band holds a
# > frequency. Both inputs are in hertz, and the frequency is above 0 and at most half the rate. A frequency on
# > the border of two levels belongs to the slower. Does the paper's band lie in the same row for the Bonn sets,
# > which are sampled at 173.61 Hz?
# >
# > <details><summary>Hint</summary>
# >
# > How many times can you halve the rate without falling below the frequency?
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def level_of(frequency, rate):
    """Return the level of the wavelet map that holds this frequency."""
    # For the Bonn sets, 22 to 30 Hz lies in level 2, whose band begins at 21.7 Hz.
    return int(np.floor(np.log2(rate / frequency)))


# %% tags=["check", "hide-input"]
check_cases(
    level_of,
    [
        ((26, 256), 3),
        ((26, 173.61), 2),
        ((17, 256), 3),
        ((32, 256), 3),
        ((0.7, 500), 9),
        ((45, 100), 1),
        ((64, 128), 1),
    ],
    "level j reaches up to rate / 2**j, and includes that frequency.",
)


# %% [markdown]
# ### Step 3: negentropy, and the first feature
#
# A map has tens of thousands of pixels, and we want one number. Forget where each pixel is, and look only at
# the histogram of their grey levels. If the band is evenly active, many tiles come close to the largest. If it
# has one great burst, a few tiles are far larger than all the others. Only that contrast will count, not the
# overall shade. The histogram is then a heap at zero with a long, thin tail.
#
# Two standard numbers describe such a shape. First standardise the values: subtract their mean, and divide by
# their standard deviation (the one that divides by the count, as NumPy's does). Call the results $z$.
#
# - The *skewness* $S$ is the mean of $z^3$. Cubes keep their sign, so it is zero for a symmetric histogram,
#   and positive when the long tail is on the right.
# - The *kurtosis* $\kappa$ is the mean of $z^4$. Fourth powers are huge for values far from the mean, so it
#   measures how heavy the tails are. For the Gaussian bell curve it is 3.
#
# Why compare with a Gaussian? It is what you get when many small, independent causes add up. Of all
# distributions with a given variance it is the most disordered, or has the most *entropy*. The amount by which
# another falls short of it is called *negentropy*, $J$. That is hard to compute exactly, so the paper uses a
# standard approximation:

# %% [markdown] tags=["label:negentropy-formula"]
# $$
# J \approx \frac{S^2}{12} + \frac{(\kappa - 3)^2}{48}.
# $$

# %% [markdown]
# Both terms are zero for a Gaussian, and neither can be negative. If all the values are equal, there is no
# shape to measure, and we set $J = 0$.
#
# > **Worked example.** Take five pixels with one burst among them: 0, 0, 0, 0, 5. Their mean is 1 and their
# > standard deviation is 2, so $z$ is −0.5 four times, and then 2.
# >
# > The cubes add up to $-0.5 + 8$, so $S = 1.5$. The fourth powers add up to $0.25 + 16$, so $\kappa = 3.25$.
# > Then $J = 0.1875 + 0.0013$, or about 0.19. Make the burst rarer, one pixel in ten, and $J$ rises to 1.14.


# %%
def approximate_negentropy(values):
    """Return how far from Gaussian an array of values is, whatever its shape."""
    if values.min() == values.max():
        return 0.0
    z = (values - values.mean()) / values.std()
    skewness = np.mean(z**3)
    kurtosis = np.mean(z**4)
    return skewness**2 / 12 + (kurtosis - 3) ** 2 / 48


print(f"{approximate_negentropy(np.array([0, 0, 0, 0, 5])):.4f}")

# %% tags=["hide-input"]
from scipy import stats

shapes = {
    "Gaussian": stats.norm(),
    "Heavy tails": stats.laplace(scale=0.5**0.5),
    "One long tail": stats.expon(-1),
}
along = np.linspace(-4, 4, 401)
for axes, (name, shape) in zip(
    plots.panels(1, 3, height=2.3, on_phone=3, sharey=True), shapes.items(), strict=True
):
    skewness, excess = shape.stats("sk")
    axes.fill_between(along, shape.pdf(along), color=plots.TEAL, alpha=0.6, linewidth=0)
    axes.plot(along, stats.norm.pdf(along), "--", color=plots.INK, linewidth=0.9)
    measures = f"S = {skewness:g}, κ = {excess + 3:g}\nJ = {skewness**2 / 12 + excess**2 / 48:.2f}"
    axes.set(title=f"{name}\n{measures}", xlabel="z", yticks=[])
axes.figure.axes[0].set_ylabel("How common")
plots.show(
    "A Gaussian, a peaked distribution with heavy tails, and a lopsided one, with their negentropies.",
    "The Gaussian, Laplace and exponential distributions, each with mean 0 and variance 1. The further a shape is from the Gaussian (dashed), the larger is J.",
)

# %% [markdown]
# The paper does not take the whole map at once. It cuts it into four quarters along time, each with all the
# rows, and finds $J$ from each quarter's histogram. We take that to mean the skewness and kurtosis of the
# quarter's pixels; Part 2 tries another reading.
#
# A wide tile counts once for every pixel that it covers. If the columns do not divide by four, the first
# quarters get one more.
#
# Let us see what $J$ responds to, on three made-up signals and then on our two epochs.

# %% tags=["hide-input", "label:steady-tone"]
from eegrep.features.wavelet_map import negentropy

rng = np.random.default_rng(seed)
clock = np.arange(30 * 256) / 256
tone = np.sin(2 * np.pi * 26 * clock)
made_up = {
    "A steady tone": tone,
    "Random noise": rng.normal(size=len(clock)),
    "A tone with one burst": tone * (0.2 + np.exp(-(((clock - 11) / 0.3) ** 2))),
}
column = plots.panels(3, height=3.8, sharex=True)
for axes, (name, trace) in zip(column, made_up.items(), strict=True):
    trace = kaiser_filter(trace, 256)[0]
    outline = np.abs(signal.hilbert(trace))
    outline /= outline.max()
    axes.fill_between(clock, -outline, outline, color=plots.TEAL, linewidth=0)
    for at, quarter in enumerate(np.array_split(mosaic(trace), 4, axis=1)):
        axes.text(7.5 * at + 3.75, 1.2, f"J = {negentropy(quarter):.0f}", ha="center")
    axes.vlines([7.5, 15, 22.5], -1.1, 1.9, color=plots.ACCENT)
    axes.set(yticks=[], xlim=(0, 30), ylim=(-1.1, 1.9))
    axes.set_title(name, loc="left", pad=2)
axes.set_xlabel("Time (s)")
plots.show(
    "A steady tone, noise and a tone with a burst, with the negentropy of each quarter.",
    "Three made-up epochs after our filter, and the negentropy of each quarter of their maps. The tone is at 26 Hz, too fast to see, so we draw only each signal's outline.",
)

# %% [markdown]
# So $J$ measures how *bursty* the band is. A steady tone scores least, noise more, and the quarter with a lone
# burst far more. Even the tone does not score zero, because most rows of its map are nearly empty, and that
# alone makes the histogram lopsided. So far from a Gaussian, the formula is no longer a good estimate of the
# true negentropy. Take it as a score.

# %% tags=["hide-input"]
pair = plots.panels(1, 2, height=3, sharex=True, sharey=True)
for axes, name, image in zip(pair, names, [calm_map, seizure_map], strict=True):
    quarters = np.array_split(image, 4, axis=1)
    scores = np.array([approximate_negentropy(quarter) for quarter in quarters])
    places = 0 if scores.max() >= 3 else 2
    for at, look in [
        (scores.argmin(), {"color": plots.GREY, "alpha": 0.5, "fill": True}),
        (scores.argmax(), {"color": plots.VIOLET, "linewidth": 1.8}),
    ]:
        z = (quarters[at] - quarters[at].mean()) / (quarters[at].std() or 1)
        pixels, edges = np.histogram(z, np.arange(np.floor(z.min()), z.max() + 1.5))
        label = f"quarter {at + 1}: J = {scores[at]:.{places}f}"
        axes.stairs(pixels / z.size, edges, label=label, **look)
    axes.set_title(f"{name}\nJ = {', '.join(f'{each:.{places}f}' for each in scores)}")
    axes.set(xlabel="Standardised grey level, z", yscale="log")
    axes.legend(loc="upper right")
pair[0].set_ylabel("Share of the pixels")
plots.show(
    "Histograms of the standardised grey levels in the least and the most bursty quarter of each map.",
    f"The quarters with the least and the greatest negentropy in the two maps from {examples_from}. The titles give J for all four. "
    "The upright axis is logarithmic, so that the few pixels in the tails can be seen.",
)

# %% tags=["remove-input"]
confirm(
    approximate_negentropy(seizure_map),
    negentropy(seizure_map),
    "The library's `negentropy` agrees with our function.",
)
study.remark(
    "Every histogram is a heap with a long tail. Because of the fourth power, J is decided by the few pixels that lie far out, compared with the rest of their own quarter. In the seizure's third quarter they lie much further out than in the calm epoch. "
    "Look back at its map just after 15 seconds, and you will find them: a few strong tiles among weak ones.\n\nThe seizure's first quarter, which is busy throughout, scores no more than calm EEG can. "
    "So a seizure need not be bursty, and one pair of epochs cannot tell us whether seizures usually are."
)

# %% [markdown] tags=["label:exercise-quarter-negentropies"]
# That leaves four numbers for each epoch. The paper merges them into their first
# [principal component](classifiers.ipynb#principal-components), the weighted sum that varies most from epoch to
# epoch. It calls the result **SFWM**, the *statistical feature of the wavelet map*:
#
# $$
# \text{SFWM} = \sum_{q=1}^{4} v_q \, (J_q - \bar J_q).
# $$
#
# Here $J_q$ is the negentropy of quarter $q$, and $\bar J_q$ is its mean over the training epochs. The weights
# $v_q$ are the first eigenvector of their covariance matrix. The four negentropies are not
# standardised beforehand. The weights' overall sign is arbitrary, and will not affect the vote.
#
# > **Worked example.** Suppose that every quarter has a mean of 10, and that all four weights are ½. An epoch
# > with the negentropies 12, 10, 30 and 8 then has an SFWM of $(2 + 0 + 20 - 2)/2 = 10$. An average epoch has
# > 0.
#
# The real weights need many epochs, so they must wait for step 8.
#
# > **Exercise 3: find the bug.** This should return the negentropies of a map's four quarters, in order of
# > time. It returns four plausible numbers, but a burst in the last quarter of an epoch raises the wrong ones.
# >
# > ```python
# > def quarter_negentropies(image):
# >     quarters = np.array_split(image.ravel(), 4)
# >     return [approximate_negentropy(quarter) for quarter in quarters]
# > ```
# >
# > Write a correct `quarter_negentropies(image)`. Its input has a row for each level and a column for each
# > sample. If the columns do not divide by four, the first quarters get one more each.
# >
# > <details><summary>Hint</summary>
# >
# > In what order does `ravel` list the pixels? `np.array_split` can cut along an `axis`.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def quarter_negentropies(image):
    """Return the negentropy of each quarter of the map, in order of time."""
    quarters = np.array_split(image, 4, axis=1)  # cut the columns; keep every row
    return [approximate_negentropy(quarter) for quarter in quarters]


# %% tags=["check", "hide-input"]
cut_at = [
    (np.arange(24).reshape(2, 12) ** 2 % 11, [3, 6, 9]),
    (np.arange(48).reshape(3, 16) ** 3 % 37, [4, 8, 12]),
    (np.arange(50).reshape(5, 10) ** 3 % 23, [3, 6, 8]),
]
check_cases(
    quarter_negentropies,
    [
        ((image,), [approximate_negentropy(part) for part in np.hsplit(image, cuts)])
        for image, cuts in cut_at
    ],
    "a quarter is a run of neighbouring columns, with all of their rows. Spare columns go to the first quarters.",
)

# %% [markdown]
# ### Step 4: sifting
#
# Now for the second branch. The Fourier transform and the wavelet transform both match a signal against shapes
# that were chosen beforehand. A brain rhythm speeds up, slows down, swells and fades, so it matches no one
# shape, and is smeared over many.
#
# The analytic signal can follow such a rhythm from moment to moment. But the primer
# [warned](signals.ipynb#the-analytic-signal) that it describes only one rhythm at a time. We need a way to
# take a mixture apart without saying in advance what the parts look like. Norden Huang and his colleagues found
# one that uses nothing but the signal's peaks and troughs.

# %% [markdown] tags=["label:picture-quick"]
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
# The upper envelope passes through every *local maximum*, a sample that is higher than both its neighbours. The
# lower passes through every local minimum. Together these are the *extremes*. The first and last samples have
# only one neighbour, so they do not count. Beyond its outermost extreme, we hold an envelope flat.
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
    "One step of sifting, on the worked example. The triangles are the extremes.",
)

# %% [markdown] tags=["label:exercise-sift-straight"]
# > **Exercise 4: one step, with straight lines.** Write `sift_straight(x)`, which does to any array what the
# > worked example did, and returns the signal minus the mean of its envelopes. The array has at least one
# > local maximum and one local minimum, and no two neighbours are equal. The end samples are never extremes,
# > and an envelope through a single extreme is flat.
# >
# > <details><summary>Hint</summary>
# >
# > `signal.find_peaks(x)[0]` gives the sample numbers of the maxima, and the minima of `x` are the maxima of
# > `-x`. `np.interp` joins points with straight lines, and stays flat beyond them.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def sift_straight(x):
    """Return the signal minus the mean of its straight-line envelopes."""
    n = np.arange(len(x))
    maxima, minima = signal.find_peaks(x)[0], signal.find_peaks(-x)[0]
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
    "the end samples are not extremes, and each envelope stays flat beyond its outermost one.",
)

# %% [markdown]
# Straight lines have corners, and subtracting them would put corners into the signal. So real sifting joins the
# extremes with a *cubic spline*: a chain of cubic curves that meet with the same slope and the same bend, like
# a springy ruler pinned at each point. We use SciPy's `CubicSpline`, with its default settings.

# %%
from scipy.interpolate import CubicSpline


def extremes(x):
    """Return the sample numbers of the local maxima, and those of the local minima."""
    return signal.find_peaks(x)[0], signal.find_peaks(-x)[0]


def envelope(x, at):
    """Join the samples numbered `at` with a spline, which is held flat beyond them."""
    spline = CubicSpline(at, x[at])
    return spline(np.arange(len(x)).clip(at[0], at[-1]))


def sift_once(x):
    """Subtract the mean of the two envelopes."""
    maxima, minima = extremes(x)
    mean = (envelope(x, maxima) + envelope(x, minima)) / 2
    return x - mean


# %% [markdown]
# One step is seldom enough, because the envelopes only approximate the swell. So we sift the result again, with
# new extremes and new envelopes, and again. The aim is a wave that swings evenly about zero: it crosses zero
# between each extreme and the next, and the mean of its envelopes is zero. Such a wave is an *intrinsic mode
# function*, or *mode* for short. Unlike a sine, it may change its amplitude and its frequency as it goes.
#
# The mean seldom becomes exactly zero, so we need a rule for stopping. The paper gives these two conditions
# for a mode, but does not say how near zero is near enough. We follow the EMD-signal package, on which our
# library is built. We stop after the first step that passes three tests, or after 1,000 steps if none does.
#
# 1. Before the step, no maximum was below zero and no minimum above it.
# 2. The step changed little: the mean that it subtracted has less than 0.2 of the energy of the signal before
#    the step. The *energy* of either is its sum of squares.
# 3. After the step, the number of extremes and the number of changes of sign differ by one at most.


# %%
def may_stop(before, after):
    """Apply the three tests to the signal before and after one step."""
    maxima, minima = extremes(before)
    on_their_sides = before[maxima].min() >= 0 and before[minima].max() <= 0
    changed_little = np.sum((before - after) ** 2) < 0.2 * np.sum(before**2)
    turns = sum(len(at) for at in extremes(after))
    crossings = np.count_nonzero(np.diff(after > 0))
    return on_their_sides and changed_little and abs(turns - crossings) <= 1


def first_mode(x):
    """Sift until the rule says stop."""
    for _ in range(1000):  # a limit, in case it never does
        before, x = x, sift_once(x)
        if may_stop(before, x):
            break
    return x


# %% [markdown]
# Our toy is a fast tone, $\cos(2 \pi \cdot 6 t + 1)$, plus a slow one, $\cos(2 \pi \cdot 2.5 t + 2)$. The time $t$ is
# in seconds, and we take 1,024 samples at 128 Hz, starting from $t = 0$.

# %%
t = np.arange(1024) / 128
fast = np.cos(2 * np.pi * 6 * t + 1)
slow = np.cos(2 * np.pi * 2.5 * t + 2)

mode = first_mode(fast + slow)

# %% tags=["remove-input"]
from eegrep.features.hilbert_huang import decompose

inner = slice(384, 640)
once = sift_once(fast + slow)
confirm(
    [mode[inner], mode[inner]],
    [sift_once(once)[inner], decompose(fast + slow)[0][0, inner]],
    f"At 4 seconds, which is sample 512, the toy is {(fast + slow)[512]:.3f}. One step makes it {once[512]:.3f}, and a second {mode[512]:.3f}, where the rule stops. "
    f"The fast tone alone is {fast[512]:.3f}. From 3 to 5 seconds, the library's first mode is the same as ours. It differs near the ends, where it mirrors the extremes instead of holding the envelopes flat.",
)

# %% [markdown]
# Now do it yourself. Press **Sift once**. The amber mean is subtracted from the signal in the upper plot, and
# added to the violet line in the lower, which collects all that has been taken out. If sifting works, that line
# settles on the dashed slow tone.
#
# The *error* is the root mean square of the gap between those two lines, divided by that of the slow tone. We
# measure it from 3 to 5 seconds, well away from the end effects, and say that the tones have parted when it is
# under 10%.

# %% tags=["hide-input"]
column = plots.panels(3, height=4.2, sharex=True, sharey=True)
for step, (axes, stage) in enumerate(
    zip(column, [fast + slow, once, mode], strict=True)
):
    upper, lower = (envelope(stage, at) for at in extremes(stage))
    axes.plot(t, stage, color=plots.TEAL)
    axes.plot(t, np.transpose([upper, lower]), color=plots.GREY)
    axes.plot(t, (upper + lower) / 2, color=plots.ACCENT, linewidth=2.5)
    axes.set_title(f"Steps: {step}", loc="left", pad=2)
axes.set(xlim=(3, 5), xlabel="Time (s)")
live.show(
    "sifting",
    {
        "tones": [(6, 1, 1), (2.5, 1, 2)],  # hertz, amplitude and phase
        "rate": 128,
        "samples": len(t),
        "shown": [inner.start, inner.stop],
    },
    "Two tones added together, with their envelopes and the envelopes' mean, which flattens as they are sifted.",
    "Sifting two made-up tones. The grey envelopes pass through the extremes, and each step subtracts their amber mean. Only the middle two seconds of eight are shown.",
)

# %% [markdown] tags=["label:predict-leave-fast"]
# > **Exercise 5: predict, then sift.** Leave the fast tone at 6 Hz with amplitude 1. For each of these slow
# > tones, decide whether 30 steps will bring the error under 10%. Then try it: with the sliders of the
# > chapter's live figure, or by calling `sift_once` in a loop.
# >
# > - 3.5 Hz, with amplitude 1.
# > - 5 Hz, with amplitude 1.
# > - 2 Hz, with amplitude 1, and then with amplitude 4.
# >
# > <details><summary>Hint</summary>
# >
# > Sifting sees only the extremes. Before the first step, count them, and look at the mean.
# >
# > </details>

# %% tags=["answer", "hide-cell", "label:hz-they"]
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
    "There the slow tone is so steep that the fast one makes too few extremes of its own."
)

# %% [markdown]
# Sifting can fail in two ways. If the tones are close in frequency, their sum looks like one tone that throbs.
# Its envelopes mirror each other, their mean is already flat, and there is nothing to subtract. With our
# stopping rule, the slow tone needs to be well under half the frequency of the fast one. Sifting on beyond
# the rule parts somewhat closer tones, as with 3.5 Hz.
#
# And if the fast tone is too weak, it only bends the slow tone's slopes, and makes no extremes of its own. What
# counts is each tone's steepness, its amplitude times its frequency. Sifting cannot find a wiggle that makes no
# peaks.
#
# Even where sifting works it is not exact, because the samples miss the very top of each peak. You can see this
# by making the fast tone large and quick, and the slow one tiny.
#
# ### Step 5: peel off the modes
#
# Sifting gives us the fastest oscillation in a signal. To get the others, subtract that mode from the signal,
# and sift what remains from the beginning. Its fastest oscillation is the second mode. Go on until the
# remainder has too few extremes to draw envelopes through (for our code, fewer than two maxima, or fewer than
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
# > mode. Subtracting that leaves 2, 3, 4. This has no extreme, so it is the residue, and we are done: one
# > mode and a trend.


# %%
def empirical_modes(x, most=10):
    """Return the modes, one in each row and the fastest first, and the residue."""
    modes, residue = [], x
    while len(modes) < most and min(len(at) for at in extremes(residue)) >= 2:
        modes.append(first_mode(residue))
        residue = residue - modes[-1]
    return np.array(modes), residue


# %% [markdown]
# Here is a harder toy, at the same times $t$. It is the sum of a trend, $0.5 t$, a slow wave,
# $1.5 \cos(2 \pi \cdot 1.5 t)$, and a warble, $\cos(2 \pi \cdot 10 t + 3 \sin 2 \pi t)$. The warble's frequency swings
# between 7 and 13 Hz once a second, like a siren. We ask for two modes. Allowed more, our code might go on to
# sift its own rounding errors.

# %%
warble = np.cos(2 * np.pi * 10 * t + 3 * np.sin(2 * np.pi * t))
mixture = warble + 1.5 * np.cos(2 * np.pi * 1.5 * t) + 0.5 * t

toy_modes, toy_residue = empirical_modes(mixture, most=2)

# %% tags=["hide-input", "label:made-up"]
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

# %% [markdown]
# On real EEG we use the library's `decompose`, for its more careful ends. We try it on the seizure twice: as it
# was recorded, and after our filter.

# %%
from eegrep.features.hilbert_huang import decompose

raw_modes, raw_residue = decompose(seizure, imfs)
band_modes, band_residue = decompose(seizure_band, imfs)

# %% tags=["hide-input", "label:first-modes"]
pair = plots.panels(1, 2, height=4.8, on_phone=2, sharey=True)
versions = {"As recorded": (seizure, raw_modes), "Filtered": (seizure_band, band_modes)}
deepest = min(max(len(raw_modes), len(band_modes)), 7)
for axes, (name, (trace, modes)) in zip(pair, versions.items(), strict=True):
    gap = np.ptp(trace[middle])
    for at, layer in enumerate([trace - trace.mean(), *modes[:deepest]]):
        colour = plots.TEAL if at else plots.POSITIVE
        axes.plot(seconds[middle], layer[middle] / gap - at, color=colour, lw=0.7)
    axes.set(title=f"{name}\n(rows {gap:.0f} {unit} apart)", xlabel="Time (s)")
pair[0].set_yticks(
    -np.arange(deepest + 1), ["Signal", *(f"Mode {at + 1}" for at in range(deepest))]
)
plots.show(
    "The first modes of the positive example, stacked, before and after the filter.",
    f"The middle of {second_example} from {examples_from}, above its first modes. Within a panel, all the rows have one scale.",
)

# %% tags=["remove-input"]
raw_shares, band_shares = (
    modes.var(axis=1) / modes.var(axis=1).sum() for modes in (raw_modes, band_modes)
)
say(
    f"We allowed up to {imfs} modes. As recorded, the signal gives {len(raw_modes)}, and the largest holds {raw_shares.max(initial=0):.0%} of their variance. "
    f"After the filter it gives {len(band_modes)}, and the largest holds {band_shares.max(initial=0):.1%}."
)
study.remark(
    "On the recorded signal, EMD does what it promises: each mode is slower than the one above. On the filtered one it has almost nothing to do. The lowest frequency in the band is "
    "nearly three quarters of the highest, and we have just seen that sifting cannot part tones so close. The first mode is the filtered signal over again, and the others are crumbs."
)

# %% [markdown]
# > **Exercise 6: predict, then run.** At the same times $t$, take a slow tone, $\cos(2 \pi \cdot 1.5 t)$. Add
# > a wiggle, $0.5 \cos(2 \pi \cdot 12 t)$, but only from 3 to 5 seconds. Will the first mode be the wiggle,
# > with silence before and after it? Plot it and see.
# >
# > <details><summary>Hint</summary>
# >
# > Which extremes do the envelopes pass through at 1 second, where there is no wiggle?
# >
# > </details>

# %% tags=["answer", "hide-cell"]
slow_tone = np.cos(2 * np.pi * 1.5 * t)
wiggly = slow_tone + 0.5 * np.cos(2 * np.pi * 12 * t) * ((t > 3) & (t < 5))
mixed_mode = decompose(wiggly)[0][0]
early, central = np.abs(t - 1.5) < 1, np.abs(t - 4) < 0.5
like_wiggle = np.corrcoef(mixed_mode[central], (wiggly - slow_tone)[central])[0, 1]
like_slow = np.corrcoef(mixed_mode[early], slow_tone[early])[0, 1]
say(
    f"No. Around 4 seconds the first mode is the wiggle, with a correlation of {like_wiggle:.2f}. But around 1.5 seconds it is the slow tone "
    f"({like_slow:.2f}). A mode takes whatever is fastest *at each moment*, so one rhythm can be split between modes, and one mode can hold several. "
    "This is called *mode mixing*. It is why a mode's number does not stand for a fixed band, as a wavelet level does."
)


# %% [markdown]
# ### Step 6: the Hilbert spectrum
#
# Each mode is one rhythm, so now we may use the [analytic signal](signals.ipynb#the-analytic-signal). Recall
# that it is a turning arrow, whose shadow is the signal. Write $z_{i,n}$ for the arrow of mode $i$ at sample
# $n$. Its squared length is the mode's *power* at that moment, and its rate of turning is the instantaneous
# frequency:
#
# $$
# \begin{aligned}
# P_{i,n} &= |z_{i,n}|^2, \\
# f_{i,n} &= \frac{f_s}{2 \pi} \, (\varphi_{i,n+1} - \varphi_{i,n}).
# \end{aligned}
# $$
#
# Here $\varphi_{i,n}$ is the arrow's angle in radians, unwrapped so that it keeps counting past a full turn.
# (This power is the squared amplitude, without the primer's factor of one half.)
#
# Now take an empty chart of frequency against time. At every sample, let each mode put one dot at its own
# frequency, with as much ink as it has power. Where dots fall in the same cell, their powers add. The result is
# the *Hilbert spectrum*. EMD and this step together are the *Hilbert-Huang transform*.

# %% [markdown] tags=["label:samples-second"]
# > **Worked example.** At 64 samples a second, the arrow of mode 1 goes from 3 to 3*i* in one sample. Its
# > length is 3, so its power is 9. It has made a quarter of a turn, so its frequency is $64/4 = 16$ Hz. Mode
# > 2 has length 2, and makes a sixteenth of a turn. This column of the spectrum holds 9 at 16 Hz, 4 at 4 Hz,
# > and nothing else.


# %%
def power_and_frequency(modes, rate):
    """Return each mode's power at each sample, and its frequency on to the next."""
    arrows = signal.hilbert(modes)  # the analytic signal of each row
    power = np.abs(arrows) ** 2
    angle = np.unwrap(np.angle(arrows))
    frequency = np.diff(angle) * rate / (2 * np.pi)
    return power, frequency


toy_power, toy_frequency = power_and_frequency(toy_modes, 128)


# %% tags=["hide-input", "label:spectrogram-smears"]
def draw_hilbert(axes, modes, rate, highest, decades):
    """Shade the power of the modes in cells of one sample by a sixtieth of `highest`."""
    power, frequency = power_and_frequency(modes, rate)
    count = frequency.shape[1]
    cells = np.histogram2d(
        frequency.ravel(),
        np.tile(np.arange(count), len(modes)),
        (60, count),
        [(0, highest), (0, count)],
        weights=power[:, :-1].ravel(),
    )[0]
    most = power.max(initial=0) or 1  # a very short signal may have no mode
    axes.set(xlabel="Time (s)", ylabel="Frequency (Hz)")
    return axes.imshow(
        cells.clip(most / 10**decades),
        plots.SHADES,
        LogNorm(most / 10**decades, most),
        aspect="auto",
        interpolation="nearest",
        origin="lower",
        extent=(0, count / rate, 0, highest),
    )


left, right = plots.panels(1, 2, height=2.9, sharex=True, sharey=True)
heights, middles, shades = signal.spectrogram(
    mixture, 128, "hann", 128, 124, 512, "linear"
)
faintest = shades.max() / 100
left.pcolormesh(
    middles, heights, shades.clip(faintest), cmap=plots.SHADES, norm=LogNorm(faintest)
)
left.set(title="Spectrogram", xlabel="Time (s)", ylabel="Frequency (Hz)")
draw_hilbert(right, toy_modes, 128, 16, 2)
right.set(title="Hilbert spectrum", xlim=(2, 6), ylim=(0, 16), ylabel="")
plots.show(
    "A spectrogram smears the warble into a wide band; the Hilbert spectrum draws it as a thin wavy line.",
    "The made-up warble and slow wave, in a spectrogram with a window of one second and in the Hilbert spectrum. More ink is more power.",
)

# %% [markdown]
# The spectrogram needs a long window to see the slow wave, and that window blurs the warble. The Hilbert
# spectrum has no window. It draws the warble as a thin line that swings between 7 and 13 Hz, just as we made
# it.
#
# Have we escaped the trade between time and frequency? Only by assuming that each mode is a single rhythm. If
# sifting has failed to part two tones, the line is just as thin, and shows a frequency that belongs to neither.
# Real EEG is much less tidy than the toy.

# %% tags=["hide-input"]
column = plots.panels(2, height=4.4, sharex=True)
for axes, (name, (_, modes)) in zip(column, versions.items(), strict=True):
    drawn = draw_hilbert(axes, modes, rate, min(1.5 * band_high, rate / 2), 3)
    axes.set(title=name, xlim=seconds[middle][[0, -1]])
    axes.figure.colorbar(drawn, label=f"Power ({unit}²)", aspect=10)
column[0].set_xlabel("")
plots.show(
    "The Hilbert spectrum of the positive example, before and after the filter.",
    f"The Hilbert spectrum of the modes that we stacked in step 5, from {examples_from}. Each panel has its own logarithmic scale.",
)

# %% tags=["remove-input"]
study.remark(
    "As recorded, the slow modes draw strong lines along the bottom, while the fast ones jump about so much that they leave a spray of dots. "
    "After the filter one line is left. It mostly wanders within the band, and makes its wildest swings where its power is small."
)

# %% [markdown] tags=["label:exercise-spectrum-column"]
# > **Exercise 7: one column of the spectrum.** Write `spectrum_column(frequencies, powers, bins)`. The two
# > arrays hold each mode's frequency and power at one moment. Return `bins` numbers, of which number $k$ is the
# > total power from $k$ Hz up to, but not including, $k + 1$ Hz. Leave out a mode whose frequency falls in no
# > bin. A faint arrow can even turn backwards, and have a negative frequency.
# >
# > <details><summary>Hint</summary>
# >
# > Start from zeros, and loop over the modes. Two of them may share a bin.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def spectrum_column(frequencies, powers, bins):
    """Return the power in each bin of 1 Hz, from 0 Hz upwards."""
    column = np.zeros(bins)
    for frequency, power in zip(frequencies, powers, strict=True):
        if 0 <= frequency < bins:
            column[int(frequency)] += power
    return column


# %% tags=["check", "hide-input"]
check_cases(
    spectrum_column,
    [
        ((np.array([3.2, 1.0]), np.array([9.0, 4]), 5), [0, 4, 0, 9, 0]),
        ((np.array([2.9, 2.1, 0.6]), np.array([1.0, 5, 2.5]), 4), [2.5, 0, 6, 0]),
        ((np.array([7.5, 3.0, 1.5, -0.4]), np.array([8.0, 2, 3, 1]), 3), [0, 3, 0]),
    ],
    "round down, add the powers that share a bin, and skip the frequencies outside the bins.",
)

# %% [markdown]
# ### Step 7: a distance, the second feature
#
# Again we have a picture, and want one number. Here the paper leaves the usual road. As we read it, it does not
# use the frequencies at all. What it calls the Hilbert-Huang spectrum is the table of powers $P_{i,n}$, with a
# row for each mode and a column for each sample.
#
# Think of that table as a landscape. The mode and the sample are the two directions on the ground, and the
# power is the height. Find the highest point and the lowest. The straight-line distance between them is
# **DSF**, the *distance spectral feature*:
#
# $$
# \text{DSF} = \sqrt{\Delta i^2 + \Delta n^2 + \Delta P^2}.
# $$
#
# Its three *legs* are how many modes apart the two points lie, $\Delta i$, how many samples apart, $\Delta n$,
# and the difference of their powers, $\Delta P$. If several points are equally high or low, we take the first,
# reading row by row.
#
# > **Worked example.** Mode 1 has the powers 2, 2, 2, 3, and mode 2 has 2, 1, 2, 2. The highest point is the 3,
# > and the lowest is the 1. They lie one mode apart and two samples apart, and differ by 2 in height. So DSF is
# > $\sqrt{1 + 4 + 4} = 3$.


# %%
def legs(power):
    """Return how far the top lies from the bottom: in modes, samples and height."""
    top_mode, top_sample = np.unravel_index(power.argmax(), power.shape)
    low_mode, low_sample = np.unravel_index(power.argmin(), power.shape)
    height = power.max() - power.min()
    return np.array([abs(top_mode - low_mode), abs(top_sample - low_sample), height])


band_power, _ = power_and_frequency(band_modes, rate)
dsf = np.linalg.norm(legs(band_power))  # the root of the sum of their squares

# %% tags=["hide-input", "label:side-above"]
ends = [
    np.unravel_index(at, band_power.shape)
    for at in (band_power.argmax(), band_power.argmin())
]
side, above = plots.panels(2, height=4.2, sharex=True, height_ratios=[1, 1.2])
side.plot(band_power.max(axis=0), color=plots.GREY, linewidth=0.7)
side.set(title="From the side", ylabel=f"Power ({unit}²)", ymargin=0.1)
floor = 1e-8 * band_power.max()
above.imshow(
    band_power.clip(floor),
    cmap=plots.SHADES,
    norm=LogNorm(floor),
    aspect="auto",
    interpolation="nearest",
    extent=(0, len(seizure), len(band_power) + 0.5, 0.5),
)
above.set(title="From above", xlabel="Sample", ylabel="Mode")
above.set_yticks(range(1, len(band_power) + 1, 2))
across = [sample for _, sample in ends]
for axes, up in [
    (side, [band_power[end] for end in ends]),
    (above, [row + 1 for row, _ in ends]),
]:
    axes.plot(across, up, "--", color=plots.ACCENT, linewidth=2)
    for *place, marker in zip(across, up, "^v", strict=True):
        axes.plot(*place, marker, color=plots.ACCENT, ms=9, markeredgecolor=plots.INK)
plots.show(
    "The modes' power over time from the side and from above, with a dashed line from the highest point to the lowest.",
    f"Two views of the landscape of {second_example} from {examples_from}, after the filter. From above, more ink is more power, on a "
    "logarithmic scale. DSF is the length of the dashed line, from the highest point (▲) to the lowest (▼).",
)

# %% tags=["remove-input"]
import eegrep

modes_apart, samples_apart, height = legs(band_power)
confirm(
    dsf,
    eegrep.hilbert_huang_features(seizure, rate, **design, imfs=imfs).DSF[0],
    f"The legs are {modes_apart:.0f} modes, {samples_apart:,.0f} samples and {height:,.0f} in height, which make a DSF of {dsf:,.0f}. The library's is the same.",
)

# %% [markdown]
# What does each leg tell us? The lowest power is all but zero, so the height is simply the power of the band's
# strongest burst. That is a measure of amplitude, the very thing that SFWM threw away. The modes can be nine
# apart at most, which hardly counts. And the lowest point lies wherever one of the faint modes happens to come
# closest to nothing, so the leg along time is an accident. It can be as long as the epoch.
#
# > **Warning: a distance needs one unit.** The paper gives no units for the three legs. With ours, DSF adds
# > modes to samples to squared microvolts, and that choice decides which leg rules. In an epoch of 7,680 samples,
# > the accidental leg is often a few thousand. A burst of 100 µV has a power of 10,000, and stands above that.
# > One of 20 µV has 400, and is lost in it.
#
# > **Exercise 8: a DSF without units.** First predict: if you multiply a signal by 1,000, what happens to
# > SFWM, and to each leg of DSF? Then write `unitless_dsf(power)`, for a table with a row for each mode and a
# > column for each sample. Divide the three legs by the number of modes, the number of samples and the
# > largest power, in that order, and return the distance that they then make. Would this be a better feature?
# >
# > <details><summary>Hint</summary>
# >
# > Use `legs(power)` and `power.shape`. For the last question, ask what the third leg becomes when the lowest
# > power is zero.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def unitless_dsf(power):
    """Return DSF with each leg as a share of the landscape's size along it."""
    # Times 1,000, SFWM and two legs stay as they are; the height grows a millionfold.
    # This version does not change. But its third leg is always about 1, so it has
    # lost the one leg that meant something.
    sizes = [len(power), power.shape[1], power.max()]
    return np.linalg.norm(legs(power) / sizes)


# %% tags=["check", "hide-input"]
check_cases(
    unitless_dsf,
    [
        ((np.array([[1.0, 2, 2, 2], [2, 2, 5, 2]]),), np.sqrt(0.25 + 0.25 + 0.64)),
        ((np.array([[3.0, 8], [4, 5], [2, 6]]),), np.sqrt(4 / 9 + 1 / 4 + 9 / 16)),
        ((np.array([[10.0, 4, 7, 5, 1]]),), np.sqrt(0.64 + 0.81)),
    ],
    "the legs come in the order modes, samples, height.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ### Step 8: a vote of neighbours
#
# A classifier needs many examples. So we now measure every segment of the chapter's data set. By default these
# are the 500 Bonn segments, which last 23.6 seconds each and serve as our epochs. Each gets a row of five numbers
# in the array `features`: its four negentropies and its DSF. The table `segments` has a matching row, with the
# segment's class and the legs of its DSF.
#
# The library packs the whole method into one scikit-learn classifier, `eegrep.detector("wavelet_hht", fs)`.
# Here it takes its choices from the chapter's parameters. Part 2 will try some variants of it, and we measure
# those in the same pass, so that a long recording is read only once.

# %%
from eegrep.papers import wavelet_hht as method

detector = study.detector()

unfiltered = {"No filter": detector.but(filtered=False)}
readings = {title: each.applied(detector) for title, each in study.readings.items()}
variants = {}
if extras:  # the default run tries the readings on other data, in Part 2
    variants = unfiltered if study.is_bonn else unfiltered | readings

segments, features, varied = method.measure(study.parts(), detector, variants)
segments["positive"] = segments.label == study.positive

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# Now we can find SFWM's weights. That leaves two numbers for each segment, SFWM and DSF, which we keep as the
# two columns of `plane`. Before we draw them, let us look at what each is made of.

# %%
from sklearn.decomposition import PCA

pca = PCA().fit(features[:, :4])  # the four negentropies
sfwm = pca.transform(features[:, :4])[:, 0]  # their first principal component
plane = np.column_stack([sfwm, features[:, 4]])  # a row for each segment: SFWM, DSF

# %% tags=["hide-input"]
left, right = plots.panels(1, 2, height=3, width_ratios=[1, 1.7])
left.bar(["1", "2", "3", "4"], pca.explained_variance_, color=plots.GREY)
left.set(xlabel="Principal component", ylabel="Eigenvalue")
is_positive = segments.positive.to_numpy()
long_legs = segments[["height", "samples apart"]].to_numpy()
plots.two_classes(right, long_legs, is_positive, study.sides)
right.set(
    xscale="log",
    xlabel=f"DSF's height ({study.data.unit}²)",
    ylabel="DSF's leg along time (samples)",
)
right.figure.legend(loc="outside upper right", ncols=2)
plots.show(
    "The four eigenvalues of the negentropies, and the two large legs of DSF for every segment.",
    f"What the two features are made of, in {data_name}. The bars are the variances along the four principal components of the negentropies. The marks are the two long legs of each segment's DSF.",
)

# %% tags=["remove-input"]
sfwm_and_dsf, vote = detector.model()[0], detector.model()[1:]
confirm(
    plane,
    sfwm_and_dsf.fit_transform(features),
    f"The library finds the same two features. SFWM gives the quarters the weights {', '.join(f'{each:.2f}' for each in pca.components_[0])}, "
    f"and keeps {pca.explained_variance_ratio_[0]:.0%} of their variance. "
    f"In {(segments['samples apart'] > segments.height).mean():.0%} of the segments, DSF's leg along time is longer than its height.",
)
study.remark(
    "The blue discs are the Bonn sets without a seizure, Z, O, N and F. The seizures lie to their right, with a greater height. Up and down, along the accidental leg, the classes are thoroughly mixed. "
    "(The Bonn files state no unit, so the height is in *file units* squared.)"
)

# %% [markdown]
# A new segment takes the class of most of its $K$ [nearest neighbours](classifiers.ipynb#nearest-neighbours)
# among the training segments. The paper prefers $K = 5$. The distance between segments $a$ and $b$ is the
# ordinary one in the plane of the two features:
#
# $$
# \sqrt{(s_a - s_b)^2 + (D_a - D_b)^2},
# $$
#
# where $s$ is a segment's SFWM and $D$ its DSF. The paper mentions no [scaling](classifiers.ipynb#scaling), so
# by default we do none. A tied vote, which needs an even $K$, goes against the alarm.
#
# > **Worked example.** A new segment has an SFWM of 10 and a DSF of 3000. A calm training segment at (10, 3400)
# > is exactly as bursty, and lies 400 away. A seizure at (90, 3060) is far burstier, but lies only
# > $\sqrt{80^2 + 60^2} = 100$ away. With $K = 1$ the alarm rings. The feature with the larger numbers has decided.

# %% tags=["hide-input", "label:every-segment"]
axes = plots.panels(height=3.4)
plots.two_classes(axes, plane, is_positive, study.sides, size=14)
axes.set_xscale("asinh", linear_width=3)
axes.set_xticks([-1000, -100, -10, 0, 10, 100, 1000])
axes.xaxis.set_major_formatter("{x:g}")
axes.set(yscale="log", xlabel="SFWM", ylabel="DSF")
axes.autoscale()
across, up = np.meshgrid(
    np.sinh(np.linspace(*np.arcsinh(axes.get_xlim()), 100)),
    np.geomspace(*axes.get_ylim(), 150),
)
vote.fit(plane, is_positive)
alarms = vote.predict(np.column_stack([across.ravel(), up.ravel()])).reshape(up.shape)
axes.contourf(
    across, up, 1.0 * alarms, [-0.5, 0.5, 1.5], colors=colours, alpha=0.13, zorder=0
)
axes.figure.legend(loc="outside upper right", ncols=2)
plots.show(
    "Every segment in the plane of the two features, shaded by the outcome of the vote.",
    f"Every segment of {data_name} in the plane of the two features. The shading is the class that a vote of {neighbours} neighbours gives to each point. Both axes squeeze their large values, to keep the marks apart.",
)

# %% tags=["remove-input"]
study.remark(
    "The border runs almost flat, so the vote is little more than a threshold on DSF. Read the two axes to see why: SFWM spans hundreds, and DSF hundreds of thousands.\n\n"
    f"Notice too that the burstiest segments, on the far right, are not the seizures: the 15 with the largest SFWM include {is_positive[np.argsort(sfwm)[-15:]].sum()} of the {is_positive.sum()} seizures. "
    "It was the other way round for our two epochs in step 3. But one sharp event in quiet EEG can make a burstier map than a seizure that is busy throughout."
)

# %% [markdown]
# > **Exercise 9: does SFWM get a say?** The array `plane` has a row for each segment, with SFWM in column 0 and
# > DSF in column 1, and `segments.positive` says which rows are seizures. Step 8 named the whole method
# > `detector`. Its last stage, the vote, is the scikit-learn classifier `detector.model()[1:]`. Fit it to
# > these rows, and let it classify the same rows. Then set every SFWM to zero in a copy of `plane`, and fit
# > and classify again. How many answers change?

# %% tags=["answer", "hide-cell"]
answers = [
    detector.model()[1:].fit(points, segments.positive).predict(points)
    for points in (plane, plane * [0, 1])
]
say(
    f"The answer changes for {np.sum(answers[0] != answers[1])} of the {len(plane)} segments. "
    "This shows only how much SFWM is heard. To learn whether it helps, we must test on segments that the vote has not seen."
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ## Part 2: does it replicate?
#
# ### The experiment
#
# The paper trains on 70% of its epochs and tests on the rest, without saying how they were drawn. For *the
# paper's protocol* we draw them at random, 20 times over, and fit the principal components to all the epochs,
# as it does. That can put epochs of one person on both sides.
#
# So we also run a *leak-free* protocol. It keeps each person on one side, and fits the components to the
# training side alone. Where the people are known and few, we go further, and *leave one out*: we test on each
# in turn, having trained on the others.
#
# Beside the method stand the first chapter's baselines, on the splits of the last protocol in each table.
# Their amplitude is the standard deviation of the unfiltered epoch.
#
# One person's epochs resemble each other, so a hundred of them are not a hundred pieces of evidence. The
# intervals in this chapter therefore *resample people*. We draw as many people as we have, at random and with
# repeats allowed, and score the predictions for those. How much that score varies over 2,000 draws sets the
# width of the interval. Where the people are unknown, as in the Bonn sets, each segment stands for one.
# [Chapter 9](new_patients.ipynb#part-1-how-to-test-on-new-people) works through this method, the *bootstrap*.
#
# We never let an interval be narrower than the plain one for independent segments. That is why even a score of
# 0%, which is the same in every draw, has an interval.

# %%
about = segments[["label", "group", "record"]].to_numpy(str)
segments["group"] = study.strictest_groups(*about.T)  # what to keep on one side

results = method.experiment(detector, segments, features, test_share, repeats)
strictest = method.strictest(results)  # the one that says most about a new patient

# %% tags=["hide-input"]
import pandas as pd

from eegrep import evaluation

titles = {
    "bonn": "All Bonn segments (not the paper's data)",
    "chbmit": "CHB-MIT",
    "chbmit_clips": "CHB-MIT clips",
    "siena_clips": "Siena clips",
    "simulated": "Simulated signals",
}
title = titles.get(study.data.source, "Your recordings")
say(
    f"**{title}.** {len(segments):,} segments, {segments.positive.mean():.1%} of them positive."
)


def show_scores(outcomes, table_of_segments):
    people = table_of_segments.group.to_numpy(str)
    scores = {
        name: evaluation.scores_by_person(each, people, seed)
        for name, each in outcomes.items()
    }
    table(pd.DataFrame(scores).T)


show_scores(results, segments)
study.remark(
    "The method is well above the majority class here, but it misses many seizures that the amplitude threshold finds. "
    "The two protocols score alike because, with no people to keep apart, they draw the same splits."
)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ### On the paper's own database
#
# Bonn's seizures were recorded inside the skull, and are large and clean. The paper's claims are about the
# scalp, so they must be judged there.
#
# The data set `chbmit_clips` is a small part of the paper's database. It has seizures of 15 children, and the
# minute or so before each. We cut them into the paper's epochs of 30 seconds. The rest of Part 2 uses these
# clips. (If you re-run the chapter on other data, it goes on with yours.)
#
# The clips do not have F8-T8, the channel of Part 1. They have only C3-P3 and C4-P4, near the top of the head,
# and we take the first. A seizure may show less there than at the temple. That can lower the method's scores, but
# the amplitude threshold has to work with the same channel.

# %% tags=["hide-input"]
from eegrep.datasets import TERMS

experiments = {
    title: (results, features, varied["No filter"], segments.group.to_numpy(str))
}
tried_name = "the CHB-MIT clips" if study.is_bonn else data_name
source = method.CLIPS if study.is_bonn else study.data.source
tried, tried_features, tried_varied, tried_results = segments, features, varied, results


def measure_clips(channel, variants):
    clips = eegrep.load(
        source, channel=channel, epoch_seconds=seconds_each, max_segments=max_segments
    )
    table_of_clips, *measured = method.measure([clips], detector, variants)
    return table_of_clips.assign(positive=table_of_clips.label == "seizure"), *measured


seconds_each = 30 if study.is_bonn else epoch_seconds or 30
if study.is_bonn:
    tried, tried_features, tried_varied = measure_clips("C3-P3", unfiltered | readings)
    tried_results = method.experiment(
        detector, tried, tried_features, test_share, repeats
    )
    experiments[titles[source]] = (
        tried_results,
        tried_features,
        tried_varied["No filter"],
        tried.group.to_numpy(str),
    )

if study.is_bonn:
    most = tried[tried.positive].group.value_counts()
    say(
        f"**CHB-MIT clips.** {len(tried)} epochs of {tried.group.nunique()} children, {tried.positive.mean():.1%} of them seizure. Two children give "
        f"{most.iloc[:2].sum()} of the {most.sum()} seizure epochs. *Leak-free* tests on a random {test_share:.0%} of the children, and *leaving one out* on each child in turn."
    )
    show_scores(tried_results, tried)
    on_unseen = method.strictest(tried_results)
    study.metrics |= {
        "clips_paper_protocol_accuracy": tried_results[
            "Paper's protocol"
        ].accuracy.value,
        "clips_accuracy": on_unseen.accuracy.value,
        "clips_balanced_accuracy": on_unseen.balanced_accuracy.value,
        "clips_baseline_accuracy": tried_results["Amplitude threshold"].accuracy.value,
    }
    study.remark(
        "Here the method is hard to tell from chance, whether or not it has met the child, and the threshold is far ahead. Other readings do better, as we shall see."
    )
    say(
        "These clips are not the paper's 104 hours, and no accuracy here can be set against its 76.54%. They are short and chosen, half of them are seizures, and they "
        "are labelled by the database's seizure times. They come from a copy that was resampled to 250 Hz and low-passed at 30 Hz, which softens the top of the paper's band. "
        f"Credit and terms: {TERMS[source]}"
    )

# %% [markdown]
# To test the paper's accuracy itself, run this command. It downloads as many hours as the paper used, about 5
# GB:
#
#     eegrep run wavelet_hht -p dataset chbmit -o chbmit-run
#
# ### Does each part help?
#
# A method with several parts may owe everything to one of them. To find out, we take away the filter, SFWM
# and DSF in turn, which is called an ablation. Each time we compare what remains with the whole method, on
# the same splits, and on unseen people where they are known. The score is balanced accuracy, on which
# giving every epoch the same answer scores 50%.

# %% tags=["hide-input"]
from sklearn.pipeline import make_pipeline


def ablation(outcomes, u, u_unfiltered, people):
    """Return what each part adds. The columns of u are the four negentropies, then DSF."""
    whole = method.strictest(outcomes)
    without = {
        "The filter": (detector.model(), u_unfiltered),
        "SFWM": (vote, u[:, 4:]),
        "DSF": (make_pipeline(PCA(1), vote), u[:, :4]),
    }
    added = {}
    for part, (model, columns) in without.items():
        rest = evaluation.cross_validate(model, columns, whole.labels, whole.splits)
        added[part] = evaluation.paired_by_person(whole, rest, people, seed=seed)
    return added


gains = {name: ablation(*each) for name, each in experiments.items()}

for axes, (name, each) in zip(
    plots.panels(1, len(gains), height=2.3, squeeze=False)[0],
    gains.items(),
    strict=True,
):
    plots.gains(axes, each, "Balanced accuracy added")
    axes.set_title(name)
plots.show(
    "What the filter, SFWM and DSF each add to the balanced accuracy, with intervals.",
    "The balanced accuracy of the whole method minus that of the method without one part, with 95% intervals. A part helps if its interval lies to the right of zero, "
    "and harms if it lies to the left. The title of a panel names its data.",
)

# %% tags=["remove-input"]
study.remark(
    "On the Bonn sets DSF does the work, as the flat border of step 8 led us to expect. On the clips neither feature can be shown to add to the other, and the method does much better without its filter.\n\n"
    f"The units may be why. In {(tried['samples apart'] > tried.height).mean():.0%} of these epochs DSF's longest leg is the accidental one, along time. "
    "Without the filter the signal is larger, and the height mostly takes over. The low-pass filter of this copy also counts against the band."
)

# %% [markdown]
# ### Other readings of the paper
#
# A poor score may be our fault, if we have misread the paper. So we list what its text leaves open, and change
# one thing at a time. The main reading is the method of Part 1 under the paper's protocol.
#
# - **The split** may or may not have kept each child on one side.
# - **The channel** is not named. The clips have a second, C4-P4.
# - **The two features** may have been standardised before the vote.
# - **Skewness and kurtosis**, the *moments*, may be those of the pixels' grey levels, or of the heights of the
#   histogram's bars. The paper gives both the same symbol.
# - **SFWM** is a principal component in one passage. In another it sounds like the first quarter's negentropy alone.
# - **DSF's axes** have no stated units. If the two on the ground run from 0 to 1, only its height matters. The
#   reading *DSF's height alone* puts that height in DSF's place, and keeps SFWM.

# %% tags=["hide-input", "readings", "label:under-reading"]
from eegrep.book import verdicts

trials = {}
for name, reading in study.readings.items():
    if reading.protocol != "other channel":
        trials[name] = method.Trial(
            reading, detector, tried, tried_varied[name], tried_results
        )
    elif source == method.CLIPS and (study.is_bonn or "channel" not in study.changed):
        other, other_features, _ = measure_clips("C4-P4", {})
        other_results = method.experiment(
            detector, other, other_features, test_share, repeats
        )
        trials[name] = method.Trial(
            reading, detector, other, other_features, other_results
        )
leads = {name: trial.leads() for name, trial in trials.items()}
over_k = {name: trial.leads_over_k([3, 7, 9]) for name, trial in trials.items()}


def leads_over(rival):
    return {name: each[rival] for name, each in leads.items()}


verdicts.draw(
    {
        "Accuracy (%)": {name: trial.accuracy() for name, trial in trials.items()},
        "Lead over best\nother K (points)": {
            name: min(each.values(), key=lambda lead: round(lead.value, 9))
            for name, each in over_k.items()
        },
        "Lead over\nchance (points)": leads_over("chance"),
        "Lead over\namplitude (points)": leads_over("amplitude"),
    },
    {"Accuracy (%)": study.stated["accuracy.5"].paper}
    if source.startswith("chbmit")
    else {},
    study.readings,
    "the paper's value, on its own 104 hours",
)
plots.show(
    "Under each reading: the method's accuracy, and its leads over other numbers of neighbours, over chance and over one threshold on amplitude.",
    f"The method on {tried_name} under each reading, with 95% intervals: its accuracy; its lead in accuracy over the best of 3, 7 and 9 neighbours; "
    "and its leads in balanced accuracy over chance and over one threshold on amplitude.",
)

# %% [markdown]
# Each row is a reading. The first panel gives its accuracy. An amber line, where there is one, marks the
# paper's accuracy on its own 104 hours. It is only to give you your bearings.
#
# The other three panels are leads, where an interval that crosses the dashed zero settles nothing. Two of them
# test claims of the paper: that five neighbours are best, and that its features beat chance. The last asks a
# question of our own: does the method beat one threshold on amplitude?

# %% tags=["remove-input"]
if study.is_default:
    behind = sum(each["amplitude"].high < 0 for each in leads.values())
    say(
        f"It does not. Under {behind} of the {len(leads)} readings, the threshold is clearly ahead."
    )

# %% [markdown]
# ### Verdicts
#
# The paper's findings are [judged](eeg_data.ipynb#how-a-claim-is-judged) on CHB-MIT, whether on the clips or on
# whole records, and under every reading. Its accuracies are judged only when the run uses 104 hours, chosen to
# match its counts. Here are its four main claims; an appendix has the rest.

# %% tags=["hide-input"]
from eegrep.papers import findings

rivals = {
    "beats_chance": "chance",
    "beats_amplitude": "amplitude",
    "sfwm_helps": "DSF alone",
    "dsf_helps": "SFWM alone",
}
for claim, rival in rivals.items():
    study.judge(claim, leads_over(rival), source)
best = {name: findings.is_best(each) for name, each in over_k.items()}
study.judge("five_is_best", best, source)
by_filter = list(gains.values())[-1]["The filter"]
shown_only = findings.Finding(None, f"keeping only that band adds {by_filter}")
study.judge("band_suits", {"Main reading": shown_only}, source)

if source == "chbmit":
    for k in (3, 5, 7, 9):
        study.judge(
            f"accuracy.{k}",
            {name: trial.accuracy([k]) for name, trial in trials.items()},
        )
study.verdicts(main=True)

# %% tags=["remove-input"]
above_chance = {name: 0.5 + each["chance"].value for name, each in leads.items()}
clear = sum(each["chance"].low > 0 for each in leads.values())
best_reading = max(above_chance, key=above_chance.get)
study.remark(
    "**The accuracy** belongs to 104 hours that we have not run. Our clips set another task, with another share of seizures, so they can neither confirm it nor refute it.\n\n"
    "**Five neighbours** are best in the paper's own table, though its four accuracies lie within 1.5 points of each other. We ask whether that carries over to our clips, "
    f"and under no reading do five clearly beat 3, 7 and 9. Under {sum(each.holds is False for each in best.values())} readings another number is significantly better. "
    "Under the rest the test cannot tell the numbers apart, which the table calls *as good as any*. "
    "So *depends on the reading* means here only that some readings contradict the claim, and the others cannot decide.\n\n"
    f"**The features beat chance** clearly under {clear} of the {len(leads)} readings. The others, the main one among them, cannot decide. The best reading, *{best_reading}*, has a balanced accuracy of "
    f"{above_chance[best_reading]:.0%}. So the features do hold some news of a seizure, and whether the vote hears it depends on details that the paper does not give.\n\n"
    "**The band** is said to suit detection, but the paper compares it with no other. Our ablation counts against it. We still give no verdict, since the low-pass filter in our copy of the clips weakens the top of that band.\n\n"
    "The next paragraph is our assessment of the whole, as the book's scorecard gives it. The section after it explains our doubt about the paper's table."
)

# %% tags=["remove-input", "assessment"]
_, tp, tn, fp, fn, _ = study.quoted["rows"][1]  # the row of K = 5
as_printed = (tp / (tp + fn) + tn / (tn + fp)) / 2
if_swapped = (tp / (tp + fp) + tn / (tn + fn)) / 2
study.remark(
    "**The paper's accuracy is not tested: we have not run its 104 hours.** We tried the method on another task from the same database: telling seizures from the minute "
    f"before them, in 15 children. Its balanced accuracy is {min(above_chance.values()):.0%} to {max(above_chance.values()):.0%}, by the reading, and clearly above chance under "
    f"about half of them. The paper's own counts of right and wrong answers imply a balanced accuracy of {as_printed:.0%} as printed, or {if_swapped:.0%} if two of their columns are swapped, as we suspect. On our clips one threshold on amplitude, scored on the same random splits as the method, has "
    f"{0.5 + leads['Main reading']['chance'].value - leads['Main reading']['amplitude'].value:.0%}; the paper makes no claim to beat it. Five neighbours do no better here than "
    f"other numbers. Without its filter the method gains {-100 * by_filter.value:.0f} points, but our copy is low-passed at the top of the paper's band, "
    "so that is no fair test of the band."
)

# %% [markdown]
# ### The lesson: read the table before you trust the accuracy
#
# Is the paper's 76.54% a good score? Much can be learnt with no data at all, from the paper's own table of
# results. For each $K$ it gives the [four kinds of answer](eeg_data.ipynb#scoring-a-detector), in percent of
# the test epochs: seizures found (TP), other epochs left alone (TN), false alarms (FP) and seizures missed
# (FN).

# %%
import pandas as pd

stated = study.quoted  # the paper's numbers, none of ours
paper = pd.DataFrame(stated["rows"], columns=stated["columns"]).set_index("K")
entries = paper[["TP", "TN", "FP", "FN"]]

# %% tags=["remove-input"]
table(paper.reset_index(), "{:.4f}", index=False)

# %% [markdown]
# **What does saying nothing score?** Always ask this first. The paper gives the size of each class.

# %% tags=["remove-input"]
always_no = 1 - stated["seizure_epochs"] / stated["epochs"]
say(
    f"Of its {stated['epochs']:,} epochs, {stated['seizure_epochs']:,} are seizures. So a detector that never rings gives the right answer for {always_no:.2%} of them, "
    f"which is more than the paper's best of {paper.Accuracy.max():.2f}%. But before we conclude anything, let us check that the test set was like the whole."
)

# %% [markdown]
# **How many test epochs were there?** A percentage of $n$ things must be a whole multiple of $100/n$. With
# enough decimals, that gives $n$ away.
#
# > **Worked example.** A table reports 37.5% and 25%. Could there have been 4 test epochs? No: 37.5% of 4 is
# > one and a half epochs. With 8, the two entries are exactly 3 and 2 epochs. So there were 8, or a multiple
# > of 8.


# %%
def smallest_count(percentages):
    """Return the fewest things that could give these percentages, to four decimals."""
    for n in range(1, 20_000):
        counts = np.round(percentages * n / 100)  # the nearest whole numbers
        if np.abs(100 * counts / n - percentages).max() <= 0.0001:
            return n


tested = smallest_count(entries.to_numpy())
counts = (entries * tested / 100).round().astype(int)

# %% tags=["remove-input", "label:all-entries"]
say(
    f"All 16 entries fit {tested} test epochs, or a multiple. Thirty percent of {stated['epochs']:,} is {stated['test_share'] * stated['epochs']:,.0f}, which is no such multiple. "
    "So the test set seems not to be the one that the text describes."
)

# %% [markdown]
# **Are the columns what they say?** We can now turn the percentages into counts. Every seizure is either
# found or missed. So if the four rows share one test set, as a comparison of $K$ should, TP + FN must be the
# same in each. (The paper does call the rows data sets 1 to 4, so we cannot be sure that they share one.)

# %% tags=["remove-input", "label:it-tp"]
sums = {"TP + FN": counts.TP + counts.FN, "TP + FP": counts.TP + counts.FP}
table(counts.assign(**sums).reset_index(), index=False)

seizures = (counts.TP + counts.FP)[5]
found, left_alone = counts.TP[5] / seizures, counts.TN[5] / (tested - seizures)
say(
    f"It is TP + FP that stays fixed, so the columns FP and FN look swapped. Read that way, the test set had {seizures} seizure epochs. At *K* = 5 the "
    f"detector found {found:.1%} of them, and left {left_alone:.1%} of the other epochs alone. Never ringing would score {1 - seizures / tested:.1%} on this test set, so on this reading the method "
    "does beat the majority class, though it misses most seizures."
)
printed = (counts.TP + counts.FN)[5]
say(
    f"There is evidence against a swap, too. As printed, the row for *K* = 5 has {printed} seizure epochs, or {printed / tested:.1%}, which is close to the {1 - always_no:.1%} in the paper's "
    f"whole data. The swap makes it {seizures / tested:.1%}, a test set quite unlike the whole. If the columns are right as printed, the detector found {counts.TP[5] / printed:.1%} of the seizures, "
    f"but never ringing would beat its accuracy, with {1 - printed / tested:.1%}. We lean towards the swap, since four sums would hardly be equal by luck, but the table cannot settle it."
)

# %% [markdown]
# Suppose that the columns are swapped. Then the same detector beats silence on its test set, yet would just
# lose to it on the paper's whole data. The cause is *class imbalance*, one class being commoner than the
# other. If a share $p$ of the epochs are seizures, then

# %% [markdown] tags=["label:accuracy"]
# $$
# \begin{aligned}
# \text{accuracy} = {} & p \times \text{sensitivity} \\
# & + (1 - p) \times \text{specificity},
# \end{aligned}
# $$

# %% [markdown]
# while never ringing scores $1 - p$. Let us keep the detector fixed, and change only $p$.

# %% tags=["hide-input", "label:one-detector"]
share = np.linspace(0, 0.5, 100)
axes = plots.panels(height=2.9)
axes.plot(
    100 * share, 100 * (share * found + (1 - share) * left_alone), label="its accuracy"
)
axes.plot(
    100 * share, 100 * (1 - share), "--", color=plots.GREY, label="always answering no"
)
axes.plot(
    100 * share,
    np.full(100, 50 * (found + left_alone)),
    color=plots.VIOLET,
    label="its balanced accuracy",
)
for at, name in [
    (1 - always_no, "paper's\ndata"),
    (seizures / tested, "its test set,\nif swapped"),
]:
    axes.axvline(100 * at, color=plots.ACCENT, linewidth=0.8)
    axes.text(100 * at + 0.5, 101, name, va="top", fontsize=10)
axes.set(xlabel="Epochs that are seizures (%)", ylabel="Score (%)")
axes.figure.legend(loc="outside lower center", ncols=3)
plots.show(
    "One detector's accuracy falls as seizures become more common, while its balanced accuracy stays the same.",
    "The scores of a detector with the sensitivity and specificity that the paper's table implies if FP and FN are swapped, as seizures become more common. The upright lines mark their share in the paper's data, and in its test set on that reading.",
)

# %% [markdown] tags=["label:exercise-break-even"]
# The detector is the same all along the axis. Yet its accuracy rises as seizures get rarer, and on the left it
# loses to a detector that does nothing. Its balanced accuracy does not move. An accuracy means little until you
# know the share of each class.
#
# > **Exercise 10: when does doing nothing win?** Write `break_even_share(sensitivity, specificity)`, which
# > returns the share of seizures at which a detector is exactly as accurate as never ringing. All three
# > numbers are fractions of 1, and the sensitivity is above 0. What is the share for a detector that finds
# > 40% of the seizures, and leaves 90% of the other epochs alone?
# >
# > <details><summary>Hint</summary>
# >
# > Set the formula for the accuracy equal to $1 - p$, and solve for $p$.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def break_even_share(sensitivity, specificity):
    """Return the share of positives below which always answering no has the higher accuracy."""
    # With 0.4 and 0.9 it is 0.2: if under a fifth are seizures, never ringing wins.
    return (1 - specificity) / (1 - specificity + sensitivity)


# %% tags=["check", "hide-input"]
check_cases(
    break_even_share,
    [((0.4, 0.9), 0.2), ((0.9, 0.7), 0.25), ((0.15, 0.4), 0.8), ((0.62, 1), 0)],
    "solve p * sensitivity + (1 - p) * specificity = 1 - p.",
)

# %% [markdown] tags=["label:exercise-does-sifting"]
# ## Summary
#
# | Step | What it does | What to watch |
# |---|---|---|
# | Kaiser filter | Keeps one band, with the sharpness and ripple that you ask for | Sharp edges take seconds of weights |
# | Wavelet map | Draws each coefficient's size as a tile | It forgets the amplitude |
# | Negentropy, SFWM | Scores how bursty the map is | A calm epoch can hold a burst too |
# | Sifting, EMD | Peels off the fastest oscillation, again and again | It cannot part close tones, or find a weak wiggle |
# | Hilbert spectrum | Gives each mode's power and frequency at each moment | It trusts each mode to be one rhythm |
# | DSF | Measures from the highest power to the lowest | Its legs have different units |
# | Vote | Copies the nearest training epochs | The feature with the larger numbers decides |
#
# Wavelets split a signal into bands that are fixed beforehand, so level 3 means the same in every epoch. EMD
# lets the signal choose, so it can follow a rhythm that changes, but mode 3 may mean anything.
#
# And when you meet an accuracy, work out what always giving the same answer would score. A table of percentages
# can reveal its own sample size, and raise questions about its labels.
#
# > **Exercise 11: does the sifting earn its keep?** After the filter, the first mode is nearly the whole
# > signal. So perhaps we can skip EMD. Take the segments that the table `segments` describes, by default the
# > Bonn sets. A loop over `study.parts()` gives them in order, in one or more parts, each with its `signals`
# > and their rate `fs`.
# >
# > Filter each segment, take its analytic signal, and find the largest power. How close is that to DSF's
# > height, `segments.height`?
# >
# > Then let the neighbours vote on this one number. The whole method's leak-free result on those same
# > segments is called `strictest`. Give `evaluation.cross_validate` the vote, your one column,
# > `strictest.labels` and `strictest.splits`. Compare the `balanced_accuracy` of what it returns with that of
# > `strictest`.
# >
# > <details><summary>Hint</summary>
# >
# > `kaiser_filter(signals, fs)`, from `eegrep.features.kaiser`, filters a whole part at once.
# > `evaluation.cross_validate(model, columns, labels, splits)` needs a table with one column, and the vote alone
# > is `detector.model()[1:]`.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
from eegrep import evaluation
from eegrep.features.kaiser import kaiser_filter

peaks = []
for part in study.parts():
    in_band = kaiser_filter(
        part.signals, part.fs, (band_low, band_high), transition, ripple
    )
    peaks.extend(np.abs(signal.hilbert(in_band)).max(axis=1) ** 2)
peaks = np.array(peaks)

by_peak = evaluation.cross_validate(
    detector.model()[1:], peaks[:, None], strictest.labels, strictest.splits
)
close = np.isclose(peaks, segments.height, rtol=0.1).mean()
say(
    f"In {close:.0%} of the segments the peak power is within a tenth of DSF's height. A vote on it alone has a balanced accuracy of "
    f"{by_peak.balanced_accuracy.value:.1%}, and the whole method {strictest.balanced_accuracy.value:.1%}."
)
study.remark(
    "So on the Bonn sets, one line with no sifting and no wavelets does about as well as the whole method. That is no fault of EMD, which is made for broad signals. The filter had left it nothing to separate."
)

# %% [markdown]
# ## Further reading
#
# - [Motivation for Hilbert Spectral Analysis](https://pyhht.readthedocs.io/en/latest/tutorials/hilbert_view_nonlinearity.html),
#   from PyHHT, explains why one would sift a signal into modes when wavelets are to hand.
# - [EMD: Empirical Mode Decomposition and Hilbert-Huang Spectral Analyses in Python](https://pmc.ncbi.nlm.nih.gov/articles/PMC7610596),
#   by Quinn and others, describes sifting and a package with tutorials in which to try it.
# - [A Practical Guide to Wavelet Analysis](https://paos.colorado.edu/research/wavelets/bams_abstract.html), by
#   Torrence and Compo, covers choosing a wavelet, the trouble at a signal's ends, and turning a scale into a
#   frequency.

# %% [markdown]
# ## Appendix: how many neighbours?
#
# With one neighbour, the vote divides the plane into cells, each the ground nearest to one training segment.
# This is a *Voronoi diagram*, and the paper draws one for 30 epochs, with the regions of a vote of five. In our
# plane the cells are too thin to see, so for this picture only we replace each feature by its rank. With more
# neighbours, the decision smooths over lone points.

# %% tags=["hide-input"]
from scipy.spatial import Voronoi, voronoi_plot_2d
from scipy.stats import rankdata
from sklearn.neighbors import KNeighborsClassifier

few = np.concatenate(
    [
        rng.permutation(np.flatnonzero(segments.positive == side))[:15]
        for side in (False, True)
    ]
)
points, sides = (
    rankdata(plane[few], "ordinal", axis=0).astype(float),
    segments.positive.to_numpy()[few],
)
for axes, k in zip(
    plots.panels(1, 2, height=3.6), [1, min(neighbours, len(few))], strict=True
):
    voronoi_plot_2d(
        Voronoi(points, qhull_options="QJ"),
        axes,
        show_points=False,
        show_vertices=False,
        line_width=0.5,
        line_colors=plots.GREY,
    )
    plots.two_classes(axes, points, sides, study.sides, size=28)
    plots.regions(axes, KNeighborsClassifier(k).fit(points, sides))
    axes.set(title=f"K = {k}", xlabel="SFWM (rank)", ylabel="DSF (rank)")
axes.figure.legend(
    *axes.get_legend_handles_labels(), loc="outside upper right", ncols=2
)
plots.show(
    "Voronoi cells of up to thirty segments, shaded by the decision of one neighbour and of several.",
    f"{len(few)} segments drawn at random from {data_name}, placed by their ranks on the two features. The shading is the class that a vote of K neighbours gives to each point of this plane.",
)

# %% [markdown]
# The paper tries $K$ = 3, 5, 7 and 9, and plots the four kinds of answer and the accuracy for each. Here are
# ours, under its protocol.

# %% tags=["hide-input"]
y, mixed = tried.positive.to_numpy(), tried_results["Paper's protocol"].splits
people, plane = tried.group.to_numpy(str), sfwm_and_dsf.fit_transform(tried_features)
smallest = min(len(train) for train, _ in mixed)
by_k = {
    k: evaluation.cross_validate(
        detector.but(neighbours=k).model()[1:], plane, y, mixed
    )
    for k in range(1, min(11, smallest) + 1)
}
papers_ks = [k for k in (3, 5, 7, 9) if k in by_k]


def rates(outcome):
    truth, right = y[outcome.tested], outcome.right
    kinds = {
        "TP": truth & right,
        "TN": ~truth & right,
        "FP": ~truth & ~right,
        "FN": truth & ~right,
        "Accuracy": right,
    }
    return {name: 100 * which.mean() for name, which in kinds.items()}


our_table = pd.DataFrame({k: rates(by_k[k]) for k in papers_ks}).T

row = plots.panels(1, 5, height=2.4, on_phone=2, sharey=True)
for axes, name in zip(row, our_table, strict=True):
    axes.bar_label(
        axes.bar(our_table.index.astype(str), our_table[name], color=plots.GREY),
        fmt="%.1f",
        fontsize=9,
    )
    axes.set(title=name, xlabel="K", ymargin=0.15)
row[0].set_ylabel("Test segments (%)")
plots.show(
    "Bar charts of true and false positives and negatives, and of accuracy, for four values of K.",
    f"The four kinds of answer and the accuracy on {tried_name}, as shares of the test segments, for each number of neighbours that the paper tries.",
)

# %% [markdown]
# The bars start at zero, so that a small change looks small. The paper also draws a curve of error against
# $K$, by fitting a small neural network to its four errors. We do the same to its numbers, with the same
# method of least squares, Levenberg-Marquardt. For our own errors there is no need to interpolate: we can
# measure every $K$.

# %% tags=["hide-input"]
from scipy.optimize import least_squares

errors = (100 - paper.Accuracy).to_numpy()


def network(weights, k):
    slopes, offsets, heights = weights.reshape(3, -1)
    return errors.mean() + np.tanh(np.outer((k - 6) / 2, slopes) + offsets) @ heights


def misfit(weights):
    """Four points cannot fix nine weights, so a slight penalty picks small ones."""
    return np.concatenate(
        [network(weights, paper.index.to_numpy()) - errors, 1e-3 * weights]
    )


left, right = plots.panels(1, 2, height=2.8)
fine = np.linspace(1, 11, 200)
left.plot(
    fine,
    network(
        least_squares(misfit, 2 * rng.normal(size=9), method="lm", max_nfev=400).x, fine
    ),
    color=plots.GREY,
    linewidth=0.8,
)
left.plot(paper.index, errors, "^", color=plots.ACCENT, markersize=8)
left.set(
    title="The paper's errors, and a fitted curve",
    xlabel="K",
    ylabel="Error (%)",
    ylim=(22, 27),
)
accuracies = [
    evaluation.scores_by_person(each, people, seed)["Accuracy"]
    for each in by_k.values()
]
plots.band(
    right,
    list(by_k),
    [
        evaluation.Estimate(1 - each.value, 1 - each.high, 1 - each.low)
        for each in accuracies
    ],
)
right.set(
    title=f"Our errors, measured: {titles.get(source, title)}",
    xlabel="K",
    ylabel="Error (%)",
)
plots.show(
    "A fitted curve through the paper's four errors, and our measured error for each K with its interval.",
    f"Error against the number of neighbours. The triangles are the paper's four values, with a small network fitted through them. Ours are measured on {tried_name}, with a 95% band. The two scales differ.",
)

# %% [markdown]
# Between and beyond the four points, the curve shows only the network's habits. An even $K$ allows tied votes,
# which no smooth curve can foresee.
#
# ## Appendix: what was called a seizure?
#
# The paper does not say how an epoch got its label, but its counts give a clue.

# %% tags=["hide-input"]
seizure_hours = stated["seizure_epochs"] * stated["epoch_seconds"] / 3600
say(
    f"Its {stated['seizure_epochs']:,} seizure epochs of {stated['epoch_seconds']} s are exactly {seizure_hours:g} hours. All 198 seizures in the "
    f"database's summaries last 11,611 s together, or {11_611 / 3600:.1f} hours. Most likely every epoch of {seizure_hours:g} one-hour records was labelled a seizure because "
    'its record held one. We follow that by default; `labelling = "overlap"` labels only the epochs that touch a seizure.'
)
study.metrics |= {
    "audit_majority_accuracy": always_no,
    "audit_test_epochs": tested,
    "audit_sensitivity": counts.TP[5] / seizures,
    "audit_seizure_hours": seizure_hours,
}

# %% [markdown]
# Labelling whole records is a danger when epochs are split at random. A classifier can then score by
# recognising the record, or the patient, with no seizure in the epoch at all.
#
# > **Exercise 12: label epochs by overlap.** A record is cut from time 0 into `count` epochs, each `seconds`
# > long, and holds one seizure from `start` to `end`, in seconds. Write
# > `touches_seizure(count, seconds, start, end)`, which returns `True` or `False` for each epoch, in order:
# > does any part of it lie in the seizure? Sharing only an end point does not count. The seizure may run on
# > past the last epoch.
# >
# > <details><summary>Hint</summary>
# >
# > Two stretches of time overlap if each begins before the other ends.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def touches_seizure(count, seconds, start, end):
    """Return, for `count` successive epochs, whether each overlaps the time from start to end."""
    begins = np.arange(count) * seconds
    return (begins < end) & (begins + seconds > start)


# %% tags=["check", "hide-input"]
check_cases(
    touches_seizure,
    [
        ((5, 30, 60, 95), [0, 0, 1, 1, 0]),
        ((4, 10, 15, 30), [0, 1, 1, 0]),
        ((3, 20, 24, 27), [0, 1, 0]),
        ((7, 2.5, 4, 13), [0, 1, 1, 1, 1, 1, 0]),
        ((3, 30, 59, 140), [0, 1, 1]),
    ],
    "an epoch may lie wholly inside the seizure, or the seizure inside it; touching at one instant is no overlap.",
)

# %% [markdown]
# ## Appendix: an accuracy that matches by accident
#
# The default run makes one more small experiment, which shows how little a matching accuracy proves.

# %% tags=["hide-input"]
if study.is_bonn:
    from eegrep.datasets.segments import spread_evenly

    excerpts = chbmit.load_excerpts(excerpt_seconds)
    kept = excerpts[spread_evenly(excerpts.labels, max_segments)]
    pieces, piece_features, _ = method.measure([kept], detector, {})
    pieces["positive"] = pieces.label == "seizure"
    on_pieces = method.strictest(
        method.experiment(detector, pieces, piece_features, test_share, repeats)
    )
    say(
        f"Cut every channel of four seizures of chb01, each with the 10 seconds before it, into epochs of {excerpt_seconds:g} s. Of these "
        f"{len(pieces):,} epochs, {pieces.positive.mean():.1%} are seizure. Leaving out one record at a time, the method has an accuracy of {on_pieces.accuracy.value:.1%}, and a "
        f"balanced accuracy of {on_pieces.balanced_accuracy.value:.1%}."
    )
    study.metrics |= {
        f"excerpts_{name}": getattr(on_pieces, name).value
        for name in ("accuracy", "balanced_accuracy")
    }
study.remark(
    "That accuracy happens to be close to the paper's, and it mostly reflects the share of seizures. It judges nothing."
)

# %% [markdown]
# ## Appendix: every claim
#
# The leads are in balanced accuracy, except that the numbers of neighbours are compared by accuracy, as in the
# paper. For the variance of its four errors, we take the interval over our splits.

# %% tags=["hide-input"]
if source == "chbmit":
    together = {name: trial.accuracy([3, 5, 7, 9]) for name, trial in trials.items()}
    study.judge(
        "mean_error",
        {
            name: evaluation.Estimate(1 - each.value, 1 - each.high, 1 - each.low)
            for name, each in together.items()
        },
    )
    variances = np.var(
        [100 * by_k[k].split_scores() for k in papers_ks], axis=0, ddof=1
    )
    study.claim(
        "error_variance",
        evaluation.Estimate(variances.mean(), *np.percentile(variances, [2.5, 97.5])),
    )
study.verdicts()

# %% [markdown]
# Does each feature add to the other? The ablation asked that of our main method. Here it is under every reading.

# %% tags=["hide-input"]
verdicts.draw(
    {
        "SFWM adds (points)": leads_over("DSF alone"),
        "DSF adds (points)": leads_over("SFWM alone"),
    },
    {},
    study.readings,
)
plots.show(
    "Under each reading, what each of the two features adds to the other.",
    f"The balanced accuracy that each feature adds to the other on {tried_name}, under each reading, with 95% intervals.",
)

# %% [markdown]
# These are the numbers behind the ablation's figure in Part 2.

# %% tags=["hide-input"]
table(
    pd.DataFrame(
        {
            name: {part: str(gain) for part, gain in each.items()}
            for name, each in gains.items()
        }
    )
)

# %% [markdown]
# ## Appendix: what we added
#
# The paper leaves these open, or states them in a way that we had to interpret. None was changed on seeing a
# score. The readings were listed after the method had been scored on the Bonn sets, and roughly on the
# clips.
#
# | Step | Our choice |
# |---|---|
# | Records and channel | For the 104 hours: FP1-F7, and 17 one-hour records with a seizure and 87 without, the cases in turn; see [Recordings](../book/recordings.md). |
# | Filter | Its edges are given as 0.5 and 30.1 Hz. A Kaiser filter has one width for both, so the sharper decides: 0.1 Hz to each side of the cut-off, or 0.2 Hz in all; likewise the smaller of its two ripples. Each epoch loses its mean and is filtered alone, as if zero beyond its ends. |
# | Map | Its depth is given as "$j = 1024$" with scale $2^j$. We read that as scale 1,024: ten levels, or as many as a segment allows. It shows the sizes of the details only, in 256 grey levels (the paper's picture is in colour) up to its own largest coefficient, with the ends of the signal joined. |
# | Modes | The EMD-signal library's ends, cubic splines and stopping rule, on a signal scaled to deviation 1 and scaled back. We stop at ten modes, the number in the paper's example figure; its text goes on until the residue only rises or falls. A narrow band often yields fewer. The residue is not counted as one. |
# | DSF | Its axes are in samples, modes and squared microvolts. Of equal extremes, the first is taken. |
# | Splits and votes | 20 random splits with the classes in proportion. A tied vote goes against the alarm. |

# %% [markdown]
# The library's sifting differs from the plain version of steps 4 and 5 in these details.
#
# - **The ends.** It adds two maxima and two minima beyond each end, by mirroring the nearest ones in the outermost
#   extreme. It mirrors in the end sample instead if those would not reach past the end, or if that sample lies beyond
#   the nearest extreme of the other kind; in that case the sample counts as an extreme itself. The live figure does
#   the same.
# - **The second test** is also passed in two other ways, both of which need a very small change.
# - **The last mode.** It stops when fewer than three extremes are left, or when the remainder is all but zero.
#
# ## Appendix: where this is in the paper
#
# | In this chapter | In the paper |
# |---|---|
# | The method at a glance | Fig. 5 |
# | The kinds of seizure | Fig. 1 |
# | Traces at rest and in a seizure; the three stages | Fig. 2 and 3; Fig. 4 |
# | Step 1: before and after the filter | Fig. 6 and 7 |
# | Step 2: the transform and the db4 wavelet | eq. 1 to 3 |
# | Step 2: why sharp events stand out | eq. 4 |
# | Step 2: the map and its quarters | Fig. 8 and 9 |
# | Step 3: the histograms, and the symbol with two meanings | eq. 5; eq. 5 and 6 |
# | Step 3: kurtosis, entropy and negentropy | eq. 6 to 9 |
# | Step 3: SFWM as a principal component, or as the first quarter | section 3; section 4.1 |
# | Step 4: sifting, and the first mode | eq. 11 and 12; eq. 13 |
# | Step 5: the modes and the residue | eq. 10 |
# | Step 6: the Hilbert transform of each mode | eq. 14 to 16 |
# | Step 7: the landscape, and DSF | Fig. 10; eq. 17 to 19 |
# | Step 8: the eigenvalues, and the vote | Fig. 11; eq. 20 |
# | The table of results that we audit | Table 1 |
# | The Voronoi diagram | Fig. 18 |
# | The four kinds of answer and the accuracy | Fig. 13 to 17 |
# | The curve of error against $K$ | Fig. 12 |

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
study.note(*detector.length_notes(study.data.signals.shape[1]))
if without_modes := np.count_nonzero(segments.modes == 0):
    study.note(f"Sifting finds no mode in {without_modes} segments, so their DSF is 0")
study.headline(strictest, results)
study.metrics["paper_protocol_accuracy"] = results["Paper's protocol"].accuracy.value
study.metrics["holdout_accuracy"] = results["Leak-free"].accuracy.value
by_size = results["Amplitude threshold"]
if extras and study.is_bonn:
    outcome = (
        f"Asked to tell a seizure from the minute before it, in children whom it has not met, the method as we read it scores {on_unseen.balanced_accuracy.value:.0%}, where guessing scores 50% and "
        f"the signal's size alone {tried_results['Amplitude threshold'].balanced_accuracy.value:.0%}. "
        f"On the easier Bonn recordings it is right {strictest.accuracy.value:.0%} of the time, and size alone {by_size.accuracy.value:.0%}."
    )
else:
    outcome = (
        f"On segments that it was not trained on, the method is right {strictest.accuracy.value:.1%} of the time, and finds {strictest.sensitivity.value:.1%} of "
        f"class {code(study.positive)}. The signal's size alone is right {by_size.accuracy.value:.1%} of the time."
    )
study.finish(outcome)
