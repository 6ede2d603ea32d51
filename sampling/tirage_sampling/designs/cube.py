"""The cube method: a fast flight phase, then a landing that drops variables one at a time."""

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Floats, Integers, as_floats, as_probabilities
from tirage_sampling.compiled import compiled
from tirage_sampling.designs.cube_flight import COLLINEAR, fly_and_land
from tirage_sampling.fixed_point import to_fractions
from tirage_sampling.streams import Seed, random_words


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
    if weighted.size and np.ptp(weighted[:, 0]) <= 1e-12 * abs(weighted[0, 0]):
        weighted[:, 0] = 1.0
        if not fractions.offsets[-1]:
            size = round(shares.sum())
    outcome = fractions.pi
    words = random_words(np.random.default_rng(rng), len(units))
    outcome[units] = fly_and_land(outcome[units], weighted, words, size)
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
            left = _dot(rest, rest)
            if left > COLLINEAR**2 * whole:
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
