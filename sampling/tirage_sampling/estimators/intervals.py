"""An interval for a share that stays between 0 and 1."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv, stdtrit

from tirage_sampling.arrays import Floats, Integers

# Past this effective size the Beta quantiles lose their accuracy, and the interval is a point.
_LARGEST_SIZE = 1e14


class Estimates(NamedTuple):
    """One entry for each domain."""

    estimate: Floats
    variance: Floats  # below 0 only by the Horvitz-Thompson method
    degrees_of_freedom: Floats
    respondents: Integers

    @property
    def standard_error(self) -> Floats:
        return np.sqrt(np.maximum(self.variance, 0))

    def interval(self, confidence: float) -> tuple[Floats, Floats]:
        """The two ends of Student's interval."""
        if not 0 < confidence < 1:
            raise ValueError(f"confidence must lie between 0 and 1, as 0.95 does, not {confidence}")
        margin = stdtrit(self.degrees_of_freedom, (1 + confidence) / 2) * self.standard_error
        return self.estimate - margin, self.estimate + margin


def share_interval(
    shares: Estimates, confidence: float, exact: NDArray[np.bool_] | bool = False
) -> tuple[Floats, Floats]:
    """Korn and Graubard's interval: Clopper and Pearson's, at the effective sample size.

    That size is m = p(1 − p)/v · (t_{n−1}/t_df)², with n the addresses behind the share's
    denominator. Where the sample shows no variance, as when p is 0 or 1, it is n. The limits are
    Beta(α/2; mp, m(1 − p) + 1) and Beta(1 − α/2; mp + 1, m(1 − p)).

    `shares` is what `domain_ratios` gives. Those marked `exact` have no sampling error.
    """
    tail = (1 - confidence) / 2
    p = np.clip(shares.estimate, 0, 1)
    addresses = np.maximum(shares.respondents, 1)
    widening = stdtrit(np.maximum(addresses - 1, 1), tail) / stdtrit(
        shares.degrees_of_freedom, tail
    )
    varies = (shares.variance > 0) & (p > 0) & (p < 1)
    size = addresses.astype(np.float64)
    np.divide(p * (1 - p) * widening**2, shares.variance, out=size, where=varies)
    size = np.minimum(size, _LARGEST_SIZE)
    lower = np.where(p == 0, 0, betaincinv(size * p, size * (1 - p) + 1, tail))
    upper = np.where(p == 1, 1, betaincinv(size * p + 1, size * (1 - p), 1 - tail))
    return np.where(exact, p, np.minimum(lower, p)), np.where(exact, p, np.maximum(upper, p))
