"""The compiled steps of the cube method.

Indices are unsigned, which spares a test for a negative index at every access.
"""

import numpy as np

from tirage_sampling.arrays import Floats, Words
from tirage_sampling.compiled import compiled

# A variable is collinear when the earlier ones leave less than this share of it unexplained.
COLLINEAR = 1e-11
# The relative change of a total at which a step from an updated inverse is not taken.
_DRIFT = 1e-12
# Steps by elimination between two attempts to glide, which a singular window makes fail.
_RETRY_AFTER = 16

Index = np.uint64
_ONE = Index(1)


@compiled
def fly_and_land(pi: Floats, weighted: Floats, words: Words, size: int) -> Floats:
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
        if largest <= COLLINEAR * scale:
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
