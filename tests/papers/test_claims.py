import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from eegrep.book import _toc, chapters
from eegrep.book.study import Study
from eegrep.evaluation import Difference, Estimate, Outcome
from eegrep.papers import claims, findings, rqa_ga


@pytest.mark.parametrize(
    ("stated", "ours", "word"),
    [
        (0.90, (0.95, 0.90, 0.98), "replicated"),
        (1.00, (0.99, 0.985, 0.995), "replicated"),
        (1.00, (0.989, 0.985, 0.995), "lower"),
        (0.899, (0.95, 0.90, 0.98), "higher"),
    ],
)
def test_the_rule(stated, ours, word):
    assert claims.verdict(stated, Estimate(*ours)) == word


def test_only_rates_get_the_extra_point():
    assert claims.verdict(5.41, Estimate(5.415, 5.414, 5.416), is_rate=False) == "higher"


NUMBER = claims.Claim("id", "Accuracy", "Table 1", "step", paper=0.9)
FINDING = claims.Claim("id", "A beats B", "section 5", "step")
NEAR, BELOW, ABOVE = (Estimate(value, value - 0.02, value + 0.02) for value in (0.9, 0.8, 0.97))
GAIN, TIE, LOSS = (
    Difference(gap, gap - 0.02, gap + 0.02, p) for gap, p in [(0.05, 0.001), (0, 1), (-0.05, 0.001)]
)


@pytest.mark.parametrize(
    ("claim", "results", "word", "evidence"),
    [
        (NUMBER, [NEAR, NEAR], "replicated", "90.0% to 90.0%: replicated under all"),
        (NUMBER, [BELOW, BELOW], "lower", "lower under all"),
        (NUMBER, [NEAR, BELOW], claims.DEPENDS, "80.0% to 90.0%: replicated under 1, lower under 1"),
        (NUMBER, [BELOW, BELOW, NEAR], claims.DEPENDS, "replicated under 1, lower under 2"),
        (NUMBER, [BELOW, ABOVE], claims.DEPENDS, "80.0% to 97.0%"),
        (FINDING, [GAIN, GAIN], "holds", "holds under all"),
        (FINDING, [TIE, TIE], "undecided", "undecided under all"),
        (FINDING, [LOSS, LOSS], "does not hold", "does not hold under all"),
        (FINDING, [GAIN, TIE], claims.DEPENDS, "+0.0 to +5.0 points: holds under 1, undecided under 1"),
    ],
)
def test_a_verdict_stands_only_if_every_reading_agrees(claim, results, word, evidence):
    record = claims.judge_readings(claim, dict(zip("abc", results, strict=False)))
    assert record["verdict"] == word and evidence in record["evidence"]
    assert record["ours"] == (results[0].value if claim is NUMBER else None)


def test_a_reading_that_is_set_aside_is_recorded_but_has_no_say():
    record = claims.judge_readings(NUMBER, {"a": NEAR, "b": NEAR, "c": BELOW}, set_aside=["c"])
    assert record["verdict"] == "replicated" and "80.0%" not in record["evidence"]
    assert [(each["verdict"], each["counts"]) for each in record["readings"]][-1] == ("lower", False)


@pytest.mark.parametrize(
    ("leads", "is_best", "suffices"),
    [
        ([GAIN, GAIN], True, True),
        ([GAIN, TIE], None, True),
        ([GAIN, LOSS], False, False),
        ([GAIN, Difference(-0.03, -0.08, 0.02, 0.2)], None, None),
        ([TIE, TIE, Difference(-0.03, -0.05, -0.01, 0.03)], None, None),  # one of three may win by luck
    ],
)
def test_best_needs_a_win_over_all_and_is_contradicted_only_by_a_sure_loss(leads, is_best, suffices):
    leads = dict(enumerate(leads))
    assert (findings.is_best(leads).holds, findings.suffices(leads).holds) == (is_best, suffices)


def test_the_recurrence_papers_t_test_agrees_with_scipy():
    measures, labels = np.random.default_rng(0).normal(size=(30, 4)), np.arange(30) < 12
    expected = stats.ttest_ind(measures[labels], measures[~labels]).pvalue
    with_a_constant = np.column_stack([measures, np.full(30, 0.1)])
    np.testing.assert_allclose(rqa_ga.t_test_p(with_a_constant, labels), [*expected, 1])


@pytest.mark.parametrize("threshold", ["0.1", "0.5", "0.9"])
def test_the_recurrence_papers_stated_means_are_those_of_its_columns(threshold):
    stated = claims.claims_of("rqa_ga")
    cells = [
        each.paper for name, each in stated.items() if re.fullmatch(rf"accuracy\.\w+\.{threshold}", name)
    ]
    assert len(cells) == 5
    assert stated[f"mean_accuracy.{threshold}"].paper == pytest.approx(np.mean(cells), abs=1e-6)


@pytest.mark.parametrize("chapter", chapters.NAMES)
def test_each_claim_names_a_real_step_and_real_parameters(chapter):
    cells = [cell for page in _toc.family(chapter) for cell in chapters.source(page).cells]
    prose = [cell.source for cell in cells if cell.cell_type == "markdown"]
    headings = [line.lstrip("# ") for line in "\n".join(prose).splitlines() if line.startswith("#")]
    for claim in claims.claims_of(chapter).values():
        assert claim.step in headings and set(claim.depends_on or []) <= set(chapters.parameters(chapter))


@pytest.mark.parametrize(
    ("given", "tested"),
    [
        ({"seed": 1, "n_jobs": 1, "positive": "S", "fs": 173.61, "extras": False}, [True, True]),
        ({"n_components": 4}, [False, True]),
        ({"energy": "log"}, [False, False]),
        ({"max_segments": 20}, [False, False]),
        ({"positive": "F"}, [False, False]),
        ({"dataset": "simulated"}, [False, False]),
    ],
)
def test_a_claim_is_judged_only_under_the_conditions_it_depends_on(real_data, given, tested):
    study = Study("ais_rca", given)
    for name, expected in zip(("all.accuracy", "all.plain"), tested, strict=True):
        study.claim(name, Estimate(0.95, 0.9, 1))
        assert study.records[name]["verdict"] == ("replicated" if expected else "not tested")


@pytest.mark.parametrize("gap", [2, 5, 20])
def test_the_last_measure_can_lead_however_small_the_p_values_are(gap):
    labels = np.arange(80) < 40
    measures = np.random.default_rng(0).normal(size=(80, 12)) + gap * labels[:, None] * np.r_[[1] * 11, 3]
    outcome = Outcome(labels, [(np.arange(0), np.arange(80))], [labels])
    trial = rqa_ga.Trial({("max", 1): pd.DataFrame(measures)}, {("max", 1): outcome})
    assert trial.twelfth_separates_best([("max", 1)], seed=0).holds


def test_a_reading_that_only_repeats_the_main_one_is_not_counted_again(real_data):
    study = Study("fuzzy_alm", {})
    low, near = Estimate(0.90, 0.88, 0.92), Estimate(0.96, 0.94, 0.98)
    results = {"Main reading": low, "ANFIS: ten epochs": low, "ALM: three parts": near}
    study.judge("accuracy.ALM", results, unaffected=["ANFIS: ten epochs"])
    assert study.records["accuracy.ALM"]["evidence"].endswith("replicated under 1, lower under 1")
