"""The cube method: a fast flight phase, then a landing that drops variables one at a time.

The vector of probabilities takes a random walk until each is 0 or 1. Every step follows a direction
that changes no Horvitz-Thompson total of the balancing variables, and goes forwards or backwards
with odds that keep each unit's expected value. With p variables, any p + 1 undecided units have
such a direction, so the flight slides a window of that many along the frame. When too few units
are left to have one, the landing gives up the last variable, and so on until none is left.
"""

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Floats, Integers, Words, as_floats, as_probabilities
from tirage_sampling.compiled import compiled
from tirage_sampling.probabilities import to_fractions
from tirage_sampling.streams import Seed, random_words

# A variable is collinear when the earlier ones leave less than this share of it unexplained.
_COLLINEAR = 1e-11
# The relative change of a total at which a step from an updated inverse is not taken.
_DRIFT = 1e-12
# Steps by elimination between two attempts to glide, which a singular window makes fail.
_RETRY_AFTER = 16

# An unsigned index spares a test for a negative one at every access.
Index = np.uint64
_ONE = Index(1)


def cube(pi: ArrayLike, x: ArrayLike, rng: Seed = None) -> Integers:
    """Draw a sample whose Horvitz-Thompson totals of `x` come close to the true totals.

    Units enter in frame order, so `cube(pi, pi)` has the design of ordered pivotal sampling, whose
    conventions it shares. A variable that earlier ones determine is balanced with them.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        x: One row for each unit and one column for each variable, the most important first: the
            landing gives up the last ones first. Put `pi` in the first column to get the sample
            size of `ordered_pivotal` exactly.
        rng: A seed or a NumPy `Generator`. None takes a fresh seed.

    Returns:
        The zero-based indices of the selected units, ascending.
    """
    probabilities = as_probabilities(pi)
    fractions = to_fractions(probabilities)
    units = fractions.undecided
    matrix = as_balancing(x, len(probabilities))
    shares = probabilities[units]
    weighted = _weigh(matrix, units, _independent(matrix, units), shares)
    size = -1
    # A first variable in proportion to pi fixes the sample size, which rounding must not move.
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
    """The variables that are not combinations of earlier ones over `units`, by Gram-Schmidt."""
    # Variables that are independent over a few units are so over all, which is the usual case.
    for some in (units[:: len(units) // 500 + 1], units):
        basis: dict[int, Floats] = {}
        for column, variable in enumerate(x[some].T):
            rest = variable / (np.abs(variable).max(initial=0.0) or 1.0)
            whole = _dot(rest, rest)
            for direction in basis.values():
                rest -= _dot(rest, direction) * direction
            left = _dot(rest, rest)
            if left > _COLLINEAR**2 * whole:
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

    A unit is selected if it ends at 1 or more. `size` is the sample size, or −1 if it is not fixed.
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
        _step(pi, window, count, direction, words[step])
        count, step = _close_up(pi, window, count), step + 1
        if count == variables > 0 and not step % _RETRY_AFTER:
            count, steps = _glide(pi, weighted, window, count, entered, words[step:])
            entered, step = entered + steps, step + steps


@compiled
def _glide(
    pi: Floats, weighted: Floats, window: Words, variables: Index, first: int, words: Words
) -> tuple[Index, int]:
    """Take the same steps in time p² rather than p³, by updating an inverse as the simplex does.

    It stops when the inverse loses accuracy, or a step decides two units. Returns the number of
    units left in the window, and of steps taken.
    """
    inverse, direction = np.eye(int(variables)), np.ones(variables + _ONE)
    for place in range(variables):
        _express(inverse, weighted, window[place], direction)
        best = place + np.argmax(np.abs(direction[place:variables]))
        _exchange(inverse, direction, Index(best))
        for variable in range(variables):
            inverse[place, variable], inverse[best, variable] = (
                inverse[best, variable],
                inverse[place, variable],
            )
    for unit in range(first, len(pi)):
        window[variables] = unit
        _express(inverse, weighted, window[variables], direction)
        if not _keeps_totals(weighted, window, variables, direction):
            return variables, unit - first
        decided, left = _step(pi, window, variables + _ONE, direction, words[unit - first])
        if left < variables:
            return _close_up(pi, window, variables + _ONE), unit - first + 1
        if decided < variables:
            _exchange(inverse, direction, decided)
            window[decided] = unit
    return variables, len(pi) - first


@compiled
def _express(inverse: Floats, weighted: Floats, unit: Index, direction: Floats) -> None:
    """Find the moves of the window's other units that make up for a move of 1 by `unit`."""
    for place in range(len(inverse)):
        total = 0.0
        for variable in range(len(inverse)):
            total -= inverse[place, variable] * weighted[unit, variable]
        direction[place] = total


@compiled
def _exchange(inverse: Floats, direction: Floats, leaving: Index) -> None:
    """Update the inverse when the unit last expressed takes the place `leaving`."""
    pivot = 1 / direction[leaving]
    for variable in range(len(inverse)):
        share = inverse[leaving, variable] * pivot
        for place in range(len(inverse)):
            inverse[place, variable] -= direction[place] * share
        inverse[leaving, variable] = -share


@compiled
def _keeps_totals(weighted: Floats, window: Words, variables: Index, direction: Floats) -> bool:
    kept = True
    for variable in range(variables):
        total = size = 0.0
        for place in range(variables + _ONE):
            term = direction[place] * weighted[window[place], variable]
            total, size = total + term, size + abs(term)
        kept &= abs(total) < _DRIFT * size
    return kept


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
def _step(
    pi: Floats, window: Words, count: Index, direction: Floats, word: np.uint64
) -> tuple[Index, Index]:
    """Go forwards or backwards until a unit is decided. Returns its place, and the number left."""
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
    # Going forwards with probability backwards / (forwards + backwards) makes the mean move 0.
    goes_forwards = (word >> np.uint64(11)) * 2.0**-53 * (forwards + backwards) < backwards
    length = forwards if goes_forwards else -backwards
    decided = first_forwards if goes_forwards else first_backwards
    left = Index(0)
    for place in range(count):
        pi[window[place]] = moved = pi[window[place]] + length * direction[place]
        left += Index((moved > 0) & (moved < 1) & (place != decided))
    pi[window[decided]] = np.rint(pi[window[decided]])
    return decided, left


@compiled
def _close_up(pi: Floats, window: Words, count: Index) -> Index:
    """Keep the undecided units in the window, and return their number."""
    left = Index(0)
    for place in range(count):
        window[left] = unit = window[place]
        left += Index((pi[unit] > 0) & (pi[unit] < 1))
    return left
