import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tirage
from tests.sampling.enumeration import CASES, floats, follows, pivotal_design, plausible

SAMPLECUBE = """
x <- as.matrix(read.table(file("stdin")))
set.seed(1)
for (i in 1:400) cat(round(sampling::samplecube(x, x[, 1], comment = FALSE, method = 2)), "\\n")
"""


def population(size, n, variables, seed=1):
    rng = np.random.default_rng(seed)
    pi = tirage.inclusion_probabilities(rng.uniform(1, 3, size), n)
    return pi, np.column_stack([pi, rng.gamma(4, size=(size, variables - 1))])


def imbalance(pi, x, sample):
    return (x[sample] / pi[sample, None]).sum(axis=0) - x.sum(axis=0)


@pytest.mark.parametrize("case", ["paper", "zeros and ones", "fractional total"])
def test_with_pi_alone_it_is_ordered_pivotal_sampling(case):
    pi = floats(CASES[case])
    assert follows(lambda rng: tirage.cube(pi, pi, rng), pivotal_design(CASES[case]), 3000)


@given(st.integers(2, 300), st.integers(1, 12), st.integers(0, 999))
def test_variable_j_is_off_by_less_than_j_units(size, variables, seed):
    """The landing drops variable j, counted from 1, when at most j units are undecided."""
    pi, x = population(size, max(size // 3, 1), variables, seed)
    sample = tirage.cube(pi, x, seed)
    assert len(sample) == max(size // 3, 1)
    bound = np.arange(1, variables + 1) * (x / pi[:, None]).max(axis=0)
    assert (abs(imbalance(pi, x, sample)) < bound).all()


def test_a_large_frame_keeps_its_size_and_balance_at_any_scale():
    pi, x = population(200_000, 70_001, 5)
    x *= [3, 1e-200, 1e200, -1, 1]
    sample = tirage.cube(pi, x, 1)
    assert len(sample) == 70_001
    assert (abs(imbalance(pi, x, sample)) < 5 * abs(x / pi[:, None]).max(axis=0)).all()


@pytest.mark.parametrize("shuffled", [False, True])
def test_strata_whose_indicators_add_up_to_pi_get_their_exact_sizes(shuffled):
    strata = np.repeat(np.arange(4), [10, 20, 30, 40])
    strata = np.random.default_rng(1).permutation(strata) if shuffled else strata
    pi = np.array([0.3, 0.1, 0.5, 0.7])[strata]
    x = np.column_stack([pi, pi[:, None] * np.eye(4)[strata]])
    samples = [tirage.cube(pi, x, seed) for seed in range(1000)]
    assert all(np.bincount(strata[sample]).tolist() == [3, 2, 15, 28] for sample in samples)
    assert plausible(np.bincount(np.concatenate(samples)), pi, 1000)


@pytest.mark.parametrize("tied", [False, True])
def test_inclusion_frequencies_through_a_long_flight(tied):
    """Ties make windows singular and decide several units at once."""
    pi, x = population(150, 60, 4)
    if tied:
        pi = np.full(150, 0.4)
        x = np.column_stack([pi, x[:, 1:] // 3])
    samples = [tirage.cube(pi, x, seed) for seed in range(3000)]
    assert {len(sample) for sample in samples} == {60}
    assert plausible(np.bincount(np.concatenate(samples)), pi, 3000)
    assert (np.abs([imbalance(pi, x, s) for s in samples]) < 4 * (x / pi[:, None]).max(0)).all()


def test_collinear_variables_change_nothing():
    pi, x = population(200, 60, 3)
    padded = np.column_stack([0 * pi, pi, 2 * pi, x[:, 1], x[:, 1] - 7 * pi, x[:, 2], x[:, 1]])
    assert np.array_equal(tirage.cube(pi, padded, 1), tirage.cube(pi, x, 1))


def test_nearly_collinear_variables_keep_size_and_balance():
    pi, x = population(20_000, 6000, 4)
    x[:, 2] = x[:, 1] + 1e-9 * x[:, 2]
    sample = tirage.cube(pi, x, 1)
    assert len(sample) == 6000
    assert (abs(imbalance(pi, x, sample)) < 4 * (x / pi[:, None]).max(axis=0)).all()


@pytest.mark.parametrize("columns", [slice(0, 0), slice(1, 3), slice(0, 9)])
def test_inclusion_frequencies_with_no_variable_without_pi_and_with_too_many(columns):
    pi, x = population(7, 3, 9)
    samples = [tirage.cube(pi, x[:, columns], seed) for seed in range(2000)]
    assert plausible(np.bincount(np.concatenate(samples)), pi, 2000)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([[1, 2, 3]], "one row for each of the 2 units"),
        (np.ones((2, 2, 2)), "one row for each"),
        ([[1, 2], [3, np.nan]], r"x\[1, 1\] is nan"),
        ([["a"], ["b"]], "real numbers"),
    ],
)
def test_bad_balancing_variables_are_refused(x, message):
    with pytest.raises(ValueError, match=message):
        tirage.cube([0.5, 0.5], x)


def test_balance_and_variance_match_samplecube_in_r(tmp_path, require_r):
    require_r("sampling")
    pi, x = population(120, 40, 4)
    (tmp_path / "cube.R").write_text(SAMPLECUBE)
    table = "\n".join(" ".join(map(repr, row)) for row in x.tolist()) + "\n"
    done = subprocess.run(
        ["Rscript", tmp_path / "cube.R"], input=table, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    in_r = [np.flatnonzero(row) for row in np.loadtxt(done.stdout.splitlines())]

    rng = np.random.default_rng(2)
    studied = np.column_stack([x[:, 1:], x[:, 1:].sum(axis=1) + rng.normal(size=120)])

    def gaps(samples):
        """How many standard errors each mean squared error lies above R's."""
        ours, theirs = (
            np.array([imbalance(pi, studied, s) ** 2 for s in d]) for d in (samples, in_r)
        )
        error = np.sqrt(ours.var(axis=0) / len(ours) + theirs.var(axis=0) / len(theirs))
        return (ours.mean(axis=0) - theirs.mean(axis=0)) / error

    # samplecube puts the units in a random order first.
    orders = [rng.permutation(120) for _ in range(1500)]
    assert abs(gaps([order[tirage.cube(pi[order], x[order], rng)] for order in orders])).max() < 4
    assert gaps([tirage.randomized_pivotal(pi, rng) for _ in range(1500)]).min() > 10
