"""The variance that comes from the draw, for respondents among non-respondents and struck units."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import Contrasts, cell_totals, sparse
from tirage_sampling.estimators.stratified import Struck
from tirage_sampling.estimators.variance_methods import (
    JOINT_METHODS,
    Pairs,
    draw_contrasts,
    pairs_from_factors,
)
from tirage_sampling.joint import Factors


class Observed(NamedTuple):
    """The units whose value is known, in frame order: the respondents, and those struck."""

    stratum: Integers
    pi: Floats
    response_rate: Floats
    factors: Factors | None
    respondents: Integers | None = None  # where they stand, unless they are all that there is

    def with_struck(self, struck: Struck) -> "Observed":
        """`struck.before` counts respondents."""
        before, units = struck.before, np.arange(len(self.pi))
        factors = None
        if self.factors and struck.factors:
            pairs = zip(self.factors, struck.factors, strict=True)
            factors = Factors._make(np.insert(ours, before, theirs) for ours, theirs in pairs)
        return Observed(
            stratum=np.insert(self.stratum, before, struck.stratum),
            pi=np.insert(self.pi, before, struck.pi),
            response_rate=np.insert(self.response_rate, before, 1.0),
            factors=factors,
            respondents=units + np.searchsorted(before, units, side="right"),
        )

    @property
    def alone(self) -> np.ndarray:
        """The units that were drawn, and have no other in their stratum to be compared with."""
        drawn = self.pi < 1
        return drawn & (cell_totals(self.stratum, drawn) == 1)

    def of_respondents(self, values: np.ndarray) -> np.ndarray:
        return values if self.respondents is None else values[self.respondents]

    def contrasts(self, method: str, pairs: Iterable[Pairs]) -> Iterator[Contrasts]:
        """Contrasts of the respondents' weighted values.

        They are taken before the adjustment for non-response, whose steps from one size class to
        the next are no error of the draw.
        """
        if self.factors and method in JOINT_METHODS:
            pairs = pairs_from_factors(self.stratum, self.pi, self.factors)
        terms = draw_contrasts(method, self.stratum, self.pi, self.response_rate, pairs)
        if self.respondents is None and (self.response_rate == 1).all():
            yield from terms
            return
        places = self.of_respondents(np.arange(len(self.pi)))
        shape = (len(places), len(self.pi))
        unadjusted = sparse(self.response_rate[places], np.arange(len(places)), places, shape)
        for term in terms:
            yield term._replace(matrix=unadjusted @ term.matrix)
