import numpy as np
import pytest
from scipy.stats import kurtosis

import eegrep


def test_a_segment_depends_on_the_seed_but_not_on_how_many_there_are():
    few, more, other = (
        eegrep.load("simulated", max_segments=n, seed=seed) for n, seed in [(2, 0), (3, 0), (2, 1)]
    )
    np.testing.assert_array_equal(few.signals, more.signals[np.isin(more.names, few.names)])
    assert few.sha256 != other.sha256


def test_the_classes_differ_as_they_should_and_overlap():
    data = eegrep.load("simulated", max_segments=40)
    background, interictal, seizure = np.split(data.signals, 3)
    assert np.median(seizure.std(axis=1)) > 3 * np.median(background.std(axis=1))
    assert np.mean(kurtosis(interictal, axis=1) > 3) > np.mean(kurtosis(background, axis=1) > 3) + 0.2
    assert interictal.std(axis=1).max() > np.median(seizure.std(axis=1))


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ("bon", {}, "Did you mean 'bonn'"),
        ("", {}, "not a path that exists"),
        ("simulated", {"hours": 3}, "hours does not apply"),
        ("simulated", {"fs": -1}, "above 0"),
        ("simulated", {"epoch_seconds": 0.001}, "epoch_seconds"),
        ("simulated", {"max_segments": 0}, "max_segments"),
        ("bonn", {"fs": 256}, "173.61"),
    ],
)
def test_bad_options(source, options, words):
    with pytest.raises(ValueError, match=words):
        eegrep.load(source, **options)
