import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tirage_sampling.estimators.stratum_total import (
    ALONE,
    NEGATIVE,
    NO_VARIATION,
    TAKEN_IN_FULL,
    estimate_total,
)
from tirage_sampling.estimators.variance_methods import BiasedVarianceWarning
from tirage_sampling.joint import joint_probabilities
from tirage_sampling.pivotal import design_variance, ordered_pivotal

samples = st.lists(st.tuples(st.integers(-99, 99), st.integers(1, 10)), min_size=1, max_size=20)


def local_by_hand(y, pi):
    z, pi = (y / pi)[pi < 1], pi[pi < 1]
    if len(z) < 2:
        return float(np.sum((1 - pi) * z**2))
    inner = [2 / 3 * (z[k] - (z[k - 1] + z[k + 1]) / 2) ** 2 for k in range(1, len(z) - 1)]
    return float((1 - pi) @ [(z[0] - z[1]) ** 2 / 2, *inner, (z[-1] - z[-2]) ** 2 / 2])


@given(samples)
def test_the_default_is_the_local_contrast_formula(pairs):
    y, tenths = np.array(pairs, dtype=float).T
    result = estimate_total(y, tenths / 10)
    assert result.method == "local_contrast"
    assert result.total == pytest.approx(np.sum(10 * y / tenths), abs=1e-9)
    assert result.variance == pytest.approx(local_by_hand(y, tenths / 10), rel=1e-10, abs=1e-9)
    assert result.lower <= result.total <= result.upper
    assert result.variance > 0 or result.note


def test_the_conservative_method_is_the_multinomial_formula_on_the_drawn_units():
    y, pi = np.array([90.0, 4, 9, 2, 7]), np.array([1, 0.5, 0.4, 0.3, 0.2])
    expected = 4 * np.var((y / pi)[1:], ddof=1)
    assert estimate_total(y, pi, "conservative").variance == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_the_joint_methods_are_the_textbook_sums_and_warn(seed):
    rng = np.random.default_rng(seed)
    pi = np.minimum(1, rng.uniform(0.1, 1.2, 30))
    drawn = ordered_pivotal(pi, rng)
    y, joint, pi = rng.gamma(2, size=len(drawn)), joint_probabilities(pi, drawn), pi[drawn]
    z, check = y / pi, 1 - np.outer(pi, pi) / joint
    with pytest.warns(BiasedVarianceWarning, match="never drawn together"):
        thompson = estimate_total(y, pi, "horvitz-thompson", joint=joint)
    with pytest.warns(BiasedVarianceWarning, match="runs low"):
        grundy = estimate_total(y, pi, "sen_yates_grundy", joint=joint)
    assert thompson.variance == pytest.approx(max(0, z @ check @ z))
    assert grundy.variance == pytest.approx(-np.sum(check * np.subtract.outer(z, z) ** 2) / 2)


@pytest.mark.filterwarnings("ignore::tirage.BiasedVarianceWarning")
def test_the_default_finds_the_true_variance_where_sen_yates_grundy_does_not():
    rng = np.random.default_rng(3)
    y, pi = np.linspace(60, 1, 600) + rng.normal(0, 4, 600), np.full(600, 0.3)
    found = {"local_contrast": [], "conservative": [], "sen_yates_grundy": []}
    for _ in range(100):
        drawn = ordered_pivotal(pi, rng)
        joint = joint_probabilities(pi, drawn)
        for method, variances in found.items():
            variances.append(estimate_total(y[drawn], pi[drawn], method, joint=joint).variance)
    ratios = {method: np.mean(found[method]) / design_variance(y, pi) for method in found}
    assert 0.9 < ratios["local_contrast"] < 1.2
    assert ratios["conservative"] > 1.2
    assert ratios["sen_yates_grundy"] < 0.8


@pytest.mark.parametrize(
    ("y", "pi", "variance", "note"),
    [
        ([3, 8], [1, 1], 0, TAKEN_IN_FULL),
        ([3], [0.5], 18, ALONE),
        ([3, 8], [0.5, 0.5], 50, None),
        ([0.7] * 9, [0.3] * 9, 0, NO_VARIATION),
        ([0, 0], [0.5, 0.5], 0, NO_VARIATION),
    ],
)
def test_tiny_samples_give_a_number_and_explain_a_zero(y, pi, variance, note):
    result = estimate_total(y, pi)
    assert result.variance == pytest.approx(variance, rel=1e-12, abs=0)
    assert result.note == note
    assert np.isfinite([result.lower, result.upper]).all()


def test_a_negative_variance_is_shown_as_zero_and_said():
    joint = [[0.5, 0.05], [0.05, 0.5]]
    with pytest.warns(BiasedVarianceWarning):
        result = estimate_total([1, 1], [0.5, 0.5], "horvitz_thompson", joint=joint)
    assert (result.variance, result.note) == (0, NEGATIVE)


def test_two_units_give_students_interval_on_one_degree_of_freedom():
    result = estimate_total([3, 8], [0.5, 0.5], confidence=0.9)
    assert result.upper == pytest.approx(22 + stats.t.ppf(0.95, 1) * 50**0.5)


def test_one_dominant_unit_leaves_few_degrees_of_freedom():
    y, pi = np.random.default_rng(4).normal(size=400), np.full(400, 0.4)
    assert estimate_total(y, pi).degrees_of_freedom > 150
    y[200] = 1000
    assert estimate_total(y, pi).degrees_of_freedom < 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"y": [], "pi": []}, "empty"),
        ({"y": [1]}, "y has 1 values"),
        ({"y": [1, np.nan]}, "finite"),
        ({"pi": [0.5, 0]}, "above 0"),
        ({"method": "jackknife"}, "Choose from"),
        ({"method": "sen_yates_grundy"}, "needs joint"),
        ({"method": "sen_yates_grundy", "joint": np.eye(3)}, "own matrix"),
        ({"method": "sen_yates_grundy", "joint": np.eye(2) / 2}, "cannot have probability 0"),
        ({"confidence": 95}, "between 0 and 1"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        estimate_total(**{"y": [1, 2], "pi": [0.5, 0.5], **arguments})
