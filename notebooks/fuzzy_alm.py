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
# # Ink drops against a neuro-fuzzy network
# Let every example fall on a sheet of paper as a drop of ink, and read the answer from the stain. Can so
# simple a way of learning find seizures better than a network that is tuned step by step?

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
notch = 50  # mains frequency to remove, in Hz; 0 for none
filter_order = 4  # of the Butterworth filters
wavelet = "db4"  # any discrete wavelet of PyWavelets
n_features = 4  # features to select
selection_neighbours = 3  # K of the classifier inside the selection
memberships = 2  # ANFIS: bells an input
epochs = 50  # ANFIS: steps of training
step = 0.01  # ANFIS: length of the first step
resolution = 100  # ALM: levels on each axis of a plane
radius = 0.05  # ALM: a drop's radius, as a share of the resolution
drop = "gaussian"  # ALM: gaussian, cone or pyramid
path = "median"  # ALM: the narrow path; median, mean or max
ink_threshold = 0  # ALM: fainter ink does not count towards the spread
partitions = 2  # ALM: fuzzy parts of each other input
cuts = "quantiles"  # ALM: place the parts at the quantiles, or make them equal
ridge = 0  # ANFIS: a penalty on the consequents; 0 is the pseudo-inverse

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import eegrep
from eegrep.book import live, plots
from eegrep.book.output import check_cases, code, say, table
from eegrep.book.study import DATA_TITLES, begin

study = begin("fuzzy_alm", globals(), quiet=True)
data_name = DATA_TITLES.get(study.data.source, "your recordings")
data_name = data_name.replace("The ", "the ").replace("Simulated", "simulated signals")
SIDES, THREE = ["Negative", "Positive"], [plots.ACCENT, plots.VIOLET, plots.TEAL]

# %% tags=["remove-cell"]
study.begin_extras()


# %% tags=["hide-input"]
def draw_plane(axes, plane, xlabel="Input u", ylabel="Output y"):
    """Shade a plane by the root of its ink, so that faint ink shows, and draw its path."""
    x, y = (
        axis[[0, -1]] + np.diff(axis[:2]) * [-0.5, 0.5] for axis in (plane.x, plane.y)
    )
    axes.imshow(
        np.sqrt(plane.ink),
        cmap=plots.SHADES,
        origin="lower",
        aspect="auto",
        extent=(*x, *y),
    )
    axes.plot(plane.x, plane.path, color=plots.ACCENT, linewidth=2)
    axes.set(xlabel=xlabel, ylabel=ylabel)


left, right = plots.panels(1, 2, height=2.9)
start = study.data.times < 5
traces = {label: x[start] - x[start].min() for label, x in study.examples.items()}
tallest, base = max(x.max() for x in traces.values()), 0
for label, x in traces.items():
    left.plot(
        study.data.times[start], base + x, color=study.colours[label], linewidth=0.8
    )
    left.text(0, base + x.max() + 0.04 * tallest, study.describe(label), fontsize=10)
    base += x.max() + 0.25 * tallest
left.set(title="Two segments, on one scale", xlabel="Time (s)", yticks=[], ymargin=0.15)
left.spines["left"].set_visible(False)

statistics = study.detector("fuzzy_alm").features(study.data.signals)
one_rhythm = "beta" if "freq beta mean" in statistics else "delta"
sizes = np.log10(statistics[[f"freq {one_rhythm} mean"]].to_numpy().clip(1e-30))
to_detect = (study.data.labels == study.positive).astype(float)
stain = eegrep.ALMRegressor(radius=0.15).fit(sizes, to_detect).plane(0)
draw_plane(right, stain, f"Strength of the {one_rhythm} rhythm (logarithm)", "Class")
right.set(title="A drop of ink for every segment", yticks=[0, 1])
plots.card(
    right,
    "Can drops of ink learn a seizure?",
    "Each example leaves a blot on a page, and a rule is read from the stain.",
)
plots.show(
    "Two traces, and a plane with two rows of ink and a path that steps between them.",
    f"Two segments of {data_name}, and a sketch of learning with ink. Each segment leaves a large drop, placed by the strength of one rhythm and by its class: 1 for the class to "
    "detect, 0 for the rest. The amber line follows the ink, and is the rule that has been learnt.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# > S. H. Alavi, M. Javadian and N. Pariz, *Seizure detection from EEG signals with the fuzzy active
# > learning method* (title translated). In Persian, at the 5th National Conference on Computer,
# > Information Technology and Applications of Artificial Intelligence, 2022.
#
# The paper describes each segment by 95 statistics of its rhythms, and keeps the best four. Two *fuzzy
# systems*, which reason with graded words such as "low" and "high", then learn from those four. One is a
# network, called ANFIS. The other is the ink method, called ALM. The authors report an accuracy of 96.67% for
# ALM and 95.22% for ANFIS, and explain the gap by ANFIS learning its training data by heart.
#
# The scores just below let each training set choose its own four features. The verdicts use the four that the
# paper names.

# %% tags=["remove-input", "nbval-ignore-output"]
study.show_outcome()

# %% [markdown]
# > **In this chapter** you will learn to write fuzzy rules, to turn rhythms into features and choose among
# > them, to build and train ANFIS and ALM, and to test a claim of overfitting.
# >
# > **You need** [the first chapter](eeg_data.ipynb); the primers on [filters](signals.ipynb#filters),
# > [wavelets](signals.ipynb#wavelets), [overfitting](classifiers.ipynb#overfitting) and
# > [choosing features](classifiers.ipynb#choosing-features-without-a-leak); matrix products; and derivatives.
# >
# > **It takes** about three hours with the exercises, and a minute or two to run.

# %% tags=["remove-cell"]
study.begin_extras()

# %% tags=["hide-input", "label:boxes-lead"]
plots.flow(
    [
        "EEG\nsegment",
        "Five rhythms,\nthree ways",
        "95\nfeatures",
        "Choose\nfour",
        "ANFIS\nor ALM",
        "Alarm if\nabove 0.5",
    ]
)
plots.show(
    "Six boxes that lead from a segment of EEG to an alarm.",
    "The method at a glance. The two fuzzy systems are rivals for the same place in the chain.",
)

# %% [markdown]
# ## Part 1: how it works
#
# Steps 1 and 2 say what a fuzzy system is. Steps 3 to 5 prepare its inputs. Steps 6 and 7 build ANFIS, and
# steps 8 to 10 build ALM. The paper's text leaves many details open, and our copy lacks its figures, which may
# settle some. We state a rule for each detail, and an appendix lists the rules that are ours.

# %% [markdown]
# ### Step 1: fuzzy sets
#
# A threshold at 100 µV calls an amplitude of 99 "small" and one of 101 "large". It treats those two as
# opposites, and 101 and 500 as the same. People do not use words like that: a thing can be *fairly* large.
#
# An ordinary set answers "does this value belong?" with yes or no. A *fuzzy set* answers with a number from 0
# to 1, the *membership grade*. The curve that gives each value its grade is the *membership function*. The
# paper's is a bell:

# %% [markdown] tags=["label:bell"]
# $$
# \mu(u) = \frac{1}{1 + \left\lvert \dfrac{u - c}{a} \right\rvert^{2b}}.
# $$

# %% [markdown]
# Here $u$ is the value and $\mu$ its grade. The grade is 1 at the *centre* $c$, and has fallen to ½ at a
# distance $a$, the *half-width*. The *steepness* $b$ sets how fast it falls there.

# %% [markdown] tags=["label:let-medium"]
# > **Worked example.** Let "medium" have $c = 100$, $a = 50$ and $b = 2$. The value 125 lies half a
# > half-width from the centre. Since $0.5^4 = 1/16$, its grade is $16/17 = 0.94$. The value 150 lies one
# > half-width away and gets 0.5. The value 200 lies two away and gets $1/17 = 0.06$.

# %%
import numpy as np

import eegrep
from eegrep.book.output import confirm
from eegrep.models import alm, anfis


def bell(u, a, b, c):
    """Return the grade of u in the bell of half-width a, steepness b and centre c."""
    distance = np.abs(u - c) / a  # from the centre, in half-widths
    return 1 / (1 + distance ** (2 * b))


values = np.array([125, 150, 200])
confirm(bell(values, 50, 2, 100), anfis.bell(values, 50, 2, 100), "The library agrees.")

# %% tags=["hide-input", "label:bell-grades"]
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
#
# Let us grade real segments by their amplitude, measured as the standard deviation. For this picture we take
# its logarithm, so that a few huge segments do not squeeze the rest together. Then we *min-max scale* it, as
# both fuzzy systems do to every input: the smallest value becomes 0 and the largest 1. Call the result the
# *size*. "Small" is a bell at 0 and "large" a bell at 1, both with $a = 0.5$ and $b = 2$.

# %%
from sklearn.preprocessing import minmax_scale

data = study.data
is_positive = data.labels == study.positive

size = minmax_scale(np.log(data.signals.std(axis=1)))
small = bell(size, a=0.5, b=2, c=0)
large = bell(size, a=0.5, b=2, c=1)

# %% tags=["hide-input"]
row = plots.panels(1, 2, height=2.6, on_phone=2, sharey=True)
for axes, graded, word in zip(row, [small, large], ["Small", "Large"], strict=True):
    plots.two_classes(axes, np.column_stack([size, graded]), is_positive, SIDES, 22)
    axes.set(title=f"“{word}”", xlabel="Scaled size")
row[0].set_ylabel("Grade")
row[0].legend(loc="lower left", handletextpad=0, borderaxespad=0)
plots.show(
    "Every segment's grade in the sets small and large, against its size.",
    f"Each segment of {data_name} has a grade in both sets. Triangles are the positive class, the one to detect.",
)

# %% tags=["remove-input"]
study.remark(
    "Most seizures are more large than small, and most other segments the reverse. Where the classes meet, a segment is about half of each."
)

# %% [markdown] tags=["label:predict-worked-example"]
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
# ### Step 2: fuzzy rules
#
# Grades do not yet give an answer. For that we need *fuzzy rules*, such as "if $u$ is low, then $y = 4u$". The
# first half is a fuzzy set. The second half is the rule's *proposal* for the output $y$, here a straight line.
#
# In a program, one branch of an `if` runs and the others do not. In a fuzzy system every rule speaks, as
# loudly as its condition is true. The output is the weighted mean of the proposals:
#
# $$
# y = \frac{\sum_r w_r y_r}{\sum_r w_r}.
# $$
#
# Here $y_r$ is the proposal of rule $r$, and $w_r$ is its *strength*. With one input, the strength is just the
# grade. Rules that propose straight lines make a *first-order Sugeno system*.
#
# > **Worked example.** "Low", "middle" and "high" are bells at 0, 0.5 and 1, with $a = 0.25$ and $b = 2$.
# > Their rules propose $4u$, $2 - 4u$ and $4u - 4$.
# >
# > At $u = 0.4$ the strengths are 0.132, 0.975 and 0.029, which add up to 1.136. The proposals are 1.6, 0.4
# > and −2.4. Strength times proposal gives 0.21, 0.39 and −0.07, which add up to 0.53. So the output is
# > $0.53 / 1.136 = 0.47$: mostly the middle rule, with a pull from the low one.


# %%
def blend(strengths, proposals):
    """Return the weighted mean of the proposals. Both have a row for each rule."""
    return np.sum(strengths * proposals, axis=0) / np.sum(strengths, axis=0)


u = np.linspace(0, 1, 201)
# A row for each rule, and a column for each value of u.
strengths = np.array([bell(u, 0.25, 2, centre) for centre in (0, 0.5, 1)])
proposals = np.array([4 * u, 2 - 4 * u, 4 * u - 4])
curve = blend(strengths, proposals)
print(f"at u = {u[80]:.1f}, the output is {curve[80]:.2f}")

# %% tags=["hide-input", "label:bell-shaped"]
left, right = plots.panels(1, 2, height=3)
for name, strength, proposal, colour in zip(
    ["low", "middle", "high"], strengths, proposals, THREE, strict=True
):
    left.plot(u, strength, color=colour, label=name)
    left.plot(0.4, strength[80], "o", color=colour)
    right.plot(u, proposal, color=colour, linewidth=0.9)
    right.plot(0.4, proposal[80], "o", color=colour)
right.plot(u, curve, color=plots.INK, linewidth=2.2, label="blend")
for axes in (left, right):
    axes.axvline(0.4, color=plots.GREY, linestyle=":")
left.set(xlabel="Input u", ylabel="Strength", title="Three fuzzy sets")
right.set(xlabel="Input u", ylabel="Output y", title="Three rules", ylim=(-2.7, 2.2))
left.figure.legend(loc="outside lower center", ncols=4)
plots.show(
    "Three bell-shaped sets, and three straight rules that blend into a curve like a sine.",
    "The worked example, at the dotted line and at every other input. Each rule is a straight line in the colour of its set. The blend is the thick curve.",
)

# %% [markdown]
# The blend follows each line where its set is strong, and hands over smoothly in between. Three straight lines
# have made something like a sine.
#
# A fuzzy system outputs a number, and we want a class. So we let 1 stand for the positive class and 0 for the
# rest, and raise the alarm if the output is above 0.5. Here is a whole fuzzy detector: "if small, then 0; if
# large, then 1".

# %%
zero_or_one = np.array([[0], [1]])  # the two rules' proposals
output = blend(np.array([small, large]), zero_or_one)
alarm = output > 0.5
print(f"right on {np.mean(alarm == is_positive):.0%} of the segments")

# %% [markdown] tags=["label:exercise-far-every"]
# These two bells cross at a size of 0.5, so this detector is only a threshold in disguise. It does well if the
# classes happen to meet there, and that is luck. Fuzzy rules earn their keep when there are several inputs and
# the rules are *learnt*. First, then, we need inputs.
#
# > **Exercise 2: far from every set.** What does the detector of two rules output for an enormous new
# > segment, of scaled size 10? Is it surer than at size 1? Predict first. Then get its grades in "small" and
# > "large" from `bell`, and give them, as an array, to `blend(grades, np.array([0, 1]))`.

# %% tags=["answer", "hide-cell"]
far = np.array([1, 10])
doubt = blend(np.array([bell(far, 0.5, 2, c) for c in (0, 1)]), np.array([[0], [1]]))
say(
    f"It is less sure: {doubt[1]:.2f}, against {doubt[0]:.2f}. Both grades are tiny out there, and only their ratio counts. "
    "From far away the two bells look alike, so the output drifts back towards 0.5."
)

# %% [markdown]
# ### Step 3: five rhythms, three ways
#
# Amplitude lumps all frequencies together, but a seizure may change some more than others. So the paper splits
# a segment into five rhythms: delta (0 to 4 Hz), theta (4 to 8), alpha (8 to 12), beta (12 to 30) and gamma
# (30 to 100). We stop at the Nyquist frequency if that is lower, and gamma is then everything above 30 Hz.
# Before the split, a *notch filter* removes the 50 Hz hum of the mains; ours cuts from 49 to 51 Hz, and is of
# the same kind as the filters below. Set `notch = 60` for American recordings.
#
# The paper then does the splitting in three ways, or *domains*. In the **time** domain, a rhythm is what a
# *Butterworth filter* lets through. We run each filter forward and then backward, so that it delays nothing.
# The delta filter then multiplies a wave of frequency $f$ by a gain of very nearly
#
# $$
# G(f) = \frac{1}{1 + (f / f_c)^{2n}},
# $$
#
# where $f_c$ is the border, 4 Hz, and $n$ is the filter's *order*. That is the bell of step 1 again, with
# $c = 0$, $a = f_c$ and $b = n$. A rhythm is a fuzzy set of frequencies, and the order is its steepness.
#
# > **Worked example.** Take our order, $n = 4$. At 2 Hz, $(2/4)^8 = 1/256$ and the gain is 0.996. At the
# > border it is 0.5. At 8 Hz it is $1/257$, so almost nothing gets through.

# %% tags=["hide-input"]
from eegrep.features import bands

click = np.zeros((1, round(20 * data.fs)))
click[0, click.size // 2] = 1  # a click holds every frequency equally
hertz = np.fft.rfftfreq(click.size, 1 / data.fs)[1:]
without_hum = bands.remove_mains(click, data.fs, notch, filter_order)
axes = plots.panels(height=2.4)
for (name, passed), colour in zip(
    bands.rhythm_signals(without_hum, data.fs, filter_order).items(),
    [*THREE, *THREE],
    strict=False,
):
    axes.plot(np.log(hertz), np.abs(np.fft.rfft(passed[0]))[1:], color=colour)
    middle = np.sqrt(np.prod(np.clip(bands.RHYTHMS[name], 1, data.fs / 2)))
    axes.text(np.log(middle), 1.05, name, ha="center", color=plots.INK)
marks = [1, 2, 4, 8, 12, 30, 50, 100]
axes.set_xticks(np.log(marks), map(str, marks))
axes.set(xlabel="Frequency (Hz)", xlim=(0, np.log(data.fs / 2)))
axes.set(ylabel="Gain", ylim=(0, 1.2), yticks=[0, 0.5, 1])
plots.show(
    "The gains of the five rhythm filters, which overlap like fuzzy sets.",
    "The gain of each rhythm's filter, with the notch applied. The frequency axis is logarithmic. Neighbours cross at a gain of one half."
    + " The narrow cut in gamma is the notch." * study.is_default,
)

# %% tags=["hide-input"]
cleaned = bands.remove_mains([*study.examples.values()], data.fs, notch, filter_order)
rhythms = bands.rhythm_signals(cleaned, data.fs, filter_order)
shown = data.times < 5
grid = plots.panels(len(rhythms), 2, height=4.6, on_phone=2, sharex=True, squeeze=False)
for row, (name, signals) in zip(grid, rhythms.items(), strict=True):
    for axes, label, x in zip(row, study.examples, signals, strict=True):
        axes.plot(
            data.times[shown], x[shown], color=study.colours[label], linewidth=0.7
        )
    row[0].set_ylabel(name)
for column, label in zip(grid.T, study.examples, strict=True):
    column[0].set_title(study.describe(label))
    column[-1].set_xlabel("Time (s)")
plots.show(
    "The five rhythms of one segment of each kind.",
    f"The start of two segments of {data_name}, filtered into rhythms. Amplitudes are in {code(data.unit) if data_name == 'your recordings' else data.unit}, and each panel has its own scale.",
)

# %% tags=["remove-input"]
study.remark(
    "Read the scales: the seizure is larger in every rhythm. Its shape differs too. Its beta and gamma come in bursts, which are the spikes of the opening figure."
)

# %% [markdown]
# In the **frequency** domain, a rhythm is the list of amplitudes of [the spectrum](signals.ipynb#the-spectrum)
# from its lower border up to, but not including, its upper one. We transform the whole segment, with no window,
# and multiply the magnitudes by 2 over the number of samples. The paper says that it sums these amplitudes.
# But it also uses their variance, which one sum does not have, so we keep the list.
#
# In the **wavelet** domain, a rhythm is the list of coefficients in one band of
# [the filter bank](signals.ipynb#wavelets). We use the db4 wavelet, and mirror the signal at its ends. We keep
# halving the band, and stop when the approximation's upper border is nearest to 4 Hz, by ratio. That
# approximation is called delta. The four slowest details are theta to gamma, and any faster ones go unused.
#
# At the Bonn sets' 173.61 Hz this takes four halvings, and the five bands end at 5.4, 10.9, 21.7, 43.4 and
# 86.8 Hz. So the names fit only roughly; an appendix draws the bands.
#
# Here is the delta rhythm of one positive segment, all three ways.

# %%
import pywt
from scipy.signal import butter, sosfiltfilt

from eegrep.features import bands

segment = data.signals[is_positive][0]
clean = bands.remove_mains([segment], data.fs, notch, filter_order)[0]

# Time: filter forward and backward.
low_pass = butter(filter_order, 4, "lowpass", fs=data.fs, output="sos")
padding = min(round(data.fs), len(clean) - 1)  # a second at each end, to settle in
in_time = sosfiltfilt(low_pass, clean, padlen=padding)

# Frequency: keep a slice of the spectrum.
frequencies = np.fft.rfftfreq(len(clean), 1 / data.fs)
amplitudes = 2 * np.abs(np.fft.rfft(clean)) / len(clean)
in_frequency = amplitudes[frequencies < 4]

# Wavelet: halve the band `depth` times, and keep the approximation.
depth = bands.wavelet_depth(data.fs)
in_wavelets = pywt.wavedec(clean, wavelet, level=depth)[0]

# %% tags=["hide-input"]
first, second, third = plots.panels(1, 3, height=2.3)
first.plot(data.times, in_time, color=plots.POSITIVE, linewidth=0.6)
second.vlines(frequencies[frequencies < 4], 0, in_frequency, color=plots.POSITIVE)
third.plot(in_wavelets, ".-", color=plots.POSITIVE, linewidth=0.4, markersize=2)
first.set(title="Time", xlabel="Time (s)", ylabel=data.unit)
second.set(title="Frequency", xlabel="Frequency (Hz)")
third.set(title="Wavelet", xlabel="Coefficient number")
plots.show(
    "One delta rhythm as a filtered signal, as a piece of a spectrum and as wavelet coefficients.",
    "The delta rhythm of one positive segment in the three domains. Each is simply a list of numbers. The spectrum's bar at 0 Hz is no wave: it comes from the segment's mean.",
)

# %% [markdown]
# > **Exercise 3: a wave on the border.** Let `x` be 16 seconds of a 4 Hz sine of amplitude 10, sampled at
# > 128 Hz. How large is it in delta and in theta, in the time domain (away from the ends)? And in the frequency
# > domain? Predict, then try `bands.rhythm_signals([x], 128)` and `bands.rhythm_spectra([x], 128)`. Each
# > returns a dictionary of arrays, by the rhythm's name.

# %% tags=["answer", "hide-cell"]
border_wave = [10 * np.sin(2 * np.pi * 4 * np.arange(2048) / 128)]
filtered = bands.rhythm_signals(border_wave, 128)
sliced = bands.rhythm_spectra(border_wave, 128)
for name in ("delta", "theta"):
    height = filtered[name][0, 512:-512].max()  # away from the ends
    say(f"In {name}: {height:.0f} in time, and {sliced[name].max():.0f} in frequency.")
say("The filters share the wave, as fuzzy sets do. The spectrum is cut sharply.")

# %% [markdown]
# ### Step 4: ninety-five features
#
# We now have fifteen lists, some with thousands of numbers. A classifier needs a few numbers that do not
# depend on when the recording began. So each list $x$ is summed up by statistics.
#
# Three are familiar. The *mean* $m$ is the average of the values. The *variance* $s^2$ is the average of
# $(x - m)^2$. The *power* is the average of $x^2$. Every average here divides by the number of values, $N$.
#
# Three more describe shape, and ignore size. Standardise each value, as $z = (x - m)/s$, and give it its share
# of the energy, $h = x^2 / \sum x^2$. Then
#
# $$
# \begin{aligned}
# \text{skewness} &= \tfrac1N \textstyle\sum z^3, \\
# \text{kurtosis} &= \tfrac1N \textstyle\sum z^4, \\
# \text{entropy} &= -\textstyle\sum h \ln h.
# \end{aligned}
# $$
#
# Cubes keep their sign, so *skewness* says on which side the far values lie. Fourth powers magnify far values
# on both sides, so *kurtosis* is large for a spiky list; for Gaussian noise it is 3. *Entropy* says how evenly
# the energy is shared: it is 0 if one value has it all, and $\ln N$ if all have the same. A share of 0 adds
# nothing to the sum.
#
# > **Worked example.** Take 1, 1, 1, 5. The mean is 2, so the deviations are −1, −1, −1, 3, and the variance
# > is $12/4 = 3$. Their cubes average 6, so the skewness is $6 / 3^{1.5} = 1.15$. Their fourth powers average
# > 21, so the kurtosis is $21/9 = 2.33$.
# >
# > The squares of the values are 1, 1, 1, 25, so the power is 7. The shares are 1/28, three times, and 25/28.
# > The entropy is $3 \times 0.119 + 0.101 = 0.46$, far below the greatest possible, $\ln 4 = 1.39$.

# %%
from scipy.stats import entropy


def describe(x):
    """Return the six statistics of a list of numbers."""
    z = (x - x.mean()) / x.std()
    return {
        "mean": x.mean(),
        "variance": x.var(),
        "skewness": np.mean(z**3),
        "kurtosis": np.mean(z**4),
        "entropy": entropy(x**2),  # SciPy turns the squares into shares
        "power": np.mean(x**2),
    }


for name, value in describe(np.array([1, 1, 1, 5])).items():
    print(f"{name:9}{value:.2f}")

# %% tags=["hide-input"]
turns = np.arange(400) / 80
shapes = {
    "A sine": np.sin(2 * np.pi * turns),
    "Noise": np.random.default_rng(seed).normal(size=400),
    "Spikes": -(np.sin(np.pi * turns) ** 60),
}
row = plots.panels(1, 3, height=2.5, sharey=True)
for axes, (name, x) in zip(row, shapes.items(), strict=True):
    x = (x - x.mean()) / x.std()
    about = {key: round(value, 1) + 0 for key, value in describe(x).items()}
    axes.plot(x, color=plots.TEAL, linewidth=0.9)
    words = "skewness {skewness}, kurtosis {kurtosis},\nentropy {entropy}"
    axes.set(
        title=f"{name}\n{words.format(**about)}".replace("-", "−"), xlabel="Sample"
    )
row[0].set_ylabel("Value")
plots.show(
    "A sine, noise and a train of spikes, each with its skewness, kurtosis and entropy.",
    "Three made-up signals with the same mean, variance and power. Only the statistics of shape tell them apart.",
)

# %% [markdown]
# The paper lists a seventh statistic, the square root of the power, or *RMS*. It counts 30 features in time,
# 30 in frequency and 35 in wavelets. To match those counts, we give the RMS to the wavelet lists only. That
# makes $5 \times (6 + 6 + 7) = 95$ features. A name such as "freq beta mean" gives the domain, the rhythm and
# the statistic.

# %%
its_own = eegrep.band_features([segment], data.fs, notch, filter_order, wavelet)
lists = {"time": in_time, "freq": in_frequency, "wavelet": in_wavelets}

ours = {}
for domain, numbers in lists.items():
    for name, value in describe(numbers).items():
        ours[f"{domain} delta {name}"] = value

theirs = its_own.loc[0, list(ours)]
confirm(list(ours.values()), theirs, "Our 18 delta features are the library's.")

# %% [markdown]
# The paper's detector computes all 95 for every segment.

# %%
measured = study.detector("fuzzy_alm").features(data.signals)
features, names = measured.to_numpy(), measured.columns
print(f"{len(features)} segments, with {len(names)} features each")

# %% tags=["hide-input"]
papers_four = [name for name in study.quoted["features"] if name in names]
scatter = np.arange(len(features)) * 0.618 % 1 - 0.5  # even, with no random numbers
row = plots.panels(2, 2, height=3.4, on_phone=2, sharey=True).ravel()
for axes, name in zip(row, papers_four, strict=False):
    dots = np.column_stack([measured[name], is_positive + 0.6 * scatter])
    plots.two_classes(axes, dots, is_positive, SIDES)
    axes.set_xlabel(name)
    axes.set_yticks([0, 1], SIDES)
    axes.locator_params("x", nbins=3)
plots.show(
    "Four features, each with the positive segments in one row of dots and the rest in another.",
    f"The four features that the paper ends up with, for every segment of {data_name}. The dots are spread upward so that they can be seen.",
)

# %% tags=["remove-input"]
study.remark(
    "Three of these measure size, and they have *long tails*: the negative segments are squeezed against zero, while the seizures trail far to the right. "
    "Remember that shape, for it will trouble both fuzzy systems. A logarithm would shorten the tails, as in step 1, but the paper mentions none, so we leave that to exercise 12. "
    "The fourth feature, the entropy, separates the classes much less."
)

# %% [markdown]
# > **Exercise 4: find the bug.** This entropy is right for 1, 1, −1, 1. But it is wrong for the worked
# > example, and it is not even a number for a list that holds a zero.
# >
# > ```python
# > def energy_entropy(x):
# >     shares = np.abs(x) / np.abs(x).sum()
# >     return -np.sum(shares * np.log(shares))
# > ```
# >
# > Mend both faults. `energy_entropy(x)` takes an array that is not all zeros, and returns one number. It
# > uses the natural logarithm.
# >
# > <details><summary>Hint</summary>
# >
# > Shares of what? And which shares can be left out of the sum?
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def energy_entropy(x):
    """Return the entropy of the shares of the energy."""
    shares = x**2 / np.sum(x**2)  # energy goes with the square
    shares = shares[shares > 0]  # zero has no logarithm, and adds nothing
    return -np.sum(shares * np.log(shares))


# %% tags=["check", "hide-input"]
tries = [[1.0, 1, 1, 5], [3.0, 0, -4], [-2.0, 7, 0.5, 1, -1], [0.0, 6]]
check_cases(
    energy_entropy,
    [((x,), entropy(x**2)) for x in map(np.array, tries)],
    "share out the squares, leave out the zeros, and use the natural logarithm.",
)

# %% [markdown]
# ### Step 5: choose four features
#
# A fuzzy system has a rule for every combination of its inputs' sets. With just "low" and "high", 4 inputs
# need 16 rules, and 95 inputs would need $2^{95}$. So the paper keeps four features, by
# [forward selection](classifiers.ipynb#choosing-features-without-a-leak): start with none, and keep adding the
# one that gives the best accuracy together with those already chosen.
#
# The text does not say which classifier measures that accuracy, so the rest is our choice. We min-max scale the
# features, and classify each segment by a vote of the three [nearest](classifiers.ipynb#nearest-neighbours)
# other segments, in Euclidean distance. Ties go to whichever comes first, among neighbours and among features.
#
# > **Worked example.** Here are six segments, the last three positive. All features span 0 to 10, so scaling
# > changes nothing. To keep it short, we ask only one neighbour.
# >
# > - Feature A is 0, 2, 6 and 5, 9, 10.
# > - Feature B is 0, 1, 7 and 6, 9, 10.
# > - Feature C is 7, 3, 0 and 10, 8, 4.
# >
# > On A alone, the third and fourth segments are each other's neighbours, so both are wrong, and 4 of the 6 are
# > right. B also gets 4, and C only 2. We take A, the first of the best. Next, A with B still gets 4, but A
# > with C gets all 6. The worst feature alone is the best partner.

# %%
from scipy.spatial.distance import cdist


def vote_accuracy(points, labels, voters):
    """Return the share of the points that their nearest other points classify right."""
    scaled = minmax_scale(points)
    distances = cdist(scaled, scaled)
    np.fill_diagonal(distances, np.inf)  # nobody votes for themselves
    nearest = distances.argsort(axis=1, kind="stable")[:, :voters]  # ties: the first
    answers = labels[nearest].mean(axis=1) > 0.5  # the majority
    return np.mean(answers == labels)


def forward(score, candidates, count):
    """Return the columns in the order chosen. `score` judges a list of columns."""
    chosen = []
    for _ in range(count):
        unused = [k for k in range(candidates) if k not in chosen]
        scores = [score([*chosen, k]) for k in unused]
        chosen.append(unused[np.argmax(scores)])  # the first of the best
    return chosen


# %%
six = np.array([[0, 2, 6, 5, 9, 10], [0, 1, 7, 6, 9, 10], [7, 3, 0, 10, 8, 4]]).T
six_labels = np.array([False, False, False, True, True, True])


def toy_score(columns):
    """Return the accuracy of one neighbour, on these columns of the toy."""
    return vote_accuracy(six[:, columns], six_labels, voters=1)


order = forward(toy_score, candidates=3, count=2)
library = eegrep.ForwardSelector(n_features=2, n_neighbors=1).fit(six, six_labels)
confirm([order, library.order_], [[0, 2]] * 2, "We and the library take A, then C.")

# %% tags=["hide-input"]
row = plots.panels(1, 2, height=3, on_phone=2)
for axes, partner in zip(row, [1, 2], strict=True):
    points = six[:, [0, partner]]
    neighbour = (cdist(points, points) + 99 * np.eye(6)).argmin(axis=1)
    for point, target in zip(points, points[neighbour], strict=True):
        axes.plot(*np.transpose([point, target]), color=plots.GREY, zorder=0)
    plots.two_classes(axes, points, six_labels, SIDES, size=60)
    hits = np.sum(six_labels[neighbour] == six_labels)
    axes.set(xlabel="Feature A", ylabel=f"Feature {'ABC'[partner]}", aspect="equal")
    axes.set(title=f"{hits} of 6 right", xlim=(-1, 11), ylim=(-1, 11))
plots.show(
    "Six points joined to their nearest neighbours, for two pairs of features.",
    "The worked example's second round. Each point is joined to its nearest neighbour, and triangles are positive. B only repeats A, but C pulls the confused pair apart.",
)

# %% [markdown]
# Now the real features. Here the library adds one precaution: segments of one *group*, such as pieces of one
# recording, do not vote for each other. In the Bonn sets each segment is its own group, so this changes
# nothing.

# %%
selector = eegrep.ForwardSelector(n_features, selection_neighbours)
chosen = selector.fit(features, is_positive, data.groups).order_
print("chosen, in order:", ", ".join(names[chosen]))

# %% tags=["hide-input"]
longer = eegrep.ForwardSelector(n_features + 4, selection_neighbours).fit(
    features, is_positive, data.groups
)
axes = plots.panels(height=3.2)
rounds = np.arange(len(longer.order_))
for at, accuracies in zip(rounds, longer.accuracies_, strict=True):
    heights = at + 0.4 * (np.arange(len(accuracies)) * 0.618 % 1 - 0.5)
    axes.plot(100 * accuracies, heights, ".", color="#B0B0B0", markersize=3)
axes.plot(100 * np.nanmax(longer.accuracies_, axis=1), rounds, "o-", color=plots.VIOLET)
axes.axhline(n_features - 0.5, color=plots.GREY, linestyle="--")
axes.set_yticks(rounds, [f"{at + 1}. {names[k]}" for at, k in enumerate(longer.order_)])
axes.set(xlabel="Accuracy inside the selection (%)")
axes.invert_yaxis()
plots.show(
    "The selection curve: at each step all candidates in grey, and the one taken.",
    f"Forward selection on all the segments of {data_name}, a row for each round. Grey dots are the candidates, and the violet dot is the one taken. We keep those above the dashed line.",
)

# %% [markdown]
# Do not read these accuracies as scores: each winner is the best of about 95 tries on the same segments. And
# where many candidates crowd behind the winner, the choice is close to a coin toss. To see how close, we
# select again on every training set of a cross-validation. By default it has ten folds and is repeated five
# times, which makes 50 training sets. The list `in_folds` holds the selection of each.

# %%
from eegrep import evaluation


def select(train, test):
    """Return the features that one split's training segments choose."""
    return evaluation.fit(selector, features, is_positive, train, data.groups).order_


splits = evaluation.k_fold(is_positive, data.groups, folds, repeats, seed)
in_folds = evaluation.over_splits(select, splits, n_jobs)

# %% tags=["hide-input"]
times_chosen = np.bincount(np.concatenate(in_folds), minlength=len(names))
popularity = pd.Series(times_chosen / len(splits), names)
commonest = popularity.sort_values(ascending=False, kind="stable").index[:10]
top = list(dict.fromkeys([*commonest, *names[chosen], *papers_four]))
axes = plots.panels(height=3.8)
axes.barh(
    [name + " ★" * (name in names[chosen]) for name in top],
    100 * popularity[top],
    color=[plots.ACCENT if name in papers_four else plots.GREY for name in top],
)
for tick, name in zip(axes.get_yticklabels(), top, strict=True):
    tick.set_color("#9A6A00" if name in papers_four else plots.INK)
axes.set(xlabel="Training sets (%)", xlim=(0, 100))
axes.invert_yaxis()
plots.show(
    "How often each feature is selected across the training sets, with ours and the paper's four marked.",
    f"How often a feature is selected, over the {len(splits)} training sets drawn from {data_name}. We show only the ten commonest, our selection from all the segments (starred), and the paper's four (amber).",
)

# %% tags=["remove-input"]
different = len({frozenset(each.tolist()) for each in in_folds})
shared = set(names[chosen]) & set(papers_four)
study.finding(
    "four_features",
    len(shared) == 4,
    f"{len(shared)} shared; ours are {', '.join(names[chosen])}",
)
say(
    f"The {len(splits)} training sets give {different} different selections, drawn from {np.count_nonzero(popularity)} features. "
    f"Our selection from all the segments shares {len(shared)} with the paper's. "
    "A list of best features says as much about the sample, and about the classifier that selects, as about seizures."
)

# %% [markdown]
# > **Exercise 5: how stable is a selection?** The *Jaccard index* of two sets is the size of their overlap
# > over that of their union: for {1, 2} and {2, 3} it is 1/3. Write `stability(selections)`, which takes a
# > list of two or more selections, each a list of feature numbers, and returns the mean index over all pairs
# > of two different places in the list. The selections may differ in length, and two of them may be equal.
# > Then try it on `in_folds`, the training sets' selections from above.
# >
# > <details><summary>Hint</summary>
# >
# > Python's sets have `&` and `|`. Do not pair a selection with itself.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def stability(selections):
    """Return the mean Jaccard index over all pairs of selections."""
    sets = [set(each) for each in selections]
    indices = []
    for at, one in enumerate(sets):
        for other in sets[:at]:
            indices.append(len(one & other) / len(one | other))
    return np.mean(indices)


# %% tags=["check", "hide-input"]
check_cases(
    stability,
    [
        (([[1, 2], [2, 1], [2, 3]],), 5 / 9),
        (([[1, 2, 3], [3, 4], [5], [4, 3]],), 1 / 4),
        (([[7, 1, 4], [1, 9]],), 1 / 4),
    ],
    "count each pair once, and never a selection with itself.",
)

# %% [markdown]
# ### Step 6: ANFIS, layer by layer
#
# With several inputs, a rule reads "if $u_1$ is low *and* $u_2$ is high, then …". We need a fuzzy "and", and
# multiplying the grades will do: the product is 1 only if both are 1, and 0 if either is 0.
#
# The *adaptive neuro-fuzzy inference system*, or ANFIS, is the system of step 2 with this "and", laid out as a
# network of five layers:

# %% [markdown] tags=["label:input-own"]
# 1. **Grade** each input in each of its own bells.
# 2. **Multiply** one grade from each input, in every combination. Each product is a rule's strength $w_r$.
# 3. **Normalise:** divide each strength by their sum, to get the rule's *share* $\bar w_r$.
# 4. **Propose:** multiply each share by the rule's proposal $y_r$.
# 5. **Add** the results.

# %% [markdown]
# $$
# \begin{aligned}
# w_r &= \textstyle\prod_k \mu_{rk}(u_k), \\
# y_r &= \textstyle\sum_k p_{rk} u_k + q_r, \\
# y &= \textstyle\sum_r \bar w_r y_r.
# \end{aligned}
# $$
#
# Here $u_k$ is input $k$, min-max scaled; a new value may fall outside 0 to 1, and is left there. The bell that
# rule $r$ uses for that input is $\mu_{rk}$. The bells' numbers $a$, $b$ and $c$ are called the *premises*. The
# proposals' slopes $p_{rk}$ and constants $q_r$ are called the *consequents*.

# %% [markdown] tags=["label:inputs-low"]
# > **Worked example.** Each of two inputs has "low" at 0 and "high" at 1, with $b = 1$. The half-width is 0.4
# > for the first input and 0.25 for the second. The rules low-low, low-high, high-low and high-high propose
# > $3u_1$, $u_2$, $4u_2$ and $u_1 + 1$. Feed in $u_1 = 0.2$ and $u_2 = 0.75$.
# >
# > 1. The grades are 0.8 and 0.2 for $u_1$, and 0.1 and 0.5 for $u_2$.
# > 2. The strengths are 0.08, 0.40, 0.02 and 0.10.
# > 3. They add up to 0.6, so the shares are 0.133, 0.667, 0.033 and 0.167.
# > 4. The proposals are 0.6, 0.75, 3 and 1.2. Times the shares, they are 0.08, 0.5, 0.1 and 0.2.
# > 5. The output is 0.88.

# %%
point = np.array([0.2, 0.75])
centres = np.array([0, 1])  # low and high
# A row for each rule: the slope for u1, the slope for u2, and the constant.
lines = np.array([[3, 0, 0], [0, 1, 0], [0, 4, 0], [1, 0, 1]])

first_grades = bell(point[0], 0.4, 1, centres)  # layer 1
second_grades = bell(point[1], 0.25, 1, centres)
products = np.outer(first_grades, second_grades).ravel()  # layer 2
shares = products / products.sum()  # layer 3
offers = lines[:, :2] @ point + lines[:, 2]
weighted = shares * offers  # layer 4
print(f"output {weighted.sum():.2f}")  # layer 5

# %% tags=["hide-input", "label:layers-anfis"]
layers = {
    "Inputs": [f"u₁\n{point[0]}", f"u₂\n{point[1]}"],
    "1\nGrade": [
        f"{word}\n{grade:.1f}"
        for word, grade in zip(
            ["low", "high"] * 2, [*first_grades, *second_grades], strict=True
        )
    ],
    "2\nMultiply": [f"{each:.2f}" for each in products],
    "3\nNormalise": [f"{each:.3f}" for each in shares],
    "4\nPropose": [
        f"× {f:.3g}\n= {each:.2g}" for f, each in zip(offers, weighted, strict=True)
    ],
    "5\nAdd": [f"y\n{weighted.sum():.2f}"],
}
links = [
    [(0, 0), (0, 1), (1, 2), (1, 3)],
    [(source, rule) for rule in range(4) for source in (rule // 2, 2 + rule % 2)],
    [(source, rule) for source in range(4) for rule in range(4)],
    [(rule, rule) for rule in range(4)],
    [(rule, 0) for rule in range(4)],
    [],
]
heights = [-(np.arange(len(nodes)) + 0.5) / len(nodes) for nodes in layers.values()]
axes = plots.panels(height=3.3)
for at, (title, nodes) in enumerate(layers.items()):
    axes.text(at, 0.04, title, ha="center", fontsize=10)
    fill = "#FBE3B0" if at in (1, 4) else "#F2F2F2"
    box = {"boxstyle": "round,pad=0.3", "facecolor": fill, "edgecolor": plots.GREY}
    for node, height in zip(nodes, heights[at], strict=True):
        axes.text(at, height, node, ha="center", va="center", bbox=box, fontsize=10.5)
    for source, target in links[at]:
        ends = heights[at][source], heights[at + 1][target]
        faint = at == 2 and source != target
        axes.plot([at, at + 1], ends, color=plots.PALE if faint else plots.GREY)
axes.set(xlim=(-0.3, 5.3), ylim=(-1, 0.2))
axes.axis("off")
plots.show(
    "The five layers of ANFIS, with the numbers of the worked example in every node.",
    "The worked example, followed through the five layers. In layers 2 to 4 each row is one rule, from low-low at the top to high-high at the bottom. "
    "The faint links carry the sum of the strengths. Only the amber layers have anything to learn.",
)

# %% tags=["remove-input"]
toy_premises = np.array([[[0.4, 0.4], [0.25, 0.25]], np.ones((2, 2)), [centres] * 2])
confirm(
    shares,
    anfis.rule_strengths(point[None], toy_premises)[0],
    "The library gives the four rules the same shares.",
)

# %% [markdown]
# Before training, an input's bells have evenly spaced centres from 0 to 1, a half-width of half that spacing,
# and $b = 2$. With two bells, they are the "small" and "large" of step 1. Let us see how the four rules then
# divide the real segments among them, on the first two features that the selection takes.

# %% tags=["hide-input", "label:squares-shaded"]
two, two_names = features[:, longer.order_[:2]], names[longer.order_[:2]]
unit_two = minmax_scale(two)
across, up = np.meshgrid(*[np.linspace(0, 1, 120)] * 2)
square = np.column_stack([across.ravel(), up.ravel()])
at_start = eegrep.ANFISRegressor(epochs=0).fit(unit_two, is_positive).premises_
territory = anfis.rule_strengths(square, at_start).T.reshape(4, *across.shape)
members = np.bincount(anfis.rule_strengths(unit_two, at_start).argmax(1), minlength=4)
row = plots.panels(1, 4, height=2.6, on_phone=2, sharex=True, sharey=True)
for axes, share, count, title in zip(
    row,
    territory,
    members,
    ["Low-low", "Low-high", "High-low", "High-high"],
    strict=True,
):
    axes.contourf(across, up, share, np.linspace(0, 1, 11), cmap=plots.SHADES, vmax=2.6)
    plots.two_classes(axes, unit_two, is_positive, SIDES, size=12)
    axes.set(title=f"{title}: {count}", xlabel=two_names[0], xlim=(-0.04, 1.04))
row[0].set(ylabel=two_names[1], ylim=(-0.04, 1.04))
plots.show(
    "Four squares, each shaded in the corner where one rule is strong, with the segments on top.",
    f"Each rule's share (shading) over two scaled features of {data_name}. The titles count the segments for which that rule is the strongest. Triangles are positive.",
)

# %% tags=["remove-input"]
study.remark(
    "Each rule has a quarter of the square, but not a quarter of the data. The long tails push nearly everything into the low-low corner, "
    "and leave each of the other three rules in charge of a handful of segments, or of none."
)

# %% [markdown] tags=["label:exercise-normalised-strengths"]
# > **Exercise 6: any number of inputs.** Write layers 2 and 3 as `normalised_strengths(grades)`. It takes a
# > list with an array of grades for each input, and returns a flat array of every rule's share, with the last
# > input's set changing fastest. There may be one input or many, and they need not have the same number of
# > bells. How many rules, and how many consequents, do four inputs with three bells each have?
# >
# > <details><summary>Hint</summary>
# >
# > Start from the single strength 1. For each input, multiply every strength so far by every grade.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def normalised_strengths(grades):
    """Return the product of each combination of grades, scaled to sum to 1."""
    products = np.ones(1)
    for of_one_input in grades:
        products = np.outer(products, of_one_input).ravel()
    # Four inputs with three bells make 81 rules. Each has 4 slopes and a constant, so
    # there are 405 consequents: nearly one for each training segment of a Bonn fold.
    return products / products.sum()


# %% tags=["check", "hide-input"]
def case(*grades):
    each = np.prod(np.meshgrid(*grades, indexing="ij"), axis=0).ravel()
    return ([np.array(one) for one in grades],), each / each.sum()


check_cases(
    normalised_strengths,
    [
        case([0.8, 0.2], [0.1, 0.5]),
        case([0.1, 0.4], [1, 0.6, 0.4]),
        case([0.9, 0.3], [0.2, 0.7], [0.5, 0.1]),
        case([0.3, 0.9, 0.2]),
    ],
    "multiply the grades, let the last input change fastest, and divide by the sum.",
)

# %% [markdown]
# ### Step 7: how ANFIS learns
#
# Nobody can write dozens of consequents by hand. We want the premises and consequents that bring the outputs
# nearest to the training *targets*, the right answers. The miss is measured by the *RMSE*, the root of the mean
# squared error.
#
# **The consequents are easy.** Hold the bells still, and each training point's shares are known numbers. Its
# output is then a sum of known numbers times unknown consequents: a linear equation.
#
# > **Worked example.** Let two rules propose only constants, $q_1$ and $q_2$. One point has the shares 0.8 and
# > 0.2, and the target 0. Another has the shares 0.2 and 0.8, and the target 1. So
# >
# > $$\begin{aligned} 0.8\, q_1 + 0.2\, q_2 &= 0, \\ 0.2\, q_1 + 0.8\, q_2 &= 1. \end{aligned}$$
# >
# > The solution is $q_1 = -1/3$ and $q_2 = 4/3$. Each rule overshoots, to make up for the other's pull.
#
# In general the known numbers form a *design matrix* $A$, with a row for each point. Each rule has a column
# $\bar w_r u_k$ for each of its slopes, and a column $\bar w_r$ for its constant. With more points than
# unknowns no solution is exact, so we take the one with the smallest squared error, by *least squares*:
#
# $$
# \boldsymbol\theta = A^{+}\, \mathbf{t}.
# $$
#
# Here $\boldsymbol\theta$ lists the consequents, $\mathbf{t}$ lists the targets, and $A^{+}$ is the
# *pseudo-inverse* of $A$, which `np.linalg.pinv` computes. It finds the closest fit, however large the
# consequents must be.


# %%
def design(u, premises):
    """Return the design matrix for one input. `premises` has the rows a, b and c."""
    grades = bell(u[:, None], *premises)  # a row for each point, a column for each rule
    shares = grades / grades.sum(axis=1, keepdims=True)
    return np.hstack([shares * u[:, None], shares])  # the slopes, then the constants


def rmse(u, targets, premises, consequents):
    """Return the root of the mean squared error."""
    outputs = design(u, premises) @ consequents
    return np.sqrt(np.mean((outputs - targets) ** 2))


def solve(u, targets, premises):
    """Return the best consequents for these bells, and their error."""
    consequents = np.linalg.pinv(design(u, premises)) @ targets
    return consequents, rmse(u, targets, premises, consequents)


# %% [markdown]
# **The premises are harder,** since they sit inside the bells. We feel our way. Hold the consequents still,
# and ask of each $a$, $b$ and $c$ how fast the error grows as it grows. The list of those derivatives is the
# *gradient* $\mathbf{g}$. It points uphill, so we step the other way:
#
# $$
# \text{move} = -\eta\, \frac{\mathbf{g}}{\lVert \mathbf{g} \rVert}.
# $$
#
# Dividing by the gradient's length $\lVert \mathbf{g} \rVert$ leaves only its direction, so the step has the
# length $\eta$, which starts at 0.01. We then clip each $a$ to at least 0.01, and each $b$ to lie from 0.5 to
# 10, and solve for the consequents again.
#
# If the error has fallen, we keep the step and make the next 10% longer. If not, we take it back and halve
# $\eta$. Either way, that is one *training epoch*, which has nothing to do with an epoch of signal. Taking
# turns between least squares and the gradient is called *hybrid learning*.
#
# > **Worked example.** Say that there are only two premises, and their derivatives are 3 and −4. The gradient's
# > length is 5, so they move by −0.006 and +0.008. If that helps, the next step has the length 0.011. If not,
# > they go back, and it has the length 0.005.
#
# The library gets the derivatives by the chain rule, which in a network is called *back-propagation*. It is
# plainer, though slower, to nudge each premise a millionth up and a millionth down, and divide the
# change in the error by those two millionths.


# %%
def gradient(u, targets, premises, consequents):
    """Return how fast the error grows with each premise."""
    derivatives = np.zeros(premises.shape)
    for at in np.ndindex(premises.shape):
        nudge = np.zeros(premises.shape)
        nudge[at] = 1e-6
        above = rmse(u, targets, premises + nudge, consequents)
        below = rmse(u, targets, premises - nudge, consequents)
        derivatives[at] = (above - below) / 2e-6
    return derivatives


# %%
def hybrid(u, targets, premises, count, length=0.01):
    """Return the premises and the error after `count` epochs."""
    consequents, error = solve(u, targets, premises)
    for _ in range(count):
        uphill = gradient(u, targets, premises, consequents)
        moved = premises - length * uphill / np.linalg.norm(uphill)
        moved[0] = moved[0].clip(0.01)  # half-widths
        moved[1] = moved[1].clip(0.5, 10)  # steepnesses
        refitted, new_error = solve(u, targets, moved)
        if new_error < error:  # keep the step, and be bolder
            premises, consequents, error = moved, refitted, new_error
            length *= 1.1
        else:  # stay, and try a shorter one
            length /= 2
    return premises, error


# %% [markdown]
# Our toy is a ramp with a sharp bump. It has 201 evenly spaced inputs from 0 to 1, with the targets
#
# $$
# t = 0.5\,u + e^{-((u - 0.7)/0.08)^2}.
# $$
#
# We start from three bells, which are those of step 2.

# %%
bump = 0.5 * u + np.exp(-(((u - 0.7) / 0.08) ** 2))
evenly = np.array([[0.25, 0.25, 0.25], [2, 2, 2], [0, 0.5, 1]])  # a, b and c
trained, error = hybrid(u, bump, evenly, 10)

network = eegrep.ANFISRegressor(memberships=3, epochs=10, ridge=0).fit(u[:, None], bump)
confirm(trained, network.premises_[:, 0], "The library moves the bells as we do.", 1e-4)

# %% tags=["remove-input"]
say(
    f"Least squares alone leaves an RMSE of {solve(u, bump, evenly)[1]:.3f}. After ten epochs it is {error:.3f}, "
    f"and the centres are at {trained[2, 0]:.2f}, {trained[2, 1]:.2f} and {trained[2, 2]:.2f}."
)

# %% tags=["hide-input", "label:bells-before"]
before, after = (
    eegrep.ANFISRegressor(3, count, ridge=0).fit(u[:, None], bump) for count in (0, 100)
)
left, middle, right = plots.panels(1, 3, height=2.7)
middle.plot(u, bump, color="#CCCCCC", linewidth=4, label="target")
for model, name, style in [(before, "before", "--"), (after, "after", "-")]:
    for grade, colour in zip(
        bell(u[:, None], *model.premises_[:, 0]).T, THREE, strict=True
    ):
        left.plot(u, grade, style, color=colour, linewidth=0.8 * (3 - len(style)))
    middle.plot(u, model.predict(u[:, None]), style, color=plots.INK, label=name)
right.plot(after.history_, color=plots.INK)
left.set(xlabel="Input u", ylabel="Grade")
middle.set(xlabel="Input u", ylabel="Output y")
right.set(xlabel="Epoch", ylabel="Training error (RMSE)", ylim=0)
middle.legend(loc="upper left", handlelength=1.4)
plots.show(
    "The bells before and after training, the fit before and after, and the falling error.",
    "ANFIS learns the toy: its three bells, its output, and its error. Dashed lines are before the bells have moved, and solid ones after 100 epochs.",
)

# %% [markdown]
# Evenly spaced bells cannot make the bump. Training widens two of them. It moves the third inward and narrows
# it, so that it takes over abruptly just beside the bump, and the fit improves. The error never rises, since a
# bad step is taken back.
#
# On EEG, the targets are 1 for the positive class and 0 for the rest. Here is ANFIS on the same two real
# features as before.

# %% tags=["hide-input"]
on_two = study.detector("fuzzy_anfis").model()[-1].fit(unit_two, is_positive)
row = plots.panels(1, 2, height=3.1)
for axes, reach, title in zip(
    row, [1, 0.2], ["The whole square", "Its lowest corner"], strict=True
):
    surface = on_two.decision_function(reach * square).reshape(across.shape) + 0.5
    filled = axes.contourf(
        reach * across,
        reach * up,
        surface,
        [-0.5, 0.5, 1.5],
        colors=["#9FCBE6", "#DDEDF6", "#FAE5D6", "#EDB488"],
        extend="both",
    )
    plots.two_classes(axes, unit_two, is_positive, SIDES, size=14)
    limits = -0.03 * reach, 1.03 * reach
    axes.set(title=title, xlabel=two_names[0], xlim=limits, ylim=limits)
    axes.set_ylabel(two_names[1])
ranges = ["below −0.5", "−0.5 to 0.5", "0.5 to 1.5", "above 1.5"]
axes.figure.legend(
    filled.legend_elements()[0], ranges, loc="outside lower center", ncols=4
)
plots.show(
    "The output of a trained ANFIS over two features, with the segments on top.",
    f"The output of ANFIS after training on two scaled features of {data_name}. Orange raises the alarm, and blue does not. In the stronger shades, the output is far from both 0 and 1.",
)

# %% tags=["remove-input"]
study.remark(
    "In the crowded corner, a nearly straight border cuts off most of the negatives, and the weakest seizures with them. Where there are no training points, the output "
    "swings far above 1 and below 0. A huge new seizure that lands at the top right would be missed. Part 2 measures what that costs."
)

# %% [markdown]
# > **Exercise 7: which way should a bell move?** Back-propagation needs the bell's derivative with respect to
# > its centre $c$. Work it out, and write `bell_slope(u, a, b, c)`, which returns it at each value of the
# > array `u`. None of those equals `c`.
# >
# > <details><summary>Hint</summary>
# >
# > Write the bell as $1/(1 + v)$, and use the chain rule. The result contains $\mu (1 - \mu)$. Moving the bell
# > to the right must raise the grades on its right.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def bell_slope(u, a, b, c):
    """Return the derivative of the bell with respect to c, for u other than c."""
    grade = bell(u, a, b, c)
    return 2 * b * grade * (1 - grade) / (u - c)


# %% tags=["check", "hide-input"]
places = np.array([0.05, 0.3, 0.55, 0.9])
check_cases(
    bell_slope,
    [
        (
            (places, a, b, c),
            (bell(places, a, b, c + 1e-6) - bell(places, a, b, c - 1e-6)) / 2e-6,
        )
        for a, b, c in [(0.2, 2, 0.4), (0.35, 3, 0.7), (0.5, 1.25, 0.6)]
    ],
    "by the chain rule, the result contains mu * (1 - mu), and has the sign of u - c.",
    tolerance=1e-4,
)


# %% [markdown]
# ### Step 8: ALM, drop by drop
#
# ANFIS needs matrices and derivatives. A person with a scatter plot needs neither: they squint until the dots
# blur into a band, and follow its middle. The *active learning method*, or ALM, does just that. (It has
# nothing to do with the "active learning" in which a program asks for labels.)
#
# Take a sheet, called a *plane*, with one input across and the output up. Divide each axis into $L$ *levels*,
# numbered from 0. To find a value's level, min-max scale it, multiply by $L - 1$ and round, with halves going
# to the even number. A new value outside the training range moves to the nearest edge.
#
# For each training point, let an *ink drop* fall on its cell. The drop is 1 at its centre and fades outward,
# reaching $R$ cells each way. It says that points near this one are plausible too. Where drops overlap, their
# ink adds up. Ink that spills off the sides is lost, but we keep a margin of $R$ levels above and below, since
# cutting a drop there would shift its middle.
#
# Then read two things from each column:

# %% [markdown] tags=["label:middle-ink"]
# - The *narrow path* $\psi$ is the middle of the ink, and our estimate of the output. Add up the ink from the
#   bottom, and take the level at which the sum passes half the total. If the sum lands on exactly half (to
#   within a billionth, to allow for rounding), go midway between that level and the next inked one. This is a
#   *weighted median*.
# - The *spread* $\sigma$ is the height of the stain, and our doubt. Count the levels from the lowest inked one
#   to the highest, including both and any gaps.

# %% [markdown] tags=["label:take-points"]
# > **Worked example.** Take $L = 5$ and the points (0, 0), (1, 1), (2, 1), (2, 3) and (4, 4), which are levels
# > already. Let a drop be 1 in its own cell and 0.5 in the eight around it, so $R = 1$.
# >
# > Look at column 2. The drop at (2, 1) leaves 0.5, 1, 0.5 on levels 0 to 2. The drop at (2, 3) leaves the same
# > on levels 2 to 4. Next door, the drop at (1, 1) adds 0.5 to each of levels 0 to 2. So levels 0 to 4 hold 1,
# > 1.5, 1.5, 1 and 0.5.
# >
# > The total is 5.5, and half of it is 2.75. The running sum goes 1, 2.5, 4, and so passes half at level 2.
# > The path is 2, and the spread is 5.


# %%
def drop_ink(columns, rows, weights, blot, count):
    """Return a plane of `count` columns, with a margin above and below."""
    width, reach = len(blot), len(blot) // 2
    ink = np.zeros((count + 2 * reach, count + 2 * reach))  # a margin all round
    for column, row, weight in zip(columns, rows, weights, strict=True):
        ink[row : row + width, column : column + width] += weight * blot
    return ink[:, reach : reach + count]  # cut off the sides


def read_column(ink, reach):
    """Return the narrow path and the spread of an inked column, in levels."""
    share_so_far = np.cumsum(ink) / np.sum(ink)
    reaches_half = np.argmax(share_so_far > 0.5 - 1e-9)  # the first level that does
    passes_half = np.argmax(share_so_far > 0.5 + 1e-9)  # the same one, but for a tie
    middle = (reaches_half + passes_half) / 2 - reach  # level 0 is above the margin
    inked = np.flatnonzero(ink)
    return middle, inked[-1] - inked[0] + 1


# %%
five_u, five_y = np.array([0, 1, 2, 2, 4]), np.array([0, 1, 1, 3, 4])
blot = np.array([[0.5, 0.5, 0.5], [0.5, 1, 0.5], [0.5, 0.5, 0.5]])

sheet = drop_ink(five_u, five_y, np.ones(5), blot, 5)  # every drop has the weight 1
paths, spreads = np.transpose([read_column(column, 1) for column in sheet.T])

tiny = {"resolution": 5, "radius": 1 / 5, "drop": "pyramid"}
plane = eegrep.ALMRegressor(**tiny).fit(five_u[:, None], five_y).plane(0)
confirm(sheet, plane.ink, "Our sheet of ink is the library's.")
confirm([paths, spreads], [plane.path, plane.spread], "So are its paths and spreads.")


# %% tags=["hide-input", "label:small-grid"]
def draw_sheet(axes, ink, xlabel, column=None):
    """Draw a plane of five columns with the ink of each cell, and frame one column."""
    edges = (-0.5, 4.5, -1.5, 5.5)
    axes.imshow(
        ink, plots.SHADES, vmax=4.5, origin="lower", aspect="auto", extent=edges
    )
    for (level, at), amount in np.ndenumerate(ink):
        axes.text(at, level - 1, f"{amount:g}" * bool(amount), ha="center", va="center")
    for at, each in enumerate(ink.T):
        if each.any():
            middle = read_column(each, 1)[0]
            axes.bar(at, 0.8, 0.86, middle - 0.4, fill=False, ec=plots.ACCENT, lw=2)
    if column is not None:
        axes.axvspan(column - 0.48, column + 0.48, fill=False, color=plots.INK, lw=1.5)
    axes.set(xlabel=xlabel, xticks=range(5), yticks=range(-1, 6))
    axes.axis(edges)


left, right = plots.panels(1, 2, height=3.2, sharey=True)
draw_sheet(left, sheet, "Input level", 2)
left.plot(five_u - 0.29, five_y, "o", color=plots.INK, markersize=4)
left.set(title="The ink of five drops", ylabel="Output level")
lowest = (sheet > 0).argmax(axis=0) - 1.5
right.bar(range(5), spreads, 0.6, lowest, color=plots.PALE)
right.plot(paths, "o-", color=plots.ACCENT, linewidth=2, markersize=8)
for at, height in enumerate(spreads):
    right.text(at, lowest[at] + 0.2, f"σ = {height:g}", ha="center", fontsize=10)
right.set(title="Narrow path and spread", xlabel="Input level", ylim=(-1.5, 5.5))
plots.show(
    "A small grid with the amount of ink in each cell, and the path and spread of each column.",
    "The worked example, with column 2 framed. Dots mark the cells where the drops fell, and levels −1 and 5 are the margins. Amber marks the narrow path, and the height of each grey bar is the spread.",
)

# %% [markdown]
# That drop was a *pyramid*, one of three shapes that the paper names. The formulas are ours. For a cell that
# lies $i$ across and $j$ up from the centre, at the distance $d = \sqrt{i^2 + j^2}$, the ink is
#
# $$
# \begin{aligned}
# \text{pyramid:}\;& 1 - \frac{\max(|i|, |j|)}{R + 1}, \\
# \text{cone:}\;& \max\Big(1 - \frac{d}{R + 1},\, 0\Big), \\
# \text{Gaussian:}\;& e^{-d^2 / (2 s^2)}.
# \end{aligned}
# $$
#
# Here $s$ is the Gaussian's standard deviation. The paper allows $2\sqrt2\, R$, which is the diagonal of the
# drop's square, divided by anything from 3 to 4, so we take $s = 2\sqrt2\, R / 3.5$.
#
# No drop leaves ink where $|i|$ or $|j|$ exceeds $R$. The Gaussian has faded only to 0.47 at the distance $R$,
# so it ends in a visible edge. For EEG we use Gaussian drops with $L = 100$ and $R = 5$.

# %% tags=["hide-input", "label:shapes-drop"]
rng = np.random.default_rng(seed)
toy_u = np.concatenate([[0.3, 0.36], rng.random(296), [0, 1]])
toy_y = np.sin(2 * np.pi * toy_u) + rng.normal(size=300) * (0.05 + 0.35 * toy_u)
toy_cells = np.rint(99 * minmax_scale(np.column_stack([toy_u, toy_y]))).astype(int)

top, bottom = plots.panels(2, 3, height=4, on_phone=3, height_ratios=[1, 1.3])
for axes, shape in zip(top, ["pyramid", "cone", "gaussian"], strict=True):
    axes.imshow(alm.ink_drop(shape, 5), plots.SHADES, extent=(-5.5, 5.5) * 2, vmin=0)
    axes.set(title=shape.capitalize(), xlabel="Cells")
for axes, count in zip(bottom, [2, 5, 300], strict=True):
    ink = drop_ink(
        *toy_cells[:count].T, np.ones(count), alm.ink_drop("gaussian", 5), 100
    )
    edges = (-0.5, 99.5, -5.5, 104.5)
    axes.imshow(ink, plots.SHADES, origin="lower", aspect="auto", extent=edges)
    axes.set(title=f"{count} drops", xlabel="Input level")
bottom[0].set_ylabel("Output level")
plots.show(
    "Three shapes of drop, and a plane after two, five and three hundred drops.",
    "Above, the three shapes of drop. Below, a plane fills with Gaussian drops from a toy: one cycle of a sine, plus Gaussian noise whose standard deviation grows from 0.05 on the left to 0.4 on the right.",
)

# %% [markdown]
# Now drop some ink yourself. Click, tap or drag on the plane below, or move the ring with the two sliders and
# press the button. Draw a second band away from the first, and see how much ink it takes before the path jumps to
# it.
#
# You can also change the path to the ink's weighted *mean*, or to the *maximum*, the level with the most ink
# (or the mean of those that tie). The paper names all three paths. Its one formula, which we follow, is
# labelled a mean but defines the median.
#
# The last control is the ink *threshold*. Cells with no more ink than that, where the centre of one drop has
# 1, do not count towards the spread. The paper's usual value is 0.

# %% tags=["hide-input"]
drops = np.rint(39 * minmax_scale(np.column_stack([toy_u, toy_y])[-70:])).astype(int)
still = eegrep.ALMRegressor(40, 3 / 40).fit(drops[:, :1], drops[:, 1]).plane(0)
top, bottom = plots.panels(2, height=4, sharex=True, height_ratios=[5, 2])
draw_plane(top, still, "", "Output level")
bottom.bar(still.x, np.nan_to_num(still.spread), color=plots.VIOLET)
bottom.set(xlabel="Input level", ylabel="Spread")
live.show(
    "ink",
    {"size": 40, "radius": 3, "drops": drops.tolist()},
    "A plane of ink with its narrow path, above the spread of each column.",
    "A plane of 40 levels, which starts with 70 points of the toy sine. The amber line is the narrow path, and the bars are the spread of each column.",
)

# %% [markdown] tags=["label:predict-take-empty"]
# > **Exercise 8: predict, then drop.** Take an empty plane of 40 levels, and the Gaussian drop of radius 3.
# > Put three drops at (20, 10). Now one stray drop is to fall at (20, 30). What will it do to that column's
# > median path, to its mean path, and to its spread?
# >
# > Decide, and then try it: on the chapter's live plane, or with `drop_ink` and `read_column`. In code the
# > blot is `alm.ink_drop("gaussian", 3)`, and the plane's rows are the levels −3 to 42.

# %% tags=["answer", "hide-cell", "label:median-moves"]
stray = drop_ink([20] * 4, [10, 10, 10, 30], [1] * 4, alm.ink_drop("gaussian", 3), 40)
median, height = read_column(stray[:, 20], 3)
mean = np.average(np.arange(-3, 43), weights=stray[:, 20])
say(
    f"The median moves only from 10 to {median:g}, while the mean is dragged to {mean:.0f}. The spread leaps from 7 to {height}. "
    "It asks only where there is ink, not how much, so one stray drop widens it as much as a hundred would."
)

# %% [markdown]
# The radius is ALM's dial between stiff and supple. Small drops give a jagged path that follows single points,
# and may leave columns blank. Large ones flatten the sine.

# %% tags=["hide-input"]
row = plots.panels(1, 3, height=2.5, sharey=True)
for axes, reach in zip(row, [1, 5, 30], strict=True):
    model = eegrep.ALMRegressor(radius=reach / 100).fit(toy_u[::3, None], toy_y[::3])
    draw_plane(axes, model.plane(0), ylabel="Output y" * (reach == 1))
    axes.plot(u, np.sin(2 * np.pi * u), "--", color=plots.INK, lw=1, gapcolor="white")
    axes.set(title=f"R = {reach}", xlim=(0, 1), ylim=(-2.2, 1.8))
plots.show(
    "The same toy with small, medium and large drops, and the path of each.",
    "A hundred points of the toy, with three radii. The amber line is the narrow path, and the dashed one is the true sine.",
)

# %% [markdown]
# On EEG the output is the class, so every drop falls on the bottom level or on the top one. Here is the plane
# of each selected feature.

# %% tags=["hide-input"]
unparted = study.detector("fuzzy_alm").but(partitions=1).model()[-1]
unparted.fit(features[:, chosen], is_positive)
row = plots.panels(1, n_features, height=2.7, on_phone=2, sharey=True, squeeze=False)[0]
for k, axes in enumerate(row):
    each = unparted.plane(k)
    draw_plane(axes, each, names[chosen[k]], "" if k else "Class, and spread")
    axes.plot(each.x, each.spread, ":", color=plots.INK, drawstyle="steps-mid")
    axes.set_ylim(each.y[0], 0.08 + np.ptp(each.y))
    axes.locator_params("x", nbins=3)
plots.show(
    "ALM's plane for each selected feature: two rows of ink, with a path that jumps between them.",
    f"The plane of each feature that we selected from {data_name}. The positive class's ink lies along the top. "
    "The amber line is the narrow path and the dotted line is the spread; both break off where a column is blank.",
)

# %% [markdown] tags=["label:exercise-mean-path"]
# The path jumps to whichever class has more ink in the column, however faint both are. So a stray point can
# put a spike in it. The spread takes just two values. Where a class is alone, it is one drop's height, 11
# levels. Where both appear, however few of one there are, it is the whole plane's height, 110 levels. The
# classes lie 99 levels apart, so the figure draws these at 0.11 and 1.11.
#
# > **Exercise 9: the weighted mean.** Write `mean_path(ink, levels)`. The array `ink` has a row for each output
# > level and a column for each input level, and no column is blank. `levels` holds the output of each row.
# > Return the ink-weighted mean output of each column.
# >
# > <details><summary>Hint</summary>
# >
# > A column with ink 1 at output 0 and ink 3 at output 2 has the mean 6/4.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def mean_path(ink, levels):
    """Return the ink-weighted mean of `levels` in each column."""
    return levels @ ink / ink.sum(axis=0)


# %% tags=["check", "hide-input"]
check_cases(
    mean_path,
    [
        ((np.array([[1.0, 0], [3, 1], [0, 4]]), np.array([0.0, 2, 7])), [1.5, 6]),
        ((np.array([[2.0, 1], [6, 0]]), np.array([-1.0, 3])), [2, -1]),
        ((np.array([[0.5, 0, 3], [1.5, 0.2, 1]]), np.array([1.0, 5])), [4, 5, 2]),
        ((np.array([[1.0], [0], [2], [5]]), np.array([-2.0, 0, 1, 4])), [2.5]),
    ],
    "rows are levels: weight them by the ink and divide by each column's total.",
)

# %% [markdown]
# ### Step 9: the planes vote
#
# A plane has room for one input, and we have four. So each input gets a plane of its own, and each plane gives
# its own estimate. Which should we believe?
#
# The spread tells us. If a column's stain is thin, then that input alone pins the output down. If it is tall,
# the output must depend on something else. So we take the weighted mean of step 2 again, with the paths as
# proposals and the inverse spreads as strengths:
#
# $$
# y = \frac{\sum_k \psi_k / \sigma_k}{\sum_k 1 / \sigma_k}.
# $$
#
# Here $\psi_k$ and $\sigma_k$ are read from the plane of input $k$, in the column where the new point falls. A
# blank column has no vote; if all are blank, each plane answers from its nearest inked column (the left one
# of two), with one over the distance to it as its weight. The result is a level, which we turn back into an
# output by undoing the scaling.
#
# > **Worked example.** Give the five points of step 8 a second input, with the values 3, 0, 4, 1 and 2. A new
# > point has $u_1 = 4$ and $u_2 = 0$.
# >
# > Column 4 of the first plane has the path 4 and the spread 3. Column 0 of the second has the path 2 and the
# > spread 5. The weights, 1/3 and 1/5, are in the ratio of 5 to 3. So the output is
# > $(5 \times 4 + 3 \times 2)/8 = 3.25$, nearer to the surer plane.

# %%
five_inputs = np.column_stack([five_u, [3, 0, 4, 1, 2]])
new_point = [4, 0]

votes = []
for k in range(2):  # a plane for each input
    ink = drop_ink(five_inputs[:, k], five_y, np.ones(5), blot, 5)
    votes.append(read_column(ink[:, new_point[k]], 1))  # the new point's column
paths, spreads = np.transpose(votes)
answer = blend(1 / spreads, paths)  # a thin stain is a strong rule

model = eegrep.ALMRegressor(partitions=1, **tiny).fit(five_inputs, five_y)
confirm([answer], model.predict([new_point]), f"The library answers {answer:g} too.")

# %% tags=["hide-input", "label:planes-worked"]
row = plots.panels(1, 2, height=3.3, on_phone=2, sharey=True)
for k, axes in enumerate(row):
    draw_sheet(axes, model.plane(k).ink, f"Level of u{'₁₂'[k]}", new_point[k])
    axes.set_title(f"Path {paths[k]:g}, spread {spreads[k]:g}")
row[0].set_ylabel("Output level")
plots.show(
    "The two planes of the worked example, each with the new point's column framed.",
    "The worked example. The new point picks out one column of each plane, which is framed. Amber boxes mark the narrow path. The shorter stain gets the larger vote.",
)

# %% [markdown]
# With classes as outputs, a *sure* column holds one class and has a spread of 11 levels. An unsure one holds
# both and has 110, so its vote counts a tenth as much. Here is the vote of step 8's real planes, on the
# positive segment of step 3.

# %% tags=["hide-input"]
positives = features[is_positive][:, chosen]
ballot = {}
for k, value in enumerate(positives[0]):
    each = unparted.plane(k)
    at = np.abs(each.x - value).argmin()
    levels_high = each.spread[at] * (resolution - 1)
    ballot[names[chosen[k]]] = {
        "Path (class)": each.path[at],
        "Spread (levels)": levels_high,
    }
ballot = pd.DataFrame(ballot).T
ballot["Share of the vote"] = (weight := 1 / ballot["Spread (levels)"]) / weight.sum()
table(ballot.round(3))
voted = unparted.decision_function(positives) + 0.5
say(f"The output is {voted[0]:.2f}.")
study.remark(
    "The two sure planes take nearly all of the vote, and the kurtosis, which is wrong but unsure, does little harm. Weak seizures fare worse. They share their columns with "
    f"a crowd of negatives, and {np.sum(voted <= 0.5)} of the {len(voted)} seizures are missed although their own ink is on the planes."
)

# %% [markdown] tags=["label:exercise-combine"]
# > **Exercise 10: find the bug.** This vote is right when all the spreads are equal. Otherwise it listens to
# > the wrong plane.
# >
# > ```python
# > def combine(paths, spreads):
# >     return np.sum(paths * spreads) / np.sum(spreads)
# > ```
# >
# > Write a correct `combine(paths, spreads)`. The two arrays have an entry for each plane, and every spread
# > is above 0. It returns one number, the vote's output. One plane says 1 with a spread of 11, and three say
# > 0 with spreads of 110. Is there an alarm?
# >
# > <details><summary>Hint</summary>
# >
# > The worked example must give 3.25. Both sums need mending.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def combine(paths, spreads):
    """Return the output of the planes' vote."""
    # With spreads of 11, 110, 110 and 110, the output is 10/13: an alarm.
    return np.sum(paths / spreads) / np.sum(1 / spreads)


# %% tags=["check", "hide-input"]
check_cases(
    combine,
    [
        ((np.array([4.0, 2]), np.array([3.0, 5])), 3.25),
        ((np.array([1.0, 0, 0, 0]), np.array([11.0, 110, 110, 110])), 10 / 13),
        ((np.array([2.0, -1, 5]), np.array([0.5, 0.25, 1])), 5 / 7),
    ],
    "a small spread gives a large weight, and the weights must sum to 1.",
)

# %% [markdown]
# ### Step 10: a plane for each rule
#
# The vote fails when inputs act together. Let the output be 1 if exactly one of two inputs is high. Whatever
# the first input is, the output may be 0 or 1, and the same goes for the second. Every inked column holds both
# classes, and no plane knows anything.
#
# Yet among the points whose second input is low, the first settles the answer. That is the cure: cut the
# *other* inputs into fuzzy sets, called *parts* or *partitions*, and draw a plane for each. Every plane is now a
# fuzzy rule: "if $u_2$ is low, then read $y$ from this plane of $u_1$".
#
# The text does not say where to cut. With a long tail, parts of equal width would put nearly every point in
# one part. So we grade a value by its *rank* $\rho$: the share of the training values that lie below it, with
# equal ones counting half. We rank the values themselves, not their levels. For two parts,
#
# $$
# \mu_\text{low} = 2.5 - 4\rho, \quad \mu_\text{high} = 1 - \mu_\text{low},
# $$
#
# with $\mu_\text{low}$ clipped to lie from 0 to 1. The lowest three eighths of the points are wholly low, the
# highest three eighths are wholly high, and those between are shared.
#
# More parts work the same way. They cut the ranks into equal pieces, and each hands over to the next in a
# straight line, centred on their border and half a piece wide.

# %% tags=["hide-input"]
row = plots.panels(1, 2, height=2.2, on_phone=2, sharey=True)
for axes, count, title in zip(row, [2, 3], ["Two parts", "Three parts"], strict=True):
    for grade, colour in zip(
        alm.partition_grades(u, count).T, THREE[:: 4 - count], strict=True
    ):
        axes.plot(u, grade, color=colour, linewidth=2)
    for at, word in enumerate(["low", "middle", "high"][:: 4 - count]):
        axes.text(0.1 + 0.8 * at / (count - 1), 1.05, word, ha="center")
    axes.set(title=title, xlabel="Rank", ylim=(-0.05, 1.22))
row[0].set_ylabel("Grade")
plots.show(
    "Two and three trapezoids that overlap, over ranks from 0 to 1.",
    "ALM's parts are trapezoids, not bells. They cut the ranks evenly, and their grades always add up to 1.",
)

# %% [markdown]
# With four inputs, a rule names a part for each of the other three: "if $u_2$ is low, $u_3$ is high and $u_4$
# is low, then read $y$ from this plane of $u_1$". A point's grade $\mu_r$ in the rule is the product of its
# three grades, as in ANFIS: 1, 0.5 and 0.8 give 0.4. Low or high for three inputs makes $2^3 = 8$ rules. So
# $u_1$ has 8 planes, and so has each of the others: 32 in all.
#
# We use the grade twice. In training, each point's drop is multiplied by that point's grade, so a point with
# grade 0 leaves no ink. In answering, each plane's vote is multiplied by the new point's grade:
#
# $$
# y = \frac{\sum_{k, r} \mu_r\, \psi_{kr} / \sigma_{kr}}{\sum_{k, r} \mu_r / \sigma_{kr}}.
# $$
#
# The sums run over every input $k$ and each of its rules $r$.
#
# > **Worked example.** Return to the five points, whose outputs are 0, 1, 1, 3 and 4, and to the new point
# > with $u_1 = 4$ and $u_2 = 0$.
# >
# > The planes of $u_1$ are parted by $u_2$. Its values 3, 0, 4, 1 and 2 have the ranks 0.7, 0.1, 0.9, 0.3 and
# > 0.5, so their grades in "low" are 0, 1, 0, 1 and 0.5. The new point's 0 is wholly low, so it reads only the
# > "low" plane. In column 4 it finds the last point's drop, at half strength: path 4, spread 3.
# >
# > The planes of $u_2$ are parted by $u_1$. Its values 0, 1, 2, 2 and 4 have the ranks 0.1, 0.3, 0.6, 0.6 and
# > 0.9: each 2 has two training values below it and two equal to it, so its rank is $(2 + 1)/5$. The grades
# > in "high" are 0, 0, 0.9, 0.9 and 1, and the new point's 4 is wholly high. On the "high" plane, only the
# > fourth point's ink reaches column 0: path 3, spread 3.
# >
# > The two votes weigh the same, so the output is 3.5. To test your own version: the new point (2, 2) gives
# > 2.49, and (1, 3) gives 0.25.


# %%
def two_parts(value, training):
    """Return a value's grades in the parts low and high."""
    rank = np.mean(training < value) + np.mean(training == value) / 2
    low = np.clip(2.5 - 4 * rank, 0, 1)
    return np.array([low, 1 - low])


def alm_output(inputs, targets, point, blot, count):
    """Return ALM's answer for a point with two inputs. Everything is in levels."""
    beliefs, paths = [], []
    for k, other in [(0, 1), (1, 0)]:  # the plane's own input, and the one in parts
        training = inputs[:, other]
        grades = np.array([two_parts(value, training) for value in training])
        for part, grade in enumerate(two_parts(point[other], training)):
            # The training points' grades weigh the ink; the new point's, the vote.
            ink = drop_ink(inputs[:, k], targets, grades[:, part], blot, count)
            if ink[:, point[k]].any():  # a blank column has no vote
                middle, spread = read_column(ink[:, point[k]], len(blot) // 2)
                beliefs.append(grade / spread)
                paths.append(middle)
    return blend(np.array(beliefs), np.array(paths))


# %%
new_points = [[4, 0], [2, 2], [1, 3]]
answers = [alm_output(five_inputs, five_y, each, blot, 5) for each in new_points]

model = eegrep.ALMRegressor(partitions=2, **tiny).fit(five_inputs, five_y)
confirm(answers, model.predict(new_points), "The library gives the same three answers.")

# %% tags=["hide-input"]
row = plots.panels(1, 2, height=3.3, sharey=True)
for k, (axes, title) in enumerate(zip(row, ["u₂ is low", "u₁ is high"], strict=True)):
    ink = model.plane(k, rule=k).ink.round(2)
    draw_sheet(axes, ink, f"Level of u{'₁₂'[k]}", new_points[0][k])
    axes.set_title(f"If {title}")
row[0].set_ylabel("Output level")
plots.show(
    "Two of the worked example's four planes, with less ink than before and the new point's columns framed.",
    "The two planes that the new point (4, 0) reads, of the four that there are. Its columns are framed, and amber boxes mark the narrow path. Compare step 9: some drops have faded or gone, and the second stain has shrunk from 5 levels to 3.",
)

# %% [markdown]
# A larger toy shows what parts can do. Its output is the product of two inputs, each drawn at random from −1
# to 1. We train on 1,000 points, with the same drops and levels as for EEG.

# %% tags=["hide-input", "label:one-plane"]
pairs = rng.uniform(-1, 1, (1500, 2))
whole, parted = (
    eegrep.ALMRegressor(partitions=count).fit(pairs[:1000], pairs[:1000].prod(axis=1))
    for count in (1, 3)
)
row = plots.panels(1, 4, height=2.4, on_phone=2, sharey=True)
draw_plane(row[0], whole.plane(0), "u₁", "y = u₁ u₂ (toy)")
row[0].set_title("Any u₂")
for rule, name in enumerate(["low", "middle", "high"]):
    draw_plane(row[rule + 1], parted.plane(0, rule), "u₁", "")
    row[rule + 1].set_title(f"If u₂ is {name}")
plots.show(
    "One plane shaped like a bow tie with a flat path, and three partitioned planes with falling, level and rising paths.",
    "A toy whose output is the product of two inputs. The first plane holds every point. Each of the others holds the points for which the second input is low, middle or high.",
)

# %% tags=["remove-input"]
missed_by = [
    np.sqrt(np.mean((each.predict(pairs[1000:]) - pairs[1000:].prod(axis=1)) ** 2))
    for each in (whole, parted)
]
say(
    "The single plane is a bow tie with a flat path. Each part has a narrower band: falling where the second input is low, level in the middle, and rising where it is high. "
    f"On 500 fresh points, three parts cut the RMSE from {missed_by[0]:.2f} to {missed_by[1]:.2f}. Another draw will differ a little."
)

# %% tags=["hide-input"]
in_parts = eegrep.ALMRegressor().fit(two, is_positive)
row = plots.panels(1, 2, height=2.6, on_phone=2, sharey=True)
for rule, (axes, name) in enumerate(zip(row, ["low", "high"], strict=True)):
    draw_plane(axes, in_parts.plane(0, rule), two_names[0], "" if rule else "Class")
    axes.set(title=f"If {two_names[1]} is {name}", yticks=[0, 1])
plots.show(
    "The plane of one real feature, for the low and for the high part of another.",
    f"Back on {data_name}: the first feature's plane, parted by the second. The amber line is the narrow path.",
)

# %% tags=["remove-input"]
study.remark(
    "The low part holds no seizure at all, so its plane is sure wherever it has ink. All the doubt has moved to the high part."
)

# %% [markdown]
# > **Exercise 11: three parts.** Write `three_parts(rank)`, which takes one rank from 0 to 1 and returns its
# > grades in three parts, in the order low, middle, high. "Low" is 1 up to a rank of 3/12, and falls in a
# > straight line to 0 at 5/12. "High" is its mirror image, and "middle" has the rest.
# >
# > <details><summary>Hint</summary>
# >
# > "Low" falls by 1 over a sixth of the ranks. "High" at $\rho$ is "low" at $1 - \rho$.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def three_parts(rank):
    """Return the grades of a rank in the parts low, middle and high."""
    low = np.clip(2.5 - 6 * rank, 0, 1)
    high = np.clip(2.5 - 6 * (1 - rank), 0, 1)
    return np.array([low, 1 - low - high, high])


# %% tags=["check", "hide-input"]
check_cases(
    three_parts,
    [
        ((rank,), alm.partition_grades(np.array(rank), 3))
        for rank in [0.3, 0.0, 0.2, 0.4, 0.5, 0.62, 0.7, 1.0]
    ],
    "clip low and high to lie from 0 to 1, and give the middle what they leave.",
)

# %% tags=["remove-cell"]
study.end_extras()

# %% [markdown]
# ## Part 2: does it replicate?

# %% [markdown]
# ### The experiment
#
# Each system, with the steps that lead to it, is one scikit-learn classifier:
# `eegrep.detector("fuzzy_alm", fs)` or `eegrep.detector("fuzzy_anfis", fs)`. Here they take their choices from
# the chapter's parameters. By default, ALM has two parts an input, and ANFIS has two bells an input and trains
# for 50 epochs.
#
# The paper scores them by ten-fold cross-validation. So do we, and we repeat it five times. Our first scores,
# those at the top of the chapter, are *leak-free*: in each split, the features are selected and the system is
# fitted on the training segments alone.

# %%
from eegrep import evaluation
from eegrep.papers.contest import contest

data = study.data
is_positive = data.labels == study.positive
splits = evaluation.k_fold(is_positive, data.groups, folds, repeats, seed)

detectors = {"ALM": study.detector("fuzzy_alm")}
# A run without extras adds ANFIS only if you changed it.
if extras or {"memberships", "epochs", "step", "ridge"} & set(study.changed):
    detectors["ANFIS"] = study.detector("fuzzy_anfis")

measured = detectors["ALM"].features(data.signals)
same_features = dict.fromkeys(detectors, measured.to_numpy())  # all 95, for both
# In every split: select, fit and test each system.
fair = contest(detectors, same_features, is_positive, splits, data.groups, n_jobs)
by_ink = fair["ALM"]
baselines = evaluation.baselines(data.signals.std(axis=1), is_positive, splits)

# %% tags=["remove-input"]
for note in measured.attrs["notes"]:
    study.note(note.replace("gamma is clipped", "gamma, the fastest rhythm, stops"))
study.note(*detectors["ALM"].length_notes(data.signals.shape[1]))
study.headline(by_ink, baselines, "ALM")
if "ANFIS" in fair:
    study.metrics["anfis_accuracy"] = fair["ANFIS"].accuracy.value

# %% tags=["remove-cell"]
study.begin_extras()

# %% [markdown]
# The paper works in another order. It selects its features first, names the four, and then cross-validates both
# systems on those. So we judge its two accuracies on **the paper's four**. For comparison we also follow that
# order with **our four**, from step 5. The test segments helped to choose our four, and apparently the
# paper's too.

# %% tags=["hide-input"]
from eegrep.papers import fuzzy_alm as paper

coarse = study.coarse_labels
kinds = sorted(dict.fromkeys(coarse.tolist()), key=lambda kind: kind == study.positive)
classes = np.array([kinds.index(label) for label in coarse])  # the positive one is last


def with_columns(columns):
    """Return the experiment on features that were chosen before the split."""
    return paper.Experiment(
        features[:, columns], classes, data.groups, folds, repeats, seed
    )


its_four = names.get_indexer(papers_four)
on_its_four, on_ours = with_columns(its_four), with_columns(chosen)
fits = {
    title: {name: on_its_four.under(reading, each) for name, each in detectors.items()}
    for title, reading in study.readings.items()
}
main, main_fits = study.readings["Main reading"], fits["Main reading"]
results = {
    "the paper's four": {name: fit.test for name, fit in main_fits.items()},
    "our four": {
        name: on_ours.under(main, each).test for name, each in detectors.items()
    },
    "leak-free": fair,
}
everything = {
    f"{name}, {protocol}": results[protocol][name]
    for name in detectors
    for protocol in results
} | baselines

axes = plots.panels(height=2.9)
drawn = [name for name in everything if name != "Majority class"]
plots.intervals(axes, {name: everything[name].accuracy for name in drawn})
if study.is_bonn:
    stated = [100 * study.stated[f"accuracy.{name}"].paper for name in detectors]
    axes.plot(stated, [0, 3], "^", color=plots.ACCENT, ms=7, label="the paper's value")
    axes.figure.legend(loc="outside lower right")
plots.show(
    "Accuracy with its interval for ALM and ANFIS on three choices of features, and for the amplitude threshold.",
    f"Accuracy on {data_name}, with 95% intervals. Each system runs on the paper's four features, on those that we select from all the segments, and on a selection made afresh in each training set (leak-free).",
)

# %% tags=["remove-input"]
study.remark(
    "ALM is ahead on the paper's four, as the authors found, and stays ahead with our two selections. It does best on our four, but those were chosen with the test segments in view: "
    f"choosing without them takes it from {results['our four']['ALM'].accuracy.value:.1%} to {by_ink.accuracy.value:.1%}, no better than one threshold on amplitude."
)

# %% [markdown]
# ### The main claims
#
# The text leaves much open, so we run each [*reading*](eeg_data.ipynb#how-a-claim-is-judged) of it, on the
# paper's four features. Our **main reading** is this:
#
# - **The classes** are the positive class and the rest.
# - **ALM** has Gaussian drops, the median path, and two parts an input, cut by rank.
# - **ANFIS** has two bells an input, 50 epochs, and plain least squares. That is what the text describes; it
#   names no software.
#
# Each other row of the figure changes one of these three. The classes could be healthy people against seizures,
# as the abstract suggests. Or there could be three: healthy (Z and O), between seizures (N and F), and
# seizure (S). Three classes can have an output each, trained to say 1 for that class and 0 for the others;
# the largest wins. Or they can share one output with the targets 0, 1 and 2, which is then rounded.
#
# A row that changes one system repeats the other's score. In the last row that counts, ANFIS has a *ridge* of
# a millionth: a tiny penalty on large consequents, which some software adds. The next section explains it.
#
# The two shaded rows depart from the text, so they have no say in a verdict. One gives ALM no parts. The other
# replaces each feature by its rank, where the paper only normalises it.

# %% tags=["remove-input"]
# A reading for one system leaves the other's fit as it was.
unaffected = {
    name: [title for title in list(fits)[1:] if fits[title][name] is main_fits[name]]
    for name in detectors
}


def under_each(measure):
    return {title: measure(each) for title, each in fits.items()}


def fall(each, less=None):
    gaps = each["ANFIS"].falls - (each[less].falls if less else 0)
    return evaluation.corrected_test(gaps, each["ANFIS"].test.splits)


for name in detectors:
    accuracies = {title: each[name].test.accuracy for title, each in fits.items()}
    study.judge(f"accuracy.{name}", accuracies, unaffected=unaffected[name])
leads = under_each(
    lambda each: evaluation.paired_test(each["ALM"].test, each["ANFIS"].test)
)
study.judge("alm_beats_anfis", leads)
study.judge("anfis_overfits", under_each(fall), unaffected=unaffected["ANFIS"])
study.judge("alm_generalises", under_each(lambda each: fall(each, "ALM")))

# %% tags=["hide-input", "readings"]
study.draw_readings(
    {
        "accuracy.ALM": "ALM's accuracy (%)",
        "accuracy.ANFIS": "ANFIS's accuracy (%)",
        "alm_beats_anfis": "ALM's lead (points)",
    }
)
plots.show(
    "The accuracy of ALM and of ANFIS, and the difference between them, under each reading of the paper.",
    f"The accuracy of each system on {data_name}, and ALM's lead over ANFIS, under each reading of the paper. The horizontal lines are 95% intervals. The shaded readings have no say in a verdict.",
)

# %% tags=["remove-input", "label:both-saw"]
alm_scores, anfis_scores = (
    {title: each.value for title, each in study.by_reading[f"accuracy.{name}"].items()}
    for name in detectors
)
study.remark(
    f"**ALM's accuracy.** The paper gives 96.67%, and our main reading {alm_scores['Main reading']:.1%}. The shape of the drop and the kind of path hardly matter. "
    f"The number of parts does: three give {alm_scores['ALM: three parts']:.1%} and four give {alm_scores['ALM: four parts']:.1%}. So the published value is well within the method's reach. "
    f"Two parts, however they are cut, are hardly better than none ({alm_scores['ALM: no partitions']:.1%}). Ranks in place of the features give {alm_scores['ALM: features as ranks']:.1%}, which suggests that the long tails cost ALM more. "
    f"Healthy against seizure gives {alm_scores['Healthy against seizure']:.1%}, with the published value inside its interval."
)
study.remark(
    f"**ANFIS's accuracy.** The paper gives 95.22%, and our main reading {anfis_scores['Main reading']:.1%}. Only the reading with a ridge reaches the published value. "
    "The text does not give the filters' order, the wavelet or the kind of entropy, so our versions of the four features may not be quite the authors'."
)
study.remark(
    f"**ALM beats ANFIS.** Both saw the same splits, so we use the paired test. ALM's lead is {leads['Main reading']}, which could be chance. "
    "Most readings cannot decide. ALM clearly leads on healthy against seizure, with more parts, and against an ANFIS with three bells and only ten epochs. "
    "ANFIS clearly leads only when three classes share one output."
)

# %% [markdown]
# ### Does ANFIS overfit?
#
# The paper's other two main claims are its explanation: that ANFIS
# [overfits](classifiers.ipynb#overfitting), and that ALM does well on training and test data alike. Its
# evidence is a plot of output against target. We draw our own, pooling the folds of the cross-validation's
# first repeat.

# %% tags=["hide-input", "label:output-against"]
from sklearn.base import clone

models = {name: detector.model()[-1] for name, detector in detectors.items()}
one_round = evaluation.first_round(splits)
u_chosen, target = features[:, its_four], is_positive.astype(float)


def outputs(train, test):
    found = {}
    for name, model in models.items():
        fitted = clone(model).fit(u_chosen[train], is_positive[train])
        for part, rows in {"training": train, "test": test}.items():
            output = fitted.decision_function(u_chosen[rows]) + 0.5
            found[name, part] = pd.DataFrame({"target": target[rows], "output": output})
    return pd.concat(found)


pooled = pd.concat(evaluation.over_splits(outputs, one_round, n_jobs))
regression = dict(list(pooled.groupby(level=[0, 1], sort=False)))
misses = {
    key: np.sqrt(np.mean((each.output - each.target) ** 2))
    for key, each in regression.items()
}
study.finding(
    "anfis_fits_training",
    None,
    f"training accuracy {main_fits['ANFIS'].training.mean():.1%}, RMSE {misses['ANFIS', 'training']:.2f}",
)

row = plots.panels(1, 4, height=2.9, on_phone=2, sharey=True)
for axes, ((name, part), each) in zip(row, regression.items(), strict=True):
    points = np.column_stack(
        [each.target + rng.uniform(-0.15, 0.15, len(each)), each.output.clip(-1, 2)]
    )
    plots.two_classes(
        axes, points[:1000], each.target.to_numpy()[:1000] == 1, study.sides, size=7
    )
    axes.plot([0, 1], [0, 1], color=plots.GREY)
    axes.axhline(0.5, color=plots.GREY, linestyle="--", linewidth=0.7)
    axes.set(
        title=f"{name}, {part}\nRMSE {float(f'{misses[name, part]:.2g}'):g}",
        xlabel="Target",
        xticks=[0, 1],
    )
row[0].set_ylabel("Output (cut at −1 and 2)")
plots.show(
    "Output against target for ALM and ANFIS, on training and on test segments.",
    f"Each system's output against its target, for training and test segments of {data_name}. A perfect model would put every mark at an end of the grey line, "
    "and a mark across the dashed line is misclassified. Marks are spread sideways, and outputs beyond the axis are drawn at its ends.",
)

# %% [markdown]
# To make a test of the picture, we ask how far accuracy *falls* from each training set to its test set. ANFIS
# overfits if its fall is significant, and ALM overfits less if it falls significantly less.

# %% tags=["remove-input"]
say(
    f"ANFIS's training accuracy minus its test accuracy is {fall(main_fits)}. That fall minus ALM's is {fall(main_fits, 'ALM')}."
)
study.remark(
    "On this the authors are right. ALM's two panels look alike: it misses weak seizures in training too. But ANFIS is nearly perfect in training and throws many test seizures off the scale. "
    "ALM cannot do that: its output is a mean of paths, and never leaves the range of its ink. "
    "ANFIS overfits under every reading. And ALM overfits less under every reading but one: with the ridge, the test cannot decide."
)

# %% [markdown]
# How can a system that was trained on 0 and 1 answer far outside them? Recall from step 6 that long tails
# can crowd the segments into one corner. There, they all have nearly the same shares.
#
# > **Worked example.** Take the two equations of step 7, but let the points' shares be nearly alike: 0.51 and
# > 0.49 for the target 0, and 0.49 and 0.51 for the target 1. Least squares still fits both exactly, with
# > $q_1 = -24.5$ and $q_2 = 25.5$. These huge proposals almost cancel on the training points. On a new point
# > with the shares 0.2 and 0.8 they do not, and the output is 15.5.
#
# The usual remedy is a *ridge*. We minimise the sum of the squared errors plus $\lambda$ times the sum of the
# squared consequents, which gives
#
# $$
# \boldsymbol\theta = (A^\top A + \lambda I)^{-1} A^\top \mathbf{t},
# $$
#
# where $I$ is the identity matrix. A huge consequent must now earn its place.

# %%
alike = np.array([[0.51, 0.49], [0.49, 0.51]])  # the design matrix
for penalty in (0, 0.01):
    matrix = alike.T @ alike + penalty * np.eye(2)
    constants = np.linalg.solve(matrix, alike.T @ [0, 1])
    print(f"ridge {penalty}: the new point's output is {constants @ [0.2, 0.8]:.1f}")

# %% [markdown]
# A ridge of 0.01 brings the example's output down to 1.1. A ridge of a millionth would do almost nothing here:
# a consequent of 25 would cost 0.0006, where missing a target altogether costs 1. But the cost grows with the
# square. Under the same tiny ridge, a consequent of 1,000 costs as much as that miss.

# %% tags=["remove-input"]
largest = []
for penalty in (0, 1e-6):
    fitted = clone(models["ANFIS"]).set_params(ridge=penalty).fit(u_chosen, is_positive)
    largest.append(float(f"{np.abs(fitted.consequents_).max():.2g}"))
study.remark(
    f"The real consequents are far larger still. Fitted to the paper's four features of all the segments, ANFIS has one of about {largest[0]:,.0f} in size. "
    f"With a ridge of a millionth, the largest is about {largest[1]:,.0f}. Here is what that does to the errors."
)


# %% tags=["hide-input", "label:training-test"]
def learning_curves(model):
    def errors(train, test):
        fitted = clone(model).fit(u_chosen[train], is_positive[train])
        squares = (fitted.staged_outputs(u_chosen)[:, :, 0] - target) ** 2
        return [np.sqrt(squares[:, rows].mean(axis=1)) for rows in (train, test)]

    return np.array(evaluation.over_splits(errors, one_round, n_jobs))


penalties = {"By the pseudo-inverse": 0, "With a ridge of a millionth": 1e-6}
row = plots.panels(1, 2, height=2.9, sharey=True)
for axes, (title, penalty) in zip(row, penalties.items(), strict=True):
    errors = learning_curves(clone(models["ANFIS"]).set_params(ridge=penalty))
    for part, name, colour in [(0, "training", plots.INK), (1, "test", plots.ACCENT)]:
        low, middle, high = np.percentile(
            errors[:, part].clip(1e-3), [25, 50, 75], axis=0
        )
        axes.semilogy(middle, color=colour, label=name)
        axes.fill_between(
            range(len(middle)), low, high, color=colour, alpha=0.15, linewidth=0
        )
    axes.set(xlabel="Epoch", title=title)
row[0].set_ylabel("RMSE")
row[1].legend()
plots.show(
    "Training and test error of ANFIS by epoch, without and with a ridge.",
    f"ANFIS's error at each epoch on {data_name}, without and with a ridge, on a logarithmic scale. The lines are medians over the folds, and the bands hold their middle half.",
)

# %% tags=["remove-input"]
study.remark(
    "The gap is there at epoch 0, before any bell has moved. So the fault lies in the least squares, and stopping the training early would not cure it. "
    "The ridge closes most of the gap. (The test error without a ridge is lower here than in the figure before. That one pooled the folds, so the worst of them dominated; this one takes their median.)"
)

# %% [markdown]
# ### The verdicts, and a lesson

# %% tags=["remove-input"]
study.verdicts(main=True)

# %% tags=["remove-input", "assessment"]
found = {name: fit.test.scores["Sensitivity"].value for name, fit in main_fits.items()}
study.remark(
    "**ANFIS overfits, as the authors say, and ALM is usually ahead,** though often by too little to be sure. "
    f"On the paper's four features ALM scores {alm_scores['Main reading']:.1%} with two parts an input and {alm_scores['ALM: three parts']:.1%} with three, on either side of the published value. "
    f"ANFIS scores {anfis_scores['Main reading']:.1%} by the plain pseudo-inverse. With a slight ridge it scores {anfis_scores['ANFIS: with a ridge']:.1%}, overfits "
    "much less, and edges ahead of two-part ALM, by too little to be sure. The classes are uncertain. On healthy people against seizures, which the abstract suggests, "
    "ALM's accuracy replicates and it clearly leads; with three classes both systems score far less. Under the main reading, ALM and ANFIS find "
    f"{found['ALM']:.0%} and {found['ANFIS']:.0%} of the seizures, and one threshold on amplitude is more accurate than either."
)

# %% [markdown]
# The lesson of this paper is that **a contest between two methods is a contest between two programs.** A ridge
# of a millionth is a routine safeguard, which papers seldom mention. MATLAB's ANFIS, in the version that we read,
# has one built in. Yet on the Bonn sets it removes most, though not all, of the overfitting that the authors
# report. It also moves ANFIS's accuracy by more than the gap between the two systems.
#
# So when you read "A beats B", compare the gap with how far each method moves under the choices that nobody
# wrote down. And when your replication disagrees with a paper, suspect your own defaults first.

# %% [markdown] tags=["label:exercise-cut-off"]
# ## Summary
#
# - A fuzzy set grades values from 0 to 1. A fuzzy system blends its rules' proposals, each weighted by how
#   well its condition fits.
# - Five rhythms, three domains and six or seven statistics make 95 features. Forward selection keeps four, but
#   another sample may well keep others.
# - ANFIS finds its proposals by least squares and moves its bells down the gradient. Where its rules are hard
#   to tell apart, it overfits; a ridge lessens that.
# - ALM drops ink on planes, and reads from each a narrow path and a spread. Thin stains get large votes, and
#   parts let the inputs act together.
# - A gap of a point or two needs a paired test, and may still hang on an unstated detail.
#
# > **Exercise 12: cut off the long tails.** We blamed the long tails for ANFIS's trouble. Test that
# > explanation. Replace each of the paper's four features by its logarithm, and score both systems before and
# > after. Predict first: does ANFIS gain? Does ALM? And why must a better score not be reported as a replication?
# >
# > The pandas table `measured` has all 95 features, and `study.quoted["features"]` lists the names of the
# > paper's four. The bare systems are `eegrep.ANFISClassifier(ridge=0)` and `eegrep.ALMClassifier()`. Score
# > each with `evaluation.cross_validate(system, columns, is_positive, evaluation.first_round(splits))`, which
# > uses the first repeat only, and returns a result with an `accuracy`.
# >
# > <details><summary>Hint</summary>
# >
# > Before and after share their splits, so `evaluation.paired_test(after, before)` tells whether a gain could be
# > chance.
# >
# > </details>

# %% tags=["answer", "hide-cell"]
raw = measured.filter(study.quoted["features"]).to_numpy()
logged = np.log(raw + 1e-12)  # a flat segment's features are zero
one_round = evaluation.first_round(splits)

for name, detector in detectors.items():
    system = detector.model()[-1]  # without the selection
    plain = evaluation.cross_validate(system, raw, is_positive, one_round)
    tamed = evaluation.cross_validate(system, logged, is_positive, one_round)
    gain = evaluation.paired_test(tamed, plain)
    say(
        f"{name} scores {tamed.accuracy.value:.1%} on the logarithms, a change of {gain}."
    )
study.remark(
    "Both score higher, as the explanation predicts: the logarithm spreads the crowded corner over more of ANFIS's rules, and over more of ALM's columns. "
    "But on this one repeat, only ALM's gain is significant. And the paper takes no logarithm; we thought of it after seeing the scores. It is a new method, to be tested on new data."
)

# %% [markdown]
# ## Further reading
#
# - [Fuzzy Control Primer](https://pythonhosted.org/scikit-fuzzy/userguide/fuzzy_control_primer.html), from
#   scikit-fuzzy, goes over memberships and rules again in everyday words.
# - [The Tipping Problem - The Hard Way](https://pythonhosted.org/scikit-fuzzy/auto_examples/plot_tipping_problem.html),
#   from the same project, takes one set of hand-written rules from inputs to answer in Python.
# - [Neuro-Adaptive Learning and ANFIS](https://mathworks.com/help/fuzzy/neuro-adaptive-learning-and-anfis.html),
#   from MathWorks, says what MATLAB's ANFIS tunes and which fuzzy systems it can train.

# %% [markdown]
# ## Appendix: the full tables
#
# Here are all the rates behind the figure of the experiment, and the paired test for each choice of features.

# %% tags=["hide-input"]
table(pd.DataFrame({name: outcome.scores for name, outcome in everything.items()}).T)
gaps = {
    protocol: str(evaluation.paired_test(outcomes["ALM"], outcomes["ANFIS"]))
    for protocol, outcomes in results.items()
}
table(pd.DataFrame({"ALM minus ANFIS": gaps}))

# %% [markdown]
# Two lesser claims cannot be judged from the text, so we only show what we found.

# %% tags=["remove-input"]
study.verdicts("anfis_fits_training", "four_features")

# %% [markdown]
# Our selection was judged by nearest neighbours, which may not suit ALM. So we also let ALM judge its own
# candidates, over three folds, and score the result under the paper's protocol.

# %% tags=["hide-input"]
thirds = evaluation.k_fold(is_positive, data.groups, 3, 1, seed)


def alm_hits(columns):
    rows, hits = features[:, columns], 0
    for train, test in thirds:
        answers = models["ALM"].fit(rows[train], is_positive[train]).predict(rows[test])
        hits += np.sum(answers == is_positive[test])
    return hits


own_choice = forward(alm_hits, len(names), n_features)
for_alm = with_columns(own_choice).under(main, detectors["ALM"]).test
say(
    f"ALM selects {', '.join(names[own_choice])}, and with those it scores {for_alm.accuracy}."
)

# %% [markdown]
# ## Appendix: the readings in detail
#
# A reading that changes only ALM is not counted again for ANFIS's accuracy, nor the other way round.
#
# - **The classes.** The paper describes all five sets and speaks of detecting seizures, so our main reading
#   is the positive class against the rest. But its abstract mentions only healthy people and seizures, and
#   its 96.67% is exactly 290 of 300, the size of ZO-S (though its 95.22% is no count out of 300). It
#   also names three conditions, which could have an output each, or be coded as 0, 1 and 2 in one output.
# - **ALM.** The text names three drops and three paths without saying which it used. Its one example has two parts
#   an input, and it does not say where they meet.
# - **ANFIS.** The text gives neither the number of bells nor of epochs. It says that the consequents are "in
#   general" found by least squares, the pseudo-inverse, and names no software. MATLAB's ANFIS (we read its C
#   source of 2002) solves that step recursively, from a covariance of $10^6$ times the identity. That is
#   exactly a ridge of a millionth, so an implementation like it would include one.

# %% tags=["remove-input"]
study.list_set_aside()

# %% [markdown]
# ## Appendix: the wavelet bands
#
# Wavelet bands halve in frequency, so their borders are set by the sampling rate, not by the rhythms.

# %% tags=["hide-input"]
edges = [0, *(data.fs / 2 ** np.arange(depth + 1, 0, -1))][:6]
rows = {
    "Rhythms": [0, 4, 8, 12, 30, min(100, data.fs / 2)],
    "Wavelet bands, as the paper names them": [0, 4, 8, 15, 30, 60],
    f"Wavelet bands at {data.fs:g} samples a second": edges,
}
axes = plots.panels(height=2.5)
for at, (name, borders) in enumerate(rows.items()):
    axes.text(2.05, at - 0.3, name)
    for rhythm, low, high, shade in zip(
        bands.RHYTHMS,
        np.maximum(borders, 2),
        borders[1:],
        np.linspace(0.92, 0.68, 5),
        strict=False,
    ):
        if high > low:
            axes.barh(
                at, high - low, 0.46, left=low, color=str(shade), edgecolor="white"
            )
            axes.text(
                np.sqrt(low * high), at, rhythm, ha="center", va="center", fontsize=10
            )
axes.set(
    xscale="log", xlabel="Frequency (Hz)", xlim=(2, 110), ylim=(2.4, -0.65), yticks=[]
)
axes.spines["left"].set_visible(False)
plots.show(
    "The five rhythms beside the wavelet bands that the paper names and those that the sampling rate gives.",
    f"The frequencies of the five rhythms, of the wavelet bands that the paper lists, and of the bands that the sampling rate of {data_name} really gives.",
)

# %% [markdown]
# The paper's wavelet bands would need 120 samples a second. At other rates the names fit only roughly. We
# choose the number of halvings that brings the lowest border nearest to 4 Hz by ratio. The paper uses four.

# %% tags=["remove-input"]
say(
    f"Here we use {depth} halvings, which put that border at {edges[1]:.1f} Hz. One more would put it at {edges[1] / 2:.1f} Hz."
)


# %% [markdown]
# ## Appendix: what we added
#
# **Three defaults were settled with a result already known.** We first ran ANFIS with a ridge, ALM with
# parts of equal width, and both on our own four features, and ANFIS came out ahead. The grounds for each
# change are not the score. The text names the pseudo-inverse, and names the four features. And it says
# that partitions are there to narrow the range of the other inputs, which equal widths fail to do here.
# `ridge = 1e-6` and `cuts = "equal"` select the first choices. The readings, too, were listed after
# scores had been seen.

# %% tags=["remove-input"]
lower = np.mean(minmax_scale(features[:, its_four]) < 0.5, axis=0)
fuller = np.maximum(lower, 1 - lower)
say(
    f"Cut each of the paper's features into two parts of equal width, and the fuller part holds from {fuller.min():.0%} to {fuller.max():.0%} of the segments."
)

# %% [markdown]
# | Step | Our choice |
# |---|---|
# | Filters | Butterworth filters of order 4, run forward and back. The notch stops 1 Hz to each side. Gamma is said to reach 100 Hz, beyond the Bonn sets' Nyquist frequency of 86.8 Hz; we stop it there. Before filtering, each end is extended by a second of the signal, turned about its end point. The wavelet is db4. |
# | Statistics | In frequency, the paper sums a rhythm's amplitudes, but one sum has no variance; we take the statistics over the amplitudes themselves. It lists seven statistics, and names five of them for the wavelets, but its counts need six in time, six in frequency and seven in wavelets. In time and frequency we drop the RMS, which repeats the power. Our entropy is that of the squared values, scaled to sum to 1. |
# | Scaling | "Normalised" is taken as from 0 to 1 over the training segments. |
# | Selection | Three neighbours vote on each segment. Of equally good features, the first is taken. A tied vote is negative. |
# | Cross-validation | The paper's ten folds, which we stratify and repeat five times. |
# | Classes | The targets are 0 and 1, and the cut is at 0.5. A tie goes against the alarm. |
# | ANFIS: start | Two bells an input, evenly spaced, with steepness $b = 2$; memberships are multiplied (the paper also allows their minimum, which we have not tried). 50 epochs. |
# | ANFIS: steps | The first has length 0.01. A step that lowers the error is kept, and the next is 10% longer. **Any other is taken back** and halved; without that rule, results differ between processors. Half-widths stay above 0.01, and steepnesses from 0.5 to 10. |
# | ANFIS: pseudo-inverse | NumPy's usual cut-off: a singular value is ignored if it is below the largest times $2.2 \times 10^{-16}$ times the longer side of the matrix. That is about $10^{-13}$ of the largest here. With three bells some singular values lie at that cut-off, so a prediction or two in 2,500 depend on the processor, and with them the last digit of that reading's results, and of any range over the readings that ends at one of them. |
# | ALM: planes | 100 levels an axis, with a margin so that no drop is cut off. The two bounds on the Gaussian drop's width are printed in the wrong order; we take a value between them. The cone and the pyramid are only named; their formulas are ours. |
# | ALM: path and spread | The paper calls its path a weighted mean, but its formula defines a weighted median; we follow the formula. Our spread is one level more than the paper's, so that it is never 0. The planes' weights are scaled to sum to 1. |
# | ALM: parts | Trapezoids over the ranks, which overlap by half a part. A point's ink is weighted by its grade. So is a plane's vote, by the new point's grade; eq. 10 has only the inverse of the spread. |
# | ALM: no ink | A blank column has no vote. If every plane is blank there, the nearest ink answers. A value outside the training range is moved to its edge. |
#
# The paper also expects fuzzy methods to bear noise well, without testing it.
# [The comparison](comparison.ipynb) does.


# %% [markdown]
# ## Appendix: where this is in the paper
#
# Our copy has the figures' captions, but not the figures.
#
# | In this chapter | In the paper |
# |---|---|
# | Step 1: the bell | eq. 2 |
# | Step 2: rules | eq. 1 |
# | Step 3: the rhythms in three domains | section 3; Fig. 7 |
# | Step 4: the statistics | section 3, where eq. 11 to 14 define four of them; the counts, section 4 |
# | Step 5: forward selection, and the paper's four features | section 4 |
# | Step 6: the layers of ANFIS | eq. 3 to 6; Fig. 1 |
# | Step 7: hybrid learning | the end of section 2-1 |
# | Step 8: a drop, and drops that overlap | eq. 7; Fig. 4 |
# | Step 8: the narrow path and the spread | eq. 8 and 9; Fig. 5 |
# | Step 9: the planes' weighted mean | eq. 10, a weighted sum, which we normalise; Fig. 2 |
# | Step 10: partitions | Fig. 6 |
# | The experiment: the two accuracies | Table 1 |
# | Does ANFIS overfit? Output against target | Fig. 9; section 5 |

# %% tags=["remove-cell"]
study.metrics |= {
    "paper_protocol_accuracy": main_fits["ALM"].test.accuracy.value,
    "anfis_paper_protocol_accuracy": main_fits["ANFIS"].test.accuracy.value,
    "different_selections": different,
}

# %% tags=["remove-cell"]
study.end_extras()

# %% tags=["remove-cell"]
is_seizure = study.is_bonn and study.positive == "S"
sought = "seizures" if is_seizure else f"class {code(study.positive)}"
rival = (
    f", and the network {fair['ANFIS'].accuracy.value:.1%}" if "ANFIS" in fair else ""
)
study.finish(
    f"On segments that it has never seen, the ink method tells {sought} from the rest {by_ink.accuracy.value:.1%} of the time{rival}. "
    f"One threshold on the size of the signal scores {baselines['Amplitude threshold'].accuracy.value:.1%}."
)
