"""Every design side by side on one sorted stratum, and the rows that compare them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count
from typing import Literal, NamedTuple, TypedDict

import numpy as np

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.designs.by_name import SIMULATED, design_variance, samples, simulated_variances
from tirage_sampling.designs.classical import equal_sizes
from tirage_sampling.designs.criteria import (
    eigenvalue_dispersion,
    entropy,
    max_design_effect,
    regular_sizes,
)
from tirage_sampling.probabilities import exact_fractions
from tirage_sampling.streams import keyed_stream

# A criterion that needs all of Δ takes about a second at this size, and grows with its cube.
DENSE_LIMIT = 1500


class DesignName(TypedDict):
    """Which design a row is about."""

    design: str
    """The name of its sampler, such as "ordered_pivotal"."""
    rho: float | None
    """The rho of a Markov chain. None for the other designs."""


class DesignPrecision(DesignName):
    """The precision of one variable's total under one design."""

    method: Literal["exact", "simulated"]
    """Whether the variance comes from a formula or from repeated draws."""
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
    """Whether the variance in a random order comes from a formula or from repeated draws."""
    variance_reduction: float | None
    """The share of that variance which the sort removes. None where there is none to remove."""
    mc_error: float | None
    """The Monte Carlo standard error of a simulated share."""


class DesignCriteria(DesignName):
    """What holds of a design whatever the variable. None where undefined, or too costly."""

    entropy: float | None
    """−Σ q·log q over the probabilities q of its samples. The higher, the more random it is."""
    kl_divergence: float | None
    """Its Kullback-Leibler divergence from simple random sampling."""
    max_design_effect: float | None
    """The design effect of the worst variable."""
    eigenvalue_dispersion: float | None
    """The variance of the eigenvalues of its covariances. The lower, the more equally it treats
    all variables."""


class Candidate(NamedTuple):
    design: str
    rho: float | None
    pi: Floats


class _Variance(NamedTuple):
    value: float
    mc_error: float | None


def candidates(pi: Floats, rhos: Sequence[float]) -> list[Candidate]:
    """Simple random sampling comes first: the same sample size, with equal probabilities."""
    return [
        Candidate("simple_random", None, np.full(len(pi), round(pi.sum()) / len(pi))),
        Candidate("systematic", None, pi),
        *(Candidate("markov_chain", rho, pi) for rho in rhos),
        Candidate("ordered_pivotal", None, pi),
        Candidate("deville_systematic", None, pi),
        Candidate("randomized_pivotal", None, pi),
        Candidate("cube", None, pi),
    ]


def precision(
    variables: Mapping[str, Floats],
    designs: Sequence[Candidate],
    x: Floats,
    draws: int,
    seed: int,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> dict[str, list[DesignPrecision]]:
    """For each variable, the variance and design effect of its total under each design.

    `progress` is told of each simulated draw: how many are done, of how many.
    """
    values = np.array(list(variables.values()))
    total = draws * sum(candidate.design in SIMULATED for candidate in designs)
    done = count(1)

    def simulation(candidate: Candidate) -> Iterator[Integers]:
        stream = keyed_stream("compare", seed, candidate.design)
        balancing = x if candidate.design == "cube" else None
        for sample in samples(candidate.pi, candidate.design, balancing, None, draws, stream):
            yield sample
            progress(next(done), total)

    by_design = [_variances(values, candidate, simulation) for candidate in designs]
    simple_random = by_design[0]
    return {
        name: [
            _precision_row(candidate, variances[place], simple_random[place].value)
            for candidate, variances in zip(designs, by_design, strict=True)
        ]
        for place, name in enumerate(variables)
    }


def _precision_row(candidate: Candidate, variance: _Variance, simple: float) -> DesignPrecision:
    return DesignPrecision(
        design=candidate.design,
        rho=candidate.rho,
        method="exact" if variance.mc_error is None else "simulated",
        variance=variance.value,
        variance_mc_error=variance.mc_error,
        standard_error=variance.value**0.5,
        design_effect=_ratio(variance.value, simple),
        design_effect_mc_error=_ratio(variance.mc_error, simple),
    )


def _variances(
    values: Floats, candidate: Candidate, simulation: Callable[[Candidate], Iterator[Integers]]
) -> list[_Variance]:
    design, rho, pi = candidate
    if design in SIMULATED:
        simulated = simulated_variances(values, pi, simulation(candidate))
        variances = [_Variance(found.value, found.standard_error) for found in simulated]
        nothing = _Variance(0.0, 0.0)
    else:
        variances = [_Variance(design_variance(y, pi, design, rho), None) for y in values]
        nothing = _Variance(0.0, None)
    # A variable that is proportional to pi has no variance, only rounding errors.
    noise = 1e-12 * np.abs(values).sum(axis=1)
    return [
        variance if variance.value**0.5 > floor else nothing
        for variance, floor in zip(variances, noise, strict=True)
    ]


def sort_gain(rows: Sequence[DesignPrecision], pi: Floats) -> SortGain:
    """The share of the variance of pivotal sampling in a random order that the sort removes."""
    by_design = {row["design"]: row for row in rows}
    # With equal probabilities, a random order makes every sample equally likely.
    shuffled = by_design["randomized_pivotal" if np.ptp(pi) else "simple_random"]
    ratio = _ratio(by_design["ordered_pivotal"]["variance"], shuffled["variance"])
    relative_error = _ratio(shuffled["variance_mc_error"], shuffled["variance"])
    return {
        "method": shuffled["method"],
        "variance_reduction": None if ratio is None else 1 - ratio,
        "mc_error": None if ratio is None or relative_error is None else ratio * relative_error,
    }


def criteria(designs: Sequence[Candidate]) -> list[DesignCriteria]:
    """The criteria that need no variable. None where one is undefined, or too costly."""
    most = entropy(designs[0].pi, "simple_random")
    return [
        _criteria(candidate, most) for candidate in designs if candidate.design not in SIMULATED
    ]


def _criteria(candidate: Candidate, most_entropy: float) -> DesignCriteria:
    design, rho, pi = candidate
    fractions = exact_fractions(pi)
    equal = not np.ptp(pi)
    irregular_chain = rho not in (None, 0, 1) and not regular_sizes(fractions)
    systematic = design == "systematic" or rho == 0
    dense = irregular_chain or (systematic and not equal_sizes(fractions))
    affordable = not dense or len(pi) <= DENSE_LIMIT
    # The largest eigenvalue of a regular chain needs an n × n matrix.
    worst_affordable = affordable and (rho in (None, 0, 1) or pi.sum() <= DENSE_LIMIT)

    def computed(criterion: Callable[..., float], possible: bool) -> float | None:
        return criterion(pi, design, rho) if possible else None

    own_entropy = computed(entropy, not irregular_chain)
    return {
        "design": design,
        "rho": rho,
        "entropy": own_entropy,
        "kl_divergence": None if own_entropy is None else max(most_entropy - own_entropy, 0.0),
        "max_design_effect": computed(max_design_effect, equal and worst_affordable),
        "eigenvalue_dispersion": computed(eigenvalue_dispersion, affordable),
    }


def _ratio(numerator: float | None, denominator: float) -> float | None:
    return numerator / denominator if numerator is not None and denominator else None
