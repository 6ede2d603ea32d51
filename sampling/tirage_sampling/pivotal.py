"""Ordered pivotal sampling: Algorithm 1 of Chauvet (2012), on whole numbers."""

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Integers, Words
from tirage_sampling.compiled import compiled, uniform_below
from tirage_sampling.fixed_point import Fractions, to_fractions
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
