"""Simple random sampling without replacement."""

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.fixed_point import Fractions, exact_fractions
from tirage_sampling.streams import Seed, random_order


def simple_random(pi: ArrayLike, rng: Seed = None) -> Integers:
    """Draw a simple random sample. For n of N units, pass `numpy.full(N, n / N)`.

    It has the conventions of `ordered_pivotal`. Units may have probability 0 or 1; the others must
    share a whole total equally.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        rng: A seed or a NumPy `Generator`. None takes a fresh seed.

    Returns:
        The zero-based indices of the selected units, ascending.
    """
    fractions = exact_fractions(pi)
    size, n = require_equal(fractions, "Simple random sampling")
    drawn = fractions.undecided[random_order(np.random.default_rng(rng), size)[:n]]
    return np.sort(np.concatenate([fractions.certain, drawn]))


def equal_sizes(fractions: Fractions) -> tuple[int, int] | None:
    """N and n of the undecided units, if they share a whole total equally."""
    shares = fractions.numerators[fractions.undecided]
    if not len(shares):
        return 0, 0
    n, left = divmod(int(shares[0]) * len(shares), fractions.denominator)
    return None if left or np.ptp(shares) else (len(shares), n)


def require_equal(fractions: Fractions, subject: str) -> tuple[int, int]:
    sizes = equal_sizes(fractions)
    if sizes is None:
        shares = fractions.pi[fractions.undecided]
        raise ValueError(
            f"{subject} needs equal probabilities with a whole total, 0 and 1 aside. These run "
            f"from {shares.min():.12g} to {shares.max():.12g} and sum to {shares.sum():.12g}."
        )
    return sizes


def simple_random_variance(z: Floats, fractions: Fractions) -> float:
    """The variance of the sample's sum of `z`: formula (6.5)."""
    size, n = require_equal(fractions, "Simple random sampling")
    return float(n * (size - n) / size * z[fractions.undecided].var(ddof=1)) if size else 0.0


def simple_random_joint(fractions: Fractions, units: Integers) -> Floats:
    size, n = require_equal(fractions, "Simple random sampling")
    pi = fractions.pi[units]
    matrix = np.multiply.outer(pi, pi)
    if size:
        undecided = (pi > 0) & (pi < 1)
        matrix[np.ix_(undecided, undecided)] = n * (n - 1) / (size * (size - 1))
    np.copyto(matrix, pi, where=np.equal.outer(units, units))
    return matrix
