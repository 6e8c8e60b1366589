"""ANFIS: a first-order Sugeno system with bell memberships and hybrid learning (Alavi et al., eq. 1 to 6)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from eegrep._remembered import remembered
from eegrep.checks import FloatArray, check_choice, check_number, check_whole
from eegrep.models.base import FuzzyClassifier, FuzzyRegressor, FuzzySystem

MAX_RULES = 4096
MAX_DESIGN_CELLS = 10**8
MIN_WIDTH, MIN_SLOPE, MAX_SLOPE = 0.01, 0.5, 10.0
TINY = 1e-12
_T_NORMS = ("product", "minimum")


class _Fit(NamedTuple):
    """Some premises, and all that follows from them on the training rows."""

    premises: FloatArray
    grades: FloatArray
    strengths: FloatArray
    consequents: FloatArray
    residuals: Any  # an array; None if they are to be found from the consequents


def bell(x: ArrayLike, a: ArrayLike, b: ArrayLike, c: ArrayLike) -> FloatArray:
    """Return the generalised bell of half-width `a`, slope `b` and centre `c` (eq. 2).

    >>> bell(np.array([0.0, 1.0]), a=1, b=2, c=0).tolist()
    [1.0, 0.5]
    """
    return 1 / (1 + (np.divide(np.subtract(x, c), a) ** 2) ** b)


def rule_strengths(inputs: FloatArray, premises: FloatArray, t_norm: str = "product") -> FloatArray:
    """Return the normalised strength of each rule for each row: layers 1 to 3.

    `premises` is [(a, b, c), input, membership]. The rules are all the combinations of memberships, the
    last input changing fastest.
    """
    return _strengths(_grades(inputs, premises), t_norm).T


def premise_gradient(
    inputs: FloatArray,
    targets: FloatArray,
    premises: FloatArray,
    consequents: FloatArray,
    residuals: FloatArray | None = None,
    t_norm: str = "product",
) -> FloatArray:
    """Return the gradient of the mean squared error with respect to the premises.

    Pass the `residuals`, outputs less targets, if they are known more exactly than the consequents give them.
    """
    grades = _grades(inputs, premises)
    fitted = _Fit(premises, grades, _strengths(grades, t_norm), consequents, residuals)
    return _gradient(inputs, targets, fitted, t_norm)


def _gradient(inputs: FloatArray, targets: FloatArray, fitted: _Fit, t_norm: str) -> FloatArray:
    premises, grades, strengths, consequents, residuals = fitted
    (a, b, c), proposals = premises[..., None], _proposals(inputs, consequents)
    outputs = (strengths * proposals).sum(axis=1, keepdims=True)
    # How the error changes with the logarithm of each rule's strength, then of each membership grade.
    misses = outputs - targets.T[:, None] if residuals is None else residuals.T[:, None]
    by_rule = strengths * (misses * (proposals - outputs)).sum(axis=0)
    if t_norm == "minimum":  # only a rule's least grade moves it; equal ones share the blame
        of_rules = _by_rule(grades)
        is_least = of_rules == of_rules.min(axis=0)
        by_rule = is_least * (by_rule / is_least.sum(axis=0))
    uses = np.indices((a.shape[1],) * len(a)).reshape(len(a), 1, -1) == np.arange(a.shape[1])[:, None]
    pull = (uses @ by_rule) * (2 / targets.size) * (1 - grades)

    offsets = inputs.T.copy()[:, None] - c
    offsets = np.where(np.abs(offsets) < TINY, TINY, offsets)  # at the centre the pull is zero anyway
    return np.array([2 * b / a * pull, -pull * np.log((offsets / a) ** 2), 2 * b * pull / offsets]).sum(
        axis=-1
    )


def count_rules(memberships: int, inputs: int, rows: int) -> int:
    """Return the number of rules, refusing more than memory would hold."""
    rules = check_whole("memberships", memberships) ** inputs
    if rules > MAX_RULES or rules * (inputs + 1) * rows > MAX_DESIGN_CELLS:
        raise ValueError(
            f"memberships={memberships} on {inputs} inputs makes {rules} rules, too many for {rows} rows "
            f"(the limit is {MAX_RULES}); select fewer features or lower memberships"
        )
    return rules


def check_ridge(ridge: float) -> float:
    """Return a ridge that is 0, or large enough to act."""
    if 0 < check_number("ridge", ridge) < 1e-10:
        raise ValueError(f"ridge={ridge:g} is lost in rounding; give 1e-10 or more, or 0 for none")
    return ridge


class _ANFIS(FuzzySystem):
    def __init__(
        self,
        memberships: int = 2,
        epochs: int = 50,
        step: float = 0.01,
        ridge: float = 1e-6,
        t_norm: str = "product",
    ) -> None:
        self.memberships = memberships
        self.epochs = epochs
        self.step = step
        self.ridge = ridge
        self.t_norm = t_norm

    def staged_outputs(self, X: ArrayLike) -> FloatArray:
        """Return the outputs [epoch, row, output] before training the premises and after each epoch."""
        inputs = self._scaled(X)
        return np.array([_forward(inputs, *stage, self.t_norm) for stage in self.stages_])

    def _outputs(self, inputs: FloatArray) -> FloatArray:
        return _forward(inputs, self.premises_, self.consequents_, self.t_norm)

    def _fit_scaled(self, inputs: FloatArray, targets: FloatArray) -> None:
        count, width = self.memberships, inputs.shape[1]
        count_rules(count, width, len(inputs))
        step, ridge = check_number("step", self.step), check_ridge(self.ridge)
        evenly = [np.full(count, 0.5 / max(count - 1, 1)), np.full(count, 2.0), np.linspace(0, 1, count)]
        premises = np.repeat(np.array(evenly)[:, None], width, axis=1)
        best = _least_squares(inputs, targets, premises, ridge, self.t_norm)
        self.stages_, errors, downhill = [(premises, best.consequents)], [_rms(best.residuals)], None
        for _ in range(check_whole("epochs", self.epochs, 0)):
            if downhill is None:
                downhill = -_gradient(inputs, targets, best, self.t_norm)
            moved = best.premises + step * downhill / max(float(np.linalg.norm(downhill)), TINY)
            moved[0], moved[1] = moved[0].clip(MIN_WIDTH), moved[1].clip(MIN_SLOPE, MAX_SLOPE)
            tried = _least_squares(inputs, targets, moved, ridge, self.t_norm)
            # Keeping a step that overshot would make training chaotic, and so differ between processors.
            if (error := _rms(tried.residuals)) < errors[-1]:
                best, step, downhill = tried, 1.1 * step, None
            else:
                step /= 2
            self.stages_.append((best.premises, best.consequents))
            errors.append(min(errors[-1], error))
        self.premises_, self.consequents_, self.history_ = best.premises, best.consequents, np.array(errors)


class ANFISRegressor(_ANFIS, FuzzyRegressor):
    """ANFIS for a numeric target. Inputs are scaled to [0, 1] over the training rows.

    Each epoch solves for the consequents by least squares, then moves the premises one step down their
    gradient.

    :param memberships: Bells an input. There is a rule for each combination, up to 4,096.
    :param epochs: Steps of the premises; with 0 they stay evenly spaced.
    :param step: The first step's length. It grows 10% when the error falls; otherwise the step is taken
        back and halved.
    :param ridge: A penalty on the consequents that keeps their least squares well posed. With 0 they come
        from the pseudo-inverse, as in the paper, and may overfit wildly. That ignores singular values below
        the largest times the machine's precision times the longer side of the matrix.
    :param t_norm: A rule's firing strength is the "product" of its grades, or their "minimum".

    After `fit`: `premises_`, `consequents_`, and `history_`, the training RMSE by epoch.

    >>> x = np.linspace(-1, 1, 50)[:, None]
    >>> ANFISRegressor().fit(x, x[:, 0] ** 2).predict([[0.5]]).round(2).tolist()
    [0.25]
    """


class ANFISClassifier(_ANFIS, FuzzyClassifier):
    """ANFIS for two or more classes, with the parameters of `ANFISRegressor`.

    >>> corners = [[0, 0], [0, 1], [1, 0], [1, 1]]
    >>> ANFISClassifier().fit(corners, ["same", "differ", "differ", "same"]).predict([[0, 1]]).tolist()
    ['differ']
    """

    fit = remembered(FuzzyClassifier.fit)


# From here on the rows run along the last axis: NumPy is slow when that axis is short.
def _grades(inputs: FloatArray, premises: FloatArray) -> FloatArray:
    """Return the memberships, as [input, membership, row]."""
    return bell(inputs.T.copy()[:, None], *premises[..., None])


def _by_rule(grades: FloatArray) -> FloatArray:
    """Return the memberships that each rule uses, as [input, rule, row]."""
    width, count, _ = grades.shape
    return grades[np.arange(width)[:, None], np.indices((count,) * width).reshape(width, -1)]


def _strengths(grades: FloatArray, t_norm: str) -> FloatArray:
    """Return the normalised strengths, as [rule, row]."""
    grades, rows = grades + TINY**8, grades.shape[-1]
    if check_choice("t_norm", t_norm, _T_NORMS) == "minimum":
        least = _by_rule(grades).min(axis=0)
        return least / least.sum(axis=0)
    # The sum of the products is a product of sums, so each input can be normalised on its own.
    strengths = np.ones((1, rows))
    for shares in grades / grades.sum(axis=1, keepdims=True):
        strengths = (strengths[:, None] * shares).reshape(-1, rows)
    return strengths


def _with_ones(inputs: FloatArray) -> FloatArray:
    return np.array([*inputs.T, np.ones(len(inputs))])


def _proposals(inputs: FloatArray, consequents: FloatArray) -> FloatArray:
    """Return the rules' lines as [output, rule, row]; `consequents` is [rule, input or constant, output]."""
    return np.ascontiguousarray(consequents.transpose(2, 0, 1)) @ _with_ones(inputs)


def _forward(inputs: FloatArray, premises: FloatArray, consequents: FloatArray, t_norm: str) -> FloatArray:
    return (_strengths(_grades(inputs, premises), t_norm) * _proposals(inputs, consequents)).sum(axis=1).T


def _least_squares(
    inputs: FloatArray, targets: FloatArray, premises: FloatArray, ridge: float, t_norm: str
) -> _Fit:
    """Find the best consequents."""
    grades = _grades(inputs, premises)
    strengths = _strengths(grades, t_norm)
    design = (strengths[:, None] * _with_ones(inputs)).reshape(-1, len(inputs)).T
    weights, outputs = _with_ridge(design, targets, ridge) if ridge else _by_pseudo_inverse(design, targets)
    consequents = weights.reshape(len(strengths), -1, targets.shape[1])
    return _Fit(premises, grades, strengths, consequents, outputs - targets)


def _by_pseudo_inverse(design: FloatArray, targets: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the weights, and the outputs by projection: huge weights would drown those in rounding."""
    side, cut_off = min(design.shape), max(design.shape) * np.finfo(float).eps  # as in lstsq
    # With design = QR, only the small R needs inverting, and Q is applied without being formed.
    packed, blocks, _ = lapack.dgeqrt(min(side, 16), design)
    triangle, reflectors = np.triu(packed[:side]), packed[:, :side]
    turned = lapack.dgemqrt(reflectors, blocks, targets, trans="T")[0]
    inverse, is_singular = lapack.dtrtri(triangle) if side == design.shape[1] else (triangle, True)
    # The product of these norms is at least the ratio of the largest singular value to the least.
    if not is_singular and lapack.dlange("F", triangle) * lapack.dlange("F", inverse) * cut_off < 1:
        weights = lapack.dtrtrs(triangle, turned[:side])[0]
    else:
        left, values, right = np.linalg.svd(triangle, full_matrices=False)
        rank = np.count_nonzero(values > cut_off * values[0])
        projected = left[:, :rank].T @ turned[:side]
        weights, turned[:side] = (
            right[:rank].T @ (projected / values[:rank, None]),
            left[:, :rank] @ projected,
        )
    turned[side:] = 0
    return weights, lapack.dgemqrt(reflectors, blocks, turned)[0]


def _with_ridge(design: FloatArray, targets: FloatArray, ridge: float) -> tuple[FloatArray, FloatArray]:
    """Solve whichever normal equations are smaller."""
    wide = design.shape[1] > len(design)
    gram = design @ design.T if wide else design.T @ design
    gram.flat[:: len(gram) + 1] += ridge
    _, solved, failed = lapack.dposv(gram, targets if wide else design.T @ targets)
    if failed:
        raise np.linalg.LinAlgError(f"ridge={ridge:g} is lost in rounding; raise it, or give 0 for none")
    weights = design.T @ solved if wide else solved
    return weights, design @ weights


def _rms(values: FloatArray) -> float:
    return float(np.sqrt((values**2).sum() / values.size))
