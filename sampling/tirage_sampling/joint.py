"""Exact joint inclusion probabilities of ordered pivotal sampling.

This is Theorem 5.2 of Chauvet (2012), in a form that never divides by b. For k before l,

    pi_kl = pi_k·pi_l − out_k · in_l · ∏ c_m   over the units m strictly between them.

A unit inside a microstratum has out = in = pi and c = 1. A cross-border unit, with pi = a + b, has
out = b(1−pi)/(1−b), in = a(1−pi)/(1−a) and c = ab/((1−a)(1−b)). A unit whose pi is 0 or 1 has
out = in = 0 and c = 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Floats, Integers, as_units, require_matrix
from tirage_sampling.compiled import compiled
from tirage_sampling.probabilities import Fractions, to_fractions

# One level of the running product. The view v_joint_probabilities holds the same number.
LEVEL = 1e-30


class Terms(NamedTuple):
    """out, in and c of each unit."""

    outgoing: Floats
    incoming: Floats
    carry: Floats


class Factors(NamedTuple):
    """The terms with the running product of c folded in, which gives any pair in constant time:

        pi_kl = pi_k·pi_l − joint_out[k] · joint_in[l] · LEVEL ** (level_in[l] − level_out[k])

    where two levels or more count as 0. Levels keep the product from underflowing without
    logarithms, which differ between machines and which some SQLite builds cannot undo.
    """

    joint_out: Floats
    joint_in: Floats
    level_out: Integers
    level_in: Integers

    def take(self, units: Integers) -> "Factors":
        return Factors._make(column[units] for column in self)


def joint_terms(fractions: Fractions) -> Terms:
    return Terms(*_terms(*fractions))


def joint_factors(fractions: Fractions) -> Factors:
    return Factors(*_fold(*joint_terms(fractions)))


def joint_probabilities(pi: ArrayLike, units: ArrayLike | None = None) -> Floats:
    """The exact matrix of joint probabilities of `ordered_pivotal(pi)`, with pi on the diagonal.

    With `units` (zero-based indices), only their rows and columns, in the order given. Many
    entries are 0, so no variance estimator built on them is unbiased.
    """
    fractions = to_fractions(pi)
    indices = as_units(units, len(fractions.numerators))
    copies = 1 if np.all(np.diff(indices) > 0) else 2
    require_matrix(len(indices), "Pass units= for a part of it, or use design_variance.", copies)
    return joint_matrix(fractions.pi[indices], joint_factors(fractions).take(indices), indices)


def joint_matrix(pi: Floats, factors: Factors, positions: Integers) -> Floats:
    """The matrix over some units of a stratum, from their factors and places in the sort."""
    if np.any(np.diff(positions) <= 0):
        distinct, first, back = np.unique(positions, return_index=True, return_inverse=True)
        ordered = joint_matrix(pi[first], factors.take(first), distinct)
        return ordered[np.ix_(back, back)]
    matrix = np.multiply.outer(pi, pi)
    _subtract_covariances(matrix, *factors)
    np.fill_diagonal(matrix, pi)
    return matrix


@compiled
def _terms(numerators: Integers, one: int) -> tuple[Floats, Floats, Floats]:
    """`held` is how much of the current microstratum the earlier units have filled."""
    size = len(numerators)
    outgoing, incoming, carry = np.zeros(size), np.zeros(size), np.ones(size)
    held = 0
    for k in range(size):
        weight = numerators[k]
        if weight == one:
            continue
        if held + weight < one:
            outgoing[k] = incoming[k] = weight / one
            held += weight
        else:
            a = one - held
            b = weight - a
            outgoing[k] = b / one * ((one - weight) / (one - b))
            incoming[k] = a / one * ((one - weight) / (one - a))
            carry[k] = a / (one - b) * (b / (one - a))
            held = b
    return outgoing, incoming, carry


@compiled
def _fold(
    outgoing: Floats, incoming: Floats, carry: Floats
) -> tuple[Floats, Floats, Integers, Integers]:
    """Multiply each `in` by the product of c before its unit, and divide each `out` by the product
    up to and including its unit. The product between two units is then the ratio of the two.

    A c of 0 makes the units on its two sides independent. The product starts again there, two
    levels on, which counts as 0.
    """
    size = len(carry)
    joint_out, joint_in = np.empty(size), np.empty(size)
    level_out, level_in = np.empty(size, np.int64), np.empty(size, np.int64)
    product, level = 1.0, 0
    for k in range(size):
        joint_in[k], level_in[k] = incoming[k] * product, level
        product *= carry[k]
        if product == 0:
            product, level = 1.0, level + 2
        while product < LEVEL:
            product, level = product / LEVEL, level + 1
        joint_out[k], level_out[k] = outgoing[k] / product, level
    return joint_out, joint_in, level_out, level_in


@compiled
def _subtract_covariances(
    matrix: Floats, joint_out: Floats, joint_in: Floats, level_out: Integers, level_in: Integers
) -> None:
    for row in range(len(matrix)):
        for column in range(row + 1, len(matrix)):
            levels = level_in[column] - level_out[row]
            if levels > 1:
                break
            product = matrix[row, column]
            joint = product - joint_out[row] * joint_in[column] * (LEVEL if levels else 1.0)
            # A pair that is never drawn together must show 0, not what rounding left over.
            matrix[row, column] = matrix[column, row] = joint if joint > 1e-15 * product else 0.0
