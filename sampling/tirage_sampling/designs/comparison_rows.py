"""The rows of a comparison of designs."""

from typing import Literal, TypedDict


class DesignName(TypedDict):
    """Which design a row is about."""

    design: str
    """The name of its sampler, such as "ordered_pivotal"."""
    rho: float | None
    """The rho of a Markov chain. None for the other designs."""


class DesignPrecision(DesignName):
    """The precision of one variable's total under one design."""

    method: Literal["exact", "simulated"]
    """How the variance was found."""
    variance: float
    """The variance of the Horvitz-Thompson total."""
    variance_mc_error: float | None
    """The Monte Carlo standard error of a simulated variance."""
    standard_error: float
    """The square root of the variance."""
    design_effect: float | None
    """The variance over that of simple random sampling. None where that is 0."""
    design_effect_mc_error: float | None
    """The Monte Carlo standard error of a simulated design effect."""


class SortGain(TypedDict):
    """Ordered pivotal sampling, against pivotal sampling in a random order."""

    method: Literal["exact", "simulated"]
    """How the variance in a random order was found."""
    variance_reduction: float | None
    """The share of that variance which the sort removes. None where there is none to remove."""
    mc_error: float | None
    """The Monte Carlo standard error of a simulated share."""


class DesignCriteria(DesignName):
    """What holds of a design whatever the variable. None where undefined, or too costly."""

    entropy: float | None
    """How random it is, in natural logarithms."""
    kl_divergence: float | None
    """Its Kullback-Leibler divergence from simple random sampling."""
    max_design_effect: float | None
    """The design effect of the worst variable."""
    eigenvalue_dispersion: float | None
    """How unequally it treats variables. Lower is better."""
