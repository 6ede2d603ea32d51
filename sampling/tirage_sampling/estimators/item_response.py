"""Make up for the rows that did not answer a question, at addresses that responded.

In each municipality, the rows that answered stand for all those that the question applies to:
their weights rise by f = X̂/Â, the weighted count of the latter over that of the former. To drop a
whole address for one blank would lose the large addresses first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import Residuals, sparse
from tirage_sampling.estimators.weighting import Weighting


class ItemResponse(NamedTuple):
    weighting: Weighting
    factor: Floats  # f, by municipality
    answered: Floats  # Â, by municipality
    effect: Residuals
    """f is itself estimated, which adds (Ŷ/X̂)·w·(x − f·a) to each address's linearised value."""

    def variance(self, u: Floats, unit: Integers, domain: Integers, domains: int) -> Floats:
        """The variance of who answered, Σ w·f·(f − 1)·(u − ū)², which the draw's leaves out.

        `u` is the linearised value of each row that answered, and ū its mean in the municipality,
        with 0 outside the domain.
        """
        municipality = self.weighting.municipality[unit]
        weighted = self.weighting.weights[unit] * u
        excess = self.factor * (self.factor - 1)
        squares = np.bincount(domain, excess[municipality] * weighted * u, domains)
        sums = sparse(weighted, domain, municipality, (domains, len(excess)))
        centring = sums.power(2) @ _ratio(excess, self.answered)
        # What rounding leaves of equal values is no variance.
        return np.where(squares - centring > 1e-12 * squares, squares - centring, 0)


def item_response(
    weighting: Weighting, unit: Integers, answered: NDArray[np.bool_]
) -> ItemResponse:
    """`unit` is the respondent of each row that the question applies to.

    The factor is 0 for a municipality in which none answered, or it applies to none.
    """
    size = len(weighting.weights)
    municipality = weighting.municipality
    asked_by_unit = weighting.weights * np.bincount(unit, minlength=size)
    answered_by_unit = weighting.weights * np.bincount(unit[answered], minlength=size)
    asked_total = np.bincount(municipality, asked_by_unit).astype(np.float64)
    answered_total = np.bincount(municipality, answered_by_unit).astype(np.float64)
    factor = _ratio(asked_total, answered_total)
    surplus = factor[municipality] * answered_by_unit - asked_by_unit
    units = np.arange(size)
    effect = Residuals(
        sparse(np.ones(size), units, municipality, (size, len(factor))),
        sparse(
            _ratio(surplus, asked_total[municipality]), municipality, units, (len(factor), size)
        ),
        np.ones(size),
    )
    return ItemResponse(weighting, factor, answered_total, effect)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.zeros(len(above)), where=below > 0)
