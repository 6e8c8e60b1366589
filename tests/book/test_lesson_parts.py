"""The checks, figures and signal that the lessons are made with."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import small

from eegrep.book import figures, layouts, onset, output, plots
from eegrep.book.study import Study
from eegrep.datasets.download import DataUnavailable


def test_a_check_shows_the_first_input_on_which_the_answer_differs():
    cases = [((np.array([2, 2]),), 2), ((np.array([0, 1, 8]),), 3), ((np.array([0, 0, 3]),), 1)]
    output.check_cases(np.mean, cases, "add and divide.")
    with pytest.raises(
        AssertionError, match=r"median\(\[0, 1, 8\]\) gave 1\., and should give 3\. Hint: add"
    ):
        output.check_cases(np.median, cases, "add and divide.")


@pytest.mark.parametrize(
    ("answer", "shown"),
    [
        ([np.int32(1), (np.float64(0.5), 2)], "[1, (0.5, 2)]"),
        ([np.arange(99)], "[[ 0, 1, 2, ..., 96, 97, 98]]"),
        (list(range(99)), "[0, 1, 2, ..., 96, 97, 98]"),
        (plots.panels, "panels"),
    ],
)
def test_a_wrong_answer_is_shown_briefly_and_alike_on_every_machine(answer, shown):
    with pytest.raises(AssertionError) as failure:
        output.check_cases(lambda: answer, [((), 0)], "")
    assert f" gave {shown}, and" in str(failure.value)


@pytest.mark.parametrize(
    ("answer", "shapes"), [(3, ["()", "(1,)"]), ([[3]], ["(1, 1)", "(1,)"]), ([4], []), ([3, [3]], [])]
)
def test_a_check_says_when_the_shape_is_wrong(answer, shapes):
    with pytest.raises(AssertionError) as failure:
        output.check_cases(lambda: answer, [((), [3])], "")
    assert re.findall(r"(?<= )\([\d, ]*\)", str(failure.value)) == shapes


def test_an_answer_may_work_in_place():
    def doubled(values):
        values *= 2
        return values

    given = np.array([1, 3])
    output.check_cases(doubled, [((given,), [2, 6])] * 2, "double it.")
    assert given.tolist() == [1, 3]


@pytest.mark.parametrize("theirs", [[1, 2.1], [[1, 2]], 1, None, [1, np.nan]])
def test_a_disagreement_is_never_confirmed(theirs):
    with pytest.raises(AssertionError, match="untrue: They agree"):
        output.confirm([1, 2], theirs, "They agree.")


def test_a_cell_that_is_run_again_keeps_its_figures_number(monkeypatch):
    said = []
    monkeypatch.setattr(figures, "say", said.append)
    figures.restart()
    for alt in "aba":
        figures.number(alt, None)
    assert said == ["**Figure 1.** a", "**Figure 2.** b", "**Figure 1.** a"]


def test_a_phone_gets_the_panels_stacked_and_each_with_its_labels():
    plots.use_style()
    left, right = plots.panels(1, 2, sharey=True)
    left.set_ylabel("Amplitude")
    layouts.for_phone(left.figure)
    left.figure.canvas.draw()
    assert right.get_position().y1 < left.get_position().y0 and right.get_ylabel() == "Amplitude"
    plt.close(left.figure)


def test_the_onset_is_where_the_database_marks_it(real_chbmit):
    summary = (real_chbmit / "chb01/chb01-summary.txt").read_text()
    assert f"Seizure Start Time: {onset.ONSET} seconds" in summary.partition(onset.RECORD)[2][:200]
    seizure = onset.load(Study("signals", {}))
    assert seizure.is_recorded and seizure.times[10 * 256] == 0 and len(seizure.signal) == 50 * 256


def test_without_the_excerpt_two_segments_are_joined_and_the_caption_says_so(real_data, monkeypatch):
    def offline(*_):
        raise DataUnavailable("no network")

    monkeypatch.setattr("eegrep.datasets.chbmit.read_window", offline)
    seizure = onset.load(Study("signals", {}))
    assert not seizure.is_recorded and "we joined" in seizure.about and "eegrep fetch" in seizure.about


@pytest.mark.parametrize("seconds", [0.5, 2.9, 100])
def test_a_stretch_of_the_seizure_lies_inside_it(seconds):
    seizure = onset.load(Study("signals", small("signals")))
    times = seizure.times[seizure.during(seconds)]
    assert times.min() >= 0 and len(times) == pytest.approx(min(seconds, 3) * seizure.fs, abs=1)
