"""The joint probabilities and the variance of any design, given its name.

They are exact for the designs that have a formula, and simulated by repeated draws for any.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from numbers import Integral
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from tirage_sampling import joint, pivotal
from tirage_sampling.arrays import (
    Floats,
    Integers,
    as_probabilities,
    as_units,
    as_variable,
    require_matrix,
)
from tirage_sampling.designs.classical import (
    simple_random,
    simple_random_joint,
    simple_random_variance,
    systematic,
    systematic_joint,
    systematic_variance,
)
from tirage_sampling.designs.cube import as_balancing, cube
from tirage_sampling.designs.markov import (
    as_rho,
    deville_systematic,
    markov_chain,
    markov_joint,
    markov_variance,
)
from tirage_sampling.pivotal import ordered_pivotal, randomized_pivotal
from tirage_sampling.probabilities import exact_fractions
from tirage_sampling.streams import Seed

EXACT = ("ordered_pivotal", "deville_systematic", "systematic", "markov_chain", "simple_random")
SIMULATED = ("randomized_pivotal", "cube")
_RHO = {"ordered_pivotal": 1.0, "deville_systematic": 1.0, "systematic": 0.0}


_PLAIN = (ordered_pivotal, deville_systematic, systematic, simple_random, randomized_pivotal)
Value = TypeVar("Value", float, Floats)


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
        return pivotal.design_variance(y, pi)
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


@dataclass(frozen=True)
class Simulated(Generic[Value]):
    """A figure that was simulated, not computed, with its Monte Carlo standard error."""

    value: Value
    """The figure."""
    standard_error: Value
    """How far another simulation of this length would tend to fall from the truth."""
    draws: int
    """The number of samples that were drawn."""


def simulate_variance(
    y: ArrayLike,
    pi: ArrayLike,
    design: str,
    *,
    x: ArrayLike | None = None,
    rho: float | None = None,
    draws: int = 2000,
    rng: Seed = None,
) -> Simulated[float]:
    """Simulate the variance of the Horvitz-Thompson total Σ y/pi under any design.

    Args:
        y: The study variable, for every unit, in frame order.
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        design: The name of any sampler, "cube" and "randomized_pivotal" included.
        x: The balancing variables, for the design "cube" and no other.
        rho: From 0 to 1, for the design "markov_chain" and no other.
        draws: The number of samples to draw, 2 or more.
        rng: A seed or a NumPy `Generator`. None takes a fresh seed.

    Returns:
        The variance as `value`, with its Monte Carlo `standard_error` and the number of `draws`.
    """
    probabilities = as_probabilities(pi)
    values = as_variable(y, len(probabilities))
    drawn = samples(probabilities, design, x, rho, draws, rng)
    return simulated_variances(values[None], probabilities, drawn)[0]


def simulated_variances(
    variables: Floats, pi: Floats, drawn: Iterator[Integers]
) -> list[Simulated[float]]:
    """One variance for each row of `variables`, from the same samples, about the known mean."""
    values = variables * ((pi > 0) & (pi < 1))
    with np.errstate(over="ignore", invalid="ignore"):
        z = np.divide(values, pi, out=np.zeros(values.shape), where=pi > 0)
        totals = np.array([z.take(sample, axis=1).sum(axis=1) for sample in drawn])
        # The true total is known, so the variance is a plain mean of squared errors, and its
        # Monte Carlo error is the standard error of that mean.
        squares = (totals - values.sum(axis=1)) ** 2
        means = squares.mean(axis=0)
        errors = squares.std(axis=0, ddof=1) / np.sqrt(len(squares))
    if not np.isfinite(errors).all():
        raise ValueError("y/pi is too large for its fourth power to be a float: rescale y")
    return [
        Simulated(float(mean), float(error), len(squares))
        for mean, error in zip(means, errors, strict=True)
    ]


def simulate_joint_probabilities(
    pi: ArrayLike,
    design: str,
    *,
    units: ArrayLike | None = None,
    x: ArrayLike | None = None,
    rho: float | None = None,
    draws: int = 2000,
    rng: Seed = None,
) -> Simulated[Floats]:
    """Simulate the matrix of joint probabilities under any design.

    A pair that was never drawn shows 0 with an error of 0, but may be as likely as 3 / draws.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        design: The name of any sampler, "cube" and "randomized_pivotal" included.
        units: Zero-based indices, or a Boolean mask: the rows and columns wanted. By default all.
        x: The balancing variables, for the design "cube" and no other.
        rho: From 0 to 1, for the design "markov_chain" and no other.
        draws: The number of samples to draw, 2 or more.
        rng: A seed or a NumPy `Generator`. None takes a fresh seed.

    Returns:
        The matrix as `value`, a matrix of Monte Carlo errors as `standard_error`, and the number of
        `draws`.
    """
    probabilities = as_probabilities(pi)
    indices = as_units(units, len(probabilities))
    require_matrix(len(indices), "Pass units= for a part of it, or use simulate_variance.", 3)
    drawn = samples(probabilities, design, x, rho, draws, rng)
    outcomes = (np.bincount(sample, minlength=len(probabilities))[indices] for sample in drawn)
    shares = np.zeros((len(indices), len(indices)))
    while batch := list(islice(outcomes, 256)):
        indicators = np.array(batch, dtype=np.float64)
        shares += indicators.T @ indicators
    shares /= draws
    return Simulated(shares, np.sqrt(shares * (1 - shares) / (draws - 1)), int(draws))


def samples(
    pi: Floats, design: str, x: ArrayLike | None, rho: float | None, draws: int, rng: Seed
) -> Iterator[Integers]:
    check_design(design, rho)
    if not (isinstance(draws, Integral) and draws >= 2):
        raise ValueError(f"draws must be a whole number, 2 or more, not {draws!r}")
    if (design == "cube") != (x is not None):
        raise ValueError("The design cube, and no other, takes balancing variables as x")
    draw: Callable[..., Integers]
    if x is not None:
        draw = partial(cube, x=as_balancing(x, len(pi)))
    elif design == "markov_chain":
        draw = partial(markov_chain, rho=as_rho(rho))
    else:
        draw = {sampler.__name__: sampler for sampler in _PLAIN}[design]
    generator = np.random.default_rng(rng)
    return (draw(pi, rng=generator) for _ in range(draws))
