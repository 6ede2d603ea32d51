"""Size classes, merged cells and the variance of the groups, against independent routes."""

from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tirage_sampling.estimators.calibration import merge_cells
from tirage_sampling.estimators.contrasts import SizeFit, sparse
from tirage_sampling.estimators.domains import domain_totals
from tirage_sampling.estimators.nonresponse import MIN_RESPONDENTS, size_classes, size_difference
from tirage_sampling.estimators.rotation import is_recorded_late
from tirage_sampling.estimators.stratified import Arrivals, GroupsSeen, StratifiedSample
from tirage_sampling.estimators.weighting import Weighting

seeds = st.integers(0, 10**6)


def as_row(values):
    size = len(values)
    return sparse(values, np.zeros(size, int), np.arange(size), (1, size))


@given(seeds)
def test_the_fit_is_weighted_least_squares(seed):
    rng = np.random.default_rng(seed)
    cell = np.arange(18) % 3
    dwellings = rng.permutation(40)[:18] + 1.0
    weights, y = rng.uniform(1, 9, (2, 18))
    gaps = rng.normal(size=4)
    x = np.column_stack([np.ones(18), dwellings[:, None] * np.eye(3)[cell]])
    to_coefficients = np.linalg.solve(x.T @ (weights[:, None] * x), x.T * weights)
    hat = x @ to_coefficients
    fit = SizeFit(weights, dwellings, np.zeros(18, int), cell)
    residuals = fit.residuals().of(as_row(weights * y)).toarray()[0]
    assert residuals == pytest.approx(weights * (y - hat @ y) / np.sqrt(1 - np.diag(hat)))
    error = fit.error_of(gaps[:1], gaps[1:], "gap").of(as_row(weights * y)).toarray()[0]
    assert error == pytest.approx([gaps @ to_coefficients @ y])


@given(seeds, st.sampled_from([0, 20, 50]))
def test_merged_cells_reach_the_minimum_within_their_municipality(seed, minimum):
    rng = np.random.default_rng(seed)
    expected = rng.gamma(0.7, 30, 25)
    municipality = rng.integers(0, 4, 25)
    merged = merge_cells(expected, municipality, minimum)
    assert (municipality[merged] == municipality).all()
    for first in np.unique(merged):
        is_whole = (merged[municipality == municipality[first]] == first).all()
        assert is_whole or expected[merged == first].sum() >= minimum
    assert minimum or (merged == np.arange(25)).all()


def uneven_sample(rng, size=300, smallest=0.95, largest=0.65):
    municipality = np.sort(np.r_[0, 1, 2, rng.integers(0, 3, size - 3)])
    dwellings = 1.0 + rng.lognormal(1.2, 1.1, size).astype(int)
    sample = StratifiedSample(municipality, municipality, np.full(size, 0.4), dwellings)
    rank = np.argsort(np.argsort(dwellings)) / size
    responded = rng.random(size) < smallest + (largest - smallest) * rank
    responded[np.unique(municipality, return_index=True)[1]] = True
    return sample, responded


@given(seeds, st.sampled_from([6, 40, 300]))
def test_each_size_class_keeps_its_dwellings_and_no_weight_falls(seed, size):
    sample, responded = uneven_sample(np.random.default_rng(seed), size)
    code, rate, _ = size_classes(sample, responded, None)
    assert ((rate > 0) & (rate <= 1)).all()
    carried = np.bincount(code, sample.dwellings * responded / rate)
    assert carried == pytest.approx(np.bincount(code, sample.dwellings))
    for municipality in range(3):
        own = sample.municipality == municipality
        counts = np.unique(code[own & responded], return_counts=True)[1]
        assert len(counts) == 1 or counts.min() >= MIN_RESPONDENTS


def test_the_warning_on_size_is_rare_by_chance_and_usual_when_size_matters():
    rng = np.random.default_rng(1)
    even = [size_difference(*uneven_sample(rng, 600, 0.8, 0.8)).score for _ in range(300)]
    uneven = [size_difference(*uneven_sample(rng, 600)).score for _ in range(50)]
    assert np.mean(np.square(even)) == pytest.approx(1, abs=4 * (2 / 300) ** 0.5)
    assert np.mean(np.array(uneven) > 2.5) > 0.9


def test_the_variance_of_a_block_of_arrivals_by_enumeration():
    """Five arrivals take the five groups in any order, and two of the groups are still to come."""
    y = np.array([9.0, 4, 7, 1, 3])
    old = 20_000  # So many that the fit is 0, and the arrivals are their own residuals.
    presence = np.r_[np.ones(old), 0.4, 0.4]
    arrivals = Arrivals(presence, (presence < 1).astype(int))
    seen = GroupsSeen(np.ones(1), np.zeros(1), np.zeros(1), np.arange(old + 2), arrivals)
    zeros = np.zeros(old + 2, int)
    ones = np.ones(old + 2)
    weighting = Weighting(StratifiedSample(zeros, zeros, ones, ones, groups_seen=seen))
    found = [
        domain_totals(weighting, np.r_[np.zeros(old), y[list(counted)]], zeros, 1)
        for counted in permutations(range(5), 2)
    ]
    true = np.var([result.estimate[0] for result in found])
    # The allowance for a last block that is not full, which this one is.
    left_over = 0.4 * 0.6 * np.mean(y**2)
    assert np.mean([r.variance[0] for r in found]) == pytest.approx(true + left_over, rel=1e-3)


def test_late_recording_is_rarely_found_where_any_group_may_lose():
    found = []
    for losers in product(range(3), repeat=7):
        changes = -np.eye(3, dtype=int)[list(losers)]
        found.append(is_recorded_late(changes, np.zeros(7, int)))
    assert found[0]
    assert np.mean(found) < 0.01
