"""From a stratified sample to weights, and to the contrasts of every source of variance."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.calibration import Margins, calibrate
from tirage_sampling.estimators.contrasts import (
    Contrasts,
    Residuals,
    anchored,
    cell_totals,
    local_contrasts,
    ratio_residuals,
    rescaled,
    sparse,
    spread,
    squares,
)
from tirage_sampling.estimators.variance_methods import (
    ANCHORED,
    JOINT_METHODS,
    LOCAL,
    Pairs,
    draw_contrasts,
    pairs_from_factors,
)
from tirage_sampling.joint import Factors

_UNITS_KEPT = 1_000_000


class GroupsSeen(NamedTuple):
    """What is needed when the sample covers only some of the rotation groups."""

    share: Floats | float  # groups surveyed ÷ groups: by municipality, or one for all
    imbalance: Floats  # by municipality: the surveyed groups' dwellings ÷ share − all dwellings
    shuffle: NDArray[np.integer]  # by unit: an arbitrary key, unrelated to place and to the sort
    area: Integers | None = None  # by municipality: one code for those whose imbalances add up


@dataclass(frozen=True)
class StratifiedSample:
    """Selected units, stratum after stratum, each in frame order. Codes count from 0."""

    stratum: Integers
    municipality: Integers
    pi: Floats
    dwellings: Floats
    factors: Factors | None = None
    groups_seen: GroupsSeen | None = None
    margins: Margins | None = None
    dwelling_variance: Floats | None = None  # by stratum: the exact variance of Σ dwellings/pi


def _starts(strata: Integers) -> Integers:
    return np.flatnonzero(np.diff(strata, prepend=-1))


def _shares(sample: StratifiedSample) -> Floats:
    """For each unit, the share of its municipality's groups that were surveyed."""
    share = np.asarray(sample.groups_seen.share if sample.groups_seen else 1.0)
    return share[sample.municipality] if share.ndim else np.broadcast_to(share, len(sample.pi))


class Weighting:
    """The weights of a sample's respondents, and the quadratic form of their variance.

    Every array here is over the respondents. Each municipality must have one at least.
    """

    def __init__(
        self,
        sample: StratifiedSample,
        method: str = LOCAL,
        responded: NDArray[np.bool_] | None = None,
        pairs: Iterable[Pairs] | None = None,
    ) -> None:
        self.sample, self.method, self._pairs = sample, method, pairs
        self.responded = np.ones(len(sample.pi), np.bool_) if responded is None else responded
        self._kept = kept = slice(None) if self.responded.all() else self.responded
        self.stratum, self.municipality = sample.stratum[kept], sample.municipality[kept]
        self.pi, self.dwellings = sample.pi[kept], sample.dwellings[kept]
        rates = cell_totals(sample.stratum, self.responded) / cell_totals(sample.stratum)
        self.response_rate = rates[kept]
        share = _shares(sample)
        self.share = share[kept]
        self.weights = 1 / (self.share * self.pi * self.response_rate)

        # The dwellings of a stratum with no respondent go to the rest of its municipality.
        self._lost = (rates == 0) * sample.dwellings / (share * sample.pi)
        if self._lost.any():
            lost = cell_totals(sample.municipality, self._lost)[kept]
            self.weights *= 1 + lost / self._municipal_total(self.dwellings)

        self.residuals: Residuals | None = None
        if sample.margins:
            margins = sample.margins._replace(cell=sample.margins.cell[kept])
            self.weights, self.residuals = calibrate(self.weights, self.dwellings, margins)

    @property
    def certain(self) -> NDArray[np.bool_]:
        """The respondents that stand for themselves alone."""
        return self.share * self.pi * self.response_rate == 1

    @property
    def alone(self) -> NDArray[np.bool_]:
        """The respondents with no other to be compared with, whose variance is overstated."""
        drawn = self.pi < 1
        in_draw = drawn & (cell_totals(self.stratum, drawn) == 1)
        in_response = (self.response_rate < 1) & (cell_totals(self.stratum) == 1)
        return in_draw | in_response | ((cell_totals(self.municipality) == 1) & (self.share < 1))

    def contrasts(self) -> Iterable[Contrasts]:
        """The contrasts of weight × value, or of its residual after calibration."""
        # A nation's contrasts, or the joint methods' many pairs, are too large to keep all at once.
        is_large = self.method in JOINT_METHODS or len(self.pi) > _UNITS_KEPT
        return self._contrasts() if is_large else self._kept_contrasts

    @cached_property
    def _kept_contrasts(self) -> list[Contrasts]:
        return list(self._contrasts())

    def _contrasts(self) -> Iterator[Contrasts]:
        pairs = self._pairs or ()
        if self.sample.factors and self.method in JOINT_METHODS:
            factors = Factors._make(part[self._kept] for part in self.sample.factors)
            pairs = pairs_from_factors(self.stratum, self.pi, factors)
        if self.method == ANCHORED:
            yield self._anchored()
        else:
            yield from draw_contrasts(self.method, self.stratum, self.pi, self.response_rate, pairs)
        if (self.response_rate < 1).any():
            # Respondents are a simple random subsample: the sort does nothing for them.
            yield spread(self.stratum, 1 - self.response_rate)
        if self._lost.any():
            yield self._lost_strata()
        if self.sample.groups_seen:
            yield from self._groups(self.sample.groups_seen)

    def _anchored(self) -> Contrasts:
        """Local contrasts, corrected by what the frame says of the variance of dwellings."""
        if self.sample.dwelling_variance is None:
            raise ValueError(f"{ANCHORED} needs the frame, which only a stored sample has")
        drawn, first = np.flatnonzero(self.pi < 1), _starts(self.stratum)
        known = self.sample.dwelling_variance[self.stratum[first]] / self.share[first] ** 2
        weights = (1 - self.pi) * self.response_rate
        # Plain contrasts count a stratum's largest address for 2/3 and the next for 4/3. One
        # difference in place of their two contrasts counts the largest in full.
        tops = _starts(self.stratum[drawn])
        tops = tops[np.diff(tops, append=len(drawn)) > 1]
        top, second = drawn[tops], drawn[tops + 1]
        weights[top], weights[second] = weights[top] + weights[second], 0
        return anchored(
            local_contrasts(drawn, self.stratum, weights),
            self.dwellings / (self.share * self.pi * self.response_rate),
            self.municipality[drawn],
            np.bincount(self.municipality[first], known).astype(np.float64),
        )

    def _municipal_total(self, values: Floats) -> Floats:
        return cell_totals(self.municipality, self.weights * values)

    def _from_dwellings(self) -> Residuals:
        return ratio_residuals(self.municipality, self.weights * self.dwellings)

    def _lost_strata(self) -> Contrasts:
        """The error of predicting lost addresses, taken to grow in step with their dwellings."""
        lost = cell_totals(self.sample.municipality, self._lost**2)[self._kept]
        weights = lost / (self.weights * self._municipal_total(self.dwellings**2))
        return Contrasts(squares(weights), self._from_dwellings())

    def _groups(self, seen: GroupsSeen) -> Iterator[Contrasts]:
        """The variance of having seen some groups only, over every address type.

        Groups are dealt down the addresses by size and balanced on dwellings. What dwellings
        explain errs by the known imbalance; the rest is compared between addresses of like size.
        """
        units, size = np.arange(len(self.pi)), len(seen.imbalance)
        known = seen.imbalance[self.municipality] / self._municipal_total(self.dwellings)
        area = self.municipality if seen.area is None else seen.area[self.municipality]
        yield Contrasts(sparse(known, units, area, (len(units), size)))
        # Groups ignore districts, so ties in size must not stay in the frame's order.
        order = np.lexsort((seen.shuffle[self._kept], -self.dwellings, self.municipality))
        chance = self.pi * self.response_rate
        matrix = local_contrasts(order, self.municipality, (1 - self.share) / chance)
        yield Contrasts(rescaled(matrix, chance), self._from_dwellings())
