"""Probabilities as whole numbers, so that borders between microstrata never drift."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sampling.arrays import Floats, Integers, as_probabilities
from sampling.compiled import compiled

# Nine decimals and every fraction up to sixteenths are exact at this scale, and it is small
# enough (under 2**50) for rounding to recover them from the nearest float.
SCALE = 10**9 * 9 * 7 * 11 * 13 * 64
# A total this close to a whole number (1e-9, plus rounding) is taken to be that number.
_WHOLE_TOLERANCE = SCALE // 10**9
# No sum of this many numerators overflows 64 bits.
_BLOCK = 4096


class Fractions(NamedTuple):
    """Inclusion probabilities, as `numerators / denominator` exactly."""

    numerators: Integers
    denominator: int

    @property
    def pi(self) -> Floats:
        return self.numerators / self.denominator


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
    while left:
        step = (left - 1) // len(numerators) + 1
        for k in range(len(numerators) - 1, -1, -1):
            if 0 < numerators[k] < SCALE:
                room = numerators[k] if sign > 0 else SCALE - numerators[k]
                moved = min(step, left, room)
                numerators[k] -= sign * moved
                left -= moved
                if not left:
                    return
