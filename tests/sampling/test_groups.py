import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tirage_sampling.groups import assign_groups
from tirage_sampling.streams import keyed_stream

DWELLINGS = st.lists(st.integers(0, 4) | st.integers(0, 400), min_size=1, max_size=120)


def deal(dwellings, known=(), groups=5, seed=0):
    known = np.array([*known, *[0] * (len(dwellings) - len(known))])
    return assign_groups(np.array(dwellings), known, groups, 60, keyed_stream(seed))


def gap(assigned, weights, groups):
    return np.ptp(np.bincount(assigned, np.array(weights, float), minlength=groups + 1)[1:])


@given(DWELLINGS, st.integers(1, 7), st.integers(0, 99))
def test_a_first_deal_balances_dwellings_addresses_and_large_addresses(dwellings, groups, seed):
    assigned, sizes = deal(dwellings, groups=groups, seed=seed), np.array(dwellings)
    assert set(assigned) <= set(range(1, groups + 1))
    assert gap(assigned, sizes, groups) <= sizes.max()
    assert gap(assigned, sizes > 0, groups) <= 1
    assert gap(assigned, sizes >= 60, groups) <= 1


@given(DWELLINGS, DWELLINGS, st.data())
def test_later_arrivals_move_nobody_and_never_widen_the_gap(old, new, data):
    known = data.draw(st.lists(st.integers(1, 5), min_size=len(old), max_size=len(old)))
    assigned = deal(old + new, known)
    assert assigned[: len(old)].tolist() == known
    assert gap(assigned, old + new, 5) <= max(gap(np.array(known), old, 5), *new)


def test_later_arrivals_fill_the_group_that_lost_addresses():
    assigned = deal([2] * 50, [1, 2, 3, 4] * 10)
    assert assigned[40:].tolist() == [5] * 10


def test_each_address_has_the_same_chance_of_each_group():
    dwellings, draws = [300, 80, 61, 9, 9, 4, 2, 1, 1, 1, 1, 0], 4000
    dealt = np.array([deal(dwellings, seed=seed) for seed in range(draws)])
    shares = np.array([(dealt == group).mean(axis=0) for group in range(1, 6)])
    assert np.abs(shares - 0.2).max() < 5 * np.sqrt(0.2 * 0.8 / draws)
