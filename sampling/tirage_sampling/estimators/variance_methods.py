"""The estimators of the variance that comes from the draw within strata."""

from collections.abc import Iterable, Iterator

import numpy as np

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import (
    Contrasts,
    count_largest_in_full,
    differences,
    local_contrasts,
    spread,
    squares,
)
from tirage_sampling.joint import LEVEL, Factors

# The default for stored samples, where the frame is at hand.
ANCHORED = "anchored_contrast"
# The default for a sample alone.
LOCAL = "local_contrast"
METHODS = (ANCHORED, LOCAL, "conservative", "horvitz_thompson", "sen_yates_grundy")
JOINT_METHODS = ("horvitz_thompson", "sen_yates_grundy")

_NEVER_TOGETHER = (
    "Under ordered pivotal sampling many neighbouring addresses are never drawn together "
    "(their joint probability is 0), so no sample shows their part of the variance."
)
WARNINGS = {
    "sen_yates_grundy": f"The Sen-Yates-Grundy variance runs low. {_NEVER_TOGETHER} "
    "It is always 0 at rates of 1/2, 1/3, 1/4 and so on. Publish the default instead.",
    "horvitz_thompson": f"The Horvitz-Thompson variance is biased. {_NEVER_TOGETHER} "
    "It runs low where neighbours differ in sign, as residuals do, and far too high for the total "
    "of a positive variable. Publish the default instead.",
}

# Pairs of units, and (pi_k·pi_l − pi_kl) / pi_kl for each.
Pairs = tuple[Integers, Integers, Floats]


class BiasedVarianceWarning(UserWarning):
    """The chosen variance estimator is known to be far off under this design."""


def method_named(name: str) -> str:
    method = str(name).lower().replace("-", "_")
    if method not in METHODS:
        raise ValueError(f'"{name}" is not a variance method. Choose from {", ".join(METHODS)}.')
    return method


def draw_contrasts(
    method: str, strata: Integers, pi: Floats, response_rate: Floats, pairs: Iterable[Pairs]
) -> Iterator[Contrasts]:
    """The contrasts of y/pi, for respondents in frame order within strata.

    Units with pi = 1 took no part in the draw: they add nothing and are nobody's neighbour. The
    contrasts of ANCHORED still need their anchor.
    """
    drawn = pi < 1
    diagonal = (1 - pi) / response_rate
    if method in (ANCHORED, LOCAL):
        order = np.flatnonzero(drawn)
        if method == ANCHORED:
            count_largest_in_full(order, strata, diagonal)
        yield Contrasts(local_contrasts(order, strata, diagonal))
    elif method == "conservative":
        yield spread(2 * strata + drawn, drawn / response_rate)
    else:
        # Horvitz-Thompson is Sen-Yates-Grundy plus what this leaves on the diagonal.
        for first, second, of_draw in pairs:
            weights = of_draw / (response_rate[first] * response_rate[second])
            yield Contrasts(differences(first, second, weights, len(pi)))
            diagonal -= np.bincount(np.r_[first, second], np.r_[weights, weights], len(pi))
        if method == "horvitz_thompson":
            yield Contrasts(squares(np.maximum(diagonal, 0)))
            yield Contrasts(squares(np.maximum(-diagonal, 0)), sign=-1)


def pairs_from_factors(strata: Integers, pi: Floats, factors: Factors) -> Iterator[Pairs]:
    """The correlated pairs of a sample, one distance apart at a time.

    A unit is followed until its covariances, which fall geometrically, are lost in rounding.
    """
    drawn = np.flatnonzero(pi < 1)
    places = np.arange(len(drawn))
    for distance in range(1, len(drawn)):
        places = places[places + distance < len(drawn)]
        first, second = drawn[places], drawn[places + distance]
        levels = factors.level_in[second] - factors.level_out[first]
        within = (strata[first] == strata[second]) & (levels <= 1)
        places, first, second = places[within], first[within], second[within]
        if not len(places):
            return
        covariance = factors.joint_out[first] * factors.joint_in[second] * LEVEL ** levels[within]
        yield first, second, covariance / (pi[first] * pi[second] - covariance)
        places = places[covariance > 1e-17 * pi[first] * pi[second] * (1 - pi[second])]


def pairs_from_matrix(pi: Floats, joint: Floats) -> Pairs:
    if joint.shape != (len(pi), len(pi)) or not np.allclose(np.diagonal(joint), pi):
        raise ValueError(
            "joint must be the sample's own matrix, with pi on its diagonal: "
            "joint_probabilities(pi of the whole stratum, units=sample)"
        )
    first, second = np.triu_indices(len(pi), 1)
    together = joint[first, second]
    if not (together > 0).all():
        raise ValueError("joint must be positive: a pair that was drawn cannot have probability 0")
    weights = pi[first] * pi[second] / together - 1
    if (weights < -1e-9).any():
        raise ValueError("joint exceeds pi_k·pi_l, which ordered pivotal sampling never does")
    kept = weights > 0
    return first[kept], second[kept], weights[kept]
