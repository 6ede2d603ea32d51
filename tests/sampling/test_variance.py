import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tirage_sampling.joint import joint_probabilities
from tirage_sampling.pivotal import design_variance

units = st.lists(st.tuples(st.integers(-50, 50), st.integers(0, 12)), max_size=25)


def double_sum(y, pi, joint):
    z = np.divide(y, pi, out=np.zeros(len(y)), where=pi > 0)
    return z @ (joint - np.outer(pi, pi)) @ z


@given(units)
def test_equals_the_double_sum_over_joint_probabilities(pairs):
    y, twelfths = np.array(pairs, dtype=float).reshape(-1, 2).T
    pi = twelfths / 12
    expected = double_sum(y, pi, joint_probabilities(pi))
    assert design_variance(y, pi) == pytest.approx(expected, rel=1e-10, abs=1e-7)


def test_equals_the_double_sum_over_the_matrices_from_r(public_data):
    path = public_data / "joint-probabilities-stratifiedsampling.json"
    designs = json.loads(path.read_text())
    for design in designs:
        pi = np.array(design["pi"])
        y = np.random.default_rng(1).gamma(2, size=len(pi))
        expected = double_sum(y, pi, np.array(design["pikl"]))
        assert design_variance(y, pi) == pytest.approx(expected, rel=1e-10)


def test_a_large_mean_costs_no_precision():
    # At pi = 1/2 one unit of each pair is drawn, so the variance is the sum of squared gaps.
    noise = np.random.default_rng(2).integers(0, 10, 200_000).astype(float)
    expected = np.sum((noise[::2] - noise[1::2]) ** 2)
    assert design_variance(noise + 1e12, np.full(len(noise), 0.5)) == expected


def test_a_variable_proportional_to_pi_has_no_variance():
    assert design_variance(np.full(30, 7.0), np.full(30, 0.1)) == 0


@pytest.mark.parametrize(
    ("y", "pi", "message"),
    [
        ([1, 2], [0.5], "y has 2 values"),
        ([1, np.nan], [0.5, 0.5], "finite"),
        ([1, 2], [0.5, 1.5], "between 0 and 1"),
        ([1e200, 0], [0.5, 0.5], "rescale"),
    ],
)
def test_bad_input_is_refused(y, pi, message):
    with pytest.raises(ValueError, match=message):
        design_variance(y, pi)
