from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import code_blocks, invoke, options, results_in, run_here, small, write_files
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.ensemble import RandomForestClassifier, StackingClassifier
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import eegrep
from eegrep import evaluation
from eegrep.papers import catalogue
from eegrep.papers.contest import contest, measure

DATA = eegrep.load("simulated", max_segments=12, epoch_seconds=3)
PEOPLE = replace(DATA, groups=np.arange(len(DATA)) // 3)


class Spy(ClassifierMixin, BaseEstimator):
    """Records the first sample of every segment that it is shown."""

    seen = []

    def fit(self, X, y, groups=None):
        self.trained_, self.groups_ = X[:, 0], groups
        return self

    def predict(self, X):
        self.seen.append((self.trained_, self.groups_, X[:, 0]))
        return X[:, 0] % 2 == 0


class InPlace(eegrep.Detector):
    trees: int = 3

    def features(self, signals):
        signals /= signals.std(axis=1, keepdims=True)
        return signals[:, :9]

    def model(self):
        return RandomForestClassifier(self.trees)


class Sideways(InPlace):
    trees = 5

    def features(self, signals):
        return signals.T


class Contrary(InPlace):
    def predict(self, X):
        return ~super().predict(X)


def test_a_users_subclass_is_seeded_harms_no_data_and_means_what_it_says():
    before, entrants = DATA.sha256, {"a": InPlace(DATA.fs), "b": InPlace(DATA.fs), "not": Contrary(DATA.fs)}
    scores = eegrep.compare(entrants, DATA, folds=3).accuracy
    assert scores["a"] == scores["b"] == pytest.approx(1 - scores["not"]) and DATA.sha256 == before
    assert Sideways(100).get_params()["trees"] == 5 and Sideways(100, trees=7).trees == 7


def test_each_file_has_its_own_helpers_and_gets_the_rate_only_if_it_asks(tmp_path):
    code = "from sklearn.svm import SVC\nimport own_gain\ndef plain(c=own_gain.C): return SVC(C=c)\n"
    code += "def asks(rate): return SVC(C=rate)\ndef named(c=1, fs=None): return SVC(C=c * fs)"
    write_files(
        tmp_path, {"a/m.py": code, "b/m.py": code, "a/own_gain.py": "C = 1", "b/own_gain.py": "C = 2"}
    )
    texts = ["a/m.py:plain", "b/m.py:plain", "a/m.py:asks", "a/m.py:named"]
    assert [catalogue.from_text(f"{tmp_path}/{text}", 50).C for text in texts] == [1, 2, 50, 50]


def test_an_ensemble_of_ours_and_a_flat_segment():
    stack = StackingClassifier(
        [(name, eegrep.detector(name, DATA.fs)) for name in ("amplitude", "line_length")], cv=2
    )
    assert eegrep.compare([stack], DATA, folds=3, repeats=1).accuracy.item() > 0.6
    with pytest.raises(ValueError, match="rqa_ga: segment 7 is constant"):
        eegrep.compare("rqa_ga", replace(DATA, signals=DATA.signals * (np.arange(36) != 7)[:, None]), folds=3)


def test_all_meet_the_same_folds_with_people_apart():
    Spy.seen.clear()
    numbered = replace(PEOPLE, signals=np.column_stack([np.arange(len(DATA)), DATA.signals]))
    wrapped = make_pipeline(FunctionTransformer(), make_pipeline(Spy()))
    table = eegrep.compare({"plain": Spy(), "wrapped": wrapped}, numbered, folds=4, repeats=2)
    assert len(Spy.seen) == 16 and table.loc["plain"].equals(table.loc["wrapped"].rename("plain"))
    for (train, groups, test), (_, _, again) in zip(Spy.seen[::2], Spy.seen[1::2], strict=True):
        assert not set(train // 3) & set(test // 3) and np.array_equal(test, again)
        assert groups.astype(float).tolist() == (train // 3).tolist()
    # Even rows ring: six of the twelve seizures, and twelve of the twenty-four others.
    assert table.loc["plain", ["balanced_accuracy", "sensitivity", "specificity"]].tolist() == [0.5] * 3
    assert table.sensitivity_low["plain"] == pytest.approx(evaluation.wilson(0.5, 12).low)


def test_recognising_the_person_earns_nothing():
    rng = np.random.default_rng(0)
    people = np.repeat(np.arange(60), 4)
    signals = rng.normal(size=(60, 32))[people] + rng.normal(0, 0.01, (240, 32))
    labels, names = np.where(people % 2, "seizure", "rest"), np.arange(240)
    scores = [
        eegrep.compare(
            [KNeighborsClassifier(1)], eegrep.Segments(signals, labels, names, groups, 100), repeats=1
        )
        for groups in (names, people)
    ]
    assert scores[0].balanced_accuracy.item() > 0.95 and scores[1].balanced_accuracy.item() < 0.7


def test_the_tests_against_the_baselines():
    table = eegrep.compare(["amplitude", "band_powers"], DATA, folds=4, repeats=2)
    assert table.index.tolist() == ["amplitude", "band_powers"] and (table.dtypes == np.float64).all()
    assert (table.gain_over_amplitude["amplitude"], table.p_amplitude["amplitude"]) == (0, 1)
    np.testing.assert_allclose(table.gain_over_majority, table.balanced_accuracy - 0.5)
    np.testing.assert_allclose(
        table.gain_over_amplitude, table.balanced_accuracy - table.attrs["baselines"]["amplitude"], atol=1e-9
    )
    assert (table.balanced_accuracy_low < table.balanced_accuracy).all() and table.p_majority[
        "band_powers"
    ] < 0.05


def test_features_are_computed_once(empty_cache, monkeypatch):
    class Own(eegrep.Detector):
        def features(self, signals):
            sizes.append(len(signals))
            return signals[:, :2]

        def model(self):
            return KNeighborsClassifier(1)

    sizes, entries, entry = [], [], eegrep.cache._entry
    monkeypatch.setattr("eegrep.cache._entry", lambda table: entries.append(1) or entry(table))
    eegrep.compare({"own": Own(DATA.fs), "a": "fuzzy_alm", "b": "fuzzy_anfis"}, DATA, folds=3, repeats=2)
    assert sizes == [len(DATA)] and len(entries) == len(DATA)


def test_sharing_a_first_step_changes_no_answer():
    detectors = {name: eegrep.detector(name, DATA.fs) for name in ("fuzzy_alm", "fuzzy_anfis")}
    detectors["two"] = detectors["fuzzy_alm"].but(n_features=2)
    features, labels = measure(detectors, DATA.signals), DATA.labels
    splits = evaluation.k_fold(labels, PEOPLE.groups, 3)
    for name, outcome in contest(detectors, features, labels, splits, PEOPLE.groups).items():
        alone = evaluation.cross_validate(detectors[name], DATA.signals, labels, splits, PEOPLE.groups)
        np.testing.assert_array_equal(np.concatenate(outcome.predictions), np.concatenate(alone.predictions))


def test_unseeded_models_searches_and_workers_give_the_same_again(monkeypatch):
    search = GridSearchCV(eegrep.detector("amplitude", DATA.fs), {"random_state": [0]}, cv=GroupKFold(2))
    entrants = {"forest": RandomForestClassifier(3), "search": search, "ours": "ais_rca"}
    monkeypatch.setattr("eegrep.parallel._workers_started", True)
    first, second = (eegrep.compare(entrants, PEOPLE, folds=4, repeats=1, n_jobs=n_jobs) for n_jobs in (1, 2))
    pd.testing.assert_frame_equal(first, second, check_exact=True)
    assert entrants["forest"].random_state is None


def test_one_patient_is_announced():
    with pytest.warns(UserWarning, match="one patient"):
        table = eegrep.compare("amplitude", replace(DATA, groups=["p"] * len(DATA)), folds=3)
    assert "no new patient" in table.attrs["notes"][-1]


@pytest.mark.parametrize(
    ("detectors", "words"),
    [
        ([], "one or more"),
        (["amplitude", "amplitude"], "different names"),
        (["amplitud"], "Did you mean 'amplitude'"),
        ({"mine": np.std}, "mine gives .* not a scikit-learn classifier"),
        ({"mine": KNeighborsClassifier}, "not a scikit-learn classifier"),
        ({"mine": LinearRegression()}, "mine: predict must return"),
        ({"mine": KNeighborsClassifier(99)}, "mine: Expected n_neighbors"),
        ({"mine": eegrep.detector("amplitude", 256)}, "fs=256"),
        (["own.py:mkae"], "Did you mean 'make'"),
        (["own.py:make"], "own.py:make gives 3"),
        (["broken.py:make"], r"ZeroDivisionError.*broken.py, line 1"),
        ({"mine": make_pipeline(eegrep.detector("amplitude", 256))}, "fs=256"),
        ({"mine": Sideways(DATA.fs)}, "mine: features must return a row for each of 36"),
        ({"mine": make_pipeline(FunctionTransformer(lambda x: x.typo), Spy())}, "mine: AttributeError.*line"),
    ],
)
def test_a_bad_entrant_is_named(detectors, words, tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, {"own.py": "def make(): return 3", "broken.py": "1 / 0"}))
    with pytest.raises(ValueError, match=words):
        eegrep.compare(detectors, DATA, folds=3)


def test_the_manuals_examples(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = code_blocks("detectors", "python")
    assert len([line for line in blocks[0].splitlines() if line]) <= 10
    namespace = {"__name__": "manual"}
    for block in blocks:
        exec(block * ("chbmit_montage" not in block), namespace)  # test_channels.py runs that one
    table = namespace["table"]
    assert table.index.tolist() == ["mine", "AIS-RCA"] and (table.balanced_accuracy > 0.6).all()
    assert "mine" in capsys.readouterr().out


OWN = """
from beside import spread
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

def sizes(signals):
    return spread(signals)

def make(fs):
    return make_pipeline(FunctionTransformer(sizes), GaussianNB())
"""


@pytest.mark.slow
def test_the_chapter_runs_a_users_file_in_workers_as_compare_does(tmp_path, monkeypatch):
    beside = "import time\ndef spread(x):\n    time.sleep(0.3 * (len(x) == 20))\n    return x.std(1)[:, None]"
    monkeypatch.chdir(write_files(tmp_path, {"my code/own.py": OWN, "my code/beside.py": beside}))
    chosen = ["my code/own.py:make", "line_length"]
    given = small("comparison", n_jobs=2, repeats=8, extras=False)  # slow enough for workers to start
    result = invoke("run", "comparison", *options(given), "-y", f"detectors: {chosen}", "-o", "out")
    assert result.exit_code == 0, result.output
    write_files(tmp_path, {"my code/beside.py": "def spread(x): return x.std(1)[:, None]"})
    table = eegrep.compare(
        chosen, eegrep.load("simulated", max_segments=10, epoch_seconds=3), folds=3, repeats=8
    )
    metrics = results_in(tmp_path / "out")["metrics"]
    ours = [metrics[f"all_{name}_balanced_accuracy"] for name in ("own_py_make", "line_length")]
    assert (
        ours == pytest.approx(table.balanced_accuracy.tolist(), abs=1e-6)
        and "all_ais_rca_balanced_accuracy" not in metrics
    )


@pytest.mark.parametrize("detectors", ["amplitude", "mine.py:spiky fuzzy_anfis band_powers"])
def test_the_whole_chapter_runs_with_any_choice(detectors, tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, {"mine.py": code_blocks("detectors", "python")[-1]}))
    namespace = run_here("comparison", small("comparison", detectors=detectors))
    assert list(namespace["by_noise"][0])[-3:] == ["Band powers", "Amplitude threshold", "Majority class"]
    assert "four" not in namespace["summary"]
