"""How random a design is: section 6.1 of Chauvet (2012), in natural logarithms.

The paper's formulas need equal probabilities and N a multiple of n. These do not, except for a
Markov chain with rho strictly between 0 and 1.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr, rel_entr

from tirage_sampling.arrays import Floats
from tirage_sampling.designs.by_name import chain_rho
from tirage_sampling.designs.microstrata import lay_out
from tirage_sampling.designs.simple_random import equal_sizes, require_equal
from tirage_sampling.designs.systematic import possible_samples
from tirage_sampling.fixed_point import Fractions, exact_fractions


def entropy(pi: ArrayLike, design: str = "ordered_pivotal", rho: float | None = None) -> float:
    """The exact entropy −Σ q(s)·log q(s) over a design's samples: formula (6.4).

    For a rho strictly between 0 and 1, `pi` must be equal, with N a multiple of n.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        design: "ordered_pivotal", "deville_systematic", "systematic", "markov_chain" or
            "simple_random".
        rho: From 0 to 1, for the design "markov_chain" and no other.

    Returns:
        The entropy, in natural logarithms.
    """
    return _entropy(exact_fractions(pi), chain_rho(design, rho))


def kl_divergence(
    pi: ArrayLike,
    design: str = "ordered_pivotal",
    reference: str = "simple_random",
    rho: float | None = None,
    reference_rho: float | None = None,
) -> float:
    """The exact Kullback-Leibler divergence D(design ‖ reference), with both designs on `pi`.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.
        design: "ordered_pivotal", "deville_systematic", "systematic", "markov_chain" or
            "simple_random".
        reference: Another of those designs. As a reference, simple random sampling draws as many of
            the undecided units as `pi` does, whether or not `pi` is equal.
        rho: From 0 to 1, for the design "markov_chain" and no other.
        reference_rho: The same, for `reference`.

    Returns:
        The divergence, in natural logarithms. It is infinite when `design` can draw a sample that
        `reference` cannot.
    """
    fractions = exact_fractions(pi)
    chain = chain_rho(design, rho)
    other = chain_rho(reference, reference_rho)
    if chain is None:
        size, n = require_equal(fractions, "Simple random sampling")
        # Only with one unit drawn, or one left out, can the other designs reach every sample.
        return 0.0 if other is None or min(n, size - n) <= 1 else math.inf
    if other is None:
        if fractions.offsets[-1]:
            raise ValueError("Simple random sampling needs probabilities with a whole total")
        shares = fractions.pi[fractions.undecided]
        return max(_log_choose(len(shares), round(shares.sum())) - _entropy(fractions, chain), 0.0)
    if chain == other or math.isclose(
        _entropy(fractions, 1.0), _entropy(fractions, 0.0), rel_tol=1e-13
    ):
        return 0.0
    if other == 0:
        return math.inf
    if other == 1:
        # log q(s) of ordered pivotal sampling is a sum of one term for each unit and border, whose
        # mean is the same under all of these designs.
        return max(_entropy(fractions, 1.0) - _entropy(fractions, chain), 0.0)
    step, n = _regular_chain(fractions)
    return (n - 1) * float(rel_entr(_transitions(step, chain), _transitions(step, other)).sum())


def _entropy(fractions: Fractions, chain: float | None) -> float:
    if chain is None:
        return _log_choose(*require_equal(fractions, "Simple random sampling"))
    if chain == 0 or not len(fractions.undecided):
        return float(entr(possible_samples(fractions)[0]).sum())
    if chain == 1:
        return _pivotal_entropy(fractions)
    step, n = _regular_chain(fractions)
    return math.log(step) + (n - 1) * float(entr(_transitions(step, chain)).sum())


def _pivotal_entropy(fractions: Fractions) -> float:
    """The entropy of each microstratum's choice, less what neighbours share: see formula (4.1)."""
    layout = lay_out(fractions)
    one = layout.one
    a = layout.a
    b = layout.b
    choices = entr((np.minimum(layout.end, one) - layout.start) / one).sum() + entr(b).sum()
    nobody = entr(1 - fractions.offsets[-1] / one)
    neither = 1 - fractions.pi[layout.units[layout.crosses]]
    return float(choices + nobody - (entr(1 - a) + entr(1 - b) - entr(neither)).sum())


def regular_sizes(fractions: Fractions) -> tuple[int, int] | None:
    """p = N/n and n, under the paper's conditions: equal probabilities, N a multiple of n."""
    size, n = equal_sizes(fractions) or (0, 0)
    return (size // n, n) if n and not size % n else None


def _regular_chain(fractions: Fractions) -> tuple[int, int]:
    sizes = regular_sizes(fractions)
    if sizes is None:
        raise ValueError(
            "For rho strictly between 0 and 1, entropy and divergence need equal probabilities "
            "with N a multiple of n. Those of systematic and ordered_pivotal take any pi."
        )
    return sizes


def _transitions(step: int, rho: float) -> Floats:
    """One row of the paper's matrix M."""
    return rho / step + (1 - rho) * (np.arange(step) == 0)


def _log_choose(size: int, n: int) -> float:
    fewer = np.arange(min(n, size - n))
    return float(np.log((size - fewer) / (fewer + 1)).sum())
