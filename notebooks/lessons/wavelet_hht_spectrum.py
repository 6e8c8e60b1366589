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
# # The Hilbert spectrum
#
# Can a map follow a frequency that will not keep still? Move the slider to make a tone warble faster.

# %% tags=["hide-input", "label:warble-two-ways"]
import numpy as np
from matplotlib.colors import LogNorm
from scipy import signal

from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say
from eegrep.features.hilbert_huang import decompose, extremes_apart, hilbert_spectrum

plots.use_style()
clock = np.arange(1024) / 128


def draw_warble(swings):
    siren = np.cos(
        2 * np.pi * 10 * clock + 3 / swings * np.sin(2 * np.pi * swings * clock)
    )
    both = siren + 1.5 * np.cos(2 * np.pi * 1.5 * clock)
    left, right = plots.panels(1, 2, height=3, sharex=True, sharey=True)
    heights, middles, shades = signal.spectrogram(both, 128, "hann", 128, 124, 512)
    faintest = shades.max() / 100
    left.pcolormesh(
        middles,
        heights,
        shades.clip(faintest),
        cmap=plots.SHADES,
        norm=LogNorm(faintest),
    )
    left.set(title="Spectrogram", xlabel="Time (s)", ylabel="Frequency (Hz)")

    arrows = signal.hilbert(decompose(both, 2)[0])
    hertz = np.diff(np.unwrap(np.angle(arrows))) * 128 / (2 * np.pi)
    moments, power = np.tile(clock[:-1], 2), np.abs(arrows[:, :-1]) ** 2
    right.scatter(
        moments, hertz, 4, power.ravel(), cmap=plots.SHADES, norm=LogNorm(0.0225, 2.25)
    )
    right.set(title="Hilbert spectrum", xlabel="Time (s)", xlim=(2, 6), ylim=(0, 16))


plots.explorer(
    "Warbles a second",
    [0.25, 0.5, 0.75, 1, 1.5, 2],
    draw_warble,
    "A spectrogram smears the warble into a wide band; the Hilbert spectrum draws it as a thin wavy line.",
    start=3,
    caption="A made-up warble between 7 and 13 Hz plus a slow wave, in a spectrogram with a window of one second and in the Hilbert spectrum. More ink is more power.",
)

# %% [markdown]
# The spectrogram needs a long window to see the slow wave, and that window blurs the warble. The Hilbert
# spectrum has no window. It draws the warble as a thin line that swings between 7 and 13 Hz, just as we made
# it.
#
# In half an hour you will have built it, and boiled it down to one number. You need
# [the analytic signal](../signals.ipynb#the-analytic-signal) from the primer, and the modes of
# [the last lesson](wavelet_hht_sifting.ipynb).
#
# ## Power and frequency at each moment
#
# A spectrum asks how much of each frequency a whole stretch of signal holds. We want to ask the opposite: at
# this one moment, what is the frequency? The question makes sense only for a single rhythm. That is why we
# first sift a signal into modes.

# %% [markdown] tags=["label:power-and-frequency"]
# The *analytic signal* of a mode is a turning arrow in the complex plane, whose shadow on the real axis is
# the mode. Write $z_{i,n}$ for the arrow of mode $i$ at sample $n$. Its squared length is the mode's *power*
# at that moment, and its rate of turning is the *instantaneous frequency*:
#
# $$
# \begin{aligned}
# P_{i,n} &= |z_{i,n}|^2, \\
# f_{i,n} &= \frac{f_s}{2 \pi} \, (\varphi_{i,n+1} - \varphi_{i,n}).
# \end{aligned}
# $$
#
# Here $f_s$ is the sampling rate, and $\varphi_{i,n}$ is the arrow's angle in radians, unwrapped so that it
# keeps counting past a full turn.

# %% [markdown] tags=["label:exercise-power-and-frequency"]
# > **Worked example.** At 64 samples a second, the arrow of mode 1 goes from 3 to 3*i* in one sample. Its
# > length is 3, so its power is 9. It has made a quarter of a turn, so its frequency is $64/4 = 16$ Hz. Mode
# > 2 has length 2, and makes a sixteenth of a turn. So it has a power of 4, at 4 Hz.
# >
# > Later the angle of mode 1 goes from 135° to −135°. It has not swung back by 270°. It has gone on by 90°,
# > past the place where angles wrap round, and its frequency is still 16 Hz.
#
# > **Exercise 1: follow the arrows.** Write `power_and_frequency(arrows, rate)`. The complex array has a row
# > for each mode and a column for each sample. Return two arrays, each with a column for every sample but the
# > last: the power at that sample, and the frequency in hertz from it to the next. No arrow turns by half a
# > turn or more in one sample.
# >
# > <details><summary>Hint</summary>
# >
# > `np.angle`, `np.unwrap` and `np.diff` all work along the rows.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def power_and_frequency(arrows, rate):
    """Return each mode's power at each sample, and its frequency on to the next."""
    power = np.abs(arrows[:, :-1]) ** 2
    angle = np.unwrap(np.angle(arrows))
    frequency = np.diff(angle) * rate / (2 * np.pi)
    return power, frequency


# %% tags=["check", "hide-input"]
check_cases(
    power_and_frequency,
    [
        ((np.array([[3, 3j]]), 64), ([[9]], [[16]])),
        ((np.array([[1j, -1 + 1j, -2 - 2j, -3j]]), 8), ([[1, 2, 8]], [[1, 2, 1]])),
        (
            (np.array([[2, 1 + 1j, -1 + 1j], [1j, 0.5, 1 - 1j]]), 40),
            ([[4, 2], [1, 0.25]], [[5, 10], [-10, -5]]),
        ),
    ],
    "square the length; unwrap the angle before you take its steps, and count a full turn as 2 pi.",
)

# %% [markdown]
# (This power is the squared amplitude, without the primer's factor of one half.)
#
# Let us try it on two made-up modes. One is the warble, which here also swells and fades. The other is the
# slow wave. We make the analytic signal of each row as the primer did; SciPy calls this `hilbert`.

# %%
import numpy as np


def analytic(x):
    """Return the analytic signal of each row."""
    arrows = np.fft.fft(x)
    k = np.arange(arrows.shape[-1])
    arrows[..., (k > 0) & (k < len(k) / 2)] *= 2  # the positive frequencies
    arrows[..., k > len(k) / 2] = 0  # the negative ones
    return np.fft.ifft(arrows)


times = np.arange(512) / 128
loudness = 1 + 0.8 * np.sin(2 * np.pi * 0.25 * times)
swelling = loudness * np.cos(2 * np.pi * 10 * times + 3 * np.sin(2 * np.pi * times))
steady = 1.5 * np.cos(2 * np.pi * 1.5 * times)

two_modes = np.array([swelling, steady])
power, frequency = power_and_frequency(analytic(two_modes), rate=128)

# %% tags=["hide-input", "label:mode-power-frequency"]
column = plots.panels(3, height=4.2, sharex=True)
for axes, rows, name in zip(
    column,
    [two_modes, power, frequency],
    ["Mode", "Power", "Frequency (Hz)"],
    strict=True,
):
    for row, colour, which in zip(
        rows, [plots.TEAL, plots.VIOLET], ["Warble", "Slow wave"], strict=True
    ):
        axes.plot(times[: len(row)], row, color=colour, linewidth=1, label=which)
    axes.set_ylabel(name)
axes.set(xlabel="Time (s)", xlim=(0, 4))
axes.figure.legend(
    *axes.get_legend_handles_labels(), loc="outside upper right", ncols=2
)
plots.show(
    "Two modes, above their power and their frequency at each moment.",
    "Two made-up modes, and the power and the frequency of each. The warble's power follows its loudness, and its frequency swings once a second whatever the loudness is.",
)
confirm(
    power,
    hilbert_spectrum(two_modes)[:, :-1],
    "The library's `hilbert_spectrum` gives the same powers.",
)

# %% [markdown]
# ## Put the power at its frequency

# %% [markdown] tags=["label:exercise-spectrum-column"]
# Now take an empty chart of frequency against time. At every sample, let each mode put one dot at its own
# frequency, with as much ink as it has power. Where dots fall in the same cell, their powers add. The result is
# the *Hilbert spectrum*. EMD and this step together are the *Hilbert-Huang transform*.
# In the worked example, the first column holds 9 at 16 Hz, 4 at 4 Hz, and nothing else.
#
# > **Exercise 2: one column of the spectrum.** Write `spectrum_column(frequencies, powers, bins)`. The two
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

# %% [markdown] tags=["label:predict-two-tones"]
# In a spectrogram, a sharp frequency costs a long window, and so a blurred time. Have we escaped that trade?
# Only by assuming that each mode is a single rhythm. Let us see what happens when it is not.
#
# > **Exercise 3: predict, then run.** Sifting cannot part 10 Hz from 12 Hz, so both end up in one mode. At
# > the `times` above, add a cosine of 10 Hz and amplitude 1 to one of 12 Hz and amplitude 0.8. Will the
# > spectrum show two lines, or one? Between which frequencies will it stay? Find the lowest and the highest,
# > and the power at each.

# %% tags=["answer", "hide-cell"]
pair = np.cos(2 * np.pi * 10 * times) + 0.8 * np.cos(2 * np.pi * 12 * times)
(strength,), (hertz,) = power_and_frequency(analytic([pair]), 128)
say(
    f"One line, since one arrow has one frequency. It is at {hertz.max():.1f} Hz, where neither tone is, when the two add up to a power of about {strength.max():.0f}. "
    f"When they nearly cancel, and the power is under 0.1, it dives to {hertz.min():.0f} Hz. The line is as thin as ever, and nothing warns you. "
    "Trust a frequency least where the power is small."
)

# %% [markdown]
# ## From a picture to one distance
#
# A classifier wants a few numbers, not a picture. The paper filters each piece of EEG, takes its modes (we
# take up to ten), and finds their powers at every sample. Then it leaves the usual road. As we read it, it
# does not use the frequencies at all. What it calls the Hilbert-Huang spectrum is the table of powers
# $P_{i,n}$, with a row for each mode and a column for each sample.

# %% [markdown] tags=["label:dsf-formula"]
# Think of the table of powers as a landscape. The mode and the sample are the two directions on the ground,
# and the power is the height. Find the highest point and the lowest. The straight-line distance between them
# is **DSF**, the *distance spectral feature*:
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

# %% tags=["hide-input", "label:eight-powers"]
heights = np.array([[2, 2, 2, 3], [2, 1, 2, 2]])
axes = plots.panels(height=2)
axes.pcolormesh(
    np.arange(4),
    [1, 2],
    heights,
    cmap=plots.SHADES,
    vmin=0.5,
    vmax=6,
    edgecolor="white",
)
for (row, place), height in np.ndenumerate(heights):
    axes.text(place - 0.42, 0.76 + 1.6 * row, f"P = {height}")
axes.plot([1, 3, 3], [2, 2, 1], ":", color=plots.INK)
axes.plot([1, 3], [2, 1], "--", color=plots.ACCENT, linewidth=2.5)
for *place, marker in [(3, 1, "^"), (1, 2, "v")]:
    axes.plot(*place, marker, color=plots.ACCENT, ms=11, markeredgecolor=plots.INK)
axes.set(
    xlabel="Sample", ylabel="Mode", xticks=range(4), yticks=[1, 2], ylim=(2.5, 0.5)
)
plots.show(
    "A table of eight powers, with a line from the highest to the lowest.",
    "The worked example from above. The dotted lines are the two legs on the ground. The dashed line also climbs by 2, from the lowest point (▼) to the highest (▲).",
)

# %% [markdown] tags=["label:exercise-legs"]
# > **Exercise 4: the three legs.** Write `legs(power)`, for an array with a row for each mode and a column
# > for each sample. Return three numbers, none of them negative: how far the highest point lies from the
# > lowest in modes, in samples and in height. DSF is then `np.linalg.norm(legs(power))`.
# >
# > <details><summary>Hint</summary>
# >
# > `power.argmax()` counts row by row, and `np.unravel_index` turns that count into a row and a column.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def legs(power):
    """Return how far the top lies from the bottom: in modes, samples and height."""
    top_mode, top_sample = np.unravel_index(power.argmax(), power.shape)
    low_mode, low_sample = np.unravel_index(power.argmin(), power.shape)
    height = power.max() - power.min()
    return np.array([abs(top_mode - low_mode), abs(top_sample - low_sample), height])


# %% tags=["check", "hide-input"]
check_cases(
    legs,
    [
        ((np.array([[2.0, 2, 2, 3], [2, 1, 2, 2]]),), [1, 2, 2]),
        ((np.array([[3.0, 8], [4, 5], [2.5, 6]]),), [2, 1, 5.5]),
        ((np.array([[10.0, 4, 7, 5, 1]]),), [0, 4, 9]),
        ((np.array([[4.0, 9, 3, 0], [9, 5, 2, 0]]),), [0, 2, 9]),
    ],
    "find the highest and the lowest of the whole table, the first of each, and drop the signs.",
)

# %% [markdown]
# What does each leg tell us? A real signal has some very faint modes, so the lowest power is all but zero.
# The height is then simply the power of the strongest burst. That is a measure of amplitude, the very thing
# that the wavelet map threw away. Ten modes can be nine apart at most, which hardly counts. And the lowest
# point lies wherever one of the faint modes happens to come closest to nothing, so the leg along time is an
# accident. It can be as long as the epoch.
#
# > **Warning: a distance needs one unit.** The paper gives no units for the three legs. With ours, DSF adds
# > modes to samples to squared microvolts, and that choice decides which leg rules. In an epoch of 7,680
# > samples, the accidental leg is often a few thousand. A burst of 100 µV has a power of 10,000, and stands
# > above that. One of 20 µV has 400, and is lost in it.
#
# You can watch the accident happen. We make an epoch of noise with one burst, keep the paper's band, and add
# a trace of other noise, a hundredth as large. Nobody could see the difference.

# %% tags=["hide-input", "label:accidental-leg"]
from eegrep.features.kaiser import kaiser_filter

rng = np.random.default_rng(0)
epoch = (
    30
    * rng.normal(size=2560)
    * (1 + 2 * np.exp(-(((np.arange(2560) - 900) / 60) ** 2)))
)
copies = kaiser_filter(epoch + 0.3 * rng.normal(size=(12, 2560)), 256)
landscapes = [hilbert_spectrum(decompose(each)[0]) for each in copies]
measured = np.array([legs(each) for each in landscapes])
axes = plots.panels(height=2.6)
axes.plot(range(1, 13), measured[:, 2], "o-", color=plots.TEAL, label="Height (µV²)")
axes.plot(
    range(1, 13),
    measured[:, 1],
    "s-",
    color=plots.VIOLET,
    label="Leg along time (samples)",
)
axes.set(
    xlabel="Copy of the epoch",
    ylabel="Length of the leg",
    xticks=range(1, 13),
    ylim=(0, 1.1 * measured.max()),
)
axes.figure.legend(loc="outside upper right", ncols=2)
plots.show(
    "Over twelve almost equal epochs the height stays level, while the leg along time jumps about.",
    "DSF's two long legs, for twelve almost equal copies of a made-up epoch of ten seconds. The height hardly moves. The leg along time is different each time.",
)
confirm(
    measured,
    [extremes_apart(each) for each in landscapes],
    "The library finds the same legs.",
)

# %% [markdown] tags=["label:predict-units"]
# > **Exercise 5: predict, then run.** Our `two_modes` are in microvolts, say. Another laboratory stores them
# > in millivolts, so its numbers are 1,000 times smaller. What happens to each leg, and what does DSF then
# > measure? Would it help to divide the three legs by the number of modes, the number of samples and the
# > largest power?

# %% tags=["answer", "hide-cell"]
for unit, factor in {"microvolts": 1, "millivolts": 0.001}.items():
    table_of_powers, _ = power_and_frequency(analytic(factor * two_modes), 128)
    modes_apart, samples_apart, height = legs(table_of_powers)
    say(
        f"In {unit}: {modes_apart:.0f} modes, {samples_apart:.0f} samples, and a height of {height:.2g}."
    )
say(
    "Two legs stay as they are, and the height shrinks a millionfold. In millivolts even a seizure's height would be lost beside the leg along time. "
    "Dividing would free DSF of its units. But the lowest power is near zero, so the third leg would always be about 1: we should lose the one leg that meant something."
)

# %% [markdown]
# The same trouble returns when DSF meets the paper's other feature, the score of burstiness called SFWM, in a
# vote of [nearest neighbours](../classifiers.ipynb#nearest-neighbours).
#
# > **Worked example.** A new segment has an SFWM of 10 and a DSF of 3000. A calm training segment at (10,
# > 3400) is exactly as bursty, and lies 400 away. A seizure at (90, 3060) is far burstier, but lies only
# > $\sqrt{80^2 + 60^2} = 100$ away. It is the nearer, so the alarm rings. The feature with the larger numbers
# > has decided.
#
# <details><summary>Small print</summary>
#
# The analytic signal comes from one Fourier transform of the whole mode, with no padding, as in SciPy's
# `hilbert`. The table has a row for every mode, however faint, and none for the residue. A signal with no
# mode has a DSF of 0. Since the lowest point lies in a faint mode, you will get the library's DSF only by
# following [the exact rules](wavelet_hht_sifting.ipynb#the-exact-rules) of its sifting.
#
# </details>
#
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Why sift a signal before taking its analytic signal?
# >
# > <details><summary>To remove noise</summary>
# >
# > **No.** The noise is still there, in the fastest modes.
# >
# > </details>
# >
# > <details><summary>An arrow has only one frequency at a time</summary>
# >
# > **Yes.** For a mixture it gives one line, which may belong to none of the parts.
# >
# > </details>
# >
# > <details><summary>The analytic signal exists only for modes</summary>
# >
# > **No.** Any signal has one. It is its frequency that may mean nothing.
# >
# > </details>
#
# > **Question 2.** A signal has four modes. How many cells in one column of its Hilbert spectrum can hold
# > power?
# >
# > <details><summary>Four at most</summary>
# >
# > **Yes.** Each mode puts one dot in each column, and two dots may share a cell.
# >
# > </details>
# >
# > <details><summary>All of them</summary>
# >
# > **No.** That is a spectrogram, whose window spreads every tone.
# >
# > </details>
# >
# > <details><summary>One</summary>
# >
# > **No.** Each mode has an arrow of its own.
# >
# > </details>
#
# > **Question 3.** Two epochs of 7,680 samples have a DSF of 900 and of 3,000. Which had the stronger burst?
# >
# > <details><summary>The second</summary>
# >
# > **No.** Not necessarily: its 3,000 may be nearly all samples.
# >
# > </details>
# >
# > <details><summary>The first</summary>
# >
# > **No.** It may be so, but nothing says so: its 900 may be nearly all samples too.
# >
# > </details>
# >
# > <details><summary>We cannot tell</summary>
# >
# > **Yes.** At these sizes, the accidental leg along time can make the whole difference.
# >
# > </details>
#
# **The field's terms:** analytic signal, instantaneous amplitude and frequency, phase unwrapping, Hilbert
# spectrum, Hilbert-Huang transform (HHT). DSF is this paper's own.
#
# **In the paper,** these are [step 5](../wavelet_hht.ipynb#step-5-the-hilbert-spectrum) and the step after it.
# [The chapter](../wavelet_hht.ipynb) now runs all four lessons on real EEG.
