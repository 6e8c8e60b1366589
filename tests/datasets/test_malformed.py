"""What a reader cannot parse is read rightly or refused by place, and never skipped."""

import json

import numpy as np
import pytest
from recordings import FS, edf, load, noise, noted, patched, seizure_epochs

import eegrep

PLAIN = edf({"C3": noise(0, 60 * FS)})
ROOMY = edf({"C3": noise(0, 60 * FS)}, marks=[(0, None, "r" * 60)])
HEADER = 3 * 256
RECORD = (len(ROOMY) - HEADER) // 60


def annotated(records, kind=b"EDF+C", time=lambda at: at):
    """A minute of EDF+, with these bytes of annotations in the given records, and a time in the rest."""
    content = bytearray(patched(ROOMY, 192, kind))
    for at in range(60):
        own = records.get(at, b"+%g\x14\x14\0" % time(at))
        content[HEADER + at * RECORD + 2 * FS : HEADER + (at + 1) * RECORD] = own.ljust(
            RECORD - 2 * FS, b"\0"
        )
    return bytes(content)


@pytest.mark.parametrize("kind", [b"EDF+C", b"EDF+D"])
@pytest.mark.parametrize(
    "written",
    [
        b"\0+32\x156\x14seizure\x14\0",
        b"+32\x156\x14seizure\x14\0",
        b"\0+32,5\x155,5\x14seizure\x14\0",
        b"\x0032\x156\x14seizure\x14\0",
        b"\0+3.2e1\x156\x14seizure\x14\0",
        b"\0 +32 \x15 6\x14seizure\x14\0",
        b"\0+31\x14blink\x14+32\x156\x14seizure\x14\0",
    ],
)
def test_a_time_that_is_written_loosely_is_read(tmp_path, kind, written):
    assert seizure_epochs(load(tmp_path, {"a.edf": annotated({7: b"+7\x14\x14" + written}, kind)})) == [3]


@pytest.mark.parametrize(
    "written",
    [b"+3x\x156\x14seizure\x14", b"+32\x15six\x14seizure\x14", b"\x156\x14seizure\x14", b"+32 seizure"],
)
def test_a_time_that_cannot_be_read_is_refused_with_its_record(tmp_path, written):
    with pytest.raises(ValueError, match=r"a\.edf.*record 8"):
        load(tmp_path, {"a.edf": annotated({7: b"+7\x14\x14\0" + written + b"\0"})})


@pytest.mark.parametrize("kind", [b"EDF+C", b"EDF+D"])
@pytest.mark.parametrize("jump", [20, 0.5, -5])
def test_a_gap_is_refused_whatever_the_header_says(tmp_path, kind, jump):
    with pytest.raises(ValueError, match=r"a\.edf.*gaps.*from 10 s"):
        load(tmp_path, {"a.edf": annotated({}, kind, lambda at: at + jump * (at >= 10))})


@pytest.mark.parametrize(
    "content",
    [
        patched(PLAIN, 244, b"0"),
        patched(PLAIN, 256 + 216, b"%d" % (FS - 1)),
        patched(PLAIN, 256 + 128, b"8388607"),
        patched(PLAIN, 192, b"EDF+D"),
        patched(PLAIN, 184, b"768")[:512] + b" " * 256 + PLAIN[512:],
    ],
    ids=["no duration", "too few samples", "too many bits", "gaps with no times", "a longer header"],
)
def test_a_header_that_disagrees_with_itself_is_refused(tmp_path, content):
    with pytest.raises(ValueError, match=r"a\.edf.*disagrees"):
        load(tmp_path, {"a.edf": content, "a_events.tsv": "onset\tduration\n32\t6\n"})


def test_a_wrong_size_alone_is_noted(tmp_path):
    data = load(tmp_path, {"a.edf": patched(PLAIN, 184, b"256"), "a_events.tsv": "onset\tduration\n32\t6\n"})
    assert noted(data, "header") and data.signals.ravel().tolist() == noise(0, 60 * FS).tolist()


@pytest.mark.parametrize("last", ['moved 5"', "moved"])
@pytest.mark.parametrize("delimiter", ["\t", ","])
def test_a_stray_quote_never_hides_a_seizure(tmp_path, delimiter, last):
    rows = ["onset|duration|trial_type|note", '2|1|blink|"ouch', "32|6|seizure|n/a", f"50|1|blink|{last}"]
    name = "a_events.tsv" if delimiter == "\t" else "a_events.csv"
    files = {"a.edf": PLAIN, name: "\n".join(rows).replace("|", delimiter) + "\n"}
    if (delimiter, last) == (",", 'moved 5"'):  # valid CSV, and so truly ambiguous
        with pytest.raises(ValueError, match="line 2"):
            load(tmp_path, files)
    else:
        assert seizure_epochs(load(tmp_path, files)) == [3]


def test_a_bids_label_may_hold_a_plus(tmp_path):
    files = {
        f"sub-{who}/eeg/sub-{who}_task-a+b_eeg.edf": edf({"C3": noise(at, 60 * FS)})
        for at, who in enumerate(["1+2", "1+3"])
    }
    data = load(tmp_path, files | {"task-a+b_events.tsv": "onset\tduration\ttrial_type\n32\t6\tseizure\n"})
    assert seizure_epochs(data) == [3, 9] and set(data.groups) == {"sub-1+2", "sub-1+3"}


@pytest.mark.parametrize(
    "options",
    [{"resample": 0.001}, {"resample": 0.5}, {"resample": 1e9}, {"patients": {}}, {"patients": "who.csv"}],
    ids=str,
)
def test_an_absurd_or_empty_choice_is_refused(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "who.csv").write_text("file,patient\n")
    with pytest.raises(ValueError, match="resample" if "resample" in options else "no patient"):
        load(tmp_path / "data", {"a.edf": PLAIN, "a_events.tsv": "onset\tduration\n32\t6\n"}, **options)


def test_matlab_7_3_is_told_from_a_damaged_file(tmp_path):
    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM"
    with pytest.raises(ValueError, match=r"a\.set.*7\.3"):
        load(tmp_path, {"rest/a.set": header + bytes(512), "seizure/b.edf": PLAIN})


def test_the_sample_cases(samples, monkeypatch):
    monkeypatch.chdir(samples / "quirks")
    for case in json.loads((samples / "quirks/cases.json").read_bytes()):
        right = case["right"]
        if "refuse" in right or "must_say" in right:
            with pytest.raises(ValueError, match=right.get("must_say", ".")):
                eegrep.load(**case["load"])
        else:
            data = eegrep.load(**case["load"])
            assert data.labels.tolist() == right["labels"], case["name"]
            np.testing.assert_allclose(data.signals[0, :3], right["first_samples"], atol=0.06)
