"""The total of a question that some rows left blank, by simulation."""

import numpy as np

from tirage_sampling.estimators.domains import Unanswered, domain_totals, item_response
from tirage_sampling.estimators.stratified import StratifiedSample
from tirage_sampling.estimators.weighting import Weighting
from tirage_sampling.pivotal import ordered_pivotal

ADDRESSES = 300
RATE = 0.6
DRAWS = 500


def test_the_total_is_unbiased_and_its_variance_includes_who_answered():
    rng = np.random.default_rng(2)
    sizes = np.sort(1 + rng.poisson(2, ADDRESSES))[::-1]
    address = np.repeat(np.arange(ADDRESSES), sizes)
    y = 10 + rng.normal(0, 2, ADDRESSES)[address] + rng.normal(0, 3, len(address))
    found = []
    for seed in range(DRAWS):
        drawn = np.sort(ordered_pivotal(np.full(ADDRESSES, RATE), seed))
        zeros = np.zeros(len(drawn), np.int64)
        pi = np.full(len(drawn), RATE)
        weighting = Weighting(StratifiedSample(zeros, zeros, pi, np.ones(len(drawn))))
        rows = np.flatnonzero(np.isin(address, drawn))
        unit = np.searchsorted(drawn, address[rows])
        answered = rng.random(len(rows)) < 0.6
        items = item_response(weighting, unit, answered)
        values = y[rows][answered]
        sums = items.factor[0] * np.bincount(unit[answered], values, len(drawn))
        total = domain_totals(weighting, sums, zeros, 1, unanswered=Unanswered(items.effect))
        added = items.variance(values, unit[answered], zeros[unit[answered]], 1)
        found.append((total.estimate[0], total.variance[0], added[0]))
    totals, of_draw, of_answers = np.array(found).T
    assert abs(totals.mean() - y.sum()) < 3 * totals.std() / DRAWS**0.5
    tolerance = 3 * (2 / DRAWS) ** 0.5
    assert abs((of_draw + of_answers).mean() / totals.var() - 1) < tolerance
    assert of_draw.mean() / totals.var() < 1 - tolerance
