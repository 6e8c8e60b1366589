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
# # Signals in time and frequency
#
# A seizure is not only larger than ordinary EEG. It has a beat, and the beat changes as it goes on. How do we
# get from a tangled trace to a map of its rhythms?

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
extras = True  # False: the main result only, with no lesson or side experiment
folds = 10  # parts in a cross-validation
repeats = 5  # times the cross-validation is repeated
window_seconds = 2  # length of the window in the seizure's spectrogram
wavelet = "db4"  # haar, db2, db4, db8, sym4 or coif1: the one that splits the seizure

# %% tags=["hide-input"]
from eegrep.book import live, plots, sketches
from eegrep.book.output import check_cases, code, confirm, say, table
from eegrep.book.study import begin

study = begin("signals", globals(), quiet=True)

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "label:trace-and-map"]
import numpy as np
from scipy import signal

from eegrep.book import onset


def draw_map(axes, times, frequencies, power, highest=20):
    """Shade the top 30 decibels of a spectrogram that has a row for each frequency."""
    shown = frequencies <= highest + frequencies[1]
    decibels = 10 * np.log10(power[shown] / power[shown].max() + 1e-12)
    mesh = axes.pcolormesh(
        times, frequencies[shown], decibels, vmin=-30, vmax=0, cmap=plots.SHADES
    )
    axes.set(xlabel="Time (s)", ylabel="Frequency (Hz)", ylim=(0, highest))
    return mesh


seizure = onset.load(study)
piece = min(round(2 * seizure.fs), len(seizure.signal) // 4)
heights, middles, shades = signal.spectrogram(
    seizure.signal, seizure.fs, "hann", piece, piece * 15 // 16, 4 * piece
)
top, bottom = plots.panels(2, height=3.5, sharex=True, height_ratios=[2, 3])
seizure.draw(top)
draw_map(bottom, middles + seizure.times[0], heights, shades)
plots.card(
    bottom,
    "Which rhythms are in a signal?",
    "Build the tools that take a signal apart into its slow and fast waves.",
)
plots.show(
    "An EEG trace above a map of its power over time and frequency.",
    f"The signal of this chapter: {seizure.about}. Below it, the strength of each frequency at each moment; more ink is more power.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# Three of our four papers begin by asking which frequencies a segment holds, and when. Their tools differ,
# but are made of the same few parts. This chapter builds those parts, and then asks whether frequencies help
# a detector.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% [markdown]
# > **In this chapter** you will learn what samples can and cannot hold, how to compute and read a spectrum,
# > why time and frequency cannot both be sharp, and how filters, the analytic signal and wavelets work.
# >
# > **You need** [the first chapter](eeg_data.ipynb), sines and cosines, and complex numbers as arrows in a
# > plane. **It takes** about two hours with the exercises, and seconds to run.

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# ## Sampling
#
# A voltage changes continuously, but a computer stores it only at regular instants. The number of samples in
# a second is the *sampling rate*, $f_s$, in hertz (Hz). Sample number $n$, which we write $x_n$, is taken at
# time $n / f_s$.
#
# Here is the signal that we will follow.

# %%
import numpy as np

from eegrep.book import onset

seizure = onset.load(study)
eeg, rate = seizure.signal, seizure.fs
print(f"{len(eeg)} samples at {rate:g} Hz")

# %% [markdown]
# Our building block is the sine wave, $A \sin(2 \pi f t + \varphi)$. Its *amplitude* $A$ is the height of its
# peaks. Its *frequency* $f$ is the number of cycles in a second. Its *phase* $\varphi$ says where in its
# cycle it starts.
#
# Whatever happens between two samples is lost. That matters if the wave is fast.
#
# > **Worked example.** Sample a 1 Hz cosine four times a second. Between samples it turns a quarter of a
# > cycle, so the samples are 1, 0, −1, 0. Now sample a 3 Hz cosine. It turns three quarters of a cycle
# > between samples, and they are 1, 0, −1, 0 again. From the samples alone, nobody can tell the two apart.

# %% tags=["hide-input", "label:aliasing"]
fine, instants = np.linspace(0, 2, 600), np.arange(9) / 4
axes = plots.panels(height=2.3)
axes.plot(fine, np.cos(6 * np.pi * fine), color=plots.ACCENT, label="3 Hz")
axes.plot(fine, np.cos(2 * np.pi * fine), color=plots.TEAL, linewidth=2, label="1 Hz")
axes.plot(
    instants,
    np.cos(2 * np.pi * instants),
    "o",
    color=plots.INK,
    markersize=7,
    label="Samples",
)
axes.set(xlabel="Time (s)", ylabel="Value")
axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
plots.show(
    "A slow and a fast cosine that pass through the same nine samples.",
    "Sampled at 4 Hz, a 3 Hz wave leaves exactly the same samples as a 1 Hz wave.",
)

# %% [markdown]
# This disguise is called *aliasing*. A wave needs more than two samples in each cycle to be recognised, so
# samples can hold only the frequencies below $f_s / 2$, the *Nyquist frequency*. A faster wave, up to $f_s$,
# appears at $f_s - f$: it is reflected in the Nyquist frequency as in a mirror.
#
# Aliasing cannot be undone. EEG machines therefore remove the fast waves *before* they sample, with an
# *anti-aliasing filter*. We must do the same before *downsampling*, which is thinning out the samples. See
# what happens if we do not.

# %%
step = max(round(rate / 8), 1)
thinned = eeg[::step]  # about 8 samples a second

# %% tags=["hide-input"]
part = seizure.during(3)
kept = (np.arange(len(eeg))[::step] >= part.start) & (
    np.arange(len(eeg))[::step] < part.stop
)
axes = plots.panels(height=2.3)
axes.plot(
    seizure.times[part], eeg[part], color=plots.POSITIVE, linewidth=0.8, alpha=0.6
)
axes.plot(seizure.times[::step][kept], thinned[kept], "o-", color=plots.INK)
axes.set(xlabel="Time (s)", ylabel=f"EEG ({seizure.unit})")
plots.show(
    "A stretch of the seizure with a few of its samples joined by straight lines.",
    "A stretch of the seizure, and what about eight samples a second keep of it. They can hold nothing faster than about 4 Hz.",
)

# %% [markdown]
# The dots miss any quick swings, and join up into slow ones that were never there.
#
# <details><summary>Small print</summary>
#
# A whole segment of EEG has no one height, so the first chapter used *amplitude* for its standard deviation.
# A sine's standard deviation is $A / \sqrt 2$.
#
# </details>
#
# ## The spectrum
#
# Any list of samples can be written as a sum of sine waves. The upper plot below is a sum of up to three; the
# third is silent until you raise its amplitude. The lower plot is the sum's *spectrum*: the amplitude that it
# holds at each frequency. Each sine shows as one spike.

# %% tags=["hide-input", "label:sum-of-sines"]
live.sines(
    [(3, 1), (10, 0.5), (20, 0)],
    "Two seconds of a made-up signal, sampled at 64 Hz, and its spectrum. Move the sliders to change the three sines.",
)

# %% [markdown] tags=["label:predict-aliasing"]
# Set the frequencies to 2, 6 and 10 Hz, with amplitudes of 1, 0.33 and 0.2. The sum begins to look square.
# Sharp corners are made of fast waves, at whole multiples of the slowest one, called its *harmonics*. So the
# sharp waves of a seizure will show up at high frequencies as well as at their own beat.
#
# > **Exercise 1: predict, then try.** A sine that starts at zero is sampled at 64 Hz. Where will its spike
# > stand in the spectrum if its frequency is 40 Hz? And if it is exactly 32 Hz? Decide first. Then raise the
# > frequency in steps from 20 Hz, and watch.

# %% tags=["answer", "hide-cell"]
say(
    f"As the frequency rises, the spike travels right until the Nyquist frequency, {64 // 2} Hz, and then comes back: 40 Hz appears at {64 - 40} Hz. "
    "At exactly 32 Hz it vanishes, because every sample falls on a zero of the sine."
)

# %% [markdown]
# How is a spectrum found from the samples alone?
#
# To find out whether a signal holds some wave, multiply the two, sample by sample, and add up. If the signal
# holds that wave, they are positive together and negative together, so the products are positive and the sum
# is large. Any other wave drifts in and out of step, and its products cancel.
#
# > **Worked example.** Take one second of four samples: 3, 1, −1, 1.
# >
# > - The 1 Hz cosine is 1, 0, −1, 0. The products add up to $3 + 0 + 1 + 0 = 4$.
# > - The 1 Hz sine is 0, 1, 0, −1. They add up to $0 + 1 + 0 - 1 = 0$.
# > - The 2 Hz cosine is 1, −1, 1, −1. They add up to $3 - 1 - 1 - 1 = 0$.
# >
# > So there is a 1 Hz cosine in it, and neither of the others. Indeed the signal is a constant 1, plus twice
# > that cosine.

# %% tags=["hide-input", "label:multiply-and-add"]
fine = np.linspace(0, 1, 500)
mixture = np.sin(6 * np.pi * fine) + 0.5 * np.sin(20 * np.pi * fine)
for (top, bottom), hertz in zip(
    plots.panels(2, 2, height=3.4, on_phone=2, sharex=True, sharey=True).T,
    [3, 5],
    strict=True,
):
    probe = np.sin(2 * np.pi * hertz * fine)
    top.plot(fine, mixture, color=plots.INK)
    top.plot(fine, probe, color=plots.TEAL, linestyle="--")
    top.set_title(f"Trying {hertz} Hz")
    product = mixture * probe
    bottom.fill_between(
        fine, np.maximum(product, 0), color=plots.VIOLET, alpha=0.7, linewidth=0
    )
    bottom.fill_between(
        fine, np.minimum(product, 0), color=plots.ACCENT, alpha=0.8, linewidth=0
    )
    bottom.set(title=f"Product: mean {abs(product.mean()):.1f}", xlabel="Time (s)")
plots.show(
    "A signal times a wave that it holds is mostly positive; times another wave it cancels.",
    "A made-up signal of 3 Hz and 10 Hz (solid) is multiplied by a trial wave (dashed). At 3 Hz the product is mostly positive. "
    "At 5 Hz its positive and negative parts cancel.",
)


# %% [markdown]
# We must try both a cosine and a sine, since the wave might start anywhere in its cycle. A complex number
# does both at once, because $e^{-i\theta} = \cos\theta - i \sin\theta$. That gives the *discrete Fourier
# transform*:

# %% [markdown] tags=["label:fourier-transform"]
# $$
# X_k = \sum_{n=0}^{N-1} x_n \, e^{-2 \pi i k n / N}.
# $$
#
# Here $N$ is the number of samples, and the trial wave makes $k$ whole cycles in them. Its frequency is
# therefore $k f_s / N$ hertz. The result $X_k$ is a complex number: its length says how strong that wave is,
# and its angle gives the phase.

# %% [markdown]
# A cosine of amplitude $A$ gives a length of $A N / 2$, since the square of a cosine averages one half. So
# the amplitude is $2 |X_k| / N$. In the worked example that is $2 \times 4 / 4 = 2$, as it should be.


# %%
def fourier(x):
    """Match the signal against each wave, from 0 Hz up to the Nyquist frequency."""
    n = np.arange(len(x))
    matches = []
    for k in range(len(x) // 2 + 1):
        wave = np.exp(-2j * np.pi * k * n / len(x))  # k cycles in the whole signal
        matches.append(np.sum(x * wave))
    return np.array(matches)


# %% [markdown]
# We try it on the signal that the sliders started with.

# %%
t = np.arange(128) / 64  # two seconds at 64 Hz
toy = np.sin(2 * np.pi * 3 * t) + 0.5 * np.sin(2 * np.pi * 10 * t)

amplitudes = 2 * np.abs(fourier(toy)) / len(toy)
for k in np.flatnonzero(amplitudes > 0.01):
    print(f"{k * 64 / len(toy)} Hz with amplitude {amplitudes[k]:.2f}")

# %% tags=["remove-input"]
confirm(
    fourier(toy),
    np.fft.rfft(toy),
    "NumPy's `np.fft.rfft` gives the same numbers. It uses a much faster route, the *fast Fourier transform*, so we call it from now on.",
)

# %% [markdown] tags=["label:exercise-peak-frequency"]
# The frequencies come in steps of $f_s / N$, the *frequency resolution*, which is one over the signal's
# duration. Two seconds give steps of 0.5 Hz. For finer steps you have to listen for longer; sampling faster
# does not help.
#
# <details><summary>Small print</summary>
#
# At 0 Hz and at the Nyquist frequency the square of the cosine averages one, so there the amplitude is
# $|X_k| / N$, without the 2.
#
# </details>
#
# > **Exercise 2: the strongest frequency.** Write `peak_frequency(x, rate)`. It takes a one-dimensional
# > array of any length and its sampling rate, and returns the frequency in hertz at which the spectrum is
# > highest, from 0 up to the Nyquist frequency. A constant offset must not count as a peak at 0 Hz.
# >
# > <details><summary>Hint</summary>
# >
# > Subtract the mean, find the $k$ with the largest $|X_k|$, and turn it into hertz.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def peak_frequency(x, rate):
    """Return the frequency, in hertz, of the largest wave in the signal."""
    lengths = np.abs(np.fft.rfft(x - x.mean()))
    k = np.argmax(lengths)
    return k * rate / len(x)


# %% tags=["check", "hide-input"]
def waves(rate, seconds, offset, *parts):
    times = np.arange(round(rate * seconds)) / rate
    return offset + sum(
        size * wave(2 * np.pi * hertz * times) for hertz, size, wave in parts
    )


check_cases(
    peak_frequency,
    [
        ((waves(64, 1, 0, (5, 1, np.sin)), 64), 5),
        ((waves(100, 2, 0, (3, 1, np.cos), (12.5, 2, np.sin)), 100), 12.5),
        ((waves(50, 4, 30, (0.75, -2, np.cos), (20, 1, np.sin)), 50), 0.75),
        ((waves(25, 3, -4, (2, 1, np.sin), (11, 3, np.cos)), 25), 11),
    ],
    "remove the mean, take absolute values, and remember that k counts cycles in the whole signal.",
)

# %% [markdown]
# ## Windows
#
# So far every wave has fitted a whole number of times into our two seconds. What does the transform make of
# 10.25 Hz, when it only tries 10 and 10.5?
#
# The trial waves all repeat after $N$ samples, so any sum of them does too. In effect the transform treats
# our piece as one turn of an endless loop. If the wave does not end where it began, the loop has a kink or a
# jump at the joint, and we saw that sharp corners take many frequencies to build. The single spike smears
# over its neighbours. This is *spectral leakage* (no relation of data leakage).
#
# The figure below holds a strong wave at 10.25 Hz, and a weak one at 13 Hz. Can you find the weak one? Now
# tick the box.

# %% tags=["hide-input"]
live.sines(
    [(10.25, 1), (13, 0.08)],
    "A strong made-up wave that does not fit the two seconds smears over a weak one. Slide its frequency to 10 Hz and the smear "
    "vanishes; or leave it, and fade the ends.",
    windows=True,
)

# %% [markdown]
# The box multiplies the signal by a *window*: a set of weights that fades it in and out, so that it passes
# the joint smoothly at zero. A common choice is the *Hann window*, one hump of a cosine:
#
# $$
# w_n = \tfrac12 - \tfrac12 \cos(2 \pi n / N).
# $$
#
# For $N = 4$ the weights are 0, 0.5, 1, 0.5, and the next turn of the loop brings the closing 0. They make
# the signal smaller, so we now divide by their sum in place of $N$.


# %%
def hann(length):
    n = np.arange(length)
    return 0.5 - 0.5 * np.cos(2 * np.pi * n / length)


def spectrum(x, window):
    """Return the amplitudes through a window (the first and last are doubled)."""
    faded = (x - x.mean()) * window
    return 2 * np.abs(np.fft.rfft(faded)) / window.sum()


# %%
awkward = np.sin(2 * np.pi * 10.25 * t) + 0.08 * np.sin(2 * np.pi * 13 * t)

cut_off = spectrum(awkward, np.ones(128))  # all weights 1: a rectangular window
faded = spectrum(awkward, hann(128))

# %% tags=["hide-input", "label:hann-window"]
left, right = plots.panels(1, 2, height=2.6)
left.plot(t, awkward * hann(128), color=plots.TEAL, linewidth=0.9)
left.plot(t, hann(128), "--", color=plots.INK)
left.set(xlabel="Time (s)", title="The window, and the faded signal")
right.semilogy(np.arange(65) / 2, cut_off, ".-", color=plots.ACCENT, label="Cut off")
right.semilogy(np.arange(65) / 2, faded, ".-", color=plots.TEAL, label="Faded")
right.set(
    xlabel="Frequency (Hz)",
    ylabel="Amplitude",
    xlim=(4, 20),
    ylim=(5e-4, 1.5),
    title="The two spectra",
)
right.legend(loc="upper right")
plots.show(
    "A signal faded by a Hann window, and its spectrum with and without the window.",
    "The same two waves, with the spectrum on a logarithmic axis. With the window, the smear falls away quickly and the "
    "weak wave at 13 Hz stands clear.",
)

# %% [markdown]
# There is a price. In the figure with the sliders, set the strong wave to exactly 10 Hz and tick the box: its
# one spike becomes three. Every window trades the width of the peak against the height of the smear around
# it.
#
# ### The spectrum of EEG
#
# The spectrum of one piece of EEG is very ragged, because the signal is partly random. *Welch's method*
# steadies it: cut the signal into overlapping pieces, window each, and average their squared spectra.
#
# The mean square of a wave, $A^2/2$, is called its *power*. It is the natural thing to average, because the
# powers of a signal's waves add up to its variance. SciPy gives the power per hertz, the *power spectral
# density*, so that the variance is the area under the curve.

# %%
from scipy import signal

length = min(round(2 * rate), len(eeg) // 4)  # pieces of two seconds, if they fit
frequencies, power_before = signal.welch(eeg[seizure.times < 0], rate, nperseg=length)
frequencies, power_during = signal.welch(eeg[seizure.times >= 0], rate, nperseg=length)

# %% tags=["hide-input", "label:power-spectrum"]
from eegrep.features.bands import RHYTHMS


def name_rhythms(axes, highest):
    for name, (low, high) in RHYTHMS.items():
        if low < highest:
            axes.axvline(low, color=plots.GREY, linewidth=0.5)
            middle = (low + min(high, highest)) / 2
            axes.text(
                middle,
                1.02,
                name,
                ha="center",
                rotation=90,
                transform=axes.get_xaxis_transform(),
                fontsize=10,
            )
    axes.set(xlim=(0, highest), xlabel="Frequency (Hz)")


shown = (frequencies > 0) & (frequencies <= 40)
axes = plots.panels(height=3.1)
axes.semilogy(
    frequencies[shown], power_during[shown], color=plots.POSITIVE, label="During"
)
axes.semilogy(frequencies[shown], power_before[shown], color=plots.REST, label="Before")
name_rhythms(axes, min(40, rate / 2))
axes.set_ylabel(f"Power ({seizure.unit}²/Hz)")
axes.legend(loc="upper right")
plots.show(
    "The power spectrum before and during the seizure, with the five named rhythms.",
    "The spectrum of our signal before and after time zero. The axis is logarithmic, so a constant gap between the lines is a constant factor.",
)

# %% [markdown] tags=["label:named-rhythms"]
# EEG readers give names to ranges of frequency, and call them *rhythms* or *bands*. The borders vary a little
# between authors. This book uses delta (0 to 4 Hz), theta (4 to 8), alpha (8 to 12), beta (12 to 30) and
# gamma (30 to 100).

# %% tags=["remove-input"]
if seizure.is_recorded:
    in_before, in_during = (
        np.array(
            [
                each[(frequencies >= low) & (frequencies < high)].sum()
                for low, high in RHYTHMS.values()
            ]
        )
        for each in (power_before, power_during)
    )
    study.remark(
        f"In both spectra the slow waves are by far the largest, as in nearly all EEG. The seizure has {power_during.sum() / power_before.sum():.0f} "
        "times the power in all, and humps in delta and theta. As a factor it gains most in gamma, where there was almost nothing before. "
        "But did delta and theta sound together, or one after the other?",
        because=lambda: [
            [each[0] > 3 * each[1:].max() for each in (in_before, in_during)],
            power_during[frequencies < 4].max() > 2 * power_during[frequencies == 4.5],
            power_during[(frequencies > 5) & (frequencies < 8)].max()
            > 2 * power_during[frequencies == 4.5],
            np.argmax(in_during / in_before) == 4,
            in_before[4] < 0.01 * in_before.sum(),
        ],
    )

# %% [markdown] tags=["label:exercise-band-power"]
# > **Exercise 3: the power in a band.** Write `band_power(x, rate, low, high)`. It takes a one-dimensional
# > array, its sampling rate, and two frequencies in hertz. It returns the total power of the signal's waves
# > from `low` up to, but not including, `high`. Use one transform of the whole signal, with no window. The
# > band never includes 0 Hz or the Nyquist frequency. A sine of amplitude 3 inside the band should give 4.5.
# >
# > <details><summary>Hint</summary>
# >
# > Turn each $|X_k|$ into an amplitude $A$, and each amplitude into a power, $A^2/2$. Only then add up.
# > `np.fft.rfftfreq(len(x), 1 / rate)` gives the frequency of each $k$.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def band_power(x, rate, low, high):
    """Return the power of the waves from low up to, but not including, high."""
    amplitudes = 2 * np.abs(np.fft.rfft(x)) / len(x)
    frequencies = np.fft.rfftfreq(len(x), 1 / rate)
    is_inside = (frequencies >= low) & (frequencies < high)
    return np.sum(amplitudes[is_inside] ** 2 / 2)


# %% tags=["check", "hide-input"]
def chord(rate, count, sizes):
    turns = 2 * np.pi * np.arange(count) / rate
    return sum(size * np.cos(hertz * turns + 1) for hertz, size in sizes.items())


check_cases(
    band_power,
    [
        ((chord(32, 32, {6: 3}), 32, 4, 8), 4.5),
        ((chord(64, 128, {0: 9, 4: 1, 6.5: 4, 8: 5}), 64, 4, 8), 8.5),
        ((chord(25, 75, {2: 7, 9: 2, 11: 6}), 25, 7.5, 11.5), 20),
        ((chord(100, 50, {10: 2}), 100, 13, 29), 0),
    ],
    "a wave's amplitude is 2|X|/N, and its power is half the square of that. A wave at low counts; one at high does not.",
)

# %% [markdown]
# ## Time against frequency
#
# A spectrum says which frequencies occur, but not when. Play a recording backwards and its spectrum is the
# same. That is no loss if the signal is *stationary*, keeping one character throughout. A seizure is not.
#
# The remedy is to leave out the last step of Welch's method. Slide a window along the signal, and take a
# spectrum at each place: the *short-time Fourier transform*. But do not average their powers. Stand them side
# by side, as the columns of a picture. This is the *spectrogram*.


# %%
def spectrogram(x, rate, seconds):
    """Return the times, the frequencies, and the power at each pair of them."""
    length = min(round(seconds * rate), len(x) // 2)
    hop = max(length // 8, 1)  # how far the window moves each time
    starts = np.arange(0, len(x) - length + 1, hop)
    columns = []
    for start in starts:
        piece = x[start : start + length]
        columns.append(spectrum(piece, hann(length)) ** 2 / 2)
    times = (starts + length / 2) / rate  # the middle of each piece
    frequencies = np.fft.rfftfreq(length, 1 / rate)
    return times, frequencies, np.array(columns).T


# %% [markdown]
# How long should the window be? Everything inside it is blended into one column, so a window of $T$ seconds
# blurs time by about $T$. And we saw that its spectrum has steps of $1 / T$ hertz. Writing $\Delta t$ and
# $\Delta f$ for the two blurs,
#
# $$
# \Delta t \times \Delta f \approx 1.
# $$
#
# You can make either one small, but only by making the other large. This is the *uncertainty principle*.
#
# > **Worked example.** Two tones of 8 and 10 Hz are 2 Hz apart. A Hann window spreads each peak one step to
# > either side, so a clear gap between them needs steps of 0.5 Hz: a window of two seconds. Two clicks half a
# > second apart need a window no longer than that. No window shows both pairs well.
#
# Let us build exactly that signal.

# %%
clock = np.arange(16 * 64) / 64  # sixteen seconds at 64 Hz
tones = np.sin(2 * np.pi * 8 * clock) + np.sin(2 * np.pi * 10 * clock)

clicks = np.zeros(len(clock))
clicks[[496, 528]] = 15  # at 7.75 and 8.25 seconds
puzzle = tones + clicks


# %% tags=["hide-input", "label:tones-and-clicks"]
def draw_puzzle(seconds):
    axes = plots.panels(height=2.7)
    draw_map(axes, *spectrogram(puzzle, 64, seconds), highest=24)
    axes.set_xlim(5, 11)


plots.explorer(
    "Window (s)",
    np.geomspace(0.25, 4, 21).round(2),
    draw_puzzle,
    "The spectrogram of two steady tones and two clicks.",
    caption="Two made-up tones (horizontal) and two clicks (vertical). Move the slider. A short window separates the clicks "
    "and merges the tones; a long one does the opposite.",
)

# %% [markdown]
# With the shortest window the two tones merge into one band, which throbs twice a second as they fall in and
# out of step. "Two steady tones" and "one throbbing tone" are the same signal.
#
# Now the seizure. Power varies so widely that we shade it in *decibels* (dB), a logarithmic scale on which 10
# dB less is a tenth of the power.

# %%
times, frequencies, power = spectrogram(eeg, rate, window_seconds)

# %% tags=["hide-input", "label:spectrogram-seizure"]
axes = plots.panels(height=3)
mesh = draw_map(axes, times + seizure.times[0], frequencies, power, highest=16)
axes.figure.colorbar(mesh, label="Power (dB from the peak)")
plots.show(
    "The spectrogram of the seizure, from our own function.",
    f"The spectrogram of our signal, from the function above with `window_seconds = {window_seconds:g}`.",
)


# %% tags=["remove-input"]
def mean_spectrum(start, end, low, high):
    """Return the spectrogram's mean between two times, and zero outside a band."""
    when = times + seizure.times[0]
    inside = (frequencies >= low) & (frequencies < high)
    return power[:, (when >= start) & (when < end)].mean(axis=1) * inside


def line_at(start, end):
    return frequencies[mean_spectrum(start, end, 5, 10).argmax()]


if seizure.is_recorded:
    study.remark(
        "Now the seizure has a story. Large slow waves take over after about 5 seconds. From about 12 seconds a thin line appears "
        "near 7 Hz, and sinks slowly for ten seconds or so. Then the slow waves are left alone. A rhythm that evolves like this is "
        "one of the signs by which doctors recognise a seizure.",
        because=lambda: [
            mean_spectrum(6, 12, 0, 4).sum() > 5 * mean_spectrum(0, 4, 0, 4).sum(),
            mean_spectrum(12, 24, 5, 8).sum() > 2 * mean_spectrum(6, 12, 5, 8).sum(),
            7.5 >= line_at(12, 16) >= 6.5 > line_at(20, 24) >= 5.5,
            mean_spectrum(24, 40, 0, 4).sum() > 5 * mean_spectrum(24, 40, 5, 8).sum(),
        ],
    )


# %% [markdown]
# This trade is one reason why there are so many methods. The paper of [chapter 4](ais_rca.ipynb) uses a map
# that smooths time and frequency separately. That of [chapter 7](wavelet_hht.ipynb) uses the tools of the
# next three sections.
#
# <details><summary>Small print</summary>
#
# Our window moves in hops of an eighth of its length, and is cut to half the signal if it is longer. Each
# piece loses its mean before it is faded, and each wave's power is $A^2/2$.
#
# </details>
#
# ## Filters
#
# Often we want no map, but the signal itself with some frequencies taken out. That is the job of a *filter*.
#
# The simplest filter replaces each sample by the average of itself and its neighbours. Quick wiggles cancel
# in the average, and slow changes survive.

# %% [markdown] tags=["label:smoothing-by-hand"]
# > **Worked example.** Take the weights ¼, ½, ¼, and slide them along 0, 4, 0, 4, 0. Centred on a 4 they give
# > $0 + 2 + 0 = 2$. Centred on a 0 they give $1 + 0 + 1 = 2$. The wiggle has gone completely. Now slide them
# > along the slow ramp 0, 4, 8, 12. They give 4 and then 8: the ramp is untouched.

# %% [markdown]
# Sliding a set of weights along a signal is called *convolution*:
#
# $$
# y_n = \sum_{m=-M}^{M} h_m \, x_{n-m}.
# $$
#
# Here $y_n$ is the output, and $h_m$ are the $2M + 1$ weights, also called *taps*. The minus sign means that
# the weights are laid on backwards, which changes nothing if they are symmetric.


# %%
def convolve(x, weights):
    """Slide an odd number of weights along the signal."""
    reach = len(weights) // 2
    padded = np.pad(x, reach)  # zeros stand in for the samples beyond each end
    output = np.zeros(len(x))
    for n in range(len(x)):
        neighbours = padded[n : n + len(weights)]  # centred on sample n
        output[n] = np.sum(neighbours * weights[::-1])
    return output


jittery = np.sin(2 * np.pi * np.arange(32) / 24) + 0.5 * (-1) ** np.arange(32)
weights = np.array([1, 4, 6, 4, 1]) / 16
smooth = convolve(jittery, weights)

# %% tags=["hide-input", "label:sliding-weights"]
row = plots.panels(3, height=4, sharex=True, sharey=True)
for axes, at in zip(row, [5, 15, 25], strict=True):
    axes.axvspan(at - 2.5, at + 2.5, color=plots.VIOLET, alpha=0.1, linewidth=0)
    axes.bar(np.arange(at - 2, at + 3), 2 * weights, 0.6, -2.4, color=plots.VIOLET)
    axes.plot(jittery, ".-", color=plots.GREY, linewidth=0.7)
    axes.plot(smooth[: at + 1], ".-", color=plots.TEAL, linewidth=1.8)
    axes.plot(at, smooth[at], "o", color=plots.TEAL, markersize=9)
    axes.set(yticks=[-1, 0, 1], ylim=(-2.4, 1.8))
axes.set_xlabel("Sample")
plots.show(
    "Five weights at three places along a jittery signal, leaving a smooth one behind them.",
    "Three moments as a filter slides along a made-up signal (grey). The five samples in the shaded strip are multiplied by the "
    "weights (bars) and added up, to give one sample of the output (the large dot).",
)

# %% tags=["remove-input"]
confirm(
    smooth,
    np.convolve(jittery, weights, "same"),
    'NumPy\'s `np.convolve(x, weights, "same")` gives the same output.',
)

# %% [markdown]
# A sine that goes into a filter comes out as a sine of the same frequency, multiplied by a factor: the
# filter's *gain* at that frequency. To design a filter is to choose weights that have the gains we want.
#
# We already know how to pick out one frequency: multiply by a wave of that frequency and add up. So let the
# weights be a wave. To pass a whole band, let them be the *sum* of the cosines of all its frequencies. Those
# agree at the centre and cancel further out, so the weights form a short burst. For all the frequencies from
# 0 up to $f$, the sum comes to
#
# $$
# h_m = \frac{2f}{f_s} \operatorname{sinc}\left(\frac{2 f m}{f_s}\right),
# $$
#
# where $\operatorname{sinc} u = \sin(\pi u) / (\pi u)$. This is a *low-pass* filter. The low-pass for 8 Hz
# minus the one for 4 Hz keeps what lies between, and is a *band-pass filter*. The ideal weights go on for
# ever, so we cut them off, and fade the cut ends with a window.


# %%
def band_pass(low, high, rate, seconds):
    """Return weights that keep the frequencies from low to high."""
    reach = round(seconds * rate / 2)
    m = np.arange(-reach, reach + 1)
    up_to_high = 2 * high / rate * np.sinc(2 * high * m / rate)
    up_to_low = 2 * low / rate * np.sinc(2 * low * m / rate)
    return (up_to_high - up_to_low) * np.hanning(len(m))  # a symmetric Hann window


theta_weights = band_pass(4, 8, rate, seconds=2)
theta = convolve(eeg, theta_weights)

# %% tags=["hide-input", "label:long-and-short-filter"]
left, right = plots.panels(1, 2, height=2.6)
for seconds, colour in [(2, plots.TEAL), (0.5, plots.ACCENT)]:
    taps = band_pass(4, 8, rate, seconds)
    left.plot((np.arange(len(taps)) - len(taps) // 2) / rate, taps, color=colour)
    tried, gain = signal.freqz(taps, worN=np.linspace(0, 14, 300), fs=rate)
    right.plot(tried, np.abs(gain), color=colour, label=f"{seconds} s long")
right.axvspan(4, 8, color=plots.GREY, alpha=0.15, linewidth=0)
left.set(xlabel="Time from the centre (s)", ylabel="Weight")
right.set(xlabel="Frequency (Hz)", ylabel="Gain")
right.legend(loc="upper right")
plots.show(
    "The weights of a long and a short band-pass filter, and the gain of each.",
    "Two filters for the band from 4 to 8 Hz (shaded): their weights, and their gains. The longer one has the steeper edges.",
)

# %% [markdown]
# Here is the same trade again. A sharp edge in frequency takes long weights, and long weights smear an event
# in time.

# %% tags=["hide-input"]
part = seizure.during(4)
top, bottom = plots.panels(2, height=3, sharex=True, sharey=True)
top.plot(seizure.times[part], eeg[part], color=plots.POSITIVE, linewidth=0.8)
bottom.plot(seizure.times[part], theta[part], color=plots.TEAL)
top.set_title("As recorded", loc="left")
bottom.set_title("From 4 to 8 Hz only", loc="left")
bottom.set_xlabel("Time (s)")
bottom.figure.supylabel(f"EEG ({seizure.unit})", fontsize=11)
plots.show(
    "A stretch of the seizure before and after the theta filter.",
    "A stretch of the seizure before and after the longer filter. The slow swings and the fine jitter have both gone.",
)

# %% [markdown] tags=["label:exercise-high-pass"]
# A filter made of a fixed list of weights is called *finite impulse response*, or FIR. An *infinite impulse
# response* filter, such as the *Butterworth* filter of [chapter 6](fuzzy_alm.ipynb), also feeds its earlier
# outputs back in, and so gets steep edges from very few numbers.
#
# <details><summary>Small print</summary>
#
# The sum of cosines is the integral of $(2 / f_s) \cos(2 \pi \nu m / f_s)$ over the frequency $\nu$, from 0
# to $f$. The factor in front makes the gain 1.
#
# Weights that are not symmetric also shift a sine in time. To keep ours symmetric we use a Hann window that
# includes its closing zero: the formula above with $N - 1$ in place of $N$, or `np.hanning`.
#
# </details>
#
# > **Warning: a filter always finds its rhythm.** Pass pure noise through this filter, and out comes a
# > handsome theta wave. A filtered trace is no evidence of a rhythm; a peak in the spectrum is. Distrust the
# > two ends as well, where the weights hang over the edge of the data.
#
# > **Exercise 4: find the bug.** This is meant to return the weights of a *high-pass* filter, which keeps
# > exactly what a given low-pass removes. Its author reasoned that the signal minus its slow part is its fast
# > part.
# >
# > ```python
# > def high_pass(low_pass):
# >     return 1 - low_pass
# > ```
# >
# > Write a correct `high_pass(low_pass)`. It takes an array with an odd number of weights, and returns
# > another as long. For any signal, the outputs of the two filters must add up to that signal.
# >
# > <details><summary>Hint</summary>
# >
# > The reasoning is sound. But which weights leave a signal exactly as it is? They are not all 1.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def high_pass(low_pass):
    """Return the weights that keep what these weights remove."""
    do_nothing = np.zeros(len(low_pass))
    do_nothing[len(low_pass) // 2] = 1  # all of the middle sample, none of the others
    return do_nothing - low_pass


# %% tags=["check", "hide-input"]
check_cases(
    high_pass,
    [
        ((np.array([0.25, 0.5, 0.25]),), [-0.25, 0.5, -0.25]),
        ((np.array([0.1, 0.2, 0.3, 0.25, 0.15]),), [-0.1, -0.2, 0.7, -0.25, -0.15]),
        (
            (np.array([0.1, 0, 0.2, 0.4, 0.1, 0, 0.1]),),
            [-0.1, 0, -0.2, 0.6, -0.1, 0, -0.1],
        ),
        ((np.array([1.0]),), [0]),
    ],
    "only the middle weight is subtracted from 1.",
)

# %% [markdown]
# ## The analytic signal
#
# The filtered rhythm swells and fades. How large is it at one particular moment, and how fast? A single
# sample cannot say. A value of zero might be silence, or a large wave on its way through zero.
#
# Picture an arrow that turns steadily about its tail, like the hand of a clock going backwards. Its shadow on
# the horizontal axis goes to and fro: that is a cosine. The shadow is sometimes zero, but the arrow is not.
# Its length is the amplitude, its angle is the phase, and its rate of turning is the frequency. If we could
# get the arrow back from its shadow, we could read off all three at every moment.
#
# That arrow is a complex number, $z_n$, and is called the *analytic signal*. Its real part is the signal. Its
# imaginary part is the same signal with every sine delayed by a quarter of a cycle, which is known as the
# *Hilbert transform*.
#
# > **Worked example.** The samples 2, 0, −2, 0 are one cycle of a cosine. Delayed by a quarter of a cycle,
# > which is one sample, they are 0, 2, 0, −2. So the analytic signal is 2, 2*i*, −2, −2*i*. Its length is 2
# > at every sample, even where the signal is zero. It makes a quarter of a turn per sample, so at four
# > samples a second its frequency is 1 Hz.
#
# For a mixture of frequencies we use the Fourier transform. Every cosine is the sum of two arrows of half its
# size, turning opposite ways:
#
# $$
# \cos\theta = \tfrac12 e^{i\theta} + \tfrac12 e^{-i\theta}.
# $$
#
# The one that turns clockwise is said to have a *negative frequency*. The full transform, `np.fft.fft`, lists
# 0 Hz first, then the positive frequencies, and the negative ones in its second half. So the recipe is to
# delete the negative frequencies, double the positive ones, and add the arrows up again with the inverse
# transform, `np.fft.ifft`.
#
# <details><summary>Small print</summary>
#
# The entries for 0 Hz and the Nyquist frequency have no twin, and stay as they are. `rfft` gave us only the
# first half of the list.
#
# </details>


# %%
def analytic(x):
    """Return the turning arrow whose real part is x."""
    arrows = np.fft.fft(x)
    k = np.arange(len(x))
    arrows[(k > 0) & (k < len(x) / 2)] *= 2  # the positive frequencies
    arrows[k > len(x) / 2] = 0  # the negative ones
    return np.fft.ifft(arrows)


moments = np.arange(800) / 200  # four seconds at 200 Hz
swell = np.exp(-(((moments - 2) / 0.8) ** 2))
burst = swell * np.cos(2 * np.pi * 2 * moments)
arrow = analytic(burst)

# %% tags=["hide-input", "label:turning-arrow"]
now = 313
left, right = plots.panels(1, 2, height=2.9, width_ratios=[2, 3])
left.axhline(0, color=plots.GREY, linewidth=0.6)
left.plot(arrow.real[: now + 1], arrow.imag[: now + 1], color=plots.GREY)
left.annotate(
    "",
    (arrow[now].real, arrow[now].imag),
    (0, 0),
    arrowprops={
        "arrowstyle": "-|>",
        "color": plots.VIOLET,
        "linewidth": 2,
        "shrinkA": 0,
        "shrinkB": 0,
    },
)
left.plot([arrow[now].real] * 2, [arrow[now].imag, 0], ":", color=plots.INK)
left.plot(arrow[now].real, 0, "o", color=plots.TEAL, markersize=8)
left.set(
    xlim=(-0.8, 0.8),
    ylim=(-0.8, 0.8),
    aspect="equal",
    xlabel="Real part: the signal",
    ylabel="Imaginary part",
)
right.plot(moments, burst, color=plots.TEAL, label="Shadow")
right.plot(moments, np.abs(arrow), color=plots.VIOLET, label="Length")
right.axvline(moments[now], color=plots.INK, linestyle=":")
right.plot(moments[now], burst[now], "o", color=plots.TEAL, markersize=8)
right.plot(moments[now], np.abs(arrow[now]), "o", color=plots.VIOLET, markersize=8)
right.set_xlabel("Time (s)")
right.legend(loc="upper right")
plots.show(
    "An arrow that spirals outwards in the complex plane, and its shadow and its length over time.",
    "The analytic signal of a made-up burst. The arrow has spiralled outwards, anticlockwise, up to the moment marked on the time axis. "
    "Its shadow is the burst itself, and its length follows the burst's outline.",
)

# %% tags=["remove-input"]
confirm(
    analytic(theta),
    signal.hilbert(theta),
    "SciPy's `signal.hilbert`, which despite its name returns the whole analytic signal, gives the same arrows.",
)

# %% [markdown]
# The arrow's length over time is called the *envelope*. It follows the size of the signal's *extrema*, its
# peaks and troughs. The arrow's rate of turning is the *instantaneous frequency*:
#
# $$
# f_n = \frac{f_s}{2\pi} \, (\varphi_{n+1} - \varphi_n),
# $$
#
# where $\varphi_n$ is the angle of $z_n$ in radians. The bracket is the turn in one sample; $f_s$ makes that
# a turn per second, and $2\pi$ makes it cycles.
#
# A computer gives angles between $-\pi$ and $\pi$, so once in each cycle the angle seems to jump back by a
# whole turn. We must first add those turns back, which is called *unwrapping*.

# %%
z = analytic(theta)
envelope = np.abs(z)

angle = np.unwrap(np.angle(z))  # keeps counting past a full turn
instantaneous = np.diff(angle) * rate / (2 * np.pi)

# %% tags=["hide-input"]
top, bottom = plots.panels(2, height=3.8, sharex=True)
top.plot(seizure.times, theta, color=plots.TEAL, linewidth=0.4)
top.plot(seizure.times, envelope, color=plots.VIOLET)
top.set(ylabel=f"Theta ({seizure.unit})", xlim=seizure.times[[0, -1]])
is_strong = envelope[1:] > np.percentile(envelope, 60)
bottom.plot(
    seizure.times[1:], instantaneous, color=plots.GREY, linewidth=0.5, alpha=0.6
)
bottom.plot(
    seizure.times[1:], np.where(is_strong, instantaneous, np.nan), color=plots.VIOLET
)
bottom.set(xlabel="Time (s)", ylabel="Frequency (Hz)", ylim=(2, 10))
plots.show(
    "The theta rhythm with its envelope, above its instantaneous frequency.",
    "The filtered signal with its envelope, and its instantaneous frequency. The frequency is drawn in violet for the 40% of the time "
    "when the envelope is largest; some of the rest runs off the scale.",
)


# %% tags=["remove-input"]
def turning_between(start, end):
    return instantaneous[(seizure.times[1:] >= start) & (seizure.times[1:] < end)]


if seizure.is_recorded:
    study.remark(
        "Between about 12 and 24 seconds the frequency wobbles about the line that we saw in the spectrogram, and its average sinks with it. "
        "Where the envelope is small it jumps about, since an arrow of almost no length can swing round in an instant.",
        because=lambda: [
            abs(np.median(turning_between(12, 24)) - line_at(12, 24)) < 0.5,
            turning_between(12, 18).mean() > turning_between(18, 24).mean(),
            instantaneous[~is_strong].std() > 2 * instantaneous[is_strong].std(),
        ],
    )

# %% [markdown] tags=["label:predict-two-rhythms"]
# > **Exercise 5: predict, then run.** What if a signal holds two rhythms? Add a cosine of 8 Hz and amplitude
# > 1 to one of 10 Hz and amplitude 0.5. Picture their two arrows, laid head to tail. Between which values
# > does the envelope move? Does the instantaneous frequency stay between 8 and 10 Hz? Decide first. Then try
# > it with `analytic`, on two seconds sampled at 256 Hz.
# >
# > <details><summary>Hint</summary>
# >
# > The short arrow turns faster, so it points now with the long one and now against it. When it points
# > against it, which way does it carry the tip?
# >
# > </details>

# %% tags=["answer", "hide-cell"]
ticks = np.arange(512) / 256
both = analytic(np.cos(2 * np.pi * 8 * ticks) + 0.5 * np.cos(2 * np.pi * 10 * ticks))
turning = np.diff(np.unwrap(np.angle(both))) * 256 / (2 * np.pi)

say(
    f"The envelope moves between {np.abs(both).min():.1f} and {np.abs(both).max():.1f}: the difference and the sum of the two lengths. "
    f"The frequency moves between {turning.min():.1f} and {turning.max():.1f} Hz, so at times it is below both rhythms. "
    "When the short arrow points against the long one, it carries the tip backwards, and the sum turns more slowly than either."
)


# %% [markdown]
# > **Warning: one arrow describes one rhythm.** For a mixture of rhythms, the analytic signal is a sum of
# > arrows, and the turning of that sum need not match any of them. That is why we filtered first.
#
# ## Wavelets
#
# A spectrogram uses one window for all frequencies, and that suits none of them well. A 1 Hz wave needs
# seconds to show itself, while a 60 Hz burst may be over in a tenth of a second. We would like long windows
# for slow waves and short ones for fast waves. The *wavelet transform* does that, with nothing more than
# averages and differences.
#
# ### Pair averages
#
# > **Worked example.** Take 2, 8, 9, 5, in pairs. The pairs' averages are 5 and 7: a coarser copy of the
# > signal, called the *approximation*. Half of each pair's difference gives −3 and 2: what the averaging
# > lost, called the *detail*. Nothing is gone, since $5 + (-3) = 2$ and $5 - (-3) = 8$.
# >
# > Now do the same to the approximation. From 5 and 7 come the average 6 and the detail −1. The four samples
# > have become four other numbers: one overall level (6), one slow change (−1), and two quick changes (−3 and
# > 2).
#
# Each round is called a *level*, and the numbers that come out are *coefficients*. By custom we divide by
# $\sqrt 2$ instead of 2. Then the squares of the coefficients add up to the squares of the samples, the
# signal's *energy*, so we can ask how that energy is shared out. For pair number $k$, the approximation and
# the detail are

# %% [markdown] tags=["label:haar-step"]
# $$
# \begin{aligned}
# a_k &= (x_{2k} + x_{2k+1}) / \sqrt 2, \\
# d_k &= (x_{2k} - x_{2k+1}) / \sqrt 2.
# \end{aligned}
# $$

# %% [markdown]
# This is the *Haar* transform.


# %%
def haar_step(x):
    """Split an even number of samples into an approximation and a detail."""
    first, second = x[0::2], x[1::2]  # of each pair
    approximation = (first + second) / np.sqrt(2)
    detail = (first - second) / np.sqrt(2)
    return approximation, detail


four = np.array([2, 8, 9, 5])
approximation, detail = haar_step(four)
print(f"energy before: {np.sum(four**2)}")
print(f"energy after: {np.sum(approximation**2) + np.sum(detail**2):.0f}")

# %% [markdown] tags=["label:exercise-haar-undo"]
# > **Exercise 6: and back again.** Write `haar_undo(approximation, detail)`. It takes the two arrays that
# > `haar_step` returns, and gives back the signal, which is twice as long as either.
# >
# > <details><summary>Hint</summary>
# >
# > Add the two equations to get the first sample of a pair, and subtract them to get the second.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def haar_undo(approximation, detail):
    """Return the signal from which haar_step made these coefficients."""
    x = np.zeros(2 * len(approximation))
    x[0::2] = (approximation + detail) / np.sqrt(2)
    x[1::2] = (approximation - detail) / np.sqrt(2)
    return x


# %% tags=["check", "hide-input"]
originals = [
    np.array([3.0, 1]),
    np.array([2.0, 8, 9, 5]),
    np.array([-1.0, 4, 0, 0.5, 7, -2]),
]
check_cases(
    haar_undo,
    [(haar_step(each), each) for each in originals],
    "put the sums in the even places and the differences in the odd ones, both divided by the root of 2.",
)

# %% [markdown]
# ### The filter bank
#
# Averaging neighbours is a low-pass filter, and subtracting them is a high-pass filter. Going pair by pair
# downsamples: we keep only every second output of each.
#
# So one step splits the frequencies in two. The detail holds the upper half, from $f_s/4$ to $f_s/2$. The
# approximation holds the lower half, and for that, half the sampling rate is enough. The next level splits
# the approximation in the same way. Such a tree of filters is a *filter bank*.

# %% tags=["hide-input", "label:filter-bank"]
sketches.filter_bank(plots.panels(height=3.7), 256)
plots.show(
    "A tree in which each level splits the remaining band into a detail and an approximation.",
    'Three levels of the filter bank, for a signal sampled at 256 Hz. "Halve" means keeping every second sample. '
    "The result of the transform is the three details and the last approximation.",
)

# %% [markdown]
# The detail of level $j$ holds the band from $f_s / 2^{j+1}$ to $f_s / 2^j$, and has one coefficient for
# every $2^j$ samples. Fast bands are wide and finely timed. Slow bands are narrow and coarsely timed.
#
# <details><summary>Small print</summary>
#
# Does keeping every second output not alias the detail? It does: the upper half is mirrored down into the
# lower. But the filter has just emptied the lower half, so there is nothing there to confuse it with, and we
# know where it came from.
#
# </details>
#
# ### From Haar to db4
#
# Two weights make a poor filter, so Haar's bands spill far into each other. A smooth, slow ramp also leaves
# something in every quick detail, because neighbours on a ramp differ.
#
# Ingrid Daubechies found longer sets of weights that split more cleanly and still lose nothing. This book's
# default is *db4*, with eight weights. The 4 counts its *vanishing moments*, the kinds of smooth trend that
# its detail ignores completely: constants, straight lines, parabolas and cubics. Haar ignores only constants.
#
# We take the low-pass weights from the PyWavelets package. The high-pass weights are the same numbers
# backwards, with every other sign flipped.

# %%
import pywt

low_weights = np.array(pywt.Wavelet("db4").dec_lo)
high_weights = low_weights[::-1] * np.array([-1, 1, -1, 1, -1, 1, -1, 1])


def wavelet_step(x):
    """Filter twice, and keep every second output."""
    approximation = np.convolve(x, low_weights)[1::2]
    detail = np.convolve(x, high_weights)[1::2]
    return approximation, detail


# %% tags=["remove-input"]
confirm(
    wavelet_step(eeg),
    pywt.dwt(eeg, "db4", "zero"),
    "On the seizure, `pywt.dwt` gives the same coefficients, if it too is told to put zeros beyond the ends.",
)

# %% [markdown]
# <details><summary>Small print</summary>
#
# The signs that are flipped are the first, third, fifth and seventh. To match PyWavelets, we let the weights
# slide right on and off the ends of the signal, which gives seven more outputs than samples, and keep the
# second, the fourth and so on. Its name `dec_lo` means the low-pass weights for decomposing.
#
# </details>
#
# Test the claim about trends on a parabola, away from the ends.

# %%
parabola = np.arange(16.0) ** 2

print("Haar detail:", np.abs(haar_step(parabola)[1][2:-1]).round(1))
print("db4 detail: ", np.abs(wavelet_step(parabola)[1][3:-3]).round(1))

# %% [markdown]
# Where is the "wavelet" in all this? Each detail coefficient is a weighted sum of the original samples. Plot
# those weights, and you see a little wave, a *wavelet*. At each level it has the same shape, stretched to
# twice the length. So a coefficient says how well the signal matches a short wave of one size at one place,
# where a Fourier coefficient matched it against an endless one.

# %% tags=["hide-input"]
left, right = plots.panels(1, 2, height=3)
for level, colour in [(3, plots.TEAL), (4, plots.VIOLET), (5, plots.ACCENT)]:
    single = pywt.wavedec(np.zeros(1024), "db4", "periodization", level)
    single[1][len(single[1]) // 2] = 1
    shape = np.trim_zeros(pywt.waverec(single, "db4", "periodization"))
    left.plot(
        (np.arange(len(shape)) - len(shape) / 2) / 256,
        shape / np.ptp(shape) - level,
        color=colour,
    )
    for name, style in [("db4", "-"), ("haar", ":")]:
        tried, gain = signal.freqz(
            pywt.waverec(single, name, "periodization"),
            worN=np.linspace(0, 64, 400),
            fs=256,
        )
        if name == "db4" or level == 4:
            right.plot(
                tried,
                np.abs(gain) / np.abs(gain).max(),
                style,
                color=colour,
                label=f"{name.replace('h', 'H')}, level {level}",
            )
left.set_yticks([-3, -4, -5], ["Level 3", "Level 4", "Level 5"])
left.set_xlabel("Time (s)")
right.set(xlabel="Frequency (Hz)", ylabel="Gain, relative to its peak")
right.legend(loc="upper right")
plots.show(
    "The db4 wavelet at three scales, and the band of frequencies that each one passes.",
    "The db4 wavelet at three levels, for 256 Hz, and the band that each passes. Twice as long in time is half as wide in frequency. "
    "The dotted line shows how much more Haar's wavelet lets in from other bands.",
)

# %% [markdown]
# ### The seizure in bands
#
# `pywt.wavedec` repeats the step, with the parameter `wavelet`. If the signal is long enough, we go on until
# the approximation ends near 4 Hz, so that the bands roughly match the named rhythms.

# %%
levels = round(np.log2(rate / 2 / 4))  # halvings from the Nyquist frequency to 4 Hz
levels = np.clip(levels, 1, pywt.dwt_max_level(len(eeg), wavelet))  # if they fit
coefficients = pywt.wavedec(eeg, wavelet, level=levels)

# The last approximation comes first, and then the details from slow to fast.
[len(band) for band in coefficients]

# %% tags=["hide-input"]
column = plots.panels(levels + 1, height=0.6 + 0.75 * (levels + 1), sharex=True)
for at, (axes, band) in enumerate(zip(column, coefficients[::-1], strict=True), 1):
    when = np.linspace(seizure.times[0], seizure.times[-1], len(band))
    for side, colour in [(when < 0, plots.REST), (when >= 0, plots.POSITIVE)]:
        axes.plot(when[side], band[side], color=colour, linewidth=0.6)
    name = (
        f"Detail {at}: {rate / 2 ** (at + 1):.3g}"
        if at <= levels
        else f"Approximation {levels}: 0"
    )
    axes.set_title(f"{name} to {rate / 2**at:.3g} Hz", loc="left", pad=2, fontsize=10.5)
axes.set(xlabel="Time (s)", xlim=seizure.times[[0, -1]])
axes.figure.supylabel(f"Coefficient ({seizure.unit})", fontsize=11)
plots.show(
    "The wavelet coefficients of the seizure, a row for each band.",
    f"The {wavelet} coefficients of our signal, from the fastest band to the slowest. Each row has its own vertical scale. "
    "Each detail has about half as many points as the one above it.",
)


# %% tags=["remove-input"]
def sizes_in_time(band):
    """Return a band's standard deviation in each five seconds, from 10 before the seizure."""
    return np.array([each.std() for each in np.array_split(band, 10)])


if seizure.is_recorded:
    by_band = [sizes_in_time(band) for band in coefficients]
    from_8_to_16 = slice(16, 32)  # in the spectra's steps of half a hertz
    study.remark(
        "The rows grow, but not at the same time. The approximation swells near 10 seconds and again near 30, with the slow waves of the "
        "spectrogram. The fastest details are busiest between the two. On the scalp, much of such fast activity comes from tensed muscles. "
        "Detail 4 grows although the spectrum showed no gain from 8 to 16 Hz as a whole: the bands overlap, and the strong theta rhythm spills in.",
        because=lambda: [
            [each[2:].mean() > each[:2].mean() for each in by_band],
            by_band[0][[3, 4, 7, 8]].min() > by_band[0][[2, 5, 6, 9]].max(),
            [4 <= each.argmax() < 8 for each in by_band[-2:]],
            by_band[-4][4:7].mean() > 1.5 * by_band[-4][:2].mean(),
            power_during[from_8_to_16].sum() <= power_before[from_8_to_16].sum(),
        ],
    )

# %% [markdown]
# ## From a spectrum to features
#
# Does any of this help a detector? We leave our one seizure and return to the labelled segments of the first
# chapter. Here is the spectrum of each class.

# %% tags=["hide-input", "label:spectra-by-class"]
data = study.data
frequencies, power = signal.welch(
    data.signals, data.fs, nperseg=min(round(2 * data.fs), data.signals.shape[1])
)
shown = (frequencies > 0) & (frequencies <= 60)
axes = plots.panels(height=3.6)
for label, colour in study.colours.items():
    middle = np.median(power[data.labels == label], axis=0)
    axes.semilogy(
        frequencies[shown],
        middle[shown],
        color=colour,
        label=study.describe(label),
        linewidth=1.5,
    )
name_rhythms(axes, min(60, data.fs / 2))
axes.set_ylabel(f"Power ({data.unit}²/Hz)")
axes.legend(loc="upper right")
plots.show("The median power spectrum of the segments of each class.")

# %% tags=["remove-input"]
medians = {
    label: np.median(power[data.labels == label], axis=0) for label in study.counts
}
others = [each for label, each in medians.items() if label != study.positive]
seizures, highest_other = medians[study.positive], np.max(others, axis=0)
is_hum = np.abs(frequencies - 50) < 1
study.remark(
    "These are the Bonn sets. Closing the eyes raises a clear alpha peak in set O. The narrow peak at 50 Hz is not the brain: it is the hum "
    "of the electricity supply. Everywhere else the seizures lie above the rest, most of all in theta.",
    because=lambda: [
        8 <= frequencies[frequencies > 4][medians["O"][frequencies > 4].argmax()] < 12,
        np.interp(11, frequencies, medians["O"] / medians["Z"]) > 3,
        [each[is_hum].max() > 10 * np.interp(48, frequencies, each) for each in others],
        (seizures > highest_other)[shown & ~is_hum],
        4 <= frequencies[np.argmax(seizures / highest_other)] < 8,
    ],
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# Add up a segment's Welch spectrum within each of the five rhythms and take the natural logarithms, and you
# have five features, the *band powers*. The library's detector of that name puts a threshold on their
# weighted sum. It learns the weights from the training set, by *logistic regression*. We cross-validate it
# beside the amplitude threshold.

# %%
import eegrep
from eegrep import evaluation

data = study.data
is_positive = data.labels == study.positive
splits = evaluation.k_fold(is_positive, data.groups, folds, repeats, seed)

detector = eegrep.detector("band_powers", data.fs)
band_powers = detector.features(data.signals)  # a row of five for each segment
by_bands = evaluation.cross_validate(detector.model(), band_powers, is_positive, splits)
baselines = evaluation.baselines(data.signals.std(axis=1), is_positive, splits)

# %% tags=["remove-input"]
import pandas as pd

by_amplitude = baselines["Amplitude threshold"]
table(
    pd.DataFrame(
        {"Band powers": by_bands.scores, "Amplitude threshold": by_amplitude.scores}
    )
)
difference = evaluation.paired_test(by_bands, by_amplitude)
say(
    f"In the paired test, the band powers' accuracy differs from the threshold's by {difference}. "
    f"That is {'a' if difference.p < 0.05 else 'not a'} significant difference."
)

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown] tags=["label:exercise-without-size"]
# ## Summary
#
# | Tool | It answers | Its price |
# |---|---|---|
# | Sampling | What was the voltage at each instant? | Nothing above half the sampling rate |
# | Spectrum | How strong is each frequency? | It does not say when |
# | Window | Is there a weak wave beside a strong one? | Wider peaks |
# | Spectrogram | Which frequency, when? | One blur for all frequencies |
# | Filter | What does one band look like? | Steep edges need long weights |
# | Analytic signal | How large and how fast is it now? | One rhythm at a time |
# | Wavelet transform | Which band, when, with a window to suit each? | Broad bands that overlap |
#
# Nearly all of them are one operation: multiply the signal by a wave, and add up. They differ in how long
# that wave is.
#
# > **Exercise 7: is there more to a seizure than size?** A seizure tends to have more power in every band, so
# > the band powers may be only amplitude in disguise. Find out. Divide each segment by its own standard
# > deviation, so that all are equally large, and cross-validate the band powers again. What balanced accuracy
# > is left? In which rhythms do the positive segments now stand out?
# >
# > <details><summary>Hint</summary>
# >
# > `data.signals.std(axis=1, keepdims=True)` has the right shape to divide by. Then call
# > `detector.features` and `evaluation.cross_validate` as before, and compare the mean of each feature
# > between the classes. The features are logarithms, so `np.exp` turns a difference into a ratio of powers.
# >
# > </details>

# %% tags=["answer", "hide-cell", "label:score-without-size"]
levelled = data.signals / data.signals.std(axis=1, keepdims=True)
shapes = detector.features(levelled)
by_shape = evaluation.cross_validate(detector.model(), shapes, is_positive, splits)
ratios = np.exp(shapes[is_positive].mean() - shapes[~is_positive].mean())

say(
    f"The balanced accuracy goes from {by_bands.balanced_accuracy} to {by_shape.balanced_accuracy}, where guessing gives 50%. "
    "A typical positive segment has this many times the power of a typical negative one: "
    + ", ".join(f"{name} {ratio:.1f}" for name, ratio in ratios.items())
    + "."
)
study.remark(
    "So size helps, but much is left without it. A seizure also shifts its power out of delta and gamma, and into theta and beta.",
    because=lambda: [
        0.8 < by_shape.balanced_accuracy.value < by_bands.balanced_accuracy.low,
        ratios[["delta", "gamma"]] < 1,
        ratios[["theta", "beta"]] > 1,
    ],
)

# %% [markdown]
# <details><summary>Small print</summary>
#
# [Chapter 8](comparison.ipynb) repeats this experiment without the healthy volunteers of the Bonn sets Z and
# O, so its score differs.
#
# </details>
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Say that you sample at 80 Hz with no anti-aliasing filter, in a room with a 50 Hz hum.
# > Afterwards you filter out everything above 35 Hz. What becomes of the hum?
# >
# > <details><summary>It was too fast to be recorded</summary>
# >
# > **No.** A wave above the Nyquist frequency still leaves samples. They look like a slower wave's.
# >
# > </details>
# >
# > <details><summary>It remains, at 30 Hz</summary>
# >
# > **Yes.** Sampling mirrored it to 80 − 50 = 30 Hz, which the filter keeps.
# >
# > </details>
# >
# > <details><summary>The filter removes it</summary>
# >
# > **No.** That would have worked only before the sampling.
# >
# > </details>
#
# > **Question 2.** Say that one second of signal holds steady tones of 10 and 10.5 Hz. Its spectrum shows a
# > single peak. What would part them?
# >
# > <details><summary>Sampling eight times as fast</summary>
# >
# > **No.** That reaches higher frequencies, but the steps stay 1 Hz apart.
# >
# > </details>
# >
# > <details><summary>Fading the ends with a Hann window</summary>
# >
# > **No.** That lowers the smear far from a peak, but widens the peak itself.
# >
# > </details>
# >
# > <details><summary>Recording eight times as long</summary>
# >
# > **Yes.** The steps shrink to an eighth of a hertz, so the tones lie four steps apart.
# >
# > </details>
#
# > **Question 3.** Say that a 12 Hz rhythm, sampled at 128 Hz, shows mostly in the wavelet detail of level 3.
# > Where does it show if you sample at 256 Hz?
# >
# > <details><summary>In level 2</summary>
# >
# > **No.** Lower levels are faster. This one now holds 32 to 64 Hz.
# >
# > </details>
# >
# > <details><summary>Still in level 3</summary>
# >
# > **No.** A level's band is a share of the sampling rate. This one now holds 16 to 32 Hz.
# >
# > </details>
# >
# > <details><summary>In level 4</summary>
# >
# > **Yes.** It takes one more halving to get down to 8 to 16 Hz.
# >
# > </details>
#
# ## Further reading
#
# - [The Power Spectrum (Part 1)](https://mark-kramer.github.io/Case-Studies-Python/03.html), from Kramer and
#   Eden's case studies, works through the spectrum and the spectrogram of two seconds of scalp EEG.
# - [Think DSP](https://github.com/AllenDowney/ThinkDSP), by Allen Downey, is a free book that teaches signal
#   processing through sounds and Python.
# - SciPy's page on
#   [`hilbert`](https://docs.scipy.org/doc/scipy-1.6.3/reference/generated/scipy.signal.hilbert.html) recovers
#   the envelope and the frequency of a test signal.
# - PyWavelets'
#   [Discrete Wavelet Transform](https://pywavelets.readthedocs.io/en/stable/ref/dwt-discrete-wavelet-transform.html)
#   documents `dwt` and `wavedec`.
#
# The [first chapter's appendix](eeg_data.ipynb) gives the source and the terms of the recordings.

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
study.note(*detector.length_notes(data.signals.shape[1]))
if extras and len(eeg) // 4 < round(2 * rate):
    study.note(
        f"The lesson's signal lasts only {len(eeg) / rate:.2g} s, so its windows, and if need be its wavelet levels, "
        "are cut to fit, and its spectra are coarser than the text describes"
    )
study.headline(by_bands, baselines)
study.finish(
    f"The strength of five rhythms tells class {code(study.positive)} from the rest "
    f"{by_bands.accuracy.value:.1%} of the time, against {by_amplitude.accuracy.value:.1%} for size alone."
)
