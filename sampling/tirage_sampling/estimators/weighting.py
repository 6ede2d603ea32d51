"""From a stratified sample to weights, and to the contrasts of every source of variance.

A respondent's weight is 1 / (share of groups surveyed × π × response rate), then calibrated. Each
of the three chances adds its own contrasts: the rotation, the draw and the response.
"""

import copy
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.calibration import calibrate
from tirage_sampling.estimators.contrasts import (
    GAP_OF_CLASSES,
    Contrasts,
    Residuals,
    SizeFit,
    anchored,
    cell_totals,
    ratio_residuals,
    sparse,
    spread,
    squares,
)
from tirage_sampling.estimators.dwellings import Dwellings, Occupancy
from tirage_sampling.estimators.nonresponse import SizeClasses, size_classes
from tirage_sampling.estimators.rotation import Respondents, rotation_contrasts
from tirage_sampling.estimators.stratified import Expansion, GroupsSeen, StratifiedSample, Struck
from tirage_sampling.estimators.variance_methods import (
    ANCHORED,
    JOINT_METHODS,
    LOCAL,
    Pairs,
    pairs_from_factors,
)
from tirage_sampling.joint import Factors
from tirage_sampling.methods import Method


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

    def contrasts(
        self, drawn_by: Method, method: str, pairs: Iterable[Pairs]
    ) -> Iterator[Contrasts]:
        """Contrasts of the respondents' weighted values.

        They are taken before the adjustment for non-response, whose steps from one size class to
        the next are no error of the draw.
        """
        if self.factors and method in JOINT_METHODS:
            pairs = pairs_from_factors(self.stratum, self.pi, self.factors)
        terms = drawn_by.contrasts(method, self.stratum, self.pi, self.response_rate, pairs)
        if self.respondents is None and (self.response_rate == 1).all():
            yield from terms
            return
        places = self.of_respondents(np.arange(len(self.pi)))
        shape = (len(places), len(self.pi))
        unadjusted = sparse(self.response_rate[places], np.arange(len(places)), places, shape)
        for term in terms:
            yield term._replace(matrix=unadjusted @ term.matrix)


class Weighting:
    """The weights of a sample's respondents, and the quadratic form of their variance.

    Every array here is over the respondents. Each municipality must have one at least. They stand
    for the others of their stratum or, with `by_size`, of their size class. An address that is
    `out_of_scope` has responded. With `occupancy`, an address's size is its occupied dwellings.
    """

    def __init__(
        self,
        sample: StratifiedSample,
        method: str = LOCAL,
        responded: NDArray[np.bool_] | None = None,
        pairs: Iterable[Pairs] | None = None,
        *,
        by_size: bool = False,
        out_of_scope: NDArray[np.bool_] | None = None,
        occupancy: Occupancy | None = None,
    ) -> None:
        self.sample = sample
        self._occupancy = occupancy
        self._expansion: Expansion | None = None
        self.method = method
        self._pairs = pairs or ()
        self.responded = np.ones(len(sample.pi), np.bool_) if responded is None else responded
        self._kept = kept = slice(None) if self.responded.all() else self.responded
        self.stratum = sample.stratum[kept]
        self.municipality = sample.municipality[kept]
        self.pi = sample.pi[kept]
        self.dwellings = sample.dwellings[kept]
        self.share = sample.share[kept]

        self._out_of_scope = None if out_of_scope is None else out_of_scope[kept]
        self.raised = occupancy.factor[kept] if occupancy else None
        """What each address's rows are multiplied by, for its dwellings that did not answer."""

        self._classes: SizeClasses | None = None
        if by_size and not self.responded.all():
            sized, empty = sample, out_of_scope
            if occupancy:
                sized = replace(sample, dwellings=np.maximum(occupancy.occupied, 1))
                empty = occupancy.occupied == 0
            classes = size_classes(sized, self.responded, empty)
            self._sizes = sized.dwellings[kept]
            rates = classes.response_rate
            self._classes = SizeClasses._make(part[kept] for part in classes)
        else:
            rates = cell_totals(sample.stratum, self.responded) / cell_totals(sample.stratum)
        self.response_rate = rates[kept]
        self.weights = 1 / self.chance

        # The dwellings of a stratum with no respondent go to the rest of its municipality.
        self._lost: Floats | None = None
        if not rates.all():
            self._lost = np.where(rates == 0, sample.dwellings / (sample.share * sample.pi), 0)
            lost = cell_totals(sample.municipality, self._lost)[kept]
            self.weights *= 1 + lost / self._municipal_total(self.dwellings)

        self.residuals: Residuals | None = None
        if sample.margins:
            margins = sample.margins._replace(cell=sample.margins.cell[kept])
            self.weights, self.residuals = calibrate(self.weights, self.dwellings, margins)

    def expanded(self, expansion: Expansion) -> "Weighting":
        """A copy with its weights raised. It must be made before any variance is asked for."""
        other = copy.copy(self)
        other.weights = self.weights * expansion.factor[self._kept]
        other._expansion = expansion
        return other

    @property
    def chance(self) -> Floats:
        """Of being surveyed, drawn and heard from."""
        return self.share * self.pi * self.response_rate

    @property
    def certain(self) -> NDArray[np.bool_]:
        """The respondents that stand for themselves alone, and answered whole."""
        is_alone = self._expansion is None or self._expansion.factor[self._kept] == 1
        return (self.chance == 1) & is_alone & (self.raised is None or self.raised == 1)

    @property
    def row_weights(self) -> Floats:
        """The weight of each respondent's households or people."""
        return self.weights if self.raised is None else self.weights * self.raised

    @cached_property
    def within(self) -> Dwellings | None:
        """The second stage, where some address answered only in part."""
        if self._occupancy is None or not len(self._occupancy.address):
            return None
        return Dwellings(
            self._occupancy, self.responded, self.weights, self.chance, self.municipality
        )

    @cached_property
    def alone(self) -> NDArray[np.bool_]:
        """The respondents with no other to be compared with, whose variance is overstated."""
        observed = self._observed()
        in_draw = observed.of_respondents(observed.alone)
        response_cell = self.stratum
        if self._classes is not None:
            response_cell = self._classes.code
            in_draw &= self.response_rate == 1
        in_response = (self.response_rate < 1) & (cell_totals(response_cell) == 1)
        in_groups = (self.share < 1) & (cell_totals(self.municipality) == 1)
        return in_draw | in_response | in_groups

    def kept_contrasts(self) -> Iterable[Contrasts]:
        """`contrasts`, for a caller that asks again and again."""
        # The joint methods' many pairs are too large to keep all at once.
        return self.contrasts() if self.method in JOINT_METHODS else self._kept_contrasts

    @cached_property
    def _kept_contrasts(self) -> list[Contrasts]:
        return list(self.contrasts())

    def contrasts(self) -> Iterator[Contrasts]:
        """The contrasts of weight × value, or of its residual after calibration.

        They are made one source of variance at a time, since a nation's are large.
        """
        observed = self._observed()
        if self._classes is None:
            yield from self._draw(observed)
            if (self.response_rate < 1).any():
                # Respondents are a simple random subsample: the sort does nothing for them.
                yield spread(self.stratum, 1 - self.response_rate)._replace(source="response")
        else:
            yield from self._by_size(observed, self._classes)
        if self._lost is not None:
            yield self._lost_strata(self._lost)
        if self.sample.groups_seen:
            yield from self._rotation(self.sample.groups_seen)
        margins = self.sample.margins
        if margins and margins.unrecorded and self._out_of_scope is not None:
            # The residual of an address that is gone is what it would have held.
            weights = margins.unrecorded * self._out_of_scope * self.chance
            is_calibrated = margins.dwellings[margins.cell[self._kept]] > 0
            yield Contrasts(squares(weights * is_calibrated), source="late recording")
        if self._expansion and (self._expansion.cluster[self._kept] >= 0).any():
            yield self._between_clusters(self._expansion)

    def _between_clusters(self, expansion: Expansion) -> Contrasts:
        units = np.flatnonzero(expansion.cluster[self._kept] >= 0)
        clusters, cluster = np.unique(expansion.cluster[self._kept][units], return_inverse=True)
        root = np.sqrt(expansion.unseen[clusters])[cluster]
        sums = sparse(root, units, cluster, (len(self.weights), len(clusters)))
        sizes = np.bincount(cluster, (self.weights * self.dwellings)[units]).astype(np.float64)
        residuals = ratio_residuals(expansion.cell[clusters], sizes)
        return Contrasts(sums, adjustment=residuals, source="clusters")

    def _observed(self) -> Observed:
        factors = self.sample.factors
        struck = self.sample.struck
        if factors:
            factors = Factors._make(part[self._kept] for part in factors)
        observed = Observed(self.stratum, self.pi, self.response_rate, factors)
        if struck is None:
            return observed
        respondents_before = np.r_[0, np.cumsum(self.responded)]
        return observed.with_struck(struck._replace(before=respondents_before[struck.before]))

    def _draw(self, observed: Observed) -> Iterator[Contrasts]:
        for term in observed.contrasts(self.sample.drawn_by, self.method, self._pairs):
            yield self._anchored(term) if self.method == ANCHORED else term

    def _anchored(self, local: Contrasts) -> Contrasts:
        """Local contrasts, corrected by what the frame says of the variance of dwellings."""
        known = self.sample.dwelling_variance
        seen = self.sample.groups_seen
        if known is None:
            raise ValueError(f"{ANCHORED} needs the frame, which only a stored sample has")
        if seen:
            known = known / seen.share**2
        # Calibration leaves dwellings little to explain. With only some groups' contrasts, a slope
        # on them is mostly noise, which must not be carried over to addresses that were not seen.
        may_raise = seen.share == 1 if seen and self.residuals else True
        expanded = self.dwellings / self.chance
        return anchored(local.matrix, expanded, self.municipality, known, may_raise)

    def _by_size(self, observed: Observed, classes: SizeClasses) -> Iterator[Contrasts]:
        """The draw, then the response: on residuals from what the classes' weights give exactly."""
        # A respondent left with no neighbour in its stratum is compared with its class instead.
        left_alone = observed.alone & (observed.response_rate < 1)
        yield from self._draw(observed._replace(pi=np.where(left_alone, 1, observed.pi)))
        chance = self.response_rate * np.where(observed.of_respondents(left_alone), self.pi, 1)
        precision = classes.carries / self._sizes
        fit = SizeFit(self.weights, self._sizes, self.municipality, classes.code, precision)
        yield Contrasts(squares(1 - chance), fit.residuals(leave_one_out=True), source="response")
        # Where the respondents cannot give the number of addresses, it is off by a known amount.
        sample = self.sample
        selected = np.bincount(sample.municipality, 1 / (sample.share * sample.pi))
        carried = np.bincount(self.municipality, 1 / self.chance)
        gap = np.where(np.isclose(carried, selected, rtol=1e-9), 0, carried - selected)
        if gap.any():
            yield fit.error_of(gap, np.zeros(classes.code.max() + 1), GAP_OF_CLASSES)

    def _municipal_total(self, values: Floats) -> Floats:
        return cell_totals(self.municipality, self.weights * values)

    def _lost_strata(self, lost_dwellings: Floats) -> Contrasts:
        """The error of predicting lost addresses, taken to grow in step with their dwellings."""
        lost = cell_totals(self.sample.municipality, lost_dwellings**2)[self._kept]
        weights = lost / (self.weights * self._municipal_total(self.dwellings**2))
        residuals = ratio_residuals(self.municipality, self.weights * self.dwellings)
        return Contrasts(squares(weights), residuals, source="lost strata")

    def _rotation(self, seen: GroupsSeen) -> Iterator[Contrasts]:
        chance = self.pi * self.response_rate
        respondents = Respondents(self.weights, self.dwellings, self.municipality, chance)
        return rotation_contrasts(seen.of_units(self._kept), respondents)
