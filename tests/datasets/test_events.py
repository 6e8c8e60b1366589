import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from recordings import FS, edf, load, noise, noted, seizure_epochs, table

import eegrep
from eegrep.datasets.own import files, meaning, tables

X = noise(0, 40 * FS)
RECORD = edf({"Cz": X})
HEAD = "onset\tduration\ttrial_type\n"


def with_events(folder, content, name="r_events.tsv", **options):
    return load(folder, {"r.edf": RECORD, name: content}, **options)


VERDICTS = {
    "seizure": "seizure|SZ|sz_foc_ia_m|focal_seizure|FocalSeizure|fnsz|tcsz|seiz|Seizure #2|sz1|ictal|GTCS"
    "|absence|tonic-clonic|non-convulsive seizure|sz_gen_non_motor|seizure, no clinical signs|تشنج",
    "other": "seizure-free|Seizure free|seizurefree|no seizure|non-seizure|NonSeizure|nonsz|post-ictal"
    "|preictal|inter_ictal|bckg|BAD_blink|artefact|seizure: no|psychogenic seizure|non-epileptic seizure"
    "|eyes closed|بدون تشنج",
    "doubtful": "possible seizure|seizure?|seizure-like|seizure button|no clinical seizure|focal|tonic REM"
    "|seizure ruled out|seizure=0|kein Anfall|بعد از تشنج",
    "unknown": "stimulus|size|lights off|",
}


@pytest.mark.parametrize("verdict", VERDICTS)
def test_what_each_type_is(verdict):
    kinds = VERDICTS[verdict].split("|")
    assert {kind: meaning.events.verdict(kind) for kind in kinds} == dict.fromkeys(kinds, verdict)


@pytest.mark.parametrize(
    "heading", ["trial_type", "eventType", "description", "annotation_type", "What", "notes"]
)
def test_any_column_may_hold_the_type(tmp_path, heading):
    data = with_events(
        tmp_path, f"onset\tduration\tchannel\t{heading}\n2\t3\tCz\tblink\n22\t4\tCz\tseizure\n"
    )
    assert seizure_epochs(data) == [2] and noted(data, "not taken for seizures", "'blink'")


TABLES = {
    "only artefacts": ("onset\tduration\tkind of thing\n2\t3\teye_blink\n", []),
    "no types": ("onset\tduration\n12\t3\n", [1]),
    "start and end": ("Start (s),End (s),Event\n12,22,seizure\n", [1, 2]),
    "milliseconds": ("onset_ms;duration_ms;type\n12000;500;sz\n", [1]),
    "a second column": ("onset,duration,trial_type,value\n2,1,note,blink\n12,3,note,seizure\n", [1]),
    "a remark": ("onset,duration,type,notes\n2,1,artifact,looks like a seizure\n", []),
    "flags": ("onset,duration,seizure\n2,1,0\n12,3,1\n", [1]),
    "kinds of seizure": ("onset,duration,seizure_type\n2,1,none\n12,3,focal\n32,3,temporal\n", [1, 3]),
    "markers": (HEAD + "12\t0\tsz onset\n26\t0\tsz offset\n", [1, 2]),
    "markers out of order": (
        HEAD + "36\tn/a\tSeizureEnd\n2\tn/a\tSeizureStart\n4\tn/a\tSeizureEnd\n32\tn/a\tSeizureStart\n",
        [0, 3],
    ),
    "two onsets": (
        HEAD + "8\t0\tEEG seizure onset\n12\t0\tclinical seizure onset\n16\t0\tseizure end\n",
        [0, 1],
    ),
    "bare markers": (HEAD + "12\t0\tonset\n26\t0\toffset\n39\t0\tend\n", [1, 2]),
    "markers a second long": (HEAD + "2\t1\tsz start\n26\t1\tsz end\n", [0, 1, 2]),
    "focal onset": (HEAD + "2\t3\tfocal onset seizure\n32\t3\tfocal onset seizure\n", [0, 3]),
    "about the seizures": ("onset,duration,localization,reviewer\n12,3,temporal,JS\n", [1]),
    "over is no end": (HEAD + "12\t3\tseizure over the left side\n", [1]),
    "another onset": (HEAD + "2\t0\tonset\n4\t0\toffset\n22\t3\tseizure\n", [2]),
    "then markers": (HEAD + "2\t3\tfocal onset seizure\n32\t0\tsz start\n36\t0\tsz end\n", [0, 3]),
    "numbered rows": ("#,onset,duration,type\n#1,12,3,sz\n", [1]),
    "lettered flags": ("onset,duration,is_sz\n2,1,N\n12,3,Y\n", [1]),
    "numeric flags": ("onset,duration,sz\n2,1,-1\n12,3,1\n", [1]),
    "numbered from 0": ("seizure,start,finish\n0,2,3\n1,12,13\n2,22,23\n", [0, 1, 2]),
    "no. is no negation": (HEAD + "2\t3\tnot a seizure\n12\t3\tSeizure no. 2\n", [1]),
    "the type outranks a description": (
        "onset,duration,description,type\n2,1,like a seizure,artifact\n12,3,jerks,sz\n",
        [1],
    ),
    "minutes": ("start (mins),duration (mins)\n0.2,0.2\n", [1, 2]),
    "as MNE saves it": ("# MNE-Annotations\n# onset, duration, description\n12.0,3.0,seizure\n", [1]),
    "a row of n/a": (HEAD + "n/a\tn/a\tn/a\n", []),
    "negative onset": (HEAD + "-3\t8\tseizure\n", [0]),
    "before the record": (HEAD + "-30\t8\tseizure\n", []),
    "trouble elsewhere": (HEAD + "n/a\t?\tblink\n12\t3\tsz\n", [1]),
    "no bytes": ("", []),
    "a blank line": ("\n", []),
    "a header": (HEAD, []),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_of_events(tmp_path, name):
    content, expected = TABLES[name]
    data = with_events(tmp_path, content)
    assert seizure_epochs(data) == expected
    np.testing.assert_array_equal(data.signals.ravel(), X)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("12\t3\tpossible seizure\n", "line 2.*seizure_types"),
        ("12\t3\t7\n", "line 2.*'7'.*seizure_types"),
        ("12\t0\tsz onset\n", "line 2.*no marker of its end"),
        ("2\t0\tsz onset\n22\t0\tsz onset\n26\t0\tsz offset\n", "line 2.*no marker of its end"),
        ("2\t0\tsz 1 onset\n22\t0\tsz 2 onset\n26\t0\tsz 2 end\n", "line 2.*no marker of its end"),
        ("12\t0\tsz onset\n39\t0\tStop\n", "line 2.*no marker of its end"),
        ("12\t3\tn/a\n", "names no type.*seizure_types"),
        ("12\t0\tsz offset\n", "line 2.*no start"),
        ("12\t-3\tsz\n", "line 2.*ends before"),
        ("10:00:12\t3\tsz\n", "line 2.*seconds"),
        ("1200\t3\tsz\n", "after the record ends"),
    ],
)
def test_doubtful_events_are_refused(tmp_path, rows, words):
    with pytest.raises(ValueError, match=f"^r_events.tsv: .*{words}"):
        with_events(tmp_path, HEAD + rows)


@pytest.mark.parametrize("heading", ["what", "comment", "state", "event_id"])
@pytest.mark.parametrize("cell", ["during sleep", "7"])
def test_strange_words_under_a_strange_heading_are_refused(tmp_path, heading, cell):
    content = f"onset,duration,{heading}\n12,3,{cell}\n"
    with pytest.raises(ValueError, match=f"{cell}.*seizure_types"):
        with_events(tmp_path, content)
    assert seizure_epochs(with_events(tmp_path, content, seizure_types="*")) == [1]


def test_a_table_that_names_its_records(tmp_path):
    records = {f"{name}.edf": edf({"Cz": noise(at, len(X))}) for at, name in enumerate("abc")}
    listing = "file,onset,duration\na.edf,2,3\nc,22,3\n"
    assert seizure_epochs(load(tmp_path, records | {"events.csv": listing})) == [0, 10]
    assert seizure_epochs(eegrep.load(tmp_path / "c.edf")) == [2]
    with pytest.raises(ValueError, match="events.csv: it lists 'd.edf'"):
        load(tmp_path, {"events.csv": listing + "d.edf,2,3\n"})


def test_a_join_and_a_seizure_in_no_epoch_are_noted(tmp_path):
    record = edf({"Cz": X}, marks=[(10, None, "boundary"), (36, 2, "sz")])
    data = load(tmp_path, {"r.edf": record}, epoch_seconds=15)
    assert noted(data, "a join", "r.edf") and noted(data, "a seizure that lies in no whole epoch")


def test_the_user_names_the_seizure_types(tmp_path):
    rows = HEAD + "2\t3\tType A\n12\t3\tseizure\n22\t0\tfit begins\n24\t0\tfit ends\n32\t3\t7\n"
    for types, expected in [("type a", [0]), ("Type A, 7", [0, 3]), (["fit"], [2]), ("se*", [1]), (7, [3])]:
        assert seizure_epochs(with_events(tmp_path, rows, seizure_types=types)) == expected
    assert noted(with_events(tmp_path, rows, seizure_types="7, gone"), "never met", "gone")
    with pytest.raises(ValueError, match="seizure_types='gone'.*'Type A'"):
        with_events(tmp_path, rows, seizure_types="gone")


@pytest.mark.parametrize("other", ["r_events.csv", "r_annotations.tsv", "r.csv"])
def test_of_two_tables_the_tsv_of_events_counts_and_the_other_is_noted(tmp_path, other):
    data = load(
        tmp_path,
        {"r.edf": RECORD, "r_events.tsv": "onset\tduration\n22\t5\n", other: "onset,duration\n2,5\n"},
    )
    assert seizure_epochs(data) == [2] and noted(data, "Left out", "further table", other)


def test_a_column_that_may_overrule_the_type_is_noted(tmp_path):
    data = with_events(tmp_path, "onset\tduration\ttype\tconfirmed\n2\t5\tsz\tyes\n22\t5\tsz\tno\n")
    assert seizure_epochs(data) == [0, 2] and noted(data, "Left out", "confirmed")
    assert seizure_epochs(eegrep.load(tmp_path, label_column="confirmed", seizure_types="yes")) == [0]


TUSZ = {
    "r.csv_bi": "# version = csv_v1.0.0\n#\nchannel,start_time,stop_time,label,confidence\n"
    "TERM,12.0,26.0,seiz,1.0\n",
    "r.csv": "# bname = r\nchannel,start_time,stop_time,label,confidence\nFP1-F7,0.0,12.0,bckg,1.0\n"
    "FP1-F7,12.0,16.0,fnsz,1.0\nF7-T3,14.0,26.0,gnsz,1.0\n",
    "r.tse": "version = tse_v1.0.0\n\n0.0 12.0 bckg 1.0\n12.0 16.0 fnsz 1.0\n16.0 26.0 gnsz 1.0\n",
}


@pytest.mark.parametrize("name", TUSZ)
def test_tusz(tmp_path, name):
    assert seizure_epochs(with_events(tmp_path, TUSZ[name], name)) == [1, 2]
    assert seizure_epochs(eegrep.load(tmp_path / "r.edf")) == [1, 2]


def test_tusz_has_all_its_tables_at_once_and_names_its_patients(tmp_path):
    content = {
        name.replace("r.", "aaaaaaac_s001_t000."): each for name, each in (TUSZ | {"r.edf": RECORD}).items()
    }
    data = load(tmp_path, content)
    assert seizure_epochs(data) == [1, 2] and set(data.groups) == {"aaaaaaac"}
    assert seizure_epochs(load(tmp_path, content, seizure_types="fnsz")) == [1]


def test_edf_annotations(tmp_path):
    marked = edf({"Cz": X}, marks=[(2, None, "Eyes closed"), (12, None, "Sz start"), (26, None, "Sz end")])
    quiet = edf({"Cz": noise(1, 40 * FS)}, marks=[(2, 3, "blink")])
    data = load(tmp_path / "ward", {"p1/r.edf": marked, "p2/r.edf": quiet})
    assert seizure_epochs(data) == [1, 2] and data.groups.tolist() == ["p1"] * 4 + ["p2"] * 4
    sorted_by_user = {"seizure/r.edf": marked, "rest/r.edf": quiet}
    data = load(tmp_path / "classes", sorted_by_user)
    assert data.labels.tolist() == ["rest", "seizure"] and noted(data, "marked inside", "seizure/r.edf")
    with pytest.raises(ValueError, match="r.edf has no class.*'blink'.*seizure_types"):
        eegrep.load(tmp_path / "classes/rest/r.edf")
    assert seizure_epochs(eegrep.load(tmp_path / "classes/rest/r.edf", seizure_types="blink")) == [0]


def test_a_long_text_record_with_events_or_a_label_column(tmp_path):
    record = {"time": np.arange(len(X)) / FS, "Cz": X}
    beside = {"r.csv": table(record), "r_events.tsv": HEAD + "22\t3\tsz\n", "notes.txt": "hello"}
    data = load(tmp_path / "a", beside, FS)
    assert seizure_epochs(data) == [2] and noted(data, "Left out", "notes.txt")
    many = {
        name: noise(at, len(X))
        for at, name in enumerate(
            ["Fp1", "Fp2", "F3", "F4", "F7", "F8", "Fz", "C3", "C4", "P3", "P4", "Pz", "O1", "O2", "T3", "T4"]
        )
    }
    for channels in ({}, many):  # with many it is as wide as a table of segments
        labelled = record | channels | {"label": (np.arange(len(X)) // FS == 13).astype(int)}
        data = load(tmp_path / "b", {"r.csv": table(labelled)}, FS, channel="Cz")
        assert seizure_epochs(data) == [1]
        np.testing.assert_array_equal(data.signals.ravel(), X)


@given(st.lists(st.integers(0, 400), min_size=2, max_size=10, unique=True))
def test_markers_and_durations_give_the_same_seizures(times):
    pairs = list(zip(sorted(times)[::2], sorted(times)[1::2], strict=False))
    lasting = "".join(f"{start}\t{end - start}\tsz\n" for start, end in pairs)
    marked = "".join(f"{end}\t0\tsz end\n{start}\t0\tsz start\n" for start, end in pairs)
    for rows in (lasting, marked):
        file = files.File(files.PurePosixPath("events.tsv"), 1, (HEAD + rows).encode)
        assert tables.read_events(file) == (pairs, [])


def test_tables_of_events_away_from_their_records_and_in_class_folders(tmp_path):
    records = {"p1/a.edf": RECORD, "p2/b.edf": edf({"Cz": -X})}
    for at, beside in enumerate([
        {"events.csv": "file,onset,duration\na.edf,,\nb.edf,2,3\n"},
        {"labels/a_events.tsv": "", "labels/b_events.tsv": HEAD + "2\t3\tsz\n"},
    ]):  # fmt: skip
        assert seizure_epochs(load(tmp_path / str(at), records | beside)) == [4]
    files = {"ill/r.edf": RECORD, "healthy/r.edf": edf({"Cz": -X})}
    files |= {name.replace(".edf", "_events.tsv"): HEAD + "2\t3\teyes closed\n" for name in files}
    assert load(tmp_path / "classes", files).labels.tolist() == ["healthy", "ill"]


@pytest.mark.parametrize("names", ["EEG{}", "E{}", "{}", "x{}"])
def test_a_wide_record_is_not_read_sideways(tmp_path, names):
    channels = {names.format(at + 1): noise(at, len(X)) for at in range(19)}
    marks = {"sleep_stage": [2] * len(X), "label": (np.arange(len(X)) // FS == 13).astype(int)}
    for columns in ({"time": np.arange(len(X)) / FS} | channels | marks, channels | marks):
        data = load(tmp_path, {"study/r.csv": table(columns)}, FS, channel=names.format(1))
        assert seizure_epochs(data) == [1] and data.signals.ravel().tolist() == X.tolist()


@pytest.mark.parametrize("first", [0, 1, 10**15])
def test_a_column_of_large_numbers_costs_no_memory(tmp_path, first):
    rows = f"onset,duration,type,stamp\n2,3,blink,{first}\n12,3,sz,{10**15 + 1}\n"
    assert seizure_epochs(with_events(tmp_path, rows)) == [1]
