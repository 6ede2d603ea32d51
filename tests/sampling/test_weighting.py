"""Weights, domains and replicates of whole stratified samples."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tirage_sampling.estimators import powers, replicates
from tirage_sampling.estimators.calibration import Margins
from tirage_sampling.estimators.contrasts import (
    Contrasts,
    SizeFit,
    anchored,
    local_contrasts,
    ratio_residuals,
    sparse,
    spread,
    squares,
)
from tirage_sampling.estimators.domains import domain_ratios, domain_totals
from tirage_sampling.estimators.replicates import Replicates, exact_count, orthogonal_matrix
from tirage_sampling.estimators.stratified import Arrivals, GroupsSeen, StratifiedSample, Struck
from tirage_sampling.estimators.stratum_total import estimate_total
from tirage_sampling.estimators.weighting import Weighting
from tirage_sampling.joint import Factors, joint_factors, joint_probabilities
from tirage_sampling.pivotal import ordered_pivotal
from tirage_sampling.probabilities import to_fractions


def whole(weighting, y):
    return domain_totals(weighting, np.asarray(y, float), np.zeros(len(y), int), 1)


def replicate_weights(weighting, count=None):
    found = Replicates(weighting, count)
    blocks = found.blocks(np.arange(len(weighting.weights)))
    return np.vstack([block for _, block in blocks]), found.scale


def one_group(size, address_gap=0.0, dwelling_gap=0.0):
    gaps = np.array([[address_gap], [dwelling_gap]])
    return GroupsSeen(np.array([0.2]), *gaps, np.arange(size))


def one_stratum(size, pi=1.0, **extras):
    zeros = np.zeros(size, int)
    return replace(StratifiedSample(zeros, zeros, np.full(size, pi), np.ones(size)), **extras)


def awkward_weighting(seed, method="anchored_contrast"):
    """Tiny strata, lost strata, struck units, empty and unknown districts, each present or not."""
    rng = np.random.default_rng(seed)
    stratum = np.repeat(np.arange(9), rng.integers(1, 7, 9))
    size, municipality = len(stratum), stratum // 3
    cells = 4 * municipality + rng.integers(0, 4, size)
    margins = Margins(cells, np.arange(12) // 4, rng.choice([0.0, 40, 90, 200], 12))
    if seed % 2:
        margins = margins._replace(addresses=margins.dwellings / rng.uniform(1, 9), unrecorded=0.3)
    cohort = rng.integers(0, 3, size)
    arrivals = Arrivals(1 - cohort / 5, cohort)
    shares = rng.choice([0.2, 0.8, 1], 3)
    seen = GroupsSeen(shares, *rng.normal(size=(2, 3)), rng.permutation(size), arrivals)
    pi = rng.choice([0.25, 0.4, 1.0], 9)[stratum]
    before = np.sort(rng.integers(0, size, 8))
    sample = StratifiedSample(
        stratum,
        municipality,
        pi,
        rng.integers(1, 9, size).astype(float),
        groups_seen=seen if rng.random() < 0.5 else None,
        margins=margins if rng.random() < 0.5 else None,
        dwelling_variance=rng.gamma(1, 30, 3),
        struck=Struck(before, stratum[before], pi[before]) if rng.random() < 0.5 else None,
    )
    responded = rng.random(size) < rng.choice([0.6, 1])
    responded[np.unique(municipality, return_index=True)[1]] = True
    weighting = Weighting(
        sample,
        method,
        responded,
        by_size=rng.random() < 0.5,
        out_of_scope=responded & (np.arange(size) % 7 == 6) if seed % 2 else None,
    )
    return weighting, rng.gamma(2, size=responded.sum())


@settings(max_examples=120)
@given(
    st.integers(0, 10**6), st.sampled_from(["anchored_contrast", "local_contrast", "conservative"])
)
def test_replicates_give_the_variance_of_every_domain(seed, method):
    weighting, y = awkward_weighting(seed, method)
    domain = np.arange(len(y)) % 3
    found = domain_totals(weighting, y, domain, 3)
    weights, scale = replicate_weights(weighting)
    assert (weights > 0).all()
    assert weights.shape[1] == exact_count(weighting)
    for code in range(3):
        totals = (y * (domain == code)) @ weights
        spread = scale * np.sum((totals - found.estimate[code]) ** 2)
        assert spread == pytest.approx(found.variance[code], rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("count", [2, 4, 12, 20, 36, 50, 80, 99, 160, 200])
def test_every_order_has_an_orthogonal_matrix_and_the_usual_ones_a_hadamard_matrix(count):
    matrix = orthogonal_matrix(count)
    np.testing.assert_allclose(matrix @ matrix.T, count * np.eye(count), atol=1e-10)
    assert (np.abs(matrix) == 1).all() == (count not in (50, 99))


@pytest.mark.parametrize("seed", range(8))
def test_folding_is_exact_in_a_municipality_with_no_more_contrasts_than_replicates(seed):
    weighting, y = awkward_weighting(seed)
    count = next(n for n in range(2, 200) if not Replicates(weighting, n).inexact_municipalities)
    assert count < exact_count(weighting)
    weights, scale = replicate_weights(weighting, count)
    found = domain_totals(weighting, y, weighting.municipality, 3)
    for code in range(3):
        totals = (y * (weighting.municipality == code)) @ weights
        spread = scale * np.sum((totals - found.estimate[code]) ** 2)
        assert spread == pytest.approx(found.variance[code], rel=1e-9, abs=1e-12)


def test_folded_replicates_are_unbiased_and_within_their_stated_error():
    rng = np.random.default_rng(5)
    weighting = Weighting(one_stratum(3000, 0.4))
    weights, scale = replicate_weights(weighting, 160)
    ratios = []
    for y in rng.normal(size=(100, 3000)):
        found = whole(weighting, y)
        ratios.append(scale * np.sum((y @ weights - found.estimate[0]) ** 2) / found.variance[0])
    assert np.std(ratios) == pytest.approx((2 / 160) ** 0.5, rel=0.3)
    assert np.mean(ratios) == pytest.approx(1, abs=4 * np.std(ratios) / 10)


@pytest.mark.parametrize("seed", range(6))
def test_results_do_not_depend_on_the_size_of_blocks(seed, monkeypatch):
    weighting, y = awkward_weighting(seed)

    def results():
        found = domain_totals(weighting, y, np.arange(len(y)) % 7, 7)
        return [*found[:4], *replicate_weights(weighting), *replicate_weights(weighting, 5)]

    expected = results()
    monkeypatch.setattr(powers, "_VALUES_AT_ONCE", 9)
    monkeypatch.setattr(powers, "_VALUES_IN_CACHE", 5)
    monkeypatch.setattr(replicates, "_VALUES_AT_ONCE", 70)
    for found, wanted in zip(results(), expected, strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-12)


def test_a_domain_is_the_whole_sample_with_zeros_outside_it():
    y, domain = np.array([5.0, 3, 8, 1, 4, 6]), np.array([0, 1, 0, 0, 1, 1])
    found = domain_totals(Weighting(one_stratum(6, 0.4)), y, domain, 2)
    for code in (0, 1):
        expected = estimate_total(y * (domain == code), [0.4] * 6)
        assert found.variance[code] == pytest.approx(expected.variance)


def test_anchoring_adds_what_the_sample_missed_of_the_variance_of_dwellings():
    x = np.array([9.0, 7, 4, 4, 2, 1])
    sample = one_stratum(6, 0.4, dwellings=x, dwelling_variance=np.array([5000.0]))
    weighting = Weighting(sample, "anchored_contrast")
    assert whole(weighting, 7 + 3 * x).variance[0] == pytest.approx(9 * 5000)
    assert whole(weighting, np.ones(6)).variance[0] == 0
    with pytest.raises(ValueError, match="needs the frame"):
        estimate_total(x, [0.4] * 6, "anchored_contrast")


def test_a_ratio_has_the_variance_of_its_linearised_variable():
    y, x = np.array([5.0, 3, 8, 1, 4, 9]), np.array([2.0, 1, 3, 1, 2, 0])
    found = domain_ratios(Weighting(one_stratum(6, 0.4)), y, x, np.array([0] * 5 + [1]), 2)
    linearised = np.r_[(y - 21 / 9 * x)[:5], 0] / (9 / 0.4)
    assert found.estimate[0] == pytest.approx(21 / 9)
    assert found.variance[0] == pytest.approx(estimate_total(linearised, [0.4] * 6).variance)
    assert np.isnan(found.estimate[1])


def test_the_mean_of_a_single_respondent_is_not_given_as_exact():
    y, domain = np.array([5.0, 3, 8]), np.array([0, 1, 0])
    assert domain_ratios(Weighting(one_stratum(3, 0.4)), y, np.ones(3), domain, 2).variance[1] > 0


@pytest.mark.parametrize("respondents", [2, 3, 5])
def test_non_response_in_a_stratum_taken_in_full_is_unbiased_by_enumeration(respondents):
    y, found = np.array([90.0, 70, 75, 61, 66, 140]), []
    for chosen in combinations(range(6), respondents):
        weighting = Weighting(one_stratum(6), responded=np.isin(range(6), chosen))
        found.append(whole(weighting, y[list(chosen)]))
    totals = [result.estimate[0] for result in found]
    assert np.mean(totals) == pytest.approx(y.sum())
    assert np.mean([result.variance[0] for result in found]) == pytest.approx(np.var(totals))


def test_a_stratum_with_no_respondent_is_carried_by_its_municipality_with_a_variance():
    sample = one_stratum(4, stratum=np.array([0, 1, 1, 1]), dwellings=np.array([60.0, 3, 2, 1]))
    weighting = Weighting(sample, responded=np.array([False, True, True, True]))
    assert weighting.weights @ weighting.dwellings == pytest.approx(66)
    assert whole(weighting, [9, 2, 4]).variance[0] > 0


def test_calibration_reaches_each_total_and_leaves_the_variance_of_residuals():
    x, y = np.array([9.0, 7, 6, 4, 2, 1]), np.array([20.0, 11, 15, 7, 6, 1])
    cell, known = np.array([0, 1, 0, 1, 0, 1]), np.array([40.0, 35])
    sample = one_stratum(6, 0.4, dwellings=x, margins=Margins(cell, np.zeros(2, int), known))
    weighting = Weighting(sample)
    by_cell = domain_totals(weighting, x, cell, 2)
    np.testing.assert_allclose(by_cell.estimate, known)
    assert not by_cell.variance.any()
    sampled = np.bincount(cell, x)[cell]
    residuals = (y - np.bincount(cell, y)[cell] * x / sampled) / np.sqrt(1 - x / sampled)
    expected = estimate_total(residuals * known[cell] / sampled * 0.4, [0.4] * 6).variance
    assert whole(weighting, y).variance[0] == pytest.approx(expected)


def test_empty_lone_and_unknown_districts_keep_the_municipal_total():
    x, cell = np.array([9.0, 7, 6, 4]), np.array([0, 0, 1, 3])
    margins = Margins(cell, np.zeros(4, int), np.array([40.0, 15, 20, 0]))
    weighting = Weighting(one_stratum(4, 0.4, dwellings=x, margins=margins))
    assert whole(weighting, x).estimate[0] == pytest.approx(75)
    assert whole(weighting, x).variance[0] == 0
    assert domain_totals(weighting, np.array([20.0, 11, 15, 7]), cell, 4).variance[1] > 0


def test_one_group_of_addresses_taken_in_full_has_the_variance_of_the_dealing():
    rng = np.random.default_rng(6)
    blocks = 4000
    x = np.repeat(np.linspace(160, 60, blocks), 5)
    y = 2 * x + rng.normal(0, 15, len(x))
    true = 25 * y.reshape(-1, 5).var(axis=1).sum()
    found = []
    for _ in range(20):
        group = 5 * np.arange(blocks) + rng.integers(0, 5, blocks)
        weighting = Weighting(
            one_stratum(blocks, dwellings=x[group], groups_seen=one_group(blocks))
        )
        found.append(whole(weighting, y[group]).variance[0])
    assert set(weighting.weights) == {5}
    # The population is itself one draw of 20,000 values, which is good to about 1%.
    assert np.mean(found) == pytest.approx(true, rel=0.04)


def test_a_group_that_is_off_balance_errs_by_that_much():
    x, seen = np.array([9.0, 5, 2]), one_group(3, dwelling_gap=12)
    weighting = Weighting(one_stratum(3, dwellings=x, groups_seen=seen))
    assert whole(weighting, 2 * x).variance[0] == pytest.approx(24**2)


@pytest.mark.filterwarnings(
    "ignore::tirage_sampling.estimators.variance_methods.BiasedVarianceWarning"
)
@pytest.mark.parametrize("method", ["horvitz_thompson", "sen_yates_grundy"])
def test_stored_factors_give_what_the_joint_matrices_give(method):
    rng = np.random.default_rng(7)
    parts, expected = [], 0.0
    strata = [np.full(400, 0.37), np.full(60, 0.95), np.minimum(1, rng.uniform(0.1, 1.3, 90))]
    for code, pi in enumerate(strata):
        drawn = ordered_pivotal(pi, rng)
        y, joint = rng.normal(size=len(drawn)), joint_probabilities(pi, drawn)
        expected += estimate_total(y, pi[drawn], method, joint=joint).variance
        factors = [part[drawn] for part in joint_factors(to_fractions(pi))]
        parts.append([np.full(len(drawn), code), pi[drawn], y, *factors])
    stratum, pi, y, *factors = map(np.concatenate, zip(*parts, strict=True))
    sample = StratifiedSample(stratum, stratum, pi, np.ones(len(pi)), Factors(*factors))
    assert whole(Weighting(sample, method), y).variance[0] == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("seed", range(6))
def test_power_sums_have_the_very_bits_of_the_sparse_products(seed, monkeypatch):
    monkeypatch.setattr(powers, "_VALUES_IN_CACHE", 300)
    rng = np.random.default_rng(seed)
    size = 400
    units = np.arange(size)
    municipality = units // 150
    dwellings = rng.integers(1, 9, size).astype(float)
    weights = rng.uniform(1, 5, size)
    rows = sparse(rng.normal(size=size), rng.integers(0, 12, size), units, (13, size))
    local = local_contrasts(units, municipality, rng.random(size))
    fit = SizeFit(weights, dwellings, municipality, 2 * municipality + units % 2)
    some = squares(rng.random(size) * (units % 5 > 0))
    terms = [
        Contrasts(local),
        anchored(local, dwellings, municipality, np.array([50.0, 900.0, 0.0])),
        spread(municipality, rng.random(size)),
        spread(units, rng.random(size)),
        Contrasts(some, ratio_residuals(municipality, dwellings)),
        Contrasts(local, fit.residuals()),
    ]
    for term in terms:
        values = term.of(rows)
        values.data **= 2
        second = values.sum(axis=1)
        values.data **= 2
        assert second[:12].all()
        np.testing.assert_array_equal(powers.power_sums(term, rows), [second, values.sum(axis=1)])
