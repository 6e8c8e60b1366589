"""Statistics along the last axis that stay finite on flat input."""

import numpy as np

from eegrep.checks import FloatArray


def shape_moments(values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return skewness and kurtosis. Constant values get those of a Gaussian, 0 and 3."""
    centred = values - values.mean(axis=-1, keepdims=True)
    squares = centred * centred
    flat = np.ptp(values, axis=-1) == 0
    variance = np.where(flat, 1, squares.mean(axis=-1))
    skewness = (squares * centred).mean(axis=-1) / variance**1.5
    return np.where(flat, 0, skewness), np.where(flat, 3, (squares * squares).mean(axis=-1) / variance**2)


def entropy(weights: FloatArray) -> FloatArray:
    """Return the Shannon entropy, in nats, of non-negative weights scaled to sum to one; 0 if all are 0."""
    total = weights.sum(axis=-1, keepdims=True)
    shares = weights / np.where(total > 0, total, 1)
    return 0.0 - (shares * np.log(np.where(shares > 0, shares, 1))).sum(axis=-1)
