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
# # Neuro-fuzzy networks
#
# Can fuzzy rules tune themselves? Slide back to epoch 0, and then watch three bells learn a bump.

# %% tags=["hide-input", "label:anfis-learns"]
import numpy as np

import eegrep
from eegrep.book import plots
from eegrep.book.output import check_cases, confirm, say
from eegrep.models import anfis

plots.use_style()
THREE = [plots.ACCENT, plots.VIOLET, plots.TEAL]
axis = np.linspace(0, 1, 201)[:, None]
wanted = (0.5 * axis + np.exp(-(((axis - 0.7) / 0.08) ** 2))).ravel()
learner = eegrep.ANFISRegressor(3, 100, ridge=0).fit(axis, wanted)
staged = learner.staged_outputs(axis)


def draw(epoch):
    left, middle, right = plots.panels(1, 3, height=2.7)
    middle.plot(axis, wanted, color="#CCCCCC", linewidth=4, label="target")
    for at, name, style in [(0, "at first", "--"), (epoch, "now", "-")]:
        grades = anfis.bell(axis, *learner.stages_[at][0][:, 0]).T
        for grade, colour in zip(grades, THREE, strict=True):
            left.plot(
                axis, grade, style, color=colour, linewidth=0.8 * (3 - len(style))
            )
        middle.plot(axis, staged[at], style, color=plots.INK, label=name)
    right.plot(learner.history_, color=plots.INK)
    right.plot(epoch, learner.history_[epoch], "o", color=plots.VIOLET, markersize=7)
    left.set(xlabel="Input u", ylabel="Grade", ylim=(-0.05, 1.05))
    middle.set(xlabel="Input u", ylabel="Output y", ylim=(-0.15, 1.5))
    right.set(xlabel="Epoch", ylabel="Training error (RMSE)", ylim=0)
    middle.legend(loc="upper left", handlelength=1.4)


plots.explorer(
    "Epoch",
    [0, 5, 10, 15, 20, 30, 50, 100],
    draw,
    "The bells before and after training, the fit before and after, and the falling error.",
    start=7,
    caption="A network of three fuzzy rules learns a made-up curve: its bells, its output, and its error. Dashed lines are before the bells have moved.",
)

# %% [markdown]
# In half an hour you will have written the core of this network, and seen how it can go wildly wrong. You need
# [fuzzy sets and rules](fuzzy_alm_rules.ipynb), matrix products and derivatives.
#
# ## Five layers
#
# With several inputs, a rule reads "if $u_1$ is low *and* $u_2$ is high, then …". We need a fuzzy "and", and
# multiplying the grades will do: the product is 1 only if both are 1, and 0 if either is 0.
#
# The *adaptive neuro-fuzzy inference system*, or ANFIS, is a Sugeno system with this "and", laid out as a
# network of five layers:

# %% [markdown] tags=["label:five-layers"]
# 1. **Grade** each input in each of its own bells.
# 2. **Multiply** one grade from each input, in every combination. Each product is a rule's *firing strength* $w_r$.
# 3. **Normalise:** divide each strength by their sum, to get the *normalised firing strength* $\bar w_r$,
#    which we call the rule's *share*.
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

# %% [markdown] tags=["label:layers-example"]
# > **Worked example.** Each of two inputs has "low" at 0 and "high" at 1, with $b = 1$. The half-width is 0.4
# > for the first input and 0.25 for the second. The rules low-low, low-high, high-low and high-high propose
# > $3u_1$, $u_2$, $4u_2$ and $u_1 + 1$. Feed in $u_1 = 0.2$ and $u_2 = 0.75$.
# >
# > 1. The grades are 0.8 and 0.2 for $u_1$, and 0.1 and 0.5 for $u_2$.
# > 2. The firing strengths are 0.08, 0.40, 0.02 and 0.10.
# > 3. They add up to 0.6, so the shares are 0.133, 0.667, 0.033 and 0.167.
# > 4. The proposals are 0.6, 0.75, 3 and 1.2. Times the shares, they are 0.08, 0.5, 0.1 and 0.2.
# > 5. The output is 0.88.

# %%
import numpy as np


def bell(u, a, b, c):
    """Return the grade of u in the bell of half-width a, steepness b and centre c."""
    distance = np.abs(u - c) / a  # from the centre, in half-widths
    return 1 / (1 + distance ** (2 * b))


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

# %% [markdown] tags=["label:exercise-normalised-strengths"]
# > **Exercise 1: any number of inputs.** Write layers 2 and 3 as `normalised_strengths(grades)`. It takes a
# > list with an array of grades for each input, and returns a flat array of every rule's share, with the last
# > input's set changing fastest. There may be one input or many, and they need not have the same number of
# > bells. How many rules, and how many slopes and constants, do four inputs with three bells each have?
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
    # there are 405 consequents.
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
# ## Solve for the consequents
#
# Nobody can write dozens of consequents by hand. We want the premises and consequents that bring the outputs
# nearest to the training *targets*, the right answers. The miss is measured by the *RMSE*, the root of the mean
# squared error.
#
# The consequents are the easy half. Hold the bells still, and each training point's shares are known numbers.
# Its output is then a sum of known numbers times unknown consequents: a linear equation.
#
# > **Worked example.** Let two rules propose only constants, $q_1$ and $q_2$. One point has the shares 0.8 and
# > 0.2, and the target 0. Another has the shares 0.2 and 0.8, and the target 1. So
# >
# > $$\begin{aligned} 0.8\, q_1 + 0.2\, q_2 &= 0, \\ 0.2\, q_1 + 0.8\, q_2 &= 1. \end{aligned}$$
# >
# > The solution is $q_1 = -1/3$ and $q_2 = 4/3$. Each rule overshoots, to make up for the other's pull.

# %% [markdown] tags=["label:design-matrix"]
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

# %% [markdown] tags=["label:exercise-best-consequents"]
# > **Exercise 2: least squares.** Write `best_consequents(shares, inputs, targets)`. Each array has a row for
# > each point: `shares` has a column for each rule, `inputs` a column for each input, and `targets` is flat.
# > Return an array with a row for each rule, which holds its slopes and then its constant.
# >
# > <details><summary>Hint</summary>
# >
# > Add a column of ones to the inputs. Multiply that table by each rule's share in turn, and set the results
# > side by side. That is $A$.
# >
# > </details>


# %% tags=["solution", "hide-cell"]
def best_consequents(shares, inputs, targets):
    """Return each rule's slopes and constant, by least squares."""
    with_ones = np.column_stack([inputs, np.ones(len(inputs))])
    design = np.hstack([share[:, None] * with_ones for share in shares.T])
    solution = np.linalg.pinv(design) @ targets
    return solution.reshape(shares.shape[1], -1)


# %% tags=["check", "hide-input"]
def made_by(consequents, count):
    """Points that these rules fit best. Each comes twice, too high and too low."""
    rules, width = np.shape(consequents)
    dice = np.random.default_rng(count)
    parts = dice.multinomial(10, np.ones(rules) / rules, count) / 10
    inputs = dice.integers(0, 11, (count, width - 1)) / 10
    outputs = np.sum(
        parts * (np.c_[inputs, np.ones(count)] @ np.transpose(consequents)), axis=1
    )
    given = (
        np.r_[parts, parts],
        np.r_[inputs, inputs],
        np.r_[outputs + 0.1, outputs - 0.1],
    )
    return given, consequents


check_cases(
    best_consequents,
    [
        made_by([[3, 0], [-1, 2]], 6),
        made_by([[1, -2, 0.5], [0, 4, 3]], 10),
        made_by([[2, 1], [0, -3], [5, 4]], 12),
    ],
    "give each rule a column for its share times each input, and then one for its share alone.",
)

# %% [markdown]
# > **Warning: the library adds a ridge.** `eegrep.ANFISRegressor` and `eegrep.ANFISClassifier` do not solve
# > quite this problem unless you pass `ridge=0`. By default they add a *ridge*, a tiny penalty on large
# > consequents. The last step shows why.
#
# <details><summary>Small print</summary>
#
# That default is `ridge=1e-6`. The paper's detector, `eegrep.detector("fuzzy_anfis", fs)`, has `ridge=0`.
# With no ridge the library ignores a singular value of $A$ that is below the largest times
# $2.2 \times 10^{-16}$ times the longer side of $A$. So does `np.linalg.lstsq`; `np.linalg.pinv` has a
# cut-off of its own.
#
# </details>
#
# With one input, each bell is a rule. These functions find the best consequents for given bells, and their
# error.


# %%
def shares_of(u, premises):
    """Return each rule's share of each point. `premises` has the rows a, b and c."""
    grades = bell(u[:, None], *premises)  # a row for each point, a column for each rule
    return grades / grades.sum(axis=1, keepdims=True)


def rmse(u, targets, premises, consequents):
    """Return the root of the mean squared error."""
    proposals = u[:, None] * consequents[:, 0] + consequents[:, 1]
    outputs = np.sum(shares_of(u, premises) * proposals, axis=1)
    return np.sqrt(np.mean((outputs - targets) ** 2))


def solve(u, targets, premises):
    """Return the best consequents for these bells, and their error."""
    consequents = best_consequents(shares_of(u, premises), u[:, None], targets)
    return consequents, rmse(u, targets, premises, consequents)


# %% [markdown]
# ## Move the bells
#
# The premises are harder, since they sit inside the bells. We feel our way. Hold the consequents still,
# and ask of each $a$, $b$ and $c$ how fast the error grows as it grows. The list of those derivatives is the
# *gradient* $\mathbf{g}$. It points uphill, so we step the other way:
#
# $$
# \text{move} = -\eta\, \frac{\mathbf{g}}{\lVert \mathbf{g} \rVert}.
# $$
#
# Dividing by the gradient's length $\lVert \mathbf{g} \rVert$ leaves only its direction, so the step has the
# length $\eta$, which starts at 0.01. Then we solve for the consequents again.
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
# <details><summary>Small print</summary>
#
# After a step, each $a$ is clipped to at least 0.01, and each $b$ to lie from 0.5 to 10. An input's bells
# start with evenly spaced centres from 0 to 1, a half-width of half that spacing, and $b = 2$.
#
# </details>
#
# The toy of the opening figure is a ramp with a sharp bump. It has 201 evenly spaced inputs from 0 to 1, with
# the targets
#
# $$
# t = 0.5\,u + e^{-((u - 0.7)/0.08)^2}.
# $$
#
# We start from three evenly spaced bells.

# %%
u = np.linspace(0, 1, 201)
bump = 0.5 * u + np.exp(-(((u - 0.7) / 0.08) ** 2))
evenly = np.array([[0.25, 0.25, 0.25], [2, 2, 2], [0, 0.5, 1]])  # a, b and c
trained, error = hybrid(u, bump, evenly, 10)

# %% tags=["remove-input"]
network = eegrep.ANFISRegressor(memberships=3, epochs=10, ridge=0).fit(u[:, None], bump)
confirm(trained, network.premises_[:, 0], "The library moves the bells as we do.", 1e-4)
say(
    f"Least squares alone leaves an RMSE of {solve(u, bump, evenly)[1]:.3f}. After ten epochs it is {error:.3f}, "
    f"and the centres are at {trained[2, 0]:.2f}, {trained[2, 1]:.2f} and {trained[2, 2]:.2f}."
)

# %% [markdown]
# Evenly spaced bells cannot make the bump. As the opening figure shows, training widens two of them. By epoch
# 100 it has moved the third inward and narrowed it, so that it takes over abruptly just beside the bump, and
# the fit improves. The error never rises, since a bad step is taken back.
#
# > **Exercise 3: which way should a bell move?** Back-propagation needs the bell's derivative with respect to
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
# ## When least squares goes wild
#
# A network that was trained on the targets 0 and 1 can answer far outside them. Suppose that the training
# points crowd into one corner of the inputs' range. There, they all have nearly the same shares.
#
# > **Worked example.** Take the two equations of least squares again, but let the points' shares be nearly
# > alike: 0.51 and 0.49 for the target 0, and 0.49 and 0.51 for the target 1. Least squares still fits both
# > exactly, with $q_1 = -24.5$ and $q_2 = 25.5$. These huge proposals almost cancel on the training points.
# > On a new point with the shares 0.2 and 0.8 they do not, and the output is 15.5.
#
# That is [overfitting](../classifiers.ipynb#overfitting), and such a design matrix is called
# *ill-conditioned*. The usual remedy is a *ridge*. We minimise the sum of the squared errors plus $\lambda$
# times the sum of the squared consequents, which gives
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

# %% [markdown] tags=["label:predict-tiny-ridge"]
# A ridge of 0.01 brings the example's output down to 1.1.
#
# > **Exercise 4: predict, then run.** Will a ridge of a millionth change the example's output? Now let the
# > shares be 0.5001 and 0.4999. What is the output with no ridge, and does a millionth matter this time?

# %% tags=["answer", "hide-cell"]
for gap in (0.01, 0.0001):
    close = 0.5 + gap * np.array([[1, -1], [-1, 1]])
    plain, tamed = (
        np.linalg.solve(close.T @ close + penalty * np.eye(2), close.T @ [0, 1])
        @ [0.2, 0.8]
        for penalty in (0, 1e-6)
    )
    say(
        f"With shares of {0.5 + gap:g} and {0.5 - gap:g}, the output goes from {plain:,.1f} to {tamed:,.1f}."
    )
say(
    "At first it does almost nothing: a consequent of 25 costs 0.0006, where missing a target altogether costs 1. But the cost grows with the square. "
    "Under the same tiny ridge, a consequent of 1,000 costs as much as that miss."
)

# %% [markdown]
# ## Check your understanding
#
# Open the choice that you believe.
#
# > **Question 1.** Why can least squares find the consequents, but not the premises?
# >
# > <details><summary>There are more consequents</summary>
# >
# > **No.** The number of unknowns does not matter.
# >
# > </details>
# >
# > <details><summary>The output is linear in the consequents only</summary>
# >
# > **Yes.** With the bells held still, it is a sum of known numbers times consequents.
# >
# > </details>
# >
# > <details><summary>The premises do not change the error</summary>
# >
# > **No.** They change the shares, and so the output.
# >
# > </details>
#
# > **Question 2.** A network has two bells for each of four inputs. You add a fifth input. How many rules has
# > it now?
# >
# > <details><summary>10</summary>
# >
# > **No.** That counts the bells. There is a rule for each combination of them.
# >
# > </details>
# >
# > <details><summary>18</summary>
# >
# > **No.** Every one of the 16 old rules splits in two.
# >
# > </details>
# >
# > <details><summary>32</summary>
# >
# > **Yes.** Each new input doubles the rules, which is why we select features first.
# >
# > </details>
#
# > **Question 3.** Before any bell has moved, a network is perfect on its training points and wild on new
# > ones. What may help?
# >
# > <details><summary>Fewer epochs</summary>
# >
# > **No.** The fault is there at epoch 0, so it lies in the least squares.
# >
# > </details>
# >
# > <details><summary>A ridge</summary>
# >
# > **Yes.** It stops huge consequents that cancel only on the training points.
# >
# > </details>
# >
# > <details><summary>More bells</summary>
# >
# > **No.** More rules are still harder to tell apart.
# >
# > </details>
#
# **The field's terms:** ANFIS, firing strength, premise and consequent parameters, design matrix,
# pseudo-inverse, gradient descent, hybrid learning, ridge regression.
#
# **In the paper,** ANFIS is [step 5](../fuzzy_alm.ipynb#step-5-a-network-of-rules). Its rival needs no matrix
# and no derivative, and is the [next lesson](fuzzy_alm_ink.ipynb).
