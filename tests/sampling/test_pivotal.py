import hashlib
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tirage
from tests.sampling.enumeration import (
    CASES,
    PAPER,
    designs,
    floats,
    follows,
    fractions_of,
    pivotal_design,
    randomized_design,
)
from tirage_sampling.pivotal import selection_order
from tirage_sampling.probabilities import SCALE, equal_fractions, to_fractions
from tirage_sampling.streams import keyed_stream, random_words


@pytest.mark.parametrize("case", CASES)
def test_whole_samples_come_as_often_as_enumeration_says(case):
    pi = floats(CASES[case])
    assert follows(lambda rng: tirage.ordered_pivotal(pi, rng), pivotal_design(CASES[case]), 20_000)


def test_a_slightly_biased_sampler_fails_that_test():
    biased = floats(PAPER) + np.array([0.02, -0.02, 0, 0, 0, 0, 0, 0])
    assert not follows(
        lambda rng: tirage.ordered_pivotal(biased, rng), pivotal_design(PAPER), 20_000
    )


def test_the_right_probabilities_under_another_design_fail_it_too():
    assert not follows(lambda rng: tirage.systematic(floats(PAPER), rng), pivotal_design(PAPER))


def test_a_generator_of_32_bit_words_gives_the_same_design():
    twister = np.random.Generator(np.random.MT19937(1))
    assert follows(lambda _: tirage.ordered_pivotal(floats(PAPER), twister), pivotal_design(PAPER))


@pytest.mark.parametrize("text", ["1 .2 .5 .6 .7", ".6 .7 .2 .9"])
def test_randomized_pivotal_is_the_mean_over_all_orders(text):
    pi = fractions_of(text)
    assert follows(lambda rng: tirage.randomized_pivotal(floats(pi), rng), randomized_design(pi))


@given(designs(), st.integers(0, 2**64))
def test_every_sample_is_one_that_algorithm_1_can_draw(pi, seed):
    assert tuple(tirage.ordered_pivotal(floats(pi), seed)) in pivotal_design(pi)


def plain_algorithm_1(numerators, one, words):
    """The duels in Python's unbounded integers, with one word for each unit."""
    winners, survivor, held = [], None, 0
    for k, weight in enumerate(numerators):
        if held + weight < one:
            survivor = survivor if words[k] * (held + weight) < held << 64 else k
        elif words[k] * (2 * one - held - weight) < (one - weight) << 64:
            winners, survivor = [*winners, survivor], k
        else:
            winners.append(k)
        held = (held + weight) % one
    return winners + [survivor] * (words[-1] * one < held << 64)


def test_the_compiled_loop_equals_a_plain_one_across_its_blocks():
    pi = np.random.default_rng(1).choice(
        [0, 1, 0.3, 0.07, 0.011], 70_000, p=[0.1, 0.01, 0.01, 0.08, 0.8]
    )
    numerators, one = fractions = to_fractions(pi)
    words = random_words(np.random.default_rng(5), len(pi) + 1).tolist()
    expected = plain_algorithm_1(numerators.tolist(), one, words)
    assert selection_order(fractions, np.random.default_rng(5)).tolist() == expected
    assert tirage.ordered_pivotal(pi, 5).tolist() == sorted(expected)


@pytest.mark.parametrize(("size", "n"), [(30, 3), (49, 1), (1_000_003, 400_001)])
def test_a_whole_total_stays_whole(size, n):
    unequal = tirage.inclusion_probabilities(np.arange(size) % 59 + 1, n)
    for pi in (np.full(size, n / size), unequal):
        assert sum(to_fractions(pi).numerators.tolist()) == n * SCALE
        assert len(tirage.ordered_pivotal(pi, 1)) == n


@given(st.lists(st.floats(0, 1), max_size=50))
def test_rounding_keeps_0_and_1_and_moves_nothing_far(pi):
    pi, rounded = floats(pi), to_fractions(pi).pi
    assert np.abs(rounded - pi).sum() <= 1.001e-9
    assert np.array_equal(rounded[np.isin(pi, (0, 1))], pi[np.isin(pi, (0, 1))])


def digest(array):
    return hashlib.sha256(array.astype("<i8").tobytes()).hexdigest()[:16]


def test_pinned_samples():
    """A released method gives these samples for ever. Never update them."""
    assert [tirage.ordered_pivotal(floats(PAPER), seed).tolist() for seed in range(3)] == [
        [0, 4, 5, 7],
        [1, 4, 5, 6],
        [2, 4, 5, 6],
    ]
    assert tirage.ordered_pivotal([0.1] * 30, 2012).tolist() == [4, 10, 25]
    assert tirage.ordered_pivotal([0.6, 0, 0.7, 1, 0.2, 0.9, 0.3], 2012).tolist() == [0, 3, 4, 5]
    pi = tirage.inclusion_probabilities(np.arange(100_000) % 59 + 1, 40_000)
    assert digest(tirage.ordered_pivotal(pi, 2012)) == "d6b72d624e6842b5"
    stream = keyed_stream("draw", 1, 2026, "2A004", "other", 3)
    assert selection_order(equal_fractions(17, 7), stream).tolist() == [1, 3, 6, 9, 11, 13, 16]


def test_the_array_functions_import_neither_prefect_nor_the_store():
    script = """
import sys, tirage
pi = tirage.inclusion_probabilities([1, 2, 3, 4], 2)
assert tirage.joint_probabilities(pi, tirage.ordered_pivotal(pi, 1)).shape == (2, 2)
print([name for name in ("prefect", "sqlalchemy", "pandas") if name in sys.modules])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "[]", done.stderr
