"""What is particular to the recurrence paper's `replicate`: its grid, and the predictions handed to it."""

from unittest.mock import patch

import pytest

import eegrep
from eegrep.papers.rqa_ga import Experiment, replicate

DATA = eegrep.load("simulated", max_segments=10, epoch_seconds=3)
SMALL = {"repeats": 2, "norms": ["max"], "thresholds": [1], "generations": 2}


def test_leak_free_predictions_are_not_made_again_and_must_be_of_the_same_splits():
    first = replicate(DATA, **SMALL)
    fair = first.details["outcomes"]["leak-free"]
    with patch.object(Experiment, "leak_free", side_effect=AssertionError):
        assert replicate(DATA, leak_free=fair, **SMALL).table().equals(first.table())
    for change in ({"seed": 1}, {"thresholds": [0.5]}, {"positive": "interictal"}):
        with pytest.raises(ValueError, match="leak_free is for other"):
            replicate(DATA, leak_free=fair, **SMALL | change)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"norm": "max"}, "list of norms"),
        ({"norms": "euclid"}, "Did you mean 'euclidean'"),
        ({"thresholds": []}, "thresholds is empty"),
        ({"thresholds": "0.5 wide"}, "thresholds='wide'"),
    ],
)
def test_a_faulty_grid_is_refused(given, words):
    with pytest.raises(ValueError, match=words):
        replicate(DATA, **given)
