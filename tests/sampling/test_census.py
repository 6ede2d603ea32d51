import itertools
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tirage_sampling import census
from tirage_sampling.census import LARGE, NEW, OTHER


@given(st.lists(st.integers(0, 150), max_size=40), st.integers(1, 80), st.integers(0, 100))
def test_the_threshold_is_the_smallest_that_fits_under_the_cap(dwellings, at_least, percent):
    def fits(threshold):
        return sum(d for d in dwellings if d >= threshold) <= Fraction(percent, 100) * sum(
            dwellings
        )

    expected = next(filter(fits, itertools.count(at_least)))
    assert census.large_threshold(Counter(dwellings), at_least, percent / 100) == expected


@given(st.lists(st.integers(0, 150), max_size=40), st.integers(1, 80), st.integers(0, 100))
def test_taking_oversized_addresses_adds_them_and_no_other(dwellings, at_least, percent):
    def large(take_oversized):
        sizes = Counter(dwellings)
        threshold = census.large_threshold(sizes, at_least, percent / 100, take_oversized)
        return {size for size in dwellings if size >= threshold}

    oversized = {d for d in dwellings if d >= at_least and 100 * d > percent * sum(dwellings)}
    assert large(True) == large(False) | oversized


@pytest.mark.parametrize(
    ("asked", "n", "limit"),
    [(7, 7, None), (30, 30, None), (31, 30, "too_few_addresses"), (1, 2, "minimum_size")],
)
def test_a_fixed_size_counts_other_addresses_alone(asked, n, limit):
    found = allocate([1] * 35, [NEW] * 5 + [OTHER] * 30, fixed_size=asked)
    assert [stratum.sample_size for stratum in found.strata] == [5, n]
    assert found.rate_limit == limit


def allocate(dwellings, types, fixed_rate=None, fixed_size=None):
    return census.allocate(
        np.array(dwellings),
        np.array(types),
        None,
        dwelling_share=0.4,
        min_rate=0.25,
        fixed_rate=fixed_rate,
        fixed_size=fixed_size,
    )


@pytest.mark.parametrize(
    ("taken", "others", "rate", "n", "limit"),
    [
        (0, 100, 0.4, 40, None),
        (10, 90, 1 / 3, 30, None),
        (20, 80, 0.25, 20, None),
        (50, 50, 0.25, 13, "floor"),
        (0, 3, 0.4, 2, "minimum_size"),
        (0, 1, 0.4, 1, "minimum_size"),
    ],
)
def test_the_rate_makes_up_for_what_is_taken_in_full(taken, others, rate, n, limit):
    found = allocate([1] * (taken + others), [NEW] * taken + [OTHER] * others)
    assert (found.rate, found.strata[-1].sample_size, found.rate_limit) == (rate, n, limit)


def test_a_half_rounds_up_as_it_would_on_paper():
    assert 0.35 * 90 < 31.5  # In floating point.
    assert allocate([1] * 90, [OTHER] * 90, fixed_rate=0.35).strata[0].sample_size == 32


def test_only_large_addresses_leave_no_rate():
    found = allocate([70, 80], [LARGE, LARGE])
    assert (found.rate, found.rate_limit) == (None, "no_other_addresses")
    assert found.strata[0].fractions.pi.tolist() == [1, 1]


def test_strata_that_differ_in_any_part_of_their_key_are_drawn_apart():
    (stratum,) = allocate([1] * 200, [OTHER] * 200).strata
    keys = [
        (1, 2025, "A", 1),
        (2, 2025, "A", 1),
        (1, 2026, "A", 1),
        (1, 2025, "B", 1),
        (1, 2025, "A", 2),
    ]
    assert len({census.selection_ranks(stratum, *key).tobytes() for key in keys}) == len(keys)
