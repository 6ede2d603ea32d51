"""Designs that pick one point in each microstratum: Deville's, and the compromise Markov chain."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Integers, Words
from tirage_sampling.compiled import compiled, uniform_below
from tirage_sampling.fixed_point import Fractions, exact_fractions
from tirage_sampling.streams import Seed, random_words


def deville_systematic(pi: ArrayLike, rng: Seed = None) -> Integers:
    """Draw a sample by Deville's systematic sampling (Chauvet 2012, Algorithm 2).

    It has the conventions of `ordered_pivotal` and, by Theorem 5.1, the same design. The two use
    their random numbers differently, so one seed gives two different samples.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        rng: A seed or a NumPy `Generator`. None takes a fresh seed.

    Returns:
        The zero-based indices of the selected units, ascending.
    """
    return _sample(exact_fractions(pi), 1.0, np.random.default_rng(rng))


def markov_chain(pi: ArrayLike, rho: float, rng: Seed = None) -> Integers:
    """Draw a sample by the compromise Markov chain design (Chauvet 2012, section 6).

    Each microstratum takes a new point with probability `rho`, and else repeats the last one. So 0
    gives systematic sampling and 1 gives ordered pivotal sampling. The paper defines the design for
    equal probabilities with N a multiple of n. Drawing the new point as Algorithm 2 does extends it
    to any `pi`, with the conventions of `ordered_pivotal`.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        rho: The chance, from 0 to 1, that a microstratum takes a new point.
        rng: A seed or a NumPy `Generator`. None takes a fresh seed.

    Returns:
        The zero-based indices of the selected units, ascending.
    """
    return _sample(exact_fractions(pi), as_rho(rho), np.random.default_rng(rng))


def as_rho(rho: object) -> float:
    if not (isinstance(rho, Real) and 0 <= float(rho) <= 1):
        raise ValueError(f"rho must be a number between 0 and 1, not {rho!r}")
    return float(rho)


def _sample(fractions: Fractions, rho: float, rng: np.random.Generator) -> Integers:
    steps = int(fractions.pi.sum()) + 2
    return _walk(*fractions, rho, random_words(rng, 3 * steps).reshape(steps, 3))


@compiled
def _walk(numerators: Integers, one: int, rho: float, words: Words) -> Integers:
    """Select the unit that holds the point w of each microstratum, all in units of 1/one."""
    selected = np.zeros(len(numerators), dtype=np.bool_)
    step, start, point = 0, 0, uniform_below(words[0, 0], one)
    for k in range(len(numerators)):
        if numerators[k] == one:
            selected[k] = True
            continue
        end = start + numerators[k]
        selected[k] = start <= point < end
        if end >= one:
            step, a, b = step + 1, one - start, end - one
            if _happens(words[step, 1], rho):
                if selected[k]:
                    point = b + uniform_below(words[step, 0], one - b)
                elif _happens(words[step, 2], a / (one - a) * (b / (one - b))):
                    point = uniform_below(words[step, 0], b)
                else:
                    point = uniform_below(words[step, 0], one)
            selected[k] |= point < b
            end = b
        start = end
    return np.flatnonzero(selected)


@compiled
def _happens(word: np.uint64, chance: float) -> bool:
    return bool((word >> np.uint64(11)) * 2.0**-53 < chance)
