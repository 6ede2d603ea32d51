from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import tirage
from tests.sampling.enumeration import (
    CASES,
    PAPER,
    breidt_design,
    designs,
    deville_design,
    enumerated,
    floats,
    follows,
    fractions_of,
    joint_of,
    pivotal_design,
    randomized_design,
    systematic_design,
    variance_of,
)

CHAINS = [("deville_systematic", None), ("systematic", None), ("markov_chain", 0.25)]
EQUAL = fractions_of("1 .4 .4 0 .4 .4 .4")


@settings(max_examples=200)
@given(designs(max_size=8))
def test_theorem_5_1_both_algorithms_give_one_design(pi):
    assert deville_design(pi) == pivotal_design(pi)


@given(designs())
def test_a_chain_that_never_moves_is_systematic(pi):
    assert deville_design(pi, rho=0) == systematic_design(pi)


@pytest.mark.parametrize(("step", "n"), [(2, 4), (3, 3), (5, 1)])
def test_the_chain_is_the_papers_where_the_paper_defines_it(step, n):
    rho, pi = Fraction(1, 4), [Fraction(1, step)] * (step * n)
    design = breidt_design(step, n, rho)
    assert deville_design(pi, rho) == design
    assert follows(lambda rng: tirage.markov_chain(floats(pi), rho, rng), design, 3000)


@pytest.mark.parametrize(("design", "rho"), CHAINS)
@pytest.mark.parametrize("case", ["paper", "zeros and ones", "fractional total", "three of seven"])
def test_whole_samples_come_as_often_as_enumeration_says(design, rho, case):
    pi, sampler, extra = floats(CASES[case]), getattr(tirage, design), [rho] * bool(rho)
    assert follows(lambda rng: sampler(pi, *extra, rng), enumerated(CASES[case], design, rho), 4000)


def test_simple_random_samples_are_equally_likely():
    design = enumerated(EQUAL, "simple_random")
    assert follows(lambda rng: tirage.simple_random(floats(EQUAL), rng), design, 3000)


def assert_moments(pi, y, design, rho=None):
    samples = enumerated(pi, design, rho)
    exact = joint_of(samples, len(pi))
    assert exact.diagonal().tolist() == pi
    computed = tirage.joint_probabilities(floats(pi), design=design, rho=rho)
    assert_allclose(computed, floats(exact), rtol=0, atol=1e-13)
    assert np.array_equal(computed == 0, exact == 0)
    for units in ([len(pi) - 1, 0, len(pi) // 2, 0], []):
        part = tirage.joint_probabilities(floats(pi), units, design, rho)
        assert_allclose(part, computed[units][:, units], rtol=0, atol=1e-13)
    variance = tirage.design_variance(y, floats(pi), design, rho)
    assert variance == pytest.approx(variance_of(samples, y, pi), rel=1e-11, abs=1e-11)


@pytest.mark.parametrize(("design", "rho"), [*CHAINS, ("markov_chain", 0.875)])
@settings(max_examples=60)
@given(designs(), st.lists(st.integers(-50, 50), min_size=8, max_size=8))
def test_joint_probabilities_and_variances_equal_enumeration(design, rho, pi, y):
    assert_moments(pi, y[: len(pi)], design, rho)


@pytest.mark.parametrize("pi", [EQUAL, CASES["three of seven"], [Fraction(1)] * 7])
def test_those_of_simple_random_sampling_too(pi):
    assert_moments(pi, [3, 1, 4, 1, 5, 9, 2], "simple_random")


@pytest.mark.parametrize(("rho", "limit"), [(1e-12, "systematic"), (1 - 1e-12, "ordered_pivotal")])
def test_a_long_chain_meets_its_limits(rho, limit):
    rng = np.random.default_rng(1)
    pi, y = tirage.inclusion_probabilities(rng.lognormal(size=400), 150), rng.normal(size=400)
    chain = tirage.joint_probabilities(pi, design="markov_chain", rho=rho)
    assert_allclose(chain, tirage.joint_probabilities(pi, design=limit), rtol=0, atol=1e-9)
    variance = tirage.design_variance(y, pi, "markov_chain", rho)
    assert variance == pytest.approx(tirage.design_variance(y, pi, limit), rel=1e-8)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"design": "pivotal"}, "must be one of ordered_pivotal"),
        ({"design": "cube"}, "Use simulate_variance"),
        ({"design": "markov_chain"}, "rho must"),
        ({"rho": 0.5}, "rho belongs to"),
        ({"design": "simple_random"}, "equal probabilities"),
    ],
)
def test_a_design_that_does_not_apply_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        tirage.joint_probabilities(floats(PAPER), **options)
    with pytest.raises(ValueError, match=message):
        tirage.design_variance(range(8), floats(PAPER), **options)


@pytest.mark.parametrize(("design", "rho"), [*CHAINS, ("simple_random", None)])
def test_a_matrix_too_large_is_refused_with_the_alternative(design, rho):
    pi = np.full(2_000_000, 0.25)
    with pytest.raises(ValueError, match=r"GiB.*units=.*design_variance"):
        tirage.joint_probabilities(pi, design=design, rho=rho)
    assert tirage.joint_probabilities(pi, [0, 9], design, rho).shape == (2, 2)


def test_simulated_figures_lie_within_their_stated_error():
    pi, y = fractions_of("1 .2 .5 .6 .7"), [9, 1, 4, 1, 5]
    design = randomized_design(pi)
    variance = tirage.simulate_variance(y, floats(pi), "randomized_pivotal", draws=4000, rng=1)
    assert variance.draws == 4000
    assert abs(variance.value - variance_of(design, y, pi)) < 4 * variance.standard_error
    joint = tirage.simulate_joint_probabilities(floats(pi), "randomized_pivotal", draws=4000, rng=1)
    assert (abs(joint.value - floats(joint_of(design, 5))) <= 4 * joint.standard_error).all()


def test_the_monte_carlo_error_is_the_spread_of_repeated_simulations():
    pi = floats(PAPER)
    for simulate in (
        lambda seed: tirage.simulate_variance(range(8), pi, "ordered_pivotal", draws=100, rng=seed),
        lambda seed: tirage.simulate_joint_probabilities(
            pi, "ordered_pivotal", units=[3, 4], draws=100, rng=seed
        ),
    ):
        runs = [simulate(seed) for seed in range(200)]
        spread = np.std([run.value for run in runs], axis=0)
        assert_allclose(np.mean([run.standard_error for run in runs], axis=0), spread, rtol=0.2)


@pytest.mark.parametrize(
    ("design", "options", "message"),
    [
        ("cube", {}, "balancing variables"),
        ("systematic", {"x": [1, 2]}, "balancing variables"),
        ("systematic", {"draws": 1}, "draws must"),
    ],
)
def test_a_bad_simulation_is_refused(design, options, message):
    with pytest.raises(ValueError, match=message):
        tirage.simulate_variance([1, 2], [0.5, 0.5], design, **options)
