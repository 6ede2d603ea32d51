"""Exact joint probabilities and variances of each design, by its name."""

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling import joint, variance
from tirage_sampling.arrays import Floats, as_probabilities, as_units, as_variable
from tirage_sampling.designs.markov import as_rho
from tirage_sampling.designs.markov_moments import markov_joint, markov_variance
from tirage_sampling.designs.simple_random import simple_random_joint, simple_random_variance
from tirage_sampling.designs.systematic import systematic_joint, systematic_variance
from tirage_sampling.fixed_point import exact_fractions
from tirage_sampling.memory import require_matrix

EXACT = ("ordered_pivotal", "deville_systematic", "systematic", "markov_chain", "simple_random")
SIMULATED = ("randomized_pivotal", "cube")
_RHO = {"ordered_pivotal": 1.0, "deville_systematic": 1.0, "systematic": 0.0}


def check_design(design: str, rho: float | None) -> None:
    if design not in EXACT + SIMULATED:
        raise ValueError(f"design must be one of {', '.join(EXACT + SIMULATED)}, not {design!r}")
    if design == "markov_chain":
        as_rho(rho)
    elif rho is not None:
        raise ValueError(f"rho belongs to the design markov_chain, not to {design}")


def chain_rho(design: str, rho: float | None) -> float | None:
    """The rho of the Markov chain that an exact design amounts to; None for simple random."""
    check_design(design, rho)
    if design in SIMULATED:
        raise ValueError(
            f"The design {design} has no exact formula. "
            "Use simulate_variance or simulate_joint_probabilities."
        )
    return as_rho(rho) if design == "markov_chain" else _RHO.get(design)


def joint_probabilities(
    pi: ArrayLike,
    units: ArrayLike | None = None,
    design: str = "ordered_pivotal",
    rho: float | None = None,
) -> Floats:
    """The exact matrix of joint probabilities (Chauvet 2012, Theorem 5.2, by default).

    Ordered pivotal sampling has many entries of 0, so no variance estimator is unbiased for it.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        units: Zero-based indices, or a Boolean mask: the rows and columns wanted. By default all.
        design: "ordered_pivotal", "deville_systematic", "systematic", "markov_chain" or
            "simple_random".
        rho: From 0 to 1, for the design "markov_chain" and no other.

    Returns:
        A symmetric matrix with `pi` on its diagonal, in the order of `units`.
    """
    chain = chain_rho(design, rho)
    if chain == 1:
        return joint.joint_probabilities(pi, units)
    fractions = exact_fractions(pi)
    indices = as_units(units, len(fractions.numerators))
    require_matrix(len(indices), "Pass units= for a part of it, or use design_variance.")
    if chain is None:
        return simple_random_joint(fractions, indices)
    return (
        markov_joint(fractions, indices, chain) if chain else systematic_joint(fractions, indices)
    )


def design_variance(
    y: ArrayLike, pi: ArrayLike, design: str = "ordered_pivotal", rho: float | None = None
) -> float:
    """The exact variance of the Horvitz-Thompson total Σ y/pi, computed with no matrix.

    A unit whose pi is 0 is never drawn: it adds bias, not variance.

    Args:
        y: The study variable, for the whole stratum and not just a sample, in frame order.
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        design: "ordered_pivotal", "deville_systematic", "systematic", "markov_chain" or
            "simple_random".
        rho: From 0 to 1, for the design "markov_chain" and no other.

    Returns:
        The variance over all samples that the design can draw.
    """
    chain = chain_rho(design, rho)
    if chain == 1:
        return variance.design_variance(y, pi)
    probabilities = as_probabilities(pi)
    values = as_variable(y, len(probabilities))
    fractions = exact_fractions(probabilities)
    units = fractions.undecided
    z = np.zeros(len(values))
    with np.errstate(over="ignore", invalid="ignore"):
        z[units] = values[units] / probabilities[units]
        if len(units) and not fractions.offsets[-1]:
            # With a fixed size a constant adds no variance, only rounding errors.
            z[units] -= np.median(z[units])
        if chain is None:
            result = simple_random_variance(z, fractions)
        else:
            result = (
                markov_variance(z, fractions, chain) if chain else systematic_variance(z, fractions)
            )
    if not np.isfinite(result):
        raise ValueError("y/pi is too large for its square to be a float: rescale y")
    return result
