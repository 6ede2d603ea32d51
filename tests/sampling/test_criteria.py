from fractions import Fraction
from itertools import product
from math import comb, log

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy.linalg import eigvalsh, null_space

import tirage
from tests.sampling.enumeration import (
    PAPER,
    designs,
    divergence_of,
    entropy_of,
    enumerated,
    floats,
    joint_of,
    variance_of,
)

ANY_PI = [("ordered_pivotal", None), ("systematic", None)]
CHAINS = [*ANY_PI, ("markov_chain", 0.25), ("markov_chain", 0.75)]
ALL = [*CHAINS, ("simple_random", None)]
MULTIPLES = [(8, 4), (9, 3), (10, 2), (5, 1)]
OTHERS = [(7, 3), (10, 4), (8, 5), (5, 4)]


def equal(size, n):
    return [Fraction(n, size)] * size


def covariances(pi, design, rho=None):
    return floats(joint_of(enumerated(pi, design, rho), len(pi)) - np.outer(pi, pi))


def assert_entropies_and_divergences(pi, named):
    samples = {key: enumerated(pi, *key) for key in named}
    for key in named:
        assert tirage.entropy(floats(pi), *key) == approx(entropy_of(samples[key]), abs=1e-12)
    for first, second in product(named, repeat=2):
        computed = tirage.kl_divergence(floats(pi), first[0], second[0], first[1], second[1])
        assert computed == approx(divergence_of(samples[first], samples[second]), abs=1e-12)


@pytest.mark.parametrize(("size", "n"), MULTIPLES + OTHERS)
def test_entropy_and_divergence_with_equal_probabilities(size, n):
    named = [*ANY_PI, ("simple_random", None)] if size % n else ALL
    assert_entropies_and_divergences(equal(size, n), named)


@given(designs())
def test_entropy_and_divergence_with_any_probabilities(pi):
    assert_entropies_and_divergences(pi, ANY_PI)


def test_divergence_of_unequal_probabilities_from_simple_random_sampling():
    expected = divergence_of(
        enumerated(PAPER, "ordered_pivotal"), enumerated(equal(8, 4), "simple_random")
    )
    assert tirage.kl_divergence(floats(PAPER)) == approx(expected)


@pytest.mark.parametrize(("size", "n"), [(12, 4), (17 * 1000, 1000)])
def test_the_papers_closed_forms(size, n):
    pi, step, k = np.full(size, n / size), size // n, np.arange(n)
    assert tirage.entropy(pi, "simple_random") == approx(log(comb(size, n)))
    assert tirage.entropy(pi, "systematic") == approx(log(step))
    assert tirage.entropy(pi) == approx(n * log(step))
    assert tirage.kl_divergence(pi, "systematic") == approx(np.log((size - k) / (n - k))[1:].sum())
    assert tirage.kl_divergence(pi) == approx(np.log((1 - k / size) / (1 - k / n)).sum())
    assert tirage.kl_divergence(pi, "systematic", "ordered_pivotal") == approx((n - 1) * log(step))
    # Theorem 6.1
    assert tirage.max_design_effect(pi) == approx((size - 1) / (size - n))
    assert tirage.max_design_effect(pi, "systematic") == approx(n * (size - 1) / (size - n))
    # Lemma 6.1, whose counts of zero eigenvalues give Theorem 6.2
    zeros = {"simple_random": 1, "ordered_pivotal": n, "systematic": size - step + 1}
    for design, count in zeros.items():
        expected = count / (size - count) * ((step - 1) / step**2) ** 2
        assert tirage.eigenvalue_dispersion(pi, design) == approx(expected)


@pytest.mark.parametrize(("size", "n"), MULTIPLES + OTHERS)
def test_the_criteria_equal_brute_force(size, n):
    pi, y = equal(size, n), [k**3 % 11 for k in range(size)]
    contrasts, simple = null_space(np.ones((1, size))), covariances(pi, "simple_random")
    baseline = variance_of(enumerated(pi, "simple_random"), y, pi)
    for key in ALL:
        matrix = covariances(pi, *key)
        worst = eigvalsh(contrasts.T @ matrix @ contrasts, contrasts.T @ simple @ contrasts)[-1]
        assert tirage.max_design_effect(floats(pi), *key) == approx(worst, rel=1e-10)
        assert tirage.eigenvalue_dispersion(floats(pi), *key) == approx(eigvalsh(matrix).var())
        expected = variance_of(enumerated(pi, *key), y, pi) / baseline
        assert tirage.design_effect(y, n, *key) == approx(expected, rel=1e-10)


@pytest.mark.parametrize(("size", "n"), MULTIPLES[:3])
def test_theorem_6_2_by_brute_force(size, n):
    order = ("simple_random", "ordered_pivotal", "systematic")
    simple, pivotal, systematic = (eigvalsh(covariances(equal(size, n), d)).var() for d in order)
    assert simple < pivotal < systematic


@pytest.mark.parametrize(("design", "rho"), CHAINS[:3])
@settings(max_examples=30)
@given(designs())
def test_dispersion_with_any_probabilities(design, rho, pi):
    expected = eigvalsh(covariances(pi, design, rho)).var()
    assert tirage.eigenvalue_dispersion(floats(pi), design, rho) == approx(expected, abs=1e-13)


@pytest.mark.parametrize("design", ["ordered_pivotal", "systematic"])
@pytest.mark.parametrize("n", [161, 390])
def test_the_paths_without_a_matrix_equal_the_matrix_on_a_long_stratum(design, n):
    pi = np.full(401, n / 401)
    spectrum = eigvalsh(tirage.joint_probabilities(pi, design=design) - np.outer(pi, pi))
    assert tirage.max_design_effect(pi, design) == approx(spectrum[-1] / (spectrum.sum() / 400))
    assert tirage.eigenvalue_dispersion(pi, design) == approx(spectrum.var())


@pytest.mark.parametrize("key", ALL)
def test_a_design_effect_ignores_level_and_scale(key):
    y = np.arange(11.0) ** 3 % 7
    for changed in (y + 1e12, y * 1e300, y * 1e-300):
        assert tirage.design_effect(changed, 4, *key) == approx(tirage.design_effect(y, 4, *key))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tirage.entropy([3 / 7] * 7, "markov_chain", 0.5), "N a multiple of n"),
        (lambda: tirage.entropy([0.5] * 4, "cube"), "no exact formula"),
        (lambda: tirage.kl_divergence([0.5] * 3), "whole total"),
        (lambda: tirage.max_design_effect(floats(PAPER)), "equal probabilities"),
        (lambda: tirage.max_design_effect([1, 1]), "no design effect"),
        (lambda: tirage.max_design_effect([0.4] * 10**6, "markov_chain", 0.5), "Use design_effect"),
        (lambda: tirage.design_effect([0.1] * 6, 2), "constant"),
        (lambda: tirage.design_effect([1, np.nan, 3], 2), "finite"),
        (lambda: tirage.design_effect([1, 2, 3], 3), "below 3"),
        (lambda: tirage.design_effect([1, 2, 3], 1.5), "whole number"),
    ],
)
def test_a_criterion_outside_its_conditions_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
