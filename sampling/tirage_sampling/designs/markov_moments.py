"""Exact variances and joint probabilities of the compromise Markov chain design, for any pi.

The point w of a microstratum is uniform. At a border, where a unit has pi = a + b, it stays with
probability 1 − rho. Otherwise Algorithm 2 moves it to w', with density

    1 − (1[w ≥ 1−a] − a) · (1[w' < b] − b) / ((1−a)(1−b)).

So whatever is known at one microstratum fades by 1 − rho, and gains a term of rank one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.compiled import compiled
from tirage_sampling.designs.microstrata import lay_out
from tirage_sampling.designs.systematic import possible_samples
from tirage_sampling.fixed_point import Fractions
from tirage_sampling.memory import require_matrix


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
    """`own` is a microstratum's z, and `past` the centred sum before it, given its point's cell."""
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
