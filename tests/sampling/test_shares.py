import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from tirage_sampling.estimators.intervals import Estimates, share_interval


def limits(share, variance, freedom, addresses):
    found = Estimates(*(np.array([value]) for value in (share, variance, freedom, addresses)))
    return [float(end[0]) for end in share_interval(found, 0.95)]


@pytest.mark.parametrize("cases", [0, 1, 17, 40])
def test_a_simple_random_sample_gets_clopper_and_pearson_s_interval(cases):
    share = cases / 40
    exact = binomtest(cases, 40).proportion_ci()
    assert limits(share, share * (1 - share) / 40, 39.0, 40) == pytest.approx(list(exact))


@given(
    st.floats(0, 1), st.just(0.0) | st.floats(1e-30, 10), st.floats(1, 1e6), st.integers(1, 10**7)
)
def test_the_interval_holds_the_share_and_stays_between_0_and_1(
    share, variance, freedom, addresses
):
    lower, upper = limits(share, variance, freedom, addresses)
    assert 0 <= lower <= share <= upper <= 1
