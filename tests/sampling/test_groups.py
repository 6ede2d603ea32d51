import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tirage_sampling.groups import assign_arrivals, assign_by_district, assign_groups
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
def test_a_first_deal_moves_no_given_group_and_never_widens_the_gap(old, new, data):
    known = data.draw(st.lists(st.integers(1, 5), min_size=len(old), max_size=len(old)))
    assigned = deal(old + new, known)
    assert assigned[: len(old)].tolist() == known
    assert gap(assigned, old + new, 5) <= max(gap(np.array(known), old, 5), *new)


@given(DWELLINGS, DWELLINGS, st.integers(1, 7), st.data())
def test_arrivals_are_balanced_among_themselves_whatever_the_groups_hold(old, new, groups, data):
    known = data.draw(st.lists(st.integers(1, groups), min_size=len(old), max_size=len(old)))
    waiting = [0] * len(new)
    dealt = assign_arrivals(np.array(old + new), np.array(known + waiting), groups, keyed_stream(1))
    alone = assign_arrivals(np.array(new), np.array(waiting), groups, keyed_stream(1))
    assert dealt.tolist() == known + alone.tolist()
    assert gap(alone, [1] * len(new), groups) <= 1
    assert gap(alone, new, groups) <= max(new)


@given(DWELLINGS, st.integers(1, 7), st.data())
def test_a_deal_by_district_keeps_large_addresses_even(dwellings, groups, data):
    sizes = np.array(dwellings)
    numbers = st.lists(st.integers(0, 3), min_size=len(sizes), max_size=len(sizes))
    districts = np.array(data.draw(numbers))
    assigned = assign_by_district(sizes, 0 * sizes, districts, groups, 60, keyed_stream(1))
    assert set(assigned) <= set(range(1, groups + 1))
    assert gap(assigned, sizes >= 60, groups) <= 1
    for district in set(districts) - set(districts[sizes >= 60]):
        inside = sizes * (districts == district)
        assert gap(assigned, inside, groups) <= inside.max()


SIZES = np.array([300, 80, 61, 9, 9, 4, 2, 1, 1, 1, 1, 0])
NO_GROUPS = np.zeros(len(SIZES), int)
SHORT_OF_GROUP_5 = np.array([1, 2, 3, 4, 0, 0, 0, 0, 0, 0, 0, 0])


def chances_are_equal(deal_with, known, draws=2000):
    dealt = np.array([deal_with(known, keyed_stream(seed)) for seed in range(draws)])
    shares = np.array([(dealt[:, known == 0] == group).mean(axis=0) for group in range(1, 6)])
    return np.abs(shares - 0.2).max() < 4.5 * np.sqrt(0.2 * 0.8 / draws)


def evening_out(known, rng):
    return assign_groups(SIZES, known, 5, 60, rng)


def by_district(known, rng):
    return assign_by_district(SIZES, known, np.arange(len(SIZES)) % 3, 5, 60, rng)


def as_arrivals(known, rng):
    return assign_arrivals(SIZES, known, 5, rng)


@pytest.mark.parametrize(
    ("deal_with", "known"),
    [(evening_out, NO_GROUPS), (by_district, NO_GROUPS), (as_arrivals, SHORT_OF_GROUP_5)],
)
def test_each_address_has_the_same_chance_of_each_group(deal_with, known):
    assert chances_are_equal(deal_with, known)


def test_arrivals_that_evened_the_groups_out_would_not():
    assert not chances_are_equal(evening_out, SHORT_OF_GROUP_5)
