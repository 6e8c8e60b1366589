import json

import numpy as np
import pytest
from helpers import column, zip_bytes
from recordings import FS, edf, load, noise, noted, seizure_epochs

import eegrep

X, Y = noise(0, 2, 40 * FS)
EVENTS = "onset\tduration\ttrial_type\n{}\t4\tsz\n".format


def test_a_bids_folder(tmp_path):
    one, two = "sub-1/ses-1/ieeg/sub-1_ses-1_task-a", "sub-2/eeg/sub-2_task-a"
    files = {
        "dataset_description.json": "{}",
        "participants.tsv": "participant_id\tage\nsub-1\t7\n",
        "task-a_events.tsv": EVENTS(32),
        "task-b_events.tsv": EVENTS(12),
        f"{one}_ieeg.edf": edf({"G1": X, "G2": -X, "X9": Y}),
        f"{one}_channels.tsv": "name\ttype\tstatus\nG1\tECOG\tgood\nG2\tECOG\tbad\nX9\tMISC\tgood\n",
        f"{one}_events.tsv": EVENTS(2),
        f"{two}_eeg.edf": edf({"G1": Y}),
        "sub-2/ecg/sub-2_task-a_ecg.edf": edf({"ECG": X}),
        "derivatives/clean/sub-2/eeg/sub-2_task-a_eeg.edf": edf({"G1": 2 * Y}),
    }
    data = load(tmp_path, files, channel="all")
    np.testing.assert_array_equal(data.signals.ravel(), np.r_[X, Y])
    assert seizure_epochs(data) == [0, 7] and data.groups.tolist() == ["sub-1"] * 4 + ["sub-2"] * 4
    assert noted(data, "task-a_events.tsv are applied to", two)
    assert all(noted(data, "Left out", name) for name in ("_ecg.edf", "derivatives", "task-b_events", "G2"))
    for part in ("sub-2", f"{two}_eeg.edf"):
        assert seizure_epochs(eegrep.load(tmp_path / part)) == [3]


A, B = column(X[:64]), column(Y[:64])


@pytest.mark.parametrize(
    "files",
    [
        {"rest.zip": zip_bytes({"rest/a.txt": A}), "seizure.ZIP": zip_bytes({"a.txt": B})},
        {"rest/a.txt": A, "seizure.zip": zip_bytes({"b.txt": B})},
        {"rest/1.zip": zip_bytes({"a.txt": A}), "seizure/1.zip": zip_bytes({"a.txt": B})},
        {"rest/a.txt": A, "seizure/a.txt": B, "backup.zip": zip_bytes({"rest/old.txt": B})},
    ],
    ids=["a zip a class", "one unpacked", "in class folders", "a backup"],
)
def test_zips_count_as_folders(tmp_path, files):
    (tmp_path / "all.zip").write_bytes(zip_bytes(files))
    for data in (load(tmp_path / "plain", files, FS), eegrep.load(tmp_path / "all.zip", FS)):
        assert data.labels.tolist() == ["rest", "seizure"] and noted(data, "backup") == (len(files) == 3)
        np.testing.assert_array_equal(data.signals, [X[:64], Y[:64]])


@pytest.mark.parametrize(
    ("record", "beside", "words"),
    [
        ("chb0{}/chb0{}_03.edf", "chb0{}/chb0{}-summary.txt", "CHB-MIT.*EEGREP_DATA"),
        ("chb0{}/chb0{}_03.edf", "chb0{}/chb0{}_03.edf.seizures", "CHB-MIT.*EEGREP_DATA"),
        ("PN0{}/PN0{}-1.edf", "PN0{}/Seizures-list-PN0{}.txt", "Siena.*epilepsy2bids"),
        ("P_ID1{}/P_ID1{}_r1.edf", "P_ID1{}/P_ID1{}_r1_a1.tsv", "SeizeIT.*epilepsy2bids"),
    ],
)
def test_a_raw_public_database_is_recognised(tmp_path, record, beside, words):
    files = {record.format(n, n): edf({"Cz": X}) for n in (1, 2)} | {
        beside.format(n, n): "Seizure n 1" for n in (1, 2)
    }
    first = tmp_path / record.format(1, 1)
    for source in (tmp_path, first.parent, first):
        with pytest.raises(ValueError, match=words) as refusal:
            load(tmp_path, files) if source == tmp_path else eegrep.load(source)
        assert "remove" not in str(refusal.value) and "delete" not in str(refusal.value)
    (tmp_path / "mine.tsv").write_text(EVENTS(2))
    assert seizure_epochs(eegrep.load(first, events=tmp_path / "mine.tsv")) == [0]


def test_nothing_is_dropped_without_a_note(tmp_path):
    files = {
        "a/1.txt": A + "5\n",
        "a/.2.txt": A,
        "a/3.txt": "1\n2\n",
        "b/1.txt": B,
        "b/x.nwb": "",
        "loose.txt": A,
    }
    data = load(tmp_path, files, FS, epoch_seconds=1)
    assert set(data.records) == {"a/1.txt", "b/1.txt"}
    assert all(noted(data, "Left out", name) for name in files if name != "b/1.txt")


def test_the_collected_cases(samples):
    for case in json.loads((samples / "inputs/cases.json").read_text("utf-8")):
        options, right = dict(case["load"]), case["right"]
        source = samples / "inputs" / options.pop("source")
        if case["name"] == "edf-no-calibration":
            assert eegrep.load(source, **options).unit == "file units"
        elif "refuse" in right:
            with pytest.raises(ValueError, match=r"^\w+/a\.\w+: "):
                eegrep.load(source, **options)
        else:
            data = eegrep.load(source, **options)
            found = {"shape": list(data.signals.shape), "fs": data.fs, "labels": data.labels.tolist()}
            found |= {
                "first_samples": pytest.approx(data.signals[0, :3], abs=0.06),
                "groups": data.groups.tolist(),
            }
            assert all(found[key] == right[key] for key in found.keys() & right.keys()), case["name"]
