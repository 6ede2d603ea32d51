from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import tirage


def capped_in_rounds(sizes, n):
    certain = set()
    while True:
        rest = sum(size for k, size in enumerate(sizes) if k not in certain) or 1
        pi = [
            1 if k in certain else Fraction((n - len(certain)) * s, rest)
            for k, s in enumerate(sizes)
        ]
        if max(pi) <= 1:
            return [float(p) for p in pi]
        certain |= {k for k, p in enumerate(pi) if p > 1}


@given(st.lists(st.integers(0, 9) | st.integers(0, 10**6), min_size=1, max_size=20), st.data())
def test_probabilities_equal_capping_in_rounds(sizes, data):
    n = data.draw(st.integers(0, np.count_nonzero(sizes)))
    assert_allclose(
        tirage.inclusion_probabilities(sizes, n), capped_in_rounds(sizes, n), rtol=1e-14
    )


def test_sizes_whose_sum_overflows():
    assert_allclose(tirage.inclusion_probabilities([1e308] * 4, 1), 0.25)


@pytest.mark.parametrize(
    ("sizes", "n", "message"),
    [
        ([1, -2], 1, r"sizes\[1\] is -2"),
        ([1, np.nan], 1, "be finite"),
        ([1, np.inf], 1, "be finite"),
        ([1, 0, 0], 2, "the 1 positive sizes"),
        ([1, 2], -1, "n must"),
        ([1, 2], np.nan, "n must"),
        ([1, 2], "1", "n must"),
        ([1e308, 1e-308, 1e-308], 2, "within a factor"),
    ],
)
def test_bad_input_is_refused(sizes, n, message):
    with pytest.raises(ValueError, match=message):
        tirage.inclusion_probabilities(sizes, n)


def test_a_million_tenths_still_make_a_whole_total():
    from tirage_sampling.probabilities import to_fractions

    fractions = to_fractions(tirage.inclusion_probabilities(np.full(10**6, 0.1), 400_000))
    assert sum(fractions.numerators.tolist()) == 400_000 * fractions.denominator
