from itertools import groupby, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eegrep.evaluation import alarms


def marks(text):
    return np.array([each == "x" for each in text])


def runs_of(*records, people=None, seconds=10):
    """A record for each string, in which x is a seizure epoch."""
    names = np.repeat(np.arange(len(records)), [len(each) for each in records])
    starts = np.concatenate([500 + seconds * np.arange(len(each)) for each in records])
    owners = np.array(list(people or "a" * len(records)))[names]
    return alarms.runs(marks("".join(records)), names, starts, seconds, owners)


def test_a_long_record_counted_by_hand():
    #        0         100       200       300       400       500       600
    truth = "....................xxx.........................xx.................."
    rings = "x.x.........x....x...xx...x..................................xx....x"
    (run,) = runs_of(truth)
    assert run.seizures == [(700, 730), (980, 1000)]
    assert np.flatnonzero(~run.clear).tolist() == [*range(17, 29), *range(45, 56)]
    np.testing.assert_equal(run.delays(marks(rings)), [20, np.nan])
    assert run.false_alarms(marks(rings)) == 3  # from 0, from 120 after just 90 s of silence, and from 610
    # Unchanged, the rules join the alarm at 120 s to the seizure's.
    assert alarms.szcore([run], marks(rings)) == {"seizures": 2, "found": 1, "false_alarms": 2, "f1": 0.4}


@given(st.lists(st.integers(0, 119), max_size=30), st.sampled_from([2, 10, 30]))
def test_false_alarms_are_a_plain_count_of_joined_and_cut_alarms(ringing, seconds):
    quiet, _ = runs_of("." * 120, ".x", seconds=seconds)
    joined = []
    for start in sorted({seconds * each for each in ringing}):
        if joined and start - joined[-1][1] < 90:
            joined[-1][1] = start + seconds
        else:
            joined.append([start, start + seconds])
    expected = sum(np.ceil((end - start) / 300) for start, end in joined)
    assert quiet.false_alarms(np.isin(np.arange(120), ringing)) == expected


@given(st.text(".x", max_size=40), st.integers(0, 999), st.sampled_from([10, 1000 / 173.61]))
def test_a_delay_ends_with_the_seizures_first_ringing_epoch(text, seed, seconds):
    text = ".x" + text
    (run,) = runs_of(text, seconds=seconds)
    rings = np.random.default_rng(seed).random(len(text)) < 0.4
    edges = np.cumsum([0, *(len(list(same)) for _, same in groupby(text))])
    inside = [list(rings[first:end]) for first, end in pairwise(edges) if text[first] == "x"]
    expected = [seconds * (each.index(True) + 1) if any(each) else np.nan for each in inside]
    np.testing.assert_allclose(run.delays(rings), expected)


def test_in_short_clips_only_our_rules_fault_a_detector_that_always_rings():
    runs, always = runs_of(*["......xxx"] * 4), np.ones(36, dtype=bool)
    assert alarms.szcore(runs, always)["f1"] == 1
    assert alarms.events(runs, always).false_an_hour == pytest.approx(3600 / 30)


def test_each_person_has_one_say_in_the_events():
    runs = runs_of(*["......xx"] * 4, people="aaab")
    counted = alarms.events(runs, marks("......xx" + ".......x" * 2 + "x......."))
    assert (counted.share_found, counted.delay, counted.false_an_hour) == pytest.approx((0.5, 20, 60))
    assert [(each.low, each.high) for each in counted.intervals()] == [(0, 1), (0, 120)]


def test_runs_end_at_gaps_and_say_what_they_cannot_place():
    def rows(text, starts):
        same = np.zeros(len(text))
        return [run.rows.tolist() for run in alarms.runs(marks(text), same, np.array(starts), 10, same)]

    assert rows("x..", [25.0, 0, 10]) == [[1, 2, 0]]
    assert rows("...x", [0.0, 10, 30, 40]) == [[0, 1], [2, 3]]
    assert rows("..xx", [0.0, 10, 30, 40]) == [[0, 1], [2, 3]]
    assert rows(".xxx", [0.0, 10, 30, 200]) == [[0, 1, 2], [3]]  # a flat epoch does not make two seizures
    with pytest.warns(UserWarning, match="overlap"):
        assert rows("..xx", [0.0, 0, 10, 10]) == []
    with pytest.warns(UserWarning, match="2 epochs"):
        assert rows(".x", [np.nan] * 2) == []


def test_an_hour_with_no_seizure_has_its_false_alarms():
    rings = np.isin(np.arange(360), 25 * np.arange(13))
    counted = alarms.events(runs_of("." * 360), rings)
    assert counted.false_an_hour == 13 and np.isnan(counted.share_found)
    assert alarms.szcore(runs_of("." * 360), rings)["false_alarms"] == 13


def test_a_record_that_begins_in_a_seizure_counts_but_gives_no_delay():
    counted = alarms.events(runs_of("xx" + "." * 30 + "xx"), marks("x." + "." * 15 + "x" + "." * 14 + ".x"))
    assert counted.people.iloc[0].tolist()[:3] == [2, 2, 1] and counted.delays.tolist() == [20]


@given(st.lists(st.text(".x", min_size=1, max_size=20), min_size=1, max_size=4))
def test_every_epoch_is_in_one_run_and_a_perfect_detector_finds_every_seizure(records):
    runs, truth = runs_of(*records), marks("".join(records))
    assert sorted(row for run in runs for row in run.rows) == list(range(len(truth)))
    seizures = sum(len(record.replace(".", " ").split()) for record in records)
    for rings in (truth, truth.astype(int), truth.tolist()):
        assert alarms.events(runs, rings).people.sum().tolist()[:3] == [seizures, seizures, 0]


def test_szcore_averages_over_people_unless_told_to_pool():
    record = "." * 20 + "xx"
    runs, rings = runs_of(*[record] * 4, people="aaab"), marks(record * 3 + "." * 22)
    assert alarms.szcore(runs, rings)["f1"] == (1 + 0) / 2
    assert alarms.szcore(runs, rings, pooled=True)["f1"] == pytest.approx(6 / 7)


@pytest.mark.parametrize("count", [alarms.events, alarms.szcore])
@pytest.mark.parametrize("rings", [[-1.5, 0.2, 2.0], [True, False], [0, np.nan, 1]])
def test_answers_that_are_not_a_yes_or_no_for_each_epoch_are_refused(count, rings):
    with pytest.raises(ValueError, match="rings"):
        count(runs_of("..x"), np.array(rings))


def test_smoothing_looks_only_back_and_only_within_a_run():
    scores = np.array([3.0, 0, 6, 3, 9, 9, 1, 3])
    smooth = alarms.smoothed(runs_of("..xx", "xx", ".x"), scores, 3)
    np.testing.assert_equal(smooth, [3, 1.5, 3, 3, 9, 9, 1, 2])
