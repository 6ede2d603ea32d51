"""Estimates, and the rules that give each kind its interval.

Student's interval suits a total of many addresses. It fails for a count near 0, a share near 0 or
1, and a quantile, so each of those has a rule of its own, which estimates and tables both follow.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv, stdtrit

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import Errors

# Past this effective size the Beta quantiles lose their accuracy, and the interval is a point.
_LARGEST_SIZE = 1e14


class Estimates(NamedTuple):
    """One entry for each domain."""

    estimate: Floats
    variance: Floats  # below 0 only by the Horvitz-Thompson method
    degrees_of_freedom: Floats
    respondents: Integers
    errors: Errors | None = None  # what a change from another span needs

    @property
    def standard_error(self) -> Floats:
        return np.sqrt(np.maximum(self.variance, 0))

    @property
    def cv(self) -> Floats:
        """The standard error over the figure's size; NaN for a figure of 0."""
        size = np.abs(self.estimate)
        return np.divide(self.standard_error, size, out=np.full(len(size), np.nan), where=size > 0)

    def interval(self, confidence: float) -> tuple[Floats, Floats]:
        """The two ends of Student's interval."""
        if not 0 < confidence < 1:
            raise ValueError(f"confidence must lie between 0 and 1, as 0.95 does, not {confidence}")
        margin = stdtrit(self.degrees_of_freedom, (1 + confidence) / 2) * self.standard_error
        return self.estimate - margin, self.estimate + margin


class Figures(NamedTuple):
    found: Estimates
    lower: Floats
    upper: Floats


def count_interval(
    totals: Estimates, confidence: float, least: Floats | float, most_if_none: Floats | None
) -> tuple[Floats, Floats]:
    """Student's interval, kept to what a count can be.

    `least` is what each total is known to reach, such as the rows that were seen. A count of 0 has
    no variance to go by, though cases may exist outside the sample. Its upper limit is
    `most_if_none`: that of its share, from `share_interval`, times the share's base.
    """
    lower, upper = totals.interval(confidence)
    if most_if_none is not None:
        upper = np.where(totals.estimate == 0, most_if_none, upper)
    return np.maximum(lower, least), upper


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


def quantile_figures(
    estimate: Floats,
    level: float,
    share: Estimates,
    exact: NDArray[np.bool_],
    quantiles_at: Callable[[Floats], Floats],
    confidence: float,
) -> Figures:
    """Woodruff's interval: the quantiles at `level` ± t × the standard error of `share`.

    `share` is that of the values at or below the `estimate`. Its error says how far the level may
    be off, and the distribution turns that into values. The variance is the one for which
    Student's interval would be as wide.
    """
    # At the largest value the share is 1, and its variance of 0 says nothing.
    is_silent = (share.variance == 0) & ~exact
    binomial = np.sqrt(level * (1 - level) / np.maximum(share.respondents, 1))
    error = np.nan_to_num(np.where(is_silent, binomial, share.standard_error))
    t = stdtrit(share.degrees_of_freedom, (1 + confidence) / 2)
    lower, upper = quantiles_at(level + np.outer(t * error, [-1, 1])).T
    variance = ((upper - lower) / (2 * t)) ** 2
    errors = share.errors
    if errors is not None:
        slope = np.divide(variance, share.variance, np.zeros(len(t)), where=share.variance > 0)
        errors = errors._replace(size=errors.size * np.sqrt(slope), apart=errors.apart * slope)
    found = share._replace(estimate=estimate, variance=variance, errors=errors)
    return Figures(found, lower, upper)
