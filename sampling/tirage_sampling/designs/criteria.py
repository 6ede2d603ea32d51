"""How precise and how risky a design is: sections 6.2 to 6.4 of Chauvet (2012).

Δ is the matrix of covariances pi_kl − pi_k·pi_l. No function here needs N to be a multiple of n.
"""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigvalsh, toeplitz

from tirage_sampling.arrays import Floats, as_finite
from tirage_sampling.compiled import compiled
from tirage_sampling.designs.by_name import chain_rho, design_variance
from tirage_sampling.designs.entropy import regular_sizes
from tirage_sampling.designs.markov_moments import markov_joint
from tirage_sampling.designs.simple_random import equal_sizes, require_equal
from tirage_sampling.designs.systematic import systematic_joint
from tirage_sampling.fixed_point import Fractions, exact_fractions
from tirage_sampling.joint import joint_terms
from tirage_sampling.memory import require_matrix

_NO_MATRIX = "Use design_effect for a given variable, or ordered_pivotal, which needs no matrix."


def design_effect(
    y: ArrayLike, n: int, design: str = "ordered_pivotal", rho: float | None = None
) -> float:
    """The exact variance of the total of `y`, over that of simple random sampling: (6.13).

    Args:
        y: The study variable, for every unit, in frame order. It must not be constant.
        n: The sample size. Both designs draw with equal probabilities.
        design: "ordered_pivotal", "deville_systematic", "systematic", "markov_chain" or
            "simple_random".
        rho: From 0 to 1, for the design "markov_chain" and no other.

    Returns:
        The ratio. Below 1, the design is the more precise.
    """
    values = as_finite(y, "y")
    if not (isinstance(n, Real) and 0 < n < len(values) and n == int(n)):
        raise ValueError(f"n must be a whole number above 0 and below {len(values):,}, not {n!r}")
    if values.min() == values.max():
        raise ValueError("y is constant: every variance is 0, so there is no design effect")
    # The ratio depends on neither scale nor level, which could overflow or drown the variances.
    values = np.ldexp(values, -np.frexp(np.abs(values).max())[1])
    values = values - values.mean()
    pi = np.full(len(values), n / len(values))
    return design_variance(values, pi, design, rho) / design_variance(values, pi, "simple_random")


def max_design_effect(
    pi: ArrayLike, design: str = "ordered_pivotal", rho: float | None = None
) -> float:
    """The exact design effect of the worst possible variable: formula (6.8).

    It is the largest eigenvalue of Δ over that of simple random sampling. Probabilities must be
    equal, 0 and 1 aside: otherwise a nearly constant variable has a design effect without bound.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        design: "ordered_pivotal", "deville_systematic", "systematic", "markov_chain" or
            "simple_random".
        rho: From 0 to 1, for the design "markov_chain" and no other.

    Returns:
        A design effect that no variable passes, and one reaches.
    """
    fractions = exact_fractions(pi)
    chain = chain_rho(design, rho)
    size, n = require_equal(fractions, "The maximum design effect")
    if not size:
        raise ValueError("pi is 0 or 1 for every unit, so there is no design effect")
    if chain is None:
        return 1.0
    largest = _largest_eigenvalue(fractions.take(fractions.undecided), chain)
    return largest / (n * (size - n) / (size * (size - 1)))


def eigenvalue_dispersion(
    pi: ArrayLike, design: str = "ordered_pivotal", rho: float | None = None
) -> float:
    """The exact variance δ of the N eigenvalues of Δ, the matrix pi_kl − pi_k·pi_l (section 6.3).

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        design: "ordered_pivotal", "deville_systematic", "systematic", "markov_chain" or
            "simple_random".
        rho: From 0 to 1, for the design "markov_chain" and no other.

    Returns:
        δ. The lower it is, the more equally the design treats all variables.
    """
    fractions = exact_fractions(pi)
    chain = chain_rho(design, rho)
    size = len(fractions.numerators)
    undecided = fractions.take(fractions.undecided)
    if not len(undecided.numerators):
        return 0.0
    trace = (undecided.pi * (1 - undecided.pi)).sum()
    if chain is None:
        squares = trace**2 / (require_equal(undecided, "Simple random sampling")[0] - 1)
    else:
        squares = _squared_norm(undecided, chain)
    return max(float(squares / size - (trace / size) ** 2), 0.0)


def _largest_eigenvalue(fractions: Fractions, rho: float) -> float:
    if rho == 1:
        return _bisect_pivotal(fractions.pi * (1 - fractions.pi), *joint_terms(fractions))
    if rho == 0:
        return float(np.fft.rfft(_circulant_row(fractions)).real.max())
    sizes = regular_sizes(fractions)
    if sizes:
        # Δ is the Kronecker product of this matrix and a projection of rank p − 1.
        step, n = sizes
        require_matrix(n, _NO_MATRIX, copies=2)
        matrix = toeplitz((1 - rho) ** np.arange(n)) / step
    else:
        matrix = _covariances(fractions, rho)
    return float(eigvalsh(matrix, driver="ev")[-1])


def _squared_norm(fractions: Fractions, rho: float) -> float:
    """The sum of the squares of Δ's entries, which is that of its eigenvalues."""
    if rho == 1:
        return _pivotal_squares(fractions.pi * (1 - fractions.pi), *joint_terms(fractions))
    if rho == 0 and equal_sizes(fractions):
        return len(fractions.numerators) * float((_circulant_row(fractions) ** 2).sum())
    sizes = regular_sizes(fractions)
    if sizes:
        step, n = sizes
        lags = np.arange(1, n)
        return (step - 1) / step**2 * float(n + 2 * (n - lags) @ (1 - rho) ** (2 * lags))
    return float((_covariances(fractions, rho) ** 2).sum())


def _covariances(fractions: Fractions, rho: float) -> Floats:
    units = np.arange(len(fractions.numerators))
    require_matrix(len(units), _NO_MATRIX, copies=20 if rho else 3)
    joint = markov_joint(fractions, units, rho) if rho else systematic_joint(fractions, units)
    return joint - np.multiply.outer(fractions.pi, fractions.pi)


def _circulant_row(fractions: Fractions) -> Floats:
    """The first row of Δ for systematic sampling with equal pi. The others are its rotations."""
    weight = fractions.numerators[0]
    one = fractions.denominator
    starts = fractions.offsets[:-1]
    shared = np.maximum(weight - starts, 0) + np.maximum(starts + weight - one, 0)
    return shared / one - (weight / one) ** 2


@compiled
def _pivotal_squares(diagonal: Floats, outgoing: Floats, incoming: Floats, carry: Floats) -> float:
    total = reach = 0.0
    for k in range(len(diagonal)):
        total += diagonal[k] ** 2 + 2 * reach * incoming[k] ** 2
        reach = reach * carry[k] ** 2 + outgoing[k] ** 2
    return total


@compiled
def _bisect_pivotal(diagonal: Floats, outgoing: Floats, incoming: Floats, carry: Floats) -> float:
    """The least λ for which λI − Δ has a Cholesky factor, which Δ's form gives in one pass."""
    # No covariance is positive and each row sums to 0, so Gershgorin's bound is this.
    low, high = 0.0, 2 * diagonal.max()
    for _ in range(55):
        middle, explained, pivot = (low + high) / 2, 0.0, 1.0
        for k in range(len(diagonal)):
            pivot = middle - diagonal[k] - incoming[k] ** 2 * explained
            if pivot <= 0:
                break
            link = outgoing[k] - carry[k] * incoming[k] * explained
            explained = carry[k] ** 2 * explained + link**2 / pivot
        low, high = (low, middle) if pivot > 0 else (middle, high)
    return high
