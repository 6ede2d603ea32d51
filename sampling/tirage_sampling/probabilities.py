"""First-order inclusion probabilities."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import Floats, as_finite, require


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
    left = float(n) - np.arange(len(measures))
    certain = int(np.argmax(left * ascending[::-1] <= totals))
    # The running sum drifts: over a million tenths, enough to make a sample one unit short.
    total = math.fsum(ascending[: len(ascending) - certain])
    return np.minimum(1.0, left[certain] * measures / total)
