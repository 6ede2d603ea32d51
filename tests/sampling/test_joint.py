import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import tirage
from tests.sampling.enumeration import CASES, PAPER, designs, floats, joint_of, pivotal_design
from tirage_sampling.joint import joint_factors, joint_matrix
from tirage_sampling.probabilities import equal_fractions, to_fractions


def assert_equals_enumeration(pi):
    exact, computed = joint_of(pivotal_design(pi), len(pi)), tirage.joint_probabilities(floats(pi))
    assert exact.diagonal().tolist() == pi
    assert_allclose(computed, floats(exact), rtol=0, atol=1e-14)
    assert np.array_equal(computed == 0, exact == 0)


@pytest.mark.parametrize("case", CASES)
def test_named_designs_equal_enumeration(case):
    assert_equals_enumeration(CASES[case])


@given(designs(max_size=9))
def test_generated_designs_equal_enumeration(pi):
    assert_equals_enumeration(pi)


def test_the_five_matrices_from_r(public_data):
    cases = json.loads((public_data / "joint-probabilities-stratifiedsampling.json").read_text())
    assert len(cases) == 5
    for case in cases:
        assert_allclose(tirage.joint_probabilities(case["pi"]), case["pikl"], rtol=0, atol=1e-13)


@pytest.mark.parametrize("units", [[1, 4, 6], [6, 1, 4, 1], [], np.arange(8) % 3 == 0])
def test_units_pick_rows_and_columns_in_the_order_given(units):
    whole = tirage.joint_probabilities(floats(PAPER))
    assert np.array_equal(tirage.joint_probabilities(floats(PAPER), units), whole[units][:, units])


@pytest.mark.parametrize("units", [[8], [-1], [0.5], [[0, 1]], [True, False]])
def test_bad_units_are_refused(units):
    with pytest.raises(ValueError, match="units must"):
        tirage.joint_probabilities(floats(PAPER), units)


def row_by_duels(pi, k):
    """pi_kl for every l after k, by following E[I_k × survivor's outcome] through Algorithm 1.

    Given the first k duels, whatever follows depends on the past only through the last survivor.
    """
    held = sum(pi[:k]) % 1
    crossed = held + pi[k] >= 1
    survives = (1 - pi[k]) / (2 - held - pi[k]) if crossed else pi[k] / (held + pi[k])
    won, held, row = (1 - survives) * crossed, (held + pi[k]) % 1, []
    stays = 1  # the chance that the survivor of duel k is still the one who waits
    lost = 0  # the chance that it has been selected since
    for p in pi[k + 1 :]:
        if held + p < 1:
            # Unit l takes over and is then kept with the probability that it holds.
            both = lost * p
            stays *= held / (held + p)
        else:
            first, left = (1 - p) / (2 - held - p), held + p - 1
            both = lost * p + stays * left
            lost, stays = lost + stays * first, stays * (1 - first)
        held = (held + p) % 1
        row.append(won * p + survives * both)
    return row


def test_following_the_duels_agrees_with_enumeration():
    exact = joint_of(pivotal_design(PAPER), 8)
    assert all(row_by_duels(PAPER, k) == exact[k, k + 1 :].tolist() for k in range(8))


@pytest.mark.parametrize(("size", "n"), [(1201, 480), (1009, 1000), (1202, 400)])
def test_pairs_on_either_side_of_a_change_of_level(size, n):
    fractions = equal_fractions(size, n)
    factors = joint_factors(fractions)
    matrix = joint_matrix(fractions.pi, factors, np.arange(size))
    changes = np.flatnonzero(factors.level_out != factors.level_in)
    assert (factors.level_out - factors.level_in == 1).any()
    for change in changes[:3]:
        for k in range(max(change - 3, 0), min(change + 2, size - 1)):
            expected = floats(row_by_duels([Fraction(n, size)] * min(size, k + 150), k))
            assert_allclose(matrix[k, k + 1 : k + 150], expected, rtol=0, atol=1e-14)
    assert_allclose(matrix.sum(axis=1), n * fractions.pi, rtol=1e-13)


def test_a_long_stratum_neither_underflows_nor_overflows():
    pi = tirage.inclusion_probabilities(np.random.default_rng(1).integers(1, 60, 300_000), 120_000)
    factors = joint_factors(to_fractions(pi))
    assert factors.level_out[-1] > 1000
    assert np.isfinite(factors.joint_out).all()
    assert (factors.joint_in > 0).all()
    # With a fixed size each unit's covariances sum to 0, and they fade within 200 places.
    window = np.arange(len(pi) - 1000, len(pi))
    covariances = tirage.joint_probabilities(pi, window) - np.outer(pi[window], pi[window])
    assert_allclose(covariances[200:].sum(axis=1), 0, atol=1e-11)
