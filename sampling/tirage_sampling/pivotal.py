"""Ordered pivotal sampling, which is Algorithm 1 of Chauvet (2012), and its exact variance.

The units are met in order. One undecided unit, the survivor, holds a probability h and fights a
duel with the next unit k. If h + pi_k < 1, the winner holds their sum and the loser is out.
Otherwise the winner is selected, and the loser survives with h + pi_k − 1. The odds of each duel
leave both units' expected outcomes as they were, so every unit is selected with its own pi.
"""

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Floats, Integers, Words, as_finite, as_probabilities
from tirage_sampling.compiled import compiled, uniform_below
from tirage_sampling.probabilities import Fractions, to_fractions
from tirage_sampling.streams import Seed, random_order, random_words

# Random words are drawn in blocks that stay in the processor's cache.
_BLOCK = 2**15


def ordered_pivotal(pi: ArrayLike, rng: Seed = None) -> Integers:
    """Draw a sample by ordered pivotal sampling (Chauvet 2012, Algorithm 1).

    Unit k is selected with probability `pi[k]`, to about 1e-15. When `pi` sums to a whole number
    (within 1e-9), that is the sample size; otherwise the size is one of the two nearest.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        rng: A seed or a NumPy `Generator`. None takes a fresh seed.

    Returns:
        The zero-based indices of the selected units, ascending.
    """
    return _ascending(selection_order(to_fractions(pi), np.random.default_rng(rng)))


def randomized_pivotal(pi: ArrayLike, rng: Seed = None) -> Integers:
    """Draw a sample by pivotal sampling of the units in a random order.

    It has the conventions of `ordered_pivotal`, more entropy, and no gain from the frame's order.
    With equal probabilities and a whole total it is simple random sampling.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        rng: A seed or a NumPy `Generator`. None takes a fresh seed.

    Returns:
        The zero-based indices of the selected units, ascending.
    """
    fractions = to_fractions(pi)
    generator = np.random.default_rng(rng)
    order = random_order(generator, len(fractions.numerators))
    return np.sort(order[selection_order(fractions.take(order), generator)])


def selection_order(fractions: Fractions, rng: np.random.Generator) -> Integers:
    """Return the selected units in the order in which they won.

    Unit k's duel uses word k of the stream, and one more word settles a fractional total.
    """
    numerators, one = fractions
    winners = np.empty(len(numerators) + 1, dtype=np.int64)
    survivor = held = count = 0
    for start in range(0, len(numerators), _BLOCK):
        block = numerators[start : start + _BLOCK]
        words = random_words(rng, len(block))
        survivor, held, count = _duels(block, one, words, start, survivor, held, count, winners)
    if (int(random_words(rng, 1)[0]) * one) >> 64 < held:
        winners[count] = survivor
        count += 1
    return winners[:count]


@compiled
def _ascending(winners: Integers) -> Integers:
    """Sort by insertion, in linear time: only one unit at a time waits to be selected."""
    ordered = np.empty_like(winners)
    for count in range(len(winners)):
        place = count
        while place and ordered[place - 1] > winners[count]:
            ordered[place] = ordered[place - 1]
            place -= 1
        ordered[place] = winners[count]
    return ordered


@compiled
def _duels(
    numerators: Integers,
    one: int,
    words: Words,
    first: int,
    survivor: int,
    held: int,
    count: int,
    winners: Integers,
) -> tuple[int, int, int]:
    """Let the survivor, who holds `held / one`, face each unit in turn.

    Choices are made with bit masks (all ones for true): duels are random, so branches would be
    mispredicted half of the time.
    """
    for k in range(len(numerators)):
        weight = numerators[k]
        total = held + weight
        crossed = (one - 1 - total) >> 63
        # Step 2(b): the survivor stays with probability held / total.
        # Step 2(c): it is selected with probability (1 − weight) / (2 − total).
        chances = held ^ ((held ^ (one - weight)) & crossed)
        out_of = total ^ ((total ^ (2 * one - total)) & crossed)
        survivor_wins = (uniform_below(words[k], out_of) - chances) >> 63
        swap = survivor ^ (first + k)
        winners[np.uint64(count)] = (first + k) ^ (swap & survivor_wins)
        count -= crossed
        survivor ^= swap & ~(survivor_wins ^ crossed)
        held = total - (one & crossed)
    return survivor, held, count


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
    """Add up the variances of the duels.

    Summing covariances would subtract large numbers from each other. But a duel leaves the
    expected total unchanged, so the variances of the duels add up. With z = y/pi, a survivor s who
    holds h and meets unit k adds

        h·pi_k · E(z_s − z_k)²           if h + pi_k < 1,
        (1−h)(1−pi_k) · E(z_s − z_k)²    otherwise,

    which needs only the mean and variance of z_s. No term is negative.
    """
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
        # The next survivor is the old one with probability `stays`, and else unit k: a mixture.
        spread = stays * (spread + yields * gap * gap)
        mean = z - stays * gap
    # With a fractional total, the last survivor is kept with the probability that it holds.
    return variance + held / one * ((one - held) / one) * (spread + mean * mean)
