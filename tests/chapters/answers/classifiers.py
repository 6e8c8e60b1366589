import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import softmax
from scipy.stats import norm
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import LeaveOneOut, cross_val_score
from sklearn.neighbors import KNeighborsClassifier


def shares(values):
    return values / values.sum()


def voters(points, labels, first, last, metric="euclidean"):
    """The labels of each point's neighbours, of which number 0 is the point itself."""
    return labels[np.argsort(cdist(points, points, metric), axis=1, kind="stable")[:, first : last + 1]]


def share_right(votes, labels):
    return np.mean((votes.mean(axis=1) > 0.5) == labels)


def flatten_row_by_row(points, direction):
    across = np.eye(len(direction)) - np.outer(direction, direction)
    return [list(point - across @ (point - points.mean(axis=0))) for point in points]


def gaps(outputs, truth):
    return np.subtract.outer(outputs[truth], outputs[~truth])


SLIPS = {
    "manhattan": [
        lambda points, point: np.linalg.norm(points - point, axis=1),
        lambda points, point: np.abs(points - point).sum(axis=0),
        lambda points, point: np.abs(points - point).max(axis=1),
        lambda points, point: np.abs(np.abs(points) - np.abs(point)).sum(axis=1),
    ],
    "flatten": [
        lambda points, direction: np.outer(points @ direction, direction),
        lambda points, direction: np.outer((points - points.mean(axis=0)) @ direction, direction),
        lambda points, direction: points.mean(axis=0) + np.outer(points @ direction, direction),
        lambda points, direction: points.mean(axis=0) + (points - points.mean(axis=0)) * direction**2,
    ],
    "posterior": [
        lambda u, m, s, priors: shares(priors * np.exp(-(((u - m) / s) ** 2) / 2)),
        lambda u, m, s, priors: shares(norm.pdf(u, m, s)),
        lambda u, m, s, priors: priors * norm.pdf(u, m, s),
        lambda u, m, s, priors: shares(priors * norm.pdf(u, m, np.sqrt(s))),
    ],
    "leave_one_out_vote": [
        lambda points, labels, k: share_right(voters(points, labels, 0, k - 1), labels),  # votes for itself
        lambda points, labels, k: share_right(voters(points, labels, 1, 1), labels),
        lambda points, labels, k: share_right(voters(points, labels, 1, max(k - 1, 1)), labels),
        lambda points, labels, k: share_right(voters(points, labels, 1, k, "cityblock"), labels),
        lambda points, labels, k: np.mean(voters(points, labels, 1, k) == labels[:, None]),  # no majority
        lambda points, labels, k: np.mean(voters(points, labels, 1, k).mean(axis=1) > 0.5),
    ],
    "area_under_curve": [
        lambda *given: np.mean(gaps(*given) > 0),  # a tie loses
        lambda *given: np.mean(gaps(*given) >= 0),  # a tie wins
        lambda outputs, truth: roc_auc_score(~truth, outputs),
        lambda outputs, truth: roc_auc_score(truth, outputs > 0),  # answers, not outputs
        lambda outputs, truth: max(roc_auc_score(truth, outputs), roc_auc_score(~truth, outputs)),
    ],
}

ALSO_RIGHT = {
    "manhattan": [
        lambda points, point: cdist(points, [point], "cityblock").ravel(),
        lambda points, point: [sum(abs(a - b) for a, b in zip(row, point, strict=True)) for row in points],
    ],
    "flatten": [flatten_row_by_row],
    "posterior": [lambda u, m, s, priors: list(softmax(np.log(priors) + norm.logpdf(u, m, s)))],
    "leave_one_out_vote": [
        lambda points, labels, k: cross_val_score(
            KNeighborsClassifier(k), points, labels, cv=LeaveOneOut()
        ).mean()
    ],
    "area_under_curve": [
        lambda outputs, truth: roc_auc_score(truth, outputs),
        lambda *given: (1 + np.sign(gaps(*given)).mean()) / 2,
    ],
}
