"""Ordered pivotal sampling: Algorithm 1 of Chauvet (2012), on whole numbers."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import ArrayLike

from sampling.arrays import Integers, Words
from sampling.compiled import compiled
from sampling.fixed_point import Fractions, to_fractions
from sampling.streams import Seed, random_words

# Random words are drawn in blocks that stay in the processor's cache.
_BLOCK = 2**15


def ordered_pivotal(pi: ArrayLike, rng: Seed = None) -> Integers:
    """Draw a sample by ordered pivotal sampling (Chauvet 2012, Algorithm 1).

    Unit k is selected with probability `pi[k]`, to about 1e-15. When `pi` sums to a whole number
    (within 1e-9), that is the sample size; otherwise the size is one of the two nearest.
    `rng` is a seed, a Generator or None. Returns ascending zero-based indices.
    """
    fractions = to_fractions(pi)
    selected = np.zeros(len(fractions.numerators), dtype=np.bool_)
    selected[selection_order(fractions, np.random.default_rng(rng))] = True
    return np.flatnonzero(selected)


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


@intrinsic
def _uniform_below(_typing: Any, _word: Any, _bound: Any) -> Any:
    """floor(word × bound / 2**64), which Numba has no 128-bit type to write."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        return builder.trunc(builder.lshr(product, ir.Constant(wide, 64)), ir.IntType(64))

    return types.int64(types.uint64, types.int64), generate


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
        survivor_wins = (_uniform_below(words[k], out_of) - chances) >> 63
        swap = survivor ^ (first + k)
        winners[np.uint64(count)] = (first + k) ^ (swap & survivor_wins)
        count -= crossed
        survivor ^= swap & ~(survivor_wins ^ crossed)
        held = total - (one & crossed)
    return survivor, held, count
