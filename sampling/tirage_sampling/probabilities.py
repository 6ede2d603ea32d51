"""Inclusion probabilities: in proportion to size, and held as whole numbers.

An ordered sampler cuts the running total of the probabilities at every whole number. In floating
point that total drifts, so a cut could fall on the wrong side of a unit, differently on each
machine. The samplers therefore work on `Fractions`, whose sums are exact.
"""

import math
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Floats, Integers, as_finite, as_probabilities, require
from tirage_sampling.compiled import compiled

# Nine decimals and every fraction up to sixteenths are exact at this scale, and it is small
# enough (under 2**50) for rounding to recover them from the nearest float.
SCALE = 10**9 * 9 * 7 * 11 * 13 * 64
# A total this close to a whole number (1e-9, plus rounding) is taken to be that number.
_WHOLE_TOLERANCE = SCALE // 10**9
# No sum of this many numerators overflows 64 bits.
_BLOCK = 4096


def inclusion_probabilities(sizes: ArrayLike, n: float) -> Floats:
    """Probabilities proportional to `sizes`, capped at 1, that sum to `n`.

    Units that reach 1 are taken for sure, and the rest share what is left.

    Args:
        sizes: Each unit's size, 0 or more. A unit of size 0 gets probability 0.
        n: The expected sample size, at most the number of sizes above 0.

    Returns:
        Each unit's inclusion probability.
    """
    measures = as_finite(sizes, "sizes")
    require(measures >= 0, measures, "sizes", "be 0 or more")
    positive = int(np.count_nonzero(measures))
    if not (isinstance(n, Real) and 0 <= n <= positive):
        raise ValueError(f"n must lie between 0 and the {positive:,} positive sizes, not {n!r}")
    if n in (0, positive):
        return np.where(measures > 0, 1.0 if n else 0.0, 0.0)
    # Scaling by a power of two is exact, and keeps the total from overflowing.
    measures = np.ldexp(measures, -np.frexp(measures.max())[1])
    if np.count_nonzero(measures > 1e-300) < positive:
        raise ValueError("sizes must lie within a factor of 1e300 of each other, or be 0")
    ascending = np.sort(measures)
    # A running sum adds in one fixed order on every machine; `sum` does not.
    totals = np.cumsum(ascending)[::-1]
    # With the k largest units taken for sure, the others share n − k. The next largest then has
    # pi = (n − k) × its size / their total. The first k at which that is 1 or less is the answer.
    left = float(n) - np.arange(len(measures))
    certain = int(np.argmax(left * ascending[::-1] <= totals))
    # The running sum drifts: over a million tenths, enough to make a sample one unit short.
    total = math.fsum(ascending[: len(ascending) - certain])
    return np.minimum(1.0, left[certain] * measures / total)


class Fractions(NamedTuple):
    """Inclusion probabilities, as `numerators / denominator` exactly."""

    numerators: Integers
    denominator: int

    @property
    def pi(self) -> Floats:
        return self.numerators / self.denominator

    @property
    def undecided(self) -> Integers:
        """The units whose probability is neither 0 nor 1."""
        return np.flatnonzero((self.numerators > 0) & (self.numerators < self.denominator))

    @property
    def certain(self) -> Integers:
        return np.flatnonzero(self.numerators == self.denominator)

    @property
    def offsets(self) -> Integers:
        """The numerators of V_0 to V_N, the running totals of pi, modulo 1."""
        return _offsets(*self)

    def take(self, units: Integers) -> "Fractions":
        return Fractions(self.numerators[units], self.denominator)


def equal_fractions(size: int, n: int) -> Fractions:
    return Fractions(np.full(size, n, dtype=np.int64), max(size, 1))


def to_fractions(pi: ArrayLike) -> Fractions:
    """Check `pi` and round it to multiples of 1/SCALE. A whole total stays exactly whole."""
    probabilities = as_probabilities(pi)
    numerators = np.empty(len(probabilities), dtype=np.int64)
    remainder = _round(probabilities, numerators)
    excess = remainder if remainder < SCALE // 2 else remainder - SCALE
    if excess and abs(excess) <= _WHOLE_TOLERANCE + len(numerators):
        _spread(numerators, excess)
    return Fractions(numerators, SCALE)


def exact_fractions(pi: ArrayLike) -> Fractions:
    """As `to_fractions`, but undecided units that share a whole total equally get n/N itself.

    Rounding 1/17 moves no variance, but it does change which samples are possible.
    """
    probabilities = as_probabilities(pi)
    rounded = to_fractions(probabilities)
    units = rounded.undecided
    shares = probabilities[units]
    if not len(units) or np.ptp(shares) > 1e-12 * shares[0] or rounded.offsets[-1]:
        return rounded
    numerators = np.where(rounded.numerators == SCALE, len(units), 0)
    numerators[units] = round(shares.sum())
    return Fractions(numerators, len(units))


@compiled
def _round(pi: Floats, numerators: Integers) -> int:
    """Fill `numerators`, and return their total modulo SCALE. Only 0 and 1 become 0 and 1."""
    remainder = 0
    for start in range(0, len(pi), _BLOCK):
        block, rounded = pi[start : start + _BLOCK], numerators[start : start + _BLOCK]
        for k in range(len(block)):
            nearest = np.int64(np.rint(block[k] * SCALE))
            rounded[k] = min(max(nearest, np.int64(block[k] > 0)), SCALE - np.int64(block[k] < 1))
            remainder += rounded[k]
        remainder %= SCALE
    return remainder


@compiled
def _spread(numerators: Integers, excess: int) -> None:
    """Take `excess` off the total in small steps, from the last undecided units backwards."""
    sign = 1 if excess > 0 else -1
    left = abs(excess)
    # Later passes visit only the units that still have room, of which there may be very few.
    with_room = np.empty(len(numerators), dtype=np.int64)
    count, first_pass = len(numerators), True
    while left:
        step = (left - 1) // len(numerators) + 1
        visits, count = count, 0
        for visit in range(visits):
            k = visits - 1 - visit if first_pass else with_room[visit]
            if 0 < numerators[k] < SCALE:
                room = numerators[k] if sign > 0 else SCALE - numerators[k]
                moved = min(step, left, room)
                numerators[k] -= sign * moved
                left -= moved
                if not left:
                    return
                with_room[count] = k
                count += 1
        first_pass = False


@compiled
def _offsets(numerators: Integers, one: int) -> Integers:
    offsets = np.zeros(len(numerators) + 1, dtype=np.int64)
    for k in range(len(numerators)):
        total = offsets[k] + numerators[k]
        offsets[k + 1] = total if total < one else total - one
    return offsets
