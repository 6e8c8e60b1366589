"""The fuzzy active learning method, ALM: ink drops on planes (Alavi et al., eq. 7 to 10)."""

from dataclasses import dataclass

import numpy as np
from sklearn.utils.validation import check_is_fitted

from eegrep._compiled import compiled
from eegrep.checks import FloatArray, IntArray, check_choice, check_number, check_whole
from eegrep.models.base import ROUNDING, FuzzyClassifier, FuzzyRegressor, FuzzySystem, unit_range

DROPS = ("gaussian", "cone", "pyramid")
PATHS = ("median", "mean", "max")
CUTS = ("quantiles", "equal")
MAX_COLUMNS = 2 * 10**7
NO_INK_SPREAD, EMPTY_PLANE_SPREAD = 1e6, 1e12  # so wide that any ink elsewhere outvotes them


@dataclass(frozen=True)
class Plane:
    """A fitted plane in the data's units: `ink` is [y, x]; `path` and `spread` are NaN where it is blank."""

    x: FloatArray
    y: FloatArray
    ink: FloatArray
    path: FloatArray
    spread: FloatArray


def ink_drop(shape: str, radius: int) -> FloatArray:
    """Return a drop that reaches `radius` cells from its centre, where it is 1 (eq. 7).

    >>> ink_drop("pyramid", 1).tolist()
    [[0.5, 0.5, 0.5], [0.5, 1.0, 0.5], [0.5, 0.5, 0.5]]
    """
    u, v = np.abs(np.mgrid[-radius : radius + 1, -radius : radius + 1])
    if check_choice("drop", shape, DROPS) == "gaussian":
        sigma = 2 * np.sqrt(2) * max(radius, 1) / 3.5  # between the paper's two bounds
        return np.exp(-(u**2 + v**2) / (2 * sigma**2))
    return np.maximum(1 - (np.hypot(u, v) if shape == "cone" else np.maximum(u, v)) / (radius + 1), 0)


def partition_grades(values: FloatArray, partitions: int) -> FloatArray:
    """Return the grades of values in [0, 1] in equal trapezoids that sum to one, along a new last axis.

    >>> partition_grades(np.array([0.2, 0.5, 0.8]), 2).tolist()
    [[1.0, 0.0], [0.5, 0.5], [0.0, 1.0]]
    """
    position = np.clip(values * partitions, 0.5, partitions - 0.5)[..., None]
    return np.clip(1.5 - 2 * np.abs(position - np.arange(partitions) - 0.5), 0, 1)


def count_rules(partitions: int, columns: int, inputs: int, rows: int) -> int:
    """Return the number of rules an input, each with planes of `columns`, refusing more than memory holds."""
    rules = check_whole("partitions", partitions) ** (inputs - 1)
    if rules * max(inputs * columns, rows) > MAX_COLUMNS:
        raise ValueError(
            f"partitions={partitions} on {inputs} inputs makes {rules * inputs} planes, too many; "
            "select fewer features, or lower partitions or resolution"
        )
    return rules


class _ALM(FuzzySystem):
    def __init__(
        self,
        resolution: int = 100,
        radius: float = 0.05,
        drop: str = "gaussian",
        path: str = "median",
        threshold: float = 0.0,
        partitions: int = 2,
        cuts: str = "quantiles",
    ) -> None:
        self.resolution = resolution
        self.radius = radius
        self.drop = drop
        self.path = path
        self.threshold = threshold
        self.partitions = partitions
        self.cuts = cuts

    def plane(self, feature: int, rule: int = 0, output: int = 0) -> Plane:
        """Return one input's plane under one rule.

        The rules count through the other inputs' partitions, the last input changing fastest.
        """
        check_is_fitted(self)
        for name, index, size in zip(
            ("output", "feature", "rule"), (output, feature, rule), self.paths_.shape, strict=False
        ):
            check_whole(name, index, 0, size - 1)
        weights = _rule_grades(self._parts(self.inputs_), feature)[rule]
        ink = _spread_ink(
            self._cells(self.inputs_[:, feature]), self.levels_[output], weights, self.drop_, self.resolution
        )
        unit, margin = self.target_span_[output] / (self.resolution - 1), len(self.drop_) // 2
        spread = self.spreads_[output, feature, rule]
        inked = np.where(spread < NO_INK_SPREAD, 1, np.nan)
        return Plane(
            x=self.low_[feature] + self.span_[feature] * np.linspace(0, 1, self.resolution),
            y=self.target_low_[output] + unit * (np.arange(ink.shape[1]) - margin),
            ink=ink.T,
            path=inked * (self.target_low_[output] + unit * self.paths_[output, feature, rule]),
            spread=inked * unit * spread,
        )

    def _fit_scaled(self, inputs: FloatArray, targets: FloatArray) -> None:
        size, width = check_whole("resolution", self.resolution, 2, 2048), inputs.shape[1]
        rules = count_rules(self.partitions, size * targets.shape[1], width, len(inputs))
        kind, threshold = (
            PATHS.index(check_choice("path", self.path, PATHS)),
            check_number("threshold", self.threshold),
        )
        self.drop_ = ink_drop(self.drop, round(check_number("radius", self.radius, 0, 1) * size))
        self.sorted_ = np.sort(inputs.T) if check_choice("cuts", self.cuts, CUTS) == "quantiles" else None
        self.target_low_, self.target_span_ = unit_range(targets)
        self.inputs_, self.levels_ = (
            inputs,
            self._cells((targets - self.target_low_) / self.target_span_).T.copy(),
        )
        self.paths_, self.spreads_ = np.empty((2, targets.shape[1], width, rules, size))
        parts = self._parts(inputs)
        for feature in range(width):
            columns, grades = self._cells(inputs[:, feature]), _rule_grades(parts, feature)
            for output, levels in enumerate(self.levels_):
                fallback = levels.mean()
                for rule, weights in enumerate(grades):
                    ink = _spread_ink(columns, levels, weights, self.drop_, size)
                    at = output, feature, rule
                    _read_plane(ink, kind, threshold, fallback, self.paths_[at], self.spreads_[at])

    def _outputs(self, inputs: FloatArray) -> FloatArray:
        weighted, total = np.zeros((2, len(self.paths_), len(inputs)))
        parts = self._parts(inputs)
        for feature in range(inputs.shape[1]):
            columns = self._cells(inputs[:, feature])
            beliefs = _rule_grades(parts, feature) / self.spreads_[:, feature][..., columns]
            weighted += (beliefs * self.paths_[:, feature][..., columns]).sum(axis=1)
            total += beliefs.sum(axis=1)
        return self.target_low_ + self.target_span_ * (weighted / total).T / (self.resolution - 1)

    def _cells(self, values: FloatArray) -> IntArray:
        return np.rint(np.clip(values, 0, 1) * (self.resolution - 1)).astype(np.int64)

    def _parts(self, inputs: FloatArray) -> FloatArray:
        """Return the grades as [input, partition, row]."""
        values = inputs.T if self.sorted_ is None else np.array(list(map(_ranks, inputs.T, self.sorted_)))
        return partition_grades(values, self.partitions).mT.copy()


def _rule_grades(parts: FloatArray, feature: int) -> FloatArray:
    """Return, as [rule, row], the products of the other inputs' grades."""
    grades = np.ones((1, parts.shape[-1]))
    for other in (*parts[:feature], *parts[feature + 1 :]):
        grades = (grades[:, None] * other).reshape(-1, parts.shape[-1])
    return grades


def _ranks(values: FloatArray, training: FloatArray) -> FloatArray:
    """Return the share of the sorted training values that lie below each value; an equal one counts half."""
    below, up_to = (np.searchsorted(training, values + each) for each in (-ROUNDING, ROUNDING))
    return (below + up_to) / (2 * len(training))


class ALMRegressor(_ALM, FuzzyRegressor):
    """ALM for a numeric target: the mean of narrow paths, weighted by rule grade over spread.

    :param resolution: Levels on each axis of a plane.
    :param radius: A drop's radius, as a share of the resolution.
    :param drop: "gaussian", "cone" or "pyramid".
    :param path: A column's narrow path: the "median" of its ink (eq. 8), its "mean", or its "max".
    :param threshold: Only ink darker than this counts toward the spread; one drop's centre is 1.
    :param partitions: Fuzzy parts of each input. An input has a plane for each combination of the parts
        of the others.
    :param cuts: Place the parts at the training "quantiles", so that each holds as many rows; or make them
        "equal" in width.

    A query outside the training range is moved to its edge. A column with no ink has only a tiny vote: it
    takes the path of the nearest inked column, with a spread of a million times the distance to it. An empty
    plane gives the training mean, with a spread of 1e12. `plane` returns any fitted plane for inspection.

    >>> x = np.linspace(0, 1, 200)[:, None]
    >>> ALMRegressor().fit(x, x[:, 0] ** 2).predict([[0.3], [0.9]]).round(1).tolist()
    [0.1, 0.8]
    """


class ALMClassifier(_ALM, FuzzyClassifier):
    """ALM for two or more classes, with the parameters of `ALMRegressor`.

    >>> corners = [[0, 0], [0, 1], [1, 0], [1, 1]]
    >>> ALMClassifier().fit(corners, ["same", "differ", "differ", "same"]).predict([[0, 1]]).tolist()
    ['differ']
    """


# The kernels are plain loops, since numba takes seconds to compile NumPy's functions.
@compiled
def _spread_ink(
    columns: IntArray, levels: IntArray, weights: FloatArray, drop: FloatArray, size: int
) -> FloatArray:
    """Return a plane as [x, y]. The y axis has margins, since a drop cut at the edge would bias the path."""
    radius = len(drop) // 2
    ink = np.zeros((size + 2 * radius, size + 2 * radius))
    for at in range(len(weights)):
        if weights[at] > 0:
            for u in range(len(drop)):
                for v in range(len(drop)):
                    ink[columns[at] + u, levels[at] + v] += weights[at] * drop[u, v]
    return ink[radius : radius + size]


@compiled
def _read_plane(
    ink: FloatArray, kind: int, threshold: float, fallback: float, paths: FloatArray, spreads: FloatArray
) -> None:
    """Fill in each column's narrow path (eq. 8) and spread (eq. 9, plus one so that it is never 0)."""
    size, height = ink.shape
    for x in range(size):
        low, high = 0, height - 1
        while low < height and ink[x, low] <= threshold:
            low += 1
        while high > low and ink[x, high] <= threshold:
            high -= 1
        paths[x], spreads[x] = fallback, EMPTY_PLANE_SPREAD
        if low < height:
            paths[x], spreads[x] = _narrow_path(ink[x], kind) - (height - size) // 2, high - low + 1
    for inked in range(size):
        if spreads[inked] < NO_INK_SPREAD:  # lend its path to the blank columns that have no nearer ink
            for step in (-1, 1):
                x = inked + step
                while 0 <= x < size and spreads[x] > NO_INK_SPREAD * abs(x - inked):
                    paths[x], spreads[x] = paths[inked], NO_INK_SPREAD * abs(x - inked)
                    x += step


@compiled
def _narrow_path(column: FloatArray, kind: int) -> float:
    """`kind` is a position in PATHS. Where several levels tie, the path runs through their middle."""
    total = darkest = below = moment = weights = 0.0
    for ink in column:
        total, darkest = total + ink, max(darkest, ink)
    for level, ink in enumerate(column):
        if kind == 0:  # count the levels with under half of the ink at or below them
            below += ink
            moment += (below < total * (0.5 - 1e-9)) / 2 + (below < total * (0.5 + 1e-9)) / 2
        else:
            weight = ink if kind == 1 else 1.0 * (ink >= darkest * (1 - 1e-9))
            moment, weights = moment + weight * level, weights + weight
    return moment / weights if kind else moment
