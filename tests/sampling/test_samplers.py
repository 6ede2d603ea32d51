"""The conventions that every sampler shares."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tirage
from tests.sampling.enumeration import floats, plausible


def cube(pi, rng=None):
    try:
        x = np.column_stack([np.asarray(pi).real.astype(float), np.arange(len(pi)) ** 2])
    except (TypeError, ValueError):
        x = None  # A bad pi must be refused before x is looked at.
    return tirage.cube(pi, x, rng)


def markov_chain(pi, rng=None):
    return tirage.markov_chain(pi, 0.4, rng)


UNEQUAL = [
    tirage.ordered_pivotal,
    tirage.randomized_pivotal,
    tirage.deville_systematic,
    tirage.systematic,
    markov_chain,
    cube,
]
ALL = [*UNEQUAL, tirage.simple_random]


def assert_frequencies(sampler, pi, draws=3000):
    rng = np.random.default_rng(2012)
    counts = np.bincount(
        np.concatenate([sampler(pi, rng) for _ in range(draws)]), minlength=len(pi)
    )
    assert plausible(counts, floats(pi), draws)


@pytest.mark.parametrize("sampler", UNEQUAL)
@pytest.mark.parametrize("pi", [[1, 0.2, 0.5, 0, 0.3, 0.4, 0.9, 1, 0.7], [0.6, 0.7, 0.2, 0.9, 0.3]])
def test_inclusion_frequencies(sampler, pi):
    assert_frequencies(sampler, pi)


def test_inclusion_frequencies_of_simple_random_sampling():
    assert_frequencies(tirage.simple_random, [1, 0.4, 0.4, 0, 0.4, 0.4, 0.4])


@pytest.mark.parametrize("sampler", UNEQUAL)
@settings(max_examples=40)
@given(st.lists(st.floats(1e-18, 1e3), min_size=1, max_size=40), st.data())
def test_a_whole_total_is_the_sample_size(sampler, sizes, data):
    n = data.draw(st.integers(0, len(sizes)))
    pi = tirage.inclusion_probabilities(sizes, n)
    sample = sampler(pi, data.draw(st.integers(0, 99)))
    assert len(sample) == n
    assert (np.diff(sample) > 0).all()
    assert set(np.flatnonzero(pi == 1)) <= set(sample)


@pytest.mark.parametrize("sampler", ALL)
@pytest.mark.parametrize(
    ("pi", "sample"), [([], []), ([0], []), ([1], [0]), ([1, 1], [0, 1]), ([0, 1, 0], [1])]
)
def test_nothing_left_to_chance(sampler, pi, sample):
    assert sampler(pi).tolist() == sample
    assert sampler(pi).dtype == np.int64


@pytest.mark.parametrize("sampler", ALL)
def test_a_seed_or_its_generator_gives_one_sample_and_pi_is_untouched(sampler):
    pi = np.full(600, 0.1)[::2]
    pi.flags.writeable = False
    generator = np.random.default_rng(3)
    first = sampler(pi, generator).tolist()
    assert len(first) == 30
    assert first == sampler(list(pi), rng=3).tolist()
    assert any(first != sampler(pi, generator).tolist() for _ in range(5))


@pytest.mark.parametrize("function", [*ALL, tirage.joint_probabilities, tirage.microstrata])
@pytest.mark.parametrize(
    ("pi", "message"),
    [
        ([0.5, np.nan, 0.5], r"pi\[1\] is nan"),
        ([0.5, None], r"pi\[1\] is nan"),
        (np.ma.array([0.5, 0.5], mask=[0, 1]), r"pi\[1\] is nan"),
        ([1.0000001, 0.5], "between 0 and 1"),
        ([-1e-12, 0.5, np.inf], r"pi\[0\] is -1e-12 \(and 1 more\)"),
        ([[0.5, 0.5]], "one-dimensional"),
        (0.5, "one-dimensional"),
        (["a"], "real numbers"),
        ([0.5 + 1j], "real numbers"),
    ],
)
def test_bad_probabilities_are_refused(function, pi, message):
    with pytest.raises(ValueError, match=message):
        function(pi)


@pytest.mark.parametrize("pi", [[0.2, 0.8], [0.5, 0.5, 0.5]])
def test_simple_random_sampling_refuses_what_it_cannot_respect(pi):
    with pytest.raises(ValueError, match="equal probabilities with a whole total"):
        tirage.simple_random(pi)


@pytest.mark.parametrize("rho", [-0.1, 1.1, np.nan, None, "0.5"])
def test_a_bad_rho_is_refused(rho):
    with pytest.raises(ValueError, match="rho must"):
        tirage.markov_chain([0.5, 0.5], rho)
