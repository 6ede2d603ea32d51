from math import ceil

from hypothesis import given
from numpy.testing import assert_allclose

import tirage
from tests.sampling.enumeration import PAPER, designs, floats


def from_one(groups):
    return [{unit + 1 for unit in group} for group in groups]


def test_table_1():
    result = tirage.microstrata(floats(PAPER))
    assert from_one(result.members) == [{1, 2, 3}, {3, 4, 5}, {5, 6}, {6, 7, 8}]
    assert from_one(result.clusters) == [{1, 2}, {3}, {4}, {5}, set(), {6}, {7, 8}]
    assert result.cluster_probabilities.tolist() == [0.7, 0.3, 0.4, 0.9, 0, 0.8, 0.9]
    assert result.cross_border.tolist() == [2, 4, 5]
    assert (result.a.tolist(), result.b.tolist()) == ([0.3, 0.6, 0.7], [0, 0.3, 0.1])
    assert "4 (a = 0.6, b = 0.3)" in str(result)


def test_borders_do_not_drift_where_no_float_holds_the_probability():
    result = tirage.microstrata([1 / 17] * 510)
    assert result.cross_border.tolist() == list(range(16, 509, 17))
    assert not result.b.any()
    assert str(result).endswith("and 34 more clusters")


@given(designs(max_size=12))
def test_clusters_partition_the_undecided_units_at_whole_numbers(pi):
    result, undecided = tirage.microstrata(floats(pi)), [k for k, p in enumerate(pi) if 0 < p < 1]
    assert [unit for cluster in result.clusters for unit in cluster] == undecided
    assert result.certain.tolist() == [k for k, p in enumerate(pi) if p == 1]
    assert len(result.members) == ceil(sum(pi[k] for k in undecided))
    before = [float(sum(pi[k] for k in undecided if k < unit)) for unit in result.cross_border]
    assert_allclose(before + result.a, range(1, len(result.members)))
    assert_allclose(result.a + result.b, floats(pi)[result.cross_border])
