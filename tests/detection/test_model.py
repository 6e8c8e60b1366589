import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
from helpers import code_blocks, invoke, write_files, zip_bytes
from recordings import bursts, edf, saved
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

import eegrep
from eegrep.datasets.common_form import in_common_form
from eegrep.papers.catalogue import kinds

OWN = """
from pathlib import Path
import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
Path(__file__).with_name("ran").touch()
def size(x): return np.log(x.std(axis=1, keepdims=True))
def make(): return make_pipeline(FunctionTransformer(size), LogisticRegression(C=1))
"""


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(path, **changes):
    found = members(path)
    about = {
        name: value for name, value in (json.loads(found["model.json"]) | changes).items() if value != ...
    }
    return zip_bytes(found | {"model.json": json.dumps(about)})


@pytest.mark.filterwarnings("ignore:.*times smaller")
@pytest.mark.parametrize("name", kinds())
def test_a_stored_model_gives_the_outputs_of_its_detector_fitted_by_hand(name, tmp_path):
    form = {"fs": 100, "epoch_seconds": 2.56}
    data = eegrep.load("simulated", max_segments=12, **form)[12:]  # of one size, so that none is thinned
    new = eegrep.load("simulated", max_segments=2, seed=1, **form)
    eegrep.train(name, data, folds=2, seed=3).save(tmp_path / "m")
    found = eegrep.detect(tmp_path / "m", new.signals.ravel(), fs=100)
    by_hand = eegrep.detector(name, 128, seed=3, **{"ridge": 1e-6} if name == "fuzzy_anfis" else {})
    by_hand.fit(in_common_form(data, 0.5, 30, 128).signals, data.labels == "seizure", data.groups)
    # An epoch is a whole number of samples at 128 Hz, so later ones would drift from these.
    expected = by_hand.decision_function(in_common_form(new, 0.5, 30, 128).signals[:2])
    np.testing.assert_allclose(found.outputs.output[:2], expected, rtol=1e-6, atol=1e-9)
    assert not [each for each in found.warnings if "no longer" in each]


def test_the_score_is_that_of_people_held_out_with_one_say_each():
    rng, people = np.random.default_rng(0), np.repeat(list("abcd"), [8, 8, 8, 40])
    truth = np.arange(64) % 2 == 1
    signals = rng.normal(0, 20, (64, 256)) * np.where(truth, 1.06, 1)[:, None]
    data = eegrep.Segments(
        signals, np.where(truth, "seizure", "rest"), np.arange(64), people, 128, np.arange(64)
    )
    about = eegrep.train("band_powers", data, folds=4, threshold=0.1).about["held_out"]
    rows, rates = eegrep.log_band_powers(in_common_form(data, 0.5, 30, 128).signals, 128).to_numpy(), []
    for person in "abcd":
        own = people == person
        fitted = make_pipeline(StandardScaler(), LogisticRegression(tol=1e-9)).fit(rows[~own], truth[~own])
        rates.append(np.mean((fitted.decision_function(rows[own]) > 0.1) == truth[own]))
    assert about["kept_apart"] == "people" and 0.5 < np.mean(rates) < 1
    assert about["balanced_accuracy"][0] == pytest.approx(np.mean(rates), abs=1e-4)
    assert max(each["specificity"] for each in about["thresholds"]) >= 0.99


def test_data_without_people_do_not_claim_new_people():
    data = eegrep.load("simulated", max_segments=6, epoch_seconds=2)
    model = eegrep.train("amplitude", data, folds=2)
    assert (
        "people" not in str(model) and "not real EEG" in str(model) and "not a medical device" in str(model)
    )


def test_the_command_takes_data_choices_and_people_to_leave_out(ward, tmp_path):
    given = (
        "-p channel 1 -p patients p. -p leave_out p0,p3 -p epoch_seconds 8 -p energy log -p analytic False"
    )
    for name, jobs in ("a", 1), ("b", 2):
        arguments = "-p", "dataset", ward, *given.split(), "-p", "n_jobs", jobs, "--threshold", -0.5
        assert invoke("train", "ais_rca", *arguments, "-o", tmp_path / name).exit_code == 0
    about = eegrep.Model.open(tmp_path / "a").about
    assert (about["channels"], about["epoch_samples"], about["threshold"]) == (["R"], 1024, -0.5)
    assert (about["choices"]["energy"], about["choices"]["analytic"]) == ("log", False)
    assert about["learnt_from"]["people"] == ["p1", "p2"] and str(ward.parent) not in json.dumps(about)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("band_power", "Did you mean 'band_powers'"),
        ("band_powers -p chanel Cz", "Did you mean 'channel'"),
        ("nowhere.py:make", "no file nowhere.py"),
        ("amplitude -p leave_out A9", "leave_out='A9'"),
        ("amplitude -p leave_out A1,A2,A3", "everyone"),
        ("amplitude -p lowest_hz 40", "lowest_hz"),
        ("amplitude -p common_rate fast", "common_rate"),
        ("amplitude -p channel Cz", "channel does not apply"),
        ("amplitude --threshold nan", "threshold"),
        ("ais_rca -p energy logg", "Did you mean 'log'"),
    ],
)
def test_a_slip_in_training_gets_a_message_and_no_file(arguments, words, tmp_path):
    small = "-p dataset simulated -p max_segments 6 -p epoch_seconds 2"
    result = invoke("train", *arguments.split(), *small.split(), "-o", tmp_path / "m")
    assert result.exit_code == 1 and words in result.output and not list(tmp_path.iterdir())


def test_a_file_is_replaced_only_on_request(model, tmp_path):
    (path := tmp_path / "m").write_text("mine")
    assert "--overwrite" in invoke("train", "amplitude", "-o", path).output and path.read_text() == "mine"
    model.save(path, overwrite=True)
    assert eegrep.Model.open(path).about == model.about


def test_own_code_runs_only_if_it_is_named_again(ward, tmp_path):
    write_files(tmp_path, {"mine.py": OWN, "r.edf": edf(bursts(40, [(20, 30)]), 200)})
    own, arguments = f"{tmp_path}/mine.py:make", (tmp_path / "m", tmp_path / "r.edf", "-o", tmp_path / "out")
    assert (
        invoke("train", own, "-p", "dataset", ward, "-p", "channel", "L-R", "-o", tmp_path / "m").exit_code
        == 0
    )
    (tmp_path / "ran").unlink()
    refused = invoke("detect", *arguments)
    assert refused.exit_code == 1 and "--detector" in refused.output
    (tmp_path / "forged").write_bytes(edited(tmp_path / "m", own_code=False, detector=own))
    assert invoke("detect", tmp_path / "forged", *arguments[1:]).exit_code == 1
    assert not (tmp_path / "ran").exists()
    assert "Warning" not in invoke("detect", *arguments, "--detector", own).output
    assert "20.00\t10.00\tsz" in (tmp_path / "out/r_events.tsv").read_text()
    write_files(tmp_path, {"mine.py": OWN.replace("C=1", "C=0.1")})
    assert "no longer answers" in invoke("detect", *arguments, "--detector", own, "--overwrite").output


def test_a_classifier_of_several_channels_gets_them_in_order(ward, tmp_path):
    first = FunctionTransformer(lambda x: np.log(x[:, :1].std(axis=2)))
    mine = make_pipeline(first, LogisticRegression())
    eegrep.train(mine, ward, channels=["R", "L"], folds=2).save(tmp_path / "m")
    channels = {"L": bursts(200, [(0, 10)])["L"], "R": bursts(200, [(150, 160)])["R"]}
    found = eegrep.detect(tmp_path / "m", write_files(tmp_path, {"r.edf": edf(channels, 200)}), detector=mine)
    assert found.alarms.onset.tolist() == [150]


class Bomb:
    def __reduce__(self):
        return pytest.fail, ("a pickle was opened",)


DAMAGE = {
    "a pickle": lambda path: pickle.dumps(Bomb()),
    "a pickled array": lambda path: zip_bytes(
        members(path) | {"rows.npy": saved(np.save, np.array([Bomb()]))}
    ),
    "empty": lambda path: b"",
    "cut short": lambda path: path.read_bytes()[:-40],
    "another zip": lambda path: zip_bytes({"model.json": "[]"}),
    "fewer rows": lambda path: zip_bytes(members(path) | {"seizure.npy": saved(np.save, np.ones(3, bool))}),
    "no rate": lambda path: edited(path, rate=...),
    "no channel": lambda path: edited(path, channels=[]),
    "a wrong band": lambda path: edited(path, band=[30, 1]),
    "a word for a number": lambda path: edited(path, threshold="high"),
    "a strange choice": lambda path: edited(path, choices={"kernel": 1}),
    "a later schema": lambda path: edited(path, schema=2),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_bad_model_is_refused_by_name(stored, tmp_path, damage):
    (path := tmp_path / "bad.model").write_bytes(DAMAGE[damage](stored))
    with pytest.raises(ValueError, match="bad.model.*" + "newer" * (damage == "a later schema")):
        eegrep.Model.open(path)


def test_no_flipped_byte_changes_a_model_in_silence(model, stored, tmp_path):
    content = stored.read_bytes()
    for at in np.random.default_rng(0).integers(len(content), size=40):
        (path := tmp_path / "m").write_bytes(content[:at] + bytes([content[at] ^ 16]) + content[at + 1 :])
        try:
            opened = eegrep.Model.open(path)
        except ValueError as error:
            assert str(path) in str(error)
        else:
            assert str(opened) == str(model)


def test_a_model_of_schema_1_opens_for_ever():
    """The file is never made again. It learnt from simulated signals."""
    model = eegrep.Model.open(Path(__file__).with_name("schema_1.model"))
    found = eegrep.detect(model, bursts(40, [(20, 30)])["L"], fs=200)
    assert found.alarms.onset.tolist() == [20] and not found.warnings


def test_the_manual_names_all_that_the_file_holds(stored):
    text = (eegrep.book.chapters.ROOT / "book/alarms.md").read_text("utf-8")
    about = json.load(io.BytesIO(members(stored)["model.json"]))
    names = [*members(stored), *about, *about["learnt_from"], *about["held_out"]]
    assert not [name for name in names if f"`{name}`" not in text]


@pytest.mark.filterwarnings("error")
def test_the_manuals_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code_blocks("alarms", "python")[0], names := {})
    assert names["found"].scores["found"] == 1
