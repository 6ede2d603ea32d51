"""The estimate of one stratum's total, from plain arrays."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling.arrays import as_finite, as_probabilities, require
from tirage_sampling.estimators.domains import domain_totals
from tirage_sampling.estimators.stratified import StratifiedSample
from tirage_sampling.estimators.variance_methods import (
    JOINT_METHODS,
    LOCAL,
    WARNINGS,
    BiasedVarianceWarning,
    method_named,
    pairs_from_matrix,
)
from tirage_sampling.estimators.weighting import Weighting

TAKEN_IN_FULL = "no sampling error: only addresses taken in full contribute"
NO_VARIATION = "the variance is estimated at 0: the sample shows no variation"
NEGATIVE = "the method gave a negative variance, shown as 0"
ALONE = "rests on an address with no other to compare with: the variance is overstated"


@dataclass(frozen=True)
class TotalEstimate:
    """An estimated total. `note` explains a variance of 0, or one that rests on a single unit."""

    total: float
    variance: float
    standard_error: float
    cv: float | None
    lower: float
    upper: float
    confidence: float
    degrees_of_freedom: float
    method: str
    note: str | None


def estimate_total(
    y: ArrayLike,
    pi: ArrayLike,
    method: str = LOCAL,
    *,
    joint: ArrayLike | None = None,
    confidence: float = 0.95,
) -> TotalEstimate:
    """The Horvitz-Thompson total Σ y/pi of one stratum's sample, given in frame order.

    No unbiased variance estimator exists under ordered pivotal sampling. With z = y/pi, over the
    units whose pi is below 1, `method` is one of:

    - "local_contrast": Σ (1−pi_k)·⅔·(z_k − the mean of its two neighbours)², with half the
      squared difference at either end. An approximation, and the one to publish.
    - "conservative": the multinomial n/(n−1)·Σ (z − z̄)², which is not too low on average.
    - "horvitz_thompson" and "sen_yates_grundy": the textbook forms on `joint`, the sample's matrix
      of joint probabilities. Both are far off, and warn of it.

    For a domain, pass the whole sample with y set to 0 outside the domain.

    Args:
        y: The value of each sampled unit.
        pi: The inclusion probability of each.
        method: The variance method, as above.
        joint: The sample's matrix of joint probabilities, for the two textbook methods.
        confidence: The level of the interval.

    Returns:
        The total, its variance and Student's interval on Satterthwaite's degrees of freedom.
    """
    values = as_finite(y, "y")
    probabilities = as_probabilities(pi)
    method = method_named(method)
    size = len(values)
    if size != len(probabilities):
        raise ValueError(f"y has {size:,} values, but pi has {len(probabilities):,}")
    if not size:
        raise ValueError("the sample is empty, so there is nothing to estimate from")
    require(probabilities > 0, probabilities, "pi", "be above 0 for a unit that was drawn")
    pairs = None
    if method in JOINT_METHODS:
        if joint is None:
            raise ValueError(
                f"{method} needs joint=joint_probabilities(pi of the whole stratum, units=sample)"
            )
        pairs = [pairs_from_matrix(probabilities, np.asarray(joint, dtype=np.float64))]
        warnings.warn(WARNINGS[method], BiasedVarianceWarning, stacklevel=2)

    zeros = np.zeros(size, dtype=np.int64)
    weighting = Weighting(
        StratifiedSample(zeros, zeros, probabilities, np.ones(size)), method, pairs=pairs
    )
    found = domain_totals(weighting, values, zeros, 1)
    total = found.estimate[0]
    variance = found.variance[0]
    error = found.standard_error[0]
    lower, upper = found.interval(confidence)
    return TotalEstimate(
        total=float(total),
        variance=max(float(variance), 0.0),
        standard_error=float(error),
        cv=float(error / abs(total)) if total else None,
        lower=float(lower[0]),
        upper=float(upper[0]),
        confidence=confidence,
        degrees_of_freedom=float(found.degrees_of_freedom[0]),
        method=method,
        note=_note(variance, weighting),
    )


def _note(variance: float, weighting: Weighting) -> str | None:
    if variance < 0:
        return NEGATIVE
    if variance == 0:
        return TAKEN_IN_FULL if weighting.certain.all() else NO_VARIATION
    return ALONE if weighting.alone.any() else None
