"""Totals and ratios of every domain at once, with their variances and intervals."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import stdtrit

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import sparse
from tirage_sampling.estimators.weighting import Weighting

# Residuals spread a domain over its municipalities. This many values are held at a time.
_VALUES_AT_ONCE = 4_000_000
# A standard error this small a part of Σ|z| is what rounding left of 0.
_ROUNDING = 1e-13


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


def domain_totals(weighting: Weighting, y: Floats, domain: Integers, domains: int) -> Estimates:
    """The total of `y` in each domain. A unit outside the domain stays in the sample, as a 0."""
    z = weighting.weights * y
    respondents = np.bincount(domain, minlength=domains)
    variance, freedom = _variances(weighting, z, np.abs(z), domain, respondents)
    totals = np.bincount(domain, z, domains).astype(np.float64, copy=False)
    return Estimates(totals, variance, freedom, respondents)


def domain_ratios(
    weighting: Weighting, y: Floats, x: Floats, domain: Integers, domains: int
) -> Estimates:
    """The total of `y` over that of `x`, by linearisation; NaN where the latter is 0.

    A single unit would fit the ratio exactly, so there the denominator is taken as fixed.
    """
    weights = weighting.weights
    below = np.bincount(domain, weights * x, domains)
    inverse = np.divide(1, below, out=np.zeros(domains), where=below != 0)
    ratio = np.bincount(domain, weights * y, domains) / np.where(below != 0, below, 1)
    fitted = ratio * (np.bincount(domain, (x != 0) | (y != 0), domains) > 1)
    scale = weights * inverse[domain]
    respondents = np.bincount(domain, minlength=domains)
    variance, freedom = _variances(
        weighting, scale * (y - fitted[domain] * x), np.abs(scale * y), domain, respondents
    )
    ratio[below == 0] = variance[below == 0] = np.nan
    return Estimates(ratio, variance, freedom, respondents)


def _variances(
    weighting: Weighting, z: Floats, magnitudes: Floats, domain: Integers, respondents: Integers
) -> tuple[Floats, Floats]:
    """Each domain's variance, and its degrees of freedom.

    Those are Satterthwaite's, (Σσ²)²/Σσ⁴ over the contrasts: few when a few addresses make most
    of the variance. A normal contrast has E t⁴ = 3σ⁴, and overlapping ones count about half.
    """
    domains = len(respondents)
    # In units of Σ|z|, fourth powers can neither overflow nor vanish.
    unit = np.bincount(domain, magnitudes, domains)
    unit[unit == 0] = 1
    rows = sparse(z / unit[domain], domain, np.arange(len(z)), (domains, len(z)))
    variance, second, fourth = np.zeros((3, domains))
    blocks = list(_blocks(weighting, domain, domains))
    for contrasts in weighting.contrasts():
        for block in blocks:
            part = weighting.residuals.of(rows[block]) if weighting.residuals else rows[block]
            values = contrasts.of(part)
            squared = _square_and_add(values)
            variance[block] += contrasts.sign * squared
            second[block] += squared
            fourth[block] += _square_and_add(values)
    variance[np.abs(variance) < _ROUNDING**2] = 0
    freedom = np.divide(1.5 * second**2, fourth, out=np.full(domains, np.inf), where=fourth > 0)
    return variance * unit**2, np.clip(freedom, 1, np.maximum(respondents - 1, 1))


def _square_and_add(values: csr_array) -> Floats:
    """Square in place, and return the sum of each row."""
    values.data *= values.data
    return values.sum(axis=1)


def _blocks(weighting: Weighting, domain: Integers, domains: int) -> Iterator[slice]:
    """Runs of domains whose residuals fit in memory together."""
    sizes = np.bincount(weighting.municipality)
    touched = sparse(np.ones(len(domain)), domain, weighting.municipality, (domains, len(sizes)))
    block = np.cumsum(touched.sign() @ sizes) // _VALUES_AT_ONCE
    starts = np.r_[0, np.flatnonzero(np.diff(block)) + 1, domains]
    return map(slice, starts[:-1], starts[1:])
