"""Designs that pick one point in each microstratum: Deville's, and the compromise Markov chain.

The point w of a microstratum is uniform, and selects the unit that it falls in. At a border, where
a unit has pi = a + b, the point stays with probability 1 − rho. Otherwise Algorithm 2 of Chauvet
(2012) moves it to w', with density

    1 − (1[w ≥ 1−a] − a) · (1[w' < b] − b) / ((1−a)(1−b)).

So whatever is known at one microstratum fades by 1 − rho, and gains a term of rank one. That gives
the exact variances and joint probabilities below, for any pi.
"""

from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import solve_triangular

from tirage_sampling.arrays import Floats, Integers, Words, require_matrix
from tirage_sampling.compiled import compiled, uniform_below
from tirage_sampling.designs.classical import possible_samples
from tirage_sampling.designs.microstrata import lay_out
from tirage_sampling.probabilities import Fractions, exact_fractions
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
                # A unit selected before the border must not be selected after it too. One that
                # was not gets a greater chance after it, so that its probability is a + b in all.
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


class Pieces(NamedTuple):
    """Events of the form: the point of a microstratum lies in [low, high)."""

    microstratum: Integers
    low: Floats
    high: Floats


def markov_variance(z: Floats, fractions: Fractions, rho: float) -> float:
    """The variance of the sample's sum of `z`, in time n × (distinct offsets of the units)."""
    layout = lay_out(fractions)
    widths, places = possible_samples(fractions)
    first, last = places[layout.units], places[layout.units + 1]
    return _sum_over_microstrata(z[layout.units], first, last, layout.crosses, widths, rho)


@compiled
def _sum_over_microstrata(
    z: Floats,
    first: Integers,
    last: Integers,
    crosses: NDArray[np.bool_],
    widths: Floats,
    rho: float,
) -> float:
    """Add up the variance that each microstratum brings, with its covariance with those before.

    The offsets of the units cut [0, 1) into cells, of the given `widths`. For a point in each cell,
    `own` is the z that the current microstratum selects, and `past` is the expected sum of the
    earlier ones, less its mean. At each border `past` fades and gains its term of rank one.
    """
    own, past = np.zeros(len(widths)), np.zeros(len(widths))
    variance = 0.0
    for k in range(len(z)):
        if not crosses[k]:
            own[first[k] : last[k]] = z[k]
            continue
        own[first[k] :] = z[k]
        variance += _absorb(own, past, widths)
        moment = _integral(past[first[k] :], widths[first[k] :])
        b = widths[: last[k]].sum()
        pull = rho * moment / (widths[: first[k]].sum() * widths[last[k] :].sum())
        past *= 1 - rho
        past += pull * b
        past[: last[k]] -= pull
        own[: last[k]], own[last[k] :] = z[k], 0.0
    return max(variance + _absorb(own, past, widths), 0.0)


@compiled
def _absorb(own: Floats, past: Floats, widths: Floats) -> float:
    """Add a microstratum to the past, and return the variance that it brings."""
    mean, added = _integral(own, widths), 0.0
    for cell in range(len(widths)):
        centred = own[cell] - mean
        added += widths[cell] * centred * (centred + 2 * past[cell])
        past[cell] += centred
    return added


@compiled
def _integral(values: Floats, widths: Floats) -> float:
    total = 0.0
    for cell in range(len(widths)):
        total += values[cell] * widths[cell]
    return total


def markov_joint(fractions: Fractions, units: Integers, rho: float) -> Floats:
    """The joint probabilities of `units`.

    The covariance of two pieces is what fading alone leaves of it, less what the borders between
    them pass on. One border's term feeds the next, so a triangular system gives them all at once.
    """
    layout = lay_out(fractions)
    a, b = layout.a, layout.b
    # Only a border that some unit straddles does more than make the past fade.
    borders, a, b = np.flatnonzero(b > 0), a[b > 0], b[b > 0]
    require_matrix(2 * len(units) + len(borders), "Use design_variance instead.", copies=3)
    before = Pieces(borders, 1 - a, np.ones(len(a)))
    after = Pieces(borders + 1, np.zeros(len(b)), b)

    # Each unit has a piece where it starts and one in the next microstratum; either may be empty.
    place = np.zeros((3, len(fractions.numerators)), dtype=np.int64)
    place[:, layout.units] = layout.microstratum, layout.start, layout.end
    (step, start, end), one = place[:, units], layout.one
    halves = (
        Pieces(step, start / one, np.minimum(end, one) / one),
        Pieces(step + 1, np.zeros(len(units)), np.maximum(end - one, 0) / one),
    )
    pull = (rho / ((1 - a) * (1 - b)))[:, None]
    passed_on = solve_triangular(
        pull * _faded(after, before, rho),
        pull * sum(_faded(after, half, rho) for half in halves),
        unit_diagonal=True,
    )
    forward = -(_faded(halves[0], before, rho) + _faded(halves[1], before, rho)) @ passed_on
    for earlier in halves:
        for later in halves:
            forward += _faded(earlier, later, rho)

    pi = fractions.pi[units]
    product = np.multiply.outer(pi, pi)
    # Two pieces of one microstratum appear in both triangles, and must count once.
    matrix = product + forward + forward.T
    for earlier in halves:
        for later in halves:
            matrix -= _faded(earlier, later, 1.0)
    matrix = (matrix + matrix.T) / 2
    matrix[matrix < 1e-13 * product] = 0.0
    np.copyto(matrix, pi, where=np.equal.outer(units, units))
    return matrix


def _faded(earlier: Pieces, later: Pieces, rho: float) -> Floats:
    """The covariances under one shared point, times (1 − rho) to the lag; 0 for a lag below 0."""
    steps = max(part.microstratum.max(initial=0) for part in (earlier, later)) + 1
    powers = (1 - rho) ** np.arange(steps)
    powers[powers < 1e-40] = 0.0  # Subnormal numbers would slow the products down.
    return _faded_pairs(*earlier, *later, powers)


@compiled
def _faded_pairs(
    step: Integers,
    low: Floats,
    high: Floats,
    later_step: Integers,
    later_low: Floats,
    later_high: Floats,
    powers: Floats,
) -> Floats:
    matrix = np.zeros((len(step), len(later_step)))
    for row in range(len(step)):
        for column in range(len(later_step)):
            lag = later_step[column] - step[row]
            if lag >= 0:
                shared = min(high[row], later_high[column]) - max(low[row], later_low[column])
                apart = (high[row] - low[row]) * (later_high[column] - later_low[column])
                matrix[row, column] = powers[lag] * (max(shared, 0.0) - apart)
    return matrix
