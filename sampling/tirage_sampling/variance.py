"""The exact variance of a Horvitz-Thompson total under ordered pivotal sampling.

Summing covariances subtracts large numbers from each other. This file sums over duels instead.
A duel leaves the expected total unchanged, so the variances of the duels add up. With z = y/pi,
a survivor s who holds h and meets unit k adds

    h·pi_k · E(z_s − z_k)²           if h + pi_k < 1,
    (1−h)(1−pi_k) · E(z_s − z_k)²    otherwise,

which needs only the mean and variance of z_s. No term is negative.
"""

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Floats, Integers, as_finite, as_probabilities
from tirage_sampling.compiled import compiled
from tirage_sampling.fixed_point import to_fractions


def design_variance(y: ArrayLike, pi: ArrayLike) -> float:
    """The exact variance of Σ y/pi over the sample that `ordered_pivotal(pi)` draws.

    `y` and `pi` cover the whole stratum, in frame order. The result equals the double sum over
    the joint probabilities (Chauvet 2012, Theorem 5.2), in one pass and with no matrix. A unit
    whose pi is 0 is never drawn: it adds bias, not variance.

    Args:
        y: The value of each unit of the stratum.
        pi: The inclusion probability of each.

    Returns:
        The variance of the Horvitz-Thompson total.
    """
    values = as_finite(y, "y")
    probabilities = as_probabilities(pi)
    if len(values) != len(probabilities):
        raise ValueError(f"y has {len(values):,} values, but pi has {len(probabilities):,}")
    variance = _sum_over_duels(values, probabilities, *to_fractions(probabilities))
    if not np.isfinite(variance):
        raise ValueError("y/pi is too large for its square to be a float: rescale y")
    return variance


@compiled
def _sum_over_duels(y: Floats, pi: Floats, numerators: Integers, one: int) -> float:
    variance = 0.0
    held, mean, spread = 0, 0.0, 0.0  # the survivor's probability, and the moments of its z
    for k in range(len(y)):
        weight = numerators[k]
        if weight == 0 or weight == one:
            continue
        z = y[k] / pi[k]
        gap = z - mean
        total = held + weight
        if total < one:
            stake = held / one * (weight / one)
            stays, yields = held / total, weight / total
            held = total
        else:
            stake = (one - held) / one * ((one - weight) / one)
            stays, yields = (one - held) / (2 * one - total), (one - weight) / (2 * one - total)
            held = total - one
        variance += stake * (spread + gap * gap)
        spread = stays * (spread + yields * gap * gap)
        mean = z - stays * gap
    # With a fractional total, the last survivor is kept with the probability that it holds.
    return variance + held / one * ((one - held) / one) * (spread + mean * mean)
