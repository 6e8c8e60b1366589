import numpy as np
import pytest
from helpers import column, small
from recordings import FS, load, noise, noted, table

import eegrep
from eegrep.book.setting import Setting
from eegrep.evaluation import k_fold

ROWS = noise(0, 12, 20)
SAMPLES = {f"X{at + 1}": ROWS[:, at] for at in range(20)}


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        *(
            ("seizure", each)
            for each in ("Seizure", "SEIZURE", "seizure.", "sei\u200dzure", "ｓｅｉｚｕｒｅ")
        ),
        ("non-seizure", "Non Seizure"),
        ("caf\xe9", "cafe\u0301"),
        ("عادی", "عادي"),
        ("1", "1.0"),
        ("1", "۱"),
    ],
)
def test_spellings_of_a_label_are_one_class(tmp_path, usual, other):
    labels = [other, *[usual] * 5, *["rest"] * 6]
    data = load(tmp_path, {"t.csv": table(SAMPLES | {"label": labels})}, FS)
    assert data.counts == {usual: 6, "rest": 6}


def test_different_labels_stay_apart(tmp_path):
    labels = ["1", "-1", "1.1", "11", "A+", "A-", "ictal", "preictal", "seizure", "siezure", "0.5", "5"]
    data = load(tmp_path, {"t.csv": table(SAMPLES | {"label": labels})}, FS)
    assert data.labels.tolist() == labels and noted(data, "nearly alike", "'seizure' and 'siezure'")


def folders(paths):
    return {path: column(noise(at)) for at, path in enumerate(paths.split("|"))}


@pytest.mark.parametrize(
    ("paths", "labels"),
    [
        (
            "test/rest/a.txt|test/seizure/a.txt|train/rest/a.txt|train/seizure/a.txt",
            "rest seizure rest seizure",
        ),
        ("d/Training set/Seizure /a.txt|d/val/rest/a.txt|d/val/seizure/a.txt", "seizure rest seizure"),
        ("rest/test/a.txt|rest/train/a.txt|seizure/train/a.txt", "rest rest seizure"),
        ("fold1/a/a.txt|fold2/b/a.txt", "a b"),
        ("p1/rest/a.txt|p1/seizure/a.txt|p2/rest/a.txt", "rest seizure rest"),
        ("ann/rest/a.txt|ann/seizure/a.txt|bob/rest/a.txt|bob/seizure/a.txt", "rest seizure rest seizure"),
        ("x/normal/a.txt|x/abnormal/a.txt|y/normal/a.txt", "abnormal normal normal"),
        ("S01/preictal/a.txt|S01/interictal/a.txt|S02/preictal/a.txt", "interictal preictal preictal"),
        ("control/day/a.txt|control/night/a.txt|ill/day/a.txt", "control control ill"),
        ("control/a.txt|test/a.txt|P300/a.txt", "P300 control test"),
        ("healthy/O/a.txt|healthy/Z/a.txt|ill/F/a.txt|ill/S/a.txt", "healthy healthy ill ill"),
    ],
)
def test_which_folders_are_the_classes(tmp_path, paths, labels):
    assert load(tmp_path, folders(paths), FS).labels.tolist() == labels.split()


def test_splits_alone_are_no_classes_and_a_persons_folder_names_the_patient(tmp_path):
    with pytest.raises(ValueError, match="test/a.txt has no class"):
        load(tmp_path / "a", folders("train/a.txt|test/a.txt"), FS)
    data = load(tmp_path / "b", folders("rest/P1/a.txt|rest/p2/a.txt|seizure/p1/a.txt"), FS)
    assert data.groups.tolist() == ["p1", "p2", "p1"] and noted(data, "taken for people")


@pytest.mark.parametrize("patients", [None, list("aabbccddeeff"), ["only"] * 12])
def test_identical_segments_are_noted_and_never_parted(tmp_path, patients):
    rows = noise(1, 12, 256)
    rows[[4, 10]], rows[7] = rows[0], rows[2]
    columns = {f"X{at}": rows[:, at] for at in range(256)} | {"label": ["rest", "seizure"] * 6}
    data = load(tmp_path, {"t.csv": table(columns | ({"patient": patients} if patients else {}))}, 256)
    assert len(data) == 12 and noted(data, "Identical,", "t.csv:5 = t.csv:1", "t.csv:11 = t.csv:1")
    assert noted(data, "different classes", "t.csv:8 = t.csv:3")
    given = small("eeg_data", dataset=str(tmp_path), fs=256, epoch_seconds=None, positive="Seizure")
    setting = Setting("eeg_data", given)
    assert setting.positive == "seizure"
    for train, test in k_fold(setting.data.labels, setting.data.groups, 3, 5, 0):
        assert not {row.tobytes() for row in rows[train]} & {row.tobytes() for row in rows[test]}


def test_copies_do_not_pass_for_named_people():
    rows = noise(2, 4, 32)
    data = eegrep.load(rows[[0, 1, 2, 3, 0]], FS, labels=list("aabba"))
    assert data.groups[4] == data.groups[0] and not data.names_people
    np.testing.assert_array_equal(data.originals, [0, 1, 2, 3, 0])
