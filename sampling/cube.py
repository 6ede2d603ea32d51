"""The cube method: a fast flight phase, then a landing that drops variables one at a time."""

import numpy as np
from numpy.typing import ArrayLike

from sampling.arrays import Floats, Integers, Words, as_floats, as_probabilities
from sampling.compiled import compiled
from sampling.fixed_point import to_fractions
from sampling.streams import Seed, random_words

# A variable is collinear when the earlier ones leave less than this share of it unexplained.
_COLLINEAR = 1e-11
Index = np.uint64
_ONE = Index(1)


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
    matrix = as_balancing(x, len(probabilities))
    shares = probabilities[units]
    weighted = _weigh(matrix, units, _independent(matrix, units), shares)
    size = -1
    if weighted.size and np.ptp(weighted[:, 0]) <= 1e-12 * abs(weighted[0, 0]):
        weighted[:, 0] = 1.0
        if not fractions.offsets[-1]:
            size = round(shares.sum())
    outcome = fractions.pi
    words = random_words(np.random.default_rng(rng), len(units))
    outcome[units] = _fly_and_land(outcome[units], weighted, words, size)
    return np.flatnonzero(outcome >= 1)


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
    return np.ascontiguousarray(matrix)


def _independent(x: Floats, units: Integers) -> Integers:
    """The variables that are not combinations of earlier ones, over `units`."""
    # Variables that are independent over a few units are so over all, which is the usual case.
    for some in (units[:: len(units) // 500 + 1], units):
        basis: dict[int, Floats] = {}
        for column, variable in enumerate(x[some].T):
            rest = variable / (np.abs(variable).max(initial=0.0) or 1.0)
            whole = _dot(rest, rest)
            for direction in basis.values():
                rest -= _dot(rest, direction) * direction
            if (left := _dot(rest, rest)) > _COLLINEAR**2 * whole:
                basis[column] = rest / np.sqrt(left)
        if len(basis) == x.shape[1]:
            break
    return np.array(list(basis), dtype=np.int64)


def _dot(first: Floats, second: Floats) -> float:
    # BLAS would start threads, and add in an order that depends on the processor.
    return float((first * second).sum())


@compiled
def _weigh(x: Floats, units: Integers, columns: Integers, pi: Floats) -> Floats:
    """x/pi, with each variable scaled so that nothing overflows."""
    weighted, largest = np.empty((len(units), len(columns))), np.zeros(len(columns))
    for unit in units:
        for variable, column in enumerate(columns):
            largest[variable] = max(largest[variable], abs(x[unit, column]))
    for row, unit in enumerate(units):
        for variable, column in enumerate(columns):
            weighted[row, variable] = x[unit, column] / largest[variable] / max(pi[row], 1e-300)
    return weighted


@compiled
def _fly_and_land(pi: Floats, weighted: Floats, words: Words, size: int) -> Floats:
    """Move `pi` to 0s and 1s. Each step moves a window of one unit more than there are variables.

    Indices are unsigned, which spares a test for a negative index at every access.
    """
    variables = Index(weighted.shape[1])
    window = np.empty(variables + _ONE, dtype=Index)
    work, direction = np.empty((variables + _ONE, variables)), np.empty(variables + _ONE)
    count, entered, step = Index(0), 0, 0
    while True:
        while count <= variables and entered < len(pi):
            window[count], count, entered = entered, count + _ONE, entered + 1
        if not count:
            return pi
        if not variables and size >= 0:
            # The last unit is a rounding error away from 0 or 1: the sample size says which.
            pi[window[0]] = (pi >= 1).sum() < size
            return pi
        rank = _eliminate(weighted, variables, window, count, work)
        if rank == count:
            variables -= _ONE
            continue
        _solve(work, rank, count, direction)
        count = _move(pi, window, count, direction, words[step])
        step += 1


@compiled
def _eliminate(
    weighted: Floats, variables: Index, window: Words, count: Index, work: Floats
) -> Index:
    """Reorder the window, put the L of its LU factors in `work`, and return its rank."""
    rank = Index(0)
    for variable in range(variables):
        best, largest, scale = rank, 0.0, 0.0
        for place in range(count):
            value = weighted[window[place], variable]
            scale = abs(value) if abs(value) > scale else scale
            for earlier in range(place if place < rank else rank):
                value -= work[place, earlier] * work[earlier, rank]
            work[place, rank] = value
            candidate = abs(value) * (place >= rank)
            best = Index(place) if candidate > largest else best
            largest = candidate if candidate > largest else largest
        if largest <= _COLLINEAR * scale:
            continue
        window[rank], window[best] = window[best], window[rank]
        for column in range(rank + _ONE):
            work[rank, column], work[best, column] = work[best, column], work[rank, column]
        inverse = 1 / work[rank, rank]
        for place in range(rank + _ONE, count):
            work[place, rank] *= inverse
        rank += _ONE
    return rank


@compiled
def _solve(work: Floats, rank: Index, count: Index, direction: Floats) -> None:
    """Fill `direction` with a move of the first rank + 1 units that changes no total."""
    for place in range(rank, count):
        direction[place] = place == rank
    for done in range(rank):
        row, total = rank - _ONE - done, 0.0
        for place in range(row + _ONE, rank + _ONE):
            total -= direction[place] * work[place, row]
        direction[row] = total


@compiled
def _move(pi: Floats, window: Words, count: Index, direction: Floats, word: np.uint64) -> Index:
    """Go forwards or backwards until a unit is decided, and return how many are left."""
    forwards = backwards = np.inf
    first_forwards = first_backwards = Index(0)
    for place in range(count):
        # A unit that does not move has infinite room both ways.
        share, time = pi[window[place]], 1 / direction[place]
        to_one, to_zero = (1 - share) * time, -share * time
        ahead = to_one if to_one > to_zero else to_zero
        behind = -(to_one if to_one < to_zero else to_zero)
        first_forwards = Index(place) if ahead < forwards else first_forwards
        first_backwards = Index(place) if behind < backwards else first_backwards
        forwards = ahead if ahead < forwards else forwards
        backwards = behind if behind < backwards else backwards
    goes_forwards = (word >> np.uint64(11)) * 2.0**-53 * (forwards + backwards) < backwards
    length = forwards if goes_forwards else -backwards
    decided = first_forwards if goes_forwards else first_backwards
    for place in range(count):
        pi[window[place]] += length * direction[place]
    pi[window[decided]] = np.rint(pi[window[decided]])
    left = Index(0)
    for place in range(count):
        window[left] = unit = window[place]
        left += Index((pi[unit] > 0) & (pi[unit] < 1))
    return left
