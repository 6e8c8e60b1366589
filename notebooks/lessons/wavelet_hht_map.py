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
# # The wavelet map and negentropy
#
# Can one number say how bursty a signal is? Move the slider to grow a burst, and watch the picture and its
# four scores.

# %% tags=["hide-input", "label:growing-burst"]
import numpy as np
from matplotlib.colors import PowerNorm

from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say
from eegrep.features.wavelet_map import mosaic, negentropy

plots.use_style()
clock = np.arange(1024) / 256


def draw_map(axes, image):
    axes.set(xlabel="Time (s)", ylabel="Level", yticks=range(1, len(image) + 1, 2))
    extent = 0, image.shape[1] / 256, len(image) + 0.5, 0.5
    return axes.imshow(
        image,
        plots.SHADES,
        PowerNorm(0.5, 0, 255),
        aspect="auto",
        interpolation="nearest",
        extent=extent,
    )


def draw_burst(height):
    outline = 1 + (height - 1) * np.exp(-(((clock - 1.5) / 0.05) ** 2))
    trace = outline * np.cos(2 * np.pi * 26 * clock)
    top, bottom = plots.panels(2, height=3.7, sharex=True)
    top.plot(clock, trace, color=plots.TEAL, linewidth=0.7)
    top.set(ylim=(-9, 13), yticks=[-8, 0, 8], ylabel="Signal")
    draw_map(bottom, mosaic(trace))
    for at, quarter in enumerate(np.array_split(mosaic(trace), 4, axis=1)):
        top.text(at + 0.5, 9.5, f"J = {negentropy(quarter):.0f}", ha="center")
        bottom.axvline(at, color=plots.ACCENT, visible=at > 0)


plots.explorer(
    "Height of the burst",
    [1, 1.5, 2, 3, 5, 8],
    draw_burst,
    "A tone with one burst, above its wavelet map. As the burst grows, the rest of the map fades, and the score of the burst's quarter rises.",
    start=4,
    caption="A made-up tone of 26 Hz with one burst, and its wavelet map. A stronger shade is a larger coefficient. The amber lines cut the map into quarters, and J is the score of each.",
)

# %% [markdown]
# In half an hour you will have written both the map and the score. You need
# [wavelets](../signals.ipynb#wavelets) from the primer on signals.
#
# ## Lay a wavelet on the signal
#
# A band of EEG is not steady: it comes in bursts. We want to know how strongly they stand out. So we begin by
# drawing a picture of when the signal is active, and at what speed.
#
# Our tool is the wavelet transform, with the wavelet called db4. Recall from
# [the primer](../signals.ipynb#wavelets) that a wavelet is a short wave. We lay it on the signal, multiply
# sample by sample, and add up:
#
# $$
# d_{j,k} = \sum_n x_n \, \psi_{j,k}(n).
# $$
#
# Here $x_n$ is the signal, and $\psi_{j,k}$ is the wavelet stretched to level $j$ and slid to place $k$. Each
# level doubles its length, and its places lie $2^j$ samples apart. The result $d_{j,k}$ is a *detail
# coefficient*. It is far from zero where the signal swings in step with the wavelet, or exactly against it.

# %% tags=["hide-input", "label:db4-on-burst"]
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
# In practice nobody slides the wavelet. The primer's [filter bank](../signals.ipynb#wavelets) gives the same
# coefficients much faster, a level at a time. Level $j$ holds the frequencies from $f_s / 2^{j+1}$ to
# $f_s / 2^j$, where $f_s$ is the sampling rate. At 256 Hz, level 1 holds 64 to 128 Hz, level 2 holds 32 to
# 64, and level 3 holds 16 to 32, which takes in the paper's band of 22 to 30 Hz.
#
# Each round splits its input into a *detail*, which we keep, and a slower *approximation*, which goes on to
# the next round.

# %%
import numpy as np
import pywt


def details_of(x, levels):
    """Return a list with an array of detail coefficients for each level, from 1."""
    depth = min(levels, pywt.dwt_max_level(len(x), "db4"))
    details, approximation = [], x
    for _ in range(depth):
        approximation, detail = pywt.dwt(approximation, "db4", "periodization")
        details.append(detail)
    return details


print([len(detail) for detail in details_of(np.ones(1024), levels=10)])

# %% [markdown] tags=["label:exercise-level-of"]
# > **Exercise 1: which row?** Write `level_of(frequency, rate)`, which returns the level whose band holds a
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
# <details><summary>Small print</summary>
#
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
#   repeated.
# - **The depth.** We take ten levels, or fewer if $7 \times 2^j$, about the wavelet's length, would exceed the
#   number of samples.
# - **The last approximation** is not drawn.
#
# </details>
#
# ## Tile the coefficients into a picture

# %% [markdown] tags=["label:tiles"]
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

# %% tags=["hide-input", "label:six-tiles"]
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

# %% [markdown] tags=["label:exercise-wavelet-map"]
# > **Exercise 2: the map.** Write `wavelet_map(details, samples, shades)`. It takes a list with an array of
# > coefficients for each level, from level 1; the number of samples in the signal; and $G$. Return the grey
# > levels, as an array with a row for each level and a column for each sample. Cut off the end of a row that
# > comes out too long. Assume that at least one coefficient is not zero.
# >
# > <details><summary>Hint</summary>
# >
# > `np.repeat` makes the tiles. Build all the rows first, since one largest size serves the whole picture.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def wavelet_map(details, samples, shades):
    """Return the grey levels: a row for each level, and a column for each sample."""
    rows = []
    for level, detail in enumerate(details, 1):
        tiles = np.repeat(np.abs(detail), 2**level)  # each as wide as its time
        rows.append(tiles[:samples])
    sizes = np.array(rows)
    return np.round(sizes / sizes.max() * (shades - 1))


# %% tags=["check", "hide-input"]
check_cases(
    wavelet_map,
    [
        (
            ([np.array([1.0, -2, 9, -4]), np.array([-5.0, 3])], 8, 4),
            [[0, 0, 1, 1, 3, 3, 1, 1], [2, 2, 2, 2, 1, 1, 1, 1]],
        ),
        (
            ([np.array([0.7, -3, 1.2]), np.array([2.0, -5])], 5, 11),
            [[1, 1, 6, 6, 2], [4, 4, 4, 4, 10]],
        ),
        (
            ([np.array([1.0, 0, 2, 3]), np.array([-7.0, 4]), np.array([6.0])], 7, 8),
            [[1, 1, 0, 0, 2, 2, 3], [7, 7, 7, 7, 4, 4, 4], [6, 6, 6, 6, 6, 6, 6]],
        ),
    ],
    "a tile of level j is 2**j samples wide, and the largest size in the whole picture gets shades - 1.",
)

# %% [markdown]
# Let us map a slow sine with one click in it.

# %%
clicked = 0.3 * np.sin(np.arange(1024) / 12)
clicked[400] += 1

click_map = wavelet_map(details_of(clicked, levels=10), len(clicked), shades=256)

# %% tags=["hide-input", "label:click-map"]
top, bottom = plots.panels(2, height=3.2, sharex=True, height_ratios=[1, 1.6])
top.plot(clock, clicked, color=plots.TEAL)
top.set_ylabel("Signal")
bottom.figure.colorbar(draw_map(bottom, click_map), label="Grey level", aspect=8)
plots.show(
    "A slow sine with one click, and its map: full rows at the sine's speed, and a spire at the click.",
    "A made-up signal at 256 Hz, and its wavelet map. Level 1 is the fastest. The colour scale is stretched at its low end, to show the faint tiles.",
)
lone = np.eye(32)[13]
lone_map = wavelet_map(details_of(lone, 10), 32, 256).astype(int)
confirm(
    np.append(click_map, lone_map),
    np.append(mosaic(clicked), mosaic(lone)),
    "The library's `mosaic` gives the same pixels. To test a filter bank of your own, take 32 zeros and set sample 13 to 1, counting from 0. Its map has two levels, "
    f"and the eight tiles of level 2 are {', '.join(map(str, lone_map[1, ::4]))}.",
)

# %% [markdown]
# The sine fills the rows of its own frequency from end to end. The click is a spire,
# which reaches up through the fast levels at one moment. That is the paper's reason for using wavelets: a
# smooth wave leaves almost nothing in the fast levels, so sharp events stand out there. (The faint marks at
# the two ends are the joint of the loop, where the sine jumps.)
#
# Notice what has been lost. A map is scaled to its own largest coefficient, so it no longer knows the signal's
# amplitude. Only the pattern remains. That is why the tone faded in the opening figure as its burst grew.
#
# ## Score the histogram
#
# A map has thousands of pixels, and we want one number. Forget where each pixel is, and look only at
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

# %% [markdown] tags=["label:exercise-negentropy"]
# Both terms are zero for a Gaussian, and neither can be negative. If all the values are equal, there is no
# shape to measure, and we set $J = 0$.
#
# > **Worked example.** Take five pixels with one burst among them: 0, 0, 0, 0, 5. Their mean is 1 and their
# > standard deviation is 2, so $z$ is −0.5 four times, and then 2.
# >
# > The cubes add up to $-0.5 + 8$, so $S = 1.5$. The fourth powers add up to $0.25 + 16$, so $\kappa = 3.25$.
# > Then $J = 0.1875 + 0.0013$, or about 0.19. Make the burst rarer, one pixel in ten, and $J$ rises to 1.14.
#
# > **Exercise 3: the score.** Write `approximate_negentropy(values)`, which returns $J$ for all the numbers
# > in an array, whatever its shape. Return 0 if they are all equal.
# >
# > <details><summary>Hint</summary>
# >
# > Test for equal values first, or you will divide by zero.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def approximate_negentropy(values):
    """Return how far from Gaussian an array of values is, whatever its shape."""
    if values.min() == values.max():
        return 0.0
    z = (values - values.mean()) / values.std()
    skewness = np.mean(z**3)
    kurtosis = np.mean(z**4)
    return skewness**2 / 12 + (kurtosis - 3) ** 2 / 48


# %% tags=["check", "hide-input"]
check_cases(
    approximate_negentropy,
    [
        ((np.array([0.0, 0, 0, 0, 5]),), 1.5**2 / 12 + 0.25**2 / 48),
        ((np.array([[3.0, 7], [3, 7]]),), 1 / 12),
        (
            (np.array([[9.0, 9, 9, 9, 9], [9, 9, -1, 9, 9]]),),
            64 / 108 + (46 / 9) ** 2 / 48,
        ),
        ((np.full((2, 3), 4.0),), 0),
    ],
    "standardise all the values together, and subtract 3 from the kurtosis before you square it.",
)

# %% tags=["hide-input", "label:three-shapes"]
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
# ## Score each quarter
#
# The paper does not take the whole map at once. It cuts it into four quarters along time, each with all the
# rows, and finds $J$ from each quarter's pixels. A wide tile counts once for every pixel that it covers.

# %% [markdown] tags=["label:exercise-quarter-scores"]
# > **Exercise 4: find the bug.** This should apply a function, `score`, to each of a map's four quarters, in
# > order of time. With the negentropy it returns four plausible numbers, but a burst in the last quarter of
# > an epoch raises the wrong ones.
# >
# > ```python
# > def quarter_scores(image, score):
# >     quarters = np.array_split(image.ravel(), 4)
# >     return [score(quarter) for quarter in quarters]
# > ```
# >
# > Write a correct `quarter_scores(image, score)`. The image has a row for each level and a column for each
# > sample, and `score` turns an array into a number. If the columns do not divide by four, the first quarters
# > get one more each.
# >
# > <details><summary>Hint</summary>
# >
# > In what order does `ravel` list the pixels? `np.array_split` can cut along an `axis`.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def quarter_scores(image, score):
    """Return the score of each quarter of the map, in order of time."""
    quarters = np.array_split(image, 4, axis=1)  # cut the columns; keep every row
    return [score(quarter) for quarter in quarters]


# %% tags=["check", "hide-input"]
cut_at = [
    (np.arange(24).reshape(2, 12) ** 2 % 11, [3, 6, 9]),
    (np.arange(48).reshape(3, 16) ** 3 % 37, [4, 8, 12]),
    (np.arange(50).reshape(5, 10) ** 3 % 23, [3, 6, 8]),
]
check_cases(
    quarter_scores,
    [
        ((image, np.std), [np.std(part) for part in np.hsplit(image, cuts)])
        for image, cuts in cut_at
    ],
    "a quarter is a run of neighbouring columns, with all of their rows. Spare columns go to the first quarters.",
)

# %% [markdown]
# Let us see what $J$ responds to, in three made-up epochs that have been through the paper's filter.

# %% tags=["hide-input", "label:tone-noise-burst"]
from scipy.signal import hilbert

from eegrep.features.kaiser import kaiser_filter

rng = np.random.default_rng(0)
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
    outline = np.abs(hilbert(trace))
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
    "Three made-up epochs after the filter, and the negentropy of each quarter of their maps. The tone is at 26 Hz, too fast to see, so we draw only each signal's outline.",
)

# %% [markdown] tags=["label:predict-larger-or-bursty"]
# So $J$ measures how *bursty* the band is. A steady tone scores least, noise more, and the quarter with a lone
# burst far more. Even the tone does not score zero, because most rows of its map are nearly empty, and that
# alone makes the histogram lopsided. So far from a Gaussian, the formula is no longer a good estimate of the
# true negentropy. Take it as a score.
#
# > **Exercise 5: predict, then run.** Take 1,024 samples of `np.random.default_rng(0).normal`. Make the whole
# > signal 100 times as large, as a seizure might. Then instead make only samples 300 to 319 ten times as
# > large. Which change moves the four scores more? (This noise is not filtered, so it fills every row, and
# > starts near 0.)

# %% tags=["answer", "hide-cell"]
noise = np.random.default_rng(0).normal(size=1024)
with_burst = noise.copy()
with_burst[300:320] *= 10

for name, x in {
    "As it is": noise,
    "All larger": 100 * noise,
    "One burst": with_burst,
}.items():
    image = wavelet_map(details_of(x, 10), len(x), 256)
    scores = quarter_scores(image, approximate_negentropy)
    say(f"{name}: {', '.join(f'{each:.1f}' for each in scores)}.")
say(
    "The first change does nothing at all. The score sees only contrast within a quarter, so it is blind to a seizure that is large throughout."
)

# %% [markdown]
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Why is a tile of level 3 four times as wide as one of level 1?
# >
# > <details><summary>Its coefficient is larger</summary>
# >
# > **No.** The size sets the tile's shade, not its width.
# >
# > </details>
# >
# > <details><summary>Its level has a quarter as many coefficients for the same time</summary>
# >
# > **Yes.** Each level has half as many as the one before, so each stands for twice as long.
# >
# > </details>
# >
# > <details><summary>Its band is four times as wide</summary>
# >
# > **No.** Its band is a quarter as wide. Slow levels are fine in frequency and coarse in time.
# >
# > </details>
#
# > **Question 2.** You shuffle the columns within one quarter of a map. What happens to its score?
# >
# > <details><summary>It falls, since the burst is broken up</summary>
# >
# > **No.** The strong pixels are still there, and as rare as before.
# >
# > </details>
# >
# > <details><summary>It rises, since the picture is more disordered</summary>
# >
# > **No.** Negentropy is about the values, not about their places.
# >
# > </details>
# >
# > <details><summary>Nothing</summary>
# >
# > **Yes.** The score comes from the histogram, which has forgotten where each pixel is.
# >
# > </details>
#
# > **Question 3.** Which quarter has the highest score?
# >
# > <details><summary>One with a single strong tile among weak ones</summary>
# >
# > **Yes.** That tile lies many standard deviations out, and its fourth power is huge.
# >
# > </details>
# >
# > <details><summary>One in which half the pixels are strong</summary>
# >
# > **No.** Then every pixel lies about one standard deviation from the mean. The histogram has no tail.
# >
# > </details>
# >
# > <details><summary>One in which all the pixels are equally strong</summary>
# >
# > **No.** Equal values have no shape, and score 0.
# >
# > </details>
#
# **The field's terms:** discrete wavelet transform, detail coefficient, scalogram (a picture such as our
# map), skewness, kurtosis, negentropy.
#
# **In the paper,** the map is [step 2](../wavelet_hht.ipynb#step-2-the-wavelet-map), and the next step merges
# its four scores into one feature. The [next lesson](wavelet_hht_sifting.ipynb) takes a signal apart with no
# wavelet at all.
