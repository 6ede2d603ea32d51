"""The two classical designs: simple random sampling, and ordered systematic sampling.

For the second, wind the running total of pi round a circle of length 1. Each unit covers an arc,
and one uniform point selects all the units whose arcs hold it.
"""

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.compiled import compiled
from tirage_sampling.probabilities import Fractions, exact_fractions
from tirage_sampling.streams import Seed, random_order, random_words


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
    """Any two of the N undecided units are drawn together with probability n(n−1) / (N(N−1))."""
    size, n = require_equal(fractions, "Simple random sampling")
    pi = fractions.pi[units]
    matrix = np.multiply.outer(pi, pi)
    if size:
        undecided = (pi > 0) & (pi < 1)
        matrix[np.ix_(undecided, undecided)] = n * (n - 1) / (size * (size - 1))
    np.copyto(matrix, pi, where=np.equal.outer(units, units))
    return matrix


def systematic(pi: ArrayLike, rng: Seed = None) -> Integers:
    """Draw an ordered systematic sample: the units that hold u, u + 1, ... of the running total.

    It has the conventions of `ordered_pivotal`. At most N samples are possible, and a variable
    whose period matches the step can have a design effect of n or more.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        rng: A seed or a NumPy `Generator`. None takes a fresh seed.

    Returns:
        The zero-based indices of the selected units, ascending.
    """
    fractions = exact_fractions(pi)
    numerators, one = fractions
    point = (int(random_words(np.random.default_rng(rng), 1)[0]) * one) >> 64
    return np.flatnonzero((point - fractions.offsets[:-1]) % one < numerators)


def possible_samples(fractions: Fractions) -> tuple[Floats, Integers]:
    """The probability of each possible sample, and the first sample at or after each offset."""
    cuts, places = np.unique(fractions.offsets, return_inverse=True)
    return np.diff(cuts, append=fractions.denominator) / fractions.denominator, places


def systematic_variance(z: Floats, fractions: Fractions) -> float:
    """The variance of the sample's sum of `z`, over every possible sample."""
    chances, places = possible_samples(fractions)
    # As the point goes round, the total gains a unit's z where its arc starts and loses it where
    # its arc ends.
    changes = np.bincount(places[:-1], z, len(chances)) - np.bincount(places[1:], z, len(chances))
    # Arcs that wrap round add the same amount to every total, so the first total is left out.
    changes[0] = 0
    totals = np.cumsum(changes)
    return float(chances @ (totals - chances @ totals) ** 2)


def systematic_joint(fractions: Fractions, units: Integers) -> Floats:
    """Two units are drawn together with the probability that is the overlap of their arcs."""
    return _overlaps(fractions.offsets[units], *fractions.take(units))


@compiled
def _overlaps(starts: Integers, lengths: Integers, one: int) -> Floats:
    matrix = np.empty((len(starts), len(starts)))
    for row in range(len(starts)):
        for column in range(len(starts)):
            start = starts[column] - starts[row]
            start += one if start < 0 else 0
            end = start + lengths[column]
            ahead = max(min(lengths[row], end) - start, 0)
            wrapped = max(min(lengths[row], end - one), 0)
            matrix[row, column] = (ahead + wrapped) / one
    return matrix
