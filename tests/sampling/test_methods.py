import pickle
from dataclasses import replace

import numpy as np
import pytest

from tirage_sampling import methods
from tirage_sampling.census import OTHER
from tirage_sampling.methods import UnknownMethodError, current_method, find_method


def test_a_new_version_draws_and_the_old_one_is_still_found(monkeypatch):
    first = find_method("ordered_pivotal", 1)
    second = replace(first, version=2)
    other = replace(first, name="other", version=3)
    monkeypatch.setattr(methods, "METHODS", [second, other, first])
    assert current_method() is second
    assert current_method("other") is other
    assert find_method("ordered_pivotal", 1) is first


def test_a_method_that_this_release_lacks_is_named_with_those_that_it_has():
    with pytest.raises(UnknownMethodError, match=r"version 9 of .*ordered_pivotal version 1"):
        find_method("ordered_pivotal", 9)
    with pytest.raises(UnknownMethodError, match="does not have the method lottery"):
        current_method("lottery")


def test_a_method_can_be_sent_to_a_worker():
    assert pickle.loads(pickle.dumps(current_method())) == current_method()


@pytest.mark.parametrize("method", methods.METHODS, ids=lambda m: f"{m.name}-{m.version}")
def test_a_methods_draws_agree_with_what_it_says_of_them(method):
    dwellings = np.array([9, 7, 6, 4, 4, 3, 2, 2, 1, 1, 1])
    (stratum,) = method.allocate(
        dwellings, np.full(11, OTHER), None, dwelling_share=0.4, min_rate=0.25, fixed_rate=None
    ).strata
    pi = stratum.fractions.pi
    joint = method.joint_matrix(pi, method.joint_factors(stratum.fractions), np.arange(11))
    draws = 2000
    drawn = np.array([method.selection_ranks(stratum, s, 2027, "A", 1) > 0 for s in range(draws)])
    seen = drawn.T.astype(float) @ drawn / draws
    assert (abs(seen - joint) <= 4 * np.sqrt(joint * (1 - joint) / draws)).all()

    z = dwellings / pi
    variance = z @ (joint - np.outer(pi, pi)) @ z
    assert method.design_variance(dwellings, pi) == pytest.approx(variance)

    # Four addresses are drawn. A constant has no contrast, and z = (1, 0, 0, 0) has the first's
    # half of a squared difference and two thirds of the second's (1/2)².
    sample = np.zeros(4, np.int64), pi[:4], np.ones(4), ()
    (contrasts,) = method.contrasts("local_contrast", *sample)
    assert np.ones(4) @ contrasts.matrix == pytest.approx(0)
    squares = (np.eye(4)[0] @ contrasts.matrix) ** 2
    assert squares.sum() == pytest.approx((1 - pi[0]) * (1 / 2 + 2 / 3 / 4))
