"""Detectors on segments of several channels. The signals are simulated, but for the manual's own call."""

import numpy as np
import pytest
from helpers import code_blocks
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import eegrep
from eegrep.papers import ais_rca, catalogue, simple

FS, TRUTH = 128, np.arange(48) % 2 == 1


def segments(signals):
    names = np.arange(len(signals))
    return eegrep.Segments(signals, np.where(TRUTH, "seizure", "rest"), names, names // 4, FS)


def focal(channels):
    """Noise. In a seizure one channel, each in turn, is five times as large."""
    signals = np.random.default_rng(0).normal(0, 20, (len(TRUTH), channels, 4 * FS))
    signals[TRUTH, np.arange(TRUTH.sum()) % channels] *= 5
    return signals


@pytest.mark.parametrize("name", simple.DETECTORS)
def test_a_simple_detector_finds_a_seizure_in_whichever_channel(name):
    signals = focal(3)
    several, one = (
        eegrep.detector(name, FS).fit(each[:32], TRUTH[:32]).score(each[32:], TRUTH[32:])
        for each in (signals, signals[:, 0])
    )
    assert several == 1 and one < 0.8


@pytest.mark.parametrize("channels", [2, 3])
@pytest.mark.parametrize("name", catalogue.kinds())
def test_a_named_detector_learns_from_each_features_greatest_median_and_least(name, channels):
    signals, detector = focal(channels), eegrep.detector(name, FS)
    alone = [detector.rows(signals[:, at]) for at in range(channels)]
    ranked = np.sort(alone, axis=0)
    middle = (ranked[channels // 2] + ranked[(channels - 1) // 2]) / 2
    np.testing.assert_allclose(detector.rows(signals), np.hstack([ranked[-1], middle, ranked[0]]))
    np.testing.assert_array_equal(detector.rows(signals[:, :1]), alone[0])
    detector.fit(signals[:32], TRUTH[:32])
    outputs = [detector.decision_function(each) for each in (signals[32:], signals[32:, ::-1])]
    np.testing.assert_allclose(*outputs, equal_nan=False)


def test_compare_hands_over_the_array_and_gives_the_baselines_the_same_channels():
    def sizes(signals):
        seen.extend(each.tobytes() for each in signals)
        return signals.std(axis=2).max(axis=1, keepdims=True)

    class Mine(eegrep.Detector):
        def features(self, signals):
            return sizes(signals)

        def model(self):
            return GaussianNB()

    seen, data = [], segments(focal(3))
    mine = {"plain": make_pipeline(FunctionTransformer(sizes), GaussianNB()), "staged": Mine(FS)}
    table = eegrep.compare(mine | {"named": "line_length"}, data, folds=3, repeats=1)
    assert set(seen) == {each.tobytes() for each in data.signals}
    assert table.balanced_accuracy.tolist() == [1, 1, 1]
    assert table.attrs["baselines"] == {"band_powers": 1, "amplitude": 1, "majority": 0.5}


def test_other_channels_than_it_learnt_from_and_gaps_are_refused():
    signals = focal(3)
    several, one = (eegrep.detector("amplitude", FS).fit(each, TRUTH) for each in (signals, signals[:, 0]))
    for detector, given in [(several, signals[:, :2]), (several, signals[:, 0]), (one, signals)]:
        with pytest.raises(ValueError, match="same channels"):
            detector.predict(given)
    with pytest.raises(ValueError, match="one channel"):
        ais_rca.replicate(segments(signals))
    signals[5, 2, 9] = np.nan
    with pytest.raises(ValueError, match="signal 5 is NaN or infinite at sample 9"):
        several.predict(signals)


def manual():
    namespace = {
        "np": np,
        "eegrep": eegrep,
        "make_pipeline": make_pipeline,
        "FunctionTransformer": FunctionTransformer,
    }
    method, call = (block for block in code_blocks("detectors", "python") if "together" in block)
    exec(method, namespace)
    return namespace, call


def test_the_manuals_method_sees_what_no_channel_shows_alone():
    signals = np.random.default_rng(0).normal(0, 20, (len(TRUTH), 3, 4 * FS))
    signals[TRUTH, 1] = 0.6 * signals[TRUTH, 0] + 0.8 * signals[TRUTH, 1]  # as large as before
    table = eegrep.compare({"together": manual()[0]["together"]}, segments(signals), folds=4, repeats=1)
    assert table.balanced_accuracy.item() == 1 and max(table.attrs["baselines"].values()) < 0.7


@pytest.mark.slow
def test_the_manuals_call_on_the_real_children(real_montage, capsys):
    namespace, call = manual()
    exec(call, namespace)
    assert namespace["montage"].signals.shape[1:] == (18, 2560)
    assert 0 < float(capsys.readouterr().out.split()[2]) < 1
