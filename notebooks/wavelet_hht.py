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
dataset = "bonn"  # bonn, chbmit, chbmit_clips, chbmit_montage, siena_clips, simulated, or a path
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
extras = True  # False: the main result only, with no figures or side experiments
labelling = None  # of CHB-MIT epochs: by record (the default) or overlap
repeats = 20  # random splits; the paper reports one for each K
test_share = 0.3  # share of the segments held out in a split
band_low = 22  # the pass band's lower edge, in Hz
band_high = 30  # its upper edge
transition = 0.2  # width of the filter's edges, in Hz
ripple = 0.1  # largest error allowed in the filter's gain
slope_to = None  # let the gain slope down to this many Hz; by default it is sharp
levels = 10  # depth of the wavelet map
grey_levels = 256  # shades in the map
moments_of = "pixels"  # negentropy of the pixels, or of the histogram's heights
sfwm = "component"  # the first principal component, or the first quarter
imfs = 10  # most modes to sift out
dsf = "distance"  # the whole distance, or only its height
scale = False  # standardise the two features before the vote
neighbours = 5  # K of the classifier
excerpt_seconds = 2  # epoch length in the experiment on CHB-MIT excerpts

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm, PowerNorm

import eegrep
from eegrep.book import plots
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
design = (band_low, band_high), transition, ripple, slope_to
in_band = kaiser_filter(raw, study.data.fs, *design)[0]
start = study.data.times < 4
tiles = mosaic(in_band, min(levels, 5), grey_levels)[:, start]
column = plots.panels(3, height=3, sharex=True, height_ratios=[1, 1, 1.5])
for axes, trace, name in [(column[0], raw, "Signal"), (column[1], in_band, "One band")]:
    axes.plot(study.data.times[start], trace[start], color=plots.POSITIVE, lw=0.8)
    axes.set(ylabel=name, yticks=[])
extent = (0, np.count_nonzero(start) / study.data.fs, len(tiles) + 0.5, 0.5)
style = {"aspect": "auto", "cmap": plots.SHADES, "interpolation": "nearest"}
column[2].imshow(tiles, norm=PowerNorm(0.7), extent=extent, **style)
column[2].set(xlabel="Time (s)", ylabel="Map level", yticks=range(1, len(tiles) + 1, 2))
plots.card(
    column[2],
    "Can two numbers reveal a seizure?",
    "Fast brain waves are drawn as a mosaic, peeled into layers, and summed up in two numbers.",
)
plots.show(
    "A trace, the same trace filtered to one band, and a mosaic of its wavelet coefficients.",
    f"The first seconds of a segment {'recorded during a seizure' if study.is_default else 'of the class to detect'}, from {data_name}; its band from {band_low:g} to {band_high:g} Hz, on a scale of its own; "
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
# 76.54% of those kept for testing. We rebuild the detector, and by default try it on shorter recordings from
# the same database, CHB-MIT, and on the Bonn sets. That run leaves out the 104 hours, so it cannot test
# the accuracy itself.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% [markdown]
# > **In this chapter** we run the method on real EEG, test its claims on the scalp, and check the paper's
# > table of results with no data at all. It takes about 40 minutes to read, and a minute or two to run.
# >
# > **You need** [the chapter on EEG and scoring](eeg_data.ipynb). Each step is stated here in brief. Four
# > lessons teach them from the start: [the Kaiser-window filter](lessons/wavelet_hht_filter.ipynb),
# > [the wavelet map](lessons/wavelet_hht_map.ipynb),
# > [empirical mode decomposition](lessons/wavelet_hht_sifting.ipynb) and
# > [the Hilbert spectrum](lessons/wavelet_hht_spectrum.ipynb).

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ## Part 1: how it works
#
# A piece cut from a long recording is an *epoch*. In the paper it lasts 30 seconds, and must become one
# answer: seizure or not.

# %% tags=["hide-input", "label:two-branches"]
boxes = {
    "One epoch of EEG": (0, 5),
    "1. Keep one band": (0, 4),
    "2. Draw its\nwavelet map": (-1, 2.9),
    "3. Measure how bursty\nthe map is: SFWM": (-1, 1.5),
    "4. Sift it\ninto modes": (1, 2.9),
    "5, 6. Find their power,\nand one distance: DSF": (1, 1.5),
    "7. Let the neighbours vote": (0, 0.3),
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
    "The method, with the numbers of our steps. Each of the two branches ends in one number. SFWM and DSF are the paper's names for the two features.",
)

# %% [markdown]
# The paper's recordings come from [CHB-MIT](https://doi.org/10.13026/C2K01R), a database of scalp EEG from
# Children's Hospital Boston with the start and end of each seizure marked (Guttag 2010, on PhysioNet;
# Goldberger et al. 2000). A patient's stay is a *case*, and one file, usually an hour long, is a *record*.
#
# By default we follow two epochs of one record, one calm and one in a seizure (*ictal*), from the
# [channel](eeg_data.ipynb#what-an-eeg-is) F8-T8 at the right temple.

# %%
import numpy as np

from eegrep.datasets import chbmit

if study.data.source == "bonn":  # the default run
    rate = 256  # samples a second
    channels, all_calm = chbmit.read_window("chb01_03", 0, 30)  # from 0 to 30 s
    channels, all_seizure = chbmit.read_window("chb01_03", 3006, 3036)
    shown = channels.index("F8-T8")
    calm, seizure = all_calm[shown], all_seizure[shown]
else:  # a segment of each of two classes
    rate = study.data.fs
    calm, seizure = study.examples.values()

# %% [markdown]
# ### Step 1: keep one band
#
# Fast oscillations grow [as a seizure starts](audits/wavelet_hht.ipynb#a-seizure-on-the-scalp), but beside
# the large slow waves they hardly show. So the paper keeps only 22 to 30 Hz. It calls this band gamma; most
# authors, and this book, would say beta.
#
# The filter's weights are those of an ideal band-pass, cut short and faded by a *Kaiser window*. Their number
# is
#
# $$
# L \approx 1 + \frac{(A - 7.95) \, f_s}{14.357 \, \Delta f},
# $$
#
# where $f_s$ is the sampling rate, $\Delta f$ the width of the band's edges, and $A$ the ripple that we allow
# in the gain, in decibels. We read the paper as asking for 0.2 Hz and 20 decibels, which takes four seconds
# of weights. [Lesson 1](lessons/wavelet_hht_filter.ipynb) builds the filter.

# %%
from eegrep.features.kaiser import kaiser_filter

design = (band_low, band_high), transition, ripple, slope_to
calm_band, seizure_band = kaiser_filter([calm, seizure], rate, *design)

# %% tags=["hide-input"]
is_bonn = study.data.source == "bonn"
examples_from = "CHB-MIT record chb01_03" if is_bonn else data_name
second_example = "the seizure epoch" if is_bonn else "the positive example"
names = ["Calm", "In a seizure"] if is_bonn else [*map(study.describe, study.examples)]
unit, colours = "µV" if is_bonn else study.data.unit, [plots.REST, plots.POSITIVE]
seconds = np.arange(len(seizure)) / rate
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
study.remark(
    f"What is left is a fast oscillation that waxes and wanes. It is a small part of the signal: {seizure_band.var() / seizure.var():.0%} of the seizure's variance. "
    f"But its amplitude is {seizure_band.std() / calm_band.std():.0f} times as large in the seizure as in the calm epoch, so here the band does carry news. "
    "Not all of that need come from the brain, since tensed muscles at the temple make fast waves too.",
    because=lambda: [
        seizure_band.var() < 0.05 * seizure.var(),
        seizure_band.std() > 5 * calm_band.std(),
    ],
)

# %% [markdown]
# ### Step 2: the wavelet map
#
# The first branch asks how strongly the band's bursts stand out. It begins with a picture. The
# [wavelet transform](signals.ipynb#wavelets), with db4, gives a detail coefficient $d_{j,k}$ for each level
# $j$ and place $k$. Level 1 is the fastest, and each further level an octave slower. Give each level a row,
# and draw each coefficient as a tile $2^j$ samples wide, with the *grey level*
#
# $$
# g_{j,k} = \operatorname{round}\left( (G - 1) \, \frac{|d_{j,k}|}{d_\text{max}} \right).
# $$
#
# $G$ is the number of shades, and $d_\text{max}$ the largest size in the picture. This is the *wavelet map*
# of [lesson 2](lessons/wavelet_hht_map.ipynb).

# %%
from eegrep.features.wavelet_map import mosaic

calm_map = mosaic(calm_band, levels, grey_levels)
seizure_map = mosaic(seizure_band, levels, grey_levels)

# %% tags=["hide-input", "label:wavelet-maps"]
maps, length = [calm_map, seizure_map], len(seizure) / rate
for axes, name, image in zip(plots.panels(2, height=3.6), names, maps, strict=True):
    extent = (0, length, len(image) + 0.5, 0.5)
    drawn = axes.imshow(image, extent=extent, norm=PowerNorm(0.5), **style)
    axes.vlines(length * np.arange(1, 4) / 4, 0.5, len(image) + 0.5, color=plots.ACCENT)
    axes.set(title=name, ylabel="Level", yticks=range(1, len(image) + 1, 2))
    axes.figure.colorbar(drawn, label="Grey level", aspect=8)
axes.set_xlabel("Time (s)")
plots.show(
    "Wavelet maps of the two filtered examples, each cut into four quarters.",
    f"Wavelet maps of the two filtered examples from {examples_from}. Each is scaled to its own largest coefficient, so it has lost the amplitude. The amber lines cut it into quarters.",
)

# %% [markdown]
# ### Step 3: negentropy, and the first feature
#
# Cut the map into four quarters along time, and look only at the grey levels in each. A lone burst gives
# their histogram a long, thin tail. The *negentropy* $J$ scores how far its skewness $S$ and kurtosis
# $\kappa$ are from a Gaussian's 0 and 3:
#
# $$
# J \approx \frac{S^2}{12} + \frac{(\kappa - 3)^2}{48}.
# $$

# %%
from eegrep.features.wavelet_map import negentropy

calm_scores = [negentropy(each) for each in np.array_split(calm_map, 4, axis=1)]
seizure_scores = [negentropy(each) for each in np.array_split(seizure_map, 4, axis=1)]

# %% tags=["hide-input"]
pair = plots.panels(1, 2, height=3, sharex=True, sharey=True)
for axes, name, image in zip(pair, names, maps, strict=True):
    quarters = np.array_split(image, 4, axis=1)
    scores = np.array([negentropy(quarter) for quarter in quarters])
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
    f"The quarters with the least and the greatest negentropy in the two maps from {examples_from}. The titles give J for all four.",
)
study.remark(
    "J is decided by the few pixels that lie far out. The seizure's third quarter has such pixels: in its map, just after 15 seconds, are a few strong tiles among weak ones. "
    "Its first quarter, which is busy throughout, scores no more than calm EEG can. So a seizure need not be bursty.",
    because=lambda: [
        seizure_scores[2] > 3 * max(calm_scores),
        seizure_map[:, 15 * rate : 16 * rate].max() > 200,
        seizure_scores[0] < max(calm_scores),
    ],
)

# %% [markdown]
# The paper merges the four scores into their first
# [principal component](classifiers.ipynb#principal-components), the weighted sum that varies most from epoch to
# epoch. It calls the result **SFWM**, the *statistical feature of the wavelet map*:
#
# $$
# \text{SFWM} = \sum_{q=1}^{4} v_q \, (J_q - \bar J_q).
# $$
#
# Here $J_q$ is the negentropy of quarter $q$, and $\bar J_q$ is its mean over the training epochs. The
# weights $v_q$ are the first eigenvector of their covariance matrix. They need many epochs, so they must wait
# for step 7.
#
# <details><summary>Small print</summary>
#
# The four negentropies are not standardised beforehand. The weights' overall sign is arbitrary, and will not
# affect the vote.
#
# </details>
#
# ### Step 4: sift it into modes
#
# The second branch lets the signal choose its own parts. Draw one smooth *envelope* through its local maxima,
# and another through its minima: together, its *extrema*. Subtract the mean of the two envelopes, and repeat
# until what is left swings evenly about zero. This is *sifting*, and it leaves the fastest oscillation, the
# first *intrinsic mode function*, or *mode*. Take that out, and sift the remainder for the next. This is
# *empirical mode decomposition* (EMD):
#
# $$
# x_n = \sum_{i=1}^{M} c_{i,n} + r_n,
# $$
#
# where $c_{i,n}$ is mode $i$ at sample $n$, and the *residue* $r_n$ is what remains after $M$ modes.
# [Lesson 3](lessons/wavelet_hht_sifting.ipynb) builds it, and gives
# [the exact rules](lessons/wavelet_hht_sifting.ipynb#the-exact-rules) for the ends and the last mode. We try
# it with and without the filter.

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
    "nearly three quarters of the highest, and sifting cannot part tones so close. The first mode is the filtered signal over again, and the others are crumbs.",
    because=lambda: [
        np.diff(np.diff(raw_modes > 0).sum(axis=1)) < 0,
        band_shares[0] > 0.99,
    ],
)

# %% [markdown]
# ### Step 5: the Hilbert spectrum
#
# Each mode is one rhythm, so we may use its [analytic signal](signals.ipynb#the-analytic-signal), the turning
# arrow $z_{i,n}$. Its squared length is the mode's *power*, $P_{i,n} = |z_{i,n}|^2$, and its rate of turning
# is the instantaneous frequency. Put each power at its frequency, and you have the *Hilbert spectrum* of
# [lesson 4](lessons/wavelet_hht_spectrum.ipynb). EMD and this step together are the *Hilbert-Huang
# transform*.

# %%
from eegrep.features.hilbert_huang import hilbert_spectrum

band_power = hilbert_spectrum(band_modes)  # a row for each mode

# %% tags=["hide-input"]
from scipy.signal import hilbert

column, lines = plots.panels(2, height=4.2, sharex=True), {}
for axes, (name, (_, modes)) in zip(column, versions.items(), strict=True):
    arrows = hilbert(modes) if len(modes) else np.ones((1, len(seizure)))
    hertz = np.gradient(np.unwrap(np.angle(arrows)), axis=1) * rate / (2 * np.pi)
    lines[name] = hertz, power = hertz[:, middle], np.abs(arrows[:, middle]) ** 2
    at = np.tile(seconds[middle], len(power))
    shade = {"cmap": plots.SHADES, "norm": LogNorm(power.max() / 1000, power.max())}
    seen = power.ravel() > power.max() / 1000
    drawn = axes.scatter(at[seen], hertz.ravel()[seen], 3, power.ravel()[seen], **shade)
    axes.set(title=name, ylabel="Frequency (Hz)", ylim=(0, 1.5 * band_high))
    axes.figure.colorbar(drawn, label=f"Power ({unit}²)", aspect=10)
axes.set_xlabel("Time (s)")
plots.show(
    "The Hilbert spectrum of the positive example, before and after the filter.",
    f"The Hilbert spectrum of the modes that we stacked in step 4, from {examples_from}. Each panel has its own logarithmic scale.",
)
study.remark(
    "As recorded, the slow modes draw strong lines along the bottom, while the fast ones jump about so much that they leave a spray of dots. "
    "After the filter one line is left. It mostly wanders within the band, and makes its wildest swings where its power is small.",
    because=lambda: [
        lines["As recorded"][0].flat[lines["As recorded"][1].argmax()] < 5,
        np.mean(np.abs(hertz[0] - 26) < 4) > 0.8,
        power[0, np.abs(hertz[0] - 26).argmax()] < 0.01 * power.max(),
    ],
)

# %% [markdown]
# ### Step 6: a distance, the second feature
#
# As we read it, the paper does not use the frequencies at all. It takes the table of powers as a landscape,
# whose ground is modes by samples. The distance from the highest point to the lowest is **DSF**, the
# *distance spectral feature*:
#
# $$
# \text{DSF} = \sqrt{\Delta i^2 + \Delta n^2 + \Delta P^2}.
# $$
#
# Its three *legs* are how far apart the two points lie in modes, in samples and in power, which we call the
# *height*.

# %%
from eegrep.features.hilbert_huang import extremes_apart

modes_apart, samples_apart, height = extremes_apart(band_power)
distance = np.linalg.norm([modes_apart, samples_apart, height])
print(f"{modes_apart:.0f} modes, {samples_apart:.0f} samples, height {height:.0f}")
print(f"DSF = {distance:.0f}")

# %% tags=["hide-input", "label:dsf-landscape"]
ends = [divmod(at, len(seizure)) for at in (band_power.argmax(), band_power.argmin())]
side, above = plots.panels(2, height=4.2, sharex=True, height_ratios=[1, 1.2])
side.plot(band_power.max(axis=0), color=plots.GREY, linewidth=0.7)
side.set(title="From the side", ylabel=f"Power ({unit}²)", ymargin=0.1)
floor = 1e-8 * band_power.max()
extent = (0, len(seizure), len(band_power) + 0.5, 0.5)
above.imshow(band_power.clip(floor), norm=LogNorm(floor), extent=extent, **style)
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

# %% [markdown]
# The lowest power is all but zero, so the height is the power of the band's strongest burst. That is a
# measure of amplitude, the very thing that SFWM threw away. The lowest point lies wherever a faint mode
# happens to come closest to nothing, so the leg along time is an accident. The paper gives no units. With
# ours, DSF adds modes to samples to the signal's unit squared, and that choice decides which leg rules.
#
# ### Step 7: a vote of neighbours

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# A classifier needs many examples, so we measure every segment of the data: by default the Bonn sets, with
# 100 seizure segments (S) and 400 others (ZONF), which serve as our epochs. Each gets a row of `features`,
# with its four negentropies and its DSF, and a row of the table `segments`, which describes it.
# `study.parts()` hands over CHB-MIT a record at a time, and other data at once.

# %%
from eegrep.papers.wavelet_hht import measure

detector = study.detector()  # eegrep.detector("wavelet_hht", fs), with our parameters
segments, features, _ = measure(study.parts(), detector, {})
is_positive = segments.label.to_numpy() == study.positive

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# Now we can find SFWM's weights. That leaves two numbers for each segment;
# [the audit](audits/wavelet_hht.ipynb#inside-the-two-features) looks inside them.

# %%
from sklearn.decomposition import PCA

negentropies = features[:, :4] if sfwm == "component" else features[:, :1]
pca = PCA().fit(negentropies)
component = pca.transform(negentropies)[:, 0]  # the first: SFWM
plane = np.column_stack([component, features[:, 4]])  # a row a segment: SFWM, DSF

# %% tags=["hide-input"]
sfwm_and_dsf, vote = detector.model()[0], detector.model()[1:]
confirm(
    plane,
    sfwm_and_dsf.fit_transform(features),
    f"The library finds the same two features. SFWM gives the quarters the weights {', '.join(f'{each:.2f}' for each in pca.components_[0])}, "
    f"and keeps {pca.explained_variance_ratio_[0]:.0%} of their variance.",
)

# %% [markdown]
# A new segment takes the class of most of its $K$ [nearest neighbours](classifiers.ipynb#nearest-neighbours)
# among the training segments, by the distance $\sqrt{\Delta \text{SFWM}^2 + \Delta \text{DSF}^2}$. The paper
# prefers $K = 5$. It mentions no [scaling](classifiers.ipynb#scaling), so by default we do none, and the
# feature with the larger numbers decides.

# %% tags=["hide-input", "label:vote-in-the-plane"]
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
study.remark(
    "The border runs almost flat, so the vote is little more than a threshold on DSF: SFWM spans hundreds, and DSF hundreds of thousands. "
    f"And the burstiest segments are not the seizures: the 15 with the largest SFWM include {is_positive[np.argsort(component)[-15:]].sum()} of them. "
    "One sharp event in quiet EEG can make a burstier map than a seizure that is busy throughout.",
    because=lambda: [
        np.ptp(alarms.mean(axis=0)) < 0.05,
        100 < np.ptp(component) < 1000 and 1e5 < np.ptp(plane[:, 1]) < 1e6,
        is_positive[np.argsort(component)[-15:]].sum() < 3,
    ],
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ## Part 2: does it replicate?
#
# ### The experiment
#
# The paper trains on 70% of its epochs and tests on the rest, without saying how they were drawn. For *the
# paper's protocol* we draw them at random, by default 20 times over, and fit the principal components to all
# the epochs, as it does. That can put epochs of one person on both sides.

# %%
from eegrep import evaluation
from eegrep.evaluation import cross_validate, holdouts

model = detector.model()  # model[0] finds SFWM, and model[1:] votes
two_features = model[0].fit_transform(features)  # fitted to every segment

mixed = holdouts(is_positive, segments.name.to_numpy(str), test_share, repeats, seed)
as_published = cross_validate(model[1:], two_features, is_positive, mixed)
results = {"Paper's protocol": as_published}

# %% [markdown]
# So we also run a *leak-free* protocol. It keeps each person on one side, and fits the components to the
# training side alone. Where the people are known, that is a *patient-independent* test. Where they are also
# few, we also *leave one out*: we test on each in turn, having trained on the others.

# %%
about = segments[["label", "group", "record"]].to_numpy(str)
segments["group"] = study.strictest_groups(*about.T)  # people, where they are known
people = segments.group.to_numpy(str)

splits = holdouts(is_positive, people, test_share, repeats, seed)
ours = cross_validate(model, features, is_positive, splits)
results["Leak-free"] = ours

if len(set(people)) <= min(len(people) / 2, 30):
    splits = evaluation.leave_one_out(is_positive, people)
    ours = cross_validate(model, features, is_positive, splits)
    results["Leaving one out"] = ours

results |= evaluation.baselines(segments.deviation.to_numpy(), is_positive, splits)

# %% [markdown]
# `ours`, the strictest of these, is our result on these data. Two baselines share its splits: always giving
# the commoner class, and a threshold on amplitude. The amplitude is the standard deviation of the unfiltered
# epoch. The intervals [resample people](audits/wavelet_hht.ipynb#the-intervals), since one person's epochs
# resemble each other.

# %% tags=["hide-input"]
scores = {
    name: evaluation.scores_by_person(each, people, seed)
    for name, each in results.items()
}
say(f"On {data_name}: {len(segments):,} segments, {is_positive.mean():.1%} positive.")
table(pd.DataFrame(scores).T)
by_size = results["Amplitude threshold"]
study.remark(
    "These are not the paper's data. The method is well above the majority class here, but it misses many seizures that the amplitude threshold finds. "
    "The two protocols score alike because, with no people to keep apart, they draw the same splits.",
    because=lambda: [
        ours.accuracy.low > results["Majority class"].accuracy.high,
        ours.sensitivity.value < by_size.sensitivity.value - 0.15,
        np.array_equal(ours.tested, as_published.tested),
        abs(ours.accuracy.value - as_published.accuracy.value) < 0.005,
    ],
)

# %% tags=["remove-input"]
study.note(*detector.length_notes(study.data.signals.shape[1]))
if without_modes := np.count_nonzero(segments.modes == 0):
    study.note(f"Sifting finds no mode in {without_modes} segments, so their DSF is 0")
study.headline(ours, results)
study.metrics["paper_protocol_accuracy"] = as_published.accuracy.value
study.metrics["holdout_accuracy"] = results["Leak-free"].accuracy.value

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ### On the paper's own database
#
# Bonn's seizures were recorded inside the skull (*intracranially*), and are large and clean. The paper's
# claims are about the scalp. Its accuracy belongs to 104 hours of records that it does not name, and we have not run
# so many. This command downloads a like selection, about 5 GB, and tests the method on it:
#
#     eegrep run wavelet_hht -p dataset chbmit -o chbmit-run
#
# But the paper also concludes that its band *suits* detection. It compares no bands, so we ask only that its
# detector, in that band, beat chance: a balanced accuracy above 50%. For that we have `chbmit_montage`,
# unfiltered clips of 22 children from its database, 19 of whom have one of 30 s.

# %%
if study.data.source == "bonn":  # other data are judged as they are
    clips = eegrep.load("chbmit_montage", epoch_seconds=30, max_segments=max_segments)
    _, clip_features, _ = measure([clips], detector, {})
    clip_plane = model[0].fit_transform(clip_features)
    in_seizure = clips.labels == "seizure"
    drawn = holdouts(in_seizure, clips.names, test_share, repeats, seed)
    in_its_band = cross_validate(model[1:], clip_plane, in_seizure, drawn)
    print(clips.counts)
    print(f"Balanced accuracy: {in_its_band.balanced_accuracy.value:.1%}")

# %% [markdown]
# > **Warning: in the montage clips the background follows the seizure,** by 10 to 60 seconds. Such EEG is not
# > ordinary: it is often slow or flat, and the child may be moving. So a lead here shows that the band can
# > tell a seizure from its aftermath. A failure here would not show that it fails against ordinary EEG, and
# > no score here can be set against the paper's.
#
# `replicate` makes this test, and all the others, under each way of reading the paper.

# %%
from eegrep.papers.wavelet_hht import replicate

protocol = {"test_share": test_share, "repeats": repeats, "seed": seed}
options = {"positive": study.positive, "max_segments": max_segments, "n_jobs": n_jobs}
options |= {"crossed": study.testable, **study.choices}
found = replicate(study.parts(), **protocol, **options)
study.record(found)  # answers each claim

print("Lead over chance:", found["band_suits"]["Main reading"])

# %% [markdown]
# ### The main claims
#
# Our *main reading* is the method of Part 1 under the paper's protocol. The text leaves seven choices open.
#
# - **The channel** is not named. We try four, spread over the head.
# - **The filter** may be sharp, or slope from 22 Hz down to 0.5 Hz, where the text ends its edge.
# - **DSF's axes** have no units. If two run from 0 to 1, only the height counts.
# - **Scaling** may come before the vote.
# - **The moments,** skewness and kurtosis, may be of the pixels or of the histogram's bars.
# - **SFWM** is a principal component in one passage, and the first quarter's score in another.
# - **The split** may keep each child on one side.
#
# We run every combination, and answer by [the book's rule](eeg_data.ipynb#how-a-claim-is-judged).
# [The audit](audits/wavelet_hht.ipynb#the-readings) gives our reasons.

# %% tags=["hide-input", "readings", "label:every-reading"]
study.explore(
    {"band_suits": "Lead over chance (points)"},
    "A specification curve: how far the detector's balanced accuracy lies above 50% under each reading, in order, with a 95% interval over the children. The marks below show the options that each reading takes.",
)

# %% tags=["remove-input"]
band_claim, lead = study.records["band_suits"], found["band_suits"]["Main reading"]
answers = {name: each["answer"] for name, each in study.records.items()}
sharp, sloping = (found.tables["by_filter"].iloc[at] for at in (0, -1))
counted = np.array([each["title"] for each in band_claim["readings"] if each["counts"]])
p_values = [found["band_suits"][title].p for title in counted]
study.remark(
    f"Most readings lie above chance, but not by much. The main one leads by {100 * lead.value:.1f} points, which could be luck. Of the open choices, scaling matters most.\n\n"
    f"Among so many readings, some will pass a test by luck. Allowing for that leaves {sharp.sure + sloping.sure:.0f}, all with scaled features. But {sloping.sure:.0f} of them use the sloping filter, "
    f"which lets slower waves in. With 22 to 30 Hz alone the median lead is {sharp['median']:.0f} points, and the one reading left may itself be luck, as the audit shows.",
    because=lambda: [
        0 < sharp["median"] < 10 and 0 < sloping["median"] < 10,
        lead.low < 0 < lead.value,
        np.isclose(0.5 + lead.value, in_its_band.balanced_accuracy.value),
        band_claim["matters_most"] == "Scaling",
        [
            "standardised" in title
            for title in counted[evaluation.holm(p_values) < 0.05]
        ],
        sharp.sure == 1 < sloping.sure,
    ],
)
study.verdicts(main=True)

# %% tags=["remove-input", "assessment"]
study.remark(
    "**The paper's accuracy is not testable here:** it does not name its 104 hours, and we have not run so many. That its band suits detection is reachable, on another task: a seizure against the minute after it. "
    f"Our main reading has a balanced accuracy of {0.5 + lead.value:.0%}. In 22 to 30 Hz alone the best is {50 + sharp['max']:.0f}%, which may be luck. The clear leads come from a filter that also passes slower waves.",
    because=lambda: [
        answers["accuracy.5"] == "not testable"
        and answers["band_suits"] == "reachable",
        sloping["max"] > sharp["max"] + 10,
    ],
)
study.conclude(
    "76.54% on 104 hours of children's scalp EEG, from the band of 22 to 30 Hz, which suits detection.",
    f"On another task, which may be harder, and where guessing scores 50%: {0.5 + lead.value:.0%} by our main reading, and up to {50 + sharp['max']:.0f}% in its band.",
    "We could not test the paper's accuracy, since it does not name its recordings and we have only short clips; on those its detector beats guessing under some readings of the text, though not under our main one.",
    because=lambda: [
        answers["accuracy.5"] == "not testable"
        and answers["band_suits"] == "reachable",
        sloping["max"] > sharp["max"],
    ],
)

# %% [markdown]
# ### Our question: would another band do better?
#
# The paper does not claim that its band is the best, so this is an extension of ours. We put other bands in its
# place, and also try one threshold on each band's amplitude.

# %% tags=["hide-input", "label:other-bands"]
if bands := found.details.get("bands"):
    pair = plots.panels(1, 2, height=2.7, sharex=True, sharey=True)
    titles = {"detector": "The paper's detector", "amplitude": "One threshold"}
    for axes, (kind, title) in zip(pair, titles.items(), strict=True):
        plots.gains(axes, bands[kind], "Lead over chance")
        axes.set_title(title)
    plots.show(
        "The lead over chance in each band and with no filter, for the paper's detector and for one threshold.",
        "Balanced accuracy above 50% on channel FP1-F7 of the montage clips, with 95% intervals over the children.",
    )
else:
    say("We compare the bands only on the montage clips, as they come.")
study.remark(
    "Both do best from 4 to 12 Hz, though among five comparisons the detector's gain there is not sure. It may also be a fact about these clips, whose background follows the seizure.",
    because=lambda: [
        [
            max(own, key=lambda name: own[name].value) == "4 to 12 Hz"
            for own in bands.values()
        ],
        answers["band_is_best"] == "not reproduced",
    ],
)

# %% [markdown]
# ### Does each part help?
#
# This question is ours too. We take away each feature in turn: an *ablation*. By default we try it
# on the Bonn sets and on `chbmit_clips`, 15 children whose background is the minute *before* the seizure.

# %% tags=["hide-input"]
from eegrep.datasets import TERMS

gains, tried = found.details["gains"], found.details["segments"]
row = plots.panels(1, len(gains), height=1.9, squeeze=False)[0]
for axes, (source, each) in zip(row, gains.items(), strict=True):
    plots.gains(axes, each, "Balanced accuracy added")
    axes.set_title(DATA_TITLES.get(source, "Your recordings"))
plots.show(
    "What each part of the method adds to the balanced accuracy, with intervals.",
    "The balanced accuracy of the whole method minus that of the method without one part, on the strictest splits, with 95% intervals. Right of zero, the part helps.",
)
added, along_time = gains[source], (tried["samples apart"] > tried.height).mean()
study.remark(
    "On the Bonn sets DSF does the work, as the flat border of step 7 led us to expect. On the clips neither feature can be shown to add to the other. "
    f"The units may be why: in {along_time:.0%} of these epochs DSF's longest leg is the accidental one, along time. "
    "The audit has more.",
    because=lambda: [
        gains["bonn"]["DSF"].low > 0.2 and gains["bonn"]["SFWM"].high < 0.01,
        min(added["SFWM"].p, added["DSF"].p) > 0.05,
        along_time > 0.5,
    ],
)
if is_bonn:
    copies = "The two sets of clips come from copies by ocakgun/low-power-epilepsy-detection and liruixinxinxin/epilepsy_complete."
    say(f"Credit and terms: {TERMS['chbmit']} {copies}")

# %% [markdown]
# ### The lesson: read the table before you trust the accuracy
#
# Is the paper's 76.54% a good score? Much can be learnt with no data at all, from the paper's own table of
# results. For each $K$ it gives the [four kinds of answer](eeg_data.ipynb#scoring-a-detector), in percent of
# the test epochs. We take them in their usual sense: seizures found (TP), other epochs left alone (TN), false alarms (FP) and seizures missed
# (FN).

# %%
import pandas as pd

stated = study.quoted  # the paper's numbers, none of ours
paper = pd.DataFrame(stated["rows"], columns=stated["columns"]).set_index("K")
entries = paper[["TP", "TN", "FP", "FN"]]

# %% tags=["remove-input"]
table(paper.reset_index(), "{:.4f}", index=False)

# %% [markdown]
# **What does saying nothing score?** Always ask this first.

# %% tags=["remove-input"]
always_no = 1 - stated["seizure_epochs"] / stated["epochs"]
say(
    f"Of its {stated['epochs']:,} epochs, {stated['seizure_epochs']:,} are seizures. So a detector that never rings gives the right answer for {always_no:.2%} of them, "
    f"which is more than the paper's best of {paper.Accuracy.max():.2f}%. But was the test set like the whole?"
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

# %% tags=["remove-input", "label:test-epochs"]
say(
    f"All 16 entries fit {tested} test epochs, or a multiple. Thirty percent of {stated['epochs']:,} is {stated['test_share'] * stated['epochs']:,.0f}, which is no such multiple. "
    "A test on a part of them would explain that."
)

# %% [markdown]
# **What do the columns count?** We can now turn the percentages into counts. Every seizure is either
# found or missed. So if the four rows share one test set, as a comparison of $K$ should, TP + FN must be the
# same in each. (The paper does call the rows data sets 1 to 4, so we cannot be sure that they share one.)

# %% tags=["remove-input", "label:swapped-columns"]
sums = {"TP + FN": counts.TP + counts.FN, "TP + FP": counts.TP + counts.FP}
table(counts.assign(**sums).reset_index(), index=False)

seizures = (counts.TP + counts.FP)[5]
caught, left_alone = counts.TP[5] / seizures, counts.TN[5] / (tested - seizures)
say(
    f"It is TP + FP that stays fixed, which would be explained if the paper's FP counts missed seizures, and its FN false alarms. Read in that second sense, the test set had {seizures} seizure epochs. At *K* = 5 the "
    f"detector found {caught:.1%} of them, and left {left_alone:.1%} of the other epochs alone. Never ringing would score {1 - seizures / tested:.1%} on this test set, so on this reading the method "
    "does beat the majority class, though it misses most seizures."
)
printed = (counts.TP + counts.FN)[5]
say(
    f"There is evidence against that, too. In the usual sense, the row for *K* = 5 has {printed} seizure epochs, or {printed / tested:.1%}, which is close to the {1 - always_no:.1%} in the paper's "
    f"whole data. The second sense makes it {seizures / tested:.1%}, a test set quite unlike the whole. In the usual sense, the detector found {counts.TP[5] / printed:.1%} of the seizures, "
    f"but never ringing would beat its accuracy, with {1 - printed / tested:.1%}. Four sums would hardly be equal by luck, but the table cannot settle it."
)

# %% [markdown]
# Take that second sense of FP and FN. Then the same detector beats silence on its test set, yet would just
# lose to it on the paper's whole data. The cause is *class imbalance*, one class being commoner than the
# other. If a share $p$ of the epochs are seizures, then

# %% [markdown] tags=["label:accuracy-formula"]
# $$
# \begin{aligned}
# \text{accuracy} = {} & p \times \text{sensitivity} \\
# & + (1 - p) \times \text{specificity},
# \end{aligned}
# $$

# %% [markdown]
# while never ringing scores $1 - p$. Let us keep the detector fixed, and change only $p$.

# %% tags=["hide-input", "label:share-of-seizures"]
share = np.linspace(0, 0.5, 100)
axes = plots.panels(height=2.9)
accuracy = share * caught + (1 - share) * left_alone
mean_rate = (caught + left_alone) / 2
axes.plot(100 * share, 100 * accuracy, label="its accuracy")
axes.plot([0, 50], [100, 50], "--", color=plots.GREY, label="always answering no")
axes.plot([0, 50], [100 * mean_rate] * 2, c=plots.VIOLET, label="its balanced accuracy")
for at, name in [
    (1 - always_no, "paper's\ndata"),
    (seizures / tested, "its test set, in\nthe second sense"),
]:
    axes.axvline(100 * at, color=plots.ACCENT, linewidth=0.8)
    axes.text(100 * at + 0.5, 101, name, va="top", fontsize=10)
axes.set(xlabel="Epochs that are seizures (%)", ylabel="Score (%)")
axes.figure.legend(loc="outside lower center", ncols=3)
plots.show(
    "One detector's accuracy falls as seizures become more common, while its balanced accuracy stays the same.",
    "The scores of a detector with the sensitivity and specificity that the paper's table implies in the second sense of FP and FN, as seizures become more common.",
)

# %% [markdown] tags=["label:exercise-break-even"]
# The detector is the same all along the axis. Yet its accuracy rises as seizures get rarer, and on the left it
# loses to a detector that does nothing. Its balanced accuracy does not move. An accuracy means little until you
# know the share of each class.
#
# > **Exercise 1: when does doing nothing win?** Write `break_even_share(sensitivity, specificity)`, which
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

# %% [markdown]
# > **Exercise 2: does the sifting earn its keep?** In the paper's band, the first mode is nearly the whole
# > signal. So perhaps we can skip EMD. Loop over `study.parts()`, each with its `signals` and their rate
# > `fs`. Filter each segment, take its analytic signal, and find the largest power. How close is that to
# > DSF's height, `segments.height`?
# >
# > Then give `cross_validate` the vote, `model[1:]`, that one column, `is_positive` and `splits`. Compare its
# > `balanced_accuracy` with that of `ours`.

# %% tags=["answer", "hide-cell"]
peaks = []
for part in study.parts():
    in_band = kaiser_filter(part.signals, part.fs, *design)
    peaks.extend(np.abs(hilbert(in_band)).max(axis=1) ** 2)

by_peak = cross_validate(model[1:], np.array(peaks)[:, None], is_positive, splits)
close = np.isclose(peaks, segments.height, rtol=0.1).mean()
say(
    f"In {close:.0%} of the segments the peak power is within a tenth of DSF's height. A vote on it alone has a balanced accuracy of "
    f"{by_peak.balanced_accuracy.value:.1%}, and the whole method {ours.balanced_accuracy.value:.1%}."
)
study.remark(
    "So on the Bonn sets, one line with no sifting and no wavelets does about as well as the whole method. That is no fault of EMD, which is made for broad signals. The filter had left it nothing to separate.",
    because=lambda: [
        close > 0.9,
        abs(by_peak.balanced_accuracy.value - ours.balanced_accuracy.value) < 0.02,
    ],
)

# %% [markdown]
# ## Summary
#
# - SFWM scores how bursty one band's wavelet map is. It forgets the amplitude, and a calm epoch can hold a burst too.
# - Wavelets fix their bands beforehand, so level 3 means the same in every epoch. EMD lets the signal choose, so it can follow a
#   rhythm that changes, but mode 3 may mean anything.
# - DSF's legs have different units, and in the vote the feature with the larger numbers decides.
# - When you meet an accuracy, work out what always giving the same answer would score.
#
# [The audit](audits/wavelet_hht.ipynb) has the lesser claims, each choice that we had to make, and a map to
# the paper's figures and equations.
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Say that you convert your EEG from microvolts to millivolts, and build the detector again.
# > What happens to its features?
# >
# > <details><summary>Both change</summary>
# >
# > **No.** Each map is scaled to its own largest coefficient, so the unit cancels in SFWM.
# >
# > </details>
# >
# > <details><summary>Only DSF changes</summary>
# >
# > **Yes.** Its height is a power, and shrinks a millionfold. Its other legs stay, so the vote may change
# > too.
# >
# > </details>
# >
# > <details><summary>Neither changes</summary>
# >
# > **No.** The brain is the same, but DSF adds a power to counts of samples and modes. Only the power has the
# > signal's unit.
# >
# > </details>
#
# > **Question 2.** Say that a seizure only adds a large, steady sine of 3 Hz to the EEG. The filter keeps 22
# > to 30 Hz, and is perfect. Which feature notices?
# >
# > <details><summary>SFWM, in the map's slow levels</summary>
# >
# > **No.** The map is drawn after the filter, so the sine never reaches those levels.
# >
# > </details>
# >
# > <details><summary>DSF, through its height</summary>
# >
# > **No.** The height measures amplitude, but only within the band.
# >
# > </details>
# >
# > <details><summary>Neither of them</summary>
# >
# > **Yes.** Both branches start from the filtered signal. No later step can recover what the filter removed.
# >
# > </details>
#
# > **Question 3.** Say that a paper reports an accuracy of 90%, on test epochs of which 5% are seizures. What
# > must be true of its detector?
# >
# > <details><summary>It raises false alarms</summary>
# >
# > **Yes.** It errs on 10% of the epochs, and misses can explain at most half of that.
# >
# > </details>
# >
# > <details><summary>It finds most of the seizures</summary>
# >
# > **No.** It could miss every one, and still score 90%.
# >
# > </details>
# >
# > <details><summary>It misses some seizures</summary>
# >
# > **No.** All its errors could be false alarms. Accuracy does not say which kind they are.
# >
# > </details>
#
# ## Further reading
#
# - [Motivation for Hilbert Spectral Analysis](https://pyhht.readthedocs.io/en/latest/tutorials/hilbert_view_nonlinearity.html),
#   from PyHHT, explains why one would sift a signal into modes when wavelets are to hand.
# - [EMD: Empirical Mode Decomposition and Hilbert-Huang Spectral Analyses in Python](https://pmc.ncbi.nlm.nih.gov/articles/PMC7610596),
#   by Quinn and others, describes sifting and a package with tutorials in which to try it.
# - [A Practical Guide to Wavelet Analysis](https://paos.colorado.edu/research/wavelets/bams_abstract.html), by
#   Torrence and Compo, covers choosing a wavelet, the trouble at a signal's ends, and turning a scale into a
#   frequency.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
if "conclusion" in study.tables:
    outcome = f"On the easier Bonn recordings it is right {ours.accuracy.value:.0%} of the time, and the signal's size alone {by_size.accuracy.value:.0%}."
else:
    outcome = (
        f"On segments that it was not trained on, the method is right {ours.accuracy.value:.1%} of the time, and finds {ours.sensitivity.value:.1%} of "
        f"class {code(study.positive)}. The signal's size alone is right {by_size.accuracy.value:.1%} of the time."
    )
study.finish(outcome)
