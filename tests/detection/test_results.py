"""The tables, the scores, the warnings and the page."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from helpers import code_blocks, invoke, opened, serve_chbmit, write_files, zip_bytes
from hypothesis import given
from hypothesis import strategies as st
from recordings import bursts, edf, table
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring

import eegrep
from eegrep._detection import scoring
from eegrep.book.chapters import ROOT
from eegrep_site import _hour

HEADER = "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n"


def marks(*spans):
    return "onset\tduration\n" + "".join(f"{start}\t{end - start}\n" for start, end in spans)


def by_second(spans, seconds):
    return Annotation([any(int(a) <= at < int(b) for a, b in spans) for at in range(int(seconds))], 1)


@given(
    st.sets(st.integers(0, 119), max_size=40),
    st.lists(st.tuples(st.integers(0, 4700), st.integers(4, 1600)), max_size=3),
    st.sampled_from([10, 2.5]),
)
def test_the_counts_are_those_of_timescoring_on_the_epochs_that_ring(ringing, quarters, epoch):
    seconds, rings = 120 * epoch + 0.5, scoring.spans(np.isin(np.arange(120), list(ringing)), epoch)
    seizures = sorted(
        (at / 4, min((at + length) / 4, seconds)) for at, length in quarters if at / 4 < seconds
    )
    score = scoring.Score.of(seizures, rings, epoch, seconds, 0, "someone")
    epochs = [(at * epoch, (at + 1) * epoch) for at in ringing]
    theirs = EventScoring(by_second(seizures, seconds), by_second(epochs, seconds))
    ours = scoring.overall([score])
    names = ["seizures", "found", "false_alarms", "sensitivity", "precision", "f1", "false_alarms_a_day"]
    expected = [
        theirs.refTrue,
        theirs.tp,
        theirs.fp,
        theirs.sensitivity,
        theirs.precision,
        theirs.f1,
        theirs.fpRate,
    ]
    np.testing.assert_allclose([ours[name] for name in names], expected)


def test_a_bids_folder_gives_tables_and_scores_worked_out_by_hand(stored, tmp_path):
    plan = {  # what is loud, and what is marked
        "sub-a/eeg/sub-a_run-1": ([(100, 130), (150, 160), (400, 410)], [(94, 140)]),
        "sub-a/eeg/sub-a_run-2": ([], [(300, 320)]),
        "sub-b/eeg/sub-b_run-1": ([(200, 230)], [(214, 240)]),
    }
    for at, (name, (loud, marked)) in enumerate(plan.items()):
        files = {
            f"{name}_eeg.edf": edf(bursts(600, loud, 100, at), 100),
            f"{name}_events.tsv": marks(*marked),
        }
        write_files(tmp_path / "bids", files)
    found, out = eegrep.detect(stored, tmp_path / "bids", tmp_path / "out"), tmp_path / "out/sub-a/eeg"
    rows = "100.00\t60.00\tsz\tn/a\tn/a\tn/a\t600.00\n400.00\t10.00\tsz\tn/a\tn/a\tn/a\t600.00\n"
    assert (out / "sub-a_run-1_events.tsv").read_text() == HEADER + rows
    assert (
        out / "sub-a_run-2_events.tsv"
    ).read_text() == HEADER + "0.00\t600.00\tbckg\tn/a\tn/a\tn/a\t600.00\n"
    # The first person has a half for every rate and 72 false alarms a day; the second is perfect.
    rates = dict.fromkeys(["sensitivity", "precision", "f1"], 0.75) | {"delay": (16 + 6) / 2}
    rates |= {"false_alarms_a_day": 36, "false_alarms_a_watched_day": 36}
    assert found.scores == pytest.approx(rates | {"seizures": 3, "found": 2, "false_alarms": 1, "people": 2})
    assert json.loads((out / "sub-a_run-1_events.json").read_text())["scores"]["false_alarms_a_day"] == 144
    for said in str(found), *(each.read_text("utf-8") for each in out.iterdir() if each.suffix != ".tsv"):
        assert "not a medical device" in said


LOUD = bursts(60, [(30, 50)])
LABELS = {
    "none": ({"r.edf": edf(LOUD, 200)}, None),
    "other annotations": ({"r.edf": edf(LOUD, 200, marks=[(3, 1, "eyes open")])}, None),
    "annotations": ({"r.edf": edf(LOUD, 200, marks=[(30, 20, "seizure")])}, 1),
    "an empty table": ({"r.edf": edf(LOUD, 200), "r_events.tsv": ""}, 0),
    "a shared table": (
        {
            "r.edf": edf(LOUD, 200),
            "s.edf": edf(LOUD, 200),
            "events.csv": "file,onset,duration\ns.edf,30,20\n",
        },
        0,
    ),
    "a column": ({"r.csv": table(LOUD | {"label": np.repeat(["rest", "seizure"], 6000)})}, 1),
}


@pytest.mark.parametrize("way", LABELS)
def test_only_what_is_labelled_is_scored(model, tmp_path, way):
    files, seizures = LABELS[way]
    found = eegrep.detect(model, write_files(tmp_path, files) / next(iter(files)), fs=200)
    assert found.scores.get("seizures") == seizures and len(found.alarms) == 1


def test_a_type_that_is_never_met_is_warned_of(model, tmp_path):
    write_files(tmp_path, LABELS["annotations"][0])
    with pytest.warns(UserWarning, match="seizure_types"):
        eegrep.detect(model, tmp_path, seizure_types="siezure")


@pytest.mark.parametrize("output", [".", "out", "../elsewhere"])
def test_alarms_are_never_taken_for_labels(stored, tmp_path, output):
    folder = write_files(tmp_path / "ward", {"r.edf": edf(LOUD, 200)})
    for source in folder, folder / "r.edf", tmp_path:
        assert not eegrep.detect(stored, source, folder / output, overwrite=True).scores
    for source in folder, folder / "r.edf":
        with pytest.raises(ValueError, match="no class"):
            eegrep.load(source, channel="L")


def test_labels_are_never_replaced_and_results_only_on_request(stored, tmp_path):
    write_files(tmp_path, {"r.edf": edf(LOUD, 200), "r_events.tsv": marks((1, 9)), "b/r.edf": edf(LOUD, 200)})
    arguments = "detect", stored, tmp_path / "r.edf", "-o"
    assert invoke(*arguments, tmp_path, "--overwrite").exit_code == 1
    assert (tmp_path / "r_events.tsv").read_text() == marks((1, 9)) and not (tmp_path / "r.html").exists()
    assert invoke(*arguments, tmp_path / "out").exit_code == 0
    assert "--overwrite" in invoke(*arguments, tmp_path / "out", "--threshold", 99).output
    assert "\tsz" in (tmp_path / "out/r_events.tsv").read_text()
    assert invoke(*arguments, tmp_path / "out", "--threshold", 99, "--overwrite").exit_code == 0
    assert "\tsz" not in (tmp_path / "out/r_events.tsv").read_text()
    write_files(tmp_path, {"edited/r_events.json": (tmp_path / "out/r_events.json").read_bytes()})
    write_files(tmp_path, {"edited/r_events.tsv": marks((1, 9))})
    assert "has been edited" in invoke(*arguments, tmp_path / "edited", "--overwrite").output
    clash = invoke(*arguments, tmp_path / "out", tmp_path / "b/r.edf", "--overwrite")
    assert clash.exit_code == 1 and "would replace" in clash.output


def test_a_zip_writes_nowhere_but_in_the_folder(model, tmp_path):
    write_files(tmp_path, {"r.zip": zip_bytes({f"{tmp_path}/outside.edf": edf(LOUD, 200)})})
    eegrep.detect(model, tmp_path / "r.zip", tmp_path / "out")
    assert [each.is_relative_to(tmp_path / "out") for each in tmp_path.rglob("*.html")] == [True]


def test_a_failure_while_writing_leaves_nothing(model, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError("the disk is gone")

    monkeypatch.setattr("eegrep._detection.drawing.traces", fail)
    with pytest.raises(ValueError, match="disk is gone"):
        eegrep.detect(model, LOUD["L"], tmp_path, fs=200, channel=0)
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("ignore:.*learnt from")
@pytest.mark.parametrize(
    ("name", "is_copy", "words"),
    [
        ("renamed.edf", True, "these very samples"),
        ("p1_0.edf", False, "record named p1_0"),
        ("p2/night.edf", False, "person p2"),
        ("p3_later.edf", False, "person p3"),
        ("p33_0.edf", False, None),
    ],
)
def test_it_warns_of_what_it_learnt_from(model, ward, tmp_path, name, is_copy, words):
    write_files(tmp_path, {name: (ward / "p0_0.edf").read_bytes() if is_copy else edf(LOUD, 200)})
    warned = eegrep.detect(model, tmp_path / name).warnings
    assert [words in each for each in warned] == [True] * bool(words)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("-p chanel L", "Did you mean 'channel'"),
        ("-p channels L,R", "takes 1"),
        ("-p channel L -p channels L", "not both"),
        ("--gain 0", "gain"),
        ("--gain 2 --calibrate", "only one"),
        ("--threshold nan", "threshold"),
        ("--detector mine.py:make", "leave detector out"),
        ("-p fs 100", "200 Hz"),
    ],
)
def test_a_slip_gets_a_message(stored, ward, tmp_path, arguments, words):
    result = invoke("detect", stored, ward / "p0_0.edf", *arguments.split(), "-o", tmp_path)
    assert result.exit_code == 1 and words in result.output and not list(tmp_path.iterdir())


def test_the_page_shows_each_onset_with_no_network(model, tmp_path, browser):
    signals = bursts(700, [(0, 10), (300, 320), (690, 700)])
    signals["L"][310 * 200 : 315 * 200] = np.nan
    files = {"<b>&.csv": table(signals), "<b>&_events.tsv": marks((301, 330), (500, 520))}
    eegrep.detect(model, write_files(tmp_path / "in", files), tmp_path, fs=200)
    with opened(browser, tmp_path / "<b>&.html", width=390) as page:
        assert "<b>&.csv" in page.inner_text("h1")
        kinds = ["False alarm", "Right alarm", "Seizure, found,", "Seizure, missed,", "False alarm"]
        assert page.locator("summary b").all_inner_texts() == kinds
        assert ["Not watched" in each for each in page.locator("svg").all_text_contents()] == [0, 1, 1, 0, 0]
        assert page.evaluate("document.images[0].naturalWidth && document.documentElement.scrollWidth") == 390


def test_inspect_describes_an_unlabelled_recording(tmp_path):
    write_files(tmp_path, {"r.edf": edf({"Fz": LOUD["L"], "Cz": LOUD["R"], "ECG": LOUD["R"]}, 200, "mV")})
    for path in tmp_path, tmp_path / "r.edf":
        result = invoke("inspect", path, "--picture", tmp_path / "look.png")
        report = " ".join(result.output.split())
        assert result.exit_code == 0 and (tmp_path / "look.png").exists()
        assert "Length 60 s Rate 200 Hz Unit µV Channels Fz, Cz Seizures not marked" in report


def test_the_manuals_commands(real_montage, server, monkeypatch, tmp_path):
    """The host has three records of a minute for each case, in two channels, so those stand in for all."""
    serve_chbmit(server, monkeypatch)
    monkeypatch.chdir(tmp_path)
    for line in (
        "".join(code_blocks("alarms", "sh")).replace("channels all", "channels FP1-F7,T8-P8").splitlines()
    ):
        result = invoke(*shlex.split(line)[1:])
        assert result.exit_code == 0, result.output
    assert "(1 of 1 seizures)" in result.output and "learnt from" not in result.output
    assert len(list(tmp_path.glob("chb01/*.html"))) == 3 and (tmp_path / "hour/chb01_01.html").exists()


def test_the_manuals_hour_is_current_and_is_what_the_command_finds(real_chbmit):
    text = _hour.generated()["book/generated/hour.md"]
    assert text == (ROOT / "book/generated/hour.md").read_bytes()
    path = min(real_chbmit.glob("*/chb01_01*.edf"), key=lambda each: -each.stat().st_size)
    count = eegrep.detect(eegrep.train("band_powers", leave_out="chb01"), path).scores["false_alarms"]
    assert f"**{count} false alarms" in text.decode()


def test_real_seizures_and_strangers_in_18_channels(real_chbmit, samples):
    model = eegrep.train("band_powers", channels="all", folds=2)
    excerpts = [each for each in real_chbmit.glob("excerpts/*.edf") if each.stat().st_size < 10**6]
    with pytest.warns(UserWarning):
        found = eegrep.detect(model, [*excerpts, samples / "ordinary"])
    known = [names for said, names in found.warnings.items() if "learnt from" in said]
    assert sorted(name for names in known for name in names) == sorted(map(str, excerpts))
    assert (found.scores["seizures"], found.scores["found"], found.scores["people"]) == (4, 4, 1)
    healthy = found.recordings[pd.isna(found.recordings.seizures)]
    assert healthy[["seconds", "unwatched", "alarms"]].to_numpy().tolist() == [[62, 2, 0]] * 2
