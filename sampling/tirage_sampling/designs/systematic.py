"""Ordered systematic sampling with unequal probabilities.

Wind the running total of pi round a circle of length 1. Each unit covers an arc, and one uniform
point selects all the units whose arcs hold it.
"""

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.compiled import compiled
from tirage_sampling.fixed_point import Fractions, exact_fractions
from tirage_sampling.streams import Seed, random_words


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
    changes = np.bincount(places[:-1], z, len(chances)) - np.bincount(places[1:], z, len(chances))
    # Arcs that wrap round add the same amount to every total, so the first total is left out.
    changes[0] = 0
    totals = np.cumsum(changes)
    return float(chances @ (totals - chances @ totals) ** 2)


def systematic_joint(fractions: Fractions, units: Integers) -> Floats:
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
