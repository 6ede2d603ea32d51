"""How random, how precise and how risky a design is: section 6 of Chauvet (2012).

Logarithms are natural, and Δ is the matrix of covariances pi_kl − pi_k·pi_l. The paper's formulas
need equal probabilities and N a multiple of n. These do not, except for the entropy of a Markov
chain with rho strictly between 0 and 1.
"""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigvalsh, toeplitz
from scipy.special import entr, rel_entr

from tirage_sampling.arrays import Floats, as_finite, require_matrix
from tirage_sampling.compiled import compiled
from tirage_sampling.designs.by_name import chain_rho, design_variance
from tirage_sampling.designs.classical import (
    equal_sizes,
    possible_samples,
    require_equal,
    systematic_joint,
)
from tirage_sampling.designs.markov import markov_joint
from tirage_sampling.designs.microstrata import lay_out
from tirage_sampling.joint import joint_terms
from tirage_sampling.probabilities import Fractions, exact_fractions

_NO_MATRIX = "Use design_effect for a given variable, or ordered_pivotal, which needs no matrix."


def entropy(pi: ArrayLike, design: str = "ordered_pivotal", rho: float | None = None) -> float:
    """The exact entropy −Σ q(s)·log q(s) over a design's samples: formula (6.4).

    For a rho strictly between 0 and 1, `pi` must be equal, with N a multiple of n.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        design: "ordered_pivotal", "deville_systematic", "systematic", "markov_chain" or
            "simple_random".
        rho: From 0 to 1, for the design "markov_chain" and no other.

    Returns:
        The entropy, in natural logarithms.
    """
    return _entropy(exact_fractions(pi), chain_rho(design, rho))


def kl_divergence(
    pi: ArrayLike,
    design: str = "ordered_pivotal",
    reference: str = "simple_random",
    rho: float | None = None,
    reference_rho: float | None = None,
) -> float:
    """The exact Kullback-Leibler divergence D(design ‖ reference), with both designs on `pi`.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        design: "ordered_pivotal", "deville_systematic", "systematic", "markov_chain" or
            "simple_random".
        reference: Another of those designs. As a reference, simple random sampling draws as many of
            the undecided units as `pi` does, whether or not `pi` is equal.
        rho: From 0 to 1, for the design "markov_chain" and no other.
        reference_rho: The same, for `reference`.

    Returns:
        The divergence, in natural logarithms. It is infinite when `design` can draw a sample that
        `reference` cannot.
    """
    fractions = exact_fractions(pi)
    chain = chain_rho(design, rho)
    other = chain_rho(reference, reference_rho)
    if chain is None:
        size, n = require_equal(fractions, "Simple random sampling")
        # Only with one unit drawn, or one left out, can the other designs reach every sample.
        return 0.0 if other is None or min(n, size - n) <= 1 else math.inf
    if other is None:
        if fractions.offsets[-1]:
            raise ValueError("Simple random sampling needs probabilities with a whole total")
        shares = fractions.pi[fractions.undecided]
        return max(_log_choose(len(shares), round(shares.sum())) - _entropy(fractions, chain), 0.0)
    if chain == other or math.isclose(
        _entropy(fractions, 1.0), _entropy(fractions, 0.0), rel_tol=1e-13
    ):
        return 0.0
    if other == 0:
        return math.inf
    if other == 1:
        # log q(s) of ordered pivotal sampling is a sum of one term for each unit and border, whose
        # mean is the same under all of these designs.
        return max(_entropy(fractions, 1.0) - _entropy(fractions, chain), 0.0)
    step, n = _regular_chain(fractions)
    return (n - 1) * float(rel_entr(_transitions(step, chain), _transitions(step, other)).sum())


def _entropy(fractions: Fractions, chain: float | None) -> float:
    if chain is None:
        return _log_choose(*require_equal(fractions, "Simple random sampling"))
    if chain == 0 or not len(fractions.undecided):
        return float(entr(possible_samples(fractions)[0]).sum())
    if chain == 1:
        return _pivotal_entropy(fractions)
    step, n = _regular_chain(fractions)
    return math.log(step) + (n - 1) * float(entr(_transitions(step, chain)).sum())


def _pivotal_entropy(fractions: Fractions) -> float:
    """The entropy of each microstratum's choice, less what neighbours share: see formula (4.1)."""
    layout = lay_out(fractions)
    one = layout.one
    a = layout.a
    b = layout.b
    choices = entr((np.minimum(layout.end, one) - layout.start) / one).sum() + entr(b).sum()
    nobody = entr(1 - fractions.offsets[-1] / one)
    neither = 1 - fractions.pi[layout.units[layout.crosses]]
    return float(choices + nobody - (entr(1 - a) + entr(1 - b) - entr(neither)).sum())


def regular_sizes(fractions: Fractions) -> tuple[int, int] | None:
    """p = N/n and n, under the paper's conditions: equal probabilities, N a multiple of n."""
    size, n = equal_sizes(fractions) or (0, 0)
    return (size // n, n) if n and not size % n else None


def _regular_chain(fractions: Fractions) -> tuple[int, int]:
    sizes = regular_sizes(fractions)
    if sizes is None:
        raise ValueError(
            "For rho strictly between 0 and 1, entropy and divergence need equal probabilities "
            "with N a multiple of n. Those of systematic and ordered_pivotal take any pi."
        )
    return sizes


def _transitions(step: int, rho: float) -> Floats:
    """One row of the paper's matrix M."""
    return rho / step + (1 - rho) * (np.arange(step) == 0)


def _log_choose(size: int, n: int) -> float:
    fewer = np.arange(min(n, size - n))
    return float(np.log((size - fewer) / (fewer + 1)).sum())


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
    # The eigenvalues add up to the trace of Δ, and their squares to the squares of its entries.
    # Simple random sampling has one eigenvalue of 0, and the others are equal.
    trace = (undecided.pi * (1 - undecided.pi)).sum()
    if chain is None:
        squares = trace**2 / (require_equal(undecided, "Simple random sampling")[0] - 1)
    else:
        squares = _squared_norm(undecided, chain)
    return max(float(squares / size - (trace / size) ** 2), 0.0)


def _largest_eigenvalue(fractions: Fractions, rho: float) -> float:
    if rho == 1:
        return _bisect_pivotal(fractions.pi * (1 - fractions.pi), *joint_terms(fractions))
    if rho == 0:  # Δ is circulant, so its eigenvalues are the Fourier transform of a row.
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
    """Σ Δ_kl² in one pass. For k before l, Δ_kl = −out_k · in_l · ∏ c, as `joint.py` explains.

    `reach` is the sum, over the units k already passed, of (out_k · ∏ c)².
    """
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
