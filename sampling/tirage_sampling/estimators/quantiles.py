"""Weighted quantiles of every domain at once."""

import numpy as np

from tirage_sampling.arrays import Floats, Integers

# A cumulated share this close to a level has reached it, but for rounding.
_REACHED = 1e-12


class Distributions:
    """The weighted distribution of `values` in each domain. Weights must be positive."""

    def __init__(self, values: Floats, weights: Floats, domain: Integers, domains: int) -> None:
        order = np.lexsort((values, domain))
        self._values = values[order]
        self._bounds = np.r_[0, np.cumsum(np.bincount(domain, minlength=domains))]
        self._weights = weights[order]

    def quantiles(self, levels: Floats) -> Floats:
        """The smallest value at or below which a share `level` lies; NaN for an empty domain.

        `levels` has a row for each domain, and so has the result.
        """
        found = np.full(levels.shape, np.nan)
        for domain in np.flatnonzero(np.diff(self._bounds)):
            rows = slice(self._bounds[domain], self._bounds[domain + 1])
            cumulated = np.cumsum(self._weights[rows])
            wanted = (np.clip(levels[domain], 0, 1) - _REACHED) * cumulated[-1]
            places = np.minimum(np.searchsorted(cumulated, wanted), len(cumulated) - 1)
            found[domain] = self._values[rows][places]
        return found
