"""The cube method: a fast flight phase, then a landing that drops variables one at a time."""

import numpy as np
from numpy.typing import ArrayLike

from sampling.arrays import Floats, Integers, Words, as_floats, as_probabilities
from sampling.compiled import compiled
from sampling.fixed_point import to_fractions
from sampling.streams import Seed, random_words

# A variable is collinear when the earlier ones leave less than this share of it unexplained.
_COLLINEAR = 1e-11


def cube(pi: ArrayLike, x: ArrayLike, rng: Seed = None) -> Integers:
    """Draw a sample whose Horvitz-Thompson totals of `x` come close to the true totals.

    `x` has one row for each unit and one column for each variable, the most important first: the
    landing gives up the last ones first. Put `pi` in the first column to get the sample size of
    `ordered_pivotal` exactly. A variable that earlier ones determine is balanced with them.
    Units enter in frame order, so `cube(pi, pi)` has the design of ordered pivotal sampling.
    The other conventions are those of `ordered_pivotal`.
    """
    probabilities = as_probabilities(pi)
    fractions = to_fractions(probabilities)
    units = fractions.undecided
    variables = _independent(as_balancing(x, len(probabilities)).T.take(units, axis=1))
    weighted = variables / np.maximum(probabilities[units], 1 / fractions.denominator)
    size = -1
    if len(variables) and _proportional(variables[0], probabilities[units]):
        weighted[0] = 1.0
        if not fractions.offsets[-1]:
            size = round(probabilities[units].sum())
    outcome = fractions.pi
    words = random_words(np.random.default_rng(rng), len(units))
    outcome[units] = _fly_and_land(outcome[units], weighted, words, size)
    return np.flatnonzero(outcome == 1)


def as_balancing(x: ArrayLike, size: int) -> Floats:
    matrix = as_floats(x, "x")
    if matrix.ndim not in (1, 2) or len(matrix) != size:
        raise ValueError(
            f"x must have one row for each of the {size:,} units, not the shape {matrix.shape}"
        )
    matrix = matrix[:, None] if matrix.ndim == 1 else matrix
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0]
        raise ValueError(f"x must be finite, but x[{row}, {column}] is {matrix[row, column]}")
    return matrix


def _proportional(variable: Floats, pi: Floats) -> bool:
    return bool(np.abs(variable * np.sign(variable.sum()) - pi / pi.max()).max() <= 1e-12)


def _independent(variables: Floats) -> Floats:
    """The rows that are not combinations of earlier rows, each scaled to a largest size of 1."""
    kept: list[Floats] = []
    basis: list[Floats] = []
    for variable in variables:
        if not (largest := np.abs(variable).max(initial=0.0)):
            continue
        scaled = variable / largest
        rest = scaled.copy()
        for direction in basis:
            rest -= _dot(rest, direction) * direction
        if (left := _dot(rest, rest)) > _COLLINEAR**2 * _dot(scaled, scaled):
            kept.append(scaled)
            basis.append(rest / np.sqrt(left))
    return np.array(kept).reshape(len(kept), variables.shape[1])


def _dot(first: Floats, second: Floats) -> float:
    # BLAS would start threads, and add in an order that depends on the processor.
    return float((first * second).sum())


@compiled
def _fly_and_land(pi: Floats, weighted: Floats, words: Words, size: int) -> Floats:
    """Move `pi` to 0s and 1s. Each step moves one unit more than there are variables."""
    variables = len(weighted)
    window = np.empty(variables + 1, dtype=np.int64)
    work, direction = np.empty((variables + 1, variables)), np.empty(variables + 1)
    scales, pivots = np.empty(variables), np.empty(variables, dtype=np.int64)
    count = entered = step = 0
    while True:
        while count <= variables and entered < len(pi):
            window[count], count, entered = entered, count + 1, entered + 1
        if not count:
            return pi
        if not variables and size >= 0:
            # The last unit is a rounding error away from 0 or 1: the sample size says which.
            pi[window[0]] = (pi == 1).sum() < size
            return pi
        if _find_direction(weighted, variables, window, count, work, scales, pivots, direction):
            count = _move(pi, window, count, direction, words[step])
            step += 1
        else:
            variables -= 1


@compiled
def _find_direction(
    weighted: Floats,
    variables: int,
    window: Integers,
    count: int,
    work: Floats,
    scales: Floats,
    pivots: Integers,
    direction: Floats,
) -> bool:
    """Find a move that changes no total, by Gaussian elimination. It reorders the window."""
    for variable in range(variables):
        scale = 0.0
        for place in range(count):
            work[place, variable] = weighted[variable, window[place]]
            scale = max(scale, abs(work[place, variable]))
        scales[variable] = scale
    rank = 0
    for variable in range(variables):
        best, largest = rank, 0.0
        for place in range(rank, count):
            here = abs(work[place, variable])
            best = place if here > largest else best
            largest = max(largest, here)
        if largest <= _COLLINEAR * scales[variable]:
            continue
        window[rank], window[best] = window[best], window[rank]
        for other in range(variables):
            work[rank, other], work[best, other] = work[best, other], work[rank, other]
        for place in range(rank + 1, count):
            work[place, variable] = factor = work[place, variable] / work[rank, variable]
            for later in range(variable + 1, variables):
                work[place, later] -= factor * work[rank, later]
        pivots[rank] = variable
        rank += 1
    if rank == count:
        return False
    for place in range(rank, count):
        direction[place] = place == rank
    for row in range(rank - 1, -1, -1):
        total = 0.0
        for place in range(row + 1, rank + 1):
            total -= direction[place] * work[place, pivots[row]]
        direction[row] = total
    return True


@compiled
def _move(pi: Floats, window: Integers, count: int, direction: Floats, word: np.uint64) -> int:
    """Go forwards or backwards until a unit is decided, and return how many are left."""
    forwards = backwards = np.inf
    first_forwards = first_backwards = 0
    for place in range(count):
        # A unit that does not move has infinite room both ways.
        to_one, to_zero = (
            (1 - pi[window[place]]) / direction[place],
            -pi[window[place]] / direction[place],
        )
        ahead, behind = max(to_one, to_zero), -min(to_one, to_zero)
        first_forwards = place if ahead < forwards else first_forwards
        first_backwards = place if behind < backwards else first_backwards
        forwards, backwards = min(forwards, ahead), min(backwards, behind)
    goes_forwards = (word >> np.uint64(11)) * 2.0**-53 * (forwards + backwards) < backwards
    length = forwards if goes_forwards else -backwards
    decided = first_forwards if goes_forwards else first_backwards
    left = 0
    for place in range(count):
        unit = window[place]
        moved = pi[unit] + length * direction[place]
        pi[unit] = moved = np.rint(moved) if place == decided else min(max(moved, 0.0), 1.0)
        window[left] = unit
        left += (moved > 0) & (moved < 1)
    return left
