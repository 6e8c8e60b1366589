import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist, pdist

import eegrep
from eegrep.models import airs, uniforms


def blobs(seed):
    labels = np.arange(90) % 3
    return np.random.default_rng(seed).normal(0, 0.08, (90, 2)) + np.array(
        [[0.2, 0.2], [0.8, 0.3], [0.5, 0.8]]
    )[labels], labels


def test_resources_go_to_the_most_stimulated_first():
    # Rescaled, the stimulations ask for 0, 10, 5 and 7.5; after 10 and 7.5, nothing is left of 15.
    assert airs.survivors(np.array([0.2, 0.6, 0.4, 0.5]), 10.0, 15.0).tolist() == [1, 3]
    assert airs.survivors(np.full(5, 0.5), 10.0, 25.0).tolist() == [0, 1, 2]


def test_refinement_breeds_toward_the_antigen_and_stops_at_its_cap():
    def distance(rounds):
        bounds, rng = np.array([[0.0, 0], [1, 1]]), np.random.default_rng(0)
        return np.linalg.norm(
            airs.refine(np.zeros(2), np.full(2, 0.7), 2**0.5, bounds, rng, 10.0, 2.0, 1.0, 150.0, rounds)
            - 0.7
        )

    assert distance(30) < 0.01 < 0.3 < distance(1) < 0.7 * 2**0.5


@pytest.mark.parametrize(
    ("fixed_radius", "candidate", "antigen", "cells", "counts"),
    [
        (None, -3, -4, [-1], [3]),  # inside the radius of 10: the running mean of 0, 0 and -3
        (None, -12, -13, [0, -12], [2, 1]),  # outside it: a new cell
        (None, 7, 4, [0], [2]),  # nearer the antigen, but with a radius of only 3
        (2.0, 1, 4, [1], [1]),  # plain AIRS replaces a match that is near
        (2.0, 3, 4, [0, 3], [2, 1]),  # and keeps one that is not
        (2.0, -1, 4, [0], [2]),
    ],
)
def test_what_becomes_of_a_candidate(fixed_radius, candidate, antigen, cells, counts):
    memory = airs._Memory(np.array([[10.0]]), fixed_radius)
    memory.add(np.zeros(1), count=2)
    memory.consider(np.array([candidate], float), 0, np.array([antigen], float))
    assert (np.ravel(memory.cells).tolist(), memory.counts) == (cells, counts)


@given(st.integers(0, 999))
def test_adaptive_spheres_are_pure_and_hold_their_chunklets(seed):
    points, labels = blobs(seed)
    model = eegrep.AIRS(random_state=seed).fit(points, labels)
    inside = cdist(points, model.cells_) < model.radii_ - 1e-12
    assert not (inside & (labels[:, None] != model.cell_labels_)).any()
    chunklets = model.chunklets(points, labels)
    np.testing.assert_array_equal(chunklets >= 0, inside.any(axis=1))
    assert inside[chunklets >= 0, chunklets[chunklets >= 0]].all()


def test_plain_airs_has_one_radius_and_classifies():
    points, labels = blobs(0)
    model = eegrep.AIRS(adaptive=False, random_state=0).fit(points, labels)
    np.testing.assert_allclose(model.radii_, 0.2 * pdist(points).mean())
    assert model.score(*blobs(1)) > 0.95


@pytest.mark.parametrize("eigenvectors", ["largest", "smallest", "fisher"])
def test_rca_whitens_the_chunklets(eigenvectors):
    rng, labels = np.random.default_rng(0), np.arange(300) % 3
    points = rng.normal(size=(300, 4)) @ rng.normal(size=(4, 4)) + rng.normal(size=(3, 4))[labels]
    moved = eegrep.RCA(3, eigenvectors).fit_transform(points, labels)
    np.testing.assert_allclose(
        np.mean([np.cov(moved[labels == each].T, bias=True) for each in range(3)], axis=0),
        np.eye(3),
        atol=1e-9,
    )


@pytest.mark.parametrize(("eigenvectors", "axis"), [("largest", 0), ("fisher", 1), ("smallest", 2)])
def test_which_eigenvectors_are_kept(eigenvectors, axis):
    labels = np.arange(400) % 2
    points = np.random.default_rng(0).normal(size=(400, 3)) * [9, 1, 0.1] + np.outer(labels, [0, 5, 0])
    direction = eegrep.RCA(1, eigenvectors).fit(points, labels).components_[0] * [9, 1, 0.1]
    assert np.abs(direction).argmax() == axis


def test_aisrca_is_seeded_and_blind_to_units():
    points, labels = blobs(0)
    first, second = (
        eegrep.AISRCA(random_state=1).fit_transform(x, labels) for x in (points, points * [1024, 1])
    )
    np.testing.assert_allclose(first, second)


def test_rounding_does_not_choose_among_directions_with_no_variance():
    points, labels = np.random.default_rng(0).random((8, 20)), np.arange(8) % 4
    first, second = (pdist(eegrep.RCA(6).fit_transform(x, labels)) for x in (points, points * (1 + 1e-14)))
    np.testing.assert_allclose(first, second, rtol=1e-6)


@given(st.integers(0, 2**64), st.lists(st.integers(0, 700), max_size=4))
def test_the_quick_uniforms_are_numpys_own(seed, sizes):
    ours, theirs = np.random.default_rng(seed), np.random.default_rng(seed)
    assert ours.permutation(5).tolist() == theirs.permutation(5).tolist()
    with uniforms.stream_of(ours) as stream:
        for out in map(np.empty, sizes):
            uniforms.fill(stream, out)
            np.testing.assert_array_equal(out, theirs.random(len(out)))
    assert ours.bit_generator.state == theirs.bit_generator.state


def test_any_generator_can_seed_the_cells():
    first, second = (
        eegrep.AIRS(random_state=np.random.Generator(np.random.Philox(1))).fit(*blobs(0)) for _ in range(2)
    )
    assert np.array_equal(first.cells_, second.cells_) and first.score(*blobs(1)) > 0.95


@given(st.lists(st.integers(0, 8), min_size=2, max_size=60).filter(np.ptp), st.integers(1, 90))
def test_survivors_are_those_of_a_full_sort(levels, resources):
    stimulation = np.array(levels) / 8
    order = np.argsort(-stimulation, kind="stable")
    asked = 10 * (stimulation[order] - stimulation.min()) / np.ptp(stimulation)
    expected = order[np.cumsum(asked) - asked < resources + 0.01]
    np.testing.assert_array_equal(airs.survivors(stimulation, 10.0, resources + 0.01), expected)


def test_rewhitening_is_a_new_fit_with_the_same_cells():
    points, labels = np.random.default_rng(0).random((60, 5)), np.arange(60) % 2
    first, second = (
        eegrep.AISRCA(*choice, random_state=0).fit(points, labels) for choice in [(2,), (3, "fisher")]
    )
    np.testing.assert_array_equal(first.rewhitened(points, 3, "fisher").components_, second.components_)
    assert len(first.components_) == 2


def test_distances_summed_in_blocks_are_those_of_all_the_pairs(monkeypatch):
    rows = np.random.default_rng(0).normal(size=(22, 3))
    monkeypatch.setattr(airs, "ROWS_AT_ONCE", 7)
    assert airs._distance_summary(rows) == pytest.approx((pdist(rows).mean(), pdist(rows).max()))
